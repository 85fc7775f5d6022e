"""Re-performance: every close, measured again from the first on the stored inputs, against what was posted."""

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from ledger.domain.dates import NO_DATE, Day, iso
from ledger.domain.errors import BookError, counted
from ledger.domain.events.accounting import AccountingEvent
from ledger.domain.events.base import RecordedEvent
from ledger.domain.events.periods import PeriodClosed
from ledger.domain.measurement import Measurement
from ledger.services.catalogue import Catalogue
from ledger.services.measuring import PeriodRunner
from ledger.storage.view import BookView


class _Total(NamedTuple):
    movement: str
    is_translated: bool


def check_closes(view: BookView) -> str:
    runner = PeriodRunner(Catalogue(view), from_the_start=True)
    count = 0
    previous_close = NO_DATE
    for day in view.book.closes:
        count += _check_close(view, runner, previous_close, day)
        previous_close = day
    return f"{counted(count, 'close')} of a group, each equal to the cent"


def _check_close(view: BookView, runner: PeriodRunner, previous_close: Day, day: Day) -> int:
    unchecked = view.closings(day)
    count = len(unchecked)
    for measurements in runner.measure(previous_close, day, runner.catalogue.groups):
        for measurement in measurements:
            if measurement.group not in unchecked:
                raise BookError(f"{measurement.group} has no close at {iso(day)}")
            _compare(view, unchecked.pop(measurement.group), measurement)
    if unchecked:
        raise BookError(f"{min(unchecked)} was closed at {iso(day)}, but its inputs give no such close")
    return count


def _compare(view: BookView, closing: RecordedEvent[PeriodClosed], measurement: Measurement) -> None:
    gaps = _totals(recorded.event for recorded in view.accounting_events(closing))
    gaps.subtract(_totals(measurement.events))
    differences = [f"{total.movement} by {gap} minor units" for total, gap in gaps.items() if gap]
    if differences:
        close = f"the close of {closing.group} at {iso(closing.day)}, by release {closing.stamp.software}"
        raise BookError(f"event {closing.position} ({close}) differs when calculated again: {', '.join(differences)}")


def _totals(events: Iterable[AccountingEvent]) -> Counter[_Total]:
    totals: Counter[_Total] = Counter()
    for event in events:
        for entry in event.entries:
            totals[_Total(entry.movement, is_translated=False)] += entry.amount
            totals[_Total(entry.movement, is_translated=True)] += entry.translated or 0
    return totals
