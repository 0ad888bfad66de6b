"""A class's results as text, for the window and for a spreadsheet."""

from collections import Counter

from salesdesk.exchange import Sheet, Value
from salesdesk.support.i18n import tr, trn
from salesdesk.training.class_results import AnsweredCall, ClassResults, RepResult
from salesdesk.training.debrief import said_lead_time
from salesdesk.training.mistakes import Mistake
from salesdesk.training.record import GameRecord
from salesdesk.ui.common.formats import trimmed
from salesdesk.ui.training import wording


def title(results: ClassResults) -> str:
    games = trn("{n} game", "{n} games", len(results.reps))
    lesson = results.lesson
    return tr(
        "{title} · customer set {seed} · {games}", title=lesson.title, seed=lesson.seed, games=games
    )


def verdict_name(mistake: Mistake | None) -> str:
    return {
        None: tr("good"),
        "too_early": tr("too early"),
        "too_late": tr("too late"),
        "took_poor_work": tr("took poor work"),
        "refused_good_work": tr("refused good work"),
        "asked_too_little": tr("asked too little"),
        "asked_too_much": tr("asked too much"),
        "missed_overtime": tr("missed overtime"),
        "below_minimum": tr("broke an on-time minimum"),
        "refused_key_account": tr("refused a key account"),
    }[mistake]


def cell(record: GameRecord, call: AnsweredCall) -> str:
    """✓ 5 d"""
    terms, said = call.first.terms, tr("no")
    if terms:
        said = tr("{n} d", n=trimmed(said_lead_time(record, call.first.customer, terms), 1))
    return f"{'✗' if call.mistake else '✓'} {said}"


def whole_answer(record: GameRecord, call: AnsweredCall) -> str:
    """The first quote, and what they did about a deadline."""
    made = (each for each in record.you.decisions if each.customer == call.first.customer)
    return tr("; then ").join(wording.answer(record, each, each.terms) for each in made)


def division(results: ClassResults, number: int) -> str:
    """3 good, 2 too early, 1 too late"""
    counts = Counter(call.mistake for _, call in results.answers_to(number))
    return ", ".join(f"{n} {verdict_name(mistake)}" for mistake, n in counts.most_common())


def headings() -> list[str]:
    return [tr("Rank"), tr("Rep"), tr("Good calls"), tr("Given up"), tr("Score")]


def sheet(results: ClassResults) -> Sheet:
    """A row a rep, with three columns for each call."""
    decimals, some = results.lesson.shop.money_decimals, results.reps[0].game.record
    parts = tr("answer"), tr("verdict"), tr("given up")
    calls = (wording.caller(some, number) for number in range(len(results.customers)))
    names = [*headings(), tr("Calls answered"), tr("Mode")]
    names += [f"{call}: {part}" for call in calls for part in parts]

    def cells(rep: RepResult) -> list[Value]:
        record, score = rep.game.record, rep.score
        found: list[Value] = [results.rank(rep), rep.name, rep.good, round(rep.given_up, decimals)]
        found += [score and round(score, decimals), len(rep.calls), wording.modes()[record.mode][0]]
        for call in rep.calls:
            said = whole_answer(record, call), verdict_name(call.mistake)
            found += [*said, round(call.given_up, decimals)]
        return found + [None] * (len(names) - len(found))

    return Sheet(tr("Class"), names, list(map(cells, results.reps)))
