"""How the groups of a rich random book come into it and leave it: transition, take-on, prepaid costs, derecognition."""

from datetime import date

from support import input_facts
from support.dice import DAY, FIRST_YEAR_END, START

APPROACHES = ("modified_retrospective", "fair_value", "full_retrospective", "portfolio_transfer")
APPROACHES += ("business_combination", "modified_retrospective", "full_retrospective")
DATED_BY = {"actuals": "date", "cashflows": "valuation_date", "claims": "valuation_date", "assumptions": "date"}


def add_transition(book):
    """One group, and perhaps a treaty on it that comes into the book in the same way."""
    dice, approach = book.dice, APPROACHES[book.seed % len(APPROACHES)]
    models = ["GMM", "GMM", "VFA"]
    if approach not in ("modified_retrospective", "fair_value"):
        models.append("PAA")
    given = {}
    if approach == "full_retrospective":
        given["recognition_date"] = dice.day(date(2021, 6, 1), date(2022, 6, 30))
    old = _add_by_approach(book, "Old", dice.one_of(models), approach, **given)
    if dice.chance(0.5):
        shared = {name: old[name] for name in ("recognition_date", "currency")}
        model = dice.one_of([model for model in models if model != "VFA"])
        _add_by_approach(book, "Old treaty", model, approach, side="held", **shared)
        book.rows["reinsurance"].append({"held_group": "Old treaty", "underlying_group": "Old", "share": 0.3})


def _add_by_approach(book, name, model, approach, **given):
    dice, row = book.dice, {"group": name, "approach": approach}
    if approach == "full_retrospective":
        row["date"] = START
    elif approach == "fair_value":
        row["fair_value"] = dice.amount(dice.one_of([-1500, 2500]))
    elif approach == "modified_retrospective":
        if model == "VFA":
            sizes = {"underlying_items": dice.one_of([4000, -500]), "past_charges": 300, "past_payments": 200}
        else:
            sizes = {"past_net_cash": dice.one_of([4000, -2500]), "past_discounting": 200, "past_interest": 100}
        row |= {name: dice.amount(size) for name, size in (sizes | {"past_risk_release": 80}).items()}
        row |= dice.one_of([{"earned_share": 0.3}, {"earned": 2}])
    else:
        row["consideration"] = dice.amount(dice.one_of([-1500, 2500]))
    terms = book.add_terms(name, model, **given)
    book.add_flows(terms, taken_on=approach != "full_retrospective")
    book.rows["transition"].append(row)
    return terms


def add_take_on(book):
    """With every opening balance that its model has. Some come with a quota share that is taken on beside them."""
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
        terms[dice.one_of(["opening_csm", "opening_loss_component"])] = dice.amount(900)
    if side == "issued" and terms.get("acquisition") != "expense":
        terms["opening_acquisition"] = dice.amount(120)
    if model == "VFA":
        terms["opening_underlying_items"] = dice.amount(8000)
    else:
        terms["locked_in_date"] = date(2021, 3, 1)
    book.add_flows(terms, taken_on=True)
    if side == "issued" and dice.chance(0.4):
        opening = {"opening_unearned_premium": 700} if model == "PAA" else {"opening_csm": dice.amount(-200)}
        add_derived_treaty(book, "Taken on quota share", [terms], **opening)


def add_derived_treaty(book, name, covered, **given):
    """A quota share that derives its flows from groups of one currency. It may begin before them and end after them."""
    dice = book.dice
    is_taken_on = bool(given)
    given |= {"currency": covered[0]["currency"], "coverage_start": None}
    if dice.chance(0.6):
        given |= {column: covered[0].get(column) for column in ("ra_percent", "cost_of_capital", "units")}
    first_day = min(terms["recognition_date"] for terms in covered)
    given["recognition_date"] = first_day if is_taken_on else max(first_day - dice.one_of([0, 0, 50]) * DAY, START)
    given["coverage_end"] = max(terms["coverage_end"] for terms in covered) + dice.one_of([0, 0, 100]) * DAY
    treaty = book.add_terms(name, "PAA" if covered[0]["model"] == "PAA" else "GMM", side="held", **given)
    link = {"held_group": name, "share": 0.4, "derive": "yes"}
    link |= dice.optional({"commission": 0.2, "costs": "yes"})
    book.rows["reinsurance"] += [link | {"underlying_group": terms["group"]} for terms in covered]
    return treaty


def add_run_off(book):
    """A group that is taken on after its cover has ended, with nothing but incurred claims."""
    dice = book.dice
    model = dice.one_of(["PAA", "GMM"])
    given = {"coverage_start": None, "coverage_end": date(2022, 6, 30), "locked_in_date": date(2021, 7, 1)}
    terms = book.add_terms("Run-off", model, side=dice.one_of(["issued", "held"]), units=None, **given)
    terms["opening_unearned_premium" if model == "PAA" else "opening_csm"] = 0
    start, claims = terms["recognition_date"], []
    for _ in range(3):
        incurred, day = dice.day(date(2021, 7, 1), date(2022, 6, 30)), dice.day(start + DAY, start + 900 * DAY)
        claims.append({"kind": "claim", "incurred": incurred, "date": day, "amount": dice.amount(900)})
        book.add_actual(terms, dice.day(start, day + 90 * DAY), "claim", dice.amount(900), incurred=incurred)
    book.add_estimate(terms, start, None, None, claims)


def add_acquisition_asset(book):
    """Costs paid before recognition: impaired at one close, perhaps restored at the next, used whole or in parts."""
    dice, start = book.dice, date(2025, 2, 1)
    terms = book.add_group("Renewals", dice.one_of(["GMM", "PAA", "VFA"]), False, recognition_date=start)
    book.add_actual(terms, dice.day(START, FIRST_YEAR_END), "acquisition", dice.amount(400))
    book.add_actual(terms, START, dice.one_of(["asset_taken_on", "asset_acquired"]), dice.amount(100))
    book.add_actual(terms, FIRST_YEAR_END, "recoverable_amount", dice.amount(150))
    book.add_actual(terms, date(2024, 12, 31), "recoverable_amount", dice.amount(400))
    if dice.chance(0.6):
        flows = book.rows_of("cashflows", "Renewals")
        for day in sorted({row["valuation_date"] for row in flows if row["cause"] == "new_business"}):
            book.add_actual(terms, day, "acquisition_asset_used", dice.amount(40))


def add_derecognition(book):
    model, side = book.dice.one_of([(model, "issued") for model in ("GMM", "VFA", "PAA")] + [("GMM", "held")])
    derecognise(book, book.add_group("Sold", model, side=side))


def derecognise(book, terms, last_day=None):
    """During its cover or after it, and with any treaty that derives from it. Its later inputs never come."""
    name, first_day = terms["group"], input_facts.first_day_in_book(book.rows, terms)
    last_day = last_day or book.day_or_close(first_day, max(terms["coverage_end"], first_day) + 200 * DAY)
    if book.rows_of("derecognitions", name):
        return
    for table, column in DATED_BY.items():
        book.rows[table] = [row for row in book.rows[table] if row.get("group") != name or row[column] <= last_day]
    cells = [cell for cell in book.rows_of("triangles", name) if input_facts.triangle_date(cell) > last_day]
    book.rows["triangles"] = [cell for cell in book.rows["triangles"] if cell not in cells]
    price = book.dice.amount(book.dice.one_of([0, 500, 6000]))
    book.rows["derecognitions"].append({"group": name, "date": last_day, "price": price})
    for link in book.rows["reinsurance"]:
        if link["underlying_group"] == name and link.get("derive") == "yes":
            derecognise(book, book.terms_of(link["held_group"]), last_day)
