from salesdesk.ui.what_if.answers import VIEWS

WAIT = 90_000


def answered(qtbot, page, tab=None):
    if tab is not None:
        page.answers.tabs.setCurrentIndex([view.title for view in VIEWS].index(tab))
    qtbot.waitUntil(lambda: not page.answers.runner.busy, timeout=WAIT)
    return page.answers.view


def say_yes(monkeypatch, module, yes=True):
    monkeypatch.setattr(f"salesdesk.ui.what_if.{module}.confirm", lambda *_: yes)
