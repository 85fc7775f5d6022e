"""Taking on a group that was in force before the book began (C4-C5).

Its balances are posted against equity (C4(c)), so they pass through neither profit or loss nor the note on new
business. The fulfilment cash flows come from the estimate of that day. The CSM or loss component is either given, for a
group that comes from another IFRS 17 ledger, or found by the modified retrospective (C11-C17) or the fair value
approach (C20). The full retrospective approach is in `history`.
"""

from collections.abc import Iterator
from typing import NamedTuple

from ledger.accounting import mirror
from ledger.accounting.currency import Currency
from ledger.accounting.entries import Entries, entries_for, posted
from ledger.accounting.position import Position
from ledger.accounting.recognition import InitialMeasurement
from ledger.domain.accounts import Account
from ledger.domain.dates import iso, to_date
from ledger.domain.errors import Refused
from ledger.domain.events.accounting import Recognised
from ledger.domain.events.workings.recognition import (
    FROM_OPENING_BALANCES,
    TakeOnWorkings,
    TransitionWithClaimsWorkings,
    TransitionWorkings,
)
from ledger.domain.money import MinorUnits, round_to_minor
from ledger.domain.movements import TAKE_ON, TAKE_ON_OCI
from ledger.domain.notices import GroupWarning, WarningCode
from ledger.domain.policies import OciBasis
from ledger.domain.state import LossCause
from ledger.domain.terms import Approach, Model, Terms, Transition
from ledger.valuation.roll_forward import RollForward, net, risk


class TransitionMargin(NamedTuple):
    margin: MinorUnits  # the CSM, or if negative the loss component
    paragraph: str
    before_release: MinorUnits | None = None
    earned: MinorUnits | None = None


class OpeningMargin(NamedTuple):
    csm: MinorUnits
    loss_component: MinorUnits
    workings: TakeOnWorkings | TransitionWorkings


def fair_value_margin(transition: Transition, fulfilment: MinorUnits, currency: Currency) -> TransitionMargin:
    """The fair value less the fulfilment cash flows (C20). Both are of the remaining coverage, and as if issued."""
    return TransitionMargin(_amount(transition.fair_value, currency) - fulfilment, "C20")


def modified_retrospective_margin(
    transition: Transition, fulfilment: MinorUnits, currency: Currency
) -> TransitionMargin:
    """The margin at initial recognition, from what has happened since, brought forward to transition (C11-C16)."""
    margin = -fulfilment
    margin += _amount(transition.past_net_cash, currency)  # C12
    margin += _amount(transition.past_discounting, currency)  # C13
    margin -= _amount(transition.past_risk_release, currency)  # C14
    margin += _amount(transition.past_interest, currency)  # C15(a)
    earned = _earned_before_transition(transition, margin, currency)  # C15(b), C16
    return TransitionMargin(margin - earned, "C11-C16", before_release=margin, earned=earned)


def participating_margin(transition: Transition, fulfilment: MinorUnits, currency: Currency) -> TransitionMargin:
    """The modified retrospective approach for contracts with direct participation features (C17)."""
    margin = _amount(transition.underlying_items, currency) - fulfilment  # C17(a)-(b)
    margin += _amount(transition.past_charges, currency)  # C17(c)(i)
    margin -= _amount(transition.past_payments, currency)  # C17(c)(ii)
    margin -= _amount(transition.past_risk_release, currency)  # C17(c)(iii)
    if margin < 0:
        return TransitionMargin(0, "C17", before_release=margin)  # C17(e)
    earned = _earned_before_transition(transition, margin, currency)  # C17(d)
    return TransitionMargin(margin - earned, "C17", before_release=margin, earned=earned)


