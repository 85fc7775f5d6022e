"""The income statement (80-92): the fold from movements to its lines.

The table of movements decides everything. A movement enters the line of whichever account of profit or loss or OCI it
debits or credits, and the "of which" line that it names. Income is positive, and an expense negative.
"""

from collections.abc import Iterable, Mapping
from enum import StrEnum, auto
from functools import cache

from ledger.domain.accounts import Account
from ledger.domain.money import MinorUnits
from ledger.domain.movement import Movement
from ledger.domain.terms import Side


class IncomeLine(StrEnum):
    """In the order of the statement."""

    INSURANCE_REVENUE = auto()
    CSM_RELEASE = auto()  # of which
    INSURANCE_SERVICE_EXPENSES = auto()
    ONEROUS_LOSSES = auto()  # of which
    REINSURANCE_PREMIUMS = auto()
    REINSURANCE_RECOVERIES = auto()
    INSURANCE_SERVICE_RESULT = auto()
    INSURANCE_FINANCE = auto()
    REINSURANCE_FINANCE = auto()
    INVESTMENT_INCOME = auto()
    OTHER_EXPENSES = auto()
    EXCHANGE_DIFFERENCES = auto()
    PROFIT = auto()
    OCI = auto()
    COMPREHENSIVE_INCOME = auto()


INCOME_LINES = tuple(IncomeLine)
SERVICE_LINES = (
    IncomeLine.INSURANCE_REVENUE,
    IncomeLine.INSURANCE_SERVICE_EXPENSES,
    IncomeLine.REINSURANCE_PREMIUMS,
    IncomeLine.REINSURANCE_RECOVERIES,
)
BELOW_SERVICE = (
    IncomeLine.INSURANCE_FINANCE,
    IncomeLine.REINSURANCE_FINANCE,
    IncomeLine.INVESTMENT_INCOME,
    IncomeLine.OTHER_EXPENSES,
    IncomeLine.EXCHANGE_DIFFERENCES,
)
# Each with its parts, and after any subtotal that is among them.
SUBTOTALS = {
    IncomeLine.INSURANCE_SERVICE_RESULT: SERVICE_LINES,
    IncomeLine.PROFIT: (IncomeLine.INSURANCE_SERVICE_RESULT, *BELOW_SERVICE),
    IncomeLine.COMPREHENSIVE_INCOME: (IncomeLine.PROFIT, IncomeLine.OCI),
}

_OF_EITHER_SIDE = {
    Account.INVESTMENT_INCOME: IncomeLine.INVESTMENT_INCOME,
    Account.OTHER_EXPENSES: IncomeLine.OTHER_EXPENSES,
    Account.EXCHANGE: IncomeLine.EXCHANGE_DIFFERENCES,
    Account.OCI: IncomeLine.OCI,
}
# Reinsurance held is presented apart from contracts issued (82).
_LINE_BY_ACCOUNT = {
    Side.ISSUED: {
        Account.REVENUE: IncomeLine.INSURANCE_REVENUE,
        Account.EXPENSES: IncomeLine.INSURANCE_SERVICE_EXPENSES,
        Account.FINANCE: IncomeLine.INSURANCE_FINANCE,
        **_OF_EITHER_SIDE,
    },
    Side.HELD: {
        Account.REVENUE: IncomeLine.REINSURANCE_PREMIUMS,
        Account.EXPENSES: IncomeLine.REINSURANCE_RECOVERIES,
        Account.FINANCE: IncomeLine.REINSURANCE_FINANCE,
        **_OF_EITHER_SIDE,
    },
}


@cache
def income_effects(movement: Movement, side: Side) -> Mapping[str, int]:
    """The sign with which a movement enters each line that it changes, subtotals included."""
    effects = dict.fromkeys(INCOME_LINES, 0)
    for account, line in _LINE_BY_ACCOUNT[side].items():
        sign = movement.sign_on(account)
        effects[line] += sign
        if movement.income_detail and side is Side.ISSUED:
            effects[IncomeLine(movement.income_detail)] += sign
    for subtotal, parts in SUBTOTALS.items():
        effects[subtotal] = sum(effects[part] for part in parts)
    return {line: sign for line, sign in effects.items() if sign}


def income_statement(movements: Iterable[tuple[Movement, MinorUnits]], side: Side) -> dict[str, MinorUnits]:
    """Every line, from the amounts that were posted for one side."""
    lines: dict[str, MinorUnits] = dict.fromkeys(INCOME_LINES, 0)
    for movement, amount in movements:
        for line, sign in income_effects(movement, side).items():
            lines[line] += sign * amount
    return lines
