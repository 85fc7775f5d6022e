"""The rules of a group of contracts, whatever the accounting hands to it."""

from uuid import UUID

import pytest
from support.recorded_events import after, recorded

from ledger.domain.accounts import Account
from ledger.domain.dates import FOREVER, NO_DATE, parse_day
from ledger.domain.events.accounting import CashSettled, Entry, Reversed
from ledger.domain.events.inputs import InputReceived, InputWithdrawn
from ledger.domain.events.periods import PeriodClosed, PeriodReopened
from ledger.domain.group import ClosedPeriod, EntriesDoNotTie, GroupOfContracts, InvalidMargin, PeriodOutOfOrder
from ledger.domain.measurement import Measurement
from ledger.domain.notices import GroupWarning, WarningCode
from ledger.domain.records import Record
from ledger.domain.state import GroupState

FIRST, SECOND = parse_day("2023-12-31"), parse_day("2024-12-31")
NEW = GroupOfContracts.named("G")


def posting(**amounts):
    """A group reads only the entries of an event, so one kind of event serves for all."""
    return CashSettled(entries=tuple(Entry(movement, amount) for movement, amount in amounts.items()))


def measured(events, balances, previous_close=NO_DATE, close=FIRST, is_held=False, warnings=()):
    state = GroupState(closed=close, balances={Account(name): amount for name, amount in balances.items()})
    return Measurement("G", is_held, previous_close, close, tuple(events), state, warnings, (4, 7), {})


# Premiums of 900 and claims of 600 are expected, and the premiums come in. A third of the CSM is released each year.
FIRST_YEAR = measured(
    [posting(new_inflows=900, new_outflows=600), posting(premiums=900), posting(csm_release=100)],
    {"pv_remaining": 600, "csm": 200},
)
SECOND_YEAR = measured([posting(csm_release=100)], {"pv_remaining": 600, "csm": 100}, FIRST, SECOND)


@pytest.fixture
def closed():
    return after(NEW, NEW.close_period(FIRST_YEAR))


def test_a_groups_identity_follows_from_its_name_as_stored_books_have_it():
    assert NEW.id == UUID("c8bd41b7-8ba0-514e-99e8-d8a4d05e6c66") != GroupOfContracts.named("H").id


def test_a_close_is_its_events_and_then_the_state_that_they_lead_to():
    decision = NEW.close_period(FIRST_YEAR)
    *posted, last = decision.events
    assert (decision.day, tuple(posted)) == (FIRST, FIRST_YEAR.events)
    assert isinstance(last, PeriodClosed)
    assert (last.events, last.inputs, last.state.balances) == (3, (4, 7), {"pv_remaining": 600, "csm": 200})


def test_balances_and_closes_are_folded_from_the_events(closed):
    assert closed.balances == {Account.PV_REMAINING: 600, Account.CSM: 200}
    assert (closed.version, closed.closes, closed.last_close) == (4, (ClosedPeriod(FIRST, 4),), FIRST)
    assert GroupOfContracts.named("G") == NEW, "neither deciding nor folding changes a value"


def test_folding_in_parts_equals_folding_at_once(closed):
    events = recorded(NEW, NEW.close_period(FIRST_YEAR))
    for split in range(len(events) + 1):
        assert NEW.after(events[:split]).after(events[split:]) == closed


def test_a_warning_is_stored_once():
    warning = GroupWarning(WarningCode("onerous"), "turns onerous")
    decision = NEW.close_period(FIRST_YEAR._replace(warnings=(warning, warning)))
    assert decision.events[-1].warnings == ((warning.code, warning.text),)


@pytest.mark.parametrize(
    ("previous_close", "close"),
    [(NO_DATE, SECOND), (FIRST + 1, SECOND), (FIRST, FIRST), (FIRST, FIRST - 1)],
    ids=["from the start", "from another close", "the same day", "an earlier day"],
)
def test_a_period_follows_the_last_close(closed, previous_close, close):
    with pytest.raises(PeriodOutOfOrder, match="does not follow its last close"):
        closed.close_period(SECOND_YEAR._replace(previous_close=previous_close, close=close))


