"""The portable archive: a zip file of the log and its blobs, described in docs/storage.md."""

import hashlib
import json
import os
import tempfile
import zipfile
import zlib
from pathlib import Path

from sqlalchemy import Connection, select

from ledger import __version__
from ledger.domain.errors import BookError, Refused
from ledger.domain.notices import progress
from ledger.services.verify import seal_of, stored_events, verify
from ledger.storage import mapper, schema
from ledger.storage.store import Store
from ledger.storage.view import View

LARGEST_MEMBER = 2**30  # one blob, or one event; neither database stores a larger value
_FIELDS = ("position", "originator", "version", "topic", "state", "hash")


def backup(view: View, path: Path) -> None:
    if path.exists():
        raise Refused(f"{path} exists. A backup never overwrites a file.")
    with tempfile.TemporaryDirectory(".tmp", ".ifrs17-", path.parent) as folder:
        with zipfile.ZipFile(Path(folder) / "archive", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            manifest = {
                "archive": "ifrs17-ledger",
                "format": schema.FORMAT,
                "software": __version__,
                "seal": seal_of(view),
            }
            archive.writestr("manifest.json", json.dumps(manifest, indent=1))
            previous = mapper.GENESIS
            with archive.open("events.jsonl", "w", force_zip64=True) as file:
                for *row, digest in stored_events(view):
                    if not isinstance(row[4], bytes) or (previous := mapper.chain(previous, *row)) != digest:
                        raise BookError(
                            f"Event {row[0]} does not match its hash, so no backup was made. Run `ifrs17 verify`."
                        )
                    values = row[0], row[1].hex(), row[2], row[3], row[4].decode(), digest.hex()
                    file.write(json.dumps(dict(zip(_FIELDS, values, strict=True))).encode() + b"\n")
                    progress("Backing up", row[0], view.position)
            for digest, data in view.connection.execute(select(schema.blobs), execution_options={"yield_per": 50}):
                if not isinstance(data, bytes) or hashlib.sha256(data).hexdigest() != digest:
                    raise BookError(f"The blob {digest} does not match its digest, so no backup was made.")
                archive.writestr(f"blobs/{digest}", data)
        os.replace(Path(folder) / "archive", path)


def restore(store: Store, path: Path) -> str:
    """Into a new book only. Returns its seal."""
    try:
        with zipfile.ZipFile(path) as archive:
            manifest = json.loads(_member(archive, "manifest.json"))
            if manifest["archive"] != "ifrs17-ledger" or manifest["format"] != schema.FORMAT:
                raise Refused(
                    f"{path} has format {manifest['format']}, and this release reads {schema.FORMAT}. Upgrade it."
                )
            with store.database.writing(create=True, keep=True) as (connection, new):
                if not new:
                    raise Refused(f"There is already a book at {store.database.name}. Restore to a new one.")
                _copy(archive, connection)
                store.refold(connection)
                checks = verify(view := View(connection), store.followers, manifest["seal"], reperform=False)
                if checks[-1].result != "ok" or seal_of(view) != manifest["seal"]:
                    raise Refused(f"{path} is damaged, and nothing was restored: {checks[-1].detail}.")
                return seal_of(view)
    except (zipfile.BadZipFile, zlib.error, OSError, EOFError, KeyError, ValueError, TypeError, RuntimeError):
        raise Refused(
            f"{path} is not an archive made by `ifrs17 backup`, or is damaged. Nothing was restored."
        ) from None


def _member(archive: zipfile.ZipFile, name: str) -> bytes:
    if archive.getinfo(name).file_size > LARGEST_MEMBER:
        raise ValueError(name)
    return archive.read(name)


def _copy(archive: zipfile.ZipFile, connection: Connection) -> None:
    rows = []
    with archive.open("events.jsonl") as file:
        while line := file.readline(LARGEST_MEMBER):
            position, originator, version, topic, state, digest = map(json.loads(line).__getitem__, _FIELDS)
            rows.append(
                (
                    int(position),
                    bytes.fromhex(originator),
                    int(version),
                    topic,
                    str(state).encode(),
                    bytes.fromhex(digest),
                )
            )
            if len(rows) == 5000:
                schema.insert(connection, schema.events, rows)
                rows = []
    schema.insert(connection, schema.events, rows)
    for name in archive.namelist():
        if name.startswith("blobs/") and not name.endswith("/"):
            schema.insert(connection, schema.blobs, [(name.removeprefix("blobs/"), _member(archive, name))])
