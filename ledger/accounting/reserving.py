"""Rolling claims forward before a period is valued, on the revenue that the period will post.

Revenue does not depend on claims, so it is found first, by measuring the period without its reserve. A group that
stands alone is rolled forward here. The groups that share a portfolio's claims are rolled forward together, and each
arrives with its share in its inputs.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace

from ledger.accounting import history
from ledger.accounting.currency import currency_of
from ledger.accounting.leaving import leaving_in_period
from ledger.accounting.period_accounts import account_for
from ledger.accounting.position import Position
from ledger.domain.accounts import Account
from ledger.domain.dates import FOREVER, Day
from ledger.domain.errors import Refused, listed
from ledger.domain.movements import MOVEMENTS
from ledger.domain.records import Columns, Record, TableName
from ledger.valuation.claims_levels import PortfolioReviews
from ledger.valuation.claims_roll_forward import roll_forward
from ledger.valuation.contracts import contracts_of, earned_between
from ledger.valuation.period import PeriodInputs
from ledger.valuation.reserve import NO_RESERVE, Reserve
from ledger.valuation.reserved_group import ReservedGroup
from ledger.valuation.reserves import read_review


def with_reserves(inputs: PeriodInputs, measure: history.Measure) -> PeriodInputs:
    """With its own reserve, and with those of the groups from which it derives its cash flows."""
    if inputs.derives_cash_flows:
        underlying = [
            group._replace(inputs=with_reserves(group.inputs, measure)) if group.inputs else group
            for group in inputs.underlying
        ]
        inputs = replace(inputs, underlying=underlying)
    if inputs.end in inputs.reserves:
        if inputs.reserve.refusal:
            raise Refused(inputs.reserve.refusal)
        return inputs
    if not _has_reserve(inputs):
        return inputs
    return replace(inputs, reserves={inputs.end: _own_reserve(_reserved_group(inputs, measure))})


def _own_reserve(group: ReservedGroup) -> Reserve:
    reserve = roll_forward([group], revenue_by_day)[group.name]
    if group.opening.is_kept or group.accrues or group.reviews:
        return reserve
    return Reserve(warnings=reserve.warnings)  # it only lacks its loss ratio, or the accrual


def reserves_of_portfolio(
    portfolio: str,
    groups: Sequence[PeriodInputs],
    apart: Collection[str],
    reviewed: Sequence[tuple[Record, Columns]],
    measure: history.Measure,
) -> dict[str, Reserve]:
    """By group. If the claims cannot be rolled forward, each group is refused when it comes to be measured."""
    in_book = [inputs for inputs in groups if not inputs.state.is_derecognised]
    if not in_book:
        return {}
    try:
        if len(currencies := sorted({inputs.terms.currency for inputs in in_book})) > 1:
            raise Refused(
                f"its groups are in {listed(currencies)}, and its `claims` can be in only one. Give the groups in the "
                "other currencies rows of their own, of the same date."
            )
        members = [_reserved_group(inputs, measure) for inputs in sorted(groups, key=_has_left)]
        began = min(member.terms.recognition_date for member in members)
        reviews = [read_review(record, rows, groups) for record, rows in reviewed if record.first_day >= began]
        return roll_forward(members, revenue_by_day, PortfolioReviews(portfolio, reviews, apart))
    except Refused as refusal:
        reason = f"the claims of its portfolio {portfolio} cannot be rolled forward: {refusal}"
        return {inputs.terms.group: Reserve(refusal=reason) for inputs in in_book}


def _has_left(inputs: PeriodInputs) -> bool:
    return inputs.state.is_derecognised


def _has_reserve(inputs: PeriodInputs) -> bool:
    terms = inputs.terms
    if inputs.state.is_derecognised or inputs.end < terms.first_day_in_book:
        return False
    accrues = terms.accrues_claims and not inputs.derives_cash_flows
    reviewed = (record.first_day >= terms.recognition_date for record in inputs.dated_in_period(TableName.CLAIMS))
    may_lack_accrual = not terms.is_held and any(not record.owner for record in inputs.known(TableName.ASSUMPTIONS))
    leaving = leaving_in_period(inputs)
    has_days = leaving is None or leaving.day >= inputs.start
    return has_days and (inputs.state.reserve.is_kept or accrues or may_lack_accrual or any(reviewed))


def _reserved_group(inputs: PeriodInputs, measure: history.Measure) -> ReservedGroup:
    if inputs.state.is_derecognised:
        return ReservedGroup(inputs, leaves_on=inputs.state.closed)
    if history.needs_replay(inputs):
        inputs = history.replay(inputs, measure).opening
    leaving = leaving_in_period(inputs)
    if leaving is None:
        return ReservedGroup(inputs, FOREVER)
    return ReservedGroup(up_to(inputs, leaving.day), leaving.day)


def up_to(inputs: PeriodInputs, day: Day) -> PeriodInputs:
    allocations = [allocation for allocation in inputs.allocations if allocation.source.date <= day]
    return replace(inputs, end=day, allocations=allocations)


def revenue_by_day(inputs: PeriodInputs, days: Sequence[Day]) -> list[float]:
    """The period's revenue, divided by the cover that it is earned for. Catch-ups fall in the last stretch."""
    revenue, earned = _revenue_and_premium(inputs)
    contracts = contracts_of(inputs) if len(days) > 1 else None
    so_far = [0.0]
    for day in days[:-1]:
        if contracts is None:
            so_far.append(_revenue_and_premium(up_to(inputs, day))[0])
        else:
            for_cover = earned_between(
                contracts, inputs.first_day_of_service, day, inputs.end, inputs.terms, inputs.market
            )
            has_interest = inputs.terms.paa_interest and earned > 0
            so_far.append(for_cover * revenue / earned if has_interest else for_cover)  # 56
    return [later - earlier for earlier, later in zip(so_far, [*so_far[1:], revenue], strict=True)]


def _revenue_and_premium(inputs: PeriodInputs) -> tuple[float, float]:
    """In major units. The premium that is earned differs from the revenue by interest and investment components."""
    other_records = [record for record in inputs.records if record.table != TableName.ASSUMPTIONS]
    position = account_for(replace(inputs, records=other_records, reserves={inputs.end: NO_RESERVE})).position
    currency = currency_of(inputs.terms)
    earned = position.premium.earned - inputs.state.premium.earned
    return currency.to_major(_revenue_posted(position)), currency.to_major(earned)


def _revenue_posted(position: Position) -> int:
    return sum(
        sign * entry.amount
        for event in position.events
        for entry in event.entries
        for account, sign in MOVEMENTS[entry.movement].signs
        if account is Account.REVENUE
    )
