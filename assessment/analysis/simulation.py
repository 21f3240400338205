"""Running scenarios forward: methods (a) to (d) of Punt et al. (1994), for any model."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from assessment.analysis.closed_loop.manager import DataManager, Manager, TruthManager
from assessment.analysis.closed_loop.monitoring import Sampling
from assessment.analysis.closed_loop.procedures import assessment_model
from assessment.analysis.scenarios import Scenario, fishing_of
from assessment.analysis.uncertainty import inflation_of
from assessment.compiled import Progress, checkpoint, in_threads
from assessment.models import Draws, Family, Fit, Model, family_of
from assessment.models.interface import Noise, random_stream
from assessment.stock import Stock
from assessment.stock.evaluation import RecruitmentShift
from assessment.stock.settings import RiskMethod, RiskSettings

CHUNK = 640
"""Simulations that share a random stream and a thread. Fixed, so that results ignore the thread count."""

_REFERENCE_NAMES = ("k", "b_msy", "f_msy", "biomass")


class Method(NamedTuple):
    """Which uncertainties a risk method carries."""

    label: str
    bootstrap: bool
    recruitment: bool
    selectivity: bool
    runs: int
    """Projections from each starting state."""
    process: bool = False


METHODS: dict[RiskMethod, Method] = {
    "a": Method("Best fit, no chance", bootstrap=False, recruitment=False, selectivity=False, runs=1),
    "b": Method(
        "Best fit, random recruitment", bootstrap=False, recruitment=True, selectivity=False, runs=1000
    ),
    "c": Method(
        "Best fit, random recruitment and selectivity",
        bootstrap=False,
        recruitment=True,
        selectivity=True,
        runs=1000,
    ),
    "d": Method(
        "All uncertainty: fit, recruitment and selectivity",
        bootstrap=True,
        recruitment=True,
        selectivity=True,
        runs=10,
    ),
}


def methods_of(family: Family) -> dict[RiskMethod, Method]:
    """A method is offered only if the model has what it varies."""
    if "process" in family.chance_events:
        no_chance = METHODS["a"]._replace(label=f"{family.estimate_name}, no chance")
        return {
            "a": no_chance,
            "b": no_chance._replace(
                label=f"{family.estimate_name}, with process error", runs=1000, process=True
            ),
            "d": no_chance._replace(
                label="All uncertainty: fit and process error", bootstrap=True, runs=10, process=True
            ),
        }
    if "selectivity" in family.chance_events:
        return METHODS
    if "recruitment" in family.chance_events:
        return {
            "a": METHODS["a"]._replace(label=f"{family.estimate_name}, no chance"),
            "b": METHODS["b"]._replace(label=f"{family.estimate_name}, random recruitment", process=True),
            "d": Method(
                "All uncertainty: fit and recruitment",
                bootstrap=True,
                recruitment=True,
                selectivity=False,
                runs=10,
                process=True,
            ),
        }
    return {
        "a": METHODS["a"],
        "d": Method("Uncertainty of the fit", bootstrap=True, recruitment=False, selectivity=False, runs=1),
    }


def simulation_count(model: Model, settings: RiskSettings) -> int:
    method = methods_of(family_of(model.stock))[settings.method]
    return method.runs * (settings.bootstraps if method.bootstrap else 1)


@dataclass(frozen=True)
class Runs:
    """One scenario's simulations. The first four arrays have the shape (years, simulations)."""

    biomass: np.ndarray
    f: np.ndarray
    catch: np.ndarray
    tac: np.ndarray
    reference: dict[str, np.ndarray]
    """Each simulation's reference points and last assessed biomass."""
    last_catch: float
    runs_per_draw: int
    """The number of neighbouring simulations that share one draw of the fit, and so are not independent."""
    inflation: float
    """The factor on a Monte Carlo variance, above 1 where the draws themselves are correlated."""
    cycles: range
    """The years in which a TAC is set."""
    beliefs: np.ndarray | None = None
    """For a rule: the B/B_MSY behind each decision, NaN if it had none. Shape (cycles, simulations)."""
    failed: np.ndarray | None = None
    """For a rule that refits: whether each refit failed, in the same shape."""


class Setup(NamedTuple):
    """What a simulation may need beyond its own fit."""

    base: Stock | None = None
    """The stock whose real data the rules get, if the fit is of a weighted case."""
    lead: Sequence[float] = ()
    """The recorded catches of the years that such a case dropped, which are taken first."""
    shift: RecruitmentShift | None = None


ITS_OWN = Setup()


