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
# Two children in a school of 100 have an eye infection that leaves no immunity. The nurse asks what
# the chance is that it will be gone in 20 days, and how long it will last if nobody acts. We could
# simulate, but each extra decimal place costs a hundred times the runs, and we shall find that a
# single run can last for hundreds of thousands of years. There is a better way: stop following
# people, and follow the *probability*.
#
# **You will be able to** derive and solve Kolmogorov's forward equation; build its matrix for a
# model; explain why the average SIS epidemic lies below the deterministic one; and compute how an
# infection behaves while it lasts, and how long that is.
#
# **Before you start** you need rates, the Poisson distribution, and how to multiply a vector by a
# matrix. Lessons [2](02_sis_ctmc.ipynb) and [3](03_gillespie_sir.ipynb) help, but are not required.
#
# **Time:** about an hour, plus the exercises.

# %%
import math

import numpy as np
from scipy.linalg import expm

import course_lib as cl
from course_lib import notebook as nb

nb.use_style()

# %% [markdown]
# ## One small step
#
# In the **SIS** model each of $N$ people is susceptible (S) or infectious (I), and is susceptible
# again on recovery. The **state** is the number infectious, $i$. It goes up by one at the rate
# $b_i$, and down by one at the rate $d_i$:
#
# $$b_i = \frac{\beta\,(N - i)\,i}{N}, \qquad d_i = \gamma\,i .$$
#
# Here $\beta$ is the rate of infectious contacts and $\gamma$ the rate of recovery. Our school has
# $\beta = 1$ and $\gamma = 0.5$ per day, so one case among susceptible children infects
# $R_0 = \beta/\gamma = 2$ others. This is the chain of lesson 2's hospital, with the turnover
# $\alpha$ counted in $\gamma$. There we took the exact answers on trust. Here we compute them.
#
# Write $p_i(t)$ for the probability that $I = i$ at time $t$. In a step $\Delta t$ so short that
# two events hardly ever happen, there are three ways to end up at $i$, as in lesson 2:
#
# $$p_i(t + \Delta t) \approx
# \underbrace{p_{i-1}(t)\,b_{i-1}\Delta t}_{\text{one fewer, then an infection}}
# + \underbrace{p_{i+1}(t)\,d_{i+1}\Delta t}_{\text{one more, then a recovery}}
# + \underbrace{p_i(t)\,\bigl(1 - (b_i + d_i)\Delta t\bigr)}_{\text{there already, then nothing}}.$$
#
# Subtract $p_i(t)$, divide by $\Delta t$, and let $\Delta t$ shrink to 0. What we ignored has a
# chance of order $\Delta t^2$, so it vanishes, and leaves **Kolmogorov's forward equation**:
#
# $$\frac{dp_i}{dt} = b_{i-1}\,p_{i-1} + d_{i+1}\,p_{i+1} - (b_i + d_i)\,p_i ,
# \qquad i = 0, \dots, N,$$
#
# where $p_{-1} = p_{N+1} = 0$. Think of $N + 1$ tanks that share one litre of probability: each
# gains what flows in from its neighbours, and loses what flows out. Every rate belongs to the state
# that the flow *leaves*. The epidemic is random, but this equation is not.
#
# ## The generator
#
# Put the probabilities in a row vector $p(t) = (p_0, \dots, p_N)$, and the rates in a matrix $Q$,
# the **generator** (no relation to NumPy's random number generator). Its entry $Q_{ij}$ is the rate
# of jumping from state $i$ (the row) to state $j$ (the column), and $Q_{ii}$ is minus the total
# rate of leaving $i$. All $N + 1$ equations become
#
# $$\frac{dp}{dt} = p\,Q .$$
#
# (Some books make $p$ a column, and transpose $Q$.) Here it is for a household of four.


# %%
def sis_generator(N, beta, gamma):
    Q = np.zeros((N + 1, N + 1))
    for i in range(1, N + 1):
        if i < N:
            Q[i, i + 1] = beta * (N - i) * i / N
        Q[i, i - 1] = gamma * i
        Q[i, i] = -Q[i].sum()
    return Q


print(sis_generator(N=4, beta=1, gamma=0.5))

