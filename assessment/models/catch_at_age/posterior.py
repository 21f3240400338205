"""The log posterior and its gradient, on the scale that the sampler moves on."""

import math
from typing import NamedTuple

import numpy as np

from assessment.compiled import kernel
from assessment.equilibrium.recruitment import relative_recruits
from assessment.inference.metric import from_curvature
from assessment.models.catch_at_age.arrays import ABSENT, LOG_B0, Anchors, Design, Life, Work, new_work
from assessment.models.catch_at_age.curves import AT_AGE, Curves
from assessment.models.catch_at_age.dynamics import deviation_sd, run_history
from assessment.models.catch_at_age.gradient import Slopes, misfit_and_gradient, new_slopes
from assessment.stock.priors import LogNormal
from assessment.stock.settings import USUAL_DEVIATION_SD

SD_PRIOR = LogNormal(median=USUAL_DEVIATION_SD, log_sd=0.6)
"""Of the deviations' standard deviation, if that is estimated: 95% of it lies between 0.19 and 1.9."""

_LOG_MEDIAN_SD = math.log(SD_PRIOR.median)
_LOG_SPREAD_OF_SD = SD_PRIOR.log_sd
_NEAREST_TO_A_BOUND = 0.02
_NUDGE = 1e-4


class Target(NamedTuple):
    """All that the log posterior reads, and its scratch."""

    life: Life
    curves: Curves
    design: Design
    lower: np.ndarray
    upper: np.ndarray
    """The bounds of every parameter but the deviations."""
    scaling: np.ndarray
    """By deviation: the power c of sd in d = sd^c z."""
    parameters: np.ndarray
    work: Work
    slopes: Slopes


@kernel
def fill_parameters(target: Target, position: np.ndarray, parameters: np.ndarray) -> None:
    """The parameters at a position of the sampler.

        a bounded one = lower + u (upper - lower), where u = 1 / (1 + exp(-position))
        a deviation   = sd^c × position

    With c near 1 for a year that the data say little of, and near 0 for one that they fix, the position is about
    independent of sd (Papaspiliopoulos, Roberts & Sköld 2007). The posterior is the same for any c.
    """
    unknowns = target.design.unknowns
    for i in range(len(target.lower)):
        parameters[i] = target.lower[i] + (target.upper[i] - target.lower[i]) / (1.0 + math.exp(-position[i]))
    sd = deviation_sd(parameters, unknowns)
    for place in range(unknowns.years):
        scale = (
            sd if unknowns.log_sd == ABSENT else math.exp(target.scaling[place] * parameters[unknowns.log_sd])
        )
        parameters[unknowns.deviations + place] = scale * position[unknowns.deviations + place]


@kernel
def log_posterior(target: Target, position: np.ndarray, gradient: np.ndarray) -> float:
    """ln prior - misfit + ln(the Jacobian of `fill_parameters`), up to a constant. Fills `gradient`.

    The priors are those of Hillary & Mosqueira (2006), section 2.3. B0 is log-uniform, and so is q, which
    integrates out. A selectivity parameter is uniform, and so is the first year's depletion. Values by age that are
    uniform from 0 to 1 give their ratios to the pinned one a density of max(1, ratios)^-n. A deviation is N(0, sd²).
    """
    curves, unknowns, parameters = target.curves, target.design.unknowns, target.parameters
    fill_parameters(target, position, parameters)
    value = -misfit_and_gradient(
        parameters, target.life, curves, target.design, target.work, target.slopes, gradient
    )
    for i in range(len(gradient)):
        gradient[i] = -gradient[i]

    sd = deviation_sd(parameters, unknowns)
    for place in range(unknowns.years):
        i = unknowns.deviations + place
        score = (parameters[i] + target.work.shift[unknowns.first_year + place]) / sd
        value -= 0.5 * score * score
        slope = gradient[i] - score / sd
        if unknowns.log_sd == ABSENT:
            gradient[i] = slope * sd
        else:
            power, log_sd = target.scaling[place], parameters[unknowns.log_sd]
            value += (power - 1.0) * log_sd
            gradient[unknowns.log_sd] += power - 1.0 + score * score + slope * power * parameters[i]
            gradient[i] = slope * math.exp(power * log_sd)

    for row in range(len(curves.form)):
        if curves.form[row] == AT_AGE:
            peak, top = 0.0, ABSENT
            for i in range(curves.first[row], curves.first[row] + curves.size[row] - 1):
                if parameters[i] > peak:
                    peak, top = parameters[i], i
            if top != ABSENT:
                value -= curves.size[row] * peak
                gradient[top] -= curves.size[row]

    for i in range(len(target.lower)):
        if i == unknowns.log_sd:
            score = (parameters[i] - _LOG_MEDIAN_SD) / _LOG_SPREAD_OF_SD
            value -= 0.5 * score * score
            gradient[i] -= score / _LOG_SPREAD_OF_SD
        elif i != LOG_B0:
            value += parameters[i]
            gradient[i] += 1.0
        share = 1.0 / (1.0 + math.exp(-position[i]))
        value += math.log(share * (1.0 - share) + 1e-300)
        gradient[i] = (
            gradient[i] * (target.upper[i] - target.lower[i]) * share * (1.0 - share) + 1.0 - 2.0 * share
        )
    return value


