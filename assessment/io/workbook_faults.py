"""What is said of a workbook that cannot be opened, whatever its format."""

from collections.abc import Iterator
from contextlib import contextmanager

from assessment.compiled import Stopped
from assessment.errors import InputError, Problem

UNCALCULATED = "=formula with no saved result"
"""Stands in a cell whose formula was never calculated and cannot be shown, so that it is no blank."""


def has_password(name: str) -> InputError:
    return InputError(Problem(name, "The workbook is protected by a password.", "Save it without one."))


def not_a_workbook(name: str) -> InputError:
    what = "This is not an .xlsx, .xls or .ods workbook."
    return InputError(Problem(name, what, "Save the table as one of those, or as CSV."))


@contextmanager
def damage_reported(name: str) -> Iterator[None]:
    """The libraries have no exception type of their own for a damaged file."""
    try:
        yield
    except (InputError, Stopped):
        raise
    except Exception:
        what = "The workbook is damaged, and cannot be read."
        raise InputError(Problem(name, what, "Save it again, as .xlsx or CSV.")) from None
