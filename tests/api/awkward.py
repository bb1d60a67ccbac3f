"""Values that break programs, put one at a time into each field of a request that otherwise works."""

import re
from urllib.parse import parse_qsl

from tests.api.names import real_values
from tests.api.populated import at, undone

HUGE = [0, -1, 2**15, 2**31, 2**62, 2**63, 10**30]
TEXTS = ["a\x00b", "\ud800", " ", "\u202e", "x" * 5000, "\ufdfa" * 80, "ß" * 40, "İ" * 8, "²", "٣", "%s {0} \\ '", "."]
TEXTS += [
    "9" * 20,
    "9" * 80,
    "1e999",
    "NaN",
    "-1",
    "1/0",
    "0." + "0" * 30 + "1",
    "authority:" + "9" * 30,
    "authority:²",
]
DAYS = ["0001-01-01", "9999-12-31", "1970-01-01", "2199-12-31", "2031-02-30"]
MOMENTS = ["0001-01-01T00:00:00+23:59", "9999-12-31T23:59:59-23:59", "1970-01-01T00:00:00+23:59"]
MOMENTS += ["2199-12-31T23:59:59-23:59", "2031-01-14T23:59:60Z", "2031-01-14T18:00:00.999999+00:00:01"]
WRONG_TYPES = [None, True, 1.5, float("inf"), float("nan"), [], [[]], [None], {}, {"\x00": "\ud800"}]
QUERIES = ["%", "%ff=%ff", "=&&=", "a=1&" * 1001, "format=xml", "limit=1&limit=x", "page=" + "9" * 5000, "\x00"]
IN_PATHS = ["0", str(2**15), str(2**31), str(2**63), "9" * 30, "9" * 5000, "%00", "%ED%A0%80", "%C2%B2"]
# Depths on either side of where Python's own recursion gives out.
BODIES = [b'{"limits":' + b"[" * depth + b"]" * depth + b"}" for depth in (*range(800, 1000, 10), 100_000)]
BODIES += [b"", b"null", b"\xff\xfe", b'{"a":' + b"9" * 5000 + b"}", b'{"\\u0000\\ud800":1}', b" " * 300_000]


def _values(schema):
    if schema.get("type") == "integer":
        return [*HUGE, *(schema[end] for end in ("minimum", "maximum") if end in schema)]
    if "enum" in schema or schema.get("type") == "boolean":
        return [*schema.get("enum", [True, False]), "\x00\ud800"]
    return {"date": DAYS, "date-time": MOMENTS}.get(schema.get("format"), TEXTS)


class Spoiler:
    """Each method yields groups of variants, one group for each field."""

    def __init__(self, document):
        self.components = document["components"]["schemas"]

    def _resolved(self, schema):
        schema = (schema.get("allOf") or schema.get("oneOf") or [schema])[0]
        return self.components[schema["$ref"].rpartition("/")[2]] if "$ref" in schema else schema

    def _plausible(self, schema, name):
        schema = self._resolved(schema)
        if "properties" in schema:
            return {key: self._plausible(schema["properties"][key], key) for key in schema.get("required", [])}
        usual = {"integer": 10, "boolean": True, "array": [], "object": {}}.get(schema.get("type"), "Words")
        return at() if schema.get("format") == "date-time" else (schema.get("enum") or real_values(name) or [usual])[0]

    def fields(self, schema, working, name=""):
        schema = self._resolved(schema)
        if "properties" in schema:
            whole = working or self._plausible(schema, name)
            for key, part in schema["properties"].items():
                for group in self.fields(part, whole.get(key), key):
                    yield [whole | {key: value} for value in group]
        elif "items" in schema:
            first, *rest = working or [None]
            for group in self.fields(schema["items"], first, name):
                yield [[value, *rest] for value in group]
            yield [*WRONG_TYPES, [first or self._plausible(schema["items"], name)] * min(schema.get("maxItems", 2), 20)]
        else:
            yield [*_values(schema), *WRONG_TYPES]


def spoil(fuzzer, row, caller, change):
    """Send the row's request with one of its `changes`."""
    path, _, query = row.url(fuzzer.made).partition("?")
    usual = {"method": row.method, "path": path, "query": query, "body": row.data(fuzzer.made)}
    return fuzzer.send(caller, operation=fuzzer.operation(row), **usual | change)


def changes(fuzzer, row, caller):
    """Changes to a row's request, in a group for each field, as arguments for `Fuzzer.send`."""
    operation, working = fuzzer.operation(row), row.data(fuzzer.made)
    path, _, query = row.url(fuzzer.made).partition("?")
    asked, spoiler = dict(parse_qsl(query)), Spoiler(fuzzer.document)
    for part in re.finditer(r"\d+|South", path.replace("/v1/", "/vv/")):
        yield [{"path": path[: part.start()] + odd + path[part.end() :]} for odd in IN_PATHS]
    yield [{"query": odd} for odd in QUERIES]
    if operation is None:
        with undone():
            html = fuzzer.send(caller, row.method, path).getvalue().decode(errors="replace")
        yield from _page_requests(html, asked)
        return
    described = operation.definition.raw
    for each in described.get("parameters", []):
        if each["in"] == "query":
            yield [{"query": asked | {each["name"]: odd}} for odd in _values(each["schema"])]
    if row.method == "POST":
        yield [{"body": odd, "headers": {"Idempotency-Key": "k"}} for odd in BODIES]
    if body := described.get("requestBody", {}).get("content", {}).get("application/json"):
        for group in spoiler.fields(body["schema"], working):
            yield [{"body": odd, "headers": {"Idempotency-Key": "k"}} for odd in group]


def _page_requests(html, asked):
    """A page's fields are found in its own forms and links."""
    odd = [*TEXTS, *DAYS, *HUGE]
    in_forms = sorted(set(re.findall(r'<(?:input|select|textarea)[^>]* name="(\w+)"', html)) - {"csrfmiddlewaretoken"})
    for name in sorted({*in_forms, *re.findall(r'href="[^"]*[?;&](\w+)=', html), "page", "after"}):
        yield [{"query": asked | {name: value}} for value in odd]
    if in_forms and re.search(r'<form(?![^>]*sign-out)[^>]*method="post"', html):
        yield [{"method": "POST", "form": dict.fromkeys(in_forms, value)} for value in odd]
        for name in in_forms:
            yield [{"method": "POST", "form": dict.fromkeys(in_forms, "amy") | {name: value}} for value in odd]
