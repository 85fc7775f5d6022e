"""The amounts behind the ratios for any period, by the rows of a report.

A period is its closes, plus what has accrued by its end, less what had by its eve. Each of those is analysed on its
own, so any periods add up to the one that they make together. A treaty is in the rows of the groups that it covers,
and passes a filter as far as they do. One that covers none keeps its own dimensions.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import cached_property

from ledger.domain.dates import NO_DATE, Day
from ledger.domain.errors import listed
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.terms import Model, Terms
from projections.booked import require_in_order
from projections.figures import Figures
from projections.ratios.attribution import attributed
from projections.ratios.by_group import amounts_since_last_close
from projections.ratios.covers import covers_of
from projections.ratios.layers import attributed_by_large_claims, is_layer_over_portfolios
from projections.ratios.lines import AmountLine, Amounts, Basis, by_basis
from projections.ratios.stored_analyses import Estimated
from projections.sums import Key

_WHY_ESTIMATED = {
    Estimated.FIRST_RELEASE: (
        NoticeCode.EARLIER_RULES,
        "closes of the first release do not hold them, and count handling costs as claims. "
        "`ifrs17 restate --recalculate` gives the exact figures",
    ),
    Estimated.PRESENT_VALUES: (
        NoticeCode.LEFT_OUT,
        "`valuations` have neither accident years nor undiscounted claims. Past service is shown as development, and "
        "the claims stay discounted",
    ),
}


class RatioSums:
    """It remembers what its reader should be told of all the periods that it was asked for."""

    def __init__(self, figures: Figures) -> None:
        self._selected = figures
        self._terms = figures.catalogue.groups
        self._cessions = figures.catalogue.cessions
        self._treaties = {
            treaty: cessions for treaty, cessions in self._cessions.items() if cessions.keys() & figures.groups.keys()
        }
        covered = {group for cessions in self._treaties.values() for group in cessions}
        involved = figures.groups.keys() | self._treaties.keys() | covered
        self._involved = figures
        if involved != figures.groups.keys():
            self._involved = self._figures_of(involved, figures.selection.translate)
        self._estimated: defaultdict[Estimated, set[str]] = defaultdict(set)
        self._in_another_currency: set[str] = set()
        self._models: defaultdict[Key, set[Model]] = defaultdict(set)

    def of_period(self, start: Day, end: Day) -> dict[Key, Mapping[Basis, Amounts]]:
        """The rows that have any amount, in the order of their keys."""
        sums: defaultdict[tuple[Key, bool], Counter[AmountLine]] = defaultdict(Counter)
        for day, sign in self._parts_of(start, end):
            for key, terms, amounts in self._rows_up_to(day):
                sums[key, terms.is_held].update({line: sign * amount for line, amount in amounts.items()})
                if not terms.is_held:
                    self._models[key].add(terms.model)
        keys = sorted({key for (key, _), amounts in sums.items() if any(amounts.values())})
        return {key: by_basis(gross=sums[key, False], reinsurance=sums[key, True]) for key in keys}

    @property
    def has_other_models(self) -> bool:
        """Whether any row holds contracts issued that are not under the premium allocation approach."""
        return any(models - {Model.PAA} for models in self._models.values())

    def give_notices(self) -> None:
        for reason, groups in self._estimated.items():
            code, why = _WHY_ESTIMATED[reason]
            text = f"Prior-year development and discounting are approximate for {listed(sorted(groups))}"
            warn(code, f"{text}: {why}.")
        if self._in_another_currency:
            warn(
                NoticeCode.LEFT_OUT,
                f"{listed(sorted(self._in_another_currency))}: in another currency than the groups covered, whose net "
                "ratios therefore leave it out. Use --translate.",
            )
        if elsewhere := sorted((self._selected.groups.keys() & self._cessions.keys()) - self._treaties.keys()):
            warn(
                NoticeCode.LEFT_OUT,
                f"Left out {listed(elsewhere)}: a treaty is shown with the groups that it covers. Select those.",
            )

    def _parts_of(self, start: Day, end: Day) -> Iterator[tuple[Day, int]]:
        """The last day of each close and accrual, with the sign that it counts with."""
        require_in_order(start, end)
        figures = self._involved
        eve = figures.effective(start - 1)
        end = figures.effective(end)
        yield from ((close, 1) for close in figures.closes if eve < close <= end)
        for day, sign in ((end, 1), (eve, -1)):
            if day != NO_DATE and day not in figures.closes:
                yield day, sign

    def _rows_up_to(self, day: Day) -> Iterator[tuple[Key, Terms, Amounts]]:
        groups, estimated = amounts_since_last_close(self._involved, day)
        for group, reason in estimated.items():
            self._estimated[reason].add(group)
        for group, terms in self._selected.groups.items():
            if group in groups and not self._cessions.get(group):
                yield self._selected.key(terms), terms, groups[group]

        translated = amounts_since_last_close(self._translated, day).groups if self._across_currencies else {}
        for treaty in self._treaties.keys() & groups.keys():
            terms = self._terms[treaty]
            weights = translated if treaty in self._across_currencies else groups
            covers = covers_of(self._involved, terms, day)
            if is_layer_over_portfolios(self._involved, terms):
                parts = attributed_by_large_claims(self._involved, terms, day, groups[treaty], covers, weights)
            else:
                parts = attributed(groups[treaty], covers, weights)
            for group, amounts in parts.items():
                if group in self._selected.groups:
                    yield self._key_of_part(terms, self._terms[group]), terms, amounts

    def _key_of_part(self, treaty: Terms, underlying: Terms) -> Key:
        *dimensions, underlying_currency = self._selected.key(underlying)
        currency = self._selected.currency(treaty)
        if currency != underlying_currency:
            self._in_another_currency.add(treaty.group)
        return (*dimensions, currency)

    @cached_property
    def _across_currencies(self) -> set[str]:
        """The treaties whose groups' amounts can only be compared once they are translated."""
        if not self._selected.catalogue.settings.reporting_currency:
            return set()
        return {
            treaty
            for treaty, groups in self._treaties.items()
            if len({self._selected.currency(self._terms[group]) for group in groups}) > 1
        }

    @cached_property
    def _translated(self) -> Figures:
        covered = {group for treaty in self._across_currencies for group in self._treaties[treaty]}
        return self._figures_of(covered, translate=True)

    def _figures_of(self, groups: Collection[str], translate: bool) -> Figures:
        selection = replace(self._selected.selection, filters={}, translate=translate)
        return Figures.of(self._selected.catalogue, selection).only(groups)
