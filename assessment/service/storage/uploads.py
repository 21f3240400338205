"""Files that a visitor has dropped but not yet accepted. They wait in the cache, under a hash of their bytes."""

import base64
import binascii
import hashlib
from collections.abc import Mapping
from dataclasses import replace

from assessment import limits
from assessment.errors import InputError, Problem
from assessment.io.archive import check_upload_size
from assessment.io.importing import Draft, Options, read_files
from assessment.service.storage import lowered
from assessment.service.storage.store import get_store

_PREFIX = "upload-"


def hold(content: bytes, name: str) -> str:
    """Keep a file for a while, and return the key that finds it."""
    check_upload_size(len(content), name)
    key = hashlib.sha256(content).hexdigest()[:32]
    get_store().put_upload(_PREFIX + key, content)
    return key


def decoded(url: str, name: str) -> bytes:
    """The bytes of a file as a browser sends it."""
    try:
        return base64.b64decode(url.partition(",")[2], validate=True)
    except binascii.Error:
        raise InputError(Problem(name, "The upload was cut short.", "Try again.")) from None


def draft(keys: Mapping[str, str], options: Options) -> Draft:
    """What the held files, by name, are understood to be."""
    files, size = {}, 0
    for name, key in keys.items():
        if (content := get_store().get_result(f"{_PREFIX}{key}")) is None:
            return Draft(problems=(Problem(name, "The server no longer has this file.", "Drop it again."),))
        check_upload_size(size := size + len(content), name)
        files[name] = content
    with limits.tolerating(lowered.tolerated_in_an_import(options.onto)):
        draft = read_files(files, options)
    if draft.stock and not options.onto:
        return replace(draft, stock=lowered.shrunk(draft.stock))
    return draft
