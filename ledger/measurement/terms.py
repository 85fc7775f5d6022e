"""A group's terms: what it is, and the policies that it is measured under."""

from dataclasses import dataclass, field
from typing import Any

from ledger.dates import Day, to_date

NO_CURVE = "none"
ACQUIRED = ("portfolio_transfer", "business_combination")


@dataclass(frozen=True)
class Terms:
    """One row of `groups`, with the group's row of `transition` if it has one. The defaults are part of the format."""

    group: str
    portfolio: str
    model: str
    currency: str
    decimals: int
    recognition_date: Day
    coverage_end: Day
    curve: str
    side: str = "issued"
    coverage_start: Day | None = None
    cohort: str = ""
    profitability: str = ""
    cohort_exemption: bool = False
    units: str = "given"
    discount_units: bool = False
    ra_interest: bool = False
    ra_percent: float = 0.0
    cost_of_capital: float = 0.0
    premium_variance_to_csm: float = 1.0
    accretion_curve: str = ""
    release: str = "plain"
    risk_mitigation: str = "no"
    risk_mitigation_share: float = 1.0
    vfa_assessment: str = ""
    oci: str = "no"
    crediting_curve: str = ""
    tolerance: float = 1.0
    acquisition: str = "defer"
    paa_interest: bool = False
    discount_claims: bool = True
    earning: str = "months"
    season: str = ""
    loss_run_off: str = "full"
    entered_date: Day | None = None
    retroactive: bool = False
    locked_in_date: Day | None = None
    opening_csm: float | None = None
    opening_loss_component: float | None = None
    opening_acquisition: float | None = None
    opening_oci: float | None = None
    opening_unearned_premium: float | None = None
    opening_underlying_items: float | None = None
    transition: dict[str, Any] = field(default_factory=dict)
    tags: dict[str, str] = field(default_factory=dict)

    @classmethod
    def from_row(cls, group: str, row: dict[str, Any], transition: dict[str, Any]) -> "Terms":
        tags = {name: value for name, value in row.items() if name.startswith("tag.")}
        given = {name: value == "yes" if name in FLAGS else value for name, value in row.items() if name not in tags}
        given["decimals"] = int(given["decimals"])
        return cls(group=group, transition=transition, tags=tags, **given)

    @property
    def held(self) -> bool:
        return self.side == "held"

    @property
    def sign(self) -> int:
        """Reinsurance held is measured as if issued, and posted as the mirror image."""
        return -1 if self.held else 1

    @property
    def approach(self) -> str:
        return self.transition.get("approach", "")

    @property
    def enters(self) -> Day:
        """The first day in this book: later than recognition only where history is replayed (C3)."""
        return self.transition["date"] if self.approach == "full_retrospective" else self.recognition_date

    @property
    def cover_starts(self) -> Day:
        return self.recognition_date if self.coverage_start is None else self.coverage_start

    @property
    def entered(self) -> Day:
        return self.recognition_date if self.entered_date is None else self.entered_date

    @property
    def taken_on(self) -> bool:
        """Whether the estimate at recognition is an opening balance against equity, not new business."""
        openings = (
            self.opening_csm,
            self.opening_loss_component,
            self.locked_in_date,
            self.opening_acquisition,
            self.opening_oci,
            self.opening_unearned_premium,
        )
        return self.approach in ("modified_retrospective", "fair_value") or any(x is not None for x in openings)

    @property
    def covers_settlement(self) -> bool:
        """Whether the insured event is the settling of claims that have already happened (B5)."""
        return self.retroactive or self.approach in ACQUIRED

    @property
    def oci_basis(self) -> str:
        if self.oci != "yes":
            return self.oci
        return "book_yield" if self.model == "VFA" else "locked_in"

    def dimensions(self) -> dict[str, str]:
        first_day = self.recognition_date if self.locked_in_date is None else self.locked_in_date
        return {
            "group": self.group,
            "portfolio": self.portfolio,
            "cohort": self.cohort or str(to_date(first_day).year),
            "model": self.model,
            "side": self.side,
            "currency": self.currency,
            "profitability": self.profitability,
            "transition": self.approach or "none",
            **self.tags,
        }


FLAGS = frozenset(name for name, kind in Terms.__annotations__.items() if kind is bool)
