"""The notes that analyse one part of the period's movements: revenue (106), new business (107-108) and finance (110).

The table of movements gives each movement its line in them.
"""

from collections import Counter
from collections.abc import Collection, Iterator
from enum import StrEnum, auto
from functools import partial

from ledger.domain.accounts import LIC_ACCOUNTS, Account
from ledger.domain.dates import Day
from ledger.domain.note_lines import ComponentLine, FinanceLine, IncomeDetail, NewBusinessLine, RevenueLine
from ledger.domain.policies import RiskMitigation
from ledger.domain.terms import Model, Terms
from projections.figures import Figures
from projections.income import IncomeLine
from projections.source import MovementTotal
from reports.keys import Footnote
from reports.notes.grid import AMOUNT, Grid, Layout, Placement
from reports.notes.lines import Subtotal
from reports.rows import Report

# Insurance revenue

_REVENUE_LINES = (
    RevenueLine.EXPECTED_CLAIMS,
    RevenueLine.RISK_RELEASE,
    RevenueLine.CSM_RECOGNISED,
    RevenueLine.LOSS_OUT_OF_REVENUE,
    RevenueLine.PREMIUM_EXPERIENCE,
    RevenueLine.ACQUISITION_RECOVERY,
    RevenueLine.PAA_REVENUE,
)
_REVENUE = Layout((*_REVENUE_LINES, Subtotal.REVENUE), (AMOUNT,), {Subtotal.REVENUE: _REVENUE_LINES})


def revenue(figures: Figures, start: Day, end: Day) -> Report:
    grid = Grid(figures)
    grid.add_movements(start, end, _place_revenue)
    return grid.report(_REVENUE)


def _place_revenue(total: MovementTotal) -> Iterator[Placement]:
    movement = total.movement
    if movement.revenue_line:
        yield Placement(movement.revenue_line, AMOUNT, movement.sign_on(Account.REVENUE))


# Contracts first recognised in the period


class NewContracts(StrEnum):
    """Those acquired and those that are onerous are shown apart (108)."""

    PROFITABLE = auto()
    ONEROUS = auto()
    ACQUIRED = auto()


_NEW_BUSINESS_LINES = (
    NewBusinessLine.OUTFLOWS,
    NewBusinessLine.ACQUISITION,
    NewBusinessLine.INFLOWS,
    NewBusinessLine.RISK_ADJUSTMENT,
    NewBusinessLine.CSM,
)
_NEW_BUSINESS = Layout((*_NEW_BUSINESS_LINES, Subtotal.LOSS), tuple(NewContracts), {Subtotal.LOSS: _NEW_BUSINESS_LINES})


def new_business(figures: Figures, start: Day, end: Day) -> Report:
    """What the fulfilment cash flows and the CSM add up to is the loss at recognition."""
    onerous = _with_a_loss_at_recognition(figures, start, end)
    grid = Grid(figures)
    grid.add_movements(start, end, partial(_place_new_business, onerous=onerous))
    return grid.report(_NEW_BUSINESS, Footnote.LIABILITY_POSITIVE)


def _with_a_loss_at_recognition(figures: Figures, start: Day, end: Day) -> set[str]:
    losses = Counter[str]()
    for terms, movement, _, amount in figures.movements(start, end):
        is_a_loss = movement.income_detail is IncomeDetail.ONEROUS_LOSSES
        if is_a_loss and movement.component_line is ComponentLine.NEW_BUSINESS:
            losses[terms.group] += amount
    return {group for group, loss in losses.items() if loss > 0}


def _place_new_business(total: MovementTotal, onerous: Collection[str]) -> Iterator[Placement]:
    """Each of these movements is posted against the CSM, which therefore has the opposite of every other line (38)."""
    line = total.movement.new_business_line
    if line is None:
        return
    column = _column_of(total.terms, onerous)
    sign_on_csm = total.movement.sign_on(Account.CSM)
    yield Placement(NewBusinessLine.CSM, column, sign_on_csm)
    if line is not NewBusinessLine.CSM:
        yield Placement(line, column, -sign_on_csm)


def _column_of(terms: Terms, onerous: Collection[str]) -> NewContracts:
    if terms.is_acquired:
        return NewContracts.ACQUIRED
    if terms.group in onerous:
        return NewContracts.ONEROUS
    return NewContracts.PROFITABLE


# Insurance finance income or expenses

_FINANCE_LINES = (
    FinanceLine.INTEREST,
    FinanceLine.FINANCIAL_CHANGES,
    FinanceLine.RATE_DIFFERENCE,
    FinanceLine.UNDERLYING,
)
_FINANCE = Layout(
    lines=(
        *_FINANCE_LINES,
        Subtotal.TOTAL_FINANCE,
        Subtotal.IN_PROFIT,
        Subtotal.IN_OCI,
        IncomeLine.INVESTMENT_INCOME,
        Subtotal.NET_FINANCIAL_RESULT,
    ),
    columns=(AMOUNT,),
    parts={
        Subtotal.TOTAL_FINANCE: _FINANCE_LINES,
        Subtotal.NET_FINANCIAL_RESULT: (Subtotal.TOTAL_FINANCE, IncomeLine.INVESTMENT_INCOME),
    },
)


def finance(figures: Figures, start: Day, end: Day) -> Report:
    grid = Grid(figures)
    grid.add_movements(start, end, _place_finance)
    return grid.report(_FINANCE)


def _place_finance(total: MovementTotal) -> Iterator[Placement]:
    movement = total.movement
    if sign := movement.sign_on(Account.INVESTMENT_INCOME):
        yield Placement(IncomeLine.INVESTMENT_INCOME, AMOUNT, sign)
    if movement.finance_line is None:
        return
    line = FinanceLine.UNDERLYING if _is_underlying_return(total) else movement.finance_line
    in_profit = movement.sign_on(Account.FINANCE)
    in_oci = movement.sign_on(Account.OCI)
    yield Placement(line, AMOUNT, in_profit + in_oci)
    yield Placement(Subtotal.IN_PROFIT, AMOUNT, in_profit)
    yield Placement(Subtotal.IN_OCI, AMOUNT, in_oci)


def _is_underlying_return(total: MovementTotal) -> bool:
    """Under the VFA that is all finance on remaining coverage, however it is made up (B111), unless risk is hedged."""
    terms = total.terms
    is_unhedged_vfa = terms.model is Model.VFA and terms.risk_mitigation is RiskMitigation.NONE
    return is_unhedged_vfa and not total.movement.touches(*LIC_ACCOUNTS)
