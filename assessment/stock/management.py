"""The sections of the stock file about decisions: harvest rules, and the target of the TAC finder."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from assessment.stock.fields import (
    Flag,
    Inconsistent,
    Name,
    NonNegative,
    Number,
    Positive,
    Section,
    Setting,
    Whole,
    Year,
    as_list,
)

Tacs = Annotated[tuple[NonNegative, ...], BeforeValidator(as_list), Field(max_length=100)]
Change = Annotated[Number, Field(gt=0, le=10)]


_RATES = {"msy": "The MSY rate", "years": "That of past years", "highest": "The highest so far"}
_KINDS = {
    "hockey-stick": "Hockey stick",
    "index-ratio": "Index ratio",
    "index-slope": "Index slope",
    "index-target": "Index target",
}
_SEEN = {"truth": "The true biomass", "assessment": "A refitted model"}
_ASSESSMENTS = {"schaefer": "Schaefer", "fox": "Fox", "pella-tomlinson": "Pella-Tomlinson"}
_GOALS = {"green": "The green zone", "limit": "Above the limit"}
_SETS = {"false": "The base case", "true": "The weighted set"}


def _indices_in_use(stock: Any) -> dict[str, str]:
    return {name: name for name in stock.index_names}


class Rule(Section):
    """A hockey stick is a fishing rate, eased off between `trigger` and `limit`. The other kinds follow an index."""

    kind: Annotated[
        Literal["hockey-stick", "index-ratio", "index-slope", "index-target"],
        Setting("Kind of rule", "How the rule gets from what it sees to a TAC.", choices=_KINDS),
    ] = "hockey-stick"
    sees: Annotated[
        Literal["truth", "assessment"],
        Setting(
            "The rule sees",
            "The true biomass with an error, or a production model that is refitted to all the data so far.",
            choices=_SEEN,
        ),
    ] = "truth"
    assessment: Annotated[
        Literal["schaefer", "fox", "pella-tomlinson"],
        Setting("Refitted model", "The production model that the rule refits.", choices=_ASSESSMENTS),
    ] = "fox"
    f: Annotated[
        Number,
        Field(ge=0, le=20),
        Setting("Rate multiplier", "The rule's highest fishing rate, as a multiple of the reference rate."),
    ] = 1.0
    of: Annotated[
        Literal["msy", "years", "highest"],
        Setting("Reference rate", "The fishing rate that the rule multiplies.", choices=_RATES),
    ] = "msy"
    years: Annotated[
        tuple[Year, ...],
        BeforeValidator(as_list),
        Field(max_length=2),
        Setting(
            "Reference years",
            "A year, or the first and last of a period, whose mean fishing rate or index is the reference.",
            blank="The last year",
        ),
    ] = ()
    trigger: Annotated[
        Annotated[Positive, Field(le=10)] | None,
        Setting("Trigger", "Below this biomass the rate is eased off.", "B/Bmsy", blank="None"),
    ] = None
    limit: Annotated[
        NonNegative, Setting("Lowest at", "At this biomass the rate reaches its lowest.", "B/Bmsy")
    ] = 0.0
    lowest_f: Annotated[
        Number,
        Field(ge=0, le=20),
        Setting("Lowest rate", "The fishing rate that the rule falls to, as a multiple of the MSY rate."),
    ] = 0.0
    caps_below_trigger: Annotated[
        Flag,
        Setting("Caps below the trigger", "Whether the largest rise and cut also hold below the trigger."),
    ] = True
    index: Annotated[
        Name | None,
        Setting("Index", "The index that the rule reads.", choices=_indices_in_use, blank="The most recent"),
    ] = None
    window: Annotated[
        Whole,
        Field(ge=1, le=50),
        Setting(
            "Window", "The recent years of the index that the rule averages, or takes the slope of.", "years"
        ),
    ] = 3
    gain: Annotated[
        Number,
        Field(ge=0, le=100),
        Setting("Gain", "The multiplier of an index rule: of its TAC, or for a slope rule of the slope."),
    ] = 1.0
    target: Annotated[
        Positive | None,
        Setting(
            "Target index", "The index value at which the TAC stays as it is.", blank="Of the reference years"
        ),
    ] = None
    interval: Annotated[
        Whole, Field(ge=1, le=20), Setting("TAC interval", "The years for which each TAC stands.", "years")
    ] = 1
    most_increase: Annotated[
        Change | None, Setting("Largest rise", "From one TAC to the next.", percent=True, blank="No cap")
    ] = None
    most_decrease: Annotated[
        Annotated[Change, Field(le=1)] | None,
        Setting("Largest cut", "From one TAC to the next.", percent=True, blank="No cap"),
    ] = None
    ceiling: Annotated[
        Positive | None, Setting("Ceiling", "The highest TAC that the rule may set.", "{unit}", blank="None")
    ] = None
    error: Annotated[
        Number,
        Field(ge=0, le=2),
        Setting(
            "Error in biomass",
            "The standard deviation of the log of the biomass that the rule sees.",
            percent=True,
        ),
    ] = 0.0
    lag: Annotated[
        Whole,
        Field(ge=0, le=10),
        Setting("Lag", "With no lag, the rule sees up to the year before the TAC.", "years"),
    ] = 0
    fixed: Annotated[
        Tacs,
        Setting("TACs agreed", "Those of the first years, before the rule starts.", "{unit}", blank="None"),
    ] = ()

    @property
    def reads_data(self) -> bool:
        """Whether it sees only simulated catches and indices, and not the true stock."""
        return self.kind != "hockey-stick" or self.sees == "assessment"

    @property
    def refits(self) -> bool:
        return self.kind == "hockey-stick" and self.sees == "assessment"

    @property
    def tuning_key(self) -> str:
        """The key that tuning changes."""
        return "f" if self.kind == "hockey-stick" else "gain"

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if self.trigger is not None and self.limit >= self.trigger:
            raise Inconsistent(
                f"{{limit}} must lie below {{trigger}}, but {self.limit:g} is not below {self.trigger:g}. "
                "Lower the first, or raise the second."
            )
        if self.of == "msy" and self.lowest_f > self.f:
            raise Inconsistent("{lowest_f} must not lie above {f}. Lower the first, or raise the second.")
        if self.kind == "index-slope" and self.window < 2:
            raise Inconsistent("A slope needs a {window} of at least 2 years. Lengthen it.")
        if list(self.years) != sorted(self.years):
            raise Inconsistent("{years} must rise. Give the first year, then the last.")
        return self


class Advice(Section):
    """The question for the TAC finder, and the TACs of the strategy matrix."""

    goal: Annotated[
        Literal["green", "limit"],
        Setting(
            "Of being in",
            "In the green zone, the stock is neither overfished nor being overfished.",
            choices=_GOALS,
        ),
    ] = "green"
    probability: Annotated[
        Number,
        Field(gt=0, le=1),
        Setting(
            "Chance of at least", "How sure the TAC must be to meet the goal.", percent=True, example="60"
        ),
    ] = 0.6
    year: Annotated[
        Year | None, Setting("By the year", "The year in which the goal must be met.", blank="The last")
    ] = None
    fixed: Annotated[
        Tacs,
        Setting(
            "TACs already agreed",
            "Those of the first years, which are no longer open.",
            "{unit}",
            blank="None",
        ),
    ] = ()
    most_change: Annotated[
        Annotated[Change, Field(lt=1)] | None,
        Setting("Largest yearly change", "From one year's TAC to the next.", percent=True, blank="No cap"),
    ] = None
    weighted: Annotated[
        Flag,
        Setting(
            "Under", "The base case alone, or the cases that have a weight under Robustness.", choices=_SETS
        ),
    ] = False
    lowest: Annotated[
        NonNegative | None,
        Setting("Lowest TAC", "The first row of the strategy matrix.", "{unit}", blank="Automatic"),
    ] = None
    highest: Annotated[
        Positive | None,
        Setting("Highest TAC", "The last row of the strategy matrix.", "{unit}", blank="Automatic"),
    ] = None
    step: Annotated[
        Positive | None,
        Setting("Step", "From one row of the strategy matrix to the next.", "{unit}", blank="Automatic"),
    ] = None
