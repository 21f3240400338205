"""Choosing the analysis that the open one is compared against.

The choice is the view's `against`: the id of a stored analysis, the name of a bundled stock, or nothing for the
open analysis less its last year.
"""

import re
from dataclasses import replace

from assessment.errors import InputError, Problem
from assessment.io import read_stock_zip
from assessment.io.archive import is_zip
from assessment.models.observations import observe
from assessment.service.storage import analyses
from assessment.service.storage.analyses import AGAINST, Analysis
from assessment.stock import Stock, change_stock

YEAR_BEFORE = "year-before"

_ID_IN_A_LINK = re.compile(r"(?:^|[?&]a=)([0-9a-f]{32})(?![0-9a-zA-Z])")


def choice_of(analysis: Analysis) -> str:
    return analysis.view.get(AGAINST, YEAR_BEFORE)


def old_analysis(analysis: Analysis) -> Analysis:
    """Raises `InputError` if it is no longer on this server."""
    choice = choice_of(analysis)
    if choice == YEAR_BEFORE:
        return Analysis(_a_year_earlier(analysis.stock))
    if choice in analyses.bundled():
        return analyses.bundled()[choice]
    try:
        return analyses.load(choice)
    except InputError:
        what = "The analysis to compare against is not on this server."
        raise InputError(
            Problem("", what, f"Choose another, or upload its stock zip. {analyses.lifetime()}")
        ) from None


def _a_year_earlier(stock: Stock) -> Stock:
    """Agreed TACs keep their years, so the dropped year's catch goes ahead of them."""
    observations = observe(stock)
    changes: dict[str, object] = {"model.last_year": int(observations.years[-1]) - 1}
    if stock.advice.fixed:
        changes["advice.fixed"] = [float(observations.total_catch[-1]), *stock.advice.fixed]
    return change_stock(stock, changes)


def against(analysis: Analysis, choice: str) -> Analysis:
    chosen = analysis.viewed(**{AGAINST: choice})
    old_analysis(chosen)
    return chosen


def against_itself(analysis: Analysis) -> Analysis:
    """Holds the stock as it is now, so that later edits are compared with it."""
    return against(analysis, analyses.save(Analysis(analysis.stock, origin=analysis.origin)))


def against_link(analysis: Analysis, link: str) -> Analysis:
    """Only the id is read from the link, which is never fetched."""
    if not (match := _ID_IN_A_LINK.search(link.strip())):
        raise InputError(
            Problem("", "This is not the link of an analysis.", "Paste one that “Copy link” gave.")
        )
    try:
        analyses.load(match[1])
    except InputError:
        what = "This link leads to no analysis on this server."
        raise InputError(Problem("", what, "If it is from another Germon, upload its stock zip.")) from None
    return against(analysis, match[1])


def against_zip(analysis: Analysis, content: bytes, name: str, notes: list[str]) -> Analysis:
    """What the reader had to interpret is appended to `notes`."""
    if not is_zip(content):
        fix = "Tables are first brought in on the Data page, and saved there."
        raise InputError(Problem(name, "This is not a stock zip.", fix))
    return against(analysis, analyses.save(Analysis(read_stock_zip(content, name, notes=notes))))


def swapped(analysis: Analysis) -> Analysis:
    """The old analysis, open and compared against this one."""
    here = analyses.save(replace(analysis, view={}))
    shown = {key: analysis.view[key] for key in ("sensitivity", "bridge", "overlay") if key in analysis.view}
    return old_analysis(analysis).viewed(**shown, **{AGAINST: here})
