import pytest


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
