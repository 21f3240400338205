"""Everything a visitor has chosen, stored under a hash of its content."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from typing import Any, Self

from assessment import locations
from assessment.analysis.trajectories import named_paths
from assessment.errors import InputError, Problem
from assessment.hashing import digest, text_digest
from assessment.io import bundled_names, load_stock
from assessment.service import hosting
from assessment.service.storage.database import STORE_ERRORS, is_passing
from assessment.service.storage.store import get_store
from assessment.stock import Changes, Stock, build_stock, change_stock

FORMAT = 1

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

An id is a hash of every setting, so it changes when a release adds one.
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


def _content(analysis: Analysis) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "stock": analysis.stock.as_dict(),
        "view": dict(analysis.view),
        "colours": dict(analysis.colours),
    } | ({"origin": analysis.origin} if analysis.origin else {})


def save(analysis: Analysis) -> str:
    """Store the analysis and return its id."""
    document = json.dumps(_content(analysis))
    get_store().put_analysis(analysis_id := text_digest(document), document)
    return analysis_id


def keep(analysis: Analysis) -> str:
    """Store the analysis for good, with the one that it is compared against, and return its id."""
    analysis_id = save(analysis)
    get_store().keep_analysis(analysis_id)
    if AGAINST in analysis.view:
        get_store().keep_analysis(analysis.view[AGAINST])
    return analysis_id


def keep_link(analysis_id: str) -> None:
    """Make a link last. One from an earlier release keeps its own id, though its analysis would now get another."""
    keep(load(analysis_id))
    get_store().keep_analysis(analysis_id)


def link_to(analysis: Analysis) -> str:
    """As `save`, for an analysis that is only being shown: a store that cannot be written does not stop it."""
    try:
        return save(analysis)
    except STORE_ERRORS as error:
        if is_passing(error):
            raise
        return digest(_content(analysis))


def load(analysis_id: str) -> Analysis:
    """Raises `InputError` if this store has no such analysis. Those of the bundled stocks never expire."""
    wanted = str(analysis_id) if re.fullmatch("[0-9a-f]{32}", str(analysis_id)) else ""
    if (document := get_store().get_analysis(wanted)) is not None:
        return _parsed(wanted, document)
    if wanted in _bundled_by_id():
        return _bundled_by_id()[wanted]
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


@lru_cache(maxsize=64)
def _parsed(analysis_id: str, document: str) -> Analysis:
    if text_digest(document) != analysis_id:
        what = "The stored copy of this analysis is damaged."
        raise InputError(Problem("", what, "Upload its stock zip again, or ask the host for a backup."))
    content = json.loads(document)
    return Analysis(
        build_stock(content["stock"]), content["view"], content["colours"], content.get("origin", "")
    )


@cache
def _bundled_by_id() -> dict[str, Analysis]:
    released = {old_id: bundled()[name].changed(changes) for old_id, (name, changes) in _RELEASED_IDS.items()}
    return released | {digest(_content(analysis)): analysis for analysis in bundled().values()}


@cache
def bundled() -> dict[str, Analysis]:
    """The stocks that come with Germon, by name. The first is the one that a bare link opens."""
    return {name: Analysis(load_stock(name)) for name in bundled_names()}


def default() -> Analysis:
    return next(iter(bundled().values()))
