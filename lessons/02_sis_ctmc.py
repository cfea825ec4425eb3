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
# each carrier would pass it to two others on average: in symbols, $R_0 = 2$. Two become four, four
# become eight: surely it is here to stay? The classic equations say yes. Yet about one such
# hospital in four will be rid of it within days, having done nothing at all.
#
# **You will be able to** turn a story about an infection into a model; find its threshold; simulate
# it as a Markov chain, in steps and in continuous time; and work out its chance of dying out.
#
# **Before you start** you need the exponential waits and the race between clocks of
# [lesson 1](01_inverse_transform.ipynb), and to know what a derivative and a matrix are.
#
# **Time:** about an hour, plus the exercises.

# %%
import numpy as np

import course_lib as cl
from course_lib import notebook as nb

nb.use_style()

# %% [markdown]
# ## People in compartments
#
# Bacteria, viruses, fungi and parasites travel by air, water, food and insect bites, and from
# mother to child. We study those that pass directly between people: by touch, by a cough, through
# sex or in blood. The route decides what counts as a contact, and so whether soap, a mask or a
# condom will prevent it. We can seldom experiment on an epidemic, so we experiment on a model, as
# Daniel Bernoulli did for smallpox in 1760.
#
# A *statistical* model describes the pattern in one set of data, and needs plenty of them. Ours
# describe how infection happens, so they can also say what a change would do. An *individual-based*
# model follows every person, with their own contacts and behaviour. A **compartmental model** only
# counts how many are at each stage, such as **susceptible** (S) or **infectious** (I). Its name
# spells those stages:
#
# | Model | After infection, a person | Example |
# |---|---|---|
# | SI | stays infectious | herpes |
# | SIS | recovers, and can catch it again | gonorrhoea, head lice |
# | SIR | recovers (R), and is immune | influenza, within one season |
# | SEIR | is first exposed (E), infected but not yet infectious | measles |
#
# Our bacterium leaves no immunity, so we use SIS. There are always $N = S + I$ patients, all alike
# and mixing equally, and three things can happen.
#
# - **Infection.** Each infectious patient makes $\beta$ contacts a day that would pass it on, and a
#   share $S/N$ are with someone susceptible. That makes $\beta S I/N$ infections a day. A rate
#   proportional to the product $SI$ is called **mass action**.
# - **Recovery.** Each recovers at the rate $\gamma$, which makes $\gamma I$ a day.
# - **Turnover.** Each patient leaves at the rate $\alpha$, and a susceptible newcomer takes the
#   bed. (In a town, these are deaths and births.) That changes the counts only when the leaver is
#   infectious: $\alpha I$ times a day.
#
# So when $i$ are infectious, the count goes up and down at the rates
#
# $$b_i = \frac{\beta\,i\,(N - i)}{N}, \qquad d_i = (\gamma + \alpha)\,i .$$
#
# Our hospital has $\beta = 1$ and $\gamma = \alpha = 0.25$ per day. For comparison, a second one
# treats and discharges twice as fast: $\gamma = \alpha = 0.5$.


# %%
def rates(N, beta, gamma, alpha):
    """Return two arrays: the rates of going up and down from i = 0, 1, ..., N."""
    i = np.arange(N + 1)
    return beta * i * (N - i) / N, (gamma + alpha) * i


up, down = rates(N=100, beta=1, gamma=0.25, alpha=0.25)
faster = rates(N=100, beta=1, gamma=0.5, alpha=0.5)
print(f"With 2 infectious: up {up[2]} and down {down[2]} per day")

