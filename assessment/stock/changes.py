"""Changes to a stock, named by dotted keys such as `model.type`."""

import re
import tomllib
from collections.abc import Mapping
from typing import Any

from assessment.errors import InputError, Problem
from assessment.stock.build import build_stock
from assessment.stock.keys import KEY, split_key
from assessment.stock.stock import Stock

Changes = Mapping[str, Any]
"""New values by dotted key. Each replaces what the key held; `None` removes the key."""


def parse_change(text: str) -> tuple[str, Any]:
    """Read `key=value`. The value is TOML; a bare word is text, and no value removes the key."""
    if not (match := re.fullmatch(rf"({KEY})=(.*)", text, flags=re.DOTALL)):
        raise InputError(Problem(text, "A change needs a key and a value.", "Write it as model.type=fox."))
    key, value = match[1].strip(), match[2].strip()
    try:
        return key, tomllib.loads(f"value = {value}")["value"] if value else None
    except (tomllib.TOMLDecodeError, RecursionError):
        if words := re.fullmatch(r"\[([^][{}\"']*)\]", value):  # a shell has eaten the quotes
            return key, [word.strip() for word in words[1].split(",")]
        return key, value


def apply_changes(values: Mapping[str, Any], changes: Changes) -> dict[str, Any]:
    """A copy of a stock file's values with the changes made, not yet checked."""
    result = dict(values)
    for key, value in changes.items():
        *path, last = split_key(key)
        section = result
        for part in path:
            if part not in section and value is None:
                break
            if not isinstance(inner := section.get(part, {}), Mapping):
                raise InputError(
                    Problem(key, f"'{part}' is a value, not a section.", f"Set '{part}' itself.")
                )
            section[part] = dict(inner)
            section = section[part]
        else:
            if value is None:
                section.pop(last, None)
            else:
                section[last] = value
    return result


def change_stock(stock: Stock, changes: Changes) -> Stock:
    """A new, checked stock with the changes made."""
    return build_stock(apply_changes(stock.as_dict(), changes)) if changes else stock


def without_strays(values: Mapping[str, Any]) -> dict[str, Any]:
    """A stock's plain values, less the settings that name a column or a year which its tables have lost."""
    data, model = dict(values.get("data", {})), dict(values.get("model", {}))
    catches, indices, efforts = (data.get(key, {}).get("columns", {}) for key in ("catch", "index", "effort"))
    for key, known in (("fleets", catches), ("indices", indices)):
        model[key] = [name for name in model.get(key) or () if name in known] or None
    if model.get("effort") not in efforts:
        model["effort"] = None
    for key in ("last_year", "last_index_year"):
        if model.get(key) not in data.get("catch", {}).get("rows", ()):
            model[key] = None
    if cvs := data.pop("index_cv", None):
        columns = {name: column for name, column in cvs["columns"].items() if name in indices}
        data |= {"index_cv": {**cvs, "columns": columns}} if columns else {}
    seen = {name: dict(index) for name, index in values.get("indices", {}).items() if name in indices}
    surveys = {index.get("fleet") for index in seen.values()}
    fleets = {
        n: f for n, f in values.get("fleets", {}).items() if n in catches or n in surveys or not catches
    }
    for index in seen.values():
        if index.get("fleet") not in (*catches, *fleets):
            index.pop("fleet", None)
    data["ages"] = {n: t for n, t in data.get("ages", {}).items() if n in (*catches, *fleets, *indices)}
    model["catch_split"] = {n: share for n, share in model.get("catch_split", {}).items() if n in catches}
    model = {key: value for key, value in model.items() if value is not None}
    allocations = {
        n: shares for n, shares in values.get("allocations", {}).items() if set(shares) <= set(catches)
    }
    return {
        **values,
        "allocations": allocations,
        "data": data,
        "model": model,
        "indices": seen,
        "fleets": fleets,
    }
