"""How natural mortality, maturity and weight by age go onto a stock, with or without biology of its own."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from assessment.errors import Problem
from assessment.stock.keys import dotted, split_key
from assessment.stock.model_types import default_model_type
from assessment.words import listed

NOUNS = {"natural_mortality": "natural mortality", "maturity": "maturity", "weight": "weight"}
"""The lists by age that all biology needs, by their keys under `biology`, in words."""
BY_AGE = NOUNS | {"fecundity": "fecundity"}
"""Those, and the one that it may have."""
FECUNDITY_STAYS = (
    "The stock keeps its fecundity, which sets the spawning biomass in place of maturity times weight."
)


class BiologyChanges(NamedTuple):
    changes: dict[str, Any]
    """By dotted key, for `apply_changes`. Empty if there are problems."""
    notes: list[str]
    problems: list[Problem]


def range_fault(quantity: str, value: float) -> str:
    """How to put right a value that the quantity cannot have; empty if it can."""
    if quantity == "natural_mortality" and not 0.001 <= value <= 10:
        return "Give a rate per year from 0.001 to 10."
    if quantity == "maturity" and not 0 <= value <= 1:
        return "Give a share from 0 to 1, or a percentage such as 50%."
    return "Give a weight of zero or more." if value < 0 else ""


def biology_changes(values: Mapping[str, Any], settings: Mapping[str, Any]) -> BiologyChanges:
    """The changes that put `settings` onto a stock's plain `values`, which should have their tables by now.

    `settings` has `biology.ages`, a value at each of those ages for some of `BY_AGE`, and perhaps
    `biology.plus_group`. A table of all three sets the stock's ages. One of fewer is fitted to the ages
    that the stock has, since a short list of maturities does not mean that the fish die young.
    """
    lists = {key: list(settings[f"biology.{key}"]) for key in BY_AGE if f"biology.{key}" in settings}
    if not lists:
        return BiologyChanges({}, [], [])
    biology = values.get("biology") or {}
    first, last = settings["biology.ages"]
    result = BiologyChanges({}, [], [])
    if "ages" in biology and not set(NOUNS) <= set(lists):
        lists = _on_the_stocks_ages(biology, lists, first, last, result)
    elif lacking := [NOUNS[key] for key in NOUNS if key not in lists and not _has(biology, key)]:
        note = (
            f"The biology by age was left out, because it lacks {listed(lacking)}. "
            "Give all three, in one table or several, or enter them under Biology on the Data page."
        )
        return BiologyChanges({}, [note], [])
    else:
        _set_ages(values, first, last, settings.get("biology.plus_group"), result)
    if result.problems:
        return BiologyChanges({}, [], result.problems)
    for key, numbers in lists.items():
        same = key == "natural_mortality" and len(set(numbers)) == 1
        result.changes[f"biology.{key}"] = numbers[0] if same else numbers
    if "weight" in lists and biology.get("length_weight"):
        replace_the_curve(values, result)
    if "fecundity" in biology and "fecundity" not in lists:
        _keep_fecundity(biology, lists, result)
    if "ages" not in biology:
        _first_biology(values, result)
    return result


def _keep_fecundity(biology: Mapping[str, Any], lists: Mapping[str, Any], result: BiologyChanges) -> None:
    if shift := result.changes.get("biology.ages", biology["ages"])[0] - biology["ages"][0]:
        result.changes["biology.fecundity"] = _shifted(
            _as_list(biology["fecundity"]), shift, starts_at_zero=True
        )
    if {"maturity", "weight"} & set(lists):
        result.notes.append(FECUNDITY_STAYS)


def _has(biology: Mapping[str, Any], key: str) -> bool:
    return key in biology or (key == "weight" and "length_weight" in biology)


def _as_list(value: Any) -> list[Any]:
    return list(value) if isinstance(value, list | tuple) else [value]


def _at(values: list[float], position: int) -> float:
    """In a list by age, the last value holds for all older fish."""
    return values[min(position, len(values) - 1)]


def _on_the_stocks_ages(
    biology: Mapping[str, Any], lists: dict[str, list[float]], first: int, last: int, result: BiologyChanges
) -> dict[str, list[float]]:
    youngest, oldest = biology["ages"]
    if first > oldest or last < youngest or (first > youngest and any(key not in biology for key in lists)):
        what = f"The table has ages {first} to {last}, but the stock has ages {youngest} to {oldest}."
        fix = f"Start it at age {youngest}, or give natural mortality, maturity and weight together."
        result.problems.append(Problem("biology.ages", what, fix))
        return {}
    kept = [noun for key, noun in NOUNS.items() if key not in lists]
    result.notes.append(f"The stock keeps its own {listed(kept)}, and its ages, {youngest} to {oldest}.")
    if first < youngest or last > oldest:
        result.notes.append(f"The table's values outside ages {youngest} to {oldest} were left out.")
    if first > youngest:
        result.notes.append(f"The table starts at age {first}, so younger fish keep the values they had.")
    if last < oldest:
        result.notes.append(f"The table ends at age {last}, so that age's values hold for all older fish.")
    return {
        key: [
            _at(numbers, age - first) if age >= first else _at(_as_list(biology[key]), age - youngest)
            for age in range(youngest, oldest + 1)
        ]
        for key, numbers in lists.items()
    }


def _set_ages(
    values: Mapping[str, Any], first: int, last: int, plus_group: bool | None, result: BiologyChanges
) -> None:
    biology = values.get("biology") or {}
    result.changes["biology.ages"] = [first, last]
    if plus_group is not None:
        result.changes["biology.plus_group"] = plus_group
    elif biology.get("plus_group", True) and list(biology.get("ages", ()))[1:] != [last]:
        result.notes.append(f"The last age, {last}, is taken as a plus group, which gathers all older fish.")
    if "ages" not in biology or list(biology["ages"]) == [first, last]:
        return
    youngest, oldest = biology["ages"]
    result.notes.append(f"The stock's ages were {youngest} to {oldest}, and are now {first} to {last}.")
    if first == youngest:
        return
    moved = {}
    for section in ("fleets", "sensitivity"):
        if (after := _realigned(values.get(section, {}), first - youngest)) != values.get(section, {}):
            moved[section] = after
    result.changes.update(moved)
    if moved:
        result.notes.append("The lists by age of the fleets and the cases keep each value at its age.")
    if moved and first < youngest:
        result.notes.append(
            f"Below age {youngest} a selectivity by age is 0, and any other such list has its first value."
        )


def _realigned(section: Mapping[str, Any], shift: int, depth: int = 0) -> dict[str, Any]:
    """Fleets or cases, with every list by age made to start `shift` years later."""
    result = {}
    for key, value in section.items():
        last = split_key(key)[-1] if depth else ""
        if isinstance(value, Mapping):
            sets_its_own_ages = "biology.ages" in value or (last == "biology" and "ages" in value)
            value = value if sets_its_own_ages else _realigned(value, shift, depth + 1)
        elif last in (*BY_AGE, "values") and isinstance(value, list | tuple):
            value = _shifted(list(value), shift, starts_at_zero=last == "values")
        result[key] = value
    return result


def _shifted(values: list[Any], shift: int, starts_at_zero: bool) -> list[Any]:
    if not values or isinstance(values[0], list | tuple):  # a list for each period
        return [_shifted(_as_list(period), shift, starts_at_zero) for period in values]
    if shift > 0:
        return values[shift:] or values[-1:]
    return [0.0 if starts_at_zero else values[0]] * -shift + values


def replace_the_curve(values: Mapping[str, Any], result: BiologyChanges) -> None:
    """Add to `result` what else must change when a list of weights takes the place of the length-weight curve.

    A case that varies the curve would now equal the base, and so seem to show that growth does not matter.
    """
    result.changes["biology.length_weight"] = None
    result.notes.append(
        "The weights are now a list by age, in place of the length-weight curve. Growth still gives the "
        "lengths. Weights in the catch are interpolated between the ages."
    )
    cases = result.changes.get("sensitivity", values.get("sensitivity", {}))
    of_growth = [
        name
        for name, case in cases.items()
        if any(key.startswith(("biology.growth", "biology.length_weight")) for key in case)
        and "biology.weight" not in case
    ]
    for name in of_growth:
        result.changes[dotted("sensitivity", name)] = None
        result.changes[dotted("robustness", name)] = None
        result.notes.append(f"The case '{name}' was removed, because growth no longer sets the weights.")


def _first_biology(values: Mapping[str, Any], result: BiologyChanges) -> None:
    """Biology alone would switch a stock that names no model to one that it may not be able to fit."""
    catches = list(((values.get("data") or {}).get("catch") or {}).get("columns", ()))
    fleets = values.get("fleets", {})
    if catches and not values.get("model", {}).get("type"):
        result.changes["model.type"] = default_model_type(has_biology=False)
    if bare := [name for name in catches if not fleets.get(name, {}).get("selectivity")]:
        result.notes.append(
            f"The biology is kept, but the age-structured models also need a selectivity for {listed(bare)}. "
            "Choose it under Fleets on the Data page, or give it in stock.toml."
        )
