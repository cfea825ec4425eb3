"""What an edit has to work with: a program's expressions and names, and the solution's parts."""

import ast
import builtins
import inspect
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import suppress
from copy import deepcopy
from functools import cached_property, reduce
from typing import Any, NamedTuple

from course_lib.notebook.exercise.diagnosis.program import Program, Swaps, assigned, loaded

FIXED = {"np", "cl", "math", "stats", "pd", "float", "int", "bool", "object"}  # not quantities


class Edit(NamedTuple):
    """A small change to a program, and what to tell the student if it mends theirs."""

    swaps: Swaps
    message: str  # the kind of mistake, in words that hold nothing of the student's
    advice: str  # the mistake in this program
    at: Any  # the node whose line is shown
    is_blind: bool = False  # nothing in the code points to it: it is one of many that are tried

    @property
    def adds_arithmetic(self) -> bool:
        """Whether it adds a factor or a term. One of those can make up for a slip elsewhere."""
        return operators(*self.swaps.values()).total() > operators(*self.swaps).total()

    @property
    def adds_a_number(self) -> bool:
        """Whether it adds a number other than 1. A variable that holds the same one says more."""
        return _count_numbers(self.swaps.values()) > _count_numbers(self.swaps)


class Scope:
    """The parts of a program, with the numbers and expressions of the `solution` to draw on."""

    def __init__(self, program: Program, solution: Program) -> None:
        self.program, self.solution = program, solution
        nodes = list(ast.walk(program.tree))
        self.parent = {child: node for node in nodes for child in ast.iter_child_nodes(node)}
        self.arguments = [node.arg for node in nodes if isinstance(node, ast.arg)]
        own = assigned(program.tree) - {function.name for function in program.functions}
        self.variables = list(dict.fromkeys(self.arguments + sorted(own - {"_", *program.names})))
        self.expressions = list(expressions(program.tree))
        self.outermost = [n for n in self.expressions if isinstance(self.parent[n], ast.stmt)]
        tools = {"rng", *map(called, nodes)} - {getattr(n, "attr", "") for n in nodes}
        self.quantities = [name for name in self.variables if name not in tools]
        self.statements = [node for node in nodes if isinstance(node, ast.stmt)]
        self.numbers = _constants(solution.tree, (int, float))
        self.words = [w for w in _constants(solution.tree, (str,)) if len(w) < 30]
        self._inside = {*self.variables, *assigned(program.tree), "np", "cl", "math"}
        self._texts: dict[ast.AST, str] = {}

    def text(self, node: ast.AST) -> str:
        if node not in self._texts:
            self._texts[node] = ast.unparse(node)
        return self._texts[node]

    def is_as_solved(self, node: ast.AST) -> bool:
        """Say whether a node is in a line that the solution has too, and so is not to blame."""
        while not isinstance(node, ast.stmt):
            node = self.parent[node]
        return self.solution is not self.program and _head(self.text(node)) in self._solved_lines

    def is_solved_part(self, node: ast.AST) -> bool:
        """Say whether a node is a call or some arithmetic that the solution has, word for word."""
        return isinstance(node, ast.Call | ast.BinOp) and self.text(node) in self._solved_parts

    @cached_property
    def _solved_parts(self) -> set[str]:
        return set(map(ast.unparse, expressions(self.borrowed)))

    @cached_property
    def _solved_lines(self) -> set[str]:
        """The solution's lines, less any that the program has more often."""
        theirs = [_head(ast.unparse(n)) for n in ast.walk(self.borrowed) if isinstance(n, ast.stmt)]
        ours = [_head(self.text(node)) for node in self.statements]
        return {line for line in theirs if ours.count(line) <= theirs.count(line)}

    def is_own_cut(self, node: ast.AST) -> bool:
        """Say whether a node is the fixed end of a slice, in a function that needs no slice.
        Any longer slice can hide a slip in what is then done with it."""
        if not self.program.main or not isinstance(node, ast.Constant):
            return False
        sliced = any(isinstance(part, ast.Slice) for part in ast.walk(self.borrowed))
        return getattr(self.parent[node], "upper", None) is node and not sliced

    def around(self, node: ast.AST) -> Iterator[ast.AST]:
        """Yield a node, and then each that holds it."""
        while node in self.parent:
            yield node
            node = self.parent[node]

    def is_only_use(self, node: ast.AST) -> bool:
        """Say whether a node is the one place where a variable of the program's own is read."""
        uses = [other for other in self.expressions if self.text(other) == self.text(node)]
        return self.text(node) in self.variables and uses == [node]

    def is_index(self, node: ast.AST) -> bool:
        """Say whether a node is an index, a part of a slice, or one of several indices."""
        if isinstance(self.parent[node], ast.Tuple):
            node = self.parent[node]
        parent = self.parent[node]
        return isinstance(parent, ast.Slice) or getattr(parent, "slice", None) is node

    def is_called(self, node: ast.AST) -> bool:
        return getattr(self.parent[node], "func", None) is node

    def is_outside(self, node: ast.AST) -> bool:
        """Say whether a node is a name that the program reads but does not define."""
        if not isinstance(node, ast.Name) or hasattr(builtins, node.id):
            return False
        return node.id not in self._inside

    @cached_property
    def borrowed(self) -> ast.Module:
        """The solution, with its arguments called what the program calls them."""
        tree, theirs, ours = deepcopy(self.solution.tree), self.solution.main, self.program.main
        if theirs and ours:
            names = {a.arg: b.arg for a, b in zip(theirs.args.args, ours.args.args, strict=False)}
            for node in ast.walk(tree):
                if isinstance(node, ast.Name):
                    node.id = names.get(node.id, node.id)
        return tree

    @cached_property
    def _formulas(self) -> dict[str, ast.expr]:
        """The formula of each name that the solution sets just once."""
        formulas: dict[str, ast.expr] = {}
        stores = [n.id for n in ast.walk(self.borrowed) if type(getattr(n, "ctx", 0)) is ast.Store
                  and isinstance(n, ast.Name)]  # fmt: skip
        for node in ast.walk(self.borrowed):
            if isinstance(node, ast.Assign):
                target, value = node.targets[0], node.value
                pairs = zip(*(getattr(n, "elts", [n]) for n in (target, value)), strict=False)
                if isinstance(target, ast.Tuple) == isinstance(value, ast.Tuple):
                    formulas |= {k.id: v for k, v in pairs if isinstance(k, ast.Name)}
                elif isinstance(target, ast.Tuple) and getattr(value, "id", "") in self.arguments:
                    for k, name in enumerate(target.elts):  # as in `R0, period = theta`
                        formulas[ast.unparse(name)] = ast.Subscript(value, ast.Constant(k))
        filled = [n for n in ast.walk(self.borrowed) if isinstance(n, ast.Subscript)]
        stores += [ast.unparse(n.value) for n in filled if isinstance(n.ctx, ast.Store)]
        return {
            name: formula
            for name, formula in formulas.items()
            if stores.count(name) == 1 and name not in self.arguments
        }

    @cached_property
    def pieces(self) -> list[str]:
        """The solution's expressions that make sense in the program, shortest first."""
        formulas = self._formulas
        missing = {k: v for k, v in formulas.items() if k not in self.variables}
        deeds = {n.value for n in ast.walk(self.borrowed) if isinstance(n, ast.Expr)}  # as `append`
        texts = {
            ast.unparse(piece)
            for node in set(expressions(self.borrowed)) - deeds
            for piece in (_written_out(node, missing), _written_out(node, formulas))
            if self.understands(piece) and not isinstance(piece, ast.Name)
        }
        return sorted(texts - {"np"}, key=lambda text: (len(text), text))

    @cached_property
    def parts(self) -> list[str]:
        """The pieces, less the whole result written out. That would mend any program."""
        last = getattr(self.borrowed.body[-1], "body", self.borrowed.body)[-1]
        if not (result := getattr(last, "value", None)):
            return self.pieces
        whole = ast.unparse(_written_out(result, self._formulas))
        return [piece for piece in self.pieces if piece != whole]

    @cached_property
    def inputs(self) -> list[float]:
        """The solution's numbers. In a value's working, a fraction such as 1 / 4 is one too."""
        nodes = ast.walk(self.solution.tree) if not self.program.main else []
        texts = (ast.unparse(node) for node in nodes if isinstance(node, ast.BinOp))
        found = filter(None, (re.fullmatch(r"([\d.]+) / ([1-9][\d.]*)", text) for text in texts))
        return self.numbers + [float(match[1]) / float(match[2]) for match in found]

    @cached_property
    def solved_inputs(self) -> dict[tuple[str, str], list[Any]]:
        """What the solution gives for each argument of the course's functions, in every call."""
        given: dict[tuple[str, str], list[Any]] = {}
        for call in ast.walk(self.solution.tree):
            for place, node in inputs_of(call, self.solution).items():
                given.setdefault(place, []).append(node)
        return given

    @cached_property
    def unused(self) -> list[str]:
        """The notebook's names that the solution reads, and the program never mentions."""
        names = loaded(self.borrowed) - assigned(self.borrowed) - loaded(self.program.tree)
        return sorted(names & set(self.program.surroundings) - {*self.arguments, *FIXED})

    def written_out(self, node: ast.AST) -> str:
        """Return a part of the solution, with the formula of each of its own names filled in."""
        return ast.unparse(_written_out(node, self._formulas))

    def own_formula(self, node: Any) -> Any:
        """Return the expression for a name that the program sets once, or else the node itself."""
        return self.alone._formulas.get(getattr(node, "id", ""), node)

    @cached_property
    def alone(self) -> "Scope":
        """The program as its own solution, to look up what its own names stand for."""
        return Scope(self.program, self.program)

    def definition(self, node: Any) -> Any:
        """Return the solution's expression for one of its names, and any other node as it is."""
        for line in self.solution.tree.body if getattr(node, "id", "") in self._formulas else []:
            if isinstance(line, ast.Assign) and ast.unparse(line.targets[0]) == node.id:
                return line.value
        return node

    def understands(self, node: ast.AST) -> bool:
        """Say whether every variable in a part of the solution is one of the program's too."""
        return (loaded(node) - assigned(node)) & assigned(self.borrowed) <= set(self.variables)


