"""Prudential figures. ACPR: its note on surplus funds under the order of 28 December 2019, annexes 1 and 2."""

import pandas as pd
import pytest
from support.helpers import near, table

from ifrs17 import Refused, frps_add_on, frps_margin, frps_stresses, surplus_funds


def worth(**arguments):
    return float(surplus_funds(100, pre_allocated=8, falling_due=7, guaranteed_use=5, **arguments)["amount"].iloc[-1])


def test_acpr_annex_1_the_full_method():
    schedule = table("year,credited\n1,20\n2,40\n3,20")
    assert worth(method="full", schedule=schedule, exit_rate=0.1, curve=0.01) == near(71, 0.5)
    with pytest.raises(Refused, match="credits 60.00, but 80.00 is eligible"):
        worth(method="full", schedule=schedule[:2], exit_rate=0.1, curve=0.01)


def test_acpr_annex_2_the_simplified_method():
    benefits = [100, 98, 95, 93, 90, 88, 85, 83, 80, 78, 75, 73, 70, 68, 65, 63, 60, 58, 55, 53, 50, 48, 45, 43, 40]
    benefits += [38, 35, 33, 30, 28, 160]
    factors = [1.0035, 1.0065, 1.0081, 1.0086, 1.0080, 1.0057, 1.0010, 0.9958, 0.9895, 0.9819, 0.9746, 0.9667, 0.9571]
    factors += [0.9468, 0.9374, 0.9293, 0.9220, 0.9140, 0.9044, 0.8925, 0.8777, 0.8605, 0.8415, 0.8212, 0.7999, 0.7778]
    factors += [0.7555, 0.7327, 0.7100, 0.6875, 0.4832]
    schedule = pd.DataFrame({"year": [*range(1, 31), 40], "benefits": benefits, "discount_factor": factors})
    assert worth(method="simplified", schedule=schedule) == near(69, 0.5)


def test_the_frps_margin():
    guarantees = pd.DataFrame(
        [
            {
                "guarantee": "euro",
                "provisions": 1000,
                "net_provisions": 700,
                "capital_at_risk": 10_000,
                "net_capital_at_risk": 6000,
            },
            {"guarantee": "euro", "capital_at_risk": 10_000, "net_capital_at_risk": 1000, "term": 4},
            {"guarantee": "unit_linked", "provisions": 1000, "investment_risk": "yes"},
            {"guarantee": "unit_linked", "provisions": 1000, "fixed_expenses": "yes"},
            {"guarantee": "unit_linked", "provisions": 1000, "management_expenses": 8},
            {"guarantee": "branch_26", "provisions": 1000, "other_provisions": 50},
            {"guarantee": "disability", "premium_method": 3, "claims_method": 5},
        ]
    )
    expected = [0.04 * 850 + 0.003 * 6000, 0.0015 * 5000, 40, 10, 2, 42, 5]
    assert list(frps_margin(guarantees)["margin"].astype(float)) == near([*expected, sum(expected)])
    assert frps_margin(guarantees, {"capital_to_5_years": 0.003})["margin"][1] == 15


def test_the_frps_stresses_and_add_on():
    rates = table("year,interest_rate,asset_return,mortality_rate\n1,0.5%,4%,1%\n2,1.5%,,\n3,3%,,\n4,7%,,")
    assert list(frps_stresses(rates)["stressed"]) == near([0, 0.028, 0.009, 0.0075, 0.018, 0.035], 1e-12)
    assert (frps_add_on([0, 50, 90, 100]), frps_add_on([-5])) == (30, 0)
