"""The sections of the stock file that say how to fit the data, and how to project."""

from collections.abc import Callable
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, WrapValidator, model_validator
from pydantic_core import PydanticKnownError
from pydantic_core.core_schema import ValidatorFunctionWrapHandler

from assessment.stock.fields import (
    Bounds,
    Flag,
    Inconsistent,
    Name,
    Names,
    NonNegative,
    Number,
    Positive,
    Section,
    Setting,
    Whole,
    Year,
)
from assessment.stock.model_types import model_types
from assessment.stock.priors import Priors

Recruitment = Literal["beverton-holt", "ricker"]
RiskMethod = Literal["a", "b", "c", "d"]

USUAL_DEVIATION_SD = 0.6
LOWEST_SHAPE, HIGHEST_SHAPE = -0.9, 10.0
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


_RECRUITMENT = {"beverton-holt": "Beverton-Holt", "ricker": "Ricker"}
_TIMINGS = {"mid": "Mid-year", "start": "Start of year"}
_WEIGHTINGS = {"separate": "One each", "pooled": "One for all"}
_REWEIGHTINGS = {"none": "No", "mcallister-ianelli": "McAllister-Ianelli", "francis": "Francis"}
_PROCESS_YEARS = {"all": "All years", "indexed": "Years from the first index"}
_SPANS = {"false": "In the future only", "true": "Through the history too"}


def _check_model_type(name: str) -> str:
    if name not in model_types():
        raise PydanticKnownError("literal_error", {"expected": ", ".join(model_types())})
    return name


def _model_labels(_stock: object) -> dict[str, str]:
    return {name: family.label for name, family in model_types().items()}


def _columns_of(table: str) -> Callable[[Any], dict[str, str]]:
    def columns(stock: Any) -> dict[str, str]:
        data = getattr(stock.data, table)
        return {name: name for name in data.columns} if data else {}

    return columns


class CatchScale(Section):
    """Multiplies the recorded catch of a span of years, to try out misreporting."""

    first_year: Annotated[Year, Setting("First year", "The first year whose catch is scaled.")]
    last_year: Annotated[Year, Setting("Last year", "The last year whose catch is scaled.")]
    factor: Annotated[Positive, Field(le=100), Setting("Factor", "The true catch over the recorded one.")]

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.first_year > self.last_year:
            raise Inconsistent("{first_year} is after {last_year}. Swap them.")
        return self


class RecruitmentDeviations(Section):
    """Strong and weak year classes: the recruits of these years are the curve's times exp(d - sd²/2)."""

    sd: Annotated[
        Number | Literal["estimate"],
        _number_or_estimate(0, 3),
        Setting(
            "SD of the year classes",
            "How much recruits vary about the curve, on the log scale. Type a number, or “estimate”.",
        ),
    ] = USUAL_DEVIATION_SD
    first_year: Annotated[
        Year | None,
        Setting("First year with a deviation", "Earlier recruits follow the curve.", blank="The second"),
    ] = None
    last_year: Annotated[
        Year | None,
        Setting("Last year with a deviation", "Later recruits follow the curve.", blank="The last"),
    ] = None

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if self.first_year is not None and self.last_year is not None and self.first_year > self.last_year:
            raise Inconsistent("{first_year} is after {last_year}. Swap them.")
        return self


