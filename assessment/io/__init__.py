"""Tables as people save them, and the stock folder."""

from assessment.io.folder import bundled_names, load_stock, read_stock_zip
from assessment.io.names import safe_file_name, spreadsheet_text
from assessment.io.raw import RawRow, RawTable
from assessment.io.reader import read_raw
from assessment.io.tables import Reading, parse_table, read_table
from assessment.io.workbook_writing import stock_workbook, template_workbook, workbook_bytes
from assessment.io.writing import csv_bytes, save_stock, stock_files, stock_zip, write_stock

__all__ = [
    "RawRow",
    "RawTable",
    "Reading",
    "bundled_names",
    "csv_bytes",
    "load_stock",
    "parse_table",
    "read_raw",
    "read_stock_zip",
    "read_table",
    "safe_file_name",
    "save_stock",
    "spreadsheet_text",
    "stock_files",
    "stock_workbook",
    "stock_zip",
    "template_workbook",
    "workbook_bytes",
    "write_stock",
]
