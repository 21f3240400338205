"""Tuning in one click: a job searches, and the browser then sends the edit that sets the value."""

from dash import Input

from assessment.analysis.study import TuningDefinition
from assessment.service import jobs
from assessment.service.edits import editing, scenario_edits
from assessment.service.results.queued import QueuedStudy
from assessment.service.storage.analyses import Analysis
from assessment.stock import dotted

from ...parts import screen, state
from ...parts.wiring import Control, action

_OVERTAKEN = "Your edit was kept, but it changed what was being tuned. Tune the rule again."


def button_text(study: QueuedStudy) -> str:
    wanted = screen.current().memory.tuning
    if wanted and not any(job.stopped for job in study.waiting.values()):
        return "Tuning…"
    return f"Tune to {100 * study.stock.evaluation.objectives.pgk:g}% green"


@action(Input("tune", "n_clicks"))
def start(analysis: Analysis, _button: Control) -> None:
    analysis = scenario_edits.with_examples(analysis)
    if name := scenario_edits.chosen_rule(analysis):
        screen.current().memory.tuning = name, state.study(analysis.stock).key(TuningDefinition(name))
        screen.redraw()


def _is_still_asked(study: QueuedStudy, name: str, key: str) -> bool:
    return name in study.stock.rules and study.key(TuningDefinition(name)) == key


def follow(study: QueuedStudy) -> None:
    """Ask for the tuning that the visitor wants, and have it applied once it is there or has been overtaken."""
    shown = screen.current()
    if not shown.memory.tuning:
        return
    name, key = shown.memory.tuning
    if not _is_still_asked(study, name, key) or study.find(TuningDefinition(name)) is not None:
        shown.follow_ups.append({"id": "tuned", "value": [name, key], "subject": "tune"})
        shown.memory.tuning = None


@action("tuned")
def apply(analysis: Analysis, sent: Control) -> Analysis | None:
    name, key = sent.value
    screen.redraw()
    analysis = scenario_edits.with_examples(analysis)
    study = state.study(analysis.stock)
    if not _is_still_asked(study, name, key) or not (tuning := study.known(TuningDefinition(name))):
        jobs.cancel(key, state.visitor())
        screen.say("Tuning stopped", [_OVERTAKEN])
        return None
    if tuning.value is None or tuning.unlimited:
        screen.say("Not tuned", [tuning.outcome])
        return None
    screen.say("Tuned", [tuning.outcome])
    return editing.with_settings(analysis, {dotted("rules", name, tuning.key): tuning.value})
