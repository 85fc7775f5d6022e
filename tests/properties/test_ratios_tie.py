"""The amounts behind the ratios tie to the income statement and to claims development, on seeded random books."""

from collections import Counter

import pytest
from support.dice import DAY
from support.helpers import rows
from support.random_books import END, START
from support.simulation import assert_same, load_and_close, rich_book, seeds, translations

from projections.ratios.lines import AmountLine

# Each line of the income statement, with the basis, the amount and the sign that it has among the ratios.
IN_THE_RATIOS = {
    "insurance_revenue": ("gross", "revenue", 1),
    "insurance_service_expenses": ("gross", "service_expenses", -1),
    "reinsurance_premiums": ("reinsurance", "revenue", -1),
    "reinsurance_recoveries": ("reinsurance", "service_expenses", 1),
    "insurance_service_result": ("net", "service_result", 1),
}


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


@pytest.mark.parametrize("seed", seeds(range(3, 4)))
def test_the_ratios_tie_to_the_income_statement_however_they_are_split(seed, book):
    source = rich_book(seed)
    load_and_close(book, source.rows, source.closes)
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
