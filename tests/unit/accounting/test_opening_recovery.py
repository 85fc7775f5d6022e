"""The loss-recovery component at transition (C16A, C20A). Positions are signed as if the treaty were issued."""

import pytest
from support.periods import MID_YEAR, START, YEAR_1, carried, income, position, terms, warning_codes

from ledger.accounting.exchange_rates import ExchangeRates
from ledger.accounting.opening_recovery import share_out_opening_component, take_on_recoveries
from ledger.accounting.reinsurance_held import recover_later_losses
from ledger.accounting.treaty import Treaty, UnderlyingGroup
from ledger.domain.notices import WarningCode
from ledger.domain.state import LossCause, LossChange

ISSUED = START - 700
FAIR_VALUE = {"approach": "fair_value"}
MODIFIED = {"approach": "modified_retrospective"}
DOUBT = [WarningCode.LOSS_RECOVERY_AT_TRANSITION]


def onerous(name="U", share=0.3, loss=100_00, day=START, issued=ISSUED):
    group = terms(group=name, recognition_date=day, locked_in_date=issued, transition=MODIFIED)
    return UnderlyingGroup(group, share, loss, [LossChange(LossCause.TAKE_ON, day, loss)])


def treaty(*underlying, **changed_terms):
    return Treaty(terms(side="held", **changed_terms), underlying, ExchangeRates("", {}, START, YEAR_1))


def test_it_is_a_part_of_the_expected_recoveries_and_no_income():
    after = take_on_recoveries(position(pv_remaining=150_00), treaty(onerous(), transition=FAIR_VALUE))
    assert carried(after) == {"pv_remaining": 120_00, "loss_component": 30_00}
    assert income(*after.events) == {}


def test_under_the_paa_it_adds_to_the_asset():
    after = take_on_recoveries(position(), treaty(onerous(), model="PAA", opening_unearned_premium=120))
    assert (carried(after), warning_codes(after)) == ({"loss_component": 30_00}, DOUBT)


@pytest.mark.parametrize(
    ("changed_terms", "component", "codes"),
    [
        ({"transition": FAIR_VALUE, "entered_date": ISSUED + 1}, 30_00, []),
        ({"transition": MODIFIED, "entered_date": ISSUED}, 30_00, []),
        ({"transition": MODIFIED, "entered_date": ISSUED + 1}, 0, []),
        ({"transition": MODIFIED, "locked_in_date": ISSUED}, 30_00, []),
        ({"transition": MODIFIED, "locked_in_date": ISSUED + 1}, 0, DOUBT),
        ({"transition": MODIFIED}, 30_00, DOUBT),
        ({"transition": MODIFIED, "opening_loss_component": 0}, 0, []),  # C16C
        ({}, 0, []),  # a new treaty (B119C)
    ],
)
def test_only_the_fair_value_approach_ignores_when_the_treaty_was_entered_into(changed_terms, component, codes):
    after = take_on_recoveries(position(), treaty(onerous(), **changed_terms))
    assert (after.loss_component, warning_codes(after)) == (component, codes)


def test_a_group_that_is_taken_on_after_the_treaty_is_warned_of():
    after = take_on_recoveries(position(), treaty(onerous(day=MID_YEAR), transition=FAIR_VALUE))
    assert (after.loss_component, warning_codes(after)) == (0, DOUBT)


def test_a_component_that_is_given_is_shared_by_the_losses_that_are_covered():
    covering_two = treaty(onerous("A", 0.5, 60_00), onerous("B", 0.1, 100_00))
    shared = share_out_opening_component(20_00, covering_two)
    assert shared == pytest.approx({"A": 20_00 * 30 / 40, "B": 20_00 * 10 / 40})


@pytest.mark.parametrize(("given", "codes"), [(30, []), (45, DOUBT)])
def test_more_than_the_treatys_share_is_warned_of(given, codes):
    assert warning_codes(take_on_recoveries(position(), treaty(onerous(), opening_loss_component=given))) == codes


def test_with_no_underlying_loss_to_follow_it_runs_off_with_the_treatys_cover():
    alone = treaty(model="PAA", opening_loss_component=30)
    opening = take_on_recoveries(position(loss_component=30_00), alone)
    first_year = recover_later_losses(opening, alone, own_gain=0, ratio=1 / 3)
    assert first_year.loss_component == 20_00
    last_years = recover_later_losses(first_year, alone, own_gain=0, ratio=1)
    assert (last_years.loss_component, last_years.recovered_losses) == (0, {})
