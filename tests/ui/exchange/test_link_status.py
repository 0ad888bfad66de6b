import pytest
from PySide6.QtWidgets import QWidget

from salesdesk.desk import undo
from salesdesk.ui.exchange import actions
from salesdesk.ui.exchange.link_dialog import LinkDialog
from salesdesk.ui.exchange.link_status import LinkStatus
from tests.exchange.files import ErpFile, empty_desk
from tests.ui.driving import PATIENCE

ROWS = [f"SO-{n},Acme,2027-02-0{n}" for n in range(1, 7)]


@pytest.fixture
def erp(tmp_path):
    return ErpFile(tmp_path / "open.csv", "Order,Customer,Due").write(*ROWS)


@pytest.fixture
def session(open_session, tmp_path, clock):
    return open_session(empty_desk(tmp_path / "shop.desk", clock))


@pytest.fixture
def wait(qtbot):
    return lambda condition: qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE)


@pytest.fixture
def status(qtbot, session, wait):
    qtbot.addWidget(window := QWidget())
    widget = LinkStatus(session)
    widget.setParent(window)
    yield widget
    wait(lambda: not widget.runner.busy and not session.writing)


def link(session, status, erp, wait, *boxes):
    dialog = actions.link_file(session, status, erp.path)
    wait(dialog.import_button.isEnabled)
    for name in boxes:
        getattr(dialog, name).click()
    dialog.dates.setText(str(erp.path.with_name("dates.csv")))
    wait(dialog.import_button.isEnabled)
    dialog.import_button.click()
    wait(lambda: status.check and not status.runner.busy)


def test_one_click_applies_the_changes(session, status, erp, wait):
    link(session, status, erp, wait, "complete")
    assert status.age.text().startswith("The book is from open.csv, written")
    erp.write(*ROWS[1:], "SO-7,Bolt,2027-03-01")
    status.look()
    wait(lambda: "1 new, 0 changed, 1 gone" in status.notice.message.text())
    assert session.state.book.find("SO-1")
    status.apply_button.click()
    wait(lambda: session.state.book.find("SO-7") and status.notice.isHidden())
    wait(lambda: "SO-7" in erp.path.with_name("dates.csv").read_text(encoding="utf-8"))
    session.act(undo.undo)
    wait(lambda: status.age.text().startswith("You took back the last update from open.csv"))


def test_it_applies_by_itself_but_never_a_doubtful_file(session, status, erp, wait):
    link(session, status, erp, wait, "complete", "automatic")
    erp.write(*ROWS[1:])
    status.look()
    wait(lambda: len(session.state.book.orders) == 5 and not status.runner.busy)
    erp.write(ROWS[1])
    status.look()
    wait(lambda: "would remove 4 of the 5" in status.notice.message.text())
    assert len(session.state.book.orders) == 5
    status.show_button.click()
    dialog = status.findChildren(LinkDialog)[-1]
    wait(lambda: dialog.import_button.text() == "Apply anyway")
    assert (dialog.preview.leaving.rows.count, dialog.automatic.isChecked()) == (4, True)
    dialog.unlink_button.click()
    wait(status.isHidden)
