"""Everything a visitor has chosen, stored under a hash of its content."""

import json
import math
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from typing import Any, Self

from assessment import limits, locations
from assessment.analysis.trajectories import named_paths
from assessment.errors import InputError, Problem
from assessment.service import hosting
from assessment.service.storage import documents, lowered
from assessment.service.storage.caps import StoreFullError
from assessment.service.storage.database import STORE_ERRORS, is_passing
from assessment.service.storage.store import get_store
from assessment.stock import Changes, Stock, change_stock

_MOST_KEPT_WITH_A_LINK = 100
_HEADROOM_FOR_LINKS = 0.1
"""By this share of a cap, pages may go on storing what they link to after edits have been stopped."""

AGAINST = "against"
"""The key of the view that names the analysis which this one is compared against."""

_RELEASED_IDS: dict[str, tuple[str, Changes]] = {
    "d28b1faf0d0c855128b57bec2b137947": (
        "albacore",
        {
            "sensitivity.State-space": None,
            "sensitivity.With Japan": {"model.indices": ["taiwan_glm", "japan"]},
        },
    ),
    "b8bcec8a4a99f8543f30defa11a4dd11": ("albacore-effort", {}),
    "6af07c5dace2446fac0b1be4c7f6af93": ("albacore-two-fleets", {}),
    "bee43050ab0d816bb26f4ce6a8655bee": (
        "bigeye-simulated",
        {"sensitivity.With artisanal": {"model.fleets": ["longline", "purse_seine", "artisanal"]}},
    ),
    "024eda2e7fd0e69da4418ea69301c364": ("southern-bluefin", {}),
}
"""The ids that earlier releases gave the bundled stocks, with the changes that make each what it then was.

An id is a hash of every setting, so it changes when a release adds one. Release 0.1.0 let these expire; since
then a bundled stock that has been shown is kept in the store.
"""


@dataclass(frozen=True)
class Analysis:
    """The stock holds all that affects a number, seed included; the rest only affects how it is shown."""

    stock: Stock
    view: Mapping[str, Any] = field(default_factory=dict)
    colours: Mapping[str, int] = field(default_factory=dict)
    """Each trajectory's place in the palette, once an edit has fixed it."""
    origin: str = ""
    """What it was before its first edit: a bundled stock's name, or an analysis's id. Empty if it is unedited."""

    def changed(self, changes: Changes) -> Self:
        return replace(self, stock=change_stock(self.stock, changes))

    def viewed(self, **view: Any) -> Self:
        return replace(self, view=dict(sorted({**self.view, **view}.items())))

    def trajectory_colours(self) -> dict[str, int]:
        """A trajectory keeps its colour; a new one takes the first that is free."""
        names = [*named_paths(self.stock), *self.stock.rules]
        colours = {name: self.colours[name] for name in names if name in self.colours}
        for name in names:
            colours.setdefault(name, min(set(range(len(names) + 1)) - set(colours.values())))
        return colours


def _document(analysis: Analysis) -> documents.Document:
    others: dict[str, Any] = {"view": dict(analysis.view), "colours": dict(analysis.colours)}
    if analysis.origin:
        others["origin"] = analysis.origin
    return documents.document_of(analysis.stock, others)


def save(analysis: Analysis) -> str:
    """Store the analysis and return its id. Raises `StoreFullError` if it is new and a cap is reached."""
    return _put(_document(analysis), headroom=0.0)


def _put(document: documents.Document, headroom: float) -> str:
    """A bundled stock is kept for good, past any cap: a later release may give it another id."""
    store = get_store()
    is_bundled = document.id in _bundled_by_id()
    store.put_analysis(*document, headroom=math.inf if is_bundled else headroom)
    if is_bundled:
        store.keep_analysis(document.id)
    return document.id


def keep(analysis: Analysis) -> str:
    """Store the analysis for good, as `keep_link` does, and return its id."""
    analysis_id = save(analysis)
    keep_link(analysis_id)
    return analysis_id


def keep_link(analysis_id: str) -> None:
    """Make a link last, with its origin and what it is compared against, and theirs in turn.

    One from an earlier release keeps its own id, though its analysis would now get another.
    """
    load(analysis_id)
    store = get_store()
    pending = [analysis_id]
    seen: set[str] = set()
    while pending and len(seen) < _MOST_KEPT_WITH_A_LINK:
        if (link := pending.pop(0)) in seen or not _is_id(link):
            continue
        seen.add(link)
        if (outline := store.get_analysis(link)) is not None:
            store.keep_analysis(link)
            with suppress(ValueError):  # a damaged one leads nowhere
                content = json.loads(outline)
                pending += [content.get("origin", ""), str(content["view"].get(AGAINST, ""))]


def link_to(analysis: Analysis) -> str:
    """As `save`, for an analysis that is only being shown: a full or unwritable store does not stop it."""
    document = _document(analysis)
    try:
        _put(document, _HEADROOM_FOR_LINKS)
    except StoreFullError:
        pass
    except STORE_ERRORS as error:
        if is_passing(error):
            raise
    return document.id


def _is_id(text: str) -> bool:
    return re.fullmatch("[0-9a-f]{32}", text) is not None


def load(analysis_id: str) -> Analysis:
    """Raises `InputError` if this store has no such analysis. Those of the bundled stocks never expire."""
    wanted = str(analysis_id) if _is_id(str(analysis_id)) else ""
    if (outline := get_store().get_analysis(wanted)) is not None:
        return _parsed(wanted, outline)
    if wanted in _bundled_by_id():
        link_to(analysis := _bundled_by_id()[wanted])
        return analysis
    if wanted in _RELEASED_IDS:
        name, changes = _RELEASED_IDS[wanted]
        return _whole_bundled()[name].changed(changes)
    what = "This link leads to no analysis on this server."
    raise InputError(Problem("", what, f"Check that the whole link was copied. {lifetime()}".strip()))


def lifetime() -> str:
    """What a visitor should know of expiry."""
    if locations.home_is_temporary():
        return "Links and saved analyses will not last: they are in a temporary folder. Download the stock to keep it."
    days = hosting.expiry_days()
    if not days:
        return ""
    return f"An analysis that is not named on the Data page expires {days} days after it was last opened."


@lru_cache(maxsize=256)
def _parsed(analysis_id: str, outline: str) -> Analysis:
    content = documents.read(analysis_id, outline)
    return Analysis(content["stock"], content["view"], content["colours"], content.get("origin", ""))


@cache
def _whole_bundled() -> dict[str, Analysis]:
    return {name: Analysis(stock) for name, stock in lowered.bundled_stocks().items()}


def _bundled_by_id() -> dict[str, Analysis]:
    return {
        _document(analysis).id: analysis for analysis in (*_whole_bundled().values(), *bundled().values())
    }


def bundled() -> dict[str, Analysis]:
    """The stocks that come with Germon, by name, fitted to the host's limits. A bare link opens the first."""
    return _bundled_under(tuple(limit.of_the_host for limit in limits.CEILINGS))


@cache
def _bundled_under(_host_limits: tuple[int, ...]) -> dict[str, Analysis]:
    return {name: Analysis(lowered.shrunk(stock)) for name, stock in lowered.bundled_stocks().items()}


def default() -> Analysis:
    return next(iter(bundled().values()))
