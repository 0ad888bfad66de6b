"""Any input to one of our own parsers gives a result or a clear message."""

import copy
import math
import tomllib
from contextlib import contextmanager
from datetime import UTC, date, datetime, time
from pathlib import Path

import pytest
import tomli_w
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from PySide6.QtCore import QLocale

from salesdesk import load_scenario
from salesdesk.desk.store.location import ServerLocation, parse_location
from salesdesk.model.hours import parse_zone
from salesdesk.model.shifts import parse_shift
from salesdesk.support.errors import InputError
from salesdesk.support.folders import RESOURCES
from salesdesk.training.lesson import load_lesson
from salesdesk.training.record import load_game
from salesdesk.ui.common.date_reading import parse_when
from salesdesk.ui.common.fields import parse_number

FORMATS = Path(__file__).parents[1] / "training" / "formats"
FILES = {
    "scenario": (load_scenario, RESOURCES / "scenarios" / "sample.toml"),
    "lesson": (load_lesson, FORMATS / "1.toml"),
    "game": (load_game, FORMATS / "1.game"),
}
ODD_VALUES = [
    *(0, -1, 2**63, 10**150, 0.5, 1e308, -1e308, 5e-324, math.inf, math.nan, True),
    *("", " ", "\0", "{x}", "../..", "x" * 300, [], [[]], [0], [[0, 0]], [""], {}, [{}], {"a": 1}),
    *(date.min, date.max, time(), datetime.min, datetime.max.replace(tzinfo=UTC)),
]
LOCALES = st.sampled_from(["en_GB", "en_US", "de_DE", "fr_FR", "de_CH", "ja_JP", "ar_EG"])


def seeded(examples):
    return settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


def typed(*pieces):
    """Text that is nearly right finds more than random text does."""
    odd = [" ", "-", ".", ",", ":", "/", "0", "1", "12", "31", "٣", "²", "\0", "\udcff", "9" * 5000]
    piece = st.sampled_from([*pieces, *odd])
    return st.lists(piece | st.sampled_from(pieces), max_size=7).map("".join) | st.text(max_size=12)


@contextmanager
def result_or_message():
    try:
        yield
    except InputError as error:
        assert " " in str(error).strip()


@contextmanager
def in_locale(name):
    before = QLocale()
    QLocale.setDefault(QLocale(name))
    try:
        yield
    finally:
        QLocale.setDefault(before)


def places(node):
    """Every table or list in a document, with each of its keys."""
    for key, value in node.items() if isinstance(node, dict) else enumerate(node):
        yield node, key
        if isinstance(value, dict | list):
            yield from places(value)


@pytest.mark.parametrize("name", FILES)
@seeded(60)
@given(rng=st.randoms(use_true_random=True))
def test_a_file_with_a_wrong_or_missing_value(name, rng, tmp_path):
    load, sample = FILES[name]
    document = tomllib.loads(sample.read_text(encoding="utf-8"))
    node, key = rng.choice(list(places(document)))
    if rng.random() < 0.1:
        del node[key]
    else:
        node[key] = copy.deepcopy(rng.choice(ODD_VALUES))
    (tmp_path / name).write_text(tomli_w.dumps(document), encoding="utf-8")
    with result_or_message():
        load(tmp_path / name)


@pytest.mark.parametrize("name", FILES)
@seeded(40)
@given(
    start=st.floats(0, 1),
    lost=st.sampled_from([0, 1, 30, 10**6]),
    added=st.binary(max_size=6) | typed(*"[]{}\"'=#\\\n").map(lambda s: s.encode(errors="ignore")),
)
def test_a_file_with_damaged_bytes(name, start, lost, added, tmp_path):
    load, sample = FILES[name]
    data = sample.read_bytes()
    cut = int(start * len(data))
    (tmp_path / name).write_bytes(data[:cut] + added + data[cut + lost :])
    with result_or_message():
        load(tmp_path / name)


@seeded(200)
@given(typed("8", "08:00", "16:00", "24:00", "23.59", "08:60", "–", "8-", "22:00-"))
def test_a_shift(text):
    with result_or_message():
        start, end = parse_shift("mon", text)
        assert 0 <= start < 24 * 60 and 0 < end - start <= 24 * 60


@seeded(100)
@given(typed("UTC", "GMT", "+", "99", "Europe", "/Berlin", "..", "tzdata.zi", "__init__.py"))
def test_a_time_zone(text):
    with result_or_message():
        assert abs(datetime(2027, 1, 11, tzinfo=parse_zone(text)).utcoffset().days) <= 1


@seeded(300)
@given(typed("Fri", "tomorrow", " Jan", " mar", "29 Feb", "2027", "9999", "th", "e9"), LOCALES)
def test_a_typed_date(text, locale):
    with in_locale(locale), result_or_message():
        when = parse_when(text, date(2027, 1, 11))
        assert 1970 <= when.year <= 2200 if isinstance(when, date) else abs(when) <= 10_000


@seeded(200)
@given(typed("1,250", "1.250", "€", "−", "e", "e999", "inf", "nan", "'", "\u202f"), LOCALES)
def test_a_typed_number(text, locale):
    with in_locale(locale), result_or_message():
        assert math.isfinite(parse_number("size", text))


@seeded(300)
@given(
    st.sampled_from(["", "~/", "postgresql://", "postgresql://rep:hunter2@", "sqlite://"]),
    typed("host", "[::1]", "[", ":5432", "/shop", "?", "sslmode=", "&", "%", "%00", "@", "\\"),
)
def test_a_desks_location(start, rest):
    """Only the text is read: nothing is opened or connected to."""
    try:
        location = parse_location(start + rest)
    except InputError as error:
        assert str(error).startswith("desk: ") and "hunter2" not in str(error)
    else:
        assert "hunter2" not in f"{location} {location!r}"
        if "://" in start:
            assert isinstance(location, ServerLocation)


def test_a_desk_whose_name_starts_with_a_tilde():
    assert parse_location("~old/shop.desk").path.name == "shop.desk"
