import gc
import os
import sys
import threading

import pytest
from werkzeug.serving import make_server

from assessment import cli
from tests.hosting.visitor import Visitor

# Idle BLAS threads spin, and the test processes and their servers already fill the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# The compiler and Dash make millions of objects, and the collector would go through them again and again.
gc.set_threshold(100_000, 20, 20)


@pytest.fixture(scope="session", autouse=True)
def _own_home(tmp_path_factory):
    """No test touches the user's real store."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GERMON_HOME", str(tmp_path_factory.mktemp("home")))
        patch.delenv("GERMON_DATABASE_URL", raising=False)
        yield


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """The two long groups start first, one in each process. The other files go to whichever is free."""
    long_groups = ("browser", "hosting")
    # The catch-at-age model takes longest to compile, so its test in the browser waits for the other process.
    items.sort(
        key=lambda item: (
            item.path.parent.name not in long_groups,
            item.path.match("browser/test_catch_at_age.py"),
        )
    )
    for item in items:
        folder = item.path.parent.name
        item.add_marker(
            pytest.mark.xdist_group(folder if folder in long_groups else f"{folder}-{item.path.stem}")
        )


@pytest.fixture
def germon(monkeypatch, capsys):
    """Runs a command line in this process, and returns its exit code, output and errors."""

    def run(line):
        monkeypatch.setattr(sys, "argv", ["germon", *line.split()])
        monkeypatch.setattr(sys, "excepthook", sys.excepthook)  # Typer installs its own
        with pytest.raises(SystemExit) as stop:
            cli.main()
        return stop.value.code, *capsys.readouterr()

    return run


@pytest.fixture
def visitor(tmp_path, monkeypatch):
    """A visitor to a server in this process, which has an empty store and no worker."""
    from app import server

    monkeypatch.setenv("GERMON_HOME", str(tmp_path))
    web = make_server("127.0.0.1", 0, server)
    threading.Thread(target=web.serve_forever, args=[0.02], daemon=True).start()
    yield Visitor(f"http://127.0.0.1:{web.port}")
    web.shutdown()


@pytest.fixture
def visitor_with_a_worker(visitor):
    from assessment.service.jobs.worker import Worker
    from assessment.service.results.tasks import HANDLERS

    with Worker(HANDLERS).in_background():
        yield visitor


@pytest.fixture
def toy():
    """A model family that is defined only in the tests."""
    from assessment.models import FAMILIES
    from tests.reference import toy_family

    toy_family.install()
    yield
    del FAMILIES["sine"]
