"""One year of fishing and ageing, for a block of simulations side by side.

The simulations are the last axis (the "lanes") of every array and the innermost loop, so the compiler
can run several in one instruction.

The symbols are those of Punt et al. (1994), Appendix A: numbers N, selectivity S, catch weight w in kg, and the
rates M, F and Z = M + Σ F S per year. Numbers are scaled so that numbers × kg, and so the catch C, is in the
stock's unit.
"""

from typing import NamedTuple

import numpy as np

from assessment.compiled import kernel_part
from assessment.equilibrium.per_recruit import Schedule
from assessment.equilibrium.recruitment import StockRecruit, relative_recruits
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
    step: np.ndarray  # (fleets, lanes): the next change in F
    # (lanes,) each. A kernel that borrows one names it for what it holds there.
    scratch_a: np.ndarray
    scratch_b: np.ndarray
    scratch_c: np.ndarray


class _Survival(NamedTuple):
    to_mid_year: float
    mean: float
    slope: float
    """Of the mean, in Z."""


def new_block(fleets: int, ages: int) -> Block:
    return Block(
        numbers=np.zeros((ages, LANES)),
        selectivity=np.zeros((fleets, ages, LANES)),
        wanted=np.zeros((fleets, LANES)),
        f=np.zeros((fleets, LANES)),
        taken=np.zeros((fleets, LANES)),
        half_survival=np.zeros((ages, LANES)),
        step=np.zeros((fleets, LANES)),
        scratch_a=np.zeros(LANES),
        scratch_b=np.zeros(LANES),
        scratch_c=np.zeros(LANES),
    )


def new_jacobian(fleets: int) -> np.ndarray | None:
    """Room for the slope of each fleet's catch in each F. One fleet needs none, and its kernels then compile sooner."""
    return np.zeros((fleets, fleets, LANES)) if fleets > 1 else None


@kernel_part
def decay(x: float) -> float:
    """exp(-x) for x >= 0, good to 1e-13 up to x = 3.

    A numerical device: the Taylor series of exp(-x / 32), squared five times. Unlike the C library's exp, it runs
    across lanes.
    """
    t = min(x, 40.0) * (-1.0 / 32.0)
    tail = 1 / 120 + t * (1 / 720 + t * (1 / 5040 + t * (1 / 40320)))
    y = 1.0 + t * (1.0 + t * (1 / 2 + t * (1 / 6 + t * (1 / 24 + t * tail))))
    y *= y
    y *= y
    y *= y
    y *= y
    return y * y


@kernel_part
def fish(block: Block, jacobian: np.ndarray | None, lanes: int, life: Schedule, tolerance: float) -> None:
    """Solve the Baranov equation (Punt et al. 1994, eq. A.4) for each fleet's F, by Newton's method.

        C_f = Σ over ages of w_a N_a S_f,a F_f (1 - exp(-Z_a)) / Z_a

    C is `block.wanted`. Fills `block.f`, `block.taken`, and `block.half_survival` with exp(-Z / 2).

    A fleet that cannot take what it wants fishes at the highest F. The error in F is about the square
    of `tolerance`, because a last step follows the test. One fleet alone takes Halley's steps, whose error is
    about their cube, so that the first is often the last.
    """
    f, step, wanted, taken = block.f, block.step, block.wanted, block.taken
    alone = len(f) == 1
    _first_guess(block, lanes, life)
    for _ in range(50):
        if jacobian is None:
            _halley_step(block, lanes, life)
        else:
            _evaluate(block, jacobian, lanes, life)
            _newton_step(block, jacobian, lanes)
        unsettled = 0
        for fleet in range(len(f)):
            for lane in range(lanes):
                old = f[fleet, lane]
                new = min(max(old + step[fleet, lane], 0.2 * old), HIGHEST_F)
                f[fleet, lane] = new
                step[fleet, lane] = new - old
                size = abs(new - old)
                is_large = size**3 > tolerance**2 * min(old, 1.0) if alone else size > tolerance * old
                unsettled += is_large | ((new >= HIGHEST_F) & (old < HIGHEST_F))
        if not unsettled:
            break
    # Survival was computed before the last step, and is brought up to date by a series for exp(-added).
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


@kernel_part
def _first_guess(block: Block, lanes: int, life: Schedule) -> None:
    """Fill `block.f` with a start for `fish`: F = u / (1 - c (1 + c / 3)), a series that inverts eq. A.4.

    u is the catch over the year's mean exploitable biomass with no fishing. c is about u S / 2, where S is the mean
    selectivity of the catch. A numerical device: it affects only the number of steps.
    """
    numbers, selectivity, f, wanted = block.numbers, block.selectivity, block.f, block.wanted
    exploitable = block.scratch_a
    thinning = block.scratch_b  # the exploitable biomass that each unit of F removes
    for fleet in range(len(f)):
        for lane in range(lanes):
            exploitable[lane] = _TINY
            thinning[lane] = 0.0
        for age in range(len(numbers)):
            m = life.mortality[age]
            weight = life.catch_weight[age] * (1.0 - decay(m)) / m
            bend = 0.5 - min(m, 3.0) / 12.0
            for lane in range(lanes):
                available = weight * numbers[age, lane] * selectivity[fleet, age, lane]
                exploitable[lane] += available
                thinning[lane] += available * selectivity[fleet, age, lane] * bend
        for lane in range(lanes):
            rate = wanted[fleet, lane] / exploitable[lane]
            crowding = rate * thinning[lane] / exploitable[lane]
            f[fleet, lane] = min(rate / max(1.0 - crowding * (1.0 + crowding / 3.0), 0.05), HIGHEST_F)


