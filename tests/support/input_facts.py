"""What follows from a random book's input tables alone, worked out without the ledger.

Every function takes `rows`: each table as a list of dictionaries.
"""

import calendar
from collections import Counter, defaultdict
from datetime import date

from support.dice import DAY

CASH_SIGNS = {"premium": 1, "claim": -1, "expense": -1, "acquisition": -1, "investment_component": -1}
CASH_SIGNS |= {"sliding_commission": -1, "profit_commission": -1, "reinstatement_premium": 1}
CASH_SIGNS |= {"ceding_commission": -1, "asset_acquired": -1}
SHARED_BY_THE_BOOK = ("curves", "curve_rules", "patterns", "fx", "settings", "accounts", "portfolios")
SHARED_BY_THE_BOOK += ("large_claims",)
OWNERS = {"reinsurance": "held_group", "treaty_terms": "held_group"}
NEVER = date.max


def group_of(rows, table, row):
    """The group that a row belongs to, if any."""
    if table == "contracts" and not row.get("group"):
        return " ".join(_grouping(rows, row))
    return None if table == "accounts" else row.get(OWNERS.get(table, "group"))


def _grouping(rows, contract):
    [policies] = [row for row in rows["portfolios"] if row["portfolio"] == contract["portfolio"]]
    ratio, profitability = contract.get("combined_ratio", 1), "remaining"
    if ratio > 1:
        profitability = "onerous"
    elif ratio < policies["profitable_below"]:
        profitability = "profitable"
    return contract["portfolio"], str(issued(contract).year), contract.get("profitability") or profitability


def issued(contract):
    return min(contract.get("issue_date") or NEVER, contract["start_date"])


def is_superseded(rows, contract):
    """By a later revision of its term."""
    revisions = [row.get("ledger_revision", 0) for row in rows["contracts"] if row["contract"] == contract["contract"]]
    return contract.get("ledger_revision", 0) < max(revisions)


def booked(actual):
    return actual.get("booking_date") or actual["date"]


def of_group(rows, table, name):
    return [row for row in rows[table] if group_of(rows, table, row) == name]


def all_groups(rows):
    """The terms by name, with those of the groups that the ledger makes from contracts."""
    groups = {terms["group"]: terms for terms in rows["groups"]}
    for contract in sorted(rows["contracts"], key=lambda row: _first_day_in_group(rows, row)):
        name = group_of(rows, "contracts", contract)
        if name not in groups:
            [policies] = [row for row in rows["portfolios"] if row["portfolio"] == contract["portfolio"]]
            made = {"group": name, "model": "PAA", "side": "issued"}
            made["recognition_date"] = _first_day_in_group(rows, contract)
            groups[name] = policies | made | {"coverage_end": date(issued(contract).year + 1, 12, 31)}
    return groups


def _first_day_in_group(rows, contract):
    """An onerous contract counts from its issue (25(c))."""
    is_onerous = group_of(rows, "contracts", contract).endswith("onerous")
    return issued(contract) if is_onerous else contract["start_date"]


def first_day_in_book(rows, terms):
    replayed_until = [row["date"] for row in of_group(rows, "transition", terms["group"]) if row.get("date")]
    return max([terms["recognition_date"], *replayed_until])


def last_day_in_book(rows, name):
    return min((row["date"] for row in of_group(rows, "derecognitions", name)), default=NEVER)


def derived_links(rows, treaty):
    return [link for link in of_group(rows, "reinsurance", treaty) if link.get("derive") == "yes"]


def sharing_portfolios(rows):
    return {row["portfolio"] for row in rows["allocations"]}


def reserving_portfolios(rows):
    return {row["portfolio"] for row in (*rows["claims"], *rows["assumptions"]) if not row.get("group")}


def related_groups(rows, name):
    """The group, with all those that a treaty, an allocation or shared claims join to it."""
    bonds = [{link["held_group"], link["underlying_group"]} for link in rows["reinsurance"]]
    groups = all_groups(rows)
    for portfolio in sharing_portfolios(rows) | reserving_portfolios(rows):
        bonds.append({group for group, terms in groups.items() if terms["portfolio"] == portfolio})
    for treaty in rows["treaty_terms"]:
        covered = {group for group, terms in groups.items() if terms["portfolio"] == treaty["portfolio"]}
        bonds.append({treaty["held_group"], *covered})
    related = {name}
    while further := [bond for bond in bonds if bond & related and not bond <= related]:
        related = related.union(*further)
    return related


def only_groups(rows, names):
    """The inputs of a book that has no other groups."""
    portfolios = {terms["portfolio"] for name, terms in all_groups(rows).items() if name in names}
    kept = defaultdict(list, {table: list(rows[table]) for table in SHARED_BY_THE_BOOK})
    kept["allocations"] = [row for row in rows["allocations"] if row["portfolio"] in portfolios]
    for table in [table for table in rows if table not in kept]:
        kept[table] = [row for row in rows[table] if group_of(rows, table, row) in names]
    for table in ("claims", "assumptions"):
        kept[table] += [row for row in rows[table] if not row.get("group") and row["portfolio"] in portfolios]
    return kept


