"""Zips, read in memory and within the size limits."""

import io
import zipfile

from assessment import limits
from assessment.errors import InputError, Problem


def is_zip(content: bytes) -> bool:
    """Whether the bytes start as a zip or an .xlsx workbook does."""
    return content.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def check_upload_size(size: int, name: str) -> None:
    """Refuse a file of more bytes than the upload limit."""
    limits.UPLOAD_MB.check(size / limits.MEGABYTE, name)


def unzip(content: bytes, name: str) -> dict[str, bytes]:
    """The files of a zip by their path in it. Nothing is written to disk."""
    check_upload_size(len(content), name)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            _check_members(members, name)
            return {member.filename.replace("\\", "/"): _read(archive, member) for member in members}
    except InputError:
        raise
    except Exception:  # damage surfaces as any of a dozen exception types
        raise InputError(Problem(name, "The file is damaged, or is not a zip.", "Save it again.")) from None


def _check_members(members: list[zipfile.ZipInfo], name: str) -> None:
    limits.FILES.check(len(members), name)
    limits.UNPACKED_MB.check(sum(member.file_size for member in members) / limits.MEGABYTE, name)
    if any(member.flag_bits & 1 for member in members):
        raise InputError(Problem(name, "It is protected by a password.", "Save it without one."))
    # Other methods cannot be stopped part of the way, so they could unpack past the limit.
    if any(member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for member in members):
        raise InputError(Problem(name, "Its compression is unusual.", "Zip it again with Deflate."))


def _read(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    with archive.open(member) as file:
        return file.read(member.file_size + 1)


def zip_bytes(files: dict[str, bytes], compression: int = zipfile.ZIP_DEFLATED) -> bytes:
    """A zip of the files. It carries no dates, so the same files always give the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            member = zipfile.ZipInfo(name)
            member.external_attr = 0o100644 << 16
            archive.writestr(member, content, compression)
    return buffer.getvalue()
