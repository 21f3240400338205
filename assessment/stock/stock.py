"""The whole description of a stock: the stock file with its tables read in."""

from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, model_validator

from assessment.stock.biology import Biology
from assessment.stock.cases import Case
from assessment.stock.fields import Flag, Name, NonNegative, NonNegatives, Section, Whole
from assessment.stock.management import Advice, Rule
from assessment.stock.settings import (
    Fleet,
    Index,
    ModelSettings,
    ModelType,
    PerRecruit,
    RiskSettings,
    Stabilizing,
)
from assessment.stock.table import Table

FORMAT = 1

Unit = Literal["kg", "t", "kt", "lb", "klb"]

KILOGRAMS: dict[Unit, float] = {"kg": 1.0, "t": 1e3, "kt": 1e6, "lb": 0.45359237, "klb": 453.59237}


class Data(Section):
    """The tables by year."""

    catch: Table | None = None
    index: Table | None = None
    index_cv: Table | None = None
    effort: Table | None = None
    ages: dict[Name, Table] = Field(default_factory=dict)


class Stock(Section):
    """Data, biology and settings. Make one with `build_stock` or `load_stock`, which check it whole."""

    format: Annotated[Whole, Field(ge=1)] = FORMAT
    name: Name = "Unnamed stock"
    unit: Unit = "t"
    source: Annotated[str, Field(strict=True, max_length=2000)] = ""
    """Where the data come from."""
    simulated: Flag = False
    """Whether the data were made up, which every page and report then says."""
    data: Data = Data()
    biology: Biology | None = None
    fleets: dict[Name, Fleet] = Field(default_factory=dict)
    indices: dict[Name, Index] = Field(default_factory=dict)
    model: ModelSettings = ModelSettings()
    risk: RiskSettings = RiskSettings()
    trajectories: dict[Name, NonNegatives] = Field(default_factory=dict)
    """Future catches by name, from the year after the last catch. The last value holds from then on."""
    rules: dict[Name, Rule] = Field(default_factory=dict)
    """Scenarios whose catch follows the stock."""
    allocations: dict[Name, dict[Name, NonNegative]] = Field(default_factory=dict)
    """The fleets' shares of the catch under a trajectory or a rule."""
    advice: Advice = Advice()
    robustness: dict[Name, NonNegative] = Field(default_factory=dict)
    """The weight of each sensitivity case, the base among them, in the weighted set."""
    sensitivity: dict[Name, Case] = Field(default_factory=dict)
    """Other assumptions by name, each a set of changes by dotted key."""
    per_recruit: PerRecruit = PerRecruit()
    stabilizing: Stabilizing | None = None

    @model_validator(mode="before")
    @classmethod
    def _its_papers_recruitment_sd(cls, values: Any) -> Any:
        model, risk = (values.get(key, {}) if isinstance(values, dict) else None for key in ("model", "risk"))
        if isinstance(model, dict) and isinstance(risk, dict) and model.get("type") == "catch-at-age":
            return values | {"risk": {"recruitment_sd": 0.5} | risk}
        return values

    @property
    def model_type(self) -> ModelType:
        return self.model.type or ("aspm" if self.biology else "schaefer")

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


def _chosen(table: Table | None, names: tuple[str, ...] | None) -> tuple[str, ...]:
    return tuple(name for name in (table.columns if table else ()) if names is None or name in names)
