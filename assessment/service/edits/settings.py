"""A stock's settings as a form shows them, and what was typed as changes to the stock."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from assessment.analysis.cases import BASE, with_fecundity_moved
from assessment.analysis.stabilizing import stabilized
from assessment.analysis.trajectories import named_paths, projection_years, recent_catch
from assessment.errors import InputError, Problem
from assessment.io.numbers import MARKS, is_ambiguous, parse_number
from assessment.io.raw import cell_text, quoted
from assessment.models import describe
from assessment.models.shape import bmsy_over_k, shape_at
from assessment.stock import Stock, dotted
from assessment.stock.describing import DEVIATIONS, HAS_DEVIATIONS, MATURITY_AGE, PEAK_SHARE, Description
from assessment.stock.keys import split_key
from assessment.stock.selectivity import alike_curve
from assessment.stock.settings import HIGHEST_SHAPE, LOWEST_SHAPE, USUAL_DEVIATION_SD

_WORDS = {"true": True, "false": False}
_ALWAYS_LISTS = ("breaks",)
_BY_FLEET = ("model.catch_split", "allocations.")
_GROUPED = re.compile(r"(?<![\d.,])[1-9]\d{0,2}(?:,\d{3})+(?!,?\d)")
_PERIODS = "evaluation.periods"
_YEARS_AHEAD = (_PERIODS, "evaluation.recruitment_shift.years")
_CHANCE_TARGET = "advice.probability"


def value_of(stock: Stock, key: str) -> Any:
    """A dotted key's value, with what the stock leaves unsaid filled in. A flag is `true` or `false`."""
    if key == "risk.horizon":
        return len(projection_years(stock))
    if key in ("model.indices", "model.fleets"):
        return list(stock.index_names if key == "model.indices" else stock.fleet_names)
    if key == "model.effort" and stock.data.effort:
        return stock.model.effort or next(iter(stock.data.effort.columns))
    if key == MATURITY_AGE and stock.biology:
        mature = stock.biology.maturity_at_age()
        return int(stock.biology.age_classes[np.argmax(mature >= mature.max() / 2)])
    if key == HAS_DEVIATIONS:
        return "true" if stock.model.recruitment_deviations else "false"
    if key == PEAK_SHARE:
        p = stock.model.p
        return None if p is None or p == "estimate" else round(float(bmsy_over_k(np.array([float(p)]))[0]), 3)
    if key.startswith(("stabilizing.efforts.", "stabilizing.solve_for")):
        steady = stabilized(stock)
        names = steady.cohort.components
        if key == "stabilizing.solve_for":
            return names[steady.solved]
        return float(steady.efforts[names.index(split_key(key)[-1])])
    if key == "robustness":
        return list(stock.robustness) or [BASE]
    if key == "evaluation.stress":
        return list(stock.evaluation.stress)
    if key == "model.type":
        return stock.model_type
    value: Any = stock
    for part in split_key(key):
        value = value.get(part) if isinstance(value, Mapping) else getattr(value, part, None)
    return str(value).lower() if isinstance(value, bool) else value


def as_text(stock: Stock, key: str) -> str:
    """The value as it is typed: a list has commas, and a list of lists also has slashes."""
    value = value_of(stock, key)
    if key.startswith(_BY_FLEET):
        value = tuple(value.get(fleet, 0) for fleet in stock.fleet_names) if value else None
    if value is not None and describe(stock, key).setting.percent:
        value = round(100 * value, 8)
    return _text(value)


def _text(value: Any) -> str:
    if isinstance(value, tuple):
        return (" / " if value and isinstance(value[0], tuple) else ", ").join(map(_text, value))
    return "" if value is None else cell_text(value)


def typed_number(text: str, where: str, example: str = "") -> float:
    """A number with either decimal mark. `1,234` is refused, since it could be two numbers.

    An `example` for the refusal must be in the unit of the box.
    """
    if "," in text and is_ambiguous(text):
        either = f"Type {text.replace(',', '')} or {text.replace(',', '.')}."
        raise InputError(Problem(where, f"{quoted(text)} can be read in two ways.", either))
    for mark in MARKS:
        if (number := parse_number(text, mark)) is not None:
            return number
    fix = f"Type one, such as {example}." if example else "Type one in digits."
    raise InputError(Problem(where, f"{quoted(text)} is not a number.", fix))


