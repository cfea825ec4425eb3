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
# # 5. What do the SIR equations predict, and when can a time step be trusted?
#
# Four people in a town of ten thousand have a new infection. The hospital wants to know how many
# will be ill at once, and when. A dozen lines of Python will answer "4,927, on day 25". But the
# program only approximates its model, and a smooth curve gives no hint of its error. How wrong is
# it?
#
# **You will be able to** step an epidemic forward by Euler's method; find its threshold, peak and
# final size with pencil and paper; measure the error of a time step; and fit a model to a real
# outbreak by eye.
#
# **Before you start** you need derivatives, logarithms and NumPy arrays. No earlier lesson is
# required.
#
# **Time:** about an hour, plus the exercises.

# %%
import warnings

import numpy as np

import course_lib as cl
from course_lib import notebook as nb

nb.use_style()

# %% [markdown]
# ## New = old + gains − losses
#
# Sort $N$ people into three **compartments**. At time $t$, $S(t)$ are **susceptible**, $I(t)$ are
# **infectious**, and $R(t)$ are **recovered**. R is also read as **removed**, since it takes in the
# isolated and the dead: anyone who no longer passes the infection on. This SIR model goes back to
# Ross (1916) and to Kermack and McKendrick (1927). It assumes that:
#
# - infection passes by direct contact, and people are alike and mix equally;
# - whoever is infected is infectious at once, and can never be infected again;
# - every case has the same chance of removal each day, however long it has lasted;
# - nobody joins or leaves, so $S + I + R = N$.
#
# In a large population chance averages out, as [lesson 3](03_gillespie_sir.ipynb) showed, so we
# follow typical numbers, which need not be whole.
#
# There are $S \times I$ pairs of a susceptible and an infectious person. The **law of mass action**
# says that each pair is as likely to meet as any other, so there are $\lambda S I$ infections a
# day, for some constant $\lambda$. Removal needs no meeting. It happens $\gamma I$ times a day,
# where $1/\gamma$ days is the mean infectious period.
#
# Now cut time into steps of length $\Delta t$, and pretend that these two rates hold still during
# each. One compartment's loss is the next one's gain:
#
# $$\begin{aligned}
# S_\text{new} &= S - \lambda S I\,\Delta t, \\
# I_\text{new} &= I + \lambda S I\,\Delta t - \gamma I\,\Delta t, \\
# R_\text{new} &= R + \gamma I\,\Delta t.
# \end{aligned}$$
#
# This is **Euler's method**. Take one step by hand, from $(S, I, R) = (1000, 10, 20)$ with
# $\lambda = 1/200$, $\gamma = 0.1$ and $\Delta t = 0.5$. Infections run at 50 a day and removals at
# 1 a day, so half a day brings 25 and 0.5. The new state is $(975,\ 34.5,\ 20.5)$.
#
# A step by hand is the first test of any code. (We write `lam`, because `lambda` is a Python
# keyword. And we pass the parameters in, so that a cell run out of order cannot change them.)


# %%
def change(state, lam, gamma):
    """Return the gains minus the losses, per day, of S, I and R."""
    S, I, R = state
    infection, removal = lam * S * I, gamma * I
    return np.array([-infection, infection - removal, removal])


def euler_step(state, dt, lam, gamma):
    return state + dt * change(state, lam, gamma)


after = euler_step(np.array([1000, 10, 20]), dt=0.5, lam=1 / 200, gamma=0.1)
assert np.allclose(after, [975, 34.5, 20.5])
after

# %% [markdown]
# ### Count the steps
#
# It is tempting to repeat the step `while t < t_end`. How many steps of 0.1 does it take to
# reach 1?

# %%
t, taken = 0.0, 0
while t < 1:
    t, taken = t + 0.1, taken + 1
    print(t, end="  ")
assert taken == 11

# %% [markdown]
# Eleven. A computer cannot store 0.1 exactly, so ten steps fall a hair short, and `while t != 1`
# would never stop. Do not trust decimals to come out equal. Work out the number of steps first,
# round it, and count. Our `run` is handed the function that takes a step, so that we can swap in a
# better one later.


# %%
def run(step, start, t_end, dt, lam, gamma):
    """Repeat `step`, and return the times and S, I and R at each."""
    steps = round(t_end / dt)
    states = [np.array(start, dtype=float)]  # the start, then one state for each step
    for _ in range(steps):
        states.append(step(states[-1], dt, lam, gamma))
    S, I, R = np.stack(states, axis=1)  # each state becomes a column
    return dt * np.arange(steps + 1), S, I, R


