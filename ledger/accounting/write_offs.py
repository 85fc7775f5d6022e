"""Premiums that are written off, in a group that lists its contracts (B126).

Revenue is the premium that is expected to be received, so a write-off comes off it at once. It never takes off more
than is still owed, so a premium that is received after all is revenue again. A group without contracts has its
write-offs in `outstanding`.
"""

from collections.abc import Iterator

from ledger.accounting.position import Position
from ledger.accounting.valued_period import ValuedPeriod
from ledger.domain.kinds import PREMIUM, WRITE_OFF
from ledger.domain.money import MinorUnits, within
from ledger.domain.notices import GroupWarning, WarningCode
from ledger.domain.state import PremiumTotals
from ledger.valuation.contract_history import TERM
from ledger.valuation.contracts import contracts_of
from ledger.valuation.period_contracts import written_at_close, written_at_opening
from ledger.valuation.write_offs import NamedWriteOffs, named_write_offs


def follow_write_offs(position: Position, period: ValuedPeriod) -> Position:
    """Bring what is written off of the contracts' premium up to the close."""
    assert period.contracts is not None
    premium = position.premium
    currency = period.currency
    if _is_quiet(premium, period):
        return position  # which spares reading the receipts of a group that has run off
    new = currency.to_minor(period.actuals.totals()[WRITE_OFF])
    loaded = premium.write_offs_loaded + new
    named = named_write_offs(period.inputs)
    unnamed = loaded - currency.to_minor(named.loaded)
    claimed = max(unnamed + currency.to_minor(named.owed), 0)
    written_off = min(claimed, max(_owed_by_the_group(premium, period), currency.to_minor(named.surely_owed), 0))

    not_owed = currency.to_minor(named.new_and_not_owed) + claimed - written_off
    unused = within(not_owed, 0, max(new, 0)) + within(loaded, min(new, 0), 0)
    warnings = list(unused_write_off_warnings(unused, period))
    if not _has_one_contract(period):
        warnings += _given_back_too(min(unnamed, written_off), named, period)
    premium = premium._replace(write_offs_loaded=loaded, written_off=written_off)
    return position._replace(premium=premium).with_warnings(tuple(warnings))


def _is_quiet(premium: PremiumTotals, period: ValuedPeriod) -> bool:
    """Whether every contract owes what it did at the previous close."""
    assert period.contracts is not None
    if period.actuals.has(WRITE_OFF) or period.actuals.has(PREMIUM):
        return False
    has_same_premium = period.currency.to_minor(period.contracts.premium) == premium.total + premium.written_off
    return has_same_premium and period.contracts.last_changed <= period.inputs.state.closed


def _owed_by_the_group(premium: PremiumTotals, period: ValuedPeriod) -> MinorUnits:
    """A refund that one policyholder waits for is no receipt from another."""
    assert period.contracts is not None
    owed = period.currency.to_minor(period.contracts.premium) - premium.received
    if _has_one_contract(period):
        return owed
    return owed + max(period.currency.to_minor(period.contracts.given_back) - premium.refunded, 0)


def _has_one_contract(period: ValuedPeriod) -> bool:
    """Then the group's account is that contract's, whatever its cash names."""
    contracts = contracts_of(period.inputs)
    return contracts is not None and bool(contracts[TERM][0] == contracts[TERM][-1])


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


def _given_back_too(unnamed: MinorUnits, named: NamedWriteOffs, period: ValuedPeriod) -> Iterator[GroupWarning]:
    """Where cash names no contract, a premium that the period has cancelled may be one that was written off."""
    amount = named.given_back_too
    if unnamed > 0:
        contracts = contracts_of(period.inputs)
        assert contracts is not None
        given_back = written_at_close(period.inputs, contracts).given_back
        given_back -= written_at_opening(period.inputs, contracts).given_back
        amount += min(max(given_back, 0.0), period.currency.to_major(unnamed))
    if amount > period.terms.tolerance:
        text = (
            "its contracts gave premium back, and it has write-offs or receipts that name no contract, so up to "
            f"{period.terms.show(amount)} may have come off revenue twice. If so, reverse it with a negative "
            "write_off. Where both name their contract, no premium is counted twice"
        )
        yield GroupWarning(WarningCode.WRITTEN_OFF_AND_CANCELLED, text, amount)
