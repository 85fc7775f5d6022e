"""Many groups of contracts at once, from the snapshots, with the values that folding their events would give."""

from collections.abc import Collection, Sequence
from uuid import UUID

from sqlalchemy import Connection, select

from ledger.domain.accounts import Account
from ledger.domain.aggregate import owner_id
from ledger.domain.dates import NO_DATE, Day
from ledger.domain.group import ClosedPeriod, GroupOfContracts
from ledger.storage.bulk import chunks, is_sqlite
from ledger.storage.snapshots import CLOSINGS, closings
from ledger.storage.view import BookView


def groups_from_snapshots(view: BookView, names: Collection[str], since: Day = NO_DATE) -> dict[str, GroupOfContracts]:
    """As at the end of the log, which is where a writer and `verify` stand. Closes before `since` are left out."""
    days = [day for day in view.book.closes if day >= since]
    groups = {}
    for chunk in chunks(names):
        identities = {name: owner_id(name) for name in chunk}
        versions = _versions(view.connection, list(identities.values()))
        closes = _closes(view, chunk, days)
        balances = _balances(view, closes)
        for name, identity in identities.items():
            version = versions[identity.bytes]
            groups[name] = GroupOfContracts(identity, name, version, balances.get(name, {}), closes.get(name, ()))
    return groups


def _versions(connection: Connection, identities: Sequence[UUID]) -> dict[bytes, int]:
    """A subquery for each, which reads one entry of the index; GROUP BY would read all of an aggregate's."""
    placeholder = "(?)" if is_sqlite(connection) else "(%s)"
    statement = (
        f"WITH wanted (id) AS (VALUES {','.join([placeholder] * len(identities))}) "
        "SELECT id, (SELECT max(originator_version) FROM events WHERE originator_id = wanted.id) FROM wanted"
    )
    rows = connection.exec_driver_sql(statement, tuple(identity.bytes for identity in identities))
    return {identity: version or 0 for identity, version in rows}


def _closes(view: BookView, names: Sequence[str], days: Sequence[Day]) -> dict[str, tuple[ClosedPeriod, ...]]:
    """Each group's closes of those days that have not been reversed, oldest first."""
    found: dict[str, tuple[ClosedPeriod, ...]] = {}
    query = select(closings.c.owner, closings.c.position, closings.c.summary != "").where(closings.c.owner.in_(names))
    for day in days:
        rows = view.query(CLOSINGS, query.where(closings.c.day == day).order_by(closings.c.owner, closings.c.position))
        latest = {name: (position, is_closed) for name, position, is_closed in rows}
        for name, (position, is_closed) in latest.items():
            if is_closed:
                found[name] = (*found.get(name, ()), ClosedPeriod(day, position))
    return found


def _balances(view: BookView, closes: dict[str, tuple[ClosedPeriod, ...]]) -> dict[str, dict[Account, int]]:
    by_last_close: dict[Day, set[str]] = {}
    for name, own in closes.items():
        by_last_close.setdefault(own[-1].day, set()).add(name)
    return {
        name: {Account(account): amount for account, amount in summary.balances.items() if amount}
        for day, names in by_last_close.items()
        for name, summary in view.summaries(day, names).items()
    }
