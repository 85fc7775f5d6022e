"""What is published: balances, the statements, the disclosure notes, and the close pack that holds them all."""

from collections.abc import Sequence

from ifrs17.services.figures import Figures, Period, day_or_last_close
from ledger.domain.dates import Day
from ledger.domain.notices import collecting
from projections.balances import BalanceColumn
from projections.income import IncomeLine
from reports import notes
from reports import ratios as ratio_reports
from reports import statements as statement_reports
from reports.premiums_due import premiums_due_report
from reports.reinsurers import reinsurers_report
from reports.render.style import Style
from reports.rows import Report

__all__ = [
    "BalanceColumn",
    "IncomeLine",
    "balances",
    "close_pack",
    "disclose",
    "income",
    "paragraphs_by_note",
    "premiums_due",
    "reinsurers",
    "primary_statements",
    "ratios",
    "trial_balance",
]


def balances(figures: Figures, days: Sequence[Day]) -> Report:
    """Without a day, at the last close."""
    return statement_reports.balances(figures, days or [day_or_last_close(figures, None)])


def income(figures: Figures, period: Period, every: str | None) -> Report:
    return statement_reports.income(figures, period.start, period.end, every)


def ratios(figures: Figures, period: Period, every: str | None) -> Report:
    return ratio_reports.ratios(figures, period.start, period.end, every)


def premiums_due(figures: Figures, days: Sequence[Day]) -> Report:
    """Without a day, at the last close."""
    return premiums_due_report(figures, days or [day_or_last_close(figures, None)])


def reinsurers(figures: Figures, days: Sequence[Day]) -> Report:
    """Without a day, at the last close."""
    return reinsurers_report(figures, days or [day_or_last_close(figures, None)])


def trial_balance(figures: Figures, day: Day, results_from: Day | None) -> Report:
    """Results before `results_from` are shown as retained earnings."""
    return statement_reports.trial_balance(figures, day, results_from)


def primary_statements(figures: Figures, period: Period) -> Report:
    return statement_reports.statements(figures, period.start, period.end)


def disclose(figures: Figures, note: str, period: Period) -> Report:
    return notes.disclose(figures, note, period.start, period.end)


def paragraphs_by_note() -> dict[str, str]:
    """The notes in the order in which they are published, each with the paragraphs of IFRS 17 that require it."""
    return {str(name): note.paragraphs for name, note in notes.NOTES.items()}


def close_pack(figures: Figures, period: Period, style: Style) -> bytes:
    """The workbook lists the notices that were given while it was made."""
    from reports.render import pack  # only a workbook waits for XlsxWriter to be imported

    with collecting() as notices:
        return pack.close_pack(figures, period.start, period.end, style, notices)
