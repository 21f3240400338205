"""Age samples as Stock Synthesis and the Continuum tool list them, as one table for each fleet."""

from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from assessment.io.columns import Column, Entry
from assessment.io.importing.offer import Offer
from assessment.io.raw import RawTable


class Sample(NamedTuple):
    """One row: a fleet's fish at each age, of one sex or both."""

    row: int
    year: int
    fleet: str | int
    lengths: tuple[float, float]
    """The lowest and highest length bin that the fish came from; not above zero for all lengths."""
    size: float
    counts: Sequence[float]


def age_offers(
    raw: RawTable, ages: Sequence[int], samples: Sequence[Sample], notes: list[str]
) -> list[Offer]:
    """Sexes and seasons are added. Bins wider than a year join the plus group."""
    single = next((n for n in range(1, len(ages)) if ages[n] != ages[n - 1] + 1), len(ages))
    if samples and single < len(ages):
        notes.append(
            f"{raw.place()}: Ages from {ages[single - 1]} up are in wider bins, and became the plus group."
        )
    offers = []
    for fleet in dict.fromkeys(sample.fleet for sample in samples):
        own = [sample for sample in samples if sample.fleet == fleet]
        spans = {sample.lengths for sample in own if sample.lengths[1] > 0}
        if len(spans) > 1 or any(low == high for low, high in spans):
            notes.append(f"{raw.place()}: Left out the ages by length class of fleet {fleet!r}.")
            own = [sample for sample in own if sample.lengths[1] <= 0]
        if not own:
            continue
        entries: list[list[Entry]] = [[] for _ in range(single)]
        sizes: dict[int, float] = {}
        for sample in own:
            total = sum(sample.counts)
            scale = sample.size / total if 0 < total < 1.01 and sample.size > 1 else 1.0  # shares
            pooled = [*sample.counts[: single - 1], sum(sample.counts[single - 1 :])]
            for column, count in zip(entries, pooled, strict=True):
                column.append(Entry(sample.year, sample.row, scale * count))
            sizes[sample.year] = sizes.get(sample.year, 0.0) + sample.size
        columns = [Column(str(age), tuple(column)) for age, column in zip(ages, entries, strict=False)]
        size = round(fmean(sizes.values()), 2)
        rows = {sample.year: sample.row for sample in own}
        by_year = tuple(Entry(year, rows[year], fish) for year, fish in sizes.items() if fish > 0)
        offer = Offer(raw, columns, ages_of=fleet, sample_size=size if size > 0 else None)
        offer.sizes = [Column("Nsamp", by_year, "Nsamp")]
        offers.append(offer)
    if offers:
        notes.append(f"{raw.place()}: Age samples were added over sexes and seasons. Left out ageing error.")
    return offers
