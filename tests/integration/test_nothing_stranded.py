"""Under the PAA and for treaties, every amount reaches profit, and every accepted input a figure or a warning."""

import pandas as pd
import pytest
from support.helpers import YEARS, actuals, balance, estimate, flat, group, lines, near, notices, paa, table, yearly

QUARTERS = ["2023Q1", "2023Q2", "2023Q3", "2023Q4"]
INSTALMENTS = dict.fromkeys(["2023-01-01", "2023-04-01", "2023-07-01", "2023-10-01"], 300)
PATTERN = table("pattern,month,share\nm,12,0.4\nm,24,0.3\nm,36,0.3")


def quarterly(book, line, **options):
    return [lines(book, quarter, quarter, **options).get(line, 0.0) for quarter in QUARTERS]


def contract(start="2023-01-01", end=YEARS[0], premium=1200, number="C1", **more):
    row = {"contract": number, "portfolio": "P", "group": "G", "start_date": start, "end_date": end, "premium": premium}
    return pd.DataFrame([row | more])


def reserve(day=YEARS[0], **outstanding_by_year):
    rows = [("G", day, year.removeprefix("of_"), amount, "m") for year, amount in outstanding_by_year.items()]
    return pd.DataFrame(rows, columns=["group", "valuation_date", "accident_period", "outstanding", "pattern"])


def quota_share(book, model="PAA", end=YEARS[0], **link):
    book.load(
        groups=group("T", portfolio="R", model=model, side="held", coverage_end=end),
        reinsurance=pd.DataFrame([{"held_group": "T", "underlying_group": "G", "share": 0.5, "derive": "yes"} | link]),
    )


# Premiums and acquisition cash flows


@pytest.mark.parametrize(
    "known_by", [{}, {"cashflows": estimate(premium=1200, acquisition=120)}, {"contracts": contract(commission=120)}]
)
def test_a_refund_and_a_clawback_after_the_cover_reach_profit(book, known_by):
    cash = [actuals(premium=1200, acquisition=120), actuals(premium=[0, -200], acquisition=[0, -20])]
    book.load(groups=paa(), actuals=cash, **known_by)
    book.close(*YEARS[:2])
    assert yearly(book, "insurance_revenue") == [1200, -200, 0]
    assert yearly(book, "insurance_service_expenses") == [-120, 20, 0]
    assert balance(book, "lrc", 2024) == [0]


def test_a_refund_during_the_cover_is_spread_over_what_is_left(book):
    book.load(
        groups=paa(),
        cashflows=estimate(premium=1200),
        actuals=actuals(premium={"2023-01-01": 1200, "2023-05-01": -150}),
    )
    book.close(*QUARTERS)
    assert quarterly(book, "insurance_revenue") == [300, 250, 250, 250]


def test_an_instalment_that_bounces_and_is_collected_again_changes_nothing(book):
    due = INSTALMENTS
    book.load(
        groups=paa(),
        cashflows=estimate(premium=due),
        actuals=actuals(premium=due | {"2023-04-09": -300, "2023-05-02": 300}),
    )
    book.close(*QUARTERS)
    assert quarterly(book, "insurance_revenue") == [300] * 4


def test_a_premium_that_never_comes_is_named_once_it_is_old_and_a_new_estimate_ends_it(book):
    book.load(groups=paa(), cashflows=estimate(premium=1200), actuals=actuals(premium=1100))
    assert "not settled" not in notices(book.close(YEARS[0], "2024-02-29"))
    assert "100.00 EUR of premiums is still not settled" in notices(book.close("2024-03-31"))
    book.load(cashflows=estimate("2024-06-30", premium=0))
    assert "not settled" not in notices(book.close("2024-06-30"))
    assert (balance(book, "lrc", ["2024Q1", "2024Q2"]), yearly(book, "insurance_revenue", [2024])) == (
        [-100, 0],
        [-100],
    )


def test_a_premium_that_is_expected_later_is_not_old(book):
    book.load(groups=paa(), cashflows=estimate(premium=[1100, 0, 100]), actuals=actuals(premium=[1100]))
    assert "not settled" not in notices(book.close(*YEARS[:2]))


@pytest.mark.parametrize(("expected", "is_warned"), [({}, True), ({"cashflows": estimate(premium=1200)}, False)])
def test_instalments_without_an_expected_premium_are_questioned(book, expected, is_warned):
    book.load(groups=paa(), actuals=actuals(premium={"2023-01-01": 100, "2023-02-01": 100}), **expected)
    assert ("paid in instalments" in notices(book.close("2023-02-28"))) is is_warned


