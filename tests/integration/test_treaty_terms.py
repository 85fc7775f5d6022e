"""Treaties on a portfolio, their settlements and their commissions. docs/reinsurance.md has the same figures."""

import pandas as pd
import pytest
from support.helpers import balance, estimate, flat, group, lines, near, notices, paa, rows, run, table
from support.treaty_books import MOTOR, PORTFOLIO, QUARTERS, cash, held, policy, posted, reserve, terms, two_policies

from ifrs17 import Book, InputError


def ceded(book, line, *periods, name="T"):
    return [lines(book, period, period, group=name).get(f"reinsurance_{line}", 0.0) for period in periods]


CLAIMS = cash(MOTOR, ("2024-05-01", "claim", 300, "2024-03-10"), ("2024-11-01", "claim", 200, "2024-09-10"))


@pytest.mark.parametrize(
    ("basis", "premiums", "recovered"),
    [
        # The second half of 2024 earns 600 + 1,200 of the year's 2,400, so 75% of the ultimate cost of 1,600 is in it.
        ("losses_occurring", [-900, -600], 600),
        # B earns 1,200 of the 2,400, so it has half of the ultimate cost.
        ("risks_attaching", [-600, -600], 400),
    ],
)
def test_a_july_treaty_takes_its_part_of_a_calendar_cohort(book, basis, premiums, recovered):
    tables = two_policies(actuals=[CLAIMS], claims=reserve("2024-12-31", 1100))
    book.load(**tables, groups=held(), treaty_terms=terms(basis=basis, share=0.5))
    book.close("2024-06-30", "2024-12-31", "2025-12-31")
    assert ceded(book, "premiums", 2024, 2025) == near(premiums)
    assert ceded(book, "recoveries", 2024) == near([recovered])


@pytest.mark.parametrize(("contract", "paid", "outstanding"), [("B", 100, 300), ("A", 0, 400)])
def test_a_payment_that_names_its_contract_attaches_with_it(book, contract, paid, outstanding):
    named = CLAIMS.drop(columns="group").assign(contract=["A", contract])
    tables = two_policies(actuals=[named], claims=reserve("2024-12-31", 1100))
    book.load(**tables, groups=held(), treaty_terms=terms(basis="risks_attaching", share=0.5))
    book.close("2024-12-31")
    assert abs(posted(book, "claims_paid")) == near(paid)
    assert balance(book, "lic", "2024-12-31", group="T") == near([-outstanding])


@pytest.mark.parametrize(
    ("named", "premiums"), [({"contract": "A"}, -600), ({"contract": "B"}, -450), ({"group": MOTOR}, -525)]
)
def test_so_does_a_write_off(book, named, premiums):
    unpaid = two_policies() | {
        "actuals": pd.DataFrame([named | {"date": "2024-12-01", "kind": "write_off", "amount": 300}])
    }
    book.load(**unpaid, groups=held(), treaty_terms=terms(basis="risks_attaching", share=0.5))
    book.close("2024-12-31")
    assert ceded(book, "premiums", 2024) == near([premiums])


@pytest.mark.parametrize("basis", ["losses_occurring", "risks_attaching"])
def test_treaties_that_follow_one_another_share_the_whole_group(book, basis):
    discounted = {"curve": "base", "oci": "yes"}
    tables = two_policies(actuals=[CLAIMS], claims=reserve("2024-12-31", 1100, risk_adjustment=80))
    tables["portfolios"] = PORTFOLIO.assign(**discounted)
    earlier = terms("S", basis, share=1, start_date="2023-07-01", end_date="2024-06-30")
    book.load(
        **tables,
        curves=flat({"2024-01-01": 0.05, "2024-12-31": 0.05}),
        groups=[held("S", "2024-01-01", **discounted), held(**discounted)],
        treaty_terms=[earlier, terms(basis=basis, share=1)],
    )
    book.close(*QUARTERS[:4])
    found = book.balances(QUARTERS[3], by="side").set_index("side")
    assert float(found.loc["issued", "lic"]) > 1100
    for column in ("lrc", "lic"):
        assert float(found.loc["held", column]) == near(-float(found.loc["issued", column]), 0.03)


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ({"start_date": "2023-07-01", "end_date": "2024-07-01"}, {}),
        ({"start_date": "2023-07-01", "end_date": "2024-06-30", "basis": "risks_attaching"}, {}),
    ],
)
def test_treaties_that_overlap_may_not_cede_more_than_the_whole(book, first, second):
    both = [terms("S", share=0.6, **first), terms(share=0.6, **second)]
    with pytest.raises(InputError, match="Motor add up to 120.0%, over 100%, where S and T overlap"):
        book.load(portfolios=PORTFOLIO, groups=[held("S", "2023-07-01"), held()], treaty_terms=both)


