import pytest

from salesdesk import load_scenario
from salesdesk.desk.desk import Desk
from tests.shops import solved


@pytest.fixture
def desk(where, clock):
    """The sample shop, on each database in turn."""
    with Desk.create(where, load_scenario("sample"), clock, "first rep") as made:
        yield made


@pytest.fixture
def other(desk, where, clock):
    with Desk.open(where, clock, "second rep") as opened:
        yield opened


@pytest.fixture
def remembered_solves(monkeypatch):
    """A shop with routes takes longer to solve than most tests take to run."""
    monkeypatch.setattr("salesdesk.desk.desk.solve", lambda scenario, *_: solved(scenario))
