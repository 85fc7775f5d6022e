"""No amount that a book stores is lost in silence: changing it changes a figure, or the user is told why not."""

from collections import defaultdict
from operator import ne

import pytest
from support import input_facts
from support.dice import DAY, START
from support.idle_amounts import is_rightly_idle
from support.random_books import LONG_AFTER
from support.random_stages import INTERNAL_ERROR
from support.simulation import load_and_close, postings, rich_book, seeds

from ifrs17 import Refused
from ledger.domain.notices import NoticeCode, WarningCode
from ledger.inputs.schema import ColumnType
from ledger.inputs.tables import TABLES
from reports.keys import NoteName

AMOUNTS_TRIED = 6
NOTES = (NoteName.ANALYSIS_OF_CHANGE, NoteName.CLAIMS_DEVELOPMENT, NoteName.FINANCE, NoteName.MATURITY)
SAYS_IT_IS_UNUSED = (NoticeCode.INPUT_WITHOUT_EFFECT, NoticeCode.POLICY_WITHOUT_EFFECT)
SAYS_IT_IS_UNUSED += (WarningCode.INPUT_SUPERSEDED, WarningCode.INPUT_NOT_USED)


class Amount:
    """One cell of a random book, with a book of its own group and of those that are joined to it."""

    def __init__(self, source, table, row, column):
        self.source, self.table, self.row, self.column = source, table, row, column
        groups = input_facts.all_groups(source.rows)
        self.names = [input_facts.group_of(source.rows, table, row)]
        if table == "allocations" or (table in ("claims", "assumptions") and not row.get("group")):
            self.names = [name for name, terms in groups.items() if terms["portfolio"] == row["portfolio"]]
        if table == "large_claims":
            self.names = [layer["held_group"] for layer in source.rows["treaty_terms"] if "retention" in layer]
        self.terms = groups[self.names[0]]
        self.day = max(row.get("valuation_date") or row.get("date") or row.get("start_date") or START, START)
        counts_from = max(self.day, input_facts.first_day_in_book(source.rows, self.terms))
        self.close = min(close for close in source.closes if close >= counts_from)

    def __str__(self):
        return f"{self.table}.{self.column} of {self.row}"

    def has_effect(self, new_book):
        """It is made far larger, and then far smaller, since many an amount counts only beyond some limit."""
        rows, closes, book = self.source.rows, self.source.closes, new_book()
        inputs = input_facts.only_groups(rows, input_facts.related_groups(rows, self.names[0]))
        notices = load_and_close(book, inputs, closes)
        for amount in (abs(self.row[self.column]) * 3 + 1_000_000, self.row[self.column] / 50):
            changed = [row | {self.column: amount} if row is self.row else row for row in inputs[self.table]]
            other = new_book()
            try:
                other_notices = load_and_close(other, inputs | {self.table: changed}, closes)
            except Refused as refusal:
                assert INTERNAL_ERROR not in str(refusal)
                return True
            if postings(other) != postings(book) or any(self._is_named(one, notices) for one in other_notices):
                return True
            if any(map(ne, self._reports(other), self._reports(book))):
                return True
        return is_rightly_idle(self, book)

    def _reports(self, book):
        """What a book shows beyond its journal: its income, accruals from the row's day, and the next close's notes."""
        yield book.income(START, LONG_AFTER, by="group").to_csv()
        yield book.balances([self.day, self.day + 20 * DAY], by="group").to_csv()
        for note in NOTES:
            yield book.disclose(note, START, self.close).to_csv()
        if self.row.get("kind") == "local_gaap_result":
            yield book.bow_wave().to_csv()

    def _is_named(self, notice, earlier):
        """By a warning that the change has caused, or by a notice of this very input."""
        if isinstance(notice.code, WarningCode) and notice not in earlier:
            return True
        if notice.code not in SAYS_IT_IS_UNUSED or not any(name in notice.text for name in self.names):
            return False
        if notice.code is WarningCode.INPUT_SUPERSEDED:
            return f"of {self.day}" in notice.text
        words = [self.row.get("kind"), self.row.get("line"), self.row.get("driver"), f"`{self.table}` "]
        return any(word and word in notice.text for word in (*words, self.column if self.column != "amount" else ""))


def amounts_by_sort(source):
    """A rare sort of amount is then tried as often as a common one."""
    sorts, groups = defaultdict(list), input_facts.all_groups(source.rows)
    for table, rows in source.rows.items():
        columns = [column.name for column in TABLES[table].columns if column.type is ColumnType.AMOUNT]
        for row in rows:
            terms = groups.get(input_facts.group_of(source.rows, table, row), {})
            for column in filter(row.get, columns):
                sort = table, column, row.get("kind"), row.get("line"), terms.get("model") == "PAA"
                sorts[sort].append((table, row, column))
    return list(sorts.values())


@pytest.mark.parametrize("seed", seeds(range(1)))
def test_changing_any_one_amount_changes_a_figure_or_draws_a_notice(seed, new_book):
    source = rich_book(seed)
    sorts = source.dice.some_of(amounts_by_sort(source), AMOUNTS_TRIED)
    tried = [Amount(source, *source.dice.one_of(sort)) for sort in sorts]
    lost = [str(amount) for amount in tried if not amount.has_effect(new_book)]
    assert not lost, "\n".join(lost)
