"""This user's own choices on this computer. Never a password."""

from PySide6.QtCore import QSettings

from salesdesk.support.folders import config_folder
from salesdesk.support.i18n import tr


def preferences() -> QSettings:
    return QSettings(str(config_folder() / "salesdesk.ini"), QSettings.Format.IniFormat)


def preferences_problem() -> str | None:
    """QSettings fails in silence, so ask."""
    if preferences().isWritable():
        return None
    return tr(
        "Your settings and recent desks will not be remembered: {folder} cannot be written.",
        folder=config_folder(),
    )


def preferred_text(key: str, default: str = "") -> str:
    return str(preferences().value(key, default, str))
