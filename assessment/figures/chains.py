"""The Markov chains of a posterior: their convergence, their traces, and prior against posterior."""

import numpy as np

from assessment.figures import theme
from assessment.figures.tables import Sheet, label
from assessment.figures.theme import INK, SEA, Figure
from assessment.models import Draws, Fit
from assessment.models.offers import posterior_model
from assessment.words import Term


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
    ends = np.quantile(draws.chains["traces"], [0.05, 0.5, 0.95], axis=(0, 1)).T
    rows = [
        [
            fit.family.term(p.name),
            float(p.from_search(mode)),
            *p.from_search(three).tolist(),
            float(r_hat),
            float(ess),
        ]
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
    return theme.plain(fit.family.term(fit.model.parameters[at].name).heading(fit.stock.unit), 50)


def traces(fit: Fit, draws: Draws, at: int) -> Figure:
    lines = [
        theme.line(
            range(len(chain)),
            fit.model.parameters[at].from_search(chain),
            f"Chain {number + 1}",
            theme.colour(number),
            width=0.8,
        )
        for number, chain in enumerate(draws.chains["traces"][:, :, at])
    ]
    return theme.figure(lines, "Step after warming up (thinned)", _title(fit, at), y={"rangemode": "normal"})


def prior_and_posterior(fit: Fit, draws: Draws, at: int) -> Figure:
    """Densities on the scale of the search, over the posterior's range and a little more."""
    parameter = fit.model.parameters[at]
    values = draws.chains["traces"][:, :, at].ravel()
    lower, upper = parameter.to_search([parameter.lower, parameter.upper])
    margin = 0.3 * np.ptp(values) + 1e-6
    span = max(values.min() - margin, lower), min(values.max() + margin, upper)
    density, edges = np.histogram(values, 45, span, density=True)
    middles = (edges[1:] + edges[:-1]) / 2
    prior = posterior_model(fit).prior_density(at, middles)
    shown = parameter.from_search(middles)
    lines = [
        theme.line(shown, density, "Posterior", SEA, fill="tozeroy", fillcolor=theme.faded(SEA, 0.25)),
        theme.line(shown, prior, "Prior", INK, dash="dash", width=2),
    ]
    if not parameter.logarithmic:
        return theme.figure(lines, _title(fit, at), "Density")
    axis = {"type": "log", "minorloglabels": "complete"}
    return theme.figure(lines, _title(fit, at), "Density of the logarithm", x=axis)
