"""What differs between two analyses, and which of the differences moved the advice."""

import math
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from assessment.analysis.comparing.comparison import Comparison, Span
from assessment.analysis.comparing.facts import Difference
from assessment.analysis.comparing.route import MOST_STEPS
from assessment.analysis.comparing.standing import PATHS, QUANTITIES, Standing
from assessment.analysis.study import CHECKS, Study
from assessment.analysis.study.comparing import ComparisonDefinition, results_behind
from assessment.api.results import checks_as_dict, frame
from assessment.api.stocks import StockLike, study_of
from assessment.compiled import Progress
from assessment.errors import InputError, Problem, suggest
from assessment.models import Flag
from assessment.stock import Stock
from assessment.stock.settings import RiskMethod

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class ComparisonResult:
    """Every amount is in `unit`, which is the new stock's."""

    comparison: Comparison
    definition: ComparisonDefinition = field(repr=False)
    study: Study = field(repr=False, compare=False)

    @property
    def old(self) -> Stock:
        return self.comparison.differences.old

    @property
    def new(self) -> Stock:
        return self.comparison.differences.new

    @property
    def unit(self) -> str:
        return self.comparison.unit

    @property
    def title(self) -> str:
        return f"{self.new.name} (new) against {self.old.name} (old)"

    @property
    def differences(self) -> list[Difference]:
        """Each has `key`, `kind`, `title` and `text`."""
        return self.comparison.differences.all

    @cached_property
    def flags(self) -> tuple[Flag, ...]:
        return self.study.flags(self.definition)

    @property
    def warnings(self) -> list[str]:
        """Those of both analyses' advice, then those of the comparison itself."""
        return [flag.text for flag in self.flags]

    @property
    def table(self) -> "pd.DataFrame":
        """The TAC, MSY and status, with the columns `old`, `new`, `change` and `effect`."""
        comparison = self.comparison
        columns: dict[str, list[Any]] = {
            "old": [comparison.old.values.get(name, math.nan) for name in QUANTITIES],
            "new": [comparison.new.values.get(name, math.nan) for name in QUANTITIES],
            "change": [move.change for move in comparison.moves.values()],
            "effect": [move.effect for move in comparison.moves.values()],
        }
        return frame(columns, quantity=QUANTITIES)

    @property
    def bridge(self) -> "pd.DataFrame":
        """A row for the old analysis, and one for each step."""
        spans = self.comparison.spans
        standings = [self.comparison.old, *(span.step.standing for span in spans)]
        columns: dict[str, list[Any]] = {
            name: [standing.values.get(name, math.nan) for standing in standings] for name in QUANTITIES
        }
        columns |= {
            "last_year": [standing.last_year for standing in standings],
            "state": [standing.state for standing in standings],
            "tac_change": [None, *(span.moves["tac"].change for span in spans)],
            "tac_effect": [None, *(span.moves["tac"].effect for span in spans)],
        }
        return frame(columns, step=["Old analysis", *(span.step.title for span in spans)])

    def paths(self, name: str = "b_over_bmsy") -> "pd.DataFrame":
        """`b_over_bmsy`, `f_over_fmsy`, `depletion` or `biomass` by year, with the columns `old` and `new`."""
        if name not in PATHS:
            raise InputError(Problem(name, "There is no such path.", suggest(name, PATHS)))
        ends = {"old": self.comparison.old, "new": self.comparison.new}
        years = sorted({year for standing in ends.values() for year in standing.years})
        by_year = {
            end: dict(zip(standing.years, standing.paths.get(name, ()), strict=True))
            for end, standing in ends.items()
        }
        return frame(
            {end: [path.get(year, math.nan) for year in years] for end, path in by_year.items()}, year=years
        )

    def as_dict(self) -> dict[str, Any]:
        """What `germon compare --json` prints."""
        comparison = self.comparison
        old, new = self.definition.ends(self.study).values()
        largest = comparison.largest("tac")
        return {
            "unit": self.unit,
            "identical": comparison.identical,
            "related": comparison.differences.related,
            "differences": [asdict(d) | {"step": comparison.step_of(d)} for d in self.differences],
            "old": _end(old, comparison.old),
            "new": _end(new, comparison.new),
            "moves": {name: asdict(move) for name, move in comparison.moves.items()},
            "common_year": _common_year(comparison),
            "bridge": [_step(span) for span in comparison.spans],
            "largest_step": largest and comparison.spans.index(largest) + 1,
            "seed": self.new.risk.seed,
            "warnings": self.warnings,
        }


def _numbers(standing: Standing) -> dict[str, Any]:
    finding = standing.finding
    return {name: standing.values.get(name) for name in QUANTITIES} | {
        "tac_error": finding and finding.tac_error,
        "unlimited": finding and finding.unlimited,
        "probability": finding and finding.probability,
        "target_year": finding and finding.year,
        "earliest_year": finding and finding.earliest_year,
        "last_year": standing.last_year,
        "state": standing.state,
    }


def _end(study: Study, standing: Standing) -> dict[str, Any]:
    stock = study.stock
    warnings = [flag.text for flag in study.flags(*results_behind(study))]
    return {
        "name": stock.name,
        "model": stock.model_type,
        "stated_unit": stock.unit,
        **_numbers(standing),
        "target": stock.advice.model_dump(include={"goal", "probability"}),
        "method": stock.risk.method,
        "seed": stock.risk.seed,
        "years": standing.years,
        "series": standing.paths,
        **checks_as_dict(study.get(CHECKS) if study.checks and standing.years else None),
        "warnings": [*warnings, standing.failure] if standing.failure else warnings,
    }


def _common_year(comparison: Comparison) -> dict[str, Any] | None:
    if (year := comparison.common_year) is None:
        return None
    return {"year": year, "old": comparison.old.status_in(year), "new": comparison.new.status_in(year)}


def _step(span: Span) -> dict[str, Any]:
    step = span.step
    return {
        "title": step.title,
        "keys": [difference.key for difference in step.differences],
        "joined": step.joined or None,
        **_numbers(step.standing),
        "moves": {name: asdict(move) for name, move in span.moves.items()},
        "notes": span.notes,
    }


def compare(
    old: StockLike,
    new: StockLike,
    probability: float | None = None,
    year: int | None = None,
    *,
    method: RiskMethod | None = None,
    bootstraps: int | None = None,
    seed: int | None = None,
    most_steps: int = MOST_STEPS,
    progress: Progress | None = None,
    checks: bool = True,
) -> ComparisonResult:
    """Set two analyses side by side, and go from the old to the new one change at a time.

    What is given applies to both. Otherwise each keeps its own target, method and seed.
    """
    if isinstance(most_steps, bool) or not isinstance(most_steps, int) or most_steps < 1:
        raise InputError(
            Problem("most_steps", f"{most_steps!r} is not allowed.", "Give a whole number from 1.")
        )
    asked = {"advice.probability": probability, "advice.year": year}
    changes = {key: value for key, value in asked.items() if value is not None}
    before, study = (
        study_of(stock, changes, checks=checks, method=method, bootstraps=bootstraps, seed=seed)
        for stock in (old, new)
    )
    definition = ComparisonDefinition.against(before.stock, most_steps)
    return ComparisonResult(study.get(definition, progress), definition, study)
