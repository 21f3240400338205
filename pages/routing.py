"""Which page a link opens, and the drawing of its views."""

from collections.abc import Iterator
from typing import Any

import dash
from dash import html, no_update
from dash.development.base_component import Component

from assessment import limits
from assessment.errors import InputError
from assessment.figures.words import SIMULATED
from assessment.models import build_model, family_of
from assessment.service.storage import analyses, lowered
from assessment.service.storage.analyses import Analysis

from . import data, diagnostics, effort, per_recruit, sensitivity, stabilizing, status, trajectories
from .parts import messages, screen, too_large, widgets
from .parts.wiring import VIEWS

PAGES = {
    "/": status.layout,
    "/data": data.layout,
    "/diagnostics": diagnostics.layout,
    "/sensitivity": sensitivity.layout,
    "/trajectories": trajectories.layout,
    "/per-recruit": per_recruit.layout,
    "/stabilizing": stabilizing.layout,
}

OF_THE_FIT_ALONE = ("/", "/data")
"""The pages that need no kernel but those of the fit."""

_EXAMPLES = {"/per-recruit": "albacore-two-fleets", "/stabilizing": "southern-bluefin"}
_OF_A_FIT = ("/", "/diagnostics", "/sensitivity", "/trajectories")

_EMPTY: dict[str, Any] = {"figure": widgets.BLANK, "rowData": [], "hidden": True, "disabled": True}
"""What an output is when its view has nothing for it. Any other is `None`."""


def page_path(address: str) -> str:
    """The path without the host's prefix. One from outside the prefix is no page's."""
    try:
        return f"/{dash.strip_relative_path(address)}"
    except dash.exceptions.UnsupportedRelativePath:
        return "/nowhere"


def open_link(analysis_id: str | None) -> None:
    """Takes an analysis's id, a bundled stock's key, or nothing for the first of those."""
    shown = screen.current()
    try:
        if example := analyses.bundled().get(analysis_id) if analysis_id else analyses.default():
            shown.move_to(example, analyses.link_to(example))
        else:
            shown.move_to(analyses.load(str(analysis_id)), str(analysis_id))
    except InputError as error:
        shown.analysis = None
        shown.analysis_id = ""
        shown.link_problem = error


def getting_ready() -> html.Div:
    text = "The first start compiles the models, which takes up to half a minute. This page then opens by itself."
    return widgets.instead("Getting ready", [text], "info")


def build_page() -> None:
    """The page's controls, and then its views."""
    shown = screen.current()
    page = _page_or_dead_end()
    screen.update("page", children=page)
    shown.memory.views = [component for component in _ids_in(page) if component in VIEWS]
    draw_views()


def _page_or_dead_end() -> list[Any]:
    shown = screen.current()
    path, analysis = shown.path, shown.analysis
    if path not in PAGES:
        return [_dead_end(path, "There is no such page", [])]
    if analysis is None:
        return [_dead_end(path, "This link cannot be opened", str(shown.link_problem).splitlines())]
    try:
        with limits.tolerating(lowered.tolerated_sizes(analysis.stock)):
            page = _page(path, analysis)
    except Exception as error:
        title = (
            "This stock lacks what this page needs" if isinstance(error, InputError) else "This page failed"
        )
        ways = [
            widgets.onward_link(text, other, shown.analysis_id)
            for other, text in _ways_on(analysis, path).items()
        ]
        page = [_dead_end(path, title, [*messages.explanation(error, analysis.stock), *ways])]
    page = [*too_large.layout(analysis), *page]
    if analysis.stock.simulated:
        return [html.Div(SIMULATED, className="simulated"), *page]
    return page


def _page(path: str, analysis: Analysis) -> list[Any]:
    """Raises `InputError` if the stock cannot fill the page."""
    if path in _OF_A_FIT:
        if not family_of(analysis.stock).curve_method:
            build_model(analysis.stock)
        elif path != "/sensitivity":
            return effort.layout(analysis) if path == "/" else [effort.way_on(analysis, path)]
    return PAGES[path](analysis)


def _dead_end(path: str, title: str, lines: list[Any]) -> html.Div:
    example = analyses.bundled()[_EXAMPLES.get(path, "albacore")]
    way_out = widgets.link(
        f"Open {example.stock.name}", path if path in PAGES else "/", analyses.link_to(example)
    )
    return widgets.instead(title, [*lines, way_out])


def _ways_on(analysis: Analysis, path: str) -> dict[str, str]:
    """The other pages that have something for this stock."""
    stock = analysis.stock
    ways = {}
    if stock.stabilizing:
        ways["/stabilizing"] = "See this stock's stabilizing catch"
    if stock.selectivities() and not stock.data.catch:
        ways["/per-recruit"] = "See this stock's yield per recruit"
    ways["/data"] = "Add what is missing on the Data page"
    return {other: text for other, text in ways.items() if other != path}


def _ids_in(layout: Any) -> Iterator[str]:
    if isinstance(layout, Component):
        if isinstance(component := getattr(layout, "id", None), str):
            yield component
        yield from _ids_in(getattr(layout, "children", None))
    elif isinstance(layout, list | tuple):
        for child in layout:
            yield from _ids_in(child)


def draw_views() -> None:
    """Every view of the page, from the one analysis."""
    shown = screen.current()
    shown.memory.awaited = []
    shown.memory.fills_in = False
    if shown.analysis is None:
        return
    tolerated = lowered.tolerated_sizes(shown.analysis.stock)
    for view in (view for name, view in VIEWS.items() if name in shown.memory.views):
        try:
            with limits.tolerating(tolerated):
                drawn = view.draw(shown.analysis)
        except Exception as error:
            lines = messages.explanation(error, shown.analysis.stock)
            drawn = {next(iter(view.outputs)): widgets.instead("This cannot be shown", lines)}
        for name, output in view.outputs.items():
            prop = output.component_property
            if (value := drawn.get(name, _EMPTY.get(prop))) is not no_update:
                screen.update(str(output.component_id), **{prop: value})
