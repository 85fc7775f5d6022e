"""How contracts enter the book: as new business (38, 47), acquired (B93-B95), or taken on against equity (C4)."""

from typing import Any

from ledger.domain.dates import iso
from ledger.domain.errors import Refused
from ledger.domain.kinds import ACQUISITION, PREMIUM
from ledger.domain.money import round_to_minor
from ledger.domain.terms import ACQUIRED
from ledger.measurement.accounts import Accounts, Fact
from ledger.measurement.margin import loss_needed
from ledger.measurement.movements import ASSET, CSM, LIC_PV, LIC_RA, LOSS, PV, RA
from ledger.measurement.rollforward import RollForward, Tranche, net, present_value, risk


def recognise(a: Accounts, roll: RollForward, tranche: Tranche) -> int:
    """Post one tranche. Returns what it does to the CSM."""
    before, first = a[CSM], not a.state.recognised
    value, curve = tranche.value, a.period.curve(tranche.date)
    fulfilment = a.minor(present_value(value))
    fact = a.record("Recognised", date=iso(tranche.date), present_value=fulfilment, risk=a.minor(risk(value)))
    fact.inputs, fact.transacted, fact.always = tranche.inputs, tranche.date, True
    if curve.position:
        fact.workings["curve"] = f"{curve.name} of {iso(curve.date)}"
    a.state.recognised = True
    if first and a.terms.is_taken_on:
        _take_on(a, roll, tranche, fact)
        return a[CSM] - before
    inflows = a.book("new_inflows", value.item(PREMIUM))
    a.post("new_outflows", fulfilment + inflows - a.book("new_acquisition", value.item(ACQUISITION)))
    a.book("new_risk", risk(value))
    a.state.acquisition_paid += a.post("asset_to_csm", -a[ASSET])
    acquired = first and a.terms.approach in ACQUIRED
    if acquired:
        fact.workings["consideration"] = a.book("consideration", a.terms.transition.consideration)
    if a.terms.is_held:
        if a.terms.retroactive:
            a.post("retroactive_cost", max(a[CSM] - before, 0))
        return a[CSM] - before
    gain, loss = a[CSM] - before, loss_needed(a)
    if not first and (loss < 0 or (gain < 0 and before > 0)):
        offsets = "gain reverses the group's loss" if gain > 0 else "loss uses the group's CSM"
        a.warn("tranche", f"the new business of {iso(tranche.date)} may belong in another group (16): its {offsets}")
    if loss > 0 and not a[LOSS]:
        a.warn("onerous", f"turns onerous on new business, with a loss of {a.shown(loss)}")
    a.state.onerous_at_recognition |= first and loss > 0
    a.post("goodwill" if acquired and a.terms.approach == "business_combination" else "new_loss", loss)
    a.post("new_beyond_csm", loss)
    a.loss_moved("new_business", loss, tranche.date)
    return a[CSM] - before


def take_on_claims(a: Accounts, roll: RollForward) -> None:
    """What every model takes on: incurred claims, unamortised acquisition costs and accumulated OCI."""
    terms = a.terms
    a.book(f"take_on_{LIC_PV}", net(roll.claims_taken_on))
    a.book(f"take_on_{LIC_RA}", risk(roll.claims_taken_on))
    a.state.acquisition_paid += a.minor(terms.opening_acquisition or 0.0)
    opening_oci = roll.opening_oci
    if terms.oci_basis == "book_yield":
        opening_oci = -(terms.opening_oci or 0.0)
    a.state.accumulated_oci = a.book("take_on_oci", opening_oci)


def _take_on(a: Accounts, roll: RollForward, tranche: Tranche, fact: Fact) -> None:
    terms = a.terms
    if tranche.date != terms.recognition_date:
        raise Refused(f"it is taken on at {iso(terms.recognition_date)} but has no estimate of that date. Load one.")
    fulfilment = a.minor(present_value(tranche.value))
    total = fulfilment + a.book(f"take_on_{RA}", risk(tranche.value))
    fact.workings["approach"] = terms.approach or "take-on"
    if terms.approach:
        margin = _margin_at_transition(a, total, fact.workings)
        csm, loss = (margin, 0) if margin > 0 or terms.is_held else (0, -margin)
        if terms.is_held:
            loss = a.minor(abs(terms.opening_loss_component or 0.0))
    else:
        csm = a.minor(terms.opening_csm or 0.0) * terms.sign
        loss = a.minor(abs(terms.opening_loss_component or 0.0))
        if total < 0 and not (csm or loss or terms.is_held):
            a.warn("take_on", "is taken on as an asset without a CSM. If it is new, leave its opening columns blank")
    a.post(f"take_on_{CSM}", csm)
    a.post(f"take_on_{PV}", fulfilment - a.post(f"take_on_{LOSS}", loss))
    a.state.onerous_at_recognition = loss > 0 and not terms.is_held
    a.loss_moved("opening", loss, tranche.date)
    take_on_claims(a, roll)


def _margin_at_transition(a: Accounts, fulfilment: int, workings: dict[str, Any]) -> int:
    """The CSM, or if negative the loss component, by the modified retrospective or the fair value approach."""
    given = a.terms.transition.stated()
    amounts = {
        name: a.minor(value) for name, value in given.items() if name not in ("approach", "date", "earned_share")
    }
    workings |= amounts

    def past(name: str) -> int:
        return amounts.get(name, 0)

    if a.terms.approach == "fair_value":
        workings["paragraph"] = "C20"
        return amounts["fair_value"] - fulfilment
    if a.terms.model == "VFA":
        workings["paragraph"] = "C17"
        margin = past("underlying_items") - fulfilment + past("past_charges") - past("past_payments")
    else:
        workings["paragraph"] = "C11-C16"
        margin = past("past_net_cash") + past("past_discounting") - fulfilment + past("past_interest")
    margin -= past("past_risk_release")
    workings["before_release"] = margin
    if a.terms.model == "VFA" and margin < 0:
        return 0  # C17(e)
    earned = (
        round_to_minor(margin * given["earned_share"])
        if "earned_share" in given
        else past("earned") * (-1) ** (margin < 0)
    )
    if abs(earned) > abs(margin):
        raise Refused(f"its transition says that {a.shown(abs(earned))} was earned of {a.shown(abs(margin))}.")
    workings["earned"] = earned
    return margin - earned
