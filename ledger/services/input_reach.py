"""The reach of a changed input: the groups whose figures it can alter, each with the first day from which it can.

`load` refuses a change that reaches a close, and `restate` makes those closes again. Who reads each table is stated in
`ledger.domain.input_scope`, the same table that says what a period sees. Reaching too far only costs time, but falling
short would leave a wrong figure standing, so every doubt is settled by reaching further.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple, Protocol

from ledger.domain.dates import FOREVER, NO_DATE, Day
from ledger.domain.input_scope import SCOPES, Readers, curves_read_by
from ledger.domain.notices import WarningCode
from ledger.domain.policies import OciBasis
from ledger.domain.records import BOOK_WIDE, Record, TableName, portfolio_named_by
from ledger.domain.terms import EndDateBasis, Model, Terms
from ledger.domain.treaty_links import layers_on, readers_of_large_claims
from ledger.services.accrual_reach import differ_only_in_accrual, first_close_with_an_accrual
from ledger.services.catalogue import Catalogue
from ledger.storage.earlier_rules import days_of_earlier_rules

FirstDays = dict[str, Day]  # by group


class InputChange(Protocol):
    @property
    def record(self) -> Record:
        """The new version, without a digest if the record was withdrawn."""

    @property
    def since(self) -> Day:
        """The day of the earliest row that differs; NO_DATE if the record differs as a whole."""

    @property
    def is_new(self) -> bool: ...


class _Books(NamedTuple):
    before: Catalogue
    after: Catalogue

    def versions_of(self, group: str) -> list[Terms]:
        """One, if the group is new or withdrawn."""
        return [catalogue.groups[group] for catalogue in self if group in catalogue.groups]

    def every_group(self) -> Iterable[Terms]:
        return (self.before.groups | self.after.groups).values()


def groups_reached(changes: Iterable[InputChange], before: Catalogue, after: Catalogue) -> FirstDays:
    """Every group that some changes reach: directly, through what a portfolio shares, or through a treaty."""
    books = _Books(before, after)
    allocating = {record.key[0] for record in after.view.records([TableName.ALLOCATIONS], [BOOK_WIDE])}
    # A share of claims follows from revenue and from other estimates, on which nearly any input can bear.
    reserving = before.portfolio_rows.portfolios | after.portfolio_rows.portfolios | after.allocating_by_claims
    reached: FirstDays = {}
    portfolios_reached: dict[str, Day] = {}
    for change in changes:
        directly = groups_reached_directly(change, before, after)
        _keep_earliest(reached, directly)
        sharing = reserving | allocating if SCOPES[change.record.table].drives_allocations else reserving
        if sharing:
            for group, day in directly.items():
                portfolios = {terms.portfolio for terms in books.versions_of(group)} & sharing
                _keep_earliest(portfolios_reached, dict.fromkeys(portfolios, day))
    for group, terms in after.groups.items():
        if terms.portfolio in portfolios_reached:
            _keep_earliest(reached, {group: portfolios_reached[terms.portfolio]})
    for treaty, cessions in after.cessions.items():
        underlying_groups = {**before.cessions.get(treaty, {}), **cessions} if treaty in after.treaties else cessions
        days = [reached[group] for group in underlying_groups if group in reached]
        if days:
            _keep_earliest(reached, _once_in_book([after.groups[treaty]], min(days)))
    return reached


def _keep_earliest(reached: FirstDays, more: Mapping[str, Day]) -> None:
    for group, day in more.items():
        reached[group] = min(day, reached.get(group, FOREVER))


def groups_reached_directly(change: InputChange, before: Catalogue, after: Catalogue) -> FirstDays:
    """The groups that read the changed record themselves."""
    books = _Books(before, after)
    record = change.record
    since = max(change.since, record.first_day)
    match SCOPES[record.table].readers:
        case Readers.ITS_GROUP_OR_PORTFOLIO if not record.owner:
            return _of_portfolio(portfolio_named_by(record), since, books)
        case Readers.ITS_GROUP if record.table == TableName.DERECOGNITIONS:
            own = {record.owner: _first_day_for_its_group(record, since, books)}
            return _layers_after_commutation(record.owner, books) | own
        case Readers.ITS_GROUP | Readers.ITS_GROUP_OR_PORTFOLIO:
            return {record.owner: _first_day_for_its_group(record, since, books)}
        case Readers.ITS_TREATY:
            return {record.owner: _first_day_for_its_treaty(record, books)}
        case Readers.ITS_PORTFOLIO:
            # Also those that begin later: an amount that no group can share stops the close.
            return {terms.group: since for terms in books.every_group() if terms.portfolio == record.key[0]}
        case Readers.ITS_TREATY_AND_LAYERS:
            return _layers_beside(record, books) | {record.owner: _first_day_in_book(record.owner, books)}
        case Readers.TREATIES_ON_THE_PORTFOLIO:
            readers = readers_of_large_claims(record.key[0], after.treaties)
            return _once_in_book((after.groups[name] for name in readers), since)
        case Readers.USERS_OF_THE_CURVE:
            return _once_in_book(_users_of_curve(record, since, books), since)
        case Readers.USERS_OF_THE_PATTERN:
            name = record.key[0]
            return _kept_from_a_take_up(name, books) if change.is_new else _users_of_pattern(name, books)
        case Readers.GROUPS_IN_THE_CURRENCY:
            return _once_posting(_translated_from(record.key[0], books), since, books)
        case Readers.GROUPS_UNDER_A_SETTING:
            return _under_other_settings(books)
        case Readers.LISTERS_IN_THE_PORTFOLIO:
            return _once_in_book(_with_other_end_dates(record.key[0], books), NO_DATE)
        case Readers.NOBODY:
            return {}


def _once_in_book(groups: Iterable[Terms], since: Day) -> FirstDays:
    return {terms.group: max(since, terms.first_day_in_book) for terms in groups}


def _of_portfolio(portfolio: str, since: Day, books: _Books) -> FirstDays:
    return _once_in_book((terms for terms in books.every_group() if terms.portfolio == portfolio), since)


def _with_other_end_dates(portfolio: str, books: _Books) -> list[Terms]:
    changed = {
        name: terms
        for name, terms in books.after.groups.items()
        if terms.portfolio == portfolio and len({_ends_a_day_sooner(each) for each in books.versions_of(name)}) > 1
    }
    listing = {record.owner for record in books.after.view.records([TableName.CONTRACTS], changed)}
    return [changed[name] for name in sorted(listing)]


def _ends_a_day_sooner(terms: Terms) -> bool:
    return terms.end_date_is is EndDateBasis.FIRST_DAY_WITHOUT


def _only_confirm_end_dates(versions: list[Terms]) -> bool:
    """To say that an end date is the last day of cover changes nothing, since it was read so."""
    before, after = versions[0], versions[-1]
    are_read_alike = _ends_a_day_sooner(before) == _ends_a_day_sooner(after)
    return before != after and are_read_alike and before.changed(end_date_is=after.end_date_is) == after


def _first_day_in_book(group: str, books: _Books) -> Day:
    return min(terms.first_day_in_book for terms in books.versions_of(group))


def _once_posting(groups: list[Terms], since: Day, books: _Books) -> FirstDays:
    """As `_once_in_book`, but a group that a close has given an asset in advance has been posting since."""
    view = books.before.view
    last_close = view.book.last_close
    to_come = [terms.group for terms in groups if since <= last_close < terms.first_day_in_book]
    with_an_asset = view.summaries(last_close, to_come) if to_come else {}
    to_come_without = set(to_come) - with_an_asset.keys()
    return {terms.group: terms.first_day_in_book if terms.group in to_come_without else since for terms in groups}


def _first_day_for_its_group(record: Record, since: Day, books: _Books) -> Day:
    """Only acquisition cash flows paid in advance can bring a group into a close before its first day (28B)."""
    group = record.owner
    versions = books.versions_of(group)
    first_day = _first_day_in_book(group, books)
    if SCOPES[record.table].read_as_terms:
        if _only_confirm_end_dates(versions):
            return FOREVER
        if differ_only_in_accrual(versions):
            return first_close_with_an_accrual(versions[-1], books.after)
        if group not in books.before.groups or _differ_only_in_dates(versions):
            return first_day
        return min(first_day, _first_close_with_an_asset(group, first_day, books))
    if record.table == TableName.ACTUALS and not versions[-1].brings_its_history:
        return since
    return max(since, first_day)


def _differ_only_in_dates(versions: list[Terms]) -> bool:
    """An asset is the same whenever its group is to begin and end."""
    if len(versions) == 1:
        return False
    before, after = versions
    redated = before.changed(
        recognition_date=after.recognition_date, coverage_start=after.coverage_start, coverage_end=after.coverage_end
    )
    return before != after and redated == after


def _first_close_with_an_asset(group: str, first_day: Day, books: _Books) -> Day:
    view = books.before.view
    actuals = view.records([TableName.ACTUALS], [group])
    first_paid = min((record.first_day for record in actuals), default=FOREVER)
    for close in view.book.closes:
        if first_paid <= close < first_day and view.closings(close, [group]):
            return close
    return FOREVER


def _first_day_for_its_treaty(link: Record, books: _Books) -> Day:
    """A link counts once both its groups are in the book. Until then, one that derives lets its treaty wait (62A)."""
    treaty = link.owner
    underlying = link.key[0]
    own_first_day = _first_day_in_book(treaty, books)
    first_day = max(own_first_day, books.versions_of(underlying)[-1].first_day_in_book)
    was = books.before.cessions.get(treaty, {}).get(underlying)
    if not (was and was.derive):
        return first_day
    still_deriving = [name for name, cession in books.after.cessions.get(treaty, {}).items() if cession.derive]
    may_wait_until = max([own_first_day, *(_first_day_in_book(name, books) for name in still_deriving)])
    view = books.before.view
    for close in view.book.closes:
        if may_wait_until <= close < first_day:
            summary = view.summaries(close, [treaty]).get(treaty)
            if summary and not summary.recognised:
                return close
    return first_day


def _layers_beside(treaty: Record, books: _Books) -> FirstDays:
    """A quota share takes nothing of a claim that was incurred before its term."""
    versions = [catalogue.treaties[treaty.owner] for catalogue in books if treaty.owner in catalogue.treaties]
    first_days = [terms.start_date for terms in versions if not terms.is_excess_of_loss]
    layers = layers_on(treaty.key[0], books.after.treaties) if first_days else []
    return _once_in_book((books.after.groups[name] for name in layers), min(first_days, default=FOREVER))


def _layers_after_commutation(name: str, books: _Books) -> FirstDays:
    """Nor does it take anything of one that is incurred after it has left the book."""
    treaty = books.after.treaties.get(name)
    if treaty is None or treaty.is_excess_of_loss:
        return {}
    left = min(catalogue.derecognised.get(name, FOREVER) for catalogue in books)
    layers = [layer for portfolio in treaty.portfolios for layer in layers_on(portfolio, books.after.treaties)]
    return _once_in_book((books.after.groups[layer] for layer in layers), left + 1)


def _users_of_curve(record: Record, since: Day, books: _Books) -> list[Terms]:
    """A curve is current until the next of its name, and a group that began after that never used it."""
    market = books.after.market
    name = record.key[0]
    superseded = FOREVER
    if record.table == TableName.CURVES:
        superseded = min((day for day in market.curves.get(name, ()) if day > since), default=FOREVER)
    users = []
    for terms in books.every_group():
        curves = curves_read_by(terms)
        bases = {market.base_of(curve) for curve in curves}
        if name in curves | bases and _first_curve_date(terms) < superseded:
            users.append(terms)
    return users


def _first_curve_date(terms: Terms) -> Day:
    if terms.model is Model.PAA and terms.oci is not OciBasis.NONE:
        return NO_DATE  # claims taken on use the curves of their own dates (B72(e)(iii))
    return terms.first_locked_in


def _users_of_pattern(name: str, books: _Books) -> FirstDays:
    """A season counts from a group's first day, and a payment pattern from the first record that names it."""
    view = books.after.view
    reached = _once_in_book((terms for terms in books.every_group() if terms.season == name), NO_DATE)
    for record, columns in view.contents(
        view.records([table for table, scope in SCOPES.items() if scope.names_patterns])
    ):
        if name not in columns.get("pattern", ()):
            continue
        if record.owner:
            _keep_earliest(reached, _once_in_book([books.after.groups[record.owner]], record.first_day))
        else:
            _keep_earliest(reached, _of_portfolio(portfolio_named_by(record), record.first_day, books))
    return reached


