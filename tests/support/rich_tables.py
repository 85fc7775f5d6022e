"""The rest of a rich random book: one function for each feature that needs groups or tables of its own.

A book has every third feature, starting from its seed, so any three seeds in a row use every input table.
"""

from datetime import date

from support.dice import DAY

FIRST_DAY, YEAR_END = date(2023, 1, 1), date(2023, 12, 31)
APPROACHES = ("modified_retrospective", "fair_value", "full_retrospective", "portfolio_transfer")
APPROACHES += ("business_combination", "modified_retrospective")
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
    for feature in FEATURES[book.seed % 3 :: 3]:
        feature(book)
    if book.seed % 4 != 3:
        add_chart_of_accounts(book)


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
    days = {FIRST_DAY, *(terms["recognition_date"] for terms in book.rows["groups"])}
    if book.rows["settings"][0]["fx_flows"] == "transaction":
        days |= {row["valuation_date"] for row in book.rows["cashflows"]}
        for table in ("actuals", "allocations", "contracts", "derecognitions"):
            days |= {value for row in book.rows[table] for value in row.values() if isinstance(value, date)}
        days |= {date(year, 12, 31) for year in range(2022, 2027)}  # payments in triangles
    return days


def add_chart_of_accounts(book):
    for number, account in enumerate(ACCOUNTS):
        book.rows["accounts"].append({"account": account, "gl_account": f"{4000 + 10 * number}", "gl_name": account})
    book.rows["accounts"] += [
        {"account": "insurance_revenue", "gl_account": "7001", "gl_name": "Revenue, short cover", "model": "PAA"},
        {"account": "lrc_csm", "gl_account": "3001", "gl_name": "Marge, région nord", "tag.region": "North"},
    ]


def add_transition(book):
    dice, approach = book.dice, APPROACHES[book.seed % len(APPROACHES)]
    model, side = dice.one_of([("GMM", "issued"), ("GMM", "issued"), ("VFA", "issued"), ("GMM", "held")])
    given = {"side": side}
    row = {"group": "Old", "approach": approach}
    if approach == "full_retrospective":
        model = dice.one_of([model, model, "PAA"])
        given["recognition_date"] = dice.day(date(2021, 6, 1), date(2022, 6, 30))
        row["date"] = FIRST_DAY
    elif approach == "fair_value":
        row["fair_value"] = dice.amount(dice.one_of([-1500, 2500]))
    elif approach == "modified_retrospective":
        if model == "VFA":
            sizes = {"underlying_items": dice.one_of([4000, -500]), "past_charges": 300, "past_payments": 200}
        else:
            sizes = {"past_net_cash": dice.one_of([4000, -2500]), "past_discounting": 200, "past_interest": 100}
        row |= {name: dice.amount(size) for name, size in (sizes | {"past_risk_release": 80}).items()}
        row |= dice.one_of([{"earned_share": 0.3}, {"earned": 20}])
    else:
        row["consideration"] = dice.amount(dice.one_of([-1500, 2500]))
    terms = book.add_terms("Old", model, **given)
    book.add_flows(terms, taken_on=approach in ("modified_retrospective", "fair_value"))
    book.rows["transition"].append(row)


def add_take_on(book):
    """With every opening balance that its model has."""
    dice = book.dice
    model, side = dice.one_of(
        [("PAA", "issued"), ("PAA", "issued"), ("PAA", "held"), ("GMM", "held"), ("GMM", "issued"), ("VFA", "issued")]
    )
    terms = book.add_terms("Taken on", model, side=side, oci="yes", opening_oci=dice.one_of([None, 35.5, -20]))
    if model == "PAA":
        terms["opening_unearned_premium"] = dice.amount(2000)
        terms["opening_loss_component"] = dice.one_of([None, 150])
    elif side == "held":
        terms |= {"opening_csm": dice.amount(dice.one_of([-400, 400])), "opening_loss_component": 60}
    else:
        terms["opening_csm"] = dice.amount(900)
    if side == "issued" and terms.get("acquisition") != "expense":
        terms["opening_acquisition"] = dice.amount(120)
    if model == "VFA":
        terms["opening_underlying_items"] = dice.amount(8000)
    else:
        terms["locked_in_date"] = date(2021, 3, 1)
    book.add_flows(terms, taken_on=True)


def add_acquisition_asset(book):
    """Costs paid before recognition, impaired at one close and perhaps restored at the next."""
    dice = book.dice
    terms = book.add_group(
        "Renewals", dice.one_of(["GMM", "PAA", "VFA"]), may_be_taken_on=False, recognition_date=date(2025, 2, 1)
    )
    book.add_actual(terms, dice.day(FIRST_DAY, YEAR_END), "acquisition", dice.amount(400))
    book.add_actual(terms, FIRST_DAY, dice.one_of(["asset_taken_on", "asset_acquired"]), dice.amount(100))
    book.add_actual(terms, YEAR_END, "recoverable_amount", dice.amount(150))
    book.add_actual(terms, date(2024, 12, 31), "recoverable_amount", dice.amount(400))


