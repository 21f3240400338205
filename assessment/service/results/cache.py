"""Results kept under a hash of just the inputs they depend on, and of the code that made them."""

import hashlib
import io
import logging
from contextlib import suppress
from dataclasses import asdict
from functools import lru_cache
from typing import Any

import numpy as np

from assessment.analysis import risk
from assessment.analysis.scenarios import scenarios_of
from assessment.analysis.simulation import METHODS
from assessment.compiled import Progress
from assessment.locations import code_version
from assessment.models import Draws, Fit, build_model, fit_inputs
from assessment.models.interface import Solution
from assessment.service.storage.analyses import digest
from assessment.service.storage.database import STORE_ERRORS
from assessment.service.storage.store import get_store
from assessment.stock import Stock

log = logging.getLogger(__name__)

_SMALL_BYTES = 50_000


def _seal(key: str, content: bytes) -> bytes:
    """Stored before a result, to show that it is whole and belongs to its key."""
    return hashlib.sha256(key.encode() + content).digest()


def write_arrays(key: str, arrays: dict[str, Any]) -> None:
    buffer = io.BytesIO()
    np.savez(buffer, **arrays)
    get_store().put_result(key, _seal(key, buffer.getvalue()) + buffer.getvalue())


def read_arrays(key: str) -> dict[str, np.ndarray] | None:
    """A damaged result counts as missing, so it is computed again."""
    if (stored := get_store().get_result(key)) is None:
        return None
    if stored[:32] != _seal(key, content := stored[32:]):
        log.warning("Dropping the damaged cached result %s", key)
        with suppress(*STORE_ERRORS):
            get_store().drop_result(key)
        return None
    if len(content) > _SMALL_BYTES:
        return _unpack(content)
    return {name: values.copy() for name, values in _unpack_remembered(content).items()}


def _unpack(content: bytes) -> dict[str, np.ndarray]:
    with np.load(io.BytesIO(content), allow_pickle=False) as arrays:
        return dict(arrays)


_unpack_remembered = lru_cache(maxsize=256)(_unpack)
"""Every TAC edit reads all the other trajectories, and unzipping them would take a fifth of its time."""


class Results:
    """One stock's results. `stored_*` looks in the cache; `compute_*` also fills it.

    A job must store what it computes. A page can show a quick result even if the store will not take it.
    """

    def __init__(self, stock: Stock, must_store: bool = True) -> None:
        self.stock, self.model, self._must_store = stock, build_model(stock), must_store
        self.fit_key = digest([code_version(), fit_inputs(stock)])
        self._fit: Fit | None = None

    def write(self, key: str, arrays: dict[str, Any]) -> None:
        try:
            write_arrays(key, arrays)
        except STORE_ERRORS as error:
            if self._must_store:
                raise
            log.warning("A result could not be cached: %s", error)

    def draws_key(self, selectivity_noise: bool = False) -> str:
        settings = self.stock.risk
        return digest([self.fit_key, settings.bootstraps, settings.seed, self._noise(selectivity_noise)])

    def projection_inputs(self) -> list[Any]:
        """What every projection depends on, beside its scenario."""
        settings = self.stock.risk
        start = self.draws_key() if METHODS[settings.method].bootstrap else self.fit_key
        return [start, settings.model_dump(exclude={"horizon", "bootstraps"})]

    def projection_keys(self) -> dict[str, str]:
        """Each scenario has its own key, so an edit projects only the one that changed."""
        shared = self.projection_inputs()
        return {
            name: digest([shared, one.years, one.tacs, one.rule and one.rule.model_dump(), one.shares])
            for name, one in scenarios_of(self.stock).items()
        }

    def stored_fit(self) -> Fit | None:
        if self._fit is None and (arrays := read_arrays(self.fit_key)):
            self._fit = self.model.restore(
                Solution(**{name: value.tolist() for name, value in arrays.items()})
            )
        return self._fit

    def compute_fit(self) -> Fit:
        if (fit := self.stored_fit()) is None:
            fit = self._fit = self.model.fit()
            self.write(self.fit_key, asdict(fit.solution))
        return fit

    def stored_draws(self, selectivity_noise: bool = False) -> Draws | None:
        arrays = read_arrays(self.draws_key(selectivity_noise))
        return Draws.from_arrays(arrays) if arrays else None

    def compute_draws(self, selectivity_noise: bool = False, progress: Progress | None = None) -> Draws:
        if (draws := self.stored_draws(selectivity_noise)) is None:
            settings, sd = self.stock.risk, self._noise(selectivity_noise)
            draws = self.model.draws(self.compute_fit(), settings.bootstraps, settings.seed, sd, progress)
            self.write(self.draws_key(selectivity_noise), draws.arrays())
        return draws

    def stored_projections(self) -> dict[str, risk.Projection]:
        """Those of the trajectories that are in the cache."""
        found = {}
        for name, key in self.projection_keys().items():
            if arrays := read_arrays(key):
                indices = dict(zip(arrays.pop("names").tolist(), arrays.pop("indices"), strict=True))
                errors = dict(zip(arrays.pop("chances").tolist(), arrays.pop("errors"), strict=True))
                tac, above = arrays.pop("tac"), float(arrays.pop("above"))
                found[name] = risk.Projection(tac, indices, arrays, errors, above)
        return found

    def compute_projections(
        self, draws: Draws | None, known: dict[str, risk.Projection], progress: Progress | None = None
    ) -> dict[str, risk.Projection]:
        """Every trajectory, projecting those that are not `known`."""
        paths, keys = scenarios_of(self.stock), self.projection_keys()
        if missing := {name: path for name, path in paths.items() if name not in known}:
            new = risk.project(self.compute_fit(), draws, missing, self.stock.risk, progress)
            for name, one in new.items():
                indices = {"names": list(one.indices), "indices": list(one.indices.values())}
                errors = {"chances": list(one.errors), "errors": list(one.errors.values())}
                self.write(
                    keys[name], {"tac": one.tac, "above": one.above_at_start, **indices, **errors, **one.fans}
                )
            known = known | new
        return {name: known[name] for name in paths}

    def _noise(self, selectivity_noise: bool) -> float:
        return self.stock.risk.selectivity_sd if selectivity_noise else 0.0


def cached(stock: Stock, progress: Progress | None = None) -> tuple[Fit, Draws | None]:
    """The `Source` of fits and draws that uses the cache."""
    results = Results(stock)
    draws = results.compute_draws(progress=progress) if METHODS[stock.risk.method].bootstrap else None
    return results.compute_fit(), draws
