import numpy as np
import pytest
import sympy as sp

from relteach import teaching as teach
from relteach.teaching import exercises
from relteach.teaching.questions import Choice, Formula, Number

EVERY = {
    f"{lesson}/{name}": question
    for lesson in exercises.lessons()
    for name, question in exercises.questions(lesson).items()
}


def equivalents(question):
    right = question.expected
    if isinstance(question, Formula):
        bare = right.xreplace({s: sp.Symbol(s.name) for s in right.free_symbols})
        return [sp.expand(right), sp.factor(right), right.evalf(), bare]
    if isinstance(question, Number):
        return [np.asarray(right).tolist(), [float(f"{x:.4g}") for x in np.ravel(right)]]
    if isinstance(question, Choice):
        return [f" {right.upper()} "]
    return [lambda *case: np.asarray(right(*case)).tolist()]


@pytest.mark.parametrize("key", EVERY)
def test_equivalent_forms_are_accepted(key, capsys):
    for answer in equivalents(EVERY[key]):
        teach.check_answer(key, answer)
        assert capsys.readouterr().out == "✓ Correct.\n"


@pytest.mark.parametrize("key", EVERY)
def test_each_plausible_mistake_gets_its_own_hint(key, capsys):
    assert EVERY[key].mistakes
    for wrong, hint in EVERY[key].mistakes:
        teach.check_answer(key, wrong)
        assert capsys.readouterr().out == f"✗ Not yet. {hint}\n"
        with pytest.raises(teach.CheckFailed):
            teach.check_solution(key, wrong)


@pytest.mark.parametrize("key", EVERY)
def test_no_answer_is_met_calmly_and_nonsense_with_a_hint(key, capsys):
    teach.check_answer(key, ...)
    assert capsys.readouterr().out.startswith("Not answered yet")
    for nonsense in ("??", {}, [[1], [2, 3]], np.nan, sp.Symbol("zz"), sp.zoo, lambda: 1 / 0):
        teach.check_answer(key, nonsense)
        assert capsys.readouterr().out.startswith("✗")
    with pytest.raises(teach.CheckFailed, match="blank"):
        teach.check_solution(key, ...)


def test_a_mistyped_key_lists_the_right_ones():
    with pytest.raises(ValueError, match="best-divisor"):
        teach.check_answer("rayleigh/divisor", 1)
