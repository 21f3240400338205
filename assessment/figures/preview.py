"""What `assets/preview.js` needs to follow a hand: a ladder of results, and sentences with gaps for them."""

from collections.abc import Sequence
from typing import Any

from assessment.analysis.ladder import Ladder
from assessment.analysis.trajectories import projection_years
from assessment.analysis.uncertainty import LOWER_50, LOWER_90, MEDIAN, UPPER_50, UPPER_90
from assessment.figures.risk import path_in_words, tac_text, under
from assessment.stock import Stock

_WITH_CHANCES = "{opening} the risk by {year} is {risk}, and the chance of the green zone {p_green}"
_OF_THE_BEST_FIT = "{opening} the best fit ends at {mean_depletion} of unfished in {year}"
_DETAIL = "These numbers are approximate until you let go. The catch averages {mean_catch} {unit} a year."
_QUANTILES = {
    "lower90": LOWER_90,
    "lower50": LOWER_50,
    "median": MEDIAN,
    "upper50": UPPER_50,
    "upper90": UPPER_90,
}


def preview(
    stock: Stock, name: str, path: Sequence[float], positions: range, ladder: Ladder, scale: str
) -> dict[str, Any]:
    """For a trajectory whose TAC is being moved in the years at `positions`."""
    years = projection_years(stock)
    tacs = ["{tac}" if year in positions else tac_text(tac) for year, tac in enumerate(path)]
    is_certain = stock.risk.method == "a"
    headline = _OF_THE_BEST_FIT if is_certain else _WITH_CHANCES
    return {
        "first": positions[0],
        "last": positions[-1],
        "tacs": ladder.tacs,
        "finals": ladder.finals,
        "fans": {key: [fan[row] for fan in ladder.fans[scale]] for key, row in _QUANTILES.items()},
        "hasChances": not is_certain,
        "headline": headline.replace("{opening}", under("{name}", tacs, int(years[0]), stock.unit)),
        "detail": _DETAIL,
        "cell": path_in_words(tacs, int(years[0])),
        "words": {"name": name, "year": str(years[-1]), "unit": stock.unit},
    }
