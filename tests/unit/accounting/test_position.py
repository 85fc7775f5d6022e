"""A position: the balances part of the way through a period, and the events that led to them."""

from support.periods import balances, carried, position, terms

from ledger.accounting.cash import Cash, settle_cash
from ledger.accounting.position import Position
from ledger.domain.state import GroupState
from ledger.domain.terms import Model

PREMIUM = settle_cash(Cash(premiums=900_00), Model.GMM)
CLAIM = settle_cash(Cash(claims=200_00), Model.GMM)


def test_posting_gives_a_new_position_and_leaves_the_old_one():
    before = position(pv_incurred=250_00)
    after = before.after(PREMIUM, None, CLAIM)
    assert carried(after) == {"pv_remaining": 900_00, "pv_incurred": 250_00 - 200_00}
    assert after.events == (PREMIUM, CLAIM)
    assert before == position(pv_incurred=250_00)


def test_a_revised_step_replaces_the_earlier_one_and_its_effect():
    smaller = settle_cash(Cash(premiums=899_99), Model.GMM)
    assert position().after(PREMIUM, CLAIM).with_result_revised(0, smaller) == position().after(smaller, CLAIM)


def test_the_loss_component_is_part_of_the_present_value():
    assert position(pv_remaining=316_00, loss_component=113_00, ra_remaining=88_00).present_value == 429_00


def test_reinsurance_held_opens_as_if_it_were_issued():
    opening = Position.opening(GroupState(balances=balances(pv_remaining=-90_00, csm=-25_00)), terms(side="held"))
    assert carried(opening) == {"pv_remaining": 90_00, "csm": 25_00}
