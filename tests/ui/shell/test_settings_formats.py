from PySide6.QtCore import QLocale

from salesdesk.ui.common import locales
from salesdesk.ui.shell.settings_dialog import SettingsDialog
from tests.ui.driving import activate, choose, click, dialog, pick, press, settle, until


def test_a_chosen_format_applies_at_once_and_at_the_next_start(window):
    workspace = window.workspace
    workspace.turn_to("shop")
    assert workspace.page("shop").classes.rate.text() == "0.25"
    choose(window, "Settings")
    settings = dialog(SettingsDialog)
    pick(settings.formats, "Germany:")
    click(settings, "Save")
    until(lambda: workspace.page("shop").classes.rate.text() == "0,25")
    activate(window)
    booked = len(workspace.session.state.book.orders)
    press("Ctrl+1", "1", "Ctrl+Return")
    assert len(settle(window).state.book.orders) == booked + 1
    press("Ctrl+Z")
    assert len(settle(window).state.book.orders) == booked
    QLocale.setDefault(QLocale.c())
    locales.apply_locale()
    assert QLocale().name() == "en_DE"
