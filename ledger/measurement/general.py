"""The general model (32-52) and the variable fee approach (45), in the order of docs/method.md."""

from ledger.domain.dates import Day, iso
from ledger.domain.kinds import ACQUISITION, GUARANTEE_VALUE, INVESTMENT_COMPONENT, PREMIUM, UNDERLYING_RETURN
from ledger.domain.money import round_to_minor
from ledger.measurement import margin, participating
from ledger.measurement.accounts import Accounts, Fact
from ledger.measurement.held import LossRecovery
from ledger.measurement.movements import CSM, LOSS, RA
from ledger.measurement.period import Actuals
from ledger.measurement.recognition import recognise
from ledger.measurement.rollforward import RollForward, claims, net, outflows, present_value, risk
from ledger.measurement.settlement import Settled, settle


class GeneralModel:
    def __init__(self, a: Accounts, roll: RollForward, actuals: Actuals, ratio: float) -> None:
        self.a, self.roll, self.actuals, self.ratio = a, roll, actuals, ratio
        self.vfa, self.issued = a.terms.model == "VFA", not a.terms.is_held
        self.finance = 0  # on the fulfilment cash flows for remaining coverage
        self.guarantee_change = 0

    def account(self) -> None:
        a, roll = self.a, self.roll
        accreting = [(a.period.opened, a[CSM])]
        accreting += [(tranche.date, recognise(a, roll, tranche)) for tranche in roll.tranches]
        recovery = LossRecovery(a)
        accreting += recovery.on_new_business()
        interest = self._accrete(accreting)
        settled = settle(a, roll, self.actuals)
        service = self._release()
        before_changes = a[CSM]
        self._change_estimates()
        risk_change = sum(a.minor(risk(step.locked_in)) for step in roll.steps if step.cause == "non_financial")
        self._adjust_for_experience(settled)
        self._change_curve()
        self._round_to_closing(interest, service)
        if self.vfa:
            underlying_return = a.minor(self.actuals.totals()[UNDERLYING_RETURN])
            participating.adjust_variable_fee(a, underlying_return, self.finance, self.guarantee_change)
        if self.issued:
            margin.absorb_changes(a, a[CSM] - before_changes, risk_change)
            self._close_loss_component()
        else:
            recovery.on_changes(favourable=before_changes - a[CSM], cover_remains=self.ratio < 1)
        margin.release(a, roll, self.actuals, self.ratio)
        self._amortise_acquisition()

    def _finance(self, movement: str, amount: float) -> int:
        posted = self.a.book(movement, amount)
        self.finance += posted
        return posted

    def _accrete(self, accreting: list[tuple[Day, int]]) -> Fact:
        """Interest on the flows at the opening curve, and on the CSM at the locked-in one (44(b), B72)."""
        a, roll, period = self.a, self.roll, self.a.period
        fact = a.record(
            "InterestAccreted",
            opening=a.minor(net(roll.brought_in())),
            expected=a.minor(net(roll.expected)),
            before_changes=a.minor(net(roll.before_steps())),
        )
        self._finance("interest", net(roll.interest))
        self._finance("risk_interest", risk(roll.interest))
        for tranche in roll.tranches:
            self._finance("curve_change", net(tranche.rebased))
            self._finance("risk_finance", risk(tranche.rebased))
        if not self.vfa:
            curve = period.locked_in_curve(a.state.locked_in, a.terms.accretion_curve)
            parts = [(amount, curve.growth(day, period.end)) for day, amount in accreting if amount]
            if a.post("csm_interest", round_to_minor(sum(amount * rate for amount, rate in parts))):
                fact.workings["accretion"] = " + ".join(f"{a.shown(x)} x {rate:.12f}" for x, rate in parts)
                fact.workings["locked_in"] = ", ".join(iso(day) for day, _ in a.state.locked_in)
        return fact

    def _release(self) -> Fact:
        """Expected claims, expenses and risk adjustment become revenue, less the loss component's part (B124)."""
        a, roll = self.a, self.roll
        fact = a.record("ServiceProvided")
        revenue = a.book("expected_claims", claims(roll.expected)) + a.book("risk_release", risk(roll.expected))
        if self.issued and a[LOSS]:
            if not self.vfa:
                margin.share_finance(a, outflows(roll.interest), outflows(roll.brought_in()))
            remaining = roll.before_steps()
            margin.allocate_loss(a, revenue, a.minor(claims(remaining) + risk(remaining)))
        return fact

    def _change_estimates(self) -> None:
        """Each step of the analysis of change (B96, B97)."""
        a = self.a
        for step in self.roll.steps:
            fact = a.record("AssumptionChanged", cause=step.cause, date=iso(step.date))
            fact.step, fact.inputs, fact.always = step.label, step.inputs, True
            if step.cause == "non_financial":
                fact.workings |= {"effect": a.minor(net(step.effect)), "locked_in": a.minor(net(step.locked_in))}
                a.book("estimate_change", net(step.locked_in))
                a.book("risk_change", risk(step.locked_in))
                self._finance("rate_difference", net(step.effect - step.locked_in))
                self._finance("risk_finance", risk(step.effect - step.locked_in))
            elif step.cause == "financial":
                self._finance("financial_change", net(step.effect))
                self._finance("risk_finance", risk(step.effect))
            else:
                a.book("default_risk", net(step.effect))
                a.book("default_risk_ra", risk(step.effect))
            self.guarantee_change += self._finance("guarantee_change", step.effect.item(GUARANTEE_VALUE))

    def _adjust_for_experience(self, settled: Settled) -> None:
        a = self.a
        premiums, acquisition, investment = (
            a.minor(self.roll.expected.item(kind)) for kind in (PREMIUM, ACQUISITION, INVESTMENT_COMPONENT)
        )
        share = a.terms.premium_variance_to_csm
        a.record(
            "ExperienceAdjusted",
            expected_premiums=premiums,
            actual_premiums=settled.premiums,
            share=share,
            expected_acquisition=acquisition,
            actual_acquisition=settled.acquisition,
            expected_investment=investment,
            actual_investment=settled.investment_payable,
        )
        variance = settled.premiums - premiums
        a.post("premium_experience", variance - a.post("premium_variance", round_to_minor(variance * share)))
        a.post("acquisition_variance", acquisition - settled.acquisition)
        a.post("investment_variance", investment - settled.investment_payable)
        self.shortfall = max(-round_to_minor(variance * share), 0)

    def _change_curve(self) -> None:
        roll = self.roll
        self.a.record("CurveChanged", closing=self.a.minor(present_value(roll.closing)))
        self._finance("curve_change", net(roll.curve))
        self._finance("risk_finance", risk(roll.curve))
        self.guarantee_change += self._finance("guarantee_change", (roll.curve + roll.interest).item(GUARANTEE_VALUE))

    def _round_to_closing(self, interest: Fact, service: Fact) -> None:
        """The closing balances are rounded; interest takes the remainder, or where there is none, the release."""
        a, roll = self.a, self.roll
        size = float(abs(roll.brought_in()).sum() + abs(roll.closing).sum())
        tolerance = a.terms.tolerance * 2 if a.state.values else 0.0
        for name, remainder, finance, release in (
            (
                "the present value",
                a.minor(present_value(roll.closing)) - a.present_value,
                "interest",
                "expected_claims",
            ),
            ("the risk adjustment", a.minor(risk(roll.closing)) - a[RA], "risk_interest", "risk_release"),
        ):
            a.check_remainder(name, remainder, size, tolerance)
            if finance in interest.entries:
                self.finance += a.post(finance, remainder, interest)
            else:
                a.post(release, -remainder, service)

    def _close_loss_component(self) -> None:
        a, roll = self.a, self.roll
        if a[LOSS] and not self.vfa:
            effects = outflows(sum((step.effect for step in roll.steps if step.cause == "financial"), roll.curve))
            margin.share_finance(a, effects, outflows(roll.closing) - effects)
        if self.shortfall and any(move.cause == "change" and move.amount > 0 for move in a.state.loss_moves):
            a.warn(
                "shortfall",
                f"premiums fell {a.shown(self.shortfall)} short, which adds to a loss. If they are only late, "
                "load an estimate that gives them a later date",
            )
        if self.ratio == 1:
            margin.allocate_rest(a)

    def _amortise_acquisition(self) -> None:
        """B125: the same amount is revenue and expense."""
        a, state = self.a, self.a.state
        to_come = a.minor(self.roll.to_come.item(ACQUISITION))
        a.record(
            "AcquisitionAmortised",
            paid=state.acquisition_paid,
            to_come=to_come,
            amortised=state.acquisition_amortised,
            ratio=self.ratio,
        )
        amount = round_to_minor((state.acquisition_paid + to_come - state.acquisition_amortised) * self.ratio)
        a.post("acquisition_recovery", amount)
        state.acquisition_amortised += a.post("acquisition_amortised", amount)
