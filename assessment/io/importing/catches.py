"""Which columns are catch: each tonne is counted once, and nothing else is added to it."""

import re
from collections.abc import Callable

import numpy as np

from assessment.io.importing import evidence
from assessment.io.importing.candidates import AS_CATCH, Candidate, listed, with_use
from assessment.io.importing.guessing import table_use
from assessment.io.importing.headings import SPECIES, fish_counted, has_word, names_a_fleet
from assessment.io.vocabulary import is_just_a_use
from assessment.stock.revisions import spans
from assessment.stock.stock import KILOGRAMS

_CONVERSIONS = sorted({a / b for a in KILOGRAMS.values() for b in KILOGRAMS.values() if a != b})
_MOSTLY = 0.7
"""The share of years in which a relation must hold to raise a doubt."""
_FAR_APART = 25
"""Two columns that rise and fall together at this ratio are more likely one catch in two units."""
_OF_EFFORT = r"vessels|boats|days|hours|trips|tows|sets|hauls|licen[cs]es|fishers|navires|jours|barcos|dias"
_LANDINGS = r"land(ed|ings?)|desembarques?|debarquements?|anlandungen"


def screen_catches(candidates: list[Candidate]) -> None:
    """Leave out what the evidence shows is no catch, and ask where it leaves a doubt."""
    if whole := with_use(candidates, "total"):
        for column in with_use(candidates, "catch", "numbers"):
            if not column.settled:
                column.leave_out(f"is taken to be within {listed(whole)}")
    _find_counts(candidates)
    for screen in (_leave_out_limits, _leave_out_copies, _leave_out_sums, _leave_out_derived):
        screen(candidates)
    _ask_about_headings(candidates)
    for doubt in _DOUBTS:
        for column in reversed(with_use(candidates, "catch")):
            others = [other for other in with_use(candidates, "catch") if other is not column]
            if column.is_open and others and (text := doubt(column, others)):
                column.ask(text, AS_CATCH)


def fish_in_a_unit(column: Candidate) -> float | None:
    """If the catch is in numbers."""
    in_title = None if column.heading.unit else fish_counted(column.offer.title)
    return column.offer.fish_in_a_unit.get(column.at) or column.heading.fish_counted or in_title


def _find_counts(candidates: list[Candidate]) -> None:
    """A count of fish is left out if the same catch is there by weight. Otherwise it needs a mean weight."""
    catches = with_use(candidates, "catch")
    weights = [column for column in catches if not fish_in_a_unit(column)]
    for column in catches:
        if column.settled or column in weights:
            continue
        twins = [other for other in weights if other.heading.subject == column.heading.subject]
        covered = twins and (evidence.total([twin.values for twin in twins])[column.values > 0] > 0).all()
        if covered or (weights and not column.heading.subject and not twins):
            column.leave_out("counts fish, where the catch is also given by weight")
        else:
            column.use = "numbers"


def _leave_out_limits(candidates: list[Candidate]) -> None:
    for column in with_use(candidates, "catch"):
        heading = column.heading
        for other in with_use(candidates, "catch") if column.is_open and heading.side else ():
            is_its = other.heading.subject == heading.subject and not other.heading.side
            if is_its and evidence.lies_beside(column.values, other.values, heading.side):
                column.leave_out(f"is a limit of {other.shown}")
                break


def _leave_out_copies(candidates: list[Candidate]) -> None:
    """The same catch in another unit, or twice in one. Tonnes are kept before others."""
    ranked = sorted(
        with_use(candidates, "catch"),
        key=lambda column: (
            not column.settled,
            column.heading.is_total,
            column.heading.unit != "t",
            not column.heading.unit,
        ),
    )
    for place, column in enumerate(ranked):
        for other in with_use(ranked[:place], "catch") if column.is_open else ():
            if not len(measured := evidence.ratios(column.values, other.values)) or not _covers(
                other.values, column
            ):
                continue
            factor = min(_CONVERSIONS, key=lambda factor: abs(np.log(factor / np.median(measured))))
            two_fleets = column.heading.names_a_fleet and column.heading.subject != other.heading.subject
            if evidence.is_multiple(column.values, other.values, factor) and not two_fleets:
                in_tonnes = column.heading.unit and np.isclose(_kilograms(column) * factor, KILOGRAMS["t"])
                if other.heading.unit or in_tonnes:
                    column.leave_out(f"is {other.shown} in another unit")
                else:
                    column.ask(f"is {factor:.4g} times {other.shown}, as if in another unit", AS_CATCH)
                break
            is_again = column.heading.is_total or column.heading.is_plain or column.offer is not other.offer
            if is_again and evidence.is_multiple(column.values, other.values, 1.0):
                column.leave_out(f"repeats {other.shown}")
                break


