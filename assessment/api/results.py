"""What every result has."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

from assessment.analysis.diagnostics.checklist import verdict
from assessment.analysis.study import CHECKS, Study
from assessment.analysis.study.definition import Definition
from assessment.models import Check, Fit, Flag
from assessment.stock import Stock

if TYPE_CHECKING:
    import pandas as pd


def frame(columns: Mapping[Any, Any], **index: Any) -> "pd.DataFrame":
    import pandas as pd  # slow to import, and the commands do without it

    ((name, labels),) = index.items()
    return pd.DataFrame(dict(columns), index=pd.Index(labels, name=name))


@dataclass(frozen=True)
class FromStudy:
    """A result whose warnings come from its study. What only they need is computed when they are first read."""

    definition: ClassVar[Definition[Any]]
    _study: Study | None = field(default=None, kw_only=True, repr=False, compare=False)

    @cached_property
    def study(self) -> Study:
        return self._study or Study(self.stock)  # type: ignore[attr-defined]  # a field or a property of each result

    @property
    def flags(self) -> tuple[Flag, ...]:
        return self.study.flags(self.definition)

    @property
    def warnings(self) -> list[str]:
        """Why the numbers need care; empty for a sound result."""
        return [flag.text for flag in self.flags]


@dataclass(frozen=True)
class Result(FromStudy):
    """A result that rests on one fit."""

    fit: Fit

    @property
    def stock(self) -> Stock:
        return self.fit.stock

    @property
    def title(self) -> str:
        return f"{self.stock.name}: {self.fit.family.title}"


def checks_as_dict(checks: Sequence[Check] | None) -> dict[str, Any]:
    """The JSON keys `verdict` and `checks`, which are null if the checks were skipped."""
    if checks is None:
        return {"verdict": None, "checks": None}
    outcomes = {check.key: {"outcome": check.outcome, "reason": check.reason} for check in checks}
    return {"verdict": verdict(checks), "checks": outcomes}


def advice_notes(result: FromStudy) -> dict[str, Any]:
    """The JSON keys that all advice has."""
    study = result.study
    checks = checks_as_dict(study.get(CHECKS) if study.checks else None)
    return checks | {"seed": study.stock.risk.seed, "warnings": result.warnings}
