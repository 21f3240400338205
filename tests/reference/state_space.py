"""The state-space model written plainly from its equations, and stocks simulated from it."""

import numpy as np
from scipy import integrate, stats

from assessment.stock import build_stock


def growth(share, r, p):
    return r * share * np.log(1 / share) if p == 0 else r / p * share * (1 - share**p)


def past(distance):
    return -500 * np.sum(np.maximum(distance, 0) ** 2)


def log_sd_of(prior):
    if "lower" in prior:
        return np.log(prior["upper"] / prior["lower"]) / 2 / stats.norm.ppf(0.975)
    return prior.get("log_sd") or np.sqrt(np.log(1 + prior["cv"] ** 2))


def log_normal(value, prior):
    median = prior.get("median") or np.sqrt(prior["lower"] * prior["upper"])
    return stats.norm.logpdf(np.log(value), np.log(median), log_sd_of(prior))


def log_sd_density(sd, shape, rate):
    return stats.invgamma.logpdf(sd**2, shape, scale=rate) + np.log(2 * sd**2)


def log_posterior(stock, k, r, psi, p, sigma, taus, shares, true_catch):
    """The density of the logarithms of every unknown. Each q is integrated out by quadrature."""
    model, catch = stock["model"], np.array(stock["data"]["catch"]["columns"]["catch"])
    priors, years = model["priors"], stock["data"]["catch"]["rows"]
    indices = {
        name: np.array(values, dtype=float) for name, values in stock["data"]["index"]["columns"].items()
    }
    total = (
        log_normal(k, priors["k"]) + log_normal(r, priors["r"]) + log_normal(psi, priors["initial_depletion"])
    )
    if model.get("p") == "estimate":
        total += log_normal(1 + p, priors["p"])
    if model["process_sd"] == "estimate":
        total += log_sd_density(sigma, **priors["process_variance"]) + past(np.log(sigma / 0.2))
    if model["catch_sd"]:
        total += stats.norm.logpdf(np.log(true_catch), np.log(catch), model["catch_sd"]).sum()

    sds = np.full(len(shares), sigma)
    if model["process_years"] == "indexed":
        sds[: min(np.flatnonzero(np.isfinite(values))[0] for values in indices.values())] = 0.01
    means = np.r_[psi, np.maximum(shares[:-1] + growth(shares[:-1], r, p) - true_catch / k, 0.001)]
    total += stats.norm.logpdf(np.log(shares), np.log(means), sds).sum()
    lowest, highest = model["depletion_bounds"]
    total += past(np.log(shares / highest)) + past(np.log(lowest / shares))

    seen = shares[:-1] if model["index_timing"] == "start" else (shares[:-1] + shares[1:]) / 2
    if belief := priors.get("depletion"):
        total += log_normal(seen[years.index(belief["year"])], belief)
    for (name, values), tau in zip(indices.items(), taus, strict=True):
        cvs, known = np.array(stock["data"]["index_cv"]["columns"][name], dtype=float), np.isfinite(values)
        sd = np.sqrt(np.log(1 + cvs[known] ** 2) + model["observation_sd"] ** 2 + tau**2)
        gaps = np.log(values[known] / (k * seen[known]))
        log_q = gaps.mean() + np.linspace(-3, 3, 3001)
        heights = stats.norm.logpdf(gaps, log_q[:, None], sd).sum(axis=1) + (
            log_q if priors["q"] == "uniform" else 0
        )
        total += heights.max() + np.log(integrate.trapezoid(np.exp(heights - heights.max()), log_q))
        if model["added_variance"]:
            total += log_sd_density(tau, 0.001, 0.001) + past(np.log(tau))
    return total


def simulated(seed, process_sd=0.08, years=40, indices=2, index_sd=0.2, first_indexed=10, **model):
    """A simulated Schaefer stock and its true last B/B_MSY.

    Fishing rises to a peak of 0.6 to 2 times F_MSY, and then holds or eases. r is from 0.1 to 0.6.
    """
    rng = np.random.default_rng(seed)
    r, k = np.exp(rng.uniform(np.log(0.1), np.log(0.6))), 1000.0
    peak = rng.uniform(0.6, 2.0)
    rates = (
        r / 2 * np.interp(range(years), [0, 0.6 * years, years], [0.05, peak, peak * rng.uniform(0.4, 1.0)])
    )
    shares, catch = [np.exp(process_sd * rng.standard_normal())], []
    for rate in rates:
        catch.append(float(k * shares[-1] * rate * np.exp(0.1 * rng.standard_normal())))
        left = shares[-1] + growth(shares[-1], r, 1) - catch[-1] / k
        shares.append(left * np.exp(process_sd * rng.standard_normal()))
    opening, rows = np.array(shares[:-1]), list(range(1980, 1980 + years))
    columns, cvs = {}, {}
    for number in range(indices):
        values = (number + 1) * opening * np.exp(index_sd * rng.standard_normal(years))
        first = first_indexed + number % 3 * (years - first_indexed) // 5
        columns[f"index_{number}"] = [None] * first + values[first:].tolist()
        cvs[f"index_{number}"] = [None] * first + (index_sd * rng.uniform(0.5, 0.9, years - first)).tolist()
    tables = {"catch": {"catch": catch}, "index": columns, "index_cv": cvs}
    data = {key: {"rows": rows, "columns": table} for key, table in tables.items() if table}
    settings = {"type": "state-space", "index_timing": "start", **model}
    return build_stock(
        {"name": "Simulated", "simulated": True, "data": data, "model": settings}
    ), 2 * opening[-1]
