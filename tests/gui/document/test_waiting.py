"""Slow reading and writing."""

from concurrent.futures import CancelledError
from threading import Event

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QWidget

from meetpass_gui.document.waiting import wait_for
from tests.gui.dialog_watch import press


@pytest.fixture
def window(qtbot):
    widget = QWidget()
    qtbot.addWidget(widget)
    return widget


def when_a_dialog_shows(window, act):
    timer = QTimer(window, interval=20)
    timer.timeout.connect(lambda: (dialog := QApplication.activeModalWidget()) and act(dialog))
    timer.start()
    return timer


def test_the_event_loop_runs_while_a_slow_job_does(window):
    released = Event()
    timer = when_a_dialog_shows(window, lambda _: released.set())
    assert wait_for(lambda: released.wait(20), window, "Saving", cancellable=False)
    timer.stop()
    assert QApplication.activeModalWidget() is None


def test_a_slow_opening_can_be_given_up(window):
    released = Event()
    timer = when_a_dialog_shows(window, lambda dialog: press(dialog, "Cancel"))
    with pytest.raises(CancelledError):
        wait_for(lambda: released.wait(20), window, "Opening", cancellable=True)
    timer.stop()
    released.set()
