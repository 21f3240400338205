"""The yearly update: new series matched to those of the open stock, and merged into its tables."""

from dataclasses import replace
from statistics import median
from typing import Any

import numpy as np

from assessment.io.importing.draft import Answer, Options, Question
from assessment.io.importing.series import Joined, Series
from assessment.io.names import fold
from assessment.io.raw import quoted
from assessment.stock import Stock, Table
from assessment.stock.revisions import differ, merged, spans, values_of

_KINDS = {"catch": "fleet", "index": "index", "effort": "effort series"}
_RESCALED = 0.05
"""An index whose shared years move by this much in the median is no longer on its old scale."""


def match_series(joined: Joined, stock: Stock, options: Options) -> None:
    """Give each series the open stock's spelling of its name. Ask whether an unknown one is new or renamed."""
    said = {fold(old): new for old, new in options.labels.items()}
    for key, kind in _KINDS.items():
        table, series = getattr(stock.data, key), joined.tables[f"data.{key}"]
        known = {fold(name): name for name in (table.columns if table else ())}
        absent = [
            name
            for folded, name in known.items()
            if folded not in (fold(incoming.name) for incoming in series)
        ]
        names = {}
        for incoming in series:
            meant = said.get(fold(incoming.name), "")
            if absent and fold(incoming.name) not in known and not options.replacing:
                joined.questions.append(_which_series(incoming, kind, absent, meant))
            names[incoming.name] = known.get(fold(meant or incoming.name), meant or incoming.name)
        if key == "catch":
            _check_unit(joined, stock, options)
        for renamed in (f"data.{key}", *(["data.index_cv"] if key == "index" else [])):
            joined.tables[renamed] = [
                replace(incoming, name=names.get(incoming.name, incoming.name))
                for incoming in joined.tables[renamed]
            ]


def _check_unit(joined: Joined, stock: Stock, options: Options) -> None:
    """A catch that is about a thousand times the old one, or a thousandth, is more likely in another unit."""
    series, old = joined.tables["data.catch"], stock.data.catch
    years = sorted({year for incoming in series for year, value in incoming.values.items() if value})
    if not old or not years:
        return
    before = float(np.nansum(old.values(old.columns, [min(max(years[0], old.rows[0]), old.rows[-1])])))
    ratio = sum(incoming.values.get(years[0]) or 0 for incoming in series) / before if before else 1.0
    whole = len(series) >= len(old.columns)
    if ratio < 100 and (ratio > 0.01 or not whole):
        return
    factor, change = (1e-3, "divide") if ratio > 1 else (1e3, "multiply")
    chosen = options.splices.get("catch", "")
    text = f"The catch of {years[0]} is {ratio:.2g} times the open stock's nearest. Is it in another unit?"
    answers = (Answer("convert", f"Yes, {change} it by 1,000"), Answer("keep", f"No, it is in {stock.unit}"))
    chosen = chosen if chosen in ("convert", "keep") else ""
    joined.questions.append(Question("splice", "catch", series[0].offer.raw.place(), text, answers, chosen))
    for incoming in series if chosen == "convert" else ():
        incoming.values.update(
            {year: value and float(f"{value * factor:.12g}") for year, value in incoming.values.items()}
        )


def _which_series(incoming: Series, kind: str, absent: list[str], chosen: str) -> Question:
    answers = [Answer(name, f"It is {quoted(name)}") for name in absent]
    text = f"The open stock has no {kind} {quoted(incoming.name)}. Is it one that it has, or a new one?"
    return Question(
        "label",
        incoming.name,
        incoming.offer.raw.place(),
        text,
        (*answers, Answer(incoming.name, f"It is a new {kind}")),
        chosen,
    )