def _kilograms(column: Candidate) -> float:
    return next(weight for unit, weight in KILOGRAMS.items() if unit == column.heading.unit)


def _covers(values: np.ndarray, column: Candidate) -> bool:
    return bool((values[column.values > 0] > 0).all())


def _leave_out_sums(candidates: list[Candidate]) -> None:
    """Subtotals come first, so that a grand total is then the sum of what is left."""
    for column in sorted(with_use(candidates, "catch"), key=lambda column: float(np.nansum(column.values))):
        others = [o for o in candidates if o is not column and o.size and (o.use == "catch" or o.unexplained)]
        measured = evidence.find_sum(column.values, [other.values for other in others])
        if (
            column.use != "catch"
            or evidence.repeats(column.values) == 1
            or not measured
            or measured.agreement < _MOSTLY
        ):
            continue
        parts = [others[at] for at in measured.parts]
        added, counted = evidence.total([part.values for part in parts]), with_use(parts, "catch")
        fixed_shares = all(evidence.scatter(part.values, column.values) < 0.01 for part in parts)
        could_be_chance = fixed_shares and column.heading.names_a_fleet and not column.heading.is_total
        if measured.agreement < 1 and column.heading.is_total and _is_nearly(column.values, added):
            measured = measured._replace(agreement=1.0)
        if measured.agreement < 1 or could_be_chance:
            if column.is_open and counted:
                when = "every year" if measured.agreement == 1 else "most years"
                column.ask(f"is the sum of {listed(parts)} in {when}", AS_CATCH)
        elif counted == parts and _covers(added, column) and not column.settled:
            column.leave_out(f"is the sum of {listed(parts)}{_exceptions(column, added, len(parts))}")
        elif all(_covers(column.values, part) for part in counted):
            for part in (part for part in parts if not part.settled):
                part.unexplained = False
                part.leave_out(f"is a part of {column.shown}")
        elif column.is_open:
            column.ask(f"is the sum of {listed(parts)}, but covers other years", AS_CATCH)


def _exceptions(column: Candidate, added: np.ndarray, parts: int) -> str:
    rounding = (parts + 1) * min(evidence.last_digit(column.values), 1.0) / 2
    years = column.years[np.abs(column.values - added) > rounding + 0.002 * column.values].tolist()
    return f" but for small differences in {spans(years)}" if years else ""


def _is_nearly(values: np.ndarray, added: np.ndarray) -> bool:
    return bool(np.nanmax(np.abs(values - np.nan_to_num(added))) <= 0.02 * np.nanmax(values))


def _leave_out_derived(candidates: list[Candidate]) -> None:
    """The total in another unit, a running total, or a fleet's share."""
    for column in with_use(candidates, "catch"):
        others = [other.values for other in with_use(candidates, "catch") if other is not column]
        if not column.is_open or not others:
            continue
        whole = evidence.total(others)
        with np.errstate(invalid="ignore", divide="ignore"):
            shares = [scale * other / whole for other in others for scale in (1, 100)]
        if column.heading.is_total and _is_nearly(column.values, whole):
            column.leave_out(f"is the sum of the others{_exceptions(column, whole, len(others))}")
        elif len(others) > 1 and any(
            evidence.agreement(column.values, f * whole, f * len(others) / 2) == 1 for f in (1e-3, 1e3)
        ):
            column.leave_out("is the sum of the others in another unit")
        elif any(
            evidence.agreement(column.values, np.nancumsum(v), len(whole)) == 1 for v in (whole, *others)
        ):
            column.leave_out("is a running total")
        elif column.heading.in_per_cent or (
            len(others) > 1 and any(evidence.agreement(column.values, share) == 1 for share in shares)
        ):
            column.leave_out("is a share")


