"""The loss, expense and combined ratios of one period or several, each beside the amounts that it is made of.

A period and a value of each dimension have three rows: gross, reinsurance and net.
"""

from ledger.domain.dates import Day, to_date
from projections.figures import Figures
from projections.ratios.lines import AmountLine, Basis, RatioLine, ratios_on
from projections.ratios.sums import RatioSums
from reports.amounts import amounts_of
from reports.keys import Footnote, ReportKind
from reports.rows import Ratio, Report
from reports.statements.periods import periods


def ratios(figures: Figures, start: Day, end: Day, every: str | None = None) -> Report:
    sums = RatioSums(figures)
    rows = []
    for first_day, last_day in periods(start, end, every, figures.closes, figures.catalogue.settings.year_end):
        for key, amounts in sums.of_period(first_day, last_day).items():
            for basis in Basis:
                behind = amounts_of(figures, key, *(amounts[basis][line] for line in AmountLine))
                found = ratios_on(basis, amounts)
                cells = [as_cell(found[line]) for line in RatioLine]
                rows.append((to_date(first_day), to_date(last_day), *key, basis, *cells, *behind))
    sums.give_notices()
    footnotes = [
        Footnote.RATIOS_DEFINED,
        Footnote.RATIOS_PRIOR_YEARS,
        Footnote.RATIOS_UNDISCOUNTED,
        Footnote.RATIOS_NET,
    ]
    if sums.has_other_models:
        footnotes.append(Footnote.RATIOS_OTHER_MODELS)
    columns = ("from", "to", *figures.by, "currency", "basis", *RatioLine, *AmountLine)
    return Report(ReportKind.RATIOS, columns, rows, footnotes=footnotes)


def as_cell(ratio: float | None) -> Ratio | None:
    return None if ratio is None else Ratio(ratio)
