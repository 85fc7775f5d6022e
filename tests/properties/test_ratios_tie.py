"""The amounts behind the ratios tie to the income statement and to claims development, on seeded random books."""

from collections import Counter
from decimal import Decimal
from itertools import pairwise

import pytest
from support.dice import DAY
from support.helpers import rows
from support.random_books import END, START
from support.simulation import assert_same, load_and_close, rich_book, seeds, translations

from ifrs17 import Book
from ledger.domain.accident_periods import accident_year
from ledger.domain.dates import from_date
from projections.ratios.lines import AmountLine

# Each line of the income statement, with the basis, the amount and the sign that it has among the ratios.
IN_THE_RATIOS = {
    "insurance_revenue": ("gross", "revenue", 1),
    "insurance_service_expenses": ("gross", "service_expenses", -1),
    "reinsurance_premiums": ("reinsurance", "revenue", -1),
    "reinsurance_recoveries": ("reinsurance", "service_expenses", 1),
    "insurance_service_result": ("net", "service_result", 1),
}
MOST_ROUNDINGS = 6  # the note rounds each accident year, and the entries each term of the expense


def amounts(*reports):
    """Added up over every period and dimension."""
    sums = Counter()
    for report in reports:
        for row in rows(report):
            sums.update({(row["currency"], row["basis"], line.value): row[line] for line in AmountLine})
    return {key: amount for key, amount in sums.items() if amount}


def assert_ties_to_income(book, whole, start, end, translate):
    income = {}
    for row in rows(book.income(start, end, translate=translate)):
        if row["line"] in IN_THE_RATIOS:
            basis, line, sign = IN_THE_RATIOS[row["line"]]
            income[row["currency"], basis, line] = sign * row["amount"]
    tied = {(basis, line) for basis, line, _ in IN_THE_RATIOS.values()}
    assert income
    assert_same({key: amount for key, amount in whole.items() if key[1:] in tied}, income)


@pytest.fixture(scope="module", params=seeds(range(3, 4)))
def closed(request, tmp_path_factory):
    source = rich_book(request.param)
    book = Book(tmp_path_factory.mktemp("ratios") / "book.db")
    load_and_close(book, source.rows, source.closes)
    return source, book


def test_the_ratios_tie_to_the_income_statement_however_they_are_split(closed):
    source, book = closed
    translate = source.dice.one_of(translations(book))
    start = source.dice.day(START, source.closes[0])
    middle = source.dice.day(source.closes[0], source.closes[-2])
    end = source.dice.day(source.closes[-1], END)

    whole = amounts(book.ratios(start, end, translate=translate))
    assert_ties_to_income(book, whole, start, end, translate)
    by_group = book.ratios(start, middle, by="group", translate=translate)
    by_close = book.ratios(middle + DAY, end, every="close", by="portfolio", translate=translate)
    assert_same(amounts(by_group, by_close), whole)
    if not by_group.empty:
        group = source.dice.one_of(sorted(set(by_group["group"])))
        filtered = book.ratios(start, middle, group=group, translate=translate)
        assert_same(amounts(filtered), amounts(by_group[by_group["group"] == group]))


def ultimates(book, day):
    """By group issued and accident year. The years that the note no longer shows apart are the year 0."""
    found = {}
    for row in rows(book.disclose("claims-development", day, day, by="group", side="issued")):
        if row["line"] == "ultimate":
            years = {name: amount for name, amount in row.items() if name.isdigit()} | {"0": row.get("earlier", 0)}
            found |= {(row["group"], int(year)): amount for year, amount in years.items()}
    return found


def test_undiscounted_claims_are_the_movement_of_the_ultimates_in_claims_development(closed):
    source, book = closed
    # Financial changes are finance, a transfer is at its price, and present values have no ultimates.
    left_out = {row["group"] for row in source.rows["cashflows"] if row.get("cause") == "financial"}
    left_out |= {row["group"] for table in ("derecognitions", "valuations") for row in source.rows[table]}
    with book._figures(None, {}) as figures:
        terms = figures.catalogue.groups
        year_end = figures.catalogue.settings.year_end
    by_close = {close: ultimates(book, close) for close in source.closes}
    for opened, closed_on in pairwise(source.closes):
        current_year = accident_year(from_date(opened + DAY), year_end)
        movement = Counter()
        for sign, close in ((1, closed_on), (-1, opened)):
            for (group, year), amount in by_close[close].items():
                movement[group, "prior_claims" if year < current_year else "current_claims"] += sign * amount
        for row in rows(book.ratios(opened + DAY, closed_on, by="group").query("basis == 'gross'")):
            group = terms[row["group"]]
            is_comparable = group.first_day_in_book <= from_date(opened) and group.currency == row["currency"]
            if is_comparable and group.group not in left_out:
                rounding = Decimal(MOST_ROUNDINGS).scaleb(-group.decimals)
                for line in ("prior_claims", "current_claims"):
                    assert abs(row[line] - movement[group.group, line]) <= rounding, (closed_on, group.group, line)
