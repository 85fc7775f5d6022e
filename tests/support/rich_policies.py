"""The rarer policies of a rich random book's groups, and the estimates and actuals that each of them needs."""

from support.dice import DAY

UNITS_BASES = ("given", "time", "contracts", "outflows", "reserve", "settlement_period")
CURVES = ("base", "base", "illiquid", "extrapolated", "forwards", "none")
AT_A_CONSTANT_RATE = ("effective_yield", "projected_crediting")  # the bases of B132
MITIGATIONS = ("no", "no", "yes", "guarantee", "entity_share", "non_varying")
MITIGATIONS += ("entity_share_and_guarantee", "entity_share_and_non_varying", "guarantee_and_non_varying")


def vary_terms(book, terms, given):
    """`given` holds the terms that the caller will set, which those drawn here must suit."""
    dice = book.dice
    if "coverage_end" not in given and dice.chance(0.3):
        _shorten_cover(dice, terms)
    terms["curve"] = dice.one_of(CURVES)
    terms["tag.channel"] = dice.one_of(["Broker", "Direct", None])
    terms |= dice.one_of([{}, {}, {"ra_percent": 0.06}, {"cost_of_capital": 0.06}])
    terms |= dice.one_of([{}, {}, {}, {"cohort": "Legacy", "profitability": "remaining", "cohort_exemption": "yes"}])
    terms |= dice.one_of([{}, {}, {"earning": "days"}, {"season": "winter"}])
    if terms["oci"] == "yes" and dice.chance(0.5):
        terms["oci"] = "book_yield" if terms["model"] == "VFA" else "locked_in"
    if terms["model"] == "PAA":
        terms["discount_claims"] = dice.one_of(["yes", "yes", "no"])
        terms["loss_run_off"] = dice.one_of(["full", "simplified"])
        return
    terms["units"] = dice.one_of(UNITS_BASES)
    if dice.chance(0.2):
        terms |= {"oci": "projected_crediting", "crediting_curve": "forwards"}
    if terms["model"] == "GMM" and dice.chance(0.25):
        terms["accretion_curve"] = "illiquid"
    if terms["side"] == "issued" and dice.chance(0.7 if terms["model"] == "VFA" else 0.15):
        terms["release"] = dice.one_of(["over_return_long", "over_return_short"])
    if terms["model"] == "VFA":
        terms["risk_mitigation"] = dice.one_of(MITIGATIONS)
        terms["risk_mitigation_share"] = dice.one_of([1, 0.6])
        terms["vfa_assessment"] = dice.one_of(["Filed as B101-7", None])
        terms["tolerance"] = dice.one_of([None, 20])


def _shorten_cover(dice, terms):
    """To a year or less; or to one day, as for an event that is insured well ahead."""
    terms["coverage_end"] = terms["recognition_date"] + dice.one_of([90, 180, 364]) * DAY
    if dice.chance(0.15):
        terms["coverage_start"] = terms["coverage_end"]


def odds_of_kinds(terms):
    odds = {}
    if terms.get("units") in ("contracts", "reserve"):
        odds[terms["units"]] = 1
    if terms.get("cost_of_capital"):
        odds |= {"capital": 1, "risk_adjustment": 0}
    if terms.get("ra_percent"):
        odds["risk_adjustment"] = 0
    if terms["side"] == "held":
        odds["ceding_commission"] = 0.5
    return odds


def add_actuals(book, terms):
    """The figures of the period that the over-return and the underlying items need, at most closes."""
    sizes = {}
    if terms["model"] == "VFA":
        sizes |= {"local_gaap_result": 200, "pvfp_real_world": 1500, "pvfp_risk_neutral": 900, "excess_return": 150}
        if book.dice.chance(0.6):
            sizes["underlying_withdrawal"] = 100
    elif terms.get("release"):
        sizes |= {"pvfp_real_world": 1500, "pvfp_risk_neutral": 900, "excess_return": 150}
    for close in book.closes:
        if terms["recognition_date"] + 10 * DAY < close <= terms["coverage_end"] and book.dice.chance(0.8):
            day = close - book.dice.one_of([0, 0, 0, 5]) * DAY
            for kind, size in sizes.items():
                book.add_actual(terms, day, kind, book.dice.amount(size))


def add_underlying_items(book, terms):
    """Their fair value at some closes, rolled forward from the group's actuals once those are all drawn."""
    signs = {"premium": 1, "underlying_return": 1, "investment_component": -1, "underlying_withdrawal": -1}
    actuals = [row for row in book.rows_of("actuals", terms["group"]) if row["kind"] in signs]
    at_transition = [row.get("underlying_items") for row in book.rows_of("transition", terms["group"])]
    opening = terms.get("opening_underlying_items") or sum(filter(None, at_transition))
    terms["tolerance"] = 20 if terms["currency"] == "JPY" else terms["tolerance"]  # each close rounds to a whole yen
    for close in book.closes:
        if terms["recognition_date"] <= close <= terms["coverage_end"] and book.dice.chance(0.7):
            change = sum(signs[row["kind"]] * row["amount"] for row in actuals if row["date"] <= close)
            book.add_actual(terms, close, "underlying_items", round(opening + change, 2))