class ModelSettings(Section):
    """Which model to fit, and to which of the data. A model ignores the settings of other models."""

    type: Annotated[
        Annotated[str, Field(strict=True), AfterValidator(_check_model_type)] | None,
        Setting("Model", "The population model that is fitted to the data.", choices=_model_labels),
    ] = None
    fleets: Annotated[
        Names | None,
        Setting(
            "Fleets whose catch counts",
            "The catch of the other fleets is left out.",
            choices=_columns_of("catch"),
            short="Fleets",
        ),
    ] = None
    indices: Annotated[
        Names | None,
        Setting(
            "Indices in use",
            "The indices of abundance that the model is fitted to.",
            choices=_columns_of("index"),
            short="Indices",
        ),
    ] = None
    last_year: Annotated[Year | None, Setting("Last year", "Leaves out all later data.", blank="All")] = None
    last_index_year: Annotated[
        Year | None,
        Setting("Last index year", "Leaves out later index values, but not later catches.", blank="All"),
    ] = None
    catch_scale: Annotated[
        CatchScale | None,
        Setting(
            "Catch scaled",
            "Multiplies the catch of some years, to try out misreporting.",
            blank="As recorded",
        ),
    ] = None
    recruitment: Annotated[
        Recruitment,
        Setting(
            "Recruitment",
            "The curve of recruits against spawners. Ricker's falls again at many spawners.",
            choices=_RECRUITMENT,
        ),
    ] = "beverton-holt"
    steepness: Annotated[
        Annotated[Number, Field(gt=0.2)] | None,
        _OR_ESTIMATE,
        Setting(
            "Steepness", "The share of unfished recruits left at 20% of unfished spawners.", blank="Estimated"
        ),
    ] = None
    recruitment_lag: Annotated[
        Whole,
        Field(ge=0, le=50),
        Setting(
            "Recruitment lag",
            "The years from spawning until the young enter the first age; usually that age.",
            "years",
            step=1,
        ),
    ] = 0
    recruitment_deviations: Annotated[
        RecruitmentDeviations | None,
        Setting(
            "Recruitment deviations",
            "Strong and weak year classes, estimated year by year.",
            blank="None",
        ),
    ] = None
    index_timing: Annotated[
        Literal["mid", "start"],
        Setting(
            "Timing of the indices",
            "When in the year the indices measure the stock.",
            choices=_TIMINGS,
            short="Index timing",
        ),
    ] = "mid"
    index_weighting: Annotated[
        Literal["separate", "pooled"],
        Setting(
            "Error variance of the indices",
            "With one each, an index that the model fits closely gets more weight.",
            choices=_WEIGHTINGS,
            short="Index variance",
        ),
    ] = "separate"
    initial_depletion: Annotated[
        Depletion,
        Setting(
            "First year's B/{K}",
            "Biomass when the catch record starts, as a share of the unfished level. Type a number, or “estimate”.",
        ),
    ] = 1.0
    p: Annotated[
        Annotated[Number | Literal["estimate"], _number_or_estimate(LOWEST_SHAPE, HIGHEST_SHAPE)] | None,
        Setting(
            "Shape p of the yield curve",
            "MSY lies at half of K for 1 (Schaefer), at 37% for 0 (Fox), and higher for more.",
            blank="Estimated",
            short="Shape p",
        ),
    ] = None
    priors: Annotated[Priors, Setting("Priors", "What is believed before the data are seen.")] = Priors()
    process_sd: Annotated[
        Number | Literal["estimate"],
        _number_or_estimate(0, 1),
        Setting(
            "Process SD",
            "How much good and bad years move the stock, on the log scale. Type a number, or “estimate”.",
        ),
    ] = "estimate"
    process_years: Annotated[
        Literal["all", "indexed"],
        Setting(
            "Process error in",
            "Before the first index value it can be held near zero, since no data inform it.",
            choices=_PROCESS_YEARS,
        ),
    ] = "all"
    observation_sd: Annotated[
        Deviation,
        Setting(
            "Fixed SD of the indices", "An error on the log scale that is added to every index value's own."
        ),
    ] = 0.0
    added_variance: Annotated[
        Flag,
        Setting(
            "Estimate added variance",
            "Whether each index has a further error of its own, estimated from how well it fits.",
        ),
    ] = True
    index_cvs: Annotated[
        Flag, Setting("Use the indices' CVs", "Whether the CVs given with the indices count in their error.")
    ] = True
    catch_sd: Annotated[
        Number,
        Field(ge=0, le=1),
        Setting(
            "SD of the catch", "Of the true catch about the recorded one, on the log scale, each year apart."
        ),
    ] = 0.0
    depletion_bounds: Annotated[
        Bounds,
        Setting(
            "Bounds of B/K",
            "The lowest and highest B/K. They are soft: the fit is penalised for passing them.",
        ),
    ] = (0.02, 1.3)
    b0_bounds: Annotated[
        Bounds | None,
        Setting(
            "Bounds of B0",
            "The lowest and highest unfished spawning biomass that the prior allows.",
            "{unit}",
            blank="From the catch",
        ),
    ] = None
    reweighting: Annotated[
        Literal["none", "mcallister-ianelli", "francis"],
        Setting(
            "Reweight the ages",
            "Refits until the sample sizes match the scatter of the age residuals.",
            choices=_REWEIGHTINGS,
            short="Reweighting",
        ),
    ] = "none"
    process_error: Annotated[
        Number | Literal["estimate"],
        _number_or_estimate(0, 3),
        Setting(
            "Extra index error", "A CV that is added to each index's own. Type a number, or “estimate”.", "CV"
        ),
    ] = 0.0
    catch_split: Annotated[
        dict[Name, NonNegative],
        Setting(
            "Catch split at MSY",
            "The fleets' shares of the catch that MSY is computed for.",
            blank="The last year's",
            in_cases=False,
            entry="Share of {name} at MSY",
        ),
    ] = Field(default_factory=dict)
    chains: Annotated[
        Whole,
        Field(ge=2, le=16),
        Setting(
            "Chains",
            "Independent runs of the sampler, whose agreement shows convergence.",
            step=1,
            in_cases=False,
        ),
    ] = 4
    chain_steps: Annotated[
        Whole,
        Field(ge=1000, le=2_000_000),
        Setting(
            "Most steps",
            "The most runs of the model that a chain may make. It stops sooner once it has its draws.",
            step=100_000,
            in_cases=False,
        ),
    ] = 200_000
    effort: Annotated[
        Name | None, Setting("Effort", "The series of effort to fit.", choices=_columns_of("effort"))
    ] = None
    year_classes: Annotated[
        Whole,
        Field(ge=1, le=50),
        Setting("Year classes k", "The year classes in the catch, over which effort is averaged.", step=1),
    ] = 3
    m: Annotated[
        Number,
        Field(ge=0, le=10),
        Setting("Shape m", "2 is Schaefer's curve, 1 is Fox's, and 0 has no peak.", step=0.5),
    ] = 2.0

    @model_validator(mode="after")
    def _steepness_suits_the_curve(self) -> Self:
        highest = HIGHEST_STEEPNESS[self.recruitment]
        if self.steepness is not None and self.steepness > highest:
            raise Inconsistent(
                f"{{steepness}} is {self.steepness:g}, too high for {_RECRUITMENT[self.recruitment]} recruitment. "
                f"Give a value above 0.2 and at most {highest:g}."
            )
        return self

    @model_validator(mode="after")
    def _bounds_are_shares(self) -> Self:
        lowest, highest = self.depletion_bounds
        if lowest >= 1 or highest > 10:
            raise Inconsistent("{depletion_bounds} must be shares of K. Give two such as 0.02 and 1.3.")
        return self


