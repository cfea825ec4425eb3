"""Small edits to one expression. Each rule yields the new text, the kind of mistake that the
edit would mend, and that mistake in the student's own terms."""

import ast
import re
from collections.abc import Iterator
from itertools import combinations
from typing import Any

import numpy as np

from course_lib.notebook.exercise.diagnosis.program import assigned, loaded
from course_lib.notebook.exercise.diagnosis.scope import Scope, called, expressions

Rewrites = Iterator[tuple[str, str, str]]

SIGNS: dict[type, str] = {
    **{ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.FloorDiv: "//", ast.Mod: "%"},
    **{ast.Pow: "**", ast.MatMult: "@", ast.BitAnd: "&", ast.BitOr: "|", ast.BitXor: "^"},
    **{ast.Lt: "<", ast.LtE: "<=", ast.Gt: ">", ast.GtE: ">=", ast.Eq: "==", ast.NotEq: "!="},
}
WHOLE_NUMBERS = "An array of whole numbers drops the decimals of whatever you put in it."
FROM_OUTSIDE = "Your function reads a name from the notebook in place of its own."
OTHER_NAME = "You use one variable where another is needed."
NAME_FOR_NUMBER = "A fixed number stands where a variable should."
EXTRA_FUNCTION = "You apply a function that does not belong."
NEEDLESS_INVERSE = "You take 1 over a quantity that is needed as it is."
WRONG_NUMBER = "One of your numbers is wrong."
OTHER_VALUE = "A name from the notebook holds a different value from the question's."
CONFUSED = {
    ("+", "-"): "A sign is wrong: you add something that should be taken away.",
    ("-", "+"): "A sign is wrong: you take away something that should be added.",
    ("*", "/"): "You multiply where you should divide.",
    ("/", "*"): "You divide where you should multiply.",
    ("//", "/"): "`//` rounds down to a whole number. Ordinary division is `/`.",
    ("//", "%"): "`//` divides and rounds down. The remainder is `%`.",
    ("%", "/"): "`%` gives a remainder. Division is `/`.",
    ("*", "@"): "`*` multiplies entry by entry. The matrix product, which also adds up, is `@`.",
    ("@", "*"): "`@` multiplies and adds up. To multiply entry by entry, use `*`.",
    ("*", "**"): "You multiply where you need a power. A power is `**`.",
    ("**", "*"): "You raise to a power where you should multiply.",
    ("+", "*"): "You add two things that should be multiplied.",
    ("*", "+"): "You multiply two things that should be added.",
    ("-", "/"): "You take a difference where you need a ratio.",
    ("/", "-"): "You take a ratio where you need a difference.",
    ("&", "|"): "You ask for both conditions, where either is enough.",
    ("|", "&"): "You accept either condition, where both must hold.",
}
CHANCES = ("pmf", "cdf", "sf", "logpmf", "pdf", "logpdf")
FAMILIES = [
    ("log", "log10", "log2", "log1p", "exp"),
    ("max", "min", "sum", "mean", "median", "prod"),
    ("maximum", "minimum"),
    ("argmax", "argmin", "max", "min"),
    ("sum", "cumsum"),
    ("diff", "cumsum", "gradient"),
    ("std", "var", "mean"),
    ("any", "all"),
    ("floor", "ceil", "round"),
    ("quantile", "percentile"),
    ("zeros", "ones", "empty"),
    ("sum", "nansum"),
    ("mean", "nanmean"),
    CHANCES,
    ("random", "normal", "exponential", "uniform", "poisson", "standard_normal"),
    ("len", "sum", "size"),
    ("append", "extend"),
    ("eig", "eigvals", "eigvalsh", "det"),
    ("sqrt", "square"),
]


def outside_names(node: Any, scope: Scope) -> Rewrites:
    if scope.is_outside(node):
        known = node.id in scope.program.surroundings
        for name in scope.unused if known else []:
            message = "You use one name from the notebook where the question needs another."
            yield name, message, f"`{node.id}` should be `{name}`."
        helpers = [f.name for f in scope.program.functions if f is not scope.program.main]
        for name in scope.variables + helpers:
            if known and scope.program.main:
                yield name, FROM_OUTSIDE, f"`{node.id}` comes from outside. It should be `{name}`."
            elif known:
                message = "You use a name from earlier in the notebook in place of your own."
                yield name, message, f"`{node.id}` should be `{name}`."
            else:
                yield name, "A name is misspelt.", f"There is no `{node.id}`. You mean `{name}`."


