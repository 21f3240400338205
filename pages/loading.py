"""Gets the libraries to a new visitor quickly."""

import gzip
import html
import re
from functools import lru_cache
from typing import Any

import flask
from dash import Dash

_LIBRARIES = "/_dash-component-suites/"
_CHART_LIBRARY = f"{_LIBRARIES}plotly/package_data/plotly.min.js"
_EVERY_POLYFILL = (
    b'"use strict";t(1),t(3),t(2),t(9),t(8),t(11),t(10),t(12),t(5),t(6),t(4),t(7),t(304),t(305)}'
)
_KNOWN_PLOTLY = re.compile(rb"/\*\*\s+\* plotly\.js v4\.")
_KINDS_OF_CHART = re.compile(rb"(\.register\(\[(?:[\w$]+\(\),){7})(?:[\w$]+\(\),?){30,}\]\)")


class DashThatLoadsAhead(Dash):
    """Dash asks for the chart library only once a page has a chart. This fetches it beside the other scripts."""

    def interpolate_index(self, **parts: Any) -> str:  # type: ignore[override]  # as Dash's manual has it
        parts["css"] += (
            f'<link rel="preload" as="script" href="{html.escape(self.get_relative_path(_CHART_LIBRARY))}">'
        )
        return super().interpolate_index(**parts)


def with_plain_charts_only(library: bytes) -> bytes:
    """Plotly sets up every kind of chart as it loads, and maps and 3D take most of a second.

    Its list of kinds starts with bars, boxes, heat maps, histograms and contours, so the rest are left off it.
    Another version is served as it is.
    """
    return _KINDS_OF_CHART.sub(rb"\1])", library) if _KNOWN_PLOTLY.match(library) else library


def without_polyfills(library: bytes) -> bytes:
    """Dash needs one module of Babel's polyfill, for generators. The rest is for browsers too old to run a page."""
    return library.replace(_EVERY_POLYFILL, b'"use strict";t(305)}')


@lru_cache(maxsize=64)
def _compressed(library: bytes) -> bytes:
    return gzip.compress(without_polyfills(with_plain_charts_only(library)), compresslevel=4)


def compress_libraries_once(response: flask.Response) -> flask.Response:
    """They are the same ten megabytes for every visitor."""
    request = flask.request
    if _LIBRARIES in request.path and response.status_code == 200 and request.accept_encodings["gzip"]:
        response.set_data(_compressed(response.get_data()))
        response.content_encoding = "gzip"
        response.vary.add("Accept-Encoding")
    return response
