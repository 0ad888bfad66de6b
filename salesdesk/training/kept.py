"""The lessons and games that this computer keeps. Nothing there is overwritten by another."""

from collections.abc import Callable
from datetime import datetime
from itertools import count
from pathlib import Path
from typing import NamedTuple, TypeVar

from salesdesk.support.errors import InputError, SalesdeskError
from salesdesk.support.files import safe_name
from salesdesk.support.folders import data_folder
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress, unwatched
from salesdesk.training.lesson import Lesson, load_lesson, save_lesson
from salesdesk.training.record import GameRecord, load_game

T = TypeVar("T")


class SavedGame(NamedTuple):
    path: Path
    record: GameRecord


def games_folder() -> Path:
    """Version 1.1 kept one game here, as last.game."""
    return data_folder()


def new_game_path(record: GameRecord, now: datetime) -> Path:
    name = f"{now:%Y-%m-%d %H.%M} {record.trainee[:30]} {record.lesson.title}"
    return _free_path(games_folder(), name, ".game")


def last_game() -> SavedGame | None:
    path = max(_files(games_folder(), ".game"), key=lambda each: each.stat().st_mtime, default=None)
    return SavedGame(path, load_game(path)) if path else None


def read_games(folder: Path, progress: Progress = unwatched) -> tuple[list[SavedGame], list[str]]:
    """With what is wrong with the files that cannot be read."""
    found, problems = _read_all(folder, ".game", load_game, progress)
    return [SavedGame(*each) for each in found.items()], problems


def kept_lessons() -> tuple[dict[Path, Lesson], list[str]]:
    return _read_all(_lessons_folder(), ".toml", load_lesson, unwatched)


def keep_lesson(lesson: Lesson) -> Path:
    """Gives its file, which may have been there already."""
    path = next((path for path, each in kept_lessons()[0].items() if each == lesson), None)
    if path is None:
        save_lesson(lesson, path := _free_path(_lessons_folder(), lesson.title, ".toml"))
    return path


def forget_lesson(path: Path) -> None:
    try:
        path.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from None


def _lessons_folder() -> Path:
    folder = data_folder() / "lessons"
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}") from None
    return folder


def _files(folder: Path, suffix: str) -> list[Path]:
    """Without hidden ones, such as those that macOS leaves on a shared drive."""
    try:
        named = (each for each in folder.iterdir() if each.suffix.lower() == suffix)
        return sorted(each for each in named if each.is_file() and each.name[0] != ".")
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}") from None


def _read_all(
    folder: Path, suffix: str, load: Callable[[Path], T], progress: Progress
) -> tuple[dict[Path, T], list[str]]:
    found, problems = {}, []
    for done, path in enumerate(paths := _files(folder, suffix)):
        progress(done / len(paths))
        try:
            found[path] = load(path)
        except SalesdeskError as error:
            problems.append(str(error))
    return found, problems


def _free_path(folder: Path, name: str, suffix: str) -> Path:
    stem = safe_name(" ".join(name.split())[:70]).lstrip(".") or tr("Lesson")
    paths = (folder / f"{stem}{f' ({n})' * (n > 1)}{suffix}" for n in count(1))
    return next(path for path in paths if not path.exists())
