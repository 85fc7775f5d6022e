"""The page of the loss, expense and combined ratios, with links that split it by a dimension or by period."""

from collections.abc import Sequence

from ifrs17.services.overview import outline
from ifrs17.web.context import RequestContext
from ifrs17.web.links import link_with_whole_query
from ifrs17.web.sections import Choice, Page, Section, SectionKind
from ifrs17.web.statement_sections import statement_sections

_DIMENSIONS_OFFERED = ("portfolio", "cohort", "model", "group")  # beside the user's tags; the address takes any
_PERIODS_OFFERED = ("month", "quarter", "year", "close")


def ratios(context: RequestContext) -> Page:
    query = context.query
    dimensions = [*_DIMENSIONS_OFFERED, *outline(context.figures).tags]
    choices = {
        "Split by": _choices(context, "by", "nothing", dimensions, query.by),
        "Period": _choices(context, "every", "whole", _PERIODS_OFFERED, [query.every] if query.every else []),
    }
    sections = [Section(SectionKind.CHOICES, choices), *statement_sections(context, "ratios", linked=False)]
    return Page("Ratios", context.period_text, sections)


def _choices(
    context: RequestContext, parameter: str, none: str, offered: Sequence[str], chosen: Sequence[str]
) -> list[Choice]:
    def address(value: str | None) -> str:
        return link_with_whole_query(context.request, context.request.url.path, **{parameter: value})

    return [Choice(none, address(None), not chosen), *(Choice(name, address(name), name in chosen) for name in offered)]
