import pytest

from relteach import teaching as teach
from relteach.teaching.experiments import Experiment


def line(slope=2, seed=0):
    if slope == 3:
        raise ValueError("too <steep>")
    figure, ax = teach.panels()
    ax.plot([0, 1], [seed, slope])
    return figure


def live():
    return Experiment(line, "A line.", {"slope": teach.slider("Slope", [1, 2, 3])})


def test_starts_at_the_functions_default_and_follows_its_own_controls_only():
    one, other = live(), live()
    start = bytes(one.picture.value)
    assert one.controls["slope"].value == 2
    one.controls["slope"].value = 1
    assert one.picture.value != start == other.picture.value
    one.controls["slope"].value = 2
    assert one.picture.value == start
    one.fresh_sample.click()
    assert one.picture.value != start


def test_an_error_is_shown_and_then_cleared():
    experiment = live()
    with pytest.raises(ValueError, match="steep"):
        experiment.controls["slope"].value = 3
    assert "too &lt;steep&gt;" in experiment.message.value
    experiment.controls["slope"].value = 1
    assert experiment.message.value == ""


def test_a_control_that_cannot_work_is_refused():
    with pytest.raises(ValueError, match="no parameter 'n'"):
        Experiment(line, "", {"n": teach.slider("n", [1, 2])})
    with pytest.raises(ValueError, match="slope=2 is not among"):
        Experiment(line, "", {"slope": teach.slider("Slope", [0, 1])})
    with pytest.raises(ValueError, match="must return its figure"):
        Experiment(lambda: None, "", {})
