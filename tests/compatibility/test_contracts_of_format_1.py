"""A book of the first release goes on with policy extracts, even where it breaks paragraph 22.

Its group Fleet has P1, for 2,400 over 2024 and 2025, and P2, for 1,200 over a year from March 2025. A made group has Q,
which is like P1. March 2025 is closed.
"""

import pytest
from support.helpers import lines, paa, table

from compatibility.stored_book import HERE, restored
from compatibility.test_change_of_rules import stored_format
from ifrs17 import InputError

HEADER = "contract,portfolio,group,start_date,end_date,premium,cancellation_date\n"
SNAPSHOT = """P1,Motor,Fleet,2024-01-01,2025-12-31,2580,
P2,Motor,Fleet,2025-03-01,2026-02-28,1200,2025-04-30
P3,Motor,Fleet,2025-02-01,2026-01-31,120,
Q,Motor,,2024-01-01,2025-12-31,2400,"""


def test_a_group_that_is_too_wide_takes_news_but_gets_no_wider(tmp_path):
    book = restored(HERE / "format_1" / "wide_cohort.zip", tmp_path / "book.db")
    with pytest.raises(InputError, match=r"over a year after the group's first, 2024-01-01 \(22\)"):
        book.load(contracts=table(HEADER + "P4,Motor,Fleet,2025-04-01,2026-03-31,1200,"))
    book.load(contracts=table(HEADER + SNAPSHOT))
    book.close("2025-04-30", "2025-05-31")
    revenue = [lines(book, month, month)["insurance_revenue"] for month in ("2025-04", "2025-05")]
    assert revenue == [120 + 100 + 30 + 100, 120 + 0 + 10 + 100]
    book.verify(reperform=True)


@pytest.mark.parametrize(
    ("terms", "further_row", "needed"),
    [
        ({}, "", 1),
        ({}, "P1,Motor,Fleet,2025-01-01,2025-12-31,1200,", 2),
        ({"recognition_date": "2024-06-30", "locked_in_date": "2024-01-01"}, "", 2),
    ],
    ids=["plain", "renewed", "taken on"],
)
def test_contracts_raise_the_format_only_if_the_first_release_would_misread_them(book, terms, further_row, needed):
    usual = {"portfolio": "Motor", "recognition_date": "2024-01-01", "coverage_end": "2025-12-31"}
    contracts = table(HEADER + "P1,Motor,Fleet,2024-01-01,2024-12-31,1200,\n" + further_row)
    book.load(groups=paa("Fleet", **usual | terms), contracts=contracts)
    assert stored_format(book) == needed
