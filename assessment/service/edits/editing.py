"""What every edit goes through: the changed stock is checked before it replaces the old one."""

from dataclasses import replace

from assessment.analysis.case_names import kept_true
from assessment.analysis.risk import check_request
from assessment.analysis.simulation import methods_of
from assessment.analysis.stabilizing import stabilized
from assessment.analysis.study import CURVE, Study
from assessment.errors import MissingDataError, Problem
from assessment.io.importing import Draft
from assessment.models import Model, family_of
from assessment.models.family import family_for_import
from assessment.service.storage.analyses import Analysis, link_to
from assessment.stock import Changes, Stock, change_stock
from assessment.words import listed

SET_ASIDE_METHOD = "risk_method"
"""The key of the view that holds the chosen risk method while the model lacks it."""
LEFT_AGE_SAMPLES = "left_age_samples"
"""The key of the view that marks a stock which was under a model of its age samples, and is to return as it left."""
_LONGEST_LAG = 50


def with_settings(analysis: Analysis, changes: Changes) -> Analysis:
    """Change keys of the stock."""
    return with_stock(analysis, change_stock(analysis.stock, changes)) if changes else analysis


def with_stock(analysis: Analysis, stock: Stock) -> Analysis:
    """Refuses a stock that is too large to project, or that cannot be fitted while the one before could.

    A case that the edit would leave with an untrue name is restated. Weights stay, in use or not.
    """
    before = analysis.stock
    if stock.stabilizing and stock.stabilizing != before.stabilizing:
        stabilized(stock)
    try:
        if model := _model_of(stock):
            check_request(model)
    except MissingDataError:
        if can_fit(before):
            raise
    if (cases := kept_true(before, stock)) != stock.sensitivity:
        stock = change_stock(stock, {"sensitivity": cases})
    if stock.risk.method != before.risk.method:
        analysis = with_set_aside_method(analysis, None)
    if family_of(stock).fits_age_samples:
        analysis = with_in_view(analysis, LEFT_AGE_SAMPLES, None)
    elif family_of(before).fits_age_samples:
        analysis = with_in_view(analysis, LEFT_AGE_SAMPLES, True)
    return replace(analysis, stock=stock)


def with_first_biology(analysis: Analysis, changes: Changes) -> Analysis:
    """Changes that give the stock its biology."""
    return with_stock(analysis, _with_usual_lag(change_stock(analysis.stock, changes)))


def _with_usual_lag(stock: Stock) -> Stock:
    """Fish enter the first age that many years after they were spawned."""
    if not stock.biology or stock.model.recruitment_lag:
        return stock
    return change_stock(stock, {"model.recruitment_lag": min(stock.biology.ages[0], _LONGEST_LAG)})


def _started(stock: Stock) -> Stock:
    return change_stock(stock, family_of(stock).starting_settings(stock))


def starting_notes(before: Stock, after: Stock) -> list[str]:
    """What the page chose by itself, when a stock was imported, given its biology or put under another model."""
    notes = []
    if (deviations := after.model.recruitment_deviations) and not before.model.recruitment_deviations:
        notes.append(
            f"The stock has age samples, so it starts with recruitment deviations, with an SD of {deviations.sd}. "
            "Change them or switch them off under Data, Settings."
        )
    if (lag := after.model.recruitment_lag) != before.model.recruitment_lag:
        notes.append(f"The recruitment lag is set to the first age, {lag}.")
    had_curves = {name for name, fleet in before.fleets.items() if fleet.selectivity}
    estimated = [
        name
        for name, fleet in after.fleets.items()
        if name not in had_curves and fleet.selectivity and fleet.selectivity.estimate
    ]
    if estimated and family_of(after).fits_age_samples:
        notes.append(f"A logistic selectivity is estimated from the age samples of {listed(estimated)}.")
    return notes


def _model_of(stock: Stock) -> Model | None:
    """`None` for a family that only fits a curve. Raises `MissingDataError` if the data cannot support it."""
    study = Study(stock)
    if study.family.curve_method:
        study.get(CURVE)
        return None
    return study.model


def can_fit(stock: Stock) -> bool:
    return not obstacles(stock)


def with_model(analysis: Analysis, model_type: str) -> Analysis:
    """Another model, with its starting settings the first time, and risk method (d) if it lacks the one in use."""
    stock = change_stock(analysis.stock, {"model.type": model_type})
    is_back = family_of(stock).fits_age_samples and LEFT_AGE_SAMPLES in analysis.view
    if model_type != analysis.stock.model_type and not is_back:
        stock = _started(stock)
    return with_known_method(analysis, stock)


def with_known_method(analysis: Analysis, stock: Stock) -> Analysis:
    """A risk method that the stock's model lacks is set aside, and comes back with a model that has it."""
    family = family_of(stock)
    if family.curve_method:
        return with_stock(analysis, stock)
    wanted = analysis.view.get(SET_ASIDE_METHOD, stock.risk.method)
    method = wanted if wanted in methods_of(family) else "d"
    if method != stock.risk.method:
        stock = change_stock(stock, {"risk.method": method})
    return with_set_aside_method(with_stock(analysis, stock), None if method == wanted else wanted)


def with_set_aside_method(analysis: Analysis, method: str | None) -> Analysis:
    return with_in_view(analysis, SET_ASIDE_METHOD, method)


def with_in_view(analysis: Analysis, key: str, value: str | bool | None) -> Analysis:
    """`None` removes the key."""
    if value:
        return analysis.viewed(**{key: value})
    return replace(analysis, view={other: kept for other, kept in analysis.view.items() if other != key})


def updated(analysis: Analysis, draft: Draft) -> Analysis:
    """The open analysis, with its stock as the files have updated it, and set against what it was."""
    stock = draft.accepted()
    if draft.has_biology and not analysis.stock.biology:
        stock = _with_usual_lag(stock)
    return with_stock(analysis, stock).viewed(against=link_to(analysis))


def imported(draft: Draft) -> Analysis:
    """A new stock from tables starts on the model that is advised for those.

    A stock file keeps the model that it means.
    """
    stock = draft.accepted()
    if not draft.choices:
        return Analysis(stock)
    stock = _with_usual_lag(stock)
    if not (family := family_for_import(stock)):
        return Analysis(stock)
    stock = _started(change_stock(stock, {"model.type": family.name}))
    if can_fit(stock):
        return Analysis(stock)
    return Analysis(stock).viewed(table="fleets" if family.has_ages else "priors")


def obstacles(stock: Stock) -> tuple[Problem, ...]:
    """Why the stock cannot be fitted; empty if it can."""
    try:
        _model_of(stock)
    except MissingDataError as error:
        return error.problems
    return ()
