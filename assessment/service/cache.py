"""Results kept under a hash of just the inputs they depend on, and of the code that made them."""

import io
import json
import logging
import zipfile
from dataclasses import asdict
from functools import cache
from typing import Any, TypeVar

import numpy as np
from pydantic import TypeAdapter

from assessment.analysis import risk
from assessment.analysis.diagnostics.profiles import Likelihood, explore
from assessment.analysis.diagnostics.refits import Refits, refit
from assessment.analysis.sensitivity import Spread, spread_of
from assessment.analysis.trajectories import catch_paths
from assessment.compiled import Progress
from assessment.locations import code_version
from assessment.models import Draws, Fit, build_model, fit_inputs
from assessment.models.interface import Solution
from assessment.service.analyses import digest
from assessment.service.store import get_store
from assessment.stock import Stock

log = logging.getLogger(__name__)

Plain = TypeVar("Plain", Refits, Likelihood, Spread)
"""Results that are dataclasses of plain values."""

PLAIN: dict[str, type] = {kind.__name__: kind for kind in (Refits, Likelihood, Spread)}

_adapter: Any = cache(TypeAdapter)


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
        self.fit_key = digest([code_version(), fit_inputs(stock)])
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

    def key(self, kind: type[Plain]) -> str:
        start = self.draws_key() if kind is Spread else [self.fit_key, self.stock.risk.seed]
        return digest([start, kind.__name__])

    def stored(self, kind: type[Plain]) -> Plain | None:
        arrays = _read(self.key(kind))
        return _adapter(kind).validate_python(json.loads(arrays["json"].tobytes())) if arrays else None

    def compute(self, kind: type[Plain], progress: Progress | None = None) -> Plain:
        if (found := self.stored(kind)) is not None:
            return found
        fit = self.compute_fit()
        result: Any
        if kind is Spread:
            result = spread_of(fit, self.compute_draws(progress=progress))
        else:
            result = (refit if kind is Refits else explore)(fit, progress)
        _write(self.key(kind), {"json": np.frombuffer(json.dumps(asdict(result)).encode(), np.uint8)})
        return result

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
