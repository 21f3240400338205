"""The Markov chains of a posterior: their convergence, their traces, and prior against posterior."""

import numpy as np

from assessment.figures import theme
from assessment.figures.tables import Sheet, label
from assessment.figures.theme import INK, SEA, Figure
from assessment.models import Draws, Fit
from assessment.models.offers import posterior_model
from assessment.words import Term

_SHOWN = (0.05, 0.5, 0.95)
_STATISTICS = {
    "r_hat": Term("R-hat", "How far the chains disagree. Below 1.05 has converged.", show="{:.3f}".format),
    "ess": Term(
        "ESS",
        "Effective sample size: how many independent draws the chains are worth.",
        show="{:,.0f}".format,
    ),
    "ess_tail": Term("Tail ESS", "The same, for the ends of the 90% interval.", show="{:,.0f}".format),
}


def convergence(fit: Fit, draws: Draws) -> Sheet:
    """Each parameter's posterior quantiles, and its mode if that is the estimate, with the chains' diagnostics."""
    chains, medians = draws.chains, fit.family.reports_medians
    statistics = {key: term for key, term in _STATISTICS.items() if key in chains}
    quantiles = np.quantile(chains["traces"], _SHOWN, axis=(0, 1)).T
    by_name = {
        parameter.name: parameter.from_search(values).tolist()
        for parameter, values in zip(fit.model.parameters, quantiles, strict=True)
    }
    for name in chains["names"].tolist() if medians else ():
        if name in draws.pooled:
            by_name[name] = np.quantile(draws.pooled[name], _SHOWN).tolist()
    rows = []
    for position, (name, values) in enumerate(by_name.items()):
        mode = [] if medians else [fit.estimates[name]]
        rows.append(
            [fit.family.term(name), *mode, *values, *(float(chains[key][position]) for key in statistics)]
        )
    columns = [label("Parameter")] if medians else [label("Parameter"), Term("Mode", "")]
    columns += [Term(name, "A quantile of the posterior.") for name in ("5%", "Median", "95%")]
    return Sheet([*columns, *statistics.values()], rows, fit.stock.unit)


def _title(fit: Fit, position: int) -> str:
    return theme.plain(fit.family.term(fit.model.parameters[position].name).heading(fit.stock.unit), 50)


def traces(fit: Fit, draws: Draws, position: int) -> Figure:
    """Each chain's path for the parameter at `position`."""
    lines = [
        theme.line(
            range(len(chain)),
            fit.model.parameters[position].from_search(chain),
            f"Chain {number + 1}",
            theme.colour(number),
            width=0.8,
        )
        for number, chain in enumerate(draws.chains["traces"][:, :, position])
    ]
    return theme.figure(
        lines, "Step after warming up (thinned)", _title(fit, position), y={"rangemode": "normal"}
    )


def prior_and_posterior(fit: Fit, draws: Draws, position: int) -> Figure:
    """Densities on the scale of the search, over the posterior's range and a little more."""
    parameter = fit.model.parameters[position]
    values = draws.chains["traces"][:, :, position].ravel()
    lower, upper = parameter.to_search([parameter.lower, parameter.upper])
    margin = 0.3 * np.ptp(values) + 1e-6
    span = max(values.min() - margin, lower), min(values.max() + margin, upper)
    density, edges = np.histogram(values, 45, span, density=True)
    middles = (edges[1:] + edges[:-1]) / 2
    prior = posterior_model(fit).prior_density(position, middles)
    x = parameter.from_search(middles)
    lines = [
        theme.line(x, density, "Posterior", SEA, fill="tozeroy", fillcolor=theme.faded(SEA, 0.25)),
        theme.line(x, prior, "Prior", INK, dash="dash", width=2),
    ]
    if not parameter.logarithmic:
        return theme.figure(lines, _title(fit, position), "Density")
    axis = {"type": "log", "minorloglabels": "complete"}
    return theme.figure(lines, _title(fit, position), "Density of the logarithm", x=axis)
