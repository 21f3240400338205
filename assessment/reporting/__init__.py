"""The report: a one-page brief for managers with its technical annex, or all of its tables as a workbook."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

from assessment.analysis.study import costs
from assessment.analysis.study.core import Study
from assessment.api.stocks import StockLike, study_of
from assessment.compiled import Progress, step_of
from assessment.io.writing import write_file
from assessment.reporting import contents
from assessment.reporting.documents import as_html
from assessment.reporting.files import CachedFile
from assessment.reporting.workbook import as_workbook
from assessment.stock.memo import whole_stock


@dataclass(frozen=True)
class Report(CachedFile):
    """The `html` report or its `xlsx` workbook. The other fields are those of the page that asked for it."""

    name = "report"
    remedy = "Ask for fewer draws or cases, or first open the pages whose results it holds."
    label = "Writing the report"
    form: str = "html"
    link: str = ""
    colours: Mapping[str, int] | None = field(default=None, hash=False)
    selected: str = ""
    edits: list[str] = field(default_factory=list, hash=False)
    """How the analysis differs from the stock whose name it bears."""

    def inputs(self, study: Study) -> Any:
        return [whole_stock(study.stock), study.checks, asdict(self), date.today().isoformat()]

    def work(self, study: Study) -> float:
        return costs.outstanding(study, contents.results(study))

    def compute(self, study: Study, progress: Progress | None) -> bytes:
        results = contents.results(study)
        for result in results:  # an impossible request is refused before any work is done
            study.known(result)
        for number, result in enumerate(results):
            study.get(result, step_of(progress, number, len(results)))
        if self.form == "xlsx":
            return as_workbook(study, self.link, self.edits)
        return as_html(study, self.link, self.colours, self.selected, self.edits)


def write_report(
    stock: StockLike, *paths: str | Path, progress: Progress | None = None, checks: bool = True
) -> list[str]:
    """Write the HTML report, or for a path that ends in `.xlsx` the workbook. Returns the warnings."""
    study = study_of(stock, checks=checks)
    for path in map(Path, paths):
        write_file(path, study.get(Report("xlsx" if path.suffix.lower() == ".xlsx" else "html"), progress))
    return [flag.text for flag in contents.flags(study)]
