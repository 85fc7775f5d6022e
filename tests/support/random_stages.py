"""A rich random book as an insurer would keep it: loaded in stages between its closes, and with mistakes.

An input is loaded just before the first close that needs it, or earlier. A few arrive late, or wrong, or should never
have come, and each of those is put right at some later stage: by `load` if that accepts it, and else by `restate`.
So the book ends with exactly the generator's inputs.
"""

from bisect import bisect_left
from collections import defaultdict
from datetime import date
from typing import NamedTuple

from ifrs17 import Refused
from support import input_facts
from support.dice import DAY, START, Dice
from support.simulation import frames

# The columns that the rows of one input share. Its date, where it has one, is the last.
KEYS = {
    **{"cashflows": ("group", "valuation_date"), "claims": ("group", "portfolio", "valuation_date")},
    **dict.fromkeys(("valuations", "derecognitions"), ("group", "date")),
    "assumptions": ("group", "portfolio", "date"),
    **dict.fromkeys(("curves", "curve_rules"), ("curve", "date")),
    **{"actuals": ("group", "kind", "date"), "allocations": ("portfolio", "kind", "date")},
    **{"drivers": ("group", "driver", "date"), "fx": ("currency", "date"), "contracts": ("contract",)},
    **{"reinsurance": ("held_group", "underlying_group"), "groups": ("group",), "transition": ("group",)},
    **{"treaty_terms": ("held_group",), "large_claims": ("portfolio", "reference", "date")},
    "triangles": ("group", "accident_period", "date", "development"),
}
# For each table, the columns that a mistake may have changed.
MISTAKEN = {
    **dict.fromkeys(("actuals", "triangles", "allocations", "valuations"), ("amount",)),
    "cashflows": ("amount", "date", "incurred"),
    **dict.fromkeys(("curves", "fx"), ("rate", "average")),
    "curve_rules": ("illiquidity_premium", "ufr"),
    "reinsurance": ("share", "commission", "costs"),
    "treaty_terms": ("share", "commission", "end_date", "retention", "profit_commission"),
    "large_claims": ("paid", "outstanding"),
    "contracts": ("premium", "commission", "start_date", "end_date", "cancellation_date", "combined_ratio"),
    "assumptions": ("loss_ratio", "future_premium"),
    "claims": ("outstanding", "ultimate"),
    "drivers": ("value",),
    "derecognitions": ("price",),
    "groups": ("ra_interest", "coverage_start", "coverage_end", "entered_date", "locked_in_date", "opening_csm"),
    "portfolios": ("paa_interest", "discount_claims", "ra_interest"),
    "transition": ("fair_value", "consideration", "past_net_cash", "underlying_items"),
    "settings": ("fx_flows",),
}
OTHER_CHOICE = {"yes": "no", "no": "yes", "average": "transaction", "transaction": "average"}
NEEDED_BY_OTHERS = ("groups", "transition", "portfolios", "settings", "treaty_terms")
MISTAKES = 5
INTERNAL_ERROR = "does not balance"  # the refusal that no input should be able to cause


class Input(NamedTuple):
    table: str
    rows: list
    stage: int  # it is loaded before the close of this number


class Mistake(NamedTuple):
    right: Input
    loaded: list  # the rows that came instead, if any
    is_stray: bool  # `right` came as well, and `loaded` is to be withdrawn
    found_at: int


