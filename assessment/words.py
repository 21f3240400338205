"""How numbers and quantities are written for people."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple


def amount(value: float, digits: int = 3) -> str:
    """`digits` significant digits, with thousands separators."""
    if value == 0:
        return "0"
    if not 1e-4 <= abs(value) < 1e12:
        return f"{value:.{digits - 1}e}"
    value = float(f"{value:.{digits}g}")
    return f"{value:,.{max(digits - 1 - math.floor(math.log10(abs(value))), 0)}f}"


def ratio(value: float) -> str:
    return f"{value:.2f}" if value < 100 else amount(value)


def chance(share: float, error: float | None = None) -> str:
    """A probability that never rounds to a certainty. With its Monte Carlo error, it is rounded to match that."""
    if error is None and share in (0, 1):
        return f"{share:.0%}"
    if share < 0.005 or share >= 0.995:
        return "<1%" if share < 0.5 else ">99%"
    if error is None:
        return f"{share:.0%}"
    step = 5 if error >= 0.03 and 0.1 <= share <= 0.9 else 1
    return f"{step * round(100 * share / step)}±{max(round(100 * error), 1)}%"


def listed(items: Sequence[str]) -> str:
    """`a, b and c`."""
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} and {items[-1]}"


class Symbols(NamedTuple):
    """What a model writes for the unfished biomass and for the fishing rate."""

    K: str = "K"
    F: str = "F"

    def fill(self, text: str) -> str:
        """One of our own texts, with its gaps `{K}` and `{F}` filled."""
        return text.format(K=self.K, F=self.F)


USUAL_SYMBOLS = Symbols()


class Term(NamedTuple):
    """A quantity as people meet it. `{unit}` stands for the stock's unit."""

    label: str
    meaning: str
    unit: str = ""
    show: Callable[..., str] = amount

    @property
    def is_words(self) -> bool:
        return self.show is str

    def resolving(self, lower: float, upper: float) -> "Term":
        """With more digits, if that tells the ends of an interval apart."""
        for show in (self.show, partial(amount, digits=4), partial(amount, digits=5)):
            if show(lower) != show(upper):
                return self._replace(show=show)
        return self

    def heading(self, unit: str) -> str:
        return f"{self.label} ({self.unit.format(unit=unit)})" if self.unit else self.label

    def written_in(self, symbols: Symbols) -> "Term":
        return self._replace(label=symbols.fill(self.label), meaning=symbols.fill(self.meaning))
