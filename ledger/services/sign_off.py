"""Signing off: locking closes against change, unlocking them with a reason, and labelling what was reported."""

from ledger.domain.book import require_valid_label
from ledger.domain.dates import Day, iso
from ledger.domain.errors import Refused
from ledger.domain.known_at import Point
from ledger.domain.notices import NoticeCode, notify
from ledger.storage.store import Store


def require_reason(reason: str | None) -> str:
    text = str(reason or "").strip()
    if not text:
        raise Refused("Give a reason: the trail keeps it for the auditor.")
    return text


def lock(store: Store, through: Day | None, reason: str = "") -> None:
    with store.write("lock", reason) as transaction:
        transaction.record_for_book(transaction.book.lock(through))
    notify(NoticeCode.LOCKED, f"Locked through {iso(transaction.book.locked_through)}.")


def unlock(store: Store, since: Day | None, reason: str) -> None:
    with store.write("unlock", require_reason(reason)) as transaction:
        decision = transaction.book.unlock(since)
        transaction.record_for_book(decision)
    notify(NoticeCode.UNLOCKED, f"Unlocked from {iso(decision.day)}.")


def label(store: Store, name: str, known_at: Point | None = None) -> int:
    """Name a position, by default the latest. Returns the position."""
    name = str(name).strip()
    require_valid_label(name)  # before waiting for the book
    with store.write("label") as transaction:
        position = transaction.as_known_at(known_at).position
        transaction.record_for_book(transaction.book.label(name, position))
    notify(NoticeCode.LABELLED, f"Position {position} is labelled {name}.")
    return position
