"""The tables of Liu's effort-averaging assessment."""

import assessment
from benchmarks.validation.markdown import pair, table
from tests.reference.liu import PRINTED, SHAPES


def section() -> str:
    rows = []
    for (series, k), printed in PRINTED.items():
        for m, (msy, effort) in zip(SHAPES, printed, strict=True):
            fit = assessment.fit(
                "albacore-effort", {"model.effort": series, "model.year_classes": k, "model.m": m}
            )
            rows.append(
                [series, str(k), str(m), pair(fit["msy"], msy), pair(fit["effort_msy"], effort, ".1f", "∞")]
            )
    return f"""\
## Liu: effort averaging, 1967 to 1985 (Tables 3 and 4)

{table(["Effort", "k", "m", "MSY (kt)", "Best effort"], rows)}

MSY agrees within 3%, but for k = 4 with m = 0. There the printed asymptote lies below the printed peaks of the two
curves that turn down, while with k = 3 it lies above them. The best efforts agree less well, because the curves are
flat on top. The paper does not give its weighting or define its r², so Germon reports the spread of the log residuals.
"""
