"""What every page says of an analysis that was stored before the host lowered a limit."""

from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import Input, Output, html

from assessment.figures.messages import in_words
from assessment.service.storage import lowered
from assessment.service.storage.analyses import Analysis

from . import screen, widgets
from .wiring import Control, action, view

_WAYS_ON = (
    "Nothing is computed for it until it fits. It is stored unchanged, and the Data page offers its stock zip "
    "for the command line."
)


def layout(analysis: Analysis) -> list[html.Div]:
    """No edit can take a stock past a limit, so one that fits needs no place for the notice."""
    return [html.Div(id="too-large")] if lowered.excess(analysis.stock) else []


@view(notice=Output("too-large", "children"))
def draw(analysis: Analysis) -> dict[str, Any]:
    stock = analysis.stock
    if not (problems := lowered.excess(stock)):
        return {}
    lines: list[Any] = [*in_words(problems, stock), _WAYS_ON]
    if lowered.shrunk(stock) is not stock:
        lines.append(
            dmc.Button("Cut its settings to fit", id="cut-to-fit", size="compact-sm", variant="default")
        )
    return {"notice": widgets.notice("warning", "This analysis is too large for this server", lines)}


@action(Input("cut-to-fit", "n_clicks"))
def cut_to_fit(analysis: Analysis, _button: Control) -> Analysis:
    screen.rebuild()
    return replace(analysis, stock=lowered.shrunk(analysis.stock))
