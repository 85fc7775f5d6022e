"""A withdrawn input leaves no trace, and a group that is made from a portfolio follows its contracts."""

import pytest
from support.helpers import YEARS, actuals, estimate, flat, group, lines, notices, paa, rows, table

from ifrs17 import InputError

MOTOR = {
    "portfolios": table("portfolio,currency,curve,paa_interest\nMotor,EUR,base,yes"),
    "curves": flat({"2023-01-01": 0.01, "2023-05-31": 0.05}),
}
NAME = "Motor 2023 remaining"
PREMIUM = actuals(NAME, "2023-06-01", premium=100_000)


def contract(name, start, end, issued="", **more):
    text = f"contract,portfolio,issue_date,start_date,end_date,premium\n{name},Motor,{issued},{start},{end},100000"
    return table(text).assign(**more)


REAL = contract("Real", "2023-06-01", "2025-05-31")
MISTAKE = contract("Mistake", "2023-01-10", "2027-01-09")


def stored(book, at=None):
    return {name: rows(frame) for name, frame in book.inputs(at).items()}


@pytest.fixture
def clean(new_book):
    book = new_book()
    book.load(MOTOR, contracts=REAL, actuals=PREMIUM)
    return book


@pytest.mark.parametrize("as_written", [MISTAKE, MISTAKE.assign(group=NAME)], ids=["sorted", "with its group"])
def test_a_withdrawn_contract_takes_its_dates_with_it(book, clean, as_written):
    book.load(MOTOR, contracts=[REAL, MISTAKE], actuals=PREMIUM)
    assert "recognised on 2023-06-01, not 2023-01-10" in notices(book.load(contracts=as_written, withdraw=True))
    assert stored(book) == stored(clean)
    book.close(YEARS[0])
    assert lines(book, 2023, 2023)["insurance_finance"] == pytest.approx(-100_000 * (1.05 ** (7 / 12) - 1), abs=0.01)


def test_so_does_one_that_is_corrected_or_restated_away(book, new_book, clean):
    book.load(MOTOR, contracts=MISTAKE.assign(contract="Real"))
    book.load(contracts=REAL, actuals=PREMIUM, replace=True)
    assert stored(book) == stored(clean)

    closed = new_book()
    closed.load(MOTOR, contracts=[REAL, MISTAKE], actuals=PREMIUM)
    for each in (closed, clean):
        each.close("2023-03-31", YEARS[0])
    closed.restate(contracts=MISTAKE, withdraw=True, reason="never written")
    assert lines(closed, 2023, 2023) == lines(clean, 2023, 2023)
    closed.verify(reperform=True)


def test_a_group_goes_with_its_last_contract_unless_it_has_other_inputs(clean):
    before = stored(clean)
    other_year = contract("Other", "2024-01-10", "2025-01-09")
    clean.load(contracts=other_year)
    assert "withdrawn with its last contract" in notices(clean.load(contracts=other_year, withdraw=True))
    assert stored(clean) == before
    assert "has no contracts left, but stays" in notices(clean.load(contracts=REAL, withdraw=True))
    assert stored(clean)["actuals"] == before["actuals"]


def recognised(book):
    return book.inputs()["groups"]["recognition_date"].tolist()


def test_recognition_moves_no_later_than_the_first_cash(clean):
    early = actuals(NAME, premium={"2023-01-31": 5}, acquisition={"2023-01-15": 1})
    clean.load(contracts=MISTAKE, actuals=early)
    clean.load(contracts=MISTAKE, actuals=early, withdraw=True)
    assert recognised(clean) == ["2023-06-01"]
    clean.load(contracts=MISTAKE, actuals=early)
    clean.load(contracts=MISTAKE, withdraw=True)
    assert recognised(clean) == ["2023-01-31"]
    clean.load(contracts=MISTAKE, actuals=actuals(NAME, expense={"2023-01-20": 2}))
    assert "because of its other inputs" in notices(clean.load(contracts=MISTAKE, withdraw=True))
    assert recognised(clean) == ["2023-01-20"]
    clean.close(YEARS[0])


def test_nor_than_cash_that_comes_with_the_corrected_contract(book):
    book.load(MOTOR, contracts=REAL)
    book.close(YEARS[0])
    book.restate(contracts=REAL.assign(start_date="2023-06-15"), actuals=PREMIUM, reason="It began later")
    assert recognised(book) == ["2023-06-01"]


def test_a_group_that_the_user_wrote_does_not_follow_its_contracts_whatever_its_name(book):
    own = paa(NAME, portfolio="Motor", cohort="2023", profitability="remaining", recognition_date="2023-01-10")
    book.load(MOTOR, groups=own)
    before = stored(book)
    book.load(contracts=[MISTAKE, REAL])
    for withdrawn in (MISTAKE, REAL):
        book.load(contracts=withdrawn, withdraw=True)
    assert stored(book) == before


