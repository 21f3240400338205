"""The validated, immutable description of a stock."""

from assessment.stock.build import build_stock
from assessment.stock.changes import Changes, change_stock
from assessment.stock.keys import dotted
from assessment.stock.stock import Stock
from assessment.stock.table import Table

__all__ = ["Changes", "Stock", "Table", "build_stock", "change_stock", "dotted"]
