"""A rich random book's non-life tables: contracts, loss ratios, reserves, triangles, and amounts known by portfolio."""

from datetime import date

from support import input_facts
from support.dice import DAY, END, FIRST_YEAR_END, START
from support.rich_openings import add_derived_treaty

SECOND_YEAR_END = date(2024, 12, 31)
# The last three are not open to the PAA (B133), and load with a warning.
PORTFOLIO_OCI = ("yes", "no", "locked_in", "effective_yield", "projected_crediting", "book_yield")
SETTLED = {"outstanding": 0, "risk_adjustment": 0, "pattern": "yearly"}  # only a review releases what is never paid
RATIOS = {"profitable": 0.7, "remaining": 0.9, "onerous": 1.2}


def add_contracts(book):
    """PAA contracts that are sorted into groups, some of them cancelled, tested from a loss ratio."""
    dice = book.dice
    policies = {"portfolio": "Motor", "currency": dice.one_of(book.currencies), "curve": "base"}
    policies |= {"profitable_below": 0.8, "tag.region": "North", "season": dice.one_of([None, "winter"])}
    for name in ("paa_interest", "discount_claims", "ra_interest"):
        policies[name] = dice.one_of(["yes", "no"])
    policies["oci"] = PORTFOLIO_OCI[book.seed // 3 % len(PORTFOLIO_OCI)]
    policies["acquisition"] = dice.one_of(["defer", "defer", "expense"])
    policies["earning"] = dice.one_of(["months", "days"])
    policies["loss_run_off"] = dice.one_of(["full", "simplified"])
    book.rows["portfolios"].append(policies)
    contracts = []
    for profitability in dice.some_of(list(RATIOS), 2):
        sorted_by = dice.one_of([{"combined_ratio": RATIOS[profitability]}, {"profitability": profitability}])
        for number in range(dice.whole(1, 4)):
            start = dice.day(date(2023, 2, 1), date(2024, 1, 15))
            contracts.append(_add_contract(book, policies, f"{profitability}-{number}", start, sorted_by))
    names = sorted({input_facts.group_of(book.rows, "contracts", contract) for contract in contracts})
    for name in names:
        if dice.chance(0.7):
            add_assumptions(book, name, RATIOS[name.split()[-1]])
    in_cover = dice.one_of([contract for contract in contracts if "cancellation_date" not in contract] or [None])
    if in_cover:
        costs = {"portfolio": "Motor", "date": in_cover["start_date"], "kind": "expense", "amount": dice.amount(300)}
        book.rows["allocations"].append(costs | {"driver": "written_premium"})


def add_named_contracts(book):
    """Contracts that name their group, the first of which may come long after the group's own first day."""
    dice = book.dice
    start = book.day_or_close(START, date(2023, 6, 30))
    terms = book.add_terms("Fleet", "PAA", recognition_date=start, coverage_start=None, coverage_end=date(2026, 6, 30))
    for number in range(dice.whole(1, 3)):
        _add_contract(book, terms, f"fleet-{number}", dice.day(start, start + 300 * DAY), {"group": "Fleet"})
    if dice.chance(0.5):
        add_assumptions(book, "Fleet", dice.one_of([0.7, 1.2]))
    if dice.chance(0.5):
        add_derived_treaty(book, "Fleet quota share", [terms])


def _add_contract(book, policies, number, start, columns):
    """With its cash: the premium at once, in two parts or short, and after a cancellation the refund."""
    dice = book.dice
    days = dice.one_of([0, 180, 364, 364, 364 if policies["acquisition"] == "expense" else 729])
    contract = {"contract": number, "portfolio": policies["portfolio"], "start_date": start}
    contract |= {"end_date": start + days * DAY, "premium": dice.amount(900)} | columns
    contract |= dice.optional({"issue_date": start - 20 * DAY, "commission": dice.amount(90)}, 0.7)
    if dice.chance(0.3):
        contract["cancellation_date"] = dice.day(start - DAY, contract["end_date"])
    book.rows["contracts"].append(contract)
    terms = {"group": input_facts.group_of(book.rows, "contracts", contract)}

    def pay(day, kind, amount, **more):
        if amount:
            book.add_actual(terms, day, kind, round(amount, 2), reference=number, **more)

    shares = dice.one_of([(1, 0), (1, 0), (0.5, 0.5), (0, 1), (0.8, 0)])
    for day, share in zip((start, start + dice.whole(30, 400) * DAY), shares, strict=True):
        pay(day, "premium", share * contract["premium"])
    refund = contract["premium"] - input_facts.contract_total(book.rows, policies, contract, "premium")
    pay(contract["end_date"] + 7 * DAY, "premium", -refund * dice.one_of([1, 1, 0]))
    pay(start + dice.one_of([0, 45]) * DAY, "acquisition", contract.get("commission", 0) * dice.one_of([1, 1, 1.2, 0]))
    incurred = dice.day(start, contract["end_date"])
    pay(incurred + dice.one_of([0, 60]) * DAY, "claim", dice.amount(600), incurred=incurred)
    return contract


def add_assumptions(book, name, ratio):
    dice = book.dice
    for day in (START, dice.day(date(2023, 6, 1), date(2024, 3, 31))):
        row = {"group": name, "date": day, "loss_ratio": round(ratio * dice.between(0.8, 1.1), 3)}
        options = {"cancellations": 0.03, "adjustment_expenses": 0.08, "expenses": 0.05, "risk_adjustment": 0.06}
        options |= {"pattern": "yearly", "future_acquisition": 0.1, "average_accident_date": 0.4}
        book.rows["assumptions"].append(row | dice.optional(options | {"future_premium": 400}, 0.6))


def add_actuals_alone(book):
    """A PAA group without any estimate, paid in advance or by instalments."""
    dice = book.dice
    terms = book.add_terms("Cash only", "PAA", side=dice.one_of(["issued", "issued", "held"]))
    start, end = terms["recognition_date"], terms["coverage_end"]
    for day in sorted({start, *(dice.day(start, end + 60 * DAY) for _ in range(dice.whole(0, 3)))}):
        book.add_actual(terms, day, "premium", dice.amount(1000))
        book.add_actual(terms, day, "ceding_commission" if terms["side"] == "held" else "acquisition", dice.amount(90))
    book.add_actual(terms, dice.day(end, END), "premium", -dice.amount(100), reference="Audit")
    book.add_actual(terms, dice.day(start, end), "claim", dice.amount(700))
    if terms["side"] == "issued" and dice.chance(0.6):
        add_assumptions(book, "Cash only", dice.one_of([0.7, 1.2]))


def add_reserving(book):
    """Two PAA groups with claims by accident year and paid triangles, and amounts known only for their portfolio."""
    dice = book.dice
    shared = {"portfolio": "Liability", "currency": dice.one_of(book.currencies), "recognition_date": START}
    shared |= {"coverage_end": SECOND_YEAR_END, "coverage_start": None, "ra_percent": None, "cost_of_capital": None}
    valued = [close for close in book.closes if FIRST_YEAR_END <= close < END][:4]
    is_taken_on, allocates_claims = dice.chance(0.4), dice.chance(0.4)
    groups = []
    for name, basis in (("Liability A", "cumulative"), ("Liability B", "incremental")):
        terms = book.add_terms(name, "PAA", opening_unearned_premium=0 if is_taken_on else None, **shared)
        groups.append(terms)
        book.add_estimate(terms, START, None, None, [{"kind": "premium", "date": START, "amount": 5000}])
        book.add_actual(terms, START, "premium", 5000)
        add_assumptions(book, name, dice.one_of([0.7, 1.1]))
        for year in range(2023 - is_taken_on, 2025):
            _add_accident_year(book, name, year, basis, [START] * (year == 2022) + valued, allocates_claims)
        for day in (START, date(2024, 7, 1)):
            least = 0 if day > START and name == "Liability B" else 1
            book.rows["drivers"].append({"group": name, "driver": "staff", "date": day, "value": dice.whole(least, 3)})
    if dice.chance(0.5):
        _add_large_loss(book, groups[0], dice.one_of(valued))
    _add_allocations(book, valued, allocates_claims)
    if not is_taken_on and dice.chance(0.4):
        add_derived_treaty(book, "Liability quota share", groups)


def _add_accident_year(book, name, year, basis, valued, allocates_claims):
    dice, labels = book.dice, {"group": name, "accident_period": year}
    payments = [dice.whole(200, 700) for _ in range(3)]
    for age, payment in enumerate(payments, 1):
        amount = sum(payments[:age]) if basis == "cumulative" else payment
        when = dice.one_of([{"development": 12 * age}, {"date": date(year + age - 1, 12, 31)}])
        book.rows["triangles"].append(labels | when | {"basis": basis, "amount": amount})
    for day in valued:
        if day.year >= year:
            ultimate = {"ultimate": dice.amount(4400)}
            choices = [ultimate | {"paid": dice.amount(800)}, {"outstanding": dice.amount(700)}]
            estimate = dice.one_of(choices if allocates_claims else [*choices, ultimate])
            estimate |= {"risk_adjustment": dice.one_of([None, 60]), "pattern": "yearly"}
            book.rows["claims"].append(labels | {"valuation_date": day} | estimate)
    book.rows["claims"].append(labels | {"valuation_date": END} | SETTLED)


def _add_large_loss(book, terms, day):
    """An estimate of one claim, beside the reserves of the same date."""
    incurred, paid = min(day, SECOND_YEAR_END) - 2 * DAY, day + 200 * DAY
    claim = {"kind": "claim", "incurred": incurred, "date": min(paid, END), "amount": book.dice.amount(500)}
    book.add_estimate(terms, day, "non_financial", "Large loss", [claim])


def _add_allocations(book, valued, allocates_claims):
    dice = book.dice
    kinds = ["premium", "expense", "acquisition", "investment_component", "investment_income", "other_expense"]
    for kind in dice.some_of(kinds, 3) + ["claim"] * allocates_claims:
        day = book.day_or_close(START, SECOND_YEAR_END)
        row = {"portfolio": "Liability", "date": day, "kind": kind, "amount": dice.amount(200)}
        if kind == "claim":
            row["incurred"] = dice.day(START, day)
        book.rows["allocations"].append(row | {"driver": dice.one_of(["staff", "equal"])})
    for day in valued[: dice.whole(0, 2)]:
        risk = {"portfolio": "Liability", "date": day, "kind": "risk_adjustment", "amount": dice.amount(200)}
        book.rows["allocations"].append(risk | {"driver": "outstanding_claims", "released": day + 300 * DAY})


def add_shared_fund(book):
    """Two VFA groups whose fund's return is known only in total."""
    dice = book.dice
    shared = {"portfolio": "Fund", "currency": dice.one_of(book.currencies)}
    groups = [book.add_group(name, "VFA", may_be_taken_on=False, **shared) for name in ("Fund A", "Fund B")]
    for terms in groups:
        weight = {"group": terms["group"], "driver": "units held", "date": START, "value": dice.amount(100)}
        book.rows["drivers"].append(weight)
    first_day = min(terms["recognition_date"] for terms in groups)
    for close in book.closes:
        if first_day <= close <= min(terms["coverage_end"] for terms in groups):
            for kind in ("underlying_return", "investment_income"):
                row = {"portfolio": "Fund", "date": close, "kind": kind, "amount": dice.amount(300)}
                book.rows["allocations"].append(row | {"driver": "units held"})
