"""The input tables. Their columns are a promise: they are only ever added to."""

from dataclasses import replace
from typing import Any

from ledger.domain.kinds import ACTUAL_KINDS, ESTIMATE_KINDS, KINDS
from ledger.domain.terms import ACQUIRED
from ledger.inputs.schema import YES_NO, Column, Table
from ledger.measurement.market import LONGEST_TERM
from ledger.measurement.present_values import CAUSES, LINES


def need(name: str, type: str, note: str, **more: Any) -> Column:
    return Column(name, type, note, required=True, **more)


def choice(name: str, note: str, *choices: str) -> Column:
    """An optional keyword whose first choice is the default."""
    return Column(name, "choice", note, choices=choices, default=choices[0])


def flag(name: str, note: str, default: str = "no") -> Column:
    return Column(name, "choice", note, choices=YES_NO, default=default)


def share(name: str, note: str, default: float | None = None) -> Column:
    return Column(name, "rate", note, default=default, low=0, high=1)


# fmt: off
GROUP = need("group", "text", "The group's name")
PORTFOLIO = need("portfolio", "text", "The portfolio's name")
CURRENCY = need("currency", "currency", "ISO 4217 code; it sets the minor unit")
CURVE = need("curve", "text", "A curve's name, or none for no discounting")
AMOUNT = need("amount", "amount", "Positive in its natural direction")
INCURRED = Column("incurred", "date", "When the insured event happens; default: date")
VALUED = need("valuation_date", "date", "The date of the estimate", synonyms="date")
ACCIDENTS = need("accident_period", "period", "A year, quarter or month, such as 2024 or 2024Q1")
DERIVED = ("decimals", "order", "accident_months")  # stored with the rows, and worked out while reading them
PROFITABILITY = ("remaining", "onerous", "profitable")

PAA_POLICIES = (
    choice("acquisition", "PAA: defer acquisition costs, or expense them (59(a))", "defer", "expense"),
    flag("paa_interest", "PAA: accrete the liability for remaining coverage (56)"),
    flag("discount_claims", "PAA: no leaves incurred claims undiscounted (59(b))", "yes"),
    choice("earning", "Earn time by equal months, or by days", "months", "days"),
    Column("season", "text", "A pattern of the months 1 to 12 that weights time (B126(b))"),
    choice("loss_run_off", "PAA: test at every close, or run the loss off as premium is earned", "full", "simplified"),
)
OCI = choice("oci", "Split finance between profit or loss and OCI (88-89); yes is locked_in, or book_yield under "
             "the VFA", "no", "yes", "locked_in", "effective_yield", "projected_crediting", "book_yield")
RA_INTEREST = flag("ra_interest", "Discount and accrete the risk adjustment like a claim (81)")