def _ask_about_headings(candidates: list[Candidate]) -> None:
    """In a long table the fleets are rows, so a second column of catch is another measure of the same fish."""
    long = [column for column in with_use(candidates, "catch") if column.column.labels]
    for column in long:
        beside = [other for other in long if other.offer is column.offer and not _is_discards(other)]
        best = max(beside, key=lambda o: (o.settled, bool(o.heading.unit), o.heading.is_firm), default=column)
        if column.is_open and column in beside and column.column.heading != best.column.heading:
            column.ask("is a second column of numbers for the same rows", AS_CATCH, whole_heading=True)


def _is_discards(column: Candidate) -> bool:
    return has_word(column.column.heading, r"discard(s|ed)?|rejets?|descartes?")


def _whole(others: list[Candidate]) -> np.ndarray:
    return evidence.total([other.values for other in others])


def _claims_to_be_all(column: Candidate, others: list[Candidate]) -> str | None:
    """By its heading, one column is the whole catch, yet the others do not add up to it."""
    beside = [other for other in others if ((column.values > 0) & (other.values > 0)).any()]
    rest = column.heading.subject - {"total", "tot", "totale", "totales", "all", "sum", "grand", "overall"}
    is_largest = all(column.size >= 0.9 * other.size for other in beside if other.offer is column.offer)
    if (
        column.heading.is_total
        and beside
        and is_largest
        and not any(o.heading.is_total and rest for o in beside)
    ):
        return (
            f"is called a total, but is not the sum of {listed(beside)}. Added, it may count the catch twice"
        )
    return None


def _may_be_within(column: Candidate, others: list[Candidate]) -> str | None:
    heading = column.heading
    for other in others:
        if (
            other.offer is not column.offer
            or not (measured := evidence.ratios(column.values, other.values)).size
        ):
            continue
        is_all = other.heading.use == "catch" and (
            is_just_a_use(other.column.name) or (other.heading.is_plain and not other.column.labels)
        )
        if heading.is_not_landed and (has_word(other.heading.text, _LANDINGS) or not _is_discards(column)):
            continue
        numbered = any(character.isdigit() for character in other.column.name.partition("(")[0])
        if is_all and not numbered and not other.heading.is_not_landed:
            return f"stands beside {other.shown}, which may include it or be the same catch"
        is_narrower = other.heading.subject and other.heading.subject < heading.subject
        extra = " ".join(heading.subject - other.heading.subject)
        if is_narrower and (measured <= 1).all() and not heading.is_not_landed and not extra.isdigit():
            return f"may be a part of {other.shown}"
    for other in (other for other in others if evidence.ratios(column.values, other.values).size):
        differing = heading.subject ^ other.heading.subject
        if differing and all(
            re.fullmatch(r"(19|20)\d\d|old|new|revised|previous|updated", word) for word in differing
        ):
            return f"may be another version of {other.shown}"
        if len({word for word in differing if has_word(word, SPECIES)}) > 1:
            return f"seems to be of another species than {other.shown}"
    if has_word(heading.text, r"which|whereof|dont|davon|incl(uding)?|gutted|dressed|eviscer\w+"):
        return "may be a part of another column, or the same fish weighed in another way"
    return None


def _from_an_index_table(column: Candidate, others: list[Candidate]) -> str | None:
    if table_use(column.offer) == "index" and any(other.offer is not column.offer for other in others):
        return "is in a table of indices, so it may be only the catch behind an index"
    return None


