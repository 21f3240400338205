"""The numbers of every series that is used, joined on the year into a stock's tables."""

import math
import re
from collections import Counter
from dataclasses import dataclass, field, replace

from assessment.errors import Cell, Problem
from assessment.io.columns import Column
from assessment.io.importing.draft import Question
from assessment.io.importing.offer import Offer
from assessment.io.names import fold
from assessment.io.numbers import DecimalMark
from assessment.io.raw import quoted
from assessment.io.tables import Reading, Role, parse_columns
from assessment.io.vocabulary import SPREADS, Use, is_just_a_use, own_part, unit_named, use_named
from assessment.stock import Table
from assessment.stock.revisions import spans

_ROLES: dict[Use, Role] = {
    "catch": "catch",
    "total": "catch",
    "numbers": "catch",
    "index": "index",
    "off": "index",
    "effort": "effort",
}


@dataclass(frozen=True, eq=False)
class Series:
    """One column of a stock's table, and where it came from."""

    name: str
    use: Use
    values: dict[int, float | None]
    offer: Offer
    column: Column
    reading: Reading

    def place(self, year: int | None = None) -> str:
        return self.reading.place(Cell("", year, self.column.name))


@dataclass
class Joined:
    """Series by the key of their table in the stock file, such as `data.catch`."""

    tables: dict[str, list[Series]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)
    """The notes that stay with the stock."""

    def keep(self, text: str) -> None:
        self.kept.append(text)

    def table(self, key: str) -> Table | None:
        """Blank years before the first catch and after the last are dropped."""
        if not (series := self.tables.get(key)):
            return None
        years = sorted({year for one in series for year in one.values})
        if key == "data.catch":
            given = [year for one in series for year, value in one.values.items() if value is not None]
            given += [p.cell.row for p in self.problems if p.cell and p.cell.table == key and p.cell.row]
            years = [year for year in years if given and min(given) <= year <= max(given)]
        return Table(rows=tuple(years), columns={s.name: tuple(map(s.values.get, years)) for s in series})

    def place(self, cell: Cell) -> str | None:
        series = self.tables.get(cell.table, [])
        for one in series:
            if one.name == cell.column:
                return one.place(cell.row)
        holder = next((one for one in series if cell.row in one.values), next(iter(series), None))
        return holder.reading.place(replace(cell, column=None)) if holder else None


def join_series(offers: list[Offer], decimal: DecimalMark | None, zeros_missing: bool) -> Joined:
    joined = Joined()
    series = [one for offer in offers for one in _read(offer, decimal, joined)]
    for role in ("catch", "index", "effort"):
        own = [one for one in series if _ROLES.get(one.use) == role]
        joined.tables[f"data.{role}"] = _named_apart(own, joined)
    if not joined.tables["data.index"]:
        joined.tables["data.index"] = _catch_rates(joined)
    if zeros_missing:
        for index in joined.tables["data.index"]:
            if zeros := [year for year, value in index.values.items() if value == 0]:
                index.values.update(dict.fromkeys(zeros))
                joined.keep(f"{index.place()}: Took 0 as a missing value in {spans(zeros)}.")
    joined.tables["data.index_cv"] = _cvs([one for one in series if one.use in SPREADS], joined)
    _check_fleets(joined)
    return joined


def _read(offer: Offer, decimal: DecimalMark | None, joined: Joined) -> list[Series]:
    found = []
    in_use = [c for c, use in zip(offer.columns, offer.uses, strict=False) if use != "ignore"]
    for at, (column, use) in enumerate(zip(offer.columns, offer.uses, strict=False)):
        if use is None or use == "ignore" or not column.filled:
            continue
        role = _ROLES.get(use, "index_cv")
        reading = parse_columns(offer, [column], role, decimal)
        joined.notes += reading.notes
        joined.problems += (
            replace(p, cell=p.cell and replace(p.cell, table=f"data.{role}")) for p in reading.problems
        )
        values = dict(zip(reading.table.rows, reading.table.columns[column.name], strict=True))
        if (factor := offer.factors.get(at)) is not None:
            values = {year: value and float(f"{value * factor:.12g}") for year, value in values.items()}
        name = _short_name(column, in_use)
        if factor is not None and use != "numbers" and unit_named(name):  # the name's unit no longer holds
            name = re.sub(r"\s*[(\[][^(\[]*$|[ _][^ _]+$", "", name) or name
        found.append(Series(name, use, values, offer, column, reading))
    if empty := [quoted(column.name) for column in offer.columns if offer.uses and not column.filled]:
        joined.notes.append(f"{offer.raw.place()}: Left out {', '.join(empty)} (empty).")
    return found


def _short_name(column: Column, in_use: list[Column]) -> str:
    """In a long table, a series needs its heading in its name only while another heading is in use."""
    alone = all(other.heading == column.heading for other in in_use)
    return column.name.removesuffix(f" {column.heading}") if column.labels and alone else column.name


