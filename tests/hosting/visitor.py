"""A visitor without a browser: it sends the requests that the pages send, for tests and the load benchmark."""

import json
import time
import urllib.request

from assessment.analysis.trajectories import catch_paths, projection_years


class Visitor:
    """Takes the servers in turn, as a load balancer would."""

    def __init__(self, *addresses):
        self._addresses = addresses
        self._turn = 0
        self._opener = urllib.request.build_opener(
            urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor()
        )
        self.request("/")
        self._callbacks = json.loads(self.request("/_dash-dependencies"))

    def request(self, path, body=None):
        self._turn += 1
        url = self._addresses[self._turn % len(self._addresses)] + path
        with self._opener.open(
            urllib.request.Request(url, body, {"Content-Type": "application/json"}), timeout=120
        ) as answer:
            return answer.read().decode()

    def call(self, changed, values, output=""):
        """The callback that has this input and this output. Returns every property that it sets, by component."""
        callback = next(
            callback
            for callback in self._callbacks
            if output in callback["output"]
            and any(changed == "{id}.{property}".format(**put) for put in callback["inputs"])
        )
        body = {"output": callback["output"], "changedPropIds": [changed], "outputs": []}
        for side in ("inputs", "state"):
            body[side] = [
                put | {"value": values.get("{id}.{property}".format(**put))} for put in callback[side]
            ]
        if not callback["no_output"]:
            names = callback["output"].strip(".").split("...")
            outputs = [dict(zip(("id", "property"), name.split("."), strict=True)) for name in names]
            body["outputs"] = outputs if callback["output"].startswith("..") else outputs[0]
        return self._send(body)

    def set(self, analysis_id, key, value):
        """Change a control that stands for a setting."""
        callback = next(
            callback for callback in self._callbacks if '"setting"' in callback["inputs"][0]["id"]
        )
        control = {"id": {"setting": key, "typed": False}, "property": "value", "value": value}
        state = [callback["state"][0] | {"value": analysis_id}]
        return self._send(
            {"output": callback["output"], "outputs": [], "inputs": [[control]], "state": state}
        )

    def _send(self, body):
        answer = json.loads(self.request("/_dash-update-component", json.dumps(body).encode()) or "{}")
        return answer.get("response", {}) | answer.get("sideUpdate", {})

    def open(self, path, analysis_id=None):
        while True:
            answer = self.call(
                "route.data", {"route.data": {"path": path, "id": analysis_id}}, "page.children"
            )
            if "Getting ready" not in str(answer):
                return answer

    def draw(self, analysis_id):
        return self.call("analysis.data", {"analysis.data": analysis_id}, "fan.figure")

    def jobs(self):
        """The tray, as text."""
        return str(self.call("jobs-poll.n_intervals", {"jobs-shown.data": []}).get("jobs", ""))

    def risks(self, analysis_id):
        """The TAC page's results, once no job is left."""
        deadline = time.monotonic() + 180
        while "jobs-awaited" in (answer := self.draw(analysis_id)):
            assert time.monotonic() < deadline
            time.sleep(0.2)
            while self.jobs() and time.monotonic() < deadline:
                time.sleep(0.4)
        return answer

    def edit(self, analysis_id, stock, tac):
        """Type the first trajectory's last TAC."""
        years = [str(year) for year in projection_years(stock)]
        if any(callback["inputs"][0]["id"] == "grid-edit" for callback in self._callbacks):
            return self.send_to_grid(analysis_id, field=years[-1], text=str(tac))
        # Release 0.1.0, which the benchmarks compare with, sends all the rows.
        rows = [
            {"name": name} | dict(zip(years, path, strict=True)) for name, path in catch_paths(stock).items()
        ]
        rows[0][years[-1]] = tac
        values = {"tacs.rowData": rows, "tacs.cellValueChanged": [{"rowIndex": 0}]}
        return self.call("tacs.cellValueChanged", {"analysis.data": analysis_id} | values)

    def send_to_grid(self, analysis_id, **edit):
        sent = {"number": 1, "table": "trajectories", "row": 0} | edit
        return self.call("grid-edit.data", {"analysis.data": analysis_id, "grid-edit.data": sent})
