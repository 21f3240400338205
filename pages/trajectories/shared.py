"""What the page's tabs have in common: the projections, and the warnings that go above them."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from assessment.analysis.risk import Projection, model_flags, projection_flags
from assessment.analysis.trajectories import projection_years
from assessment.analysis.uncertainty import draw_flags
from assessment.errors import InputError
from assessment.figures.tables import Sheet, risk_indices
from assessment.figures.words import INDICES
from assessment.models import Draws, Fit, Flag
from assessment.service.results.answers import Answers
from assessment.stock import Stock

from ..parts import controls, state, tray, verdict, widgets


class Projected(NamedTuple):
    fit: Fit
    draws: Draws | None
    projections: dict[str, Projection]
    certain: bool
    """Whether these are of the best fit alone, by choice or until the rest is computed."""
    flags: tuple[Flag, ...]

    @property
    def pending(self) -> bool:
        return self.certain and self.fit.stock.risk.method != "a"

    def sheet(self, position: int = -1, keys: Sequence[str] = tuple(INDICES)) -> Sheet:
        """The indices in one year. A chance that is still to come is blank: the best fit's 0% would pass for one."""
        stock = self.fit.stock
        whole = risk_indices(self.projections, position, stock.unit, keys, stock.model_type)
        return whole.without_chances() if self.pending else whole


def projected(stock: Stock, analysis_id: str) -> tuple[Projected | None, list[Any]]:
    """The scenarios' projections, and what to say under the headline."""
    answers = Answers(stock, state.visitor())
    if not (fit := answers.fit()):
        return None, tray.follow(answers, "The results appear when the fit ends.")
    draws = answers.starts()
    projections, checked = answers.projections(draws), answers.checks(fit, draws)
    meanwhile = (
        "These results are for the best fit only, with no uncertainty."
        if projections is None
        else "The fit has not been checked yet."
    )
    certain = projections is None or stock.risk.method == "a"
    if projections is None:
        draws, projections = None, answers.best_fit_projections(fit)
    flags = (
        fit.flags
        + (draw_flags(draws) if draws else ())
        + projection_flags(projections, projection_years(stock))
        + model_flags(fit.model)
    )
    notices = [
        widgets.warnings(flags),
        verdict.notice(checked, analysis_id),
        *tray.follow(answers, meanwhile),
    ]
    return Projected(fit, draws, projections, certain, flags), notices


def derived(
    stock: Stock, analysis_id: str, ask: Callable[[Answers], Any]
) -> tuple[Any, Fit | None, list[Any]]:
    """A result that the worker computes from the draws, the fit, and what to say under the headline."""
    answers = Answers(stock, state.visitor())
    fit, draws = answers.fit(), answers.starts()
    try:
        found = ask(answers) if fit and not answers.waiting else None
    except InputError as error:
        return None, fit, [widgets.instead("This cannot be computed", str(error).splitlines())]
    checked = answers.checks(fit, draws) if fit else None
    doubts: Iterable[Flag] = (Flag("case", text) for text in found.doubts) if found else ()
    calm = [flag for flag in model_flags(fit.model) if flag.kind == "no_chance"] if fit else []
    notices = [widgets.warnings(doubts), verdict.notice(checked, analysis_id), widgets.notes(calm)]
    return found, fit, [*notices, *tray.follow(answers, "The answer appears here in a moment.")]


def question(analysis: Any) -> list[Any]:
    """The controls that the finder and the matrix share."""
    fields = [
        controls.text(
            analysis,
            "advice.fixed",
            f"TACs already agreed ({analysis.stock.unit})",
            placeholder="None, or such as 28, 28",
            w=210,
        )
    ]
    if any(analysis.stock.robustness.values()) or analysis.stock.advice.weighted:
        fields.append(
            controls.choice(
                analysis,
                "advice.weighted",
                "Under",
                {"false": "The base case", "true": "The weighted set"},
                w=170,
            )
        )
    return fields
