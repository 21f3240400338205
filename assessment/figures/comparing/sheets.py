"""The tables of a comparison."""

from collections.abc import Sequence
from typing import Any

from assessment.analysis.comparing.comparison import Comparison, Span
from assessment.analysis.comparing.differences import Differences
from assessment.analysis.comparing.standing import STATUS, Standing
from assessment.figures.comparing.terms import move_in_words, terms_of, value_or_reason
from assessment.figures.tables import Sheet, label
from assessment.models import describe, family_of
from assessment.stock import Stock
from assessment.words import Term, amount, chance

_BRIDGED = ("msy", "b_over_bmsy", "f_over_fmsy")
_STATES = {"sound": "", "unfit": "Unfit", "failed": "Failed"}
_ORDER_MATTERS = (
    "Each step keeps the changes before it, so its size depends on the order: in another order, the same changes "
    "would share the total differently."
)
_NOISE = "Within noise: a move of up to {noise} {unit} cannot be told from simulation error. More draws narrow that."
_ONLY_THE_ENDS_ARE_CHECKED = "The checklist is run on the two ends, and not on the steps between them."


def what_differs(
    differences: Differences, comparison: Comparison | None = None, with_keys: bool = False
) -> Sheet:
    """Once there is a bridge, each difference has the number of its step."""
    has_bridge = bool(comparison and comparison.steps is not None and comparison.can_bridge)
    columns = [label("What"), label("How")]
    if has_bridge:
        columns.append(Term("Step", "The step of the bridge that makes this change.", show=str))
    if with_keys:
        columns.append(label("Key"))
    rows = []
    for difference in differences.all:
        row = [difference.title, difference.text]
        if comparison and has_bridge:
            row.append(str(comparison.step_of(difference) or "No effect"))
        if with_keys:
            row.append(difference.key)
        rows.append(row)
    return Sheet(columns, rows, differences.new.unit)


def side_by_side(comparison: Comparison, for_a_file: bool = False) -> Sheet:
    """A column mixes quantities, so its numbers are rounded here, unless they are for a file."""
    terms, unit = terms_of(comparison), comparison.unit
    ends = list(comparison.ends.values())

    def cell(value: float | str, term: Term) -> float | str:
        return value if for_a_file or isinstance(value, str) else term.show(value)

    def quantity(name: str, term: Term) -> list[Any]:
        values = [cell(value_or_reason(standing, name), term) for _, standing in ends]
        return [term, *values, move_in_words(comparison.moves[name], term)]

    rows: list[list[Any]] = [
        ["Name", *(stock.name for stock, _ in ends), ""],
        ["Model", *(family_of(stock).label for stock, _ in ends), ""],
    ]
    if any(standing.doubts for _, standing in ends):
        rows.append(["Unfit for advice", *("Yes" if standing.doubts else "No" for _, standing in ends), ""])
    rows.append(quantity("tac", terms["tac"]))
    rows.append(["Its target", *(_target(stock, standing) for stock, standing in ends), ""])
    if any("tac" in standing.errors for _, standing in ends):
        errors = [standing.errors.get("tac") for _, standing in ends]
        term = Term("Its simulation error", "One Monte Carlo standard error of the TAC.", "{unit}")
        rows.append([term, *(f"±{amount(error, 1)}" if error else "" for error in errors), ""])
    rows.append(quantity("msy", terms["msy"]))
    if any(standing.years for _, standing in ends):
        rows.append(["Year of the status", *(str(standing.last_year or "") for _, standing in ends), ""])
        rows += [quantity(name, terms[name]) for name in STATUS]
    year = comparison.common_year
    if year is not None and comparison.old.last_year != comparison.new.last_year:
        for name in STATUS:
            term = terms[name]._replace(label=f"{terms[name].label} in {year}")
            rows.append([term, *(cell(standing.status_in(year)[name], term) for _, standing in ends), ""])
    return Sheet([label("Quantity"), label("Old"), label("New"), label("Change")], rows, unit)


def _target(stock: Stock, standing: Standing) -> str:
    if not standing.finding:
        return ""
    advice = stock.advice
    goal = describe(stock, "advice.goal").choices[advice.goal]
    if advice.goal == "limit":
        goal = f"{goal} of {stock.risk.limit:g}"
    target = f"{goal} in {standing.finding.year}, with a chance of {100 * advice.probability:g}%"
    if standing.finding.tac is None:
        return f"{target}; at best {chance(standing.finding.probability)}"
    return target


def bridge(comparison: Comparison) -> Sheet:
    """A row for the old analysis, and one for each step. The last is the new analysis."""
    terms = terms_of(comparison)
    change = Term(
        "Change in TAC", "From the row above. A move within noise is no finding.", "{unit}", show=str
    )

    def row(title: str, standing: Standing, moved: str) -> list[Any]:
        return [
            title,
            value_or_reason(standing, "tac"),
            moved,
            *(standing.values.get(name) for name in _BRIDGED),
            standing.last_year,
            _STATES[standing.state],
        ]

    rows = [row("Old analysis", comparison.old, "")]
    for number, span in enumerate(comparison.spans, start=1):
        title = f"{number}. {span.step.title}"
        if number == len(comparison.spans):
            title = f"{title} (new analysis)"
        rows.append(row(title, span.step.standing, move_in_words(span.moves["tac"], terms["tac"])))
    year = Term("Year", "The year of the status.", show="{:d}".format)
    columns = [label("Step"), terms["tac"], change, *(terms[name] for name in _BRIDGED), year, label("State")]
    return Sheet(columns, rows if comparison.spans else [], comparison.unit)


def bridge_notes(comparison: Comparison) -> list[str]:
    """What must be known to read the bridge."""
    spans = comparison.spans
    notes = [
        f"Step {number}: {' '.join(span.notes)}" for number, span in enumerate(spans, start=1) if span.notes
    ]
    if noises := [span.moves["tac"].noise or 0.0 for span in spans if _may_hide_a_move(span)]:
        notes.append(_NOISE.format(noise=amount(max(noises), 2), unit=comparison.unit))
    return [*notes, _ORDER_MATTERS, _ONLY_THE_ENDS_ARE_CHECKED] if len(spans) > 1 else notes


def _may_hide_a_move(span: Span) -> bool:
    return span.moves["tac"].effect == "noise" and not span.step.by_chance


def by_year(comparison: Comparison, names: Sequence[str] = ("b_over_bmsy", "f_over_fmsy")) -> Sheet:
    """The paths of both analyses."""
    terms = terms_of(comparison)
    columns = [Term("Year", "", show="{:d}".format)]
    paths = []
    for name in names:
        for end, (_, standing) in comparison.ends.items():
            columns.append(terms[name]._replace(label=f"{end} {terms[name].label}"))
            paths.append(dict(zip(standing.years, standing.paths.get(name, ()), strict=True)))
    years = sorted({*comparison.old.years, *comparison.new.years})
    return Sheet(columns, [[year, *(path.get(year) for path in paths)] for year in years], comparison.unit)
