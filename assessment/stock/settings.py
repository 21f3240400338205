"""The sections of the stock file that say how to analyse the data."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, WrapValidator, model_validator
from pydantic_core.core_schema import ValidatorFunctionWrapHandler

from assessment.stock.fields import (
    Bounds,
    Flag,
    Fraction,
    Name,
    Names,
    NonNegative,
    Number,
    Positive,
    Positives,
    Section,
    Whole,
    Year,
)
from assessment.stock.selectivity import Selectivity
from assessment.stock.table import Table

ModelType = Literal["aspm", "schaefer", "fox", "pella-tomlinson", "catch-at-age", "effort-averaging"]
Recruitment = Literal["beverton-holt", "ricker"]
RiskMethod = Literal["a", "b", "c", "d"]

HIGHEST_STEEPNESS: dict[Recruitment, float] = {"beverton-holt": 1.0, "ricker": 5.0}

# TOML cannot say "no value", so the word frees a parameter that a file has fixed.
_OR_ESTIMATE = BeforeValidator(lambda value: None if value == "estimate" else value)


def _number_or_estimate(lowest: float, highest: float) -> WrapValidator:
    def check(value: Any, handler: ValidatorFunctionWrapHandler) -> Any:
        try:
            if (value := handler(value)) == "estimate" or lowest <= value <= highest:
                return value
        except ValueError:
            pass
        raise ValueError(
            f'{value!r} is not allowed. Give a number from {lowest:g} to {highest:g}, or "estimate".'
        )

    return WrapValidator(check)


Depletion = Annotated[Number | Literal["estimate"], _number_or_estimate(0.01, 1.5)]
Deviation = Annotated[Number, Field(ge=0, le=3)]


class Fleet(Section):
    """A column of the catch table, or a survey that only lends its selectivity to an index."""

    selectivity: Selectivity | None = None
    current_f: NonNegative | None = None
    current_catch: Positive | None = None
    """What the quota calculator scales from; by default the last year's catch."""
    sample_size: Annotated[Positive, Field(le=1e6)] | None = None
    """The weight of each year of its age table, in independent fish."""
    age_cv: Positives | None = None
    """The CV of the share at each age of its table, which gives sample sizes where none is set."""


class Index(Section):
    """A column of the index table."""

    fleet: Name | None = None
    """The fleet whose selectivity the index sees."""
    cv: Positive | None = None
    """The CV of the years that the CV table leaves blank."""


class CatchScale(Section):
    """Multiplies the recorded catch of a span of years, to try out misreporting."""

    first_year: Year
    last_year: Year
    factor: Annotated[Positive, Field(le=100)]

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.first_year > self.last_year:
            raise ValueError("'first_year' is after 'last_year'. Swap them.")
        return self


