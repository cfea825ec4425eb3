"""The states that a model's Markov chain can reach, and the jumps between them."""

from dataclasses import dataclass

import numba
import numpy as np
from scipy import sparse

from .checks import Floats, Integers
from .kernels import fill
from .model import Model, bad_rate, breakpoints, code_of, counts_of, rates_of, values_of

MAX_STATES = 1_000_000

# Follow every flow out of each state found, until no new state turns up. Return how many there are.
# A rate that is negative or NaN leads back to its own state, for `StateSpace.rates` to refuse.
SEARCH = """
def search(states, targets, table, changes, weights, level, until, p):
    $read_parameters
    t, k, found = 0.0, 0, 1
    place(states, table, 0)
    while k < found <= len(states) - len(changes):
        x, height = states[k], 0.0
        for c in range(len(x)):
            height += weights[c] * x[c]
        $read_state
        $measure
        for j in range(len(changes)):
            targets[k, j] = -1 if height >= level or rates[j] == 0 else k
            if height < level and rates[j] > 0:
                for c in range(len(x)):
                    states[found, c] = x[c] + changes[j, c]
                targets[k, j] = place(states, table, found)
                found += targets[k, j] == found
        k += 1
    return found
"""
FIXED = fill(SEARCH, measure="$event_rates\nrates = $all_rates")


class TooManyStates(ValueError):
    """The chain has more states than can be listed."""


@dataclass(frozen=True)
class StateSpace:
    """Reachable states, one to a row, sorted by the last compartment, then the one before, ...

    The initial state is row `start`. Flow j takes state k to state `targets[k, j]`, or cannot fire
    there if that is -1.
    """

    model: Model
    states: Integers
    targets: Integers
    start: int

    def rates(self, t: float = 0.0) -> Floats:
        """Return the rate of each flow (columns) in each state (rows) at time t."""
        rates = np.empty(self.targets.shape)
        for j, rate in enumerate(rates_of(self.model, t, self.states.T.astype(float))):
            rates[:, j] = np.where(self.targets[:, j] >= 0, rate, 0.0)
        for k, j in np.argwhere(~((rates >= 0) & (rates < np.inf)))[:1]:
            when = t if code_of(self.model).varies_in_time else None
            raise bad_rate(self.model, j, rates[k, j], when, self.states[k])
        return rates

    def jumps(self, t: float = 0.0) -> sparse.csr_array:
        """Return the generator without its diagonal: entry (k, m) is the rate from state k to m."""
        rates, size = self.rates(t), len(self.states)
        source, flow = np.nonzero((rates > 0) & (self.targets != np.arange(size)[:, None]))
        ends = source, self.targets[source, flow]
        return sparse.csr_array((rates[source, flow], ends), shape=(size, size))

    def initial(self) -> Floats:
        """Return the distribution at time 0."""
        return 1.0 * (np.arange(len(self.states)) == self.start)

    def fastest_rate(self, t_end: float = 0.0) -> float:
        """Return the largest total rate in any state.

        Rates that move are read at 101 times before `t_end`, and at each switch.
        """
        times = [0.0]
        if code_of(self.model).varies_in_time:
            switches = [t for t in breakpoints(self.model) if t < t_end]
            last = t_end if t_end < np.inf else max([1.0, *switches])
            times = [*np.linspace(0, np.nextafter(last, 0), 101), *switches]
        return max(float(self.rates(t).sum(axis=1).max()) for t in times)


def check_dtmc_step(dt: float, fastest: float) -> None:
    """Refuse a step in which the chances of the events, rate times dt, could add up to over 1."""
    if dt * fastest > 1 + 1e-9:
        raise ValueError(
            f"dt = {dt:g} is too long for the discrete-time chain. The total rate can reach "
            f"{fastest:.10g}, so the chance of an event in one step would be {dt * fastest:.4g}. "
            f"The largest valid step is 1 / {fastest:.10g} = {1 / fastest:.10g}."
        )


@numba.njit
def place(states: Floats, table: Integers, new: int) -> int:
    """Return the first row equal to row `new`, using a hash table of rows with -1 for empty."""
    slot = 0
    for c in range(states.shape[1]):
        slot = (slot + int(states[new, c])) * 6364136223846793005
        slot ^= slot >> 29
    while True:
        slot = (slot + 1) % len(table)
        if table[slot] < 0:
            table[slot] = new
        same = True
        for c in range(states.shape[1]):
            same &= states[table[slot], c] == states[new, c]
        if same:
            return table[slot]


def reachable(
    model: Model,
    t_end: float = np.inf,
    limit: int = MAX_STATES,
    stop: tuple[Floats, float] | None = None,
) -> StateSpace:
    """Search outwards from the initial state, along every flow that can fire by `t_end`.

    With `stop = (weights, level)`, nothing leaves a state whose weighted sum is `level` or more.
    """
    code, template = code_of(model), FIXED
    flows, columns = code.changes.shape
    if code.varies_in_time:  # a flow can fire unless the upper bound on its rate rules that out
        sizes = "".join(f"b{j}[0] if b{j}[1] <= 0 else 1.0, " for j in range(flows))
        template = fill(SEARCH, measure=f"$bounds\nrates = {sizes}")
    search = code.function(template, compiled=True, place=place)
    weights, level = stop or (np.zeros(columns), np.inf)
    fixed = code.changes, weights, float(level), float(t_end), values_of(model)
    for room in (min(limit, 10_000), limit):  # most chains are small, and memory takes time
        states = np.empty((room + flows, columns))
        targets = np.empty((room + flows, flows), dtype=np.int64)
        states[0] = counts_of(model)
        found = search(states, targets, np.full(2 * len(states) + 1, -1, dtype=np.int64), *fixed)
        if found <= room:
            order = np.lexsort(states[:found].T)
            row = np.full(found + 1, -1)  # the extra entry keeps a target of -1 as it is
            row[order] = np.arange(found)
            return StateSpace(model, states[order].astype(int), row[targets[order]], int(row[0]))
    raise TooManyStates(
        f"This model can reach more than {limit:,} states, which is the limit for an exact answer. "
        "Use a smaller population, put a ceiling on any flow that adds people, or simulate it with "
        "ensemble."
    )
