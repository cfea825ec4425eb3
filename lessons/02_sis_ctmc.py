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
# # 2. Why can an infection with $R_0 > 1$ die out?
#
# A hospital has 100 beds, and two of its patients carry a bacterium. Among uninfected patients,
# each carrier would pass it to two others on average: in symbols, $R_0 = 2$. Two become four, and
# four become eight. Surely it is here to stay? The classic equation says yes. Yet about one such
# hospital in four will be rid of it within days, having done nothing at all.
#
# **You will be able to** turn a story about an infection into a model; find its threshold; simulate
# it as a Markov chain, in steps and in continuous time; and work out its chance of dying out.
#
# **Before you start** you need the exponential waits and the race between clocks of
# [lesson 1](01_inverse_transform.ipynb). You should know that a derivative is a slope, and that a
# matrix is a table of numbers.
#
# | Part | Minutes (an estimate) |
# |---|---|
# | [Part 1. From a story to a model](#Part-1.-From-a-story-to-a-model) | 35 |
# | [Part 2. A chain in steps](#Part-2.-A-chain-in-steps) | 35 |
# | [Part 3. A chain in continuous time](#Part-3.-A-chain-in-continuous-time) | 30 |
# | [Part 4. The luck of the first few cases](#Part-4.-The-luck-of-the-first-few-cases) | 40 |
# | [Going further](#Going-further) | 10 |
# | [Exercises](#Exercises) | 90 |
#
# Run each cell as you reach it, the folded ones too: they hold the figures and the questions.

# %%
import numpy as np

import course_lib as cl
from course_lib import notebook as nb

nb.use_style()
practice = nb.practice("02_sis_ctmc")

# %% [markdown]
# ## Part 1. From a story to a model
#
# ### Two kinds of model
#
# We can seldom experiment on an epidemic, so we experiment on a model, as Daniel Bernoulli did for
# smallpox in 1760. Suppose that our hospital tests every patient each morning, and on the first
# four mornings finds 2, 3, 5 and 9 carriers. Two analysts look at those counts.
#
# The first fits a curve: "The count grows by about 65% a day." That is a **statistical model**. It
# describes the pattern in the data, and does not say what causes it. It may well forecast tomorrow.
# But it knows nothing of beds, and a week after the last count it has about 300 carriers in 100
# of them.
#
# The second tells a story: "Carriers touch other patients, who become carriers. In time they
# recover or go home." Then she puts a number on each of those events. That is a **mechanistic
# model**. Its growth must slow down, because it runs out of patients to infect. And each number in
# it stands for something that the hospital could change.

# %% jupyter={"source_hidden": true}
# Question: a change that nobody has tried
nb.ask(
    """
    A new soap would halve the chance that a touch passes the bacterium on. The hospital has never
    used it. Which analyst can say what it would do to the counts?
    """,
    {
        "The first, once she has many more mornings of counts": """
            They would all be mornings without the soap. More of them would sharpen her curve, but
            no number in it stands for a touch.
        """,
        "The first, by halving her 65% a day to about 32%": """
            Growth is infections minus losses, and the soap halves only the infections. Her curve
            does not separate the two. In our hospital, it would stop the growth altogether.
        """,
        "The second, by halving her first count of carriers": """
            That is a hospital with fewer carriers, and the same old soap. The count would grow just
            as fast, a day or so behind.
        """,
        "The second, by halving one rate in her story": """
            She halves the rate of infection, and runs the model again. Her answer is only as good
            as her story, so she must still test that against data.
        """,
    },
    answer="d",
)

# %% [markdown]
# This course builds mechanistic models. From [lesson 6](06_mcmc.ipynb) on, it uses statistics to
# estimate their numbers, so the two kinds end up working together.
#
# ### People in compartments
#
# Germs travel by air, water, food and insect bites, and from mother to child. We study those that
# pass directly between people: by touch, by a cough, through sex or in blood. The route decides
# what counts as a **contact**, and so whether soap, a mask or a condom will prevent it.
#
# An **individual-based model** follows every person, with their own contacts and habits. A
# **compartmental model** only counts how many are at each stage, such as **susceptible** (S), which
# means able to catch it, or **infectious** (I). The model's name spells its stages.
#
# | Model | After infection, a person | Example |
# |---|---|---|
# | SI | stays infectious | herpes |
# | SIS | recovers, and can catch it again | gonorrhoea, head lice |
# | SIR | recovers (R), and is immune | influenza, within one season |
# | SEIR | is first exposed (E): infected, but not yet infectious | measles |
#
# Our bacterium leaves no immunity, so we use SIS. The $N = 100$ beds are always full, and all the
# patients are alike and mix equally. Suppose that 10 are infectious. Three things can happen.
#
# - **Infection.** Each of the 10 makes $\beta = 1$ contact a day that would pass it on. Of those 10
#   contacts, 90% are with someone susceptible. That makes 9 infections a day.
# - **Recovery.** Each recovers at the rate $\gamma = 0.25$ per day. That makes 2.5 a day.
# - **Turnover.** Each patient goes home at the rate $\alpha = 0.25$ per day, and a susceptible
#   newcomer takes the bed. (In a town, these are deaths and births.) The counts change only when
#   the leaver is infectious, which happens 2.5 times a day.
#
# So the count of 10 goes up at the rate of 9 a day, and down at 5 a day. With $i$ infectious, the
# same reasoning gives the rate up, $b_i$, and the rate down, $d_i$:
#
# $$b_i = \beta\,i\,\frac{N - i}{N}, \qquad d_i = (\gamma + \alpha)\,i .$$
#
# The count $i$ is called the **prevalence**, and the rate of new infections, $b_i$, the
# **incidence**.
#
# **Your turn.** Now 80 of the 100 are infectious. What is the rate up minus the rate down, in
# patients per day? Replace the `...` with an expression, and run the cell.

# %% tags=["your-turn"]
net_rate = ...

practice.check("net_rate")

# %% [markdown]
# We work out both rates once, for every possible count. Then `up[10]` is $b_{10}$. You may change
# any value in the lesson and run it again, with up to about 1,000 beds. The text describes the
# values that it came with, so put them back afterwards.


# %%
def rates(N, beta, gamma, alpha):
    """Return two arrays: the rates of going up and down from i = 0, 1, ..., N."""
    i = np.arange(N + 1)
    return beta * i * (N - i) / N, (gamma + alpha) * i


N, I0 = 100, 2  # beds, and first cases
beta, gamma, alpha = 1, 0.25, 0.25
up, down = rates(N, beta, gamma, alpha)

print("rates at the start: up", up[I0], "and down", down[I0])

# %% [markdown]
# A case ends at the rate $\gamma + \alpha = 0.5$ per day, so it lasts 2 days on average. At one
# contact a day, that is 2 contacts. If everyone else is susceptible, it therefore infects 2 people
# on average. That is the **basic reproduction number**,
#
# $$R_0 = \frac{\beta}{\gamma + \alpha}.$$
#
# It belongs to the setting as much as to the germ. A hospital that treats and discharges twice as
# fast, with $\gamma = \alpha = 0.5$, has $R_0 = 1$ for the same bacterium.
#
# ### Does a crowd mean more contacts?
#
# We slipped in an assumption: a patient makes one contact a day, however many beds there are. There
# are two usual choices, and papers name them. They write $S$ and $I$ for the numbers susceptible
# and infectious, so that $S = N - I$.
#
# | Transmission | Each person's contacts | Infections a day | Suits |
# |---|---|---|---|
# | **frequency-dependent** | stay the same in a larger population | $\beta S I/N$ | sexual partners; a nurse's round |
# | **density-dependent** | grow with the number in the same space | $\lambda S I$ | animals in one shed |
#
# In the first, your risk depends on the *share* of people who are infectious, $I/N$. In the second
# it depends on their *number*, and $\lambda$ is the rate of contact between one pair. With 100 beds
# and $\lambda = \beta/N = 0.01$, the two are the same model. They differ only when $N$ changes.
# Both get called **mass action**, so look at a paper's formula before you borrow its numbers. Ours
# is frequency-dependent.

# %% jupyter={"source_hidden": true}
# Question: twice the crowd
nb.ask(
    r"""
    A shed of 100 hens has an infection with $R_0 = 2$, and transmission is density-dependent. The
    farmer puts 200 hens in the same shed. What is $R_0$ now?
    """,
    {
        "1": r"""
            That divides by a larger $N$, and forgets that there are more hens to infect. Crowding
            does not dilute the infection.
        """,
        "2": """
            That is the frequency-dependent answer, in which a hen makes as many contacts as before.
        """,
        "4": r"""
            A case meets twice as many hens a day, for just as long. Here
            $R_0 = \lambda N/(\gamma + \alpha)$, so thinning the flock could stop the infection.
        """,
        "8": r"""
            There are four times as many pairs in the shed. But $R_0$ is about one case, and she is
            in only twice as many.
        """,
    },
    answer="c",
)

# %% [markdown]
# ### Leave chance out
#
# There are two ways to read a rate. A **stochastic** model takes it as a chance, and gives many
# futures. A **deterministic** model takes it as what *will* happen, and gives one. We try that
# first.
#
# With 10 infectious, the count is growing by $9 - 5 = 4$ a day. A tenth of a day later it is about
# 10.4. We work out the rates for 10.4, and go on. In symbols, the slope of $I$ is the rate up minus
# the rate down:
#
# $$\frac{dI}{dt} = \beta I\,\frac{N - I}{N} - (\gamma + \alpha) I .$$
#
# This is an ordinary differential equation, or **ODE**. The code follows it a hundredth of a day at
# a time. ([Lesson 5](05_euler_sir.ipynb) asks how accurate that is.)


