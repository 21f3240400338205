"""The sensitivity cases side by side."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from assessment.analysis.cases import BASE
from assessment.analysis.scenarios import Scenario
from assessment.analysis.sensitivity import QUANTITIES, Outcome, aic_differences, depletion_under, fits_of
from assessment.figures import theme
from assessment.figures.status import kobe_frame
from assessment.figures.tables import Estimate, Sheet, label
from assessment.figures.theme import DANGER, INK, SEA, Figure
from assessment.models import Fit
from assessment.models.family import terms_in
from assessment.models.interface import relative_series
from assessment.words import USUAL_SYMBOLS, Term, amount

Outcomes = Mapping[str, Outcome]

_LONGEST_NAME = 26


def _sound(outcomes: Outcomes) -> dict[str, Fit]:
    return {name: fit for name, fit in fits_of(outcomes).items() if outcomes[name].sound}


def _terms(outcomes: Outcomes) -> dict[str, Term]:
    """The terms of the base's model, which the controls beside the charts also use."""
    base = outcomes[BASE].fit
    return base.family.terms if base else terms_in(USUAL_SYMBOLS)


def finding(outcomes: Outcomes, unit: str) -> tuple[str, str]:
    """A headline, and the sentences that support it."""
    sound = _sound(outcomes)
    pending = sum(not outcome.fit and not outcome.failure for outcome in outcomes.values())
    if not sound:
        headline = "No case has given a sound fit yet" if pending else "No case has given a sound fit"
        return headline, "The table says why."
    status = {name: fit.quantities["b_over_bmsy"] for name, fit in sound.items()}
    yields = [fit.quantities["msy"] for fit in sound.values()]
    overfished = sum(value < 1 for value in status.values())
    worst = min(status, key=lambda name: status[name])
    best = max(status, key=lambda name: status[name])
    detail = (
        f"B/B_MSY runs from {status[worst]:.2f} ({worst}) to {status[best]:.2f} ({best}), "
        f"and MSY from {amount(min(yields))} to {amount(max(yields))} {unit}."
    )
    if unsound := len(outcomes) - len(sound) - pending:
        detail += f" Not counted: {unsound} more that failed or cannot be trusted."
    return _headline(overfished, len(sound), finished=not pending), detail


def _headline(overfished: int, cases: int, finished: bool) -> str:
    if cases == 1 and not finished:
        return "The cases are being fitted"
    if overfished == 0:
        if finished:
            return f"The stock is overfished in none of the {cases} cases"
        return f"The stock is overfished in none of the {cases} cases so far"
    if overfished == cases:
        if finished:
            return f"The stock is overfished in all {cases} cases"
        return f"The stock is overfished in all {cases} cases so far"
    if finished:
        return f"The stock is overfished in {overfished} of {cases} cases"
    return f"The stock is overfished in {overfished} of {cases} cases so far"


def _state(outcome: Outcome) -> str:
    """What the table says of a case; nothing if all is well."""
    if not outcome.fit:
        return "Failed" if outcome.failure else "To come"
    if not outcome.sound:
        return "Unreliable"
    return "CVs unreliable" if outcome.trouble else ""


