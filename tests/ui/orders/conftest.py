import pytest

from tests.shops import solved


@pytest.fixture(autouse=True)
def solved_once(monkeypatch):
    monkeypatch.setattr("salesdesk.desk.desk.solve", lambda scenario, *_: solved(scenario))
