"""A model family's account of itself. Code outside `models` asks it, and never tests its name."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from assessment.models.checks import Check, Flag
from assessment.models.terms import QUANTITIES, SERIES
from assessment.stock import Stock
from assessment.stock.describing import Description, look_up
from assessment.stock.keys import split_key
from assessment.stock.memo import serialised
from assessment.stock.model_types import REGISTRY, DefaultFor
from assessment.stock.priors import Prior
from assessment.words import USUAL_SYMBOLS, Symbols, Term

if TYPE_CHECKING:
    from assessment.models.effort_averaging import EffortFit
    from assessment.models.interface import Fit, Model

Case = tuple[str, dict[str, Any]]
"""The name of a sensitivity case, and its changes by dotted key."""
DATA_SETTINGS = ("last_year", "last_index_year", "catch_scale", "effort")
"""The keys of the `model` section that trim the data, for every family."""


class DrawKind(NamedTuple):
    """How a family expresses its uncertainty."""

    name: str
    """In the plural, within a sentence."""
    label: str
    """Of the setting that says how many."""
    task: str
    """What is being done meanwhile, with the gap `{count}`."""
    has_chains: bool = False
    """Whether they come from Markov chains. The model is then a `PosteriorModel`."""


BOOTSTRAP = DrawKind("bootstrap fits", "Bootstraps", "Bootstrap of {count:,} fits")
POSTERIOR = DrawKind("posterior draws", "Posterior draws", "Sampling the posterior (MCMC)", has_chains=True)


class WarmUp(NamedTuple):
    """Changes to a bundled stock."""

    changes: Mapping[str, Any]
    stock: str = "albacore"


class CurveMethod(NamedTuple):
    """What a family offers if it fits an equilibrium curve, and follows no stock through the years."""

    fit: Callable[[Stock], "EffortFit"]
    variants: Callable[[Stock], list["EffortFit"]]
    """The same data under the other usual settings."""
    dynamic_twin: Callable[["EffortFit"], Stock]
    """The same data under the dynamic model of the same shape."""


class Family(ABC):
    """One `model.type`. A subclass gives the first four attributes and `build`, and changes what differs."""

    name: str
    label: str
    """In a list of models."""
    title: str
    """In a heading."""
    description: str
    """The model, and what its B and F are, in a few sentences."""
    method: tuple[str, ...] = ()
    """Paragraphs on how it is fitted and how its draws are made."""
    default_for: DefaultFor | None = None
    for_imported_stocks = False
    """Whether the page starts an imported stock on it, if that has only catch and indices."""

    settings: tuple[str, ...] = ()
    """The keys of the `model` section that it reads, beside `DATA_SETTINGS`."""
    priors: tuple[str, ...] = ()
    """The keys of `model.priors` that it reads. With any, the model is a `PriorModel`."""
    index_settings: tuple[str, ...] = ()
    """The keys of each index that its form offers, beside the fleet."""
    risk_settings: tuple[str, ...] = ()
    """The keys of the `risk` section that only some models read."""
    risk_defaults: Mapping[str, float] = MappingProxyType({})
    setting_words: Mapping[str, Mapping[str, str]] = MappingProxyType({})
    """By dotted key: the parts of a `Setting` that differ for this family. `*` stands for any index or fleet."""

    symbols = USUAL_SYMBOLS
    own_terms: Mapping[str, Term] = MappingProxyType({})
    """The quantities and series that it adds, or means in a way of its own."""
    status_biomass = "biomass in {year}"
    """What the status measures, within a sentence."""
    biomass_note = ""
    """Said beside its results among those of other models, if its B is not theirs."""
    status_series: tuple[str, ...] = ("f",)
    """The series that are charted beside its biomass."""

    draws = BOOTSTRAP
    remedy_for_chains = "Ask for more posterior draws."
    """What to do about chains that have not converged."""
    chance_events: tuple[str, ...] = ()
    """Which of `recruitment`, `selectivity` and `process` its projections can vary."""
    caveats: tuple[Flag, ...] = ()
    """What its intervals leave out, beyond what those of every model do."""

    has_process_error = False
    """Whether its fit allows for good and bad years. Its series then include `process_deviation`."""
    has_year_classes = False
    """Whether its fit has recruitment deviations. Its series then include `recruitment_deviation`."""
    reports_medians = False
    """Whether its estimates are posterior medians. The model is then a `SampledModel`, or else a `SearchedModel`."""
    retrospective_series: tuple[str, ...] = ("biomass",)
    """The series whose Mohn's rho decides the retrospective check."""

    has_ages = False
    """Whether it reads the biology and the fleets. The model is then an `AgeModel`."""
    fits_age_samples = False
    """Whether age samples enter the fit and set selectivity. The model is then an `AgeSampleModel`."""
    curve_method: CurveMethod | None = None
    warm_ups: tuple[WarmUp, ...] = (WarmUp({}),)
    """The stocks whose fits, draws and projections run all of its kernels."""

    @abstractmethod
    def build(self, stock: Stock) -> "Model":
        """The model set up for a stock. Raises `MissingDataError` if the data cannot support it."""

    def variant_for(self, stock: Stock) -> "Family":
        """Its account of itself for this stock, if a setting changes that much."""
        return self

    def suits(self, stock: Stock) -> bool:
        """Whether it is worth a default sensitivity case for a stock that is under another model."""
        return True

    def cases(self, stock: Stock) -> Iterable[Case]:
        """The default sensitivity cases for its own assumptions."""
        return ()

    def checks(self, fit: "Fit") -> Iterable[Check]:
        """What it adds to the checklist."""
        return ()

    def default_priors(self, stock: Stock) -> dict[str, Prior]:
        """The log-normal priors that stand in for those which the stock leaves out."""
        return {}

    def widened_priors(self, stock: Stock, factor: float) -> dict[str, Any]:
        """The changes that multiply the log SD of each log-normal prior in force."""
        return {}

    def fixed_shape(self, stock: Stock) -> float:
        """For a family with a prior on the shape p: its value when it is not estimated."""
        return stock.model.p if isinstance(stock.model.p, float) else 1.0

    def starting_settings(self, stock: Stock) -> dict[str, Any]:
        """The changes that a page makes when a stock first comes under it. A stock file never gets them."""
        return {}

    def presets(self, stock: Stock) -> dict[str, dict[str, Any]]:
        """Named sets of changes that one click makes."""
        return {}

    @property
    def estimate_name(self) -> str:
        """What its estimate is called, as a heading."""
        return "Posterior median" if self.reports_medians else "Best fit"

    def fit_inputs(self, stock: Stock) -> dict[str, Any]:
        """All that the model reads, in plain values. Stocks that agree in this have the same fit."""
        sections = {"unit", "biology", "fleets", "indices"} if self.has_ages else {"unit"}
        settings = stock.model.model_dump(mode="json", include={*self.settings, *DATA_SETTINGS})
        cvs = {name: index.cv for name, index in stock.indices.items() if index.cv}
        model = [self.name, stock.fleet_names, stock.index_names, settings, cvs]
        tables = serialised(stock.data).digest
        only_per_recruit = {"fleets": {"__all__": {"current_f", "current_catch"}}}
        values = stock.model_dump(mode="json", include=sections, exclude=only_per_recruit)
        return values | {"data": tables, "model": model}

    @cached_property
    def terms(self) -> dict[str, Term]:
        """Every quantity and series, as this family measures and writes them."""
        return terms_in(self.symbols) | dict(self.own_terms)

    def term(self, name: str) -> Term:
        """A parameter that is not among the terms goes by its own name."""
        return self.terms.get(name) or Term(name, "")


