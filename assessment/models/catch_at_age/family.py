"""What the catch-at-age model says of itself."""

from collections.abc import Iterator
from contextlib import suppress
from types import MappingProxyType
from typing import Any

import numpy as np

from assessment.errors import MissingDataError
from assessment.models.catch_at_age import checks
from assessment.models.catch_at_age.model import CatchAtAge
from assessment.models.catch_at_age.setup import (
    DEVIATION_SD,
    USUAL_STEEPNESS,
    deviation_years,
    has_deviations,
)
from assessment.models.catch_at_age.year_classes import CatchAtAgeWithYearClasses
from assessment.models.checks import NO_PROCESS_ERROR, Check, Flag
from assessment.models.default_cases import age_cases
from assessment.models.family import POSTERIOR, Case, Family, WarmUp
from assessment.models.interface import Fit
from assessment.models.observations import observe
from assessment.models.offers import age_sample_model
from assessment.models.posterior import draws_to_keep
from assessment.models.terms import QUANTITIES
from assessment.stock import Stock, dotted
from assessment.stock.ages import age_counts
from assessment.stock.cases import UNSET
from assessment.stock.selectivity import alike_curve
from assessment.stock.settings import USUAL_DEVIATION_SD
from assessment.words import Symbols, Term, ratio

_TERMS = {
    "biomass": Term(
        "Spawning biomass B",
        "The spawning output after the year's fishing, at the next spawning: the weight of mature fish, unless the "
        "stock gives a fecundity.",
        "{unit}",
    ),
    "spawning_biomass": Term(
        "Spawning biomass in the year", "The spawning output at the year's own spawning.", "{unit}"
    ),
    "k": Term("Unfished spawners B0", "The spawning biomass with no fishing; K in other models.", "{unit}"),
    "depletion": Term("B/B0", "Spawning biomass as a share of B0, its level with no fishing.", show=ratio),
    "f": Term("Harvest rate H", "The share that the fleets take of the most heavily fished age."),
    "f_msy": Term("H_MSY", "The harvest rate that gives the maximum sustainable yield."),
    "replacement_yield": QUANTITIES["replacement_yield"]._replace(
        meaning="Next year's catch that leaves the spawning biomass as it is."
    ),
}
_YEAR_CLASS_TERMS = {
    DEVIATION_SD: Term("SD of the year classes", "How much recruits vary about the curve, on the log scale."),
    "recruitment_deviation": Term(
        "Recruitment deviation",
        "How strong the year's recruits were, on the log scale.",
        show="{:+.2f}".format,
    ),
}
_MEANINGS = (
    "B is the spawning biomass after the year's fishing, at the next spawning, and B0 its unfished value. "
    "H is the harvest rate of the most heavily fished age."
)
_LIKELIHOOD = (
    "Each index is log-normal about the biomass or the numbers that its fleet selects, with a known CV, and each "
    "year's ages are multinomial (Hillary & Mosqueira 2006). The priors are log-uniform on B0 and q, and uniform on "
    "selectivity. Reweighting refits until the sample sizes match the scatter of the residuals."
)
_DEVIATIONS = "model.recruitment_deviations"
_LATE_YEARS = 5
_NARROW = "This model takes steepness and natural mortality as known, and every past year class as average."


