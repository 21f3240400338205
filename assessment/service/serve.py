"""Serving the dashboard, and running its worker alone."""

import errno
import logging
import socket
import sys
from importlib import import_module
from wsgiref.types import WSGIApplication

from waitress.server import create_server

from assessment import locations
from assessment.errors import InputError, Problem
from assessment.service.worker import Worker

WEB_THREADS = 8


def serve(host: str, port: int) -> None:
    """Serve the dashboard, with a worker, until Ctrl-C or SIGTERM. Port 0 takes any free port."""
    with _listen(host, port) as listener:
        _serve_on(listener, _import_app())


def serve_app(server: WSGIApplication, host: str, port: int) -> None:
    """As `serve`, for an app that is already built."""
    with _listen(host, port) as listener:
        _serve_on(listener, server)


def work() -> None:
    """Run jobs until Ctrl-C or SIGTERM."""
    _configure_logging()
    _worker().run()


def _serve_on(listener: socket.socket, server: WSGIApplication) -> None:
    from assessment.service import warmup

    _configure_logging()
    with _worker().working():
        warmup.start()
        web = create_server(server, sockets=[listener], threads=WEB_THREADS)
        print(f"Germon is at {_address(listener)} (press Ctrl-C to stop)", flush=True)
        web.run()


def _worker() -> Worker:
    from assessment.service.tasks import HANDLERS

    return Worker(HANDLERS)


def _import_app() -> WSGIApplication:
    """By name, because a checkout keeps the app beside the package and a wheel keeps it inside."""
    if locations.INSTALLED:
        return import_module("assessment.web.app").server
    sys.path.insert(0, str(locations.WEB_ROOT))
    return import_module("app").server


def _listen(host: str, port: int) -> socket.socket:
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


def _address(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def _configure_logging() -> None:
    logging.basicConfig(format="%(asctime)s %(levelname)s %(name)s: %(message)s")
    # Waitress warns whenever a request waits for a thread, as some do at every page load.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
