"""A request for an authority, the draft that it becomes, and the way back."""

from typing import Any

from rest_framework import serializers

from authorities.drafts import AfterArrival, Between, Draft, LeftBehind, Statements
from bulletins.bodies import Ends, mph
from gateway.bodies import Body, Choice, Moment, Text, flag, optional_text, several
from rulebook.limits import AtLastPoint, LimitRequest, Movement
from rulebook.releases import Position, Shared, TrainComplete
from rulebook.uses import Kind

Data = dict[str, Any]


def record_id(**options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=0, max_value=2**62, **options)


def between(data: Data) -> Between:
    return Between(data["from"], data["to"], data.get("subdivision", ""), data.get("track", ""))


class OnTheLimits(Ends):
    subdivision = optional_text(help_text="Needed only where the limits are on several that both have these points.")


class OnATrack(Ends):
    subdivision = Text()
    track = Text()


class NewLimit(Body):
    subdivision = Text()
    track = optional_text()
    from_ = optional_text()
    to = optional_text()
    movement = Choice(Movement, required=False, help_text="Required on a track warrant.")
    control_point = optional_text(help_text="Foul time only, in place of the points. With no track, the whole of it.")

    def validate(self, data: Data) -> Data:
        if data["control_point"]:
            wrong = {name: "Leave it out with a control point." for name in ("from", "to") if data[name]}
        else:
            wrong = {name: "This field is required." for name in ("track", "from", "to") if not data[name]}
        if wrong:
            raise serializers.ValidationError(wrong)
        return data


class JointWith(OnTheLimits):
    holder = Text()


class SpeedOnLimits(OnTheLimits):
    mph = mph()


class AfterArrivalOf(Body):
    train = Text()
    at = Text()
    stopped = flag(help_text="The train that is to wait has reported that it is stopped there.")


class SwitchStatement(Body):
    name = Text()
    position = Choice(Position, help_text="`normal` means lined and locked.")


class EquipmentLeft(OnTheLimits):
    track = Text()
    description = optional_text(200)


class RestrictionLeft(OnTheLimits):
    track = optional_text()
    mph = mph(0)
    text = optional_text(300)


class Stated(Body):
    switches = several(SwitchStatement(), most=100, required=False, help_text="Those handled. Empty for none.")
    shared = Choice(Shared, required=False, help_text="A worker's statement.")
    train_complete = Choice(TrainComplete, required=False, help_text="A train's statement, on unsignaled track.")
    left_at = optional_text(help_text="Where it left controlled track, if short of its last point.")
    equipment_left = several(EquipmentLeft(), default=list)
    restrictions_left = several(RestrictionLeft(), default=list, help_text="Each is issued as a Form A.")


class NewAuthority(Stated):
    kind = Choice(Kind)
    holder = Text()
    limits = several(NewLimit(), min_length=1)
    at_last_point = Choice(AtLastPoint, required=False)
    until = Moment(required=False)
    voids = record_id(required=False, help_text="The id of the authority that this one replaces.")
    location = optional_text(help_text="With `voids`: where the holder is, or `off_track`.")
    location_track = optional_text(help_text="The track that it is on. Left out, that of the authority replaced.")
    joint_with = several(JointWith(), default=list)
    behind = several(Text(), default=list)
    after_arrival = AfterArrivalOf(required=False)
    blocks_applied = flag(help_text="In CTC: blocks are applied and the limits are clear of trains not named.")
    may_leave_reversed = several(Text(), default=list)
    out_of_service_permission = optional_text()
    speeds = several(SpeedOnLimits(), default=list)
    instructions = several(Text(300), default=list)
    electronic = flag(help_text="Sent to the holder's device: no repeat, and the OK goes with it (14.13).")
    will_not_leave = flag(help_text="The train will not leave without it.")

    def validate(self, data: Data) -> Data:
        if data["location_track"] and not data["location"]:
            raise serializers.ValidationError({"location": "This field is required with a track."})
        return with_movements(data)


class OnPaper(Body):
    number = serializers.IntegerField(min_value=1, max_value=999_999, help_text="7, for P7.")
    ok_at = Moment()
    initials = Text(6, help_text="Of the dispatcher who gave the OK.")
    released_at = Moment(required=False, help_text="If it has been released. It then holds no track.")


class LateEntry(NewAuthority):
    paper = OnPaper()


def with_movements(data: Data) -> Data:
    if data["kind"] == Kind.TRACK_WARRANT:
        for index, limit in enumerate(data["limits"]):
            if "movement" not in limit:
                raise serializers.ValidationError({"limits": {index: {"movement": ["This field is required."]}}})
    return data


def statements(data: Data) -> Statements:
    switches = data.get("switches")
    return Statements(
        switches=None if switches is None else tuple((each["name"], Position(each["position"])) for each in switches),
        shared=data.get("shared", ""),
        train_complete=data.get("train_complete", ""),
        left_at=data["left_at"],
        equipment_left=tuple(LeftBehind(between(each), each["description"]) for each in data["equipment_left"]),
        restrictions_left=tuple(LeftBehind(between(e), e["text"], e["mph"]) for e in data["restrictions_left"]),
        on_paper_at=data.get("on_paper_at"),
    )


def limit_request(data: Data) -> LimitRequest:
    movement = Movement(data.get("movement", Movement.WORK_BETWEEN))
    return LimitRequest(
        data["subdivision"], data["track"], data["from"], data["to"], movement, data.get("control_point", "")
    )


def draft(data: Data) -> Draft:
    plain = ("holder", "location", "blocks_applied", "out_of_service_permission", "electronic", "will_not_leave")
    return Draft(
        kind=Kind(data["kind"]),
        limits=tuple(limit_request(each) for each in data["limits"]),
        at_last_point=data.get("at_last_point", ""),
        until=data.get("until"),
        voids=data.get("voids"),
        location_track=data.get("location_track", ""),
        statements=statements(data),
        joint_with=tuple((each["holder"], between(each)) for each in data["joint_with"]),
        behind=tuple(data["behind"]),
        after_arrival=AfterArrival(**data["after_arrival"]) if "after_arrival" in data else None,
        may_leave_reversed=tuple(data["may_leave_reversed"]),
        speeds=tuple((each["mph"], between(each)) for each in data["speeds"]),
        instructions=tuple(data["instructions"]),
        **{name: data[name] for name in plain},
    )


def body_of(asked: Draft) -> Data:
    """The request that would issue this draft, less the statements that its holder makes on giving up track."""

    def ends(where: Between) -> Data:
        return {"from": where.first, "to": where.last, "subdivision": where.subdivision}

    body = {
        "kind": asked.kind,
        "holder": asked.holder,
        "limits": [
            ends(Between(each.first, each.last, each.subdivision))
            | {"track": each.track, "movement": each.movement, "control_point": each.control_point}
            for each in asked.limits
        ],
        "at_last_point": asked.at_last_point,
        "until": asked.until and asked.until.isoformat(),
        "voids": asked.voids,
        "location": asked.location,
        "location_track": asked.location_track,
        "joint_with": [ends(where) | {"holder": holder} for holder, where in asked.joint_with],
        "behind": list(asked.behind),
        "after_arrival": asked.after_arrival and {"train": asked.after_arrival.train, "at": asked.after_arrival.at},
        "may_leave_reversed": list(asked.may_leave_reversed),
        "out_of_service_permission": asked.out_of_service_permission,
        "speeds": [ends(where) | {"mph": speed} for speed, where in asked.speeds],
        "instructions": list(asked.instructions),
    }
    return {name: value for name, value in body.items() if value}
