"""Jobs for the tests of `germon worker`. Each writes the id of its process to the file in its payload."""

import itertools
import os
import time
from pathlib import Path

import numba

from assessment.compiled import in_threads
from assessment.service.results import tasks


@numba.njit("float64(float64)", nogil=True)
def endless_kernel(x):
    while x >= 0:
        x = (x + 1) % 7
    return x


def wait_for_file(path):
    while not Path(path).exists():
        time.sleep(0.02)


def handler_of(work):
    def handler(payload, progress):
        Path(payload["file"]).write_text(str(os.getpid()))
        work(payload["file"])

    return handler


def install():
    tasks.HANDLERS = {
        "quick": handler_of(lambda file: None),
        "waiting": handler_of(lambda file: wait_for_file(f"{file}.go")),
        "kernel": handler_of(lambda file: endless_kernel(0.0)),
        "pool": handler_of(lambda file: in_threads(endless_kernel, [0.0, 1.0])),
        "holding the GIL": handler_of(lambda file: sum(itertools.repeat(0))),
    }