def forgotten_names(node: Any, scope: Scope) -> Rewrites:
    if isinstance(node, ast.Name) and node.id in scope.quantities:
        message = "You work out a variable and never use it. Another stands in its place."
        for name in sorted({*scope.quantities} - {*scope.arguments} - loaded(scope.program.tree)):
            if any(name in assigned(n) for n in scope.statements if isinstance(n, ast.Assign)):
                yield name, message, f"{placed(node, scope)} stands where `{name}` should."


def uncalled_methods(node: Any, scope: Scope) -> Rewrites:
    if isinstance(node, ast.Attribute) and callable(getattr(np.ndarray, node.attr, None)):
        message = "A method is named, but not called. It needs brackets after it."
        yield f"{scope.text(node)}()", message, f"Write `{scope.text(node)}()`."


def fixed_numbers(node: Any, scope: Scope) -> Rewrites:
    if is_number(node):
        message = "A fixed number stands where an argument should, so it suits one case only."
        around = scope.text(scope.parent[node]) if sign_of(scope.parent[node]) else ""
        for name in (name for name in scope.arguments if name in scope.quantities):
            as_solved = around.replace(scope.text(node), name) in scope.pieces
            if as_solved or node.value not in (0, 1):  # those two are everywhere
                yield name, message, f"{placed(node, scope)} should be `{name}`."


def operators(node: Any, scope: Scope) -> Rewrites:
    if isinstance(node, ast.BinOp):
        left, right, sign = scope.text(node.left), scope.text(node.right), SIGNS.get(type(node.op))
        is_averaged = any(called(holder) == "mean" for holder in scope.around(node))
        shown = _whole(node.right, node, scope)
        for (used, meant), message in CONFUSED.items():
            if used == sign and not (meant == "@" and is_averaged):
                advice = f"`{sign} {shown}` should have `{meant}` in place of `{sign}`."
                if (used, meant) == ("*", "/") and sign_of(node.left) == "/":
                    message = "You multiply by something that belongs under the line of a fraction."
                    advice = f"Divide by `{right}`, or put brackets round the whole denominator."
                yield f"({left}) {meant} ({right})", message, advice
        if sign == "/":
            message = "You divide two logarithms. For the ratio, subtract them and take `np.exp`."
            yield f"np.exp(({left}) - ({right}))", message, see(node, scope)
        if sign == "//":
            message = "`//` rounds down, even from a hair below a whole number. Use `round`."
            yield f"round(({left}) / ({right}))", message, see(node, scope)
    if isinstance(node, ast.UnaryOp) and not scope.is_index(node):  # there it counts from the end
        what = "minus sign" if isinstance(node.op, ast.USub) else "negation"
        yield scope.text(node.operand), f"There is a {what} too many.", see(node, scope)
    if isinstance(node, ast.BoolOp):
        parts = [f"({scope.text(part)})" for part in node.values]
        both = isinstance(node.op, ast.And)
        message = CONFUSED[("&", "|") if both else ("|", "&")]
        yield (" or " if both else " and ").join(parts), message, see(node, scope)
        message = "`and` and `or` cannot join arrays. Use `&` and `|`, with brackets on each side."
        yield (" & " if both else " | ").join(parts), message, see(node, scope)


def reversals(node: Any, scope: Scope) -> Rewrites:
    names = {"-": "subtraction", "/": "division", "@": "matrix product", "**": "power"}
    if (sign := sign_of(node)) in names:
        left, right = scope.text(node.left), scope.text(node.right)
        advice = f"`{left}` and `{right}` should change places."
        if not (is_number(node.right) and _is_always_second(right, sign, scope)):
            yield f"({right}) {sign} ({left})", f"A {names[sign]} is the wrong way round.", advice


def _is_always_second(number: str, sign: str, scope: Scope) -> bool:
    """Say whether the solution has a number after some operator, and never before it."""
    solved: list[Any] = [node for node in ast.walk(scope.borrowed) if sign_of(node) == sign]
    return number in {ast.unparse(n.right) for n in solved} - {ast.unparse(n.left) for n in solved}


def whole_number_arrays(node: Any, scope: Scope) -> Rewrites:
    if called(node) in (
        "array",
        "zeros",
        "zeros_like",
        "ones_like",
        "empty_like",
        "full",
        "full_like",
    ):
        given = ", ".join(map(scope.text, node.args))
        advice = f"Give `{scope.text(node.func)}` the option `dtype=float`."
        yield f"{scope.text(node.func)}({given}, dtype=float)", WHOLE_NUMBERS, advice
    elif called(node) in ("copy", "tile", "repeat", "asarray"):
        advice = f"`{scope.text(node)}` may hold whole numbers. Add `.astype(float)`."
        yield f"{scope.text(node)}.astype(float)", WHOLE_NUMBERS, advice


