"""The weekly report and the work lists as files."""

import csv
import json
import re
from dataclasses import replace as changed

import pytest
from msgspec.structs import replace

from salesdesk.cli.main import main
from salesdesk.desk import booking, corrections
from salesdesk.desk.sample import MACHINE_SHOP, open_sample, sample_path
from salesdesk.desk.weekly_report import weekly_report
from salesdesk.model.centres import WorkCentre
from salesdesk.quoting.work_list import work_lists
from salesdesk.ui.drawing.canvas import Canvas
from salesdesk.ui.orders.weekly_pdf import write_weekly_report
from salesdesk.ui.orders.work_list_pdf import write_work_lists
from tests.shops import MONDAY, best_deal

pytestmark = pytest.mark.usefixtures("qapp")


def pages(path):
    return len(re.findall(rb"/Type /Page\b", path.read_bytes()))


@pytest.fixture
def desk(clock):
    with open_sample(clock, "rep", MACHINE_SHOP) as desk:
        yield desk


@pytest.fixture
def drawn(monkeypatch):
    """Each text put on paper, and whether it lies on the page."""
    texts, draw = [], Canvas.one_line

    def note(page, box, text, *more, **named):
        texts.append((text, box.bottom() <= page.height and box.right() <= page.width + 0.01))
        draw(page, box, text, *more, **named)

    monkeypatch.setattr(Canvas, "one_line", note)
    return texts


def run(*words):
    return main([*map(str, words), f"--desk={sample_path(MACHINE_SHOP)}", f"--now={MONDAY}"])


def test_the_weekly_report_as_json_table_and_pdf(desk, tmp_path, capsys):
    assert run("weekly", "--json", "--output", tmp_path / "week.pdf") == 0
    found = json.loads(capsys.readouterr().out)
    assert found["open_orders"] == 25
    assert [centre["weeks"][1]["capacity"] for centre in found["centres"]] == [120, 80, 40, 40]
    assert found["at_risk"] and all(order["on_time"] < 0.7 for order in found["at_risk"])
    nothing = {"finished": 0, "on_time": 0, "on_time_first": 0, "moved": 0, "mean_days_late": None}
    assert found["promises_kept"] == [{"weeks": weeks, **nothing} for weeks in (1, 4, 13)]
    assert pages(tmp_path / "week.pdf") == 1
    assert run("weekly") == 0
    assert found["at_risk"][0]["customer"] in capsys.readouterr().out


def test_the_weekly_report_of_a_large_book_stays_on_its_page(desk, tmp_path, drawn):
    desk.run(booking.save_quote, best_deal(desk), MONDAY.replace(day=20), False)
    report = weekly_report(desk, desk.situation(), desk.state().settings)
    loads = [changed(report.loads[0], centre=WorkCentre(f"C{n}"), later=n) for n in range(30)]
    many = {"in_trouble": report.in_trouble[:1] * 2000, "quotes": report.quotes * 500}
    write_weekly_report(changed(report, loads=loads, stale=True, **many), tmp_path / "week.pdf")
    texts = [text for text, on_page in drawn if on_page]
    assert pages(tmp_path / "week.pdf") == 1 and len(texts) == len(drawn)
    assert "C29" in texts and "and 23 less loaded centres" in texts
    assert f"and {500 - texts.count(report.quotes[0].number)} more" in texts


def test_the_work_lists_as_csv_keep_text_as_text(desk, tmp_path):
    order = desk.state().book.orders[0]
    desk.run(corrections.add_order, replace(order.inquiry, customer="=1+1"), order.due, "X")
    assert run("worklist", "--output", tmp_path / "work.csv") == 0
    rows = list(csv.DictReader((tmp_path / "work.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["Work centre"], row["Order"]) for row in rows] == [
        (centre.name, task.order.reference)
        for centre, tasks in work_lists(desk.situation())
        for task in tasks
    ]
    assert {row["Customer"] for row in rows if row["Order"] == "X"} == {"'=1+1"}
    assert all(" × " in row["Part"] for row in rows)


def test_each_centre_starts_a_page_and_a_long_list_runs_on(desk, tmp_path, drawn):
    path, situation = tmp_path / "work.pdf", desk.situation()
    assert run("worklist", "--output", path) == 0
    assert pages(path) == 4
    drawn.clear()
    (mills, tasks), (lathes, _), *_ = work_lists(situation)
    lists = [(mills, tasks[:1] * 50), (lathes, [])]
    write_work_lists(lists, situation.scenario, MONDAY, path, made_up=True)
    assert pages(path) == 3
    assert drawn.count((tasks[0].order.reference, True)) == 50


@pytest.mark.parametrize("command", ["weekly", "worklist"])
def test_a_bad_file_name_is_refused(command, tmp_path, capsys):
    for name, cause in (("shop.desk", "must end in .pdf"), ("gone/r.pdf", "no such folder")):
        assert run(command, "--output", tmp_path / name) == 2
        assert cause in capsys.readouterr().err
