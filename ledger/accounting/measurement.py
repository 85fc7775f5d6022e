"""Measuring one group for one period. A close, a dry run, an accrual, a forecast and a restatement all come here.

It has two stages: `value`, which ends in a roll-forward, and `account`, which ends in events. Around the accounts of
the period itself, this is where a group's history is taken on, where it leaves the book, and where its entries get the
signs and the second currency with which they are posted. If the inputs cannot be measured, either stage raises
`Refused`, with a text that reads on from the group's name.
"""

from dataclasses import replace
from typing import NamedTuple

from ledger.accounting import checks, claims_analysis, claims_by_year, derecognition, history, mirror, translation
from ledger.accounting.currency import currency_of
from ledger.accounting.exchange_rates import ExchangeRates
from ledger.accounting.leaving import Leaving, account_for_later_inputs, leaving_in_period, until
from ledger.accounting.opening_loss import with_opening_loss
from ledger.accounting.period_accounts import PeriodAccounts, open_and_value, post_valuation
from ledger.accounting.reserving import with_reserves
from ledger.domain.dates import Day
from ledger.domain.events.accounting import AmountAllocated, ClaimsRolledForward
from ledger.domain.measurement import Measurement
from ledger.domain.notices import GroupWarning
from ledger.domain.state import CarriedAccounts, ClaimsAnalysis, GroupState
from ledger.domain.terms import Model
from ledger.valuation.commission_in_advance import paid_in_advance
from ledger.valuation.contract_accounts import accounts_to_carry
from ledger.valuation.inputs_read import input_positions
from ledger.valuation.period import PeriodInputs, derived_blobs


class Valued(NamedTuple):
    """A period between the two stages."""

    inputs: PeriodInputs  # opening from the group's history, where that has been replayed
    previous_close: Day
    past: history.History | None
    leaving: Leaving | None = None
    accounts: PeriodAccounts | None = None  # None if the group left the book in an earlier period
    unused_inputs: tuple[GroupWarning, ...] = ()  # of the days after it left


def measure(inputs: PeriodInputs) -> Measurement:
    return account(value(inputs))


def value(inputs: PeriodInputs) -> Valued:
    previous_close = inputs.state.closed
    past = None
    if history.needs_replay(inputs):
        past = history.replay(inputs, measure)  # C3-C4
        inputs = past.opening
    if inputs.state.is_derecognised:
        return Valued(inputs, previous_close, past, unused_inputs=account_for_later_inputs(inputs, inputs.state.closed))
    inputs = with_opening_loss(inputs)
    leaving = leaving_in_period(inputs)
    if leaving is None:
        return Valued(inputs, previous_close, past, accounts=open_and_value(with_reserves(inputs, measure)))
    unused_inputs = account_for_later_inputs(inputs, leaving.day)
    accounts = open_and_value(with_reserves(until(inputs, leaving.day, measure), measure))
    return Valued(inputs, previous_close, past, leaving, accounts, unused_inputs)


def account(valued: Valued) -> Measurement:
    if valued.accounts is None:
        return _after_derecognition(valued)
    inputs = valued.inputs
    terms = inputs.terms
    accounts = post_valuation(valued.accounts)
    if valued.leaving is not None:  # 74-77
        price = currency_of(terms).to_minor(valued.leaving.price)
        position = derecognition.leave_book(accounts.position, valued.leaving.day, price, terms)
        accounts = accounts._replace(position=position)

    allocated = [AmountAllocated(workings=allocation.workings) for allocation in inputs.allocations]  # 24
    rolled = [ClaimsRolledForward(workings=workings) for workings in accounts.inputs.reserve.workings]
    events = (*mirror.events(accounts.position.events, terms), *allocated, *rolled)
    opening = inputs.state.balances
    opening_oci = inputs.state.accumulated_oci
    if valued.past is not None:  # the book holds nothing yet, and takes the history on
        events = (valued.past.take_on, *events)
        opening = {}
        opening_oci = 0
    carried_accounts, their_blobs = _contract_accounts(accounts)
    state = _closing_state(inputs, accounts, has_left=valued.leaving is not None)
    state = state._replace(carried_accounts=carried_accounts)

    settings = inputs.market.settings
    closing_rate = 1.0
    if settings.reporting_currency not in ("", terms.currency):  # 30
        rates = ExchangeRates.of(inputs)
        closing_rate = rates.latest(terms.currency)
        oci = translation.OciInPeriod(mirror.amount(opening_oci, terms), mirror.amount(state.accumulated_oci, terms))
        events, translated = translation.translate(
            events, state.balances, inputs.state.translated_balances, accounts.data, terms, rates, settings, oci
        )
        state = state._replace(translated_balances=translated)
    checks.require_entries_explain(opening, events, state.balances)

    return Measurement(
        group=terms.group,
        is_held=terms.is_held,
        previous_close=valued.previous_close,
        close=inputs.end,
        events=events,
        state=state,
        warnings=_largest_first(_warnings(valued, accounts), closing_rate),
        input_positions=input_positions(replace(inputs, reserves={inputs.end: accounts.inputs.reserve}), state),
        derived_blobs=_derived_blobs(valued, accounts) | their_blobs,
    )


