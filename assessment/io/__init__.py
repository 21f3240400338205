"""Tables as people save them, and the stock folder."""

from assessment.io.export import csv_bytes, safe_file_name
from assessment.io.folder import load_stock
from assessment.io.sources import bundled_names

__all__ = ["bundled_names", "csv_bytes", "load_stock", "safe_file_name"]
