"""On a first start, a second process compiles the first stock's model while the server loads and compiles the rest.

Numba compiles on one core, and the two share its cache on disk.
"""

import atexit
import os
import subprocess
import sys
from pathlib import Path

from assessment import locations

_FIT = """
import gc, os
gc.disable()  # the compiler makes millions of objects, and this process soon ends
import assessment
from assessment.io import bundled_names
assessment.fit(bundled_names()[0])
os._exit(0)
"""

_processes: list[subprocess.Popen[bytes]] = []


def begin() -> None:
    """Unless some kernel is cached already, or none can be."""
    folder = locations.kernels_folder()
    if not folder or any(Path(folder).iterdir()):
        return
    paths = os.pathsep.join(filter(None, [str(locations.PACKAGE.parent), os.environ.get("PYTHONPATH")]))
    quiet = subprocess.DEVNULL  # the server meets any fault itself, and reports it
    command = [sys.executable, "-P", "-c", _FIT]
    process = subprocess.Popen(command, env=os.environ | {"PYTHONPATH": paths}, stdout=quiet, stderr=quiet)
    atexit.register(stop)
    _processes.append(process)


def is_running() -> bool:
    return any(process.poll() is None for process in _processes)


def wait() -> None:
    for process in _processes:
        process.wait()


def stop() -> None:
    for process in _processes:
        process.terminate()
