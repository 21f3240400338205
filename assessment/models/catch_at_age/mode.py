"""The posterior mode, and the reweighting around it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from assessment.compiled import checkpoint, slices
from assessment.inference.metric import on_one_thread
from assessment.models.age_samples import AgeFit
from assessment.models.catch_at_age import dynamics, likelihood
from assessment.models.catch_at_age.arrays import ABSENT, LOG_B0, Design, Work, new_work
from assessment.models.catch_at_age.curves import Curves
from assessment.models.catch_at_age.gradient import misfit_and_gradient, new_slopes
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
_FLAT_ENOUGH = 0.05
"""A search that stalls where no slope is steeper than this has found the mode."""


def run_seconds(curves: Curves, design: Design) -> float:
    """Roughly how long one history and its likelihood take."""
    ages = len(curves.ages)
    history = (design.catch.size + 2 * len(design.catch)) * ages
    logarithms = len(design.log_index) + len(design.shares)
    return 2.5e-9 * (history + len(design.log_index) * ages) + 2.5e-8 * logarithms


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
        self.lower, self.upper = np.array([p.to_search([p.lower, p.upper]) for p in setup.parameters]).T

    def _new_work(self) -> Work:
        return new_work(self.setup.life, self.setup.curves, self.design)

    def run(self, parameters: np.ndarray) -> Work:
        """The history and its predictions under one set of parameters."""
        work = self._new_work()
        likelihood.misfit(
            np.array(parameters, order="C"), self.setup.life, self.setup.curves, self.design, work
        )
        return work

    def histories(self, rows: np.ndarray, strengths: np.ndarray | None = None) -> dynamics.Histories:
        """The history under each row of parameters. `strengths`, (rows, years), multiplies the recruits."""
        if strengths is None:
            strengths = np.empty((len(rows), 0))
        rows = np.array(rows, order="C")
        life, curves = self.setup.life, self.setup.curves
        parts = [
            dynamics.histories(rows[some], life, curves, self.design, strengths[some], self._new_work())
            for some in slices(len(rows), run_seconds(curves, self.design))
        ]
        return dynamics.Histories(*map(np.concatenate, zip(*parts, strict=True)))

    def deviation_sds(self, rows: np.ndarray) -> np.ndarray:
        unknowns = self.design.unknowns
        return (
            np.full(len(rows), unknowns.sd) if unknowns.log_sd == ABSENT else np.exp(rows[:, unknowns.log_sd])
        )

    def residuals(self, rows: np.ndarray) -> np.ndarray:
        """The deviance residuals under each row of parameters, and then each recruitment deviation over its sd."""
        rows = np.array(rows, order="C")
        life, curves = self.setup.life, self.setup.curves
        parts = [
            likelihood.residuals(rows[some], life, curves, self.design, self._new_work())
            for some in slices(len(rows), run_seconds(curves, self.design))
        ]
        scores = rows[:, self.design.unknowns.deviations :] / self.deviation_sds(rows)[:, None]
        return np.hstack([np.concatenate(parts), scores])

    def jacobian(self, parameters: np.ndarray, free: Any = slice(None)) -> np.ndarray:
        """The residuals' slopes by forward differences, with a column for each `free` parameter."""
        nudges = _DIFFERENCE * np.vstack([np.zeros(len(parameters)), np.eye(len(parameters))[free]])
        residuals = self.residuals(parameters + nudges)
        return (residuals[1:] - residuals[0]).T / _DIFFERENCE

    def optimise(self, starts: np.ndarray, held: Sequence[int] = ()) -> Optima:
        """An estimated sd of the deviations is always held: at the mode of them all, it would shrink to nothing."""
        unknowns = self.design.unknowns
        free = ~np.isin(np.arange(starts.shape[1]), [*held, unknowns.log_sd])
        descend = (
            self._follow_the_gradient if free[unknowns.deviations :].any() else self._solve_least_squares
        )
        ends = np.array(starts)
        converged = np.ones(len(starts), dtype=bool)
        if free.any():
            for row in range(len(starts)):
                converged[row] = descend(ends[row], free)
        objective = 0.5 * np.sum(self.residuals(ends) ** 2, axis=1)
        return Optima(parameters=ends, objective=objective, converged=converged)

    def _solve_least_squares(self, parameters: np.ndarray, free: np.ndarray) -> bool:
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

    def _follow_the_gradient(self, parameters: np.ndarray, free: np.ndarray) -> bool:
        """As `_solve_least_squares`, by L-BFGS, whose steps cost no more for a deviation in every year."""
        from scipy.optimize import Bounds, minimize

        life, curves, work = self.setup.life, self.setup.curves, self._new_work()
        slopes, gradient = new_slopes(work), np.empty(len(parameters))
        is_deviation = np.arange(len(parameters)) >= self.design.unknowns.deviations
        units = np.where(is_deviation, self.deviation_sds(parameters[None])[0], 0.2)[free]
        at_the_start = likelihood.misfit(parameters, life, curves, self.design, work)

        def misfit_and_prior(scaled: np.ndarray) -> tuple[float, np.ndarray]:
            checkpoint()
            parameters[free] = scaled * units
            misfit = misfit_and_gradient(parameters, life, curves, self.design, work, slopes, gradient)
            scores = scaled * is_deviation[free]
            return misfit - at_the_start + 0.5 * np.sum(scores**2), gradient[free] * units + scores

        bounds = Bounds(self.lower[free] / units, self.upper[free] / units)
        start = np.clip(parameters[free] / units, bounds.lb, bounds.ub)
        options = {"maxcor": 20, "maxiter": 3000, "ftol": 1e-11, "gtol": 1e-4}
        with on_one_thread():
            solution = minimize(
                misfit_and_prior, start, jac=True, method="L-BFGS-B", bounds=bounds, options=options
            )
        parameters[free] = solution.x * units
        return bool(solution.success or np.abs(solution.jac).max() < _FLAT_ENOUGH)

    def starts(self) -> np.ndarray:
        """The stock file's selectivities and those that the samples suggest, each with its best B0 on a grid."""
        scale, *others = self.setup.parameters
        starts = []
        for selectivity in ([p.starts[0] for p in others], [p.starts[-1] for p in others]):
            rest = [float(p.to_search(value)) for p, value in zip(others, selectivity, strict=True)]
            grid = np.array([[np.log(b0), *rest] for b0 in scale.starts])
            starts.append(grid[np.sum(self.residuals(grid) ** 2, axis=1).argmin()])
        larger = starts[-1].copy()
        larger[LOG_B0] += np.log(3.0)
        return np.unique([*starts, larger], axis=0)

    def gain_from_ages(self, mode: np.ndarray) -> float:
        """The evidence of stock size in the age samples, in units of log-likelihood.

        The mode is set against a stock so large that the catch leaves no mark on it, whose selectivities are
        estimated again. The gain counts only as far as the whole likelihood shares it, since the indices may
        contradict the ages.
        """
        unfished = mode.copy()
        unfished[LOG_B0] += np.log(_UNFISHED_FACTOR)
        unfished = self.optimise(unfished[None], held=[LOG_B0]).parameters[0]
        at_the_mode, if_unfished = 0.5 * self.residuals(np.array([mode, unfished])) ** 2
        gains = if_unfished - at_the_mode
        return float(min(gains.sum(), gains[len(self.design.log_index) :].sum()))

    def age_fits(self, shares: np.ndarray) -> list[AgeFit]:
        """From the predicted shares of a run."""
        ends = np.cumsum([samples.shares.size for samples in self.setup.samples])
        by_gear = np.split(shares, ends)
        return [
            AgeFit(samples, predicted.reshape(samples.shares.shape), float(factor))
            for samples, predicted, factor in zip(self.setup.samples, by_gear, self.factors, strict=False)
        ]

    def earned(self, parameters: np.ndarray, settings: ModelSettings) -> np.ndarray:
        """The weights that the residuals at these parameters call for."""
        factors = [
            fit.factor * _correction(fit, settings) for fit in self.age_fits(self.run(parameters).shares)
        ]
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
