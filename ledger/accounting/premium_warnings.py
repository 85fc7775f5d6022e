"""What a close says of a premium that it may be earning wrongly, or that is stuck in the liability (55, B126)."""

from collections.abc import Iterator

import numpy as np

from ledger.accounting.earned_premium import Earning, premium_beyond_contracts
from ledger.accounting.position import Position
from ledger.accounting.valued_period import ValuedPeriod
from ledger.domain.dates import iso
from ledger.domain.kinds import ACQUISITION, PREMIUM
from ledger.domain.notices import GroupWarning, WarningCode

OLD_AFTER_DAYS = 90  # the usual longest term of credit


def premium_warnings(position: Position, period: ValuedPeriod, earning: Earning) -> Iterator[GroupWarning]:
    if period.contracts is not None:
        yield from _beyond_contracts(position, period)
    elif not period.inputs.derives_cash_flows and earning.premium_ratio < 1:
        yield from _instalments_without_an_estimate(position, period)
    if earning.premium_ratio == 1 and period.inputs.end >= period.last_day_of_cover + OLD_AFTER_DAYS:
        yield from _old_balances(position, period)


def _beyond_contracts(position: Position, period: ValuedPeriod) -> Iterator[GroupWarning]:
    """Said in the period in which such cash first counts, and whenever there is more."""
    assert period.contracts is not None
    beyond = premium_beyond_contracts(period.contracts, position.premium, period.currency)
    is_earned = position.premium.total != period.currency.to_minor(period.contracts.premium)
    if beyond and is_earned and position.premium.total != period.inputs.state.premium.total:
        verb = "received" if beyond > 0 else "refunded"
        text = f"has {verb} {period.currency.show(abs(beyond))} beyond its contracts, which counts as premium (B126)"
        yield GroupWarning(WarningCode.PREMIUM_OVERPAID, text)


def _instalments_without_an_estimate(position: Position, period: ValuedPeriod) -> Iterator[GroupWarning]:
    """Revenue is a share of the premium over the whole cover, and the close may not read the receipts to come."""
    premium = position.premium
    opening_unearned = period.currency.to_minor(period.terms.opening_unearned_premium or 0.0)
    expected = premium.received + premium.unsettled.net + premium.commission_unsettled.net
    if expected != opening_unearned or period.dues.premiums.is_revised:
        return
    receipts = period.actuals.where((period.actuals.kind == PREMIUM) & (period.actuals.amount > 0))
    days = len(np.unique(receipts.date))
    if days > 1 or (days and (period.inputs.state.premium.received or opening_unearned)):
        yield GroupWarning(
            WarningCode.PREMIUM_NOT_ESTIMATED,
            "is paid in instalments but has no expected premium, so only what has been received is being earned "
            "(B126). Load the premiums to come in `cashflows`, or its `contracts`",
        )


def _old_balances(position: Position, period: ValuedPeriod) -> Iterator[GroupWarning]:
    """What an estimate still expects on a later date is not old."""
    currency = period.currency
    to_come = period.roll.to_come
    overdue = {
        "premiums": position.premium.outstanding - currency.to_minor(to_come.item(PREMIUM)),
        "acquisition costs": position.acquisition.outstanding - currency.to_minor(to_come.item(ACQUISITION)),
    }
    remedy = "load an estimate with a row of 0"
    if position.premium.commission_unsettled.back > 0:
        remedy += " for each kind, the ceding_commission included"
    if period.inputs.derives_cash_flows:
        remedy = "correct its underlying groups"
    elif period.contracts is not None:
        remedy = "correct its contracts"
    for name, amount in overdue.items():
        if amount:
            what = name if amount > 0 else f"{name} to be returned"
            text = (
                f"its cover ended on {iso(period.last_day_of_cover)}, and {currency.show(abs(amount))} of {what} is "
                f"still not settled. If it never will be, {remedy}"
            )
            yield GroupWarning(WarningCode.OLD_BALANCE, text)
