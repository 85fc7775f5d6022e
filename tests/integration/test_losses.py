"""Losses under the PAA, their recovery from treaties, and both at transition."""

import pandas as pd
import pytest
from support.helpers import YEARS, actuals, balance, estimate, flat, group, near, notices, paa, table, yearly

OPENING = "2023-01-01"
TWO_YEARS = {"coverage_end": YEARS[1]}


def treaty(**terms):
    return group("T", side="held", portfolio="R", **terms)


def link(share, **more):
    return pd.DataFrame([{"held_group": "T", "underlying_group": "G", "share": share, **more}])


def loss_ratios(ratios):
    return pd.DataFrame([{"group": "G", "date": date, "loss_ratio": ratio} for date, ratio in ratios.items()])


def transitions(**rows):
    return [pd.DataFrame([{"group": name, **row}]) for name, row in rows.items()]


def of_treaty(book, date, *columns):
    return [balance(book, column, date, group="T")[0] for column in columns]


# The onerous test from combined ratios

CONTRACTS = """
    contract,portfolio,group,start_date,end_date,premium,combined_ratio,cancellation_date
    A,P,G,2023-01-01,2023-12-31,1200,1.2,
    B,P,G,2023-04-01,2023-12-31,900,1.1,2023-09-30
"""
QUARTERS = ["2023-03-31", "2023-06-30", "2023-09-30", YEARS[0]]


def test_with_nothing_else_each_contract_costs_its_combined_ratio(book):
    book.load(groups=paa(), contracts=table(CONTRACTS))
    assert "not tested" not in notices(book.close(*QUARTERS))
    assert balance(book, "loss_component", QUARTERS) == near([900 * 0.2, 600 * 0.2 + 600 * 0.1, 300 * 0.2, 0])


def test_a_loss_ratio_takes_over_from_the_combined_ratios(book):
    book.load(groups=paa(), contracts=table(CONTRACTS), assumptions=loss_ratios({QUARTERS[1]: 1.05}))
    book.close(*QUARTERS[:2])
    assert balance(book, "loss_component", QUARTERS[:2]) == near([900 * 0.2, 1200 * 0.05])


def test_a_group_that_the_ledger_made_for_onerous_contracts_is_tested_or_warned_of(book):
    contracts = """
        contract,portfolio,start_date,end_date,premium,combined_ratio,profitability
        A,Motor,2023-01-01,2023-12-31,1200,1.2,
        B,Fire,2023-01-01,2023-12-31,1200,,onerous
    """
    book.load(portfolios=table("portfolio,currency,curve\nMotor,EUR,none\nFire,EUR,none"), contracts=table(contracts))
    assert "Fire 2023 onerous: is marked onerous, but nothing gives its claims" in notices(book.close("2023-01-31"))
    assert balance(book, "loss_component", "2023-01-31", group="Motor 2023 onerous") == [1100 * 0.2]


def test_a_treaty_recovers_the_loss_of_each_contract_as_it_is_issued(book):
    cash = {"premium": 1000, "claim": [1000]}
    book.load(
        groups=[paa(), treaty(model="PAA", coverage_end=YEARS[0])],
        contracts=table(CONTRACTS),
        reinsurance=link(0.5),
        cashflows=estimate(name="T", **cash),
    )
    book.close(*QUARTERS)
    assert balance(book, "loss_component", QUARTERS, group="T") == near([-90, -90, -30, 0])


# A treaty over an onerous group: premium of 800 for claims of 1,000, of which half is ceded for 500


def load_half_ceded(book, underlying, treaty_model, claims_in_year_2=500):
    """`underlying` is a model, or `loss_ratio` for a PAA group that has no estimate of its claims."""
    flows = [estimate(name="T", premium=500, claim=[250, 250]), estimate(YEARS[0], "T", claim=[claims_in_year_2 / 2])]
    tables = {}
    if underlying == "loss_ratio":
        flows.append(estimate(premium=800))
        tables["assumptions"] = loss_ratios({OPENING: 1.25, YEARS[0]: claims_in_year_2 / 400})
    else:
        flows += [estimate(premium=800, claim=[500, 500]), estimate(YEARS[0], claim=[claims_in_year_2])]
    model = "PAA" if underlying == "loss_ratio" else underlying
    book.load(
        groups=[group(model=model, **TWO_YEARS), treaty(model=treaty_model, **TWO_YEARS)],
        reinsurance=link(0.5),
        cashflows=flows,
        actuals=[
            actuals(premium=800, claim=[500, claims_in_year_2]),
            actuals("T", premium=500, claim=[250, claims_in_year_2 / 2]),
        ],
        **tables,
    )


