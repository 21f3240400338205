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
from assessment.models.optimum import unconverged
from assessment.stock.settings import ModelSettings

_DIFFERENCE = 1e-6
_MOST_ROUNDS = 15
_SETTLED = 0.005
_LARGEST_FACTOR = 1e3
_UNFISHED_FACTOR = 1e3


class Weighted:
    """The likelihood under one set of weights: a factor for each gear's samples, then each index's added variance."""

    def __init__(self, setup: Setup, weights: Sequence[float]) -> None:
        self.setup = setup
        self.parameters = setup.parameters
        self.weights = np.array(weights, dtype=float)
        self.factors, self.added_variance = np.split(self.weights, [len(setup.samples)])
        unweighted = setup.design
        years_sampled = [len(samples.years) for samples in setup.samples]
        self.design = unweighted._replace(
            sizes=unweighted.sizes * np.repeat(self.factors, years_sampled),
            precision=1 / (1 / unweighted.precision + self.added_variance[unweighted.points.series]),
        )
        self.lower, self.upper = np.log(
            [[p.lower for p in setup.parameters], [p.upper for p in setup.parameters]]
        )

    def _new_work(self) -> kernels.Work:
        """Every run starts here, so this is where a long search can be stopped."""
        checkpoint()
        return kernels.new_work(self.setup.curves, self.design)

    def run(self, parameters: np.ndarray) -> kernels.Work:
        """The history and its predictions under one set of parameters."""
        work = self._new_work()
        kernels.misfit(np.array(parameters, order="C"), self.setup.life, self.setup.curves, self.design, work)
        return work

    def histories(self, rows: np.ndarray, strengths: np.ndarray | None = None) -> kernels.Histories:
        """The history under each row of parameters. `strengths`, (rows, years), multiplies the recruits."""
        if strengths is None:
            strengths = np.empty((len(rows), 0))
        rows = np.array(rows, order="C")
        return kernels.histories(
            rows, self.setup.life, self.setup.curves, self.design, strengths, self._new_work()
        )

    def residuals(self, rows: np.ndarray) -> np.ndarray:
        """The deviance residuals under each row of parameters."""
        rows = np.array(rows, order="C")
        return kernels.residuals(rows, self.setup.life, self.setup.curves, self.design, self._new_work())

    def jacobian(self, parameters: np.ndarray, free: Any = slice(None)) -> np.ndarray:
        """The residuals' slopes by forward differences, with a column for each `free` parameter."""
        nudges = _DIFFERENCE * np.vstack([np.zeros(len(parameters)), np.eye(len(parameters))[free]])
        residuals = self.residuals(parameters + nudges)
        return (residuals[1:] - residuals[0]).T / _DIFFERENCE

    def optimise(self, starts: np.ndarray, held: Sequence[int] = ()) -> Optima:
        free = ~np.isin(np.arange(starts.shape[1]), held)
        ends = np.array(starts)
        converged = np.ones(len(starts), dtype=bool)
        if free.any():
            for row in range(len(starts)):
                converged[row] = self._descend(ends[row], free)
        objective = 0.5 * np.sum(self.residuals(ends) ** 2, axis=1)
        return Optima(parameters=ends, objective=objective, converged=converged)

    def _descend(self, parameters: np.ndarray, free: np.ndarray) -> bool:
        """Move the `free` parameters to the mode, in place. Returns whether the search converged."""
        from scipy.optimize import least_squares

        def with_free(values: np.ndarray) -> np.ndarray:
            parameters[free] = values
            return parameters

        lower, upper = self.lower[free], self.upper[free]
        solution = least_squares(
            lambda values: self.residuals(with_free(values)[None])[0],
            np.clip(parameters[free], lower + 1e-9, upper - 1e-9),
            lambda values: self.jacobian(with_free(values), free),
            bounds=(lower, upper),
            ftol=1e-9,
            xtol=1e-9,
            max_nfev=300,
        )
        with_free(solution.x)
        return bool(solution.success)

    def starts(self) -> np.ndarray:
        """The stock file's selectivities and those that the samples suggest, each with its best B0 on a grid."""
        scale, *others = self.setup.parameters
        starts = []
        for selectivity in ([p.starts[0] for p in others], [p.starts[-1] for p in others]):
            grid = np.log([[b0, *selectivity] for b0 in scale.starts])
            starts.append(grid[np.sum(self.residuals(grid) ** 2, axis=1).argmin()])
        larger = starts[-1].copy()
        larger[kernels.LOG_B0] += np.log(3.0)
        return np.unique([*starts, larger], axis=0)

    def gain_from_ages(self, mode: np.ndarray) -> float:
        """The evidence of stock size in the age samples, in units of log-likelihood.

        The mode is set against a stock so large that the catch leaves no mark on it, whose selectivities are
        estimated again. The gain counts only as far as the whole likelihood shares it, since the indices may
        contradict the ages.
        """
        unfished = mode.copy()
        unfished[kernels.LOG_B0] += np.log(_UNFISHED_FACTOR)
        unfished = self.optimise(unfished[None], held=[kernels.LOG_B0]).parameters[0]
        at_the_mode, if_unfished = 0.5 * self.residuals(np.array([mode, unfished])) ** 2
        gains = if_unfished - at_the_mode
        return float(min(gains.sum(), gains[len(self.design.log_index) :].sum()))

    def age_fits(self, parameters: np.ndarray) -> list[AgeFit]:
        ends = np.cumsum([samples.shares.size for samples in self.setup.samples])
        by_gear = np.split(self.run(parameters).shares, ends)
        return [
            AgeFit(samples, predicted.reshape(samples.shares.shape), float(factor))
            for samples, predicted, factor in zip(self.setup.samples, by_gear, self.factors, strict=False)
        ]

    def earned(self, parameters: np.ndarray, settings: ModelSettings) -> np.ndarray:
        """The weights that the residuals at these parameters call for."""
        factors = [fit.factor * _correction(fit, settings) for fit in self.age_fits(parameters)]
        added_variance = self.added_variance.copy()
        if settings.process_error == "estimate":
            log_residuals = self.run(parameters).log_residuals
            unweighted = self.setup.design
            for series in range(len(added_variance)):
                members = unweighted.points.series == series
                added_variance[series] = process_variance(
                    log_residuals[members], 1 / unweighted.precision[members]
                )
        return np.concatenate([np.clip(factors, 1 / _LARGEST_FACTOR, _LARGEST_FACTOR), added_variance])


def _correction(fit: AgeFit, settings: ModelSettings) -> float:
    """What the chosen method of reweighting multiplies a gear's sample sizes by."""
    if settings.reweighting == "mcallister-ianelli":
        return fit.mcallister_ianelli or 1.0
    if settings.reweighting == "francis":
        return fit.francis or 1.0
    return 1.0


def starting_weights(setup: Setup, settings: ModelSettings) -> list[float]:
    """The sample sizes as given, and any extra index error that the settings fix."""
    added = 0.0 if settings.process_error == "estimate" else float(np.log1p(settings.process_error**2))
    indices = len(np.unique(setup.design.points.series))
    return [1.0] * len(setup.samples) + [added] * indices


def reweighted(weighted: Weighted, best: Optima, settings: ModelSettings) -> tuple[Weighted, Optima]:
    """Reweight and refit until the weights settle. If they do not, the fit has not converged."""
    for _ in range(_MOST_ROUNDS):
        earned = weighted.earned(best.parameters[0], settings)
        if np.allclose(earned, weighted.weights, rtol=_SETTLED, atol=1e-5):
            return weighted, best
        weighted = Weighted(weighted.setup, earned.tolist())
        best = weighted.optimise(best.parameters)
    return weighted, unconverged(best)
