"""Small edits that put into one expression something left out. They have the form of `rewrites`."""

import ast
import re
from itertools import product
from typing import Any

from course_lib.notebook.exercise.diagnosis.program import loaded
from course_lib.notebook.exercise.diagnosis.rewrites import Rewrites, is_number, see, sign_of
from course_lib.notebook.exercise.diagnosis.scope import Scope, called

COMPLEMENTS = (
    "A quantity is used where 1 minus it is needed.",
    "A subtraction is missing: you need a total minus this quantity.",
)
UPSIDE_DOWN = "A quantity is used where 1 over it is needed, as with a rate and a mean time."
WRONG_QUANTITY = "One of your expressions works out the wrong quantity."
LONGER = 6  # nodes, at most. A longer piece of the solution can make up for any slip
TOTAL = r"(np\.)?sum\(\w+\)|\w+\.sum\(\)|\w+\[-1\]"  # which a student may not have named
WRAPPERS = {
    "np.sqrt({})": "A square root is missing.",
    "({}) ** 2": "A square is missing.",
    "np.exp({})": "An exponential is missing.",
    "np.log({})": "A logarithm is missing.",
    "np.ravel({})": "A table of one column stands where a flat array is needed. NumPy then "
    "pairs each entry with every entry of the other array.",
    "np.sum({})": "Several values are left where their sum is needed.",
    "np.mean({})": "Several values are left where their mean is needed.",
    "np.max({})": "Several values are left where the largest is needed.",
    "np.cumsum({})": "Running totals are needed where you use the values themselves.",
    "np.diff({})": "The changes are needed where you use the values themselves.",
    "np.transpose({})": "Rows and columns are the wrong way round.",
    "np.linalg.inv({})": "A matrix is used where its inverse is needed.",
    "np.maximum({}, 0)": "A quantity can go below 0, and should stop there.",
    "np.minimum({}, 1)": "A quantity can go above 1, and should stop there.",
    "np.abs({})": "A quantity keeps its sign where only its size matters.",
    "np.array({}, dtype=float)": "You need a fresh array of decimals: not a list, not whole "
    "numbers, and not a second name for the same array.",
}
# These can stand in for something else by luck, so the solution must show a sign of needing them.
SIGNS_OF_NEED = {
    "imum": r"\b(max|min|clip|where)",
    "np.exp": "exp",
    "np.log": "log",
    "np.sum": r"sum|@|\+=",
    "np.mean": "mean",
    "np.max(": "max",
}
# So many of these are tried that one can make up for a quite different slip.
GUESSES = (*COMPLEMENTS, *(f"A {what} is missing." for what in ("factor", "division", "term")))


def inverses(node: Any, scope: Scope) -> Rewrites:
    if _is_quantity(node, scope) and (scope.program.main or not scope.is_index(node)):
        text = scope.text(node)
        # In a function, a number is often only a bound, and any lower one would do.
        if not (scope.program.main and is_number(node)) or f"-{text}" in scope.solution.text:
            yield f"-({text})", "A sign is wrong.", f"`{text}` needs the opposite sign."
        if not _is_one(node):
            yield f"1 - ({text})", COMPLEMENTS[0], f"`{text}` is the opposite share or chance."
        yield f"1 / ({text})", UPSIDE_DOWN, f"`{text}` is upside down."


def missing_factors(node: Any, scope: Scope) -> Rewrites:
    if _is_quantity(node, scope):
        text = scope.text(node)
        for other in (other for other in _operands(scope) if other != text):  # that is a square
            advice = f"`{text}` should be multiplied by `{other}`."
            yield f"({text}) * {other}", "A factor is missing.", advice
            advice = f"`{text}` should be divided by `{other}`."
            yield f"({text}) / {other}", "A division is missing.", advice


