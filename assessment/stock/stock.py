"""The whole description of a stock: the stock file with its tables read in."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, model_validator

from assessment.stock.biology import Biology
from assessment.stock.cases import Case
from assessment.stock.equilibria import PerRecruit, Stabilizing
from assessment.stock.fields import Flag, Name, NonNegative, NonNegatives, Section, Setting, Whole
from assessment.stock.fleets import Fleet, Index
from assessment.stock.management import Advice, Rule
from assessment.stock.model_types import default_model_type, model_types
from assessment.stock.settings import ModelSettings, RiskSettings
from assessment.stock.table import Table

FORMAT = 1

Unit = Literal["kg", "t", "kt", "lb", "klb"]

KILOGRAMS: dict[Unit, float] = {"kg": 1.0, "t": 1e3, "kt": 1e6, "lb": 0.45359237, "klb": 453.59237}


LONGEST_NOTE = 1000
MOST_NOTES = 200
Note = Annotated[str, Field(strict=True, max_length=LONGEST_NOTE)]


class Data(Section):
    """The tables by year."""

    catch: Annotated[Table | None, Setting("Catch", "The catch by year, with a column for each fleet.")] = (
        None
    )
    index: Annotated[Table | None, Setting("Indices", "CPUE or survey indices by year.")] = None
    index_cv: Annotated[Table | None, Setting("CVs", "The CV of each index value.")] = None
    effort: Annotated[Table | None, Setting("Effort", "Fishing effort by year.")] = None
    sample_size: Annotated[
        Table | None, Setting("Sample sizes", "The weight of each year's age sample, in independent fish.")
    ] = None
    ages: Annotated[
        dict[Name, Table], Setting("Age samples", "Fish by year and age.", entry="Ages: {name}")
    ] = Field(default_factory=dict)

    def by_year(self) -> dict[tuple[str, ...], Table]:
        """Every table that there is, by its path under `data`."""
        tables: dict[tuple[str, ...], Table] = {
            (name,): table for name, table in self if isinstance(table, Table)
        }
        return tables | {("ages", fleet): table for fleet, table in self.ages.items()}


class Stock(Section):
    """Data, biology and settings. Make one with `build_stock` or `load_stock`, which check it whole."""

    format: Annotated[Whole, Field(ge=1), Setting("Format", "The version of the stock file.")] = FORMAT
    name: Annotated[Name, Setting("Name", "The title of pages and reports.")] = "Unnamed stock"
    unit: Annotated[
        Unit,
        Setting(
            "Unit of catch",
            "Of catch and biomass. Changing it converts no number.",
            choices={unit: unit for unit in KILOGRAMS},
        ),
    ] = "t"
    source: Annotated[
        str, Field(strict=True, max_length=2000), Setting("Source", "Where the data come from.")
    ] = ""
    simulated: Annotated[
        Flag, Setting("Simulated", "Whether the data were made up, which every page and report then says.")
    ] = False
    import_notes: Annotated[
        Annotated[tuple[Note, ...], Field(max_length=MOST_NOTES)] | None,
        Setting("Notes from the import", "What was left out or assumed, which every result repeats."),
    ] = None
    data: Annotated[Data, Setting("Data", "The tables by year.")] = Data()
    biology: Annotated[Biology | None, Setting("Biology", "Ages, mortality, maturity and growth.")] = None
    fleets: Annotated[dict[Name, Fleet], Setting("Fleets", "Each fleet's or survey's gear.")] = Field(
        default_factory=dict
    )
    indices: Annotated[dict[Name, Index], Setting("Indices", "What each index measures.")] = Field(
        default_factory=dict
    )
    model: Annotated[ModelSettings, Setting("Model settings", "Which model to fit, and to which data.")] = (
        ModelSettings()
    )
    risk: Annotated[
        RiskSettings, Setting("Projections", "How uncertainty is drawn and catches are projected.")
    ] = RiskSettings()
    trajectories: Annotated[
        dict[Name, NonNegatives],
        Setting(
            "Trajectories",
            "TACs from the year after the last catch. The last value holds from then on.",
            entry="Trajectory '{name}'",
        ),
    ] = Field(default_factory=dict)
    rules: Annotated[
        dict[Name, Rule],
        Setting("Harvest rules", "Scenarios whose catch follows the stock.", entry="Rule '{name}'"),
    ] = Field(default_factory=dict)
    allocations: Annotated[
        dict[Name, dict[Name, NonNegative]],
        Setting(
            "Allocations",
            "The fleets' shares of the catch under a trajectory or a rule.",
            blank="As now",
            entry="Allocation of {name}",
        ),
    ] = Field(default_factory=dict)
    advice: Annotated[Advice, Setting("The target", "The question for the TAC finder.")] = Advice()
    robustness: Annotated[
        dict[Name, NonNegative],
        Setting(
            "The weighted set",
            "How plausible each sensitivity case is, against the others.",
            entry="Weight: {name}",
        ),
    ] = Field(default_factory=dict)
    sensitivity: Annotated[
        dict[Name, Case],
        Setting(
            "Sensitivity cases",
            "Other assumptions, each a set of changes to the base.",
            entry="Case '{name}'",
        ),
    ] = Field(default_factory=dict)
    per_recruit: Annotated[
        PerRecruit, Setting("Yield per recruit", "The settings of the isopleths and the minimum size.")
    ] = PerRecruit()
    stabilizing: Annotated[
        Stabilizing | None, Setting("Stabilizing catch", "The inputs of the stabilizing catch.")
    ] = None

    @model_validator(mode="before")
    @classmethod
    def _with_its_models_defaults(cls, values: Any) -> Any:
        """A family may have defaults of its own for the `risk` section."""
        if not isinstance(values, dict):
            return values
        model, risk = values.get("model", {}), values.get("risk", {})
        name = model.get("type") if isinstance(model, dict) else None
        if isinstance(name, str) and isinstance(risk, dict) and name in model_types():
            return values | {"risk": {**model_types()[name].risk_defaults, **risk}}
        return values

    @model_validator(mode="before")
    @classmethod
    def _with_its_biologys_spawning_time(cls, values: Any) -> Any:
        """The default of `per_recruit.spawning_time` is `biology.spawning_time`."""
        if not isinstance(values, dict):
            return values
        time, section = spawning_time_in(values, "biology"), values.get("per_recruit", {})
        if time and isinstance(section, dict):
            return values | {"per_recruit": {"spawning_time": time, **section}}
        return values

    def model_dump(self, **options: Any) -> dict[str, Any]:
        """As pydantic's, but `exclude_defaults` knows that the per-recruit spawning time defaults to the biology's."""
        values = super().model_dump(**options)
        if options.get("exclude_defaults") and "spawning_time" in values.get("biology", {}):
            section = values.pop("per_recruit", {}) | {"spawning_time": self.per_recruit.spawning_time}
            if section["spawning_time"] == values["biology"]["spawning_time"]:
                del section["spawning_time"]
            if section:
                values["per_recruit"] = section
        return values

    @property
    def model_type(self) -> str:
        return self.model.type or default_model_type(self.biology is not None)

    @property
    def fleet_names(self) -> tuple[str, ...]:
        """The catch columns that the model uses."""
        return _chosen(self.data.catch, self.model.fleets)

    @property
    def index_names(self) -> tuple[str, ...]:
        """The indices that are switched on."""
        return _chosen(self.data.index, self.model.indices)

    def selectivities(self) -> dict[str, np.ndarray]:
        """The fleets that have a selectivity, each with its curve in every year of the catch table."""
        if not self.biology:
            return {}
        ages, catch = self.biology.age_classes, self.data.catch
        years = np.array(catch.rows if catch and catch.rows else [0])
        return {name: f.selectivity.by_year(ages, years) for name, f in self.fleets.items() if f.selectivity}

    def as_dict(self) -> dict[str, Any]:
        """Plain values that `build_stock` turns back into this stock.

        Defaults are written out, so that a stored stock keeps its meaning if a default ever changes.
        """
        return self.model_dump(mode="json", exclude_none=True)

    def settings(self) -> dict[str, Any]:
        """As `as_dict`, less the tables by year."""
        return self.model_dump(mode="json", exclude_none=True, exclude={"data"})


def spawning_time_in(values: Mapping[str, Any], section: str) -> float:
    """That of a section of a stock's unchecked values; 0 if it gives none that is valid."""
    settings = values.get(section)
    if isinstance(settings, Section):
        settings = settings.model_dump()
    time = settings.get("spawning_time") if isinstance(settings, Mapping) else None
    return time if isinstance(time, int | float) and not isinstance(time, bool) and 0 <= time <= 1 else 0.0


def _chosen(table: Table | None, names: tuple[str, ...] | None) -> tuple[str, ...]:
    return tuple(name for name in (table.columns if table else ()) if names is None or name in names)
