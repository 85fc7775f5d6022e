"""Translation into the reporting currency (30). The group is in euros, and the book reports in dollars."""

from dataclasses import replace

from support.periods import (
    MID_YEAR,
    START,
    YEAR_1,
    YEAR_2,
    actuals,
    balances,
    columns,
    following,
    market,
    period,
    postings,
)

from ledger.accounting.measurement import measure
from ledger.domain.settings import Settings

EURO = columns(
    {"date": START, "rate": 1.1},
    {"date": MID_YEAR, "rate": 1.3},
    {"date": YEAR_1, "rate": 1.5, "average": 1.2},
    {"date": YEAR_2, "rate": 2.0, "average": 1.8},
)


def in_dollars(inputs, **settings):
    return replace(inputs, market=market(fx={"EUR": EURO}, settings=Settings(reporting_currency="USD", **settings)))


def translated(result):
    return {entry.movement: entry.translated for event in result.events for entry in event.entries}


def premium_of_900():
    return period(actuals(premium={START: 600, MID_YEAR: 300}), model="PAA")


def test_flows_take_the_average_rate_and_balances_the_closing_rate():
    result = measure(in_dollars(premium_of_900(), decimals=2))
    assert result.state.translated_balances == balances(paa_remaining=900_00)  # 600 x 1.5
    assert translated(result) == {
        "paa_premiums": 1080_00,  # 900 x 1.2
        "paa_revenue": 360_00,  # 300 x 1.2
        "exchange_paa_remaining": 900_00 - (1080_00 - 360_00),
    }


def test_an_exchange_difference_has_no_amount_in_the_groups_own_currency():
    assert postings(*measure(in_dollars(premium_of_900(), decimals=2)).events) == postings(
        *measure(premium_of_900()).events
    )


def test_the_opening_balance_is_at_the_previous_closing_rate():
    result = measure(following(in_dollars(premium_of_900(), decimals=2), YEAR_2))
    assert translated(result)["exchange_paa_remaining"] == 600_00 - (900_00 - 540_00)  # 300 x 2.0, and 300 x 1.8


def test_cash_may_take_the_rates_of_its_own_days():
    result = measure(in_dollars(premium_of_900(), decimals=2, fx_flows="transaction"))
    assert translated(result)["paa_premiums"] == 660_00 + 390_00  # 600 x 1.1 and 300 x 1.3
    assert translated(result)["paa_revenue"] == 360_00


def test_an_opening_balance_takes_the_rate_of_its_day_under_either_policy():
    result = measure(in_dollars(period(model="PAA", opening_unearned_premium=600), decimals=2))
    assert translated(result)["take_on_paa_remaining"] == 660_00  # 600 x 1.1


def test_the_reporting_currency_has_its_own_minor_unit():
    assert translated(measure(in_dollars(premium_of_900(), decimals=0)))["paa_premiums"] == 1080
