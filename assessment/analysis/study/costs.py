"""Roughly how long the slow results take, so that a job that cannot finish in its time is not started.

Each estimate is for the threads that one computation has. `benchmarks/job_costs.py` sets them against the clock.
"""

from collections.abc import Iterable
from typing import Any

from assessment.analysis.advice import USUAL_TRIALS, matrix_tacs, target_year
from assessment.analysis.closed_loop.procedures import refit_seconds
from assessment.analysis.scenarios import Scenario, scenarios_of
from assessment.analysis.simulation import CHUNK, simulation_count
from assessment.analysis.study.core import Study
from assessment.analysis.study.definition import Cached, Definition
from assessment.analysis.trajectories import projection_years
from assessment.compiled import on_threads

FEWER_DRAWS = "Ask for fewer draws, or use fewer fleets, ages, indices or years."
FEWER_PROJECTIONS = "Ask for fewer draws, years ahead, trajectories or allocations."
FEWER_CASES = "Use fewer cases, or ask for fewer draws."

_SECONDS_A_STEP = 4e-5
"""Of one scenario's year, for a chunk of simulations, whatever its size."""
_SECONDS_A_SIMULATED_YEAR = 1e-7
_SECONDS_AN_AGE = 1.5e-8
_SECONDS_A_PAIR_OF_FLEETS = 2e-9
"""For each age, where fleets that share a TAC are solved for together."""
_SECONDS_A_FIRST_FIT = 0.01
_FEWEST_REFITS = 20
_FEWEST_LANES = 8
"""Fewer simulations than this take as long, since the processor works on several at once."""


def outstanding(study: Study, results: Iterable[Definition[Any]]) -> float:
    """The seconds to compute those of the results, and of all that they need, which are not in the cache."""
    seconds = 0.0
    pending = [(study, result) for result in results]
    seen = set()
    while pending:
        owner, result = pending.pop()
        identity = owner.key(result) if isinstance(result, Cached) else (id(owner), result)
        if identity in seen or (isinstance(result, Cached) and result.is_cached(owner)):
            continue
        seen.add(identity)
        if isinstance(result, Cached):
            seconds += result.work(owner)
        pending += result.needs(owner)
    return seconds


def projecting(study: Study, scenarios: Iterable[Scenario], simulations: int | None = None) -> float:
    """The seconds to project the scenarios, by default with the simulations of the stock's risk method."""
    stock = study.stock
    simulations = simulations or simulation_count(study.model, stock.risk)
    ages = len(stock.biology.age_classes) if stock.biology and study.family.has_ages else 0
    chunks = -(-simulations // CHUNK)
    seconds = 0.0
    for scenario in scenarios:
        fleets = len(stock.fleet_names) if scenario.shares else 0
        a_year = _SECONDS_A_SIMULATED_YEAR + ages * (_SECONDS_AN_AGE + _SECONDS_A_PAIR_OF_FLEETS * fleets**2)
        seconds += scenario.years * (chunks * _SECONDS_A_STEP + max(simulations, _FEWEST_LANES) * a_year)
        if scenario.reads_data:
            seconds += scenario.years * simulations * len(stock.index_names) * (ages + 4) * _SECONDS_AN_AGE
        if scenario.rule and scenario.rule.refits:
            refits = len(scenario.cycles) * max(simulations, _FEWEST_REFITS)
            seconds += _SECONDS_A_FIRST_FIT + refits * refit_seconds(stock, scenario.years)
    return on_threads(seconds, chunks)


def of_the_finder(study: Study) -> float:
    """For one case, once it has its draws. So are the next two."""
    years = target_year(study.stock) - int(projection_years(study.stock)[0]) + 1
    return projecting(study, [Scenario(years, ())] * USUAL_TRIALS)


def of_the_matrix(study: Study) -> float:
    years = len(projection_years(study.stock))
    return projecting(study, [Scenario(years, ())] * len(matrix_tacs(study.stock)))


def of_the_scenarios(study: Study) -> float:
    return projecting(study, scenarios_of(study.stock).values())


def over_cases(study: Study, count: int, results: Iterable[Cached[Any]], each: float = 0.0) -> float:
    """The seconds to give `count` cases beside the base the `results`, and then to spend `each` on every one.

    A case is taken to cost what the base does, which spares building it.
    """
    return count * (each + sum(result.work(study) for result in results))
