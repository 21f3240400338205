"""Where the inputs of a stabilizing catch come from: a fitted model, or an uploaded table."""

from assessment.analysis.per_recruit import age_structured
from assessment.analysis.stabilizing import inputs_from
from assessment.analysis.study import FIT, Study
from assessment.analysis.study.definition import QUICK
from assessment.errors import InputError, Problem
from assessment.io.assembly import read_age_classes
from assessment.models import Fit
from assessment.service.edits.editing import with_settings
from assessment.service.results.cache import StoreCache
from assessment.service.storage.analyses import Analysis
from assessment.stock import Stock

_SHORT_WAIT = 10 * QUICK


def _fit_at_hand(aged: Stock) -> Fit | None:
    """The fit, if it is stored or is worth a short wait. Chains never are."""
    study = Study(aged, StoreCache(must_store=False))
    if study.family.reports_medians or FIT.seconds(study) > _SHORT_WAIT:
        return study.known(FIT)
    return study.get(FIT)


def stock_awaited(analysis: Analysis) -> Stock | None:
    """What a job must fit before the analysis has any inputs, if anything."""
    if analysis.stock.stabilizing or not (aged := age_structured(analysis.stock)):
        return None
    return None if _fit_at_hand(aged) else aged


def from_fit(analysis: Analysis) -> Analysis:
    """Unchanged if the stock has no age-structured model."""
    if not (aged := age_structured(analysis.stock)):
        return analysis
    if not (fit := _fit_at_hand(aged)):
        raise InputError(
            Problem("", "The age-structured model has not been fitted yet.", "Open Status with it first.")
        )
    return with_settings(analysis, {"stabilizing": inputs_from(fit)})


def with_inputs(analysis: Analysis) -> Analysis:
    """A stock with no inputs of its own takes those of its fit."""
    return analysis if analysis.stock.stabilizing else from_fit(analysis)


def with_table(analysis: Analysis, content: bytes, name: str) -> Analysis:
    """The recruits, the parental biomass and its time stay; what was set for the old table's components goes."""
    cleared = dict.fromkeys(f"stabilizing.{key}" for key in ("efforts", "bounds", "solve_for", "origin"))
    table = read_age_classes(content, name).model_dump()
    try:
        return with_settings(analysis, cleared | {"stabilizing.age_classes": table})
    except InputError as error:
        raise InputError(
            Problem(p.where.replace("stabilizing.age_classes", name), p.what, p.fix) for p in error.problems
        ) from None