# %% [markdown]
# There are two ways to read these rates. A **deterministic** model takes them as what *will*
# happen, and gives one future. A **stochastic** model takes them as chances, and gives many.
#
# ## The deterministic model
#
# Let $I$ vary smoothly, at the rate up minus the rate down. This is an ordinary differential
# equation, or **ODE**:
#
# $$\frac{dI}{dt} = \frac{\beta I (N - I)}{N} - (\gamma + \alpha) I
# = \beta I \left(1 - \frac{1}{R_0} - \frac{I}{N}\right),
# \qquad R_0 = \frac{\beta}{\gamma + \alpha}.$$
#
# A case lasts $1/(\gamma + \alpha)$ days on average, making $\beta$ contacts a day. So $R_0$, the
# **basic reproduction number**, is how many people one case infects when everyone else is
# susceptible. It belongs to the setting as much as to the germ: it is 2 in our hospital, and 1 in
# the faster one.
#
# > **Threshold theorem.** Start with any $I_0 > 0$ infectious. If $R_0 \le 1$, then $I \to 0$. If
# > $R_0 > 1$, then $(S, I)$ tends to the **endemic equilibrium**
# > $\big(N/R_0,\ N(1 - 1/R_0)\big)$.
#
# An **equilibrium** is a state that does not change, and **endemic** means that the infection
# persists. The proof is in the last bracket of the ODE, which gives $dI/dt$ its sign. If
# $R_0 \le 1$ it is negative, so $I$ keeps falling. Otherwise it is positive below the equilibrium
# and negative above, so $I$ is pushed there from either side. That is why hygiene and treatment aim
# to bring $R_0$ below 1. (A vaccine works differently, by leaving fewer to infect: see
# [lesson 9](09_vaccination_and_control.ipynb).)
#
# This is the *logistic* equation of population growth, and it has a formula for its solution, which
# we quote only to draw it. With the early growth rate $r = \beta - \gamma - \alpha$,
#
# $$I(t) = \frac{I_0\,e^{rt}}{1 + \beta I_0\,g(t)/N}, \qquad
# g(t) = \frac{e^{rt} - 1}{r}, \text{ or } t \text{ if } r = 0.$$


# %%
def logistic(t, I0, N, beta, gamma, alpha):
    r = beta - gamma - alpha
    g = (np.exp(r * t) - 1) / r if r != 0 else t
    return I0 * np.exp(r * t) / (1 + beta * I0 * g / N)


days = np.linspace(0, 25, 251)
ode = {1: logistic(days, 2, 100, 1, 0.5, 0.5), 2: logistic(days, 2, 100, 1, 0.25, 0.25)}
assert ode[1][-1] < 2 and round(ode[2][-1]) == 50

# %%
left, right = nb.panels(2)
left.plot(up, color=nb.colour("I"), label="up")
left.plot(down, color=nb.colour("S"), label="down, R₀ = 2")
left.plot(faster[1], color=nb.colour("S"), linestyle="--", label="down, R₀ = 1")
left.set(xlabel="infectious, i (patients)", ylabel="rate (per day)", ylim=(0, 55))
for I0 in [2, 30, 90]:
    nb.plot_exact(right, days, logistic(days, I0, 100, 1, 0.25, 0.25), label="ODE, R₀ = 2")
    nb.plot_exact(right, days, logistic(days, I0, 100, 1, 0.5, 0.5), ls="--", label="ODE, R₀ = 1")
right.set(xlabel="time (days)", ylabel="infectious (patients)")
nb.show(
    left, alt="At R0 = 2 the rates cross at 50, where all solutions settle. At R0 = 1 all fall."
)

# %% [markdown]
# At $R_0 = 2$ the two rates balance at 50 patients (left), and every solution settles there
# (right). At $R_0 = 1$ down always beats up. But the ODE lets 2 patients become 2.1, and real
# patients come whole.
#
# ## A chain in discrete time
#
# Now let $I$ be a random whole number, the **state**. Take a step $\Delta t$ so short that we can
# ignore the chance of two events in it. From state $i$:
#
# | Next state | Probability |
# |---|---|
# | $i + 1$ | $b_i\,\Delta t$ |
# | $i - 1$ | $d_i\,\Delta t$ |
# | $i$ | $1 - (b_i + d_i)\,\Delta t$ |
#
# These depend on the present state, and not on the path that led to it. That is the **Markov
# property**, and a process that has it is a **Markov chain**. This one is a **discrete-time**
# Markov chain, or DTMC.
#
# The last probability must not be negative in any state, which puts a bound on the step:
#
# $$\Delta t \le \frac{1}{\max_i\,(b_i + d_i)}.$$