class RiskSettings(Section):
    """How uncertainty is drawn and catch limits are projected."""

    recruitment_sd: Annotated[
        Deviation, Setting("Recruitment SD", "How much year classes vary, on the log scale.", step=0.1)
    ] = 0.4
    selectivity_sd: Annotated[
        Deviation,
        Setting("Selectivity SD", "How much selectivity varies by year and age, on the log scale.", step=0.1),
    ] = 0.2
    process_autocorrelation: Annotated[
        Number,
        Field(ge=-0.95, le=0.95),
        Setting(
            "Process autocorrelation",
            "How much a good or bad year carries over into the next, in the projections.",
            step=0.1,
        ),
    ] = 0.0
    limit: Annotated[
        Number,
        Field(gt=0, lt=1),
        Setting("Limit", "The biomass to stay above, as a share of the unfished level.", "B/{K}", step=0.05),
    ] = 0.2
    method: Annotated[RiskMethod, Setting("Risk method", "Which uncertainties the projections carry.")] = "d"
    random_history: Annotated[
        Flag,
        Setting(
            "Random recruitment", "Whether past year classes vary too, or only those to come.", choices=_SPANS
        ),
    ] = False
    overshoot: Annotated[
        Number,
        Field(ge=-0.9, le=2),
        Setting("TAC overshoot", "By how much the catch exceeds every TAC.", percent=True),
    ] = 0.0
    horizon: Annotated[
        Annotated[Whole, Field(ge=1)] | None,
        Setting("Years ahead", "The years to project; by default those of the longest trajectory.", step=1),
    ] = None
    bootstraps: Annotated[
        Whole,
        Field(ge=2),
        Setting(
            "Bootstraps", "More of them make the intervals and chances steadier, not narrower.", step=500
        ),
    ] = 500
    seed: Annotated[
        Whole, Field(ge=0, lt=2**63), Setting("Seed", "The same seed gives the same random numbers.", step=1)
    ] = 1
