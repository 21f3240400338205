"""The one action that takes what is typed in or pasted into any grid, as `assets/grids.js` sends it."""

from collections.abc import Callable

from pydantic import BaseModel

from assessment.errors import InputError, Problem
from assessment.io.numbers import DecimalMark
from assessment.service.edits.pasting.block import Edited, Paste
from assessment.service.storage.analyses import Analysis

from . import messages, screen
from .wiring import Control, action

OVERTAKEN = Problem("", "An earlier edit removed the place of this one.", "Make it again.")


class GridEdit(BaseModel):
    """A typed cell or a pasted block. It names its place, which an earlier edit may have moved."""

    number: int
    grid: str
    table: str
    row: int
    """The `key` of the row with the focus."""
    field: str
    columns: list[str] = []
    """The names of the table's columns, as the grid had them."""
    text: str
    pasted: bool = False
    decimal: DecimalMark | None = None

    def paste(self, row: int, column: int | None) -> Paste:
        return Paste(self.text, row, column, self.decimal)


Editor = Callable[[Analysis, GridEdit], Edited]

_EDITORS: dict[str, Editor] = {}


def editor_of(*sections: str) -> Callable[[Editor], Editor]:
    """Marks the function that edits the tables under these sections of the stock."""

    def register(editor: Editor) -> Editor:
        _EDITORS.update(dict.fromkeys(sections, editor))
        return editor

    return register


@action("grid")
def apply(analysis: Analysis, sent: Control) -> Analysis | None:
    edit = GridEdit.model_validate(sent.value)
    screen.redraw()  # the cell holds what was typed, whatever comes of it
    try:
        edited = _EDITORS[edit.table.partition(".")[0]](analysis, edit)
    except InputError as error:
        refusal = messages.refusal(error, analysis.stock)
        if messages.is_about_the_decimal_mark(error):
            refusal.asks_decimal = edit.number
        screen.current().said.append(refusal)
        return None
    if edited.notes:
        screen.say("Pasted" if edit.pasted else "Changed", edited.notes)
    if edited.last_row is not None:
        screen.update(edit.grid, lastRow=edited.last_row)
    return edited.analysis
