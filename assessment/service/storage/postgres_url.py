"""Reads the URL of a PostgreSQL database, without ever quoting it: it may hold a password."""

import re
from urllib.parse import quote, unquote_to_bytes

import psycopg
from psycopg.conninfo import conninfo_to_dict

from assessment.errors import InputError, Problem

ESCAPING_FIX = "In a password, write @ as %40, / as %2F, ? as %3F, & as %26 and % as %25."

_SCHEME = re.compile(r"\s*postgres(ql)?(\+\w+)?://", re.IGNORECASE)
_PORTS = re.compile(r"[\d,]*")
_HOST = r"(\[[^\]]*\]|[^:/?@,\[]*)(:\d*)?"
_HOSTS_AND_PATH = re.compile(rf"{_HOST}(,{_HOST})*/")
_SECRETS = ("password", "sslpassword", "oauth_client_secret")


def is_postgres(url: str) -> bool:
    return bool(_SCHEME.match(url))


def connection_parameters(url: str) -> dict[str, str]:
    """What libpq makes of the URL. A driver's name in the scheme is ignored."""
    try:
        parsed = conninfo_to_dict(_escaped(_SCHEME.sub("", url.strip(), count=1)))
    except (psycopg.Error, UnicodeError):
        parsed = None  # libpq's reason quotes the URL, so it is not even kept as the cause
    if parsed is None or not _PORTS.fullmatch(str(parsed.get("port", ""))):
        what = "This is not a PostgreSQL URL, or it has a parameter that PostgreSQL does not know."
        fix = f"Write it as postgresql://user:password@host:5432/database?name=value. {ESCAPING_FIX}"
        raise InputError(Problem("GERMON_DATABASE_URL", what, fix))
    return {name: str(value) for name, value in parsed.items()}


def may_misplace_password(url: str) -> bool:
    """Whether a slip may have put a password in a part of the URL that the database's errors quote."""
    parameters = {name: value for name, value in connection_parameters(url).items() if name not in _SECRETS}
    return (
        ":" in parameters.get("user", "")
        or any("@" in value for name, value in parameters.items() if name != "user")
        or any(re.search(r"(password|pwd)\s*=", value, re.IGNORECASE) for value in parameters.values())
    )


def _escaped(address: str) -> str:
    """The URL for `address`, which has no scheme, with the escapes that people tend to leave out."""
    keywords = "|".join(option.keyword.decode() for option in psycopg.pq.Conninfo.get_defaults())
    location, *query = re.split(rf"\?(?=(?:ssl|{keywords})=)", address, maxsplit=1)
    credentials, place = _split_credentials(location)
    user, _, password = credentials.partition(":")
    hosts, _, database = place.partition("/")
    database, _, unknown_query = database.partition("?")
    pairs = [pair.partition("=") for part in (unknown_query, *query) for pair in part.split("&") if pair]
    settings = "&".join(f"{name}{equals}{_escape(value)}" for name, equals, value in pairs)
    return f"postgresql://{_escape(user)}:{_escape(password)}@{hosts}/{_escape(database)}?{settings}"


def _split_credentials(location: str) -> tuple[str, str]:
    """`user:password`, and `hosts/database`. The last @ parts them, unless it is in the database's name."""
    before_path = location.partition("/")[0]
    place = location[before_path.rfind("@") + 1 :]
    if _HOSTS_AND_PATH.match(place) and not re.search("@.*/", place):
        return before_path.rpartition("@")[0], place
    credentials, _, place = location.rpartition("@")
    return credentials, place


def _escape(text: str) -> str:
    return quote(unquote_to_bytes(text), safe="")
