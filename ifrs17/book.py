"""`Book`, the Python API: one method for each command.

A method reads its loose arguments, calls a use case of `ifrs17.services`, and gives the report back as a DataFrame.
It decides nothing itself. pandas is imported only when the first DataFrame is made.
"""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable, Mapping
from contextlib import AbstractContextManager
from typing import TYPE_CHECKING, ParamSpec, Protocol, TypeVar, runtime_checkable

from ifrs17.services import audit, closes, general_ledger, inputs, integrity, outlook, sign_off, statements
from ifrs17.services.arguments import DateLike, Dates, FileName, Names, as_texts, optional_day, parse_days
from ifrs17.services.figures import Figures, Selection, day_or_last_close, period_of, read_figures, select
from ifrs17.services.inputs import ReadOptions, Source
from ifrs17.services.output_files import guarding_files, write_file
from ifrs17.services.store import location_of, open_store
from ledger.domain.dates import parse_day
from ledger.domain.errors import Refused
from ledger.domain.known_at import Point
from ledger.domain.notices import collecting
from reports.render.style import Style

if TYPE_CHECKING:
    from pandas import DataFrame

Filter = str | int | Iterable[str | int] | None  # one value of a dimension, or several
# The options of a report are `by`, `booked`, `translate`, `tags`, and a filter under the name of any dimension or tag.
# Users name their own tags, so the keywords cannot be listed in a TypedDict.
ReportOption = Filter | bool | Mapping[str, Filter]

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


class WebExtraMissing(Refused):
    def __init__(self) -> None:
        super().__init__('The web view needs the extra `web`: pip install ".[web]"')


@runtime_checkable
class _HasAttrs(Protocol):
    """A DataFrame, recognised without importing pandas."""

    attrs: dict[str, object]


