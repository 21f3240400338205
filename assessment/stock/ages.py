"""A fleet's age table as arrays."""

import re

import numpy as np

from assessment.errors import MissingDataError, Problem
from assessment.stock.keys import dotted
from assessment.stock.table import Table


def age_named(heading: str) -> int | None:
    """The age in a heading such as `3`, `10+`, `age 3`, or `X3` as R writes it."""
    match = re.fullmatch(
        r"(?:age|âge|edad|idade|a|x)?[\s._-]*(\d{1,3})(?:[.,]0*)?\s*\+?", heading.strip().lower(), re.ASCII
    )
    return int(match[1]) if match and int(match[1]) < 200 else None


def age_counts(table: Table, fleet: str) -> tuple[list[int], np.ndarray]:
    """The ages in order, and the counts with a row for each year. Blank is zero."""
    age_of_column = {name: age_named(name) for name in table.columns}
    ages = sorted(age for age in age_of_column.values() if age is not None)
    where = dotted("data", "ages", fleet)
    if len(ages) < max(len(age_of_column), 2) or ages != list(range(ages[0], ages[0] + len(ages))):
        what = "The columns must be ages that follow one another."
        raise MissingDataError(Problem(where, what, "Head each with a whole age, such as 3."))
    columns = sorted(age_of_column, key=lambda name: age_of_column[name] or 0)
    counts = np.nan_to_num(table.values(columns, table.rows))
    if not counts.any():
        raise MissingDataError(Problem(where, "It holds no fish.", "Enter some, or remove it."))
    return ages, counts
