"""The sensitivity cases side by side."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from assessment.analysis.cases import BASE
from assessment.analysis.scenarios import Scenario
from assessment.analysis.sensitivity import QUANTITIES as SIX
from assessment.analysis.sensitivity import Outcome, aic_differences, depletion_under, fits_of
from assessment.analysis.uncertainty import relative_series
from assessment.figures import theme
from assessment.figures.status import kobe_frame
from assessment.figures.tables import Estimate, Sheet, label
from assessment.figures.theme import DANGER, INK, SEA, Figure
from assessment.models import Fit
from assessment.models.family import terms_in
from assessment.words import USUAL_SYMBOLS, Term, amount

Outcomes = Mapping[str, Outcome]

_LONGEST = 18


def _sound(outcomes: Outcomes) -> dict[str, Fit]:
    return {name: fit for name, fit in fits_of(outcomes).items() if outcomes[name].sound}


def _terms(outcomes: Outcomes) -> dict[str, Term]:
    """Those of the base's model, which the controls beside the charts also use."""
    base = outcomes[BASE].fit
    return base.family.terms if base else terms_in(USUAL_SYMBOLS)


def finding(outcomes: Outcomes, unit: str) -> tuple[str, str]:
    """A headline, and the sentences that support it."""
    sound = _sound(outcomes)
    to_come = sum(not one.fit and not one.failure for one in outcomes.values())
    if not sound:
        return "No case has given a sound fit" + " yet" * bool(to_come), "The table says why."
    status = {name: fit.quantities["b_over_bmsy"] for name, fit in sound.items()}
    yields, low = (
        [fit.quantities["msy"] for fit in sound.values()],
        sum(value < 1 for value in status.values()),
    )
    how_many = (
        f"{low} of {len(sound)}"
        if 0 < low < len(sound)
        else f"all {len(sound)}"
        if low
        else f"none of the {len(sound)}"
    )
    worst, best = min(status, key=lambda name: status[name]), max(status, key=lambda name: status[name])
    detail = (
        f"B/B_MSY runs from {status[worst]:.2f} ({worst}) to {status[best]:.2f} ({best}), "
        f"and MSY from {amount(min(yields))} to {amount(max(yields))} {unit}."
    )
    if unsound := len(outcomes) - len(sound) - to_come:
        detail += f" Not counted: {unsound} more that failed or cannot be trusted."
    return f"The stock is overfished in {how_many} cases" + " so far" * bool(to_come), detail


def table(outcomes: Outcomes, unit: str) -> Sheet:
    """Punt et al. (1994), Tables 3 and 4, with a row for each case."""
    families = {fit.family for fit in fits_of(outcomes).values()}
    terms = next(iter(families)).terms if len(families) == 1 else terms_in(USUAL_SYMBOLS)
    differences, rows = aic_differences(fits_of(outcomes)), []
    for name, outcome in outcomes.items():
        cells: list[Any] = [None] * (len(SIX) + 1)
        if fit := outcome.fit:
            cvs = outcome.spread.cv if outcome.spread else {}
            cells = [*(Estimate(fit.quantities[key], cvs.get(key)) for key in SIX), differences[name]]
        state = "Failed" if outcome.failure else "To come"
        if outcome.fit:
            state = "CVs unreliable" * bool(outcome.trouble) if outcome.sound else "Unreliable"
        if outcome.fit and outcome.fit.family.biomass_note and len(families) > 1:
            state = f"{state} ({outcome.fit.family.biomass_note})".strip()
        rows.append([name, *cells, state])
    aic = Term(
        "ΔAIC", "Below zero fits better than the base. Blank where the data differ.", show="{:+.1f}".format
    )
    return Sheet([label("Case"), *(terms[key] for key in SIX), aic, label("State")], rows, unit)


def _shades(outcomes: Outcomes) -> dict[str, str]:
    return {name: INK if name == BASE else theme.colour(place - 1) for place, name in enumerate(outcomes)}