class ModelSettings(Section):
    """Which model to fit, and to which of the data. A model ignores the settings of other models."""

    type: ModelType | None = None
    """By default `aspm` for a stock with biology, and `schaefer` for one without."""
    fleets: Names | None = None
    indices: Names | None = None
    last_year: Year | None = None
    last_index_year: Year | None = None
    """Leaves out later index values, but not later catches."""
    catch_scale: CatchScale | None = None
    recruitment: Recruitment = "beverton-holt"
    steepness: Annotated[Annotated[Number, Field(gt=0.2)] | None, _OR_ESTIMATE] = None
    index_timing: Literal["mid", "start"] = "mid"
    index_weighting: Literal["separate", "pooled"] = "separate"
    """Estimate a residual spread for each index, or one for them all."""
    initial_depletion: Depletion = 1.0
    """B/K at the start of the first year."""
    p: Annotated[Annotated[Number, Field(ge=-0.9, le=10)] | None, _OR_ESTIMATE] = None
    """The Pella-Tomlinson shape; estimated unless given."""
    b0_bounds: Bounds | None = None
    reweighting: Literal["none", "mcallister-ianelli", "francis"] = "none"
    process_error: Annotated[Number | Literal["estimate"], _number_or_estimate(0, 3)] = 0.0
    """A CV that is added to each index's own."""
    catch_split: dict[Name, NonNegative] = Field(default_factory=dict)
    """The fleets' shares of the catch at MSY; by default those of the last year."""
    chains: Annotated[Whole, Field(ge=2, le=16)] = 4
    chain_steps: Annotated[Whole, Field(ge=1000, le=2_000_000)] = 200_000
    """The most steps of a chain. It stops sooner if the chains have converged."""
    effort: Name | None = None
    year_classes: Annotated[Whole, Field(ge=1, le=50)] = 3
    m: Annotated[Number, Field(ge=0, le=10)] = 2.0

    @model_validator(mode="after")
    def _steepness_suits_the_curve(self) -> Self:
        highest = HIGHEST_STEEPNESS[self.recruitment]
        if self.steepness is not None and self.steepness > highest:
            raise ValueError(
                f"'steepness' is {self.steepness:g}, too high for {self.recruitment} recruitment. "
                f"Give a value above 0.2 and at most {highest:g}."
            )
        return self


class RiskSettings(Section):
    """How uncertainty is drawn and catch limits are projected."""

    recruitment_sd: Deviation = 0.4
    selectivity_sd: Deviation = 0.2
    limit: Annotated[Number, Field(gt=0, lt=1)] = 0.2
    """The biomass to stay above, as a share of K."""
    method: RiskMethod = "d"
    random_history: Flag = False
    """For the catch-at-age model: recruitment is random from the first year, not only in the future."""
    overshoot: Annotated[Number, Field(ge=-0.9, le=2)] = 0.0
    """The share by which the catch exceeds every TAC."""
    horizon: Annotated[Whole, Field(ge=1)] | None = None
    """Years to project; by default the length of the longest trajectory."""
    bootstraps: Annotated[Whole, Field(ge=2)] = 500
    seed: Annotated[Whole, Field(ge=0, lt=2**63)] = 1


Share = Annotated[Number, Field(gt=0, lt=1)]


class PerRecruit(Section):
    """The settings of the yield-per-recruit and minimum-size analyses."""

    spawning_time: Fraction = 0.0
    spr_limit: Share = 0.2
    spr_target: Share = 0.35
    x_fleet: Name | None = None
    y_fleet: Name | None = None
    highest_f: Annotated[Number, Field(ge=0.01, le=10)] | None = None
    sizes: Annotated[Positives, Field(max_length=8)] | None = None
    """At 50% selection: lengths in cm, or ages for fish with no growth curve."""
    mortality_factors: Annotated[Positives, Field(max_length=6)] | None = None


StabilizingInput = Literal[
    "mortality",
    "recruits",
    "parental_biomass",
    "catch_weight",
    "spawning_weight",
    "young_share",
    "catchability",
]


class Stabilizing(Section):
    """The inputs of Majkowski & Hampton's stabilizing catch."""

    age_classes: Table
    recruits: Positive
    parental_biomass: Positive
    efforts: dict[Name, NonNegative] = Field(default_factory=dict)
    solve_for: Name | None = None
    bounds: dict[Name, tuple[NonNegative, NonNegative]] = Field(default_factory=dict)
    """The lowest and highest effort of each component in the best allocation."""
    changes: dict[StabilizingInput, Annotated[Number, Field(gt=-100, le=1000)]] = Field(default_factory=dict)
    """Percentages by which to change several inputs together."""
    origin: Annotated[str, Field(strict=True, max_length=2000)] = ""

    @model_validator(mode="after")
    def _bounds_rise(self) -> Self:
        if backward := [name for name, (lowest, highest) in self.bounds.items() if lowest > highest]:
            raise ValueError(f"The bounds of '{backward[0]}' fall. Give the lowest effort first.")
        return self
