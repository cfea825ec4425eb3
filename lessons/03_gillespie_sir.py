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
# # 3. How large, how fast and how long is a random outbreak?
#
# In January 1978 one boy came back to an English boarding school with influenza. Two weeks later,
# 512 of its 763 boys had been ill. Was that bound to happen? Had he recovered a little sooner,
# there might have been one case and no story. We cannot run that school term again, but a computer
# can run it ten thousand times. That is what simulation is for: it lets us repeat an outbreak,
# change one thing at a time, and try a measure before anyone has to live with it. It also tests a
# model, whose outbreaks should look like the real one.
#
# **You will be able to** simulate an outbreak exactly, one event at a time; estimate its size,
# peak and duration, with their errors; tell minor outbreaks from major ones; and say when a
# differential equation is good enough.
#
# **Before you start** you need the exponential distribution and competing clocks from
# [lesson 1](01_inverse_transform.ipynb). [Lesson 2](02_sis_ctmc.ipynb) helps, but is not required.
#
# **Time:** about an hour, plus the exercises.

# %%
import numpy as np

import course_lib as cl
from course_lib import notebook as nb

nb.use_style()

# %% [markdown]
# ## The SIR chain
#
# Each of $N$ people is **susceptible** (S), **infectious** (I) or **recovered** (R) and immune.
# Everyone mixes equally with everyone else, and nobody arrives or leaves. So $S + I + R = N$, and
# the pair $(s, i)$ of susceptible and infectious counts tells us the whole **state**.
#
# An infectious person makes contacts close enough to pass on the infection at the rate $\beta$ per
# day, and a share $s/N$ of them are with someone susceptible. The same person recovers at the rate
# $\gamma$ per day, so the illness lasts $1/\gamma$ days on average. With $i$ such people:
#
# | Event | The state $(s, i)$ becomes | Rate (per day) |
# |---|---|---|
# | infection | $(s - 1,\ i + 1)$ | $\beta s i / N$ |
# | recovery | $(s,\ i - 1)$ | $\gamma i$ |
#
# A rate $a$ means that the event has a chance of about $a\,\Delta t$ in a short time $\Delta t$.
# The rates depend on the present state and not on how we got there, which makes this a
# **continuous-time Markov chain**. One case among susceptible people infects
# $R_0 = \beta/\gamma$ others on average. This is the **basic reproduction number**; despite its
# letter, it is not the number recovered at time 0.
#
# Here is every state of a household of five with one first case, and every jump between them.

# %%
ax = nb.axes("susceptible, s (people)", "infectious, i (people)", xticks=range(5), size=(6, 4.2))
states = np.array([(s, i) for s in range(5) for i in range(6 - s)])
s, i = states.T
for event, (ds, di), can_happen, to in [
    ("infection", (-1, 1), (s > 0) & (i > 0), "I"),
    ("recovery", (0, -1), i > 0, "R"),
]:
    arrows = dict(angles="xy", scale_units="xy", scale=1.15, width=0.006, color=nb.colour(to))
    ax.quiver(s[can_happen], i[can_happen], ds, di, label=event, **arrows)
ax.plot(s[i > 0], i[i > 0], "o", color="grey")
ax.plot(s[i == 0], i[i == 0], "s", color="black", label="outbreak over")
ax.plot(4, 1, "*", color="black", markersize=16, label="start")
nb.show(
    ax, alt="A triangle of states. Infections go up and left, recoveries down to the row i = 0."
)

# %% [markdown]
# Follow the arrows from the star. None leads back, so every walk ends on the bottom row, where
# $i = 0$ and both rates vanish. Those states are **absorbing**. The further left the walk ends, the
# more people were infected.
#
# ## Gillespie's algorithm
#
# In each state two exponential clocks are running, one for each event. Lesson 1 showed that the
# first rings after an exponential time whose rate is the *sum* of their rates, and that each wins
# in proportion to its own rate. The clocks have no memory, so after an event we can throw both away
# and start new ones. That is the whole algorithm. Lesson 2 used it for one count, and now we keep
# two.
#
# 1. Compute the rates $a_1 = \beta s i/N$ and $a_2 = \gamma i$, and their total $a = a_1 + a_2$.
# 2. **When?** Draw a uniform number $U_1$, and move time on by $-\ln(1 - U_1)/a$.
# 3. **Which?** Draw another, $U_2$. If $U_2 < a_1/a$, infect someone. Otherwise someone recovers.
# 4. Record the new state. If $i > 0$, go back to step 1.
#
# There is no time step and no approximation: the paths have exactly the chain's distribution.


