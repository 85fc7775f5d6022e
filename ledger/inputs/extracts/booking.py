"""Entering statements in the register, as new terms, as news or as corrections.

New information is not an error: a statement that differs from the book is added to its term's history, and is booked
in the open period. Only when the user asks to replace does it correct that history instead.

A statement with a revision is one row of a history, as `ifrs17 inputs` writes it, and is taken as it stands.
"""

import numpy as np

from ledger.domain import records
from ledger.domain.dates import NO_DATE
from ledger.domain.records import Columns
from ledger.inputs.drafts import first_few
from ledger.inputs.extracts import endorsements
from ledger.inputs.extracts.arrays import NONE, ends_a_run, marked
from ledger.inputs.extracts.columns import AMOUNTS, AT_ISSUE, OF_A_ROW, REVISION, STATE, differ, only
from ledger.inputs.extracts.corrections import are_outdated, is_of_the_whole_term, open_bookings_meant
from ledger.inputs.extracts.lines import KEPT_IF_LACKING, Lines
from ledger.inputs.extracts.matching import terms_meant
from ledger.inputs.extracts.mode import Mode
from ledger.inputs.extracts.register import SOURCE, Register
from ledger.inputs.extracts.sorting import Sorter
from ledger.inputs.extracts.statements import Statements, rounds_of
from ledger.inputs.problems import Problems
from ledger.valuation.contract_history import BOOKING_DATE, EFFECTIVE_DATE, TERM
from ledger.valuation.contracts import issue_dates

_NO_ROWS = np.zeros(0, int)
_BUT_THE_CANCELLATION = tuple(name for name in STATE if name != "cancellation_date")


