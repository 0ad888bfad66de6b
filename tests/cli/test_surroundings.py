"""The program where its output is cut off, or where it cannot write its own folders."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from salesdesk.cli.main import main

WINDOW = """
import sys
from PySide6.QtCore import QTimer
from salesdesk.cli.main import main
from salesdesk.ui.common.application import application
from salesdesk.ui.shell.main_window import MainWindow
from tests.ui.driving import shown_text

def look():
    for window in app.topLevelWidgets():
        settled = isinstance(window, MainWindow) and not window.desks.runner.busy
        if settled and window.centralWidget().isVisible():
            print(ascii(shown_text(window)))
            window.close()

app = application()
timer = QTimer(interval=20, timeout=look)
timer.start()
sys.exit(main(sys.argv[1:]))
"""


def python(*words, stdout=subprocess.PIPE):
    return subprocess.run(
        [sys.executable, *map(str, words)],
        stdout=stdout,
        stderr=subprocess.PIPE,
        text=True,
        timeout=120,
    )


@pytest.fixture
def unwritable_home(home):
    """A file in the folder's place stops even root, and works the same on Windows."""
    home.touch()


@pytest.mark.parametrize("words", ["solve case1", "solve short_jobs --json"])
def test_a_closed_pipe_ends_a_command_quietly(words):
    reader, writer = os.pipe()
    os.close(reader)
    done = python("-m", "salesdesk", *words.split(), stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_output_to_a_full_disk_is_reported():
    with Path("/dev/full").open("w") as full:
        done = python("-m", "salesdesk", "solve", "case1", stdout=full)
    assert (done.returncode, done.stderr) == (2, "salesdesk: No space left on device\n")


def test_a_command_runs_without_a_console(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert main(["init", str(tmp_path / "shop.desk"), "--scenario", "case1"]) == 0
    assert main(["solve", "absent.toml"]) == 2


def test_a_desk_elsewhere_opens_with_an_unwritable_home(unwritable_home, tmp_path):
    assert main(["init", str(tmp_path / "shop.desk"), "--scenario", "case1"]) == 0
    assert main(["quote", "--desk", str(tmp_path / "shop.desk"), "--class", "urgent"]) == 0
    done = python("-c", WINDOW, "--desk", tmp_path / "shop.desk")
    assert (done.returncode, "Traceback" in done.stderr) == (0, False), done.stderr
    assert "will not be remembered" in done.stdout


def test_a_first_start_with_an_unwritable_home_says_why(unwritable_home):
    done = python("-c", WINDOW)
    assert (done.returncode, "Traceback" in done.stderr) == (0, False), done.stderr
    assert "Set SALESDESK_HOME to a folder that you may write in" in done.stdout
