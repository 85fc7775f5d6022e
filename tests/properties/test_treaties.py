"""Treaties that follow one another cede their share of a whole portfolio, and settlements change no result."""

from collections import Counter

import pytest
from support import input_facts
from support.dice import END, START
from support.helpers import near, rows
from support.rich_treaties import PORTFOLIO_SHARE
from support.simulation import load_and_close, rich_book, seeds

AS_PLAIN_COVER = {"commission": None, "costs": None, "profit_commission": None, "reinsurer_margin": None}
AS_PLAIN_COVER |= dict.fromkeys(("min_commission", "min_commission_at", "max_commission", "max_commission_at"))


def quota_shares(seed):
    """The book with only one portfolio and the treaties on it, their rows, and the closes before any is commuted."""
    source = rich_book(seed)
    found = [row for row in source.rows["treaty_terms"] if row["held_group"].endswith(" year")]
    found = [row for row in found if row["portfolio"] == found[0]["portfolio"] and "opening_payable" not in row]
    if len(found) < 2:
        pytest.skip("this book has no treaties that cover a portfolio from its beginning")
    inputs = input_facts.only_groups(source.rows, input_facts.related_groups(source.rows, found[0]["held_group"]))
    commuted = min(END, *(input_facts.last_day_in_book(inputs, row["held_group"]) for row in found))
    return inputs, found, [close for close in source.closes if close < commuted] or pytest.skip("commuted at once")


def without_settlements(inputs, treaties, **changes):
    names = [row["held_group"] for row in treaties]
    terms = [row | {"settlements": None} | changes if row in treaties else row for row in inputs["treaty_terms"]]
    actuals = [row for row in inputs["actuals"] if row.get("group") not in names]
    return inputs | {"treaty_terms": terms, "actuals": actuals}


def results(book, close, **options):
    return [row for row in rows(book.income(START, close, by="group", **options)) if row["amount"]]


def totals(book, day, groups):
    """Undiscounted, and since the start."""
    found = Counter()
    with book._figures(None, {}) as figures:
        for close in (close for close in figures.closes if close <= day):
            for name, closing in figures.closings(close).items():
                if name in groups:
                    found["paid"] += sum(closing.event.state.claims_paid.values())
                    if close == day:
                        found["earned"] += closing.event.state.premium_earned
                        found["outstanding"] += sum(closing.event.state.claims_outstanding.values())
    return found


@pytest.mark.parametrize("seed", seeds([0, 1]))
def test_treaties_that_follow_one_another_cede_their_share_of_the_whole(seed, book):
    inputs, treaties, closes = quota_shares(seed)
    plain = without_settlements(inputs, treaties, **AS_PLAIN_COVER)
    plain["settings"] = [row | {"fx_flows": "average"} for row in plain["settings"]]
    load_and_close(book, plain, closes)
    groups = input_facts.all_groups(inputs)
    covered = [name for name, terms in groups.items() if terms["portfolio"] == treaties[0]["portfolio"]]
    with book._figures(None, {}) as figures:
        days = list(figures.closes)
    for day in days:
        whole = totals(book, day, covered)
        ceded = totals(book, day, [row["held_group"] for row in treaties])
        for name, amount in whole.items():
            assert ceded[name] == near(PORTFOLIO_SHARE * amount, 3 * len(days)), (day, name)
    assert whole["earned"]


@pytest.mark.parametrize("seed", seeds([0]))
def test_settlements_change_no_result(seed, new_book):
    inputs, treaties, closes = quota_shares(seed)
    inputs["settings"] = [row | {"fx_flows": "average"} for row in inputs["settings"]]
    settled, at_once = new_book(), new_book()
    load_and_close(settled, inputs, closes)
    load_and_close(at_once, without_settlements(inputs, treaties), closes)
    for close in closes:
        assert results(settled, close) == results(at_once, close)


@pytest.mark.parametrize("seed", seeds([2]))
def test_nor_do_they_for_treaties_that_are_linked_by_hand_under_any_model(seed, new_book):
    source = rich_book(seed)
    treaties = sorted({link["held_group"] for link in source.rows["reinsurance"] if link.get("derive")})
    if not treaties:
        pytest.skip("this book has no such treaty")
    related = set().union(*(input_facts.related_groups(source.rows, name) for name in treaties))
    inputs = input_facts.only_groups(source.rows, related)
    for table in ("cashflows", "actuals"):
        inputs[table] = [row for row in inputs[table] if row.get("group") not in treaties]
    never_settled = [{"held_group": name, "settlements": "yes"} for name in treaties]
    settled, at_once = new_book(), new_book()
    load_and_close(settled, inputs | {"treaty_terms": inputs["treaty_terms"] + never_settled}, source.closes)
    load_and_close(at_once, inputs, source.closes)
    for name in treaties:
        first_day = source.terms_of(name)["recognition_date"]
        last_day = input_facts.last_day_in_book(inputs, name)
        for close in (close for close in source.closes if first_day <= close < last_day):
            assert results(settled, close, group=name) == results(at_once, close, group=name)
    assert settled.reinsurers(source.closes)["owed_to_reinsurer"].any()
