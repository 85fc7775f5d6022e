"""One row of a small input, with typed fields. Loading has checked it, and a blank column has its default."""

from collections.abc import Iterator
from typing import Self

from pydantic import BaseModel, ConfigDict

from ledger.domain import records
from ledger.domain.records import Columns


class InputRow(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)

    @classmethod
    def each_of(cls, columns: Columns) -> Iterator[Self]:
        return map(cls.model_validate, records.rows(columns))

    @classmethod
    def only_of(cls, columns: Columns) -> Self:
        return cls.model_validate(records.only_row(columns))
