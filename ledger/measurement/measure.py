"""Measure one group for one period. A close, a dry run, an accrual, a forecast and a restatement all come here."""

from dataclasses import dataclass, field, replace
from typing import Any

from ledger.domain import kinds, records
from ledger.domain.dates import iso, period_ends
from ledger.domain.errors import Refused
from ledger.measurement import currency, life_cycle, onerous, participating
from ledger.measurement.accounts import Accounts, Fact
from ledger.measurement.flows import Estimate
from ledger.measurement.gathering import Gathered, gather
from ledger.measurement.general import GeneralModel
from ledger.measurement.movements import BALANCE_ACCOUNTS, CSM, LIC_PV, LIC_RA, LOSS, MOVEMENTS, RA
from ledger.measurement.paa import PremiumAllocation
from ledger.measurement.period import Actuals, Period
from ledger.measurement.present_values import read_roll_forward
from ledger.measurement.rollforward import RollForward, net, present_value, risk
from ledger.measurement.settlement import book_elsewhere
from ledger.measurement.state import State
from ledger.measurement.units import Units, release_ratio
from ledger.measurement.valuation import Valuation, by_year

STALE_AFTER_DAYS = 31
_ON_BALANCE_SHEET = {m.name: (m.credit in BALANCE_ACCOUNTS) - (m.debit in BALANCE_ACCOUNTS) for m in MOVEMENTS.values()}


@dataclass
class Outcome:
    group: str
    state: State
    facts: list[Fact] = field(default_factory=list)
    warnings: list[tuple[str, str]] = field(default_factory=list)
    inputs: tuple[int, ...] = ()  # the positions of the inputs that were read
    derived: dict[str, bytes] = field(default_factory=dict)
    roll: RollForward | None = None
    refusal: str = ""


def measure(period: Period) -> Outcome:
    """A refusal is returned, not raised, so that a close can name every group that has one."""
    try:
        return _measure(period)
    except Refused as refusal:
        return Outcome(period.terms.group, period.state, refusal=str(refusal))


def _measure(period: Period) -> Outcome:
    terms = period.terms
    replayed: list[Fact] = []
    if terms.approach == "full_retrospective" and not period.state.recognised:
        period, replayed = _replay_history(period)
    if period.state.derecognised:
        _refuse_later_inputs(period)
        return Outcome(terms.group, replace(Accounts(period).state, closed=period.end))
    leaving = next(iter(period.dated("derecognitions")), None)
    if leaving and leaving.first_day < period.end:
        _refuse_later_inputs(replace(period, state=replace(period.state, closed=leaving.first_day)))
    a = Accounts(replace(period, end=leaving.first_day) if leaving else period)
    if replayed:
        a.facts, a.state.translated = replayed, {}
    roll, actuals = _account(a)
    if leaving:
        life_cycle.derecognise(a, {"date": leaving.first_day, **next(records.rows(period.columns(leaving)), {})})
    for allocation in period.allocations:
        a.record("AmountAllocated", amount=allocation.amount, **allocation.workings).always = True
    a.period = period
    currency.translate(a, actuals)
    a.state.closed, a.state.balances = period.end, a.balances()
    facts = [fact for fact in a.facts if fact.entries or fact.always]
    _check_movements(facts, a.state, opening={} if replayed else period.state.balances)
    return Outcome(terms.group, a.state, facts, a.warnings + period.notes, _positions(period, a), period.derived, roll)


def _account(a: Accounts) -> tuple[RollForward | None, Actuals]:
    period, terms = a.period, a.terms
    gathered = gather(period)
    everything = gathered.actuals
    if not period.state.recognised:
        early = everything.date < terms.recognition_date
        life_cycle.carry_acquisition_asset(a, everything.where(early))
        book_elsewhere(a, everything.where(early))
        gathered = gathered._replace(actuals=everything.where(~early))
        if period.end < terms.recognition_date:
            return None, everything
    valued = _value(a, gathered)
    if valued is None:
        return None, everything
    roll, actuals, cover = valued
    if actuals.has(kinds.COVERAGE_UNITS):
        roll.units_provided = actuals.totals()[kinds.COVERAGE_UNITS]
    ratio = release_ratio(roll.units_provided, roll.units_remaining)
    if terms.model == "PAA":
        PremiumAllocation(a, roll, actuals, ratio).account(gathered.contracts, cover)
    else:
        if not (a.state.recognised or roll.tranches):
            raise Refused(
                f"it is recognised on {iso(terms.recognition_date)} but has no new_business estimate. Load its "
                "`cashflows` with that valuation_date, or its `valuations`."
            )
        if terms.model == "VFA":
            actuals = _with_underlying_return(a, roll, actuals)
            participating.roll_underlying_items(a, actuals)
        GeneralModel(a, roll, actuals, ratio).account()
    _split_finance(a, roll, actuals)
    book_elsewhere(a, actuals)
    paid = actuals.where(actuals.kind == kinds.CLAIM)
    a.state.claims_paid = {str(year): a.minor(amount) for year, amount in by_year(paid.incurred, paid.amount).items()}
    _check_balances(a, roll)
    return roll, everything


