"""Find the part of a student's cell that gives their value, and is quick enough to edit."""

import ast
import time
from typing import Any

from course_lib.notebook.exercise.comparisons import Value, same
from course_lib.notebook.exercise.diagnosis.attempt import Attempt
from course_lib.notebook.exercise.diagnosis.bench import Bench
from course_lib.notebook.exercise.diagnosis.program import Exhausted, Program, assigned, loaded
from course_lib.notebook.exercise.diagnosis.quantities import STEPS, outcome
from course_lib.notebook.exercise.diagnosis.scope import called
from course_lib.notebook.exercise.student_code import OutOfTime, supervised

QUICK = 0.15  # seconds of processor time: working that takes longer can be run only a few times


def working_of(attempt: Attempt, bench: Bench) -> tuple[Program | None, bool]:
    """Return as much of the end of the student's code as soon gives their answer again, and
    whether that is all of it. What comes before it has left its results in the notebook."""
    whole, found = attempt.program, None
    if not whole or not whole.is_worked:
        return None, True
    lines = [ast.get_source_segment(whole.text, node) or "" for node in whole.tree.body]
    for start in reversed(range(len(lines))):
        text = "\n".join(lines[start:])
        own = _begun(ast.parse(text))  # an edit must not find their old values in the notebook
        others = {name: value for name, value in whole.surroundings.items() if name not in own}
        tail = Program(text, whole.names, others)
        steps, clock = bench.meter.steps, time.process_time()
        bench.meter.allow(STEPS)
        try:
            with supervised(QUICK):
                value = tail.build(bench.meter)
        except (Exhausted, OutOfTime):
            return found, False
        except Exception:
            continue
        if time.process_time() - clock > QUICK:
            return found, False
        noisy = start == 0 and not isinstance(attempt.check, Value)
        if same(value, attempt.answer) or (noisy and not bench.passes_exact_checks(value)):
            found, bench.allowance = tail, 5 * (bench.meter.steps - steps) + 500
    return found and _without_last_rounding(found, bench), True


def _begun(tree: ast.Module) -> set[str]:
    """Return the names that some code gives a value to before it reads them."""
    own, read = set[str](), set[str]()
    for statement in tree.body:
        read |= loaded(statement)
        if isinstance(statement, ast.Assign):
            own |= assigned(statement) - read
    return own


def _without_last_rounding(working: Program, bench: Bench) -> Program:
    """Drop a `round` that only presents the answer. It would hide how well an edit fits."""
    if "round" not in working.text:
        return working
    bare = Program(working.text, working.names, working.surroundings)
    for line in bare.tree.body:
        if isinstance(line, ast.Assign) and assigned(line) <= set(bare.names):
            inner: Any = line.value
            while called(inner) in ("int", "float", "round") and inner.args:
                if called(inner) == "round":
                    line.value = inner.args[0]
                inner = inner.args[0]
    value = outcome(bare, {}, bench)
    is_alike = same(value, outcome(working, {}, bench), rtol=0.1, atol=0.05)
    return bare if is_alike and not bench.passes_exact_checks(value) else working
