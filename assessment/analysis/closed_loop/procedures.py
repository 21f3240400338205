"""Rules that work from data. They are given a `Record` and the last TAC, and nothing of the true stock."""

from typing import NamedTuple, Protocol, cast

import numpy as np

from assessment.compiled import slices
from assessment.errors import InputError, Problem, suggest
from assessment.models import FAMILIES, Fit
from assessment.models.observations import Observations, observe
from assessment.models.offers import RefittableModel
from assessment.stock import Stock, dotted
from assessment.stock.management import Rule

_SECONDS_A_REFITTED_VALUE = 5e-7
"""For each year and each index value of one record."""


class Record(NamedTuple):
    """What has been reported so far, from the first year of the history. Each simulation has a row."""

    catch: np.ndarray
    """Shape (simulations, years)."""
    indices: np.ndarray
    """Shape (simulations, years, indices), NaN where there is no value."""


class Decision(NamedTuple):
    """A value for each simulation."""

    tac: np.ndarray
    """Before any cap."""
    seen: np.ndarray
    """What it rests on: the B/B_MSY that a hockey stick believes, or an index rule's recent index."""
    failed: np.ndarray
    """Whether the refit failed, so that the last TAC is kept."""


class Procedure(Protocol):
    def decide(self, record: Record, last_tac: np.ndarray) -> Decision: ...


def rate_at(
    rule: Rule, status: np.ndarray, highest: np.ndarray | float, f_msy: np.ndarray | float
) -> np.ndarray:
    """The hockey stick: `highest` from the trigger up, and in a straight line down to `lowest_f` at the limit."""
    if not rule.trigger:
        return highest * np.ones_like(status)
    share = np.interp(status, [rule.limit, rule.trigger], [0.0, 1.0])
    return highest * share + np.minimum(rule.lowest_f * f_msy, highest) * (1 - share)


def reference_years(rule: Rule, years: np.ndarray) -> np.ndarray:
    """The positions of the rule's `years`: by default the last of the history."""
    first, last = (rule.years[0], rule.years[-1]) if rule.years else (years[-1], years[-1])
    return np.arange(first, last + 1) - years[0]


def last_positions(observations: Observations) -> np.ndarray:
    """That of each index's last value."""
    return len(observations.years) - 1 - np.isfinite(observations.index[::-1]).argmax(axis=0)


def index_read(rule: Rule, observations: Observations) -> int:
    """The column of the index that the rule names, or else of the first among those that end latest."""
    return (
        observations.indices.index(rule.index) if rule.index else int(last_positions(observations).argmax())
    )


def assessment_model(rule: Rule, stock: Stock) -> RefittableModel:
    """The model that the rule refits, set up for the stock's own history."""
    settings = stock.model.model_copy(update={"type": rule.assessment})
    return cast(
        RefittableModel, FAMILIES[rule.assessment].build(stock.model_copy(update={"model": settings}))
    )


def data_problems(name: str, rule: Rule, stock: Stock) -> list[Problem]:
    """Why the stock's data cannot serve a rule that reads them."""
    observations = observe(stock)
    if not observations.indices:
        fix = "Add an index, or use a hockey stick that sees the true biomass."
        return [
            Problem(dotted("rules", name), "The rule reads an index, and the stock has none in use.", fix)
        ]
    if rule.refits:
        try:
            assessment_model(rule, stock)
        except InputError as error:
            what = "The model cannot be fitted to this stock."
            return [Problem(dotted("rules", name, "assessment"), what, "Choose another."), *error.problems]
        return []
    if rule.index and rule.index not in observations.indices:
        what, fix = f"No index in use is called '{rule.index}'.", suggest(rule.index, observations.indices)
        if stock.data.index and rule.index in stock.data.index.columns:
            what = f"The rule reads '{rule.index}', which is not in use."
            fix = "Use that index, or first give the rule another."
        return [Problem(dotted("rules", name, "index"), what, fix)]
    column = index_read(rule, observations)
    if (
        needs_reference_years(rule)
        and np.isnan(observations.index[reference_years(rule, observations.years), column]).all()
    ):
        last = observations.years[last_positions(observations)[column]]
        what = f"The index '{observations.indices[column]}' has no value in the reference years."
        return [Problem(dotted("rules", name, "years"), what, f"Give years that it has, such as {last}.")]
    return []


