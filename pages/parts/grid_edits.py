"""The one callback that takes what is typed in or pasted into any grid.

`assets/grids.js` sends these edits one at a time, each once the last is answered, so that each applies to the
result of the last and is one step for Back.
"""

from collections.abc import Callable
from typing import Any

from dash import ClientsideFunction, Input, callback, clientside_callback, dcc, html, set_props
from pydantic import BaseModel, Field

from assessment.errors import InputError
from assessment.figures.messages import in_words
from assessment.io.numbers import DecimalMark
from assessment.io.tables import AMBIGUOUS
from assessment.service.edits.pasting.block import Edited, Paste
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis

from . import state, widgets

_MOST_SHOWN = 6
_DECIMAL_CHOICES = {".": "Decimal point: 1,234.5", ",": "Decimal comma: 1.234,5"}


class Message(BaseModel):
    """What is said of one edit."""

    refused: bool
    title: str
    lines: list[str]
    asks_decimal: bool = False


class GridEdit(BaseModel):
    """A typed cell or a pasted block, as the browser sends it."""

    number: int
    table: str
    row: int
    """The `key` of the row with the focus."""
    field: str
    text: str
    pasted: bool = False
    decimal: DecimalMark | None = None
    earlier: list[Message] = Field(default_factory=list)
    """What was said of the edits just before, which their author has had no time to read."""

    def paste(self, column: int | None) -> Paste:
        return Paste(self.text, self.row, column, self.decimal)


Editor = Callable[[Analysis, GridEdit], Edited]
View = Callable[[Analysis, str, Analysis], list[dict[str, Any]] | None]
"""Takes the analysis, the table's key and the analysis before the edit. Gives the grid's rows, and brings the
controls around the grid up to date."""

_EDITORS: dict[str, Editor] = {}
_VIEWS: dict[str, View] = {}


def editor_of(*sections: str) -> Callable[[Editor], Editor]:
    """Marks the function that edits the tables under these sections of the stock."""

    def register(editor: Editor) -> Editor:
        _EDITORS.update(dict.fromkeys(sections, editor))
        return editor

    return register


def view_of(*sections: str) -> Callable[[View], View]:
    """Marks the function that shows those tables after an edit, whether it was made or refused."""

    def register(view: View) -> View:
        _VIEWS.update(dict.fromkeys(sections, view))
        return view

    return register


def layout() -> list[dcc.Store]:
    return [dcc.Store(id="grid-edit"), dcc.Store(id="grid-answer")]


def _refusal(error: InputError, analysis: Analysis) -> Message:
    lines = in_words(error.problems[:_MOST_SHOWN], analysis.stock)
    if len(error.problems) > _MOST_SHOWN:
        lines.append(f"And {len(error.problems) - _MOST_SHOWN} more.")
    asks_decimal = any(AMBIGUOUS in problem.what for problem in error.problems)
    return Message(refused=True, title="Nothing was changed", lines=lines, asks_decimal=asks_decimal)


def _notice(message: Message, is_latest: bool) -> html.Div:
    lines: list[Any] = list(message.lines)
    if message.asks_decimal:
        choices: list[tuple[str, dict[str, Any]]] = [
            (label, {"data-decimal": mark}) for mark, label in _DECIMAL_CHOICES.items()
        ]
        lines.append([html.Button(label, **mark) for label, mark in choices])
    title = "An earlier edit was refused" if message.refused and not is_latest else message.title
    return widgets.notice("danger" if message.refused else "info", title, lines)


@callback(Input("grid-edit", "data"), state.CURRENT, prevent_initial_call=True)
def apply(sent: dict[str, Any], analysis_id: str) -> None:
    """Answers even after a fault, since the next edit waits for that."""
    set_props("grid-answer", {"data": {"number": sent.get("number")}})
    edit = GridEdit.model_validate(sent)
    section = edit.table.partition(".")[0]
    before = analyses.load(analysis_id)
    message = None
    try:
        edited = _EDITORS[section](before, edit)
    except InputError as error:
        edited = Edited(before, [])
        message = _refusal(error, before)
    if edited.notes:
        message = Message(refused=False, title="Pasted" if edit.pasted else "Changed", lines=edited.notes)
    if edited.analysis != before:
        analysis_id = state.move_to(edited.analysis)
    refusals = [one for one in edit.earlier if one.refused]
    notes = [one for one in edit.earlier if not one.refused]
    messages = [*refusals[-2:], *notes[-2:], *filter(None, [message])]
    set_props("message", {"children": [_notice(one, one is message) for one in messages] or None})
    answer = {
        "number": edit.number,
        "analysis": analysis_id,
        "rows": _VIEWS[section](edited.analysis, edit.table, before),
        "lastRow": edited.last_row,
        "message": message and message.model_dump(),
    }
    set_props("grid-answer", {"data": answer})


clientside_callback(
    ClientsideFunction("grids", "answered"), Input("grid-answer", "data"), prevent_initial_call=True
)
