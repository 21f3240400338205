"""The sections of the stock file about each fleet and each index."""

from typing import Annotated, Any, Literal

from pydantic import Field

from assessment.stock.fields import Fraction, Name, NonNegative, Positive, Positives, Section, Setting
from assessment.stock.selectivity import Selectivity

LARGEST_SAMPLE = 1e6


def _gears(stock: Any) -> dict[str, str]:
    catches = stock.data.catch.columns if stock.data.catch else ()
    return {name: name for name in (*catches, *stock.fleets)}


class Fleet(Section):
    """A column of the catch table, or a survey that only lends its selectivity to an index."""

    selectivity: Annotated[
        Selectivity | None, Setting("Selectivity", "How much of each age the gear takes.")
    ] = None
    current_f: Annotated[
        NonNegative | None,
        Setting(
            "Current F",
            "The fleet's fishing mortality on fully selected fish, per year.",
            blank="Last year's",
        ),
    ] = None
    current_catch: Annotated[
        Positive | None,
        Setting("Current catch", "What the quota calculator scales from.", "{unit}", blank="Last year's"),
    ] = None
    sample_size: Annotated[
        Annotated[Positive, Field(le=LARGEST_SAMPLE)] | None,
        Setting(
            "Sample size",
            "The weight of a year's age sample, in independent fish, where the table of sample sizes has none.",
        ),
    ] = None
    age_cv: Annotated[
        Positives | None,
        Setting(
            "Or CVs by age", "The CV of the share at each age, which gives sample sizes where none is set."
        ),
    ] = None


class Index(Section):
    """A column of the index table."""

    fleet: Annotated[
        Name | None, Setting("Fleet", "The fleet whose selectivity each index sees.", choices=_gears)
    ] = None
    cv: Annotated[
        Positive | None,
        Setting("CV", "Each index's CV, where its table has none.", blank="From its scatter"),
    ] = None
    measures: Annotated[
        Literal["biomass", "numbers"],
        Setting(
            "Measures",
            "Whether each index follows the weight of the fish or their number.",
            choices={"biomass": "Biomass", "numbers": "Numbers"},
        ),
    ] = "biomass"
    timing: Annotated[
        Fraction | None,
        Setting(
            "Timing",
            "The part of the year that has passed when each index is taken.",
            "0 to 1",
            blank="The model's",
        ),
    ] = None
