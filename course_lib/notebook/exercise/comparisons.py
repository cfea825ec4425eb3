"""Ways to check an answer. They decide whether it is right. If it is not, the package `diagnosis`
looks for the mistake."""

import inspect
import reprlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from copy import deepcopy
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from course_lib.notebook.exercise.diagnosis import SAME_VALUE, SEVERAL
from course_lib.notebook.exercise.diagnosis.precision import figures, is_given_as, rounding_error
from course_lib.notebook.exercise.diagnosis.samples import describe, distance

FALSE_ALARM = 1e-6  # the most often that one Distribution fails a correct sampler
SEED = 1978


class Mistake(Exception):
    """What a check raises to say what is wrong. `detail` is shown as plain text below.

    >>> Mistake("A probability cannot be negative.", "You gave -0.2.").message
    'A probability cannot be negative.'
    """

    named = True

    def __init__(self, message: str, detail: str = "") -> None:
        super().__init__(message)
        self.message, self.detail = message, detail


class Unexplained(Mistake):
    """Says that an answer is wrong, but not why."""

    named = False


class Overwritten(Mistake):
    """Says that a function changes its arguments. That needs no further diagnosis."""


class Comparison:
    """A check that is given the answer, the solution, and the known wrong answers by message."""

    def observe(self, answer: Any) -> Any:
        """Return what an answer does."""
        return answer

    def compare(self, answer: Any, solution: Any, wrong: Mapping[str, Any]) -> None:
        """Raise a Mistake unless the answer is right."""
        raise NotImplementedError

    def observe_each(self, wrong: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
        """Yield the message and behaviour of each wrong answer that runs."""
        for message, answer in wrong.items():
            with suppress(Exception):
                yield message, self.observe(answer)


class Value(Comparison):
    """The answer is a number, several numbers or a word, equal to the solution's `within` a margin.

    >>> Value(within=0.005).compare(0.37, np.exp(-1), {})
    """

    def __init__(self, *, within: float = 0.0) -> None:
        self.within = within

    def compare(self, answer: Any, solution: Any, wrong: Mapping[str, Any]) -> None:
        if same(answer, solution, atol=self.within):
            return
        detail = f"You gave {brief(answer)}."
        if isinstance(answer, bool | np.bool_) and not isinstance(solution, bool | np.bool_):
            raise Mistake("Your last step is a comparison. It gives no number.", detail)
        if known := self._known(answer, wrong):
            raise Mistake(known, detail)
        if isinstance(answer, float) and np.isnan(answer):
            raise Mistake("That is not a number. Look for 0 / 0, or a log or root of a negative.")
        if isinstance(solution, str) and isinstance(answer, str):
            raise Unexplained("That is not the right one of the options in the question.", detail)
        if isinstance(solution, str):
            raise Mistake("Give one of the options in the question, in quotes.", detail)
        if not same(answer, solution, atol=np.inf):
            count = "one number" if np.size(solution) == 1 else f"{np.size(solution)} numbers"
            quotes = ", without quotes" if "'" in brief(answer) else ""
            raise Mistake(f"The answer should be {count}{quotes}.", detail)
        if self.within and same(answer, solution, rtol=0.02, atol=5 * self.within):
            raise Unexplained(
                f"That is close, but not within {self.within:g} of the value.", detail
            )
        raise Unexplained("That is not the value. A hint may show where you went astray.", detail)

    def _known(self, answer: Any, wrong: Mapping[str, Any]) -> str:
        """Return the message for the known wrong answer that this one is, and is not just near."""
        plain, margin = False, 5 * self.within
        with suppress(TypeError, ValueError):
            numbers = np.asarray(answer, dtype=float)
            plain = figures(numbers) < 3  # other routes may lead to it
            margin = margin if plain else max(margin, 1.001 * rounding_error(numbers))
        texts = [text for text, x in wrong.items() if same(answer, x)] or [
            text for text, x in wrong.items() if is_given_as(answer, x, margin)
        ]
        if len(texts) > 1:
            return SEVERAL + " Or: ".join(texts)
        if texts and plain and not texts[0].startswith(("That is", "Give")):
            return SAME_VALUE + texts[0]
        return "".join(texts)


class Cases(Comparison):
    """The answer is a function that returns what the solution does, for each tuple of arguments.

    >>> Cases((2,), (-3,)).compare(lambda x: x * x, lambda x: x**2, {})
    """

    def __init__(self, *cases: tuple[Any, ...], rtol: float = 1e-6, atol: float = 1e-12) -> None:
        self.cases, self.tolerance = cases, {"rtol": rtol, "atol": atol}

    def observe(self, answer: Any) -> list[Any]:
        return [returned(answer(*deepcopy(arguments))) for arguments in self.cases]

    def compare(self, answer: Any, solution: Any, wrong: Mapping[str, Any]) -> None:
        results = self.observe(answer)
        calls = zip(self.cases, results, self.observe(solution), strict=True)
        failed = [call for call in calls if not same(call[1], call[2], **self.tolerance)]
        if not failed:
            return
        arguments, got, due = min(failed, key=lambda call: size_of(call[0]))
        outcome = f"gave {in_full(got)}, and should give {in_full(due)}."
        detail = call_text(solution, arguments, outcome)
        for message, theirs in self.observe_each(wrong):
            if same(results, theirs, **self.tolerance):
                raise Mistake(message, detail)
        if np.isscalar(due) and isinstance(got, np.ndarray | list | tuple) and np.iterable(got):
            raise Mistake("Your function should return one value, not several.", detail)
        raise Unexplained("Your function gives a wrong result. Trace this call by hand.", detail)


def leaves_alone(*arguments: Any) -> Callable[[Any], None]:
    """Return a check that a function, given these arguments, changes none of their arrays or lists.

    >>> leaves_alone([3, 1, 2])(sorted)
    """

    def check(answer: Any) -> None:
        given = deepcopy(arguments)
        answer(*given)
        for before, after in zip(arguments, given, strict=True):
            if isinstance(before, np.ndarray | list) and not same(after, before):
                raise Overwritten(
                    "Your function overwrites an array that it is given, so whoever called it "
                    "loses their values. `x += ...` and `x[k] = ...` change `x` itself. Make a "
                    "fresh array with `x = x + ...`, or work on `x.copy()`.",
                    f"It was given {in_full(before)}, and left {in_full(after)} in its place.",
                )

    return check


class Distribution(Comparison):
    """The answer is random code: `draw(answer, n, rng)` gives n independent draws from `cdf`.

    By the Dvoretzky-Kiefer-Wolfowitz inequality, the largest gap between the empirical and the
    true distribution function exceeds e with probability at most 2 exp(-2 n e^2), whether the
    distribution is discrete or continuous. So a gap above 2.7 / sqrt(n) is a fault.

    >>> uniform = Distribution(lambda f, n, rng: f(n, rng), cdf=lambda x: np.clip(x, 0, 1))
    >>> uniform.compare(lambda n, rng: 1 - rng.random(n), None, {})
    """

    def __init__(
        self,
        draw: Callable[[Any, int, np.random.Generator], ArrayLike],
        *,
        cdf: Callable[[Any], ArrayLike],
        n: int = 10_000,
        of: str = "your values",
    ) -> None:
        self.draw, self.cdf, self.n, self.of = draw, cdf, n, of
        self.limit = self.limit_for(n)

    def limit_for(self, n: int) -> float:
        """Return the largest gap that chance can explain in n draws."""
        return np.sqrt(np.log(2 / FALSE_ALARM) / (2 * n))

    def observe(self, answer: Any) -> Any:
        return self.sample(answer, self.n)

    def sample(self, answer: Any, n: int) -> Any:
        """Return n draws, in order of size."""

        def call(*args: Any, **kwargs: Any) -> Any:
            return returned(answer(*args, **kwargs))

        values = self.draw(call if callable(answer) else answer, n, np.random.default_rng(SEED))
        sample = np.asarray(values, dtype=float)
        if sample.shape == (n, 1):  # each call gave its one value in an array
            sample = sample[:, 0]
        if sample.shape != (n,):
            detail = f"The check asked for {n:,} in all, and got {sample.size:,}."
            raise Mistake("Your function returns the wrong number of values.", detail)
        if np.isnan(sample).any():
            raise Mistake("Some values are NaN. Look for 0 / 0, or a log or root of a negative.")
        return np.sort(sample)

    def compare(self, answer: Any, solution: Any, wrong: Mapping[str, Any]) -> None:
        sample = self.observe(answer)
        gap, detail = self.gap(sample)
        if gap <= self.limit:
            return
        gaps = {m: distance(sample, other) for m, other in self.observe_each(wrong)}
        nearest = min(gaps, key=gaps.__getitem__, default="")
        if nearest and gaps[nearest] < min(self.limit, gap / 2.5):
            raise Mistake(nearest, detail)
        words, numbers, named = describe(sample, self.cdf, self.limit)
        message = f"The values do not have the right distribution. {words}"
        detail = f"The check looked at {self.of}. {numbers or detail}"
        raise (Mistake if named else Unexplained)(message, detail)

    def gap(self, sample: Any) -> tuple[float, str]:
        """Return the largest gap between a sorted sample's distribution function and the truth."""
        finite = np.unique(np.nan_to_num(sample, posinf=1e12, neginf=-1e12))
        x = np.concatenate([finite, finite - 1e-9 * np.maximum(1, abs(finite))])  # around each jump
        got, due = np.searchsorted(sample, x, side="right") / sample.size, np.asarray(self.cdf(x))
        k = np.argmax(abs(got - due))
        side = "at most" if k < finite.size else "below"
        detail = (
            f"Of {self.of}, {got[k]:.1%} are {side} {finite[k % finite.size]:.4g}; "
            f"{due[k]:.1%} should be."
        )
        return abs(got[k] - due[k]), detail


def table_cdf(probabilities: ArrayLike, x: ArrayLike) -> Any:
    """Return P(X <= x), where `probabilities[k]` is P(X = k): a `cdf` for `Distribution`.

    >>> table_cdf([0.25, 0.5, 0.25], [-1, 0, 1.5, 9]).tolist()
    [0.0, 0.25, 0.75, 1.0]
    """
    totals = np.append(0, np.cumsum(probabilities))
    return totals[np.searchsorted(np.arange(totals.size - 1), x, side="right")]


def returned(result: Any) -> Any:
    """Return a function's result, if it has one."""
    if result is None:
        message = "Your function returns nothing. Does every path through it reach `return`?"
        raise Unexplained(message)
    return result


def same(got: Any, due: Any, *, rtol: float = 1e-9, atol: float = 0.0) -> bool:
    """Compare words, numbers and nests of them. A list, a tuple and an array are all alike."""
    if isinstance(due, str) or isinstance(got, str):
        return type(got) is type(due) and got.strip().casefold() == due.strip().casefold()
    try:
        if isinstance(due, Mapping):
            keys = list(due)
            return len(got) == len(due) and same(
                [got[key] for key in keys], [due[key] for key in keys], rtol=rtol, atol=atol
            )
        if isinstance(due, list | tuple):
            return all(same(a, b, rtol=rtol, atol=atol) for a, b in zip(got, due, strict=True))
        got, due = np.asarray(got, dtype=float), np.asarray(due, dtype=float)
        return got.shape == due.shape and np.allclose(got, due, rtol, min(atol, 1e300), True)
    except (TypeError, ValueError, LookupError, OverflowError):
        return False


def call_text(function: Any, arguments: tuple[Any, ...], outcome: str) -> str:
    """Return a call and its outcome, after a line for each argument, written out in full."""
    name = getattr(function, "__name__", "f")
    if len(arguments) == 1 and np.isscalar(arguments[0]):
        return f"{name}({in_full(arguments[0])}) {outcome}"
    labels = [f"argument_{k + 1}" for k in range(len(arguments))]
    with suppress(TypeError, ValueError):
        own = inspect.signature(function).bind(*arguments).arguments
        labels = list(own) if len(own) == len(arguments) else labels
    lines = [f"{label} = {in_full(x)}\n" for label, x in zip(labels, arguments, strict=True)]
    return f"{''.join(lines)}{name}({', '.join(labels)}) {outcome}"


def size_of(arguments: tuple[Any, ...]) -> tuple[int, int]:
    """Return how hard a call is to trace: its count of numbers, and then its whole numbers."""
    count = sum(in_full(value).count(",") + 1 for value in arguments)
    return count, sum(abs(value) for value in arguments if type(value) is int)


def in_full(value: Any) -> str:
    """Return a value with every entry, up to more than anyone would read."""
    text = brief(value, most=200)
    if inspect.isfunction(value):
        with suppress(OSError):
            lines = inspect.getsource(value).strip().splitlines()
            if len(lines) == 2 and (formula := lines[1].partition("return ")[2]):
                return f"lambda {', '.join(inspect.signature(value).parameters)}: {formula}"
    return text if len(text) < 4000 else brief(value)


def brief(value: Any, most: int = 6) -> str:
    """Return a short text for any value, with numbers to six figures."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, list | tuple):
        text = ", ".join(brief(x, most) for x in value[:most]) + ", ..." * (len(value) > most)
        return f"[{text}]" if isinstance(value, list) else f"({text})"
    if isinstance(value, float):
        return f"{value:.6g}"
    return getattr(value, "__name__", None) or reprlib.repr(value)
