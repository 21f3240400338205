"""The visitor's screen during one request: what it shows, and what the answer will change on it."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, Literal

from pydantic import BaseModel

from assessment.errors import InputError
from assessment.service.edits import origins
from assessment.service.storage import analyses
from assessment.service.storage.analyses import Analysis

from .messages import Message
from .shelf import Shelf
from .wiring import ComponentId


class WantedReport(BaseModel):
    form: Literal["html", "xlsx", "stock", "runs"]
    analysis_id: str
    link: str
    rule: str = ""
    """Whose simulations are wanted."""
    is_new: bool = True


class Memory(BaseModel):
    """What the browser holds between requests, since the server keeps no session."""

    views: list[str] = []
    """Those of the page that is shown."""
    jobs: list[str] = []
    """Those in the tray."""
    awaited: list[str] = []
    """The jobs whose end redraws the page."""
    fills_in: bool = False
    """Whether the page is also redrawn while they run."""
    filled: str = ""
    """How far such a page had come when it was last drawn."""
    ladders: dict[str, str] = {}
    """The keys of the ladders of catches that the browser has, by the store that holds each."""
    held_year: int | None = None
    """The year whose TAC is being dragged."""
    tuning: tuple[str, str] | None = None
    """The rule that is being tuned, and the key of that result."""
    messages: list[Message] = []
    report: WantedReport | None = None


@dataclass
class Screen:
    path: str
    memory: Memory
    shelf: Shelf
    site: str
    """The scheme and host in the visitor's address bar."""
    analysis: Analysis | None = None
    analysis_id: str = ""
    link_problem: InputError | None = None
    """Why there is no analysis."""
    drawn_for: Analysis | None = None
    """The analysis that the page's controls were last drawn for. `None` if the page is built anew."""
    is_stale: bool = False
    said: list[Message] = field(default_factory=list)
    follow_ups: list[dict[str, Any]] = field(default_factory=list)
    """Steps for the browser to queue: the edits that a visitor asked for, and that had to wait for a job."""
    updates: dict[str, tuple[ComponentId, dict[str, Any]]] = field(default_factory=dict)

    def move_to(self, analysis: Analysis, analysis_id: str) -> None:
        self.analysis = analysis
        self.analysis_id = analysis_id
        self.is_stale = True


_CURRENT: ContextVar[Screen] = ContextVar("screen")


@contextmanager
def using(screen: Screen) -> Iterator[None]:
    token = _CURRENT.set(screen)
    try:
        yield
    finally:
        _CURRENT.reset(token)


def current() -> Screen:
    return _CURRENT.get()


def update(component: ComponentId, **props: Any) -> None:
    """Set properties of a component, if the page has it."""
    _, pending = current().updates.setdefault(json.dumps(component, sort_keys=True), (component, {}))
    pending.update(props)


def is_updated(component: ComponentId) -> bool:
    return json.dumps(component, sort_keys=True) in current().updates


def say(title: str, lines: list[str]) -> None:
    current().said.append(Message(title=title, lines=lines))


def redraw() -> None:
    """Draw the views again though the analysis is the same."""
    current().is_stale = True


def rebuild() -> None:
    """Make the page anew, for an edit that changes which controls there are."""
    current().drawn_for = None


def open_analysis(analysis: Analysis, path: str | None = None) -> None:
    """Go to an analysis that is not an edit of the open one, and so keeps its own origin."""
    screen = current()
    screen.move_to(analysis, analyses.save(analysis))
    screen.path = path or screen.path
    rebuild()


def id_of_variant(edited: Analysis) -> str:
    """For a link to an edit of the open analysis."""
    screen = current()
    assert screen.analysis is not None
    return analyses.link_to(origins.tracked(screen.analysis, screen.analysis_id, edited))