# %%
def simulate_sir(N, beta, gamma, rng):
    """Return one outbreak from a single case, as rows of (time, S, I)."""
    t, s, i = 0.0, N - 1, 1
    rows = [(t, s, i)]
    while i > 0:
        infection, recovery = beta * s * i / N, gamma * i
        total = infection + recovery
        t += -np.log(1 - rng.random()) / total
        if rng.random() < infection / total:
            s, i = s - 1, i + 1
        else:
            i -= 1
        rows.append((t, s, i))
    return np.array(rows)


# %% [markdown]
# Try it on $N = 10$ people with $\beta = 5$ and $\gamma = 1$ per day, so that $R_0 = 5$. The
# **event table** has the starting state, then a row for each event. `rows.T` turns the table on its
# side, so that we can name its three columns.

# %%
rows = simulate_sir(N=10, beta=5, gamma=1, rng=np.random.default_rng(2))
times, S, I = rows.T
events = ["start", *np.where(np.diff(S) < 0, "infection", "recovery")]

print("  time  event       S   I   R")
for t, event, s, i in zip(times, events, S, I, strict=True):
    print(f"{t:6.3f}  {event:<9} {s:3.0f} {i:3.0f} {10 - s - i:3.0f}")

# %%
ax = nb.axes("time (days)", "people")
for name, counts in {"S": S, "I": I, "R": 10 - S - I}.items():
    width = {"S": 6, "I": 3.5, "R": 1.5}[name]  # so that each still shows where they overlap
    ax.step(times, counts, where="post", color=nb.colour(name), linewidth=width, label=name)
nb.show(ax, alt="Three staircases: S falls, I rises and returns to 0, and R climbs.")

# %% [markdown]
# The path is a staircase, because nothing changes between events. The steps tend to crowd together
# while the total rate is high, and to spread out as it falls.
#
# ## Describing one outbreak
#
# A health officer would ask six things, and the table answers them all.
#
# | Descriptor | Where it is in the table |
# |---|---|
# | the compartments at time $t$ | the last row **at or before** $t$ |
# | total infected by time $t$ | $N - S$ in that row, which counts the first case |
# | time to reach $M$ infected | the first row with $N - S \ge M$. There may be none |
# | peak | the largest $I$ |
# | duration | the time of the last row |
# | final size | $N - S$ in the last row |

# %%
row = np.flatnonzero(times <= 0.48)[-1]  # list the rows where this is true, and take the last
reached = times[10 - S >= 6]
print(f"At t = 0.48: S = {S[row]:.0f}, I = {I[row]:.0f}, infected so far = {10 - S[row]:.0f}")
print("Six infected:", f"at t = {reached[0]:.3f}" if len(reached) > 0 else "never")
print(f"Peak {I.max():.0f}, duration {times[-1]:.3f} days, final size {10 - S[-1]:.0f}")

# %% [markdown]
# ## Two routes to the final size
#
# Another seed gives another outbreak, so the real answer to "how large?" is a distribution. One
# route to it is to simulate many times and count. To check that, we want a route with no chance in
# it.
#
# The final size depends on the order of the events, not on their times. In state $(s, i)$ the next
# event is an infection with probability
#
# $$c_s = \frac{\beta s i/N}{\beta s i/N + \gamma i} = \frac{\beta s}{\beta s + \gamma N}.$$
#
# The $i$ cancels, so this chance depends on $s$ alone. Put probability 1 on the star in the diagram
# and pour it along the arrows. Each state passes a share $c_s$ of what it receives up and to the
# left, and the rest down. Work from right to left, and from top to bottom, so that a state has
# received everything before it passes anything on. What collects at $(s, 0)$ is the probability
# that the final size is $N - s$.


# %%
def exact_final_size(N, beta, gamma):
    """Return an array whose entry k is P(final size = k)."""
    visit = np.zeros((N + 1, N + 2))  # visit[s, i]: the chance of passing through (s, i)
    visit[N - 1, 1] = 1
    for s in range(N - 1, -1, -1):
        c = beta * s / (beta * s + gamma * N)
        for i in range(N - s, 0, -1):
            visit[s, i - 1] += (1 - c) * visit[s, i]
            if s > 0:
                visit[s - 1, i + 1] += c * visit[s, i]
    return visit[::-1, 0]  # the states with i = 0, reversed because the size is N - s


