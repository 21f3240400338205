"""What a sensitivity case changes, in words."""

from collections.abc import Mapping
from typing import Any

from assessment.analysis.cases import fixed_values
from assessment.analysis.comparing.wording import label_of, number, quoted_names, value_in_words
from assessment.errors import InputError
from assessment.stock import Stock
from assessment.stock.cases import ALL_PRIORS, EVERY_CURVE, is_relative
from assessment.stock.fields import as_list
from assessment.stock.keys import split_key
from assessment.stock.relative import FLEETS, INDICES, names_change, value_in

MISNAMED = "It does not make the change that its name suggests. {changes}"

_NAMES = {
    (INDICES, "with"): "Also fits {names}.",
    (INDICES, "without"): "Does not fit {names}.",
    (FLEETS, "with"): "Adds the catch of {names}.",
    (FLEETS, "without"): "Leaves out the catch of {names}.",
}
_OF_A_LIST = {
    "times": "{label}: each of the base's values times {amount:.3g}.",
    "plus": "{label}: each of the base's values moved by {amount:+g}.",
    "scaled_to": "{label}: the base's values, scaled to a mean of {amount:g}.",
    "sweep": "{label}: the base's values, scaled to a mean of {amount:g}.",
}


def changes_in_words(stock: Stock, changes: Mapping[str, Any]) -> str:
    """A sentence for each change, set against what the base has now."""
    return " ".join(filter(None, (_sentence(stock, key, change) for key, change in changes.items())))


def _sentence(stock: Stock, key: str, change: Any) -> str:
    path = tuple(split_key(key))
    try:
        values = fixed_values(stock, {key: change})
    except InputError:  # the case's failure says why
        return ""
    relative = is_relative(path, change)
    if relative and key == EVERY_CURVE:
        return f"The age of each given selectivity curve moves by {change['plus']:+g}."
    if relative and key == ALL_PRIORS:
        return f"Each log-normal prior's log SD is {number(change['times'])} times the base's, up to 2."
    before, after = value_in(stock, key), values[key]
    if key in (INDICES, FLEETS) and after is not None:
        difference = names_change(before, as_list(after))
        return " ".join(
            _NAMES[key, operation].format(names=quoted_names(names))
            for operation, names in difference.items()
        )
    label = label_of(stock, path)
    if relative and isinstance(before, list):
        ((operation, amount),) = change.items()
        return _OF_A_LIST[operation].format(label=label, amount=amount)
    now = value_in_words(stock, path, after)
    if after == before:
        return f"{label}: {now}, as in the base."
    if before is None:
        return f"{label}: {now}."
    return f"{label}: {now}, in place of {value_in_words(stock, path, before)}."
