"""What a treaty knows of its underlying groups."""

import pytest
from support.periods import MID_YEAR, START, YEAR_1, columns, terms

from ledger.accounting.exchange_rates import ExchangeRates
from ledger.accounting.treaty import Treaty, UnderlyingGroup
from ledger.domain.errors import Refused
from ledger.domain.state import LossCause, LossChange

IN_YEN = UnderlyingGroup(terms(group="U", currency="JPY", decimals=0), 0.3, 0, ())


def test_the_earlier_loss_components_follow_from_the_closing_one_and_its_changes():
    changes = [
        LossChange(LossCause.NEW_BUSINESS, MID_YEAR, 90),
        LossChange(LossCause.ALLOCATION, YEAR_1, -30),
        LossChange(LossCause.FUTURE_SERVICE, YEAR_1, 10),
    ]
    group = UnderlyingGroup(terms(), 0.3, loss_component=100, loss_changes=changes)
    assert group.loss_after_new_business == 100 - 10 + 30
    assert group.loss_before_new_business == 120 - 90


def test_losses_in_another_currency_are_converted_by_way_of_the_reporting_currency():
    dollars_for_one = {
        "JPY": columns({"date": YEAR_1, "rate": 0.010, "average": 0.009}),
        "EUR": columns({"date": YEAR_1, "rate": 1.25, "average": 1.20}),
    }
    treaty = Treaty(terms(side="held"), [IN_YEN], ExchangeRates("USD", dollars_for_one, START, YEAR_1))
    assert treaty.spans_currencies
    assert treaty.closing_rate(IN_YEN) == pytest.approx(0.010 / 1.25 * 100)  # cents for a yen
    assert treaty.average_rate(IN_YEN) == pytest.approx(0.009 / 1.20 * 100)


def test_that_needs_a_reporting_currency():
    treaty = Treaty(terms(side="held"), [IN_YEN], ExchangeRates("", {}, START, YEAR_1))
    with pytest.raises(Refused, match="it is in EUR and covers U in JPY"):
        treaty.closing_rate(IN_YEN)
