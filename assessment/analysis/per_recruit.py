"""A stock's per-recruit analysis: its fishery, its plane, its reference points and its quotas."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from assessment.equilibrium.fishery import Fishery
from assessment.equilibrium.isopleths import Plane, Point
from assessment.equilibrium.per_recruit import schedule_of
from assessment.equilibrium.reference_points import HIGHEST_F
from assessment.errors import InputError, MissingDataError, Problem, suggest
from assessment.models import Fit, build_model, family_of
from assessment.models.offers import age_model
from assessment.stock import Stock, change_stock, dotted
from assessment.stock.ages import age_counts
from assessment.stock.model_types import default_model_type

_ROUND_RATES = (0.25, 0.5, 1.0, 1.5, 2.0, 2.5, 5.0)
"""The values of F at which an axis may end."""


@dataclass(frozen=True)
class ReferencePoints:
    """Apical F, summed over the fleets that take part. One that does not exist is `None`."""

    f_0_1: float | None
    f_max: float | None
    f_spr_limit: float | None
    f_spr_target: float | None


def under_an_age_model(stock: Stock) -> Stock:
    if family_of(stock).has_ages:
        return stock
    return change_stock(stock, {"model.type": default_model_type(has_biology=True)})


def age_structured(stock: Stock) -> Stock | None:
    """The stock under its own model if that has ages, or else the usual one that has; `None` if it cannot be fitted."""
    age_stock = under_an_age_model(stock)
    try:
        build_model(age_stock)
    except MissingDataError:
        return None
    return age_stock


def stock_to_fit(stock: Stock) -> Stock | None:
    """What has to be fitted to know the fleets' current F and selectivity, if anything."""
    every_f_is_given = all(
        name in stock.fleets and stock.fleets[name].current_f is not None for name in stock.fleet_names
    )
    return None if every_f_is_given and not family_of(stock).fits_age_samples else age_structured(stock)


def fishery_of(stock: Stock, fit: Fit | None) -> Fishery:
    """The fleets with their selectivity and current F. The fit gives what the stock does not.

    A survey is not a fleet here, unless it has a `current_f`.
    """
    curves = {name: by_year[-1] for name, by_year in stock.selectivities().items()}
    if not stock.biology or not curves:
        what = "Yield per recruit needs the fish's growth, maturity and mortality, and a fleet's selectivity."
        raise MissingDataError(Problem("fleets" if stock.biology else "biology", what, "Add them."))
    rates: dict[str, float] = {}
    if fit:
        fitted = age_model(fit).fishery(fit)
        rates |= zip(fitted.fleets, fitted.current, strict=True)
        curves |= zip(fitted.fleets, fitted.selectivity, strict=True)
    rates |= {name: fleet.current_f for name, fleet in stock.fleets.items() if fleet.current_f is not None}
    if without_curve := [name for name in (*rates, *stock.fleet_names) if name not in curves]:
        raise MissingDataError(
            Problem(dotted("fleets", without_curve[0], "selectivity"), "The fleet has none.", "Give one.")
        )
    names = tuple(
        name for name in curves if name in rates or name in stock.fleet_names or not stock.data.catch
    )
    if not names:
        raise MissingDataError(Problem("model.fleets", "No fleet is in use.", "Switch one on."))
    life = schedule_of(stock.biology)._replace(spawning_time=stock.per_recruit.spawning_time)
    current = np.array([rates.get(name, 0.0) for name in names])
    return Fishery(
        ages=stock.biology.age_classes,
        life=life,
        fleets=names,
        selectivity=np.array([curves[name] for name in names]),
        current=current,
    )


def caveats(stock: Stock, fishery: Fishery, fit: Fit | None) -> list[str]:
    """What to know about the current F and the selectivity."""
    without_f = [name for name in fishery.fleets if stock.fleets[name].current_f is None]
    if fit and without_f:
        source = f"The current F is that of {fit.years[-1]} in the fitted {fit.family.title.lower()}."
        return [source, *(flag.text for flag in fit.flags if flag.severe)]
    if fit:
        source = f"The selectivity is that of the fitted {fit.family.title.lower()}."
        return [source, *(flag.text for flag in fit.flags if flag.severe)]
    return [f"Fleet '{name}' has no current F, so it is taken not to fish." for name in without_f]


def spr_caveats(stock: Stock) -> list[str]:
    """A page refuses a target below the limit, but a stock file may hold one."""
    limit, target = stock.per_recruit.spr_limit, stock.per_recruit.spr_target
    if target >= limit:
        return []
    return [
        f"The SPR target, {100 * target:g}%, lies below the limit, {100 * limit:g}%, so fishing at the target "
        "would break the limit. Raise the target, or lower the limit."
    ]


def spawning_caveats(stock: Stock) -> list[str]:
    """A stock may set one spawning time in its biology and another for SPR."""
    time = stock.per_recruit.spawning_time
    if not stock.biology or stock.biology.spawning_time in (0, time):
        return []
    return [
        f"SPR counts the spawners at {time:g} of the year, but the stock's biology has them spawn at "
        f"{stock.biology.spawning_time:g}. Give both the same spawning time for an SPR that agrees with the fit."
    ]


def fleet_number(fishery: Fishery, name: str) -> int:
    if name not in fishery.fleets:
        raise InputError(Problem(name, "This is not a fleet.", suggest(name, fishery.fleets)))
    return fishery.fleets.index(name)


