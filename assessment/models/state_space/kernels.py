"""The log posterior of the state-space production model, and its gradient.

P is B/K at the start of a year, and s the standard deviation of the process error (Winker et al. 2018):

    ln P(1)   ~ N(ln psi, s²)
    ln P(t+1) ~ N(ln max(P + (r/p) P (1 - P^p) - C/K, 0.001), s²)
    ln I(i,t) ~ N(ln(q_i B(t)), v(i,t) + tau_i²)

K and C are in the stock's unit, r is per year, and the rest have no unit.
"""

import math
from typing import NamedTuple

import numpy as np

from assessment.compiled import kernel, kernel_part, summing_kernel, summing_part

FLOOR = 0.001
"""The least B/K that a year's catch can leave."""
QUIET_SD = 0.01
"""The process SD of the years before the first index value, if the stock asks for that."""
HIGHEST_PROCESS_SD, HIGHEST_ADDED_SD = 0.2, 1.0
VAGUE = 0.001
"""The shape and the rate of the inverse gamma prior on each tau²."""
ABSENT = -1

_STIFFNESS = 500.0
_NEAR_FOX = 1e-6


class Layout(NamedTuple):
    """Where each unknown is in the sampler's position; `ABSENT` if it is fixed. All but deviates are logarithms."""

    k: int
    r: int
    initial_depletion: int
    shape: int
    """Of 1 + p."""
    process_sd: int
    added_sd: int
    """The first index's tau; the others follow."""
    states: int
    """The first of a value for each year and one more."""
    catch_errors: int
    """The first of a standard normal deviate for each year."""


class Dynamics(NamedTuple):
    catch: np.ndarray
    catch_sd: float
    p: float
    """If it is fixed."""
    process_sd: float
    """If it is fixed."""
    first_noisy: int
    """The first year with the full process SD."""
    first_state: int
    """From this year on the unknown is ln P, which the data pin down. Before, it is a standard normal deviate."""
    mid_year: bool
    """Whether B is the mean of a year's opening and closing biomass, not the opening one."""


class Indices(NamedTuple):
    """The index values in one list, index after index."""

    starts: np.ndarray
    """Where each index starts, and where the last ends."""
    year: np.ndarray
    log_value: np.ndarray
    variance: np.ndarray
    """v: that of the logarithm, as far as it is known."""
    uniform_q: bool


class Beliefs(NamedTuple):
    """The priors."""

    means: np.ndarray
    sds: np.ndarray
    """Of the normal priors on the first unknowns: ln K, ln r, ln psi and, if it is free, ln(1 + p)."""
    variance_shape: float
    variance_rate: float
    depletion_year: int
    depletion_mean: float
    depletion_sd: float
    log_lowest: float
    log_highest: float
    """The soft bounds of ln P."""


class Data(NamedTuple):
    layout: Layout
    dynamics: Dynamics
    indices: Indices
    beliefs: Beliefs


class Years(NamedTuple):
    """What one run fills, by year."""

    log_share: np.ndarray
    """ln P."""
    share: np.ndarray
    expected: np.ndarray
    """The mean of ln P, given the year before."""
    power: np.ndarray
    """P^p."""
    growth: np.ndarray
    taken: np.ndarray
    """C/K."""
    log_seen: np.ndarray
    """ln(B/K)."""
    pull: np.ndarray
    """The derivative of the log likelihood in `log_seen`."""


@kernel
def new_years(count: int) -> Years:
    """For `count` years and the start of the next."""
    rows = np.zeros((8, count + 1))
    return Years(rows[0], rows[1], rows[2], rows[3], rows[4], rows[5], rows[6], rows[7])


@kernel_part
def run_years(
    layout: Layout, dynamics: Dynamics, position: np.ndarray, years: Years
) -> tuple[float, float, float]:
    """The stock in every year, by the first two equations above. Returns r, p and s."""
    r, per_k = math.exp(position[layout.r]), math.exp(-position[layout.k])
    p = dynamics.p if layout.shape == ABSENT else math.expm1(position[layout.shape])
    sd = dynamics.process_sd if layout.process_sd == ABSENT else math.exp(position[layout.process_sd])
    last = len(dynamics.catch)
    years.expected[0] = position[layout.initial_depletion]
    for t in range(last + 1):
        log_share = position[layout.states + t]
        if t < dynamics.first_state:
            log_share = years.expected[t] + (QUIET_SD if t < dynamics.first_noisy else sd) * log_share
        share = math.exp(log_share)
        years.log_share[t], years.share[t] = log_share, share
        if t == last:
            break
        if abs(p) < _NEAR_FOX:
            power, growth = 1.0, -r * share * log_share
        else:
            power = share if p == 1.0 else math.exp(p * log_share)
            growth = r / p * share * (1.0 - power)
        taken = dynamics.catch[t] * per_k
        if layout.catch_errors != ABSENT:
            taken *= math.exp(dynamics.catch_sd * position[layout.catch_errors + t])
        years.power[t], years.growth[t], years.taken[t] = power, growth, taken
        years.expected[t + 1] = math.log(max(share + growth - taken, FLOOR))
    for t in range(last):
        years.log_seen[t] = (
            math.log(0.5 * (years.share[t] + years.share[t + 1])) if dynamics.mid_year else years.log_share[t]
        )
    return r, p, sd