# %%
total = up + down
print(f"The busiest state is i = {total.argmax()}, with {total.max()} events a day.")
assert (total.argmax(), total.max()) == (75, 56.25)

# %% [markdown]
# So $\Delta t$ may be at most $1/56.25$ days, about 26 minutes. We take 0.01 days. To simulate a
# step, draw from the table as in lesson 1: lay the probabilities end to end, and see where one
# uniform number $U$ falls.


# %%
def simulate_steps(I0, steps, dt, up, down, rng):
    """Return the state at the times 0, dt, 2 dt, ..."""
    i, path = I0, [I0]
    for u in rng.random(steps):
        if u < up[i] * dt:
            i += 1
        elif u < (up[i] + down[i]) * dt:
            i -= 1
        path.append(i)
    return np.array(path)


rng = np.random.default_rng(1)
simulate_steps(2, 100, 0.01, up, down, rng)

# %% [markdown]
# That is one day. In most steps, nothing happens.
#
# ### The transition matrix
#
# Collect the probabilities in a matrix $P$, whose entry in row $i$ and column $j$ is the chance of
# stepping from $i$ to $j$. This is the **transition matrix**. Only neighbours can be reached, so
# just three diagonals are filled: $P$ is **tridiagonal**. Here it is for a ward of four beds.
# `np.diag(v, k)` lays the values `v` along the diagonal $k$ places above the main one.


# %%
def transition_matrix(dt, up, down):
    stay = 1 - (up + down) * dt
    return np.diag(stay) + np.diag(up[:-1] * dt, 1) + np.diag(down[1:] * dt, -1)


ward_up, ward_down = rates(N=4, beta=1, gamma=0.25, alpha=0.25)
ward = transition_matrix(0.1, ward_up, ward_down)
assert np.allclose(ward.sum(axis=1), 1)
print(ward)

# %% [markdown]
# Each row adds up to 1. The last, with everyone infectious, can only stay or step back: that state
# is **reflecting**. The first row never leaves 0. Keep an eye on that.
#
# The matrix gives a second route, with no random numbers. Let $p_i(t)$ be the probability of state
# $i$ at time $t$. To be at $i$ after a step, the chain must come up, come down or stay:
#
# $$p_i(t + \Delta t) = p_{i-1}(t)\,b_{i-1}\Delta t + p_{i+1}(t)\,d_{i+1}\Delta t
# + p_i(t)\,\big[1 - (b_i + d_i)\Delta t\big].$$
#
# With the $p_i$ in a row vector, this says $p(t + \Delta t) = p(t)\,P$. After $k$ steps,
# $p = p(0)\,P^k$. Python writes the matrix product as `@`. Between two vectors it multiplies them
# entry by entry and adds up, so `p @ np.arange(101)` is the mean, $\sum_i i\,p_i$.

# %%
P = transition_matrix(0.01, up, down)
p = np.zeros(101)
p[2] = 1  # we are certain to start with 2
for _ in range(1000):
    p = p @ P
assert round(p[0], 2) == 0.26 and round(p[0] / p[1:].max()) == 10

on_day_10 = [simulate_steps(2, 1000, 0.01, up, down, rng)[-1] for _ in range(2000)]
assert abs(np.mean(on_day_10) - p @ np.arange(101)) < 4 * np.std(on_day_10) / np.sqrt(2000)
ax = nb.axes("infectious on day 10 (patients)", "probability (log scale)", yscale="log")
nb.plot_frequencies(ax, on_day_10, p[:71], label="2,000 simulations")
ax.set(ylim=(3e-4, 0.5))
nb.show(ax, alt="Simulated and exact probabilities agree: a spike at 0, and a hump near 44.")

