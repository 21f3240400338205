"""Which columns are indices of abundance, and which are their errors, their limits or something else."""

from itertools import permutations

import numpy as np

from assessment.io.importing import evidence
from assessment.io.importing.candidates import AS_INDEX, Candidate, with_use
from assessment.io.importing.guessing import LARGEST_LOG_SE
from assessment.io.importing.headings import has_word
from assessment.io.vocabulary import SPREADS, Use, uses_named
from assessment.stock.revisions import spans

_SURELY_PER_CENT = 3.0
_SURELY_A_FRACTION = 1.5
_MOST_TO_BRACKET = 12


def screen_indices(candidates: list[Candidate]) -> None:
    """Leave out what the evidence shows is no index, and ask where it leaves a doubt."""
    _find_standardised(candidates)
    _leave_out_limits(candidates)
    _switch_off_nominal(candidates)
    catches = with_use(candidates, "catch", "total")
    catch = evidence.total([column.values for column in catches]) if catches else None
    for column in sorted(with_use(candidates, "index"), key=_likeness):
        others = [other for other in with_use(candidates, "index") if other is not column]
        if column.is_open and has_word(column.heading.text, "log|ln") and column.heading.is_plain:
            column.ask("may be in logs, and an index must be in proportion to the stock", AS_INDEX)
        if column.is_open:
            _tell_placeholders(column)
        if column.is_open and (others or _is_guessed(column)):
            _screen(column, others, catch)
    for column in with_use(candidates, *SPREADS):
        if column.is_open:
            _screen_error(column)


def _tell_placeholders(column: Candidate) -> None:
    odd = np.isin(column.values, (99, 999, 9999, 99999)) & (column.values > 20 * column.size)
    if odd.any():
        years = spans(column.years[odd].tolist())
        column.offer.keep(
            f"{column.shown} is {column.values[odd][0]:g} in {years}. Blank it if that stands for a missing value."
        )


def _likeness(column: Candidate) -> tuple[bool, bool, bool, int]:
    """The likeliest index is judged last. One that is scaled to its mean has more likely been made from another."""
    return (
        column.heading.is_plain,
        column.heading.is_firm,
        abs(np.nanmean(column.values) - 1) > 0.001,
        -column.at,
    )


def _is_guessed(column: Candidate) -> bool:
    return column.at in column.offer.guessed


def _beside(column: Candidate, candidates: list[Candidate]) -> list[Candidate]:
    return [
        other
        for other in with_use(candidates, "index")
        if other.offer is column.offer and other is not column
    ]


def _find_standardised(candidates: list[Candidate]) -> None:
    """`Std` is short for standardised as well as for standard deviation."""
    for column in with_use(candidates, "log_se", "ignore"):
        if (
            not column.is_open
            or not column.heading.is_standardised
            or (column.use == "ignore" and not column.unexplained)
        ):
            continue
        beside = _beside(column, candidates)
        matching = [other for other in beside if other.heading.subject == column.heading.subject] or beside
        says_index = "index" in uses_named(column.heading.text)
        if any(other.heading.is_standardised for other in matching):
            continue
        if any(other.heading.is_nominal for other in matching) or (
            says_index and not matching and not _has_namesake(column, candidates)
        ):
            column.use, column.unexplained = "index", False
        elif any(_is_like(column, other) for other in matching):
            column.ask(
                "could be a standardised index or a standard deviation",
                {**AS_INDEX, "se": "It is an SE, in the index's unit"},
            )


def _is_like(column: Candidate, index: Candidate) -> bool:
    """As large as the index, or following it about a mean of one."""
    follows = evidence.correlation(column.values, index.values) > 0.5
    return column.size > 0.6 * index.size or (follows and 0.8 < column.size < 1.2)


def _has_namesake(column: Candidate, candidates: list[Candidate]) -> bool:
    """An index in another table, of which this could be the error."""
    return set(column.offer.uses) <= {*SPREADS, "ignore"} and bool(with_use(candidates, "index"))


def _switch_off_nominal(candidates: list[Candidate]) -> None:
    for column in with_use(candidates, "index"):
        better = [o for o in with_use(candidates, "index") if o is not column and not o.heading.is_nominal]
        matching = [other for other in better if other.heading.subject == column.heading.subject]
        standardised = [other for other in matching if other.heading.is_standardised]
        if column.heading.is_nominal and not column.heading.subject:
            matching = matching or [other for other in better if other.offer is column.offer]
        chosen = (
            matching if column.heading.is_nominal else [] if column.heading.is_standardised else standardised
        )
        if column.is_open and chosen:
            column.use = "off"
            column.offer.keep(f"{column.shown} is switched off, as the nominal form of {chosen[0].shown}.")


def _leave_out_limits(candidates: list[Candidate]) -> None:
    for column in with_use(candidates, "index"):
        if not column.is_open or not (side := column.heading.side):
            continue
        for other in _beside(column, candidates):
            is_its = column.heading.subject <= other.heading.subject or all(
                map(str.isdigit, column.heading.subject - other.heading.subject)
            )
            if is_its and not other.heading.side and evidence.lies_beside(column.values, other.values, side):
                column.leave_out(f"is a limit of {other.shown}")
                break
    for middle in with_use(candidates, "index"):
        # One limit may have been left out by its heading, and still give the other away.
        near = [
            o for o in with_use(candidates, "index", "ignore") if o.offer is middle.offer and o is not middle
        ]
        near.sort(key=lambda other: abs(other.at - middle.at))
        for lower, upper in permutations(near[:_MOST_TO_BRACKET], 2):
            if middle.use == "index" and "index" in (lower.use, upper.use):
                _judge_bracket(lower, middle, upper)