# %% [markdown]
# Each row adds up to 0, because what leaves one state enters another. Row 0 is all zeros: with
# nobody infectious nothing happens, so that state is **absorbing**. And only three diagonals are
# filled, because $i$ moves by one at a time.
#
# ## Solving it
#
# ### By small steps
#
# In matrix form our small step reads $p(t + \Delta t) \approx p(t)\,P$, with
# $P = \mathrm{Id} + Q\,\Delta t$ and $\mathrm{Id}$ the identity matrix. This $P$ is the transition
# matrix of the **discrete-time chain**, so after $k$ steps that chain has the distribution
# $p(0)\,P^k$.
#
# For a number $x$, $(1 + xt/k)^k$ tends to $e^{xt}$ as $k$ grows. Matrices do the same, and the
# limit is called the **matrix exponential**:
#
# $$p(t) = p(0)\,e^{Qt}, \qquad e^{Qt} = \mathrm{Id} + Qt + \frac{(Qt)^2}{2!} + \cdots$$
#
# SciPy's `expm` computes it; `np.exp` would not, since it treats each entry alone. Let us watch the
# steps converge on day 5. In NumPy `@` multiplies matrices, and `np.eye` is the identity.

# %%
N, beta, gamma = 100, 1.0, 0.5
Q = sis_generator(N, beta, gamma)
start = np.zeros(N + 1)
start[2] = 1  # two cases, for certain
day_5 = start @ expm(Q * 5)

steps, errors = np.array([0.01, 0.005, 0.002, 0.001, 0.0005]), []
for dt in steps:
    p, P = start, np.eye(N + 1) + Q * dt
    for _ in range(round(5 / dt)):
        p = p @ P
    errors.append(abs(p - day_5).max())

# %%
ax = nb.axes("step Δt (days)", "largest error in a probability", xscale="log", yscale="log")
ax.plot(steps, errors, "o", color=nb.colour("I"), markersize=8, label="discrete-time chain")
nb.plot_exact(ax, steps, errors[-1] * steps / steps[-1], label="in proportion to Δt")
nb.show(
    ax, alt="On log scales, the error of the discrete chain follows a straight line of slope 1."
)
assert round(errors[0] / errors[3]) == 10

# %% [markdown]
# A step ten times shorter has a tenth of the error. That is slow: ten decimal places would take
# about a billion steps.
#
# ### By a random number of steps
#
# A small change removes the error altogether. Let $\Lambda$ be the largest total rate $b_i + d_i$
# of any state, and imagine one clock that ticks at random at that rate. At each tick the chain goes
# up with probability $b_i/\Lambda$, down with probability $d_i/\Lambda$, and otherwise stays put.
# Infections then happen at the rate $\Lambda \times b_i/\Lambda = b_i$, and recoveries at the rate
# $d_i$. This is *exactly* our chain.
#
# A tick is a step of $P = \mathrm{Id} + Q/\Lambda$: the discrete-time chain with the longest step
# allowed, $1/\Lambda$. The ticks are a Poisson process, as in lesson 1, so their number by time $t$
# is Poisson with mean $\Lambda t$. Averaging over that number is called **uniformization**:
#
# $$p(t) = \sum_{k=0}^{\infty} \frac{e^{-\Lambda t}\,(\Lambda t)^k}{k!}\; p(0)\,P^k .$$
#
# No term is negative, so no probability can come out negative. We stop the sum ten standard
# deviations, $10\sqrt{\Lambda t}$, past the mean. Since $k!$ soon grows too large to store, we find
# each Poisson weight through its logarithm; `math.lgamma(k + 1)` is $\ln k!$.


# %%
def forward(p, Q, t):
    """Return the distribution a time t > 0 after the distribution p."""
    clock = -Q.diagonal().min()  # Λ, the largest total rate
    P, mean = np.eye(len(p)) + Q / clock, clock * t
    total = np.zeros(len(p))
    for k in range(int(mean + 10 * math.sqrt(mean)) + 20):
        total += math.exp(k * math.log(mean) - mean - math.lgamma(k + 1)) * p
        p = p @ P
    return total


print(f"largest difference from expm: {abs(forward(start, Q, 5) - day_5).max():.0e}")
print(f"chance that it is gone by day 20: {forward(start, Q, 20)[0]:.6f}")
assert abs(forward(start, Q, 5) - day_5).max() < 1e-12 and -Q.min() == 56.25

# %% [markdown]
# Under 500 steps give day 5 to twelve decimal places. And the nurse has a first answer: 26%.
#
# ## Two routes to one distribution
#
# Does the equation really describe the random epidemic? Let us simulate 4,000 schools event by
# event, with `cl.ensemble`, and count.

# %%
school = cl.catalogue.sis(N=N, I0=2, beta=beta, gamma=gamma)
runs = cl.ensemble(school, times=[5, 10, 20], runs=4000, rng=1)

