"""Mistakes that can be read from a function, without running it."""

import ast
import dis
import inspect
import linecache
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from numbers import Number
from types import CodeType, FunctionType
from typing import Any

import numpy as np

from course_lib.notebook.exercise.diagnosis import Finding
from course_lib.notebook.exercise.diagnosis.program import Program, assigned, changes, loaded
from course_lib.notebook.exercise.diagnosis.rewrites import is_number
from course_lib.notebook.exercise.diagnosis.scope import called, inputs_of

LOOPS = ast.For | ast.While | ast.comprehension
FAMILIES = {"binomial": "a binomial", "poisson": "a Poisson", "normal": "a normal"}


def arguments_of(function: Any) -> list[str]:
    return list(inspect.signature(function).parameters)


def signature(answer: Any, solution: Any) -> Finding | None:
    """Find that the answer cannot be called as the solution is."""
    due = arguments_of(solution)
    heading = f"`def {solution.__name__}({', '.join(due)}):`"
    if not callable(answer):
        return Finding(f"The answer should be a function, not a value. Begin with {heading}")
    if inspect.isgeneratorfunction(answer):
        return Finding("Your function uses `yield`. Give the result back with `return`.")
    if not isinstance(answer, FunctionType):
        return None
    got = arguments_of(answer)
    detail = f"Yours takes ({', '.join(got)})."
    try:
        inspect.signature(answer).bind(*due)
    except TypeError:
        return Finding(f"Your function has the wrong number of arguments. Keep {heading}", detail)
    if got != due and sorted(got) == sorted(due):
        return Finding(f"Your arguments are in another order. Keep {heading}", detail)
    return None


def reseeded(answer: Any, solution: Any) -> Finding | None:
    """Find a generator that is seeded afresh on every call."""
    if isinstance(answer, FunctionType) and "rng" in arguments_of(solution):
        steps = list(_instructions(answer.__code__))
        for k, step in enumerate(steps):
            if step.argval in ("default_rng", "seed", "RandomState") and "CONST" not in step.opname:
                following = next(s for s in steps[k + 1 :] if s.opname != "PUSH_NULL")
                if following.opname.startswith(("LOAD", "KW")):
                    return Finding(
                        "Your function seeds a generator of its own, so every call gets the same "
                        "numbers. Use the `rng` that it is given."
                    )
    return None


def ignored_arguments(answer: Any, right: list[Any]) -> Finding | None:
    """Find arguments that every `right` answer reads, and this one does not."""
    if not isinstance(answer, FunctionType):
        return None
    ours, theirs = arguments_of(answer), arguments_of(right[0])
    needed = [
        k
        for k, name in enumerate(theirs[: len(ours)])
        if name != "rng" and all(_first_use(f, arguments_of(f)[k]) == "read" for f in right)
    ]
    if lost := [theirs[k] for k in needed if _first_use(answer, ours[k]) == "written"]:
        return Finding(f"Your function overwrites {_listed(lost)} without ever reading it.")
    if unused := [theirs[k] for k in needed if not _first_use(answer, ours[k])]:
        message = f"Your function never uses {_listed(unused)}."
        if outside := notebook_names(answer, right[0]):
            message += " It reads from the rest of the notebook instead."
            return Finding(message, f"From outside the function: {', '.join(outside)}.")
        return Finding(message)
    return None


def notebook_values(answer: Any, solution: Any, is_fair: Callable[[Any], bool]) -> Finding | None:
    """Find values that a function takes from other cells, other than fair constants."""
    if not isinstance(answer, FunctionType):
        return None
    names = [n for n in notebook_names(answer, solution) if not is_fair(answer.__globals__[n])]
    with suppress(SyntaxError):
        cell = ast.parse("".join(linecache.getlines(answer.__code__.co_filename)))
        names = [n for n in names if not any(n in changes(line) for line in cell.body)]
    if names:
        message = "Your function reads a value from the rest of the notebook."
        question = "Is it the value that this question needs?"
        return Finding(f"{message} {question}", f"From outside the function: {', '.join(names)}.")
    return None


