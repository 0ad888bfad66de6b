import os
from datetime import timedelta

import pytest

from tests.shops import MONDAY

os.environ["QT_QPA_PLATFORM"] = os.environ.get("SALESDESK_TEST_PLATFORM", "offscreen")
os.environ["PYTHON_KEYRING_BACKEND"] = "keyring.backends.fail.Keyring"


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test touches the user's own folders."""
    monkeypatch.setenv("SALESDESK_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


class Clock:
    """Stands still until it is moved."""

    def __init__(self):
        self.now = MONDAY

    def __call__(self):
        return self.now

    def advance(self, **length):
        self.now += timedelta(**length)


@pytest.fixture
def clock():
    return Clock()
