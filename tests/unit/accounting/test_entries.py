"""Making and reading the entries of an event."""

from ledger.accounting.entries import combine, entries_for, posted
from ledger.domain.events.accounting import CashSettled, Entry
from ledger.domain.movements import CLAIMS_PAID, PREMIUMS


def test_an_amount_of_nil_makes_no_entry():
    assert entries_for({PREMIUMS: 0, CLAIMS_PAID: -5}) == (Entry("claims_paid", -5),)


def test_combined_entries_have_one_for_each_movement_even_if_it_cancels():
    combined = combine(entries_for({PREMIUMS: 9, CLAIMS_PAID: 2}), entries_for({PREMIUMS: -9, CLAIMS_PAID: 3}))
    assert combined == (Entry("premiums", 0), Entry("claims_paid", 2 + 3))


def test_a_movement_is_added_up_over_events_and_over_rules_that_gave_none():
    event = CashSettled(entries=entries_for({PREMIUMS: 9, CLAIMS_PAID: 2}))
    assert posted(PREMIUMS, event, None, event) == 9 + 9
