"""What the reader of one format hands on: series, what they are, and settings."""

from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import Any

from assessment.io.columns import Column, Contents
from assessment.io.importing.draft import Choice, Question
from assessment.io.vocabulary import Use


@dataclass
class Offer(Contents):
    """One table, or one kind of data in another tool's file."""

    uses: list[Use | None] = field(default_factory=list)
    """What each column is; `None` until that is known."""
    settings: dict[str, Any] = field(default_factory=dict)
    """Keys of the stock file that the source gives, by dotted key."""
    ages_of: str | int | None = None
    """For an age table, whose columns are ages: the fleet's name or number."""
    sample_size: float | None = None
    """For an age table: the size that its fleet's later samples are to have."""
    sizes: list[Column] = field(default_factory=list)
    """For an age table: the columns beside the ages that give each year's sample size."""
    holds_sizes: bool = False
    """Whether its columns are the sample sizes of age tables."""
    timings: dict[int, float] = field(default_factory=dict)
    """By fleet number, the part of the year that has passed when its index is taken."""
    choices: list[Choice] = field(default_factory=list)
    """For a table by age: which column is which, and in what unit."""
    headings: tuple[str, ...] = ()
    """Every column of a table whose year column can be chosen."""
    year_column: int = 0
    key: str = ""
    """Names the table in the user's choices."""
    questions: list[Question] = field(default_factory=list)
    kept: list[str] = field(default_factory=list)
    """The notes that bear on the result, and so stay with the stock."""
    guessed: set[int] = field(default_factory=set)
    """The columns whose use rests on their place alone."""
    fish_in_a_unit: dict[int, float] = field(default_factory=dict)
    """By column, for a catch that its format says is in numbers."""
    factors: dict[int, float] = field(default_factory=dict)
    """By column, what turns a catch into the stock's unit."""
    has_split_years: bool = False

    @property
    def title(self) -> str:
        """What the table is called: its sheet, or its file without folder and ending."""
        return self.raw.sheet or PurePosixPath(self.raw.file).stem

    def add(self, column: Column, use: Use) -> None:
        self.columns.append(column)
        self.uses.append(use)

    def keep(self, text: str) -> None:
        self.kept.append(f"{self.raw.place()}: {text}")
