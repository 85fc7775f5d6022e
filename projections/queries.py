"""What the queries of the projections' tables share.

A statement can name only so many groups. When more are wanted, the query reads every group's rows, and its caller
leaves out the others.
"""

from collections.abc import Collection

from sqlalchemy import Select, Table

from ledger.storage.bulk import NAMES_IN_A_QUERY
from ledger.storage.view import Selected


def narrowed_to(query: Select[Selected], table: Table, groups: Collection[str] | None) -> Select[Selected]:
    """A query that gives the rows of at least these groups. None stands for all of them."""
    if groups is None or len(groups) > NAMES_IN_A_QUERY:
        return query
    return query.where(table.c.owner.in_(groups))
