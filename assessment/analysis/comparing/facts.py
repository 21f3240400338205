"""A stock taken apart into facts, so that any mixture of two stocks can be put together.

No two differences share a fact. They can therefore be applied in any order, and all of them give the new stock.
"""

from collections import defaultdict
from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from assessment.stock import Stock, Table, build_stock, dotted
from assessment.stock.changes import apply_changes
from assessment.stock.revisions import values_of

Path = tuple[str, ...]
Kind = Literal["unit", "sampling", "data", "setting", "target", "description"]

CATCH: Path = ("catch",)
INDEX: Path = ("index",)
INDEX_CV: Path = ("index_cv",)
EFFORT: Path = ("effort",)
SAMPLE_SIZE: Path = ("sample_size",)
CHOSEN_BY = {CATCH: "fleets", INDEX: "indices"}
"""The key of the `model` section that switches a table's series on."""


@dataclass(frozen=True)
class Value:
    """One cell of a table."""

    table: Path
    series: str
    year: int


@dataclass(frozen=True)
class Series:
    """That a table has this column."""

    table: Path
    name: str


@dataclass(frozen=True)
class InUse:
    """That the model reads this column."""

    table: Path
    name: str


@dataclass(frozen=True)
class Order:
    """The order of a table's columns, which decides who gets which random number."""

    table: Path


@dataclass(frozen=True)
class Key:
    """A key of the stock file, outside its tables."""

    path: Path


Fact = Value | Series | InUse | Order | Key
Facts = dict[Fact, Any]


@dataclass(frozen=True)
class Difference:
    """One way in which two analyses differ. `key` is for programs, and `title` and `text` for people."""

    key: str
    kind: Kind
    title: str
    text: str


class Change(NamedTuple):
    """A difference, with the facts that make it. `None` removes a fact."""

    difference: Difference
    facts: Facts


def tables_of(stock: Stock) -> dict[Path, Table]:
    return stock.data.by_year()


def settings_of(stock: Stock) -> dict[str, Any]:
    """All but the tables and the choice of their series. A model that is left unsaid is named."""
    values = stock.settings()
    model = {key: value for key, value in values["model"].items() if key not in CHOSEN_BY.values()}
    return values | {"model": {"type": stock.model_type} | model}


def equal_series(old: Stock, new: Stock) -> set[Series]:
    """Those that have the same values in the same years in both stocks."""
    old_tables = tables_of(old)
    return {
        Series(path, name)
        for path, table in tables_of(new).items()
        for name in table.columns
        if path in old_tables and _same_values(old_tables[path], table, name)
    }


def _same_values(old: Table, new: Table, name: str) -> bool:
    if name not in old.columns:
        return False
    if old.rows == new.rows:
        return old.columns[name] == new.columns[name]
    return values_of(old, name) == values_of(new, name)


def table_facts(stock: Stock, without_values: Container[Series] = ()) -> Facts:
    facts: Facts = {}
    for path, table in tables_of(stock).items():
        facts[Order(path)] = tuple(table.columns)
        for name, values in table.columns.items():
            facts[Series(path, name)] = True
            if Series(path, name) in without_values:
                continue
            for year, value in zip(table.rows, values, strict=True):
                if value is not None:
                    facts[Value(path, name, year)] = value
    facts |= {InUse(CATCH, name): True for name in stock.fleet_names}
    facts |= {InUse(INDEX, name): True for name in stock.index_names}
    return facts


@dataclass
class Mixer:
    """Makes the stocks that lie between two, which must have one unit."""

    old: Stock
    new: Stock
    _facts: Facts = field(init=False)

    def __post_init__(self) -> None:
        self._facts = table_facts(self.old)

    def stock_with(self, changes: Iterable[Change]) -> Stock:
        """The old stock with these changes made. Raises `InputError` if they leave it invalid."""
        facts = dict(self._facts)
        for change in changes:
            facts |= change.facts
        keys = {dotted(*fact.path): value for fact, value in facts.items() if isinstance(fact, Key)}
        tables = self._tables({fact: value for fact, value in facts.items() if value is not None})
        for path, table in tables.items():
            keys[dotted("data", *path)] = table
            if path in CHOSEN_BY:
                in_use = [name for name in table["columns"] if facts.get(InUse(path, name))]
                keys[f"model.{CHOSEN_BY[path]}"] = in_use
        values = apply_changes(settings_of(self.old), keys)
        for section in ("fleets", "indices"):  # an entry goes with the last of its keys
            kept = getattr(self.new, section)
            values[section] = {name: keys for name, keys in values[section].items() if keys or name in kept}
        return build_stock(values)

    def _tables(self, facts: Mapping[Fact, Any]) -> dict[Path, dict[str, Any]]:
        cells: dict[Path, dict[str, dict[int, float]]] = defaultdict(dict)
        for fact in facts:
            if isinstance(fact, Series):
                cells[fact.table][fact.name] = {}
        for fact, value in facts.items():
            if isinstance(fact, Value) and fact.series in cells.get(fact.table, ()):
                cells[fact.table][fact.series][fact.year] = value
        tables = {}
        for path, columns in cells.items():
            years = sorted({year for column in columns.values() for year in column})
            names = [
                name for name in dict.fromkeys([*facts.get(Order(path), ()), *columns]) if name in columns
            ]
            if years:
                by_name = {name: [columns[name].get(year) for year in years] for name in names}
                tables[path] = {"rows": years, "columns": by_name}
        return tables
