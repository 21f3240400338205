"""The model of Punt, Butterworth & Penney (1994) in plain NumPy and SciPy, one fit at a time.

It imports nothing from `assessment`, and reads a stock as plain values. It also solves things another
way: R0 is the parameter, Beverton-Holt has the paper's alpha and beta, and every search is SciPy's.
"""

from dataclasses import dataclass

import numpy as np
from scipy import optimize

HIGHEST_F = 10.0
STEEPNESS_BOUNDS = {"beverton-holt": (0.201, 1.0), "ricker": (0.201, 5.0)}


def _by_age(values, count):
    values = list(np.atleast_1d(values))
    return np.array((values + values[-1:] * count)[:count], dtype=float)


def _column(table, name, years):
    cells = dict(zip(table["rows"], table["columns"].get(name, ()), strict=False))
    return np.array([cells.get(year) for year in years], dtype=float)


def _selectivity(curve, ages, years, year):
    def setting(name):
        values = np.atleast_1d(curve[name])
        if curve.get("drift"):
            return np.interp(year, [years[0], years[-1]], [values[0], values[-1]])
        return values[min(sum(year >= start for start in curve.get("breaks", ())), len(values) - 1)]

    if curve["form"] == "logistic":
        return 1 / (1 + np.exp((setting("a50") - ages) / setting("width")))
    if curve["form"] == "normal":
        return np.exp(-((ages - setting("mean")) ** 2) / (2 * setting("sd") ** 2))
    if curve["form"] == "double-normal":
        spread = np.where(ages < setting("peak"), setting("left"), setting("right"))
        return 0.5 ** (((ages - setting("peak")) / spread) ** 2)
    return _by_age(curve["values"], len(ages)) / max(curve["values"])


@dataclass
class History:
    """The stock that one R0 and steepness give."""

    r0: float
    steepness: float
    numbers: np.ndarray
    """At the start of each year and of the year after the last, (years + 1, ages)."""
    f: np.ndarray
    """(years, fleets)."""
    mid_year: np.ndarray
    """Numbers, (years, ages)."""
    shortfall: float
    z: np.ndarray
    """Total mortality, (years, ages)."""
    spawned: list
    """Each year's spawning biomass, after those of the `lag` years before the history."""


