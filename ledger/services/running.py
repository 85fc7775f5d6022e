"""TRANSITIONAL. Measuring many groups, period after period: reads what each needs, in batches, and hands it to `measure`."""

from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field, replace

from ledger.domain.dates import NO_DATE, Day, iso
from ledger.domain.errors import Refused, counted, listed
from ledger.domain.notices import WarningCode, progress, warn
from ledger.domain.records import Record
from ledger.domain.terms import Terms
from ledger.measurement.allocation import allocate
from ledger.measurement.market import Market
from ledger.measurement.measure import Outcome, measure
from ledger.measurement.period import Allocation, Link, Outlook, Period
from ledger.measurement.state import LossMove, Piece, State
from ledger.measurement.catalogue import Catalogue
from ledger.storage.bulk import chunks
from ledger.storage.view import BookView

BATCH = 200  # groups whose inputs are in memory together
Mapper = Callable[[Callable[[list[Period]], list[Outcome]], Iterable[list[Period]]], Iterable[list[Outcome]]]


def old_state(stored) -> State:
    more = {
        "pieces": tuple(Piece(**x.__dict__) for x in stored.pieces),
        "loss_moves": tuple(LossMove(*x) for x in stored.loss_moves),
    }
    return State(**stored.__dict__ | more)


class GroupsRefused(Refused):
    def __init__(self, text, reasons):
        super().__init__(text)
        self.reasons = reasons


def measure_batch(periods: list[Period]) -> list[Outcome]:
    return [measure(period) for period in periods]


