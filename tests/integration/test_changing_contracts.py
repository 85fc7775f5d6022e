"""Contracts that are reported late, changed or written off after a close: the open period takes the difference."""

import pandas as pd
import pytest
from support.helpers import actuals, balance, estimate, flat, lines, near, notices, paa, table

from ledger.valuation import write_offs

MARCH, APRIL, MAY, DECEMBER = "2023-03-31", "2023-04-30", "2023-05-31", "2023-12-31"
POLICY = {"contract": "A", "portfolio": "P", "group": "G", "start_date": "2023-01-01", "end_date": DECEMBER}


def policies(*changes):
    return pd.DataFrame([POLICY | {"premium": 1200} | change for change in changes or [{}]])


def cash(*rows):
    return pd.DataFrame(rows, columns=["contract", "date", "kind", "amount"])


def revenue(book, start, end=None, **options):
    return lines(book, start, end or start, **options)["insurance_revenue"]


def test_a_late_contract_is_caught_up_and_explained(book):
    book.load(groups=paa(), contracts=policies())
    book.close(MARCH)
    book.load(contracts=policies({}, {"contract": "B", "commission": 120}))
    assert "EUR" not in notices(book.close(APRIL))
    assert (revenue(book, "2023Q1"), revenue(book, "2023-04")) == (300, 100 + 400)
    assert lines(book, "2023-04", "2023-04")["insurance_service_expenses"] == -40
    formula = book.explain("insurance_revenue", "2023-04", "2023-04")["formula"].item()
    assert formula.startswith("catch-up for closed periods 300.00 - written off 0")


def test_revenue_is_reversed_even_where_what_is_left_equals_what_was_earned(book):
    book.load(groups=paa(), contracts=policies({}, {"contract": "B", "premium": 120}))
    book.close(MARCH)
    book.load(contracts=policies({"cancellation_date": "2023-02-28"}, {"contract": "B", "premium": 130}))
    book.close(APRIL)
    assert revenue(book, "2023-04") == near(-100 + 10 + 10 / 9)


def test_a_catch_up_does_not_disturb_the_release_of_interest(book):
    terms = paa(curve="base", paa_interest="yes")
    book.load(groups=terms, curves=flat({"2023-01-01": 0.1}), contracts=policies(), actuals=actuals(premium=1200))
    book.close(MARCH)
    opening = balance(book, "lrc", MARCH)[0]
    book.load(contracts=policies({"cancellation_date": "2023-02-28"}, {"contract": "B", "premium": 120}))
    book.close(APRIL, DECEMBER)
    interest_to_earn = opening * 1.1 ** (1 / 12) - 900
    assert revenue(book, "2023-04") == near(-100 + 30 + (90 + interest_to_earn) / 9)
    assert balance(book, "lrc", DECEMBER) == [1200 - 200 - 120]


def test_a_late_contract_in_an_onerous_group_brings_the_loss_of_its_unexpired_cover(book):
    treaty = paa("T", side="held")
    link = table("treaty,underlying,share\nT,G,0.5")
    book.load(groups=pd.concat([paa(), treaty]), reinsurance=link, contracts=policies({"combined_ratio": 1.2}))
    book.close(MARCH)
    book.load(contracts=policies({"contract": "B", "combined_ratio": 1.5}))
    book.close(APRIL)
    assert balance(book, "loss_component", APRIL, group="G") == near([800 * 0.2 + 800 * 0.5])
    assert balance(book, "loss_component", APRIL, group="T") == near([-(160 + 400) / 2])


def test_a_derived_treaty_follows_catch_ups_and_write_offs(book):
    link = table("treaty,underlying,share,derive\nT,G,0.25,yes")
    book.load(groups=pd.concat([paa(), paa("T", side="held")]), reinsurance=link, contracts=policies())
    book.close(MARCH)
    book.load(contracts=policies({"contract": "B"}), actuals=actuals(write_off={"2023-04-10": 80}))
    book.close(APRIL)
    assert lines(book, "2023-04", "2023-04", group="T")["reinsurance_premiums"] == -(500 - 80) / 4


