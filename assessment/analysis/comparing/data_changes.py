"""How the tables of two stocks differ: revised values, years added or dropped, and series added or removed."""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Literal, NamedTuple

from assessment.analysis.comparing.facts import (
    CATCH,
    CHOSEN_BY,
    EFFORT,
    INDEX,
    INDEX_CV,
    SAMPLE_SIZE,
    Change,
    Difference,
    Fact,
    Facts,
    InUse,
    Order,
    Path,
    Series,
    Value,
    equal_series,
    table_facts,
    tables_of,
)
from assessment.analysis.comparing.wording import label_of, number, quoted_names, year_spans
from assessment.stock import Stock, dotted

How = Literal["dropped", "revised", "series", "years", "added", "removed", "in_use", "order"]

_IN_ORDER: tuple[How, ...] = ("dropped", "revised", "series", "years", "added", "removed", "in_use", "order")
"""Values are revised before years are added, so that a rescaled index is never on two scales at once."""

_TITLES: dict[str, dict[How, str]] = {
    "catch": {
        "dropped": "Years of catch dropped",
        "revised": "Revised catches",
        "series": "Fleets added or removed",
        "years": "New years of catch",
        "order": "Order of the fleets",
    },
    "index": {
        "dropped": "Index years dropped",
        "revised": "Revised index values",
        "years": "New index years",
        "added": "New index '{name}'",
        "removed": "Index '{name}' removed",
        "series": "Indices renamed",
        "order": "Order of the indices",
    },
    "index_cv": {"revised": "Revised CVs of the indices"},
    "effort": {
        "dropped": "Years of effort dropped",
        "revised": "Revised effort",
        "series": "Effort series added or removed",
        "years": "New years of effort",
        "order": "Order of the effort series",
    },
    "sample_size": {"revised": "Revised sample sizes"},
    "ages": {
        "dropped": "Age samples of '{name}' dropped",
        "revised": "Revised age samples of '{name}'",
        "years": "New age samples of '{name}'",
    },
}


class _Heading(NamedTuple):
    """What a differing fact is filed under."""

    table: Path
    how: How
    name: str = ""


