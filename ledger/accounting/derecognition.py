"""A whole group leaves the book, because it is transferred or extinguished (74-77, 91).

The group is first measured as usual up to that day. Its fulfilment cash flows and the price paid for the transfer then
adjust the CSM, and since no service remains, what is left of the CSM goes to profit or loss at once (76(c)).
"""

from dataclasses import replace
from typing import NamedTuple

from ledger.accounting.entries import entries_for, posted
from ledger.accounting.position import Position
from ledger.domain import movements
from ledger.domain.dates import Day, to_date
from ledger.domain.errors import Refused
from ledger.domain.events.accounting import Derecognised
from ledger.domain.events.workings.group import DerecognitionWorkings
from ledger.domain.money import MinorUnits
from ledger.domain.policies import OciBasis
from ledger.domain.records import TableName, only_row
from ledger.domain.state import LossCause
from ledger.domain.terms import Model, Terms
from ledger.valuation.period import PeriodInputs
from ledger.valuation.period_data import PeriodData, read_period


class Leaving(NamedTuple):
    day: Day
    price: float  # paid to whoever takes the group over, in major units
    later: PeriodData | None  # the rest of the period, unless it leaves on the last day


def leaving_in_period(inputs: PeriodInputs) -> Leaving | None:
    found = inputs.dated_in_period(TableName.DERECOGNITIONS)
    if not found:
        return None
    record = found[0]
    later = None
    if record.first_day < inputs.end:
        later = require_no_later_inputs(inputs, record.first_day)
    return Leaving(record.first_day, float(only_row(inputs.columns(record)).get("price", 0.0)), later)


def require_no_later_inputs(inputs: PeriodInputs, after: Day) -> PeriodData:
    """Refuse projections and actuals dated after a group has left the book, since they could never be posted.

    A later valuation of `claims` is read and not posted. It is returned, so that the close gives its warnings.
    """
    later = replace(inputs, state=inputs.state._replace(closed=after))
    if not later.dated_in_period(TableName.CASHFLOWS) and not later.dated_in_period(TableName.VALUATIONS):
        data = read_period(later)
        if not len(data.actuals.date):
            return data
    raise Refused("it has inputs dated after its derecognition. Withdraw them.")


def derecognise(position: Position, day: Day, price: MinorUnits, terms: Terms) -> Derecognised:
    amounts = {movement: position.balances[account] for account, movement in movements.DERECOGNISED.items()}  # 76(a)
    margin = position.csm + sum(amounts.values()) - price  # 77(a)
    amounts[movements.TRANSFER_PRICE] = price
    amounts[movements.TRANSFER_GAIN] = max(margin, 0)
    amounts[movements.TRANSFER_LOSS] = max(-margin, 0)
    if terms.model is not Model.PAA:
        unamortised = position.acquisition.paid - position.acquisition.amortised  # B125
        amounts[movements.ACQUISITION_AMORTISED] = unamortised
        amounts[movements.ACQUISITION_RECOVERY] = unamortised
    if terms.oci_basis is not OciBasis.BOOK_YIELD:  # what the book yield put in OCI stays there (91(b))
        amounts[movements.OCI_RECLASSIFIED] = position.accumulated_oci  # 91(a)
    return Derecognised(entries=entries_for(amounts), workings=DerecognitionWorkings(date=to_date(day), price=price))


def leave_book(position: Position, day: Day, price: MinorUnits, terms: Terms) -> Position:
    event = derecognise(position, day, price, terms)
    if not terms.is_held:
        position = position.with_loss_change(LossCause.FUTURE_SERVICE, day, -position.loss_component)
    accumulated_oci = position.accumulated_oci - posted(movements.OCI_RECLASSIFIED, event)
    return position.after(event)._replace(accumulated_oci=accumulated_oci, recovered_losses={})
