"""The checks that a working group asks for, each with its outcome and its reason."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal

from assessment.analysis.diagnostics.refits import SAME_OPTIMUM, Refits
from assessment.analysis.diagnostics.residuals import residuals_of
from assessment.analysis.uncertainty import draw_flags, intervals
from assessment.models import Draws, Fit
from assessment.models.catch_at_age.model import CatchAtAge

Outcome = Literal["pass", "warn", "fail"]

RHO_RANGE = (-0.15, 0.20)
RUNS_LEVEL = 0.05
WIDE, TOO_WIDE = 3.0, 10.0
"""The upper end of a 90% interval over its lower end."""

_ADVICE = {"b_over_bmsy": "B/B_MSY", "f_over_fmsy": "F/F_MSY", "msy": "MSY"}


@dataclass(frozen=True)
class Check:
    """One line of the checklist. `key` is for programs."""

    key: str
    title: str
    outcome: Outcome
    reason: str


def checklist(fit: Fit, refits: Refits, draws: Draws | None) -> list[Check]:
    """Without `draws`, the check of the intervals is left out."""
    runs = {name: one.runs_p for name, one in residuals_of(fit).items()}
    checks = [
        Check("converged", "Convergence", *_convergence(fit, refits)),
        Check("bounds", "Bounds", *_flagged(fit, ("at_bound", "no_peak"), "No parameter is on a bound.")),
        Check(
            "catch", "Catch", *_flagged(fit, ("catch_shortfall",), "The stock supplies every recorded catch.")
        ),
        Check("signal", "Signal", *_signal(fit)),
        Check("runs", "Runs test", *_runs(runs)),
        Check("retrospective", "Retrospective", *_retrospective(refits)),
        Check("hindcast", "Hindcast", *_hindcast(refits.mase)),
    ]
    if isinstance(fit.model, CatchAtAge) and (samples := fit.model.age_fits(fit)):
        checks.append(
            Check("ages", "Age weights", *_age_weights({one.samples.gear: one.francis for one in samples}))
        )
    return [*checks, Check("intervals", "Intervals", *_precision(fit, draws))] if draws else checks


def verdict(checks: Iterable[Check]) -> Outcome:
    """The worst outcome."""
    return max((check.outcome for check in checks), key=("pass", "warn", "fail").index)


def _convergence(fit: Fit, refits: Refits) -> tuple[Outcome, str]:
    scatter = refits.scatter
    count = f"{scatter.same} of {scatter.starts} scattered starts reach the same optimum"
    if not fit.solution.converged:
        return "fail", "The search did not converge, so these may not be the best estimates."
    if scatter.gain > SAME_OPTIMUM:
        outcome: Outcome = "fail" if scatter.gain > 0.5 or scatter.rival is not None else "warn"
        return outcome, f"A scattered start found a better fit, by {scatter.gain:.2f} in log-likelihood."
    if scatter.rival is not None:
        return "warn", f"{count}; another fits about as well, with a B/B_MSY of {scatter.rival:.2f}."
    return "pass" if 2 * scatter.same >= scatter.starts else "warn", f"The search converged, and {count}."


def _flagged(fit: Fit, kinds: tuple[str, ...], otherwise: str) -> tuple[Outcome, str]:
    flags = [flag for flag in fit.flags if flag.kind in kinds]
    if not flags:
        return "pass", otherwise
    return "fail" if any(flag.severe for flag in flags) else "warn", " ".join(flag.text for flag in flags)


def _signal(fit: Fit) -> tuple[Outcome, str]:
    kinds = ("no_signal", "missed_trend", "dominant_index", "vague_shape")
    return _flagged(fit, kinds, "The model explains the indices' trend better than a flat line does.")


def _named(values: Mapping[str, float], show: str) -> str:
    listed = [f"{name} ({show.format(value)})" for name, value in list(values.items())[:4]]
    return ", ".join(listed) + (f" and {len(values) - 4} more" if len(values) > 4 else "")


def _share(failed: Mapping[str, float], tested: Mapping[str, float]) -> Outcome:
    """Failing for half of the indices or more fails; for fewer, it warns."""
    return "fail" if 2 * len(failed) >= len(tested) else "warn"


def _runs(runs: Mapping[str, float | None]) -> tuple[Outcome, str]:
    if not (tested := {name: p for name, p in runs.items() if p is not None}):
        return "warn", "No index has enough residuals of both signs to test."
    if failed := {name: p for name, p in tested.items() if p < RUNS_LEVEL}:
        listed = _named({name: max(p, 0.001) for name, p in failed.items()}, "p ≤ {:.3f}")
        return _share(failed, tested), f"The model stays above or below {listed} for years on end."
    return "pass", f"The residuals change sign as often as chance would: {_named(tested, 'p = {:.2f}')}."


def _retrospective(refits: Refits) -> tuple[Outcome, str]:
    (lowest, highest), rho = RHO_RANGE, refits.mohn_rho["biomass"]
    failed = sum(bool(peel.failure) for peel in refits.peels)
    if rho is None:
        return "warn", "No fit with fewer years succeeded, so nothing could be tested."
    reason = (
        f"Fits with fewer years put their last biomass {abs(rho):.0%} {'higher' if rho > 0 else 'lower'} than "
        f"this fit does, on average (Mohn's rho {rho:.2f}; {lowest:.2f} to {highest:.2f} passes)."
    )
    reason += f" {failed} of the {len(refits.peels)} failed and are left out." * (failed > 0)
    return "fail" if not lowest <= rho <= highest else "warn" if failed else "pass", reason


def _hindcast(mase: Mapping[str, float | None]) -> tuple[Outcome, str]:
    if not (tested := {name: value for name, value in mase.items() if value is not None}):
        return "warn", "No index has values in the last five years to predict."
    if failed := {name: value for name, value in tested.items() if value >= 1}:
        return _share(
            failed, tested
        ), f"“Same as last time” predicts {_named(failed, 'MASE {:.2f}')} at least as well as the model."
    return "pass", f"The model predicts {_named(tested, 'MASE {:.2f}')} better than “same as last time”."


def _age_weights(factors: Mapping[str, float | None]) -> tuple[Outcome, str]:
    if heavy := {name: factor for name, factor in factors.items() if factor is not None and factor < 0.5}:
        return (
            "warn",
            f"By Francis's method, the samples of {_named(heavy, 'factor {:.2f}')} earn under half of their weight.",
        )
    return "pass", "By Francis's method, no fleet's samples have twice the weight that they earn."


def _precision(fit: Fit, draws: Draws) -> tuple[Outcome, str]:
    if grave := [flag.text for flag in draw_flags(draws) if flag.severe]:
        return "fail", " ".join(grave)
    found = intervals(fit, draws)
    spans = {
        name: found[name].upper / max(found[name].lower, 1e-9) for name in _ADVICE if found[name].upper > 0
    }
    widest = max(spans, key=lambda name: spans[name])
    span = f"a factor of {spans[widest]:.1f}" if spans[widest] < 100 else "a factor of over 100"
    name = _ADVICE[widest].replace("F", "H" if fit.stock.model_type == "catch-at-age" else "F")
    reason = f"The widest 90% interval, that of {name}, spans {span} (under {WIDE:g} passes)."
    return "pass" if spans[widest] < WIDE else "warn" if spans[widest] < TOO_WIDE else "fail", reason