UNDERLYING = ["GMM", "VFA", "PAA", "loss_ratio"]


@pytest.mark.parametrize("underlying", UNDERLYING)
@pytest.mark.parametrize("treaty_model", ["GMM", "PAA"])
@pytest.mark.parametrize(("claims_in_year_2", "later_recovery"), [(500, 0), (560, 30), (460, -20)])
def test_the_pattern_of_example_12c_holds_for_every_pair_of_models(
    book, underlying, treaty_model, claims_in_year_2, later_recovery
):
    load_half_ceded(book, underlying, treaty_model, claims_in_year_2)
    book.close(*YEARS[:2])
    csm = -50 if treaty_model == "GMM" else 0  # half of the day-one recovery of 100; no later change reaches it
    assert of_treaty(book, YEARS[0], "csm", "loss_component") == [csm, -50 - later_recovery]
    assert yearly(book, "reinsurance_premiums", [2023, 2024]) == [-250, -250]
    assert yearly(book, "reinsurance_recoveries", [2023, 2024]) == [100 + 250 - 50 + later_recovery, 250 - 50]


def test_the_run_off_is_the_same_when_the_day_of_recognition_is_closed(book):
    load_half_ceded(book, "PAA", "GMM")
    book.close(OPENING, "2023-06-30", YEARS[0])
    assert of_treaty(book, OPENING, "csm", "loss_component") == [-100, -100]
    assert of_treaty(book, YEARS[0], "csm", "loss_component") == [-50, -50]


# Transition


def test_the_modified_approach_counts_incurred_claims_and_the_book_keeps_its_workings(book):
    flows = """
        group,valuation_date,kind,date,incurred,amount
        G,2023-01-01,claim,2023-06-30,2022-10-31,300
        G,2023-01-01,claim,2025-12-31,,400
    """
    row = {"approach": "modified_retrospective", "past_net_cash": 800, "earned_share": 0.5}
    book.load(groups=group(), transition=transitions(G=row), cashflows=table(flows))
    book.close(OPENING)
    assert balance(book, "csm", OPENING) + balance(book, "total", OPENING) == [(800 - 300 - 400) / 2, 750]
    book.verify(reperform=True)


def load_at_fair_value(book, treaty_terms=None, **tables):
    """The group has a loss component of 500 - 400, and the treaty a CSM of 160 - 150. Then claims fall by 50."""
    book.load(
        groups=[group(**TWO_YEARS), treaty(**TWO_YEARS, **treaty_terms or {})],
        reinsurance=link(0.3),
        transition=transitions(
            G={"approach": "fair_value", "fair_value": 400}, T={"approach": "fair_value", "fair_value": 160}
        ),
        cashflows=[
            *(estimate(claim=[250, 250]), estimate(name="T", claim=[75, 75])),
            *(estimate(YEARS[0], claim=[200]), estimate(YEARS[0], "T", claim=[60])),
        ],
        actuals=[actuals(claim=[250]), actuals("T", claim=[75])],
        **tables,
    )


def test_a_treaty_at_fair_value_takes_on_its_share_of_the_loss_and_gives_it_back_through_profit(book):
    load_at_fair_value(book)
    book.close(OPENING, YEARS[0])
    assert of_treaty(book, OPENING, "total", "csm", "loss_component") == [-160, -10, -30]
    assert of_treaty(book, YEARS[0], "csm", "loss_component") == [-5, 0]
    book.verify(reperform=True)


def test_a_component_of_nil_can_be_given(book):
    load_at_fair_value(book, {"opening_loss_component": 0})
    assert of_treaty(book, OPENING, "loss_component") == [0]


def test_in_another_currency_it_is_taken_on_at_the_rate_of_that_day(book):
    rates = table("currency,date,rate,average\nUSD,2023-01-01,0.8,0.8\nUSD,2023-12-31,0.5,0.6")
    settings = table("entity,reporting_currency\nInsurer,EUR")
    load_at_fair_value(book, {"currency": "USD"}, fx=rates, settings=settings)
    book.close(YEARS[0])
    journal = book.journal(OPENING, YEARS[0], group="T")
    against_equity = journal[journal["account"] == "equity"]
    assert 30 / 0.8 in set(map(float, against_equity["credit"]))


