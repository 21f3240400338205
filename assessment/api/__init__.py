"""Germon from Python: functions that take a stock and return plain results."""

from assessment.analysis.cases import sweep
from assessment.api.cases import SensitivityResult, sensitivity
from assessment.api.diagnosis import DiagnosisResult, diagnose
from assessment.api.effort import EffortResult
from assessment.api.fitting import FitResult, UncertaintyResult, fit, uncertainty
from assessment.api.projections import RiskResult, risk
from assessment.api.stocks import import_files, load, save
from assessment.stock import Stock

__all__ = [
    "DiagnosisResult",
    "EffortResult",
    "FitResult",
    "RiskResult",
    "SensitivityResult",
    "Stock",
    "UncertaintyResult",
    "diagnose",
    "fit",
    "import_files",
    "load",
    "risk",
    "save",
    "sensitivity",
    "sweep",
    "uncertainty",
]
