"""The catch-at-age model in plain NumPy, and a bigeye-like fishery simulated with it.

Hillary & Mosqueira (2006) state the ages, B0, steepness, the index's CV, the forms of selectivity, the artisanal
fleet's three periods and the catches of 2002. Growth, maturity and M are values of the Indian Ocean Tuna Commission.
The selectivities' parameters, the other years' catches and the sample sizes are invented.
"""

import numpy as np

AGES, YEARS = np.arange(19), np.arange(1950, 2005)
FLEETS = ("longline", "purse_seine", "artisanal")
B0, STEEPNESS, INDEX_CV = 1.86e6, 0.8, 0.15
SAMPLE_SIZES = {"longline": 40, "purse_seine": 40, "artisanal": 20}
PLUS_GROUP = 9

BIOLOGY = {
    "ages": [0, 18],
    "natural_mortality": [0.8, 0.8, 0.4],
    "maturity": [0, 0, 0, 0.5, 1],
    "growth": {"linf": 169.06, "k": 0.32, "t0": -0.34},
    "length_weight": {"a": 3.661e-5, "b": 2.901},
}
LONGLINE = {"peak": 4.5, "left": 1.2, "right": 7.0}
PURSE_SEINE = [0.3, 1.0, 0.6, 0.25, 0.1, 0.05]
ARTISANAL = {
    1950: [0.05, 0.2, 1.0, 0.3, 0.1, 0.05],
    1965: [0.2, 1.0, 0.7, 0.2, 0.1, 0.05],
    1970: [1.0, 0.8, 0.4, 0.1, 0.05, 0.05],
}


def by_age(values):
    return np.array([values[min(age, len(values) - 1)] for age in AGES], dtype=float)


def weight(age):
    return 3.661e-5 * (169.06 * (1 - np.exp(-0.32 * (age + 0.34)))) ** 2.901


M = by_age(BIOLOGY["natural_mortality"])
SPAWNING = by_age(BIOLOGY["maturity"]) * weight(AGES)
CAUGHT = np.exp(-M / 2) * weight(AGES + 0.5)


def selectivity(year, longline=LONGLINE):
    widths = np.where(longline["peak"] > AGES, longline["left"], longline["right"])
    artisanal = ARTISANAL[max(start for start in ARTISANAL if start <= year)]
    return np.array(
        [2 ** -(((AGES - longline["peak"]) / widths) ** 2), by_age(PURSE_SEINE), by_age(artisanal)]
    )


def catches(artisanal=True):
    """Tonnes by year and fleet."""
    knots = (
        ([1951, 1960, 1975, 1985, 1992, 1998, 2002, 2004], [0, 15, 32, 45, 70, 112, 105, 102]),
        ([1977, 1985, 1992, 1999, 2002, 2004], [0, 7, 14, 40, 29, 24]),
        ([1950, 1980, 2004], [0.05, 0.4, 1.3]),
    )
    return np.round(1000 * np.transpose([np.interp(YEARS, *fleet) for fleet in knots]) * [1, 1, artisanal])


def step(numbers, curves, catch, b0):
    """The numbers a year later, and the harvest rate by age."""
    harvest = catch / (curves @ (numbers * CAUGHT)) @ curves
    harvest *= min(1, 0.9 / max(harvest.max(), 1e-300))
    survivors = numbers * np.exp(-M) * (1 - harvest)
    after = np.r_[0, survivors[:-2], survivors[-2:].sum()]
    share = after @ SPAWNING / b0
    after[0] = unfished(b0)[0] * 4 * STEEPNESS * share / (1 - STEEPNESS + (5 * STEEPNESS - 1) * share)
    return after, harvest


def unfished(b0):
    alive = np.exp(M - np.cumsum(M))
    alive[-1] /= 1 - np.exp(-M[-1])
    return alive * b0 / (alive @ SPAWNING)


def history(b0=B0, artisanal=True, longline=LONGLINE):
    """Numbers at age at the start of each year and of the next."""
    numbers = [unfished(b0)]
    for year, catch in zip(YEARS, catches(artisanal), strict=True):
        numbers.append(step(numbers[-1], selectivity(year, longline), catch, b0)[0])
    return np.array(numbers)


def expected(b0=B0, artisanal=True, longline=LONGLINE):
    """The longline's exploitable biomass by year, and each fleet's shares at age, (years, fleets, ages)."""
    fish = history(b0, artisanal, longline)[:-1, None] * [selectivity(year, longline) for year in YEARS]
    at_mid_year = np.add.reduceat(fish * np.exp(-M / 2), np.arange(PLUS_GROUP + 1), axis=2)
    return fish[:, 0] @ CAUGHT, at_mid_year / at_mid_year.sum(axis=2, keepdims=True)


def _table(rows, columns):
    return {
        "rows": np.asarray(rows).tolist(),
        "columns": {str(name): np.asarray(v).tolist() for name, v in columns.items()},
    }


def simulated(rng=None, b0=B0, artisanal=True):
    """A stock's values. With no `rng` its data have no noise. Its selectivities start away from the true ones."""
    catch, (exploitable, shares) = catches(artisanal), expected(b0, artisanal)
    fleets, indexed = FLEETS[: 2 + artisanal], YEARS >= 1960
    spread = np.sqrt(np.log1p(INDEX_CV**2)) * (rng is not None)
    noise = (rng or np.random.default_rng(0)).normal(0, spread, (2, indexed.sum()))
    indices = dict(
        zip(("index_a", "index_b"), exploitable[indexed] / 2e5 * np.exp(noise) * [[1], [0.6]], strict=True)
    )
    ages = {}
    for at, fleet in enumerate(fleets):
        own = shares[catch[:, at] > 0, at]
        counts = own if rng is None else rng.multinomial(SAMPLE_SIZES[fleet], own)
        ages[fleet] = _table(YEARS[catch[:, at] > 0], dict(enumerate(counts.T)))
    free = {"form": "at-age", "values": [0.5, 0.5, 0.5, 0.2, 0.1, 0.05], "estimate": True}
    curves = [
        {"form": "double-normal", "peak": 4, "left": 1.5, "right": 10, "estimate": True},
        free,
        free | {"breaks": [1965, 1970]},
    ]
    return {
        "name": "Simulated bigeye-like tuna, 1950-2004",
        "simulated": True,
        "data": {
            "catch": _table(YEARS, dict(zip(fleets, catch.T, strict=False))),
            "index": _table(
                YEARS[indexed], {name: v if rng is None else v.round(3) for name, v in indices.items()}
            ),
            "ages": ages,
        },
        "biology": BIOLOGY,
        "fleets": {
            f: {"selectivity": curve, "sample_size": SAMPLE_SIZES[f]}
            for f, curve in zip(fleets, curves, strict=False)
        },
        "indices": {name: {"fleet": "longline", "cv": INDEX_CV} for name in indices},
        "model": {"type": "catch-at-age", "steepness": STEEPNESS, "indices": ["index_a"]},
    }
