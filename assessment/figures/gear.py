"""Derived selectivity and minimum size, in figures and tables."""

from collections.abc import Mapping

import numpy as np

from assessment.analysis.minimum_size import SizeCurves
from assessment.equilibrium.gear import Derived
from assessment.figures import theme
from assessment.figures.tables import Sheet, as_given, label
from assessment.figures.theme import MUTED, SEA, Figure
from assessment.words import Term, amount


def described(selectivity: Derived) -> str:
    """The fitted curve in a few words."""
    values = " and ".join(
        f"{name} {value:.3g}" for name, value in selectivity.parameters.items() if name != "form"
    )
    return f"A {selectivity.parameters['form']} curve with {values} (R² {selectivity.r_squared:.2f})"


def derived(ages: np.ndarray, known: np.ndarray, selectivity: Derived) -> Figure:
    """A fleet's derived selectivity and the curve through it, beside the known fleet's."""
    traces = [
        theme.line(ages, known, "The known fleet", MUTED, dash="dash", width=1.5),
        theme.dots(ages, selectivity.points, "Derived", SEA),
        theme.line(ages, selectivity.curve, "Fitted curve", SEA),
    ]
    return theme.figure(traces, "Age (years)", "Selectivity")


def derived_sheet(ages: np.ndarray, selectivity: Derived) -> Sheet:
    rows = [
        [str(age), None if np.isnan(point) else point, fitted]
        for age, point, fitted in zip(ages, selectivity.points, selectivity.curve, strict=True)
    ]
    return Sheet(
        [label("Age"), *(Term(name, "", show="{:.3f}".format) for name in ("Derived", "Fitted"))], rows, ""
    )


def size_unit(by_size: SizeCurves) -> str:
    return "cm" if by_size.fit.stock.biology and by_size.fit.stock.biology.growth else "years"


def size_finding(by_mortality: Mapping[str, SizeCurves]) -> tuple[str, str]:
    """A headline about the middle value of M, and a sentence more."""
    mortality, by_size = list(by_mortality.items())[len(by_mortality) // 2]
    unit = size_unit(by_size)
    best_size = max(by_size.msy, key=lambda size: by_size.msy[size])
    change = by_size.msy[best_size] / by_size.msy_now - 1
    return (
        f"Of these sizes, {best_size:g} {unit} gives the most: it changes MSY by {change:+.0%}",
        f"That is with {mortality}. The gear now selects half of the fish at {amount(by_size.size_now, 2)} {unit}. A "
        "larger size leaves fewer fish that may be caught, so the same yield takes more effort.",
    )


def size_curves(by_size: SizeCurves, top: float) -> Figure:
    """Sustainable yield against depletion, with a line for each size. `top` is the highest yield to show."""
    dashes = ("solid", "dash", "dot", "dashdot")
    traces = [
        theme.line(
            depletion,
            yields,
            f"{size:g} {size_unit(by_size)}",
            theme.colour(place),
            width=2,
            dash=dashes[place % 4],
        )
        for place, (size, (depletion, yields)) in enumerate(by_size.curves.items())
    ]
    return theme.figure(
        traces,
        by_size.fit.family.symbols.fill("Depletion, B/{K}"),
        f"Yield ({by_size.fit.stock.unit} a year)",
        x={"range": [0, 1]},
        y={"range": [0, 1.05 * top]},
    )


def sizes_sheet(by_mortality: Mapping[str, SizeCurves]) -> Sheet:
    """MSY with a row for each size and a column for each value of M."""
    first = next(iter(by_mortality.values()))
    sizes = sorted({size for by_size in by_mortality.values() for size in by_size.curves})
    columns = [
        Term("Size at 50% selection", "", size_unit(first), as_given),
        *(Term(f"MSY, {mortality}", "", "{unit}") for mortality in by_mortality),
    ]
    return Sheet(
        columns,
        [[size, *(by_size.msy.get(size) for by_size in by_mortality.values())] for size in sizes],
        first.fit.stock.unit,
    )
