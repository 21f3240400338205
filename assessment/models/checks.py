"""Reasons to distrust a result: the flags that a fit carries, and the checks that it passes or fails."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

Grade = Literal["pass", "warn", "fail"]
_MOST_NAMED = 4


@dataclass(frozen=True)
class Flag:
    """A reason to distrust a result. `kind` is for programs and `text` for people."""

    kind: str
    text: str
    severe: bool = True
    """Whether the numbers are unfit for advice, not just in need of care."""
    in_brief: bool = False
    """Whether a manager must see it on the first page of a report, though it is not severe."""


@dataclass(frozen=True)
class Remedy:
    """Changes to the stock that answer a check, which a page offers as one click."""

    label: str
    changes: dict[str, Any]


@dataclass(frozen=True)
class Check:
    """One line of the checklist. `key` is for programs."""

    key: str
    title: str
    outcome: Grade
    reason: str
    """What was found, with its size and direction."""
    consequence: str = ""
    """What it means if the check is not passed, as a clause in plain words."""
    remedy: Remedy | None = None


def named_values(values: Mapping[str, float], pattern: str) -> str:
    """The first few names, each with its value in brackets."""
    shown = [f"{name} ({pattern.format(value)})" for name, value in list(values.items())[:_MOST_NAMED]]
    if len(values) > _MOST_NAMED:
        return f"{', '.join(shown)} and {len(values) - _MOST_NAMED} more"
    return ", ".join(shown)


NO_PROCESS_ERROR = Flag(
    "no_process_error",
    "These intervals leave out process error, the good and bad years of the past, so they are too narrow. "
    "The state-space model includes it.",
    severe=False,
    in_brief=True,
)
