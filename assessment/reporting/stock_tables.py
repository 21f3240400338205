"""The stock's own tables as a workbook, which for a large stock takes too long for a request."""

from dataclasses import dataclass
from typing import Any

from assessment.analysis.study.core import Study
from assessment.compiled import Progress
from assessment.io import stock_workbook
from assessment.io.stock_file import table_slots
from assessment.reporting.files import CachedFile
from assessment.stock.memo import whole_stock

_SECONDS_A_CELL = 1.5e-5


@dataclass(frozen=True)
class StockTables(CachedFile):
    name = "stock tables"
    label = "Writing the tables"
    remedy = "Download the stock zip instead."
    obeys_size_limits = False

    def inputs(self, study: Study) -> Any:
        return whole_stock(study.stock)

    def work(self, study: Study) -> float:
        tables = [slot.value for slot in table_slots(study.stock.as_dict())]
        return _SECONDS_A_CELL * sum(len(table["rows"]) * len(table["columns"]) for table in tables)

    def compute(self, study: Study, progress: Progress | None) -> bytes:
        return stock_workbook(study.stock)


STOCK_TABLES = StockTables()
