"""The euro savings projection."""

import math
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest
from support.helpers import near
from support.savings import POINT, summary

from ifrs17 import Refused
from ifrs17.actuarial.savings_contract import ModelPoint, project


@pytest.mark.parametrize("opening", [{}, {"reserve": 5000, "profit_reserve": 400}])
def test_money_is_conserved(opening):
    assert summary(POINT | opening)["leakage"] == near(0)
    assert summary(POINT | opening, volatility=0.05, scenarios=20_000)["leakage"] == near(0, 10)


def test_the_guarantee_value_is_nil_without_volatility_and_grows_with_it():
    values = [summary(volatility=volatility)["guarantee_value"] for volatility in (0, 0.02, 0.05, 0.1)]
    assert values[0] == 0 and values == sorted(set(values))


def test_a_one_period_guarantee_agrees_with_black_scholes():
    point = {"group": "G", "term": 1, "initial_premium": 10_000, "guaranteed_rate": 0.02, "profit_share": 1}
    strike, cdf = 10_000 * 1.02 / 1.03, NormalDist().cdf
    d1 = math.log(10_000 / strike) / 0.15 + 0.15 / 2
    put = strike * cdf(0.15 - d1) - 10_000 * cdf(-d1)
    assert summary(point, 0.03, volatility=0.15, scenarios=100_000)["guarantee_value"] == pytest.approx(put, rel=0.01)


def test_a_profit_share_is_credited_within_eight_years():
    returns = np.zeros((1, 12))
    returns[0, 0] = 0.1
    paths = project(ModelPoint(term=12, reserve=1000, profit_share=0.9, target_rate=0), returns)
    assert paths.profit_reserves[0].tolist() == near([90] * 8 + [0] * 4) and paths.benefits[0, -1] == near(1090)


def test_scenarios_from_a_table():
    point = {"group": "G", "term": 1, "initial_premium": 100, "profit_share": 1}
    scenarios = pd.DataFrame({"scenario": [1, 2], "year": 1, "return": [0.2, -0.2]})
    assert summary(point, 0, scenarios=scenarios)[["guarantee_value", "new_business_value"]].tolist() == [10, -10]
    with pytest.raises(Refused, match="every year from 1 to 15"):
        summary(scenarios=scenarios)
