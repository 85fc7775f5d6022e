"""The pages of the manual that are generated from the code's own descriptions."""

import datetime as dt
import inspect
import types
import typing
from itertools import groupby

from ledger.domain.citations import CITATIONS
from ledger.domain.events.accounting import AccountingEvent
from ledger.domain.events.base import BY_TOPIC
from ledger.domain.events.stored_state import StoredEstimate, StoredState
from ledger.domain.events.workings.base import NoWorkings
from ledger.domain.kinds import KINDS
from ledger.domain.movements import MOVEMENTS
from support.input_tables import EVERY_TABLE

TABLES_OPENING = """\
# Tables

Required columns are in **bold**. [Inputs](inputs.md) says how files are read. `groups`, `portfolios`
and `accounts` also take `tag.NAME` columns, for further reporting dimensions. The tables from
`trial_balance` on are given to one command and not stored."""

EVENTS_OPENING = """\
# Events

A book is a log of these events. `ifrs17 trail --event CsmReleased` lists those of one name, and an
[archive](storage.md#backup-and-restore) holds each under its topic, with its fields as JSON. A field that is at its
default is left out. Numbers in brackets are the paragraphs of IFRS 17.

Every event has these fields as well as its own:

| field | meaning |
|---|---|
| change | The position of the first event of its command |
| recorded_at | When it was stored, in UTC |
| recorded_by | The actor |
| software | The release that stored it |
| date | The day on which it takes effect, if it has one |
| group | Its group of contracts, if it belongs to one |

Unless its field says otherwise, an amount is a whole number of minor units, so 8237 is 82.37 EUR. Workings are signed
as if the contracts were issued, even for reinsurance held. A day that is stored as an integer is counted from
1970-01-01, and -1073741824 and 1073741824 stand for the times before and after every date. A field that is left out is
nil or empty, or does not apply."""

MOVEMENTS_OPENING = """\
## Movements

An entry debits and credits its movement's two accounts, and a negative amount swaps them. So `["csm_release", 8237,
null]` debits `csm` and credits `revenue` with 82.37. A group's balance on a day is the credits less the debits of all
its entries dated up to that day, reversals included. That makes a liability positive, for reinsurance held too.

| the account of a balance | holds |
|---|---|
| `pv_remaining` | The present value of future cash flows in the LRC, less the loss component |
| `ra_remaining` | The risk adjustment in the LRC |
| `csm` | The contractual service margin |
| `paa_remaining` | The LRC under the premium allocation approach, without the loss component |
| `loss_component` | The loss component, or for reinsurance held the loss-recovery component |
| `pv_incurred` | The present value of future cash flows in the LIC |
| `ra_incurred` | The risk adjustment in the LIC |
| `acquisition_asset` | The asset for insurance acquisition cash flows |

The column `pv_remaining` of `balances` adds the loss component back, except under the PAA. The other accounts take
the opposite side of an entry. The journal gives each account [a code](general-ledger.md) that depends on the group's
side, and leaves out the movements against `outside`, which the general ledger books itself.

| movement | meaning | paragraph | debit | credit |
|---|---|---|---|---|"""

CITATIONS_OPENING = """\
### Other paragraphs

The paragraph above is the usual one. `explain` and the web view cite the first of these rows that fits an entry
instead. A *reversal* is of a loss or of its recovery; the entries that reopen a period cite what they undo.

| movement | where | paragraph |
|---|---|---|"""

ACCOUNTING_OPENING = """\
## Accounting events

A close of a group is some of these, and then `PeriodClosed`. A rule that has nothing to post leaves no event, apart
from a recognition, a step for remaining coverage, a check of the underlying items, an allocation and a derecognition.
They all have these fields:"""

TYPE_NAMES = {int: "integer", float: "number", str: "text", bool: "yes or no", dt.date: "date", tuple: "list"}


def tables_page():
    lines = [TABLES_OPENING]
    for table in EVERY_TABLE:
        lines += ["", f"## {table.name}", "", f"{table.note}.", "", "| column | type | meaning |", "|---|---|---|"]
        for column in table.columns:
            name = f"**{column.name}**" if column.required else column.name
            kind = ", ".join(f"`{choice}`" for choice in column.choices) or column.type
            default = "" if column.default is None else f". Default: `{column.default}`"
            lines.append(f"| {name} | {kind} | {column.note}{default} |")
    return "\n".join(lines) + "\n"


def events_page():
    accounting = [event for event in BY_TOPIC.values() if issubclass(event, AccountingEvent)]
    others = sorted(set(BY_TOPIC.values()) - set(accounting), key=lambda event: event.__name__)
    parts = [EVENTS_OPENING, "## Events of the book, its inputs and its periods"]
    for event in others:
        parts += [_heading(event), _fields(event)]
    parts += [ACCOUNTING_OPENING, _fields(AccountingEvent)]
    described = {}
    for event in accounting:
        parts += [_heading(event), _fields(event, without=AccountingEvent.model_fields)]
        parts += _workings(event, described)
    parts += ["## The state that a close stores", "These are the fields of `state` in `PeriodClosed`."]
    parts += [_fields(StoredState), "Each item of `pieces` has these fields:", _fields(StoredEstimate)]
    parts += [_movements(), _citations(), "## Kinds", "A kind is stored as its number.", _kinds()]
    return "\n\n".join(filter(None, parts)) + "\n"


def _movements():
    cells = [(row.name, row.description, row.paragraph, row.debit, row.credit) for row in MOVEMENTS.values()]
    return "\n".join([MOVEMENTS_OPENING, *(f"| {' | '.join(row)} |" for row in cells)])


def _citations():
    rows = []
    for citation in CITATIONS:
        where = ", ".join(case.words for case in citation.cases)
        for paragraph, alike in groupby(citation.movements, citation.paragraph_of):
            rows.append(f"| {', '.join(movement.name for movement in alike)} | {where} | {paragraph} |")
    return "\n".join([CITATIONS_OPENING, *rows])


def _kinds():
    rows = [f"| {number} | {kind} |" for number, kind in enumerate(KINDS)]
    return "\n".join(["| number | kind |", "|---|---|", *rows])


def _heading(event):
    return f"### {event.__name__}\n\n{inspect.getdoc(event)} Its topic is `{event.TOPIC}`."


def _workings(event, described):
    """Each form of an event's workings. One that an earlier event has too is only referred to."""
    annotation = event.model_fields["workings"].annotation
    forms = [form for form in typing.get_args(annotation) or [annotation] if form is not NoWorkings]
    if not forms:
        yield "It has no workings."
    for form in forms:
        if form in described:
            yield f"**Workings.** {inspect.getdoc(form)} The fields are as in `{described[form].__name__}`."
        else:
            described[form] = event
            yield f"**Workings.** {inspect.getdoc(form)}\n\n{_fields(form)}"


def _fields(model, without=()):
    rows = []
    for name, field in model.model_fields.items():
        if name not in without:
            assert field.description, f"{model.__name__}.{name} needs a description"
            rows.append(f"| {name} | {_type_name(field.annotation)} | {field.description} |")
    return "\n".join(["| field | type | meaning |", "|---|---|---|", *rows]) if rows else ""


def _type_name(annotation):
    origin = typing.get_origin(annotation) or annotation
    if origin is typing.Literal:
        return "text"
    if origin in (types.UnionType, typing.Union):
        return _type_name([part for part in typing.get_args(annotation) if part is not types.NoneType][-1])
    if issubclass(origin, str):
        return "text"
    return TYPE_NAMES.get(origin, "object")


PAGES = {"tables.md": tables_page, "events.md": events_page}
