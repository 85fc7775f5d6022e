"""The minimum solvency margin of a supplementary pension fund (FRPS): Code des assurances, article R. 385-2.

Each guarantee adds a first result, mostly a share of its provisions, and a second, a share of its capital at risk.
The rates for euro guarantees were confirmed against an English translation of the article. Those for unit-linked and
branch 26 guarantees follow Williot's chapter on the FRPS and are not confirmed; docs/prudential.md says what to check.
"""

import math
from collections.abc import Mapping
from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from ledger.domain import records
from ledger.domain.dates import MONTHS
from ledger.domain.errors import Refused, nearest
from ledger.domain.money import cents
from ledger.inputs.options import Source
from ledger.inputs.reading import read_table
from ledger.inputs.schema import Column, ColumnType, Table, flag, need
from reports.keys import ReportKind
from reports.rows import Report

# R. 385-2 has lower rates for temporary death cover of up to so many years.
SHORT_TERM = 3
MEDIUM_TERM = 5


class MarginRates(NamedTuple):
    """Users may change any of them by its name."""

    provisions: float = 0.04  # R. 385-2
    provisions_without_risk: float = 0.01  # Williot: unit-linked, with fixed expenses and no investment risk
    management_expenses: float = 0.25  # Williot: unit-linked, with neither
    capital: float = 0.003  # R. 385-2
    capital_to_3_years: float = 0.001  # R. 385-2
    capital_to_5_years: float = 0.0015  # R. 385-2
    provisions_floor: float = 0.85  # R. 385-2: the least share of gross provisions that counts after reinsurance
    capital_floor: float = 0.5  # R. 385-2: the same for capital at risk


class GuaranteeKind(StrEnum):
    EURO = "euro"
    UNIT_LINKED = "unit_linked"
    BRANCH_26 = "branch_26"
    DISABILITY = "disability"


GUARANTEES = Table(
    "guarantees",
    "A pension fund's guarantees",
    (
        need("guarantee", ColumnType.CHOICE, "Its kind", choices=tuple(kind.value for kind in GuaranteeKind)),
        Column("provisions", ColumnType.AMOUNT, "Before reinsurance", low=0),
        Column("net_provisions", ColumnType.AMOUNT, "After reinsurance; default: the same", low=0),
        Column("capital_at_risk", ColumnType.AMOUNT, "Before reinsurance", low=0),
        Column("net_capital_at_risk", ColumnType.AMOUNT, "After reinsurance; default: the same", low=0),
        Column(
            "term",
            ColumnType.NUMBER,
            "Euro: the years of a temporary death cover",
            low=0,
            months_in_unit=MONTHS["year"],
        ),
        flag("investment_risk", "Unit-linked: the fund bears it"),
        flag("fixed_expenses", "Unit-linked: management charges are fixed for over five years"),
        Column("management_expenses", ColumnType.AMOUNT, "Unit-linked, with neither: the year's net expenses", low=0),
        Column(
            "other_provisions",
            ColumnType.AMOUNT,
            "Branch 26: unrealised gains or losses, and the further special provisions",
        ),
        Column("premium_method", ColumnType.AMOUNT, "Disability: the margin by premiums (R. 334-5)", low=0),
        Column("claims_method", ColumnType.AMOUNT, "Disability: the margin by claims (R. 334-5)", low=0),
    ),
)

_Guarantee = Mapping[str, records.Cell]  # a row of GUARANTEES, without its blanks; a flag that says "no" is blank


class _Results(NamedTuple):
    first: float
    second: float = 0.0


class _MarginLine(NamedTuple):
    guarantee: str
    first_result: Decimal
    second_result: Decimal
    margin: Decimal


def margin_report(guarantees: Source, changed_rates: Mapping[str, float]) -> Report:
    rates = _checked_rates(changed_rates)
    lines = []
    for guarantee in records.rows(read_table(guarantees, GUARANTEES)):
        results = _results(guarantee, rates)
        lines.append(_line(str(guarantee["guarantee"]), cents(results.first), cents(results.second)))
    first_total = sum((line.first_result for line in lines), Decimal(0))
    second_total = sum((line.second_result for line in lines), Decimal(0))
    return Report(ReportKind.FRPS_MARGIN, _MarginLine._fields, [*lines, _line("total", first_total, second_total)])


def _line(name: str, first_result: Decimal, second_result: Decimal) -> _MarginLine:
    return _MarginLine(name, first_result, second_result, margin=first_result + second_result)


def _checked_rates(changed: Mapping[str, float]) -> MarginRates:
    for name, rate in changed.items():
        if name not in MarginRates._fields or not 0 <= rate <= 1:
            remedy = nearest(name, MarginRates._fields)
            raise Refused(f"{name}={rate} is not a rate of the margin, from 0 to 1. {remedy}")
    return MarginRates(**changed)


def _results(guarantee: _Guarantee, rates: MarginRates) -> _Results:
    provisions = _after_reinsurance(guarantee, "provisions", "net_provisions", rates.provisions_floor)
    capital = _after_reinsurance(guarantee, "capital_at_risk", "net_capital_at_risk", rates.capital_floor)
    match GuaranteeKind(str(guarantee["guarantee"])):
        case GuaranteeKind.EURO:
            term = _number(guarantee, "term", default=math.inf)
            return _Results(rates.provisions * provisions, _capital_rate(term, rates) * capital)
        case GuaranteeKind.UNIT_LINKED:
            return _Results(_unit_linked_first_result(guarantee, provisions, rates), rates.capital * capital)
        case GuaranteeKind.BRANCH_26:
            return _Results(rates.provisions * max(provisions + _number(guarantee, "other_provisions"), 0))
        case GuaranteeKind.DISABILITY:
            return _Results(max(_number(guarantee, "premium_method"), _number(guarantee, "claims_method")))


def _after_reinsurance(guarantee: _Guarantee, gross_column: str, net_column: str, floor: float) -> float:
    gross = _number(guarantee, gross_column)
    net = _number(guarantee, net_column, default=gross)
    if net > gross:
        raise Refused(f"A {guarantee['guarantee']} row has more {net_column} than {gross_column}.")
    return max(net, floor * gross)


def _capital_rate(term: float, rates: MarginRates) -> float:
    if term <= SHORT_TERM:
        return rates.capital_to_3_years
    if term <= MEDIUM_TERM:
        return rates.capital_to_5_years
    return rates.capital


def _unit_linked_first_result(guarantee: _Guarantee, provisions: float, rates: MarginRates) -> float:
    if "investment_risk" in guarantee:
        return rates.provisions * provisions
    if "fixed_expenses" in guarantee:
        return rates.provisions_without_risk * provisions
    if "management_expenses" in guarantee:
        return rates.management_expenses * _number(guarantee, "management_expenses")
    raise Refused("A unit_linked row needs investment_risk, fixed_expenses or management_expenses.")


def _number(guarantee: _Guarantee, column: str, default: float = 0.0) -> float:
    return float(guarantee.get(column, default))
