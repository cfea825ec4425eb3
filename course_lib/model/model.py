"""A compartmental model: the one definition that every method in the course works from.

A model has a state x, the number of people in each compartment, and a list of flows. Flow j
happens at the total rate a_j(t, x) and adds the vector v_j to the state. Read as speeds, the rates
give the ODE x' = sum_j a_j v_j. Read as chances per unit of time, they give a Markov chain.
"""

import ast
import re
from collections.abc import Mapping
from functools import partial
from types import MappingProxyType
from typing import Any, NoReturn

import numpy as np

from . import checks, rates
from .checks import Floats, Integers
from .display import html_card, text_card
from .flows import Flow, parse_arrow
from .kernels import Code
from .parser import parse

MAX_COUNT = 2**53  # above this, floating-point numbers skip whole numbers


class Model:
    """Compartments, parameters and flows. A model never changes; `replace` makes a new one.

    `initial` gives each compartment's size at time 0. `flows` maps a name to an arrow and a total
    rate. An arrow is "S -> I", "-> S", "I ->" or "S + I -> 2 I". A rate may use compartments,
    parameters, arithmetic, `exp log sqrt sin cos min max pi`, the time `t`, and the switches
    `step(at)`, `pulse(start, end)` and `ramp(start, end)`.

    `auxiliaries` names formulas that rates, and later auxiliaries, can use. `name`, `time_unit`
    and `descriptions` (what each name means) are for display.

    >>> sir = cl.Model(
    ...     initial={"S": 762, "I": 1, "R": 0},
    ...     parameters={"beta": 1.9, "gamma": 0.5, "N": 763},
    ...     flows={
    ...         "infection": ("S -> I", "beta * S * I / N"),
    ...         "recovery": ("I -> R", "gamma * I"),
    ...     },
    ... )
    >>> sir.compartments
    ('S', 'I', 'R')
    >>> sir.replace(gamma=0.25, I=8).rates()["recovery"]
    2.0
    """

    initial: Mapping[str, float]
    parameters: Mapping[str, float]
    flows: Mapping[str, Flow]
    auxiliaries: Mapping[str, str]
    descriptions: Mapping[str, str]
    compartments: tuple[str, ...]
    name: str
    time_unit: str
    _code: Code

    def __init__(
        self,
        initial: Mapping[str, float],
        parameters: Mapping[str, float],
        flows: Mapping[str, tuple[str, str] | Flow],
        *,
        auxiliaries: Mapping[str, str] | None = None,
        name: str = "",
        time_unit: str = "",
        descriptions: Mapping[str, str] | None = None,
    ) -> None:
        auxiliaries, descriptions = auxiliaries or {}, descriptions or {}
        check_names(initial, parameters, auxiliaries, flows, descriptions)
        formulas: dict[str, ast.expr] = {}
        for key, text in auxiliaries.items():
            formulas[key] = parse(text, f"Auxiliary {key!r}", initial, parameters, formulas)
        parsed = {key: read_flow(key, flows[key], initial, parameters, formulas) for key in flows}
        vars(self).update(
            checked_values(initial, parameters),
            flows=MappingProxyType(parsed),
            auxiliaries=MappingProxyType({key: str(text) for key, text in auxiliaries.items()}),
            descriptions=MappingProxyType({key: str(text) for key, text in descriptions.items()}),
            compartments=tuple(initial),
            name=str(name),
            time_unit=str(time_unit),
            _code=Code(list(initial), list(parameters), list(parsed.values())),
        )

    def replace(self, /, **values: float) -> "Model":
        """Return the model with other parameter or initial values. Nothing is compiled again."""
        initial, parameters = dict(self.initial), dict(self.parameters)
        for key, value in values.items():
            if key not in initial and key not in parameters:
                raise checks.unknown(key, "parameter or compartment", [*parameters, *initial])
            (initial if key in initial else parameters)[key] = value
        changed = object.__new__(type(self))
        vars(changed).update(vars(self), **checked_values(initial, parameters))
        return changed

    def rates(self, t: float = 0.0, /, **state: float) -> dict[str, float]:
        """Return each flow's rate at time t, in the initial state or with the values given."""
        model = self.replace(**state)
        return dict(zip(self.flows, map(float, rates_of(model, t, state_of(model))), strict=True))

    @property
    def changes(self) -> Integers:
        """The matrix whose row j is v_j, what one event of flow j adds to each compartment."""
        return self._code.changes

    def __setattr__(self, key: str, value: object) -> NoReturn:
        raise AttributeError("A model cannot be changed. Make a new one: model.replace(beta=1.2).")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Model) and all(
            list(getattr(self, part).items()) == list(getattr(other, part).items())
            for part in ("initial", "parameters", "flows")
        )

    def __hash__(self) -> int:
        return hash((*self.initial.items(), *self.parameters.items(), *self.flows))

    def __reduce__(self) -> tuple[Any, ...]:
        flows = {key: (flow.arrow, flow.rate) for key, flow in self.flows.items()}
        build = partial(
            type(self),
            auxiliaries=dict(self.auxiliaries),
            name=self.name,
            time_unit=self.time_unit,
            descriptions=dict(self.descriptions),
        )
        return build, (dict(self.initial), dict(self.parameters), flows)

    def __repr__(self) -> str:
        return text_card(self)

    def _repr_html_(self) -> str:
        return html_card(self)


