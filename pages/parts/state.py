"""Who the visitor is, and their way to results."""

import re
import secrets

import flask
from dash import set_props

from assessment.service import jobs
from assessment.service.results.queued import QueuedStudy
from assessment.stock import Stock

from . import messages

_COOKIE = "germon_visitor"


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


def report_error(error: Exception) -> None:
    """Show what went wrong in one of the few callbacks that stand outside the exchange."""
    set_props("message", {"children": messages.notice(messages.refusal(error, None))})