def operators(*parts: Any) -> Counter[type]:
    """Count each kind of arithmetic in some nodes."""
    return Counter(type(node.op) for node in _nodes(parts) if isinstance(node, ast.BinOp))


def _count_numbers(parts: Iterable[Any]) -> int:
    return sum(isinstance(node, ast.Constant) and node.value != 1 for node in _nodes(parts))


def _nodes(parts: Iterable[Any]) -> list[ast.AST]:
    return [node for part in parts if isinstance(part, ast.AST) for node in ast.walk(part)]


def _head(statement: str) -> str:
    return statement.partition("\n")[0]


def _written_out(node: ast.AST, formulas: dict[str, ast.expr]) -> Any:
    """Return an expression with its formula in place of each name that has one."""

    class Writer(ast.NodeTransformer):
        def visit_Name(self, name: ast.Name) -> Any:
            others = {k: v for k, v in formulas.items() if k != name.id}
            return _written_out(formulas[name.id], others) if name.id in formulas else name

    return Writer().visit(deepcopy(node))


def expressions(node: ast.AST) -> Iterator[Any]:
    """Yield the expressions that are worth editing, in reading order, each before its parts."""
    for child in ast.iter_child_nodes(node):
        if is_idle(child) or isinstance(child, ast.arguments | ast.JoinedStr):
            continue
        read = type(getattr(child, "ctx", ast.Load())) is ast.Load
        method = isinstance(child, ast.Attribute) and getattr(node, "func", None) is child
        module = isinstance(child, ast.Name) and child.id in FIXED
        sliced = any(
            isinstance(n, ast.Slice | ast.Starred) for n in getattr(child, "elts", [child])
        )
        if isinstance(child, ast.expr) and read and not (method or module or sliced):
            yield child
        yield from expressions(child)