# %%
def follow_ode(I0, days, N, beta, gamma, alpha):
    """Return the times 0, 0.01, 0.02, ..., and the ODE's I at each."""
    I, path = I0, [I0]
    for _ in range(round(days / 0.01)):
        slope = beta * I * (N - I) / N - (gamma + alpha) * I
        I += slope * 0.01
        path.append(I)
    return 0.01 * np.arange(len(path)), np.array(path)


ode_times, ode = follow_ode(I0, 25, N, beta, gamma, alpha)
print("infectious at the end:", ode[-1].round(1))

# %% jupyter={"source_hidden": true}
# Prediction: a bad start
nb.predict(
    "From 2 cases, the ODE settles at 50. Use the slider below to start from 90. It will settle",
    {
        "at 100, since so many can infect the rest": """
            Only 10 are left to infect, so most contacts are wasted. The rate up is 9 a day, and the
            rate down is 45.
        """,
        "at 50 again": """
            Above 50 the rate down is the larger, and below 50 the rate up is. The start changes the
            journey, but not where it ends.
        """,
        "at 0, having run out of people to infect": """
            That happens when recovery brings immunity. Here everyone who recovers can be infected
            again.
        """,
    },
    answer="b",
)


# %% jupyter={"source_hidden": true}
# Widget: the two rates, and the ODE
def draw_ode(axes, I0, beta, alpha):
    left, right = axes
    up, down = rates(100, beta, 0.25, alpha)
    left.plot(up, color=nb.colour("I"), label="rate up")
    left.plot(down, color=nb.colour("S"), linestyle="--", label="rate down")
    left.set(xlabel="infectious, i (patients)", ylabel="rate (per day)", xlim=(0, 100))
    left.set(ylim=(0, 52), title=f"R₀ = {beta / (0.25 + alpha):.2f}")
    times, path = follow_ode(I0, 25, 100, beta, 0.25, alpha)
    nb.plot_exact(right, times, path, label="ODE")
    right.set(xlabel="time (days)", ylabel="infectious (patients)", xlim=(0, 25))
    right.set(ylim=(0, next(top for top in (4, 20, 60, 100) if top >= path.max())))
    right.set(title=f"day 25: {path[-1]:.1f} infectious")


nb.explore(
    draw_ode,
    alt="The rate up is an arch and the rate down a straight line. Beside them, the ODE's path.",
    panels=2,
    I0=nb.slider(2, 1, 100, label="first cases I₀"),
    beta=nb.slider(1.0, 0.2, 2.0, step=0.05, label="infection rate β (per day)"),
    alpha=nb.slider(0.25, 0.0, 1.0, step=0.05, label="turnover rate α (per day)"),
)

# %% [markdown]
# On the left, the rate up is an arch: it needs both people to give the infection and people to
# catch it. Where the straight line crosses it, the two rates balance. A state that does not change
# is an **equilibrium**. There is one at 50, and one at 0, the **disease-free equilibrium**. Now
# lower $\beta$ slowly. The upper crossing slides left, and reaches 0 just as $R_0$ reaches 1. From
# then on, down beats up everywhere.
#
# To find the upper crossing, set the two rates equal: $\beta I S/N = (\gamma + \alpha) I$. Divide
# by $\beta I$, and you have $S/N = 1/R_0$. In our hospital, half the patients are then susceptible.
# So half of a case's two contacts are wasted, and each case just replaces itself.
#
# > **Threshold theorem.** If $R_0 \le 1$, the ODE's infection fades away. If $R_0 > 1$, it settles
# > at the **endemic equilibrium** $S = N/R_0$, $I = N(1 - 1/R_0)$, from any $I_0 > 0$.
#
# **Endemic** means that the infection persists. That is why hygiene and treatment aim to bring
# $R_0$ below 1. (A vaccine works differently, by leaving fewer to infect: see
# [lesson 9](09_vaccination_and_control.ipynb).)

# %% tags=["claims"]
_growth, _start = np.exp(np.polyfit(range(4), np.log([2, 3, 5, 9]), 1))
assert round(_growth, 2) == 1.65 and round(_start * _growth**10, -2) == 300
assert np.allclose([up[10], down[10], up[80] - down[80], up[90], down[90]], [9, 5, -24, 9, 45])
assert round(follow_ode(10, 0.1, 100, 1, 0.25, 0.25)[1][-1], 1) == 10.4
assert round(ode[-1]) == 50 == round(follow_ode(90, 25, 100, 1, 0.25, 0.25)[1][-1])
assert follow_ode(2, 25, 100, 1, 0.5, 0.5)[1][-1] < 2  # the faster hospital
assert np.all(np.subtract(*rates(100, 0.5, 0.25, 0.25))[1:] < 0)  # the soap, and R0 = 1
assert 1 < (ode_times[np.argmax(follow_ode(1, 25, 100, 1, 0.25, 0.25)[1] > 2)]) < 1.5
assert np.isclose(follow_ode(1, 50, 100, 2, 0.25, 0.25)[1][-1], 100 * (1 - 1 / 4))
_shed = cl.Model(
    {"S": 200, "I": 0}, {}, {"infection": ("S -> I", "0.01 * S * I"), "end": ("I -> S", "0.5 * I")}
)
assert np.isclose(cl.reproduction_number(_shed, "I"), 4)

# %% [markdown]
# ## Part 2. A chain in steps
#
# ### Up, down or stay
#
# The ODE lets 2 patients become 2.1, but real patients come whole. So let the count be a random
# whole number, which we call the **state**.
#
# Start small, with a ward of ten beds and the same $\beta$, $\gamma$ and $\alpha$. In state 2 the
# rates are $b_2 = 1.6$ and $d_2 = 1$ per day. Cut time into steps of $\Delta t = 0.1$ days, and
# allow at most one event in each. The chance of an event is its rate times the step.
#
# | Move | Probability | In state 2 | If the uniform number $U$ is |
# |---|---|---|---|
# | up, to $i + 1$ | $b_i\,\Delta t$ | 0.16 | from 0 to 0.16 |
# | down, to $i - 1$ | $d_i\,\Delta t$ | 0.10 | from 0.16 to 0.26 |
# | stay at $i$ | $1 - (b_i + d_i)\,\Delta t$ | 0.74 | from 0.26 to 1 |
#
# The last column draws from the table as lesson 1 did. Lay the three probabilities end to end, and
# see where one uniform number falls.


# %%
def simulate_steps(I0, steps, dt, up, down, rng):
    """Return the state at the times 0, dt, 2 dt, ..."""
    i, path = I0, [I0]
    for U in rng.random(steps):
        if U < up[i] * dt:
            i += 1
        elif U < (up[i] + down[i]) * dt:
            i -= 1
        path.append(i)
    return np.array(path)


# %%
ward_up, ward_down = rates(N=10, beta=1, gamma=0.25, alpha=0.25)
ward_I0, ward_dt, seed = 2, 0.1, 3

walk = simulate_steps(ward_I0, 16, ward_dt, ward_up, ward_down, np.random.default_rng(seed))
print(walk)

# %% [markdown]
# Now watch that path being made. Press **Step**. The bar is the interval from 0 to 1, shared among
# the three moves, and the black line is $U$. See how the shares change when the state does.

# %% jupyter={"source_hidden": true}
# Player: the SIS chain, one step at a time
step_uniforms = np.random.default_rng(seed).random(len(walk) - 1)  # those that the walk drew


def draw_chain(axes, shares, U, times, states, known):
    """Draw the moves' shares of 0 to 1, above the first `known` points of a path."""
    bar, history = axes
    bar.get_gridspec().set_height_ratios([1, 7])
    colours = {"up": nb.colour("I"), "down": nb.colour("S"), "stay": "lightgrey"}
    edges = np.cumsum([0, *shares])
    for move, low, high in zip(colours, edges, edges[1:], strict=False):
        bar.axvspan(low, high, color=colours[move], alpha=0.55, label=move)
    if U is not None:
        bar.axvline(U, color="black", linewidth=3)
    bar.set(xlim=(0, 1), yticks=[], xlabel="U" if len(shares) == 3 else "U₂")
    look = dict(color=nb.colour("I"), marker="o", markersize=4, label="state i")
    history.plot(times[:known], states[:known], drawstyle="steps-post", **look)
    end = times[-1] or 1
    history.set(xlabel="time (days)", ylabel="infectious (patients)")
    history.set(xlim=(-0.02 * end, 1.03 * end), ylim=(-0.2, states.max() + 1))
    history.locator_params(axis="y", integer=True)


