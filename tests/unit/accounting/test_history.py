"""The full retrospective approach to transition (C3-C4), with the IASB's Example 2 as the history."""

from support.periods import YEAR_1, YEAR_2, YEAR_3, actuals, as_published, example_2, following, income, postings

from ledger.accounting import history
from ledger.accounting.measurement import measure
from ledger.domain.dates import NO_DATE
from ledger.domain.notices import WarningCode

AFTER_THE_FIRST_YEAR = {"approach": "full_retrospective", "date": YEAR_1 + 1}


def test_what_the_past_years_leave_is_taken_on_against_equity():
    past = history.replay(example_2(transition=AFTER_THE_FIRST_YEAR, end=YEAR_2), measure)
    assert postings(past.take_on) == as_published(take_on_pv_remaining=372, take_on_ra_remaining=80, take_on_csm=165)
    assert income(past.take_on) == {}


def test_the_first_period_in_the_book_is_as_if_the_standard_had_always_applied():
    claims = actuals(claim={YEAR_2: 200})
    taken_on = measure(example_2(claims, transition=AFTER_THE_FIRST_YEAR, end=YEAR_2))
    always = measure(following(example_2(claims), YEAR_2))
    assert taken_on.events[1:] == always.events
    assert taken_on.state.balances == always.state.balances
    assert taken_on.previous_close == NO_DATE


def test_only_a_gap_in_the_history_is_warned_of_and_with_its_year():
    inputs = example_2(transition={"approach": "full_retrospective", "date": YEAR_2 + 1}, end=YEAR_3)
    (warning,) = history.replay(inputs, measure).warnings
    assert warning.code is WarningCode.NO_ACTUALS
    assert "(2022-12-31)" in warning.text
