"""Giving each actual of a load its group, its booking date and its record.

There are two steps. `place` comes before groups are made, since a first premium can recognise one. `file` comes once
the rows have been checked, since it compares their amounts with the book's.
"""

import numpy as np

from ledger.domain import records
from ledger.domain.dates import FOREVER, NO_DATE, Day, iso, quarter_start
from ledger.domain.errors import counted
from ledger.domain.events.inputs import InputChanged, Source
from ledger.domain.notices import NoticeCode, notify, warn
from ledger.domain.records import TableName
from ledger.inputs import actuals_by_contract, late_actuals, repeated_actuals
from ledger.inputs.actuals_by_contract import Placed, TermsOf
from ledger.inputs.drafts import Address, Reading, first_few
from ledger.inputs.held_actuals import HeldActuals, identities
from ledger.inputs.listing import NO_MATCH, Listing, distinct, texts
from ledger.inputs.signs import settle_signs
from ledger.inputs.tables.actuals import ACTUALS, CAN_BE_LATE
from ledger.services.catalogue import Catalogue
from ledger.storage.view import BookView

_HELD_ROW = "held_row"  # a column that the rows carry from one step to the next: which held row each is


class ActualsPlacer:
    def __init__(
        self, reading: Reading, view: BookView, *, settled: Day, late: bool, replace: bool, withdraw: bool
    ) -> None:
        """No new row may be booked up to `settled`. With `late`, such a row is booked on the next day."""
        self.late_rows = ""  # what to tell the user of them, once the load has succeeded
        self._reading = reading
        self._view = view
        self._settled = settled
        self._late = late
        self._replace = replace
        self._withdraw = withdraw
        if drafts := reading.of(TableName.ACTUALS):
            owners = {draft.owner for draft in drafts}
            names_contracts = any("contract" in part.columns for draft in drafts for part in draft.parts)
            self._held = HeldActuals(view, {draft.key[0] for draft in drafts}, None if names_contracts else owners)

    def place(self, book: Catalogue, terms_of: TermsOf) -> None:
        """The load's contracts must have been sorted into their groups."""
        if not self._reading.has_any(TableName.ACTUALS):
            return
        listing = Listing(self._reading.of(TableName.ACTUALS))
        groups, found = self._find_groups(listing, terms_of)
        self._keep_booking_dates(listing, found)
        if not self._withdraw:
            self._book_late(listing, groups, is_new=found == NO_MATCH, book=book)
        self._require_one_group_each(listing, groups)

        listing.columns[_HELD_ROW] = found
        quarters = quarter_start(listing.columns["date"])
        places = distinct(groups, quarters)
        addresses: list[Address] = [(groups[row], (iso(quarters[row]),)) for row in places.firsts.tolist()]
        listing.move(self._reading, addresses, places.of_row)
        actuals_by_contract.give_groups_to_currencies(self._reading)
        settle_signs(self._reading, book.groups, [TableName.ACTUALS])  # which follow the group's side

    def file(self, book: Catalogue) -> None:
        """Move each row to the record that holds it, or that will."""
        if not self._reading.has_any(TableName.ACTUALS):
            return
        listing = Listing(self._reading.of(TableName.ACTUALS))
        found = listing.columns.pop(_HELD_ROW)
        is_new = found == NO_MATCH
        addresses: list[Address] = [(record.owner, record.key) for record in self._held.records]
        address_of_row = np.full(len(listing), NO_MATCH)
        address_of_row[~is_new] = self._held.record_of_row[found[~is_new]]
        if self._withdraw:
            self._refuse_absent(listing, is_new)
        else:
            complete_until = FOREVER if self._replace else self._settled
            is_skipped = repeated_actuals.skip_and_warn(
                self._reading, listing, found, self._held, self._sources_of, complete_until
            )
            address_of_row[is_skipped] = NO_MATCH
            is_new &= ~is_skipped
            if self._replace:
                repeated_actuals.warn_of_moved_rows(listing, is_new, found, self._held)
            self._refuse_or_note_late(listing, is_new, book)
            late_actuals.note_rows_put_off(listing.columns, is_new, self._view.book.last_close)

        rows = np.flatnonzero(is_new)
        booked_in = quarter_start(records.booking_dates(listing.columns))
        places = distinct(listing.draft_of_row[rows], booked_in[rows])
        address_of_row[rows] = len(addresses) + places.of_row
        for row in rows[places.firsts].tolist():
            group, (dated_in,) = listing.drafts[listing.draft_of_row[row]].address
            addresses.append((group, self._held.key_for_more(group, iso(booked_in[row]), dated_in)))
        listing.move(self._reading, addresses, address_of_row)

    def _find_groups(self, listing: Listing, terms_of: TermsOf) -> tuple[np.ndarray, np.ndarray]:
        """Each row's group, and the held row that it is."""
        stated = listing.owners()
        placed, found = self._look_up(listing, stated, terms_of)
        if (placed.groups == "").any() and self._restore_zeros(listing, placed.groups == "", terms_of):
            placed, found = self._look_up(listing, stated, terms_of)
        groups = placed.groups
        problems = self._reading.problems
        if (groups == "").any():
            problems.refuse_if_any()  # its contract may be among the rows at fault
            problems.extend(actuals_by_contract.unknown_contracts(listing, groups == ""))
            problems.refuse_if_any()
        if (is_moved := (stated != "") & (stated != groups)).any():
            message = f"has this row in another group already, {groups[is_moved][0]}"
            problems.extend(listing.problems_at(is_moved, "contract", message, "To move it, withdraw it first."))
        if not self._withdraw:
            actuals_by_contract.warn_of_renewal_premiums(listing, placed)
        return groups, found

    def _look_up(self, listing: Listing, stated: np.ndarray, terms_of: TermsOf) -> tuple[Placed, np.ndarray]:
        found = self._held.find(listing.columns, stated)
        groups = stated.copy()
        groups[found != NO_MATCH] = self._held.groups[found[found != NO_MATCH]]
        placed = Placed(groups, np.zeros(len(listing), bool), np.zeros(len(listing), bool))
        if (rows := groups == "").any():
            actuals = records.take(listing.columns, rows)
            for column, values in zip(placed, actuals_by_contract.groups_of(actuals, terms_of), strict=True):
                column[rows] = values
        return placed, found

    def _restore_zeros(self, listing: Listing, is_unknown: np.ndarray, terms_of: TermsOf) -> bool:
        numbers = listing.columns["contract"].copy()
        known_as = actuals_by_contract.with_the_books_zeros(numbers[is_unknown], terms_of)
        if known_as:
            numbers[is_unknown] = [known_as.get(number, number) for number in numbers[is_unknown].tolist()]
            listing.columns["contract"] = numbers
            written, meant = next(iter(known_as.items()))
            text = f"read {counted(len(known_as), 'contract number')} with the leading zeros that `contracts` has"
            notify(NoticeCode.READ_AS, f"actuals: {text}, such as {written} as {meant}.")
        return bool(known_as)

    def _keep_booking_dates(self, listing: Listing, found: np.ndarray) -> None:
        is_held = found != NO_MATCH
        if "booking_date" not in listing.columns and "booking_date" not in self._held.columns:
            return
        stated = listing.columns.get("booking_date", np.full(len(listing), NO_DATE, np.int32))
        kept = stated.copy()
        held = self._held.columns
        kept[is_held] = held["booking_date"][found[is_held]] if "booking_date" in held else NO_DATE
        listing.columns["booking_date"] = stated
        # One that is earlier than the book's may be the very date that --late had to put off.
        differs = (stated != NO_DATE) & (stated != kept) & ((stated > kept) | self._replace)
        if differs.any() and not self._withdraw:
            message = f"is not the day on which the book has this row, which stays ({counted(differs.sum(), 'row')})"
            [first, *_] = listing.problems_at(differs, "booking_date", message, "To move it, withdraw it first.")
            warn(NoticeCode.ACTUALS_REPEATED, str(first))
        listing.columns["booking_date"] = kept

    def _book_late(self, listing: Listing, groups: np.ndarray, is_new: np.ndarray, book: Catalogue) -> None:
        if not self._late:
            return
        actuals = listing.columns
        is_late = is_new & late_actuals.in_a_closed_period(actuals, groups, book.groups, self._settled)
        is_late &= CAN_BE_LATE[actuals["kind"]]
        if is_late.any():
            stated = actuals.get("booking_date", NO_DATE)
            actuals["booking_date"] = np.where(is_late, self._settled + 1, stated).astype(np.int32)

    def _require_one_group_each(self, listing: Listing, groups: np.ndarray) -> None:
        """A contract's rows that nothing tells apart are added up, so they cannot go to two groups."""
        if not ((listing.owners() != "") & (texts(listing.columns, "contract") != "")).any():
            return
        alike = distinct(*identities(listing.columns, groups))
        differs = groups != groups[alike.firsts[alike.of_row]]
        message = "has an earlier row that is alike, but is in another group"
        self._reading.problems.extend(listing.problems_at(differs, "contract", message, "Give one a reference."))

    def _refuse_absent(self, listing: Listing, is_absent: np.ndarray) -> None:
        actuals = listing.columns
        for row in first_few(is_absent):
            stated = [
                name for name in ACTUALS.identity if name in actuals and records.is_filled(actuals[name].item(row))
            ]
            identity = " ".join(ACTUALS.column(name).shown(actuals[name].item(row)) for name in stated)
            message = f"a row of the actuals of {listing.owners()[row]} is not in the book: {identity}"
            self._reading.problems.add(listing.as_one_draft.problem(message, "Leave it out.", row))
        self._reading.problems.refuse_if_any()

    def _refuse_or_note_late(self, listing: Listing, is_new: np.ndarray, book: Catalogue) -> None:
        actuals = listing.columns
        is_late = is_new & (actuals["date"] <= self._view.book.last_close)
        if not is_late.any():
            return
        owners = listing.owners()
        is_closed = is_late & late_actuals.in_a_closed_period(actuals, owners, book.groups, self._settled)
        if is_closed.any():
            self._reading.problems.extend(late_actuals.refusals(listing, is_closed, self._settled))
        is_late &= records.booking_dates(actuals) > self._view.book.last_close
        if is_late.any():
            self.late_rows = late_actuals.describe(records.take(actuals, is_late), owners[is_late], book.groups)

    def _sources_of(self, group: str, dated_in: str) -> list[Source]:
        positions = [record.position for record in self._held.records_of(group, dated_in)]
        events = [recorded.event for _, recorded in sorted(self._view.events_at(positions).items())]
        return [source for event in events if isinstance(event, InputChanged) for source in event.sources]
