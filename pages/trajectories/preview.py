"""The ladders of catches that let `assets/preview.js` follow the slider, or a dragged year, without the server."""

from typing import Any

from pydantic import BaseModel

from assessment.analysis.study import LadderDefinition
from assessment.analysis.trajectories import catch_paths, projection_years
from assessment.figures.preview import preview
from assessment.hashing import digest
from assessment.service.edits import trajectory_edits
from assessment.service.storage.analyses import Analysis

from ..parts import controls, screen, state, tray, widgets
from ..parts.wiring import Control, action
from .shared import Projected

_SLIDER = "slider-ladder"
_YEAR = "year-ladder"


class _Dragged(BaseModel):
    year: int
    tac: float | None = None
    """`None` while the year is still held."""


def layout() -> list[Any]:
    screen.current().memory.ladders = {}
    return [widgets.memory(store) for store in (_SLIDER, _YEAR)]


def offer(analysis: Analysis, projected: Projected | None) -> None:
    """Send the ladders that the browser lacks, and take back any that no longer fits the analysis."""
    memory, stock = screen.current().memory, analysis.stock
    name = trajectory_edits.selected(analysis)
    wanted: dict[str, LadderDefinition | None] = dict.fromkeys((_SLIDER, _YEAR))
    if projected and not projected.pending and name == trajectory_edits.highlighted(analysis):
        wanted[_SLIDER] = LadderDefinition(name, trajectory_edits.from_year(analysis))
        if memory.held_year and memory.held_year in projection_years(stock):
            wanted[_YEAR] = LadderDefinition(name, memory.held_year, alone=True)
    study = state.study(stock)
    new_name = trajectory_edits.name_once_moved(analysis)
    scale = controls.value_of(analysis, "view.scale")
    for store, definition in wanted.items():
        key = digest([study.key(definition), new_name, scale]) if definition else ""
        if key == memory.ladders.get(store, ""):
            continue
        if definition and (ladder := study.find(definition)):
            path = catch_paths(stock)[name]
            screen.update(
                store, data=preview(stock, new_name, path, definition.positions(study), ladder, scale)
            )
            memory.ladders[store] = key
        elif memory.ladders.pop(store, ""):
            screen.update(store, data="")
    tray.await_unseen(study)


@action("dragged")
def drag(analysis: Analysis, sent: Control) -> Analysis | None:
    """Taking hold of a year asks for its ladder, and letting go sets its TAC."""
    dragged = _Dragged.model_validate(sent.value)
    screen.redraw()
    screen.current().memory.held_year = dragged.year if dragged.tac is None else None
    return None if dragged.tac is None else trajectory_edits.set_year(analysis, dragged.year, dragged.tac)
