"""Edits to an analysis's sensitivity cases."""

from collections.abc import Iterator, Mapping
from itertools import chain, count
from typing import Any, get_args, get_origin

from assessment.analysis.case_names import UNDOING
from assessment.analysis.case_table import sweep_steps
from assessment.analysis.cases import (
    BASE,
    Cases,
    case_stock,
    cases_of,
    cases_to_keep,
    fixed_values,
    has_base_fit,
    sweep,
)
from assessment.errors import InputError, Problem, suggest
from assessment.models import FAMILIES, build_model, describe, family_of
from assessment.service.edits.editing import with_known_method
from assessment.service.edits.settings import as_text, changes_for, typed_number, typed_value, value_of
from assessment.service.storage.analyses import Analysis
from assessment.stock import Stock, change_stock, dotted
from assessment.stock.cases import SWEEP, UNSET, is_relative, swept_setting
from assessment.stock.describing import DEVIATIONS, HAS_DEVIATIONS, Description
from assessment.stock.fields import as_list
from assessment.stock.keys import split_key
from assessment.stock.relative import MORTALITY, names_change, value_in
from assessment.stock.revisions import values_of
from assessment.stock.selectivity import PARAMETERS

_DATA_KEYS = ("model.last_year", "model.last_index_year", "model.catch_scale")
_BY_AGE = ("maturity", "weight", "fecundity", *PARAMETERS["at-age"])
_OF_AN_INDEX = ("measures", "timing")
_UNTIL = "Sweep up to"
_LONGEST_NAME = 190
_KEPT_OF_THE_END = 40
_NAMES_FOR_LISTS = {
    "model.indices": {"with": "With {names}", "without": "Without {names}"},
    "model.fleets": {"with": "With the catch of {names}", "without": "Without the catch of {names}"},
}


def settings_of(stock: Stock) -> dict[str, Description]:
    """What a case can change, by dotted key, for the stock's model."""
    family = family_of(stock)
    keys = list(_biology_keys(stock)) if family.has_ages else []
    model_keys = [
        *(f"model.{name}" for name in family.settings),
        *(f"model.priors.{name}" for name in family.priors),
    ]
    keys += [key for key in model_keys if describe(stock, key).setting.in_cases]
    if DEVIATIONS in keys:
        parts = ("sd", "first_year", "last_year") if stock.model.recruitment_deviations else ()
        at = keys.index(DEVIATIONS)
        keys[at : at + 1] = [HAS_DEVIATIONS, *(f"{DEVIATIONS}.{part}" for part in parts)]
    if family.has_ages:
        keys += (dotted("indices", name, key) for name in stock.index_names for key in _OF_AN_INDEX)
    keys.append("model.type")
    keys += [key for key in ("model.indices", "model.fleets") if len(describe(stock, key).choices) > 1]
    described = {key: describe(stock, key) for key in (*keys, *_DATA_KEYS)}
    models = {name: other.label for name, other in FAMILIES.items() if not other.curve_method}
    return described | {"model.type": described["model.type"].reworded(choices=models)}


def _biology_keys(stock: Stock) -> Iterator[str]:
    assert stock.biology is not None
    yield from ("biology.natural_mortality", "biology.maturity", "biology.fecundity", "biology.spawning_time")
    if stock.biology.growth and stock.biology.length_weight:
        yield from ("biology.growth", "biology.growth.linf", "biology.growth.k", "biology.length_weight")
    else:
        yield "biology.weight"
    for name, fleet in stock.fleets.items():
        for parameter in PARAMETERS[fleet.selectivity.form] if fleet.selectivity else ():
            yield dotted("fleets", name, "selectivity", parameter)
        if family_of(stock).fits_age_samples and _has_samples_without_a_size(stock, name):
            yield dotted("fleets", name, "sample_size")


def _has_samples_without_a_size(stock: Stock, fleet: str) -> bool:
    """Only those take the fleet's."""
    ages = stock.data.ages.get(fleet)
    return ages is not None and not set(ages.rows) <= set(values_of(stock.data.sample_size, fleet))


def _needs_its_owner(description: Description) -> bool:
    assert description.stock is not None
    stock = description.stock
    return bool(description.owner) and (len(stock.fleets) > 1 or description.owner in stock.index_names)


def label_of(description: Description) -> str:
    """With one fleet, its name is left out."""
    return description.full_label if _needs_its_owner(description) else description.label


def _part_labels(stock: Stock, key: str, description: Description) -> dict[str, str]:
    """The keys of a section that is typed as a list, with their labels."""
    parts = description.setting.typed_as or (description.section.model_fields if description.section else ())
    return {part: describe(stock, f"{key}.{part}").label for part in parts}


def can_sweep(stock: Stock, key: str) -> bool:
    """Whether the setting can be one number."""
    description = settings_of(stock).get(key)
    if not description or description.choices or _part_labels(stock, key, description):
        return False
    is_pair = any(get_origin(kind) is tuple and ... not in get_args(kind) for kind in description.types)
    return not is_pair and split_key(key)[-1] not in _BY_AGE