def draw_step(axes, k):
    i, U = walk[max(k - 1, 0)], step_uniforms[k - 1] if k > 0 else None
    rise, fall = ward_up[i] * ward_dt, ward_down[i] * ward_dt
    shares = [rise, fall, max(1 - rise - fall, 0)]
    draw_chain(axes, shares, U, ward_dt * np.arange(len(walk)), walk, k + 1)
    numbers = {"state i": i, "rate up, b": ward_up[i], "rate down, d": ward_down[i]}
    numbers |= {"P(up) = b Δt": rise, "P(down) = d Δt": fall, "P(stay)": 1 - rise - fall}
    numbers |= {"U": f"{U:.3f}" if k > 0 else None, "next state": walk[k] if k > 0 else None}
    if rise + fall > 1:
        return "The step is too long: up and down do not fit between 0 and 1.", numbers
    if k == 0:
        return f"We start in state {i}. Its two rates share out the bar.", numbers
    if i == 0:
        return "Nobody is infectious. Both rates are 0, so every U means stay.", numbers
    said = {
        1: f"below {rise:.3f}: up to {i + 1}",
        -1: f"between {rise:.3f} and {rise + fall:.3f}: down to {i - 1}",
        0: f"above {rise + fall:.3f}: stay at {i}",
    }
    return f"U = {U:.3f} is {said[walk[k] - i]}.", numbers


nb.play(
    draw_step,
    range(len(walk)),
    alt="A bar split into up, down and stay, above a path that grows by one step at a time.",
    panels=(2, 1),
    size=(5.6, 4.2),
)

# %% [markdown]
# Each step looked at the present state, and never at the path that led to it. That is the **Markov
# property**, and a process that has it is a **Markov chain**. This one is a **discrete-time Markov
# chain**, or DTMC.

# %% jupyter={"source_hidden": true}
# Question: does the past matter?
nb.ask(
    """
    Two such wards each have 3 cases. Ward A has just climbed there from 1, and ward B has just
    fallen there from 5. In our model, which is likelier to go up at the next step?
    """,
    {
        "Neither": """
            Both are in state 3, so both go up with probability 0.21. Real wards might differ, say
            if B's staff had become more careful. The model would then need that in its state.
        """,
        "A, whose outbreak is growing": """
            The chain has no momentum. `simulate_steps` keeps `path`, but never consults it.
        """,
        "B, which is due for a rise": """
            Luck is not paid back. Each $U$ is drawn afresh, whatever the earlier ones were.
        """,
    },
    answer="a",
)

# %% [markdown]
# ### How long may a step be?
#
# Try the same step of 0.1 days in the hospital of 100 beds. In state 50, both rates are 25 a day.
# That gives "probabilities" of 2.5 for up, 2.5 for down, and −4 for staying. The step is far too
# long. Up and down must fit between 0 and 1 together, even in the busiest state:
#
# $$\Delta t \le \frac{1}{\max_i\,(b_i + d_i)}.$$

# %%
total = up + down
print("the busiest state is", total.argmax(), "with", total.max(), "events a day")

steps_a_day = max(100, int(total.max()) + 1)  # 100, or more if the busiest state needs it
dt = 1 / steps_a_day

# %% [markdown]
# So $\Delta t$ may be at most $1/56.25$ days, about 26 minutes. We take 0.01 days. The bound only
# makes the probabilities valid. The chain still ignores the chance of two events in one step, and a
# shorter step makes that matter less.
#
# Now we can run the hospital 2,000 times, and see where each run is on day 10.

# %%
day = 10
steps = round(day * steps_a_day)

rng = np.random.default_rng(1)
ends = []
for _ in range(2000):
    ends.append(simulate_steps(I0, steps, dt, up, down, rng)[-1])

print("the first twenty runs end at", np.array(ends[:20]))

# %% [markdown]
# ### A second route, with no random numbers
#
# How do we know that the simulator is right? We can work out the probabilities themselves. Go back
# to the ward of ten, with steps of 0.1 days. Here are the moves from three of its states.
#
# | From state | Down | Stay | Up |
# |---|---|---|---|
# | 1 | 0.05 | 0.86 | 0.09 |
# | 2 | 0.10 | 0.74 | 0.16 |
# | 3 | 0.15 | 0.64 | 0.21 |
#
# Start at 2. After one step the ward is at 1, 2 or 3, with the chances 0.10, 0.74 and 0.16. What is
# the chance of being at 2 after a second step? There are three ways to get there: come up from 1,
# stay at 2, or come down from 3. Multiply along each way, and add:
#
# $$0.10 \times 0.09 \;+\; 0.74 \times 0.74 \;+\; 0.16 \times 0.15 \;=\; 0.581.$$
#
# **Your turn.** From the same start, what is the chance of being at 3 after two steps? Give three
# decimals, or an expression.

# %% tags=["your-turn"]
chance_of_three = ...

practice.check("two_steps")

# %% [markdown]
# Write $p_i(t)$ for the chance of state $i$ at time $t$. For any state, the three ways are
#
# $$p_i(t + \Delta t) = \underbrace{p_{i-1}(t)\,b_{i-1}\Delta t}_{\text{come up}}
# + \underbrace{p_i(t)\,\big[1 - (b_i + d_i)\Delta t\big]}_{\text{stay}}
# + \underbrace{p_{i+1}(t)\,d_{i+1}\Delta t}_{\text{come down}}.$$
#
# A matrix does this bookkeeping for every state at once. In the **transition matrix** $P$, the
# entry in row $i$ and column $j$ is the chance of stepping from $i$ to $j$. Here it is for a room
# of four beds, with rows and columns for the states 0 to 4.


# %%
def transition_matrix(dt, up, down):
    """Return P, where P[i, j] is the chance of stepping from i to j."""
    P = np.diag(1 - (up + down) * dt)  # staying, on the diagonal
    for i in range(len(P) - 1):
        P[i, i + 1] = up[i] * dt
        P[i + 1, i] = down[i + 1] * dt
    return P


room_up, room_down = rates(N=4, beta=1, gamma=0.25, alpha=0.25)
print(transition_matrix(0.1, room_up, room_down))

# %% [markdown]
# Each row adds up to 1, because the chain must go somewhere. Only neighbours can be reached, so
# just three diagonals are filled: $P$ is **tridiagonal**. The last state can only stay or step
# back, and is called **reflecting**. The first row never leaves 0, since there is nobody to catch
# it from. A state that is never left is **absorbing**.
#
# Put the $p_i$ in a row, $p$. The matrix product $p\,P$ multiplies $p$ by each column of $P$, entry
# by entry, and adds. That is just the sum that you did by hand. So one step is
# $p(t + \Delta t) = p(t)\,P$, which Python writes as `p @ P`. We do it 1,000 times, to reach day 10
# in the hospital.

# %%
P = transition_matrix(dt, up, down)

p = np.zeros(N + 1)
p[I0] = 1  # we are certain of the start
for _ in range(steps):
    p = p @ P

print("chance of state 0:", p[0].round(3))

# %% jupyter={"source_hidden": true}
# Figure: where the hospital is, by both routes
left, right = nb.panels(2)
highest = max(*ends, 1)
nb.plot_frequencies(left, ends, p[: highest + 1], label=f"{len(ends):,} simulations")
nb.plot_frequencies(right, ends, p[1 : highest + 1], first=1, label=f"{len(ends):,} simulations")
for ax, title in [(left, "with state 0"), (right, "without state 0, magnified")]:
    ax.set(xlabel=f"infectious on day {day} (patients)", ylabel="probability", title=title)
nb.show(left, alt="Simulated and exact probabilities agree: a tall spike at 0, and a hump near 44.")

# %% [markdown]
# The routes agree, to within Monte Carlo error. Most hospitals are in the wide hump, on their way
# to the equilibrium. But 26% are in the spike at 0, which is ten times as tall as the hump. The ODE
# gave no hint of them.

# %% jupyter={"source_hidden": true}
# Prediction: the spike, ten days later
nb.predict(
    """
    Change `day = 10` above to 20, and run the cells from there to here. (Afterwards, put it back
    and run them again.) The spike at 0 will be
    """,
    {
        "lower, as the infection takes hold": """
            A hospital at 0 has nobody to catch it from. In this model it stays at 0, so the spike
            can never shrink.
        """,
        "about twice as tall": """
            That would need the risk to be the same every day. But by day 10 most of the other
            hospitals have dozens of cases, and are far from 0.
        """,
        "only slightly taller": """
            It goes from 0.261 to 0.264. Nothing leaves state 0, and little more arrives: a hospital
            that loses the infection nearly always does so early.
        """,
    },
    answer="c",
)

# %% tags=["claims"]
_ward = transition_matrix(0.1, ward_up, ward_down)
_table = [[0.05, 0.86, 0.09], [0.10, 0.74, 0.16], [0.15, 0.64, 0.21]]
assert np.allclose([_ward[_i, _i - 1 : _i + 2] for _i in (1, 2, 3)], _table)
assert np.round((_ward @ _ward)[2, 2:4], 3).tolist() == [0.581, 0.221]
assert np.allclose(transition_matrix(0.1, room_up, room_down).sum(axis=1), 1)
# The player shows the very numbers that made the path, and all three moves.
assert np.array_equal(np.diff(walk) == 1, step_uniforms < 0.1 * ward_up[walk[:-1]])
assert np.array_equal(np.diff(walk) != 0, step_uniforms < 0.1 * (ward_up + ward_down)[walk[:-1]])
assert set(np.diff(walk)) == {-1, 0, 1}
assert up[50] == down[50] == 25 and (total.argmax(), total.max()) == (75, 56.25)
assert round(24 * 60 / 56.25) == 26 and (dt, steps) == (0.01, 1000)
assert round(p[0], 3) == 0.261 and round(p[0] / p[1:].max()) == 10
assert abs(1 + p[1:].argmax() - 44) <= 1 and p[24:].sum() > 0.8 * p[1:].sum()
assert abs(np.mean(ends) - p @ np.arange(101)) < 4 * np.std(ends) / np.sqrt(2000)
assert round((p @ np.linalg.matrix_power(P, 1000))[0], 3) == 0.264