def terms_taken_in(node: Any, scope: Scope) -> Rewrites:
    """Undo, for one term of a sum, what is then done to the whole sum."""
    text = scope.text(node)
    for other in _operands(scope) if _is_quantity(node, scope) else []:
        if _is_under(node, ast.Div, other, scope):
            message = "A division takes in a term that it should leave alone."
            yield f"({text}) * {other}", message, f"`{text}` should not be divided by `{other}`."
        if _is_under(node, ast.Mult, other, scope):
            message = "A factor takes in a term that it should leave alone."
            yield f"({text}) / {other}", message, f"`{text}` should not be multiplied by `{other}`."


def _is_under(node: Any, operator: type, operand: str, scope: Scope) -> bool:
    """Say whether a node is in a sum that is then multiplied, or divided, by some operand."""
    in_sum = False
    while isinstance(outer := scope.parent[node], ast.BinOp):
        if isinstance(outer.op, ast.Pow) or (type(outer.op) is ast.Div and node is outer.right):
            return False
        other = outer.right if node is outer.left else outer.left
        if in_sum and isinstance(outer.op, operator) and scope.text(other) == operand:
            return True
        in_sum |= isinstance(outer.op, ast.Add | ast.Sub)
        node = outer
    return False


def missing_terms(node: Any, scope: Scope) -> Rewrites:
    if _is_quantity(node, scope):
        text = scope.text(node)
        yield f"({text}) + 1", "Something is off by one.", f"`{text}` is one too low."
        yield f"({text}) - 1", "Something is off by one.", f"`{text}` is one too high."
        for other in _operands(scope) if not _is_one(node) else []:
            yield f"({text}) + {other}", "A term is missing.", f"Add `{other}` to `{text}`."
            yield f"({text}) - {other}", "A term is missing.", f"Take `{other}` off `{text}`."
            yield (
                f"{other} - ({text})",
                COMPLEMENTS[1],
                f"You need `{other}` minus `{text}`.",
            )


def missing_pieces(node: Any, scope: Scope) -> Rewrites:
    if (
        _is_quantity(node, scope)
        and not isinstance(node, ast.Constant)
        and not _is_tested(node, scope)
    ):
        text = scope.text(node)
        whole = scope.text(scope.program.tree)
        absent = [piece for piece in scope.parts if len(piece) > 4 and piece not in whole]
        if not scope.program.main:  # working that has all of a piece's numbers has attempted it
            absent = [piece for piece in absent if _words(piece) - _words(whole)]
        for piece in absent[:5]:
            kind = type(ast.parse(piece, mode="eval").body)
            if kind is ast.Tuple:
                continue  # it is several values, and no factor or term
            if kind is ast.Compare:
                advice = f"`{text}` should count only where `{piece}`."
                yield f"({text}) * ({piece})", "A condition is missing.", advice
                continue
            for sign, what in (("*", "factor"), ("/", "division"), ("+", "term"), ("-", "term")):
                message, advice = f"A {what} is missing.", f"`{text}` lacks `{sign} ({piece})`."
                if "rng." in piece:
                    message, advice = "A value that should be drawn at random is fixed.", ""
                yield f"({text}) {sign} ({piece})", message, advice


def missing_conditions(node: Any, scope: Scope) -> Rewrites:
    """Add to the test of an `if` a comparison of the solution's, if the program has fewer."""
    is_test = node is getattr(scope.parent[node], "test", None)
    if not is_test:
        return
    ours, theirs = (
        sum(len(n.ops) for n in ast.walk(tree) if isinstance(n, ast.Compare))
        for tree in (scope.program.tree, scope.borrowed)
    )
    text = scope.text(node)
    for piece in scope.parts if ours < theirs else []:
        if isinstance(ast.parse(piece, mode="eval").body, ast.Compare) and "rng." not in piece:
            for word, test in product(("or", "and"), (piece, f"not {piece}")):
                advice = f"The test also needs `{word} {test}`."
                yield f"({text}) {word} ({test})", "A condition is missing.", advice


