"""Late actuals: rows that are dated in a closed period, and are booked in the open one.

What is learnt after a close is no error of that close. The row keeps its date, and gains a booking date, before which
no close can see it.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from ledger.domain import kinds, records
from ledger.domain.dates import Day, iso, months_of
from ledger.domain.errors import Problem, counted
from ledger.domain.notices import NoticeCode, notify
from ledger.domain.records import Columns
from ledger.domain.terms import Terms
from ledger.inputs.listing import Listing, distinct
from ledger.inputs.tables.actuals import CAN_BE_LATE

ASK_FOR_LATE = (
    "If it is new information, load it with --late, which books it in the open period. If the close was wrong, use "
    "`ifrs17 restate PATH --reason TEXT`."
)


def in_a_closed_period(actuals: Columns, owners: np.ndarray, groups: Mapping[str, Terms], close: Day) -> np.ndarray:
    """Which rows would be booked by the last close. The history of a group that is still to come is booked in none."""
    is_closed = records.booking_dates(actuals) <= close
    if is_closed.any():
        for terms in groups.values():
            if terms.brings_its_history and terms.first_day_in_book > close:
                is_closed &= owners != terms.group
    return is_closed


def refusals(listing: Listing, is_closed: np.ndarray, close: Day) -> Iterator[Problem]:
    """For new rows of a closed period that are not to be booked late, or cannot be."""
    kind = listing.columns["kind"]
    message = f"would change a closed period: the last close is {iso(close)}"
    is_flow = is_closed & CAN_BE_LATE[kind]
    blamed = listing.problems_at(is_flow, "date", message, ASK_FOR_LATE)
    yield from blamed
    if others := int(is_flow.sum()) - len(blamed):
        yield Problem(f"{counted(others, 'more row')} of actuals would change a closed period too")
    remedy = (
        "A row of this kind holds only for its own day or period, so it cannot be booked late. Leave it out, or use "
        "`ifrs17 restate PATH --reason TEXT`."
    )
    yield from listing.problems_at(is_closed & ~is_flow, "date", message, remedy)


def note_rows_put_off(actuals: Columns, are_new: np.ndarray, close: Day) -> None:
    """A bank's listing may have a booking date of its own, so say where one moves a row that is not late."""
    is_put_off = are_new & (actuals["date"] > close)
    is_put_off &= months_of(records.booking_dates(actuals)) > months_of(actuals["date"])
    if is_put_off.any():
        total = np.abs(actuals["amount"][is_put_off]).sum()
        text = (
            f"actuals: the booking_date puts {counted(is_put_off.sum(), 'row')} ({total:,.2f}) in a later month than "
            "the date. If the column means something else, map it to 'ignore'."
        )
        notify(NoticeCode.READ_AS, text)


def describe(late: Columns, owners: np.ndarray, groups: Mapping[str, Terms]) -> str:
    """How many rows were booked late, and their amounts by kind and currency."""
    names = distinct(owners)
    terms = [groups[name] for name in owners[names.firsts].tolist()]
    currencies = np.array([each.currency for each in terms], object)[names.of_row]
    totals = distinct(currencies, late["kind"])
    amounts = [
        f"{kinds.KINDS[late['kind'][row]]} {terms[names.of_row[row]].show(amount)}"
        for row, amount in zip(totals.firsts, np.bincount(totals.of_row, late["amount"]).tolist(), strict=True)
    ]
    first, last = late["booking_date"].min(), late["booking_date"].max()
    when = f"on {iso(first)}" if first == last else f"from {iso(first)} to {iso(last)}"
    return f"actuals: {counted(len(owners), 'row')} dated in a closed period, booked late {when}: {'; '.join(amounts)}."