# %% [markdown]
# ## Part 3. A chain in continuous time
#
# ### How long does it stay put?
#
# The step was our invention, and it is wasteful. With two cases in the hospital, 97 steps in 100 do
# nothing. We would like to leap over them, straight to the next event. For that we must know how
# long the chain stays put.
#
# Picture 1,000 wards of ten beds, all in state 2. The total rate there is $1.6 + 1 = 2.6$ per day.
# So in each step of 0.1 days, 26% of the wards that are still waiting have their first event.
#
# | Time (days) | Still waiting | Lost in the next step | Lost per day | Lost per day ÷ still waiting |
# |---|---|---|---|---|
# | 0 | 1,000 | 260 | 2,600 | 2.6 |
# | 0.1 | 740 | 192 | 1,920 | 2.6 |
# | 0.2 | 548 | 142 | 1,420 | 2.6 |
#
# The losses shrink, but only because fewer wards are left to lose. The last column never changes.
#
# Now say that in symbols. Let $G(t)$ be the share still waiting at time $t$, and let
# $a = b_i + d_i$ be the total rate. Each step loses a fraction $a\,\Delta t$ of those waiting:
#
# $$G(t + \Delta t) - G(t) = -a\,\Delta t\;G(t).$$
#
# That is the third column as a share, with a minus sign for a loss: $0.74 - 1 = -0.26$ in the first
# row. Divide by $\Delta t$, to get the fourth column:
#
# $$\frac{G(t + \Delta t) - G(t)}{\Delta t} = -a\,G(t).$$
#
# The left side is a change in height over a change in time. As the step shrinks, it becomes the
# slope of $G$, which is written $G'$. So
#
# $$G'(t) = -a\,G(t).$$
#
# In words: **the curve falls at a speed in proportion to its height**, as in radioactive decay.
# Which curve does that? The slope of $e^{-at}$ is $-a\,e^{-at}$, so it fits. It also starts at 1,
# as it must, since at first every ward is waiting. Therefore
#
# $$G(t) = e^{-a t}.$$
#
# Let us check that with shorter and shorter steps. To wait half a day, a ward must stay put in
# every one of them.

# %%
a, wait = 2.6, 0.5
for step in [0.1, 0.01, 0.001]:
    still_waiting = (1 - a * step) ** round(wait / step)
    print(f"steps of {step} days: {still_waiting:.4f}")

print(f"the formula: {np.exp(-a * wait):.4f}")

# %% jupyter={"source_hidden": true}
# Figure: the share still waiting, and its slope
left, right = nb.panels(2, sharey=True)
t = np.linspace(0, 1.2, 200)
for ax in (left, right):
    nb.plot_exact(ax, t, np.exp(-2.6 * t), label="exp(−2.6 t)")
    ax.set(xlabel="time t (days)", xlim=(-0.05, 1.2), ylim=(0, 1.08))
for length, colour in [(0.1, nb.colour("I")), (0.02, nb.colour("Q"))]:
    k = np.arange(round(1.2 / length) + 1)
    look = dict(where="post", color=colour, label=f"steps of {length} days")
    left.step(k * length, (1 - 2.6 * length) ** k, **look)
for height in [1, 0.5, 0.25]:
    at, reach = -np.log(height) / 2.6, np.array([-0.09, 0, 0.09])
    look = dict(color=nb.colour("R"), linewidth=3, marker="o", markevery=[1], label="slope")
    right.plot(at + reach, height * (1 - 2.6 * reach), **look)
    right.text(at + 0.07, height, f"height {height}, slope −{2.6 * height:g}")
left.set(ylabel="share still waiting, G")
nb.show(
    left, alt="Finer staircases approach an exponential curve, whose slope halves as it halves."
)

# %% [markdown]
# On the left, the finer staircase hugs the curve. On the right is the equation $G' = -2.6\,G$ as a
# picture: where the curve is half as high, it is half as steep.
#
# So the wait is exponential, at the total rate. The Markov property demands a wait without memory,
# since the state does not record how long we have been in it. In steps, it is lesson 1's geometric
# wait, drawn as the staircase. The exponential is the one *continuous* distribution without memory.

# %% jupyter={"source_hidden": true}
# Question: a long quiet spell
nb.ask(
    """
    A ward has sat in state 2 for a whole day, which only 7% do. What is the chance that it sits
    there for another half day?
    """,
    {
        "0.02, which is $G(1.5)$": """
            That is the chance of waiting a day and a half, as seen from the start. This ward has
            already got through the first day, so divide by $G(1)$.
        """,
        "0.27, which is $G(0.5)$": """
            Those still waiting are lost at the same rate, however long they have waited. That was
            the last column of the table.
        """,
        "Over a half, as it is a quiet ward": """
            The model has no quiet wards, only lucky ones. Every ward in state 2 has the same rates.
        """,
    },
    answer="b",
)

# %% [markdown]
# ### From one event to the next
#
# With the step shrunk to nothing, we have a **continuous-time Markov chain**, or CTMC. One that
# moves only to its neighbours is a **birth and death process**. An infection is the "birth" of a
# case, which is why our rates are called $b_i$ and $d_i$.
#
# $$0 \;\overset{d_1}{\longleftarrow}\; 1
# \;\underset{b_1}{\overset{d_2}{\leftrightarrows}}\; 2
# \;\underset{b_2}{\overset{d_3}{\leftrightarrows}}\; \cdots
# \;\underset{b_{N-1}}{\overset{d_N}{\leftrightarrows}}\; N$$
#
# (Papers write its chance of going up as $b_i\,\Delta t + o(\Delta t)$. The last term stands for
# anything that vanishes faster than $\Delta t$ does, such as the chance of two events in one step.)
#
# When the wait ends, which way does the chain go? Take the 1,000 wards in state 2 again. In the
# first step, 16% go up and 10% go down. So of the 260 that move, 160 go up. The chance of up is
# $160/260 = 0.615$, or $b_i/(b_i + d_i)$. This is lesson 1's race between two clocks, and it gives
# our second simulator.
#
# 1. Draw a uniform number $U_1$, and wait for $-\ln(1 - U_1)/(b_i + d_i)$.
# 2. If that passes the end of the run, stop.
# 3. Draw another, $U_2$. Go up if $U_2 < b_i/(b_i + d_i)$, and otherwise go down.
# 4. Unless both rates are now 0, go back to step 1.
#
# **Your turn.** The ward of ten has reached state 6. What is the chance that its next move is up?
# Give three decimals, or an expression.

# %% tags=["your-turn"]
chance_of_up = ...

practice.check("next_move")

# %% [markdown]
# Here are those four steps in code. `break` leaves the loop at once.


# %%
def simulate_events(I0, t_end, up, down, rng):
    """Return the times of the events up to t_end, and the state after each."""
    t, i = 0.0, I0
    times, states = [t], [i]
    while up[i] + down[i] > 0:
        t += -np.log(1 - rng.random()) / (up[i] + down[i])
        if t > t_end:
            break
        if rng.random() < up[i] / (up[i] + down[i]):
            i += 1
        else:
            i -= 1
        times.append(t)
        states.append(i)
    return np.array(times), np.array(states)


times, states = simulate_events(ward_I0, 3, ward_up, ward_down, np.random.default_rng(seed))

# %% [markdown]
# Here is the ward again. The grey part of the bar has gone: every step is a move, and the steps
# take different lengths of time.

# %% jupyter={"source_hidden": true}
# Player: the SIS chain, one event at a time
event_uniforms = np.random.default_rng(seed).random((len(times), 2))  # those that the run drew


def draw_leap(axes, k):
    i, (U1, U2) = states[max(k - 1, 0)], event_uniforms[k - 1]
    both = ward_up[i] + ward_down[i]
    shares = [ward_up[i] / both, ward_down[i] / both] if both > 0 else [0, 0]
    draw_chain(axes, shares, U2 if k > 0 else None, times, states, k + 1)
    numbers = {"state i": i, "rate up, b": ward_up[i], "rate down, d": ward_down[i]}
    numbers |= {"b / (b + d)": f"{shares[0]:.3f}"}
    numbers |= dict.fromkeys(["U₁", "wait (days)", "U₂", "next state"])
    if k == 0:
        return f"We start in state {i}. Only up and down share the bar.", numbers
    gap = f"{times[k] - times[k - 1]:.3f}"
    numbers |= {"U₁": f"{U1:.3f}", "wait (days)": gap, "U₂": f"{U2:.3f}", "next state": states[k]}
    side, move = ("below", "up") if states[k] > i else ("above", "down")
    when = f"Wait −ln(1 − {U1:.3f}) / {both:.3g} = {gap} days."
    return f"{when} Then {U2:.3f} is {side} {shares[0]:.3f}: {move} to {states[k]}.", numbers


nb.play(
    draw_leap,
    range(len(times)),
    alt="A bar split into up and down, above a path whose steps have uneven lengths.",
    panels=(2, 1),
    size=(5.6, 4.2),
)

# %% [markdown]
# Do the two chains tell the same story? Back in the hospital, we run each 20 times.

# %%
rng = np.random.default_rng(2)
in_steps, in_events = [], []
for _ in range(20):
    in_steps.append(simulate_steps(I0, 25 * steps_a_day, dt, up, down, rng))
    in_events.append(simulate_events(I0, 25, up, down, rng))

