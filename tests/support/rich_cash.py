"""A rich random book's cash that differs from what was expected: early, late, short, refunded, or after cover ended."""

from support.dice import DAY, END, Dice
from support.input_facts import all_groups, first_day_in_book, group_of, of_group, still_due

INCURRED_FIRST = ("claim", "expense", "investment_component")
MAY_BE_LATE = (*INCURRED_FIRST, "premium", "acquisition", "ceding_commission", "write_off", "investment_income")


def expected_after_cover(book, terms, kind):
    """Now and then an estimate has a refund, a clawback or a last instalment that falls due once the cover is over."""
    dice, end = book.dice, terms["coverage_end"]
    if kind in INCURRED_FIRST or kind == "risk_adjustment" or not dice.chance(0.15):
        return []
    return [{"kind": kind, "date": dice.day(end + DAY, end + 200 * DAY), "amount": dice.amount(dice.one_of([-70, 70]))}]


def perhaps_moved(book, terms, paid):
    """An expected payment comes early, or very late."""
    dice = book.dice
    if dice.chance(0.08):
        earliest = paid.get("incurred") or max(terms["recognition_date"], paid["date"] - 90 * DAY)
        return paid | {"date": dice.day(earliest, paid["date"])}
    if dice.chance(0.05):
        return paid | {"date": dice.day(max(paid["date"], terms["coverage_end"]), END)}
    return paid


def add_surprises(book, terms):
    """Payments and repayments that no estimate had, during the cover and after it."""
    dice, start, end = book.dice, terms["recognition_date"], terms["coverage_end"]
    possible = ["premium", "premium", *INCURRED_FIRST]
    possible.append("ceding_commission" if terms["side"] == "held" else "acquisition")
    for number in range(dice.whole(0, 3)):
        kind = dice.one_of(possible)
        day = book.day_or_close(*dice.one_of([(start, end), (end + DAY, min(end + 400 * DAY, END))]))
        columns = {"reference": f"Unexpected {number}"}
        if kind in INCURRED_FIRST:
            columns["incurred"] = dice.day(start, min(day, end))
        book.add_actual(terms, day, kind, dice.amount(dice.one_of([80, -60])), **columns)


def settle(book, terms):
    """What a PAA group expected and never had is dropped by an estimate, paid at last, written off or left."""
    dice = book.dice
    has_estimates = not any(of_group(book.rows, table, terms["group"]) for table in ("contracts", "valuations"))
    due = {kind: amount for kind, amount in still_due(book.rows, terms).items() if round(amount, 2)}
    outcome = dice.one_of(["written off", "paid", "left"] if has_estimates else ["paid", "left"])
    if outcome == "left" and not book.runs_off:
        return
    if outcome == "written off":
        ended = [{"kind": kind, "date": END, "amount": 0} for kind in due]
        book.add_estimate(terms, END, "non_financial", "write-off", ended)
        return
    for kind, amount in due.items():
        if kind == "premium" and amount > 0 and terms["side"] == "issued" and dice.chance(0.5):
            kind = "write_off"
        book.add_actual(terms, END, kind, round(amount, 2), reference="Settlement")


def name_contracts(book):
    """Most of a contract's cash is known by that contract, as `ifrs17 inputs` writes it."""
    dice = Dice(book.seed + 4000)
    contracts = {(group_of(book.rows, "contracts", row), row["contract"]) for row in book.rows["contracts"]}
    for row in book.rows["actuals"]:
        if (row["group"], row.get("reference")) in contracts and dice.chance(0.8):
            row |= {"contract": row["reference"], "by_contract": "yes"}


def make_some_late(book):
    """A row stays booked on the day that was drawn for it, and turns out to have been paid up to 100 days before."""
    dice, groups = Dice(book.seed + 5000), all_groups(book.rows)
    for number, row in enumerate(book.rows["actuals"]):
        earliest = max(first_day_in_book(book.rows, groups[row["group"]]) + DAY, row["date"] - 100 * DAY)
        earliest = max(earliest, row.get("incurred") or earliest)
        if row["kind"] in MAY_BE_LATE and earliest < row["date"] and dice.chance(0.08):
            paid = dice.day(earliest, row["date"] - DAY)
            row |= {"date": paid, "booking_date": row["date"], "reference": f"Late {number}"}
