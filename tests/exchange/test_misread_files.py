"""Each file in misread/ is made up, as the smallest case of a fault seen in a real export."""

from datetime import date
from pathlib import Path

import pytest

from salesdesk.desk.desk import Desk
from salesdesk.desk.history import read_history
from salesdesk.exchange.columns.questions import Unanswered
from salesdesk.fitting.proposal import propose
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
    29: {"reference": ["A-5101", "A-5102"], "due": january(19, 26)},
    30: {"reference": ["7001", "7002", "7003", "7004"]},
    31: {"status": ["won", "lost", "won", "lost"]},
    32: {"hours": [10, 5]},
    33: {"hours": pytest.approx([10, 7])},
    34: {"hours": [6, 8, 8]},
    35: {"hours": [9]},
    36: {"price": [1400, 1200]},
    37: {"hours": [32, 19, 47]},
    38: {"due": [*january(29, 15), date(2027, 2, 19), date(2027, 3, 19)]},
    39: {"reference": ["J-1", "J-2"], "customer": ["", ""]},
    41: {"reference": ["P-4"]},
    42: {"reference": ["J-1", "J-2", "J-3", "J-4"]},
    43: {"reference": []},
    44: {"job": ["L-501", "L-502", "L-503"]},
    45: {"hours": [6, 4, 5, 5]},
    46: {
        "number": ["SO-71"] * 3,
        "delivery": [1, 2, 3],
        "quantity": [50, 400, 400],
        "wanted": [date(2027, 1, 15), date(2027, 4, 16), date(2027, 7, 16)],
    },
    47: {"hours": [4, 5, 3] * 7},
}
HISTORY = (2, 3, 7, 14, 18, 21, 25, 31, 44, 47)
ROUTED = (32, 33, 35, 39)
QUESTIONS = {8: ["rate"], 11: ["date_order"], 12: ["hidden_rows"], 33: ["centre"], 45: ["status"]}


def file(number):
    return next(FOLDER.glob(f"{number:02}-*"))


@pytest.fixture(scope="module")
def gears(tmp_path_factory):
    path = tmp_path_factory.mktemp("gears") / "a.desk"
    with Desk.create(path, load_scenario(FOLDER / "shop.toml"), lambda: MONDAY) as desk:
        yield desk


@pytest.mark.parametrize("number", RIGHT)
def test_the_right_result(gears, machine_shop, number):
    gears = machine_shop if number in ROUTED else gears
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


def test_outside_days(machine_shop):
    [order] = records(planned(machine_shop, file(35)))
    assert [(step.name, step.days) for step in order.inquiry.steps if step.wait] == [
        ("Anodising", 15)
    ]


def test_a_file_without_headings_is_asked_about(gears):
    plan = planned(gears, file(40))
    assert {"due", "reference"} <= {question.about for question in plan.unanswered}
    plan = planned(gears, file(40), "column reference=B", "column due=F", "column hours=")
    assert (values_of(plan, "due"), plan.unanswered) == (
        [date(2027, 2, 26), date(2027, 3, 12), date(2027, 3, 19)],
        [],
    )


def test_one_answer_settles_a_column_of_remarks(gears):
    [question] = planned(gears, file(45)).questions
    plan = planned(gears, file(45), question.answers[0])
    assert (len(plan.items), plan.questions) == (4, [])


def test_a_crews_hours_count_once_in_the_fit(desk):
    imported(desk, file(47))
    fit = propose(desk.state().scenario, desk.read(read_history, desk.clock())).job_time
    assert fit.mean_hours.value == pytest.approx(4)
