"""What the compared quantities are called, and how their values and moves are written."""

from assessment.analysis.comparing.comparison import Comparison
from assessment.analysis.comparing.standing import Move, Standing
from assessment.analysis.trajectories import rounded
from assessment.figures.tables import as_given
from assessment.models import family_of
from assessment.models.family import terms_in
from assessment.words import USUAL_SYMBOLS, Term, amount, ratio

TAC = Term(
    "Advised TAC",
    "The largest TAC that meets the analysis's own target.",
    "{unit}",
    show=lambda tac: as_given(rounded(tac, 4)),
)
_NO_FINDING = {"none": "No change", "noise": "Within noise"}


def terms_of(comparison: Comparison) -> dict[str, Term]:
    """Those of the model, if both analyses have the same."""
    old, new = (family_of(stock) for stock, _ in comparison.ends.values())
    return (new.terms if old is new else terms_in(USUAL_SYMBOLS)) | {"tac": TAC}


def value_or_reason(standing: Standing, name: str) -> float | str:
    if name in standing.values:
        return standing.values[name]
    if name == "tac" and standing.finding:
        return "No limit" if standing.finding.unlimited else "None meets it"
    return "Not given" if standing.values else "No fit"


def signed(change: float, term: Term) -> str:
    size = amount(abs(change))
    if term.show is ratio:
        size = ratio(abs(change)) if abs(change) >= 0.01 else amount(abs(change), 1)
    return f"{'+' if change > 0 else '−'}{size}"


def move_in_words(move: Move, term: Term) -> str:
    """A move within the noise is given no number, so that it cannot be quoted as one."""
    if move.change is None:
        return ""
    words = _NO_FINDING.get(move.effect) or signed(move.change, term)
    return f"{words} (unfit)" if move.doubtful else words
