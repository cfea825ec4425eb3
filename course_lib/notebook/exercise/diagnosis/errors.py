"""Python's commonest errors, in plain words."""

import re
import traceback

from course_lib.notebook.exercise.diagnosis import Finding

MEANINGS = {  # a pattern in "TypeName: text", and what has happened
    r"^UnboundLocalError": "A variable is used before it has been given a value.",
    r"^NameError": "A name is not defined. Check its spelling, and that it is an argument or is "
    "given a value first.",
    r"^RecursionError": "Your function calls itself without end.",
    r"^ZeroDivisionError": "Something is divided by 0. Deal with that case first.",
    r"truth value of an": "`if`, `and`, `or`, `max` and `min` need one value, and were given a "
    "whole array. Use `&`, `|`, `np.maximum` or `np.where`.",
    r"only (length-1|size-1|0-dim)": "A function that takes one number, such as those in `math`, "
    "was given a whole array. Use NumPy's.",
    r"for \^|bitwise_xor": "In Python `^` is not a power. A power is `**`.",
    r"for [&|]|bitwise_(and|or)": "`&` and `|` are done before comparisons. Put each comparison "
    "in brackets.",
    r"be broadcast|could not broadcast|mismatch in its core|not aligned|did not match indexed": (
        "Two arrays of different lengths are combined. Count the entries of each."
    ),
    r"axis \d+ with size 0|zero-size array|empty sequence|iterable argument is empty": (
        "You take an entry from something that is empty. Deal with that case first."
    ),
    r"^AxisError|too many indices": "You ask for an axis that the array does not have.",
    r"^IndexError.*out of (bounds|range)": "An index runs past the end. The last entry of n is "
    "number n - 1.",
    r"only integers|indices must be|interpreted as an integer|arrays used as indices": (
        "An index or a count must be a whole number, and this one is not."
    ),
    r"object is not callable": "Round brackets follow something that is not a function. Is a `*` "
    "missing, or should they be square?",
    r"(function|method|ufunc)'? object is not subscriptable": "Square brackets follow a function. "
    "Call it with round ones.",
    r"not subscriptable|invalid index to scalar|not iterable|has no len": "A single value is "
    "treated as if it were a list or an array.",
    r"^TypeError.*(operand|supported between).*(function|method)": "A function is used as if it "
    "were a number. Call it, with brackets.",
    r"^TypeError.*'list'|multiply sequence|concatenate list|'list' object has no attr": (
        "A list is treated as an array. Convert it with `np.array`."
    ),
    r"NoneType": "A value is `None`: it came from a function that returns nothing.",
    r"values to unpack|cannot unpack": "The number of values does not match the number of names "
    "that they go into. Check what is returned.",
    r"Cannot cast ufunc": "An array of whole numbers cannot be updated in place with decimals.",
    r"[Pp]robabilities do not sum": "Probabilities must add up to 1. Divide by their total.",
    r"scale < 0|lam < 0|p < 0": "A random draw is given a negative rate, mean or chance.",
    r"math domain error|expected a (positive|nonnegative) input": "You take a logarithm or a "
    "root of a number that is too low.",
    r"^OverflowError": "A number has grown too large to hold.",
    r"cannot reshape": "The array does not have the number of entries that the new shape needs.",
    r"positional argument|keyword argument": "A function is called with the wrong arguments.",
    r"^AttributeError": "What follows a dot does not exist for that kind of object.",
    r"setting an array element with a seq": "Several values are put where one belongs.",
}


def explain(error: BaseException, names: list[str]) -> Finding | None:
    """Return what an error means, if it is a common one. `names` are the student's functions."""
    text = f"{type(error).__name__}: {error}"
    is_theirs = any(frame.name in names for frame in traceback.extract_tb(error.__traceback__))
    if not is_theirs and isinstance(error, IndexError | TypeError | ValueError):
        message = "Your function ran, but what it returned has not the form or length asked for."
        return Finding(message, named=False)
    return next((Finding(words) for key, words in MEANINGS.items() if re.search(key, text)), None)


def where(error: BaseException, names: list[str]) -> str:
    """Return an error's text, after the student's line that led to it."""
    frames = traceback.extract_tb(error.__traceback__)
    lines = [f"In {f.name}: {f.line}\n" for f in frames if f.name in names and f.line]
    return "".join(lines[-1:]) + f"{type(error).__name__}: {error}"[:1000]
