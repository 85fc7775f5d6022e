"""Model points in, loadable estimates out."""

from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd

from ifrs17.actuarial.given import discount_factors
from ifrs17.actuarial.savings import ModelPoint, Paths, lognormal_returns, project, value
from ledger.domain import records
from ledger.domain.dates import Day, add_months, is_month_end, to_date
from ledger.domain.errors import Refused
from ledger.domain.money import cents
from ledger.inputs.options import ReadOptions
from ledger.inputs.reading import read_table
from ledger.inputs.schema import Column, Table
from ledger.inputs.tables import GROUP, need, share
from reports.rows import frame

MOST_SCENARIOS = 100_000
MODEL_POINTS = Table(
    "model_points",
    "Euro savings model points",
    (
        GROUP,
        need("term", "number", "Whole years to maturity", low=1, high=100),
        Column("reserve", "amount", "The opening mathematical reserve", low=0),
        Column("profit_reserve", "amount", "The opening profit-sharing reserve", low=0),
        Column("initial_premium", "amount", "Paid at the start", low=0),
        Column("premium", "amount", "Paid at the start of each year by those still in force", low=0),
        Column("premium_years", "number", "For how many years", low=0, high=100),
        share("guaranteed_rate", "Net of charges"),
        Column(
            "guarantee_years", "number", "After these the guarantee is 0%; default: the whole term", low=0, high=100
        ),
        share("profit_share", "Of investment income; default 85%"),
        share("target_rate", "What is credited if the profit-sharing reserve allows; default: everything at once"),
        share("charges", "Yearly, on the reserve, taken from the profit share"),
        share("expenses", "Yearly, on the reserve"),
        share("death_rate", "Yearly"),
        share("lapse_rate", "Yearly"),
    ),
)
SCENARIOS = Table(
    "scenarios",
    "Risk-neutral scenarios",
    (
        need("scenario", "text", "Its name or number"),
        need("year", "number", "From 1", low=1, high=200),
        need("return", "rate", "The fund's return in that year", low=-1, high=100),
        Column("discount_factor", "number", "To the end of that year; default: the curve's", low=0, high=100),
    ),
)
_VALUES = (
    "pv_deterministic",
    "guarantee_value",
    "pv_real_world",
    "pvfp_risk_neutral",
    "pvfp_real_world",
    "new_business_value",
    "leakage",
)


def _scenarios(source: Any, factors: np.ndarray, options: ReadOptions) -> tuple[np.ndarray, np.ndarray]:
    given, years = pd.DataFrame(read_table(source, SCENARIOS, options)), len(factors) - 1
    if given.duplicated(["scenario", "year"]).any():
        raise Refused("The scenarios give a year twice.")
    grids = {
        x: given.pivot(index="scenario", columns="year", values=x).reindex(columns=np.arange(1.0, years + 1)).to_numpy()
        for x in {"return", "discount_factor"} & set(given)
    }
    if any(np.isnan(grid).any() for grid in grids.values()):
        raise Refused(f"Every scenario needs every year from 1 to {years}, the longest term.")
    own = grids.get("discount_factor")
    return grids["return"], factors if own is None else np.hstack([np.ones((len(own), 1)), own])


def _sum(paths: list[Paths]) -> Paths:
    return Paths(*(sum(path[0] for path in same) for same in zip(*paths, strict=True)))  # type: ignore[arg-type]


def run(
    source: Any,
    day: Day,
    curve: Any,
    risk_premium: float,
    volatility: float,
    scenarios: Any,
    seed: int,
    options: ReadOptions,
) -> dict[str, pd.DataFrame]:
    rows = list(records.rows(read_table(source, MODEL_POINTS, options)))
    if any(row["term"] % 1 for row in rows) or not (0 <= volatility <= 1 and abs(risk_premium) <= 0.5 and seed >= 0):
        raise Refused(
            "Terms are whole years; the volatility is from 0 to 1, the risk premium within 0.5, the seed not negative."
        )
    factors = discount_factors(curve, int(max(row["term"] for row in rows)), options)
    if isinstance(scenarios, int):
        if not 2 <= scenarios <= MOST_SCENARIOS:
            raise Refused(f"The number of scenarios is from 2 to {MOST_SCENARIOS:,}.")
        returns, deflators = lognormal_returns(factors, volatility, scenarios, seed), factors
    else:
        returns, deflators = _scenarios(scenarios, factors, options)
    forwards = (factors[:-1] / factors[1:] - 1)[None]
    found: dict[str, list[Any]] = {"summary": [], "cashflows": [], "actuals": [], "real_world": []}
    for group in dict.fromkeys(row["group"] for row in rows):
        points = [
            ModelPoint(**{f.name: row[f.name] for f in fields(ModelPoint) if f.name in row})
            for row in rows
            if row["group"] == group
        ]
        certain, real = ([project(point, path) for point in points] for path in (forwards, forwards + risk_premium))
        values = np.sum(
            [_values(*case, returns, deflators, factors) for case in zip(points, certain, real, strict=True)], axis=0
        )
        _tables(found, group, day, _sum(certain), _sum(real), dict(zip(_VALUES, values.tolist(), strict=True)))
    columns = {
        "summary": ("group", *_VALUES),
        "cashflows": ("group", "valuation_date", "kind", "date", "amount"),
        "actuals": ("group", "date", "kind", "amount"),
        "real_world": ("group", "year_end", *Paths._fields),
    }
    return {name: frame(found[name], columns[name], name) for name in found}


def _values(
    point: ModelPoint, certain: Paths, real: Paths, returns: np.ndarray, deflators: np.ndarray, factors: np.ndarray
) -> list[float]:
    def net_outflows(paths: Paths, by: np.ndarray) -> float:
        return value(paths.benefits + paths.expenses, by) - float((paths.premiums * by[..., :-1]).sum(-1).mean())

    neutral = project(point, returns)
    deterministic, stochastic, pvfp = (
        net_outflows(certain, factors),
        net_outflows(neutral, deflators),
        value(neutral.profits, deflators),
    )
    opening = point.reserve + point.profit_reserve
    real_world = net_outflows(real, factors), pvfp, value(real.profits, factors)
    return [deterministic, stochastic - deterministic, *real_world, pvfp * (not opening), opening - stochastic - pvfp]


def _tables(
    found: dict[str, list[Any]], group: str, day: Day, certain: Paths, real: Paths, values: dict[str, float]
) -> None:
    date, first = to_date(day), day + int(is_month_end(day))
    found["summary"].append((group, *map(cents, values.values())))
    found["cashflows"].append((group, date, "guarantee_value", date, cents(values["guarantee_value"])))
    found["actuals"] += [(group, date, kind, cents(values[kind])) for kind in ("pvfp_real_world", "pvfp_risk_neutral")]
    for year in range(len(certain.reserves)):
        ends = to_date(int(add_months(first - 1, 12 * year + 12)))
        begins = to_date(int(add_months(first - 1, 12 * year)) + 1)
        flows = {
            "investment_component": certain.benefits,
            "expense": certain.expenses,
            "coverage_units": certain.reserves,
        }
        found["cashflows"].append((group, date, "premium", begins, cents(certain.premiums[year])))
        found["cashflows"] += [(group, date, kind, ends, cents(path[year])) for kind, path in flows.items()]
        found["real_world"].append((group, ends, *(cents(path[year]) for path in real)))
