"""The day on which a group leaves the book, and the inputs on either side of it."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from ledger.domain.dates import Day, iso
from ledger.domain.errors import Refused
from ledger.domain.measurement import Measurement
from ledger.domain.notices import GroupWarning, WarningCode
from ledger.domain.records import TableName, only_row
from ledger.valuation.contract_states import known_from
from ledger.valuation.contracts import contracts_of
from ledger.valuation.outlook import Outlook
from ledger.valuation.period import PeriodInputs, Underlying
from ledger.valuation.period_data import paid_in_period


class Leaving(NamedTuple):
    day: Day
    price: float  # paid to whoever takes the group over, in major units


def leaving_in_period(inputs: PeriodInputs) -> Leaving | None:
    found = inputs.dated_in_period(TableName.DERECOGNITIONS)
    if not found:
        return None
    return Leaving(found[0].first_day, float(only_row(inputs.columns(found[0])).get("price", 0.0)))


def until(inputs: PeriodInputs, day: Day, measure: Callable[[PeriodInputs], Measurement]) -> PeriodInputs:
    """The part of the period in which the group is in the book. A quota share sees its groups as they were then."""

    def on_that_day(underlying: Underlying) -> Underlying:
        if underlying.inputs is None:
            return underlying
        allocations = [allocation for allocation in underlying.inputs.allocations if allocation.source.date <= day]
        so_far = replace(underlying.inputs, end=day, allocations=allocations)
        untranslated = replace(so_far.market, settings=so_far.market.settings.untranslated())
        unbooked = replace(so_far, outlook=so_far.outlook or Outlook(), market=untranslated)
        return underlying._replace(inputs=so_far, closing=measure(unbooked).state)

    if day == inputs.end:
        return inputs
    return replace(inputs, end=day, underlying=[on_that_day(underlying) for underlying in inputs.underlying])


def account_for_later_inputs(inputs: PeriodInputs, after: Day) -> tuple[GroupWarning, ...]:
    """Nothing can be posted after a group has left. Its own cash or projections are refused, and the rest is named."""
    later = replace(inputs, state=inputs.state._replace(closed=after))
    has_projections = later.dated_in_period(TableName.CASHFLOWS) or later.dated_in_period(TableName.VALUATIONS)
    if has_projections or (len(paid_in_period(later).date) and not inputs.is_as_expected):
        raise Refused("it has inputs dated after its derecognition. Withdraw them.")

    unused = [f"its `claims` of {iso(record.first_day)}" for record in later.dated_in_period(TableName.CLAIMS)]
    contracts = contracts_of(later)
    if contracts is not None and ((known_from(contracts) > after) & (known_from(contracts) <= inputs.end)).any():
        unused.append("its `contracts` issued or changed in the period")
    return tuple(
        GroupWarning(WarningCode.INPUT_NOT_USED, f"has left the book, so {what} are not used") for what in unused
    )
