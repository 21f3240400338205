"""`python -m benchmarks.validation` writes docs/validation.md: the papers' tables beside Germon's."""

from pathlib import Path

from benchmarks.validation import hillary, liu, majkowski, punt, sun

PAGE = Path(__file__).parents[2] / "docs" / "validation.md"

_OPENING = """\
# Validation

Germon's results against the tables of the papers that define its methods. Each cell gives the **computed value, then
the printed one in brackets**, and random draws use seed 1. `python -m benchmarks.validation` writes this page, and a
test fails if it is out of date.
"""


def page() -> str:
    return "\n".join([_OPENING, *(paper.section() for paper in (punt, liu, sun, majkowski, hillary))])
