"""What each group's period opens from: its booked close or, after a change of rules, its history measured again.

A book that was always kept under today's rules only reads its closes here.
"""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from ledger.accounting.change_of_rules import Recalculated, not_taken_up, take_up
from ledger.domain.dates import NO_DATE, Day, iso
from ledger.domain.measurement import Measurement
from ledger.domain.movement_totals import Currencies
from ledger.domain.notices import WarningCode, warn
from ledger.domain.rules import RULES_VERSION
from ledger.domain.state import NEW_GROUP, GroupState, from_stored
from ledger.services.catalogue import Catalogue
from ledger.services.recalculated_history import RecalculatedHistory
from ledger.services.workers import Mapper
from ledger.storage.earlier_rules import closed_by_rules, rules_first_closed_under


class Opening(NamedTuple):
    state: GroupState  # NEW_GROUP if earlier rules closed the group, and under today's it has not begun
    last_close: Day  # NO_DATE if earlier rules did not close the group, and under today's it has begun
    rules: int = RULES_VERSION  # that the book was closed under
    past: Recalculated | None = None  # only where those are not today's

    def with_take_up(self, period: Measurement, catalogue: Catalogue) -> Measurement:
        """The period that was measured from this state, after an entry for what the booked closes lack of it."""
        if period.previous_close != self.last_close:
            period = period._replace(previous_close=self.last_close)
        if self.past is None:
            return period
        if self.past.refusal:
            return not_taken_up(period, self.past)
        return take_up(period, self.past, self.rules, Currencies(catalogue.groups[period.group], catalogue.settings))


class Openings:
    def __init__(self, catalogue: Catalogue, mapper: Mapper) -> None:
        self._view = catalogue.view
        self._history = RecalculatedHistory(catalogue, mapper)

    def of_period(self, previous_close: Day, end: Day, groups: Collection[str]) -> dict[str, Opening]:
        """An accrual within a close that stands under earlier rules takes nothing up, since that close does not."""
        openings = self._booked(previous_close, groups)
        outdated = self._outdated(previous_close, groups, openings)
        book = self._view.book
        if outdated and end < book.last_close and end not in book.closes:
            _, under_todays_rules = closed_by_rules(self._view, book.close_after(end))
            outdated = {group: rules for group, rules in outdated.items() if group in under_todays_rules}
        return openings | self._recalculated(previous_close, outdated, openings)

    def at(self, close: Day, groups: Collection[str]) -> dict[str, Opening]:
        openings = self._booked(close, groups)
        return openings | self._recalculated(close, self._outdated(close, groups, openings), openings)

    def _booked(self, close: Day, groups: Collection[str]) -> dict[str, Opening]:
        closings = self._view.closings(close, groups)
        return {
            group: Opening(from_stored(closing.event.state), close, closing.event.rules)
            for group, closing in closings.items()
        }

    def _outdated(self, close: Day, groups: Collection[str], booked: Mapping[str, Opening]) -> dict[str, int]:
        """With the rules of each. That a group has no close is also something that earlier rules may have decided."""
        rules = {group: opening.rules for group, opening in booked.items()}
        if len(booked) < len(groups) and close in self._view.book.closes:
            rules = dict.fromkeys(groups, rules_first_closed_under(self._view, close)) | rules
        return {group: version for group, version in rules.items() if version < RULES_VERSION}

    def _recalculated(
        self, close: Day, outdated: Mapping[str, int], booked: Mapping[str, Opening]
    ) -> dict[str, Opening]:
        if not outdated:
            return {}
        openings = {}
        for group, past in self._history.through(close, outdated).items():
            if group in booked:
                state = booked[group].state if past.refusal else past.state
                openings[group] = Opening(state, close, outdated[group], past)
            elif past.state != NEW_GROUP:
                openings[group] = Opening(past.state, NO_DATE, outdated[group], past)
            elif past.refusal:
                _warn_of_refusal(group, past)
        return openings


def _warn_of_refusal(group: str, past: Recalculated) -> None:
    """Such a group may have no period yet that could carry the warning."""
    warn(
        WarningCode.RULES_NOT_TAKEN_UP,
        f"{group} has no close under earlier accounting rules and takes nothing up, because version {RULES_VERSION} "
        f"cannot measure it at {iso(past.refused_at)} ({past.refusal.rstrip('.')}). Use `ifrs17 restate`.",
    )