class Stages:
    def __init__(self, source, book):
        self.source, self.rows, self.book = source, source.rows, book
        self.dice, self.closes = Dice(source.seed + 3000), source.closes
        self.groups = input_facts.all_groups(self.rows)
        self.made_from = {row["portfolio"] for row in self.rows["portfolios"]}
        self.inputs = self._with_groups_first(list(self._inputs()))
        self.mistakes = self._draw_mistakes()
        self.standing, self.is_verified = [], True

    # What comes when

    def _stage_of(self, day):
        return min(bisect_left(self.closes, day), len(self.closes) - 1)

    def _inputs(self):
        for table, rows in self.rows.items():
            inputs = defaultdict(list)
            for row in rows:
                inputs[tuple(row.get(name) for name in KEYS.get(table, ()))].append(row)
            for key, own in inputs.items():
                stage = self._stage_of(self._needed_from(table, own[0], key))
                first = self._first_possible(table, own[0], stage)
                is_early = first < stage and self.dice.chance(0.2)
                yield Input(table, own, self.dice.whole(first, stage) if is_early else max(first, stage))

    def _needed_from(self, table, row, key):
        if table in ("groups", "transition"):
            return self.groups[row["group"]]["recognition_date"]
        if table == "treaty_terms":
            return self.groups[row["held_group"]]["recognition_date"]
        if table == "reinsurance":
            sides = [row["held_group"]] if row.get("derive") else key
            return max(self.groups[name]["recognition_date"] for name in sides)
        if table == "contracts":
            return input_facts.issued(row)
        if table == "triangles":
            return input_facts.triangle_date(row)
        return key[-1] if key and key[-1] else date.min

    def _first_possible(self, table, row, due):
        """A group that is made from contracts comes with the first of them, and its dates follow from those."""
        name = row.get("underlying_group") or row.get("group")
        if name in self.groups and not self.source.rows_of("groups", name):
            contracts = input_facts.of_group(self.rows, "contracts", name)
            return max(due, self._stage_of(min(map(input_facts.issued, contracts))))
        if table in ("claims", "assumptions") and name is None:  # the book must know the portfolio
            days = [
                terms["recognition_date"] for terms in self.groups.values() if terms["portfolio"] == row["portfolio"]
            ]
            return 0 if row["portfolio"] in self.made_from else max(due, self._stage_of(min(days)))
        return due if table in ("allocations", "derecognitions") else 0

    def _with_groups_first(self, inputs):
        first = {}
        for table, rows, stage in inputs:
            for name in (rows[0].get(column) for column in ("group", "held_group", "underlying_group")):
                if table != "accounts":
                    first[name] = min(first.get(name, stage), stage)
        is_terms = ("groups", "transition")
        return [one._replace(stage=first[one.rows[0]["group"]]) if one.table in is_terms else one for one in inputs]

    # Mistakes

    def _draw_mistakes(self):
        tables = sorted({one.table for one in self.inputs} & MISTAKEN.keys())
        mistakes = []
        for table in self.dice.some_of(tables, MISTAKES - 1) + ["actuals", "cashflows"][self.source.seed % 2 :][:1]:
            right = self.dice.one_of([one for one in self.inputs if one.table == table])
            found_at = min(right.stage + self.dice.whole(0, 3), len(self.closes))
            kind = "wrong" if table in NEEDED_BY_OTHERS else self.dice.one_of(["late", "wrong", "stray"])
            loaded = {"late": lambda _: [], "wrong": self._wrong, "stray": self._stray}[kind](right)
            if all(right is not other.right for other in mistakes):
                mistakes.append(Mistake(right, loaded, kind == "stray", found_at))
        return mistakes

    def _wrong(self, right):
        chosen = self.dice.one_of(right.rows)
        columns = [column for column in MISTAKEN[right.table] if chosen.get(column)]
        if not columns:
            return right.rows
        column = self.dice.one_of(columns)
        value = chosen[column]
        if isinstance(value, date):
            value += self.dice.whole(-40, 40) * DAY
        else:
            value = OTHER_CHOICE.get(value) or round(value * 0.8, 4)
        return [row | {column: value} if row is chosen else row for row in right.rows]

    def _stray(self, right):
        """The same again, under another identity."""
        row, earlier = right.rows[0], self.dice.whole(1, 45) * DAY
        if right.table == "contracts":
            changes = {"contract": "stray", "issue_date": None, "start_date": max(row["start_date"] - earlier, START)}
        elif right.table == "reinsurance":
            taken = [
                link["underlying_group"] for link in input_facts.of_group(self.rows, "reinsurance", row["held_group"])
            ]
            changes = {"underlying_group": self.dice.one_of([name for name in self.groups if name not in taken])}
        elif right.table == "cashflows":
            changes = {"step": "stray", "cause": self.dice.one_of(["new_business", "non_financial"])}
        elif right.table == "actuals":
            changes = {"reference": "stray"}
        elif right.table == "triangles":
            changes = {"development": None, "date": input_facts.triangle_date(row) - earlier}
        else:
            column = KEYS[right.table][-1]
            changes = {column: (row.get(column) or START) - earlier}
            if any(other.get(column) == changes[column] for other in self.rows[right.table]):
                return []
        return [row | changes for row in right.rows]

    # Keeping the book

    def play(self):
        for stage, close in enumerate(self.closes):
            mistakes = [mistake for mistake in self.mistakes if mistake.right.stage == stage]
            withheld = [mistake.right for mistake in mistakes if not mistake.is_stray]
            self._load_stage(stage, withheld)
            for mistake in mistakes:
                self._make(mistake)
            self._put_right([mistake for mistake in self.standing if mistake.found_at <= stage])
            self._once_right(self.book.close, close)
        self._put_right(self.standing)
        self._verify()
        return self.book

    def _load_stage(self, stage, withheld):
        arriving = defaultdict(list)
        for one in self.inputs:
            if one.table in NEEDED_BY_OTHERS or not any(one is other for other in withheld):
                arriving[one.table] += self._rows_at(stage, one)
        try:
            self._load(arriving)
        except Refused:  # it needs something that a mistake has kept back
            self._put_right(self.standing, must=False)
            for one in withheld:
                arriving[one.table] += one.rows * (one.table not in NEEDED_BY_OTHERS)
            self._load(arriving)
            self._put_right(self.standing)

    def _rows_at(self, stage, one):
        """A contract comes without its cancellation, and again once that has happened."""
        cancelled = one.rows[0].get("cancellation_date")
        is_mistaken = any(one is mistake.right for mistake in self.mistakes)
        complete_at = max(self._stage_of(cancelled), one.stage) if cancelled and not is_mistaken else one.stage
        if stage == complete_at:
            return one.rows
        return [one.rows[0] | {"cancellation_date": None}] if stage == one.stage else []

    def _make(self, mistake):
        self.standing.append(mistake)
        try:
            self._load({mistake.right.table: mistake.loaded}, replace=not mistake.is_stray)
        except Refused:
            self.standing[-1] = mistake._replace(loaded=[])

    def _once_right(self, command, *arguments):
        """A mistake may be refused at a close, with a reason. It is then put right at once."""
        try:
            command(*arguments)
        except Refused as refusal:
            if INTERNAL_ERROR in str(refusal) or not self.standing:
                raise
            self._put_right(self.standing)
            command(*arguments)

    def _put_right(self, mistakes, must=True):
        """One may stand in the way of another, so a refusal sends us on to all that are left."""
        waiting, refusals = list(mistakes), 0
        while waiting:
            mistake = waiting.pop(0)
            try:
                self._correct(mistake)
            except Refused as refusal:
                refusals += 1
                if INTERNAL_ERROR in str(refusal) or (must and refusals > 2 * MISTAKES):
                    raise
                if must:
                    waiting = [*(other for other in self.standing if other is not mistake), mistake]
            else:
                self.standing = [other for other in self.standing if other is not mistake]

    def _correct(self, mistake):
        table = mistake.right.table
        self._verify()  # a correction might hide what an earlier load did
        if mistake.is_stray or self._is_in_another_group(mistake):
            self._load_or_restate({table: mistake.loaded}, withdraw=True)
        if not mistake.is_stray:
            self._load_or_restate({table: mistake.right.rows}, withdraw=False)

    def _is_in_another_group(self, mistake):
        """A contract never changes group (24), so one that was sorted wrongly is withdrawn first."""
        versions = [*mistake.loaded, *mistake.right.rows] if mistake.right.table == "contracts" else []
        return len({input_facts.group_of(self.rows, "contracts", row) for row in versions}) > 1

    def _load_or_restate(self, rows, withdraw):
        try:
            self._load(rows, withdraw=withdraw, replace=not withdraw)
        except Refused:
            self.book.restate(frames(rows), withdraw=withdraw, reason="A mistake", signs="natural")
            self.is_verified = False

    def _load(self, rows, **options):
        if tables := frames(rows):
            self.book.load(tables, signs="natural", **options)
            self.is_verified = False

    def _verify(self):
        if not self.is_verified:
            self.book.verify(reperform=True)
            self.is_verified = True