def test_an_unclear_cancellation_is_named_once(book):
    book.load(groups=paa(), contracts=policies(), actuals=actuals(premium=1200))
    book.close(MARCH)
    book.load(contracts=policies({"cancellation_date": "2023-02-28", "premium": 250}, {"contract": "B"}))
    assert "950.00 EUR of the premium of cancelled contracts is unclear: A." in notices(book.close(APRIL))
    assert "unclear" not in notices(book.close(MAY))


def test_a_refund_for_an_endorsement_is_not_taken_off_again_while_another_contract_owes(book):
    paid = actuals(premium={"2023-01-01": 1200, MAY: -180})
    book.load(groups=paa(), contracts=policies({}, {"contract": "B"}), actuals=paid)
    book.close(MARCH)
    book.load(contracts=policies({"premium": 1020}))
    book.close(DECEMBER)
    assert (revenue(book, 2023), balance(book, "lrc", DECEMBER)) == (1020 + 1200, [-1200])


@pytest.mark.parametrize("source", [{"contracts": policies()}, {"cashflows": estimate(premium=1200)}], ids=list)
def test_a_write_off_lowers_revenue_until_the_premium_comes_after_all(book, source):
    paid = actuals(premium={"2023-01-01": 900, "2024-06-30": 100}, write_off={"2024-03-31": 350})
    book.load(groups=paa(), actuals=paid, **source)
    said = notices(book.close(DECEMBER, "2024-03-31", "2024-06-30"))
    assert [revenue(book, period) for period in (2023, "2024Q1", "2024Q2")] == [1200, -300, 100]
    assert balance(book, "lrc", ["2024-03-31", "2024-06-30"]) == [0, 0]
    assert said.count("50.00 EUR of its write_off rows is beyond the premiums that are owed") == 1


def test_a_write_off_by_contract_shrinks_with_what_that_contract_owes(book):
    paid = cash(("A", "2023-01-01", "premium", 200), ("A", MARCH, "write_off", 1000), ("A", MAY, "premium", 50))
    book.load(groups=paa(), contracts=policies({}, {"contract": "B", "premium": 12000}), actuals=paid)
    book.close(MARCH)
    book.load(contracts=policies({"cancellation_date": MARCH}))
    assert "write" not in notices(book.close(APRIL, MAY))
    so_far = [revenue(book, "2023-01", day) for day in (MARCH, APRIL, MAY)]
    assert so_far == [3000 + 300 - 1000, 4000 + 200, 5000 + 250]


def test_a_cancellation_after_a_write_off_that_names_no_contract_is_warned_of(book):
    paid = actuals(premium=300, write_off={MARCH: 900})
    book.load(groups=paa(), contracts=policies({}, {"contract": "B"}), actuals=paid)
    book.close(MARCH)
    book.load(contracts=policies({"cancellation_date": MARCH}))
    assert "up to 900.00 EUR may have come off revenue twice" in notices(book.close(APRIL))


def test_an_estimate_of_no_premium_beside_contracts_points_to_the_write_off(book):
    nothing_more = estimate("2024-01-31", premium={"2024-02-28": 0})
    book.load(groups=paa(), contracts=policies(), actuals=actuals(premium=900), cashflows=nothing_more)
    said = notices(book.close(DECEMBER, "2024-01-31"))
    assert "differ from them by 300.00 EUR" in said
    assert "write_off" in said


@pytest.mark.parametrize("owner", [{"contract": "A"}, {"group": "G"}], ids=str)
def test_a_refund_that_another_policyholder_waits_for_does_not_hold_a_write_off_back(book, owner):
    contracts = policies({}, {"contract": "B", "cancellation_date": MARCH})
    book.load(groups=paa(), contracts=contracts, actuals=actuals(premium=1100 + 1200))
    book.close(MARCH)
    book.load(actuals=pd.DataFrame([owner | {"date": APRIL, "kind": "write_off", "amount": 100}]))
    assert "EUR" not in notices(book.close(APRIL))
    assert revenue(book, "2023-04") == 100 - 100


def test_a_cancellation_after_a_write_off_is_warned_of_if_the_contracts_receipts_are_unknown(book):
    book.load(groups=paa(), contracts=policies({}, {"contract": "B"}), actuals=actuals(premium=300))
    book.load(actuals=cash(("A", MARCH, "write_off", 900)))
    book.close(MARCH)
    book.load(contracts=policies({"cancellation_date": MARCH}))
    assert "up to 300.00 EUR may have come off revenue twice" in notices(book.close(APRIL))