panels = nb.panels(1, rows=3, sharex=True, size=(7.5, 6))
for ax, t, counts in zip(panels, runs.times, runs["I"].T, strict=True):
    p = forward(start, Q, t)
    nb.plot_frequencies(ax, counts, p[1:76], first=1, label="4,000 simulations")
    ax.set(ylabel="probability", ylim=(0, 0.055))
    ax.set(title=f"day {t:.0f}. Extinct: {np.mean(counts == 0):.3f} simulated, {p[0]:.3f} exact")
    assert abs(np.mean(counts == 0) - p[0]) < 4 * np.sqrt(p[0] * (1 - p[0]) / 4000)
panels[-1].set(xlabel="infectious, i (people)")
nb.show(ax, alt="Exact probabilities lie on the simulated bars as a hump moves out to 50 cases.")

# %% [markdown]
# The exact marks follow the bars to within Monte Carlo error; about one 95% bar in twenty should
# miss. The bar at $i = 0$ would tower over the rest, so it is in the titles.
#
# The library does all this for any model. `cl.MarkovChain` lists the states that can be reached and
# builds $Q$. Compare this table with the household's matrix above.

# %%
cl.MarkovChain(cl.catalogue.sis(N=4, I0=2, beta=1, gamma=0.5))

# %% [markdown]
# `cl.kolmogorov` solves the forward equation by uniformization. In its result,
# `marginal("I")[k, i]` is the probability that $I = i$ at the $k$th time. Here is the whole table as
# a picture, with the solution of the deterministic model (the **ODE**),
# $dI/dt = \beta (N - I) I/N - \gamma I$, on top.

# %%
days = np.linspace(0, 30, 151)
exact = cl.kolmogorov(school, days)
table, ode = exact.marginal("I"), cl.solve(school, days)["I"]
assert np.allclose(table[25], day_5) and round(table[100, 0], 2) == 0.26

ax = nb.axes("time (days)", "infectious, i (people)", ylim=(-2, 80))
ax.grid(False)
shades = ax.pcolormesh(days, np.arange(N + 1), table.T, cmap="Oranges", vmax=0.08)
ax.figure.colorbar(shades, label="probability", extend="max")
nb.plot_exact(ax, days, exact.mean("I"), label="mean, E[I]")
nb.plot_exact(ax, days, ode, linestyle="--", label="ODE")
nb.show(ax, alt="Probability splits into a dark line at 0 and a band near 50. The mean is between.")

# %% [markdown]
# Each vertical slice is a distribution. The probability splits in two: about a quarter is caught at
# 0 in the first few days, and the rest climbs to a band around 50. The ODE follows the band. The
# mean settles near 36, where few schools are.
#
# ## Why the mean lies below the ODE
#
# In a short step, $I$ gains one with probability $b_I \Delta t$ and loses one with probability
# $d_I \Delta t$. The difference of the rates is $b_I - d_I = (\beta - \gamma) I - \beta I^2/N$.
# Average it over the states, writing $E$ for a mean, and $m = E[I]$ changes at the rate
#
# $$\frac{dm}{dt} = E[b_I - d_I] = (\beta - \gamma)\,m - \frac{\beta}{N}\,E[I^2].$$
#
# If $E[I^2]$ were $m^2$, this would be the ODE. But $E[I^2] = m^2 + \operatorname{Var}(I)$, so
#
# $$\frac{dm}{dt} = \underbrace{\frac{\beta\,(N - m)\,m}{N} - \gamma\,m}_{\text{the ODE}}
# \;-\; \frac{\beta}{N}\operatorname{Var}(I).$$
#
# A variance is never negative, so the mean, starting level with the ODE, can only fall behind it.
# Two schools with 0 and 50 cases have 25 infections a day between them. Two with 25 cases each have
# 37.5. Unevenness wastes contacts. We can check the formula, because $pQ$ is the exact slope of
# $p$, and so $\sum_i i\,(pQ)_i$ is that of $m$.

# %%
m, variance = exact.mean("I"), exact.variance("I")
slope = table @ Q @ np.arange(N + 1)
assert np.allclose(slope, beta * (N - m) * m / N - gamma * m - beta / N * variance)
assert (m[1:] < ode[1:]).all() and round(m[-1]) == 36
print(f"day 20: mean {m[100]:.2f}, ODE {ode[100]:.2f}")

