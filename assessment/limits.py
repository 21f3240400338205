"""The size limits. A host lowers one with an environment variable such as `GERMON_MAX_BOOTSTRAPS`."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from assessment.errors import InputError, Problem


def setting(variable: str, default: int) -> int:
    """A host's whole number from the environment."""
    text = os.environ.get(variable, "").strip() or str(default)
    if not text.isdecimal():
        raise InputError(Problem(variable, f"'{text}' is not a limit.", "Give a whole number."))
    return int(text)


@dataclass(frozen=True)
class Limit:
    """The most of something that Germon accepts."""

    variable: str
    ceiling: int
    noun: str

    @property
    def of_the_host(self) -> int:
        return min(setting(self.variable, self.ceiling), self.ceiling)

    @property
    def value(self) -> int:
        """The limit in force: the host's, or more within `tolerating`."""
        return min(max(self.of_the_host, _TOLERATED.get({}).get(self, 0)), self.ceiling)

    def problems(self, amount: float, where: str, fix: str = "") -> list[Problem]:
        """The refusal, if `amount` is past the limit."""
        if amount <= self.value:
            return []
        shown = f"{amount:,}" if isinstance(amount, int) else f"{amount:,.1f}"
        what = f"{shown} is more than the limit of {self.value:,} {self.noun}."
        return [Problem(where, what, fix or f"Use at most {self.value:,}.")]

    def check(self, amount: float, where: str, fix: str = "") -> None:
        """Raise `InputError` if `amount` is past the limit."""
        if problems := self.problems(amount, where, fix):
            raise InputError(problems)


_TOLERATED: ContextVar[Mapping[Limit, int]] = ContextVar("tolerated")


@contextmanager
def tolerating(amounts: Mapping[Limit, int]) -> Iterator[None]:
    """Within the block, a limit that the host has lowered still admits these amounts."""
    before = _TOLERATED.get({})
    token = _TOLERATED.set(
        {limit: max(amounts.get(limit, 0), before.get(limit, 0)) for limit in {*before, *amounts}}
    )
    try:
        yield
    finally:
        _TOLERATED.reset(token)


MEGABYTE = 1_000_000

UPLOAD_MB = Limit("GERMON_MAX_UPLOAD_MB", 10, "MB")
UNPACKED_MB = Limit("GERMON_MAX_UNPACKED_MB", 50, "MB unpacked")
FILES = Limit("GERMON_MAX_FILES", 2_000, "files")
CELLS = Limit("GERMON_MAX_CELLS", 300_000, "cells")
COLUMNS = Limit("GERMON_MAX_COLUMNS", 500, "columns or series")
YEARS = Limit("GERMON_MAX_YEARS", 300, "years")
AGES = Limit("GERMON_MAX_AGES", 120, "ages")
FLEETS = Limit("GERMON_MAX_FLEETS", 40, "fleets")
INDICES = Limit("GERMON_MAX_INDICES", 60, "indices")
BOOTSTRAPS = Limit("GERMON_MAX_BOOTSTRAPS", 10_000, "bootstraps")
PROJECTION_YEARS = Limit("GERMON_MAX_PROJECTION_YEARS", 100, "projection years")
TRAJECTORIES = Limit("GERMON_MAX_TRAJECTORIES", 60, "trajectories")
CASES = Limit("GERMON_MAX_CASES", 60, "sensitivity cases")
PROJECTION_SIZE = Limit(
    "GERMON_MAX_PROJECTION_SIZE", 3_000_000, "for bootstraps × projection years × trajectories"
)
SIMULATED_YEARS = Limit("GERMON_MAX_SIMULATED_YEARS", 3_000_000, "for simulations × years × weighted cases")
REFITS = Limit("GERMON_MAX_REFITS", 500_000, "refits for one rule")

CEILINGS = {
    limit: limit.ceiling
    for limit in (
        YEARS,
        AGES,
        FLEETS,
        INDICES,
        BOOTSTRAPS,
        PROJECTION_YEARS,
        TRAJECTORIES,
        CASES,
        PROJECTION_SIZE,
    )
}
"""The limits on a stock, as opposed to those on a file, where no host has lowered them."""