def test_risk_mitigation_does_not_apply_before_transition(book):
    flows = [
        estimate("2022-01-01", premium=1000, investment_component=[0, 0, 0, 700], guarantee_value=100),
        estimate("2022-12-31", cause="financial", guarantee_value=180),
    ]
    book.load(
        groups=group(model="VFA", recognition_date="2022-01-01", risk_mitigation="guarantee"),
        transition=transitions(G={"approach": "full_retrospective", "date": OPENING}),
        cashflows=flows,
        actuals=actuals(start="2022-01-01", premium=1000, underlying_return=[0]),
    )
    assert balance(book, "csm", OPENING) == [(200 - 80) * 3 / 4]


INCEPTION = "2021-01-01"
REPLAYED = {"approach": "full_retrospective", "date": OPENING}


def with_history(underlying_model="GMM", treaty_model="GMM", **terms):
    """Four years from 2021: a loss of 120, of which the treaty recovers 30%. Its own net cost is 20."""
    issued, ceded = {"premium": 280, "claim": [100] * 4}, {"premium": 140, "claim": [30] * 4}
    terms |= {"recognition_date": INCEPTION, **TWO_YEARS}
    return {
        "groups": [group(model=underlying_model, **terms), treaty(model=treaty_model, **terms)],
        "reinsurance": link(0.3),
        "cashflows": [estimate(INCEPTION, **issued), estimate(INCEPTION, "T", **ceded)],
        "actuals": [actuals(start=INCEPTION, **issued), actuals("T", INCEPTION, **ceded)],
    }


def test_a_replayed_treaty_has_recovered_the_losses_from_before_transition(book):
    book.load(**with_history(), transition=transitions(G=REPLAYED, T=REPLAYED))
    book.close(OPENING)
    assert of_treaty(book, OPENING, "csm", "loss_component", "total") == [-(20 + 36) / 2, -36 / 2, -60 - 28]
    book.verify(reperform=True)


@pytest.mark.parametrize("underlying_model", ["GMM", "PAA"])
@pytest.mark.parametrize("treaty_model", ["GMM", "PAA"])
def test_a_replayed_treaty_stands_as_in_a_book_kept_from_inception(new_book, underlying_model, treaty_model):
    tables = with_history(underlying_model, treaty_model, curve="base")
    tables["curves"] = flat({INCEPTION: 0.02, "2022-12-31": 0.04})
    tables["cashflows"] += [estimate("2021-12-31", claim=[120] * 3), estimate("2021-12-31", "T", claim=[36] * 3)]
    kept, replayed = new_book(), new_book()
    kept.load(**tables)
    kept.close("2021-12-31", "2022-12-31", YEARS[0])
    replayed.load(**tables, transition=transitions(G=REPLAYED, T=REPLAYED))
    replayed.close(YEARS[0])
    columns = ("csm", "loss_component", "total")
    assert of_treaty(kept, YEARS[0], "loss_component")[0] < -10
    assert of_treaty(replayed, YEARS[0], *columns) == of_treaty(kept, YEARS[0], *columns)
    assert yearly(replayed, "reinsurance_recoveries", [2023]) == yearly(kept, "reinsurance_recoveries", [2023])


def test_a_replayed_treaty_over_a_group_without_history_takes_on_its_share(book):
    ceded = {"premium": 140, "claim": [30] * 4}
    book.load(
        groups=[group(**TWO_YEARS), treaty(recognition_date=INCEPTION, **TWO_YEARS)],
        reinsurance=link(0.3),
        transition=transitions(G={"approach": "fair_value", "fair_value": 140}, T=REPLAYED),
        cashflows=[estimate(claim=[100, 100]), estimate(INCEPTION, "T", **ceded)],
        actuals=actuals("T", INCEPTION, **ceded),
    )
    assert "takes on its share of the loss component of G and adjusts its CSM" in notices(book.close(OPENING))
    assert of_treaty(book, OPENING, "csm", "loss_component", "total") == [-10 - 18, -18, -88]
