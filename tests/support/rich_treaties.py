"""The treaties of a rich random book beyond the plain two: quota shares, cover for past events, and late cover."""

from datetime import date

from support import input_facts
from support.dice import DAY, END
from support.rich_openings import add_derived_treaty, derecognise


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
    book.add_group("Umbrella", dice.one_of(["GMM", "PAA"]), side="held", recognition_date=start)
    for name in dice.some_of(has_room, 2):
        book.rows["reinsurance"].append({"held_group": "Umbrella", "underlying_group": name, "share": 0.15})


def _ceded(book, name):
    return sum(link["share"] for link in book.rows["reinsurance"] if link["underlying_group"] == name)