def test_costs_that_are_taken_on_run_off_although_new_ones_are_expensed(book):
    book.load(groups=paa(acquisition="expense", opening_unearned_premium=1200, opening_acquisition=120))
    book.close(*QUARTERS)
    assert (quarterly(book, "insurance_service_expenses"), balance(book, "lrc", 2023)) == ([-30] * 4, [0])


def test_a_later_contract_leaves_the_past_alone_and_the_earlier_premium_goes_on(book):
    book.load(groups=paa(), actuals=actuals(premium=1200))
    book.close("2023Q1")
    book.load(contracts=contract("2023-07-01", premium=100), actuals=actuals(start="2023-07-01", premium=100))
    book.close(*QUARTERS[1:])
    book.verify(reperform=True)
    assert quarterly(book, "insurance_revenue") == [300, 300, 350, 350]


def test_premium_beyond_the_contracts_is_earned_when_they_have_expired(book):
    book.load(groups=paa(), contracts=contract(), actuals=actuals(premium=1250))
    assert "received 50.00 EUR beyond its contracts" in notices(book.close(*QUARTERS))
    assert quarterly(book, "insurance_revenue") == [300, 300, 300, 350]


def test_cash_for_the_next_contract_waits_although_the_last_has_expired(book):
    contracts = [contract(end="2023-03-31", premium=300), contract("2023-04-01", premium=900, number="C2")]
    book.load(groups=paa(), contracts=contracts, actuals=actuals(premium={"2023-01-01": 300, "2023-03-25": 900}))
    assert "900.00 EUR beyond its contracts, which is earned once" in notices(book.close(*QUARTERS))
    assert quarterly(book, "insurance_revenue") == [300] * 4


def test_a_first_contract_may_be_a_part_of_what_the_group_already_expected(book):
    flows = {"premium": INSTALMENTS, "acquisition": 240}
    book.load(groups=paa(), cashflows=estimate(**flows), actuals=actuals(**flows))
    book.load(contracts=contract("2023-07-01", premium=200))
    book.close(*QUARTERS)
    assert quarterly(book, "insurance_revenue") == [300, 300, 1000 * 3 / 4 + 100 - 600, 250 + 100]
    assert quarterly(book, "insurance_service_expenses") == [-60] * 4


def test_an_accrual_does_not_collect_again_what_came_early(book):
    book.load(groups=paa(), cashflows=estimate(premium=INSTALMENTS), actuals=actuals(premium=750))
    quota_share(book)
    book.close("2023Q1")
    assert quarterly(book, "insurance_revenue") == [300] * 4
    assert quarterly(book, "reinsurance_premiums") == [-150] * 4


@pytest.mark.parametrize(
    ("due", "paid"), [("2023-01-01", "2023-01-01"), ("2023-01-01", "2023-05-01"), (YEARS[0], "2023-01-01")]
)
def test_a_loss_does_not_depend_on_when_the_commission_is_paid(book, due, paid):
    claims = dict.fromkeys(["2023-03-31", "2023-06-30", "2023-09-30", YEARS[0]], 300)
    book.load(
        groups=paa(),
        cashflows=estimate(premium=1200, claim=claims, acquisition={due: 240}),
        actuals=actuals(premium=1200, claim=claims, acquisition={paid: 240}),
    )
    book.close(*QUARTERS)
    assert balance(book, "loss_component", QUARTERS) == [180, 120, 60, 0]


def test_a_commission_that_was_expensed_before_recognition_is_not_owed_again(book):
    book.load(
        groups=paa(acquisition="expense"),
        contracts=contract(commission=240, combined_ratio=1.1),
        actuals=actuals(premium=1200, acquisition={"2022-12-20": 240}),
    )
    book.close("2022-12-31")
    assert yearly(book, "insurance_service_expenses", [2022]) == [-240]
    assert "not settled" not in notices(book.close(*QUARTERS, "2024Q1"))
    assert balance(book, "loss_component", QUARTERS) == [0] * 4


def test_a_commission_that_was_impaired_in_advance_is_not_an_expense_again(book):
    cash = actuals(premium=1200, acquisition={"2022-12-01": 120}, recoverable_amount={"2022-12-31": 80})
    book.load(groups=paa(), contracts=contract(commission=120), actuals=cash)
    book.close("2022-12-31", *QUARTERS)
    assert (quarterly(book, "insurance_service_expenses"), balance(book, "lrc", 2023)) == ([-20] * 4, [0])


