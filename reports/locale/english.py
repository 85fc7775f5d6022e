"""What reports, lines and columns are called in English.

These texts are also the message identifiers of the gettext catalogues beside this module. When one is added or
reworded, `fr.po` needs the same entry; a test lists those that it lacks.
"""

from reports.keys import Footnote, KeyFamily, NoteName, ReportKind, Statement

TITLES: dict[str, str] = {
    ReportKind.BALANCES: "Carrying amounts",
    ReportKind.INCOME: "Income statement",
    ReportKind.TRIAL_BALANCE: "Trial balance",
    ReportKind.RATIOS: "Loss, expense and combined ratios",
    ReportKind.REINSURERS: "Balances with reinsurers",
    ReportKind.PREMIUMS_DUE: "Premiums due and not received",
    Statement.POSITION: "Statement of financial position",
    Statement.PROFIT_OR_LOSS: "Statement of profit or loss and OCI",
    NoteName.LRC_LIC: "Remaining coverage and incurred claims",
    NoteName.COMPONENTS: "Measurement components",
    NoteName.REVENUE: "Analysis of insurance revenue",
    NoteName.NEW_BUSINESS: "Contracts recognised in the period",
    NoteName.CSM_RELEASE: "Expected release of the CSM",
    NoteName.ACQUISITION_ASSETS: "Assets for acquisition cash flows",
    NoteName.FINANCE: "Finance income or expenses",
    NoteName.TRANSITION: "CSM and revenue by transition approach",
    NoteName.CURVES: "Discount rates",
    NoteName.CLAIMS_DEVELOPMENT: "Claims development",
    NoteName.SENSITIVITY: "Sensitivities",
    NoteName.MATURITY: "Maturity of undiscounted net cash outflows",
    NoteName.ANALYSIS_OF_CHANGE: "Analysis of change",
}

