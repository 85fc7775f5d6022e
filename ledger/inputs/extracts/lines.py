"""The rows of `contracts` in one load, as they were read: those of every sheet, one below another."""

import numpy as np

from ledger.domain import records
from ledger.domain.errors import Problem
from ledger.domain.records import Columns, TableName
from ledger.inputs.drafts import Draft, Part, Reading, first_few
from ledger.inputs.extracts.columns import AT_ISSUE, OF_A_ROW, REVISION, with_blanks
from ledger.inputs.schema import FINGERPRINT

KEPT_IF_LACKING = ("commission", "cancellation_date")  # a file without such a column says nothing of it


class Lines:
    def __init__(self, reading: Reading) -> None:
        """Takes the drafts out of the reading."""
        drafts = reading.take_out(TableName.CONTRACTS)
        self.table = drafts[0].table
        self.addresses = [(draft.owner, draft.key[0]) for draft in drafts]  # the group, if it is named, and portfolio
        present = {part.origin for draft in drafts for part in draft.parts}
        self.origins = [origin for origin in reading.details if origin in present]
        sheet_of = {origin: sheet for sheet, origin in enumerate(self.origins)}
        parts = [(part, address) for address, draft in enumerate(drafts) for part in draft.parts]
        parts.sort(key=lambda found: sheet_of[found[0].origin])
        sizes = [len(part.row_numbers) for part, _ in parts]

        stacked = records.concatenate([part.columns for part, _ in parts])
        self.columns = with_blanks(stacked, ("contract", *AT_ISSUE, *OF_A_ROW, REVISION))
        self.columns[REVISION] = np.nan_to_num(self.columns[REVISION]).astype(np.int32)
        self.columns["address"] = np.repeat(np.array([address for _, address in parts], np.int32), sizes)
        self.columns["sheet"] = np.repeat(np.array([sheet_of[part.origin] for part, _ in parts], np.int32), sizes)
        self.fingerprints = np.nan_to_num(stacked.get(FINGERPRINT, np.zeros(sum(sizes))))
        self.row_numbers = np.concatenate([_as_array(part) for part, _ in parts])

        names_by_sheet = {part.origin: part.columns.keys() for part, _ in parts}
        self.sheets_with = {
            name: np.array([name in names_by_sheet[origin] for origin in self.origins]) for name in KEPT_IF_LACKING
        }
        numberings = [(), *(reading.details[origin] for origin in self.origins)]
        self.numbering = np.array([numberings.index(columns) for columns in numberings[1:]])  # as in `likeness.Run`

    def problem(self, line: int, message: str, remedy: str, column: str = "", value: str | None = None) -> Problem:
        origin = self.origins[self.columns["sheet"][line]]
        return origin.problem(message, remedy, row=int(self.row_numbers[line]), column=column, value=value)

    def problems_at(self, lines: np.ndarray, name: str, message: str, remedy: str) -> list[Problem]:
        """Blame a column in the first few of some lines."""
        return [self.problem(line, message, remedy, name, self.shown(line, name)) for line in self.first_of(lines)]

    def first_of(self, lines: np.ndarray) -> list[int]:
        in_order = lines[np.lexsort([self.row_numbers[lines], self.columns["sheet"][lines]])]
        return in_order[first_few(np.ones(len(lines), bool))].tolist()

    def shown(self, line: int, name: str) -> str:
        return self.table.column(name).shown(self.columns[name].item(line))

    def place_of(self, line: int) -> str:
        return f"{self.origins[self.columns['sheet'][line]].label}, row {self.row_numbers[line]}"

    def draft(self, group: str, lines: np.ndarray, rows: Columns) -> Draft:
        """Rows, each of which is blamed on one of the lines."""
        sheets = self.columns["sheet"][lines]
        parts = [
            Part(self.origins[sheet], self.row_numbers[lines[sheets == sheet]], records.take(rows, sheets == sheet))
            for sheet in np.flatnonzero(np.bincount(sheets)).tolist()
        ]
        return Draft(self.table, group, (), parts)


def _as_array(part: Part) -> np.ndarray:
    numbers = part.row_numbers
    return np.arange(numbers.start, numbers.stop, numbers.step) if isinstance(numbers, range) else numbers
