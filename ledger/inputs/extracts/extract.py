"""The contracts of one load, set against the book."""

from functools import cached_property

import numpy as np

from ledger.domain import records
from ledger.domain.records import Columns, TableName
from ledger.inputs.drafts import Draft, Reading
from ledger.inputs.extracts import statements
from ledger.inputs.extracts.arrays import NONE, marked
from ledger.inputs.extracts.booking import Booker
from ledger.inputs.extracts.columns import AMOUNTS, AT_ISSUE, OF_A_ROW, REVISION, only
from ledger.inputs.extracts.instalments import instalments_of, net_change
from ledger.inputs.extracts.lines import Lines
from ledger.inputs.extracts.mode import Mode
from ledger.inputs.extracts.register import SOURCE, Register
from ledger.inputs.extracts.sorting import Sorter
from ledger.inputs.extracts.spellings import numbers_as_in_the_book
from ledger.inputs.extracts.withdrawal import withdraw
from ledger.inputs.stored_table import BookInputs
from ledger.valuation.contract_history import TERM


class Extract:
    """`listings` has the final statement of each listing, with its term, its group and whether it `is_stored`.

    `held` has the amounts that the register holds for each of them, or held until it was withdrawn.
    """

    def __init__(self, reading: Reading, book: BookInputs, register: Register, mode: Mode) -> None:
        problems = reading.problems
        self.register = register
        self.lines = Lines(reading)
        self.statements = statements.add_up(self.lines, numbers_as_in_the_book(self.lines, register, book))
        self.sorter = Sorter(self.lines, register, book)
        problems.extend(self.sorter.problems_of_addresses())
        problems.extend(statements.problems(self.lines, self.statements))
        problems.refuse_if_any()

        stated = self.statements.rows
        is_final = stated["is_final"]
        if mode.withdraw:
            whole = stated | {"booking_date": self._first_booking_dates()}
            entered = withdraw(self.lines, records.take(whole, is_final), register, self.sorter, problems)
        else:
            booker = Booker(self.lines, self.statements, register, self.sorter, mode, problems)
            booker.book(has_other_tables=reading.has_any(*TableName))
            entered = records.take(booker.entered, is_final)
        problems.refuse_if_any()

        self.change = net_change(register)
        self.instalments = {instalment.group: instalment for instalment in instalments_of(self.change, register)}
        self.listings = dict(stated) if is_final.all() else records.take(stated, is_final)
        self.listings |= {name: values for name, values in entered.items() if name not in AMOUNTS}
        self.held = {name: entered[name] for name in AMOUNTS}
        self.listings["group"] = register.terms["group"][self.listings[TERM]]
        self.listings["is_stored"] = marked(records.length(self.listings), self.brought[SOURCE]) | mode.withdraw
        self._withdrawn = mode.withdraw

    def _first_booking_dates(self) -> np.ndarray:
        stated = self.statements.rows
        return np.asarray(stated["booking_date"][np.searchsorted(stated["listing"], stated["listing"])])

    @cached_property
    def brought(self) -> Columns:
        """The rows to be stored that this load's listings brought about."""
        after = self.change.after
        return records.take(after, self.change.written & (after[SOURCE] != NONE))

    def draft_of(self, group: str) -> Draft:
        """The rows that change a group, to be checked against its terms."""
        rows = self.listings | {SOURCE: self.listings["listing"]} if self._withdrawn else self.brought
        is_here = rows["group"] == self.register.groups.index(group)
        columns = only(rows, (*AT_ISSUE, *OF_A_ROW, TERM, REVISION), is_here)
        return self.lines.draft(group, self.listings["line"][rows[SOURCE][is_here]], columns)

    def lines_stored_in(self, group: str) -> Draft:
        """Without their columns."""
        is_here = self.listings["is_stored"] & (self.listings["group"] == self.register.groups.index(group))
        return self.lines.draft(group, self.statements.lines[is_here[self.statements.listing_of_line]], {})

    def line_of(self, rows: Columns) -> np.ndarray:
        """For rows that the load brought about."""
        return np.asarray(self.listings["line"][rows[SOURCE]])