# %% [markdown]
# Here is our town, with $\lambda = 1/20{,}000$ and $\gamma = 0.1$, in half-day steps. We give it
# 610 days, roughly the span of the West African Ebola epidemic of 2014.

# %%
town = [10_000, 4, 0]
times, S, I, R = run(euler_step, town, t_end=610, dt=0.5, lam=1 / 20_000, gamma=0.1)
print(f"peak {I.max():.0f} on day {times[I.argmax()]:.0f}; {S[-1]:.1f} never infected")
assert (round(I.max()), times[I.argmax()], round(S[-1])) == (4927, 25, 56)
assert np.allclose(S + I + R, 10_004)  # nobody was lost or invented

left, right = nb.panels(2, sharey=True)
for ax, last in [(left, 610), (right, 80)]:
    for name, people in {"S": S, "I": I, "R": R}.items():
        ax.plot(times, people, color=nb.colour(name), label=name)
    ax.set(xlabel="time (days)", xlim=(0, last), title=f"the first {last} days")
left.set(ylabel="people")
nb.show(left, alt="S collapses, I peaks near 5,000 on day 25 and R rises. After day 100, all flat.")

# %% [markdown]
# For ten days little seems to happen. Two weeks later half the town is infectious, and by day 100
# it is all but over. There is no second wave, and 56 people are never infected.
#
# ### Two ways to write the infection rate
#
# Copy that $\lambda$ to a city a hundred times the size, and each case would infect a hundred times
# as many people. But nobody shakes a hundred times as many hands. It is usually better to say, as
# the other lessons do, that a person makes $\beta$ infectious contacts a day, of which a share
# $S/N$ are with someone susceptible:
#
# $$\lambda S I = \beta\,\frac{S}{N}\,I, \qquad \text{so} \qquad \beta = \lambda N.$$
#
# In one population these are the same model; our town has $\beta \approx 0.5$ per day. It is
# $\beta$ that we can hope to carry to another. Authors use both letters for both things, so check
# whether a rate multiplies counts or shares. Getting it wrong costs a factor of $N$.
#
# ## What the equations predict
#
# Write each step as (new − old)$/\Delta t$ and let $\Delta t$ shrink to 0. What remains is a system
# of ordinary differential equations, or **ODE**:
#
# $$\frac{dS}{dt} = -\frac{\beta S I}{N}, \qquad
# \frac{dI}{dt} = \frac{\beta S I}{N} - \gamma I, \qquad \frac{dR}{dt} = \gamma I.$$
#
# No elementary formula gives $I(t)$. Yet three things can be found exactly.
#
# ### The threshold
#
# A case makes $\beta$ contacts a day for $1/\gamma$ days, so among susceptible people it infects
# $R_0 = \beta/\gamma$ others. This is the **basic reproduction number** (not the number removed at
# time 0). Take $\gamma I$ outside a bracket, and the middle equation becomes
#
# $$\frac{dI}{dt} = \gamma I \left(\frac{S}{S^*} - 1\right), \qquad S^* = \frac{N}{R_0}.$$
#
# So $I$ grows exactly while $S$ is above the **threshold** $S^*$. And $S$ only falls. If its
# starting value $S_0$ is below the threshold, there is no epidemic; when nearly everyone is
# susceptible, an epidemic needs $R_0 > 1$. Making a share $1 - 1/R_0$ immune beforehand brings
# $S_0$ down to the threshold, and so protects the rest. That is **herd immunity**.
#
# Here are three infections, each with $\gamma = 0.2$ per day, and each brought by one person to
# 5,000 others.

# %%
N, gamma, waves = 5001, 0.2, {}
panels = nb.panels(3, sharey=True)
for ax, R0 in zip(panels, [1.4, 2, 3.6], strict=True):
    times, S, I, R = run(euler_step, [5000, 1, 0], 300, 0.02, lam=R0 * gamma / N, gamma=gamma)
    waves[R0] = S, I
    for name, people in {"S": S, "I": I, "R": R}.items():
        ax.plot(times, people, color=nb.colour(name), label=name)
    ax.axhline(N / R0, color="grey", linestyle="--", label="threshold N / R₀")
    ax.set(xlabel="time (days)", xlim=(0, 180), title=f"R₀ = {R0}")
    assert abs(S[I.argmax()] - N / R0) < 10
