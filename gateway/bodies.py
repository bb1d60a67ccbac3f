"""Request bodies are strict: a misspelt field on an authority must never be quietly dropped."""

import json
import re
import unicodedata
from collections.abc import Iterable, Mapping
from datetime import UTC, date, datetime
from functools import cache, cached_property, partial
from typing import IO, Any, Self

from django.conf import settings
from rest_framework import exceptions, negotiation, parsers, serializers
from rest_framework.fields import SkipField

from rulebook import names

MOST_ITEMS = 20
_MISSING: Any = object()
_YEARS = range(1970, 2200)  # Far enough inside what Python can hold for any sum that a rule does.


class TooLarge(exceptions.APIException):
    status_code = 413
    default_code = "too_large"
    default_detail = f"A request body is at most {settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 1024} KB."


class JSONParser(parsers.JSONParser):
    def parse(self, stream: IO[Any], media_type: str | None = None, parser_context: Any = None) -> Any:
        content = stream.read(settings.DATA_UPLOAD_MAX_MEMORY_SIZE + 1)
        if len(content) > settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
            raise TooLarge
        try:
            body = json.loads(content)
        except (ValueError, RecursionError) as error:
            raise exceptions.ParseError(f"The body is not JSON: {error}") from None
        if not isinstance(body, dict):
            raise exceptions.ParseError("The body must be a JSON object.")
        return body


class OneFormat(negotiation.DefaultContentNegotiation):
    """A route has one format, so `Accept` chooses nothing. DRF would refuse `text/csv` for a CSV file."""

    def select_renderer(self, request: Any, renderers: Any, format_suffix: str | None = None) -> Any:
        return renderers[0], renderers[0].media_type


class Record(serializers.Serializer[Any]):
    """An answer. A field named `from_` is `from` on the wire."""

    def get_fields(self) -> dict[str, Any]:
        return {name.removesuffix("_"): field for name, field in super().get_fields().items()}

    @classmethod
    @cache
    def reused(cls) -> Self:
        """One for every request, since making its fields costs more than using them. Keep nothing on a serializer."""
        return cls()

    @classmethod
    def of(cls, instance: Any) -> dict[str, Any]:
        return cls.reused().to_representation(instance)

    def to_representation(self, instance: Any) -> dict[str, Any]:
        """What DRF's gives. Its way of fetching each value is a third of a busy desk's time, so plain ones skip it."""
        fetch = instance.get if isinstance(instance, dict) else partial(getattr, instance)
        shown = {}
        for name, plain, field in self._shown_fields:
            value = fetch(plain, _MISSING) if plain else _MISSING
            if value is _MISSING or callable(value):
                try:
                    value = field.get_attribute(instance)
                except SkipField:
                    continue
            shown[name] = None if value is None else field.to_representation(value)
        return shown

    @cached_property
    def _shown_fields(self) -> list[tuple[str, str | None, Any]]:
        """Each with the one attribute or key that it shows, if it is that simple."""
        shown = ((name, field) for name, field in self.fields.items() if not field.write_only)
        return [(name, each.source if len(each.source_attrs) == 1 else None, each) for name, each in shown]


class Body(Record):
    """A request. Unknown fields are errors, and null means left out."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping):
            if unknown := [name for name in data if name not in self.fields][:MOST_ITEMS]:
                errors = {name: [_suggest("There is no such field.", name, self.fields)] for name in unknown}
                raise serializers.ValidationError(errors)
            data = {name: value for name, value in data.items() if value is not None}
        return super().to_internal_value(data)


class Text(serializers.CharField):
    """One line of text. It cannot start a new line on a form, or hide or reorder what is around it."""

    def __init__(self, max_length: int = 80, **options: Any) -> None:
        super().__init__(max_length=max_length, **options)

    def to_internal_value(self, data: Any) -> str:
        text = " ".join(super().to_internal_value(data).split())
        if any(unicodedata.category(character) in ("Cc", "Cf", "Cs") for character in text):
            raise serializers.ValidationError("Control characters are not allowed.")
        return text


def optional_text(max_length: int = 80, **options: Any) -> Text:
    return Text(max_length, default="", allow_blank=True, **options)


def flag(**options: Any) -> serializers.BooleanField:
    return serializers.BooleanField(default=False, **options)


def several(child: serializers.Field[Any, Any, Any, Any], *, most: int = MOST_ITEMS, **options: Any) -> "Items":
    return Items(child=child, max_length=most, **options)


class Items(serializers.ListField):
    def to_internal_value(self, data: Any) -> list[Any]:
        # Refused before each item is read, not after.
        if isinstance(data, list) and self.max_length and len(data) > self.max_length:
            self.fail("max_length", max_length=self.max_length)
        return super().to_internal_value(data)


def documents(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.DictField(), **options)


def strings(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), **options)


class Choice(serializers.ChoiceField):
    def __init__(self, choices: Iterable[str], **options: Any) -> None:
        super().__init__([str(choice) for choice in choices], **options)

    def to_internal_value(self, data: Any) -> Any:
        if not isinstance(data, str) or data not in self.choices:
            raise serializers.ValidationError(_suggest(f"Choose one of {', '.join(self.choices)}.", data, self.choices))
        return data


class Day(serializers.DateField):
    def to_internal_value(self, value: Any) -> date:
        day = super().to_internal_value(value)
        if day.year not in _YEARS:
            raise serializers.ValidationError("That year is out of range.")
        return day


class Moment(serializers.DateTimeField):
    """ISO 8601 with an offset, kept to the second."""

    def to_internal_value(self, value: Any) -> datetime:
        try:
            # In a query string an unescaped plus arrives as a space.
            moment = datetime.fromisoformat(re.sub(r"(?<=:\d\d) (?=\d\d:\d\d$)", "+", value))
        except (TypeError, ValueError):
            moment = None
        if moment is None or moment.tzinfo is None or moment.year not in _YEARS:
            raise serializers.ValidationError("Give an ISO 8601 time with its offset, such as 2030-01-31T14:30-09:00.")
        return moment.astimezone(UTC).replace(microsecond=0)

    def to_representation(self, value: datetime) -> str:
        return value.astimezone(UTC).isoformat(timespec="seconds")


def _suggest(detail: str, given: Any, known: Iterable[str]) -> str:
    nearest = names.nearest(given[:80], known) if isinstance(given, str) else None
    return f"{detail} Did you mean {nearest}?" if nearest else detail
