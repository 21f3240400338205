"""What the page's tabs have in common: the projections, and the warnings that go above them."""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeVar

from dash import html

from assessment.analysis.risk import Projection
from assessment.analysis.robustness import advice_is_weighted
from assessment.analysis.study import DRAWS, FIT, PROJECTIONS
from assessment.analysis.study.advising import starts_from_draws
from assessment.analysis.study.definition import Definition
from assessment.analysis.trajectories import recent_catch, rounded
from assessment.errors import InputError
from assessment.figures import risk
from assessment.figures.messages import in_words
from assessment.figures.tables import Sheet, risk_indices
from assessment.figures.words import INDICES
from assessment.models import Draws, Fit, Flag
from assessment.service.results.queued import QueuedStudy
from assessment.service.storage.analyses import Analysis
from assessment.stock import Stock

from ..parts import controls, state, tray, verdict, widgets

Advice = TypeVar("Advice")

_BASE_CASE_ONLY = (
    "These numbers are the base case's, while Find a TAC uses the weighted set. "
    "Robustness has the set's chances."
)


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

    def among(self, name: str) -> str:
        """The scenario, or the first if its best fit was too slow to show while the draws are awaited."""
        return name if name in self.projections else next(iter(self.projections))

    def finding(self, name: str) -> html.Div:
        name = self.among(name)
        return widgets.finding(*risk.finding(self.fit, name, self.projections[name], self.certain))

    def sheet(self, position: int = -1, keys: Sequence[str] = tuple(INDICES)) -> Sheet:
        """The indices in one year. A chance that is still to come is blank: the best fit's 0% would pass for one."""
        indices = risk_indices(self.projections, position, self.fit.stock.unit, keys, self.fit.family.symbols)
        return indices.without_chances() if self.pending else indices


def projected(stock: Stock) -> tuple[Projected | None, list[Any]]:
    """The scenarios' projections, and what to say under the headline."""
    study = state.study(stock)
    if not (fit := study.find(FIT)):
        return None, tray.follow(study, "The results appear when the fit ends.")
    projections, flags = study.find(PROJECTIONS), study.flags(PROJECTIONS)
    if projections is None:
        projections = PROJECTIONS.of_the_best_fit(study)
        shown = Projected(fit, None, projections, True, (*flags, *PROJECTIONS.flags(study, projections)))
        meanwhile = "These results are for the best fit only, with no uncertainty."
    else:
        draws = study.find(DRAWS) if starts_from_draws(study) else None
        shown = Projected(fit, draws, projections, stock.risk.method == "a", flags)
        meanwhile = "The fit has not been checked yet."
    return shown, [
        widgets.warnings(flags),
        html.Small(_BASE_CASE_ONLY) if advice_is_weighted(stock) else None,
        verdict.notice(study),
        *tray.follow(study, meanwhile, if_stopped=meanwhile),
    ]


def advice(study: QueuedStudy, result: Definition[Advice]) -> tuple[Advice | None, list[Any], Any]:
    """A result that the worker computes; what to say under the headline; and the notes for the foot of the page."""
    try:
        value, flags = study.find(result), study.flags(result)
    except InputError as error:
        return None, [widgets.instead("This cannot be computed", in_words(error.problems, study.stock))], None
    meanwhile = (
        "The answer appears here in a moment." if value is None else "The checks are not all there yet."
    )
    notices = [
        widgets.warnings(flags),
        verdict.notice(study),
        widgets.notes(flag for flag in flags if flag.in_brief),
        *tray.follow(study, meanwhile),
    ]
    return value, notices, widgets.notes(flag for flag in flags if not flag.in_brief)


def question(analysis: Analysis, **props: Any) -> list[Any]:
    """The controls that the finder and the matrix share."""
    recent = f"{rounded(recent_catch(analysis.stock), 2):.10g}"
    boxes = [
        controls.field(analysis, "advice.fixed", placeholder=f"None, or such as {recent}, {recent}", **props)
    ]
    if any(analysis.stock.robustness.values()) or analysis.stock.advice.weighted:
        boxes.append(controls.field(analysis, "advice.weighted", **props))
    return boxes