def comparisons(node: Any, scope: Scope) -> Rewrites:
    if not isinstance(node, ast.Compare) or not all(type(op) in SIGNS for op in node.ops):
        return
    parts = [f"({scope.text(part)})" for part in (node.left, *node.comparators)]
    signs = [SIGNS[type(op)] for op in node.ops]
    for k, used in enumerate(signs):
        sides = (node.left, *node.comparators)[k : k + 2]
        where = f" {used} ".join(map(scope.text, sides))
        for meant in sorted({"<", "<=", ">", ">=", "==", "!="} - {used}, key=lambda s: (
            s[0] != used[0], len(s) != len(used), s
        )):  # fmt: skip
            if meant[0] == used[0]:
                message = "A comparison is wrong at the boundary, when its two sides are equal."
            elif {used[0], meant[0]} == {"<", ">"}:
                message = "A comparison points the wrong way."
            elif used == "==":
                message = "You test for exact equality, and so miss the values beyond it."
            else:
                message = "A comparison tests the wrong thing."
            pairs = zip([*signs[:k], meant, *signs[k + 1 :]], parts[1:], strict=True)
            text = parts[0] + "".join(f" {sign} {part}" for sign, part in pairs)
            yield text, message, f"In `{where}`, `{used}` should be `{meant}`."
    if len(signs) == 2:
        message = "A chain of comparisons does not work on arrays. Join its halves with `&`."
        text = f"({parts[0]} {signs[0]} {parts[1]}) & ({parts[1]} {signs[1]} {parts[2]})"
        yield text, message, see(node, scope)


def rates_for_means(node: Any, scope: Scope) -> Rewrites:
    if called(node) == "exponential" and node.args:
        rate, *rest = map(scope.text, node.args + node.keywords)
        arguments = ", ".join([f"1 / ({rate})", *rest])
        message = "`exponential` takes the mean, which is 1 / rate, and not the rate."
        yield f"{scope.text(node.func)}({arguments})", message, see(node, scope)


def calls(node: Any, scope: Scope) -> Rewrites:
    if not isinstance(node, ast.Call):
        return
    name, function = called(node), scope.text(node.func)
    plain, named = [scope.text(a) for a in node.args], [scope.text(k) for k in node.keywords]

    def call(function: str, *arguments: str) -> str:
        return f"{function}({', '.join(arguments)})"

    for other in dict.fromkeys(f for family in FAMILIES if name in family for f in family):
        bare = function == name and other not in ("max", "min", "sum", "len")
        meant = f"np.{other}" if bare else function.removesuffix(name) + other
        # Two samplers or two values can agree by chance, so they get only the solution's functions.
        by_chance = "rng" in scope.solution.text or not (scope.program.main or name in CHANCES)
        doubtful = by_chance and other not in scope.solution.text
        if other != name and not doubtful:
            advice = f"You use `{name}` where `{other}` is needed."
            yield call(meant, *plain, *named), "You call the wrong function.", advice
    if name in ("max", "min") and len(plain) == 2:
        message = "`max` and `min` in this form do not compare entry by entry."
        yield call(f"np.{name}imum", *plain), message, f"See `{function}`. Try `np.{name}imum`."
    if name == "exp" and len(plain) == 1:
        message = "`np.exp` works entry by entry. The exponential of a matrix is `expm`."
        yield call("expm", *plain), message, see(node, scope)
    for a, b in combinations(range(len(plain)), 2):
        swapped = [plain[b if k == a else a if k == b else k] for k in range(len(plain))]
        advice = f"`{plain[a]}` and `{plain[b]}` should change places in `{function}`."
        yield call(function, *swapped, *named), "Two arguments are in the wrong order.", advice
    others = [text for text in named if not text.startswith("axis=")]
    if name in (*FAMILIES[1], "std", "var", "any", "all", "cumsum", "diff", "argmax", "nansum"):
        message = "The axis is wrong or missing. Axis 0 runs down the rows, and axis 1 along each."
        for axis in ([], ["axis=0"], ["axis=1"]):
            yield call(function, *plain, *others, *axis), message, see(node, scope)
    for text in others:
        rest = [other for other in named if other != text]
        yield call(function, *plain, *rest), "An option does harm.", f"See `{text}`."


