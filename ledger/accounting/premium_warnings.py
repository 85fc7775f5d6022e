"""What a close says of a premium that it may be earning wrongly, or that is stuck in the liability (55, B126)."""

from collections.abc import Iterator

import numpy as np

from ledger.accounting.earning import Earning, premium_beyond_contracts
from ledger.accounting.position import Position
from ledger.accounting.valued_period import ValuedPeriod
from ledger.domain.dates import iso
from ledger.domain.errors import listed
from ledger.domain.kinds import ACQUISITION, INVESTMENT_COMPONENT, PREMIUM
from ledger.domain.money import MinorUnits
from ledger.domain.notices import GroupWarning, WarningCode
from ledger.valuation.contract_numbers import numbers_of

OLD_AFTER_DAYS = 90  # the usual longest term of credit
_EARNED_LATER = ", which is earned once it can take no more of them"
_NOT_EARNED = (
    ", which stays in the LRC. If it is for renewals, move it to their group with a negative and a positive premium. "
    "If it is further premium, endorse the contracts"
)


def premium_warnings(position: Position, period: ValuedPeriod, earning: Earning) -> Iterator[GroupWarning]:
    if period.contracts is not None:
        yield from _beyond_contracts(position, period)
        yield from _estimate_beside_contracts(position, period)
        yield from _unclear_cancellations(period)
    elif not period.inputs.derives_cash_flows and earning.cover_remains:
        yield from _instalments_without_an_estimate(position, period)
    yield from _investment_components_unpaid(position, period)
    if not earning.cover_remains and period.inputs.end >= period.last_day_of_cover + OLD_AFTER_DAYS:
        yield from _old_balances(position, period)


def _beyond_contracts(position: Position, period: ValuedPeriod) -> Iterator[GroupWarning]:
    """Said when such cash has changed the premium, and for as long as it waits after the last contract has expired."""
    assert period.contracts is not None
    beyond = premium_beyond_contracts(period.contracts, position.premium, period.currency)
    unlisted = _unlisted_premium(position, period)
    amount = period.currency.to_major(abs(beyond))
    if amount <= period.terms.tolerance:  # refunds are rounded contract by contract
        return
    verb = "received" if beyond > 0 else "refunded"
    text = f"has {verb} {period.currency.show(abs(beyond))} beyond its contracts"
    if unlisted and position.premium.total != period.inputs.state.premium.total:
        yield GroupWarning(WarningCode.PREMIUM_OVERPAID, f"{text}, which counts as premium (B126)", amount)
    elif not unlisted and period.last_day_of_cover <= period.inputs.end:
        text += _NOT_EARNED if position.premium.is_paid_by_contract else _EARNED_LATER
        yield GroupWarning(WarningCode.PREMIUM_OVERPAID, text, amount)


def _unlisted_premium(position: Position, period: ValuedPeriod) -> MinorUnits:
    assert period.contracts is not None
    return position.premium.total + position.premium.written_off - period.currency.to_minor(period.contracts.premium)


def _unclear_cancellations(period: ValuedPeriod) -> Iterator[GroupWarning]:
    assert period.contracts is not None
    unclear = period.contracts.unclear
    is_new = unclear.known_from > period.inputs.state.closed
    amount = float(np.abs(unclear.amount[is_new]).sum())
    if amount > period.terms.tolerance:
        text = (
            f"{period.terms.show(amount)} of the premium of cancelled contracts is unclear: "
            f"{listed(numbers_of(unclear.term[is_new], period.inputs))}. Each premium is read as that of the full "
            "term, and only the part up to the cancellation is earned. If it is what is retained, set "
            "cancelled_premium to retained. If it was endorsed, give an effective_date before the cancellation"
        )
        yield GroupWarning(WarningCode.CANCELLATION_UNCLEAR, text, amount)


def _estimate_beside_contracts(position: Position, period: ValuedPeriod) -> Iterator[GroupWarning]:
    premiums = period.dues.premiums
    difference = abs(position.premium.planned - position.premium.total)
    if (any(premiums.expected) or premiums.is_revised) and difference > period.currency.to_minor(
        period.terms.tolerance
    ):
        text = (
            "its revenue comes from its contracts, which supersede the premiums in its `cashflows` and differ from "
            f"them by {period.currency.show(difference)}. To earn more or less, load a contract with its new premium, "
            "or an actual write_off for premium that will not be paid"
        )
        yield GroupWarning(WarningCode.INPUT_SUPERSEDED, text, period.currency.to_major(difference))


