"""Once a rich random book has run off, its results are its cash, and nothing is left but what is really still due."""

from collections import Counter

import pytest
from support import input_facts
from support.dice import START
from support.helpers import near, rows
from support.random_books import LONG_AFTER
from support.simulation import load_and_close, rich_book, seeds, translations

from ledger.domain.notices import WarningCode

MINOR_UNITS = {"JPY": 1, "KWD": 0.001}
RESULTS = ("insurance_revenue", "insurance_service_expenses", "insurance_finance", "oci")
RESULTS += ("reinsurance_premiums", "reinsurance_recoveries", "reinsurance_finance")
TAKEN_ON = ("equity", "oci_reserve", "goodwill")
NAMED_ABOVE = 2  # a close passes over the default tolerance of 1, in premiums and in acquisition costs
NEVER_LEFT = ("pv_remaining", "ra_remaining", "csm", "loss_component", "lic", "acquisition_asset")


def credits(book, **options):
    """By group and account."""
    found = rows(book.trial_balance(by="group", **options))
    return Counter({(row["group"], row["account"]): float(row["credit"] - row["debit"]) for row in found})


def rounding(source, terms):
    """A close rounds each kind of cash, where a share or a currency leaves it more digits than the minor unit has."""
    is_derived = input_facts.derived_links(source.rows, terms["group"])
    closes_that_round = len(source.closes) if is_derived or terms["currency"] == "JPY" else 1
    return 2 * closes_that_round * MINOR_UNITS.get(terms["currency"], 0.01)


def receivables(source, book):
    """By group. Where the inputs leave one in doubt, the book's stands if it is within that doubt."""
    groups, found = input_facts.all_groups(source.rows), Counter()
    for row in rows(book.balances(by="group")):
        terms, booked = groups[row["group"]], -float(row["lrc"])
        due = input_facts.net_receivable(source.rows, terms)
        is_within_doubt = abs(booked - due) < input_facts.may_have_been_settled_net(source.rows, terms)
        found[row["group"]] = booked if is_within_doubt else due
    return found


def left_over(source, book, receivable):
    """Only a PAA group's premium or commission may stay, if it was due and never came. The close must then name it."""
    groups = input_facts.all_groups(source.rows)
    named = groups_named(book, WarningCode.OLD_BALANCE)
    for row in rows(book.balances(by="group")):
        terms = groups[row["group"]]
        due, allowed = receivable[row["group"]], rounding(source, terms)
        yield from (f"{row['group']} has {part} of {row[part]}" for part in NEVER_LEFT if row[part])
        if float(row["lrc"] - row["loss_component"]) != near(-due, allowed * (terms["model"] == "PAA")):
            yield f"{row['group']} has an LRC of {row['lrc']}, and is owed {due:.2f}"
        if abs(row["lrc"]) > NAMED_ABOVE and row["group"] not in named:
            yield f"{row['group']} has an LRC of {row['lrc']}, and the last close does not say so"


def groups_named(book, code):
    """By a warning of the last close."""
    with book._figures(None, {}) as figures:
        closings = figures.closings(figures.closes[-1])
    return {group for group, closing in closings.items() if code in dict(closing.event.warnings)}


def left_over_once_translated(book):
    if True in translations(book):
        own = {row.pop("group"): row for row in rows(book.balances(by="group"))}
        for row in rows(book.balances(by="group", translate=True)):
            left = [part for part in (*NEVER_LEFT, "lrc") if row[part] and not own[row["group"]][part]]
            yield from (f"{row['group']} has {part} of {row[part]} once translated" for part in left)


def results_beside_cash(source, book, receivable):
    booked, results, allowed = credits(book), Counter(), Counter()
    expected = input_facts.net_cash(source.rows)
    for name, terms in input_facts.all_groups(source.rows).items():
        pool = input_facts.pool_of(source.rows, terms)
        results[pool] += sum(booked[name, account] for account in (*RESULTS, *TAKEN_ON))
        expected[pool] += receivable[name]
        allowed[pool] += rounding(source, terms)
    for pool, result in results.items():
        if result != near(expected[pool], allowed[pool]):
            yield f"{pool} has made {result:.2f} from cash of {expected[pool]:.2f}"


def commission_beside_cash(source, book):
    for name, terms in input_facts.all_groups(source.rows).items():
        if terms["side"] == "held" and terms["portfolio"] not in input_facts.sharing_portfolios(source.rows):
            movement = "paa_ceding_commission" if terms["model"] == "PAA" else "ceding_commission"
            posted = float(book.explain(movement, START, LONG_AFTER, group=name)["amount"].sum())
            received = input_facts.ceding_commission(source.rows, terms)
            if posted != near(received, rounding(source, terms)):
                yield f"{name} has posted commission of {posted:.2f}, and received {received:.2f}"


def oci_left(source, book):
    """On the book yield, the amount that stays is known from a group's own actuals, and in its own currency."""
    for translate in translations(book):
        booked = credits(book, translate=translate)
        for name, terms in input_facts.all_groups(source.rows).items():
            left, stays, allowed = booked[name, "oci"] + booked[name, "oci_reserve"], 0, 1e-6
            if input_facts.is_on_book_yield(terms):
                if translate or terms["portfolio"] in input_facts.sharing_portfolios(source.rows):
                    continue
                left, stays = booked[name, "oci"], input_facts.oci_that_stays(source.rows, terms)
                allowed = rounding(source, terms)
            if left != near(stays, allowed):
                yield f"{name} has {left:.2f} in OCI, not {stays:.2f}" + " once translated" * translate


def premiums_due_beside_the_lrc(source, book):
    """The report takes the LRC from the entries, and its parts from the running totals."""
    for row in rows(book.premiums_due(source.closes)):
        if row["lrc"] != row["unearned_premium"] - row["due"] - row["deferred_acquisition"] + row["loss_component"]:
            yield f"{row['group']} has premiums due that do not lead to its LRC on {row['date']}"


@pytest.mark.parametrize("seed", seeds(range(3, 9)))
def test_after_run_off_the_result_is_the_cash_and_only_what_is_due_is_left(seed, book):
    source = rich_book(seed)
    load_and_close(book, source.rows, source.closes)
    receivable = receivables(source, book)
    faults = [*left_over(source, book, receivable), *left_over_once_translated(book)]
    faults += [*results_beside_cash(source, book, receivable), *oci_left(source, book)]
    faults += [*commission_beside_cash(source, book), *premiums_due_beside_the_lrc(source, book)]
    assert not faults, "\n".join(faults)
