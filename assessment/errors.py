"""What Germon raises when the input, not the program, is at fault."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches


@dataclass(frozen=True)
class Cell:
    """A place in one of a stock's tables. `table` is its key in the stock file, such as `data.catch`."""

    table: str
    row: int | None = None
    """The year, or the age class, that the row describes."""
    column: str | None = None

    def __str__(self) -> str:
        parts = [self.table, None if self.row is None else str(self.row)]
        parts.append(None if self.column is None else f"column '{self.column}'")
        return ", ".join(part for part in parts if part)


@dataclass(frozen=True)
class Problem:
    """One thing that is wrong: where it is, what it is and how to put it right."""

    where: str
    what: str
    fix: str = ""
    cell: Cell | None = None
    """Set when the problem lies in a table, so that a reader can name the file and its row."""
    on_a_page: str = field(default="", compare=False)
    """What and fix for someone who sees a form, if that differs. Each gap names a key under `where`."""

    def __str__(self) -> str:
        sentence = f"{self.what} {self.fix}".strip()
        return f"{self.where}: {sentence}" if self.where else sentence


class InputError(ValueError):
    """Bad input, with every problem that was found."""

    def __init__(self, problems: Problem | Iterable[Problem]) -> None:
        self.problems = (problems,) if isinstance(problems, Problem) else tuple(problems)
        super().__init__("\n".join(str(problem) for problem in self.problems))


class MissingDataError(InputError):
    """The stock is valid, but lacks something that this analysis needs."""


def suggest(word: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest of `choices`, or lists them when none is near."""
    known = list(choices)
    by_lower_case = {choice.lower(): choice for choice in known}
    if nearest := get_close_matches(word.lower(), by_lower_case, n=1):
        return f"Did you mean '{by_lower_case[nearest[0]]}'?"
    return f"Choose from: {', '.join(known)}." if known else "There are none to choose from."
