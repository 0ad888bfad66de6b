"""Routes from what an owner knows: what share of the orders goes to each machine, or goes out."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from salesdesk.model.centres import WorkCentre
from salesdesk.model.checks import MOST_ROUTES, check_text, refuse
from salesdesk.model.processing import HIGHEST_CV
from salesdesk.model.routes import Route, RouteStep
from salesdesk.support.i18n import tr

_LONGEST_NAME = 60
_DUST = 1e-9


@dataclass(frozen=True)
class CentreAnswers:
    """`hours` is for a typical order, among the `share` of all orders that come here."""

    centre: WorkCentre
    hours: float
    share: float = 1.0

    def __post_init__(self) -> None:
        _check_share(self.centre.name, self.share)
        if self.hours <= 0:
            raise refuse(self.centre.name, tr("say how many hours an order takes there"))


@dataclass(frozen=True)
class WaitAnswers:
    """In working days. A `longest` of 0 stands for a wait that never varies."""

    name: str
    usual: float
    longest: float = 0.0
    share: float = 1.0
    before: str = ""
    """The centre before which it goes out. Empty for after them all."""

    def __post_init__(self) -> None:
        check_text(tr("The wait's name"), self.name, required=True)
        _check_share(self.name, self.share)
        if self.usual <= 0:
            raise refuse(self.name, tr("say how many days it usually takes"))
        if 0 < self.longest < self.usual:
            raise refuse(self.name, tr("“at worst” cannot be fewer days than “usually”"))

    @property
    def step(self) -> RouteStep:
        # The worst that people remember lies about two deviations above the mean.
        cv = max(self.longest / self.usual - 1, 0.0) / 2
        return RouteStep(wait=self.name, days=self.usual, cv=min(round(cv, 4), HIGHEST_CV))


def route_mix(
    centres: Sequence[CentreAnswers],
    material: WaitAnswers | None,
    outside: Sequence[WaitAnswers],
    hours_a_day: float,
) -> list[tuple[Route, float]]:
    """Material, then the centres in their order, with outside work between. Each with its share.

    Each centre that only some orders need gets a route without the other such, if need be with a
    share of 0: the shares do not tell whether there is plain turning, but a rep will want it.
    """
    if not centres:
        raise refuse(tr("Machines"), tr("name at least one"))
    if (total := sum(each.share for each in centres)) < 1 - _DUST:
        cause = tr("every order needs a machine, but the shares add up to only {total:.0%}")
        raise refuse(tr("Share of orders"), cause.format(total=total))
    work = [RouteStep(at=each.centre.name, days=each.hours / hours_a_day) for each in centres]
    places = {step.at: float(n) for n, step in enumerate(work)}
    place = {step: places[step.at] for step in work}
    place |= {each.step: places.get(each.before, len(work)) - 0.5 for each in outside}

    def in_turn(*steps: RouteStep) -> list[RouteStep]:
        return [*([material.step] if material else []), *sorted(steps, key=place.__getitem__)]

    found = [
        (in_turn(*steps, *sent_out), share * share_out)
        for steps, share in _combinations(work, [each.share for each in centres])
        for sent_out, share_out in _combinations(
            [w.step for w in outside], [w.share for w in outside]
        )
    ]
    found.sort(key=lambda each: -each[1])
    always = [step for step, each in zip(work, centres, strict=True) if each.share == 1]
    always += [each.step for each in outside if each.share == 1]
    for steps in (in_turn(step, *always) for step in work if step not in always):
        if len(found) < MOST_ROUTES and all(steps != other for other, _ in found):
            found.append((steps, 0.0))
    common = set.intersection(*(set(steps) for steps, _ in found))
    routes = []
    for number, (steps, share) in enumerate(found, 1):
        # A rep picks a route by its name, so it says all the machines where that fits.
        in_full = " + ".join(step.name for step in steps if step.at or step not in common)
        in_short = " + ".join(step.name for step in steps if step not in common) or tr("Standard")
        names = in_full, in_short, tr("Route {n}", n=number)
        name = next(each for each in names if len(each) <= _LONGEST_NAME)
        routes.append((Route(name, tuple(steps)), round(share, 9)))
    return routes


def _check_share(name: str, share: float) -> None:
    if not 0 < share <= 1:
        raise refuse(name, tr("the share of orders must be above 0 and at most 100%"))


def _combinations(
    steps: Sequence[RouteStep], shares: Sequence[float]
) -> list[tuple[tuple[RouteStep, ...], float]]:
    """Few sets of steps that give each step its share, and overlap no more than they must.

    The shares are laid end to end round a circle of length 1. A point on it is an order, which
    takes the steps that lie over it. So 70% and 60% become 40% first, 30% both and 30% second.
    """
    starts = [0.0, *accumulate(shares)]
    cuts = sorted({round(start % 1, 9) for start in starts} | {1.0})
    found: dict[tuple[RouteStep, ...], float] = {}
    for low, high in pairwise(cuts):
        arcs = zip(steps, starts, shares, strict=False)
        taken = tuple(s for s, start, share in arcs if ((low + high) / 2 - start) % 1 < share)
        found[taken] = found.get(taken, 0.0) + high - low
    return list(found.items())
