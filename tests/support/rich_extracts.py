"""Contracts with a history, as `ifrs17 inputs` writes it: late, endorsed, extended, cancelled and reinstated."""

from datetime import date

from support.dice import DAY, Dice

BASES = ("last_day", "first_day_without")


def add_changed_contracts(book):
    """In a made group or a named one. Each term ends uncancelled, so it earns its last premium, which is paid."""
    dice = Dice(book.seed + 6000)
    policies = {
        "portfolio": "Cargo",
        "currency": dice.one_of(book.currencies),
        "curve": "base",
        "profitable_below": 0.8,
    }
    policies |= {"end_date_is": dice.one_of(BASES), "earning": dice.one_of(["months", "days"])}
    policies |= {"paa_interest": dice.one_of(["yes", "no"]), "take_on_date": date(2022, 12, 31)}
    book.rows["portfolios"].append(policies)
    start = dice.day(date(2023, 2, 1), date(2023, 6, 30))
    columns = dice.one_of([{}, {"combined_ratio": 1.2}])
    name = f"Cargo 2023 {'onerous' if columns else 'remaining'}"
    if dice.chance(0.4):
        name, columns = "Cargo fleet", columns | {"group": "Cargo fleet"}
        terms = {key: policies[key] for key in ("portfolio", "currency", "curve", "earning", "end_date_is")}
        book.rows["groups"].append(
            terms
            | {
                "group": name,
                "model": "PAA",
                "side": "issued",
                "recognition_date": start,
                "coverage_end": date(2024, 12, 31),
            }
        )
    for number in range(dice.whole(1, 3)):
        first = {"contract": f"cargo-{number}", "portfolio": "Cargo", "start_date": start + 40 * number * DAY} | columns
        first |= {
            "end_date": first["start_date"] + 364 * DAY,
            "premium": dice.amount(900),
            "commission": dice.amount(90),
        }
        if number and dice.chance(0.5):
            first["booking_date"] = first["start_date"] + dice.whole(1, 120) * DAY
        history = _history(dice, first)
        book.rows["contracts"] += history
        paid = history[-1].get("booking_date", first["start_date"])
        for kind, column in (("premium", "premium"), ("acquisition", "commission")):
            book.add_actual({"group": name}, paid, kind, history[-1][column], reference=first["contract"])


def _history(dice, first):
    history = [first | {"ledger_revision": 1}]
    for change in dice.some_of(["endorsed", "endorsed from a day", "extended", "cancelled"], dice.whole(1, 3)):
        last = history[-1]
        booked = last.get("booking_date", first["start_date"]) + dice.whole(1, 100) * DAY
        row = last | {"booking_date": booked, "ledger_revision": len(history) + 1}
        if change == "cancelled":
            history.append(row | {"cancellation_date": dice.day(first["start_date"], booked)})
            row |= {"booking_date": booked + dice.whole(1, 100) * DAY, "ledger_revision": len(history) + 1}
        elif change == "extended":
            row["end_date"] += dice.whole(10, 60) * DAY
        else:
            row["premium"] = round(last["premium"] + dice.amount(200), 2)
            row["effective_date"] = dice.day(first["start_date"], first["end_date"]) if "day" in change else None
        history.append({name: cell for name, cell in row.items() if cell is not None})
    return history
