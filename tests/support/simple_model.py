"""A second implementation of the rules in docs/method.md: floats, one row at a time, no rounding.

It imports nothing from the product and is meant to stay slow and obvious. Tables are lists of dicts with the
input columns. Reinsurance held is worked out as if it were issued, and its signs are turned at the end.
"""

import calendar
import math
from collections import defaultdict, namedtuple
from datetime import timedelta

SERVICES = ("claim", "expense", "risk_adjustment")
OUTFLOWS = (*SERVICES, "investment_component")
FLOWS = (*OUTFLOWS, "premium", "acquisition")

Flow = namedtuple("Flow", "kind date incurred amount")
Units = namedtuple("Units", "start end amount")
Estimate = namedtuple("Estimate", "date cause rows")


def years(day):
    days = calendar.monthrange(day.year, day.month)[1]
    return day.year + (day.month - 1 + (day.day - 1) / (days - 1)) / 12


def month_end(day):
    return day.replace(day=calendar.monthrange(day.year, day.month)[1])


def units_by_time(first, last):
    """Even cover as one row a month, which matters only when units are discounted."""
    units = []
    while first <= last:
        end = min(month_end(first), last)
        units.append(Units(years(first), end, years(end) - years(first)))
        first = end + timedelta(1)
    return units


def current_curve(curves, name, day):
    """The latest curve dated by `day`, as a function from a time to the logarithm of its discount factor."""
    if name == "none":
        return lambda time: 0.0
    dated = max(row["date"] for row in curves if row["curve"] == name and row["date"] <= day)
    rows = [row for row in curves if row["curve"] == name and row["date"] == dated]
    points = [(0.0, 0.0), *sorted((row["term"], -row["term"] * math.log(1 + row["rate"])) for row in rows)]
    origin = years(dated)

    def curve(time):
        term, i = time - origin, 1
        while i < len(points) - 1 and points[i][0] < term:
            i += 1
        (x0, y0), (x1, y1) = points[i - 1], points[i]
        return y0 + (y1 - y0) * (term - x0) / (x1 - x0)

    return curve


def growth(curve, start, end):
    return math.exp(curve(years(start)) - curve(years(end)))


def share(part, whole):
    return min(1.0, part / whole) if whole > 1e-9 else 0.0


def remaining(flows, day):
    return [flow for flow in flows if flow.incurred > day]


def incurred(flows, day):
    return [flow for flow in flows if flow.incurred <= day < flow.date]


def total(flows, kind):
    return sum(flow.amount for flow in flows if flow.kind == kind)


def unearned(units, day):
    """What a row of coverage units has still to provide after a day."""
    if units.end <= day:
        return 0.0
    if years(day) <= units.start:
        return units.amount
    return units.amount * (years(units.end) - years(day)) / (years(units.end) - units.start)


