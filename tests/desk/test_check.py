import json
import random
import shutil
import sqlite3
import zlib
from contextlib import closing, suppress

import msgspec
import pytest

from salesdesk import load_scenario
from salesdesk.cli.main import main
from salesdesk.desk import booking, corrections
from salesdesk.desk.check import accept_damage, check_desk
from salesdesk.desk.desk import Desk
from salesdesk.desk.store import backups, schema, trail
from salesdesk.desk.store.location import parse_location
from salesdesk.support.errors import StoreError
from tests.desk.test_upgrade import KEPT, install
from tests.shops import best_deal

DAMAGE = {
    "orders '1003'": "UPDATE orders SET body = substr(body, 2) WHERE key = '1003'",
    "orders '1004': differs": "UPDATE orders SET body = replace(body, '2027', '2028') "
    "WHERE key = '1004'",
    "orders '1005': is missing": "DELETE FROM orders WHERE key = '1005'",
    "orders '1006': is filed": "UPDATE orders SET status = 'opem' WHERE key = '1006'",
    "quotes 'Q-1001'": "UPDATE quotes SET body = replace(body, 'inquiry', 'enquiry')",
    "customers 'zeta'": "UPDATE customers SET body = '[]' WHERE key = 'zeta'",
    "documents 'scenario'": "UPDATE documents SET body = '{}' WHERE key = 'scenario'",
    "documents 'variants/x'": "INSERT INTO documents VALUES ('variants/x', '{')",
}


def test_damage_in_any_record_is_found(desk):
    desk.run(booking.book, best_deal(desk, customer="Zeta"))
    assert check_desk(desk.location).problems == []
    with desk.database.writing() as connection:
        for statement in DAMAGE.values():
            connection.exec_driver_sql(statement)
    problems = check_desk(desk.location).problems
    assert len(problems) == len(DAMAGE)
    assert all(any(problem.startswith(start) for problem in problems) for start in DAMAGE)


def test_a_damaged_trail_is_found(desk):
    entry = dict.fromkeys(("rep", "kind", "summary", "role", "action_id", "format"), "")
    with desk.database.writing() as connection:
        connection.execute(schema.trail.insert().values(revision=9, at=0, changes=b"x", **entry))
    assert check_desk(desk.location).problems == ["trail entry 9: cannot be read"]


def test_an_entry_read_in_pieces_equals_one_read_whole(monkeypatch):
    monkeypatch.setattr(trail, "_BYTES_AT_ONCE", 7)
    rng = random.Random(1)

    def text():
        return "".join(rng.choices(['"', "\\", "],", ":{", "}", "\n", "é", "😀", "null"], k=6))

    rows = {text(): (rng.choice([None, text()]), rng.choice([None, text()])) for _ in range(200)}
    changes = {"none": {}, "a": rows, "empty": {}, "b": rows}
    packed = zlib.compress(msgspec.json.encode(changes))
    expected = [(table, key, *bodies) for table in "ab" for key, bodies in rows.items()]
    assert list(trail.bodies_written(packed)) == expected
    with pytest.raises(zlib.error):
        list(trail.bodies_written(packed[:-1]))


def test_the_released_format_is_checked_and_not_upgraded(where):
    install("0001", where)
    for _ in range(2):
        findings = check_desk(parse_location(where))
        assert (findings.format, findings.problems) == ("0001", [])
        assert findings.records > 30


def test_a_bad_byte_anywhere_in_the_schema_gives_a_message_or_no_harm(tmp_path, clock):
    path, rng = tmp_path / "shop.desk", random.Random(3)
    with Desk.create(path, load_scenario("sample"), clock):
        sound = path.read_bytes()
    with closing(sqlite3.connect(path)) as connection:
        texts = [
            sql.encode() for (sql,) in connection.execute("SELECT sql FROM sqlite_master") if sql
        ]
    places = [sound.index(text) + offset for text in texts for offset in range(len(text))]
    refused = 0
    for place in rng.sample(places, 60):
        path.write_bytes(sound[:place] + bytes([rng.choice(b"\xff\x80\0x")]) + sound[place + 1 :])
        found, worked = check_desk(parse_location(path)).problems, False
        with suppress(StoreError), Desk.open(path, clock) as desk:
            desk.run(corrections.cancel, "1003")
            worked = desk.state().undo == "Cancelled 1003"
        assert worked or found, sound[place - 20 : place + 20]
        refused += not worked
    assert refused > 20


def test_the_command_exits_with_2_and_offers_the_latest_backup_that_passes(tmp_path, capsys):
    path = shutil.copyfile(KEPT / "0002.desk", tmp_path / "shop.desk")
    command = ["check", "--desk", str(path), "--json"]
    assert main(command) == 0
    assert json.loads(capsys.readouterr().out)["ok"]
    good = backups.back_up(path, "automatic")
    path.write_bytes(path.read_bytes().replace(b'"reference":"1003"', b'"reference":"1\xff03"'))
    backups.back_up(path, "automatic")
    assert main(command) == 2
    printed = capsys.readouterr()
    assert json.loads(printed.out)["backup"] == str(good)
    assert "is damaged" in printed.err
    assert main([*command, "--restore"]) == 0
    assert main(command) == 0
    path.unlink()
    assert main(command) == 2
    assert main(["check", "--desk", str(tmp_path / "none.desk")]) == 2
    assert "no such desk" in capsys.readouterr().err


@pytest.mark.parametrize("content", [b"", b"rubbish" * 200])
def test_a_file_that_is_no_desk_is_damaged(tmp_path, content):
    (tmp_path / "shop.desk").write_bytes(content)
    assert check_desk(parse_location(tmp_path / "shop.desk")).problems


def test_damage_that_an_action_has_saved_again_is_still_found_until_it_is_accepted(
    desk, where, capsys
):
    with desk.database.writing() as connection:
        connection.exec_driver_sql(DAMAGE["orders '1004': differs"])
    desk.run(corrections.cancel, "1004")
    (problem,) = check_desk(desk.location).problems
    assert problem.startswith(
        "orders '1004': had been changed from outside when first rep saved it"
    )
    assert main(["check", "--desk", where]) == 2
    assert "--accept" in capsys.readouterr().err
    desk.run(accept_damage)
    assert check_desk(desk.location).problems == []
    with desk.database.writing() as connection:
        connection.exec_driver_sql(DAMAGE["orders '1005': is missing"])
    assert main(["check", "--desk", where, "--accept"]) == 2


def test_accepting_from_the_command_line(tmp_path):
    with Desk.create(tmp_path / "a.desk", load_scenario("sample")) as desk:
        with desk.database.writing() as connection:
            connection.exec_driver_sql(
                "UPDATE orders SET body = replace(body, 'Dunmore', 'Dunmare')"
            )
        desk.run(corrections.cancel, "1004")
    check = ["check", "--desk", str(tmp_path / "a.desk")]
    assert [main(check), main([*check, "--accept"]), main(check)] == [2, 0, 0]
