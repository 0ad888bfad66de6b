from salesdesk.desk import undo
from salesdesk.ui.desk.correction_notice import CorrectionDialog
from salesdesk.ui.desk.page import DeskPage
from tests.desk.test_self_check import desk_with_a_slower_floor
from tests.ui.driving import activate, click, dialog, shown_text, until


def test_the_desk_page_proposes_a_correction_which_a_click_applies(
    qtbot, open_session, clock, tmp_path, monkeypatch
):
    monkeypatch.setattr("salesdesk.ui.desk.correction_notice.CHECK_AFTER_MILLISECONDS", 0)
    session = open_session(desk_with_a_slower_floor(tmp_path / "shop.desk", clock))
    qtbot.addWidget(page := DeskPage(session))
    page.show()
    activate(page)

    def is_proposed():
        return "longer than estimated, over" in shown_text(page)

    until(is_proposed)
    click(page, "Details…")
    details = dialog(CorrectionDialog)
    assert [cells[0] for cells in details.table.texts()] == ["Mills", "Lathes", "Inspection"]
    details.close()
    click(page, "Correct the desk")
    until(lambda: session.state.scenario.has_delays and not is_proposed())
    session.act(undo.undo)
    until(lambda: not session.state.scenario.has_delays and is_proposed())
    click(page, "Not now")
    assert not is_proposed() and session.problems == []
