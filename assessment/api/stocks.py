"""Opening, importing and saving stocks."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any
from warnings import warn

from assessment.analysis.study import Study
from assessment.io import load_stock, save_stock
from assessment.io.importing import Options, read_paths
from assessment.io.numbers import DecimalMark
from assessment.models.family import family_for_import, family_of
from assessment.stock import Changes, Stock, change_stock

StockLike = Stock | str | Path
"""A stock, or a `stock.toml`, its folder, a zip or a bundled name."""


def load(stock: StockLike, changes: Changes | None = None) -> Stock:
    """A checked stock, with `changes` such as `{"model.steepness": 0.7}` made. Raises `InputError`.

    Whatever the reader left out of a file, or had to interpret, is told as a `UserWarning`.
    """
    if isinstance(stock, Stock):
        return change_stock(stock, changes or {})
    notes: list[str] = []
    loaded = load_stock(stock, changes, notes)
    for note in notes:
        warn(note, stacklevel=2)
    return loaded


def import_files(
    *files: str | Path,
    roles: Mapping[str, str] | None = None,
    decimal: DecimalMark | None = None,
    zero_as_missing: bool = False,
    changes: Changes | None = None,
    catch_only: bool = False,
    pick: str = "",
    mean_weights: Mapping[str, float] | None = None,
    labels: Mapping[str, str] | None = None,
    later_year: bool = False,
    onto: StockLike | None = None,
    replace: bool = False,
    splices: Mapping[str, str] | None = None,
) -> Stock:
    """A stock from tables or another tool's files. `roles` corrects a series, as in `{"LL": "catch"}`.

    What was guessed or left out is told as a `UserWarning`. Raises `InputError` with every problem,
    and with every doubt and the argument that settles it. Files with no index are refused, unless `catch_only`.
    The files are merged into the stock `onto` by year and column or, with `replace`, take its tables' place.
    """
    options = Options(
        roles or {},
        decimal,
        zero_as_missing,
        changes or {},
        onto=None if onto is None else load(onto),
        catch_only=catch_only,
        replacing=replace,
        pick=pick,
        labels=labels or {},
        splices=splices or {},
        mean_weights=mean_weights or {},
        later_year=later_year,
    )
    draft = read_paths(files, options)
    changed = [f"{revision.table}, {revision.series}: {revision.summary()}." for revision in draft.revisions]
    for note in (*draft.notes, *changed, *model_notes(draft.stock)):
        warn(note, stacklevel=2)
    return draft.accepted()


def model_notes(stock: Stock | None) -> list[str]:
    """A note if a stock is left to a default model where another is advised."""
    if not stock or not (advised := family_for_import(stock)):
        return []
    return [
        f"No model is named, so the {family_of(stock).label} model is used, which has no process error. Commissions "
        f"fit such data with the {advised.title.lower()}: set model.type={advised.name}."
    ]


def save(stock: StockLike, path: str | Path) -> None:
    """Write a stock as a folder, as a `.zip` of one, or its tables alone as an `.xlsx` workbook."""
    save_stock(load(stock), Path(path))


def study_of(stock: StockLike, changes: Changes | None = None, *, checks: bool = True, **risk: Any) -> Study:
    """The study of a stock, with `changes` made and those of its `risk` settings that are not `None`."""
    given = {f"risk.{key}": value for key, value in risk.items() if value is not None}
    return Study(load(stock, {**given, **(changes or {})}), checks=checks)