# %%
rng = np.random.default_rng(1)
sizes = [10 - simulate_sir(10, 5, 1, rng)[-1, 1] for _ in range(2000)]
exact = exact_final_size(10, 5, 1)
assert np.round(exact[[1, 10]], 2).tolist() == [0.18, 0.64]

ax = nb.axes("final size (people)", "probability")
nb.plot_frequencies(ax, sizes, exact[1:], first=1, label="2,000 simulations")
nb.show(ax, alt="Simulated and exact final sizes agree: a U shape, highest at 1 and at 10.")

# %% [markdown]
# The exact values sit on the simulated bars, to within Monte Carlo error. (About one 95% bar in
# twenty should miss.) And the shape is no bell. Everyone is infected 64% of the time, yet 18% of
# the time the first case infects nobody.
#
# ## The same for any model
#
# Our two functions know only SIR. The library does both jobs for any model written as compartments
# and **flows**. A flow is an arrow and its total rate. `cl.final_size(sir, "R")` gives the exact
# distribution of R at the end, when all who were infected have recovered.

# %%
sir = cl.Model(
    initial={"S": 9, "I": 1, "R": 0},
    parameters={"beta": 5, "gamma": 1, "N": 10},
    flows={
        "infection": ("S -> I", "beta * S * I / N"),
        "recovery": ("I -> R", "gamma * I"),
    },
)
assert np.allclose(cl.final_size(sir, "R"), exact)
sir

# %% [markdown]
# We shall come back to those differential equations. First, `cl.gillespie` makes one event table.

# %%
cl.gillespie(sir, rng=1).to_frame().head()

# %% [markdown]
# `cl.ensemble` makes many runs, and reads each at the times you list; `np.inf` means "when it is
# over". `cl.Outbreak` then gives each descriptor as a mean $\pm$ its **standard error**, the
# standard deviation over the $n$ runs divided by $\sqrt{n}$.

# %%
runs = cl.ensemble(sir, times=[0.48, np.inf], runs=20_000, rng=1)
outbreak = cl.Outbreak(runs)

print("at t = 0.48:        ", runs.at(0.48))
print("infected by t = 0.48:", outbreak.infected_by(0.48))
print("time to reach 6:     ", outbreak.time_to_reach(6))
print("peak:                ", outbreak.peak())
print("duration:            ", outbreak.duration())
print("final size:          ", outbreak.final_size())

# %% [markdown]
# The time to reach six cases needs two numbers: how often it happens, and how long it takes when it
# does. An outbreak that stops short has no such time, and counting it as 0, or as its duration,
# would distort the mean. The chance that it happens is the chance of a final size of 6 or more,
# which we know exactly: 0.757.

# %%
reaches_six = outbreak.time_to_reach(6).happened
print(f"simulated {reaches_six}, exact {exact[6:].sum():.4f}")
assert round(exact[6:].sum(), 3) == 0.757
assert abs(reaches_six.mean - exact[6:].sum()) < 4 * reaches_six.error

# %% [markdown]
# ## Minor and major outbreaks
#
# In a larger population the two ends of the U draw apart. Take $N = 100$ and $R_0 = 2$, from the
# library's catalogue of ready-made models.

# %%
village = cl.catalogue.sir(N=100, I0=1, beta=2, gamma=1)
sizes = cl.Outbreak(cl.ensemble(village, [np.inf], runs=10_000, rng=1)).final_size()
exact = cl.final_size(village, "R")
assert round(exact @ np.arange(101)) == 38 and round(exact[30:47].sum(), 2) == 0.01

ax = nb.axes("final size (people)", "probability (log scale)", yscale="log", ylim=(1e-4, 0.5))
nb.plot_frequencies(ax, sizes.values, exact[1:], first=1, label="10,000 simulations")
ax.axvline(sizes.mean, color="grey", linestyle="--", label="mean")
nb.show(ax, alt="Final sizes form two humps, near 1 and near 83. The mean lies in the valley.")

# %% [markdown]
# A **minor outbreak** dies out after a handful of cases. A **major outbreak** takes off, and
# infects about 80. The mean, 38, lies in the valley between them: only 1% of outbreaks come within
# 8 people of it. (The log scale makes the valley look fuller than it is.)
#
# How likely is a minor outbreak? Early on $s \approx N$, so immunity plays no part, and the
# **branching process** of [lesson 2](02_sis_ctmc.ipynb#Dying-out) applies. Each case founds its own
# family of infections, independently of the others. When $R_0 > 1$, a family dies out with
# probability $1/R_0$. All must die out, so with $I_0$ first cases,
#
# $$P(\text{minor outbreak}) \approx (1/R_0)^{I_0}.$$
#
# Here that is 0.5. The exact chance of 20 cases or fewer is 0.52.

