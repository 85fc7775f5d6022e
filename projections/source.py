"""Where figures come from: all that a statement or a reconciliation asks of them.

`BookedFigures` answers from the book, and `SimulatedFigures` from periods that were measured and not stored. A report
cannot tell which it has, so a forecast is laid out by the same code as the past. A source is made for some groups and
one presentation currency.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple, Protocol

from ledger.domain.accounts import Balances
from ledger.domain.dates import Day
from ledger.domain.money import MinorUnits
from ledger.domain.movement import Movement
from ledger.domain.terms import Terms


class MovementTotal(NamedTuple):
    terms: Terms
    movement: Movement
    step: str
    amount: MinorUnits


class FigureSource(Protocol):
    def balances(self, day: Day) -> Mapping[str, Balances]:
        """At the end of a day, for each group that has been recognised or has an acquisition asset."""

    def movements(self, start: Day, end: Day, by_step: bool = False) -> Iterator[MovementTotal]:
        """With both days included. A total may come in parts, and may lack its step unless `by_step` asks for it."""


class OneMovement(NamedTuple):
    """A book that has nothing but one movement, up to a day. A report of it shows where that movement goes."""

    total: MovementTotal
    day: Day

    def balances(self, day: Day) -> Mapping[str, Balances]:
        if day != self.day:
            return {}
        terms, movement, _, amount = self.total
        return {terms.group: {account: sign * amount for account, sign in movement.balance_signs}}

    def movements(self, start: Day, end: Day, by_step: bool = False) -> Iterator[MovementTotal]:
        yield self.total
