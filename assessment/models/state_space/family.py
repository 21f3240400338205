"""What the state-space model says of itself."""

from collections.abc import Iterator
from types import MappingProxyType
from typing import Any

from assessment.errors import InputError
from assessment.models.default_cases import WIDER_PRIORS
from assessment.models.family import POSTERIOR, Case, Family
from assessment.models.observations import observe
from assessment.models.posterior import draws_to_keep
from assessment.models.state_space.model import StateSpace
from assessment.models.state_space.priors import default_priors, priors_in_force
from assessment.stock import Stock
from assessment.stock.priors import Prior
from assessment.words import Term

_TERMS = {
    "biomass": Term(
        "Biomass B",
        "The weight of the stock when the indices measure it: in mid-year, or as the year opens.",
        "{unit}",
    ),
    "f": Term("F", "The catch over the biomass; JABBA's H.", "per year"),
    "process_sd": Term("Process SD", "How much good and bad years move the stock, on the log scale."),
    "process_deviation": Term(
        "Process deviation",
        "How much more the stock grew than the model expects, on the log scale.",
        show="{:+.3f}".format,
    ),
}
_JABBA_SETTINGS = (
    "p",
    "process_sd",
    "process_years",
    "observation_sd",
    "added_variance",
    "index_cvs",
    "depletion_bounds",
)
_WIDEST = 2.0
"""The log SD that the case of wider priors stops at."""


class StateSpaceFamily(Family):
    name = "state-space"
    label = "State-space"
    title = "State-space production model"
    description = (
        "The model is the Bayesian state-space production model of Winker, Carvalho & Kapur (2018), which JABBA fits. "
        "The stock grows by (r/p) B (1 − (B/K)^p) a year, loses the catch, and has good and bad years. "
        "B is the biomass that the indices measure, K its unfished value, and F the catch over B. "
        "Estimates are posterior medians."
    )
    method = (
        "Each year's ln(B/K) is normal about what growth and the catch lead to, with the process SD. Each index is "
        "log-normal about q times B; its variance is that of its CV, plus the fixed SD, plus a part that is estimated. "
        "Each q is integrated out.",
        "Chains of the No-U-Turn sampler give at least 4,000 draws after their warm-up. If they disagree or often "
        "diverge, they run once more with shorter steps. The check of the priors reweights those draws to other "
        "priors, and fits again where the weights are poor.",
    )
    for_imported_stocks = True

    settings = (
        "p",
        "process_sd",
        "process_years",
        "observation_sd",
        "added_variance",
        "index_cvs",
        "catch_sd",
        "index_timing",
        "depletion_bounds",
        "chains",
    )
    priors = ("r", "k", "initial_depletion", "p", "depletion", "process_variance", "q")
    index_settings = ("cv",)
    risk_settings = ("process_autocorrelation",)
    setting_words = MappingProxyType({"model.p": {"blank": "1"}, "indices.*.cv": {"blank": "None"}})

    own_terms = _TERMS
    draws = POSTERIOR
    remedy_for_chains = "Narrow the vaguest priors, fix the process SD, or ask for more posterior draws."
    chance_events = ("process",)
    has_process_error = True
    reports_medians = True
    retrospective_series = ("biomass", "b_over_bmsy")

    def build(self, stock: Stock) -> StateSpace:
        return StateSpace(stock)

    def suits(self, stock: Stock) -> bool:
        try:
            return bool(observe(stock).indices)
        except InputError:
            return False

    def fit_inputs(self, stock: Stock) -> dict[str, Any]:
        """The medians come from random draws, so they depend on the seed."""
        settings = stock.model.model_dump(mode="json", include={"priors", "initial_depletion"})
        return super().fit_inputs(stock) | {"sampling": [settings, stock.risk.seed, draws_to_keep(stock)]}

    def default_priors(self, stock: Stock) -> dict[str, Prior]:
        return default_priors(stock)

    def widened_priors(self, stock: Stock, factor: float) -> dict[str, Any]:
        return {
            f"model.priors.{key}": _widened(prior, factor) for key, prior in priors_in_force(stock).items()
        }

    def presets(self, stock: Stock) -> dict[str, dict[str, Any]]:
        """JABBA has no belief about depletion by default, but a stock with no index cannot do without its own."""
        priors: dict[str, Any] = {"q": "uniform"}
        if stock.model.priors.depletion and not observe(stock).indices:
            priors["depletion"] = stock.model.priors.depletion.model_dump(exclude_none=True)
        jabba = {"model.priors": priors, "model.index_timing": "start", "model.catch_sd": 0.1}
        defaults = dict.fromkeys(f"model.{key}" for key in _JABBA_SETTINGS)
        return {"JABBA's defaults": defaults | jabba}

    def cases(self, stock: Stock) -> Iterator[Case]:
        settings, observations = stock.model, observe(stock)
        if observations.indices:
            other = "log-uniform" if settings.priors.q == "uniform" else "uniform"
            yield f"{other.capitalize()} prior on q", {"model.priors.q": other}
        yield WIDER_PRIORS
        if settings.index_cvs and (observations.cv > 0).any():
            yield "The indices' CVs ignored", {"model.index_cvs": False, "model.added_variance": True}
        for name, shape in (("Fox's shape", 0.0), ("Schaefer's shape", 1.0)):
            if settings.p == "estimate" or shape != self.fixed_shape(stock):
                yield name, {"model.p": shape}


def _widened(prior: Prior, factor: float) -> dict[str, Any]:
    median, log_sd = prior.distribution
    widened = min(factor * log_sd, max(_WIDEST, log_sd))
    return {"median": float(f"{median:.6g}"), "log_sd": round(widened, 4)} | prior.model_dump(
        include={"year"}
    )