# %% [markdown]
# The routes agree to within Monte Carlo error. Most hospitals are in the hump, on their way to the
# equilibrium. But 26% are in the spike at 0, of which the ODE gave no hint. (On this **log scale**
# each labelled tick is ten times the one below, so the spike is ten times as tall as the hump.)
#
# ## The chain in continuous time
#
# The step was our invention, so let it shrink to nothing. The chance of going up is then
# $b_i\,\Delta t + o(\Delta t)$, and likewise down, where $o(\Delta t)$ stands for anything that
# vanishes faster than $\Delta t$, such as the chance of two events. The limit is a
# **continuous-time Markov chain**, or CTMC. One that moves only to its neighbours is a **birth and
# death process**: here an infection is a "birth", hence $b_i$ and $d_i$.
#
# $$0 \;\overset{d_1}{\longleftarrow}\; 1
# \;\underset{b_1}{\overset{d_2}{\leftrightarrows}}\; 2
# \;\underset{b_2}{\overset{d_3}{\leftrightarrows}}\; \cdots
# \;\underset{b_{N-1}}{\overset{d_N}{\leftrightarrows}}\; N$$
#
# We cannot take infinitely many steps. Instead we ask how long the chain stays put. Let $G(t)$ be
# the chance that it is still waiting in state $i$ after a time $t$. To wait a little longer, it
# must get through one more step:
#
# $$G(t + \Delta t) = G(t)\,\big[1 - (b_i + d_i)\Delta t\big] + o(\Delta t).$$
#
# Subtract $G(t)$, divide by $\Delta t$ and take the limit: $G' = -(b_i + d_i)\,G$. Since
# $G(0) = 1$,
#
# $$G(t) = e^{-(b_i + d_i)\,t}.$$
#
# The wait is exponential, the one distribution without memory, just as the Markov property demands.
# It is lesson 1's race between two clocks, with rates $b_i$ and $d_i$, and each wins in proportion
# to its rate. So we can leap over all the empty steps.
#
# 1. Draw a uniform $U_1$, and wait for $-\ln(1 - U_1)/(b_i + d_i)$.
# 2. If that passes the end of the run, stop.
# 3. Draw $U_2$. Go up if $U_2 < b_i/(b_i + d_i)$, and otherwise down.
# 4. If $i > 0$, go back to step 1.


# %%
def simulate_events(I0, t_end, up, down, rng):
    """Return the times of the events up to t_end, and the state after each."""
    t, i = 0.0, I0
    times, states = [t], [i]
    while i > 0:
        t += -np.log(1 - rng.random()) / (up[i] + down[i])
        if t > t_end:
            break
        i += 1 if rng.random() < up[i] / (up[i] + down[i]) else -1
        times.append(t)
        states.append(i)
    return np.array(times), np.array(states)


# %% [markdown]
# Do the two chains agree? Look at the waits in state 50, where the total rate is $25 + 25 = 50$ a
# day, and at the share of runs that have died out by day 10.

# %%
times, states = simulate_events(50, 2000, up, down, rng)
waits = np.diff(times)[states[:-1] == 50]  # the gaps that began in state 50
assert abs(waits.mean() - 1 / 50) < 4 * waits.std() / np.sqrt(waits.size)

left, right = nb.panels(2)
for dt, colour in [(0.016, "grey"), (0.004, "indigo")]:
    k = np.arange(round(0.08 / dt) + 1)
    left.step(k * dt, (1 - 50 * dt) ** k, where="post", color=colour, label=f"steps of {dt} days")
t = np.linspace(0, 0.08, 100)
nb.plot_exact(left, t, np.exp(-50 * t))
left.set(xlabel="wait (days)", ylabel="chance of still waiting, G")
nb.plot_histogram(right, waits, np.linspace(0, 0.08, 17), exact=lambda t: 50 * np.exp(-50 * t))
right.set(xlabel="wait (days)", ylabel="density (per day)")
nb.show(
    left, alt="Finer staircases approach the exponential curve, which the simulated waits follow."
)

# %%
over = np.array([simulate_events(2, 10, up, down, rng)[1][-1] == 0 for _ in range(2000)])
error = over.std() / np.sqrt(over.size)
print(f"event by event {over.mean():.3f} ± {error:.3f}; transition matrix {p[0]:.3f}")
assert abs(over.mean() - p[0]) < 4 * error

