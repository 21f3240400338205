"""The catch-at-age model with recruitment deviations. Its estimates are posterior medians."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from assessment.compiled import Progress, checkpoint
from assessment.models import optimum, posterior
from assessment.models.age_samples import AgeFit
from assessment.models.catch_at_age.future import CatchAtAgeFuture
from assessment.models.catch_at_age.indices import Predictions, predictions
from assessment.models.catch_at_age.mode import Weighted, reweighted
from assessment.models.catch_at_age.model import GAIN_FROM_AGES, CatchAtAge
from assessment.models.catch_at_age.setup import DEVIATION_SD, deviation_years
from assessment.models.chance import deviations
from assessment.models.checks import Flag
from assessment.models.family import family_of
from assessment.models.flags import NO_SIGNAL
from assessment.models.interface import (
    Draws,
    Fishing,
    Fit,
    Noise,
    Optima,
    Solution,
    random_stream,
)
from assessment.models.posterior import Chains, quantiles_along_rows
from assessment.stock import Stock
from assessment.stock.stock import KILOGRAMS

LEFT_OF_THE_PRIOR = "left_of_the_prior"
"""The key, in a solution's summary, of each deviation's posterior standard deviation over its prior's."""

_SUMMARY_DRAWS = 400
"""That the predictions and the numbers at age are the medians of."""
_MOST_AT_A_BOUND, _TOO_MANY_AT_A_BOUND = 0.01, 0.05
_MOST_SHORT_OF_THE_CATCH = 0.2


