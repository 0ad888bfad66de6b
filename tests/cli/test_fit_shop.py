import json

from salesdesk.cli.main import main
from salesdesk.desk import undo
from salesdesk.desk.desk import Desk
from salesdesk.desk.store.location import parse_location
from salesdesk.model.scenario_file import load_bundled, save_scenario
from tests.fitting.logs import history_of, log_text, one_machine


def test_fit_prints_the_whole_shop_and_applies_it_only_when_asked(tmp_path, monkeypatch, capsys):
    def run(line):
        capsys.readouterr()
        status = main([*line.split(), "--desk", "a.desk"])
        return status, "".join(capsys.readouterr())

    def centres():
        with Desk.open(parse_location("a.desk")) as desk:
            return {centre.name: centre.machines for centre in desk.state().scenario.work_centres}

    monkeypatch.chdir(tmp_path)
    save_scenario(one_machine(load_bundled("machine_shop")), "plain.toml")
    main(["init", "a.desk", "--scenario", "plain.toml"])
    status, said = run("fit --whole-shop --apply")
    assert status and "It takes a production log" in said
    (tmp_path / "log.csv").write_text(log_text(history_of("machine_shop")))
    assert run("import history log.csv")[0] == 0

    said = run("fit --only demand --apply --no-simulation")[1]
    assert "Mills, Wait, Inspection" in said and "only with --whole-shop" in said
    assert centres() == {}
    found = json.loads(run("fit --only demand --whole-shop --apply --json")[1])
    shop, through = found["shop"], found["shop"]["time_through_shop"]
    assert found["applied"] and len(shop["routes"]) == 4
    assert 0.8 < through["simulated"]["median"] / through["logged"]["median"] < 1.2
    listed = {centre["name"]: centre["machines"] for centre in shop["work_centres"]}
    assert centres() == listed == {"Mills": 3, "Lathes": 2, "Inspection": 1}
    with Desk.open(parse_location("a.desk")) as desk:
        desk.run(undo.undo)
    assert centres() == {}