class Group:
    """What the three models share: estimates, present values, coverage units and incurred claims."""

    def __init__(self, terms, tables):
        self.terms, self.name, self.curves = terms, terms["group"], tables["curves"]
        self.held = terms.get("side") == "held"
        self.recognised = terms["recognition_date"]
        self.cover_start = terms.get("coverage_start") or self.recognised
        self.taken_on = any(terms.get(name) is not None for name in ("opening_csm", "opening_loss_component"))
        self.actuals = [row for row in tables["actuals"] if row["group"] == self.name]
        self.links = [row for row in tables["reinsurance"] if row["held_group"] == self.name]

        estimates = defaultdict(list)
        for row in tables["cashflows"]:
            if row["group"] == self.name:
                estimates[row["valuation_date"], row["cause"], row.get("step")].append(row)
        self.estimates = [Estimate(day, cause, rows) for (day, cause, _), rows in estimates.items()]
        self.estimates.sort(key=lambda estimate: (estimate.date, estimate.cause != "new_business"))

        self.last_close = None
        self.flows, self.units, self.tranches = [], [], []
        self.csm = self.loss = self.opening_loss = self.guarantee = self.amortised = self.oci = 0.0
        self.recovered = defaultdict(float)
        self.loss_history = []
        if not any(row["kind"] == "coverage_units" for estimate in self.estimates for row in estimate.rows):
            self.units = units_by_time(max(self.recognised, self.cover_start), terms["coverage_end"])

    def option(self, name):
        return self.terms.get(name) == "yes"

    def curve_at(self, day):
        return current_curve(self.curves, self.terms["curve"], day)

    def locked_in(self):
        if self.terms["model"] == "VFA":
            return self.current  # it has none; this one only discounts coverage units
        first = self.curve_at(self.terms.get("locked_in_date") or self.recognised)
        weighted = [(weight, first if day == self.recognised else self.curve_at(day)) for day, weight in self.tranches]
        weights = sum(weight for weight, _ in weighted)
        if weights <= 0:
            return first
        return lambda time: sum(weight * curve(time) for weight, curve in weighted) / weights

    def pv(self, flows, day, curve, kinds=FLOWS):
        """Outflows less inflows at `day`. A flow that has fallen due counts at its amount."""
        value = 0.0
        for flow in flows:
            if flow.kind in kinds:
                amount = -flow.amount if flow.kind == "premium" else flow.amount
                if flow.date > day and (flow.kind != "risk_adjustment" or self.option("ra_interest")):
                    amount /= growth(curve, day, flow.date)
                value += amount
        return value

    def in_period(self, day):
        return (self.last_close is None or self.last_close < day) and day <= self.end

    def actual(self, kind):
        return sum(row["amount"] for row in self.actuals if row["kind"] == kind and self.in_period(row["date"]))

    def actual_to(self, kind, day):
        return sum(row["amount"] for row in self.actuals if row["kind"] == kind and row["date"] <= day)

    @staticmethod
    def flows_of(estimate):
        rows = [row for row in estimate.rows if row["kind"] in FLOWS]
        return [Flow(row["kind"], row["date"], row.get("incurred") or row["date"], row["amount"]) for row in rows]

    def units_of(self, estimate):
        start, units = years(max(estimate.date, self.cover_start)), []
        for row in sorted(estimate.rows, key=lambda row: row["date"]):
            if row["kind"] == "coverage_units":
                units.append(Units(start, row["date"], row["amount"]))
                start = years(row["date"])
        return units

    def apply(self, estimate):
        flows, units = self.flows_of(estimate), self.units_of(estimate)
        guarantees = [row["amount"] for row in estimate.rows if row["kind"] == "guarantee_value"]
        if estimate.cause == "new_business":
            self.flows = self.flows + flows
            self.units = self.units + units
            self.guarantee += sum(guarantees)
            return
        named = {(flow.kind, flow.incurred > estimate.date) for flow in flows}
        self.flows = [flow for flow in self.flows if (flow.kind, flow.incurred > estimate.date) not in named] + flows
        self.units = units or self.units
        if guarantees:
            self.guarantee = sum(guarantees)

    def close(self, end, groups):
        """Measure one period and return its closing balances and its income lines."""
        self.start, self.end = self.last_close or self.recognised, end
        self.opening, self.current = self.curve_at(self.start), self.curve_at(end)
        self.lines = defaultdict(float)
        self.loss_history, self.opening_loss = [], self.loss
        estimates = [estimate for estimate in self.estimates if self.in_period(estimate.date)]
        self.new_business = [estimate for estimate in estimates if estimate.cause == "new_business"]

        # Each entry is the date from which some flows are held in this period, and those flows.
        self.expected = [(self.start, remaining(self.flows, self.start))]
        self.opening_claims = incurred(self.flows, self.start)
        for new in self.new_business:
            flows = self.flows_of(new)
            weight = total(flows, "premium")
            if self.taken_on and new.date == self.recognised:
                # A take-on at a month end is a closing balance: that day's unpaid claims are already incurred.
                claims = incurred(flows, new.date if new.date == month_end(new.date) else new.date - timedelta(1))
                claims = [flow for flow in claims if flow.incurred < flow.date]
                self.opening_claims += claims
                flows = [flow for flow in flows if flow not in claims]
                # Its premiums lie in the past, so what it owes stands in for them.
                weight = max(weight, self.pv(flows, new.date, self.opening, OUTFLOWS))
            self.expected.append((new.date, flows))
            self.tranches.append((new.date, weight))
        self.locked = self.locked_in()
        expected_units = self.units + [units for new in self.new_business for units in self.units_of(new)]

        self.opening_guarantee = self.guarantee
        self.steps = []
        for estimate in estimates:
            before = self.flows
            self.apply(estimate)
            if estimate.cause != "new_business":
                self.steps.append((estimate.cause, before, self.flows))
        self.flows = [flow for flow in self.flows if flow.date > end]

        self.find_release_ratio(expected_units)
        self.settle_claims()
        balances = self.measure(groups)
        if self.option("oci"):
            accumulated = self.accumulated_oci()
            self.lines["finance"] += accumulated - self.oci
            self.lines["oci"] -= accumulated - self.oci
            self.oci = accumulated
        figures = self.balances(balances) | self.income()
        self.last_close = end
        return figures

    def find_release_ratio(self, expected_units):
        provided = sum(unearned(units, self.start) - unearned(units, self.end) for units in expected_units)
        if any(row["kind"] == "coverage_units" and self.in_period(row["date"]) for row in self.actuals):
            provided = self.actual("coverage_units")
        left = 0.0
        for units in self.units:
            discount = growth(self.locked, self.end, units.end) if self.option("discount_units") else 1.0
            left += unearned(units, self.end) / discount
        self.units_remain = left > 1e-12
        self.ratio = provided / (provided + left) if self.units_remain else 1.0

    def settle_claims(self):
        """Post the expense and finance of incurred claims, and find the investment components now payable."""
        end, closing = self.end, incurred(self.flows, self.end)

        def cost(kinds):
            opening = self.pv(self.opening_claims, self.start, self.opening, kinds)
            finance = self.pv(self.opening_claims, end, self.opening, kinds) - opening
            for cause, before, after in self.steps:
                if cause == "financial":
                    finance += self.pv(incurred(after, end), end, self.opening, kinds)
                    finance -= self.pv(incurred(before, end), end, self.opening, kinds)
            finance += self.pv(closing, end, self.current, kinds) - self.pv(closing, end, self.opening, kinds)
            self.lines["finance"] -= finance
            paid = sum(self.actual(kind) for kind in kinds)
            return paid + self.pv(closing, end, self.current, kinds) - opening - finance

        self.lines["expenses"] -= cost(SERVICES)
        self.payable = cost(("investment_component",))

    def move_loss(self, why, amount, day=None):
        self.loss_history.append((why, day, self.loss, amount))
        self.loss += amount
        if why in ("new_business", "change"):
            self.lines["expenses"] -= amount
            self.lines["onerous_losses"] -= amount

    def recover(self, groups, favourable=math.inf):
        """Follow the underlying loss components. Returns what was recovered, with dates, and what was allocated."""
        entered = self.terms.get("entered_date") or self.recognised
        recoveries, allocated, finance = [], 0.0, 0.0
        losses = sum(
            link["share"] * amount
            for link in self.links
            for why, _, _, amount in groups[link["underlying_group"]].loss_history
            if why == "change" and amount > 0
        )
        counted = share(max(0.0, favourable), losses)
        for link in self.links:
            name = link["underlying_group"]
            underlying = groups[name]
            history = underlying.loss_history
            if self.last_close is None and not underlying.taken_on:
                # A loss that stood before the treaty's first period counts as the underlying group's day-one loss.
                history = [("new_business", underlying.recognised, 0.0, underlying.opening_loss), *history]
            for why, day, standing, amount in history:
                if why in ("finance", "allocation"):
                    moved = amount * self.recovered[name] / standing if standing > 1e-9 else 0.0
                    allocated -= moved if why == "allocation" else 0.0
                    finance += moved if why == "finance" else 0.0
                else:
                    if amount < 0:
                        moved = max(link["share"] * amount, -self.recovered[name])
                    elif why == "new_business":
                        moved = link["share"] * amount if entered <= day else 0.0
                    else:
                        moved = link["share"] * amount * counted
                    recoveries.append((day, moved))
                self.recovered[name] += moved
        if not self.units_remain:
            allocated += sum(self.recovered.values())
            self.recovered.clear()
        self.loss = sum(self.recovered.values())
        return recoveries, allocated, finance

    def balances(self, parts):
        claims = incurred(self.flows, self.end)
        parts["loss_component"] = self.loss
        parts["lic"] = self.pv(claims, self.end, self.current)
        parts["ra_incurred"] = self.pv(claims, self.end, self.current, ("risk_adjustment",))
        parts["pv_incurred"] = parts["lic"] - parts["ra_incurred"]
        parts["total"] = parts["lrc"] + parts["lic"]
        return {name: -amount if self.held else amount for name, amount in parts.items()}

    def income(self):
        lines = self.lines
        if self.held:
            service = {"reinsurance_premiums": -lines["revenue"], "reinsurance_recoveries": -lines["expenses"]}
            other = {"reinsurance_finance": -lines["finance"]}
            notes = {"oci": -lines["oci"]}
        else:
            service = {"insurance_revenue": lines["revenue"], "insurance_service_expenses": lines["expenses"]}
            other = {"insurance_finance": lines["finance"]}
            notes = {name: lines[name] for name in ("oci", "csm_release", "onerous_losses")}
        other |= {"investment_income": self.actual("investment_income")}
        other |= {"other_expenses": -self.actual("other_expense")}
        result = sum(service.values())
        return service | other | notes | {"insurance_service_result": result, "profit": result + sum(other.values())}


