"""What is still to be settled of premiums and acquisition cash flows, under the premium allocation approach.

A group's total is its cash so far, and what is outstanding. So every amount that is settled reaches profit, whether or
not it was expected, and only what is expected and unsettled can stay in the liability.
"""

from typing import NamedTuple

from ledger.accounting.currency import Currency
from ledger.accounting.position import Position
from ledger.accounting.valued_period import ValuedPeriod
from ledger.accounting.write_offs import follow_write_offs, unused_write_off_warnings
from ledger.domain.kinds import PREMIUM, WRITE_OFF
from ledger.domain.money import MinorUnits, within
from ledger.domain.notices import GroupWarning, WarningCode
from ledger.domain.state import AcquisitionTotals, PremiumTotals, Unsettled
from ledger.valuation.contract_accounts import has_receipts_by_contract, refunds_by_contract
from ledger.valuation.dues import Dues


def roll_unsettled(opening: Unsettled, dues: Dues, currency: Currency) -> Unsettled:
    if dues.is_revised:
        opening = Unsettled()
    return Unsettled(
        usual=opening.usual + currency.to_minor(dues.expected.usual) - currency.to_minor(dues.settled.usual),
        back=opening.back + currency.to_minor(dues.expected.back) - currency.to_minor(dues.settled.back),
    )


def outstanding(currency: Currency, *by_kind: tuple[Unsettled, Dues]) -> MinorUnits:
    """What is overdue, and what is still to come, unless cash that came ahead of its date has settled it.

    Only cash of its own kind settles what is overdue. Cash ahead of its date is netted over the kinds, since a premium
    may be expected net of its commission and then be paid gross.
    """
    to_come = [_to_come(dues, currency) for _, dues in by_kind]
    fallen_due = [unsettled.less(later) for (unsettled, _), later in zip(by_kind, to_come, strict=True)]
    overdue = sum(max(due.usual, 0) - max(due.back, 0) for due in fallen_due)
    usual_to_come = sum(later.usual for later in to_come)
    back_to_come = sum(later.back for later in to_come)
    settled_early = within(sum(map(cash_beyond, fallen_due)), -back_to_come, usual_to_come)
    discount = sum(currency.to_minor(dues.discount) for _, dues in by_kind)
    return overdue + usual_to_come - back_to_come + discount - settled_early


def cash_beyond(unsettled: Unsettled) -> MinorUnits:
    """The cash that nothing expected. A payment that was reversed and made again adds nothing to it."""
    return max(-unsettled.usual, 0) - max(-unsettled.back, 0)


def follow_dues(position: Position, period: ValuedPeriod) -> Position:
    """Bring what is unsettled up to the close."""
    currency = period.currency
    dues = period.dues
    premium = position.premium
    # A close of the first release counted a quota share's derived premiums in `unsettled`, so its own are kept apart.
    derives = period.inputs.derives_cash_flows
    rolled = _roll_premiums(
        premium.own_unsettled if derives else premium.unsettled, premium.commission_unsettled, period
    )
    premium = _with_unsettled(premium, rolled.premiums, period)
    premium = premium._replace(
        commission_unsettled=rolled.commission,
        refunded=_refunded(premium, period),
    )
    if period.contracts is not None and not premium.is_paid_by_contract:
        premium = premium._replace(is_paid_by_contract=has_receipts_by_contract(period.inputs))
    position = position.with_warnings(_dropped_warnings(rolled.dropped, period))
    acquisition = position.acquisition._replace(
        unsettled=roll_unsettled(position.acquisition.unsettled, dues.acquisition, currency),
        clawed_back=position.acquisition.clawed_back + currency.to_minor(dues.acquisition.paid_back),
    )
    position = position._replace(premium=premium, acquisition=acquisition)
    if not premium.write_offs_loaded and not period.actuals.has(WRITE_OFF):
        return position
    if period.contracts is None:
        return _with_write_offs(position, period)
    return follow_write_offs(position, period)


def net_acquisition_with_premiums(position: Position) -> Position:
    """What a reinsurer paid before the treaty was in the book is a commission like any later one (86(b))."""
    totals = position.acquisition
    commission = totals.paid - totals.amortised
    premium = position.premium._replace(received=position.premium.received - commission)
    return position._replace(premium=premium, acquisition=AcquisitionTotals(impaired=totals.impaired))


