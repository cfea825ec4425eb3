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
# will be ill at once, and when. A dozen lines of Python will answer "4,924, on day 25". But the
# program only approximates its model, and a smooth curve gives no hint of its error. How wrong is
# it?
#
# **You will be able to** step an epidemic forward by Euler's method; find its doubling time,
# threshold, peak and final size with pencil and paper; measure the error of a time step; solve any
# model with `cl.solve`; and fit a real outbreak by eye.
#
# **Before you start** you need derivatives, logarithms and NumPy arrays. One integral is quoted. No
# earlier lesson is required.
#
# | Part | Minutes (an estimate) |
# |---|---|
# | [Part 1. An epidemic, step by step](#Part-1.-An-epidemic,-step-by-step) | 30 |
# | [Part 2. What the equations predict](#Part-2.-What-the-equations-predict) | 40 |
# | [Part 3. Can the step be trusted?](#Part-3.-Can-the-step-be-trusted?) | 40 |
# | [Part 4. Fitting a real outbreak by eye](#Part-4.-Fitting-a-real-outbreak-by-eye) | 25 |
# | [Going further](#Going-further) | 10 |
# | [Exercises](#Exercises) | 95 |
#
# Run each cell as you reach it, the folded ones too. You may change any value and run again. The
# text describes the values that the lesson came with, so put them back afterwards.

# %%
import numpy as np

import course_lib as cl
from course_lib import notebook as nb

nb.use_style()
practice = nb.practice("05_euler_sir")

# %% [markdown]
# ## Part 1. An epidemic, step by step
#
# ### Gains and losses
#
# Sort $N$ people into three groups, or **compartments**: $S$ are **susceptible**, $I$ are
# **infectious**, and $R$ are **recovered**. R is also read as **removed**, since it takes in the
# isolated and the dead: anyone who no longer passes the infection on. This is the **SIR model** of
# Kermack and McKendrick (1927). It assumes that:
#
# - people are alike, and everyone mixes equally with everyone else;
# - whoever is infected is infectious at once, and can never be infected again;
# - every case has the same chance of removal each day, however long it has lasted;
# - nobody joins or leaves, so $S + I + R = N$.
#
# When there are many cases, chance averages out. So we leave it out, and follow typical numbers,
# which need not be whole. Such a model is **deterministic**: one start gives one future.
#
# Before the town, take a village of 1,000, where 900 are susceptible and 100 infectious.
#
# - **Infections.** Each case makes $\beta = 0.5$ contacts a day that are close enough to pass it
#   on. That is 50 contacts in all, and 9 in 10 are with someone susceptible. So there are 45
#   infections a day. In symbols, $\beta S I/N$.
# - **Removals.** A case stays infectious for 10 days on average, so cases are removed at the rate
#   $\gamma = 1/10$ per day. With 100 of them, that is 10 removals a day. In symbols, $\gamma I$.
#
# One compartment's loss is the next one's gain. So $S$ is falling by 45 a day, $R$ is rising by 10,
# and $I$ is rising by $45 - 10 = 35$. These are the **slopes** of the three curves, their
# derivatives:
#
# $$\frac{dS}{dt} = -\frac{\beta S I}{N}, \qquad
# \frac{dI}{dt} = \frac{\beta S I}{N} - \gamma I, \qquad \frac{dR}{dt} = \gamma I.$$
#
# This is a system of **ordinary differential equations**, an **ODE** for short. Give it the
# **state** $(S, I, R)$, and it tells you the slopes. To **solve** it is to find the curves.

# %% jupyter={"source_hidden": true}
# Question: what does a slope of 35 a day mean?
nb.ask(
    "In the village, $I = 100$ and $dI/dt = 35$ people a day. What does that tell you?",
    {
        "There will be 135 infectious people tomorrow": """
            Only if the slope held still all day. But each new case infects others too, so the
            slope steepens, and tomorrow there are 140.
        """,
        "People are being infected at the rate of 35 a day": """
            Infections run at 45 a day. The slope of $I$ is what is left after 10 removals.
        """,
        "In a tenth of a day, $I$ will rise by about 3.5": """
            A slope is like a speedometer's reading. It holds for this moment, and nearly holds for
            a short time after.
        """,
    },
    answer="c",
)

# %% [markdown]
# ### Euler's method
#
# No elementary formula gives $I(t)$. But we can pretend that the slopes hold still for a short
# time $\Delta t$, the **time step**:
#
# $$\text{new} = \text{old} + \Delta t \times \text{slope}.$$
#
# Then we work out the slopes at the new state, and step again. This is **Euler's method**. Here is
# the village's first step. We make it three days long, so that its error will be easy to see.
#
# | | Old | Slope (per day) | Change in 3 days | New |
# |---|---|---|---|---|
# | S | 900 | −45 | −135 | 765 |
# | I | 100 | +35 | +105 | 205 |
# | R | 0 | +10 | +30 | 30 |
#
# The new numbers still add up to 1,000. Nobody was lost or invented.
#
# **Your turn.** Take the second step, from $(765, 205, 30)$, with the same $\beta = 0.5$,
# $\gamma = 0.1$ and $\Delta t = 3$. What is the new $I$, to one decimal? Replace the `...` with an
# expression, and run the cell.

# %% tags=["your-turn"]
my_I = ...

practice.check("second_step")

# %% [markdown]
# In code, the state is an array of three numbers, so one line steps all three. A step by hand is
# the first test of any such code.


# %%
def slopes(state, beta, gamma):
    """Return the gains minus the losses, per day, of S, I and R."""
    S, I, R = state
    infection = beta * S * I / (S + I + R)
    removal = gamma * I
    return np.array([-infection, infection - removal, removal])


def euler_step(state, dt, beta, gamma):
    return state + dt * slopes(state, beta, gamma)


euler_step(np.array([900, 100, 0]), dt=3, beta=0.5, gamma=0.1)

# %% [markdown]
# That matches the table. Now repeat it. Our `run` is handed the function that takes a step, so that
# we can swap in a better one later.


# %%
def run(step, start, days, dt, beta, gamma):
    """Repeat `step`, and return the times, and S, I and R at each."""
    steps = round(days / dt)
    states = [np.array(start)]
    for _ in range(steps):  # _ names a value that we do not need
        states.append(step(states[-1], dt, beta, gamma))
    S, I, R = np.array(states).T  # .T turns the table on its side, to name its columns
    return dt * np.arange(steps + 1), S, I, R


beta, gamma = 0.5, 0.1
village = run(euler_step, [900, 100, 0], days=21, dt=3, beta=beta, gamma=gamma)

# %% [markdown]
# Press **Step** to watch those seven steps. The black curves are the exact solution, which Part 3
# shows you how to get. The dotted curve is where the equations really lead from the point that
# Euler has reached. The arrow is its **tangent**: the straight line with the same slope there.

# %% jupyter={"source_hidden": true}
# Player: Euler's method, one slope at a time
village_times, village_states = village[0], np.transpose(village[1:])
village_size = village_states[0].sum()


def exact_from(state, span):
    start = dict(zip("SIR", state, strict=True))
    model = cl.catalogue.sir(beta=beta, gamma=gamma).replace(N=village_size, **start)
    return cl.solve(model, np.linspace(0, max(span, 1e-6), 80))


village_exact = exact_from(village_states[0], village_times[-1])


