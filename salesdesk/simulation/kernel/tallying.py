"""What both loops count."""

from salesdesk.simulation.kernel.layout import SAME_TIME, Ledger
from salesdesk.support.arrays import Record
from salesdesk.support.compiling import inlined


@inlined
def count_delivery(ledger: Ledger, stream: Record, order: Record, finish: float) -> None:
    tally, days_late = ledger.tallies[stream["class"]], max(finish - order["due"], 0.0)
    tally["delivered"] += 1
    tally["on_time"] += days_late <= SAME_TIME
    tally["days_late"] += days_late
    tally["revenue"] += stream["true_revenue"]
    tally["late_cost"] += stream["true_late_cost"] * days_late
    tally["on_time_chances"] += order["on_time_chance"]
    row = order["observed"]
    while row:
        ledger.observations[row]["on_time"] = days_late <= SAME_TIME
        row = ledger.observations[row]["earlier"]


@inlined
def is_observed(ledger: Ledger, now: float) -> bool:
    """Whether to observe the book after this booking. The low digits of the time are the dice."""
    state, every = ledger.states[0], ledger.observe_every
    has_room = state["observations"] + state["count"] < len(ledger.observations)
    return bool(every and has_room and int(now * 2.0**30) % every == 0)


@inlined
def observe(
    ledger: Ledger, stream: Record, order: Record, chance: float, true_finish: float, now: float
) -> None:
    """`true_finish` is when the order would really be done if no other were ever booked."""
    state = ledger.states[0]
    state["observations"] += 1
    row = ledger.observations[state["observations"]]
    row["class"], row["at_booking"] = stream["class"], order["booked"] == now
    row["chance"], row["days_left"] = chance, order["due"] - now
    row["undisturbed"], row["on_time"] = true_finish <= order["due"] + SAME_TIME, -1
    row["earlier"], order["observed"] = order["observed"], state["observations"]
