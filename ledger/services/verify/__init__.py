"""Verifying a book against itself, as an auditor would.

Each check rests on those before it, so the first fault ends the verification:

1. `chain`: no event was edited, moved or removed, and a seal that was kept outside the book is still in it.
2. `chain`: every blob matches its digest.
3. `replay`: every projection and snapshot equals what the events give, and every close ties to its entries.
4. `reperformance`, on request: every close, calculated again from the stored inputs, posts the same amounts.
   It names every difference, and one in a close under earlier accounting rules is only a notice.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ledger.domain.errors import BookError, Refused
from ledger.services.verify import chain, reperformance, replay
from ledger.storage.store import Store
from ledger.storage.view import BookView


class Check(NamedTuple):
    """One that was passed."""

    check: str
    result: str
    detail: str


class CheckFailed(BookError):
    def __init__(self, check: str, fault: str) -> None:
        super().__init__(f"The check of the {check} failed: {fault}.")
        self.fault = fault


def verify(store: Store, seal: str | None = None, reperform: bool = False) -> list[Check]:
    with store.read() as view:
        return check_book(view, seal, reperform)


def check_book(view: BookView, seal: str | None, reperform: bool = False) -> list[Check]:
    """The last of the checks gives the book's seal. The first check that fails is a refusal."""
    checks: dict[str, Callable[[BookView], str]] = {"chain": chain.check_events}
    if seal is not None:
        checks["kept seal"] = partial(chain.check_kept_seal, seal=seal)
    checks["blobs"] = chain.check_blobs
    checks["projections and invariants"] = replay.check_replay
    if reperform:
        checks["re-performance"] = reperformance.check_closes
    passed = []
    for name, check in checks.items():
        try:
            passed.append(Check(name, "ok", check(view)))
        except Refused as fault:
            raise CheckFailed(name, str(fault)) from None
    return [*passed, Check("seal", "ok", view.seal)]
