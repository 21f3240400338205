"""Results as tables, which pages draw, commands print and people save as CSV."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from assessment.analysis.risk import Projection
from assessment.analysis.trajectories import rounded
from assessment.analysis.uncertainty import intervals
from assessment.figures.words import INDICES, indices_in
from assessment.models import Draws, Fit
from assessment.models.index_model import NEAR_A_BOUND
from assessment.models.interface import relative_series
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
                columns=[self.columns[column] for column in part],
                rows=[[row[column] for column in part] for row in self.rows],
            )
            for part in parts
        ]

    def without_chances(self) -> "Sheet":
        """With every probability blank."""
        rows = [
            [None if term.show is chance else cell for term, cell in zip(self.columns, row, strict=True)]
            for row in self.rows
        ]
        return replace(self, rows=rows)

    def header(self) -> list[str]:
        return [column.heading(self.unit) for column in self.columns]

    def saved(self) -> list[list[Any]]:
        """The header and the rows at full precision, for a file. A CV or an error gets a column of its own."""
        header: list[Any] = []
        rows: list[list[Any]] = [[] for _ in self.rows]
        for column, heading in enumerate(self.header()):
            cells = [row[column] for row in self.rows]
            headings = [heading]
            if any(isinstance(cell, Estimate) for cell in cells):
                headings.append(f"CV of {heading}")
            elif any(isinstance(cell, Chance) for cell in cells):
                headings.append(f"Error of {heading}")
            header += headings
            for row, cell in zip(rows, cells, strict=True):
                value, spread = cell if isinstance(cell, Estimate | Chance) else (cell, None)
                row.append(self._named(value))
                if len(headings) > 1:
                    row.append(spread)
        return [header, *rows]

    def text(self) -> list[list[str]]:
        """Rounded, for reading."""
        return [
            [self._shown(term, cell) for term, cell in zip(self.columns, row, strict=True)]
            for row in self.rows
        ]

    def _named(self, cell: Any) -> Any:
        return cell.heading(self.unit) if isinstance(cell, Term) else cell

    def _shown(self, term: Term, cell: Any) -> str:
        if cell is None:
            return ""
        if isinstance(cell, str | Term):
            return self._named(cell)
        if isinstance(cell, Chance):
            return term.show(cell.value, cell.error)
        if not isinstance(cell, Estimate):
            return term.show(cell)
        if cell.cv is None:
            return term.show(cell.value)
        cv = "<1%" if 0 < cell.cv < 0.005 else f"{cell.cv:,.0%}"
        return f"{term.show(cell.value)} ({cv})"


def label(text: str) -> Term:
    """A column of text."""
    return Term(text, "", show=str)


def as_given(value: float) -> str:
    """A number with the digits that a user typed, not rounded for reading."""
    return f"{value:,.10g}"


def estimates(fit: Fit, bootstraps: Mapping[str, Draws] | None = None) -> Sheet:
    """Each quantity with its CV and interval under each named bootstrap (Punt et al. 1994, Table 2)."""
    columns = [label("Quantity"), Term("Estimate", "")]
    point = fit.quantities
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
    names = [name for name in dict.fromkeys([*SERIES, *fit.family.terms]) if name in series]
    rows = zip(fit.years.tolist(), *(series[name].tolist() for name in names), strict=True)
    return Sheet([label("Year"), *(fit.family.terms[name] for name in names)], list(rows), fit.stock.unit)


def parameters(fit: Fit) -> Sheet:
    """The estimated parameters against their bounds."""
    rows = []
    for parameter, value in zip(fit.model.parameters, fit.solution.parameters, strict=True):
        bounds = parameter.to_search([parameter.lower, parameter.upper])
        state = "On a bound" if np.abs(bounds - value).min() < NEAR_A_BOUND else "Inside"
        rows.append(
            [
                fit.family.term(parameter.name),
                fit.estimates[parameter.name],
                parameter.lower,
                parameter.upper,
                state,
            ]
        )
    columns = [label("Parameter"), Term("Estimate", ""), Term("Lower bound", ""), Term("Upper bound", "")]
    return Sheet([*columns, label("State")], rows, fit.stock.unit)


def index_fits(fit: Fit) -> Sheet:
    """Each index's points, catchability and residual spread."""
    columns = [
        label("Index"),
        Term("Points", "", show=as_given),
        Term("Catchability q", "The index for each unit of biomass.", "per {unit}"),
        Term(
            "Residual SD",
            "How far the index scatters about the fitted line, on the log scale. It is not its total error.",
        ),
    ]
    counts = np.isfinite(fit.residuals).sum(axis=0).tolist()
    rows: list[list[Any]] = [
        [name, count, fit.catchability[name], fit.sigma[name]]
        for name, count in zip(fit.sigma, counts, strict=True)
    ]
    if fit.index_sd is not None:
        columns.append(
            Term(
                "Total SD",
                "The whole observation error that the model gives the index: a mean over years, on the log scale.",
            )
        )
        for row, sds, residuals in zip(rows, fit.index_sd.T, fit.residuals.T, strict=True):
            row.append(float(np.sqrt(np.mean(sds[np.isfinite(residuals)] ** 2))))
    return Sheet(columns, rows, fit.stock.unit)


