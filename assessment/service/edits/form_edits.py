"""Changes from a page's controls, with the refusals that a stock file is spared.

A stock file or a stored analysis may hold such a value and must still open, so only a key that changes is checked.
"""

from collections.abc import Iterator

from assessment import limits
from assessment.analysis.advice import matrix_tacs, target_year
from assessment.errors import InputError, Problem
from assessment.figures.tables import as_given
from assessment.models.observations import observe
from assessment.service.edits import editing
from assessment.service.storage.analyses import Analysis
from assessment.stock import Changes, Stock, change_stock, dotted

FEWEST_DRAWS = 100
"""With fewer, each end of a 90% interval rests on under five draws."""


def with_changes(analysis: Analysis, changes: Changes) -> Analysis:
    """As `editing.with_settings`, but refuses a value that no result could use."""
    if not changes:
        return analysis
    before = analysis.stock
    stock = change_stock(before, changes)
    if problems := [*_draws(before, stock), *_rule_years(before, stock), *_spr_levels(before, stock)]:
        raise InputError(problems)
    if (stock.advice.year, stock.advice.fixed) != (before.advice.year, before.advice.fixed):
        _check_target_year(stock)
    _check_matrix_rows(before, stock)
    return editing.with_stock(analysis, stock)


def _draws(before: Stock, stock: Stock) -> Iterator[Problem]:
    count = stock.risk.bootstraps
    if count != before.risk.bootstraps and count < min(FEWEST_DRAWS, limits.BOOTSTRAPS.of_the_host):
        what = f"{count} are too few for an interval or a chance."
        yield Problem("risk.bootstraps", what, f"Give {FEWEST_DRAWS} or more.")


def _rule_years(before: Stock, stock: Stock) -> Iterator[Problem]:
    for name, rule in stock.rules.items():
        if name in before.rules and rule.years == before.rules[name].years:
            continue
        years = observe(stock).years
        if outside := [year for year in rule.years if year not in years]:
            what = f"The model has no rate for {outside[0]}."
            yield Problem(dotted("rules", name, "years"), what, f"Give years from {years[0]} to {years[-1]}.")


def _spr_levels(before: Stock, stock: Stock) -> Iterator[Problem]:
    limit, target = stock.per_recruit.spr_limit, stock.per_recruit.spr_target
    if (limit, target) != (before.per_recruit.spr_limit, before.per_recruit.spr_target) and limit > target:
        key = "spr_limit" if limit != before.per_recruit.spr_limit else "spr_target"
        what = f"The limit, {100 * limit:g}%, would lie above the target, {100 * target:g}%."
        yield Problem(f"per_recruit.{key}", what, "Change the other one first.")


def _check_target_year(stock: Stock) -> None:
    if stock.advice.year == 0:  # which a stock file may give for the last year
        raise InputError(Problem("advice.year", "0 is not projected.", "Give a later year, or none."))
    target_year(stock)


def _check_matrix_rows(before: Stock, stock: Stock) -> None:
    old, new = before.advice, stock.advice
    if (new.lowest, new.highest, new.step) == (old.lowest, old.highest, old.step):
        return
    if new.lowest is not None and new.highest is not None and new.lowest >= new.highest:
        key = "advice.lowest" if new.lowest != old.lowest else "advice.highest"
        what = f"The lowest TAC, {as_given(new.lowest)}, must lie below the highest, {as_given(new.highest)}."
        raise InputError(Problem(key, what, "Give another value, or change the other one first."))
    matrix_tacs(stock)  # refuses more rows than a matrix may have
