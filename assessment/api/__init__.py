"""Germon from Python: functions that take a stock and return plain results."""

from assessment.analysis.cases import sweep
from assessment.api.advice import AdviceResult, RobustnessResult, advise, robustness
from assessment.api.cases import SensitivityResult, sensitivity
from assessment.api.comparing import ComparisonResult, compare
from assessment.api.diagnosis import DiagnosisResult, diagnose
from assessment.api.effort import EffortResult
from assessment.api.equilibria import (
    MinimumSizeResult,
    PerRecruitResult,
    derive_selectivity,
    minimum_size,
    per_recruit,
)
from assessment.api.evaluation import EvaluationResult, evaluate
from assessment.api.fitting import FitResult, UncertaintyResult, fit, uncertainty
from assessment.api.projections import RiskResult, risk
from assessment.api.stabilizing import StabilizeResult, stabilize
from assessment.api.stocks import import_files, load, save
from assessment.stock import Stock

__all__ = [
    "AdviceResult",
    "ComparisonResult",
    "DiagnosisResult",
    "EffortResult",
    "EvaluationResult",
    "FitResult",
    "MinimumSizeResult",
    "PerRecruitResult",
    "RiskResult",
    "RobustnessResult",
    "SensitivityResult",
    "StabilizeResult",
    "Stock",
    "UncertaintyResult",
    "advise",
    "compare",
    "derive_selectivity",
    "diagnose",
    "evaluate",
    "fit",
    "import_files",
    "load",
    "minimum_size",
    "per_recruit",
    "risk",
    "robustness",
    "save",
    "sensitivity",
    "stabilize",
    "sweep",
    "uncertainty",
]