# %% [markdown]
# They do. Shorter steps close in on the exponential, and the event-by-event runs die out as often
# as the matrix says. Here are both chains in both hospitals, each run starting from two cases.


# %%
def draw_path(ax, times, states):
    last = np.argmin(states) if states[-1] == 0 else len(states) - 1  # the first 0, if any
    look = dict(where="post", color=nb.colour("I"), linewidth=0.7, alpha=0.7)
    ax.step(times[: last + 1], states[: last + 1], label="12 simulations", **look)
    if states[last] == 0:
        ax.plot(times[last], 0, "x", color="indigo", label="died out")


# %%
panels = nb.panels(2, rows=2, sharex=True, sharey="row")
for (left, right), R0, (b, d) in zip(panels, [1, 2], [faster, (up, down)], strict=True):
    for _ in range(12):
        draw_path(left, 0.01 * np.arange(2501), simulate_steps(2, 2500, 0.01, b, d, rng))
        draw_path(right, *simulate_events(2, 25, b, d, rng))
    for ax, chain in [(left, "discrete time"), (right, "continuous time")]:
        nb.plot_exact(ax, days, ode[R0], label="ODE")
        ax.set(xlabel="time (days)", ylabel="infectious (patients)", title=f"R₀ = {R0}, {chain}")
        ax.locator_params(integer=True)
nb.show(
    ax, alt="At R0 = 1 paths flare and die. At R0 = 2 some die early; the rest wander about 50."
)

# %% [markdown]
# Left and right behave alike. At $R_0 = 1$ (note the scale) the ODE sinks gently, while random
# paths vanish quickly, or flare up first. At $R_0 = 2$ most paths climb and then wander about the
# equilibrium. The others, marked by crosses, are gone within days.
#
# ## Dying out
#
# In state 0 both rates are 0: there is nobody to catch it from. The state is **absorbing**. From
# any other state, a run of recoveries could lead there, and a chain with finitely many states will
# meet that luck in the end. So **extinction is certain, whatever $R_0$ is**. The question is when.
#
# The danger is greatest at the start. While nearly everyone is susceptible, each case founds its
# own family of infections (those it infects, those they infect, and so on), independently of the
# others: a **branching process**. Let $q$ be the chance that one family dies out. Its founder's
# first event is an infection with probability $\beta/(\beta + \gamma + \alpha) = R_0/(R_0 + 1)$,
# and then *two* families must die out: the new case's and the founder's, whose clocks have no
# memory. That has probability $q^2$. Otherwise the founder recovers or leaves, and it is over at
# once. So
#
# $$q = \frac{1}{R_0 + 1} + \frac{R_0}{R_0 + 1}\,q^2 .$$
#
# This rearranges to $(q - 1)(R_0\,q - 1) = 0$, so $q$ is 1 or $1/R_0$. Which? The chance of dying
# out within one round of events, then two, then three, is found by starting from $q = 0$ and
# applying the right-hand side again and again. It climbs to the smaller root, and cannot pass it.
#
# All $I_0$ families must fail, so when $R_0 > 1$,
#
# $$P(\text{early extinction}) \approx (1/R_0)^{I_0}.$$
#
# For our hospital that is $(1/2)^2$: the one in four that we began with. For lesson 1's pupil, with
# $R_0 = 3$, it is one in three: the one in four that she infects nobody, plus the outbreaks that
# fizzle out a little later. To test the formula we want many more runs, so it is time to meet the
# library.
#
# ### The same for any model
#
# A `cl.Model` has the compartments' starting counts, the parameters, and the **flows**. Each flow
# is an arrow and its total rate. The model draws its own diagram and writes its own ODE.

# %%
sis = cl.Model(
    initial={"S": 98, "I": 2},
    parameters={"beta": 1, "gamma": 0.25, "alpha": 0.25, "N": 100},
    flows={
        "infection": ("S -> I", "beta * S * I / N"),
        "recovery": ("I -> S", "gamma * I"),
        "turnover": ("I -> S", "alpha * I"),
    },
)
sis

