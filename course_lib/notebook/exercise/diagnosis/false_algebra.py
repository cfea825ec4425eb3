"""Small edits for a rule of algebra that does not hold. They have the form of `rewrites`."""

import ast
from typing import Any

from course_lib.notebook.exercise.diagnosis.rewrites import Rewrites, see, sign_of
from course_lib.notebook.exercise.diagnosis.scope import Scope, called

APART = {  # a function, and a sign between two of its results -> that sign inside one call
    ("mean", "/"): ("/", "The ratio of two means is not the mean of the ratios."),
    ("mean", "*"): ("*", "The product of two means is not the mean of the products."),
    ("sum", "/"): ("/", "The ratio of two sums is not the sum of the ratios."),
    ("sum", "*"): ("*", "The product of two sums is not the sum of the products."),
    ("sqrt", "+"): ("+", "The sum of two square roots is not the root of the sum."),
    ("log", "+"): ("+", "The sum of two logarithms is not the logarithm of the sum."),
    ("log", "/"): ("/", "The ratio of two logarithms is not the logarithm of the ratio."),
    ("exp", "/"): ("-", "Each exponential alone can come out as 0, or too large. Subtract first."),
}


def taken_apart(node: Any, scope: Scope) -> Rewrites:
    """Make one call of two: `mean(a) / mean(b)` becomes `mean(a / b)`."""
    sides = [scope.own_formula(side) for side in (node.left, node.right)] if sign_of(node) else []
    if sides and called(sides[0]) and called(sides[0]) == called(sides[1]):
        name, (left, right) = called(sides[0]), map(_argument, sides)
        if left and right and (name, sign_of(node)) in APART:
            sign, message = APART[name, sign_of(node)]
            yield f"np.{name}(({left}) {sign} ({right}))", message, see(node, scope)


def growth(node: Any, scope: Scope) -> Rewrites:
    """Make a change compound, and do so continuously."""
    sign, right = sign_of(node), scope.solution.text
    if not sign:
        return
    first, second = scope.text(node.left), scope.text(node.right)
    if sign == "/" and sign_of(node.left) == "*" and ("**" in right or "exp" in right):
        base, count = scope.text(node.left.left), scope.text(node.left.right)
        advice = f"`{base}` should be raised to the power `{count} / {second}`."
        yield (
            f"({base}) ** (({count}) / ({second}))",
            "You multiply where you need a power.",
            advice,
        )
    if "exp" not in right:
        return
    if sign == "**" and first in ("2", "10"):
        yield f"np.exp({second})", "The base here is e. Use `np.exp`.", see(node, scope)
    if sign in ("+", "-") and first == "1" and "exp" not in scope.program.text:
        message = f"1 {sign} x is only close to exp({sign.strip('+')}x), and only for a small x."
        yield f"np.exp({sign}({second}))", message, see(node, scope)


def _argument(call: Any) -> str:
    """Return what a function or a method is applied to, if that is all that it is given."""
    if call.keywords or len(call.args) > 1:
        return ""
    return ast.unparse(call.args[0] if call.args else getattr(call.func, "value", call))
