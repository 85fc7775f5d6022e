"""The CSM and the loss component: two sides of one margin, never both positive (44, 47-52)."""

from ledger.domain.money import round_to_minor
from ledger.measurement import participating
from ledger.measurement.accounts import Accounts
from ledger.measurement.movements import CSM, LOSS
from ledger.measurement.period import Actuals
from ledger.measurement.rollforward import RollForward


def _share(part: float, total: float) -> float:
    return min(part / total, 1.0) if total > 0 else 0.0


def loss_needed(a: Accounts) -> int:
    """The change in the loss component that leaves the CSM nil or the loss component nil."""
    return max(a[LOSS] - a[CSM], 0) - a[LOSS]


def absorb_changes(a: Accounts, change: int, risk_change: int) -> None:
    """A gain first reverses the loss component (50(b)); a loss first uses up the CSM (48)."""
    loss = loss_needed(a)
    if not loss:
        return
    if loss > 0 and not a[LOSS]:
        a.warn("onerous", f"turns onerous, with a loss of {a.shown(loss)}")
    event = "LossRecognised" if loss > 0 else "LossReversed"
    a.record(event, change=change, csm=a[CSM] - change, loss_component=a[LOSS])
    # The notes show the risk adjustment's part of what the CSM did not absorb in its own column.
    of_risk = round_to_minor(loss * min(max(-risk_change / change, 0.0), 1.0)) if change else 0
    a.loss_moved("change", a.post("loss", loss))
    a.post("beyond_csm", loss - of_risk)
    a.post("risk_beyond_csm", of_risk)
    a.post("risk_within_loss", of_risk)


def share_finance(a: Accounts, finance: float, outflows: float) -> None:
    """51(c): the loss component's share of finance on outflows."""
    share = _share(a[LOSS], a.minor(outflows) and outflows / a.major(1))
    a.record(
        "LossComponentAllocated",
        finance=a.minor(finance),
        loss_component=a[LOSS],
        outflows=a.minor(outflows),
        share=share,
    )
    a.loss_moved("finance", a.post("loss_finance", max(a.minor(finance * share), -a[LOSS])))


def allocate(a: Accounts, amount: int) -> None:
    a.post("loss_out_of_revenue", amount)
    a.loss_moved("allocation", -a.post("loss_allocated", amount))


def allocate_loss(a: Accounts, revenue: int, remaining: int) -> None:
    """50(a): the loss component's share of what was released is taken out of revenue and of expenses."""
    share = _share(a[LOSS], revenue + remaining)
    a.record("LossComponentAllocated", released=revenue, remaining=remaining, loss_component=a[LOSS], share=share)
    allocate(a, min(round_to_minor(revenue * share), a[LOSS]))


def allocate_rest(a: Accounts) -> None:
    """52: nothing is left of the loss component when coverage ends."""
    a.record("LossComponentAllocated", reason="no coverage remains (52)", loss_component=a[LOSS])
    allocate(a, a[LOSS])


def release(a: Accounts, roll: RollForward, actuals: Actuals, ratio: float) -> None:
    """B119: the period's share of the coverage units, after every other change."""
    csm = a[CSM]
    a.record("CsmReleased", csm=csm, provided=roll.units_provided, remaining=roll.units_remaining, ratio=ratio)
    a.post("csm_release", round_to_minor(csm * ratio))
    if a.terms.release != "plain":
        participating.release_over_return(a, actuals, csm, ratio)
