"""The checklist and its statistics, in words and tables."""

from collections.abc import Sequence

from assessment.analysis.diagnostics.checklist import verdict
from assessment.analysis.diagnostics.profiles import Likelihood
from assessment.analysis.diagnostics.refits import PEELED, Refits, series_of
from assessment.analysis.diagnostics.residuals import residuals_of
from assessment.figures.tables import Sheet, label
from assessment.models import Check, Fit
from assessment.words import Term

MARKS = {"pass": "✓ Pass", "warn": "! Warn", "fail": "✕ Fail"}


def finding(checks: Sequence[Check]) -> tuple[str, str]:
    """A headline, and what the worst checks mean in plain words."""
    worst = verdict(checks)
    if worst == "pass":
        return (
            f"The fit passes all {len(checks)} checks",
            "No check can show that the catches or the biology are right.",
        )
    meaning = "; ".join(check.consequence for check in checks if check.outcome == worst)
    return _headline(checks), f"{meaning[0].upper()}{meaning[1:]}."


def _headline(checks: Sequence[Check]) -> str:
    """For a fit with at least one failure or warning."""
    failures = sum(check.outcome == "fail" for check in checks)
    warnings = sum(check.outcome == "warn" for check in checks)
    if not failures and warnings == 1:
        return "The fit fails no check, with 1 warning"
    if not failures:
        return f"The fit fails no check, with {warnings} warnings"
    if not warnings:
        return f"The fit fails {failures} of {len(checks)} checks"
    if warnings == 1:
        return f"The fit fails {failures} of {len(checks)} checks, with 1 warning"
    return f"The fit fails {failures} of {len(checks)} checks, with {warnings} warnings"


def sheet(checks: Sequence[Check]) -> Sheet:
    rows = [[check.title, check.outcome, check.reason] for check in checks]
    return Sheet([label("Check"), label("Outcome"), label("Reason")], rows, "")


def by_index(fit: Fit, refits: Refits | None) -> Sheet:
    """Each index's runs test, outliers and hindcast skill."""
    columns = [
        label("Index"),
        Term("Runs test p", "Below 0.05, the residuals keep one sign for too long.", show="{:.3f}".format),
        Term("Three-sigma limit", "A residual beyond this is an outlier."),
        Term("Points outside", "The residuals beyond the three-sigma limits.", show="{:d}".format),
        Term(
            "MASE",
            "The error of forecasts over that of “same as last time”. Below 1 is skill.",
            show="{:.3f}".format,
        ),
    ]
    rows = [
        [
            name,
            residuals.runs_p,
            residuals.three_sigma,
            int(residuals.outside.sum()),
            refits.mase[name] if refits else None,
        ]
        for name, residuals in residuals_of(fit).items()
    ]
    return Sheet(columns, rows, fit.stock.unit)


def peels(fit: Fit, refits: Refits) -> Sheet:
    """Each peel's last year against the full fit, then the mean of those that count."""
    rows: list[list[object]] = []
    for peel in refits.peels:
        full = {name: series_of(fit)[name][peel.last_year - fit.years[0]] for name in PEELED}
        differences = [
            peel.series[name][-1] / value - 1 if peel.series and value else None
            for name, value in full.items()
        ]
        note = ""
        if peel.failure:
            note = f"Failed, left out: {peel.failure}"
        elif peel.at_bound:
            note = "On a bound"
        rows.append([str(peel.last_year), *differences, note])
    rows.append(["Mohn's rho", *refits.mohn_rho.values(), ""])
    meaning = "(peel − full) / full, in the peel's last year."
    labels = ("Biomass", fit.family.symbols.F, *(fit.family.terms[name].label for name in PEELED[2:]))
    columns = [Term(name, meaning, show="{:+.3f}".format) for name in labels]
    return Sheet([label("Last year"), *columns, label("Note")], rows, fit.stock.unit)


def profile_intervals(fit: Fit, likelihood: Likelihood) -> Sheet:
    rows = [
        [
            fit.family.term(name),
            fit.estimates[name],
            *("open" if end is None else end for end in profile.interval()),
        ]
        for name, profile in likelihood.profiles.items()
    ]
    ends = [
        Term(name, "An end of the 95% interval; open if the likelihood stays high to the end of the profile.")
        for name in ("2.5%", "97.5%")
    ]
    return Sheet([label("Parameter"), Term("Estimate", ""), *ends], rows, fit.stock.unit)
