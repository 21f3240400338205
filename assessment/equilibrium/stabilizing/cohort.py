"""A stock's stabilizing inputs as arrays, and the one cohort that a steady state comes down to."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from assessment import limits
from assessment.errors import Cell, MissingDataError, Problem, suggest
from assessment.stock import Stock, Table
from assessment.stock.stock import KILOGRAMS

TABLE = "stabilizing.age_classes"
REQUIRED = ("natural_mortality", "maturity", "spawning_weight", "catch_weight")

_TOTALS = ("q_global", "q_total", "q_all")


@dataclass(frozen=True)
class Cohort:
    """Arrays by age class. Weights are in the stock's unit, for one fish."""

    classes: np.ndarray
    mortality: np.ndarray
    spawning_weight: np.ndarray
    """Weight at spawning times the share that is mature."""
    catch_weight: np.ndarray
    """Zero for a class that cannot be fished."""
    shares: np.ndarray | None
    """Of the catch in numbers; they add up to one."""
    components: tuple[str, ...]
    catchability: np.ndarray
    """Shape (components, classes)."""
    recruits: float
    parental_biomass: float
    spawning_time: float = 0.0
    """The part of the year that has passed at spawning. Majkowski & Hampton's is 0."""

    def numbers_after_catches(self, catches: np.ndarray) -> np.ndarray:
        """The fish that enter each class, and that leave the last, with catches taken at mid-year (eq. 3)."""
        numbers = [self.recruits]
        for half_survival, catch in zip(np.exp(-self.mortality / 2), catches, strict=True):
            numbers.append((numbers[-1] * half_survival - catch) * half_survival)
        return np.array(numbers)

    def numbers_after_efforts(self, efforts: np.ndarray) -> np.ndarray:
        """The fish that enter each class, and that leave the last, if each loses q E at mid-year (eq. 9)."""
        survival = np.maximum(1 - efforts @ self.catchability, 0) * np.exp(-self.mortality)
        return self.recruits * np.concatenate([[1], np.cumprod(survival)])

    def parents(self, numbers: np.ndarray) -> float:
        """The parental biomass: the sum of numbers × maturity × weight at spawning (eq. 4).

        By the spawning time t a class has had that share of its total mortality, which leaves N_i^(1 - t) N_i+1^t.
        """
        if not (time := self.spawning_time):
            return float(numbers[:-1] @ self.spawning_weight)
        alive = np.maximum(numbers, 0)  # rounding may leave a hair below zero
        return float((alive[:-1] ** (1 - time) * alive[1:] ** time) @ self.spawning_weight)


def cohort_of(stock: Stock) -> Cohort:
    """Raises `MissingDataError` with everything that the inputs lack."""
    if not (inputs := stock.stabilizing):
        what = "A stabilizing catch needs a table by age class, the recruits and the parental biomass."
        raise MissingDataError(Problem("stabilizing", what, "Add them, or fit an age-structured model."))
    table = inputs.age_classes
    limits.AGES.check(len(table.rows), TABLE)
    components = [name for name in table.columns if name.startswith("q_") and name[2:]]
    components = [name for name in components if name.lower() not in _TOTALS] or components
    limits.FLEETS.check(len(components), TABLE)
    if problems := list(_problems(table, components)):
        raise MissingDataError(problems)
    mortality, mature, spawning, caught, shares = np.nan_to_num(
        table.values([*REQUIRED, "catch_share"], table.rows)
    ).T
    return Cohort(
        classes=np.array(table.rows),
        mortality=mortality,
        spawning_weight=mature * spawning / KILOGRAMS[stock.unit],
        catch_weight=caught / KILOGRAMS[stock.unit],
        shares=shares / shares.sum() if shares.any() else None,
        components=tuple(name[2:] for name in components),
        catchability=np.nan_to_num(table.values(components, table.rows)).T,
        recruits=inputs.recruits,
        parental_biomass=inputs.parental_biomass,
        spawning_time=inputs.spawning_time,
    )


def _problems(table: Table, components: list[str]) -> Iterator[Problem]:
    known = (*REQUIRED, "catch_share")
    for name in table.columns:
        if name not in known and not name.startswith("q_"):
            yield Problem(
                TABLE, f"Column '{name}' is unknown.", f"{suggest(name, known)} Catchabilities start with q_."
            )
    if lacking := [name for name in REQUIRED if name not in table.columns]:
        yield Problem(TABLE, f"It lacks the columns {', '.join(lacking)}.", "Add them.")
        return
    if len(table.rows) < 2 or table.rows[-1] - table.rows[0] >= len(table.rows):
        yield Problem(
            TABLE, "The age classes must follow one another.", "Give a row for each, and two or more."
        )
    for position, age_class in enumerate(table.rows):
        row = {name: values[position] for name, values in table.columns.items()}
        fished = any(row.get(name) for name in ("catch_share", *components))
        needed = {"natural_mortality": age_class < table.rows[-1] or row["catch_weight"], "maturity": True}
        needed |= {"spawning_weight": row["maturity"], "catch_weight": fished}
        for name, value in row.items():
            highest = {"maturity": 1, "natural_mortality": 10}.get(name, 1e12)
            where = str(Cell(TABLE, age_class, name))
            if value is None and needed.get(name):
                yield Problem(where, "This is blank.", "Enter a value.")
            elif value is not None and not 0 <= value <= highest:
                yield Problem(where, f"{value:g} is out of range.", f"Give a value from 0 to {highest:g}.")
    if not np.nansum(table.values(["maturity"], table.rows) * table.values(["spawning_weight"], table.rows)):
        yield Problem(TABLE, "No class spawns.", "Give a maturity and a spawning weight above zero.")
