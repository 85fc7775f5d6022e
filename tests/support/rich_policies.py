"""The rarer policies of a rich random book's groups, and the estimates and actuals that each of them needs."""

from support.dice import DAY

UNITS_BASES = ("given", "time", "contracts", "outflows", "reserve", "settlement_period")
CURVES = ("base", "base", "illiquid", "extrapolated", "forwards", "none")


def vary_terms(book, terms):
    dice = book.dice
    terms["curve"] = dice.one_of(CURVES)
    terms["tag.channel"] = dice.one_of(["Broker", "Direct", None])
    terms |= dice.one_of([{}, {}, {"ra_percent": 0.06}, {"cost_of_capital": 0.06}])
    terms |= dice.one_of([{}, {}, {}, {"cohort": "Legacy", "profitability": "remaining", "cohort_exemption": "yes"}])
    terms |= dice.one_of([{}, {}, {"earning": "days"}, {"season": "winter"}])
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
        terms["risk_mitigation"] = dice.one_of(["no", "guarantee", "yes"])
        terms["risk_mitigation_share"] = dice.one_of([1, 0.6])
        terms["vfa_assessment"] = dice.one_of(["Filed as B101-7", None])
        terms["tolerance"] = 100_000  # the fair values of the underlying items are drawn, not rolled forward


def odds_of_kinds(terms):
    odds = {}
    if terms.get("units") in ("contracts", "reserve"):
        odds[terms["units"]] = 1
    if "cost_of_capital" in terms:
        odds |= {"capital": 1, "risk_adjustment": 0}
    if "ra_percent" in terms:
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
            sizes |= {"underlying_items": 8000, "underlying_withdrawal": 100}
    elif "release" in terms:
        sizes |= {"pvfp_real_world": 1500, "pvfp_risk_neutral": 900, "excess_return": 150}
    for close in book.closes:
        if terms["recognition_date"] + 10 * DAY < close <= terms["coverage_end"] and book.dice.chance(0.8):
            day = close - book.dice.one_of([0, 0, 0, 5]) * DAY
            for kind, size in sizes.items():
                book.add_actual(terms, day, kind, book.dice.amount(size))
