"""What a view asks for. It is all in the address, so that a view can be sent to a colleague.

One `Query` serves every page and every route of the API, and each uses the fields that apply to it. The fields'
descriptions are published in `/openapi.json`.
"""

from collections.abc import Mapping
from typing import Annotated, Literal

import fastapi
from pydantic import BaseModel, Field, model_validator

from ifrs17.services.figures import DIMENSIONS, Selection, select

ROWS_IN_A_PAGE = 50  # about two screens
# Beyond any book, and small enough for the database's 64-bit integers.
_LAST_PAGE = 10**9
_LAST_POSITION = 2**62


class Query(BaseModel):
    at: str | None = Field(None, description="As at: the date, or the period's last day. Default: the last close")
    start: str | None = Field(None, alias="from", description="The period's first day. Default: the start of the year")
    known_at: str | None = Field(None, description="As known at: a label, a position, or a time in UTC")
    by: list[str] = Field([], description="Dimensions to split by")
    group: list[str] = []
    portfolio: list[str] = []
    cohort: list[str] = []
    model: list[str] = []
    side: list[str] = []
    currency: list[str] = []
    profitability: list[str] = []
    transition: list[str] = []
    tag: list[str] = Field([], description="NAME=VALUE")
    booked: bool = Field(False, description="Between closes, the last close instead of an accrual")
    translate: bool = Field(False, description="In the reporting currency")
    scale: Literal["units", "thousands", "millions"] = "units"
    format: Literal["json", "csv", "xlsx"] = "json"
    page: int = Field(1, ge=1, le=_LAST_PAGE, description=f"Of {ROWS_IN_A_PAGE} rows, for the JSON of lists")
    every: Literal["close", "month", "quarter", "year"] | None = Field(None, description="income, ratios, forecast")
    to: str | None = Field(None, description="forecast, bow-wave: the last day")
    report: str = Field("", description="figure, entries: position, profit-or-loss, balances or a note")
    line: str = Field("", description="figure, entries")
    column: str = Field("", description="figure, entries")
    search: str | None = Field(None, description="trail, groups")
    position: int | None = Field(
        None, ge=1, le=_LAST_POSITION, description="event, input: its own; trail, diff: one in the command"
    )

    @model_validator(mode="before")
    @classmethod
    def _without_blanks(cls, given: Mapping[str, object]) -> dict[str, object]:
        """A form sends its empty fields too."""
        stated = {name: value for name, value in given.items() if value != ""}
        lists = {name: list(filter(None, value)) for name, value in stated.items() if isinstance(value, list)}
        return stated | lists

    def selection(self) -> Selection:
        tags: dict[str, list[str]] = {}
        for pair in self.tag:
            name, _, value = pair.partition("=")
            tags.setdefault(name, []).append(value)
        filters = self.model_dump(include={str(dimension) for dimension in DIMENSIONS})
        return select(self.by, filters, tags, booked=self.booked, translate=self.translate)

    @property
    def rows_of_page(self) -> slice:
        first = (self.page - 1) * ROWS_IN_A_PAGE
        return slice(first, first + ROWS_IN_A_PAGE)


QueryInAddress = Annotated[Query, fastapi.Query()]
