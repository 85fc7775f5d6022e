"""The stored schema is frozen: the name, order, type and default of every field that a book can hold.

A book leaves out what is at its default, so a changed default would change stored figures. Running this file rewrites
stored_schema.txt. Do that only to add to it: an event whose shape changes gets a new topic and an upcaster.
"""

import enum
import types
import typing
from pathlib import Path

from pydantic import BaseModel
from sqlalchemy.dialects import postgresql
from sqlalchemy.schema import CreateTable

from ledger.domain.accounts import Account
from ledger.domain.events.base import BY_TOPIC
from ledger.domain.kinds import KINDS
from ledger.domain.movements import MOVEMENTS
from ledger.domain.notices import WarningCode
from ledger.domain.records import TableName
from ledger.storage import projection_tables, schema
from ledger.storage.snapshots import SNAPSHOTS
from projections import PROJECTIONS

PINNED = Path(__file__).with_name("stored_schema.txt")


def describe(kind):
    """A type by its shape alone, since the names of classes are not stored."""
    origin, arguments = typing.get_origin(kind), typing.get_args(kind)
    if kind is Ellipsis:
        return "..."
    if origin is typing.Annotated:
        return describe(arguments[0])
    if origin is typing.Literal:
        return " | ".join(map(repr, arguments))
    if origin in (typing.Union, types.UnionType):
        return " | ".join(map(describe, arguments))
    if origin:
        return f"{origin.__name__}[{', '.join(map(describe, arguments))}]"
    if issubclass(kind, BaseModel):
        return "object"
    if issubclass(kind, enum.Enum):
        return "choice"
    if issubclass(kind, tuple):
        return f"tuple[{', '.join(map(describe, typing.get_type_hints(kind).values()))}]"
    return kind.__name__.replace("NoneType", "null")


def classes_in(kind, base):
    if typing.get_origin(kind):
        return [found for argument in typing.get_args(kind) for found in classes_in(argument, base)]
    return [kind] if isinstance(kind, type) and issubclass(kind, base) else []


def fields_of(model, path):
    """One line for each field, with its place. The alternatives of a union are numbered in their order."""
    model.model_rebuild()
    for place, (name, field) in enumerate(model.model_fields.items(), start=1):
        default = field.default.model_dump() if isinstance(field.default, BaseModel) else field.default
        shown_default = "" if field.is_required() else f" = {default!r}"
        yield f"{path} {place}.{name}: {describe(field.annotation)}{shown_default}"
        for choices in classes_in(field.annotation, enum.Enum):
            yield from (f"{path} {name} may be {value}" for value in sorted(member.value for member in choices))
        for number, part in enumerate(classes_in(field.annotation, BaseModel), start=1):
            yield from fields_of(part, f"{path} {name}#{number}")


def columns_of(table):
    return " ".join(str(CreateTable(table).compile(dialect=postgresql.dialect())).split()).removeprefix("CREATE TABLE ")


def stored_schema():
    for topic, event in sorted(BY_TOPIC.items()):
        yield f"{topic} is {event.__name__}, from format {event.FORMAT}"  # the table `trail` stores the name
        yield from fields_of(event, topic)
    for name, movement in sorted(MOVEMENTS.items()):
        yield f"movement {name}: debit {movement.debit}, credit {movement.credit}"
    yield from (f"account {account}" for account in sorted(Account))
    yield from (f"warning {code}" for code in sorted(WarningCode))
    yield from (f"input table {table}" for table in sorted(TableName))
    yield from (f"kind {number} is {kind}" for number, kind in enumerate(KINDS))
    for table in (schema.book_format, schema.events, schema.blobs, projection_tables.versions):
        yield f"table {columns_of(table)}"
    for projection in sorted((*SNAPSHOTS, *PROJECTIONS), key=lambda projection: projection.name):
        yield f"version {projection.version} of {columns_of(projection.table)}"


def test_the_stored_schema_is_as_pinned():
    pinned, current = set(PINNED.read_text().splitlines()), set(stored_schema())
    assert sorted(pinned - current) == [], "stored books rely on these: add a topic, or raise the projection's version"
    assert sorted(current - pinned) == [], "what is stored is promised for good: run this file to pin it deliberately"


if __name__ == "__main__":
    PINNED.write_text("".join(f"{line}\n" for line in stored_schema()))
