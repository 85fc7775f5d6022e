"""An excess of loss over several portfolios: each has what the layer recovers of its own large claims.

The rest of each line, such as claims that are not yet reported, is apportioned. Within a portfolio the amounts are
apportioned too, since a large claim names no group.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Mapping, Sequence

from ledger.domain.accident_periods import accident_year
from ledger.domain.dates import FOREVER, Day
from ledger.domain.money import MinorUnits, apportion, round_to_minor
from ledger.domain.terms import Terms
from projections.figures import Figures
from projections.layer_recoveries import recoveries_by_claim
from projections.ratios.attribution import attributed
from projections.ratios.by_group import GroupAmounts
from projections.ratios.covers import Cover
from projections.ratios.lines import AmountLine, Amounts
from projections.ratios.stored_analyses import average_rate

_ROUNDINGS_IN_A_LINE = 4  # in minor units
_DISCOUNTING = {
    AmountLine.CURRENT_CLAIMS: AmountLine.CURRENT_DISCOUNTING,
    AmountLine.PRIOR_CLAIMS: AmountLine.PRIOR_DISCOUNTING,
}
_RISK = {AmountLine.CURRENT_CLAIMS: AmountLine.CURRENT_RISK, AmountLine.PRIOR_CLAIMS: AmountLine.PRIOR_RISK}

_ByPortfolio = Mapping[str, float]  # as presented
_Lines = defaultdict[AmountLine, defaultdict[str, float]]


def is_layer_over_portfolios(figures: Figures, treaty: Terms) -> bool:
    terms = figures.catalogue.treaties.get(treaty.group)
    return terms is not None and terms.is_excess_of_loss and len(terms.portfolios) > 1


def attributed_by_large_claims(
    figures: Figures, treaty: Terms, day: Day, amounts: Amounts, covers: Sequence[Cover], underlying: GroupAmounts
) -> GroupAmounts:
    """By underlying group, from the close before a day."""
    covers_by_portfolio = defaultdict(list)
    for cover in covers:
        covers_by_portfolio[figures.catalogue.groups[cover.group].portfolio].append(cover)
    known, reserves = _of_large_claims(figures, treaty, day, covers_by_portfolio)
    has_left = figures.catalogue.derecognised.get(treaty.group, FOREVER) <= day

    # Only what is neither a large claim nor follows one goes by the groups' own revenue and claims.
    rest = dict(amounts)
    own: defaultdict[str, Counter[AmountLine]] = defaultdict(Counter)

    def take(line: AmountLine, followed: Sequence[_ByPortfolio]) -> None:
        for portfolio, part in _parts(amounts.get(line, 0), known[line], followed).items():
            own[portfolio][line] = part
            rest[line] = rest.get(line, 0) - part

    for claims in _DISCOUNTING:
        take(claims, [reserves[claims]] if has_left else [])  # a commutation's result is on what was outstanding
        has_others = bool(rest.get(claims))
        for line in (_DISCOUNTING[claims], _RISK[claims]):
            take(line, [] if has_others else [known[claims], reserves[claims]])
    take(AmountLine.CLAIMS_DEPENDENT, [known[AmountLine.CLAIMS_DEPENDENT]])

    parts = attributed(rest, covers, underlying)
    for portfolio, of_portfolio in own.items():
        for group, part in attributed(of_portfolio, covers_by_portfolio[portfolio], underlying).items():
            parts[group].update(part)
    return parts


def _parts(amount: MinorUnits, known: _ByPortfolio, followed: Sequence[_ByPortfolio]) -> Counter[str]:
    """What is known, and the rest by the first weights that there are. Without any, only a rounding is shared."""
    parts = Counter({portfolio: round_to_minor(part) for portfolio, part in known.items()})
    rest = amount - sum(parts.values())
    if abs(rest) <= _ROUNDINGS_IN_A_LINE:
        followed = [known, *followed]
    for weights in followed:
        sizes = [float(abs(round_to_minor(weight))) for weight in weights.values()]
        if any(sizes):
            parts.update(dict(zip(weights, apportion(rest, sizes), strict=True)))
            break
    return parts


def _of_large_claims(figures: Figures, treaty: Terms, day: Day, portfolios: Collection[str]) -> tuple[_Lines, _Lines]:
    """What they add to each line in the period, and what is outstanding behind each line of claims at its two ends."""
    catalogue = figures.catalogue
    year_end = catalogue.settings.year_end
    previous_close = figures.book.close_before(day)
    first_day = min(max(previous_close + 1, treaty.first_day_in_book), day)
    opened = max(previous_close, treaty.first_day_in_book) if treaty.is_taken_on else previous_close
    closed = min(day, catalogue.derecognised.get(treaty.group, FOREVER))
    rate = average_rate(figures, treaty, first_day, day) * 10**treaty.decimals

    known: _Lines = defaultdict(lambda: defaultdict(float))
    reserves: _Lines = defaultdict(lambda: defaultdict(float))
    for on, sign in ((min(opened, closed), -1), (closed, 1)):
        for claim, paid, outstanding, reinstatement_premium in recoveries_by_claim(catalogue, treaty.group, on):
            if claim.portfolio not in portfolios:  # it has no group to show it with
                continue
            is_prior = accident_year(claim.incurred, year_end) < accident_year(first_day, year_end)
            line = AmountLine.PRIOR_CLAIMS if is_prior else AmountLine.CURRENT_CLAIMS
            known[line][claim.portfolio] += sign * rate * (paid + outstanding)
            known[_RISK[line]][claim.portfolio] += sign * rate * outstanding * (treaty.ra_percent or 0.0)
            known[AmountLine.CLAIMS_DEPENDENT][claim.portfolio] -= sign * rate * reinstatement_premium
            reserves[line][claim.portfolio] += rate * outstanding
    return known, reserves
