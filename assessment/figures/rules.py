"""A harvest rule, in words and as a figure."""

import numpy as np

from assessment.analysis.scenarios import share_of_rate
from assessment.figures import theme
from assessment.figures.theme import INK, MUTED, Figure
from assessment.models import Fit
from assessment.stock.management import Rule


def rate_name(rule: Rule, fit: Fit) -> str:
    """What the rule's rate is a multiple of."""
    symbol = fit.family.symbols.F
    if rule.of == "msy":
        return f"{symbol}_MSY"
    if rule.of == "highest":
        return f"the highest {symbol}"
    years = rule.years or (int(fit.years[-1]),)
    if years[0] == years[-1]:
        return f"the {symbol} of {years[0]}"
    return f"the {symbol} of {years[0]} to {years[-1]}"


def hockey_stick(rule: Rule, fit: Fit, shade: str) -> Figure:
    """A rule's rate against B/B_MSY, with the stock's present place on it."""
    status_now = fit.quantities["b_over_bmsy"]
    status = np.unique([0, rule.limit, rule.trigger or 0, 1.3 * max(status_now, rule.trigger or 0, 1.5)])
    traces = [
        theme.line(status, rule.f * share_of_rate(rule, status), "The rule", shade, width=3.5),
        theme.dots(
            [status_now],
            rule.f * share_of_rate(rule, np.array([status_now])),
            f"The stock in {fit.years[-1]}",
            INK,
            size=11,
        ),
    ]
    bmsy_line = {
        "type": "line",
        "x0": 1,
        "x1": 1,
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "line": {"color": MUTED, "dash": "dot"},
    }
    y = {"range": [0, 1.25 * max(rule.f, 1)]}
    return theme.figure(
        traces, "Biomass, B/B_MSY", f"Multiple of {rate_name(rule, fit)}", y=y, shapes=[bmsy_line]
    )


def described(rule: Rule, fit: Fit) -> str:
    """A rule in a few words."""
    rate = f"{rule.f:g} × {rate_name(rule, fit)}".replace("_MSY", "msy")
    return f"Up to {rate}" if rule.trigger else rate
