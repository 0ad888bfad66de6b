"""An order: its steps, and how far each of them has come."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from functools import cached_property
from itertools import count
from typing import Any, Literal, NamedTuple

from msgspec.structs import replace

from salesdesk.model import step_graph
from salesdesk.model.checks import Frozen, check_text, refuse
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.routes import Step
from salesdesk.model.working_time import Promise
from salesdesk.support.i18n import tr

FIRST_NUMBER = 1001

OrderStatus = Literal["open", "held", "finished", "cancelled"]


class PieceCount(Frozen, frozen=True):
    """ "28 of 40 done", when the step had been worked on for `days`."""

    done: float
    of: float
    days: float


class StepState(Frozen, frozen=True, kw_only=True):
    done: bool = False
    started_at: datetime | None = None
    """None unless it is under way."""
    start_stated: bool = False
    """Somebody said that it started. Otherwise the desk only takes that for granted."""
    machine: int = 1
    """Which of its centre's machines it is running on, from 1."""
    days_before: float = 0.0
    """Work put into it before it was taken off a machine."""
    probably_started_at: datetime | None = None
    """Earlier than `started_at`, where the finish before it was recorded long after the fact."""
    confirmed_at: datetime | None = None
    """When a rep last said that it was still under way."""
    pieces: PieceCount | None = None


UNTOUCHED, DONE = StepState(), StepState(done=True)


class DoneStep(Frozen, frozen=True, kw_only=True):
    step: int
    """The step's id."""
    started_at: datetime | None = None
    finished_at: datetime
    days_worked: float | None = None
    """None where the start or the finish was not recorded when it happened."""
    start_stated: bool = False


class Hold(Frozen, frozen=True):
    """No step starts until a rep lifts it. The forecast expects that at `until`."""

    until: datetime
    reason: str = ""


class Operation(NamedTuple):
    """One step of one order, as it stands."""

    number: int
    """Its place among the order's steps, from 1. An edit may change that, but never `id`."""
    id: int
    step: Step
    state: StepState
    after: tuple[int, ...]
    """The indexes of its predecessors."""

    @property
    def running(self) -> bool:
        return self.state.started_at is not None and not self.step.wait

    @property
    def uncounted(self) -> Step:
        """The step without its set-up and the pieces that have been counted as done."""
        step, pieces = self.step, self.state.pieces
        if pieces is None or step.wait:
            return step
        hours = (step.hours - step.setup_hours or step.hours) * (1 - pieces.done / pieces.of)
        return replace(step, hours=hours, setup_hours=0.0)

    @property
    def counted_days(self) -> float:
        return self.state.pieces.days if self.state.pieces else 0.0


