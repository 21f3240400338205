import os
import shutil
import socket
import subprocess
import tempfile
from pathlib import Path

import psycopg
import pytest
from psycopg import sql

import assessment
from assessment.service.servers import warmup


class Postgres:
    """A server of the tests' own, on a free loopback port. It will not run as root."""

    def __init__(self, programs, folder):
        self._programs = programs
        self.folder = folder
        self._user = "postgres" if os.geteuid() == 0 else None
        if self._user:
            shutil.chown(folder, self._user)
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        self.url = f"postgresql://germon@127.0.0.1:{self.port}/postgres"
        self._run("initdb", "--username=germon", "--auth=trust", "--no-sync", "--encoding=UTF8", "--locale=C")

    def start(self):
        options = f"-h 127.0.0.1,::1 -p {self.port} -k {self.folder} -F"
        self._run("pg_ctl", "start", "--wait", "--log", f"{self.folder}/log", "--options", options)

    def stop(self):
        self._run("pg_ctl", "stop", "--wait", "--mode=fast")

    def create_database(self, name):
        """Returns its address."""
        with psycopg.connect(self.url, autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return f"{self.url.removesuffix('postgres')}{name}"

    def create_user(self, name, password):
        """One who must give the password, however they connect."""
        rules = Path(self.folder) / "data" / "pg_hba.conf"
        own_rules = f"local all {name} scram-sha-256\nhost all {name} all scram-sha-256\n"
        rules.write_text(own_rules + rules.read_text())
        with psycopg.connect(self.url, autocommit=True) as connection:
            connection.execute(sql.SQL("CREATE USER {} PASSWORD {}").format(sql.Identifier(name), password))
            connection.execute("SELECT pg_reload_conf()")

    def _run(self, program, *arguments):
        command = [self._programs / program, "--pgdata", f"{self.folder}/data", *arguments]
        subprocess.run(command, check=True, user=self._user, cwd=self.folder, stdout=subprocess.DEVNULL)


@pytest.fixture(scope="package")
def postgres():
    candidates = [*sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")), shutil.which("initdb")]
    if not candidates[0]:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("PostgreSQL's server is not installed")
    with tempfile.TemporaryDirectory() as folder:
        server = Postgres(Path(candidates[0]).resolve().parent, folder)
        server.start()
        yield server
        server.stop()


@pytest.fixture(scope="package", autouse=True)
def _compiled():
    """Once here, rather than in each of the servers. The browser's server is meanwhile compiling the ASPM."""
    for model in ("state-space", "catch-at-age"):
        assessment.uncertainty(assessment.load("albacore", {"model.type": model, "model.chain_steps": 1000}))
    warmup.compile_kernels(unless_done=True)