@kernel_part
def _past_bound(excess: float) -> tuple[float, float]:
    """A soft bound adds -500 d², d being the distance past it in logs. Returns that, and its derivative in d."""
    return (-_STIFFNESS * excess * excess, -2.0 * _STIFFNESS * excess) if excess > 0.0 else (0.0, 0.0)


@kernel
def _variance_prior(log_sd: float, shape: float, rate: float, highest_sd: float) -> tuple[float, float]:
    """An inverse gamma on sd², as a density of ln sd: -2 shape ln sd - rate / sd². With its bound and derivative."""
    scaled = rate * math.exp(-2.0 * log_sd)
    bound, bound_slope = _past_bound(log_sd - math.log(highest_sd))
    return -2.0 * shape * log_sd - scaled + bound, 2.0 * (scaled - shape) + bound_slope


@summing_part
def index_terms(
    indices: Indices, series: int, added: float, years: Years, gaps: np.ndarray, weights: np.ndarray
) -> tuple[float, float, float]:
    """Fills y = ln I - ln(B/K) and w = 1 / (v + added) for one index. Returns W = sum w, m = sum(w y) / W and sum ln w.

    Given the rest, ln(q K) is N(m, 1 / W) under a log-uniform prior, and N(m + 1 / W, 1 / W) under a uniform one.
    """
    first, end = np.uint64(indices.starts[series]), np.uint64(indices.starts[series + 1])
    total = weighted = log_weights = 0.0
    product = 1.0  # a logarithm for every point would take most of the time
    for point in range(first, end):
        gaps[point] = indices.log_value[point] - years.log_seen[np.uint64(indices.year[point])]
        weights[point] = 1.0 / (indices.variance[point] + added)
        total += weights[point]
        weighted += weights[point] * gaps[point]
        product *= weights[point]
        if not 1e-200 < product < 1e200:
            log_weights, product = log_weights + math.log(product), 1.0
    return total, weighted / total, log_weights + math.log(product)


@summing_kernel
def _index_likelihood(
    layout: Layout, indices: Indices, position: np.ndarray, years: Years, gradient: np.ndarray
) -> float:
    """With each q integrated out: (sum ln w - ln W - sum w (y - m)²) / 2. A uniform q adds m + 1 / 2W - ln K."""
    work = np.empty((2, len(indices.year)))
    gaps, weights = work[0], work[1]
    uniform = 1.0 if indices.uniform_q else 0.0
    value = 0.0
    for series in range(len(indices.starts) - 1):
        added = 0.0 if layout.added_sd == ABSENT else math.exp(2.0 * position[layout.added_sd + series])
        total, mean, log_weights = index_terms(indices, series, added, years, gaps, weights)
        per_total = 1.0 / total
        squares = in_added = 0.0
        for point in range(np.uint64(indices.starts[series]), np.uint64(indices.starts[series + 1])):
            weight, residual = weights[point], gaps[point] - mean
            squares += weight * residual * residual
            years.pull[np.uint64(indices.year[point])] += weight * (residual - uniform * per_total)
            in_weight = uniform * per_total * (residual - 0.5 * per_total) - 0.5 * (
                per_total + residual * residual
            )
            in_added -= weight * (0.5 + weight * in_weight)
        value += 0.5 * (log_weights - math.log(total) - squares) + uniform * (
            mean + 0.5 * per_total - position[layout.k]
        )
        gradient[layout.k] -= uniform
        if layout.added_sd != ABSENT:
            prior, slope = _variance_prior(position[layout.added_sd + series], VAGUE, VAGUE, HIGHEST_ADDED_SD)
            value += prior
            gradient[layout.added_sd + series] = slope + 2.0 * added * in_added
    return value


