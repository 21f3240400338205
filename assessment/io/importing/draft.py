"""What an import understood, what it asks, and the answers with which its user settles or corrects that."""

import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, Self

from assessment.errors import InputError, Problem
from assessment.io.numbers import DecimalMark
from assessment.io.tables import AMBIGUOUS
from assessment.stock import Changes, Stock, Table
from assessment.stock.checks import ZERO_INDEX
from assessment.stock.revisions import Revision

Topic = Literal["role", "pick", "label", "splice", "weight"]
ALL_STOCKS = "all"


@dataclass(frozen=True)
class Answer:
    value: str
    label: str
    total_catch: float | None = None
    """Over all years, if this answer were given. `None` where the answers do not differ in that."""


@dataclass(frozen=True)
class Question:
    """A doubt that would change the result."""

    topic: Topic
    name: str
    """The series or label in doubt."""
    where: str
    text: str
    answers: tuple[Answer, ...]
    chosen: str = ""
    """A question that has been answered stays in the draft if nothing else could change its answer."""
    may_move_the_catch: bool = True

    def problem(self, unit: str, command: bool) -> Problem:
        """The question with the option for each answer, as the command or as Python takes it."""
        ways = []
        if self.topic == "weight":
            option = _option("mean-weight", "mean_weights", self.name, "KG", command).replace("'KG'", "KG")
            ways.append(f"Give the mean weight of a fish in kg: {option}")
        for answer in self.answers:
            total = "" if answer.total_catch is None else f" (total catch {answer.total_catch:,.0f} {unit})"
            ways.append(f"{answer.label}{total}: {self._option(answer.value, command)}")
        return Problem(self.where, self.text, "\n  ".join(["Answer with one of:", *ways]))

    def _option(self, value: str, command: bool) -> str:
        if self.topic == "pick":
            return f"--pick {shlex.quote(value)}" if command else f"pick={value!r}"
        flag = "role" if self.topic == "weight" else self.topic
        return _option(flag, f"{flag}s", self.name, value, command)


def _option(flag: str, argument: str, name: str, value: str, command: bool) -> str:
    return f"--{flag} {shlex.quote(f'{name}={value}')}" if command else f"{argument}={{{name!r}: {value!r}}}"


@dataclass(frozen=True)
class Options:
    """The user's answers."""

    choices: Mapping[str, str] = field(default_factory=dict)
    """By the key of a `Choice`, or by the bare name or heading of a series."""
    decimal: DecimalMark | None = None
    zeros_missing: bool = False
    changes: Changes = field(default_factory=dict)
    onto: Stock | None = None
    """A stock into whose tables the files are merged. Its biology and settings stay."""
    catch_only: bool = False
    """Whether a stock with no index is meant. Otherwise the index has more likely been missed."""
    replacing: bool = False
    """Whether each table in the files takes the place of that stock's whole table."""
    pick: str = ""
    """One of several stocks, or `ALL_STOCKS`."""
    labels: Mapping[str, str] = field(default_factory=dict)
    """What a label, or a new series' name, should read."""
    splices: Mapping[str, str] = field(default_factory=dict)
    """For a revised index, whether to `keep` or `drop` the old values that the files do not cover. For a `catch` on
    another scale, whether to `keep` or `convert` it."""
    mean_weights: Mapping[str, float] = field(default_factory=dict)
    """In kg, for each catch in numbers."""
    later_year: bool = False
    """Whether 1998/99 is called 1999."""
    forgiving: bool = False
    """Whether an answer that fits no series is passed over. A page keeps those about files since removed."""

    def answering(self, topic: str, name: str, value: str) -> Self:
        if topic == "pick":
            return replace(self, pick=value)
        if topic == "label":
            return replace(self, labels={**self.labels, name: value})
        if topic == "splice":
            return replace(self, splices={**self.splices, name: value})
        return replace(self, choices={**self.choices, name: value})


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
    """The stock, unless there are problems or open questions. Its tables are as far as they could be read."""

    stock: Stock | None = None
    catch: Table | None = None
    index: Table | None = None
    choices: tuple[Choice, ...] = ()
    notes: tuple[str, ...] = ()
    problems: tuple[Problem, ...] = ()
    name: str = ""
    unit: str = "t"
    questions: tuple[Question, ...] = ()
    revisions: tuple[Revision, ...] = ()
    """What the files would change in the stock that they update."""
    has_split_years: bool = False
    has_biology: bool = False

    @property
    def open_questions(self) -> tuple[Question, ...]:
        return tuple(question for question in self.questions if not question.chosen)

    @property
    def total_catch(self) -> float:
        columns = self.catch.columns.values() if self.catch else ()
        return sum(value or 0 for column in columns for value in column)

    @property
    def asks_decimal(self) -> bool:
        return any(AMBIGUOUS in problem.what for problem in self.problems)

    @property
    def has_zeros(self) -> bool:
        return any(problem.what.startswith(ZERO_INDEX) for problem in self.problems)

    @property
    def lacks_only_an_index(self) -> bool:
        return any(problem.what.startswith("No index of abundance") for problem in self.problems)

    def obstacles(self, command: bool = False) -> list[Problem]:
        """The open questions, then the problems."""
        return [*(question.problem(self.unit, command) for question in self.open_questions), *self.problems]

    def accepted(self) -> Stock:
        """The stock, or `InputError` with every open question and problem."""
        if self.stock is None:
            raise InputError(self.obstacles())
        return self.stock
