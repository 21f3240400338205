"""What a host may set, beside the size limits. Each is read from the environment when it is used."""

import logging
import os
import re

from assessment.errors import InputError, Problem
from assessment.limits import MEGABYTE, setting


def cache_bytes() -> int:
    return setting("GERMON_CACHE_MB", 500) * MEGABYTE


def expiry_days() -> int:
    """How long an unnamed analysis lasts after it was last opened. Zero is for ever."""
    return setting("GERMON_EXPIRY_DAYS", 90)


def store_bytes() -> int:
    """Of all analyses together. For this cap and the next three, zero is none."""
    return setting("GERMON_MAX_STORE_MB", 25_000) * MEGABYTE


def address_bytes() -> int:
    """Of the analyses, named or not, that were first stored from one network address."""
    return setting("GERMON_MAX_ADDRESS_MB", 5_000) * MEGABYTE


def address_upload_bytes() -> int:
    """Of the files that one network address has dropped and may yet accept."""
    return setting("GERMON_MAX_ADDRESS_UPLOADS_MB", 200) * MEGABYTE


def requests_a_second() -> int:
    """From one network address to one web process."""
    return setting("GERMON_MAX_REQUESTS_A_SECOND", 800)


def most_jobs() -> int:
    """Queued and running together."""
    return setting("GERMON_MAX_QUEUE", 200)


def most_jobs_of_a_visitor() -> int:
    return setting("GERMON_MAX_VISITOR_JOBS", 6)


def job_seconds() -> int:
    return setting("GERMON_MAX_JOB_SECONDS", 600)


def proxies() -> int:
    """How many proxies in front of the server write `X-Forwarded-` headers that can be trusted."""
    return setting("GERMON_PROXIES", 0)


def url_prefix() -> str:
    """Such as `/germon`, or empty."""
    prefix = os.environ.get("GERMON_URL_PREFIX", "").strip().strip("/")
    if not re.fullmatch(r"[\w.~/-]*", prefix, re.ASCII):
        raise InputError(Problem("GERMON_URL_PREFIX", f"'{prefix}' is not a path.", "Give one like /germon."))
    return f"/{prefix}" if prefix else ""


def check() -> None:
    """Refuse a mistyped setting at the start, rather than at a visitor's request."""
    for read in (
        cache_bytes,
        expiry_days,
        store_bytes,
        address_bytes,
        address_upload_bytes,
        requests_a_second,
        most_jobs,
        most_jobs_of_a_visitor,
        job_seconds,
        proxies,
        url_prefix,
    ):
        read()


def configure_logging(usual_level: str) -> None:
    """Lines on standard error, each with its time, level, process and source."""
    level = os.environ.get("GERMON_LOG_LEVEL", usual_level).upper()
    if level not in logging.getLevelNamesMapping():
        raise InputError(
            Problem("GERMON_LOG_LEVEL", f"'{level}' is not a level.", "Use INFO, WARNING or ERROR.")
        )
    logging.basicConfig(format="%(asctime)s %(levelname)s [%(process)d] %(name)s: %(message)s")
    logging.getLogger("assessment").setLevel(level)
    # Waitress warns whenever a request waits for a thread, as some do at every page load.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
