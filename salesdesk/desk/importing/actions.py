"""Importing orders, past quotes and production logs. A preview and the import share one plan."""

from collections.abc import Callable, Sequence
from pathlib import PurePath
from typing import Any, TypeVar

from msgspec.structs import replace

from salesdesk.desk import state
from salesdesk.desk.desk import Desk
from salesdesk.desk.edit import Edit
from salesdesk.desk.importing.file_memory import Scope, write_marks
from salesdesk.desk.importing.planning import make_plan, merged, revision_of
from salesdesk.desk.shop import read_documents
from salesdesk.desk.store.records import ORDERS, QUOTES, WORK_LOG, Records, RecordTable, documents
from salesdesk.exchange import FileType, Guesser, ImportPlan, Layout, Reading, Unanswered
from salesdesk.model.checks import MOST_PRODUCTS
from salesdesk.model.history import Quote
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
) -> ImportPlan[Any]:
    """What an import would do now. Nothing is changed, and no lock is held."""
    return desk.read(make_plan, reading, scope, desk.clock(), desk.solution_for, progress)


def check_answered(plan: ImportPlan[Any]) -> None:
    if questions := plan.unanswered:
        asked = " ".join(question.text for question in questions)
        message = tr(
            "{source}: nothing was imported. {asked}", source=plan.reading.source, asked=asked
        )
        raise Unanswered(message, questions)


def current_plan(
    edit: Edit, desk: Desk, previewed: ImportPlan[Any], scope: Scope
) -> ImportPlan[Any]:
    """The preview, or if the desk has changed since, a new plan that is made outside the lock."""
    plan = previewed
    if (revision := revision_of(edit.records)) != previewed.revision:
        plan = edit.outside_lock(
            revision, lambda: preview_import(desk, previewed.reading, scope=scope)
        )
    check_answered(plan)
    return plan


def run_import(
    edit: Edit, desk: Desk, previewed: ImportPlan[Any], progress: Progress = unwatched
) -> ImportPlan[Any]:
    """An action. If `progress` cancels it, nothing is stored."""
    plan = current_plan(edit, desk, previewed, "import")
    store_plan(edit, plan, progress)
    return plan


def store_plan(edit: Edit, plan: ImportPlan[Any], progress: Progress = unwatched) -> None:
    reading = plan.reading
    changed = [item.record for item in plan.items if item.effect != "unchanged"]
    if reading.file_type == "orders":
        _store_orders(edit, plan, changed)
    elif reading.file_type == "quotes":
        _store(edit, QUOTES, changed, lambda quote: quote.number, progress)
    else:
        _store(edit, WORK_LOG, changed, lambda work: work.key, progress)
    if reading.file_type != "production" and "product" in reading.columns:
        _remember_parts(edit.records, changed)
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


def _remember_parts(records: Records, imported: Sequence[Order | Quote]) -> None:
    """The latest ones, to offer when a line is typed."""
    names = [line.product for each in reversed(imported) for line in each.inquiry.lines]
    names += records.get(state.PARTS, state.PARTS_KEY) or ()
    records.put(state.PARTS, state.PARTS_KEY, tuple(dict.fromkeys(names))[:MOST_PRODUCTS] or None)


def _store_orders(edit: Edit, plan: ImportPlan[Order], changed: list[Order]) -> None:
    orders = merged(edit.scenario, edit.orders, changed, plan)
    for reference, order in plan.renamed.items():
        if order.status != "open":
            edit.forget(reference)
            edit.records.put(ORDERS, order.reference, order)
    edit.orders = orders
    new = [item.record for item in plan.items if item.effect == "new"]
    matched = [order for order in (*changed, *plan.closed) if order.reference in plan.matched]
    for order in (*matched, *plan.renamed.values(), *new):
        if order.quote and (won := edit.records.get(QUOTES, order.quote)):
            # It may have come back after it was delivered.
            won = replace(won, delivered_at=None, days_late=None) if order in new else won
            edit.records.put(QUOTES, won.number, replace(won, order=order.number))
    for order in plan.closed:
        edit.retire(order)
    write_marks(edit.records, {**{order.reference: True for order in new}, **plan.left})


def _store(
    edit: Edit, table: RecordTable[T], records: list[T], key: Callable[[T], str], progress: Progress
) -> None:
    for start in range(0, len(records), _BATCH):
        progress(start / len(records))
        edit.records.put_many(table, {key(each): each for each in records[start : start + _BATCH]})
