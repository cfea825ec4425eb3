"""Every small edit of a program, with those that mend the commonest mistakes first."""

import ast
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import combinations
from typing import Any

from course_lib.notebook.exercise.diagnosis import (
    brackets,
    counting,
    false_algebra,
    moves,
    omissions,
    refinements,
    rewrites,
    staleness,
)
from course_lib.notebook.exercise.diagnosis.scope import Edit, Scope, called

Rule = Callable[[Any, Scope], rewrites.Rewrites]

HABITS = [  # a mistake that is made throughout, as a pattern and what should stand there
    (r"\^", "**", "In Python `^` is not a power. A power is `**`."),
    (r"//", "/", rewrites.CONFUSED["//", "/"]),
    (r"\bmath\.", "np.", "A function from `math` takes one number. NumPy's take whole arrays."),
    (r"\blog(10|2)\b", "log", "The logarithm here is the natural one, `np.log`."),
    (r"(?<![\w.])(exp|log|sqrt|mean)(?=\()", r"np.\1", "A name from NumPy needs `np.` in front."),
]
BOUNDARIES = [  # likewise, but tried only if no one comparison is to blame
    (r"([<>])(?!=)", r"\1=", "Your comparisons leave out the boundary, where the sides are equal."),
    (r"([<>])=", r"\1", "Your comparisons take in the boundary, where the sides are equal."),
]


def likely_edits(scope: Scope) -> Iterator[Edit]:
    """Yield the edits that only exchange, move or remove what is there."""
    yield from _habits(HABITS, scope)
    yield from _each(rewrites.outside_names, scope)
    yield from _each(rewrites.fixed_numbers, scope)
    yield from _each(rewrites.uncalled_methods, scope)
    yield from _blind(scope, rewrites.forgotten_names)
    yield from moves.returns(scope)
    yield from moves.missing_breaks(scope)
    for stale in (
        staleness.left_behind,
        staleness.best_so_far,
        staleness.aliases,
        staleness.draws,
        staleness.moving_values,
    ):
        yield from stale(scope)
    yield from _each(rewrites.sizes, scope)
    yield from _each(rewrites.whole_number_arrays, scope)
    yield from moves.rows_for_columns(scope)
    yield from _each(refinements.unrounded, scope)
    yield from _each(counting.off_by_one, scope)
    yield from _blind(scope, rewrites.extra_parts, rewrites.operators, rewrites.reversals)
    yield from _each(rewrites.comparisons, scope)
    yield from _habits(BOUNDARIES, scope)
    yield from _blind(scope, brackets.regroupings)
    yield from _each(false_algebra.taken_apart, scope)
    yield from _blind(scope, false_algebra.growth)
    yield from moves.indentation(scope)
    yield from _each(rewrites.rates_for_means, scope)
    yield from _blind(scope, rewrites.calls, rewrites.extra_functions)
    yield from moves.order(scope)
    yield from _blind(scope, rewrites.other_names)
    yield from _exchanged_names(scope)
    yield from moves.updates(scope)
    yield from staleness.last_pass(scope)
    yield from _blind(scope, omissions.inverses)
    yield from moves.extra_lines(scope)
    yield from _functions_left_out(scope)
    yield from _blind(scope, rewrites.constants)


def telling_edits(scope: Scope) -> Iterator[Edit]:
    """Yield the few edits that the code itself calls for, and that could hardly fit by luck."""
    yield from _each(counting.times_for_places, scope)
    yield from moves.missing_breaks(scope)
    yield from staleness.best_so_far(scope)


def finer_edits(scope: Scope) -> Iterator[Edit]:
    """Yield the edits that leave the method as it is, and carry it out more closely."""
    for rule in (refinements.longer_loops, refinements.finer_steps):
        yield from _each(rule, scope)


def unroundings(scope: Scope) -> Iterator[Edit]:
    return _each(refinements.unrounded, scope)


def bracket_edits(scope: Scope) -> Iterator[Edit]:
    """Yield the edits that only put in a pair of brackets."""
    return (e for e in _each(brackets.regroupings, scope) if e.message == brackets.NO_BRACKETS)


def additions(scope: Scope) -> Iterator[Edit]:
    """Yield the edits that put in something that was left out."""
    yield from moves.missing_lines(scope)
    yield from _each(omissions.missing_conditions, scope)
    yield from _each(omissions.terms_taken_in, scope)
    yield from _blind(scope, omissions.missing_factors, omissions.missing_functions)
    yield from _blind(scope, omissions.missing_terms, omissions.missing_pieces)


