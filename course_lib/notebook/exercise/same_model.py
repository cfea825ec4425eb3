"""Check a model by what it does, whatever its flows are called and however they are written."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from course_lib.model.model import Model, breakpoints
from course_lib.notebook.exercise.comparisons import SEED, Comparison, Mistake

Move = frozenset[tuple[str, int]]  # what one event adds to each compartment that it changes
Point = tuple[float, dict[str, float]]  # a time, and values of compartments and parameters


class SameModel(Comparison):
    """The answer is a `Model` with the solution's compartments, parameters and flows.

    Rates are compared at several times, states and parameter values. Flows that move the same
    people are added up. A parameter in `optional` may be left out, so `S + I + R` may stand for N.

    >>> decay = cl.Model({"I": 9}, {"gamma": 0.5}, {"recovery": ("I ->", "gamma * I")})
    >>> mine = cl.Model({"I": 9}, {"gamma": 0.5}, {"out": ("I ->", "I / (1 / gamma)")})
    >>> SameModel().compare(mine, decay, {})
    """

    def __init__(self, *, optional: tuple[str, ...] = ("N",), rtol: float = 1e-6) -> None:
        self.optional, self.rtol = optional, rtol

    def compare(self, answer: Any, solution: Any, wrong: Mapping[str, Any]) -> None:
        if not isinstance(answer, Model):
            message = "The answer should be a model, made with `cl.Model`."
            raise Mistake(message, f"You gave a {type(answer).__name__}.")
        if mistake := next(self._differences(answer, solution), None):
            for message, model in wrong.items():
                if isinstance(model, Model) and not any(self._differences(answer, model)):
                    raise Mistake(message, mistake.detail)
            raise mistake

    def _differences(self, answer: Model, solution: Model) -> Iterator[Mistake]:
        yield from _compartments(answer, solution)
        yield from _arrows(answer, solution)
        for name in solution.parameters:
            if name not in answer.parameters and name not in self.optional:
                yield Mistake("A parameter is missing.", f"The model needs one called {name}.")
        for kind, got, due in (
            ("An initial value", answer.initial, solution.initial),
            ("A parameter's value", answer.parameters, solution.parameters),
        ):
            for name in due:
                if name in got and not np.isclose(got[name], due[name], self.rtol, 0):
                    inverse = np.isclose(got[name] * due[name], 1)
                    why = " A rate is 1 over a mean time." if inverse else ""
                    detail = f"{name} is {got[name]:g}, and should be {due[name]:g}."
                    yield Mistake(f"{kind} is wrong.{why}", detail)
        points = self._points(answer, solution)
        for move, names in _moves(answer).items():
            got_rate, due_rate = _total(answer, move), _total(solution, move)
            yours, right = (np.array([rate(p) for p in points]) for rate in (got_rate, due_rate))
            if (off := ~np.isclose(yours, right, self.rtol, 1e-12, equal_nan=True)).any():
                k = int(off.argmax())
                state = ", ".join(f"{key} = {value:g}" for key, value in points[k][1].items())
                written = " + ".join(answer.flows[name].rate for name in names)
                message, why = _wrong_rate(got_rate, due_rate, points, off)
                detail = (
                    f"{answer.flows[names[0]].arrow} has the formula {written}. {why}\nAt t = "
                    f"{points[k][0]:g} with {state}, it is {yours[k]:.6g}, not {right[k]:.6g}."
                )
                yield Mistake(message, detail)

    def _points(self, answer: Model, solution: Model) -> list[Point]:
        """Return places to compare at: first with the parameters as given, and then varied."""
        rng, names = np.random.default_rng(SEED), solution.compartments
        switches = np.array(breakpoints(answer) + breakpoints(solution))
        times = [0, 0, 1.3, 17, 111, *np.concatenate([0.99 * switches, 1.01 * switches]).tolist()]
        total, points = sum(solution.initial.values()) or 100, []
        for varied in (False, True):
            for t in times:
                values = dict(zip(names, total * rng.dirichlet([3] * len(names)), strict=True))
                if (
                    not set(self.optional) & set(solution.parameters)
                    and solution.changes.sum(1).any()
                ):
                    values = {name: x * rng.uniform(0.5, 1.5) for name, x in values.items()}
                for name, value in solution.parameters.items():
                    if name not in self.optional and varied:
                        value = (value or 0.1) * rng.uniform(0.6, 0.95)
                    values[name] = value
                points.append((t, values))
        return points


def _compartments(answer: Model, solution: Model) -> Iterator[Mistake]:
    if missing := [name for name in solution.compartments if name not in answer.compartments]:
        detail = f"You have {', '.join(answer.compartments)}, but no {' or '.join(missing)}."
        yield Mistake("A compartment is missing, or has another name than in the question.", detail)
    if extra := [name for name in answer.compartments if name not in solution.compartments]:
        yield Mistake("There is a compartment too many.", f"{extra[0]} does not belong.")


def _arrows(answer: Model, solution: Model) -> Iterator[Mistake]:
    got, due = _moves(answer), _moves(solution)
    missing = {move: solution.flows[due[move][0]].arrow for move in due if move not in got}
    extra = {move: answer.flows[got[move][0]].arrow for move in got if move not in due}
    for move, arrow in extra.items():
        if frozenset((name, -change) for name, change in move) in missing:
            yield Mistake("A flow runs backwards.", f"See {arrow}.")
    for move, arrow in extra.items():
        for other, meant in missing.items():
            if shared := move & other:
                end = "ends" if min(change for _, change in shared) < 0 else "starts"
                yield Mistake(f"A flow {end} in the wrong place.", f"{arrow} should be {meant}.")
    for arrow in missing.values():
        yield Mistake("A flow is missing.", f"Nothing in your model does {arrow}.")
    for arrow in extra.values():
        yield Mistake("There is a flow too many.", f"{arrow} does not belong.")


def _moves(model: Model) -> dict[Move, list[str]]:
    """Return the names of the flows that make each move."""
    moves: dict[Move, list[str]] = {}
    for name, flow in model.flows.items():
        move = frozenset((c, flow.change(c)) for c in model.compartments if flow.change(c))
        moves.setdefault(move, []).append(name)
    return moves


def _total(model: Model, move: Move) -> Callable[[Point], float]:
    """Return the total rate of a move, as a function."""
    names, known = _moves(model)[move], {*model.initial, *model.parameters}

    def rate(point: Point) -> float:
        with suppress(ValueError):
            rates = model.rates(point[0], **{k: v for k, v in point[1].items() if k in known})
            return sum(rates[name] for name in names)
        return np.nan

    return rate


def _wrong_rate(got: Callable, due: Callable, points: list[Point], off: Any) -> tuple[str, str]:
    """Say how one rate differs from another."""
    yours, right = (np.array([rate(point) for point in points]) for rate in (got, due))
    if not off[: len(off) // 2].any():
        return "A flow suits only these values of the parameters. Use their names in it.", ""
    if not off.all() and ((yours == 0) | (right == 0))[off].all():
        return "A flow is switched on or off at the wrong time.", ""
    names = list(points[0][1])
    for name in names:
        x = np.array([values[name] for _, values in points])
        if np.allclose(yours * x, right):
            return "A flow's formula lacks a factor.", f"It should be multiplied by {name}."
        if np.allclose(yours, right * x):
            return (
                "A flow's formula lacks a division, or has a factor too many.",
                f"It is {name} times too big.",
            )
        if np.allclose(yours * x**2, right) or np.allclose(yours, right * x**2):
            return "A flow's formula confuses multiplying with dividing.", f"See {name}."
    k = abs(right).argmax()
    if right[k] and yours[k] and np.allclose(yours, right * (factor := yours[k] / right[k])):
        return (
            "A flow's formula is out by a fixed number.",
            f"It is {factor:g} times the right one.",
        )

    def depends(rate: Callable, name: str) -> bool:
        return any(rate((t, v | {name: 0.9 * v[name]})) != rate((t, v)) for t, v in points)

    lacks = [name for name in names if depends(due, name) and not depends(got, name)]
    extra = [name for name in names if depends(got, name) and not depends(due, name)]
    if lacks or extra:
        why = [f"It should depend on {' and '.join(lacks)}."] * bool(lacks)
        why += [f"It should not depend on {' or '.join(extra)}."] * bool(extra)
        return "A flow's formula depends on the wrong things.", " ".join(why)
    return "A flow has the right ingredients, but the wrong formula.", ""
