"""From plain values to a checked `Stock`, with messages in the stock file's own terms."""

from collections.abc import Iterator, Mapping
from typing import Any, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from assessment.errors import InputError, Problem, suggest
from assessment.stock.checks import data_problems, setting_problems
from assessment.stock.fields import Inconsistent
from assessment.stock.stock import FORMAT, Data, Stock

_EXPECTED = {  # in a file, and on a page
    "float_type": ("a number, with a decimal point and no quotes", "one number"),
    "finite_number": ("a finite number", "a finite number"),
    "int_type": ("a whole number", "a whole number"),
    "bool_type": ("true or false", "yes or no"),
    "string_type": ("text in quotes", "text"),
    "tuple_type": ("a list in square brackets", "a list, with a comma and a space between its numbers"),
    "dict_type": ("a section of keys and values", "each of its parts"),
    "model_type": ("a section of keys and values", "each of its parts"),
}
_BOUNDS = {
    "greater_than": "above",
    "greater_than_equal": "of at least",
    "less_than": "below",
    "less_than_equal": "of at most",
}


def build_stock(values: Mapping[str, Any]) -> Stock:
    """Check the keys of a stock file, its tables given as `Table`s or their dicts.

    Raises `InputError` with every problem. A problem in a table carries its `cell`.
    """
    if isinstance(version := values.get("format"), int) and version > FORMAT:
        what = f"Format {version} is newer than this Germon, which reads format {FORMAT}."
        raise InputError(Problem("format", what, "Upgrade Germon."))
    try:
        stock = Stock.model_validate(values)
    except ValidationError as error:
        raise InputError([*_explain(error), *_table_problems(values)]) from None
    if problems := data_problems(stock.data) + setting_problems(stock):
        raise InputError(problems)
    return stock


def _table_problems(values: Mapping[str, Any]) -> list[Problem]:
    """A wrong setting should not hide a wrong cell."""
    try:
        return data_problems(Data.model_validate(values.get("data", {})))
    except ValidationError:
        return []


def _explain(error: ValidationError) -> Iterator[Problem]:
    details = error.errors()
    for detail in details:
        # A list whose only item is wrong is also reported as too short; the item says enough.
        place = detail["loc"]
        if not any(other["loc"][: len(place)] == place and other["loc"] != place for other in details):
            yield _problem(detail)


def _problem(detail: ErrorDetails) -> Problem:
    kind, context = detail["type"], detail.get("ctx", {})
    keys = [part for part in detail["loc"] if isinstance(part, str) and part != "[key]"]
    where = ".".join(keys)
    if isinstance(position := detail["loc"][-1] if detail["loc"] else None, int) and position > 0:
        where += f", value {position + 1}"
    given = repr(detail["input"])[:60]
    if kind == "extra_forbidden":
        return Problem(where, "Unknown key.", suggest(keys[-1], _keys_under(keys[:-1])))
    if kind == "missing":
        return Problem(where, "This is missing.", "Add it.", on_a_page="It needs a value. Type one.")
    if kind == "value_error":
        error = context["error"]
        return Problem(where, str(error), on_a_page=error.text if isinstance(error, Inconsistent) else "")
    if kind == "literal_error":
        choices = [choice.strip(" '") for choice in context["expected"].replace(" or ", ",").split(",")]
        return Problem(where, f"{given} is not allowed.", f"Choose from: {', '.join(choices)}.")
    if kind in _BOUNDS:
        bound = next(iter(context.values()))
        return Problem(where, f"{given} is out of range.", f"Give a value {_BOUNDS[kind]} {bound:g}.")
    if kind in _EXPECTED:
        in_a_file, on_a_page = _EXPECTED[kind]
        return Problem(
            where, f"{given} is not allowed.", f"Give {in_a_file}.", on_a_page=f"Give {on_a_page}."
        )
    if kind == "too_short":
        return Problem(where, "The list is empty.", "Give at least one value.")
    if kind == "too_long":
        return Problem(where, "The list is too long.", f"Give {context['max_length']} values.")
    return Problem(where, f"{detail['msg']}.")


def _keys_under(path: list[str]) -> list[str]:
    """The keys that the section at `path` may have."""
    section: Any = Stock
    for key in path:
        named_freely = get_origin(section) is dict
        section = get_args(section)[1] if named_freely else section.model_fields[key].annotation
        if get_origin(section) is not dict:
            section = next(kind for kind in (section, *get_args(section)) if _is_section(kind))
    return list(section.model_fields)


def _is_section(kind: Any) -> bool:
    return isinstance(kind, type) and issubclass(kind, BaseModel)
