"""The terms that each group had at each point in the log.

A restatement can change a group's terms, or withdraw the group. Its earlier entries stay in the journal, and keep the
side, currency and dimensions that they were made under.
"""

from bisect import bisect_left
from collections import defaultdict
from typing import NamedTuple

from ledger.domain import records
from ledger.domain.records import Record, TableName
from ledger.domain.terms import NO_TRANSITION, Terms
from ledger.services.catalogue import Catalogue


class TermsVersion(NamedTuple):
    position: int  # of the event that stored it
    terms: Terms


class TermsHistory:
    def __init__(self, catalogue: Catalogue) -> None:
        self._current = catalogue.groups
        self._versions: defaultdict[str, list[TermsVersion]] = defaultdict(list)
        for record, columns in catalogue.view.contents(_versions_of_changed_groups(catalogue)):
            group = record.owner
            transition = self._current[group].transition if group in self._current else NO_TRANSITION
            terms = Terms.from_row(group, records.only_row(columns), transition)
            self._versions[group].append(TermsVersion(record.position, terms))

    def before(self, position: int, group: str) -> Terms:
        """The group's terms as they stood just before an event."""
        versions = self._versions.get(group)
        if not versions:
            return self._current[group]
        later = bisect_left(versions, position, key=lambda version: version.position)
        return versions[later - 1].terms


def _versions_of_changed_groups(catalogue: Catalogue) -> list[Record]:
    """Oldest first. Most groups have only ever had their current terms, which need not be read again."""
    by_group: defaultdict[str, list[Record]] = defaultdict(list)
    for record in catalogue.view.record_versions([TableName.GROUPS]):
        by_group[record.owner].append(record)
    changed = [versions for versions in by_group.values() if len(versions) > 1]
    return [record for versions in changed for record in versions if record.digest]
