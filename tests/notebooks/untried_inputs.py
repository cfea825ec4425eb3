"""List the kinds of input that a check never gives. An answer can be wrong there, and pass.

python -m tests.notebooks.untried_inputs 03

Many of them make no sense for a given exercise, so this is for an author to read, and not a test.
"""

import argparse
import inspect
from contextlib import suppress

import numpy as np

from course_lib.notebook.exercise.student_code import quiet
from course_lib.support.resources import lesson_names
from tests.notebooks.probe_checks import coded, workbench

NUMBERS = {
    "0": lambda x: x == 0,
    "1": lambda x: x == 1,
    "a negative": lambda x: x < 0,
    "a fraction": lambda x: x != np.round(x),
    "a value below 0.001": lambda x: 0 < abs(x) < 1e-3,
    "a value above 50": lambda x: abs(x) > 50,
}
ARRAYS = {
    "an array of integers": lambda x: x.dtype.kind == "i",
    "an array of floats": lambda x: x.dtype.kind == "f",
    "a single entry": lambda x: x.size == 1,
    "over 4 entries": lambda x: len(x) > 4,
    "over 100 entries": lambda x: x.size > 100,
    "equal entries": lambda x: np.unique(x).size < x.size,
    "entries out of order": lambda x: (np.diff(x) < 0).any(),
    "a first entry of 0": lambda x: x.flat[0] == 0,
    "a last entry of 0": lambda x: x.flat[-1] == 0,
}


def kinds_missing_from(values):
    """Return the kinds of number, and of array, that none of some values is."""
    arrays = []
    for value in values:
        with suppress(ValueError):
            if (array := np.asarray(value)).dtype.kind in "bif" and array.size:
                arrays.append(array)
    if not arrays:
        return []
    numbers = np.unique(np.concatenate([array.ravel() for array in arrays]).astype(float))
    missing = [kind for kind, is_one in NUMBERS.items() if not any(map(is_one, numbers))]
    if arrays := [array for array in arrays if array.ndim]:
        missing += [kind for kind, is_one in ARRAYS.items() if not any(map(is_one, arrays))]
    return missing


def untried(item):
    """Return, for each argument of a function exercise, the kinds of value that it never has."""
    bench, _ = workbench(item)
    if not bench:
        return {}
    with quiet():
        calls = bench.trace(bench.solution, calls=30)
    return {
        name: kinds_missing_from(call.arguments[k] for call in calls if len(call.arguments) > k)
        for k, name in enumerate(inspect.signature(bench.solution).parameters)
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("lesson", help="a number such as 03, or a file of exercises")
    start = parser.parse_args().lesson
    for lesson in [name for name in lesson_names() if name.startswith(start)] or [start]:
        for item in coded(lesson):
            for name, kinds in untried(item).items():
                if kinds:
                    print(f"{item.id}: `{name}` never has {', '.join(kinds)}")


if __name__ == "__main__":
    main()
