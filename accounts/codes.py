"""The second factor: an authenticator app's one-time codes, and recovery codes for when the phone is lost."""

from base64 import b32encode

import segno
from django_otp.plugins.otp_static.models import StaticDevice, StaticToken
from django_otp.plugins.otp_totp.models import TOTPDevice

from railroad.models import Employee

RECOVERY_CODES = 10


def is_enrolled(employee: Employee) -> bool:
    return TOTPDevice.objects.filter(user=employee).exists()


def new_key() -> str:
    return TOTPDevice().key


def for_the_app(employee: Employee, key: str) -> dict[str, str]:
    """The key as a QR code, as a link for a phone that cannot scan its own screen, and as text to type."""
    device = TOTPDevice(user=employee, key=key)
    typed = b32encode(device.bin_key).decode()
    return {
        "qr_code": segno.make(device.config_url).svg_data_uri(scale=4, light="#fff"),
        "link": device.config_url,
        "key": " ".join(typed[start : start + 4] for start in range(0, len(typed), 4)),
    }


def add_app(employee: Employee, key: str, code: str) -> bool:
    """Keep the key only if the code shows that the app has it."""
    device = TOTPDevice.objects.create(user=employee, name="app", key=key)
    if not (right := device.verify_token(_plain(code))):
        device.delete()
    return right


def use_app_code(employee: Employee, code: str) -> bool:
    return any(device.verify_token(_plain(code)) for device in TOTPDevice.objects.filter(user=employee))


def use_recovery_code(employee: Employee, code: str) -> bool:
    return any(device.verify_token(_plain(code)) for device in StaticDevice.objects.filter(user=employee))


def recovery_codes_left(employee: Employee) -> int:
    return StaticToken.objects.filter(device__user=employee).count()


def replace_recovery_codes(employee: Employee) -> list[str]:
    StaticDevice.objects.filter(user=employee).delete()
    device = StaticDevice.objects.create(user=employee, name="recovery")
    tokens = [StaticToken.random_token() for _ in range(RECOVERY_CODES)]
    StaticToken.objects.bulk_create(StaticToken(device=device, token=token) for token in tokens)
    return [f"{token[:4]}-{token[4:]}" for token in tokens]


def remove(employee: Employee) -> None:
    TOTPDevice.objects.filter(user=employee).delete()
    StaticDevice.objects.filter(user=employee).delete()


def _plain(code: str) -> str:
    return "".join(character for character in code[:40].lower() if character.isascii() and character.isalnum())
