"""Taking up a change of the accounting rules in the first period after it, while the earlier closes stand as booked.

The group's history has been measured again under today's rules, and the period opens from where that ends. What the
booked history lacks of it is posted first, under the movements that would have had it. So the closing balances and
each movement's total since inception are those of a book that was always kept under today's rules.
"""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from ledger.domain.dates import NO_DATE, Day, iso
from ledger.domain.events.rules import TAKE_UP_STEP, ChangeOfRulesWorkings, RulesTakenUp
from ledger.domain.measurement import Measurement
from ledger.domain.money import MinorUnits
from ledger.domain.movement_totals import Currencies, Totals, effect_of
from ledger.domain.notices import GroupWarning, WarningCode
from ledger.domain.rules import RULES_VERSION
from ledger.domain.state import NEW_GROUP, GroupState


class Recalculated(NamedTuple):
    """A group's history up to one close, measured under today's rules and set against what was booked."""

    state: GroupState = NEW_GROUP
    derived_blobs: Mapping[str, bytes] = {}  # of the estimates that the state carries
    booked_under: int | None = None  # the rules of the group's close of that day, if it has one
    difference: Totals = ()  # recalculated less booked, since inception
    difference_in_period: Totals = ()
    claims_paid: Mapping[int, MinorUnits] = {}  # the same since inception, by accident year
    refused_at: Day = NO_DATE
    refusal: str = ""  # why today's rules cannot measure it; the other fields then say nothing


def take_up(period: Measurement, past: Recalculated, earlier_rules: int, currencies: Currencies) -> Measurement:
    """For a period that was measured from the recalculated state."""
    claims_paid = Counter(period.state.claims_paid)
    claims_paid.update(past.claims_paid)  # claims development adds up what each close paid (130)
    period = period._replace(
        state=period.state._replace(claims_paid=dict(claims_paid)),
        derived_blobs={**past.derived_blobs, **period.derived_blobs},
    )
    if not past.difference:
        return period
    workings = ChangeOfRulesWorkings(
        earlier_rules=str(earlier_rules), rules=str(RULES_VERSION), **effect_of(past.difference)._asdict()
    )
    event = RulesTakenUp(entries=past.difference, step=TAKE_UP_STEP, workings=workings)
    warning = GroupWarning(
        WarningCode.RULES_TAKEN_UP,
        f"takes up what version {RULES_VERSION} of the accounting rules changes in its earlier closes, which moves "
        f"{currencies.effect_text(past.difference)}; `ifrs17 restate --recalculate` puts that in those closes instead",
        effect_of(past.difference).profit / 10**currencies.terms.decimals,
    )
    return period._replace(events=(event, *period.events), warnings=(warning, *period.warnings))


def not_taken_up(period: Measurement, past: Recalculated) -> Measurement:
    """For a period that was measured from the booked state, since there is no other."""
    warning = GroupWarning(
        WarningCode.RULES_NOT_TAKEN_UP,
        f"goes on from figures booked under earlier accounting rules, because version {RULES_VERSION} cannot measure "
        f"its close of {iso(past.refused_at)} ({past.refusal.rstrip('.')}); correct that with `ifrs17 restate`",
    )
    return period._replace(warnings=(warning, *period.warnings))
