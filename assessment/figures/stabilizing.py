"""Stabilizing catches, in words, tables and figures."""

from collections.abc import Mapping
from dataclasses import replace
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

_GIVEN_AGES = "I: the given age composition"
_BEST_AGES = "I: the best age composition"
_GIVEN_EFFORTS = "III: the given efforts"
_VISIBLE_SHARE = 0.005
"""Of a line's highest point. Less cannot be told from zero on a chart."""

_INPUT_HEADINGS = {
    "natural_mortality": "Natural mortality",
    "maturity": "Share mature",
    "spawning_weight": "Spawning weight (kg)",
    "catch_weight": "Catch weight (kg)",
    "catch_share": "Share of the catch",
}


def input_heading(column: str) -> str:
    """The words for a column of the table by age class."""
    if column.startswith("q_"):
        return f"Catchability: {column.removeprefix('q_').replace('_', ' ')}"
    return _INPUT_HEADINGS.get(column, column)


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


def finding(stabilized: Stabilized) -> tuple[str, str]:
    """A headline, and the sentences that support it."""
    unit = stabilized.stock.unit
    biomass = amount(stabilized.cohort.parental_biomass)
    maximum = stabilized.maximum
    state = stabilized.method_2 or stabilized.method_1 or maximum
    if state.reason:
        return f"No catch of this pattern holds the parental biomass at {biomass} {unit}", nearest(
            state, unit
        )
    headline = (
        f"A catch of {amount(state.catch)} {unit} a year holds the parental biomass at {biomass} {unit}"
    )
    detail = ""
    if state.efforts is not None:
        detail = f"That is with the present pattern of fishing, at {state.efforts[0]:.0%} of its effort. "
    if not maximum.reason:
        is_caught = maximum.catch_numbers > 1e-6 * maximum.catch_numbers.sum()
        classes = [str(age_class) for age_class in stabilized.cohort.classes[is_caught]]
        if len(classes) > 1:
            sentence = "Free choice of ages would give at most {catch} {unit}, from age classes {classes}."
        else:
            sentence = "Free choice of ages would give at most {catch} {unit}, from age class {classes}."
        detail += sentence.format(catch=amount(maximum.catch), unit=unit, classes=listed(classes))
    return headline, detail


def _catches(states: Mapping[str, Steady | None], unit: str) -> Sheet:
    """Each strategy's catch and effort. The last column is left out if every one of them stabilizes."""
    rows: list[list[Any]] = []
    for name, state in states.items():
        if state and state.reason:
            rows.append([name, "none", None, nearest(state, unit)])
        elif state:
            rows.append(
                [name, state.catch, None if state.efforts is None else float(state.efforts.max()), ""]
            )
    columns = [label("Strategy"), _CATCH, _EFFORT, label("Why not")]
    if any(state and state.reason for state in states.values()):
        return Sheet(columns, rows, unit)
    return Sheet(columns[:-1], [row[:-1] for row in rows], unit)


def overview(stabilized: Stabilized) -> Sheet:
    """The stabilizing catch of each strategy (Majkowski & Hampton's Table 3)."""
    states = {_GIVEN_AGES: stabilized.method_1, _BEST_AGES: stabilized.maximum}
    states |= {f"II: {name}": state for name, state in methods.strategies(stabilized.cohort).items()}
    if mixed := _method_3(stabilized):
        states[_GIVEN_EFFORTS] = replace(mixed, efforts=None)  # each component has an effort of its own
    return _catches(states, stabilized.stock.unit)


def _method_3(stabilized: Stabilized) -> Steady | None:
    """With one component, method III is method II."""
    return stabilized.method_3 if len(stabilized.cohort.components) > 1 else None


def together(stabilized: Stabilized) -> Sheet:
    """Methods I and II with all the chosen changes to the inputs made together."""
    return _catches(
        {METHODS[name]: state for name, state in stabilized.with_changes().items()}, stabilized.stock.unit
    )


def _allocations(stabilized: Stabilized, states: Mapping[str, Steady | None]) -> Sheet:
    """Effort and catch by component. A row that does not hold the parental biomass shows the one that it does."""
    names = stabilized.cohort.components
    columns = [label("Allocation"), *(_EFFORT._replace(label=f"Effort: {name}") for name in names)]
    columns += [
        *(_CATCH._replace(label=f"Catch: {name}", meaning="") for name in names),
        _CATCH._replace(label="Total"),
    ]
    rows: list[list[Any]] = []
    for name, state in states.items():
        if state and state.efforts is not None and state.component_catches is not None:
            note = f"Does not stabilize: holds {_weight(state.parental_biomass)}" if state.reason else ""
            rows.append([name, *state.efforts.tolist(), *state.component_catches.tolist(), state.catch, note])
    return Sheet([*columns, label("Note")], rows, stabilized.stock.unit)


