"""Stabilizing catches, in words, tables and figures."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from assessment.analysis.stabilizing import Stabilized
from assessment.equilibrium.stabilizing import methods
from assessment.equilibrium.stabilizing.methods import Steady
from assessment.equilibrium.stabilizing.sensitivity import PERCENTS, ordinary
from assessment.figures import theme
from assessment.figures.tables import Sheet, label
from assessment.figures.theme import INK, Figure
from assessment.stock.equilibria import STABILIZING_INPUTS
from assessment.words import Term, amount, listed

METHODS = {"method_1": "Method I", "method_2": "Method II"}


def _weight(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else amount(value)


_CATCH = Term("Catch", "The yearly catch that holds the parental biomass.", "{unit}", _weight)
_EFFORT = Term("Effort", "Fishing effort, where 1 is that of the catchabilities.", show="{:.3f}".format)


def nearest(state: Steady, unit: str) -> str:
    """Why a state is not the one asked for, and what it is."""
    return (
        f"{state.reason} The nearest is a catch of {_weight(state.catch)} {unit}, which holds "
        f"{_weight(state.parental_biomass)} {unit}."
    )


def finding(found: Stabilized) -> tuple[str, str]:
    """A headline, and the sentences that support it."""
    unit, top = found.stock.unit, found.maximum
    held, usual = f"{amount(found.cohort.parental_biomass)} {unit}", found.method_2 or found.method_1 or top
    if usual.reason:
        return f"No catch of this pattern holds the parental biomass at {held}", nearest(usual, unit)
    headline = f"A catch of {amount(usual.catch)} {unit} a year holds the parental biomass at {held}"
    detail = ""
    if usual.efforts is not None:
        detail = f"That is with the present pattern of fishing, at {usual.efforts[0]:.0%} of its effort. "
    if not top.reason:
        classes = [str(c) for c in found.cohort.classes[top.catch_numbers > 1e-6 * top.catch_numbers.sum()]]
        detail += (
            f"Free choice of ages would give at most {amount(top.catch)} {unit}, from age "
            f"class{'es' * (len(classes) > 1)} {listed(classes)}."
        )
    return headline, detail


def _catches(states: Mapping[str, Steady | None], unit: str) -> Sheet:
    rows: list[list[Any]] = []
    for name, state in states.items():
        if state and state.reason:
            rows.append([name, "none", None, nearest(state, unit)])
        elif state:
            rows.append(
                [name, state.catch, None if state.efforts is None else float(state.efforts.max()), ""]
            )
    columns = [label("Strategy"), _CATCH, _EFFORT, label("Why not")]
    width = 4 if any(row[-1] for row in rows) else 3
    return Sheet(columns[:width], [row[:width] for row in rows], unit)


def overview(found: Stabilized) -> Sheet:
    """Majkowski & Hampton's Table 3."""
    states = {"I: the given age composition": found.method_1, "I: the best age composition": found.maximum}
    return _catches(
        states | {f"II: {name}": state for name, state in methods.strategies(found.cohort).items()},
        found.stock.unit,
    )


def together(found: Stabilized) -> Sheet:
    return _catches({METHODS[name]: state for name, state in found.with_changes().items()}, found.stock.unit)


def _allocations(found: Stabilized, states: Mapping[str, Steady | None]) -> Sheet:
    """A row that does not hold the parental biomass shows the one that it does."""
    names = found.cohort.components
    columns = [label("Allocation"), *(_EFFORT._replace(label=f"Effort: {name}") for name in names)]
    columns += [
        *(_CATCH._replace(label=f"Catch: {name}", meaning="") for name in names),
        _CATCH._replace(label="Total"),
    ]
    rows: list[list[Any]] = []
    for name, state in states.items():
        if state and state.efforts is not None and state.component_catches is not None:
            holds = f"Does not stabilize: holds {_weight(state.parental_biomass)}" * bool(state.reason)
            rows.append(
                [name, *state.efforts.tolist(), *state.component_catches.tolist(), state.catch, holds]
            )
    return Sheet([*columns, label("Note")], rows, found.stock.unit)


def chosen_allocations(found: Stabilized) -> Sheet:
    return _allocations(
        found,
        {"III: the given efforts": found.method_3, "III: the best within bounds": found.best_allocation},
    )


def allocation_table(found: Stabilized) -> Sheet:
    """Their Table 5."""
    return _allocations(
        found,
        {str(n): state for n, state in enumerate(methods.allocations(found.cohort, found.solved), start=1)},
    )


def components(found: Stabilized, state: Steady) -> Sheet:
    """One allocation, with a row for each component."""
    assert state.efforts is not None and state.component_catches is not None
    rows: list[Any] = list(
        zip(found.cohort.components, state.efforts.tolist(), state.component_catches.tolist(), strict=True)
    )
    return Sheet(
        [label("Component"), _EFFORT, _CATCH], [*rows, ["Total", None, state.catch]], found.stock.unit
    )


def _by_age(found: Stabilized) -> dict[str, Steady]:
    states = {
        "Method I": found.method_1,
        "Best ages": found.maximum,
        "Method II": found.method_2,
        "Method III": found.method_3,
    }
    return {name + " (nearest)" * bool(state.reason): state for name, state in states.items() if state}


def age_sheet(found: Stabilized) -> Sheet:
    """Their Table 4."""
    states = _by_age(found)
    columns = [
        Term(f"{name}: {part}", "", "fish", "{:,.0f}".format)
        for name in states
        for part in ("stock", "catch")
    ]
    values = [
        numbers.tolist() for state in states.values() for numbers in (state.numbers, state.catch_numbers)
    ]
    return Sheet(
        [label("Age class"), *columns], list(zip(map(str, found.cohort.classes), *values, strict=True)), ""
    )


def age_structure(found: Stabilized, of_catch: bool) -> Figure:
    classes = found.cohort.classes
    traces = [
        theme.line(
            classes, state.catch_numbers if of_catch else state.numbers, name, theme.colour(at), width=1.8
        )
        | {"mode": "lines+markers", "marker": {"symbol": theme.symbol(at)}}
        for at, (name, state) in enumerate(_by_age(found).items())
    ]
    return theme.figure(traces, "Age class", "Fish caught a year" if of_catch else "Fish in the stock")


def sensitivity_sheet(found: Stabilized, method: str) -> Sheet:
    """Their Tables 6 and 7."""
    columns = [
        Term(
            f"{percent:+d}%",
            "The input's change. None: no catch stabilizes, or the shares pass 100%.",
            show="{:+z.1f}%".format,
        )
        for percent in PERCENTS
    ]
    rows = [
        [STABILIZING_INPUTS[name], *("none" if c is None else c for c in changes)]
        for name, changes in ordinary(found.cohort, method).items()
    ]
    return Sheet([label("Input"), *columns], rows, "")


def sensitivity_chart(found: Stabilized, method: str) -> Figure:
    percents = np.linspace(-25, 25, 11)
    traces = [
        theme.line(
            percents,
            np.array(changes, dtype=float),
            STABILIZING_INPUTS[name],
            theme.colour(list(STABILIZING_INPUTS).index(name)),
            width=1.8,
        )
        | {"mode": "lines+markers", "marker": {"symbol": theme.symbol(list(STABILIZING_INPUTS).index(name))}}
        for name, changes in ordinary(found.cohort, method, percents).items()
    ]
    return theme.figure(
        traces, "Change in the input (%)", "Change in the catch (%)", y={"zerolinecolor": INK}
    )
