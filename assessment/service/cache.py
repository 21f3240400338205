"""Results kept under a hash of just the inputs they depend on, and of the code that made them."""

import io
import logging
import zipfile
from dataclasses import asdict
from typing import Any

import numpy as np

from assessment.analysis import risk
from assessment.analysis.trajectories import catch_paths
from assessment.compiled import Progress
from assessment.locations import code_version
from assessment.models import Draws, Fit, build_model
from assessment.models.interface import Solution
from assessment.service.analyses import digest
from assessment.service.store import get_store
from assessment.stock import Stock

log = logging.getLogger(__name__)


def _write(key: str, arrays: dict[str, Any]) -> None:
    buffer = io.BytesIO()
    np.savez(buffer, **arrays)
    get_store().put_result(key, buffer.getvalue())


def _read(key: str) -> dict[str, np.ndarray] | None:
    if (content := get_store().get_result(key)) is None:
        return None
    try:
        with np.load(io.BytesIO(content), allow_pickle=False) as arrays:
            return dict(arrays)
    except (ValueError, OSError, EOFError, zipfile.BadZipFile):
        log.warning("Dropping the damaged cached result %s", key)
        get_store().drop_result(key)
        return None


class Results:
    """One stock's results. `stored_*` looks in the cache; `compute_*` also fills it."""

    def __init__(self, stock: Stock) -> None:
        self.stock, self.model = stock, build_model(stock)
        inputs = stock.model_dump(
            mode="json", include={"unit", "data", "biology", "fleets", "indices", "model"}
        )
        self.fit_key = digest([code_version(), inputs])
        self._fit: Fit | None = None

    def draws_key(self, selectivity_noise: bool = False) -> str:
        settings = self.stock.risk
        return digest([self.fit_key, settings.bootstraps, settings.seed, self._noise(selectivity_noise)])

    def projection_keys(self) -> dict[str, str]:
        """Each trajectory has its own key, so an edit projects only the one that changed."""
        settings = self.stock.risk
        start = self.draws_key() if risk.METHODS[settings.method].bootstrap else self.fit_key
        shared = [start, settings.model_dump(exclude={"horizon", "bootstraps"})]
        return {name: digest([shared, path]) for name, path in catch_paths(self.stock).items()}

    def stored_fit(self) -> Fit | None:
        if self._fit is None and (arrays := _read(self.fit_key)):
            self._fit = self.model.restore(
                Solution(**{name: value.tolist() for name, value in arrays.items()})
            )
        return self._fit

    def compute_fit(self) -> Fit:
        if (fit := self.stored_fit()) is None:
            fit = self._fit = self.model.fit()
            _write(self.fit_key, asdict(fit.solution))
        return fit

    def stored_draws(self, selectivity_noise: bool = False) -> Draws | None:
        arrays = _read(self.draws_key(selectivity_noise))
        return Draws.from_arrays(arrays) if arrays else None

    def compute_draws(self, selectivity_noise: bool = False, progress: Progress | None = None) -> Draws:
        if (draws := self.stored_draws(selectivity_noise)) is None:
            settings, sd = self.stock.risk, self._noise(selectivity_noise)
            draws = self.model.draws(self.compute_fit(), settings.bootstraps, settings.seed, sd, progress)
            _write(self.draws_key(selectivity_noise), draws.arrays())
        return draws

    def stored_projections(self) -> dict[str, risk.Projection]:
        """Those of the trajectories that are in the cache."""
        found = {}
        for name, key in self.projection_keys().items():
            if arrays := _read(key):
                indices = dict(zip(arrays.pop("names").tolist(), arrays.pop("indices"), strict=True))
                found[name] = risk.Projection(arrays.pop("tac"), indices, fans=arrays)
        return found

    def compute_projections(
        self, draws: Draws | None, known: dict[str, risk.Projection], progress: Progress | None = None
    ) -> dict[str, risk.Projection]:
        """Every trajectory, projecting those that are not `known`."""
        paths, keys = catch_paths(self.stock), self.projection_keys()
        if missing := {name: path for name, path in paths.items() if name not in known}:
            new = risk.project(self.compute_fit(), draws, missing, self.stock.risk, progress)
            for name, one in new.items():
                indices = {"names": list(one.indices), "indices": list(one.indices.values())}
                _write(keys[name], {"tac": one.tac, **indices, **one.fans})
            known = known | new
        return {name: known[name] for name in paths}

    def _noise(self, selectivity_noise: bool) -> float:
        return self.stock.risk.selectivity_sd if selectivity_noise else 0.0
