"""The workings of the ways in which contracts enter the book: as new business, acquired, or taken on."""

import datetime as dt
from typing import ClassVar, Final, Literal

from pydantic import ConfigDict, Field, SerializerFunctionWrapHandler, model_serializer, model_validator

from ledger.domain.events.workings.base import Workings
from ledger.domain.money import MinorUnits
from ledger.domain.terms import Approach

FROM_OPENING_BALANCES: Final = "take-on"  # stands where a transition would name its approach


class TrancheWorkings(Workings):
    """The fulfilment cash flows of the contracts that are recognised on one day (32(a))."""

    date: dt.date = Field(description="The day of recognition")
    present_value: MinorUnits = Field(description="Future outflows less inflows, at that day's curve")
    risk: MinorUnits = Field(description="The risk adjustment")
    curve: str | None = Field(default=None, description="The name and date of the curve, if the group is discounted")


class NewBusinessWorkings(TrancheWorkings):
    """Contracts that were issued, purchased or acquired (38, 65, B95)."""

    consideration: MinorUnits | None = Field(default=None, description="What was received for contracts acquired")


class TakeOnWorkings(TrancheWorkings):
    """A group whose opening CSM or loss component is given."""

    approach: Literal["take-on"] = Field(description="Says that the opening balances are given")


class TransitionWorkings(TrancheWorkings):
    """A group whose opening margin is found by the modified retrospective or the fair value approach."""

    approach: Approach = Field(description="The transition approach")
    consideration: MinorUnits | None = Field(default=None, description="What was received for contracts acquired")
    earned: MinorUnits | None = Field(default=None, description="The margin earned before transition, where given")
    fair_value: MinorUnits | None = Field(default=None, description="The fair value of the group (C20)")
    past_charges: MinorUnits | None = Field(default=None, description="Charged to policyholders so far (C17(c)(i))")
    past_discounting: MinorUnits | None = Field(
        default=None, description="The effect of discounting the cash flows back to initial recognition"
    )
    past_interest: MinorUnits | None = Field(default=None, description="Interest accreted on the margin (C15(a))")
    past_net_cash: MinorUnits | None = Field(default=None, description="Cash received less paid before transition")
    past_payments: MinorUnits | None = Field(
        default=None, description="Payments so far that did not vary with the underlying items (C17(c)(ii))"
    )
    past_risk_release: MinorUnits | None = Field(default=None, description="The risk adjustment released so far")
    underlying_items: MinorUnits | None = Field(default=None, description="Their fair value at transition (C17(a))")
    paragraph: str = Field(description="The paragraphs that were applied")
    before_release: MinorUnits | None = Field(
        default=None, description="The margin before what was earned; negative for a loss"
    )
    earned_by_share: MinorUnits | None = Field(
        default=None, description="The margin earned before transition, where its share is given. Stored as `earned`"
    )

    # A book stores both kinds of earned margin under one name. Only its place, which is last for one worked out from
    # a share, tells them apart.

    @model_validator(mode="before")
    @classmethod
    def _from_stored_names(cls, stored: object) -> object:
        if not isinstance(stored, dict) or list(stored)[-1:] != ["earned"]:
            return stored
        fields = dict(stored)
        fields["earned_by_share"] = fields.pop("earned")
        return fields

    @model_serializer(mode="wrap")
    def _to_stored_names(self, serialise: SerializerFunctionWrapHandler) -> dict[str, object]:
        stored: dict[str, object] = serialise(self)
        earned_by_share = stored.pop("earned_by_share", None)
        if earned_by_share is not None:
            stored["earned"] = earned_by_share
        return stored


class TransitionWithClaimsWorkings(TransitionWorkings):
    """The modified retrospective approach, for a group that has incurred claims at transition (C12, C17(b))."""

    FORMAT: ClassVar[int] = 2

    incurred_claims: MinorUnits = Field(description="Their fulfilment cash flows, which the margin also bears")


class ReplayedHistoryWorkings(Workings):
    """The full retrospective approach. The CSM at each earlier close follows, under a name like `csm 2021-12-31`."""

    model_config = ConfigDict(extra="allow")
    __pydantic_extra__: dict[str, MinorUnits] = Field(init=False)

    approach: Literal["full_retrospective"] = Field(description="The transition approach")
    paragraph: Literal["C4"] = Field(description="The paragraph that was applied")


class PaaRecognitionWorkings(Workings):
    """A group under the premium allocation approach, which has no fulfilment cash flows to show (55(a))."""

    date: dt.date = Field(description="The day of recognition")
    approach: Literal["take-on"] | None = Field(default=None, description="Present if its opening balances are given")


class PoliciesTakenOnWorkings(PaaRecognitionWorkings):
    """The same for a group that is taken on with its policies in force."""

    FORMAT: ClassVar[int] = 2

    unearned: MinorUnits = Field(description="The premium of its contracts for the cover that is left")
    due: MinorUnits = Field(description="Their premium that is still to be received")
    unamortised: MinorUnits = Field(description="The acquisition cash flows that are paid and not yet amortised")
