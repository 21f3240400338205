"""The requests that the pages of release 0.1.0 send, where an edit and its redraw are separate callbacks."""

import json
import time
from typing import Any

from assessment.analysis.trajectories import catch_paths, projection_years
from assessment.service.storage import analyses
from tests.hosting.visitor import Visitor


class FirstReleaseVisitor:
    """Has the albacore's TAC page open."""

    def __init__(self, address: str) -> None:
        self._request = Visitor(address).request
        self._callbacks = json.loads(self._request("/_dash-dependencies"))
        route = {"route.data": {"path": "/trajectories", "id": None}}
        self._link = self._call("route.data", route, "page.children")["analysis"]["data"]

    def _call(self, changed: str, values: dict[str, Any], output: str = "") -> dict[str, Any]:
        """The callback that has this input and this output. Returns every property that it sets, by component."""
        callback = next(
            callback
            for callback in self._callbacks
            if output in callback["output"]
            and any(changed == "{id}.{property}".format(**put) for put in callback["inputs"])
        )
        body: dict[str, Any] = {"output": callback["output"], "changedPropIds": [changed], "outputs": []}
        for side in ("inputs", "state"):
            body[side] = [
                put | {"value": values.get("{id}.{property}".format(**put))} for put in callback[side]
            ]
        if not callback["no_output"]:
            names = callback["output"].strip(".").split("...")
            outputs = [dict(zip(("id", "property"), name.split("."), strict=True)) for name in names]
            body["outputs"] = outputs if callback["output"].startswith("..") else outputs[0]
        return self._send(body)

    def _send(self, body: dict[str, Any]) -> dict[str, Any]:
        answer = json.loads(self._request("/_dash-update-component", json.dumps(body).encode()) or "{}")
        return answer.get("response", {}) | answer.get("sideUpdate", {})

    def _draw(self, link: str) -> dict[str, Any]:
        return self._call("analysis.data", {"analysis.data": link}, "fan.figure")

    def edit_seconds(self, tac: float) -> float:
        """The first trajectory's last TAC, up to the new chart."""
        start = time.perf_counter()
        stock = analyses.default().stock
        years = [str(year) for year in projection_years(stock)]
        rows = [
            {"name": name, **dict(zip(years, path, strict=True))} for name, path in catch_paths(stock).items()
        ]
        rows[0][years[-1]] = tac
        values = {
            "analysis.data": self._link,
            "tacs.rowData": rows,
            "tacs.cellValueChanged": [{"rowIndex": 0}],
        }
        edited = self._call("tacs.cellValueChanged", values)["analysis"]["data"]
        self._call("analysis.data", {"analysis.data": edited, "editor-shows.data": edited}, "from-year.value")
        assert "5,000 simulations" in self._draw(edited)["indices-title"]["children"]
        return time.perf_counter() - start

    def bootstrap_seconds(self, seed: int, pause: float) -> float:
        """From a change of seed to the page's results."""
        start = time.perf_counter()
        callback = next(
            callback for callback in self._callbacks if '"setting"' in callback["inputs"][0]["id"]
        )
        control = {"id": {"setting": "risk.seed", "typed": False}, "property": "value", "value": seed}
        state = [callback["state"][0] | {"value": self._link}]
        body = {"output": callback["output"], "outputs": [], "inputs": [[control]], "state": state}
        reseeded = self._send(body)["analysis"]["data"]
        assert "jobs-awaited" in self._draw(reseeded)
        while self._call("jobs-poll.n_intervals", {"jobs-shown.data": []}).get("jobs"):
            time.sleep(pause)
        assert "5,000 simulations" in self._draw(reseeded)["indices-title"]["children"]
        return time.perf_counter() - start
