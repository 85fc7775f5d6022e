"""Every stored archive gives the figures that were booked in it, and today's rules make of it what is pinned."""

import re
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
# Its claims development left out what was paid and estimated before a take-on, which only these lines show.
WITHOUT_HISTORY = {(f"format_1/{name}", "claims-development") for name in ("random-13", "transition-replayed-treaty")}
LINE_WITH_HISTORY = re.compile(r"\|(estimate_after:\d|ultimate|paid)\|")

recorded = cache(read_sections)


def apart_from_history(lines):
    """Sorted, because the currency with the oldest claims comes first."""
    return sorted(line for line in lines if not LINE_WITH_HISTORY.search(line))


@pytest.mark.parametrize("name", ARCHIVES)
def test_it_stands_as_booked_until_it_is_recalculated_and_then_gives_the_pinned_figures(name, tmp_path):
    archive = ARCHIVES[name]
    book = restored(archive, tmp_path / "book.db")
    for report, lines in booked_reports(book).items():
        expected = recorded(archive.with_name("reports.txt.xz"))[f"{archive.stem}: {report}"]
        if (name, report) in WITHOUT_HISTORY:
            assert apart_from_history(lines) == apart_from_history(expected)
        elif (name, report) not in WRONGLY_REPORTED:
            assert lines == expected, report

    assert "stays as booked" not in notices(recalculate(book)), "measuring may not refuse what a stored book holds"
    assert pinned_figures.pinned_figures(book) == recorded(pinned_figures.FILE)[name], A_FIGURE_CHANGED
    assert not book.verify(reperform=True).attrs["notices"]
