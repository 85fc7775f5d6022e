"""Measuring one group for one period. A close, a dry run, an accrual, a forecast and a restatement all come here.

Around the accounts of the period itself, this is where a group's history is taken on, where it leaves the book, and
where its entries get the signs and the second currency with which they are posted. It raises `Refused`, with a text
that reads on from the group's name, if the inputs cannot be measured.
"""

from collections.abc import Mapping
from dataclasses import replace

from ledger.accounting import checks, derecognition, history, mirror, translation
from ledger.accounting.currency import currency_of
from ledger.accounting.exchange_rates import ExchangeRates
from ledger.accounting.period_accounts import PeriodAccounts, account_for
from ledger.domain.accounts import Balances
from ledger.domain.events.accounting import AccountingEvent, AmountAllocated
from ledger.domain.kinds import CLAIM
from ledger.domain.measurement import Measurement
from ledger.domain.notices import GroupWarning
from ledger.domain.state import GroupState
from ledger.valuation.actuals import by_accident_year
from ledger.valuation.inputs_read import input_positions
from ledger.valuation.period import PeriodInputs, derived_blobs


def measure(inputs: PeriodInputs) -> Measurement:
    if not history.needs_replay(inputs):
        return _measure_period(inputs, inputs.state.balances, take_on=())
    past = history.replay(inputs, measure)
    after_history = replace(inputs, state=past.state).with_blobs(past.derived_blobs)
    measurement = _measure_period(after_history, opening={}, take_on=(past.take_on,), earlier_warnings=past.warnings)
    return measurement._replace(
        previous_close=inputs.state.closed, derived_blobs={**past.derived_blobs, **measurement.derived_blobs}
    )


def _measure_period(
    inputs: PeriodInputs,
    opening: Balances,
    take_on: tuple[AccountingEvent, ...],
    earlier_warnings: tuple[GroupWarning, ...] = (),
) -> Measurement:
    """`opening` is what the book holds, so it is nil for a group whose history is being taken on."""
    terms = inputs.terms
    if inputs.state.is_derecognised:
        return _after_derecognition(inputs)

    leaving = derecognition.leaving_in_period(inputs)
    if leaving is None:
        accounts = account_for(inputs)
        position = accounts.position
    else:
        accounts = account_for(replace(inputs, end=leaving.day))
        price = currency_of(terms).to_minor(leaving.price)
        position = derecognition.leave_book(accounts.position, leaving.day, price, terms)  # 74-77

    allocated = [AmountAllocated(workings=allocation.workings) for allocation in inputs.allocations]  # 24
    events = (*take_on, *mirror.events(position.events, terms), *allocated)
    state = _closing_state(inputs, accounts._replace(position=position), has_left=leaving is not None)
    if inputs.market.settings.reporting_currency not in ("", terms.currency):
        events, translated = translation.translate(  # 30
            events,
            state.balances,
            inputs.state.translated_balances,
            accounts.data.actuals,
            terms,
            ExchangeRates.of(inputs),
            inputs.market.settings,
        )
        state = state._replace(translated_balances=translated)
    checks.require_entries_explain(opening, events, state.balances)

    read = [accounts.data]
    if leaving is not None and leaving.later is not None:
        read.insert(0, leaving.later)
    warnings = position.warnings + earlier_warnings + tuple(warning for data in read for warning in data.warnings)
    if accounts.valuation is not None:
        warnings += accounts.valuation.input_warnings
    return Measurement(
        group=terms.group,
        is_held=terms.is_held,
        previous_close=inputs.state.closed,
        close=inputs.end,
        events=events,
        state=state,
        warnings=warnings,
        input_positions=input_positions(inputs, state),
        derived_blobs=derived_blobs(estimate for data in read for estimate in data.estimates),
    )


def _after_derecognition(inputs: PeriodInputs) -> Measurement:
    """The group still closes every period, with nothing to post."""
    derecognition.require_no_later_inputs(inputs, inputs.state.closed)
    return Measurement(
        group=inputs.terms.group,
        is_held=inputs.terms.is_held,
        previous_close=inputs.state.closed,
        close=inputs.end,
        events=(),
        state=inputs.state._replace(closed=inputs.end, loss_changes=(), claims_paid={}, claims_outstanding={}),
        warnings=(),
        input_positions=(),
        derived_blobs={},
    )


def _closing_state(inputs: PeriodInputs, accounts: PeriodAccounts, has_left: bool) -> GroupState:
    position = accounts.position
    carried = inputs.state.valuation
    paid: Mapping[int, float] = {}
    outstanding: Mapping[int, float] = {}
    if accounts.valuation is not None:
        carried = accounts.valuation.carried
        claims = accounts.valuation.actuals.where(accounts.valuation.actuals.kind == CLAIM)
        paid = by_accident_year(claims.incurred, claims.amount)
        outstanding = accounts.valuation.claims_outstanding
    if has_left:
        carried = carried._replace(estimates=())
        outstanding = {}

    currency = currency_of(inputs.terms)
    return GroupState(
        closed=inputs.end,
        is_recognised=position.is_recognised,
        is_derecognised=has_left,
        onerous_at_recognition=position.onerous_at_recognition,
        balances=mirror.balances(position.balances, inputs.terms),
        translated_balances=inputs.state.translated_balances,
        valuation=carried,
        acquisition=position.acquisition,
        premium=position.premium,
        accumulated_oci=position.accumulated_oci,
        over_return=position.over_return,
        underlying_items=position.underlying_items,
        recovered_losses=position.recovered_losses,
        loss_changes=position.loss_changes,
        claims_paid={year: currency.to_minor(amount) for year, amount in paid.items()},
        claims_outstanding={year: currency.to_minor(amount) for year, amount in outstanding.items()},
    )
