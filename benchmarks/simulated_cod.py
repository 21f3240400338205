"""`python -m benchmarks.simulated_cod` writes the bundled stock with year classes, from a fixed seed."""

import numpy as np

import assessment
from assessment.locations import BUNDLED_STOCKS
from assessment.stock import Stock, build_stock
from tests.reference.year_classes import B0, SD, simulated

SEED = 2011
NAME = "cod-simulated"


def stock() -> Stock:
    values, _ = simulated(np.random.default_rng(SEED))
    source = f"Simulated from invented values, with a B0 of {B0:,.0f} t and year classes that vary by an SD of {SD}."
    return build_stock(values | {"source": source})


if __name__ == "__main__":
    assessment.save(stock(), BUNDLED_STOCKS / NAME)
    print(f"Wrote {BUNDLED_STOCKS / NAME}")
