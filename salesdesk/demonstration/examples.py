"""The inquiry and the negotiation that a demonstration shows, chosen for the shop at hand."""

from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from salesdesk.model.inquiry import make_inquiry
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.negotiation import Negotiation
from salesdesk.quoting.overdue_steps import stale_steps
from salesdesk.quoting.risk import Forecast
from salesdesk.quoting.situation import Situation
from salesdesk.support.progress import Progress, in_turn, part_of, unwatched
from salesdesk.training.game import Game
from salesdesk.training.lesson import Lesson

_FEWEST_ORDERS = 2
_TELLING_ORDERS = 6
_SIMULATED_INQUIRIES = 40
_DEADLINES_TRIED = 12
_CREDIBLE_CHANCE = 0.75
# A rush fee under this share of the margin makes a poor example.
_TRIFLE = 0.02


@dataclass(frozen=True, eq=False)
class Examples:
    inquiry: Advice
    haggler: Advice
    negotiation: Negotiation
    simulated_book: bool
    """The shop's own book was nearly empty, out of date, or had room for nobody."""


def choose_examples(situation: Situation, progress: Progress = unwatched) -> Examples:
    """Slow where the shop is sampled."""
    overdue = np.count_nonzero(situation.forecaster.due_in < 0)
    orders = len(situation.book.orders)
    usable = (
        orders >= _FEWEST_ORDERS
        and 2 * overdue < orders
        and not stale_steps(situation.scenario, situation.book, situation.now)
    )
    advices = _advices(situation) if usable else []
    simulated = not any(advice.best for advice in advices)
    if simulated:
        advices = _advices(_simulated_situation(situation, part_of(progress, 0.1, 0.5)))
    shown = max(advices, key=_instructive)
    hagglers = advices + _advices(shown.situation, largest=True)
    haggles = [
        (advice, terms)
        for advice, step in in_turn(hagglers, part_of(progress, 0.5, 1.0))
        for terms in _negotiations(advice, step)
    ]
    return Examples(shown, *max(haggles, key=lambda haggle: _telling(*haggle)), simulated)


def rows_around_offer(rows: list[Forecast], most: int) -> list[Forecast]:
    """The part of a timeline to show where it cannot scroll."""
    offer = next((index for index, each in enumerate(rows) if each.is_offer), 0)
    return rows[max(min(offer - most // 2, len(rows) - most), 0) :][:most]


def _instructive(advice: Advice) -> tuple[float, ...]:
    """Higher is better. With routes, an order with several steps shows more."""
    steps = min(len(advice.inquiry.steps), 3) if advice.best and advice.is_sampled else 0
    return steps, bool(advice.best and advice.delays(advice.best)), advice.expected_gain


def _telling(advice: Advice, terms: Negotiation) -> tuple[float, ...]:
    """Higher is better. A promise that can be kept comes first, even if it costs nothing."""
    offer = terms.offer
    if offer.on_time_probability < _CREDIBLE_CHANCE or offer.below_minimum:
        return False, offer.on_time_probability
    sooner = bool(advice.best and terms.deadline < advice.best.lead_time)
    priced = advice.rush_fee(terms) > _TRIFLE * advice.inquiry.revenue
    return True, not offer.harms_others, priced and sooner, sooner, terms.surcharge


def _advices(situation: Situation, *, largest: bool = False) -> list[Advice]:
    """For the most usual order of each class, or for the largest."""
    shop, advices = situation.scenario, []
    for customer_class in shop.classes:
        size, _ = max(customer_class.size_mix, key=lambda mix: mix[0 if largest else 1])
        advices.append(Advice(situation, make_inquiry(shop, customer_class.name, size=size)))
    return advices


def _negotiations(advice: Advice, progress: Progress) -> list[Negotiation]:
    deadlines = advice.deadlines
    tried = deadlines[:: -(-len(deadlines) // _DEADLINES_TRIED)]
    return [advice.terms_to_suggest(deadline) for deadline, _ in in_turn(tried.tolist(), progress)]


def _simulated_situation(situation: Situation, progress: Progress) -> Situation:
    """A moment at which the desk's shop has about as many orders as fit on a slide."""
    shop = replace(situation.scenario, orders=())
    rate = sum(customer_class.arrival_rate for customer_class in shop.classes)
    count = int(np.clip(1000 * rate, 1, _SIMULATED_INQUIRIES))
    lesson = Lesson(title="-", seed=1, inquiries=count, start=situation.now, shop=shop)
    game = Game.start(lesson, known=situation.solution)
    while not game.finished:
        progress(game.answered / count)
        game.run()
        if game.call:
            game.decide(game.call.as_advised())
    decisions = game.record.you.decisions
    quoted = [each.customer for each in decisions if each.terms] or [0]
    moments = map(game.situation_before, quoted)
    found = min(moments, key=lambda each: abs(len(each.book.orders) - _TELLING_ORDERS))
    return Situation.at(situation.solution, found.book, found.now)
