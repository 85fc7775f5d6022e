"""What a view asks for. It is all in the address, so that a view can be sent to a colleague."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from fastapi import Query as InAddress
from fastapi import Request
from pydantic import BaseModel, Field, model_validator

from ifrs17.book.base import span_of
from ledger.domain.dates import Day, iso
from ledger.domain.notices import collecting
from projections.figures import DIMENSIONS, Figures

PAGE = 50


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
    page: int = Field(1, ge=1, le=10**9, description=f"Of {PAGE} rows, for the JSON of lists")
    every: Literal["close", "month", "quarter", "year"] | None = Field(None, description="income, forecast")
    to: str | None = Field(None, description="forecast, bow-wave: the last day")
    report: str = Field("", description="figure, entries: position, profit-or-loss, balances or a note")
    line: str = Field("", description="figure, entries")
    column: str = Field("", description="figure, entries")
    search: str | None = Field(None, description="trail, groups")
    position: int | None = Field(
        None, ge=1, le=2**62, description="event, input: its own; trail, diff: one in the command"
    )

    @model_validator(mode="before")
    @classmethod
    def _without_blanks(cls, given: dict[str, Any]) -> dict[str, Any]:
        """A form sends its empty fields too."""
        return {
            name: [x for x in value if x] if isinstance(value, list) else value
            for name, value in given.items()
            if value != ""
        }

    def options(self) -> dict[str, Any]:
        tags: dict[str, list[str]] = {}
        for name, _, value in (text.partition("=") for text in self.tag):
            tags.setdefault(name, []).append(value)
        return {name: getattr(self, name) for name in (*DIMENSIONS, "by", "booked", "translate")} | {"tags": tags}


Asked = Annotated[Query, InAddress()]


@dataclass
class Look:
    """One request's consistent view of the book."""

    request: Request
    query: Query
    figures: Figures
    start: Day
    end: Day
    notices: list[str]


@contextmanager
def looking(request: Request, query: Query) -> Iterator[Look]:
    with collecting() as notices, request.app.state.book._figures(query.known_at, query.options()) as figures:
        at = query.at or (None if figures.closes else iso(figures.catalogue.first_day()))
        yield Look(request, query, figures, *span_of(figures, query.start, at), notices)
