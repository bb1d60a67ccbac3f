"""Schemathesis's own requests, mixed with one that works, so that they get past unknown ids and names."""

from contextlib import suppress
from urllib.parse import parse_qsl, quote

from hypothesis import HealthCheck, Phase, given, seed, settings
from schemathesis import GenerationMode
from schemathesis.core import NotSet

from tests.api.names import real_values


def generate(fuzzer, row, caller, *, examples, chance, invalid_too=True):
    operation, made = fuzzer.operation(row), fuzzer.made
    path, _, query = row.url(made).partition("?")
    ids = sorted({each["id"] for each in made.values() if isinstance(each.get("id"), int)})

    def with_real_names(value, name=""):
        if isinstance(value, dict):
            return {key: with_real_names(each, key) for key, each in value.items()}
        if isinstance(value, list):
            return [with_real_names(each, name) for each in value]
        real = ids if name in ("voids", "follows") else real_values(name)
        return chance.choice(real) if real and chance.random() < 0.9 else value

    def mixed(working, generated):
        if not isinstance(generated, dict) or chance.random() < 0.1:
            return generated
        share = chance.choice([0.1, 0.3, 1])
        return working | {name: value for name, value in with_real_names(generated).items() if chance.random() < share}

    def send(case):
        where = path
        if chance.random() < 0.25:
            given = case.path_parameters or {}
            parts = {name: chance.choice([value, *chance.sample(ids, 3)]) for name, value in given.items()}
            with suppress(KeyError):
                where = operation.path.format_map(
                    {name: quote(str(value), "%") or "0" for name, value in parts.items()}
                )
        body = b"" if isinstance(case.body, NotSet) else mixed(row.data(made), case.body)
        asked = mixed(dict(parse_qsl(query)), dict(case.query or {}))
        headers = {name: str(value) for name, value in (case.headers or {}).items() if name == "Idempotency-Key"}
        with fuzzer.trying((caller, row.method, where, asked, body, headers)):
            fuzzer.send(caller, row.method, where, operation=operation, query=asked, body=body, headers=headers)

    takes_something = operation.query or "application/json" in [each.media_type for each in operation.body]
    for mode in GenerationMode if invalid_too and takes_something else [GenerationMode.POSITIVE]:
        unchecked = settings(max_examples=examples, phases=[Phase.generate], suppress_health_check=list(HealthCheck))
        seed(chance.getrandbits(32))(unchecked(given(case=operation.as_strategy(mode))(send)))()
