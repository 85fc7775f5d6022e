"""The sample's non-life business, under the premium allocation approach.

Motor comes as a list of contracts, from which the book forms the groups. Property is one group a year, with a quota
share whose cash flows are derived; its second year is onerous. Claims come as ultimates and paid triangles.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ifrs17.demo.tables import CLOSES, CURRENCY, CURVE, LINE_OF_BUSINESS, START, Flow, Group, SampleTables, in_cents
from ledger.domain import kinds
from ledger.domain.dates import Day, add_months, parse_day, to_date, years
from ledger.domain.policies import EarningBasis
from ledger.domain.records import TableName
from ledger.domain.terms import Model, Side

_LINE = "Non-life"
_YEARS = (2023, 2024)
_MOTOR_LOSS_RATIOS = {2023: 0.68, 2024: 0.71}
_PROPERTY_LOSS_RATIOS = {2023: 0.66, 2024: 0.93}

_MOTOR_CONTRACTS = 365  # a year: one starts each day
_MOTOR_PREMIUMS = (9_000, 15_000)  # the least and the most
_MOTOR_COMMISSION = 0.125
_PROPERTY_PREMIUM = 3_600_000.0
_PROPERTY_COMMISSION = 0.1

_PATTERN = "short tail"
_SHARE_PAID_BY_MONTH = {12: 0.55, 24: 0.28, 36: 0.12, 48: 0.05}  # what the insurer expects
_PAID_SO_FAR_BY_YEAR = {0: 0.25, 1: 0.55, 2: 0.83}  # what happens, from the start of the accident year
_RISK_ADJUSTMENT = 0.05  # of outstanding claims
_ULTIMATE_NOISE = (0.98, 1.02)


class _Written(NamedTuple):
    """A year's cover."""

    start: Day
    premium: float


def add_non_life(tables: SampleTables) -> None:
    for month, share in _SHARE_PAID_BY_MONTH.items():
        tables.add(TableName.PATTERNS, pattern=_PATTERN, month=month, share=share)
    tables.add(
        TableName.PORTFOLIOS,
        portfolio="Motor",
        currency=CURRENCY,
        curve=CURVE,
        earning=EarningBasis.DAYS,
        **{LINE_OF_BUSINESS: _LINE},
    )
    for year in _YEARS:
        _add_motor(tables, year)
        _add_property(tables, year)


def _add_motor(tables: SampleTables, year: int) -> None:
    group = f"Motor {year} remaining"  # as the book will name the group that it forms
    first_day = parse_day(year, start=True)
    contracts = []
    for number in range(_MOTOR_CONTRACTS):
        contract = _Written(first_day + number, round(tables.random.uniform(*_MOTOR_PREMIUMS)))
        contracts.append(contract)
        tables.add(
            TableName.CONTRACTS,
            contract=f"M{year}-{number:03}",
            portfolio="Motor",
            start_date=to_date(contract.start),
            end_date=to_date(int(add_months(contract.start, 12)) - 1),
            premium=contract.premium,
            commission=in_cents(contract.premium * _MOTOR_COMMISSION),
        )
    previous_close = START - 1
    for close in CLOSES:
        premiums = sum(contract.premium for contract in contracts if previous_close < contract.start <= close)
        if premiums:
            tables.add_actual(group, Flow(kinds.PREMIUM, close, premiums))
            tables.add_actual(group, Flow(kinds.ACQUISITION, close, premiums * _MOTOR_COMMISSION))
        previous_close = close
    _add_claims(tables, group, contracts, _MOTOR_LOSS_RATIOS[year])


def _add_property(tables: SampleTables, year: int) -> None:
    group = Group(f"Property {year}", "Property", _LINE, Model.PAA, parse_day(year, start=True), months=12)
    flows = [
        Flow(kinds.PREMIUM, group.start, _PROPERTY_PREMIUM),
        Flow(kinds.ACQUISITION, group.start, _PROPERTY_PREMIUM * _PROPERTY_COMMISSION),
    ]
    tables.add_group(group)
    tables.add_estimate(group.name, group.start, flows)
    tables.add_cash(group.name, flows)
    _add_claims(tables, group.name, [_Written(group.start, _PROPERTY_PREMIUM)], _PROPERTY_LOSS_RATIOS[year])

    treaty = group._replace(name=f"Property quota share {year}", portfolio="Property reinsurance")
    tables.add_group(treaty, side=Side.HELD)
    tables.add(
        TableName.REINSURANCE,
        held_group=treaty.name,
        underlying_group=group.name,
        share=0.3,
        derive="yes",
        commission=0.12,
    )


def _add_claims(tables: SampleTables, group: str, contracts: Sequence[_Written], loss_ratio: float) -> None:
    tables.add(
        TableName.ASSUMPTIONS,
        group=group,
        date=to_date(contracts[0].start),
        loss_ratio=loss_ratio,
        risk_adjustment=_RISK_ADJUSTMENT,
        pattern=_PATTERN,
    )
    for accident_year in _YEARS:
        paid_so_far = 0.0
        for close in CLOSES:
            age = years(close) - accident_year
            if age <= 0 or close <= contracts[0].start:
                continue
            expected = _earned_premium(contracts, accident_year, close) * loss_ratio
            ultimate = expected * tables.random.uniform(*_ULTIMATE_NOISE)
            if not ultimate:
                continue
            paid = ultimate * float(np.interp(age, list(_PAID_SO_FAR_BY_YEAR), list(_PAID_SO_FAR_BY_YEAR.values())))
            paid_so_far = max(paid, paid_so_far)  # a lower ultimate brings no payment back
            tables.add(
                TableName.CLAIMS,
                group=group,
                valuation_date=to_date(close),
                accident_period=accident_year,
                ultimate=in_cents(ultimate),
                risk_adjustment=in_cents((ultimate - paid) * _RISK_ADJUSTMENT),
                pattern=_PATTERN,
            )
            tables.add(
                TableName.TRIANGLES,
                group=group,
                accident_period=accident_year,
                date=to_date(close),
                basis="cumulative",
                amount=in_cents(paid_so_far),
            )


def _earned_premium(contracts: Sequence[_Written], accident_year: int, until: Day) -> float:
    starts = years(np.array([contract.start for contract in contracts]))
    premiums = np.array([contract.premium for contract in contracts])
    exposed_from = np.maximum(starts, accident_year)
    exposed_to = np.minimum(starts + 1, min(years(until), accident_year + 1))
    return float(np.clip(exposed_to - exposed_from, 0, 1) @ premiums)
