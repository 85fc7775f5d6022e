"""The close pack's own texts, in English: those of its contents sheet and of its checks. Show them with `translate`."""

from enum import StrEnum


class PackText(StrEnum):
    # The contents sheet
    PERIOD = "Period"
    POSITION = "Log position"
    RECORDED = "Recorded (UTC)"
    SEAL = "Seal"
    SOFTWARE = "Software"
    NOTICES = "Notices"
    # A note without figures
    NOTHING = "Nothing to report."
    # The checks, each of two figures that must be equal
    DEBITS = "Trial balance: debits = credits"
    CLOSING = "Reconciliation, closing = financial position"
    OPENING = "Reconciliation, opening = financial position"
    RESULT = "Reconciliation = insurance service result"
    REVENUE = "Analysis of revenue = income statement"
    FINANCE = "Finance note = profit or loss and OCI"
    CSM = "Expected release = closing CSM"
    CLAIMS = "Claims development = incurred claims"
    RATIOS = "Ratios, gross = income statement"
    NET_RATIOS = "Ratios, net = insurance service result"


CHECK_HEADINGS = ("Check", "Currency", "First", "Second", "Difference", "Result")
