"""The priors beside the posterior, and how much of the status they decide."""

import numpy as np

from assessment.analysis.diagnostics.priors import PriorInfluence
from assessment.figures import theme
from assessment.figures.tables import Sheet, label
from assessment.figures.theme import INK, SEA, Figure
from assessment.models import Draws, Fit, describe
from assessment.models.offers import PriorChange, prior_model
from assessment.stock import Stock
from assessment.words import Term, amount, ratio

_POINTS = 120
_CHANGES: dict[PriorChange, Term] = {
    "lower": Term(
        "If lower",
        "B/B_MSY with the prior's median one log SD lower; for the process variance, with half its rate.",
        show=ratio,
    ),
    "higher": Term(
        "If higher",
        "B/B_MSY with the prior's median one log SD higher; for the process variance, with twice its rate.",
        show=ratio,
    ),
    "wider": Term("If twice as wide", "B/B_MSY with the prior's log SD doubled.", show=ratio),
    "other": Term(
        "If the other kind",
        "B/B_MSY with a uniform prior on q in place of a log-uniform one, or the reverse.",
        show=ratio,
    ),
}


def _label(stock: Stock, key: str) -> str:
    return describe(stock, f"model.priors.{key}").label


def _densities(draws: np.ndarray, prior_range: tuple[float, float]) -> tuple[np.ndarray, np.ndarray]:
    """A grid over the prior and the draws, and the draws' density on it by a normal kernel of Silverman's width."""
    lowest, highest = np.quantile(draws, [0.001, 0.999])
    margin = 0.15 * (prior_range[1] - prior_range[0])
    whole = np.linspace(
        min(lowest, prior_range[0] - margin), max(highest, prior_range[1] + margin), _POINTS // 2
    )
    grid = np.unique([*whole, *np.linspace(lowest, highest, _POINTS // 2)])
    width = 1.06 * draws.std() * len(draws) ** -0.2 + 1e-9
    return grid, np.exp(-0.5 * ((grid[:, None] - draws) / width) ** 2).mean(axis=1) / (
        width * np.sqrt(2 * np.pi)
    )


def _against(values: np.ndarray, prior: np.ndarray, posterior: np.ndarray, title: str) -> Figure:
    """The far tail is left off, where it would squeeze both curves against the axis."""
    shown = (prior > 0.03 * prior.max()) | (posterior > 0.005 * posterior.max())
    traces = [
        theme.line(values, posterior, "Posterior", SEA, fill="tozeroy", fillcolor=theme.faded(SEA, 0.25)),
        theme.line(values, prior, "Prior", INK, dash="dash", width=2),
    ]
    x_axis = {"range": [min(0.0, float(values[shown][0])), float(values[shown][-1])]}
    return theme.figure(traces, title, "Density", x=x_axis, y={"showticklabels": False})


def against_posterior(fit: Fit, draws: Draws, position: int) -> Figure:
    """One parameter's prior and posterior, in its own units."""
    model, parameter = prior_model(fit), fit.model.parameters[position]
    grid, posterior = _densities(draws.chains["traces"][:, :, position].ravel(), model.prior_range(position))
    possible = grid > parameter.to_search(parameter.lower)
    grid, posterior = grid[possible], posterior[possible]
    values = parameter.from_search(grid)
    per_unit = 1 / values if parameter.logarithmic else 1.0
    title = theme.plain(fit.family.term(parameter.name).heading(fit.stock.unit))
    return _against(values, model.prior_density(position, grid) * per_unit, posterior * per_unit, title)


def belief_against_posterior(fit: Fit, draws: Draws) -> Figure:
    """The belief about B/K in one year, and what the fit makes of that year."""
    given, belief = fit.stock.model.priors.depletion, prior_model(fit).priors["depletion"]
    assert given is not None
    logs = np.log(draws.series["biomass"][:, given.year - fit.years[0]] / draws.quantities["k"])
    lower, upper = np.log(belief.range)
    grid, posterior = _densities(logs, (lower, upper))
    prior = np.exp(-0.5 * ((grid - np.log(belief.median)) / belief.log_sd) ** 2) / (
        belief.log_sd * np.sqrt(2 * np.pi)
    )
    values = np.exp(grid)
    return _against(
        values, prior / values, posterior / values, f"{fit.family.terms['depletion'].label} in {given.year}"
    )


def sheet(fit: Fit) -> Sheet:
    """Every prior that the fit used."""
    stock, rows = fit.stock, []
    for key, prior in prior_model(fit).priors.items():
        lower, upper = prior.range
        name = describe(stock, f"model.priors.{key}").heading
        if key == "p":
            name = f"{name}, as 1 + p"
        if key == "depletion" and stock.model.priors.depletion:
            name = f"{name} in {stock.model.priors.depletion.year}"
        source = "Given" if getattr(stock.model.priors, key) else "Default"
        rows.append(
            [
                name,
                f"Log-normal: median {amount(prior.median)}, CV {prior.cv:.2f}; "
                f"95% from {amount(lower)} to {amount(upper)}",
                source,
            ]
        )
    if stock.model.process_sd == "estimate":
        variance = stock.model.priors.process_variance
        source = "Default" if variance == type(variance)() else "Given"
        rows.append(
            [
                _label(stock, "process_variance"),
                f"Inverse gamma: shape {variance.shape:g}, rate {variance.rate:g}",
                source,
            ]
        )
    if fit.sigma:
        q = describe(stock, "model.priors.q")
        rows.append(
            [
                q.label,
                q.choices[stock.model.priors.q],
                "Default" if stock.model.priors.q == "log-uniform" else "Given",
            ]
        )
    return Sheet([label("Prior"), label("Distribution"), label("Source")], rows, stock.unit)


def influence_sheet(stock: Stock, influence: PriorInfluence) -> Sheet:
    """A row for each prior, with the median B/B_MSY under each change to it."""
    share = Term(
        "Share of the status",
        "Of the information on B/B_MSY, the part that comes from this prior.",
        show="{:.0%}".format,
    )
    rows = []
    for key in dict.fromkeys(trial.prior for trial in influence.trials):
        trials = {trial.change: trial for trial in influence.trials if trial.prior == key}
        statuses = [
            (trials[change].b_over_bmsy or "no fit") if change in trials else None for change in _CHANGES
        ]
        method = (
            "Reweighted and refitted" if any(trial.refitted for trial in trials.values()) else "Reweighted"
        )
        if all(trial.refitted for trial in trials.values()):
            method = "Refitted"
        rows.append([_label(stock, key), influence.shares.get(key), *statuses, method])
    return Sheet([label("Prior"), share, *_CHANGES.values(), label("Found by")], rows, stock.unit)


def influence_chart(stock: Stock, influence: PriorInfluence) -> Figure:
    """For each prior, the span of B/B_MSY over its changes; the widest on top."""
    base = influence.b_over_bmsy
    spans: dict[str, tuple[float, float]] = {}
    for trial in influence.trials:
        lowest, highest = spans.get(trial.prior, (base, base))
        spans[trial.prior] = min(lowest, trial.b_over_bmsy or base), max(highest, trial.b_over_bmsy or base)
    keys = sorted(spans, key=lambda key: spans[key][1] - spans[key][0])
    lows, highs = np.array([spans[key] for key in keys]).T
    bars = theme.bars(highs - lows, range(len(keys)), "", SEA, orientation="h", base=theme.numbers(lows))
    bars |= {
        "text": [f"{low:.2f} to {high:.2f}" for low, high in zip(lows, highs, strict=True)],
        "textposition": "outside",
    }
    line = {"type": "line", "x0": base, "x1": base, "yref": "paper", "y0": 0, "y1": 1, "line": {"color": INK}}
    room = max(highs.max() - lows.min(), 0.1 * base)
    return theme.figure(
        [bars | {"hoverinfo": "skip", "hovertemplate": ""}],
        f"Median B/B_MSY; {base:.2f} as fitted",
        "",
        x={"range": [float(lows.min() - 0.15 * room), float(highs.max() + 0.6 * room)]},
        y={
            "tickvals": list(range(len(keys))),
            "ticktext": [_label(stock, key) for key in keys],
            "showgrid": False,
            "zeroline": False,
        },
        shapes=[line],
        showlegend=False,
    )


def blank_density(title: str, y_title: str) -> Figure:
    """The frame in which the browser draws a prior as it is typed."""
    trace = theme.line([], [], "Prior", SEA, fill="tozeroy", fillcolor=theme.faded(SEA, 0.2))
    y_axis = {"showticklabels": False, "showgrid": False}
    return theme.figure(
        [trace],
        title,
        y_title,
        x={"rangemode": "tozero"},
        y=y_axis,
        margin={"l": 28, "r": 12, "t": 6, "b": 44},
    )
