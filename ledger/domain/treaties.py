"""What a group of reinsurance held covers, and on what terms.

A `Cession` is what a treaty covers of one underlying group. It is a row of `reinsurance`, or follows from the
`TreatyTerms` of a treaty that covers the group's portfolio.
"""

from enum import StrEnum, auto
from typing import NamedTuple

from pydantic import BaseModel, ConfigDict

from ledger.domain import kinds
from ledger.domain.dates import FOREVER, NO_DATE, Day


class Basis(StrEnum):
    """The values are the keywords of the inputs."""

    RISKS_ATTACHING = auto()  # the contracts whose cover begins in the term, for their whole cover
    LOSSES_OCCURRING = auto()  # the claims that are incurred in the term, and the premium that is earned in it


class TreatyTerm(NamedTuple):
    basis: Basis
    first_day: Day
    last_day: Day

    def holds(self, day: Day) -> bool:
        return self.first_day <= day <= self.last_day

    def covers(self, policy_start: Day, loss_date: Day) -> bool:
        return self.holds(policy_start if self.basis is Basis.RISKS_ATTACHING else loss_date)


class Cession(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    share: float  # of the underlying claims
    derive: bool = False  # a quota share, whose cash flows are that share of the underlying group's
    commission: float = 0.0  # of the ceded premium
    costs: bool = False  # the reinsurer also bears its share of expenses and acquisition cash flows
    term: TreatyTerm | None = None  # where the treaty covers only the part of the group that falls in its term

    @property
    def reads_the_group(self) -> bool:
        """Whether the treaty needs the group's inputs, and not only its losses."""
        return self.derive or (self.term is not None and self.share > 0)


class TreatyTerms(BaseModel):
    """A treaty's rows of `treaty_terms`, which differ only in their portfolios. docs/tables.md has the meanings."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    portfolios: tuple[str, ...] = ()  # none if its groups are linked in `reinsurance`
    basis: Basis | None = None
    start_date: Day = NO_DATE
    end_date: Day = FOREVER
    share: float = 1.0
    derive: bool = True
    commission: float = 0.0
    costs: bool = False
    settlements: bool = False
    opening_payable: float = 0.0
    opening_recoverable: float = 0.0
    min_commission: float | None = None
    min_commission_at: float = 0.0
    max_commission: float = 0.0
    max_commission_at: float = 0.0
    profit_commission: float = 0.0
    reinsurer_margin: float = 0.0
    retention: float | None = None
    limit: float = float("inf")
    reinstatements: float = float("inf")
    reinstatement_price: float = 0.0
    pattern: str = ""
    loss_recovery: float = 0.0

    @property
    def term(self) -> TreatyTerm:
        assert self.basis is not None, "only a treaty that covers a portfolio has a term"
        return TreatyTerm(self.basis, self.start_date, self.end_date)

    @property
    def is_excess_of_loss(self) -> bool:
        return self.retention is not None

    @property
    def reads_large_claims(self) -> bool:
        return self.is_excess_of_loss or (bool(self.portfolios) and self.derive)

    @property
    def has_sliding_scale(self) -> bool:
        return self.min_commission is not None

    @property
    def adjusts_commission(self) -> bool:
        return self.has_sliding_scale or self.profit_commission > 0

    @property
    def cession(self) -> Cession:
        """Of each group of its portfolios. An excess of loss takes nothing from a group but its losses (B119D)."""
        if self.is_excess_of_loss:
            return Cession(share=self.loss_recovery, term=self.term)
        return Cession(
            share=self.share, derive=self.derive, commission=self.commission, costs=self.costs, term=self.term
        )

    def kinds_worked_out(self) -> tuple[kinds.Kind, ...]:
        """Those of the amounts that depend on claims (86(a)) which follow from these terms."""
        applies = {
            kinds.SLIDING_COMMISSION: self.has_sliding_scale,
            kinds.PROFIT_COMMISSION: self.profit_commission > 0,
            kinds.REINSTATEMENT_PREMIUM: self.reinstatement_price > 0,
        }
        return tuple(kind for kind in applies if applies[kind])

    def kinds_settled(self, shares_costs: bool) -> tuple[kinds.Kind, ...]:
        """The kinds of the treaty's own actuals that settle its account with the reinsurer, and add nothing to it."""
        worked_out = self.kinds_worked_out()
        if self.is_excess_of_loss:
            return (kinds.CLAIM, *worked_out) if self.settlements else ()
        if not self.settlements:
            return worked_out  # no cash of an underlying group says when a commission is adjusted
        derived = (kinds.PREMIUM, kinds.CEDING_COMMISSION, kinds.ACQUISITION, kinds.CLAIM, kinds.INVESTMENT_COMPONENT)
        return (*derived, *worked_out, *([kinds.EXPENSE] if shares_costs else []))
