"""A table of numbers with one row a year (or an age class)."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Self

import numpy as np
from pydantic import model_validator

from assessment.stock.fields import Name, Number, Section, Whole

if TYPE_CHECKING:
    import pandas as pd


class Table(Section):
    """Named columns over rising row keys. `None` is a missing value."""

    key: str = "year"
    rows: tuple[Whole, ...]
    columns: dict[Name, tuple[Number | None, ...]]

    @model_validator(mode="after")
    def _is_rectangular(self) -> Self:
        if list(self.rows) != sorted(set(self.rows)):
            raise ValueError(f"The rows are out of order or repeated. Give each {self.key} once, rising.")
        for name, values in self.columns.items():
            if len(values) != len(self.rows):
                raise ValueError(f"Column '{name}' needs one value for each {self.key}.")
        return self

    def values(self, names: Iterable[str], rows: Sequence[int] | np.ndarray) -> np.ndarray:
        """An array of shape (rows, names), joined on the row key, with NaN where there is no value."""
        position_of = {row: position for position, row in enumerate(self.rows)}
        beyond = len(self.rows)
        positions = [position_of.get(int(row), beyond) for row in rows]
        columns = [self.columns.get(name, (None,) * beyond) for name in names]
        padded = np.array([(*column, None) for column in columns], dtype=float).reshape(
            len(columns), beyond + 1
        )
        return np.ascontiguousarray(padded[:, positions].T)

    def frame(self) -> "pd.DataFrame":
        """The table as a DataFrame indexed by its row key."""
        import pandas as pd

        index = pd.Index(self.rows, name=self.key)
        return pd.DataFrame(self.values(self.columns, self.rows), index=index, columns=list(self.columns))
