"""Reinsurance held is posted as the mirror image of contracts issued."""

from support.periods import EUR, YEAR_1, YEAR_2, actuals, balances, carried, example_2, following, postings, rows, terms

from ledger.accounting import mirror
from ledger.accounting.cash import note_other_results
from ledger.accounting.measurement import measure

TREATY = terms(side="held")


def test_only_the_balances_of_reinsurance_held_change_sign():
    as_if_issued = balances(csm=25_00, pv_remaining=0)
    assert mirror.balances(as_if_issued, terms()) == balances(csm=25_00)
    assert mirror.balances(as_if_issued, TREATY) == balances(csm=-25_00)


def test_the_insurers_own_expenses_keep_their_sign():
    noted = note_other_results(rows(other_expense={YEAR_1: 30}).totals(), EUR)
    assert postings(*mirror.events((noted,), TREATY)) == {"other_expenses": 30_00}


def test_a_treaty_mirrors_a_profitable_group_with_the_same_cash_flows_to_the_cent():
    claims = actuals(claim={YEAR_2: 150})
    issued = measure(following(example_2(claims), YEAR_2))
    treaty = measure(following(example_2(claims, side="held"), YEAR_2))
    assert postings(*treaty.events) == {movement: -amount for movement, amount in postings(*issued.events).items()}
    assert carried(treaty.state) == {account: -amount for account, amount in carried(issued.state).items()}
