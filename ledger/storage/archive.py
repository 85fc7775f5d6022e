"""The portable archive: a zip file of a book's log and blobs, which docs/storage.md describes.

It holds the stored bytes as they are, so a book keeps its seal on any database. It holds no projection, since those are
folded again from the log.
"""

import json
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import Connection

from ledger import __version__
from ledger.domain.errors import BookError, Refused
from ledger.domain.notices import progress
from ledger.storage import blobs, bulk, codec, schema
from ledger.storage.recorder import ROWS_IN_MEMORY, LogRow
from ledger.storage.view import BookView

LARGEST_MEMBER = 2**30  # bytes in one blob or one event: neither database stores a larger value
# What reading a file that is no archive, or a damaged one, can raise.
DAMAGE = (zipfile.BadZipFile, zlib.error, OSError, EOFError, KeyError, ValueError, TypeError, RuntimeError)

_PRODUCT = "ifrs17-ledger"
_MANIFEST = "manifest.json"
_EVENTS = "events.jsonl"
_BLOBS = "blobs/"
_FASTEST = 1  # zlib's level: arrays of floats hardly compress


class Manifest(NamedTuple):
    format: int
    seal: str


def write(view: BookView, path: Path) -> None:
    """Refuses a book whose events or blobs do not match their hashes, so that no backup hides damage."""
    manifest = {
        "archive": _PRODUCT,
        "format": schema.format_of(view.connection),
        "software": __version__,
        "seal": view.seal,
    }
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=_FASTEST) as archive:
        archive.writestr(_MANIFEST, json.dumps(manifest, indent=1))
        with archive.open(_EVENTS, "w", force_zip64=True) as file:
            file.writelines(_event_lines(view))
        for blob in blobs.every_blob(view.connection):
            if not blob.is_intact:
                raise BookError(f"The blob {blob.digest} does not match its digest, so no backup was made.")
            archive.writestr(_BLOBS + blob.digest, blob.data)


def _event_lines(view: BookView) -> Iterator[bytes]:
    previous_hash = codec.GENESIS
    for row in view.log.recorder.rows():
        if not row.follows(previous_hash):
            raise BookError(
                f"Event {row.position} does not match its hash, so no backup was made. Run `ifrs17 verify`."
            )
        previous_hash = row.hash
        fields = row._asdict() | {
            "originator": row.originator.hex(),
            "state": row.state.decode(),
            "hash": row.hash.hex(),
        }
        yield json.dumps(fields).encode() + b"\n"
        progress("Backing up", row.position, view.position)


def read_manifest(archive: zipfile.ZipFile, path: Path) -> Manifest:
    manifest = json.loads(_member(archive, _MANIFEST))
    if manifest["archive"] != _PRODUCT or not schema.is_readable(manifest["format"]):
        raise Refused(
            f"{path} has format {manifest['format']}, and this release reads {schema.LATEST_FORMAT}. Upgrade it."
        )
    return Manifest(manifest["format"], manifest["seal"])


def copy_into(archive: zipfile.ZipFile, manifest: Manifest, connection: Connection) -> None:
    """Unchecked: the caller verifies the book before it commits."""
    schema.raise_format(connection, manifest.format)
    rows = []
    with archive.open(_EVENTS) as file:
        while line := file.readline(LARGEST_MEMBER):
            rows.append(_log_row(line))
            if len(rows) == ROWS_IN_MEMORY:
                bulk.insert(connection, schema.events, rows)
                rows = []
    bulk.insert(connection, schema.events, rows)
    for member in archive.infolist():
        if member.filename.startswith(_BLOBS) and not member.is_dir():
            blob = member.filename.removeprefix(_BLOBS), _member(archive, member.filename)
            bulk.insert(connection, schema.blobs, [blob], large_values=True)


def _log_row(line: bytes) -> LogRow:
    fields = json.loads(line)
    return LogRow(
        position=int(fields["position"]),
        originator=bytes.fromhex(fields["originator"]),
        version=int(fields["version"]),
        topic=fields["topic"],
        state=str(fields["state"]).encode(),
        hash=bytes.fromhex(fields["hash"]),
    )


def _member(archive: zipfile.ZipFile, name: str) -> bytes:
    if archive.getinfo(name).file_size > LARGEST_MEMBER:
        raise ValueError(name)
    return archive.read(name)
