"""Tables as an .xlsx workbook, in which text is never a formula."""

import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from assessment import limits
from assessment.compiled import checkpoint
from assessment.io.folder import bundled_names, load_stock
from assessment.io.importing.spreadsheets import ABOUT_SHEET
from assessment.io.names import spreadsheet_text
from assessment.io.stock_file import table_slots
from assessment.stock import Stock
from assessment.version import VERSION

_LONGEST_TITLE = 31

_HOW_TO = (
    "Replace the name, unit and source above, and the numbers in the other sheets, with your own.",
    "The unit is kg, t, kt, lb or klb.",
    "Sheet 'catch' needs a row for every year, and has a column for each fleet.",
    "Sheet 'index' has a column for each index of abundance. Leave a missing value blank.",
    "For yearly CVs, add a sheet 'index_cv' with the same column names as 'index'.",
    "For a fleet's age samples, add a sheet such as 'ages trawl', with a row for each year and a column for each age.",
    "For their sizes by year, add a sheet 'sample_size' with a column for each of those fleets.",
)


def workbook_bytes(sheets: Mapping[str, Iterable[Sequence[Any]]]) -> bytes:
    """A sheet for each table, whose first row is its header."""
    from openpyxl import Workbook
    from openpyxl.styles import Font

    book: Any = Workbook()
    book.remove(book.active)
    for number, (title, rows) in enumerate(sheets.items(), start=1):
        safe = re.sub(r"[][:*?/\\'\x00-\x1f]", " ", title)[:_LONGEST_TITLE].strip() or "table"
        taken = safe.lower() in map(str.lower, book.sheetnames)
        sheet = book.create_sheet(f"{safe[: _LONGEST_TITLE - 5]} {number}" if taken else safe)
        for row in rows:
            checkpoint()
            sheet.append([_cell(value) for value in row])
        for column in sheet.columns:
            column[0].font = Font(bold=True)
            texts = [cell for cell in column if isinstance(cell.value, str)]
            for cell in texts:
                cell.data_type = "s"
            width = max((len(cell.value) for cell in texts), default=0)
            sheet.column_dimensions[column[0].column_letter].width = min(max(width + 2, 10), 40)
        sheet.freeze_panes = "A2"
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _cell(value: Any) -> Any:
    if isinstance(value, str):  # guarded too, since a workbook is often saved again as CSV
        return spreadsheet_text(re.sub(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]", " ", value))
    return None if isinstance(value, float) and not math.isfinite(value) else value


def template_workbook() -> bytes:
    """The first bundled stock's tables, with instructions for replacing them."""
    with limits.tolerating(limits.CEILINGS):
        return stock_workbook(load_stock(bundled_names()[0]), _HOW_TO)


def stock_workbook(stock: Stock, remarks: Iterable[str] = ()) -> bytes:
    """The stock's tables by year, which an import reads back."""
    about: list[Sequence[Any]] = [["name", stock.name], ["unit", stock.unit], ["source", stock.source]]
    about += [["version", f"Germon {VERSION}"], [], *([line] for line in remarks)]
    sheets = {ABOUT_SHEET: about}
    for slot in table_slots(stock.as_dict()):
        table = slot.value
        rows = zip(table["rows"], *table["columns"].values(), strict=True)
        sheets[f"{slot.role} {slot.fleet}".strip()] = [[table["key"], *table["columns"]], *rows]
    return workbook_bytes(sheets)
