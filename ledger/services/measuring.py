"""Measuring many groups, period after period.

The runner finds what each group opens from, has the groups measured in batches, and carries every group's state to the
next period. It stores nothing: a close posts the measurements, and a forecast only reads them.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence

from ledger.domain.dates import NO_DATE, Day, iso
from ledger.domain.measurement import Measurement
from ledger.domain.notices import progress
from ledger.domain.reserve_state import OutstandingClaims
from ledger.domain.state import GroupState
from ledger.services.allocating import AmountsOfPeriod
from ledger.services.batches import BATCH, GroupRefusal, GroupsRefused, measure_side, sides, with_underlying
from ledger.services.catalogue import Catalogue
from ledger.services.openings import Opening, Openings
from ledger.services.period_inputs import OutlookOf, PeriodReader, as_booked
from ledger.services.workers import Mapper, in_this_process
from ledger.storage.bulk import chunks
from ledger.valuation.outlook import Outlook
from ledger.valuation.period import PeriodInputs


class PeriodRunner:
    def __init__(self, catalogue: Catalogue, mapper: Mapper = in_this_process, from_the_start: bool = False) -> None:
        """`from_the_start` measures every period again, so that no booked close is an opening."""
        self.catalogue = catalogue
        self.derived_blobs: dict[str, bytes] = {}  # of the estimates that its periods have worked out
        self._mapper = mapper
        self._from_the_start = from_the_start
        self._in_book = Openings(catalogue, mapper)
        self._carried: dict[str, Opening] = {}  # from the latest period that was measured to its end

    def with_underlying(self, groups: Collection[str]) -> set[str]:
        return with_underlying(self.catalogue, groups)

    def measure(
        self, previous_close: Day, close: Day, groups: Collection[str], outlook: OutlookOf = as_booked
    ) -> Iterator[list[Measurement]]:
        """Batches of measurements, with contracts issued before the reinsurance that follows their losses."""
        involved = self.with_underlying(groups)
        openings = self._openings(previous_close, close, involved)
        closing = self._states_of(self._in_book.at(close, involved - set(groups)))
        states = self._states_of(openings)
        reader = PeriodReader(self.catalogue, previous_close, close, states, outlook, self.derived_blobs)
        allocations = reader.allocations(groups)

        carried: dict[str, Opening] = {}
        for side in sides(self.catalogue, groups):
            refusals: list[GroupRefusal] = []
            results_of_side = measure_side(self._mapper, reader, side, closing, allocations)
            for results in self._with_those_not_begun(results_of_side, side, openings, close):
                refusals += [result for result in results if isinstance(result, GroupRefusal)]
                measurements = [self._opened(result, openings) for result in results if isinstance(result, Measurement)]
                for measurement in measurements:
                    closing[measurement.group] = measurement.state
                    carried[measurement.group] = Opening(measurement.state, close)
                    self.derived_blobs.update(measurement.derived_blobs)
                progress(f"Measuring {iso(close)}", len(carried) + len(refusals), len(groups))
                if not refusals:
                    yield measurements
            if refusals:
                raise GroupsRefused(close, refusals)
        self._carried = carried

    def reader(self, previous_close: Day, close: Day, groups: set[str]) -> PeriodReader:
        """Of a period that is only looked at."""
        states = self._states_of(self._openings(previous_close, close, groups))
        return PeriodReader(self.catalogue, previous_close, close, states, as_booked, self.derived_blobs)

    def inputs_at(self, states: Mapping[str, GroupState], day: Day) -> Iterator[PeriodInputs]:
        """Periods of no length that open on the given states, to look at the estimates that those carry."""
        reader = PeriodReader(self.catalogue, day, day, states, lambda terms: Outlook(), self.derived_blobs)
        for batch in chunks(sorted(states), BATCH):
            yield from reader.read(batch, closing={}, allocations={})

    def _openings(self, previous_close: Day, close: Day, groups: set[str]) -> dict[str, Opening]:
        carried = {
            group: opening
            for group, opening in self._carried.items()
            if group in groups and opening.last_close == previous_close
        }
        if self._from_the_start:
            return carried
        return carried | self._in_book.of_period(previous_close, close, groups - carried.keys())

    def _states_of(self, openings: Mapping[str, Opening]) -> dict[str, GroupState]:
        """Of the groups that have begun. A recalculated state may carry estimates that the book does not hold."""
        for opening in openings.values():
            if opening.past is not None:
                self.derived_blobs.update(opening.past.derived_blobs)
        return {group: opening.state for group, opening in openings.items() if opening.state.closed != NO_DATE}

    def _with_those_not_begun(
        self,
        batches: Iterator[list[Measurement | GroupRefusal]],
        groups: Sequence[str],
        openings: Mapping[str, Opening],
        close: Day,
    ) -> Iterator[Sequence[Measurement | GroupRefusal]]:
        """A group that earlier rules closed goes on closing, even if under today's it has nothing to measure yet."""
        left = openings.keys() & groups
        for results in batches:
            left.difference_update(result.group for result in results)
            yield results
        if left:
            terms = self.catalogue.groups
            yield [Measurement.before_beginning(group, terms[group].is_held, close) for group in sorted(left)]

    def _opened(self, measurement: Measurement, openings: Mapping[str, Opening]) -> Measurement:
        opening = openings.get(measurement.group)
        return measurement if opening is None else opening.with_take_up(measurement, self.catalogue)


def amounts_on_trial(catalogue: Catalogue, previous_close: Day, close: Day) -> AmountsOfPeriod:
    """For sharing out a period's amounts without measuring it. Only a driver that goes by claims reads any state."""

    def reserves_of(groups: Collection[str], day: Day) -> Mapping[str, Sequence[OutstandingClaims]]:
        return PeriodRunner(catalogue).reader(previous_close, close, set(groups)).reserves_of(groups, day)

    return AmountsOfPeriod(catalogue, previous_close, close, {}, reserves_of)
