import pytest
from PySide6.QtCore import QPointF

from tests.gui.network.networks import one_loop, write
from tests.gui.solutions.dispatcher import Dispatcher


class Signaller(Dispatcher):
    """Works the window while a network is open."""

    @property
    def desk(self):
        return self.workspace.network

    @property
    def trains(self):
        return self.desk.tables.trains

    def open(self, path):
        self.user.dialogs.choose_file(path)
        self.user.keys("Ctrl+O")
        self.wait_for_the_chart()

    def wait_for_the_chart(self):
        def is_current():
            picked, scene = self.feature.alternatives.picked, self.desk.scene
            if scene is None or self.desk.forecast.plan.instance is not self.document.network:
                return False
            return scene.plan is picked.solution.plan if picked else scene.is_forecast

        self.wait(is_current)

    def solve(self, options=None):
        self.set_options(options or {})
        self.user.keys("F5")
        self.wait_for_the_end()
        self.wait_for_the_chart()

    def set_delay(self, row, text):
        self.user.enter(self.trains, row, "Entrance delay", text)
        self.wait_for_the_chart()

    def point(self, time, lane, view=None):
        view = view or self.desk.chart
        frame, position = view.surface.frame(), view.chart.middles[view.chart.lanes.index(lane)]
        return QPointF(frame.t(time), frame.p(position))


@pytest.fixture
def signaller(user):
    """In front of the start screen."""
    return Signaller(user)


@pytest.fixture
def loop(signaller, tmp_path):
    """With the loop open from loop.json."""
    signaller.open(write(tmp_path / "loop.json", one_loop()))
    return signaller
