"""The code behind an answer, which can be run again with an edit, apart from the notebook."""

import ast
import inspect
import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from copy import copy
from textwrap import dedent
from types import FunctionType
from typing import Any

import numpy as np

from course_lib.notebook.exercise.student_code import HISTORY, detached

Swaps = Mapping[Any, Any]  # a node of the syntax tree -> the node, or statements, to stand there

LARGEST = 2_000_000  # entries in an array or a list
DEEPEST = 6  # lists within lists
NESTS = (list, tuple, dict)
CHANGING = {"append", "extend", "insert", "update", "setdefault", "pop", "clear", "sort", "fill"}
ALLOCATING = {"zeros", "ones", "empty", "full", "arange", "linspace", "range", "eye", "identity"}
OUTWARD = {  # code that mentions one of these may reach outside Python, so it is never edited
    *("open", "input", "exec", "eval", "os", "sys", "shutil", "subprocess", "Path", "get_ipython"),
    *("write", "write_text", "write_bytes", "save", "savez", "savetxt", "savefig", "to_csv"),
    *("unlink", "rename", "mkdir", "plt", "nb", "display", "sleep", "exercises", "practice"),
}
ANYWHERE = {"lineno": 1, "col_offset": 0}


class Exhausted(Exception):
    """Edited code has run for too many steps, or would do harm."""


class Meter:
    """Counts the steps of edited code. Unlike a clock, it stops at the same place every time."""

    def __init__(self) -> None:
        self.steps = 0
        self.limit = math.inf
        self._watched: dict[Any, Any] = {}

    def allow(self, steps: float) -> None:
        self.limit = self.steps + steps

    def watched(self, value: Any) -> Any:
        """Return a notebook's own function with its steps counted, and anything else as it is."""
        if not isinstance(value, FunctionType) or "__file__" in value.__globals__:
            return value
        if value not in self._watched:
            self._watched[value] = value
            if program := program_of({value.__name__: value}, [value.__name__]):
                with suppress(Exception):
                    self._watched[value] = program.build(self)
        return self._watched[value]

    def step(self, value: Any = True) -> Any:
        self.steps += 1
        kind = type(value)
        if (
            self.steps > self.limit
            or (kind is int and value.bit_length() > 4000)
            or (kind is np.ndarray and value.size > LARGEST)
            or (kind is str and len(value) > LARGEST)
        ):
            raise Exhausted
        return self.held(value) if kind in NESTS else value

    def held(self, value: Any, holder: Any = None) -> Any:
        """Refuse a list that would hold itself, or is too deep. NumPy never returns from one."""
        level = [value]
        for _ in range(DEEPEST):
            if not (nests := [item for item in level if type(item) in NESTS]):
                return value
            if any(nest is holder for nest in nests) or sum(map(len, nests)) > LARGEST:
                break
            level = [x for nest in nests for x in (nest.values() if type(nest) is dict else nest)]
            self.steps += len(level) // 20
        raise Exhausted

    def size(self, value: Any) -> Any:
        if abs(np.prod(value, dtype=float)) > LARGEST:
            raise Exhausted
        return value

    def times(self, left: Any, right: Any) -> Any:
        """Multiply, unless that would repeat a list until it filled the memory."""
        items, count = (left, right) if type(left) in NESTS else (right, left)
        if type(items) in NESTS and isinstance(count, int | np.integer):
            self.size(sum(getattr(item, "size", 1) for item in items) * count)
        return left * right

    def power(self, base: Any, exponent: Any) -> Any:
        if type(base) is type(exponent) is int and base.bit_length() * exponent > 4000:
            raise Exhausted
        return base**exponent


