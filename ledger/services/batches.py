"""Measuring the groups of one period in batches, here or elsewhere."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeVar

from ledger.accounting.measurement import account, value
from ledger.domain.dates import Day, iso
from ledger.domain.errors import Refused, counted, listed
from ledger.domain.measurement import Measurement
from ledger.domain.state import GroupState
from ledger.services.catalogue import Catalogue
from ledger.services.period_inputs import PeriodReader
from ledger.services.workers import Mapper
from ledger.storage.bulk import chunks
from ledger.valuation.period import Allocation, PeriodInputs

BATCH = 200  # groups whose inputs are in memory together: enough to spread the cost of a query or of a task
MOST_REASONS = 20  # of a refusal: about a screenful

Given = TypeVar("Given")
Result = TypeVar("Result")


class GroupRefusal(NamedTuple):
    group: str
    reason: str


class GroupsRefused(Refused):
    """Some groups cannot be measured. Each of the `reasons` names the groups that share it."""

    def __init__(self, day: Day, refusals: Sequence[GroupRefusal]) -> None:
        self.refusals = refusals
        groups_by_reason = defaultdict(list)
        for group, reason in refusals:
            groups_by_reason[reason].append(group)
        self.reasons = [f"{listed(groups)}: {reason}" for reason, groups in groups_by_reason.items()][:MOST_REASONS]
        heading = f"{counted(len(refusals), 'group')} cannot be measured at {iso(day)}; nothing was stored."
        super().__init__("\n  ".join([heading, *self.reasons]))


def with_underlying(catalogue: Catalogue, groups: Collection[str]) -> set[str]:
    """With the groups that they cover, and with those on whose claims the figures of any of these depend."""
    cessions = catalogue.cessions
    found = {*groups, *(underlying for group in groups for underlying in cessions.get(group, ()))}
    if len(found) == len(catalogue.groups):
        return found
    portfolios = {catalogue.groups[group].portfolio for group in found}
    sharing = portfolios & (catalogue.allocating_by_claims | catalogue.portfolio_rows.portfolios)
    return found.union(*map(catalogue.portfolio_rows.may_share, sharing))


def sides(catalogue: Catalogue, groups: Collection[str]) -> tuple[list[str], list[str]]:
    """Contracts issued, and then the reinsurance that follows their losses."""
    terms = catalogue.groups
    issued = sorted(group for group in groups if not terms[group].is_held)
    held = sorted(group for group in groups if terms[group].is_held)
    return issued, held


def measure_side(
    mapper: Mapper,
    reader: PeriodReader,
    groups: Sequence[str],
    closing: Mapping[str, GroupState],
    allocations: Mapping[str, Sequence[Allocation]],
) -> Iterator[list[Measurement | GroupRefusal]]:
    """A group that has not begun has no result. `closing` has the states of the groups that these reinsure."""
    return mapper(measure_batch, (reader.read(batch, closing, allocations) for batch in chunks(groups, BATCH)))


def measure_batch(batch: Sequence[PeriodInputs]) -> list[Measurement | GroupRefusal]:
    """The task that a worker is given. A refusal is returned, so that a close can name every group that has one.

    Every group is valued before any is accounted for. That is a fifth quicker, since each stage's code stays in the
    processor's cache.
    """
    all_valued = [_unless_refused(value, inputs, inputs.terms.group) for inputs in batch]
    return [
        valued if isinstance(valued, GroupRefusal) else _unless_refused(account, valued, valued.inputs.terms.group)
        for valued in all_valued
    ]


def _unless_refused(stage: Callable[[Given], Result], given: Given, group: str) -> Result | GroupRefusal:
    try:
        return stage(given)
    except Refused as refusal:
        return GroupRefusal(group, str(refusal))
