"""Results as tables, which pages draw, commands print and people save as CSV."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from assessment.analysis.risk import Projection
from assessment.analysis.trajectories import rounded
from assessment.analysis.uncertainty import intervals, relative_series
from assessment.figures.words import INDICES, indices_in
from assessment.models import Draws, Fit
from assessment.models.index_model import NEAR_A_BOUND
from assessment.models.terms import SERIES
from assessment.stock import Stock, Table
from assessment.words import USUAL_SYMBOLS, Symbols, Term, amount, chance


class Estimate(NamedTuple):
    """A cell that is read as `21.3 (18%)`, and saved as two columns."""

    value: float
    cv: float | None


class Chance(NamedTuple):
    """A probability that is read as `64±2%`, and saved as two columns. A single run has no error."""

    value: float
    error: float | None


@dataclass(frozen=True)
class Sheet:
    """Columns, and rows whose cells are text, terms, numbers (shown as their column says) or `None`."""

    columns: Sequence[Term]
    rows: Sequence[Sequence[Any]]
    unit: str
    banded: bool = False
    """Whether its probabilities are shaded in ten-point bands from 50%."""

    def bands(self, row: int) -> list[str]:
        """A style for each cell of a row: `band-5` for 50% to 59%, and so on."""
        tenths = [
            min(int(cell.value * 10 + 1e-9), 9) if isinstance(cell, Chance) else 0 for cell in self.rows[row]
        ]
        return [f"band-{tenth}" if self.banded and tenth >= 5 else "" for tenth in tenths]

    def in_parts(self, most: int) -> list["Sheet"]:
        """Sheets of at most this many columns beside the first, to fit a printed page."""
        parts = [
            [0, *range(first, min(first + most, len(self.columns)))]
            for first in range(1, len(self.columns), most)
        ]
        return [
            replace(
                self,
                columns=[self.columns[at] for at in part],
                rows=[[row[at] for at in part] for row in self.rows],
            )
            for part in parts
        ]

    def without_chances(self) -> "Sheet":
        """With every probability blank."""
        blank = [term.show is chance for term in self.columns]
        rows = [[None if out else cell for out, cell in zip(blank, row, strict=True)] for row in self.rows]
        return replace(self, rows=rows)

    def header(self) -> list[str]:
        return [column.heading(self.unit) for column in self.columns]

    def saved(self) -> list[list[Any]]:
        """The header and the rows at full precision, for a file."""
        kinds = [{type(row[at]) for row in self.rows} for at in range(len(self.columns))]
        second = ["CV of" if Estimate in kind else "Error of" if Chance in kind else "" for kind in kinds]
        header: list[Any] = [
            (name, f"{what} {name}") for name, what in zip(self.header(), second, strict=True)
        ]
        rows = [
            [cell if isinstance(cell, Estimate | Chance) else (cell, None) for cell in row]
            for row in self.rows
        ]
        return [
            [
                self._named(cell)
                for pair, what in zip(row, second, strict=True)
                for cell in pair[: 1 + bool(what)]
            ]
            for row in (header, *rows)
        ]

    def text(self) -> list[list[str]]:
        """Rounded, for reading."""
        return [
            [self._shown(term, cell) for term, cell in zip(self.columns, row, strict=True)]
            for row in self.rows
        ]

    def _named(self, cell: Any) -> Any:
        return cell.heading(self.unit) if isinstance(cell, Term) else cell

    def _shown(self, term: Term, cell: Any) -> str:
        if isinstance(cell, Chance):
            return term.show(*cell)
        if isinstance(cell, Estimate):
            cv = "" if cell.cv is None else " (<1%)" if 0 < cell.cv < 0.005 else f" ({cell.cv:,.0%})"
            return term.show(cell.value) + cv
        return "" if cell is None else self._named(cell) if isinstance(cell, str | Term) else term.show(cell)


def label(text: str) -> Term:
    return Term(text, "", show=str)


def as_given(value: float) -> str:
    return f"{value:,.10g}"


def estimates(fit: Fit, bootstraps: Mapping[str, Draws] | None = None) -> Sheet:
    """Each quantity with its CV and interval under each named bootstrap (Punt et al. 1994, Table 2)."""
    columns, point = [label("Quantity"), Term("Estimate", "")], fit.quantities
    rows: dict[str, list[Any]] = {
        name: [fit.family.terms[name], point[name]] for name in fit.family.terms if name in point
    }
    for suffix, draws in (bootstraps or {}).items():
        columns += [
            Term(
                f"CV{suffix}",
                "The standard deviation of the draws over their mean.",
                show="{:.1%}".format,
            ),
            Term(f"5%{suffix}", "The lower end of the 90% interval."),
            Term(f"95%{suffix}", "The upper end of the 90% interval."),
        ]
        for name, interval in intervals(fit, draws).items():
            rows[name] += [interval.cv, interval.lower, interval.upper]
    return Sheet(columns, list(rows.values()), fit.stock.unit)


def history(fit: Fit) -> Sheet:
    """The fitted stock by year."""
    series = {name: values[0] for name, values in relative_series(fit.point).items()}
    series["catch"] = fit.model.observations.total_catch
    names = [name for name in SERIES if name in series]
    rows = zip(fit.years.tolist(), *(series[name].tolist() for name in names), strict=True)
    return Sheet([label("Year"), *(fit.family.terms[name] for name in names)], list(rows), fit.stock.unit)


def parameters(fit: Fit) -> Sheet:
    """The estimated parameters against their bounds."""
    rows = [
        [
            fit.family.term(p.name),
            fit.estimates[p.name],
            p.lower,
            p.upper,
            "On a bound" if near else "Inside",
        ]
        for p, value in zip(fit.model.parameters, fit.solution.parameters, strict=True)
        for near in [np.abs(p.to_search([p.lower, p.upper]) - value).min() < NEAR_A_BOUND]
    ]
    columns = [label("Parameter"), Term("Estimate", ""), Term("Lower bound", ""), Term("Upper bound", "")]
    return Sheet([*columns, label("State")], rows, fit.stock.unit)


def index_fits(fit: Fit) -> Sheet:
    """Each index's points, catchability and residual spread."""
    columns = [
        label("Index"),
        Term("Points", "", show=as_given),
        Term("Catchability q", "The index for each unit of biomass.", "per {unit}"),
        Term("Sigma", "The standard deviation of the log residuals; roughly the index's CV."),
    ]
    counts = np.isfinite(fit.residuals).sum(axis=0).tolist()
    rows = [
        [name, n, fit.catchability[name], fit.sigma[name]] for name, n in zip(fit.sigma, counts, strict=True)
    ]
    return Sheet(columns, rows, fit.stock.unit)


