"""Measuring many groups, period after period.

The runner reads the groups' inputs in batches, has each batch measured, here or elsewhere, and carries every group's
state to the next period. It stores nothing: a close posts the measurements, and a forecast only reads them.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeVar

from ledger.accounting.measurement import account, value
from ledger.domain.dates import Day, iso
from ledger.domain.errors import Refused, counted, listed
from ledger.domain.measurement import Measurement
from ledger.domain.notices import WarningCode, progress, warn
from ledger.domain.state import GroupState, from_stored
from ledger.services.catalogue import Catalogue
from ledger.services.period_inputs import OutlookOf, PeriodReader, as_booked
from ledger.services.workers import Mapper, in_this_process
from ledger.storage.bulk import chunks
from ledger.valuation.outlook import Outlook
from ledger.valuation.period import PeriodInputs

BATCH = 200  # groups whose inputs are in memory together: enough to spread the cost of a query or of a task
MOST_REASONS = 20  # of a refusal: about a screenful

Given = TypeVar("Given")
Result = TypeVar("Result")


class GroupRefusal(NamedTuple):
    group: str
    reason: str


class GroupsRefused(Refused):
    """Some groups cannot be measured. Each of the `reasons` names the groups that share it."""

    def __init__(self, day: Day, refusals: Sequence[GroupRefusal]) -> None:
        groups_by_reason = defaultdict(list)
        for group, reason in refusals:
            groups_by_reason[reason].append(group)
        self.reasons = [f"{listed(groups)}: {reason}" for reason, groups in groups_by_reason.items()][:MOST_REASONS]
        heading = f"{counted(len(refusals), 'group')} cannot be measured at {iso(day)}; nothing was stored."
        super().__init__("\n  ".join([heading, *self.reasons]))


def measure_batch(batch: Sequence[PeriodInputs]) -> list[Measurement | GroupRefusal]:
    """The task that a worker is given. A refusal is returned, so that a close can name every group that has one.

    Every group is valued before any is accounted for. That is a fifth quicker, since each stage's code stays in the
    processor's cache.
    """
    all_valued = [_unless_refused(value, inputs, inputs.terms.group) for inputs in batch]
    return [
        valued if isinstance(valued, GroupRefusal) else _unless_refused(account, valued, valued.inputs.terms.group)
        for valued in all_valued
    ]


def _unless_refused(stage: Callable[[Given], Result], given: Given, group: str) -> Result | GroupRefusal:
    try:
        return stage(given)
    except Refused as refusal:
        return GroupRefusal(group, str(refusal))


class PeriodRunner:
    def __init__(self, catalogue: Catalogue, mapper: Mapper = in_this_process, from_the_start: bool = False) -> None:
        """`from_the_start` measures every period again, so that no booked close is an opening."""
        self.catalogue = catalogue
        self.derived_blobs: dict[str, bytes] = {}  # of the estimates that its periods have worked out
        self._mapper = mapper
        self._from_the_start = from_the_start
        self._states: dict[str, GroupState] = {}  # at the end of the latest period

    def with_underlying(self, groups: Collection[str]) -> set[str]:
        cessions = self.catalogue.cessions
        return {*groups, *(underlying for group in groups for underlying in cessions.get(group, ()))}

    def measure(
        self, previous_close: Day, close: Day, groups: Collection[str], outlook: OutlookOf = as_booked
    ) -> Iterator[list[Measurement]]:
        """Batches of measurements, with contracts issued before the reinsurance that follows their losses."""
        involved = self.with_underlying(groups)
        opening = self._opening_states(previous_close, involved)
        self._states = self._booked_states(close, involved - set(groups))
        reader = PeriodReader(self.catalogue, previous_close, close, opening, outlook, self.derived_blobs)
        allocations = reader.allocations(groups)

        terms = self.catalogue.groups
        issued = sorted(group for group in groups if not terms[group].is_held)
        held = sorted(group for group in groups if terms[group].is_held)
        done = 0
        for side in (issued, held):
            refusals: list[GroupRefusal] = []
            batches = (reader.read(batch, self._states, allocations) for batch in chunks(side, BATCH))
            for results in self._mapper(measure_batch, batches):
                refusals += [result for result in results if isinstance(result, GroupRefusal)]
                measurements = [result for result in results if isinstance(result, Measurement)]
                self._carry_on(measurements)
                done += len(results)
                progress(f"Measuring {iso(close)}", done, len(groups))
                if not refusals:
                    yield measurements
            if refusals:
                raise GroupsRefused(close, refusals)

    def inputs_at(self, states: Mapping[str, GroupState], day: Day) -> Iterator[PeriodInputs]:
        """Periods of no length that open on the given states, to look at the estimates that those carry."""
        reader = PeriodReader(self.catalogue, day, day, states, lambda terms: Outlook(), self.derived_blobs)
        for batch in chunks(sorted(states), BATCH):
            yield from reader.read(batch, closing={}, allocations={})

    def _opening_states(self, day: Day, groups: set[str]) -> dict[str, GroupState]:
        opening = {group: state for group, state in self._states.items() if group in groups and state.closed == day}
        if self._from_the_start:
            return opening
        return opening | self._booked_states(day, groups - opening.keys())

    def _booked_states(self, day: Day, groups: set[str]) -> dict[str, GroupState]:
        closings = self.catalogue.view.closings(day, groups)
        return {group: from_stored(closing.event.state) for group, closing in closings.items()}

    def _carry_on(self, measurements: Sequence[Measurement]) -> None:
        for measurement in measurements:
            self._states[measurement.group] = measurement.state
            self.derived_blobs.update(measurement.derived_blobs)


class Warnings:
    """The warnings of one period's groups, gathered so that each is given once with all the groups that share it."""

    MOST_TEXTS = 5  # of one kind: more would bury the other kinds, and the trail has them all

    def __init__(self, only: Collection[WarningCode] = tuple(WarningCode)) -> None:
        self._only = only
        self._groups: dict[WarningCode, dict[str, list[str]]] = {}

    def add(self, measurement: Measurement) -> None:
        for code, text in measurement.warnings:
            if code in self._only:
                self._groups.setdefault(code, {}).setdefault(text, []).append(measurement.group)

    def report(self, day: Day) -> None:
        for code, groups_by_text in self._groups.items():
            texts = list(groups_by_text)
            for text in texts[: self.MOST_TEXTS]:
                warn(code, f"{iso(day)}: {listed(dict.fromkeys(groups_by_text[text]))}: {text}.")
            others = [group for text in texts[self.MOST_TEXTS :] for group in groups_by_text[text]]
            if others:
                warn(code, f"{iso(day)}: likewise {listed(others)}; `ifrs17 trail --event PeriodClosed` has each.")
