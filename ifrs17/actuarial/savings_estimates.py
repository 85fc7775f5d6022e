"""From euro savings model points to their present values, and to estimates that a book can load.

Each model point is projected in the three views of `savings_scenarios`, and a group is the sum of its model points.
The deterministic projection gives the group's cash flows, and what the risk-neutral mean adds to it is the value of
the guarantee.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ifrs17.actuarial.savings_contract import ModelPoint, Paths, project
from ifrs17.actuarial.savings_scenarios import EconomicAssumptions, Economy, Scenarios, economy_of
from ledger.domain import kinds, records
from ledger.domain.dates import MONTHS, Day, add_months, is_month_end, to_date
from ledger.domain.errors import Refused
from ledger.domain.kinds import KINDS
from ledger.domain.money import cents
from ledger.inputs.options import ReadOptions, Source
from ledger.inputs.reading import read_table
from ledger.inputs.schema import Column, ColumnType, Table, need, share
from ledger.inputs.tables.common import GROUP
from reports.keys import ReportKind
from reports.rows import Cell, Report

LONGEST_TERM = 100  # years: a lifetime

MODEL_POINTS = Table(
    "model_points",
    "Euro savings model points",
    (
        GROUP,
        need(
            "term",
            ColumnType.NUMBER,
            "Whole years to maturity",
            low=1,
            high=LONGEST_TERM,
            months_in_unit=MONTHS["year"],
        ),
        Column("reserve", ColumnType.AMOUNT, "The opening mathematical reserve", low=0),
        Column("profit_reserve", ColumnType.AMOUNT, "The opening profit-sharing reserve", low=0),
        Column("initial_premium", ColumnType.AMOUNT, "Paid at the start", low=0),
        Column("premium", ColumnType.AMOUNT, "Paid at the start of each year by those still in force", low=0),
        Column(
            "premium_years",
            ColumnType.NUMBER,
            "For how many years",
            low=0,
            high=LONGEST_TERM,
            months_in_unit=MONTHS["year"],
        ),
        share("guaranteed_rate", "Net of charges"),
        Column(
            "guarantee_years",
            ColumnType.NUMBER,
            "After these the guarantee is 0%; default: the whole term",
            months_in_unit=MONTHS["year"],
            low=0,
            high=LONGEST_TERM,
        ),
        replace(share("profit_share", "Of investment income; default 85%"), least_percentage=1),
        share("target_rate", "What is credited if the profit-sharing reserve allows; default: everything at once"),
        share("charges", "Yearly, on the reserve, taken from the profit share"),
        share("expenses", "Yearly, on the reserve"),
        share("death_rate", "Yearly"),
        share("lapse_rate", "Yearly"),
    ),
)


class PresentValues(NamedTuple):
    """`pv` is of benefits and expenses less premiums, and `pvfp` is of the insurer's future profits."""

    pv_deterministic: float
    guarantee_value: float
    pv_real_world: float
    pvfp_risk_neutral: float
    pvfp_real_world: float
    new_business_value: float
    leakage: float  # money in less money out: sampling error, or scenarios that are not risk-neutral


class SavingsEstimates(NamedTuple):
    summary: Report
    cashflows: Report
    actuals: Report
    real_world: Report


class _Projection(NamedTuple):
    """Of a model point or a group. Both paths have a single scenario."""

    values: PresentValues
    deterministic: Paths
    real_world: Paths


def savings_estimates(
    model_points: Source, valuation_day: Day, assumptions: EconomicAssumptions, options: ReadOptions
) -> SavingsEstimates:
    groups = _read_model_points(model_points, options)
    terms = [point.term for points in groups.values() for point in points]
    if any(term % 1 for term in terms) or not assumptions.are_in_range:
        raise Refused(
            "Terms are whole years; the volatility is from 0 to 1, the risk premium within 0.5, the seed not negative."
        )
    economy = economy_of(assumptions, int(max(terms)), options)
    projections = {group: _total([_project(point, economy) for point in points]) for group, points in groups.items()}
    return _reports(projections, valuation_day)


def _read_model_points(source: Source, options: ReadOptions) -> dict[str, list[ModelPoint]]:
    groups: dict[str, list[ModelPoint]] = {}
    for row in records.rows(read_table(source, MODEL_POINTS, options)):
        point = ModelPoint(**{name: float(row[name]) for name in ModelPoint._fields if name in row})
        groups.setdefault(str(row["group"]), []).append(point)
    return groups


