"""Keeps every test of the application away from the user's settings, and from stray dialogs."""

import pytest
from PySide6.QtCore import QSettings

from meetpass import write_line
from tests.gui.dialog_watch import DialogWatch
from tests.line.editing.lines import valley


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


@pytest.fixture
def start_window(qtbot, dialogs):
    """Opens a main window, and gives the `User` in front of it."""
    # Late, so that the tests of a single view do not load the whole window.
    from tests.gui.user import User

    users = []

    def start():
        users.append(User(qtbot, dialogs))
        return users[-1]

    yield start
    for user in users:
        user.leave()


@pytest.fixture
def user(start_window):
    """In front of the start screen."""
    return start_window()


@pytest.fixture
def planner(user, tmp_path):
    """With the valley line open from valley.json."""
    write_line(valley(), tmp_path / "valley.json")
    assert user.window.files.open(tmp_path / "valley.json")
    return user
