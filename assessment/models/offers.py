"""What some models offer beyond the core. Their family says which."""

from typing import NamedTuple, Protocol, cast

import numpy as np

from assessment.equilibrium.fishery import Fishery
from assessment.models.age_samples import AgeFit
from assessment.models.interface import Fit, Model


class AgeModel(Model, Protocol):
    """What a model also offers if its family `has_ages`."""

    def fleet_rates(self, parameters: np.ndarray) -> np.ndarray:
        """Each fleet's own measure of fishing, shape (rows, years, fleets)."""

    def fishery(self, fit: Fit) -> Fishery:
        """The fleets' selectivity and F in the last year."""

    def numbers(self, fit: Fit) -> np.ndarray:
        """By age at the start of the next year, scaled so that numbers × kg is in the stock's unit."""

    def joint_selectivity(self, fit: Fit) -> np.ndarray:
        """That of all fleets, in the mix that defines MSY."""

    def yield_curve(self, fit: Fit, selectivity: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Biomass and yield at equilibrium under another selectivity, from no fishing on."""


class IndexWeight(NamedTuple):
    """The CVs of one index."""

    about_trend: float
    given: float
    added: float
    in_fit: float
    of_residuals: float


class SelectivityCurves(NamedTuple):
    """The curve of each gear and period, under several sets of parameters."""

    labels: list[tuple[str, int]]
    """Each curve's gear and first year."""
    ages: np.ndarray
    values: np.ndarray
    """Shape (sets of parameters, curves, ages)."""


class AgeSampleModel(AgeModel, Protocol):
    """What a model also offers if its family `fits_age_samples`."""

    @property
    def sampled_gears(self) -> list[str]:
        """The fleets and surveys whose age samples are in the fit."""

    def age_fits(self, fit: Fit) -> list[AgeFit]:
        """Each gear's samples beside their prediction."""

    def index_weights(self, fit: Fit) -> dict[str, IndexWeight]:
        """How much each index counted against the ages."""

    def selectivities(self, parameters: np.ndarray) -> SelectivityCurves:
        """The curves under each row of parameters."""


class PosteriorModel(Model, Protocol):
    """What a model also offers if its draws come from Markov chains."""

    def prior_density(self, position: int, values: np.ndarray) -> np.ndarray:
        """Of the parameter at `position`. The values and the density are on the scale of the search."""


def age_model(fit: Fit) -> AgeModel:
    assert fit.family.has_ages
    return cast(AgeModel, fit.model)


def age_sample_model(fit: Fit) -> AgeSampleModel:
    assert fit.family.fits_age_samples
    return cast(AgeSampleModel, fit.model)


def posterior_model(fit: Fit) -> PosteriorModel:
    assert fit.family.draws.has_chains
    return cast(PosteriorModel, fit.model)
