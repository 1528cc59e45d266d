import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from meetpass import Call, Line, Meetpoint, Segment, Train
from meetpass.line.positions import SPACINGS, positions


def line_with(kms, *runs):
    """Each of `runs` is one train's running times, from the first meetpoint on."""
    meetpoints = [Meetpoint(f"M{u}", km) for u, km in enumerate(kms)]
    trains = [
        Train(str(n), 1, [Call(f"M{u}", t, t) for u, t in enumerate(np.cumsum([0, *run]).tolist())])
        for n, run in enumerate(runs)
    ]
    return Line(meetpoints=meetpoints, segments=[Segment()] * (len(kms) - 1), trains=trains)


@pytest.mark.parametrize(
    ("kms", "expected"),
    [
        pytest.param([0, 10, 30, 100], [0, 0.1, 0.3, 1], id="rising"),
        pytest.param([100, 90, 70, 0], [0, 0.1, 0.3, 1], id="falling"),
        pytest.param([None] * 4, [0, 0.25, 0.75, 1], id="none: by running time"),
        pytest.param([0, None, 30, 100], [0, 0.1, 0.3, 1], id="a gap is shared by running time"),
        pytest.param([None, 0, 20, None], [0, 0.25, 0.75, 1], id="the ends at the known speed"),
        pytest.param([200, 210, 0, 10], [0, 0.25, 0.75, 1], id="a new count"),
        pytest.param([20, 0, 30, 80], [0, 0.2, 0.5, 1], id="counted both ways from a junction"),
        pytest.param([5, 5, 5, 5], [0, 0.25, 0.75, 1], id="all the same"),
    ],
)
def test_spacing_by_km(kms, expected):
    assert positions(line_with(kms, [100, 200, 100])) == pytest.approx(expected)


def test_even_spacing_ignores_km_and_trains():
    assert positions(line_with([0, 1, 50], [10, 900]), "even") == pytest.approx([0, 0.5, 1])


def test_running_time_is_the_median_so_that_one_slow_train_does_not_count():
    line = line_with([0, 1, 2], [100, 300], [100, 300], [9000, 300])
    assert positions(line, "running-time") == pytest.approx([0, 0.25, 1])


def test_a_segment_without_trains_gets_the_usual_running_time():
    line = line_with([None] * 4, [100, 300])
    assert np.diff(positions(line, "running-time")) * 600 == pytest.approx([100, 300, 200])


@given(
    kms=st.lists(st.none() | st.floats(-1e6, 1e6), min_size=2, max_size=8),
    run=st.lists(st.integers(0, 5000), max_size=7),
    spacing=st.sampled_from(SPACINGS),
)
def test_any_line_rises_from_0_to_1(kms, run, spacing):
    along = positions(line_with(kms, *([run[: len(kms) - 1]] if run else [])), spacing)
    assert (along[0], along[-1]) == (0, 1)
    assert np.diff(along).min() > 0.04 / len(kms)
