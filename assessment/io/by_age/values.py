"""The numbers of one quantity by age, in the stock's units."""

from dataclasses import dataclass, field

from assessment.errors import Problem
from assessment.io.by_age import headings
from assessment.io.by_age.headings import KILOGRAMS, Quantity
from assessment.io.by_age.layout import AgeTable, Entry, Series
from assessment.io.numbers import (
    MARKS,
    DecimalMark,
    has_footnote,
    is_ambiguous,
    is_missing,
    parse_number,
    settle_decimal,
    shown_decimal,
)
from assessment.io.raw import Value, cell_text, quoted
from assessment.io.tables import AMBIGUOUS
from assessment.stock.biology_changes import BY_AGE, range_fault

_HEAVIEST_KG = 1000
"""Weights with no unit that pass this are in grams: hardly any fish that is assessed is heavier."""
_LEAST_PERCENT = 20
"""A maturity with no unit that peaks between 1 and this is neither a share nor a percentage."""


def _without_percent(value: Value) -> Value:
    return value.removesuffix("%").strip() if isinstance(value, str) else value


@dataclass
class SeriesReader:
    """Reads the series of one table, and gathers their notes and problems."""

    table: AgeTable
    decimal: DecimalMark | None
    notes: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    def read(self, series: Series, quantity: Quantity, title: str = "", unit: str = "") -> list[float]:
        """A value for each age, youngest first. `title` is the table's, if that is what names the quantity.

        A `unit` of weight overrules what the table says. Fecundity without one is left as it is.
        """
        before = len(self.problems)
        entries = self._filled(series, quantity)
        numbers = self._numbers(series, entries, percent=quantity == "maturity")
        if len(self.problems) > before:
            return []
        heading = f"{series.heading} {title}"
        if quantity == "maturity":
            numbers = self._shares(series, entries, numbers, headings.is_percent(heading))
        elif unit:
            numbers = [tidy(number * KILOGRAMS[unit]) for number in numbers]
            if unit != "kg":
                self.notes.append(f"{self.table.place(series)}: Converted from {unit} to kg.")
        elif quantity == "weight":
            numbers = self._kilograms(series, numbers, heading)
        elif quantity == "natural_mortality" and headings.is_not_yearly(heading):
            what = "Natural mortality must be a rate per year."
            self.problems.append(Problem(self.table.place(series), what, "Convert it, and head it 'M'."))
        for entry, number in zip(entries, numbers, strict=True):
            if fix := range_fault(quantity, number):
                what = f"{quoted(entry.value)} is out of range."
                self.problems.append(Problem(self.table.place(series, entry), what, fix))
        return numbers + numbers[-1:] * (len(series.entries) - len(numbers))

    def _filled(self, series: Series, quantity: Quantity) -> list[Entry]:
        """The entries up to the last that has a value. Only M and maturity may stop early."""
        entries = sorted(series.entries, key=lambda entry: entry.age)
        last = max(entry.age for entry in entries if not is_missing(entry.value))
        if quantity in ("natural_mortality", "maturity") and last < entries[-1].age:
            entries = [entry for entry in entries if entry.age <= last]
            self.notes.append(
                f"{self.table.place(series)}: Blank after age {last}, so that age's value holds for older fish."
            )
        what = f"The {BY_AGE[quantity]} is missing."
        self.problems += (
            Problem(self.table.place(series, entry), what, "Enter it, or remove that age.")
            for entry in entries
            if is_missing(entry.value)
        )
        return [entry for entry in entries if not is_missing(entry.value)]

    def _numbers(self, series: Series, entries: list[Entry], percent: bool) -> list[float]:
        values = [_without_percent(entry.value) if percent else entry.value for entry in entries]
        everything = [_without_percent(entry.value) for other in self.table.series for entry in other.entries]
        mark = self.decimal or shown_decimal(values) or settle_decimal(everything, self.table.raw.delimiter)
        numbers = []
        for entry, value in zip(entries, values, strict=True):
            place = self.table.place(series, entry)
            number = parse_number(value, mark or shown_decimal([value]) or ".")
            if mark is None and is_ambiguous(value):
                low, high = sorted(parse_number(value, either) or 0.0 for either in MARKS)
                what = f"{quoted(value)} {AMBIGUOUS}: it could be {cell_text(low)} or {cell_text(high)}."
                fix = "Remove thousands separators, or add a 0 to the decimals."
                self.problems.append(Problem(place, what, fix))
            elif number is None and shown_decimal([value]):
                what = f"{quoted(value)} does not use the table's decimal mark, '{mark}'."
                self.problems.append(Problem(place, what, "Write all the numbers in the same way."))
            elif number is None:
                self.problems.append(Problem(place, f"{quoted(value)} is not a number.", "Enter one."))
            else:
                numbers.append(number)
                if has_footnote(value):
                    self.notes.append(f"{place}: Read {quoted(value)} as {cell_text(number)}.")
        return numbers

    def share_female(self, series: Series) -> list[float]:
        """It is read as maturity is, but may well fall with age."""
        reader = SeriesReader(self.table, self.decimal, problems=self.problems)
        if any(is_missing(entry.value) for entry in series.entries):
            what = "The share of females is missing at some ages."
            self.problems.append(Problem(self.table.place(series), what, "Give it at every age."))
            return []
        return reader.read(series, "maturity")

    def _shares(self, series: Series, entries: list[Entry], numbers: list[float], said: bool) -> list[float]:
        place = self.table.place(series)
        signed = [cell_text(entry.value).endswith("%") for entry in entries]
        above_one = sum(number > 1 for number in numbers)
        if any(signed):
            percent = True
            fix = "Write all of them in per cent, or all from 0 to 1."
            self.problems += (
                Problem(
                    self.table.place(series, entry), f"{quoted(entry.value)} lacks the others' % sign.", fix
                )
                for entry, number, has_sign in zip(entries, numbers, signed, strict=True)
                if not has_sign and 0 < number <= 1
            )
        elif said:
            percent = above_one > 0
            if not percent:  # a workbook keeps a cell that shows 50% as 0.5
                self.notes.append(
                    f"{place}: No value is above 1, so they were taken as shares, not per cent."
                )
        else:
            # One large value among shares is more likely a slip.
            percent = max(numbers) >= _LEAST_PERCENT and above_one >= sum(
                0 < number <= 1 for number in numbers
            )
            if percent:
                self.notes.append(f"{place}: The values pass 1, so they were taken as per cent.")
        shares = [tidy(number / 100) for number in numbers] if percent else numbers
        if shares[-1] < max(shares) / 2:
            self.notes.append(
                f"{place}: Maturity falls with age. Check that this is the share that is mature."
            )
        return shares

    def _kilograms(self, series: Series, numbers: list[float], heading: str) -> list[float]:
        place = self.table.place(series)
        units = headings.weight_units(heading)
        remarked = {unit for text in self.table.remarks for unit in headings.weight_units(text)} - {"t"}
        if len(units) > 1 or (units and headings.has_multiplier(series.heading)):
            fix = "Give the weight of one fish, headed 'Weight (kg)' or 'Weight (g)'."
            self.problems.append(Problem(place, "The unit of weight is not clear.", fix))
            return numbers
        if units:
            unit = units[0]
            if unit != "kg":
                self.notes.append(f"{place}: Converted from {unit} to kg.")
        else:
            unit = "g" if max(numbers) > _HEAVIEST_KG else "kg"
            reason = "The heading names no unit, so it was taken as {unit}"
            if len(remarked) == 1:
                unit = remarked.pop()
                reason = "The unit was taken as {unit} from the text around the table"
            other = "g" if unit == "kg" else "kg"
            self.notes.append(
                f"{place}: {reason.format(unit=unit)}: the heaviest fish weighs "
                f"{max(numbers) * KILOGRAMS[unit]:g} kg. If that is wrong, head it 'Weight ({other})'."
            )
        if headings.is_of_the_catch(series.heading):
            self.notes.append(
                f"{place}: Taken as the weight at the start of the year. "
                "For the catch to weigh just this, set “Catch weighed at” to 0."
            )
        if numbers[-1] < max(numbers) / 2:
            self.notes.append(f"{place}: Weight falls with age. Check that this is the weight of one fish.")
        return [tidy(number * KILOGRAMS[unit]) for number in numbers]


def tidy(number: float) -> float:
    """Without the last digits that a conversion leaves, as in 0.30000000000000004."""
    return float(f"{number:.12g}")