LABELS: dict[str, str] = {
    # Headings and subtitles
    "contents": "Contents",
    "checks": "Checks",
    "charts": "Charts",
    "ratios": "Ratios",
    "dues": "Premiums due",
    "issued": "Contracts issued",
    "held": "Reinsurance held",
    "units": "",
    "thousands": "thousands",
    "millions": "millions",
    # Balances
    "pv_remaining": "Present value of future cash flows",
    "ra_remaining": "Risk adjustment",
    "csm": "Contractual service margin",
    "paa_remaining": "Premium allocation approach",
    "lrc": "Liability for remaining coverage",
    "loss_component": "Loss component",
    "pv_incurred": "Incurred claims: present value",
    "ra_incurred": "Incurred claims: risk adjustment",
    "lic": "Liability for incurred claims",
    "total": "Total",
    "acquisition_asset": "Acquisition asset",
    # Balances with reinsurers
    "premiums_payable": "Premiums payable",
    "commission_receivable": "Commission receivable",
    "recoveries_receivable": "Recoveries receivable",
    "adjustments_receivable": "Commission adjustments receivable",
    "owed_to_reinsurer": "Owed to the reinsurer",
    Footnote.REINSURERS: "These amounts are within the assets and liabilities for reinsurance contracts held.",
    # Premiums due
    "written": "Written",
    "received": "Received",
    "written_off": "Written off",
    "due": "Due",
    "due_for_past_cover": "Due for past cover",
    "unearned_premium": "Unearned premium",
    "deferred_acquisition": "Deferred acquisition cash flows",
    Footnote.PREMIUMS_DUE: (
        "Due is the premium written on contracts issued under the premium allocation approach, less what has been "
        "received or written off, whatever the dates of its instalments. The LRC is the unearned premium, less what "
        "is due and the deferred acquisition cash flows, plus the loss component."
    ),
    # Profit or loss and OCI (80)
    "insurance_revenue": "Insurance revenue",
    "insurance_service_expenses": "Insurance service expenses",
    "reinsurance_premiums": "Allocation of reinsurance premiums",
    "reinsurance_recoveries": "Amounts recovered from reinsurers",
    "insurance_service_result": "Insurance service result",
    "insurance_finance": "Insurance finance income or expenses",
    "reinsurance_finance": "Reinsurance finance income or expenses",
    "investment_income": "Investment income",
    "other_expenses": "Other expenses",
    "exchange_differences": "Exchange differences",
    "profit": "Profit before tax",
    "oci": "Other comprehensive income",
    "comprehensive_income": "Total comprehensive income",
    # Financial position (78)
    "insurance_assets": "Insurance contract assets",
    "reinsurance_assets": "Reinsurance contract assets",
    "insurance_liabilities": "Insurance contract liabilities",
    "reinsurance_liabilities": "Reinsurance contract liabilities",
    "net_liability": "Net liability",
    # Reconciliations (100-105)
    "remaining": "Remaining coverage, without loss component",
    "present_value": "Present value of future cash flows",
    "risk_adjustment": "Risk adjustment",
    "opening": "Opening balance",
    "take_on": "Taken on against equity",
    "revenue": "Insurance revenue",
    "incurred": "Incurred claims and other expenses",
    "amortisation": "Acquisition costs amortised",
    "losses": "Losses on onerous groups, and reversals",
    "past_service": "Changes that relate to past service",
    "default_risk": "Changes in non-performance risk",
    "service_result": "Insurance service result",
    "investment": "Investment components",
    "finance": "Finance income or expenses",
    "exchange": "Exchange differences",
    "premiums": "Premiums received",
    "acquisition_paid": "Acquisition costs paid",
    "claims_paid": "Claims and other expenses paid",
    "cash_flows": "Cash flows",
    "asset": "Acquisition asset derecognised",
    "acquired": "Acquired",
    "derecognition": "Derecognised",
    "closing": "Closing balance",
    "csm_recognised": "CSM recognised for service provided",
    "risk_release": "Change in the risk adjustment",
    "experience": "Experience adjustments",
    "current_service": "Changes that relate to current service",
    "new_business": "Contracts first recognised",
    "estimates": "Changes in estimates that adjust the CSM",
    "future_service": "Changes that relate to future service",
    # Insurance revenue (106)
    "expected_claims": "Expected claims and expenses",
    "loss_out_of_revenue": "Allocated to the loss component",
    "premium_experience": "Premium experience and other amounts",
    "acquisition_recovery": "Recovery of acquisition costs",
    "paa_revenue": "Under the premium allocation approach",
    # Contracts recognised in the period (107-108)
    "outflows": "Present value of claims and other outflows",
    "acquisition": "Acquisition costs",
    "inflows": "Present value of inflows",
    "loss": "Loss at recognition",
    "profitable": "Profitable",
    "onerous": "Onerous",
    # Transition approaches (114)
    "modified_retrospective": "Modified retrospective",
    "fair_value": "Fair value",
    "other_contracts": "All other contracts",
    # Time bands (109, 109A, 132(b))
    "year_1": "Within 1 year",
    "year_2": "1 to 2 years",
    "year_3": "2 to 3 years",
    "year_4": "3 to 4 years",
    "year_5": "4 to 5 years",
    "year_10": "5 to 10 years",
    "later": "Later",
    "not_analysed": "Not analysed (present values only)",
    # Assets for acquisition cash flows (105B)
    "impaired": "Impairment",
    "restored": "Impairment reversed",
    # Finance income or expenses (110)
    "interest": "Interest accreted",
    "financial_changes": "Changes in rates and financial assumptions",
    "rate_difference": "Changes in estimates at current and locked-in rates",
    "underlying": "Return on underlying items (VFA)",
    "total_finance": "Total finance income or expenses",
    "net_financial_result": "Net financial result",
    # Claims development (130)
    "ultimate": "Estimate of ultimate claims",
    "paid": "Cumulative payments",
    "outstanding": "Undiscounted claims outstanding",
    "unsettled": "Due from reinsurers and not settled",
    "discounting": "Discounting, expenses and investment components",
    "earlier": "Earlier",
    # Columns of amounts
    "amount": "Amount",
    "debit": "Debit",
    "credit": "Credit",
    # Analysis of change
    "other_estimates": "Experience that relates to future service",
    "change_of_rules": "Change of accounting rules",
    "variable_fee": "Variable fee",
    "curve_change": "Change in discount rates",
    # Sensitivities (128)
    "profit_gross": "Profit, before reinsurance",
    "profit_net": "Profit, after reinsurance",
    "equity_gross": "Equity, before reinsurance",
    "equity_net": "Equity, after reinsurance",
    "csm_gross": "CSM, before reinsurance",
    "csm_net": "CSM, after reinsurance",
    # Ratios
    "ratio_amounts": "Amounts behind the ratios",
    "gross": "Gross",
    "reinsurance": "Reinsurance",
    "net": "Net",
    "loss_ratio": "Loss ratio",
    "expense_ratio": "Expense ratio",
    "combined_ratio": "Combined ratio",
    "undiscounted_loss_ratio": "Loss ratio, undiscounted",
    "undiscounted_expense_ratio": "Expense ratio, undiscounted",
    "undiscounted_combined_ratio": "Combined ratio, undiscounted",
    "net_over_gross_ratio": "Combined ratio over gross revenue",
    "current_claims": "Claims of the year, undiscounted",
    "current_discounting": "Effect of discounting",
    "current_risk": "Risk adjustment",
    "current_year": "Current accident year",
    "prior_claims": "Claims of prior years, undiscounted",
    "prior_discounting": "Effect of discounting",
    "prior_risk": "Risk adjustment",
    "prior_years": "Prior-year development",
    "onerous_contracts": "Onerous contracts",
    "claims_dependent": "Treaty terms that vary with claims",
    "other_costs": "Non-performance and derecognition",
    "claims_cost": "Cost of claims",
    "handling": "Handling and maintenance, undiscounted",
    "handling_discounting": "Effect of discounting",
    "expenses": "Expenses",
    "service_expenses": "Insurance service expenses",
    # Footnotes
    Footnote.TIES: "Opening balance + movements = closing balance, exactly.",
    Footnote.LIABILITY_POSITIVE: "A liability is positive, an asset in brackets.",
    Footnote.SHOCKS: "Rates move neither assets nor underlying items.",
    Footnote.NO_EARLIER_PAYMENTS: (
        "Some claims were taken on without their earlier payments, which these figures therefore lack."
    ),
    Footnote.RATIOS_DEFINED: (
        "Each ratio is a cost over the insurance revenue of the same basis. The loss ratio holds claims, their risk "
        "adjustment and onerous contracts, and the expense ratio acquisition, handling and maintenance costs. The "
        "combined ratio is both: insurance service expenses over revenue. Without positive revenue there is no "
        "ratio."
    ),
    Footnote.RATIOS_PRIOR_YEARS: (
        "Prior-year development is the change in the claims of accident years before the financial year, without "
        "interest or exchange differences. A release is in brackets."
    ),
    Footnote.RATIOS_UNDISCOUNTED: (
        "Undiscounted ratios leave out the discounting of claims and handling costs. Revenue, the risk adjustment "
        "and onerous contracts stay as booked."
    ),
    Footnote.RATIOS_NET: (
        "Net is gross less reinsurance, whose revenue is the premiums ceded less commission and whose costs are the "
        "recoveries. A treaty is shown with the groups that it covers. The combined ratio over gross revenue adds "
        "the net cost of reinsurance to the gross expenses."
    ),
    Footnote.RATIOS_OTHER_MODELS: (
        "Contracts outside the premium allocation approach, such as life, are included. Their revenue is not earned "
        "premium: filter on the model PAA to see non-life alone."
    ),
}

