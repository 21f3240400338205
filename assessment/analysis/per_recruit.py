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
    aged = under_an_age_model(stock)
    try:
        build_model(aged)
    except MissingDataError:
        return None
    return aged


def stock_to_fit(stock: Stock) -> Stock | None:
    """What has to be fitted to know the fleets' current F and selectivity, if anything."""
    given = all(
        name in stock.fleets and stock.fleets[name].current_f is not None for name in stock.fleet_names
    )
    return None if given and not family_of(stock).fits_age_samples else age_structured(stock)


def fishery_of(stock: Stock, fit: Fit | None) -> Fishery:
    """The fit gives what the stock does not. A survey is not a fleet here, unless it has a `current_f`."""
    curves = {name: by_year[-1] for name, by_year in stock.selectivities().items()}
    if not stock.biology or not curves:
        what = "Yield per recruit needs the fish's growth, maturity and mortality, and a fleet's selectivity."
        raise MissingDataError(Problem("fleets" if stock.biology else "biology", what, "Add them."))
    fitted = age_model(fit).fishery(fit) if fit else None
    rates = dict(zip(fitted.fleets, fitted.current, strict=True)) if fitted else {}
    curves |= dict(zip(fitted.fleets, fitted.selectivity, strict=True)) if fitted else {}
    rates |= {name: fleet.current_f for name, fleet in stock.fleets.items() if fleet.current_f is not None}
    if bare := [name for name in (*rates, *stock.fleet_names) if name not in curves]:
        raise MissingDataError(
            Problem(dotted("fleets", bare[0], "selectivity"), "The fleet has none.", "Give one.")
        )
    names = tuple(
        name for name in curves if name in rates or name in stock.fleet_names or not stock.data.catch
    )
    if not names:
        raise MissingDataError(Problem("model.fleets", "No fleet is in use.", "Switch one on."))
    life = schedule_of(stock.biology)._replace(spawning_time=stock.per_recruit.spawning_time)
    current = np.array([rates.get(name, 0.0) for name in names])
    return Fishery(
        stock.biology.age_classes, life, names, np.array([curves[name] for name in names]), current
    )


def caveats(stock: Stock, fishery: Fishery, fit: Fit | None) -> list[str]:
    """What to know about the current F."""
    unsaid = [name for name in fishery.fleets if stock.fleets[name].current_f is None]
    if fit and unsaid:
        source = f"The current F is that of {fit.years[-1]} in the fitted {fit.family.title.lower()}."
        return [source, *(flag.text for flag in fit.flags if flag.severe)]
    return [f"Fleet '{name}' has no current F, so it is taken not to fish." for name in unsaid]


def fleet_number(fishery: Fishery, name: str) -> int:
    if name not in fishery.fleets:
        raise InputError(Problem(name, "This is not a fleet.", suggest(name, fishery.fleets)))
    return fishery.fleets.index(name)


def plane_of(stock: Stock, fishery: Fishery) -> Plane:
    """The chosen axes, or the two fleets with the most F. By default F runs well past the SPR limit."""
    settings = stock.per_recruit
    largest = sorted(np.argsort(-fishery.current, kind="stable")[:2].tolist())
    chosen = [
        fishery.fleets.index(name) if name in fishery.fleets else None
        for name in (settings.x_fleet, settings.y_fleet)
    ]
    x = chosen[0] if chosen[0] is not None else next((at for at in largest if at != chosen[1]), largest[0])
    y = chosen[1] if chosen[1] not in (None, x) else next((at for at in largest if at != x), None)
    at_limit = [
        fishery.f_at_spr(fishery.alone(at), settings.spr_limit) or 1.0 for at in (x, y) if at is not None
    ]
    wanted = max(2 * fishery.current.max(), (4 if y is None else 2) * max(at_limit))
    top = settings.highest_f or next(
        (f for f in (0.25, 0.5, 1.0, 1.5, 2.0, 2.5, 5.0) if f >= wanted), HIGHEST_F
    )
    ages = fishery.ages
    return Plane(
        fishery, x, y, Point(top, float(ages[0] + 0.75 * (ages[-1] - ages[0])) if y is None else top)
    )


def reference_points(stock: Stock, fishery: Fishery) -> dict[str, ReferencePoints]:
    """For all fleets in their current mix, if there are several, and for each fleet alone."""
    several, settings = len(fishery.fleets) > 1, stock.per_recruit
    mixes = (
        {"All fleets": fishery.current / fishery.current.sum()} if several and fishery.current.any() else {}
    )
    mixes |= {name + " alone" * several: fishery.alone(at) for at, name in enumerate(fishery.fleets)}
    return {
        name: ReferencePoints(
            fishery.f_tenth(mix),
            fishery.f_max(mix),
            fishery.f_at_spr(mix, settings.spr_limit),
            fishery.f_at_spr(mix, settings.spr_target),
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
    catch, now = current_catch(stock, name), fishery.current[fleet_number(fishery, name)]
    return float(catch * f / now) if catch and now else None


def f_for_quota(stock: Stock, fishery: Fishery, name: str, quota: float) -> float:
    """Sun et al. (2002), eq. 21: at first, F changes in proportion to the catch."""
    now = fishery.current[fleet_number(fishery, name)]
    if not (catch := current_catch(stock, name)) or not now:
        raise InputError(
            Problem(name, "A quota needs the fleet's current catch and F.", "Give both, above zero.")
        )
    return checked_f(now * quota / catch, name)


def f_for_effective(fishery: Fishery, name: str, effective: float) -> float:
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
    shares = (counts[counts.sum(axis=1) > 0] / counts.sum(axis=1)[counts.sum(axis=1) > 0, None]).mean(axis=0)
    known = dict(zip(ages[:-1] if ages[-1] < stock.biology.ages[1] else ages, shares, strict=False))
    return np.array([known.get(age, 0.0) for age in stock.biology.age_classes])


def shares_at_age(stock: Stock, fishery: Fishery, name: str) -> np.ndarray:
    """Those of the fleet's age table, or else those that its curve takes at the current F."""
    shares = composition(stock, name)
    if shares is None:
        shares = fishery.mean_numbers(fishery.current) * fishery.selectivity[fleet_number(fishery, name)]
    return shares / shares.sum()
