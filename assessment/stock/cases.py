"""A sensitivity case: changes to a stock's assumptions. They are checked when the case is run."""

import json
from collections.abc import Iterator, Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator

from assessment.errors import InputError, suggest
from assessment.stock.keys import dotted, split_key

SECTIONS = ("biology", "fleets", "indices", "model")
UNSET = ""
"""In a case, this value removes its key."""

_LONGEST = 20_000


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
        if isinstance(value, Mapping) and len(parts) == len(path) + 1 and not _is_whole(value):
            yield from _flat(value, tuple(parts))
        else:
            yield parts, UNSET if value is None else value


def _as_case(values: Any) -> Any:
    if not isinstance(values, Mapping):
        return values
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
