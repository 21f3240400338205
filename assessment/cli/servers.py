"""The commands that run the dashboard and its jobs."""

import os
import tempfile
from typing import Annotated

import typer

Host = Annotated[str, typer.Option(help="The address to listen on.")]
Port = Annotated[int, typer.Option(min=0, max=65535)]


def serve(host: Host = "127.0.0.1", port: Port = 8050) -> None:
    """Serve the dashboard, with a worker for its jobs."""
    from assessment.service.servers import head_start

    head_start.begin()
    from assessment.service.servers import serve as serving

    serving.serve(host, port)


def host(
    host: Host = "127.0.0.1",
    port: Port = 8050,
    processes: Annotated[int, typer.Option(min=1, help="Web processes: one for each core.")] = 2,
    worker: Annotated[bool, typer.Option(help="Run a worker too.")] = True,
) -> None:
    """Serve many visitors: gunicorn, and a worker with processes of its own."""
    from assessment.service.servers import supervisor

    raise typer.Exit(supervisor.host(host, port, processes, worker))


def worker() -> None:
    """Run jobs for a dashboard that another process serves."""
    from assessment.service.servers import serve as serving

    serving.work()


def compile_kernels() -> None:
    """Compile every model now, so that no later run waits for the compiler."""
    from assessment.service.servers import warmup

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        # An empty store, so that no cached result can stand in for a kernel.
        os.environ.update(GERMON_HOME=home, GERMON_DATABASE_URL="")
        warmup.compile_kernels()
