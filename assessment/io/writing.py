"""Write a stock as the folder or zip that reads back as the same stock."""

import csv
import io
import math
from collections.abc import Iterable, Mapping
from itertools import chain, count
from pathlib import Path
from typing import Any

import tomli_w

from assessment.errors import InputError, Problem
from assessment.io.archive import zip_bytes
from assessment.io.names import fold, safe_file_name, spreadsheet_text
from assessment.io.sources import STOCK_FILE
from assessment.io.stock_file import Slot, table_slots
from assessment.io.workbook_writing import stock_workbook
from assessment.stock import Stock, dotted
from assessment.stock.changes import apply_changes
from assessment.version import VERSION


def csv_bytes(header: Iterable[Any], rows: Iterable[Iterable[Any]]) -> bytes:
    """A CSV file with numbers in full, `None` and NaN blank, and no text that could run as a formula."""
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="\n").writerows(map(_csv_cell, row) for row in chain([header], rows))
    text = buffer.getvalue()
    # Without the mark, Excel reads accents in a legacy code page.
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def _csv_cell(value: Any) -> str:
    if isinstance(value, str):
        return spreadsheet_text(value.replace("\r", "\n"))
    if isinstance(value, float):
        return "" if math.isnan(value) else repr(float(value)).removesuffix(".0")
    return "" if value is None else str(value)


def stock_files(stock: Stock) -> dict[str, bytes]:
    """The files of the stock's folder, by name. Settings at their default are left out, but for two of `risk`."""
    values: dict[str, Any] = {"format": stock.format, "name": stock.name, "unit": stock.unit}
    values |= stock.model_dump(mode="json", exclude_none=True, exclude_defaults=True)
    values["risk"] = {**values.get("risk", {}), **stock.risk.model_dump(include={"seed", "recruitment_sd"})}
    files: dict[str, bytes] = {}
    for slot in table_slots(stock.as_dict()):
        name, table = _file_name(slot, files), slot.value
        rows = zip(table["rows"], *table["columns"].values(), strict=True)
        files[name] = csv_bytes([table["key"], *table["columns"]], rows)
        values = apply_changes(values, {dotted(*slot.path): name})
    return {STOCK_FILE: f"# Written by Germon {VERSION}.\n{_toml(values)}".encode(), **files}


def _file_name(slot: Slot, taken: Iterable[str]) -> str:
    stem = safe_file_name(f"ages_{slot.fleet}") if slot.fleet else slot.role
    names = chain([f"{stem}.csv"], (f"{stem}_{number}.csv" for number in count(2)))
    return next(name for name in names if fold(name) not in map(fold, taken))


def _toml(values: Mapping[str, Any], path: tuple[str, ...] = ()) -> str:
    """TOML with each list on one line, where tomli-w alone would give a line to every item."""
    sections = {key: value for key, value in values.items() if isinstance(value, Mapping)}
    lines = [f"{_key(key)} = {_inline(value)}\n" for key, value in values.items() if key not in sections]
    if path and (lines or not sections):
        lines.insert(0, f"\n[{'.'.join(map(_key, path))}]\n")
    return "".join([*lines, *(_toml(section, (*path, key)) for key, section in sections.items())])


def _key(key: str) -> str:
    return tomli_w.dumps({key: 0}).removesuffix(" = 0\n")


def _inline(value: Any) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    return tomli_w.dumps({"value": value}).removeprefix("value = ").removesuffix("\n")


def stock_zip(stock: Stock) -> bytes:
    """The stock's folder as a zip."""
    return zip_bytes(stock_files(stock))


def write_stock(stock: Stock, folder: str | Path) -> None:
    """Write the stock's files into a folder, which is made if need be. Files of those names are replaced."""
    for name, content in stock_files(stock).items():
        write_file(Path(folder, name), content)


def save_stock(stock: Stock, path: Path) -> None:
    """A zip, a workbook or a folder, as the path's ending says."""
    if pack := {".zip": stock_zip, ".xlsx": stock_workbook}.get(path.suffix.lower()):
        write_file(path, pack(stock))
    else:
        write_stock(stock, path)


def write_file(path: Path, content: bytes | Iterable[bytes]) -> None:
    """Make the file's folder if need be. Large content may come in parts."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("wb") as file:
            file.writelines([content] if isinstance(content, bytes) else content)
    except OSError as error:
        what = f"It cannot be written: {error.strerror}."
        raise InputError(Problem(str(path), what, "Choose another place.")) from None