def test_a_premium_in_arrears_is_earned_at_its_present_value(book):
    flows = {"premium": [0, 0, 3000]}
    book.load(
        groups=paa(coverage_end=YEARS[2], curve="base", paa_interest="yes"),
        curves=flat({"2023-01-01": 0.1}),
        cashflows=estimate(**flows),
        actuals=actuals(**flows),
    )
    book.close(*YEARS)
    assert yearly(book, "insurance_revenue") == near([1000 / 1.1**2, 1000 / 1.1, 1000])
    assert balance(book, "lrc", 2025) == [0]


@pytest.mark.parametrize(("repeated", "is_warned"), [({}, True), ({"2023-04-03": 300}, False)])
def test_an_estimate_that_drops_an_overdue_instalment_is_named(book, repeated, is_warned):
    due = dict.fromkeys(["2023-01-01", "2023-03-31", "2023-09-30"], 300)
    later = estimate("2023-03-31", premium=repeated | {"2023-09-30": 300})
    book.load(groups=paa(), cashflows=[estimate(premium=due), later], actuals=actuals(premium=300))
    assert ("drops 300.00 EUR of premiums that were overdue" in notices(book.close("2023Q1"))) is is_warned


@pytest.mark.parametrize(("ended", "revenue"), [([], 300), ([estimate("2023-03-31", coverage_units=0)], 1200)])
def test_a_paa_group_whose_units_stop_earns_by_time_unless_a_new_estimate_ends_them(book, ended, revenue):
    units = estimate(premium=1200, coverage_units={"2023-03-31": 1})
    book.load(groups=paa(), cashflows=[units, *ended], actuals=actuals(premium=1200))
    book.close("2023Q1")
    assert lines(book, "2023Q1", "2023Q1")["insurance_revenue"] == revenue


@pytest.mark.parametrize(
    ("inputs", "said"),
    [
        ({"contracts": contract(), "cashflows": estimate(premium=1600)}, "supersede the premiums in its `cashflows`"),
        ({"cashflows": estimate(premium=1200, investment_component={"2023-03-31": 200})}, "200.00 EUR fell due"),
        (
            {
                "cashflows": estimate(premium=1200, claim=[800]),
                "assumptions": table("group,date,loss_ratio\nG,2023-06-30,1.5"),
            },
            "supersedes its new `assumptions`",
        ),
        (
            {"cashflows": estimate(claim=[800]), "contracts": [contract(), contract("2023-05-01", number="C2")]},
            "issued after its estimate of the claims to come",
        ),
    ],
)
def test_an_input_that_another_prevails_over_is_named(book, inputs, said):
    book.load(groups=paa(), actuals=actuals(premium=1200), **inputs)
    assert said in notices(book.close(*QUARTERS[:2]))


def test_new_business_that_a_step_of_its_own_day_replaces_is_named(book):
    steps = [
        estimate("2023-03-31", cause="new_business", claim=[500]),
        estimate("2023-03-31", step="lapses", claim=[90]),
    ]
    book.load(groups=paa(), cashflows=pd.concat([estimate(premium=1200), *steps]), actuals=actuals(premium=1200))
    assert "of 2023-03-31 is superseded by the step 'lapses' of 2023-03-31: claim" in notices(book.close("2023Q1"))


def test_combined_ratios_take_over_as_soon_as_an_estimate_has_run_out_of_claims(book):
    book.load(groups=paa(), contracts=contract(combined_ratio=1.5), cashflows=estimate(claim={"2023-06-30": 900}))
    book.close(*QUARTERS[:2])
    assert balance(book, "loss_component", "2023Q2") == [600 * 0.5]


def test_the_refund_for_a_cancellation_is_owed_until_it_is_paid(book):
    cash = actuals(premium={"2023-01-01": 1200, "2023-11-01": -600})
    book.load(groups=paa(), contracts=contract(cancellation_date="2023-06-30"), actuals=cash)
    assert "600.00 EUR of premiums to be returned" in notices(book.close(*QUARTERS))
    assert (quarterly(book, "insurance_revenue"), balance(book, "lrc", QUARTERS)) == (
        [300, 300, 0, 0],
        [900, 600, 600, 0],
    )


def test_a_paa_group_from_valuations_earns_the_premiums_that_they_expect(book):
    valuations = table("""
        line,kind,amount
        new_business,premium,1000
        expected,premium,500
        closing,premium,500
        expected,coverage_units,1
        closing,coverage_units,3""")
    book.load(
        groups=paa(coverage_end=YEARS[1]),
        valuations=valuations.assign(group="G", date=YEARS[0]),
        actuals=actuals(premium=450),
    )
    book.close(YEARS[0])
    assert yearly(book, "insurance_revenue", [2023]) == [250]


