"""Overtime from the command line."""

import pytest

from salesdesk.cli.main import main
from salesdesk.model.scenario_file import save_scenario
from tests.routed_shops import overtime_shop

NOW = ("--now", "2027-01-11T08:00")
RUSH = ("--class", "all", "--step", "Mills=54h", *NOW)
SHIFT = {"centre": "Mills", "date": "2027-01-16", "hours": ["08:00-16:00"], "machines": 1}


@pytest.fixture
def make(run, tmp_path):
    def desk(*orders):
        save_scenario(overtime_shop(*orders), tmp_path / "shop.toml")
        run("init", tmp_path / "shop.desk", "--scenario", tmp_path / "shop.toml", *NOW)
        return "--desk", tmp_path / "shop.desk"

    return desk


def test_a_saturday_is_quoted_booked_and_listed(run, make, capsys):
    desk = make()
    terms = run("quote", *desk, *RUSH, "--deadline", "2027-01-18")["negotiation"]
    assert terms["overtime"]["shifts"] == [SHIFT | {"cost": 320}]
    assert (terms["on_time_probability"], terms["overtime"]["on_time_probability"]) == (0, 1)
    assert terms["surcharge"] == pytest.approx(max(terms["z1"] - terms["z2"], 0))
    assert main([*map(str, ("book", *desk, *RUSH, "--due", "2027-01-12", "--overtime"))]) == 2
    assert "would make that date safe" in capsys.readouterr().err
    booked = run("book", *desk, *RUSH, "--due", "2027-01-18", "--overtime")
    [mills] = run("worklist", *desk, "--centre", "Mills", *NOW)["centres"]
    assert [each["order"] for each in mills["extra_shifts"]] == [booked["reference"]]
    assert mills["orders"][0]["end"].startswith("2027-01-18T14:00")
    weekly = run("weekly", *desk, *NOW)
    assert weekly["centres"][0]["weeks"][0]["capacity"] == 128
    assert (weekly["crews"][0]["people"], weekly["crews"][0]["weeks"][0]["planned"]) == (3, 40)


def test_overtime_takes_the_place_of_a_new_date(run, make):
    desk = make((54, 6), (200, 6))
    plan = run("redate", *desk, *NOW)
    assert (len(plan["orders"]), plan["overtime"]["saves"]) == (2, ["1001"])
    done = run("redate", *desk, *NOW, "--overtime", "--apply")
    assert [each["reference"] for each in done["orders"]] == ["1002"]
    assert run("redate", *desk, *NOW) == {"orders": [], "applied": False, "overtime": None}
