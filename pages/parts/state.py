"""What a callback knows of the visitor, and how it moves them to a new analysis."""

import logging
import re
import secrets
from contextlib import suppress
from typing import Any

import dash
import flask
from dash import Input, State, ctx, no_update, set_props

from assessment.errors import InputError
from assessment.figures.messages import in_words
from assessment.service import jobs
from assessment.service.results.queued import QueuedStudy
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis
from assessment.service.storage.database import STORE_ERRORS, UNWRITABLE_MESSAGE, is_passing
from assessment.stock import Stock

from . import widgets

log = logging.getLogger(__name__)

REDRAW = (Input("analysis", "data"), Input("jobs-ended", "data"))
"""The inputs of a callback that draws results: the analysis's id, and a signal that a job has ended."""

REDRAW_BY_NAME = dict(zip(("analysis_id", "jobs_ended"), REDRAW, strict=True))
CURRENT = State("analysis", "data")

_COOKIE = "germon_visitor"
_MOST_SHOWN = 6


def _browser() -> str:
    """The random name in this browser's cookie, if it has one."""
    known = flask.request.cookies.get(_COOKIE, "")
    return known if re.fullmatch("[0-9a-f]{32}", known) else ""


def visitor() -> str:
    """Only decides whose jobs are whose. Browsers without the cookie count as one at each address."""
    return jobs.visitor_at(flask.request.remote_addr or "", _browser())


def remember_visitor(response: flask.Response) -> flask.Response:
    if response.mimetype == "text/html" and not _browser():
        response.set_cookie(
            _COOKIE,
            secrets.token_hex(16),
            max_age=365 * 86400,
            httponly=True,
            samesite="Lax",
            secure=flask.request.is_secure,
        )
    return response


def study(stock: Stock) -> QueuedStudy:
    """This visitor's way to the stock's results."""
    return QueuedStudy(stock, visitor())


def only(**outputs: Any) -> dict[str, Any]:
    """For a callback with named outputs: these change, and the others stay as they are."""
    return dict.fromkeys(ctx.outputs_grouping, no_update) | outputs


def saved_entries(stored: Any) -> list[dict[str, str]]:
    """This browser's named analyses, newest first. Anything else in its storage is passed over."""
    entries = stored if isinstance(stored, list) else []
    keys = ("id", "name", "date")
    return [e for e in entries if isinstance(e, dict) and all(isinstance(e.get(key), str) for key in keys)]


def move_to(analysis: Analysis, rebuild: bool = False, path: str | None = None) -> str:
    """Store an edited analysis and put its id in the URL. With `rebuild`, the controls are made anew too."""
    analysis_id = analyses.save(analysis)
    if not rebuild:
        set_props("analysis", {"data": analysis_id})
    set_props(
        "url", {"search": f"?a={analysis_id}"} | ({"pathname": dash.get_relative_path(path)} if path else {})
    )
    set_props("message", {"children": None})
    return analysis_id


def _open_stock() -> Stock | None:
    """That of the callback which is running, if it has one that can still be read."""
    analysis_id = ctx.states.get("analysis.data") or ctx.inputs.get("analysis.data")
    with suppress(InputError, *STORE_ERRORS):
        return analyses.load(analysis_id).stock if analysis_id else None
    return None


def report_error(error: Exception) -> None:
    """Show what went wrong in a callback. The analysis stays as it was."""
    if isinstance(error, InputError):
        lines = in_words(error.problems[:_MOST_SHOWN], _open_stock())
        if len(error.problems) > _MOST_SHOWN:
            lines.append(f"And {len(error.problems) - _MOST_SHOWN} more.")
    elif isinstance(error, STORE_ERRORS):
        log.error("The store failed a callback: %s", error)
        if is_passing(error):
            flask.abort(503)  # the browser says so, and asks again
        lines = [UNWRITABLE_MESSAGE]
    else:
        log.error("A callback failed", exc_info=error)
        lines = [
            "Something went wrong on the server, so this page may be out of date. Reload it; the link holds your work."
        ]
    set_props("message", {"children": widgets.notice("danger", "Nothing was changed", lines)})
