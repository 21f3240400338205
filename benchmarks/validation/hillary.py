"""What can be checked of Hillary & Mosqueira (2006), who print no data."""

import assessment
from benchmarks.validation.markdown import table
from tests.reference import catch_at_age as truth


def section() -> str:
    fit = assessment.fit("bigeye-simulated", {"model.fleets": None})
    spawning = truth.history()[-1] @ truth.SPAWNING
    rows = [
        ["B0 (t)", f"{fit['k']:,.0f}", f"{truth.B0:,.0f}"],
        ["B2005/B0", f"{fit['depletion']:.3f}", f"{spawning / truth.B0:.3f}"],
    ]
    rows += [
        [f"Longline {key}", f"{fit.parameters[f'longline: {key}']:.2f}", f"{value:.2f}"]
        for key, value in truth.LONGLINE.items()
    ]
    return f"""\
## Hillary & Mosqueira (2006): catch at age

The paper prints no data, so its estimates (B0 1,860,000 t, B2005/B0 0.43, MSY 132,404 t) cannot be reproduced. The
bundled stock is simulated with that B0 and partly invented catches and selectivities, and is less depleted than theirs.

{table(["Simulated stock, three fleets", "Mode", "Truth"], rows)}

The tests recover every parameter from data with no noise, and match separately computed values on a later public
revision of the bigeye data. The intervals' [coverage](catch-at-age.md#coverage) is measured on simulated stocks.
"""