def _named_apart(series: list[Series], joined: Joined) -> list[Series]:
    """A series given twice counts once. Others of one name take the names of their tables."""
    kept: list[Series] = []
    for one in series:
        twins = (other for other in kept if other.offer is not one.offer and _repeats(one, other))
        if twin := next(twins, None):
            joined.notes.append(f"{one.place()}: Left out, because it repeats {twin.place()}.")
        else:
            kept.append(one)
    counts = Counter(fold(one.name) for one in kept)
    named: dict[str, Series] = {}
    for one in kept:
        name = one.name
        if counts[fold(name)] > 1:
            title = " ".join("".join(filter(str.isprintable, one.offer.title)).split())[:80]
            name = (title if is_just_a_use(name) and title else f"{name[:100]} {title}").strip()
            name = f"{name} {len(named) + 1}" if name in named else name
            joined.notes.append(f"{one.place()}: Named {quoted(name)}, as another series has its name.")
        named[name] = replace(one, name=name)
    return list(named.values())


def _repeats(one: Series, other: Series) -> bool:
    """Whether `other` has every value of `one`, to rounding."""
    given = {year: value for year, value in one.values.items() if value}
    return bool(given) and all(
        math.isclose(v, other.values.get(y) or 0, rel_tol=1e-3) for y, v in given.items()
    )


def _catch_rates(joined: Joined) -> list[Series]:
    """With no index, each effort gives one: its fleet's catch, or else the whole catch, over it."""
    rates = []
    for effort in joined.tables["data.effort"] if (catches := joined.tables["data.catch"]) else []:
        own = [one for one in catches if own_part(one.name) == own_part(effort.name)] or catches
        values = {
            year: sum(one.values.get(year) or 0 for one in own) / amount if amount and amount > 1e-9 else None
            for year, amount in effort.values.items()
        }
        name = f"catch per {effort.name[:150]}"
        rates.append(replace(effort, name=name, use="index", values=values))
        joined.keep(f"{effort.place()}: There is no index, so the catch over this effort is used as one.")
    return rates


def _cvs(spreads: list[Series], joined: Joined) -> list[Series]:
    cvs: dict[str, Series] = {}
    converted: dict[str, Use] = {}
    for spread in spreads:
        index = _index_of(spread, spreads, joined.tables["data.index"])
        if index is None or index.name in cvs:
            joined.notes.append(f"{spread.place()}: Left out, because it belongs to no index.")
            continue
        values = {year: _as_cv(v, spread.use, index.values.get(year)) for year, v in spread.values.items()}
        cvs[index.name] = replace(spread, name=index.name, values=values)
        converted[spread.offer.raw.place()] = spread.use
        if spread.use == "cv_percent":
            joined.keep(f"{spread.place()}: The CVs were taken to be in per cent, and divided by 100.")
        if own_part(spread.name) != own_part(index.name):
            joined.notes.append(f"{spread.place()}: Taken to belong to the index {quoted(index.name)}.")
    how = {
        "log_se": "on the log scale, and became CVs: √(exp(SE²) − 1)",
        "se": "in the index's unit, and became CVs",
    }
    joined.notes += (
        f"{place}: The SEs were taken to be {how[u]}." for place, u in converted.items() if u in how
    )
    return list(cvs.values())


def _index_of(spread: Series, spreads: list[Series], indices: list[Series]) -> Series | None:
    """By name; else the index before it in its table; else by position in a table of errors alone."""
    offer = spread.offer
    beside = [one for one in indices if one.offer is offer]
    alone = set(offer.uses) <= {*SPREADS, "ignore"}
    candidates = indices if alone else beside
    for same in (fold, own_part):
        alike = [one for one in candidates if same(one.column.name) == same(spread.name)]
        if len(alike) == 1 and (alone or same(spread.name)):
            return alike[0]
    position = [column is spread.column for column in offer.columns].index(True)
    while (
        position
        and offer.uses[position - 1] == "ignore"
        and use_named(offer.columns[position - 1].name) != "catch"
    ):
        position -= 1  # past the index's limits
    before = [one for one in beside if position and one.column is offer.columns[position - 1]]
    own = [one for one in spreads if one.offer is offer]
    if (
        not before
        and len(own) == len(candidates)
        and (alone or "catch" not in offer.uses[position - 1 : position])
    ):
        return candidates[own.index(spread)]
    return next(iter(before), None)


def _as_cv(value: float | None, use: Use, index: float | None) -> float | None:
    if value is None or value <= 0 or use == "cv":
        return value
    if use == "cv_percent":
        return value / 100
    if use == "se":
        return min(value / index, 1e6) if index and index > 0 else None
    return math.sqrt(math.expm1(min(value, 5.0) ** 2))


def _check_fleets(joined: Joined) -> None:
    fleets = joined.tables["data.catch"]
    if len(sources := dict.fromkeys(fleet.offer.raw.place() for fleet in fleets)) > 1:
        joined.keep(f"The catches in {' and '.join(sources)} are added up. Leave out any that overlap.")
    caught = sorted({year for fleet in fleets for year, value in fleet.values.items() if value is not None})
    for fleet in fleets if len(fleets) > 1 else []:
        gaps = [year for year in caught if fleet.values.get(year) is None]
        if gaps:
            more = f", and so do {len(gaps) - 1} more" if len(gaps) > 1 else ""
            joined.notes.append(f"{fleet.place()}: The blank in {gaps[0]} counts as no catch{more}.")