def hint(stock: Stock, key: str) -> str:
    """What a setting means, what to type for it, and its value in the base."""
    if not (description := settings_of(stock).get(key)):
        return ""
    sentences = [description.help]
    if parts := _part_labels(stock, key, description):
        sentences.append(f"Type these, with commas between: {', '.join(parts.values())}.")
        texts = [as_text(stock, f"{key}.{part}") for part in parts]
        if any(texts) and not all(texts):  # the base gives it in another way
            return " ".join(sentences)
        now = ", ".join(filter(None, texts))
    elif description.choices and description.is_list:
        now = ", ".join(value_of(stock, key))
    else:
        now = description.choices.get(as_text(stock, key)) or as_text(stock, key)
    if key == MORTALITY and stock.biology and len(stock.biology.natural_mortality) > 1:
        mean = stock.biology.mortality_at_age().mean()
        sentences.append(f"A sweep scales M at every age, and its values are the mean, now {mean:.3g}.")
    if key == "biology.maturity" and stock.biology and stock.biology.fecundity is not None:
        sentences.append("The fecundity at each age changes in proportion.")
    if now:
        sentences.append(f"The base has {now}.")
    elif blank := description.setting.blank:
        sentences.append(f"In the base: {_in_a_sentence(blank)}.")
    else:
        sentences.append("The base does not set it.")
    return " ".join(sentences)


def _in_a_sentence(words: str) -> str:
    return words[:1].lower() + words[1:]


def names_in_use(stock: Stock, key: str, on: str) -> list[str]:
    """The indices or the fleets of the case `on`, from which a choice of them starts. Empty for any other key."""
    if key not in _NAMES_FOR_LISTS:
        return []
    return value_of(case_stock(stock, cases_of(stock).get(on, {})), key)


def _picked(start: Stock, key: str, names: list[str]) -> tuple[dict[str, list[str]], str]:
    """A case that picks indices or fleets is stated, and named, by how it differs from the one that it starts from."""
    change = names_change(value_of(start, key), names)
    clauses = [
        _NAMES_FOR_LISTS[key][operation].format(names=", ".join(change[operation])) for operation in change
    ]
    if not clauses:
        raise InputError(Problem(key, "That is the case that it starts from.", "Add or remove one."))
    return change, "; ".join([clauses[0], *map(_in_a_sentence, clauses[1:])])


def _swept(start: Stock, key: str, first: str, last: str, steps: Any, stem: str) -> Cases:
    """A sweep whose ends are valid, as its other steps then are. A refusal names the box that is at fault."""
    ends = typed_number(first, key), typed_number(last, _UNTIL)
    if not isinstance(steps, int) or steps < 2:
        raise InputError(Problem("Steps", "A sweep needs two steps or more.", "Give a whole number."))
    cases = {name: {key: {SWEEP: step[key]}} for name, step in sweep(key, *ends, steps, stem).items()}
    changes = list(cases.values())
    build_model(case_stock(start, changes[0]))
    try:
        build_model(case_stock(start, changes[-1]))
    except InputError as error:
        what = f"The sweep would reach {ends[1]:g}, which this setting cannot take."
        raise InputError([Problem(_UNTIL, what), *error.problems]) from None
    return cases


def _typed_case(
    stock: Stock, key: str, description: Description, typed: str | list[str], stem: str
) -> tuple[Any, str]:
    """The value, and the case's name. A choice is given in words or by its key."""
    if description.choices and description.is_list:
        return _picked(stock, key, [typed] if isinstance(typed, str) else typed)
    text = str(typed)
    if description.choices:
        for value, words in description.choices.items():
            if text.lower() in (value, words.lower()):
                is_a_name = key == "model.type" or value == words.lower()
                return value, f"{stem}: {words if is_a_name else _in_a_sentence(words)}"
        raise InputError(
            Problem(key, f"'{text}' is not allowed.", suggest(text, description.choices.values()))
        )
    value = typed_value(text, key)
    if not (parts := _part_labels(stock, key, description)):
        return value, f"{stem} {text}"
    if not isinstance(value, list) or len(value) != len(parts):
        what = f"This takes {len(parts)} numbers: {', '.join(parts.values())}."
        raise InputError(Problem(key, what, "Put a comma and a space between them."))
    return dict(zip(parts, value, strict=True)), f"{stem} {text}"


