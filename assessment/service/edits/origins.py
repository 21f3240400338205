"""Where an edited analysis came from, what has changed since, and the way back."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from assessment import limits
from assessment.analysis.cases import Cases, cases_to_keep
from assessment.analysis.comparing.differences import differences_between
from assessment.analysis.comparing.facts import Difference
from assessment.analysis.trajectories import named_paths, projection_years, stretched
from assessment.errors import InputError, Problem
from assessment.service.edits.editing import LEFT_AGE_SAMPLES, SET_ASIDE_METHOD, with_in_view
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis
from assessment.stock import Stock, change_stock
from assessment.stock.memo import once_per_section


class Edits(NamedTuple):
    """How an analysis differs from its origin."""

    since: str
    """The origin in words."""
    changes: list[Difference] | None
    """`None` if the origin has expired."""

    def sentences(self) -> list[str]:
        if self.changes is None:
            return ["What it was before is no longer on this server."]
        return [f"{change.title}. {change.text}" for change in self.changes]


def bundled_namesake(analysis: Analysis) -> str:
    """The key of the bundled stock that has this stock's name, if there is one."""
    keys = (key for key, example in analyses.bundled().items() if example.stock.name == analysis.stock.name)
    return next(keys, "")


def origin_of(analysis: Analysis) -> str:
    """A stock that goes by a bundled stock's name is set against that one, even if it was saved or imported."""
    if analysis.origin:
        return analysis.origin
    key = bundled_namesake(analysis)
    return key if key and analyses.bundled()[key].stock != analysis.stock else ""


def _load(origin: str) -> Analysis | None:
    try:
        return analyses.bundled().get(origin) or analyses.load(origin)
    except InputError:
        return None


def tracked(before: Analysis, before_id: str, after: Analysis) -> Analysis:
    """`after`, with the origin that it has as an edit of `before`. It has none if the edit leads back there."""
    if after.stock == before.stock:
        return replace(after, origin=before.origin)
    origin = before.origin
    if not origin:
        key = bundled_namesake(before)
        origin = key if key and not origin_of(before) else before_id
    start = _load(origin)
    return replace(after, origin="" if start and start.stock == after.stock else origin)


def edits_of(analysis: Analysis) -> Edits | None:
    """`None` for an analysis that is as it was bundled, saved or imported."""
    if not (origin := origin_of(analysis)):
        return None
    since = "the bundled stock" if origin in analyses.bundled() else "the version that was saved or imported"
    if not (start := _load(origin)):
        return Edits(since, None)
    with limits.tolerating(limits.CEILINGS):  # either may be past a limit that the host has lowered
        compared = _comparisons_of(analysis.stock)
    if origin not in compared:
        compared[origin] = differences_between(_spelled_out(start.stock, analysis.stock), analysis.stock).all
    changes = compared[origin]
    return Edits(since, changes) if changes else None


@once_per_section
def _comparisons_of(_stock: Stock) -> dict[str, list[Difference]]:
    """A place for a stock's differences from each origin, which every page of it shows again."""
    return {}


def _spelled_out(start: Stock, edited: Stock) -> Stock:
    """A first edit writes down the default trajectories, horizon or cases. That changes none of them."""
    if not start.data.catch:
        return start
    years = len(projection_years(start))
    paths = named_paths(start) if edited.trajectories else {}
    for name, path in paths.items():
        written = edited.trajectories.get(name, path)
        if stretched(path, max(len(path), len(written))) == stretched(written, max(len(path), len(written))):
            paths[name] = written
    horizon = years if edited.risk.horizon else start.risk.horizon
    risk = start.risk.model_copy(update={"horizon": horizon})
    cases = start.sensitivity or (_defaults_written_in(edited, start) if edited.sensitivity else {})
    return start.model_copy(
        update={"risk": risk, "trajectories": paths or start.trajectories, "sensitivity": cases}
    )


def _defaults_written_in(edited: Stock, start: Stock) -> Cases:
    """The default cases follow the model and the data, so they were those of one end of the edits or the other."""
    candidates = []
    for stock in (start, edited.model_copy(update={"sensitivity": {}})):
        with suppress(InputError):
            candidates.append(change_stock(stock, {"sensitivity": cases_to_keep(stock)}).sensitivity)
    return min(candidates, key=lambda cases: len(cases.keys() ^ edited.sensitivity.keys()), default={})


def reset(analysis: Analysis) -> Analysis:
    """Its origin, shown as this one is."""
    if not (origin := origin_of(analysis)):
        return analysis
    if not (start := _load(origin)):
        raise InputError(Problem("", "What this analysis was before is no longer on this server."))
    return _shown_like(start, analysis)


def restored(analysis: Analysis, analysis_id: str) -> Analysis:
    """Another state of the work, for Undo and Redo. The open tabs stay open if it is of the same stock."""
    other = analyses.load(analysis_id)
    is_same_stock = other.stock.name == analysis.stock.name or other.stock.data == analysis.stock.data
    return _shown_like(other, analysis) if is_same_stock else other


def _shown_like(analysis: Analysis, shown: Analysis) -> Analysis:
    """What a change of model left in the view belongs with its stock, not with the open tabs."""
    alike = replace(analysis, view=shown.view)
    for key in (SET_ASIDE_METHOD, LEFT_AGE_SAMPLES):
        alike = with_in_view(alike, key, analysis.view.get(key))
    return alike