# %% jupyter={"source_hidden": true}
# Figure: both chains, and the ODE
left, right = nb.panels(2, sharex=True, sharey=True)
timed_steps = [(dt * np.arange(len(run)), run) for run in in_steps]
for ax, paths, title in [(left, timed_steps, "in steps"), (right, in_events, "event by event")]:
    for x, y in paths:
        last = np.argmin(y) if y[-1] == 0 else len(y) - 1  # the first 0, if any
        look = dict(where="post", color=nb.colour("I"), linewidth=0.7, alpha=0.55)
        ax.step(x[: last + 1], y[: last + 1], label=f"{len(paths)} simulations", **look)
        if y[last] == 0:
            ax.plot(x[last], 0, "x", color="indigo", label="died out")
    nb.plot_exact(ax, ode_times, ode, label="ODE")
    ax.set(xlabel="time (days)", title=title)
left.set(ylabel="infectious (patients)")
nb.show(left, alt="In both chains a few paths die out early, and the rest wander about 50.")

# %% [markdown]
# Left and right behave alike. Most paths climb, each in its own time, and then wander about the
# ODE's equilibrium. The others, marked by crosses, are gone within days. Twenty runs are too few
# for a real comparison, so it is time to meet the library, which makes thousands in one call.
#
# ### The same for any model
#
# A `cl.Model` has the compartments' starting counts, the parameters, and the **flows**. Each flow
# is an arrow and its total rate. The model draws its own diagram, and writes its own ODE.

# %%
sis = cl.Model(
    initial={"S": N - I0, "I": I0},
    parameters={"beta": beta, "gamma": gamma, "alpha": alpha, "N": N},
    flows={
        "infection": ("S -> I", "beta * S * I / N"),
        "recovery": ("I -> S", "gamma * I"),
        "turnover": ("I -> S", "alpha * I"),
    },
)
sis

# %% [markdown]
# That one definition drives every method.
#
# - `cl.ensemble` simulates many runs, event by event or in steps. Its `["I"]` has a row for each
#   run, and a column for each time that you list. So `[:, 0]` is every run at the first of those.
# - `cl.Estimate` gives a mean $\pm$ its standard error. The mean of `True` and `False` values is
#   the share that are true.
# - `cl.kolmogorov` gives the exact $p_i(t)$ in continuous time, by a method that
#   [lesson 4](04_kolmogorov.ipynb) explains. Its `marginal("I")` has a row for each time, and a
#   column for each count $i$.

# %%
by_events = cl.ensemble(sis, times=[day], runs=10_000, rng=1)
by_steps = cl.ensemble(sis, times=[day], runs=10_000, rng=2, method="dtmc", dt=dt)
exact = cl.kolmogorov(sis, times=[day]).marginal("I")[0]  # entry i is P(I = i)

print("chance of having died out by day", day)
print("  event by event:        ", cl.Estimate(by_events["I"][:, 0] == 0))
print("  in steps:              ", cl.Estimate(by_steps["I"][:, 0] == 0))
print("  exact, continuous time:", exact[0].round(4))
print("  our transition matrix: ", p[0].round(4))

# %% [markdown]
# All four say that about 26% have died out by day 10. The two simulations are off by their Monte
# Carlo error. The last two differ by a hair, because our matrix takes steps. But why 26%?

# %% tags=["claims"]
assert round(P[2, 2], 2) == 0.97 and np.isclose(ward_up[2] + ward_down[2], 2.6)
_waiting = 1000 * _ward[2, 2] ** np.arange(4)
assert _waiting[:3].round().tolist() == [1000, 740, 548]
assert (-np.diff(_waiting)).round().tolist() == [260, 192, 142]
assert np.round(np.exp(-2.6 * np.array([0.5, 1, 1.5])), 2).tolist() == [0.27, 0.07, 0.02]
assert abs(still_waiting - np.exp(-1.3)) < 0.001 and round(160 / 260, 3) == 0.615
assert np.allclose([ward_up[6], ward_down[6]], [2.4, 3])
_totals = (ward_up + ward_down)[states[:-1]]
assert np.allclose(np.diff(times), -np.log(1 - event_uniforms[:-1, 0]) / _totals)
assert np.array_equal(np.diff(states) > 0, event_uniforms[:-1, 1] < ward_up[states[:-1]] / _totals)
for _paths in (timed_steps, in_events):
    _deaths = [_t[np.argmin(_i)] for _t, _i in _paths if _i[-1] == 0]
    assert 0 < len(_deaths) < 10 and np.median(_deaths) < 5
_rng = np.random.default_rng(5)
_over = cl.Estimate([simulate_events(2, 10, up, down, _rng)[1][-1] == 0 for _ in range(1000)])
for _died in (_over, cl.Estimate(by_events["I"][:, 0] == 0), cl.Estimate(by_steps["I"][:, 0] == 0)):
    assert abs(_died.mean - exact[0]) < 4 * _died.error
assert round(exact[0], 4) == 0.2608 and 0 < abs(p[0] - exact[0]) < 0.001
assert np.allclose(cl.solve(sis, ode_times)["I"], ode, atol=0.1)

# %% [markdown]
# ## Part 4. The luck of the first few cases
#
# ### Dying out
#
# Follow one first case, whom we call the founder. Those she infects are **generation** 1 of her
# family. Those they infect are generation 2, and so on. The family dies out if some generation is
# empty.

# %% jupyter={"source_hidden": true}
# Figure: three families of infections
families = {  # each case is the list of those whom it infects
    "generation 1 is empty": [],
    "generation 2 is empty": [[], []],
    "still going": [[[[], []], [[]], []], [], [[[], [], []]]],
}


def draw_family(ax, case, generation, middle, room):
    for k, child in enumerate(case):
        y = middle + room * ((k + 0.5) / len(case) - 0.5)
        ax.plot([generation, generation + 1], [middle, y], color="grey", label="an infection")
        draw_family(ax, child, generation + 1, y, room / len(case))
    if case or generation == 3:
        ax.plot(generation, middle, "o", color=nb.colour("I"), label="a case")
    else:
        ax.plot(generation, middle, "X", color="indigo", label="a case who infects nobody")


ax = nb.axes("generation", "family", size=(7, 3.6))
for family, middle, room in zip(families.values(), [5.2, 4, 1.4], [1, 1.4, 3.6], strict=True):
    draw_family(ax, family, 0, middle, room)
ax.set(xticks=range(4), yticks=[5.2, 4, 1.4], yticklabels=list(families))
ax.grid(False, axis="y")
nb.show(ax, alt="Three family trees. Two end at once or after one generation. The third spreads.")

# %% [markdown]
# These are three possible families. The top two have died out, since every branch ends in a cross.
# Look at the bottom one: each of the founder's three cases is the founder of a smaller family.
# Early on, nearly everyone is susceptible, so those families do not get in each other's way. They
# grow independently, and by the same rules. That is called a **branching process**.
#
# **How many does one case infect?** She infects at the rate 1 a day, and stops being a case at the
# rate 0.5. So her next event is an infection with probability $1/(1 + 0.5) = 2/3$, and her end with
# probability $1/3$. After each infection the same race starts afresh.
#
# | She infects | Her events | Chance |
# |---|---|---|
# | 0 | end | $1/3$ |
# | 1 | infect, end | $2/3 \times 1/3 = 2/9$ |
# | 2 | infect, infect, end | $2/3 \times 2/3 \times 1/3 = 4/27$ |
#
# And so on. The mean is $R_0 = 2$, yet the likeliest number is 0.

# %% jupyter={"source_hidden": true}
# Question: reaching the mean
nb.ask(
    "What is the chance that she infects two people or more?",
    {
        "4/27": "That is exactly two. She may also go on to a third, or a fourth.",
        "4/9": r"""
            Her first two events must be infections: $2/3 \times 2/3$. So most cases infect fewer
            than the mean, and a few who infect many make up for them.
        """,
        "1/2": "A mean need not have half the chance on each side. The first two rows hold 5/9.",
        "2/3": "That is one or more: it needs only her first event to be an infection.",
    },
    answer="b",
)

# %% [markdown]
# Let $q_g$ be the chance that the family has died out by generation $g$, so that this generation is
# empty. Generation 0 is the founder herself, so $q_0 = 0$.
#
# **By generation 1.** She must infect nobody. So $q_1 = 1/3$.
#
# **By generation 2.** She may infect any number, as long as each of *them* infects nobody. That has
# the chance $1/3$ for one of them, $(1/3)^2$ for two, and so on. Go down the table, and add:
#
# $$q_2 = \frac13 + \frac29 \times \frac13 + \frac4{27} \times \Big(\frac13\Big)^2 + \dots
# = 0.333 + 0.074 + 0.016 + \dots = 0.429.$$
#
# **By generation 3.** Now each person she infects must found a family that dies out within two
# generations. We have just found that chance: 0.429. So it is the same sum, with 0.429 in place of
# $1/3$. It comes to 0.467.
#
# Every generation uses the same rule. Put in the last answer, $q$, and get the next:
#
# $$f(q) = \frac13 + \frac29\,q + \frac4{27}\,q^2 + \dots = \frac{1}{3 - 2q}.$$
#
# The short form comes from the geometric series $1 + x + x^2 + \dots = 1/(1 - x)$. Here each term
# is $x = 2q/3$ times the one before, and the first is $1/3$.
#
# **Your turn.** We have $q_3 = 0.467$. What is $q_4$, to three decimals?

