"""The proof that every row that was read is a row that the book holds, or is accounted for.

    rows read = stored + added together + already held + passed over

The two sides are counted apart. The left comes from the sheets. The right comes from the records as they were written,
less what the book had in them before. A load in which they differ, in rows or in amounts, is refused: that would be a
fault of ours, and the user must not be left to find it.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from enum import StrEnum

import numpy as np

from ledger.domain import records
from ledger.domain.errors import Problem, counted
from ledger.domain.notices import NoticeCode, notify, warn
from ledger.domain.records import Columns
from ledger.inputs.canonical import Canonical
from ledger.inputs.comparison import Difference
from ledger.inputs.drafts import Draft, Reading
from ledger.inputs.schema import Table
from ledger.inputs.tables import TABLES

_FLOAT_ERROR = 1e-12  # of the amounts' sizes, when they are added in another order
_REMEDY = "This is a fault of the program. Please report it, with the file if you can."


class _Fate(StrEnum):
    STORED = "stored"
    ADDED = "added together"  # their amounts are within those that are stored or held
    HELD = "already held"
    PASSED_OVER = "passed over"


class _Account:
    """Of one table."""

    def __init__(self) -> None:
        self.rows: Counter[_Fate] = Counter()
        self.amounts: dict[str, dict[_Fate, list[float]]] = defaultdict(lambda: defaultdict(list))  # by column
        self.size_held_before = 0.0  # of the amounts that were subtracted to find what was stored
        self.read: dict[str, float] = {}  # by column, once the proof is concluded
        self.removed: dict[str, float] = defaultdict(float)  # by column: what a withdrawal took out of the book


class RowProof:
    def __init__(self, is_withdrawal: bool) -> None:
        self.remarks: list[str] = []  # on what the stored rows were, to be told with the proof
        self._is_withdrawal = is_withdrawal
        self._accounts: dict[str, _Account] = defaultdict(_Account)
        self._faults: list[Problem] = []

    def add(self, draft: Draft, canonical: Canonical, difference: Difference, written: Columns | None) -> None:
        """`written` is the new version of the draft's record, if it has one."""
        account = self._accounts[draft.table.name]
        stored: Columns = {}
        unchanged: tuple[Columns, ...] = ()
        if self._is_withdrawal:  # by identity alone, so the amounts are the file's
            stored = canonical.columns
            account.rows[_Fate.STORED] += difference.counts.changed
        elif written is not None:
            stored = written
            unchanged = _any_of(difference.absent, difference.repeated)
            account.rows[_Fate.STORED] += records.length(stored) - _count(unchanged)
        held = _any_of(canonical.repeated, difference.repeated)
        if held:
            account.rows[_Fate.HELD] += _count(held)
        if canonical.added:
            account.rows[_Fate.ADDED] += records.length(canonical.added)
        parts = [part.columns for part in draft.parts]
        for name in filter(canonical.columns.__contains__, draft.table.with_control_totals):
            amounts = account.amounts[name]
            found = _sum([stored], name)
            if unchanged:
                found -= _sum(unchanged, name)
                account.size_held_before += _size(unchanged, name)
            amounts[_Fate.STORED].append(found)
            if held:
                amounts[_Fate.HELD].append(_sum(held, name))
                found += amounts[_Fate.HELD][-1]
            if canonical.added:
                amounts[_Fate.ADDED].append(_sum([canonical.added], name))
            if self._is_withdrawal:
                account.removed[name] += _sum([difference.removed], name)
            read = _sum(parts, name)
            if read != found:
                self._require_near(draft, name, read, found, [*parts, stored])

    def add_compared(self, table: Table, stored: Columns, added: Columns, held: Columns) -> None:
        """For a table whose rows are set against the book as a whole. `stored` and `held` have the book's amounts."""
        account = self._accounts[table.name]
        for fate, rows in ((_Fate.STORED, stored), (_Fate.ADDED, added), (_Fate.HELD, held)):
            amounts = {name: _sum([rows], name) for name in table.with_control_totals}
            _add_to(account, fate, records.length(rows), amounts)

    def add_withdrawn(self, table: Table, named: Columns, added: Columns, removed: Columns) -> None:
        """The same for a withdrawal, which goes by identity alone, so `named` has the file's amounts."""
        self.add_compared(table, named, added, held={})
        for name in table.with_control_totals:
            self._accounts[table.name].removed[name] += _sum([removed], name)

    def _require_near(self, draft: Draft, name: str, read: float, found: float, rows: list[Columns]) -> None:
        if not abs(read - found) <= _FLOAT_ERROR * _size(rows, name):
            message = f"the {draft.label} was read with {read:,.2f} under {name}, but the book would hold {found:,.2f}"
            self._faults.append(draft.problem(message, _REMEDY))

    def conclude(self, reading: Reading) -> Iterator[Problem]:
        """Add the rows that never reached a record, and give whatever does not add up."""
        yield from self._faults
        for name, rows_read in reading.rows_read.items():
            account = self._accounts[name]
            for passed in reading.passed_over[name]:
                _add_to(account, _Fate.PASSED_OVER, len(passed.row_numbers), passed.amounts)
            for columns in reading.repeated[name]:
                amounts = {column: _sum([columns], column) for column in TABLES[name].with_control_totals}
                _add_to(account, _Fate.HELD, records.length(columns), amounts)
            if account.rows.total() != rows_read:
                message = f"{name}: {counted(rows_read, 'row')} read, but {account.rows.total():,} accounted for"
                yield Problem(message, _REMEDY)
        for (name, column), sums in reading.amounts_read.items():
            account = self._accounts[name]
            read = account.read[column] = math.fsum(amount for amount, _ in sums)
            fates = (_Fate.STORED, _Fate.HELD, _Fate.PASSED_OVER)
            found = math.fsum(amount for fate in fates for amount in account.amounts[column][fate])
            size = sum(size for _, size in sums) + account.size_held_before
            if not abs(read - found) <= _FLOAT_ERROR * size:
                yield Problem(f"{name}: {read:,.2f} read under {column}, but {found:,.2f} accounted for", _REMEDY)

    def tell(self) -> None:
        for name, account in self._accounts.items():
            if account.rows.total():
                for text in self._equations(TABLES[name], account):
                    notify(NoticeCode.ROWS_ACCOUNTED_FOR, text)
            if self._is_withdrawal:
                _warn_if_more_left_the_book(name, account)
        for text in self.remarks:
            notify(NoticeCode.LOADED, text)

    def _equations(self, table: Table, account: _Account) -> Iterator[str]:
        """One for each column of amounts. Their kinds and currencies are added up, as in a column's sum in Excel."""
        for name in list(account.read) or [""]:
            terms = []
            for fate in _Fate:
                words = "withdrawn" if self._is_withdrawal and fate is _Fate.STORED else fate
                amount = _in_brackets(account.amounts[name][fate], fate) if name and account.rows[fate] else ""
                terms.append(f"{account.rows[fate]:,} {words}{amount}")
            heading = table.name if name in ("", "amount") else f"{table.name}, {name}"
            read = _in_brackets([account.read[name]], None) if name else ""
            yield f"{heading}: {counted(account.rows.total(), 'row')} read{read} = {' + '.join(terms)}."


