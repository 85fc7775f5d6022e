"""Premiums that are written off, in a group that lists its contracts (B126).

Revenue is the premium that is expected to be received, so a write-off comes off it at once. It never takes off more
than is still owed, so a premium that is received after all is revenue again. A group without contracts has its
write-offs in `outstanding`.
"""

from collections.abc import Iterator

from ledger.accounting.position import Position
from ledger.accounting.valued_period import ValuedPeriod
from ledger.domain.kinds import WRITE_OFF
from ledger.domain.money import MinorUnits, within
from ledger.domain.notices import GroupWarning, WarningCode
from ledger.valuation.contracts import contracts_of
from ledger.valuation.period_contracts import written_at_opening
from ledger.valuation.write_offs import named_write_offs


def follow_write_offs(position: Position, period: ValuedPeriod) -> Position:
    """Bring what is written off of the contracts' premium up to the close."""
    assert period.contracts is not None
    premium = position.premium
    currency = period.currency
    new = currency.to_minor(period.actuals.totals()[WRITE_OFF])
    loaded = premium.write_offs_loaded + new
    named = named_write_offs(period.inputs)
    unnamed = loaded - currency.to_minor(named.loaded)
    claimed = max(unnamed + currency.to_minor(named.owed), 0)

    # The group as a whole owes less while it has refunds to pay, or cash for contracts that are not reported yet.
    owed = max(currency.to_minor(period.contracts.premium) - premium.received, 0)
    if named.are_all_receipts_named:
        owed = max(owed, currency.to_minor(named.owed))
    written_off = min(claimed, owed)

    not_owed = currency.to_minor(named.new_and_not_owed) + claimed - written_off
    unused = within(not_owed, 0, max(new, 0)) + within(loaded, min(new, 0), 0)
    warnings = list(unused_write_off_warnings(unused, period))
    if unnamed > 0 and written_off and not period.terms.is_held:
        warnings += _given_back_too(min(unnamed, written_off), period)
    premium = premium._replace(write_offs_loaded=loaded, written_off=written_off)
    return position._replace(premium=premium).with_warnings(tuple(warnings))


def unused_write_off_warnings(unused: MinorUnits, period: ValuedPeriod) -> Iterator[GroupWarning]:
    """`unused` is negative where more is reversed than was written off."""
    amount = period.currency.to_major(abs(unused))
    if amount <= period.terms.tolerance:
        return
    beyond = "the premiums that are owed" if unused > 0 else "what had been written off"
    text = (
        f"{period.currency.show(abs(unused))} of its write_off rows is beyond {beyond}, and does not change revenue. "
        "Check their amounts, and that no premium was both written off and cancelled"
    )
    yield GroupWarning(WarningCode.INPUT_NOT_USED, text, amount)


def _given_back_too(unnamed: MinorUnits, period: ValuedPeriod) -> Iterator[GroupWarning]:
    """Nothing says whose premium was written off, so it may be one that the period has cancelled."""
    contracts = contracts_of(period.inputs)
    assert contracts is not None and period.contracts is not None
    before = written_at_opening(period.inputs, contracts)
    amount = min(period.contracts.given_back - before.given_back, period.currency.to_major(unnamed))
    if amount > period.terms.tolerance:
        text = (
            f"its contracts gave premium back, and it has write-offs that name no contract, so up to "
            f"{period.terms.show(amount)} may have come off revenue twice. If so, reverse it with a negative "
            "write_off. A write_off that names its contract is never counted twice"
        )
        yield GroupWarning(WarningCode.WRITTEN_OFF_AND_CANCELLED, text, amount)
