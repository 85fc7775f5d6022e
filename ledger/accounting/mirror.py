"""Reinsurance held as the mirror image of contracts issued.

A treaty has the cash flows of the contracts that the reinsurer issued, seen from the other side, and the same
paragraphs measure both (29(b), 63). So every rule measures it as if it were issued, and the signs are turned here: on
the way in for the opening balances, and on the way out for the entries and the closing balances. The rules that truly
differ for reinsurance held (65-68) are in `recognition` and `reinsurance_held`.
"""

from ledger.accounting.entries import with_entries
from ledger.domain.accounts import Balances
from ledger.domain.events.accounting import AccountingEvent, Entry
from ledger.domain.money import MinorUnits
from ledger.domain.movements import MOVEMENTS
from ledger.domain.terms import Terms


def amount(value: MinorUnits, terms: Terms) -> MinorUnits:
    """From the sign in the book to the sign as if issued, or back."""
    return value * terms.sign


def balances(values: Balances, terms: Terms) -> Balances:
    """The same for balances, leaving out those that are nil."""
    sign = terms.sign
    return {account: value * sign for account, value in values.items() if value}


def events(as_if_issued: tuple[AccountingEvent, ...], terms: Terms) -> tuple[AccountingEvent, ...]:
    """The events as the book posts them. Their workings stay as if the contracts were issued."""
    if not terms.is_held:
        return as_if_issued
    return tuple(with_entries(event, map(_opposite, event.entries)) for event in as_if_issued)


def _opposite(entry: Entry) -> Entry:
    if MOVEMENTS[entry.movement].is_booked_elsewhere:
        return entry  # the insurer's own income or expense, whichever side the contracts are on
    return Entry(entry.movement, -entry.amount)