panels[0].set(ylabel="people")
nb.show(ax, alt="As R0 grows the wave comes sooner and higher. I peaks as S crosses the threshold.")

# %% [markdown]
# A larger $R_0$ brings an earlier, sharper wave. In each panel, $I$ turns at the moment when $S$
# crosses the dashed line.
#
# ### The peak
#
# Divide the second equation by the first, and time drops out: $dI/dS = -1 + S^*/S$. The right-hand
# side is the derivative of $-S + S^* \ln S$, so $I$ changes by just as much as that does. From the
# start $(S_0, I_0)$,
#
# $$I = I_0 + S_0 - S + S^* \ln\frac{S}{S_0}.$$
#
# The epidemic travels along this curve in the **phase plane** of $I$ against $S$. Put $S = S^*$ and
# you have the height of the peak, provided that $S_0 > S^*$.


# %%
def infectious_at(S, S0, I0, threshold):
    return I0 + S0 - S + threshold * np.log(S / S0)


ax = nb.axes("susceptible, S (people)", "infectious, I (people)", xlim=(0, 5100), ylim=(0, 2100))
for R0, (S, I) in waves.items():
    ax.plot(S[::50], I[::50], "o", color=nb.colour("I"), markersize=4, label="Euler, each day")
    grid, top = np.linspace(50, 5000, 300), infectious_at(N / R0, 5000, 1, N / R0)
    nb.plot_exact(ax, grid, infectious_at(grid, 5000, 1, N / R0), label="exact curve")
    ax.vlines(N / R0, 0, top, color="grey", linestyle="--", label="threshold N / R₀")
    ax.text(N / R0, top + 70, f"R₀ = {R0}", ha="center")
nb.show(
    ax, alt="Three arches run leftwards from S = 5,000, peak at the threshold and land above 0."
)

# %% [markdown]
# Read it from right to left. The daily dots keep to the exact arches, and every arch lands before
# it reaches $S = 0$.
#
# ### The final size
#
# The epidemic must end: if $I$ stayed above some level, $R$ would grow past $N$. But it cannot use
# everyone up, because as $S \to 0$ the logarithm would make $I$ negative. So some number
# $S_\infty > 0$ escape. Set $I = 0$ in the curve, so that
# $S^* \ln(S_\infty/S_0) = -(I_0 + S_0 - S_\infty)$. Undoing the logarithm gives the **final-size
# relation**
#
# $$S_\infty = S_0 \exp\left(-\frac{I_0 + S_0 - S_\infty}{S^*}\right).$$
#
# The **final size**, $I_0 + S_0 - S_\infty$, counts everyone who was infected. Like the peak and
# $S_\infty$, it measures how bad the epidemic was. The unknown $S_\infty$ is on both sides of the
# relation. Guess 0, put the guess in on the right to get a better one, and repeat. That settles
# quickly unless $R_0$ is very near 1.


# %%
def never_infected(S0, I0, threshold):
    S = 0.0
    for _ in range(1000):
        S = S0 * np.exp(-(I0 + S0 - S) / threshold)
    return S


print(" R0   threshold   peak (Euler)   never infected (Euler)")
for R0, (S, I) in waves.items():
    top, spared = infectious_at(N / R0, 5000, 1, N / R0), never_infected(5000, 1, N / R0)
    print(f"{R0:3.1f} {N / R0:11.0f} {top:6.0f} ({I.max():5.0f}) {spared:16.0f} ({S[-1]:5.0f})")
    assert np.allclose([I.max(), S[-1]], [top, spared], rtol=0.01)
assert round(infectious_at(N / 2, 5000, 1, N / 2)) == 768
assert round(never_infected(5000, 1, N / 2) / N, 2) == 0.20

# %% [markdown]
# The two routes agree to within 1%. At $R_0 = 2$ the peak is 768, and a fifth of the people escape.
# **An epidemic ends for lack of infectious people, not of susceptible ones.** Below the threshold
# each case fails to replace itself, and the chains of infection break one by one. Nor does it stop
# *at* the threshold, with half infected: that is when the most people are infectious, and their
# infections **overshoot** to 80%. That is the size of lesson 3's major outbreaks, which also had
# $R_0 = 2$. The equations know nothing of the minor ones.
#
# ## Can the step be trusted?
#
# Those runs took fifty steps a day, and our town took two. We can now check the town's answer. Its
# threshold is $N/R_0 = \gamma/\lambda = 2000$.

