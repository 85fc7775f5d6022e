"""Take-on, transition, acquired contracts and derecognition."""

import pandas as pd
import pytest
from support.helpers import YEARS, actuals, balance, estimate, flat, group, lines, near, notices, rows, table, yearly

from ifrs17 import InputError, Refused


def transition(**row):
    return pd.DataFrame([{"group": "G", **row}])


def account(book, name, at):
    found = book.trial_balance(at).set_index("account")
    return float(found["debit"].get(name, 0) - found["credit"].get(name, 0))


@pytest.mark.parametrize(("fair_value", "csm", "loss"), [(560, 60, 0), (470, 0, 30)])
def test_fair_value_approach(book, fair_value, csm, loss):
    book.load(
        groups=group(),
        transition=transition(approach="fair_value", fair_value=fair_value),
        cashflows=estimate(claim=[500]),
    )
    assert balance(book, "csm", "2023-01-01") + balance(book, "loss_component", "2023-01-01") == [csm, loss]


def test_full_retrospective_equals_a_book_kept_from_inception(new_book):
    cash = {"premium": 900, "acquisition": 60, "claim": [200, 200, 200]}
    inputs = {
        "groups": group(curve="base", oci="yes"),
        "curves": flat({"2023-01-01": 0.05, YEARS[0]: 0.03}),
        "cashflows": [estimate(**cash), estimate(YEARS[0], claim=[230, 230])],
        "actuals": actuals(**cash),
    }
    always, replayed = new_book(), new_book()
    always.load(inputs)
    always.close(*YEARS)
    replayed.load(inputs, transition=transition(approach="full_retrospective", date="2025-01-01"))
    replayed.close(every="year", until=YEARS[2])
    assert rows(replayed.income(2023, 2025).iloc[:, 2:]) == rows(always.income(2025, 2025).iloc[:, 2:])
    assert (
        -account(replayed, "equity", YEARS[2]) - account(replayed, "oci_reserve", YEARS[2])
        == -balance(always, "total", YEARS[1])[0]
    )


def test_a_take_on_continues_as_the_original_book_would(new_book):
    curves = flat({"2023-01-01": 0.05, YEARS[0]: 0.08})
    cash = {"premium": 900, "acquisition": 60, "claim": [200, 200, 200]}
    late = table("kind,date,incurred,amount\nclaim,2024-06-30,2023-06-30,50").assign(group="G")
    original, taken_on = new_book(), new_book()
    flows = [estimate(**cash), late.assign(valuation_date="2023-01-01")]
    original.load(
        groups=group(curve="base", oci="yes"), curves=curves, cashflows=flows, actuals=[actuals(**cash), late]
    )
    original.close(*YEARS)
    opening = {
        "opening_csm": balance(original, "csm", YEARS[0])[0],
        "opening_acquisition": 40,
        "locked_in_date": "2023-01-01",
    }
    terms = group(curve="base", oci="yes", recognition_date="2024-01-01", **opening)
    flows = [estimate("2024-01-01", claim=[200, 200]), late.assign(valuation_date="2024-01-01")]
    taken_on.load(
        groups=terms, curves=curves, cashflows=flows, actuals=[actuals(start="2024-01-01", claim=[200, 200]), late]
    )
    taken_on.close(*YEARS[1:])
    for year in (2024, 2025):
        assert lines(taken_on, year, year) == near(lines(original, year, year), 0.021)
    with pytest.raises(InputError, match="already in the book cannot be taken on"):
        original.load(groups=terms)


def test_accumulated_oci_that_is_given_runs_off_to_nothing(book):
    terms = group(curve="base", oci="yes", opening_csm=0, opening_oci=30)
    book.load(groups=terms, curves=flat({"2023-01-01": 0.05}), cashflows=estimate(claim=[0, 0, 1000]))
    book.close(*YEARS)
    assert sum(yearly(book, "oci")) == near(-30) and max(yearly(book, "oci")) < 0


def test_a_transfer_releases_the_margin_and_reclassifies_oci(book):
    book.load(
        groups=group(curve="base", oci="yes"),
        curves=flat({"2023-01-01": 0, YEARS[0]: 0.25}),
        cashflows=estimate(premium=1000, claim=[0, 0, 700]),
        actuals=actuals(premium=1000),
        derecognitions=table("group,date,price\nG,2024-06-30,600"),
    )
    book.close(*YEARS)
    assert balance(book, "total", YEARS[1:]) == [0, 0]
    life = lines(book, 2023, 2025)
    assert (life["oci"], life["profit"]) == (0, 400) and yearly(book, "oci")[0] == 700 - 700 / 1.25**2
    with pytest.raises(Refused, match="after the derecognition"):
        book.load(actuals=actuals(claim={"2026-01-31": 5}))


def test_reinsurance_acquired_in_a_combination_reduces_goodwill(book):
    acquired = [
        transition(group=name, approach="business_combination", consideration=x) for name, x in (("G", 30), ("T", 12))
    ]
    book.load(
        groups=[group(), group("T", side="held")],
        transition=acquired,
        reinsurance=table("held_group,underlying_group,share\nT,G,0.4"),
        cashflows=[estimate(claim=[0, 0, 45]), estimate(name="T", claim=[0, 0, 18])],
    )
    assert (account(book, "goodwill", "2023-01-01"), lines(book, 2023, "2023-01-01")["profit"]) == (15 - 6, 0)


def test_zeros_that_make_new_business_a_take_on_are_warned_of(book):
    book.load(groups=group(opening_csm=0), cashflows=estimate(premium=900), actuals=actuals(premium=900))
    assert "leave its opening columns blank" in notices(book.close(YEARS[0]))
