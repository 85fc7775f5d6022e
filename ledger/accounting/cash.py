"""The period's actual cash flows (105(a)), and the other results that the income statement shows beside them.

Cash never touches profit or loss. Premiums and acquisition cash flows go to the liability for remaining coverage, and
claims, expenses and investment components settle the liability for incurred claims. Ceding commission is measured with
the premiums (86(b)), and only posted apart from them.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ledger.accounting.currency import Currency
from ledger.accounting.entries import entries_for, split_off
from ledger.domain import kinds, movements
from ledger.domain.dates import to_date
from ledger.domain.events.accounting import CashSettled, OtherResultNoted
from ledger.domain.events.workings.base import NO_WORKINGS
from ledger.domain.events.workings.group import LateCashWorkings
from ledger.domain.money import MinorUnits
from ledger.domain.terms import Model
from ledger.valuation.actuals import Actuals


class Cash(NamedTuple):
    premiums: MinorUnits = 0  # received, less ceding commission (86(b))
    acquisition: MinorUnits = 0
    claims: MinorUnits = 0
    expenses: MinorUnits = 0
    investment_components: MinorUnits = 0
    ceding_commission: MinorUnits = 0  # that was taken off `premiums`
    late: LateCashWorkings | None = None  # the part of all these that was booked late

    @classmethod
    def of(cls, totals_by_kind: Sequence[float], currency: Currency, commission_withheld: float = 0.0) -> "Cash":
        """`commission_withheld` is ceding commission that the premiums are net of, and that has no rows of its own."""
        return cls(
            premiums=currency.to_minor(totals_by_kind[kinds.PREMIUM]),
            acquisition=currency.to_minor(totals_by_kind[kinds.ACQUISITION]),
            claims=currency.to_minor(totals_by_kind[kinds.CLAIM]),
            expenses=currency.to_minor(totals_by_kind[kinds.EXPENSE]),
            investment_components=currency.to_minor(totals_by_kind[kinds.INVESTMENT_COMPONENT]),
            ceding_commission=currency.to_minor(totals_by_kind[kinds.CEDING_COMMISSION] + commission_withheld),
        )


def late_cash(actuals: Actuals, currency: Currency) -> LateCashWorkings | None:
    if actuals.days_late is None:
        return None
    late = actuals.where((actuals.days_late > 0) & actuals.are_among(kinds.CASH))
    if not len(late.kind):
        return None
    cash = Cash.of(late.totals(), currency)
    return LateCashWorkings(
        first_paid=to_date(late.paid_on.min()),
        last_paid=to_date(late.paid_on.max()),
        premiums=cash.premiums + cash.ceding_commission,
        ceding_commission=cash.ceding_commission,
        acquisition=cash.acquisition,
        claims=cash.claims,
        expenses=cash.expenses,
        investment_components=cash.investment_components,
    )


def settle_cash(cash: Cash, model: Model) -> CashSettled | None:
    if model is Model.PAA:
        amounts = {movements.PAA_PREMIUMS: cash.premiums, movements.PAA_ACQUISITION_PAID: cash.acquisition}
        commission = movements.PAA_CEDING_COMMISSION
    else:
        amounts = {movements.PREMIUMS: cash.premiums, movements.ACQUISITION_PAID: cash.acquisition}
        commission = movements.CEDING_COMMISSION
    amounts[movements.CLAIMS_PAID] = cash.claims
    amounts[movements.EXPENSES_PAID] = cash.expenses
    amounts[movements.INVESTMENT_PAID] = cash.investment_components
    entries = split_off(entries_for(amounts), commission, -cash.ceding_commission)
    if not entries:
        return None
    return CashSettled(entries=entries, workings=cash.late or NO_WORKINGS)


def note_other_results(totals_by_kind: Sequence[float], currency: Currency) -> OtherResultNoted | None:
    """Investment income (110) and expenses outside the contracts (B66(d)-(e)). The general ledger books both."""
    if not totals_by_kind[kinds.INVESTMENT_INCOME] and not totals_by_kind[kinds.OTHER_EXPENSE]:
        return None
    entries = entries_for(
        {
            movements.INVESTMENT_INCOME: currency.to_minor(totals_by_kind[kinds.INVESTMENT_INCOME]),
            movements.OTHER_EXPENSES: currency.to_minor(totals_by_kind[kinds.OTHER_EXPENSE]),
        }
    )
    if not entries:
        return None
    return OtherResultNoted(entries=entries)