def test_attaching_risks_outlast_the_term_unless_the_treaty_is_cut_off(book):
    earlier = terms("S", "risks_attaching", share=0.6, start_date="2023-07-01", end_date="2024-06-30")
    tables = two_policies(groups=[held("S", "2023-07-01", coverage_end="2024-06-30"), held()])
    tables["treaty_terms"] = [earlier, terms(share=0.6)]
    with pytest.raises(InputError, match="Motor add up to 120.0%"):
        book.load(**tables)
    book.load(**tables, derecognitions=table("group,date,price\nS,2024-06-30,360"))
    book.close("2024-06-30", "2024-12-31")
    assert lines(book, "2024Q3", "2024Q4")["reinsurance_premiums"] == near(-0.6 * 1800)


@pytest.mark.parametrize(("first_day", "times"), [("2024-07-01", 1), ("2024-01-01", 0)])
def test_a_reserve_that_the_term_cuts_through_is_named_once(book, first_day, times):
    treaty = {"groups": held(start=first_day), "treaty_terms": terms(share=0.5, start_date=first_day)}
    book.load(**two_policies(claims=reserve("2024-06-30", 10_000)), **treaty)
    said = notices(book.close("2024-06-30", "2024-07-31", "2024-08-31"))
    assert said.count("by premium") == said.count("2024-12-31, of which 10,000.00 EUR is outstanding") == times


def test_a_new_cohort_and_a_late_policy_are_covered_and_change_no_close(book, tmp_path):
    book.load(**two_policies(), groups=held(), treaty_terms=terms(basis="risks_attaching", share=0.5))
    book.close("2024-12-31")
    book.load(contracts=[policy("C", "2025-01-01", 400), policy("L", "2024-10-01", 800, booking_date="2025-02-01")])
    book.load(contracts=policy("M", "2024-10-01", 400, booking_date="2025-02-01", profitability="profitable"))
    book.close("2025-03-31")
    # B earns 600 and C 100. L catches up 200 and earns 200, and so does M with half of that, in a new group.
    assert ceded(book, "premiums", 2024, "2025Q1") == near([-600, -650])
    book.verify(reperform=True)
    fresh = Book(tmp_path / "fresh.db")
    fresh.load(book.inputs())
    fresh.close("2024-12-31", "2025-03-31")
    assert rows(fresh.balances(QUARTERS[3:5], by="group")) == rows(book.balances(QUARTERS[3:5], by="group"))


@pytest.mark.parametrize(("entered", "recovery"), [("2024-07-01", 120), ("2024-08-01", 0)])
def test_only_the_loss_on_contracts_that_attach_is_recovered(book, entered, recovery):
    contracts = [
        policy("A", "2024-01-01", 1200, combined_ratio=1.2),
        policy("B", "2024-07-01", 2400, combined_ratio=1.2),
    ]
    treaty = {"groups": held(entered_date=entered), "treaty_terms": terms(basis="risks_attaching", share=0.5)}
    book.load(portfolios=PORTFOLIO, contracts=contracts, **treaty)
    said = notices(book.close(*QUARTERS[:4]))
    # B has 1,200 unearned at the year end, with a loss of 240 on it.
    assert balance(book, "loss_component", QUARTERS[3], group="T") == near([-recovery])
    assert "already onerous" not in said


def test_a_group_without_contracts_is_covered_by_time(book):
    year = paa(portfolio="Motor", recognition_date="2024-01-01", coverage_end="2024-12-31")
    flows = estimate("2024-01-01", premium=1200)
    actuals = cash("G", ("2024-01-01", "premium", 1200))
    book.load(groups=[year, held()], cashflows=flows, actuals=actuals, treaty_terms=terms(share=0.5))
    book.close(*QUARTERS[:4])
    assert ceded(book, "premiums", "2024Q3", "2024Q4") == near([-150, -150])
    assert posted(book, "paa_premiums") == near(-300)


def test_a_treaty_is_taken_on_with_its_policies_and_its_open_account(book):
    day = "2024-12-31"
    policies = [policy("A", "2024-04-01", 1200, group="G"), policy("B", "2024-07-01", 2400, group="G")]
    year = paa(portfolio="Motor", recognition_date=day, coverage_end="2025-12-31", locked_in_date="2024-04-01")
    receipts = cash("G", ("2024-04-01", "premium", 1200), ("2024-07-01", "premium", 2400))
    account = {"settlements": "yes", "opening_payable": 500, "opening_recoverable": 80}
    book.load(
        groups=[year, held(start=day, locked_in_date="2024-07-01")],
        contracts=policies,
        actuals=[receipts, cash("T", ("2025-02-15", "premium", 500), ("2025-02-15", "claim", 80))],
        treaty_terms=terms(basis="risks_attaching", share=0.5, **account),
    )
    book.close(day, "2025-03-31", "2025-06-30")
    assert balance(book, "lrc", [day, "2025-03-31", "2025-06-30"], group="T") == near([-600 + 500, -300, 0])
    assert balance(book, "lic", [day, "2025-03-31"], group="T") == [-80, 0]
    assert ceded(book, "premiums", 2024, 2025) == near([0, -600])