def _warn_if_more_left_the_book(table: str, account: _Account) -> None:
    """An input is withdrawn by its identity, and whole, whatever amounts the file gives it."""
    for name, removed in account.removed.items():
        in_the_file = math.fsum(account.amounts[name][_Fate.STORED])
        if round(removed - in_the_file, 2):
            text = f"{table}: the book had {removed:,.2f} under {name} for what was withdrawn, not {in_the_file:,.2f}."
            warn(NoticeCode.ROWS_ACCOUNTED_FOR, f"{text} All of that has left it.")


def _add_to(account: _Account, fate: _Fate, rows: int, amounts: dict[str, float]) -> None:
    account.rows[fate] += rows
    for name, amount in amounts.items():
        account.amounts[name][fate].append(amount)


def _in_brackets(amounts: list[float], fate: _Fate | None) -> str:
    included = ", included" if fate is _Fate.ADDED else ""
    return f" ({round(math.fsum(amounts), 2) + 0.0:,.2f}{included})"


def _any_of(*rows: Columns) -> tuple[Columns, ...]:
    return tuple(filter(None, rows))


def _count(rows: Iterable[Columns]) -> int:
    return sum(map(records.length, rows))


def _sum(rows: Iterable[Columns], name: str) -> float:
    total = 0.0
    for columns in rows:
        if name in columns:
            plain = float(np.add.reduce(columns[name]))
            total += float(np.nansum(columns[name])) if math.isnan(plain) else plain
    return total


def _size(rows: Iterable[Columns], name: str) -> float:
    return sum(float(np.nansum(np.abs(columns[name]))) for columns in rows if name in columns)