def check_names(initial: Any, parameters: Any, auxiliaries: Any, flows: Any, meanings: Any) -> None:
    """Refuse names that a rate could not use, or that would stand for two things."""
    groups = {"initial": initial, "parameters": parameters, "auxiliaries": auxiliaries}
    for label, group in (groups | {"flows": flows, "descriptions": meanings}).items():
        if not isinstance(group, Mapping):
            raise ValueError(f"{label} must be a dictionary keyed by name, not {group!r}.")
    if not initial or not flows:
        raise ValueError("A model needs at least one compartment in initial, and one flow.")
    seen: dict[str, str] = {}
    for label, group in groups.items():
        for key in group:
            if not isinstance(key, str) or not re.fullmatch(rates.NAME, key):
                raise ValueError(
                    f"{key!r} in {label} is not a name. Use letters, digits and _, and start with "
                    "a letter."
                )
            if key in rates.RESERVED:
                raise ValueError(f"{key!r} in {label} belongs to the rate language. Rename it.")
            if seen.setdefault(key, label) != label:
                raise ValueError(f"{key!r} is in both {seen[key]} and {label}. Rename one.")
    for key in flows:
        if not isinstance(key, str) or not key.strip() or key in initial:
            raise ValueError(f"Flow {key!r} needs a name in text that no compartment has.")
    for key in meanings:
        if key not in seen and key not in flows:
            raise checks.unknown(key, "name", [*seen, *flows], " in descriptions")


def checked_values(initial: Mapping[str, Any], parameters: Mapping[str, Any]) -> dict[str, Any]:
    """Return read-only copies of the initial and parameter values, as plain Python numbers."""
    for key, value in initial.items():
        checks.non_negative(value, f"The initial value of {key}")
    for key, value in parameters.items():
        checks.number(value, f"Parameter {key}")
    return {
        label: MappingProxyType({key: np.asarray(value).item() for key, value in group.items()})
        for label, group in (("initial", initial), ("parameters", parameters))
    }


def read_flow(
    name: str,
    flow: object,
    initial: Mapping[str, float],
    parameters: Mapping[str, float],
    formulas: Mapping[str, ast.expr],
) -> Flow:
    """Return the Flow for an (arrow, rate) pair, or for another model's flow."""
    pair = (flow.arrow, flow.rate) if isinstance(flow, Flow) else flow
    if not isinstance(pair, tuple | list) or len(pair) != 2:
        raise ValueError(f'Flow {name!r} must be a pair such as ("I -> R", "gamma * I").')
    sources, targets = map(MappingProxyType, parse_arrow(pair[0], name, initial))
    tree = parse(pair[1], f"The rate of {name!r}", initial, parameters, formulas)
    return Flow(sources, targets, str(pair[1]), tree, ast.unparse(tree))


# What the engines need from a model.


def code_of(model: Model) -> Code:
    """Return the model's rates as generated code."""
    if not isinstance(model, Model):
        hint = " Call it: add () after its name." if callable(model) else ""
        raise ValueError(f"Expected a Model, not {type(model).__name__}.{hint}")
    return model._code


def values_of(model: Model) -> Floats:
    """Return the parameter values, in order."""
    return np.array(list(model.parameters.values()), dtype=float)


def state_of(model: Model) -> Floats:
    """Return the initial state, in order."""
    return np.array(list(model.initial.values()), dtype=float)


def rates_of(model: Model, t: Any, x: Any) -> list[Floats]:
    """Return each flow's rate at time t in state x. Arrays of those give arrays of rates."""
    with np.errstate(all="ignore"):
        values = code_of(model).rates(np.float64(t), x, values_of(model))
    return [np.broadcast_to(value, np.shape(x[0])) for value in values]


def counts_of(model: Model) -> Integers:
    """Return the initial state as whole people, as every stochastic method needs it."""
    for key, value in model.initial.items():
        if value != int(value) or value > MAX_COUNT:
            raise ValueError(
                f"{key} starts at {value}, but a stochastic model counts whole people (at most "
                f"2**53). Give {key} a whole number, or use solve or euler."
            )
    return state_of(model).astype(np.int64)


def index_of(model: Model, compartment: str) -> int:
    """Return a compartment's position in the state."""
    if compartment not in model.compartments:
        raise checks.unknown(compartment, "compartment", model.compartments)
    return model.compartments.index(compartment)


def flow_index_of(model: Model, flow: str) -> int:
    """Return a flow's position among the flows."""
    if flow not in list(model.flows):
        raise checks.unknown(flow, "flow", model.flows)
    return list(model.flows).index(flow)


def series_index_of(model: Model, name: str, where: str = "") -> int:
    """Return a name's position among the compartments and then the flows."""
    series = [*model.compartments, *model.flows]
    if name not in series:
        raise checks.unknown(name, "compartment or flow", series, where)
    return series.index(name)


def breakpoints(model: Model) -> list[float]:
    """Return the times after 0 at which a `step`, `pulse` or `ramp` switches, in order."""
    trees = [at for flow in model.flows.values() for at in rates.switch_times(flow.tree)]
    times = {rates.constant(at, model.parameters) for at in trees}
    return sorted(time for time in times if 0 < time < np.inf)


def bad_rate(model: Model, flow: int, rate: float, t: float | None, state: Any) -> ValueError:
    """Return the error for a rate that is negative, infinite or not a number."""
    name = list(model.flows)[flow]
    where = ", ".join(f"{key} = {n:.10g}" for key, n in zip(model.compartments, state, strict=True))
    when = "" if t is None else f"at t = {t:.6g}, "
    return ValueError(
        f"The rate of flow {name!r}, {model.flows[name].rate}, is {rate:.6g} {when}where {where}. "
        "A rate must be finite, and in a stochastic model 0 or more. Check the formula and the "
        "parameter values."
    )
