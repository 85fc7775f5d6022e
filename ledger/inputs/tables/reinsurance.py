"""The table `reinsurance`: which group of reinsurance held covers which group of contracts issued (60-70A).

Each row is one record, and becomes a `Cession`. A quota share may derive its cash flows from the underlying group's. It
then takes every flow of that group, which is possible only if the two are alike in their dates, currency and model.
"""

from collections.abc import Iterator

from ledger.domain.dates import FOREVER, iso
from ledger.domain.errors import Problem, nearest
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.records import TableName
from ledger.domain.terms import Model, Terms
from ledger.domain.treaties import Cession
from ledger.inputs.drafts import Reading
from ledger.inputs.files.batch import Batch
from ledger.inputs.schema import ColumnType, flag, need, share
from ledger.inputs.stored_table import BookInputs, StoredTable
from ledger.inputs.tables.common import ROUNDING
from ledger.inputs.tables.groups import is_recognised_as_usual

_CAN_INVALIDATE_A_CESSION = (
    TableName.REINSURANCE,
    TableName.GROUPS,
    TableName.TRANSITION,
    TableName.VALUATIONS,
    TableName.DERECOGNITIONS,
)


def _check_rows(batch: Batch) -> None:
    for name in ("commission", "costs"):
        batch.report(batch.given(name) & ~batch.given("derive"), name, "needs derive", "Set derive to yes.")


def _check_cessions(reading: Reading, book: BookInputs) -> Iterator[Problem]:
    if not reading.has_any(*_CAN_INVALIDATE_A_CESSION):
        return
    from_valuations = {record.owner for record in book.view.records([TableName.VALUATIONS])}
    ceded: dict[str, float] = {}
    for treaty, cessions in book.cessions.items():
        for underlying, cession in cessions.items():
            if cession.term is not None:  # `treaty_checks` has the rules for the cover of a portfolio
                continue
            ceded[underlying] = ceded.get(underlying, 0.0) + cession.share
            fault = _fault_of(book, treaty, underlying, cession)
            if not fault and cession.derive and from_valuations & {treaty, underlying}:
                fault = "flows cannot be derived where one of them is measured from valuations"
            if not fault and ceded[underlying] > 1 + ROUNDING:
                fault = f"the shares of {underlying} add up to {ceded[underlying]:.1%}, over 100%"
            if fault:
                yield _problem(reading, book, treaty, underlying, fault)


def _problem(reading: Reading, book: BookInputs, treaty: str, underlying: str, fault: str) -> Problem:
    message = f"{treaty} cannot cover {underlying}: {fault}"
    remedy = "" if underlying in book.groups else nearest(underlying, book.groups)
    if draft := reading.find(TableName.REINSURANCE, treaty, (underlying,)):
        return draft.problem(message, remedy)
    return Problem(message, remedy)


def _fault_of(book: BookInputs, treaty_name: str, underlying_name: str, cession: Cession) -> str | None:
    treaty = book.groups.get(treaty_name)
    underlying = book.groups.get(underlying_name)
    if treaty is None or underlying is None:
        return "that is an unknown group"
    if not treaty.is_held or underlying.is_held:
        return "the first must have the side held, and the second issued"
    if not cession.derive:
        return None
    return _unlike_terms(treaty, underlying) or _flows_out_of_reach(book, treaty, underlying)


def _unlike_terms(treaty: Terms, underlying: Terms) -> str | None:
    only_one_is_paa = (treaty.model is Model.PAA) != (underlying.model is Model.PAA)
    if treaty.currency != underlying.currency or only_one_is_paa:
        return "to derive its flows, both must be in one currency, and both or neither under the PAA"
    if treaty.recognition_date > underlying.recognition_date:
        return "to derive its flows, the treaty must be recognised no later than the group"
    if underlying.approach or treaty.approach or treaty.is_taken_on != underlying.is_taken_on:
        return "flows cannot be derived across a transition, or where only one of them is taken on"
    return None


def _flows_out_of_reach(book: BookInputs, treaty: Terms, underlying: Terms) -> str | None:
    """A derived treaty takes every flow of its group, for as long as the group has any."""
    if treaty.coverage_end < underlying.coverage_end:
        return f"it would derive flows up to {iso(underlying.coverage_end)}, so its coverage_end must be no earlier"
    last_day = book.derecognised.get(underlying.group, FOREVER)
    if book.derecognised.get(treaty.group, FOREVER) > last_day:
        return f"the group is derecognised on {iso(last_day)}, so a treaty that derives from it must be too"
    return None


def _warn_of_recognition(reading: Reading, book: BookInputs) -> None:
    for draft in reading.of(TableName.REINSURANCE):
        treaty = book.groups.get(draft.owner)
        underlying = book.groups.get(draft.key[0])
        if treaty is None or underlying is None:
            continue
        is_late = treaty.treaty_entered <= underlying.recognition_date < treaty.recognition_date
        if is_late and is_recognised_as_usual(treaty):
            warn(
                NoticeCode.UNUSUAL_RECOGNITION_DATE,
                f"{treaty.group} was entered by the recognition of {underlying.group} but is recognised later; "
                "see paragraph 62(b).",
            )
        if treaty.recognition_date < min(treaty.first_day_of_cover, underlying.recognition_date):
            warn(
                NoticeCode.UNUSUAL_RECOGNITION_DATE,
                f"{treaty.group} is recognised before its coverage and before {underlying.group}; "
                "see paragraphs 62 and 62A.",
            )


REINSURANCE = StoredTable(
    TableName.REINSURANCE,
    "Which treaty covers which group",
    (
        need("held_group", ColumnType.TEXT, "The group of reinsurance held"),
        need("underlying_group", ColumnType.TEXT, "The group of contracts issued"),
        need(
            "share",
            ColumnType.RATE,
            "The share of the underlying claims that is recovered",
            low=0,
            high=1,
            dash_is_blank=True,
        ),
        flag("derive", "Quota share: take this share of the underlying group's estimates and actuals"),
        share("commission", "With derive: ceding commission, as a share of ceded premium", 0),
        flag("costs", "With derive: the reinsurer also bears its share of expenses and acquisition costs"),
    ),
    owner="held_group",
    key=("underlying_group",),
    synonyms="treaties, reassurance, traites",
    check_rows=_check_rows,
    check_against_book=_check_cessions,
    warn_against_book=_warn_of_recognition,
)