# %% [markdown]
# ## While it lasts
#
# From any state, a run of recoveries can take the chain to 0, and it never comes back. So
# extinction is certain, and in the end $p_0 = 1$. Yet the band in the picture shows no sign of
# fading. To describe it, ask for the distribution *given that the infection is still there*:
#
# $$\tilde p_i(t) = \frac{p_i(t)}{1 - p_0(t)}, \qquad i \ge 1.$$
#
# This settles to a limit $\tilde p$, the **quasi-stationary distribution**, whatever the number of
# first cases. `cl.quasi_stationary` finds the limit directly.

# %%
limit = cl.quasi_stationary(school).marginal("I")
ax = nb.axes("infectious, i (people)", "probability, given I > 0", xlim=(0, 80))
for day, shade in [(5, 0.3), (10, 0.55), (30, 1.0)]:
    p = forward(start, Q, day)
    look = dict(color=nb.colour("I"), alpha=shade, linewidth=4, label=f"day {day}")
    ax.plot(np.arange(1, N + 1), p[1:] / (1 - p[0]), **look)
nb.plot_exact(ax, np.arange(1, N + 1), limit[1:], label="quasi-stationary")
nb.show(ax, alt="The conditional distribution moves right, and by day 30 is a bell around 49.")
print(f"mean {limit @ np.arange(N + 1):.2f}, rate of extinction {gamma * limit[1]:.1e} per day")
assert round(limit @ np.arange(N + 1), 1) == 48.9 and round(gamma * limit[1] * 1e9) == 4

# %% [markdown]
# By day 30 the two cannot be told apart. The mean is 48.9, just under the ODE's equilibrium
# $N(1 - 1/R_0) = 50$. The only way out is a recovery in state 1, so the band drains at the rate
# $\gamma \tilde p_1$, about four billionths of itself a day.
#
# ## Try it
#
# On the left is the distribution on the day you choose, leaving out state 0: the area under it is
# the chance that the infection is still there. On the right is the chance of extinction.
#
# **Predict, then move the slider.** With one first case in place of two, where does the right-hand
# curve level off? Does the hump on day 40 move?
#
# **Predict.** Go back to two first cases, and lower $N$ to 20 and then 10. $R_0$ is still 2. Does the
# curve still level off?
#
# **Predict.** With $N = 100$, what happens to the hump when $\beta$ falls to $\gamma$?


# %%
def draw_probabilities(axes, day, beta, gamma, I0, N):
    model = cl.catalogue.sis(N=N, I0=I0, beta=beta, gamma=gamma)
    p = cl.kolmogorov(model, np.arange(61)).marginal("I")
    left, right = axes
    share, look = np.arange(1, N + 1) / N, dict(color=nb.colour("I"), drawstyle="steps-mid")
    left.plot(share, N * p[day, 1:], label="schools still infected", **look)
    left.set(xlabel="share infectious", ylabel="density (probability × N)", xlim=(0, 1))
    left.set(ylim=(0, 12), title=f"R₀ = {beta / gamma:.2f}")
    nb.plot_exact(right, np.arange(61), p[:, 0], label="extinct")
    right.plot(day, p[day, 0], "o", color="black")
    right.set(xlabel="time (days)", ylabel="probability", xlim=(0, 60), ylim=(0, 1.02))
    right.set(title=f"extinct by day {day}: {p[day, 0]:.1%}")


# %%
nb.explore(
    draw_probabilities,
    alt="The distribution of the share infectious on one day, and the chance of extinction by day.",
    panels=2,
    day=nb.slider(40, 1, 60, label="day"),
    beta=nb.slider(1.0, 0.1, 2.0, step=0.05, label="infection rate β (per day)"),
    gamma=nb.slider(0.5, 0.25, 1.0, step=0.05, label="recovery rate γ (per day)"),
    I0=nb.slider(2, 1, 10, label="first cases I₀"),
    N=nb.choice([10, 20, 50, 100, 200], value=100, label="population N"),
)