TABLES = {table.name: table for table in (
    Table("groups", "One row a group of contracts, with its policies", (
        GROUP, PORTFOLIO,
        need("model", "choice", "The measurement model; BBA means GMM", choices=("GMM", "VFA", "PAA")),
        choice("side", "Contracts issued, or reinsurance held", "issued", "held"),
        CURRENCY,
        need("recognition_date", "date", "Initial recognition, or the date of a take-on"),
        Column("coverage_start", "date", "Default: the recognition date"),
        need("coverage_end", "date", "The last day of cover"),
        CURVE,
        Column("cohort", "text", "Default: the year of recognition"),
        Column("profitability", "text", "Default: the day-one result"),
        flag("cohort_exemption", "Accept new business more than a year after the first (the EU's exemption from 22)"),
        choice("units", "The basis of coverage units; given falls back on time", "given", "time", "contracts",
               "outflows", "reserve", "settlement_period"),
        flag("discount_units", "Discount the remaining coverage units at the locked-in curve"),
        RA_INTEREST,
        share("ra_percent", "The risk adjustment as a share of the present value of outflows", 0),
        share("cost_of_capital", "The yearly rate that turns capital rows into the risk adjustment", 0),
        share("premium_variance_to_csm", "The share of actual less expected premium that is future service", 1),
        Column("accretion_curve", "text", "Another curve for interest on the CSM (B72(b))"),
        choice("release", "The CSM release", "plain", "over_return_long", "over_return_short"),
        choice("risk_mitigation", "VFA: what goes to finance, not the CSM (B115): changes in the guarantee value, "
               "or (yes) all finance on the cash flows", "no", "guarantee", "yes"),
        share("risk_mitigation_share", "VFA: how much of that is hedged", 1),
        Column("vfa_assessment", "text", "VFA: the eligibility assessment (B101), or where it is filed"),
        OCI,
        Column("crediting_curve", "text", "The curve of expected crediting rates, for projected_crediting"),
        Column("tolerance", "amount", "Rounding allowed in valuations and underlying items", default=1, low=0),
        *PAA_POLICIES,
        Column("entered_date", "date", "Held: when the treaty was concluded; default: the recognition date"),
        flag("retroactive", "Held: it covers events that have already happened (65A)"),
        Column("locked_in_date", "date", "Take-on: the date of the original locked-in curve"),
        Column("opening_csm", "amount", "Take-on: the CSM; for reinsurance held, negative is a net cost"),
        Column("opening_loss_component", "amount", "Take-on: the loss, or loss-recovery, component"),
        Column("opening_acquisition", "amount", "Take-on: acquisition costs paid and not yet amortised"),
        Column("opening_oci", "amount", "Take-on: accumulated OCI, a gain positive; default: from the curves"),
        Column("opening_unearned_premium", "amount", "Take-on, PAA: premiums received less premiums earned"),
        Column("opening_underlying_items", "amount", "Take-on, VFA: the fair value of the underlying items"),
    ), owner="group", tags=True, synonyms="group, groupes, groupe, groups of contracts, units of account"),

    Table("cashflows", "Expected cash flows. One group, valuation date, cause and step make an estimate", (
        GROUP, replace(VALUED, synonyms=""),
        Column("cause", "choice", "Default: new_business on the recognition date, non_financial after it",
               choices=("new_business", *CAUSES)),
        Column("step", "text", "A label for the analysis of change; steps of one date apply in file order"),
        need("kind", "kind", "What the amount is", choices=ESTIMATE_KINDS),
        Column("date", "date", "When it is paid or released; for units and levels, the last day that the row covers"),
        Column("month", "number", "Instead of date: months from the valuation date", low=0, high=12 * LONGEST_TERM),
        INCURRED,
        replace(AMOUNT, note="Undiscounted; guarantee_value is a present value"),
    ), owner="group", key=("valuation_date", "cause", "step"), identity=("kind", "date", "incurred"), additive=True,
        when="valuation_date", across=("kind", "month", "date"), one_of=("date", "month"),
        synonyms="cashflow, estimates, projections, flux, flux de tresorerie, flux attendus"),

    Table("actuals", "Cash paid and received, and other figures of the period", (
        GROUP, need("date", "date", "When it happened"),
        need("kind", "kind", "What the amount is", choices=ACTUAL_KINDS), AMOUNT, INCURRED,
        Column("reference", "text", "Tells apart payments that are otherwise alike"),
    ), owner="group", identity=("date", "kind", "incurred", "reference"), merged=True, additive=True, when="date",
        by_quarter=True, across=("kind", "date"), synonyms="actual, realise, realises, reel, reels, flux reels"),

    Table("curves", "Annually compounded rates. One row is a flat curve", (
        replace(CURVE, note="The curve's name"),
        need("date", "date", "The date of the curve", synonyms="valuation date"),
        need("term", "number", "In years", low=1e-4, high=LONGEST_TERM),
        need("rate", "rate", "A fraction, or with %", low=-0.5, high=0.99),
        choice("basis", "Spot rates, or the forward rate since the previous term", "spot", "forward"),
    ), key=("curve", "date"), identity=("term",), when="date", standing=True, across=("term",), value="rate",
        synonyms="curve, yield curves, yield curve, discount rates, courbes, courbe, taux"),

    Table("curve_rules", "A curve defined from another", (
        replace(CURVE, note="The new curve's name"), need("base", "text", "The curve that it starts from"),
        Column("date", "date", "The rule holds for base curves from this date; default: all"),
        Column("illiquidity_premium", "rate", "Added to every spot rate", low=-0.2, high=0.2),
        Column("ufr", "rate", "Smith-Wilson: the ultimate forward rate", low=-0.05, high=0.5),
        Column("alpha", "number", "Smith-Wilson: the speed of convergence", low=0.001, high=2),
        Column("last_liquid_term", "number", "Smith-Wilson: default is the base's last term", low=0, high=LONGEST_TERM),
    ), key=("curve", "date"), when="date", standing=True),

    Table("reinsurance", "Which treaty covers which group", (
        need("held_group", "text", "The group of reinsurance held"),
        need("underlying_group", "text", "The group of contracts issued"),
        need("share", "rate", "The share of the underlying claims that is recovered", low=0, high=1),
        flag("derive", "Quota share: take this share of the underlying group's estimates and actuals"),
        share("commission", "With derive: ceding commission, as a share of ceded premium", 0),
        flag("costs", "With derive: the reinsurer also bears its share of expenses and acquisition costs"),
    ), owner="held_group", key=("underlying_group",), synonyms="treaties, reassurance, traites"),

    Table("valuations", "A roll-forward of present values, in place of cash flows", (
        GROUP, need("date", "date", "The close that ends the period", synonyms="valuation date"),
        choice("liability", "Remaining coverage, or incurred claims", "remaining", "incurred"),
        need("line", "choice", "The line of the roll-forward", choices=LINES),
        Column("step", "text", "A label for the analysis of change"),
        Column("issued", "date", "New business: its date; default: the period's first day"),
        need("kind", "kind", "What the amount is; a net present value goes under claim",
             choices=(*KINDS[:7], "coverage_units")),
        AMOUNT,
    ), owner="group", key=("date",), identity=("liability", "line", "step", "issued", "kind"), additive=True,
        when="date", across=("kind",), synonyms="present values, roll forward"),

    Table("transition", "How a group's opening margin is found at transition, or when it is acquired", (
        GROUP,
        need("approach", "choice", "The approach", choices=(
            "full_retrospective", "modified_retrospective", "fair_value", *ACQUIRED)),
        Column("date", "date", "Full retrospective: the transition date, its first day in the book"),
        Column("past_net_cash", "amount", "Modified, GMM: cash in less cash out before transition (C12)"),
        Column("past_discounting", "amount", "Modified, GMM: the fall in present value on discounting to inception"),
        Column("past_interest", "amount", "Modified, GMM: interest accreted on the CSM (C15(a))"),
        Column("past_risk_release", "amount", "Modified: risk adjustment released before transition (C14, C17)"),
        Column("underlying_items", "amount", "Modified, VFA: their fair value at transition (C17(a))"),
        Column("past_charges", "amount", "Modified, VFA: charged to policyholders before transition"),
        Column("past_payments", "amount", "Modified, VFA: paid before transition without varying with the items"),
        share("earned_share", "Modified: the share of the coverage units provided before transition"),
        Column("earned", "amount", "Modified: instead of the share, the amount", low=0),
        Column("fair_value", "amount", "Fair value: that of the remaining coverage, a liability positive (C20)"),
        Column("consideration", "amount", "Acquired: received for the contracts (B94)"),
    ), owner="group", synonyms="acquired"),

    Table("derecognitions", "A group that is transferred or extinguished (74-77)", (
        GROUP, need("date", "date", "Its last day in the book"),
        need("price", "amount", "Paid to whoever takes it over; 0 if nothing"),
    ), owner="group", key=("date",), when="date", synonyms="transfers"),

    Table("portfolios", "The policies of the PAA groups that contracts are sorted into", (
        PORTFOLIO, CURRENCY, CURVE,
        Column("profitable_below", "rate", "A combined ratio below this has no significant possibility of becoming "
               "onerous (16(b))", low=0, high=1),
        *PAA_POLICIES, RA_INTEREST, OCI,
    ), key=("portfolio",), tags=True, synonyms="portefeuilles"),

    Table("contracts", "PAA contracts, earned one by one", (
        need("contract", "text", "Its number, unique in the book"), PORTFOLIO,
        Column("group", "text", "Default: by portfolio, year of issue and profitability"),
        Column("issue_date", "date", "Default: the start date"),
        need("start_date", "date", "The first day of cover", synonyms="coverage start"),
        need("end_date", "date", "The last day of cover", synonyms="coverage end"),
        need("premium", "amount", "For the whole cover", synonyms="prime, written premium"),
        Column("commission", "amount", "Acquisition costs of the contract"),
        Column("cancellation_date", "date", "The last day of cover, if it was cancelled"),
        Column("profitability", "choice", "Default: from combined_ratio, else remaining (18)", choices=PROFITABILITY),
        Column("combined_ratio", "rate", "Expected at issue; above 1 is onerous", low=0, high=10),
    ), owner="group", identity=("contract",), merged=True, synonyms="policies, contrats, polices"),

    Table("assumptions", "The PAA's onerous test from a loss ratio", (
        GROUP, need("date", "date", "They hold from this date", synonyms="valuation date"),
        need("loss_ratio", "rate", "Expected losses over unearned premium", low=0, high=10),
        share("cancellations", "The share of unearned premium that will be refunded"),
        share("adjustment_expenses", "As a share of losses"),
        share("expenses", "Other attributable expenses, as a share of unearned premium"),
        share("risk_adjustment", "As a share of discounted losses and adjustment expenses"),
        Column("pattern", "text", "The payment pattern; default: paid when incurred"),
        Column("future_premium", "amount", "Of contracts issued, not yet in force, and in no other table"),
        share("future_acquisition", "Their acquisition costs, as a share of that premium"),
        Column("average_accident_date", "number", "In years from the close; default: from the cover", low=0, high=50),
    ), owner="group", key=("date",), when="date", standing=True, synonyms="hypotheses"),

    Table("patterns", "Payment patterns and seasons", (
        need("pattern", "text", "The pattern's name"),
        need("month", "number", "Payments: the age at the end of the step, from the start of the accident period. "
             "Seasons: 1 to 12", low=1, high=12 * LONGEST_TERM),
        need("share", "rate", "Of the whole; the shares add up to 1", low=-1, high=1),
    ), key=("pattern",), identity=("month",), across=("month",), value="share", synonyms="cadences"),

    Table("claims", "Incurred claims by accident period, undiscounted", (
        GROUP, VALUED, ACCIDENTS,
        Column("ultimate", "amount", "The ultimate cost"),
        Column("paid", "amount", "With ultimate: paid so far; default: from actuals and triangles"),
        Column("outstanding", "amount", "Instead of ultimate: what is still to pay"),
        Column("risk_adjustment", "amount", "On what is still to pay"),
        need("pattern", "text", "The payment pattern"),
    ), owner="group", key=("valuation_date",), identity=("accident_period",), when="valuation_date",
        one_of=("ultimate", "outstanding"), synonyms="reserves, ultimates, provisions"),

    Table("triangles", "Claims paid, by accident period", (
        GROUP, ACCIDENTS,
        Column("date", "date", "The end of the period of payment"),
        Column("development", "number", "Instead of date: months from the start of the accident period", low=1,
               high=12 * LONGEST_TERM),
        need("basis", "choice", "How the amounts count", choices=("cumulative", "incremental")),
        replace(AMOUNT, note="Claims paid", synonyms="paid"),
    ), owner="group", identity=("accident_period", "date"), merged=True, when="date", across=("development", "date"),
        one_of=("date", "development"), synonyms="triangle"),

    Table("allocations", "Amounts known only by portfolio", (
        PORTFOLIO, need("date", "date", "When it happened, or for a risk adjustment is valued"),
        need("kind", "kind", "What the amount is",
             choices=(*KINDS[:6], "underlying_return", "investment_income", "other_expense")),
        AMOUNT,
        need("driver", "text", "A name in drivers, or equal, written_premium or outstanding_claims"),
        INCURRED, Column("released", "date", "A risk adjustment on incurred claims: when it will be released"),
    ), key=("portfolio",), identity=("date", "kind", "driver", "incurred", "released"), merged=True, additive=True,
        when="date", by_quarter=True),

    Table("drivers", "The weights of an allocation", (
        GROUP, need("driver", "text", "The driver's name"), need("date", "date", "It holds from this date"),
        need("value", "amount", "The group's weight", low=0),
    ), owner="group", key=("driver", "date"), when="date", standing=True),

    Table("fx", "Exchange rates: units of the reporting currency for one unit", (
        replace(CURRENCY, note="ISO 4217 code"), need("date", "date", "The day"),
        need("rate", "number", "On that day", low=1e-9, high=1e9, synonyms="closing, closing rate, cours"),
        Column("average", "number", "Since the previous average", low=1e-9, high=1e9, synonyms="average rate"),
    ), key=("currency",), identity=("date",), merged=True, when="date", synonyms="exchange rates, cours de change"),

    Table("settings", "The book's settings, in one row", (
        Column("entity", "text", "The reporting entity's name"),
        Column("reporting_currency", "currency", "Every close also posts in this currency"),
        choice("fx_flows", "Translate cash and new business at the period's average rate, or the day's",
               "average", "transaction"),
    ), one_of=("entity", "reporting_currency"), synonyms="parametres"),

    Table("accounts", "The chart of accounts. The row that matches the most dimensions wins", (
        need("account", "text", "The subledger's account, as the journal names it"),
        need("gl_account", "text", "The general ledger's account"),
        Column("gl_name", "text", "Its name"),
        *(Column(name, "text", f"Only for this {name}") for name in (
            "group", "portfolio", "cohort", "model", "side", "currency", "profitability", "transition")),
    ), tags=True, synonyms="chart of accounts, plan comptable"),
)}
# fmt: on
