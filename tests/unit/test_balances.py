"""The folds from entries to balances, and from balances to the columns and lines of the statements."""

import pytest
from support.recorded_events import recorded

from ledger.domain import movements
from ledger.domain.accounts import Account
from ledger.domain.dates import NO_DATE, parse_day
from ledger.domain.events.accounting import CashSettled, Entry, Reversed
from ledger.domain.events.base import Decision
from ledger.domain.events.periods import PeriodClosed, PeriodReopened
from ledger.domain.events.stored_state import StoredState
from ledger.domain.group import GroupOfContracts
from ledger.domain.measurement import Measurement
from ledger.domain.state import GroupState
from ledger.domain.terms import Model, Side, Terms
from projections.balances import BALANCES, balance_columns, balance_effects, position_lines
from projections.simulated import SimulatedFigures, fold_period

CLOSE = parse_day("2023-12-31")
GROUP = GroupOfContracts.named("G")
TERMS = Terms.model_construct(group="G")
# 900 of premiums and 600 of claims are expected, the premiums are received, and a third of the CSM is released.
FIRST_YEAR = [
    CashSettled(entries=[Entry("new_inflows", 900), Entry("new_outflows", 600)]),
    CashSettled(entries=[Entry("premiums", 900), Entry("csm_release", 100)]),
]
# 100 of premiums at a rate of 1.10, and a closing rate of 1.20.
TRANSLATED = CashSettled(entries=[Entry("paa_premiums", 100, 110), Entry("exchange_paa_remaining", 0, 10)])


def closed(events):
    """Its stored state is wrong, and must not matter."""
    return [*events, PeriodClosed(state=StoredState(balances={"csm": 12345}), events=len(events))]


def folded(events):
    """The table's rows, without their nil amounts."""
    rows = BALANCES.fold(recorded(GROUP, Decision(events, CLOSE)))
    return [{name: x for name, x in zip(BALANCES.table.c.keys(), row, strict=True) if x} for row in rows]


def without_nil(amounts):
    return {name: amount for name, amount in amounts.items() if amount}


def test_a_close_is_one_row_of_what_its_entries_changed():
    own = {"pv_remaining": 600, "csm": 200}
    translated = {"translated_pv_remaining": 600, "translated_csm": 200}
    assert folded(closed(FIRST_YEAR)) == [{"owner": "G", "day": CLOSE, "position": 3, **own, **translated}]


def test_a_reversal_is_a_row_of_its_own():
    reversal = [Reversed(entries=[Entry("csm_release", -100)], reverses=1), PeriodReopened()]
    rows = folded([*closed([CashSettled(entries=[Entry("csm_release", 100)])]), *reversal])
    assert [(row["position"], row["csm"]) for row in rows] == [(2, -100), (4, 100)]


def test_an_exchange_difference_changes_only_the_translated_balance():
    [row] = folded(closed([TRANSLATED]))
    assert (row["paa_remaining"], row["translated_paa_remaining"]) == (100, 120)


def test_a_close_without_entries_has_no_row():
    assert folded(closed([])) == []


def measured(events, group="G", is_recognised=True):
    return Measurement(group, False, NO_DATE, CLOSE, tuple(events), GroupState(is_recognised=is_recognised), (), (), {})


def test_a_simulated_period_adds_its_entries_to_the_opening_balances():
    period = fold_period({"G": {Account.CSM: 50}}, [measured(FIRST_YEAR)], {"G": TERMS}, translated=False)
    figures = SimulatedFigures({CLOSE: period})
    assert figures.balances(CLOSE) == {"G": {Account.PV_REMAINING: 600, Account.CSM: 250}}
    assert [total.amount for total in figures.movements(CLOSE, CLOSE)] == [900, 600, 900, 100]
    assert list(figures.movements(CLOSE + 1, CLOSE + 2)) == []


def test_a_simulated_period_is_translated_like_a_booked_one():
    period = fold_period({}, [measured([TRANSLATED])], {"G": TERMS}, translated=True)
    assert period.balances == {"G": {Account.PAA_REMAINING: 120}}


def test_a_simulated_period_leaves_out_groups_that_are_not_wanted_or_have_not_begun():
    measurements = [measured(FIRST_YEAR, group="Underlying"), measured([], is_recognised=False)]
    assert fold_period({}, measurements, {"G": TERMS}, translated=False) == ({}, [])


def test_under_the_general_model_the_loss_component_is_within_the_present_value():
    balances = {Account.PV_REMAINING: 500, Account.RA_REMAINING: 30, Account.LOSS_COMPONENT: 70, Account.PV_INCURRED: 9}
    assert without_nil(balance_columns(balances, Model.GMM)) == {
        "pv_remaining": 570,
        "ra_remaining": 30,
        "loss_component": 70,
        "lrc": 600,
        "pv_incurred": 9,
        "lic": 9,
        "total": 609,
    }


def test_under_the_paa_it_is_beside_the_unearned_premium_and_the_asset_is_outside_the_total():
    balances = {Account.PAA_REMAINING: 500, Account.LOSS_COMPONENT: 70, Account.ACQUISITION_ASSET: -40}
    expected = {"loss_component": 70, "lrc": 570, "total": 570, "acquisition_asset": -40}
    assert without_nil(balance_columns(balances, Model.PAA)) == expected


@pytest.mark.parametrize(
    ("movement", "effects"),
    [
        (movements.CSM_RELEASE, {"csm": -1, "lrc": -1, "total": -1}),
        (movements.ESTIMATE_CHANGE, {"pv_remaining": 1, "csm": -1}),
        (movements.INVESTMENT_PAYABLE, {"pv_remaining": -1, "lrc": -1, "pv_incurred": 1, "lic": 1}),
        (movements.FINANCE_TO_OCI, {}),
    ],
)
def test_a_movement_enters_the_columns_of_its_accounts(movement, effects):
    assert balance_effects(movement, Model.GMM) == effects


@pytest.mark.parametrize(
    ("side", "in_asset_position", "line", "amount"),
    [
        (Side.ISSUED, False, "insurance_liabilities", 60),
        (Side.ISSUED, True, "insurance_assets", -60),
        (Side.HELD, False, "reinsurance_liabilities", 60),
        (Side.HELD, True, "reinsurance_assets", -60),
    ],
)
def test_a_group_is_on_the_line_of_its_portfolio(side, in_asset_position, line, amount):
    balances = {Account.CSM: 100, Account.ACQUISITION_ASSET: -40}
    assert position_lines(balances, side, in_asset_position) == {line: amount, "net_liability": 60}
