"""Methods I, II and III, and the largest catch that each allows."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice, product
from typing import NamedTuple

import numpy as np

from assessment.equilibrium.stabilizing.cohort import Cohort

_TOO_FEW = "Even with no catch, the recruits cannot keep up this parental biomass."
_OVERSHOOT = "The other components alone take the parental biomass below its level."
_OUT_OF_REACH = "This fishing empties an age class before it brings the parental biomass down to its level."
_PAST_ALL = "These efforts would take more than all the fish of an age class, so they were scaled down."
_LEVELS = (0.5, 1.0, 1.5)
_HALVINGS = 45


@dataclass(frozen=True)
class Steady:
    """A steady state. If it has a `reason`, it is not the one asked for but the nearest that can be had."""

    catch: float
    parental_biomass: float
    numbers: np.ndarray
    catch_numbers: np.ndarray
    efforts: np.ndarray | None = None
    component_catches: np.ndarray | None = None
    reason: str = ""

    @property
    def stabilizing_catch(self) -> float | None:
        return None if self.reason else self.catch


def _after_catches(cohort: Cohort, catches: np.ndarray, reason: str = "") -> Steady:
    numbers = np.maximum(cohort.numbers_after_catches(catches), 0)  # rounding may leave a hair below zero
    return Steady(
        catch=float(catches @ cohort.catch_weight),
        parental_biomass=cohort.parents(numbers),
        numbers=numbers[:-1],
        catch_numbers=catches,
        reason=reason,
    )


def after_efforts(cohort: Cohort, efforts: np.ndarray, reason: str = "") -> Steady:
    """The steady state under any efforts (eq. 8), whatever parental biomass it has."""
    if (most := (efforts @ cohort.catchability).max(initial=0)) > 1 + 1e-9:
        efforts = efforts / most
        reason = _PAST_ALL
    numbers = cohort.numbers_after_efforts(efforts)
    catches = efforts[:, None] * cohort.catchability * numbers[:-1] * np.exp(-cohort.mortality / 2)
    component_catches = catches @ cohort.catch_weight
    return Steady(
        catch=float(component_catches.sum()),
        parental_biomass=cohort.parents(numbers),
        numbers=numbers[:-1],
        catch_numbers=catches.sum(axis=0),
        efforts=efforts,
        component_catches=component_catches,
        reason=reason,
    )


class _Response(NamedTuple):
    """Eq. 3 is linear in the catches: numbers = unfished - losses @ catches."""

    unfished: np.ndarray
    losses: np.ndarray
    """What the numbers lose to a catch of one fish, with a column for each class that it may come from."""


def _response_to_catches(cohort: Cohort) -> _Response:
    classes = len(cohort.classes)
    without_recruits = replace(cohort, recruits=0.0)
    changes = np.array([without_recruits.numbers_after_catches(catches) for catches in np.eye(classes)])
    return _Response(unfished=cohort.numbers_after_catches(np.zeros(classes)), losses=-changes.T)


def method_1(cohort: Cohort) -> Steady | None:
    """The catch of the given age composition; `None` if there is none.

    With spawning at the start of the year, every equation is linear in it.
    """
    if cohort.shares is None:
        return None
    unfished, losses = _response_to_catches(cohort)
    lost = losses @ cohort.shares
    spare = cohort.parents(unfished) - cohort.parental_biomass
    most = (unfished[lost > 0] / lost[lost > 0]).min()
    if spare < 0:
        return _after_catches(cohort, 0 * cohort.shares, _TOO_FEW)
    if cohort.spawning_time:
        return _between(cohort, 0 * cohort.shares, most * cohort.shares)
    cost = cohort.parents(lost)  # in parental biomass, of each fish caught
    if spare > most * cost:
        return _after_catches(cohort, most * cohort.shares, _OUT_OF_REACH)
    return _after_catches(cohort, (spare / cost if cost else most) * cohort.shares)


def _spare_after(cohort: Cohort, catches: np.ndarray) -> float:
    """By what share the parental biomass lies above its level."""
    return cohort.parents(cohort.numbers_after_catches(catches)) / cohort.parental_biomass - 1


def _between(cohort: Cohort, light: np.ndarray, heavy: np.ndarray) -> Steady:
    """The mix of two catches by class that holds the parental biomass. `light` must leave at least that."""
    from scipy.optimize import brentq

    if _spare_after(cohort, heavy) > 0:
        return _after_catches(cohort, heavy, _OUT_OF_REACH)
    share = brentq(lambda x: _spare_after(cohort, (1 - x) * light + x * heavy), 0, 1, xtol=1e-15)
    return _after_catches(cohort, (1 - share) * light + share * heavy)


def _best_at_price(cohort: Cohort, price: float) -> np.ndarray:
    """The catches by class that maximise catch + price × parental biomass, from the oldest class back.

    A fish that enters a class is worth (1 - u) c + price w (s u)^t + s u V. Here u is the share that escapes the
    catch, s natural survival, c the catch weight times √s, w the spawning weight, t the spawning time, and V the
    worth of a fish in the next class. The best u is 0, 1, or where the slope in u is zero.
    """
    time = cohort.spawning_time
    survival = np.exp(-cohort.mortality)
    escaping = np.ones(len(survival))
    worth = 0.0
    for place in reversed(range(len(survival))):
        caught = cohort.catch_weight[place] * np.sqrt(survival[place])
        spawned = price * cohort.spawning_weight[place] * survival[place] ** time
        later = survival[place] * worth
        choices = [1.0, 0.0] if caught else [1.0]
        if time < 1 and 0 < time * spawned < caught - later:
            choices.append((time * spawned / (caught - later)) ** (1 / (1 - time)))
        worth, escaping[place] = max(((1 - u) * caught + spawned * u**time + u * later, u) for u in choices)
    entering = cohort.recruits * np.cumprod([1.0, *(survival * escaping)[:-1]])
    return entering * np.sqrt(survival) * (1 - escaping)


def _maximum_with_later_spawning(cohort: Cohort) -> Steady:
    """The parental biomass is then not linear in the catches, so bisection finds its Lagrange multiplier.

    That price may have either sign and any size, so it is searched as the tangent of an angle.
    """
    usual_price = cohort.catch_weight.max() / cohort.spawning_weight.max() or 1.0
    low, high = -np.pi / 2, np.pi / 2
    light, heavy = np.zeros(len(cohort.classes)), _best_at_price(cohort, usual_price * np.tan(low))
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        catches = _best_at_price(cohort, usual_price * np.tan(middle))
        if _spare_after(cohort, catches) >= 0:
            high, light = middle, catches
        else:
            low, heavy = middle, catches
    return _between(cohort, light, heavy)


def maximum(cohort: Cohort) -> Steady:
    """The age composition that gives the heaviest catch: a linear programme, if spawning opens the year."""
    from scipy.optimize import linprog

    unfished, losses = _response_to_catches(cohort)
    unfished_parents = cohort.parents(unfished)
    if unfished_parents < cohort.parental_biomass:
        return _after_catches(cohort, np.zeros(len(cohort.classes)), _TOO_FEW)
    if cohort.spawning_time:
        return _maximum_with_later_spawning(cohort)
    # Each unknown is a share of its class's unfished numbers, which keeps the programme well scaled.
    sizes = np.maximum(unfished, 1e-200)
    scaled = losses * sizes[:-1]
    value = cohort.catch_weight * sizes[:-1]
    cost = cohort.spawning_weight @ scaled[:-1] / unfished_parents
    constraints = {
        "A_ub": scaled / sizes[:, None],
        "b_ub": np.ones(len(sizes)),
        "bounds": [(0, None if weight else 0) for weight in value],
    }
    solution = linprog(
        -value / max(value.max(), 1e-300),
        A_eq=[cost],
        b_eq=[1 - cohort.parental_biomass / unfished_parents],
        **constraints,
    )
    if solution.success:
        return _after_catches(cohort, np.maximum(solution.x, 0) * sizes[:-1])
    return _after_catches(cohort, np.maximum(linprog(-cost, **constraints).x, 0) * sizes[:-1], _OUT_OF_REACH)


def solve(cohort: Cohort, fixed: np.ndarray, scaled: np.ndarray) -> Steady:
    """The efforts `fixed + x * scaled` that hold the parental biomass.

    Method II fixes none and scales its components together. Method III fixes all but one.
    """
    from scipy.optimize import brentq

    def spare(x: float) -> float:
        return cohort.parents(cohort.numbers_after_efforts(fixed + x * scaled)) / cohort.parental_biomass - 1

    room = 1 - fixed @ cohort.catchability
    pressure = scaled @ cohort.catchability
    if cohort.parents(cohort.numbers_after_efforts(0 * fixed)) < cohort.parental_biomass:
        return after_efforts(cohort, 0 * fixed, _TOO_FEW)
    if spare(0) < 0 or room.min() < 0:
        return after_efforts(cohort, fixed, _OVERSHOOT)
    most = float((room[pressure > 0] / pressure[pressure > 0]).min()) if pressure.any() else 0.0
    if spare(most) > 0:
        return after_efforts(
            cohort, fixed + most * scaled, _OUT_OF_REACH if most else "This component catches nothing."
        )
    return after_efforts(cohort, fixed + brentq(spare, 0, most, xtol=1e-14 * most + 1e-300) * scaled)


def method_2(cohort: Cohort, taking_part: np.ndarray | None = None) -> Steady | None:
    """The one effort that holds the parental biomass, shared by all components or those `taking_part`.

    `None` if the table has no catchabilities.
    """
    size = len(cohort.components)
    if not size:
        return None
    return solve(cohort, np.zeros(size), np.ones(size) if taking_part is None else taking_part)


def strategies(cohort: Cohort) -> dict[str, Steady]:
    """Table 3: all components together, each alone, and each left out."""
    size = len(cohort.components)
    parts = {}
    if size >= 1:
        parts["All together"] = np.ones(size)
    if size >= 2:
        for name, alone in zip(cohort.components, np.eye(size), strict=True):
            parts[f"{name} alone"] = alone
    if size >= 3:
        for name, others in zip(cohort.components, 1 - np.eye(size), strict=True):
            parts[f"Without {name}"] = others
    return {name: solve(cohort, np.zeros(size), part) for name, part in parts.items()}


def method_3(cohort: Cohort, efforts: np.ndarray, solved: int) -> Steady:
    """The effort of component `solved` that holds the parental biomass, given the others' efforts."""
    alone = np.eye(len(efforts))[solved]
    return solve(cohort, efforts * (1 - alone), alone)