def _project(point: ModelPoint, economy: Economy) -> _Projection:
    deterministic = project(point, economy.deterministic.returns)
    real_world = project(point, economy.real_world.returns)
    risk_neutral = project(point, economy.risk_neutral.returns)
    pv_deterministic = _net_outflows(deterministic, economy.deterministic)
    pv_risk_neutral = _net_outflows(risk_neutral, economy.risk_neutral)
    pvfp_risk_neutral = economy.risk_neutral.value_at_ends(risk_neutral.profits)
    opening_fund = point.reserve + point.profit_reserve
    values = PresentValues(
        pv_deterministic=pv_deterministic,
        guarantee_value=pv_risk_neutral - pv_deterministic,
        pv_real_world=_net_outflows(real_world, economy.real_world),
        pvfp_risk_neutral=pvfp_risk_neutral,
        pvfp_real_world=economy.real_world.value_at_ends(real_world.profits),
        new_business_value=0.0 if opening_fund else pvfp_risk_neutral,
        leakage=opening_fund - pv_risk_neutral - pvfp_risk_neutral,
    )
    return _Projection(values, deterministic, real_world)


def _net_outflows(paths: Paths, scenarios: Scenarios) -> float:
    return scenarios.value_at_ends(paths.benefits + paths.expenses) - scenarios.value_at_starts(paths.premiums)


def _total(projections: Sequence[_Projection]) -> _Projection:
    values = np.sum([projection.values for projection in projections], axis=0)
    deterministic = np.sum([projection.deterministic for projection in projections], axis=0)
    real_world = np.sum([projection.real_world for projection in projections], axis=0)
    return _Projection(PresentValues._make(values.tolist()), Paths._make(deterministic), Paths._make(real_world))


def _reports(projections: Mapping[str, _Projection], valuation_day: Day) -> SavingsEstimates:
    date = to_date(valuation_day)
    summary: list[Sequence[Cell]] = []
    cashflows: list[Sequence[Cell]] = []
    actuals: list[Sequence[Cell]] = []
    real_world: list[Sequence[Cell]] = []
    for group, (values, deterministic_paths, real_world_paths) in projections.items():
        summary.append((group, *map(cents, values)))
        cashflows.append((group, date, KINDS[kinds.GUARANTEE_VALUE], date, cents(values.guarantee_value)))
        for kind, day, amount in _cash_flows(deterministic_paths, valuation_day):
            cashflows.append((group, date, KINDS[kind], to_date(day), cents(amount)))
        actuals.append((group, date, KINDS[kinds.PVFP_REAL_WORLD], cents(values.pvfp_real_world)))
        actuals.append((group, date, KINDS[kinds.PVFP_RISK_NEUTRAL], cents(values.pvfp_risk_neutral)))
        for year, amounts in enumerate(np.vstack(real_world_paths).T, 1):
            real_world.append((group, to_date(_end_of_year(valuation_day, year)), *map(cents, amounts)))
    return SavingsEstimates(
        Report(ReportKind.SAVINGS_SUMMARY, ("group", *PresentValues._fields), summary),
        Report(ReportKind.SAVINGS_CASH_FLOWS, ("group", "valuation_date", "kind", "date", "amount"), cashflows),
        Report(ReportKind.SAVINGS_ACTUALS, ("group", "date", "kind", "amount"), actuals),
        Report(ReportKind.SAVINGS_REAL_WORLD, ("group", "year_end", *Paths._fields), real_world),
    )


def _cash_flows(paths: Paths, valuation_day: Day) -> Iterator[tuple[kinds.Kind, Day, float]]:
    """All benefits are the policyholder's own account, so they are investment components."""
    for year in range(paths.premiums.shape[1]):
        first_day = _end_of_year(valuation_day, year) + 1
        last_day = _end_of_year(valuation_day, year + 1)
        yield kinds.PREMIUM, first_day, paths.premiums[0, year]
        yield kinds.INVESTMENT_COMPONENT, last_day, paths.benefits[0, year]
        yield kinds.EXPENSE, last_day, paths.expenses[0, year]
        yield kinds.COVERAGE_UNITS, last_day, paths.reserves[0, year]


def _end_of_year(valuation_day: Day, year: int) -> Day:
    """Of the projection. A valuation at a month's end is of that evening, and any other of that morning."""
    eve = valuation_day if is_month_end(valuation_day) else valuation_day - 1
    return int(add_months(eve, 12 * year))
