"""What some models offer beyond the core. Their family says which."""

from collections.abc import Sequence
from typing import Any, Literal, NamedTuple, Protocol, cast

import numpy as np

from assessment.compiled import Progress
from assessment.equilibrium.fishery import Fishery
from assessment.models.age_samples import AgeFit
from assessment.models.interface import Draws, Fit, Model, Optima
from assessment.models.posterior import Chains
from assessment.stock.priors import LogNormal


class SearchedModel(Model, Protocol):
    """What a model also offers if its estimate is the optimum of a search: unless its family `reports_medians`."""

    def fit(self, *, quick: bool = False) -> Fit:
        """The best optimum that its searches find. A `quick` fit has only its own starts."""

    def optimise(self, starts: np.ndarray, held: Sequence[int] = ()) -> Optima:
        """Search from each row of `starts`, with the parameters at positions `held` kept as they are."""

    def states(self, parameters: np.ndarray) -> Draws:
        """The stock under each row of parameters."""

    def components(self, parameters: np.ndarray) -> dict[str, np.ndarray]:
        """Each source of data's negative log-likelihood, less its constants, for each row."""

    def aic(self, fit: Fit) -> tuple[float, bytes]:
        """Akaike's criterion, and bytes that are equal only for models of the same data and weights."""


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


class Mode(NamedTuple):
    """The best fit under one set of assumptions."""

    components: dict[str, float]
    """The negative log-likelihood of each source of data, less its constants, and of any penalty."""
    b_over_bmsy: float
    msy: float
    converged: bool


class AgeSampleModel(AgeModel, Protocol):
    """What a model also offers if its family `fits_age_samples`."""

    mode_seconds: float
    """Roughly how long the search for its mode takes."""

    @property
    def sampled_gears(self) -> list[str]:
        """The fleets and surveys whose age samples are in the fit."""

    def age_fits(self, fit: Fit) -> list[AgeFit]:
        """Each gear's samples beside their prediction."""

    def index_weights(self, fit: Fit) -> dict[str, IndexWeight]:
        """How much each index counted against the ages."""

    def selectivities(self, parameters: np.ndarray) -> SelectivityCurves:
        """The curves under each row of parameters."""

    def numbers_by_year(self, fit: Fit) -> np.ndarray:
        """The fish of each age at the start of each year, shape (years, ages)."""

    def mode_near(self, fit: Fit) -> Mode:
        """This model's mode, under the weights of `fit`, which is of the same data under other biology."""


class PosteriorModel(Model, Protocol):
    """What a model also offers if its draws come from Markov chains."""

    def prior_density(self, position: int, values: np.ndarray) -> np.ndarray:
        """Of the parameter at `position`. The values and the density are on the scale of the search."""


class ChainModel(PosteriorModel, Protocol):
    """What `posterior.run_chains` needs of a model."""

    def states(self, positions: np.ndarray) -> Draws:
        """The stock under each row of the chains' positions."""


class SampledModel(ChainModel, Protocol):
    """What a model also offers if its family `reports_medians`. One run of its chains gives the fit and the draws."""

    def run_chains(self, progress: Progress | None = None, draws: int | None = None) -> Chains:
        """By default with as many draws as the stock asks for, and at least `FEWEST_DRAWS`."""

    def summarise(self, chains: Chains) -> Fit: ...

    def draws_from(self, chains: Chains, count: int) -> Draws: ...


PriorChange = Literal["lower", "higher", "wider", "other"]


class OtherPrior(NamedTuple):
    """One of the model's priors, changed."""

    prior: str
    """Its key under `model.priors`."""
    change: PriorChange
    changes: dict[str, Any]
    """To the stock, by dotted key."""
    log_ratios: np.ndarray
    """ln(new prior / old prior) of each draw, up to a constant."""


class PriorTrials(NamedTuple):
    """What the check of the priors needs, with a value for each draw of the chains."""

    status: np.ndarray
    """B/B_MSY."""
    scores: dict[str, np.ndarray]
    """For each log-normal prior: by how many of its SDs the draw lies above its median."""
    others: list[OtherPrior]


class PriorModel(SampledModel, Protocol):
    """What a model also offers if its family has `priors`."""

    priors: dict[str, LogNormal]
    """The log-normal ones that the fit uses, by their keys under `model.priors`."""

    def prior_range(self, position: int) -> tuple[float, float]:
        """Where most of a parameter's prior lies, on the scale of the search."""

    def prior_trials(self, chains: Chains) -> PriorTrials: ...


def searched_model(fit: Fit) -> SearchedModel:
    assert not fit.family.reports_medians
    return cast(SearchedModel, fit.model)


def prior_model(fit: Fit) -> PriorModel:
    assert fit.family.priors
    return cast(PriorModel, fit.model)


def age_model(fit: Fit) -> AgeModel:
    assert fit.family.has_ages
    return cast(AgeModel, fit.model)


def age_sample_model(fit: Fit) -> AgeSampleModel:
    assert fit.family.fits_age_samples
    return cast(AgeSampleModel, fit.model)


def posterior_model(fit: Fit) -> PosteriorModel:
    assert fit.family.draws.has_chains
    return cast(PosteriorModel, fit.model)