# %%
assert round(exact[:21].sum(), 2) == 0.52

# %% [markdown]
# ## Try it
#
# On the left are 20 outbreaks. On the right are the final sizes of 500, under the exact answer.
# Each bar is a tenth wide, so a height of 5 means half of the outbreaks. We count an outbreak as
# minor if it infects a fifth of the people or fewer.
#
# **Predict, then move the slider.** If $\beta$ falls to 0.8, what becomes of the right-hand hump?
#
# **Predict.** With $\beta$ back at 2, how many first cases $I_0$ bring the chance of a minor
# outbreak below 10%? Do more first cases make a major outbreak much larger?
#
# **Predict.** Go back to one first case, and halve both $\beta$ and $\gamma$. Which of the two
# panels changes?


# %%
def draw_outbreaks(axes, beta, gamma, I0, N):
    model = cl.catalogue.sir(N=N, I0=I0, beta=beta, gamma=gamma)
    runs = cl.ensemble(model, [*np.linspace(0, 20, 121), np.inf], runs=500, rng=1)
    left, right = axes
    nb.plot_runs(left, runs.times[:-1], runs["I"][:20, :-1] / N, color=nb.colour("I"))
    left.set(xlabel="time (days)", ylabel="share infectious", xlim=(0, 20), ylim=(0, 0.8))
    left.set(title=f"R₀ = {beta / gamma:.2f}")
    edges = np.linspace(0, 1, 11) + 1e-9  # tenths of the population, each with its upper end
    exact = np.histogram(np.arange(N + 1) / N, edges, weights=cl.final_size(model, "R"))[0]
    nb.plot_histogram(right, runs["R"][:, -1] / N, edges)
    nb.plot_exact(right, edges[1:] - 0.05, exact / 0.1, marks=True)
    right.set(xlabel="share ever infected", ylabel="density", xlim=(0, 1), ylim=(0, 10.5))
    right.set(title=f"minor (a fifth or fewer): {exact[:2].sum():.0%}")


# %%
nb.explore(
    draw_outbreaks,
    alt="Twenty outbreaks over time, and the distribution of final sizes, simulated and exact.",
    panels=2,
    beta=nb.slider(2.0, 0.2, 4.0, step=0.1, label="infection rate β (per day)"),
    gamma=nb.slider(1.0, 0.3, 2.0, step=0.1, label="recovery rate γ (per day)"),
    I0=nb.slider(1, 1, 10, label="first cases I₀"),
    N=nb.choice([20, 50, 100], value=100, label="population N"),
)

# %% [markdown]
# At $R_0 \le 1$ there is no separate hump of major outbreaks. Four first cases bring the chance of
# a minor outbreak below 10%, but make a major one hardly larger. And the final size depends on the
# rates only through $R_0$: halving both plays the same film at half speed.

# %%
minor = [cl.final_size(village.replace(S=100 - k, I=k), "R")[:21].sum() for k in (3, 4)]
assert minor[0] > 0.1 > minor[1]
assert np.allclose(cl.final_size(village.replace(beta=1, gamma=0.5), "R"), exact)

# %% [markdown]
# ## The large-population limit
#
# In a short time $\Delta t$ we expect $(\beta S I/N)\,\Delta t$ infections and
# $\gamma I\,\Delta t$ recoveries. When those numbers are large, chance hardly moves them. Treating
# them as certain gives the ordinary differential equations (the **ODE**) that the model displayed:
#
# $$\frac{dS}{dt} = -\frac{\beta S I}{N}, \qquad
# \frac{dI}{dt} = \frac{\beta S I}{N} - \gamma I, \qquad \frac{dR}{dt} = \gamma I.$$
#
# `cl.solve` solves them. Let us start with 2% of people infectious, and let $N$ grow.

