"""The option to present part of insurance finance income or expenses in other comprehensive income (88-90).

Every other rule posts the whole of finance to profit or loss. This one then moves the period's change in accumulated
OCI out of it. On a systematic basis (88(b)), valuation has found accumulated OCI as the difference between two present
values. On the book yield (89(b)), it follows from the actuals.
"""

from ledger.accounting.currency import Currency
from ledger.accounting.entries import entries_for
from ledger.accounting.position import Position
from ledger.domain import movements
from ledger.domain.events.accounting import FinanceDisaggregated
from ledger.domain.events.workings.group import OciWorkings
from ledger.domain.kinds import INVESTMENT_INCOME, UNDERLYING_RETURN
from ledger.domain.money import MinorUnits
from ledger.domain.notices import WarningCode
from ledger.domain.policies import OciBasis
from ledger.valuation.actuals import Actuals


def disaggregate_finance(
    basis: OciBasis, opening: MinorUnits, closing: MinorUnits, spread: float
) -> FinanceDisaggregated | None:
    """Move the change in accumulated OCI out of profit or loss (90)."""
    if closing == opening:
        return None
    return FinanceDisaggregated(
        entries=entries_for({movements.FINANCE_TO_OCI: closing - opening}),
        workings=OciWorkings(basis=basis, opening=opening, closing=closing, spread=spread),
    )


def on_systematic_basis(position: Position, basis: OciBasis, accumulated_oci: MinorUnits, spread: float) -> Position:
    """Take accumulated OCI to the amount that the valuation gives (88(b), B130-B133)."""
    event = disaggregate_finance(basis, position.accumulated_oci, accumulated_oci, spread)
    return position.after(event)._replace(accumulated_oci=accumulated_oci)


def on_book_yield(position: Position, actuals: Actuals, spread: float, currency: Currency) -> Position:
    """Leave in profit or loss what matches the income of the underlying items there (89(b), B134)."""
    totals = actuals.totals()
    opening = position.accumulated_oci
    closing = opening + currency.to_minor(totals[UNDERLYING_RETURN]) - currency.to_minor(totals[INVESTMENT_INCOME])
    if actuals.has(UNDERLYING_RETURN) and not actuals.has(INVESTMENT_INCOME):
        position = position.with_warning(
            WarningCode.NO_INVESTMENT_INCOME,
            "uses the book yield (89(b)) but has no investment_income in the period, so all its underlying_return of "
            f"{currency.show(closing - opening)} goes to OCI",
            currency.to_major(closing - opening),
        )
    has_just_run_off = bool(position.events) and not any(position.balances.values())
    if closing and has_just_run_off:
        position = position.with_warning(
            WarningCode.OCI_LEFT,
            f"has run off, and {currency.show(closing)} stays in OCI (B134): that much of its underlying_return has "
            "not been investment_income",
            currency.to_major(closing),
        )
    event = disaggregate_finance(OciBasis.BOOK_YIELD, opening, closing, spread)
    return position.after(event)._replace(accumulated_oci=closing)
