"""The web server beneath the pages: its health, its headers, its limits and the proxy in front of it."""

import logging
import math
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

import flask
from dash import Dash
from werkzeug.middleware.proxy_fix import ProxyFix

from assessment import limits
from assessment.errors import InputError
from assessment.service import hosting
from assessment.service.rates import RateCap
from assessment.service.servers import warmup
from assessment.service.storage import caps
from assessment.service.storage.store import get_store

from . import loading
from .parts import state

log = logging.getLogger(__name__)

_TOO_FAST = "Too many requests have come from your network. Wait a moment, and try again."

_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "SAMEORIGIN",
    "Referrer-Policy": "no-referrer",  # a link's id is all that guards its analysis
    "Cross-Origin-Opener-Policy": "same-origin",
    "Permissions-Policy": "camera=(), geolocation=(), microphone=()",
}


def configure(app: Dash) -> None:
    """Call it last: the content policy lists the app's inline scripts."""
    server = app.server
    server.config.update(COMPRESS_ALGORITHM="gzip", COMPRESS_LEVEL=3)
    # An upload comes as base64, with the rest of its request.
    server.config["MAX_CONTENT_LENGTH"] = (2 * limits.UPLOAD_MB.value + 2) * limits.MEGABYTE
    policy = (
        f"default-src 'self'; script-src 'self' 'unsafe-eval' {' '.join(app.csp_hashes())}",
        "style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; font-src 'self' data:",
        "object-src 'none'; base-uri 'self'; form-action 'self'; frame-ancestors 'self'",
    )

    def add_headers(response: flask.Response) -> flask.Response:
        response.headers.update(_HEADERS | {"Content-Security-Policy": "; ".join(policy)})
        return response

    server.add_url_rule(f"{app.config.routes_pathname_prefix}health", view_func=_health)
    server.before_request(_need_the_store)
    server.after_request(state.remember_visitor)
    server.after_request(add_headers)
    server.after_request(loading.compress_libraries_once)
    capped = _capped(server.wsgi_app, RateCap(hosting.requests_a_second()))
    server.wsgi_app = ProxyFix(_under(hosting.url_prefix(), capped), *[hosting.proxies()] * 2)


def _health() -> flask.Response:
    warmup.start()
    if _store_opens() and get_store().answers():
        return flask.Response("OK", mimetype="text/plain")
    return flask.Response("The store does not answer.", 503, mimetype="text/plain")


def _store_opens() -> bool:
    try:
        get_store()
    except InputError as error:
        log.error("%s", error)
        return False
    return True


def _need_the_store() -> None:
    """The browser repeats a callback that is answered with 503."""
    if flask.request.method == "POST" and not _store_opens():
        flask.abort(503)


def _capped(application: WSGIApplication, rate_cap: RateCap) -> WSGIApplication:
    """Holds each network address to its rate of requests, and charges it for what they store."""

    def within_caps(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        network = caps.network_of(environ.get("REMOTE_ADDR", ""))
        if environ["PATH_INFO"] != "/health" and (delay := rate_cap.delay(network)):
            headers = _HEADERS | {"Retry-After": str(math.ceil(delay))}
            return flask.Response(_TOO_FAST, 429, headers, "text/plain")(environ, start_response)
        with caps.charged_to(network):
            return application(environ, start_response)

    return within_caps


def _under(prefix: str, application: WSGIApplication) -> WSGIApplication:
    """Answers with or without the prefix, since some proxies remove it and others do not."""

    def unprefixed(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if prefix and f"{environ['PATH_INFO']}/".startswith(f"{prefix}/"):
            environ["PATH_INFO"] = environ["PATH_INFO"].removeprefix(prefix) or "/"
        return application(environ, start_response)

    return unprefixed
