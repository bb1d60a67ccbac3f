"""The steps of a sign-in. The session belongs to nobody until the last of them, so half a sign-in opens nothing."""

from datetime import timedelta

from django.contrib import auth
from django.contrib.auth.hashers import make_password
from django.db import transaction
from django.http import HttpRequest

from accounts import codes, journal, lockout
from audit import clock
from railroad import ending_access
from railroad import selectors as railroad
from railroad.ending_access import Cause
from railroad.models import NAME_LENGTH, Employee
from railroad.models.people import HAS_ACCESS

TIME_FOR_THE_CODE = timedelta(minutes=10)
_HALFWAY, _NEW_KEY = "halfway", "new_key"


def give_password(request: HttpRequest, *, username: str, password: str) -> Employee | None:
    """Whose password it is, if right. They are then signed in, or halfway and owing a code, unless suspended."""
    username = username.replace("\0", "").strip()[: NAME_LENGTH + 1]
    employee = Employee.objects.filter(username__iexact=username).first()

    def is_right() -> bool:
        if employee is None:
            make_password(password)  # So that the time taken does not tell which names exist.
            return False
        return employee.check_password(password) and employee.is_active

    if not lockout.guess(request, employee.username if employee else username.lower(), "password", is_right):
        return None
    assert employee
    request.session.flush()
    if employee.suspended_at:
        summary = f"{employee.name} gave their password, and is suspended."
        journal.record("sign_in.refused", summary, employee, actor=None, address=request.META.get("REMOTE_ADDR"))
    elif codes.is_enrolled(employee) or railroad.settings().require_second_factor:
        until = (clock.now() + TIME_FOR_THE_CODE).timestamp()
        request.session[_HALFWAY] = {"id": employee.id, "hash": employee.get_session_auth_hash(), "until": until}
    else:
        _finish(request, employee, "a password alone")
    return employee


def halfway(request: HttpRequest) -> Employee | None:
    """Who has just given a password in this session, if it is still their password."""
    noted = request.session.get(_HALFWAY)
    if not noted or noted["until"] < clock.now().timestamp():
        return None
    employee = Employee.objects.filter(HAS_ACCESS, id=noted["id"]).first()
    return employee if employee and employee.get_session_auth_hash() == noted["hash"] else None


def give_code(request: HttpRequest, *, employee: Employee, code: str) -> bool:
    used = []

    def is_right() -> bool:
        if codes.use_app_code(employee, code):
            used.append("a one-time code")
        elif codes.use_recovery_code(employee, code):
            used.append("a recovery code")
        return bool(used)

    if right := lockout.guess(request, employee.username, "one-time code", is_right):
        _finish(request, employee, used[0])
    return right


def is_enrolling(request: HttpRequest) -> bool:
    return _NEW_KEY in request.session


def key_to_enrol(request: HttpRequest) -> str:
    """It belongs to this session until it is confirmed, so someone else who has the password never sees it."""
    return request.session.setdefault(_NEW_KEY, codes.new_key())


def enrol(request: HttpRequest, *, employee: Employee, code: str) -> list[str] | None:
    """Returns the recovery codes, or None for a wrong code."""
    key = key_to_enrol(request)

    def is_right() -> bool:
        return not codes.is_enrolled(employee) and codes.add_app(employee, key, code)

    with transaction.atomic():
        if not lockout.guess(request, employee.username, "one-time code", is_right):
            return None
        recovery = codes.replace_recovery_codes(employee)
        ending_access.end(employee, Cause.CODES_SET_UP, actor=employee)
        journal.record("second_factor.enrolled", f"{employee.name} set up one-time codes.", employee, actor=employee)
    del request.session[_NEW_KEY]
    if request.user.is_authenticated:
        auth.update_session_auth_hash(request, employee)
    else:
        _finish(request, employee, "a one-time code")
    return recovery


@transaction.atomic  # A stream that hears of the entry must find the session gone.
def sign_out(request: HttpRequest) -> None:
    if isinstance(employee := request.user, Employee):
        journal.record("sign_in.ended", f"{employee.name} signed out.", employee, actor=employee)
    auth.logout(request)


@transaction.atomic
def _finish(request: HttpRequest, employee: Employee, means: str) -> None:
    request.session.pop(_HALFWAY, None)
    auth.login(request, employee, backend="django.contrib.auth.backends.ModelBackend")
    summary = f"{employee.name} signed in with {means}."
    journal.record("sign_in.succeeded", summary, employee, actor=employee, address=request.META.get("REMOTE_ADDR"))
