"""What the age-structured models share."""

import numpy as np

from assessment.equilibrium.per_recruit import Schedule, schedule_of
from assessment.equilibrium.recruitment import StockRecruit, relative_recruits
from assessment.errors import MissingDataError, Problem
from assessment.models.interface import Draws, Fit
from assessment.models.observations import Observations
from assessment.stock import Stock, dotted
from assessment.stock.stock import KILOGRAMS


def life_of(stock: Stock) -> Schedule:
    """The stock's life history, for a dynamic model.

    With no lag, recruits come from the spawners of the same year, so the first age does not spawn (Punt et al. 1994,
    eq. A.3).
    """
    if not stock.biology:
        what = "An age-structured model needs ages, natural mortality, maturity and weights."
        raise MissingDataError(
            Problem("biology", what, "Add them under Biology on the Data page, or in stock.toml.")
        )
    life = schedule_of(stock.biology)
    if not stock.model.recruitment_lag:
        life.spawning_weight[0] = 0.0
    return life


def timing_of(stock: Stock, index: str) -> float:
    """The part of the year that has passed when an index is taken."""
    if (settings := stock.indices.get(index)) and settings.timing is not None:
        return settings.timing
    return 0.5 if stock.model.index_timing == "mid" else 0.0


def index_weight_of(stock: Stock, index: str) -> np.ndarray:
    """What one fish of each age counts for in an index: one, or its weight in kg.

    That is its opening weight at the start of the year, and its weight in the catch at mid-year.
    """
    biology = stock.biology
    assert biology is not None
    if (settings := stock.indices.get(index)) and settings.measures == "numbers":
        return np.full(
            len(biology.age_classes), KILOGRAMS[stock.unit]
        )  # which undoes the scaling of the numbers
    weighed = biology.catch_weight_timing
    return biology.weight_at_age(
        np.interp(timing_of(stock, index), [0, 0.5, 1], [0, weighed, min(2 * weighed, 1)])
    )


def index_fleets_of(stock: Stock, observations: Observations) -> list[str]:
    """The fleet whose selectivity each index sees."""
    only_fleet = observations.fleets[0] if len(observations.fleets) == 1 else None
    fleets, problems = [], []
    for name in observations.indices:
        stated = stock.indices[name].fleet if name in stock.indices else None
        if fleet := stated or only_fleet:
            fleets.append(fleet)
        else:
            what = "With several fleets, each index must say whose selectivity it sees."
            fix = f"Choose from: {', '.join(observations.fleets)}."
            problems.append(Problem(dotted("indices", name, "fleet"), what, fix))
    if problems:
        raise MissingDataError(problems)
    return fleets


def selectivities_of(stock: Stock, years: int, fleets: set[str]) -> dict[str, np.ndarray]:
    """Each fleet's selectivity, (years, ages). A drift spans the whole catch table, even in a shorter fit."""
    curves = stock.selectivities()
    if lacking := sorted(fleets - set(curves)):
        what = "The fleet has no selectivity."
        fix = 'Give one like { form = "logistic", a50 = 3.5, width = 0.5 }.'
        on_a_page = f"{what} Choose one under Fleets on the Data page."
        raise MissingDataError(
            Problem(dotted("fleets", name, "selectivity"), what, fix, on_a_page=on_a_page) for name in lacking
        )
    return {name: curves[name][:years] for name in fleets}


def stock_recruit_of(draws: Draws, ricker: bool) -> StockRecruit:
    """Each draw's stock-recruit curve. A model with ages keeps `r0` and `unfished_spawning` in its state."""
    return StockRecruit(
        r0=np.array(draws.state["r0"]),
        unfished_spawning=np.array(draws.state["unfished_spawning"]),
        steepness=np.array(draws.quantities["steepness"]),
        ricker=ricker,
    )


def recruitment_curve(fit: Fit, ricker: bool) -> tuple[np.ndarray, np.ndarray]:
    """Spawning biomass in the stock's unit, and the number of recruits that it gives."""
    curve = stock_recruit_of(fit.point, ricker)
    unfished = curve.unfished_spawning.item()
    spawners = np.linspace(0, max(1.0, fit.series["spawning_biomass"].max() / unfished), 101)
    recruits = np.array([relative_recruits(share, curve.steepness.item(), ricker) for share in spawners])
    return unfished * spawners, curve.r0.item() * recruits * KILOGRAMS[fit.stock.unit]


def mix_of_years(rates: np.ndarray, years: np.ndarray) -> np.ndarray:
    """The fleets' shares of the mean rate in some years, (draws, fleets). `rates` is (draws, years, fleets)."""
    mean = np.take_along_axis(rates, years[:, :, None], axis=1).mean(axis=1) + 1e-300
    return mean / mean.sum(axis=1, keepdims=True)
