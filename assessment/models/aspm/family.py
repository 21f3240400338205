"""What the age-structured production model says of itself."""

from collections.abc import Iterator

from assessment.models.aspm.model import Aspm
from assessment.models.checks import NO_PROCESS_ERROR
from assessment.models.default_cases import age_cases, depletion_case
from assessment.models.family import Case, Family, WarmUp
from assessment.models.index_model import INDEX_METHOD, INDEX_SETTINGS
from assessment.stock import Stock


class AspmFamily(Family):
    name = "aspm"
    label = "Age-structured"
    title = "Age-structured production model"
    description = (
        "The model is the age-structured production model of Punt, Butterworth & Penney (1994). B is the "
        "mid-year biomass that the gear can take, K its unfished value, and F the rate on fully selected fish."
    )
    method = (
        *INDEX_METHOD,
        "With selectivity noise, each refit's selectivity also varies by year and age (their eq. 5).",
    )
    default_for = "a stock with biology"
    settings = ("recruitment", "steepness", "recruitment_lag", *INDEX_SETTINGS)
    index_settings = ("measures", "timing")
    risk_settings = ("recruitment_sd", "selectivity_sd")
    status_series = ("f", "spawning_biomass")
    chance_events = ("recruitment", "selectivity")
    caveats = (NO_PROCESS_ERROR,)
    has_ages = True
    warm_ups = (
        WarmUp({"model.initial_depletion": 0.9}),
        WarmUp(
            {"allocations": {"A": {"longline": 1.0}}, "trajectories": {"A": [1.0]}}, stock="bigeye-simulated"
        ),
    )

    def build(self, stock: Stock) -> Aspm:
        return Aspm(stock)

    def suits(self, stock: Stock) -> bool:
        """It needs curves that are known, not just the starts of a search."""
        curves = [fleet.selectivity for fleet in stock.fleets.values() if fleet.selectivity]
        return bool(stock.biology and curves) and not any(curve.estimate for curve in curves)

    def cases(self, stock: Stock) -> Iterator[Case]:
        yield from age_cases(stock)
        other = "ricker" if stock.model.recruitment == "beverton-holt" else "beverton-holt"
        yield other.title(), {"model.recruitment": other}
        yield depletion_case(stock)
