"""Examples 17 and 18: transition by the modified retrospective approach (IE186-IE199)."""

import re

import pandas as pd
from support.helpers import estimate, flat, group
from support.published_tables import START, check, statements


def modified_retrospective(**past):
    return pd.DataFrame([{"group": "G", "approach": "modified_retrospective", **past}])


def at_transition(book):
    """The opening balances, and the margin that `explain` shows before the part for past service comes off it."""
    book.close(START)
    (formula,) = book.explain("csm", at=START)["formula"]
    before_release = float(re.search(r"before release ([\d.]+)", formula)[1])
    return {"Transition": statements(book, START, START) | {"before_release": before_release}}


def test_example_17_without_direct_participation_features(book):
    """IE187 discounts 770 to 620 without saying how. Here it is paid after three years, at the rate that fits."""
    past = {"past_net_cash": 1000 - 200, "past_discounting": 50, "past_risk_release": 20}  # IE189
    book.load(
        groups=group(curve="base"),
        curves=flat({START: (770 / 620) ** (1 / 3) - 1}),
        transition=modified_retrospective(**past, earned=90),  # IE190(b)
        cashflows=estimate(claim=[0, 0, 770], risk_adjustment=[0, 0, 100]),
    )
    check(
        at_transition(book),
        """
        IE189-IE191           | Transition
        pv_remaining          |        620
        ra_remaining          |        100
        fulfilment_cash_flows |        720
        before_release        |        110
        before_release - csm  |         90
        csm                   |         20
        total                 |        740
        """,
    )
    assert statements(book, START, START)["equity"] == -740  # C4(c)
    assert list(book.balances(by="transition")["transition"]) == ["modified_retrospective"]


def test_example_18_with_direct_participation_features(book):
    """Five of ten years remain (IE193-IE194). The 910 is a present value, so it is given undiscounted, at maturity."""
    maturity = "2027-12-31"
    past = {"past_payments": 23, "past_charges": 55, "past_risk_release": 14, "earned_share": "60%"}  # IE195, IE197
    book.load(
        groups=group(model="VFA", coverage_end=maturity),
        transition=modified_retrospective(underlying_items=948, **past),  # IE196
        cashflows=estimate(investment_component={maturity: 910}, risk_adjustment={maturity: 12}),
    )
    check(
        at_transition(book),
        """
        IE196, IE198-IE199    | Transition
        pv_remaining          |        910
        ra_remaining          |         12
        fulfilment_cash_flows |        922
        before_release        |         44
        csm - before_release  |       (26)
        csm                   |         18
        total                 |        940
        """,
    )
