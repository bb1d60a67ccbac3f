"""A DOT crossing number is six digits and a check letter."""

import re

from rulebook.errors import BadInput

_LETTERS = "ABCDEFGHJKLMNPRSTUVWXY"


def check_letter(digits: str) -> str:
    return _LETTERS[sum(int(digit) * place for place, digit in enumerate(digits, 1)) % len(_LETTERS)]


def parse(text: str) -> str:
    number = re.sub(r"[\s-]", "", text).upper()
    if not re.fullmatch(r"\d{6}[A-Z]", number, re.ASCII):
        raise BadInput("", f'"{text}" is not a DOT number, which is six digits and a letter.')
    if number[6] != check_letter(number[:6]):
        raise BadInput("", f"The check letter of {number} does not fit its digits, so one of them is wrong.")
    return number
