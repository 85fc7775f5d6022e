"""What a period brings a treaty, beyond what it would bring a group of contracts issued.

That is what it derives from its underlying groups or from large claims, its cash flows that depend on claims, and
those of its own actuals that only settle its account with the reinsurer.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ledger.domain import kinds
from ledger.domain.errors import Refused
from ledger.valuation import contingent_flows, excess_of_loss
from ledger.valuation.actuals import NO_ACTUALS, Actuals
from ledger.valuation.covered_premium import PartAtClose
from ledger.valuation.estimates import NewEstimate
from ledger.valuation.period import PeriodInputs, Underlying
from ledger.valuation.quota_share import Ceded


class TreatyData(NamedTuple):
    parts: Mapping[str, PartAtClose] = {}  # of the groups that it covers only for its term
    contingent: Actuals = NO_ACTUALS  # under their own kinds; the period's actuals hold them as claims
    settlements: Actuals = NO_ACTUALS


class TreatyPeriod(NamedTuple):
    estimates: Sequence[NewEstimate]  # beyond its own
    actuals: Actuals  # all that is measured as its cash
    own_actuals: Actuals  # without its settlements
    commission_withheld: Actuals
    data: TreatyData


def kinds_settled(inputs: PeriodInputs) -> tuple[kinds.Kind, ...]:
    treaty = inputs.treaty
    if treaty is None:
        return ()
    return treaty.kinds_settled(treaty.costs or any(group.cession.costs for group in inputs.underlying))


def read_treaty(
    inputs: PeriodInputs, own_estimates: Sequence[NewEstimate], own: Actuals, ceded: Mapping[str, Ceded]
) -> TreatyPeriod:
    """`ceded` is by underlying group."""
    recognition = inputs.terms.recognition_date
    is_settlement = own.are_among(kinds_settled(inputs)) & (own.date >= recognition)
    settlements = own.where(is_settlement).as_ceded()
    own = own.where(~is_settlement)
    if inputs.derives_cash_flows and not inputs.is_as_expected and own.has(kinds.PREMIUM):
        raise Refused("it derives its premiums from its underlying groups and has its own too. Withdraw one of them.")

    estimates = contingent_flows.estimates_within(own_estimates, inputs)
    actuals = [own]
    for group in ceded.values():
        estimates += group.estimates
        actuals.append(group.actuals)
    if inputs.treaty is not None and inputs.treaty.is_excess_of_loss and recognition <= inputs.end:
        recoveries = excess_of_loss.recoveries(inputs, inputs.treaty)
        estimates += recoveries.estimates
        actuals += recoveries.fallen_due

    everything = Actuals.joined(actuals).as_ceded(since=recognition)
    return TreatyPeriod(
        estimates=estimates,
        actuals=contingent_flows.as_claims(everything),
        own_actuals=own,
        commission_withheld=Actuals.joined([group.commission_withheld for group in ceded.values()]),
        data=TreatyData(
            parts={name: group.part for name, group in ceded.items() if group.part is not None},
            contingent=everything.where(everything.are_among(kinds.CONTINGENT)),
            settlements=settlements,
        ),
    )


def with_covered_parts(inputs: PeriodInputs, data: TreatyData) -> PeriodInputs:
    """From here on, a group that the treaty covers only for its term is that part of it."""

    def as_covered(group: Underlying) -> Underlying:
        part = data.parts.get(group.terms.group)
        if part is None:
            return group
        derived_from = group.inputs if group.cession.derive else None
        return group._replace(closing=part.as_a_group, inputs=derived_from, part_taken_on=part.of_take_on)

    if not data.parts:
        return inputs
    return replace(inputs, underlying=[as_covered(group) for group in inputs.underlying])