# %% tags=["your-turn"]
by_generation_4 = ...

practice.check("fourth_generation")

# %% [markdown]
# For any $R_0$, the race is won by an infection with probability $R_0/(R_0 + 1)$, and the same sum
# gives $f(q) = 1/(1 + R_0 - R_0\,q)$. Let the computer carry on.

# %%
R0 = 2
q = [0.0]
for _ in range(8):
    q.append(1 / (1 + R0 - R0 * q[-1]))

print(np.round(q, 3))

# %% [markdown]
# The chances climb, and level off. The player shows why. Its curve is the rule $f$. Go **up** to
# the curve to get the next answer. Then go **across** to the diagonal, where height and distance
# along are equal. That turns the answer into the next input.


# %% jupyter={"source_hidden": true}
# Player: the chance of dying out, generation by generation
def draw_generation(ax, g):
    x = np.linspace(0, 1, 200)
    nb.plot_exact(ax, x, 1 / (1 + R0 - R0 * x), label="the rule f(q)")
    ax.plot([0, 1], [0, 1], "--", color="grey", label="no change")
    roots = [1 / R0, 1] if R0 > 1 else [1]
    ax.plot(roots, roots, "s", color="black", label="roots")
    stairs = np.repeat(q[: g + 1], 2)
    ax.plot(stairs[:-1], stairs[1:], color=nb.colour("I"), label="generations")
    ax.plot(q[max(g - 1, 0)], q[g], "o", color=nb.colour("I"), zorder=5)
    ax.set(xlabel="chance by one generation, q", ylabel="chance by the next")
    ax.set(xlim=(-0.03, 1.03), ylim=(-0.03, 1.03))
    numbers = {"generation g": g, "q put in": None, "died out by g": f"{q[g]:.3f}", "gain": None}
    if g == 0:
        return "Generation 0 is the founder. No family has died out yet, so q = 0.", numbers
    numbers |= {"q put in": f"{q[g - 1]:.3f}", "gain": f"{q[g] - q[g - 1]:.3f}"}
    rule = f"1 / ({1 + R0:g} − {R0:g} × {q[g - 1]:.3f}) = {q[g]:.3f}"
    share = f"Of 1,000 families, about {1000 * q[g]:,.0f} have died out by generation {g}."
    return f"{rule}. {share}", numbers


nb.play(
    draw_generation,
    range(len(q)),
    alt="A staircase climbs from 0 between a curve and the diagonal, up to where they first meet.",
    size=(5.6, 4.4),
)

# %% [markdown]
# The staircase is caught between the curve and the diagonal, and stops where they first meet. At a
# meeting, one more generation changes nothing: $q = f(q)$. For our hospital that says
# $q\,(3 - 2q) = 1$, a quadratic equation. It has two solutions, or **roots**: $q = 1/2$ and
# $q = 1$. They are the two black squares.
#
# Why can the chance not jump past $1/2$, and go on to 1? The curve rises, so a smaller input gives
# a smaller output. Putting in $1/2$ gives exactly $1/2$. So putting in anything less gives less:
# $f(0.49) = 0.495$, and $f(0.499) = 0.4995$. We start at 0, below $1/2$, and so we stay below it
# for ever. **The chance of dying out is the smaller root.**
#
# Why is 1 a root at all? If every family were sure to be gone by one generation, it would be sure
# to be gone by the next: $f(1) = 1$. But the staircase starts at 0, and never gets there.
#
# For any $R_0$, the equation $q = f(q)$ rearranges to $(q - 1)(R_0\,q - 1) = 0$. Its roots are 1
# and $1/R_0$.

# %% jupyter={"source_hidden": true}
# Prediction: below the threshold
nb.predict(
    "Change `R0 = 2` above to 0.8, and run that cell and the player. The staircase will head for",
    {
        "1": """
            The roots are 1 and 1.25, and now 1 is the smaller. The curve stays above the diagonal
            all the way to the corner. When $R_0 \\le 1$, every family dies out.
        """,
        "1.25": """
            That is $1/R_0$, and it is a root. But no chance exceeds 1, and the staircase stops at
            the first root that it meets.
        """,
        "0.56": """
            That is only the first stair, $1/1.8$: the chance that the founder infects nobody.
        """,
        "0.8": """
            $R_0$ is a mean number of cases, not a chance. Put 0.8 into the rule and out comes 0.86,
            so the staircase does not stop there.
        """,
    },
    answer="a",
)

# %% [markdown]
# ### More than one first case
#
# When $R_0 > 1$, then, **one family dies out with probability $1/R_0$**. For lesson 1's pupil, with
# $R_0 = 3$, that is one in three. It is the one in four that she infects nobody, plus the outbreaks
# that fizzle out a little later.
#
# Our hospital has two first cases, and both families must die out. They are independent, so the
# chance is $1/2 \times 1/2$. There is the one in four that we began with! With $I_0$ first cases,
#
# $$P(\text{early extinction}) \approx (1/R_0)^{I_0}.$$
#
# Let us test the formula on the whole chain. `replace` makes a copy of a model with new values.

# %%
first_cases = range(1, min(6, N) + 1)
simulated, exactly = [], []
for cases in first_cases:
    model = sis.replace(S=N - cases, I=cases)
    runs = cl.ensemble(model, times=[25], runs=2000, rng=cases)
    simulated.append(cl.Estimate(runs["I"][:, 0] == 0))
    exactly.append(cl.kolmogorov(model, times=[25]).marginal("I")[0, 0])

# %% jupyter={"source_hidden": true}
# Figure: dying out, by the number of first cases
ax = nb.axes("first cases I₀ (patients)", "chance of having died out")
look = dict(color=nb.colour("Q"), ecolor="indigo", label="simulated, with 95% error bars")
errors = [1.96 * died.error for died in simulated]
ax.bar(first_cases, [died.mean for died in simulated], yerr=errors, **look)
nb.plot_exact(ax, first_cases, exactly, marks=True)
one_family = (gamma + alpha) / beta if beta > gamma + alpha else 1
formula = [one_family**cases for cases in first_cases]
ax.plot(first_cases, formula, ":", color=nb.colour("I"), label="branching formula")
nb.show(ax, alt="The chance of dying out roughly halves with each first case, as the formula says.")

# %% [markdown]
# Each extra case roughly halves the chance of having died out by day 25. The formula is a little
# low: 0.25 for two cases, against an exact 0.264. With only 100 beds the families do get in each
# other's way, since some contacts are wasted on patients who are already infectious.
#
# All that is for $R_0 > 1$. When $R_0 \le 1$ the smaller root is 1, so every family dies out.
#
# ### And those that take off?
#
# From any state, a long run of recoveries could lead to 0, and 0 is never left. A chain with
# finitely many states meets that luck in the end. So in our model **extinction is certain, whatever
# $R_0$ is**. But from 50 cases, the mean wait for it is about 700,000 years.
#
# Take neither fact literally. No hospital keeps its rates for so long. And 0 is absorbing only
# because we assumed that no new patient ever brings the bacterium in. Exercise 6 drops that
# assumption.
#
# So there are two fates: early extinction, or a very long stay near the equilibrium. The ODE
# describes the second well. It does not describe the *average* hospital, which mixes both. On day
# 20 the mean is 36 cases, where the ODE says 50. [Lesson 4](04_kolmogorov.ipynb) looks into that
# gap.
#
# ### Try it
#
# Make all three predictions first, then test them with the sliders. On the left are 15 runs, and
# the ODE. On the right is the share of 400 runs that have died out, beside the exact chance. It
# rises quickly, and then levels off in a plateau.

# %% jupyter={"source_hidden": true}
# Prediction: shorter stays
nb.predict(
    r"Shorter stays raise $\alpha$ to 0.75, which makes $R_0 = 1$. Over a month, the runs will",
    {
        "stay near two cases, as each replaces itself": """
            A case replaces itself only on average. The count wanders, and once it touches 0 it
            cannot come back.
        """,
        "nearly all die out, some after a flare-up": """
            Over 98% are gone by day 30, so there is no plateau at a quarter. The ODE sinks gently,
            but single runs vanish quickly, or flare up first.
        """,
        "die out half the time, and take off otherwise": """
            Up and down are about equally likely at each move. But a run that goes up is not safe:
            there is no equilibrium above 0 to hold it.
        """,
    },
    answer="b",
)

# %% jupyter={"source_hidden": true}
# Prediction: a larger hospital
nb.predict(
    r"Put $\alpha$ back to 0.25, and raise $N$ to 400, still with two cases. Early extinction gets",
    {
        "much rarer, since chance averages out": """
            It averages out among many *cases*, so the runs that take off keep closer to the
            equilibrium. But two cases are still only two cases.
        """,
        "much commoner, since the cases are diluted": """
            Transmission is frequency-dependent, so each case still makes one contact a day.
        """,
        "hardly any rarer or commoner": """
            It goes from 0.26 to 0.25. There is no $N$ in $(1/R_0)^{I_0}$, and more beds only make
            that formula more accurate.
        """,
    },
    answer="c",
)