def is_idle(node: Any) -> bool:
    """Say whether a statement is a docstring or a call of `print`."""
    return isinstance(node, ast.Expr) and (
        isinstance(node.value, ast.Constant) or called(node.value) == "print"
    )


def called(node: Any) -> str:
    """Return the last part of the name of the function that a node calls: "log" for np.log(x)."""
    function = getattr(node, "func", None)
    return getattr(function, "attr", "") or getattr(function, "id", "")


def inputs_of(node: Any, program: Program) -> dict[tuple[str, str], Any]:
    """Return the arguments in a call of one of the course's functions, by its name and theirs."""
    if not isinstance(node, ast.Call):
        return {}
    first, *others = ast.unparse(node.func).split(".")
    if first == "cl" or not others:
        with suppress(AttributeError, KeyError, TypeError, ValueError):
            function = reduce(getattr, others, program.surroundings[first])
            named = {word.arg or "": word.value for word in node.keywords}
            given = inspect.signature(function).bind(*node.args, **named).arguments
            return {(called(node), k): x for k, x in given.items() if isinstance(x, ast.expr)}
    return {}


def _constants(tree: ast.AST, kinds: tuple[type, ...]) -> list[Any]:
    values = (node.value for node in ast.walk(tree) if isinstance(node, ast.Constant))
    return list(dict.fromkeys(value for value in values if type(value) in kinds))
