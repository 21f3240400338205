"""Stock Synthesis 3.30 data files."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from assessment import limits
from assessment.errors import InputError, Problem
from assessment.io.columns import Column, Entry
from assessment.io.importing.age_samples import Sample, age_offers
from assessment.io.importing.lines import Lines, usable_name
from assessment.io.importing.offer import Offer
from assessment.io.raw import RawTable, quoted
from assessment.io.vocabulary import Use
from assessment.stock import dotted

_END = -9999
_EQUILIBRIUM = -999
_INDEX_UNITS: dict[float, Use] = {0: "index", 1: "index", 2: "effort", 30: "index"}


class _Fleet(NamedTuple):
    name: str
    kind: float
    """1 is a fishery, 2 bycatch, 3 a survey."""
    in_numbers: bool
    all_season: bool
    """Whether its observations stand for the whole season, whatever their month."""


@dataclass(frozen=True)
class _Header:
    years: range
    sexes: int
    oldest: int
    fleets: list[_Fleet]
    season_months: list[float]
    spawning_month: float


def part_of_year(month: float) -> float:
    """Stock Synthesis' month 1 is the start of the year, and 7 its middle."""
    return round(min(max((month - 1) / 12, 0.0), 1.0), 4)


def is_synthesis(text: str) -> bool:
    """The first three lines hold the first year, the last year and the number of seasons."""
    opening = [line.partition("#")[0].strip() for line in text[:50_000].split("\n")]
    return bool(re.match(r"\d{1,4}\n\d{1,4}\n\d\d?\n", "\n".join(filter(None, opening))))


def _older_version(text: str) -> str | None:
    """Before 3.30, the fleets' names had a line to themselves, after the counts of fleets and areas."""
    if stated := re.search(r"^\s*#V(3\.[0-2]\d)", text[:2000], re.MULTILINE):
        return stated[1]
    opening = list(filter(None, (line.partition("#")[0].split() for line in text[:50_000].split("\n"))))
    worded = next(
        (line for line in opening[:14] if any(re.search("[A-Za-z]{2}", word) for word in line)), None
    )
    return "3.24 or earlier" if worded and not re.match(r"[-+.\d]+$", worded[0]) else None


def read_synthesis(text: str, name: str) -> list[Offer]:
    """Catches, indices with their errors, and age samples."""
    if version := _older_version(text):
        what = f"This is a file of Stock Synthesis {version}, and only 3.30 can be read."
        raise InputError(Problem(name, what, "Convert it with that program's ss_trans."))
    lines, offer = Lines(text, name, "a Stock Synthesis 3.30 data file"), Offer(RawTable(name, ()))
    offer.settings["unit"] = "t"
    header = _read_header(lines)
    if spawning_time := part_of_year(header.spawning_month):
        offer.settings["biology.spawning_time"] = spawning_time
    _read_catch(lines, header, offer)
    _read_indices(lines, header, offer)
    ages = []
    try:
        _pass_to_ages(lines, header, offer)
        ages = _read_ages(lines, header, offer)
    except InputError as error:
        offer.notes.append(
            f"{error.problems[0].where}: Left out the rest, with any ages. {error.problems[0].what}"
        )
    offer.note("Left out everything after the ages. Biology is in the control file, so enter it yourself.")
    return [offer, *ages]


def _read_header(lines: Lines) -> _Header:
    first = lines.whole("the first year")
    years = range(first, lines.whole("the last year", first) + 1)
    limits.YEARS.check(len(years), lines.name)
    season_months = lines.values(lines.whole("the number of seasons", 1, 52), "the months in each season")
    if (months := sum(season_months)) < 11.9:
        what = f"This model's years are {months:g} months long, so its catches and rates are not yearly."
        fix = "Add its catches up by calendar year, and give them with the indices in a table."
        raise InputError(Problem(f"{lines.name}, line {lines.number}", what, fix))
    _, spawning_month = lines.values(2, "the seasons' settings")
    sexes = max(lines.whole("the number of sexes", -1, 2), 1)
    oldest = lines.whole("the oldest age", 1)
    lines.whole("the number of areas", 1)
    fleets: list[_Fleet] = []
    for number in range(lines.whole("the number of fleets", 1, limits.FLEETS.value + limits.INDICES.value)):
        kind, timing, _, units, _ = lines.values(5, "a fleet's settings")
        name = usable_name(lines.word("a fleet's name"), f"Fleet {number + 1}", [f.name for f in fleets])
        fleets.append(_Fleet(name, kind, units == 2, all_season=kind != 3 and timing < 0))
        lines.end_line()
    lines.values(6 * sum(fleet.kind == 2 for fleet in fleets), "the bycatch settings")
    return _Header(years, sexes, oldest, fleets, season_months, spawning_month)


