"""The sample's life and savings business, which comes as projected cash flows.

Protection is new business under the general model, and a claims review makes the disability group onerous. The
annuities are taken on with an opening CSM and use the OCI option. The euro savings are under the variable fee approach,
with what the bow wave needs. Each group has its cash and a fresh estimate every quarter.
"""

import math
from typing import NamedTuple

from ifrs17.demo.tables import CLOSES, START, Flow, Group, SampleTables
from ledger.domain import kinds
from ledger.domain.dates import Day, add_months, parse_day
from ledger.domain.kinds import Kind
from ledger.domain.policies import OciBasis, UnitsBasis
from ledger.domain.terms import Model

_CLAIMS_REVIEW = parse_day("2024-06-30")
_LONGEVITY_REVIEW = parse_day("2023-12-31")


class _Revision(NamedTuple):
    """A change of assumptions at one close."""

    day: Day
    factor: float
    only: Kind | None = None  # otherwise every kind of flow is revised

    def applied_to(self, flow: Flow) -> Flow:
        if self.only not in (None, flow.kind):
            return flow
        return flow._replace(amount=flow.amount * self.factor)


def add_life(tables: SampleTables) -> None:
    _add_protection(tables, "Term life", 2023, loss_ratio=0.62, review_factor=1.03)
    _add_protection(tables, "Term life", 2024, loss_ratio=0.65, review_factor=1.02)
    _add_protection(tables, "Disability", 2023, loss_ratio=0.76, review_factor=1.22)
    _add_annuities(tables)
    _add_savings(tables)


def _add_protection(tables: SampleTables, portfolio: str, year: int, loss_ratio: float, review_factor: float) -> None:
    group = Group(f"{portfolio} {year}", portfolio, "Life", Model.GMM, parse_day(year, start=True), months=120)
    first_premium = 420_000
    policies = 1000
    persistency = 0.985  # a quarter
    expense_ratio = 0.08
    risk_ratio = 0.03

    flows = [Flow(kinds.ACQUISITION, group.start, 900_000)]
    for quarter, last_day in enumerate(_quarter_ends(group)):
        in_force = persistency**quarter
        premium = first_premium * in_force
        flows += [
            Flow(kinds.PREMIUM, int(add_months(group.start, 3 * quarter)), premium),
            Flow(kinds.CLAIM, last_day, premium * loss_ratio),
            Flow(kinds.EXPENSE, last_day, premium * expense_ratio),
            Flow(kinds.RISK_ADJUSTMENT, last_day, premium * risk_ratio),
            Flow(kinds.COVERAGE_UNITS, last_day, policies * in_force),
        ]
    tables.add_group(group)
    tables.add_estimate(group.name, group.start, flows)
    _add_quarters(tables, group, flows, "claims review", _Revision(_CLAIMS_REVIEW, review_factor, only=kinds.CLAIM))


def _add_annuities(tables: SampleTables) -> None:
    group = Group("Annuities in force", "Annuities", "Life", Model.GMM, START, months=300)
    first_payment = 500_000
    run_off_quarters = 55  # after which 1/e of the annuitants survive
    expense_ratio = 0.02
    risk_ratio = 0.015

    flows = []
    for quarter, last_day in enumerate(_quarter_ends(group)):
        paid = first_payment * math.exp(-((quarter / run_off_quarters) ** 2))
        flows += [
            Flow(kinds.CLAIM, last_day, paid),
            Flow(kinds.EXPENSE, last_day, paid * expense_ratio),
            Flow(kinds.RISK_ADJUSTMENT, last_day, paid * risk_ratio),
            Flow(kinds.COVERAGE_UNITS, last_day, paid),
        ]
    tables.add_group(group, opening_csm=1_800_000, opening_loss_component=0, oci=OciBasis.USUAL)
    tables.add_estimate(group.name, group.start, flows)
    _add_quarters(tables, group, flows, "longevity", _Revision(_LONGEVITY_REVIEW, factor=1.01))
    for close in CLOSES:
        tables.add_actual(group.name, Flow(kinds.INVESTMENT_INCOME, close, 190_000))


def _add_savings(tables: SampleTables) -> None:
    group = Group("Euro savings 2023", "Euro savings", "Savings", Model.VFA, START, months=180)
    fund = 30_000_000.0
    # Each is for a quarter.
    credited_rate = 0.0058
    expense_rate = 0.0006
    exit_rate = 0.018

    flows = [Flow(kinds.PREMIUM, group.start, fund), Flow(kinds.ACQUISITION, group.start, 300_000)]
    opening_funds = []
    quarter_ends = _quarter_ends(group)
    for last_day in quarter_ends:
        credited_fund = fund * (1 + credited_rate)
        paid_out = credited_fund if last_day == quarter_ends[-1] else credited_fund * exit_rate
        flows += [
            Flow(kinds.RESERVE, last_day, fund),
            Flow(kinds.EXPENSE, last_day, fund * expense_rate),
            Flow(kinds.INVESTMENT_COMPONENT, last_day, paid_out),
        ]
        opening_funds.append(fund)
        fund = credited_fund - paid_out
    tables.add_group(group, units=UnitsBasis.RESERVE, ra_percent=0.004)
    tables.add_estimate(group.name, group.start, [*flows, Flow(kinds.GUARANTEE_VALUE, group.start, 260_000)])
    _add_quarters(tables, group, flows, "model run")
    _add_savings_markets(tables, group, opening_funds)


def _add_savings_markets(tables: SampleTables, group: Group, opening_funds: list[float]) -> None:
    """At each close: the guarantee's value, what the fund earned, and the profits that the bow wave compares."""
    first_guarantee_value = 255_000
    guarantee_run_off = 6_000  # a quarter
    returns_per_mille = (6, 1, 0, 36, 5, 2, 24, 14)
    shares_of_fund = {kinds.PVFP_RISK_NEUTRAL: 0.03, kinds.PVFP_REAL_WORLD: 0.075, kinds.LOCAL_GAAP_RESULT: 0.0019}

    for quarter, close in enumerate(CLOSES):
        fund = opening_funds[quarter]
        guarantee = Flow(kinds.GUARANTEE_VALUE, close, first_guarantee_value - guarantee_run_off * quarter)
        tables.add_estimate(group.name, close, [guarantee], cause="financial", step="markets")
        earned = fund * returns_per_mille[quarter] / 1000
        tables.add_actual(group.name, Flow(kinds.UNDERLYING_RETURN, close, earned))
        tables.add_actual(group.name, Flow(kinds.INVESTMENT_INCOME, close, earned))
        for kind, share in shares_of_fund.items():
            tables.add_actual(group.name, Flow(kind, close, fund * share))


def _add_quarters(
    tables: SampleTables, group: Group, flows: list[Flow], step: str, revision: _Revision | None = None
) -> None:
    """Quarter by quarter: the cash, and then a fresh estimate of what is left."""
    for close in CLOSES:
        if close < group.start:
            continue
        tables.add_cash(group.name, [flow for flow in flows if flow.day <= close])
        flows = [flow for flow in flows if flow.day > close]
        if revision and revision.day == close:
            flows = [revision.applied_to(flow) for flow in flows]
        tables.add_estimate(group.name, close, flows, cause="non_financial", step=step)


def _quarter_ends(group: Group) -> list[Day]:
    return [int(add_months(group.start - 1, months)) for months in range(3, group.months + 1, 3)]
