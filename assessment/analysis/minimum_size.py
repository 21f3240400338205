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
    if not (aged := age_structured(stock)) or not aged.biology:
        what = "A minimum size needs a fitted age-structured model, and so catch, an index, biology and selectivity."
        raise MissingDataError(Problem("data", what, "Add what is missing."))
    found = {}
    for factor in stock.per_recruit.mortality_factors or (2 / 3, 1, 4 / 3):
        values = [m if factor == 1 else rounded(factor * m, 4) for m in aged.biology.natural_mortality]
        label = f"M {values[0]:g}" if len(values) == 1 else f"M × {factor:.2g}"
        found[label] = change_stock(aged, {"biology.natural_mortality": values})
    return found


def size_curves(fit: Fit) -> SizeCurves:
    """The fleets' joint curve moves along the ages; the fitted recruitment stays as it is."""
    model, biology = age_model(fit), fit.stock.biology
    assert biology is not None
    ages, growth, joint = biology.age_classes, biology.growth, model.joint_selectivity(fit)
    age_now = age_at_half(ages, joint)
    now = float(growth.length(np.array(age_now))) if growth else age_now
    largest = float(growth.length(ages[-1])) if growth else float(ages[-1])
    usual = {rounded(max(now, 0.2 * largest) * share, 2) for share in (0.75, 0.875, 1, 1.125, 1.25)}
    curves = {}
    for size in fit.stock.per_recruit.sizes or sorted(one for one in usual if one < largest):
        if size >= largest:
            what = f"The oldest fish reach only {largest:.3g}, so none is selected at {size:g}."
            raise InputError(Problem("per_recruit.sizes", what, "Give smaller sizes."))
        age = growth.t0 - np.log1p(-size / growth.linf) / growth.k if growth else size
        biomass, yields = model.yield_curve(fit, with_age_at_half(ages, joint, age))
        curves[size] = biomass / biomass[0], yields
    return SizeCurves(fit, now, float(model.yield_curve(fit, joint)[1].max()), curves)