def _unlike_a_catch(column: Candidate, others: list[Candidate]) -> str | None:
    if column.heading.names_a_fleet and column.heading.use not in ("index", "log_se"):
        return None
    values, whole = column.values, _whole(others)
    share = np.median(measured) if (measured := evidence.ratios(values, whole)).size else 0.0
    digit = min(evidence.last_digit(other.values) for other in others)
    steady = min(evidence.repeats(other.values) for other in others) < 0.3
    is_round = evidence.last_digit(values) >= 10 * max(digit, 1)
    if steady and (
        (share > 0.5 and (is_round or evidence.repeats(values) >= 0.3))
        or (share > 0.05 and evidence.repeats(values) >= 0.6)
    ):
        return "moves in steps or round numbers, as a catch limit does"
    if not (values[whole > 0] >= 0).all() or column.heading.is_plain:
        return None
    if evidence.looks_like_a_code(values, column.years) and steady:
        return "has the pattern of a code, not of a catch"
    if evidence.only_rises(values) and not any(evidence.only_rises(other.values) for other in others):
        return "rises every year, as a serial number does"
    if 0 < share < 0.02 and evidence.last_digit(values) < min(evidence.last_digit(o.values) for o in others):
        return (
            "is small and finely measured, as a rate or an index is"
            if (values[whole > 0] > 0).all()
            else None
        )
    return None


def _stands_apart(column: Candidate, others: list[Candidate]) -> str | None:
    if has_word(column.heading.text, _OF_EFFORT) and not names_a_fleet(column.heading.text, places=False):
        return "may be a measure of effort, by its heading"
    values, whole = column.values, _whole(others)
    if (
        column.heading.names_a_fleet
        or column.heading.use
        or not all(other.heading.names_a_fleet for other in others)
    ):
        return None
    unrelated = evidence.persistence(values) < 0.3 and abs(evidence.correlation(values, whole)) < 0.4
    if unrelated and (values[whole > 0] > 0).all() and evidence.persistence(whole) > 0.7:
        return "is not named as a fleet, and neither follows the fleets nor has a trend of its own"
    return None


def _in_another_unit(column: Candidate, others: list[Candidate]) -> str | None:
    heading = column.heading
    beside = [other for other in others if other.offer is column.offer]
    has_own_unit = heading.text.endswith((")", "]")) or heading.unit_text
    alone_without = not heading.unit and beside and all(other.heading.unit for other in beside)
    if alone_without and (has_own_unit or not heading.names_a_fleet):
        return f"lacks the unit of weight that {listed(beside)} has"
    if heading.unit or (heading.names_a_fleet and all(o.heading.subject != heading.subject for o in others)):
        return None
    for values in (_whole(others), *(other.values for other in others)):
        follows = (
            evidence.scatter(column.values, values) < 0.3
            and evidence.correlation(column.values, values) > 0.7
        )
        ratio = np.median(evidence.ratios(column.values, _whole(others))) if follows else 1.0
        if max(ratio, 1 / ratio) > _FAR_APART:
            return (
                f"follows the other catch at {ratio:.3g} times its size, as a count of fish or a value would"
            )
    return None


def _shadows_the_rest(column: Candidate, others: list[Candidate]) -> str | None:
    """A total with fleets that are not listed, a catch limit, or a second estimate of the same catch."""
    if column.heading.names_a_fleet:
        return None
    measured = evidence.ratios(column.values, _whole(others))
    if measured.size and np.mean(measured >= 0.97) >= 0.9 and np.median(measured) <= 1.35:
        in_fixed_shares = np.log(measured).std() < 0.01 and (len(others) == 1 or np.median(measured) > 1.21)
        if not in_fixed_shares:
            return f"keeps at or just above the sum of {listed(others)}, as a total or a catch limit would"
    for other in others:
        measured = evidence.ratios(column.values, other.values)
        if measured.size and np.mean(np.abs(measured - 1) < 0.1) >= 0.9:
            return f"is nearly the same as {other.shown}"
    return None


_DOUBTS: tuple[Callable[[Candidate, list[Candidate]], str | None], ...] = (
    _claims_to_be_all,
    _from_an_index_table,
    _unlike_a_catch,
    _may_be_within,
    _in_another_unit,
    _stands_apart,
    _shadows_the_rest,
)
