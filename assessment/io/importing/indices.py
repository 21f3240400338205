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
    catch = evidence.total([one.values for one in catches]) if catches else None
    for one in sorted(with_use(candidates, "index"), key=_likeness):
        others = [other for other in with_use(candidates, "index") if other is not one]
        if one.is_open and has_word(one.heading.text, "log|ln") and one.heading.is_plain:
            one.ask("may be in logs, and an index must be in proportion to the stock", AS_INDEX)
        if one.is_open:
            _tell_placeholders(one)
        if one.is_open and (others or _is_guessed(one)):
            _screen(one, others, catch)
    for one in with_use(candidates, *SPREADS):
        if one.is_open:
            _screen_error(one)


def _tell_placeholders(one: Candidate) -> None:
    odd = np.isin(one.values, (99, 999, 9999, 99999)) & (one.values > 20 * one.size)
    if odd.any():
        years = spans(one.years[odd].tolist())
        one.offer.keep(
            f"{one.shown} is {one.values[odd][0]:g} in {years}. Blank it if that stands for a missing value."
        )


def _likeness(one: Candidate) -> tuple[bool, bool, bool, int]:
    """The likeliest index is judged last. One that is scaled to its mean has more likely been made from another."""
    return one.heading.is_plain, one.heading.is_firm, abs(np.nanmean(one.values) - 1) > 0.001, -one.at


def _is_guessed(one: Candidate) -> bool:
    return one.at in one.offer.guessed


def _beside(one: Candidate, candidates: list[Candidate]) -> list[Candidate]:
    return [other for other in with_use(candidates, "index") if other.offer is one.offer and other is not one]


def _find_standardised(candidates: list[Candidate]) -> None:
    """`Std` is short for standardised as well as for standard deviation."""
    for one in with_use(candidates, "log_se", "ignore"):
        if (
            not one.is_open
            or not one.heading.is_standardised
            or (one.use == "ignore" and not one.unexplained)
        ):
            continue
        beside = _beside(one, candidates)
        own = [other for other in beside if other.heading.subject == one.heading.subject] or beside
        says_index = "index" in uses_named(one.heading.text)
        if any(other.heading.is_standardised for other in own):
            continue
        if any(other.heading.is_nominal for other in own) or (
            says_index and not own and not _has_namesake(one, candidates)
        ):
            one.use, one.unexplained = "index", False
        elif any(_is_like(one, other) for other in own):
            one.ask(
                "could be a standardised index or a standard deviation",
                {**AS_INDEX, "se": "It is an SE, in the index's unit"},
            )


def _is_like(one: Candidate, index: Candidate) -> bool:
    """As large as the index, or following it about a mean of one."""
    follows = evidence.correlation(one.values, index.values) > 0.5
    return one.size > 0.6 * index.size or (follows and 0.8 < one.size < 1.2)


def _has_namesake(one: Candidate, candidates: list[Candidate]) -> bool:
    """An index in another table, of which this could be the error."""
    return set(one.offer.uses) <= {*SPREADS, "ignore"} and bool(with_use(candidates, "index"))


def _switch_off_nominal(candidates: list[Candidate]) -> None:
    for one in with_use(candidates, "index"):
        better = [o for o in with_use(candidates, "index") if o is not one and not o.heading.is_nominal]
        own = [other for other in better if other.heading.subject == one.heading.subject]
        standardised = [other for other in own if other.heading.is_standardised]
        if one.heading.is_nominal and not one.heading.subject:
            own = own or [other for other in better if other.offer is one.offer]
        chosen = own if one.heading.is_nominal else [] if one.heading.is_standardised else standardised
        if one.is_open and chosen:
            one.use = "off"
            one.offer.keep(f"{one.shown} is switched off, as the nominal form of {chosen[0].shown}.")


def _leave_out_limits(candidates: list[Candidate]) -> None:
    for one in with_use(candidates, "index"):
        if not one.is_open or not (side := one.heading.side):
            continue
        for other in _beside(one, candidates):
            is_its = one.heading.subject <= other.heading.subject or all(
                map(str.isdigit, one.heading.subject - other.heading.subject)
            )
            if is_its and not other.heading.side and evidence.lies_beside(one.values, other.values, side):
                one.leave_out(f"is a limit of {other.shown}")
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
    for one in (limit for limit in (lower, upper) if limit.use == "index" and limit.is_open):
        if evidence.is_centred(lower.values, middle.values, upper.values):
            one.leave_out(f"is a limit of {middle.shown}")
        elif evidence.correlation(np.sqrt(lower.values * upper.values), middle.values, of_changes=True) > 0.9:
            one.ask(f"keeps to one side of {middle.shown}, as its confidence limit would", AS_INDEX)


