"""The tables of Majkowski & Hampton."""

import numpy as np

import assessment
from assessment.equilibrium.stabilizing import methods, sensitivity
from assessment.figures.stabilizing import METHODS
from assessment.stock.equilibria import STABILIZING_INPUTS
from benchmarks.validation.markdown import pair, table
from tests.reference import equilibria as printed

_ALLOCATION_HEADER = [
    "Each Australian effort",
    "Japan's effort",
    "Total catch (t)",
    "Catch at the printed efforts",
    "Parental biomass there",
]


def section() -> str:
    found = assessment.stabilize("southern-bluefin")
    cohort, together = found.cohort, found.method_2
    catches = [
        ["I", pair(found.method_1.catch, 30_012, ",.0f"), ""],
        ["I, maximum", pair(found.maximum.catch, 52_690, ",.0f"), ""],
    ]
    for name, state in methods.strategies(cohort).items():
        catch, effort = printed.STRATEGIES[name]
        catches.append(
            [f"II, {name}", pair(state.catch, catch, ",.0f"), pair(state.efforts.max(), effort, ".3f")]
        )
    ages = [
        [
            str(age),
            pair(together.numbers[age - 2], stock, ",.0f"),
            pair(together.catch_numbers[age - 2], caught, ",.0f"),
        ]
        for age, (stock, caught) in printed.AGE_STRUCTURE.items()
    ]
    allocations = []
    for efforts, weights in printed.ALLOCATIONS.items():
        solved, given = (
            methods.method_3(cohort, np.array(efforts), 3),
            methods.after_efforts(cohort, np.array(efforts)),
        )
        at_printed = [f"{given.catch:,.0f}", f"{given.parental_biomass:,.0f}"]
        allocations.append(
            [
                str(efforts[0]),
                pair(solved.efforts[3], efforts[3]),
                pair(solved.catch, sum(weights), ",.0f"),
                *at_printed,
            ]
        )
    changes = [
        [
            METHODS[method],
            STABILIZING_INPUTS[name],
            *(pair(c, p, "+z.1f") for c, p in zip(computed, by_input[name], strict=True)),
        ]
        for method, by_input in printed.SENSITIVITY.items()
        for name, computed in sensitivity.ordinary(cohort, method, (-25, 25)).items()
    ]
    return f"""\
## Majkowski & Hampton: southern bluefin tuna in 1980

### Stabilizing catches (Table 3)

{table(["Method", "Catch (t)", "Effort"], catches)}

### Age structure under method II (Table 4)

{table(["Age class", "Fish in the stock", "Fish in the catch"], ages)}

### Allocations (Table 5)

{table(_ALLOCATION_HEADER, allocations)}

The printed catches follow from the printed efforts, but those efforts do not hold the parental biomass at 167,372 t, so
the table is at odds with Table 3. Germon solves the equations.

### Change in the catch, in percent (Tables 6 and 7)

{table(["Method", "Input", "Input −25%", "Input +25%"], changes)}

The catch is proportional to the catch weights, so the printed +25.0 for −25% has the wrong sign. A quarter more young
fish would be over 100% of the catch, which Germon does not compute. Table 8 needs a cohort analysis whose data are not
printed; `stabilizing.changes` changes M, the recruits and the parental biomass together instead.
"""
