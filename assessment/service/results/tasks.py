"""What a worker does with a job: compute a result of the study, and leave it in the store."""

from functools import partial
from typing import Any

import assessment.reporting.simulations
import assessment.reporting.stock_tables  # noqa: F401  # with its package, defines the downloads
from assessment import limits
from assessment.analysis.study import Study
from assessment.analysis.study.definition import CACHED
from assessment.compiled import Progress
from assessment.errors import InputError, Problem
from assessment.figures.messages import in_words
from assessment.service.jobs.execution import Handler
from assessment.service.results import drafts
from assessment.service.results.cache import StoreCache
from assessment.service.storage import lowered
from assessment.stock import build_stock


def _compute(name: str, payload: dict[str, Any], progress: Progress) -> None:
    with limits.tolerating(limits.CEILINGS):
        stock = build_stock(payload["stock"])
    result = CACHED[name](**payload.get("arguments", {}))
    try:
        with lowered.computing(stock, result):
            Study(stock, StoreCache(must_store=True)).get(result, progress)
    except InputError as error:  # its message is shown on a page
        raise InputError(Problem("", line) for line in in_words(error.problems, stock)) from None


HANDLERS: dict[str, Handler] = {name: partial(_compute, name) for name in CACHED} | {drafts.KIND: drafts.read}
