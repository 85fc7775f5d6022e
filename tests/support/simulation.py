"""What the simulated properties share: their seeds, their books, and the figures that they compare.

Each property tries a few seeds. `IFRS17_SEEDS=300` makes every one of them try the first 300, and `IFRS17_SEEDS=40-45`
those from 40 to 45.
"""

import os
from collections import Counter

import pandas as pd

from ledger.domain.notices import collecting
from support.dice import START, Dice
from support.helpers import rows as rows_of
from support.random_books import LONG_AFTER, RandomBook

CURRENCIES = (("EUR",), ("EUR", "USD"), ("EUR", "USD"), ("USD", "EUR", "JPY"), ("JPY", "KWD"))


def seeds(quick):
    wanted = os.environ.get("IFRS17_SEEDS")
    if not wanted:
        return quick
    first, _, last = wanted.partition("-")
    return range(int(first), int(last) + 1) if last else range(int(first))


def rich_book(seed, **options):
    models = Dice(seed + 2000).some_of(["GMM", "VFA", "PAA"], 2)
    return RandomBook(seed, models=models, currencies=CURRENCIES[seed % len(CURRENCIES)], rich=True, **options)


def frames(rows):
    return {table: pd.DataFrame(found) for table, found in rows.items() if found}


def load_and_close(book, rows, closes):
    """Everything at once. Returns the notices."""
    with collecting() as notices:
        book.load(frames(rows), signs="natural")
        book.close(*closes)
    return notices


def translations(book):
    """The values of `translate` that a book has figures for."""
    settings = book.inputs()["settings"]
    return (False, True) if "reporting_currency" in settings else (False,)


def postings(book, **options):
    """The journal in both currencies, net of reversals: a debit by currency, close, group, account and movement."""
    net = Counter()
    for translate in translations(book):
        for row in rows_of(book.journal(START, LONG_AFTER, translate=translate, **options)):
            movement = row["description"].removeprefix("Reversal: ")
            key = translate, row["date"], row["group"], row["account"], row.get("gl_account"), movement
            net[key] += row["debit"] - row["credit"]
    assert net, "an empty journal would agree with any other"
    return {key: amount for key, amount in net.items() if amount}


def statements(book, days, **options):
    """The balances on some days and the income up to each, which between closes are accrued."""
    found, by = {}, ["group", "cohort", "profitability"]
    for row in rows_of(book.balances(days, by=by, **options)):
        labels = tuple(row.pop(name) for name in ("date", *by, "currency"))
        found |= {(*labels, column): amount for column, amount in row.items()}
    for day in days:
        income = rows_of(book.income(START, day, by="group", **options))
        found |= {(day, row["group"], row["line"]): row["amount"] for row in income}
    return {key: amount for key, amount in found.items() if amount}


def assert_same(first, second):
    """It shows only the earliest few differences, so that a failure is short enough to read."""
    keys = sorted({key for key in first.keys() | second.keys() if first.get(key) != second.get(key)}, key=str)
    lines = [f"{' '.join(map(str, key))}: {first.get(key, 0)} against {second.get(key, 0)}" for key in keys[:8]]
    assert not lines, "\n".join(lines)
