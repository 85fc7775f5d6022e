"""The variable fee approach, present values as an input, the over-return and the OCI option.

Nexialog Consulting's study of a euro savings model point, section 5.
O. Sylla, Pilotage d'un contrat d'epargne en euro par la methode over return.
"""

import pytest
from support.helpers import YEARS, actuals, balance, estimate, flat, group, lines, near, notices, table, yearly

from ifrs17 import Refused


def test_all_four_passages_between_profitable_and_onerous(book):
    years = [f"{year}-12-31" for year in range(2023, 2027)]
    book.load(
        groups=group(model="VFA", coverage_end="2027-12-31", vfa_assessment="B101 memo 12"),
        cashflows=estimate(premium=120, claim=[0, 0, 0, 0, 100], coverage_units=[0, 0, 0, 0, 1]),
        actuals=actuals(premium=120, underlying_return=[5, -40, -10, 60]),
    )
    book.close(*years)
    assert balance(book, "csm", years) == [25, 0, 0, 35]
    assert balance(book, "loss_component", years) == [0, 15, 25, 0]
    assert len(book.trail(event="VariableFeeAdjusted")) == 4


def test_hedged_changes_in_the_guarantee_go_to_finance(book):
    flows = estimate(premium=200, claim=[0, 0, 100], guarantee_value=20, coverage_units=[0, 0, 1])
    book.load(
        groups=group(model="VFA", risk_mitigation="guarantee", risk_mitigation_share=0.75),
        cashflows=[flows, estimate(YEARS[0], cause="financial", guarantee_value=60)],
        actuals=actuals(premium=200),
    )
    assert "no underlying_return" in notices(book.close(YEARS[0]))
    assert (balance(book, "csm", YEARS[0]), yearly(book, "insurance_finance", [2023])) == ([70], [-30])


def test_underlying_items_are_rolled_forward_and_checked(book):
    cash = actuals(premium=1000, underlying_return=[80, 10], underlying_withdrawal=[12], underlying_items=[1068, 1100])
    book.load(
        groups=group(model="VFA"), cashflows=estimate(premium=1000, investment_component=[0, 0, 900]), actuals=cash
    )
    book.close(YEARS[0])
    with pytest.raises(Refused, match="roll forward to 1,078.00 EUR, a gap of 22.00"):
        book.close(YEARS[1])


NEXIALOG = """
    line,kind,amount
    new_business,claim,10312
    new_business,risk_adjustment,412
    interest,claim,-38
    expected,premium,650
    expected,claim,801
    expected,risk_adjustment,6
    non_financial,claim,-365
    non_financial,risk_adjustment,-8
    financial,claim,158
    closing,claim,9916
    closing,risk_adjustment,398
    expected,coverage_units,1
    closing,coverage_units,13"""


def load_nexialog(book, valuations):
    """The study gives the fee of 66, and no return. 186 is inferred: the fee, and 120 of finance for policyholders."""
    returns = {"underlying_return": [186], "investment_income": [186]}
    book.load(
        groups=group(model="VFA", recognition_date="2021-01-01", coverage_end="2034-12-31", premium_variance_to_csm=0),
        transition=table("""
            group,approach,underlying_items,past_charges,past_payments,past_risk_release,earned_share
            G,modified_retrospective,11438,89,48,177,0.3"""),
        valuations=table(valuations).assign(group="G", date="2021-12-31"),
        actuals=actuals(start="2021-01-01", premium=[690], claim=[686], **returns),
    )


def test_nexialog_transition_and_its_next_year_from_present_values(book):
    load_nexialog(book, NEXIALOG)
    book.close("2021-12-31")
    journal = book.journal(2021, 2021)
    taken_on = journal[journal["description"].str.startswith("Take-on")].groupby("account")["credit"].sum()
    assert float(taken_on["lrc_csm"]) == near(404, 1.5) and float(taken_on.sum()) == near(11128, 1.5)
    assert balance(book, "csm", 2021) + balance(book, "lrc", 2021) == near([784, 11098], 1.5)
    found = lines(book, 2021, 2021)
    assert [found["insurance_service_result"], found["csm_release"], found["profit"]] == near([221, 60, 221], 1.5)
    assert found["insurance_finance"] == -186
    assert "cannot be accrued" in notices(book.balances("2022-03-31"))