# %% [markdown]
# That one definition drives every method. `cl.solve` solves the ODE. `cl.ensemble` simulates many
# runs, event by event or in steps, and gives a row for each run and a column for each time, so
# `[:, 0]` picks every run at the first time. `cl.kolmogorov` gives the exact $p_i(t)$ in continuous
# time; take it on trust until [lesson 4](04_kolmogorov.ipynb). `cl.Estimate` is a mean $\pm$ its
# standard error.

# %%
assert np.allclose(cl.solve(sis, days)["I"], ode[2])

by_events = cl.ensemble(sis, times=[10], runs=10_000, rng=1)
by_steps = cl.ensemble(sis, times=[10], runs=10_000, rng=2, method="dtmc", dt=0.01)
exact = cl.kolmogorov(sis, times=[10]).marginal("I")[0]  # entry i is P(I = i) on day 10

print("died out by day 10, event by event:", cl.Estimate(by_events["I"][:, 0] == 0))
print("                    in steps:      ", cl.Estimate(by_steps["I"][:, 0] == 0))
print(f"                    exact:          {exact[0]:.4f}")
assert round(exact[0], 4) == 0.2608

# %% [markdown]
# Now vary the number of first cases. `replace` makes a copy of a model with new values.

# %%
first_cases, simulated, errors, exactly = np.arange(1, 7), [], [], []
for I0 in first_cases:
    model = sis.replace(S=100 - I0, I=I0)
    died = cl.Estimate(cl.ensemble(model, [25], runs=4000, rng=rng)["I"][:, 0] == 0)
    simulated.append(died.mean)
    errors.append(1.96 * died.error)
    exactly.append(cl.kolmogorov(model, [25]).marginal("I")[0, 0])
assert np.all(exactly > 0.5**first_cases) and round(exactly[1], 3) == 0.264

ax = nb.axes("first cases I₀ (patients)", "chance of dying out by day 25")
look = dict(color="skyblue", ecolor="indigo", label="simulated, with 95% error bars")
ax.bar(first_cases, simulated, yerr=errors, **look)
nb.plot_exact(ax, first_cases, exactly, marks=True)
ax.plot(first_cases, 0.5**first_cases, ":", color="grey", label="branching formula")
nb.show(ax, alt="The chance of dying out roughly halves with each first case, as the formula says.")

# %% [markdown]
# Each extra case roughly halves the chance. The formula is a little low (0.25 for two cases,
# against 0.264), because with only 100 beds some contacts are wasted on patients who are already
# infectious.
#
# And the runs that take off? They must die out too, but from 50 cases the run of luck is so
# unlikely that the mean wait is about 700,000 years. The ODE's equilibrium describes them well.
# It does not describe the *average* hospital, which mixes both fates: on day 20 the mean
# $\sum_i i\,p_i(t)$ is 36, where the ODE says 50. Lesson 4 shows why the SIS mean lies
# below the ODE.

# %%
years = cl.mean_extinction_time(sis.replace(S=50, I=50)) / 365
mean = cl.kolmogorov(sis, [20]).marginal("I")[0] @ np.arange(101)
print(f"mean time to extinction {years:,.0f} years; mean on day 20: {mean:.1f} patients")
assert round(years, -5) == 700_000 and round(mean) == 36

# %% [markdown]
# ## Try it
#
# On the left are 15 runs over the ODE. On the right is the share of 400 runs that have died out,
# beside the exact chance.
#
# **Predict, then move the slider.** Shorter stays raise $\alpha$. What value brings $R_0$ to 1, and
# what then becomes of the plateau on the right?
#
# **Predict.** Put $\alpha$ back to 0.25, and raise $N$ to 400. Do the paths keep closer to the ODE?
# Does early extinction become rare?
#
# **Predict.** In a ward of $N = 10$, can the infection still die out once it has taken off?