def without_thousands(text: str, stock: Stock) -> str:
    """Typed catches, with `15,000` as `15000` wherever the stock's own catch leaves no doubt.

    That is up to ten times the recent catch. A decimal comma would then make it under a hundredth of that catch.
    """
    if not _GROUPED.search(text):
        return text
    if stock.data.catch:
        usual = recent_catch(stock)
    else:
        usual = sum(fleet.current_catch or 0.0 for fleet in stock.fleets.values())

    def plain(number: re.Match[str]) -> str:
        digits = number[0].replace(",", "")
        return digits if float(digits) <= 10 * usual else number[0]

    return _GROUPED.sub(plain, text)


def typed_value(text: str, where: str) -> Any:
    """A word, a number or a list; `None` for a blank. A comma separates only if a space follows it."""
    if "/" in text:
        return [_as_list(typed_value(part, where)) for part in text.split("/")]
    if not (text := text.strip().strip("[]").strip()) or re.fullmatch(r"[a-z-]{2,}", text.lower()):
        return _WORDS.get(text.lower(), text.lower()) or (False if text else None)
    whole = [
        int(number) if number % 1 == 0 and abs(number) < 1e15 else number
        for number in typed_numbers(text, where)
    ]
    return whole[0] if len(whole) == 1 else whole


def typed_numbers(text: str, where: str) -> list[float]:
    separator = r"[,;\s]+" if text.count(",") > 1 and not re.search(r"[;\s]", text) else r",?\s+|\s*;\s*"
    parts = [part for part in re.split(separator, text) if part]
    if len(parts) > 1 and any(re.fullmatch(r"0\d\d", part) for part in parts):
        fix = "Leave out the marks between thousands, and put a comma and a space between numbers."
        raise InputError(Problem(where, f"{quoted(text)} can be read in two ways.", fix))
    return [typed_number(part, where) for part in parts]


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]


def changes_for(stock: Stock, key: str, value: Any, typed: bool) -> dict[str, Any]:
    """The changes that setting one control asks for. `typed` is true for a text box."""
    description = describe(stock, key)
    *section, last = split_key(key)
    if key == MATURITY_AGE:
        return _with_maturity_at(stock, typed_number(str(value), key))
    if key == HAS_DEVIATIONS:
        return {DEVIATIONS: {"sd": USUAL_DEVIATION_SD} if value == "true" else None}
    if key == PEAK_SHARE:
        return {"model.p": _shape_for(str(value).strip())}
    if key == "robustness":
        return {key: {name: stock.robustness.get(name, 1) for name in value}}
    if key in _YEARS_AHEAD:
        return {key: _years_ahead(stock, key, str(value))}
    if key.startswith(_BY_FLEET):
        return _by_fleet(stock, key, typed_numbers(str(value).strip(), key))
    if description.setting.percent:
        return {key: _typed_share(description, key, str(value))}
    if typed and description.is_text:
        return {key: str(value).strip() or None}
    if typed:
        text = without_thousands(str(value), stock) if description.setting.unit == "{unit}" else str(value)
        value = typed_value(text, key)
        return {key: _as_list(value) if last in _ALWAYS_LISTS else value}
    if section[-1:] == ["selectivity"] and last == "form" and stock.biology:
        return {dotted(*section): _reshaped_curve(stock, section[1], value)}
    return {key: _WORDS.get(value, value) if description.is_flag else value}