@pytest.mark.parametrize(
    "balances",
    [{"pv_remaining": 600, "csm": 101}, {"csm": 100}, {"pv_remaining": 600, "csm": 100, "pv_incurred": 1}],
    ids=["a cent more", "an account missing", "an account added"],
)
def test_the_entries_must_lead_to_the_measured_balances(closed, balances):
    with pytest.raises(EntriesDoNotTie, match="G at 2024-12-31"):
        closed.close_period(measured(SECOND_YEAR.events, balances, FIRST, SECOND))


def test_a_balance_of_nil_is_the_same_as_none(closed):
    run_off = measured([posting(csm_release=200)], {"pv_remaining": 600, "csm": 0}, FIRST, SECOND)
    assert after(closed, closed.close_period(run_off)).balances == {Account.PV_REMAINING: 600}


INVALID_MARGINS = {
    "a negative CSM": measured([posting(csm_release=1)], {"csm": -1}),
    "a negative loss component": measured([posting(loss_allocated=1)], {"loss_component": -1}),
    "both together": measured([posting(csm_interest=5, loss=3)], {"csm": 5, "loss_component": 3}),
}


@pytest.mark.parametrize("margin", INVALID_MARGINS)
def test_only_reinsurance_held_may_have(margin):
    with pytest.raises(InvalidMargin):
        NEW.close_period(INVALID_MARGINS[margin])
    assert NEW.close_period(INVALID_MARGINS[margin]._replace(is_held=True)).day == FIRST


def test_contracts_issued_may_have_a_loss_component_alone():
    onerous = measured([posting(new_loss=50)], {"loss_component": 50})
    assert after(NEW, NEW.close_period(onerous)).balances == {Account.LOSS_COMPONENT: 50}


def test_reopening_reverses_every_entry_in_both_currencies_and_names_what_it_reverses():
    paid = CashSettled(entries=(Entry("premiums", 900, 720), Entry("claims_paid", 50)), step="lapse")
    closing = NEW.close_period(measured([CashSettled(), paid], {"pv_remaining": 900, "pv_incurred": -50}))
    decision = after(NEW, closing).reopen_period(FIRST, recorded(NEW, closing)[:-1])
    opposite = (Entry("premiums", -900, -720), Entry("claims_paid", -50))
    assert decision.events == [Reversed(entries=opposite, step="lapse", reverses=2), PeriodReopened()]
    assert decision.day == FIRST


def test_a_reopened_group_stands_as_it_did_and_can_be_closed_again(closed):
    closing = closed.close_period(SECOND_YEAR)
    later = after(closed, closing)
    reopened = after(later, later.reopen_period(SECOND, recorded(closed, closing)[:-1]))
    assert (reopened.balances, reopened.closes) == (closed.balances, closed.closes)
    assert after(reopened, reopened.close_period(SECOND_YEAR)).balances == later.balances


def test_only_the_latest_close_is_reopened(closed):
    later = after(closed, closed.close_period(SECOND_YEAR))
    for group in (NEW, later):
        with pytest.raises(PeriodOutOfOrder, match="is not its last"):
            group.reopen_period(FIRST, [])


@pytest.mark.parametrize(("digest", "kind"), [("abc", InputReceived), ("", InputWithdrawn)])
def test_an_input_is_received_or_without_rows_withdrawn_and_posts_nothing(closed, digest, kind):
    decision = closed.receive(Record(0, "contracts", "G", (), NO_DATE, FOREVER, 0, digest), SECOND, 1, ())
    assert [type(event) for event in decision.events] == [kind] and decision.day == SECOND
    received = after(closed, decision)
    assert (received.version, received.balances, received.closes) == (5, closed.balances, closed.closes)
