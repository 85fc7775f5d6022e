"""Which inputs a period was measured from. A close records their positions, so the trail can lead back to each."""

from collections.abc import Iterator

from ledger.domain import input_scope
from ledger.domain.records import TableName
from ledger.domain.state import GroupState
from ledger.valuation.period import PeriodInputs


def input_positions(inputs: PeriodInputs, closing: GroupState) -> tuple[int, ...]:
    return tuple(sorted({*_own(inputs), *_of_underlying_groups(inputs), *_of_market(inputs, closing)}))


def _own(inputs: PeriodInputs) -> Iterator[int]:
    for record in inputs.records:
        if input_scope.bears_on_period(record, inputs.state.closed, inputs.end):
            yield record.position
    for estimate in inputs.state.valuation.estimates:
        yield estimate.position
    for new in inputs.reserve.estimates:  # which may be its portfolio's
        if new.position:
            yield new.position
    for allocation in inputs.allocations:
        yield allocation.position
    for claim in inputs.large_claims:
        yield claim.position


def _of_underlying_groups(inputs: PeriodInputs) -> Iterator[int]:
    for underlying in inputs.underlying:
        if underlying.inputs is not None:
            for record in underlying.inputs.records:
                if input_scope.is_known_by(record, inputs.end):
                    yield record.position


def _of_market(inputs: PeriodInputs, closing: GroupState) -> Iterator[int]:
    terms = inputs.terms
    market = inputs.market
    yield from market.positions.get((TableName.FX, terms.currency), ())
    rules = zip(
        market.rules.get(terms.curve, ()), market.positions.get((TableName.CURVE_RULES, terms.curve), ()), strict=False
    )
    yield from (position for rule, position in rules if rule.date <= inputs.end)
    yield from market.positions.get((TableName.PATTERNS, terms.season), ())
    curve_dates = market.curve_dates(terms.curve)
    if closing.is_recognised and curve_dates:
        for day in (inputs.opened, inputs.end, *(tranche.date for tranche in closing.valuation.locked_in)):
            if day >= curve_dates[0]:
                yield market.curve(terms.curve, day).position
