"""The lines of the disclosure notes on which a movement can be shown.

Each note has its own set. The values are the keys that the reports print in the column `line`, so they are public.
"""

from enum import StrEnum


class LiabilityLine(StrEnum):
    """In the reconciliation of remaining coverage and incurred claims (100, 103, 105)."""

    LOSSES = "losses"
    PREMIUMS = "premiums"
    ACQUIRED = "acquired"
    REVENUE = "revenue"
    ACQUISITION_PAID = "acquisition_paid"
    CLAIMS_PAID = "claims_paid"
    AMORTISATION = "amortisation"
    INVESTMENT_COMPONENTS = "investment"
    INCURRED = "incurred"
    PAST_SERVICE = "past_service"
    FINANCE = "finance"
    NON_PERFORMANCE = "default_risk"
    ACQUISITION_ASSET = "asset"
    DERECOGNITION = "derecognition"
    TAKE_ON = "take_on"
    EXCHANGE = "exchange"


class ComponentLine(StrEnum):
    """In the reconciliation of the measurement components (101, 104), and of the CSM by transition approach (114)."""

    NEW_BUSINESS = "new_business"
    PREMIUMS = "premiums"
    ACQUIRED = "acquired"
    ACQUISITION_PAID = "acquisition_paid"
    CLAIMS_PAID = "claims_paid"
    EXPERIENCE = "experience"
    RISK_RELEASE = "risk_release"
    CSM_RECOGNISED = "csm_recognised"
    PAST_SERVICE = "past_service"
    ESTIMATES = "estimates"
    LOSSES = "losses"
    FINANCE = "finance"
    NON_PERFORMANCE = "default_risk"
    ACQUISITION_ASSET = "asset"
    DERECOGNITION = "derecognition"
    TAKE_ON = "take_on"
    EXCHANGE = "exchange"


class ChangeLine(StrEnum):
    """In the analysis of change. An entry made for one of the user's own steps goes on that step's line instead."""

    NEW_BUSINESS = "new_business"
    PREMIUMS = "premiums"
    ACQUIRED = "acquired"
    ACQUISITION_PAID = "acquisition_paid"
    CLAIMS_PAID = "claims_paid"
    EXPERIENCE = "experience"
    RISK_RELEASE = "risk_release"
    CSM_RECOGNISED = "csm_recognised"
    PAST_SERVICE = "past_service"
    STEP = "step"
    CHANGE_OF_RULES = "change_of_rules"  # no movement's own line: it holds all that a close takes up
    OTHER_ESTIMATES = "other_estimates"
    VARIABLE_FEE = "variable_fee"
    LOSSES = "losses"
    INTEREST = "interest"
    CURVE_CHANGE = "curve_change"
    NON_PERFORMANCE = "default_risk"
    ACQUISITION_ASSET = "asset"
    DERECOGNITION = "derecognition"
    TAKE_ON = "take_on"
    EXCHANGE = "exchange"


class RevenueLine(StrEnum):
    """In the analysis of insurance revenue (106)."""

    PREMIUM_EXPERIENCE = "premium_experience"
    EXPECTED_CLAIMS = "expected_claims"
    RISK_RELEASE = "risk_release"
    CSM_RECOGNISED = "csm_recognised"
    ACQUISITION_RECOVERY = "acquisition_recovery"
    LOSS_OUT_OF_REVENUE = "loss_out_of_revenue"
    PAA_REVENUE = "paa_revenue"


class FinanceLine(StrEnum):
    """In the analysis of insurance finance income or expenses (110)."""

    INTEREST = "interest"
    RATE_DIFFERENCE = "rate_difference"
    FINANCIAL_CHANGES = "financial_changes"
    UNDERLYING = "underlying"


class NewBusinessLine(StrEnum):
    """In the note on contracts first recognised in the period (107)."""

    INFLOWS = "inflows"
    OUTFLOWS = "outflows"
    ACQUISITION = "acquisition"
    RISK_ADJUSTMENT = "risk_adjustment"
    CSM = "csm"


class AssetLine(StrEnum):
    """In the reconciliation of the asset for insurance acquisition cash flows (105A-105B)."""

    ACQUISITION_PAID = "acquisition_paid"
    IMPAIRED = "impaired"
    RESTORED = "restored"
    ACQUIRED = "acquired"
    ACQUISITION_ASSET = "asset"
    TAKE_ON = "take_on"
    EXCHANGE = "exchange"


class IncomeDetail(StrEnum):
    """The "of which" lines of the income statement."""

    ONEROUS_LOSSES = "onerous_losses"
    CSM_RELEASE = "csm_release"


class CostLine(StrEnum):
    """In the ratios: what an insurance service expense, or an amount recovered from reinsurers, is for."""

    CLAIMS = "claims"
    RISK_ADJUSTMENT = "risk_adjustment"  # on incurred claims
    CLAIMS_DEPENDENT = "claims_dependent"  # a treaty's commissions and premiums that vary with its claims (86(a))
    ONEROUS = "onerous"
    OTHER = "other"
    ACQUISITION = "acquisition"
    HANDLING = "handling"
