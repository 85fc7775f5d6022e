"""The result under local GAAP, which a user may load among the actuals to compare with the result under IFRS 17.

It is never posted, and so never translated: a group has one only where it is shown in its own currency.
"""

from bisect import bisect_left
from collections.abc import Sequence

from ledger.domain.dates import Day
from ledger.domain.kinds import LOCAL_GAAP_RESULT
from ledger.domain.money import MinorUnits, round_to_minor
from ledger.domain.records import TableName, booking_dates
from projections.figures import Figures
from projections.sums import Key


def local_gaap_results(figures: Figures, period_ends: Sequence[Day]) -> dict[tuple[Key, Day], MinorUnits]:
    """By a report's row and the end of the period, where any was loaded."""
    results: dict[tuple[Key, Day], MinorUnits] = {}
    view = figures.view
    for record, columns in view.contents(view.records([TableName.ACTUALS], figures.groups)):
        terms = figures.groups[record.owner]
        if figures.currency(terms) != terms.currency:
            continue
        booked = booking_dates(columns)
        rows = (columns["kind"] == LOCAL_GAAP_RESULT) & (booked <= period_ends[-1])
        for day, amount in zip(booked[rows].tolist(), columns["amount"][rows].tolist(), strict=True):
            cell = (figures.key(terms), period_ends[bisect_left(period_ends, day)])
            results[cell] = results.get(cell, 0) + round_to_minor(amount * 10**terms.decimals)
    return results
