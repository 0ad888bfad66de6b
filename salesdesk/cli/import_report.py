"""What `import`, `link` and `sync` print about a plan."""

from collections.abc import Sequence
from typing import Any, get_args

from salesdesk.cli.orders import describe_in_full, due_text, print_orders
from salesdesk.desk.importing.actions import counted
from salesdesk.desk.importing.differences import differences
from salesdesk.desk.importing.read_back import (
    Totals,
    Wording,
    examples,
    spelled_out,
    totals_of,
    totals_text,
)
from salesdesk.exchange import Effect, ImportPlan, Question, Unanswered, row_list, row_meanings
from salesdesk.model.orders import Order
from salesdesk.model.scenario import Scenario
from salesdesk.model.working_time import Promise, WorkingTime
from salesdesk.support.errors import InputError

_MOST_ANSWERS_SHOWN = 8


def describe_plan(plan: ImportPlan[Any], scenario: Scenario) -> dict[str, Any]:
    reading = plan.reading
    result = {
        "kind": reading.file_type,
        "row_is": "quote"
        if (reading.file_type, reading.row_is) == ("quotes", "order")
        else reading.row_is,
        "totals": _describe_totals(totals_of(plan, scenario.time), reading.file_type),
        "notes": plan.notes,
        "questions": describe_questions(plan.questions),
        "read": plan.read,
        "rows_read": reading.rows_read,
        **{effect: plan.count(effect) for effect in get_args(Effect)},
        "closed": len(plan.closed),
        "further_lines": [{"row": row, "of": first} for row, first in plan.further_lines.items()],
        "skipped": [{"row": row, "reason": reason} for row, reason in plan.skipped],
        "columns": reading.columns,
        "unused_columns": reading.unused_columns,
    }
    if reading.file_type == "orders":
        result["orders"] = [_describe_item(plan, *item, scenario) for item in plan.items]
        result["leaving"] = [
            {"reference": order.reference, "reason": leaving_reason(plan, order)}
            for order in plan.closed
        ]
        result["matched"] = [{"reference": new, "was": old} for new, old in plan.matched.items()]
    return result


def _describe_totals(totals: Totals, file_type: str) -> dict[str, object]:
    first, last = (day and day.isoformat() for day in (totals.first, totals.last))
    if file_type == "quotes":
        return {
            "quotes": totals.orders,
            "value": totals.value,
            "first_day": first,
            "last_day": last,
        }
    hours = {"hours": totals.hours, "hours_by_centre": totals.hours_by_centre}
    if file_type == "production":
        return {"jobs": totals.orders, **hours, "first_day": first, "last_day": last}
    counts = {"open_orders": totals.orders, "deliveries": totals.records}
    return {**counts, **hours, "value": totals.value, "first_due": first, "last_due": last}


def leaving_reason(plan: ImportPlan[Order], order: Order) -> str:
    if order.reference in plan.gone:
        return "gone"
    return "shipped" if order.status == "finished" else "cancelled"


def describe_questions(questions: Sequence[Question]) -> list[dict[str, Any]]:
    return [
        {
            "about": question.about,
            "question": question.text,
            "examples": question.examples,
            "blocking": question.blocking,
            "option": str(next(iter(question.all_answers), "--column FIELD=COLUMN")),
            "answers": [{"option": str(a), "meaning": a.label} for a in question.all_answers],
        }
        for question in questions
    ]


def with_options(error: InputError) -> InputError:
    """The error, with the options that answer its questions if it has any."""
    if not isinstance(error, Unanswered):
        return error
    options = (
        " or ".join(map(str, each.all_answers[:_MOST_ANSWERS_SHOWN])) for each in error.questions
    )
    listed = "; ".join(each or "--column FIELD=COLUMN" for each in options)
    return InputError(f"{error} Answer with {listed}.")


def print_plan(plan: ImportPlan[Any], result: dict[str, Any], time: WorkingTime) -> None:
    notes = list(plan.notes)
    if not plan.items and not plan.closed:
        print(notes.pop(0))
    if result.get("orders"):
        print_orders(result["orders"])
        print()
    for order in result.get("orders", ()):
        if order["changes"]:
            print(f"Changed {order['reference']}: {', '.join(order['changes'])}")
    for order in result.get("leaving", ()):
        print(f"Leaves the book: {order['reference']} ({order['reason']})")
    for row, first in plan.further_lines.items():
        print(f"Row {row} is a further line of row {first}")
    for skip in plan.skipped:
        print(f"Left out row {skip.row}: {skip.reason}")
    print("Columns:", ", ".join(f"{name}={heading}" for name, heading in result["columns"].items()))
    if result["unused_columns"]:
        print("Not used:", ", ".join(result["unused_columns"]))
    for note in notes:
        print(note)
    for question in plan.questions:
        print(f"Question: {question.text}")
        for answer in question.answers:
            print(f"  {answer}  {answer.label}".rstrip())
        for _, answers in question.by_value:
            print(f"  {answers[0]}")
        for _, answers in question.by_value[:1]:
            print("  Each may be:", ", ".join(each.value.rpartition("=")[2] for each in answers))
    _print_read_back(plan, time)
    further = len(plan.further_lines)
    counts = [f"{result[key]:,} {key}" for key in (*get_args(Effect), "closed") if result[key]]
    print(
        f"Rows read: {result['rows_read']:,} = {counted(result['kind'], len(plan.items))} + "
        f"{further:,} further {'line' if further == 1 else 'lines'} + "
        f"{len(plan.skipped):,} left out." + (f" {', '.join(counts)}." if counts else "")
    )


def _print_read_back(plan: ImportPlan[Any], time: WorkingTime) -> None:
    reading = plan.reading
    words = Wording(lambda n: f"{round(n, 1):,.10g}", "{:,.2f}".format, str)
    if reading.choices.layout.is_new and plan.items:
        print(f"One row is {row_meanings(reading.file_type)[reading.row_is]}. For example:")
        for item, rows in examples(plan):
            numbers = f"Row{'s' * (len(rows) > 1)} {row_list(rows)}"
            print(f"  {numbers}: {spelled_out(item.record, time, words)}")
    if plan.items:
        print(
            totals_text(totals_of(plan, time), reading.file_type, words).replace(" · ", "; ") + "."
        )


def _describe_item(
    plan: ImportPlan[Order], row: int, order: Order, effect: Effect, scenario: Scenario
) -> dict[str, object]:
    def show(due: Promise) -> str:
        return str(due.day) if due.day else due_text(due, scenario.time)

    before, asked = plan.before.get(row), order.inquiry
    return describe_in_full(order, scenario) | {
        "revenue": asked.revenue,
        "price": asked.price,
        "state": effect,
        "row": row,
        "changes": differences(before, order, scenario, show) if before else [],
    }
