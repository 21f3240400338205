"""The values that Punt, Butterworth & Penney (1994) print, and the settings that give each case."""

import numpy as np

QUANTITIES = ("msy", "tac_status_quo", "replacement_yield", "biomass", "depletion", "b_over_bmsy")

_GEAR = "fleets.all_fleets.selectivity"

CASES: dict[str, dict[str, object]] = {
    "Base case": {},
    "Honma CPUE": {"model.indices": ["taiwan_honma"]},
    "With Japan": {"model.indices": ["taiwan_glm", "japan"]},
    "Less 87-91": {"model.last_index_year": 1986},
    "a50 2.61": {f"{_GEAR}.a50": 2.61},
    "a50 4.61": {f"{_GEAR}.a50": 4.61},
    "M 0.2": {"biology.natural_mortality": 0.2},
    "M 0.4": {"biology.natural_mortality": 0.4},
    "Alt-Gr": {"biology.growth": {"linf": 142.28, "k": 0.1454, "t0": -0.674}},
    "Ricker": {"model.recruitment": "ricker"},
    "Rising a50": {f"{_GEAR}.a50": [2.61, 4.61], f"{_GEAR}.drift": True},
    "Falling a50": {f"{_GEAR}.a50": [4.61, 2.61], f"{_GEAR}.drift": True},
}

# (CV in percent, lower, upper) for each of QUANTITIES, without and with noise in selectivity.
TABLE_2 = {
    False: (
        (17.9, 2.4, 25.7),
        (2.0, 24.0, 25.9),
        (12.4, 9.7, 25.0),
        (57.5, 34.7, 214.6),
        (21.0, 0.184, 0.375),
        (17.1, 0.610, 1.121),
    ),
    True: (
        (21.8, 0.5, 25.2),
        (7.4, 21.6, 29.0),
        (14.2, 8.6, 25.0),
        (77.2, 34.9, 227.5),
        (21.4, 0.180, 0.399),
        (16.3, 0.572, 1.083),
    ),
}

TABLE_3 = {
    "Base case": (21.4, 24.8, 22.0, 60.4, 0.252, 0.778),
    "Honma CPUE": (24.9, 25.7, 24.6, 47.9, 0.241, 1.045),
    "With Japan": (24.2, 25.4, 20.3, 38.1, 0.200, 0.894),
    "Less 87-91": (21.3, 24.6, 21.6, 52.5, 0.228, 0.720),
    "a50 2.61": (21.5, 24.6, 21.4, 61.9, 0.242, 0.719),
    "a50 4.61": (21.1, 25.5, 23.1, 62.8, 0.273, 0.894),
    "M 0.2": (23.7, 25.3, 24.1, 65.1, 0.232, 1.036),
    "M 0.4": (20.5, 24.3, 20.4, 55.5, 0.265, 0.726),
    "Alt-Gr": (22.3, 25.1, 23.0, 62.7, 0.239, 0.820),
    "Ricker": (19.5, 23.9, 18.3, 64.2, 0.265, 0.568),
    "Rising a50": (23.1, None, 17.3, 52.4, 0.248, 0.942),
    "Falling a50": (19.7, None, 20.6, 44.6, 0.178, 0.511),
}

# MSY, replacement yield, B, B/K, B/B_MSY, and the CV of MSY in percent.
TABLE_4 = {
    "schaefer": (20.1, 15.3, 79.3, 0.252, 0.504, 11.7),
    "fox": (20.9, 20.0, 71.3, 0.239, 0.649, 13.3),
    "pella-tomlinson": (20.3, 14.9, 79.3, 0.252, 0.493, 16.0),
}

# The relative gap to Table 3 that counts as agreement.
TOLERANCES = dict(zip(QUANTITIES, (0.015, 0.015, 0.06, 0.03, 0.03, 0.05), strict=True))

INDICES = (
    "risk",
    "mean_catch",
    "mean_b_over_bmsy",
    "p_above_bmsy",
    "p_above_current",
    "mean_depletion",
    "depletion_5pct",
)
YEARS = (1996, 2001)


def _projections(names, text):
    """{name: {year: {index: value}}} from a row for each index, with a column for each name and year."""
    rows = np.array([line.split() for line in text.strip().splitlines()], dtype=float)
    columns = iter(rows.T.tolist())
    return {name: {year: dict(zip(INDICES, next(columns), strict=False)) for year in YEARS} for name in names}


TABLE_6 = _projections(
    "ABCDEFGH",
    """
    1    1    0    0    0    0    0    0     0    0     0    0     0    0    0    0
    28.0 28.0 23.2 21.6 22.0 19.5 21.4 17.7  21.4 16.2  21.4 15.4  21.2 18.1 20.2 15.1
    .483 .069 .690 .683 .739 .865 .756 1.014 .756 1.138 .756 1.206 .771 .983 .800 1.228
    0    0    0    0    0    0    0    1     0    1     0    1     0    0    0    1
    0    0    0    0    0    1    0    1     0    1     0    1     0    1    1    1
    .157 .022 .224 .221 .239 .280 .245 .329  .245 .369  .245 .391  .250 .319 .259 .398
    """,
)

TABLE_7 = _projections(
    "ABCDEFGH",
    """
    .757 .938 .437 .647 .418 .526 .417 .468  .417 .441  .417 .432  .416 .476 .416 .426
    28.0 26.8 23.2 21.6 22.0 19.5 21.4 17.7  21.4 16.2  21.4 15.4  21.2 18.1 20.2 15.1
    .450 .160 .657 .671 .706 .851 .724 1.000 .724 1.125 .724 1.194 .739 .968 .765 1.214
    .011 .022 .104 .219 .151 .340 .169 .464  .169 .563  .169 .612  .185 .440 .215 .629
    .006 .030 .224 .354 .357 .540 .404 .681  .404 .781  .404 .821  .447 .656 .533 .833
    .165 .065 .229 .222 .244 .278 .250 .324  .250 .363  .250 .384  .254 .315 .263 .391
    .083 .000 .154 .063 .170 .118 .176 .159  .176 .189  .176 .206  .180 .151 .190 .211
    """,
)

# Trajectory C, by risk method.
TABLE_8 = _projections(
    "abcd",
    """
    0    0    .001 .221 .000 .213 .418 .526
    22.0 19.5 22.0 19.5 22.0 19.5 22.0 19.5
    .739 .865 .739 .863 .740 .861 .706 .851
    0    0    .000 .246 .000 .251 .151 .340
    0    1    .157 .628 .158 .622 .357 .540
    .239 .280 .240 .280 .240 .279 .244 .278
    .239 .280 .222 .168 .223 .168 .170 .118
    """,
)