def chosen_allocations(stabilized: Stabilized) -> Sheet:
    return _allocations(
        stabilized,
        {
            _GIVEN_EFFORTS: stabilized.method_3,
            "III: the best within bounds": stabilized.best_allocation,
        },
    )


def allocation_table(stabilized: Stabilized) -> Sheet:
    """Ways to share the catch between the components (Majkowski & Hampton's Table 5)."""
    return _allocations(
        stabilized,
        {
            str(number): state
            for number, state in enumerate(methods.allocations(stabilized.cohort, stabilized.solved), start=1)
        },
    )


def components(stabilized: Stabilized, state: Steady) -> Sheet:
    """One allocation, with a row for each component."""
    assert state.efforts is not None and state.component_catches is not None
    rows: list[Any] = list(
        zip(
            stabilized.cohort.components,
            state.efforts.tolist(),
            state.component_catches.tolist(),
            strict=True,
        )
    )
    return Sheet(
        [label("Component"), _EFFORT, _CATCH], [*rows, ["Total", None, state.catch]], stabilized.stock.unit
    )


def _by_age(stabilized: Stabilized) -> dict[str, Steady]:
    states = {
        "Method I": stabilized.method_1,
        "Best ages": stabilized.maximum,
        "Method II": stabilized.method_2,
        "Method III": _method_3(stabilized),
    }
    return {(f"{name} (nearest)" if state.reason else name): state for name, state in states.items() if state}


def age_sheet(stabilized: Stabilized) -> Sheet:
    """The stock and the catch in numbers by age class (Majkowski & Hampton's Table 4)."""
    states = _by_age(stabilized)
    columns = [
        Term(f"{name}: {part}", "", "fish", "{:,.0f}".format)
        for name in states
        for part in ("stock", "catch")
    ]
    values = [
        numbers.tolist() for state in states.values() for numbers in (state.numbers, state.catch_numbers)
    ]
    return Sheet(
        [label("Age class"), *columns],
        list(zip(map(str, stabilized.cohort.classes), *values, strict=True)),
        "",
    )


def age_structure(stabilized: Stabilized, of_catch: bool) -> Figure:
    """The fish by age class, up to the last class that shows."""
    lines = {
        name: state.catch_numbers if of_catch else state.numbers
        for name, state in _by_age(stabilized).items()
    }
    visible = np.any([numbers > _VISIBLE_SHARE * numbers.max() for numbers in lines.values()], axis=0)
    shown = slice(np.flatnonzero(visible)[-1] + 2 if visible.any() else None)
    traces = [
        theme.line(stabilized.cohort.classes[shown], numbers[shown], name, theme.colour(place), width=1.8)
        | {"mode": "lines+markers", "marker": {"symbol": theme.symbol(place)}}
        for place, (name, numbers) in enumerate(lines.items())
    ]
    return theme.figure(traces, "Age class", "Fish caught a year" if of_catch else "Fish in the stock")


def sensitivity_sheet(stabilized: Stabilized, method: str) -> Sheet:
    """The change in the catch as each input changes (Majkowski & Hampton's Tables 6 and 7)."""
    columns = [
        Term(
            f"{percent:+d}%",
            "The input's change. None: no catch stabilizes, or the shares pass 100%.",
            show="{:+z.1f}%".format,
        )
        for percent in PERCENTS
    ]
    rows = [
        [STABILIZING_INPUTS[name], *("none" if change is None else change for change in changes)]
        for name, changes in ordinary(stabilized.cohort, method).items()
    ]
    return Sheet([label("Input"), *columns], rows, "")


def sensitivity_chart(stabilized: Stabilized, method: str) -> Figure:
    percents = np.linspace(-25, 25, 11)
    traces = []
    for name, changes in ordinary(stabilized.cohort, method, percents).items():
        place = list(STABILIZING_INPUTS).index(name)
        line = theme.line(
            percents, np.array(changes, dtype=float), STABILIZING_INPUTS[name], theme.colour(place), width=1.8
        )
        traces.append(line | {"mode": "lines+markers", "marker": {"symbol": theme.symbol(place)}})
    return theme.figure(
        traces, "Change in the input (%)", "Change in the catch (%)", y={"zerolinecolor": INK}
    )