def simulate(
    fit: Fit,
    draws: Draws | None,
    scenarios: Sequence[Scenario],
    settings: RiskSettings,
    progress: Progress | None = None,
    setup: Setup = ITS_OWN,
) -> list[Runs]:
    """Method (d) starts from `draws`, and the others from the fit.

    Every scenario meets the same chance events, whichever others run with it and for however long.
    """
    model = fit.model
    method = methods_of(fit.family)[settings.method]
    starts = draws if method.bootstrap else fit.point
    if starts is None:
        raise ValueError("Method (d) needs the draws.")
    start_of_run = np.repeat(np.arange(len(starts)), method.runs)
    simulations = len(start_of_run)
    years = scenarios[0].years
    biomass, f, catch, tac = np.empty((4, len(scenarios), years, simulations))
    reference = {name: np.empty((len(scenarios), simulations)) for name in _REFERENCE_NAMES}
    groups: dict[object, list[int]] = {}
    for number, scenario in enumerate(scenarios):
        groups.setdefault(scenario.sharing(), []).append(number)
    base = setup.base or fit.stock
    last_catch = float(setup.lead[-1] if len(setup.lead) else model.observations.total_catch[-1])
    rules = {number: scenario.rule for number, scenario in enumerate(scenarios) if scenario.rule}
    first_fits = {number: assessment_model(rule, base).fit() for number, rule in rules.items() if rule.refits}
    beliefs = {number: np.empty((len(scenarios[number].cycles), simulations)) for number in rules}
    failed = {number: np.empty(beliefs[number].shape, dtype=bool) for number in first_fits}

    def run_chunk(task: tuple[list[int], int]) -> None:
        """Fill in one chunk of the simulations, for a group of scenarios whose fleets fish alike."""
        group, first = task
        rows = slice(first, first + CHUNK)
        chunk = first // CHUNK
        chunk_starts = starts.take(start_of_run[rows])
        size = len(chunk_starts)
        noise = Noise(
            recruitment=settings.recruitment_sd if method.recruitment else 0.0,
            selectivity=settings.selectivity_sd if method.selectivity else 0.0,
            history=random_stream(settings.seed, "history", chunk) if settings.random_history else None,
            process=method.process,
            autocorrelation=settings.process_autocorrelation,
        )
        future = model.future(chunk_starts, noise, fishing_of(scenarios[group[0]], model, chunk_starts))
        chance_rng = random_stream(settings.seed, "projection", chunk)
        error_rng = random_stream(settings.seed, "assessment", chunk)
        sampling = None
        if any(scenarios[number].reads_data for number in group):
            index_rng = None if settings.method == "a" else random_stream(settings.seed, "index", chunk)
            sampling = Sampling(fit, base, chunk_starts, future, index_rng)

        state = future.start()
        later_biomass = []
        for recorded_catch in setup.lead:
            opening = state.copy()
            outcome = future.advance(state, np.full(size, recorded_catch), future.chance(chance_rng))
            later_biomass.append(outcome.biomass)
            if sampling:
                sampling.catch_up(opening, outcome)
        chunk_reference = future.own | ({"biomass": later_biomass[-1]} if later_biomass else {})
        for name in _REFERENCE_NAMES:
            reference[name][group, rows] = chunk_reference[name]

        def manager_of(number: int) -> Manager:
            scenario = scenarios[number]
            if sampling and scenario.reads_data:
                status = chunk_reference["biomass"] / chunk_reference["b_msy"]
                return DataManager(scenario, last_catch, sampling, first_fits.get(number), status)
            if scenario.rule:
                return TruthManager(scenario, last_catch, model, chunk_starts, future, later_biomass)
            return Manager(scenario, last_catch, size)

        managers = {number: manager_of(number) for number in group}
        states = {number: state.copy() for number in group}
        for year in range(years):
            chance = future.chance(chance_rng)
            if setup.shift:
                chance = future.shifted(chance, setup.shift.factor_in(year + 1))
            error = np.zeros(size) if settings.method == "a" else error_rng.standard_normal(size)
            if sampling:
                sampling.next_year()
            for number, manager in managers.items():
                checkpoint()
                state = states[number]
                year_tac = manager.tac(year, state, chance, error)
                opening = state.copy() if scenarios[number].reads_data else state
                outcome = future.advance(state, year_tac * (1 + settings.overshoot), chance)
                manager.end_year(opening, outcome)
                biomass[number, year, rows] = outcome.biomass
                f[number, year, rows] = outcome.f
                catch[number, year, rows] = outcome.catch
                tac[number, year, rows] = year_tac
        for number, manager in managers.items():
            for cycle, year in enumerate(manager.beliefs):
                beliefs[number][cycle, rows] = manager.beliefs[year]
                if number in failed:
                    failed[number][cycle, rows] = manager.failures[year]

    tasks = [(group, first) for group in groups.values() for first in range(0, simulations, CHUNK)]
    in_threads(run_chunk, tasks, progress)
    return [
        Runs(
            biomass=biomass[number],
            f=f[number],
            catch=catch[number],
            tac=tac[number],
            reference={name: values[number] for name, values in reference.items()},
            last_catch=last_catch,
            runs_per_draw=method.runs if method.bootstrap else 1,
            inflation=inflation_of(starts),
            cycles=scenarios[number].cycles,
            beliefs=beliefs.get(number),
            failed=failed.get(number),
        )
        for number in range(len(scenarios))
    ]
