"""One period of some groups' histories, measured under today's rules. A group that is refused stops only its own.

Its own are the treaties that cover it, and the groups that it has shared a portfolio's amount with.
"""

from collections.abc import Collection, Iterator, Mapping

from ledger.domain.errors import BookError, Refused
from ledger.domain.measurement import Measurement
from ledger.domain.state import GroupState
from ledger.services.batches import GroupRefusal, measure_side, sides
from ledger.services.changing_together import sharing_groups
from ledger.services.period_inputs import PeriodReader
from ledger.services.workers import Mapper
from ledger.valuation.period import Allocation


class PeriodAgain:
    def __init__(self, reader: PeriodReader, groups: Collection[str], refused_before: Collection[str]) -> None:
        """The groups must include all that they depend on."""
        self.refusals: dict[str, str] = {}  # the reason for each group that drops out in this period
        self._reader = reader
        self._catalogue = reader.catalogue
        self._going_on = set(groups) - set(refused_before)
        self._refused = set(refused_before)
        self._sharing = sharing_groups(reader.catalogue, reader.close)

    def measure(self, mapper: Mapper) -> Iterator[Measurement]:
        """Of the groups that have begun. `refusals` is complete only at the end, and prevails over a measurement."""
        allocations = self._allocate()
        closing: dict[str, GroupState] = {}
        for side in sides(self._catalogue, self._going_on):
            self._spread_refusals()
            measurable = [group for group in side if group in self._going_on]
            for results in measure_side(mapper, self._reader, measurable, closing, allocations):
                for result in results:
                    if isinstance(result, GroupRefusal):
                        self._refuse([result.group], result.reason)
                    else:
                        closing[result.group] = result.state
                        yield result
        self._spread_refusals()

    def _allocate(self) -> Mapping[str, list[Allocation]]:
        amounts = self._reader.amounts()
        allocations: dict[str, list[Allocation]] = {}
        for portfolio in amounts.portfolios_of(self._going_on):
            try:
                allocations |= amounts.parts(portfolio)
            except BookError:
                raise  # a damaged book is no fault of the portfolio's inputs
            except Refused as refusal:
                self._refuse(self._sharing.get(portfolio, ()), str(refusal))
        return allocations

    def _spread_refusals(self) -> None:
        count = 0
        while count < len(self._refused):
            count = len(self._refused)
            for portfolio, sharers in self._sharing.items():
                if refused := sharers & self._refused:
                    reason = f"it shares the amounts of {portfolio} with {min(refused)}, which cannot be measured."
                    self._refuse(sharers, reason)
            for treaty, covered in self._catalogue.cessions.items():
                refused = {group for group in self._refused.intersection(covered) if self._is_in_book(group)}
                if refused and self._is_in_book(treaty):
                    self._refuse([treaty], f"it covers {min(refused)}, which cannot be measured.")

    def _is_in_book(self, group: str) -> bool:
        """A link has no effect before both its groups are, and may be loaded after the period was taken up."""
        return self._catalogue.groups[group].first_day_in_book <= self._reader.close

    def _refuse(self, groups: Collection[str], reason: str) -> None:
        further = self._going_on.intersection(groups)
        self.refusals |= dict.fromkeys(further, reason)
        self._going_on -= further
        self._refused |= further
