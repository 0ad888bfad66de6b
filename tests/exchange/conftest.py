import pytest

from tests.exchange.files import empty_desk


@pytest.fixture
def desk(tmp_path, clock):
    with empty_desk(tmp_path / "shop.desk", clock) as made:
        yield made
