"""What an import of orders says about their due dates."""

from salesdesk.exchange import ImportPlan, facts_of
from salesdesk.model.orders import Order
from salesdesk.support.i18n import tr, trn


def add_date_notes(plan: ImportPlan[Order], redated: int) -> None:
    if redated:
        note = trn(
            "{n} order gets the file's due date in place of the one on the desk.",
            "{n} orders get the file's due date in place of the one on the desk.",
            redated,
        )
        plan.notes.insert(0, note)
    if plan.items and "reference" not in plan.reading.columns:
        note = tr("No column holds references, so they were made from customer and due date.")
        plan.notes.append(note)
    if plan.undated and (plan.items or plan.closed):
        plan.notes.insert(0, _on_undated(plan))
    elif plan.undated:
        plan.notes[0] = tr("No row could be imported.") + f" {_on_undated(plan)}"


def _on_undated(plan: ImportPlan[Order]) -> str:
    reading, undated = plan.reading, plan.undated
    if reading.choices.quote_dates:
        return trn(
            "{n} order had no due date, and the desk quoted one.",
            "{n} orders had no due date, and the desk quoted one for each.",
            undated,
        )
    if any(facts_of(entry).days for entry in reading.entries):
        return trn("{n} open order has no due date.", "{n} open orders have no due date.", undated)
    return trn(
        "The file holds {n} order, but no due dates.",
        "The file holds {n} orders, but no due dates.",
        len(reading.entries),
    )
