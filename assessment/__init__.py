"""Fish stock assessment and the risk of future catch limits.

>>> import assessment
>>> round(assessment.fit("albacore")["msy"], 1)
21.3
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from assessment.errors import InputError
from assessment.version import VERSION

if TYPE_CHECKING:
    from assessment.api import *  # noqa: F403
    from assessment.reporting import write_report

__version__ = VERSION

__all__ = [
    "AdviceResult",
    "ComparisonResult",
    "DiagnosisResult",
    "EffortResult",
    "EvaluationResult",
    "FitResult",
    "InputError",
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
    "write_report",
]


def __getattr__(name: str) -> Any:
    """Import the numerical stack on first use, so that `germon --help` answers at once."""
    if name in __all__:
        return getattr(
            import_module("assessment.reporting" if name == "write_report" else "assessment.api"), name
        )
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