# %%
true_peak, true_spared = infectious_at(2000, 10_000, 4, 2000), never_infected(10_000, 4, 2000)
print(f"exact peak {true_peak:.0f} (Euler 4927); never infected {true_spared:.1f} (Euler 56.2)")
assert (round(true_peak), round(true_spared)) == (4785, 70)

# %% [markdown]
# The smooth, convincing curve had 142 too many people at its peak. Euler's method uses the rates at
# the *start* of a step, and they are out of date by its end. They drift in proportion to $\Delta t$
# and are used for a time $\Delta t$, so each step errs in proportion to $\Delta t^2$. The number of
# steps is proportional to $1/\Delta t$. So the total error should be proportional to $\Delta t$:
# the method is **first order**. (Lesson 4's small steps were Euler's method for probabilities, and
# their error shrank in the same way.)
#
# The classical **Runge–Kutta method**, RK4, looks ahead. It finds the rates at the start, twice at
# a trial midpoint and once at a trial end, then steps with their weighted average.


# %%
def rk4_step(state, dt, lam, gamma):
    k1 = change(state, lam, gamma)
    k2 = change(state + dt / 2 * k1, lam, gamma)
    k3 = change(state + dt / 2 * k2, lam, gamma)
    k4 = change(state + dt * k3, lam, gamma)
    return state + dt * (k1 + 2 * k2 + 2 * k3 + k4) / 6


# %% [markdown]
# A method has **order** $m$ if its error is about $C\,\Delta t^{\,m}$, for some constant $C$. The
# logarithm of that is $\ln C + m \ln \Delta t$: on logarithmic axes, a straight line of slope $m$.
# So we can measure the order. `np.polyfit` finds the slope.

# %%
dts, errors = np.array([2, 1, 0.5, 0.25, 0.125]), {}
ax = nb.axes("step Δt (days)", "error in S at the end (people)", xscale="log", yscale="log")
for name, step, order in [("Euler", euler_step, 1), ("RK4", rk4_step, 4)]:
    ends = [run(step, town, 400, dt, lam=1 / 20_000, gamma=0.1)[1][-1] for dt in dts]
    errors[name] = np.abs(np.array(ends) - true_spared)
    slope = np.polyfit(np.log(dts), np.log(errors[name]), 1)[0]
    style = {"Euler": "o-", "RK4": "s--"}[name]
    ax.plot(dts, errors[name], style, color="indigo", label=f"{name}: slope {slope:.2f}")
    assert abs(slope - order) < 0.15
assert errors["RK4"][1] < errors["Euler"][3] / 1000
ax.set_xticks(dts, [f"{dt:g}" for dt in dts])
ax.set_xticks([], minor=True)
nb.show(ax, alt="Two straight lines. Euler's error has slope 1. RK4's is far lower, with slope 4.")

# %% [markdown]
# Halving the step halves Euler's error, and divides RK4's by sixteen. An RK4 step is four times the
# work, so compare RK4 at $\Delta t = 1$ with Euler at $0.25$: for equal work it is over 1,000 times
# as accurate. When there is no exact answer to hand, **halve the step and see whether your answer
# moves**.
#
# ### The same for any model
#
# The library takes a model as compartments and **flows**, each an arrow with its rate. `cl.euler`
# is our loop. `cl.solve` chooses its own steps, keeping about eight digits right, so we shall treat
# it as exact. The pencil results are in `cl.formulas`, which takes $R_0$: here 5.002. (Its
# `final_size` is the ODE's one number, whereas `cl.final_size` gave the chain's whole
# distribution.)

# %%
sir = cl.Model(
    initial={"S": 10_000, "I": 4, "R": 0},
    parameters={"beta": 10_004 / 20_000, "gamma": 0.1, "N": 10_004},
    flows={"infection": ("S -> I", "beta * S * I / N"), "removal": ("I -> R", "gamma * I")},
)
ours = run(euler_step, town, t_end=610, dt=0.5, lam=1 / 20_000, gamma=0.1)
assert np.allclose(cl.euler(sir, t_end=610, dt=0.5)["I"], ours[2])
assert np.isclose(cl.solve(sir, times=[0, 610])["S"][-1], true_spared)
assert np.isclose(cl.formulas.peak_prevalence(5.002, N=10_004, I0=4), true_peak)
assert np.isclose(cl.formulas.final_size(5.002, N=10_004, I0=4), 10_004 - true_spared)
sir

