"""Forecasts and what-ifs."""

import importlib.util

import pytest
from support.helpers import ROOT, YEARS, actuals, balance, estimate, flat, group, near, notices, run, table

from ifrs17 import Refused


def amounts(frame, line, column="amount"):
    return [float(x) for x in frame[frame["line"] == line][column]]


@pytest.fixture
def savings(book):
    flows = estimate(premium=1000, investment_component=[0, 0, 1210], guarantee_value=30)
    cash = actuals(premium=1000, underlying_return=[100])
    book.load(groups=group(model="VFA", curve="base"), curves=flat({"2023-01-01": 0.1}), cashflows=flows, actuals=cash)
    book.close(YEARS[0])
    return book


def test_a_vfa_group_earns_the_curve_on_its_liability_unless_a_return_is_given(savings):
    liability = balance(savings, "lrc", YEARS[0])[0]
    assert amounts(savings.forecast(2024), "insurance_finance") == near([-0.1 * liability])
    assert float(savings.forecast(2024, balances=True)["pv_remaining"][0]) == near(1100 + 15)
    plan = {
        "actuals": actuals(start=YEARS[0], underlying_return=[77]),
        "cashflows": estimate(YEARS[1], guarantee_value=4),
    }
    assert amounts(savings.forecast(2024, plan=plan), "insurance_finance") == [-77]
    assert savings.forecast(2024, plan=plan, balances=True)["pv_remaining"][0] == 1104


def test_planned_new_business_is_forecast_and_not_stored(savings):
    plan = {
        "groups": group("New", recognition_date="2024-01-01"),
        "cashflows": estimate("2024-01-01", "New", premium=80),
    }
    assert amounts(savings.forecast(2025, every="year", plan=plan, group="New"), "insurance_revenue") == [40, 40]
    assert "New" not in set(savings.trail()["group"])
    with pytest.raises(Refused, match="starts on 2024-01-01"):
        savings.forecast(2023)


def test_a_group_known_by_its_loss_ratio_is_forecast_with_its_claims(book):
    assumptions = table("group,date,loss_ratio,expenses\nG,2023-01-01,70%,5%")
    terms = [group(model="PAA"), group("T", model="PAA", side="held")]
    link = table("held_group,underlying_group,share,derive\nT,G,0.5,yes")
    book.load(groups=terms, reinsurance=link, assumptions=assumptions, actuals=actuals(premium=900))
    book.close(YEARS[0])
    future = book.forecast(2025, every="year")
    assert (amounts(future, "insurance_service_expenses"), amounts(future, "reinsurance_recoveries")) == (
        [-225] * 2,
        [105] * 2,
    )
    assert amounts(book.what_if(2024, claims=0.1), "insurance_service_expenses", "difference") == [-21]
    assert book.loss_ratio().iloc[0, 2:].tolist() == [420, 30, 600, 0.75]


@pytest.fixture
def protection(book):
    cash = {"premium": 1000, "claim": [0, 0, 900]}
    book.load(
        groups=[group(curve="base"), group("T", side="held", curve="base")],
        curves=flat({"2023-01-01": 0}),
        reinsurance=table("held_group,underlying_group,share,derive\nT,G,0.4,yes"),
        cashflows=estimate(**cash),
        actuals=actuals(**cash),
    )
    book.close(YEARS[0])
    return book


def test_what_if_claims_rates_another_estimate_or_another_policy(protection):
    def difference(line, **changes):
        return amounts(protection.what_if(2025, every="year", side="issued", **changes), line, "difference")

    assert difference("profit", claims=0.1) == [-30, -30, -30]
    assert difference("profit", claims=0.2) == near([-80 - 33.33, -33.33, -33.33])
    assert difference("insurance_finance", rates=100) == near(
        [900 - 900 / 1.01**2, 900 / 1.01**2 - 900 / 1.01, 900 / 1.01 - 900]
    )
    assert difference("profit", plan={"cashflows": estimate(YEARS[0], claim=[0, 990])}) == [-30, -30, -30]
    assert difference("csm_release", policy={"units": "outflows"}) == near([-33.33, -33.33, 66.67])
    assert run(protection, "what-if", "--claims", "10").exit_code == 1


def test_a_fall_in_underlying_items_takes_its_share_of_the_variable_fee(savings):
    margin = 1000 + 100 - 1000 - 30
    found = savings.what_if(underlying=-0.1)
    assert amounts(found, "csm", "base") == near([margin * 2 / 3])
    assert amounts(found, "csm", "difference") == near([(-110 + 100) * 2 / 3])


def test_the_sensitivity_note_is_before_and_after_reinsurance(protection):
    note = protection.disclose("sensitivity").set_index("line")
    assert [float(x) for x in note.loc["shock_claims:+5%"].iloc[1:]] == near([-15, -9, -15, -9, -30, -18])


def test_groups_from_valuations_are_not_projected(book):
    given = table(
        "line,kind,amount\nnew_business,claim,5\nclosing,claim,5\nexpected,coverage_units,1\nclosing,coverage_units,1"
    )
    book.load(groups=group(), valuations=given.assign(group="G", date=YEARS[0]))
    book.close(YEARS[0])
    with pytest.raises(Refused, match="G: measured from valuations"):
        book.forecast(2025)
    assert "leave out G" in notices(book.disclose("sensitivity"))


def test_eligibility_sets_the_paa_beside_the_general_model(book):
    flows = estimate(premium=900, claim=[100, 200, 300])
    book.load(groups=[group(model="PAA"), group("Short", model="PAA", coverage_end=YEARS[0])], cashflows=flows)
    found = book.eligibility(every="year")
    assert found.iloc[:, 3:7].to_numpy().tolist() == [
        ["yes", *[None] * 3],
        ["no", 600, 700, -100],
        ["no", 300, 400, -100],
        ["no", 0, 0, 0],
    ]


def test_the_example_shows_the_bow_wave_and_its_correction_under_each_shift():
    spec = importlib.util.spec_from_file_location("example", ROOT / "examples" / "bow_wave.py")
    spec.loader.exec_module(example := importlib.util.module_from_spec(spec))
    found = example.comparisons()
    assert set(found) == {0, 20, 50, -20}
    for years in found.values():
        plain, corrected, local = (
            years[name].astype(float) for name in ("result_plain", "result_over_return", "local_gaap_result")
        )
        assert plain.sum() == near(local.sum(), 0.2) and corrected.sum() == near(local.sum(), 0.2)
        assert plain.iloc[-1] > 1.5 * local.iloc[-1] and plain.iloc[0] < local.iloc[0]
        assert (corrected - local).abs().sum() < (plain - local).abs().sum() / 3
