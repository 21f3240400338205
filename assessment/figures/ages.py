"""The age fits, selectivities and data weights of a model that is fitted to age samples."""

import numpy as np

from assessment.figures import theme
from assessment.figures.inputs import place_of
from assessment.figures.tables import Sheet, as_given, label
from assessment.figures.theme import INK, SEA, Figure, Trace
from assessment.models import Draws, Fit
from assessment.models.age_samples import AgeFit
from assessment.models.offers import age_sample_model
from assessment.words import Term

PANELS_ACROSS = 6

_BAND_DRAWS = 200


def by_year(fit: Fit, ages: AgeFit) -> Figure:
    """A small panel for each year. They share one pair of axes, which is far quicker to draw than subplots."""
    observed, count = ages.samples.shares, len(ages.samples.years)
    across, down = np.arange(count) % PANELS_ACROSS, -(np.arange(count) // PANELS_ACROSS)
    x = across[:, None] + np.append(np.linspace(0.05, 0.9, observed.shape[1]), np.nan)
    scale, gap = 0.8 / max(observed.max(), ages.predicted.max()), np.full((count, 1), np.nan)
    years, labels = fit.years[ages.samples.years], np.append(ages.samples.ages, 0)
    traces = []
    for name, shares in (("Observed", observed), ("Model", ages.predicted)):
        padded = np.hstack([shares, gap])
        texts = [
            f"{year}, age {age}: {share:.1%}"
            for year, row in zip(years, padded, strict=True)
            for age, share in zip(labels, row, strict=True)
        ]
        points = x.ravel(), (down[:, None] + scale * padded).ravel()
        trace = (
            theme.dots(*points, name, SEA, size=4)
            if name == "Observed"
            else theme.line(*points, name, INK, width=1.2)
        )
        traces.append(trace | {"text": texts, "hovertemplate": "%{text}<extra>%{fullData.name}</extra>"})
    titles = theme.line(
        across + 0.75, down + 0.7, "", INK, mode="text", text=years.tolist(), showlegend=False
    )
    title = f"Ages {ages.samples.ages[0]} to {ages.samples.ages[-1]}+ in each panel"
    x_axis = {"range": [0, PANELS_ACROSS], "dtick": 1, "showticklabels": False}
    y_axis = {"range": [int(down[-1]) - 0.1, 1], "dtick": 1, "showticklabels": False}
    quiet = {"hoverinfo": "skip", "hovertemplate": "", "textfont": {"size": 10}}
    return theme.figure([*traces, titles | quiet], title, "Share of the sample", x=x_axis, y=y_axis)


def _bubbles(
    x: np.ndarray, y: np.ndarray, values: np.ndarray, name: str, shade: str, shape: str, largest: float
) -> Trace:
    marker = {
        "color": shade,
        "symbol": shape,
        "size": theme.numbers(14 * np.sqrt(np.abs(values) / max(largest, 1e-12))),
        "line": {"width": 0 if shape == "circle" else 1},
    }
    hover = "%{x}, age %{y}: %{customdata:.2f}<extra></extra>"
    return theme.dots(x, y, name, shade, marker=marker, customdata=theme.numbers(values)) | {
        "hovertemplate": hover
    }


def residuals(fit: Fit, ages: AgeFit) -> Figure:
    years, at = np.meshgrid(fit.years[ages.samples.years], ages.samples.ages, indexing="ij")
    values, largest = ages.pearson, float(np.abs(ages.pearson).max())
    sides = (
        ("More than the model", values > 0, SEA, "circle"),
        ("Fewer", values <= 0, theme.colour(1), "circle-open"),
    )
    traces = [
        _bubbles(years[side], at[side], values[side], name, shade, shape, largest)
        for name, side, shade, shape in sides
    ]
    return theme.figure(traces, "Year", "Age", y={"rangemode": "normal"})


def cohorts(fit: Fit, ages: AgeFit) -> Figure:
    """Each share over its age's mean. A strong year class shows as a column of large circles."""
    years, at = np.meshgrid(fit.years[ages.samples.years], ages.samples.ages[:-1], indexing="ij")
    relative = (ages.samples.shares / ages.samples.shares.mean(axis=0))[:, :-1]
    common = np.broadcast_to(ages.samples.shares.mean(axis=0)[:-1] >= 0.005, at.shape)  # the rest is noise
    bubbles = _bubbles(
        (years - at)[common], at[common], np.minimum(relative, 4)[common], "", SEA, "circle", 4.0
    )
    return theme.figure([bubbles], "Year of birth", "Age", x={"tickformat": "d"}, y={"rangemode": "normal"})


def mean_age(fit: Fit, ages: AgeFit) -> Figure:
    years, (observed, expected, error) = fit.years[ages.samples.years], ages.mean_ages()
    bars = {"array": theme.numbers(1.96 * error), "color": theme.faded(SEA, 0.4), "thickness": 1, "width": 0}
    traces = [
        theme.dots(years, observed, "Observed, ± 95%", SEA, size=5, error_y=bars),
        theme.line(years, expected, "Model", INK),
    ]
    return theme.figure(traces, "Year", "Mean age", y={"rangemode": "normal"})


def selectivity(fit: Fit, draws: Draws | None) -> Figure:
    """Each curve at the mode, with its 90% interval. Of one that drifts, the first and the last."""
    model = age_sample_model(fit)
    labels, ages, (best,) = model.selectivities(fit.point.parameters)
    traces, spread = [], None
    if draws:
        thinned = draws.parameters[:: len(draws) // _BAND_DRAWS + 1]
        spread = np.quantile(model.selectivities(thinned).values, [0.05, 0.95], axis=0)
    for gear in dict.fromkeys(name for name, _ in labels):
        rows, shade = (
            [at for at, (name, _) in enumerate(labels) if name == gear],
            theme.colour(place_of(fit.stock.data.catch, gear)),
        )
        for at, dash in zip(
            rows if len(rows) <= 4 else [rows[0], rows[-1]], ("solid", "dash", "dot", "dashdot"), strict=False
        ):
            name = theme.plain(gear) + f" from {labels[at][1]}" * (len(rows) > 1)
            if spread is not None:
                traces.append(
                    theme.band(ages, spread[0, at], spread[1, at], name, shade, 0.15, showlegend=False)
                )
            traces.append(theme.line(ages, best[at], name, shade, dash=dash))
    return theme.figure(traces, "Age (years)", "Selectivity", showlegend=True)


def sample_weights(fit: Fit) -> Sheet:
    columns = [
        label("Age samples"),
        Term("Years", "", show=as_given),
        Term("N before", "The mean yearly sample size that the fit started from."),
        Term("N in the fit", "The same, after any reweighting."),
        Term("McAllister-Ianelli", "The factor on N that the scatter of the shares still calls for."),
        Term("Francis", "The factor on N that the scatter of the mean age still calls for."),
    ]
    rows = [
        [
            one.samples.gear,
            len(one.sizes),
            float(one.samples.sizes.mean()),
            float(one.sizes.mean()),
            one.mcallister_ianelli,
            one.francis,
        ]
        for one in age_sample_model(fit).age_fits(fit)
    ]
    return Sheet(columns, rows, "")


def index_weights(fit: Fit) -> Sheet:
    columns = [
        label("Index"),
        Term("CV about its trend", "From a loess smoother. An index with no CV starts from this."),
        Term("CV before", "The mean CV that the fit started from."),
        Term("Process error", "The CV that was added to it."),
        Term("CV in the fit", "The two together."),
        Term("CV of the residuals", "Well above the CV in the fit, it calls for process error."),
    ]
    rows = [[name, *cvs] for name, cvs in age_sample_model(fit).index_weights(fit).items()]
    return Sheet(columns, rows, "")


def weight_sheets(fit: Fit) -> dict[str, Sheet]:
    """By title; none for a model that is not fitted to age samples."""
    if not fit.family.fits_age_samples:
        return {}
    return {"Age weights": sample_weights(fit), "Index weights": index_weights(fit)}
