"""Scripted trainees. Each is a function from a call to a decision."""

from msgspec.structs import replace

from salesdesk.training.game import Game
from tests.shops import backlog_of, solved


def started(lesson, mode="coached"):
    return Game.start(lesson, mode, known=solved(replace(lesson.shop, orders=())))


def play(lesson, trainee):
    return played_on(started(lesson), trainee)


def played_on(game, trainee, answers=None):
    """To the end, or until so many inquiries are answered."""
    while not game.finished and game.answered != answers:
        game.run()
        if game.call:
            game.decide(trainee(game.call))
    return game


def follows_advice(call):
    return call.as_advised()


def says_tomorrow(call):
    return call.ask(0) if call.negotiation else call.quote(call.advice.quoter.dates[1])


def never_declines(call):
    if call.advice.best:
        return call.as_advised()
    return call.quote(backlog_of(call.advice.situation).mean_finish[-1] + 1.7)


def never_overtakes(call):
    backlog = backlog_of(call.advice.situation)
    return call.quote(max(backlog.mean_finish[-1] + 1.7, backlog.due_in.max(initial=0)))


def never_charges(call):
    return call.ask(0) if call.negotiation else call.as_advised()


def ignores_breakdowns(call):
    backlog = backlog_of(call.advice.situation)
    if not backlog.downtime:
        return call.as_advised()
    return call.quote(backlog.mean_finish[-1] - backlog.downtime + 1.7)


def never_works_overtime(call):
    return call.refuse() if call.negotiation else call.as_advised()


def days_off_the_advice(days):
    def trainee(call):
        if call.negotiation or not call.advice.best:
            return call.as_advised()
        return call.quote(call.advice.best.lead_time + days)

    return trainee
