from django.db.models import Exists, ExpressionWrapper, OuterRef, Q, QuerySet
from django.db.models.fields import BooleanField
from django_otp.plugins.otp_totp.models import TOTPDevice

from accounts import lockout
from railroad.models import Employee


def accounts() -> QuerySet[Employee]:
    """Everyone who is active, with `locked_out` and `second_factor`."""
    return Employee.objects.filter(is_active=True).annotate(
        locked_out=ExpressionWrapper(Q(username__in=lockout.locked_out()), BooleanField()),
        second_factor=Exists(TOTPDevice.objects.filter(user=OuterRef("pk"))),
    )