class TableDifferences:
    """The stocks must have one unit."""

    def __init__(self, old: Stock, new: Stock) -> None:
        self.old = old
        self.new = new
        equal = equal_series(old, new)  # an edit leaves nearly all of them so
        self._before = table_facts(old, without_values=equal)
        self._after = table_facts(new, without_values=equal)
        self._tables_before = tables_of(old)
        self._tables_after = tables_of(new)
        self._years_before = _years_by_series(self._before)
        self._years_after = _years_by_series(self._after)
        self._renamed = self._renamed_indices()

    def changes(self) -> Iterator[Change]:
        """In the order of a bridge: catch, indices, their CVs, effort, ages, and then their sample sizes."""
        filed: dict[_Heading, Facts] = defaultdict(dict)
        for fact in self._before | self._after:
            if self._differs(fact):
                filed[self._heading(fact)][fact] = self._after.get(fact)
        tables = list(
            dict.fromkeys([CATCH, INDEX, INDEX_CV, EFFORT, *self._tables_before, *self._tables_after])
        )
        tables.sort(key=lambda table: table == SAMPLE_SIZE)
        for heading in sorted(filed, key=lambda h: (tables.index(h.table), _IN_ORDER.index(h.how))):
            yield Change(self._described(heading, filed[heading]), filed[heading])

    def _differs(self, fact: Fact) -> bool:
        before, after = self._before.get(fact), self._after.get(fact)
        if isinstance(fact, Order):
            if fact.table not in (CATCH, INDEX, EFFORT) or not before or not after:
                return False
            return [name for name in before if name in after] != [name for name in after if name in before]
        if before is None or after is None:
            return True
        return not math.isclose(before, after, rel_tol=1e-11)

    def _is_shared(self, table: Path, name: str) -> bool:
        return Series(table, name) in self._before and Series(table, name) in self._after

    def _renamed_indices(self) -> set[str]:
        """Both names of each index that kept its values. Taken one at a time, it would count twice."""
        lone = [
            {
                name: years
                for (table, name), years in side.items()
                if table == INDEX and not self._is_shared(table, name)
            }
            for side in (self._years_before, self._years_after)
        ]
        return {
            name
            for old_name, years in lone[0].items()
            for new_name in lone[1]
            if all(
                self._before[Value(INDEX, old_name, year)] == self._after.get(Value(INDEX, new_name, year))
                for year in years
            )
            for name in (old_name, new_name)
        }

    def _heading(self, fact: Fact) -> _Heading:
        if isinstance(fact, Order):
            return _Heading(fact.table, "order")
        assert isinstance(fact, Value | Series | InUse)
        name = fact.series if isinstance(fact, Value) else fact.name
        if isinstance(fact, InUse) and self._is_shared(fact.table, name):
            return _Heading(fact.table, "in_use")
        if fact.table in (INDEX, INDEX_CV):
            return self._index_heading(fact, name)
        if fact.table == SAMPLE_SIZE:
            return self._sample_size_heading(fact, name)
        rows_before, rows_after = (
            tables[fact.table].rows if fact.table in tables else ()
            for tables in (self._tables_before, self._tables_after)
        )
        if fact.table[0] == "ages":
            if not rows_before or (isinstance(fact, Value) and fact.year not in rows_before):
                return _Heading(fact.table, "years")
            if not rows_after or (isinstance(fact, Value) and fact.year not in rows_after):
                return _Heading(fact.table, "dropped")
            return _Heading(fact.table, "revised")
        if isinstance(fact, Value) and rows_before and rows_after:
            if fact.year not in rows_before:
                return _Heading(fact.table, "years")
            if fact.year not in rows_after:
                return _Heading(fact.table, "dropped")
        # Fleets come and go in one step, or a catch that was only split anew would be counted twice.
        return _Heading(fact.table, "revised" if self._is_shared(fact.table, name) else "series")

    def _sample_size_heading(self, fact: Value | Series | InUse, fleet: str) -> _Heading:
        """A size comes and goes with its age sample."""
        ages = ("ages", fleet)
        before, after = self._tables_before.get(ages), self._tables_after.get(ages)
        if before is None or after is None:
            return _Heading(ages, "years" if before is None else "dropped")
        if isinstance(fact, Value) and Series(SAMPLE_SIZE, fleet) in self._before:
            if fact.year in after.rows and fact.year not in before.rows:
                return _Heading(ages, "years")
            if fact.year in before.rows and fact.year not in after.rows:
                return _Heading(ages, "dropped")
        return _Heading(SAMPLE_SIZE, "revised")

    def _index_heading(self, fact: Value | Series | InUse, name: str) -> _Heading:
        """A CV comes and goes with its index value."""
        if name in self._renamed:
            return _Heading(INDEX, "series")
        if not self._is_shared(INDEX, name):
            return _Heading(INDEX, "added" if Series(INDEX, name) in self._after else "removed", name)
        if isinstance(fact, Value):
            before = self._years_before.get((INDEX, name), [])
            after = self._years_after.get((INDEX, name), [])
            if fact.year in after and not (before and before[0] <= fact.year <= before[-1]):
                return _Heading(INDEX, "years")
            if fact.year in before and fact.year not in after:
                return _Heading(INDEX, "dropped")
        return _Heading(fact.table, "revised")

    def _described(self, heading: _Heading, facts: Facts) -> Difference:
        table, how, name = heading
        if how == "in_use":
            path = ("model", CHOSEN_BY[table])
            text = _came_and_went(facts, InUse, "Switched on: {names}.", "Switched off: {names}.")
            return Difference(dotted(*path), "setting", label_of(self.new, path), text)
        key = dotted("data", *table, how, *([name] if name else []))
        title = _TITLES[table[0]][how].format(name=name or table[-1])
        return Difference(key, "data", title, self._text(heading, facts))

    def _text(self, heading: _Heading, facts: Facts) -> str:
        table, how, name = heading
        cells = [fact for fact in facts if isinstance(fact, Value) and fact.table == table]
        if how == "order":
            return f"They are now in the order {quoted_names(facts[Order(table)])}."
        if how == "series":
            own = {fact: value for fact, value in facts.items() if getattr(fact, "table", ()) == table}
            return _came_and_went(own, Series, "Added: {names}.", "Removed: {names}.")
        if not cells:
            return "Only blank columns differ."
        years = year_spans(cell.year for cell in cells)
        if how in ("added", "removed"):
            use = "" if InUse(table, name) in facts else " It is not in use."
            return f"It covers {years}.{use}"
        names = "" if table[0] == "ages" else f" of {quoted_names(dict.fromkeys(c.series for c in cells))}"
        if how != "revised":
            return f"{years}{names}."
        count = "One value differs" if len(cells) == 1 else f"{len(cells):,} values differ"
        return f"{count}, in {years}{names}. {self._largest_revision(cells)}"

    def _largest_revision(self, cells: list[Value]) -> str:
        """A catch is judged by its weight, and anything else against its own size."""

        def size(cell: Value) -> float:
            before, after = self._before.get(cell, 0.0), self._after.get(cell, 0.0)
            return abs(after - before) / (1.0 if cell.table == CATCH else max(before, after, 1e-300))

        cell = max(cells, key=size)
        before, after = self._before.get(cell), self._after.get(cell)
        unit = f" {self.new.unit}" if cell.table == CATCH else ""
        was, now = ("blank" if value is None else f"{number(value)}{unit}" for value in (before, after))
        share = f" ({after / before - 1:+.1%})" if before and after is not None else ""
        if len(cells) == 1:
            return f"It went from {was} to {now}{share}."
        return f"The largest change is to '{cell.series}' in {cell.year}, from {was} to {now}{share}."


def _years_by_series(facts: Facts) -> dict[tuple[Path, str], list[int]]:
    years = defaultdict(list)
    for fact in facts:
        if isinstance(fact, Value):
            years[fact.table, fact.series].append(fact.year)
    return dict(years)


def _came_and_went(facts: Facts, kind: type[Series | InUse], came: str, went: str) -> str:
    is_there = {fact.name: value for fact, value in facts.items() if isinstance(fact, kind)}
    sentences = []
    if names := [name for name, there in is_there.items() if there]:
        sentences.append(came.format(names=quoted_names(names)))
    if names := [name for name, there in is_there.items() if not there]:
        sentences.append(went.format(names=quoted_names(names)))
    return " ".join(sentences)