def extra_functions(node: Any, scope: Scope) -> Rewrites:
    if (name := called(node)) in ("", "copy", "array"):
        return  # without those, a change may reach another name, or a list keep its decimals
    function = scope.text(node.func)
    insides = [scope.text(a) for a in node.args[:3]] if name not in ("range", "len") else []
    if isinstance(node.func, ast.Attribute) and not function.startswith(("np.", "rng.", "math.")):
        insides = [scope.text(node.func.value)]
    for inside in insides if not isinstance(scope.parent[node], ast.Expr) else []:
        yield inside, EXTRA_FUNCTION, f"`{name}` should not be applied to `{inside}`."


def sizes(node: Any, scope: Scope) -> Rewrites:
    if isinstance(node, ast.Call) and not node.keywords:
        function, given = scope.text(node.func), "".join(f"{scope.text(a)}, " for a in node.args)
        for name in scope.arguments if function.startswith("rng.") else []:
            message = "You draw one random number where you need a separate one for each."
            for count in (name, f"len({name})"):
                yield f"{function}({given}size={count})", message, f"`{function}` has no size."


def other_names(node: Any, scope: Scope) -> Rewrites:
    if isinstance(node, ast.Name) and (node.id in scope.variables or scope.is_outside(node)):
        is_tool = scope.is_called(node) or node.id == "rng"
        for name in (n for n in scope.variables if (n in scope.quantities) != is_tool):
            yield name, OTHER_NAME, f"{placed(node, scope)} stands where `{name}` should."
    for loop in scope.around(node) if isinstance(node, ast.Name) else []:
        counted = re.fullmatch(r"range\(len\((\w+)\)\)", scope.text(getattr(loop, "iter", loop)))
        if counted and scope.text(getattr(loop, "target", loop)) == node.id:
            entry, message = f"{counted[1]}[{node.id}]", "You use a position for what stands there."
            yield entry, message, f"`{node.id}` should be `{entry}`."
    if isinstance(node, ast.IfExp):
        body, test, other = map(scope.text, (node.body, node.test, node.orelse))
        message = "The two outcomes of a choice are the wrong way round."
        yield f"({other}) if ({test}) else ({body})", message, see(node, scope)
    if isinstance(node, ast.Tuple | ast.List) and len(node.elts) <= 4:
        if not loaded(node) and sum(map(is_number, ast.walk(node))) > 2:
            return  # the order of some data can make up for a sign or an index
        names, answers = getattr(scope.parent[node], "targets", [None])[0], {*scope.program.names}
        if isinstance(names, ast.Tuple) and not loaded(node) and not assigned(names) & answers:
            return  # it only names the question's numbers, so the slip is where they are used
        if _is_in_order(node, scope):
            return
        parts, ends = [scope.text(part) for part in node.elts], scope.text(node)
        for a, b in combinations(range(len(parts)), 2):
            swapped = [parts[b if k == a else a if k == b else k] for k in range(len(parts))]
            advice = f"`{parts[a]}` and `{parts[b]}` should change places."
            yield ends[0] + ", ".join(swapped) + ends[-1], "Two values are swapped.", advice


def _is_in_order(node: Any, scope: Scope) -> bool:
    """Say whether a list holds only numbers of the solution's, which come there in that order."""
    theirs = [n.value for n in expressions(scope.solution.tree) if is_number(n)]
    places = [theirs.index(n.value) for n in node.elts if is_number(n) and n.value in theirs]
    return len(places) == len(node.elts) and places == sorted(places)


