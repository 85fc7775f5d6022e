"""The treaties of a rich random book beyond the plain two: quota shares, cover for past events, late cover, and
treaties on a portfolio with their settlements, commissions and layers.
"""

from datetime import date

from support import input_facts
from support.dice import DAY, END, LAST_COVER, START
from support.rich_openings import add_derived_treaty, derecognise

CONTINGENT = ("sliding_commission", "profit_commission", "reinstatement_premium")
SLIDING_SCALE = {"min_commission": 0.1, "min_commission_at": 0.9, "max_commission": 0.3, "max_commission_at": 0.4}
BASES = ("risks_attaching", "losses_occurring")
PORTFOLIO_SHARE = 0.25


def add_quota_shares(book):
    """Treaties that derive their flows from one group or two. Some have a commission of their own, or are commuted."""
    dice = book.dice
    for model in (dice.one_of(["GMM", "GMM", "VFA"]), "PAA"):
        covered = [book.add_group(f"Ceded {model}", model, may_be_taken_on=False)]
        if dice.chance(0.3):
            alike = {name: covered[0].get(name) for name in ("currency", "units")}
            covered.append(book.add_group(f"Also ceded {model}", model, may_be_taken_on=False, **alike))
        treaty = add_derived_treaty(book, f"Quota share {model}", covered)
        if dice.chance(0.5):
            _add_profit_commission(book, treaty)
        if dice.chance(0.25):
            derecognise(book, treaty)
        elif dice.chance(0.15):
            derecognise(book, covered[0])


def _add_profit_commission(book, treaty):
    """It is paid after the cover, and may have been accrued in an estimate."""
    dice, end = book.dice, treaty["coverage_end"]
    day = dice.day(end + DAY, min(end + 300 * DAY, END))
    book.add_actual(treaty, day, "ceding_commission", dice.amount(dice.one_of([90, 90, -40])))
    if dice.chance(0.5):
        accrual = [{"kind": "ceding_commission", "date": day, "amount": dice.amount(90)}]
        valued = book.day_or_close(treaty["recognition_date"] + DAY, end)
        book.add_estimate(treaty, valued, "non_financial", "profit commission", accrual)


def add_retroactive_cover(book):
    terms = book.add_terms("Adverse development", "GMM", side="held", retroactive="yes")
    book.add_flows(terms, taken_on=True)  # which gives it claims that were incurred before it began


def add_cover_of_any_groups(book):
    """A treaty on groups of whatever kind the book has, which may begin after them or end before them."""
    dice = book.dice
    issued = [name for name, terms in input_facts.all_groups(book.rows).items() if terms["side"] == "issued"]
    has_room = [name for name in issued if _ceded(book, name) <= 0.8]
    start = book.day_or_close(date(2023, 1, 1), date(2024, 6, 30))
    terms = book.add_group("Umbrella", dice.one_of(["GMM", "PAA"]), side="held", recognition_date=start)
    _add_amounts_that_depend_on_claims(book, terms)
    for name in dice.some_of(has_room, 2):
        book.rows["reinsurance"].append({"held_group": "Umbrella", "underlying_group": name, "share": 0.15})


def _add_amounts_that_depend_on_claims(book, terms):
    dice, start = book.dice, terms["recognition_date"]
    for kind in dice.some_of(CONTINGENT, dice.whole(0, 2)):
        valued = book.day_or_close(start + DAY, terms["coverage_end"])
        incurred, day = dice.day(start, valued), dice.day(valued + DAY, min(valued + 500 * DAY, END))
        row = {"kind": kind, "incurred": incurred, "date": day, "amount": dice.amount(120)}
        book.add_estimate(terms, valued, "non_financial", kind, [row])
        book.add_actual(terms, dice.day(incurred, day), kind, dice.amount(120), incurred=incurred)


def _ceded(book, name):
    return sum(link["share"] for link in book.rows["reinsurance"] if link["underlying_group"] == name)


def add_treaties_on_portfolios(book):
    """They need to know which groups leave the book, so they are drawn last.

    Each that works out its amounts is settled by actuals of its own and commuted in the end, so that its cash is known
    from the inputs alone. tests/properties/test_treaties.py holds its amounts to those of its groups.
    """
    for portfolio in ("Motor", "Liability"):
        groups = [terms for terms in input_facts.all_groups(book.rows).values() if terms["portfolio"] == portfolio]
        if groups and all(_ceded(book, terms["group"]) <= 1 - 2 * PORTFOLIO_SHARE - 0.1 for terms in groups):
            is_taken_on = any(_is_taken_on(terms) for terms in groups)
            _add_successive_quota_shares(book, groups, is_taken_on)
            if portfolio == "Motor" and not is_taken_on:
                _add_excess_of_loss(book, groups)
                _add_surplus(book, portfolio)


def _is_taken_on(terms):
    return any(terms.get(name) is not None for name in ("opening_unearned_premium", "locked_in_date", "take_on_date"))


