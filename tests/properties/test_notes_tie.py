"""Every note ties to the statements, on seeded random books."""

import pytest
from support.dice import DAY
from support.random_books import END, START, RandomBook

from ledger.domain.dates import from_date
from reports.audit.cross_checks import cross_checks
from reports.pack_contents import pack_contents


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
        with book._figures(None, {"translate": translate}) as figures:
            contents = pack_contents(figures, from_date(start), from_date(end))
        found = list(cross_checks(contents.statements, contents.notes, contents.trial_balance))
        assert len({name for name, *_ in found}) >= 6
        assert [check for check in found if check[2] != check[3]] == []
    assert not book.balances(END, translate=True).iloc[:, 2:].to_numpy().any()
