from decimal import Decimal
from typing import Any

from rest_framework import serializers

from gateway.bodies import Body, Choice, Text, flag, optional_text
from gateway.paging import Page
from rulebook.errors import BadInput
from rulebook.signals import plant
from rulebook.signals.findings import Outcome
from rulebook.signals.testing import CONDITIONS, OPENING_INCHES, Check
from rulebook.signals.trouble import TroubleKind


class Inches(Text):
    def to_internal_value(self, data: Any) -> Decimal:  # type: ignore[override]
        try:
            return plant.inches(super().to_internal_value(data))
        except BadInput as error:
            raise serializers.ValidationError(error.detail) from None

    def run_validators(self, value: Any) -> None:
        """Those of text do not apply to the number that was read from it."""


def _inches() -> Inches:
    return Inches(required=False, help_text="Such as `2.5`, `3/8` or `2 1/2`.")


def _whole(most: int, **options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(required=False, min_value=0, max_value=most, **options)


def _seen(**options: Any) -> serializers.BooleanField:
    return serializers.BooleanField(required=False, **options)


class SignalReviewQuery(Body):
    subdivision = optional_text()


class SignalReportQuery(Page):
    subdivision = optional_text()
    open = serializers.BooleanField(required=False, help_text="`true` gives those neither repaired nor withdrawn.")


class SignalTestQuery(Page):
    subdivision = optional_text()
    outcome = Choice(Outcome, required=False)


class OnEquipment(Body):
    subdivision = Text()
    signal = optional_text()
    track_circuit = optional_text()
    roadway_element = optional_text()
    switch = optional_text()
    train = optional_text(help_text="For its cab signals.")


class NewSignalReport(OnEquipment):
    kind = Choice(TroubleKind)
    track = optional_text(help_text="With `from`. Left out, it is every track.")
    from_ = optional_text(help_text="A milepost or place. If equipment named is elsewhere, both are protected.")
    to = optional_text()
    description = optional_text(1000)
    reported_by = optional_text(help_text="Free text. Left out, it is whoever sends this.")


class SignalRepair(Body):
    repaired_by = Text(help_text="A username.")
    action = Text(1000)
    tested = flag(help_text="It was tested after the repair, and works as intended.")


class SignalDutyDone(Body):
    note = Text(200, help_text="How it was done, who took the call, the filing's reference, or why it was not needed.")


class SignalReadings(Body):
    ohms = _whole(10**13)
    height_inches = _inches()
    distance_inches = _inches()
    points = Choice(OPENING_INCHES, required=False)
    opening_inches = _inches()
    unlocked = _seen(help_text="A facing point lock with a circuit controller was not locked.")
    restrictive = _seen(help_text="The restrictive condition came on.")
    held_to_feet = _whole(99_999, help_text="How far short of the points the restrictive condition ended.")
    condition = Choice(CONDITIONS, required=False)
    deenergized = _seen()
    exception = Choice([each for _, exceptions in CONDITIONS.values() for each in exceptions], required=False)
    restrictive_as_intended = _seen()
    sounds_until_acknowledged = _seen()
    distinctive = _seen()
    audible_throughout = _seen()
    cab_mph = _whole(300)
    roadway_mph = _whole(300)
    conditions_changed = _seen(help_text="In the block, after the train passed the signal.")
    plainly_visible = _seen()
    isolated = _seen()


class NewSignalTest(OnEquipment):
    kind = Choice(Check)
    readings = SignalReadings(help_text="Those of this kind of test, and no others.")
    tested_by = optional_text(help_text="A username, where the office records it for the maintainer.")
    note = optional_text(1000)
