"""Amounts known only for a portfolio, shared among its groups by a driver (24)."""

from ledger.domain import records
from ledger.domain.dates import Day, iso
from ledger.domain.errors import Refused
from ledger.domain.kinds import KINDS
from ledger.domain.money import apportion, round_to_minor
from ledger.domain.records import Columns, Record
from ledger.measurement import reserving
from ledger.measurement.contracts import contracts_of, written
from ledger.measurement.period import Allocation, Period


def _driver(period: Period, name: str, day: Day, incurred: Day) -> float:
    """A group's latest value of a driver: its own rows in `drivers`, else one that the book can work out."""
    given = [r for r in period.records if r.table == "drivers" and r.key[0] == name and r.first_day <= day]
    if given:
        return float(period.columns(max(given, key=lambda record: record.first_day))["value"][0])
    if name == "equal":
        return float(period.terms.first_day_of_cover <= incurred <= period.terms.coverage_end)
    if name == "written_premium" and (contracts := contracts_of(period)):
        return written(period, contracts, day).premium
    if name == "outstanding_claims":
        for record in period.dated("claims"):
            if record.first_day == day:
                return reserving.outstanding(period, record)
    return 0.0


def allocate(record: Record, columns: Columns, periods: list[Period], after: Day, derecognised: dict[str, Day]) -> None:
    """Give each of a portfolio's groups its part of the record's rows that fall in the period."""
    portfolio = record.key[0]
    for row in records.rows(columns):
        if not after < row["date"] <= periods[0].end:
            continue
        what = f"The {KINDS[row['kind']]} of the portfolio {portfolio!r} on {iso(row['date'])} cannot be allocated"
        day = row["date"]
        groups = [p for p in periods if p.terms.first_day_in_book <= day <= derecognised.get(p.terms.group, day)]
        groups.sort(key=lambda period: period.terms.group)
        weights = [_driver(period, row["driver"], day, row.get("incurred", day)) for period in groups]
        if not sum(weights) > 0 or min(weights) < 0:
            raise Refused(f"{what}: its groups have no positive {row['driver']!r}. Load the values in `drivers`.")
        sharing = [period.terms for period, weight in zip(groups, weights, strict=True) if weight]
        if len({(terms.currency, terms.side) for terms in sharing}) > 1:
            raise Refused(f"{what}: its groups differ in currency or side.")
        total = round_to_minor(row["amount"] * 10 ** sharing[0].decimals)
        for period, weight, part in zip(groups, weights, apportion(total, weights), strict=True):
            if weight:
                workings = {
                    "portfolio": portfolio,
                    "kind": KINDS[row["kind"]],
                    "date": iso(row["date"]),
                    "total": total,
                }
                workings |= {"driver": row["driver"], "weight": weight, "all_weights": float(sum(weights))}
                period.allocations.append(Allocation(row, part, workings, record.position))