STATEMENT = cash(
    "T", ("2025-02-15", "premium", 1200), ("2025-02-15", "ceding_commission", 300), ("2025-02-15", "claim", 200)
)
B_CLAIM = cash(MOTOR, ("2025-01-20", "claim", 400, "2025-01-10"))


def attaching(**columns):
    return {"groups": held(), "treaty_terms": terms(basis="risks_attaching", share=0.5, commission=0.25, **columns)}


def test_settlements_leave_a_balance_and_change_no_result(book, tmp_path):
    closes = ["2024-12-31", "2025-01-31", "2025-06-30"]
    book.load(**two_policies(actuals=[B_CLAIM, STATEMENT]), **attaching(settlements="yes"))
    book.close(*closes)
    at_once = Book(tmp_path / "at once.db")
    at_once.load(**two_policies(actuals=[B_CLAIM]), **attaching())
    at_once.close(*closes)

    assert [lines(book, 2024, day) for day in closes] == [lines(at_once, 2024, day) for day in closes]
    # It owes 1,200 - 300, less the 450 of cover to come.
    assert balance(book, "lrc", closes, group="T") == [450, 525, 0]
    assert balance(book, "lic", closes, group="T") == [0, -200, 0]
    assert [posted(book, "paa_premiums", end=day) for day in closes] == [0, 0, -1200 + 300]
    report = book.reinsurers(closes)
    columns = ["premiums_payable", "commission_receivable", "recoveries_receivable", "owed_to_reinsurer"]
    assert report[columns].to_numpy().tolist() == [[1200, 300, 0, 900], [1200, 300, 200, 700], [0, 0, 0, 0]]
    assert "700,00" in run(book, "reinsurers", "--at", "2025-01", "--language", "fr").stdout


def test_premium_is_owed_to_the_reinsurer_as_it_is_written(book):
    book.load(portfolios=PORTFOLIO, contracts=policy("B", "2024-07-01", 2400), **attaching(settlements="yes"))
    book.close("2024-09-30")
    assert book.reinsurers()["owed_to_reinsurer"].tolist() == [900]


def test_a_settlement_is_translated_at_the_rate_of_its_own_day(book):
    rates = {"2024-01-01": 1, "2024-07-01": 1, "2024-12-31": 0.9, "2025-01-20": 1, "2025-02-15": 0.8, "2025-06-30": 0.7}
    tables = two_policies(actuals=[B_CLAIM, STATEMENT], portfolios=PORTFOLIO.assign(currency="USD"))
    book.load(
        **tables | attaching(settlements="yes") | {"groups": held(currency="USD")},
        fx=pd.DataFrame({"currency": "USD", "date": rates.keys(), "rate": rates.values(), "average": 1}),
        settings=table("reporting_currency,fx_flows\nEUR,transaction"),
    )
    book.close("2024-12-31", "2025-06-30")
    assert book.reinsurers("2024-12-31", translate=True)["owed_to_reinsurer"].tolist() == [900 * 0.9]
    [bank] = [row for row in rows(book.trial_balance(group="T", translate=True)) if row["account"] == "cash"]
    assert bank["credit"] - bank["debit"] == 700 * 0.8


def test_a_balance_that_is_never_settled_is_named_and_goes_with_the_treaty(book):
    book.load(**two_policies(), **attaching(settlements="yes"))
    said = notices(book.close("2024-09-30", "2025-12-31"))
    assert "owes its reinsurer 900.00 EUR, and nothing has been settled since 2024-09-30" in said
    book.load(derecognitions=table("group,date,price\nT,2026-01-31,-900"))
    book.close("2026-01-31")
    assert ceded(book, "premiums", "2026-01") == [0]
    assert balance(book, "lrc", "2026-01-31", group="T") == [0]


SCALE = {"min_commission": 0.2, "min_commission_at": 0.7, "max_commission": 0.3, "max_commission_at": 0.5}


