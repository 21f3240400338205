"""`python -m benchmarks.simulated_bigeye` writes the bundled simulated stock, from a fixed seed."""

import numpy as np

import assessment
from assessment.locations import BUNDLED_STOCKS
from assessment.stock import Stock, build_stock
from tests.reference.catch_at_age import simulated

SEED = 2006
NAME = "bigeye-simulated"


def stock() -> Stock:
    """The cases and scenarios are those of Hillary & Mosqueira (2006) and its two follow-ups."""
    mortality = "biology.natural_mortality"
    changes = {
        "source": "Simulated from the parameters that Hillary & Mosqueira (2006) state, with a B0 of 1,860,000 t.",
        "model.fleets": ["longline", "purse_seine"],
        "trajectories": {
            "As 2002": [134_000] * 10,
            "As 2004": 126_000,
            "10% less": 113_400,
            "Doubled": 252_000,
        },
        "allocations": {"As 2002": {"longline": 105_000, "purse_seine": 29_000}},
        "rules": {
            "H of 2004": {"of": "years", "years": 2004},
            "H of 2002": {"of": "years", "years": 2002},
            "H of 1998-2001": {"of": "years", "years": [1998, 2001]},
            "Highest H": {"of": "highest"},
        },
        "sensitivity": {
            "Steepness 0.7": {"model.steepness": 0.7},
            "Steepness 0.9": {"model.steepness": 0.9},
            "M 1.2 at age 0": {mortality: [1.2, 0.8, 0.4]},
            "M 0.6 when young": {mortality: [0.6, 0.6, 0.4]},
            "No senescence": {mortality: [1, 0.6, 0.3, 0.4]},
            "Senescence": {mortality: [1, 0.6, 0.3, 0.4, 0.4, 0.4, 0.6]},
            "With artisanal": {"model.fleets": {"with": ["artisanal"]}},
            "Index B alone": {"model.indices": ["index_b"]},
            "Both indices": {"model.indices": ["index_a", "index_b"]},
        },
    }
    return assessment.load(build_stock(simulated(np.random.default_rng(SEED))), changes)


if __name__ == "__main__":
    assessment.save(stock(), BUNDLED_STOCKS / NAME)
    print(f"Wrote {BUNDLED_STOCKS / NAME}")
