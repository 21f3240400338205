"""A closed loop in plain Python, one simulation at a time: a Schaefer stock, one index, and SciPy for the refits."""

import math

import numpy as np
from scipy.optimize import least_squares


def mean_biomasses(r, k, catches, fox=False):
    """Each year's mean biomass, and the closing one."""
    biomass, means = k, []
    for catch in catches:
        closing = max(biomass + surplus(biomass, r, k, fox) - catch, 1e-6)
        means.append((biomass + closing) / 2)
        biomass = closing
    return np.array(means), biomass


def surplus(biomass, r, k, fox):
    return r * biomass * (math.log(k / biomass) if fox else 1 - biomass / k)


def residuals(index, biomass):
    ratios = np.log(index / biomass)
    return ratios - np.nanmean(ratios)


def refitted_tac(rule, catches, index, start):
    """A Fox model's TAC and B/B_MSY, and its ln r and ln K."""
    index = np.array(index)

    def misfit(logs):
        return residuals(index, mean_biomasses(*np.exp(logs), catches, fox=True)[0])[np.isfinite(index)]

    logs = least_squares(misfit, start, xtol=1e-13, ftol=1e-13).x
    r, k = np.exp(logs)
    means, closing = mean_biomasses(r, k, catches, fox=True)
    status = means[-1] / (k / math.e)
    rate = r * np.interp(status, [rule["limit"], rule["trigger"]], [rule["lowest_f"], rule["f"]])
    return rate * (2 * closing + surplus(closing, r, k, True)) / (2 + rate), status, logs


def simulation(rule, r, k, catches, index, sd, rho, normals, creep=0.0, power=1.0, overshoot=0.0):
    """The TAC and the mean biomass of each year. Overcatch is unreported."""
    means, biomass = mean_biomasses(r, k, catches)
    q = math.exp(np.nanmean(np.log(index / means)))
    error = residuals(index, means)[-1]
    reference_rate = catches[-3:].mean() / index[-3:].mean()
    reported, observed = list(catches), list(index)
    tac, start, tacs, biomasses = catches[-1], np.log([r / 2, 1.2 * k]), [], []
    for year, normal in enumerate(normals):
        if year % rule["interval"] == 0:
            known = len(reported) - rule.get("lag", 0)
            window = np.array(observed[:known][-rule.get("window", 3) :])
            capped = True
            if rule.get("sees") == "assessment":
                wanted, status, start = refitted_tac(rule, reported[:known], observed[:known], start)
                capped = status >= rule["trigger"]
            elif rule["kind"] == "index-ratio":
                wanted = rule["gain"] * window.mean() * reference_rate
            elif rule["kind"] == "index-slope":
                wanted = tac * (1 + rule["gain"] * np.polyfit(range(len(window)), np.log(window), 1)[0])
            else:
                wanted = tac * window.mean() / rule["target"]
            if capped and "most_increase" in rule:
                wanted = min(
                    max(wanted, tac * (1 - rule["most_decrease"])), tac * (1 + rule["most_increase"])
                )
            tac = wanted
        closing = biomass + surplus(biomass, r, k, False) - tac * (1 + overshoot)
        mean, biomass = (biomass + closing) / 2, closing
        error = rho * error + math.sqrt(1 - rho**2) * sd * normal
        observed.append(
            q * (1 + creep) ** (year + 1) * means[-1] * (mean / means[-1]) ** power * math.exp(error)
        )
        reported.append(tac)
        tacs.append(tac)
        biomasses.append(mean)
    return np.array(tacs), np.array(biomasses)
