"""Serving the dashboard, and running its worker alone."""

import errno
import gc
import logging
import os
import signal
import socket
import sys
from contextlib import suppress
from importlib import import_module
from typing import NoReturn
from wsgiref.types import WSGIApplication

from waitress.server import create_server

from assessment import locations
from assessment.errors import InputError, Problem
from assessment.service import hosting
from assessment.service.jobs.worker import Worker, can_use_processes
from assessment.service.servers import head_start

WEB_THREADS = 8

_TEMPORARY_STORE = (
    "Warning: links and saved analyses will not last. Your data folder cannot be written, so they are in {folder}, "
    "which the system may delete. To keep them, set GERMON_HOME to a folder that you can write to."
)


def serve(host: str, port: int) -> None:
    """Serve the dashboard, with a worker, until Ctrl-C or SIGTERM ends the process. Port 0 takes any free port."""
    locations.fall_back_on_a_temporary_home()
    with listen(host, port) as listener:
        _serve_on(listener, _import_app())


def serve_app(server: WSGIApplication, host: str, port: int) -> None:
    """As `serve`, for an app that is already built."""
    with listen(host, port) as listener:
        _serve_on(listener, server)


def work() -> None:
    """Run jobs until Ctrl-C or SIGTERM."""
    hosting.check()
    hosting.configure_logging("INFO")
    if hasattr(os, "nice"):
        os.nice(10)  # where they share cores, pages come before jobs
    worker = _worker(processes=can_use_processes())
    _load_before_forking()
    for signal_number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(signal_number, worker.request_stop)
    print("Germon's worker is waiting for jobs (press Ctrl-C to stop)", flush=True)
    worker.run()


def _load_before_forking() -> None:
    """Load numba's compiler once, so that the worker's processes share its memory and its start-up time."""
    import numba

    numba.njit(lambda: 0)()
    gc.freeze()  # or the collector would write to the shared objects, and each process would copy them


def _serve_on(listener: socket.socket, server: WSGIApplication) -> None:
    from assessment.service.servers import warmup

    hosting.check()
    hosting.configure_logging("WARNING")
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt), _worker(processes=False).in_background():
        gc.freeze()  # the collector would go through the whole app again and again while kernels compile
        warmup.start()
        web = create_server(
            server,
            sockets=[listener],
            threads=WEB_THREADS,
            clear_untrusted_proxy_headers=not hosting.proxies(),
        )
        print(f"Germon is at {address_of(listener)} (press Ctrl-C to stop)", flush=True)
        if locations.home_is_temporary():
            print(_TEMPORARY_STORE.format(folder=locations.home()), file=sys.stderr, flush=True)
        web.run()
    _end_the_process()


def _end_the_process() -> NoReturn:
    """A thread may still be compiling, and LLVM aborts if Python's usual exit takes it apart meanwhile."""
    head_start.stop()
    logging.shutdown()
    sys.stdout.flush()
    os._exit(0)


def _worker(*, processes: bool) -> Worker:
    from assessment.service.results.tasks import HANDLERS

    return Worker(HANDLERS, processes=processes)


def app_module() -> str:
    """A checkout keeps the app beside the package, and a wheel keeps it inside."""
    return "assessment.web.app" if locations.INSTALLED else "app"


def _import_app() -> WSGIApplication:
    if not locations.INSTALLED:
        sys.path.insert(0, str(locations.WEB_ROOT))
    return import_module(app_module()).server


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except (OSError, TypeError) as error:  # TypeError: a name that cannot be encoded
        code = getattr(error, "errno", None)
        if code == errno.EADDRINUSE:
            problem = Problem("--port", f"Port {port} is already in use.", "Choose another.")
        elif code == errno.EACCES:
            problem = Problem("--port", f"You may not use port {port}.", "Choose another, above 1023.")
        else:
            fix = "Use 127.0.0.1 for this computer alone, or 0.0.0.0 to let others in."
            problem = Problem("--host", f"'{host}' is not an address of this computer.", fix)
        raise InputError(problem) from error


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    if ":" in host:
        host = f"[{host}]"
    return f"http://{host}:{port}{hosting.url_prefix()}/"
