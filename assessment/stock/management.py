"""The sections of the stock file about decisions: harvest rules, and the target of the TAC finder."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from assessment.stock.fields import Flag, NonNegative, Number, Positive, Section, Whole, Year, as_list

Tacs = Annotated[tuple[NonNegative, ...], BeforeValidator(as_list), Field(max_length=100)]
Change = Annotated[Number, Field(gt=0, le=10)]


class Rule(Section):
    """A fishing rate, eased off in a straight line between `trigger` and `limit` if there is a trigger."""

    f: Annotated[Number, Field(ge=0, le=20)] = 1.0
    """The highest rate, as a multiple of the one that `of` names."""
    of: Literal["msy", "years", "highest"] = "msy"
    years: Annotated[tuple[Year, ...], BeforeValidator(as_list), Field(max_length=2)] = ()
    """A year, or the first and last of a period, for `of = "years"`; by default the last year."""
    trigger: Annotated[Positive, Field(le=10)] | None = None
    limit: NonNegative = 0.0
    """Both as B/B_MSY."""
    interval: Annotated[Whole, Field(ge=1, le=20)] = 1
    """The years for which each TAC stands."""
    most_increase: Change | None = None
    most_decrease: Annotated[Change, Field(le=1)] | None = None
    ceiling: Positive | None = None
    error: Annotated[Number, Field(ge=0, le=2)] = 0.0
    """The standard deviation of the log of the biomass that the rule sees."""
    lag: Annotated[Whole, Field(ge=0, le=10)] = 0
    fixed: Tacs = ()
    """The TACs of the first years, which are already agreed."""

    @model_validator(mode="after")
    def _rises(self) -> Self:
        if self.trigger is not None and self.limit >= self.trigger:
            raise ValueError("'limit' must lie below 'trigger'. Lower it.")
        if list(self.years) != sorted(self.years):
            raise ValueError("'years' must rise. Give the first year, then the last.")
        return self


class Advice(Section):
    """The question for the TAC finder, and the TACs of the strategy matrix."""

    goal: Literal["green", "limit"] = "green"
    probability: Annotated[Number, Field(gt=0, le=1)] = 0.6
    year: Year | None = None
    """By default the last projection year."""
    fixed: Tacs = ()
    most_change: Annotated[Change, Field(lt=1)] | None = None
    """From one year's TAC to the next, as a share."""
    weighted: Flag = False
    """Whether to use the weighted set of cases, not the base alone."""
    lowest: NonNegative | None = None
    highest: Positive | None = None
    step: Positive | None = None