def test_a_lone_contract_that_is_cancelled_after_its_write_off_keeps_what_it_paid(book):
    book.load(groups=paa(), contracts=policies(), actuals=actuals(premium=300, write_off={MARCH: 900}))
    book.close(MARCH)
    book.load(contracts=policies({"cancellation_date": MARCH}))
    book.close(APRIL)
    assert (revenue(book, "2023-01", APRIL), balance(book, "lrc", APRIL)) == (300, [0])


@pytest.mark.parametrize(
    ("source", "quarters"), [({"contracts": policies()}, [0, 300]), ({"cashflows": estimate(premium=1200)}, [150, 150])]
)
def test_a_write_off_during_the_cover_is_taken_at_once_only_with_contracts(book, source, quarters):
    book.load(groups=paa(), actuals=actuals(premium=900, write_off={"2023-07-15": 300}), **source)
    book.close("2023-06-30", "2023-09-30", DECEMBER)
    assert [revenue(book, "2023Q3"), revenue(book, "2023Q4")] == quarters


def test_an_endorsement_follows_the_season(book):
    season = pd.DataFrame({"pattern": "spring", "month": range(1, 13), "share": [0.05] * 3 + [0.45] + [0.05] * 8})
    book.load(groups=paa(season="spring"), patterns=season, contracts=policies())
    book.close(MARCH)
    book.load(contracts=policies({"premium": 1380, "effective_date": "2023-03-01"}))
    book.close(APRIL)
    assert revenue(book, "2023-04") == near(1200 * 0.45 + 180 * 0.5 / 0.9)


def test_cover_may_be_extended_beyond_a_year_where_costs_are_expensed(book):
    book.load(groups=paa(acquisition="expense"), contracts=policies())
    book.close(MARCH)
    book.load(contracts=policies({"end_date": "2024-03-31"}))
    book.close(APRIL)
    assert revenue(book, "2023-04") == 900 / 12


def expenses(book, period):
    return -lines(book, period, period).get("insurance_service_expenses", 0)


@pytest.mark.parametrize(("others", "clawback"), [((), 0), (({"contract": "B", "commission": 120},), -90)])
def test_a_lower_commission_is_amortised_alike_whatever_is_still_to_be_settled(book, others, clawback):
    paid = cash(("A", "2023-01-05", "acquisition", 120), ("A", APRIL, "acquisition", clawback))
    book.load(groups=paa(), contracts=policies({"commission": 120}, *others), actuals=paid)
    book.close(MARCH)
    book.load(contracts=policies({"commission": 30}))
    book.close(APRIL)
    assert expenses(book, "2023-04") == 10 - 90 / 9 + 10 * len(others)


def test_a_commission_paid_for_a_contract_to_come_waits_for_its_cover(book):
    contracts = policies({"commission": 120}, {"contract": "B", "start_date": "2023-05-01", "commission": 80})
    paid = cash(("A", "2023-01-05", "acquisition", 120), ("B", "2023-03-05", "acquisition", 80))
    book.load(groups=paa(), contracts=contracts, actuals=paid)
    book.close(MARCH)
    book.close(APRIL, MAY)
    assert [expenses(book, period) for period in ("2023Q1", "2023-04", "2023-05")] == [30, 10, 10 + 80 / 8]


@pytest.mark.parametrize(
    ("change", "kept"), [({"premium": 1080, "effective_date": "2023-01-01"}, 180), ({"premium": 196}, 196)]
)
def test_the_refund_of_a_cancelled_contract_with_a_lower_premium_is_not_taken_off_again(book, change, kept):
    paid = actuals(premium={"2023-01-01": 1200, APRIL: kept - 1200})
    book.load(groups=paa(), contracts=policies({}, {"contract": "B"}), actuals=paid)
    book.close(MARCH)
    book.load(contracts=policies(change | {"cancellation_date": "2023-02-28"}))
    assert "EUR" not in notices(book.close(DECEMBER))
    assert (revenue(book, 2023), balance(book, "lrc", DECEMBER)) == (kept + 1200, [-1200])


