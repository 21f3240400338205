"""A model family that Germon knows nothing of, to show that a family needs no code outside itself.

The stock grows by (g V / pi) sin(pi B / V) a year, so MSY = g V / pi, B_MSY = V / 2 and U_MSY = 2 g / pi.
"""

import numpy as np

from assessment.models import Check, Family, Flag, register
from assessment.models.chance import deviations
from assessment.models.family import DrawKind
from assessment.models.index_model import Description, IndexBiomass, IndexModel, scale_parameter
from assessment.models.interface import Outcome, Parameter, reference_of
from assessment.models.observations import observe
from assessment.words import Symbols, Term

MOST_TAKEN = 0.9


def growth(biomass, g, v):
    return g * v / np.pi * np.sin(np.pi * np.minimum(biomass / v, 1.5))


def fished(biomass, g, v, wanted, luck=1.0):
    """The next biomass, and the catch that was taken."""
    available = np.maximum(biomass + luck * growth(biomass, g, v), 1e-9 * v)
    taken = np.minimum(wanted, MOST_TAKEN * available)
    return available - taken, taken


class SineFuture:
    def __init__(self, draws, sd):
        self.own, self._draws, self._sd = reference_of(draws), draws, sd

    def start(self):
        return self._draws.state["end"].copy()

    def chance(self, rng):
        return (deviations(rng, self._sd, (len(self._draws),)),)

    def shifted(self, chance, factor):
        return (factor * chance[0],)

    def catch_at(self, state, f, chance):
        return f * state

    def advance(self, state, tac, chance):
        opening = state.copy()
        state[:], taken = fished(opening, self._draws.quantities["g"], self.own["k"], tac, chance[0])
        return Outcome(opening, taken / opening, taken)


class SineModel(IndexModel):
    fit_seconds = 0.01

    def __init__(self, stock):
        observations = observe(stock)
        rate = Parameter("g", 0.01, 1.5, (0.1, 0.4), logarithmic=True)
        super().__init__(stock, observations, (scale_parameter(observations), rate))

    def _run(self, parameters):
        v, g = self.value_of("k", parameters), self.value_of("g", parameters)
        biomass, shortfall = [v * self.stock.model.initial_depletion], np.zeros(len(v))
        for catch in self.observations.total_catch:
            after, taken = fished(biomass[-1], g, v, catch)
            biomass.append(after)
            shortfall += np.log(catch / taken) if catch else 0.0
        return np.transpose(biomass), shortfall

    def index_biomass(self, parameters, variation=None, replicate=None):
        biomass, shortfall = self._run(parameters)
        return IndexBiomass(
            np.repeat(biomass[:, :-1, None], len(self.observations.indices), axis=2), shortfall
        )

    def describe(self, parameters, variation):
        v, g = self.value_of("k", parameters), self.value_of("g", parameters)
        biomass, shortfall = self._run(parameters)
        end, rates = biomass[:, -1], self.observations.total_catch / biomass[:, :-1]
        quantities = {
            "k": v,
            "msy": g * v / np.pi,
            "b_msy": v / 2,
            "f_msy": 2 * g / np.pi,
            "replacement_yield": growth(end, g, v),
            "tac_status_quo": rates[:, -1] * end,
            "g": g,
        }
        return Description(quantities, {"biomass": biomass[:, :-1], "f": rates}, {"end": end}, shortfall)

    def future(self, draws, noise, fishing):
        return SineFuture(draws, noise.recruitment)

    def curves(self, fit):
        biomass = np.linspace(0, fit.quantities["k"], 50)
        return {"yield": (biomass, growth(biomass, fit.quantities["g"], fit.quantities["k"]))}


class SineFamily(Family):
    name = "sine"
    label = "Sine"
    title = "Sine production model"
    description = "The surplus is half a sine wave."
    method = ("The wave is fitted to the indices.",)
    settings = ("initial_depletion", "index_weighting")
    risk_settings = ("recruitment_sd",)
    risk_defaults = {"recruitment_sd": 0.25}  # noqa: RUF012
    setting_words = {"risk.recruitment_sd": {"label": "SD of the surplus"}}  # noqa: RUF012
    symbols = Symbols(K="V", F="U")
    own_terms = {"g": Term("Wave height g", "The slope of the surplus at no biomass.", "per year")}  # noqa: RUF012
    draws = DrawKind("resampled waves", "Waves", "Resampling {count} waves")
    chance_events = ("recruitment",)
    caveats = (Flag("toy", "No fish grows like a sine wave.", severe=False, in_brief=True),)

    def build(self, stock):
        return SineModel(stock)

    def cases(self, stock):
        yield "Fished before", {"model.initial_depletion": 0.8}

    def checks(self, fit):
        yield Check(
            "wave", "Wave", "fail", f"The wave is {fit.quantities['g']:.2f} high.", "the wave is only a toy"
        )


def install():
    register(SineFamily())
