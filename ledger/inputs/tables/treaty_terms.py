"""The tables `treaty_terms` and `large_claims`: treaties as they are bought, and the claims that a layer recovers.

A record of `treaty_terms` is a treaty's row for one portfolio, or its only row if its groups are linked by hand. A
record of `large_claims` is all that has been reported of a portfolio's large claims, and each load adds to it. They
are in `actuals` and `claims` as well: this table only tells the treaties about them, and posts nothing by itself.
"""

from ledger.domain import kinds
from ledger.domain.formats import SECOND_FORMAT
from ledger.domain.records import TableName
from ledger.domain.treaties import Basis
from ledger.inputs import large_claim_checks, treaty_checks
from ledger.inputs.files.batch import Batch
from ledger.inputs.large_claim_warnings import warn_of_large_claims
from ledger.inputs.schema import NO, YES, Column, ColumnType, flag, keywords_of, need, share
from ledger.inputs.stored_table import StoredTable
from ledger.inputs.tables.common import PORTFOLIO, require_not_after, require_not_before

_TERM = ("basis", "start_date", "end_date")
_SLIDING_SCALE = ("min_commission", "min_commission_at", "max_commission", "max_commission_at")
_OF_A_QUOTA_SHARE = ("commission", "costs", *_SLIDING_SCALE, "profit_commission", "reinsurer_margin")
_OF_A_LAYER = ("limit", "reinstatements", "reinstatement_price", "pattern", "loss_recovery")
_HIGHEST_LOSS_RATIO = 5  # so that 65 is not read as 6,500%


def _check_terms(batch: Batch) -> None:
    covers_portfolio = batch.given("portfolio")
    is_layer = batch.given("retention")
    for name in _TERM:
        batch.report(covers_portfolio & ~batch.given(name), name, "is blank", "A treaty on a portfolio needs its term.")
    for name in (*_TERM, "share", "derive", "commission", "costs", "retention"):
        remedy = "Name the portfolio, or leave it blank and link the treaty's groups in `reinsurance`."
        batch.report(~covers_portfolio & batch.given(name), name, "needs a portfolio", remedy)
    batch.report(covers_portfolio & ~is_layer & ~batch.given("share"), "share", "is blank", "Give it, or a retention.")
    require_not_before(batch, "end_date", "start_date")
    for name in _OF_A_LAYER:
        batch.report(~is_layer & batch.given(name), name, "needs a retention", "Give one, or leave it blank.")
    for name in (*_OF_A_QUOTA_SHARE, "derive", "opening_payable"):
        batch.report(is_layer & batch.given(name), name, "applies only to a quota share", "Leave it blank.")
    for name in (*_OF_A_QUOTA_SHARE, "settlements"):
        batch.report(batch.is_one_of("derive", NO) & batch.given(name), name, "needs derive", "Set derive to yes.")
    for name in ("opening_payable", "opening_recoverable"):
        batch.report(batch.given(name) & ~batch.given("settlements"), name, "needs settlements", "Set that to yes.")
    _check_layer(batch)
    _check_commission(batch)


def _check_layer(batch: Batch) -> None:
    remedy = "Name the pattern by which large claims are paid."
    batch.report(batch.given("retention") & ~batch.given("pattern"), "pattern", "is blank", remedy)
    batch.report(batch.given("limit") & (batch.amounts("limit") == 0), "limit", "is nil", "Leave it blank for none.")
    for name in ("reinstatements", "reinstatement_price"):
        batch.report(batch.given(name) & ~batch.given("limit"), name, "needs a limit", "Give one.")
    count = batch.amounts("reinstatements")
    batch.report(count != count.round(), "reinstatements", "is not a whole number", "Give how many there are.")


def _check_commission(batch: Batch) -> None:
    slides = batch.given(_SLIDING_SCALE[0])
    for name in _SLIDING_SCALE[1:]:
        slides = slides | batch.given(name)
    is_complete = slides
    for name in _SLIDING_SCALE:
        batch.report(slides & ~batch.given(name), name, "is blank", "A sliding scale needs both of its ends.")
        is_complete = is_complete & batch.given(name)
    is_upside_down = batch.amounts("min_commission") > batch.amounts("max_commission")
    batch.report(is_complete & is_upside_down, "min_commission", "is above max_commission", "Correct one of them.")
    rises_with_claims = batch.amounts("min_commission_at") <= batch.amounts("max_commission_at")
    remedy = "The least commission is paid at the higher loss ratio."
    batch.report(is_complete & rises_with_claims, "min_commission_at", "is not above max_commission_at", remedy)
    without_commission = batch.given("reinsurer_margin") & ~batch.given("profit_commission")
    batch.report(without_commission, "reinsurer_margin", "needs a profit_commission", "Give one, or leave it blank.")