@kernel
def log_posterior(data: Data, position: np.ndarray, gradient: np.ndarray) -> float:
    """Up to a constant. The gradient comes from one pass back through the years, by the chain rule."""
    layout, dynamics, beliefs = data.layout, data.dynamics, data.beliefs
    last = len(dynamics.catch)
    years = new_years(last)
    r, p, sd = run_years(layout, dynamics, position, years)

    value = 0.0
    for i in range(len(beliefs.means)):
        score = (position[i] - beliefs.means[i]) / beliefs.sds[i]
        value -= 0.5 * score * score
        gradient[i] = -score / beliefs.sds[i]
    value += _index_likelihood(layout, data.indices, position, years, gradient)
    if beliefs.depletion_year != ABSENT:
        score = (years.log_seen[beliefs.depletion_year] - beliefs.depletion_mean) / beliefs.depletion_sd
        value -= 0.5 * score * score
        years.pull[beliefs.depletion_year] -= score / beliefs.depletion_sd

    # Each `in_x` is the derivative of the log posterior in x; `in_expected` is that in next year's expected ln P.
    in_expected = in_log_k = in_log_r = in_p = in_log_sd = 0.0
    noisy_states, per_sd = 0, 1.0 / sd
    for t in range(last, -1, -1):
        share, log_share = years.share[t], years.log_share[t]
        above, above_slope = _past_bound(log_share - beliefs.log_highest)
        below, below_slope = _past_bound(beliefs.log_lowest - log_share)
        value += above + below
        in_log_share = above_slope - below_slope
        if not dynamics.mid_year:
            in_log_share += years.pull[t]
        if dynamics.mid_year and t < last:
            in_log_share += years.pull[t] * share / (share + years.share[t + 1])
        if dynamics.mid_year and t > 0:
            in_log_share += years.pull[t - 1] * share / (years.share[t - 1] + share)

        if t < last:
            growth, taken, crowding = years.growth[t], years.taken[t], r * share * years.power[t]
            left = share + growth - taken
            in_left = in_expected / left if left > FLOOR else 0.0
            in_log_share += in_left * (share + growth - crowding)
            in_log_k += in_left * taken
            in_log_r += in_left * growth
            if layout.shape != ABSENT:
                near_fox = abs(p) < _NEAR_FOX
                in_p -= in_left * (
                    0.5 * crowding * log_share**2 if near_fox else (crowding * log_share + growth) / p
                )
            if layout.catch_errors != ABSENT:
                deviate = position[layout.catch_errors + t]
                value -= 0.5 * deviate * deviate
                gradient[layout.catch_errors + t] = -deviate - in_left * taken * dynamics.catch_sd

        noisy = t >= dynamics.first_noisy
        if t < dynamics.first_state:
            deviate, scale = position[layout.states + t], sd if noisy else QUIET_SD
            gradient[layout.states + t] = in_log_share * scale - deviate
            in_expected = in_log_share
            in_log_sd += in_log_share * scale * deviate if noisy else 0.0
        else:
            deviate = (log_share - years.expected[t]) * per_sd
            in_expected = deviate * per_sd
            gradient[layout.states + t] = in_log_share - in_expected
            in_log_sd += deviate * deviate - 1.0
            noisy_states += 1
        value -= 0.5 * deviate * deviate

    gradient[layout.k] += in_log_k
    gradient[layout.r] += in_log_r
    gradient[layout.initial_depletion] += in_expected
    if layout.shape != ABSENT:
        gradient[layout.shape] += in_p * (1.0 + p)
    if layout.process_sd != ABSENT:
        log_sd = position[layout.process_sd]
        prior, slope = _variance_prior(
            log_sd, beliefs.variance_shape, beliefs.variance_rate, HIGHEST_PROCESS_SD
        )
        value += prior - noisy_states * log_sd
        gradient[layout.process_sd] = slope + in_log_sd
    return value


class Histories(NamedTuple):
    """The stock under each of several positions, which are the rows."""

    opening: np.ndarray
    """P by year, and at the start of the next."""
    seen: np.ndarray
    """B/K by year."""
    taken: np.ndarray
    """C/K by year."""
    deviations: np.ndarray
    """ln P(t+1) less its mean, by year t."""
    floored: np.ndarray
    """Whether some year's catch left less than the floor."""
    log_scale: np.ndarray
    """m of `index_terms`, by index."""
    precision: np.ndarray
    """W, by index."""


@kernel
def histories(data: Data, positions: np.ndarray) -> Histories:
    """`run_years` and `index_terms` for each row of `positions`."""
    layout, indices = data.layout, data.indices
    rows, last, count = len(positions), len(data.dynamics.catch), len(indices.starts) - 1
    by_year, by_index = np.empty((3, rows, last)), np.empty((2, rows, count))
    out = Histories(
        np.empty((rows, last + 1)),
        by_year[0],
        by_year[1],
        by_year[2],
        np.zeros(rows, dtype=np.bool_),
        by_index[0],
        by_index[1],
    )
    years, work = new_years(last), np.empty((2, len(indices.year)))
    for row in range(rows):
        run_years(layout, data.dynamics, positions[row], years)
        for t in range(last + 1):
            out.opening[row, t] = years.share[t]
        for t in range(last):
            out.seen[row, t] = (
                0.5 * (years.share[t] + years.share[t + 1]) if data.dynamics.mid_year else years.share[t]
            )
            out.taken[row, t] = years.taken[t]
            out.deviations[row, t] = years.log_share[t + 1] - years.expected[t + 1]
            out.floored[row] |= years.share[t] + years.growth[t] - years.taken[t] <= FLOOR
        for series in range(count):
            added = (
                0.0 if layout.added_sd == ABSENT else math.exp(2.0 * positions[row, layout.added_sd + series])
            )
            out.precision[row, series], out.log_scale[row, series], _ = index_terms(
                indices, series, added, years, work[0], work[1]
            )
    return out
