import pytest


@pytest.fixture(scope="session", autouse=True)
def _own_home(tmp_path_factory):
    """No test touches the user's real store."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GERMON_HOME", str(tmp_path_factory.mktemp("home")))
        patch.delenv("GERMON_DATABASE_URL", raising=False)
        yield