def _axis_fleets(stock: Stock, fishery: Fishery) -> tuple[int, int | None]:
    """The fleets on the x and y axes: those chosen, or else the two with the most F. A lone fleet has no y."""
    x_fleet, y_fleet = (
        fishery.fleets.index(name) if name in fishery.fleets else None
        for name in (stock.per_recruit.x_fleet, stock.per_recruit.y_fleet)
    )
    largest = sorted(np.argsort(-fishery.current, kind="stable")[:2].tolist())
    if x_fleet is None:
        x_fleet = next((fleet for fleet in largest if fleet != y_fleet), largest[0])
    if y_fleet in (None, x_fleet):
        y_fleet = next((fleet for fleet in largest if fleet != x_fleet), None)
    return x_fleet, y_fleet


def plane_of(stock: Stock, fishery: Fishery) -> Plane:
    """The axes of the isopleths. By default F runs well past the SPR limit."""
    settings = stock.per_recruit
    x_fleet, y_fleet = _axis_fleets(stock, fishery)
    f_at_limit = max(
        fishery.f_at_spr(fishery.alone(fleet), settings.spr_limit) or 1.0
        for fleet in (x_fleet, y_fleet)
        if fleet is not None
    )
    f_to_show = max(2 * fishery.current.max(), (4 if y_fleet is None else 2) * f_at_limit)
    highest_f = settings.highest_f or next((f for f in _ROUND_RATES if f >= f_to_show), HIGHEST_F)
    highest_y = highest_f
    if y_fleet is None:
        ages = fishery.ages
        highest_y = float(ages[0] + 0.75 * (ages[-1] - ages[0]))
    return Plane(fishery=fishery, x_fleet=x_fleet, y_fleet=y_fleet, highest=Point(highest_f, highest_y))


def reference_points(stock: Stock, fishery: Fishery) -> dict[str, ReferencePoints]:
    """For all fleets in their current mix, if there are several, and for each fleet alone."""
    settings = stock.per_recruit
    several_fleets = len(fishery.fleets) > 1
    mixes = {}
    if several_fleets and fishery.current.any():
        mixes["All fleets"] = fishery.current / fishery.current.sum()
    for fleet, name in enumerate(fishery.fleets):
        mixes[f"{name} alone" if several_fleets else name] = fishery.alone(fleet)
    return {
        name: ReferencePoints(
            f_0_1=fishery.f_tenth(mix),
            f_max=fishery.f_max(mix),
            f_spr_limit=fishery.f_at_spr(mix, settings.spr_limit),
            f_spr_target=fishery.f_at_spr(mix, settings.spr_target),
        )
        for name, mix in mixes.items()
    }


def current_catch(stock: Stock, name: str) -> float | None:
    """The fleet's `current_catch`, or else its catch in the last year that the model uses."""
    if (given := stock.fleets[name].current_catch) or not (catch := stock.data.catch):
        return given
    value = catch.values([name], [stock.model.last_year or catch.rows[-1]])[0, 0]
    return float(value) if value > 0 else None


def rates_with(fishery: Fishery, chosen: Mapping[str, float]) -> np.ndarray:
    """Each fleet's F: the chosen one, or else the current one."""
    return np.array([chosen.get(name, f) for name, f in zip(fishery.fleets, fishery.current, strict=True)])


def quota_for_f(stock: Stock, fishery: Fishery, name: str, f: float) -> float | None:
    """The inverse of `f_for_quota`; `None` for a fleet with no current catch or F."""
    catch = current_catch(stock, name)
    current_f = fishery.current[fleet_number(fishery, name)]
    return float(catch * f / current_f) if catch and current_f else None


def f_for_quota(stock: Stock, fishery: Fishery, name: str, quota: float) -> float:
    """F = current F × quota / current catch (Sun et al. 2002, eq. 21). It holds until the stock's ages adjust."""
    current_f = fishery.current[fleet_number(fishery, name)]
    if not (catch := current_catch(stock, name)) or not current_f:
        raise InputError(
            Problem(name, "A quota needs the fleet's current catch and F.", "Give both, above zero.")
        )
    return checked_f(current_f * quota / catch, name)


def f_for_effective(fishery: Fishery, name: str, effective: float) -> float:
    """The apical F that gives an effective F, which is catch over mean numbers (Sun et al. 2002, eq. 20)."""
    apical = fishery.apical_f(fleet_number(fishery, name), checked_f(effective, name))
    return checked_f(np.inf if apical is None else apical, name)


def checked_f(f: float, name: str) -> float:
    if not 0 <= f <= HIGHEST_F:
        raise InputError(
            Problem(
                name, f"This needs an F outside 0 to {HIGHEST_F:g}.", "Give a value nearer the current one."
            )
        )
    return float(f)


def composition(stock: Stock, name: str) -> np.ndarray | None:
    """A fleet's mean shares at each age over the years of its age table. Its plus group is left out if it is short."""
    if not (table := stock.data.ages.get(name)) or not stock.biology:
        return None
    ages, counts = age_counts(table, name)
    totals = counts.sum(axis=1)
    sampled = totals > 0
    shares = (counts[sampled] / totals[sampled, None]).mean(axis=0)
    share_by_age = dict(zip(ages[:-1] if ages[-1] < stock.biology.ages[1] else ages, shares, strict=False))
    return np.array([share_by_age.get(age, 0.0) for age in stock.biology.age_classes])


def shares_at_age(stock: Stock, fishery: Fishery, name: str) -> np.ndarray:
    """A fleet's catch composition: that of its age table, or else what its curve takes at the current F."""
    shares = composition(stock, name)
    if shares is None:
        shares = fishery.mean_numbers(fishery.current) * fishery.selectivity[fleet_number(fishery, name)]
    return shares / shares.sum()