def _judge_bracket(lower: Candidate, middle: Candidate, upper: Candidate) -> None:
    """Any three indices of different sizes bracket one. Limits also share its ups and downs."""
    if not lower.size < middle.size < upper.size:
        return
    if not (
        evidence.lies_beside(lower.values, middle.values, -1)
        and evidence.lies_beside(upper.values, middle.values, 1)
    ):
        return
    for column in (limit for limit in (lower, upper) if limit.use == "index" and limit.is_open):
        if evidence.is_centred(lower.values, middle.values, upper.values):
            column.leave_out(f"is a limit of {middle.shown}")
        elif evidence.correlation(np.sqrt(lower.values * upper.values), middle.values, of_changes=True) > 0.9:
            column.ask(f"keeps to one side of {middle.shown}, as its confidence limit would", AS_INDEX)


def _screen(column: Candidate, others: list[Candidate], catch: np.ndarray | None) -> None:
    heading, beside = column.heading, [other for other in others if other.offer is column.offer]
    copied = [
        o
        for o in beside
        if evidence.scatter(column.values, o.values) < 0.01 and (o.values[column.values > 0] > 0).all()
    ]
    if copied and not heading.names_a_fleet:
        column.leave_out(f"is {copied[0].shown} on another scale")
    elif not heading.is_firm and evidence.looks_like_a_code(column.values, column.years):
        column.ask("has the pattern of a code or a CV, not of an index", {**AS_INDEX, **_as_cv(column)})
    elif (
        has_word(heading.text, r"recruit\w*|recrut\w*|reclut\w*|temp\w*|sst|nao|enso|depth|salinity")
        and others
    ):
        column.ask("may not measure the biomass that is fished", AS_INDEX)
    elif catch is not None and any(_is_fishing_pressure(column, other, catch) for other in others):
        column.ask("follows the catch over an index, as effort or a harvest rate does", AS_INDEX)
    elif catch is not None and not heading.is_firm and _follows(column, catch):
        column.ask("follows the catch", AS_INDEX)
    elif heading.is_firm or heading.use == "index" or heading.names_a_fleet:
        return
    elif twin := next((o for o in beside if _shadows(column, o)), None):
        column.ask(
            f"shares nearly all the ups and downs of {twin.shown}, as its limit or its error would", AS_INDEX
        )
    elif described := next((other for other in beside if _may_describe(column, other)), None):
        column.ask(
            f"has the years of {described.shown} but no trend, as a CV or a sample size would",
            {**AS_INDEX, **_as_cv(column)},
        )


def _follows(column: Candidate, catch: np.ndarray) -> bool:
    enough = len(evidence.ratios(column.values, catch)) >= 2 * evidence.FEWEST_YEARS
    return enough and evidence.scatter(column.values, catch) < 0.25 * _spread(column.values)


def _shadows(column: Candidate, index: Candidate) -> bool:
    """Two surveys share a trend, but not their errors."""
    shared = evidence.correlation(column.values, index.values, of_changes=True)
    ratios = evidence.ratios(column.values, index.values)
    same_years = np.array_equal(np.isfinite(column.values), np.isfinite(index.values))
    to_one_side = (
        same_years
        and len(ratios) > 15
        and (((ratios < 1) & (ratios > 0.2)).all() or ((ratios > 1) & (ratios < 3)).all())
    )
    return shared > 0.95 or (bool(to_one_side) and shared > 0.7)


def _spread(values: np.ndarray) -> float:
    return float(np.log(values[values > 0]).std())


def _as_cv(column: Candidate) -> dict[Use, str]:
    return (
        {"cv_percent": "It is a CV in per cent"} if column.size > _SURELY_A_FRACTION else {"cv": "It is a CV"}
    )


def _is_fishing_pressure(column: Candidate, index: Candidate, catch: np.ndarray) -> bool:
    """Effort times an index follows the catch, more closely than two indices follow each other."""
    product = column.values * index.values
    if len(evidence.ratios(product, catch)) < 2 * evidence.FEWEST_YEARS:
        return False
    nearer = evidence.correlation(column.values, catch) > evidence.correlation(index.values, catch)
    about = min(evidence.scatter(column.values, index.values), _spread(product) / 0.75)
    return evidence.scatter(product, catch) < 0.5 * about and (
        nearer or (index.heading.is_firm and not column.heading.is_firm)
    )


def _may_describe(column: Candidate, index: Candidate) -> bool:
    numbers = evidence.given(column.values)
    same_years = np.array_equal(np.isfinite(column.values), np.isfinite(index.values))
    is_coarse = evidence.last_digit(column.values) >= 0.1 > evidence.last_digit(index.values)
    return (
        same_years
        and len(numbers) >= 2 * evidence.FEWEST_YEARS
        and (numbers.max() < 1 or is_coarse)
        and evidence.correlation(column.values, index.values) < 0.5
        and evidence.persistence(column.values) < min(0.5, evidence.persistence(index.values))
    )


def _screen_error(column: Candidate) -> None:
    if "catch" in uses_named(column.heading.text) and "index" not in uses_named(column.heading.text):
        column.leave_out("is the error of a catch")
    elif column.heading.in_per_cent or (column.use == "cv" and column.size > _SURELY_PER_CENT):
        column.use = "cv_percent" if column.size > 1 else "cv"
    elif column.use == "cv" and column.size > _SURELY_A_FRACTION:
        column.ask("is large for a CV, and small for one in per cent", {"cv": "It is a CV", **_as_cv(column)})
    elif column.use == "log_se" and column.size > LARGEST_LOG_SE:
        column.use = "se"
