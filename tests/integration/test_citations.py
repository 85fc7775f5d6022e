"""The paragraph that `explain` and the view of an event cite for an entry."""

import re
from itertools import combinations

import pandas as pd
import pytest
from fastapi.testclient import TestClient
from support.helpers import YEARS, actuals, estimate, flat, group, paa, rows, table

from ifrs17.web import create_app
from ledger.domain.citations import CITATIONS

START = "2023-01-01"
FALLING_RATES = flat({START: 0.05, YEARS[0]: 0.03})
COVERS = table("held_group,underlying_group,share\nT,G,30%")


def cited(book, movement, **filters):
    """The paragraphs of a movement's entries, in the order in which they were posted."""
    return list(book.explain(movement, 2023, 2025, **filters)["paragraph"])


def cited_by_event(book, position):
    response = TestClient(create_app(book), "http://localhost").get(f"/api/event?position={position}&format=csv")
    return list(table(response.text)["paragraph"])


def onerous_and_then_less_so(book, treaty_claims_of_year_3=None, **treaty):
    """A loss of 90 on day one, 30 more after a year, and 20 less after two."""
    later = [] if treaty_claims_of_year_3 is None else [estimate(YEARS[1], "T", claim=[treaty_claims_of_year_3])]
    book.load(
        groups=[group(curve="base"), group("T", side="held", **{"curve": "base"} | treaty)],
        curves=flat({START: 0.01}),
        reinsurance=COVERS,
        cashflows=[
            estimate(premium=210, claim=[100, 100, 100], risk_adjustment=[1, 1, 1]),
            estimate(YEARS[0], claim=[100, 130]),
            estimate(YEARS[1], claim=[110]),
            estimate(name="T", premium=100, claim=[30, 30, 30]),
            estimate(YEARS[0], "T", claim=[30, 39]),
            *later,
        ],
        actuals=[actuals(premium=210, claim=[100, 100, 110]), actuals("T", premium=100, claim=[30, 30, 33])],
    )
    book.close(*YEARS)


def test_a_loss_and_its_reversal(book):
    onerous_and_then_less_so(book)
    assert cited(book, "new_loss") + cited(book, "loss") == ["47", "48", "50(b)"]
    assert cited(book, "loss_allocated", group="G")[0] == "50(a)"
    assert cited(book, "loss_finance", group="G")[0] == "51(c)"
    assert cited(book, "estimate_change", group="G") == ["B96(b)", "B96(b)"]


def test_a_treaty_cites_the_paragraphs_on_reinsurance_held(book):
    onerous_and_then_less_so(book)
    expected = {
        "new_inflows": "65(a)",
        "csm_interest": "66(b)",
        "estimate_change": "66(c)",
        "expected_claims": "86, B124(a)",
        "loss_allocated": "66B, B119F",
        "loss_out_of_revenue": "66B, B119F",
        "loss_finance": "66B, B119F",
    }
    assert cited(book, "csm", group="T")[-1] == "66(e), B119"
    assert {movement: set(cited(book, movement, group="T")) for movement in expected} == {
        movement: {paragraph} for movement, paragraph in expected.items()
    }


@pytest.mark.parametrize(("claims", "reversal"), [(33, "66(c), B119F"), (None, "66(bb), B119F")])
def test_the_recovery_of_a_day_one_loss_of_a_later_one_and_its_reversal(book, claims, reversal):
    onerous_and_then_less_so(book, treaty_claims_of_year_3=claims)
    assert cited(book, "loss_recovery") == ["66A", "66(c)(i)-(ii), 66B", "B119F"]
    assert cited(book, "loss_recovery_csm") == ["66(ba)", "66(c)(i)-(ii), 66B", reversal]
    position = book.explain("loss_recovery_csm", 2024, 2024)["position"][0]
    assert cited_by_event(book, position)[:2] == ["B119F", reversal]


def test_a_treaty_under_the_paa(book):
    onerous_and_then_less_so(book, model="PAA")
    assert cited(book, "loss_recovery") == ["66A, 70A", "66B, B119F", "B119F"]
    assert set(cited(book, "paa_revenue")) == {"69, B126"}


@pytest.mark.parametrize(
    ("model", "movement", "paragraph"), [("GMM", "asset_to_csm", "65(b)"), ("PAA", "asset_to_paa", "69, 55(a)(iii)")]
)
def test_costs_paid_for_a_treaty_before_its_recognition(book, model, movement, paragraph):
    book.load(
        groups=group("T", side="held", model=model, recognition_date="2023-07-01"),
        cashflows=estimate("2023-07-01", "T", premium=100, claim=[30, 30, 30]),
        actuals=actuals("T", acquisition=5),
    )
    book.close("2023-06-30", YEARS[0])
    assert cited(book, "asset_paid") + cited(book, movement) == ["65(b)", paragraph]


def test_the_entries_that_reopen_a_period_cite_what_they_undo(book):
    onerous_and_then_less_so(book)
    loss = book.explain("loss", 2023, 2023)["position"][0]
    book.restate(cashflows=estimate(YEARS[0], claim=[100, 135]), reason="A corrected estimate")
    reversals = book.trail("G", event="Reversed", start=2023, end=2023)
    (undoing,) = [row for row in rows(reversals) if "Loss, or reversal" in row["detail"]]
    assert cited_by_event(book, undoing["position"]) == cited_by_event(book, loss) == ["48", "44(c)"]


