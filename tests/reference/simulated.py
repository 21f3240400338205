"""Simulated stocks, whose catches and indices the reference model generates from a seed."""

import numpy as np

from tests.reference.aspm import Reference

YEARS = list(range(1990, 2020))
R0, STEEPNESS = 1000.0, 0.6

_BIOLOGY = {
    "ages": [0, 12],
    "natural_mortality": 0.25,
    "maturity": [0.0, 0.0, 0.1, 0.5, 0.9, 1.0],
    "growth": {"linf": 90.0, "k": 0.25, "t0": -0.5},
    "length_weight": {"a": 1e-5, "b": 3.0},
}
_TRAWL = {"form": "logistic", "a50": 3.0, "width": 0.6}
_SEINE = {"form": "normal", "mean": 2.5, "sd": 1.2}
_GILLNET = {"form": "double-normal", "peak": 5.0, "left": 1.5, "right": 4.0}

DESIGNS = {
    "one fleet": {},
    "ages 1 to 30, M by age": {"biology": {"ages": [1, 30], "natural_mortality": [0.6, 0.4, 0.25, 0.15]}},
    "no plus group": {"biology": {"ages": [0, 8], "plus_group": False}},
    "weights by age": {"biology": {"weight": [0.05, 0.3, 0.9, 1.8, 2.7, 3.5, 4.2, 4.8]}},
    "catch weighed early": {"biology": {"catch_weight_timing": 0.1}},
    "two fleets": {"gears": [_TRAWL, _SEINE]},
    "three fleets, gaps": {"gears": [_TRAWL, _SEINE, _GILLNET], "gaps": True},
    "pooled spread": {"gears": [_TRAWL, _GILLNET], "model": {"index_weighting": "pooled"}},
    "selectivity by age": {"gears": [{"form": "at-age", "values": [0.0, 0.2, 1.0, 2.0, 1.6, 1.2]}]},
    "Ricker": {"model": {"recruitment": "ricker"}},
    "fixed steepness": {"model": {"steepness": STEEPNESS}},
    "breaks": {"gears": [_TRAWL | {"a50": [4.0, 2.5, 3.2], "breaks": [2000, 2011]}]},
    "drift": {"gears": [_TRAWL | {"a50": [2.0, 4.0], "width": [0.4, 0.8], "drift": True}]},
    "index at the start of the year": {"model": {"index_timing": "start"}},
    "depleted at the start": {"model": {"initial_depletion": 0.7}},
    "yearly CVs": {"cvs": True, "gaps": True},
    "late spawning, index in numbers": {
        "biology": {"spawning_time": 0.7},
        "index": {"measures": "numbers", "timing": 0.8},
    },
    "lag 1, first age spawns": {
        "biology": {"ages": [1, 12], "fecundity": [0.01, 0.02, 0.05, 0.1, 0.2, 0.4], "spawning_time": 0.4},
        "model": {"recruitment_lag": 1},
        "gears": [_TRAWL, _SEINE],
        "index": {"timing": 0.25},
    },
    "lag 3, depleted": {
        "biology": {"ages": [3, 12], "spawning_time": 0.3},
        "model": {"recruitment_lag": 3, "initial_depletion": 0.7},
    },
}


def _table(columns):
    cells = {name: [None if np.isnan(v) else float(v) for v in values] for name, values in columns.items()}
    return {"rows": YEARS, "columns": cells}


def simulate(design="one fleet", seed=1, sigma=0.1):
    """The values of a stock file, and the true quantities. Each fleet has an index.

    F rises and then falls, so that the indices tell both the size and the productivity of the stock.
    """
    settings, rng = DESIGNS[design], np.random.default_rng(seed)
    gears = {f"fleet{n}": gear for n, gear in enumerate(settings.get("gears", [_TRAWL]), 1)}
    indices = {f"cpue{n}": {"fleet": fleet} | settings.get("index", {}) for n, fleet in enumerate(gears, 1)}
    biology = _BIOLOGY | settings.get("biology", {})
    if "weight" in biology:
        del biology["growth"], biology["length_weight"]
    ones = np.ones(len(YEARS))
    data = {"catch": _table(dict.fromkeys(gears, ones)), "index": _table(dict.fromkeys(indices, ones))}
    stock = {
        "name": f"Simulated: {design}",
        "data": data,
        "biology": biology,
        "fleets": {fleet: {"selectivity": gear} for fleet, gear in gears.items()},
        "indices": indices,
        "model": dict(settings.get("model", {})),
    }

    model, catch = Reference(stock), []
    numbers, spawned = model.start(R0, STEEPNESS)
    for year, effort in enumerate(np.interp(YEARS, [1990, 2003, 2010, 2019], [0.03, 0.45, 0.1, 0.12])):
        f = effort * rng.uniform(0.7, 1.3, len(gears)) / len(gears)
        catch.append(model.fleet_catches(numbers, f, model.selectivity[year]))
        numbers = model.next_year(numbers, model.m + f @ model.selectivity[year], R0, STEEPNESS, spawned)
    data["catch"] = _table(dict(zip(gears, np.transpose(catch), strict=True)))

    model = Reference(stock)
    truth = model.history(R0, STEEPNESS)
    index = 0.01 * model.index_biomass(truth)
    spread = np.ones(index.shape)
    if settings.get("cvs"):
        spread = rng.uniform(0.5, 2.0, index.shape)
        data["index_cv"] = _table(dict(zip(indices, 0.2 * spread, strict=True)))
    index *= np.exp(sigma * spread * rng.standard_normal(index.shape))
    if settings.get("gaps"):
        index[rng.random(index.shape) < 0.3] = np.nan
    data["index"] = _table(dict(zip(indices, index, strict=True)))
    return stock, model.quantities(truth)
