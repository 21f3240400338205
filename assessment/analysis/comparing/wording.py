"""Years, names and values within the sentences that say what differs."""

from collections.abc import Iterable, Mapping
from typing import Any

from assessment.models import describe
from assessment.stock import Stock, dotted
from assessment.stock.describing import look_up
from assessment.words import listed

_MOST_LISTED = 6
_LONGEST_TEXT = 120


def few(items: Iterable[str]) -> str:
    """`a, b and c`; of a long list, the first ones and a count of the rest."""
    texts = list(items)
    if len(texts) > _MOST_LISTED:
        texts = [*texts[: _MOST_LISTED - 1], f"{len(texts) - _MOST_LISTED + 1} more"]
    return listed(texts)


def quoted_names(names: Iterable[str]) -> str:
    return few(f"'{name}'" for name in names)


def year_spans(years: Iterable[int]) -> str:
    """`1985, 1987–1989 and 1991`."""
    spans: list[list[int]] = []
    for year in sorted(set(years)):
        if spans and spans[-1][-1] == year - 1:
            spans[-1].append(year)
        else:
            spans.append([year])
    return few(f"{span[0]}–{span[-1]}" if len(span) > 1 else str(span[0]) for span in spans)


def number(value: float) -> str:
    """With all the digits that a person would have typed, so that two different values do not read alike."""
    return f"{value:,.10g}" if abs(value) >= 10_000 else f"{value:.10g}"


def label_of(stock: Stock, path: tuple[str, ...]) -> str:
    key = dotted(*path)
    return describe(stock, key).full_label if look_up(key) else path[-1]


def value_in_words(stock: Stock, path: tuple[str, ...], value: Any) -> str:
    """A setting's value as a form would show it, with its unit."""
    if not look_up(dotted(*path)):
        return "not given" if value is None else _plain(value)
    description = describe(stock, dotted(*path))
    setting = description.setting
    if value is None or value in ("", [], {}):
        blank = setting.blank.partition(", or such as")[0]
        return f"blank ({blank[0].lower()}{blank[1:]})" if blank and not description.section else "not given"
    if isinstance(value, Mapping):
        return ", ".join(
            _part_in_words(stock, (*path, key), part) for key, part in value.items() if part not in ([], {})
        )
    choice = str(value).lower() if isinstance(value, bool) else value
    if isinstance(choice, str) and choice in description.choices:
        return f"“{description.choices[choice]}”"
    if setting.percent:
        return f"{number(100 * value)}%"
    if setting.unit == "{unit}":
        return f"{_plain(value)} {stock.unit}"
    if setting.unit in ("per year", "years", "cm", "kg"):
        return f"{_plain(value)} {setting.unit}"
    return _plain(value)


def _part_in_words(stock: Stock, path: tuple[str, ...], value: Any) -> str:
    label = describe(stock, dotted(*path)).label if look_up(dotted(*path)) else path[-1]
    words = value_in_words(stock, path, value)
    return f"{label} ({words})" if isinstance(value, Mapping) else f"{label} {words}"


def _plain(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_plain, value))}]"
    if isinstance(value, float):
        return number(value)
    if isinstance(value, str):
        text = " ".join(value.split())
        return f"“{text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 1] + '…'}”"
    return str(value)
