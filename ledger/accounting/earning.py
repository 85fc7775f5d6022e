"""What a group earns over its life under the premium allocation approach, and the period's share of it (B126).

A group needs a total premium, and a ratio. Both come from its contracts where those are loaded, from the underlying
groups for a quota share that derives its cash flows, and otherwise from its estimates and coverage units. Acquisition
cash flows get a total and a ratio in the same way. A total is the cash so far and what is `outstanding`.

Contracts can also change what earlier periods have earned. That is taken at once, and the ratio is of the rest.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ledger.accounting.currency import Currency
from ledger.accounting.outstanding import cash_beyond, outstanding
from ledger.accounting.position import Position
from ledger.accounting.valued_period import ValuedPeriod
from ledger.domain.dates import MONTHS, add_months
from ledger.domain.kinds import ACQUISITION, PREMIUM
from ledger.domain.money import MinorUnits, round_to_minor
from ledger.domain.state import AcquisitionTotals, PremiumTotals, Unsettled
from ledger.valuation.commission_in_advance import paid_in_advance
from ledger.valuation.contracts import Earned, Written
from ledger.valuation.dues import PeriodDues


class Earning(NamedTuple):
    """Totals over the group's life, and the period's share of what is left of each."""

    premium: MinorUnits
    premium_ratio: float
    acquisition: MinorUnits
    acquisition_ratio: float
    catch_up: MinorUnits = 0  # of the premium, for the cover of closed periods
    written_off: MinorUnits = 0  # of contracts' premiums in the period, less what has come back
    acquisition_catch_up: MinorUnits = 0

    @property
    def at_once(self) -> MinorUnits:
        return self.catch_up - self.written_off

    @property
    def cover_remains(self) -> bool:
        return self.premium_ratio < 1


class Unlisted(NamedTuple):
    """The premium and the acquisition cash flows that a group has beyond its contracts, and how far each is earned."""

    premium: MinorUnits = 0
    share_earned: float = 0.0
    acquisition: MinorUnits = 0
    share_amortised: float = 0.0


class CededTotals(NamedTuple):
    """What a quota share takes of one underlying group, and that group's totals at the close."""

    premium_share: float
    acquisition_share: float
    premium: PremiumTotals
    acquisition: AcquisitionTotals


def find_earning(position: Position, period: ValuedPeriod) -> tuple[Position, Earning]:
    premium = position.premium
    acquisition = position.acquisition
    currency = period.currency
    ratio = period.units.ratio
    if cessions := _cessions(period):
        commission = (premium.commission_unsettled, period.dues.commission)
        own_outstanding = outstanding(currency, (premium.own_unsettled, period.dues.premiums), commission)
        return position, earning_of_quota_share(cessions, premium, own_outstanding, ratio)
    by_units = earning_by_coverage_units(premium, acquisition, period.dues, ratio, currency)
    if period.contracts is None:
        return position, by_units

    newly_written_off = premium.written_off - period.inputs.state.premium.written_off
    contracts = period.contracts.less_commission(currency.to_major(acquisition.written_off))  # 28E
    premium = premium._replace(share_before_contracts=_share_before_contracts(premium, contracts, period))
    if premium.share_before_contracts:
        unlisted = _earned_before_contracts(contracts, by_units, premium, acquisition, period)
        if contracts.first_issued > period.inputs.state.closed:  # their past cover has been earned as that premium
            contracts = contracts._replace(catch_up=Earned())
    else:
        unlisted = _cash_beyond_contracts(contracts, premium, acquisition, period)
    earning = earning_by_contract(contracts, unlisted, premium, acquisition, currency, newly_written_off)
    return position._replace(premium=premium), earning


def earning_by_coverage_units(
    premium: PremiumTotals, acquisition: AcquisitionTotals, dues: PeriodDues, ratio: float, currency: Currency
) -> Earning:
    commission = (premium.commission_unsettled, dues.commission)
    total_premium = premium.received + outstanding(currency, (premium.unsettled, dues.premiums), commission)
    total_costs = acquisition.paid + outstanding(currency, (acquisition.unsettled, dues.acquisition))
    return Earning(total_premium, ratio, total_costs, ratio)


