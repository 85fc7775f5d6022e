"""A draft against what the book holds: the same, new, or different, and from which day that matters."""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from ledger.domain import records
from ledger.domain.dates import FOREVER, NO_DATE, Day, add_months, parse_day
from ledger.domain.records import Columns
from ledger.inputs.drafts import in_order, shown
from ledger.inputs.schema import Table
from ledger.inputs.tables import DERIVED
from ledger.measurement.contracts import issue_dates


@dataclass
class Difference:
    columns: Columns  # what the record becomes; no columns, if nothing is left of it
    since: Day = FOREVER  # the first day that changes
    added: int = 0
    unchanged: int = 0
    changed: int = 0
    conflicts: list[str] = field(default_factory=list)  # what differs, with both values
    absent: int = 0  # rows that the book holds and the load does not
    repeats_without_reference: bool = False


@lru_cache(4096)
def _quarter(first: str) -> tuple[Day, Day]:
    return parse_day(first), int(add_months(parse_day(first), 3)) - 1


def span(table: Table, key: tuple[str, ...]) -> tuple[Day, Day]:
    """The days that a record bears on. They follow from its key, so every version of it has the same."""
    if table.by_quarter:
        return _quarter(key[-1])
    if table.when in table.key and (date := key[table.key.index(table.when)]):
        return parse_day(date), FOREVER if table.standing else parse_day(date)
    return NO_DATE, FOREVER


def _identities(table: Table, columns: Columns, count: int) -> list[Any]:
    keys = [columns[name][:count].tolist() for name in table.identity if name in columns]
    return list(zip(*keys, strict=True)) if keys else [(index,) for index in range(count)]


def _effective(table: Table, columns: Columns) -> np.ndarray:
    return issue_dates(columns) if table.name == "contracts" else columns[table.when]


def _conflict(table: Table, both: Columns, old: int | None, new: int | None, names: list[str]) -> str:
    at = old if new is None else new
    assert at is not None
    row = " ".join(
        shown(table, n, both[n].item(at))
        for n in table.identity
        if n in both and not records.is_blank(both[n][[at]])[0]
    )

    def values(index: int | None) -> str:
        return (
            "no such row" if index is None else ", ".join(f"{n} {shown(table, n, both[n].item(index))}" for n in names)
        )

    return f"{row}{': ' if row else ''}the book has {values(old)}; the load has {values(new)}"


def compare(table: Table, held: Columns | None, new: Columns, withdraw: bool) -> Difference:
    """For a merged table the result holds the old rows and the new; any other is replaced whole."""
    if held is None:
        since = int(_effective(table, new).min()) if table.merged else NO_DATE
        return Difference(new, since, added=records.length(new))
    count = records.length(held)
    both = records.concatenate([held, new])
    identities = _identities(table, both, records.length(both))
    if not table.identity:
        identities = [(index,) for index in (*range(count), *range(records.length(new)))]
    places = dict(zip(identities[:count], range(count), strict=True))
    twin = np.array([places.get(identity, -1) for identity in identities[count:]], int)
    old, incoming = twin[twin >= 0], count + np.flatnonzero(twin >= 0)
    differing = {
        name: (values[old] != values[incoming]) & ~(records.is_blank(values[old]) & records.is_blank(values[incoming]))
        for name, values in both.items()
        if name not in ("decimals", "accident_months")
    }
    differs = np.any(list(differing.values()), axis=0)
    result = Difference(new, NO_DATE, int((twin < 0).sum()), int((~differs).sum()), int(differs.sum()))
    if table.name == "contracts":
        # A cancellation is news, not a correction.
        others = np.any([rows for name, rows in differing.items() if name != "cancellation_date"], axis=0)
        cancelled = differs & ~others & (both.get("cancellation_date", both["end_date"])[old] == NO_DATE)
    else:
        cancelled = np.zeros(len(old), bool)
    for index in np.flatnonzero(differs & ~cancelled)[:3].tolist():
        names = [name for name, rows in differing.items() if rows[index]]
        result.conflicts.append(_conflict(table, both, old[index], incoming[index], names))
    if not table.merged:
        values = [name for name in both if name not in table.identity and name not in DERIVED]
        dropped = np.setdiff1d(np.arange(count), old)
        result.conflicts += [_conflict(table, both, index, None, values) for index in dropped[:2].tolist()]
        result.conflicts += [
            _conflict(table, both, None, count + i, values) for i in np.flatnonzero(twin < 0)[:2].tolist()
        ]
        changed = records.length(new) if result.conflicts else 0
        result.added, result.unchanged, result.changed = 0, records.length(new) - changed, changed
        return result
    effective = _effective(table, both)
    if withdraw:
        kept, result.since = np.setdiff1d(np.arange(count), old), int(effective[old].min(initial=FOREVER))
        result.conflicts, result.changed, result.unchanged = [], len(old), 0
    else:
        kept = np.concatenate([np.setdiff1d(np.arange(count), old), np.arange(count, len(effective))])
        days = [
            effective[count:][twin < 0],
            effective[old[differs & ~cancelled]],
            effective[incoming[differs & ~cancelled]],
        ]
        days += [both["cancellation_date"][incoming[cancelled]]] if cancelled.any() else []
        result.since = int(np.concatenate(days).min(initial=FOREVER))
        result.absent = count - len(old)
        references = both.get("reference")
        result.repeats_without_reference = bool((~differs & (references is None or references[old] == "")).any())
    merged = records.take(both, kept) if len(kept) else {}
    order = in_order(table, merged)[0] if merged else None
    result.columns = merged if order is None else records.take(merged, order)
    return result