def single_pass(program: Program | None) -> Finding | None:
    """Find a loop that can never come round a second time."""
    for loop in ast.walk(program.tree) if program else []:
        if isinstance(loop, ast.For | ast.While) and program:
            skips = any(isinstance(node, ast.Continue) for node in ast.walk(loop))
            if not skips and (end := _way_out(loop.body)):
                word = "return" if isinstance(end, ast.Return) else "break"
                message = f"A `{word}` inside your loop always ends it on its first pass."
                return Finding(message, f"In your line: {program.line(end)}")
    return None


def frozen(program: Program | None, right: list[Program]) -> Finding | None:
    """Find a variable that the solution builds on in a loop, and this one never changes."""
    if not program or not right:
        return None
    due = _built_on(right[0].tree)
    loops = [node for node in ast.walk(program.tree) if isinstance(node, ast.For | ast.While)]
    read, changed = (set().union(*map(names, loops)) for names in (loaded, changes))
    nodes = [node for loop in loops for node in ast.walk(loop)]
    sums = [n for n in nodes if isinstance(n, ast.BinOp) and isinstance(n.op, ast.Add)]
    starts = {ast.unparse(n.left) for n in sums if loaded(n.right) & changed}  # as in t + k * dt
    for name in sorted(due & read - changed - starts):
        return Finding(
            "A variable that should move on in your loop never changes.", f"See `{name}`."
        )
    return None


def fixed_length(program: Program | None, right: list[Program], calls: list[Any]) -> Finding | None:
    """Find an array that is read one numbered entry at a time, though its length varies."""
    if not program or not program.main or any(isinstance(n, LOOPS) for n in ast.walk(program.tree)):
        return None
    for k, argument in enumerate(program.main.args.args):
        places = _places_read(program, k)
        if len(places) > 1 and not any(_places_read(other, k) for other in right):
            if len({np.shape(x) for call in calls for x in call.arguments[k : k + 1]}) < 2:
                continue
            message = "You pick out an array's entries one by one, which suits only one length."
            entries = ", ".join(f"`{argument.arg}[{place}]`" for place in places)
            return Finding(message, f"You read {entries}, but it may have any number of entries.")
    return None


def _places_read(program: Program, k: int) -> list[str]:
    """Return the fixed indices at which a function reads its argument number k."""
    name = [a.arg for a in program.main.args.args[k : k + 1]] if program.main else []
    reads = [n for n in ast.walk(program.tree) if isinstance(n, ast.Subscript)]
    indices = {ast.unparse(n.slice) for n in reads if [ast.unparse(n.value)] == name}
    return sorted(index for index in indices if index.lstrip("-").isdigit())


def other_family(program: Program | None, right: list[Program]) -> Finding | None:
    """Find draws from one named distribution, where the solution's are all from another."""
    if not program or not right:
        return None
    ours, due, *others = (
        {called(node) for node in ast.walk(code.tree)} & FAMILIES.keys()
        for code in (program, *right)
    )
    if len(ours) == len(due) == 1 and not ours & due.union(*others):
        used, meant = FAMILIES[ours.pop()], FAMILIES[due.pop()]
        return Finding(f"You draw from {used} distribution, where {meant} one is needed.")
    return None


def seeded_in_loop(program: Program | None) -> Finding | None:
    """Find a loop that makes the same generator on every pass."""
    for loop in ast.walk(program.tree) if program else []:
        for node in ast.walk(loop) if isinstance(loop, ast.For | ast.While | ast.ListComp) else []:
            seeds = node.args if called(node) == "default_rng" else []  # type: ignore[attr-defined]
            if program and seeds and isinstance(seeds[0], ast.Constant):
                message = "You seed a generator inside the loop, so every run is the same."
                return Finding(
                    f"{message} Make it once, before.", f"In your line: {program.line(node)}"
                )
    return None


def compared_with_nan(program: Program | None) -> Finding | None:
    """Find `==` or `!=` beside NaN, which is not equal even to itself."""
    for node in ast.walk(program.tree) if program else []:
        if program and isinstance(node, ast.Compare) and type(node.ops[0]) in (ast.Eq, ast.NotEq):
            sides = map(ast.unparse, (node.left, *node.comparators))
            if {"np.nan", "math.nan", "float('nan')"}.intersection(sides):
                message = "Nothing is equal to NaN, not even NaN. Test for it with `np.isnan`."
                return Finding(message, f"In your line: {program.line(node)}")
    return None


