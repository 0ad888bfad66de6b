"""A folder of saved games, as a made-up class would leave it."""

from msgspec.structs import replace

from salesdesk.training.lesson import bundled_lessons
from salesdesk.training.record import save_game
from tests.training import trainees

REPS = {
    "Follower": trainees.follows_advice,
    "A day later": trainees.days_off_the_advice(1),
    "=Tomorrow": trainees.says_tomorrow,
    "<b>Careful</b>": trainees.days_off_the_advice(4),
    "Always six": lambda call: call.refuse() if call.negotiation else call.quote(6),
}


def fill(folder, lesson=None, reps=REPS):
    lesson = lesson or bundled_lessons()[0]
    games = {name: trainees.play(lesson, trainee) for name, trainee in reps.items()}
    games["Left early"] = trainees.played_on(trainees.started(lesson), trainees.follows_advice, 2)
    folder.mkdir(exist_ok=True)
    for number, (name, game) in enumerate(games.items()):
        save_game(replace(game.record, trainee=name), folder / f"{lesson.seed}-{number}.game")
    return folder
