"""What every dynamic model family offers, so that each analysis is written once."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal, NamedTuple, Protocol, Self, get_args

import numpy as np

from assessment.compiled import Progress
from assessment.models.checks import Flag
from assessment.models.family import Family, family_of
from assessment.models.observations import Observations
from assessment.stock import Stock

Purpose = Literal[
    "bootstrap", "projection", "starts", "chain", "history", "assessment", "predictions", "recruits"
]

WITHIN_95 = 1.92
"""The rise in negative log-likelihood at the ends of one parameter's 95% interval."""


def random_stream(seed: int, purpose: Purpose, chunk: int) -> np.random.Generator:
    """The random numbers of one chunk of work: the same on any thread or machine."""
    return np.random.default_rng([seed, get_args(Purpose).index(purpose), chunk])


@dataclass(frozen=True)
class Parameter:
    """An estimated parameter. Bounds and starts are in its own units."""

    name: str
    lower: float
    upper: float
    starts: tuple[float, ...]
    logarithmic: bool = False
    """Whether the search runs on its logarithm."""
    reach: float = 1.6
    """How far a scattered start may lie from the estimate, if the search runs on the logarithm."""

    def to_search(self, value: Any) -> Any:
        return np.log(value) if self.logarithmic else np.asarray(value, dtype=float)

    def from_search(self, value: Any) -> Any:
        return np.exp(value) if self.logarithmic else value


@dataclass(frozen=True)
class Draws:
    """Possible states of the stock. Every array has a row for each draw."""

    parameters: np.ndarray
    """On the scale of the search."""
    converged: np.ndarray
    at_bound: np.ndarray
    """By parameter."""
    catch_taken: np.ndarray
    """Whether the stock supplied every recorded catch."""
    quantities: dict[str, np.ndarray]
    """Keyed as in `germon fit --json`."""
    series: dict[str, np.ndarray]
    """By year: `biomass` and `f`, and whatever else the model knows."""
    state: dict[str, np.ndarray]
    """What the model needs to project from the end of the history."""
    chains: dict[str, np.ndarray] = field(default_factory=dict)
    """For draws from Markov chains: `traces` (chains, steps, parameters), `r_hat`, `ess` and `steps`."""
    pooled: dict[str, np.ndarray] = field(default_factory=dict)
    """If these draws are a part of the chains': the quantities of all of those."""

    @property
    def all_quantities(self) -> dict[str, np.ndarray]:
        """What intervals and the chances of the status are taken from."""
        return self.pooled or self.quantities

    def __len__(self) -> int:
        return len(self.parameters)

    def arrays(self) -> dict[str, np.ndarray]:
        """Every array under a flat name, as an npz file holds them."""
        flat: dict[str, np.ndarray] = {}
        for part in fields(self):
            value = getattr(self, part.name)
            inner = value.items() if isinstance(value, dict) else [("", value)]
            flat |= {f"{part.name}.{key}": array for key, array in inner}
        return flat

    @classmethod
    def from_arrays(cls, flat: dict[str, np.ndarray]) -> Self:
        values: dict[str, Any] = {"state": {}}  # which a model may leave empty
        for name, array in flat.items():
            part, _, key = name.partition(".")
            values[part] = values.get(part, {}) | {key: array} if key else array
        return cls(**values)

    def take(self, rows: np.ndarray) -> Self:
        return self.from_arrays(
            {name: array[rows] for name, array in replace(self, chains={}, pooled={}).arrays().items()}
        )

    @classmethod
    def join(cls, parts: Sequence[Self]) -> Self:
        flat = [part.arrays() for part in parts]
        return cls.from_arrays({name: np.concatenate([one[name] for one in flat]) for name in flat[0]})


@dataclass(frozen=True)
class Solution:
    """Where the search or the sampler ended: all that has to be stored to rebuild a `Fit`."""

    parameters: list[float]
    converged: bool
    objective: float
    """The negative log-likelihood, less its constants, with any penalty."""
    weights: list[float] = field(default_factory=list)
    """What reweighting made of the data's weights, in an order that the model knows."""
    summary: dict[str, np.ndarray] = field(default_factory=dict)
    """For posterior medians, which no one set of parameters gives: the medians themselves.

    For an optimum: whatever else took a search, or is slow, to find.
    """