# Cash


def pool_of(rows, terms):
    """Only the ledger knows each group's part of an allocation, so the groups that share one are counted together."""
    return terms["portfolio"] if terms["portfolio"] in sharing_portfolios(rows) else terms["group"]


def net_cash(rows):
    """By pool, all that came in less all that went out while its groups were in the book."""
    net = Counter()
    for name, terms in all_groups(rows).items():
        cash = _own_cash(rows, terms) + _ceded_cash(rows, name)
        total = sum(CASH_SIGNS[kind] * amount for kind, _, amount in cash)
        total += sum(row.get("consideration", 0) for row in of_group(rows, "transition", name))
        total -= sum(row["price"] for row in of_group(rows, "derecognitions", name))
        net[pool_of(rows, terms)] += -total if terms["side"] == "held" else total
    for row in rows["allocations"]:
        net[row["portfolio"]] += CASH_SIGNS.get(row["kind"], 0) * row["amount"]
    return net


def ceding_commission(rows, treaty):
    """All that a treaty received, with acquisition cash flows from its recognition on (86(b))."""
    name, recognised = treaty["group"], treaty["recognition_date"]
    received = sum(
        amount
        for kind, day, amount in _own_cash(rows, treaty) + _ceded_cash(rows, name)
        if kind in ("ceding_commission", "acquisition") and day >= recognised
    )
    for link, kind, _, amount in _underlying_cash(rows, name):
        if kind == "premium":
            received += amount * link["share"] * (link.get("commission") or 0)
    return received


def _own_cash(rows, terms):
    """As (kind, date, amount)."""
    name, first_day = terms["group"], first_day_in_book(rows, terms)
    cash = [(row["kind"], booked(row), row["amount"]) for row in of_group(rows, "actuals", name)]
    if first_day > terms["recognition_date"] or has_policies_in_force(rows, terms):
        cash = [(kind, day, amount) for kind, day, amount in cash if day >= first_day]
    cash += [("claim", day, amount) for day, amount in _triangle_payments(rows, name) if day >= first_day]
    return [payment for payment in cash if payment[0] in CASH_SIGNS]


def has_policies_in_force(rows, terms):
    return bool(terms.get("locked_in_date") and of_group(rows, "contracts", terms["group"]))


