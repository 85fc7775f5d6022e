"""PAA eligibility (53): each PAA group's liability for remaining coverage, beside what the general model would give."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ledger.domain.dates import NO_DATE, Day, add_months, to_date
from ledger.domain.errors import listed
from ledger.domain.kinds import CLAIM
from ledger.domain.notices import NoticeCode, warn
from ledger.measurement.contracts import beyond_a_year
from projections.figures import Figures
from projections.scenario import Scenario
from reports.outlook.forecast import future_closes
from reports.rows import frame
from reports.statements import balance_sums

if TYPE_CHECKING:
    import pandas as pd


def eligibility(figures: Figures, to: Day | None, every: str | None) -> pd.DataFrame:
    """At every close, and as forecast to `to`, by default the end of cover."""
    figures, view = figures.split_by("group"), figures.view
    groups = {name: terms for name, terms in figures.groups.items() if terms.model == "PAA"}
    found = [r for r in view.records(["cashflows"], groups) if r.key[1] == "new_business"]
    measurable = {
        r.owner
        for r, columns in view.contents(found)
        if (columns["kind"] == CLAIM).any() and not groups[r.owner].is_taken_on
    }
    short = {name: terms.coverage_end <= add_months(terms.first_day_of_cover, 12) for name, terms in groups.items()}
    short |= {
        r.owner: not beyond_a_year(columns).any() for r, columns in view.contents(view.records(["contracts"], groups))
    }
    if names := sorted(name for name in groups if name not in measurable and not short[name]):
        warn(
            NoticeCode.LEFT_OUT,
            f"{listed(names)}: cover exceeds a year, and comparing it needs expected claims from recognition.",
        )
    rows: list[tuple] = [
        (None, name, groups[name].currency, bool(short[name]), *[None] * 4) for name in sorted(set(groups) - measurable)
    ]
    figures = figures.only(measurable)
    if measurable:
        to = max(terms.coverage_end for terms in figures.groups.values()) if to is None else to
        days = [day for day in figures.closes if day <= to]
        days += future_closes(figures, to, every or "quarter") if to > view.book.last_close else [] if days else [to]
        cases = Scenario(figures, NO_DATE, days), Scenario(figures, NO_DATE, days, model="GMM")
        for day in days:
            paa, general = (balance_sums(case, day) for case in cases)
            for key, row in paa.sorted():
                amounts = row["lrc"], general.rows[key]["lrc"], row["lrc"] - general.rows[key]["lrc"]
                share = amounts[2] / abs(amounts[1]) if amounts[1] else None
                rows.append(
                    (to_date(day), *key, bool(short[key[0]]), *(figures.money(x, key[-1]) for x in amounts), share)
                )
    columns = ("date", "group", "currency", "within_a_year", "lrc_paa", "lrc_general_model", "difference", "share")
    return frame(((*row[:3], "yes" if row[3] else "no", *row[4:]) for row in rows), columns, "eligibility")