def _loss_ratio(name: str, note: str) -> Column:
    return Column(name, ColumnType.RATE, note, low=0, high=_HIGHEST_LOSS_RATIO)


TREATY_TERMS = StoredTable(
    TableName.TREATY_TERMS,
    "A treaty's terms: the portfolio that it covers, how it is settled, its commissions, or its layer",
    (
        need("held_group", ColumnType.TEXT, "The group of reinsurance held"),
        Column("portfolio", ColumnType.TEXT, "The portfolio that it covers; blank if `reinsurance` links its groups"),
        Column("basis", ColumnType.CHOICE, "What falls in its term", choices=keywords_of(Basis)),
        Column("start_date", ColumnType.DATE, "The first day of its term"),
        Column("end_date", ColumnType.DATE, "The last day of its term"),
        share(
            "share", "The share of the claims that is recovered; of an excess of loss, the part placed (default: all)"
        ),
        flag("derive", "Take this share of the groups' estimates and actuals; no if it has its own", YES),
        share("commission", "Ceding commission, as a share of ceded premium; with a sliding scale, the provisional", 0),
        flag("costs", "The reinsurer also bears its share of expenses and acquisition costs"),
        flag("settlements", "Its cash is its own actuals, and what has fallen due stays a balance until then"),
        Column(
            "opening_payable",
            ColumnType.AMOUNT,
            "Take-on: premiums written and not settled, less commission",
            default=0,
        ),
        Column("opening_recoverable", ColumnType.AMOUNT, "Take-on: recoveries on paid claims, not settled", default=0),
        share("min_commission", "Sliding scale: the least commission"),
        _loss_ratio("min_commission_at", "Sliding scale: the loss ratio from which the least is paid"),
        share("max_commission", "Sliding scale: the most commission"),
        _loss_ratio("max_commission_at", "Sliding scale: the loss ratio up to which the most is paid"),
        share("profit_commission", "The share of the reinsurer's profit that it gives back", 0),
        share("reinsurer_margin", "What it first takes off that profit, as a share of ceded premium", 0),
        Column("retention", ColumnType.AMOUNT, "Excess of loss: what is kept of each claim", low=0),
        Column("limit", ColumnType.AMOUNT, "Excess of loss: the most recovered of each claim; default: none", low=0),
        Column("reinstatements", ColumnType.NUMBER, "How often the limit is reinstated; default: without end", low=0),
        Column(
            "reinstatement_price",
            ColumnType.AMOUNT,
            "What it costs to reinstate the whole limit once",
            default=0,
            low=0,
        ),
        Column("pattern", ColumnType.TEXT, "Excess of loss: the payment pattern of large claims"),
        share("loss_recovery", "Excess of loss: the share of all claims that it is expected to recover (B119D)", 0),
    ),
    owner="held_group",
    key=("portfolio",),
    one_of=("portfolio", "settlements", "min_commission", "profit_commission"),
    telltales=("underlying_group",),
    format=SECOND_FORMAT,
    check_rows=_check_terms,
    check_against_book=treaty_checks.check_treaties,
    warn_against_book=treaty_checks.warn_of_unknown_portfolios,
)


def _check_large_claims(batch: Batch) -> None:
    require_not_after(batch, "incurred", "date")
    require_not_after(batch, "policy_start", "incurred")


LARGE_CLAIMS = StoredTable(
    TableName.LARGE_CLAIMS,
    "Large claims one by one, before reinsurance, for the treaties. They are in `actuals` and `claims` as well",
    (
        PORTFOLIO,
        need(
            "reference", ColumnType.TEXT, "The claim's or the event's number", synonyms="claim, claim number, claim id"
        ),
        need("incurred", ColumnType.DATE, "The date of loss"),
        need("date", ColumnType.DATE, "The day of these figures", synonyms="valuation date, as at, as of"),
        need("paid", ColumnType.AMOUNT, "All that has been paid on it so far", signed_as=kinds.CLAIM),
        need("outstanding", ColumnType.AMOUNT, "What is still to pay", signed_as=kinds.CLAIM),
        Column("policy_start", ColumnType.DATE, "When its contract's cover began, for a treaty on risks attaching"),
    ),
    key=("portfolio",),
    identity=("reference", "date"),
    when="date",
    merged=True,
    synonyms="large losses, sinistres graves",
    format=SECOND_FORMAT,
    totalled=("paid", "outstanding"),
    check_rows=_check_large_claims,
    check_against_book=large_claim_checks.check_large_claims,
    warn_against_book=warn_of_large_claims,
)