def test_a_roll_forward_that_does_not_add_up_is_refused_with_the_gap(book):
    load_nexialog(book, NEXIALOG.replace("9916", "9961"))
    with pytest.raises(Refused, match="9,916.00 against 9,961.00 given, a gap of 45.00"):
        book.close("2021-12-31")


def releases(book, release, csm, provided, remaining, **more):
    """Each published year as a group of its own, taken on with its CSM before release."""
    names = [f"Year {number}" for number in range(len(csm))]
    for index, name in enumerate(names):
        book.load(
            groups=group(name, model="VFA", opening_csm=csm[index], release=release),
            cashflows=estimate(name=name, coverage_units=[provided[index], remaining[index]]),
            actuals=actuals(name, underlying_return=[0], **{kind: [values[index]] for kind, values in more.items()}),
        )
    book.close(YEARS[0])
    return [yearly(book, "csm_release", [2023], group=name)[0] for name in names]


RESERVES = [100.0, 103.0, 106.1, 109.3, 112.6, 115.9, 119.4, 123.0, 126.7]


def test_sylla_figure_4_2_the_bow_wave(book):
    csm = [3.21, 3.63, 3.98, 4.24, 4.40, 4.44, 4.31, 3.99, 3.41]
    remaining = [945.3, 844.3, 742.3, 639.4, 535.4, 430.4, 324.4, 217.3, 109.2]
    expected = [0.31, 0.39, 0.50, 0.62, 0.76, 0.94, 1.16, 1.44, 1.83]
    assert releases(book, "plain", csm, RESERVES, remaining) == near(expected)


def test_sylla_figure_4_7_the_over_return(book):
    csm = [8.19, 7.50, 6.79, 6.06, 5.31, 4.54, 3.76, 2.97, 2.17]
    remaining = [969.2, 867.7, 764.7, 660.2, 554.2, 446.6, 337.4, 226.6, 114.1]
    real = [5.43, 4.86, 4.28, 3.70, 3.10, 2.50, 1.89, 1.27, 0.64]
    neutral = [1.07, 0.95, 0.84, 0.73, 0.61, 0.49, 0.37, 0.25, 0.13]
    found = releases(
        book, "over_return_long", csm, RESERVES, remaining, pvfp_real_world=real, pvfp_risk_neutral=neutral
    )
    assert found == near([1.17, 1.21, 1.25, 1.28, 1.32, 1.35, 1.38, 1.40, 1.41])


def test_sylla_figure_5_15(book):
    found = releases(
        book,
        "over_return_long",
        [2859, 2783, 2706, 2618, 2537],
        [26391, 26621, 26718, 26788, 26858],
        [400128, 421530, 436830, 441348, 446548],
        pvfp_real_world=[2681, 2824, 2927, 2957, 2992],
        pvfp_risk_neutral=[760, 801, 830, 839, 848],
    )
    assert found == near([296, 286, 277, 271, 266], 1)
    assert book.trail(event="CsmReleased")["detail"].str.contains("CSM released 1.*over-return add-on").all()


def test_the_short_term_over_return_releases_the_periods_excess_and_never_more_than_the_csm(book):
    assert releases(book, "over_return_short", [100, 100], [1, 1], [3, 3], excess_return=[20, 500]) == [
        20 + 80 / 4,
        100,
    ]


def test_a_step_without_its_locked_in_value_is_warned_of(book):
    valuations = table(NEXIALOG).assign(group="G", date=YEARS[0])
    book.load(groups=group(curve="base", opening_csm=100), curves=flat({"2023-01-01": 0}), valuations=valuations)
    assert "without a locked_in line" in notices(book.close(YEARS[0]))
