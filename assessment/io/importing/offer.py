"""What the reader of one format hands on: series, what they are, and settings."""

from dataclasses import dataclass, field
from typing import Any

from assessment.io.columns import Column, Contents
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
    headings: tuple[str, ...] = ()
    """Every column of a table whose year column can be chosen."""
    year_column: int = 0
    key: str = ""
    """Names the table in the user's choices."""

    def add(self, column: Column, use: Use) -> None:
        self.columns.append(column)
        self.uses.append(use)
