"""A rich random book's policies that were in force when it began, and cancellations that state what is retained."""

from datetime import date

from support.dice import DAY, START, Dice


def add_policies_in_force(book):
    """A group that is taken on with its policies and their cash, perhaps with a treaty on it."""
    dice = Dice(book.seed + 7000)
    policies = {"portfolio": "Marine", "currency": dice.one_of(book.currencies), "curve": "base"}
    policies |= {"earning": dice.one_of(["months", "days"]), "paa_interest": dice.one_of(["yes", "no"])}
    policies |= {"cancelled_premium": dice.one_of(["full_term", "retained"]), "season": dice.one_of([None, "winter"])}
    book.rows["portfolios"].append(policies | {"profitable_below": 0.8})
    dates = {"recognition_date": START, "locked_in_date": START, "coverage_end": date(2023, 12, 31)}
    terms = policies | dates | {"group": "In force", "model": "PAA", "side": "issued"}
    book.rows["groups"].append(terms)
    ratio = dice.one_of([0.9, 1.2])
    for number in range(dice.whole(1, 3)):
        _add_policy(book, dice, terms, f"marine-{number}", ratio)
    if dice.chance(0.5):
        treaty = {"group": "In force treaty", "portfolio": "Marine ceded", "model": "PAA", "side": "held"}
        book.rows["groups"].append(treaty | dates | {name: policies[name] for name in ("currency", "curve")})
        link = {"held_group": treaty["group"], "underlying_group": terms["group"], "share": 0.4, "derive": "yes"}
        book.rows["reinsurance"].append(link | dice.optional({"commission": 0.2, "costs": "yes"}))


def _add_policy(book, dice, terms, number, ratio):
    """Its commission and a part of its premium were settled before the book began, and the rest is paid in it."""
    start = dice.day(date(2022, 3, 1), START - DAY)
    policy = {"contract": number, "portfolio": "Marine", "group": terms["group"], "combined_ratio": ratio}
    policy |= {"start_date": start, "end_date": start + 364 * DAY}
    policy |= {"premium": dice.amount(900), "commission": dice.amount(90)}
    if terms["cancelled_premium"] == "retained" and dice.chance(0.6):
        policy["cancellation_date"] = dice.day(start, policy["end_date"])
    book.rows["contracts"].append(policy)
    first_part = round(policy["premium"] / 2, 2)
    book.add_actual(terms, start, "acquisition", policy["commission"], reference=number)
    book.add_actual(terms, start, "premium", first_part, reference=number)
    rest = round(policy["premium"] - first_part, 2)
    book.add_actual(terms, dice.day(START, date(2023, 9, 30)), "premium", rest, reference=number)
