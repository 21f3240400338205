"""The results of Sun, Ehrhardt, Porch & Yeh (2002)."""

import assessment
from benchmarks.validation.markdown import pair, table
from tests.reference.equilibria import PLOTTED, SUN


def section() -> str:
    rows = []
    for case, (changes, printed) in SUN.items():
        found = assessment.per_recruit(assessment.load("albacore-two-fleets", changes | PLOTTED)).as_dict()
        limit = found["reference_points"]["taiwan alone"]["f_spr_limit"]
        computed = found["yield_per_recruit"], found["spr"], limit, found["highest"]["yield_per_recruit"]
        rows.append([case, *map(pair, computed, printed)])
    baitboat = assessment.per_recruit("albacore-two-fleets").fishery.at([0.2362, 2.2]).spr
    return f"""\
## Sun, Ehrhardt, Porch & Yeh (2002): two fleets per recruit

{table(["Case", "Y/R in 1996 (kg)", "SPR in 1996", "Longline F for SPR 20%", "Highest Y/R (kg)"], rows)}

The printed results do not all follow from the printed equations, which Germon follows, with weights at the start of the
year. Above all, the paper says that SPR hardly depends on the baitboat fleet. By its equations, the baitboat F of 2.2
at which it finds the highest yield leaves an SPR of {baitboat:.4f}.

The tests also reproduce the per-recruit curve of the SEDAR 66 golden tilefish assessment, with spawning at
0.42 of the year.
"""
