"""A plain catch-at-age model with year classes, and a cod-like stock simulated with it. Every value is invented."""

from dataclasses import dataclass, field

import numpy as np
from scipy.optimize import brentq

YEARS, AGES = np.arange(1985, 2025), np.arange(1, 13)
M = np.array([0.4, 0.3, *[0.2] * 10])
WEIGHT = np.round(9 * (1 - np.exp(-0.22 * AGES)) ** 3, 3)
MATURITY = np.array([0, 0.1, 0.5, 0.9, *[1.0] * 8])
TRAWL, SURVEY = {"a50": 3.6, "width": 0.55}, {"a50": 1.4, "width": 0.5}
B0, STEEPNESS, SD, INDEX_CV, SAMPLE_SIZE = 200_000.0, 0.75, 0.6, 0.2, 80


def logistic(a50, width):
    return 1 / (1 + np.exp(-(AGES - a50) / width))


@dataclass
class Population:
    """In tonnes, and thousands of fish."""

    b0: float = B0
    lag: int = 1
    spawning_time: float = 0.25
    output: np.ndarray = field(default_factory=lambda: MATURITY * WEIGHT)
    depletion: float = 1.0
    survey_time: float = 0.0

    def spawners(self, numbers, harvest):
        first = 1 if self.lag == 0 else 0
        return np.sum((numbers * self.output * (np.exp(-M) * (1 - harvest)) ** self.spawning_time)[first:])

    def per_recruit(self, harvest):
        survival = np.exp(-M) * (1 - harvest)
        alive = np.r_[1, np.cumprod(survival[:-1])]
        alive[-1] /= 1 - survival[-1]
        return alive

    def recruits(self, spawners):
        unfished = self.b0 / self.spawners(self.per_recruit(0 * M), 0 * M)
        share = spawners / self.b0
        return unfished * 4 * STEEPNESS * share / (1 - STEEPNESS + (5 * STEEPNESS - 1) * share)

    def equilibrium(self, rate):
        """The numbers at which this harvest rate is replaced, and their spawning biomass and catch."""
        harvest = rate * logistic(**TRAWL)
        alive = self.per_recruit(harvest)
        each = self.spawners(alive, harvest)
        recruits = brentq(lambda count: self.recruits(count * each) - count, 1e-6, 1e9, xtol=1e-12)
        return recruits * alive, recruits * each, recruits * np.sum(alive * np.exp(-M / 2) * WEIGHT * harvest)

    def run(self, strengths, catches=None, rates=None):
        """By year: the numbers, spawning biomass, catch, survey index in fish, and each gear's shares at age."""
        rate = (
            0
            if self.depletion == 1
            else brentq(lambda h: self.equilibrium(h)[1] - self.depletion * self.b0, 0, 0.45)
        )
        numbers, spawning, _ = self.equilibrium(rate)
        numbers[0] *= strengths[0]
        spawned = [spawning] * self.lag
        rows = []
        for year in range(len(strengths)):
            available = numbers * np.exp(-M / 2) * logistic(**TRAWL)
            rate = rates[year] if catches is None else catches[year] / (available @ WEIGHT)
            harvest = rate * logistic(**TRAWL)
            left = 1 - harvest if self.survey_time > 0.5 else 1
            surveyed = numbers * np.exp(-M * self.survey_time) * left * logistic(**SURVEY)
            spawned.append(self.spawners(numbers, harvest))
            shares = (available / available.sum(), surveyed / surveyed.sum())
            rows.append((numbers, spawned[-1], rate * (available @ WEIGHT), surveyed.sum(), *shares))
            survivors = numbers * np.exp(-M) * (1 - harvest)
            numbers = np.r_[0, survivors[:-2], survivors[-2:].sum()]
            parents = spawned[-self.lag] if self.lag else self.spawners(numbers, harvest)
            numbers[0] = self.recruits(parents) * (strengths[year + 1] if year + 1 < len(strengths) else 1)
        names = ("numbers", "spawning", "catch", "index", "trawl", "survey")
        return dict(zip(names, map(np.array, zip(*rows, strict=True)), strict=True))


def _table(rows, columns):
    return {
        "rows": rows.tolist(),
        "columns": {str(name): np.asarray(v).tolist() for name, v in columns.items()},
    }


def simulated(rng=None, population=None, sd=SD, years=YEARS):
    """A stock's values, and its true history. With no `rng`, there is no noise and every year class is average."""
    population = population or Population()
    deviations = np.r_[0, rng.normal(0, sd, len(years) - 1)] if rng else np.zeros(len(years))
    strengths = np.exp(deviations - np.r_[0, np.full(len(years) - 1, sd**2 / 2 if rng else 0)])
    cycle = np.linspace(0, 1, min(len(years), len(YEARS)))  # a longer history is fished down again and again
    rates = np.resize(np.interp(cycle, [0, 0.45, 0.7, 1], [0.04, 0.38, 0.38, 0.2]), len(years))
    truth = population.run(strengths, rates=rates)
    if rng:
        truth = population.run(strengths, catches=truth["catch"].round())
    index = truth["index"] / 1000
    if rng:
        index = (index * np.exp(rng.normal(0, np.sqrt(np.log1p(INDEX_CV**2)), len(years)))).round(2)
    ages = {
        gear: _table(
            years,
            dict(
                zip(AGES, (rng.multinomial(SAMPLE_SIZE, truth[gear]) if rng else truth[gear]).T, strict=True)
            ),
        )
        for gear in ("trawl", "survey")
    }
    curve = {
        "selectivity": {"form": "logistic", "a50": 3, "width": 1, "estimate": True},
        "sample_size": SAMPLE_SIZE,
    }
    model = {
        "type": "catch-at-age",
        "steepness": STEEPNESS,
        "recruitment_lag": population.lag,
        "initial_depletion": population.depletion,
    }
    values = {
        "name": f"Simulated cod-like stock with year classes, {years[0]}-{years[-1]}",
        "simulated": True,
        "data": {
            "catch": _table(years, {"trawl": truth["catch"].round() if rng else truth["catch"]}),
            "index": _table(years, {"survey": index}),
            "ages": ages,
        },
        "biology": {
            "ages": [1, 12],
            "natural_mortality": M[:3].tolist(),
            "maturity": MATURITY[:5].tolist(),
            "weight": WEIGHT.tolist(),
            "catch_weight_timing": 0,
            "spawning_time": population.spawning_time,
        },
        "fleets": {"trawl": curve, "survey": curve},
        "indices": {
            "survey": {
                "fleet": "survey",
                "cv": INDEX_CV,
                "measures": "numbers",
                "timing": population.survey_time,
            }
        },
        "model": model | ({"recruitment_deviations": {"sd": sd}} if rng and sd else {}),
    }
    if not np.array_equal(population.output, MATURITY * WEIGHT):
        values["biology"]["fecundity"] = population.output.tolist()
    return values, truth | {"deviations": deviations}
