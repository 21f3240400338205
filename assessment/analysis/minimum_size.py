"""Would a minimum size help? Sustainable yield for other sizes at 50% selection (Punt et al. 1994, Figure 6)."""

from dataclasses import dataclass

import numpy as np

from assessment.analysis.per_recruit import age_structured
from assessment.analysis.trajectories import rounded
from assessment.equilibrium.gear import age_at_half, with_age_at_half
from assessment.errors import InputError, MissingDataError, Problem
from assessment.models import Fit
from assessment.models.offers import age_model
from assessment.stock import Stock, change_stock


@dataclass(frozen=True)
class SizeCurves:
    """One fit's curves, each (depletion, yield). Sizes are lengths in cm, or ages for fish with no growth curve."""

    fit: Fit
    size_now: float
    msy_now: float
    curves: dict[float, tuple[np.ndarray, np.ndarray]]

    @property
    def msy(self) -> dict[float, float]:
        return {size: float(yields.max()) for size, (_, yields) in self.curves.items()}


def by_mortality(stock: Stock) -> dict[str, Stock]:
    """The stock under each multiple of its M, by a label. Each is fitted anew."""
    if not (age_stock := age_structured(stock)) or not age_stock.biology:
        what = "A minimum size needs a fitted age-structured model, and so catch, an index, biology and selectivity."
        raise MissingDataError(Problem("data", what, "Add what is missing."))
    stocks = {}
    for factor in stock.per_recruit.mortality_factors or (2 / 3, 1, 4 / 3):
        mortality = [
            m if factor == 1 else rounded(factor * m, 4) for m in age_stock.biology.natural_mortality
        ]
        label = f"M {mortality[0]:g}" if len(mortality) == 1 else f"M × {factor:.2g}"
        stocks[label] = change_stock(age_stock, {"biology.natural_mortality": mortality})
    return stocks


def size_curves(fit: Fit) -> SizeCurves:
    """Sustainable yield against depletion, for each size at 50% selection.

    The fleets' joint curve moves along the ages; the fitted recruitment stays as it is. A length L becomes an age by
    the inverse of the growth curve, t0 − ln(1 − L / Linf) / k.
    """
    model = age_model(fit)
    biology = fit.stock.biology
    assert biology is not None
    ages = biology.age_classes
    growth = biology.growth
    joint_selectivity = model.joint_selectivity(fit)
    age_now = age_at_half(ages, joint_selectivity)
    size_now = float(growth.length(np.array(age_now))) if growth else age_now
    largest = float(growth.length(ages[-1])) if growth else float(ages[-1])
    default_sizes = {
        rounded(max(size_now, 0.2 * largest) * share, 2) for share in (0.75, 0.875, 1, 1.125, 1.25)
    }
    curves = {}
    for size in fit.stock.per_recruit.sizes or sorted(size for size in default_sizes if size < largest):
        if size >= largest:
            what = f"The oldest fish reach only {largest:.3g}, so none is selected at {size:g}."
            raise InputError(Problem("per_recruit.sizes", what, "Give smaller sizes."))
        age = growth.t0 - np.log1p(-size / growth.linf) / growth.k if growth else size
        biomass, yields = model.yield_curve(fit, with_age_at_half(ages, joint_selectivity, age))
        curves[size] = biomass / biomass[0], yields
    _, yields_now = model.yield_curve(fit, joint_selectivity)
    return SizeCurves(fit=fit, size_now=size_now, msy_now=float(yields_now.max()), curves=curves)
