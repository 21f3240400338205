"""Whether two analyses are of one stock, judged by their data and never by their names."""

import numpy as np

from assessment.stock import Stock, Table
from assessment.stock.checks import FEWEST_IN_AN_INDEX

_ALIKE_CATCH = 0.2
"""The most that the log of the total catch differs in a typical year, between versions of one record."""
_ALIKE_INDEX = 0.05
"""The most that the log ratio of two versions of one index scatters."""


def catch_gap(old: Stock, new: Stock, factor: float) -> float:
    """The median of |ln(new / (old × factor))| over the years in which both have a catch; infinite with none."""
    if not old.data.catch or not new.data.catch:
        return np.inf
    years = sorted({*old.data.catch.rows} & {*new.data.catch.rows})
    before, after = (
        np.nansum(table.values(table.columns, years), axis=1) for table in (old.data.catch, new.data.catch)
    )
    caught = (before > 0) & (after > 0)
    if not caught.any():
        return np.inf
    return float(np.median(np.abs(np.log(after[caught] / (factor * before[caught])))))


def is_relabelled(old: Stock, new: Stock, factor: float) -> bool:
    """Whether the unit changed while the catch kept its numbers."""
    return catch_gap(old, new, 1.0) < min(_ALIKE_CATCH, catch_gap(old, new, factor))


def are_related(old: Stock, new: Stock) -> bool:
    """Whether two stocks in one unit share most of their catch record, or an index."""
    if old.data == new.data or catch_gap(old, new, 1.0) <= _ALIKE_CATCH:
        return True
    return bool(old.data.index and new.data.index and _share_an_index(old.data.index, new.data.index))


def _share_an_index(old: Table, new: Table) -> bool:
    before, after = (np.log(table.values(table.columns, old.rows)).T for table in (old, new))
    for series in before:
        for ratios in after - series:
            shared = ratios[np.isfinite(ratios)]
            if len(shared) >= FEWEST_IN_AN_INDEX and shared.std() <= _ALIKE_INDEX:
                return True
    return False
