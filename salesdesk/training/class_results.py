"""Several reps' games on the same calls: who decided best, and where they disagreed."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from salesdesk.model.checks import fold
from salesdesk.quoting.solution import Solution
from salesdesk.support.progress import Progress
from salesdesk.training.debrief import Debrief, said_lead_time
from salesdesk.training.game import Game
from salesdesk.training.kept import SavedGame
from salesdesk.training.mistakes import Mistake, mistake_of
from salesdesk.training.record import Decision, GameRecord

_MOST_DIVIDED = 3


class AnsweredCall(NamedTuple):
    first: Decision
    judged: Decision
    """Of the call's decisions, the dearest mistake, or else the first."""
    mistake: Mistake | None
    given_up: float


@dataclass(frozen=True)
class RepResult:
    name: str
    game: SavedGame
    calls: list[AnsweredCall]
    """As many as they have answered."""

    @property
    def good(self) -> int:
        return sum(call.mistake is None for call in self.calls)

    @property
    def given_up(self) -> float:
        return sum(call.given_up for call in self.calls)

    @property
    def score(self) -> float | None:
        return Debrief(self.game.record).shown_score if self.game.record.finished else None


class ClassResults:
    """`reps` stand in rank order: most good calls, then least given up. Luck plays no part."""

    def __init__(self, games: Sequence[SavedGame]) -> None:
        self.lesson, self.customers = games[0].record.lesson, games[0].record.sample.customers
        names = [game.record.trainee or game.path.stem for game in games]
        counts = Counter(map(fold, names))
        reps = [
            RepResult(game.path.stem if counts[fold(name)] > 1 else name, game, _calls(game.record))
            for name, game in zip(names, games, strict=True)
        ]
        self.reps = sorted(reps, key=self._standing)

    def rank(self, rep: RepResult) -> int:
        """From 1. Equals share a rank."""
        return 1 + sum(self._standing(each) < self._standing(rep) for each in self.reps)

    def answers_to(self, number: int) -> list[tuple[RepResult, AnsweredCall]]:
        """The earliest date first, and refusals last."""
        found = [(rep, rep.calls[number]) for rep in self.reps if number < len(rep.calls)]
        return sorted(found, key=lambda pair: self._said(*pair))

    @property
    def divided(self) -> list[int]:
        """The calls on which the most reps differed from the majority, and then the dearest."""

        def division(number: int) -> tuple[int, float]:
            answers = self.answers_to(number)
            verdicts = Counter(call.mistake for _, call in answers)
            dissent = len(answers) - max(verdicts.values(), default=0)
            return dissent, sum(call.given_up for _, call in answers)

        found = {number: division(number) for number in range(len(self.customers))}
        split = (number for number in found if found[number][0])
        return sorted(split, key=found.__getitem__, reverse=True)[:_MOST_DIVIDED]

    def games(self, known: Solution | None, progress: Progress) -> dict[Path, Game]:
        """To look back at their timelines. The shop is solved once at most."""
        games = {}
        for path, record in (rep.game for rep in self.reps):
            games[path] = Game.resume(record, known, progress)
            known = games[path].solution
        return games

    def _standing(self, rep: RepResult) -> tuple[int, float]:
        return -rep.good, round(rep.given_up, self.lesson.shop.money_decimals)

    @staticmethod
    def _said(rep: RepResult, call: AnsweredCall) -> float:
        terms, record = call.first.terms, rep.game.record
        return said_lead_time(record, call.first.customer, terms) if terms else float("inf")


def by_lesson(games: Iterable[SavedGame]) -> list[ClassResults]:
    """Only games with the same shop and callers can be compared. The largest group is first."""
    groups: dict[object, list[SavedGame]] = {}
    for game in games:
        lesson, customers = game.record.lesson, game.record.sample.customers
        # Computers may differ in the last digit of a drawn time.
        callers = tuple((each.inquiry.customer, round(each.arrives, 6)) for each in customers)
        groups.setdefault((lesson.title, lesson.shop, lesson.breakdowns, callers), []).append(game)
    return [ClassResults(each) for each in sorted(groups.values(), key=len, reverse=True)]


def _calls(record: GameRecord) -> list[AnsweredCall]:
    calls = []
    for number in range(record.you.answered):
        made = [each for each in record.you.decisions if each.customer == number]
        wrong = [each for each in made if mistake_of(record, each)]
        judged = max(wrong, key=lambda each: each.given_up, default=made[0])
        given_up = sum(each.given_up for each in made)
        calls.append(AnsweredCall(made[0], judged, mistake_of(record, judged), given_up))
    return calls
