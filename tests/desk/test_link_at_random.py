"""Whatever happens in the ERP and on the desk, each sync leaves the book equal to the truth."""

import pytest
from msgspec.structs import replace

from salesdesk.desk.check import check_desk
from salesdesk.desk.desk import Desk
from salesdesk.model.scenario_file import load_bundled
from tests.desk.made_up_erp import EVENTS, ErpAndDesk


def play(seed, folder, clock, monkeypatch):
    folder.mkdir()
    shop = replace(load_bundled("machine_shop"), orders=())
    with Desk.create(folder / "a.desk", shop, clock) as desk:
        desk.clock_check.trusting = False
        world = ErpAndDesk(desk, clock, folder, seed, monkeypatch)
        for _ in range(100):
            world.step()
        world.sync()
        world.check_the_dates_file()
        assert check_desk(desk.location).problems == []
    return world.happened


@pytest.mark.parametrize("seeds", [range(2), pytest.param(range(2, 30), marks=pytest.mark.slow)])
def test_the_book_ends_equal_to_the_truth(tmp_path, clock, monkeypatch, seeds):
    happened = set().union(*(play(n, tmp_path / str(n), clock, monkeypatch) for n in seeds))
    assert happened == {"asked", *(event.__name__ for event in EVENTS)}