@dataclass(frozen=True)
class Fit:
    """A model at its best estimate."""

    model: "Model"
    solution: Solution
    point: Draws
    """The estimate, as a single draw."""
    predicted: np.ndarray
    """Each index in each year, shape (years, indices)."""
    catchability: dict[str, float]
    sigma: dict[str, float]
    flags: tuple[Flag, ...]
    index_sd: np.ndarray | None = None
    """The whole standard deviation of each log index value, if the model has more than `sigma`. As `predicted`."""
    predictive_band: np.ndarray | None = None
    """The 5% and 95% points of a new observation, shape (2, years, indices), if the model gives them."""

    @property
    def stock(self) -> Stock:
        return self.model.stock

    @property
    def family(self) -> Family:
        return family_of(self.stock)

    @property
    def years(self) -> np.ndarray:
        return self.model.observations.years

    @property
    def quantities(self) -> dict[str, float]:
        return {name: float(values[0]) for name, values in self.point.quantities.items()}

    @property
    def estimates(self) -> dict[str, float]:
        """Each parameter in its own units."""
        return {
            p.name: float(p.from_search(v))
            for p, v in zip(self.model.parameters, self.solution.parameters, strict=True)
        }

    @property
    def series(self) -> dict[str, np.ndarray]:
        return {name: values[0] for name, values in self.point.series.items()}

    @property
    def residuals(self) -> np.ndarray:
        """ln(observed / predicted), shape (years, indices), NaN where nothing was observed."""
        return np.log(self.model.observations.index / self.predicted)


class Optima(NamedTuple):
    """Where several searches ended, a row for each."""

    parameters: np.ndarray
    objective: np.ndarray
    converged: np.ndarray


class Noise(NamedTuple):
    """Standard deviations, on the log scale, of the chance events in a projection."""

    recruitment: float = 0.0
    selectivity: float = 0.0
    history: np.random.Generator | None = None
    """If set, recruitment is random from the first year of the history."""
    process: bool = False
    """Whether a model that has fitted good and bad years carries them on, with each draw's own standard deviation."""
    autocorrelation: float = 0.0
    """Of that process error, from one year to the next."""


class Fishing(NamedTuple):
    """How the fleets share a projection's fishing. With neither set, they go on as in the last year."""

    shares: np.ndarray | None = None
    """Of the catch, by fleet."""
    years: np.ndarray | None = None
    """Positions of the years whose mean rates give the fleets' mix, a row for each draw."""


class Outcome(NamedTuple):
    """One projected year, with a value for each simulation."""

    biomass: np.ndarray
    f: np.ndarray
    catch: np.ndarray


class Future(Protocol):
    """Steps simulations forward a year at a time, so that a catch may depend on what came before."""

    own: dict[str, np.ndarray]
    """Each simulation's `k`, `b_msy`, `f_msy` and last `biomass`, under this sharing of the fishing."""

    def start(self) -> np.ndarray:
        """A new copy of the state at the end of the history."""

    def chance(self, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
        """One year's chance events, which all trajectories share."""

    def catch_at(self, state: np.ndarray, f: np.ndarray, chance: tuple[np.ndarray, ...]) -> np.ndarray:
        """This year's catch at a fishing rate, in the model's own measure."""

    def advance(self, state: np.ndarray, tac: np.ndarray, chance: tuple[np.ndarray, ...]) -> Outcome:
        """Take a year's catch, and move `state` on in place."""


class Model(Protocol):
    """A family's model, set up for one stock. `offers` has what some models add to this."""

    stock: Stock
    observations: Observations
    parameters: tuple[Parameter, ...]
    fit_seconds: float
    """Roughly how long a fit takes, which decides whether a page waits for it."""

    @property
    def profile_seconds(self) -> float:
        """The same for the likelihood's profiles and surface."""

    def draw_seconds(self, count: int) -> float:
        """The same for `draws`, on the threads that it has. A job that would pass its time is not started."""

    def fit(self) -> Fit:
        """Estimate the parameters, from starts that the data suggest."""

    def restore(self, solution: Solution) -> Fit:
        """The fit that a stored solution describes."""

    def draws(
        self, fit: Fit, count: int, seed: int, selectivity_sd: float = 0.0, progress: Progress | None = None
    ) -> Draws:
        """Draws that express the uncertainty of `fit`."""

    def future(self, draws: Draws, noise: Noise, fishing: Fishing) -> Future:
        """One simulation for each draw."""

    def curves(self, fit: Fit) -> dict[str, tuple[np.ndarray, np.ndarray]]:
        """`yield` against biomass at equilibrium and, where it applies, `recruitment` against spawners."""


def reference_of(draws: Draws) -> dict[str, np.ndarray]:
    """What a `Future` measures against, unless its fishing changes that."""
    return {name: draws.quantities[name] for name in ("k", "b_msy", "f_msy", "biomass")}


def relative_series(draws: Draws) -> dict[str, np.ndarray]:
    """The series of each draw, with B and F also against that draw's own reference points.

    A draw that holds medians has these already, since the median of a ratio is not the ratio of the medians.
    """
    if "depletion" in draws.series:
        return draws.series
    biomass, reference = draws.series["biomass"], draws.quantities
    return draws.series | {
        "depletion": biomass / reference["k"][:, None],
        "b_over_bmsy": biomass / reference["b_msy"][:, None],
        "f_over_fmsy": draws.series["f"] / reference["f_msy"][:, None],
    }
