"""The desk against its own record: how its promises turn out, and what it should correct."""

from datetime import datetime, timedelta

import sqlalchemy as sa

from salesdesk.desk import state
from salesdesk.desk.desk import Desk
from salesdesk.desk.edit import Edit
from salesdesk.desk.history import read_record
from salesdesk.desk.shop import CORRECTED_KEY, MOMENT, set_scenario
from salesdesk.desk.store.records import ORDERS, QUOTES, WORK_LOG, Records, documents
from salesdesk.fitting.learning import FloorCorrection, learn
from salesdesk.fitting.track_record import TrackRecord, promise_outcomes
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress, unwatched

_LATEST_PROMISES = 300
# An undo of a correction that the desk made by itself holds for so long.
_BETWEEN_OWN_CORRECTIONS = timedelta(days=14)
_BY_ITSELF_KEY = "corrected_by_itself_at"
_ORDERS_KEY, _COUNT = "corrected_on_orders", documents(int)


def read_track_record(records: Records, now: datetime) -> TrackRecord:
    """Promises made on other hours and delays say nothing of the present ones."""
    columns, since = QUOTES.table.c, records.get(MOMENT, CORRECTED_KEY)
    won = sa.select(columns.body).where(columns.status == "won").order_by(columns.at.desc())
    quotes = [
        quote
        for quote in records.fetch(QUOTES, won.limit(_LATEST_PROMISES))
        if not quote.imported and (since is None or quote.quoted_at >= since)
    ]
    orders = records.get_many(ORDERS, filter(None, (quote.order for quote in quotes)))
    outcomes = promise_outcomes(quotes, list(orders.values()), records.scenario.time, now)
    return TrackRecord(outcomes, since is not None)


def record_size(records: Records) -> tuple[int, ...]:
    """While this stays the same, there is little new to learn."""
    counted = (
        (ORDERS.table, ORDERS.table.c.status == "finished"),
        (QUOTES.table, QUOTES.table.c.status == "won"),
        (WORK_LOG.table, sa.true()),
    )
    queries = (sa.select(sa.func.count()).select_from(t).where(only) for t, only in counted)
    return tuple(records.connection.execute(query).scalar_one() for query in queries)


def find_correction(desk: Desk, progress: Progress = unwatched) -> FloorCorrection | None:
    """Slow. None unless the record calls for one."""
    if not (shop := desk.read(lambda records: records.scenario)).work_centres:
        return None
    learned = learn(shop, desk.read(read_record, desk.clock()), progress)
    learned = learned.after_correction_on(desk.read(Records.get, _COUNT, _ORDERS_KEY))
    return learned if learned.calls_for_change else None


def may_correct_itself(records: Records, now: datetime) -> bool:
    settings = records.get(state.SETTINGS, state.SETTINGS_KEY)
    last = records.get(MOMENT, _BY_ITSELF_KEY)
    is_due = last is None or abs(now - last) >= _BETWEEN_OWN_CORRECTIONS
    return bool(settings and settings.corrects_itself and is_due)


def correct(edit: Edit, learned: FloorCorrection, by_itself: bool = False) -> None:
    """An action. Solve `learned.scenario` first."""
    set_scenario(edit, learned.scenario, learned.present)
    edit.records.put(_COUNT, _ORDERS_KEY, learned.orders)
    if by_itself:
        edit.unnoted().put(MOMENT, _BY_ITSELF_KEY, edit.now)
    edit.summary = tr("Corrected the hours and delays from the shop's record")


def correct_if_allowed(desk: Desk) -> FloorCorrection | None:
    """For a command that runs with nobody at the window."""
    learned = find_correction(desk) if desk.read(may_correct_itself, desk.clock()) else None
    if learned:
        desk.solution_for(learned.scenario)
        desk.run(correct, learned, True)
    return learned
