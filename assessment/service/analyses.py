"""Everything a visitor has chosen, stored under a hash of its content."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache, lru_cache
from typing import Any, Self

from assessment.analysis.trajectories import named_paths
from assessment.errors import InputError, Problem
from assessment.io import bundled_names, load_stock
from assessment.service.store import get_store
from assessment.stock import Changes, Stock, build_stock, change_stock

FORMAT = 1


def digest(content: Any) -> str:
    """128 bits of a hash of plain values. The order of keys counts: it is the order of trajectories."""
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:32]


@dataclass(frozen=True)
class Analysis:
    """The stock holds all that affects a number, seed included; the rest only affects how it is shown."""

    stock: Stock
    view: Mapping[str, Any] = field(default_factory=dict)
    colours: Mapping[str, int] = field(default_factory=dict)
    """Each trajectory's place in the palette, once an edit has fixed it."""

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


def save(analysis: Analysis) -> str:
    """Store the analysis and return its id."""
    content = {
        "format": FORMAT,
        "stock": analysis.stock.as_dict(),
        "view": dict(analysis.view),
        "colours": dict(analysis.colours),
    }
    analysis_id = digest(content)
    get_store().put_analysis(analysis_id, json.dumps(content))
    return analysis_id


def keep(analysis: Analysis) -> str:
    """Store the analysis for good, and return its id."""
    analysis_id = save(analysis)
    get_store().keep_analysis(analysis_id)
    return analysis_id


def load(analysis_id: str) -> Analysis:
    """Raises `InputError` if this store has no such analysis."""
    if (document := get_store().get_analysis(str(analysis_id))) is None:
        what = "This link leads to no analysis on this server."
        raise InputError(Problem("", what, "Check that the whole link was copied."))
    return _parsed(document)


@lru_cache(maxsize=64)
def _parsed(document: str) -> Analysis:
    content = json.loads(document)
    return Analysis(build_stock(content["stock"]), content["view"], content["colours"])


@cache
def bundled() -> dict[str, Analysis]:
    """The stocks that come with Germon, by name. The first is the one that a bare link opens."""
    return {name: Analysis(load_stock(name)) for name in bundled_names()}


def default() -> Analysis:
    return next(iter(bundled().values()))