# %% [markdown]
# ### Negative people
#
# A step multiplies $S$ by $1 - \lambda I\,\Delta t$. If $\lambda I\,\Delta t > 1$, it infects more
# people than there are. The same happens to $I$ when $\gamma\,\Delta t$ is too large. Try five-day
# steps. `cl.euler` warns us, and we catch its warning to print it.

# %%
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    coarse = cl.euler(sir, t_end=80, dt=5)
print(caught[0].message)
assert round(coarse.at(40)["S"]) == -959

fine = cl.solve(sir, np.linspace(0, 80, 321))
ax = nb.axes("time (days)", "people")
ax.axhspan(-1500, 0, color="grey", alpha=0.2, label="impossible")
nb.plot_compartments(ax, coarse, ["S", "I"], marker="o")
for name in ["S", "I"]:
    nb.plot_exact(ax, fine.times, fine[name])
nb.show(ax, alt="With five-day steps the wave is late and too high, and S is negative on day 40.")

# %% [markdown]
# The wave is late and too high, and on day 40 there are −959 susceptible people. Do not patch this
# with `max(S, 0)`, which invents people and hides the symptom. Shorten the step.
#
# **Predict, then move the slider.** As $\Delta t$ grows from 0.5, does Euler's wave come earlier or
# later? Without the black curves, would it look wrong before anyone goes negative?
#
# **Predict.** At $\Delta t = 2$, will raising $\beta$ to 1 help or hurt? Then switch to RK4.


# %%
def draw_steps(ax, dt, beta, gamma, step):
    exact = cl.solve(sir.replace(beta=beta, gamma=gamma), np.linspace(0, 80, 321))
    with np.errstate(all="ignore"):  # long steps can overflow
        times, S, I, R = run(step, town, 80, dt, lam=beta / 10_004, gamma=gamma)
    for name, people in {"S": S, "I": I}.items():
        shown = np.clip(people, -1e5, 1e5)
        ax.plot(times, shown, "o-", markersize=3, color=nb.colour(name), label=name)
        nb.plot_exact(ax, exact.times, exact[name])
    ax.set(xlabel="time (days)", ylabel="people", xlim=(0, 80), ylim=(-2000, 10_500))
    gaps = abs(I - np.interp(times, exact.times, exact["I"]))  # at the end of each step
    error = f"I is out by up to {gaps.max():,.0f} people"
    ax.set(title="negative people!" if np.any((S < 0) | (I < 0)) else error)


# %%
nb.explore(
    draw_steps,
    alt="S and I by fixed steps, over the exact curves. The gap widens as the step grows.",
    dt=nb.choice([0.25, 0.5, 1, 2, 4, 5, 8], value=0.5, label="step Δt (days)"),
    beta=nb.slider(0.5, 0.1, 1.0, step=0.05, label="infection rate β (per day)"),
    gamma=nb.slider(0.1, 0.05, 0.5, step=0.05, label="recovery rate γ (per day)"),
    step=nb.choice({"Euler": euler_step, "RK4": rk4_step}, label="method"),
)

# %%
fast = [run(step, town, 80, 2, lam=1 / 10_004, gamma=0.1)[1] for step in (euler_step, rk4_step)]
assert fast[0].min() < 0 < fast[1].min()
assert fine.times[fine["I"].argmax()] == 23.5  # the true peak, against Euler's day 25

# %% [markdown]
# Euler's wave lags, like simple interest behind compound interest: our town's "day 25" was a day
# and a half late. And it looks plausible long after it has stopped being accurate. At
# $\Delta t = 2$, raising $\beta$ to 1 sends $S$ negative, while RK4 stays close. A faster infection
# needs a shorter step: keep $\beta\,\Delta t$ and $\gamma\,\Delta t$ far below 1.
#
# ## Fitting a real outbreak by eye
#
# So far we were told the rates. In practice modelling is a loop: assume, calculate, compare with
# data, and revise. In January 1978 influenza swept through lesson 3's boarding school of 763 boys,
# about as closed and well mixed a population as one could find. We take the number in bed each day
# to be $I$, starting from one boy on day 0.
#
# Three were in bed on day 1. Two new cases from one suggests $\beta \approx 2$ per day, and an
# infectious period of two days suggests $\gamma \approx 0.5$. To score a guess, we use its
# **typical miss**: the root of the mean squared gap between curve and data.
#
# **Predict, then move the sliders.** The first guess peaks too early. Which way must $\beta$ go?
# Which rate controls the tail? Can you bring the miss below 20 boys?

