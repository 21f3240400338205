"""Simulated stocks of any size up to the limits, for measuring."""

import numpy as np

import assessment
from assessment import limits
from assessment.stock import Stock, build_stock

AT_THE_LIMITS = {
    "years": limits.YEARS.ceiling,
    "fleets": limits.FLEETS.ceiling,
    "indices": limits.INDICES.ceiling,
    "ages": limits.AGES.ceiling,
}


def simulated(
    model: str,
    years: int,
    fleets: int,
    indices: int,
    ages: int,
    *,
    sampled: int = 0,
    trajectories: int = 5,
    horizon: int = 10,
    draws: int = 500,
) -> Stock:
    """A Schaefer stock fished down and partly rebuilt, with the albacore's biology. `sampled` fleets have ages."""
    rng = np.random.default_rng(1)
    rates = np.interp(np.linspace(0, 1, years), [0, 0.7, 1], [0.01, 0.2, 0.1])
    biomass = [100_000.0]
    for rate in rates[:-1]:
        biomass.append(biomass[-1] * (1 + 0.3 * (1 - biomass[-1] / biomass[0]) - rate))
    catch = rates * biomass
    rows = list(range(2025 - years, 2025))
    fleet_names = [f"Fleet {number + 1}" for number in range(fleets)]
    index_names = [f"Index {number + 1}" for number in range(indices)]

    def table(names: list[str], expected: np.ndarray | float, spread: float) -> dict[str, object]:
        columns = {name: (expected * rng.lognormal(0, spread, years)).round(4).tolist() for name in names}
        return {"rows": rows, "columns": columns}

    def age_samples() -> dict[str, object]:
        shares = np.exp(-0.4 * np.arange(ages)) / (1 + np.exp(2 * (4 - np.arange(ages))))
        counts = rng.multinomial(200, shares / shares.sum(), years).astype(float)
        return {"rows": rows, "columns": {str(age): counts[:, age].tolist() for age in range(ages)}}

    albacore = assessment.load("albacore").as_dict()
    selectivities = {
        name: {"selectivity": {"form": "logistic", "a50": 2.5 + 3 * number / fleets, "width": 0.5}}
        for number, name in enumerate(fleet_names)
    }
    for name in fleet_names[:sampled]:
        selectivities[name]["selectivity"]["estimate"] = True
    levels = np.linspace(0.3, 1.5, trajectories) * catch[-1]
    return build_stock(
        {
            "name": "Simulated stock",
            "simulated": True,
            "data": {
                "catch": table(fleet_names, catch / fleets, 0.1),
                "index": table(index_names, np.array(biomass) / 1000, 0.2),
                "index_cv": table(index_names, 0.2, 0.1),
                "ages": {name: age_samples() for name in fleet_names[:sampled]},
            },
            "biology": albacore["biology"] | {"ages": [0, ages - 1]},
            "fleets": selectivities,
            "indices": {
                name: {"fleet": fleet_names[number % fleets]} for number, name in enumerate(index_names)
            },
            "model": {"type": model},
            "risk": {"bootstraps": draws, "horizon": horizon},
            "trajectories": {
                f"TAC {number + 1}": [round(level)] * horizon for number, level in enumerate(levels)
            },
        }
    )