def extra_parts(node: Any, scope: Scope) -> Rewrites:
    if isinstance(node, ast.BinOp) and (sign := SIGNS.get(type(node.op))):
        left, right = scope.text(node.left), scope.text(node.right)
        kind = {"+": "term", "-": "term", "**": "power", "/": "division"}.get(sign, "factor")
        too_many = f"There is a {kind} too many."
        if (left, sign) == ("1", "-"):
            yield right, "You take 1 minus a quantity that is needed as it is.", see(node, scope)
        elif (left, sign) == ("1", "/"):
            yield right, NEEDLESS_INVERSE, see(node, scope)
        elif sign not in ("**", "/"):
            part = f"{_whole(node.left, node, scope)} {sign}"
            yield right, too_many, _out_of_place(part, node, scope)
        advice = _out_of_place(f"{sign} {_whole(node.right, node, scope)}", node, scope)
        is_one_out = (kind, right) == ("term", "1")
        yield left, "Something is off by one." if is_one_out else too_many, advice
    if isinstance(node, ast.BoolOp) and len(node.values) == 2:
        for kept, dropped in (node.values, node.values[::-1]):
            advice = f"`{scope.text(dropped)}` does not belong."
            yield scope.text(kept), "There is a condition too many.", advice
    if isinstance(node, ast.Subscript) and isinstance(node.slice, ast.Compare | ast.Call):
        message = "You pick out some of the entries, where all of them are needed."
        yield scope.text(node.value), message, see(node, scope)
    if isinstance(node, ast.Subscript) and scope.text(node.slice) == "::-1":
        yield scope.text(node.value), "An array is reversed, and should not be.", see(node, scope)
    if isinstance(node, ast.ListComp | ast.GeneratorExp) and (loop := node.generators[0]).ifs:
        test, message = scope.text(loop.ifs[0]), "You leave out some entries, and all are needed."
        yield scope.text(node).replace(f" if {test}", ""), message, f"See `if {test}`."
    if isinstance(node, ast.Attribute) and node.attr == "T":
        yield scope.text(node.value), "Rows and columns are the wrong way round.", see(node, scope)


def _out_of_place(part: str, node: Any, scope: Scope) -> str:
    """Say that a part of some arithmetic does not belong, and which if its line has two."""
    line = next(holder for holder in scope.around(node) if isinstance(holder, ast.stmt))
    is_repeated = scope.text(line).partition("\n")[0].count(part) > 1
    where = f"In `{scope.text(node)}`, " if is_repeated else ""
    return f"{where}`{part}` does not belong."


def constants(node: Any, scope: Scope) -> Rewrites:
    if is_number(node):
        is_cap = node.value == 1 and called(scope.parent[node]) == "min"  # any other lifts it
        is_whole = node.value == 1 and scope.text(scope.parent[node]).startswith("1 - ")
        for number in scope.inputs if not (is_cap or is_whole) else []:
            yield (
                repr(number),
                WRONG_NUMBER,
                f"{placed(node, scope)} should be {number:g}.",
            )
        for name in scope.quantities:
            yield name, NAME_FOR_NUMBER, f"{placed(node, scope)} should be `{name}`."
    elif scope.is_outside(node) and not scope.program.main:
        value = scope.program.surroundings.get(node.id)
        for number in scope.inputs if isinstance(value, int | float) else []:
            yield repr(number), OTHER_VALUE, f"`{node.id}` is {value:g}, and you need {number:g}."
    elif isinstance(node, ast.List | ast.Tuple) and all(map(is_number, node.elts)):
        for piece in scope.pieces:
            if piece[0] in "[(" and piece.count(",") == len(node.elts) - 1 > 0:
                yield (
                    piece,
                    "Some of your numbers are wrong.",
                    f"{scope.text(node)} should be {piece}.",
                )
    elif isinstance(node, ast.Constant) and isinstance(node.value, str):
        for word in scope.words:
            yield repr(word), "A word is not the one asked for.", f"{node.value!r} is not {word!r}."


def is_number(node: Any) -> bool:
    return isinstance(node, ast.Constant) and type(node.value) in (int, float)


def see(node: Any, scope: Scope) -> str:
    return f"See `{scope.text(node)}`."


def sign_of(node: Any) -> str:
    """Return the operator of some arithmetic, and "" for any other node."""
    return SIGNS.get(type(node.op), "") if isinstance(node, ast.BinOp) else ""


def _whole(side: Any, node: Any, scope: Scope) -> str:
    """Return one side of some arithmetic, with any brackets that it has there."""
    text, whole = scope.text(side), scope.text(node)
    has_brackets = (
        whole.startswith(f"({text})") if side is node.left else whole.endswith(f"({text})")
    )
    return f"({text})" if has_brackets else text


def placed(node: Any, scope: Scope) -> str:
    """Return an expression, with what surrounds it if its line has it more than once."""
    text, parent = scope.text(node), scope.parent[node]
    shown = text if is_number(node) else f"`{text}`"
    twins = [n for n in scope.expressions if n.lineno == node.lineno and scope.text(n) == text]
    if len(twins) < 2 or not isinstance(parent, ast.expr):
        return shown
    targets = getattr(scope.parent[parent], "targets", [None])[0]
    if isinstance(parent, ast.Tuple) and len(getattr(targets, "elts", [])) == len(parent.elts):
        return f"For `{scope.text(targets.elts[parent.elts.index(node)])}`, {shown}"  # type: ignore[union-attr]
    return f"In `{scope.text(parent)}`, {shown}"
