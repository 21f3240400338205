"""What an import understood, and the choices with which its user corrects that."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from assessment.errors import InputError, Problem
from assessment.io.numbers import DecimalMark
from assessment.io.tables import AMBIGUOUS
from assessment.stock import Changes, Stock, Table
from assessment.stock.checks import ZERO_INDEX


@dataclass(frozen=True)
class Options:
    """The user's answers."""

    choices: Mapping[str, str] = field(default_factory=dict)
    """By the key of a `Choice`, or by the bare name of a series."""
    decimal: DecimalMark | None = None
    zeros_missing: bool = False
    changes: Changes = field(default_factory=dict)
    onto: Stock | None = None
    """A stock whose tables the files replace, and whose other tables, biology and settings stay."""
    catch_only: bool = False
    """Whether a stock with no index is meant. Otherwise the index has more likely been missed."""


@dataclass(frozen=True)
class Choice:
    """One thing that was decided about a table: its year column, or what one series is."""

    key: str
    table: str
    name: str
    extent: str
    value: str
    options: Mapping[str, str]


@dataclass(frozen=True)
class Draft:
    """The stock, unless there are problems. The catch and index are as far as they could be read."""

    stock: Stock | None = None
    catch: Table | None = None
    index: Table | None = None
    choices: tuple[Choice, ...] = ()
    notes: tuple[str, ...] = ()
    problems: tuple[Problem, ...] = ()
    name: str = ""
    unit: str = "t"

    @property
    def asks_decimal(self) -> bool:
        return any(AMBIGUOUS in problem.what for problem in self.problems)

    @property
    def has_zeros(self) -> bool:
        return any(problem.what.startswith(ZERO_INDEX) for problem in self.problems)

    @property
    def lacks_only_an_index(self) -> bool:
        return self.stock is None and self.catch is not None and self.index is None

    def accepted(self) -> Stock:
        """The stock, or `InputError` with every problem."""
        if self.stock is None:
            raise InputError(self.problems)
        return self.stock