class Program:
    """Source text that defines `names`, and the `surroundings` that it reads."""

    def __init__(self, text: str, names: list[str], surroundings: Mapping[str, Any]) -> None:
        self.text, self.names, self.tree = text, names, ast.parse(text)
        self.surroundings = surroundings
        self.functions = [n for n in ast.walk(self.tree) if isinstance(n, ast.FunctionDef)]
        self.main = next((f for f in self.functions if [f.name] == names), None)

    @property
    def is_worked(self) -> bool:
        """Whether it works anything out, and does not merely state a value."""
        return any(isinstance(n, ast.BinOp | ast.AugAssign | ast.Call) for n in ast.walk(self.tree))

    def with_swaps(self, swaps: Swaps) -> "Program":
        """Return a copy of a value's working, with some of its expressions swapped."""
        twin = copy(self)
        twin.tree = edited(self.tree, swaps)
        return twin

    def line(self, node: Any) -> str:
        """Return the student's own line on which a node begins."""
        return self.text.splitlines()[node.lineno - 1].strip()

    def build(self, meter: Meter, swaps: Swaps | None = None) -> Any:
        """Return the answer that the code defines, after any swaps, with `meter` counting."""
        read: set[str] = set()
        tree = _metered(self.tree, swaps or {}, read)
        names = detached({k: self.surroundings[k] for k in read if k in self.surroundings})
        names = {"np": np, **{k: meter.watched(v) for k, v in names.items()}, "_meter": meter}
        exec(compile(tree, "<edited>", "exec"), names)
        parts = tuple(names[name] for name in self.names)
        return parts if len(parts) > 1 else parts[0]


def program_of(namespace: Mapping[str, Any], names: list[str]) -> Program | None:
    """Return the code that defined an answer, if it can be found and is safe to run again."""
    with suppress(OSError, SyntaxError, TypeError, ValueError):
        answer = namespace[names[0]]
        if isinstance(answer, FunctionType) and len(names) == 1:
            closure = inspect.getclosurevars(answer).nonlocals
            program = Program(_function_text(answer), names, {**answer.__globals__, **closure})
        else:
            program = Program(_cell_text(namespace.get(HISTORY, []), names), names, namespace)
        if set(names) <= assigned(program.tree) and not _is_outward(program.tree):
            return program
    return None


def _is_outward(tree: ast.AST) -> bool:
    return any((getattr(n, "id", "") or getattr(n, "attr", "")) in OUTWARD for n in ast.walk(tree))


def isolated(function: Any) -> Any:
    """Return a function that works on copies of the notebook's arrays and generators."""
    if not isinstance(function, FunctionType):
        return function
    code, shared = function.__code__, function.__globals__
    names = shared | detached({name: shared[name] for name in code.co_names if name in shared})
    twin = FunctionType(code, names, None, function.__defaults__, function.__closure__)
    twin.__kwdefaults__ = function.__kwdefaults__
    return twin


def edited(node: Any, swaps: Swaps) -> Any:
    """Return a copy of a tree, with some of its expressions swapped."""
    if isinstance(node, list):
        return [edited(item, swaps) for item in node]
    if not isinstance(node, ast.AST):
        return node
    parts = {name: edited(part, swaps) for name, part in ast.iter_fields(node)}
    return swaps.get(node) or type(node)(**parts)


def loaded(tree: ast.AST) -> set[str]:
    """Return the names that some code reads."""
    return {n.id for n in ast.walk(tree) if isinstance(n, ast.Name) and type(n.ctx) is ast.Load}


def assigned(tree: ast.AST) -> set[str]:
    """Return the names that some code gives a value to."""
    nodes = list(ast.walk(tree))
    return {n.id for n in nodes if isinstance(n, ast.Name) and type(n.ctx) is ast.Store} | {
        n.name for n in nodes if isinstance(n, ast.FunctionDef)
    }


def _function_text(function: FunctionType) -> str:
    """Return the source of a function, after that of any helpers written in the same cell."""
    text = dedent(inspect.getsource(function.__code__))
    for name in sorted(loaded(ast.parse(text))):
        helper = function.__globals__.get(name)
        if isinstance(helper, FunctionType) and helper is not function:
            cell = helper.__code__.co_filename
            if cell == function.__code__.co_filename and helper.__name__ == name:
                text = dedent(inspect.getsource(helper.__code__)) + "\n" + text
    return text