def opening_margin(
    tranche: InitialMeasurement, incurred_claims: MinorUnits, terms: Terms, currency: Currency
) -> OpeningMargin:
    if terms.approach is None:
        workings = TakeOnWorkings(
            date=to_date(tranche.date),
            present_value=tranche.present_value,
            risk=tranche.risk_adjustment,
            curve=tranche.curve,
            approach=FROM_OPENING_BALANCES,
        )
        csm = mirror.amount(_amount(terms.opening_csm, currency), terms)
        return OpeningMargin(csm, opening_loss_component(terms, currency), workings)

    # The modified approach works back from all the cash flows that are still to come (C12, C17(b), 40).
    of_whole_group = tranche.fulfilment_cash_flows + incurred_claims
    if terms.approach is Approach.FAIR_VALUE:
        found = fair_value_margin(terms.transition, tranche.fulfilment_cash_flows, currency)
    elif terms.model is Model.VFA:
        found = participating_margin(terms.transition, of_whole_group, currency)
    else:
        found = modified_retrospective_margin(terms.transition, of_whole_group, currency)
        found = found._replace(margin=_what_can_remain(found.margin, tranche, terms))
    shown = _transition_workings(tranche, terms.approach, terms.transition, found, currency)
    if incurred_claims and terms.approach is Approach.MODIFIED_RETROSPECTIVE:
        shown = TransitionWithClaimsWorkings(incurred_claims=incurred_claims, **dict(shown))
    if terms.is_held:  # its CSM keeps either sign. A loss-recovery component that is not given is in `opening_recovery`
        return OpeningMargin(found.margin, opening_loss_component(terms, currency), shown)
    return OpeningMargin(max(found.margin, 0), max(-found.margin, 0), shown)


def opening_loss_component(terms: Terms, currency: Currency) -> MinorUnits:
    """As given. Its sign is ignored, since a loss-recovery component may be written either way."""
    return currency.to_minor(abs(terms.opening_loss_component or 0.0))


def take_on_claims_and_oci(roll: RollForward, terms: Terms, currency: Currency) -> Entries:
    """What every model takes on beside its remaining coverage. For accumulated OCI, see C18(b), C19(b) and C24."""
    accumulated_oci = roll.opening_oci
    if terms.oci_basis is OciBasis.BOOK_YIELD:
        accumulated_oci = -(terms.opening_oci or 0.0)  # it is given as part of equity
    return entries_for(
        {
            TAKE_ON[Account.PV_INCURRED]: currency.to_minor(net(roll.claims_taken_on)),
            TAKE_ON[Account.RA_INCURRED]: currency.to_minor(risk(roll.claims_taken_on)),
            TAKE_ON_OCI: currency.to_minor(accumulated_oci),
        }
    )


def open_running_totals(position: Position, event: Recognised, terms: Terms, unamortised: MinorUnits) -> Position:
    """Start from the accumulated OCI, loss component and unamortised acquisition cash flows that were taken on."""
    loss_component = posted(TAKE_ON[Account.LOSS_COMPONENT], event)
    position = position.with_loss_change(LossCause.TAKE_ON, terms.recognition_date, loss_component)
    position = position.with_acquisition(paid=unamortised)
    return position._replace(accumulated_oci=posted(TAKE_ON_OCI, event))


def take_on(
    position: Position, tranche: InitialMeasurement, roll: RollForward, terms: Terms, currency: Currency
) -> Position:
    """Take on a group under the general model or the variable fee approach."""
    if tranche.date != terms.recognition_date:
        raise Refused(f"it is taken on at {iso(terms.recognition_date)} but has no estimate of that date. Load one.")
    incurred_claims = currency.to_minor(net(roll.claims_taken_on)) + currency.to_minor(risk(roll.claims_taken_on))
    margin = opening_margin(tranche, incurred_claims, terms, currency)
    remaining_coverage = entries_for(
        {
            TAKE_ON[Account.RA_REMAINING]: tranche.risk_adjustment,
            TAKE_ON[Account.CSM]: margin.csm,
            TAKE_ON[Account.LOSS_COMPONENT]: margin.loss_component,
            TAKE_ON[Account.PV_REMAINING]: tranche.present_value - margin.loss_component,
        }
    )
    entries = remaining_coverage + take_on_claims_and_oci(roll, terms, currency)
    event = Recognised(entries=entries, workings=margin.workings, inputs=tranche.inputs)

    is_onerous = margin.loss_component > 0 and not terms.is_held
    position = position.after(event)._replace(is_recognised=True, onerous_at_recognition=is_onerous)
    position = position.with_warnings(tuple(_warnings(tranche, margin, incurred_claims, terms, currency)))
    return open_running_totals(position, event, terms, _amount(terms.opening_acquisition, currency))


