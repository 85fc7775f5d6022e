"""Reinsurance held: the recovery of losses on underlying groups (66A-66B, 70A, B119C-B119F)."""

from ledger.domain.dates import Day
from ledger.domain.money import round_to_minor
from ledger.measurement import currency
from ledger.measurement.accounts import Accounts
from ledger.measurement.movements import LOSS
from ledger.measurement.period import Link

_AT_RECOGNITION = ("opening", "new_business")


class LossRecovery:
    """Follows each underlying loss component move by move, for the part of it that the treaty recovered."""

    def __init__(self, a: Accounts) -> None:
        self.a, self.links, self.paa = a, a.period.links, a.terms.model == "PAA"
        self.recovered = a.state.recovered = dict(a.state.recovered)  # in each underlying group's minor units
        self.losses = {
            link.terms.group: link.closing.balances.get(LOSS, 0) - sum(move.amount for move in link.closing.loss_moves)
            for link in self.links
        }

    def _rate(self, link: Link, closing: bool = False) -> float:
        return currency.cross_rate(self.a.period, link.terms, closing)

    def _follow(self, link: Link, change: int, counts: float) -> float:
        """A loss is recovered as far as it counts; a reversal, as far as losses were recovered (66(bb))."""
        name = link.terms.group
        had = self.recovered.get(name, 0.0)
        recovery = link.share * change * counts if change > 0 else max(link.share * change, -had)
        self.recovered[name] = had + recovery
        self.losses[name] += change
        return recovery * self._rate(link)

    def _post_recovery(self, amount: int, movement: str = "loss_recovery") -> int:
        self.a.post(movement, amount)
        return 0 if self.paa else self.a.post("loss_recovery_csm", amount)

    def on_new_business(self) -> list[tuple[Day, int]]:
        """Day-one losses. Returns what they do to the CSM, and from when."""
        a, terms, changes = self.a, self.a.terms, []
        first = not a.period.state.recognised
        movement = "goodwill" if first and terms.approach == "business_combination" else "loss_recovery"  # B95C
        for link in self.links:
            name = link.terms.group
            moves = [move for move in link.closing.loss_moves if move.cause in _AT_RECOGNITION]
            losses = [(move.date, move.amount) for move in moves if move.cause == "new_business"]
            self.losses[name] += sum(move.amount for move in moves if move.cause == "opening")
            if first and self.losses[name] and not terms.is_taken_on and not link.terms.is_taken_on:
                losses.insert(0, (link.terms.recognition_date, self.losses[name]))
                self.losses[name] = 0
                a.warn("late_treaty", f"{name} was already onerous; all its loss is dated to its recognition (B119C)")
            for day, loss in losses:
                recovery = round_to_minor(self._follow(link, loss, float(terms.treaty_entered <= day)))
                a.record("ReinsuranceRecovered", underlying=name, share=link.share, loss=_shown(link, loss))
                changes.append((max(day, terms.recognition_date), self._post_recovery(recovery, movement)))
        if a.period.taking_on and terms.opening_loss_component:
            self._share_out(a.minor(abs(terms.opening_loss_component)))
        return changes

    def _share_out(self, opening: int) -> None:
        """A loss-recovery component taken on belongs to the underlying groups in proportion to their losses."""
        weights = {link.terms.group: link.share * self.losses[link.terms.group] for link in self.links}
        total = sum(weights[link.terms.group] * self._rate(link) for link in self.links)
        for name, weight in weights.items():
            self.recovered[name] = self.recovered.get(name, 0.0) + (opening * weight / total if total else 0.0)

    def on_changes(self, favourable: int, cover_remains: bool) -> None:
        """Later losses and reversals, then the run-off. `favourable` is the treaty's own gain for future service."""
        a = self.a
        losses = sum(
            link.share * move.amount * self._rate(link)
            for link in self.links
            for move in link.closing.loss_moves
            if move.cause == "change" and move.amount > 0
        )
        counts = 1.0 if self.paa or not losses else min(max(favourable / losses, 0.0), 1.0)  # 66(c)
        totals = dict.fromkeys(("change", "finance", "allocation"), 0.0)
        for link in self.links:
            name = link.terms.group
            for move in link.closing.loss_moves:
                if move.cause == "change":
                    totals["change"] += self._follow(link, move.amount, counts)
                elif move.cause not in _AT_RECOGNITION:
                    had = self.recovered.get(name, 0.0)
                    part = had * move.amount / self.losses[name] if self.losses[name] else 0.0
                    self.recovered[name] = had + part
                    self.losses[name] += move.amount
                    totals[move.cause] += part * self._rate(link)
            if not (cover_remains and self.losses[name]):
                self.recovered.pop(name, None)
        closing = round_to_minor(
            sum(self.recovered.get(x.terms.group, 0.0) * self._rate(x, closing=True) for x in self.links)
        )
        change, finance = round_to_minor(totals["change"]), round_to_minor(totals["finance"])
        rest = closing - a[LOSS] - change - finance - round_to_minor(totals["allocation"])
        if cover_remains and any(link.terms.currency != a.terms.currency for link in self.links):
            finance += rest
        elif change and not totals["allocation"] and abs(rest) <= 1 + len(self.links):
            change += rest
        allocation = a[LOSS] + change + finance - closing
        a.record("ReinsuranceRecovered", underlying_losses=round_to_minor(losses), counts=counts, closing=closing)
        self._post_recovery(change)
        a.post("paa_recovery_finance" if self.paa else "loss_finance", finance)
        if not self.paa:
            a.post("loss_out_of_revenue", allocation)
        a.post("paa_recovery_run_off" if self.paa else "loss_allocated", allocation)


def _shown(link: Link, amount: int) -> str:
    return f"{amount / 10**link.terms.decimals:,.{link.terms.decimals}f} {link.terms.currency}"
