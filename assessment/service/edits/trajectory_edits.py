"""Edits to the trajectories. Each returns a new analysis, with the trajectory that it touched selected."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import Any

from assessment import limits
from assessment.analysis import trajectories
from assessment.errors import InputError, Problem
from assessment.io.numbers import is_number
from assessment.service.edits.editing import with_settings
from assessment.service.edits.settings import typed_number, without_thousands
from assessment.service.storage.analyses import Analysis
from assessment.stock import Stock

Paths = Mapping[str, Sequence[float]]

_SELF_DESCRIBING = re.compile(r"Recent catch|No catch|\d+% (more|less)|TAC [\d.]+( \d+)?|As \d{4}( .*)?")
"""The names that Germon gives, which an edit would make untrue."""
_EDITED = "My TAC"


def selected(analysis: Analysis) -> str:
    """The trajectory that the tools change."""
    names = list(trajectories.named_paths(analysis.stock))
    return analysis.view["trajectory"] if analysis.view.get("trajectory") in names else names[0]


def highlighted(analysis: Analysis) -> str:
    """The trajectory or the rule that the charts pick out."""
    return (
        name if (name := analysis.view.get("trajectory", "")) in analysis.stock.rules else selected(analysis)
    )


def from_year(analysis: Analysis) -> int:
    """The first year that the slider and the phased cut change: by default, that of the trajectory's last step."""
    years = trajectories.projection_years(analysis.stock).tolist()
    if analysis.view.get("from_year") in years:
        return analysis.view["from_year"]
    return years[trajectories.last_step(trajectories.catch_paths(analysis.stock)[selected(analysis)])]


def choose(analysis: Analysis, name: str) -> Analysis:
    return analysis if name == highlighted(analysis) else analysis.viewed(trajectory=name, from_year=None)


def from_rows(analysis: Analysis, rows: Sequence[Mapping[str, Any]], chosen: int) -> Analysis:
    """Take names and TACs as typed in a grid: a row for each trajectory, with `name` and a key for each year."""
    before = trajectories.named_paths(analysis.stock)
    if len(rows) != len(before):
        raise InputError(Problem("", "The list of trajectories changed during this edit.", "Make it again."))
    years, old_colours = trajectories.projection_years(analysis.stock), analysis.trajectory_colours()
    paths: dict[str, tuple[float, ...]] = {}
    colours = {}
    for row, (old_name, old_path) in zip(rows, before.items(), strict=True):
        name = str(row.get("name") or "").strip()
        if not name or name in paths:
            what = f"Two trajectories would be called '{name}'." if name else "A trajectory needs a name."
            raise InputError(Problem("", what, "Choose a name of its own."))
        typed = tuple(
            _typed_tac(analysis.stock, row.get(str(year)), f"Trajectory '{name}', {year}") for year in years
        )
        same = typed == trajectories.stretched(old_path, len(years))
        if not same and name == old_name and _SELF_DESCRIBING.fullmatch(name):
            name = free_name(analysis, _EDITED, also_taken=paths)
        paths[name] = old_path if same else typed + old_path[len(years) :]  # years past the horizon are kept
        colours[name] = old_colours[old_name]
    shares = {name: analysis.stock.allocations.get(old) for name, old in zip(paths, before, strict=True)}
    return _with_paths(analysis, paths, list(paths)[chosen], colours, shares)


def _typed_tac(stock: Stock, typed: Any, where: str) -> float:
    text = "" if typed is None else str(typed).strip()
    if not is_number(text) or (tac := typed_number(without_thousands(text, stock), where)) < 0:
        raise InputError(Problem(where, f"'{text}' is not a catch.", "Type a number, zero or more."))
    return tac


def hold_constant(analysis: Analysis, year: int, catch: float) -> Analysis:
    """One catch from `year` on, in the selected trajectory."""
    path, start = _selected_path(analysis, year)
    return _with_selected(analysis, trajectories.constant_from(path, start, catch))


def set_year(analysis: Analysis, year: int, catch: float) -> Analysis:
    """One year's catch in the selected trajectory."""
    path, position = _selected_path(analysis, year)
    tacs = list(
        trajectories.stretched(path, max(len(path), len(trajectories.projection_years(analysis.stock))))
    )
    tacs[position] = catch
    return _with_selected(analysis, tacs)


