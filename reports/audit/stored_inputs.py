"""The inputs that a book holds, as the tables that they were loaded from."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from ledger.domain import records
from ledger.domain.dates import NO_DATE, Day, iso
from ledger.domain.kinds import KINDS
from ledger.domain.records import Columns, Record
from ledger.inputs.schema import DERIVED, Table
from ledger.inputs.tables import TABLES
from ledger.measurement.contracts import issue_dates
from ledger.storage.bulk import chunks
from ledger.storage.view import BookView

if TYPE_CHECKING:
    import pandas as pd


def _cells(table: Table, name: str, values: np.ndarray) -> list[Any]:
    kind = table.column(name).type
    if kind in ("date", "period"):
        return ["" if day == NO_DATE else iso(day) for day in values.tolist()]
    if kind == "kind":
        return [KINDS[code] for code in values.tolist()]
    return ["" if value != value else value for value in values.tolist()]


def as_table(record: Record, columns: Columns, day: Day | None = None) -> dict[str, list[Any]]:
    """A record's rows with its owner and key; with `day`, only what a close on that day could use."""
    table = TABLES[record.table]
    if day is not None and table.merged:
        columns = records.take(
            columns, (issue_dates(columns) if table.name == "contracts" else columns[table.when]) <= day
        )
    if "order" in columns:
        columns = records.take(columns, np.argsort(columns["order"], kind="stable"))
    labels = dict(zip(table.key, record.key, strict=False)) | ({table.owner: record.owner} if table.owner else {})
    count = records.length(columns)
    found = {name: [value] * count for name, value in labels.items()}
    found |= {name: _cells(table, name, values) for name, values in columns.items() if name not in DERIVED}
    return {name: found[name] for name in (*table.by_name, *sorted(found)) if name in found}


def joined(found: Iterable[tuple[Record, Columns]], day: Day | None = None) -> pd.DataFrame:
    import pandas

    parts = [pandas.DataFrame(as_table(*item, day), dtype=object) for item in found]
    return pandas.concat(parts or [pandas.DataFrame()], ignore_index=True)


def stored_tables(view: BookView, day: Day | None, groups: dict[str, Any]) -> Iterator[tuple[str, pd.DataFrame]]:
    found = [record for record in view.records() if day is None or record.first_day <= day]
    for name, table in TABLES.items():
        own = sorted((r for r in found if r.table == name), key=lambda r: (r.owner, r.first_day, r.order, r.key))
        result = joined((item for chunk in chunks(own) for item in view.contents(chunk)), day)
        if len(result):
            if name == "contracts":
                result["portfolio"] = [groups[group].portfolio for group in result["group"]]
            order = [c.name for c in table.columns if c.name in result] + sorted(
                c for c in result if c.startswith("tag.")
            )
            yield name, result[order].where(result[order].notna(), "")
