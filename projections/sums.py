"""Amounts added up by row and column, as every statement needs them.

The sums are Python's own integers, which cannot overflow as those of an array or a database would.
"""

from collections import defaultdict
from collections.abc import Hashable, Mapping
from typing import Generic, TypeVar

from ledger.domain.money import MinorUnits

Key = tuple[str, ...]  # a row of a report: the value of each dimension that it is split by, and last its currency
Amounts = defaultdict[str, MinorUnits]  # by column; one that is absent reads as nil

RowKey = TypeVar("RowKey", bound=Hashable)
_Column = TypeVar("_Column", bound=str)


class Sums(Generic[RowKey]):
    def __init__(self) -> None:
        self.rows: defaultdict[RowKey, Amounts] = defaultdict(lambda: defaultdict(int))

    def add(self, key: RowKey, amounts: Mapping[_Column, int], times: int = 1) -> None:
        row = self.rows[key]
        for column, amount in amounts.items():
            row[column] += amount * times

    def sorted(self) -> list[tuple[RowKey, Amounts]]:
        return sorted(self.rows.items())