# %% [markdown]
# The curve levels off near $(1/R_0)^{I_0}$, the chance that every first case's family of infections
# dies out early. Fewer first cases lower the hump, but do not move it. At $R_0 = 1$ it drains into
# 0. And in a small group the curve keeps climbing, because an established infection dies out before
# our eyes.
#
# ## How long? The backward equation
#
# The forward equation fixes the start and splits on the *last* step. We can instead fix the end and
# split on the *first*. Let $u_i(t)$ be the chance of extinction within a time $t$, starting from
# $i$. After a first step $\Delta t$ we face the same question from $i + 1$, $i - 1$ or $i$:
#
# $$u_i(t + \Delta t) \approx b_i \Delta t\,u_{i+1}(t) + d_i \Delta t\,u_{i-1}(t) + \bigl(1 - (b_i + d_i)\Delta t\bigr)\,u_i(t).$$
#
# This time every rate belongs to state $i$. Subtract $u_i(t)$ and divide by $\Delta t$, as before:
#
# $$\frac{du_i}{dt} = b_i\,u_{i+1} + d_i\,u_{i-1} - (b_i + d_i)\,u_i ,
# \qquad\text{or}\qquad \frac{du}{dt} = Q\,u .$$
#
# This is the **backward equation**. It has the same $Q$, now times a column, and it answers one
# question for every start at once. At $t = 0$, $u$ is 1 in state 0 and 0 elsewhere, like row 0 of
# the identity matrix, and then $u(t) = e^{Qt}\,u(0)$.

# %%
u = expm(Q * 20) @ np.eye(N + 1)[0]
print("extinct by day 20, from 1, 2, 3 and 4 cases:", u[1:5].round(4))
assert np.isclose(u[2], table[100, 0]) and np.allclose(u[1:5], 0.5 ** np.arange(1, 5), atol=0.02)

# %% [markdown]
# Splitting on the first event also gives the mean time to extinction. Let $h_i$ be the mean time to
# get from $i$ down to $i - 1$. We wait $1/(b_i + d_i)$ on average for an event. If it is an
# infection, we then have two levels to descend:
#
# $$h_i = \frac{1}{b_i + d_i} + \frac{b_i}{b_i + d_i}\,(h_{i+1} + h_i),
# \qquad\text{so}\qquad h_i = \frac{1 + b_i\,h_{i+1}}{d_i}.$$
#
# (Multiply through by $b_i + d_i$, and $b_i h_i$ cancels from both sides.) Start at the top, where
# $b_N = 0$, and work down. From $I_0$ cases the mean time to extinction is $h_1 + \dots + h_{I_0}$.


# %%
def extinction_time(N, I0, beta, gamma):
    h = np.zeros(N + 2)
    for i in range(N, 0, -1):
        h[i] = (1 + beta * (N - i) * i / N * h[i + 1]) / (gamma * i)
    return h[1 : I0 + 1].sum()


# %%
ax = nb.axes("population N (people)", "mean time to extinction (days)", yscale="log")
sizes = np.arange(5, 101)
for R0, line in [(2, "-"), (1.5, "--"), (1, ":")]:
    times = [extinction_time(size, 2, R0 * gamma, gamma) for size in sizes]
    nb.plot_exact(ax, sizes, times, linestyle=line, label=f"R₀ = {R0}")
for size in [10, 20, 30, 40]:
    small = cl.catalogue.sis(N=size, I0=2, beta=beta, gamma=gamma)
    life = cl.Outbreak(cl.ensemble(small, [np.inf], runs=400, rng=1)).duration()
    ax.plot(size, life.mean, "o", color=nb.colour("I"), label="mean of 400 simulations")
    assert abs(life.mean - extinction_time(size, 2, beta, gamma)) < 4.5 * life.error
nb.show(ax, alt="On a log scale, extinction time climbs in a line with N if R0 is above 1.")

# %% [markdown]
# A straight line on a log scale is exponential growth. At $R_0 = 2$, every 12 or 13 extra children
# make the infection last ten times as long. At $R_0 = 1$ size hardly matters. The simulations agree
# (their errors are smaller than the dots), but soon become unaffordable. The recursion does not, and
# `cl.mean_extinction_time` gives the same answer for any model.

# %%
for size in [20, 100, 1000]:
    ours = extinction_time(size, 2, beta, gamma)
    library = cl.mean_extinction_time(cl.catalogue.sis(N=size, I0=2, beta=beta, gamma=gamma))
    print(f"N = {size:4}: {ours:.6g} days (library: {library:.6g})")
    assert np.isclose(ours, library, rtol=1e-9)
assert round(extinction_time(100, 2, beta, gamma) / 365.25, -5) == 500_000
assert extinction_time(12 + 100, 2, 1, 0.5) < 10 * extinction_time(100, 2, 1, 0.5)
assert extinction_time(13 + 100, 2, 1, 0.5) > 10 * extinction_time(100, 2, 1, 0.5)

