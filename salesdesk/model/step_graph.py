"""Steps that branch and join. Here a step is known by its index, from 0.

A step's predecessors always stand before it, so one pass in either direction sees a whole path.
"""

from collections.abc import Container, Hashable, Iterable, Sequence
from datetime import datetime
from typing import TypeVar

from msgspec.structs import replace

from salesdesk.model.routes import BaseStep, Step, tidy
from salesdesk.support.i18n import tr

AnyStep = TypeVar("AnyStep", bound=BaseStep)


def predecessors(steps: Sequence[BaseStep]) -> list[tuple[int, ...]]:
    """By step. Transit follows every branch."""
    before: list[tuple[int, ...]] = []
    for index, step in enumerate(steps):
        if isinstance(step, Step) and step.transit:
            before.append(tuple(sorted(set(range(index)).difference(*before))))
        elif step.after is None:
            before.append((index - 1,) if index else ())
        else:
            before.append(tuple(sorted({number - 1 for number in step.after})))
    return before


def successors(steps: Sequence[BaseStep]) -> list[list[int]]:
    following: list[list[int]] = [[] for _ in steps]
    for index, before in enumerate(predecessors(steps)):
        for earlier in before:
            following[earlier].append(index)
    return following


def is_chain(steps: Sequence[BaseStep]) -> bool:
    return all(s.after is None or s.after == ((i,) if i else ()) for i, s in enumerate(steps))


def with_ancestors(steps: Sequence[BaseStep], chosen: Iterable[int]) -> set[int]:
    found = set(chosen)
    for index, before in reversed(list(enumerate(predecessors(steps)))):
        if index in found:
            found.update(before)
    return found


def with_descendants(steps: Sequence[BaseStep], chosen: Iterable[int]) -> set[int]:
    found = set(chosen)
    for index, before in enumerate(predecessors(steps)):
        if not found.isdisjoint(before):
            found.add(index)
    return found


def days_after(steps: Sequence[BaseStep], days: Sequence[float]) -> list[float]:
    """By step, the longest path that follows it. Its due date is the order's less that."""
    later = [0.0] * len(steps)
    for index, before in reversed(list(enumerate(predecessors(steps)))):
        for earlier in before:
            later[earlier] = max(later[earlier], days[index] + later[index])
    return later


def longest_path(steps: Sequence[BaseStep], days: Sequence[float]) -> float:
    return max(own + later for own, later in zip(days, days_after(steps, days), strict=True))


def branches(steps: Sequence[BaseStep]) -> list[list[int]]:
    """The steps as chains. Where they part or meet, the first branch carries on."""
    found: list[list[int]] = []
    ending_at: dict[int, list[int]] = {}
    for index, before in enumerate(predecessors(steps)):
        chain = next((ending_at.pop(earlier) for earlier in before if earlier in ending_at), None)
        if chain is None:
            found.append(chain := [])
        chain.append(index)
        ending_at[index] = chain
    return found


def linked(nodes: Iterable[tuple[Hashable, AnyStep, Iterable[Hashable]]]) -> tuple[AnyStep, ...]:
    """From each step's key, the step, and the keys of those that it follows.

    A key that is not among the earlier steps is passed over.
    """
    numbers: dict[Hashable, int] = {}
    steps: list[AnyStep] = []
    for key, step, before in nodes:
        after = tuple(sorted({numbers[each] for each in before if each in numbers}))
        implied = after == ((len(steps),) if steps else ()) or getattr(step, "transit", False)
        stated = None if implied else after
        steps.append(step if stated == step.after else replace(step, after=stated))
        numbers[key] = len(steps)
    return tuple(steps)


def side_by_side(groups: Iterable[Sequence[AnyStep]]) -> tuple[AnyStep, ...]:
    return linked(
        ((group, index), steps[index], [(group, earlier) for earlier in before])
        for group, steps in enumerate(groups)
        for index, before in enumerate(predecessors(steps))
    )


def only(steps: Sequence[AnyStep], kept: Container[int]) -> tuple[AnyStep, ...]:
    """What followed a step that is left out follows that step's predecessors."""
    before: list[set[int]] = []
    for direct in predecessors(steps):
        before.append({each for one in direct for each in ({one} if one in kept else before[one])})
    return linked((i, step, before[i]) for i, step in enumerate(steps) if i in kept)


def leading_waits(steps: Sequence[BaseStep]) -> set[int]:
    """Those that no work comes before."""
    work = (index for index, step in enumerate(steps) if not step.wait)
    return set(range(len(steps))) - with_descendants(steps, work)


def in_lots(
    steps: Sequence[Step], chosen: Iterable[int], pieces: float, lots: int
) -> tuple[Step, ...]:
    """The chosen steps once for each lot, with its own set-ups. They share their leading waits."""
    copied, before = set(chosen) - leading_waits(steps), predecessors(steps)
    each, more = divmod(pieces, lots) if float(pieces).is_integer() else (pieces / lots, 0)
    places = [(index, 0) for index in range(len(steps)) if index not in copied]
    places += [(index, lot) for lot in range(lots) for index in copied]
    # Lot by lot, where the last of them stood, so that each reads as a chain.
    last = max(copied)
    places.sort(key=lambda at: (last, at[1], at[0]) if at[0] in copied else (at[0], 0, 0))

    def node(index: int, lot: int) -> tuple[Hashable, Step, list[Hashable]]:
        step, count = steps[index], each + (lot < more)
        if index not in copied:
            return (index, 0), step, [(one, n) for one in before[index] for n in range(lots)]
        hours = tidy(step.setup_hours + (step.hours - step.setup_hours) * count / pieces)
        follows: list[Hashable] = [(one, lot * (one in copied)) for one in before[index]]
        return (index, lot), replace(step, hours=hours, pieces=count), follows

    return linked(node(*place) for place in places)


def with_material(steps: Sequence[Step], ready: datetime) -> tuple[Step, ...]:
    """No work starts before the date. It replaces a first wait, and others of that name."""
    first, before, leading = steps[0], predecessors(steps), leading_waits(steps)
    replaced = {i for i in leading if not before[i] and steps[i].wait == first.wait}
    material = Step(wait=first.wait or tr("Material"), until=ready, id=first.id * bool(first.wait))
    follows_it = with_descendants(steps, replaced)
    nodes: list[tuple[Hashable, Step, Iterable[Hashable]]] = [(-1, material, ())]
    for index, step in enumerate(steps):
        if index not in replaced:
            starts_work = not step.wait and index not in follows_it and leading >= {*before[index]}
            needs_it = starts_work or not replaced.isdisjoint(before[index])
            nodes.append((index, step, [*before[index], *[-1] * needs_it]))
    return linked(nodes)
