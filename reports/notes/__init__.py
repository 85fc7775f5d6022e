"""The disclosure notes (97-132). Those that reconcile are pivots of the postings, and are checked to tie."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from ledger.domain.dates import Day, iso
from ledger.domain.errors import Refused, nearest
from projections.figures import Figures
from reports.notes import analyses, development, expectations, reconciliations
from reports.outlook.sensitivity import sensitivity

if TYPE_CHECKING:
    import pandas as pd


class Note(NamedTuple):
    paragraphs: str
    build: Callable[[Figures, Day, Day], pd.DataFrame]
    at_a_date: bool = False


NOTES = {
    "lrc-lic": Note("100, 103, 105", reconciliations.lrc_lic),
    "components": Note("101, 104", reconciliations.components),
    "revenue": Note("106", analyses.revenue),
    "new-business": Note("107-108", analyses.new_business),
    "csm-release": Note("109", expectations.csm_release, True),
    "acquisition-assets": Note("105A-105B, 109A", reconciliations.acquisition_assets),
    "finance": Note("110", analyses.finance),
    "transition": Note("114", reconciliations.transition),
    "curves": Note("120", expectations.curves, True),
    "claims-development": Note("130", development.claims_development, True),
    "sensitivity": Note("128", sensitivity, True),
    "maturity": Note("132(b)", expectations.maturity, True),
    "analysis-of-change": Note("104", reconciliations.analysis_of_change),
}


def disclose(figures: Figures, name: str, start: Day, end: Day) -> pd.DataFrame:
    if name not in NOTES:
        raise Refused(f"{name!r} is not a note. {nearest(name, NOTES)}")
    note = NOTES[name]
    result = note.build(figures, start, end)
    period = iso(end) if note.at_a_date else f"{iso(start)} – {iso(end)}"
    result.attrs |= {"report": name, "note": name, "period": f"IFRS 17.{note.paragraphs} · {period}"}
    return result
