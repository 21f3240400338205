"""What defines a result: what it needs, what it costs, how it is computed and kept, and its warnings.

A definition is a frozen dataclass. Its fields are its arguments, in plain values, so a job can carry them.
"""

import json
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

import numpy as np
from pydantic import TypeAdapter

from assessment.analysis.study.core import Arrays, Study
from assessment.compiled import Progress
from assessment.models import Flag

Value = TypeVar("Value")

QUICK = 1 / 3
"""The seconds that a page will wait for a result. Anything slower becomes a job."""
SLOW = 1.0
"""The cost of a result that can take this many seconds or more, even on a small stock."""

CACHED: dict[str, type["Cached[Any]"]] = {}
"""Every kind of cached result by name, which is how a worker finds it."""


class Need(NamedTuple):
    """A result that another is computed from, and the study that gives it."""

    study: Study
    result: "Definition[Any]"


class Definition(ABC, Generic[Value]):
    """A result that is quick to make from what it needs, and so is not cached."""

    obeys_size_limits: ClassVar[bool] = True
    """Whether a host refuses it for a stock that is past a limit which they have lowered."""

    @abstractmethod
    def compute(self, study: Study, progress: Progress | None) -> Value:
        """Takes what it needs with `study.get`."""

    def needs(self, study: Study) -> Iterable[Need]:
        """A page asks for these first, so that each is shown, shared and cancelled on its own."""
        return ()

    def seconds(self, study: Study) -> float:
        """Roughly how long `compute` takes once its needs are met."""
        return 0.0

    def flags(self, study: Study, value: Value) -> Iterable[Flag]:
        """Its own warnings."""
        return ()

    def warned_by(self, study: Study) -> list["Definition[Any]"]:
        """The results whose warnings go with it."""
        return [*(need.result for need in self.needs(study) if need.study is study), self]

    def load(self, study: Study) -> Value | None:
        return None

    def save(self, study: Study, value: Value) -> None:
        return None


class Cached(Definition[Value]):
    """A result that is kept in the study's cache, and that a job can compute. By default it is kept as JSON."""

    name: ClassVar[str]
    label: ClassVar[str]
    """What is being done, for a progress bar. With none, it is done unseen."""
    kind: ClassVar[Any]
    """The type of its value, for the default encoding."""
    remedy: ClassVar[str] = "Use fewer fleets, ages, indices or years, or a simpler model."
    """What to lower, if it would take too long."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        if "name" in vars(cls):
            CACHED[cls.name] = cls

    @abstractmethod
    def inputs(self, study: Study) -> Any:
        """All that it depends on, in plain values. The key of another result stands for all of that one's."""

    def task(self, study: Study) -> str:
        return self.label

    def work(self, study: Study) -> float:
        """Roughly the seconds that `compute` takes once its needs are met. A job past its time is refused."""
        return 0.0

    def seconds(self, study: Study) -> float:
        """Unless a definition says that it can be quick, it is a job however little its `work`."""
        return max(self.work(study), SLOW)

    def is_cached(self, study: Study) -> bool:
        """Without reading it."""
        return study.cache.has(study.key(self))

    def encode(self, value: Value) -> Mapping[str, Any]:
        return as_json(value, self.kind)

    def decode(self, study: Study, arrays: Arrays) -> Value | None:
        return from_json(arrays, self.kind)

    def load(self, study: Study) -> Value | None:
        arrays = study.cache.read(study.key(self))
        return None if arrays is None else self.decode(study, arrays)

    def save(self, study: Study, value: Value) -> None:
        study.cache.write(study.key(self), self.encode(value))


_adapter: Any = cache(TypeAdapter)


def as_json(value: Any, kind: Any) -> Arrays:
    """Python's own JSON, which keeps every digit and infinities too."""
    text = json.dumps(_adapter(kind).dump_python(value))
    return {"json": np.frombuffer(text.encode(), np.uint8)}


def from_json(arrays: Arrays, kind: Any) -> Any:
    return _adapter(kind).validate_python(json.loads(arrays["json"].tobytes()))
