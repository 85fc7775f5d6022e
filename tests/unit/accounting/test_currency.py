"""From valuation's amounts to whole minor units."""

import pytest
from support.periods import EUR, terms

from ledger.accounting.currency import currency_of
from ledger.domain.errors import Refused


@pytest.mark.parametrize(("amount", "cents"), [(1.004, 1_00), (1.005, 1_01), (-1.005, -1_01), (0.125, 13), (0.0, 0)])
def test_halves_are_rounded_away_from_zero(amount, cents):
    assert EUR.to_minor(amount) == cents


@pytest.mark.parametrize(
    ("code", "decimals", "minor", "shown"),
    [("JPY", 0, 1235, "1,235 JPY"), ("EUR", 2, 123457, "1,234.57 EUR"), ("KWD", 3, 1234568, "1,234.568 KWD")],
)
def test_a_currency_has_its_own_minor_unit(code, decimals, minor, shown):
    currency = currency_of(terms(currency=code, decimals=decimals))
    assert currency.to_minor(1234.5678) == minor
    assert currency.show(minor) == shown


@pytest.mark.parametrize("amount", [1e14, -1e14, float("inf"), float("nan")])
def test_an_amount_that_cannot_be_counted_in_cents_is_refused(amount):
    with pytest.raises(Refused, match="beyond the largest that can be posted"):
        EUR.to_minor(amount)
