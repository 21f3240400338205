"""What one recruit yields and spawns over its life under constant fishing."""

import math
from typing import NamedTuple

import numpy as np

from assessment.compiled import kernel
from assessment.stock.biology import Biology


class Schedule(NamedTuple):
    """A life history by age, as kernels take it. Weights are in kg."""

    mortality: np.ndarray
    """Natural mortality M, per year."""
    catch_weight: np.ndarray
    spawning_weight: np.ndarray
    """The fecundity, or weight times the share that is mature."""
    plus_group: bool
    spawning_time: float = 0.0
    """The part of the year that has passed at spawning."""


class PerRecruit(NamedTuple):
    """What one recruit comes to over its life, in kg."""

    catch: float
    spawning: float
    exploitable: float
    """At mid-year."""


def schedule_of(biology: Biology) -> Schedule:
    return Schedule(
        mortality=biology.mortality_at_age(),
        catch_weight=biology.catch_weight_at_age(),
        spawning_weight=biology.spawning_output_at_age(),
        plus_group=biology.plus_group,
        spawning_time=biology.spawning_time,
    )


@kernel
def mean_survival(z: float) -> float:
    """(1 - exp(-Z)) / Z: the share of a year's opening numbers that is alive on average over the year.

    Z is total mortality per year. This is the last factor of the Baranov equation (Punt et al. 1994, eq. A.4).
    """
    return -math.expm1(-z) / z


@kernel
def per_recruit(f: float, selectivity: np.ndarray, life: Schedule, numbers: np.ndarray) -> PerRecruit:
    """Yield, spawning biomass and exploitable biomass per recruit, in kg, at an apical F of `f` per year.

        Z_a         = M_a + F s_a
        N_a+1       = N_a exp(-Z_a), from N = 1; a plus group is divided by 1 - exp(-Z)
        catch       = Σ N_a s_a w_a F (1 - exp(-Z_a)) / Z_a
        spawning    = Σ N_a exp(-Z_a t) × spawning weight, where t is the spawning time
        exploitable = Σ N_a s_a w_a exp(-Z_a / 2)

    s is selectivity and w the catch weight. These are eqs. A.1, A.4, A.3 and A.7 of Punt et al. (1994) at
    equilibrium, where t = 0. Fills `numbers` with N.
    """
    last = len(selectivity) - 1
    alive = 1.0
    caught, spawning, exploitable = 0.0, 0.0, 0.0
    for age in range(last + 1):
        z = life.mortality[age] + f * selectivity[age]
        half_survival = math.exp(-0.5 * z)
        if age == last and life.plus_group:
            alive /= 1.0 - half_survival * half_survival
        numbers[age] = alive
        selected = alive * selectivity[age] * life.catch_weight[age]
        caught += selected * f * (1.0 - half_survival * half_survival) / z
        exploitable += selected * half_survival
        until_spawning = math.exp(-z * life.spawning_time) if life.spawning_time else 1.0
        spawning += alive * until_spawning * life.spawning_weight[age]
        alive *= half_survival * half_survival
    return PerRecruit(catch=caught, spawning=spawning, exploitable=exploitable)
