"""Albacore against Table 3 of Punt et al. (1994), and against a separate recomputation of it."""

from functools import cache

import pytest

import assessment
from tests.reference.published import CASES, QUANTITIES, TABLE_3, TOLERANCES

RECOMPUTED = {
    "Base case": (21.278, 24.790, 21.508, 60.177, 0.2519, 0.7567),
    "Honma CPUE": (24.63, 25.66, 25.05, 48.07, 0.242, 0.996),
    "With Japan": (24.06, 25.43, 24.49, 38.27, 0.201, 0.861),
    "Less 87-91": (21.25, 24.55, 21.16, 51.39, 0.225, 0.696),
    "a50 2.61": (21.37, 24.51, 20.99, 62.23, 0.243, 0.705),
    "a50 4.61": (20.92, 25.42, 22.55, 62.08, 0.271, 0.852),
    "M 0.2": (23.63, 25.31, 24.10, 64.93, 0.232, 1.009),
    "M 0.4": (20.33, 24.23, 19.55, 56.08, 0.266, 0.709),
    "Alt-Gr": (22.07, 25.02, 22.70, 63.38, 0.240, 0.795),
    "Ricker": (19.37, 23.83, 17.23, 65.82, 0.269, 0.555),
}

# docs/validation.md shows this gap, and those of the two cases in which a50 drifts.
NOT_REPRODUCED = ("With Japan", "replacement_yield")


@cache
def fitted(case):
    return assessment.fit("albacore", CASES[case])


def test_base_case_parameters():
    result = fitted("Base case")
    found = result["k"], result["steepness"], result.sigma["taiwan_glm"]
    assert found == pytest.approx((238.92, 0.6817, 0.1445), rel=0.005)
    assert result.warnings == []


@pytest.mark.parametrize("case", RECOMPUTED)
def test_table_3_as_recomputed(case):
    assert fitted(case).fit.flags == ()
    assert [fitted(case)[name] for name in QUANTITIES] == pytest.approx(RECOMPUTED[case], rel=0.005)


@pytest.mark.parametrize("case", RECOMPUTED)
def test_table_3_as_printed(case):
    for name, printed in zip(QUANTITIES, TABLE_3[case], strict=True):
        if (case, name) != NOT_REPRODUCED:
            assert fitted(case)[name] == pytest.approx(printed, rel=TOLERANCES[name]), name
