"""Compiles the kernels and computes the bundled stock's results while the server starts."""

import logging
import threading
from functools import cache

import numpy as np

from assessment import limits
from assessment.analysis.study import CHECKS, FISHERY, FIT, NOISY_DRAWS, PROJECTIONS, Study
from assessment.models import FAMILIES
from assessment.models.chance import remember_deviations
from assessment.service.results.cache import StoreCache
from assessment.service.storage import analyses
from assessment.stock import Stock, change_stock

log = logging.getLogger(__name__)

_compiled = threading.Event()


@cache
def start() -> None:
    """Begin in the background, once in a process."""
    remember_deviations()
    threading.Thread(target=warm, name="warm-up", daemon=True).start()


def ready(wait: float = 0.0) -> bool:
    """Whether a request can run kernels without a long wait for the compiler."""
    start()
    return _compiled.wait(wait)


def warm() -> None:
    try:
        with limits.tolerating(limits.CEILINGS):
            compile_kernels()
    except Exception:
        if threading.main_thread().is_alive():  # otherwise the server has just been stopped
            log.exception("Could not warm the bundled stock")
    finally:
        _compiled.set()


def compile_kernels() -> None:
    """Runs every kernel once. Pages open once the first stock is ready, while the other models go on compiling."""
    stock = analyses.default().stock
    _run_kernels(stock)
    stored = Study(stock, StoreCache(must_store=False))
    stored.get(PROJECTIONS)
    stored.get(CHECKS)
    _compiled.set()
    stored.get(NOISY_DRAWS)
    stored.get(FISHERY).fishery.f_max(np.ones(1))
    for family in list(FAMILIES.values()):
        for changes in family.warm_ups:
            _run_kernels(change_stock(stock, {"model.type": family.name, **changes}))


def _run_kernels(stock: Stock) -> None:
    """In memory, since a result that comes from the store loads no kernel."""
    study = Study(change_stock(stock, {"risk.bootstraps": 2}))
    fit = study.get(FIT)
    fit.model.curves(fit)
    study.get(PROJECTIONS)
