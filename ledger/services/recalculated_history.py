"""Groups' histories, measured again from the start under today's rules and set against what was booked.

The periods are the book's own closes. A group is measured with all those that it depends on, and drops out with any of
them that today's rules refuse. So what is found for it never depends on which others were asked for. Nothing is stored.

The first release did not split movements into parts, so both sides are compared unsplit.
"""

from collections import Counter
from collections.abc import Collection, Mapping
from functools import cached_property

from ledger.accounting.change_of_rules import Recalculated
from ledger.domain.dates import NO_DATE, Day, iso
from ledger.domain.events.base import RecordedEvent
from ledger.domain.events.periods import PeriodClosed
from ledger.domain.measurement import Measurement
from ledger.domain.movement_totals import difference, entries_of, unsplit
from ledger.domain.notices import progress
from ledger.domain.state import NEW_GROUP, from_stored
from ledger.services.catalogue import Catalogue
from ledger.services.changing_together import with_those_they_depend_on
from ledger.services.period_again import PeriodAgain
from ledger.services.period_inputs import PeriodReader
from ledger.services.workers import Mapper, in_this_process
from ledger.storage.earlier_rules import days_of_earlier_rules


class RecalculatedHistory:
    """It keeps only where it has got to, and goes on from there if it is next asked for no more groups."""

    def __init__(self, catalogue: Catalogue, mapper: Mapper = in_this_process) -> None:
        self._catalogue = catalogue
        self._mapper = mapper
        self._day = NO_DATE
        self._pasts: dict[str, Recalculated] = {}

    @cached_property
    def _last_earlier_close(self) -> Day:
        return max(days_of_earlier_rules(self._catalogue.view), default=NO_DATE)

    def through(self, close: Day, groups: Collection[str]) -> dict[str, Recalculated]:
        involved = with_those_they_depend_on(self._catalogue, groups, max(close, self._last_earlier_close))
        if close < self._day or not involved <= self._pasts.keys():
            self._day = NO_DATE
            self._pasts = dict.fromkeys(involved, Recalculated())
        for day in self._catalogue.view.book.closes:
            if self._day < day <= close:
                self._pasts = self._after_period(day, {group: self._pasts[group] for group in involved})
                self._day = day
        return {group: self._pasts[group] for group in groups}

    def _after_period(self, day: Day, opening: Mapping[str, Recalculated]) -> dict[str, Recalculated]:
        booked = self._catalogue.view.closings(day, opening)
        closing = {group: past for group, past in opening.items() if past.refusal}
        period = PeriodAgain(self._reader(day, opening), opening, refused_before=closing)
        for measured in period.measure(self._mapper):
            group = measured.group
            closing[group] = self._compared(opening[group], measured, booked.get(group))
            progress(f"Recalculating {iso(day)}", len(closing), len(opening))
        for group, reason in period.refusals.items():
            closing[group] = Recalculated(refused_at=day, refusal=reason)
        for group in sorted(opening.keys() - closing.keys()):  # those that have not begun
            closing[group] = self._compared(opening[group], None, booked.get(group))
        progress(f"Recalculating {iso(day)}", len(closing), len(opening))
        return {
            group: past._replace(booked_under=booked[group].event.rules if group in booked else None)
            for group, past in closing.items()
        }

    def _reader(self, day: Day, opening: Mapping[str, Recalculated]) -> PeriodReader:
        states = {group: past.state for group, past in opening.items() if past.state.closed != NO_DATE}
        blobs = {digest: blob for past in opening.values() for digest, blob in past.derived_blobs.items()}
        return PeriodReader(self._catalogue, self._day, day, states, unstored_blobs=blobs)

    def _compared(
        self, past: Recalculated, measured: Measurement | None, booked: RecordedEvent[PeriodClosed] | None
    ) -> Recalculated:
        state = measured.state if measured else NEW_GROUP
        recalculated = unsplit(entries_of(measured.events)) if measured else []
        claims_paid = Counter(past.claims_paid)
        claims_paid.update(state.claims_paid)
        posted = []
        if booked:
            events = self._catalogue.view.accounting_events(booked)
            posted = unsplit(entries_of(recorded.event for recorded in events))
            claims_paid.subtract(from_stored(booked.event.state).claims_paid)
        blobs = {**past.derived_blobs, **(measured.derived_blobs if measured else {})}
        carried = state.digests
        return Recalculated(
            state=state,
            derived_blobs={digest: blob for digest, blob in blobs.items() if digest in carried},
            difference=difference([*past.difference, *recalculated], less=posted),
            difference_in_period=difference(recalculated, less=posted),
            claims_paid={year: amount for year, amount in claims_paid.items() if amount},
        )
