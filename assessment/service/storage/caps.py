"""How much one network address may store, and all of them together."""

import hashlib
import ipaddress
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

import sqlalchemy as sa

from assessment.errors import InputError, Problem
from assessment.limits import MEGABYTE
from assessment.service import hosting
from assessment.service.storage.database import EVERYONE, upsert, usage

ROW_BYTES = 250
"""What a row takes beside its text, with its entries in the indexes."""

_STILL_WORKS = "Your analyses are safe, and still open and download. Ask the host to raise {variable}."

_NETWORK: ContextVar[str | None] = ContextVar("network", default=None)


class StoreFullError(InputError):
    """A cap leaves no room for something new."""


def network_of(address: str) -> str:
    """What stands for an address in the store. One subscriber has a whole /64 of IPv6, so that counts as one."""
    try:
        parsed = ipaddress.IPv6Address(address)
    except ValueError:
        network = address
    else:
        network = str(parsed.ipv4_mapped or parsed.packed[:8].hex())
    return hashlib.sha256(network.encode()).hexdigest()[:12]


@contextmanager
def charged_to(network: str) -> Iterator[None]:
    """What is stored within the block counts against this network's caps."""
    token = _NETWORK.set(network)
    try:
        yield
    finally:
        _NETWORK.reset(token)


def current_network() -> str | None:
    """`None` outside a request."""
    return _NETWORK.get()


def check_room(connection: sa.Connection, network: str | None, size: int, headroom: float = 0.0) -> None:
    """Raise `StoreFullError` if `size` more bytes would pass a cap by more than the share `headroom`."""

    def is_past(account: str, cap: int) -> bool:
        used = connection.scalar(sa.select(usage.c.size).where(usage.c.account == account)) or 0
        return cap > 0 and used + size > cap * (1 + headroom)

    if is_past(EVERYONE, cap := hosting.store_bytes()):
        what = f"The server's store has reached its limit of {cap // MEGABYTE:,} MB, so it takes no more changes."
        raise StoreFullError(Problem("", what, _STILL_WORKS.format(variable="GERMON_MAX_STORE_MB")))
    if network and is_past(network, cap := hosting.address_bytes()):
        what = f"Your network has stored its limit of {cap // MEGABYTE:,} MB, so the server takes no more from it."
        raise StoreFullError(Problem("", what, _STILL_WORKS.format(variable="GERMON_MAX_ADDRESS_MB")))


def check_room_for_uploads(size: int) -> None:
    """Raise `StoreFullError` if one network's held files would come to more than their cap."""
    if 0 < (cap := hosting.address_upload_bytes()) < size:
        what = f"Your network's recent uploads have reached their limit of {cap // MEGABYTE:,} MB."
        fix = "Try again in an hour, or ask the host to raise GERMON_MAX_ADDRESS_UPLOADS_MB."
        raise StoreFullError(Problem("", what, fix))


def charge(connection: sa.Connection, network: str | None, size: int) -> None:
    """Count bytes against a network and the whole store. A negative size gives them back."""
    for account in filter(None, (EVERYONE, network)):
        row = usage.update().where(usage.c.account == account)
        if not connection.execute(row.values(size=usage.c.size + size)).rowcount:
            upsert(connection, usage, {"account": account, "size": size}, update=[])
