"""The tables of Punt, Butterworth & Penney (1994)."""

from collections.abc import Mapping

import numpy as np

import assessment
from benchmarks.validation.markdown import table
from tests.reference import published

SEEDS = range(1, 21)

_LABELS = {
    "msy": "MSY",
    "tac_status_quo": "Status-quo TAC",
    "replacement_yield": "Replacement yield",
    "biomass": "B",
    "depletion": "B/K",
    "b_over_bmsy": "B/B_MSY",
    "risk": "Risk",
    "mean_catch": "Mean catch",
    "mean_b_over_bmsy": "Mean B/B_MSY",
    "p_above_bmsy": "P(B > B_MSY)",
    "p_above_current": "P(B > B in 1991)",
    "mean_depletion": "Mean B/K",
    "depletion_5pct": "5% B/K",
}
_OF_TABLE_4 = ("msy", "replacement_yield", "biomass", "depletion", "b_over_bmsy")
_IN_KILOTONNES = {"msy", "tac_status_quo", "replacement_yield", "biomass", "mean_catch"}

Printed = Mapping[str, Mapping[int, Mapping[str, float]]]
Computed = Mapping[str, Mapping[str, np.ndarray]]


def _number(name: str, value: float | None) -> str:
    return "none" if value is None else f"{value:.{1 if name in _IN_KILOTONNES else 3}f}"


def _pair(name: str, computed: float, printed: float | None) -> str:
    return f"{_number(name, computed)} ({_number(name, printed)})"


def _table_2(selectivity_noise: bool) -> str:
    runs = [assessment.uncertainty("albacore", seed=s, selectivity_noise=selectivity_noise) for s in SEEDS]
    rows = []
    for name, (cv, lower, upper) in zip(
        published.QUANTITIES, published.TABLE_2[selectivity_noise], strict=True
    ):
        found = [run.intervals[name] for run in runs]
        cvs, first = 100 * np.array([interval.cv for interval in found]), found[0]
        over_seeds = f"{cvs.mean():.1f} ± {cvs.std(ddof=1):.1f}"
        ends = _pair(name, first.lower, lower), _pair(name, first.upper, upper)
        rows.append([_LABELS[name], f"{cvs[0]:.1f} ({cv})", over_seeds, *ends])
    bounded = [run.as_dict()["near_bound"] for run in runs]
    header = [
        "Quantity",
        "CV, %",
        f"CV over {len(SEEDS)} seeds: mean ± SD",
        "5th percentile",
        "95th percentile",
    ]
    return (
        f"{table(header, rows)}\n\n{bounded[0]} of the {len(runs[0].draws)} refits end near a bound "
        f"({min(bounded)} to {max(bounded)} over the seeds). They count in every statistic."
    )


def _table_3() -> str:
    rows = []
    for case, changes in published.CASES.items():
        result, cells = assessment.fit("albacore", changes), []
        for name, printed in zip(published.QUANTITIES, published.TABLE_3[case], strict=True):
            cell, gap = _pair(name, result[name], printed), result[name] / printed - 1 if printed else 0.0
            cells.append(f"**{cell}, {gap:+.0%}**" if abs(gap) > published.TOLERANCES[name] else cell)
        rows.append([case, *cells])
    return table(["Case", *(_LABELS[name] for name in published.QUANTITIES)], rows)


def _projections(title: str, computed: Computed, printed: Printed, years: list[int]) -> str:
    names = list(next(iter(printed.values()))[published.YEARS[0]])
    rows = (
        [key, str(year), *(_pair(n, computed[key][n][years.index(year)], values[n]) for n in names)]
        for key, by_year in printed.items()
        for year, values in by_year.items()
    )
    return table([title, "Year", *(_LABELS[name] for name in names)], rows)