FAMILIES = cast(dict[str, Family], REGISTRY)


def register(family: Family) -> None:
    """Make a family a value of `model.type`, for stock files, commands and pages alike."""
    FAMILIES[family.name] = family


def family_of(stock: Stock) -> Family:
    return FAMILIES[stock.model_type].variant_for(stock)


def terms_in(symbols: Symbols) -> dict[str, Term]:
    """The quantities and series as most models mean them."""
    return {name: term.written_in(symbols) for name, term in (QUANTITIES | SERIES).items()}


def describe(stock: Stock, key: str) -> Description:
    """A setting in the words of the stock's model, with the stock's unit and names."""
    if (description := look_up(key)) is None:
        raise KeyError(key)
    family = family_of(stock)
    section, *inner = split_key(key)
    for_any = ".".join([section, "*", *inner[1:]])
    words = {"risk.bootstraps": {"label": family.draws.label}, **family.setting_words}
    return replace(description, stock=stock, symbols=family.symbols).reworded(
        **words.get(key) or words.get(for_any, {})
    )


def family_for_import(stock: Stock) -> Family | None:
    """The family that is advised for a stock from tables: of only catch and indices, or with ages and biology."""
    data = stock.data
    if stock.biology and data.ages and data.catch:
        return next((family for family in FAMILIES.values() if family.fits_age_samples), None)
    if stock.model.type or stock.biology or data.effort or data.ages or not data.catch:
        return None
    return next((family for family in FAMILIES.values() if family.for_imported_stocks), None)
