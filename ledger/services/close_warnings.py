"""The warnings of one period's groups, as the user is told them: the largest first, and each text once."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field

from ledger.domain.dates import Day, iso
from ledger.domain.errors import listed
from ledger.domain.measurement import Measurement
from ledger.domain.notices import WarningCode, warn

MOST_TEXTS = 5  # of one kind: more would bury the other kinds, and the trail has them all


@dataclass
class _Shared:
    """A warning, with all the groups that were given the same words."""

    code: WarningCode
    text: str
    amounts: dict[str, float] = field(default_factory=dict)  # by group

    @property
    def amount(self) -> float:
        return max(self.amounts.values())


class Warnings:
    def __init__(self, only: Collection[WarningCode] = tuple(WarningCode)) -> None:
        self._only = only
        self._shared: dict[tuple[WarningCode, str], _Shared] = {}

    def add(self, measurement: Measurement) -> None:
        for code, text, amount in measurement.warnings:
            if code in self._only:
                self._shared.setdefault((code, text), _Shared(code, text)).amounts[measurement.group] = amount

    def report(self, day: Day) -> None:
        told: Counter[WarningCode] = Counter()
        untold: dict[WarningCode, list[str]] = {}
        examples: dict[WarningCode, str] = {}
        for warning in sorted(self._shared.values(), key=lambda warning: -warning.amount):
            if told[warning.code] < MOST_TEXTS:
                told[warning.code] += 1
                examples[warning.code] = next(iter(warning.amounts))
                warn(warning.code, f"{iso(day)}: {listed(warning.amounts)}: {warning.text}.")
            else:
                untold.setdefault(warning.code, []).extend(warning.amounts)
        for code, groups in untold.items():
            warn(
                code,
                f"{iso(day)}: as for {examples[code]}, likewise {listed(dict.fromkeys(groups))}; "
                "`ifrs17 trail --event PeriodClosed` has each.",
            )
