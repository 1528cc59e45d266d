import pytest

from meetpass import example_path
from tests.gui.solutions.dispatcher import Dispatcher


@pytest.fixture
def dispatcher(user):
    """With the first example open."""
    assert user.window.files.open(example_path("first-meet"))
    return Dispatcher(user)


@pytest.fixture
def solved(dispatcher):
    dispatcher.solve()
    return dispatcher


@pytest.fixture
def solving(user):
    """With a search that has a plan and goes on until it is stopped."""
    assert user.window.files.open(example_path("dense-corridor"))
    dispatcher = Dispatcher(user)
    dispatcher.set_options({"Time limit": "0", "Solutions": "100"})
    dispatcher.press(dispatcher.panel.solve_button)
    dispatcher.wait(lambda: dispatcher.feature.shown_content() is not None)
    return dispatcher
