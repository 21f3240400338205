"""What surrounds every page: navigation, pickers, the link, messages, and the choice of page."""

from typing import Any

import dash
import dash_mantine_components as dmc
from dash import ClientsideFunction, Input, Output, State, callback, clientside_callback, dcc, html, set_props

import assessment
from assessment.errors import InputError
from assessment.figures import theme
from assessment.figures.messages import in_words
from assessment.figures.words import SIMULATED
from assessment.models import build_model, describe, family_of
from assessment.service.edits import editing, stabilizing_edits
from assessment.service.servers import warmup
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis

from . import data, diagnostics, effort, per_recruit, sensitivity, stabilizing, status, trajectories
from .parts import brief, grid_edits, state, tray, widgets

PAGES = {
    "/": ("Status", status.layout),
    "/data": ("Data", data.layout),
    "/diagnostics": ("Fit diagnostics", diagnostics.layout),
    "/sensitivity": ("Sensitivity", sensitivity.layout),
    "/trajectories": ("TAC trajectories", trajectories.layout),
    "/per-recruit": ("Y/R and SPR", per_recruit.layout),
    "/stabilizing": ("Stabilizing catch", stabilizing.layout),
}

_EXAMPLES = {"/per-recruit": "albacore-two-fleets", "/stabilizing": "southern-bluefin"}
_OF_A_FIT = ("/", "/diagnostics", "/sensitivity", "/trajectories")

_SEA = [
    "#e8f3f9",
    "#cfe4f0",
    "#a3cbe2",
    "#72afd2",
    "#4695c2",
    "#207aab",
    theme.SEA,
    "#094c73",
    "#073c5b",
    "#052c43",
]


def layout() -> dmc.MantineProvider:
    links = [
        dcc.Link(title, href=dash.get_relative_path(path), id=f"nav-{place}")
        for place, (path, (title, _)) in enumerate(PAGES.items())
    ]
    header = [
        html.Span("Germon", className="brand"),
        html.Nav(links),
        html.Div(id="pickers", className="pickers"),
        dmc.Button("Copy link", id="copy-link", variant="default", size="xs"),
    ]
    children = [
        html.Header(header, className="top"),
        html.Main(id="page"),
        html.Footer(
            f"Germon {assessment.__version__}. The link holds your work, and Back undoes a change. "
            f"{analyses.lifetime()}"
        ),
        html.Div([html.Div(id="connection"), html.Div(id="message"), *tray.layout()], className="floating"),
        *brief.layout(),
        *grid_edits.layout(),
        dcc.Location(id="url", refresh=False),
        dcc.Store(id="route"),
        dcc.Store(id="analysis"),
        dcc.Store(id="saved", storage_type="local"),
        dcc.Interval(id="warming", interval=1500, disabled=True),
    ]
    look: Any = {"fontFamily": theme.FONT, "primaryColor": "sea", "colors": {"sea": _SEA}}
    return dmc.MantineProvider(children, theme=look, forceColorScheme="light")


def _pickers(analysis: Analysis, analysis_id: str, saved: Any) -> list[Any]:
    stock, bundled = analysis.stock, analyses.bundled()
    stocks = {name: example.stock.name for name, example in bundled.items()}
    stocks |= {entry["id"]: entry["name"] for entry in state.saved_entries(saved)}
    alike = (
        name
        for name, example in bundled.items()
        if (example.stock.data, example.stock.name) == (stock.data, stock.name)
    )
    current = analysis_id if analysis_id in stocks else next(alike, "own")

    def picker(name: str, labels: dict[str, str], value: str, width: int) -> dmc.Select:
        options: Any = [{"value": key, "label": label} for key, label in labels.items()]
        return dmc.Select(
            id=f"{name}-picker",
            data=options,
            value=value,
            allowDeselect=False,
            size="xs",
            w=width,
            **widgets.named(name.capitalize()),
        )

    return [
        picker("stock", stocks | {current: stock.name}, current, 200),
        picker("model", describe(stock, "model.type").choices, stock.model_type, 132)
        if stock.data.catch
        else None,
        dcc.Store(id="stock-picked", data=current),
    ]


