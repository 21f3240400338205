"""What one recruit yields and spawns over its life under constant fishing."""

import math
from typing import NamedTuple

import numpy as np

from assessment.compiled import kernel
from assessment.stock.biology import Biology


class Schedule(NamedTuple):
    """A life history by age, as kernels take it. Weights are in kg."""

    mortality: np.ndarray
    catch_weight: np.ndarray
    spawning_weight: np.ndarray
    """Weight times the share that is mature."""
    plus_group: bool
    spawning_time: float = 0.0
    """The part of the year that has passed at spawning. The dynamic models keep it at zero."""


def schedule_of(biology: Biology) -> Schedule:
    spawning_weight = biology.maturity_at_age() * biology.weight_at_age()
    return Schedule(
        biology.mortality_at_age(), biology.catch_weight_at_age(), spawning_weight, biology.plus_group
    )


@kernel
def mean_survival(z: float) -> float:
    """The share of a year's opening numbers that is alive on average over it."""
    return -math.expm1(-z) / z


@kernel
def per_recruit(
    f: float, selectivity: np.ndarray, life: Schedule, numbers: np.ndarray
) -> tuple[float, float, float]:
    """Yield, spawning biomass and mid-year exploitable biomass per recruit, in kg.

    Fills `numbers` with the survivors at the start of each age. Yield follows the Baranov equation.
    """
    last = len(selectivity) - 1
    alive, caught, spawning, exploitable = 1.0, 0.0, 0.0, 0.0
    for age in range(last + 1):
        z = life.mortality[age] + f * selectivity[age]
        half = math.exp(-0.5 * z)
        if age == last and life.plus_group:
            alive /= 1.0 - half * half
        numbers[age] = alive
        selected = alive * selectivity[age] * life.catch_weight[age]
        caught += selected * f * (1.0 - half * half) / z
        exploitable += selected * half
        until_spawning = math.exp(-z * life.spawning_time) if life.spawning_time else 1.0
        spawning += alive * until_spawning * life.spawning_weight[age]
        alive *= half * half
    return caught, spawning, exploitable
