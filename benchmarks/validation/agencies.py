"""The catch-at-age model beside Stock Synthesis and the Beaufort Assessment Model. It needs the public data."""

import numpy as np
import pandas as pd

import assessment
from assessment.words import amount
from benchmarks.validation.markdown import table
from tests.reference import cohorts

HEADING = "## Li et al. (2021) and SEDAR 66: year classes"

_DRAWS = 4000
_TONNES_A_KLB = 0.45359237


def _status(result: assessment.UncertaintyResult) -> str:
    lower, median, upper = np.quantile(cohorts.opening_status(result.draws), [0.05, 0.5, 0.95])
    return f"{median:.2f}, from {lower:.2f} to {upper:.2f}"


def _noaa() -> str:
    result = assessment.uncertainty(cohorts.FOLDER / "noaa", bootstraps=_DRAWS)
    theirs = cohorts.noaa_results().loc[1]
    ours = [
        amount(value)
        for value in (
            result.fit.quantities["msy"],
            result.fit.quantities["b_msy"],
            result.fit.series["spawning_biomass"][-1],
        )
    ]
    rows = [["Germon", _status(result), *ours]]
    for model, title in (("ss", "Stock Synthesis"), ("true", "The truth")):
        row = theirs.loc[model]
        rows.append([title, f"{row.ssb_over_ssbmsy:.2f}", *map(amount, (row.msy, row.ssbmsy, row.ssb_end))])
    return table(
        ["NOAA's first data set", "Status", "MSY (t)", "B_MSY (t)", "Last spawning biomass (t)"], rows
    )


def _tilefish() -> str:
    theirs = pd.read_csv(cohorts.FOLDER.parent / "sedar66_tilefish" / "reference.csv", index_col=0)["value"]
    cases = {
        "Germon, deviations 1982 to 2011": {},
        "Deviations to 2012": {"model.recruitment_deviations.last_year": 2012},
        "Deviations to 2018": {"model.recruitment_deviations.last_year": 2018},
    }
    rows = []
    for title, changes in cases.items():
        result = assessment.uncertainty(
            assessment.load(cohorts.FOLDER / "tilefish", changes), bootstraps=_DRAWS
        )
        quantities = result.fit.quantities
        gonads = _TONNES_A_KLB * np.array([quantities["b_msy"], result.fit.series["spawning_biomass"][-1]])
        rows.append([title, _status(result), amount(quantities["msy"]), *map(amount, gonads)])
    status, b_msy = float(theirs["SSBend.SSBmsy"]), float(theirs["SSBmsy"])
    rows.append(
        ["The agency", f"{status:.2f}", *map(amount, (float(theirs["msy.klb"]), b_msy, status * b_msy))]
    )
    return table(
        ["Golden tilefish, 2018", "Status", "MSY (klb)", "B_MSY (t of gonad)", "Spawning (t of gonad)"], rows
    )


def section() -> str:
    return f"""\
{HEADING}

The [catch-at-age model](catch-at-age.md) with recruitment deviations, against agency models. Status here is the last
year's own spawning biomass over B_MSY, as the agencies give it: the posterior median, and its 90% interval. Germon's
B/B_MSY is of the next spawning, a year later. Both data sets are works of the US Government.

NOAA's model comparison simulated 100 data sets of one stock, and fitted four agency models to each. The
[coverage over all 100](catch-at-age.md#coverage) is measured apart.

{_noaa()}

The agency models force the deviations to add up to zero. Germon does not, so on other data sets its MSY and status can
differ from theirs by a quarter.

The South Atlantic golden tilefish was assessed with the Beaufort Assessment Model. Germon has its biology, sample
sizes, selectivity periods, steepness and deviation years, but takes the catches as exact and the ages as
multinomial.

{_tilefish()}

The agency's MSY is of the median stock-recruit curve, and Germon's of the mean one. The status turns on the year
classes after 2011, which are taken as average: one more year of deviations moves it by a fifth. It also moves by 2 to
5% with each of two conventions: the constant added to the shares at age (0.0001 here), and whether mid-year samples
see half of the year's fishing (not here).
"""