@dataclass
class Run:
    """Carries each group's state from one period to the next. Storing the outcomes is the caller's affair."""

    catalogue: Catalogue
    outlook: Callable[[Terms], Outlook | None] = lambda terms: None
    mapper: Mapper = map
    from_the_start: bool = False  # no booked close is an opening
    states: dict[str, State] = field(default_factory=dict)
    opened: dict[str, Day] = field(default_factory=dict)
    derived: dict[str, bytes] = field(default_factory=dict)  # estimates worked out in this run

    def __post_init__(self):
        if not isinstance(self.catalogue, Catalogue):
            new, self.catalogue = self.catalogue, Catalogue(self.catalogue.view)
            self.catalogue.groups = new.groups
            self.catalogue.market.shift = new._rate_shift

    @property
    def view(self) -> BookView:
        return self.catalogue.view

    @property
    def market(self) -> Market:
        return self.catalogue.market

    def with_underlying(self, groups: Collection[str]) -> set[str]:
        return {*groups, *(name for group in groups for name in self.catalogue.links.get(group, ()))}

    def period(self, after: Day, end: Day, groups: Collection[str]) -> Iterator[list[Outcome]]:
        """Outcomes in batches, contracts issued before reinsurance held. Refuses at the end if any group did."""
        terms = self.catalogue.groups
        involved = self.with_underlying(groups)
        opening = {
            name: self.states[name] for name in involved if name in self.states and self.states[name].closed == after
        }
        booked = {} if self.from_the_start else self.view.closings(after, involved - set(opening))
        opening |= {name: old_state(closed.event.state) for name, closed in booked.items()}
        self.states = {
            name: old_state(closed.event.state)
            for name, closed in self.view.closings(end, involved - set(groups)).items()
        }
        self.opened = {name: after if name in opening else NO_DATE for name in groups}
        allocations = self._allocations(after, end, {terms[name].portfolio for name in groups})
        refusals: dict[str, list[str]] = {}
        done = 0
        for held in (False, True):
            names = sorted(name for name in groups if terms[name].is_held == held)
            batches = (self._periods(chunk, opening, after, end, allocations) for chunk in chunks(names, BATCH))
            for outcomes in self.mapper(measure_batch, batches):
                for outcome in outcomes:
                    self.states[outcome.group] = outcome.state
                    self.derived |= outcome.derived
                    if outcome.refusal:
                        refusals.setdefault(outcome.refusal, []).append(outcome.group)
                progress(f"Measuring {iso(end)}", done := done + len(outcomes), len(groups))
                if not refusals:
                    yield outcomes
            if refusals:
                lines = [f"  {listed(names)}: {why}" for why, names in list(refusals.items())[:20]]
                count = counted(sum(map(len, refusals.values())), "group")
                raise GroupsRefused(
                    "\n".join([f"{count} cannot be measured at {iso(end)}; nothing was stored.", *lines]),
                    [x.strip() for x in lines],
                )

    def inputs(self, names: Collection[str], opening: dict[str, State], after: Day, end: Day) -> dict[str, Period]:
        """Each group's own inputs for a period."""
        found: dict[str, list[Record]] = {name: [] for name in names}
        for since in {after if name in opening else NO_DATE for name in names}:
            owners = [name for name in names if (after if name in opening else NO_DATE) == since]
            for record in self.view.records(owners=owners, after=since):
                found[record.owner].append(record)
        # An ultimate less what was paid needs every past payment.
        reserved = [name for name in opening if name in found and any(r.table == "claims" for r in found[name])]
        for record in self.view.records(["actuals"], reserved) if reserved else ():
            if record.last_day <= after:
                found[record.owner].append(record)
        states = {name: opening.get(name) or State() for name in names}
        digests = {
            name: {r.digest for r in found[name] if r.first_day <= end and r.table not in ("groups", "transition")}
            | {piece.digest for piece in states[name].pieces}
            for name in names
        }
        blobs = self.view.blobs(set().union(*digests.values()) - set(self.derived)) | self.derived
        periods = {}
        for name in names:
            terms, own = self.catalogue.groups[name], {digest: blobs[digest] for digest in digests[name]}
            periods[name] = Period(terms, states[name], end, self.market, found[name], own, outlook=self.outlook(terms))
            periods[name].claims_allocated = terms.portfolio in self.catalogue.allocating_claims
        return periods

    def standing(self, states: dict[str, State], day: Day) -> Iterator[Period]:
        """Periods that open on the given states, to look at the estimates that they carry."""
        for names in chunks(sorted(states), BATCH):
            yield from self._periods(names, states, day, day, {})

    def _periods(
        self, names: list[str], opening: dict[str, State], after: Day, end: Day, shares: dict[str, list[Allocation]]
    ) -> list[Period]:
        links = self.catalogue.links
        sources = {group for name in names for group, row in links.get(name, {}).items() if "derive" in row}
        periods = self.inputs({*names, *sources}, opening, after, end)
        for name, period in periods.items():
            period.allocations = shares.get(name, [])
            for group, row in links.get(name, {}).items():
                link = Link(self.catalogue.groups[group], row["share"], row.get("commission", 0.0), "costs" in row)
                link.closing = self.states.get(group, State())
                link.period = replace(periods[group], allocations=shares.get(group, [])) if "derive" in row else None
                period.links.append(link)
        return [periods[name] for name in names if _has_begun(periods[name])]

    def _allocations(self, after: Day, end: Day, portfolios: set[str]) -> dict[str, list[Allocation]]:
        shared = [r for r in self.view.records(["allocations"], [""], after) if r.first_day <= end]
        sharing = portfolios | {
            self.catalogue.groups[name].portfolio for links in self.catalogue.links.values() for name in links
        }
        found: dict[str, list[Allocation]] = {}
        for portfolio in sorted({record.key[0] for record in shared} & sharing):
            names = [name for name, terms in self.catalogue.groups.items() if terms.portfolio == portfolio]
            periods = self.inputs(names, {name: State(closed=after) for name in names}, after, end)
            for record, columns in self.view.contents(
                sorted((r for r in shared if r.key[0] == portfolio), key=lambda r: r.key)
            ):
                allocate(record, columns, list(periods.values()), after, self.catalogue.derecognised)
            found |= {name: period.allocations for name, period in periods.items()}
        return found


def _has_begun(period: Period) -> bool:
    """Before recognition there is nothing to measure, unless costs were paid in advance."""
    if period.terms.first_day_in_book <= period.end or period.state.closed != NO_DATE:
        return True
    if period.terms.approach == "full_retrospective":
        return False
    return any(period.columns(record)["date"].min() <= period.end for record in period.of_table("actuals"))


def report_warnings(day: Day, warnings: Iterable[tuple[str, str, str]], most: int = 5) -> None:
    """One line for each warning, with the groups that share it; a long list of one kind is cut short."""
    by_code: dict[str, dict[str, list[str]]] = {}
    for group, code, text in warnings:
        by_code.setdefault(code, {}).setdefault(text, []).append(group)
    for code, texts in by_code.items():
        for text, groups in list(texts.items())[:most]:
            warn(WarningCode(code), f"{iso(day)}: {listed(dict.fromkeys(groups))}: {text}.")
        if rest := [group for groups in list(texts.values())[most:] for group in groups]:
            warn(
                WarningCode(code), f"{iso(day)}: likewise {listed(rest)}; `ifrs17 trail --event PeriodClosed` has each."
            )
