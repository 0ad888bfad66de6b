"""Whatever a file holds, it gives a plan that accounts for each row, or a clear message."""

import random
from contextlib import suppress
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from salesdesk.exchange.headings.fields import FIELDS
from salesdesk.exchange.headings.meanings import meanings
from salesdesk.exchange.tables.encodings import decode
from salesdesk.exchange.tables.sheet_details import unit_of_format
from salesdesk.exchange.values.dates import read_clock, read_date, read_week
from salesdesk.exchange.values.numbers import read_amount
from salesdesk.exchange.values.statuses import order_state
from salesdesk.exchange.values.steps_text import read_steps
from salesdesk.support.errors import InputError
from tests.exchange.files import planned, write_ods, write_xlsx
from tests.exchange.test_files import ROWS, saved
from tests.exchange.test_layouts import HTML, XML

ROUNDS = 60
PIECES = [
    *"0123456789.,:-/+%$€()'²٣ TWhdm>",
    "2027",
    "KW",
    "Jan",
    "min",
    "EUR",
    "1e9",
    "24:00",
    "Z",
]
CELLS = [
    *(
        "",
        "",
        "0",
        "1",
        "2",
        "-3",
        "1e300",
        "0.5",
        "1.234",
        "35%",
        "£5",
        "1:30",
        "3 weeks",
        "KW 53",
    ),
    *(
        "2027-02-01",
        "03/04/27",
        "2199-12-31",
        "1971-01-01T00:00Z",
        "2027-03-28 02:30",
        "A",
        "A",
        "B",
    ),
    *("yes", "no", "Open", "Done", "won", "rush", "Total", "Mills", "Anodising", "Repair", "wait"),
    *("Mills: 0 h", "x: 2 d", "Mills: 2 h > Lathes: 1 h", "1.2E+11", '"', "x" * 300, "Spur gear"),
]


def plan_or_message(desk, source, **options):
    try:
        plan = planned(desk, source, **options)
    except InputError as error:
        assert str(error)
        return
    rows = [*(item.row for item in plan.items), *plan.further_lines, *(s.row for s in plan.skipped)]
    assert len(rows) == len(set(rows)) == plan.reading.rows_read


@settings(derandomize=True, max_examples=5 * ROUNDS, database=None, deadline=None)
@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join) | st.text(max_size=20))
def test_any_cell(text):
    for order in ("dmy", "mdy", "ymd"):
        assert isinstance(read_date(text, order), date | None)
    assert isinstance(read_week(text, date(2027, 1, 11), bare=True), date | None)
    assert all(abs(value) < float("inf") for value in read_amount(text).readings.values())
    assert order_state(text) in (None, "open", "shipped", "cancelled", "quotation")
    assert meanings(text, "orders").keys() <= FIELDS["orders"].keys()
    read_clock(text), unit_of_format(text), decode(text.encode("cp1250", "replace"), "a", None)
    with suppress(InputError):
        read_steps(text)


@pytest.mark.parametrize("file_type", FIELDS)
def test_any_cells_under_known_headings(shop, machine_shop, file_type):
    rng, fields = random.Random(1), list(FIELDS[file_type].values())
    needed = {"orders": "Order,Due", "quotes": "Outcome,Lead time", "production": "Job,Hours"}
    good = {"orders": "A,2027-02-01", "quotes": "won,3", "production": "J,"}
    for _ in range(ROUNDS):
        headings = [field.heading for field in rng.sample(fields, rng.randint(1, 5))]
        rows = [[good[file_type], *rng.choices(CELLS, k=len(headings))] for _ in range(3)]
        rows.append(rng.choices(CELLS, k=len(headings) + rng.randint(1, 3)))
        text = "\n".join(map(",".join, [[needed[file_type], *headings], *rows]))
        plan_or_message(rng.choice([shop, machine_shop]), text, file_types=[file_type])


def test_any_damage_to_a_file(shop, tmp_path):
    rng = random.Random(2)
    books = write_xlsx(tmp_path / "a.xlsx", A=ROWS), write_ods(tmp_path / "a.ods", ROWS)
    whole = [HTML, XML.encode(), *(path.read_bytes() for path in books)]
    for _ in range(ROUNDS):
        data = bytearray(rng.choice(whole))
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(data))
            data[at : at + rng.randint(0, 6)] = rng.choice(
                [b"", b"9", b"<", b"\xff", b"-1", b"99999"]
            )
        plan_or_message(shop, saved(tmp_path, bytes(data)))


def test_a_giant_cell_is_refused_before_it_is_decoded(shop, tmp_path, monkeypatch):
    monkeypatch.delattr("salesdesk.exchange.sources.decode")
    path = saved(tmp_path, b"Order,Due\nA," + b"\xe9" * 2_000_000 + b"\nB,2027-02-01\n")
    with pytest.raises(InputError, match="a cell of more than 500,000 characters"):
        planned(shop, path)
