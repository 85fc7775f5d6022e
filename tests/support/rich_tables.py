"""The rest of a rich random book: its market data, its features, and what can be drawn only once those stand.

A feature is a function that adds groups or tables of its own. A book has every third feature, starting from its seed,
so any three seeds in a row use every input table.
"""

from datetime import date

from support import input_facts, rich_cash, rich_claims, rich_policies
from support.dice import START, month_end
from support.rich_earning import add_policies_in_force
from support.rich_extracts import add_changed_contracts
from support.rich_non_life import add_actuals_alone, add_contracts, add_named_contracts, add_reserving, add_shared_fund
from support.rich_openings import (
    add_acquisition_asset,
    add_derecognition,
    add_run_off,
    add_take_on,
    add_transition,
    derecognise,
)
from support.rich_treaties import (
    add_cover_of_any_groups,
    add_quota_shares,
    add_retroactive_cover,
    add_treaties_on_portfolios,
)
from support.rich_valuations import add_valuations

FEATURES = (
    *(add_contracts, add_reserving, add_quota_shares),
    *(add_derecognition, add_valuations, add_acquisition_asset),
    *(add_retroactive_cover, add_take_on, add_take_on),
)
RARE_FEATURES = (add_named_contracts, add_actuals_alone, add_shared_fund, add_run_off)  # a book has one
MAY_LEAVE = ("G0", "Held GMM", "Held PAA", "Old", "Old treaty", "Taken on", "Run-off", "Renewals", "Umbrella")
MAY_LEAVE += ("Fleet", "Cash only", "Liability B", "Home B", "Fund B", "Adverse development")
ACCOUNTS = (
    *("acquisition_asset", "cash", "goodwill", "equity", "oci_reserve", "oci", "exchange_differences"),
    *("lrc_pv", "lrc_ra", "lrc_csm", "lrc_paa", "lrc_loss_component", "lic_pv", "lic_ra"),
    *("insurance_revenue", "insurance_service_expenses", "insurance_finance"),
    *("arc_pv", "arc_ra", "arc_csm", "arc_paa", "arc_loss_recovery", "aic_pv", "aic_ra"),
    *("reinsurance_premiums", "reinsurance_recoveries", "reinsurance_finance"),
)
PATTERNS = {
    "winter": dict(enumerate([0.14, 0.12, 0.1, 0.06, 0.05, 0.03, 0.03, 0.05, 0.07, 0.1, 0.12, 0.13], 1)),
    "yearly": {12: 0.4, 24: 0.35, 36: 0.25},
    "quarterly": {3: 0.5, 6: 0.3, 12: 0.2},
}


def add_to(book):
    add_market_data(book)
    add_transition(book)
    for feature in (*FEATURES[book.seed % 3 :: 3], book.dice.one_of(RARE_FEATURES)):
        feature(book)
    rich_claims.add_to(book)
    add_cover_of_any_groups(book)
    if book.seed % 2:
        add_changed_contracts(book)
    _finish_groups(book)
    add_treaties_on_portfolios(book)
    rich_cash.name_contracts(book)
    rich_cash.make_some_late(book)
    if book.seed % 3 == 1:
        add_policies_in_force(book)
    _count_some_dates_in_months(book)
    if book.seed % 4 != 3:
        add_chart_of_accounts(book)


def _finish_groups(book):
    dice, rows = book.dice, book.rows
    sharing = input_facts.sharing_portfolios(rows)
    for name, terms in input_facts.all_groups(rows).items():
        is_alone = terms["portfolio"] not in sharing and not book.rows_of("valuations", name)
        if terms["model"] == "VFA" and is_alone and dice.chance(0.6):
            rich_policies.add_underlying_items(book, terms)
        if name in MAY_LEAVE and dice.chance(0.12):
            derecognise(book, terms)
    for row in rows["derecognitions"]:  # the fair values that were drawn after a group had left
        later = [actual for actual in book.rows_of("actuals", row["group"]) if actual["date"] > row["date"]]
        rows["actuals"] = [actual for actual in rows["actuals"] if actual not in later]
    for name, terms in input_facts.all_groups(rows).items():
        if terms["model"] == "PAA" and not book.rows_of("derecognitions", name):
            rich_cash.settle(book, terms)


def _count_some_dates_in_months(book):
    for row in book.rows["cashflows"]:
        valued, day = row["valuation_date"], row["date"]
        if valued == month_end(valued) and day == month_end(day) and book.dice.chance(0.5):
            row |= {"date": None, "month": 12 * (day.year - valued.year) + day.month - valued.month}


def add_market_data(book):
    book.add_curves("forwards", basis="forward")
    extrapolation = {"ufr": 0.033, "alpha": 0.12, "last_liquid_term": book.dice.one_of([None, 5])}
    book.rows["curve_rules"] += [
        {"curve": "illiquid", "base": "base", "illiquidity_premium": 0.004},
        {"curve": "illiquid", "base": "base", "date": date(2024, 6, 30), "illiquidity_premium": 0.007},
        {"curve": "extrapolated", "base": "base"} | extrapolation,
    ]
    for name, shares in PATTERNS.items():
        book.rows["patterns"] += [{"pattern": name, "month": month, "share": share} for month, share in shares.items()]
    flows = book.dice.one_of(["average", "transaction"])
    book.rows["settings"].append({"entity": f"Random Mutual {book.seed}", "fx_flows": flows})


def transaction_days(book):
    """The days besides the closes that need an exchange rate."""
    days = {START, *(terms["recognition_date"] for terms in book.rows["groups"])}
    if book.rows["settings"][0]["fx_flows"] == "transaction":
        days |= {row["valuation_date"] for row in book.rows["cashflows"]}
        for table in ("actuals", "allocations", "contracts", "derecognitions", "valuations"):
            days |= {value for row in book.rows[table] for value in row.values() if isinstance(value, date)}
        days |= {input_facts.triangle_date(cell) for cell in book.rows["triangles"]}
    return days


def add_chart_of_accounts(book):
    for number, account in enumerate(ACCOUNTS):
        book.rows["accounts"].append({"account": account, "gl_account": f"{4000 + 10 * number}", "gl_name": account})
    book.rows["accounts"] += [
        {"account": "insurance_revenue", "gl_account": "7001", "gl_name": "Revenue, short cover", "model": "PAA"},
        {"account": "lrc_csm", "gl_account": "3001", "gl_name": "Marge, région nord", "tag.region": "North"},
    ]
    # Each on an account of its own, since two rows that match a group equally well are refused.
    narrowed = {"lrc_pv": {"group": "G0"}, "lrc_ra": {"portfolio": "issued A"}, "lic_pv": {"cohort": "2023"}}
    narrowed |= {"cash": {"side": "held"}, "lic_ra": {"currency": "USD"}, "equity": {"transition": "fair_value"}}
    narrowed["insurance_finance"] = {"profitability": "onerous"}
    narrowed["insurance_service_expenses"] = {"movement": "claim"}
    for number, (account, dimension) in enumerate(narrowed.items()):
        book.rows["accounts"].append({"account": account, "gl_account": f"{8000 + number}"} | dimension)