def _page(path: str, analysis: Analysis) -> Any:
    """Raises `InputError` if the stock cannot fill the page."""
    if path in _OF_A_FIT:
        if not family_of(analysis.stock).curve_method:
            build_model(analysis.stock)
        elif path != "/sensitivity":
            return effort.layout(analysis) if path == "/" else effort.way_on(analysis, path)
    return PAGES[path][1](analysis)


def _dead_end(path: str, title: str, lines: list[Any]) -> html.Div:
    example = analyses.bundled()[_EXAMPLES.get(path, "albacore")]
    way_out = widgets.link(
        f"Open {example.stock.name}", path if path in PAGES else "/", analyses.link_to(example)
    )
    return widgets.instead(title, [*lines, way_out])


@callback(
    Output("page", "children"),
    Output("pickers", "children"),
    Output("analysis", "data"),
    Output("warming", "disabled"),
    Input("route", "data"),
    Input("warming", "n_intervals"),
    State("saved", "data"),
    prevent_initial_call=True,
)
def show_page(route: dict[str, Any], _: int | None, saved: Any) -> tuple[Any, Any, str | None, bool]:
    """Runs on navigation, Back and reload, but not on an edit, which leaves the controls in place."""
    set_props("message", {"children": None})
    if not warmup.ready(wait=0.5):
        text = "The first start compiles the models, which takes about half a minute. This page then opens by itself."
        return widgets.instead("Getting ready", [text], "info"), None, None, False
    path = f"/{dash.strip_relative_path(route['path'])}"
    if path not in PAGES:
        return _dead_end(path, "There is no such page", []), None, None, True
    try:
        analysis = analyses.load(route["id"]) if route["id"] else analyses.default()
    except InputError as error:
        return _dead_end(path, "This link cannot be opened", str(error).splitlines()), None, None, True
    analysis_id = route["id"] or analyses.link_to(analysis)
    pickers = _pickers(analysis, analysis_id, saved)
    try:
        if path == "/stabilizing":
            analysis = stabilizing_edits.with_inputs(analysis)
            analysis_id = analyses.link_to(analysis)
        page: Any = _page(path, analysis)
    except InputError as error:
        ways = [widgets.link(text, other, analysis_id) for other, text in _ways_on(analysis, path).items()]
        page = _dead_end(
            path, "This stock lacks what this page needs", [*in_words(error.problems, analysis.stock), *ways]
        )
    if analysis.stock.simulated:
        page = [html.Div(SIMULATED, className="simulated"), *(page if isinstance(page, list) else [page])]
    return page, pickers, analysis_id, True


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


@callback(Input("stock-picker", "value"), State("stock-picked", "data"), prevent_initial_call=True)
def pick_stock(name: str, shown: str) -> None:
    if name != shown:
        state.move_to(analyses.bundled().get(name) or analyses.load(name), rebuild=True)


@callback(Input("model-picker", "value"), state.CURRENT, prevent_initial_call=True)
def pick_model(name: str, analysis_id: str) -> None:
    analysis = analyses.load(analysis_id)
    try:
        if name != analysis.stock.model_type:
            state.move_to(editing.with_model(analysis, name), rebuild=True)
    except InputError:
        set_props("model-picker", {"value": analysis.stock.model_type})
        raise


clientside_callback(
    ClientsideFunction("germon", "follow"),
    Output("route", "data"),
    Input("url", "pathname"),
    Input("url", "search"),
    State("route", "data"),
    state.CURRENT,
)
clientside_callback(
    ClientsideFunction("germon", "catchUp"),
    Input("pickers", "children"),
    State("route", "data"),
    prevent_initial_call=True,
)
clientside_callback(
    ClientsideFunction("germon", "links"),
    [Output(f"nav-{place}", name) for place in range(len(PAGES)) for name in ("href", "className")],
    Input("url", "pathname"),
    Input("url", "search"),
    [State(f"nav-{place}", "href") for place in range(len(PAGES))],
)
clientside_callback(
    ClientsideFunction("germon", "copyLink"),
    Input("copy-link", "n_clicks"),
    state.CURRENT,
    prevent_initial_call=True,
)
