"""The catalogue: the standing inputs that measuring starts from.

They are the groups' terms, the treaties and the market. Each part is read from the book once, when it is
first asked for.
"""

from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property

from ledger.domain.dates import NO_DATE, Day, parse_day
from ledger.domain.errors import Refused, nearest
from ledger.domain.input_scope import curves_read_by
from ledger.domain.kinds import CLAIM
from ledger.domain.policies import BASES_BEYOND_THE_PAA, OciBasis
from ledger.domain.records import Cell, Columns, Record, TableName, concatenate, only_row
from ledger.domain.settings import Settings
from ledger.domain.terms import NO_TRANSITION, Model, Terms, Transition
from ledger.domain.treaties import Cession, TreatyTerms
from ledger.domain.treaty_links import portfolio_cessions, treaties_from
from ledger.services.portfolio_rows import PortfolioRows
from ledger.storage.view import BookView
from ledger.valuation.curve_rules import CurveRule
from ledger.valuation.drivers import BuiltInDriver
from ledger.valuation.market import Market, RateShift, StoredCurve


class Catalogue:
    def __init__(self, view: BookView, rate_shift: RateShift | None = None) -> None:
        self.view = view
        self._rate_shift = rate_shift

    def under(self, groups: Mapping[str, Terms], rate_shift: RateShift | None = None) -> "Catalogue":
        """The same book in a what-if: with other terms for some groups, and with rates that move."""
        other = Catalogue(self.view, rate_shift)
        other.groups = {**self.groups, **groups}
        return other

    @cached_property
    def groups(self) -> dict[str, Terms]:
        """In the order of their names."""
        transitions = {record.owner: Transition.model_validate(row) for record, row in self._rows(TableName.TRANSITION)}
        portfolios = {record.key[0]: row for record, row in self._rows(TableName.PORTFOLIOS)}
        rows = {
            record.owner: _with_end_dates_of_its_portfolio(_with_oci_of_its_model(row), portfolios)
            for record, row in self._rows(TableName.GROUPS)
        }
        return {name: Terms.from_row(name, rows[name], transitions.get(name, NO_TRANSITION)) for name in sorted(rows)}

    def terms(self, group: str) -> Terms:
        if group not in self.groups:
            raise Refused(f"There is no group {group!r} in the book. {nearest(group, self.groups)}".strip())
        return self.groups[group]

    def first_day(self) -> Day:
        if not self.groups:
            raise Refused("The book has no groups yet. Load the table `groups`.")
        return min(terms.first_day_in_book for terms in self.groups.values())

    @cached_property
    def cessions(self) -> dict[str, dict[str, Cession]]:
        """By group of reinsurance held, and then by underlying group."""
        found: dict[str, dict[str, Cession]] = {}
        for record, columns in self._in_order_of_key(TableName.REINSURANCE):
            (underlying_group,) = record.key
            found.setdefault(record.owner, {})[underlying_group] = Cession.model_validate(only_row(columns))
        for name, treaty in self.treaties.items():
            if treaty.portfolios:
                found.setdefault(name, {}).update(portfolio_cessions(name, treaty, self.groups, self.derecognised))
        return found

    @cached_property
    def treaties(self) -> dict[str, TreatyTerms]:
        """Of the groups of reinsurance held that have `treaty_terms`."""
        return treaties_from(self._rows(TableName.TREATY_TERMS))

    @cached_property
    def large_claims(self) -> dict[str, tuple[Record, Columns]]:
        """By portfolio."""
        return {record.key[0]: (record, columns) for record, columns in self._in_order_of_key(TableName.LARGE_CLAIMS)}

    @cached_property
    def allocations(self) -> dict[str, Columns]:
        """Each portfolio's rows, in the order of their dates."""
        parts = defaultdict(list)
        for record, columns in self._in_order_of_key(TableName.ALLOCATIONS):
            parts[record.key[0]].append(columns)
        return {portfolio: concatenate(quarters) for portfolio, quarters in parts.items()}

    @cached_property
    def claims_allocated_since(self) -> dict[str, Day]:
        """By portfolio, for those that allocate any."""
        paid = {portfolio: rows["date"][rows["kind"] == CLAIM] for portfolio, rows in self.allocations.items()}
        return {portfolio: int(days.min()) for portfolio, days in paid.items() if len(days)}

    @cached_property
    def allocating_by_claims(self) -> set[str]:
        """The portfolios with an amount that goes by what their groups have outstanding."""
        driver = BuiltInDriver.OUTSTANDING_CLAIMS
        return {portfolio for portfolio, amounts in self.allocations.items() if driver in amounts["driver"]}

    @cached_property
    def portfolio_rows(self) -> PortfolioRows:
        deriving = {treaty for treaty, links in self.cessions.items() if any(link.derive for link in links.values())}
        return PortfolioRows(self.view, self.groups, deriving)

    def groups_covered(self, portfolio: str, day: Day) -> list[str]:
        """Those in the book on a day whose claims a review of their portfolio gives."""
        covered = self.portfolio_rows.groups_covered(portfolio, day)
        return [group for group in covered if self.derecognised.get(group, day) >= day]

    @cached_property
    def derecognised(self) -> dict[str, Day]:
        return {record.owner: record.first_day for record in self.view.records([TableName.DERECOGNITIONS])}

    @cached_property
    def settings(self) -> Settings:
        for _, row in self._rows(TableName.SETTINGS):
            return Settings.model_validate(row)
        return Settings()

    @cached_property
    def market(self) -> Market:
        rules: dict[str, list[CurveRule]] = {}
        patterns = {}
        exchange_rates = {}
        positions = defaultdict(list)
        for record, columns in self._in_order_of_key(TableName.CURVE_RULES, TableName.PATTERNS, TableName.FX):
            name = record.key[0]
            positions[record.table, name].append(record.position)
            if record.table == TableName.CURVE_RULES:
                rules.setdefault(name, []).append(_curve_rule(record, columns))
            elif record.table == TableName.PATTERNS:
                patterns[name] = columns
            else:
                exchange_rates[name] = columns
        curves = self._curves(rules)
        return Market(curves, rules, patterns, exchange_rates, self.settings, dict(positions), self._rate_shift)

    def _curves(self, rules: Mapping[str, list[CurveRule]]) -> dict[str, dict[Day, StoredCurve]]:
        """A published workbook holds dozens of curves, so those that no group uses are left without dates."""
        used = {name for terms in self.groups.values() for name in curves_read_by(terms)}
        used |= {rules[name][0].base for name in used if name in rules}
        records = self.view.records([TableName.CURVES])
        curves: dict[str, dict[Day, StoredCurve]] = {record.key[0]: {} for record in records}
        for record, columns in self.view.contents([record for record in records if record.key[0] in used]):
            curves[record.key[0]][record.first_day] = StoredCurve(columns, record.position)
        return curves

    def _rows(self, table: TableName) -> list[tuple[Record, dict[str, Cell]]]:
        """Of a table whose records are one row each."""
        return [(record, only_row(columns)) for record, columns in self.view.contents(self.view.records([table]))]

    def _in_order_of_key(self, *tables: TableName) -> list[tuple[Record, Columns]]:
        return self.view.contents(sorted(self.view.records(tables), key=lambda record: record.key))


def _with_end_dates_of_its_portfolio(
    row: dict[str, Cell], portfolios: Mapping[str, dict[str, Cell]]
) -> dict[str, Cell]:
    """They are a habit of the policy system, so they also hold for a group that the user wrote and left silent."""
    basis = portfolios.get(str(row["portfolio"]), {}).get("end_date_is")
    return {"end_date_is": basis} | row if basis and row["model"] == Model.PAA else row


def _with_oci_of_its_model(row: dict[str, Cell]) -> dict[str, Cell]:
    """A row of `portfolios` may give its groups any basis, and the PAA has only one (B133)."""
    if row["model"] == Model.PAA and row.get("oci") in BASES_BEYOND_THE_PAA:
        return row | {"oci": OciBasis.USUAL.value}
    return row


def _curve_rule(record: Record, columns: Columns) -> CurveRule:
    _, date = record.key
    return CurveRule.model_validate({**only_row(columns), "date": parse_day(date) if date else NO_DATE})
