"""The blobs: inputs' rows, estimates derived from them and exported files, each stored once under its SHA-256."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from sqlalchemy import Connection, select

from ledger.domain.errors import BookError
from ledger.domain.records import digest_of
from ledger.storage import bulk
from ledger.storage.schema import blobs

BLOBS_IN_MEMORY = 50  # of a pass over all of them: one can be a whole portfolio's contracts


class Blob(NamedTuple):
    digest: str
    data: bytes

    @property
    def is_intact(self) -> bool:
        return isinstance(self.data, bytes) and digest_of(self.data) == self.digest


def read(connection: Connection, digests: Iterable[str]) -> dict[str, bytes]:
    wanted = set(digests)
    found: dict[str, bytes] = {}
    for chunk in bulk.chunks(wanted):
        found.update(connection.execute(select(blobs).where(blobs.c.digest.in_(chunk))).tuples().all())
    if missing := wanted - set(found):
        raise BookError(f"The book lacks the input {min(missing)}. Run `ifrs17 verify`.")
    return found


def keep(connection: Connection, data: Mapping[str, bytes]) -> None:
    for chunk in bulk.chunks(data):
        stored = set(connection.scalars(select(blobs.c.digest).where(blobs.c.digest.in_(chunk))))
        new = [(digest, data[digest]) for digest in chunk if digest not in stored]
        bulk.insert(connection, blobs, new, large_values=True)


def every_blob(connection: Connection) -> Iterator[Blob]:
    return map(Blob._make, connection.execute(select(blobs), execution_options={"yield_per": BLOBS_IN_MEMORY}))


def every_digest(connection: Connection) -> set[str]:
    return set(connection.scalars(select(blobs.c.digest)))
