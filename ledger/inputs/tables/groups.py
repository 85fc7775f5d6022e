"""The table `groups`: one row for each group of contracts, with its accounting policies.

A row becomes the group's `Terms`. The checks refuse a policy that the standard does not open to the group's model or
side, and opening balances that cannot stand together.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ledger.domain import kinds
from ledger.domain.dates import MONTHS, add_months
from ledger.domain.errors import listed
from ledger.domain.formats import SECOND_FORMAT
from ledger.domain.notices import NoticeCode, warn
from ledger.domain.policies import (
    BASES_BEYOND_THE_PAA,
    AcquisitionPolicy,
    CancelledPremium,
    ClaimsAccrual,
    CsmReleasePolicy,
    EarningBasis,
    LossRunOff,
    OciBasis,
    RiskMitigation,
    UnitsBasis,
)
from ledger.domain.records import Columns, TableName
from ledger.domain.terms import NO_CURVE, EndDateBasis, Model, Side, Terms
from ledger.inputs.drafts import Reading
from ledger.inputs.files.batch import Batch
from ledger.inputs.files.cells import Mask
from ledger.inputs.schema import YES, Column, ColumnType, choice, flag, keywords_of, need, share
from ledger.inputs.stored_table import BookInputs, StoredTable
from ledger.inputs.tables.common import CURRENCY, CURVE, GROUP, PORTFOLIO, add_decimals, require_not_after

PAA_POLICIES = (
    choice("acquisition", "PAA: defer acquisition costs, or expense them (59(a))", AcquisitionPolicy.DEFER),
    flag("paa_interest", "PAA: accrete the liability for remaining coverage (56)"),
    flag("discount_claims", "PAA: no leaves incurred claims undiscounted (59(b))", YES),
    choice("earning", "Earn time by equal months, or by days", EarningBasis.MONTHS),
    Column("season", ColumnType.TEXT, "A pattern of the months 1 to 12 that weights time (B126(b))"),
    choice("loss_run_off", "PAA: test at every close, or run the loss off as premium is earned", LossRunOff.FULL),
    replace(
        choice(
            "claims_accrual",
            "PAA: between reviews, accrue claims on the revenue by the loss_ratio of `assumptions`",
            ClaimsAccrual.NONE,
        ),
        format=SECOND_FORMAT,
    ),
    replace(
        choice(
            "cancelled_premium",
            "PAA: whether a cancelled contract's premium is that of its full term, or what is retained of it",
            CancelledPremium.FULL_TERM,
        ),
        format=SECOND_FORMAT,
    ),
    Column(
        "end_date_is",
        ColumnType.CHOICE,
        "PAA: what the end_date of its contracts is; default: as its portfolio says, else the last day of cover",
        choices=keywords_of(EndDateBasis),
        format=SECOND_FORMAT,
    ),
)
OCI = choice(
    "oci",
    "Split finance between profit or loss and OCI (88-89); yes is locked_in, or book_yield under the VFA",
    OciBasis.NONE,
)
RA_INTEREST = flag("ra_interest", "Discount and accrete the risk adjustment like a claim (81)")

_HEDGES_OF_THE_FIRST_FORMAT = (RiskMitigation.NONE, RiskMitigation.GUARANTEE, RiskMitigation.ALL_FINANCE)
_OPENING_BALANCES = (
    Column("opening_csm", ColumnType.AMOUNT, "Take-on: the CSM; for reinsurance held, negative is a net cost"),
    Column(
        "opening_loss_component",
        ColumnType.AMOUNT,
        "Take-on: the loss component. If held, the loss-recovery component; default: its share of the underlying ones",
    ),
    Column(
        "opening_acquisition",
        ColumnType.AMOUNT,
        "Take-on: acquisition costs paid and not yet amortised",
        signed_as=kinds.ACQUISITION,
    ),
    Column("opening_oci", ColumnType.AMOUNT, "Take-on: accumulated OCI, a gain positive; default: from the curves"),
    Column(
        "opening_unearned_premium",
        ColumnType.AMOUNT,
        "Take-on, PAA: premiums received less premiums earned",
        signed_as=kinds.PREMIUM,
        has_either_sign=True,
    ),
    Column("opening_underlying_items", ColumnType.AMOUNT, "Take-on, VFA: the fair value of the underlying items"),
)
_COLUMNS = (
    GROUP,
    PORTFOLIO,
    need("model", ColumnType.CHOICE, "The measurement model; BBA means GMM", choices=keywords_of(Model)),
    choice("side", "Contracts issued, or reinsurance held", Side.ISSUED),
    CURRENCY,
    need("recognition_date", ColumnType.DATE, "Initial recognition, or the date of a take-on"),
    Column("coverage_start", ColumnType.DATE, "Default: the recognition date"),
    need("coverage_end", ColumnType.DATE, "The last day of cover"),
    CURVE,
    Column("cohort", ColumnType.TEXT, "Default: the year of recognition"),
    Column("profitability", ColumnType.TEXT, "Default: the day-one result"),
    flag("cohort_exemption", "Accept new business more than a year after the first (the EU's exemption from 22)"),
    choice("units", "The basis of coverage units; given falls back on time", UnitsBasis.GIVEN),
    flag("discount_units", "Discount the remaining coverage units at the locked-in curve"),
    RA_INTEREST,
    share("ra_percent", "The risk adjustment as a share of the present value of outflows", 0),
    share("cost_of_capital", "The yearly rate that turns capital rows into the risk adjustment", 0),
    share("premium_variance_to_csm", "The share of actual less expected premium that is future service", 1),
    Column("accretion_curve", ColumnType.TEXT, "Another curve for interest on the CSM (B72(b))"),
    choice("release", "The CSM release", CsmReleasePolicy.PLAIN),
    replace(
        choice(
            "risk_mitigation",
            "VFA: the hedged financial changes that go to profit or loss, not the CSM (B115): in the entity's share "
            "of the underlying items, in guarantees, in the cash flows that do not vary with them, or (yes) in all",
            RiskMitigation.NONE,
        ),
        second_format_choices=keywords_of(
            hedge for hedge in RiskMitigation if hedge not in _HEDGES_OF_THE_FIRST_FORMAT
        ),
    ),
    share("risk_mitigation_share", "VFA: how much of that is hedged", 1),
    Column("vfa_assessment", ColumnType.TEXT, "VFA: the eligibility assessment (B101), or where it is filed"),
    OCI,
    Column("crediting_curve", ColumnType.TEXT, "The curve of expected crediting rates, for projected_crediting"),
    Column("tolerance", ColumnType.AMOUNT, "Rounding allowed in valuations and underlying items", default=1, low=0),
    *PAA_POLICIES,
    Column("entered_date", ColumnType.DATE, "Held: when the treaty was concluded; default: the recognition date"),
    flag("retroactive", "Held: it covers events that have already happened (65A)"),
    Column("locked_in_date", ColumnType.DATE, "Take-on: the date of the original locked-in curve"),
    *_OPENING_BALANCES,
)

_ONLY_FOR_MODEL = {
    Model.PAA: ("discount_claims", "opening_unearned_premium"),
    Model.VFA: ("risk_mitigation", "opening_underlying_items"),
    Model.GMM: ("accretion_curve",),
}
_IDLE_OUTSIDE_THE_PAA = (
    "end_date_is",
    "acquisition",
    "paa_interest",
    "claims_accrual",
    "loss_run_off",
    "cancelled_premium",
)


def complete_policies(batch: Batch) -> None:
    """What a row of `portfolios` needs as well."""
    batch.columns["curve"] = batch.text("curve").mapped(lambda name: NO_CURVE if name.lower() == NO_CURVE else name)
    add_decimals(batch, "currency")


def _check_rows(batch: Batch) -> None:
    complete_policies(batch)
    _check_dates(batch)
    _check_model(batch)
    _check_opening_margin(batch)
    _refuse(batch, batch.given("ra_percent"), "cost_of_capital", "stands beside ra_percent", "Keep one.")
    _check_oci(batch)


def _refuse(batch: Batch, rows: Mask, name: str, message: str, remedy: str = "Leave it blank.") -> None:
    """Blame a column in those of the rows that state it."""
    batch.report(rows & batch.given(name), name, message, remedy)


def _check_dates(batch: Batch) -> None:
    taken_on = batch.given("locked_in_date")
    for column in _OPENING_BALANCES:
        taken_on |= batch.given(column.name)
    ended = batch.array("coverage_end") < batch.array("recognition_date")
    remedy = "Correct it, or take the group on."
    _refuse(batch, ended & ~taken_on, "coverage_end", "is before its recognition_date", remedy)
    require_not_after(batch, "coverage_start", "coverage_end")
    require_not_after(batch, "locked_in_date", "recognition_date")


def _check_model(batch: Batch) -> None:
    held = batch.is_one_of("side", Side.HELD)
    paa = batch.is_one_of("model", Model.PAA)
    vfa = batch.is_one_of("model", Model.VFA)
    _refuse(batch, held & vfa, "model", "cannot measure reinsurance held (B109)", "Use GMM or PAA.")
    for model, names in _ONLY_FOR_MODEL.items():
        for name in names:
            _refuse(batch, ~batch.is_one_of("model", model), name, f"applies only to {model} groups")
    for name in _IDLE_OUTSIDE_THE_PAA:
        if (~paa & batch.given(name)).any():
            warn(
                NoticeCode.POLICY_WITHOUT_EFFECT,
                f"{batch.origin.label}: {name} applies only to PAA groups, and has no effect on the others.",
            )
    _refuse(batch, ~held, "retroactive", "applies only to reinsurance held")
    _refuse(batch, paa, "retroactive", "needs the general model")
    _refuse(batch, paa | held, "release", "applies only to contracts issued that have a CSM")


def _check_opening_margin(batch: Batch) -> None:
    issued = ~batch.is_one_of("side", Side.HELD)
    paa = batch.is_one_of("model", Model.PAA)
    csm = batch.amounts("opening_csm")
    _refuse(batch, paa & (csm != 0), "opening_csm", "is a CSM, which a PAA group does not have")
    for name in ("opening_csm", "opening_loss_component"):
        negative = issued & (batch.amounts(name) < 0)
        _refuse(batch, negative, name, "is negative", "For contracts issued it is nil or positive.")
    both = issued & (csm > 0) & (batch.amounts("opening_loss_component") > 0)
    _refuse(batch, both, "opening_loss_component", "stands beside a CSM", "A group has one or the other.")


def warn_of_oci_beyond_the_paa(batch: Batch, rows: Mask) -> None:
    """The row is stored as it was written, so that it can be loaded again and withdrawn."""
    for basis in BASES_BEYOND_THE_PAA:
        if (rows & batch.is_one_of("oci", basis)).any():
            text = f"{batch.origin.label}: the oci basis {basis} is not open to PAA groups (B133), and is read as yes."
            warn(NoticeCode.POLICY_WITHOUT_EFFECT, text)


def _has_the_name_of_a_made_group(batch: Batch) -> Mask:
    group, portfolio, cohort, profitability = (
        batch.text(name).expanded() for name in ("group", "portfolio", "cohort", "profitability")
    )
    return np.asarray(group == portfolio + " " + cohort + " " + profitability)


def _check_oci(batch: Batch) -> None:
    paa = batch.is_one_of("model", Model.PAA)
    vfa = batch.is_one_of("model", Model.VFA)
    made = paa & _has_the_name_of_a_made_group(batch)  # its policies are those that `portfolios` accepts
    warn_of_oci_beyond_the_paa(batch, made)
    book_yield = ~made & batch.is_one_of("oci", OciBasis.BOOK_YIELD)
    locked_in = batch.is_one_of("oci", OciBasis.LOCKED_IN)
    effective_yield = ~made & batch.is_one_of("oci", OciBasis.EFFECTIVE_YIELD)
    crediting = ~made & batch.is_one_of("oci", OciBasis.PROJECTED_CREDITING)
    _refuse(batch, ~vfa & book_yield, "oci", "applies only to VFA groups (89(b))", "Use yes.")
    _refuse(batch, vfa & locked_in, "oci", "is not open to VFA groups", "Use another basis (B132, B134).")
    _refuse(batch, paa & (effective_yield | crediting), "oci", "is not open to PAA groups (B133)", "Use yes.")
    _refuse(batch, crediting & ~batch.given("crediting_curve"), "oci", "needs a crediting_curve", "Name one.")
    without_option = ~batch.given("oci") & (batch.amounts("opening_oci") != 0)
    _refuse(batch, without_option, "opening_oci", "needs the oci option", "Set oci.")


def is_recognised_as_usual(terms: Terms) -> bool:
    """Whether paragraphs 25 and 62 give the recognition date, and not a take-on, a transition or past events."""
    return not (terms.is_taken_on or terms.approach or terms.retroactive)


def idle_policies(terms: Terms) -> Iterator[str]:
    """The columns that a group states, and that its other terms leave without effect."""
    is_paa = terms.model is Model.PAA
    is_undiscounted = terms.curve == NO_CURVE
    earns_by_time = is_paa or terms.units in (UnitsBasis.GIVEN, UnitsBasis.TIME)
    circumstances = {
        "opening_oci": (
            is_paa and terms.opening_oci != 0,
            "under the PAA, where it follows from the curves of the claims' dates (B133)",
        ),
        "premium_variance_to_csm": (is_paa, "under the PAA, which has no CSM"),
        "risk_mitigation_share": (terms.risk_mitigation is RiskMitigation.NONE, "without risk_mitigation"),
        "crediting_curve": (terms.oci is not OciBasis.PROJECTED_CREDITING, "unless oci is projected_crediting"),
        "entered_date": (not terms.is_held, "on contracts issued"),
        "paa_interest": (is_paa and is_undiscounted, "without a curve"),
        "discount_units": (is_undiscounted, "without a curve"),
        "season": (not earns_by_time, f"where units are {terms.units.value!r}"),
        "earning": (not earns_by_time, f"where units are {terms.units.value!r}"),
    }
    for name, (is_idle, circumstance) in circumstances.items():
        if is_idle and getattr(terms, name) != Terms.model_fields[name].default:
            yield f"{name} has no effect {circumstance}"


def _warn_of_terms(reading: Reading, book: BookInputs) -> None:
    loaded = [book.groups[name] for name in reading.owners(TableName.GROUPS) if name in book.groups]
    if expensing := _expensing_beyond_a_year(loaded, book):
        warn(
            NoticeCode.COSTS_EXPENSED_BEYOND_A_YEAR,
            f"{listed(expensing)}: cover lasts over a year; costs may be expensed only if no contract's does (59(a)).",
        )
    late = [terms for terms in loaded if terms.first_day_of_cover < terms.recognition_date]
    if names := [terms.group for terms in late if is_recognised_as_usual(terms)]:
        warn(
            NoticeCode.UNUSUAL_RECOGNITION_DATE,
            f"{listed(names)}: recognised after coverage starts, which paragraphs 25 and 62 do not usually allow.",
        )


def _expensing_beyond_a_year(groups: list[Terms], book: BookInputs) -> list[str]:
    """Groups that list their contracts are left out, since each of those is checked."""
    expensing = [
        terms.group
        for terms in groups
        if terms.model is Model.PAA
        and terms.acquisition is AcquisitionPolicy.EXPENSE
        and terms.coverage_end > add_months(terms.first_day_of_cover, MONTHS["year"])
    ]
    if not expensing:
        return []
    with_contracts = {record.owner for record in book.view.records([TableName.CONTRACTS])}
    return [name for name in expensing if name not in with_contracts]


def _advise_on_conflict(loaded: Columns) -> str:
    if any(column.name in loaded for column in _OPENING_BALANCES):
        return "A group that is already in the book cannot be taken on again."
    return ""


GROUPS = StoredTable(
    TableName.GROUPS,
    "One row a group of contracts, with its policies",
    _COLUMNS,
    owner="group",
    tags=True,
    synonyms="group, groupes, groupe, groups of contracts, units of account",
    check_rows=_check_rows,
    warn_against_book=_warn_of_terms,
    advise_on_conflict=_advise_on_conflict,
    takes_effect="recognition_date",
)
