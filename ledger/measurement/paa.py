"""The premium allocation approach (55-59)."""

from typing import NamedTuple

from ledger.domain.dates import iso
from ledger.domain.kinds import ACQUISITION, CEDING_COMMISSION, CLAIM, INVESTMENT_COMPONENT, PREMIUM
from ledger.domain.money import round_to_minor
from ledger.domain.terms import ACQUIRED
from ledger.measurement import onerous
from ledger.measurement.accounts import Accounts
from ledger.measurement.contracts import Written
from ledger.measurement.held import LossRecovery
from ledger.measurement.movements import ASSET, LOSS, PAA
from ledger.measurement.period import Actuals
from ledger.measurement.recognition import take_on_claims
from ledger.measurement.rollforward import RollForward, present_value, risk
from ledger.measurement.settlement import settle
from ledger.measurement.units import Units


class Earning(NamedTuple):
    """Totals over the group's life, and the share of what is left of each that belongs to this period."""

    premium: int
    ratio: float
    acquisition: int
    acquisition_ratio: float


def _ratio(total: float, earned: float, earned_before: float) -> float:
    left = total - earned_before
    return 1.0 if earned == total or not left else (earned - earned_before) / left


class PremiumAllocation:
    def __init__(self, a: Accounts, roll: RollForward, actuals: Actuals, ratio: float) -> None:
        self.a, self.roll, self.actuals, self.ratio = a, roll, actuals, ratio

    def account(self, contracts: Written | None, cover: list[Units]) -> None:
        a, state = self.a, self.a.state
        first = not state.recognised
        if first:
            self._recognise()
        opening = a[PAA]
        self._plan()
        settled = settle(a, self.roll, self.actuals)
        state.premium_received += settled.premiums
        state.investment_transferred += settled.investment_payable
        self._accrete(opening)
        earning = self._earning(contracts)
        self._earn(earning)
        if a.terms.is_held:
            recovery = LossRecovery(a)
            recovery.on_new_business()
            recovery.on_changes(favourable=0, cover_remains=earning.ratio < 1 or self.ratio < 1)
        else:
            self._test(earning, first, [contracts.cover] if contracts else cover)

    def _recognise(self) -> None:
        a, state, terms = self.a, self.a.state, self.a.terms
        fact = a.record("Recognised", date=iso(terms.recognition_date))
        fact.always, fact.transacted, state.recognised = True, terms.recognition_date, True
        state.acquisition_paid += a.post("asset_to_paa", -a[ASSET])
        if terms.approach in ACQUIRED:
            state.premium_received = a.book("paa_consideration", terms.transition.consideration)
        if terms.is_taken_on:
            fact.workings["approach"] = "take-on"
            state.premium_received = a.minor(terms.opening_unearned_premium or 0.0)
            a.post(f"take_on_{PAA}", state.premium_received - a.minor(terms.opening_acquisition or 0.0))
            loss = a.book(f"take_on_{LOSS}", abs(terms.opening_loss_component or 0.0))
            a.loss_moved("opening", loss, terms.recognition_date)
            take_on_claims(a, self.roll)
        state.premium_planned, state.acquisition_planned = state.premium_received, state.acquisition_paid

    def _plan(self) -> None:
        """New business adds to the totals; an estimate that names a kind resets it to cash so far plus its rows."""
        a, state = self.a, self.a.state
        planned = {PREMIUM: state.premium_planned, ACQUISITION: state.acquisition_planned}
        so_far = {PREMIUM: state.premium_received, ACQUISITION: state.acquisition_paid}
        for kind in planned:
            resets = [step for step in self.roll.steps if kind in step.nominal]
            tranches = self.roll.tranches
            if resets:
                last = resets[-1]
                cash = self.actuals.totals(self.actuals.date <= last.date)[kind]
                planned[kind] = so_far[kind] + a.minor(cash + last.nominal[kind])
                tranches = [tranche for tranche in tranches if tranche.date > last.date]
            planned[kind] += sum(a.minor(tranche.nominal.item(kind)) for tranche in tranches)
        state.premium_planned, state.acquisition_planned = planned[PREMIUM], planned[ACQUISITION]

    def _accrete(self, opening: int) -> None:
        """56: interest at the locked-in curve on the balance, and on cash from its dates."""
        a, period = self.a, self.a.period
        if not a.terms.paa_interest:
            return
        curve = period.locked_in_curve(a.state.locked_in)
        signs = {
            PREMIUM: 1,
            CEDING_COMMISSION: -1,
            INVESTMENT_COMPONENT: -1,
            ACQUISITION: -(a.terms.acquisition == "defer"),
        }
        on_cash = self.actuals.where(self.actuals.incurred >= period.start).interest(signs, curve, period.end)
        rate = curve.growth(period.opened, period.end)
        a.record("InterestAccreted", opening=opening, rate=rate, on_cash=a.minor(on_cash))
        a.state.revenue_less_interest -= a.book("paa_interest", a.major(opening) * rate + on_cash)

    def _earning(self, contracts: Written | None) -> Earning:
        a, state = self.a, self.a.state
        derived = [(link.scale(), link.closing) for link in a.period.links if link.period]
        if derived:
            premium = round_to_minor(sum(scale[PREMIUM] * group.premium_total for scale, group in derived))
            earned = premium - sum(scale[PREMIUM] * (x.premium_total - x.premium_earned) for scale, x in derived)
            costs = [(s[ACQUISITION], max(g.acquisition_planned, g.acquisition_paid), g) for s, g in derived]
            acquisition = round_to_minor(sum(share * total for share, total, _ in costs))
            amortised = round_to_minor(sum(share * group.acquisition_amortised for share, _, group in costs))
        elif contracts:
            premium, earned = a.minor(contracts.premium), a.minor(contracts.premium_earned)
            # Costs paid beyond the contracts' commission follow the premium.
            further = max(state.acquisition_paid - a.minor(contracts.commission), 0)
            acquisition = state.acquisition_planned = a.minor(contracts.commission) + further
            amortised = a.minor(contracts.commission_earned) + round_to_minor(
                further * (earned / premium if premium else 0)
            )
            if earned == premium and state.premium_received > premium:
                a.warn("overpaid", f"has received {a.shown(state.premium_received - premium)} beyond its contracts")
        else:
            premium = max(state.premium_planned, state.premium_received)
            return Earning(premium, self.ratio, max(state.acquisition_planned, state.acquisition_paid), self.ratio)
        ratio = _ratio(premium, earned, state.premium_earned)
        return Earning(premium, ratio, acquisition, _ratio(acquisition, amortised, state.acquisition_amortised))

    def _earn(self, earning: Earning) -> None:
        """B126: revenue is the period's share of the premium and interest not yet earned."""
        a, state = self.a, self.a.state
        investment = state.investment_transferred + a.minor(self.roll.to_come.item(INVESTMENT_COMPONENT))
        a.record(
            "PremiumEarned",
            premium=earning.premium,
            investment=investment,
            so_far=state.revenue_less_interest,
            ratio=earning.ratio,
        )
        left = earning.premium - investment - state.revenue_less_interest
        state.revenue_less_interest += a.post("paa_revenue", round_to_minor(left * earning.ratio))
        state.premium_earned = earning.premium - (earning.premium - state.premium_earned) * (1.0 - earning.ratio)
        state.premium_total = earning.premium
        if a.terms.acquisition == "defer":
            amortised, ratio = state.acquisition_amortised, earning.acquisition_ratio
            a.record("AcquisitionAmortised", total=earning.acquisition, amortised=amortised, ratio=ratio)
            state.acquisition_amortised += a.post(
                "paa_amortised", round_to_minor((earning.acquisition - amortised) * ratio)
            )

    def _test(self, earning: Earning, first: bool, cover: list[Units]) -> None:
        """57-58: the loss component is the excess of the fulfilment cash flows over the liability."""
        a, roll, state, period = self.a, self.roll, self.a.state, self.a.period
        new_business = first or bool(roll.tranches) or earning.premium > period.state.premium_total
        if a.terms.loss_run_off == "simplified" and not new_business:
            fact = a.record("LossReversed", loss_component=a[LOSS], ratio=earning.ratio)
            loss = round_to_minor(a[LOSS] * (1 - earning.ratio))
        else:
            fact = a.record("LossRecognised", liability=a[PAA], loss_component=a[LOSS])
            fulfilment = self._fulfilment_cash_flows(earning, cover)
            loss = 0 if fulfilment is None else max(fulfilment - a[PAA], 0)
            fact.workings["fulfilment"] = a[PAA] if fulfilment is None else fulfilment
        change = loss - a[LOSS]
        if change < 0:
            fact.event = "LossReversed"
        elif change and not a[LOSS]:
            a.warn("onerous", f"turns onerous, with a loss of {a.shown(change)}")
        state.onerous_at_recognition |= first and loss > 0
        a.post("loss", change, fact)
        day_one = 0
        if change > 0 and (first or roll.tranches) and not period.taking_on:
            # What later estimates and curves did in the same period is no day-one loss (B119C).
            later = sum((step.effect for step in roll.steps), roll.curve)
            day_one = min(max(change - a.minor(present_value(later) + risk(later)), 0), change)
            a.loss_moved("new_business", day_one, period.start if first else roll.tranches[0].date)
        a.loss_moved("change", change - day_one)

    def _fulfilment_cash_flows(self, earning: Earning, cover: list[Units]) -> int | None:
        a, roll, state, period = self.a, self.roll, self.a.state, self.a.period
        # Negative where premiums came early: the estimate's rows then count cash that the liability holds.
        overdue = earning.premium - state.premium_received - a.minor(roll.to_come.item(PREMIUM))
        from_estimate = a.minor(present_value(roll.closing) + risk(roll.closing)) - overdue
        if roll.to_come.item(CLAIM):
            return from_estimate
        assumptions = onerous.assumptions_of(period)
        if assumptions is None:
            return None
        future = assumptions.get("future_premium", 0.0)
        unearned = a.major(earning.premium - state.premium_earned) + future
        if not unearned:
            return None
        cost = onerous.unexpired_cost(period, assumptions, unearned, cover)
        a.facts[-1].workings |= {
            "unearned": a.minor(unearned),
            "loss_ratio": assumptions["loss_ratio"],
            "average_accident_date": cost.average_accident_date,
            "discount_factor": cost.discount_factor,
            "claims": a.minor(cost.claims),
            "expenses": a.minor(cost.expenses),
            "risk": a.minor(cost.risk),
            "refunds": a.minor(cost.refunds),
        }
        payable = max(earning.acquisition - state.acquisition_paid - a.minor(roll.to_come.item(ACQUISITION)), 0)
        not_in_force = future * (assumptions.get("future_acquisition", 0.0) - 1)
        return from_estimate + payable + a.minor(cost.refunds + cost.claims + cost.expenses + cost.risk + not_in_force)
