"""Keeping a book whole: verifying it, rebuilding what is derived from its events, and backing it up."""

from ifrs17.services.figures import read_figures
from ledger.services import verify as verify_service
from ledger.services.backup import backup, restore
from ledger.storage.store import Store
from reports.keys import ReportKind
from reports.rows import Report

__all__ = ["backup", "rebuild", "require_book", "restore", "verify"]


def verify(store: Store, seal: str | None = None, reperform: bool = False) -> Report:
    """Returns the checks, the last of which is the seal. A check that fails is a refusal."""
    checks = verify_service.verify(store, seal, reperform)
    return Report(ReportKind.VERIFY, verify_service.Check._fields, checks)


def rebuild(store: Store) -> int:
    """Returns the number of events."""
    return store.rebuild()


def require_book(store: Store) -> None:
    """Refuse a book that is missing or cannot be read."""
    with read_figures(store):
        pass
