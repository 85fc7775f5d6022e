"""The liability for remaining coverage with which a PAA group is taken on (55, C4).

It is the premium received and not yet earned, less the acquisition cash flows paid and not yet amortised. A group with
its policies works each out from them and from the cash before the take-on, and compares it with any opening balance.
Where no such cash is given, the opening balance says what was settled.
"""

from collections.abc import Iterator
from typing import NamedTuple

from ledger.accounting.acquisition_cash_flows import is_acquisition_expensed
from ledger.accounting.currency import Currency, currency_of
from ledger.domain.kinds import ACQUISITION, CEDING_COMMISSION, PREMIUM, WRITE_OFF
from ledger.domain.money import MinorUnits
from ledger.domain.notices import GroupWarning, WarningCode
from ledger.domain.terms import Terms
from ledger.valuation.actuals import Actuals
from ledger.valuation.contracts import Written
from ledger.valuation.period import PeriodInputs
from ledger.valuation.take_on import PoliciesInForce, eve_of, history_of_cash, policies_in_force


class Opening(NamedTuple):
    premium: MinorUnits = 0  # received, less earned
    unamortised: MinorUnits = 0
    expensed: MinorUnits = 0  # what would be unamortised too, had it been deferred (59(a))
    refunded: MinorUnits = 0
    unearned: MinorUnits | None = None  # the premium of its policies, received or not; None if it has none
    warnings: tuple[GroupWarning, ...] = ()

    @classmethod
    def as_given(cls, terms: Terms, currency: Currency) -> "Opening":
        premium = currency.to_minor(terms.opening_unearned_premium or 0.0)
        return cls(premium, currency.to_minor(terms.opening_acquisition or 0.0))


def find_opening(inputs: PeriodInputs) -> Opening:
    """Of a group that is being taken on."""
    terms = inputs.terms
    history = history_of_cash(inputs)
    if (policies := policies_in_force(inputs)) is not None:
        return _from_policies(policies, history, terms)
    if _is_before_its_cover(inputs):
        return _from_cash_alone(history, terms)
    opening = Opening.as_given(terms, currency_of(terms))
    warnings = tuple(_history_without_policies(history, terms))
    ceded = _share_of_policies_taken_on(inputs)
    if ceded is None:
        return opening._replace(warnings=warnings)
    if terms.opening_unearned_premium is None:
        return opening._replace(premium=currency_of(terms).to_minor(ceded), warnings=warnings)
    found = "its share of its underlying groups' is"
    outcome = "The opening balance stands, and the difference is earned with the ceded premium"
    warnings += tuple(_difference("opening_unearned_premium", ceded, found, outcome, terms))
    return opening._replace(warnings=warnings)


def _is_before_its_cover(inputs: PeriodInputs) -> bool:
    """Whether the group is taken on before its cover begins, with cash and no opening balance."""
    terms = inputs.terms
    if terms.opening_unearned_premium is not None or terms.opening_acquisition is not None:
        return False
    begins_later = terms.coverage_start is not None and terms.coverage_start > eve_of(terms)
    return begins_later and len(history_of_cash(inputs).date) > 0


def _from_cash_alone(history: Actuals, terms: Terms) -> Opening:
    """Before the cover begins nothing has been earned or amortised, so the cash alone gives the balances."""
    currency = currency_of(terms)
    totals = (history.as_ceded() if terms.is_held else history).totals()
    premium = currency.to_minor(totals[PREMIUM])
    costs = currency.to_minor(totals[ACQUISITION])
    return Opening(premium, expensed=costs) if is_acquisition_expensed(terms) else Opening(premium, unamortised=costs)


def _share_of_policies_taken_on(treaty: PeriodInputs) -> float | None:
    """A derived treaty's part of the liabilities with which policies are taken on in the period. None if none are."""
    parts = []
    for underlying in treaty.underlying:
        source = underlying.inputs
        if source is None or not source.is_taking_on:
            continue
        if policies_in_force(source) is not None or _is_before_its_cover(source):
            opening = find_opening(source)
            shares = underlying.shares_by_kind()
            ceded = shares[PREMIUM] * opening.premium - shares[ACQUISITION] * opening.unamortised
            parts.append(currency_of(source.terms).to_major(ceded * underlying.part_taken_on))
    return sum(parts) if parts else None