# %%
def draw_hospital(axes, beta, gamma, alpha, I0, N):
    model = sis.replace(S=N - I0, I=I0, N=N, beta=beta, gamma=gamma, alpha=alpha)
    days, R0 = np.linspace(0, 30, 121), cl.formulas.reproduction_number(beta, gamma, alpha=alpha)
    I = cl.ensemble(model, days, runs=400, rng=1)["I"]
    left, right = axes
    nb.plot_runs(left, days, I[:15] / N, color=nb.colour("I"))
    nb.plot_exact(left, days, cl.solve(model, days)["I"] / N, linestyle="--", label="ODE")
    left.set(xlabel="time (days)", ylabel="share infectious", ylim=(-0.02, 1))
    left.set(title=f"R₀ = {R0:.2f}")
    q = cl.formulas.early_extinction(R0, I0=I0)
    right.plot(days, np.mean(I == 0, axis=0), color=nb.colour("I"), label="400 simulations")
    nb.plot_exact(right, days, cl.kolmogorov(model, days).marginal("I")[:, 0])
    right.plot([0, 30], [q, q], ":", color="grey", label="branching formula")
    right.set(xlabel="time (days)", ylabel="chance of having died out", ylim=(0, 1.02))
    right.set(title=f"branching formula: {q:.3f}")


# %%
nb.explore(
    draw_hospital,
    alt="Random paths over the ODE, and the chance of having died out rising to a plateau.",
    panels=2,
    beta=nb.slider(1.0, 0.2, 2.0, step=0.05, label="infection rate β (per day)"),
    gamma=nb.slider(0.25, 0.1, 1.0, step=0.05, label="recovery rate γ (per day)"),
    alpha=nb.slider(0.25, 0.0, 1.0, step=0.05, label="turnover rate α (per day)"),
    I0=nb.slider(2, 1, 10, label="first cases I₀"),
    N=nb.choice([10, 30, 100, 400], value=100, label="beds N"),
)

# %% [markdown]
# At $\alpha = 0.75$, $R_0 = 1$: the plateau is gone, and nearly every run dies out within the
# month. A larger $N$ holds the paths closer to the equilibrium, by the law of large numbers, but
# two cases are still only two cases: the runs take off at different times, and a quarter fail. In
# a ward of ten even the equilibrium is only five cases from extinction, so the curve keeps
# climbing.
#
# The ODE is quick and easy to analyse, and the chain needs many runs. But **when any count is
# small, use the chain**.

# %%
changed = [sis.replace(alpha=0.75), sis.replace(N=400, S=398), sis.replace(N=10, S=8)]
gone = [cl.kolmogorov(model, [30]).marginal("I")[0, 0] for model in changed]
assert gone[0] > 0.98 and round(gone[1], 2) == 0.25 and gone[2] > 0.75

# %% [markdown]
# ## What to remember
#
# - One set of rates gives three models: an ODE, a chain in steps, and a chain in continuous time.
# - In the ODE, $R_0 = \beta/(\gamma + \alpha)$ decides everything: the infection fades, or settles
#   at $N(1 - 1/R_0)$.
# - A chain in steps needs $(b_i + d_i)\,\Delta t \le 1$ in every state. In continuous time, the
#   wait is exponential with the rate $b_i + d_i$.
# - Zero is absorbing. Even when $R_0 > 1$, an infection dies out early with probability about
#   $(1/R_0)^{I_0}$.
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
# A hospital has 300 beds and $\beta = 0.9$ per day. Left alone, an infection lasts 5 days on
# average, and patients stay for 10 days on average. How many are infectious at the ODE's
# equilibrium?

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
# ### 6. Did the new soap work?
#
# The bacterium, with $R_0 = 2$, is brought into two similar hospitals by one patient each. In the
# first it becomes endemic. The second uses a new soap, and there it is gone within a week. The
# maker says that this proves the soap brings $R_0$ below 1. In a few sentences, say how strong the
# evidence is, and what would be more convincing.

# %% [markdown] nbgrader={"grade": true, "grade_id": "new_soap", "locked": false, "points": 2, "schema_version": 3, "solution": true}
# *Write your answer here.*

# %%
exercises.check("new_soap")
