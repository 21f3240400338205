"""Ordinary sensitivity analysis of the stabilizing catch (Tables 6 and 7)."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from assessment.equilibrium.stabilizing.cohort import Cohort
from assessment.equilibrium.stabilizing.methods import Steady, method_1, method_2

PERCENTS = (-25, -1, 1, 25)

METHODS: dict[str, Callable[[Cohort], Steady | None]] = {"method_1": method_1, "method_2": method_2}

_SHARED = ("mortality", "recruits", "parental_biomass", "catch_weight", "spawning_weight")
INPUTS = {"method_1": (*_SHARED, "young_share"), "method_2": (*_SHARED, "catchability")}

_YOUNG = 5


def changed(cohort: Cohort, percents: Mapping[Any, float]) -> Cohort:
    """Each named input changed by its percentage, for every class.

    `young_share` is the share of the first five classes in the catch; the others make up the rest. If they
    cannot, the cohort has no age composition.
    """
    for name, percent in percents.items():
        if name != "young_share":
            cohort = replace(cohort, **{name: getattr(cohort, name) * (1 + percent / 100)})
        elif cohort.shares is not None and percent:
            young = np.arange(len(cohort.classes)) < min(_YOUNG, len(cohort.classes) // 2)
            before = cohort.shares[young].sum()
            after = before * (1 + percent / 100)
            rest = (1 - after) / max(1 - before, 1e-300)
            possible = after <= 1 and before < 1 - 1e-12
            cohort = replace(
                cohort, shares=cohort.shares * np.where(young, 1 + percent / 100, rest) if possible else None
            )
    return cohort


def ordinary(cohort: Cohort, method: str, percents: Any = PERCENTS) -> dict[str, list[float | None]]:
    """The percentage change in the catch for each change in each input; `None` where no catch stabilizes."""

    def catch(variant: Cohort) -> float | None:
        steady = METHODS[method](variant)
        return steady.stabilizing_catch if steady else None

    if not (base := catch(cohort)):
        return {}

    def response(name: str, percent: float) -> float | None:
        new_catch = catch(changed(cohort, {name: percent}))
        return None if new_catch is None else 100 * (new_catch / base - 1)

    return {name: [response(name, percent) for percent in percents] for name in INPUTS[method]}
