"""Sensitivity: does the conclusion survive other assumptions, and what has moved it since another analysis?"""

from typing import Any

from assessment.models import family_of
from assessment.service.storage.analyses import Analysis

from .. import effort
from ..parts import controls
from . import cases, comparison

_TABS = {"cases": "Sensitivity cases", "compare": "Compare two analyses"}


def layout(analysis: Analysis) -> list[Any]:
    if controls.value_of(analysis, "view.sensitivity") == "compare":
        tab = comparison.layout(analysis)
    elif family_of(analysis.stock).curve_method:
        tab = effort.layout(analysis)
    else:
        tab = cases.layout(analysis)
    return [controls.tabs(analysis, "view.sensitivity", _TABS), *tab]
