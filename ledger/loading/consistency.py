"""Checks that need more than one table, or what the book already holds."""

from collections.abc import Iterator

import numpy as np

from ledger.domain import kinds
from ledger.domain.dates import Day, add_months, iso, parse_day, years
from ledger.domain.errors import Problem, listed, nearest
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.terms import Terms
from ledger.inputs import words
from ledger.inputs.drafts import Draft
from ledger.inputs.reading import Reading
from ledger.inputs.schema import normalise
from ledger.measurement.contracts import beyond_a_year, issue_dates
from ledger.services.catalogue import Catalogue


def check_draft(draft: Draft, groups: dict[str, Terms]) -> Iterator[Problem]:
    table = draft.table
    if not table.owner or table.name == "groups":
        return
    terms = groups.get(draft.owner)
    if terms is None:
        totals = normalise(draft.owner) in words.TOTALS
        hint = nearest(draft.owner, list(groups)[:2000])
        remedy = "Delete the totals row." if totals else f"{hint} A new group needs a row in `groups`.".strip()
        yield draft.problem("is an unknown group", remedy, column=table.owner, value=draft.owner)
    elif table.name in ("cashflows", "valuations", "claims", "derecognitions"):
        if draft.key[0] < iso(terms.recognition_date):
            message = f"is before the recognition of {terms.group}, {iso(terms.recognition_date)}"
            yield draft.problem(message, "Correct one of the dates.", column=table.when, value=draft.key[0])
        if table.name == "cashflows":
            yield from _check_estimate(draft, terms)
    elif table.name == "actuals":
        yield from _check_actuals(draft, terms)
    elif table.name == "contracts":
        yield from _check_contracts(draft, terms)


def _first(
    draft: Draft, rows: np.ndarray, message: str, remedy: str, column: str, values: np.ndarray
) -> Iterator[Problem]:
    for index in np.flatnonzero(rows)[:3].tolist():
        value = kinds.KINDS[values[index]] if column == "kind" else iso(values[index])
        yield draft.problem(message, remedy, index, column=column, value=value)


def _check_estimate(draft: Draft, terms: Terms) -> Iterator[Problem]:
    date, cause, _ = draft.key
    if cause == "non_performance" and not terms.is_held:
        yield draft.problem("applies only to reinsurance held (67)", "Use non_financial.", column="cause", value=cause)
    if cause != "new_business":
        c = draft.stacked()
        same_day = (c["date"] == parse_day(date)) & (c["amount"] != 0) & (c["kind"] != kinds.GUARANTEE_VALUE)
        remedy = "Only new business has flows on its own date: set its cause, or load this as an actual."
        yield from _first(draft, same_day, f"is the valuation date of a {cause} estimate", remedy, "date", c["date"])


_VFA_ONLY = (kinds.UNDERLYING_RETURN, kinds.UNDERLYING_ITEMS, kinds.UNDERLYING_WITHDRAWAL)
_BEFORE_RECOGNITION = (kinds.RECOVERABLE_AMOUNT, kinds.ASSET_TAKEN_ON, kinds.ASSET_ACQUIRED)


def _check_actuals(draft: Draft, terms: Terms) -> Iterator[Problem]:
    c = draft.stacked()
    kind, date, recognised = c["kind"], c["date"], iso(terms.recognition_date)
    if date.min() >= terms.recognition_date and kind.max() < kinds.UNDERLYING_RETURN:
        return
    early = date < terms.recognition_date
    allowed = np.isin(kind, (kinds.ACQUISITION, kinds.OTHER_EXPENSE, *_BEFORE_RECOGNITION)) & (not terms.is_taken_on)
    remedy = "A group is recognised by its first payment (25), and a take-on leaves earlier cash out."
    yield from _first(
        draft, early & ~allowed, f"is before {terms.group} is recognised, {recognised}", remedy, "date", date
    )
    late = ~early & np.isin(kind, _BEFORE_RECOGNITION)
    yield from _first(draft, late, f"applies only before recognition, {recognised}", "Correct the date.", "kind", kind)
    if terms.model != "VFA":
        remedy = "Use investment_income for a group under another model."
        yield from _first(draft, np.isin(kind, _VFA_ONLY), "applies only to VFA groups", remedy, "kind", kind)


def _check_contracts(draft: Draft, terms: Terms) -> Iterator[Problem]:
    c = draft.stacked()
    if terms.is_taken_on:
        yield draft.problem(
            "is taken on, so it cannot earn contract by contract", "Use another group.", value=terms.group
        )
    if terms.acquisition == "expense":
        message = "ends more than a year after its start, so acquisition costs cannot be expensed (59(a))"
        yield from _first(draft, beyond_a_year(c), message, "Set acquisition to defer.", "end_date", c["end_date"])
    message = f"is before {terms.group} is recognised, {iso(terms.recognition_date)} (25)"
    yield from _first(
        draft, c["start_date"] < terms.recognition_date, message, "Correct it.", "start_date", c["start_date"]
    )
    issued = issue_dates(c)
    if not terms.cohort_exemption:
        late = issued > add_months(issued.min(), 12)
        yield from _first(
            draft, late, "is over a year after the group's first (22)", "Use another group.", "start_date", issued
        )


