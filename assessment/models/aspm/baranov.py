"""One year of fishing and ageing, for a block of simulations side by side.

The simulations are the last axis (the "lanes") of every array and the innermost loop, so the compiler
can run several in one instruction.
"""

from typing import NamedTuple

import numpy as np

from assessment.compiled import kernel
from assessment.equilibrium.per_recruit import Schedule
from assessment.equilibrium.recruitment import relative_recruits
from assessment.equilibrium.reference_points import HIGHEST_F

LANES = 64
"""Simulations in a block: few enough that its arrays stay in the processor's first cache."""

_TINY = 1e-200


class Block(NamedTuple):
    """The arrays of one block. Callers fill the first three; `fish` fills the next three."""

    numbers: np.ndarray  # (ages, lanes)
    selectivity: np.ndarray  # (fleets, ages, lanes)
    wanted: np.ndarray  # (fleets, lanes)
    f: np.ndarray  # (fleets, lanes)
    taken: np.ndarray  # (fleets, lanes)
    half_survival: np.ndarray  # (ages, lanes)
    step: np.ndarray  # (fleets, lanes)
    jacobian: np.ndarray  # (fleets, fleets, lanes)
    scratch: np.ndarray  # (3, lanes)


def new_block(fleets: int, ages: int) -> Block:
    shapes = [
        (ages,),
        (fleets, ages),
        (fleets,),
        (fleets,),
        (fleets,),
        (ages,),
        (fleets,),
        (fleets, fleets),
        (3,),
    ]
    return Block(*(np.zeros((*shape, LANES)) for shape in shapes))


@kernel
def decay(x: float) -> float:
    """exp(-x) for x >= 0, good to 1e-13 up to x = 3. Unlike the C library's, it runs across lanes."""
    t = min(x, 40.0) * (-1.0 / 32.0)
    tail = 1 / 120 + t * (1 / 720 + t * (1 / 5040 + t * (1 / 40320)))
    y = 1.0 + t * (1.0 + t * (1 / 2 + t * (1 / 6 + t * (1 / 24 + t * tail))))
    y *= y
    y *= y
    y *= y
    y *= y
    return y * y


@kernel
def fish(block: Block, lanes: int, life: Schedule, tolerance: float) -> None:
    """Solve the Baranov equation (Punt et al. 1994, eq. A.4) for each fleet's F, by Newton's method.

    A fleet that cannot take what it wants fishes at the highest F. The error in F is about the square
    of `tolerance`, because a last step follows the test. One fleet alone takes Halley's steps, whose error is
    about their cube, so that the first is often the last.
    """
    f, step, wanted, taken = block.f, block.step, block.wanted, block.taken
    alone = len(f) == 1
    _first_guess(block, lanes, life)
    for _ in range(50):
        if alone:
            _halley_step(block, lanes, life)
        else:
            _evaluate(block, lanes, life)
            _newton_step(block, lanes)
        unsettled = 0
        for fleet in range(len(f)):
            for lane in range(lanes):
                old = f[fleet, lane]
                new = min(max(old + step[fleet, lane], 0.2 * old), HIGHEST_F)
                f[fleet, lane], step[fleet, lane], size = new, new - old, abs(new - old)
                is_large = size**3 > tolerance**2 * min(old, 1.0) if alone else size > tolerance * old
                unsettled += is_large | ((new >= HIGHEST_F) & (old < HIGHEST_F))
        if not unsettled:
            break
    half, selectivity = block.half_survival, block.selectivity
    for fleet in range(len(f)):
        for lane in range(lanes):
            capped = f[fleet, lane] >= HIGHEST_F
            taken[fleet, lane] = (
                min(taken[fleet, lane], wanted[fleet, lane]) if capped else wanted[fleet, lane]
            )
        for age in range(len(half)):
            for lane in range(lanes):
                added = 0.5 * step[fleet, lane] * selectivity[fleet, age, lane]
                half[age, lane] *= 1.0 - added * (1.0 - 0.5 * added)


