"""Importing orders, past quotes and production logs. A preview and the import share one plan."""

from collections.abc import Callable, Sequence
from pathlib import PurePath
from typing import Any, TypeVar

from msgspec.structs import replace

from salesdesk.desk.desk import Desk
from salesdesk.desk.edit import Edit
from salesdesk.desk.import_planning import make_plan, mark_imported, merged, revision_of
from salesdesk.desk.import_scope import Scope
from salesdesk.desk.shop import read_documents
from salesdesk.desk.store.records import QUOTES, WORK_LOG, Records, RecordTable, documents
from salesdesk.exchange.columns.layout import Layout
from salesdesk.exchange.columns.mapping import Guesser
from salesdesk.exchange.columns.questions import Unanswered
from salesdesk.exchange.headings.fields import FileType
from salesdesk.exchange.plans.plan import Plan
from salesdesk.exchange.rows.entries import Reading
from salesdesk.model.orders import Order
from salesdesk.support.i18n import tr, trn
from salesdesk.support.progress import Progress, unwatched

T = TypeVar("T")

_LAYOUTS = "import layout"
_BATCH = 5000


def guesser_for(desk: Desk, file_types: Sequence[FileType]) -> Guesser:
    def read(records: Records) -> Guesser:
        scenario = records.scenario
        today = scenario.time.local(desk.clock()).date()
        return Guesser(file_types, scenario, today, read_documents(records, _LAYOUTS, Layout))

    return desk.read(read)


def preview_import(
    desk: Desk, reading: Reading, progress: Progress = unwatched, scope: Scope = "import"
) -> Plan[Any]:
    """What an import would do now. Nothing is changed, and no lock is held."""
    return desk.read(make_plan, reading, scope, desk.clock(), desk.solution_for, progress)


def check_answered(reading: Reading) -> None:
    if questions := reading.unanswered:
        asked = " ".join(question.text for question in questions)
        message = tr("{source}: nothing was imported. {asked}", source=reading.source, asked=asked)
        raise Unanswered(message, questions)


def current_plan(edit: Edit, desk: Desk, previewed: Plan[Any], scope: Scope) -> Plan[Any]:
    """The preview, or if the desk has changed since, a new plan that is made outside the lock."""
    check_answered(previewed.reading)
    if (revision := revision_of(edit.records)) == previewed.revision:
        return previewed
    return edit.outside_lock(revision, lambda: preview_import(desk, previewed.reading, scope=scope))


def run_import(
    edit: Edit, desk: Desk, previewed: Plan[Any], progress: Progress = unwatched
) -> Plan[Any]:
    """An action. If `progress` cancels it, nothing is stored."""
    plan = current_plan(edit, desk, previewed, "import")
    store_plan(edit, plan, progress)
    return plan


def store_plan(edit: Edit, plan: Plan[Any], progress: Progress = unwatched) -> None:
    reading = plan.reading
    changed = [item.record for item in plan.items if item.effect != "unchanged"]
    if reading.file_type == "orders":
        _store_orders(edit, plan, changed)
    elif reading.file_type == "quotes":
        _store(edit, QUOTES, changed, lambda quote: quote.number, progress)
    else:
        _store(edit, WORK_LOG, changed, lambda work: work.key, progress)
    edit.remember(*plan.classified)
    # Kept out of the trail, so that an undo does not make the user answer everything again.
    Records(edit.records.connection).put(
        documents(Layout), f"{_LAYOUTS}/{reading.signature}", reading.choices.to_remember()
    )
    edit.summary = tr(
        "Imported {what} from {source}",
        what=counted(reading.file_type, len(plan.items)),
        source=PurePath(reading.source).name,
    )
    if not plan.changes:
        edit.action_type = "fixed"
    progress(1.0)


def counted(file_type: FileType, count: int, figure: Callable[[int], str] = "{:,}".format) -> str:
    if file_type == "orders":
        return trn("{count} order", "{count} orders", count, count=figure(count))
    if file_type == "quotes":
        return trn("{count} quote", "{count} quotes", count, count=figure(count))
    return trn("{count} log row", "{count} log rows", count, count=figure(count))


def _store_orders(edit: Edit, plan: Plan[Order], changed: list[Order]) -> None:
    edit.orders = merged(edit.scenario, edit.orders, changed, plan)
    for order in (*changed, *plan.closed):
        quote = order.reference in plan.matched and order.quote
        if quote and (won := edit.records.get(QUOTES, quote)):
            edit.records.put(QUOTES, won.number, replace(won, order=order.reference))
    for order in plan.closed:
        edit.retire(order)
    mark_imported(edit.records, [i.record.reference for i in plan.items if i.effect == "new"])


def _store(
    edit: Edit, table: RecordTable[T], records: list[T], key: Callable[[T], str], progress: Progress
) -> None:
    for start in range(0, len(records), _BATCH):
        progress(start / len(records))
        edit.records.put_many(table, {key(each): each for each in records[start : start + _BATCH]})
