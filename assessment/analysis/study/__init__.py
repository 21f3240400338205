"""The one way to a result: `Study(stock).get(FIT)`, with `Study.flags` for the warnings that go with it."""

from assessment.analysis.study.advising import PROJECTIONS
from assessment.analysis.study.cases import CASE_FITS, CASES, CasePaths
from assessment.analysis.study.checking import ASSUMPTIONS, CHECKS, LIKELIHOOD, PRIOR_INFLUENCE, REFITS
from assessment.analysis.study.comparing import ComparisonDefinition
from assessment.analysis.study.core import Study
from assessment.analysis.study.equilibria import CURVE, CURVE_VARIANTS, FISHERY, SIZE_CURVES, STABILIZED
from assessment.analysis.study.fitting import DRAWS, FIT, NOISY_DRAWS
from assessment.analysis.study.weighted import FINDING, MATRIX, ROBUSTNESS

__all__ = [
    "ASSUMPTIONS",
    "CASES",
    "CASE_FITS",
    "CHECKS",
    "CURVE",
    "CURVE_VARIANTS",
    "DRAWS",
    "FINDING",
    "FISHERY",
    "FIT",
    "LIKELIHOOD",
    "MATRIX",
    "NOISY_DRAWS",
    "PRIOR_INFLUENCE",
    "PROJECTIONS",
    "REFITS",
    "ROBUSTNESS",
    "SIZE_CURVES",
    "STABILIZED",
    "CasePaths",
    "ComparisonDefinition",
    "Study",
]