def test_a_receipt_that_bounces_is_owed_again_and_is_no_refund(book):
    paid = cash(
        ("A", "2023-01-05", "premium", 1200), ("A", "2023-01-09", "premium", -1200), ("A", MAY, "premium", 1200)
    )
    book.load(groups=paa(), contracts=policies({}, {"contract": "B"}), actuals=paid)
    assert "EUR" not in notices(book.close(MARCH, DECEMBER))
    assert (revenue(book, 2023), balance(book, "lrc", DECEMBER)) == (2400, [-1200])


def test_a_write_off_shrinks_even_where_the_endorsements_of_a_month_cancel_out(book):
    paid = cash(("A", "2023-01-05", "premium", 200), ("A", MARCH, "write_off", 1000))
    book.load(groups=paa(), contracts=policies({}, {"contract": "B", "premium": 12000}), actuals=paid)
    book.close(MARCH)
    book.load(contracts=policies({"premium": 1020}, {"contract": "B", "premium": 12180}))
    book.close(APRIL)
    assert revenue(book, "2023-04") == 1100 + 180


def test_a_write_off_is_set_against_the_receipts_of_finished_quarters_without_reading_them(book, monkeypatch):
    paid = cash(
        ("Aé", "2023-01-05", "premium", 500),
        ("B", "2023-01-05", "premium", 100),
        ("B", MARCH, "write_off", 1100),
        ("Aé", APRIL, "premium", 400),
        ("B", "2023-07-05", "premium", 30),
        ("Aé", "2023-07-05", "write_off", 350),
    )
    contracts = policies({"contract": "Aé"}, {"contract": "B"}, {"contract": "C", "premium": 12000})
    book.load(groups=paa(), contracts=contracts, actuals=paid)
    book.close(MARCH)
    book.close("2023-06-30")
    read = []
    accounts_written_off = write_offs.accounts_written_off
    monkeypatch.setattr(
        write_offs, "accounts_written_off", lambda inputs: read.append(inputs) or accounts_written_off(inputs)
    )
    book.close("2023-07-31")
    assert revenue(book, "2023-07") == 1200 + 30 - 300
    assert {record.key[0] for record in read[0].known("actuals")} == {"2023-04-01", "2023-07-01"}
    book.verify(reperform=True)


def test_refunds_that_are_rounded_draw_no_warning(book):
    paid = actuals(premium={"2023-01-01": 1200, APRIL: -999.99})
    book.load(groups=paa(), contracts=policies({"cancellation_date": "2023-02-28"}), actuals=paid)
    assert "EUR" not in notices(book.close(MAY, DECEMBER, "2024-06-30"))


def test_a_portfolios_loss_ratio_that_hides_the_loss_of_an_onerous_group_is_warned_of(book):
    assumed = table("portfolio,date,loss_ratio\nP,2023-01-01,0.5")
    book.load(groups=paa(profitability="onerous"), contracts=policies({"combined_ratio": 1.3}), assumptions=assumed)
    assert "its contracts give 330.00 EUR" in notices(book.close("2023-01-31"))
    book.load(assumptions=table("group,date,loss_ratio\nG,2023-02-01,0.9"))
    assert "its contracts give" not in notices(book.close(MARCH))


def test_a_premium_for_a_renewal_that_is_still_to_come_is_warned_of(book):
    book.load(groups=paa(), contracts=policies())
    paid = cash(("A", "2023-12-15", "premium", 1260))
    assert "no renewal" not in notices(book.load(actuals=paid.assign(incurred=DECEMBER)))
    assert "no renewal is known" in notices(book.load(actuals=paid.assign(incurred="2024-01-01")))


@pytest.mark.parametrize("correction", [{"date": APRIL}, {"contract": "B"}], ids=list)
def test_a_correction_that_makes_a_second_receipt_names_the_first(book, correction):
    paid = cash(("A", "2023-04-02", "premium", 500)).assign(reference="R1")
    book.load(groups=paa(), contracts=policies({}, {"contract": "B"}), actuals=paid)
    said = notices(book.load(actuals=paid.assign(**correction), replace=True))
    assert "as the premium of 500.00 for A on 2023-04-02, and both now count" in said
