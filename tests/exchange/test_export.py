import csv
import dataclasses
from datetime import date, timedelta

import openpyxl
import pytest
from msgspec.structs import replace

from salesdesk.desk import booking, corrections, finishing
from salesdesk.desk.exporting import export_history, export_orders, production_path
from salesdesk.desk.history import read_production, read_quotes
from salesdesk.model.inquiry import make_inquiry
from salesdesk.model.working_time import Promise
from salesdesk.quoting.advice import Advice
from salesdesk.support.errors import InputError
from salesdesk.support.progress import Cancelled
from tests.exchange.files import empty_desk, imported, planned

NAMES = ["=1+1", "@x", "-2", "+49 30", "'=A1", "NULL", 'a;=1+1,"b"', "Total", "007", "株式会社"]
NAMES += ["P_x0041_1", "_x005F_"]

both_formats = pytest.mark.parametrize("suffix", [".csv", ".xlsx"])


@pytest.fixture
def other(tmp_path, clock):
    with empty_desk(tmp_path / "other.desk", clock) as made:
        yield made


def fill_book(desk):
    scenario = desk.state().scenario
    for number, name in enumerate(NAMES):
        items = [("Spur gear", 7), ("Worm wheel", 3)][: number % 3]
        inquiry = make_inquiry(scenario, "Rush", customer=name, items=items, size=1.125)
        due = scenario.time.promise_for(date(2027, 2, 1 + number))
        # Some are exact times, one of them midnight in the shop.
        due = due if number % 2 else Promise(due.at + timedelta(hours=7 + number))
        desk.run(corrections.add_order, inquiry, due, name)


@both_formats
def test_the_book_comes_back_unchanged(desk, other, tmp_path, suffix):
    fill_book(desk)
    path = tmp_path / f"book{suffix}"
    assert export_orders(desk, path) == {path: len(NAMES)}
    again = planned(desk, path)
    assert (again.count("unchanged"), again.skipped, again.notes) == (len(NAMES), [], [])
    imported(other, path)
    assert other.state().book == desk.state().book


def test_text_stays_text_in_a_spreadsheet(desk, tmp_path):
    fill_book(desk)
    export_orders(desk, tmp_path / "a.csv")
    export_orders(desk, tmp_path / "a.xlsx")
    with (tmp_path / "a.csv").open(encoding="utf-8-sig") as file:
        cells = [cell for row in csv.reader(file) for cell in row]
    assert "'=1+1" in cells
    assert not any(cell.startswith(("=", "@", "+", "-")) for cell in cells)
    cells = [cell for row in openpyxl.load_workbook(tmp_path / "a.xlsx").active for cell in row]
    assert {cell.data_type for cell in cells if cell.value in ("=1+1", "@x")} == {"s"}
    assert not any(cell.data_type == "f" for cell in cells)


def work_a_little(desk, clock):
    def advice():
        clock.advance(hours=1)
        situation = desk.situation()
        return Advice(situation, make_inquiry(situation.scenario, "Standard", customer="=Acme"))

    order = desk.run(booking.book, (asked := advice()).deal(asked.best))
    asked = advice()
    noted = replace(asked.whole, their_reference="RFQ 7", their_order="PO 8", notes="=Ask Jo")
    desk.run(booking.lose, dataclasses.replace(asked.deal(asked.best), inquiry=noted), "price")
    desk.run(booking.decline, (asked := advice()).inquiry, asked.best)
    desk.run(
        booking.save_quote, (asked := advice()).deal(asked.best), clock() + timedelta(7), False
    )
    desk.run(finishing.finish, order.reference)
    imported(desk, "Class,Lead time,Won\nRush,3,yes\nRush,3,yes")
    imported(
        desk, "Job,Activity,Start,Minutes\nJ,Turn,2026-05-04 00:00,100\nJ,Turn,2026-05-04 00:00,5"
    )


@both_formats
def test_the_history_comes_back_unchanged(desk, other, clock, tmp_path, suffix):
    work_a_little(desk, clock)
    path = tmp_path / f"history{suffix}"
    written = export_history(desk, path)
    assert written == {path: 6, production_path(path): 3}
    for file, count in written.items():
        assert planned(desk, file).count("unchanged") == count
        imported(other, file)
    assert other.read(read_production) == desk.read(read_production)
    as_history = [replace(q, imported=True) for q in desk.read(read_quotes)]
    assert other.read(read_quotes) == as_history


@both_formats
def test_a_cancelled_export_leaves_the_old_file(desk, tmp_path, suffix):
    def cancel(share):
        raise Cancelled

    fill_book(desk)
    (folder := tmp_path / "out").mkdir()
    (path := folder / f"a{suffix}").write_text("old")
    with pytest.raises(Cancelled):
        export_orders(desk, path, cancel)
    assert [file.read_text() for file in folder.iterdir()] == ["old"]


@pytest.mark.parametrize(("name", "cause"), [("a.pdf", ".csv or .xlsx"), ("no/a.xlsx", "written")])
def test_a_bad_name_is_refused(desk, tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        export_orders(desk, tmp_path / name)


def test_a_character_that_xml_forbids_leaves_the_workbook_whole(desk, tmp_path):
    scenario = desk.state().scenario
    inquiry = make_inquiry(scenario, "Rush", customer="Acme\uffff")
    desk.run(corrections.add_order, inquiry, scenario.time.promise_for(date(2027, 2, 1)))
    export_orders(desk, tmp_path / "a.xlsx")
    assert openpyxl.load_workbook(tmp_path / "a.xlsx").active["B2"].value == "Acme_xFFFF_"
    assert planned(desk, tmp_path / "a.xlsx").items[0].record.inquiry.customer == "Acme"


def test_hours_that_are_edited_in_an_export_count(desk, tmp_path):
    imported(desk, "Order,Due,Size\nA,2027-02-01,2")
    export_orders(desk, path := tmp_path / "a.csv")
    path.write_text(path.read_text(encoding="utf-8").replace(",2,16,", ",2,24,"), encoding="utf-8")
    assert imported(desk, path).items[0].record.inquiry.size == 3
    assert imported(desk, path).count("unchanged") == 1
