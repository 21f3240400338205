"""Gets the libraries to a new visitor quickly."""

import gzip
import html
import json
import re
from functools import lru_cache
from typing import Any

import flask
from dash import Dash

_LIBRARIES = "/_dash-component-suites/"


class DashThatLoadsAhead(Dash):
    """Dash asks for the chart library only once a page has a chart. This fetches it beside the other scripts."""

    def interpolate_index(self, **parts: Any) -> str:  # type: ignore[override]  # as Dash's manual has it
        config = re.search(r"\{.*\}", parts["config"], re.S)
        if config and (address := json.loads(config[0]).get("plotlyjs_url")):
            parts["css"] += f'<link rel="preload" as="script" href="{html.escape(address)}">'
        return super().interpolate_index(**parts)


@lru_cache(maxsize=64)
def _compressed(library: bytes) -> bytes:
    return gzip.compress(library, compresslevel=4)


def compress_libraries_once(response: flask.Response) -> flask.Response:
    """They are the same ten megabytes for every visitor."""
    request = flask.request
    if _LIBRARIES in request.path and response.status_code == 200 and request.accept_encodings["gzip"]:
        response.set_data(_compressed(response.get_data()))
        response.content_encoding = "gzip"
        response.vary.add("Accept-Encoding")
    return response
