# ---
# jupyter:
#   jupytext:
#     cell_metadata_filter: -deletable,-editable
#     formats: ipynb,py:percent
#   kernelspec:
#     display_name: Python 3 (ipykernel)
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 4. Can we have the probabilities without simulating?
#
# Two children in a school of 100 have an eye infection that leaves no immunity. The nurse asks two
# things. What is the chance that it will be gone in 20 days? And how long will it last if nobody
# acts? We could simulate, but each extra decimal place costs a hundred times the runs, and a single
# run may go on for longer than we care to wait. There is a better way: stop following people, and
# follow the *probability*.
#
# **You will be able to** write and solve Kolmogorov's forward equation; build its matrix for a
# model; explain why the average SIS epidemic lies below the deterministic one; and compute how an
# infection behaves while it lasts, and how long that is.
#
# **Before you start** you need the SIS chain and the product of a row and a matrix, from
# [lesson 2](02_sis_ctmc.ipynb). Both are recalled here. The last coded exercise uses the SIR model
# of [lesson 3](03_gillespie_sir.ipynb).
#
# | Part | Minutes (an estimate) |
# |---|---|
# | [Part 1. Probability flows](#Part-1.-Probability-flows) | 35 |
# | [Part 2. Solving the equation](#Part-2.-Solving-the-equation) | 30 |
# | [Part 3. The band and the mean](#Part-3.-The-band-and-the-mean) | 30 |
# | [Part 4. How long and how bad](#Part-4.-How-long-and-how-bad) | 35 |
# | [Going further](#Going-further) | 25 |
# | [Exercises](#Exercises) | 95 |
#
# Run each cell as you reach it, the folded ones too: they hold the figures and the questions.

# %%
import math

import numpy as np
from scipy.linalg import expm

import course_lib as cl
from course_lib import notebook as nb

nb.use_style()
practice = nb.practice("04_kolmogorov")

# %% [markdown]
# ## Part 1. Probability flows
#
# ### A thousand households
#
# In the **SIS** model each of $N$ people is susceptible (S) or infectious (I), and is susceptible
# again on recovery. The **state** is the number infectious, $i$. It goes up by one at the rate
# $b_i$, and down by one at the rate $d_i$:
#
# $$b_i = \frac{\beta\,(N - i)\,i}{N}, \qquad d_i = \gamma\,i .$$
#
# Here $\beta$ is each case's rate of infectious contacts, and $\gamma$ its rate of recovery. (The
# letters $b$ and $d$ stand for birth and death: this is lesson 2's **birth and death process**.)
#
# A school has too many states to follow by hand. So start with a household of three, who live at
# close quarters: $\beta = 3$ and $\gamma = 0.5$ per day.

# %%
people, home_beta, home_gamma = 3, 3, 0.5

cases = np.arange(people + 1)
b = home_beta * (people - cases) * cases / people
d = home_gamma * cases
print("state i:  ", cases)
print("rate up:  ", b)
print("rate down:", d)

# %% [markdown]
# Picture 1,000 such households, each with one case. What happens in the next tenth of a day? The
# chance of an event is about its rate times the time.
#
# - The chance of an infection is $b_1 \times 0.1 = 0.2$. So about 200 households move up to state 2.
# - The chance of a recovery is $d_1 \times 0.1 = 0.05$. So about 50 move down to state 0.
# - The other 750 stay in state 1.
#
# We cannot say *which* households move, but we can say what *share* of them will. That share is a
# probability. Write $p_i(t)$ for the chance of being in state $i$ at time $t$, and $p$ for the row
# of them all. It began as $(0,\ 1,\ 0,\ 0)$, and is now $(0.05,\ 0.75,\ 0.2,\ 0)$.
#
# Think of four tanks that share one litre of probability. In each step $\Delta t$, every tank
# passes some of what it holds to its neighbours:
#
# $$\text{amount that moves} = \text{what the tank holds} \times \text{its rate} \times \Delta t .$$
#
# Take a second step, and watch tank 1. It loses $0.75 \times (2 + 0.5) \times 0.1 = 0.1875$. But it
# also gains, because in some households with two cases one recovers: $0.2 \times 1 \times 0.1 =
# 0.02$. That leaves $0.75 + 0.02 - 0.1875 = 0.5825$.
#
# **Your turn.** Do the same for tank 2, which holds 0.2. What does it hold after the second step,
# to two decimals? Replace the `...` with an expression, and run the cell.

# %% tags=["your-turn"]
my_tank_2 = ...

practice.check("tank_two")

# %% [markdown]
# Here is that step for all the tanks at once. The slice `[:-1]` means "all but the last", and
# `[1:]` means "all but the first". So what rises from each tank is added to the next one up.


# %%
def small_step(p, b, d, dt):
    """Return the probabilities a short time dt after p."""
    rising = p * b * dt  # what leaves each state by an infection
    falling = p * d * dt  # and by a recovery
    new = p - rising - falling
    new[1:] += rising[:-1]
    new[:-1] += falling[1:]
    return new


# %%
step, steps = 0.1, 20

one_case = np.zeros(people + 1)
one_case[1] = 1
levels = [one_case]
for _ in range(steps):
    levels.append(small_step(levels[-1], b, d, step))

# %% [markdown]
# Now watch it flow. Press **Step**. Each arrow shows what moves in this step, and the dashed lines
# show the levels that will result. Can you find the two sums that we have just done?


# %% jupyter={"source_hidden": true}
# Player: the flow of probability
def draw_tanks(ax, k):
    shown = min(people + 1, 5)  # a larger household shows its first five tanks
    now, after = levels[k], small_step(levels[k], b, d, step)
    up, down = now * b * step, now * d * step
    gain = np.append(0, up[:-1]) + np.append(down[1:], 0)
    x = np.arange(shown)

    ax.grid(False)
    ax.bar(x, now[:shown].clip(0, 1), 0.4, color="#b5d9f0", label="now")
    ax.bar(x, 1, 0.4, fill=False, edgecolor="grey")
    ax.hlines(after[:shown], x - 0.2, x + 0.2, "black", "--", label="after")
    for event, to, amounts, y, sign in [
        ("infection", "I", up[: shown - 1], 0.62, 1),
        ("recovery", "S", down[1:shown], 0.3, -1),
    ]:
        ax.plot([], [], color=nb.colour(to), linewidth=3, label=event)
        for gap, amount in enumerate(amounts):
            if amount > 0:
                width = 0.004 + 0.4 * min(amount, 0.25)
                look = dict(head_width=width + 0.04, head_length=0.12, color=nb.colour(to), lw=0)
                look |= dict(width=width, length_includes_head=True)
                ax.arrow(gap + 0.5 - 0.27 * sign, y, 0.54 * sign, 0, **look)
                ax.text(gap + 0.5, y + 0.09, f"{amount:.4f}"[:6], ha="center", fontsize=9)
    ax.set(xlabel="state i (people infectious)", ylabel="probability", xticks=x)
    ax.set(xlim=(-0.35, shown - 0.65), ylim=(0, 1.03))

    numbers = {"time (days)": f"{k * step:.3g} to {(k + 1) * step:.3g}", "": "now + in − out"}
    for i in x:
        numbers[f"tank {i}"] = f"{now[i]:.4f} + {gain[i]:.4f} − {up[i] + down[i]:.4f}"
    numbers["total after"] = f"{after.sum():.4f}"
    if (b + d).max() * step > 1:
        return "This step is too long: a tank can lose more than it holds. Shorten it.", numbers
    change = "rises" if after[1] > now[1] else "falls"
    sentence = f"Tank 1 gains {gain[1]:.4f} and loses {up[1] + down[1]:.4f}, so it {change} to "
    return sentence + f"{after[1]:.4f}. Tank 0 only gains, and reaches {after[0]:.4f}.", numbers


nb.play(
    draw_tanks,
    range(len(levels)),
    alt="Four tanks joined by arrows. Probability leaves tank 1, and gathers in tanks 0, 2 and 3.",
)

# %% [markdown]
# The total is always 1, because whatever leaves one tank enters another. No arrow leaves tank 0:
# with nobody infectious, nothing happens. Such a state is **absorbing**. Notice too that we drew no
# random numbers. Each household's story is random, but the flow of probability is not.

