from typing import Any

from django.db.models import QuerySet

from bulletins import bodies, drafts, form_b, general_orders, orders, records, reliefs, requests, selectors, services
from bulletins.models import Bulletin, BulletinOrder, FormBRequest, GeneralOrder, Instruction, Line, LineShare
from gateway.access import DISPATCHERS, EVERYONE, OPERATING, SUPERVISORS
from gateway.bodies import Record, documents, strings
from gateway.routes import Routes
from railroad import selectors as railroad
from railroad import territory
from railroad.models import Employee
from rulebook.restrictions import Form

routes = Routes()
Data = dict[str, Any]
LINE = "bulletins/<int:id>/lines/<int:number>"


class BulletinCheck(Record):
    wording = strings()
    holders = documents(help_text="Who holds that track and would be sent a notice.")


def _answer(bulletin: Bulletin) -> Bulletin:
    return selectors.bulletins().get(id=bulletin.id)


def _arguments(body: Data) -> Data:
    lines = [bodies.NewLine.draft(line) for line in body["lines"]]
    return {"form": Form(body["form"]), "subdivision": body["subdivision"], "lines": lines}


@routes.listing("bulletins/", EVERYONE, records.BulletinRecord, bodies.BulletinQuery)
def list_bulletins(user: Employee, query: Data) -> QuerySet[Bulletin]:
    """Bulletins are for everyone who may use the track."""
    found = selectors.bulletins()
    if query["subdivision"]:
        found = found.filter(subdivision=territory.current().subdivision(query["subdivision"]).id)
    if "live" in query:
        live = Line.objects.filter(voided_at=None).values("bulletin")
        found = found.filter(id__in=live) if query["live"] else found.exclude(id__in=live)
    return found


@routes.create("bulletins/", DISPATCHERS, records.BulletinRecord, bodies.NewBulletin)
def issue_bulletin(user: Employee, body: Data) -> Bulletin:
    """Everyone who already holds that track gets a notice."""
    said = {"can_comply": body["can_comply"], "placed_by": body["placed_by"]}
    return _answer(services.issue_bulletin(dispatcher=user, **said, **_arguments(body)))


@routes.action("bulletins/check/", DISPATCHERS, BulletinCheck, bodies.NewBulletin)
def check_bulletin(user: Employee, body: Data) -> Data:
    """How a bulletin would read and whom it would reach. Nothing is issued."""
    return drafts.preview(**_arguments(body))


@routes.get("bulletins/<int:id>/", EVERYONE, records.BulletinRecord)
def get_bulletin(user: Employee, id: int) -> Bulletin:
    return selectors.bulletins().get(id=id)


@routes.action(f"{LINE}/confirm/", DISPATCHERS, records.BulletinRecord, bodies.Comparison)
def confirm_line(user: Employee, id: int, number: int, body: Data) -> Bulletin:
    """The foreman's comparison. A Form B protects nobody before it (15.2.3).

    It also puts into effect a closure that was issued ahead, and passes a line to its relief when `by` is the relief.
    """
    return _answer(form_b.confirm(bulletin_id=id, number=number, dispatcher=user, **body))


@routes.action(f"{LINE}/void/", OPERATING, records.BulletinRecord, bodies.Voiding)
def void_line(user: Employee, id: int, number: int, body: Data) -> Bulletin:
    return _answer(services.void_line(bulletin_id=id, number=number, actor=user, **body))


@routes.action(f"{LINE}/relief/", EVERYONE, records.BulletinRecord, bodies.NewLineRelief)
def name_line_relief(user: Employee, id: int, number: int, body: Data) -> Bulletin:
    """Names the next foreman of a Form B or closed track. It passes at their `confirm/`, and keeps its number."""
    return _answer(reliefs.name_relief(bulletin_id=id, number=number, actor=user, **body))


@routes.action(f"{LINE}/relief/cancel/", EVERYONE, records.BulletinRecord)
def cancel_line_relief(user: Employee, id: int, number: int) -> Bulletin:
    """By the desk, a supervisor or either foreman, before the relief has compared the line."""
    return _answer(reliefs.cancel_relief(bulletin_id=id, number=number, actor=user))


