"""The checks pass a sound position, and refuse one that is spoilt by a cent."""

import pytest
from support.periods import EUR, balances, example_2, position, terms, values

from ledger.accounting import checks, general_model, mirror
from ledger.accounting.cash import Cash, settle_cash
from ledger.accounting.measurement import measure
from ledger.domain.errors import Refused
from ledger.domain.state import PremiumTotals
from ledger.domain.terms import Model
from ledger.valuation.roll_forward import RollForward

VALUED = RollForward(
    closing=values(claim=429, risk_adjustment=88), claims_closing=values(claim=600, risk_adjustment=36)
)
SOUND = {
    "pv_remaining": 429_00 - 113_00,
    "loss_component": 113_00,
    "ra_remaining": 88_00,
    "pv_incurred": 600_00,
    "ra_incurred": 36_00,
}


def test_balances_that_equal_the_valuation_pass():
    checks.require_fresh_valuation(position(**SOUND), VALUED, Model.GMM, EUR)


@pytest.mark.parametrize(
    ("account", "refusal"),
    [
        ("pv_remaining", "remaining coverage is 517.01 EUR, valued at 517.00 EUR"),
        ("loss_component", "remaining coverage is 517.01 EUR"),
        ("ra_remaining", "remaining coverage is 517.01 EUR"),
        ("pv_incurred", "incurred claims is 636.01 EUR, valued at 636.00 EUR"),
        ("ra_incurred", "incurred claims is 636.01 EUR"),
    ],
)
def test_a_balance_that_misses_the_valuation_is_refused(account, refusal):
    spoilt = position(**SOUND | {account: SOUND[account] + 1})
    with pytest.raises(Refused, match=refusal):
        checks.require_fresh_valuation(spoilt, VALUED, Model.GMM, EUR)


@pytest.mark.parametrize(("csm", "loss_component"), [(1, 1), (-1, 0), (0, -1)])
def test_contracts_issued_have_one_margin_and_it_is_not_negative(csm, loss_component):
    with pytest.raises(Refused, match="does not balance: CSM"):
        checks.require_one_margin(position(csm=csm, loss_component=loss_component), terms(), EUR)


def test_reinsurance_held_may_have_a_net_gain_and_a_loss_recovery_component():
    checks.require_one_margin(position(csm=-5_00, loss_component=18_00), terms(side="held"), EUR)


def test_the_entries_must_lead_from_the_opening_to_the_closing_balances():
    events = [settle_cash(Cash(premiums=900_00, claims=200_00), Model.GMM)]
    opening = balances(pv_incurred=200_00)
    checks.require_entries_explain(opening, events, balances(pv_remaining=900_00))
    with pytest.raises(Refused, match="miss the closing balances by 1 minor units"):
        checks.require_entries_explain(opening, events, balances(pv_remaining=900_01))


@pytest.mark.parametrize(
    ("spoilt", "refusal"), [({"pv_incurred": 1}, "incurred claims is 0.01 EUR"), ({"csm": -1}, "CSM -0.01 EUR")]
)
def test_measure_refuses_the_result_of_a_faulty_rule(monkeypatch, spoilt, refusal):
    sound_rules = general_model.account_for_period

    def faulty_rules(opening, period):
        closing = sound_rules(opening, period)
        return closing._replace(balances={**closing.balances, **balances(**spoilt)})

    monkeypatch.setattr(general_model, "account_for_period", faulty_rules)
    with pytest.raises(Refused, match=refusal):
        measure(example_2())


def test_measure_refuses_a_result_that_has_lost_an_event(monkeypatch):
    monkeypatch.setattr(mirror, "events", lambda events, terms: events[:-1])
    with pytest.raises(Refused, match="its entries miss the closing balances"):
        measure(example_2())


def test_a_paa_liability_must_be_what_is_unearned_less_what_is_unsettled():
    """Of a premium of 1,200, 1,100 has been received and all is earned."""
    premium = PremiumTotals(received=1100_00, total=1200_00, revenue_less_interest=1200_00)
    checks.require_explained_liability(position(paa_remaining=-100_00)._replace(premium=premium), EUR)
    with pytest.raises(Refused, match="remaining coverage is -70.00 EUR, valued at -100.00 EUR"):
        checks.require_explained_liability(position(paa_remaining=-70_00)._replace(premium=premium), EUR)
