"""Groups' claims from before they entered the book: what had been paid, and what was expected in past years (130).

They post nothing, so no close holds them. `reading` takes them from the inputs, and `sharing` divides them.
"""

from ledger.services.catalogue import Catalogue
from ledger.valuation.actuals import Actuals
from projections.claims_history.history import ByAccidentYear, ClaimsHistory, added_up
from projections.claims_history.layers import layer_history
from projections.claims_history.reading import earlier_payments, read_history, sources
from projections.claims_history.sharing import ceded_histories, shared_among_groups

__all__ = ["ByAccidentYear", "ClaimsHistory", "claims_histories"]


def claims_histories(catalogue: Catalogue) -> dict[str, ClaimsHistory]:
    """For every group that was in force before it entered the book."""
    entering = {name: terms for name, terms in catalogue.groups.items() if terms.brings_its_history}
    if not entering:
        return {}
    payments = earlier_payments(catalogue, entering)
    histories: dict[str, ClaimsHistory] = {}
    for source in sources(catalogue, entering):
        paid = Actuals.joined([payments[terms.group] for terms in source.groups if terms.group in payments])
        histories |= shared_among_groups(catalogue, source.groups, read_history(catalogue, source, paid), payments)
    for treaty in entering.keys() & catalogue.cessions.keys():
        if ceded := list(ceded_histories(catalogue, entering[treaty], histories)):
            histories[treaty] = added_up([histories[treaty], *ceded])
    for treaty in entering.keys() & catalogue.treaties.keys():
        if catalogue.treaties[treaty].is_excess_of_loss:
            histories[treaty] = added_up([histories[treaty], layer_history(catalogue, entering[treaty])])
    return histories
