import csv

import pytest
from PySide6.QtCore import Qt

from salesdesk.ui.common import dialogs
from salesdesk.ui.training.call_review import CallReview
from salesdesk.ui.training.debrief_view import DebriefView
from salesdesk.ui.training.page import TrainingPage
from tests.training import classroom


@pytest.fixture
def page(qtbot, session, monkeypatch, tmp_path):
    page, folder = TrainingPage(session), classroom.fill(tmp_path / "class")
    qtbot.addWidget(page)
    page.show()
    monkeypatch.setattr(dialogs, "choose_folder", lambda *_: folder)
    page.lobby.class_button.click()
    qtbot.waitUntil(page.class_view.table.isVisible)
    return page


def test_reps_stand_against_calls_and_are_exported_as_text(page, monkeypatch, tmp_path):
    view = page.class_view
    rows = view.table.texts()
    assert rows[0][:4] == ["1", "Follower", "10 of 10", "€0"]
    assert all(cell.startswith("✓") for cell in rows[0][5:]) and len(rows[0]) == 15
    assert view.divided.rowCount() == 3
    monkeypatch.setattr(dialogs, "choose_save_path", lambda *_: tmp_path / "class.csv")
    view.export_button.click()
    with (tmp_path / "class.csv").open(encoding="utf-8-sig", newline="") as file:
        headings, *exported = csv.reader(file)
    assert len(headings) == 7 + 3 * 10
    assert [row[1].removeprefix("'") for row in exported] == [row[1] for row in rows]
    assert "'=Tomorrow" in [row[1] for row in exported]


def test_a_call_shows_the_caller_then_the_answers_then_the_advice(qtbot, page):
    view = page.class_view
    view.review_button.click()
    qtbot.waitUntil(lambda: view.findChild(CallReview) is not None, timeout=30_000)
    show = view.findChild(CallReview)
    table, number = show.review.table, view.results.divided[0]
    assert show.number == number and not table.isVisible() and show.review.timeline.rows
    qtbot.keyClick(show.next_button, Qt.Key.Key_PageDown)
    assert table.isVisible() and table.isColumnHidden(2) and not show.review.why.isVisible()
    assert table.rowCount() == len(view.results.answers_to(number))
    qtbot.keyClick(table, Qt.Key.Key_Right)
    assert not table.isColumnHidden(2) and "nobody could know" in show.question.text()
    assert any(row.is_offer for row in show.review.timeline.rows)
    for _ in range(40):
        qtbot.keyClick(table, Qt.Key.Key_Right)
    assert show.number == 9 and not show.next_button.isEnabled()
    show.reject()


def test_a_reps_game_opens_and_leads_back_to_the_class_with_the_files_unchanged(qtbot, page):
    view = page.class_view
    before = {path: path.read_bytes() for path in view.folder.iterdir()}
    view.open_button.click()
    qtbot.waitUntil(lambda: isinstance(page.view, DebriefView), timeout=30_000)
    page.view.leave_button.click()
    qtbot.waitUntil(view.table.isVisible)
    view.table.setCurrentCell([rep.name for rep in view.results.reps].index("Left early"), 1)
    view.open_button.click()
    qtbot.waitUntil(lambda: page.view is not None, timeout=30_000)
    page.view.next_button.click()
    page.view.decline_button.click()
    assert page.view.game.answered == 3
    assert {path: path.read_bytes() for path in view.folder.iterdir()} == before
