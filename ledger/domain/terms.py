"""A group's terms: what it is, and the accounting policies that it is measured under.

They come from the group's row of the table `groups` and, if it has one, its row of `transition`. A book stores only
what differs from a default, so the defaults here are part of its format and never change.
"""

from collections.abc import Mapping
from enum import StrEnum
from functools import cached_property

from pydantic import BaseModel, ConfigDict

from ledger.domain.dates import Day, to_date
from ledger.domain.policies import (
    AcquisitionPolicy,
    CancelledPremium,
    ClaimsAccrual,
    CsmReleasePolicy,
    EarningBasis,
    FeePart,
    LossRunOff,
    OciBasis,
    RiskMitigation,
    UnitsBasis,
)

NO_CURVE = "none"  # the curve of a group that is not discounted
TAG_PREFIX = "tag."  # of the columns that are the user's own reporting dimensions


class Model(StrEnum):
    GMM = "GMM"  # the general model (32-52)
    VFA = "VFA"  # the variable fee approach (45)
    PAA = "PAA"  # the premium allocation approach (53-59)


class Side(StrEnum):
    ISSUED = "issued"
    HELD = "held"  # reinsurance contracts held (60-70A)


class EndDateBasis(StrEnum):
    """What the `end_date` of a listed contract is. Policy systems differ."""

    LAST_DAY = "last_day"
    FIRST_DAY_WITHOUT = "first_day_without"


class Approach(StrEnum):
    """How a group's opening margin is found."""

    FULL_RETROSPECTIVE = "full_retrospective"  # C3-C4
    MODIFIED_RETROSPECTIVE = "modified_retrospective"  # C6-C19A
    FAIR_VALUE = "fair_value"  # C20-C24B
    PORTFOLIO_TRANSFER = "portfolio_transfer"  # B93-B95
    BUSINESS_COMBINATION = "business_combination"  # B93-B95A


ACQUIRED = (Approach.PORTFOLIO_TRANSFER, Approach.BUSINESS_COMBINATION)