@kernel
def _first_guess(block: Block, lanes: int, life: Schedule) -> None:
    """F from the harvest rate u, as u / (1 - u s / 2), where s is the mean selectivity of the catch."""
    numbers, selectivity, scratch, f, wanted = (
        block.numbers,
        block.selectivity,
        block.scratch,
        block.f,
        block.wanted,
    )
    for fleet in range(len(f)):
        for lane in range(lanes):
            scratch[0, lane], scratch[1, lane] = _TINY, 0.0
        for age in range(len(numbers)):
            m = life.mortality[age]
            weight = life.catch_weight[age] * (1.0 - decay(m)) / m
            bend = 0.5 - min(m, 3.0) / 12.0
            for lane in range(lanes):
                available = weight * numbers[age, lane] * selectivity[fleet, age, lane]
                scratch[0, lane] += available
                scratch[1, lane] += available * selectivity[fleet, age, lane] * bend
        for lane in range(lanes):
            rate = wanted[fleet, lane] / scratch[0, lane]
            crowding = rate * scratch[1, lane] / scratch[0, lane]
            f[fleet, lane] = min(rate / max(1.0 - crowding * (1.0 + crowding / 3.0), 0.05), HIGHEST_F)


@kernel
def _evaluate(block: Block, lanes: int, life: Schedule) -> None:
    """At the current F: survival to mid-year, each fleet's catch, and its derivatives in every F."""
    numbers, selectivity, half, f = block.numbers, block.selectivity, block.half_survival, block.f
    taken, jacobian, scratch = block.taken, block.jacobian, block.scratch
    fleets = len(f)
    for fleet in range(fleets):
        for lane in range(lanes):
            taken[fleet, lane] = 0.0
        for other in range(fleets):
            for lane in range(lanes):
                jacobian[fleet, other, lane] = 0.0
    for age in range(len(numbers)):
        m, weight = life.mortality[age], life.catch_weight[age]
        for lane in range(lanes):
            scratch[0, lane] = m
        for fleet in range(fleets):
            for lane in range(lanes):
                scratch[0, lane] += f[fleet, lane] * selectivity[fleet, age, lane]
        for lane in range(lanes):
            half[age, lane], mean, slope = _mean_survival(scratch[0, lane])
            scratch[1, lane] = weight * numbers[age, lane] * mean
            scratch[2, lane] = weight * numbers[age, lane] * slope
        for fleet in range(fleets):
            for lane in range(lanes):
                taken[fleet, lane] += scratch[1, lane] * selectivity[fleet, age, lane]
            for other in range(fleets):
                for lane in range(lanes):
                    both = selectivity[fleet, age, lane] * selectivity[other, age, lane]
                    jacobian[fleet, other, lane] += scratch[2, lane] * both
    for fleet in range(fleets):
        for other in range(fleets):
            for lane in range(lanes):
                jacobian[fleet, other, lane] *= f[fleet, lane]
        for lane in range(lanes):
            jacobian[fleet, fleet, lane] += taken[fleet, lane] + _TINY
            taken[fleet, lane] *= f[fleet, lane]


@kernel
def _mean_survival(z: float) -> tuple[float, float, float]:
    """exp(-Z/2); the mean survival over the year, (1 - exp(-Z)) / Z; and its derivative in Z."""
    half, inverse = decay(0.5 * z), 1.0 / z
    mean = (1.0 - half * half) * inverse
    return half, mean, (half * half - mean) * inverse


