"""The checks that a working group asks for, each with its outcome and its reason."""

from collections.abc import Iterable, Mapping

from assessment.analysis.diagnostics.priors import PriorInfluence
from assessment.analysis.diagnostics.refits import Refits
from assessment.analysis.diagnostics.residuals import residuals_of
from assessment.analysis.uncertainty import draw_flags, intervals
from assessment.models import Check, Draws, Fit, Flag, describe
from assessment.models.checks import Grade, named_values
from assessment.models.optimum import SAME_OPTIMUM
from assessment.models.posterior import has_many_divergences

RHO_RANGE = (-0.15, 0.20)
RUNS_LEVEL = 0.05
WIDE, TOO_WIDE = 3.0, 10.0
"""The upper end of a 90% interval over its lower end."""
NOTABLE_SHIFT, GRAVE_SHIFT = 0.1, 0.25
"""Of B/B_MSY, when one prior is changed."""
NOTABLE_SHARE, GRAVE_SHARE = 1 / 3, 2 / 3
"""Of the information on B/B_MSY that comes from the priors."""
FAILED_CHECK = "failed_check"
"""The kind of the flag that carries a failed check to the advice."""

_PRIOR_CHANGES = {
    "lower": "a lower {prior}",
    "higher": "a higher {prior}",
    "wider": "a wider {prior}",
    "other": "the other {prior}",
}
_SIGNAL_FLAGS = ("catch_only", "no_signal", "missed_trend", "dominant_index", "vague_shape")
_WEAK_SIGNAL = "the indices say little about the stock's size"
_NO_INDEX = "there is no index, so the status rests on a belief"
_ADVICE_QUANTITIES = ("b_over_bmsy", "f_over_fmsy", "msy")


def checklist(fit: Fit, refits: Refits, draws: Draws | None, priors: PriorInfluence | None) -> list[Check]:
    """Without `draws`, the check of the intervals is left out; and without `priors`, that of the priors."""
    bounds = _from_flags(fit, ("at_bound", "no_peak"), "No parameter is on a bound.")
    catch = _from_flags(fit, ("catch_shortfall",), "The stock supplies every recorded catch.")
    signal = _from_flags(
        fit, _SIGNAL_FLAGS, "The model explains the indices' trend better than a flat line does."
    )
    runs = _runs({name: residuals.runs_p for name, residuals in residuals_of(fit).items()})
    checks = [
        Check("converged", "Convergence", *_convergence(fit, refits), "these may not be the best estimates"),
        Check("bounds", "Bounds", *bounds, "the data do not determine every parameter"),
        Check("catch", "Catch", *catch, "the fitted stock cannot supply the recorded catch"),
        Check("signal", "Signal", *signal, _WEAK_SIGNAL if fit.sigma else _NO_INDEX),
        Check("runs", "Runs test", *runs, "the model misses an index for years on end"),
        _retrospective(fit, refits),
        Check("hindcast", "Hindcast", *_hindcast(refits.mase), "the model predicts the index poorly"),
        *fit.family.checks(fit),
    ]
    if not fit.sigma:
        checks = [check for check in checks if check.key not in ("runs", "hindcast")]
    if priors:
        checks.append(_priors(fit, priors))
    if draws:
        checks.append(
            Check("intervals", "Intervals", *_precision(fit, draws), "the estimates are very uncertain")
        )
    return checks


def verdict(checks: Iterable[Check]) -> Grade:
    """The worst outcome."""
    return max((check.outcome for check in checks), key=("pass", "warn", "fail").index)


def failure_flags(checks: Iterable[Check]) -> list[Flag]:
    """A warning for each failed check, with what it found."""
    return [
        Flag(FAILED_CHECK, f"Failed check, {check.title.lower()}. {check.reason}", severe=False)
        for check in checks
        if check.outcome == "fail"
    ]


def _convergence(fit: Fit, refits: Refits) -> tuple[Grade, str]:
    if not (scatter := refits.scatter):
        return _chain_convergence(fit)
    count = f"{scatter.same} of {scatter.starts} scattered starts reach the same optimum"
    if not fit.solution.converged:
        return "fail", "The search did not converge, so these may not be the best estimates."
    if scatter.gain > SAME_OPTIMUM:
        outcome: Grade = "fail" if scatter.gain > 0.5 or scatter.rival is not None else "warn"
        return outcome, f"A scattered start found a better fit, by {scatter.gain:.2f} in log-likelihood."
    if scatter.rival is not None:
        return "warn", f"{count}; another fits about as well, with a B/B_MSY of {scatter.rival:.2f}."
    return "pass" if 2 * scatter.same >= scatter.starts else "warn", f"The search converged, and {count}."


def _chain_convergence(fit: Fit) -> tuple[Grade, str]:
    """A few divergences are noted, but pass."""
    chains = fit.point.chains
    outcome, reason = _from_flags(fit, ("chains", "divergences"), "No draw diverged.")
    if any(flag.kind == "chains" for flag in fit.flags):
        return outcome, reason
    if not has_many_divergences(chains):
        outcome = "pass"
    least, r_hat = min(chains["ess"].min(), chains["ess_tail"].min()), chains["r_hat"].max()
    agreement = f"The chains agree (R-hat at most {r_hat:.3f}), and are worth at least {least:,.0f} draws."
    return (
        outcome,
        f"{agreement} {reason}",
    )


