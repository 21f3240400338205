"""The section of the stock file about testing harvest rules in a closed loop."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from assessment.stock.fields import (
    ONE_OR_MANY,
    Flag,
    Fraction,
    Inconsistent,
    NonNegative,
    Number,
    Positive,
    Section,
    Setting,
    Whole,
    as_list,
)

Stress = Literal["creep", "hyperstability", "poor-recruitment", "overcatch", "noisy-index"]
STRESS_WORDS: dict[Stress, str] = {
    "creep": "Catchability creeps up 2% a year",
    "hyperstability": "A hyperstable index",
    "poor-recruitment": "Ten poor years",
    "overcatch": "20% unreported overcatch",
    "noisy-index": "A noisy index",
}

_YearAhead = Annotated[Whole, Field(ge=1, le=100)]
_PERIOD = 10


def _periods(value: object) -> object:
    """One period may be given without its outer list."""
    return [value] if isinstance(value, list | tuple) and value and isinstance(value[0], int) else value


class RecruitmentShift(Section):
    factor: Annotated[
        Number,
        Field(ge=0, le=10),
        Setting(
            "Recruitment factor", "Multiplies the recruits or, in a production model, the stock's growth."
        ),
    ] = 1.0
    years: Annotated[
        Annotated[tuple[_YearAhead, ...], *ONE_OR_MANY, Field(max_length=2)] | None,
        Setting(
            "Years of that factor",
            "How many years from the first; or a first and a last, counted from 1.",
            blank="All",
        ),
    ] = None

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if self.years and self.years[0] > self.years[-1]:
            raise Inconsistent("{years} must rise. Give the first year, then the last.")
        return self

    def factor_in(self, year: int) -> float:
        """For a year that is counted from 1."""
        if self.years is None:
            return self.factor
        first = self.years[0] if len(self.years) == 2 else 1
        return self.factor if first <= year <= self.years[-1] else 1.0


class Objectives(Section):
    pgk: Annotated[
        Number,
        Field(gt=0, le=1),
        Setting(
            "Green zone, at least",
            "The share of years in the green zone that a rule must reach.",
            percent=True,
            example="60",
        ),
    ] = 0.6
    p_limit: Annotated[
        Fraction,
        Setting(
            "Below the limit, at most",
            "The largest chance of ever falling below the limit that is acceptable.",
            percent=True,
        ),
    ] = 0.15
    median_tac: Annotated[
        Positive | None,
        Setting("Median TAC, at least", "The least that a rule must allow.", "{unit}", blank="Any"),
    ] = None
    tac_change: Annotated[
        Annotated[NonNegative, Field(le=10)] | None,
        Setting(
            "TAC change, at most", "The mean change from one TAC to the next.", percent=True, blank="Any"
        ),
    ] = None


class Evaluation(Section):
    """The horizon and the statistics of a closed loop, and how its data come to be."""

    years: Annotated[_YearAhead, Setting("Years simulated", "The horizon of the closed loop.")] = 30
    periods: Annotated[
        Annotated[tuple[tuple[_YearAhead, _YearAhead], ...], BeforeValidator(_periods), Field(max_length=20)]
        | None,
        Setting(
            "Periods",
            "The first and last year of each, as calendar years or counted from 1: such as 1, 10 / 11, 30.",
            blank="Decades",
        ),
    ] = None
    limit: Annotated[
        Positive,
        Field(le=10),
        Setting("Limit for rules", "The biomass that a rule must keep the stock above.", "B/Bmsy"),
    ] = 0.4
    index_sd: Annotated[
        Annotated[NonNegative, Field(le=3)] | None,
        Setting("SD of the index", "Of the log errors of future index values.", blank="As in the fit"),
    ] = None
    index_autocorrelation: Annotated[
        Annotated[Number, Field(gt=-1, lt=1)] | None,
        Setting("Its autocorrelation", "Of those errors, from one year to the next.", blank="As in the fit"),
    ] = None
    creep: Annotated[
        Number,
        Field(ge=-0.5, le=0.5),
        Setting(
            "Creep", "The yearly growth of catchability, which no rule knows of.", percent=True, example="2"
        ),
    ] = 0.0
    hyperstability: Annotated[
        Number,
        Field(ge=0, le=5),
        Setting("Power of biomass", "The index follows biomass to this power. Below 1 it is hyperstable."),
    ] = 1.0
    recruitment_shift: Annotated[
        RecruitmentShift | None, Setting("Recruitment shift", "A run of poor or good years.")
    ] = None
    unreported: Annotated[
        Flag, Setting("Overcatch is unreported", "Whether a rule sees the TAC in place of the catch.")
    ] = False
    objectives: Annotated[Objectives, Setting("Objectives", "What a rule must achieve.")] = Objectives()
    stress: Annotated[
        tuple[Stress, ...],
        BeforeValidator(as_list),
        Setting(
            "Stress tests", "Harder conditions under which each rule is run again.", choices=STRESS_WORDS
        ),
    ] = ()

    @model_validator(mode="after")
    def _within_the_horizon(self) -> Self:
        if any(not first <= last <= self.years for first, last in self.periods or ()):
            raise Inconsistent(
                "Each of {periods} must rise, and end within {years}. Change one or the other."
            )
        return self

    @property
    def spans(self) -> list[tuple[int, int]]:
        """The periods, as given or in decades."""
        if self.periods is not None:
            return list(self.periods)
        return [(first, min(first + _PERIOD - 1, self.years)) for first in range(1, self.years + 1, _PERIOD)]