class Order(Frozen, frozen=True, kw_only=True, dict=True):
    """An order, or one delivery of an order that has several.

    A step is done or under way only if all its predecessors are done.
    """

    reference: str
    inquiry: Inquiry
    due: Promise
    booked_at: datetime
    status: OrderStatus = "open"
    surcharge: float = 0.0
    quote: str | None = None
    """The number of the quote that it came from."""
    held_until: datetime | None = None
    """For the slot that a quote holds."""
    finished_at: datetime | None = None
    """When it left the shop."""
    days_late: float | None = None
    states: tuple[tuple[int, StepState], ...] = ()
    """By id, of the steps that are not `UNTOUCHED`."""
    done: tuple[DoneStep, ...] = ()
    """The ends that were recorded. A step that was done again has two."""
    delivery: int = 0
    """From 1, where the order has several."""
    hold: Hold | None = None
    first_due: Promise | None = None
    """What was promised first, once it has been given another date."""

    def __post_init__(self) -> None:
        check_text("reference", self.reference, required=True)

    @property
    def number(self) -> str:
        """The reference that all its deliveries share, which is that of the first."""
        reference = self.reference
        return reference.removesuffix(f"/{self.delivery}") if self.delivery > 1 else reference

    def redated(self, due: Promise) -> "Order":
        first = self.first_due or self.due
        return replace(self, due=due, first_due=None if first == due else first)

    @cached_property
    def operations(self) -> tuple[Operation, ...]:
        steps, states = self.inquiry.steps, dict(self.states)
        return tuple(
            Operation(n, step.id or n, step, states.get(step.id or n, UNTOUCHED), after)
            for n, step, after in zip(count(1), steps, step_graph.predecessors(steps))
        )

    @cached_property
    def current(self) -> tuple[Operation, ...]:
        """Those that are under way, or could begin."""
        every = self.operations
        return tuple(
            each
            for each in every
            if not each.state.done and all(every[index].state.done for index in each.after)
        )

    @property
    def present(self) -> Operation:
        """Where one step has to stand for the order: running work first, and waits last."""
        ranked = sorted(self.current, key=lambda each: (not each.running, bool(each.step.wait)))
        return ranked[0] if ranked else self.operations[-1]

    @property
    def now_at(self) -> str:
        """The centres and waits that its branches are at."""
        return ", ".join(dict.fromkeys(each.step.name for each in self.current))

    @property
    def running(self) -> bool:
        if not self.states or self.status != "open":
            return False
        return any(each.running for each in self.current)

    @property
    def shipped_at(self) -> datetime | None:
        if self.finished_at or not self.inquiry.steps[-1].transit:
            return self.finished_at
        return self.operations[-1].state.started_at

    @property
    def identified_steps(self) -> tuple[Step, ...]:
        """To edit, and hand to `with_steps`."""
        return tuple(replace(each.step, id=each.id) for each in self.operations)

    def operation(self, number: int) -> Operation:
        if not 1 <= number <= (count := len(self.operations)):
            raise refuse("step", tr("must be from 1 to {count}, the order's last", count=count))
        return self.operations[number - 1]

    def find(self, step_id: int) -> Operation | None:
        return next((each for each in self.operations if each.id == step_id), None)

    def ready_at(self, operation: Operation) -> datetime:
        """When its predecessors had ended, as far as that was recorded."""
        ends = {done.step: done.finished_at for done in self.done}
        before = (self.operations[index].id for index in operation.after)
        return max((ends[each] for each in before if each in ends), default=self.booked_at)

    def with_state(self, operation: Operation, **changes: Any) -> "Order":
        states = dict(self.states)
        states[operation.id] = replace(states.get(operation.id, UNTOUCHED), **changes)
        return self._with_states(states)

    def taken_off(self, operation: Operation, days_before: float) -> "Order":
        """The step queues again, with that much work in it."""
        state = StepState(days_before=days_before, pieces=operation.state.pieces)
        return self._with_states(dict(self.states) | {operation.id: state})

    def with_done(self, indexes: Iterable[int]) -> "Order":
        """Those steps and all before them are done, and no others."""
        done, states = step_graph.with_ancestors(self.inquiry.steps, indexes), {}
        for index, each in enumerate(self.operations):
            if index in done:
                states[each.id] = DONE
            elif not each.state.done and done.issuperset(each.after):
                states[each.id] = each.state
        return self._with_states(states)

    def at_step(self, number: int) -> "Order":
        """That step is next in its branch. Other branches stay as they are."""
        done = {each.number - 1 for each in self.operations if each.state.done}
        done.update(self.operation(number).after)
        return self.with_done(done - step_graph.with_descendants(self.inquiry.steps, [number - 1]))

    def with_steps(self, steps: Sequence[Step]) -> "Order":
        """A step keeps its state by its `id`, and one without is new.

        What is under way goes on, unless it has moved to another centre or must now wait.
        """
        old = {each.id: each for each in self.operations}
        fresh = count(max([*old, *(done.step for done in self.done)]) + 1)
        ids = [step.id or next(fresh) for step in steps]
        numbered = (
            replace(step, id=key * (key != n)) for n, key, step in zip(count(1), ids, steps)
        )
        states = {
            key: was.state
            for key, step in zip(ids, steps, strict=True)
            if (was := old.get(key))
            and (was.state.done or (was.step.at, not was.step.wait) == (step.at, not step.wait))
        }
        changed = replace(self, inquiry=replace(self.inquiry, steps=tuple(numbered)))
        changed = changed._with_states(states)
        done = (each.number - 1 for each in changed.operations if each.state.done)
        return changed.with_done(done).kept_open()

    def kept_open(self) -> "Order":
        """If an edit has left nothing to do, its last step is yet to be confirmed."""
        return self if self.current else self.at_step(len(self.operations))

    def _with_states(self, states: dict[int, StepState]) -> "Order":
        touched = sorted((key, state) for key, state in states.items() if state != UNTOUCHED)
        return replace(self, states=tuple(touched))
