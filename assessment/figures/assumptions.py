"""The profiles over natural mortality and steepness."""

from collections.abc import Mapping

from assessment.analysis.diagnostics.assumptions import NATURAL_MORTALITY, STEEPNESS, AssumptionProfile
from assessment.figures import diagnostics, theme
from assessment.figures.tables import Sheet, label
from assessment.figures.theme import INK, MUTED, SEA, Figure
from assessment.models import Fit
from assessment.models.interface import WITHIN_95
from assessment.words import Term

TITLES = {NATURAL_MORTALITY: "Natural mortality", STEEPNESS: "Steepness"}

_HIGHEST_RISE = 20.0


def _term(fit: Fit, name: str) -> Term:
    if name == STEEPNESS:
        return fit.family.terms[STEEPNESS]
    assert fit.stock.biology is not None
    if len(set(fit.stock.biology.natural_mortality)) > 1:
        return Term("Mean M", "The mean over the ages. Every age is scaled alike.", "per year")
    return Term("M", "The rate of death from other causes than fishing.", "per year")


def _assumed(profile: AssumptionProfile, top: float) -> theme.Trace:
    return theme.line([profile.assumed] * 2, [0, top], "Assumed", MUTED, dash="dot", width=1.5)


def likelihood(fit: Fit, name: str, profile: AssumptionProfile) -> Figure:
    """Where the sources of data pull. Lower is better."""
    traces = [
        *diagnostics.profile_lines(fit, profile.values, profile.total, profile.parts),
        _assumed(profile, _HIGHEST_RISE),
    ]
    levels = theme.levels(theme.Level(WITHIN_95, "95%", MUTED, "dot"))
    return theme.figure(
        traces,
        _term(fit, name).heading(fit.stock.unit),
        "Fall in log-likelihood",
        x={"rangemode": "normal"},
        y={"range": [0, _HIGHEST_RISE]},
        showlegend=True,
        **levels,
    )


def status(fit: Fit, name: str, profile: AssumptionProfile) -> Figure:
    traces = [
        theme.line(profile.values, profile.b_over_bmsy, "At the best fit", SEA, mode="lines+markers"),
        _assumed(profile, max(*profile.b_over_bmsy, 1.0)),
    ]
    levels = theme.levels(theme.Level(1.0, "B_MSY", INK, "dash"))
    x_title = _term(fit, name).heading(fit.stock.unit)
    return theme.figure(traces, x_title, "B/B_MSY", x={"rangemode": "normal"}, showlegend=True, **levels)


def finding(profile: AssumptionProfile) -> str:
    if profile.rise_at_the_assumed <= WITHIN_95:
        likely = [
            value for value, rise in zip(profile.values, profile.total, strict=True) if rise <= WITHIN_95
        ]
        if len(likely) == 1:
            return f"Of the values tried, only the assumed {profile.assumed:.3g} fits the data."
        return f"The assumed {profile.assumed:.3g} fits the data, as do {likely[0]:.3g} to {likely[-1]:.3g}."
    return (
        f"Of the values tried, {profile.best:.3g} fits best: by {profile.rise_at_the_assumed:.1f} in log-likelihood "
        f"better than the assumed {profile.assumed:.3g}. A wrong selectivity or weight of the ages can cause that too."
    )


def sheet(fit: Fit, name: str, profile: AssumptionProfile) -> Sheet:
    terms = fit.family.terms
    fall = Term(
        "Fall in log-likelihood", "From the best of these. Within 1.92 is as good.", show="{:.1f}".format
    )
    columns = [_term(fit, name), fall, terms["b_over_bmsy"], terms["msy"], label("Note")]
    notes = [
        "Did not converge" if not converged else "Assumed" if value == profile.assumed else ""
        for value, converged in zip(profile.values, profile.converged, strict=True)
    ]
    rows = zip(profile.values, profile.total, profile.b_over_bmsy, profile.msy, notes, strict=True)
    return Sheet(columns, list(rows), fit.stock.unit)


def sheets(fit: Fit, profiles: Mapping[str, AssumptionProfile]) -> dict[str, Sheet]:
    """By title."""
    return {
        f"Profile: {TITLES[name].lower()}": sheet(fit, name, profile) for name, profile in profiles.items()
    }
