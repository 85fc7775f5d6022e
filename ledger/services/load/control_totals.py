"""Control totals: how many rows a load read, and what they add up to.

They count the rows as they were read, before any were added together or skipped, so that the user can tie them to the
source system. A table with kinds has a total for each kind. Any other has one for each column that it names, or else
only a count.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from ledger.domain.kinds import KINDS
from ledger.domain.terms import Terms
from ledger.inputs.drafts import Draft, Part
from ledger.inputs.stored_table import StoredTable

_USUAL_DECIMALS = 2  # for amounts whose currency is not known, such as a portfolio's


class ControlTotal(NamedTuple):
    table: str
    kind: str  # or the column that was added up; blank where rows are only counted
    currency: str
    rows: int
    amount: Decimal | None


class _Heading(NamedTuple):
    table: str
    kind: str
    currency: str


@dataclass
class _Sum:
    rows: int = 0
    amounts: list[float] = field(default_factory=list)  # one for each part, to be added without rounding errors


class Tally:
    def __init__(self) -> None:
        self._sums: dict[_Heading, _Sum] = {}

    def add(self, table: StoredTable, drafts: Iterable[Draft], groups: Mapping[str, Terms]) -> None:
        name = str(table.name)
        for draft in drafts:
            currency = groups[draft.owner].currency if draft.owner in groups else ""
            for part in draft.parts:
                subtotals = list(_subtotals(table, part))
                for kind, rows, amount in subtotals:
                    self._add(_Heading(name, kind, currency), rows, amount)
                if not subtotals:
                    self._add(_Heading(name, "", ""), len(part.row_numbers), 0.0)

    def _add(self, heading: _Heading, rows: int, amount: float) -> None:
        if heading not in self._sums:
            self._sums[heading] = _Sum()
        total = self._sums[heading]
        total.rows += rows
        total.amounts.append(amount)

    def totals(self, groups: Mapping[str, Terms]) -> list[ControlTotal]:
        decimals = {terms.currency: terms.decimals for terms in groups.values()}
        totals = []
        for heading, total in self._sums.items():
            places = decimals.get(heading.currency, _USUAL_DECIMALS)
            amount = Decimal(f"{math.fsum(total.amounts):.{places}f}") if heading.kind else None
            totals.append(ControlTotal(*heading, total.rows, amount))
        return totals


def _subtotals(table: StoredTable, part: Part) -> Iterator[tuple[str, int, float]]:
    """Each kind or column, with its number of rows and their sum."""
    columns = part.columns
    if "kind" in columns:
        kinds = columns["kind"].astype(np.intp)
        sums = np.bincount(kinds, columns["amount"]).tolist()
        for kind, rows in enumerate(np.bincount(kinds).tolist()):
            if rows:
                yield KINDS[kind], rows, sums[kind]
    for name in table.totalled:
        if name in columns:
            yield name, len(part.row_numbers), float(np.nansum(columns[name]))