def _warnings(
    tranche: InitialMeasurement, margin: OpeningMargin, incurred_claims: MinorUnits, terms: Terms, currency: Currency
) -> Iterator[GroupWarning]:
    if terms.approach is Approach.FAIR_VALUE and incurred_claims:
        yield GroupWarning(
            WarningCode.FAIR_VALUE_WITHOUT_CLAIMS,
            f"its fair_value is read as that of the remaining coverage. If it is that of the whole group, take the "
            f"incurred claims of {currency.show(incurred_claims)} off it (C20)",
            currency.to_major(abs(incurred_claims)),
        )
    if terms.is_held:
        return
    has_margin = bool(margin.csm or margin.loss_component)
    if terms.approach is None and tranche.fulfilment_cash_flows < 0 and not has_margin:
        yield GroupWarning(
            WarningCode.TAKEN_ON_WITHOUT_CSM,
            f"is taken on as an asset without a CSM, of {currency.show(-tranche.fulfilment_cash_flows)}. If it is new, "
            "leave its opening columns blank",
            currency.to_major(-tranche.fulfilment_cash_flows),
        )
    given = opening_loss_component(terms, currency)
    if given and given != margin.loss_component:
        yield GroupWarning(
            WarningCode.INPUT_SUPERSEDED,
            f"its opening_loss_component of {currency.show(given)} is superseded by its row in `transition`, which "
            f"gives {currency.show(margin.loss_component)}. Keep one of them",
            currency.to_major(abs(given - margin.loss_component)),
        )


def _what_can_remain(margin: MinorUnits, tranche: InitialMeasurement, terms: Terms) -> MinorUnits:
    """The limits that retrospective application would have set to a margin that is worked back from cash (C6)."""
    if terms.is_held:
        return min(margin, 0) if terms.retroactive else margin  # the net cost of cover for past events is gone (65A)
    outflows = tranche.fulfilment_cash_flows + tranche.premiums - tranche.acquisition
    return max(margin, -max(outflows, 0))  # a loss component is a part of the outflows to come (51, C16)


def _earned_before_transition(transition: Transition, margin: MinorUnits, currency: Currency) -> MinorUnits:
    """The part of the margin that belongs to past service, with the margin's sign."""
    if transition.earned_share is not None:
        earned = round_to_minor(margin * transition.earned_share)
    elif margin < 0:
        earned = -_amount(transition.earned, currency)
    else:
        earned = _amount(transition.earned, currency)
    if abs(earned) > abs(margin):
        raise Refused(
            f"its transition says that {currency.show(abs(earned))} was earned of {currency.show(abs(margin))}."
        )
    return earned


def _transition_workings(
    tranche: InitialMeasurement, approach: Approach, given: Transition, found: TransitionMargin, currency: Currency
) -> TransitionWorkings:
    def stated(amount: float | None) -> MinorUnits | None:
        return None if amount is None else currency.to_minor(amount)

    earned = stated(given.earned)
    earned_by_share = None
    if earned is None:
        earned_by_share = found.earned
    elif found.earned is not None:
        earned = found.earned
    return TransitionWorkings(
        date=to_date(tranche.date),
        present_value=tranche.present_value,
        risk=tranche.risk_adjustment,
        curve=tranche.curve,
        approach=approach,
        consideration=stated(given.consideration),
        earned=earned,
        fair_value=stated(given.fair_value),
        past_charges=stated(given.past_charges),
        past_discounting=stated(given.past_discounting),
        past_interest=stated(given.past_interest),
        past_net_cash=stated(given.past_net_cash),
        past_payments=stated(given.past_payments),
        past_risk_release=stated(given.past_risk_release),
        underlying_items=stated(given.underlying_items),
        paragraph=found.paragraph,
        before_release=found.before_release,
        earned_by_share=earned_by_share,
    )


def _amount(given: float | None, currency: Currency) -> MinorUnits:
    """A column that was left blank is nil."""
    return currency.to_minor(given or 0.0)
