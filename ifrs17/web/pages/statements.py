"""The pages of the primary statements, the trial balance, amounts due and the notes."""

from ifrs17.web.context import RequestContext
from ifrs17.web.sections import Page
from ifrs17.web.statement_sections import statement_sections
from ledger.domain.dates import iso
from reports.keys import NoteName
from reports.locale import title_of


def primary_statements(context: RequestContext) -> Page:
    return Page("Statements", context.period_text, statement_sections(context, "statements", linked=True))


def trial_balance(context: RequestContext) -> Page:
    return Page("Trial balance", context.period_text, statement_sections(context, "trial-balance", linked=False))


def premiums_due(context: RequestContext) -> Page:
    sections = statement_sections(context, "premiums-due", linked=False)
    return Page("Premiums due", f"At {iso(context.period.end)}", sections)


def reinsurers(context: RequestContext) -> Page:
    return Page("Reinsurers", f"At {iso(context.period.end)}", statement_sections(context, "reinsurers", linked=False))


def note(context: RequestContext, name: str) -> Page:
    is_booked = name != NoteName.SENSITIVITY  # which is simulated, and has no entries to lead to
    return Page(title_of(name), context.period_text, statement_sections(context, f"notes/{name}", linked=is_booked))
