"""The sensitivity cases as plain values, which a page can read without building a stock or a fit."""

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from assessment.analysis.case_names import is_misnamed
from assessment.analysis.case_words import MISNAMED, changes_in_words
from assessment.analysis.cases import BASE, cases_of
from assessment.analysis.comparing.wording import label_of
from assessment.analysis.sensitivity import Outcome
from assessment.errors import Problem
from assessment.models.papers import mismatch_of
from assessment.stock import Stock
from assessment.stock.cases import swept_setting
from assessment.stock.keys import split_key
from assessment.stock.relative import value_in


@dataclass(frozen=True)
class CaseRow:
    """One case. With neither `quantities` nor a `failure`, it is still to come."""

    changes: str = ""
    """What it changes, in words."""
    misnamed: bool = False
    family: str = ""
    last_year: int = 0
    quantities: dict[str, float] = field(default_factory=dict)
    cv: dict[str, float] = field(default_factory=dict)
    delta_aic: float | None = None
    sound: bool = False
    failure: str = ""
    problems: tuple[Problem, ...] = ()
    trouble: str = ""
    printed: dict[str, float] = field(default_factory=dict)
    """If it is a paper's case: the printed values that it does not reproduce."""
    paper_note: str = ""

    @property
    def pending(self) -> bool:
        return not self.quantities and not self.failure

    @property
    def cautions(self) -> list[str]:
        """What to know of its numbers, beside any `trouble` with the fit."""
        name_note = MISNAMED.format(changes=self.changes).strip() if self.misnamed else ""
        return [text for text in (name_note, self.paper_note) if text]

    def after(self, outcome: Outcome) -> "CaseRow":
        row = replace(
            self,
            sound=outcome.sound,
            failure=outcome.failure,
            problems=outcome.problems,
            trouble=outcome.trouble,
        )
        if not (fit := outcome.fit):
            return row
        mismatch = mismatch_of(fit.stock)
        return replace(
            row,
            family=fit.family.name,
            last_year=int(fit.years[-1]),
            quantities=fit.quantities,
            cv=outcome.spread.cv if outcome.spread else {},
            printed=mismatch.printed if mismatch else {},
            paper_note=mismatch.text if mismatch else "",
        )


@dataclass(frozen=True)
class Sweep:
    """Cases that differ only in the value of one setting."""

    key: str
    label: str
    """Of the setting."""
    others: str
    """The changes that all of its steps share, in words."""
    values: dict[str, float]
    """By the name of each step, rising."""


@dataclass(frozen=True)
class CaseTable:
    rows: dict[str, CaseRow]
    """The base comes first."""
    sweeps: list[Sweep] = field(default_factory=list)
    same_as_base: list[str] = field(default_factory=list)
    """The cases that have no row because the base already has their settings."""
    ignored: list[str] = field(default_factory=list)
    """The cases that have no row because the base's model reads nothing that they change."""

    @property
    def fitted(self) -> dict[str, CaseRow]:
        return {name: row for name, row in self.rows.items() if row.quantities}

    @property
    def steps(self) -> set[str]:
        """The names of the cases that belong to a sweep."""
        return {name for sweep in self.sweeps for name in sweep.values}


def unfitted_table(stock: Stock, left_out: frozenset[str] = frozenset()) -> CaseTable:
    """A row for the base and each case, with what it changes."""
    cases = {name: changes for name, changes in cases_of(stock).items() if name not in left_out}
    rows = {
        name: CaseRow(changes_in_words(stock, changes), is_misnamed(stock, name, changes))
        for name, changes in cases.items()
    }
    return CaseTable({BASE: CaseRow()} | rows, list(_sweeps(stock, cases)))


def sweep_steps(cases: Mapping[str, Mapping[str, Any]]) -> list[dict[str, float]]:
    """For each sweep, the value of each of its cases, rising."""
    groups: dict[str, dict[str, float]] = {}
    for name, changes in cases.items():
        if swept := swept_setting(changes):
            key, value = swept
            groups.setdefault(json.dumps([key, {**changes, key: None}], sort_keys=True), {})[name] = value
    return [dict(sorted(values.items(), key=lambda step: step[1])) for values in groups.values()]


def _sweeps(stock: Stock, cases: Mapping[str, Mapping[str, Any]]) -> Iterator[Sweep]:
    for values in sweep_steps(cases):
        changes = dict(cases[next(iter(values))])
        swept = swept_setting(changes)
        assert swept is not None
        key, _ = swept
        del changes[key]
        label = label_of(stock, tuple(split_key(key)))
        if isinstance(value_in(stock, key), list):
            label = f"{label} (mean)"
        yield Sweep(key, label, changes_in_words(stock, changes), values)
