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


def catch_amount(value: float) -> str:
    """With the four digits of a large TAC, so that its catch does not seem to exceed it."""
    return amount(value, 4 if value >= 1000 else 3)


def ratio(value: float) -> str:
    return f"{value:.2f}" if value < 100 else amount(value)


def chance(share: float, error: float | None = None) -> str:
    """A whole percent that never rounds to a certainty.

    `error` is the Monte Carlo error of a share of simulations. Only a single run, which has none, gives 0% or 100%.
    """
    if error is None and share in (0, 1):
        return f"{share:.0%}"
    text = f"{share:.0%}"
    return {"0%": "<1%", "-0%": "<1%", "100%": ">99%"}.get(text, text)


def points(error: float) -> str:
    """A Monte Carlo error in percentage points."""
    whole = round(100 * error)
    return {0: "under 1 point", 1: "about 1 point"}.get(whole, f"about {whole} points")


def fraction(share: float) -> str:
    """A share as people say it, such as `about a quarter`, where such a fraction is within 3 points."""
    named = {
        0.1: "a tenth",
        0.2: "a fifth",
        0.25: "a quarter",
        1 / 3: "a third",
        0.5: "half",
        2 / 3: "two thirds",
    }
    nearest = min(named, key=lambda value: abs(value - share))
    return f"about {named[nearest]}" if abs(nearest - share) <= 0.03 else f"about {5 * round(20 * share)}%"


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
