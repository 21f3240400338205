"""Running scenarios forward: methods (a) to (d) of Punt et al. (1994), for any model."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from assessment.analysis.scenarios import Manager, Scenario, fishing_of
from assessment.analysis.uncertainty import inflation_of
from assessment.compiled import Progress, in_threads
from assessment.models import Draws, Family, Fit, Model, family_of
from assessment.models.interface import Noise, random_stream
from assessment.stock.settings import RiskMethod, RiskSettings

_CHUNK = 640
"""Simulations that share a random stream and a thread. Fixed, so that results ignore the thread count."""

_OWN = ("k", "b_msy", "f_msy", "biomass")


class Method(NamedTuple):
    """Which uncertainties a risk method carries."""

    label: str
    bootstrap: bool
    recruitment: bool
    selectivity: bool
    runs: int
    """Projections from each starting state."""


METHODS: dict[RiskMethod, Method] = {
    "a": Method("Best fit, no chance", False, False, False, 1),
    "b": Method("Best fit, random recruitment", False, True, False, 1000),
    "c": Method("Best fit, random recruitment and selectivity", False, True, True, 1000),
    "d": Method("All uncertainty: fit, recruitment and selectivity", True, True, True, 10),
}


def methods_of(family: Family) -> dict[RiskMethod, Method]:
    """A method is offered only if the model has what it varies."""
    if "selectivity" in family.chance_events:
        return METHODS
    if "recruitment" in family.chance_events:
        return {
            "a": METHODS["a"],
            "b": METHODS["b"],
            "d": Method("All uncertainty: fit and recruitment", True, True, False, 10),
        }
    return {"a": METHODS["a"], "d": Method("Uncertainty of the fit", True, False, False, 1)}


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
    own: dict[str, np.ndarray]
    """Each simulation's reference points and last assessed biomass."""
    last_catch: float
    runs: int
    """Neighbouring simulations that share one draw of the fit, and so are not independent."""
    inflation: float
    """Of the variance, where the draws themselves are correlated."""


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
    model, method = fit.model, methods_of(fit.family)[settings.method]
    if (starts := draws if method.bootstrap else fit.point) is None:
        raise ValueError("Method (d) needs the draws.")
    start_of_run, years = np.repeat(np.arange(len(starts)), method.runs), scenarios[0].years
    outcomes = np.empty((len(scenarios), 4, years, len(start_of_run)))
    own = np.empty((len(scenarios), len(_OWN), len(start_of_run)))
    groups: dict[object, list[int]] = {}
    for number, scenario in enumerate(scenarios):
        groups.setdefault(scenario.sharing(), []).append(number)

    def run(work: tuple[list[int], int]) -> None:
        numbers, first = work
        rows, chunk = slice(first, first + _CHUNK), first // _CHUNK
        part = starts.take(start_of_run[rows])
        history = random_stream(settings.seed, "history", chunk) if settings.random_history else None
        noise = Noise(
            settings.recruitment_sd * method.recruitment,
            settings.selectivity_sd * method.selectivity,
            history,
        )
        future = model.future(part, noise, fishing_of(scenarios[numbers[0]], model, part))
        rng, errors = (
            random_stream(settings.seed, purpose, chunk) for purpose in ("projection", "assessment")
        )
        managers = {number: Manager(scenarios[number], model, part, future) for number in numbers}
        state, now = future.start(), future.own["biomass"]
        for catch in lead:
            now, _, taken = future.advance(state, np.full(len(part), catch), future.chance(rng))
            for manager in managers.values():
                manager.saw(now, taken)
        own[numbers, :, rows] = [(future.own | {"biomass": now})[name] for name in _OWN]
        states = {number: state.copy() for number in numbers}
        for year in range(years):
            chance, error = future.chance(rng), errors.standard_normal(len(part)) * (settings.method != "a")
            for number, manager in managers.items():
                tac = manager.tac(year, states[number], chance, error)
                outcome = future.advance(states[number], tac * (1 + settings.overshoot), chance)
                manager.saw(outcome.biomass)
                outcomes[number, :, year, rows] = (*outcome, tac)

    in_threads(
        run,
        [(numbers, first) for numbers in groups.values() for first in range(0, len(start_of_run), _CHUNK)],
        progress,
    )
    last_catch = float(lead[-1] if len(lead) else model.observations.total_catch[-1])
    shared = (last_catch, method.runs if method.bootstrap else 1, inflation_of(starts))
    return [
        Runs(b, f, c, t, dict(zip(_OWN, points, strict=True)), *shared)
        for (b, f, c, t), points in zip(outcomes, own, strict=True)
    ]
