"""A harvest rule, in words and as a figure."""

import numpy as np

from assessment.analysis.closed_loop.procedures import index_read, rate_at
from assessment.figures import theme
from assessment.figures.theme import INK, MUTED, Figure
from assessment.models import Fit
from assessment.models.observations import observe
from assessment.stock import Stock
from assessment.stock.management import Rule

_INDEX_RULES = {
    "index-ratio": "Index ratio, gain {gain}",
    "index-slope": "Index slope, gain {gain}",
    "index-target": "Index against a target, gain {gain}",
}
_EXPLANATIONS = {
    "truth": (
        "This rule sees the simulated biomass, with the error and lag set here, and knows the MSY levels exactly. "
        "No real rule does, so it looks safer than it would be."
    ),
    "assessment": (
        "Each cycle a production model is refitted to all the catches and index values so far, and the hockey stick "
        "is applied to its estimates. A refit that fails keeps the last TAC."
    ),
    "index-ratio": (
        "The TAC is the gain × the recent index × the catch for each unit of index in the reference years, which "
        "holds the exploitation rate constant."
    ),
    "index-slope": "The TAC is the last TAC × (1 + the gain × the yearly slope of the log index over the window).",
    "index-target": "The TAC is the last TAC × the gain × the recent index over its target.",
}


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
        theme.line(status, rate_at(rule, status, rule.f, 1.0), "The rule", shade, width=3.5),
        theme.dots(
            [status_now],
            rate_at(rule, np.array([status_now]), rule.f, 1.0),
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
    if rule.kind != "hockey-stick":
        return _INDEX_RULES[rule.kind].format(gain=f"{rule.gain:g}")
    rate = f"{rule.f:g} × {rate_name(rule, fit)}".replace("_MSY", "msy")
    if rule.trigger:
        rate = f"Up to {rate}"
    return f"{rate}, refitted" if rule.refits else f"{rate}, true biomass"


def in_full(rule: Rule, stock: Stock) -> str:
    """The settings that `described` leaves out, as sentences."""
    sentences = []
    if rule.kind != "hockey-stick":
        observations = observe(stock)
        index = rule.index or (
            observations.indices[index_read(rule, observations)] if observations.indices else ""
        )
        sentences.append(f"It reads the last {rule.window} years of “{index}”.")
    elif rule.trigger:
        sentences.append(
            f"Below {rule.trigger:g} Bmsy the rate falls, to {rule.lowest_f:g} × Fmsy at {rule.limit:g} Bmsy."
        )
    sentences.append(
        "It sets the TAC every year." if rule.interval == 1 else f"Each TAC stands for {rule.interval} years."
    )
    if rule.lag:
        sentences.append(f"Its data have a lag of {rule.lag}.")
    caps = [
        f"{way} by at most {100 * cap:g}%"
        for way, cap in (("rise", rule.most_increase), ("fall", rule.most_decrease))
        if cap
    ]
    if caps:
        sentences.append(f"A TAC may {' or '.join(caps)}.")
    if caps and rule.kind == "hockey-stick" and rule.trigger and not rule.caps_below_trigger:
        sentences.append("That does not hold below the trigger, where a cut can be deep.")
    if rule.ceiling:
        sentences.append(f"No TAC exceeds {rule.ceiling:,.10g} {stock.unit}.")
    return " ".join(sentences)


def explained(rule: Rule) -> str:
    """How a rule of this kind sets its TAC."""
    if rule.kind != "hockey-stick":
        return _EXPLANATIONS[rule.kind]
    return _EXPLANATIONS[rule.sees]
