"""Why a PAA group's loss component changed. Its premium of 900 is earned evenly over three years."""

from collections import Counter

from support.periods import (
    START,
    YEAR_1,
    YEAR_2,
    YEAR_3,
    actuals,
    dated,
    estimate,
    following,
    new_business,
    period,
    yearly,
)

from ledger.accounting.measurement import measure

PREMIUM = {START: 900}


def paa(*inputs, **changed):
    return period(actuals(premium=PREMIUM), *inputs, model="PAA", **changed)


def loss_ratio(date, ratio):
    return dated("assumptions", date, {"loss_ratio": ratio})


def causes(inputs):
    totals = Counter()
    for change in measure(inputs).state.loss_changes:
        totals[change.cause.name.lower()] += change.amount
    return totals


def test_the_loss_of_day_one_is_whole_although_a_third_has_run_off_by_the_close():
    first_year = paa(new_business(premium=PREMIUM, claim=yearly(400, 400, 400)))
    assert causes(first_year) == {"new_business": 300_00, "allocation": -100_00}
    assert causes(following(first_year, YEAR_2)) == {"allocation": -100_00}
    assert causes(following(first_year, YEAR_3)) == {"allocation": -200_00}


def test_a_loss_that_comes_and_goes_within_one_period():
    whole_life = paa(new_business(premium=PREMIUM, claim=yearly(400, 400, 400)), end=YEAR_3)
    assert causes(whole_life) == {"new_business": 300_00, "allocation": -300_00}


def test_a_new_estimate_relates_to_future_service():
    first_year = paa(
        new_business(premium=PREMIUM, claim=yearly(400, 400, 400)),
        estimate(YEAR_1, "non_financial", claim={YEAR_2: 430, YEAR_3: 430}),
    )
    assert causes(first_year) == {"new_business": 300_00, "allocation": -100_00, "future_service": 60_00}


def test_only_what_goes_beyond_the_margin_is_a_loss():
    first_year = paa(
        new_business(premium=PREMIUM, claim=yearly(250, 250, 250)),
        estimate(YEAR_1, "non_financial", claim={YEAR_2: 350, YEAR_3: 350}),
    )
    assert causes(first_year) == {"future_service": 700_00 - 600_00}


def test_a_loss_that_arises_because_the_claims_come_late_is_timing():
    assert causes(paa(new_business(premium=PREMIUM, claim=yearly(0, 0, 800)))) == {"timing": 800_00 - 600_00}


def test_a_loss_ratio_runs_off_with_the_premium_until_it_is_changed():
    first_year = paa(loss_ratio(START, 1.2), loss_ratio(YEAR_2, 1.1))
    assert causes(first_year) == {"new_business": 180_00, "allocation": -60_00}
    assert causes(following(first_year, YEAR_2)) == {"allocation": -60_00, "future_service": -30_00}  # 10% of 300


def test_the_loss_of_day_one_is_discounted_to_that_day():
    claims = 900_00 * 1.2 / 1.05**1.5  # they happen in the middle of the three years
    assert causes(paa(loss_ratio(START, 1.2), rates={START: 0.05}))["new_business"] == round(claims - 900_00)


def test_later_contracts_add_a_loss_of_their_own_day():
    first_year = paa(
        new_business(premium=PREMIUM, claim=yearly(400, 400, 400)),
        new_business(YEAR_1 + 1, premium={YEAR_3: 200}, claim={YEAR_3: 250}),
    )
    changes = measure(following(first_year, YEAR_2)).state.loss_changes
    assert changes[0] == ("new_business", YEAR_1 + 1, 50_00)


def test_a_loss_that_is_taken_on_is_no_new_business():
    inputs = period(loss_ratio(START, 1.2), model="PAA", opening_unearned_premium=900, opening_loss_component=180)
    assert causes(inputs) == {"take_on": 180_00, "allocation": -60_00}