def _kept_from_a_take_up(pattern: str, books: _Books) -> FirstDays:
    """No close was made with a pattern that the book lacked. But for want of it, one may have taken nothing up."""
    view = books.before.view
    earlier = days_of_earlier_rules(view)
    if not earlier:
        return {}
    users = [group for group, day in _users_of_pattern(pattern, books).items() if day <= earlier[-1]]
    reached: FirstDays = {}
    for close in (*earlier, view.book.close_after(earlier[-1])):
        for group, closing in view.closings(close, users).items():
            if any(code == WarningCode.RULES_NOT_TAKEN_UP for code, _ in closing.event.warnings):
                reached.setdefault(group, close)
    return reached


def _translated_from(currency: str, books: _Books) -> list[Terms]:
    if books.after.settings.reporting_currency in ("", currency):
        return []
    return [terms for terms in books.every_group() if terms.currency == currency]


def _under_other_settings(books: _Books) -> FirstDays:
    """Any group may have claims, and its closes record them by accident year."""
    reached = _once_posting(_translated_differently(books), NO_DATE, books)
    if books.before.settings.year_end != books.after.settings.year_end:
        _keep_earliest(reached, _once_in_book(books.every_group(), NO_DATE))
    return reached


def _translated_differently(books: _Books) -> list[Terms]:
    before = books.before.settings
    after = books.after.settings
    if before.reporting_currency == after.reporting_currency and before.fx_flows == after.fx_flows:
        return []
    reporting_currencies = {before.reporting_currency, after.reporting_currency} - {""}
    return [terms for terms in books.every_group() if reporting_currencies - {terms.currency}]
