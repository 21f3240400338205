"""Runs gunicorn and a worker side by side, as a container does."""

import ctypes
import logging
import signal
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress

from assessment import locations
from assessment.errors import InputError, Problem
from assessment.service import hosting
from assessment.service.jobs.job_queue import get_queue
from assessment.service.servers import serve

log = logging.getLogger(__name__)

_WORKER = [sys.executable, "-m", "assessment.cli", "worker"]
_PR_SET_PDEATHSIG = 1


def host(address: str, port: int, processes: int, with_worker: bool) -> int:
    """Until Ctrl-C, SIGTERM or gunicorn's end, whose exit code it returns. A worker that dies is started again."""
    if sys.platform == "win32":
        raise InputError(Problem("", "gunicorn does not run on Windows.", "Use germon serve."))
    hosting.check()
    hosting.configure_logging("INFO")
    get_queue()  # a store that cannot be opened stops the start with its message
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with serve.listen(address, port) as listener:
        command = [
            sys.executable,
            "-m",
            "gunicorn",
            "--config",
            "python:assessment.service.servers.gunicorn_settings",
        ]
        command += ["--bind", f"fd://{listener.fileno()}", "--workers", str(processes)]
        if not locations.INSTALLED:
            command += ["--pythonpath", str(locations.WEB_ROOT)]
        web = _start([*command, f"{serve.app_module()}:server"], pass_fds=[listener.fileno()])
        print(f"Germon is at {serve.address_of(listener)} (press Ctrl-C to stop)", flush=True)
    workers = [_start(_WORKER)] if with_worker else []
    try:
        with suppress(KeyboardInterrupt):
            while web.poll() is None:
                time.sleep(1)
                if workers and workers[0].poll() is not None:
                    log.warning("The worker ended with code %s; starting another.", workers[0].returncode)
                    workers[0] = _start(_WORKER)
    finally:
        for process in (web, *workers):
            process.terminate()
        for process in (web, *workers):
            process.wait()
    return web.returncode


def _start(command: list[str], pass_fds: Sequence[int] = ()) -> subprocess.Popen[bytes]:
    return subprocess.Popen(command, pass_fds=pass_fds, preexec_fn=_stop_with_parent)


def _stop_with_parent() -> None:
    """Have Linux send this process SIGTERM when its parent ends, even by SIGKILL."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)
