"""What the catch-at-age model says of itself."""

from collections.abc import Iterator
from types import MappingProxyType

from assessment.models.catch_at_age.model import CatchAtAge
from assessment.models.catch_at_age.setup import USUAL_STEEPNESS
from assessment.models.checks import NO_PROCESS_ERROR, Check, Flag, Grade, named_values
from assessment.models.default_cases import age_cases
from assessment.models.family import POSTERIOR, Case, Family
from assessment.models.interface import Fit
from assessment.models.offers import age_sample_model
from assessment.models.terms import QUANTITIES, SERIES
from assessment.stock import Stock
from assessment.words import Symbols, Term, ratio

_TERMS = {
    "biomass": Term(
        "Spawning biomass B",
        "The weight of mature fish after the year's fishing, at the start of the next.",
        "{unit}",
    ),
    "spawning_biomass": SERIES["spawning_biomass"]._replace(label="Opening spawning biomass"),
    "k": Term("Unfished spawners B0", "The spawning biomass with no fishing; K in other models.", "{unit}"),
    "depletion": Term("B/B0", "Spawning biomass as a share of B0, its level with no fishing.", show=ratio),
    "f": Term("Harvest rate H", "The share that the fleets take of the most heavily fished age."),
    "f_msy": Term("H_MSY", "The harvest rate that gives the maximum sustainable yield."),
    "replacement_yield": QUANTITIES["replacement_yield"]._replace(
        meaning="Next year's catch that leaves the spawning biomass as it is."
    ),
}
_NARROW = "This model takes steepness and natural mortality as known, and every past year class as average."


class CatchAtAgeFamily(Family):
    name = "catch-at-age"
    label = "Catch-at-age"
    title = "Statistical catch-at-age model"
    description = (
        "The model is the Bayesian catch-at-age model of Hillary & Mosqueira (2006). B is the spawning biomass after "
        "the year's fishing, at the start of the next year, and B0 its unfished value. H is the harvest rate of the "
        "most heavily fished age. The best fit is the posterior mode."
    )
    method = (
        "Each index is log-normal about its fleet's exploitable biomass, with a known CV, and each year's ages are "
        "multinomial (Hillary & Mosqueira 2006). The priors are log-uniform on B0 and q, and uniform on selectivity. "
        "Reweighting refits until the sample sizes match the scatter of the residuals.",
        "Adaptive Metropolis chains start around the mode, and run until every R-hat is below 1.05 and B0 has 500 "
        "effective draws, or until their most steps.",
    )

    settings = (
        "steepness",
        "b0_bounds",
        "reweighting",
        "process_error",
        "index_timing",
        "catch_split",
        "chains",
        "chain_steps",
    )
    index_settings = ("cv",)
    risk_settings = ("recruitment_sd", "random_history")
    risk_defaults = MappingProxyType({"recruitment_sd": 0.5})
    setting_words = MappingProxyType({"model.steepness": {"blank": f"{USUAL_STEEPNESS}"}})

    symbols = Symbols(K="B0", F="H")
    own_terms = _TERMS
    status_biomass = "spawning biomass at the end of {year}"
    biomass_note = "B is spawners"

    draws = POSTERIOR
    chance_events = ("recruitment",)
    caveats = (Flag("narrow", _NARROW, severe=False, in_brief=True), NO_PROCESS_ERROR)
    has_ages = True
    fits_age_samples = True
    warm_ups = ({"model.chain_steps": 1000},)

    def build(self, stock: Stock) -> CatchAtAge:
        return CatchAtAge(stock)

    def suits(self, stock: Stock) -> bool:
        return bool(stock.selectivities() and stock.data.ages)

    def cases(self, stock: Stock) -> Iterator[Case]:
        yield from age_cases(stock)
        if stock.data.ages and stock.model.reweighting == "none":
            yield "Francis weights", {"model.reweighting": "francis"}

    def checks(self, fit: Fit) -> Iterator[Check]:
        """Whether the age samples earn their weight, by method TA1.8 of Francis (2011)."""
        factors = {ages.samples.gear: ages.francis for ages in age_sample_model(fit).age_fits(fit)}
        if not factors:
            return
        outcome: Grade = "pass"
        reason = "By Francis's method, no fleet's samples have twice the weight that they earn."
        if heavy := {gear: factor for gear, factor in factors.items() if factor is not None and factor < 0.5}:
            outcome = "warn"
            gears = named_values(heavy, "factor {:.2f}")
            reason = f"By Francis's method, the samples of {gears} earn under half of their weight."
        yield Check(
            "ages", "Age weights", outcome, reason, "the age samples are given more weight than they earn"
        )
