"""Keeps every test of the application away from the user's settings, and from stray dialogs."""

import pytest
from PySide6.QtCore import QSettings

from tests.gui.dialog_watch import DialogWatch


@pytest.fixture(autouse=True)
def user_folder(qapp, tmp_path_factory, monkeypatch):
    """Holds the settings, recovery files and log of this test, and of processes it starts."""
    folder = tmp_path_factory.mktemp("user")
    monkeypatch.setenv("MEETPASS_HOME", str(folder))
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(folder))
    qapp.setOrganizationName("Meetpass")
    qapp.setApplicationName("Meetpass")
    return folder


@pytest.fixture(autouse=True)
def dialogs(qapp):
    """`dialogs.expect(answer)` hands the next modal dialog to `answer`. Any other one fails."""
    watch = DialogWatch()
    yield watch
    watch.finish()
