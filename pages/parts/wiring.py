"""How a page's controls and results are tied to `pages.exchange`.

They are declared with Dash's `Input`, `State` and `Output`. But a callback of its own would start from whichever
analysis the browser had at that moment, and so lose any edit still on its way. These run in turn instead.
"""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, cast

from dash import ClientsideFunction, Input, Output, State, clientside_callback

from assessment.service.storage.analyses import Analysis

ComponentId = str | dict[str, Any]


class Control(NamedTuple):
    """A component, with the value of one of its properties."""

    id: Any
    value: Any


Action = Callable[..., Analysis | None]
Draw = Callable[[Analysis], Mapping[str, Any]]


class View(NamedTuple):
    draw: Draw
    outputs: dict[str, Output]


VIEWS: dict[str, View] = {}
"""By the id of its first output. A view is drawn on any page that has that component."""

_ACTIONS: dict[tuple[str, ...], Action] = {}


def _action_key(component: ComponentId, prop: str) -> tuple[str, ...]:
    """A pattern goes by the keys of its id."""
    return (component, prop) if isinstance(component, str) else (*sorted(component), prop)


def action(*wires: Input | State | str) -> Callable[[Action], Action]:
    """Marks what to do when the visitor changes one of these inputs.

    The function takes the analysis as all earlier edits left it, the `Control` that was changed, and the value of
    each `State`; for a pattern, a list of `Control`. It returns the edited analysis, or `None` to leave it.
    A text in place of an input names an edit that a script in `assets/` sends.
    """

    def register(function: Action) -> Action:
        states = [wire for wire in wires if isinstance(wire, State)]
        for wire in wires:
            if isinstance(wire, str):
                _ACTIONS[_action_key(wire, "")] = function
            elif isinstance(wire, Input):
                _ACTIONS[_action_key(cast(ComponentId, wire.component_id), wire.component_property)] = (
                    function
                )
                clientside_callback(
                    ClientsideFunction("edits", "touched"), wire, *states, prevent_initial_call=True
                )
        return function

    return register


def action_for(component: ComponentId, prop: str) -> Action | None:
    return _ACTIONS.get(_action_key(component, prop))


def view(**outputs: Output) -> Callable[[Draw], Draw]:
    """Marks a function that draws results: when its page opens, after each edit, and when a job ends.

    It takes the analysis and returns its outputs by name. One that it leaves out is emptied, so that nothing
    stays from an earlier analysis; `no_update` keeps one. If it fails, the first output says why.
    """

    def register(draw: Draw) -> Draw:
        first = next(iter(outputs.values()))
        VIEWS[str(first.component_id)] = View(draw, outputs)
        return draw

    return register