class Transition(BaseModel):
    """A row of `transition`, with amounts in major units. The trail shows the fields in this order."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    approach: Approach | None = None
    consideration: float | None = None
    earned: float | None = None
    earned_share: float | None = None
    fair_value: float | None = None
    past_charges: float | None = None
    past_discounting: float | None = None
    past_interest: float | None = None
    past_net_cash: float | None = None
    past_payments: float | None = None
    past_risk_release: float | None = None
    underlying_items: float | None = None
    date: Day | None = None

    def stated(self) -> dict[str, str | float]:
        """The columns that the user filled in."""
        return self.model_dump(mode="json", exclude_none=True)


NO_TRANSITION = Transition.model_construct()


class Terms(BaseModel):
    """Each field is the column of `groups` with the same name; docs/tables.md gives their meanings."""

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    group: str
    portfolio: str
    model: Model
    currency: str
    decimals: int  # stored with the group, so that a later table of currencies cannot change a book
    recognition_date: Day
    coverage_end: Day
    curve: str
    side: Side = Side.ISSUED
    coverage_start: Day | None = None
    cohort: str = ""
    profitability: str = ""
    cohort_exemption: bool = False
    units: UnitsBasis = UnitsBasis.GIVEN
    discount_units: bool = False
    ra_interest: bool = False
    ra_percent: float = 0.0
    cost_of_capital: float = 0.0
    premium_variance_to_csm: float = 1.0
    accretion_curve: str = ""
    release: CsmReleasePolicy = CsmReleasePolicy.PLAIN
    risk_mitigation: RiskMitigation = RiskMitigation.NONE
    risk_mitigation_share: float = 1.0
    vfa_assessment: str = ""
    oci: OciBasis = OciBasis.NONE
    crediting_curve: str = ""
    tolerance: float = 1.0
    acquisition: AcquisitionPolicy = AcquisitionPolicy.DEFER
    paa_interest: bool = False
    discount_claims: bool = True
    earning: EarningBasis = EarningBasis.MONTHS
    season: str = ""
    loss_run_off: LossRunOff = LossRunOff.FULL
    cancelled_premium: CancelledPremium = CancelledPremium.FULL_TERM
    end_date_is: EndDateBasis | None = None
    claims_accrual: ClaimsAccrual = ClaimsAccrual.NONE
    entered_date: Day | None = None
    retroactive: bool = False
    locked_in_date: Day | None = None
    opening_csm: float | None = None
    opening_loss_component: float | None = None
    opening_acquisition: float | None = None
    opening_oci: float | None = None
    opening_unearned_premium: float | None = None
    opening_underlying_items: float | None = None
    transition: Transition = NO_TRANSITION
    tags: Mapping[str, str]

    @classmethod
    def from_row(cls, group: str, row: Mapping[str, object], transition: Transition = NO_TRANSITION) -> "Terms":
        tags = {name: value for name, value in row.items() if name.startswith(TAG_PREFIX)}
        columns = {name: value for name, value in row.items() if name not in tags}
        return cls.model_validate({**columns, "group": group, "transition": transition, "tags": tags})

    def changed(self, **changes: object) -> "Terms":
        """The same group under other terms."""
        fields = {name: getattr(self, name) for name in Terms.model_fields}
        return Terms.model_validate(fields | changes)

    @cached_property
    def is_held(self) -> bool:
        """Whether these are reinsurance contracts held."""
        return self.side is Side.HELD

    @cached_property
    def sign(self) -> int:
        """Reinsurance held is measured as if it were issued, and posted as the mirror image."""
        return -1 if self.is_held else 1

    @property
    def approach(self) -> Approach | None:
        return self.transition.approach

    @property
    def is_acquired(self) -> bool:
        return self.approach in ACQUIRED

    @property
    def first_day_in_book(self) -> Day:
        """Later than recognition only where the history before transition is replayed (C3)."""
        transition = self.transition
        if transition.date is not None and transition.approach is Approach.FULL_RETROSPECTIVE:
            return transition.date
        return self.recognition_date

    @property
    def first_day_of_cover(self) -> Day:
        return self.recognition_date if self.coverage_start is None else self.coverage_start

    @property
    def treaty_entered(self) -> Day:
        """When reinsurance held was concluded, which decides whether it recovers a day-one loss (B119C)."""
        return self.recognition_date if self.entered_date is None else self.entered_date

    @property
    def first_locked_in(self) -> Day:
        """The date of the first locked-in curve (B72(b)): before recognition only for a group taken on."""
        return self.recognition_date if self.locked_in_date is None else self.locked_in_date

    @cached_property
    def is_taken_on(self) -> bool:
        """Whether the estimate at recognition is an opening balance against equity, not new business."""
        if self.approach in (Approach.MODIFIED_RETROSPECTIVE, Approach.FAIR_VALUE):
            return True
        opening_columns = (
            self.opening_csm,
            self.opening_loss_component,
            self.locked_in_date,
            self.opening_acquisition,
            self.opening_oci,
            self.opening_unearned_premium,
        )
        return any(value is not None for value in opening_columns)

    @property
    def brings_its_history(self) -> bool:
        """Whether its actuals from before its first day in the book go into its opening balances, and into no close."""
        return self.is_taken_on or self.approach is Approach.FULL_RETROSPECTIVE

    @property
    def covers_settlement(self) -> bool:
        """Whether the insured event is the settling of claims that have already happened (B5)."""
        return self.retroactive or self.is_acquired

    @property
    def accrues_claims(self) -> bool:
        """Whether claims are incurred by a loss ratio between reviews."""
        return (
            self.claims_accrual is ClaimsAccrual.LOSS_RATIO and self.model is Model.PAA and not self.covers_settlement
        )

    @property
    def has_formula_for_risk(self) -> bool:
        """Whether the terms give the risk adjustment themselves. Rows that state one may not stand beside that."""
        return bool(self.ra_percent or self.cost_of_capital)

    @cached_property
    def oci_basis(self) -> OciBasis:
        """The basis that applies: never `USUAL`."""
        if self.oci is not OciBasis.USUAL:
            return self.oci
        if self.model is Model.VFA:
            return OciBasis.BOOK_YIELD
        return OciBasis.LOCKED_IN

    def show(self, amount: float) -> str:
        """An amount of the group's in major units, as a message gives it."""
        return f"{amount:z,.{self.decimals}f} {self.currency}"

    def hedged_share(self, part: FeePart) -> float:
        """How much of a part of the variable fee is kept out of the CSM (B115)."""
        if self.model is Model.VFA and self.risk_mitigation.hedges(part):
            return self.risk_mitigation_share
        return 0.0

    def dimensions(self) -> dict[str, str]:
        """What reports can be split and filtered by, as plain text."""
        return {
            "group": self.group,
            "portfolio": self.portfolio,
            "cohort": self.cohort or str(to_date(self.first_locked_in).year),
            "model": str(self.model),
            "side": str(self.side),
            "currency": self.currency,
            "profitability": self.profitability,
            "transition": str(self.approach or "none"),
            **self.tags,
        }