def table(outcomes: Outcomes, unit: str) -> Sheet:
    """Punt et al. (1994), Tables 3 and 4, with a row for each case."""
    families = {fit.family for fit in fits_of(outcomes).values()}
    terms = next(iter(families)).terms if len(families) == 1 else terms_in(USUAL_SYMBOLS)
    differences = aic_differences(fits_of(outcomes))
    rows = []
    for name, outcome in outcomes.items():
        cells: list[Any] = [None] * (len(QUANTITIES) + 1)
        if fit := outcome.fit:
            cvs = outcome.spread.cv if outcome.spread else {}
            cells = [*(Estimate(fit.quantities[key], cvs.get(key)) for key in QUANTITIES), differences[name]]
        state = _state(outcome)
        if outcome.fit and outcome.fit.family.biomass_note and len(families) > 1:
            state = f"{state} ({outcome.fit.family.biomass_note})".strip()
        rows.append([name, *cells, state])
    aic = Term(
        "ΔAIC", "Below zero fits better than the base. Blank where the data differ.", show="{:+.1f}".format
    )
    return Sheet([label("Case"), *(terms[key] for key in QUANTITIES), aic, label("State")], rows, unit)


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
    shades = _shades(outcomes)
    sound = _sound(outcomes)
    traces = []
    for name, (years, values) in paths.items():
        width = 3.5 if name in (BASE, chosen) else 1.3
        if name not in sound:
            dash = "dot"
        elif list(outcomes).index(name) > len(theme.PALETTE):  # its colour is also an earlier case's
            dash = "dash"
        else:
            dash = "solid"
        traces.append(theme.line(years, values, theme.plain(name), shades[name], width=width, dash=dash))
    top = 1.05 * max(values.max() for name, (_, values) in paths.items() if name in sound or not sound)
    first_year = min(int(years[0]) for years, _ in paths.values())
    last_year = max(int(years[-1]) for years, _ in paths.values())
    ends = {name: (min(values[-1], top), shades[name]) for name, (_, values) in paths.items()}
    labels = theme.end_labels(
        last_year, ends, bold=chosen, gap=top * min(0.045, 0.9 / len(ends)), longest=_LONGEST_NAME
    )
    return theme.figure(
        [*traces, labels],
        "Year",
        title,
        x={"range": [first_year, last_year], "automargin": False},
        y={"range": [0, float(max(top, 1.03 * max(labels["y"])))]},
        margin={"l": 56, "r": 30 + 7 * min(max(map(len, paths)), _LONGEST_NAME), "t": 12, "b": 44},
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
    limit = theme.levels(theme.Level(fits[BASE].stock.risk.limit, "Limit", DANGER, "dot"))
    return _overlaid(outcomes, paths, chosen, _terms(outcomes)["depletion"].label, **limit)


def kobe(outcomes: Outcomes, chosen: str) -> Figure:
    """Each case's last year on the Kobe plot.

    Only the base, the chosen case and the outermost ones are named; the rest are on hover.
    """
    fits = fits_of(outcomes)
    shades = _shades(outcomes)
    sound = _sound(outcomes)
    b, f = (
        np.array([fit.quantities[key] for fit in fits.values()]) for key in ("b_over_bmsy", "f_over_fmsy")
    )
    names = list(fits)
    named = [chosen, BASE, *(names[pick(values)] for values in (b, f) for pick in (np.argmin, np.argmax))]
    right = max(2.0, 1.3 * b.max())
    top = max(2.0, 1.2 * min(f.max(), 20))
    marker = {
        "color": [shades[name] for name in names],
        "symbol": [
            theme.symbol(place) if name in sound else f"{theme.symbol(place)}-open"
            for place, name in enumerate(names)
        ],
        "size": [15 if name in (BASE, chosen) else 9 for name in names],
        "opacity": 1,
    }
    points = theme.dots(b, f, "", INK, mode="markers+text", marker=marker, showlegend=False) | {
        **theme.point_labels(names, b / right, f / top, named, _LONGEST_NAME),
        "textfont": {"size": 12},
        "hovertemplate": "%{hovertext}: %{x:.2f}, %{y:.2f}<extra></extra>",
    }
    return kobe_frame([points], right, top, shares={}, rate=_terms(outcomes)["f_over_fmsy"].label)


def tornado(outcomes: Outcomes, quantity: str, unit: str) -> Figure:
    """Each case's distance from the base, the largest on top. Unreliable fits are left out."""
    base = fits_of(outcomes)[BASE].quantities[quantity]
    values = {name: fit.quantities[quantity] for name, fit in _sound(outcomes).items() if name != BASE}
    names = sorted(values, key=lambda name: abs(values[name] - base))
    term = _terms(outcomes)[quantity]
    differences = np.array([values[name] - base for name in names])
    bars = theme.bars(differences, range(len(names)), "", SEA, orientation="h", base=base) | {
        "marker": {"color": [SEA if difference > 0 else theme.colour(1) for difference in differences]},
        "text": [term.show(values[name]) for name in names],
        "textposition": "outside",
        "hoverinfo": "skip",
        "hovertemplate": "",
    }
    margin = 0.3 * max(np.ptp([0, *differences]), 1e-3 * base, 1e-12)
    base_line = {
        "type": "line",
        "x0": base,
        "x1": base,
        "yref": "paper",
        "y0": 0,
        "y1": 1,
        "line": {"color": INK},
    }
    return theme.figure(
        [bars],
        f"{term.heading(unit)}; the base is {term.show(base)}",
        "",
        x={"range": [base + min([0, *differences]) - margin, base + max([0, *differences]) + margin]},
        y={
            "tickvals": list(range(len(names))),
            "ticktext": [theme.plain(name, _LONGEST_NAME) for name in names],
            "showgrid": False,
            "zeroline": False,
        },
        shapes=[base_line],
        showlegend=False,
    )