@kernel_part
def _evaluate(block: Block, jacobian: np.ndarray, lanes: int, life: Schedule) -> None:
    """At the current F, fill survival to mid-year, each fleet's catch by eq. A.4, and the catches' Jacobian.

        C_f         = F_f Σ w N S_f g(Z), where g(Z) = (1 - exp(-Z)) / Z
        dC_f / dF_k = F_f Σ w N S_f S_k g'(Z), plus C_f / F_f if k is f

    The sums are over ages.
    """
    numbers, selectivity, half, f = block.numbers, block.selectivity, block.half_survival, block.f
    taken = block.taken
    z = block.scratch_a
    mean_biomass = block.scratch_b  # w N g(Z)
    biomass_slope = block.scratch_c  # w N g'(Z)
    fleets = len(f)
    for fleet in range(fleets):
        for lane in range(lanes):
            taken[fleet, lane] = 0.0
        for other in range(fleets):
            for lane in range(lanes):
                jacobian[fleet, other, lane] = 0.0
    for age in range(len(numbers)):
        m = life.mortality[age]
        weight = life.catch_weight[age]
        for lane in range(lanes):
            z[lane] = m
        for fleet in range(fleets):
            for lane in range(lanes):
                z[lane] += f[fleet, lane] * selectivity[fleet, age, lane]
        for lane in range(lanes):
            survival = _survival(z[lane])
            half[age, lane] = survival.to_mid_year
            mean_biomass[lane] = weight * numbers[age, lane] * survival.mean
            biomass_slope[lane] = weight * numbers[age, lane] * survival.slope
        for fleet in range(fleets):
            for lane in range(lanes):
                taken[fleet, lane] += mean_biomass[lane] * selectivity[fleet, age, lane]
            for other in range(fleets):
                for lane in range(lanes):
                    both = selectivity[fleet, age, lane] * selectivity[other, age, lane]
                    jacobian[fleet, other, lane] += biomass_slope[lane] * both
    for fleet in range(fleets):
        for other in range(fleets):
            for lane in range(lanes):
                jacobian[fleet, other, lane] *= f[fleet, lane]
        for lane in range(lanes):
            jacobian[fleet, fleet, lane] += taken[fleet, lane] + _TINY
            taken[fleet, lane] *= f[fleet, lane]


@kernel_part
def _survival(z: float) -> _Survival:
    """exp(-Z / 2); the year's mean survival g(Z) = (1 - exp(-Z)) / Z; and g'(Z) = (exp(-Z) - g(Z)) / Z."""
    half = decay(0.5 * z)
    inverse = 1.0 / z
    mean = (1.0 - half * half) * inverse
    return _Survival(to_mid_year=half, mean=mean, slope=(half * half - mean) * inverse)


@kernel_part
def _halley_step(block: Block, lanes: int, life: Schedule) -> None:
    """For one fleet, fill survival to mid-year, its catch at the current F by eq. A.4, and Halley's step in F.

        C(F)   = F B(F), where B = Σ over ages of w N S (1 - exp(-Z)) / Z
        newton = (wanted - C) / C'
        step   = newton / (1 + newton C'' / (2 C'))

    The step is kept between half and twice Newton's.
    """
    numbers, selectivity, half = block.numbers, block.selectivity, block.half_survival
    f, step, wanted, taken = block.f, block.step, block.wanted, block.taken
    biomass = block.scratch_a  # B
    biomass_slope = block.scratch_b  # B'
    biomass_bend = block.scratch_c  # B''
    fleet = 0
    for lane in range(lanes):
        biomass[lane] = _TINY
        biomass_slope[lane] = 0.0
        biomass_bend[lane] = 0.0
    for age in range(len(numbers)):
        m = life.mortality[age]
        weight = life.catch_weight[age]
        for lane in range(lanes):
            half[age, lane] = decay(0.5 * (m + f[fleet, lane] * selectivity[fleet, age, lane]))
        for lane in range(lanes):
            s = selectivity[fleet, age, lane]
            survival = half[age, lane] * half[age, lane]
            inverse_z = 1.0 / (m + f[fleet, lane] * s)
            available = weight * numbers[age, lane] * s
            mean = (1.0 - survival) * inverse_z
            slope = (survival - mean) * inverse_z
            biomass[lane] += available * mean
            biomass_slope[lane] += available * s * slope
            biomass_bend[lane] -= available * s * s * (survival + 2.0 * slope) * inverse_z
    for lane in range(lanes):
        taken[fleet, lane] = f[fleet, lane] * biomass[lane]
        inverse_slope = 1.0 / (biomass[lane] + f[fleet, lane] * biomass_slope[lane])  # 1 / C'
        newton = (wanted[fleet, lane] - taken[fleet, lane]) * inverse_slope
        bend = biomass_slope[lane] + 0.5 * f[fleet, lane] * biomass_bend[lane]  # C'' / 2
        step[fleet, lane] = newton / min(max(1.0 + newton * (bend * inverse_slope), 0.5), 2.0)