# %% jupyter={"source_hidden": true}
# Question: an arrow that shrinks
nb.ask(
    "The arrow from tank 1 to tank 2 starts at 0.2, and then gets thinner. Why?",
    {
        "The rate $b_1$ falls as the infection runs out of susceptible people": """
            State 1 always means one case and two susceptible people, so $b_1$ is always 2 per day.
        """,
        "Tank 2 is filling up, and so has less room for more": """
            A flow takes no notice of the tank that it enters. It depends only on the one that it
            leaves.
        """,
        "Fewer households are left in state 1": """
            The flow is the level times the rate times the step. Only the level has changed.
        """,
    },
    answer="c",
)

# %% tags=["claims"]
assert b.tolist() == [0, 2, 2, 0] and d.tolist() == [0, 0.5, 1, 1.5]
assert np.allclose(levels[1:3], [[0.05, 0.75, 0.2, 0], [0.0875, 0.5825, 0.29, 0.04]])
assert np.allclose(np.sum(levels, axis=1), 1) and np.all(np.diff(np.array(levels)[:, 1]) < 0)

# %% [markdown]
# ### The forward equation
#
# Now say the same in symbols. In one step, tank $i$ changes by what comes in, less what goes out:
#
# $$p_i(t + \Delta t) - p_i(t) \approx
# \underbrace{p_{i-1}\,b_{i-1}\,\Delta t}_{\text{in from below}}
# + \underbrace{p_{i+1}\,d_{i+1}\,\Delta t}_{\text{in from above}}
# - \underbrace{p_i\,(b_i + d_i)\,\Delta t}_{\text{out}} .$$
#
# This is only approximate, because a real household can have two events in one step. But that
# matters less and less as the step shrinks. Divide by $\Delta t$, and let it shrink to 0. The left
# side becomes the slope of $p_i$, and we have **Kolmogorov's forward equation**:
#
# $$\frac{dp_i}{dt} = b_{i-1}\,p_{i-1} + d_{i+1}\,p_{i+1} - (b_i + d_i)\,p_i .$$
#
# Papers also call it the **master equation**. Notice that *every rate belongs to the state that the
# flow leaves*. There is one equation for each state. Our household's four are
#
# $$\begin{array}{rrrr}
# dp_0/dt = & 0.5\,p_1 & & \\
# dp_1/dt = & -\,2.5\,p_1 & +\,1\,p_2 & \\
# dp_2/dt = & 2\,p_1 & -\,3\,p_2 & +\,1.5\,p_3 \\
# dp_3/dt = & & 2\,p_2 & -\,1.5\,p_3
# \end{array}$$
#
# ### The generator
#
# Those numbers fit in a matrix, $Q$, called the **generator**. (It is no relation to NumPy's random
# number generator.) The entry in row $i$ and column $j$ is the rate of jumping *from* $i$ *to* $j$.
# On the diagonal we put minus the total rate of leaving $i$.


# %%
def sis_generator(N, beta, gamma):
    """Return the matrix Q, in which Q[i, j] is the rate of jumping from i to j."""
    Q = np.zeros((N + 1, N + 1))
    for i in range(1, N + 1):
        if i < N:
            Q[i, i + 1] = beta * (N - i) * i / N
        Q[i, i - 1] = gamma * i
        Q[i, i] = -Q[i].sum()
    return Q


home_Q = sis_generator(people, home_beta, home_gamma)
print(home_Q)

# %% [markdown]
# Rows and columns count from 0. Read *along* row 1 to see where tank 1's contents go: to state 0
# at the rate 0.5, and to state 2 at the rate 2. The $-2.5$ is their loss to tank 1, so every row
# adds up to 0.
#
# Read *down* column 1 and you find $0,\ -2.5,\ 1,\ 0$: the numbers in the equation for $dp_1/dt$.
# The product $p\,Q$ multiplies $p$ by each column, entry by entry, and adds. So all the equations
# together are just
#
# $$\frac{dp}{dt} = p\,Q .$$
#
# (Some books make $p$ a column, and swap the rows and columns of $Q$.)
#
# **Your turn.** A household of *four* has the same $\beta = 3$ and $\gamma = 0.5$. Work out row 3
# of its generator by hand, as a list of five numbers for the states 0 to 4. Keep two decimals.

# %% tags=["your-turn"]
my_row = ...

practice.check("row_three")

# %% tags=["claims"]
assert np.allclose(home_Q.T, [[0, 0.5, 0, 0], [0, -2.5, 1, 0], [0, 2, -3, 1.5], [0, 0, 2, -1.5]])
assert np.allclose(levels[1] + 0.1 * levels[1] @ home_Q, levels[2])

# %% [markdown]
# ## Part 2. Solving the equation
#
# ### From small steps to the exact answer
#
# The forward equation gives slopes, and we want the probabilities themselves. Small steps get
# close. Try them on the simplest case: one sick person, alone, who recovers at the rate 0.5 per
# day. What is the chance of still being ill on day 2?
#
# | Step (days) | Number of steps | Share kept in each | Chance of still being ill |
# |---|---|---|---|
# | 1 | 2 | $1 - 0.5$ | $0.5^{2} = 0.250$ |
# | 0.1 | 20 | $1 - 0.05$ | $0.95^{20} = 0.358$ |
# | 0.01 | 200 | $1 - 0.005$ | $0.995^{200} = 0.367$ |
# | ever shorter | ever more | | $e^{-0.5 \times 2} = 0.368$ |
#
# Many small steps make an exponential. The same holds with many tanks. One step takes $p$ to
# $p + p\,Q\,\Delta t$. That is $p\,P$, where $P = \mathrm{Id} + Q\,\Delta t$ is lesson 2's
# transition matrix. The **identity matrix** $\mathrm{Id}$ has ones on its diagonal and zeros
# elsewhere, so it leaves $p$ as it is.
#
# So $P$ plays the part of the 0.95 in the table, and twenty steps give $p\,P^{20}$. Ever more steps,
# ever shorter, tend to a limit called the **matrix exponential**:
#
# $$p(t) = p(0)\,e^{Qt} .$$
#
# The entry of $e^{Qt}$ in row $i$ and column $j$ is the chance of being in $j$, a time $t$ after
# being in $i$. SciPy's `expm` computes it, and `@` multiplies by a matrix. (`np.exp` will not do,
# since it treats each entry alone.)


# %%
def forward(p, Q, t):
    """Return the distribution a time t after the distribution p."""
    return p @ expm(Q * t)


# %% [markdown]
# Do the household's small steps really close in on that? Compare them on day 1.

# %%
day_1 = forward(one_case, home_Q, 1)
print("exact:", day_1.round(4))

for count in [10, 100, 1000]:
    p = one_case
    for _ in range(count):
        p = small_step(p, b, d, 1 / count)
    print(f"{count:4} steps: {p.round(4)}, largest error {abs(p - day_1).max():.5f}")

# %% jupyter={"source_hidden": true}
# Question: the price of accuracy
nb.ask(
    """
    Look at how the error falls. With 1,000 steps it is about 0.0002. How many steps would bring it
    to 0.000002, a hundredth of that?
    """,
    {
        "About 3,000": """
            Each extra decimal place multiplies the steps by ten. It does not add a fixed number.
        """,
        "About 100,000": """
            The error is in proportion to the step, so a hundredth of the error takes a hundred
            times the steps. That is why we prefer `expm`.
        """,
        "About 10 million": r"""
            That is the $1/\sqrt{n}$ rule for the error of $n$ random runs. There is no chance here:
            ten times the steps gave a tenth of the error.
        """,
    },
    answer="b",
)

# %% tags=["claims"]
assert np.round([0.5**2, 0.95**20, 0.995**200, np.exp(-1)], 3).tolist() == [
    0.25,
    0.358,
    0.367,
    0.368,
]
_stepped = [np.linalg.matrix_power(np.eye(4) + home_Q / 10**_k, 10**_k)[1] for _k in range(1, 6)]
_errors = abs(_stepped - day_1).max(axis=1)
assert np.allclose(_stepped[2], p) and np.all(np.round(_errors[:-1] / _errors[1:]) == 10)
assert round(_errors[2], 4) == 0.0002 and round(_errors[4], 6) == 0.000002

# %% [markdown]
# ### Back to the school
#
# The school has $\beta = 1$ and $\gamma = 0.5$ per day. So one case among susceptible children
# infects $R_0 = \beta/\gamma = 2$ others, on average. It has 101 tanks in place of four, and nothing
# else changes. (It is also lesson 2's hospital, with the turnover counted in $\gamma$.)
#
# You may change any value and run the lesson again, with up to about 500 children. The text
# describes the values that it came with.