class Booker:
    """For each statement, `entered` gets its term, and the amounts that the register then holds for it.

    It also says which statements were passed over as `outdated`, and which were a correction that `undid` news.
    """

    def __init__(
        self, lines: Lines, statements: Statements, register: Register, sorter: Sorter, mode: Mode, problems: Problems
    ) -> None:
        count = records.length(statements.rows)
        self.entered: Columns = {TERM: np.full(count, NONE)} | {name: np.zeros(count) for name in AMOUNTS}
        self.entered |= {"outdated": np.zeros(count, bool), "undid": np.zeros(count, bool)}
        self._outdated: list[Columns] = []
        self._lines = lines
        self._statements = statements
        self._register = register
        self._sorter = sorter
        self._problems = problems
        self._mode = mode

    def book(self, has_other_tables: bool) -> None:
        stated = dict(self._statements.rows)
        stated["is_dated"] = stated[BOOKING_DATE] != NO_DATE
        # Parts without a booking date, beside others that have one, are those that the term began with.
        is_open = ~stated["is_dated"] & stated["is_final"]
        stated[BOOKING_DATE] = np.where(is_open, self._mode.open_from, stated[BOOKING_DATE]).astype(np.int32)
        for turn in rounds_of(stated, stated[BOOKING_DATE]):
            self._book_round(stated if len(turn) == records.length(stated) else records.take(stated, turn))
            self._problems.refuse_if_any()
        if not has_other_tables and not any(map(len, self._register.touched)):
            self._go_back()

    def _go_back(self) -> None:
        """A correction that would otherwise do nothing can only mean that the later news was wrong."""
        for stated in self._outdated:
            self.entered["outdated"][stated["id"]] = False
            self._enter_known(stated)

    def _book_round(self, stated: Columns) -> None:
        terms = terms_meant(self._register, stated)
        if self._mode.replace:
            terms = with_misdated_terms(terms, stated, self._register, self._sorter)
        known = records.take(stated | {TERM: terms}, terms != NONE)
        self._problems.extend(self._sorter.problems_of_known(known, self._register.terms["group"][known[TERM]]))
        if self._mode.replace:
            known = self._without_the_outdated(known)
        if records.length(known):
            self._enter_known(known)
        if (terms == NONE).any():
            self._enter_new(records.take(stated, terms == NONE))

    def _without_the_outdated(self, stated: Columns) -> Columns:
        is_outdated = are_outdated(stated, self._register, self._mode)
        if not is_outdated.any():
            return stated
        outdated = records.take(stated, is_outdated)
        self._outdated.append(outdated)
        for name in self.entered.keys() & outdated.keys():
            self.entered[name][outdated["id"]] = outdated[name]
        self.entered["outdated"][outdated["id"]] = True
        return records.take(stated, ~is_outdated)

    def _note(self, stated: Columns, rows: np.ndarray) -> None:
        self.entered[TERM][stated["id"]] = stated[TERM]
        for name in AMOUNTS:
            self.entered[name][stated["id"]] = self._register.rows[name][rows]

    def _enter_new(self, stated: Columns) -> None:
        """One that no close could have seen is known from the start, and so is one that corrects an omission."""
        self._problems.extend(self._sorter.problems_of_new(stated))
        stated["gives_commission"] = np.ones(records.length(stated), bool)
        stated[TERM] = self._register.add_terms(stated, self._sorter.groups_for(stated))
        is_late = (issue_dates(stated) <= self._mode.settled) & (not self._mode.replace)
        by_default = np.where(is_late, self._mode.open_from, NO_DATE)
        stated[BOOKING_DATE] = np.where(stated["is_dated"], stated[BOOKING_DATE], by_default).astype(np.int32)
        self._register.change(_NO_ROWS, self._rows_for(stated, _NO_ROWS, _NO_ROWS))
        self._note(stated, self._register.last[stated[TERM]])

    def _rows_for(
        self, stated: Columns, earlier: np.ndarray, owner: np.ndarray, is_as_before: np.ndarray | None = None
    ) -> Columns:
        rows = only(self._register.rows, (*AMOUNTS, EFFECTIVE_DATE), earlier) | {"statement": owner}
        if is_as_before is None:
            is_as_before = np.zeros(records.length(stated), bool)
        return endorsements.rows_for(stated, self._statements.later_slices, rows, is_as_before)

    def _enter_known(self, stated: Columns) -> None:
        register = self._register
        says_all = np.zeros(records.length(stated), bool)  # so that a column which its sheet lacks is blank
        if self._mode.replace:
            booked = open_bookings_meant(stated, register, self._mode.settled)
            says_all = booked == NO_DATE
            stated[BOOKING_DATE] = np.where(says_all, stated[BOOKING_DATE], booked).astype(np.int32)
            stated["is_dated"] = stated["is_dated"] | ~says_all
        rows = self._rows_meant(stated)
        for name in KEPT_IF_LACKING:
            stated[f"gives_{name}"] = self._lines.sheets_with[name][stated["sheet"]] | says_all
            stated[name] = np.where(stated[f"gives_{name}"], stated[name], register.rows[name][rows])
        rows, is_held = self._compared(stated, rows)
        self._note(stated, rows)

        has_revision = stated[REVISION] > 0
        has_slices = marked(len(self.entered[TERM]), self._statements.later_slices["statement"])[stated["id"]]
        may_have_new_lines = (
            has_slices & stated["is_final"] & (rows == register.last[stated[TERM]]) & (not self._mode.replace)
        )
        changed = records.take(stated | {"is_held": is_held}, ~has_revision & (~is_held | may_have_new_lines))
        self._enter_revisions(records.take(stated, has_revision & ~is_held))
        changed = self._without_those_brought_forward(changed)
        if self._mode.replace:
            self._correct(self._without_those_of_the_same_cover(changed))
        else:
            self._enter_news(self._without_those_taken_back(changed))
        entered = records.take(stated, ~is_held)
        self._note(entered, self._rows_meant(entered))

    def _rows_meant(self, stated: Columns) -> np.ndarray:
        """The row of its term that each statement is set against."""
        register = self._register
        terms = stated[TERM]
        rows = register.as_of(terms, stated[BOOKING_DATE])
        if self._mode.replace:
            rows = np.where(is_of_the_whole_term(stated), register.last[terms], rows)
        revised = np.minimum(register.first[terms] + stated[REVISION] - 1, register.last[terms])
        return np.where(stated[REVISION] > 0, revised, rows)

    def _compared(self, stated: Columns, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The rows again, and which statements the book holds already."""
        register = self._register
        terms = stated[TERM]
        stored = only(register.rows, OF_A_ROW, rows)
        is_held = ~differ(stated, stored, STATE)
        is_held &= ~stated["is_dated"] | (stored[BOOKING_DATE] <= stated[BOOKING_DATE])

        has_revision = stated[REVISION] > 0
        is_that_row = (rows == register.first[terms] + stated[REVISION] - 1) & ~differ(stated, stored, [EFFECTIVE_DATE])
        is_that_row &= ~stated["is_dated"] | (stored[BOOKING_DATE] == stated[BOOKING_DATE])
        is_held &= ~has_revision | is_that_row
        if self._mode.replace:
            is_held &= ~self._redates_its_booking(stated)
            return rows, is_held & ~(self._is_of_the_first_booking(stated) & self._differs_at_issue(stated))

        # The book may have it under a later booking date, after a reopening or from a file that gave none.
        last = register.last[terms]
        could_be_later = ~is_held & ~has_revision & (~stated["is_dated"] | (stated[BOOKING_DATE] <= self._mode.settled))
        later = np.flatnonzero(could_be_later)
        later = later[~differ(only(stated, STATE, later), only(register.rows, STATE, last[later]), STATE)]
        is_later = marked(len(rows), later)
        return np.where(is_later, last, rows), is_held | is_later

    def _redates_its_booking(self, stated: Columns) -> np.ndarray:
        """Whether each statement names a booking of its term, and has an effective date that no row of that has."""
        rows, owner = self._register.rows_of(stated[TERM])
        is_named = stated["is_dated"][owner] & (self._register.rows[BOOKING_DATE][rows] == stated[BOOKING_DATE][owner])
        named = {"statement": owner[is_named], EFFECTIVE_DATE: self._register.rows[EFFECTIVE_DATE][rows[is_named]]}
        days = stated["latest_effective_date"]
        return marked(len(days), owner[is_named]) & (days != NO_DATE) & ~endorsements.has_day(named, days)

    def _is_of_the_first_booking(self, stated: Columns) -> np.ndarray:
        is_first = is_of_the_whole_term(stated) | (stated[BOOKING_DATE] <= self._register.first_booked(stated[TERM]))
        return np.where(stated[REVISION] > 0, stated[REVISION] == 1, is_first)

    def _differs_at_issue(self, stated: Columns) -> np.ndarray:
        return differ(stated, only(self._register.terms, AT_ISSUE, stated[TERM]), AT_ISSUE)

    def _enter_revisions(self, stated: Columns) -> None:
        register = self._register
        rows = register.first[stated[TERM]] + stated[REVISION] - 1
        is_stored = rows <= register.last[stated[TERM]]
        revised = records.take(stated, is_stored)
        if self._mode.replace:
            self._correct_at_issue(records.take(revised, revised[REVISION] == 1))
            booking = np.where(revised["is_dated"], revised[BOOKING_DATE], register.rows[BOOKING_DATE][rows[is_stored]])
            cells = {name: revised[name] for name in OF_A_ROW} | {BOOKING_DATE: booking, SOURCE: revised["listing"]}
            register.correct_rows(rows[is_stored], cells)
        else:
            for index in first_few(revised[REVISION] > 0):
                message = f"differs from the book in its revision {revised[REVISION][index]}"
                remedy = (
                    "Use --replace if the period is open, or `ifrs17 restate`. For news, leave ledger_revision blank."
                )
                line = revised["line"][index]
                self._problems.add(self._lines.problem(line, message, remedy, "contract", revised["contract"][index]))
        register.change(_NO_ROWS, self._rows_for(records.take(stated, ~is_stored), _NO_ROWS, _NO_ROWS))

    def _without_those_brought_forward(self, stated: Columns) -> Columns:
        """A term's latest state, with an earlier booking date than the book has for it, takes that date."""
        register = self._register
        latest = only(register.rows, OF_A_ROW, register.last[stated[TERM]])
        is_sooner = stated["is_dated"] & (stated[BOOKING_DATE] < latest[BOOKING_DATE]) & ~differ(stated, latest, STATE)
        if self._mode.replace:
            is_sooner &= ~self._differs_at_issue(stated)
        rows, owner = register.rows_of(stated[TERM])
        moves = is_sooner[owner] & (register.rows[BOOKING_DATE][rows] > stated[BOOKING_DATE][owner])
        cells = {BOOKING_DATE: stated[BOOKING_DATE][owner[moves]], SOURCE: stated["listing"][owner[moves]]}
        register.correct_rows(rows[moves], cells)
        return records.take(stated, ~is_sooner)

    def _without_those_taken_back(self, stated: Columns) -> Columns:
        """A term that returns to a state which it left on this very booking date is as if it had never left it."""
        register = self._register
        rows, owner = register.rows_of(stated[TERM])
        is_of_this_booking = register.rows[BOOKING_DATE][rows] == stated[BOOKING_DATE][owner]
        was_left = np.roll(is_of_this_booking, -1) & (rows < register.last[stated[TERM]][owner])
        earlier = {"statement": owner, EFFECTIVE_DATE: register.rows[EFFECTIVE_DATE][rows]}
        days = stated["latest_effective_date"]
        may_return = ~stated["is_held"] & ((days == NO_DATE) | endorsements.has_day(earlier, days))
        is_alike = ~differ(only(stated, STATE, owner), only(register.rows, STATE, rows), STATE)
        returns = np.flatnonzero(was_left & may_return[owner] & is_alike)
        returned_to = np.full(records.length(stated), NONE)
        returned_to[owner[returns]] = rows[returns]
        is_taken_back = returned_to != NONE
        register.correct_rows(returned_to[is_taken_back], {SOURCE: stated["listing"][is_taken_back]})
        register.change(rows[is_taken_back[owner] & is_of_this_booking & (rows > returned_to[owner])], {})
        return records.take(stated, ~is_taken_back)

    def _enter_news(self, stated: Columns) -> None:
        rows, owner = self._register.rows_of(stated[TERM])
        is_earlier = self._register.rows[BOOKING_DATE][rows] <= stated[BOOKING_DATE][owner]
        self._register.change(_NO_ROWS, self._rows_for(stated, rows[is_earlier], owner[is_earlier], stated["is_held"]))

    def _without_those_of_the_same_cover(self, stated: Columns) -> Columns:
        """Correcting only a cancellation, or what was known at issue, leaves the term's endorsements as they were."""
        register = self._register
        latest = only(register.rows, STATE, register.last[stated[TERM]])
        is_mere = is_of_the_whole_term(stated) & ~differ(stated, latest, _BUT_THE_CANCELLATION)
        mere = records.take(stated, is_mere)
        self._correct_at_issue(mere)
        rows, owner = register.rows_of(mere[TERM])
        is_corrected = differ(stated, latest, ["cancellation_date"])[is_mere][owner]
        cancelled = np.where(is_corrected, mere["cancellation_date"][owner], register.rows["cancellation_date"][rows])
        register.correct_rows(rows, {"cancellation_date": cancelled, SOURCE: mere["listing"][owner]})
        return records.take(stated, ~is_mere)

    def _correct(self, stated: Columns) -> None:
        """From its start, or else the booking that it names. A term that was reported late stays so."""
        register = self._register
        self._correct_at_issue(records.take(stated, self._is_of_the_first_booking(stated)))
        first_booked = register.first_booked(stated[TERM])
        stated[BOOKING_DATE] = np.where(stated["is_dated"], stated[BOOKING_DATE], first_booked)
        rows, owner = register.rows_of(stated[TERM])
        booked = register.rows[BOOKING_DATE][rows]
        is_replaced = is_of_the_whole_term(stated)[owner] | (
            booked == np.maximum(stated[BOOKING_DATE], first_booked)[owner]
        )
        is_earlier = ~is_replaced & (booked < stated[BOOKING_DATE][owner])
        is_undone = is_replaced & is_of_the_whole_term(stated)[owner] & (booked > first_booked[owner])
        self.entered["undid"][stated["id"][owner[is_undone]]] = True

        # A booking that is corrected to the state before it needs no row.
        before = np.flatnonzero(is_earlier)[ends_a_run(owner[is_earlier])]
        is_alike = ~differ(only(stated, STATE, owner[before]), only(register.rows, STATE, rows[before]), STATE)
        is_as_before = marked(records.length(stated), owner[before[is_alike]])
        register.correct_rows(rows[before], {SOURCE: stated["listing"][owner[before]]})
        register.change(rows[is_replaced], self._rows_for(stated, rows[is_earlier], owner[is_earlier], is_as_before))

    def _correct_at_issue(self, stated: Columns) -> None:
        register = self._register
        if not records.length(stated):
            return
        groups = register.terms["group"][stated[TERM]]
        was = only(register.terms, AT_ISSUE, stated[TERM])
        was["start_date"] = register.rows["start_date"][register.first[stated[TERM]]]
        could_move = self._sorter.follows_its_columns(groups)
        could_move &= differ(stated, was, AT_ISSUE) | (issue_dates(stated) != issue_dates(was))
        self._problems.extend(self._sorter.problems_of_moving(records.take(stated, could_move), groups[could_move]))
        register.correct_terms(stated[TERM], {name: stated[name] for name in AT_ISSUE})


def with_misdated_terms(terms: np.ndarray, stated: Columns, register: Register, sorter: Sorter) -> np.ndarray:
    """A correction or a withdrawal also finds a contract whose dates were wholly wrong.

    That is the only term of its number, in the same group, where neither follows on from the other as a renewal would.
    """
    left = np.flatnonzero(terms == NONE)
    candidates, asked = register.terms_with(stated["number"][left])
    these = records.take(stated, left[asked])
    those = only(register.rows, STATE, register.last[candidates])
    is_meant = np.bincount(asked, minlength=len(left))[asked] == 1
    is_meant &= np.bincount(stated["number"])[these["number"]] == 1
    is_meant &= sorter.groups_for(these) == register.terms["group"][candidates]
    is_meant &= np.abs(these["start_date"] - those["end_date"]) > 1
    is_meant &= np.abs(those["start_date"] - these["end_date"]) > 1
    found = terms.copy()
    found[left[asked[is_meant]]] = candidates[is_meant]
    return found
