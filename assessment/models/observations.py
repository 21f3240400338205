"""The catches and indices that a model is fitted to, as arrays over its years."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from assessment.errors import MissingDataError, Problem
from assessment.stock import Stock, Table
from assessment.stock.checks import FEWEST_IN_AN_INDEX
from assessment.stock.memo import once_per_section


@dataclass(frozen=True)
class Observations:
    """The data after the `model` settings have chosen and trimmed them."""

    years: np.ndarray
    fleets: tuple[str, ...]
    catch: np.ndarray
    """Shape (years, fleets)."""
    indices: tuple[str, ...]
    index: np.ndarray
    """Shape (years, indices), NaN where missing."""
    cv: np.ndarray
    """As `index`; NaN where none is given."""
    too_short: tuple[str, ...]
    """Indices that are switched on but left out for want of points."""

    @property
    def total_catch(self) -> np.ndarray:
        return self.catch.sum(axis=1)


def index_table(stock: Stock) -> tuple[Table | None, tuple[str, ...]]:
    """The indices and the names of those in use. For a stock with effort alone, that is catch over effort."""
    catch, effort = stock.data.catch, stock.data.effort
    if stock.data.index or not catch or not effort or not effort.columns:
        return stock.data.index, stock.index_names
    series = stock.model.effort or next(iter(effort.columns))
    totals = np.nansum(catch.values(stock.fleet_names, catch.rows), axis=1)
    amounts = effort.values([series], catch.rows).ravel()
    rates = [
        float(total / amount) if total > 0 and amount > 1e-9 else None
        for total, amount in zip(totals, amounts, strict=True)
    ]
    name = f"catch per {series[:150]}"
    return Table.model_construct(key="year", rows=catch.rows, columns={name: tuple(rates)}), (name,)


def _missing_tables(has_catch: bool, has_index: bool) -> Iterator[Problem]:
    if not has_catch:
        yield Problem(
            "data.catch",
            "A fit needs the catch by year, and this stock has none.",
            "Add a table with a year column and a column for each fleet.",
        )
    if not has_index:
        yield Problem(
            "data.index",
            "A fit needs the index by year, and this stock has none.",
            "Add a table with a year column and a column for each index of abundance; or choose the state-space model, "
            "and give it a belief about B/K.",
        )


def observe_with_index(stock: Stock) -> Observations:
    """As `observe`, for a model that cannot do without an index."""
    if not index_table(stock)[0]:
        raise MissingDataError(_missing_tables(has_catch=bool(stock.data.catch), has_index=False))
    return observe(stock)


@once_per_section
def observe(stock: Stock) -> Observations:
    """The data that the stock's settings choose. Raises `MissingDataError` unless it has a catch.

    Every caller gets the same arrays, and must not change them.
    """
    data = stock.data
    settings = stock.model
    table, names = index_table(stock)
    if not data.catch:
        raise MissingDataError(_missing_tables(has_catch=False, has_index=bool(table)))
    last = data.catch.rows[-1] if settings.last_year is None else settings.last_year
    years = np.arange(data.catch.rows[0], last + 1)
    catch = np.nan_to_num(data.catch.values(stock.fleet_names, years))
    if scale := settings.catch_scale:
        catch[(years >= scale.first_year) & (years <= scale.last_year)] *= scale.factor
    if not catch.any():
        where = "data.catch" if stock.fleet_names else "model.fleets"
        raise MissingDataError(Problem(where, "Nothing was caught.", "Give at least one catch above zero."))

    index = table.values(names, years) if table else np.empty((len(years), 0))
    if settings.last_index_year is not None:
        index[years > settings.last_index_year] = np.nan
    cv = data.index_cv.values(names, years) if data.index_cv else np.full_like(index, np.nan)
    for column, name in enumerate(names):
        if name in stock.indices and (stated := stock.indices[name].cv):
            cv[np.isnan(cv[:, column]), column] = stated
    cv[np.isnan(index)] = np.nan
    usable = np.isfinite(index).sum(axis=0) >= FEWEST_IN_AN_INDEX
    return Observations(
        years=years,
        fleets=stock.fleet_names,
        catch=catch,
        indices=tuple(name for name, keep in zip(names, usable, strict=True) if keep),
        index=index[:, usable],
        cv=cv[:, usable],
        too_short=tuple(name for name, keep in zip(names, usable, strict=True) if not keep),
    )
