"""Work on a stock's tables is done once, however many edits and cases share them."""

import json
import weakref
from collections.abc import Callable
from functools import wraps
from typing import Any, NamedTuple, TypeVar

from assessment.hashing import text_digest
from assessment.stock.fields import Section
from assessment.stock.stock import Stock

Owner = TypeVar("Owner", bound=Section)
Value = TypeVar("Value")


def once_per_section(function: Callable[[Owner], Value]) -> Callable[[Owner], Value]:
    """Remember the function's value for as long as the section lives.

    `functools.cache` would hash every cell, and pydantic would carry a `cached_property` into a changed copy.
    """
    values: dict[int, Value] = {}

    @wraps(function)
    def remembered(section: Owner) -> Value:
        if id(section) not in values:
            values[id(section)] = function(section)
            weakref.finalize(section, values.pop, id(section), None)
        return values[id(section)]

    return remembered


class Serialised(NamedTuple):
    text: str
    digest: str


@once_per_section
def serialised(section: Section) -> Serialised:
    """The section as the JSON that it has within `Stock.as_dict`, and the hash of that."""
    text = json.dumps(section.model_dump(mode="json", exclude_none=True))
    return Serialised(text, text_digest(text))


def whole_stock(stock: Stock) -> list[Any]:
    """For the key of a result that depends on all of a stock."""
    return [serialised(stock.data).digest, stock.settings()]
