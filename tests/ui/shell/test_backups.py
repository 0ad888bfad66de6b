from datetime import timedelta

import pytest

from salesdesk import load_scenario
from salesdesk.desk.desk import Desk
from salesdesk.desk.store import backups
from salesdesk.ui.shell.backup_folder_dialog import BackupFolderDialog
from salesdesk.ui.shell.restore_dialog import RestoreDialog
from tests.desk.test_backups import execute, locked
from tests.ui.driving import choose, click, dialog, shown_text, until


@pytest.fixture
def path(tmp_path, clock):
    Desk.create(tmp_path / "shop.desk", load_scenario("sample"), clock).close()
    return tmp_path / "shop.desk"


def test_a_deleted_desk_is_offered_the_latest_backup_that_passes(open_window, path, clock):
    backups.back_up(path, "automatic", clock.now)
    execute(path, "UPDATE orders SET body = '{' WHERE key = '1003'")
    backups.back_up(path, "automatic", clock.now + timedelta(hours=1))
    path.unlink()
    window = open_window(path)
    click(window, "Restore a backup")
    restoring = dialog(RestoreDialog)
    assert [cells[-1] for cells in until(restoring.table.texts)] == ["Damaged", "Passes"]
    click(restoring, "Restore")
    assert len(until(lambda: window.workspace).session.state.book.orders) == 7


def test_cancel_stops_a_restore_that_waits_for_the_lock(open_window, path):
    backups.back_up(path, "automatic")
    window, before, ended = open_window(path), path.read_bytes(), []
    choose(window, "Restore a backup")
    restoring = dialog(RestoreDialog)
    restoring.finished.connect(ended.append)
    until(restoring.table.texts)
    with locked(path):
        click(restoring, "Restore")
        click(restoring, "Cancel")
    assert until(lambda: ended) == [RestoreDialog.DialogCode.Rejected]
    assert path.read_bytes() == before


def test_a_second_folder_is_tried_before_it_is_kept(open_window, path, tmp_path):
    choose(open_window(path), "Second folder")
    naming, second = dialog(BackupFolderDialog), tmp_path / "usb"
    naming.folder.setText(str(second))
    click(naming, "Save")
    until(lambda: "no such folder" in shown_text(naming))
    second.mkdir()
    click(naming, "Save")
    until(lambda: backups.second_folder(path) == second)
    assert len(list(second.glob("*/*-automatic.desk"))) == 1
