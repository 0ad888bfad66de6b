import subprocess
import sys
from datetime import date, datetime

import pytest

import salesdesk
from salesdesk.cli.main import main

NOW = "2027-01-11T10:00"


def test_solve(run):
    found = run("solve", "case1")
    assert found["profit_per_day"] == pytest.approx(0.72876, abs=1e-4)
    assert len(found["congestion_cost"]) == len(found["lead_times"]["urgent"]) >= 8
    assert found["lead_times"]["urgent"][0] == pytest.approx(0.76335, abs=1e-3)
    assert found["lead_times"]["urgent"][-1] is None


def test_quote_has_the_stable_keys_and_agrees_with_the_library(run):
    found = run("quote", "sample", "--class", "rush", "--now", NOW, "--deadline", "2027-01-12")
    costs = found["late_cost"] + found["displacement_cost"] + found["congestion_cost"]
    assert found["expected_gain"] == pytest.approx(
        found["acceptance_probability"] * (found["revenue"] - costs)
    )
    assert (found["decision"], found["position"], found["lead_time"]) == ("quote", 3, 2.75)
    assert found["on_time_probability"] > 0.85
    assert found["promise"] == "2027-01-13T17:00:00+01:00"
    terms = found["negotiation"]
    assert (terms["promise"], terms["lead_time"], terms["position"]) == (
        "2027-01-12T17:00:00+01:00",
        1.75,
        2,
    )
    assert (terms["surcharge"], terms["floor"]) == (max(terms["z1"] - terms["z2"], 0), 0)
    solution = salesdesk.solve(salesdesk.load_scenario("sample"))
    assert found == salesdesk.quote(
        solution, "Rush", now=datetime.fromisoformat(NOW), deadline=date(2027, 1, 12)
    )


def test_quote_by_product_and_with_overrides(run):
    found = run("quote", "sample", "--class", "Standard", "--item", "Spur gear=50", "--now", NOW)
    assert (found["size"], found["price"], found["revenue"]) == pytest.approx((1, 4800, 2200))
    found = run("quote", "sample", "--class", "Standard", "--revenue", "5", "--now", NOW)
    assert (found["decision"], found["expected_gain"], found["reason"]) == (
        "decline",
        0,
        "congestion",
    )


def test_a_desk_from_init_to_quote(run, where, tmp_path):
    run("init", where, "--scenario", "sample")
    before = run("orders", "--desk", where)
    assert len(before["orders"]) == 7
    assert {"reference", "customer", "class", "size", "due"} <= set(before["orders"][0])
    assert run("quote", "--desk", where, "--class", "Rush")["decision"] == "quote"
    run("copy", where, tmp_path / "copy.desk")
    assert (
        run("orders", "--desk", where) == run("orders", "--desk", tmp_path / "copy.desk") == before
    )


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("solve absent.toml", "absent.toml: there is no such file"),
        ("solve .", "cannot be read"),
        ("quote case1 --class nobody", "class: there is no class “nobody”; use urgent, patient"),
        ("quote case1 --class urgent --size -1", "size: must be at least"),
        ("quote case1 --class urgent --size nan", "size: must be a finite number"),
        ("quote case1 --class urgent --deadline 2001-01-01", "deadline: 2001-01-01 is in the past"),
        ("quote case1 --class urgent --now 0001-01-01", "year 1 is outside"),
        ("orders --desk absent.desk", "no such desk"),
        ("init absent/shop.desk --scenario case1", "cannot be created"),
    ],
)
def test_bad_input_exits_2_with_its_cause(words, message, capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    assert main(words.split()) == 2
    printed = capsys.readouterr()
    assert message in printed.err
    assert not printed.out


def test_the_commands_and_the_library_do_not_import_qt(tmp_path):
    script = """
import sys
from salesdesk import *
from salesdesk.cli.main import main
lines = "solve case1, init d --scenario sample, orders --desk d, quote --desk d --class rush"
for words in lines.split(","):
    assert main(words.split()) == 0
assert not {"PySide6", "pyqtgraph", "numba"} & set(sys.modules)
"""
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert "Brightwater Marine" in done.stdout