def _add_held(book, name, groups, **given):
    given |= {"currency": groups[0]["currency"], "coverage_start": None, "coverage_end": LAST_COVER}
    return book.add_terms(name, "PAA", side="held", units=None, cost_of_capital=None, **given)


def _add_successive_quota_shares(book, groups, is_taken_on):
    """Two, which meet within a cohort and an accident year, and between them cover all time."""
    dice, portfolio = book.dice, groups[0]["portfolio"]
    first_day = min(terms["recognition_date"] for terms in groups)
    renewal = dice.one_of([date(2023, 7, 1), dice.day(date(2023, 3, 1), date(2024, 6, 30))])
    renewal = max(renewal, first_day + 2 * DAY)
    shared = {"portfolio": portfolio, "basis": dice.one_of(BASES), "share": PORTFOLIO_SHARE, "settlements": "yes"}
    shared |= dice.optional({"commission": 0.2, "costs": "yes"})
    for name, start, end in (("first", date(2020, 1, 1), renewal - DAY), ("second", renewal, date(2030, 12, 31))):
        row = shared | {"held_group": f"{portfolio} {name} year", "start_date": start, "end_date": end}
        given = {"recognition_date": max(start, first_day)}
        if is_taken_on and name == "first":
            given["opening_unearned_premium"] = 0
            row |= {"opening_payable": dice.amount(300), "opening_recoverable": dice.amount(200)}
        else:
            row |= dice.one_of([{}, SLIDING_SCALE]) | dice.one_of(
                [{}, {"profit_commission": 0.2, "reinsurer_margin": 0.05}]
            )
        treaty = _add_held(book, row["held_group"], groups, **given)
        book.rows["treaty_terms"].append(row)
        adjustments = ["sliding_commission"] * ("min_commission" in row) + ["profit_commission"] * (
            "reinsurer_margin" in row
        )
        _settle_and_commute(book, treaty, groups, ["premium", "ceding_commission", "claim", *adjustments])


def _settle_and_commute(book, treaty, groups, kinds):
    dice, first_day = book.dice, treaty["recognition_date"]
    for day in sorted({dice.day(first_day + DAY, date(2025, 12, 31)) for _ in range(dice.whole(1, 3))}):
        for kind in kinds:
            book.add_actual(treaty, day, kind, dice.amount(400 if kind in ("premium", "claim") else 50))
    last_day = min(END, *(input_facts.last_day_in_book(book.rows, terms["group"]) for terms in groups))
    if last_day >= first_day:
        derecognise(book, treaty, last_day)
    else:  # a group left before it began, so it is not bought
        for table, column in (("groups", "group"), ("actuals", "group"), ("treaty_terms", "held_group")):
            book.rows[table] = [row for row in book.rows[table] if row.get(column) != treaty["group"]]


def _add_excess_of_loss(book, groups):
    dice, portfolio = book.dice, groups[0]["portfolio"]
    treaty = _add_held(book, f"{portfolio} layer", groups, recognition_date=START)
    row = {"held_group": treaty["group"], "portfolio": portfolio, "basis": dice.one_of(BASES), "settlements": "yes"}
    row |= {"start_date": START, "end_date": date(2024, 12, 31), "retention": 300, "pattern": "yearly"}
    row |= {"limit": 400, "reinstatements": dice.whole(1, 2), "reinstatement_price": dice.amount(100)}
    book.rows["treaty_terms"].append(row | dice.optional({"share": 0.9, "loss_recovery": 0.05}))
    book.add_actual(treaty, START, "premium", dice.amount(200))
    for number in range(dice.whole(1, 3)):
        incurred = dice.day(date(2023, 3, 1), date(2024, 6, 30))
        claim = {"portfolio": portfolio, "reference": f"large {number}", "incurred": incurred}
        claim["policy_start"] = dice.day(START, incurred)
        cost = dice.amount(900)
        days = sorted({book.day_or_close(incurred, date(2026, 6, 30)) for _ in range(3)})
        for index, day in enumerate(days, 1):
            paid = round(cost * index / len(days) * dice.between(0.8, 1), 2)
            book.rows["large_claims"].append(claim | {"date": day, "paid": paid, "outstanding": round(cost - paid, 2)})
    _settle_and_commute(book, treaty, groups, ["claim", "reinstatement_premium"])


def _add_surplus(book, portfolio):
    """It has estimates and actuals of its own, and needs the portfolio only for the losses that it recovers."""
    dice = book.dice
    treaty = book.add_group(f"{portfolio} surplus", dice.one_of(["GMM", "PAA"]), side="held")
    row = {"held_group": treaty["group"], "portfolio": portfolio, "basis": dice.one_of(BASES), "derive": "no"}
    start = treaty["recognition_date"]
    book.rows["treaty_terms"].append(row | {"share": 0.1, "start_date": start, "end_date": start + 364 * DAY})