@pytest.mark.parametrize("basis", ["effective_yield", "projected_crediting", "book_yield"])
def test_a_portfolios_oci_basis_of_another_model_is_read_as_yes(new_book, tmp_path, basis):
    book, usual, copy = new_book(), new_book(), new_book()
    portfolios = MOTOR["portfolios"].assign(oci=basis)
    inputs = MOTOR | {
        "contracts": MISTAKE,
        "cashflows": estimate("2023-01-10", NAME, claim=[5000] * 3).assign(incurred="2023-03-01"),
    }
    assert "is read as yes" in notices(book.load(inputs | {"portfolios": portfolios}))
    usual.load(inputs | {"portfolios": portfolios.assign(oci="yes")})
    book.inputs(output=tmp_path / "inputs")
    copy.load(tmp_path / "inputs")
    for each in (book, usual, copy):
        each.close(YEARS[0])
    assert lines(book, 2023, 2023) == lines(copy, 2023, 2023) == lines(usual, 2023, 2023)
    assert lines(book, 2023, 2023)["oci"] > 0  # rates rose after the claims were incurred
    book.load(portfolios=portfolios)
    book.load(portfolios=portfolios, withdraw=True)


def test_the_terms_that_the_user_gave_a_made_group_outlast_its_contracts_coming_and_going(clean):
    own = clean.inputs()["groups"].assign(recognition_date="2023-05-01", ra_percent=0.05)
    clean.load(groups=own, replace=True)
    before = stored(clean)["groups"]
    further = contract("Further", "2023-07-01", "2024-06-30")
    clean.load(contracts=further)
    clean.load(contracts=further, withdraw=True)
    assert stored(clean)["groups"] == before


def test_a_later_contract_leaves_the_terms_of_its_group_alone(book, clean):
    long = contract("Long", "2023-10-01", "2033-09-30")
    book.load(MOTOR, contracts=[long, REAL], actuals=PREMIUM)
    clean.close("2023-09-30")
    clean.load(contracts=long)
    assert stored(book) == stored(clean)


def test_a_group_with_only_an_asset_may_begin_sooner_in_the_open_period(book):
    book.load(
        MOTOR, contracts=contract("A", "2023-09-01", "2024-08-31", "2023-02-01"), actuals=actuals(NAME, acquisition=9)
    )
    book.close("2023-03-31")
    book.load(contracts=REAL)
    book.verify(reperform=True)


def test_a_cancellation_in_the_open_period_can_be_moved_or_taken_back(clean):
    before = stored(clean)
    clean.close("2023-09-30")
    for day in ("2023-11-30", "2023-10-31", ""):
        clean.load(contracts=REAL.assign(cancellation_date=day), replace=True)
    assert stored(clean) == before
    with pytest.raises(InputError, match="closed period"):
        clean.load(contracts=REAL.assign(cancellation_date="2023-09-30"), replace=True)


def test_a_withdrawn_portfolio_says_which_groups_stay(clean):
    assert f"{NAME}: made from the portfolio" in notices(clean.load(portfolios=MOTOR["portfolios"], withdraw=True))


@pytest.mark.parametrize(
    ("name", "absent", "named"),
    [
        ("actuals", actuals(NAME, "2023-06-02", premium=1), "2023-06-02 premium"),
        ("contracts", MISTAKE, "Mistake"),
    ],
)
def test_withdrawing_a_row_that_the_book_lacks_is_refused_by_name(clean, name, absent, named):
    before = stored(clean)
    with pytest.raises(InputError, match=f"is not in the book: {named}"):
        clean.load({name: absent}, withdraw=True)
    assert stored(clean) == before


def test_inputs_that_no_close_has_used_can_change_after_it(book):
    """A pattern that only a later reserve names, and the opening rate of a group in a new currency."""
    pattern = table("pattern,month,share\np,12,1")
    reserve = table("group,valuation_date,accident_period,outstanding,pattern\nG,2024-03-31,2023,5,p")
    book.load(groups=paa(), settings=table("reporting_currency\nEUR"), patterns=pattern, claims=reserve)
    book.close(YEARS[0])
    book.load(patterns=table("pattern,month,share\np,12,0.5\np,24,0.5"), replace=True)
    dollars = paa("New", currency="USD", recognition_date="2024-01-01", coverage_end=YEARS[1])
    book.load(groups=dollars, fx=table("currency,date,rate\nUSD,2023-12-31,0.9"))
    book.verify(reperform=True)


@pytest.mark.parametrize(("derive", "options"), [("yes", {"withdraw": True}), ("no", {"replace": True})])
def test_the_link_that_let_a_quota_share_wait_reaches_its_close(book, derive, options):
    links = table("held_group,underlying_group,share,derive\nR,U,0.5,yes\nR,W,0.5,yes")
    to_come = [group(name, recognition_date="2024-01-01") for name in "UW"]
    book.load(groups=[*to_come, group("R", side="held", recognition_date="2023-12-01")], reinsurance=links)
    book.close(YEARS[0])
    book.load(reinsurance=links[:1].assign(derive=derive), **options)  # it still waits for the other
    with pytest.raises(InputError, match="closed period"):
        book.load(reinsurance=links[1:].assign(derive=derive), **options)
    book.verify(reperform=True)
