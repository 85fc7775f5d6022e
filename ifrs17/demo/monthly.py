"""Sample General, a made-up non-life insurer that closes every month from its raw extracts.

It is taken on at the end of 2024 with its policies in force. Each month then has a policy snapshot, a cash listing by
policy number and a curve, and each quarter a review of the reserves by portfolio. A quota share covers Motor.
"""

from ifrs17.demo.policy_system import LAST_DAY, TAKE_ON, Policy, draw_policies
from ifrs17.demo.tables import CURRENCY, CURVE, Flow, SampleTables, in_cents
from ledger.domain import kinds
from ledger.domain.dates import NO_DATE, Day, add_months, iso, parse_day, period_ends, to_date
from ledger.domain.records import TableName
from ledger.domain.terms import Model, Side

ENTITY = "Sample General"
MONTH_ENDS = period_ends(TAKE_ON - 1, LAST_DAY, "month")  # the first is the take-on

_LOSS_RATIOS = {"Motor": 0.68, "Home": 0.55}
_REVIEWED_AT = {2024: 0.97, 2025: 1.05}  # the first review after the take-on, as a share of what was expected
_RISK_ADJUSTMENT = 0.05  # of outstanding claims
_PATTERN = "short tail"
_SHARE_PAID_BY_MONTH = {12: 0.4, 24: 0.4, 36: 0.2}
_ONE_YEAR_RATES = (0.025, 0.026, 0.024, 0.023, 0.024)  # at each month end
_TREATY = "Motor quota share 2025"
_TREATY_TERM = (parse_day("2025-01-01"), parse_day("2025-12-31"))
_SHARE_CEDED = 0.3
_CEDING_COMMISSION = 0.2


def folder_of(month_end: Day) -> str:
    return iso(month_end)[: len("YYYY-MM")]


def monthly_tables() -> dict[Day, SampleTables]:
    """By the close that they are for."""
    policies = draw_policies()
    months = {}
    previous = NO_DATE
    for day, rate in zip(MONTH_ENDS, _ONE_YEAR_RATES, strict=True):
        tables = months[day] = SampleTables()
        if day == TAKE_ON:
            _add_standing_inputs(tables)
            _add_treaty(tables)
        tables.add(TableName.CURVES, curve=CURVE, date=to_date(day), term=1, rate=rate)
        _add_snapshot(tables, policies, day)
        _add_cash(tables, policies, previous, day)
        if to_date(day).month % 3 == 0:
            _add_review(tables, policies, day)
        if day == LAST_DAY:
            _add_settlement(tables, policies, day)
        previous = day
    return months


def _add_standing_inputs(tables: SampleTables) -> None:
    tables.add(TableName.SETTINGS, entity=ENTITY, reporting_currency=CURRENCY)
    for month, share in _SHARE_PAID_BY_MONTH.items():
        tables.add(TableName.PATTERNS, pattern=_PATTERN, month=month, share=share)
    for portfolio, loss_ratio in _LOSS_RATIOS.items():
        tables.add(
            TableName.PORTFOLIOS,
            portfolio=portfolio,
            currency=CURRENCY,
            curve=CURVE,
            earning="days",
            claims_accrual="loss_ratio",
            take_on_date=to_date(TAKE_ON),
        )
        tables.add(
            TableName.ASSUMPTIONS,
            portfolio=portfolio,
            date=to_date(TAKE_ON),
            loss_ratio=loss_ratio,
            risk_adjustment=_RISK_ADJUSTMENT,
            pattern=_PATTERN,
        )


def _add_treaty(tables: SampleTables) -> None:
    """It covers the policies that begin in 2025, for their whole year."""
    first_day, last_day = _TREATY_TERM
    tables.add(
        TableName.GROUPS,
        group=_TREATY,
        portfolio="Motor reinsurance",
        side=Side.HELD,
        model=Model.PAA,
        currency=CURRENCY,
        curve=CURVE,
        recognition_date=to_date(first_day),
        coverage_end=to_date(int(add_months(last_day, 12))),
    )
    tables.add(
        TableName.TREATY_TERMS,
        held_group=_TREATY,
        portfolio="Motor",
        basis="risks_attaching",
        start_date=to_date(first_day),
        end_date=to_date(last_day),
        share=_SHARE_CEDED,
        commission=_CEDING_COMMISSION,
        settlements="yes",
    )


def _add_settlement(tables: SampleTables, policies: list[Policy], day: Day) -> None:
    """The first quarter's account is settled a month later, as the broker worked it out."""
    first_day, quarter_end = _TREATY_TERM[0], int(add_months(day, -1))
    motor = [policy for policy in policies if policy.portfolio == "Motor" and policy.reported_on <= quarter_end]
    ceded = _SHARE_CEDED * sum(policy.premium for policy in motor if policy.start >= first_day)
    tables.add_actual(_TREATY, Flow(kinds.PREMIUM, day, ceded))
    tables.add_actual(_TREATY, Flow(kinds.CEDING_COMMISSION, day, ceded * _CEDING_COMMISSION))


def _add_snapshot(tables: SampleTables, policies: list[Policy], day: Day) -> None:
    for policy in policies:
        if policy.reported_on <= day:
            tables.add(TableName.CONTRACTS, **policy.row(day))


def _add_cash(tables: SampleTables, policies: list[Policy], previous: Day, day: Day) -> None:
    """At the take-on, all the premiums and commissions so far. The review has the claims that were paid by then."""
    due = [(payment, policy) for policy in policies for payment in policy.payments if previous < payment.day <= day]
    for number, (payment, policy) in enumerate(sorted(due, key=lambda pair: pair[0].day), 1):
        if payment.kind != "claim" or day != TAKE_ON:
            tables.add(
                TableName.ACTUALS,
                contract=policy.contract,
                date=to_date(payment.day),
                kind=payment.kind,
                amount=payment.amount,
                incurred=to_date(payment.incurred),
                reference=f"{folder_of(day)}/{number:04}",
            )


def _add_review(tables: SampleTables, policies: list[Policy], day: Day) -> None:
    for portfolio, loss_ratio in _LOSS_RATIOS.items():
        own = [policy for policy in policies if policy.portfolio == portfolio and policy.reported_on <= day]
        for year in range(to_date(TAKE_ON).year, to_date(day).year + 1):
            first_day, last_day = parse_day(year, start=True), min(parse_day(year), day)
            expected = loss_ratio * sum(policy.earned(first_day, last_day) for policy in own)
            ultimate = expected if day == TAKE_ON else expected * _REVIEWED_AT[year]
            claims = [payment for policy in own for payment in policy.payments if payment.kind == "claim"]
            paid = sum(claim.amount for claim in claims if claim.day <= day and first_day <= claim.incurred <= last_day)
            tables.add(
                TableName.CLAIMS,
                portfolio=portfolio,
                valuation_date=to_date(day),
                accident_period=year,
                ultimate=in_cents(ultimate),
                paid=in_cents(paid) if day == TAKE_ON else "",  # from then on the ledger knows
                risk_adjustment=in_cents((ultimate - paid) * _RISK_ADJUSTMENT),
                pattern=_PATTERN,
            )