def updated_tables(joined: Joined, given: dict[str, Table], stock: Stock, options: Options) -> dict[str, Any]:
    """The changes to the stock's tables, and to the lists of those series that are in use."""
    old = {
        key: getattr(stock.data, key.removeprefix("data."))
        for key in ("data.catch", "data.index", "data.index_cv", "data.effort")
    }
    changes: dict[str, Any] = {}
    if options.replacing:
        changes = {"data.index_cv": None} if "data.index" in given else {}
        changes |= {key: table.model_dump() for key, table in given.items()}
    else:
        for incoming in joined.tables["data.index"]:
            if _drops_the_rest(incoming, stock, joined, options):
                for key in ("data.index", "data.index_cv"):
                    old[key] = _emptied(old[key], incoming.name, incoming.values)
        tables = {key: merged(old[key], given[key]) if key in given else old[key] for key in old}
        changes = {key: table.model_dump() for key, table in tables.items() if table}
        _tell_gaps(joined, stock, tables)
    for key, setting in (("catch", stock.model.fleets), ("index", stock.model.indices)):
        before = getattr(stock.data, key)
        fresh = [
            incoming
            for incoming in joined.tables[f"data.{key}"]
            if not before or incoming.name not in before.columns
        ]
        if setting is not None and fresh:
            in_use = [*setting, *(incoming.name for incoming in fresh if incoming.use != "off")]
            changes["model.fleets" if key == "catch" else "model.indices"] = in_use
    _tell_shifts(joined, given.get("data.catch"), stock)
    return changes


def _drops_the_rest(incoming: Series, stock: Stock, joined: Joined, options: Options) -> bool:
    """A standardised index is estimated anew each year, so old and new values may not be on one scale."""
    old = values_of(stock.data.index, incoming.name)
    new = {year: value for year, value in incoming.values.items() if value}
    ratios = [new[year] / value for year, value in old.items() if year in new]
    rest = sorted(set(old) - set(new))
    revised = [ratio for ratio in ratios if differ(ratio, 1.0)]
    if not rest or len(revised) < 2 or len(revised) < len(ratios):
        if rest and not ratios and new and not 0.2 < median(new.values()) / old[rest[-1]] < 5:
            joined.keep(
                f"{incoming.place()}: The new values are far from the last old one. Check that they are on its scale."
            )
        return False
    if len(revised) < 5 and abs(median(ratios) - 1) < _RESCALED:
        return False
    chosen = {fold(name): answer for name, answer in options.splices.items()}.get(fold(incoming.name), "")
    text = (
        f"{quoted(incoming.name)} is revised in all {len(ratios)} shared years, "
        f"by {median(ratios) - 1:+.0%} in the median, "
        f"but has no value for {len(rest)} of its old years. Are the old values on the same scale?"
    )
    answers = (Answer("drop", "No, drop them"), Answer("keep", "Yes, keep them"))
    chosen = chosen if chosen in ("drop", "keep") else ""
    joined.questions.append(
        Question("splice", incoming.name, incoming.offer.raw.place(), text, answers, chosen)
    )
    if chosen == "keep":
        joined.keep(
            f"{incoming.place()}: Revised values were joined to older ones from {rest[0]} to {rest[-1]}."
        )
    return chosen == "drop"


def _emptied(table: Table | None, name: str, but: dict[int, float | None]) -> Table | None:
    if table is None or name not in table.columns:
        return table
    kept = tuple(
        value if but.get(year) else None for year, value in zip(table.rows, table.columns[name], strict=True)
    )
    return Table(rows=table.rows, columns={**table.columns, name: kept})


def _tell_gaps(joined: Joined, stock: Stock, tables: dict[str, Table | None]) -> None:
    old, new = stock.data.catch, tables["data.catch"]
    if not old or not new:
        return
    for name in stock.fleet_names:
        gaps = [year for year in new.rows if year > old.rows[-1] and year not in values_of(new, name)]
        if gaps and values_of(old, name).get(old.rows[-1]):
            joined.keep(
                f"{quoted(name)} fished in {old.rows[-1]}, but the update gives it no catch in {spans(gaps)}."
            )


def _tell_shifts(joined: Joined, catch: Table | None, stock: Stock) -> None:
    old = stock.data.catch
    if not catch or not old or not catch.rows or catch.rows[-1] <= old.rows[-1]:
        return
    if stock.model.last_year:
        joined.notes.append(
            f"The fit still stops at {stock.model.last_year}. Clear its last year to use the new data."
        )
    elif stock.trajectories or stock.advice.fixed:
        joined.notes.append(
            f"Trajectories and agreed TACs now start in {catch.rows[-1] + 1}, with the same values. Check them."
        )
