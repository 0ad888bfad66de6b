import pytest

from salesdesk.desk.desk import Desk
from salesdesk.model.scenario_file import load_bundled
from tests.exchange.files import empty_desk
from tests.shops import MONDAY


@pytest.fixture
def desk(tmp_path, clock):
    with empty_desk(tmp_path / "shop.desk", clock) as made:
        yield made


@pytest.fixture(scope="session")
def shop(tmp_path_factory):
    """An empty desk that many tests share, so they may preview on it but never import."""
    with empty_desk(tmp_path_factory.mktemp("shop") / "a.desk", lambda: MONDAY) as made:
        yield made
        assert made.revision() == 1


@pytest.fixture(scope="session")
def machine_shop(tmp_path_factory):
    """The same, with work centres and routes."""
    path = tmp_path_factory.mktemp("shop") / "a.desk"
    with Desk.create(path, load_bundled("machine_shop"), lambda: MONDAY, "rep") as made:
        yield made
        assert made.revision() == 1