def test_a_sliding_scale_is_split_as_paragraphs_85_and_86_require(book):
    claims = [reserve("2025-06-30", 1320, 2025), reserve("2025-12-31", 1560, 2025)]
    adjusted = cash("T", ("2025-09-01", "sliding_commission", 30))
    book.load(**two_policies(claims=claims, actuals=[adjusted]), **attaching(**SCALE))
    book.close("2025-06-30", "2025-09-30", "2025-12-31")
    # On 1,200, a loss ratio of 55% earns 27.5%. 20% is paid whatever the claims, and 10% more in any event.
    assert ceded(book, "premiums", "2025Q4") == [0]
    first = lines(book, 2024, "2025-06-30", group="T")
    assert (first["reinsurance_premiums"], first["reinsurance_recoveries"]) == (-840, 660 + 90 - 120)
    assert balance(book, "lic", "2025-06-30", group="T") == [-690]
    # At 65% it is 22.5%, so the 30 that was received and another 30 go back.
    assert ceded(book, "recoveries", "2025Q4") == [120 - 60]
    assert balance(book, "lic", "2025-12-31", group="T") == [-780 + 60]
    assert [posted(book, name) for name in ("sliding_commission", "past_sliding_commission")] == [-90, 60]
    assert "commission 0.275 - minimum 0.2" in book.explain("sliding_commission", 2024, 2025).to_string()


@pytest.mark.parametrize(("outstanding", "commission"), [(1200, 48), (1800, 0)])
def test_a_profit_commission_is_a_share_of_the_reinsurers_profit(book, outstanding, commission):
    tables = two_policies(claims=reserve("2025-06-30", outstanding, 2025))
    book.load(**tables, **attaching(profit_commission=0.2, reinsurer_margin=0.05))
    book.close("2025-06-30")
    # Without claims it would be 20% of 70% of 1,200, so that much is repaid in any event.
    found = lines(book, 2024, "2025-06-30", group="T")
    assert found["reinsurance_premiums"] == -900 + 168
    assert found["reinsurance_recoveries"] == outstanding / 2 + commission - 168


@pytest.mark.parametrize("model", ["PAA", "GMM"])
def test_any_treaty_can_give_them_as_estimates_and_actuals(book, model):
    def later(day, **amounts):
        flows = estimate(day, "T", **{kind: {"2024-12-31": amount} for kind, amount in amounts.items()})
        return flows.assign(incurred="2023-06-30")

    treaty = group("T", side="held", model=model, coverage_end="2023-12-31", curve="base")
    flows = [
        estimate(name="T", premium=1000),
        later("2023-12-31", claim=550, profit_commission=110, reinstatement_premium=55),
    ]
    flows.append(later("2024-06-30", profit_commission=132))
    paid = [("claim", 550), ("profit_commission", 132), ("reinstatement_premium", 55)]
    actuals = cash("T", ("2023-01-01", "premium", 1000), *(("2024-12-31", *row, "2023-06-30") for row in paid))
    book.load(groups=treaty, cashflows=flows, actuals=actuals, curves=flat({"2023-01-01": 0.1}))
    book.close("2023-12-31", "2024-06-30", "2024-12-31")

    assert ceded(book, "recoveries", 2023, 2024) == near([500 + 100 - 50, 22 / 1.1**0.5])
    names = ("claims_incurred", "profit_commission", "reinstatement_premium", "past_profit_commission", "past_claims")
    assert [posted(book, name, "2023-01-01") for name in names] == near([-500, -100, 50, -22 / 1.1**0.5, 0])
    names = ("claims_paid", "profit_commission_paid", "reinstatement_premium_paid")
    assert [abs(posted(book, name)) for name in names] == [550, 132, 55]


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"treaty_terms": terms()}, "share.*is blank"),
        ({"treaty_terms": terms(share=0.5, min_commission=0.2)}, "needs both of its ends"),
        ({"treaty_terms": terms(share=0.5, limit=100)}, "needs a retention"),
        ({"treaty_terms": terms(share=0.5, start_date="2024-03-01")}, "recognised after its cover of the group begins"),
        ({"treaty_terms": terms(share=0.5), "groups": held(currency="USD")}, "one currency"),
        ({"treaty_terms": terms(share=0.5), "groups": held(model="GMM")}, "only under the PAA"),
        ({"treaty_terms": terms(share=0.5), "actuals": [STATEMENT]}, "set settlements to yes"),
        ({"treaty_terms": pd.DataFrame([{"held_group": "T", "settlements": "yes"}])}, "derives nothing"),
        ({"actuals": [cash(MOTOR, ("2024-12-01", "profit_commission", 5))]}, "applies only to reinsurance held"),
    ],
)
def test_terms_that_cannot_be_applied_are_refused(book, tables, message):
    with pytest.raises(InputError, match=message):
        book.load(**two_policies(**{"groups": held()} | tables))