@kernel_part
def _newton_step(block: Block, jacobian: np.ndarray, lanes: int) -> None:
    """Fill `block.step` with Newton's step in every F, which solves jacobian × step = wanted - taken.

    The method is Gauss-Jordan elimination. The columns are diagonally dominant, so it needs no pivoting.
    """
    step, f = block.step, block.f
    factor = block.scratch_a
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
                    factor[lane] = jacobian[row, pivot, lane] / jacobian[pivot, pivot, lane]
                    step[row, lane] -= factor[lane] * step[pivot, lane]
                for column in range(pivot + 1, fleets):
                    for lane in range(lanes):
                        jacobian[row, column, lane] -= factor[lane] * jacobian[pivot, column, lane]
    for fleet in range(fleets):
        for lane in range(lanes):
            step[fleet, lane] /= jacobian[fleet, fleet, lane]


@kernel_part
def weigh(
    block: Block, lanes: int, life: Schedule, weights: np.ndarray, timing: float, total: np.ndarray
) -> None:
    """After `fish`, fill `total` with Σ weight_a N_a exp(-t Z_a), where t is the part of the year that has passed."""
    numbers, selectivity, f = block.numbers, block.selectivity, block.f
    z = block.scratch_c
    for lane in range(lanes):
        total[lane] = 0.0
    for age in range(len(numbers)):
        m = life.mortality[age]
        weight = weights[age]
        for lane in range(lanes):
            z[lane] = m
        for fleet in range(len(f)):
            for lane in range(lanes):
                z[lane] += f[fleet, lane] * selectivity[fleet, age, lane]
        for lane in range(lanes):
            total[lane] += weight * numbers[age, lane] * decay(timing * z[lane])


@kernel_part
def grow_older(
    block: Block, lanes: int, life: Schedule, recruitment: StockRecruit, first: int, waiting: np.ndarray
) -> None:
    """After `fish`, move the survivors up an age and add their recruits (Punt et al. 1994, eqs. A.1 to A.3).

        N'_a = N_a-1 exp(-Z_a-1); a plus group also keeps its own survivors
        SSB  = Σ N_a exp(-t Z_a) × spawning weight, for the spawning time t
        N'_0 = R0 × relative_recruits(parents / SSB0)

    The parents are the SSB of `lag` years before next year. With no lag they are next year's, under this year's Z,
    since next year's Z depends on the recruits; the first age then has no spawning weight. The paper has no lag,
    and t = 0.

    `waiting` is the SSB of the last `lag` years, (lag, lanes), and is moved on. Lane 0 is draw `first` of
    `recruitment`.
    """
    numbers, half = block.numbers, block.half_survival
    spawning = block.scratch_a
    survivors = block.scratch_b
    last = len(numbers) - 1
    stays = 1.0 if life.plus_group else 0.0
    lag = len(waiting)
    if lag:
        for place in range(lag - 1):
            for lane in range(lanes):
                waiting[place, lane] = waiting[place + 1, lane]
        weigh(block, lanes, life, life.spawning_weight, life.spawning_time, waiting[lag - 1])
    for lane in range(lanes):
        spawning[lane] = 0.0
    for age in range(last, 0, -1):
        weight = life.spawning_weight[age]
        for lane in range(lanes):
            survivors[lane] = numbers[age - 1, lane] * half[age - 1, lane] ** 2
        if age == last:
            for lane in range(lanes):
                survivors[lane] += stays * numbers[last, lane] * half[last, lane] ** 2
        for lane in range(lanes):
            numbers[age, lane] = survivors[lane]
            spawning[lane] += weight * survivors[lane]
    if lag:
        for lane in range(lanes):
            spawning[lane] = waiting[0, lane]
    elif life.spawning_time:
        weigh(block, lanes, life, life.spawning_weight, life.spawning_time, spawning)
    r0, unfished_spawning, steepness = recruitment.r0, recruitment.unfished_spawning, recruitment.steepness
    for lane in range(lanes):
        spawners = spawning[lane] / unfished_spawning[first + lane]
        share = relative_recruits(spawners, steepness[first + lane], recruitment.ricker)
        numbers[0, lane] = r0[first + lane] * share