@kernel
def _halley_step(block: Block, lanes: int, life: Schedule) -> None:
    """For one fleet: its catch at the current F, and Newton's step lengthened for the bend of the catch in F."""
    numbers, selectivity, half, sums = block.numbers, block.selectivity, block.half_survival, block.scratch
    f, step, wanted, taken = block.f, block.step, block.wanted, block.taken
    for lane in range(lanes):
        sums[0, lane], sums[1, lane], sums[2, lane] = _TINY, 0.0, 0.0
    for age in range(len(numbers)):
        m, weight = life.mortality[age], life.catch_weight[age]
        for lane in range(lanes):
            half[age, lane] = decay(0.5 * (m + f[0, lane] * selectivity[0, age, lane]))
        for lane in range(lanes):
            s, survival = selectivity[0, age, lane], half[age, lane] * half[age, lane]
            inverse, available = 1.0 / (m + f[0, lane] * s), weight * numbers[age, lane] * s
            mean = (1.0 - survival) * inverse
            slope = (survival - mean) * inverse
            sums[0, lane] += available * mean
            sums[1, lane] += available * s * slope
            sums[2, lane] -= available * s * s * (survival + 2.0 * slope) * inverse
    for lane in range(lanes):
        taken[0, lane] = f[0, lane] * sums[0, lane]
        inverse = 1.0 / (sums[0, lane] + f[0, lane] * sums[1, lane])
        newton, bend = (
            (wanted[0, lane] - taken[0, lane]) * inverse,
            sums[1, lane] + 0.5 * f[0, lane] * sums[2, lane],
        )
        step[0, lane] = newton / min(max(1.0 + newton * (bend * inverse), 0.5), 2.0)


@kernel
def _newton_step(block: Block, lanes: int) -> None:
    """Solve jacobian × step = wanted - taken. Its columns are diagonally dominant, so no pivoting."""
    step, jacobian, f, scratch = block.step, block.jacobian, block.f, block.scratch
    fleets = len(f)
    for fleet in range(fleets):
        for lane in range(lanes):
            step[fleet, lane] = block.wanted[fleet, lane] - block.taken[fleet, lane]
            if f[fleet, lane] >= HIGHEST_F and step[fleet, lane] > 0.0:  # held at the highest F
                step[fleet, lane] = 0.0
                for other in range(fleets):
                    if other != fleet:
                        jacobian[fleet, other, lane] = 0.0
    for pivot in range(fleets):
        for row in range(fleets):
            if row != pivot:
                for lane in range(lanes):
                    scratch[0, lane] = jacobian[row, pivot, lane] / jacobian[pivot, pivot, lane]
                    step[row, lane] -= scratch[0, lane] * step[pivot, lane]
                for column in range(pivot + 1, fleets):
                    for lane in range(lanes):
                        jacobian[row, column, lane] -= scratch[0, lane] * jacobian[pivot, column, lane]
    for fleet in range(fleets):
        for lane in range(lanes):
            step[fleet, lane] /= jacobian[fleet, fleet, lane]


@kernel
def grow_older(
    block: Block, lanes: int, life: Schedule, recruitment: np.ndarray, first: int, ricker: bool
) -> None:
    """Move the survivors up an age and add the recruits they spawn (eqs. A.1 to A.3).

    `recruitment` has rows of R0, unfished spawning biomass and steepness; lane 0 is its column `first`.
    """
    numbers, half, scratch = block.numbers, block.half_survival, block.scratch
    last = len(numbers) - 1
    stays = 1.0 if life.plus_group else 0.0
    for lane in range(lanes):
        scratch[0, lane] = 0.0
    for age in range(last, 0, -1):
        weight = life.spawning_weight[age]
        for lane in range(lanes):
            scratch[1, lane] = numbers[age - 1, lane] * half[age - 1, lane] ** 2
        if age == last:
            for lane in range(lanes):
                scratch[1, lane] += stays * numbers[last, lane] * half[last, lane] ** 2
        for lane in range(lanes):
            numbers[age, lane] = scratch[1, lane]
            scratch[0, lane] += weight * scratch[1, lane]
    for lane in range(lanes):
        spawners = scratch[0, lane] / recruitment[1, first + lane]
        share = relative_recruits(spawners, recruitment[2, first + lane], ricker)
        numbers[0, lane] = recruitment[0, first + lane] * share
