"""Where a book stands: its last close, what is loaded, and what the next close lacks."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from ledger.domain.dates import NO_DATE, Day, iso
from ledger.domain.errors import Refused, counted, listed
from ledger.domain.input_scope import SCOPES, Dating
from ledger.domain.notices import WarningCode
from ledger.domain.rules import RULES_VERSION
from projections.figures import Figures
from projections.next_close import TrialClose, next_close, trial_close
from reports.keys import ReportKind
from reports.rows import Report

_Item = tuple[str, str]

# These tell of the business itself, and no further input would remove them.
_NOT_A_LACK = (
    WarningCode.TURNS_ONEROUS,
    WarningCode.TRANCHE_MAY_BELONG_ELSEWHERE,
    WarningCode.PREMIUM_SHORTFALL,
    WarningCode.RULES_TAKEN_UP,
)
_AS_IT_WOULD_BE = {WarningCode.ESTIMATE_CARRIED_OVER: "has no new estimate; the last would be "}


def status(figures: Figures, day: Day | None) -> Report:
    """`day` is that of the close to try, by default the next."""
    rows = [*_book_items(figures), *_loaded_items(figures)]
    rows += [("label", f"{label} (position {position})") for label, position in figures.book.labels.items()]
    if figures.groups:
        rows += _next_close_items(figures, next_close(figures) if day is None else day)
    return Report(ReportKind.STATUS, ("item", "value"), rows)


def _book_items(figures: Figures) -> Iterator[_Item]:
    book = figures.book
    if entity := figures.catalogue.settings.entity:
        yield "entity", entity
    yield "last close", _day_or_none(book.last_close)
    yield "closes", str(len(book.closes))
    yield "locked through", _day_or_none(book.locked_through)
    yield from _rules_items(figures)
    yield "position", str(figures.position)
    counts = Counter(f"{terms.model} {terms.side}" for terms in figures.groups.values())
    yield "groups", ", ".join(f"{count:,} {kind}" for kind, count in sorted(counts.items())) or "none"


def _rules_items(figures: Figures) -> Iterator[_Item]:
    yield "accounting rules", f"version {RULES_VERSION}"
    if standing := figures.under_earlier_rules():
        count = counted(sum(map(len, standing.values())), "close")
        yield (
            "under earlier rules",
            f"{count} of a group, up to {iso(max(standing))}; `ifrs17 verify --reperform` shows what would change",
        )


def _day_or_none(day: Day) -> str:
    return "none" if day == NO_DATE else iso(day)


def _loaded_items(figures: Figures) -> Iterator[_Item]:
    days_by_table: defaultdict[str, list[Day]] = defaultdict(list)
    for record in figures.view.records():
        days_by_table[record.table].append(record.first_day)
    for table, days in days_by_table.items():
        yield f"loaded: {table}", _records_text(table, days)


def _records_text(table: str, days: Sequence[Day]) -> str:
    count = counted(len(days), "record")
    latest = max(days)
    if latest == NO_DATE:
        return count
    if SCOPES[table].dating is Dating.IN_ITS_QUARTER:
        return f"{count}, the latest quarter from {iso(latest)}"
    return f"{count}, the latest of {iso(latest)}"


def _next_close_items(figures: Figures, day: Day) -> Iterator[_Item]:
    last_close = figures.book.last_close
    if day <= last_close:
        raise Refused(f"{iso(day)} is not after the last close, {iso(last_close)}.")
    yield "next close", iso(day)
    trial = trial_close(figures, day)
    for lack in lacks(trial) or ["nothing"]:
        yield "next close lacks", lack
    if groups := [group for group, warning in trial.warnings if warning.code is WarningCode.RULES_TAKEN_UP]:
        yield "next close takes up", f"the change of accounting rules, for {listed(groups)}"


def lacks(trial: TrialClose) -> list[str]:
    """The refusals, and then one line for each kind of warning, in the words that its largest was given."""
    texts: dict[WarningCode, str] = {}
    groups_by_code: defaultdict[WarningCode, list[str]] = defaultdict(list)
    for group, warning in sorted(trial.warnings, key=lambda found: -found[1].amount):
        if warning.code not in _NOT_A_LACK:
            texts.setdefault(warning.code, _AS_IT_WOULD_BE.get(warning.code, "") + warning.text)
            groups_by_code[warning.code].append(group)
    return [*trial.refusals, *(f"{listed(groups)}: {texts[code]}" for code, groups in groups_by_code.items())]
