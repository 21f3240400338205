"""The state-space model beside JABBA. It needs the public data, which are not part of the project."""

import assessment
from assessment.words import amount
from benchmarks.validation.markdown import pair, table
from tests.reference import jabba

HEADING = "## Winker, Carvalho & Kapur (2018): JABBA"
_QUANTITIES = {
    "k": "K",
    "r": "r",
    "msy": "MSY",
    "b_over_bmsy": "B/B_MSY",
    "f_over_fmsy": "F/F_MSY",
    "process_sd": "Process SD",
}
_YEARS = (2017, 2020, 2025)


def _estimates() -> str:
    rows = []
    for name, title in jabba.STOCKS.items():
        ours, theirs = assessment.uncertainty(jabba.FOLDER / name).intervals, jabba.table(name)
        for point, part, column in (
            ("median", "estimate", "q50"),
            ("5%", "lower", "q05"),
            ("95%", "upper", "q95"),
        ):
            cells = [
                f"{amount(getattr(ours[key], part))} ({amount(theirs.loc[key, column])})"
                for key in _QUANTITIES
            ]
            rows.append([title if point == "median" else "", point, *cells])
    return table(["Stock", "Point", *_QUANTITIES.values()], rows)


def _projections() -> str:
    theirs = jabba.table("swordfish_south", "reference_projection", ["TAC", "year"]).P_green
    tacs = theirs.index.unique("TAC")
    ours = assessment.risk(
        jabba.FOLDER / "swordfish_south", {str(tac): [tac] * 10 for tac in tacs}
    ).table.p_green
    rows = [[f"{tac:,}", *(pair(ours[str(tac), year], theirs[tac, year]) for year in _YEARS)] for tac in tacs]
    return table(["TAC (t)", *map(str, _YEARS)], rows)


def section() -> str:
    return f"""\
{HEADING}

The [state-space model](state-space.md) against runs of JABBA 2.3.5 with the same data, priors and settings; JABBA's
values are in brackets. The swordfish and bigeye data are ICCAT's, and the albacore's are from Polacheck, Hilborn & Punt
(1993) and Punt, Butterworth & Penney (1994). The tests hold medians to 3% (MSY 2%), the 5% and 95% points to 8%, and
chances to 0.04. JABBA's chains mixed poorly for the bigeye, which is allowed twice that.

The swordfish leaves out the index BRA_LL1. It starts from JABBA's defaults, with r at 0.42 (log SD 0.37), K at
200,000 t (CV 1), the first year's B/K at 1 (CV 0.25), `p = 0.188`, `observation_sd = 0.2`, `catch_sd = 0`,
`process_years = "indexed"` and `depletion_bounds = [0.02, 1]`.

{_estimates()}

The bigeye's process SD is left out of those tests. JABBA's chains were worth 105 draws of it, and put its 5% point at
0.018, where the prior's density is under a tenth of that at the median. Germon finds about 0.025 whether it samples
each year's biomass or each year's deviate, and the second way is at its best where the process SD is small.

The swordfish's chance of the green zone under a constant TAC from 2016:

{_projections()}
"""