def _typed_share(description: Description, key: str, text: str) -> float | None:
    """A refusal speaks in percent, as the box does. A fraction is taken for a share that was typed by mistake."""
    has_sign = "%" in text
    if not (text := text.replace("%", "").strip()):
        return None
    percent = typed_number(text, key, description.setting.example or "20")
    what = f"This box is in per cent, so {text} means {percent:g}%."
    if key == _CHANCE_TARGET and 0 < percent <= 1:
        raise InputError(Problem(key, what, f"Did you mean {100 * percent:g}?"))
    if 0 < abs(percent) < 1 and not has_sign:
        raise InputError(Problem(key, what, f"Did you mean {100 * percent:g}? If not, type {percent:g}%."))
    share = round(percent / 100, 12)
    if not description.allows(share):
        assert description.lowest is not None and description.highest is not None
        fix = f"Give a value between {100 * description.lowest:g}% and {100 * description.highest:g}%."
        raise InputError(Problem(key, f"{text}% is out of range.", fix))
    return share


def _years_ahead(stock: Stock, key: str, text: str) -> list[Any] | None:
    """Years counted from 1, which may be typed as calendar years. Periods come in pairs, with any marks between."""
    before = int(projection_years(stock)[0]) - 1
    years = [
        year - before if (year := int(digits)) > max(before, 100) else year
        for digits in re.findall(r"\d{1,9}", text)
    ]
    is_unpaired = key == _PERIODS and len(years) % 2
    if re.search(r"[^\d\s,;/–-]", text) or is_unpaired or not all(1 <= year <= 100 for year in years):
        fix = f"Give a first and a last year, such as {before + 1}-{before + 5}, or counted from 1, such as 1-5."
        raise InputError(Problem(key, f"{quoted(text)} is not a span of projected years.", fix))
    if key == _PERIODS:
        return [years[first : first + 2] for first in range(0, len(years), 2)] or None
    if len(years) == 1 and str(years[0]) != text.strip():  # one calendar year, and not so many years
        return years * 2
    return years or None


def _shape_for(text: str) -> float | None:
    """The p for a typed B_MSY/K; `None` to estimate it."""
    if text.lower() in ("", "estimate"):
        return None
    if (p := shape_at(typed_number(text, PEAK_SHARE, "0.4"))) is None:
        lowest, highest = bmsy_over_k(np.array([LOWEST_SHAPE, HIGHEST_SHAPE]))
        fix = f"Give a share from {np.ceil(100 * lowest) / 100:g} to {np.floor(100 * highest) / 100:g}."
        raise InputError(Problem(PEAK_SHARE, f"No yield curve peaks at {text} of K.", fix))
    return round(p, 4) + 0.0  # which turns -0.0 into 0.0


def _with_maturity_at(stock: Stock, age: float) -> dict[str, Any]:
    assert stock.biology is not None
    ages = stock.biology.age_classes
    shifted = np.interp(
        ages - (age - value_of(stock, MATURITY_AGE)), ages, stock.biology.maturity_at_age(), left=0
    )
    last_change = np.flatnonzero(np.diff(shifted, prepend=-1))[-1]
    return with_fecundity_moved(stock, {"biology.maturity": shifted[: last_change + 1].tolist()})


def _reshaped_curve(stock: Stock, fleet: str, form: str) -> dict[str, Any]:
    """A curve of another form that is like the fleet's present one or, if it has none, like maturity."""
    assert stock.biology is not None
    by_year = stock.selectivities().get(fleet)
    curve = stock.biology.maturity_at_age() if by_year is None else by_year[-1]
    before = value_of(stock, dotted("fleets", fleet, "selectivity"))
    kept = (
        before.model_dump(include={"estimate", "breaks"})
        if before
        else {"estimate": fleet in stock.data.ages}
    )
    return alike_curve(form, stock.biology.age_classes, curve) | kept


def _by_fleet(stock: Stock, key: str, shares: list[float]) -> dict[str, Any]:
    """An allocation names its trajectory, so default trajectories become the stock's own."""
    if len(shares) not in (0, len(stock.fleet_names)):
        raise InputError(
            Problem(
                key,
                f"There are {len(shares)} numbers.",
                f"Give one for each of: {', '.join(stock.fleet_names)}.",
            )
        )
    paths = {"trajectories": named_paths(stock)} if key.startswith("allocations.") else {}
    return {key: dict(zip(stock.fleet_names, shares, strict=False)) or None, **paths}