# %%
data = cl.datasets.boarding_school()
day, in_bed = data["day"].to_numpy(), data["in_bed"].to_numpy()


def draw_school(ax, beta, gamma):
    school = cl.catalogue.sir(N=763, I0=1, beta=beta, gamma=gamma)  # a ready-made SIR model
    path = cl.solve(school, np.linspace(0, 14, 141))
    curve = np.interp(day, path.times, path["I"])  # the curve on the days of the data
    ax.plot(path.times, path["I"], color=nb.colour("I"), label="model")
    ax.vlines(day, in_bed, curve, color="grey", linewidth=1, label="miss")
    nb.plot_data(ax, day, in_bed, label="boys in bed")
    miss = np.sqrt(np.mean((curve - in_bed) ** 2))
    ax.set(xlabel="time (days since 21 January 1978)", ylabel="boys", xlim=(0, 14.5), ylim=(0, 500))
    ax.set(title=f"R₀ = {beta / gamma:.2f}, typical miss {miss:.1f} boys")


# %%
nb.explore(
    draw_school,
    alt="The model's curve over fourteen daily counts. The first guess rises a day too early.",
    beta=nb.slider(2.0, 1.0, 2.5, step=0.01, label="infection rate β (per day)"),
    gamma=nb.slider(0.5, 0.25, 0.8, step=0.01, label="recovery rate γ (per day)"),
)

# %% [markdown]
# A lower $\beta$ delays the peak, and a lower $\gamma$ lengthens the tail. You have been feeling
# your way across a landscape. Here is its map. NumPy's arithmetic works on whole arrays, so our
# `run` can take at once all 3,721 pairs of rates that `np.meshgrid` lays out.

# %%
betas, gammas = np.meshgrid(np.linspace(1.4, 2.1, 61), np.linspace(0.3, 0.65, 61))
start = [np.full(betas.shape, people) for people in (762, 1, 0)]
I = run(rk4_step, start, t_end=14, dt=0.25, lam=betas / 763, gamma=gammas)[2]
gaps = [I[4 * d] - y for d, y in zip(day, in_bed, strict=True)]  # four steps to a day
miss = np.sqrt(np.mean(np.square(gaps), axis=0))
best = miss == miss.min()
assert round(miss.min()) == 17
assert abs(betas[best][0] - 1.67) < 0.01 and abs(gammas[best][0] - 0.44) < 0.01

# %%
ax = nb.axes("β (per day)", "γ (per day)", title="typical miss (boys)")
ax.clabel(ax.contour(betas, gammas, miss, levels=[20, 25, 35, 50, 70], colors="grey"))
ax.plot(2, 0.5, "s", color="grey", label="first guess")
ax.plot(betas[best], gammas[best], "*", color="indigo", markersize=13, label="smallest miss")
nb.show(
    ax, alt="Oval contours of the miss surround beta 1.7, gamma 0.44. The guess is far outside."
)

# %% [markdown]
# The best pair, near $\beta = 1.67$ and $\gamma = 0.44$, misses by 17 boys. That is good for two
# numbers, though it is hindsight: forecasting from the first few days is far harder. But every pair
# inside the innermost ring fits nearly as well. Which can we rule out? Should a miss of 10 boys
# count the same when 3 are in bed as when 300 are? The eye cannot say, and it matters: lesson 3's
# $\gamma = 0.48$ comes from weighing the misses differently. We need a probability for every point
# on this map, and a way to explore it when there are too many parameters for a grid.
#
# ## What to remember
#
# - Euler's method is new = old + gains − losses. Count its steps, and test one by hand.
# - $\lambda S I$ and $\beta S I/N$ are the same rate when $\beta = \lambda N$.
# - $I$ grows while $S > N/R_0$. The epidemic overshoots that threshold, yet leaves some untouched.
# - Euler's error shrinks like $\Delta t$, and RK4's like $\Delta t^4$. A smooth curve proves
#   nothing: halve the step.
#
# [Lesson 6](06_mcmc.ipynb) replaces your hand on the sliders with a random walk, Markov chain Monte
# Carlo, that reports how uncertain the rates are.
#
# ## References
#
# - *Modelo SIR: conceptos*. Unsigned teaching notes. The step by hand and the 610-day run.
# - M. de Benito Fernández. *Modelos dinámicos para el estudio de la transmisión del SARS-CoV-2
#   (COVID-19) en Castilla y León*, chapter 2. Universidad de Valladolid. An account of Kermack and
#   McKendrick's results, with the three values of $R_0$ and the first guess for the school.
# - The school's counts were reported in the *British Medical Journal* in 1978. Ours are those of
#   the R package [outbreaks](https://github.com/reconverse/outbreaks).
#
# ## Exercises
#
# Run the next cell first. Then replace each `...`, run your answer, and run the check below it.