def _rows(lines: Lines, width: int, wanted: str) -> Iterator[list[float]]:
    """The rows of a list, up to the one that ends it."""
    while (first := lines.value(wanted)) != _END:
        yield [first, *lines.values(width - 1, wanted)]
    lines.end_line()


def _pass_list(lines: Lines, wanted: str) -> None:
    while lines.row(1, f"the end of {wanted}")[0] != _END:
        pass


def _observations(
    lines: Lines, header: _Header, offer: Offer, width: int, kind: str
) -> Iterator[tuple[int, _Fleet, list[float]]]:
    """The year, fleet, and month with the other values, of each row that is switched on and within the years."""
    skipped = 0
    seen: dict[tuple[float, ...], int] = {}
    for year, month, fleet, *rest in _rows(lines, width, f"a row of {kind}"):
        if abs(fleet) not in range(1, len(header.fleets) + 1) or year % 1:
            raise lines.refusal(f"This row of {kind} has year {year:g} and fleet {fleet:g}.")
        if fleet > 0 and (year in header.years or (year == _EQUILIBRIUM and kind == "catch")):
            if kind == "indices" and (year, month, fleet) in seen:
                first = seen[year, month, fleet]
                what = f"The index of fleet {fleet:g} in {year:g}, month {month:g}, is also on line {first}."
                fix = "Keep one of the rows, or give the other its own fleet."
                offer.problems.append(Problem(f"{lines.name}, line {lines.number}", what, fix))
            seen[year, month, fleet] = lines.number
            yield int(year), header.fleets[int(fleet) - 1], [month, *rest]
        else:
            skipped += 1
    if skipped:
        offer.note(f"Left out {skipped} of the rows of {kind}: switched off, or outside the years.")


def _read_catch(lines: Lines, header: _Header, offer: Offer) -> None:
    entries: dict[_Fleet, list[Entry]] = {fleet: [] for fleet in header.fleets}
    earlier = 0.0
    for year, fleet, (_, catch, _) in _observations(lines, header, offer, 5, "catch"):
        if year == _EQUILIBRIUM:
            earlier += catch
        else:
            entries[fleet].append(Entry(year, lines.number, catch))
    for fleet, given in entries.items():
        if fleet.kind == 2:
            offer.keep(f"Left out the bycatch fleet {quoted(fleet.name)}.")
        if fleet.kind != 1:
            continue
        unlisted = set(header.years) - {entry.key for entry in given}
        given += (Entry(year, lines.number, 0.0) for year in sorted(unlisted))
        counted = fleet.in_numbers and any(entry.value for entry in given)
        if counted:
            offer.fish_in_a_unit[len(offer.columns)] = 1000.0
        offer.add(
            Column(fleet.name, tuple(given), unit="" if counted else "t"), "numbers" if counted else "catch"
        )
    if earlier > 0:
        offer.settings["model.initial_depletion"] = "estimate"
        offer.keep(
            f"Left out the equilibrium catch of {earlier:g}; the first year's depletion is estimated instead."
        )


