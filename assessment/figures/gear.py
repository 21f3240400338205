"""Derived selectivity and minimum size, in figures and tables."""

from collections.abc import Mapping

import numpy as np

from assessment.analysis.minimum_size import SizeCurves
from assessment.equilibrium.gear import Derived
from assessment.figures import theme
from assessment.figures.tables import Sheet, as_given, label
from assessment.figures.theme import MUTED, SEA, Figure
from assessment.words import Term, amount


def described(found: Derived) -> str:
    values = " and ".join(f"{name} {value:.3g}" for name, value in found.parameters.items() if name != "form")
    return f"A {found.parameters['form']} curve with {values} (R² {found.r_squared:.2f})"


def derived(ages: np.ndarray, known: np.ndarray, found: Derived) -> Figure:
    traces = [
        theme.line(ages, known, "The known fleet", MUTED, dash="dash", width=1.5),
        theme.dots(ages, found.points, "Derived", SEA),
        theme.line(ages, found.curve, "Fitted curve", SEA),
    ]
    return theme.figure(traces, "Age (years)", "Selectivity")


def derived_sheet(ages: np.ndarray, found: Derived) -> Sheet:
    rows = [
        [str(age), None if np.isnan(point) else point, fitted]
        for age, point, fitted in zip(ages, found.points, found.curve, strict=True)
    ]
    return Sheet(
        [label("Age"), *(Term(name, "", show="{:.3f}".format) for name in ("Derived", "Fitted"))], rows, ""
    )


def size_unit(found: SizeCurves) -> str:
    return "cm" if found.fit.stock.biology and found.fit.stock.biology.growth else "years"


def size_finding(by_mortality: Mapping[str, SizeCurves]) -> tuple[str, str]:
    """A headline about the middle value of M, and a sentence more."""
    name, found = list(by_mortality.items())[len(by_mortality) // 2]
    unit, best = size_unit(found), max(found.msy, key=lambda size: found.msy[size])
    return (
        f"Of these sizes, {best:g} {unit} gives the most: it changes MSY by {found.msy[best] / found.msy_now - 1:+.0%}",
        f"That is with {name}. The gear now selects half of the fish at {amount(found.size_now, 2)} {unit}. A "
        "larger size leaves fewer fish that may be caught, so the same yield takes more effort.",
    )


def size_curves(found: SizeCurves, top: float) -> Figure:
    dashes = ("solid", "dash", "dot", "dashdot")
    traces = [
        theme.line(
            depletion, yields, f"{size:g} {size_unit(found)}", theme.colour(at), width=2, dash=dashes[at % 4]
        )
        for at, (size, (depletion, yields)) in enumerate(found.curves.items())
    ]
    return theme.figure(
        traces,
        found.fit.family.symbols.fill("Depletion, B/{K}"),
        f"Yield ({found.fit.stock.unit} a year)",
        x={"range": [0, 1]},
        y={"range": [0, 1.05 * top]},
    )


def sizes_sheet(by_mortality: Mapping[str, SizeCurves]) -> Sheet:
    first = next(iter(by_mortality.values()))
    sizes = sorted({size for found in by_mortality.values() for size in found.curves})
    columns = [
        Term("Size at 50% selection", "", size_unit(first), as_given),
        *(Term(f"MSY, {m}", "", "{unit}") for m in by_mortality),
    ]
    return Sheet(
        columns,
        [[size, *(found.msy.get(size) for found in by_mortality.values())] for size in sizes],
        first.fit.stock.unit,
    )