def triangle_date(cell):
    return cell.get("date") or date(cell["accident_period"] + cell["development"] // 12 - 1, 12, 31)


def _triangle_payments(rows, name):
    so_far = Counter()
    for cell in sorted(of_group(rows, "triangles", name), key=triangle_date):
        paid = cell["amount"] - (so_far[cell["accident_period"]] if cell["basis"] == "cumulative" else 0)
        so_far[cell["accident_period"]] += paid
        yield triangle_date(cell), paid


def ceded_share(link, kind):
    if kind == "premium":
        return link["share"] * (1 - (link.get("commission") or 0))
    if kind in ("expense", "acquisition"):
        return link["share"] * (link.get("costs") == "yes")
    return link["share"] * (kind in ("claim", "investment_component"))


def _ceded_cash(rows, treaty):
    return [(kind, day, amount * ceded_share(link, kind)) for link, kind, day, amount in _underlying_cash(rows, treaty)]


def _underlying_cash(rows, treaty):
    """A treaty that derives from a portfolio with allocations covers all its groups alike."""
    groups, last_day = all_groups(rows), last_day_in_book(rows, treaty)
    ceded, portfolios = [], {}
    for link in derived_links(rows, treaty):
        terms = groups[link["underlying_group"]]
        portfolios[terms["portfolio"]] = link
        ceded += [(link, *paid) for paid in _own_cash(rows, terms) if paid[1] >= terms["recognition_date"]]
    for row in rows["allocations"]:
        if row["portfolio"] in portfolios and row["kind"] in CASH_SIGNS:
            ceded.append((portfolios[row["portfolio"]], row["kind"], row["date"], row["amount"]))
    return [(link, kind, day, amount) for link, kind, day, amount in ceded if day <= last_day]


def is_on_book_yield(terms):
    return terms["model"] == "VFA" and terms.get("oci") in ("yes", "book_yield")


def oci_that_stays(rows, terms):
    """A gain positive. Only the book yield leaves any: it mirrors the OCI on the underlying items (B134, 91(b))."""
    if not is_on_book_yield(terms):
        return 0
    signs, first_day = {"investment_income": 1, "underlying_return": -1}, first_day_in_book(rows, terms)
    actuals = [row for row in of_group(rows, "actuals", terms["group"]) if row["date"] >= first_day]
    return sum(signs.get(row["kind"], 0) * row["amount"] for row in actuals)


# What a PAA group is still owed, or still owes


def net_receivable(rows, terms):
    """An asset if positive. Nothing is due under the general model, where a missed payment leaves the estimate."""
    if terms["model"] != "PAA" or last_day_in_book(rows, terms["group"]) != NEVER:
        return 0
    groups, total = all_groups(rows), 0
    for kind, due in still_due(rows, terms).items():
        if kind != "acquisition" or terms.get("acquisition") != "expense":  # such costs count when paid (59(a))
            total += CASH_SIGNS[kind] * due
    for link in derived_links(rows, terms["group"]):
        for kind, due in still_due(rows, groups[link["underlying_group"]]).items():
            total += CASH_SIGNS[kind] * ceded_share(link, kind) * due
    return -total if terms["side"] == "held" else total


def may_have_been_settled_net(rows, terms):
    """The most by which a treaty's net receivable is in doubt.

    A premium and a commission that both look overdue may have been set off, so an estimate that drops one drops as
    much of the other. The inputs cannot tell that from two late payments.
    """
    flows = [
        row for row in of_group(rows, "cashflows", terms["group"]) if row["kind"] in ("premium", "ceding_commission")
    ]
    revised_on = [row["valuation_date"] for row in flows if row["cause"] not in (None, "new_business")]
    if not revised_on or not net_receivable(rows, terms):
        return 0
    return sum(max(row["amount"], 0) for row in flows if row["kind"] == "ceding_commission")


def still_due(rows, terms):
    """By kind, what the contracts, or else the estimates in force, expect beyond the cash that has come.

    Cash that goes back is no reason to expect more: a refund settles only a refund that was due.
    """
    kinds = ("premium", "ceding_commission" if terms["side"] == "held" else "acquisition")
    unsettled = {kind: _unsettled(rows, terms, kind) for kind in kinds}
    return {kind: max(usual, 0) - max(back, 0) for kind, (usual, back) in unsettled.items()}


def _unsettled(rows, terms, kind):
    """What was expected less what came: in the kind's natural direction, and in the other."""
    name, since = terms["group"], terms["recognition_date"] - DAY
    if contracts := [row for row in of_group(rows, "contracts", name) if not is_superseded(rows, row)]:
        since = date.min if has_policies_in_force(rows, terms) else since
        column = {"premium": "premium", "acquisition": "commission"}.get(kind)
        expected = sum(contract.get(column, 0) for contract in contracts)
        back = expected - sum(contract_total(rows, terms, contract, kind) for contract in contracts)
    else:
        back = 0
        flows = [row for row in of_group(rows, "cashflows", name) if row["kind"] == kind]
        expected = _expected_by_valuations(rows, name, kind)
        for day, cause, amounts in _estimates(flows):
            if cause != "new_business":
                expected, back, since = 0, 0, day
            expected += sum(amount for amount in amounts if amount > 0)
            back -= sum(amount for amount in amounts if amount < 0)
    settling = (kind, "write_off") if kind == "premium" else (kind,)
    actuals = [row for row in of_group(rows, "actuals", name) if booked(row) > since]
    cash = [row["amount"] for row in actuals if row["kind"] in settling]
    return expected - sum(x for x in cash if x > 0), back + sum(x for x in cash if x < 0)


def _expected_by_valuations(rows, name, kind):
    return sum(
        row["amount"] for row in of_group(rows, "valuations", name) if (row["line"], row["kind"]) == ("expected", kind)
    )


def _estimates(flows):
    """As (date, cause, amounts), in the order in which they apply."""
    amounts = defaultdict(list)
    for row in sorted(flows, key=lambda row: row["valuation_date"]):
        amounts[row["valuation_date"], row["cause"] or "new_business", row["step"]].append(row["amount"])
    return [(day, cause, own) for (day, cause, _), own in amounts.items()]


def contract_total(rows, terms, contract, kind):
    """A cancellation gives back the premium for the cover that is lost, and none of the commission."""
    if kind != "premium":
        return contract.get("commission", 0) * (kind == "acquisition")
    if terms.get("cancelled_premium") == "retained":
        return contract["premium"]
    first, last = contract["start_date"], contract["end_date"]
    cancelled = contract.get("cancellation_date") or last
    if not first <= cancelled < last:
        return contract["premium"] * (cancelled >= last)
    return contract["premium"] * _cover(rows, terms, first, cancelled) / _cover(rows, terms, first, last)


def _cover(rows, terms, first, last):
    """Day by day. In equal months a day is an instant, so a month has one interval fewer than it has days."""
    season = {row["month"]: row["share"] for row in rows["patterns"] if row["pattern"] == terms.get("season")}
    total = 0
    for day in (first + number * DAY for number in range((last - first).days + 1)):
        days = calendar.monthrange(day.year, day.month)[1]
        if terms.get("earning") == "days":
            total += season[day.month] / days if season else 1
        elif day != last and day.day != days:
            total += season.get(day.month, 1) / (days - 1)
    return total
