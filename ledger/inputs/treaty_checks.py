"""What a treaty's terms need of the rest of the book: of its own group, the groups that it covers, and other treaties.

Any table may be the last to arrive, so every load that can break a treaty checks them all. A fault is reported at the
treaty's row if that is in the load.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from math import isclose

import numpy as np

from ledger.domain import kinds
from ledger.domain.dates import FOREVER, Day, add_months, iso
from ledger.domain.errors import Problem, nearest
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.records import TableName
from ledger.domain.terms import Model, Terms
from ledger.domain.treaties import Cession, TreatyTerms
from ledger.domain.treaty_links import quota_shares_on
from ledger.inputs.drafts import Reading
from ledger.inputs.late_treaty import LATE_TREATY
from ledger.inputs.stored_table import BookInputs

_CAN_INVALIDATE_A_TREATY = (
    *(TableName.TREATY_TERMS, TableName.REINSURANCE, TableName.GROUPS, TableName.PORTFOLIOS, TableName.CONTRACTS),
    *(TableName.TRANSITION, TableName.VALUATIONS, TableName.DERECOGNITIONS, TableName.CASHFLOWS, TableName.ACTUALS),
)

Fault = tuple[str, str]  # a text that reads on from the treaty's name, and the remedy


def check_treaties(reading: Reading, book: BookInputs) -> Iterator[Problem]:
    if not book.treaties or not reading.has_any(*_CAN_INVALIDATE_A_TREATY):
        return
    from_valuations = {record.owner for record in book.view.records([TableName.VALUATIONS])}
    for name, treaty in book.treaties.items():
        faults = [*_of_its_rows(name, book), *_of_its_group(name, treaty, book, from_valuations)]
        if not faults:
            faults = [*_of_its_links(name, treaty, book), *_of_its_own_amounts(name, treaty, book)]
            faults += _of_covered_groups(name, treaty, book, from_valuations)
        for fault in faults:
            yield _problem(reading, name, f"{name} {fault[0]}", fault[1])
    yield from _shares_over_the_whole(reading, book)


def _problem(reading: Reading, treaty: str, message: str, remedy: str) -> Problem:
    for draft in reading.of(TableName.TREATY_TERMS):
        if draft.owner == treaty:
            return draft.problem(message, remedy)
    return Problem(message, remedy)


def _of_its_rows(name: str, book: BookInputs) -> Iterator[Fault]:
    found = book.view.records([TableName.TREATY_TERMS], [name])
    if len({record.digest for record in found}) > 1:
        yield (
            "has rows of `treaty_terms` that differ in more than the portfolio",
            "Make them alike, or make two treaties.",
        )


def _of_its_group(name: str, treaty: TreatyTerms, book: BookInputs, from_valuations: set[str]) -> Iterator[Fault]:
    held = book.groups[name]
    works_out = treaty.is_excess_of_loss or treaty.adjusts_commission or (bool(treaty.portfolios) and treaty.derive)
    if not held.is_held:
        yield "has `treaty_terms`, but is no reinsurance held", "Give it the side held."
    elif held.approach:
        yield "cannot have `treaty_terms` beside a row of `transition`", "Take it on with opening balances instead."
    elif works_out and (held.model is not Model.PAA or name in from_valuations):
        remedy = "Give it the model PAA, or give it estimates and actuals of its own, with derive set to no."
        yield "can work out its amounts from its terms only under the PAA, and without `valuations`", remedy
    elif treaty.adjusts_commission and held.is_taken_on:
        remedy = "Give its commissions as estimates and actuals of the kinds sliding_commission and profit_commission."
        yield "is taken on, so the book lacks the experience that its commission depends on", remedy
    elif (treaty.opening_payable or treaty.opening_recoverable) and not held.is_taken_on:
        yield "has an opening balance with its reinsurer, but is not taken on", "Give it a locked_in_date in `groups`."
    elif treaty.is_excess_of_loss and held.recognition_date > treaty.start_date and not held.is_taken_on:
        remedy = f"Correct it, or take it on. {LATE_TREATY}"
        yield f"is recognised after its term begins, {iso(treaty.start_date)} (62(a))", remedy


def _of_its_links(name: str, treaty: TreatyTerms, book: BookInputs) -> Iterator[Fault]:
    by_hand = [record.key[0] for record in book.view.records([TableName.REINSURANCE], [name])]
    if treaty.portfolios and by_hand:
        yield f"covers a portfolio, and is linked to {by_hand[0]} in `reinsurance` too", "Withdraw one of them."
    elif not treaty.portfolios and not any(cession.derive for cession in book.cessions.get(name, {}).values()):
        yield "has terms for a derived treaty, and derives nothing", "Name its portfolio, or link it with derive."


def _of_its_own_amounts(name: str, treaty: TreatyTerms, book: BookInputs) -> Iterator[Fault]:
    """What it works out must not be given as well."""
    settled = treaty.kinds_settled(shares_costs=False)
    in_estimates = [*treaty.kinds_worked_out()]
    if kinds.PREMIUM in settled:
        in_estimates += [kinds.PREMIUM, kinds.CEDING_COMMISSION, kinds.ACQUISITION]
    in_actuals: list[kinds.Kind] = []
    if treaty.is_excess_of_loss:
        in_actuals = [kinds.CLAIM, *treaty.kinds_worked_out()]
    elif treaty.portfolios and treaty.derive:
        in_actuals = [kinds.PREMIUM]
    refused = {
        TableName.CASHFLOWS: in_estimates,
        TableName.ACTUALS: [kind for kind in in_actuals if kind not in settled],
    }
    remedies = {TableName.CASHFLOWS: "Leave it out.", TableName.ACTUALS: "Leave it out, or set settlements to yes."}
    for table, twice in refused.items():
        found = book.view.contents(book.view.records([table], [name])) if twice else []
        given = {kind for _, rows in found for kind in np.unique(rows["kind"]).tolist()}
        for kind in sorted(given.intersection(twice)):
            yield f"works out its {kinds.KINDS[kind]}, which its `{table}` would count twice", remedies[table]


def _of_covered_groups(name: str, treaty: TreatyTerms, book: BookInputs, from_valuations: set[str]) -> Iterator[Fault]:
    held = book.groups[name]
    for group, cession in book.cessions.get(name, {}).items() if treaty.portfolios else ():
        terms = book.groups[group]
        fault = _unlike_terms(held, treaty, terms, cession) or _leaves_first(book, held, terms, cession)
        if cession.derive and group in from_valuations:
            fault = "flows cannot be derived from a group that is measured from valuations", "Set derive to no."
        if treaty.is_excess_of_loss and _is_in_term(terms, treaty) and (other := _derived_by_hand(group, book)):
            remedy = f"Give {other} the portfolio in `treaty_terms` instead."
            fault = f"it applies to what quota shares leave of a claim, which is not known for {other}", remedy
        if fault:
            yield f"cannot cover {group}: {fault[0]}", fault[1]


def _unlike_terms(held: Terms, treaty: TreatyTerms, group: Terms, cession: Cession) -> Fault | None:
    if group.currency != held.currency and (cession.derive or treaty.is_excess_of_loss):
        return "both must be in one currency", "Give each currency a portfolio and a treaty of its own."
    if not cession.reads_the_group:
        return None
    if group.model is not Model.PAA or group.approach:
        return "a term can be applied only to a PAA group without a row of `transition`", "Link it by hand instead."
    if not cession.derive:
        return None
    if held.recognition_date > max(treaty.start_date, group.recognition_date):
        remedy = f"Recognise it by then. {LATE_TREATY}"
        return "the treaty is recognised after its cover of the group begins (62-62A)", remedy
    covers_history = group.is_taken_on and treaty.start_date < group.recognition_date
    if covers_history and not (held.is_taken_on and held.recognition_date == group.recognition_date):
        return "the group is taken on during the term, or after it", "Take the treaty on, on the same day."
    return None


def _leaves_first(book: BookInputs, held: Terms, group: Terms, cession: Cession) -> Fault | None:
    last_day = book.derecognised.get(group.group, FOREVER)
    if cession.derive and book.derecognised.get(held.group, FOREVER) > last_day:
        return f"the group is derecognised on {iso(last_day)}", "Derecognise the treaty by then too."
    return None


def _is_in_term(group: Terms, treaty: TreatyTerms) -> bool:
    return group.first_day_of_cover <= treaty.end_date and group.coverage_end >= treaty.start_date


def _derived_by_hand(group: str, book: BookInputs) -> str | None:
    links = ((treaty, cessions.get(group)) for treaty, cessions in book.cessions.items())
    return next((treaty for treaty, link in links if link and link.derive and link.term is None), None)


# No claim may be ceded more than once


def _shares_over_the_whole(reading: Reading, book: BookInputs) -> Iterator[Problem]:
    by_hand: dict[str, float] = defaultdict(float)
    for cessions in book.cessions.values():
        for group, cession in cessions.items():
            by_hand[group] += cession.share if cession.term is None else 0.0
    for portfolio in sorted({portfolio for treaty in book.treaties.values() for portfolio in treaty.portfolios}):
        on_portfolio = quota_shares_on(portfolio, book.treaties)
        covers = [(portfolio, 0.0, on_portfolio)]
        for group, share in by_hand.items():
            terms = book.groups.get(group)
            if share and terms and terms.portfolio == portfolio:
                on_group = {name: treaty for name, treaty in on_portfolio.items() if _is_in_term(terms, treaty)}
                covers.append((group, share, on_group))
        for covered, share, treaties in covers:
            together = _most_ceded_together(treaties, book)
            total = share + sum(treaties[name].share for name in together)
            if together and total > 1 and not isclose(total, 1):
                names = " and ".join([*together, *["its links in `reinsurance`"] * bool(share)])
                message = f"the shares of {covered} add up to {total:.1%}, over 100%, where {names} overlap"
                blamed = next((name for name in together if name in reading.owners(TableName.TREATY_TERMS)), "")
                remedy = "Correct their shares or their terms, or derecognise a treaty on the day that it is cut off."
                yield _problem(reading, blamed, message, remedy)
                break


def _most_ceded_together(treaties: Mapping[str, TreatyTerms], book: BookInputs) -> list[str]:
    """The treaties on the claim that is ceded most. It is one whose contract, and whose loss, begin some term."""
    days = sorted({treaty.start_date for treaty in treaties.values()})

    def covering(policy_start: int, loss_date: int) -> list[str]:
        return [
            name
            for name, treaty in treaties.items()
            if treaty.term.covers(policy_start, loss_date) and loss_date <= _last_day_of_loss(name, treaty, book)
        ]

    claims = [covering(start, loss) for start in days for loss in days if start <= loss]
    return max(claims, key=lambda names: sum(treaties[name].share for name in names), default=[])


def _last_day_of_loss(name: str, treaty: TreatyTerms, book: BookInputs) -> Day:
    """Attaching contracts outlast the term, whatever the treaty's coverage_end says. Then take them to be yearly."""
    last_day = book.groups[name].coverage_end
    if last_day <= treaty.end_date:
        last_day = int(add_months(treaty.end_date, 12))
    return min(last_day, book.derecognised.get(name, FOREVER))


def warn_of_unknown_portfolios(reading: Reading, book: BookInputs) -> None:
    """A treaty may come before its portfolio's first group, but not before the portfolio's policies as a rule."""
    drafts = [draft for draft in reading.of(TableName.TREATY_TERMS) if draft.key[0] and draft.owner in book.treaties]
    if not drafts:
        return
    known = {terms.portfolio for terms in book.groups.values() if not terms.is_held}
    known |= {record.key[0] for record in book.view.records([TableName.PORTFOLIOS])}
    for draft in drafts:
        if draft.key[0] not in known:
            text = f"{draft.owner}: covers nothing so far, since the book has no portfolio {draft.key[0]!r}."
            warn(NoticeCode.INPUT_WITHOUT_EFFECT, f"{text} {nearest(draft.key[0], known)}".strip())