def _priors(fit: Fit, influence: PriorInfluence) -> Check:
    def named(key: str) -> str:
        label = describe(fit.stock, f"model.priors.{key}").label
        return label[0].lower() + label[1:]

    leading = max(influence.shares, key=lambda key: influence.shares[key])
    largest = influence.largest
    shift, status = influence.shift(largest), influence.b_over_bmsy
    change = _PRIOR_CHANGES[largest.change].format(prior=named(largest.prior))
    moved = status * (1 + shift)
    reason = (
        f"Of the changes tried, {change} moves B/B_MSY most: from {status:.2f} to {moved:.2f} ({shift:+.0%}; under "
        f"{NOTABLE_SHIFT:.0%} passes). The log-normal priors supply "
        f"{influence.total_share:.0%} of the information on it."
    )
    if influence.shares[leading] >= 0.05:
        reason = f"{reason} The largest part, {influence.shares[leading]:.0%}, is from the {named(leading)}."
    outcome: Grade = "pass"
    if unknown := sum(trial.b_over_bmsy is None for trial in influence.trials):
        outcome = "warn"
        reason = f"{reason} {unknown} of the {len(influence.trials)} changes gave no sound fit."
    if abs(shift) >= NOTABLE_SHIFT or influence.total_share >= NOTABLE_SHARE:
        outcome = "warn"
    if abs(shift) >= GRAVE_SHIFT or influence.total_share >= GRAVE_SHARE:
        outcome = "fail"
    consequence = (
        f"the status depends on the priors ({change} takes B/B_MSY from {status:.2f} to {moved:.2f})"
    )
    return Check("priors", "Priors", outcome, reason, consequence)


def _from_flags(fit: Fit, kinds: tuple[str, ...], otherwise: str) -> tuple[Grade, str]:
    flags = [flag for flag in fit.flags if flag.kind in kinds]
    if not flags:
        return "pass", otherwise
    return "fail" if any(flag.severe for flag in flags) else "warn", " ".join(flag.text for flag in flags)


def _by_share(failed: Mapping[str, float], tested: Mapping[str, float]) -> Grade:
    """Failing for half of the indices or more fails; for fewer, it warns."""
    return "fail" if 2 * len(failed) >= len(tested) else "warn"


def _runs(p_values: Mapping[str, float | None]) -> tuple[Grade, str]:
    if not (tested := {name: p for name, p in p_values.items() if p is not None}):
        return "warn", "No index has enough residuals of both signs to test."
    if failed := {name: p for name, p in tested.items() if p < RUNS_LEVEL}:
        indices = named_values({name: max(p, 0.001) for name, p in failed.items()}, "p ≤ {:.3f}")
        return _by_share(failed, tested), f"The model stays above or below {indices} for years on end."
    return (
        "pass",
        f"The residuals change sign as often as chance would: {named_values(tested, 'p = {:.2f}')}.",
    )


def _retrospective(fit: Fit, refits: Refits) -> Check:
    """Of the series that the family tests, the one whose rho lies furthest from the middle of the passing range."""
    lowest, highest = RHO_RANGE
    tested = {
        name: rho for name in fit.family.retrospective_series if (rho := refits.mohn_rho[name]) is not None
    }
    if not tested:
        reason = "No fit with fewer years succeeded, so nothing could be tested."
        return Check(
            "retrospective",
            "Retrospective",
            "warn",
            reason,
            "it is not known whether biomass is revised as new data arrive",
        )
    worst = max(tested, key=lambda name: abs(tested[name] - (lowest + highest) / 2))
    rho, series = tested[worst], "biomass" if worst == "biomass" else fit.family.terms[worst].label
    direction, error = ("higher", "high") if rho > 0 else ("lower", "low")
    sentences = [
        f"Fits with fewer years put their last {series} {abs(rho):.0%} {direction} than this fit does, "
        f"on average (Mohn's rho {rho:.2f}; {lowest:.2f} to {highest:.2f} passes)."
    ]
    outcome: Grade = "pass"
    consequence = "some of the fits with fewer years failed"
    if failed := sum(bool(peel.failure) for peel in refits.peels):
        outcome = "warn"
        sentences.append(f"{failed} of the {len(refits.peels)} failed and are left out.")
    if not lowest <= rho <= highest:
        outcome = "fail"
        sentences.append(f"If that goes on, the present estimate is too {error} as well.")
        consequence = (
            f"{series} is revised as new data arrive (earlier fits put it {abs(rho):.0%} {direction}), "
            f"so the present estimate may be too {error} as well"
        )
    return Check("retrospective", "Retrospective", outcome, " ".join(sentences), consequence)


def _hindcast(mase: Mapping[str, float | None]) -> tuple[Grade, str]:
    if not (tested := {name: value for name, value in mase.items() if value is not None}):
        return "warn", "No index has values in the last five years to predict."
    if failed := {name: value for name, value in tested.items() if value >= 1}:
        indices = named_values(failed, "MASE {:.2f}")
        return _by_share(
            failed, tested
        ), f"“Same as last time” predicts {indices} at least as well as the model."
    return (
        "pass",
        f"The model predicts {named_values(tested, 'MASE {:.2f}')} better than “same as last time”.",
    )


def _precision(fit: Fit, draws: Draws) -> tuple[Grade, str]:
    if grave := [flag.text for flag in draw_flags(fit, draws) if flag.severe]:
        return "fail", " ".join(grave)
    ranges = intervals(fit, draws)
    spans = {
        name: ranges[name].upper / max(ranges[name].lower, 1e-9)
        for name in _ADVICE_QUANTITIES
        if ranges[name].upper > 0
    }
    widest = max(spans, key=lambda name: spans[name])
    factor = f"{spans[widest]:.1f}" if spans[widest] < 100 else "over 100"
    reason = (
        f"The widest 90% interval, that of {fit.family.terms[widest].label}, spans a factor of {factor} "
        f"(under {WIDE:g} passes)."
    )
    if spans[widest] < WIDE:
        return "pass", reason
    return "warn" if spans[widest] < TOO_WIDE else "fail", reason