# %%
days, spreads = np.linspace(0, 12, 121), []
panels = nb.panels(3, sharey=True)
for ax, N in zip(panels, [100, 1000, 10_000], strict=True):
    model = cl.catalogue.sir(N=N, I0=N // 50, beta=2, gamma=1)
    shares = cl.ensemble(model, days, runs=400, rng=1)["I"] / N
    spreads.append(shares[:, 40].std())
    nb.plot_runs(ax, days, shares[:15], color=nb.colour("I"))
    nb.plot_exact(ax, days, cl.solve(model, days)["I"] / N, label="ODE")
    ax.set(xlabel="time (days)", title=f"N = {N:,}")
panels[0].set(ylabel="share infectious")
nb.show(ax, alt="Random paths scatter widely at N = 100, and hug the ODE at N = 10,000.")
print("standard deviation on day 4:", np.round(spreads, 4))
assert all(2.5 < ratio < 4.5 for ratio in np.divide(spreads[:-1], spreads[1:]))

# %% [markdown]
# The paths close in on the ODE. Ten times the people gives about a third of the scatter, as it
# would for an average: it shrinks like $1/\sqrt{N}$. But this needs many *infectious* people. One
# case in a city of a million still fizzles out with probability $1/R_0$, and the ODE never does.
#
# ## Back to the school
#
# The school counted the boys in bed each day, and we take those to be $I$, as if bed did not stop
# them infecting others. They come as a table, in which `data["day"]` picks a column. We use
# $\beta = 1.7$ and $\gamma = 0.48$ per day, values that [lesson 6](06_mcmc.ipynb) will estimate.

# %%
data = cl.datasets.boarding_school()
school = cl.catalogue.sir(N=763, I0=1, beta=1.7, gamma=0.48)
days = np.linspace(0, 16, 161)
terms = cl.ensemble(school, [*days, np.inf], runs=2000, rng=1)

ax = nb.axes("time (days since 21 January 1978)", "boys infectious, or in bed")
nb.plot_runs(ax, days, terms["I"][:40, :-1], color=nb.colour("I"), label="40 simulated terms")
nb.plot_exact(ax, days, cl.solve(school, days)["I"], label="ODE")
nb.plot_data(ax, data["day"], data["in_bed"], label="boys in bed")
nb.show(ax, alt="Simulated waves of similar height and varied timing surround the school's counts.")

# %%
outbreak = cl.Outbreak(terms)
major = outbreak.final_size().values > 100
print("chance of a minor outbreak:", cl.Estimate(~major), f"(1 / R0 = {0.48 / 1.7:.3f})")
for name, values in [("peak", outbreak.peak().values), ("peak day", outbreak.peak_time().values)]:
    low, high = np.percentile(values[major], [2.5, 97.5])
    print(f"{name}: 95% of major outbreaks lie between {low:.0f} and {high:.0f}")
assert 0.25 < np.mean(~major) < 0.33 and 3.5 < high - low < 5
assert outbreak.final_size().values[major].min() > 700 and data["in_bed"].max() == 298

# %% [markdown]
# The major outbreaks are much alike in shape, and the real peak of 298 is typical of them. They
# differ mostly in timing, by about four days, because luck in the first few cases shifts the whole
# wave. The lines flat along the bottom answer our opening question: in more than one term in four,
# almost nothing happens.
#
# The model is not perfect. The real outbreak ended faster than the simulated ones, and every major
# outbreak here infects over 700 boys, where 512 fell ill. [Lesson 7](07_hmc.ipynb) returns to that.
#
# ## What to remember
#
# - Gillespie's algorithm asks *when* (exponential, at the total rate) and *which* (in proportion to
#   the rates). It is exact.
# - The state at time $t$ is the one left by the last event at or before $t$.
# - A simulated descriptor needs its Monte Carlo error, and a time that may never come needs its
#   probability too.
# - When $R_0 > 1$, outbreaks are minor or major, and the mean describes neither.
# - The ODE is the limit when every count that matters is large.
#
# We found the final size exactly by moving probability instead of people.
# [Lesson 4](04_kolmogorov.ipynb) does that for the whole course of an outbreak.
#
# ## References
#
# - M. Gamboa Pérez (2024). *Estudio de la evolución de procesos epidémicos mediante simulación: los
#   modelos SIR y SIS estocásticos*. Universidad Complutense de Madrid. The chain, the descriptors
#   and the ten-person example.
# - L. J. S. Allen (2017). [A primer on stochastic epidemic models: formulation, numerical
#   simulation, and analysis](https://doi.org/10.1016/j.idm.2017.03.001). *Infectious Disease
#   Modelling* 2, 128–142. Further reading, with the branching approximation.
# - The school's counts were reported in the *British Medical Journal* in 1978. Ours are those of
#   the R package [outbreaks](https://github.com/reconverse/outbreaks).
#
# ## Exercises
#
# Run the next cell first. Then replace each `...`, run your answer, and run the check below it.

# %% nbgrader={"grade": false, "grade_id": "exercises", "locked": true, "schema_version": 3, "solution": false}
from course_lib import notebook as nb

exercises = nb.exercises("03_gillespie_sir")

# %% [markdown]
# ### 1. The next event
#
# With $N = 10$, $\beta = 5$ and $\gamma = 1$, an outbreak has reached $s = 6$ and $i = 3$. What is
# the probability that the next event is an infection? Give three decimals, or an expression.

# %% nbgrader={"grade": false, "grade_id": "next_event-answer", "locked": false, "schema_version": 3, "solution": true}
chance_of_infection = ...

# %% nbgrader={"grade": true, "grade_id": "next_event", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("next_event")

# %% [markdown]
# ### 2. Three travellers
#
# Three infectious travellers arrive in a large, susceptible city, where $\beta = 0.5$ and
# $\gamma = 0.2$ per day. What is the probability of a **major** outbreak? Give three decimals, or
# an expression.

# %% nbgrader={"grade": false, "grade_id": "three_travellers-answer", "locked": false, "schema_version": 3, "solution": true}
chance_of_major = ...

# %% nbgrader={"grade": true, "grade_id": "three_travellers", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("three_travellers")

# %% [markdown]
# ### 3. The time to reach M cases
#
# Given the columns `times` and `S` of an event table as arrays, return the first time at which at
# least `M` of the `N` people have been infected, counting the first case. Return `np.inf` if that
# never happens.


# %% nbgrader={"grade": false, "grade_id": "time_to_reach-answer", "locked": false, "schema_version": 3, "solution": true}
def time_to_reach(times, S, N, M):
    reached = times[...]
    return ...


# %% nbgrader={"grade": true, "grade_id": "time_to_reach", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("time_to_reach")

# %% [markdown]
# ### 4. Find the fault
#
# This function should return the number infected by the time `t_end`. For our ten people and
# `t_end = 0.48` the exact mean is 3.93, but its answers average more. Mend it.


# %% nbgrader={"grade": false, "grade_id": "stop_in_time-answer", "locked": false, "schema_version": 3, "solution": true}
def infected_by(t_end, N, beta, gamma, rng):
    t, s, i = 0.0, N - 1, 1
    while i > 0 and t < t_end:
        infection, recovery = beta * s * i / N, gamma * i
        t += rng.exponential(1 / (infection + recovery))
        if rng.random() < infection / (infection + recovery):
            s, i = s - 1, i + 1
        else:
            i -= 1
    return N - s


# %% nbgrader={"grade": true, "grade_id": "stop_in_time", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("stop_in_time")

# %% [markdown]
# ### 5. Simulate the SIS model
#
# Some infections, such as head lice, leave no immunity: whoever recovers is susceptible again. In
# this **SIS** model $s = N - i$, so $i$ alone is the state. (It is lesson 2's model, without
# turnover.) Complete the function so that it returns the number infectious at `t_end`, starting
# from `I0`.


# %% nbgrader={"grade": false, "grade_id": "simulate_sis-answer", "locked": false, "schema_version": 3, "solution": true}
def simulate_sis(t_end, N, I0, beta, gamma, rng):
    t, i = 0.0, I0
    while i > 0:
        infection = ...
        recovery = ...
        t += ...
        if t > t_end:
            break
        i += ...  # 1 for an infection, -1 for a recovery
    return i


# %% nbgrader={"grade": true, "grade_id": "simulate_sis", "locked": true, "points": 3, "schema_version": 3, "solution": false}
exercises.check("simulate_sis")

# %% [markdown]
# ### 6. Advise the head teacher
#
# A boy has just come back with influenza, and the head teacher asks how many beds to prepare. A
# colleague runs our school model and replies: "The mean peak is 206 boys, with a standard error of
# 3, so 212 beds are almost sure to be enough." The arithmetic is right. In a few sentences, say
# what is wrong with the advice, and what you would tell the head teacher.

# %%
print("peak:", outbreak.peak())
assert abs(outbreak.peak().mean - 206) < 4 * outbreak.peak().error

# %% [markdown] nbgrader={"grade": true, "grade_id": "advise_the_head", "locked": false, "points": 2, "schema_version": 3, "solution": true}
# *Write your answer here.*

# %%
exercises.check("advise_the_head")
