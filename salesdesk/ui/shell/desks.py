"""Choosing which desk is open: new, sample, a file, a server, a recent one, or a backup."""

from collections.abc import Callable
from itertools import count
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from salesdesk.desk.clock import Clock
from salesdesk.desk.desk import Desk
from salesdesk.desk.sample import MACHINE_SHOP, open_sample, sample_at, sample_path
from salesdesk.desk.store.backups import backup_folder
from salesdesk.desk.store.location import FileLocation, Location, ServerLocation, parse_location
from salesdesk.model.scenario import Scenario
from salesdesk.model.scenario_file import load_scenario
from salesdesk.support.errors import SalesdeskError, StoreError
from salesdesk.support.files import safe_name
from salesdesk.support.folders import data_folder
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress
from salesdesk.ui.common.background import Runner
from salesdesk.ui.common.dialogs import choose_file
from salesdesk.ui.common.preferences import preferences, preferred_text
from salesdesk.ui.common.session import LoadedDesk

_MOST_RECENT = 8


class Desks(QObject):
    """Opens desks in the background. The one that is open stays so until another has loaded."""

    loaded = Signal(object)
    failed = Signal(str)

    def __init__(self, window: QWidget, clock: Clock) -> None:
        super().__init__(window)
        self._window, self._clock = window, clock
        self.runner = Runner(self)
        self.wanted: Location | None = None
        """The desk that was last asked for, whether it opened or not."""
        # Version 1.0 left `sslpassword` in a server's URL.
        names = self.recent()
        if (cleaned := list(filter(None, map(_without_secrets, names)))) != names:
            preferences().setValue("recent", "\n".join(cleaned))

    def recent(self) -> list[str]:
        return preferred_text("recent").splitlines()

    def open_first(self, location: Location | None) -> None:
        """The one named, or else the last one used, or else the sample."""
        if location is None and self.recent():
            self.open_recent(self.recent()[0])
        else:
            self.open(location or FileLocation(sample_path()))

    def open_recent(self, name: str) -> None:
        try:
            self.open(parse_location(name))
        except SalesdeskError as error:
            self.failed.emit(str(error))

    def open(self, location: Location) -> None:
        clock, rep = self._clock, preferred_text("rep")
        sample = sample_at(location)
        self._load(
            location,
            lambda: open_sample(clock, rep, sample) if sample else Desk.open(location, clock, rep),
        )

    def open_sample(self) -> None:
        self.open(FileLocation(sample_path()))

    def open_machine_shop(self) -> None:
        self.open(FileLocation(sample_path(MACHINE_SHOP)))

    def choose(self) -> None:
        file_types = tr("Desks (*.desk *.db *.sqlite);;All files (*)")
        if path := choose_file(self._window, tr("Open a desk"), file_types, data_folder()):
            self.open(parse_location(path))

    def set_up(self) -> None:
        from salesdesk.ui.setup.wizard import SetupWizard

        SetupWizard(self._window, self.create).open()

    def create_from_file(self) -> None:
        if path := choose_file(
            self._window, tr("New desk from a scenario"), tr("Scenarios (*.toml)")
        ):
            try:
                self.create(load_scenario(path))
            except SalesdeskError as error:
                self.failed.emit(str(error))

    def create(self, scenario: Scenario) -> None:
        location, clock, rep = (
            FileLocation(_unused_path(scenario.name)),
            self._clock,
            preferred_text("rep"),
        )
        self._load(location, lambda: Desk.create(location, scenario, clock, rep))

    def connect_to_server(self, open_desk: Location | None) -> None:
        from salesdesk.ui.shell.connect_dialog import ConnectDialog

        known = [self.wanted, *map(parse_location, self.recent())]
        last = next((each for each in known if isinstance(each, ServerLocation)), None)
        ConnectDialog(self._window, last, open_desk, self.open).open()

    def restore(self, location: FileLocation) -> None:
        from salesdesk.ui.shell.restore_dialog import RestoreDialog

        RestoreDialog(self._window, location.path, lambda: self.open(location)).open()

    def name_backup_folder(self, location: FileLocation) -> None:
        from salesdesk.ui.shell.backup_folder_dialog import BackupFolderDialog

        BackupFolderDialog(self._window, location.path, self._clock).open()

    def _load(self, location: Location, opener: Callable[[], Desk]) -> None:
        self.wanted = location

        def load(progress: Progress) -> LoadedDesk:
            if isinstance(location, FileLocation) and location.path.parent == sample_path().parent:
                _require_data_folder()
            return LoadedDesk.of(opener(), progress)

        self.runner.start(load, self._opened, lambda error: self.failed.emit(str(error)))

    def _opened(self, loaded: LoadedDesk) -> None:
        name = str(loaded.desk.location)
        names = [name, *(each for each in self.recent() if each != name)]
        preferences().setValue("recent", "\n".join(names[:_MOST_RECENT]))
        self.loaded.emit(loaded)


def _without_secrets(name: str) -> str | None:
    try:
        return str(parse_location(name)) if "://" in name and "password" in name.lower() else name
    except SalesdeskError:
        return None


def _require_data_folder() -> None:
    """Before making a desk there. The desk's own failure would only say "no such directory"."""
    folder = data_folder()
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        message = tr(
            "The folder for your desks, {folder}, cannot be made: {cause}. "
            "Set SALESDESK_HOME to a folder that you may write in, or open a desk kept elsewhere."
        )
        raise StoreError(message.format(folder=folder, cause=error.strerror)) from error


def _unused_path(name: str) -> Path:
    stem = safe_name(name[:60]) or "shop"
    paths = (
        data_folder().resolve() / (f"{stem} {n}.desk" if n > 1 else f"{stem}.desk")
        for n in count(1)
    )
    # A deleted desk keeps its name, so that it can be restored from its backups.
    free = (path for path in paths if not path.exists() and not backup_folder(path).exists())
    return next(path for path in free if not sample_at(FileLocation(path)))
