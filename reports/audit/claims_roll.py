"""In words, how a close rolled a group's claims forward, and what its share of its portfolio's is."""

from collections.abc import Iterable, Iterator

from ledger.domain.events.accounting import AccountingEvent, ClaimsRolledForward
from ledger.domain.events.workings.incurred_claims import ClaimsRollWorkings, ClaimsShareWorkings
from reports.audit.phrases import in_words, workings_texts

_ROLL = "{opening} + accrued {accrued} - paid {paid}"
_BEYOND = " + paid beyond what was outstanding {paid_beyond}"
_SHARE = " for {portfolio}, x {basis} {weight} / {all_weights} = {amount}"


def roll_forward_lines(close: Iterable[AccountingEvent], decimals: int) -> Iterator[str]:
    """One for each accident period."""
    for event in close:
        if isinstance(event, ClaimsRolledForward):
            yield _line(event.workings, decimals)


def _line(workings: ClaimsRollWorkings, decimals: int) -> str:
    texts = workings_texts(workings, decimals, f",.{decimals}f")
    template = "outstanding of the accident period from {accident_period}, undiscounted: " + _ROLL
    if workings.paid_beyond:
        template += _BEYOND
    template += " = {outstanding}"
    if isinstance(workings, ClaimsShareWorkings):
        template += _SHARE
        texts["basis"] = in_words(workings.basis)
    return template.format_map(texts)