@routes.create(f"{LINE}/shares/", OPERATING, records.ShareRecord, bodies.NamedEmployee)
def share_line(user: Employee, id: int, number: int, body: Data) -> LineShare:
    return form_b.share(bulletin_id=id, number=number, actor=user, **body)


@routes.action(f"{LINE}/shares/<int:share_id>/clear/", OPERATING, records.ShareRecord)
def clear_line_share(user: Employee, id: int, number: int, share_id: int) -> LineShare:
    return form_b.clear_share(bulletin_id=id, number=number, share_id=share_id, actor=user)


@routes.create(f"{LINE}/instructions/", OPERATING, records.InstructionRecord, bodies.NewInstruction)
def instruct_movement(user: Employee, id: int, number: int, body: Data) -> Instruction:
    """The foreman's instructions to a train or track car, with its repeat (15.2 A and B)."""
    body["speeds"] = [(each["mph"], each["from"], each["to"]) for each in body["speeds"]]
    return form_b.instruct(bulletin_id=id, number=number, actor=user, **body)


@routes.listing("form-b-requests/", EVERYONE, records.FormBRequestRecord)
def list_form_b_requests(user: Employee, query: Data) -> QuerySet[FormBRequest]:
    found = FormBRequest.objects.select_related("foreman__employee", "subdivision")
    return railroad.only_own(found, user, field="foreman")


@routes.create("form-b-requests/", OPERATING, records.FormBRequestRecord, bodies.NewFormBRequest)
def request_form_b(user: Employee, body: Data) -> FormBRequest:
    """Due before 1500 on the last working day before the work. Each day becomes a line."""
    return requests.request_form_b(actor=user, first=body.pop("from"), last=body.pop("to"), **body)


@routes.action("form-b-requests/<int:id>/approve/", DISPATCHERS, records.FormBRequestRecord, bodies.FormBChanges)
def approve_form_b_request(user: Employee, id: int, body: Data) -> FormBRequest:
    """What is left out is approved as it was asked for."""
    return requests.approve(request_id=id, dispatcher=user, first=body.pop("from"), last=body.pop("to"), **body)


@routes.action("form-b-requests/<int:id>/decline/", DISPATCHERS, records.FormBRequestRecord, bodies.Reason)
def decline_form_b_request(user: Employee, id: int, body: Data) -> FormBRequest:
    return requests.decline(request_id=id, dispatcher=user, **body)


@routes.action("form-b-requests/<int:id>/withdraw/", OPERATING, records.FormBRequestRecord)
def withdraw_form_b_request(user: Employee, id: int) -> FormBRequest:
    """On its foreman's word, until it is answered."""
    own = railroad.only_own(FormBRequest.objects.all(), user, field="foreman").get(id=id)
    return requests.withdraw(request_id=own.id, actor=user)


@routes.listing("bulletin-orders/", EVERYONE, records.BulletinOrderRecord)
def list_bulletin_orders(user: Employee, query: Data) -> QuerySet[BulletinOrder]:
    return railroad.only_own(BulletinOrder.objects.select_related("holder"), user)


@routes.create("bulletin-orders/", OPERATING, records.BulletinOrderRecord, bodies.NewBulletinOrder)
def issue_bulletin_order(user: Employee, body: Data) -> BulletinOrder:
    """Every line on a route in the order met, with what has changed since this holder's last copy."""
    route = [(leg["subdivision"], leg["from"], leg["to"]) for leg in body["route"]]
    return orders.issue_order(holder=body["holder"], route=route, actor=user)


@routes.listing("general-orders/", EVERYONE, records.GeneralOrderRecord)
def list_general_orders(user: Employee, query: Data) -> QuerySet[GeneralOrder]:
    return GeneralOrder.objects.select_related("issued_by")


@routes.create("general-orders/", SUPERVISORS, records.GeneralOrderRecord, bodies.NewGeneralOrder)
def issue_general_order(user: Employee, body: Data) -> GeneralOrder:
    """Everyone gets a notice to acknowledge."""
    return general_orders.issue_general_order(supervisor=user, **body)


@routes.action("general-orders/<int:id>/cancel/", SUPERVISORS, records.GeneralOrderRecord)
def cancel_general_order(user: Employee, id: int) -> GeneralOrder:
    return general_orders.cancel_general_order(order_id=id, supervisor=user)