# %%
N, I0, beta, gamma = 100, 2, 1.0, 0.5

Q = sis_generator(N, beta, gamma)
start = np.zeros(N + 1)
start[I0] = 1  # that many cases, for certain

day_20 = forward(start, Q, 20)
print("chance that it is gone by day 20:", day_20[0].round(6))

# %% [markdown]
# The nurse has her first answer: 26%. There is no Monte Carlo error in it.
#
# **Your turn.** A class of 20 has the same rates, and three cases today. Use `forward` to find the
# chance that the infection is gone a week from now. If you round it, keep four decimals.

# %% tags=["your-turn"]
class_Q = sis_generator(20, 1, 0.5)
class_start = np.zeros(21)
...  # put all the probability on the starting state
chance_gone = ...

practice.check("class_of_twenty")

# %% [markdown]
# ### Two routes to one distribution
#
# Does the equation really describe the random epidemic? Let us simulate 4,000 schools event by
# event, and count how many are in each state.

# %%
school = cl.catalogue.sis(N=N, I0=I0, beta=beta, gamma=gamma)
runs = cl.ensemble(school, times=[5, 10, 20], runs=4000, rng=1)
solved = [forward(start, Q, t) for t in runs.times]

# %% jupyter={"source_hidden": true}
# Figure: simulated schools, under the exact probabilities
last = max(np.max(runs["I"]), min(N, 5))
panels = nb.panels(1, rows=len(solved), sharex=True, sharey=True, size=(7.5, 6))
for ax, t, counts, p in zip(np.ravel(panels), runs.times, runs["I"].T, solved, strict=True):
    nb.plot_frequencies(ax, counts, p[1 : int(last) + 1], first=1)
    gone = f"{np.mean(counts == 0):.3f} simulated, {p[0]:.3f} exact"
    ax.set(ylabel="probability", title=f"day {t:g}. In state 0: {gone}")
ax.set(xlabel="infectious, i (people)")
nb.show(ax, alt="Exact probabilities lie on the simulated bars as a hump moves out to 50 cases.")

# %% [markdown]
# The probability spreads to the right, and then gathers in a hump near 50. The exact marks follow
# the bars to within Monte Carlo error: about one 95% error bar in twenty should miss. State 0 would
# tower over the rest, so it is in the titles.
#
# The library does all this for any model. `cl.MarkovChain` lists the states that can be reached,
# and builds $Q$. Compare its table with the household's matrix from Part 1.

# %%
cl.MarkovChain(cl.catalogue.sis(N=people, I0=1, beta=home_beta, gamma=home_gamma))

# %% [markdown]
# `cl.kolmogorov` solves the forward equation at the times that you list. Its `marginal("I")` is a
# table with a row for each time, and a column for each count. For comparison, `cl.solve` gives the
# deterministic model (the **ODE**), $dI/dt = \beta (N - I) I/N - \gamma I$, which leaves chance out.

# %%
days = np.linspace(0, 30, 151)
exact = cl.kolmogorov(school, days)
table = exact.marginal("I")
mean = exact.mean("I")
ode = cl.solve(school, days)["I"]

# %% jupyter={"source_hidden": true}
# Figure: where the probability goes
top = np.flatnonzero(table.max(axis=0) > 1e-4).max() + 2
ax = nb.axes("time (days)", "infectious, i (people)", ylim=(-0.03 * top - 0.5, top))
ax.grid(False)
shades = ax.pcolormesh(
    days, range(table.shape[1]), table.T, cmap="Oranges", vmax=min(1, 0.8 / N**0.5)
)
ax.figure.colorbar(shades, label="probability", extend="max")
nb.plot_exact(ax, days, mean, label="mean")
nb.plot_exact(ax, days, ode, linestyle="--", label="ODE")
nb.show(ax, alt="Probability splits into a dark line at 0 and a band near 50. The mean is between.")

# %% [markdown]
# Each vertical slice is one distribution, with dark for likely. The probability splits in two.
# About a quarter is caught at 0 in the first few days, and the rest climbs to a band around 50.
# That band is the hump of the last figure, seen from above.

# %% jupyter={"source_hidden": true}
# Question: what is the mean a mean of?
nb.ask(
    "On day 30 the mean is 36 cases. What should the nurse expect to see in her school that day?",
    {
        "Either no cases, or about 50": """
            The mean mixes a quarter of schools at 0 with three quarters near 49. Few are at 36.
        """,
        "About 36 cases, give or take a few": """
            The picture is pale at 36. A mean need not be a likely value.
        """,
        "About 50 cases, as the ODE says": """
            The ODE follows the band, but misses the dark line at 0, where one school in four is.
        """,
    },
    answer="a",
)

# %% tags=["claims"]
assert round(day_20[0], 6) == 0.263539 and np.allclose(table[[25, 50, 100]], solved)
for _counts, _p in zip(runs["I"].T, solved, strict=True):
    assert abs(np.mean(_counts == 0) - _p[0]) < 4 * np.sqrt(_p[0] * (1 - _p[0]) / 4000)
    _shares = np.bincount(_counts.astype(int), minlength=101) / 4000
    assert abs(np.cumsum(_shares - _p)).max() < 2.7 / np.sqrt(4000)
assert round(mean[-1]) == 36 and table[-1, 33:40].sum() < 0.1 and table[-1, 1:].argmax() + 1 == 49
assert round(table[25, 0], 2) == 0.24 and round(ode[-1]) == 50

# %% [markdown]
# ## Part 3. The band and the mean
#
# ### While it lasts
#
# To describe the band, leave out the schools that are rid of the infection. On day 20 they are 26%,
# and 4.0% of all schools have exactly 50 cases. So among the 74% that still have it, the share with
# 50 cases is $4.0/74$, or 5.4%. In general, the distribution *given that the infection is still
# there* is
#
# $$\tilde p_i(t) = \frac{p_i(t)}{1 - p_0(t)}, \qquad i \ge 1.$$

# %%
given_present = {}
for day in [5, 10, 30, 60]:
    p = forward(start, Q, day)
    given_present[day] = p[1:] / p[1:].sum()  # the sum is 1 - p[0]

# %% jupyter={"source_hidden": true}
# Figure: the schools that still have it
ax = nb.axes("infectious, i (people)", "probability, given I > 0", xlim=(0, min(N, top)))
*earlier, latest = given_present
for k, day in enumerate(earlier):
    look = dict(color=nb.colour("I"), alpha=(k + 1) / len(earlier), linewidth=2 + 1.5 * k)
    ax.plot(range(1, N + 1), given_present[day], label=f"day {day}", **look)
nb.plot_exact(ax, range(1, N + 1), given_present[latest], label=f"day {latest}")
nb.show(ax, alt="The distribution moves right, and on days 30 and 60 is the same bell around 49.")

# %% [markdown]
# Days 30 and 60 cannot be told apart. The shape has settled to a limit, the **quasi-stationary
# distribution**, which `cl.quasi_stationary(school)` finds directly. Its mean is 48.9, just under
# the ODE's equilibrium of $N(1 - 1/R_0) = 50$.
#
# "Quasi" means "almost". The band keeps its shape, but it leaks. The only way out is a recovery in
# state 1, so the leak is $\gamma\,\tilde p_1$: here, four billionths of the band a day.
#
# ### Try it
#
# Make all three predictions, then test them with the sliders. On the left is the distribution on
# one day, without state 0. On the right is the chance of **extinction**, $p_0$, day by day. With the
# school's values it levels off at 26%.

# %% jupyter={"source_hidden": true}
# Prediction: one first case
nb.predict(
    "Start the school from one case in place of two. On day 40, the hump near 50 cases is",
    {
        "near 25, and just as tall": """
            The start is soon forgotten. The hump sits where infections balance recoveries, and that
            depends on the rates alone.
        """,
        "in the same place, but lower": """
            Extinction levels off at 51% in place of 26%, close to the $(1/R_0)^{I_0}$ of lesson 2.
            That leaves less probability for the hump, but its shape is the same.
        """,
        "in the same place, and just as tall": """
            That is true given that the infection survives. But one case fizzles out about twice as
            often as two, so less probability reaches the hump.
        """,
    },
    answer="b",
)