def _warnings(valued: Valued, accounts: PeriodAccounts) -> tuple[GroupWarning, ...]:
    """Those about the figures come first, and then those about the inputs."""
    warnings = accounts.position.warnings
    if valued.past is not None:
        warnings += valued.past.warnings
    warnings += valued.unused_inputs + accounts.data.warnings
    if accounts.valuation is not None:
        warnings += accounts.valuation.input_warnings
    return warnings


def _largest_first(warnings: tuple[GroupWarning, ...], closing_rate: float) -> tuple[GroupWarning, ...]:
    """Their amounts are made sizes in the reporting currency, so that those of all groups can be ranked together."""
    sized = [warning._replace(amount=round(abs(float(warning.amount)) * closing_rate, 2)) for warning in warnings]
    return tuple(sorted(sized, key=lambda warning: -warning.amount))


def _contract_accounts(accounts: PeriodAccounts) -> tuple[CarriedAccounts, dict[str, bytes]]:
    inputs = accounts.inputs
    if inputs.is_booked and accounts.data.contracts is not None and accounts.position.premium.write_offs_loaded:
        return accounts_to_carry(inputs)
    return inputs.state.carried_accounts, {}


def _derived_blobs(valued: Valued, accounts: PeriodAccounts) -> dict[str, bytes]:
    blobs = derived_blobs(accounts.data.estimates)
    if valued.past is not None:
        blobs |= valued.past.derived_blobs
    return blobs


def _after_derecognition(valued: Valued) -> Measurement:
    """The group still closes every period, with nothing to post."""
    inputs = valued.inputs
    return Measurement(
        group=inputs.terms.group,
        is_held=inputs.terms.is_held,
        previous_close=valued.previous_close,
        close=inputs.end,
        events=(),
        state=inputs.state._replace(
            closed=inputs.end, loss_changes=(), claims_paid={}, claims_outstanding={}, claims_analysis=ClaimsAnalysis()
        ),
        warnings=valued.unused_inputs,
        input_positions=(),
        derived_blobs={},
    )


def _closing_state(inputs: PeriodInputs, accounts: PeriodAccounts, has_left: bool) -> GroupState:
    position = accounts.position
    carried = inputs.state.valuation
    if accounts.valuation is not None:
        carried = accounts.valuation.carried
    if has_left:
        carried = carried._replace(estimates=())
    measured = claims_by_year.as_measured(accounts.valuation, inputs)
    claims = claims_by_year.for_development(measured, accounts, has_left)
    return GroupState(
        closed=inputs.end,
        is_recognised=position.is_recognised,
        is_derecognised=has_left,
        onerous_at_recognition=position.onerous_at_recognition,
        balances=mirror.balances(position.balances, inputs.terms),
        translated_balances=inputs.state.translated_balances,
        valuation=carried,
        reserve=accounts.inputs.reserve.state,
        acquisition=position.acquisition,
        premium=position.premium,
        commission_in_advance=paid_in_advance(inputs, inputs.end) if inputs.terms.model is Model.PAA else {},
        accumulated_oci=position.accumulated_oci,
        over_return=position.over_return,
        underlying_items=position.underlying_items,
        recovered_losses=position.recovered_losses,
        treaty=position.treaty._replace(unsettled={}, uncollected={}) if has_left else position.treaty,
        loss_changes=position.loss_changes,
        claims_paid=claims.paid,
        claims_outstanding=claims.outstanding,
        claims_analysis=claims_analysis.of_period(accounts, measured.paid, has_left),
    )
