"""The accounting policy choices that IFRS 17 leaves to the insurer, each made for a group in its terms.

The values are the keywords of the table `groups`.
"""

from enum import StrEnum


class UnitsBasis(StrEnum):
    """What measures the quantity of service that the coverage units stand for (B119(a))."""

    GIVEN = "given"  # the estimate's own rows; without any, time
    TIME = "time"
    CONTRACTS = "contracts"
    OUTFLOWS = "outflows"
    RESERVE = "reserve"
    SETTLEMENT_PERIOD = "settlement_period"


class CsmReleasePolicy(StrEnum):
    """Whether the release also reflects the return expected above the risk-free rate, against the bow wave."""

    PLAIN = "plain"
    OVER_RETURN_LONG = "over_return_long"
    OVER_RETURN_SHORT = "over_return_short"


class FeePart(StrEnum):
    """The financial changes in the variable fee that a hedge can mitigate. The policyholders' share is none of them."""

    ENTITY_SHARE = "entity_share"  # of the underlying items (B115(a))
    GUARANTEE = "guarantee"  # B115(b)
    NON_VARYING = "non_varying"  # the other cash flows that do not vary with the underlying items (B115(b))


class RiskMitigation(StrEnum):
    """Which financial changes of a VFA group are hedged, and so do not adjust the CSM (B115)."""

    NONE = "no"
    GUARANTEE = "guarantee"
    ALL_FINANCE = "yes"
    ENTITY_SHARE = "entity_share"
    NON_VARYING = "non_varying"
    ENTITY_SHARE_AND_GUARANTEE = "entity_share_and_guarantee"
    ENTITY_SHARE_AND_NON_VARYING = "entity_share_and_non_varying"
    GUARANTEE_AND_NON_VARYING = "guarantee_and_non_varying"

    def hedges(self, part: FeePart) -> bool:
        return part in _HEDGED_PARTS[self]


_HEDGED_PARTS: dict[RiskMitigation, tuple[FeePart, ...]] = {
    RiskMitigation.NONE: (),
    RiskMitigation.GUARANTEE: (FeePart.GUARANTEE,),
    RiskMitigation.ALL_FINANCE: tuple(FeePart),
    RiskMitigation.ENTITY_SHARE: (FeePart.ENTITY_SHARE,),
    RiskMitigation.NON_VARYING: (FeePart.NON_VARYING,),
    RiskMitigation.ENTITY_SHARE_AND_GUARANTEE: (FeePart.ENTITY_SHARE, FeePart.GUARANTEE),
    RiskMitigation.ENTITY_SHARE_AND_NON_VARYING: (FeePart.ENTITY_SHARE, FeePart.NON_VARYING),
    RiskMitigation.GUARANTEE_AND_NON_VARYING: (FeePart.GUARANTEE, FeePart.NON_VARYING),
}


class OciBasis(StrEnum):
    """The systematic basis for finance in profit or loss, where the rest goes to OCI (88-89)."""

    NONE = "no"
    USUAL = "yes"  # book yield under the variable fee approach, otherwise locked-in rates
    LOCKED_IN = "locked_in"  # B131, B133
    EFFECTIVE_YIELD = "effective_yield"  # B132(a)(i)
    PROJECTED_CREDITING = "projected_crediting"  # B132(a)(ii)
    BOOK_YIELD = "book_yield"  # 89(b), B134


BASES_BEYOND_THE_PAA = (OciBasis.EFFECTIVE_YIELD, OciBasis.PROJECTED_CREDITING, OciBasis.BOOK_YIELD)  # B133


class AcquisitionPolicy(StrEnum):
    """Under the PAA, acquisition cash flows may be expensed when they are incurred (59(a))."""

    DEFER = "defer"
    EXPENSE = "expense"


class EarningBasis(StrEnum):
    """How the passage of time is counted (B126(a))."""

    MONTHS = "months"
    DAYS = "days"


class CancelledPremium(StrEnum):
    """Under the PAA, what the premium of a cancelled contract is stated for."""

    FULL_TERM = "full_term"
    RETAINED = "retained"


class ClaimsAccrual(StrEnum):
    """Under the PAA, how claims are incurred between two reviews of the reserves."""

    NONE = "none"
    LOSS_RATIO = "loss_ratio"


class LossRunOff(StrEnum):
    """Under the PAA, whether a loss component is tested at every close (57-58) or runs off with the premium."""

    FULL = "full"
    SIMPLIFIED = "simplified"