def _screen(one: Candidate, others: list[Candidate], catch: np.ndarray | None) -> None:
    heading, beside = one.heading, [other for other in others if other.offer is one.offer]
    copied = [
        o
        for o in beside
        if evidence.scatter(one.values, o.values) < 0.01 and (o.values[one.values > 0] > 0).all()
    ]
    if copied and not heading.names_a_fleet:
        one.leave_out(f"is {copied[0].shown} on another scale")
    elif not heading.is_firm and evidence.looks_like_a_code(one.values, one.years):
        one.ask("has the pattern of a code or a CV, not of an index", {**AS_INDEX, **_as_cv(one)})
    elif (
        has_word(heading.text, r"recruit\w*|recrut\w*|reclut\w*|temp\w*|sst|nao|enso|depth|salinity")
        and others
    ):
        one.ask("may not measure the biomass that is fished", AS_INDEX)
    elif catch is not None and any(_is_fishing_pressure(one, other, catch) for other in others):
        one.ask("follows the catch over an index, as effort or a harvest rate does", AS_INDEX)
    elif catch is not None and not heading.is_firm and _follows(one, catch):
        one.ask("follows the catch", AS_INDEX)
    elif heading.is_firm or heading.use == "index" or heading.names_a_fleet:
        return
    elif twin := next((o for o in beside if _shadows(one, o)), None):
        one.ask(
            f"shares nearly all the ups and downs of {twin.shown}, as its limit or its error would", AS_INDEX
        )
    elif described := next((other for other in beside if _may_describe(one, other)), None):
        one.ask(
            f"has the years of {described.shown} but no trend, as a CV or a sample size would",
            {**AS_INDEX, **_as_cv(one)},
        )


def _follows(one: Candidate, catch: np.ndarray) -> bool:
    enough = len(evidence.ratios(one.values, catch)) >= 2 * evidence.FEWEST_YEARS
    return enough and evidence.scatter(one.values, catch) < 0.25 * _spread(one.values)


def _shadows(one: Candidate, index: Candidate) -> bool:
    """Two surveys share a trend, but not their errors."""
    shared = evidence.correlation(one.values, index.values, of_changes=True)
    found = evidence.ratios(one.values, index.values)
    same_years = np.array_equal(np.isfinite(one.values), np.isfinite(index.values))
    to_one_side = (
        same_years
        and len(found) > 15
        and (((found < 1) & (found > 0.2)).all() or ((found > 1) & (found < 3)).all())
    )
    return shared > 0.95 or (bool(to_one_side) and shared > 0.7)


def _spread(values: np.ndarray) -> float:
    return float(np.log(values[values > 0]).std())


def _as_cv(one: Candidate) -> dict[Use, str]:
    return {"cv_percent": "It is a CV in per cent"} if one.size > _SURELY_A_FRACTION else {"cv": "It is a CV"}


def _is_fishing_pressure(one: Candidate, index: Candidate, catch: np.ndarray) -> bool:
    """Effort times an index follows the catch, more closely than two indices follow each other."""
    product = one.values * index.values
    if len(evidence.ratios(product, catch)) < 2 * evidence.FEWEST_YEARS:
        return False
    nearer = evidence.correlation(one.values, catch) > evidence.correlation(index.values, catch)
    about = min(evidence.scatter(one.values, index.values), _spread(product) / 0.75)
    return evidence.scatter(product, catch) < 0.5 * about and (
        nearer or (index.heading.is_firm and not one.heading.is_firm)
    )


def _may_describe(one: Candidate, index: Candidate) -> bool:
    numbers = evidence.given(one.values)
    same_years = np.array_equal(np.isfinite(one.values), np.isfinite(index.values))
    is_coarse = evidence.last_digit(one.values) >= 0.1 > evidence.last_digit(index.values)
    return (
        same_years
        and len(numbers) >= 2 * evidence.FEWEST_YEARS
        and (numbers.max() < 1 or is_coarse)
        and evidence.correlation(one.values, index.values) < 0.5
        and evidence.persistence(one.values) < min(0.5, evidence.persistence(index.values))
    )


def _screen_error(one: Candidate) -> None:
    if "catch" in uses_named(one.heading.text) and "index" not in uses_named(one.heading.text):
        one.leave_out("is the error of a catch")
    elif one.heading.in_per_cent or (one.use == "cv" and one.size > _SURELY_PER_CENT):
        one.use = "cv_percent" if one.size > 1 else "cv"
    elif one.use == "cv" and one.size > _SURELY_A_FRACTION:
        one.ask("is large for a CV, and small for one in per cent", {"cv": "It is a CV", **_as_cv(one)})
    elif one.use == "log_se" and one.size > LARGEST_LOG_SE:
        one.use = "se"
