"""Backing a book up to a portable archive, and restoring one, on either database, with the same seal."""

import os
import tempfile
import zipfile
from pathlib import Path

from ledger.domain.errors import Refused
from ledger.services.verify import CheckFailed, check_book
from ledger.storage import archive
from ledger.storage.store import Store
from ledger.storage.view import BookView


def backup(store: Store, output: str | os.PathLike[str]) -> str:
    """The archive appears whole or not at all. Returns the seal."""
    path = Path(output)
    with store.read() as view:
        try:
            if path.exists():
                raise Refused(f"{path} exists. A backup never overwrites a file.")
            with tempfile.TemporaryDirectory(".tmp", ".ifrs17-", path.parent) as folder:
                draft = Path(folder) / "archive"
                archive.write(view, draft)
                os.replace(draft, path)
        except OSError as error:
            raise Refused(f"{output} cannot be written ({error.strerror}).") from None
        return view.seal


def restore(store: Store, source: str | os.PathLike[str]) -> str:
    """Into a new book only, which is verified before it is kept. Returns its seal."""
    path = Path(source)
    try:
        with zipfile.ZipFile(path) as zipped:
            manifest = archive.read_manifest(zipped, path)
            with store.open_for_writing(create=True, keep=True) as (tables, is_new):
                if not is_new:
                    raise Refused(f"There is already a book at {store.database.name}. Restore to a new one.")
                archive.copy_into(zipped, manifest, tables.connection)
                tables.rebuild()
                _require_intact(BookView(tables.connection, tables), manifest.seal, path)
                return manifest.seal
    except archive.DAMAGE:
        raise Refused(
            f"{path} is not an archive made by `ifrs17 backup`, or is damaged. Nothing was restored."
        ) from None


def _require_intact(view: BookView, seal: str, path: Path) -> None:
    try:
        check_book(view, seal)
    except CheckFailed as failure:
        raise Refused(f"{path} is damaged, and nothing was restored: {failure.fault}.") from None
    if view.seal != seal:
        raise Refused(f"{path} is damaged, and nothing was restored: {view.seal}.")
