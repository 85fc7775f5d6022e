"""A rich random book's claims between reviews: accruals by a loss ratio, and reviews that name a portfolio."""

from datetime import date

from support import input_facts
from support.dice import DAY, END, START
from support.rich_non_life import SECOND_YEAR_END, SETTLED
from support.rich_openings import add_derived_treaty


def add_to(book):
    if book.rows["portfolios"] and book.dice.chance(0.6):
        policies = book.rows["portfolios"][0]
        policies["claims_accrual"] = "loss_ratio"
        _add_loss_ratios(book, policies["portfolio"])
        _add_reviews(book, policies["portfolio"])
    if book.seed % 3 == 2:
        _add_home(book)
    if not book.rows["triangles"] and book.seed % 4 == 2:
        book.rows["settings"][0]["year_end"] = book.dice.one_of(["June", 9])


def _add_home(book):
    """Groups that begin one after another, and share their portfolio's claims."""
    dice = book.dice
    shared = {"portfolio": "Home", "currency": dice.one_of(book.currencies), "coverage_end": SECOND_YEAR_END}
    shared |= {"coverage_start": None, "ra_percent": None, "cost_of_capital": None, "side": "issued"}
    groups = []
    for name, start in (("Home A", START), ("Home B", dice.day(START, date(2024, 3, 31)))):
        accrual = dice.one_of(["loss_ratio", "loss_ratio", "none"])
        terms = book.add_terms(name, "PAA", recognition_date=start, claims_accrual=accrual, **shared)
        groups.append(terms)
        book.add_actual(terms, start, "premium", dice.amount(5000))
        for number in range(dice.whole(1, 3)):
            incurred = dice.day(start, SECOND_YEAR_END)
            paid = incurred + dice.whole(0, 400) * DAY
            book.add_actual(terms, paid, "claim", dice.amount(900), incurred=incurred, reference=f"Claim {number}")
    _add_loss_ratios(book, "Home")
    _add_reviews(book, "Home")
    if dice.chance(0.5):
        add_derived_treaty(book, "Home quota share", groups)


def _add_loss_ratios(book, portfolio):
    dice = book.dice
    for day in (START, dice.day(date(2023, 6, 1), date(2024, 3, 31))):
        row = {"portfolio": portfolio, "date": day, "loss_ratio": round(dice.between(0.5, 1.2), 3)}
        options = {"adjustment_expenses": 0.08, "risk_adjustment": 0.06, "pattern": "yearly"}
        book.rows["assumptions"].append(row | dice.optional(options, 0.6))


def _add_reviews(book, portfolio):
    """The last releases whatever was never paid. A year is given by a day in it, so that any year end will do."""
    dice = book.dice
    groups = [terms for terms in input_facts.all_groups(book.rows).values() if terms["portfolio"] == portfolio]
    first_day = min(terms["recognition_date"] for terms in groups)
    for day in sorted({book.day_or_close(first_day + DAY, date(2025, 6, 30)) for _ in range(dice.whole(0, 3))}):
        has_risk = dice.chance(0.5)
        for year in range(first_day.year, min(day.year, SECOND_YEAR_END.year) + 1):
            ultimate = {"ultimate": dice.amount(4400)}
            estimate = dice.one_of([ultimate, ultimate | {"paid": dice.amount(800)}, {"outstanding": dice.amount(700)}])
            row = {"portfolio": portfolio, "valuation_date": day, "accident_period": date(year, 1, 1)}
            book.rows["claims"].append(
                row | estimate | {"risk_adjustment": 60 if has_risk else None, "pattern": "yearly"}
            )
    book.rows["claims"].append({"portfolio": portfolio, "valuation_date": END, "accident_period": START} | SETTLED)