def _read_indices(lines: Lines, header: _Header, offer: Offer) -> None:
    kinds = {fleet: lines.row(3, "a fleet's index units")[1:] for fleet in header.fleets}
    found: dict[_Fleet, list[tuple[Entry, Entry]]] = {}
    months: dict[_Fleet, list[float]] = {}
    for year, fleet, (month, value, error) in _observations(lines, header, offer, 5, "indices"):
        months.setdefault(fleet, []).append(_month_observed(month, fleet, header))
        found.setdefault(fleet, []).append(
            (Entry(year, lines.number, value), Entry(year, lines.number, error))
        )
    for fleet, pairs in found.items():
        (units, error_form), (values, errors) = kinds[fleet], zip(*pairs, strict=True)
        offer.add(Column(fleet.name, values), use := _INDEX_UNITS.get(units, "ignore"))
        if use == "index":
            offer.add(Column(fleet.name, errors), "se" if error_form == -1 else "log_se")
            offer.settings[dotted("indices", fleet.name, "fleet")] = fleet.name
            _set_timing(offer, fleet.name, months[fleet])
        if use == "ignore":
            offer.note(
                f"The series {quoted(fleet.name)} (units {units:g}) does not measure the stock's size."
            )
        if units == 0:
            offer.settings[dotted("indices", fleet.name, "measures")] = "numbers"
            offer.keep(
                f"The index {quoted(fleet.name)} counts fish. A model without ages fits it as an index of biomass."
            )
    if found:
        offer.note("Only the models with ages use an index's timing. The others fit all at mid-year.")


def _month_observed(month: float, fleet: _Fleet, header: _Header) -> float:
    """A fishery's index is usually of the middle of its season. A month plus 1000 means that very month."""
    month = abs(month)
    if month > 1000 or not fleet.all_season:
        return month % 1000
    start = 1.0
    for length in header.season_months:
        if month < start + length:
            return start + length / 2
        start += length
    return month


def _set_timing(offer: Offer, index: str, months: list[float]) -> None:
    timing = offer.settings[dotted("indices", index, "timing")] = part_of_year(fmean(months))
    if len(set(months)) > 1:
        offer.keep(
            f"The months of the index {quoted(index)} differ, so its timing is their mean, {timing:g}."
        )
    else:
        offer.note(f"The index {quoted(index)} is taken when {timing:g} of the year has passed.")


def _pass_to_ages(lines: Lines, header: _Header, offer: Offer) -> None:
    left_out = []
    if lines.whole("the number of fleets with discards"):
        _pass_list(lines, "the discards")
        left_out.append("discards")
        offer.keep("The catch is without the discards that the file lists.")
    if lines.whole("the switch for mean body sizes", 0, 1):
        _pass_list(lines, "the mean body sizes")
        left_out.append("mean body sizes")
    if (method := lines.whole("the length bin method", 1, 3)) > 1:
        lines.values(3 if method == 2 else lines.whole("the number of length bins"), "the length bins")
    if form := lines.whole("the switch for length samples", 0, 2):
        if form == 2:
            _pass_list(lines, "the length samples' settings")
        _pass_list(lines, "the length samples")
        left_out.append("lengths")
    if left_out:
        offer.note(f"Left out the {', '.join(left_out)}.")


def _read_ages(lines: Lines, header: _Header, offer: Offer) -> list[Offer]:
    if not (bins := lines.whole("the number of age bins", 0, limits.AGES.value)):
        return []
    ages = [lines.whole("an age bin") for _ in range(bins)]
    lines.values(2 * lines.whole("the number of ageing errors") * (header.oldest + 1), "the ageing errors")
    for _ in header.fleets:
        lines.text("the age samples' settings")
    lines.whole("the age samples' length bin method", 1, 3)
    samples, discards = [], 0
    for year, fleet, rest in _observations(lines, header, offer, 9 + bins * header.sexes, "ages"):
        _, sex, part, _, low, high, size, *counts = rest
        if part == 1:
            discards += 1
            continue
        females, males = counts[:bins], counts[bins:] or [0.0] * bins
        if header.sexes == 2 and sex in (1, 2):
            counts = females if sex == 1 else males
        else:
            counts = [female + male for female, male in zip(females, males, strict=True)]
        samples.append(Sample(lines.number, year, fleet.name, (low, high), size, counts))
    if discards:
        offer.note("Left out the ages of discards.")
    return age_offers(offer.raw, ages, samples, offer.notes)
