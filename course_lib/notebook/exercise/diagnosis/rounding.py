"""Find that a value is out only because something was rounded on the way to it."""

from itertools import product
from typing import Any

import numpy as np

from course_lib.notebook.exercise.comparisons import same
from course_lib.notebook.exercise.diagnosis import SAME_VALUE, Finding
from course_lib.notebook.exercise.diagnosis.bench import Bench
from course_lib.notebook.exercise.diagnosis.precision import figures, is_given_as, is_rounding_of
from course_lib.notebook.exercise.diagnosis.program import Program
from course_lib.notebook.exercise.diagnosis.quantities import fixed, outcome, quantities
from course_lib.notebook.exercise.diagnosis.rewrites import is_number
from course_lib.notebook.exercise.diagnosis.wrong_step import ROUNDED, Steps

NEARLY = "One of your numbers is only roughly right."


def in_the_working(steps: Steps) -> Finding | None:
    """Find the one number, not from the question, that needs only more figures to mend the rest."""
    scope, known = steps.scope, [abs(x) for x in steps.theirs.values()]
    found = []
    for node, own in steps.ours.items():
        is_own = (
            is_number(node) and _may_be_rounded(own) and not np.isclose(own, known, 1e-9, 0).any()
        )
        if is_own and (needed := _needed(node, steps)) and is_rounding_of(own, needed):
            message = ROUNDED if figures(own) > 2 else NEARLY  # 1.1 need not be 1 / 0.9, rounded
            meant = next((x for x in known if is_rounding_of(own, x)), needed)
            advice = f"{own:g} stands for {meant:g}."
            found.append(Finding(message, f"In your line: {scope.program.line(node)}\n{advice}"))
    return found[0] if len(found) == 1 else None


def _may_be_rounded(number: float) -> bool:
    """With one figure, or none after the point, a number could stand for almost anything."""
    return figures(number) > 1 and number != round(number)


def _needed(node: Any, steps: Steps) -> float | None:
    """Return the number near a node's own that makes the answer right, by the secant method."""
    old, new = steps.ours[node], 1.01 * steps.ours[node]
    earlier = steps.got
    for _ in range(8):
        got = outcome(steps.scope.program, fixed([node], new), steps.bench)
        if not all(same(answer, steps.due, atol=np.inf) for answer in (earlier, got)):
            return None
        if same(got, steps.due, rtol=1e-7):
            return new
        before, after = (np.sum(np.subtract(answer, steps.due)) for answer in (earlier, got))
        if before == after:
            return None
        old, new, earlier = new, new - after * (new - old) / (after - before), got
    return None


def behind_a_number(answer: Any, right: Program, bench: Bench) -> Finding | None:
    """Find a step of the solution that, once rounded, gives a number typed with no working."""
    due, steps = quantities(right, {}, bench)
    if not same(answer, due, rtol=0.1) or figures(answer) < 3:
        return None
    ways = set()
    for (node, value), count in product(steps.items(), (1, 2, 3)):
        short = float(f"{value:.{count - 1}e}")
        is_rounded = is_rounding_of(short, value) and (count > 1 or abs(value) < 1)
        if is_rounded and is_given_as(answer, outcome(right, fixed([node], short), bench)):
            ways.add(f"taking {value:g} as {short:g}")
    detail = f"It comes of {', or of '.join(sorted(ways)[:3])}."
    return Finding(SAME_VALUE + ROUNDED, detail) if ways else None
