"""TRANSITIONAL inside; the interface is final."""

from collections.abc import Collection, Iterator

from ledger.domain.dates import Day, iso
from ledger.domain.errors import listed
from ledger.domain.events.base import BY_NAME
from ledger.domain.events.stored_state import StoredState
from ledger.domain.measurement import Measurement
from ledger.domain.notices import GroupWarning, WarningCode, warn
from ledger.domain.state import from_stored
from ledger.services.catalogue import Catalogue
from ledger.services.running import GroupsRefused, Mapper, Run  # noqa: F401

MOST_GROUP_REFUSALS = 20


class PeriodRunner:
    def __init__(self, catalogue: Catalogue, mapper: Mapper = map, from_the_start: bool = False) -> None:
        self.catalogue = catalogue
        self._run = Run(catalogue, mapper=mapper, from_the_start=from_the_start)
        self.derived_blobs = self._run.derived

    def measure(
        self, previous_close: Day, close: Day, groups: Collection[str], outlook=lambda terms: None
    ) -> Iterator[list[Measurement]]:
        self._run.outlook = outlook
        for outcomes in self._run.period(previous_close, close, groups):
            yield [self._converted(outcome) for outcome in outcomes]

    def with_underlying(self, groups: Collection[str]) -> set[str]:
        return self._run.with_underlying(groups)

    def _converted(self, outcome) -> Measurement:
        events = tuple(
            BY_NAME[fact.event](
                entries=[(name, amount, fact.translated.get(name)) for name, amount in fact.entries.items()],
                step=fact.step,
                workings=fact.workings,
                inputs=fact.inputs,
            )
            for fact in outcome.facts
        )
        stored = StoredState(**outcome.state.__dict__ | {"pieces": [piece.__dict__ for piece in outcome.state.pieces]})
        warnings = tuple(GroupWarning(WarningCode(code), text) for code, text in outcome.warnings)
        return Measurement(
            outcome.group,
            self.catalogue.groups[outcome.group].is_held,
            self._run.opened[outcome.group],
            outcome.state.closed,
            events,
            from_stored(stored),
            warnings,
            outcome.inputs,
            outcome.derived,
        )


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