# Lines that show a part of the line above them, and so count in no total. Each name is shown inside OF_WHICH.
OF_WHICH = "of which {name}"
OF_WHICH_NAMES = {
    "of_which_loss": "loss component",
    "csm_release": "CSM released",
    "onerous_losses": "losses on onerous groups",
    "opening_assets": "portfolios that are assets",
    "opening_liabilities": "portfolios that are liabilities",
    "closing_assets": "portfolios that are assets",
    "closing_liabilities": "portfolios that are liabilities",
    "in_profit": "in profit or loss",
    "in_oci": "in OCI",
    "current_year_ratio": "current accident year",
    "prior_year_ratio": "prior-year development",
    "other_loss_ratio": "onerous, variable commission and other",
    "undiscounted_current_year_ratio": "current accident year",
    "undiscounted_prior_year_ratio": "prior-year development",
}

# A portfolio or a curve is not here, because it is shown by the name that the user gave it.
FAMILY_LABELS = {
    KeyFamily.ESTIMATE_AFTER: "Estimate at the end of development year {detail}",
    KeyFamily.STEP: "Assumptions: {detail}",
    KeyFamily.TERM: "Year {detail}",
    KeyFamily.SHOCK_RATES: "Rates {detail} basis points",
    KeyFamily.SHOCK_CLAIMS: "Claims {detail}",
    KeyFamily.SHOCK_EXPENSES: "Expenses {detail}",
    KeyFamily.SHOCK_UNDERLYING: "Underlying items {detail}",
}

# Reinsurance held has the lines of contracts issued, under names adapted to it (98). The catalogues keep these under
# a context of their own, so that a language can tell apart what English does not.
HELD_CONTEXT = "reinsurance held"
HELD_LABELS = {
    "revenue": "Allocation of reinsurance premiums",
    "incurred": "Claims and expenses recovered",
    "losses": "Recovery of underlying losses, and reversals",
    "service_result": "Net result of reinsurance held",
    "premiums": "Premiums paid",
    "claims_paid": "Amounts received",
    "acquisition_paid": "Acquisition costs reimbursed",
    "loss_component": "Loss-recovery component",
    "remaining": "Remaining coverage, without loss recovery",
    "outflows": "Present value of recoveries",
    "inflows": "Present value of premiums",
    "loss": "Gain or cost taken at recognition",
    "profitable": "Purchased",
    "paid": "Cumulative recoveries",
}
