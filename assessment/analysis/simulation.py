"""Running scenarios forward: methods (a) to (d) of Punt et al. (1994), for any model."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from assessment.analysis.scenarios import Manager, Scenario, fishing_of
from assessment.analysis.uncertainty import inflation_of
from assessment.compiled import Progress, checkpoint, in_threads
from assessment.models import Draws, Family, Fit, Model, family_of
from assessment.models.interface import Noise, random_stream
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


def simulate(
    fit: Fit,
    draws: Draws | None,
    scenarios: Sequence[Scenario],
    settings: RiskSettings,
    progress: Progress | None = None,
    lead: Sequence[float] = (),
) -> list[Runs]:
    """Method (d) starts from `draws`, and the others from the fit. The catches in `lead` are taken first.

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
        managers = {number: Manager(scenarios[number], model, chunk_starts, future) for number in group}

        state = future.start()
        chunk_reference = dict(future.own)
        for recorded_catch in lead:
            outcome = future.advance(state, np.full(size, recorded_catch), future.chance(chance_rng))
            chunk_reference["biomass"] = outcome.biomass
            for manager in managers.values():
                manager.record_year(outcome.biomass, outcome.catch)
        for name in _REFERENCE_NAMES:
            reference[name][group, rows] = chunk_reference[name]

        states = {number: state.copy() for number in group}
        for year in range(years):
            chance = future.chance(chance_rng)
            error = np.zeros(size) if settings.method == "a" else error_rng.standard_normal(size)
            for number, manager in managers.items():
                checkpoint()
                year_tac = manager.tac(year, states[number], chance, error)
                outcome = future.advance(states[number], year_tac * (1 + settings.overshoot), chance)
                manager.record_year(outcome.biomass)
                biomass[number, year, rows] = outcome.biomass
                f[number, year, rows] = outcome.f
                catch[number, year, rows] = outcome.catch
                tac[number, year, rows] = year_tac

    tasks = [(group, first) for group in groups.values() for first in range(0, simulations, CHUNK)]
    in_threads(run_chunk, tasks, progress)
    last_catch = float(lead[-1] if len(lead) else model.observations.total_catch[-1])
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
        )
        for number in range(len(scenarios))
    ]