def _overlaid(
    outcomes: Outcomes,
    paths: Mapping[str, tuple[np.ndarray, np.ndarray]],
    chosen: str,
    title: str,
    **layout: Any,
) -> Figure:
    """A line for each case, named at its end. That of an unreliable fit is dotted."""
    shades, sound, traces = _shades(outcomes), _sound(outcomes), []
    for name, (years, values) in paths.items():
        repeats = list(outcomes).index(name) > len(theme.PALETTE)
        width, dash = (
            3.5 if name in (BASE, chosen) else 1.3,
            "dot" if name not in sound else "dash" if repeats else "solid",
        )
        traces.append(theme.line(years, values, theme.plain(name), shades[name], width=width, dash=dash))
    top = 1.05 * max(values.max() for name, (_, values) in paths.items() if name in sound or not sound)
    span = [
        min(int(years[0]) for years, _ in paths.values()),
        max(int(years[-1]) for years, _ in paths.values()),
    ]
    ends = {name: (min(values[-1], top), shades[name]) for name, (_, values) in paths.items()}
    labels = theme.end_labels(span[1], ends, chosen, top * min(0.045, 0.9 / len(ends)), _LONGEST)
    return theme.figure(
        [*traces, labels],
        "Year",
        title,
        x={"range": span, "automargin": False},
        y={"range": [0, float(max(top, 1.03 * max(labels["y"])))]},
        margin={"l": 56, "r": 30 + 7 * min(max(map(len, paths)), _LONGEST), "t": 12, "b": 44},
        showlegend=False,
        **layout,
    )


def biomass(outcomes: Outcomes, chosen: str, scale: str, unit: str) -> Figure:
    paths = {
        name: (fit.years, relative_series(fit.point)[scale][0]) for name, fit in fits_of(outcomes).items()
    }
    return _overlaid(outcomes, paths, chosen, _terms(outcomes)[scale].heading(unit))


def projected(outcomes: Outcomes, chosen: str, path: Scenario) -> Figure:
    """One catch path under every case (Punt et al. 1994, Figure 5)."""
    fits = fits_of(outcomes)
    paths = {name: depletion_under(fit, fits[BASE], path) for name, fit in fits.items()}
    limit = theme.levels((fits[BASE].stock.risk.limit, "Limit", DANGER, "dot"))
    return _overlaid(outcomes, paths, chosen, _terms(outcomes)["depletion"].label, **limit)


def kobe(outcomes: Outcomes, chosen: str) -> Figure:
    """Only the base, the chosen case and the outermost ones are named; the rest are on hover."""
    fits, shades, sound = fits_of(outcomes), _shades(outcomes), _sound(outcomes)
    b, f = (
        np.array([fit.quantities[key] for fit in fits.values()]) for key in ("b_over_bmsy", "f_over_fmsy")
    )
    names = list(fits)
    named = [chosen, BASE, *(names[pick(values)] for values in (b, f) for pick in (np.argmin, np.argmax))]
    right, top = max(2.0, 1.3 * b.max()), max(2.0, 1.2 * min(f.max(), 20))
    marker = {
        "color": [shades[name] for name in names],
        "symbol": [theme.symbol(place) + "-open" * (name not in sound) for place, name in enumerate(names)],
        "size": [15 if name in (BASE, chosen) else 9 for name in names],
        "opacity": 1,
    }
    points = theme.dots(b, f, "", INK, mode="markers+text", marker=marker, showlegend=False) | {
        **theme.point_labels(names, b / right, f / top, named, _LONGEST),
        "textfont": {"size": 12},
        "hovertemplate": "%{hovertext}: %{x:.2f}, %{y:.2f}<extra></extra>",
    }
    return kobe_frame(
        [points],
        right,
        top,
        {},
        _terms(outcomes)["f_over_fmsy"].label,
    )


def tornado(outcomes: Outcomes, quantity: str, unit: str) -> Figure:
    """Each case's distance from the base, the largest on top. Unreliable fits are left out."""
    base = fits_of(outcomes)[BASE].quantities[quantity]
    values = {name: fit.quantities[quantity] for name, fit in _sound(outcomes).items() if name != BASE}
    names, term = sorted(values, key=lambda name: abs(values[name] - base)), _terms(outcomes)[quantity]
    gaps = np.array([values[name] - base for name in names])
    bars = theme.bars(gaps, range(len(names)), "", SEA, orientation="h", base=base) | {
        "marker": {"color": [SEA if gap > 0 else theme.colour(1) for gap in gaps]},
        "text": [term.show(values[name]) for name in names],
        "textposition": "outside",
        "hoverinfo": "skip",
        "hovertemplate": "",
    }
    room = 0.3 * max(np.ptp([0, *gaps]), 1e-3 * base, 1e-12)
    line = {"type": "line", "x0": base, "x1": base, "yref": "paper", "y0": 0, "y1": 1, "line": {"color": INK}}
    return theme.figure(
        [bars],
        f"{term.heading(unit)}; the base is {term.show(base)}",
        "",
        x={"range": [base + min([0, *gaps]) - room, base + max([0, *gaps]) + room]},
        y={
            "tickvals": list(range(len(names))),
            "ticktext": [theme.plain(n, _LONGEST) for n in names],
            "showgrid": False,
            "zeroline": False,
        },
        shapes=[line],
        showlegend=False,
    )
