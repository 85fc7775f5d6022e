"""Checking a book against itself: the chain, the blobs, the followers, the invariants, and on request every close."""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

from sqlalchemy import select

from ledger.aggregates import BOOK_ID, stream_id
from ledger.domain import events, records
from ledger.domain.dates import NO_DATE, iso
from ledger.domain.errors import Refused, counted
from ledger.domain.notices import progress
from ledger.measurement.movements import BALANCE_ACCOUNTS, CSM, LOSS, MOVEMENTS
from ledger.services.catalogue import Catalogue
from ledger.services.measuring import Run
from ledger.storage import mapper, schema
from ledger.storage.snapshots import Follower
from ledger.storage.view import View


class Check(NamedTuple):
    check: str
    result: str  # ok, or failed
    detail: str


class Failed(Exception):
    """The first fault that a check meets."""


def seal_of(view: View) -> str:
    return f"{view.position}:{view.seal.hex()}"


def verify(view: View, followers: Sequence[Follower], seal: str | None, reperform: bool) -> list[Check]:
    checks: list[tuple[str, Any]] = [("chain", lambda: _chain(view))]
    if seal is not None:
        checks.append(("kept seal", lambda: _kept_seal(view, seal)))
    checks.append(("blobs", lambda: _blobs(view)))
    checks.append(("projections and invariants", lambda: _replay(view, followers)))
    if reperform:
        checks.append(("re-performance", lambda: _reperform(view)))
    results = []
    for name, check in checks:
        try:
            results.append(Check(name, "ok", check()))
        except (Failed, Refused) as fault:
            return [*results, Check(name, "failed", str(fault))]
    return [*results, Check("seal", "ok", seal_of(view))]


def stored_events(view: View) -> Iterator[tuple[Any, ...]]:
    columns = schema.events.c
    query = select(schema.events).where(columns.id <= view.position).order_by(columns.id)
    return map(tuple, view.connection.execute(query, execution_options={"yield_per": 5000}))


def _chain(view: View) -> str:
    previous, expected, topic = mapper.GENESIS, 1, ""
    versions: Counter[bytes] = Counter()
    for position, originator, version, topic, state, stored in stored_events(view):
        if position != expected:
            raise Failed(f"event {expected} is missing")
        intact = isinstance(state, bytes) and isinstance(originator, bytes)
        if not intact or (previous := mapper.chain(previous, position, originator, version, topic, state)) != stored:
            raise Failed(f"event {position} ({topic}) does not match its hash: it was edited or moved")
        versions[originator] += 1
        if version != versions[originator]:
            raise Failed(f"event {position} ({topic}) is out of its aggregate's order")
        expected += 1
    if topic != events.ChangeCommitted.TOPIC:
        raise Failed(f"event {expected} is missing: the log ends within a command")
    return counted(view.position, "event")


def _kept_seal(view: View, seal: str) -> str:
    position, _, digest = seal.strip().lower().rpartition(":")
    try:
        wanted = bytes.fromhex(digest)
    except ValueError:
        raise Failed(f"{seal!r} is not a seal") from None
    found = view.connection.scalar(select(schema.events.c.id).where(schema.events.c.hash == wanted))
    if found is None or position not in ("", str(found)):
        raise Failed("no event has that seal: the log was cut off or rewritten, or the seal is another book's")
    return f"unchanged up to position {found}; {counted(view.position - found, 'event')} since"


def _blobs(view: View) -> str:
    count = 0
    for digest, data in view.connection.execute(select(schema.blobs), execution_options={"yield_per": 50}):
        count += 1
        if not isinstance(data, bytes) or hashlib.sha256(data).hexdigest() != digest:
            used = (p for batch in view.replay() for p, event in batch if digest in _digests(event))
            raise Failed(f"the blob {digest}, first used by event {next(used, 'none')}, does not match its digest")
    return counted(count, "blob")


def _digests(event: events.Event) -> set[str]:
    if isinstance(event, events.PeriodClosed):
        return {piece.digest for piece in event.state.pieces}
    return set(filter(None, [getattr(event, "digest", "")]))