def draw_euler(axes, step):
    k, stage = step
    t, state = village_times[k], village_states[k]
    slope = slopes(state, beta, gamma)
    length = village_times[k + 1] - t if stage != "end" else 0
    new = state + length * slope
    known = k + 2 if stage == "step" else k + 1
    ahead = exact_from(state, length) if 0 <= state.min() <= state.max() <= village_size else None
    for j, (ax, name) in enumerate(zip(axes, "SI", strict=True)):
        nb.plot_exact(ax, village_exact.times, village_exact[name], zorder=1)
        look = dict(color=nb.colour(name), markersize=5, label=name)
        ax.plot(village_times[:known], village_states[:known, j], "o-", **look)
        x, y = (t + ahead.times, ahead[name]) if ahead is not None else ([], [])
        ax.plot(x, y, ":", color="dimgrey", label="exact from here")
        if stage == "slopes":
            arrow = dict(arrowstyle="-|>", color=nb.colour(name), lw=2, shrinkA=0, shrinkB=0)
            ax.annotate("", (t + length, new[j]), (t, state[j]), arrowprops=arrow)
        top = village_size if name == "S" else min(1.35 * village_exact["I"].max(), village_size)
        ax.set(xlabel="time (days)", ylabel=f"{name} (people)", ylim=(-0.05 * top, 1.02 * top + 1))
        ticks = village_times[:: len(village_times) // 9 + 1]
        ax.set(xticks=ticks, xlim=(-0.5, village_times[-1] + 0.5))

    numbers = {"day": t, "S": state[0], "I": state[1]}
    numbers |= {"infections a day": -slope[0], "removals a day": slope[2]}
    numbers |= {"slope of S": slope[0], "slope of I": slope[1], "new S": None, "new I": None}
    if stage == "end":
        peaks = (
            f"{village_states[:, 1].max():.0f}, and the exact one {village_exact['I'].max():.0f}"
        )
        return f"Done. Euler's peak is {peaks}.", numbers
    if stage == "slopes":
        both = f"{slope[0]:+.1f} a day for S, and {slope[1]:+.1f} for I".replace("-", "−")
        return f"Day {t:g}. The state gives the slopes: {both}.", numbers
    numbers |= {"new S": new[0], "new I": new[1]}
    working = f"{state[1]:.1f} + {length:g} × ({slope[1]:.2f}) = {new[1]:.1f}".replace("-", "−")
    return f"Step along the tangents. I becomes {working}.", numbers


last = min(len(village_times) - 1, 29)
stages = [(k, stage) for k in range(last) for stage in ("slopes", "step")]
nb.play(
    draw_euler,
    [*stages, (len(village_times) - 1, "end")],
    alt="S and I advance in straight steps along their tangents, and stray from the exact curves.",
    panels=(2, 1),
    size=(5.6, 5.2),
)

# %% [markdown]
# The dotted curve bends, and the arrow does not. (In the first step, the black curve hides it.)
# Look at $I$ from day 9 to day 12: the arrow climbs on, while the dotted curve turns down. The next
# step then starts from the wrong place, so errors are handed on.

# %% jupyter={"source_hidden": true}
# Question: why does the first step fall short?
nb.ask(
    "After one step Euler has 205 infectious people, and the exact curve has 250. Why so few?",
    {
        "The slope grew during the step, and Euler kept the old one": """
            Those infected during the three days start infecting others at once. Euler lets them
            infect nobody until the next step.
        """,
        "The computer rounds its numbers, and the roundings add up": """
            We got exactly 205 by hand, with no rounding. The error is in the method.
        """,
        "Euler's method always gives less than the exact solution": """
            It falls short where the curve bends upwards, and goes too high where it bends
            downwards. Look at its peak.
        """,
    },
    answer="a",
)

# %% [markdown]
# ### The town
#
# Our town has the same infection, and only four cases so far. Half-day steps seem careful enough.

# %%
N, I0 = 10_000, 4
town = [N - I0, I0, 0]

times, S, I, R = run(euler_step, town, days=120, dt=0.5, beta=beta, gamma=gamma)
print(f"peak of {I.max():.0f} on day {times[I.argmax()]:g}")  # argmax: where the largest is
print(f"{S[-1]:.0f} still susceptible at the end")

# %% jupyter={"source_hidden": true}
# Figure: the town's epidemic
ax = nb.axes("time (days)", "people")
for name, people in {"S": S, "I": I, "R": R}.items():
    ax.plot(times, people, color=nb.colour(name), label=name)
nb.show(ax, alt="S collapses, I peaks near 5,000 on day 25, and R rises. After day 100, all flat.")

# %% [markdown]
# For ten days little seems to happen. Two weeks later half the town is infectious, and by day 100
# it is all but over. There is no second wave, because the model has no births and no loss of
# immunity. And 56 people are never infected.
#
# Should the hospital believe these numbers? Part 2 finds what can be known without any time
# step. Part 3 uses that to test our program.

# %% tags=["claims"]
assert np.allclose(slopes([900, 100, 0], 0.5, 0.1), [-45, 35, 10])
assert np.allclose(village_states[1], [765, 205, 30]) and len(village_times) == 8
_I = cl.solve(cl.catalogue.sir(N=1000, I0=100, beta=0.5, gamma=0.1), [0.1, 1, 3])["I"]
assert abs(_I[0] - 103.5) < 0.1 and _I[1:].round().tolist() == [140, 250]
assert village_states[:, 1].max() > village_exact["I"].max()
assert exact_from(village_states[3], 3)["I"][-1] < village_states[3, 1] < village_states[4, 1]
assert (round(I.max()), times[I.argmax()], round(S[-1])) == (4924, 25, 56)
assert np.allclose(S + I + R, 10_000) and I[20] < 0.02 * N and I[200] < 5
assert round(run(euler_step, town, 610, 0.5, 0.5, 0.1)[1][-1]) == 56

# %% [markdown]
# ## Part 2. What the equations predict
#
# ### The doubling time
#
# Those ten quiet days were not quiet. At first nearly everyone is susceptible, so $S/N \approx 1$.
# Each case adds $\beta = 0.5$ cases a day, and $\gamma = 0.1$ are taken away:
#
# $$\frac{dI}{dt} \approx (\beta - \gamma)\,I = r I.$$
#
# Here $r = 0.4$ per day is the **growth rate**. A number whose slope is in proportion to itself
# grows **exponentially**: from $I_0$ first cases, $I = I_0 e^{rt}$. Each day multiplies it by
# $e^{0.4} = 1.49$.
#
# The **doubling time** is how long the cases take to double. Set $e^{rt} = 2$, and take logarithms:
#
# $$\text{doubling time} = \frac{\ln 2}{r} = \frac{0.693}{0.4} = 1.73 \text{ days}.$$
#
# So 4 cases become 8, then 16, then 32 in just over five days. On a **logarithmic scale** every
# doubling is the same height, and exponential growth is a straight line.

# %%
r = beta - gamma
early_days = np.linspace(0, 40, 161)
unchecked = I0 * np.exp(r * early_days)  # if the susceptible never ran short

early_times, _, early_I, _ = run(euler_step, town, days=40, dt=0.02, beta=beta, gamma=gamma)

# %% jupyter={"source_hidden": true}
# Figure: exponential growth on two scales
left, right = nb.panels(2)
for ax in (left, right):
    ax.plot(early_times, early_I, color=nb.colour("I"), linewidth=3, label="I, in very short steps")
    nb.plot_exact(ax, early_days, unchecked, linestyle="--", label="exponential growth")
    ax.set(xlabel="time (days)", ylabel="infectious (people)")
left.set(title="ordinary scale", ylim=(0, 1.3 * early_I.max() + 1))
right.set(title="logarithmic scale", ylim=(0.5, 2 * N), yscale="log")
nb.show(left, alt="On a log scale I follows a straight line for two weeks, then bends below it.")

# %% [markdown]
# On the right, the epidemic climbs as steeply on day 2 as on day 10. After about two weeks it bends
# away from the line, as more and more contacts are with people who have already been infected.
#
# **Your turn.** Another infection has $\beta = 0.45$ per day, and cases stay infectious for 4 days
# on average. What is its doubling time, in days to two decimals? In NumPy, $\ln$ is `np.log`.

# %% tags=["your-turn"]
my_doubling_time = ...

practice.check("doubling")

# %% [markdown]
# ### The threshold
#
# A case in our town makes 0.5 contacts a day for 10 days. If everyone else is susceptible, it
# infects 5 people. This is the **basic reproduction number**, $R_0 = \beta/\gamma$. (It is not the
# number removed at time 0.)
#
# Later, only a share $S/N$ of those contacts count. A case then infects $R_0 S/N$ people, the
# **effective reproduction number**.
#
# | Susceptible, $S$ | Each case infects | So $I$ is |
# |---|---|---|
# | 10,000 | 5 | rising |
# | 4,000 | 2 | rising |
# | 2,000 | 1 | level |
# | 1,000 | 0.5 | falling |
#
# The turn comes where each case just replaces itself, at the **threshold** $S^* = N/R_0 = 2000$.
# The equation for $I$ says the same, once $\gamma I$ is taken outside a bracket:
#
# $$\frac{dI}{dt} = \gamma I \left(\frac{S}{S^*} - 1\right).$$
#
# Here are three milder infections in the town, each with $\gamma = 0.2$ per day. We use twenty
# steps a day.

# %%
waves = {}
for R0 in [1.4, 2, 3.6]:
    waves[R0] = run(euler_step, town, days=300, dt=0.05, beta=R0 * 0.2, gamma=0.2)

# %% jupyter={"source_hidden": true}
# Figure: I turns as S crosses the threshold
panels = np.atleast_1d(nb.panels(len(waves), sharey=True))
for ax, (R0, (wave_times, wave_S, wave_I, _)) in zip(panels, waves.items(), strict=True):
    ax.plot(wave_times, wave_S, color=nb.colour("S"), label="S")
    ax.plot(wave_times, wave_I, color=nb.colour("I"), label="I")
    ax.axhline(N / R0, color="grey", linestyle="--", label="threshold N / R₀")
    ax.axvline(wave_times[wave_I.argmax()], color="grey", linestyle=":", label="peak of I")
    ax.set(xlabel="time (days)", xlim=(0, wave_times[-1] / 2 or 1), title=f"R₀ = {R0}")
panels[0].set(ylabel="people")
nb.show(ax, alt="As R0 grows the wave comes sooner and higher. I peaks as S crosses the threshold.")

# %% [markdown]
# In each panel, $S$ passes through the point where the two grey lines cross. A larger $R_0$ brings
# an earlier, sharper wave.
#
# $S$ can only fall. So if it *starts* below the threshold, there is no epidemic. When nearly
# everyone is susceptible, an epidemic needs $R_0 > 1$. And we can prevent one by making a share
# $1 - 1/R_0$ immune beforehand: 8,000 people, when $R_0 = 5$. The other 2,000 are then protected by
# **herd immunity**.

# %% jupyter={"source_hidden": true}
# Question: which doubles sooner?
nb.ask(
    r"""
    Infection A has $\beta = 1$ and $\gamma = 0.5$ per day. Infection B has $\beta = 0.25$ and
    $\gamma = 0.05$. Which doubles sooner, and which needs more people immune to stop it?
    """,
    {
        "B does both": """
            B has the larger $R_0$, 5 against 2. But $R_0$ has no time in it, and B's cases take 20
            days over their five infections.
        """,
        "A doubles sooner, and B needs more immune": r"""
            Speed comes from the difference $\beta - \gamma$: A doubles in 1.4 days, and B in 3.5.
            Herd immunity comes from the ratio $\beta/\gamma$: A needs 50%, and B needs 80%.
        """,
        "A does both": """
            A is faster, but each of its cases infects only 2 people, against B's 5. The share who
            must be immune depends on that number alone.
        """,
        "B doubles sooner, and A needs more immune": """
            B's cases last longer, but they infect slowly. Its growth rate is 0.2 per day, and A's
            is 0.5.
        """,
    },
    answer="b",
)

# %% [markdown]
# ### Two ways to write the infection rate
#
# Many texts write infection as $\lambda S I$: there are $S \times I$ pairs of people who could pass
# it on, and each pair does so at the rate $\lambda$. In one population that is our model under
# another name:
#
# $$\lambda S I = \beta\,\frac{S I}{N} \qquad \text{when} \qquad \beta = \lambda N.$$
#
# Our town has $\lambda = 0.5/10{,}000 = 0.00005$. The two part company when we carry a rate to a
# population of another size. Which number stays the same?
#
# - In **frequency-dependent transmission**, $\beta$ does. A person makes as many contacts in a city
#   as in a village. This usually suits people, and the course assumes it.
# - In **density-dependent transmission**, $\lambda$ does. Put twice as many in the same space, and
#   each makes twice as many contacts. This may suit fish in a tank, or hens in a shed.
#
# | Population | $R_0$ if $\beta$ stays at 0.5 | $R_0$ if $\lambda$ stays at 0.00005 |
# |---|---|---|
# | 1,000 | 5 | 0.5 |
# | 10,000 | 5 | 5 |
# | 1,000,000 | 5 | 500 |
#
# Both forms get called **mass action**, and authors use both letters for both things. (Many keep
# $\lambda$ for the **force of infection**, the rate at which one susceptible person is infected:
# our $\beta I/N$.) So read a paper's formula before you borrow its number.

# %% jupyter={"source_hidden": true}
# Question: thinning a fish tank
nb.ask(
    """
    An infection has $R_0 = 3$ in a tank of 600 fish. The keeper restocks the same tank with only
    150. When does that prevent an epidemic?
    """,
    {
        "Under either kind of transmission": r"""
            If each fish makes as many contacts as before, $\beta$ and $R_0$ are unchanged. The
            threshold falls with the population, from 200 to 50.
        """,
        "Under neither, since $R_0$ belongs to the germ": """
            $R_0$ depends on how often the hosts meet, as well as on the germ.
        """,
        "If transmission is frequency-dependent": """
            That is the kind in which contacts do not depend on crowding, so $R_0$ stays at 3.
        """,
        "If transmission is density-dependent": """
            A quarter of the fish means a quarter of the contacts, so $R_0 = 0.75$. The threshold
            stays at 200 fish, and the tank is below it.
        """,
    },
    answer="d",
)

# %% tags=["claims"]
assert round(np.exp(r), 2) == 1.49 and round(np.log(2) / r, 2) == 1.73
assert 5 < early_times[np.argmax(early_I >= 32)] < 5.3
_growth = np.gradient(np.log(early_I), early_times)
assert _growth[500] > 0.95 * _growth[100] and _growth[900] < 0.6 * _growth[100]  # days 10, 2, 18
for _S, _sign in [(9999, 1), (4000, 1), (2000, 0), (1000, -1)]:
    _slope = slopes([_S, 1, 9999 - _S], 0.5, 0.1)[1]
    assert np.isclose(_slope, 0.1 * (_S / 2000 - 1)) and np.sign(_slope.round(9)) == _sign
for _R0, (_, _S, _I, _) in waves.items():
    assert abs(_S[_I.argmax()] - N / _R0) < 20
assert np.all(np.diff([_wave[2].argmax() for _wave in waves.values()]) < 0)
assert np.all(np.diff([_wave[2].max() for _wave in waves.values()]) > 0)
assert np.round(np.log(2) / np.array([1 - 0.5, 0.25 - 0.05]), 1).tolist() == [1.4, 3.5]
assert [cl.formulas.herd_immunity(_R0) for _R0 in (2, 5)] == [0.5, 0.8]
assert np.allclose(beta / N * np.array([1000, 10_000, 1_000_000]) / gamma, [0.5, 5, 500])
assert cl.formulas.epidemic_threshold(3 * 150 / 600, N=150) == 600 / 3 == 200

# %% [markdown]
# ### The phase plane
#
# Leave time out of the picture, and plot $I$ against $S$. This is the **phase plane**. Each point
# is a state, and the slopes there give an arrow: the way that the epidemic moves next.
#
# Take $\beta = 0.4$ and $\gamma = 0.2$ in our town, so that $R_0 = 2$. At $S = 8000$ and $I = 1000$
# there are 320 infections and 200 removals a day. So the arrow there points 320 to the left for
# every 120 up.


# %% jupyter={"source_hidden": true}
# Figure: the phase plane, with its arrows
def draw_plane(ax, R0, path_S, path_I, top):
    """Draw the directions in a town of 10,000, and one path through them."""
    s, i = np.meshgrid(np.linspace(500, 9500, 13), np.linspace(0.07, 0.93, 8) * top)
    s, i = s[s + i <= 10_000], i[s + i <= 10_000]
    ds, di, _ = slopes([s, i, 10_000 - s - i], R0, 1)
    ax.quiver(s, i, ds / np.hypot(ds, di), di / np.hypot(ds, di), **ARROWS, color="darkgrey")
    ax.plot(path_S, path_I, color=nb.colour("I"), label="the epidemic")
    ax.plot(path_S[0], path_I[0], "*", color="black", markersize=14, label="start", clip_on=False)
    ax.plot(path_S[-1], path_I[-1], "s", color="black", label="end", clip_on=False)
    ax.axvline(10_000 / R0, color="grey", linestyle="--", label="threshold N / R₀")
    ax.set(xlabel="susceptible, S (people)", ylabel="infectious, I (people)")
    ax.set(xlim=(0, 10_200), ylim=(0, top))


ARROWS = dict(angles="xy", pivot="middle", scale=28, width=0.004)
_, plane_S, plane_I, _ = run(euler_step, [9996, 4, 0], 150, 0.05, beta=0.4, gamma=0.2)
ax = nb.panels(1)
draw_plane(ax, 2, plane_S, plane_I, top=2000)
for marked in (25, 30, 35, 40, 45, 50, 60):
    point = plane_S[20 * marked], plane_I[20 * marked]
    ax.plot(*point, "o", color=nb.colour("I"))
    box = dict(facecolor="white", edgecolor="none", pad=1)
    ax.annotate(f"day {marked}", point, (0, 9), textcoords="offset points", ha="center", bbox=box)
nb.show(ax, alt="Arrows point up and left above the threshold, then down and left. A path follows.")

# %% [markdown]
# Start at the star, and read from right to left. Every arrow points left, because $S$ only falls.
# They climb on the right of the threshold, and descend on its left. The arrows show direction only.
# For speed, see how far apart the days are.

# %% jupyter={"source_hidden": true}
# Question: at the top of the arch
nb.ask(
    "At the top of the arch the path is level. What is happening in the town that day?",
    {
        "Infections have stopped": """
            The path is still moving left, and fast. Each step to the left is an infection.
        """,
        "Infections equal removals": """
            Both run at about 300 a day, so $I$ holds still while $S$ goes on falling. The epidemic
            is far from over.
        """,
        "New infections are at their highest": r"""
            Those peaked about four days earlier. Their rate is $\beta S I/N$, and here $I$ is
            level while $S$ is falling, so it is already going down.
        """,
    },
    answer="b",
)

# %% [markdown]
# ### The peak
#
# The arch has a formula. At $S = 8000$ we found 200 removals for every 320 infections, or 0.625 for
# each. In general, $I$ cancels out of that ratio:
#
# $$\frac{\text{removals}}{\text{infections}} = \frac{\gamma I}{\beta S I/N} = \frac{N/R_0}{S} =
# \frac{S^*}{S}.$$
#
# Here $S^* = 5000$, and $5000/8000$ is 0.625 again. So each time that $S$ falls by one person, $I$
# gains 1 and loses $S^*/S$.
#
# Now add up, as $S$ falls from its starting value $S_0$. The gains come to $S_0 - S$. The losses
# come to $S^*/9996 + S^*/9995 + \cdots$, and so on down to $S$. That sum is very nearly the integral
# of $S^*/S$, which is $S^* \ln(S_0/S)$. So
#
# $$I = I_0 + \underbrace{S_0 - S}_{\text{infected}} -
# \underbrace{S^* \ln\frac{S_0}{S}}_{\text{removed}}.$$
#
# The peak is at $S = S^*$, provided that $S_0$ is above it. For $R_0 = 2$,
#
# $$\text{peak} = 4 + (9996 - 5000) - 5000 \ln\frac{9996}{5000} = 4 + 4996 - 3464 = 1536.$$
#
# **Your turn.** Find the peak in the same town, from $S_0 = 9996$ and $I_0 = 4$, if $R_0 = 4$.
# Round it to the nearest person.

# %% tags=["your-turn"]
my_peak = ...

practice.check("peak")


# %%
def infectious_at(S, S0, I0, threshold):
    return I0 + (S0 - S) - threshold * np.log(S0 / S)


def exact_peak(S0, I0, threshold):
    if S0 <= threshold:  # no epidemic: I only falls
        return I0
    return infectious_at(threshold, S0, I0, threshold)


# %% jupyter={"source_hidden": true}
# Figure: our three waves, on the exact arches
ax = nb.axes("susceptible, S (people)", "infectious, I (people)")
grid = np.linspace(0.002, 1, 400) * (N - I0)
for R0, (_, wave_S, wave_I, _) in waves.items():
    look = dict(color=nb.colour("I"), markersize=4, label="Euler, every 20 steps")
    ax.plot(wave_S[::20], wave_I[::20], "o", **look)
    arch = infectious_at(grid, N - I0, I0, N / R0)
    nb.plot_exact(ax, grid[arch > -N / 100], arch[arch > -N / 100], label="the formula")
    for place in np.quantile(np.flatnonzero(arch >= 0), [0.2, 0.8]).astype(int):
        arrow = dict(arrowstyle="-|>", color="black", mutation_scale=22, shrinkA=0, shrinkB=0)
        ends = [(grid[j], arch[j]) for j in (place - 1, place)]
        ax.annotate("", *ends, arrowprops=arrow, zorder=5)
    top = grid[arch.argmax()], arch.max()
    ax.annotate(f"R₀ = {R0}", top, (0, 8), textcoords="offset points", ha="center")
ax.set(xlim=(0, 1.02 * N), ylim=(0, 1.1 * ax.get_ylim()[1]))
nb.show(ax, alt="Three arches run leftwards from S = 10,000, and land before S reaches 0.")

# %% [markdown]
# The dots keep to the exact arches. And every arch lands before it reaches $S = 0$.
#
# ### The final size
#
# The number who are never infected is called $S_\infty$. It is where the arch lands, so put $I = 0$
# in the formula: $S^* \ln(S_0/S_\infty) = I_0 + S_0 - S_\infty$. Undoing the logarithm gives the
# **final-size relation**,
#
# $$S_\infty = S_0 \exp\left(-\frac{I_0 + S_0 - S_\infty}{S^*}\right).$$
#
# An exponential is never 0, so some always escape. Everyone else, $I_0 + S_0 - S_\infty$, makes up
# the **final size**. As a share of the population, that is the **attack rate**.
#
# The unknown is on both sides. So guess, put the guess in on the right, and get a better one. For
# $R_0 = 2$, a guess of 0 gives $9996\,e^{-2} = 1353$. That gives 1773, then 1929, and the guesses
# settle at 2031. They settle quickly unless $R_0$ is very near 1.


# %%
def never_infected(S0, I0, threshold):
    guess = 0
    for _ in range(1000):
        guess = S0 * np.exp(-(I0 + S0 - guess) / threshold)
    return guess


# %% jupyter={"source_hidden": true}
# Table: the formulas beside our runs
print("  R₀  threshold   peak  (Euler)   never infected  (Euler)")
for R0, (_, wave_S, wave_I, _) in waves.items():
    peaks = f"{exact_peak(N - I0, I0, N / R0):6.0f} {wave_I.max():8.0f}"
    spared = f"{never_infected(N - I0, I0, N / R0):16.0f} {wave_S[-1]:8.0f}"
    print(f"{R0:4.1f} {N / R0:10.0f} {peaks} {spared}")

# %% [markdown]
# The two routes agree to within 2%. At $R_0 = 2$ a fifth of the town escapes. **An epidemic ends
# for lack of infectious people, not of susceptible ones.** Below the threshold each case fails to
# replace itself, and the chains of infection break one by one.
#
# Nor does it stop *at* the threshold, with half the town infected. That is when the most people are
# infectious, and their infections carry the attack rate on to 80%. The excess is called the
# **overshoot**. (The major outbreaks of [lesson 3](03_gillespie_sir.ipynb) have this size. The
# equations know nothing of the minor ones, which die out by chance.)

# %% jupyter={"source_hidden": true}
# Prediction: too few vaccines
nb.predict(
    """
    With $R_0 = 2$, about 8,000 of the 10,000 are infected. Suppose that 3,000 are made immune
    beforehand. How many are infected then?
    """,
    {
        "About 2,000": """
            That would take $S$ from 7,000 down to the threshold. But the arch is at its top there,
            and has yet to come down.
        """,
        "About 3,600": """
            The path starts nearer the threshold, so its arch is lower and overshoots less. It lands
            at $S = 3400$. So 3,000 vaccines prevent about 4,400 infections.
        """,
        "About 5,000": """
            That has each vaccine prevent one infection. But an immune person also infects nobody,
            which protects others.
        """,
        "About 5,600": """
            That is 80% of the other 7,000. But their risk falls too, since fewer people around them
            are infectious.
        """,
    },
    answer="b",
)


# %% jupyter={"source_hidden": true}
# Widget: choose where to start in the phase plane
def draw_start(ax, R0, immune, cases):
    S0, threshold = 10_000 - immune - cases, 10_000 / R0
    path_S = np.linspace(S0, never_infected(S0, cases, threshold), 200)
    path_I = infectious_at(path_S, S0, cases, threshold)
    top = next(top for top in (500, 2000, 4000, 6000) if top > 1.05 * path_I.max())
    draw_plane(ax, R0, path_S, path_I, top)
    ax.set(title=f"peak {path_I.max():,.0f}; {cases + S0 - path_S[-1]:,.0f} infected in all")


nb.explore(
    draw_start,
    alt="A path through the arrows of the phase plane, from a start that the sliders choose.",
    R0=nb.slider(2.0, 1.1, 5.0, step=0.1, label="R₀"),
    immune=nb.slider(0, 0, 8000, step=500, label="immune beforehand"),
    cases=nb.choice([4, 40, 400, 1500], value=4, label="first cases I₀"),
)

# %% [markdown]
# Watch the vertical scale, which changes to fit. Try a start on the left of the threshold too, with
# few first cases and then with many.

# %% tags=["claims"]
assert np.allclose(slopes([8000, 1000, 1000], 0.4, 0.2), [-320, 120, 200])
assert 5000 / 8000 == 200 / 320 == 0.625 and round(0.2 * plane_I.max(), -2) == 300
assert round((plane_I.argmax() - (plane_S * plane_I).argmax()) / 20) == 4
assert abs(np.sum(5000 / np.arange(9996, 5000, -1)) - 3464) < 1
assert round(5000 * np.log(9996 / 5000)) == 3464 and round(exact_peak(9996, 4, 5000)) == 1536
_guesses = [0]
for _ in range(3):
    _guesses.append(9996 * np.exp(-(10_000 - _guesses[-1]) / 5000))
assert np.round(_guesses).tolist() == [0, 1353, 1773, 1929]
assert round(never_infected(9996, 4, 5000)) == 2031
for _R0, (_, _S, _I, _) in waves.items():
    _due = [exact_peak(9996, 4, N / _R0), never_infected(9996, 4, N / _R0)]
    assert np.allclose([_I.max(), _S[-1]], _due, rtol=0.02)
    assert np.isclose(_due[0], cl.formulas.peak_prevalence(_R0, N=N, I0=4))
    assert np.isclose(N - _due[1], cl.formulas.final_size(_R0, N=N, I0=4))
_left = never_infected(6996, 4, 5000)
assert np.round([_left, 7000 - _left, N - 2031 - (7000 - _left)], -2).tolist() == [3400, 3600, 4400]

# %% [markdown]
# ## Part 3. Can the step be trusted?
#
# ### Measure the error
#
# Now we can test what we told the hospital. With $R_0 = 5$ the town's threshold is 2,000. (The
# library keeps this and the other pencil results in `cl.formulas`.)

# %%
threshold = cl.formulas.epidemic_threshold(R0=beta / gamma, N=N)
true_peak = exact_peak(N - I0, I0, threshold)
true_spared = never_infected(N - I0, I0, threshold)

print(f"peak:           exact {true_peak:.0f}, Euler {I.max():.0f}")
print(f"never infected: exact {true_spared:.0f}, Euler {S[-1]:.0f}")

# %% [markdown]
# That smooth, convincing curve had 142 too many people at its peak. The remedy is a shorter step.

# %% jupyter={"source_hidden": true}
# Prediction: half the step
nb.predict(
    "Halve the step, from half a day to a quarter. The error of 142 in the peak becomes about",
    {
        "35": """
            Each step's error does fall to a quarter. But there are twice as many steps.
        """,
        "70": """
            Each step errs a quarter as much, and there are twice as many steps. So the total error
            is halved.
        """,
        "142 again": """
            There are twice as many steps. But each one's error falls to a quarter, not to a half:
            its slope is half as stale, and is used for half as long.
        """,
    },
    answer="b",
)

# %%
for dt in [2, 1, 0.5, 0.25, 0.125]:
    _, _, trial_I, _ = run(euler_step, town, days=120, dt=dt, beta=beta, gamma=gamma)
    print(f"dt = {dt:<5}  error in the peak = {trial_I.max() - true_peak:.0f}")

# %% [markdown]
# To see where such errors come from, follow 100 cases that grow at $r = 0.4$ per day. It is like
# interest at a bank: Euler pays it only at the end of each step, and the equations pay it all the
# time.
#
# | Length of one step | Euler: $100\,(1 + r\,\Delta t)$ | Exact: $100\,e^{r \Delta t}$ | Error |
# |---|---|---|---|
# | 1 day | 140 | 149.18 | 9.18 |
# | 1/2 day | 120 | 122.14 | 2.14 |
# | 1/4 day | 110 | 110.52 | 0.52 |
#
# One step's error is nearly in proportion to $\Delta t^2$. The number of steps is in proportion to
# $1/\Delta t$. So the total error is in proportion to $\Delta t$, and the method is called **first
# order**. Each further correct digit costs ten times the work.
#
# Most models have no exact answer to compare with. Then **halve the step, and see whether your
# answer moves**.
#
# ### Let the library choose the steps
#
# The library takes any model as compartments and **flows**. Each flow has a name, an arrow from one
# compartment to another, and a formula for how many people a day move along it.

# %%
sir = cl.Model(
    initial={"S": N - I0, "I": I0, "R": 0},
    parameters={"beta": beta, "gamma": gamma, "N": N},
    flows={
        "infection": ("S -> I", "beta * S * I / N"),
        "removal": ("I -> R", "gamma * I"),
    },
)
sir

# %% [markdown]
# It has worked out the same three equations. `cl.euler(sir, t_end=120, dt=0.5)` would repeat our
# run. But from here on we shall use **`cl.solve(model, times)`**. It estimates its own error as it
# goes, and shortens its steps until about eight digits are right. We treat its answer as exact.
#
# It starts at time 0, and reports at the times that you list. In its result, `path["I"]` is an
# array with one value for each of `path.times`, even if you list only one time.

# %%
path = cl.solve(sir, times=[10, 20, 30])
print("I on those days:", path["I"].round(1))

fine = cl.solve(sir, times=np.linspace(0, 80, 801))  # ten times a day
print(f"peak of {fine['I'].max():.0f} on day {fine.times[fine['I'].argmax()]:.1f}")

# %% [markdown]
# The peak agrees with our formula, and we learn what the formula could not tell us: its date. The
# hospital's answer is **4,782, a day and a half sooner** than we said. That is exact for the model.
# Whether the model suits the town is another question, which no time step can settle.

# %% jupyter={"source_hidden": true}
# Question: fewer times
nb.ask(
    "You ask `cl.solve` for day 20 alone, in place of ten times a day. Its $I$ on day 20 is",
    {
        "just as accurate": """
            The times say only where to report. The solver chooses its own steps between them. But
            to find a peak, list many times, or it may fall between two.
        """,
        "far worse, after one step of 20 days": """
            The times that you list are not its steps. It takes as many as it needs.
        """,
        "the starting value, as 20 is the first time": """
            The model always starts at time 0, whether or not you list it.
        """,
    },
    answer="a",
)

# %% [markdown]
# Two shortcuts will serve in later lessons. `cl.catalogue.sir` builds this model ready-made. And
# `model.replace(gamma=0.3)` returns a copy with one value changed, leaving `model` as it was.
#
# **Your turn.** Masks lower $\beta$ in the model `flu` to 0.45. Use `replace` and `cl.solve` to find
# how many are then infectious on day 20. Give one number, to at least one decimal.

# %% tags=["your-turn"]
flu = cl.catalogue.sir(N=2000, I0=5, beta=0.6, gamma=0.25)
ill_on_day_20 = ...

practice.check("solve")

# %% [markdown]
# ### A better step
#
# Good solvers do more than shorten the step. They look ahead. The classical **Runge–Kutta method**,
# RK4, finds four slopes, each at a trial point reached with the slope before. Here it is on our 100
# cases, whose slope is $0.4\,I$, for one whole day.
#
# | Where | Trial value of $I$ | Slope | Weight |
# |---|---|---|---|
# | the start | 100 | $k_1 = 40$ | 1 |
# | halfway | $100 + k_1/2 = 120$ | $k_2 = 48$ | 2 |
# | halfway again | $100 + k_2/2 = 124$ | $k_3 = 49.6$ | 2 |
# | the end | $100 + k_3 = 149.6$ | $k_4 = 59.84$ | 1 |
#
# The real step uses their weighted average, 49.17, and lands on 149.17. The exact answer was
# 149.18, and Euler's was 140.


# %%
def rk4_step(state, dt, beta, gamma):
    k1 = slopes(state, beta, gamma)
    k2 = slopes(state + dt / 2 * k1, beta, gamma)
    k3 = slopes(state + dt / 2 * k2, beta, gamma)
    k4 = slopes(state + dt * k3, beta, gamma)
    return state + dt * (k1 + 2 * k2 + 2 * k3 + k4) / 6


# %% [markdown]
# RK4 is **fourth order**: halving its step divides its error by about $2^4 = 16$.
#
# ### Longer steps
#
# The widget below runs either method on the town. Its title gives the largest gap in $I$ after any
# step. For our half-day Euler steps that is 848 people, far more than the 142 at the peak. The wave
# is late, and on a steep rise a short delay makes a large gap. Make both predictions, then test
# them.

# %% jupyter={"source_hidden": true}
# Prediction: the same work
nb.predict(
    """
    RK4 with steps of 2 days works out as many slopes as Euler with steps of half a day. Which
    keeps closer to the exact wave?
    """,
    {
        "Euler, since its steps are shorter": """
            They are, but each uses a slope that is already out of date. All through the early rise
            those errors are on the same side, and they add up.
        """,
        "Neither, since the work is the same": """
            It matters where the slopes are taken. Euler's are all at the start of a step, and RK4's
            are spread across it.
        """,
        "RK4, since it looks ahead": """
            Its slopes come from the start, middle and end of a step, so their errors nearly cancel.
            It is out by under 20 people, against Euler's 848.
        """,
    },
    answer="c",
)

# %% jupyter={"source_hidden": true}
# Prediction: a faster infection
nb.predict(
    r"Set the step to 2 days, and raise $\beta$ from 0.5 to 1. What does Euler's $S$ do?",
    {
        "It goes below zero": r"""
            A step multiplies $S$ by $1 - \beta\,\Delta t\,I/N$. Once over half the town is
            infectious, that is negative: the step infects more people than there are. RK4 stays
            above zero with the same step.
        """,
        "It falls to zero, and stops there": """
            Nothing in new = old + step × slope knows that people cannot be negative.
        """,
        "It is as accurate as with the slower infection": """
            What counts is how much changes within a step. Twice the rate is much like twice the
            step.
        """,
    },
    answer="a",
)


# %% jupyter={"source_hidden": true}
# Widget: fixed steps, over the exact curves
def draw_steps(ax, dt, beta, gamma, method):
    model = cl.catalogue.sir(N=10_000, I0=4, beta=beta, gamma=gamma)
    exact = cl.solve(model, np.linspace(0, 80, 321))
    with np.errstate(all="ignore"):  # long steps can overflow
        times, S, I, _ = run(method, [9996, 4, 0], 80, dt, beta, gamma)
    for name, people in {"S": S, "I": I}.items():
        shown = np.clip(people, -1e5, 1e5)
        ax.plot(times, shown, "o-", markersize=3, color=nb.colour(name), label=name)
        nb.plot_exact(ax, exact.times, exact[name])
    ax.axhspan(-2000, 0, color="grey", alpha=0.2, label="impossible")
    ax.set(xlabel="time (days)", ylabel="people", xlim=(0, 80), ylim=(-2000, 10_500))
    gaps = abs(I - np.interp(times, exact.times, exact["I"]))  # at the end of each step
    error = f"I is out by up to {gaps.max():,.1f} people"
    ax.set(title="negative people!" if np.any((S < 0) | (I < 0)) else error)


nb.explore(
    draw_steps,
    alt="S and I by fixed steps, over the exact curves.",
    dt=nb.choice([0.25, 0.5, 1, 2, 4, 5, 8], value=0.5, label="step Δt (days)"),
    beta=nb.slider(0.5, 0.3, 1.0, step=0.05, label="infection rate β (per day)"),
    gamma=nb.slider(0.1, 0.05, 0.25, step=0.05, label="removal rate γ (per day)"),
    method=nb.choice({"Euler": euler_step, "RK4": rk4_step}, label="method"),
)

# %% [markdown]
# Try Euler with steps of 2 days at $\beta = 0.5$ as well. It peaks on day 30, about 590 too high.
# Without the black curves it would look perfectly plausible.
#
# If a curve of yours ever enters the grey band, do not patch it with `max(S, 0)`. That invents
# people, and hides the symptom. (`cl.euler` gives a warning instead.) Shorten the step, until
# $\beta\,\Delta t$ and $\gamma\,\Delta t$ are both far below 1.

# %% tags=["claims"]
assert (round(true_peak), round(true_spared), round(I.max() - true_peak)) == (4782, 70, 142)
assert round(run(euler_step, town, 120, 0.25, 0.5, 0.1)[2].max() - true_peak) == 70
_dt = np.array([1, 0.5, 0.25])
assert np.allclose(100 * (np.exp(0.4 * _dt) - 1 - 0.4 * _dt), [9.18, 2.14, 0.52], atol=0.005)
assert np.allclose(cl.euler(sir, t_end=120, dt=0.5)["I"], I)
assert np.isclose(cl.solve(sir, [610])["S"][0], true_spared, rtol=1e-8, atol=0)
assert round(fine["I"].max()) == 4782 and fine.times[fine["I"].argmax()].round(1) == 23.5
assert np.isclose(cl.solve(sir, [20])["I"][0], fine["I"][200], rtol=1e-8, atol=0)
_huge = np.array([1e15, 100, 0])  # so many susceptible that the slope is 0.4 I
assert round(rk4_step(_huge, 1, 0.5, 0.1)[1], 2) == 149.17
assert np.allclose(0.4 * np.array([100, 120, 124, 149.6]), [40, 48, 49.6, 59.84])
_t, _S, _I, _ = run(euler_step, town, 80, 2, 0.5, 0.1)
assert _t[_I.argmax()] == 30 and round(_I.max() - true_peak, -1) == 590 and _S.min() > 0
assert round(abs(I - cl.solve(sir, times)["I"]).max()) == 848
assert abs(run(rk4_step, town, 80, 2, 0.5, 0.1)[2] - cl.solve(sir, _t)["I"]).max() < 20
_fast = [run(_step, town, 80, 2, 1, 0.1)[1].min() for _step in (euler_step, rk4_step)]
assert _fast[0] < 0 < _fast[1]
import warnings as _warnings

with _warnings.catch_warnings(record=True) as _caught:
    _warnings.simplefilter("always")
    cl.euler(sir, t_end=80, dt=5)
assert "took S to -" in str(_caught[0].message)

# %% [markdown]
# ## Part 4. Fitting a real outbreak by eye
#
# ### A first guess
#
# So far we were told the rates. In practice modelling is a loop: assume, calculate, compare with
# data, and revise. Choosing rates to match data is called **fitting**.
#
# In January 1978 influenza swept through an English boarding school of 763 boys, about as closed
# and well mixed a population as one could find. The school counted the boys in bed each day, from
# 22 January, our day 1. Each count is a **prevalence**: all who were in bed that day, and not the
# new cases. We take it to be $I$, as if bed did not stop a boy infecting others. And we assume one
# infectious boy on day 0.

# %%
data = cl.datasets.boarding_school()
day, in_bed = data["day"].to_numpy(), data["in_bed"].to_numpy()  # two columns, as arrays
print(in_bed)

# %% [markdown]
# Suppose that a boy is infectious for about two days, so that $\gamma \approx 0.5$ per day. For
# $\beta$, look at the first five counts: 3, 8, 26, 76, 225. They roughly triple each day.

# %% jupyter={"source_hidden": true}
# Question: from tripling to a rate
nb.ask(
    r"The cases triple each day, and $\gamma = 0.5$ per day. Which $\beta$ does that suggest?",
    {
        "1.1": r"""
            That is the growth rate, $r = \ln 3$. Infections must also make up for the removals,
            since $r = \beta - \gamma$.
        """,
        "1.6": r"""
            Tripling means $e^r = 3$, so $r = \ln 3 = 1.1$ per day, a doubling time of 15 hours.
            Then $\beta = r + \gamma = 1.6$.
        """,
        "2": r"""
            "Two new cases from one" is an Euler step a whole day long, with no removals. But new
            cases infect others within the day. With $\beta = 2$, a day multiplies the cases by
            $e^{1.5} = 4.5$, and the wave comes too early.
        """,
        "3": r"""
            3 is the factor by which a day multiplies the cases, $e^r$. It is not a rate.
        """,
    },
    answer="b",
)

# %% [markdown]
# To score a guess, we find the gap between the curve and the count on each day. Square the gaps,
# average them, and take the root. Gaps of $+1$ and $-7$ would give $\sqrt{(1 + 49)/2} = 5$. We
# shall call this the **typical miss**. Papers call it the **root mean square error**.

# %%
school = cl.catalogue.sir(N=763, I0=1)


def typical_miss(beta, gamma):
    curve = cl.solve(school.replace(beta=beta, gamma=gamma), day)["I"]
    return np.sqrt(np.mean((curve - in_bed) ** 2))


print(f"our first guess misses by {typical_miss(1.6, 0.5):.0f} boys")

# %% jupyter={"source_hidden": true}
# Prediction: a longer illness
nb.predict(
    r"Our guess peaks too low. Keep $\beta = 1.6$, and lower $\gamma$ to 0.4. The curve gets",
    {
        "a longer tail, and the same peak": r"""
            Removals happen from the first day, not just in the tail. Slower removal raises both
            the growth rate and $R_0$.
        """,
        "a longer tail, and a lower peak": r"""
            Lowering $\beta$ would flatten the curve. Lowering $\gamma$ keeps each boy infectious
            for longer, so that more are infectious at once.
        """,
        "a longer tail, and a higher peak": """
            Each boy stays in $I$ for longer, and infects more others. The peak rises from about
            250 to about 310, and the decline is slower.
        """,
    },
    answer="c",
)

# %% [markdown]
# Test that, and then move both sliders. Can you bring the miss below 20 boys?


# %% jupyter={"source_hidden": true}
# Widget: fit the school by eye
def draw_school(ax, beta, gamma):
    path = cl.solve(school.replace(beta=beta, gamma=gamma), np.linspace(0, 14, 141))
    curve = np.interp(day, path.times, path["I"])  # the curve on the days of the data
    ax.plot(path.times, path["I"], color=nb.colour("I"), label="model")
    ax.vlines(day, in_bed, curve, color="grey", linewidth=1, label="gap")
    nb.plot_data(ax, day, in_bed, label="boys in bed")
    ax.set(xlabel="time (days since 21 January 1978)", ylabel="boys", xlim=(0, 14.5))
    ax.set(ylim=(0, 350 if path["I"].max() < 345 else 500))
    ax.set(title=f"R₀ = {beta / gamma:.2f}, typical miss {typical_miss(beta, gamma):.1f} boys")


nb.explore(
    draw_school,
    alt="The model's curve over fourteen daily counts, with the gap on each day.",
    beta=nb.slider(1.6, 1.0, 2.5, step=0.01, label="infection rate β (per day)"),
    gamma=nb.slider(0.5, 0.25, 0.8, step=0.01, label="removal rate γ (per day)"),
)

# %% [markdown]
# ### A map of every guess
#
# You have been feeling your way across a landscape. To map it, we try a whole **grid** of guesses.
# `np.meshgrid` lays out every pair of a $\beta$ and a $\gamma$. NumPy's arithmetic works on whole
# arrays, so our own `rk4_step` can move all 2,556 epidemics at once.

# %%
betas, gammas = np.meshgrid(np.linspace(1.4, 2.1, 71), np.linspace(0.3, 0.65, 36))
ones = np.ones(betas.shape)  # a 1 for each pair, so that all start from the same S, I and R
schools = np.array([school.initial["S"] * ones, school.initial["I"] * ones, 0 * ones])

squares = 0
for count in in_bed:
    for _ in range(4):  # four steps make a day
        schools = rk4_step(schools, 0.25, betas, gammas)
    squares += (schools[1] - count) ** 2  # entry 1 of a state is I
misses = np.sqrt(squares / len(in_bed))

# %% jupyter={"source_hidden": true}
# Figure: the map of the typical miss
best = misses.argmin()
found = f"β = {betas.flat[best]:.2f}, γ = {gammas.flat[best]:.2f}"
ax = nb.axes("β (per day)", "γ (per day)", title="typical miss (boys)")
ax.clabel(ax.contour(betas, gammas, misses, levels=[20, 25, 35, 50, 70], colors="grey"))
ax.plot(1.6, 0.5, "s", color="grey", label="first guess")
ax.plot(betas.flat[best], gammas.flat[best], "*", color="indigo", markersize=13, label=found)
ax.grid(False)
nb.show(ax, alt="Oval contours of the miss surround beta 1.67, gamma 0.44. Our guess is nearby.")

# %% [markdown]
# Each ring joins guesses that miss by the same amount, like a contour on a walker's map. The star
# is the bottom of the valley, the **least-squares** fit: $\beta = 1.67$ and $\gamma = 0.44$, which
# misses by 17 boys. Our pencil guess was not far off.

# %% jupyter={"source_hidden": true}
# Question: what has the fit shown?
nb.ask(
    "Two numbers bring the curve within about 17 boys of the counts. What may we conclude?",
    {
        "The SIR model is true of this school": """
            A wrong model can follow one curve well. This one infects about 740 boys, and the school
            reported that 512 fell ill.
        """,
        "Rates near these can describe the counts": """
            And no more than that. Every pair inside the innermost ring does nearly as well, and
            another model might do better.
        """,
        "The rates are known to two decimal places": r"""
            Two decimals is only the spacing of our grid. The pair $\beta = 1.70$, $\gamma = 0.46$
            misses by 18 boys.
        """,
        "We could have forecast the peak on day 3": r"""
            We used all 14 days. Early counts show only the growth rate $\beta - \gamma$, and pairs
            with the same difference have very different peaks.
        """,
    },
    answer="b",
)

# %% [markdown]
# Which pairs can we rule out? Should a gap of 10 boys count the same when 3 are in bed as when 300
# are? The eye cannot say, and it matters: weighing the gaps differently gives the $\gamma = 0.48$
# that lesson 3 used. We need a probability for every point on this map, and a way to explore it
# when there are too many rates for a grid.

# %% tags=["claims"]
assert in_bed[:5].tolist() == [3, 8, 26, 76, 225] and str(data["date"][0])[:10] == "1978-01-22"
assert np.all(abs(in_bed[1:5] / in_bed[:4] - 3) < 0.4)
assert round(np.log(3) + 0.5, 1) == 1.6 and round(24 * np.log(2) / np.log(3)) == 15
assert round(np.exp(1.5), 1) == 4.5 and np.sqrt(np.mean(np.square([1, -7]))) == 5
_guess, _longer, _hasty, _same_growth, _fit = (
    cl.solve(school.replace(beta=_b, gamma=_g), np.linspace(0, 14, 141))
    for _b, _g in [(1.6, 0.5), (1.6, 0.4), (2, 0.5), (2.1, 1), (1.67, 0.44)]
)
assert np.round([_guess["I"].max(), _longer["I"].max()], -1).tolist() == [250, 310]
assert _longer["I"][140] / _longer["I"][120] > _guess["I"][140] / _guess["I"][120]
assert _hasty["I"].argmax() / 10 < 5.5 < day[in_bed.argmax()]
assert _same_growth["I"].max() < 0.6 * _guess["I"].max() and round(763 - _fit["S"][-1], -1) == 740
assert misses.size == 2556 and found == "β = 1.67, γ = 0.44" and round(misses.min()) == 17
assert abs(misses.min() - typical_miss(1.67, 0.44)) < 0.02 and round(typical_miss(1.7, 0.46)) == 18
from scipy.optimize import minimize as _minimize


def _poisson_misfit(rates):
    _mean = cl.solve(school.replace(beta=rates[0], gamma=rates[1]), day)["I"]
    return np.sum(_mean - in_bed * np.log(_mean))


_weighed = _minimize(_poisson_misfit, [1.67, 0.44], method="Nelder-Mead", tol=1e-3)
assert round(_weighed.x[1], 2) == 0.48

# %% [markdown]
# ## Going further
#
# ### Measuring a method's order
#
# A method has **order** $m$ if its error is about $C\,\Delta t^{\,m}$, for some constant $C$. The
# logarithm of that is $\ln C + m \ln \Delta t$. So on logarithmic axes the errors lie on a straight
# line, of slope $m$. This is a sharp test of a solver, since a bug usually lowers the order.


# %%
def largest_error(step, dt):
    times, _, I, _ = run(step, town, 80, dt, beta, gamma)
    return np.abs(I - cl.solve(sir, times)["I"]).max()


dts = [1, 0.5, 0.25, 0.125]
euler_errors = [largest_error(euler_step, dt) for dt in dts]
rk4_errors = [largest_error(rk4_step, dt) for dt in dts]

# %% jupyter={"source_hidden": true}
# Figure: error against step, on logarithmic axes
ax = nb.axes("step Δt (days)", "largest error in I (people)", xscale="log", yscale="log")
for name, errors, style in [("Euler", euler_errors, "o-"), ("RK4", rk4_errors, "s--")]:
    errors = np.clip(np.nan_to_num(errors, nan=1e12), 1e-12, 1e12)
    if len(dts) > 1:
        name += f": slope {np.polyfit(np.log(dts), np.log(errors), 1)[0]:.1f}"
    ax.plot(dts, errors, style, color="indigo", label=name)
ax.set_xticks(dts, [f"{dt:g}" for dt in dts])
ax.set_xticks([], minor=True)
nb.show(ax, alt="Two straight lines. Euler's error has slope 1. RK4's is far lower, with slope 4.")

# %% [markdown]
# The slopes are close to 1 and 4. An RK4 step is four times the work, so compare RK4 at
# $\Delta t = 1$ with Euler at 0.25. For equal work, it is over 200 times as accurate.
#
# ### Why we count the steps
#
# Our `run` works out its number of steps first. It is tempting to loop `while t < days` instead.

# %% jupyter={"source_hidden": true}
# Prediction: steps of a tenth
nb.predict(
    "Start at `t = 0`, and add 0.1 for as long as `t < 1`. How many steps does the computer take?",
    {
        "9": "After nine steps `t` is about 0.9, which is below 1, so it goes on.",
        "10": "On paper, yes. But a computer works in binary, and cannot store 0.1 exactly.",
        "11": """
            A computer cannot store 0.1 exactly, and ten steps fall a hair short of 1. A loop
            `while t != 1` would never stop. So divide, round, and count.
        """,
    },
    answer="c",
)

# %%
clock = 0
while clock < 1:
    clock += 0.1
    print(clock)

# %% tags=["claims"]
for _errors, _order in [(euler_errors, 1), (rk4_errors, 4)]:
    assert abs(np.polyfit(np.log(dts), np.log(_errors), 1)[0] - _order) < 0.15
assert rk4_errors[0] < euler_errors[2] / 200
assert round(clock / 0.1) == 11
# The texts of the practice and the exercises.
assert village_states[2, 1].round(1) == 378.7 and round(np.log(2) / 0.2, 2) == 3.47
assert round(exact_peak(9996, 4, 2500)) == 4035 == 7500 - round(2500 * np.log(9996 / 2500))
_step = next(_item for _item in nb.exercises("05_euler_sir") if _item.id == "si_error")
_mine = _step.namespace(_step.solution)
assert np.isclose(_mine["midpoint_step"](lambda _t, _I: 0.4 * _I, 0, 100, 1), 148)
_long, _short = (_mine["si_error"](1000, 7, 0.6, 20, _dt) for _dt in (0.1, 0.05))
assert abs(_long / _short - 4) < 0.2
assert round(exact_peak(9996, 4, 5000) / N, 2) == 0.15
_city = cl.Model(
    initial={"S": 49_990, "I": 10, "R": 0},
    parameters={"first": 0, "last": 28},
    flows={
        "infection": ("S -> I", "(0.5 - 0.2 * pulse(first, last)) * S * I / 50000"),
        "removal": ("I -> R", "0.2 * I"),
    },
)
_curves = [
    cl.solve(_city.replace(first=_day, last=_day + 28), np.linspace(0, 200, 801))["I"]
    for _day in range(41)
]
_peaks = np.max(_curves, axis=1)
assert _peaks.argmin() == 18 and np.sort(_peaks)[1] > 1.05 * _peaks[18]
assert np.round(_peaks[[0, 18, 40]], -2).tolist() == [11_600, 4100, 11_700]
assert abs(_curves[18][:185].max() / _curves[18][185:].max() - 1) < 0.1  # two similar humps
assert np.argmax(_curves[0]) - np.argmax(_curves[40]) > 4 * 14
assert abs(np.argmax(_curves[40]) / 4 - 30) < 1.5
assert _peaks[[13, 23]].min() > 1.5 * _peaks[18]

# %% [markdown]
# ## What to remember
#
# - An ODE gives the slopes in each state. Euler's method is new = old + $\Delta t$ × slope.
# - Early growth is exponential, at the rate $r = \beta - \gamma$. The doubling time is $(\ln 2)/r$.
# - $I$ grows while $S > N/R_0$. The epidemic overshoots that threshold, yet leaves some untouched.
# - $\lambda S I$ and $\beta S I/N$ agree in one population, where $\beta = \lambda N$. They differ
#   in what carries over to another.
# - Euler's error shrinks like $\Delta t$, and RK4's like $\Delta t^4$. A smooth curve proves
#   nothing: halve the step, or let `cl.solve` choose it.
#
# [Lesson 6](06_mcmc.ipynb) replaces your hand on the sliders with a random walk, Markov chain Monte
# Carlo, that reports how uncertain the rates are.
#
# ## References
#
# - *Modelo SIR: conceptos*. Unsigned teaching notes. Euler's method as gains and losses, written
#   with $\lambda S I$, and the town's rates.
# - M. de Benito Fernández. *Modelos dinámicos para el estudio de la transmisión del SARS-CoV-2
#   (COVID-19) en Castilla y León*, chapter 2. Universidad de Valladolid. An account of Kermack and
#   McKendrick's results, with the three values of $R_0$.
# - M. Begon and others (2002). A clarification of transmission terms in host-microparasite models:
#   numbers, densities and areas. *Epidemiology and Infection* 129, 147–153. Further reading, on
#   density- and frequency-dependent transmission.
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
# one Euler step of half a day lead? Do not round.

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
# This function should take one Euler step, of any length `dt`. Its curves look right, but
# $S + I + R$ drifts. Mend it.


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
# $\Delta t = 0.1$. Use the method's order to estimate the exact peak to the nearest person, without
# another run.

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
# ### 6. Build a solver
#
# A city can afford to close its schools and venues for four weeks, once. When should it? Our `run`
# cannot say, because it knows only SIR with fixed rates. Build a solver for any system from
# nothing, test it, and find out.
#
# A system is a function `f(t, state)`. It takes the time and a NumPy array of any length, and
# returns the array of slopes. A state may hold negative numbers, or integers, as in
# `np.array([990, 10])`. Your solver will use the **midpoint method**, which lies between Euler's
# and RK4:
#
# 1. Take a trial Euler step of *half* the length.
# 2. Find the slopes at that trial state, and at its time.
# 3. Go back to the old state, and take the whole step with those slopes.
#
# For 100 cases with the slope $0.4\,I$ and a step of one day, the trial state is 120. The slope
# there is 48, so the step lands on 148.
#
# **Step 1: one step.** Write `midpoint_step(f, t, state, dt)`. It is given the state at time `t`,
# and returns the state at `t + dt` as a new array, leaving `state` as it was.

# %% nbgrader={"grade": false, "grade_id": "midpoint_step-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `midpoint_step` here.

# %% nbgrader={"grade": true, "grade_id": "midpoint_step", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("midpoint_step")

# %% [markdown]
# **Step 2: the loop.** Write `solve_ode(f, start, t_end, dt)`, which takes midpoint steps from the
# array `start` at time 0, and leaves `start` as it was. You may assume that `t_end` is a whole
# number of steps, though the computer's `t_end / dt` can be a hair off. Return two arrays: the
# times from 0 to `t_end`, and a table of states. The table has a row for each time, the start
# included, and a column for each compartment.

# %% nbgrader={"grade": false, "grade_id": "solve_ode-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `solve_ode` here.

# %% nbgrader={"grade": true, "grade_id": "solve_ode", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("solve_ode")

# %% [markdown]
# **Step 3: test it.** If nobody is ever removed, SIR becomes the **SI** model, with infection as its
# only flow. From `I0` cases among `N` people, that has an exact solution, the **logistic curve**:
#
# $$I(t) = \frac{N}{1 + (N/I_0 - 1)\,e^{-\beta t}}.$$
#
# Write `si_error(N, I0, beta, t_end, dt)`. It solves the SI model with your solver, and returns the
# largest distance between your $I$ and the formula's, over all your times. (You can define `f`
# inside it, where it can use `N` and `beta`.) Then halve `dt` a few times. What is your method's
# order?

# %% nbgrader={"grade": false, "grade_id": "si_error-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `si_error` here.

# %% nbgrader={"grade": true, "grade_id": "si_error", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("si_error")

# %% [markdown]
# **Step 4: the closure.** The city has 50,000 people. On day 0, 10 of them are infectious and the
# rest susceptible. The rates are $\beta = 0.5$ and $\gamma = 0.2$ per day, but $\beta$ is 0.3 during
# the closure. Write `peak_if_closed(first_day, length)`, for a closure that starts at the time
# `first_day` and lasts `length` days. It returns the largest $I$ in the first 200 days. Use your
# `solve_ode`, with steps of a quarter of a day.

# %% nbgrader={"grade": false, "grade_id": "closed_peak-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `peak_if_closed` here.

# %% nbgrader={"grade": true, "grade_id": "closed_peak", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("closed_peak")

# %% [markdown]
# **Step 5: advise the city.** The closure lasts 28 days, and may start on any whole day from 0 to
# 40. Guess which gives the lowest peak. Then find it, and call it `best_day`.

# %% nbgrader={"grade": false, "grade_id": "best_day-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `best_day` here.

# %% nbgrader={"grade": true, "grade_id": "best_day", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("best_day")

# %% [markdown]
# ### 7. Answer the mayor
#
# An infection with $R_0 = 2$ is spreading. The mayor says: "Herd immunity comes at 50%. So whether
# we vaccinate half the town today or let the infection run, the other half will be spared." Use the
# phase plane to reply in a few sentences. Name one assumption of the model that could change your
# numbers.

# %% [markdown] nbgrader={"grade": true, "grade_id": "answer_the_mayor", "locked": false, "points": 2, "schema_version": 3, "solution": true}
# *Write your answer here.*

# %%
exercises.check("answer_the_mayor")
