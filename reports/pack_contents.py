"""What the close pack holds: the statements, every note, the trial balance, and the reports for management.

`reports.render.pack` draws them into a workbook.
"""

from collections.abc import Mapping
from typing import NamedTuple

from ledger.domain.dates import Day
from ledger.domain.dimensions import Dimension
from ledger.domain.errors import Refused
from ledger.domain.notices import NoticeCode, warn
from projections.figures import Figures
from reports.keys import NoteName
from reports.notes import disclose
from reports.overview import MOST_CLOSES
from reports.premiums_due import premiums_due_report
from reports.ratios import ratios
from reports.reinsurers import reinsurers_report
from reports.rows import Report
from reports.statements import close_summary, statements, trial_balance


class PackContents(NamedTuple):
    statements: Report
    notes: Mapping[NoteName, Report]  # in the order in which they are published
    trial_balance: Report
    latest_closes: Report  # the main figures of each, for the charts
    ratios: Report
    premiums_due: Report
    reinsurers: Report


def pack_contents(figures: Figures, start: Day, end: Day) -> PackContents:
    closes = [day for day in figures.closes if day <= end]
    return PackContents(
        statements(figures, start, end),
        _notes(figures, start, end),
        trial_balance(figures, end, start),
        close_summary(figures.split_by(), closes[-MOST_CLOSES:]),
        ratios(figures if figures.by else figures.split_by(Dimension.PORTFOLIO), start, end),
        premiums_due_report(figures, [end]),
        reinsurers_report(figures, [end]),
    )


def _notes(figures: Figures, start: Day, end: Day) -> dict[NoteName, Report]:
    booked: list[NoteName] = [name for name in NoteName if name is not NoteName.SENSITIVITY]
    notes = {name: disclose(figures, name, start, end) for name in booked}
    try:
        notes[NoteName.SENSITIVITY] = disclose(figures, NoteName.SENSITIVITY, start, end)
    except Refused as refusal:  # a shock that cannot be measured says nothing against the booked figures
        warn(NoticeCode.LEFT_OUT, f"The sensitivities are left out. {refusal}")
    return {name: notes[name] for name in NoteName if name in notes}
