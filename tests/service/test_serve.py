import signal
import socket
import subprocess
import sys
import urllib.request

import pytest

from assessment import locations
from assessment.errors import InputError
from assessment.service.servers.serve import serve

SERVE_A_GREETING = """
from assessment.service.servers import serve, warmup

def app(environ, start_response):
    start_response("200 OK", [])
    return [b"hello"]

warmup.start = lambda: None
serve.serve_app(app, "127.0.0.1", 0)
"""

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="Uses POSIX signals.")


@pytest.fixture
def launch(tmp_path, monkeypatch):
    monkeypatch.setenv("GERMON_HOME", str(tmp_path))
    monkeypatch.delenv("GERMON_DATABASE_URL", raising=False)
    processes = []

    def launch(code):
        # A shell's background job, as a test run may be, inherits an ignored SIGINT.
        code = f"import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n{code}"
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        processes.append(subprocess.Popen([sys.executable, "-c", code], cwd=locations.WEB_ROOT, **pipes))
        return processes[-1]

    yield launch
    for process in processes:
        process.kill()
        process.wait()


def assert_stops_quietly(process, signal_number):
    process.send_signal(signal_number)
    assert process.communicate(timeout=60) == ("", "")
    assert process.returncode == 0


@posix_only
@pytest.mark.parametrize("signal_number", [signal.SIGINT, signal.SIGTERM], ids=["Ctrl-C", "SIGTERM"])
def test_it_serves_at_the_printed_address_until_told_to_stop(launch, signal_number):
    server = launch(SERVE_A_GREETING)
    (address,) = (word for word in server.stdout.readline().split() if word.startswith("http://127.0.0.1:"))
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(address, timeout=60) as response:
        assert response.read() == b"hello"
    assert_stops_quietly(server, signal_number)


@posix_only
def test_a_worker_alone_runs_until_told_to_stop(launch):
    worker = launch("from assessment.service.servers import serve; serve.work()")
    assert "waiting for jobs" in worker.stdout.readline()
    assert_stops_quietly(worker, signal.SIGTERM)


@posix_only
def test_without_fork_a_worker_uses_threads(launch):
    worker = launch(
        "import os; del os.fork\n"
        "from assessment.service import jobs; jobs.submit('job', 'unknown', {}, 'Job', None)\n"
        "from assessment.service.servers import serve; serve.work()"
    )
    assert f"[{worker.pid}] assessment.service.jobs.execution: Job job" in worker.stderr.readline()
    worker.terminate()
    assert worker.wait(timeout=60) == 0


def test_a_port_in_use_is_bad_input():
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError, match="already in use"):
        serve("127.0.0.1", taken.getsockname()[1])


def test_an_unknown_host_is_bad_input(monkeypatch):
    def unknown(address, family):
        raise socket.gaierror(socket.EAI_NONAME, "Name or service not known")

    monkeypatch.setattr(socket, "create_server", unknown)
    with pytest.raises(InputError, match="'locahlost' is not an address"):
        serve("locahlost", 0)
