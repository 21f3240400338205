"""Changes to a stock, named by dotted keys such as `model.type`."""

import re
import tomllib
from collections.abc import Container, Mapping
from typing import Any

from assessment import limits
from assessment.errors import InputError, Problem
from assessment.stock.build import build_stock
from assessment.stock.checks import largest_sizes
from assessment.stock.keys import KEY, split_key
from assessment.stock.relative import absolute
from assessment.stock.stock import Stock, spawning_time_in

Changes = Mapping[str, Any]
"""New values by dotted key. Each replaces what the key held; `None` removes the key.

A value such as `{"times": 0.5}` is relative to what the key held; see `relative.py`.
"""

_PER_RECRUIT_TIME = "per_recruit.spawning_time"


def parse_change(text: str) -> tuple[str, Any]:
    """Read `key=value`. The value is TOML; a bare word is text, and no value removes the key."""
    if not (match := re.fullmatch(rf"(?P<key>{KEY})=(?P<value>.*)", text, flags=re.DOTALL)):
        raise InputError(Problem(text, "A change needs a key and a value.", "Write it as model.type=fox."))
    key, value = match["key"].strip(), match["value"].strip()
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
    if _spawning_time_follows(values, result, changes):
        return apply_changes(result, {_PER_RECRUIT_TIME: None})
    return result


def _spawning_time_follows(before: Mapping[str, Any], after: Mapping[str, Any], changes: Changes) -> bool:
    """Whether the changes move the biology's spawning time away from a per-recruit one that only repeated it.

    Stored stocks have every default written out, so equal values are all that shows a default.
    """
    time = spawning_time_in(before, "biology")
    return (
        spawning_time_in(after, "biology") != time
        and spawning_time_in(before, "per_recruit") == time
        and isinstance(after.get("per_recruit"), Mapping)
        and not {"per_recruit", _PER_RECRUIT_TIME} & changes.keys()
    )


def change_stock(stock: Stock, changes: Changes) -> Stock:
    """A new, checked stock with the changes made. It shares the tables, unless they are what changes."""
    if not changes:
        return stock
    if any(split_key(key)[0] == "data" for key in changes):
        values = stock.as_dict()
    else:
        values = stock.settings() | {"data": stock.data}
    with limits.tolerating(largest_sizes(stock)):
        return build_stock(apply_changes(values, absolute(stock, changes)))


def without_strays(values: Mapping[str, Any]) -> dict[str, Any]:
    """A stock's plain values, less the settings that name a column or a year which its tables have lost."""
    data = dict(values.get("data", {}))
    catch_columns = _columns(data, "catch")
    index_columns = _columns(data, "index")

    _keep_columns(data, "index_cv", index_columns)

    indices = {name: dict(index) for name, index in _only(values.get("indices", {}), index_columns).items()}
    fleets = dict(values.get("fleets", {}))
    if catch_columns:
        surveys = [index.get("fleet") for index in indices.values()]
        fleets = _only(fleets, [*catch_columns, *surveys])
    for index in indices.values():
        if index.get("fleet") not in (*catch_columns, *fleets):
            index.pop("fleet", None)
    data["ages"] = _only(data.get("ages", {}), [*catch_columns, *fleets, *index_columns])
    _keep_columns(data, "sample_size", data["ages"])

    allocations = {
        name: shares
        for name, shares in values.get("allocations", {}).items()
        if set(shares) <= set(catch_columns)
    }
    return {
        **values,
        "allocations": allocations,
        "data": data,
        "model": _model_without_strays(values.get("model", {}), data),
        "indices": indices,
        "fleets": fleets,
    }


def _keep_columns(data: dict[str, Any], key: str, names: Container[object]) -> None:
    """A table goes with the last of its columns."""
    if (table := data.pop(key, None)) and (columns := _only(table["columns"], names)):
        data[key] = {**table, "columns": columns}


def _model_without_strays(settings: Mapping[str, Any], data: Mapping[str, Any]) -> dict[str, Any]:
    """The `model` section, less the columns and years that `data` lacks."""
    model = dict(settings)
    for key, table in (("fleets", "catch"), ("indices", "index")):
        model[key] = [name for name in model.get(key) or () if name in _columns(data, table)] or None
    if model.get("effort") not in _columns(data, "effort"):
        model["effort"] = None
    years = data.get("catch", {}).get("rows", ())
    for key in ("last_year", "last_index_year"):
        if model.get(key) not in years:
            model[key] = None
    if deviations := model.get("recruitment_deviations"):
        model["recruitment_deviations"] = {
            key: value for key, value in deviations.items() if key == "sd" or value in years
        }
    model["catch_split"] = _only(model.get("catch_split", {}), _columns(data, "catch"))
    return {key: value for key, value in model.items() if value is not None}


def _columns(data: Mapping[str, Any], table: str) -> Mapping[str, Any]:
    return data.get(table, {}).get("columns", {})


def _only(by_name: Mapping[str, Any], names: Container[object]) -> dict[str, Any]:
    return {name: value for name, value in by_name.items() if name in names}