# %% jupyter={"source_hidden": true}
# Prediction: a small group
nb.predict(
    "Take two first cases among 10 children, with $R_0$ still 2. By day 60, extinction has",
    {
        "a chance near 25%, as in the school": """
            $R_0$ sets the chance of fizzling out at the start. But in a small group an established
            infection can die out too.
        """,
        "a chance well below 25%, since two in ten is a strong start": """
            It is the number of first cases that counts, not their share. And in a small group more
            of their contacts are with each other.
        """,
        "a chance above 90%": """
            The hump is at 5 cases, only a short run of recoveries from 0. So it leaks quickly, and
            the chance of extinction keeps climbing, to 94% by day 60.
        """,
    },
    answer="c",
)

# %% jupyter={"source_hidden": true}
# Prediction: the threshold
nb.predict(
    r"Among 100 children, lower $\beta$ to 0.5, so that $R_0 = 1$. Two cases will most likely",
    {
        "be gone by day 40": """
            Nothing pushes the count up, so it wanders until it hits 0, where it stays. There is no
            hump, and by day 40 the chance of extinction is 95%.
        """,
        "stay near two, since each replaces itself": """
            Each does so on average. But the count wanders, and whenever it touches 0 it is caught.
        """,
        "grow to about 25, half of what they did": """
            The level is $N(1 - 1/R_0)$, which is not in proportion to $R_0$. At $R_0 = 1$ it is 0.
        """,
    },
    answer="a",
)


# %% jupyter={"source_hidden": true}
# Widget: the hump, and the chance of extinction
def draw_probabilities(axes, day, beta, gamma, I0, N):
    model = cl.catalogue.sis(N=N, I0=I0, beta=beta, gamma=gamma)
    p = cl.kolmogorov(model, np.arange(61)).marginal("I")
    left, right = axes

    look = dict(fill=True, color=nb.colour("I"), alpha=0.7, label="still infected")
    left.stairs(p[day, 1:], np.arange(N + 1) + 0.5, **look)
    top = next(top for top in (0.008, 0.02, 0.05, 0.12, 0.3, 0.7, 1.01) if top > p[day, 1:].max())
    left.set(xlabel="infectious, i (people)", ylabel="probability", xlim=(0, N + 1), ylim=(0, top))
    left.set(title=f"day {day}, R₀ = {beta / gamma:.2f}")
    if p[day, 1:].sum() < 0.002:
        left.text(N / 2, top / 2, "almost everything\nis in state 0", ha="center")

    nb.plot_exact(right, np.arange(61), p[:, 0], label="extinct")
    right.plot(day, p[day, 0], "o", color="black")
    top = next(top for top in (0.05, 0.15, 0.35, 0.6, 1.03) if top > 1.02 * p[-1, 0])
    right.set(xlabel="time (days)", ylabel="probability", xlim=(0, 61), ylim=(0, top))
    right.set(title=f"extinct by day {day}: {p[day, 0]:.1%}")


nb.explore(
    draw_probabilities,
    alt="The distribution of the number infectious on one day, and the chance of extinction by day.",
    panels=2,
    day=nb.slider(40, 1, 60, label="day"),
    beta=nb.slider(1.0, 0.1, 2.0, step=0.05, label="infection rate β (per day)"),
    gamma=nb.slider(0.5, 0.25, 1.0, step=0.05, label="recovery rate γ (per day)"),
    I0=nb.slider(2, 1, 10, label="first cases I₀"),
    N=nb.choice([10, 20, 50, 100, 200], value=100, label="population N"),
)

# %% tags=["claims"]
assert round(day_20[50], 3) == 0.040 and round(day_20[50] / (1 - day_20[0]), 3) == 0.054
_limit = cl.quasi_stationary(school).marginal("I")
assert round(_limit @ np.arange(101), 1) == 48.9 and round(gamma * _limit[1] * 1e9) == 4
assert all(abs(given_present[_day] - _limit[1:]).max() < 1e-4 for _day in (30, 60))
_one = expm(Q * 40)[1]
assert round(_one[0], 2) == 0.51 and np.allclose(_one[1:] / _one[1:].sum(), _limit[1:], atol=1e-5)
_ten = expm(sis_generator(10, 1, 0.5) * 60)[2]
assert round(_ten[0], 2) == 0.94 and _ten[1:].argmax() + 1 == 5
_level = expm(sis_generator(100, 0.5, 0.5) * 40)[2]
assert round(_level[0], 2) == 0.95 and np.all(np.diff(_level[:60]) < 0)

# %% [markdown]
# Watch the vertical scales, which change to fit. The hump's area and the chance of extinction always
# add up to 1: what the left panel loses, the right one gains.
#
# ### Why the mean lies below the ODE
#
# It is tempting to think that the ODE is the average of the random epidemics. But we saw the mean
# settle at 36, and the ODE at 50. To see why, share 50 cases between two schools of 100, in two
# ways. Each case makes one contact a day. A contact is *wasted* if it is with a child who is
# already infectious.
#
# | Cases in the two schools | Contacts a day | Share wasted | Infections a day |
# |---|---|---|---|
# | 25 and 25 | 50 | a quarter | 37.5 |
# | 0 and 50 | 50 | half | 25 |
#
# The mean is 25 cases both times, and there are just as many recoveries. But in the uneven pair,
# the cases are crowded together and often meet each other. Meanwhile 100 susceptible children sit
# in a school with nobody to infect them. **Unevenness wastes contacts.**

# %% jupyter={"source_hidden": true}
# Figure: an even pair of schools, and an uneven pair
ax = nb.axes("infectious, i (people)", "infections a day, in one school", size=(6.5, 3.9))
x = np.arange(71)
nb.plot_exact(ax, x, x * (100 - x) / 100, label="the rate up")
ax.plot([0, 50], [0, 25], "o--", color=nb.colour("I"), label="schools with 0 and 50")
ax.plot(25, 18.75, "s", color=nb.colour("S"), label="schools with 25 and 25")
ax.plot(25, 12.5, "x", color=nb.colour("I"), markersize=9, markeredgewidth=2.5)
ax.vlines(25, 12.5, 18.75, "grey")
ax.text(23.5, 19.2, "even: 18.75 each", ha="right")
ax.text(27, 11.3, "uneven: 12.5 on average")
nb.show(ax, alt="The rate up is an arch. The line between two of its points passes below it.")

# %% [markdown]
# The rate up is an arch. The average of the uneven pair is the cross, halfway along the dashed
# line. Any such line passes *under* the arch. Here it falls short by $18.75 - 12.5 = 6.25$
# infections a day for each school.
#
# **Your turn.** Try a milder unevenness: 10 cases in one school, and 40 in the other. How many
# infections a day does a school have, on average over the two? Give one decimal.

# %% tags=["your-turn"]
my_infections = ...

practice.check("uneven_pair")

# %% [markdown]
# There is a pattern in the shortfall. Schools with 0 and 50 are each 25 away from their mean, so
# their **variance** is $25^2 = 625$. The shortfall was $625/100$. It is always $\beta/N$ times the
# variance. Does that fit your pair, which are each 15 away from their mean?
#
# Here is the reason. Write $E$ for a mean over all schools, and $m = E[I]$. The rate up is
# $\beta I - \beta I^2/N$, so its mean needs $E[I^2]$. That is not $m^2$, but
# $m^2 + \operatorname{Var}(I)$. For the schools with 0 and 50, the mean of the squares is
# $(0 + 2500)/2 = 1250$, which is $25^2 + 625$. So the mean rate up is the rate at $m$, less
# $\beta/N$ times the variance.
#
# The mean count changes at the mean rate up minus the mean rate down:
#
# $$\frac{dm}{dt} = \underbrace{\frac{\beta\,(N - m)\,m}{N} - \gamma\,m}_{\text{the ODE's slope}}
# \;-\; \underbrace{\frac{\beta}{N}\operatorname{Var}(I)}_{\text{the shortfall}} .$$
#
# The ODE treats all schools as alike. Chance makes them differ, and a variance is never negative.
# So the mean starts level with the ODE, and can only fall behind. We can test the formula on day
# 20, because $p\,Q$ gives the true slope of each probability.

# %%
i = np.arange(N + 1)
m = day_20 @ i  # each count times its probability, added up
variance = day_20 @ (i - m) ** 2
changes = day_20 @ Q  # the slope of each probability

print("the ODE's slope at this mean:", round(beta * (N - m) * m / N - gamma * m, 2))
print("the shortfall:               ", round(beta / N * variance, 2))
print("the true slope of the mean:  ", round(changes @ i, 2))

# %% [markdown]
# From 36 cases the ODE would climb by five a day. The shortfall cancels nearly all of that, so the
# mean has all but stopped. Most of this variance is the gap between the schools at 0 and the band.