def _from_policies(policies: PoliciesInForce, history: Actuals, terms: Terms) -> Opening:
    currency = currency_of(terms)
    contracts = policies.written
    if terms.is_held:  # 86(b)
        contracts = contracts.as_ceded()
        history = history.as_ceded()
    premium, warnings = _premium(contracts, history, terms)
    refunded = contracts.given_back
    if history.has(PREMIUM):
        cash = history.signed({PREMIUM: 1, CEDING_COMMISSION: -1})
        refunded = -float(cash[cash < 0].sum())
    if terms.is_held:  # its commission counts as given back, but only the part that is still to be earned
        refunded -= policies.written.commission_earned
    else:  # the rest was for endorsements and reversals, of which the policies show only the outcome
        refunded = min(refunded, contracts.given_back)

    unamortised = terms.opening_acquisition or 0.0
    expensed = 0.0
    if terms.is_held:
        unamortised = 0.0 if history.has(PREMIUM) else unamortised
    elif is_acquisition_expensed(terms):
        expensed = _deferred_costs(policies, history) - unamortised
    else:
        unamortised, more_warnings = _unamortised(policies, history, terms)
        warnings += more_warnings

    return Opening(
        premium=currency.to_minor(premium),
        unamortised=currency.to_minor(unamortised),
        expensed=currency.to_minor(expensed),
        refunded=currency.to_minor(refunded),
        unearned=currency.to_minor(contracts.premium - contracts.premium_earned),
        warnings=warnings,
    )


def _premium(contracts: Written, history: Actuals, terms: Terms) -> tuple[float, tuple[GroupWarning, ...]]:
    """What was received, less what was earned. A premium that was written off is as settled as one that was paid."""
    given = terms.opening_unearned_premium
    unearned = contracts.premium - contracts.premium_earned
    if given is not None and not history.has(PREMIUM):
        rest = "still due" if given < unearned else "received beyond them"
        outcome = f"No receipts are given, so that much is taken to be {rest}"
        found = "the unearned premium of its contracts is"
        return given, tuple(_difference("opening_unearned_premium", unearned, found, outcome, terms))

    totals = history.totals()
    premium = totals[PREMIUM] + totals[WRITE_OFF] - contracts.premium_earned
    if history.has(PREMIUM):
        found = "what its contracts have received less what they have earned is"
        outcome = "It opens with the figure from its contracts"
        return premium, tuple(_difference("opening_unearned_premium", premium, found, outcome, terms))
    due = unearned - premium
    if abs(due) <= terms.tolerance:
        return premium, ()
    text = (
        f"is taken on with no receipts and no opening_unearned_premium, so all {terms.show(due)} of its contracts' "
        "premium is still due. If some was received, load it in `actuals` with its date"
    )
    return premium, (GroupWarning(WarningCode.OPENING_DIFFERS, text, abs(due)),)


def _unamortised(policies: PoliciesInForce, history: Actuals, terms: Terms) -> tuple[float, tuple[GroupWarning, ...]]:
    deferred = _deferred_costs(policies, history)
    given = terms.opening_acquisition
    found = "the deferred acquisition costs of its contracts are"
    if given is None or history.has(ACQUISITION):
        outcome = "It opens with the figure from its contracts"
        return deferred, tuple(_difference("opening_acquisition", deferred, found, outcome, terms))
    rest = "commission that is still to be paid" if given < deferred else "other costs, which follow the premium"
    outcome = f"No payments are given, so that much is taken to be {rest}"
    return given, tuple(_difference("opening_acquisition", deferred, found, outcome, terms))


def _deferred_costs(policies: PoliciesInForce, history: Actuals) -> float:
    """Unless payments say otherwise, a commission was paid as its cover began. Other costs follow the premium."""
    contracts = policies.written
    paid = history.totals()[ACQUISITION] if history.has(ACQUISITION) else policies.commission_due
    share_earned = contracts.premium_earned / contracts.premium if contracts.premium else 1.0
    other_costs = max(paid - policies.paid_in_advance - contracts.commission, 0.0)
    return paid - contracts.commission_earned - other_costs * share_earned


def _difference(column: str, worked_out: float, found: str, outcome: str, terms: Terms) -> Iterator[GroupWarning]:
    given = getattr(terms, column)
    if given is None or abs(given - worked_out) <= terms.tolerance:
        return
    difference = abs(given - worked_out)
    text = (
        f"its {column} is {terms.show(given)}, and {found} {terms.show(worked_out)}: a difference of "
        f"{terms.show(difference)}. {outcome}"
    )
    yield GroupWarning(WarningCode.OPENING_DIFFERS, text, difference)


def _history_without_policies(history: Actuals, terms: Terms) -> Iterator[GroupWarning]:
    amount = float(abs(history.amount[history.are_among((PREMIUM, ACQUISITION, CEDING_COMMISSION, WRITE_OFF))]).sum())
    if amount:
        text = (
            f"is taken on without contracts, so {terms.show(amount)} of premiums and acquisition costs from before "
            "then is not used. Load its `contracts`, or give its opening_unearned_premium and opening_acquisition"
        )
        yield GroupWarning(WarningCode.INPUT_NOT_USED, text, amount)