def needs_reference_years(rule: Rule) -> bool:
    if rule.kind == "hockey-stick":
        return rule.of == "years"
    return rule.kind == "index-ratio" or (rule.kind == "index-target" and rule.target is None)


class IndexRule:
    """With I the mean of the index over the window, and b the least-squares slope of ln(index) on the year:

        index-ratio   TAC = gain × I × mean catch / mean index, both over the reference years
        index-slope   TAC = last TAC × (1 + gain × b)
        index-target  TAC = last TAC × gain × I / target

    The first keeps the exploitation rate constant. With too few
    values in the window, the last TAC stands.
    """

    def __init__(self, rule: Rule, observations: Observations) -> None:
        self._rule = rule
        self._column = index_read(rule, observations)
        self._target = rule.target or 1.0
        self._reference_catch = 0.0
        if needs_reference_years(rule):
            years = reference_years(rule, observations.years)
            self._target = float(np.nanmean(observations.index[years, self._column]))
            self._reference_catch = float(observations.total_catch[years].mean())

    def decide(self, record: Record, last_tac: np.ndarray) -> Decision:
        rule = self._rule
        window = record.indices[:, -rule.window :, self._column]
        years = np.flatnonzero(np.isfinite(window[0]))
        never_fails = np.zeros(len(last_tac), dtype=bool)
        if len(years) < (2 if rule.kind == "index-slope" else 1):
            return Decision(last_tac, np.full(len(last_tac), np.nan), never_fails)
        recent = window[:, years].mean(axis=1)
        if rule.kind == "index-ratio":
            tac = rule.gain * recent * self._reference_catch / self._target
        elif rule.kind == "index-target":
            tac = last_tac * rule.gain * recent / self._target
        else:
            centred = years - years.mean()
            slope = np.log(window[:, years]) @ centred / (centred @ centred)
            tac = last_tac * np.maximum(1 + rule.gain * slope, 0.0)
        return Decision(tac, recent, never_fails)


class RefittingRule:
    """A hockey stick on the estimates of a production model. Each refit starts where the simulation's last ended."""

    def __init__(self, rule: Rule, first_fit: Fit, simulations: int) -> None:
        self._rule = rule
        self._model = cast(RefittableModel, first_fit.model)
        self._starts = np.tile(first_fit.solution.parameters, (simulations, 1))

    def decide(self, record: Record, last_tac: np.ndarray) -> Decision:
        values = record.catch.shape[1] + np.isfinite(record.indices[0]).sum()
        parts = [
            self._decide(rows, record) for rows in slices(len(last_tac), values * _SECONDS_A_REFITTED_VALUE)
        ]
        tac, status, failed = map(np.concatenate, zip(*parts, strict=True))
        return Decision(np.where(failed, last_tac, tac), np.where(failed, np.nan, status), failed)

    def _decide(self, rows: slice, record: Record) -> Decision:
        rule = self._rule
        refitted = self._model.refit(np.array(record.catch[rows]), record.indices[rows], self._starts[rows])
        self._starts[rows] = refitted.parameters
        if rule.of == "msy":
            reference = refitted.f_msy
        elif rule.of == "highest":
            reference = refitted.f[:, : len(self._model.observations.years)].max(axis=1)
        else:  # a lag may keep the last of those years from the record
            years = reference_years(rule, self._model.observations.years)
            reference = refitted.f.take(years, axis=1, mode="clip").mean(axis=1)
        rate = rate_at(rule, refitted.status, rule.f * reference, refitted.f_msy)
        return Decision(refitted.catch_at(rate), refitted.status, refitted.failed)


def refit_seconds(stock: Stock, years: int) -> float:
    """Roughly the time of one refit, halfway through a projection of so many years."""
    observations = observe(stock)
    values = len(observations.years) + np.isfinite(observations.index).sum()
    return float(values + (1 + len(observations.indices)) * years / 2) * _SECONDS_A_REFITTED_VALUE
