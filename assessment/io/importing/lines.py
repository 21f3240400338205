"""Positional files, read a line or a value at a time, with the line's number in every message."""

import re
from collections import deque

from assessment import limits
from assessment.errors import InputError, Problem
from assessment.io.numbers import LARGEST
from assessment.io.raw import quoted


class Lines:
    """The lines that hold something once comments are cut."""

    def __init__(self, text: str, name: str, form: str) -> None:
        self.name, self.form = name, form
        limits.CELLS.check(text.count("\n"), name)
        stripped = (re.sub(r'^(\s*"[^"]*")?([^#]*).*', r"\1\2", line).strip() for line in text.split("\n"))
        self._lines = deque((number, line) for number, line in enumerate(stripped, start=1) if line)
        self._rest: deque[str] = deque()
        self.number = 1

    def refusal(self, what: str) -> InputError:
        fix = f"Check the file against the layout of {self.form}."
        return InputError(Problem(f"{self.name}, line {self.number}", what, fix))

    def text(self, wanted: str) -> str:
        """The next line. What is left of the one before is dropped."""
        if not self._lines:
            raise self.refusal(f"The file ends before {wanted}.")
        self._rest.clear()
        self.number, line = self._lines.popleft()
        return line

    def words(self, wanted: str) -> list[str]:
        return re.findall(r"[^\s,]+", self.text(wanted)) or [""]

    def word(self, wanted: str) -> str:
        """The next value, on this line or the next."""
        if not self._rest:
            self._rest.extend(self.words(wanted))
        return self._rest.popleft()

    def end_line(self) -> None:
        self._rest.clear()

    def as_number(self, word: str, wanted: str) -> float:
        written = len(word) < 60 and re.fullmatch(r"[+-]?(\d+\.?\d*|\.\d+)([eEdD][+-]?\d+)?", word, re.ASCII)
        if written and abs(value := float(word.lower().replace("d", "e"))) <= LARGEST:
            return value
        raise self.refusal(f"{quoted(word)} stands where {wanted} should be.")

    def value(self, wanted: str) -> float:
        return self.as_number(self.word(wanted), wanted)

    def whole(self, wanted: str, lowest: int = 0, highest: int = 9999) -> int:
        if (value := self.value(wanted)) % 1 or not lowest <= value <= highest:
            raise self.refusal(f"{value:g} cannot be {wanted}.")
        return int(value)

    def values(self, count: int, wanted: str) -> list[float]:
        return [self.value(wanted) for _ in range(count)]

    def row(self, fewest: int, wanted: str) -> list[float]:
        """The numbers of the next line."""
        if len(words := self.words(wanted)) < fewest:
            raise self.refusal(f"The line has {len(words)} values where {wanted} needs {fewest}.")
        return [self.as_number(word, wanted) for word in words[:fewest]]


def usable_name(text: str, fallback: str, taken: list[str]) -> str:
    """A title from a file as a name that no other series has."""
    name = (
        " ".join(re.sub(r"[\x00-\x1f\x7f\ud800-\udfff]", " ", text.strip("\"' ")).split())[:180] or fallback
    )
    return f"{name} {len(taken) + 1}" if name in taken else name
