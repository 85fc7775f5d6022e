"""The reconciliations from opening to closing balances (100-105B, 114).

Each says which column an account is in, which of a movement's lines it uses, and in what order the lines stand. Which
line that is for a given movement is in the table of movements.
"""

from collections.abc import Iterator, Sequence
from enum import StrEnum, auto

from ledger.domain.accounts import LRC_ACCOUNTS, Account
from ledger.domain.dates import Day
from ledger.domain.events.rules import TAKE_UP_STEP
from ledger.domain.note_lines import AssetLine, ChangeLine, ComponentLine, LiabilityLine
from ledger.domain.terms import Approach, Model, Terms
from projections.expectations import acquisition_assets_by_band
from projections.figures import Figures
from projections.source import MovementTotal
from reports.keys import DetailedKey, Footnote, KeyFamily
from reports.notes.grid import AMOUNT, Grid, Layout, Parts, Placement
from reports.notes.lines import BANDS, Subtotal
from reports.notes.roll_forward import RollForward, lines_up_to, tied
from reports.rows import Report

# Remaining coverage and incurred claims (100, 103, 105)

_REMAINING = "remaining"  # the LRC without its loss component
_APART = (Account.LOSS_COMPONENT, Account.PV_INCURRED, Account.RA_INCURRED)
_LIABILITY_COLUMNS = dict.fromkeys(LRC_ACCOUNTS, _REMAINING) | {account: account.value for account in _APART}
LIABILITY_TOTALS: Parts = {
    Subtotal.SERVICE_RESULT: (
        LiabilityLine.REVENUE,
        LiabilityLine.INCURRED,
        LiabilityLine.AMORTISATION,
        LiabilityLine.LOSSES,
        LiabilityLine.PAST_SERVICE,
        LiabilityLine.NON_PERFORMANCE,
    ),
    Subtotal.CASH_FLOWS: (LiabilityLine.PREMIUMS, LiabilityLine.ACQUISITION_PAID, LiabilityLine.CLAIMS_PAID),
    Subtotal.CLOSING: (
        Subtotal.OPENING,
        LiabilityLine.TAKE_ON,
        Subtotal.SERVICE_RESULT,
        LiabilityLine.FINANCE,
        LiabilityLine.EXCHANGE,
        LiabilityLine.INVESTMENT_COMPONENTS,
        Subtotal.CASH_FLOWS,
        LiabilityLine.ACQUISITION_ASSET,
        LiabilityLine.ACQUIRED,
        LiabilityLine.DERECOGNITION,
    ),
}


def lrc_lic(figures: Figures, start: Day, end: Day) -> Report:
    roll_forward = RollForward(
        column_of=lambda terms, account: _LIABILITY_COLUMNS.get(account),
        line_of=lambda total: total.movement.liability_line,
    )
    return _of_liabilities(roll_forward.grid(figures, start, end), (_REMAINING, *_APART), LIABILITY_TOTALS)


def _of_liabilities(grid: Grid, columns: Sequence[str], parts: Parts) -> Report:
    layout = Layout(lines_up_to(Subtotal.CLOSING, parts), columns, parts)
    return tied(grid, layout, Footnote.LIABILITY_POSITIVE)


# The measurement components (101, 104)


class Component(StrEnum):
    PRESENT_VALUE = auto()
    RISK_ADJUSTMENT = auto()
    CSM = auto()


_COMPONENTS = {
    Account.PV_REMAINING: Component.PRESENT_VALUE,
    Account.LOSS_COMPONENT: Component.PRESENT_VALUE,
    Account.PV_INCURRED: Component.PRESENT_VALUE,
    Account.RA_REMAINING: Component.RISK_ADJUSTMENT,
    Account.RA_INCURRED: Component.RISK_ADJUSTMENT,
    Account.CSM: Component.CSM,
}
_OTHER_CHANGES = (ComponentLine.ACQUISITION_ASSET, ComponentLine.ACQUIRED, ComponentLine.DERECOGNITION)
COMPONENT_TOTALS: Parts = {
    Subtotal.CURRENT_SERVICE: (ComponentLine.CSM_RECOGNISED, ComponentLine.RISK_RELEASE, ComponentLine.EXPERIENCE),
    Subtotal.FUTURE_SERVICE: (ComponentLine.NEW_BUSINESS, ComponentLine.ESTIMATES, ComponentLine.LOSSES),
    Subtotal.SERVICE_RESULT: (
        Subtotal.CURRENT_SERVICE,
        Subtotal.FUTURE_SERVICE,
        ComponentLine.PAST_SERVICE,
        ComponentLine.NON_PERFORMANCE,
    ),
    Subtotal.CASH_FLOWS: (ComponentLine.PREMIUMS, ComponentLine.ACQUISITION_PAID, ComponentLine.CLAIMS_PAID),
    Subtotal.CLOSING: (
        Subtotal.OPENING,
        ComponentLine.TAKE_ON,
        Subtotal.SERVICE_RESULT,
        ComponentLine.FINANCE,
        ComponentLine.EXCHANGE,
        Subtotal.CASH_FLOWS,
        *_OTHER_CHANGES,
    ),
}


def components(figures: Figures, start: Day, end: Day) -> Report:
    roll_forward = RollForward(_component_of, lambda total: total.movement.component_line)
    return _of_liabilities(roll_forward.grid(figures, start, end), tuple(Component), COMPONENT_TOTALS)


