"""`python -m benchmarks.validation` writes docs/validation.md: the papers' tables beside Germon's."""

from pathlib import Path

from benchmarks.validation import agencies, hillary, jabba, liu, majkowski, punt, sun
from tests.reference.jabba import FOLDER

PAGE = Path(__file__).parents[2] / "docs" / "validation.md"

_OPENING = """\
# Validation

Germon's results against the tables of the papers that define its methods. Each cell gives the **computed value, then
the printed one in brackets**, and random draws use seed 1. `python -m benchmarks.validation` writes this page, and a
test fails if it is out of date.
"""


def papers() -> str:
    """The part of the page that needs nothing but the bundled stocks."""
    return "\n".join([_OPENING, *(paper.section() for paper in (punt, liu, sun, majkowski, hillary)), ""])


def page() -> str:
    """Without the public data, the comparisons with other tools stay as they were written."""
    if FOLDER.exists():
        return "\n".join([papers() + jabba.section(), agencies.section()])
    return papers() + "".join(PAGE.read_text(encoding="utf-8").partition(jabba.HEADING)[1:])
