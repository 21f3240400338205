"""The options on the brief's first page: the advised TAC, beside the stock's scenarios or TACs on either side of it."""

from typing import Any, NamedTuple

import numpy as np

from assessment import limits
from assessment.analysis.advice import GOALS, Finding, path_towards
from assessment.analysis.robustness import COMPARED, advice_is_weighted
from assessment.analysis.scenarios import scenarios_of
from assessment.analysis.study import FINDING, FIT, PROJECTIONS, ROBUSTNESS, Study
from assessment.analysis.trajectories import named_paths, projection_years, recent_catch, rounded, stretched
from assessment.figures import advice, risk, tables
from assessment.figures.tables import Chance, Sheet, as_given, label
from assessment.figures.words import INDICES
from assessment.stock import Stock, change_stock
from assessment.words import Term, chance

MOST_OPTIONS = 9

_SHOWN = ("mean_catch", "risk", "p_green")
_GOAL_HEADINGS = {"green": "P(green) in {year}", "limit": "P(above limit) in {year}"}
_SMALLEST_STEP, _LARGEST_STEP = 0.01, 0.2
"""From one option to the next, as shares of the advised TAC."""


class Options(NamedTuple):
    study: Study
    """Of the stock with just these scenarios."""
    advised: str | None
    """The name of the option that holds the advised TAC, if the finder has one."""
    left_out: int
    """How many of the stock's own scenarios found no room."""


def options_of(study: Study, selected: str = "") -> Options:
    """The `selected` scenario keeps its place even among too many."""
    stock, finding = study.stock, study.get(FINDING)
    years = max(len(projection_years(stock)), len(finding.path))
    paths = {name: stretched(path, years) for name, path in named_paths(stock).items()}
    advised = None
    if finding.tac is not None and not finding.unlimited:
        path = tuple(path_towards(stock, finding.tac, years))
        if not stock.trajectories:
            paths = _around(stock, finding, years)
        advised = next(
            (name for name in paths if paths[name] == path and name not in stock.allocations), None
        )
        if advised is None:
            advised = _free_name(f"Advised {as_given(finding.tac)}", [*paths, *stock.rules])
            paths = {advised: path, **paths}
        if not stock.trajectories:
            paths = dict(sorted(paths.items(), key=lambda option: -sum(option[1])))
    names = [*paths, *stock.rules]
    ranked = [name for name in dict.fromkeys([advised or names[0], selected, *names]) if name in names]
    kept = ranked[: min(MOST_OPTIONS, limits.TRAJECTORIES.value)]
    sections = stock.as_dict()
    changes = {
        "trajectories": {name: path for name, path in paths.items() if name in kept},
        "rules": {name: rule for name, rule in sections["rules"].items() if name in kept},
        "allocations": {name: shares for name, shares in sections["allocations"].items() if name in kept},
        "risk.horizon": years,
    }
    given = scenarios_of(stock) if stock.trajectories else stock.rules
    return Options(study.of(change_stock(stock, changes)), advised, sum(name not in kept for name in given))


def _free_name(stem: str, taken: list[str]) -> str:
    return next(
        name for name in (stem, *(f"{stem} ({n})" for n in range(2, len(taken) + 3))) if name not in taken
    )


def _around(stock: Stock, finding: Finding, years: int) -> dict[str, tuple[float, ...]]:
    """Two TACs on either side of the advised one, and the recent catch.

    Their step is that over which the chance halves, or less, so that they do not all read <1% or >99%.
    """
    assert finding.tac is not None
    recent = rounded(recent_catch(stock))
    tacs = {"Recent catch": recent}
    if finding.tac > 0:
        halved = [
            tac
            for tac, probability in finding.curve
            if tac > finding.tac and probability <= finding.probability / 2
        ]
        share = (min(halved) / finding.tac - 1) / 2 if halved else _LARGEST_STEP
        percent = round(100 * float(np.clip(share, _SMALLEST_STEP, _LARGEST_STEP)))
        for steps in (2, 1, -1, -2):
            name = f"Advised {steps * percent:+d}%"
            tacs[name] = rounded(finding.tac * (1 + steps * percent / 100), 4)
    return {
        _free_name(name, list(stock.rules)): tuple(path_towards(stock, tac, years))
        for name, tac in tacs.items()
        if tac != finding.tac
    }


def sheet(options: Options) -> Sheet:
    """Under advice from a weighted set, that set's chances come first, and every heading says whose number it is."""
    study = options.study
    stock, projections = study.stock, study.get(PROJECTIONS)
    is_depleted = any(projection.years_to_rebuild != 0 for projection in projections.values())
    keys = (*_SHOWN, "years_to_rebuild") if is_depleted else _SHOWN
    indices = tables.risk_indices(projections, -1, stock.unit, keys, study.family.symbols)
    columns = list(indices.columns[1:])
    cells: dict[str, list[Any]] = {name: cells for name, *cells in indices.rows}

    years = projection_years(stock).tolist()
    goal, year = stock.advice.goal, stock.advice.year or years[-1]
    if goal != "green" or year != years[-1]:  # the target is then not among the usual columns
        columns.insert(0, Term(_GOAL_HEADINGS[goal].format(year=year), "", show=chance))
        for name, projection in projections.items():
            probability = float(projection.indices[GOALS[goal]][years.index(year)])
            error = float(projection.errors[GOALS[goal]][years.index(year)]) if projection.errors else None
            cells[name].insert(0, Chance(probability, error))

    if advice_is_weighted(stock):
        columns = [
            *(INDICES[key]._replace(label=f"Weighted set: {INDICES[key].label}") for key in COMPARED),
            *(column._replace(label=f"Base case: {column.label}") for column in columns),
        ]
        for name in cells:
            cells[name][:0] = [
                advice.weighted_chance(stock, study.get(ROBUSTNESS), key, name) for key in COMPARED
            ]
    rows = [[name, risk.described(study.get(FIT), name, projections[name]), *cells[name]] for name in cells]
    return Sheet([label("Option"), label(f"TAC ({stock.unit})"), *columns], rows, stock.unit)
