"""Orders as the formats before 3 stored them: with one present step, not a state for each."""

from typing import Any

_OF_THE_PRESENT_STEP = "started_at", "machine", "days_before", "probably_started_at", "confirmed_at"


def upgraded_order(stored: Any) -> Any:
    """From the decoded JSON or TOML. What is no such order is left for its reader to refuse."""
    if not isinstance(stored, dict) or "states" in stored:
        return stored
    order = dict(stored)
    step, worked = order.pop("step", 1), order.pop("days_worked", None)
    present = {key: order.pop(key) for key in _OF_THE_PRESENT_STEP if key in order}
    inquiry = order.get("inquiry")
    steps = inquiry.get("steps") if isinstance(inquiry, dict) else None
    if type(step) is not int or not 1 <= step <= (len(steps) if isinstance(steps, list) else 1):
        return stored
    if not steps and "finished_at" in order:
        # One job on one machine kept its times on the order itself.
        times = {"started_at": present.get("started_at"), "days_worked": worked}
        order["done"] = [{"step": 1, "finished_at": order["finished_at"], **times}]
    states = [[number, {"done": True}] for number in range(1, step)]
    return order | {"states": [*states, [step, present]] if present else states}
