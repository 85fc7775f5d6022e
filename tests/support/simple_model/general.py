"""The general model (docs/method.md) and the variable fee approach (docs/participating.md)."""

from support.simple_model.group import Group
from support.simple_model.values import (
    FLOWS,
    OUTFLOWS,
    SERVICES,
    growth,
    remaining,
    share,
    total,
)


class General(Group):
    guarantees_in_oci = 0.0

    def absorb(self, gain, why, day=None):
        """A gain reverses the loss component before it adds to the CSM; a loss uses the CSM up first."""
        if self.held:
            self.csm += gain
            return
        margin = self.csm - self.loss + gain
        self.csm = max(0.0, margin)
        loss = max(0.0, -margin) - self.loss
        self.move_loss(why, loss, day)
        self.lines["expenses"] -= loss
        self.lines["onerous_losses"] -= loss

    def allocate(self, amount):
        self.move_loss("allocation", -amount)
        self.lines["revenue"] -= amount
        self.lines["expenses"] += amount

    def cash_after_cover(self, kind):
        return self.actual_to(kind, self.end) - self.actual_to(kind, self.cover_end)

    def measure(self, groups):
        start, end, opening, current, lines = self.start, self.end, self.opening, self.current, self.lines
        vfa = self.terms["model"] == "VFA"
        locked = opening if vfa else self.locked

        # 1. New business. The CSM's interest is counted from the date on which each part of it arose.
        finance, guarantee = 0.0, self.opening_guarantee
        csm_interest = self.csm * (growth(locked, start, end) - 1)
        for new, (day, flows) in zip(self.new_business, self.expected[1:], strict=True):
            own, csm = self.curve_at(day), self.csm
            added = sum(row["amount"] for row in new.rows if row["kind"] == "guarantee_value")
            guarantee += added
            if self.taken_on and day == self.recognised:
                self.csm = (self.terms.get("opening_csm") or 0.0) * (-1 if self.held else 1)
                self.loss = self.terms.get("opening_loss_component") or 0.0
                first = self.curve_at(self.terms.get("locked_in_date") or day)
                self.oci = self.pv(self.flows_of(new), day, own) - self.pv(self.flows_of(new), day, first)
            else:
                self.absorb(-self.pv(flows, day, own) - added, "new_business", day)
            csm_interest += (self.csm - csm) * (growth(locked, day, end) - 1)
            finance += self.pv(flows, day, opening) - self.pv(flows, day, own)

        # 2. Interest.
        expected = [flow for _, flows in self.expected for flow in flows]
        finance += self.pv(expected, end, opening) - sum(self.pv(flows, day, opening) for day, flows in self.expected)
        if not vfa:
            self.csm += csm_interest
            lines["finance"] -= csm_interest

        # 3. Release.
        due = [flow for flow in expected if flow.incurred <= end]
        released = self.pv(due, end, opening, SERVICES)
        lines["revenue"] += released

        # 4. Loss component allocation.
        if not self.held:
            outflows = sum(self.pv(flows, day, opening, OUTFLOWS) for day, flows in self.expected)
            if not vfa:
                interest = self.pv(expected, end, opening, OUTFLOWS) - outflows
                self.move_loss("finance", interest * share(self.loss, outflows))
            # With salvage still to come, the release can exceed the whole of which it is a part.
            self.allocate(min(self.loss, released * share(self.loss, self.pv(expected, end, opening, SERVICES))))

        # 5. Changes for future service, and the amounts of step 6 that the variable fee needs.
        def effect(before, after, curve, kinds=FLOWS):
            return self.pv(remaining(after, end), end, curve, kinds) - self.pv(
                remaining(before, end), end, curve, kinds
            )

        gain = on_outflows = 0.0
        for cause, before, after, guarantee_change in self.steps:
            finance += effect(before, after, opening)
            if cause == "non_financial":
                gain -= effect(before, after, locked) + guarantee_change
                finance -= effect(before, after, locked) + guarantee_change
            else:
                on_outflows += effect(before, after, opening, OUTFLOWS)
        variance = self.actual("premium") - total(due, "premium")
        acquisition = total(due, "acquisition") - self.actual("acquisition")
        if self.held:  # a treaty's acquisition cash flows are a commission, which reduces its premiums (86(b))
            variance, acquisition = variance + acquisition, 0.0
        to_csm = self.terms.get("premium_variance_to_csm")
        to_csm = 1.0 if to_csm is None else to_csm
        lines["revenue"] += variance * (1 - to_csm)
        gain += variance * to_csm + acquisition
        gain += self.pv(due, end, opening, ("investment_component",)) - self.payable

        # After the cover nothing is future service (B124(d)).
        after_cover = 0.0
        if self.cover_end <= start:
            after_cover = gain
        elif self.cover_end < end:
            # Late cash first settles what the period expected. Only the rest is a further premium, or a refund.
            late = self.cash_after_cover("premium") - (self.cash_after_cover("acquisition") if self.held else 0.0)
            after_cover = to_csm * (min(late, max(variance, 0.0)) if late > 0 else max(late, min(variance, 0.0)))
        lines["revenue"] += after_cover
        gain -= after_cover

        left = remaining(self.flows, end)
        if not any(flow.amount for flow in left):
            self.guarantee = 0.0
        finance += self.guarantee - guarantee + self.pv(left, end, current) - self.pv(left, end, opening)
        if vfa:
            gain += self.actual("underlying_return") - finance
            finance = self.actual("underlying_return")
        self.absorb(gain, "change")

        # 6. Finance.
        lines["finance"] -= finance
        if self.held:
            recoveries, allocated, _ = self.recover(groups, favourable=-gain)
            for day, amount in recoveries:
                grown = amount * (growth(locked, max(day, start), end) if day else 1.0)
                self.csm += grown
                lines["expenses"] -= amount
                lines["finance"] -= grown - amount
            lines["revenue"] -= allocated
            lines["expenses"] += allocated
        else:
            if not vfa:
                closing = self.pv(left, end, current, OUTFLOWS)
                on_outflows += closing - self.pv(left, end, opening, OUTFLOWS)
                self.move_loss("finance", on_outflows * share(self.loss, closing - on_outflows))
            if not self.units_remain:
                self.allocate(self.loss)

        # 7. CSM release.
        lines["csm_release"] = self.csm * self.ratio
        lines["revenue"] += lines["csm_release"]
        self.csm -= lines["csm_release"]

        # 8. Acquisition costs.
        amortised = (self.actual_to("acquisition", end) + total(left, "acquisition") - self.amortised) * self.ratio
        self.amortised += amortised
        if not self.held:
            lines["revenue"] += amortised
            lines["expenses"] -= amortised

        risk = self.pv(left, end, current, ("risk_adjustment",))
        value = self.pv(left, end, current) - risk + self.guarantee
        return {"pv_remaining": value, "ra_remaining": risk, "csm": self.csm, "lrc": value + risk + self.csm}

    def accumulated_oci(self):
        # A financial change in guarantees comes back by the release ratio, from the next period on.
        self.guarantees_in_oci *= 1 - self.ratio
        self.guarantees_in_oci += sum(step.guarantee_change for step in self.steps if step.cause == "financial")
        if not self.units_remain or not any(flow.amount for flow in remaining(self.flows, self.end)):
            self.guarantees_in_oci = 0.0
        on_flows = self.pv(self.flows, self.end, self.current) - self.pv(self.flows, self.end, self.locked)
        return on_flows + self.guarantees_in_oci
