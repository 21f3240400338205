"""The sheets of an OpenDocument (.ods) workbook as cells.

The markup is read as it streams past, so that a row or a cell which is repeated a million times is counted
before it is ever written out.
"""

import re
from dataclasses import dataclass, field
from datetime import datetime
from xml.parsers import expat

from assessment.io.raw import RawRow, RawTable, Value, check_cell_count, raw_row
from assessment.io.workbook_faults import damage_reported, has_password, not_a_workbook

_OFFICE = "urn:oasis:names:tc:opendocument:xmlns:office:1.0 "
_TABLE = "urn:oasis:names:tc:opendocument:xmlns:table:1.0 "
_TEXT = "urn:oasis:names:tc:opendocument:xmlns:text:1.0 "
_CALC = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0 "

_CELLS = (_TABLE + "table-cell", _TABLE + "covered-table-cell")
_SPACES = {_TEXT + "s": " ", _TEXT + "tab": "\t", _TEXT + "line-break": "\n"}
_ERROR = re.compile(r"#[^#].*|Err ?:\d+")


def is_open_document(parts: dict[str, bytes]) -> bool:
    """Whether the files of a zip are those of an OpenDocument file."""
    return "mimetype" in parts and "[Content_Types].xml" not in parts


def read_ods(parts: dict[str, bytes], name: str) -> list[RawTable]:
    """Every sheet that is not empty, from the unzipped file. A formula gives its saved result."""
    if b"opendocument.spreadsheet" not in parts["mimetype"]:
        raise not_a_workbook(name)
    if b"encryption-data" in parts.get("META-INF/manifest.xml", b""):
        raise has_password(name)
    reader = _Reader(name)
    parser = expat.ParserCreate(namespace_separator=" ")
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = _refuse_entities
    parser.StartElementHandler = reader.start
    parser.EndElementHandler = reader.end
    parser.CharacterDataHandler = reader.text
    with damage_reported(name):
        parser.Parse(parts["content.xml"], True)
    return reader.tables


def _refuse_entities(*_: object) -> None:
    raise ValueError("entities could expand past the limits")


@dataclass
class _Cell:
    attributes: dict[str, str]
    depth: int
    paragraphs: list[list[str]] = field(default_factory=list)
    in_paragraph: bool = False
    """False in a comment or a drawing, whose text is not the cell's."""

    def value(self) -> Value:
        said = self.attributes
        shown = "\n".join(map("".join, self.paragraphs)).strip()
        formula = said.get(_TABLE + "formula")
        kind = said.get(_OFFICE + "value-type")
        # Some programs save an error as the number 0, and show what it is only in the text.
        if said.get(_CALC + "value-type") == "error" or (formula and _ERROR.fullmatch(shown)):
            return shown or "#ERROR!"
        if kind in ("float", "percentage", "currency") and said.get(_OFFICE + "value"):
            return float(said[_OFFICE + "value"])
        if kind == "date" and (date := said.get(_OFFICE + "date-value")):
            return _date(date)
        if kind == "time":
            return said.get(_OFFICE + "time-value", shown)
        if kind == "boolean":
            return str(said.get(_OFFICE + "boolean-value") == "true")
        if formula and not self.paragraphs and _OFFICE + "string-value" not in said:
            return "=" + formula.partition("=")[2]  # never calculated, so it must not pass for a blank
        return said.get(_OFFICE + "string-value", "").strip() or shown


def _date(text: str) -> str:
    try:
        return str(datetime.fromisoformat(text))
    except ValueError:
        return text


def _repeats(attributes: dict[str, str], what: str) -> int:
    if (count := int(attributes.get(f"{_TABLE}number-{what}-repeated", "1"))) < 1:
        raise ValueError("a count below one")
    return count


class _Reader:
    """Blank rows and cells count against the limit only once something follows them."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.tables: list[RawTable] = []
        self.open_tags: list[str] = []
        self.count = 0
        self.sheet: str | None = None
        self.rows: list[RawRow] = []
        self.rows_passed = 0
        self.row_repeats = 1
        self.values: list[Value] = []
        self.blanks = 0
        self.cell: _Cell | None = None

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.open_tags.append(tag)
        if cell := self.cell:
            if len(self.open_tags) == cell.depth + 1 and tag in (_TEXT + "p", _TEXT + "h"):
                cell.in_paragraph = True
                cell.paragraphs.append([])
            elif tag in _SPACES:
                self.text(_SPACES[tag])
        elif self.open_tags[-2:] == [_OFFICE + "spreadsheet", _TABLE + "table"]:
            self.sheet = attributes.get(_TABLE + "name", "")
            self.rows = []
            self.rows_passed = 0
        elif self.sheet is not None and tag == _TABLE + "table-row":
            self.row_repeats = _repeats(attributes, "rows")
            self.values = []
            self.blanks = 0
        elif self.sheet is not None and tag in _CELLS:
            self.cell = _Cell(attributes, len(self.open_tags))

    def text(self, text: str) -> None:
        if self.cell and self.cell.in_paragraph:
            self.cell.paragraphs[-1].append(text)

    def end(self, tag: str) -> None:
        if cell := self.cell:
            if len(self.open_tags) == cell.depth:
                self._end_cell(cell)
            elif len(self.open_tags) == cell.depth + 1:
                cell.in_paragraph = False
        elif self.sheet is not None and tag == _TABLE + "table-row":
            self._end_row()
        elif self.open_tags[-2:] == [_OFFICE + "spreadsheet", _TABLE + "table"]:
            if self.rows:
                self.tables.append(RawTable(self.name, tuple(self.rows), sheet=self.sheet))
            self.sheet = None
        self.open_tags.pop()

    def _end_cell(self, cell: _Cell) -> None:
        self.cell = None
        repeats = _repeats(cell.attributes, "columns")
        if (value := cell.value()) == "":
            self.blanks += repeats
            return
        self._count((self.blanks + repeats) * self.row_repeats)
        self.values += [""] * self.blanks + [value] * repeats
        self.blanks = 0

    def _end_row(self) -> None:
        first = self.rows_passed + 1
        self.rows_passed += self.row_repeats
        if row := raw_row(first, self.values):
            self._count(first - 1 - (self.rows[-1].number if self.rows else 0))
            self.rows += (RawRow(number, row.cells) for number in range(first, self.rows_passed + 1))

    def _count(self, cells: int) -> None:
        self.count += cells
        check_cell_count(self.count, self.name)