def _investment_components_unpaid(position: Position, period: ValuedPeriod) -> Iterator[GroupWarning]:
    """What is neither paid nor expected any more is no investment component, and so becomes revenue (85)."""
    currency = period.currency
    roll = period.roll
    moved_later = sum(step.effect.item(INVESTMENT_COMPONENT) for step in roll.steps)
    payable = position.premium.investment_transferred - period.inputs.state.premium.investment_transferred
    unpaid = currency.to_minor(roll.expected.item(INVESTMENT_COMPONENT) - max(moved_later, 0.0)) - payable
    if roll.expected.item(INVESTMENT_COMPONENT) and unpaid > currency.to_minor(period.terms.tolerance):
        text = (
            f"investment components of {currency.show(unpaid)} fell due and were not paid, so they count as revenue. "
            "If they are only late, load an estimate that gives them a later date"
        )
        yield GroupWarning(WarningCode.INPUT_SUPERSEDED, text, currency.to_major(unpaid))


def _instalments_without_an_estimate(position: Position, period: ValuedPeriod) -> Iterator[GroupWarning]:
    """Revenue is a share of the premium over the whole cover, and the close may not read the receipts to come."""
    opening_unearned = period.currency.to_minor(period.terms.opening_unearned_premium or 0.0)
    ever_expected = position.premium.planned - opening_unearned
    is_paid_in_advance = period.inputs.end < period.terms.first_day_of_cover
    if ever_expected or period.dues.premiums.is_revised or is_paid_in_advance:
        return
    receipts = period.actuals.where((period.actuals.kind == PREMIUM) & (period.actuals.amount > 0))
    days = len(np.unique(receipts.date))
    is_later_receipt = days > 1 or (days and (period.inputs.state.premium.received or opening_unearned))
    if is_later_receipt or opening_unearned < 0:  # the second has earned premium that it has still to receive
        received = position.premium.received
        text = (
            "is paid in instalments but has no expected premium, so only what has been received is being earned "
            f"(B126): {period.currency.show(received)}. Load the premiums to come in `cashflows`, or its `contracts`"
        )
        yield GroupWarning(WarningCode.PREMIUM_NOT_ESTIMATED, text, period.currency.to_major(abs(received)))


def _old_balances(position: Position, period: ValuedPeriod) -> Iterator[GroupWarning]:
    """What an estimate still expects on a later date is not old."""
    currency = period.currency
    to_come = period.roll.to_come
    premiums = position.premium.outstanding - currency.to_minor(to_come.item(PREMIUM))
    if period.contracts is not None:  # cash that waits for further contracts has its own warning
        is_waiting = not _unlisted_premium(position, period)
        premiums += premium_beyond_contracts(period.contracts, position.premium, currency) if is_waiting else 0
    overdue = {
        "premiums": premiums,
        "acquisition costs": position.acquisition.outstanding - currency.to_minor(to_come.item(ACQUISITION)),
    }
    remedy = "load an estimate with a row of 0"
    if position.premium.commission_unsettled.back > 0:
        remedy += " for each kind, the ceding_commission included"
    if period.inputs.derives_cash_flows:
        remedy = "correct its underlying groups"
    elif period.contracts is not None:
        remedy = "load the contract with its new premium or commission"
    rounding = 0 if period.contracts is None else currency.to_minor(period.terms.tolerance)
    for name, amount in overdue.items():
        if abs(amount) > rounding:
            what = name if amount > 0 else f"{name} to be returned"
            can_be_written_off = what == "premiums" and not period.inputs.derives_cash_flows
            advice = f"load an actual write_off, or {remedy}" if can_be_written_off else remedy
            text = (
                f"its cover ended on {iso(period.last_day_of_cover)}, and {currency.show(abs(amount))} of {what} is "
                f"still not settled. If it never will be, {advice}"
            )
            yield GroupWarning(WarningCode.OLD_BALANCE, text, currency.to_major(abs(amount)))