class _Rolled(NamedTuple):
    premiums: Unsettled
    commission: Unsettled
    dropped: MinorUnits  # overdue premium that a new estimate has left out


def _refunded(premium: PremiumTotals, period: ValuedPeriod) -> MinorUnits:
    """A named row beyond what the contracts gave back reverses a receipt, so that its contract owes it again."""
    currency = period.currency
    dues = period.dues
    refunded = premium.refunded + currency.to_minor(dues.premiums.paid_back + dues.commission.paid_back)
    if period.contracts is None or not dues.premiums.paid_back:
        return refunded
    beyond = refunded - currency.to_minor(period.contracts.given_back)
    if beyond <= 0:
        return refunded
    return refunded - min(beyond, currency.to_minor(refunds_by_contract(period.inputs)), refunded - premium.refunded)


def _roll_premiums(premiums: Unsettled, commission: Unsettled, period: ValuedPeriod) -> _Rolled:
    """Where both look overdue they were settled net, so an estimate that drops one drops as much of the other."""
    currency = period.currency
    dues = period.dues
    premiums_dropped = _overdue_when_revised(premiums, dues.premiums, currency).usual
    commission_dropped = _overdue_when_revised(commission, dues.commission, currency).back
    premiums = roll_unsettled(premiums, dues.premiums, currency)
    commission = roll_unsettled(commission, dues.commission, currency)
    if not dues.commission.is_revised:
        commission_dropped = min(commission_dropped, premiums_dropped)
        commission = commission.less(Unsettled(back=commission_dropped))
    if not dues.premiums.is_revised:
        premiums_dropped = min(premiums_dropped, commission_dropped)
        premiums = premiums.less(Unsettled(usual=premiums_dropped))
    return _Rolled(premiums, commission, premiums_dropped - commission_dropped)


def _with_write_offs(position: Position, period: ValuedPeriod) -> Position:
    """Write-offs have settled premiums. They stand only as far as those were expected, and have not come after all."""
    premium = position.premium
    new = period.currency.to_minor(period.actuals.totals()[WRITE_OFF])
    loaded = premium.written_off + new
    unsettled = premium.own_unsettled if period.inputs.derives_cash_flows else premium.unsettled
    written_off = max(loaded - max(-unsettled.usual, 0), 0)
    unsettled = unsettled._replace(usual=unsettled.usual + loaded - written_off)
    premium = _with_unsettled(premium, unsettled, period)
    premium = premium._replace(write_offs_loaded=written_off, written_off=written_off)
    warnings = unused_write_off_warnings(within(loaded - written_off, min(new, 0), max(new, 0)), period)
    return position._replace(premium=premium).with_warnings(tuple(warnings))


def _with_unsettled(premium: PremiumTotals, unsettled: Unsettled, period: ValuedPeriod) -> PremiumTotals:
    if period.inputs.derives_cash_flows:
        return premium._replace(own_unsettled=unsettled)
    return premium._replace(unsettled=unsettled)


def _overdue_when_revised(opening: Unsettled, dues: Dues, currency: Currency) -> Unsettled:
    if dues.before_revision is None:
        return Unsettled()
    return Unsettled(
        usual=max(opening.usual + currency.to_minor(dues.before_revision.usual), 0),
        back=max(opening.back + currency.to_minor(dues.before_revision.back), 0),
    )


def _dropped_warnings(dropped: MinorUnits, period: ValuedPeriod) -> tuple[GroupWarning, ...]:
    """As far as the estimate has raised the premiums to come, it may have given them a later date."""
    currency = period.currency
    raised = currency.to_minor(sum(step.effect.item(PREMIUM) for step in period.roll.steps))
    lost = dropped - max(raised, 0)
    if lost <= currency.to_minor(period.terms.tolerance) or period.contracts is not None:
        return ()
    text = (
        f"its new estimate drops {currency.show(lost)} of premiums that were overdue. If they are only late, give them "
        "a later date in it"
    )
    return (GroupWarning(WarningCode.PREMIUM_SHORTFALL, text, currency.to_major(lost)),)


def _to_come(dues: Dues, currency: Currency) -> Unsettled:
    return Unsettled(usual=currency.to_minor(dues.to_come.usual), back=currency.to_minor(dues.to_come.back))