def _by_position(view: View, follower: Follower) -> Iterator[tuple[int, list[tuple[Any, ...]]]]:
    query = select(follower.table).order_by(follower.table.c.position)
    for position, rows in groupby(
        view.connection.execute(query, execution_options={"yield_per": 5000}), lambda row: row.position
    ):
        yield position, [tuple(row) for row in rows]


def _replay(view: View, followers: Sequence[Follower]) -> str:
    stored = {follower: _by_position(view, follower) for follower in followers}
    blobs = set(view.connection.scalars(select(schema.blobs.c.digest)))
    balances: defaultdict[str, Counter[str]] = defaultdict(Counter)
    held: set[str] = set()
    rebuild = "does not match the log. `ifrs17 rebuild` restores it"
    for batch in view.replay():
        for position, event in batch:
            name = f"event {position} ({type(event).__name__})"
            for follower, rows in stored.items():
                if expected := list(follower.rows(position, event)):
                    at, found = next(rows, (position, []))
                    if Counter(found) != Counter(expected):
                        raise Failed(
                            f"at {name if at >= position else f'event {at}'}, the table {follower.table.name} {rebuild}"
                        )
            if missing := _digests(event) - blobs:
                raise Failed(f"{name} needs the blob {min(missing)}, which is missing")
            if event.originator_id not in (BOOK_ID, stream_id(event.group)):
                raise Failed(f"{name} is in another group's aggregate")
            _follow_balances(view, name, event, balances[event.group], held)
        progress("Verifying", batch[-1][0], view.position)
    for follower, rows in stored.items():
        if extra := next(rows, None):
            raise Failed(f"at event {extra[0]}, the table {follower.table.name} {rebuild}")
    return "every row equals a replay, and every close equals the sum of its entries"


def _follow_balances(view: View, name: str, event: events.Event, balances: Counter[str], held: set[str]) -> None:
    if isinstance(event, events.InputReceived) and event.table == "groups":
        held.discard(event.group)
        if "side" in records.decode(view.blobs([event.digest])[event.digest]):
            held.add(event.group)
    for movement, amount, _ in event.entries if isinstance(event, events.Measured) else ():
        balances[MOVEMENTS[movement].debit] -= amount
        balances[MOVEMENTS[movement].credit] += amount
    if isinstance(event, events.PeriodClosed):
        closing = event.state.balances
        if any(balances[account] != closing.get(account, 0) for account in BALANCE_ACCOUNTS):
            raise Failed(f"{name} has balances that are not the sum of the entries before it")
        if event.group not in held and min(closing.get(CSM, 0), closing.get(LOSS, 0)) != 0:
            raise Failed(f"{name} has a negative CSM or loss component, or both together")


def _reperform(view: View) -> str:
    """Every standing close, measured again from the first on the stored inputs."""
    catalogue, count = Catalogue(view), 0
    run = Run(catalogue, from_the_start=True)
    for after, day in zip([NO_DATE, *view.book.closes], view.book.closes, strict=False):
        closings = view.closings(day)
        for outcome in (outcome for batch in run.period(after, day, catalogue.groups) for outcome in batch):
            if outcome.group not in closings:
                raise Failed(f"{outcome.group} has no close at {iso(day)}")
            position, closed = closings.pop(outcome.group)
            difference: Counter[tuple[str, bool]] = Counter()
            for _, event in view.measured(position, closed):
                for name, amount, translated in event.entries:
                    difference.update({(name, False): amount, (name, True): translated or 0})
            for fact in outcome.facts:
                for name, amount in fact.entries.items():
                    difference.subtract({(name, False): amount, (name, True): fact.translated.get(name, 0)})
            if moved := [f"{name} by {gap} minor units" for (name, _), gap in difference.items() if gap]:
                made = f"event {position} (the close of {outcome.group} at {iso(day)}, by release {closed.software})"
                raise Failed(f"{made} differs when calculated again: {', '.join(moved)}")
            count += 1
        if closings:
            raise Failed(f"{min(closings)} was closed at {iso(day)}, but its inputs give no such close")
    return f"{counted(count, 'close')} of a group, each equal to the cent"