# %% jupyter={"source_hidden": true}
# Prediction: a small ward
nb.predict(
    "Now try $N = 10$, still with $R_0 = 2$. The chance of having died out will",
    {
        "climb well past a half": """
            The equilibrium is only five cases from 0, so a short run of luck ends even an outbreak
            that took off. Over three in four are gone by day 30.
        """,
        "level off at a quarter": """
            The formula needs plenty of susceptible people, and an equilibrium that is far from 0.
            A ward of ten has neither.
        """,
        "stay well below a quarter": """
            A small ward does fill sooner, but that makes nothing safe. More contacts are wasted,
            and 0 is never far away.
        """,
    },
    answer="a",
)


# %% jupyter={"source_hidden": true}
# Widget: the fates of a hospital
def draw_hospital(axes, beta, gamma, alpha, I0, N):
    model = sis.replace(S=N - I0, I=I0, N=N, beta=beta, gamma=gamma, alpha=alpha)
    days, R0 = np.linspace(0, 30, 121), beta / (gamma + alpha)
    I = cl.ensemble(model, days, runs=400, rng=1)["I"]
    left, right = axes

    shares, smooth = I[:15] / N, follow_ode(I0, 30, N, beta, gamma, alpha)[1][::25] / N
    nb.plot_runs(left, days, shares, color=nb.colour("I"))
    nb.plot_exact(left, days, smooth, linestyle="--", label="ODE")
    top = next(top for top in (0.08, 0.25, 0.75, 1.02) if top >= max(shares.max(), smooth.max()))
    left.set(xlabel="time (days)", ylabel="share infectious", ylim=(-0.02 * top, top))
    left.set(title=f"R₀ = {R0:.2f}")

    formula = cl.formulas.early_extinction(R0, I0=I0)
    gone = cl.kolmogorov(model, days).marginal("I")[:, 0]
    counted = np.mean(I == 0, axis=0)
    right.plot(days, counted, color=nb.colour("Q"), label="400 simulations")
    nb.plot_exact(right, days, gone)
    right.plot([0, 30], [formula, formula], ":", color="grey", label="branching formula")
    top = next(top for top in (0.02, 0.15, 0.4, 1.05) if top > max(gone[-1], counted[-1], formula))
    right.set(xlabel="time (days)", ylabel="chance of having died out", ylim=(-0.02 * top, top))
    right.set(title=f"by day 30: {gone[-1]:.3f}; formula: {formula:.3f}")


nb.explore(
    draw_hospital,
    alt="Random paths over the ODE, and the chance of having died out as time passes.",
    panels=2,
    beta=nb.slider(1.0, 0.2, 2.0, step=0.05, label="infection rate β (per day)"),
    gamma=nb.slider(0.25, 0.1, 1.0, step=0.05, label="recovery rate γ (per day)"),
    alpha=nb.slider(0.25, 0.0, 1.0, step=0.05, label="turnover rate α (per day)"),
    I0=nb.slider(2, 1, 10, label="first cases I₀"),
    N=nb.choice([10, 30, 100, 400], value=100, label="beds N"),
)

# %% [markdown]
# Watch the vertical scales, which change to fit. The gap between the blue and black curves is Monte
# Carlo error. The ODE is quick and easy to analyse, and the chain needs many runs. But **when any
# count is small, use the chain**.

# %% tags=["claims"]
_k = np.arange(200)
_infects = (2 / 3) ** _k / 3
assert np.allclose(_infects[:3], [1 / 3, 2 / 9, 4 / 27]) and np.isclose(_infects @ _k, 2)
assert np.allclose([_infects[2:].sum(), _infects[1:].sum()], [4 / 9, 2 / 3])
assert np.round(_infects[:3] / 3.0 ** _k[:3], 3).tolist() == [0.333, 0.074, 0.016]
assert np.allclose([_infects @ _q**_k for _q in q[:-1]], q[1:])  # the long sum and the short form
assert np.round(q[:5], 3).tolist() == [0, 0.333, 0.429, 0.467, 0.484] and 0.498 < q[-1] < 0.5
assert round(_infects @ 0.49**_k, 3) == 0.495 and round(_infects @ 0.499**_k, 4) == 0.4995
_cases = np.ones(20_000)
for _q in q[1:]:  # families whose cases each last an exponential time, with one contact a day
    _cases = _rng.poisson(_rng.gamma(_cases, 2))
    assert abs(np.mean(_cases == 0) - _q) < 4 * np.sqrt(0.25 / 20_000)
assert np.allclose(np.sort(np.roots([0.8, -1.8, 1])), [1, 1.25]) and round(1 / 1.8, 2) == 0.56
assert round(1 / (1.8 - 0.8 * 0.8), 2) == 0.86
assert np.diff(q[:5]).round(3).tolist() == [0.333, 0.095, 0.038, 0.017]
assert np.all(exactly > 0.5 ** np.array(first_cases)) and round(exactly[1], 3) == 0.264
assert np.all(abs(np.divide(exactly[1:], exactly[:-1]) - 0.5) < 0.1)
assert all(abs(_s.mean - _e) < 4 * _s.error for _s, _e in zip(simulated, exactly, strict=True))
assert round(cl.mean_extinction_time(sis.replace(S=50, I=50)) / 365, -5) == 700_000
assert round(cl.kolmogorov(sis, [20]).mean("I")[0]) == 36 and round(ode[2000]) == 50
_changed = [sis.replace(alpha=0.75), sis.replace(N=400, S=398), sis.replace(N=10, S=8)]
_gone = [cl.kolmogorov(_model, [30]).marginal("I")[0, 0] for _model in _changed]
assert _gone[0] > 0.98 and round(_gone[1], 2) == 0.25 and _gone[2] > 0.75

# %% [markdown]
# ## Going further
#
# ### The same $R_0$, and other odds
#
# The answer $1/R_0$ came from our table of how many one case infects, which is called the
# **offspring distribution**. That table came from exponential waits. A real infection may have
# another, but the method still works: put its chances into the long sum for $f$.
#
# Here are two more with a mean of 2. In the first, every case infects 1, 2 or 3 people. In the
# second, nine cases in ten infect nobody, and the tenth infects 20. That is **superspreading**.

# %% jupyter={"source_hidden": true}
# Prediction: superspreading
nb.predict(
    "With that superspreading, the chance that one case's family dies out is",
    {
        "a half, since $R_0$ is still 2": """
            The mean does not settle it. Nine founders in ten infect nobody, so the chance is at
            least 0.9.
        """,
        "lower, since one event can start 20 families": """
            That makes the outbreaks that do start explosive. But most families never have such an
            event.
        """,
        "higher, since most cases are dead ends": """
            It is 0.92. Most introductions come to nothing, and the rest start with a bang. At the
            other extreme, if every case infects someone, a family can never die out.
        """,
    },
    answer="c",
)


# %%
def chance_of_dying_out(offspring):
    """Apply the rule f many times. `offspring` maps each number infected to its chance."""
    q = 0.0
    for _ in range(1000):
        terms = [chance * q**infected for infected, chance in offspring.items()]
        q = sum(terms)
    return round(q, 3)


print("1, 2 or 3 each:", chance_of_dying_out({1: 0.25, 2: 0.5, 3: 0.25}))
print("superspreading:", chance_of_dying_out({0: 0.9, 20: 0.1}))

# %% [markdown]
# All three infections have $R_0 = 2$, and their chances of dying out are far apart. So $R_0$ says
# whether an outbreak *can* take off, but not how often it will.
#
# ### A formula for the ODE
#
# Our ODE is the **logistic equation** of population growth, and it is one of the few that can be
# solved on paper. While nearly everyone is susceptible, $I$ grows like $e^{rt}$, with the **growth
# rate** $r = \beta - \gamma - \alpha$. In our hospital $r = 0.5$ per day. That is the first
# analyst's 65% a day, since $e^{0.5} = 1.65$. The **doubling time** is $\ln(2)/r = 1.4$ days.
#
# The whole solution is that early growth, divided by a brake that tightens as cases build up:
#
# $$I(t) = \frac{I_0\,e^{rt}}{1 + \dfrac{\beta I_0}{N}\,\dfrac{e^{rt} - 1}{r}}.$$
#
# If $r = 0$, put $t$ in place of the last fraction. On day 10, unchecked growth would give 297
# cases, and the brake is 6.9. That leaves 43, which agrees with the curve from `follow_ode`.

# %% tags=["claims"]
assert chance_of_dying_out(dict(enumerate(_infects))) == 0.5
assert chance_of_dying_out({1: 0.25, 2: 0.5, 3: 0.25}) == 0
assert round(chance_of_dying_out({0: 0.9, 20: 0.1}), 2) == 0.92
assert round(np.exp(0.5), 2) == 1.65 and round(np.log(2) / 0.5, 1) == 1.4
_logistic = 2 * np.exp(0.5 * ode_times) / (1 + 0.02 * (np.exp(0.5 * ode_times) - 1) / 0.5)
assert np.allclose(cl.solve(sis, ode_times)["I"], _logistic) and round(_logistic[1000], 1) == 43
assert round(2 * np.exp(5)) == 297 and round(2 * np.exp(5) / _logistic[1000], 1) == 6.9
assert round(ode[1000]) == 43
assert np.allclose(cl.solve(sis.replace(alpha=0.75), ode_times)["I"], 2 / (1 + 0.02 * ode_times))

# %% tags=["claims"]
# The numbers in the exercises and their explanations.
assert round(follow_ode(1, 100, 300, 0.9, 1 / 5, 1 / 10)[1][-1]) == 200
assert np.isclose(total[2], 2.96) and round(np.exp(-total[2] / 2), 3) == 0.228
assert round(0.5**10, 3) == 0.001


