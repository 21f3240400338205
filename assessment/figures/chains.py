"""The Markov chains of a posterior: their convergence, their traces, and prior against posterior."""

import numpy as np

from assessment.figures import theme
from assessment.figures.tables import Sheet, label
from assessment.figures.theme import INK, SEA, Figure
from assessment.figures.words import Term, parameter_term
from assessment.models import Draws, Fit
from assessment.models.catch_at_age.curves import is_ratio


def convergence(fit: Fit, draws: Draws) -> Sheet:
    columns = [
        label("Parameter"),
        Term("Mode", ""),
        *(Term(name, "A quantile of the posterior.") for name in ("5%", "Median", "95%")),
        Term("R-hat", "How far the chains disagree. Below 1.05 has converged.", show="{:.3f}".format),
        Term(
            "ESS",
            "Effective sample size: how many independent draws the chains are worth.",
            show="{:,.0f}".format,
        ),
    ]
    ends = np.exp(np.quantile(draws.chains["traces"], [0.05, 0.5, 0.95], axis=(0, 1))).T.tolist()
    rows = [
        [parameter_term(p.name, fit.stock.model_type), float(np.exp(mode)), *three, float(r_hat), float(ess)]
        for p, mode, three, r_hat, ess in zip(
            fit.model.parameters,
            fit.solution.parameters,
            ends,
            draws.chains["r_hat"],
            draws.chains["ess"],
            strict=True,
        )
    ]
    return Sheet(columns, rows, fit.stock.unit)


def _title(fit: Fit, at: int) -> str:
    return theme.plain(
        parameter_term(fit.model.parameters[at].name, fit.stock.model_type).heading(fit.stock.unit), 50
    )


def traces(fit: Fit, draws: Draws, at: int) -> Figure:
    lines = [
        theme.line(range(len(chain)), np.exp(chain), f"Chain {number + 1}", theme.colour(number), width=0.8)
        for number, chain in enumerate(draws.chains["traces"][:, :, at])
    ]
    return theme.figure(lines, "Step after warming up (thinned)", _title(fit, at), y={"rangemode": "normal"})


def prior_and_posterior(fit: Fit, draws: Draws, at: int) -> Figure:
    """Densities on the logarithm, over the posterior's range and a little more."""
    parameter, values = fit.model.parameters[at], draws.chains["traces"][:, :, at].ravel()
    lower, upper, margin = np.log(parameter.lower), np.log(parameter.upper), 0.3 * np.ptp(values) + 1e-6
    density, edges = np.histogram(
        values, 45, (max(values.min() - margin, lower), min(values.max() + margin, upper)), density=True
    )
    middles = (edges[1:] + edges[:-1]) / 2
    prior = np.exp(middles) / (parameter.upper - parameter.lower)
    if at == 0 or is_ratio(parameter):
        prior = np.full(len(middles), 1 / (upper - lower)) if at == 0 else np.exp(-np.abs(middles)) / 2
    lines = [
        theme.line(
            np.exp(middles), density, "Posterior", SEA, fill="tozeroy", fillcolor=theme.faded(SEA, 0.25)
        ),
        theme.line(np.exp(middles), prior, "Prior", INK, dash="dash", width=2),
    ]
    return theme.figure(
        lines, _title(fit, at), "Density of the logarithm", x={"type": "log", "minorloglabels": "complete"}
    )