@kernel
def parameters_at(target: Target, positions: np.ndarray) -> np.ndarray:
    """`fill_parameters` for each row, with what the anchors add to the deviations."""
    rows = np.empty(positions.shape)
    unknowns, work = target.design.unknowns, target.work
    for row in range(len(positions)):
        fill_parameters(target, positions[row], rows[row])
        if unknowns.years:
            run_history(rows[row], target.life, target.curves, target.design, work.harvest[:0], work)
        for place in range(unknowns.years):
            rows[row, unknowns.deviations + place] += work.shift[unknowns.first_year + place]
    return rows


def new_target(life: Life, curves: Curves, design: Design, lower: np.ndarray, upper: np.ndarray) -> Target:
    """`lower` and `upper` have an entry for every parameter. The deviations start fully scaled by their sd."""
    bounded = design.unknowns.deviations
    work = new_work(life, curves, design)
    return Target(
        life=life,
        curves=curves,
        design=design,
        lower=lower[:bounded].copy(),
        upper=upper[:bounded].copy(),
        scaling=np.ones(design.unknowns.years),
        parameters=np.zeros(len(lower)),
        work=work,
        slopes=new_slopes(work),
    )


def position_of(target: Target, parameters: np.ndarray) -> np.ndarray:
    """The inverse of `fill_parameters`, kept a little inside the bounds."""
    bounded, deviations = np.split(parameters, [len(target.lower)])
    share = (bounded - target.lower) / (target.upper - target.lower)
    share = np.clip(share, _NEAREST_TO_A_BOUND, 1 - _NEAREST_TO_A_BOUND)
    sd = deviation_sd(parameters, target.design.unknowns)
    return np.concatenate([np.log(share / (1 - share)), deviations / sd**target.scaling])


def with_anchors(target: Target, mode: np.ndarray, weights: np.ndarray) -> Target:
    """Loose each deviation year's recruits from their parents, by a weight w from 0 to 1.

        ln R/R0 = (1 - w) ln f(parents) + w ln f(parents at the mode) + u - sd²/2
        d       = u + w (ln f(parents at the mode) - ln f(parents)),  for the stock-recruit curve f

    The sampler then moves u. Under known catches, a depleted stock amplifies a change in an early d through every
    later generation, which bends the posterior sharply; a change in u dies with its cohort. Each d depends only on
    its own u and on earlier years, so the Jacobian is one and the posterior is the same for any w.
    """
    unknowns, life = target.design.unknowns, target.life
    anchors = Anchors(*np.zeros((2, len(target.work.strength))))
    run_history(mode, life, target.curves, target.design._replace(anchors=anchors), np.empty(0), target.work)
    anchors.weight[unknowns.first_year :][: unknowns.years] = weights
    anchors.weight[0] = 0.0  # the first year's recruits come from its equilibrium
    depletions = target.work.parents / math.exp(mode[LOG_B0])
    anchors.log_curve[1:] = np.log(
        [relative_recruits(share, life.steepness, False) + 1e-100 for share in depletions]
    )
    return target._replace(design=target.design._replace(anchors=anchors))


def suited_to_the_data(target: Target, mode: np.ndarray) -> Target:
    """c is the share of a deviation's prior variance that the data leave at the mode, and w is 1 - c."""
    unknowns = target.design.unknowns
    if not unknowns.years:
        return target
    anchored = with_anchors(target, mode, np.ones(unknowns.years))
    fixed_sd = unknowns._replace(sd=deviation_sd(mode, unknowns), log_sd=ABSENT)
    anchored = anchored._replace(design=anchored.design._replace(unknowns=fixed_sd))
    position = position_of(target, mode)
    root = from_curvature(log_posterior, anchored, position).lower
    # Each column of the root is one independent move, whose effect on the deviations is found by differences.
    moved = parameters_at(anchored, np.vstack([position, position + _NUDGE * root.T]))[
        :, unknowns.deviations :
    ]
    left = np.clip(np.sum(((moved[1:] - moved[0]) / (_NUDGE * fixed_sd.sd)) ** 2, axis=0), 0.0, 1.0)
    target = with_anchors(
        target._replace(work=new_work(target.life, target.curves, target.design)), mode, 1 - left
    )
    return target if unknowns.log_sd == ABSENT else target._replace(scaling=left)


class Starts:
    """Draws the chains' first positions from the normal approximation at the mode."""

    def __init__(self, target: Target, mode: np.ndarray) -> None:
        self._target = target
        self._centre = position_of(target, mode)
        self._root = from_curvature(log_posterior, target, self._centre).lower

    def __call__(self, rng: np.random.Generator) -> np.ndarray:
        """A start is drawn in while it is far less likely than such a draw should be, as when the catch fails."""
        gradient = np.empty(len(self._centre))
        least = log_posterior(self._target, self._centre, gradient) - 10 - 2 * len(self._centre)
        move = np.einsum("ij,j->i", self._root, rng.standard_normal(len(self._centre)))
        for _ in range(20):
            if log_posterior(self._target, self._centre + move, gradient) > least:
                break
            move /= 2
        return self._centre + move
