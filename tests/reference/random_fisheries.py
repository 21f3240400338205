"""Simulated catch-at-age stocks of many shapes, with no noise: other ages, fleets, surveys, gaps and units."""

import numpy as np


def _table(rows, columns):
    cells = {str(name): [None if np.isnan(x) else float(x) for x in v] for name, v in columns.items()}
    return {"rows": rows.tolist(), "columns": cells}


def _gear(rng, ages, domed):
    """A true curve, and a start for its estimate that knows nothing of it."""
    middle, start = ages[0] + rng.uniform(1, len(ages) / 2.5), float(ages[0] + len(ages) / 4)
    if not domed:
        curve = 1 / (1 + np.exp(-(ages - middle) / rng.uniform(0.3, 1.2)))
        return curve, {"form": "logistic", "a50": start, "width": 1, "estimate": True}
    widths = np.where(ages < middle, rng.uniform(0.8, 2), rng.uniform(2, len(ages) / 2 + 2))
    curve = 2 ** -(((ages - middle) / widths) ** 2)
    return curve, {"form": "double-normal", "peak": start, "left": 1.5, "right": 8, "estimate": True}


def random_fishery(seed):
    """A stock's values, its true B0 and its true last depletion."""
    rng = np.random.default_rng(seed)
    first, fleets, surveys, plus = (int(n) for n in rng.integers([0, 1, 0, 0], [3, 4, 2, 2]))
    ages, years = np.arange(first, rng.integers(first + 8, 30)), 1960 + np.arange(rng.integers(20, 60))
    m, k, h, b0 = (
        rng.uniform(2.5, 5) / ages[-1],
        3 / ages[-1],
        rng.uniform(0.5, 0.95),
        10 ** rng.uniform(1, 7),
    )
    maturity = (ages >= first + len(ages) // 4) * 1.0
    opening, mid_year = (1e-5 * (100 * (1 - np.exp(-k * (ages + lag + 0.5)))) ** 3 for lag in (0, 0.5))
    curves, starts = zip(
        *(_gear(rng, ages, at and rng.random() < 0.5) for at in range(fleets + surveys)), strict=True
    )
    curves, names = np.array(curves), [f"gear {at}" for at in range(len(curves))]
    effort = np.interp(years, np.quantile(years, [0, 0.6, 1]), [0.01, 1, rng.uniform(0.3, 1.2)])
    rates = effort[:, None] * rng.dirichlet([3] * fleets) * rng.uniform(0.3, 1.2) * m
    rates[: len(years) // 3, 1:] = 0

    numbers = np.exp(-m * (ages - first))
    numbers[-1] /= 1 - plus * np.exp(-m)
    numbers *= b0 / (numbers @ (maturity * opening))
    r0, seen = numbers[0], []
    for rate in rates:
        seen.append(curves * numbers * np.exp(-m / 2))
        survivors = numbers * np.exp(-m) * (1 - rate @ curves[:fleets])
        numbers = np.r_[0, survivors[:-2], survivors[-2] + plus * survivors[-1]]
        depletion = numbers @ (maturity * opening) / b0
        numbers[0] = r0 * 4 * h * depletion / (1 - h + (5 * h - 1) * depletion)
    seen = np.array(seen)

    tables = {}
    for at, name in enumerate(names):
        sampled = (rng.random(len(years)) < 0.5) & (at >= fleets or rates[:, at] > 0)
        kept = np.arange(rng.integers(len(ages) * 2 // 3, len(ages) + 1))
        pooled = np.add.reduceat(seen[sampled, at], kept, axis=1)
        tables[name] = _table(years[sampled], dict(zip(ages[kept], pooled.T, strict=True)))
    index = np.where(rng.random(len(years)) < 0.3, np.nan, seen[:, -1] @ mid_year / b0)
    catch = dict(zip(names, (rates * (seen[:, :fleets] @ mid_year)).T, strict=False))
    biology = {"ages": ages[[0, -1]].tolist(), "plus_group": bool(plus), "natural_mortality": m}
    biology |= {"maturity": maturity.tolist(), "growth": {"linf": 100, "k": k, "t0": -0.5}}
    values = {
        "name": "Simulated",
        "unit": str(rng.choice(["t", "kt", "lb"])),
        "data": {"catch": _table(years, catch), "index": _table(years, {"cpue": index}), "ages": tables},
        "biology": biology | {"length_weight": {"a": 1e-5, "b": 3}},
        "fleets": {
            name: {"selectivity": one, "sample_size": 50} for name, one in zip(names, starts, strict=True)
        },
        "indices": {"cpue": {"fleet": names[-1], "cv": 0.2}},
        "model": {"type": "catch-at-age", "steepness": h},
    }
    return values, b0, depletion
