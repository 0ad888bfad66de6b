import io
import sys
import time

from salesdesk.cli import status_line


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_slow_work_shows_on_a_terminal_and_makes_way_for_the_result(monkeypatch):
    monkeypatch.setattr(status_line, "QUIET_SECONDS", 0.0)
    for name in ("stdout", "stderr"):
        monkeypatch.setattr(sys, name, terminal := sys.stdout if name == "stderr" else Terminal())
    with status_line.status_line("salesdesk simulate") as progress:
        progress(0.4)
        deadline = time.monotonic() + 30
        while not terminal.getvalue() and time.monotonic() < deadline:
            time.sleep(0.01)
        print("result")
    before = terminal.getvalue().partition("result")[0]
    assert "salesdesk simulate: 40%" in before and before.endswith(" \r")


def test_a_pipe_gets_nothing(capsys):
    with status_line.status_line("salesdesk simulate") as progress:
        progress(0.4)
    assert capsys.readouterr() == ("", "")