def test_a_prepaid_commission_is_not_paid_again_in_an_accrual(book):
    book.load(
        groups=paa(recognition_date="2023-02-01", coverage_end="2024-01-31"),
        contracts=contract("2023-02-01", "2024-01-31", commission=120, issue_date="2022-11-01"),
        actuals=actuals(start="2022-11-15", acquisition=50),
    )
    book.close("2022-12-31")
    assert balance(book, "acquisition_asset", "2023-01-15") == [-50]
    assert balance(book, "lrc", "2023-02-28") == [(1200 - 120) * 11 / 12]


# Treaties


@pytest.mark.parametrize(
    ("accrued", "premiums"), [([], [-420, 30, 0]), ([estimate(YEARS[0], "T", ceding_commission=[30])], [-390, 0, 0])]
)
def test_a_quota_share_may_have_a_commission_of_its_own(book, accrued, premiums):
    book.load(groups=paa(), contracts=contract(), actuals=actuals(premium=1200))
    quota_share(book, commission=0.3)
    book.load(actuals=actuals("T", ceding_commission=[0, 30]), cashflows=accrued)
    book.close(*YEARS[:2])
    assert (yearly(book, "reinsurance_premiums"), balance(book, "total", 2024, side="held")) == (premiums, [0])


@pytest.mark.parametrize("model", ["PAA", "GMM"])
def test_what_a_reinsurer_repays_of_acquisition_costs_reduces_its_premiums(book, model):
    flows = {"premium": 1000, "acquisition": 200, "claim": [600]}
    book.load(groups=paa(model=model), cashflows=estimate(**flows), actuals=actuals(**flows))
    quota_share(book, model, costs="yes")
    book.close(YEARS[0])
    found = lines(book, 2023, 2023)
    assert (found["reinsurance_premiums"], found["reinsurance_recoveries"]) == (-400, 300)


@pytest.mark.parametrize("model", ["PAA", "GMM"])
def test_a_quota_share_can_be_commuted_while_its_group_goes_on(book, model):
    flows = {"premium": 1200, "claim": {"2023-03-01": 100, "2023-05-20": 100, "2023-08-01": 100}}
    book.load(groups=paa(model=model), cashflows=estimate(**flows), actuals=actuals(**flows))
    quota_share(book, model)
    book.load(derecognitions=table("group,date,price\nT,2023-04-30,400"))
    book.close(*QUARTERS)
    assert yearly(book, "profit", [2023], side="held") == [-600 + 50 + 400]
    assert quarterly(book, "reinsurance_recoveries") == [50, 0, 0, 0]


def test_a_commission_that_was_settled_net_is_not_stranded_by_a_new_estimate(book):
    book.load(
        groups=paa(side="held"),
        cashflows=[
            estimate(premium=INSTALMENTS, ceding_commission=dict.fromkeys(INSTALMENTS, 60)),
            estimate("2023-06-30", premium={"2023-07-01": 300, "2023-10-01": 300}),
        ],
        actuals=actuals(premium=dict.fromkeys(INSTALMENTS, 240)),
    )
    book.close(*QUARTERS)
    assert quarterly(book, "reinsurance_premiums") == [-240] * 4


def test_a_commission_that_falls_due_after_a_new_premium_estimate_is_not_dropped_with_it(book):
    expected = [estimate(premium=1200, ceding_commission=[200]), estimate("2023-06-30", premium=0)]
    book.load(groups=paa(side="held"), cashflows=expected, actuals=actuals(premium=900))
    book.close(YEARS[0])
    assert yearly(book, "reinsurance_premiums", [2023]) == [-(900 - 200)]


def test_a_quota_share_waits_for_its_first_underlying_group(book):
    book.load(
        groups=paa(model="GMM", recognition_date="2023-07-01"),
        cashflows=estimate("2023-07-01", premium=600),
        actuals=actuals(start="2023-07-01", premium=600),
    )
    quota_share(book, "GMM")
    book.close(*QUARTERS)
    assert yearly(book, "profit", [2023], side="held") == [-300]


# Incurred claims


def late_loss(step):
    return estimate(YEARS[0], step=step, claim=[500]).assign(incurred="2023-12-29")


def test_a_named_step_is_added_to_the_reserve_of_its_date_until_the_next(book):
    book.load(groups=paa(), patterns=PATTERN, claims=[reserve(of_2023=200), reserve("2024-06-30", of_2023=650)])
    book.load(cashflows=late_loss("Late large loss"))
    assert "'Late large loss' of 2023-12-31 is added to the `claims`" in notices(book.close(YEARS[0], "2024-06-30"))
    assert balance(book, "lic", [YEARS[0], "2024-06-30"]) == [700, 650]