class CatchAtAgeFamily(Family):
    name = "catch-at-age"
    label = "Catch-at-age"
    title = "Statistical catch-at-age model"
    description = (
        f"The model is the Bayesian catch-at-age model of Hillary & Mosqueira (2006). {_MEANINGS} "
        "The best fit is the posterior mode."
    )
    method: tuple[str, ...] = (
        _LIKELIHOOD,
        "Chains of the No-U-Turn sampler start around the mode, and give at least 2,000 draws after their warm-up, "
        "unless they reach their most steps first.",
    )

    settings = (
        "steepness",
        "recruitment_lag",
        "recruitment_deviations",
        "initial_depletion",
        "b0_bounds",
        "reweighting",
        "process_error",
        "index_timing",
        "catch_split",
        "chains",
        "chain_steps",
    )
    index_settings = ("cv", "measures", "timing")
    risk_settings: tuple[str, ...] = ("recruitment_sd", "random_history")
    risk_defaults = MappingProxyType({"recruitment_sd": 0.5})
    setting_words = MappingProxyType({"model.steepness": {"blank": f"{USUAL_STEEPNESS}"}})

    symbols = Symbols(K="B0", F="H")
    own_terms = _TERMS
    status_biomass = "spawning biomass at the end of {year}"
    biomass_note = "B is spawners"

    draws = POSTERIOR
    chance_events = ("recruitment",)
    remedy_for_chains = (
        "Raise the steps of a chain, ask for more posterior draws, or estimate fewer parameters."
    )
    caveats: tuple[Flag, ...] = (Flag("narrow", _NARROW, severe=False, in_brief=True), NO_PROCESS_ERROR)
    has_ages = True
    fits_age_samples = True
    warm_ups = (WarmUp({"model.chain_steps": 1000}),)

    def variant_for(self, stock: Stock) -> Family:
        return _WITH_YEAR_CLASSES if has_deviations(stock) else self

    def build(self, stock: Stock) -> CatchAtAge:
        return CatchAtAge(stock)

    def suits(self, stock: Stock) -> bool:
        return bool(stock.selectivities() and stock.data.ages)

    def starting_settings(self, stock: Stock) -> dict[str, Any]:
        """Year classes, and for each sampled fleet that has no curve one that rises as its samples do."""
        changes: dict[str, Any] = {}
        if stock.data.ages and not stock.model.recruitment_deviations:
            changes[_DEVIATIONS] = {"sd": USUAL_DEVIATION_SD}
        for gear, table in stock.data.ages.items():
            if gear in stock.fleets and stock.fleets[gear].selectivity:
                continue
            with suppress(MissingDataError):  # the model says what is wrong with the table
                ages, counts = age_counts(table, gear)
                curve = alike_curve("logistic", np.array(ages[:-1]), counts.sum(axis=0)[:-1] + 1e-9)
                changes[dotted("fleets", gear, "selectivity")] = curve | {"estimate": True}
        return changes

    def cases(self, stock: Stock) -> Iterator[Case]:
        yield from age_cases(stock)
        if stock.data.ages and stock.model.reweighting == "none":
            yield "Francis weights", {"model.reweighting": "francis"}

    def checks(self, fit: Fit) -> Iterator[Check]:
        if age_fits := age_sample_model(fit).age_fits(fit):
            yield checks.age_weights(age_fits)
            yield checks.missed_cohorts(age_fits)


class WithYearClasses(CatchAtAgeFamily):
    """The same model with recruitment deviations."""

    title = "Statistical catch-at-age model with recruitment deviations"
    description = (
        "The model is the Bayesian catch-at-age model of Hillary & Mosqueira (2006), with strong and weak year "
        f"classes. {_MEANINGS} Estimates are posterior medians."
    )
    method = (
        _LIKELIHOOD,
        "A year's recruits are the Beverton-Holt curve's times exp(d − sd²/2), where the deviation d is normal with "
        "that sd (Methot & Taylor 2011). An estimated sd has a log-normal prior with a median of 0.6.",
        "Chains of the No-U-Turn sampler start around the mode, and give at least 4,000 draws after their warm-up. "
        "Projections start from each draw's own numbers at age, and go on with its sd.",
    )
    risk_settings = ()
    own_terms = _TERMS | _YEAR_CLASS_TERMS
    caveats = (
        Flag(
            "narrow",
            "This model takes steepness and natural mortality as known.",
            severe=False,
            in_brief=True,
        ),
    )
    has_year_classes = True
    reports_medians = True
    retrospective_series = ("biomass", "b_over_bmsy")

    def build(self, stock: Stock) -> CatchAtAgeWithYearClasses:
        return CatchAtAgeWithYearClasses(stock)

    def fit_inputs(self, stock: Stock) -> dict[str, Any]:
        """The medians come from random draws, so they depend on the seed."""
        return super().fit_inputs(stock) | {"sampling": [stock.risk.seed, draws_to_keep(stock)]}

    def cases(self, stock: Stock) -> Iterator[Case]:
        """The last deviations rest on few samples, yet can move the status more than anything else."""
        yield from super().cases(stock)
        deviations, observations = stock.model.recruitment_deviations, observe(stock)
        assert deviations is not None
        years = deviation_years(stock, observations)
        if len(years) and years[-1] < observations.years[-1]:
            yield "Deviations to the last year", {f"{_DEVIATIONS}.last_year": UNSET}
        elif len(years) > _LATE_YEARS:
            yield (
                f"Deviations end {_LATE_YEARS} years earlier",
                {f"{_DEVIATIONS}.last_year": {"plus": -_LATE_YEARS}},
            )
        if deviations.sd != "estimate":
            yield "SD of the year classes estimated", {f"{_DEVIATIONS}.sd": "estimate"}

    def checks(self, fit: Fit) -> Iterator[Check]:
        if age_fits := age_sample_model(fit).age_fits(fit):
            yield checks.age_weights(age_fits)
        yield checks.fitted_cohorts(fit, age_fits)


_WITH_YEAR_CLASSES = WithYearClasses()
