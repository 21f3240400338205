"""Germon starts on other people's computers: read-only, with Windows' habits, or in the image."""

import importlib
import os
import tempfile
from pathlib import Path

import numba
import platformdirs
import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from assessment import cli, compiled, locations
from assessment.errors import InputError
from assessment.service.jobs.job_queue import get_queue
from assessment.service.storage import analyses
from assessment.service.storage.store import get_store

posix_only = pytest.mark.skipif(os.name == "nt", reason="Uses POSIX names and permissions.")


@pytest.fixture
def read_only(tmp_path, monkeypatch):
    """Only the temporary files can be written. The rest lies under a file, which stops even root."""
    blocked = tmp_path / "file"
    blocked.touch()
    monkeypatch.setattr(locations, "PACKAGE", blocked)
    for folder in ("user_cache_dir", "user_data_dir"):
        monkeypatch.setattr(platformdirs, folder, lambda *_, **__: str(blocked / "germon"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(blocked))
    monkeypatch.setenv("GERMON_HOME", "")
    return blocked


def test_kernels_go_to_a_temporary_folder_or_are_not_kept(read_only, monkeypatch):
    assert locations.kernel_cache("kernels") == locations.temporary_folder() / "kernels"
    monkeypatch.setattr(tempfile, "tempdir", str(read_only))
    monkeypatch.setattr(compiled, "kernels_folder", locations.kernels_folder.__wrapped__)
    doubled = compiled.kernel(lambda value: 2 * value)
    assert doubled(2) == 4 and doubled.stats.cache_path is None


@posix_only
def test_a_temporary_folder_that_others_may_write_to_is_not_used(read_only):
    locations.temporary_folder().chmod(0o777)
    assert locations.kernel_cache("kernels") is None


@posix_only
def test_a_folder_in_which_the_kernels_paths_would_be_too_long_is_passed_over(
    read_only, tmp_path, monkeypatch
):
    room = os.pathconf(tmp_path, "PC_PATH_MAX") - len(str(tmp_path))
    deep = tmp_path.joinpath(*["d" * 19] * (room // 20 - 4))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(deep))
    assert locations.can_write(deep)
    assert locations.kernel_cache("kernels").parent == locations.temporary_folder()


def test_no_kernel_has_a_longer_path_than_is_tried():
    package = locations.PACKAGE
    sources = [file for file in package.rglob("*.py") if b"@kernel" in file.read_bytes()]
    modules = [".".join(file.relative_to(package.parent).with_suffix("").parts) for file in sources]
    paths = [
        f"{Path(kernel.stats.cache_path).name}/{kernel._cache._impl.filename_base}.10.nbc.tmp.{'0' * 16}"
        for module in modules
        for kernel in vars(importlib.import_module(module)).values()
        if isinstance(kernel, numba.core.dispatcher.Dispatcher)
    ]
    assert max(map(len, paths)) <= locations.KERNEL_PATH_LENGTH


def test_with_no_home_the_store_is_temporary_and_says_so(read_only):
    assert "will not last" not in analyses.lifetime()
    locations.fall_back_on_a_temporary_home()
    assert get_store().answers() and locations.home().parent == locations.temporary_folder()
    assert "will not last" in analyses.lifetime()


def test_a_user_with_no_home_is_asked_for_a_folder(read_only, monkeypatch):
    monkeypatch.setattr(platformdirs, "user_data_dir", lambda *_, **__: "~/.local/share/germon")
    with pytest.raises(InputError, match="GERMON_HOME: This user has no home"):
        get_store()


def test_a_home_that_was_asked_for_is_never_replaced(read_only, monkeypatch):
    monkeypatch.setenv("GERMON_HOME", str(read_only))
    locations.fall_back_on_a_temporary_home()
    assert locations.home() == read_only


@posix_only
def test_the_home_may_have_any_name(tmp_path, monkeypatch):
    home = tmp_path / "C:\\Zoë's 100% fish?mode=ro#%20"
    monkeypatch.setenv("GERMON_HOME", str(home))
    get_store().put_result("key", b"1")
    get_queue()
    assert list(tmp_path.iterdir()) == [home]
    assert {file.name for file in home.glob("*.sqlite")} == {"store.sqlite", "queue.sqlite"}


def test_every_command_has_its_help(germon):
    for command in cli.app.registered_commands:
        name = command.name or command.callback.__name__.replace("_", "-")
        code, printed, _ = germon(f"{name} --help")
        assert code == 0 and "Usage" in printed


def requirements_in(name):
    return [Requirement(line) for line in (locations.WEB_ROOT / name).read_text().splitlines()]


def test_the_image_pins_every_requirement_to_a_version_that_it_allows():
    pins = {}
    for pin in requirements_in("constraints.txt"):
        (version,) = pin.specifier
        assert version.operator == "=="
        pins[canonicalize_name(pin.name)] = version.version
    for requirement in requirements_in("requirements.txt"):
        assert pins[canonicalize_name(requirement.name)] in requirement.specifier, "Run make lock."
    assert "--constraint /src/constraints.txt" in (locations.WEB_ROOT / "Dockerfile").read_text()
    assert "!constraints.txt" in (locations.WEB_ROOT / ".dockerignore").read_text()