def _component_of(terms: Terms, account: Account) -> Component | None:
    """Paragraph 101 leaves out the premium allocation approach."""
    return None if terms.model is Model.PAA else _COMPONENTS.get(account)


# The analysis of change

_UNNAMED_STEP = "-"
_BEFORE_THE_STEPS = (
    ChangeLine.TAKE_ON,
    ChangeLine.NEW_BUSINESS,
    ChangeLine.INTEREST,
    ChangeLine.PREMIUMS,
    ChangeLine.ACQUISITION_PAID,
    ChangeLine.CLAIMS_PAID,
    ChangeLine.EXPERIENCE,
    ChangeLine.RISK_RELEASE,
)
_AFTER_THE_STEPS = (
    ChangeLine.OTHER_ESTIMATES,
    ChangeLine.LOSSES,
    ChangeLine.PAST_SERVICE,
    ChangeLine.NON_PERFORMANCE,
    ChangeLine.CURVE_CHANGE,
    ChangeLine.VARIABLE_FEE,
    ChangeLine.CSM_RECOGNISED,
    ChangeLine.EXCHANGE,
    ChangeLine.ACQUISITION_ASSET,
    ChangeLine.ACQUIRED,
    ChangeLine.DERECOGNITION,
)


def analysis_of_change(figures: Figures, start: Day, end: Day) -> Report:
    """The components again, with each of the user's own steps on its own line."""
    grid = RollForward(_component_of, _change_line, by_step=True).grid(figures, start, end)
    filled = {line for block in grid.blocks.values() for line, _ in block}
    taken_up = filled & {ChangeLine.CHANGE_OF_RULES}
    steps = {line for line in filled if isinstance(line, DetailedKey)}
    lines = (Subtotal.OPENING, *taken_up, *_BEFORE_THE_STEPS, *sorted(steps), *_AFTER_THE_STEPS)
    return _of_liabilities(grid, tuple(Component), {Subtotal.CLOSING: lines})


def _change_line(total: MovementTotal) -> str | None:
    if total.step == TAKE_UP_STEP:
        return ChangeLine.CHANGE_OF_RULES
    if total.step or total.movement.change_line is ChangeLine.STEP:
        return DetailedKey(KeyFamily.STEP, total.step or _UNNAMED_STEP)
    return total.movement.change_line


# The CSM and revenue by transition approach (114)

_APPROACHES_SHOWN = (Approach.MODIFIED_RETROSPECTIVE, Approach.FAIR_VALUE)
_OTHER_CONTRACTS = "other_contracts"
_TRANSITION_LINES = (
    Subtotal.OPENING,
    ComponentLine.TAKE_ON,
    ComponentLine.NEW_BUSINESS,
    ComponentLine.ESTIMATES,
    ComponentLine.LOSSES,
    ComponentLine.FINANCE,
    ComponentLine.EXCHANGE,
    ComponentLine.CSM_RECOGNISED,
    *_OTHER_CHANGES,
)
_TRANSITION = Layout(
    lines=(*_TRANSITION_LINES, Subtotal.CLOSING, Subtotal.REVENUE),
    columns=(*_APPROACHES_SHOWN, _OTHER_CONTRACTS),
    parts={Subtotal.CLOSING: _TRANSITION_LINES},
)


def transition(figures: Figures, start: Day, end: Day) -> Report:
    roll_forward = RollForward(
        column_of=lambda terms, account: _approach_of(terms) if account is Account.CSM else None,
        line_of=lambda total: total.movement.transition_line or total.movement.component_line,
    )
    grid = roll_forward.grid(figures, start, end)
    grid.add_movements(start, end, _revenue_by_approach)
    return tied(grid, _TRANSITION)


def _approach_of(terms: Terms) -> str:
    return str(terms.approach) if terms.approach in _APPROACHES_SHOWN else _OTHER_CONTRACTS


def _revenue_by_approach(total: MovementTotal) -> Iterator[Placement]:
    yield Placement(Subtotal.REVENUE, _approach_of(total.terms), total.movement.sign_on(Account.REVENUE))


# The asset for insurance acquisition cash flows (105A-105B, 109A)

_ASSET_LINES = (
    Subtotal.OPENING,
    AssetLine.TAKE_ON,
    AssetLine.ACQUISITION_PAID,
    AssetLine.ACQUIRED,
    AssetLine.ACQUISITION_ASSET,
    AssetLine.IMPAIRED,
    AssetLine.RESTORED,
    AssetLine.EXCHANGE,
)
_ASSETS = Layout((*_ASSET_LINES, Subtotal.CLOSING, *BANDS), (AMOUNT,), {Subtotal.CLOSING: _ASSET_LINES})


def acquisition_assets(figures: Figures, start: Day, end: Day) -> Report:
    """The asset is positive here. Under its closing balance comes when it is expected to be derecognised."""
    roll_forward = RollForward(
        column_of=lambda terms, account: AMOUNT if account is Account.ACQUISITION_ASSET else None,
        line_of=lambda total: total.movement.asset_line,
        sign=-1,
    )
    grid = roll_forward.grid(figures, start, end)
    for terms, band, amount in acquisition_assets_by_band(figures, end):
        grid.add(terms, band, AMOUNT, amount)
    return tied(grid, _ASSETS)
