"""What today's accounting rules book for the inputs of an archive, as one line for each close of a group."""

import hashlib
from collections import defaultdict

from compatibility.stored_book import BEFORE_ANY_BOOK, HERE, amounts, closes_of
from ledger.domain.dates import iso
from ledger.domain.rules import RULES_VERSION

FILE = HERE / f"rules_{RULES_VERSION}.txt"
HASH_LENGTH = 12


def pinned_figures(book):
    """The hash is of the close's journal in both currencies. Profit, the CSM and the balance help to read a change."""
    closes = closes_of(book)
    since = (BEFORE_ANY_BOOK, closes[-1])
    income = amounts(book.income(*since, every="close", by="group", booked=True).drop(columns="currency"))
    balances = amounts(book.balances(closes, by="group", booked=True).drop(columns="currency"))
    lines = []
    for close, entries in sorted(_net_entries(book).items()):
        digest = hashlib.sha256(repr(sorted(entries)).encode()).hexdigest()[:HASH_LENGTH]
        shown = [
            income.get(f"{close}|profit|amount", 0),
            balances.get(f"{close}|csm", 0),
            balances.get(f"{close}|total", 0),
        ]
        lines.append("{}|profit {}|CSM {}|total {}|{}".format(close, *shown, digest))
    return lines


def _net_entries(book):
    """By close and group: the total of each movement, which is the same however often the close was reversed."""
    found = defaultdict(list)
    with book._figures(None, {}) as figures:
        currencies = [False, True] if figures.catalogue.settings.reporting_currency else [False]
    for translate in currencies:
        with book._figures(None, {"translate": translate}) as figures:
            for close in figures.closes:
                totals = defaultdict(int)
                for total in figures.movements(figures.book.close_before(close) + 1, close):
                    totals[total.terms.group, total.movement.name] += total.amount
                for (group, movement), amount in totals.items():
                    if amount:
                        found[f"{iso(close)}|{group}"].append((movement, translate, amount))
    return found
