"""The journal of a period: its booked entries, line by line or netted.

Unlike the statements, the journal never holds an accrual, so a period that does not end on a close says so.
"""

from collections import Counter
from typing import NamedTuple

from ledger.domain.dates import Day, iso, to_date
from ledger.domain.money import to_decimal
from ledger.domain.notices import NoticeCode, warn
from projections.booked import require_in_order
from projections.chart_of_accounts import LedgerAccount
from projections.figures import Figures
from projections.journal_queries import Journal, JournalLine, journal_between
from reports.keys import ReportKind
from reports.rows import Cell, Report

SUBLEDGER = "IFRS 17 subledger"  # how a general ledger is told where an entry comes from

_COLUMNS = ("entry", "date", "group", "account", "debit", "credit", "currency", "description", "position")
_CHART_COLUMNS = ("gl_account", "gl_name")


class _NetEntry(NamedTuple):
    day: Day
    currency: str
    group: str  # blank in a summary


class _NetLine(NamedTuple):
    """What the lines that are netted together share. Its fields are in the order that the journal is sorted by."""

    entry: _NetEntry
    subject: str
    account: str
    ledger_account: LedgerAccount
    decimals: int


def journal(figures: Figures, start: Day, end: Day, summarise: bool = False) -> Report:
    return as_report(journal_of_period(figures, start, end, summarise))


def journal_of_period(figures: Figures, start: Day, end: Day, summarise: bool) -> Journal:
    require_in_order(start, end)
    last_close = figures.last_close(end)
    if last_close != end:
        which = f"those up to {iso(last_close)}" if last_close >= start else "there are none"
        warn(NoticeCode.ONLY_BOOKED_ENTRIES, f"The journal holds only booked entries: {which}.")
    booked = journal_between(figures, start, end)
    return summarised(booked) if summarise else booked


def summarised(booked: Journal) -> Journal:
    """One entry for each date and currency, with a line for each account."""
    return netted(booked._replace(lines=[line._replace(group="", subject=SUBLEDGER) for line in booked.lines]))


def netted(booked: Journal) -> Journal:
    """One entry for each date and group, under the last position in it.

    A reversal and the entry that replaces it leave only their difference.
    """
    amounts: Counter[_NetLine] = Counter()
    positions: dict[_NetEntry, int] = {}
    for line in booked.lines:
        entry = _NetEntry(line.day, line.currency, line.group)
        amounts[_NetLine(entry, line.subject, line.account, line.ledger_account, line.decimals)] += line.amount
        positions[entry] = max(line.position, positions.get(entry, 0))
    lines = [
        JournalLine(
            position=positions[net.entry],
            day=net.entry.day,
            group=net.entry.group,
            account=net.account,
            ledger_account=net.ledger_account,
            amount=amount,
            currency=net.entry.currency,
            decimals=net.decimals,
            subject=net.subject,
        )
        for net, amount in sorted(amounts.items())
        if amount
    ]
    return booked._replace(lines=lines)


def as_report(booked: Journal) -> Report:
    if booked.has_chart:
        rows = [(*_row(line), *line.ledger_account) for line in booked.lines]
        return Report(ReportKind.JOURNAL, (*_COLUMNS, *_CHART_COLUMNS), rows)
    return Report(ReportKind.JOURNAL, _COLUMNS, [_row(line) for line in booked.lines])


def _row(line: JournalLine) -> tuple[Cell, ...]:
    debit = to_decimal(max(line.amount, 0), line.decimals)
    credit = to_decimal(max(-line.amount, 0), line.decimals)
    entry = line.position
    date = to_date(line.day)
    return entry, date, line.group, line.account, debit, credit, line.currency, line.description, line.position
