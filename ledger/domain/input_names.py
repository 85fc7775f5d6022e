"""What a stored record is called: in a message, in the user's words, and in the trail, by its key."""

from ledger.domain.records import TableName

# How each part of a table's key reads. Parts beyond these only number the loads that added to the record.
_PHRASES: dict[str, tuple[str, ...]] = {
    TableName.CASHFLOWS: ("valued on {}", "with the cause {}", "in the step {!r}"),
    TableName.VALUATIONS: ("at {}",),
    TableName.ACTUALS: ("in the quarter from {}",),
    TableName.DERECOGNITIONS: ("on {}",),
    TableName.CONTRACTS: (),
    TableName.ASSUMPTIONS: ("from {}", "for the portfolio {}"),
    TableName.CLAIMS: ("valued on {}", "for the portfolio {}"),
    TableName.DRIVERS: ("named {}", "from {}"),
    TableName.REINSURANCE: ("over {}",),
    TableName.TREATY_TERMS: ("over the portfolio {}",),
    TableName.LARGE_CLAIMS: ("of the portfolio {}",),
    TableName.ALLOCATIONS: ("of the portfolio {}", "in the quarter from {}"),
    TableName.CURVES: ("named {}", "at {}"),
    TableName.CURVE_RULES: ("named {}", "from {}"),
    TableName.PATTERNS: ("named {}",),
    TableName.PORTFOLIOS: ("named {}",),
    TableName.FX: ("of {}",),
}
_PARTS_BEFORE_THE_INSTALMENT: dict[str, int] = {TableName.CONTRACTS: 0, TableName.ACTUALS: 1}


def in_words(table: str, owner: str, key: tuple[str, ...]) -> str:
    """As in "actuals of Motor 2024 in the quarter from 2024-04-01"."""
    phrases = [phrase.format(part) for phrase, part in zip(_PHRASES.get(table, ()), key, strict=False) if part]
    return _named(table, owner, phrases)


def describe(table: str, owner: str, key: tuple[str, ...]) -> str:
    """As in "actuals of Motor 2024 2024-04-01". It tells apart the records that one table has for a group."""
    kept = _PARTS_BEFORE_THE_INSTALMENT.get(table, len(key))
    instalment = [f"(instalment {key[-1]})"] if len(key) > kept else []
    return _named(table, owner, [*key[:kept], *instalment])


def _named(table: str, owner: str, words: list[str]) -> str:
    whose = f"of {owner}" if owner else ""
    return " ".join(word for word in (table, whose, *words) if word)
