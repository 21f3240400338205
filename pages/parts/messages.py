"""What is said of an edit, in the corner of the page."""

import logging
from typing import Any

import flask
from dash import html
from pydantic import BaseModel
from werkzeug.exceptions import HTTPException

from assessment.errors import InputError
from assessment.figures.messages import in_words
from assessment.io.tables import AMBIGUOUS
from assessment.service.storage.database import STORE_ERRORS, UNWRITABLE_MESSAGE, is_passing
from assessment.stock import Stock

from . import widgets

log = logging.getLogger(__name__)

_MOST_LINES = 6
_MOST_EARLIER = 2
_DECIMAL_CHOICES = {".": "Decimal point: 1,234.5", ",": "Decimal comma: 1.234,5"}
_SERVER_FAULT = "Something went wrong on the server. Reload the page; the link holds your work."


class Message(BaseModel):
    title: str
    lines: list[str]
    refused: bool = False
    subject: str = ""
    """The control or the cell that it is about. Another try there takes the message away."""
    asks_decimal: int | None = None
    """The number of the pasted block that waits to be told its decimal mark."""


def explanation(error: Exception, stock: Stock | None) -> list[str]:
    """What went wrong, for the visitor. While the store is away the request is answered with 503, and repeated."""
    if isinstance(error, HTTPException):
        raise error
    if isinstance(error, InputError):
        lines = in_words(error.problems[:_MOST_LINES], stock)
        if len(error.problems) > _MOST_LINES:
            lines.append(f"And {len(error.problems) - _MOST_LINES} more.")
        return lines
    if isinstance(error, STORE_ERRORS):
        log.error("The store failed a request: %s", error)
        if is_passing(error):
            flask.abort(503)
        return [UNWRITABLE_MESSAGE]
    log.error("A request failed", exc_info=error)
    return [_SERVER_FAULT]


def refusal(error: Exception, stock: Stock | None) -> Message:
    return Message(title="Nothing was changed", lines=explanation(error, stock), refused=True)


def is_about_the_decimal_mark(error: InputError) -> bool:
    return any(AMBIGUOUS in problem.what for problem in error.problems)


def still_shown(earlier: list[Message], latest: list[Message]) -> list[Message]:
    """A few of the earlier messages stay above those of the latest edit, refusals first."""
    refusals = [
        message.model_copy(update={"title": "An earlier edit was refused"})
        for message in earlier
        if message.refused
    ]
    notes = [message for message in earlier if not message.refused]
    return [*refusals[-_MOST_EARLIER:], *notes[-_MOST_EARLIER:], *latest]


def notice(message: Message) -> html.Div:
    lines: list[Any] = list(message.lines)
    if message.asks_decimal is not None:
        buttons = []
        for mark, label in _DECIMAL_CHOICES.items():
            answer: dict[str, Any] = {"data-decimal": mark, "data-block": message.asks_decimal}
            buttons.append(html.Button(label, **answer))
        lines.append(buttons)
    return widgets.notice("danger" if message.refused else "info", message.title, lines)