# %% jupyter={"source_hidden": true}
# Question: when is the ODE the mean?
nb.ask(
    "In which of these would the mean follow its ODE exactly?",
    {
        "Our school, averaged over a billion runs": """
            More runs remove Monte Carlo error. The forward equation has none, and the gap is there.
        """,
        "A school of a million, starting from two cases": """
            A quarter of those still die out at once. The mean settles a quarter below the ODE.
        """,
        "A ward where cases recover and infect nobody": r"""
            The only rate is $\gamma i$, a straight line with no arch. With $\beta = 0$ the shortfall
            is 0, however uneven the wards are.
        """,
    },
    answer="c",
)

# %% tags=["claims"]
_up = Q.diagonal(1)
assert (_up[25], _up[0] + _up[50], (_up[10] + _up[40]) / 2) == (18.75, 25, 18.75 - 15**2 / 100)
assert np.mean(np.square([0, 50])) == 1250 == 25**2 + np.var([0, 50])
_shortfall = beta / N * exact.variance("I")
assert np.allclose(table @ Q @ i, beta * (N - mean) * mean / N - gamma * mean - _shortfall)
assert (mean[1:] < ode[1:]).all() and round(m) == 36 and round(variance / 100) == 5
assert 0 < day_20 @ Q @ i < 0.15 and m**2 * day_20[0] / (1 - day_20[0]) > 0.85 * variance
assert np.isclose(expm(sis_generator(9, 0, 0.5) * 3)[6] @ np.arange(10), 6 * np.exp(-1.5))

# %% [markdown]
# ## Part 4. How long and how bad
#
# ### The mean time to extinction
#
# From any state, a run of recoveries can take the chain to 0, and it never comes back. So in this
# model extinction is certain. The nurse's second question is how long it takes.
#
# Start with a couple: $N = 2$, with $\beta = 3$ and $\gamma = 0.5$ as at home. The rates are
# $b_1 = 1.5$, $d_1 = 0.5$ and $d_2 = 1$ per day. Let $T_i$ be the mean time to extinction from $i$
# cases. The trick is to ask what happens *first*. It is called **first-step analysis**.
#
# - **From two cases,** the first event must be a recovery. It takes $1/d_2 = 1$ day on average.
#   Then there is one case, and the chain has no memory, so $T_1$ days remain.
# - **From one case,** the total rate is 2, so the first event takes half a day. One time in four it
#   is a recovery, and no time remains. Three times in four it is an infection, and $T_2$ remains.
#
# $$T_2 = 1 + T_1, \qquad T_1 = \tfrac12 + \tfrac14 \times 0 + \tfrac34\,T_2 .$$
#
# Put the first into the second: $T_1 = \tfrac54 + \tfrac34\,T_1$. So $T_1 = 5$ days, and $T_2 = 6$.
# One illness lasts only two days, but the couple keep passing it back and forth.
#
# **Your turn.** Another couple have $\beta = 3.2$ and $\gamma = 0.4$. Write their two equations on
# paper. What is $T_1$, to one decimal?

# %% tags=["your-turn"]
my_time = ...

practice.check("couple")

# %% [markdown]
# ### The same, with a matrix
#
# Every state gives one such equation: the wait, plus what remains after a step up or down.
#
# $$T_i = \frac{1}{b_i + d_i} + \frac{b_i}{b_i + d_i}\,T_{i+1} + \frac{d_i}{b_i + d_i}\,T_{i-1},
# \qquad T_0 = 0 .$$
#
# Multiply by the total rate $b_i + d_i$, and gather the $T$s on one side. For our first couple,
#
# $$\begin{array}{rrl} -2\,T_1 & +\,1.5\,T_2 & = -1 \\ 1\,T_1 & -\,1\,T_2 & = -1 \end{array}
# \qquad\text{or}\qquad
# \begin{pmatrix} -2 & 1.5 \\ 1 & -1 \end{pmatrix} \begin{pmatrix} T_1 \\ T_2 \end{pmatrix}
# = \begin{pmatrix} -1 \\ -1 \end{pmatrix}.$$
#
# On the right, each *row* of the matrix multiplies the column of $T$s, entry by entry, and adds.
# Our answers fit: the top row gives $-2 \times 5 + 1.5 \times 6 = -1$.
#
# This is a **linear system**, and its matrix is an old friend: the generator, without the row and
# column of state 0. That holds for any $N$, and `np.linalg.solve` does the algebra.

# %%
couple_Q = sis_generator(N=2, beta=3, gamma=0.5)
inner = couple_Q[1:, 1:]  # leave out state 0
T = np.linalg.solve(inner, -np.ones(len(inner)))

print(inner)
print("mean days from 1 case, 2 cases, ...:", T)

# %% [markdown]
# `cl.mean_extinction_time` solves this system for any model, and takes more care over rounding than
# `np.linalg.solve` does. Before we ask it about the school, make a guess.

# %% jupyter={"source_hidden": true}
# Prediction: from a class to a school
nb.predict(
    """
    With $R_0 = 2$ and two first cases, the infection lasts 19 days on average among 10 children,
    and 94 days among 20. Among 100 the average will be about
    """,
    {
        "2 years": """
            That adds 75 days for every ten children. But each ten multiplies the time by five to
            seven.
        """,
        "6 years": """
            That has the time growing like the square of $N$. It grows exponentially, which is far
            faster.
        """,
        "500,000 years": """
            To die out, the count must fall from about $N/2$ to 0, against the odds. Each extra step
            multiplies the luck that it needs, so the time grows exponentially with $N$.
        """,
        "5 billion years": """
            That multiplies the time by about twenty for every ten children. From 10 to 20 the
            factor was only five, and it never passes seven.
        """,
    },
    answer="c",
)

# %% [markdown]
# We ask about eight sizes of group, and three values of $R_0$. In the output, `e+08` means
# $\times 10^8$.

# %%
sizes = [5, 10, 20, 30, 40, 60, 80, 100]
lasts = {}
for R0 in [2, 1.5, 1]:
    models = [cl.catalogue.sis(N=size, I0=2, beta=R0 * 0.5, gamma=0.5) for size in sizes]
    lasts[R0] = [cl.mean_extinction_time(model) for model in models]

print(f"our school: {cl.mean_extinction_time(school):.3g} days")

# %% [markdown]
# For a second route, simulate each group until its infection is gone. We can afford that only where
# the runs are short. With `times=[np.inf]` each run goes on to its end, and `duration()` gives their
# mean length.

# %%
simulated = {}
for R0 in lasts:
    for k, size in enumerate(sizes):
        if size * lasts[R0][k] < 20_000:  # a rough measure of the work
            model = cl.catalogue.sis(N=size, I0=2, beta=R0 * 0.5, gamma=0.5)
            ended = cl.ensemble(model, times=[np.inf], runs=400, rng=1)
            simulated[R0, size] = cl.Outbreak(ended).duration()

# %% jupyter={"source_hidden": true}
# Figure: the mean time to extinction, exact and simulated
ax = nb.axes("population N (people)", "mean time to extinction (days)", yscale="log")
for k, (R0, times) in enumerate(lasts.items()):
    nb.plot_exact(ax, sizes, times, linestyle=["-", "--", ":", "-."][k % 4], label=f"R₀ = {R0}")
for (_, size), life in simulated.items():
    ax.plot(size, life.mean, "o", color=nb.colour("I"), label="mean of the simulations")
nb.show(ax, alt="The mean time to extinction against population size, for three values of R0.")

# %% [markdown]
# A straight line on a log scale is exponential growth. At $R_0 = 2$, every 12 or 13 extra children
# make the infection last ten times as long. The simulated dots lie on the lines. The nurse's second
# answer is far beyond their reach: $1.9 \times 10^8$ days, or half a million years.
#
# Do not take that literally. No school keeps its children and its rates for so long, and ours is
# sealed off from the world. It means that an infection that has taken off will not leave by luck.
# (Lesson 2's 700,000 years were from 50 cases. From two, a quarter of the runs end almost at once.)
#
# The line for $R_0 = 1$ is nearly flat. But those outbreaks start from two cases, and most end
# before they notice how large the school is. What if half of everyone is infectious at the start?