def check_book(reading: Reading, catalogue: Catalogue) -> Iterator[Problem]:
    """The book as it would stand after the load."""
    drafts = reading.drafts
    if drafts["cashflows"] or drafts["groups"] or drafts["transition"]:
        yield from _check_tranches(reading, catalogue)
    if any(drafts[name] for name in ("reinsurance", "groups", "transition", "valuations", "derecognitions")):
        yield from _check_links(reading, catalogue)
    for (name, _), draft in drafts["derecognitions"].items():
        if len(dates := [record.key[0] for record in catalogue.view.records(["derecognitions"], [name])]) > 1:
            yield draft.problem(f"{name} would be derecognised on {' and on '.join(dates)}", "Withdraw one first.")
    if drafts["contracts"]:
        yield from _check_membership(reading, catalogue)
    if drafts["curves"] or drafts["curve_rules"]:
        market = catalogue.market
        for name, rules in market.rules.items():
            if (
                name in market.curves
                or {rule["base"] for rule in rules} & set(market.rules)
                or len({r["base"] for r in rules}) > 1
            ):
                yield Problem(
                    f"the curve {name!r} must have one base, itself loaded in `curves`, and no rates of its own"
                )
    for (_, key), draft in drafts["patterns"].items():
        if abs((total := draft.stacked()["share"].sum()) - 1) > 0.005:
            yield draft.problem(
                f"has shares that add up to {total:g}", "Give each step's share, not the running total.", value=key[0]
            )
    portfolios = {terms.portfolio for terms in catalogue.groups.values()}
    for (_, key), draft in drafts["allocations"].items():
        if key[0] not in portfolios:
            yield draft.problem(
                "is an unknown portfolio", nearest(key[0], portfolios), column="portfolio", value=key[0]
            )
    for name in {owner for table in ("groups", "transition") for owner, _ in drafts[table]} & set(catalogue.groups):
        yield from _check_terms(
            drafts["transition"].get((name, ())) or drafts["groups"][name, ()], catalogue.groups[name]
        )
    _warn_of_terms(reading, catalogue)


def _check_terms(draft: Draft, terms: Terms) -> Iterator[Problem]:
    approach, given = terms.approach, terms.transition.stated()
    if approach in ("modified_retrospective", "fair_value") and terms.model == "PAA":
        yield draft.problem(
            f"{terms.group} is a PAA group and has no CSM to find", "Take it on with opening_unearned_premium."
        )
    elif approach and terms.opening_csm is not None:
        yield draft.problem(f"{terms.group} has both an opening_csm and a row in transition", "Keep one.")
    elif approach == "full_retrospective" and (given["date"] <= terms.recognition_date or terms.is_taken_on):
        yield draft.problem(f"{terms.group} is replayed from its recognition, so the transition date must be later")
    elif approach == "modified_retrospective":
        own, other = (
            ("underlying_items", "past_net_cash") if terms.model == "VFA" else ("past_net_cash", "underlying_items")
        )
        if own not in given or other in given:
            yield draft.problem(f"{terms.group} is a {terms.model} group and needs {own}, not {other}", column=own)


def _check_tranches(reading: Reading, catalogue: Catalogue) -> Iterator[Problem]:
    """22: no contracts issued more than a year apart. A changed group must still begin before its estimates."""
    drafts = reading.drafts
    owners = {owner for table in ("cashflows", "groups") for owner, _ in drafts[table]} & set(catalogue.groups)
    first: dict[str, Day] = {}
    for record in sorted(catalogue.view.records(["cashflows"], owners), key=lambda record: record.first_day):
        terms, day = catalogue.groups[record.owner], record.first_day
        draft = drafts["cashflows"].get((record.owner, record.key)) or drafts["groups"].get((record.owner, ()))
        if draft and day < terms.recognition_date:
            yield draft.problem(
                f"{terms.group} has an estimate of {iso(day)}, before its recognition", "Withdraw it first."
            )
        late = record.key[1] == "new_business" and years(day) - years(first.setdefault(record.owner, day)) > 1 + 1e-9
        if late and draft and not terms.cohort_exemption:
            yield draft.problem(
                f"the new business of {iso(day)} is more than a year after {terms.group}'s first, of "
                f"{iso(first[record.owner])} (paragraph 22)",
                "Put it in a new group, or set cohort_exemption where the EU's exemption applies.",
            )


