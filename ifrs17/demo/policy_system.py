"""The policies and the cash of the sample's monthly insurer, as its policy system and its cash book know them.

The history is drawn once, with the day on which each fact becomes known. An extract is then that history on a day.
"""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ifrs17.demo.tables import in_cents
from ledger.domain.dates import FOREVER, Day, add_months, parse_day, to_date
from reports.rows import Cell

TAKE_ON = parse_day("2024-12-31")
LAST_DAY = parse_day("2025-04-30")
COMMISSION = 0.12

_FIRST_COVER = parse_day("2024-01-01")
_SEED = 17
_PREMIUMS = {"Motor": (600, 2400), "Home": (300, 1200)}  # the least and the most
_INCREASE = 1.04  # of a premium at its renewal
_DAYS_TO_PAY = 40  # at most, for a premium or a claim
_DAYS_TO_REPORT = 45  # at most, for news that is late

# The share of policies that are
_REPORTED_LATE = 0.1
_ENDORSED = 0.08
_CANCELLED = 0.03
_RENEWED = 0.8
_CLAIMED_ON = 0.25


class Payment(NamedTuple):
    day: Day
    kind: str
    amount: float
    incurred: Day


@dataclass
class Policy:
    """One term. An endorsement or a cancellation is known from `changed_on`, and has effect from `changed_from`."""

    contract: str
    portfolio: str
    start: Day
    premium: float
    reported_on: Day
    changed_on: Day = FOREVER
    changed_from: Day = FOREVER
    additional_premium: float = 0.0  # none if the change is a cancellation
    payments: tuple[Payment, ...] = ()

    @property
    def end(self) -> Day:
        return int(add_months(self.start - 1, 12))

    @property
    def last_day(self) -> Day:
        return self.end if self.additional_premium else min(self.end, self.changed_from)

    def row(self, day: Day) -> dict[str, Cell]:
        is_changed = self.changed_on <= day
        is_endorsed = is_changed and bool(self.additional_premium)
        premium = in_cents(self.premium + self.additional_premium * is_endorsed)
        return {
            "contract": self.contract,
            "portfolio": self.portfolio,
            "start_date": to_date(self.start),
            "end_date": to_date(self.end),
            "premium": premium,
            "commission": in_cents(self.premium * COMMISSION),
            "effective_date": to_date(self.changed_from) if is_endorsed else "",
            "cancellation_date": to_date(self.changed_from) if is_changed and not is_endorsed else "",
        }

    def earned(self, first_day: Day, last_day: Day) -> float:
        """Roughly, as a reserving team would take it."""
        days = min(last_day, self.last_day) - max(first_day, self.start) + 1
        return self.premium * max(days, 0) / (self.end - self.start + 1)


def draw_policies() -> list[Policy]:
    """A new policy begins in each portfolio every day."""
    dice = random.Random(_SEED)
    policies = []
    for start in range(_FIRST_COVER, LAST_DAY + 1):
        for portfolio, premiums in _PREMIUMS.items():
            contract = f"{portfolio[0]}{start - _FIRST_COVER + 1:05}"
            policy = _draw_term(dice, contract, portfolio, start, round(dice.uniform(*premiums)))
            policies.append(policy)
            if policy.last_day == policy.end < LAST_DAY and dice.random() < _RENEWED:
                policies.append(
                    _draw_term(dice, contract, portfolio, policy.end + 1, round(policy.premium * _INCREASE))
                )
    return policies


def _draw_term(dice: random.Random, contract: str, portfolio: str, start: Day, premium: float) -> Policy:
    delay = dice.randint(1, _DAYS_TO_REPORT) if dice.random() < _REPORTED_LATE else 0
    policy = Policy(contract, portfolio, start, premium, reported_on=start + delay)
    change = dice.random()
    if change < _ENDORSED + _CANCELLED:
        policy.changed_from = start + dice.randint(_DAYS_TO_REPORT + _DAYS_TO_PAY, 250)
        policy.changed_on = policy.changed_from + dice.randint(0, _DAYS_TO_REPORT)
    if change < _ENDORSED:
        policy.additional_premium = round(premium * dice.uniform(0.05, 0.2))
    policy.payments = tuple(_draw_payments(dice, policy))
    return policy


def _draw_payments(dice: random.Random, policy: Policy) -> Iterator[Payment]:
    received = policy.reported_on + dice.randint(0, _DAYS_TO_PAY)
    yield Payment(received, "premium", policy.premium, policy.start)
    yield Payment(received, "acquisition", in_cents(policy.premium * COMMISSION), policy.start)
    if policy.changed_on != FOREVER:
        refund = policy.premium - policy.earned(policy.start, policy.last_day)
        amount = policy.additional_premium or -in_cents(refund)
        yield Payment(policy.changed_on + dice.randint(0, _DAYS_TO_PAY), "premium", amount, policy.start)
    if dice.random() < _CLAIMED_ON:
        loss = dice.randint(policy.reported_on, policy.last_day)
        amount = in_cents(policy.premium * dice.uniform(0.5, 2.2))
        yield Payment(loss + dice.randint(_DAYS_TO_PAY, 3 * _DAYS_TO_PAY), "claim", amount, loss)
