"""Each parameter's prior, to be drawn beside its posterior."""

import numpy as np

from assessment.models.catch_at_age.arrays import LOG_B0
from assessment.models.catch_at_age.curves import is_ratio
from assessment.models.catch_at_age.posterior import SD_PRIOR
from assessment.models.catch_at_age.setup import Setup


def density(setup: Setup, position: int, values: np.ndarray) -> np.ndarray:
    """As `log_posterior` has them. The log of a ratio of two uniform values has a Laplace density."""
    parameter, unknowns = setup.parameters[position], setup.design.unknowns
    if position == unknowns.log_sd:
        return _normal_density(values - np.log(SD_PRIOR.median), SD_PRIOR.log_sd)
    if position >= unknowns.deviations:  # under an estimated sd, at that prior's median
        return _normal_density(values, unknowns.sd or SD_PRIOR.median)
    if position == LOG_B0:
        return np.full(len(values), 1 / np.log(parameter.upper / parameter.lower))
    if is_ratio(parameter):
        return np.exp(-np.abs(values)) / 2
    return np.exp(values) / (parameter.upper - parameter.lower)


def _normal_density(values: np.ndarray, sd: float) -> np.ndarray:
    return np.exp(-0.5 * (values / sd) ** 2) / (sd * np.sqrt(2 * np.pi))
