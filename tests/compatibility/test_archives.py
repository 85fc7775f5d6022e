"""Every stored archive gives the figures that were booked in it, and today's rules make of it what is pinned."""

from decimal import Decimal
from functools import cache

import pytest
from support.helpers import notices

from compatibility import pinned_figures
from compatibility.stored_book import (
    archives,
    booked_reports,
    read_sections,
    recalculate,
    restored,
)

ARCHIVES = archives()
A_FIGURE_CHANGED = f"""The same inputs now give other figures than {pinned_figures.FILE.name} has.
If that is meant, and a release has had these rules, raise RULES_VERSION and LATEST_FORMAT and say in docs/rules.md what
changes. Then, or if no release has had them, run: PYTHONPATH=.:tests python -m compatibility.record"""

# The first release's trial balance left out what had been booked before the book's first group was recognised.
WRONGLY_REPORTED = {("format_1/prepaid-commission-blocks-accrual", "trial balance")}
# Its claims development left out the claims from before a group entered the book. These add to the lines that it gave.
HISTORY = {
    # Liability B is taken on with 1,045.91 outstanding of 2022, and its triangle has 594 paid by then.
    ("format_1/random-13", "claims-development"): {
        "issued|EUR|estimate_after:0|2022": "1639.91",
        **{f"issued|EUR|estimate_after:{years}|2022": "594" for years in (1, 2, 3)},
        **{f"issued|EUR|ultimate|{column}": "594" for column in ("2022", "total")},
        **{f"issued|EUR|paid|{column}": "-594" for column in ("2022", "total")},
    },
    # U paid a claim of 100 in the year before its transition, of which T recovered 30.
    ("format_1/transition-replayed-treaty", "claims-development"): {
        **{f"issued|EUR|{cell}": "100" for cell in ("estimate_after:1|2022", "ultimate|2022", "ultimate|total")},
        **{f"issued|EUR|{cell}": "-100" for cell in ("paid|2022", "paid|total")},
        **{f"held|EUR|{cell}": "-30" for cell in ("estimate_after:1|2022", "ultimate|2022", "ultimate|total")},
        **{f"held|EUR|{cell}": "30" for cell in ("paid|2022", "paid|total")},
    },
}

recorded = cache(read_sections)


def amounts_by_cell(lines):
    return {cell: Decimal(amount) for cell, amount in (line.rsplit(" ", 1) for line in lines)}


def with_history(recorded_lines, history):
    amounts = amounts_by_cell(recorded_lines)
    return amounts | {cell: amounts.get(cell, 0) + Decimal(amount) for cell, amount in history.items()}


@pytest.mark.parametrize("name", ARCHIVES)
def test_it_stands_as_booked_until_it_is_recalculated_and_then_gives_the_pinned_figures(name, tmp_path):
    archive = ARCHIVES[name]
    book = restored(archive, tmp_path / "book.db")
    for report, lines in booked_reports(book).items():
        expected = recorded(archive.with_name("reports.txt.xz"))[f"{archive.stem}: {report}"]
        if (name, report) in HISTORY:
            assert amounts_by_cell(lines) == with_history(expected, HISTORY[name, report])
        elif (name, report) not in WRONGLY_REPORTED:
            assert lines == expected, report

    assert "stays as booked" not in notices(recalculate(book)), "measuring may not refuse what a stored book holds"
    assert pinned_figures.pinned_figures(book) == recorded(pinned_figures.FILE)[name], A_FIGURE_CHANGED
    assert not book.verify(reperform=True).attrs["notices"]
