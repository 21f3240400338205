"""A sensitivity case: changes to a stock's assumptions. They are checked when the case is run."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any

from pydantic import BeforeValidator

from assessment.errors import InputError, suggest
from assessment.stock.keys import dotted, split_key

SECTIONS = ("biology", "fleets", "indices", "model")
UNSET = ""
"""In a case, this value removes its key."""

SWEEP = "sweep"
OPERATIONS = ("with", "without", "times", "plus", "scaled_to", SWEEP)
"""The keys of a relative change. `sweep` is `scaled_to`, and also makes the case a step of a sweep."""
EVERY_CURVE = dotted("fleets", "*", "selectivity")
"""In a case, `plus` moves the age of every selectivity curve that the model takes as given."""
ALL_PRIORS = "model.priors"
"""In a case, `times` widens every log-normal prior."""

_LONGEST = 20_000


class SweepStep(dict[str, Any]):
    """One setting and its value. As a case, it becomes a step of a sweep."""


def is_relative(path: Sequence[str], value: Any) -> bool:
    """Whether a value says how to change what the key holds. A section of free names never does."""
    is_a_setting = len(path) > 1 and path[0] in SECTIONS and list(path) != ["model", "catch_split"]
    return is_a_setting and isinstance(value, Mapping) and bool(value) and value.keys() <= set(OPERATIONS)


def swept_setting(changes: Mapping[str, Any]) -> tuple[str, float] | None:
    """The key and the value, if the case is a step of a sweep."""
    for key, change in changes.items():
        if is_relative(split_key(key), change) and isinstance(change.get(SWEEP), int | float):
            return key, change[SWEEP]
    return None


def _is_whole(section: Mapping[str, Any]) -> bool:
    """A selectivity curve or a prior replaces the base's, whose other keys would contradict it."""
    return any(
        keys <= section.keys()
        for keys in ({"form"}, {"median", "cv"}, {"median", "log_sd"}, {"lower", "upper"})
    )


def _flat(values: Mapping[str, Any], path: tuple[str, ...] = ()) -> Iterator[tuple[list[str], Any]]:
    """TOML reads a dotted key without quotes as nested sections. A key in quotes replaces all that it names."""
    for key, value in values.items():
        parts = [*path, key] if path else split_key(key)
        is_nested = isinstance(value, Mapping) and len(parts) == len(path) + 1
        if is_nested and not _is_whole(value) and not is_relative(parts, value):
            yield from _flat(value, tuple(parts))
        else:
            yield parts, UNSET if value is None else value


def _as_case(values: Any) -> Any:
    if not isinstance(values, Mapping):
        return values
    if isinstance(values, SweepStep):
        values = {key: {SWEEP: value} for key, value in values.items()}
    try:
        text = json.dumps(values, allow_nan=False)
        changes = list(_flat(json.loads(text))) if len(text) <= _LONGEST else None
    except InputError as error:
        raise ValueError(str(error)) from None
    except (TypeError, ValueError, RecursionError):
        changes = None
    if changes is None:
        raise ValueError("A value is too long, or is not a finite number, text or a list. Correct it.")
    for (section, *_), _ in changes:
        if section not in SECTIONS:
            raise ValueError(f"A case cannot change '{section}'. {suggest(section, SECTIONS)}")
    return {dotted(*parts): value for parts, value in changes}


Case = Annotated[dict[str, Any], BeforeValidator(_as_case)]