class Reference:
    def __init__(self, stock):
        biology, data, self.model = stock["biology"], stock["data"], stock.get("model", {})
        self.ages = np.arange(biology["ages"][0], biology["ages"][1] + 1)
        self.plus_group = biology.get("plus_group", True)
        self.m = _by_age(biology["natural_mortality"], len(self.ages))
        self.start_weight = self._weight(biology, 0.0)
        self.weight = self._weight(biology, biology.get("catch_weight_timing", 0.5))
        self.fecundity = _by_age(biology["maturity"], len(self.ages)) * self.start_weight
        if "fecundity" in biology:
            self.fecundity = _by_age(biology["fecundity"], len(self.ages))
        self.spawning_time = biology.get("spawning_time", 0.0)
        self.lag = self.model.get("recruitment_lag", 0)
        if not self.lag:
            self.fecundity[0] = 0.0
        self.curve = self.model.get("recruitment", "beverton-holt")
        self.spawners_per_recruit = self.spawning(self.survivors(self.m), self.m)

        self.years = years = data["catch"]["rows"]
        fleets = list(data["catch"]["columns"])
        self.catch = np.nan_to_num([_column(data["catch"], fleet, years) for fleet in fleets]).T
        curves = {
            name: np.array([_selectivity(fleet["selectivity"], self.ages, years, year) for year in years])
            for name, fleet in stock["fleets"].items()
        }
        self.selectivity = np.stack([curves[fleet] for fleet in fleets], axis=1)

        self.names = [n for n in data["index"]["columns"] if n in self.model.get("indices", [n])]
        self.index = np.array([_column(data["index"], name, years) for name in self.names])
        self.index[:, np.array(years) > self.model.get("last_index_year", years[-1])] = np.nan
        seen_by = [stock.get("indices", {}).get(name, {}).get("fleet", fleets[0]) for name in self.names]
        self.index_selectivity = np.array([curves[fleet] for fleet in seen_by])
        usual_timing = 0.0 if self.model.get("index_timing") == "start" else 0.5
        described = [stock.get("indices", {}).get(name, {}) for name in self.names]
        self.index_timing = [index.get("timing", usual_timing) for index in described]
        self.index_weight = [
            np.ones(len(self.ages))
            if index.get("measures") == "numbers"
            else self._weight(biology, min(2 * timing * biology.get("catch_weight_timing", 0.5), 1))
            for index, timing in zip(described, self.index_timing, strict=True)
        ]
        self.relative_variance = np.ones_like(self.index)
        for row, name in enumerate(self.names):
            if name in data.get("index_cv", {}).get("columns", ()):
                variance = np.log(1 + _column(data["index_cv"], name, years) ** 2)
                typical = np.exp(np.log(variance[np.isfinite(self.index[row])]).mean())
                self.relative_variance[row] = variance / typical

    def _weight(self, biology, timing):
        if "weight" in biology:
            listed = _by_age(biology["weight"], len(self.ages) + 1)
            return (1 - timing) * listed[:-1] + timing * listed[1:]
        growth, curve = biology["growth"], biology["length_weight"]
        length = growth["linf"] * (1 - np.exp(-growth["k"] * (self.ages + timing - growth["t0"])))
        return curve["a"] * length ** curve["b"]

    def survivors(self, z):
        """Numbers at age for each recruit, at equilibrium."""
        alive = np.exp(-np.concatenate([[0.0], np.cumsum(z[:-1])]))
        if self.plus_group:
            alive[-1] /= 1 - np.exp(-z[-1])
        return alive

    def spawning(self, numbers, z):
        return (numbers * np.exp(-self.spawning_time * z)) @ self.fecundity

    def _alpha_and_beta(self, r0, h):
        return 4 * h * r0 / (5 * h - 1), r0 * self.spawners_per_recruit * (1 - h) / (5 * h - 1)

    def recruits(self, spawners, r0, h):
        if self.curve == "ricker":
            share = spawners / (r0 * self.spawners_per_recruit)
            return r0 * share * (5 * h) ** (1.25 * (1 - share))
        alpha, beta = self._alpha_and_beta(r0, h)
        return alpha * spawners / (beta + spawners)  # A.2

    def equilibrium(self, f, selectivity, r0, h):
        """Numbers at age under a constant F; negative where the stock cannot bear it."""
        alive = self.survivors(self.m + f * selectivity)
        spawners = self.spawning(alive, self.m + f * selectivity)
        if self.curve == "ricker":
            ratio = self.spawners_per_recruit / spawners
            return alive * r0 * ratio * (1 - np.log(ratio) / (1.25 * np.log(5 * h)))
        alpha, beta = self._alpha_and_beta(r0, h)
        return alive * (alpha - beta / spawners)

    def caught(self, numbers, f, selectivity):
        """A.4, for one fleet."""
        z = self.m + f * selectivity
        return np.sum(self.weight * selectivity * f * numbers * (1 - np.exp(-z)) / z)

    def exploitable(self, numbers, f, selectivity):
        """A.7, for one fleet."""
        return np.sum(self.weight * selectivity * numbers * np.exp(-(self.m + f * selectivity) / 2))

    def f_for(self, numbers, catch, selectivity):
        if self.caught(numbers, HIGHEST_F, selectivity) <= catch:
            return HIGHEST_F
        return optimize.brentq(lambda f: self.caught(numbers, f, selectivity) - catch, 0.0, HIGHEST_F)

    def fleet_catches(self, numbers, f, selectivity):
        z = self.m + f @ selectivity
        return f * (selectivity @ (self.weight * numbers * (1 - np.exp(-z)) / z))

    def _fleet_f(self, numbers, catch, selectivity):
        if len(catch) == 1:
            return np.array([self.f_for(numbers, catch[0], selectivity[0])])
        f = np.zeros(len(catch))
        for _ in range(500):
            z = self.m + f @ selectivity
            available = selectivity @ (self.weight * numbers * (1 - np.exp(-z)) / z)
            before, f = f, np.minimum(catch / available, HIGHEST_F)
            if np.abs(f - before).max() < 1e-12:
                break
        return f

    def next_year(self, numbers, z, r0, h, spawned):
        """A.1. This year's spawning biomass is appended to `spawned`."""
        spawned.append(self.spawning(numbers, z))
        left = numbers * np.exp(-z)
        older = np.concatenate([[0.0], left[:-1]])
        if self.plus_group:
            older[-1] += left[-1]
        older[0] = self.recruits(spawned[-self.lag] if self.lag else self.spawning(older, z), r0, h)
        return older

    def start(self, r0, h):
        """The first year's numbers, and the spawning biomass of the `lag` years before it."""
        depletion = self.model.get("initial_depletion", 1)
        unfished = r0 * self.survivors(self.m)
        if depletion == 1:
            return unfished, [self.spawning(unfished, self.m)] * self.lag
        gear = self.catch[0] @ self.selectivity[0] / self.catch[0].sum()
        wanted = depletion * self.exploitable(unfished, 0.0, gear)
        f = optimize.brentq(
            lambda f: self.exploitable(self.equilibrium(f, gear, r0, h), f, gear) - wanted, 0.0, HIGHEST_F
        )
        numbers = self.equilibrium(f, gear, r0, h)
        return numbers, [self.spawning(numbers, self.m + f * gear)] * self.lag

    def history(self, r0, h, variation=None):
        """`variation` multiplies the selectivity that takes the catch, (years, ages)."""
        first, spawned = self.start(r0, h)
        numbers = [first]
        rates, mid_year, mortality, shortfall = [], [], [], 0.0
        for year, catch in enumerate(self.catch):
            gear = self.selectivity[year] if variation is None else self.selectivity[year] * variation[year]
            f = self._fleet_f(numbers[-1], catch, gear)
            if f.max() >= HIGHEST_F:
                shortfall += np.log(catch.sum() / self.fleet_catches(numbers[-1], f, gear).sum())
            z = self.m + f @ gear
            rates.append(f)
            mid_year.append(numbers[-1] * np.exp(-z / 2))
            mortality.append(z)
            numbers.append(self.next_year(numbers[-1], z, r0, h, spawned))
        return History(
            r0,
            h,
            np.array(numbers),
            np.array(rates),
            np.array(mid_year),
            shortfall,
            np.array(mortality),
            spawned,
        )

    def index_biomass(self, history):
        """(indices, years)."""
        indices = zip(self.index_selectivity, self.index_timing, self.index_weight, strict=True)
        return np.array(
            [
                (gear * history.numbers[:-1] * np.exp(-timing * history.z)) @ weight
                for gear, timing, weight in indices
            ]
        )

    def observation_model(self, history, index):
        """The fitted indices, and the sigma of each (A.6)."""
        biomass = self.index_biomass(history)
        gaps, weights = np.log(index / biomass), np.isfinite(index) / self.relative_variance
        log_q = np.nansum(weights * gaps, axis=1, keepdims=True) / np.nansum(weights, axis=1, keepdims=True)
        return np.exp(log_q) * biomass, np.sqrt(np.nanmean(weights * (gaps - log_q) ** 2, axis=1))

    def objective(self, history, index):
        """A.5 at the best q and sigma, and a penalty on catch that the stock cannot supply."""
        sigma, counts = self.observation_model(history, index)[1], np.isfinite(index).sum(axis=1)
        if self.model.get("index_weighting") == "pooled":
            sigma = np.full(len(sigma), np.sqrt(counts @ sigma**2 / counts.sum()))
        return counts @ np.log(sigma) + 1e3 * history.shortfall

    def fit(self, index=None, start=None, variation=None):
        """The best history: from `start`, an earlier one, or else from the best point of a grid."""
        index = self.index if index is None else index
        fixed = self.model.get("steepness")

        def run(x):
            return self.history(np.exp(x[0]), fixed or x[1], variation)

        def cost(x):
            with np.errstate(all="ignore"):
                value = self.objective(run(x), index)
            return value if np.isfinite(value) else 1e12

        size = 1 if fixed else 2
        # K is held below 100 times the total catch.
        unit = self.exploitable(self.survivors(self.m), 0.0, self.selectivity[-1].mean(axis=0))
        most = np.log(100 * self.catch.sum() / unit)
        if start is None:
            scales = np.log(self.catch.sum() / unit * np.geomspace(0.2, 5, 10))
            first = min(([scale, 0.7][:size] for scale in scales), key=cost)
        else:
            first = [np.log(start.r0), start.steepness][:size]
        bounds = [(None, most), STEEPNESS_BOUNDS[self.curve]][:size]
        simplex = np.vstack([first, first + np.diag([0.1, -0.05][:size])])
        options = {"xatol": 1e-4, "fatol": 1e-6, "initial_simplex": simplex}
        return run(optimize.minimize(cost, first, method="Nelder-Mead", bounds=bounds, options=options).x)

    def refit(self, best, z, variation=None):
        """A bootstrap replicate (B.1) and its fit. `z` holds a normal deviate for each observation."""
        fitted, sigma = self.observation_model(best, self.index)
        noise = np.full_like(self.index, np.nan)
        noise[np.isfinite(self.index)] = z
        index = fitted * np.exp(sigma[:, None] * np.sqrt(self.relative_variance) * noise)
        return index, self.fit(index, best, variation)

    def last_selectivity(self, history):
        return history.f[-1] @ self.selectivity[-1] / history.f[-1].sum()

    def biomass(self, history):
        return history.mid_year @ (self.weight * self.last_selectivity(history))

    def quantities(self, history):
        r0, h, gear = history.r0, history.steepness, self.last_selectivity(history)

        def forgone(f):
            return -self.caught(self.equilibrium(f, gear, r0, h), f, gear)

        grid = np.geomspace(1e-4, HIGHEST_F, 30)
        peak = int(np.argmin([forgone(f) for f in grid]))
        around = grid[max(peak - 1, 0)], grid[min(peak + 1, len(grid) - 1)]
        f_msy = optimize.minimize_scalar(forgone, bounds=around, options={"xatol": 1e-9}).x
        b_msy = self.exploitable(self.equilibrium(f_msy, gear, r0, h), f_msy, gear)
        k = self.exploitable(r0 * self.survivors(self.m), 0.0, gear)
        now, last_f, biomass = history.numbers[-1], history.f[-1].sum(), self.biomass(history)[-1]

        def growth(f):
            after = self.next_year(now, self.m + f * gear, r0, h, list(history.spawned))
            return (after - now) @ (gear * self.weight)

        replacing = optimize.brentq(growth, 0.0, HIGHEST_F) if growth(0.0) > 0 else 0.0
        return {
            "k": k,
            "steepness": h,
            "msy": -forgone(f_msy),
            "b_msy": b_msy,
            "f_msy": f_msy,
            "tac_status_quo": self.caught(now, last_f, gear),
            "replacement_yield": self.caught(now, replacing, gear),
            "biomass": biomass,
            "depletion": biomass / k,
            "b_over_bmsy": biomass / b_msy,
            "f_over_fmsy": last_f / f_msy,
        }

    def project(self, history, tacs, rng=None, recruitment_sd=0.0, selectivity_sd=0.0):
        """One future: rows of biomass, F and catch, with a column for each year."""

        def factor(sd, size=None):
            return np.exp(sd * rng.standard_normal(size) - sd**2 / 2) if sd else 1.0

        numbers, usual, years = history.numbers[-1], self.last_selectivity(history), []
        spawned = list(history.spawned)
        for tac in tacs:
            gear = usual * factor(selectivity_sd, len(usual))
            f = self.f_for(numbers, tac, gear)
            z = self.m + f * gear
            years.append(
                ((numbers * np.exp(-z / 2)) @ (usual * self.weight), f, self.caught(numbers, f, gear))
            )
            numbers = self.next_year(numbers, z, history.r0, history.steepness, spawned)
            numbers[0] *= factor(recruitment_sd)
        return np.array(years).T


def risk_indices(futures, quantities, limit=0.2):
    """The paper's indices and P(green), by year, over futures that share one set of `quantities`."""
    biomass, f, catch = np.moveaxis(np.array(futures), 1, 0)
    depletion, relative = biomass / quantities["k"], biomass / quantities["b_msy"]
    return {
        "risk": (np.minimum.accumulate(depletion, axis=1) < limit).mean(axis=0),
        "mean_catch": np.array([catch[:, : year + 1].mean() for year in range(catch.shape[1])]),
        "mean_b_over_bmsy": relative.mean(axis=0),
        "p_above_bmsy": (relative > 1).mean(axis=0),
        "p_above_current": (biomass > quantities["biomass"]).mean(axis=0),
        "mean_depletion": depletion.mean(axis=0),
        "depletion_5pct": np.quantile(depletion, 0.05, axis=0),
        "p_green": ((relative >= 1) & (f <= quantities["f_msy"])).mean(axis=0),
    }