def earning_by_contract(
    contracts: Written,
    unlisted: Unlisted,
    premium: PremiumTotals,
    acquisition: AcquisitionTotals,
    currency: Currency,
    newly_written_off: MinorUnits = 0,
) -> Earning:
    written = currency.to_minor(contracts.premium) + unlisted.premium - premium.written_off
    earned = currency.to_minor(contracts.premium_earned) + round_to_minor(unlisted.premium * unlisted.share_earned)
    ever_earned = earned + currency.to_minor((contracts.before_take_on or Earned()).premium)
    earned -= min(premium.written_off, max(ever_earned, 0))  # the rest comes off as it is earned
    costs = currency.to_minor(contracts.commission) + unlisted.acquisition
    amortised = currency.to_minor(contracts.commission_earned)
    amortised += round_to_minor(unlisted.acquisition * unlisted.share_amortised)
    revenue = _release(
        written, earned, premium.earned - newly_written_off, currency.to_minor(contracts.catch_up.premium)
    )
    expense = _release(costs, amortised, acquisition.amortised, currency.to_minor(contracts.catch_up.commission))
    return Earning(written, revenue.ratio, costs, expense.ratio, revenue.catch_up, newly_written_off, expense.catch_up)


def earning_of_quota_share(
    cessions: Sequence[CededTotals], premium: PremiumTotals, own_outstanding: MinorUnits, own_ratio: float
) -> Earning:
    """It earns as its underlying groups have. What the reinsurer pays back is part of its premium (86(b))."""
    ceded_outstanding = sum(
        cession.premium_share * cession.premium.outstanding
        - cession.acquisition_share * cession.acquisition.outstanding
        for cession in cessions
    )
    total = premium.received + round_to_minor(ceded_outstanding) + own_outstanding
    ceded = sum(cession.premium_share * cession.premium.total for cession in cessions)
    if not ceded:
        return Earning(total, own_ratio, 0, own_ratio)
    unearned = sum(cession.premium_share * cession.premium.unearned for cession in cessions)
    costs = sum(cession.acquisition_share * cession.acquisition.total for cession in cessions)
    amortised = sum(cession.acquisition_share * cession.acquisition.amortised for cession in cessions)
    # The rest of its total, such as a commission of its own, follows the underlying premium.
    rest = total - (ceded - costs)
    left = unearned - (costs - amortised) + rest * unearned / ceded if unearned else 0.0
    revenue = _release(total, total - left, premium.earned)
    return Earning(total, revenue.ratio, 0, revenue.ratio, revenue.catch_up)


def premium_beyond_contracts(contracts: Written, premium: PremiumTotals, currency: Currency) -> MinorUnits:
    """Such as an adjustment after an audit: positive if it was received, and negative if it was refunded."""
    given_back = currency.to_minor(contracts.given_back)
    due = Unsettled(usual=currency.to_minor(contracts.premium) + given_back, back=given_back)
    settled = Unsettled(usual=premium.received + premium.refunded + premium.written_off, back=premium.refunded)
    return cash_beyond(due.less(settled))


def _costs_beyond_contracts(contracts: Written, acquisition: AcquisitionTotals, period: ValuedPeriod) -> MinorUnits:
    """Where no more was paid than the commissions ever were, what endorsements took off them is still to come back."""
    currency = period.currency
    commission = currency.to_minor(contracts.commission)
    returned = currency.to_minor(contracts.commission_returned)
    paid = acquisition.paid
    if paid > commission and (period.inputs.end < period.last_day_of_cover or _may_take_more_contracts(period)):
        paid -= currency.to_minor(sum(paid_in_advance(period.inputs, period.inputs.end).values()))
    if paid + acquisition.clawed_back > commission + returned:
        return paid - commission
    return -max(acquisition.clawed_back - returned, 0)


