from datetime import timedelta

from msgspec.structs import replace

from salesdesk.desk.corrections import add_order
from salesdesk.desk.desk import Desk
from salesdesk.desk.finishing import finish, finish_step
from salesdesk.desk.history import read_history, read_production
from salesdesk.model.centres import WorkCentre
from salesdesk.model.inquiry import make_inquiry
from salesdesk.model.scenario_file import load_bundled
from salesdesk.model.working_time import Promise
from tests.shops import MONDAY


def test_steps_finished_on_the_desk_are_a_log_and_unfinished_routes_are_marked(tmp_path):
    shop, now = load_bundled("machine_shop"), [MONDAY.replace(hour=9, minute=0)]
    shop = replace(shop, work_centres=(WorkCentre("Mills", 3, 16), *shop.work_centres[1:]))
    with Desk.create(tmp_path / "a.desk", shop, lambda: now[0], "rep") as desk:

        def after_an_hour(action, reference):
            now[0] += timedelta(hours=1)
            desk.run(action, reference, now[0])

        for reference, actions in (
            ("whole", [finish_step, finish_step]),
            ("skipped", [finish]),
            ("open", [finish_step]),
        ):
            desk.run(add_order, make_inquiry(shop, "rush"), Promise(now[0]), reference)
            for action in actions:
                after_an_hour(action, reference)
        history = desk.read(read_history, now[0])
        assert desk.read(read_production) == history.work
    assert sorted((work.job, work.centre, work.hours) for work in history.work) == [
        ("open", "Lathes", 1),
        ("skipped", "Lathes", 1),
        ("whole", "Lathes", 1),
        ("whole", "Mills", 2),
    ]
    assert history.partly_logged == {"open", "skipped"}
