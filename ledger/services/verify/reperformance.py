"""Re-performance: every close, measured again on the stored inputs, against what was posted.

A close under today's rules is measured as it was made, and any difference is a fault. The rules of an earlier close are
not in the code, so what today's would change in it is only a notice.
"""

from collections.abc import Collection, Iterator, Mapping
from itertools import groupby

from ledger.domain.dates import NO_DATE, Day, iso
from ledger.domain.errors import BookError, Refused, counted
from ledger.domain.events.base import RecordedEvent
from ledger.domain.events.periods import PeriodClosed
from ledger.domain.measurement import Measurement
from ledger.domain.movement_totals import Currencies, difference, entries_of
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.rules import RULES_VERSION
from ledger.services.batches import GroupsRefused
from ledger.services.catalogue import Catalogue
from ledger.services.earlier_closes import EarlierClose, earlier_closes
from ledger.services.measuring import PeriodRunner
from ledger.storage.earlier_rules import days_of_earlier_rules
from ledger.storage.view import BookView

_Closings = Mapping[str, RecordedEvent[PeriodClosed]]


def check_closes(view: BookView) -> str:
    catalogue = Catalogue(view)
    some_differ = _notify_of_earlier_rules(catalogue)
    runner = PeriodRunner(catalogue)
    first_closed_earlier = days_of_earlier_rules(view)
    faults = []
    count = 0
    for previous_close, day in zip([NO_DATE, *view.book.closes], view.book.closes, strict=False):
        standing = view.closings(day)
        closings = {group: closing for group, closing in standing.items() if closing.event.rules == RULES_VERSION}
        groups = catalogue.groups.keys() & closings if day in first_closed_earlier else set(catalogue.groups)
        faults += _faults_of_close(runner, previous_close, day, groups, closings)
        count += len(standing)
    if len(faults) == 1:
        raise BookError(faults[0])
    if faults:
        raise BookError("\n  ".join([f"there are {len(faults):,} differences:", *faults]))
    if some_differ:
        return (
            f"{counted(count, 'close')} of a group; today's rules would change some made under earlier rules "
            "(see `ifrs17 restate --recalculate`), and the others are equal to the cent"
        )
    return f"{counted(count, 'close')} of a group, each equal to the cent"


# Closes under today's rules


def _faults_of_close(
    runner: PeriodRunner, previous_close: Day, day: Day, groups: set[str], closings: _Closings
) -> list[str]:
    """A refusal stops the runner, so the period is measured again without the groups that it names."""
    try:
        return list(_differences(runner, previous_close, day, groups, closings))
    except GroupsRefused as refused:
        reasons = dict(refused.refusals)
        faults = [f"{group} cannot be measured at {iso(day)}: {text.rstrip('.')}" for group, text in reasons.items()]
        others = {group: closing for group, closing in closings.items() if group not in reasons}
        return faults + _faults_of_close(runner, previous_close, day, groups - reasons.keys(), others)
    except BookError:
        raise  # a damaged book ends the verification, and is no difference in one close
    except Refused as refusal:
        return [f"the close of {iso(day)} cannot be measured: {str(refusal).rstrip('.')}"]


def _differences(
    runner: PeriodRunner, previous_close: Day, day: Day, groups: Collection[str], closings: _Closings
) -> Iterator[str]:
    unchecked = dict(closings)
    for measurements in runner.measure(previous_close, day, groups):
        for measurement in measurements:
            if measurement.group in unchecked:
                yield from _compare(runner.catalogue, unchecked.pop(measurement.group), measurement)
            else:
                yield f"{measurement.group} has no close at {iso(day)}"
    for group in sorted(unchecked):
        yield f"{group} was closed at {iso(day)}, but its inputs give no such close"


def _compare(catalogue: Catalogue, closing: RecordedEvent[PeriodClosed], measurement: Measurement) -> Iterator[str]:
    posted = entries_of(recorded.event for recorded in catalogue.view.accounting_events(closing))
    if gaps := difference(entries_of(measurement.events), less=posted):
        close = f"the close of {closing.group} at {iso(closing.day)}, by release {closing.stamp.software}"
        movements = Currencies(catalogue.groups[closing.group], catalogue.settings).movements_text(gaps)
        yield f"event {closing.position} ({close}) differs when calculated again: {movements}"


# Closes under earlier rules


def _notify_of_earlier_rules(catalogue: Catalogue) -> bool:
    """One notice for each day, with a line for each group. Returns whether there was any."""
    some_differ = False
    for day, closes in groupby(earlier_closes(catalogue, catalogue.groups), key=lambda close: close.day):
        lines = [line for close in closes if (line := _what_would_change(catalogue, close))]
        if lines:
            heading = (
                f"{iso(day)} was closed under earlier accounting rules, and stands as booked. "
                f"`ifrs17 restate --recalculate --reason TEXT` closes it again under version {RULES_VERSION}:"
            )
            warn(NoticeCode.EARLIER_RULES, "\n  ".join([heading, *lines]))
            some_differ = True
    return some_differ


def _what_would_change(catalogue: Catalogue, close: EarlierClose) -> str:
    past = close.recalculated
    if past.refusal:
        return f"{close.group}: cannot be measured from {iso(past.refused_at)} on: {past.refusal}"
    currencies = Currencies(catalogue.groups[close.group], catalogue.settings)
    parts = []
    if in_period := past.difference_in_period:
        parts.append(f"the period moves {currencies.effect_text(in_period)} ({currencies.movements_text(in_period)})")
    if difference(past.difference, less=in_period):
        parts.append(f"all closes up to this one move {currencies.effect_text(past.difference)}")
    return f"{close.group}: {'; '.join(parts)}." if parts else ""
