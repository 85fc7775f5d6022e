"""The loss-recovery component (66A-66B, B119C-B119F). Positions are signed as if the treaty were issued."""

from dataclasses import replace

import pytest
from support.periods import (
    START,
    YEAR_1,
    actuals,
    carried,
    income,
    new_business,
    period,
    position,
    postings,
    terms,
    yearly,
)

from ledger.accounting.exchange_rates import ExchangeRates
from ledger.accounting.measurement import measure
from ledger.accounting.reinsurance_held import recover_day_one_losses, recover_later_losses
from ledger.accounting.treaty import Treaty, UnderlyingGroup
from ledger.domain.state import LossCause, LossChange
from ledger.domain.treaties import Cession
from ledger.valuation.period import Underlying

DAY_ONE_LOSS = LossChange(LossCause.NEW_BUSINESS, START, 90_00)
RECOVERED_27 = position(csm=72_00, loss_component=27_00)._replace(recovered_losses={"U": 27_00})


def treaty(*loss_changes, opening_loss=0, **changed_terms):
    """It recovers 30% of the claims of one group."""
    closing_loss = opening_loss + sum(change.amount for change in loss_changes)
    underlying = UnderlyingGroup(terms(group="U"), 0.3, closing_loss, loss_changes)
    return Treaty(terms(side="held", **changed_terms), [underlying], ExchangeRates("", {}, START, YEAR_1))


def later(cause, amount):
    return LossChange(cause, YEAR_1, amount)


def test_a_day_one_loss_is_recovered_at_once_as_in_example_12c():
    after = recover_day_one_losses(position(csm=45_00), treaty(DAY_ONE_LOSS), is_first_period=True).position
    assert (after.loss_component, after.csm) == (27_00, 72_00)


def test_a_treaty_that_was_entered_into_later_does_not_recover_it():
    late = treaty(DAY_ONE_LOSS, entered_date=START + 1)
    assert recover_day_one_losses(position(), late, is_first_period=True).position.events == ()


def test_without_a_csm_the_recovery_adds_to_the_asset():
    after = recover_day_one_losses(position(), treaty(DAY_ONE_LOSS, model="PAA"), is_first_period=True).position
    assert carried(after) == {"loss_component": 27_00}


def test_in_a_business_combination_the_recovery_is_goodwill():
    acquired = treaty(DAY_ONE_LOSS, transition={"approach": "business_combination"})
    after = recover_day_one_losses(position(), acquired, is_first_period=True).position
    assert postings(*after.events) == {"goodwill": 27_00, "loss_recovery_csm": 27_00}


def test_the_share_of_a_later_loss_is_income_and_not_csm_as_in_example_12b():
    loss = treaty(later(LossCause.FUTURE_SERVICE, 60_00))
    after = recover_later_losses(position(csm=25_00 - 48_00), loss, own_gain=48_00, ratio=1 / 3)
    assert (after.loss_component, after.csm) == (18_00, -5_00)


@pytest.mark.parametrize(("own_gain", "recovery"), [(10_00, 10_00), (0, 0), (-10_00, 0)])
def test_it_is_recovered_only_as_far_as_the_treatys_own_cash_flows_improved(own_gain, recovery):
    loss = treaty(later(LossCause.FUTURE_SERVICE, 60_00))
    assert recover_later_losses(position(), loss, own_gain, ratio=1 / 3).loss_component == recovery


def test_a_reversal_takes_back_no_more_than_was_recovered():
    reversal = treaty(later(LossCause.FUTURE_SERVICE, -150_00), opening_loss=200_00)
    after = recover_later_losses(RECOVERED_27, reversal, own_gain=0, ratio=1 / 3)
    assert postings(*after.events) == {"loss_recovery": -27_00, "loss_recovery_csm": -27_00}  # not 30% of 150


def test_it_follows_the_finance_and_the_run_off_of_the_underlying_loss():
    year = treaty(later(LossCause.FINANCE, 10_00), later(LossCause.ALLOCATION, -40_00), opening_loss=90_00)
    after = recover_later_losses(RECOVERED_27, year, own_gain=0, ratio=1 / 3)
    assert postings(*after.events) == {"loss_finance": 3_00, "loss_out_of_revenue": 12_00, "loss_allocated": 12_00}
    assert after.recovered_losses == pytest.approx({"U": 0.3 * (90_00 + 10_00 - 40_00)})


def test_it_ends_with_the_treatys_cover():
    after = recover_later_losses(RECOVERED_27, treaty(opening_loss=90_00), own_gain=0, ratio=1)
    assert (after.loss_component, after.recovered_losses) == (0, {})


@pytest.mark.parametrize(("model", "component", "profit"), [("PAA", 18_00, {"expenses": -18_00}), ("GMM", 0, {})])
def test_only_a_paa_treaty_has_income_from_a_loss_that_is_timing(model, component, profit):
    timing = treaty(later(LossCause.TIMING, 60_00), model=model)
    after = recover_later_losses(position(), timing, own_gain=0, ratio=1 / 3)
    assert (after.loss_component, income(*after.events)) == (component, profit)


def test_the_first_year_of_a_treaty_on_the_terms_of_example_12c():
    onerous_cash = {"premium": {START: 210}, "claim": yearly(100, 100, 100)}
    onerous = period(new_business(**onerous_cash), actuals(**onerous_cash), group="U")
    cover = Underlying(onerous.terms, Cession(share=0.3), measure(onerous).state)
    cash = {"premium": {START: 315}, "claim": yearly(90, 90, 90)}
    result = measure(replace(period(new_business(**cash), actuals(**cash), side="held"), underlying=[cover]))
    assert postings(*result.events)["loss_recovery"] == -27_00
    # With the signs of the book, two thirds are left of recoveries of 270, a CSM of 72 and a component of 27.
    assert carried(result.state) == {"pv_remaining": -180_00 + 18_00, "csm": -48_00, "loss_component": -18_00}