def _with_notices(method: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Give each notice of a call once, and attach them all to a DataFrame that it returns.

    Every method passes through here, so this is also where its `output` is kept off the book and its inputs.
    """
    guarded = guarding_files(method)

    @functools.wraps(method)
    def call(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Result:
        with collecting() as notices:
            result = guarded(*arguments, **keywords)
        if isinstance(result, _HasAttrs):
            result.attrs["notices"] = [notice.text for notice in notices]
        return result

    return call


def _selection(options: Mapping[str, ReportOption]) -> Selection:
    filters = dict(options)
    by = filters.pop("by", None)
    booked = bool(filters.pop("booked", False))
    translate = bool(filters.pop("translate", False))
    tags = filters.pop("tags", None) or {}
    if not isinstance(tags, Mapping):
        raise TypeError('`tags` maps names to values, as in tags={"region": "North"}.')
    return select(by, filters, tags, booked=booked, translate=translate)


class Book:
    """One reporting entity's ledger: a SQLite file, or a PostgreSQL URL. The first `load` creates it.

    Methods take paths or DataFrames, and return DataFrames whose amounts are `Decimal` and whose dates are
    `datetime.date`. Notices go to the logger `ifrs17` and into the result's `attrs["notices"]`. A refusal raises
    `ifrs17.Refused` and stores nothing.

    Reports take `by`, filters such as `group=` and `tags=`, `booked`, `translate` and `known_at`.
    """

    def __init__(self, location: FileName | None = None, *, actor: str | None = None) -> None:
        self._store = open_store(location, actor)

    def __repr__(self) -> str:
        return f"Book({self.location!r})"

    @property
    def location(self) -> str:
        """The book's path, or its URL without the password."""
        return location_of(self._store)

    def _figures(self, known_at: Point | None, options: Mapping[str, ReportOption]) -> AbstractContextManager[Figures]:
        return read_figures(self._store, _selection(options), known_at)

    # Loading and closing

    @staticmethod
    def template(output: FileName) -> None:
        """Write an empty workbook of the input tables."""
        inputs.write_template(output)

    @_with_notices
    def load(
        self,
        *sources: Source,
        replace: bool = False,
        withdraw: bool = False,
        check: bool = False,
        late: bool = False,
        dates: str | None = None,
        decimal: str | None = None,
        signs: str | None = None,
        spread: str | None = None,
        encoding: str | None = None,
        mapping: FileName | None = None,
        development: str | None = None,
        year_start: int | None = None,
        **tables: Source,
    ) -> DataFrame:
        """Check and store inputs, all or nothing, and return their control totals.

        Sources are files, folders and DataFrames; a keyword names its table, as in `load(groups=frame)`. With `late`,
        new actuals that are dated in a closed period are booked in the open one.
        """
        options = ReadOptions(dates, decimal, signs, spread, encoding, mapping, development, year_start)
        totals = inputs.load(
            self._store, [*sources, tables], options, replace=replace, withdraw=withdraw, check=check, late=late
        )
        return totals.frame()

    @_with_notices
    def close(
        self,
        *dates: Dates | None,
        every: str | None = None,
        until: DateLike | None = None,
        dry_run: bool = False,
        by: Names | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
    ) -> DataFrame:
        """Measure and post every group, one period after another, and return each close's main figures."""
        days = [day for given in dates for day in parse_days(given)]
        calendar = closes.calendar_of(days, every, until)
        measured_by = closes.Workers(workers, scheduler)
        return closes.close(self._store, calendar, by=by, dry_run=dry_run, workers=measured_by).frame()

    @_with_notices
    def status(self, at: DateLike | None = None, *, known_at: Point | None = None) -> DataFrame:
        """The last close, what is loaded, and what a close at `at` (by default the next) lacks."""
        with self._figures(known_at, {}) as figures:
            return closes.status(figures, optional_day(at)).frame()

    # Balances, statements and notes

    @_with_notices
    def balances(self, at: Dates | None = None, *, known_at: Point | None = None, **options: ReportOption) -> DataFrame:
        """The LRC, the LIC and their parts at one date or several; by default at the last close."""
        with self._figures(known_at, options) as figures:
            return statements.balances(figures, parse_days(at)).frame()

    @_with_notices
    def premiums_due(
        self, at: Dates | None = None, *, known_at: Point | None = None, **options: ReportOption
    ) -> DataFrame:
        """Premiums written, received, written off and still due under the PAA, tied to the LRC."""
        with self._figures(known_at, options) as figures:
            return statements.premiums_due(figures, parse_days(at)).frame()

    @_with_notices
    def reinsurers(
        self, at: Dates | None = None, *, known_at: Point | None = None, **options: ReportOption
    ) -> DataFrame:
        """What has fallen due under each treaty with `treaty_terms`, and is not settled."""
        with self._figures(known_at, options) as figures:
            return statements.reinsurers(figures, parse_days(at)).frame()

    @_with_notices
    def income(
        self,
        start: DateLike | None = None,
        end: DateLike | None = None,
        *,
        every: str | None = None,
        known_at: Point | None = None,
        **options: ReportOption,
    ) -> DataFrame:
        """The income statement, both dates included; with `every`, one for each close, month, quarter or year."""
        with self._figures(known_at, options) as figures:
            return statements.income(figures, period_of(figures, start, end), every).frame()

    @_with_notices
    def ratios(
        self,
        start: DateLike | None = None,
        end: DateLike | None = None,
        *,
        every: str | None = None,
        known_at: Point | None = None,
        **options: ReportOption,
    ) -> DataFrame:
        """Loss, expense and combined ratios with their amounts, in rows for gross, reinsurance and net."""
        with self._figures(known_at, options) as figures:
            return statements.ratios(figures, period_of(figures, start, end), every).frame()

    @_with_notices
    def trial_balance(
        self,
        at: DateLike | None = None,
        start: DateLike | None = None,
        *,
        known_at: Point | None = None,
        **options: ReportOption,
    ) -> DataFrame:
        """Each account's balance. With `start`, results before it are shown as retained earnings."""
        with self._figures(known_at, options) as figures:
            period = period_of(figures, start, at)
            return statements.trial_balance(figures, period.end, period.given_start).frame()

    @_with_notices
    def statements(
        self,
        start: DateLike | None = None,
        end: DateLike | None = None,
        *,
        known_at: Point | None = None,
        **options: ReportOption,
    ) -> DataFrame:
        """Financial position (78), and profit or loss and OCI (80-92), with comparatives."""
        with self._figures(known_at, options) as figures:
            return statements.primary_statements(figures, period_of(figures, start, end)).frame()

    @_with_notices
    def disclose(
        self,
        note: str,
        start: DateLike | None = None,
        end: DateLike | None = None,
        *,
        known_at: Point | None = None,
        **options: ReportOption,
    ) -> DataFrame:
        """A disclosure note, such as `lrc-lic` or `components`."""
        with self._figures(known_at, options) as figures:
            return statements.disclose(figures, note, period_of(figures, start, end)).frame()

    @_with_notices
    def pack(
        self,
        start: DateLike | None = None,
        end: DateLike | None = None,
        *,
        output: FileName | None = None,
        language: str = "en",
        scale: str = "units",
        known_at: Point | None = None,
        **options: ReportOption,
    ) -> bytes:
        """The statements and every note in one workbook. Returns its bytes, and writes them to `output` if given."""
        with self._figures(known_at, options) as figures:
            workbook = statements.close_pack(figures, period_of(figures, start, end), Style(language, scale))
        if output is not None:
            write_file(output, workbook)
        return workbook

    # The general ledger

    @_with_notices
    def journal(
        self,
        start: DateLike | None = None,
        end: DateLike | None = None,
        *,
        summarise: bool = False,
        known_at: Point | None = None,
        **options: ReportOption,
    ) -> DataFrame:
        """The booked entries; summarised, one entry for each close, currency and value of `by`."""
        with self._figures(known_at, options) as figures:
            return general_ledger.journal(figures, period_of(figures, start, end), summarise).frame()

    @_with_notices
    def journal_file(
        self,
        start: DateLike | None = None,
        end: DateLike | None = None,
        *,
        format: str,
        output: FileName | None = None,
        summarise: bool = False,
        settings: Mapping[str, str] | None = None,
        layout: FileName | None = None,
        known_at: Point | None = None,
        **options: ReportOption,
    ) -> bytes:
        """The journal in a general ledger's format. Nothing is recorded; `export` does that."""
        file_options = general_ledger.FileOptions(format, output, settings, layout)
        with self._figures(known_at, options) as figures:
            data = general_ledger.journal_file(figures, period_of(figures, start, end), summarise, file_options)
        if output is not None:
            write_file(output, data)
        return data

    @_with_notices
    def export(
        self,
        output: FileName,
        *,
        format: str | None = None,
        summarise: bool = False,
        by: Names | None = None,
        translate: bool = False,
        date: DateLike | None = None,
        batch: int | None = None,
        settings: Mapping[str, str] | None = None,
        layout: FileName | None = None,
    ) -> DataFrame:
        """Write everything not yet exported and record it as a batch; or write an earlier `batch` again.

        The format is CSV, unless a `layout` or the file's name implies another. `date` moves the corrections of
        exported closes into an open period. A batch that was left unwritten comes first. Returns the batch's row.
        """
        if batch is not None:
            written = general_ledger.export_again(self._store, output, batch, format)
        else:
            options = general_ledger.batch_options(output, format, settings, layout)
            written = general_ledger.export(
                self._store,
                output,
                options,
                summarise=summarise,
                by=by,
                translate=translate,
                corrections_on=optional_day(date),
            )
        frame = written.frame()
        if written.rows:
            frame.index += frame["batch"][0] - 1  # the row keeps the index that it has in `batches`
        return frame

    @_with_notices
    def batches(self, *, known_at: Point | None = None) -> DataFrame:
        """The batches that were exported."""
        with self._figures(known_at, {}) as figures:
            return general_ledger.batches(figures).frame()

    @_with_notices
    def reconcile(
        self,
        source: Source,
        at: DateLike | None = None,
        start: DateLike | None = None,
        *,
        decimal: str | None = None,
        encoding: str | None = None,
        mapping: FileName | None = None,
        known_at: Point | None = None,
        **options: ReportOption,
    ) -> DataFrame:
        """The general ledger's trial balance against ours, as booked. With `start`, results count from that day."""
        conventions = ReadOptions(decimal=decimal, encoding=encoding, mapping=mapping)
        return general_ledger.reconcile(
            self._store, _selection(options), source, conventions, at=at, results_from=start, known_at=known_at
        ).frame()

    # Correcting and signing off

    @_with_notices
    def restate(
        self,
        *sources: Source,
        reason: str,
        withdraw: bool = False,
        dry_run: bool = False,
        dates: str | None = None,
        decimal: str | None = None,
        signs: str | None = None,
        spread: str | None = None,
        encoding: str | None = None,
        mapping: FileName | None = None,
        development: str | None = None,
        year_start: int | None = None,
        workers: int | None = None,
        scheduler: str | None = None,
        recalculate: bool = False,
        start: DateLike | None = None,
        **tables: Source,
    ) -> DataFrame:
        """Correct or withdraw inputs, reverse and reclose the groups that they affect, and return what moved.

        `recalculate` takes no inputs: it makes the closes that stand under earlier accounting rules again under
        today's, and with `start` only those from that date.
        """
        closes.require_one_kind_of_restatement(
            has_inputs=bool(sources or tables or withdraw), recalculate=recalculate, has_start=start is not None
        )
        measured_by = closes.Workers(workers, scheduler)
        if recalculate:
            since = optional_day(start, start=True)
            return closes.recalculate(self._store, reason, since=since, dry_run=dry_run, workers=measured_by).frame()
        options = ReadOptions(dates, decimal, signs, spread, encoding, mapping, development, year_start)
        return closes.restate(
            self._store, [*sources, tables], options, reason, withdraw=withdraw, dry_run=dry_run, workers=measured_by
        ).frame()

    @_with_notices
    def reopen(self, *, reason: str = "", dry_run: bool = False) -> DataFrame:
        """Undo the latest close by reversal, and return what moved."""
        return closes.reopen(self._store, reason, dry_run=dry_run).frame()

    @_with_notices
    def lock(self, through: DateLike | None = None, *, reason: str = "") -> None:
        """Sign off the closes up to a date, by default all. Changing them then needs `unlock`."""
        sign_off.lock(self._store, optional_day(through), reason)

    @_with_notices
    def unlock(self, since: DateLike | None = None, *, reason: str) -> None:
        """Allow the closes from a date, by default the last locked one, to be changed again."""
        sign_off.unlock(self._store, optional_day(since), reason)

    @_with_notices
    def label(self, name: str, *, known_at: Point | None = None) -> int:
        """Name a position, by default the latest, for `known_at`. A label never moves. Returns the position."""
        return sign_off.label(self._store, name, known_at)

    # Audit

    @_with_notices
    def trail(
        self,
        group: str | None = None,
        *,
        start: DateLike | None = None,
        end: DateLike | None = None,
        event: str | None = None,
        actor: str | None = None,
        load: int | None = None,
        search: str | None = None,
        limit: int | None = None,
        offset: int = 0,
        known_at: Point | None = None,
        **options: ReportOption,
    ) -> DataFrame:
        """The events, oldest first. `load` is any position within one command; `attrs["count"]` ignores `limit`."""
        first_day = optional_day(start, start=True)
        wanted = audit.TrailFilter(group, first_day, optional_day(end), event, actor, load, search)
        with self._figures(known_at, options) as figures:
            return audit.trail(figures, wanted, limit, offset).frame()

    @_with_notices
    def history(self, *, known_at: Point | None = None) -> DataFrame:
        """Every command that was stored: who, when and why, and the position that it ends at."""
        with self._figures(known_at, {}) as figures:
            return audit.history(figures).frame()

    @_with_notices
    def diff(self, before: Point, after: Point | None = None, **options: ReportOption) -> DataFrame:
        """What changed between two labels, positions or times; by default up to now, and by group."""
        options.setdefault("by", audit.DIFFERENCES_BY)
        return audit.diff(self._store, _selection(options), before, after).frame()

    @_with_notices
    def explain(
        self,
        line: str,
        start: DateLike | None = None,
        end: DateLike | None = None,
        *,
        at: DateLike | None = None,
        known_at: Point | None = None,
        **options: ReportOption,
    ) -> DataFrame:
        """The entries behind a balance (`at`) or a statement line, with their formulas and input rows."""
        with self._figures(known_at, options) as figures:
            return audit.explain(figures, line, start, end, at).frame()

    @_with_notices
    def inputs(
        self, at: DateLike | None = None, *, output: FileName | None = None, known_at: Point | None = None
    ) -> dict[str, DataFrame]:
        """The stored inputs by table, with `at` those behind that close; `output` is a new folder for them as CSV."""
        tables = inputs.stored_inputs(self._store, optional_day(at), known_at, output)
        frames = {name: table.frame() for name, table in tables.items()}
        for frame in frames.values():
            frame.attrs.clear()  # these are the user's own tables, and not reports
        return frames

    # Keeping the book whole

    @_with_notices
    def verify(self, *, seal: str | None = None, reperform: bool = False) -> DataFrame:
        """Check the book. Returns the checks, the last of which is the seal; a check that fails is a refusal."""
        return integrity.verify(self._store, seal, reperform).frame()

    @_with_notices
    def rebuild(self) -> int:
        """Recreate every projection and snapshot from the events alone. Returns the number of events."""
        return integrity.rebuild(self._store)

    @_with_notices
    def backup(self, output: FileName) -> str:
        """Write the portable archive. Returns the seal."""
        return integrity.backup(self._store, output)

    @_with_notices
    def restore(self, source: FileName) -> str:
        """Create this book from an archive, and verify it. Returns the seal, which is the original's."""
        return integrity.restore(self._store, source)

    # Looking ahead, which stores nothing

    @_with_notices
    def forecast(
        self,
        to: DateLike,
        *,
        every: str | None = None,
        balances: bool = False,
        plan: Source | None = None,
        known_at: Point | None = None,
        **options: ReportOption,
    ) -> DataFrame:
        """Future income statements, or `balances`, if all goes as expected. `plan` adds inputs to it."""
        with outlook.read_planned_figures(self._store, _selection(options), outlook.plan_of(plan), known_at) as figures:
            return outlook.forecast(figures, parse_day(to), every, balances).frame()

    @_with_notices
    def what_if(
        self,
        to: DateLike | None = None,
        *,
        every: str | None = None,
        rates: float = 0.0,
        claims: float = 0.0,
        expenses: float = 0.0,
        premiums: float = 0.0,
        underlying: float = 0.0,
        plan: Source | None = None,
        policy: Mapping[str, object] | None = None,
        known_at: Point | None = None,
        **options: ReportOption,
    ) -> DataFrame:
        """The last close and the forecast, beside the same under shocks, other inputs (`plan`) or another `policy`.

        `rates` is in basis points; the other shocks are relative changes, 0.1 for 10% more.
        """
        shock = outlook.Shock(rates, claims, expenses, premiums, underlying)
        changes = outlook.plan_of(plan, policy)
        return outlook.what_if(
            self._store, _selection(options), shock, changes, to=optional_day(to), every=every, known_at=known_at
        ).frame()

    @_with_notices
    def bow_wave(
        self,
        to: DateLike | None = None,
        *,
        every: str | None = None,
        rates: float = 0.0,
        known_at: Point | None = None,
        **options: ReportOption,
    ) -> DataFrame:
        """VFA groups' CSM and service result under plain units and under the over-return, beside local GAAP."""
        with self._figures(known_at, options) as figures:
            return outlook.bow_wave(figures, optional_day(to), every, rates).frame()

    @_with_notices
    def eligibility(
        self,
        to: DateLike | None = None,
        *,
        every: str | None = None,
        known_at: Point | None = None,
        **options: ReportOption,
    ) -> DataFrame:
        """Each PAA group's liability for remaining coverage beside the general model's (53)."""
        with self._figures(known_at, options) as figures:
            return outlook.eligibility(figures, optional_day(to), every).frame()

    @_with_notices
    def loss_ratio(
        self, at: DateLike | None = None, *, known_at: Point | None = None, **options: ReportOption
    ) -> DataFrame:
        """The expected loss ratio of unexpired PAA cover, for Canada's Minimum Capital Test."""
        with self._figures(known_at, options) as figures:
            return outlook.loss_ratio(figures, day_or_last_close(figures, at)).frame()

    # The web view, where each request gathers its own notices

    def serve(
        self, port: int = 8017, *, host: str = "127.0.0.1", token: str | None = None, allow_hosts: Names | None = None
    ) -> None:
        """Serve the read-only web view until interrupted. Any host but loopback needs a token."""
        try:
            from ifrs17.web.server import serve
        except ImportError:
            raise WebExtraMissing from None
        serve(self, host, port, token, as_texts(allow_hosts))
