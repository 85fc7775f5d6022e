"""The order in which the estimates of one group and date apply.

Each record has its place. The first release gave new business none, and stored it with the place nil wherever it stood
in the file. The log still shows that, since a load stores its records in the order of their rows. So new business with
the place nil stands where it arrived.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from ledger.domain.dates import Day
from ledger.domain.estimates import Cause
from ledger.domain.records import Record, TableName
from ledger.storage.view import BookView

_Address = tuple[str, tuple[str, ...]]


def with_steps_placed(view: BookView, records: Sequence[Record]) -> list[Record]:
    """The same records in the same order, with no two estimates of one group and date in one place."""
    by_date: dict[tuple[str, Day], list[Record]] = defaultdict(list)
    for record in records:
        if record.table == TableName.CASHFLOWS:
            by_date[record.owner, record.first_day].append(record)
    unplaced = [steps for steps in by_date.values() if len(steps) > 1 and any(map(_stands_where_it_arrived, steps))]
    if not unplaced:
        return list(records)
    arrivals = _arrivals(view, [steps[0] for steps in unplaced])
    places = {step.position: place for steps in unplaced for place, step in enumerate(_as_loaded(steps, arrivals))}
    return [record._replace(order=places.get(record.position, record.order)) for record in records]


def _stands_where_it_arrived(step: Record) -> bool:
    return step.key[1] == Cause.NEW_BUSINESS and step.order == 0


def _arrivals(view: BookView, steps: Sequence[Record]) -> dict[_Address, int]:
    """Where each estimate of these groups and dates came into the log. One that was replaced has kept its place."""
    arrivals: dict[_Address, int] = {}
    first_day = min(step.first_day for step in steps)
    for version in view.record_versions([TableName.CASHFLOWS], {step.owner for step in steps}, first_day - 1):
        if version.digest:
            arrivals.setdefault((version.owner, version.key), version.position)
        else:
            arrivals.pop((version.owner, version.key), None)
    return arrivals


def _as_loaded(steps: list[Record], arrivals: Mapping[_Address, int]) -> list[Record]:
    """New business goes after the last of the others that came before it."""

    def arrival(step: Record) -> int:
        return arrivals[step.owner, step.key]

    new_business = sorted(filter(_stands_where_it_arrived, steps), key=arrival)
    in_order = sorted((step for step in steps if step not in new_business), key=lambda step: step.order)
    for step in new_business:
        earlier = [place for place, other in enumerate(in_order) if arrival(other) < arrival(step)]
        in_order.insert(max(earlier, default=-1) + 1, step)
    return in_order
