"""The amortisation of insurance acquisition cash flows over the coverage (55(b)(iii), 59(a), B125).

Each rule spreads what is left, so a change in their total is caught up over the periods that remain. Those paid before
their contracts are recognised wait in `acquisition_asset`.
"""

from ledger.accounting.entries import entries_for
from ledger.domain import movements
from ledger.domain.events.accounting import AcquisitionAmortised
from ledger.domain.events.workings.premium_allocation import (
    EXPENSED_WHEN_PAID,
    CaughtUpAmortisationWorkings,
    ExpensedAcquisitionWorkings,
    PaaAmortisationWorkings,
)
from ledger.domain.events.workings.remaining_coverage import AmortisationWorkings
from ledger.domain.money import MinorUnits, round_to_minor
from ledger.domain.policies import AcquisitionPolicy
from ledger.domain.state import AcquisitionTotals
from ledger.domain.terms import Model, Terms


def is_acquisition_expensed(terms: Terms) -> bool:
    """Whether the group takes the option of 59(a), which only the premium allocation approach has."""
    return terms.model is Model.PAA and terms.acquisition is AcquisitionPolicy.EXPENSE


def amortise(totals: AcquisitionTotals, to_come: MinorUnits, ratio: float) -> AcquisitionAmortised | None:
    """Under the general model and the variable fee approach, the same amount is revenue and expense (B125).

    B125 asks for the passage of time. `ratio` is the period's share of the coverage units, which are used in its place.
    """
    amount = round_to_minor((totals.paid + to_come - totals.amortised) * ratio)
    if not amount:
        return None
    return AcquisitionAmortised(
        entries=entries_for({movements.ACQUISITION_RECOVERY: amount, movements.ACQUISITION_AMORTISED: amount}),
        workings=AmortisationWorkings(paid=totals.paid, to_come=to_come, amortised=totals.amortised, ratio=ratio),
    )


def amortise_deferred(
    total: MinorUnits, amortised: MinorUnits, ratio: float, catch_up: MinorUnits = 0
) -> AcquisitionAmortised | None:
    """Under the premium allocation approach the premium already recovers them, so this is only expense (55(b)(iii))."""
    amount = catch_up + round_to_minor((total - amortised - catch_up) * ratio)
    if not amount:
        return None
    workings = PaaAmortisationWorkings(total=total, amortised=amortised, ratio=ratio)
    if catch_up:
        workings = CaughtUpAmortisationWorkings(**workings.model_dump(), catch_up=catch_up)
    return AcquisitionAmortised(entries=entries_for({movements.PAA_AMORTISED: amount}), workings=workings)


def expense_when_paid(paid: MinorUnits) -> AcquisitionAmortised | None:
    """The option of 59(a)."""
    if not paid:
        return None
    return AcquisitionAmortised(
        entries=entries_for({movements.ACQUISITION_EXPENSED: paid}),
        workings=ExpensedAcquisitionWorkings(policy=EXPENSED_WHEN_PAID),
    )
