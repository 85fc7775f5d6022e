"""The disclosure notes (97-132).

The `reconciliations` and the `analyses` are pivots of the postings, on the lines that the table of movements gives.
`expectations`, `development` and the sensitivities come from the estimates that the groups carry at a date. `grid`
lays a note out.
"""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from ledger.domain.dates import Day, iso
from ledger.domain.errors import Refused, nearest
from projections.figures import Figures
from projections.source import MovementTotal, OneMovement
from reports.keys import NoteName
from reports.notes import analyses, development, expectations, reconciliations
from reports.outlook.sensitivity import sensitivity
from reports.rows import Report


class Note(NamedTuple):
    paragraphs: str
    build: Callable[[Figures, Day, Day], Report]  # from the first and the last day of the period
    at_a_date: bool = False  # it shows what stands at the end, and not what was posted


NOTES = {
    NoteName.LRC_LIC: Note("100, 103, 105", reconciliations.lrc_lic),
    NoteName.COMPONENTS: Note("101, 104", reconciliations.components),
    NoteName.REVENUE: Note("106", analyses.revenue),
    NoteName.NEW_BUSINESS: Note("107-108", analyses.new_business),
    NoteName.CSM_RELEASE: Note("109", expectations.csm_release, at_a_date=True),
    NoteName.ACQUISITION_ASSETS: Note("105A-105B, 109A", reconciliations.acquisition_assets),
    NoteName.FINANCE: Note("110", analyses.finance),
    NoteName.TRANSITION: Note("114", reconciliations.transition),
    NoteName.CURVES: Note("120", expectations.curves, at_a_date=True),
    NoteName.CLAIMS_DEVELOPMENT: Note("130", development.claims_development, at_a_date=True),
    NoteName.SENSITIVITY: Note("128", sensitivity, at_a_date=True),
    NoteName.MATURITY: Note("132(b)", expectations.maturity, at_a_date=True),
    NoteName.ANALYSIS_OF_CHANGE: Note("104", reconciliations.analysis_of_change),
}


def disclose(figures: Figures, name: str, start: Day, end: Day) -> Report:
    if name not in NOTES:
        raise Refused(f"{name!r} is not a note. {nearest(name, NOTES)}")
    name = NoteName(name)
    note = NOTES[name]
    report = note.build(figures, start, end)
    dates = iso(end) if note.at_a_date else f"{iso(start)} – {iso(end)}"
    return replace(report, note=name, period=f"IFRS 17.{note.paragraphs} · {dates}")


def sign_in_note(
    figures: Figures, name: str, total: MovementTotal, line: str, column: str, start: Day, end: Day
) -> int:
    """The sign with which a movement enters one cell of a note of postings: the note is made of that movement alone."""
    alone = figures.split_by().with_source(OneMovement(total, end))
    report = NOTES[NoteName(name)].build(alone, start, end)
    cells = [record.get(column) for record in report.records() if record["line"] == line]
    return sum(int(cell.compare(0)) for cell in cells if isinstance(cell, Decimal))