def _cell_text(cells: Iterable[str], names: list[str]) -> str:
    """Return the working in the last cell that gave `names` values, with any that goes unused."""
    for cell in reversed([cell for cell in cells if names[0] in cell]):
        with suppress(SyntaxError):
            needed, kept = set(names), list[str]()
            for statement in reversed(ast.parse(cell).body):
                unused = kept and changes(statement) and not _is_outward(statement)
                if unused or changes(statement) & needed:
                    needed |= loaded(statement)
                    kept.append(ast.get_source_segment(cell, statement) or "")
            text = "\n".join(reversed(kept))
            if names[0] in assigned(ast.parse(text)):
                return text
    return ""


def changes(statement: ast.stmt) -> set[str]:
    """Return the names that a statement assigns, or changes in place."""
    if isinstance(statement, ast.FunctionDef):
        return {statement.name}
    names = assigned(statement)
    for node in ast.walk(statement):
        stored = isinstance(node, ast.Subscript) and type(node.ctx) is ast.Store
        if stored or (isinstance(node, ast.Attribute) and node.attr == "append"):
            names |= loaded(node.value)  # type: ignore[attr-defined]
    return names


def _ask(method: str, *arguments: Any) -> Any:
    meter = ast.Name("_meter", ast.Load(), **ANYWHERE)  # type: ignore[arg-type]
    function = ast.Attribute(meter, method, ast.Load(), **ANYWHERE)  # type: ignore[arg-type]
    return ast.Call(function, list(arguments), [], **ANYWHERE)  # type: ignore[arg-type]


def _is_shared(node: Any) -> bool:
    """Say whether a node changes a part of an object that is not copied, such as `np`."""
    if isinstance(node, ast.Call) and getattr(node.func, "attr", "") in CHANGING:
        node = node.func.value  # type: ignore[attr-defined]
    elif not isinstance(getattr(node, "ctx", None), ast.Store | ast.Del):
        return False
    while isinstance(node, ast.Subscript):
        node = node.value
    return isinstance(node, ast.Attribute) and node.attr not in ("loc", "iloc", "T")


def _metered(node: Any, swaps: Swaps, read: set[str]) -> Any:
    """Return a copy of a tree with the swaps made, that reports to the meter. Note its names."""
    if isinstance(node, list):
        copies = [_metered(item, swaps, read) for item in node]
        return [item for copy in copies for item in (copy if isinstance(copy, list) else [copy])]
    if not isinstance(node, ast.AST) or not (node._fields or isinstance(node, ast.stmt)):
        return node
    if node in swaps:
        return _metered(swaps[node], {k: v for k, v in swaps.items() if k is not node}, read)
    kind: Any = type(node)
    new = kind(*[_metered(getattr(node, field, None), swaps, read) for field in node._fields])
    new.lineno, new.col_offset = 1, 0
    place: Any = ANYWHERE
    if kind is ast.Name:
        read.add(new.id)
    elif _is_shared(new):
        raise Exhausted
    elif kind in (ast.For, ast.While, ast.FunctionDef):
        new.body.insert(0, ast.Expr(_ask("step"), **place))
    elif kind is ast.If and not new.body:
        new.body = [ast.Pass(**place)]
    elif kind is ast.comprehension:
        new.ifs.insert(0, _ask("step"))
    elif kind is ast.Assign or (kind is ast.AugAssign and type(new.target) is ast.Subscript):
        for target in getattr(new, "targets", None) or [new.target]:
            if isinstance(target, ast.Subscript):
                new.value = _ask("held", new.value, target.value)
        new.value = _ask("step", new.value)
    elif kind is ast.Call and getattr(new.func, "attr", "") in ("append", "extend", "insert"):
        new.args[-1:] = [_ask("held", item, new.func.value) for item in new.args[-1:]]
    elif kind is ast.AugAssign and isinstance(new.target, ast.Name):
        return [new, ast.Expr(_ask("step", ast.Name(new.target.id, ast.Load(), **place)), **place)]
    elif kind is ast.BinOp and isinstance(new.op, ast.Pow):
        return _ask("power", new.left, new.right)
    elif kind is ast.BinOp and isinstance(new.op, ast.Mult):
        return _ask("times", new.left, new.right)
    elif kind is ast.Call and getattr(new.func, "attr", getattr(new.func, "id", "")) in ALLOCATING:
        new.args[:2] = [a if type(a) is ast.Starred else _ask("size", a) for a in new.args[:2]]
    return new
