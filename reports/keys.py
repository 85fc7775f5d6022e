"""The keys by which reports, notes, statements, footnotes and lines are known.

A key is what a program sees: it is printed in CSV files, is part of a page's address and selects a label. The values
are therefore public. What a person reads instead is in `reports.locale`.
"""

from enum import StrEnum
from typing import Self


class ReportKind(StrEnum):
    """What a report is, which decides how it is presented."""

    # Statements and notes
    BALANCES = "balances"
    INCOME = "income"
    TRIAL_BALANCE = "trial-balance"
    STATEMENTS = "statements"
    NOTE = "note"
    RATIOS = "ratios"
    PREMIUMS_DUE = "premiums-due"
    REINSURERS = "reinsurers"
    # What a command did
    LOAD = "load"
    CLOSE = "close"
    VERIFY = "verify"
    # The general ledger
    JOURNAL = "journal"
    BATCHES = "batches"
    RECONCILE = "reconcile"
    # Audit
    STATUS = "status"
    HISTORY = "history"
    TRAIL = "trail"
    EXPLAIN = "explain"
    DIFF = "diff"
    ENTRIES = "entries"
    INPUT = "input"
    # Overview
    GROUPS = "groups"
    RESULTS = "results"
    CSM_WALK = "csm-walk"
    MOVEMENTS = "movements"
    WARNINGS = "warnings"
    POLICIES = "policies"
    # Outlook
    WHAT_IF = "what-if"
    BOW_WAVE = "bow-wave"
    ELIGIBILITY = "eligibility"
    LOSS_RATIO = "loss-ratio"
    # Actuarial models, which need no book
    SAVINGS_SUMMARY = "summary"
    SAVINGS_CASH_FLOWS = "cashflows"
    SAVINGS_ACTUALS = "actuals"
    SAVINGS_REAL_WORLD = "real_world"
    SURPLUS_FUNDS = "surplus-funds"
    FRPS_MARGIN = "frps-margin"
    FRPS_STRESSES = "frps-stresses"


class NoteName(StrEnum):
    """The disclosure notes, in the order in which they are published."""

    LRC_LIC = "lrc-lic"
    COMPONENTS = "components"
    REVENUE = "revenue"
    NEW_BUSINESS = "new-business"
    CSM_RELEASE = "csm-release"
    ACQUISITION_ASSETS = "acquisition-assets"
    FINANCE = "finance"
    TRANSITION = "transition"
    CURVES = "curves"
    CLAIMS_DEVELOPMENT = "claims-development"
    SENSITIVITY = "sensitivity"
    MATURITY = "maturity"
    ANALYSIS_OF_CHANGE = "analysis-of-change"


class Statement(StrEnum):
    """The primary statements, as the column `statement` names them."""

    POSITION = "position"
    PROFIT_OR_LOSS = "profit-or-loss"


class Footnote(StrEnum):
    TIES = "ties"
    LIABILITY_POSITIVE = "liability_positive"
    SHOCKS = "shocks"
    NO_EARLIER_PAYMENTS = "no_earlier_payments"
    PREMIUMS_DUE = "premiums_due"
    REINSURERS = "within_the_treaty"
    RATIOS_DEFINED = "ratios_defined"
    RATIOS_PRIOR_YEARS = "ratios_prior_years"
    RATIOS_UNDISCOUNTED = "ratios_undiscounted"
    RATIOS_NET = "ratios_net"
    RATIOS_OTHER_MODELS = "ratios_other_models"


class KeyFamily(StrEnum):
    """The lines and columns of which a report has one for each step, portfolio, year or shock."""

    STEP = "step"
    PORTFOLIO = "portfolio"
    CURVE = "curve"
    TERM = "term"
    ESTIMATE_AFTER = "estimate_after"
    SHOCK_RATES = "shock_rates"
    SHOCK_CLAIMS = "shock_claims"
    SHOCK_EXPENSES = "shock_expenses"
    SHOCK_UNDERLYING = "shock_underlying"


class DetailedKey(str):
    """The key of one line or column of a family, such as `step:lapse`.

    It prints, compares and sorts as that text, so it goes wherever a plain key does. It also keeps its two parts, so
    that nothing has to take the text apart again.
    """

    family: KeyFamily
    detail: str

    def __new__(cls, family: KeyFamily, detail: str | int) -> Self:
        key = super().__new__(cls, f"{family}:{detail}")
        key.family = family
        key.detail = str(detail)
        return key

    def __reduce__(self) -> tuple[type[Self], tuple[KeyFamily, str]]:
        return type(self), (self.family, self.detail)


def parse_key(text: str) -> str:
    """A key that arrives from outside, as in a page's address: a `DetailedKey` if it is one, otherwise the text."""
    family, _, detail = text.partition(":")
    if detail and family in list(KeyFamily):
        return DetailedKey(KeyFamily(family), detail)
    return text
