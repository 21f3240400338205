"""A stock and a cache, which together give every result."""

from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any, Protocol, Self, TypeVar

import numpy as np

from assessment.compiled import Progress
from assessment.hashing import digest
from assessment.locations import code_version
from assessment.models import Flag, Model, family_of
from assessment.stock import Stock

if TYPE_CHECKING:
    from assessment.analysis.study.definition import Cached, Definition

Value = TypeVar("Value")
Arrays = dict[str, np.ndarray]


class Cache(Protocol):
    """Keeps results as named arrays, so that nothing is ever unpickled."""

    def read(self, key: str) -> Arrays | None: ...

    def has(self, key: str) -> bool: ...

    def write(self, key: str, arrays: Mapping[str, Any]) -> None: ...


class MemoryCache:
    """The cache of Python and the commands. It lasts as long as its study."""

    def __init__(self) -> None:
        self._entries: dict[str, Arrays] = {}

    def read(self, key: str) -> Arrays | None:
        return self._entries.get(key)

    def has(self, key: str) -> bool:
        return key in self._entries

    def write(self, key: str, arrays: Mapping[str, Any]) -> None:
        self._entries[key] = {name: np.asarray(values) for name, values in arrays.items()}


class Study:
    """With `checks` false, advice skips the checks of the fit and says so."""

    def __init__(self, stock: Stock, cache: Cache | None = None, *, checks: bool = True) -> None:
        self.stock = stock
        self.family = family_of(stock)
        self.cache = cache or MemoryCache()
        self.checks = checks
        self._values: dict[Definition[Any], Any] = {}
        self._keys: dict[Definition[Any], str] = {}

    @cached_property
    def model(self) -> Model:
        """Raises `MissingDataError` if the stock cannot support it."""
        return self.family.build(self.stock)

    def of(self, stock: Stock) -> Self:
        """The study of a related stock, such as a sensitivity case, on the same cache."""
        return self if stock is self.stock else self._related(stock)

    def _related(self, stock: Stock) -> Self:
        return type(self)(stock, self.cache, checks=self.checks)

    def key(self, result: "Cached[Any]") -> str:
        """A hash of just the inputs that the result depends on, and of the code that computes it."""
        if result not in self._keys:
            self._keys[result] = digest([code_version(), result.name, result.inputs(self)])
        return self._keys[result]

    def known(self, result: "Definition[Value]") -> Value | None:
        """The result, if it has been computed before."""
        if self._values.get(result) is None:
            self._values[result] = result.load(self)
        return self._values[result]

    def get(self, result: "Definition[Value]", progress: Progress | None = None) -> Value:
        """The result, computed now if it is not known. Raises `InputError` if the stock asks the impossible."""
        value = self.known(result)
        if value is None:
            value = self._values[result] = result.compute(self, progress)
            result.save(self, value)
        return value

    def find(self, result: "Definition[Value]") -> Value | None:
        """As `get`, for a caller that can do without. A study that must not wait gives `None` for what is slow."""
        return self.get(result)

    def flags(self, *results: "Definition[Any]") -> tuple[Flag, ...]:
        """Every reason to doubt these results, those of what they rest on first."""
        flags: list[Flag] = []
        for source in dict.fromkeys(source for result in results for source in result.warned_by(self)):
            if (value := self.find(source)) is not None:
                flags += source.flags(self, value)
        return tuple(dict.fromkeys(flags))
