"""What surrounds every page: navigation, the bar, messages, and the stores of the exchange."""

from typing import Any

import dash
import dash_mantine_components as dmc
from dash import dcc, html

import assessment
from assessment.figures import theme
from assessment.service.storage import analyses

from . import bar, exchange
from .parts import widgets
from .parts.examples import TITLES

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
    links = [html.A(title, href=dash.get_relative_path(path)) for path, title in TITLES.items()]
    top = html.Div([html.Span("Germon", className="brand"), html.Nav(links)], className="top")
    children = [
        html.Header([top, bar.layout()]),
        html.Main(id="page"),
        html.Footer(f"Germon {assessment.__version__}. The link holds your work. {analyses.lifetime()}"),
        html.Div([html.Div(id="connection"), html.Div(id="message")], className="floating"),
        html.Aside(id="jobs", className="jobs", **widgets.named("Running calculations")),
        dcc.Download(id="download"),
        *exchange.layout(),
    ]
    look: Any = {"fontFamily": theme.FONT, "primaryColor": "sea", "colors": {"sea": _SEA}}
    return dmc.MantineProvider(children, theme=look, forceColorScheme="light")
