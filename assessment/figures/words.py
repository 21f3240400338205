"""One set of names, explanations and number formats for pages, commands and files."""

import math
import re
from collections.abc import Callable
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


SIMULATED = "These data are simulated. They describe no real fishery."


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


QUANTITIES = {
    "msy": Term(
        "MSY", "Maximum sustainable yield: the largest catch that can be taken every year.", "{unit}"
    ),
    "tac_status_quo": Term(
        "Status-quo TAC", "Next year's catch if fishing is as hard as last year.", "{unit}"
    ),
    "replacement_yield": Term(
        "Replacement yield", "Next year's catch that leaves the stock its size.", "{unit}"
    ),
    "biomass": Term("Biomass B", "The weight of the fish that the gear can take, in mid-year.", "{unit}"),
    "depletion": Term("B/K", "Biomass as a share of K, the biomass with no fishing.", show=ratio),
    "b_over_bmsy": Term(
        "B/B_MSY", "Biomass against the level that gives MSY. Below 1 is overfished.", show=ratio
    ),
    "f_over_fmsy": Term(
        "F/F_MSY", "Fishing against the rate that gives MSY. Above 1 is overfishing.", show=ratio
    ),
    "k": Term("Unfished biomass K", "The biomass that the stock would have with no fishing.", "{unit}"),
    "b_msy": Term("B_MSY", "The biomass at which the stock gives its maximum sustainable yield.", "{unit}"),
    "f_msy": Term("F_MSY", "The fishing mortality that gives the maximum sustainable yield.", "per year"),
    "steepness": Term("Steepness", "The share of unfished recruits left at 20% of unfished spawners."),
    "r": Term("Growth rate r", "How fast the stock grows when it is small.", "per year"),
    "p": Term("Shape p", "The lean of the yield curve: 1 is Schaefer's, and 0 is Fox's."),
    "biomass_end": Term("Closing biomass", "The biomass at the end of the last year.", "{unit}"),
    "initial_depletion": Term("First year's B/K", "B/K when the catch record starts.", show=ratio),
}

INDICES = {
    "risk": Term(
        "Risk",
        "The chance that biomass falls below the limit in any year so far. ± is the simulation's error.",
        show=chance,
    ),
    "mean_catch": Term("Mean catch", "The catch taken, averaged over the years so far.", "{unit}"),
    "p_green": Term(
        "P(green)",
        "The chance that B is at least B_MSY and F at most F_MSY. ± is the simulation's error.",
        show=chance,
    ),
    "p_above_bmsy": Term(
        "P(B > B_MSY)", "The chance that biomass is above the level that gives MSY.", show=chance
    ),
    "p_above_current": Term(
        "P(B > now)", "The chance that biomass is above the last assessed year's.", show=chance
    ),
    "mean_depletion": Term("Mean B/K", "Biomass as a share of the unfished level, on average.", show=ratio),
    "depletion_5pct": Term("5% B/K", "A bad case: one simulation in twenty ends below this B/K.", show=ratio),
    "catch_variability": Term(
        "Catch change",
        "The mean change in catch from one year to the next, over the mean catch.",
        show="{:.0%}".format,
    ),
    "years_to_rebuild": Term(
        "Years to rebuild", "Until B is above B_MSY in half of the simulations.", show="{:d}".format
    ),
    "mean_b_over_bmsy": Term(
        "Mean B/B_MSY", "A few fits with a tiny B_MSY can pull this mean up.", show=ratio
    ),
    "median_b_over_bmsy": Term(
        "Median B/B_MSY", "Half of the simulations end above this B/B_MSY.", show=ratio
    ),
}

SERIES = {
    "catch": Term("Catch", "The recorded catch of the fleets in the model.", "{unit}"),
    "biomass": QUANTITIES["biomass"],
    "spawning_biomass": Term(
        "Spawning biomass", "The weight of mature fish at the start of the year.", "{unit}"
    ),
    "f": Term("F", "Fishing mortality, summed over fleets.", "per year"),
    **{name: QUANTITIES[name] for name in ("depletion", "b_over_bmsy", "f_over_fmsy")},
}


_OF_CATCH_AT_AGE = {
    "biomass": Term(
        "Spawning biomass B",
        "The weight of mature fish after the year's fishing, at the start of the next.",
        "{unit}",
    ),
    "spawning_biomass": SERIES["spawning_biomass"]._replace(label="Opening spawning biomass"),
    "k": Term("Unfished spawners B0", "The spawning biomass with no fishing; K in other models.", "{unit}"),
    "depletion": Term("B/B0", "Spawning biomass as a share of B0, its level with no fishing.", show=ratio),
    "f": Term("Harvest rate H", "The share that the fleets take of the most heavily fished age."),
    "f_msy": Term("H_MSY", "The harvest rate that gives the maximum sustainable yield."),
    "f_over_fmsy": QUANTITIES["f_over_fmsy"]._replace(label="H/H_MSY"),
    "replacement_yield": QUANTITIES["replacement_yield"]._replace(
        meaning="Next year's catch that leaves the spawning biomass as it is."
    ),
}


def terms_of(model_type: str) -> dict[str, Term]:
    """Every quantity and series, as this model measures them."""
    return QUANTITIES | SERIES | (_OF_CATCH_AT_AGE if model_type == "catch-at-age" else {})


def in_symbols_of(model_type: str, text: str) -> str:
    """The catch-at-age model writes B0 for K, and H for F. Not for a text that holds a user's words."""
    if model_type != "catch-at-age":
        return text
    return re.sub(r"\b[KF](?=\b|_MSY)", lambda found: {"K": "B0", "F": "H"}[found[0]], text)


def indices_of(model_type: str) -> dict[str, Term]:
    """The performance indices, in this model's symbols."""
    return {
        key: term._replace(
            label=in_symbols_of(model_type, term.label), meaning=in_symbols_of(model_type, term.meaning)
        )
        for key, term in INDICES.items()
    }


def parameter_term(name: str, model_type: str) -> Term:
    """A parameter that is not among the quantities goes by its own name."""
    return terms_of(model_type).get(name) or Term(name, "")


def listed(items: list[str]) -> str:
    """`a, b and c`."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
