"""Reading what a batch of groups needs for one period, so that it can be measured away from the book.

`ledger.domain.input_scope` says which records those are. This module fetches them in bulk, and joins each group to its
part of its portfolio's amounts and to the groups that it reinsures.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from ledger.accounting.history import are_replayed_together
from ledger.accounting.measurement import measure
from ledger.accounting.reserving import reserves_of_portfolio, up_to, with_reserves
from ledger.domain import input_scope
from ledger.domain.dates import FOREVER, NO_DATE, Day
from ledger.domain.kinds import WRITE_OFF
from ledger.domain.records import Record, TableName, booking_dates, decode_numbers
from ledger.domain.reserve_state import OutstandingClaims
from ledger.domain.state import NEW_GROUP, GroupState
from ledger.domain.terms import Approach, Terms
from ledger.services.allocating import AmountsOfPeriod, allocated_parts
from ledger.services.catalogue import Catalogue
from ledger.services.large_claims import large_claims_of
from ledger.services.step_order import with_steps_placed
from ledger.valuation.outlook import Outlook
from ledger.valuation.period import Allocation, PeriodInputs, Underlying
from ledger.valuation.reserve import Reserve

OutlookOf = Callable[[Terms], Outlook | None]


def as_booked(terms: Terms) -> None:
    """The outlook of a close."""


@dataclass(frozen=True)
class PeriodReader:
    catalogue: Catalogue
    previous_close: Day
    close: Day
    opening: Mapping[str, GroupState]  # of the groups that were closed then
    outlook_of: OutlookOf = as_booked
    unstored_blobs: Mapping[str, bytes] = field(
        default_factory=dict
    )  # estimates derived in periods that are not booked
    _shared: dict[str, dict[str, dict[Day, Reserve]]] = field(
        default_factory=dict, init=False
    )  # by portfolio and group

    def read(
        self, groups: Sequence[str], closing: Mapping[str, GroupState], allocations: Mapping[str, Sequence[Allocation]]
    ) -> list[PeriodInputs]:
        """The inputs of those groups that have begun. `closing` has the states of the groups that they reinsure."""
        cessions = self.catalogue.cessions
        derived_from = {
            name for group in groups for name, cession in cessions.get(group, {}).items() if cession.reads_the_group
        }
        replayed = {name for group in groups for name in self._replayed_with(group)}
        own = self._own_inputs({*groups, *derived_from, *replayed})
        for group in own.keys() & allocations.keys():
            own[group] = replace(own[group], allocations=allocations[group])
        for group, inputs in own.items():
            if reserves := self._shared_reserves(inputs.terms.portfolio, allocations).get(group):
                own[group] = replace(inputs, reserves=reserves)

        found = []
        for group in groups:
            inputs = own[group]
            if group in cessions:
                underlying = self._underlying(group, own, closing)
                to_come = cessions[group].keys() - {covered.terms.group for covered in underlying}
                has_group_to_come = any(cessions[group][name].derive for name in to_come)
                inputs = replace(inputs, underlying=underlying, has_group_to_come=has_group_to_come)
            if treaty := self.catalogue.treaties.get(group):
                inputs = replace(inputs, treaty=treaty, large_claims=large_claims_of(self.catalogue, group, self.close))
            if _has_begun(inputs):
                found.append(inputs)
        return found

    def allocations(self, groups: Collection[str]) -> dict[str, list[Allocation]]:
        """Each group's parts of its portfolio's amounts, for these groups and those that they reinsure."""
        return allocated_parts(self.catalogue, groups, self.amounts())

    def amounts(self) -> AmountsOfPeriod:
        return AmountsOfPeriod(self.catalogue, self.previous_close, self.close, self.opening, self.reserves_of)

    def reserves_of(self, groups: Collection[str], day: Day) -> dict[str, Sequence[OutstandingClaims]]:
        """What is outstanding on a day of the period, before any of the amounts that it is to share out."""
        so_far = replace(self, close=day)
        found: dict[str, Sequence[OutstandingClaims]] = {}
        for inputs in so_far._own_inputs(groups).values():
            shared = so_far._shared_reserves(inputs.terms.portfolio, allocations={}).get(inputs.terms.group, {})
            rolled = with_reserves(replace(inputs, reserves=shared), measure)
            found[inputs.terms.group] = rolled.reserve.state.periods
        return found

    def _shared_reserves(
        self, portfolio: str, allocations: Mapping[str, Sequence[Allocation]]
    ) -> dict[str, dict[Day, Reserve]]:
        """By group. A treaty that leaves the book within the period sees its groups as they were on that day."""
        catalogue = self.catalogue
        if portfolio not in catalogue.portfolio_rows.portfolios or self.close == self.previous_close:
            return {}
        if portfolio not in self._shared:
            leaving = {day for group, day in catalogue.derecognised.items() if group in catalogue.cessions}
            found: dict[str, dict[Day, Reserve]] = {}
            for day in (*(day for day in leaving if self.previous_close < day < self.close), self.close):
                for group, reserve in replace(self, close=day)._rolled_together(portfolio, allocations).items():
                    found.setdefault(group, {})[day] = reserve
                    if day == self.close:
                        found[group][min(day, catalogue.derecognised.get(group, day))] = reserve
            self._shared[portfolio] = found
        return self._shared[portfolio]

    def _rolled_together(self, portfolio: str, allocations: Mapping[str, Sequence[Allocation]]) -> dict[str, Reserve]:
        rows = self.catalogue.portfolio_rows
        reviewed = self.catalogue.view.contents(rows.reviews(portfolio, self.previous_close, self.close))
        found: dict[str, Reserve] = {}
        for together in rows.rolled_together(portfolio, self.previous_close, self.close):
            own = self._own_inputs(together, are_reserved=True)
            groups = [up_to(replace(own[name], allocations=allocations.get(name, ())), self.close) for name in together]
            apart = [name for name in together if rows.is_apart(name, self.previous_close)]
            found |= reserves_of_portfolio(portfolio, groups, apart, reviewed, measure)
        return found

    def _underlying(
        self, treaty: str, own: Mapping[str, PeriodInputs], closing: Mapping[str, GroupState]
    ) -> list[Underlying]:
        replayed = self._replayed_with(treaty)
        return [
            Underlying(
                terms=self.catalogue.groups[group],
                cession=cession,
                closing=closing.get(group, NEW_GROUP),
                inputs=own[group] if cession.reads_the_group else None,
                history=own[group] if group in replayed else None,
            )
            for group, cession in self.catalogue.cessions[treaty].items()
            if self.catalogue.groups[group].first_day_in_book <= self.close  # a link has no date, but its group does
        ]

    def _replayed_with(self, treaty: str) -> set[str]:
        """The underlying groups whose history a treaty needs, if this is the period in which it is replayed."""
        terms = self.catalogue.groups
        if treaty in self.opening or terms[treaty].first_day_in_book > self.close:
            return set()
        covered = self.catalogue.cessions.get(treaty, ())
        return {group for group in covered if are_replayed_together(terms[treaty], terms[group])}

    @cached_property
    def _newly_covered(self) -> set[str]:
        """A treaty that begins to cover part of a group needs to know what has been paid on its claims so far."""
        return {
            group
            for treaty, terms in self.catalogue.treaties.items()
            if terms.portfolios and self.previous_close < self.catalogue.groups[treaty].first_day_in_book <= self.close
            for group in self.catalogue.cessions[treaty]
        }

    def _own_inputs(self, groups: Collection[str], are_reserved: bool = False) -> dict[str, PeriodInputs]:
        catalogue = self.catalogue
        records = self._records(groups, are_reserved)
        digests = {group: self._digests(group, records[group]) for group in groups}
        in_book = set().union(*digests.values()) - self.unstored_blobs.keys()
        blobs = {**catalogue.view.blobs(in_book), **self.unstored_blobs}
        inputs = {}
        for group in groups:
            terms = catalogue.groups[group]
            inputs[group] = PeriodInputs(
                terms=terms,
                state=self.opening.get(group, NEW_GROUP),
                end=self.close,
                market=catalogue.market,
                records=records[group],
                blobs={digest: blobs[digest] for digest in digests[group]},
                claims_allocated_since=catalogue.claims_allocated_since.get(terms.portfolio, FOREVER),
                outlook=self.outlook_of(terms),
            )
        return inputs

    def _records(self, groups: Collection[str], are_reserved: bool) -> dict[str, list[Record]]:
        """A group that has been closed needs only what that close had not finished with. A new one needs everything."""
        view = self.catalogue.view
        closed = [group for group in groups if group in self.opening]
        new = [group for group in groups if group not in self.opening]
        found: dict[str, list[Record]] = {group: [] for group in groups}
        stored = view.records(owners=closed, after=self.previous_close) + view.records(owners=new)
        for record in with_steps_placed(view, stored):
            found[record.owner].append(record)

        for group in groups:
            found[group] += self.catalogue.portfolio_rows.assumptions_for(group, self.close)

        not_kept = [group for group in closed if not self.opening[group].reserve.is_kept]
        reserved = [
            name for name in not_kept if are_reserved or input_scope.reads_earlier_actuals(found[name], self.close)
        ]
        read_after = {
            group: self.opening[group].carried_accounts.through
            for group in closed
            if self._writes_off_contracts(group, found[group])
        }
        read_after |= dict.fromkeys({*reserved, *self._newly_covered.intersection(closed)}, NO_DATE)
        for record in view.records([TableName.ACTUALS], set(read_after)):
            if read_after[record.owner] < record.last_day <= self.previous_close:
                found[record.owner].append(record)
        return found

    def _writes_off_contracts(self, group: str, records: Sequence[Record]) -> bool:
        """A write-off is set against what its contract owes, and that needs the receipts that are not carried."""
        if not input_scope.known_at_close(records, TableName.CONTRACTS, self.close):
            return False
        if self.opening[group].premium.write_offs_loaded:
            return True
        digests = {record.digest for record in input_scope.known_at_close(records, TableName.ACTUALS, self.close)}
        return any(WRITE_OFF in decode_numbers(blob)["kind"] for blob in self.catalogue.view.blobs(digests).values())

    def _digests(self, group: str, records: Sequence[Record]) -> set[str]:
        read = {record.digest for record in records if input_scope.reads_rows(record, self.close)}
        return read | self.opening.get(group, NEW_GROUP).digests


def _has_begun(inputs: PeriodInputs) -> bool:
    """Before its first day a group has nothing to measure, unless acquisition cash flows were paid for it (28B)."""
    if inputs.terms.first_day_in_book <= inputs.end or inputs.state.closed != NO_DATE:
        return True
    if inputs.terms.approach is Approach.FULL_RETROSPECTIVE or inputs.terms.is_taken_on:
        return False  # its earlier actuals are history
    return any(booking_dates(inputs.columns(record)).min() <= inputs.end for record in inputs.known(TableName.ACTUALS))
