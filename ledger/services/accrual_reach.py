"""The first close that a change of `claims_accrual` can alter, so that a book can take the accrual up as it goes.

Nothing accrues before there is a loss ratio, and a review on the day of a close replaces whatever had accrued.
"""

import numpy as np

from ledger.domain.dates import FOREVER, NO_DATE, Day
from ledger.domain.records import Record, TableName
from ledger.domain.terms import Terms
from ledger.services.catalogue import Catalogue


def differ_only_in_accrual(versions: list[Terms]) -> bool:
    before, after = versions[0], versions[-1]
    return before != after and before.changed(claims_accrual=after.claims_accrual) == after


def first_close_with_an_accrual(terms: Terms, book: Catalogue) -> Day:
    view = book.view
    last_close = view.book.last_close
    assumptions = view.records([TableName.ASSUMPTIONS], [terms.group])
    assumptions += book.portfolio_rows.assumptions_for(terms.group, last_close)
    since = max(min((record.first_day for record in assumptions), default=FOREVER), terms.first_day_in_book)

    reviews = view.records([TableName.CLAIMS], [terms.group])
    own_days = {record.first_day for record in reviews}
    of_portfolio = book.portfolio_rows.reviews(terms.portfolio, NO_DATE, last_close)
    reviews += [record for record in of_portfolio if record.first_day not in own_days]
    # A review that gives no risk adjustment keeps the one that had accrued.
    if any(_gives_risk(record, book) for record in assumptions):
        reviews = [record for record in reviews if _gives_risk(record, book)]
    reviewed = {record.first_day for record in reviews}
    if terms.transition.date is not None or terms.group in book.derecognised:  # these are measured on other days too
        reviewed = set()
    return min((close for close in view.book.closes if close >= since and close not in reviewed), default=FOREVER)


def _gives_risk(record: Record, book: Catalogue) -> bool:
    [(_, columns)] = book.view.contents([record])
    return bool(np.nan_to_num(columns.get("risk_adjustment", 0.0)).any())
