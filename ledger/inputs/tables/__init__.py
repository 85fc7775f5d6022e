"""The tables that a book stores. Their columns are a promise: they are only ever added to.

Each module holds one family of tables, with its columns, its checks and the way in which its rows become records. To
add a table, name it in `TableName`, describe it as a `StoredTable` in a module here, list it below, and say in
`ledger.domain.input_scope.SCOPES` which days and groups it bears on. The reader, the load, the template workbook and
the page of tables then know it.
"""

from collections.abc import Sequence

from ledger.domain.records import TableName
from ledger.inputs.stored_table import StoredTable
from ledger.inputs.tables import (
    accounts,
    actuals,
    allocations,
    claims,
    contracts,
    currencies,
    curves,
    derecognitions,
    estimates,
    groups,
    loss_ratios,
    patterns,
    reinsurance,
    transition,
    treaty_terms,
    valuations,
)

NOTES_SHEET = "Notes"  # the one sheet of the template workbook that is no table

# The order is that of the template, the control totals and the log. It also settles a header that fits two tables.
_REGISTRY = (
    groups.GROUPS,
    estimates.CASHFLOWS,
    actuals.ACTUALS,
    curves.CURVES,
    curves.CURVE_RULES,
    reinsurance.REINSURANCE,
    valuations.VALUATIONS,
    transition.TRANSITION,
    derecognitions.DERECOGNITIONS,
    contracts.PORTFOLIOS,
    contracts.CONTRACTS,
    loss_ratios.ASSUMPTIONS,
    patterns.PATTERNS,
    claims.CLAIMS,
    claims.TRIANGLES,
    allocations.ALLOCATIONS,
    allocations.DRIVERS,
    currencies.FX,
    currencies.SETTINGS,
    accounts.ACCOUNTS,
    treaty_terms.TREATY_TERMS,
    treaty_terms.LARGE_CLAIMS,
)
TABLES: dict[str, StoredTable] = {str(table.name): table for table in _REGISTRY}


def tables_with_first(first: Sequence[TableName]) -> list[StoredTable]:
    """Every table, with some brought to the front."""
    return [TABLES[name] for name in dict.fromkeys([*first, *TABLES])]