class General(Group):
    """The general model, and the variable fee approach."""

    def absorb(self, gain, why, day=None):
        """A gain reverses the loss component before it adds to the CSM; a loss uses the CSM up first."""
        if self.held:
            self.csm += gain
            return
        margin = self.csm - self.loss + gain
        self.csm = max(0.0, margin)
        self.move_loss(why, max(0.0, -margin) - self.loss, day)

    def allocate(self, amount):
        self.move_loss("allocation", -amount)
        self.lines["revenue"] -= amount
        self.lines["expenses"] += amount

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
        for cause, before, after in self.steps:
            finance += effect(before, after, opening)
            if cause == "non_financial":
                gain -= effect(before, after, locked)
                finance -= effect(before, after, locked)
            else:
                on_outflows += effect(before, after, opening, OUTFLOWS)
        variance = self.actual("premium") - total(due, "premium")
        to_csm = self.terms.get("premium_variance_to_csm")
        to_csm = 1.0 if to_csm is None else to_csm
        lines["revenue"] += variance * (1 - to_csm)
        gain += variance * to_csm + total(due, "acquisition") - self.actual("acquisition")
        gain += self.pv(due, end, opening, ("investment_component",)) - self.payable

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
        lines["revenue"] += amortised
        lines["expenses"] -= amortised

        risk = self.pv(left, end, current, ("risk_adjustment",))
        value = self.pv(left, end, current) - risk + self.guarantee
        return {"pv_remaining": value, "ra_remaining": risk, "csm": self.csm, "lrc": value + risk + self.csm}

    def accumulated_oci(self):
        return self.pv(self.flows, self.end, self.current) - self.pv(self.flows, self.end, self.locked)


