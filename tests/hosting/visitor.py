"""A visitor without a browser: it sends the requests that the pages send, for tests and the benchmarks."""

import base64
import csv
import json
import time
import urllib.request

from assessment.analysis.trajectories import projection_years

LISTS = ("saved", "recent")


def name_of(component):
    return component if isinstance(component, str) else json.dumps(component, sort_keys=True)


def components_in(layout):
    """The properties of each component of a layout."""
    if isinstance(layout, dict) and "props" in layout:
        yield layout["props"]
        yield from components_in(layout["props"].get("children"))
    elif isinstance(layout, list):
        for child in layout:
            yield from components_in(child)


def text_of(layout):
    if isinstance(layout, dict):
        return text_of(layout.get("props", layout).get("children"))
    if isinstance(layout, list):
        return " ".join(filter(None, map(text_of, layout)))
    return "" if layout is None else str(layout)


def change(component, value, *states, prop="value"):
    """The step of a changed control, with the values of its action's states."""
    return {
        "id": component,
        "property": prop,
        "value": value,
        "states": [{"value": state} for state in states],
    }


def click(button, *states):
    return change(button, 1, *states, prop="n_clicks")


def setting(key, value, typed=False):
    return change({"setting": key, "typed": typed}, value)


def in_grid(table, row, field, text, **more):
    edit = {"number": 1, "grid": "cells", "table": table, "row": row, "field": field, "text": text}
    return {"id": "grid", "value": edit | more}


def opening(path, **analysis):
    return {"id": "open", "value": {"path": path, **analysis}}


class Visitor:
    """Takes the servers in turn, as a load balancer would. `screen` has the properties of what the page shows."""

    def __init__(self, *addresses):
        self._addresses = addresses
        self._turn = 0
        self._opener = urllib.request.build_opener(
            urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor()
        )
        self.request("/")
        self.path = "/"
        self.analysis = None
        self.memory = None
        self.again = None
        self.outcomes = []
        self.screen = {name: {"data": []} for name in LISTS}

    def request(self, path, body=None):
        self._turn += 1
        url = self._addresses[self._turn % len(self._addresses)] + path
        with self._opener.open(
            urllib.request.Request(url, body, {"Content-Type": "application/json"}), timeout=120
        ) as answer:
            return answer.read().decode()

    def _exchange(self, steps):
        sent = {
            "number": 1,
            "path": self.path,
            "analysis": self.analysis,
            "memory": self.memory,
            "steps": steps,
        }
        body = {
            "output": "answer.data",
            "outputs": {"id": "answer", "property": "data"},
            "changedPropIds": ["request.data"],
            "inputs": [{"id": "request", "property": "data", "value": sent | {"now": "2026-01-01 09:00"}}],
            "state": [
                *({"id": name, "property": "data", "value": self.screen[name]["data"]} for name in LISTS),
                [],
            ],
        }
        answer = json.loads(self.request("/_dash-update-component", json.dumps(body).encode()))
        return answer["response"]["answer"]["data"]

    def send(self, *steps):
        """These steps in order, or with none a poll. Returns what the answers changed, by component."""
        steps, changed = list(steps), {}
        self.outcomes = []
        while True:
            answer = self._exchange(steps)
            outcomes = answer.get("outcomes", [])
            for outcome in outcomes:
                self.path, self.analysis = outcome["path"], outcome["analysis"]
            self.outcomes += outcomes
            self.memory = answer.get("memory", self.memory)
            self.again = answer.get("again")
            for component, props in sorted(answer["updates"], key=lambda update: update[0] != "page"):
                changed.setdefault(name_of(component), {}).update(props)
                self._show(name_of(component), props)
            steps = steps[len(outcomes) :] + answer.get("follow_ups", [])
            if not steps or answer.get("failed"):
                return changed

    def _show(self, name, props):
        shown = self.screen.setdefault(name, {})
        if "children" in props:
            for gone in components_in(shown.get("children")):
                self.screen.pop(name_of(gone.get("id", "")), None)
        shown.update(props)
        for inner in components_in(props.get("children")):
            if "id" in inner:
                self.screen[name_of(inner["id"])] = inner

    def text(self, component="page"):
        return text_of(self.screen.get(component))

    def open(self, path, analysis_id=None):
        return self.send(opening(path, analysis=analysis_id))

    def settle(self, pause=0.05):
        """Poll until no job is left. Returns the screen."""
        deadline = time.monotonic() + 240
        while self.again:
            assert time.monotonic() < deadline
            time.sleep(pause)
            self.send()
        return self.screen

    def draw(self, analysis_id):
        """The TAC page as it first appears."""
        return self.open("/trajectories", analysis_id)

    def risks(self, analysis_id):
        """The TAC page, once no job is left."""
        self.draw(analysis_id)
        return self.settle()

    def type_tac(self, stock, tac):
        """The first trajectory's last TAC, on the open page."""
        return self.send(in_grid("trajectories", 0, str(projection_years(stock)[-1]), str(tac)))


class InProcessVisitor(Visitor):
    """Calls the app in this process, where no worker runs."""

    def __init__(self):
        from app import server

        self._client = server.test_client()
        super().__init__()
        self.open("/data")
        while self.memory is None:  # the kernels are still loading
            self.open("/data")

    def request(self, path, body=None):
        answer = self._client.open(
            path, method="POST" if body else "GET", data=body, content_type="application/json"
        )
        assert answer.status_code == 200, answer.status
        return answer.text


def risks_saved(answer, heading):
    """A column of the CSV file that the TAC page offers."""
    content = base64.b64decode(answer["indices-csv"]["href"].partition(",")[2]).decode("utf-8-sig")
    return [float(row[heading]) for row in csv.DictReader(content.splitlines())]
