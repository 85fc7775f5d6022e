"""The sample's input tables, as its business is added to them row by row.

One seeded generator gives all the noise, so the files are the same on every run. It also means that the order in which
business is added decides the figures.
"""

import random
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from ledger.domain import kinds
from ledger.domain.dates import Day, add_months, parse_day, period_ends, to_date
from ledger.domain.kinds import KINDS, Kind
from ledger.domain.records import TableName
from ledger.domain.terms import TAG_PREFIX, Model
from reports.rows import Cell

START = parse_day("2023-01-01")
END = parse_day("2024-12-31")
CLOSES = period_ends(START, END, "quarter")
CURRENCY = "EUR"
CURVE = "EUR"
LINE_OF_BUSINESS = f"{TAG_PREFIX}line"  # the insurer's own reporting dimension

_SEED = 17
_CASH_NOISE = (0.94, 1.05)  # the least and the most that is paid of expected claims and expenses


class Flow(NamedTuple):
    kind: Kind
    day: Day
    amount: float


class Group(NamedTuple):
    name: str
    portfolio: str
    line_of_business: str
    model: Model
    start: Day
    months: int  # of cover


def in_cents(amount: float) -> float:
    return round(amount, 2)


class SampleTables:
    def __init__(self) -> None:
        self.rows: defaultdict[TableName, list[dict[str, Cell]]] = defaultdict(list)
        self.random = random.Random(_SEED)

    def add(self, table: TableName, **row: Cell) -> None:
        self.rows[table].append(row)

    def add_group(self, group: Group, **policies: Cell) -> None:
        self.add(
            TableName.GROUPS,
            group=group.name,
            portfolio=group.portfolio,
            model=group.model,
            currency=CURRENCY,
            recognition_date=to_date(group.start),
            coverage_end=to_date(int(add_months(group.start - 1, group.months))),
            curve=CURVE,
            **{LINE_OF_BUSINESS: group.line_of_business},
            **policies,
        )

    def add_estimate(
        self, group: str, valuation_day: Day, flows: Iterable[Flow], cause: str = "new_business", step: str = ""
    ) -> None:
        for flow in flows:
            self.add(
                TableName.CASHFLOWS,
                group=group,
                valuation_date=to_date(valuation_day),
                cause=cause,
                step=step,
                kind=KINDS[flow.kind],
                date=to_date(flow.day),
                amount=in_cents(flow.amount),
            )

    def add_actual(self, group: str, flow: Flow) -> None:
        self.add(
            TableName.ACTUALS, group=group, date=to_date(flow.day), kind=KINDS[flow.kind], amount=in_cents(flow.amount)
        )

    def add_cash(self, group: str, expected: Iterable[Flow]) -> None:
        """Cash is as expected, but for a little noise in claims and expenses."""
        for flow in expected:
            if flow.kind in (kinds.CLAIM, kinds.EXPENSE):
                self.add_actual(group, flow._replace(amount=flow.amount * self.random.uniform(*_CASH_NOISE)))
            elif flow.kind in kinds.CASH:
                self.add_actual(group, flow)
