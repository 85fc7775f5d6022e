"""The circumstances in which an amount rightly changes no figure, each with its reason.

They are asked about only once an amount has been seen to change nothing, and to draw no notice.
"""

from support import input_facts
from support.dice import DAY, START
from support.helpers import lines

UNITS = ("coverage_units", "contracts", "reserve")
COST_OF_COVER = ("claim", "expense", "risk_adjustment", "capital")
RELEASE_THAT_READS = {
    "pvfp_real_world": "over_return_long",
    "pvfp_risk_neutral": "over_return_long",
    "excess_return": "over_return_short",
}


def is_rightly_idle(amount, book):
    return any(applies(amount, book) for applies in CIRCUMSTANCES)


def _is_the_limit_of_a_check(amount, book):
    return amount.column == "tolerance"


def _is_history(amount, book):
    """Before the transition date only the balances that it leaves count (C4)."""
    replayed = input_facts.of_group(amount.source.rows, "transition", amount.terms["group"])
    day = amount.row.get("valuation_date") or amount.row.get("date")
    return amount.table in ("cashflows", "actuals") and any(row.get("date") and day < row["date"] for row in replayed)


def _gives_a_margin_below_nil(amount, book):
    """Under the variable fee approach, the modified approach then has neither a CSM nor a loss component (C17(e))."""
    if amount.table != "transition" or amount.terms["model"] != "VFA":
        return False
    journal = book.journal(START, amount.close, group=amount.names)
    return amount.row["approach"] == "modified_retrospective" and "Take-on: CSM" not in set(journal["description"])


def _is_cover_of_a_paa_treaty(amount, book):
    """Its claims to come are never measured: the PAA has no such estimate (55), and a treaty no onerous test (68)."""
    if amount.table != "cashflows" or (amount.terms["model"], amount.terms["side"]) != ("PAA", "held"):
        return False
    return amount.row["kind"] in COST_OF_COVER and amount.row.get("incurred", input_facts.NEVER) > amount.day


def _is_for_an_onerous_test_that_finds_no_loss(amount, book):
    """Or for none, since later assumptions hold by the first close (57)."""
    if amount.column != "future_premium":
        return False
    assumptions = input_facts.of_group(amount.source.rows, "assumptions", amount.terms["group"])
    is_superseded = any(amount.day < row["date"] <= amount.close for row in assumptions)
    return is_superseded or not book.balances(amount.close, group=amount.names)["loss_component"].any()


def _is_units_of_the_last_period(amount, book):
    """Units share an amount between periods, and the period in which cover ends takes all that is left (B119)."""
    terms, rows = amount.terms, amount.source.rows
    first = max(amount.day, terms.get("coverage_start") or amount.day)
    last = min(terms["coverage_end"], input_facts.last_day_in_book(rows, terms["group"]))
    return amount.row.get("kind") in UNITS and not any(first <= close < last for close in amount.source.closes)


def _is_a_withdrawal_with_no_later_fair_value(amount, book):
    """It serves only to reconcile the underlying items, which are not in this ledger (111)."""
    actuals = input_facts.of_group(amount.source.rows, "actuals", amount.terms["group"])
    is_reconciled = any(row["kind"] == "underlying_items" and row["date"] >= amount.day for row in actuals)
    return amount.row.get("kind") == "underlying_withdrawal" and not is_reconciled


def _is_a_return_whose_fee_is_wholly_hedged(amount, book):
    """The estimates give the policyholders' share, and the entity's share passes the CSM by (B115)."""
    if amount.row.get("kind") != "underlying_return":
        return False
    hedged = amount.terms["risk_mitigation"]
    return (hedged == "yes" or "entity_share" in hedged) and amount.terms["risk_mitigation_share"] == 1


def _is_an_over_return_with_no_release_to_add_to(amount, book):
    """Under another policy of release it is kept for a what-if, which can change the policy."""
    if amount.row.get("kind") not in RELEASE_THAT_READS:
        return False
    opened = max((close for close in amount.source.closes if close < amount.close), default=START - DAY)
    released = lines(book, opened + DAY, amount.close, group=amount.names)["csm_release"]
    has_csm_left = book.balances(amount.close, group=amount.names)["csm"].any()
    return amount.terms.get("release") != RELEASE_THAT_READS[amount.row["kind"]] or not (released and has_csm_left)


def _is_a_weight_with_nothing_to_weigh(amount, book):
    """A driver may come before any amount. And only the general model locks in an average of curves (B73)."""
    if amount.table == "drivers":
        return amount.terms["portfolio"] not in input_facts.sharing_portfolios(amount.source.rows)
    is_weight_of_a_tranche = amount.row.get("line") == "undiscounted" and "issued" in amount.row
    return is_weight_of_a_tranche and (amount.terms["model"] != "GMM" or amount.terms["curve"] == "none")


def _is_beyond_the_layer(amount, book):
    """An excess of loss pays nothing more on a claim that has passed its limit, or once others have used its cover."""
    if amount.table != "large_claims":
        return False
    [layer] = [row for row in amount.source.rows["treaty_terms"] if "retention" in row]
    others = {row["reference"] for row in amount.source.rows["large_claims"]} - {amount.row["reference"]}
    has_passed_the_limit = amount.column == "outstanding" and amount.row["paid"] >= layer["retention"] + layer["limit"]
    return has_passed_the_limit or len(others) > layer["reinstatements"]


CIRCUMSTANCES = (
    _is_beyond_the_layer,
    _is_a_weight_with_nothing_to_weigh,
    _is_the_limit_of_a_check,
    _is_history,
    _gives_a_margin_below_nil,
    _is_cover_of_a_paa_treaty,
    _is_for_an_onerous_test_that_finds_no_loss,
    _is_units_of_the_last_period,
    _is_a_withdrawal_with_no_later_fair_value,
    _is_a_return_whose_fee_is_wholly_hedged,
    _is_an_over_return_with_no_release_to_add_to,
)
