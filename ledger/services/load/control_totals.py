"""Control totals: what the book holds of a load, for the user to tie to the source system.

The amounts are those of the records as they are stored, so a total that was passed over, or a row that two files both
had, is not in them. `row_proof` accounts for those. A table with kinds has a total for each kind. Any other has one for
each column that it names, or else only a count.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from ledger.domain import records
from ledger.domain.kinds import KINDS
from ledger.domain.records import Columns
from ledger.domain.terms import Terms
from ledger.inputs.canonical import Canonical
from ledger.inputs.drafts import Draft
from ledger.inputs.schema import Table

_USUAL_DECIMALS = 2  # for amounts whose currency is not known, such as a portfolio's


class ControlTotal(NamedTuple):
    table: str
    kind: str  # or the column that was added up; blank where rows are only counted
    currency: str
    rows: int  # as the files have them, before any are added together
    amount: Decimal | None


_Subtotal = tuple[str, int, float]  # of one record: a kind or a column, with its number of rows and their sum


@dataclass
class _Sum:
    rows: int = 0
    amounts: list[float] = field(default_factory=list)  # one for each record, to be added without rounding errors


class Tally:
    def __init__(self) -> None:
        self._subtotals: list[tuple[str, str, list[_Subtotal]]] = []  # with each record's table and owner

    def add(self, draft: Draft, canonical: Canonical) -> None:
        self._subtotals.append((str(draft.table.name), draft.owner, list(_subtotals(draft, canonical))))

    def add_columns(self, table: Table, owner: str, rows: int, amounts: Columns) -> None:
        """For rows that were not stored as one record."""
        subtotals = [(name, rows, float(np.nansum(values))) for name, values in amounts.items()]
        self._subtotals.append((str(table.name), owner, subtotals))

    def totals(self, groups: Mapping[str, Terms]) -> list[ControlTotal]:
        sums: dict[tuple[str, str, str], _Sum] = defaultdict(_Sum)
        for table, owner, subtotals in self._subtotals:
            currency = groups[owner].currency if owner in groups else ""
            for kind, rows, amount in subtotals:
                total = sums[table, kind, currency if kind else ""]
                total.rows += rows
                total.amounts.append(amount)
        decimals = {terms.currency: terms.decimals for terms in groups.values()}
        totals = []
        for (table, kind, currency), total in sums.items():
            places = decimals.get(currency, _USUAL_DECIMALS)
            exact = Decimal(f"{math.fsum(total.amounts):.{places}f}") if kind else None
            totals.append(ControlTotal(table, kind, currency, total.rows, exact))
        return totals


def _subtotals(draft: Draft, canonical: Canonical) -> Iterator[_Subtotal]:
    columns = canonical.columns
    if "kind" in columns:
        kinds = columns["kind"].astype(np.intp)
        sums = np.bincount(kinds, columns["amount"]).tolist()
        as_read = np.concatenate([part.columns["kind"] for part in draft.parts]) if canonical.added else kinds
        for kind, rows in enumerate(np.bincount(as_read).tolist()):
            if rows:
                yield KINDS[kind], rows, sums[kind]
        return
    count = records.length(columns) + records.length(canonical.added)
    totalled = [name for name in draft.table.totalled if name in columns]
    for name in totalled:
        yield name, count, float(np.nansum(columns[name]))
    if not totalled:
        yield "", count, 0.0
