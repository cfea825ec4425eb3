import pytest

import course_lib as cl
from course_lib import notebook as nb
from course_lib.notebook.exercise.same_model import SameModel

FLOWS = {
    "infection": ("S -> I", "beta * S * I / N"),
    "recovery": ("I -> R", "gamma * I"),
    "jab": ("S -> R", "0.01 * step(30) * S"),
}
INITIAL, VALUES = {"S": 990, "I": 10, "R": 0}, {"beta": 0.6, "gamma": 0.25, "N": 1000}
SIR = cl.Model(INITIAL, VALUES, FLOWS)


def changed(**flows):
    return cl.Model(INITIAL, VALUES, {k: v for k, v in (FLOWS | flows).items() if v})


def test_names_order_and_spelling_of_flows_do_not_matter():
    flows = {
        "a": ("I -> R", "gamma * I / 4"),
        "b": ("I -> R", "0.75 * I * gamma"),
        "c": ("S + I -> 2 I", "I / (S + I + R) * S * beta"),
        "d": FLOWS["jab"],
    }
    mine = cl.Model({"R": 0, "I": 10, "S": 990}, {"gamma": 0.25, "beta": 0.6}, flows)
    assert SameModel().compare(mine, SIR, {}) is None


@pytest.mark.parametrize(
    ("answer", "text"),
    [
        (3, "should be a model"),
        (changed(jab=None), "flow is missing"),
        (changed(waning=("R -> S", "R")), "flow too many"),
        (changed(recovery=("R -> I", "gamma * I")), "runs backwards"),
        (changed(recovery=("I -> S", "gamma * I")), "ends in the wrong place"),
        (changed(recovery=("I -> R", "gamma")), "multiplied by I"),
        (changed(recovery=("I -> R", "I / gamma")), "multiplying with dividing"),
        (changed(recovery=("I -> R", "gamma * R")), "should depend on I"),
        (changed(recovery=("I -> R", "0.25 * I")), "only these values"),
        (changed(infection=("S -> I", "beta * S * I")), "N times too big"),
        (changed(infection=("S -> I", "8 * beta * S * I / N")), "8 times the right one"),
        (changed(jab=("S -> R", "0.01 * step(40) * S")), "wrong time"),
        (SIR.replace(I=1), "I is 1, and should be 10"),
        (SIR.replace(gamma=4), "1 over a mean time"),
    ],
)
def test_a_difference_is_named(answer, text):
    with pytest.raises(nb.Mistake) as caught:
        SameModel().compare(answer, SIR, {})
    assert text in caught.value.message + caught.value.detail


def test_a_known_wrong_model_gets_its_own_message():
    with pytest.raises(nb.Mistake, match="No vaccine"):
        SameModel().compare(changed(jab=None), SIR, {"No vaccine.": changed(jab=None)})
