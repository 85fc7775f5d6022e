"""Keeping the groups that are made from portfolios in step with their contracts and policies, and saying so.

`ledger.inputs.aggregation` finds what they should be. The user did not write these rows, so each change has a notice.
"""

from ledger.domain.dates import iso
from ledger.domain.errors import listed
from ledger.domain.notices import NoticeCode, notify, warn
from ledger.domain.records import TableName
from ledger.inputs.aggregation import groups_made_from
from ledger.inputs.drafts import Draft, Reading
from ledger.inputs.tables import TABLES
from ledger.services.catalogue import Catalogue
from ledger.services.load.versions import VersionWriter


def remake(writer: VersionWriter, rows: list[Draft], before: Catalogue) -> None:
    for change in writer.write_made(TABLES[TableName.GROUPS], rows):
        if change.is_new or change.draft is None:
            continue
        was = before.groups[change.record.owner]
        recognised = change.draft.stacked()["recognition_date"].item(0)
        text = f"{was.group} was made again from its portfolio and its contracts"
        if recognised != was.recognition_date:
            text += f": it is recognised on {iso(recognised)}, not {iso(was.recognition_date)}"
        notify(NoticeCode.GROUP_REMADE, f"{text}.")


def withdraw_emptied(writer: VersionWriter, emptied: list[str], book: Catalogue) -> None:
    """A group goes with its last contract, unless it would take along inputs that the user has not withdrawn."""
    if not emptied:
        return
    with_inputs = {record.owner for record in book.view.records(owners=emptied) if record.table != TableName.GROUPS}
    reinsured = {group for cessions in book.cessions.values() for group in cessions}
    staying = [group for group in emptied if group in with_inputs | reinsured]
    leaving = [group for group in emptied if group not in staying]
    writer.withdraw_inputs_of(leaving)
    if leaving:
        notify(NoticeCode.GROUP_REMADE, f"{listed(leaving)}: withdrawn with its last contract.")
    if staying:
        warn(
            NoticeCode.GROUP_REMADE,
            f"{listed(staying)}: has no contracts left, but stays in the book with its other inputs. To take it all "
            "out, withdraw its row of `groups`, which `ifrs17 inputs` gives.",
        )


def warn_of_orphans(withdrawn: Reading, after: Catalogue) -> None:
    for draft in withdrawn.of(TableName.PORTFOLIOS):
        if groups := groups_made_from(draft.key[0], after.groups):
            text = f"{listed(groups)}: made from the portfolio {draft.key[0]}, and stays in the book with its policies."
            warn(NoticeCode.GROUP_REMADE, text)