def risk_indices(
    projections: Mapping[str, Projection],
    position: int,
    unit: str,
    keys: Sequence[str] = tuple(INDICES),
    symbols: Symbols = USUAL_SYMBOLS,
) -> Sheet:
    """The indices if the projection ended in the year at `position` (Punt et al. 1994, Tables 6 to 8)."""

    def cell(projection: Projection, key: str) -> Any:
        if key == "years_to_rebuild":
            years = projection.years_to_rebuild
            years_so_far = position % len(projection.tac) + 1
            return years if years is not None and years <= years_so_far else f">{years_so_far}"
        value = float(projection.indices[key][position])
        return Chance(value, float(projection.errors[key][position])) if key in projection.errors else value

    rows = [[name, *(cell(projection, key) for key in keys)] for name, projection in projections.items()]
    terms = indices_in(symbols)
    return Sheet([label("Trajectory"), *(terms[key] for key in keys)], rows, unit)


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
    life = stock.biology
    ages = stock.biology.age_classes
    columns = {
        Term("M", "Natural mortality.", "per year"): life.mortality_at_age(),
        Term("Mature", "The share that spawns.", show="{:.0%}".format): life.maturity_at_age(),
        Term("Weight", "At the start of the year.", "kg"): life.weight_at_age(),
        Term("Catch weight", "The weight of a fish in the catch.", "kg"): life.catch_weight_at_age(),
    }
    if life.fecundity is not None:
        fecundity = Term("Fecundity", "The spawning output of a fish.", "kg", "{:.4g}".format)
        columns[fecundity] = life.spawning_output_at_age()
    if life.growth:
        columns[Term("Length", "At the start of the year.", "cm", amount)] = life.growth.length(ages)
    for name, curves in stock.selectivities().items():
        columns[Term(f"Selectivity: {name}", "In the last catch year.", show="{:.3f}".format)] = curves[-1]
    labels = [f"{age}+" if life.plus_group and age == ages[-1] else str(age) for age in ages]
    rows = zip(labels, *(values.tolist() for values in columns.values()), strict=True)
    return Sheet([label("Age"), *columns], list(rows), stock.unit)


def inputs(stock: Stock) -> dict[str, Sheet]:
    """Every table that went into a fit, by title."""
    tables = {
        "Catch": stock.data.catch,
        "Indices": stock.data.index,
        "CVs": stock.data.index_cv,
        "Effort": stock.data.effort,
    }
    tables |= {f"Ages of {fleet}": table for fleet, table in stock.data.ages.items()}
    tables["Sample sizes"] = stock.data.sample_size
    sheets = {
        title: data(table, stock.unit if title == "Catch" else "") for title, table in tables.items() if table
    }
    return sheets | ({"Biology": biology(stock)} if stock.biology else {})
