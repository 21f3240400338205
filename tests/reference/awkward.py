"""Simulated stocks that no model fits well, so that their likelihoods often have several peaks."""

import numpy as np

MODELS = {
    "Schaefer": {"type": "schaefer"},
    "Fox": {"type": "fox"},
    "Pella-Tomlinson": {"type": "pella-tomlinson"},
    "Schaefer, first B/K estimated": {"type": "schaefer", "initial_depletion": "estimate"},
    "Age-structured": {"type": "aspm"},
    "Age-structured, Ricker": {"type": "aspm", "recruitment": "ricker"},
}
_BIOLOGY = {
    "ages": [1, 9],
    "natural_mortality": 0.3,
    "maturity": [0.0, 0.4, 0.9, 1.0],
    "weight": [0.05, 0.1, 0.15, 0.2, 0.23, 0.26, 0.28, 0.3, 0.31],
}


def awkward_stock(seed, model):
    """The values of a stock file: like a herring, it has runs of good and bad years, and indices that drift apart."""
    rng = np.random.default_rng(seed)
    years = list(range(1980, 1980 + rng.integers(20, 45)))
    growth_rate, stock, luck = rng.uniform(0.2, 0.9), rng.uniform(500, 1000), 0.0
    biomass, catch = [], []
    for rate in np.interp(np.linspace(0, 4, len(years)), range(5), rng.uniform(0.05, 0.9, 5) * growth_rate):
        biomass.append(stock)
        catch.append(stock * min(rate * rng.lognormal(0, 0.2), 0.8))
        luck = 0.5 * luck + rng.normal(0, 0.2)
        stock = max(stock + growth_rate * stock * (1 - stock / 1000) - catch[-1], 20) * np.exp(luck)
    indices = {}
    for number in range(rng.integers(1, 4)):
        errors = rng.normal(0, rng.uniform(0.1, 0.4), len(years)) + rng.normal(0, 0.06, len(years)).cumsum()
        first = int(rng.integers(0, len(years) - 10))
        indices[f"survey{number}"] = [None] * first + (biomass * np.exp(errors))[first:].tolist()
    return {
        "name": f"Simulated: awkward {seed}",
        "data": {
            "catch": {"rows": years, "columns": {"fleet": [float(value) for value in catch]}},
            "index": {"rows": years, "columns": indices},
        },
        "biology": _BIOLOGY,
        "fleets": {"fleet": {"selectivity": {"form": "logistic", "a50": 2.5, "width": 0.5}}},
        "indices": {name: {"fleet": "fleet"} for name in indices},
        "model": MODELS[model],
    }
