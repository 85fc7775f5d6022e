"""The inputs that a book gives back make the same book, and those behind a close are all that the close needs."""

import pytest
from support.helpers import YEARS, actuals, estimate, paa, rows, table
from support.random_books import RandomBook

from ledger.domain.records import TableName

SEEDS = range(3)  # between them they use every table


def rich(seed):
    return RandomBook(seed, models=("GMM", "VFA", "PAA"), currencies=("EUR", "USD"), rich=True)


def journal(book, last_day):
    """Without what depends on the positions in the log."""
    entries = book.journal(2000, last_day)[["date", "group", "account", "description", "debit", "credit"]]
    return sorted(map(str, rows(entries)))


def test_the_books_below_use_every_table():
    assert {name for seed in SEEDS for name in rich(seed).tables} == set(TableName)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_close_is_the_same_without_the_inputs_dated_after_it_and_they_can_all_follow(seed, new_book, tmp_path):
    source, whole, fresh = rich(seed), new_book(), new_book()
    earlier, later = source.closes[:2], source.closes[2:4]
    whole.load(source.tables, signs="natural")
    whole.close(*earlier, *later)
    whole.inputs(earlier[-1], output=tmp_path / "then")
    whole.inputs(output=tmp_path / "all")

    fresh.load(tmp_path / "then", signs="natural")
    fresh.close(*earlier)
    assert journal(fresh, earlier[-1]) == journal(whole, earlier[-1])
    fresh.load(tmp_path / "all", signs="natural")
    fresh.close(*later)
    assert journal(fresh, later[-1]) == journal(whole, later[-1])
    assert {name: rows(frame) for name, frame in fresh.inputs().items()} == {
        name: rows(frame) for name, frame in whole.inputs().items()
    }


def test_names_and_numbers_come_back_as_they_were(new_book, tmp_path):
    book, fresh = new_book(), new_book()
    names = ["007", "-x", "=A1", "'quoted", "'=both", "NA", "a,b", 'say "so"', "1.234"]
    amounts = [1e-7, 0.1 + 0.2, 1234.567, 1.234, 12345678901.23, 1e13, 1000.0, 2024.0, 5]
    paid = [actuals(name, premium=amount).assign(reference=name) for name, amount in zip(names, amounts, strict=True)]
    book.load(groups=[paa(name, **{"tag.line": name}) for name in names], actuals=paid)
    book.inputs(output=tmp_path / "stored")
    fresh.load(tmp_path / "stored")
    for name in ("groups", "actuals"):
        assert rows(fresh.inputs()[name]) == rows(book.inputs()[name])


def test_a_cancellation_is_not_among_the_inputs_of_an_earlier_close(book):
    written = "contract,portfolio,group,start_date,end_date,premium,cancellation_date\nC,P,G,2023-01-01,2023-12-31,9,"
    book.load(groups=paa(), contracts=table(written + "2023-07-01"))
    assert [book.inputs(day)["contracts"]["cancellation_date"][0] for day in ("2023-06-30", YEARS[0])] == [
        "",
        "2023-07-01",
    ]


def test_eligibility_is_shown_to_the_end_of_the_longest_contract(book):
    book.load(
        portfolios=table("portfolio,currency,curve\nP,EUR,none"),
        contracts=table(
            "contract,portfolio,start_date,end_date,premium\nA,P,2023-01-01,2023-12-31,9\nB,P,2023-02-01,2025-12-31,9"
        ),
        cashflows=estimate(name="P 2023 remaining", premium=18, claim=[5, 5, 5]),
    )
    assert str(book.eligibility(every="year")["date"].max()) == YEARS[2]
