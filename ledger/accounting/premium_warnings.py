"""What a close says of a premium that it may be earning wrongly, or that is stuck in the liability (55, B126)."""

from collections.abc import Iterator

import numpy as np

from ledger.accounting.earning import Earning, premium_beyond_contracts
from ledger.accounting.position import Position
from ledger.accounting.valued_period import ValuedPeriod
from ledger.domain.dates import iso
from ledger.domain.kinds import ACQUISITION, INVESTMENT_COMPONENT, PREMIUM
from ledger.domain.notices import GroupWarning, WarningCode

OLD_AFTER_DAYS = 90  # the usual longest term of credit


def premium_warnings(position: Position, period: ValuedPeriod, earning: Earning) -> Iterator[GroupWarning]:
    if period.contracts is not None:
        yield from _beyond_contracts(position, period)
        yield from _estimate_beside_contracts(position, period)
    elif not period.inputs.derives_cash_flows and earning.cover_remains:
        yield from _instalments_without_an_estimate(position, period)
    yield from _investment_components_unpaid(position, period)
    if not earning.cover_remains and period.inputs.end >= period.last_day_of_cover + OLD_AFTER_DAYS:
        yield from _old_balances(position, period)


def _beyond_contracts(position: Position, period: ValuedPeriod) -> Iterator[GroupWarning]:
    """Said when such cash has changed the premium, and for as long as it waits after the last contract has expired."""
    assert period.contracts is not None
    beyond = premium_beyond_contracts(period.contracts, position.premium, period.currency)
    unlisted = position.premium.total - period.currency.to_minor(period.contracts.premium)
    verb = "received" if beyond > 0 else "refunded"
    text = f"has {verb} {period.currency.show(abs(beyond))} beyond its contracts"
    if beyond and unlisted and position.premium.total != period.inputs.state.premium.total:
        yield GroupWarning(WarningCode.PREMIUM_OVERPAID, f"{text}, which counts as premium (B126)")
    elif beyond and not unlisted and period.last_day_of_cover <= period.inputs.end:
        yield GroupWarning(WarningCode.PREMIUM_OVERPAID, f"{text}, which is earned once it can take no more of them")


def _estimate_beside_contracts(position: Position, period: ValuedPeriod) -> Iterator[GroupWarning]:
    premiums = period.dues.premiums
    difference = abs(position.premium.planned - position.premium.total)
    if any(premiums.expected) and difference > period.currency.to_minor(period.terms.tolerance):
        text = (
            "its revenue comes from its contracts, which supersede the premiums in its `cashflows`. "
            "To earn more or less, load a further contract for the difference"
        )
        yield GroupWarning(WarningCode.INPUT_SUPERSEDED, text)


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
        yield GroupWarning(WarningCode.INPUT_SUPERSEDED, text)


def _instalments_without_an_estimate(position: Position, period: ValuedPeriod) -> Iterator[GroupWarning]:
    """Revenue is a share of the premium over the whole cover, and the close may not read the receipts to come."""
    opening_unearned = period.currency.to_minor(period.terms.opening_unearned_premium or 0.0)
    ever_expected = position.premium.planned - opening_unearned
    if ever_expected or period.dues.premiums.is_revised:
        return
    receipts = period.actuals.where((period.actuals.kind == PREMIUM) & (period.actuals.amount > 0))
    days = len(np.unique(receipts.date))
    is_later_receipt = days > 1 or (days and (period.inputs.state.premium.received or opening_unearned))
    if is_later_receipt or opening_unearned < 0:  # the second has earned premium that it has still to receive
        yield GroupWarning(
            WarningCode.PREMIUM_NOT_ESTIMATED,
            "is paid in instalments but has no expected premium, so only what has been received is being earned "
            "(B126). Load the premiums to come in `cashflows`, or its `contracts`",
        )


def _old_balances(position: Position, period: ValuedPeriod) -> Iterator[GroupWarning]:
    """What an estimate still expects on a later date is not old."""
    currency = period.currency
    to_come = period.roll.to_come
    premiums = position.premium.outstanding - currency.to_minor(to_come.item(PREMIUM))
    if period.contracts is not None:  # cash that waits for further contracts has its own warning
        is_waiting = position.premium.total == currency.to_minor(period.contracts.premium)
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
        remedy = "load a further contract for the difference"
    for name, amount in overdue.items():
        if amount:
            what = name if amount > 0 else f"{name} to be returned"
            text = (
                f"its cover ended on {iso(period.last_day_of_cover)}, and {currency.show(abs(amount))} of {what} is "
                f"still not settled. If it never will be, {remedy}"
            )
            yield GroupWarning(WarningCode.OLD_BALANCE, text)
