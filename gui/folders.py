"""Where the application keeps its settings, its recovery files and its log."""

import os
from pathlib import Path

from PySide6.QtCore import QCoreApplication, QSettings, QStandardPaths

_HOME_VARIABLE = "MEETPASS_HOME"


def set_up_folders() -> None:
    """With `MEETPASS_HOME` set, everything goes into that folder instead of the system's."""
    QCoreApplication.setOrganizationName("Meetpass")
    QCoreApplication.setApplicationName("Meetpass")
    if home := os.environ.get(_HOME_VARIABLE):
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, home)


def data_folder() -> Path:
    shared = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    return Path(os.environ.get(_HOME_VARIABLE) or Path(shared) / "Meetpass")