def missing_functions(node: Any, scope: Scope) -> Rewrites:
    if _is_quantity(node, scope) or isinstance(node, ast.List | ast.ListComp | ast.Compare):
        is_single = re.fullmatch(r"(np.array\()?\[[^,]*\]\)?", scope.text(node))
        for form, message in WRAPPERS.items() if not is_number(node) else []:
            sign = next((sign for name, sign in SIGNS_OF_NEED.items() if name in form), "")
            if re.search(sign, scope.solution.text) and not (is_single and "Several" in message):
                yield form.format(scope.text(node)), message, see(node, scope)
        if not re.fullmatch(r"(np.array\()?[-\d.,\[\] ]*\)?", scope.text(node)):  # typed data
            for part, end in (("[1:]", "first"), ("[:-1]", "last")):
                advice = f"The {end} entry of `{scope.text(node)}` should be left out."
                yield f"({scope.text(node)}){part}", "An array has an entry too many.", advice
            yield f"({scope.text(node)})[::-1]", "An array is in reverse order.", see(node, scope)


def other_quantities(node: Any, scope: Scope) -> Rewrites:
    """Put a part of the solution in place of an expression, if no variable then goes unused."""
    is_test = isinstance(node, ast.Compare)
    if _is_one(node) or not (is_test or _is_quantity(node, scope)):
        return
    own = set(scope.variables) - set(scope.arguments)
    inside = set(ast.walk(node))
    elsewhere = {n.id for n in scope.expressions if isinstance(n, ast.Name) and n not in inside}
    text = scope.text(node)
    if text in own and text in elsewhere:
        return  # it is used again, so the mistake is where it gets its value
    for piece in dict.fromkeys(["0", "1", *scope.parts]):
        new = ast.parse(piece, mode="eval").body
        is_small = _size(new) <= _size(node) + LONGER
        is_alike = not isinstance(new, ast.Compare) or not _is_tested(node, scope)
        if is_small and is_alike and loaded(node) & own <= elsewhere | _words(piece):
            yield piece, WRONG_QUANTITY, in_place_of(piece, text)


def in_place_of(new: str, old: str) -> str:
    return f"With `{new}` in place of `{old}`, your function is right."


def _is_quantity(node: Any, scope: Scope) -> bool:
    kinds = ast.Name | ast.BinOp | ast.Call | ast.Subscript | ast.UnaryOp
    inner = scope.is_called(node) or getattr(node, "id", "") == "rng" or called(node) == "range"
    inner |= called(scope.parent[node]) == "len"  # only its length matters
    parent = scope.parent[node]  # in -1, the quantity is the whole
    number = is_number(node) and called(parent) != "range" and not isinstance(parent, ast.UnaryOp)
    is_test = sign_of(node) in ("&", "|")
    is_place = scope.is_index(node) and not loaded(node)  # `counting` edits those
    return (isinstance(node, kinds) or number) and not (inner or is_test or is_place)


def _is_tested(node: Any, scope: Scope) -> bool:
    """Say whether a node is within a comparison, which many changes tip alike."""
    return any(isinstance(holder, ast.Compare) for holder in scope.around(scope.parent[node]))


def _is_one(node: Any) -> bool:
    """Say whether a node is a 1, which can be made into anything."""
    return is_number(node) and node.value == 1


def _size(tree: ast.AST) -> int:
    return sum(isinstance(node, ast.expr) for node in ast.walk(tree))


def _words(code: str) -> set[str]:
    """Return the names and numbers in some code."""
    return set(re.findall(r"[\w.]+", code))


def _operands(scope: Scope) -> list[str]:
    numbers = [repr(number) for number in scope.numbers if number not in (0, 1)]
    texts = dict.fromkeys(map(scope.text, scope.expressions))
    totals = [text for text in texts if re.fullmatch(TOTAL, text)]
    return scope.quantities + totals + numbers