def shares_for_percentages(program: Program | None) -> Finding | None:
    """Find `np.percentile` given only numbers between 0 and 1."""
    calls: list[Any] = [n for n in ast.walk(program.tree) if called(n)] if program else []
    calls = [call for call in calls if called(call) == "percentile" and call.args[1:]]
    levels = [n for call in calls for n in getattr(call.args[1], "elts", call.args[1:2])]
    if program and levels and all(is_number(n) and 0 < n.value < 1 for n in levels):
        message = "`np.percentile` takes percentages. For shares, use `np.quantile`."
        return Finding(message, f"In your line: {program.line(calls[0])}")
    return None


def no_logarithm(program: Program | None) -> Finding | None:
    """Find a function that hands on a likelihood as it is, given for an argument `log_...`."""
    if not program:
        return None
    bodies = {f.name: "\n".join(map(ast.unparse, f.body)) for f in program.functions}
    for call in ast.walk(program.tree):
        for (function, argument), node in inputs_of(call, program).items():
            text = ast.unparse(node)
            body = text if isinstance(node, ast.Lambda) else bodies.get(text, "")
            if argument.startswith("log_") and "likelihood(" in body and "log" not in body:
                message = "You hand on a likelihood where its logarithm is needed."
                return Finding(message, f"`{function}` takes it as `{argument}`.")
    return None


def _built_on(tree: ast.AST) -> set[str]:
    """Return the variables whose next value, in some loop, depends on their last."""
    loops = [node for node in ast.walk(tree) if isinstance(node, ast.For | ast.While)]
    names: set[str] = set()
    for node in (node for loop in loops for node in ast.walk(loop)):
        if isinstance(node, ast.Assign | ast.AugAssign):
            names |= assigned(node) & (loaded(node) if type(node) is ast.Assign else assigned(node))
    return names


def printed(answer: Any) -> Finding | None:
    """Find `print` in a function that is known to return nothing."""
    if isinstance(answer, FunctionType) and "print" in answer.__code__.co_names:
        return Finding("`print` only shows a value; `return` hands it back.")
    return None


def _way_out(block: list[ast.stmt]) -> ast.stmt | None:
    for node in block:
        if isinstance(node, ast.Return | ast.Break):
            return node
        if isinstance(node, ast.If) and _way_out(node.body) and (end := _way_out(node.orelse)):
            return end
    return None


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    """Yield the instructions of a function and of those inside it. Its source may not be known."""
    for step in dis.get_instructions(code):
        yield step
        if isinstance(step.argval, CodeType):
            yield from _instructions(step.argval)


def _first_use(function: Any, name: str) -> str:
    """Say whether a variable is first "read" or "written", or is never used."""
    for step in _instructions(function.__code__):
        if "FAST" in step.opname or "DEREF" in step.opname:
            names = step.argval if isinstance(step.argval, tuple) else (step.argval,)
            verbs = [word for word in step.opname.split("_") if word in ("LOAD", "STORE")]
            for verb, used in zip(verbs, names, strict=False):
                if used == name:
                    return "read" if verb == "LOAD" else "written"
    return ""


def notebook_names(answer: FunctionType, solution: Any) -> list[str]:
    """Return the notebook's numbers, and collections of them, that a function reads."""
    read = [s.argval for s in _instructions(answer.__code__) if s.opname == "LOAD_GLOBAL"]
    allowed = {s.argval for s in _instructions(solution.__code__) if s.opname == "LOAD_GLOBAL"}
    values = {name: answer.__globals__.get(name) for name in read if name not in allowed}
    return [name for name, value in values.items() if isinstance(value, Number | Collection)]


def _listed(names: list[str]) -> str:
    *first, last = (f"`{name}`" for name in names)
    return f"its arguments {', '.join(first)} and {last}" if first else f"its argument {last}"
