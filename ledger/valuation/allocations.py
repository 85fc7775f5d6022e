"""Amounts that are known only for a portfolio, shared among its groups by a driver (24).

The parts are whole minor units that add up to the amount. Each group is then measured as if its part were its own
actual, or for a risk adjustment its own estimate.
"""

from collections.abc import Iterator, Mapping, Sequence
from enum import StrEnum, auto

from ledger.domain import input_scope
from ledger.domain.dates import Day, iso, to_date
from ledger.domain.errors import Refused
from ledger.domain.events.workings.group import AllocationWorkings
from ledger.domain.kinds import KINDS
from ledger.domain.money import apportion, round_to_minor
from ledger.domain.records import Columns, Record, TableName
from ledger.valuation.contracts import contracts_of, written
from ledger.valuation.period import Allocation, PeriodInputs, PortfolioAmount
from ledger.valuation.reserves import outstanding_claims


class BuiltInDriver(StrEnum):
    """The drivers that the book can work out. A group's own rows in `drivers` under the same name prevail."""

    EQUAL = auto()  # among the groups that give cover
    WRITTEN_PREMIUM = auto()
    OUTSTANDING_CLAIMS = auto()


def allocate(
    record: Record, columns: Columns, groups: Sequence[PeriodInputs], derecognised: Mapping[str, Day]
) -> Iterator[tuple[str, Allocation]]:
    """Each group's part of each of the record's amounts that fall in the period, with the group's name."""
    (portfolio, *_) = record.key
    groups = sorted(groups, key=lambda inputs: inputs.terms.group)
    for source in PortfolioAmount.each_of(columns):
        if groups[0].state.closed < source.date <= groups[0].end:
            in_book = [inputs for inputs in groups if _is_in_book(inputs, source.date, derecognised)]
            for group, workings in _parts(portfolio, source, in_book):
                yield group, Allocation(source, workings, record.position)


def driver_value(inputs: PeriodInputs, source: PortfolioAmount) -> float:
    terms = inputs.terms
    of_driver = (record for record in inputs.records if record.key[:1] == (source.driver,))
    given = input_scope.latest_known(of_driver, TableName.DRIVERS, source.date)
    if given is not None:
        return float(inputs.columns(given)["value"][0])
    match source.driver:
        case BuiltInDriver.EQUAL:
            return float(terms.first_day_of_cover <= source.incurred_on <= terms.coverage_end)
        case BuiltInDriver.WRITTEN_PREMIUM:
            return written(contracts_of(inputs) or {}, source.date, terms, inputs.market).premium
        case BuiltInDriver.OUTSTANDING_CLAIMS:
            for record in inputs.dated_in_period(TableName.CLAIMS):
                if record.first_day == source.date:
                    return outstanding_claims(inputs, record)
    return 0.0


def _is_in_book(inputs: PeriodInputs, day: Day, derecognised: Mapping[str, Day]) -> bool:
    return inputs.terms.first_day_in_book <= day <= derecognised.get(inputs.terms.group, day)


def _parts(
    portfolio: str, source: PortfolioAmount, groups: Sequence[PeriodInputs]
) -> Iterator[tuple[str, AllocationWorkings]]:
    kind = KINDS[source.kind]
    refusal = f"The {kind} of the portfolio {portfolio!r} on {iso(source.date)} cannot be allocated"
    weights = [driver_value(inputs, source) for inputs in groups]
    if not sum(weights) > 0 or min(weights) < 0:
        raise Refused(f"{refusal}: its groups have no positive {source.driver!r}. Load the values in `drivers`.")
    sharing = [inputs.terms for inputs, weight in zip(groups, weights, strict=True) if weight]
    if len({(terms.currency, terms.side) for terms in sharing}) > 1:
        raise Refused(f"{refusal}: its groups differ in currency or side.")

    total = round_to_minor(source.amount * 10 ** sharing[0].decimals)
    all_weights = float(sum(weights))
    for inputs, weight, part in zip(groups, weights, apportion(total, weights), strict=True):
        if weight:
            workings = AllocationWorkings(
                amount=part,
                portfolio=portfolio,
                kind=kind,
                date=to_date(source.date),
                total=total,
                driver=source.driver,
                weight=weight,
                all_weights=all_weights,
            )
            yield inputs.terms.group, workings
