"""One group's period, built in memory, so that a rule can be tried without a file or a book.

The group is in euros and gives cover for three years, from `START` to `YEAR_3`. Inputs and present values are in euros.
Whatever is posted is in cents, and tests write it as `235_00`.
"""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pytest

from ledger.accounting.currency import Currency
from ledger.accounting.measurement import measure
from ledger.accounting.position import NIL_BALANCES, Position
from ledger.domain import input_scope, records
from ledger.domain.accounts import Account
from ledger.domain.dates import iso, parse_day
from ledger.domain.kinds import KINDS
from ledger.domain.movements import MOVEMENTS
from ledger.domain.records import Columns, Record, TableName
from ledger.domain.state import NEW_GROUP
from ledger.domain.terms import NO_CURVE, Terms
from ledger.valuation.actuals import Actuals
from ledger.valuation.cash_flow_valuation import value_cash_flows
from ledger.valuation.curves import Curve
from ledger.valuation.market import Market, StoredCurve
from ledger.valuation.period import PeriodInputs
from ledger.valuation.period_data import read_period
from ledger.valuation.roll_forward import vector_of

EUR = Currency("EUR", decimals=2, minor_per_major=100)
START = parse_day("2021-01-01")
MID_YEAR = parse_day("2021-06-30")
YEAR_1 = parse_day("2021-12-31")
YEAR_2 = parse_day("2022-12-31")
YEAR_3 = parse_day("2023-12-31")
CURVE = "base"


class Input(NamedTuple):
    table: TableName
    key: tuple[str, ...]
    columns: Columns


# What a period is given


def terms(**changes):
    usual = {
        "group": "G",
        "portfolio": "P",
        "model": "GMM",
        "currency": EUR.code,
        "decimals": EUR.decimals,
        "recognition_date": START,
        "coverage_end": YEAR_3,
        "curve": NO_CURVE,
        "tags": {},
    }
    return Terms.model_validate(usual | changes)


def yearly(*amounts):
    """Amounts at the ends of the first years."""
    return dict(zip((YEAR_1, YEAR_2, YEAR_3), amounts, strict=False))


def rows(**amounts_by_kind):
    """Each kind has its amounts by date, or by the pair of dates on which they are incurred and paid."""
    parts = []
    for kind in sorted(amounts_by_kind, key=KINDS.index):
        for when, amount in amounts_by_kind[kind].items():
            incurred, paid = when if isinstance(when, tuple) else (when, when)
            parts.append(Actuals.of(KINDS.index(kind), np.int32(paid), amount, np.int32(incurred)))
    return Actuals.joined(parts)


def estimate(date, cause, **amounts_by_kind):
    return Input(TableName.CASHFLOWS, (iso(date), cause, ""), rows(**amounts_by_kind).columns())


def new_business(date=START, **amounts_by_kind):
    return estimate(date, "new_business", **amounts_by_kind)


def actuals(**amounts_by_kind):
    return Input(TableName.ACTUALS, (), rows(**amounts_by_kind).columns())


def columns(*table_rows):
    """Rows as dictionaries. A cell that a row lacks is blank."""
    return records.concatenate([{name: _column(cell) for name, cell in row.items()} for row in table_rows])


def dated(table, date, *table_rows):
    return Input(TableName(table), (iso(date),), columns(*table_rows))


def flat_curve(rate, date=START):
    return Curve.from_spot_rates(CURVE, date, np.array([1.0]), np.array([rate]))


def market(rates_by_date=None, **others):
    """It has a flat curve on each of the dates."""
    curves = {
        date: StoredCurve(columns({"term": 1.0, "rate": rate}), position)
        for position, (date, rate) in enumerate((rates_by_date or {}).items(), 101)
    }
    return Market(curves={CURVE: curves}, **others)


def period(*inputs, end=YEAR_1, rates=None, **changed_terms):
    """The group's first period. Without `rates`, by the dates of their curves, nothing is discounted."""
    if rates:
        changed_terms["curve"] = CURVE
    group = terms(**changed_terms)
    blobs = [records.encode(given.columns) for given in inputs]
    stored = [
        Record(position, given.table, group.group, given.key, *_days_of(given), position, records.digest_of(blob))
        for position, (given, blob) in enumerate(zip(inputs, blobs, strict=True), 1)
    ]
    return PeriodInputs(group, NEW_GROUP, end, market(rates), stored, {records.digest_of(blob): blob for blob in blobs})


def following(inputs, end):
    """The period after this one has been closed."""
    closed = measure(inputs)
    return replace(inputs, state=closed.state, end=end).with_blobs(closed.derived_blobs)


def valued(inputs):
    """The period's valuation from cash flows, without the accounting."""
    return value_cash_flows(inputs, read_period(inputs))


def example_2(*later_inputs, **changed_terms):
    """The first year of the IASB's Examples 1A and 2, in which all goes as expected."""
    return period(
        new_business(premium={START: 900}, claim=yearly(200, 200, 200), risk_adjustment=yearly(40, 40, 40)),
        actuals(premium={START: 900}, claim=yearly(200)),
        *later_inputs,
        **{"rates": {START: 0.05}, **changed_terms},
    )


# What a single rule is given


def values(**amounts_by_kind):
    """One line of a roll-forward."""
    return vector_of({KINDS.index(kind): amount for kind, amount in amounts_by_kind.items()})


def balances(**amounts_by_account):
    return {Account(account): amount for account, amount in amounts_by_account.items()}


def position(**amounts_by_account):
    """A recognised group with these balances."""
    return Position(balances={**NIL_BALANCES, **balances(**amounts_by_account)}, is_recognised=True)


# Reading the results


def postings(*events):
    """What the events post, by movement."""
    totals = Counter()
    for event in events:
        for entry in event.entries:
            totals[entry.movement] += entry.amount
    return {movement: amount for movement, amount in totals.items() if amount}


def income(*events):
    """What the events bring to each account of profit or loss and to OCI. An expense is negative."""
    totals = Counter()
    for movement, amount in postings(*events).items():
        for account, sign in MOVEMENTS[movement].signs:
            totals[account] += sign * amount
    accounts = (Account.REVENUE, Account.EXPENSES, Account.FINANCE, Account.OCI)
    return {account.value: totals[account] for account in accounts if totals[account]}


def carried(result):
    """The balances of a position or a state that are not nil."""
    return {account.value: amount for account, amount in result.balances.items() if amount}


def by_kind(vector):
    return {KINDS[kind]: amount for kind, amount in enumerate(vector.tolist()) if round(amount, 9)}


def warning_codes(result):
    return [warning.code for warning in result.warnings]


def as_published(**whole_units):
    """The IASB prints whole units, and adjusts some by one so that its tables add up."""
    return pytest.approx({name: amount * EUR.minor_per_major for name, amount in whole_units.items()}, abs=1_00)


def _column(cell):
    return np.array([cell], dtype=object if isinstance(cell, str) else None)


def _days_of(given):
    if given.table is TableName.ACTUALS:  # a book has a record for each quarter, and here one does for all
        return int(given.columns["date"].min()), int(given.columns["date"].max())
    return input_scope.days_of(given.table, given.key)
