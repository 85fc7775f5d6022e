"""What a contract earns once it has been endorsed, cancelled or given another end date (B126)."""

import numpy as np
import pytest
from support.periods import market, terms

from ledger.domain.dates import NO_DATE, parse_day
from ledger.valuation.contracts import catch_up, earned_between, written

DATES = ("start_date", "end_date", "booking_date", "effective_date", "cancellation_date")
FIRST = {"start_date": "2024-01-01", "end_date": "2024-12-31", "premium": 1200.0, "commission": 120.0}
APRIL = {"booking_date": "2024-04-01"}
JULY = {"booking_date": "2024-07-01"}
AFTER_THE_COVER = {"booking_date": "2025-01-01"}
CANCELLED = APRIL | {"cancellation_date": "2024-02-29"}


def history(*changes, first=FIRST):
    """One term, each of whose states repeats the one before with some changes."""
    states = [first]
    for change in changes:
        states.append(states[-1] | {"effective_date": None} | change)
    rows = {name: np.array([parse_day(s[name]) if s.get(name) else NO_DATE for s in states]) for name in DATES}
    rows |= {name: np.array([float(state[name]) for state in states]) for name in ("premium", "commission")}
    return rows | {"term": np.zeros(len(states), int)}


def on(day, rows, **policies):
    return written(rows, parse_day(day), terms(model="PAA", **policies), market())


@pytest.mark.parametrize(
    ("changes", "day", "premium", "earned"),
    [
        ([APRIL | {"premium": 1380}], "2024-03", 1200, 300),  # not booked yet
        ([APRIL | {"premium": 1380}], "2024-04", 1380, 400 + 180 / 9),
        ([APRIL | {"premium": 1400, "effective_date": "2024-03-01"}], "2024-04", 1400, 400 + 200 * 2 / 10),
        ([APRIL | {"premium": 1260, "effective_date": "2024-07-01"}], "2024-06", 1260, 600),
        ([APRIL | {"premium": 1320, "effective_date": "2023-11-01"}], "2024-04", 1320, 440),
        ([APRIL | {"premium": 1380}, JULY | {"premium": 1320}], "2024-09", 1320, 900 + 180 * 6 / 9 - 60 * 3 / 6),
        ([AFTER_THE_COVER | {"premium": 1250}], "2025-01", 1250, 1250),
        ([CANCELLED], "2024-04", 200, 200),
        ([APRIL | {"premium": 1380}, JULY | {"cancellation_date": "2024-05-31"}], "2024-07", 540, 500 + 180 * 2 / 9),
        ([CANCELLED, JULY | {"cancellation_date": None}], "2024-07", 1200, 700),
        ([CANCELLED, JULY | {"cancellation_date": "2024-05-31"}], "2024-07", 500, 500),
        ([CANCELLED, JULY | {"premium": 1250}], "2024-07", 250, 250),
        ([APRIL | {"end_date": "2025-03-31"}], "2024-04", 1200, 300 + 900 / 12),
        ([APRIL | {"end_date": "2024-06-30"}], "2024-04", 1200, 300 + 900 / 3),
        ([APRIL | {"end_date": "2024-02-29"}], "2024-04", 1200, 1200),
        ([APRIL | {"end_date": "2025-03-31", "premium": 1500}], "2024-04", 1500, 400),
        ([APRIL | {"end_date": "2025-03-31"}, JULY | {"cancellation_date": "2024-05-31"}], "2024-07", 450, 450),
        ([AFTER_THE_COVER | {"end_date": "2025-03-31", "premium": 1500}], "2025-01", 1500, 1300),
        ([APRIL | {"start_date": "2024-02-01", "end_date": "2025-01-31"}], "2024-04", 1200, 300),
    ],
)
def test_what_a_changed_contract_has_earned(changes, day, premium, earned):
    assert on(day, history(*changes))[:2] == pytest.approx((premium, earned))


@pytest.mark.parametrize(
    ("changes", "retained"),
    [
        ([CANCELLED | {"premium": 200}], 200),
        ([CANCELLED | {"premium": 196.72}], 196.72),  # 60 days of 366
        ([CANCELLED, JULY | {"premium": 200}], 200),
        ([APRIL | {"cancellation_date": "2024-06-30", "premium": 600}], 600),
        ([CANCELLED | {"end_date": "2024-02-29"}], 200),
        ([CANCELLED | {"end_date": "2024-02-29", "premium": 250}], 250),
        ([CANCELLED | {"premium": 200}, JULY | {"cancellation_date": "2024-03-31", "premium": 330}], 330),
        ([CANCELLED | {"premium": 200}, JULY | {"cancellation_date": None, "premium": 1200}], 1200),
    ],
)
def test_a_premium_that_is_lowered_to_what_is_retained_is_not_given_back_again(changes, retained):
    found = on("2024-12", history(*changes))
    assert found[:2] == pytest.approx((retained, retained))
    assert not len(found.unclear.term)


def test_a_cancellation_with_any_other_lower_premium_is_unclear_unless_the_group_says_what_it_means():
    rows = history(CANCELLED | {"premium": 250})
    assert (on("2024-04", rows).premium, on("2024-04", rows).unclear.amount.tolist()) == (pytest.approx(200), [-950])
    assert on("2024-04", rows, cancelled_premium="retained").premium == pytest.approx(250)


def test_a_contract_that_first_comes_with_its_retained_premium_earns_it_up_to_its_cancellation():
    rows = history(first=FIRST | {"premium": 660, "cancellation_date": "2024-06-30"})
    earned = [on(day, rows, cancelled_premium="retained").premium_earned for day in ("2024-03", "2024-12")]
    assert earned == pytest.approx([330, 660])


def test_an_endorsement_is_earned_by_the_groups_own_time():
    rows = history(APRIL | {"premium": 1475, "commission": 175})
    share = 30 / 275
    expected = (1475, 1200 * 121 / 366 + 275 * share, 175, 120 * 121 / 366 + 55 * share)
    assert on("2024-04", rows, earning="days")[:4] == pytest.approx(expected)


def test_the_catch_up_is_what_changes_for_the_cover_of_closed_periods():
    basis = (parse_day("2024-03"), parse_day("2024-04"), terms(model="PAA"), market())
    assert catch_up(history(first=FIRST | APRIL), *basis) == pytest.approx((300, 30))
    assert catch_up(history(APRIL | {"premium": 1380}), *basis) == pytest.approx((0, 0))
    assert catch_up(history(CANCELLED), *basis) == pytest.approx((-100, 90))
    assert catch_up(history(JULY | {"cancellation_date": "2024-02-29"}), *basis) == (0, 0)


def test_the_premium_for_some_cover_depends_on_when_it_is_looked_at():
    rows = history(CANCELLED)
    days = (parse_day("2024-02-01"), parse_day("2024-03"))
    found = [
        earned_between(rows, *days, parse_day(day), terms(model="PAA"), market()) for day in ("2024-03", "2024-04")
    ]
    assert found == pytest.approx([200, 100])