def _open_ward(beta, c):
    flows = {
        "infection": ("S -> I", f"{beta} * S * I / 20"),
        "recovery": ("I -> S", "0.1 * I"),
        "carrier in": ("S -> I", f"0.2 * {c} * S"),
        "carrier out": ("I -> S", f"0.2 * (1 - {c}) * I"),
    }
    return cl.kolmogorov(cl.Model({"S": 20, "I": 0}, {}, flows), [500]).marginal("I")[0, 0]


_free = [_open_ward(0.25, 0.05), _open_ward(0.125, 0.05), _open_ward(0.25, 0.025)]
assert np.round(_free, 2).tolist() == [0.31, 0.43, 0.55] and round(0.25 / 0.3, 2) == 0.83

# %% [markdown]
# ## What to remember
#
# - A mechanistic model says how infection happens, so it can say what a change would do.
# - One set of rates gives three models: an ODE, a chain in steps, and a chain in continuous time.
# - In the ODE, $R_0 = \beta/(\gamma + \alpha)$ decides the ending: the infection fades, or settles
#   at $N(1 - 1/R_0)$.
# - A chain in steps needs $(b_i + d_i)\,\Delta t \le 1$ in every state. In continuous time, the
#   wait is exponential with the rate $b_i + d_i$.
# - Zero is absorbing. Even when $R_0 > 1$, an infection dies out early with probability about
#   $(1/R_0)^{I_0}$. That formula leans on our exponential waits. When $R_0 \le 1$, every family of
#   infections dies out.
#
# Our event-by-event method is Gillespie's algorithm. [Lesson 3](03_gillespie_sir.ipynb) applies it
# to an infection that leaves people immune.
#
# ## References
#
# - R. Ávila-Pozos, R. R. Jiménez-Munguía and R. Temoltzi-Ávila (2019). Modelos estocásticos en
#   epidemiología. *Pädi* 12, 95–101. The three SIS models, and the values used here.
# - M. Gamboa Pérez (2024). *Estudio de la evolución de procesos epidémicos mediante simulación: los
#   modelos SIR y SIS estocásticos*, section 1. Universidad Complutense de Madrid. Compartmental
#   models, and SIS as a birth and death process.
# - M. Begon and others (2002). [A clarification of transmission terms in host-microparasite models:
#   numbers, densities and areas](https://doi.org/10.1017/S0950268802007148). *Epidemiology and
#   Infection* 129, 147–153. Further reading on frequency and density dependence.
#
# ## Exercises
#
# Run the next cell first. Then replace each `...`, run your answer, and run the check below it.

# %% nbgrader={"grade": false, "grade_id": "exercises", "locked": true, "schema_version": 3, "solution": false}
from course_lib import notebook as nb

exercises = nb.exercises("02_sis_ctmc")

# %% [markdown]
# ### 1. Where does it settle?
#
# A hospital has 300 beds and $\beta = 0.9$ per day. Recovery takes 5 days on average, and
# patients stay for 10 days on average, infectious or not. How many are infectious at the ODE's
# endemic equilibrium? Round to a whole number, or give an expression.

# %% nbgrader={"grade": false, "grade_id": "equilibrium-answer", "locked": false, "schema_version": 3, "solution": true}
settles_at = ...

# %% nbgrader={"grade": true, "grade_id": "equilibrium", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("equilibrium")

# %% [markdown]
# ### 2. A quiet night
#
# In the lesson's hospital ($N = 100$, $\beta = 1$, $\gamma = \alpha = 0.25$), two patients are
# infectious. In continuous time, what is the chance that the count does not move at all in the next
# half day? Give three decimals, or an expression.

# %% nbgrader={"grade": false, "grade_id": "quiet_night-answer", "locked": false, "schema_version": 3, "solution": true}
chance_of_quiet = ...

# %% nbgrader={"grade": true, "grade_id": "quiet_night", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("quiet_night")

# %% [markdown]
# ### 3. The longest step
#
# Return the largest $\Delta t$ for which the discrete-time chain has valid probabilities in every
# state. You may call the lesson's `rates`.


# %% nbgrader={"grade": false, "grade_id": "longest_step-answer", "locked": false, "schema_version": 3, "solution": true}
def longest_step(N, beta, gamma, alpha):
    up, down = ..., ...
    return ...


# %% nbgrader={"grade": true, "grade_id": "longest_step", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("longest_step")

# %% [markdown]
# ### 4. Find the fault
#
# This function should take one step of the discrete-time chain from the state `i`, whose rates are
# `b` and `d`. But with it, an infection with $R_0 = 2$ never dies out early. Mend it.


# %% nbgrader={"grade": false, "grade_id": "one_step-answer", "locked": false, "schema_version": 3, "solution": true}
def one_step(i, b, d, dt, rng):
    u = rng.random()
    if u < b * dt:
        return i + 1
    if u < d * dt:
        return i - 1
    return i


# %% nbgrader={"grade": true, "grade_id": "one_step", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("one_step")

# %% [markdown]
# ### 5. Is it over yet?
#
# Given a transition matrix `P`, return the exact probability that a chain started from `I0` cases
# has died out within `steps` steps.


# %% nbgrader={"grade": false, "grade_id": "over_yet-answer", "locked": false, "schema_version": 3, "solution": true}
def chance_over(P, I0, steps):
    p = np.zeros(len(P))
    ...
    return ...


# %% nbgrader={"grade": true, "grade_id": "over_yet", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("over_yet")

# %% [markdown]
# ### 6. Build a ward with an open door
#
# In a real hospital, some new patients already carry the bacterium. Build that chain from nothing,
# in four steps, and set its simulator beside its exact answer.
#
# Infection and recovery are as in the lesson, and every patient still leaves at the rate $\alpha$.
# But the newcomer who takes the bed is infectious with probability $c$, and otherwise susceptible.
#
# **Step 1: the rates.** Write `open_rates(N, beta, gamma, alpha, c)`. Like the lesson's `rates`, it
# returns two arrays, `up` and `down`, for the states 0 to `N`. There are four kinds of swap at a
# bed: the leaver may be S or I, and so may the newcomer. Which of them change the count?

# %% nbgrader={"grade": false, "grade_id": "open_rates-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `open_rates` here.

# %% nbgrader={"grade": true, "grade_id": "open_rates", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("open_rates")

# %% [markdown]
# **Step 2: the simulator.** This infection never dies out for good, so we ask how the ward spends
# its time. Write `days_in_states(I0, t_end, up, down, rng)`, which runs the chain once, event by
# event, from the state `I0` until the time `t_end`. It returns an array as long as `up`, whose
# entry `i` is the total time spent in state `i`. You may assume that no state is absorbing. Leave
# `up` and `down` unchanged.
#
# For example, a ward of two beds starts at 0, goes up at time 1.5, and comes down at time 2. If
# nothing more happens before `t_end = 3`, the result is `[2.5, 0.5, 0]`.

# %% nbgrader={"grade": false, "grade_id": "days_in_states-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `days_in_states` here.

# %% nbgrader={"grade": true, "grade_id": "days_in_states", "locked": true, "points": 3, "schema_version": 3, "solution": false}
exercises.check("days_in_states")

# %% [markdown]
# **Step 3: the exact answer.** Let $p_i$ be the share of its time that the chain spends in state
# $i$, in the long run. It goes up from $i$ to $i + 1$ on average $p_i\,b_i$ times a day. It cannot
# do that twice without coming back down in between, so the traffic each way must balance:
#
# $$p_i\,b_i = p_{i+1}\,d_{i+1}.$$
#
# For example, if $b_0 = 1$ and $d_1 = 4$, then $p_1$ is a quarter of $p_0$. If those are the only
# two states, their shares are 0.8 and 0.2, since shares add up to 1. Write `long_run(up, down)`,
# which returns the array of all the $p_i$, with no random numbers. Use the balance, since a chain
# may take very many steps to settle. Leave `up` and `down` unchanged.

# %% nbgrader={"grade": false, "grade_id": "long_run-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `long_run` here.

# %% nbgrader={"grade": true, "grade_id": "long_run", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("long_run")

# %% [markdown]
# **Step 4: both routes.** A ward of 20 beds has $\beta = 0.25$, $\gamma = 0.1$ and $\alpha = 0.2$
# per day. Its manager says: "Our $R_0$ is only 0.83, so we should nearly always be free of it." But
# one new patient in twenty is a carrier. For what share of the time is nobody infectious?
#
# Find `free_simulated` from one run of 50,000 days that starts at 0, and `free_exact` from step 3.
# Any seed will do. Do not round them. Print both, and compare them.

# %% nbgrader={"grade": false, "grade_id": "time_free-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `free_simulated` and `free_exact` here.

# %% nbgrader={"grade": true, "grade_id": "time_free", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("time_free")

# %% [markdown]
# ### 7. Did the new soap work?
#
# The bacterium, with $R_0 = 2$, is brought into two similar hospitals by one patient each. In the
# first it becomes endemic. The second uses a new soap, and there it is gone within a week. The
# maker says that this proves the soap brings $R_0$ below 1. In a few sentences, say how strong the
# evidence is, and what would be more convincing.

# %% [markdown] nbgrader={"grade": true, "grade_id": "new_soap", "locked": false, "points": 2, "schema_version": 3, "solution": true}
# *Write your answer here.*

# %%
exercises.check("new_soap")