def _value(a: Accounts, gathered: Gathered) -> tuple[RollForward, Actuals, list[Units]] | None:
    """The roll-forward, from cash flows or as the user's own model gives it."""
    period, actuals = a.period, gathered.actuals
    if period.state.values or any(record.table == "valuations" for record in period.records):
        roll = _given_roll_forward(a, gathered)
        return None if roll is None else (roll, actuals, [])
    valuation = Valuation(period, a.state)
    roll = valuation.run(gathered.estimates + _claims_as_assumed(period), actuals.has(kinds.COVERAGE_UNITS))
    if period.as_expected:
        actuals = Actuals.joined([actuals, *valuation.expected_cash])
    elif not any(actuals.has(kind) for kind in kinds.CASH) and roll.expected[: kinds.RISK_ADJUSTMENT].any():
        a.warn("no_actuals", "expected cash flows in the period but has no actuals")
    a.warnings += valuation.warnings
    if carried := period.outlook is None and valuation.carried_over():
        a.warn("carried", carried)
    curve = period.current_curve
    if curve.position and a.state.pieces and period.end - curve.date > STALE_AFTER_DAYS:
        a.warn("stale_curve", f"the curve {curve.name} is stale: its latest date is {iso(curve.date)}")
    a.state.claims_outstanding = {str(year): a.minor(x) for year, x in valuation.outstanding_by_year().items()}
    return roll, actuals, [holding.units for holding in valuation.holdings if holding.units]


def _given_roll_forward(a: Accounts, gathered: Gathered) -> RollForward | None:
    period, given = a.period, a.period.dated("valuations")
    if gathered.estimates or period.state.pieces:
        raise Refused("it has both `cashflows` and `valuations`. A group is measured from one or the other.")
    if len(given) == 1 and given[0].first_day == period.end:
        return read_roll_forward(period, given[0], a.state)
    if period.state.values and not any(period.state.values) and not given and not period.state.balances:
        return RollForward()
    if period.outlook is None or period.outlook.forecast:
        others = [iso(record.first_day) for record in given if record.first_day != period.end]
        hint = f"Close {', '.join(others)} first." if others else "Load it."
        raise Refused(f"it is measured from `valuations` and needs exactly one, dated {iso(period.end)}. {hint}")
    a.warn("not_accrued", "is measured from valuations, which cannot be accrued: it stands as at its last close")
    return None


def _claims_as_assumed(period: Period) -> list[Estimate]:
    """A group known only by its loss ratio has no expected claims until its premium is earned: so earn it first."""
    estimates = []
    if period.as_expected and period.terms.model == "PAA":
        for origin, source in [("", period), *((x.terms.group, x.period) for x in period.links if x.period)]:
            assumptions = onerous.assumptions_of(source)
            if assumptions and not source.dated("claims") and source.terms.recognition_date <= period.end:
                trial = Accounts(replace(source, records=[r for r in source.records if r.table != "assumptions"]))
                roll, _ = _account(trial)
                if roll and not roll.expected[kinds.CLAIM]:
                    earned = trial.major(trial.state.premium_earned - source.state.premium_earned)
                    digest = period.derive(onerous.claims_as_assumed(source, assumptions, earned))
                    estimates.append(Estimate(period.end, "new_business", "", digest, 0, origin))
    return estimates


def _with_underlying_return(a: Accounts, roll: RollForward, actuals: Actuals) -> Actuals:
    period, added = a.period, []
    if not actuals.has(kinds.UNDERLYING_RETURN):
        if period.as_expected:
            expected = participating.expected_return(period, roll, actuals)
            added.append(Actuals.of(kinds.UNDERLYING_RETURN, period.end, expected))
            if a.terms.oci_basis == "book_yield" and not actuals.has(kinds.INVESTMENT_INCOME):
                added.append(Actuals.of(kinds.INVESTMENT_INCOME, period.end, expected))
        elif period.state.balances or roll.tranches:
            a.warn("no_return", "has no underlying_return in the period; it is taken as nil")
    change = period.outlook and period.outlook.underlying_change
    if change and period.start <= change[0] <= period.end:
        gain = change[1] * participating.underlying_at_close(period, roll, actuals)
        # The items are taken to be held, so the same gain is investment income.
        added += [Actuals.of(kind, period.end, gain) for kind in (kinds.UNDERLYING_RETURN, kinds.INVESTMENT_INCOME)]
    return Actuals.joined([actuals, *added])


