"""The columns that might enter the model, each with its words and its numbers, and what is decided about them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from assessment.io.columns import Column
from assessment.io.importing.draft import Answer, Question
from assessment.io.importing.headings import Heading
from assessment.io.importing.offer import Offer
from assessment.io.numbers import DecimalMark, decimal_by_size, parse_number, shown_decimal
from assessment.io.raw import quoted
from assessment.io.vocabulary import Use

AS_CATCH: Mapping[Use, str] = {
    "ignore": "Leave it out",
    "catch": "Add it to the catch",
    "total": "Use it alone as the catch",
}
AS_INDEX: Mapping[Use, str] = {"ignore": "Leave it out", "index": "Fit it as an index"}


@dataclass(eq=False)
class Candidate:
    offer: Offer
    at: int
    years: np.ndarray
    """Those of all the files, so that any two columns line up."""
    decimal: DecimalMark | None = None
    settled: bool = False
    """Whether its role was given, by the user or by its file's format."""
    asked: bool = False
    unexplained: bool = False
    """Whether it is left out only because nothing says what it is."""

    @property
    def column(self) -> Column:
        return self.offer.columns[self.at]

    @property
    def use(self) -> Use | None:
        return self.offer.uses[self.at]

    @use.setter
    def use(self, use: Use | None) -> None:
        self.offer.uses[self.at] = use

    @property
    def is_open(self) -> bool:
        return not self.settled and not self.asked

    @cached_property
    def name(self) -> str:
        """As the user's choices name it."""
        column = self.column
        shared = sum(other.name == column.name for other in self.offer.columns) > 1
        return f"{column.name} ({column.heading or self.use})" if shared else column.name

    @property
    def key(self) -> str:
        return f"{self.offer.key or self.offer.raw.place()}: {self.name}"

    @property
    def shown(self) -> str:
        return quoted(self.column.name)

    @cached_property
    def heading(self) -> Heading:
        return Heading.of(self.column)

    @cached_property
    def values(self) -> np.ndarray:
        """Good enough to judge by. The parts of a year are added, and a negative number is taken for a blank."""
        cells = [entry.value for entry in self.column.filled]
        mark = self.decimal or shown_decimal(cells) or decimal_by_size(cells) or "."
        by_year: dict[int, float] = {}
        for entry in self.column.filled:
            if (number := parse_number(entry.value, mark)) is not None and number >= 0:
                by_year[entry.key] = by_year.get(entry.key, 0.0) + number
        return np.array([by_year.get(year, np.nan) for year in self.years.tolist()])

    @cached_property
    def size(self) -> float:
        """Its usual value, when it has one above zero."""
        positive = self.values[self.values > 0]
        return float(np.median(positive)) if len(positive) else 0.0

    def leave_out(self, reason: str) -> None:
        self.use = "ignore"
        self.offer.keep(f"Left out {self.shown}, which {reason}.")

    def ask(self, doubt: str, answers: Mapping[Use, str], whole_heading: bool = False) -> None:
        """It takes the first answer meanwhile. A heading of a long table is asked about once for all its labels."""
        self.use, self.asked = next(iter(answers)), True
        name = self.column.heading if whole_heading else self.name
        question = Question(
            "role",
            name,
            self.offer.raw.place(),
            f"{quoted(name)} {doubt}. What is it?",
            tuple(Answer(use, label) for use, label in answers.items()),
        )
        if question not in self.offer.questions:
            self.offer.questions.append(question)


def candidates_of(offers: list[Offer], decimal: DecimalMark | None) -> list[Candidate]:
    tables = [offer for offer in offers if offer.uses]
    years = np.array(sorted({e.key for offer in tables for column in offer.columns for e in column.entries}))
    return [
        Candidate(offer, at, years, decimal, settled=use is not None)
        for offer in tables
        for at, use in enumerate(offer.uses)
    ]


def with_use(candidates: list[Candidate], *uses: Use | None) -> list[Candidate]:
    """Those that have one of the uses, and some numbers."""
    return [candidate for candidate in candidates if candidate.use in uses and candidate.size > 0]


def listed(candidates: list[Candidate]) -> str:
    names = [candidate.shown for candidate in candidates]
    if len(names) > 4:
        names[3:] = [f"{len(names) - 3} more"]
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))