def add(
    analysis: Analysis, key: str, typed: str | list[str], until: str = "", steps: Any = 5, on: str = BASE
) -> Analysis:
    """One case or, with `until`, a sweep. They also make the changes of the case `on`."""
    stock = analysis.stock
    typed = typed.strip() if isinstance(typed, str) else typed
    if not (description := settings_of(stock).get(key)) or not typed:
        raise InputError(Problem("New case", "It needs a setting and a value.", "Give both."))
    stem = description.short_label
    if _needs_its_owner(description):
        stem = f"{description.owner[:150]} {stem}"
    cases = cases_to_keep(stock)
    start = case_stock(stock, cases.get(on, {}))
    if not until.strip():
        value, name = _typed_case(start, key, description, typed, stem)
        if key == HAS_DEVIATIONS:
            if value == value_of(start, key):
                raise InputError(Problem(key, "That is the case that it starts from.", "Give another value."))
            key, value = DEVIATIONS, changes_for(start, key, value, typed=False)[DEVIATIONS] or UNSET
        new = {name: {key: value}}
    elif can_sweep(stock, key):
        new = _swept(start, key, str(typed), until.strip(), steps, stem)
    else:
        raise InputError(
            Problem(_UNTIL, "Only a setting that is one number can be swept.", "Leave it blank.")
        )
    if on in cases:
        new = {
            f"{on}, {name}": _built_on(start, on, cases[on], key, changes[key])
            for name, changes in new.items()
        }
    new = {_free_name(name, changes, cases): changes for name, changes in new.items()}
    if all(has_base_fit(case_stock(stock, changes), stock) for changes in list(new.values())[:2]):
        raise InputError(Problem(key, "That is the base case.", "Give another value."))
    return _with_cases(analysis, stock, cases | new, stock.robustness).viewed(case=list(new)[-1])


def _free_name(name: str, changes: Mapping[str, Any], cases: Cases) -> str:
    """A name that no other case has. A long one keeps its end, which holds the value."""
    if len(name) > _LONGEST_NAME:
        name = f"{name[: _LONGEST_NAME - _KEPT_OF_THE_END - 1]}…{name[-_KEPT_OF_THE_END:]}"
    candidates = chain([name], (f"{name} ({number})" for number in count(2)))
    return next(candidate for candidate in candidates if cases.get(candidate, changes) == changes)


def _built_on(start: Stock, name: str, changes: Mapping[str, Any], key: str, change: Any) -> dict[str, Any]:
    """The changes of the case that gives `start`, and one more. A step of a sweep lends only its value."""
    combined = dict(changes)
    if swept := swept_setting(changes):
        swept_key, value = swept
        combined[swept_key] = {"scaled_to": value}
    earlier = changes.get(key, {})
    if key in _NAMES_FOR_LISTS and is_relative(split_key(key), earlier):
        named = [name for names in change.values() for name in names]
        merged = {
            operation: [
                *(name for name in as_list(earlier.get(operation, [])) if name not in named),
                *change.get(operation, []),
            ]
            for operation in ("with", "without")
        }
        change = {operation: names for operation, names in merged.items() if names}
    elif key in _NAMES_FOR_LISTS and key in changes:
        change = fixed_values(start, {key: change})[key]
    elif key in fixed_values(start, changes):
        raise InputError(Problem(key, f"The case '{name}' already sets this.", "Start from another case."))
    return combined | {key: change}


def _changes_of(cases: Cases, name: str) -> dict[str, Any]:
    if name not in cases:
        what = "This is the base case." if name == BASE else f"There is no longer a case '{name}'."
        raise InputError(Problem("", what, "Choose another case first."))
    return cases[name]


def remove(analysis: Analysis, name: str) -> Analysis:
    """A sweep goes whole, and a weight with its case. Removing the last case brings back the default ones."""
    stock = analysis.stock
    cases = cases_to_keep(stock)
    _changes_of(cases, name)
    gone = next((list(steps) for steps in sweep_steps(cases) if name in steps), [name])
    kept = {other: changes for other, changes in cases.items() if other not in gone}
    weights = {other: weight for other, weight in stock.robustness.items() if other not in gone}
    return _with_cases(analysis, stock, kept, weights).viewed(case=BASE)


def make_base(analysis: Analysis, name: str) -> Analysis:
    """All the cases then change the new base, and the old base becomes a case. Both take their weights along."""
    stock = analysis.stock
    cases = cases_to_keep(stock)
    values = fixed_values(stock, _changes_of(cases, name))
    rebased = change_stock(stock, values)
    if has_base_fit(rebased, stock):
        raise InputError(Problem("", f"'{name}' gives the same fit as the base.", "Choose another case."))
    undoing = {key: _undoing(stock, rebased, key) for key in values}
    old_base = _free_name(f"{UNDOING}{name}", undoing, cases)
    renamed = {BASE: old_base, name: BASE}
    weights: dict[str, float] = {}
    for case, weight in stock.robustness.items():
        weights[renamed.get(case, case)] = weights.get(renamed.get(case, case), 0) + weight
    if set(stock.robustness) == {BASE}:
        weights = stock.robustness
    return _with_cases(analysis, rebased, {old_base: undoing} | cases, weights).viewed(case=BASE)


def _undoing(old: Stock, new: Stock, key: str) -> Any:
    """The change that gives a key its old value back. A last year that was unset is unset again."""
    if key in _NAMES_FOR_LISTS:
        return names_change(value_of(new, key), value_of(old, key)) or {"with": []}
    if value_of(old, key) is None:
        return UNSET
    return value_in(old, key)


def _with_cases(analysis: Analysis, stock: Stock, cases: Cases, weights: Mapping[str, float]) -> Analysis:
    return with_known_method(analysis, change_stock(stock, {"sensitivity": cases, "robustness": weights}))
