"""Seeded damage to valid inputs. HARVEST_TEST_FUZZ multiplies the number of cases, from HARVEST_TEST_SEED."""

import copy
import json
import os
import random
import re
import signal
from contextlib import contextmanager

import pytest

SCALE = float(os.environ.get("HARVEST_TEST_FUZZ", "1"))
SEED = int(os.environ.get("HARVEST_TEST_SEED", "0"))
HANG_S = 60

# As JSON text, since Python could not print some of them.
HOSTILE_JSON = [
    *("NaN", "Infinity", "-Infinity", "1e308", "-1e308", "1e999", "5e-324", "-0.0", "0", "-1", "0.5"),
    *(str(2**63), str(-(2**63) - 1), "9" * 400, "9" * 5000, "null", "true", "[]", "{}", "[[]]", "[null]"),
    *('""', '" "', r'"\u0000"', r'"a\ud800"', r'"\udc00\ud800"', '"NaN"', '"%s{0}"', f'"{"x" * 5000}"'),
    *('"0001-01-01"', '"9999-12-31T23:59:59-23:59"', '"2027-02-30"', '"24:00"', '"٢٢٢٢-٢٢-٢٢"', '"../UTC"'),
    *(r'{"\u0000": 1}', r'{"\ud800": 1}', '{"a": 1, "a": 2}', "[1e308, 1e308]", "[NaN, 0]"),
    *("[" * depth + "]" * depth for depth in (31, 33, 300, 900, 100_000)),
    *('{"a":' * depth + "1" + "}" * depth for depth in (28, 300, 900)),
]
HOSTILE_TEXT = [
    *(b"NaN", b"inf", b"-inf", b"1e308", b"-1e308", b"1e999", b"5e-324", b"0", b"-1", b"91", b"181", b""),
    *(b"9" * 400, b"9" * 5000, b"\0", b"\xed\xa0\x80", b"\\ud800", b"&#0;", b"&#xD800;", b"_xD800_", b"\xff"),
    *(b'"', b",", b";", b"\n", b"\r", b"<", "²".encode(), "٣".encode(), b"0001-01-01", b"9999-12-31"),
    *(b"<a>" * 5000 + b"</a>" * 5000, b"[" * 5000, b"x" * 200_000, b" " * 50_000, b"1," * 20_000),
]
_MARK = "@hostile@"


def cases(count):
    """A generator of random numbers for each case, so that a case is the same at any scale."""
    return (random.Random(f"{SEED}/{number}") for number in range(max(1, round(count * SCALE))))


@contextmanager
def no_hang(body):
    """Fails a case that does not end, and shows the input of one that raises."""

    def give_up(*_):
        pytest.fail(f"no end after {HANG_S} s")

    previous = signal.signal(signal.SIGALRM, give_up)
    signal.alarm(HANG_S)
    try:
        yield
    except BaseException as error:
        error.add_note(f"The input was {body!r:.6000}")
        raise
    finally:
        signal.alarm(0)
        signal.signal(signal.SIGALRM, previous)


def check_refusal(refusal):
    """It has something to say, which is short and can be sent."""
    assert refusal.errors
    for error in refusal.errors:
        assert error.pointer.encode().startswith(b"#")
        assert 0 < len(error.detail.encode()) < 3000


def places(value):
    """Each `(container, key)` in a document."""
    keys = value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    for key in keys:
        yield value, key
        yield from places(value[key])


def damaged_json(document, rng):
    document = copy.deepcopy(document)
    for _ in range(rng.choice((1, 1, 1, 2, 4))):
        if not (found := list(places(document))):
            break
        (container, key), (other, other_key) = rng.choice(found), rng.choice(found)
        match rng.randrange(8):
            case 0:
                del container[key]
            case 1:
                container[key] = copy.deepcopy(other[other_key])
            case 2 if isinstance(container, list):
                container.append(copy.deepcopy(container[key]))
            case 2:
                container[str(other_key)] = copy.deepcopy(other[other_key])
            case _:
                container[key] = _MARK
    body = re.sub(f'"{_MARK}"', lambda _: rng.choice(HOSTILE_JSON), json.dumps(document)).encode()
    return damaged_bytes(body, rng) if rng.random() < 0.1 else body


def damaged_bytes(data, rng):
    for _ in range(rng.choice((1, 1, 2, 4))):
        start = rng.randrange(len(data) + 1)
        end = min(len(data), start + rng.choice((1, 4, 40)))
        match rng.randrange(10):
            case 0:
                data = data[:start]
            case 1:
                data = data[:start] + data[end:]
            case 2:
                data = data[:end] + data[start:]
            case 3:
                data = data[:start] + rng.randbytes(end - start) + data[end:]
            case 4:
                data = data[:start] + rng.choice((b"\0", b"\xff", b"\x7f")) * (end - start) + data[end:]
            case kind:
                token = rb"-?\d[\d.]*" if kind < 8 else rb"[\w.-]+"
                if spans := [match.span() for match in re.finditer(token, data)]:
                    start, end = rng.choice(spans)
                data = data[:start] + rng.choice(HOSTILE_TEXT) + data[end:]
    return data
