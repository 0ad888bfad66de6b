import pytest

from salesdesk import load_scenario
from salesdesk.desk.desk import Desk


@pytest.fixture
def desk(where, clock):
    """The sample shop, on each database in turn."""
    with Desk.create(where, load_scenario("sample"), clock, "first rep") as made:
        yield made


@pytest.fixture
def other(desk, where, clock):
    with Desk.open(where, clock, "second rep") as opened:
        yield opened