def add_derecognition(book):
    model, side = book.dice.one_of([("GMM", "issued"), ("VFA", "issued"), ("PAA", "issued"), ("GMM", "held")])
    terms = book.add_group("Sold", model, side=side)
    last_day = book.day_or_close(terms["recognition_date"] + 200 * DAY, date(2024, 12, 31))
    for table, column in (("actuals", "date"), ("cashflows", "valuation_date")):
        book.rows[table] = [row for row in book.rows[table] if row["group"] != "Sold" or row[column] <= last_day]
    price = book.dice.amount(book.dice.one_of([0, 500, 6000]))
    book.rows["derecognitions"].append({"group": "Sold", "date": last_day, "price": price})


def add_quota_shares(book):
    """Treaties that derive their flows from the groups that they cover."""
    dice = book.dice
    for model in ("GMM", "PAA"):
        covered = book.add_group(f"Ceded {model}", model, may_be_taken_on=False)
        shared = {name: covered[name] for name in ("currency", "recognition_date", "coverage_end")}
        shared |= {name: covered.get(name) for name in ("ra_percent", "cost_of_capital", "units")}
        book.add_terms(f"Quota share {model}", model, side="held", **shared)
        link = {"held_group": f"Quota share {model}", "underlying_group": covered["group"], "share": 0.4}
        link |= {"derive": "yes", "commission": dice.one_of([None, 0.2]), "costs": dice.one_of(["yes", None])}
        book.rows["reinsurance"].append(link)


def add_retroactive_cover(book):
    book.add_group("Adverse development", "GMM", side="held", retroactive="yes")


