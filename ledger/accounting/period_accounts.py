"""One group's accounts for one period in its own currency: the period is valued, and its model's rules are applied."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ledger.accounting import (
    acquisition_asset,
    checks,
    finance_in_oci,
    general_model,
    premium_allocation,
    underlying_items,
)
from ledger.accounting.cash import note_other_results
from ledger.accounting.currency import currency_of
from ledger.accounting.position import Position
from ledger.accounting.treaty_accounts import Alone, account_for_treaty, as_paid
from ledger.accounting.valued_period import ValuedPeriod
from ledger.domain import kinds
from ledger.domain.dates import iso
from ledger.domain.errors import Refused
from ledger.domain.estimates import Cause
from ledger.domain.notices import GroupWarning, WarningCode
from ledger.domain.policies import OciBasis
from ledger.domain.records import TableName
from ledger.domain.terms import Model
from ledger.valuation import service, unexpired_cover
from ledger.valuation.cash_flow_valuation import value_cash_flows
from ledger.valuation.contingent_values import value_contingent_flows
from ledger.valuation.estimates import NewEstimate
from ledger.valuation.given_roll_forward import NotAccrued, is_measured_from_valuations, value_as_given
from ledger.valuation.period import PeriodInputs
from ledger.valuation.period_data import PeriodData, read_period
from ledger.valuation.result import Valuation
from ledger.valuation.roll_forward import CoverageUnits
from ledger.valuation.treaty_data import with_covered_parts

_NO_ESTIMATE_YET = GroupWarning(
    WarningCode.NOT_ACCRUED, "has no `cashflows` or `valuations` dated by then, so it cannot be accrued and is left out"
)


class PeriodAccounts(NamedTuple):
    inputs: PeriodInputs
    position: Position
    data: PeriodData  # with the actuals from before recognition
    valuation: Valuation | None = None  # None before recognition, and where the group cannot be accrued
    contingent: Alone = {}  # the parts of a treaty's valuation that are commissions and premiums (86(a))


def account_for(inputs: PeriodInputs) -> PeriodAccounts:
    return post_valuation(open_and_value(inputs))


def open_and_value(inputs: PeriodInputs) -> PeriodAccounts:
    """Open the accounts, post what was paid before recognition, and value the rest of the period."""
    terms = inputs.terms
    currency = currency_of(terms)
    position = Position.opening(inputs.state, terms)
    data = read_period(inputs)
    inputs = with_covered_parts(inputs, data.treaty)

    actuals = data.actuals
    if not position.is_recognised:
        is_early = actuals.date < terms.recognition_date
        if np.count_nonzero(is_early):
            early = actuals.where(is_early)
            position = acquisition_asset.carry_before_recognition(position, early, terms, currency)  # 28B
            position = position.after(note_other_results(early.totals(), currency))
            actuals = actuals.where(~is_early)
        if inputs.end < terms.recognition_date or _awaits_its_underlying_groups(inputs, data):
            return PeriodAccounts(inputs, position, data)

    valuation: Valuation | NotAccrued
    if is_measured_from_valuations(inputs):
        valuation = value_as_given(inputs, data._replace(actuals=actuals))
    elif _awaits_its_first_estimate(inputs, data):
        valuation = NotAccrued(_NO_ESTIMATE_YET)
    else:
        data = data._replace(estimates=[*data.estimates, *_assumed_claims(inputs, data)])
        valuation = value_cash_flows(inputs, data._replace(actuals=actuals))
    if isinstance(valuation, NotAccrued):
        return PeriodAccounts(inputs, position.with_warnings((valuation.warning,)), data)
    return PeriodAccounts(inputs, position.with_warnings(valuation.warnings), data, valuation)


def post_valuation(accounts: PeriodAccounts) -> PeriodAccounts:
    if accounts.valuation is None:
        return accounts
    units, warnings = service.units_for_release(accounts.inputs, accounts.valuation.roll, accounts.valuation.actuals)
    period = _valued_period(accounts.inputs, accounts.data, accounts.valuation, units)
    position = accounts.position.with_warnings(warnings)
    if not period.terms.is_held:
        return accounts._replace(position=apply_rules(position, period))
    alone = value_contingent_flows(accounts.inputs, accounts.data)
    position = account_for_treaty(position, period, accounts.data, accounts.valuation, alone, apply_rules)
    return accounts._replace(position=position, data=as_paid(accounts.inputs, accounts.data), contingent=alone)


def apply_rules(position: Position, period: ValuedPeriod) -> Position:
    terms = period.terms
    currency = period.currency
    position = acquisition_asset.add_after_recognition(position, period)
    if terms.model is Model.PAA:
        position = premium_allocation.account_for_period(position, period)
    else:
        _require_new_business(period)
        if terms.model is Model.VFA:
            position = position.with_warnings(underlying_items.missing_return_warnings(period))
            period = period._replace(actuals=underlying_items.with_assumed_returns(period))
            position = underlying_items.roll_underlying_items(
                position, period.actuals, terms, period.inputs.is_booked, currency
            )
        position = general_model.account_for_period(position, period)

    position = acquisition_asset.impair_after_recognition(position, period)  # 28E-28F
    position = _disaggregate_finance(position, period)  # 88-90
    position = position.after(note_other_results(period.actuals.totals(), currency))
    checks.require_fresh_valuation(position, period.roll, terms.model, currency)
    if terms.model is Model.PAA:
        checks.require_explained_liability(position, currency)
    checks.require_one_margin(position, terms, currency)
    return position


def _valued_period(inputs: PeriodInputs, data: PeriodData, valuation: Valuation, units: CoverageUnits) -> ValuedPeriod:
    contracts = data.contracts
    if contracts is not None and inputs.terms.is_held:
        contracts = contracts.as_ceded()
    return ValuedPeriod(
        inputs=inputs,
        terms=inputs.terms,
        currency=currency_of(inputs.terms),
        roll=valuation.roll,
        carried=valuation.carried,
        actuals=valuation.actuals,
        units=units,
        current_from=data.current_from(inputs),
        contracts=contracts,
        cover=valuation.cover if data.contracts is None else [data.contracts.cover],
        dues=valuation.dues,
        commission_withheld=sum(data.commission_withheld.amount.tolist()),
    )


def _awaits_its_underlying_groups(inputs: PeriodInputs, data: PeriodData) -> bool:
    """A quota share that was entered into before any group that it covers has nothing to measure yet (62A)."""
    is_empty = not data.estimates and not len(data.own_actuals.kind)
    return inputs.has_group_to_come and inputs.terms.model is not Model.PAA and is_empty


def _awaits_its_first_estimate(inputs: PeriodInputs, data: PeriodData) -> bool:
    """Between closes, a group whose first valuation is still to come does not hold up the accrual of the others."""
    is_accrual = not inputs.is_booked and not inputs.is_forecast
    return is_accrual and inputs.terms.model is not Model.PAA and not inputs.state.is_recognised and not data.estimates


def _require_new_business(period: ValuedPeriod) -> None:
    if period.is_first and not period.roll.tranches:
        raise Refused(
            f"it is recognised on {iso(period.terms.recognition_date)} but has no new_business estimate. Load its "
            "`cashflows` with that valuation_date, or its `valuations`."
        )


def _disaggregate_finance(position: Position, period: ValuedPeriod) -> Position:
    basis = period.terms.oci_basis
    spread = period.carried.oci_spread
    if basis is OciBasis.NONE:
        return position
    if basis is OciBasis.BOOK_YIELD:
        return finance_in_oci.on_book_yield(position, period.actuals, spread, period.currency)
    accumulated_oci = period.currency.to_minor(period.roll.accumulated_oci)
    return finance_in_oci.on_systematic_basis(position, basis, accumulated_oci, spread)


def _assumed_claims(inputs: PeriodInputs, data: PeriodData) -> list[NewEstimate]:
    """Where a period is taken as expected, the claims of each group that is known only by its loss ratio."""
    if inputs.is_booked or inputs.terms.model is not Model.PAA:
        return []
    sources = {"": inputs}
    sources |= {underlying.terms.group: underlying.inputs for underlying in inputs.underlying if underlying.inputs}
    estimates = []
    for origin, source in sources.items():
        assumptions = unexpired_cover.assumptions_of(source)
        is_assumed = source.is_as_expected and source.terms.recognition_date <= inputs.end
        is_reviewed = any(estimate.cause is not Cause.NEW_BUSINESS for estimate in source.reserve.estimates)
        if assumptions is None or not is_assumed or is_reviewed:
            continue
        earned = _premium_earned_without_claims(source)
        if earned is not None:
            if part := data.treaty.parts.get(origin):
                earned *= part.of_premium_earned
            claims = unexpired_cover.claims_as_assumed(source, assumptions, earned)
            estimate = NewEstimate.derived(inputs.end, Cause.NEW_BUSINESS, "", claims, position=0)
            estimates.append(estimate._replace(origin=origin))
    return estimates


def _premium_earned_without_claims(inputs: PeriodInputs) -> float | None:
    """A loss ratio gives no claims until the premium is earned, so that is found first. None if claims are expected."""
    other_records = [record for record in inputs.records if record.table != TableName.ASSUMPTIONS]
    trial = account_for(replace(inputs, records=other_records))
    if trial.valuation is None or trial.valuation.roll.expected.item(kinds.CLAIM):
        return None
    return currency_of(inputs.terms).to_major(trial.position.premium.earned - inputs.state.premium.earned)