class PremiumAllocation(Group):
    lrc = interest = revenue = transferred = 0.0

    def lifetime(self, kind):
        """All premiums or acquisition costs: those paid up to the latest estimate of them, and those it expects."""
        amount = 0.0
        for estimate in self.estimates:
            flows = [flow for flow in self.flows_of(estimate) if flow.kind == kind]
            if flows and estimate.date <= self.end:
                if estimate.cause != "new_business":
                    amount = self.actual_to(kind, estimate.date)
                amount += total(flows, kind)
        return max(amount, self.actual_to(kind, self.end))

    def measure(self, groups):
        end, lines, left = self.end, self.lines, remaining(self.flows, self.end)
        deferred = self.terms.get("acquisition") != "expense"
        signs = {"premium": 1, "acquisition": -1 if deferred else 0}
        cash = [
            (row["date"], signs[row["kind"]] * row["amount"])
            for row in self.actuals
            if row["kind"] in signs and self.in_period(row["date"])
        ]
        interest = 0.0
        if self.option("paa_interest"):
            # An investment component earns no more once paid; one from an earlier period had already left.
            repaid = [
                (row["date"], -row["amount"])
                for row in self.actuals
                if row["kind"] == "investment_component"
                and self.in_period(row["date"])
                and self.in_period(row.get("incurred") or row["date"])
            ]
            for day, amount in [(self.start, self.lrc), *cash, *repaid]:
                interest += amount * (growth(self.locked, day, end) - 1)
        self.interest += interest
        self.transferred += self.payable

        deposits = self.transferred + total(left, "investment_component")
        revenue = (self.lifetime("premium") - deposits + self.interest - self.revenue) * self.ratio
        amortised = (self.lifetime("acquisition") - self.amortised) * self.ratio if deferred else 0.0
        self.revenue += revenue
        self.amortised += amortised
        self.lrc += sum(amount for _, amount in cash) + amortised + interest - revenue - self.payable
        lines["revenue"] += revenue
        lines["expenses"] -= amortised if deferred else self.actual("acquisition")
        lines["finance"] -= interest

        if self.held:
            recoveries, allocated, finance = self.recover(groups)
            lines["expenses"] -= sum(amount for _, amount in recoveries) - allocated
            lines["finance"] -= finance
        else:
            loss = 0.0
            if any(flow.kind == "claim" and flow.amount for flow in left):
                overdue = self.lifetime("premium") - self.actual_to("premium", end) - total(left, "premium")
                loss = max(0.0, self.pv(left, end, self.current) - overdue - self.lrc)
            self.move_loss("change", loss - self.loss)
        return {"pv_remaining": 0.0, "ra_remaining": 0.0, "csm": 0.0, "lrc": self.lrc + self.loss}

    def accumulated_oci(self):
        return sum(
            self.pv([flow], self.end, self.current) - self.pv([flow], self.end, self.curve_at(flow.incurred))
            for flow in incurred(self.flows, self.end)
        )


def measure(tables, closes):
    """Every balance and income line, by close date, group and name."""
    groups = {}
    for terms in sorted(tables["groups"], key=lambda terms: terms.get("side") == "held"):
        groups[terms["group"]] = (PremiumAllocation if terms["model"] == "PAA" else General)(terms, tables)
    figures = {}
    for end in closes:
        for group in groups.values():
            if group.recognised <= end:
                figures |= {(end, group.name, name): amount for name, amount in group.close(end, groups).items()}
    return figures
