"""Every table of the view as JSON, CSV or Excel. Amounts are strings in JSON, so that they lose no precision.

FastAPI publishes the names and docstrings of the endpoints and of their model, which is why these have comments.
"""

from collections.abc import Callable
from pathlib import PurePosixPath

from fastapi import APIRouter, Request, Response
from fastapi.responses import JSONResponse
from pydantic import BaseModel

from ifrs17.services.statements import close_pack
from ifrs17.web.context import RequestContext, context_of
from ifrs17.web.links import API
from ifrs17.web.query import QueryInAddress
from ifrs17.web.tables import TABLES
from reports.render.formats import to_csv, to_records
from reports.render.spreadsheet import to_xlsx
from reports.rows import Report

_MEDIA_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


class Table(BaseModel):
    rows: list[dict[str, object]]
    count: int  # of all the rows, including those on other pages
    position: int  # in the log, at which they were known
    notices: list[str]


def router() -> APIRouter:
    routes = APIRouter(prefix=API)
    for name, table in TABLES.items():
        route = routes.get(f"/{name}", response_model=Table, summary=table.summary, operation_id=name.replace("/", "-"))
        route(_endpoint(name, table.draw))
    routes.get("/pack", summary="The close pack, as a workbook", response_class=Response)(pack)
    return routes


def _endpoint(name: str, draw: Callable[[RequestContext], Report]) -> Callable[..., Response]:
    def get(request: Request, query: QueryInAddress) -> Response:
        with context_of(request, query) as context:
            report = draw(context)
            position = context.figures.position
        if query.format == "csv":
            return _download(name, "csv", to_csv(report))
        if query.format == "xlsx":
            return _download(name, "xlsx", to_xlsx(report, context.style))
        notices = [notice.text for notice in context.notices]
        return JSONResponse(
            {"rows": to_records(report), "count": report.row_count, "position": position, "notices": notices}
        )

    return get


def pack(request: Request, query: QueryInAddress) -> Response:
    with context_of(request, query) as context:
        return _download("pack", "xlsx", close_pack(context.figures, context.period, context.style))


def _download(route: str, format: str, data: bytes) -> Response:
    disposition = f'attachment; filename="{PurePosixPath(route).name}.{format}"'
    return Response(data, media_type=_MEDIA_TYPES[format], headers={"Content-Disposition": disposition})