# %% nbgrader={"grade": false, "grade_id": "exercises", "locked": true, "schema_version": 3, "solution": false}
from course_lib import notebook as nb

exercises = nb.exercises("05_euler_sir")

# %% [markdown]
# ### 1. A step by hand
#
# Start from $(S, I, R) = (800, 100, 100)$, with $\beta = 0.5$ and $\gamma = 0.2$ per day. Where does
# one Euler step of half a day lead?

# %% nbgrader={"grade": false, "grade_id": "step_by_hand-answer", "locked": false, "schema_version": 3, "solution": true}
S_new, I_new, R_new = ..., ..., ...

# %% nbgrader={"grade": true, "grade_id": "step_by_hand", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("step_by_hand")

# %% [markdown]
# ### 2. A borrowed rate
#
# A study of a village of 2,000 people writes infection as $\lambda S I$, and finds
# $\lambda = 0.0003$ and $\gamma = 0.25$ per day. People in a city of 50,000 make just as many
# contacts a day. What is the city's threshold $S^*$, to the nearest person?

# %% nbgrader={"grade": false, "grade_id": "borrowed_rate-answer", "locked": false, "schema_version": 3, "solution": true}
city_threshold = ...

# %% nbgrader={"grade": true, "grade_id": "borrowed_rate", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("borrowed_rate")

# %% [markdown]
# ### 3. Find the fault
#
# This function should take one Euler step. Its curves look right, but $S + I + R$ drifts. Mend it.


# %% nbgrader={"grade": false, "grade_id": "leaking_step-answer", "locked": false, "schema_version": 3, "solution": true}
def sir_step(S, I, R, dt, beta, gamma):
    N = S + I + R
    S = S - dt * beta * S * I / N
    I = I + dt * (beta * S * I / N - gamma * I)
    R = R + dt * gamma * I
    return S, I, R


# %% nbgrader={"grade": true, "grade_id": "leaking_step", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("leaking_step")

# %% [markdown]
# ### 4. A step of zero
#
# For another model, Euler's method gives a peak of 1,260 with $\Delta t = 0.2$, and 1,230 with
# $\Delta t = 0.1$. Use the method's order to estimate the exact peak, without another run.

# %% nbgrader={"grade": false, "grade_id": "step_of_zero-answer", "locked": false, "schema_version": 3, "solution": true}
estimated_peak = ...

# %% nbgrader={"grade": true, "grade_id": "step_of_zero", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("step_of_zero")

# %% [markdown]
# ### 5. Work backwards from a blood test
#
# Antibody surveys find `S0` of `N` people susceptible before an epidemic, and `S_end` after it. The
# rest were immune, and the first cases were too few to matter ($I_0 \approx 0$). Solve the
# final-size relation for $R_0$.


# %% nbgrader={"grade": false, "grade_id": "from_a_survey-answer", "locked": false, "schema_version": 3, "solution": true}
def R0_from_survey(S0, S_end, N):
    threshold = ...
    return ...


# %% nbgrader={"grade": true, "grade_id": "from_a_survey", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("from_a_survey")

# %% [markdown]
# ### 6. Answer the mayor
#
# An infection with $R_0 = 2$ is spreading. The mayor says: "Herd immunity comes at 50%. So whether
# we vaccinate half the town today or let the infection run, the other half will be spared." Use the
# phase plane to reply in a few sentences. Name one assumption of the model that could change your
# numbers.

# %% [markdown] nbgrader={"grade": true, "grade_id": "answer_the_mayor", "locked": false, "points": 2, "schema_version": 3, "solution": true}
# *Write your answer here.*

# %%
exercises.check("answer_the_mayor")
