"""A group's actuals as valuation reads them."""

import numpy as np

from ledger.domain.dates import NO_DATE
from ledger.domain.kinds import CLAIM, PREMIUM
from ledger.valuation.actuals import Actuals


def test_a_late_row_is_dated_when_it_was_booked_and_a_claim_keeps_the_day_of_its_loss():
    rows = {"kind": [PREMIUM, CLAIM, CLAIM], "date": [10, 11, 12], "incurred": [40, NO_DATE, 5], "amount": [1, 2, 3]}
    rows["booking_date"] = [32, 32, NO_DATE]
    stored = Actuals.stored({name: np.array(values) for name, values in rows.items()})
    actuals = Actuals.joined([stored, Actuals.of(CLAIM, 20, 4.0)]).where(np.arange(4))
    assert actuals.date.tolist() == [32, 32, 12, 20]
    assert actuals.paid_on.tolist() == [10, 11, 12, 20]
    assert actuals.incurred.tolist() == [32, 11, 5, 20]


def test_the_sum_of_many_rows_does_not_depend_on_their_order():
    amounts = np.array([1e9, *[0.005] * 1001])
    assert {Actuals.of(PREMIUM, 0, order).totals()[PREMIUM] for order in (amounts, amounts[::-1])} == {
        1_000_000_005.005
    }