class CatchAtAgeWithYearClasses(CatchAtAge):
    """The mode only sets the weights and starts the chains: with deviations it lies well off the posterior's middle."""

    def __init__(self, stock: Stock) -> None:
        super().__init__(stock)
        self.fit_seconds += self._chain_seconds(posterior.draws_to_keep(stock))
        self.profile_seconds = 0.0

    def draw_seconds(self, count: int) -> float:
        """They come from a run of the chains."""
        return self.fit_seconds

    @cached_property
    def _mode(self) -> tuple[Weighted, Optima]:
        """The search starts where it ends with no deviations, and from a stock that is sure to supply the catch."""
        held = range(self.setup.design.unknowns.deviations, len(self.parameters))
        starts = self.weighted.starts()
        without = optimum.best_of(self.optimise(starts, held)).parameters
        best = optimum.best_of(self.optimise(np.vstack([without, starts[starts[:, 0].argmax()]])))
        return reweighted(self.weighted, best, self.stock.model)

    def fit(self, *, quick: bool = False) -> Fit:
        return self.summarise(self.run_chains())

    def draws(
        self, fit: Fit, count: int, seed: int, selectivity_sd: float = 0.0, progress: Progress | None = None
    ) -> Draws:
        return self.draws_from(self.run_chains(progress), count)

    def run_chains(self, progress: Progress | None = None, draws: int | None = None) -> Chains:
        weighted, mode = self._mode
        return self._with_weights(weighted.weights.tolist())._chains_from(mode.parameters[0], draws, progress)

    def _states(self, parameters: np.ndarray) -> Draws:
        draws, unknowns = super()._states(parameters), self.setup.design.unknowns
        by_year = np.zeros((len(parameters), len(self.observations.years)))
        by_year[:, unknowns.first_year :][:, : unknowns.years] = parameters[:, unknowns.deviations :]
        return replace(
            draws,
            quantities=draws.quantities | {DEVIATION_SD: self.weighted.deviation_sds(parameters)},
            series=draws.series | {"recruitment_deviation": by_year},
        )

    def draws_from(self, chains: Chains, count: int) -> Draws:
        """The year class that enters after the last year is unknown, so each draw is given one by chance."""
        seed = self.stock.risk.seed
        draws = posterior.representative_draws(self.states(chains.pooled), chains, count, seed)
        strengths = deviations(random_stream(seed, "recruits", 0), draws.quantities[DEVIATION_SD], (count,))
        draws.state["numbers"][:, 0] *= strengths
        return draws

    def summarise(self, chains: Chains) -> Fit:
        weighted, mode = self._mode
        weights = weighted.weights.tolist()
        draws = self.states(chains.pooled)
        point = posterior.medians(draws, chains)
        scores = draws.parameters[:, self.setup.design.unknowns.deviations :].std(axis=0)
        summary = point.arrays() | self._with_weights(weights)._median_predictions(draws.parameters)
        summary |= {
            LEFT_OF_THE_PRIOR: scores / np.sqrt(np.mean(draws.quantities[DEVIATION_SD] ** 2)),
            "at_a_bound": draws.at_bound.any(axis=1).mean(),
            "short_of_the_catch": 1 - draws.catch_taken.mean(),
        }
        solution = Solution(point.parameters[0].tolist(), chains.converged, 0.0, weights, summary)
        fit = self.restore(solution)
        if self.setup.samples and any(flag.kind == NO_SIGNAL for flag in fit.flags):
            gain = np.array(weighted.gain_from_ages(mode.parameters[0]))
            return self.restore(replace(solution, summary=summary | {GAIN_FROM_AGES: gain}))
        return fit

    def _median_predictions(self, parameters: np.ndarray) -> dict[str, np.ndarray]:
        """The shares at age are means, so that they still add up to one."""
        indices, catchabilities, numbers, rates, shares = [], [], [], [], []
        for row in parameters[:: max(len(parameters) // _SUMMARY_DRAWS, 1)]:
            checkpoint()
            work = self.weighted.run(row)
            predicted = predictions(self.weighted.design, work)
            indices.append(predicted.values)
            catchabilities.append(predicted.q)
            numbers.append(work.numbers[:-1])
            rates.append(work.rates[-1])
            shares.append(work.shares)
        by_name = {"predicted": indices, "q": catchabilities, "numbers_by_year": numbers, "last_rates": rates}
        medians = {
            name: quantiles_along_rows(np.stack(values, axis=-1), [0.5])[0]
            for name, values in by_name.items()
        }
        return medians | {"shares": np.mean(shares, axis=0)}

    def restore(self, solution: Solution) -> Fit:
        summary = solution.summary
        point = Draws.from_arrays({name: values for name, values in summary.items() if "." in name})
        flags = [*posterior.chain_flags(point.chains, family_of(self.stock)), *self._posterior_flags(summary)]
        medians = Predictions(summary["predicted"], summary["q"])
        return self._with_weights(solution.weights)._fit_at(solution, point, medians, flags)

    def _posterior_flags(self, summary: dict[str, np.ndarray]) -> list[Flag]:
        flags = []
        if (share := float(summary["at_a_bound"])) > _MOST_AT_A_BOUND:
            text = f"{share:.0%} of the posterior lies at a bound of B0, so the prior limits it."
            flags.append(Flag("at_bound", text, severe=share > _TOO_MANY_AT_A_BOUND))
        if (share := float(summary["short_of_the_catch"])) > _MOST_SHORT_OF_THE_CATCH:
            text = f"In {share:.0%} of the posterior, the stock is too small to supply every recorded catch."
            flags.append(Flag("catch_shortfall", text, severe=share > 0.5))
        years, last_year = deviation_years(self.stock, self.observations), self.observations.years[-1]
        if not len(years):
            text = "No year of this fit has a recruitment deviation, so every year class is taken as average."
            flags.append(Flag("average_year_classes", text, severe=False, in_brief=True))
        elif years[-1] < last_year:
            text = (
                f"The year classes that recruited after {years[-1]} are taken as average. "
                "If they were weak, the stock is lower than it seems."
            )
            flags.append(Flag("average_year_classes", text, severe=False, in_brief=True))
        return flags

    def future(self, draws: Draws, noise: Noise, fishing: Fishing) -> CatchAtAgeFuture:
        """Each draw has its own past year classes, so the history is never drawn again."""
        return super().future(draws, noise._replace(history=None), fishing)

    def _future_sd(self, draws: Draws, noise: Noise) -> float | np.ndarray:
        return draws.quantities[DEVIATION_SD] if noise.process else 0.0

    def _last_rates(self, fit: Fit) -> np.ndarray:
        return fit.solution.summary["last_rates"]

    def age_fits(self, fit: Fit) -> list[AgeFit]:
        return self.weighted.age_fits(fit.solution.summary["shares"])

    def numbers_by_year(self, fit: Fit) -> np.ndarray:
        return fit.solution.summary["numbers_by_year"] * KILOGRAMS[self.stock.unit]
