"""The loss component of an onerous group (47-52).

The CSM and the loss component are two sides of one margin, and are never both positive. A loss for future service first
uses up the CSM, and a gain first reverses the loss component. While a loss component stands, it takes a share of
finance and of the amounts released for service. That share was expensed when the loss was recognised, so it is taken
out of both revenue and expenses.
"""

from ledger.accounting.currency import Currency
from ledger.accounting.entries import Entries, entries_for
from ledger.domain import movements
from ledger.domain.events.accounting import LossComponentAllocated, LossRecognised, LossReversed
from ledger.domain.events.workings.margin import (
    NO_COVERAGE_REMAINS,
    FinalLossAllocationWorkings,
    LossAllocationWorkings,
    LossFinanceWorkings,
    LossWorkings,
)
from ledger.domain.money import MinorUnits, round_to_minor
from ledger.domain.notices import GroupWarning, WarningCode


def loss_to_recognise(csm: MinorUnits, loss_component: MinorUnits, change: MinorUnits) -> MinorUnits:
    """What a change for future service, a gain positive, adds to the loss component. A reversal is negative."""
    margin = csm + change - loss_component
    return max(-margin, 0) - loss_component


def absorb_changes(
    csm: MinorUnits, loss_component: MinorUnits, change: MinorUnits, risk_change: MinorUnits
) -> LossRecognised | LossReversed | None:
    """Move the part of the period's changes that the CSM cannot take to profit or loss (48, 50(b)).

    `csm` and `loss_component` are from before the changes. `risk_change` is the rise in the risk adjustment among them.
    """
    loss = loss_to_recognise(csm, loss_component, change)
    if not loss:
        return None
    # The reconciliation by component (101) shows the risk adjustment's part of the loss in its own column.
    risk_part = 0
    if change:
        risk_part = round_to_minor(loss * min(max(-risk_change / change, 0.0), 1.0))
    entries = entries_for(
        {
            movements.LOSS: loss,
            movements.BEYOND_CSM: loss - risk_part,
            movements.RISK_BEYOND_CSM: risk_part,
            movements.RISK_WITHIN_LOSS: risk_part,
        }
    )
    workings = LossWorkings(change=change, csm=csm, loss_component=loss_component)
    if loss > 0:
        return LossRecognised(entries=entries, workings=workings)
    return LossReversed(entries=entries, workings=workings)


def onerous_warnings(loss_component: MinorUnits, loss: MinorUnits, currency: Currency) -> tuple[GroupWarning, ...]:
    """A warning if a group that had no loss component now has one."""
    if loss > 0 and not loss_component:
        text = f"turns onerous, with a loss of {currency.show(loss)}"
        return (GroupWarning(WarningCode.TURNS_ONEROUS, text, currency.to_major(loss)),)
    return ()


def allocate_finance(
    loss_component: MinorUnits, finance: float, outflows: float, currency: Currency
) -> LossComponentAllocated | None:
    """The loss component's share of the finance on the outflows, both given in major units (51(c))."""
    rounded_outflows = currency.to_minor(outflows)
    rounded_finance = currency.to_minor(finance)
    share = 0.0
    if rounded_outflows:
        one_minor_unit = currency.to_major(1)
        share = _share(loss_component, outflows / one_minor_unit)  # of the unrounded outflows
    allocated = max(currency.to_minor(finance * share), -loss_component)
    if not allocated:
        return None
    return LossComponentAllocated(
        entries=entries_for({movements.LOSS_FINANCE: allocated}),
        workings=LossFinanceWorkings(
            finance=rounded_finance, loss_component=loss_component, outflows=rounded_outflows, share=share
        ),
    )


def allocate_service(
    loss_component: MinorUnits, released: MinorUnits, remaining: MinorUnits
) -> LossComponentAllocated | None:
    """The loss component's share of the claims, expenses and risk adjustment released (50(a), 51(a)-(b))."""
    share = _share(loss_component, released + remaining)
    allocated = min(round_to_minor(released * share), loss_component)
    if not allocated:
        return None
    return LossComponentAllocated(
        entries=_out_of_revenue_and_expenses(allocated),
        workings=LossAllocationWorkings(
            released=released, remaining=remaining, loss_component=loss_component, share=share
        ),
    )


def allocate_rest(loss_component: MinorUnits) -> LossComponentAllocated | None:
    """Nothing may be left of the loss component when the coverage ends (52)."""
    if not loss_component:
        return None
    return LossComponentAllocated(
        entries=_out_of_revenue_and_expenses(loss_component),
        workings=FinalLossAllocationWorkings(reason=NO_COVERAGE_REMAINS, loss_component=loss_component),
    )


def _share(loss_component: MinorUnits, outflows: float) -> float:
    if outflows > 0:
        return min(loss_component / outflows, 1.0)
    return 0.0


def _out_of_revenue_and_expenses(allocated: MinorUnits) -> Entries:
    return entries_for({movements.LOSS_OUT_OF_REVENUE: allocated, movements.LOSS_ALLOCATED: allocated})
