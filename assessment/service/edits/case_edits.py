"""Edits to an analysis's sensitivity cases."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from assessment.analysis.cases import BASE, Cases, case_stock, cases_of, sweep
from assessment.errors import InputError, Problem, suggest
from assessment.models import MODELS, build_model, fit_inputs
from assessment.service.edits.editing import with_known_method
from assessment.service.edits.settings import as_text, typed_number, typed_value
from assessment.service.storage.analyses import Analysis
from assessment.stock import Stock, change_stock, dotted
from assessment.stock.cases import UNSET
from assessment.stock.keys import split_key
from assessment.stock.selectivity import PARAMETERS


class Setting(NamedTuple):
    """Something that a case can change."""

    label: str
    choices: tuple[str, ...] = ()
    parts: tuple[str, ...] = ()
    """The keys of a section that is typed as a list."""


_OF_THE_MODEL = {
    "recruitment": Setting("Recruitment", ("beverton-holt", "ricker")),
    "steepness": Setting("Steepness"),
    "p": Setting("Shape p"),
    "initial_depletion": Setting("First year's B/K"),
    "reweighting": Setting("Reweighting", ("none", "mcallister-ianelli", "francis")),
    "process_error": Setting("Process error"),
    "b0_bounds": Setting("Bounds of B0"),
    "index_timing": Setting("Index timing", ("mid", "start")),
    "index_weighting": Setting("Indices' spread", ("separate", "pooled")),
}


def settings_of(stock: Stock) -> dict[str, Setting]:
    """What a case can change, by dotted key, for the stock's model."""
    own, data = MODELS[stock.model_type].settings, stock.data
    found = dict(_of_the_fish(stock)) if build_model(stock).age_structured else {}
    found |= {f"model.{key}": _OF_THE_MODEL[key] for key in own if key in _OF_THE_MODEL}
    found["model.type"] = Setting("Model", tuple(name for name, family in MODELS.items() if family.build))
    for key, label, table in (("indices", "Indices", data.index), ("fleets", "Fleets", data.catch)):
        if table and len(table.columns) > 1:
            found[f"model.{key}"] = Setting(label, tuple(table.columns))
    return found | {
        "model.last_year": Setting("Last year"),
        "model.last_index_year": Setting("Last index year"),
        "model.catch_scale": Setting("Catch scaled", parts=("first_year", "last_year", "factor")),
    }


def _of_the_fish(stock: Stock) -> Iterator[tuple[str, Setting]]:
    assert stock.biology is not None
    yield "biology.natural_mortality", Setting("M")
    yield "biology.maturity", Setting("Maturity by age")
    if stock.biology.growth and stock.biology.length_weight:
        yield "biology.growth", Setting("Growth", parts=("linf", "k", "t0"))
        yield "biology.growth.linf", Setting("L∞")
        yield "biology.growth.k", Setting("Growth k")
        yield "biology.length_weight", Setting("Length-weight", parts=("a", "b"))
    else:
        yield "biology.weight", Setting("Weight by age")
    for name, fleet in stock.fleets.items():
        for parameter in PARAMETERS[fleet.selectivity.form] if fleet.selectivity else ():
            label = parameter if len(stock.fleets) == 1 else f"{name[:150]} {parameter}"
            yield dotted("fleets", name, "selectivity", parameter), Setting(label)
        if stock.model_type == "catch-at-age" and name in stock.data.ages:
            yield dotted("fleets", name, "sample_size"), Setting(f"{name[:150]} sample size")


def hint(stock: Stock, key: str) -> str:
    """What to type for a setting, and its value in the base."""
    setting = settings_of(stock).get(key, Setting(""))
    if setting.parts:
        now = ", ".join(filter(None, (as_text(stock, f"{key}.{part}") for part in setting.parts)))
        return f"Type {', '.join(setting.parts).replace('_', ' ')}." + f" The base has {now}." * bool(now)
    if key in ("model.indices", "model.fleets"):
        return f"Names with commas between, from: {', '.join(setting.choices)}."
    now = stock.model_type if key == "model.type" else as_text(stock, key)
    return f"The base has {now}." if now else "The base leaves it open."


def _value(key: str, setting: Setting, text: str) -> Any:
    if key in ("model.indices", "model.fleets"):
        return [text] if text in setting.choices else [name.strip() for name in text.split(",")]
    if setting.choices and text.lower() not in setting.choices:
        raise InputError(Problem(setting.label, f"'{text}' is not allowed.", suggest(text, setting.choices)))
    value = typed_value(text, setting.label)
    if setting.parts and not (isinstance(value, list) and len(value) == len(setting.parts)):
        what = f"This takes {len(setting.parts)} numbers: {', '.join(setting.parts)}."
        raise InputError(Problem(setting.label, what, "Put a comma and a space between them."))
    return dict(zip(setting.parts, value, strict=True)) if setting.parts else value


def add(analysis: Analysis, key: str, text: str, until: str = "", steps: Any = 5, on: str = BASE) -> Analysis:
    """One case or, with `until`, a sweep. They also make the changes of the case `on`."""
    stock, text = analysis.stock, text.strip()
    if not (setting := settings_of(stock).get(key)) or not text:
        raise InputError(Problem("New case", "It needs a setting and a value.", "Give both."))
    if until.strip():
        ends = typed_number(text, setting.label), typed_number(until.strip(), setting.label)
        new = sweep(key, *ends, steps if isinstance(steps, int) else 0, setting.label)
    else:
        new = {f"{setting.label} {text}": {key: _value(key, setting, text)}}
    cases = cases_of(stock)
    if on in cases:
        new = {f"{on}, {name}": cases[on] | changes for name, changes in new.items()}
    new = {name[:200]: changes for name, changes in new.items()}
    if all(fit_inputs(case_stock(stock, changes)) == fit_inputs(stock) for changes in list(new.values())[:2]):
        raise InputError(Problem(setting.label, "That is the base case.", "Give another value."))
    return _with_cases(analysis, stock, cases | new).viewed(case=list(new)[-1])


def _own(analysis: Analysis, name: str) -> tuple[dict[str, Any], Cases]:
    cases = cases_of(analysis.stock)
    if name not in cases:
        raise InputError(Problem("", "This is the base case.", "Choose another case first."))
    return cases.pop(name), cases


def remove(analysis: Analysis, name: str) -> Analysis:
    """Removing the last case brings back the default ones."""
    return _with_cases(analysis, analysis.stock, _own(analysis, name)[1]).viewed(case=BASE)


def make_base(analysis: Analysis, name: str) -> Analysis:
    """The other cases then change the new base, and the old base becomes a case."""
    changes, others = _own(analysis, name)
    values = analysis.stock.as_dict() | {
        "model": analysis.stock.as_dict()["model"] | {"type": analysis.stock.model_type}
    }
    undone = {key: _found(values, split_key(key)) for key in changes}
    cases = {f"Before {name[:190]}": undone} | others
    return _with_cases(analysis, case_stock(analysis.stock, changes), cases).viewed(case=BASE)


def _found(values: Any, path: list[str]) -> Any:
    for part in path:
        values = values.get(part, UNSET) if isinstance(values, Mapping) else UNSET
    return values


def _with_cases(analysis: Analysis, stock: Stock, cases: Cases) -> Analysis:
    return with_known_method(analysis, change_stock(stock, {"sensitivity": cases}))
