"""The figures of periods that were measured and not stored.

Measuring gives the same events whether or not they are stored, so they are folded as booked ones are: the movements are
their entries, and the balances are those at the opening with the entries added.
"""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from ledger.domain.accounts import Balances
from ledger.domain.dates import Day
from ledger.domain.events.accounting import AccountingEvent, Entry
from ledger.domain.group import balances_after
from ledger.domain.measurement import Measurement
from ledger.domain.movements import MOVEMENTS
from ledger.domain.terms import Terms
from projections.balances import in_reporting_currency
from projections.source import MovementTotal


class SimulatedPeriod(NamedTuple):
    balances: dict[str, Balances]  # at its end
    movements: list[MovementTotal]


def fold_period(
    opening: Mapping[str, Balances], measurements: Iterable[Measurement], groups: Mapping[str, Terms], translated: bool
) -> SimulatedPeriod:
    """Of the given groups only: the underlying groups of a treaty are measured with it, and may not be wanted."""
    period = SimulatedPeriod({}, [])
    for measurement in measurements:
        terms = groups.get(measurement.group)
        if terms is None:
            continue
        posted: list[Entry] = []
        for event in measurement.events:
            entries = _entries(event, translated)
            posted += entries
            period.movements.extend(
                MovementTotal(terms, MOVEMENTS[movement], event.step, amount) for movement, amount, _ in entries
            )
        if measurement.state.is_recognised or measurement.state.balances:
            period.balances[terms.group] = balances_after(opening.get(terms.group, {}), posted)
    return period


def _entries(event: AccountingEvent, translated: bool) -> list[Entry]:
    return in_reporting_currency(event.entries) if translated else list(event.entries)


class SimulatedFigures(NamedTuple):
    """There are balances only at the ends of the periods."""

    periods: Mapping[Day, SimulatedPeriod]  # by their last days

    def balances(self, day: Day) -> Mapping[str, Balances]:
        return self.periods[day].balances

    def movements(self, start: Day, end: Day, by_step: bool = False) -> Iterator[MovementTotal]:
        for day, period in self.periods.items():
            if start <= day <= end:
                yield from period.movements
