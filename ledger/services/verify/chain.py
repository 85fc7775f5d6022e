"""The checks that need no accounting: the hashes of the log and of the blobs.

Each event's hash covers the one before, so an edit anywhere breaks the chain from there on. Only a seal that was kept
outside the book can show that the whole end of the log was cut off, or rewritten with new hashes.
"""

from collections import Counter

from ledger.domain.errors import BookError, counted
from ledger.domain.events.base import Event
from ledger.domain.events.book import ChangeCommitted, JournalExported
from ledger.domain.events.inputs import InputReceived
from ledger.domain.events.periods import PeriodClosed
from ledger.storage import blobs, codec
from ledger.storage.view import BookView


def check_events(view: BookView) -> str:
    previous_hash = codec.GENESIS
    next_position = 1
    last_topic = ""
    versions: Counter[bytes] = Counter()
    for row in view.log.recorder.rows():
        if row.position != next_position:
            raise BookError(f"event {next_position} is missing")
        if not row.follows(previous_hash):
            raise BookError(f"event {row.position} ({row.topic}) does not match its hash: it was edited or moved")
        versions[row.originator] += 1
        if row.version != versions[row.originator]:
            raise BookError(f"event {row.position} ({row.topic}) is out of its aggregate's order")
        previous_hash = row.hash
        next_position += 1
        last_topic = row.topic
    if last_topic != ChangeCommitted.TOPIC:
        raise BookError(f"event {next_position} is missing: the log ends within a command")
    return counted(view.position, "event")


def check_kept_seal(view: BookView, seal: str) -> str:
    """A seal is a position and a hash; the hash alone will do."""
    given_position, _, given_hash = seal.strip().lower().rpartition(":")
    try:
        position = view.log.recorder.position_of(bytes.fromhex(given_hash))
    except ValueError:
        raise BookError(f"{seal!r} is not a seal") from None
    if position is None or given_position not in ("", str(position)):
        raise BookError("no event has that seal: the log was cut off or rewritten, or the seal is another book's")
    return f"unchanged up to position {position}; {counted(view.position - position, 'event')} since"


def check_blobs(view: BookView) -> str:
    count = 0
    for blob in blobs.every_blob(view.connection):
        if not blob.is_intact:
            first_use = _first_use(view, blob.digest) or "none"
            raise BookError(f"the blob {blob.digest}, first used by event {first_use}, does not match its digest")
        count += 1
    return counted(count, "blob")


def _first_use(view: BookView, digest: str) -> int | None:
    for events in view.log.replay():
        for recorded in events:
            if digest in blobs_needed_by(recorded.event):
                return recorded.position
    return None


def blobs_needed_by(event: Event) -> set[str]:
    if isinstance(event, PeriodClosed):
        return {event.state.contract_accounts, *(estimate.digest for estimate in event.state.pieces)} - {""}
    if isinstance(event, JournalExported):
        return {event.digest, event.amounts, event.balances} - {""}
    if isinstance(event, InputReceived):
        return {event.digest}
    return set()
