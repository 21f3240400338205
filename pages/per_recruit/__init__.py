"""Y/R and SPR: how do the fleets trade off? Would a minimum size help?"""

from typing import Any

from dash import html

from assessment.analysis.per_recruit import fishery_of
from assessment.service.storage.analyses import Analysis

from ..parts import controls, forms, widgets
from . import isopleths, minimum_size, selectivity

_TABS = {
    "isopleths": ("Isopleths", isopleths),
    "selectivity": ("Derive a selectivity", selectivity),
    "size": ("Minimum size", minimum_size),
}


def layout(analysis: Analysis) -> list[Any]:
    fleets = fishery_of(analysis.stock, None).fleets
    _, tab = _TABS.get(controls.value_of(analysis, "view.per_recruit"), _TABS["isopleths"])
    life = [
        *controls.fields(analysis, "biology", "natural_mortality", "maturity_age"),
        controls.field(analysis, "per_recruit.spawning_time"),
    ]
    return [
        html.Div(id=tab.LEAD, className="stack"),
        controls.row(
            controls.tabs(analysis, "view.per_recruit", {key: title for key, (title, _) in _TABS.items()}),
            *life,
        ),
        *tab.layout(analysis),
        widgets.folded(
            "Growth and selectivity",
            forms.growth(analysis),
            *(forms.fleet_now(analysis, name) for name in fleets),
        ),
        widgets.method(
            "Yield per recruit follows one fish from its first age under constant F, with the Baranov "
            "equation for each fleet's catch (Sun, Ehrhardt, Porch & Yeh 2002, eqs. 12 to 17). Spawning "
            "counts the fish alive at the spawning time, at their fecundity or else their mature weight at the "
            "start of the year. None of this allows for fewer spawners giving fewer recruits.",
            "Apical F is the rate on fully selected fish. Effective F is the catch over the mean number of "
            "all fish, at equilibrium under that fleet alone (eq. 20). A quota scales F by its ratio to the "
            "current catch (eq. 21), which holds for the first years only.",
            "A minimum size moves the fleets' joint selectivity along the ages and keeps the fitted recruitment, as in "
            "Figure 6 of Punt, Butterworth & Penney (1994). Undersized fish are taken never to be caught.",
        ),
    ]