def _check_links(reading: Reading, catalogue: Catalogue) -> Iterator[Problem]:
    ceded: dict[str, float] = {}
    for held, links in catalogue.links.items():
        for name, row in links.items():
            draft = reading.drafts["reinsurance"].get((held, (name,)))
            fault = _link_fault(catalogue.groups.get(held), catalogue.groups.get(name), "derive" in row)
            if not fault and "derive" in row:
                fault = _derivation_fault(catalogue, held, name)
            ceded[name] = ceded.get(name, 0.0) + row["share"]
            if not fault and ceded[name] > 1 + 1e-9:
                fault = f"the shares of {name} add up to {ceded[name]:.1%}, over 100%"
            if fault:
                message, remedy = (
                    f"{held} cannot cover {name}: {fault}",
                    nearest(name, catalogue.groups) * (name not in catalogue.groups),
                )
                yield draft.problem(message, remedy) if draft else Problem(message, remedy)


def _link_fault(held: Terms | None, underlying: Terms | None, derived: bool) -> str:
    if held is None or underlying is None:
        return "that is an unknown group"
    if not held.is_held or underlying.is_held:
        return "the first must have the side held, and the second issued"
    if derived and (held.currency != underlying.currency or (held.model == "PAA") != (underlying.model == "PAA")):
        return "to derive its flows, both must be in one currency, and both or neither under the PAA"
    if derived and held.recognition_date > underlying.recognition_date:
        return "to derive its flows, the treaty must be recognised no later than the group"
    if derived and (underlying.approach or held.approach or held.is_taken_on != underlying.is_taken_on):
        return "flows cannot be derived across a transition, or where only one of them is taken on"
    return ""


def _derivation_fault(catalogue: Catalogue, held: str, name: str) -> str:
    """A derived treaty takes every flow of its group, for as long as the group has any."""
    ends, leaves = catalogue.groups[name].coverage_end, catalogue.derecognised.get(name)
    if catalogue.groups[held].coverage_end < ends:
        return f"it would derive flows up to {iso(ends)}, so its coverage_end must be no earlier"
    if leaves is not None and catalogue.derecognised.get(held, leaves + 1) > leaves:
        return f"the group is derecognised on {iso(leaves)}, so a treaty that derives from it must be too"
    if catalogue.view.records(["valuations"], [held, name]):
        return "flows cannot be derived where one of them is measured from valuations"
    return ""


def _check_membership(reading: Reading, catalogue: Catalogue) -> Iterator[Problem]:
    """24: a contract never changes group."""
    groups: dict[str, str] = {}
    for record in catalogue.view.records(["contracts"]):
        numbers = catalogue.view.contents([record])[0][1]["contract"].tolist()
        for number in sorted(groups.keys() & numbers)[:3]:
            names = groups[number], record.owner
            draft = reading.drafts["contracts"].get((names[1], ())) or reading.drafts["contracts"].get((names[0], ()))
            message, remedy = f"would be in both {names[0]} and {names[1]}", "A contract never changes group (24)."
            if draft:
                index = int(np.argmax(draft.stacked()["contract"] == number))
                yield draft.problem(message, remedy, index, column="contract", value=number)
        groups |= dict.fromkeys(numbers, record.owner)


def _warn_of_terms(reading: Reading, catalogue: Catalogue) -> None:
    loaded = [catalogue.groups[name] for name, _ in reading.drafts["groups"] if name in catalogue.groups]
    expensing = [
        t
        for t in loaded
        if (t.model, t.acquisition) == ("PAA", "expense") and t.coverage_end > add_months(t.first_day_of_cover, 12)
    ]
    by_contract = {record.owner for record in catalogue.view.records(["contracts"])} if expensing else ()
    if names := [terms.group for terms in expensing if terms.group not in by_contract]:
        warn(
            NoticeCode.COSTS_EXPENSED_BEYOND_A_YEAR,
            f"{listed(names)}: cover lasts over a year; costs may be expensed only if no contract's does (59(a)).",
        )
    if names := [
        terms.group for terms in loaded if terms.first_day_of_cover < terms.recognition_date and _is_new(terms)
    ]:
        warn(
            NoticeCode.UNUSUAL_RECOGNITION_DATE,
            f"{listed(names)}: recognised after coverage starts, which paragraphs 25 and 62 do not usually allow.",
        )
    for held, (name,) in reading.drafts["reinsurance"]:
        treaty, group = catalogue.groups.get(held), catalogue.groups.get(name)
        if (
            treaty
            and group
            and _is_new(treaty)
            and treaty.treaty_entered <= group.recognition_date < treaty.recognition_date
        ):
            warn(
                NoticeCode.UNUSUAL_RECOGNITION_DATE,
                f"{held} was entered by the recognition of {name} but is recognised later; see paragraph 62(b).",
            )
        if treaty and group and treaty.recognition_date < min(treaty.first_day_of_cover, group.recognition_date):
            warn(
                NoticeCode.UNUSUAL_RECOGNITION_DATE,
                f"{held} is recognised before its coverage and before {name}; see paragraphs 62 and 62A.",
            )


def _is_new(terms: Terms) -> bool:
    return not (terms.is_taken_on or terms.approach or terms.retroactive)
