"""What both loops count."""

from salesdesk.simulation.kernel.layout import SAME_TIME, RunTotals
from salesdesk.support.arrays import Record
from salesdesk.support.compiling import llvm_inline


@llvm_inline
def count_delivery(ledger: RunTotals, stream: Record, order: Record, finish: float) -> None:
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


@llvm_inline
def count_order(
    ledger: RunTotals, stream: Record, order: Record, quoted: Record, lead_time: float, now: float
) -> None:
    tally = ledger.tallies[stream["class"]]
    tally["won"] += 1
    tally["lead_days"] += quoted["lead_time"]
    order["due"], order["asked"] = now + lead_time, quoted["at"]
    order["on_time_chance"], order["observed"] = quoted["on_time_chance"], quoted["observed"]


@llvm_inline
def note_quote(quoted: Record, lead_time: float, chance: float, now: float) -> None:
    quoted["at"], quoted["lead_time"] = now, lead_time
    quoted["on_time_chance"], quoted["observed"] = chance, 0


@llvm_inline
def is_observed(ledger: RunTotals, now: float) -> bool:
    """Whether to observe the book after this booking. The low digits of the time are the dice."""
    state, every = ledger.states[0], ledger.observe_every
    has_room = state["observations"] + state["count"] + 1 < len(ledger.observations)
    return bool(every and has_room and int(now * 2.0**30) % every == 0)


@llvm_inline
def observe(
    ledger: RunTotals,
    stream: Record,
    owner: Record,
    as_quoted: bool,
    chance: float,
    days_left: float,
    true_days: float,
) -> None:
    """`owner` is an order or a quote. It would really take `true_days` with no later orders."""
    state = ledger.states[0]
    state["observations"] += 1
    row = ledger.observations[state["observations"]]
    row["class"], row["as_quoted"] = stream["class"], as_quoted
    row["chance"], row["days_left"] = chance, days_left
    row["undisturbed"], row["on_time"] = true_days <= days_left + SAME_TIME, -1
    row["earlier"], owner["observed"] = owner["observed"], state["observations"]
