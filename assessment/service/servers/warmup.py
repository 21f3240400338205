"""Compiles the kernels and computes the bundled stock's results while the server starts."""

import logging
import threading
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np

from assessment import limits
from assessment.analysis.study import CHECKS, FISHERY, FIT, NOISY_DRAWS, PROJECTIONS, LadderDefinition, Study
from assessment.analysis.trajectories import named_paths, projection_years
from assessment.equilibrium.reference_points import reference_points
from assessment.io import load_stock
from assessment.locations import kernels_folder
from assessment.models import FAMILIES
from assessment.models.ages import life_of
from assessment.models.chance import remember_deviations
from assessment.service.results.cache import StoreCache
from assessment.service.servers import head_start
from assessment.service.storage import analyses
from assessment.stock import Stock, change_stock
from assessment.stock.model_types import default_model_type

log = logging.getLogger(__name__)

_ALL_COMPILED = "all-compiled"
"""A file among the cached kernels, which spares later starts the run through every model."""

_fitted = threading.Event()
_compiled = threading.Event()


@cache
def start() -> None:
    """Begin in the background, once in a process."""
    remember_deviations()
    threading.Thread(target=warm, name="warm-up", daemon=True).start()


def ready(wait: float = 0.0, only_to_fit: bool = False) -> bool:
    """Whether a request can run kernels, or at least those of the first stock's fit, without a long wait."""
    start()
    return (_fitted if only_to_fit else _compiled).wait(wait)


def warm() -> None:
    try:
        with limits.tolerating(limits.CEILINGS):
            compile_kernels(unless_done=True)
    except Exception:
        if threading.main_thread().is_alive():  # otherwise the server has just been stopped
            log.exception("Could not warm the bundled stock")
    finally:
        _fitted.set()
        _compiled.set()


def compile_kernels(unless_done: bool = False) -> None:
    """Runs every kernel once. Status opens on the first stock's fit, and the other pages on its projections."""
    stock = analyses.default().stock
    stored = Study(stock, StoreCache(must_store=False))
    if head_start.is_running():
        _compile_all_but_the_dynamics(stock)
        head_start.wait()
    stored.get(FIT)
    _fitted.set()
    _run_kernels(stock)
    stored.get(PROJECTIONS)
    stored.get(CHECKS)
    _compiled.set()
    stored.get(LadderDefinition(next(iter(named_paths(stock))), int(projection_years(stock)[0])))
    stored.get(NOISY_DRAWS)
    stored.get(FISHERY).fishery.f_max(np.ones(1))
    if not (unless_done and kernels_folder() and Path(kernels_folder(), _ALL_COMPILED).exists()):
        compile_the_other_models()


def compile_the_other_models() -> None:
    for family in list(FAMILIES.values()):
        for changes, name in family.warm_ups:
            _run_kernels(change_stock(load_stock(name), {"model.type": family.name, **changes}))
    if kernels_folder():
        with suppress(OSError):
            Path(kernels_folder(), _ALL_COMPILED).touch()


def _compile_all_but_the_dynamics(stock: Stock) -> None:
    """The search, through the model that has little else; and the reference points."""
    Study(change_stock(stock, {"model.type": default_model_type(has_biology=False)})).get(FIT)
    life = life_of(stock)
    reference_points(np.ones((1, len(life.mortality))), life, np.array([0.8]), False)


def _run_kernels(stock: Stock) -> None:
    """In memory, since a result that comes from the store loads no kernel."""
    study = Study(change_stock(stock, {"risk.bootstraps": 2}))
    fit = study.get(FIT)
    fit.model.curves(fit)
    study.get(PROJECTIONS)
