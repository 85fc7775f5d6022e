"""Looking ahead from the book. Nothing here is stored."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from ifrs17.book.base import Base, command, selection_of, span_of
from ledger.domain.dates import Day, parse_day
from ledger.domain.errors import Refused
from projections.figures import Figures, as_list
from projections.scenario import Shock
from reports.audit.stored_inputs import joined
from reports.outlook import eligibility, forecast, loss_ratio

if TYPE_CHECKING:
    import pandas as pd


def _day(date: Any) -> Day | None:
    return None if date is None else parse_day(date)


class LookingAhead(Base):
    @contextmanager
    def _planned(
        self, plan: Any, policy: Mapping[str, Any] | None, past: bool, known_at: Any, options: dict[str, Any]
    ) -> Iterator[tuple[Figures, Figures]]:
        """The book as it is, and with further inputs: those are really loaded, and then rolled back."""
        sources = [plan] if isinstance(plan, Mapping) or hasattr(plan, "iloc") else as_list(plan)
        if not sources and not policy:
            with self._figures(known_at, options) as figures:
                yield figures, figures
            return
        if known_at is not None:
            raise Refused("Further inputs and policies apply to the book as it is now, so leave known_at out.")
        from ledger.inputs.options import ReadOptions
        from ledger.services.load import read_sources, refuse_closed_periods, store_reading

        with self._store.write("plan", dry_run=True) as tx:
            before, selection = tx.before(), selection_of(options)
            if policy:
                found = tx.contents(tx.records(["groups"], Figures(tx, selection).groups))
                sources.append({"groups": joined(found).assign(**policy)})
            stored = store_reading(tx, read_sources(sources, ReadOptions()), replace=True)
            if not past:
                refuse_closed_periods(stored)
            base, planned = Figures.over([before, tx], selection)
            yield base, planned

    @command
    def forecast(
        self,
        to: Any,
        *,
        every: str | None = None,
        balances: bool = False,
        plan: Any = None,
        known_at: Any = None,
        **options: Any,
    ) -> pd.DataFrame:
        """Future income statements, or `balances`, if all goes as expected. `plan` adds inputs to it."""
        with self._planned(plan, None, False, known_at, options) as (_, figures):
            return forecast.forecast(figures, parse_day(to), every, balances)

    @command
    def what_if(
        self,
        to: Any = None,
        *,
        every: str | None = None,
        rates: float = 0.0,
        claims: float = 0.0,
        expenses: float = 0.0,
        premiums: float = 0.0,
        underlying: float = 0.0,
        plan: Any = None,
        policy: Mapping[str, Any] | None = None,
        known_at: Any = None,
        **options: Any,
    ) -> pd.DataFrame:
        """The last close and the forecast, beside the same under shocks, other inputs (`plan`) or another `policy`.

        `rates` is in basis points; the other shocks are relative changes, 0.1 for 10% more.
        """
        shock = Shock(rates, claims, expenses, premiums, underlying)
        with self._planned(plan, policy, True, known_at, options) as (base, other):
            if shock == Shock() and other is base:
                raise Refused("Give something to change: a shock, a plan or a policy.")
            return forecast.what_if(base, other, _day(to), every, shock, rerun=other is not base)

    @command
    def bow_wave(
        self, to: Any = None, *, every: str | None = None, rates: float = 0.0, known_at: Any = None, **options: Any
    ) -> pd.DataFrame:
        """VFA groups' CSM and service result under plain units and under the over-return, beside local GAAP."""
        with self._figures(known_at, options) as figures:
            return forecast.bow_wave(figures, _day(to), every, Shock(rates))

    @command
    def eligibility(
        self, to: Any = None, *, every: str | None = None, known_at: Any = None, **options: Any
    ) -> pd.DataFrame:
        """Each PAA group's liability for remaining coverage beside the general model's (53)."""
        with self._figures(known_at, options) as figures:
            return eligibility.eligibility(figures, _day(to), every)

    @command
    def loss_ratio(self, at: Any = None, *, known_at: Any = None, **options: Any) -> pd.DataFrame:
        """The expected loss ratio of unexpired PAA cover, for Canada's Minimum Capital Test."""
        with self._figures(known_at, options) as figures:
            return loss_ratio.expected_loss_ratio(figures, span_of(figures, None, at)[1])