# %%
for size in [10, 100, 1000]:
    from_two = cl.mean_extinction_time(cl.catalogue.sis(N=size, I0=2, beta=0.5, gamma=0.5))
    from_half = cl.mean_extinction_time(cl.catalogue.sis(N=size, I0=size // 2, beta=0.5, gamma=0.5))
    print(f"N = {size:4}: {from_two:.0f} days from two cases, {from_half:.0f} days from half")

# %% jupyter={"source_hidden": true}
# Question: clearing a town
nb.ask(
    """
    An infection has settled in half of a town of 10,000, with illnesses of two days. A campaign
    brings $R_0$ down to exactly 1. Follow the pattern above. How long will it take to clear, on
    average?
    """,
    {
        "About three weeks, since at $R_0 = 1$ size hardly matters": """
            That holds only for a few imported cases. Size does matter to an infection that is
            already established: here there are 5,000 cases to get rid of.
        """,
        "About a year": r"""
            The mean is 390 days. From half of everyone, ten times the people takes about three
            times as long: the time grows like $\sqrt{N}$, which is far slower than exponentially.
        """,
        "For ever, since each case replaces itself": """
            A case replaces itself only if all its contacts are susceptible. Here some are wasted,
            so the count falls, and chance finishes the job.
        """,
    },
    answer="b",
)

# %% tags=["claims"]
assert np.allclose(inner, [[-2, 1.5], [1, -1]]) and np.allclose(T, [5, 6])
assert np.round(lasts[2][1:3]).tolist() == [19, 94] and round(lasts[2][-1], -7) == 1.9e8
assert round(lasts[2][-1] / 365.25, -5) == 500_000 and max(lasts[1]) < 10
assert np.isclose(np.linalg.solve(Q[1:, 1:], -np.ones(100))[1], lasts[2][-1], rtol=1e-4)
for (_R0, _size), _life in simulated.items():
    assert abs(_life.mean - lasts[_R0][sizes.index(_size)]) < 4.5 * _life.error


def _time(N, I0, beta):
    return cl.mean_extinction_time(cl.catalogue.sis(N=N, I0=I0, beta=beta, gamma=0.5))


_by_tens = np.array([_time(_N, 2, 1) for _N in range(10, 101, 10)])
assert set(np.round(_by_tens[1:] / _by_tens[:-1])) <= {5, 6, 7}
assert round((94 + 75 * 8) / 365) == 2 and round(94 * 5**2 / 365) == 6
assert round((5e9 * 365 / 94) ** (1 / 8), -1) == 20
assert _time(112, 2, 1) < 10 * _time(100, 2, 1) < _time(113, 2, 1)
assert round(_time(100, 50, 1) / 365.25, -5) == 700_000
assert [round(_time(_N, _N // 2, 0.5)) for _N in (100, 1000, 10_000)] == [35, 120, 390]
assert [round(_time(_N, 2, 0.5)) for _N in (100, 1000, 10_000)] == [10, 14, 19]

# %% [markdown]
# ### Has it ever been that bad?
#
# The nurse has one more worry. She cannot cope if 60% of the children are ill at once. What is the
# chance that this happens at some time in the first 20 days?
#
# The distribution on day 20 will not tell her. A school may touch 60 on day 15 and be back at 50 by
# day 20, and the chain does not remember. So we make it remember. Stop every flow out of tank 60,
# by setting its row of $Q$ to 0. That state is now absorbing, and keeps whatever reaches it. We do
# the same for the tanks above it, in case you start the school up there.

# %%
too_many = round(0.6 * N)
trapped = Q.copy()  # so that Q itself is not changed
trapped[too_many:] = 0  # whole rows

print("that many or more on day 20:", day_20[too_many:].sum().round(3))
print("that many at some time by then:", forward(start, trapped, 20)[too_many:].sum().round(3))
print("the library:", round(cl.chance_of_reaching(school, "I", too_many, by=20), 3))

# %% [markdown]
# On day 20 itself the chance is only 5%. Yet 42% of schools have been there by then.
#
# ### The price of being exact
#
# Nothing here was special to SIS. If recovery brings immunity (the **SIR** model), a state is a
# pair $(s, i)$ of susceptible and infectious counts. List the pairs, give each a tank, and $p$ is
# again a row and $Q$ a matrix. You will build that in exercise 6.
#
# The price is the number of tanks. With 100 people, SIS has 101 and SIR has over 5,000. With 1,000,
# SIR has half a million, and one more compartment multiplies that by hundreds. The library stops at
# a million states. Beyond that we simulate, or use the ODE.

# %% jupyter={"source_hidden": true}
# Question: choose the method
nb.ask(
    "For which of these is the forward equation a better tool than simulation?",
    {
        "A one-in-a-million outcome on a ward of 30": """
            There are few states, and a tiny probability costs no more than a large one. Simulation
            would need millions of runs to see it a few times.
        """,
        "The mean peak of an SIR epidemic in a city of a million": """
            That has 500 billion states. A simulation visits only those on its own path.
        """,
        "A picture of how one school's count might rise and fall": """
            The equation gives the chances on each day, but no single history. For that, simulate.
        """,
    },
    answer="a",
)

# %% tags=["claims"]
_caught = forward(start, trapped, 20)[60]
assert round(day_20[60:].sum(), 2) == 0.05 and round(_caught, 2) == 0.42
assert np.isclose(_caught, cl.chance_of_reaching(school, "I", 60, by=20))
assert len(cl.MarkovChain(cl.catalogue.sir(N=100, I0=1)).states) == 5150 == math.comb(102, 2) - 1
assert round(math.comb(1002, 2), -5) == 500_000 and math.comb(1003, 3) // math.comb(1002, 2) == 334
assert round(math.comb(10**6 + 2, 2), -9) == 500e9

# %% [markdown]
# ## Going further
#
# ### Exact steps: uniformization
#
# `expm` is too slow for thousands of states, so `cl.kolmogorov` takes steps. Yet it has no step
# error. How?
#
# In our household, the total rates of the states 1, 2 and 3 are 2.5, 3 and 1.5 per day. Take the
# largest, $\Lambda = 3$, and imagine one clock that ticks *at random* at that rate, whatever the
# state. At each tick the chain goes up with the chance $b_i/\Lambda$, down with the chance
# $d_i/\Lambda$, and otherwise does nothing.
#
# | At a tick in state | Down | Nothing | Up |
# |---|---|---|---|
# | 1 | 1/6 | 1/6 | 2/3 |
# | 2 | 1/3 | 0 | 2/3 |
# | 3 | 1/2 | 1/2 | 0 |
#
# In state 1 there are 3 ticks a day, and two thirds of them are infections. That makes 2 a day,
# which is $b_1$. Every other rate comes out right too, so this is *exactly* our chain. The idle
# ticks make the clock's rate uniform across the states, hence the name **uniformization**.

# %% jupyter={"source_hidden": true}
# Question: a faster clock
nb.ask(
    r"Suppose that we used $\Lambda = 30$ ticks a day in place of 3. What would change?",
    {
        "The epidemic would run ten times as fast": """
            There are ten times the ticks, but each has a tenth of the chance of being an event.
        """,
        "The answer would be ten times as accurate": """
            That is so for steps of a fixed length. Random ticks are exact already.
        """,
        "Only the amount of work": r"""
            Infections in state 1 still come at $30 \times 2/30 = 2$ a day. The extra ticks are idle.
        """,
    },
    answer="c",
)

# %% [markdown]
# What have we gained? Two easy questions in place of a hard one.
#
# 1. **Where is the chain after $k$ ticks?** The table is the transition matrix
#    $P = \mathrm{Id} + Q/\Lambda$, so multiply by it $k$ times.
# 2. **How many ticks come by time $t$?** They arrive at a constant rate, so their number has the
#    Poisson distribution, with mean $\Lambda t$.
#
# Take one case, and half a day, so that 1.5 ticks are expected. What is the chance of extinction?
#
# | Ticks, $k$ | Chance of $k$ ticks | Chance of state 0 after them | Product |
# |---|---|---|---|
# | 0 | 0.223 | 0 | 0 |
# | 1 | 0.335 | 0.167 | 0.056 |
# | 2 | 0.251 | 0.194 | 0.049 |
# | 3 | 0.126 | 0.236 | 0.030 |
#
# These add up to about 0.13, and the rows for more ticks bring that to 0.151. For all the states,
#
# $$p(t) = \sum_{k=0}^{\infty} \underbrace{\frac{e^{-\Lambda t}\,(\Lambda t)^k}{k!}}_{k\text{ ticks}}
# \;\underbrace{p(0)\,P^k}_{\text{where they lead}} .$$
#
# The code stops ten standard deviations past the mean number of ticks. Since $k!$ soon grows too
# large to store, it finds each Poisson chance through its logarithm: `math.lgamma(k + 1)` is
# $\ln k!$.


# %%
def uniformize(p, Q, t):
    """Return the distribution a time t > 0 after p, as a sum over the number of ticks."""
    clock = -Q.diagonal().min()  # Λ, the largest total rate
    P = np.eye(len(p)) + Q / clock  # np.eye is the identity matrix
    expected = clock * t
    total = np.zeros(len(p))
    for k in range(int(expected + 10 * math.sqrt(expected)) + 20):
        chance_of_k = math.exp(k * math.log(expected) - expected - math.lgamma(k + 1))
        total += chance_of_k * p
        p = p @ P  # one more tick
    return total


print("the household after half a day:", uniformize(one_case, home_Q, 0.5).round(3))
difference = uniformize(start, Q, 5) - forward(start, Q, 5)
print(f"the school on day 5 differs from expm by {abs(difference).max():.0e}")

# %% [markdown]
# Under 500 ticks give the school's day 5 to twelve decimal places. No term is negative, so no
# probability can come out negative either.

# %% tags=["claims"]
_P = np.eye(4) + home_Q / 3
assert np.allclose(_P[1:] * 6, [[1, 1, 4, 0], [0, 2, 0, 4], [0, 0, 3, 3]])
_ticks = np.array([np.exp(-1.5) * 1.5**_k / math.factorial(_k) for _k in range(4)])
_gone = np.array([np.linalg.matrix_power(_P, _k)[1, 0] for _k in range(4)])
_rows = [[0.223, 0.335, 0.251, 0.126], [0, 0.167, 0.194, 0.236], [0, 0.056, 0.049, 0.030]]
assert np.round([_ticks, _gone, _ticks * _gone], 3).tolist() == _rows
assert round(_ticks @ _gone, 2) == 0.13
assert round(uniformize(one_case, home_Q, 0.5)[0], 3) == 0.151
assert abs(difference).max() < 1e-12 and -Q.min() == 56.25
assert 56.25 * 5 + 10 * math.sqrt(56.25 * 5) + 20 < 500

# %% [markdown]
# ### The backward equation
#
# The forward equation fixes the start, and asks about every end. We can instead fix the end, and
# ask about every start. Let $u_i(t)$ be the chance of extinction within a time $t$, starting from
# $i$ cases. As with the mean time, ask what happens first. After a short step we face the same
# question from $i + 1$, $i - 1$ or $i$:
#
# $$u_i(t + \Delta t) \approx b_i \Delta t\,u_{i+1}(t) + d_i \Delta t\,u_{i-1}(t)
# + \bigl(1 - (b_i + d_i)\Delta t\bigr)\,u_i(t).$$
#
# This time every rate belongs to state $i$. Subtract $u_i(t)$ and divide by $\Delta t$, as before:
#
# $$\frac{du_i}{dt} = b_i\,u_{i+1} + d_i\,u_{i-1} - (b_i + d_i)\,u_i ,
# \qquad\text{or}\qquad \frac{du}{dt} = Q\,u .$$
#
# This is **Kolmogorov's backward equation**. In the household, $du_1/dt = 0.5\,u_0 - 2.5\,u_1 +
# 2\,u_2$. Those numbers are *row* 1 of $Q$, where the forward equation used column 1. At $t = 0$,
# $u$ is 1 in state 0 and 0 elsewhere. Then $u(t) = e^{Qt}\,u(0)$.

# %%
u_start = np.zeros(N + 1)
u_start[0] = 1
u = expm(Q * 20) @ u_start
print("extinct by day 20, from 1, 2, 3 and 4 cases:", u[1:5].round(3))

# %% [markdown]
# The second is the nurse's 26% again. Each extra first case roughly halves the chance, as
# $(1/R_0)^{I_0}$ says.

# %% jupyter={"source_hidden": true}
# Question: what do they add up to?
nb.ask(
    "The entries of $p$ add up to 1. What about those of $u$?",
    {
        "They add up to 1 too, being probabilities": """
            $u_0$ alone is 1. Probabilities add up to 1 when they are the outcomes of one
            experiment, and these are not.
        """,
        "They have no fixed total": """
            Each entry is the same outcome in a different school, with its own start. In the long
            run every one of them tends to 1.
        """,
        "They add up to 0, like a row of $Q$": "They are chances, and none of them is negative.",
    },
    answer="b",
)

# %% [markdown]
# ### A mean time without subtraction
#
# A general solver subtracts nearly equal numbers, which loses digits. For a school of 1,000 it
# loses them all. In a birth and death process we can avoid that. Let $h_i = T_i - T_{i-1}$ be the
# mean time to get from $i$ down to $i - 1$. We wait for the first event. If it is an infection, we
# then have two levels to descend:
#
# $$h_i = \frac{1}{b_i + d_i} + \frac{b_i}{b_i + d_i}\,(h_{i+1} + h_i),
# \qquad\text{so}\qquad h_i = \frac{1 + b_i\,h_{i+1}}{d_i}.$$
#
# Start at the top, where $b_N = 0$, and work down. For our couple, $h_2 = 1/1 = 1$, and
# $h_1 = (1 + 1.5 \times 1)/0.5 = 5$. Adding up gives $T_1 = 5$ and $T_2 = 6$, as before.


# %%
def extinction_time(N, I0, beta, gamma):
    """Return the mean time to extinction, as the sum of the descents from I0 to 0."""
    h = np.zeros(N + 2)
    for i in range(N, 0, -1):
        h[i] = (1 + beta * (N - i) * i / N * h[i + 1]) / (gamma * i)
    return h[1 : I0 + 1].sum()


for size in [20, 100, 1000]:
    print(f"N = {size:4}: {extinction_time(size, 2, 1, 0.5):.6g} days")

# %% [markdown]
# ### SIR, from the first case to the last
#
# In SIR every state with $i = 0$ is absorbing. Where the probability collects is the distribution
# of the **final size**: the number recovered, R, at the end. Lesson 3 poured it there directly, as
# `cl.final_size` does. The forward equation shows it on its way.

# %%
village = cl.catalogue.sir(N=100, I0=1, beta=2, gamma=1)
snapshots = [4, 8, 30]
recovered = cl.kolmogorov(village, snapshots).marginal("R")
final = cl.final_size(village, "R")

# %% jupyter={"source_hidden": true}
# Figure: the number recovered closes in on the final size
ax = nb.axes("recovered, R (people)", "probability (log scale)", yscale="log", ylim=(1e-4, 1))
for k, (day, p) in enumerate(zip(snapshots, recovered, strict=True)):
    look = dict(color=nb.colour("R"), alpha=(k + 1) / len(snapshots), linewidth=2 + 1.5 * k)
    ax.plot(range(1, len(p)), p[1:], label=f"day {day}", **look)
nb.plot_exact(ax, range(1, len(final)), final[1:], label="final size")
nb.show(ax, alt="A hump of probability moves right until it matches the final size, near 83.")

# %% [markdown]
# The smallest outbreaks, on the left, are over by day 4. The hump of major outbreaks travels right,
# and by day 30 it lies on the final size.

# %% tags=["claims"]
assert np.isclose(u[2], table[100, 0]) and np.allclose(u[1:5], 0.5 ** np.arange(1, 5), atol=0.02)
assert np.allclose([extinction_time(2, _I0, 3, 0.5) for _I0 in (1, 2)], [5, 6])
for _N in (20, 100, 1000):
    assert np.isclose(extinction_time(_N, 2, 1, 0.5), _time(_N, 2, 1), rtol=1e-9)
_general = np.linalg.solve(sis_generator(1000, 1, 0.5)[1:, 1:], -np.ones(1000))[1]
assert abs(_general) < 0.01 * _time(1000, 2, 1)
assert abs(recovered[-1] - final).max() < 1e-6 and abs(final[20:].argmax() + 20 - 83) <= 1
assert np.allclose(recovered[0, 1:3], final[1:3], rtol=0.05)
# Quoted in the exercises.
assert round(m, 1) == 35.7 and round(m / (1 - day_20[0]), 1) == 48.5
_home = cl.catalogue.sir(N=5, I0=1, beta=0.4, gamma=0.25)
_over = cl.kolmogorov(_home, [14, 18, 19]).marginal("I")[:, 0]
assert _over.round(3).tolist() == [0.871, 0.94, 0.951]
assert round(cl.mean_extinction_time(_home)) == 6

# %% [markdown]
# ## What to remember
#
# - The forward equation, $dp/dt = p\,Q$, is inflow minus outflow for probability. Each row of $Q$
#   holds the rates out of one state, and adds up to 0.
# - Small steps approach its solution, which is $p(0)\,e^{Qt}$.
# - The SIS mean lies below the ODE, because unevenness wastes contacts.
# - Extinction is certain, but above $R_0 = 1$ its mean time grows exponentially with $N$. Until then
#   we see the quasi-stationary distribution. At $R_0 = 1$, size hardly matters to a few imported
#   cases, but it does to an infection that is already established.
# - For a mean time, ask what happens first. For "has it ever?", make the state absorbing.
#
# A town has too many states for $Q$, but there the ODE takes over. [Lesson 5](05_euler_sir.ipynb)
# solves it by the same small steps, and asks how far they can be trusted.
#
# ## References
#
# - R. Ávila-Pozos, R. R. Jiménez-Munguía and R. Temoltzi-Ávila (2019). Modelos estocásticos en
#   epidemiología. *Pädi* 12, 95–101. The SIS chain, its forward equation and the school's numbers.
# - T. J. Sargent and J. Stachurski. [*Continuous Time Markov
#   Chains*](https://jstac.github.io/continuous_time_mcs/intro.html). Further reading, with a lecture
#   on each of Kolmogorov's equations.
#
# ## Exercises
#
# Run the next cell first. Then replace each `...`, run your answer, and run the check below it.

# %% nbgrader={"grade": false, "grade_id": "exercises", "locked": true, "schema_version": 3, "solution": false}
from course_lib import notebook as nb

exercises = nb.exercises("04_kolmogorov")

# %% [markdown]
# ### 1. In and out of one state
#
# An SIS household has $N = 5$, $\beta = 2$ and $\gamma = 1$ per day. At some moment
# $p = (0.1,\ 0.4,\ 0.2,\ 0.3,\ 0,\ 0)$ for $i = 0, \dots, 5$. What is $dp_2/dt$? Give two decimals,
# or an expression.

# %% nbgrader={"grade": false, "grade_id": "one_state-answer", "locked": false, "schema_version": 3, "solution": true}
slope_of_p2 = ...

# %% nbgrader={"grade": true, "grade_id": "one_state", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("one_state")

# %% [markdown]
# ### 2. Among the schools that still have it
#
# Given an array with `p[i]` $= P(I = i)$, return the mean of $I$ given that $I > 0$.


# %% nbgrader={"grade": false, "grade_id": "given_alive-answer", "locked": false, "schema_version": 3, "solution": true}
def mean_while_present(p):
    i = np.arange(len(p))
    return ...


# %% nbgrader={"grade": true, "grade_id": "given_alive", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("given_alive")

# %% [markdown]
# ### 3. Find the fault
#
# This should return the right-hand side of the SIS forward equation. But its entries do not add up
# to 0, so it creates or destroys probability. Mend it.


# %% nbgrader={"grade": false, "grade_id": "forward_slopes-answer", "locked": false, "schema_version": 3, "solution": true}
def slopes(p, beta, gamma):
    N = len(p) - 1
    i = np.arange(N + 1)
    b, d = beta * (N - i) * i / N, gamma * i
    change = -(b + d) * p
    for k in range(N + 1):
        if k > 0:
            change[k] += d[k - 1] * p[k - 1]
        if k < N:
            change[k] += b[k + 1] * p[k + 1]
    return change


# %% nbgrader={"grade": true, "grade_id": "forward_slopes", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("forward_slopes")

# %% [markdown]
# ### 4. Infection from outside
#
# Children also catch the infection at home: each *susceptible* child does so at the rate `outside`,
# whatever is happening at school. Infection within the school goes on as before. Return the new
# generator. Before you check it, decide whether state 0 is still absorbing.


# %% nbgrader={"grade": false, "grade_id": "outside-answer", "locked": false, "schema_version": 3, "solution": true}
def open_generator(N, beta, gamma, outside):
    Q = np.zeros((N + 1, N + 1))
    for i in range(N + 1):
        if i < N:
            Q[i, i + 1] = ...
        if i > 0:
            Q[i, i - 1] = gamma * i
        Q[i, i] = ...
    return Q


# %% nbgrader={"grade": true, "grade_id": "outside", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("outside")

# %% [markdown]
# ### 5. Will the school close?
#
# Our school ($N = 100$, $I_0 = 2$, $\beta = 1$, $\gamma = 0.5$) must close the first time that 40
# children are infectious at once. What is the chance that it has closed by day 10? Build
# `sis_generator(100, 1, 0.5)`, change one row, and use `forward`. If you round, keep three decimals.

# %% nbgrader={"grade": false, "grade_id": "closure-answer", "locked": false, "schema_version": 3, "solution": true}
chance_of_closing = ...

# %% nbgrader={"grade": true, "grade_id": "closure", "locked": true, "points": 3, "schema_version": 3, "solution": false}
exercises.check("closure")

# %% [markdown]
# ### 6. Build the forward equation for a household
#
# A household must stay at home until its outbreak is over. How long should it plan for? This
# infection leaves immunity, so use the SIR model, whose state is the pair $(s, i)$. Build the exact
# answer from nothing, in four steps.
#
# | Event | The state $(s, i)$ becomes | Rate (per day) |
# |---|---|---|
# | infection | $(s - 1,\ i + 1)$ | $\beta s i / N$ |
# | recovery | $(s,\ i - 1)$ | $\gamma i$ |
#
# **Step 1: the tanks.** Write `sir_states(N)`, which returns a list of every pair `(s, i)` of
# counts with $s + i \le N$, in any order. For $N = 1$ they are `(0, 0)`, `(0, 1)` and `(1, 0)`.

# %% nbgrader={"grade": false, "grade_id": "sir_states-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `sir_states` here.

# %% nbgrader={"grade": true, "grade_id": "sir_states", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("sir_states")

# %% [markdown]
# **Step 2: the generator.** Write `sir_generator(states, N, beta, gamma)`, which returns $Q$ as an
# array. Row and column `k` belong to `states[k]`, whatever the order of that list. To find a
# state's position, use `states.index((s, i))`. That raises an error for a pair that is not in the
# list, so look up only the events that can happen.

# %% nbgrader={"grade": false, "grade_id": "sir_generator-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `sir_generator` here.

# %% nbgrader={"grade": true, "grade_id": "sir_generator", "locked": true, "points": 3, "schema_version": 3, "solution": false}
exercises.check("sir_generator")

# %% [markdown]
# **Step 3: solve.** Write `chance_over(t, N, I0, beta, gamma)` with your two functions. It starts
# with `I0` people infectious and everyone else susceptible. It solves the forward equation exactly,
# with `forward` or `expm`, and returns the chance that nobody is infectious at time `t`.

# %% nbgrader={"grade": false, "grade_id": "chance_over-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `chance_over` here.

# %% nbgrader={"grade": true, "grade_id": "chance_over", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("chance_over")

# %% [markdown]
# **Step 4: use it.** One of a household of five falls ill on day 0. Take $\beta = 0.4$ per day, and
# an infectious period of 4 days on average. Find the first whole day on which the chance that the
# outbreak is over is at least 95%, and call it `days_at_home`.

# %% nbgrader={"grade": false, "grade_id": "days_at_home-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `days_at_home` here.

# %% nbgrader={"grade": true, "grade_id": "days_at_home", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("days_at_home")

# %% [markdown]
# ### 7. Wait, or act?
#
# A governor has heard that extinction is certain, and proposes to wait. The nurse has heard that it
# takes half a million years, and says that nothing can help. Hand-washing would halve $\beta$. Use
# the numbers below to answer them both in a few sentences. What does the model leave out that could
# change your advice?

# %%
for label, contacts in [("as now", 1), ("hand-washing", 0.5)]:
    for ill in [2, 50]:
        model = cl.catalogue.sis(N=100, I0=ill, beta=contacts, gamma=0.5)
        mean_time = cl.mean_extinction_time(model)
        print(f"{label}, from {ill} cases: {mean_time:,.0f} days on average")

# %% [markdown] nbgrader={"grade": true, "grade_id": "wait_or_act", "locked": false, "points": 2, "schema_version": 3, "solution": true}
# *Write your answer here.*

# %%
exercises.check("wait_or_act")
