"""The tests of a lesson's checks. They need no kernel.

python tests/notebooks/probe_checks.py 03   # print every problem in lesson 03
python tests/notebooks/probe_checks.py 03 --survivors   # and the edits of solutions that pass
"""

import argparse
import ast
import inspect
import re
from contextlib import suppress
from copy import copy, deepcopy
from dataclasses import replace

import numpy as np

from course_lib import notebook as nb
from course_lib.notebook.exercise import checker
from course_lib.notebook.exercise.comparisons import brief, same
from course_lib.notebook.exercise.diagnosis.bench import Bench
from course_lib.notebook.exercise.diagnosis.edits import likely_edits
from course_lib.notebook.exercise.diagnosis.program import assigned, loaded, program_of
from course_lib.notebook.exercise.diagnosis.scope import Scope
from course_lib.notebook.exercise.student_code import quiet
from course_lib.support.resources import lesson_names


def coded(lesson):
    """Return a lesson's coded exercises, and its practice if it has any."""
    items = list(checker.exercises(lesson))
    try:
        items += checker.practice(lesson)
    except ValueError as error:
        if "PRACTICE = [...]" not in str(error):
            raise
    return [item for item in items if isinstance(item, nb.Exercise)]


def try_every_check(lesson):
    """Right answers pass, and each known wrong answer is told its own mistake."""
    problems = find_problems(lesson)
    assert not problems, "\n".join(problems)


def find_problems(lesson):
    problems = []
    for item in coded(lesson):
        for kind in ("solution", "alternative"):
            verdict = item.judge(item.namespace(getattr(item, kind)))
            if verdict.status != "correct":
                problems.append(f"{item.id}: the {kind} gets {verdict}")
        told = []
        for message, answer in item.wrong.items():
            verdict = item.run_checks(item.namespace(answer))
            told.append(verdict.message)
            if verdict.status != "wrong" or message not in verdict.message:
                problems.append(f"{item.id}: the answer for {message!r} gets {verdict}")
        if len(set(told)) < len(told):
            problems.append(f"{item.id}: two wrong answers get the same message")
        if item.faulty and item.accepts(item.answer_in(item.namespace(item.faulty))):
            problems.append(f"{item.id}: the check does not see the fault")
        problems += [f"{item.id}: {message!r} is caught by luck" for message in near_misses(item)]
        problems += [f"{item.id}: the solution still passes with {slip}" for slip in laxness(item)]
        problems += [f"{item.id}: a message quotes the solution's `{n}`" for n in own_names(item)]
    return problems


def own_names(item):
    """Return the solution's variables that a message quotes. A student's own may differ."""
    _, program = workbench(item)
    if not program:
        return []
    given = {node.arg for node in ast.walk(program.tree) if isinstance(node, ast.arg)}
    given |= {item.name, *re.findall(r"\w+", item.code(item.faulty) if item.faulty else "")}
    quoted = " ".join(re.findall("`([^`]+)`", " ".join(item.wrong)))
    return sorted(assigned(program.tree) & set(re.findall(r"(?<![.\w])\w+", quoted)) - given)


def workbench(item):
    """Return the bench and the solution's program, if the answer is one function with source."""
    names = item.namespace(item.solution)
    if not inspect.isfunction(solution := names.get(item.name)):
        return None, None
    return Bench(item.checks, solution), program_of(names, [item.name])


def laxness(item):
    """Return the slips that the inputs let through: an argument ignored, or `//` for `/`."""
    bench, program = workbench(item)
    if not bench:
        return []
    with quiet():
        calls, slips = bench.trace(bench.solution, calls=8), []
    for k, name in enumerate(inspect.signature(bench.solution).parameters):
        given = {brief(c.arguments[k]): c.arguments[k] for c in calls if len(c.arguments) > k}
        if program and name not in loaded(program.tree):
            continue
        for text, value in list(given.items())[:4]:
            if isinstance(value, np.random.Generator):
                break
            if item.accepts(frozen(bench.solution, k, value)):
                slips.append(f"`{name}` frozen at {text}")
                break
    for node in ast.walk(program.tree) if program else []:
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Div):
            floored = ast.BinOp(node.left, ast.FloorDiv(), node.right)
            edited = bench.guarded(program.build(bench.meter, {node: floored}))
            if item.accepts(edited):
                slips.append(f"`{ast.unparse(floored)}`")
    return slips


