"""What every edit goes through: the changed stock is checked before it replaces the old one."""

from dataclasses import replace

from assessment.analysis.case_names import kept_true
from assessment.analysis.risk import check_request
from assessment.analysis.simulation import methods_of
from assessment.analysis.stabilizing import stabilized
from assessment.analysis.study import CURVE, Study
from assessment.errors import MissingDataError
from assessment.io.importing import Draft
from assessment.models import Model, family_of
from assessment.models.family import family_for_import
from assessment.service.storage.analyses import Analysis, link_to
from assessment.stock import Changes, Stock, change_stock

SET_ASIDE_METHOD = "risk_method"
"""The key of the view that holds the chosen risk method while the model lacks it."""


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
    return replace(analysis, stock=stock)


def _model_of(stock: Stock) -> Model | None:
    """`None` for a family that only fits a curve. Raises `MissingDataError` if the data cannot support it."""
    study = Study(stock)
    if study.family.curve_method:
        study.get(CURVE)
        return None
    return study.model


def can_fit(stock: Stock) -> bool:
    try:
        _model_of(stock)
    except MissingDataError:
        return False
    return True


def with_model(analysis: Analysis, model_type: str) -> Analysis:
    """Another model, falling back on risk method (d) if it lacks the one in use."""
    return with_known_method(analysis, change_stock(analysis.stock, {"model.type": model_type}))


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
    if method:
        return analysis.viewed(**{SET_ASIDE_METHOD: method})
    return replace(
        analysis, view={key: value for key, value in analysis.view.items() if key != SET_ASIDE_METHOD}
    )


def updated(analysis: Analysis, draft: Draft) -> Analysis:
    """The open analysis, with its stock as the files have updated it, and set against what it was."""
    return with_stock(analysis, draft.accepted()).viewed(against=link_to(analysis))


def imported(draft: Draft) -> Analysis:
    """A new stock from tables of catch and indices starts on the model that is advised for those.

    A stock file keeps the model that it means.
    """
    stock = draft.accepted()
    if not draft.choices or not (family := family_for_import(stock)):
        return Analysis(stock)
    stock = change_stock(stock, {"model.type": family.name})
    return Analysis(stock) if can_fit(stock) else Analysis(stock).viewed(table="priors")
