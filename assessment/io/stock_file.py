"""The values of a stock file, and the keys among them that name tables and columns."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from assessment.errors import InputError, Problem
from assessment.io.tables import Role
from assessment.io.text import decode_text

_MOST_CHARACTERS = 1_000_000
_YEARLY: tuple[Role, ...] = ("catch", "index", "index_cv", "effort", "sample_size")
_AGE_CLASS_COLUMNS = ("natural_mortality", "maturity", "spawning_weight", "catch_weight", "catch_share")


@dataclass(frozen=True)
class Slot:
    """A key that holds a table: a file name in the stock file, a `Table` in the stock."""

    path: tuple[str, ...]
    role: Role
    value: Any

    @property
    def key(self) -> str:
        return ".".join(self.path)

    @property
    def fleet(self) -> str:
        """The fleet of an age table."""
        return self.path[-1] if self.role == "ages" else ""


def parse_stock_file(content: bytes, name: str, notes: list[str]) -> dict[str, Any]:
    """The TOML values of a stock file, not yet checked."""
    text = decode_text(content, name, notes)
    # The time to parse a dotted key grows with the square of its length.
    if len(text) > _MOST_CHARACTERS or re.search(r"(?m)^(?:[^.,\n#]*+\.){100}", text):
        raise InputError(Problem(name, "This is too long for a stock file.", "Keep tables in CSV files."))
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        reason, _, position = str(error).rpartition(" (at ")
        line = int(found[0]) if (found := re.search(r"\d+", position)) else text.rstrip().count("\n") + 1
        fix = 'Write key = value, with text in "straight quotes", a decimal point, and each key once.'
        raise InputError(Problem(f"{name}, line {line}", f"This is not valid TOML: {reason}.", fix)) from None
    except (RecursionError, ValueError):
        what = "A value is too long or too deeply nested."
        raise InputError(Problem(name, what, "Simplify it.")) from None


def _section(values: Mapping[str, Any], key: str) -> Mapping[str, Any]:
    return section if isinstance(section := values.get(key), Mapping) else {}


def table_slots(values: Mapping[str, Any]) -> list[Slot]:
    """The tables that the values have, the index before its CVs."""
    data, stabilizing = _section(values, "data"), _section(values, "stabilizing")
    slots = [Slot(("data", role), role, data[role]) for role in _YEARLY if role in data]
    slots += [Slot(("data", "ages", fleet), "ages", value) for fleet, value in _section(data, "ages").items()]
    if "age_classes" in stabilizing:
        slots.append(Slot(("stabilizing", "age_classes"), "age_classes", stabilizing["age_classes"]))
    return slots


def column_names(values: Mapping[str, Any], role: Role) -> list[str]:
    """The names by which the values refer to the columns of a table."""
    model, indices = _section(values, "model"), _section(values, "indices")
    seen_by_indices = [_section(indices, name).get("fleet") for name in indices]
    sampled = _section(_section(values, "data"), "ages")
    mentions: dict[Role, list[Any]] = {
        "catch": [*_section(values, "fleets"), model.get("fleets"), *seen_by_indices, *sampled],
        "index": [*indices, model.get("indices")],
        "effort": [model.get("effort")],
        "sample_size": list(sampled),
        "age_classes": list(_AGE_CLASS_COLUMNS),
    }
    lists = (one if isinstance(one, list | tuple) else [one] for one in mentions.get(role, []))
    return [name for names in lists for name in names if isinstance(name, str)]