def _cash_beyond_contracts(
    contracts: Written, premium: PremiumTotals, acquisition: AcquisitionTotals, period: ValuedPeriod
) -> Unlisted:
    """Further costs follow the contracts' premium. Further premium waits, since it may be for contracts to come."""
    currency = period.currency
    costs = _costs_beyond_contracts(contracts, acquisition, period)
    if period.inputs.end < period.last_day_of_cover:
        written = currency.to_minor(contracts.premium)
        share_earned = currency.to_minor(contracts.premium_earned) / written if written else 0.0
        return Unlisted(acquisition=costs, share_amortised=share_earned)
    beyond = premium_beyond_contracts(contracts, premium, currency)
    # Where receipts name their contracts, none is for an unlisted one. It may be for a renewal in the next cohort.
    if beyond > 0 and (premium.is_paid_by_contract or _may_take_more_contracts(period)):
        beyond = 0
    return Unlisted(beyond, 1.0, costs, 1.0)


def _may_take_more_contracts(period: ValuedPeriod) -> bool:
    """For a year (22), and within its coverage period."""
    terms = period.terms
    next_day = period.inputs.end + 1
    is_within_a_year = bool(next_day < add_months(terms.recognition_date, MONTHS["year"]))
    return next_day <= terms.coverage_end and (is_within_a_year or terms.cohort_exemption)


def _earned_before_contracts(
    contracts: Written, by_units: Earning, premium: PremiumTotals, acquisition: AcquisitionTotals, period: ValuedPeriod
) -> Unlisted:
    """The contracts may be a part of what the group already expected, so only the rest goes on by coverage units."""
    currency = period.currency
    refunds_owed = max(currency.to_minor(contracts.given_back) - premium.refunded, 0)
    rest_of_premium = by_units.premium + premium.written_off - currency.to_minor(contracts.premium) - refunds_owed
    rest_of_costs = by_units.acquisition - currency.to_minor(contracts.commission)
    if _has_balances_of_other_contracts(contracts, period):
        rest_of_premium = max(rest_of_premium, currency.to_minor(period.terms.opening_unearned_premium or 0.0))
        rest_of_costs = max(rest_of_costs, currency.to_minor(period.terms.opening_acquisition or 0.0))
    return Unlisted(
        premium=max(rest_of_premium, premium_beyond_contracts(contracts, premium, currency)),
        share_earned=premium.share_before_contracts,
        acquisition=max(rest_of_costs, _costs_beyond_contracts(contracts, acquisition, period)),
        share_amortised=premium.share_before_contracts,
    )


def _share_before_contracts(premium: PremiumTotals, contracts: Written, period: ValuedPeriod) -> float:
    """How far a premium has been earned that the group was earning before it had any contract. Nil if it had none."""
    share = premium.share_before_contracts
    if contracts.first_issued > period.inputs.state.closed and premium.total:
        share = premium.earned / premium.total
    if not share and not _has_balances_of_other_contracts(contracts, period):
        return 0.0
    return 1 - (1 - share) * (1 - period.units.ratio)


def _has_balances_of_other_contracts(contracts: Written, period: ValuedPeriod) -> bool:
    """Whether the group was taken on from its balances, and lists only the contracts that it has issued since."""
    return bool(period.terms.opening_unearned_premium) and contracts.before_take_on is None


def _cessions(period: ValuedPeriod) -> list[CededTotals]:
    """The underlying groups from which a quota share derives its cash flows."""
    cessions = []
    for underlying in period.inputs.underlying:
        if underlying.inputs is not None:
            shares = underlying.shares_by_kind()
            closing = underlying.closing
            cessions.append(CededTotals(shares[PREMIUM], shares[ACQUISITION], closing.premium, closing.acquisition))
    return cessions


class _Release(NamedTuple):
    catch_up: MinorUnits
    ratio: float  # the period's share of what is left after the catch-up


def _release(total: float, earned: float, earned_before: float, catch_up: MinorUnits = 0) -> _Release:
    """A period that is no share of what was left, such as one that takes revenue back, is all catch-up."""
    if earned == total:
        return _Release(catch_up, 1.0)
    left = total - earned_before - catch_up
    in_period = earned - earned_before - catch_up
    if left and 0 <= in_period / left < 1:
        return _Release(catch_up, in_period / left)
    catch_up = round_to_minor(earned - earned_before)
    left = total - earned_before - catch_up
    return _Release(catch_up, (earned - earned_before - catch_up) / left if left else 1.0)
