"""A desk learns from its own record, corrects itself if it may, and says what a chance rests on."""

import json
from datetime import date, timedelta

import pytest
from msgspec.structs import replace

from salesdesk.cli.main import main
from salesdesk.desk import self_check, undo
from salesdesk.desk.desk import Desk
from salesdesk.desk.history import read_history
from salesdesk.desk.link.following import apply_check, check_link
from salesdesk.desk.shop import set_settings
from salesdesk.desk.store.records import ORDERS, QUOTES, Records
from salesdesk.fitting.backtest import backtest
from salesdesk.fitting.shop.proposal import fit_shop
from salesdesk.model.history import Quote
from tests.exchange.files import ErpFile, imported
from tests.exchange.test_systems import DATA
from tests.fitting.closed_loop import BELIEVED
from tests.fitting.logs import logged_shop
from tests.fitting.test_learning import record


def desk_with_a_slower_floor(where, clock):
    history = record()
    clock.now = history.now
    quotes = {
        f"Q-{o.reference}": Quote(number=f"Q-{o.reference}", at=o.booked_at, inquiry=o.inquiry,
                                  status="won", due=o.due, order=o.reference, shown=0.91)
        for o in history.finished
    }  # fmt: skip
    orders = {o.reference: replace(o, quote=f"Q-{o.reference}") for o in history.finished}

    def fill(edit):
        edit.records.put_many(ORDERS, orders)
        edit.records.put_many(QUOTES, quotes)
        edit.summary = "Filled"

    desk = Desk.create(where, BELIEVED, clock, "rep")
    desk.run(fill)
    return desk


@pytest.fixture
def desk(tmp_path, clock):
    with desk_with_a_slower_floor(tmp_path / "shop.desk", clock) as made:
        yield made


def basis(desk, chance):
    return desk.read(self_check.read_track_record, desk.clock()).basis(chance)


def test_a_correction_is_one_action_and_starts_the_track_record_afresh(desk):
    finished = record().finished
    kept = sum(not order.days_late for order in finished)
    told = f"Of {len(finished)} promises near 90%, {kept} were kept."
    assert (basis(desk, 0.9), basis(desk, 0.6)) == (
        told,
        "Too few promises near 60% to check it by.",
    )
    desk.run(self_check.correct, self_check.find_correction(desk))
    assert desk.state().scenario.centre("Mills").hours_factor == pytest.approx(1.2, abs=0.1)
    assert self_check.find_correction(desk) is None
    assert basis(desk, 0.9) == "Not yet checked since the hours and delays were corrected."
    desk.run(undo.undo)
    assert (desk.state().scenario, basis(desk, 0.9)) == (BELIEVED, told)


def test_it_corrects_itself_only_if_it_may_and_an_undo_holds_for_a_while(desk, clock):
    assert self_check.correct_if_allowed(desk) is None
    desk.run(set_settings, replace(desk.state().settings, corrects_itself=True))
    assert self_check.correct_if_allowed(desk) and desk.state().scenario.has_delays
    desk.run(undo.undo)
    clock.advance(days=3)
    assert self_check.correct_if_allowed(desk) is None and not desk.state().scenario.has_delays
    clock.advance(days=12)
    assert self_check.correct_if_allowed(desk)


def test_the_command(desk, tmp_path, clock, capsys):
    def run(*words):
        status = main(["backtest", "--desk", str(tmp_path / "shop.desk"), *words])
        return status, "".join(capsys.readouterr())

    now = "--now", clock.now.isoformat()
    found = json.loads(run("--from", "2027-03-15", "--to", "2027-04-30", "--json", *now)[1])
    assert found["plain"].keys() == {"forecasts", "shown", "met", "brier"}
    assert found["learned"]["brier"] < found["plain"]["brier"]
    assert [week["week"] for week in found["weeks"][:2]] == ["2027-03-15", "2027-03-22"]
    assert "of the 30 forecasts" in run("--to", "2026-01-01", *now)[1]
    assert run("--from", "2027-03-15", "--to", "2027-03-01", *now)[0] == 2


def test_the_link_notes_when_it_saw_a_step_end(tmp_path, clock):
    erp = ErpFile(tmp_path / "open.csv", "Order,Customer,Due,Route,Current step")
    rows = [f"SO-{n},Acme,2027-02-0{n},Repair,Lathes" for n in range(1, 6)]
    with Desk.create(tmp_path / "linked.desk", BELIEVED, clock, "rep") as desk:

        def write(*rows):
            return erp.write(*rows, at=clock.now - timedelta(minutes=1))

        write(*rows).link(desk, complete=True)
        first = clock.now
        clock.advance(days=2)
        write(rows[0].replace("Lathes", "Mills"), *rows[2:])
        desk.run(apply_check, desk, check_link(desk))
        moved, gone = (desk.read(Records.get, ORDERS, key) for key in ("SO-1", "SO-2"))
    for order, step in ((moved, 1), (gone, 2)):
        [done] = order.done
        assert done.step == step
        assert BELIEVED.time.days_between(first, done.finished_at) == pytest.approx(1, abs=0.01)


@pytest.mark.skipif(not DATA.is_dir(), reason="the public log is not part of the project")
def test_on_the_public_log_learning_makes_the_chances_true(tmp_path, clock):
    shop = logged_shop()
    with Desk.create(tmp_path / "log.desk", shop, clock, "rep") as desk:
        imported(desk, DATA / "production_log_4tu_derived.csv")
        history = desk.read(read_history, clock.now)
    shop = fit_shop(shop, history).scenario()
    found = backtest(shop, history, date(2012, 2, 5), date(2012, 3, 10))
    assert len(found.weeks) == 5 and found.unlearned.shown > found.unlearned.met + 0.25
    assert found.learned.brier <= 0.24
    assert found.learned.shown == pytest.approx(found.learned.met, abs=0.15)