def phase(analysis: Analysis, year: int, before: Any, after: Any, years: Any) -> Analysis:
    """Equal yearly steps from one catch to another, the first of them in `year`."""
    path, start = _selected_path(analysis, year)
    room = len(trajectories.projection_years(analysis.stock)) - start
    if not isinstance(years, int) or not 1 <= years <= room:
        what = f"The horizon leaves {room} years from {year}."
        raise InputError(Problem("Phased cut", what, f"Give 1 to {room} years, or a longer horizon."))
    ends = (
        _typed_tac(analysis.stock, before, "Phased cut, from"),
        _typed_tac(analysis.stock, after, "Phased cut, to"),
    )
    return _with_selected(analysis, trajectories.phased_from(path, start, *ends, years))


def add(analysis: Analysis) -> Analysis:
    """A new trajectory at the recent catch."""
    return with_new(analysis, "New", (trajectories.rounded(trajectories.recent_catch(analysis.stock)),))


def copy(analysis: Analysis) -> Analysis:
    name = selected(analysis)
    return with_new(analysis, f"{name[:180]} copy", trajectories.named_paths(analysis.stock)[name], name)


def remove(analysis: Analysis) -> Analysis:
    paths, name = trajectories.named_paths(analysis.stock), selected(analysis)
    if len(paths) == 1:
        raise InputError(Problem("", "The last trajectory cannot be removed.", "Add another first."))
    position = list(paths).index(name)
    del paths[name]
    return _with_paths(analysis, paths, list(paths)[max(position - 1, 0)])


def _selected_path(analysis: Analysis, year: int) -> tuple[tuple[float, ...], int]:
    years = trajectories.projection_years(analysis.stock).tolist()
    if year not in years:
        raise InputError(Problem("", f"{year} is not projected.", f"Choose {years[0]} to {years[-1]}."))
    return trajectories.named_paths(analysis.stock)[selected(analysis)], years.index(year)


def name_once_moved(analysis: Analysis) -> str:
    """What the selected trajectory will be called when one of the tools has changed it."""
    stock, name = analysis.stock, selected(analysis)
    has_room = len(trajectories.named_paths(stock)) + len(stock.rules) < limits.TRAJECTORIES.value
    return free_name(analysis, _EDITED) if has_room and _SELF_DESCRIBING.fullmatch(name) else name


def _with_selected(analysis: Analysis, path: Sequence[float]) -> Analysis:
    """A trajectory whose name says what it is stays as it is, and the edit becomes a new one beside it."""
    stock, name = analysis.stock, selected(analysis)
    paths = trajectories.named_paths(stock)
    years = max(len(path), len(paths[name]))
    is_changed = trajectories.stretched(path, years) != trajectories.stretched(paths[name], years)
    if is_changed and name_once_moved(analysis) != name:
        return with_new(analysis, _EDITED, path, like=name).viewed(from_year=from_year(analysis))
    return _with_paths(analysis, {**paths, name: path}, name)


def with_new(analysis: Analysis, stem: str, path: Sequence[float], like: str = "") -> Analysis:
    """A new trajectory, with the allocation of the one it is `like`."""
    name = free_name(analysis, stem)
    shares = {name: analysis.stock.allocations[like]} if like in analysis.stock.allocations else {}
    return _with_paths(
        analysis, {**trajectories.named_paths(analysis.stock), name: path}, name, shares=shares
    )


def free_name(analysis: Analysis, stem: str, also_taken: Iterable[str] = ()) -> str:
    taken = {*also_taken, *trajectories.named_paths(analysis.stock), *analysis.stock.rules}
    return next(name for name in (stem if i == 1 else f"{stem} {i}" for i in count(1)) if name not in taken)


def _with_paths(
    analysis: Analysis,
    paths: Paths,
    chosen: str,
    colours: Mapping[str, int] | None = None,
    shares: Mapping[str, Any] | None = None,
) -> Analysis:
    horizon = len(trajectories.projection_years(analysis.stock))  # an edit must not move the horizon
    allocations = {**analysis.stock.allocations, **(shares or {})}
    scenarios = {*paths, *analysis.stock.rules}
    kept = {name: allocation for name, allocation in allocations.items() if allocation and name in scenarios}
    changed = with_settings(
        analysis, {"trajectories": dict(paths), "allocations": kept, "risk.horizon": horizon}
    )
    # The slider keeps its years while one trajectory is being edited.
    return replace(changed, colours={**analysis.trajectory_colours(), **(colours or {})}).viewed(
        trajectory=chosen, from_year=from_year(analysis) if chosen == selected(analysis) else None
    )