def frozen(function, k, value):
    return lambda *args, **kwargs: function(*args[:k], copy(value), *args[k + 1 :], **kwargs)


def survivors(item):
    """Return the small edits of the solution that pass, though they differ from it elsewhere."""
    bench, program = workbench(item)
    if not program:
        return []
    found = []
    with quiet():
        trace = bench.trace(program.build(bench.meter))
        others = other_inputs(bench)
        bench.allowance = 20 * bench.longest + 2000
        for edit in likely_edits(Scope(program, program)):
            with suppress(Exception):
                edited = program.build(bench.meter, edit.swaps)
                if not bench.passes_exact_checks(edited) or not differs(bench, edited, others):
                    continue
                if not bench.random or bench.follows(edited, trace) or plausible(bench, edited):
                    found.append(f"{edit.advice or edit.message}   in: {program.line(edit.at)}")
    return list(dict.fromkeys(found))


def other_inputs(bench):
    """Return arguments like those that the checks give, and the solution's result for each."""
    rng, found = np.random.default_rng(0), []

    def varied(value):
        if isinstance(value, np.ndarray) and value.dtype.kind in "if" and rng.random() < 0.5:
            return value[..., rng.permutation(value.shape[-1])] * rng.integers(1, 3)
        if type(value) is float:
            return value * rng.uniform(0.6, 1.2)
        if type(value) is int:
            return value + int(rng.integers(3))
        return rng.spawn(1)[0] if isinstance(value, np.random.Generator) else value

    for call in bench.trace(bench.solution, calls=4) * 12:
        arguments = tuple(map(varied, call.arguments))
        with suppress(Exception):
            found.append((arguments, bench.solution(*deepcopy(arguments))))
    return found


def differs(bench, function, others):
    try:
        return not all(same(bench.guarded(function)(*deepcopy(x)), y, atol=1e-9) for x, y in others)
    except Exception:
        return True


def plausible(bench, function):
    """Say whether a function passes each `Distribution`. Small samples rule most out cheaply."""
    for share in (0.02, 0.15, 1):
        for check in bench.random:
            sample = bench.sample(check, function, n := max(20, int(share * check.n)))
            if sample is None or check.gap(sample)[0] > check.limit_for(n):
                return False
    return True


def near_misses(item):
    """Return the known mistakes that a `Distribution` might pass on other random numbers.

    A gap has a standard error of at most 0.19 of the limit, so 1.6 limits leaves three to spare.
    """
    checks = [copy(c) for c in item.checks]
    distributions = [check for check in checks if isinstance(check, nb.Distribution)]
    if not distributions:
        return []
    for check in distributions:
        check.limit *= 1.6
    lenient = replace(item, check=checks, wrong={})
    return [
        message
        for message, answer in item.wrong.items()
        if lenient.accepts(item.answer_in(item.namespace(answer)))
    ]


def main():
    parser = argparse.ArgumentParser(description="Print every problem in a lesson's checks.")
    parser.add_argument("lessons", nargs="+", help="a number such as 03, or a file of exercises")
    parser.add_argument("--survivors", action="store_true", help="list the edits that still pass")
    options, problems = parser.parse_args(), []
    for start in options.lessons:
        for lesson in [name for name in lesson_names() if name.startswith(start)] or [start]:
            found = find_problems(lesson)
            print(f"{lesson}: {len(found)} problems", *found, sep="\n  ")
            problems += found
            for item in coded(lesson) if options.survivors else []:
                if edits := survivors(item):
                    print(f"{item.id} still passes with", *edits, sep="\n  ")
    return bool(problems)


if __name__ == "__main__":
    raise SystemExit(main())
