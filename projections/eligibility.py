"""The two tests of whether a group may use the premium allocation approach (53).

Either each of its contracts covers a year or less, or its LRC does not differ materially from the general model's. For
the second, the group is measured again from its recognition under both models. What is material is for the user to say.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ledger.domain.dates import FOREVER, MONTHS, NO_DATE, Day, add_months
from ledger.domain.dimensions import Dimension
from ledger.domain.estimates import Cause
from ledger.domain.kinds import CLAIM
from ledger.domain.money import MinorUnits
from ledger.domain.records import Columns, TableName
from ledger.domain.terms import Model
from ledger.inputs.extracts.register import stored_histories
from ledger.valuation.contract_history import with_last_days_of_cover
from ledger.valuation.contract_states import standing
from ledger.valuation.contracts import beyond_a_year
from projections.balances import BalanceColumn
from projections.figures import Figures
from projections.scenario import scenario
from projections.totals import balance_sums

_CAUSE = 1  # in the key of an estimate, between its valuation date and its step


class LrcComparison(NamedTuple):
    day: Day
    group: str
    currency: str
    premium_allocation: MinorUnits
    general_model: MinorUnits

    @property
    def difference(self) -> MinorUnits:
        return self.premium_allocation - self.general_model

    @property
    def share(self) -> float | None:
        """The difference over the general model's LRC, unless that is nil."""
        return self.difference / abs(self.general_model) if self.general_model else None


def covers_at_most_a_year(figures: Figures) -> dict[str, bool]:
    """By group (53(b)): from its contracts where they are loaded, and otherwise from its own coverage period."""
    answers = {
        name: bool(terms.coverage_end <= add_months(terms.first_day_of_cover, MONTHS["year"]))
        for name, terms in figures.groups.items()
    }
    for group, contracts in _listed_contracts(figures):
        answers[group] = not beyond_a_year(contracts).any()
    return answers


def last_day_of_cover(figures: Figures) -> Day:
    """Of any of the groups. One that is made from a portfolio can have contracts that outlast its coverage period."""
    ends = [int(contracts["end_date"].max()) for _, contracts in _listed_contracts(figures)]
    return max(ends + [terms.coverage_end for terms in figures.groups.values()])


def _listed_contracts(figures: Figures) -> Iterator[tuple[str, Columns]]:
    """By group, as they stand last."""
    for group, history in stored_histories(figures.view, figures.groups):
        yield group, with_last_days_of_cover(standing(history, FOREVER), figures.groups[group])


def can_be_compared(figures: Figures) -> set[str]:
    """The groups that the general model can measure: it needs the claims that were expected at recognition."""
    view = figures.view
    estimates = view.records([TableName.CASHFLOWS], figures.groups)
    of_new_business = [record for record in estimates if record.key[_CAUSE] == Cause.NEW_BUSINESS]
    with_claims = {record.owner for record, flows in view.contents(of_new_business) if (flows["kind"] == CLAIM).any()}
    return {name for name in with_claims if not figures.groups[name].is_taken_on}


def compare_with_general_model(figures: Figures, days: Sequence[Day]) -> Iterator[LrcComparison]:
    """Each group's LRC on each day (53(a))."""
    figures = figures.split_by(Dimension.GROUP)
    as_chosen = scenario(figures, NO_DATE, days)
    general_model = scenario(figures, NO_DATE, days, model=Model.GMM)
    for day in days:
        general_sums = balance_sums(general_model, day)
        for key, amounts in balance_sums(as_chosen, day).sorted():
            group, currency = key
            general_lrc = general_sums.rows[key][BalanceColumn.LRC]
            yield LrcComparison(day, group, currency, amounts[BalanceColumn.LRC], general_lrc)
