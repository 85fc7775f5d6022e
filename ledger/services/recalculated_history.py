"""Groups' histories, measured again from the start under today's rules and set against what was booked.

The periods are the book's own closes. A group that today's rules refuse drops out with the treaties that cover it, and
the others go on, so that what is found for a group never depends on which others were asked for. Nothing is stored.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from ledger.accounting.change_of_rules import Recalculated
from ledger.domain.dates import NO_DATE, Day, iso
from ledger.domain.errors import BookError, Refused
from ledger.domain.events.base import RecordedEvent
from ledger.domain.events.periods import PeriodClosed
from ledger.domain.measurement import Measurement
from ledger.domain.movement_totals import difference, entries_of
from ledger.domain.notices import progress
from ledger.domain.state import NEW_GROUP, GroupState, from_stored
from ledger.services.batches import GroupRefusal, measure_side, sides, with_underlying
from ledger.services.catalogue import Catalogue
from ledger.services.period_inputs import PeriodReader
from ledger.services.workers import Mapper, in_this_process
from ledger.storage.earlier_rules import closed_by_rules, days_of_earlier_rules
from ledger.valuation.period import Allocation


class RecalculatedHistory:
    """It keeps only where it has got to, and goes on from there if it is next asked for no more groups."""

    def __init__(self, catalogue: Catalogue, mapper: Mapper = in_this_process) -> None:
        self._catalogue = catalogue
        self._mapper = mapper
        self._day = NO_DATE
        self._pasts: dict[str, Recalculated] = {}

    def through(self, close: Day, groups: Collection[str]) -> dict[str, Recalculated]:
        involved = with_underlying(self._catalogue, groups)
        if close < self._day or not involved <= self._pasts.keys():
            self._day = NO_DATE
            self._pasts = dict.fromkeys(involved, Recalculated())
        for day in self._catalogue.view.book.closes:
            if self._day < day <= close:
                self._pasts = self._after_period(day, {group: self._pasts[group] for group in involved})
                self._day = day
        return {group: self._pasts[group] for group in groups}

    def _after_period(self, day: Day, opening: Mapping[str, Recalculated]) -> dict[str, Recalculated]:
        view = self._catalogue.view
        booked = view.closings(day, opening)
        closing = {}
        for group, result in self._results(day, opening):
            past = opening[group]
            if isinstance(result, GroupRefusal):
                past = Recalculated(refused_at=day, refusal=result.reason)
            elif not past.refusal:
                past = self._compared(past, result, booked.get(group))
            closing[group] = past._replace(booked_under=booked[group].event.rules if group in booked else None)
            progress(f"Recalculating {iso(day)}", len(closing), len(opening))
        return closing

    def _results(
        self, day: Day, opening: Mapping[str, Recalculated]
    ) -> Iterator[tuple[str, Measurement | GroupRefusal | None]]:
        """One for every group: None if it has not begun, or has dropped out before."""
        catalogue = self._catalogue
        states = {group: past.state for group, past in opening.items() if past.state.closed != NO_DATE}
        blobs = {digest: blob for past in opening.values() for digest, blob in past.derived_blobs.items()}
        reader = PeriodReader(catalogue, self._day, day, states, unstored_blobs=blobs)
        going_on = {group for group, past in opening.items() if not past.refusal}
        allocations, refusals = _allocations(reader, going_on)
        closing: dict[str, GroupState] = {}
        for side in sides(catalogue, going_on):
            for group in side:
                for underlying in catalogue.cessions.get(group, ()):
                    if underlying in refusals or underlying not in going_on:
                        refusals[group] = GroupRefusal(group, f"it covers {underlying}, which cannot be measured.")
            measurable = [group for group in side if group not in refusals]
            for results in measure_side(self._mapper, reader, measurable, closing, allocations):
                for result in results:
                    if isinstance(result, GroupRefusal):
                        refusals[result.group] = result
                    else:
                        closing[result.group] = result.state
                        yield result.group, result
        for group in sorted(opening.keys() - closing.keys()):
            yield group, refusals.get(group)

    def _compared(
        self, past: Recalculated, measured: Measurement | None, booked: RecordedEvent[PeriodClosed] | None
    ) -> Recalculated:
        state = measured.state if measured else NEW_GROUP
        recalculated = entries_of(measured.events) if measured else []
        claims_paid = Counter(past.claims_paid)
        claims_paid.update(state.claims_paid)
        posted = []
        if booked:
            posted = entries_of(recorded.event for recorded in self._catalogue.view.accounting_events(booked))
            claims_paid.subtract(from_stored(booked.event.state).claims_paid)
        blobs = {**past.derived_blobs, **(measured.derived_blobs if measured else {})}
        carried = {estimate.digest for estimate in state.valuation.estimates}
        return Recalculated(
            state=state,
            derived_blobs={digest: blob for digest, blob in blobs.items() if digest in carried},
            difference=difference([*past.difference, *recalculated], less=posted),
            difference_in_period=difference(recalculated, less=posted),
            claims_paid={year: amount for year, amount in claims_paid.items() if amount},
        )


def _allocations(
    reader: PeriodReader, groups: Collection[str]
) -> tuple[dict[str, list[Allocation]], dict[str, GroupRefusal]]:
    """An amount that cannot be allocated stops its own portfolio's groups, and no others."""
    together = _allocations_or_reason(reader, groups)
    if not isinstance(together, str):
        return together, {}
    catalogue = reader.catalogue
    by_portfolios = defaultdict(list)
    for group in groups:
        portfolios = {catalogue.groups[name].portfolio for name in with_underlying(catalogue, [group])}
        by_portfolios[frozenset(portfolios)].append(group)
    allocations: dict[str, list[Allocation]] = {}
    refusals: dict[str, GroupRefusal] = {}
    for alike in by_portfolios.values():
        found = _allocations_or_reason(reader, alike)
        if isinstance(found, str):
            refusals |= {group: GroupRefusal(group, found) for group in alike}
        else:
            allocations |= found
    return allocations, refusals


def _allocations_or_reason(reader: PeriodReader, groups: Collection[str]) -> dict[str, list[Allocation]] | str:
    try:
        return reader.allocations(groups)
    except BookError:
        raise
    except Refused as refusal:
        return str(refusal)


class EarlierClose(NamedTuple):
    """A group's close that stands under earlier rules, or one that only today's rules would make."""

    group: str
    day: Day
    recalculated: Recalculated


def earlier_closes(
    catalogue: Catalogue, groups: Collection[str], mapper: Mapper = in_this_process
) -> Iterator[EarlierClose]:
    """Oldest first. A book that was always kept under today's rules has none, and nothing is measured."""
    history = RecalculatedHistory(catalogue, mapper)
    for day in days_of_earlier_rules(catalogue.view):
        _, under_todays_rules = closed_by_rules(catalogue.view, day)
        for group, past in history.through(day, sorted(set(groups) - under_todays_rules)).items():
            if past.booked_under is not None or past.state != NEW_GROUP:
                yield EarlierClose(group, day, past)
