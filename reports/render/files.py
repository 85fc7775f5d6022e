"""Writing results to disk without harming what is there.

A file appears whole or not at all. A slip in a path must not destroy a book or a folder of inputs, so neither is ever
written over.
"""

import os
import tempfile
from collections.abc import Mapping
from pathlib import Path

from ledger.domain.errors import Refused

_SQLITE_HEADER = b"SQLite format 3"  # how every SQLite database begins


def write_file(path: str | os.PathLike[str], data: bytes) -> None:
    target = Path(path)
    try:
        if target.exists() and not target.is_file():
            target.write_bytes(data)  # a device or a pipe cannot be replaced
        else:
            _refuse_database(target)
            _replace(target, data)
    except OSError as error:
        raise Refused(
            f"{target} cannot be written ({error.strerror}). Check the folder, or close it in Excel."
        ) from None


def write_folder(path: str | os.PathLike[str], contents: Mapping[str, bytes]) -> None:
    folder = Path(path)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if any(folder.iterdir()):
            raise Refused(f"{folder} is not empty, and may hold your inputs. Give a new folder.")
    except OSError as error:
        raise Refused(f"The folder {folder} cannot be used ({error.strerror}).") from None
    for name, data in contents.items():
        write_file(folder / name, data)


def _refuse_database(target: Path) -> None:
    if not target.exists():
        return
    with target.open("rb") as file:
        if file.read(len(_SQLITE_HEADER)) == _SQLITE_HEADER:
            raise Refused(f"{target} is a database, and will not be overwritten. Choose another --output.")


def _replace(target: Path, data: bytes) -> None:
    """The draft is written beside the target, because a rename is atomic only within one file system."""
    with tempfile.TemporaryDirectory(suffix=".tmp", prefix=".ifrs17-", dir=target.parent) as folder:
        draft = Path(folder) / "file"
        draft.write_bytes(data)
        os.replace(draft, target)
