"""The sections of the stock file about yield per recruit, minimum size and the stabilizing catch."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from assessment.stock.fields import Fraction, Name, NonNegative, Number, Positive, Positives, Section, Setting
from assessment.stock.table import Table

Share = Annotated[Number, Field(gt=0, lt=1)]
StabilizingInput = Literal[
    "mortality",
    "recruits",
    "parental_biomass",
    "catch_weight",
    "spawning_weight",
    "young_share",
    "catchability",
]
STABILIZING_INPUTS = {
    "mortality": "Natural mortality",
    "recruits": "Recruits",
    "parental_biomass": "Parental biomass",
    "catch_weight": "Catch weights",
    "spawning_weight": "Spawning weights",
    "young_share": "Share of young fish",
    "catchability": "Catchabilities",
}


class PerRecruit(Section):
    """The settings of the yield-per-recruit and minimum-size analyses."""

    spawning_time: Annotated[
        Fraction,
        Setting(
            "Spawning",
            "The part of the year that has passed at spawning, for SPR alone. It follows the biology's spawning "
            "time while the two are equal.",
            "0 to 1",
        ),
    ] = 0.0
    spr_limit: Annotated[
        Share, Setting("SPR limit", "The spawning potential ratio to stay above.", percent=True, example="20")
    ] = 0.2
    spr_target: Annotated[
        Share, Setting("SPR target", "The spawning potential ratio to aim for.", percent=True, example="35")
    ] = 0.35
    x_fleet: Annotated[
        Name | None, Setting("Across", "The fleet whose F runs across the isopleths.", blank="Automatic")
    ] = None
    y_fleet: Annotated[
        Name | None, Setting("Up", "The fleet whose F runs up the isopleths.", blank="Automatic")
    ] = None
    highest_f: Annotated[
        Annotated[Number, Field(ge=0.01, le=10)] | None,
        Setting("Highest F", "Where the axes of the isopleths end.", blank="Automatic"),
    ] = None
    sizes: Annotated[
        Annotated[Positives, Field(max_length=8)] | None,
        Setting(
            "Sizes at 50% selection",
            "Lengths in cm, or ages for fish with no growth curve.",
            "{size}",
            blank="Around the present one",
        ),
    ] = None
    mortality_factors: Annotated[
        Annotated[Positives, Field(max_length=6)] | None,
        Setting("Multiples of M", "The stock is fitted anew under each.", blank="0.67, 1, 1.33"),
    ] = None


class Stabilizing(Section):
    """The inputs of Majkowski & Hampton's stabilizing catch."""

    age_classes: Annotated[
        Table, Setting("Age classes", "Mortality, maturity, weights and fishing by age class.")
    ]
    recruits: Annotated[
        Positive, Setting("Recruits", "The fish that enter the first age class each year.", "fish")
    ]
    parental_biomass: Annotated[
        Positive,
        Setting(
            "Parental biomass",
            "The weight of spawners, or their spawning output, that the catch must hold steady.",
            "{unit}",
        ),
    ]
    spawning_time: Annotated[
        Fraction,
        Setting("Parents counted at", "The part of the year that has passed at spawning.", "0 to 1"),
    ] = 0.0
    efforts: Annotated[
        dict[Name, NonNegative],
        Setting(
            "Efforts",
            "A component's effort, where 1 is that of its catchabilities.",
            entry="Effort of {name}",
        ),
    ] = Field(default_factory=dict)
    solve_for: Annotated[
        Name | None, Setting("Solve for", "The component whose effort is found from those of the others.")
    ] = None
    bounds: Annotated[
        dict[Name, tuple[NonNegative, NonNegative]],
        Setting(
            "Bounds of the efforts",
            "The lowest and highest effort of a component in the best allocation.",
            blank="0, 2",
            entry="Lowest, highest effort of {name}",
        ),
    ] = Field(default_factory=dict)
    changes: Annotated[
        dict[StabilizingInput, Annotated[Number, Field(gt=-100, le=1000)]],
        Setting(
            "Changes",
            "The percentage by which to change this input, together with the others.",
            choices=STABILIZING_INPUTS,
            blank="0",
            entry="{name}",
        ),
    ] = Field(default_factory=dict)
    origin: Annotated[
        str, Field(strict=True, max_length=2000), Setting("Origin", "Where these inputs come from.")
    ] = ""

    @model_validator(mode="after")
    def _bounds_rise(self) -> Self:
        if backward := [name for name, (lowest, highest) in self.bounds.items() if lowest > highest]:
            raise ValueError(f"The bounds of '{backward[0]}' fall. Give the lowest effort first.")
        return self
