import json

import pytest
from msgspec.structs import replace

from salesdesk.cli.main import main
from salesdesk.model.scenario_file import load_bundled, save_scenario
from tests.simulation.uneven import UNEVEN_SHOP


def run(capsys, line):
    code = main(line.split())
    return code, *capsys.readouterr()


def test_json_has_the_promised_keys_for_all_eight_rules(capsys):
    rules = json.loads(run(capsys, "simulate case1 --json")[1])["rules"]
    assert list(rules) == ["h2", "h1", "fcfs", "tuned", "cons", "state", "w1", "w2"]
    keys = {"profit", "profit_sd", "utilization", "tardiness", "on_time", "inquiries", "seconds"}
    assert all(keys <= set(figures) for figures in rules.values())
    assert rules["h2"]["profit"] == pytest.approx(1470, rel=0.03)
    assert rules["h2"]["inquiries"] == pytest.approx(28_000, rel=0.03)
    assert rules["w1"]["tardiness"] == pytest.approx(rules["h2"]["tardiness"], rel=0.01)
    assert [figures["calibrated"] for figures in rules.values()] == [None] * 4 + [True] * 4


def test_a_rule_that_cannot_be_made_as_late_as_h2_is_marked(capsys, tmp_path):
    (path := tmp_path / "shop.toml").write_text(UNEVEN_SHOP)
    line = f"simulate {path} --rules h2,cons --runs 4"
    assert "* cons could not be brought to h2's" in run(capsys, line)[1]
    rules = json.loads(run(capsys, f"{line} --json")[1])["rules"]
    assert (rules["h2"]["calibrated"], rules["cons"]["calibrated"]) == (None, False)
    assert rules["cons"]["tardiness"] != pytest.approx(rules["h2"]["tardiness"], rel=0.1)


def test_one_run_and_an_overloaded_rule_are_shown_plainly(capsys):
    code, out, _ = run(capsys, "simulate case1 --rules H2,standard=0 --runs 1")
    assert code == 0
    assert "standard=0 wins more work than the shop can do" in out
    assert "inf" not in out and "nan" not in out


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--rules h2,best", "no rule “best”"),
        ("--rules ,", "at least one"),
        ("--rules standard=soon", "not a number"),
        ("--rules standard=-1", "at least 0"),
        ("--days 1e12", "days: must be at most"),
        ("--runs 0", "runs: must be at least 1"),
    ],
)
def test_bad_options_exit_2_with_the_cause(capsys, options, cause):
    code, out, err = run(capsys, f"simulate case1 {options}")
    assert (code, out) == (2, "")
    assert cause in err


def test_the_study_stands_beside_the_printed_table(capsys):
    study = json.loads(run(capsys, "study --runs 4 --json")[1])
    assert [len(rules) for rules in study["cases"].values()] == [6] * 7
    third = study["cases"]["case3"]["h2"]
    assert (third["printed"]["profit"], third["independent"]["profit"]) == (1608, 1346)
    assert third["profit"] == pytest.approx(1346, rel=0.04)
    assert f"{third['profit']:,.0f}, against a printed 1,608" in " ".join(study["findings"])
    assert run(capsys, "study --runs 1")[1].count("case3b") == 6


def test_a_shop_with_routes_has_figures_by_class_and_centre(capsys):
    line = "simulate three_mills --rules h2,loading --days 500 --runs 2"
    rules = json.loads(run(capsys, f"{line} --json")[1])["rules"]
    standard = rules["h2"]["classes"]["standard"]
    assert standard["on_time_forecast"] == pytest.approx(standard["on_time"], abs=0.04)
    assert standard["delivered"] > 400
    assert rules["loading"]["classes"]["rush"]["on_time_forecast"] is None
    assert rules["h2"]["work_centres"]["Mills"]["utilization"] == pytest.approx(0.92, abs=0.04)
    assert "Mills" in run(capsys, line)[1]
    code, _, err = run(capsys, "simulate three_mills --rules w1")
    assert code == 2 and "one machine" in err


def test_a_quote_says_when_it_does_not_count_later_orders(capsys, tmp_path):
    save_scenario(
        replace(load_bundled("case1"), congestion_weight=0.9), path := tmp_path / "s.toml"
    )
    line = f"quote {path} --class urgent"
    assert "--fit-on-time" in run(capsys, line)[1]
    assert json.loads(run(capsys, f"{line} --fit-on-time --json")[1])["later_orders_counted"]
    assert "later orders" not in run(capsys, line)[1]
