"""What Sensitivity and Robustness cost the web process on large simulated stocks with the most cases."""

import os
import tempfile
import time
from collections.abc import Callable

import numpy as np

import assessment

SIZES = {"100 years, 30 fleets, 30 indices": (100, 30, 30), "300 years, 40 fleets, 60 indices": (300, 40, 60)}
CASES = 60


def simulated_stock(years: int, fleets: int, indices: int) -> assessment.Stock:
    """Albacore's biology under a rising catch, with noisy falling indices. Every case has a weight."""
    rng = np.random.default_rng(1)
    rows = list(range(2020 - years, 2020))
    catch = np.linspace(1, 24, years) / fleets * rng.lognormal(0, 0.1, (fleets, years))
    index = np.linspace(1, 0.4, years) * rng.lognormal(0, 0.1, (indices, years))
    cases = {f"M {m:.3f}": {"biology.natural_mortality": m} for m in np.linspace(0.2, 0.4, CASES).tolist()}
    curve = {"selectivity": {"form": "logistic", "a50": 3.5, "width": 0.5}}
    changes = {
        "simulated": True,
        "data.catch": {"rows": rows, "columns": {f"f{n}": row.tolist() for n, row in enumerate(catch)}},
        "data.index": {"rows": rows, "columns": {f"i{n}": row.tolist() for n, row in enumerate(index)}},
        "fleets": {f"f{n}": curve for n in range(fleets)},
        "indices": {f"i{n}": {"fleet": f"f{n % fleets}"} for n in range(indices)},
        "model.indices": None,
        "sensitivity": cases,
        "robustness": dict.fromkeys(cases, 1),
    }
    return assessment.load(assessment.load("albacore"), changes)