# %% [markdown]
# So the nurse's second answer is a mean of $1.9 \times 10^8$ days, or half a million years.
# (Lesson 2's 700,000 years were from 50 cases. From two, a quarter of the runs end almost at once.)
# The chain says that extinction is certain, and the ODE says that the infection stays. Once it has
# taken off, they differ only on a time scale that nobody will see.
#
# Our recursion never subtracts, and that matters. The same times solve a linear system in $Q$, but
# a general solver takes differences of nearly equal numbers, and at $N = 1000$ loses every digit.
#
# ## The same machinery for SIR
#
# If recovery brings immunity (the **SIR** model), the state is a pair $(s, i)$ of susceptible and
# infectious counts. Number the pairs, and $p$ is again a vector and $Q$ a matrix. Now every state
# with $i = 0$ is absorbing, and where the probability collects is the distribution of the **final
# size**: the number recovered, R, at the end. `cl.final_size` goes straight to that limit.

# %%
sir = cl.catalogue.sir(N=100, I0=1, beta=2, gamma=1)
recovered = cl.kolmogorov(sir, [4, 8, 30]).marginal("R")
final = cl.final_size(sir, "R")
assert abs(recovered[-1] - final).max() < 1e-6 and len(cl.MarkovChain(sir).states) == 5150

ax = nb.axes("recovered, R (people)", "probability (log scale)", yscale="log", ylim=(1e-4, 0.5))
for day, p, shade in zip([4, 8, 30], recovered, [0.3, 0.55, 1.0], strict=True):
    ax.plot(range(1, 101), p[1:], color=nb.colour("R"), alpha=shade, lw=4, label=f"day {day}")
nb.plot_exact(ax, range(1, 101), final[1:], label="final size")
nb.show(ax, alt="A hump of probability moves right until it matches the final size, near 83.")

# %% [markdown]
# The smallest outbreaks, on the left, are over by day 4. The hump of major outbreaks travels right,
# and by day 30 has stopped.
#
# To ask whether a count *ever* reaches some level, make the states at that level absorbing too, and
# see how much probability they catch. (To make a state absorbing, set its row of $Q$ to 0.)
# `cl.chance_of_reaching` does this for us:

# %%
crowded = cl.chance_of_reaching(sir, "I", 25)
print(f"chance that 25 are ever ill at once: {crowded:.4f}")

# %% [markdown]
# The price of exactness is the number of states. With 100 people, SIS has 101 and SIR has 5,150.
# With 1,000, SIR has half a million, and each extra compartment multiplies that by hundreds. The
# library stops at a million states. Beyond that we simulate, or use the ODE.
#
# ## What to remember
#
# - The forward equation, $dp/dt = pQ$, is inflow minus outflow for probability. Each row of $Q$
#   holds the rates out of one state, and adds up to 0.
# - The discrete-time chain approaches its solution as $\Delta t$ shrinks. Uniformization is exact.
# - The SIS mean lies below the ODE, because $E[I^2]$ is more than $E[I]^2$.
# - Extinction is certain, but above $R_0 = 1$ its mean time grows exponentially with $N$. Until then
#   we see the quasi-stationary distribution.
# - The backward equation splits on the first step, and answers for every start at once.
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
# children are infectious at once. What is the chance that it has closed by day 10? Give three
# decimals, or compute it: build `sis_generator(100, 1, 0.5)`, change one row, and use `forward`.

# %% nbgrader={"grade": false, "grade_id": "closure-answer", "locked": false, "schema_version": 3, "solution": true}
chance_of_closing = ...

# %% nbgrader={"grade": true, "grade_id": "closure", "locked": true, "points": 3, "schema_version": 3, "solution": false}
exercises.check("closure")

# %% [markdown]
# ### 6. Wait, or act?
#
# A governor has heard that extinction is certain, and proposes to wait. The nurse has heard that it
# takes half a million years, and says that nothing can help. Hand-washing would halve $\beta$. Use
# the figures below to answer them both in a few sentences. What does the model leave out that could
# change your advice?

# %%
for label, model in [("as now", school), ("hand-washing", school.replace(beta=0.5))]:
    for cases in [2, 50]:
        mean_time = cl.mean_extinction_time(model.replace(S=100 - cases, I=cases))
        print(f"{label}, from {cases} cases: {mean_time:,.0f} days on average")

# %% [markdown] nbgrader={"grade": true, "grade_id": "wait_or_act", "locked": false, "points": 2, "schema_version": 3, "solution": true}
# *Write your answer here.*

# %%
exercises.check("wait_or_act")
