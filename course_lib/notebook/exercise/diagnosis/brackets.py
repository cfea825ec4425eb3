"""Small edits that move brackets, a function's among them. They have the form of `rewrites`."""

import ast
from itertools import combinations
from typing import Any

from course_lib.notebook.exercise.diagnosis.rewrites import SIGNS, Rewrites, see, sign_of
from course_lib.notebook.exercise.diagnosis.scope import Scope

RANKS = {"+": 1, "-": 1, "*": 2, "/": 2, "//": 2, "%": 2, "@": 2, "**": 3}
NO_BRACKETS = "Brackets are missing. Python does `**` first, then `*` and `/`, then `+` and `-`."


def regroupings(node: Any, scope: Scope) -> Rewrites:
    if isinstance(node, ast.BinOp) and SIGNS.get(type(node.op)) in RANKS:
        terms = _chain(node, scope)
        for a, b in combinations(range(0, len(terms), 2), 2):
            inside = " ".join(terms[a : b + 1])
            text = " ".join([*terms[:a], f"({inside})", *terms[b + 1 :]])
            yield text, NO_BRACKETS, f"`{inside}` needs brackets round it."
            if inside.startswith("-"):
                text = " ".join([*terms[:a], f"-({inside[1:]})", *terms[b + 1 :]])
                yield text, NO_BRACKETS, f"`{inside[1:]}` needs brackets, after the minus."
        for k, term in enumerate(terms):
            if term.startswith("(") and term.endswith(")"):
                text = " ".join([*terms[:k], term[1:-1], *terms[k + 1 :]])
                yield text, "A pair of brackets holds too much.", f"See `{term}`."
        sign, message = SIGNS[type(node.op)], "Something is outside a function that belongs inside."
        for call, other, form in ((node.left, node.right, "({0}) {1} ({2})"),
                                  (node.right, node.left, "({2}) {1} ({0})")):  # fmt: skip
            if isinstance(call, ast.Call) and len(call.args) == 1 and not call.keywords:
                inside = form.format(scope.text(call.args[0]), sign, scope.text(other))
                advice = f"`{scope.text(other)}` belongs inside `{scope.text(call.func)}`."
                yield f"{scope.text(call.func)}({inside})", message, advice
        yield from _into_a_root(node, scope)
        product: Any = node.left
        last = product.right if sign_of(product) == "*" else None  # as in 2 * sqrt(x) / y
        if sign in ("*", "/") and isinstance(last, ast.Call) and len(last.args) == 1:
            function, outer = scope.text(last.func), scope.text(node.right)
            inside = f"{function}(({scope.text(last.args[0])}) {sign} ({outer}))"
            advice = f"`{outer}` belongs inside `{function}`."
            yield f"({scope.text(product.left)}) * {inside}", message, advice
    if isinstance(node, ast.UnaryOp) and isinstance(inner := node.operand, ast.BinOp):
        message = "Python does `**` before a minus sign. Put the minus inside the brackets."
        if isinstance(inner.op, ast.Pow):
            text = f"(-({scope.text(inner.left)})) ** ({scope.text(inner.right)})"
            yield text, message, see(node, scope)
    if isinstance(node, ast.Call) and len(node.args) == 1 and not node.keywords:
        function, inner = scope.text(node.func), node.args[0]
        message = "Something is inside a function that belongs outside."
        if isinstance(inner, ast.BinOp) and (mark := SIGNS.get(type(inner.op))):
            left, right = scope.text(inner.left), scope.text(inner.right)
            for kept, moved, text in (
                (left, right, f"{function}({left}) {mark} ({right})"),
                (right, left, f"({left}) {mark} {function}({right})"),
            ):
                if kept != "1":  # ln 1 is 0, so that would only be a way to drop the function
                    yield text, message, f"See `{moved}` in `{function}`."
        if isinstance(inner, ast.Call) and len(inner.args) == 1:
            text = f"{scope.text(inner.func)}({function}({scope.text(inner.args[0])}))"
            advice = f"`{function}` should come before `{scope.text(inner.func)}`."
            yield text, "Two functions are applied in the wrong order.", advice


def _into_a_root(node: Any, scope: Scope) -> Rewrites:
    """Move a factor under a root that is written as a power, as in `2 * x**0.5 / y`."""
    sign, whole, outer = sign_of(node), scope.text(node.left), scope.text(node.right)
    root = node.left.right if sign_of(node.left) == "*" else node.left
    if sign in ("*", "/") and sign_of(root) == "**" and scope.text(root.right) == "0.5":
        inside = f"(({scope.text(root.left)}) {sign} ({outer})) ** 0.5"
        message = "Something is outside a square root that belongs inside."
        yield whole.removesuffix(scope.text(root)) + inside, message, f"See `{outer}`."


def _chain(node: Any, scope: Scope) -> list[str]:
    """Return the terms and signs of some arithmetic as written, with each bracket as one term."""
    sign, terms = SIGNS[type(node.op)], []
    for side in (node.left, node.right):
        rank = RANKS.get(SIGNS.get(type(getattr(side, "op", None)), ""))
        leading = (side is node.left) != (sign == "**")
        if isinstance(side, ast.BinOp) and rank and rank + leading > RANKS[sign]:
            terms.append(_chain(side, scope))
        else:
            bare = not isinstance(side, ast.BinOp | ast.IfExp | ast.Compare | ast.BoolOp)
            bare &= not (sign == "**" and isinstance(side, ast.UnaryOp))
            terms.append([scope.text(side) if bare else f"({scope.text(side)})"])
    return [*terms[0], sign, *terms[1]]
