"""The posterior mode, by least squares on the deviance residuals, and the reweighting around it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from assessment.compiled import checkpoint
from assessment.models.age_samples import AgeFit
from assessment.models.catch_at_age import kernels
from assessment.models.catch_at_age.setup import Setup
from assessment.models.catch_at_age.weighting import process_variance
from assessment.models.interface import Optima
from assessment.stock.settings import ModelSettings

_DIFFERENCE = 1e-6
_MOST_ROUNDS = 15
_SETTLED = 0.005
_LARGEST_FACTOR = 1e3


class Weighted:
    """The likelihood under one set of weights: a factor for each gear's samples, then each index's added variance."""

    def __init__(self, setup: Setup, weights: Sequence[float]) -> None:
        self.setup, self.weights = setup, np.array(weights, dtype=float)
        self.factors, self.added = np.split(self.weights, [len(setup.samples)])
        start = setup.design
        self.design = start._replace(
            sizes=start.sizes * np.repeat(self.factors, [len(one.years) for one in setup.samples]),
            precision=1 / (1 / start.precision + self.added[start.points[:, 2]]),
        )
        self.lower, self.upper = np.log(
            [[p.lower for p in setup.parameters], [p.upper for p in setup.parameters]]
        )

    def call(self, kernel: Any, parameters: np.ndarray, *more: np.ndarray) -> tuple[Any, kernels.Work]:
        """A kernel's result, and what its last run left behind."""
        checkpoint()
        work = kernels.new_work(self.setup.curves, self.design)
        return kernel(
            np.array(parameters, order="C"), self.setup.life, self.setup.curves, self.design, *more, work
        ), work

    def residuals(self, rows: np.ndarray) -> np.ndarray:
        return self.call(kernels.residuals, rows)[0]

    def jacobian(self, parameters: np.ndarray, free: Any = slice(None)) -> np.ndarray:
        found = self.residuals(
            parameters + _DIFFERENCE * np.vstack([0 * parameters, np.eye(len(parameters))[free]])
        )
        return (found[1:] - found[0]).T / _DIFFERENCE

    def optimise(self, starts: np.ndarray, held: Sequence[int] = ()) -> Optima:
        free = ~np.isin(np.arange(starts.shape[1]), held)
        ends, converged = np.array(starts), np.ones(len(starts), dtype=bool)
        for at in range(len(starts) if free.any() else 0):
            converged[at] = self._descend(ends[at], free)
        return Optima(ends, 0.5 * np.sum(self.residuals(ends) ** 2, axis=1), converged)

    def _descend(self, parameters: np.ndarray, free: np.ndarray) -> bool:
        """Changes `parameters` in place."""
        from scipy.optimize import least_squares

        def whole(values: np.ndarray) -> np.ndarray:
            parameters[free] = values
            return parameters

        lower, upper = self.lower[free], self.upper[free]
        found = least_squares(
            lambda values: self.residuals(whole(values)[None])[0],
            np.clip(parameters[free], lower + 1e-9, upper - 1e-9),
            lambda values: self.jacobian(whole(values), free),
            bounds=(lower, upper),
            ftol=1e-9,
            xtol=1e-9,
            max_nfev=300,
        )
        whole(found.x)
        return bool(found.success)

    def starts(self) -> np.ndarray:
        """The stock file's selectivities and those that the samples suggest, each with its best B0 on a grid."""
        scale, *others = self.setup.parameters
        found = []
        for pick in (0, -1):
            grid = np.log([[b0, *(p.starts[pick] for p in others)] for b0 in scale.starts])
            found.append(grid[np.sum(self.residuals(grid) ** 2, axis=1).argmin()])
        return np.unique([*found, found[-1] + np.log(3.0) * np.eye(len(found[0]))[0]], axis=0)

    def age_fits(self, parameters: np.ndarray) -> list[AgeFit]:
        samples = self.setup.samples
        predicted = np.split(
            self.call(kernels.misfit, parameters)[1].shares, np.cumsum([s.shares.size for s in samples])
        )
        return [
            AgeFit(s, p.reshape(s.shares.shape), float(f))
            for s, p, f in zip(samples, predicted, self.factors, strict=False)
        ]

    def earned(self, parameters: np.ndarray, settings: ModelSettings) -> np.ndarray:
        """The weights that the residuals at these parameters call for."""
        method, start = settings.reweighting.replace("-", "_"), self.setup.design
        factors = [fit.factor * (getattr(fit, method, None) or 1.0) for fit in self.age_fits(parameters)]
        added = self.added
        if settings.process_error == "estimate":
            gaps = self.call(kernels.misfit, parameters)[1].gaps
            own = [start.points[:, 2] == series for series in range(len(added))]
            added = np.array([process_variance(gaps[points], 1 / start.precision[points]) for points in own])
        return np.concatenate([np.clip(factors, 1 / _LARGEST_FACTOR, _LARGEST_FACTOR), added])


def starting_weights(setup: Setup, settings: ModelSettings) -> list[float]:
    added = 0.0 if settings.process_error == "estimate" else float(np.log1p(settings.process_error**2))
    return [1.0] * len(setup.samples) + [added] * (int(setup.design.points[-1, 2]) + 1)


def reweighted(weighted: Weighted, best: Optima, settings: ModelSettings) -> tuple[Weighted, Optima]:
    """Reweight and refit until the weights settle. If they do not, the fit has not converged."""
    for _ in range(_MOST_ROUNDS):
        earned = weighted.earned(best.parameters[0], settings)
        if np.allclose(earned, weighted.weights, rtol=_SETTLED, atol=1e-5):
            return weighted, best
        weighted = Weighted(weighted.setup, earned.tolist())
        best = weighted.optimise(best.parameters)
    return weighted, best._replace(converged=np.array([False]))
