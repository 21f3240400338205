"""The stocks that lead from the old analysis to the new, each of which can be assessed."""

from collections.abc import Callable, Sequence
from itertools import groupby
from typing import Literal, NamedTuple

from assessment.analysis.comparing.differences import Differences
from assessment.analysis.comparing.facts import Change, Difference, Mixer
from assessment.compiled import checkpoint
from assessment.errors import InputError
from assessment.stock import Stock

MOST_STEPS = 12

Joined = Literal["", "needed", "calendar", "alike", "cap", "unrelated"]
"""Why a step holds several differences."""

Fingerprint = Callable[[Stock], str | None]
"""Equal for stocks that give the same numbers, and `None` for one that cannot be assessed."""

_NEW_CATCHES, _AGREED_TACS = "data.catch.years", "advice.fixed"
_BY_SERIES = ("data.index.added.", "data.index.removed.", "data.ages.")


class Stage(NamedTuple):
    """One step of a bridge, before it is assessed."""

    differences: list[Difference]
    stock: Stock
    joined: Joined = ""


def route(differences: Differences, fingerprint: Fingerprint, most_steps: int = MOST_STEPS) -> list[Stage]:
    """The last stock is the new one itself. A difference that is in no stage moves no number."""
    changes = [change for change in differences.changes if change.difference.kind != "description"]
    if not differences.related:
        everything = [difference for difference in differences.all if difference.kind != "description"]
        return [Stage(everything, differences.new, "unrelated")]
    stages = [Stage([differences.unit], differences.restated)] if differences.unit else []
    stages += _Walk(Mixer(differences.restated, differences.new), changes, fingerprint).stages()
    if len(stages) > most_steps:
        stages = _with_series_together(stages)
    if len(stages) > most_steps:
        rest = [difference for stage in stages[most_steps - 1 :] for difference in stage.differences]
        stages[most_steps - 1 :] = [Stage(rest, differences.new, "cap")]
    if stages:
        stages[-1] = stages[-1]._replace(stock=differences.new)
    return stages


def _with_series_together(stages: list[Stage]) -> list[Stage]:
    """Joins the steps that are taken series by series, so that a stock with many leaves room for its settings."""

    def kind(stage: Stage) -> str:
        key = stage.differences[0].key
        return next((start for start in _BY_SERIES if key.startswith(start)), key)

    joined = []
    for _, run in groupby(stages, key=kind):
        *earlier, last = alike = list(run)
        differences = [difference for stage in alike for difference in stage.differences]
        joined.append(Stage(differences, last.stock, "alike") if earlier else last)
    return joined


class _Walk:
    """Takes the changes in their order, but for those that must wait for another."""

    def __init__(self, mixer: Mixer, changes: list[Change], fingerprint: Fingerprint) -> None:
        self._mixer = mixer
        self._fingerprint = fingerprint
        self._made: list[Change] = []
        self._waiting = changes

    def stages(self) -> list[Stage]:
        stages = []
        while step := self._next_step():
            group, joined = step
            self._made += group
            self._waiting = _without(self._waiting, group)
            stock = self._mixer.stock_with(self._made)
            stages.append(Stage([change.difference for change in group], stock, joined))
        return stages

    def _after(self, group: Sequence[Change]) -> str | None:
        checkpoint()
        try:
            return self._fingerprint(self._mixer.stock_with([*self._made, *group]))
        except InputError:
            return None

    def _next_step(self) -> tuple[list[Change], Joined] | None:
        """A change that moves nothing yet stays waiting, since a later one may bring it into play."""
        now = self._after([])
        for change in self._waiting:
            asked = self._with_agreed_tacs(change)
            after = self._after(asked)
            if after is None:
                if step := self._made_possible(asked, now):
                    return step
            elif after != now:
                return asked, "calendar" if len(asked) > 1 else ""
        end = self._after(self._waiting)
        if end in (now, None):
            return None
        group = self._pared([], self._waiting, lambda after: after == end)
        return group, "needed" if len(group) > 1 else ""

    def _with_agreed_tacs(self, change: Change) -> list[Change]:
        """Agreed TACs count from the year after the last catch, so the two move together."""
        if change.difference.key != _NEW_CATCHES:
            return [change]
        return [change, *(other for other in self._waiting if other.difference.key == _AGREED_TACS)]

    def _made_possible(self, asked: list[Change], now: str | None) -> tuple[list[Change], Joined] | None:
        """For changes that cannot stand alone: one that they need and that can, or else all that they need."""
        others = _without(self._waiting, asked)
        counts = (count for count in range(1, len(others) + 1) if self._after([*asked, *others[:count]]))
        if (count := next(counts, None)) is None:
            return None
        needed = self._pared(asked, others[:count], lambda after: after is not None)
        for change in needed:
            if self._after([change]) not in (None, now):
                return [change], ""
        group = [*asked, *needed]
        return None if self._after(group) == now else (group, "needed")

    def _pared(
        self, kept: list[Change], others: list[Change], will_do: Callable[[str | None], bool]
    ) -> list[Change]:
        """`others`, less each one that can be spared."""
        for change in reversed(others):
            fewer = _without(others, [change])
            if will_do(self._after([*kept, *fewer])):
                others = fewer
        return others


def _without(changes: Sequence[Change], taken: Sequence[Change]) -> list[Change]:
    keys = {change.difference.key for change in taken}
    return [change for change in changes if change.difference.key not in keys]