def removals(scope: Scope) -> Iterator[Edit]:
    """Yield the edits that take out a term, a factor, a function or a line."""
    for rule in (refinements.unrounded, rewrites.extra_parts, rewrites.extra_functions):
        yield from _each(rule, scope)
    yield from moves.extra_lines(scope)


def replacements(scope: Scope) -> list[Edit]:
    """Return the edits that put a part of the solution in place of an expression, smallest first.

    A name comes last, since the mistake is where it gets its value.
    """
    return sorted(
        _each(omissions.other_quantities, scope),
        key=lambda edit: (isinstance(edit.at, ast.Name), len(list(ast.walk(edit.at)))),
    )


def _blind(scope: Scope, *rules: Rule) -> Iterator[Edit]:
    """Apply rules that would fit almost any code, and mark their edits as needing more evidence."""
    return (edit._replace(is_blind=True) for rule in rules for edit in _each(rule, scope))


def _each(rule: Rule, scope: Scope) -> Iterator[Edit]:
    """Apply a rule to each expression. One that is repeated is also edited everywhere at once."""
    suspects = [n for n in scope.expressions if scope.is_outside(n) or not scope.is_as_solved(n)]
    suspects = [node for node in suspects if not scope.is_own_cut(node)]
    # A helper may only inherit the mistake. A part that the solution has too may make up for it.
    suspects.sort(key=lambda node: (_depth(node, scope), scope.is_solved_part(node)))
    last = {scope.text(node): node for node in suspects}  # each place is tried alone first
    for node in suspects:
        old = scope.text(node)
        twins = [other for other in scope.expressions if scope.text(other) == old]
        if rule is counting.off_by_one and len({type(scope.parent[twin]) for twin in twins}) > 1:
            twins = [node]  # they are not all indices
        for text, message, advice in rule(node, scope):
            with suppress(SyntaxError):
                new = ast.parse(text, mode="eval").body
                if (text := ast.unparse(new)) != old:
                    yield Edit({node: new}, message, advice, node)
                    if len(twins) > 1 and node is last[old]:
                        everywhere = f"{advice} The same goes wherever `{old}` is used."
                        swaps = dict.fromkeys(twins, new)
                        yield Edit(swaps, message, everywhere, node)


def _depth(node: Any, scope: Scope) -> int:
    """Return how many functions a node is inside."""
    return sum(isinstance(holder, ast.FunctionDef) for holder in scope.around(node))


def _habits(habits: list[tuple[str, str, str]], scope: Scope) -> Iterator[Edit]:
    program = scope.program
    for pattern, meant, message in habits:
        text = re.sub(pattern, meant, program.text)
        lines = zip(program.text.splitlines(), text.splitlines(), strict=True)
        changed = {k for k, (a, b) in enumerate(lines, 1) if a.split("#")[0] != b.split("#")[0]}
        nodes = [node for node in scope.expressions if node.lineno in changed]
        at = min(nodes, key=lambda node: not isinstance(node, ast.Compare), default=None)
        with suppress(SyntaxError):
            if at:
                yield Edit({program.tree: ast.parse(text)}, message, "", at)


def _functions_left_out(scope: Scope) -> Iterator[Edit]:
    """Take out every use of one function, such as a cap that is put on each of two flows."""
    for name in dict.fromkeys(filter(None, map(called, scope.expressions))):
        calls = [node for node in scope.expressions if called(node) == name and node.args]
        for k in range(min(len(call.args) for call in calls)) if len(calls) > 1 else []:
            rounds = name in refinements.ROUNDING
            message = refinements.ROUNDS if rounds else rewrites.EXTRA_FUNCTION
            advice = f"Your code is right without each `{name}`."
            swaps = {call: call.args[k] for call in calls}
            yield Edit(swaps, message, advice, calls[0])


def _exchanged_names(scope: Scope) -> Iterator[Edit]:
    names = [node for node in scope.expressions if isinstance(node, ast.Name)]
    for a, b in combinations(scope.quantities, 2):
        other = {a: ast.Name(b, ast.Load()), b: ast.Name(a, ast.Load())}
        swaps: Any = {node: other[node.id] for node in names if node.id in other}
        if len({node.id for node in swaps}) == 2:
            message, advice = "Two variables have changed roles.", f"See `{a}` and `{b}`."
            at = min(swaps, key=scope.is_as_solved)
            yield Edit(swaps, message, advice, at, is_blind=True)
    words = [n for n in scope.expressions if isinstance(n, ast.Constant) and n.value in scope.words]
    for first, second in combinations(words, 2):
        swaps = {first: ast.Constant(second.value), second: ast.Constant(first.value)}
        yield Edit(swaps, "Two words are the wrong way round.", "", first)
