"""Every note ties to the statements, on seeded random books."""

import pytest
from support.dice import DAY
from support.random_books import END, START, RandomBook
from support.simulation import load_and_close, rich_book, seeds, translations

from ledger.domain.dates import from_date
from reports.audit.cross_checks import cross_checks
from reports.pack_contents import pack_contents


def assert_notes_tie(book, start, end, translate):
    with book._figures(None, {"translate": translate}) as figures:
        contents = pack_contents(figures, from_date(start), from_date(end))
    found = list(cross_checks(contents.statements, contents.notes, contents.trial_balance, contents.ratios))
    assert len({name for name, *_ in found}) >= 6
    untied = [check for check in found if check[2] != check[3]]
    assert not untied, f"from {start} to {end}: {untied}"


@pytest.mark.parametrize("seed", range(4))
def test_every_note_ties_to_the_statements_across_currencies_and_restatements(seed, book):
    source = RandomBook(seed, currencies=("EUR", "JPY", "KWD"), runs_off=True)
    source.into(book)
    book.restate(fx=source.tables["fx"].assign(rate=lambda fx: fx["rate"] * 1.1), reason="wrong source")
    book.restate(actuals=source.tables["actuals"].assign(amount=lambda x: x["amount"] + 1), reason="rounding")
    spans = [
        (START, END),
        (source.closes[0] + DAY, source.closes[1]),
        (source.closes[0] + 9 * DAY, END - 700 * DAY),
    ]
    for (start, end), translate in zip(map(sorted, spans), (True, seed % 2, seed < 2), strict=True):
        assert_notes_tie(book, start, end, translate)
    assert not book.balances(END, translate=True).iloc[:, 2:].to_numpy().any()


@pytest.mark.parametrize("seed", seeds(range(9, 10)))
def test_every_note_of_a_rich_book_ties_between_closes_and_between_any_days(seed, book):
    source = rich_book(seed)
    load_and_close(book, source.rows, source.closes)
    translate = source.dice.one_of(translations(book))
    opened, closed = sorted(source.dice.some_of(source.closes, 2))
    assert_notes_tie(book, opened + DAY, closed, translate)
    first = source.dice.day(START, source.closes[2])
    assert_notes_tie(book, first, source.dice.day(max(first, source.closes[0]), END), translate)