def _table_4() -> str:
    rows = []
    for model, printed in published.TABLE_4.items():
        result = assessment.uncertainty(assessment.load("albacore", {"model.type": model}))
        now = result.fit.quantities
        closing = {"biomass": now["biomass_end"], "depletion": now["biomass_end"] / now["k"]}
        values = now | closing | {"b_over_bmsy": now["biomass_end"] / now["b_msy"]}
        cells = [_pair(name, values[name], value) for name, value in zip(_OF_TABLE_4, printed, strict=False)]
        rows.append([model.title(), *cells, f"{100 * result.intervals['msy'].cv:.1f} ({printed[-1]})"])
    return table(["Model", *(_LABELS[name] for name in _OF_TABLE_4), "CV of MSY, %"], rows)


def section() -> str:
    results = {method: assessment.risk("albacore", method=method) for method in ("a", "b", "c", "d")}
    years = results["a"].years.tolist()
    by_method = {m: {name: p.indices for name, p in r.projections.items()} for m, r in results.items()}
    of_c = {method: indices["C"] for method, indices in by_method.items()}
    tolerances = ", ".join(f"{_LABELS[name]} {100 * t:g}%" for name, t in published.TOLERANCES.items())
    return f"""\
## Punt, Butterworth & Penney (1994): South Atlantic albacore

Catch and biomass are in thousands of tonnes.

The tests also compare Germon with `tests/reference/aspm.py`, the same [definitions](methods.md) in plain NumPy and
SciPy, on albacore and on simulated stocks with other ages, fleets, selectivities and recruitment.

### Estimates and sensitivity tests (Table 3)

B is that of 1991. A cell is bold, with its gap, where the gap exceeds the tolerance of the tests:
{tolerances}.

{_table_3()}

- The printed replacement yield of With Japan does not reproduce, though the rest of that row does.
- The two cases in which a50 moves between 2.61 and 4.61 over the years do not reproduce. The paper does not say which
  year's selectivity defines K, B and B_MSY. Germon uses the last year's, and each year's own for the index.
- B/B_MSY is a little below the printed value wherever selectivity is constant. B and B/K agree more closely, so most of
  that gap lies in B_MSY.
- The paper's Catch adj and Alt-Lm cases are left out, because it does not print all their inputs.

### Production models (Table 4)

The printed B agrees with the biomass at the end of 1991, so B and its ratios use `biomass_end` here. Elsewhere Germon
reports the mean of the year's opening and closing biomass.

{_table_4()}

The data hardly determine the Pella-Tomlinson shape. Germon's optimum is p = 0.58, and the printed row is that of a
shape near Schaefer's p = 1, which fits almost as well.

### Bootstrap (Table 2)

#### Selectivity known

{_table_2(False)}

#### With noise in selectivity

{_table_2(True)}

- The likelihood is a flat ridge from a small, productive stock to a large, unproductive one. The few refits at its ends
  weigh heavily in a CV, so the CVs of MSY and B/B_MSY move by several points from seed to seed.
- The CVs of MSY (with selectivity known), replacement yield and B/B_MSY are above the printed ones with nearly
  every seed. Germon keeps the refits that end on a bound of steepness; the paper does not say what it did with them.
- Germon's limits are the 5th and 95th percentiles. Most of the printed intervals are wider.
- Noise in selectivity raises the CV of the status-quo TAC as printed. The printed rise for MSY and B does not appear.

### Deterministic projections (Table 6)

{_projections("Trajectory", by_method["a"], published.TABLE_6, years)}

The computed B/K runs below the printed one, by more in 2001 than in 1996. Here a probability is 0 or 1, so a small
gap flips it where B is close to the threshold.

### Projections with all uncertainty (Table 7)

{_projections("Trajectory", by_method["d"], published.TABLE_7, years)}

The tests hold probabilities to within 0.07 of the printed ones, and mean B/K to within 0.02. A few refits with a tiny
B_MSY pull the mean of B/B_MSY up, so Germon also reports the median: for C in {years[-1]} it is \
{of_c["d"]["median_b_over_bmsy"][-1]:.3f}.

### The four risk methods, for trajectory C (Table 8)

{_projections("Method", of_c, published.TABLE_8, years)}

Methods (b) and (c) scatter about the lower deterministic path of Table 6, so their risk is above the printed one.
"""
