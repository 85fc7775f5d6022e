"""Closes that are measured and not stored: future ones, or past ones again under other assumptions."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ledger.domain import kinds
from ledger.domain.dates import NO_DATE, Day, iso
from ledger.domain.errors import Refused, listed
from ledger.domain.terms import Terms
from ledger.measurement.period import Outlook
from ledger.services.catalogue import Catalogue
from ledger.services.running import Run, report_warnings
from projections.figures import Figures, simulate


@dataclass(frozen=True)
class Shock:
    """`rates` in basis points; the others as relative changes, 0.1 for 10% more."""

    rates: float = 0.0
    claims: float = 0.0
    expenses: float = 0.0
    premiums: float = 0.0
    underlying: float = 0.0

    def __post_init__(self) -> None:
        changes = (self.claims, self.expenses, self.premiums, self.underlying)
        if not (abs(self.rates) <= 2000 and all(-1 <= change <= 2 for change in changes)):
            raise Refused(
                "Rates move by at most 2,000 basis points; other changes lie from -100% to 200% (0.1 or 10%)."
            )

    def outlook(self, terms: Terms, day: Day, future: bool) -> Outlook:
        scale = [1.0] * len(kinds.KINDS)
        scale[kinds.CLAIM], scale[kinds.EXPENSE] = 1 + self.claims, 1 + self.expenses
        scale[kinds.PREMIUM] = scale[kinds.CEDING_COMMISSION] = 1 + self.premiums
        if terms.model == "VFA":
            scale[kinds.INVESTMENT_COMPONENT] = 1 + self.underlying  # what policyholders get follows the items
        shock = (day, tuple(scale)) if set(scale) != {1.0} else None
        return Outlook(future, future, shock, (day, self.underlying) if self.underlying else None)


def from_valuations(figures: Figures) -> set[str]:
    """Groups whose present values come from the user's own model: we have no flows to project or to shock."""
    return {record.owner for record in figures.view.records(["valuations"])} & set(figures.groups)


class Scenario(Figures):
    """The figures of `days`, measured in turn from the booked close `after`.

    Days up to the book's last close use their actuals; later ones are taken as expected. The shock comes on the last
    booked day among them, or else on the first.
    """

    def __init__(self, like: Figures, after: Day, days: list[Day], shock: Shock | None = None, **policies: Any) -> None:
        self.__dict__ |= like.__dict__
        last, shock = like.view.book.last_close, shock or Shock()
        if names := sorted(from_valuations(like)) if days[-1] > last or shock != Shock() else ():
            raise Refused(
                f"{listed(names)}: measured from valuations, which cannot be projected or shocked. Filter them out."
            )
        shocked = max((day for day in days if day <= last), default=days[0])
        catalogue = Catalogue(like.view)
        catalogue.groups = like.catalogue.groups | {
            name: terms.changed(**policies) for name, terms in like.groups.items()
        }
        if shock.rates:
            catalogue.market.shift = shocked, shock.rates / 10_000
        self.closes, self._accrued, self._balances = [], {}, {}
        run = Run(catalogue, from_the_start=after == NO_DATE)
        for before, day in zip([after, *days], days, strict=False):
            run.outlook = lambda terms, future=day > last: shock.outlook(terms, shocked, future)  # type: ignore[misc]
            self._accrued[day], outcomes = simulate(run, before, day, like.groups)
            report_warnings(
                day, ((o.group, *w) for o in outcomes for w in o.warnings if w[0] == "over_return" and day <= last)
            )

    def effective(self, day: Day) -> Day:
        if day not in self._accrued:
            raise Refused(f"{iso(day)} is not one of the scenario's dates.")
        return day

    def movements(self, start: Day, end: Day, by_step: bool = False) -> Iterator[tuple[Terms, str, str, int]]:
        for posting in (p for day, period in self._accrued.items() if start <= day <= end for p in period.postings):
            if terms := self.groups.get(posting.group):
                yield (
                    terms,
                    posting.movement,
                    posting.step,
                    posting.translated if self.selection.translate else posting.amount,
                )