def test_the_paa_has_its_own_onerous_test_and_may_expense_acquisition_costs(book):
    cash = {"premium": 100, "acquisition": 5}
    book.load(
        groups=[paa(acquisition="expense"), paa("Deferring")],
        cashflows=[estimate(name=name, **cash, claim=[150]) for name in ("G", "Deferring")],
        actuals=[actuals(name, **cash, claim=[150]) for name in ("G", "Deferring")],
    )
    book.close("2023-06-30", YEARS[0])
    assert cited(book, "loss", group="G") == ["57-58", "57-58"]
    assert cited(book, "paa_amortised", group="G") == ["59(a)"]
    assert set(cited(book, "paa_amortised", group="Deferring")) == {"55(b)(iii)"}


def test_the_vfa_cites_the_paragraphs_on_direct_participation(book):
    book.load(
        groups=group(model="VFA"),
        cashflows=[
            estimate(premium=100, claim=[0, 0, 90]),
            estimate(YEARS[0], cause="financial", claim=[0, 95]),
            estimate(YEARS[0], cause="non_financial", claim=[0, 120]),
        ],
        actuals=actuals(premium=100, underlying_return=[5]),
    )
    book.close(YEARS[0])
    expected = {"financial_change": ["87(b)"], "estimate_change": ["B113(a), B96(b)"], "beyond_csm": ["45(b)-(c)"]}
    assert {movement: cited(book, movement) for movement in expected} == expected


@pytest.mark.parametrize(
    ("terms", "paragraph"),
    [
        ({"oci": "yes"}, "88(b), B131"),
        ({"oci": "effective_yield"}, "88(b), B132(a)(i)"),
        ({"oci": "projected_crediting", "crediting_curve": "base"}, "88(b), B132(a)(ii)"),
        ({"oci": "yes", "model": "PAA"}, "88(b), B133"),
        ({"oci": "yes", "model": "VFA"}, "89(b), B134"),
    ],
)
def test_finance_in_oci_cites_its_basis(book, terms, paragraph):
    returns = {"underlying_return": [9], "investment_income": [5]} if terms.get("model") == "VFA" else {}
    book.load(
        groups=group(curve="base", **terms),
        curves=FALLING_RATES,
        cashflows=[estimate(premium=100), estimate(claim=[0, 0, 90]).assign(incurred="2023-06-30")],
        actuals=actuals(premium=100, **returns),
    )
    book.close(YEARS[0])
    assert cited(book, "finance_to_oci") == [paragraph]
    if terms.get("model") != "PAA":
        assert set(cited(book, "claims_finance")) == {"42(c)"}


def test_a_change_in_discount_rates_is_the_time_value_of_money(book):
    book.load(groups=group(curve="base"), curves=FALLING_RATES, cashflows=estimate(premium=100, claim=[0, 0, 90]))
    book.close(YEARS[0])
    assert cited(book, "curve_change") == ["87(a)"]


@pytest.mark.parametrize(
    ("model", "transition", "margin", "oci"),
    [
        ("GMM", {"approach": "modified_retrospective", "past_net_cash": 120, "earned": 5}, "C11-C16", "C18(b), C19(b)"),
        ("VFA", {"approach": "modified_retrospective", "underlying_items": 120, "earned": 5}, "C17", "C18(b), C19(b)"),
        ("GMM", {"approach": "fair_value", "fair_value": 120}, "C20", "C24"),
    ],
)
def test_a_take_on_cites_its_approach(book, model, transition, margin, oci):
    book.load(
        groups=group(model=model, curve="base", oci="yes", opening_oci=2),
        curves=FALLING_RATES,
        transition=pd.DataFrame([{"group": "G", **transition}]),
        cashflows=estimate(claim=[0, 0, 100]),
    )
    book.close(START)
    assert cited(book, "take_on_csm") + cited(book, "take_on_oci") == [margin, oci]


@pytest.mark.parametrize(
    ("approach", "movement", "paragraphs"),
    [("portfolio_transfer", "new_loss", ["47, B95A"]), ("business_combination", "goodwill", ["B95A", "B95C"])],
)
def test_onerous_contracts_that_are_acquired_with_their_treaty(book, approach, movement, paragraphs):
    book.load(
        groups=[group(), group("T", side="held")],
        reinsurance=COVERS,
        transition=pd.DataFrame({"group": ["G", "T"], "approach": approach, "consideration": [30, 10]}),
        cashflows=[estimate(claim=[45]), estimate(name="T", claim=[13.5])],
    )
    book.close(START)
    assert cited(book, movement) == paragraphs


@pytest.mark.parametrize(
    ("groups", "not_for_them"),
    [
        ({"side": "held"}, "38|44|45|47|48|49|50|51|52|57|B96"),  # 29(b), 65, 66, 68
        ({"model": "VFA"}, "44|B97"),
        ({"model": "PAA"}, "38|44|45|48|50|B96|B119|B124"),
    ],
)
def test_no_entry_of_the_demo_cites_a_paragraph_that_does_not_apply_to_its_group(sample, groups, not_for_them):
    balances = ("pv_remaining", "ra_remaining", "csm", "lrc", "lic")
    paragraphs = {text for line in balances for text in sample.explain(line, at=2024, **groups)["paragraph"]}
    assert len(paragraphs) > 5
    assert [text for text in paragraphs if re.search(rf"\b({not_for_them})\b", text)] == []


def test_no_citation_is_hidden_by_an_earlier_one():
    for earlier, later in combinations(CITATIONS, 2):
        if set(earlier.cases) <= set(later.cases):
            assert not set(earlier.movements) & set(later.movements), later.paragraph
