"""New values merged into a table by year and column, and what that adds, revises and removes."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import groupby

from assessment.stock.stock import Data
from assessment.stock.table import Table


@dataclass(frozen=True)
class Revision:
    """What changes in one series. `table` is its key in the stock file."""

    table: str
    series: str
    added: dict[int, float]
    revised: dict[int, tuple[float, float]]
    """The old value and the new."""
    removed: dict[int, float]

    def summary(self) -> str:
        parts: dict[str, Iterable[int]] = {
            "added": self.added,
            "revised": self.revised,
            "removed": self.removed,
        }
        return "; ".join(f"{change} {spans(years)}" for change, years in parts.items() if years)


def spans(years: Iterable[int]) -> str:
    """As `1990 to 1994, 2001`."""
    runs = [
        [year for _, year in run]
        for _, run in groupby(enumerate(sorted(years)), lambda pair: pair[1] - pair[0])
    ]
    return ", ".join(f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)


def values_of(table: Table | None, name: str) -> dict[int, float]:
    pairs = zip(table.rows, table.columns.get(name, ()), strict=False) if table else ()
    return {year: value for year, value in pairs if value is not None}


def differ(old: float, new: float) -> bool:
    return not math.isclose(old, new, rel_tol=1e-9)


def merged(old: Table | None, new: Table) -> Table:
    """A blank in the new table leaves the old value as it is."""
    if old is None:
        return new
    rows = sorted({*old.rows, *new.rows})
    columns = {name: values_of(old, name) | values_of(new, name) for name in {**old.columns, **new.columns}}
    return Table(rows=tuple(rows), columns={name: tuple(map(v.get, rows)) for name, v in columns.items()})


def revisions(old: Data, new: Data) -> list[Revision]:
    """One for each series that changes."""
    pairs = {
        f"data.{key}": (getattr(old, key), getattr(new, key))
        for key in ("catch", "index", "index_cv", "effort", "sample_size")
    }
    pairs |= {
        f"data.ages.{name}": (old.ages.get(name), new.ages.get(name)) for name in {**old.ages, **new.ages}
    }
    found = []
    for key, tables in pairs.items():
        for name in dict.fromkeys(name for table in tables if table for name in table.columns):
            before, after = (values_of(table, name) for table in tables)
            added = {year: value for year, value in after.items() if year not in before}
            removed = {year: value for year, value in before.items() if year not in after}
            revised = {y: (v, after[y]) for y, v in before.items() if y in after and differ(v, after[y])}
            if added or revised or removed:
                found.append(Revision(key, name, added, revised, removed))
    return found