def allocations(cohort: Cohort, solved: int) -> list[Steady]:
    """Table 5: the other components at efforts of 0.5, 1 and 1.5; with over three of them, all alike."""
    others = len(cohort.components) - 1
    mixes = product(_LEVELS, repeat=others) if others <= 3 else ((level,) * others for level in _LEVELS)
    return [method_3(cohort, np.insert(np.array(mix, dtype=float), solved, 0), solved) for mix in mixes]


def best_allocation(cohort: Cohort, lower: np.ndarray, upper: np.ndarray) -> Steady:
    """The efforts within bounds that give the heaviest stabilizing catch."""
    from scipy.optimize import minimize

    along = solve(cohort, lower, upper - lower)
    if along.reason == _OVERSHOOT:
        return replace(
            along, reason="Even the lowest efforts allowed take the parental biomass below its level."
        )
    if along.reason in (_TOO_FEW, _PAST_ALL):
        return along

    def is_allowed(steady: Steady) -> bool:
        if steady.reason or steady.efforts is None:
            return False
        return bool((steady.efforts <= upper * (1 + 1e-9)).all())

    candidates = filter(is_allowed, [along, *_corners(cohort, lower, upper)])
    starts = sorted(candidates, key=lambda steady: -steady.catch)
    if not starts:
        return after_efforts(
            cohort, upper, "Even the highest efforts allowed leave the parental biomass above its level."
        )
    scale = max(starts[0].catch, 1e-300)
    constraints = [
        {
            "type": "eq",
            "fun": lambda e: cohort.parents(cohort.numbers_after_efforts(e)) / cohort.parental_biomass - 1,
        },
        {"type": "ineq", "fun": lambda e: 1 - e @ cohort.catchability},
    ]
    settings = {"method": "SLSQP", "bounds": list(zip(lower, upper, strict=True)), "constraints": constraints}
    for start in starts[:3]:
        efforts = minimize(lambda e: -after_efforts(cohort, e).catch / scale, start.efforts, **settings).x
        end = after_efforts(cohort, np.clip(efforts, lower, upper))
        if is_allowed(end) and abs(end.parental_biomass / cohort.parental_biomass - 1) < 1e-6:
            starts.append(end)
    return max(starts, key=lambda steady: steady.catch)


def _corners(cohort: Cohort, lower: np.ndarray, upper: np.ndarray) -> Iterator[Steady]:
    """Steady states with every component but one on a bound, which is where the best usually lies."""
    for solved, alone in enumerate(np.eye(len(lower))):
        for high in islice(product((False, True), repeat=len(lower) - 1), max(64 // len(lower), 1)):
            yield solve(
                cohort, np.where(np.insert(np.array(high, dtype=bool), solved, False), upper, lower), alone
            )
