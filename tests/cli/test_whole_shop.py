import pytest

from salesdesk.cli.main import main

NOW = ("--now", "2027-01-11T12:00")


@pytest.fixture
def desk(run, tmp_path):
    run("init", tmp_path / "shop.desk", "--scenario", "machine_shop")
    return ("--desk", str(tmp_path / "shop.desk"))


def test_quote_takes_a_route_material_and_transit(run):
    asked = ("quote", "machine_shop", "--class", "jobbing", "--route", "Anodised", *NOW)
    by_days = run(*asked, "--ready", "2.5", "--transit", "2", "--samples", "500")
    assert by_days == run(*asked, "--ready", "2027-01-14", "--transit", "2", "--samples", "500")
    assert (by_days["lead_time"], by_days["route"], by_days["hours"]) == (13.5, "Anodised", 13.2)
    assert (by_days["ships_by"][:10], by_days["promise"][:10]) == ("2027-01-26", "2027-01-28")


def test_solve_has_its_keys_for_the_busiest_centre(run):
    found = run("solve", "machine_shop")
    assert found["busiest_centre"] == "Mills"
    assert found["profit_per_day"] == sum(each["profit_per_day"] for each in found["centres"])
    assert len(found["congestion_cost"]) == len(found["lead_times"]["rush"]) >= 8


def test_an_order_is_booked_worked_and_shipped_by_script(run, desk):
    steps = ("--step", "Lathes=6h", "--step", "Plating=2d", "--step", "Mills=3")
    who = ("--customer", "Made-up Pumps")
    booked = run("book", *desk, *NOW, "--class", "rush", *who, *steps, "--transit", "1")
    assert (booked["state"], booked["at"], booked["hours"]) == ("running", "Lathes", 9)
    again = run("book", *desk, *NOW, *who, "--reference", "J-7", "--due", "2027-01-29")
    assert (again["class"], again["transit"], again["due"][:10]) == ("rush", 1, "2027-01-29")
    lists = {each["name"]: each["orders"] for each in run("worklist", *desk, *NOW)["centres"]}
    assert [task["state"] for task in lists["Lathes"]] == ["running", "running"]
    assert [task["reference"] for task in lists["Mills"]] == ["J-7", booked["reference"]]
    states = [run("progress", *desk, *NOW, booked["reference"]) for _ in range(3)]
    assert [(each["state"], each["step"]) for each in states] == [
        ("waiting", 2),
        ("running", 3),
        ("finished", 3),
    ]
    assert (states[-1]["in_transit"], states[-1]["arrives"][:10]) == (True, "2027-01-12")
    listed = [(each["reference"], each["at"]) for each in run("orders", *desk)["orders"]]
    assert listed == [(booked["reference"], "Transit"), ("J-7", "Lathes")]
    assert not run("progress", *desk, *NOW, booked["reference"])["in_transit"]
    assert [each["reference"] for each in run("orders", *desk)["orders"]] == ["J-7"]


def test_redate_proposes_and_then_applies(run, desk):
    run("book", *desk, *NOW, "--class", "jobbing", "--hours", "40", "--due", "2027-01-13")
    proposed = run("redate", *desk, *NOW)
    (row,) = proposed["orders"]
    assert (row["due"][:10], proposed["applied"]) == ("2027-01-13", False)
    assert run("redate", *desk, *NOW, "--apply")["orders"] == [row]
    assert run("orders", *desk)["orders"][0]["due"] == row["proposed"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("book", "--class", "rush", "--step", "Mils=3"), "no work centre “Mils”; use Mills"),
        (("book", "--class", "rush", "--route", "Painted"), "no route “Painted”"),
        (("book", "--class", "rush", "--hours", "900"), "The advice is to decline"),
        (("book",), "--class: is required"),
        (("quote", "--class", "rush", "--samples", "0"), "samples: must be at least 10"),
        (("quote", "--class", "rush", "--transit", "-1"), "transit: must be at least 0"),
        (("progress", "J-404"), "There is no order J-404"),
        (("worklist", "--centre", "Saw"), "no work centre “Saw”"),
    ],
)
def test_bad_input_names_its_cause(desk, capsys, words, message):
    assert main([*words, *desk, *NOW]) == 2
    assert message in capsys.readouterr().err