def risk_indices(
    projections: Mapping[str, Projection],
    position: int,
    unit: str,
    keys: Sequence[str] = tuple(INDICES),
    symbols: Symbols = USUAL_SYMBOLS,
) -> Sheet:
    """The indices if the projection ended in the year at `position` (Punt et al. 1994, Tables 6 to 8)."""

    def cell(found: Projection, key: str) -> Any:
        if key == "years_to_rebuild":
            years, within = found.years_to_rebuild, position % len(found.tac) + 1
            return years if years is not None and years <= within else f">{within}"
        value = float(found.indices[key][position])
        return Chance(value, float(found.errors[key][position])) if key in found.errors else value

    rows = [[name, *(cell(found, key) for key in keys)] for name, found in projections.items()]
    return Sheet([label("Trajectory"), *map(indices_in(symbols).__getitem__, keys)], rows, unit)


def tacs(paths: Mapping[str, Sequence[float]], years: np.ndarray, unit: str) -> Sheet:
    """Each trajectory's TAC by year."""
    columns = [
        label("Trajectory"),
        *(Term(str(year), "", "{unit}", lambda tac: as_given(rounded(tac, 5))) for year in years),
    ]
    return Sheet(columns, [[name, *path] for name, path in paths.items()], unit)


def data(table: Table, unit: str = "") -> Sheet:
    """One of a stock's tables, as it was given."""
    columns = [label(table.key.capitalize()), *(Term(name, "", unit, as_given) for name in table.columns)]
    return Sheet(columns, list(zip(table.rows, *table.columns.values(), strict=True)), unit)


def biology(stock: Stock) -> Sheet:
    """Life history by age, and each fleet's selectivity in the last catch year."""
    assert stock.biology is not None
    life, ages = stock.biology, stock.biology.age_classes
    columns = {
        Term("M", "Natural mortality.", "per year"): life.mortality_at_age(),
        Term("Mature", "The share that spawns.", show="{:.0%}".format): life.maturity_at_age(),
        Term("Weight", "At the start of the year.", "kg"): life.weight_at_age(),
        Term("Catch weight", "The weight of a fish in the catch.", "kg"): life.catch_weight_at_age(),
    }
    if life.growth:
        columns[Term("Length", "At the start of the year.", "cm", amount)] = life.growth.length(ages)
    for name, curves in stock.selectivities().items():
        columns[Term(f"Selectivity: {name}", "In the last catch year.", show="{:.3f}".format)] = curves[-1]
    labels = [f"{age}+" if life.plus_group and age == ages[-1] else str(age) for age in ages]
    rows = zip(labels, *(values.tolist() for values in columns.values()), strict=True)
    return Sheet([label("Age"), *columns], list(rows), stock.unit)


def inputs(stock: Stock) -> dict[str, Sheet]:
    """Every table that went into a fit, by title."""
    given = {
        "Catch": stock.data.catch,
        "Indices": stock.data.index,
        "CVs": stock.data.index_cv,
        "Effort": stock.data.effort,
    }
    given |= {f"Ages of {fleet}": table for fleet, table in stock.data.ages.items()}
    sheets = {title: data(table, stock.unit * (title == "Catch")) for title, table in given.items() if table}
    return sheets | ({"Biology": biology(stock)} if stock.biology else {})
