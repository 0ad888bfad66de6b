"""Each file in misread/ is made up, as the smallest case of a fault seen in a real export."""

from datetime import date
from pathlib import Path

import pytest

from salesdesk.desk.desk import Desk
from salesdesk.exchange.columns.questions import Unanswered
from salesdesk.model.scenario_file import load_scenario
from tests.exchange.files import asked_about, imported, planned, records, values_of
from tests.shops import MONDAY

FOLDER = Path(__file__).parent / "misread"
PUMPS, TOOLING = "Harlow Pumps", "Ives Tooling"


def january(*days):
    return [date(2027, 1, day) for day in days]


RIGHT = {
    1: {"due": january(15, 22)},
    2: {"hours": [1.5, 2.5]},
    3: {"lead_time": [15, 30]},
    4: {"reference": ["SO301", "SO302", "SO303"], "customer": [PUMPS, PUMPS, TOOLING]},
    5: {"reference": ["W-2"]},
    6: {"reference": ["B-1"], "size": [pytest.approx(1)], "quantity": [50]},
    7: {"lead_time": [8, 20, 6], "status": ["won", "lost", "won"]},
    8: {"revenue": [1200, 2200]},
    9: {"size": [pytest.approx(1)] * 2},
    10: {"due": january(14, 21)},
    11: {"due": [date(2027, 1, 14), date(2027, 2, 3)]},
    12: {"reference": ["G-1", "G-2"]},
    13: {"due": january(20)},
    14: {"hours": [9]},
    15: {"reference": ["T-1", "T-2"], "customer": [PUMPS, TOOLING]},
    16: {"reference": ["P-1"]},
    17: {"reference": ["1001", f"1001 ({TOOLING})"], "customer": [PUMPS, TOOLING]},
    18: {"hours": [3.5, 4]},
    19: {"reference": ["L-1"], "due": january(14)},
    20: {"due": [date(2027, 2, 5), date(2027, 2, 26)]},
    21: {"lead_time": [15, 5]},
    22: {"customer": [PUMPS, PUMPS], "due": january(14, 14)},
    23: {"reference": ["CO-1"], "customer": ["Forges Aubry"], "due": january(14)},
    24: {"customer": ["华东齿轮厂", "长江机械"]},
    25: {"hours": [0.75, 1.5]},
    26: {"revenue": [350]},
    28: {
        "reference": ["J-241", "J-242", "J-243"],
        "size": [1.5, 0.5, 1.5],
        "price": [1620, 540, 1620],
        "due": january(14, 19, 21),
    },
}
HISTORY = (2, 3, 7, 14, 18, 21, 25)
QUESTIONS = {8: ["rate"], 11: ["date_order"], 12: ["hidden_rows"]}


def file(number):
    return next(FOLDER.glob(f"{number:02}-*"))


@pytest.fixture(scope="module")
def gears(tmp_path_factory):
    path = tmp_path_factory.mktemp("gears") / "a.desk"
    with Desk.create(path, load_scenario(FOLDER / "shop.toml"), lambda: MONDAY) as desk:
        yield desk


@pytest.mark.parametrize("number", RIGHT)
def test_the_right_result(gears, number):
    file_types = ["quotes", "production"] if number in HISTORY else ["orders"]
    plan = planned(gears, file(number), file_types=file_types, quote_dates=number == 15)
    assert {name: values_of(plan, name) for name in RIGHT[number]} == RIGHT[number]
    assert asked_about(plan) == QUESTIONS.get(number, [])
    rows = [*(item.row for item in plan.items), *plan.further_lines, *(s.row for s in plan.skipped)]
    assert sorted(rows) == list(range(2, plan.reading.rows_read + 2))
    assert planned(gears, file(number)).reading.file_type == plan.reading.file_type


def test_a_note_names_the_foreign_currency_and_a_rate_converts_it(gears):
    assert "JPY" in " ".join(planned(gears, file(8)).notes)
    assert values_of(planned(gears, file(8), "rate jpy=0.006"), "revenue") == [1200, 1140]


def test_a_hidden_row_waits_for_the_users_choice(gears):
    with pytest.raises(Unanswered, match="1 row is hidden"):
        imported(gears, file(12))
    plan = planned(gears, file(12), "hidden-rows skip")
    assert (values_of(plan, "reference"), plan.questions) == (["G-2"], [])
    assert plan.skipped == [(2, "is hidden in the sheet, or struck through")]


def test_czech_names(gears):
    names = [order.inquiry.customer for order in records(planned(gears, file(27)))]
    lines = file(27).read_text(encoding="cp1250").splitlines()[1:]
    assert names == [line.split(",")[1] for line in lines]
    assert names[0] == "Kovárna Plzeň"
