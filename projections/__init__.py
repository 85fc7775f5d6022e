"""Read models folded from the events. Disposable, and internal."""

from projections.postings import POSTINGS
from projections.trail import TRAIL

PROJECTIONS = (POSTINGS, TRAIL)