def add_valuations(book):
    """A group whose present values are given, as a roll-forward that adds up at every close."""
    dice = book.dice
    model = dice.one_of(["GMM", "GMM", "VFA"])
    plain = dict.fromkeys(("ra_percent", "cost_of_capital", "units", "crediting_curve", "release", "coverage_start"))
    plain |= {"oci": dice.one_of(["no", "yes"]), "coverage_end": book.closes[-1], "portfolio": "Modelled"}
    terms = book.add_terms("Modelled", model, recognition_date=FIRST_DAY, **plain)
    new_business = {"premium": dice.whole(7000, 11000), "claim": 7000, "acquisition": 300, "risk_adjustment": 500}
    remaining, incurred = dict.fromkeys(new_business, 0), 0
    for close in book.closes:
        lines = []
        for kind, opening in remaining.items():
            first = close == book.closes[0]
            value = new_business[kind] if first else opening
            moves = {"interest": value // 50, "non_financial": dice.whole(-value // 8, value // 8)}
            moves |= {"financial": dice.whole(-20, 20), "curve": dice.whole(-30, 30)}
            expected = value // 4
            remaining[kind] = value + sum(moves.values()) - expected
            moves |= {"new_business" if first else "opening": value, "expected": expected, "closing": remaining[kind]}
            if dice.chance(0.7):
                moves["locked_in"] = moves["non_financial"] + dice.whole(-5, 5)
            if terms["oci"] == "yes":
                moves["closing_locked_in"] = remaining[kind] + dice.whole(-25, 25)
            lines += [("remaining", line, kind, amount) for line, amount in moves.items()]
            if kind != "risk_adjustment":
                book.add_actual(terms, close, kind, dice.amount(expected))
        claims = {"opening": incurred, "interest": incurred // 40, "new_claims": 300, "expected": incurred // 2}
        incurred += claims["interest"] + claims["new_claims"] - claims["expected"]
        lines += [("incurred", line, "claim", amount) for line, amount in (claims | {"closing": incurred}).items()]
        lines += [("remaining", "expected", "coverage_units", 10), ("remaining", "closing", "coverage_units", 35)]
        for liability, line, kind, amount in lines:
            step = "model" if line in ("non_financial", "locked_in") else None
            row = {"liability": liability, "line": line, "step": step, "kind": kind, "amount": amount}
            book.rows["valuations"].append({"group": "Modelled", "date": close} | row)


def add_contracts(book):
    """PAA contracts that are sorted into groups, some of them cancelled, tested from a loss ratio."""
    dice = book.dice
    policies = {"portfolio": "Motor", "currency": dice.one_of(book.currencies), "curve": "base"}
    policies |= {"profitable_below": 0.8, "tag.region": "North", "season": dice.one_of([None, "winter"])}
    for name in ("paa_interest", "discount_claims", "ra_interest", "oci"):
        policies[name] = dice.one_of(["yes", "no"])
    policies["acquisition"] = dice.one_of(["defer", "defer", "expense"])
    policies["earning"] = dice.one_of(["months", "days"])
    policies["loss_run_off"] = dice.one_of(["full", "simplified"])
    book.rows["portfolios"].append(policies)
    for profitability, ratio in (("profitable", 0.7), ("remaining", 0.9), ("onerous", 1.2)):
        terms = {"group": f"Motor 2023 {profitability}"}
        for number in range(4):
            start = dice.day(date(2023, 2, 1), date(2023, 12, 1))
            contract = {"contract": f"{profitability}-{number}", "portfolio": "Motor", "combined_ratio": ratio}
            contract |= {"issue_date": start - dice.one_of([0, 20]) * DAY, "start_date": start}
            contract |= {"end_date": start + dice.one_of([180, 364]) * DAY}
            contract |= {"premium": dice.amount(900), "commission": dice.amount(90)}
            if dice.chance(0.3):
                contract["cancellation_date"] = dice.day(start, contract["end_date"])
            book.rows["contracts"].append(contract)
            book.add_actual(terms, start, "premium", contract["premium"])
            book.add_actual(terms, start, "acquisition", contract["commission"])
            book.add_actual(terms, dice.day(start, contract["end_date"]), "claim", dice.amount(600 * ratio))
        if profitability != "profitable":
            add_assumptions(book, terms["group"], ratio)
    costs = {"portfolio": "Motor", "date": YEAR_END, "kind": "expense", "amount": dice.amount(300)}
    book.rows["allocations"].append(costs | {"driver": "written_premium"})


def add_assumptions(book, name, ratio):
    dice = book.dice
    for day in (FIRST_DAY, date(2024, 3, 31)):
        row = {"group": name, "date": day, "loss_ratio": round(ratio * dice.between(0.8, 1.1), 3)}
        options = {"cancellations": 0.03, "adjustment_expenses": 0.08, "expenses": 0.05, "risk_adjustment": 0.06}
        options |= {"pattern": "yearly", "future_premium": 400, "future_acquisition": 0.1, "average_accident_date": 0.4}
        book.rows["assumptions"].append(row | {key: value for key, value in options.items() if dice.chance(0.6)})


def add_reserving(book):
    """Two PAA groups with claims by accident year and paid triangles, and amounts known only for their portfolio."""
    dice = book.dice
    shared = {"portfolio": "Liability", "currency": dice.one_of(book.currencies), "recognition_date": FIRST_DAY}
    shared |= {"coverage_end": date(2024, 12, 31), "coverage_start": None, "ra_percent": None, "cost_of_capital": None}
    valued = [close for close in book.closes if close >= YEAR_END][:4]
    for name, basis in (("Liability A", "cumulative"), ("Liability B", "incremental")):
        terms = book.add_terms(name, "PAA", **shared)
        first_year = 2023
        if dice.chance(0.4):
            first_year, terms["opening_unearned_premium"] = 2022, 0
        book.add_estimate(terms, FIRST_DAY, None, None, [{"kind": "premium", "date": FIRST_DAY, "amount": 5000}])
        book.add_actual(terms, FIRST_DAY, "premium", 5000)
        add_assumptions(book, name, dice.one_of([0.7, 1.1]))
        for year in range(first_year, 2025):
            _add_accident_year(book, name, year, basis, [FIRST_DAY] * (year == 2022) + valued)
        for day in (FIRST_DAY, date(2024, 7, 1)):
            book.rows["drivers"].append({"group": name, "driver": "staff", "date": day, "value": dice.whole(1, 9)})
    for kind, driver in (("expense", "staff"), ("other_expense", "equal"), ("acquisition", "staff")):
        day = dice.day(FIRST_DAY, date(2024, 12, 31))
        row = {"portfolio": "Liability", "date": day, "kind": kind, "amount": dice.amount(200), "driver": driver}
        book.rows["allocations"].append(row)
    risk = {"portfolio": "Liability", "date": YEAR_END, "kind": "risk_adjustment", "amount": dice.amount(200)}
    book.rows["allocations"].append(risk | {"driver": "outstanding_claims", "released": date(2025, 6, 30)})


def _add_accident_year(book, name, year, basis, valued):
    dice, labels = book.dice, {"group": name, "accident_period": year}
    payments = [dice.whole(200, 700) for _ in range(3)]
    for age, payment in enumerate(payments, 1):
        amount = sum(payments[:age]) if basis == "cumulative" else payment
        book.rows["triangles"].append(labels | {"development": 12 * age, "basis": basis, "amount": amount})
    for day in valued:
        if day.year >= year:
            estimate = dice.one_of([{"ultimate": dice.amount(2400)}, {"outstanding": dice.amount(700)}])
            estimate |= {"risk_adjustment": dice.one_of([None, 60]), "pattern": "yearly"}
            book.rows["claims"].append(labels | {"valuation_date": day} | estimate)


FEATURES = (
    *(add_contracts, add_reserving, add_quota_shares),
    *(add_derecognition, add_valuations, add_acquisition_asset),
    *(add_retroactive_cover, add_take_on, add_take_on),
)
