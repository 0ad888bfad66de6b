"""This user's own choices on this computer. Never a password."""

from PySide6.QtCore import QSettings

from salesdesk.support.folders import config_folder


def preferences() -> QSettings:
    return QSettings(str(config_folder() / "salesdesk.ini"), QSettings.Format.IniFormat)


def preferred_text(key: str, default: str = "") -> str:
    return str(preferences().value(key, default, str))
