"""The booked postings as journal lines: each a debit and a credit, under the general ledger's accounts if it has any.

Unlike the statements, the journal shows everything that was ever posted: an entry, its reversal and its replacement are
all there. Amounts that the general ledger books itself, such as investment income, are not.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ledger.domain.accounts import Account
from ledger.domain.dates import FOREVER, NO_DATE, Day
from ledger.domain.money import MinorUnits
from ledger.domain.movement import Movement
from ledger.domain.movements import MOVEMENTS
from ledger.domain.terms import Terms
from projections import postings
from projections.accounts import BY_SIDE
from projections.chart_of_accounts import ChartOfAccounts, LedgerAccount
from projections.figures import Figures
from projections.postings import Posting
from projections.terms_history import TermsHistory
from projections.trail_queries import commands_of_reversals


class JournalLine(NamedTuple):
    position: int  # of its event, which is also the number of its entry
    day: Day
    group: str
    account: str  # the subledger's code
    ledger_account: LedgerAccount
    amount: MinorUnits  # a debit positive
    currency: str
    decimals: int
    subject: str  # what the entry is for, which its reversal shares
    is_reversal: bool = False

    @property
    def description(self) -> str:
        return f"Reversal: {self.subject}" if self.is_reversal else self.subject


class Journal(NamedTuple):
    lines: Sequence[JournalLine]
    has_chart: bool  # whether the book maps its accounts to the general ledger's


def journal_between(figures: Figures, start: Day, end: Day) -> Journal:
    """The entries dated in a period, in the order in which they were recorded."""
    return _journal(figures, postings.postings(figures.view, start - 1, end, _chosen_groups(figures)))


def journal_recorded_after(figures: Figures, position: int) -> Journal:
    return _journal(figures, postings.postings(figures.view, NO_DATE, FOREVER, _chosen_groups(figures), position))


def _chosen_groups(figures: Figures) -> set[str] | None:
    """Without a filter the journal also has the groups that were withdrawn, which the figures no longer know."""
    return set(figures.groups) if figures.selection.is_filtered else None


def _journal(figures: Figures, posted: Sequence[Posting]) -> Journal:
    accounts = _Accounts(ChartOfAccounts(figures))
    history = TermsHistory(figures.catalogue)
    reversals = commands_of_reversals(figures.view, since=posted[0].position) if posted else {}
    translate = figures.selection.translate
    lines = []
    for posting in posted:
        movement = MOVEMENTS[posting.movement]
        amount = posting.translated if translate else posting.amount
        if movement.is_booked_elsewhere or not amount:
            continue
        position = posting.position
        is_reversal = position in reversals
        # A restatement stores new terms before it reverses, and a reversal must undo an entry under the old ones.
        terms = history.before(reversals.get(position, position), posting.group)
        currency = figures.currency(terms)
        decimals = figures.decimals[currency] if translate else terms.decimals
        subject = f"{movement.description} ({posting.step})" if posting.step else movement.description
        for account, signed in _debit_then_credit(movement, amount):
            code, mapped = accounts.of(terms, account)
            line = JournalLine(
                position, posting.day, posting.group, code, mapped, signed, currency, decimals, subject, is_reversal
            )
            lines.append(line)
    accounts.chart.refuse_unmapped()
    return Journal(lines, accounts.chart.exists)


def _debit_then_credit(movement: Movement, amount: MinorUnits) -> list[tuple[Account, MinorUnits]]:
    if amount > 0:
        return [(movement.debit, amount), (movement.credit, -amount)]
    return [(movement.credit, -amount), (movement.debit, amount)]


class _Accounts:
    """A journal has many lines for each account of a group, so each is looked up in the chart once."""

    def __init__(self, chart: ChartOfAccounts) -> None:
        self.chart = chart
        self._known: dict[tuple[int, Account], tuple[str, LedgerAccount]] = {}

    def of(self, terms: Terms, account: Account) -> tuple[str, LedgerAccount]:
        """The subledger's code, and the general ledger's account."""
        key = (id(terms), account)  # terms cannot be hashed, and one group can have several versions of them
        if key not in self._known:
            code = BY_SIDE[terms.side][account].code
            self._known[key] = (code, self.chart.ledger_account(terms, code))
        return self._known[key]