def _split_finance(a: Accounts, roll: RollForward, actuals: Actuals) -> None:
    """88-90: the change in accumulated OCI is moved out of finance."""
    basis, opening = a.terms.oci_basis, a.state.accumulated_oci
    if basis == "no":
        return
    closing = a.minor(roll.accumulated_oci)
    if basis == "book_yield":
        totals = actuals.totals()
        closing = opening + a.minor(totals[kinds.UNDERLYING_RETURN]) - a.minor(totals[kinds.INVESTMENT_INCOME])
        if actuals.has(kinds.UNDERLYING_RETURN) and not actuals.has(kinds.INVESTMENT_INCOME):
            a.warn("no_income", "uses the book yield (89(b)) but has no investment_income in the period")
        if closing and not a.balances():
            a.warn("oci_left", f"has run off; {a.shown(closing)} left in OCI goes to profit or loss")
            closing = 0
    a.record("FinanceDisaggregated", basis=basis, opening=opening, closing=closing, spread=a.state.oci_spread)
    a.state.accumulated_oci += a.post("finance_to_oci", closing - opening)


def _replay_history(period: Period) -> tuple[Period, list[Fact]]:
    """C3-C4: close every year from inception, then take on against equity what those closes leave."""
    terms, state = period.terms, State()
    last = terms.first_day_in_book - 1
    workings: dict[str, Any] = {"approach": terms.approach, "paragraph": "C4"}
    plain = terms.changed(transition={})
    market = replace(period.market, settings={})  # history is not translated
    for end in sorted({*period_ends(terms.recognition_date - 1, last, "year"), last}):
        year = replace(period, terms=plain, state=state, end=end, market=market, outlook=None, links=[], allocations=[])
        outcome = _measure(replace(year, notes=[]))
        state = outcome.state
        workings[f"csm {iso(end)}"] = state.balances.get(CSM, 0)
        period.notes += [(code, f"{text} ({iso(end)})") for code, text in outcome.warnings if code.startswith("no_")]
    entries = {f"take_on_{account}": amount for account, amount in state.balances.items()}
    if state.accumulated_oci:
        entries["take_on_oci"] = state.accumulated_oci * terms.sign
    fact = Fact("Recognised", workings, transacted=terms.first_day_in_book, entries=entries, always=True)
    return replace(period, state=state), [fact]


def _refuse_later_inputs(period: Period) -> None:
    if period.dated("cashflows") or period.dated("valuations") or len(gather(period).actuals.date):
        raise Refused("it has inputs dated after its derecognition. Withdraw them.")


def _positions(period: Period, a: Accounts) -> tuple[int, ...]:
    terms = period.terms
    own = [r for r in period.records if r.first_day <= period.end and r.last_day > period.state.closed]
    positions = {record.position for record in own} | {piece.position for piece in period.state.pieces}
    positions |= {allocation.position for allocation in period.allocations}
    for link in period.links:
        positions |= {r.position for r in link.period.records if r.first_day <= period.end} if link.period else set()
    if a.state.recognised and terms.curve in (*period.market.curves, *period.market.rules):
        days = [period.opened, period.end, *(day for day, _ in a.state.locked_in)]
        dates = period.market.curve_dates(terms.curve)
        positions |= {period.market.curve(terms.curve, day).position for day in days if dates and day >= dates[0]}
    for name in (("fx", terms.currency), ("curve_rules", terms.curve), ("patterns", terms.season)):
        positions.update(period.market.positions.get(name, ()))
    return tuple(sorted(positions))


def _check_balances(a: Accounts, roll: RollForward) -> None:
    """The liability is a fresh valuation, and a CSM and a loss component never stand together."""
    fresh = {
        "incurred claims": (
            a[LIC_PV] + a[LIC_RA],
            a.minor(net(roll.claims_closing)) + a.minor(risk(roll.claims_closing)),
        )
    }
    if a.terms.model != "PAA":
        valued = a.minor(present_value(roll.closing)) + a.minor(risk(roll.closing))
        fresh["remaining coverage"] = a.present_value + a[RA], valued
    for name, (posted, valued) in fresh.items():
        if posted != valued:
            raise Refused(f"the result does not balance: {name} is {a.shown(posted)}, valued at {a.shown(valued)}.")
    if not a.terms.is_held and (min(a[CSM], a[LOSS]) != 0):
        raise Refused(f"the result does not balance: CSM {a.shown(a[CSM])}, loss component {a.shown(a[LOSS])}.")


def _check_movements(facts: list[Fact], state: State, opening: dict[str, int]) -> None:
    """The entries that will be stored lead from the opening to the closing balances."""
    moved = sum(state.balances.values()) - sum(opening.values())
    for fact in facts:
        for name, amount in fact.entries.items():
            moved -= amount * _ON_BALANCE_SHEET[name]
    if moved:
        raise Refused(f"the result does not balance: its entries miss the closing balances by {moved} minor units.")
