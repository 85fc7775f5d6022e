"""A rich random book's group whose present values are given, as a roll-forward that adds up at every close."""

from collections import Counter
from datetime import date

from support.dice import DAY, END, START

SIZES = {"claim": 7000, "expense": 400, "acquisition": 300, "investment_component": 900, "risk_adjustment": 500}
CASH = ("premium", "claim", "expense", "acquisition", "investment_component")


def add_valuations(book):
    dice = book.dice
    model, side = dice.one_of(
        [("GMM", "issued"), ("GMM", "issued"), ("VFA", "issued"), ("GMM", "held"), ("PAA", "issued")]
    )
    given = dict.fromkeys(("ra_percent", "cost_of_capital", "units", "crediting_curve", "release", "coverage_start"))
    last_cover = dice.one_of([day for day in book.closes if date(2024, 12, 31) <= day <= END])
    given |= {"oci": dice.one_of(["no", "yes"]), "coverage_end": last_cover, "portfolio": "Modelled", "side": side}
    terms = book.add_terms("Modelled", model, recognition_date=START, **given)
    sizes = {"premium": dice.whole(7000, 12000)} | SIZES
    if side == "held":
        del sizes["acquisition"]
    elif model != "PAA" and dice.chance(0.6):
        sizes["guarantee_value"] = 200
    model = _Model(book, terms, sizes)
    for opened, close in zip([START - DAY, *book.closes], book.closes, strict=False):
        if opened < last_cover or model.incurred or terms["model"] == "PAA":
            model.roll(opened, close)


class _Model:
    """Stands in for the insurer's own. It has the closing values of the last period that it rolled."""

    def __init__(self, book, terms, sizes):
        self.book, self.dice, self.terms, self.sizes = book, book.dice, terms, sizes
        self.remaining, self.incurred = Counter(), 0

    def roll(self, opened, close):
        self.close, is_covering = close, close < self.terms["coverage_end"]
        if opened < self.terms["coverage_end"]:
            self._add_new_business(opened)
            for kind in self.sizes:
                self._roll_remaining(kind, is_covering)
            if self.terms["model"] == "VFA":
                for kind in ("underlying_return", "investment_income"):
                    self.book.add_actual(self.terms, close, kind, self.dice.amount(150))
        self._roll_incurred(has_new_claims=opened < self.terms["coverage_end"])
        self._add("expected", "coverage_units", 10 * (opened < self.terms["coverage_end"]))
        self._add("closing", "coverage_units", 35 * is_covering)

    def _add(self, line, kind, amount, **columns):
        step = "model" if line in ("non_financial", "locked_in") else None
        row = {"group": "Modelled", "date": self.close, "line": line, "step": step, "kind": kind, "amount": amount}
        self.book.rows["valuations"].append(row | columns)

    def _add_new_business(self, opened):
        for kind, size in self.sizes.items():
            self._add("new_business" if opened < START else "opening", kind, self.remaining.setdefault(kind, size))
        if self.close.year == START.year and self.dice.chance(0.4):
            issued = self.dice.day(max(opened, START) + DAY, self.close) if self.close > START else START
            for kind in ("premium", "claim"):
                value, rebased = self.dice.whole(800, 1200), self.dice.whole(-9, 9)
                self._add("new_business", kind, value, issued=issued)
                self._add("rebased", kind, rebased, issued=issued)
                self.remaining[kind] += value + rebased
            self._add("undiscounted", "premium", 1300, issued=issued)

    def _roll_remaining(self, kind, is_covering):
        dice, value = self.dice, self.remaining[kind]
        moves = {"interest": value // 50, "non_financial": dice.whole(-value // 8, value // 8)}
        moves |= {"financial": dice.whole(-value // 40, value // 40), "curve": dice.whole(-value // 30, value // 30)}
        if self.terms["side"] == "held" and kind == "claim":
            moves["non_performance"] = -value // 60
        value += sum(moves.values())
        expected = value // 4 if is_covering else value
        self.remaining[kind] = value - expected
        moves |= {"expected": expected, "closing": self.remaining[kind]}
        if self.terms["model"] == "GMM" and dice.chance(0.7):
            moves["locked_in"] = moves["non_financial"] + dice.whole(-5, 5)
        if self.terms["oci"] == "yes" and self.terms["model"] != "VFA":
            moves["closing_locked_in"] = self.remaining[kind] + dice.whole(-25, 25) * is_covering
        if kind == "acquisition" and dice.chance(0.5):
            moves["undiscounted"] = self.remaining[kind] * 11 // 10
        for line, amount in moves.items():
            self._add(line, kind, amount)
        if kind in CASH:
            self.book.add_actual(self.terms, self.close, kind, dice.amount(expected))

    def _roll_incurred(self, has_new_claims):
        moves = {"interest": self.incurred // 40, "new_claims": 300 * has_new_claims}
        moves |= {"non_financial": self.incurred // 10, "financial": self.incurred // 30, "curve": -self.incurred // 50}
        value = self.incurred + sum(moves.values())
        paid = value // 2 if has_new_claims else value
        moves |= {"opening": self.incurred, "expected": paid, "closing": value - paid}
        self.incurred = value - paid
        if self.terms["oci"] == "yes" and self.terms["model"] != "VFA":
            moves["closing_locked_in"] = self.incurred - self.incurred // 60
        for line, amount in moves.items():
            self._add(line, "claim", amount, liability="incurred")
