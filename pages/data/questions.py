"""An import's doubts, each as a short question with its choices and the total catch that they give."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import dash_mantine_components as dmc
from dash import html

from assessment.io.importing import Draft, Options, Question
from assessment.io.importing.draft import Answer
from assessment.io.numbers import parse_number

_MARK = "?"
_MOST_BUTTONS = 8
_LETTERS_IN_A_ROW = 40

Bind = Callable[[str, str], dict[str, Any]]
"""Gives the id and value of the control that holds an answer."""


def _key(topic: str, name: str) -> str:
    return f"{_MARK}{topic}{_MARK}{name}"


def _is_answer(key: str) -> bool:
    return key.startswith(_MARK)


def answered(options: Options, given: dict[str, str]) -> Options:
    """With the answers among `given`. Of an answer and a role that is chosen under its table, the later counts."""
    for key, value in given.items():
        if ": " in key and not _is_answer(key):
            options = options.answering("role", key, value)
        if not _is_answer(key) or not value:
            continue
        _, topic, name = key.split(_MARK, 2)
        if topic == "kg":
            options = replace(options, choices={k: role for k, role in options.choices.items() if k != name})
            weight = parse_number(value.strip(), ".") or parse_number(value.strip(), ",") or 0.0
            options = replace(options, mean_weights={**options.mean_weights, name: weight})
        else:
            earlier = {key: role for key, role in options.choices.items() if not key.endswith(f": {name}")}
            options = replace(options, choices=earlier) if topic in ("role", "weight") else options
            options = options.answering(topic, name, value)
    return replace(options, forgiving=True)


def without_roles(given: dict[str, str]) -> dict[str, str]:
    """Less the answers about what a column is, whose questions a draft drops once they are answered."""
    return {
        key: value
        for key, value in given.items()
        if not key.startswith((_key("role", ""), _key("weight", "")))
    }


def still_shown(unanswered: Draft, draft: Draft, given: dict[str, str]) -> list[Question]:
    """The draft's questions and those that have been answered, so that an answer can be changed."""
    roles = {choice.name: choice.value for choice in draft.choices}
    current = {(question.topic, question.name): question for question in draft.questions}
    earlier = {
        (question.topic, question.name): replace(question, chosen=roles.get(question.name, answer))
        for question in unanswered.questions
        if (answer := given.get(_key(question.topic, question.name)))
    }
    dropped = [question for key, question in earlier.items() if key not in current]
    return [*dropped, *current.values()]


def layout(question: Question, unit: str, given: dict[str, str], bound: Bind) -> html.Fieldset:
    def label(answer: Answer) -> str:
        return answer.label + (
            "" if answer.total_catch is None else f": total catch {answer.total_catch:,.0f} {unit}"
        )

    is_weight = question.topic == "weight"
    shown = bound(
        _key(question.topic, question.name),
        question.chosen if not is_weight or question.chosen == "ignore" else "",
    )
    if len(question.answers) > _MOST_BUTTONS:
        data = [{"value": answer.value, "label": label(answer)} for answer in question.answers]
        choice: Any = dmc.Select(
            label="Choose", data=data, searchable=True, allowDeselect=False, w=340, **shown
        )
    else:
        buttons = [dmc.Radio(label=label(answer), value=answer.value) for answer in question.answers]
        is_short = sum(len(label(answer)) for answer in question.answers) <= _LETTERS_IN_A_ROW
        choice = dmc.RadioGroup(dmc.Group(buttons) if is_short else dmc.Stack(buttons, gap=6), **shown)
    boxes = [choice]
    if is_weight:
        key = _key("kg", question.name)
        box = dmc.TextInput(
            label="Mean weight (kg)", debounce=True, w=160, mb=8, **bound(key, given.get(key, ""))
        )
        boxes.insert(0, box)
    return html.Fieldset(
        [html.Legend(question.text), html.Small(question.where), *boxes],
        className="question" if question.chosen else "question open",
    )