def test_a_late_loss_of_another_date_replaces_the_reserve_and_the_close_says_so(book):
    late = estimate("2024-01-02", step="Fire", claim={YEARS[1]: 70}).assign(incurred="2023-12-29")
    book.load(groups=paa(), patterns=PATTERN, claims=reserve(of_2023=1000), cashflows=late)
    assert "replaces all its incurred claims, and releases 930.00" in notices(book.close(YEARS[0], "2024-01-31"))


def test_an_estimate_without_a_name_gives_way_to_the_reserve_and_the_close_says_so(book):
    book.load(groups=paa(), patterns=PATTERN, claims=reserve(of_2023=200), cashflows=late_loss(""))
    assert "is superseded by the estimate in `claims` of 2023-12-31: claim" in notices(book.close(YEARS[0]))
    assert balance(book, "lic", YEARS[0]) == [200]


@pytest.mark.parametrize(("later", "is_warned"), [({}, True), ({"of_2023": 0}, False)])
def test_an_accident_year_that_drops_out_of_the_reserve_is_named(book, later, is_warned):
    claims = [reserve(of_2023=200), reserve(YEARS[1], of_2024=90, **later)]
    book.load(groups=paa(coverage_end=YEARS[1]), patterns=PATTERN, claims=claims)
    said = notices(book.close(*YEARS[:2]))
    assert (
        "no row for the accident year 2023 in its `claims` of 2024-12-31, so 200.00 EUR that was outstanding" in said
    ) is is_warned


@pytest.mark.parametrize(("paid", "is_warned"), [(YEARS[1], False), ("2025-01-01", True)])
def test_claims_may_stay_undiscounted_only_if_they_are_paid_within_a_year(book, paid, is_warned):
    book.load(
        groups=paa(discount_claims="no"), cashflows=estimate(YEARS[0], claim={paid: 1000}).assign(incurred=YEARS[0])
    )
    assert ("59(b)" in notices(book.close(YEARS[0]))) is is_warned


# The acquisition asset


def two_tranches(book, *more_actuals, model="GMM", second=True):
    """200 is prepaid for premiums of 100 and 900, with claims of 60%."""
    first = estimate("2023-10-01", premium=100, claim={YEARS[2]: 60})
    later = estimate("2024-04-01", cause="new_business", premium=900, claim={YEARS[2]: 540})
    cash = actuals(acquisition={"2023-06-30": 200}, premium={"2023-10-01": 100, "2024-04-01": 900 * second})
    book.load(
        groups=group(model=model, recognition_date="2023-10-01"),
        cashflows=[first, later] if second else first,
        actuals=[cash, *more_actuals],
    )


@pytest.mark.parametrize("model", ["GMM", "PAA"])
@pytest.mark.parametrize("day", ["2023-10-01", YEARS[0]])
def test_each_tranche_uses_its_part_of_the_asset_and_the_last_takes_the_rest(book, model, day):
    two_tranches(book, actuals(acquisition_asset_used={day: 20}), model=model)
    book.close(YEARS[0], "2024-06-30")
    assert balance(book, "acquisition_asset", [YEARS[0], "2024-06-30"]) == [-180, 0]
    assert balance(book, "loss_component", YEARS[0]) == [0]


def test_without_an_actual_the_first_tranche_uses_all_of_it(book):
    two_tranches(book)
    book.close(YEARS[0])
    assert yearly(book, "onerous_losses", [2023]) == [100 - 60 - 200]


def test_it_does_so_even_if_a_later_tranche_of_the_same_period_has_one(book):
    two_tranches(book, actuals(acquisition_asset_used={"2024-04-01": 100}))
    book.close("2024-06-30")
    assert balance(book, "acquisition_asset", "2024-06-30") == [0]


def test_what_is_left_is_used_once_no_contract_can_be_added(book):
    two_tranches(book, actuals(acquisition_asset_used={"2023-10-01": 20}), second=False)
    book.close(YEARS[0], "2024-09-30", YEARS[1])
    assert balance(book, "acquisition_asset", ["2024-09-30", YEARS[1]]) == [-180, 0]


def test_what_is_left_can_be_impaired(book):
    two_tranches(book, actuals(acquisition_asset_used={"2023-10-01": 20}, recoverable_amount=[150]))
    book.close(YEARS[0])
    assert balance(book, "acquisition_asset", YEARS[0]) == [-150]


def test_no_more_is_used_than_there_is(book):
    two_tranches(book, actuals(acquisition_asset_used={"2023-10-01": 250}))
    assert "is 250.00 EUR, and its asset 200.00 EUR" in notices(book.close(YEARS[0]))
    assert balance(book, "acquisition_asset", YEARS[0]) == [0]
