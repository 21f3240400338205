import sys

import pytest

from assessment import cli


@pytest.fixture(scope="session", autouse=True)
def _own_home(tmp_path_factory):
    """No test touches the user's real store."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GERMON_HOME", str(tmp_path_factory.mktemp("home")))
        patch.delenv("GERMON_DATABASE_URL", raising=False)
        yield


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """One of the test processes drives the browser, while the other computes."""
    for item in items:
        item.add_marker(pytest.mark.xdist_group("browser" if item.path.parent.name == "browser" else "rest"))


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
