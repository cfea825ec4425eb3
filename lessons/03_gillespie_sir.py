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
# In January 1978 influenza reached an English boarding school. Two weeks later, 512 of its 763 boys
# had been ill. Was that bound to happen? Had the first boy recovered a little sooner, there might
# have been one case and no story. We cannot run that school term again, but a computer can run it
# ten thousand times.
#
# **You will be able to** build a simulator that plays out an outbreak one event at a time; estimate
# its size, peak and duration, with their errors; and tell minor outbreaks from major ones.
#
# **Before you start** you need the exponential distribution and competing clocks from
# [lesson 1](01_inverse_transform.ipynb). [Lesson 2](02_sis_ctmc.ipynb) helps, but is not required.
#
# | Part | Minutes (an estimate) |
# |---|---|
# | [Part 1. One outbreak, event by event](#Part-1.-One-outbreak,-event-by-event) | 40 |
# | [Part 2. Two routes to the final size](#Part-2.-Two-routes-to-the-final-size) | 35 |
# | [Part 3. Minor and major outbreaks](#Part-3.-Minor-and-major-outbreaks) | 30 |
# | [Going further](#Going-further) | 5 |
# | [Exercises](#Exercises) | 90 |
#
# Run each cell as you reach it, the folded ones too: they hold the figures and the questions.

# %%
import numpy as np

import course_lib as cl
from course_lib import notebook as nb

nb.use_style()
practice = nb.practice("03_gillespie_sir")

# %% [markdown]
# ## Part 1. One outbreak, event by event
#
# ### The SIR chain
#
# Each of $N$ people is **susceptible** (S), **infectious** (I) or **recovered** (R) and immune.
# Everyone mixes equally with everyone else, and nobody arrives or leaves. So $S + I + R = N$, and
# the pair $(s, i)$ of susceptible and infectious counts tells us the whole **state**.
#
# Only two things can happen. Take ten people, of whom 8 are susceptible and 2 infectious.
#
# - **An infection.** Each infectious person makes $\beta = 5$ contacts a day that are close enough
#   to pass it on. The two make $5 \times 2$ between them, and the share of people who are
#   susceptible is $8/10$. So infections come at the rate of $5 \times 2 \times 8/10 = 8$ per day.
# - **A recovery.** Each infectious person recovers at the rate $\gamma = 1$ per day, so that the
#   illness lasts $1/\gamma = 1$ day on average. With two of them, recoveries come at 2 per day.
#
# (Strictly, a case meets only the 9 others. Dividing by $N$ is the custom, and in a large population
# it makes little difference.) The same reasoning in any state gives this table.
#
# | Event | The state $(s, i)$ becomes | Rate (per day) |
# |---|---|---|
# | infection | $(s - 1,\ i + 1)$ | $\beta s i / N$ |
# | recovery | $(s,\ i - 1)$ | $\gamma i$ |
#
# A rate $a$ means that the event has a chance of about $a\,\Delta t$ in a short time $\Delta t$.
# The rates depend on the present state and not on how we got there, which makes this a
# **continuous-time Markov chain**.

# %% jupyter={"source_hidden": true}
# Question: what does a rate of 8 per day mean?
nb.ask(
    "In the state $(8, 2)$ the infection rate is 8 per day. What does this tell you?",
    {
        "All 8 susceptible people will have been infected a day from now": """
            A rate promises nothing, and it lasts only until the next event. Both cases might
            recover within the hour.
        """,
        "The chance of an infection in the next hundredth of a day is about 0.08": r"""
            The chance is the rate times a short time, $8 \times 0.01$. After any event the state
            is different, and so is the rate.
        """,
        "The next infection will come in exactly an eighth of a day": """
            An eighth of a day is the mean of the infection clock. The wait itself is random, and a
            recovery may come first.
        """,
    },
    answer="b",
)

# %% [markdown]
# One case among susceptible people makes $\beta$ contacts a day for $1/\gamma$ days, and so infects
# $R_0 = \beta/\gamma$ others on average. This is the **basic reproduction number**. Despite its
# letter, it is not the number recovered at time 0.
#
# Here is every state of a household of five with one first case, and every jump between them.


# %% jupyter={"source_hidden": true}
# Figure: every state of a household of five
def draw_states(people, size):
    ax = nb.axes("susceptible, s (people)", "infectious, i (people)", size=size)
    s, i = np.array([(s, i) for s in range(people) for i in range(people + 1 - s)]).T
    for event, (ds, di), can_happen, to in [
        ("infection", (-1, 1), (s > 0) & (i > 0), "I"),
        ("recovery", (0, -1), i > 0, "R"),
    ]:
        arrows = dict(angles="xy", scale_units="xy", scale=1.15, width=0.006, color=nb.colour(to))
        ax.quiver(s[can_happen], i[can_happen], ds, di, label=event, **arrows)
    ax.plot(s[i > 0], i[i > 0], "o", color="grey")
    ax.plot(s[i == 0], i[i == 0], "s", color="black", label="outbreak over")
    ax.plot(people - 1, 1, "*", color="black", markersize=16, label="start")
    ax.set(xticks=range(people), yticks=range(people + 1))
    return ax


nb.show(
    draw_states(5, size=(6, 4.2)),
    alt="A triangle of states. Infections go up and left, recoveries down to the row i = 0.",
)

# %% [markdown]
# Follow the arrows from the star. None leads back, so every walk ends on the bottom row, where
# $i = 0$ and both rates vanish. A state that is never left is called **absorbing**. The further
# left the walk ends, the more people were infected.
#
# ### Gillespie's algorithm
#
# To simulate a walk we must answer two questions, again and again. *When* is the next event? And
# *which* is it?
#
# Think of two exponential clocks, one for each event. Lesson 1 showed that the first of them rings
# after an exponential wait whose rate is the *sum* of their rates, and that each clock wins in
# proportion to its own rate. So one uniform random number can answer each question.
#
# 1. Compute the rates $a_1 = \beta s i/N$ and $a_2 = \gamma i$, and their total $a = a_1 + a_2$.
# 2. **When?** Draw a uniform number $U_1$, and move time on by $-\ln(1 - U_1)/a$.
# 3. **Which?** Draw another, $U_2$. If $U_2 < a_1/a$, infect someone. Otherwise someone recovers.
# 4. Record the new state. If $i > 0$, go back to step 1.
#
# Try it on our state $(8, 2)$, where the total rate is $a = 8 + 2 = 10$ per day. Suppose that
# $U_1 = 0.6$. The wait is $-\ln(0.4)/10 = 0.092$ days. Suppose next that $U_2 = 0.35$. That is
# below $8/10$, so the event is an infection, and the state becomes $(7, 3)$.
#
# **Your turn.** Take the next step, from $(7, 3)$, with the same $N = 10$, $\beta = 5$ and
# $\gamma = 1$. If $U_1 = 0.8$, how many days is the wait? Replace the `...` with an expression, or a
# number to three decimals, and run the cell. In NumPy, $\ln$ is `np.log`.

# %% tags=["your-turn"]
my_wait = ...

practice.check("wait")

# %% [markdown]
# Here are the four steps as a function. The clocks have no memory, so after each event it can throw
# both away and start afresh. There is no time step and no approximation: its outbreaks have exactly
# the chain's distribution.


# %%
def simulate_sir(N, beta, gamma, rng):
    """Return one outbreak from a single case, as rows of (time, S, I)."""
    t, s, i = 0.0, N - 1, 1
    rows = [(t, s, i)]
    while i > 0:
        infection = beta * s * i / N
        recovery = gamma * i
        total = infection + recovery
        t += -np.log(1 - rng.random()) / total  # when?
        if rng.random() < infection / total:  # which?
            s, i = s - 1, i + 1
        else:
            i -= 1
        rows.append((t, s, i))
    return np.array(rows)


# %% [markdown]
# Run it on our ten people. The **seed** fixes the random numbers, so that you see the same outbreak
# each time. `rows.T` turns the table on its side, which lets us name its three columns.

# %%
N, beta, gamma = 10, 5, 1
seed = 2

rows = simulate_sir(N, beta, gamma, np.random.default_rng(seed))
times, S, I = rows.T

# %% [markdown]
# Now watch that outbreak being made. Press **Step**, and before each "Which?" look at the bar and
# guess. The bar is the interval from 0 to 1, shared out between the two events by their rates. A
# black mark shows where $U_2$ lands on it, and a grey band below shows each wait.

# %% jupyter={"source_hidden": true}
# Player: Gillespie's algorithm, one question at a time
uniforms = np.random.default_rng(seed).random((len(rows), 2))  # those that simulate_sir drew


def draw_gillespie(axes, step):
    k, stage = step
    t, s, i = rows[k]
    infection, recovery = beta * s * i / N, gamma * i
    total = infection + recovery
    share = infection / total if total > 0 else 0
    U1, U2 = uniforms[k]
    now = t if stage in ("start", "end") else times[k + 1]
    known = k + 2 if stage == "which" else k + 1

    bar, history = axes
    bar.get_gridspec().set_height_ratios([1, 7])
    bar.axvspan(0, share, color=nb.colour("I"), alpha=0.45, label="infection")
    bar.axvspan(share, 1 if total > 0 else 0, color=nb.colour("R"), alpha=0.45, label="recovery")
    bar.set(xlim=(0, 1), yticks=[], xlabel="U₂")
    for name, counts in {"S": S, "I": I}.items():
        x, y = [*times[:known], now], [*counts[:known], counts[known - 1]]
        look = dict(color=nb.colour(name), marker="o", markevery=[-1], label=name)
        history.plot(x, y, drawstyle="steps-post", **look)
    history.set(xlabel="time (days)", ylabel="people", ylim=(-0.03 * N, 1.03 * N))
    history.set(xlim=(-0.02 * times[-1], 1.03 * times[-1]))

    numbers = {
        "state (s, i)": f"({s:.0f}, {i:.0f})",
        "infection rate a₁": infection,
        "recovery rate a₂": recovery,
        "total rate a": total,
    }
    numbers |= dict.fromkeys(["U₁", "wait (days)", "a₁ / a", "U₂"])
    if stage == "start":
        return "One case, at time 0. The state gives the two rates.", numbers
    if stage == "end":
        return f"Nobody is infectious, so it is over. {N - s:.0f} of {N} were infected.", numbers
    numbers |= {"U₁": f"{U1:.3f}", "wait (days)": f"{now - t:.3f}", "a₁ / a": f"{share:.3f}"}
    if stage == "when":
        history.axvspan(t, now, color="grey", alpha=0.25)
        wait = f"−ln(1 − {U1:.3f}) / {total:.3g} = {now - t:.3f} days"
        return f"When? Nothing happens for {wait}.", numbers
    bar.axvline(U2, color="black", linewidth=3)
    numbers["U₂"] = f"{U2:.3f}"
    side, event = ("below", "an infection") if U2 < share else ("above", "a recovery")
    after = f"({S[k + 1]:.0f}, {I[k + 1]:.0f})"
    return f"Which? {U2:.3f} is {side} {share:.3f}: {event}. The state becomes {after}.", numbers


stages = [(k, stage) for k in range(len(rows) - 1) for stage in ("when", "which")]
nb.play(
    draw_gillespie,
    [(0, "start"), *stages, (len(rows) - 1, "end")],
    alt="A bar split between infection and recovery, above staircases of S and I that grow.",
    panels=(2, 1),
    size=(5.6, 4.2),
)

# %% [markdown]
# The path is a staircase, because nothing changes between events. As the susceptible are used up,
# the bar's infection side shrinks, and recoveries take over.

# %% jupyter={"source_hidden": true}
# Question: why do the waits differ?
nb.ask(
    "The waits tend to be short in the middle of an outbreak, and long at its end. Why?",
    {
        "The algorithm takes small time steps when it needs to be accurate": """
            There is no time step, and accuracy does not come into it. Each wait is the real time
            from one event to the next.
        """,
        "A recovery takes longer to carry out than an infection": """
            Events take no time. The wait is drawn first, before we know which event will end it.
        """,
        "The total rate is high in the middle, and low at the end": r"""
            The mean wait is $1/a$. In the state $(5, 5)$ that is $1/17.5$ of a day, and in
            $(0, 1)$ it is a whole day.
        """,
    },
    answer="c",
)

# %% [markdown]
# ### Describing one outbreak
#
# The function returned an **event table**: the starting state, then a row for each event. Here are
# its first rows.

# %%
print(" time    S    I")
for time, susceptible, infectious in rows[:8]:
    print(f"{time:5.3f} {susceptible:4.0f} {infectious:4.0f}")

# %% [markdown]
# The table answers whatever a health officer might ask. Two words matter here. **Prevalence** is
# the number who are infectious at one moment, $I$. **Incidence** is the number of new infections in
# a period, which is the fall in $S$. From $t = 0.3$ to $0.41$ above, $S$ falls from 6 to 3, so the
# incidence is 3. The prevalence at the end of that time is 6.
#
# | Descriptor | Where it is in the table |
# |---|---|
# | the state at time $t$ | the last row **at or before** $t$ |
# | total infected by time $t$ | $N - S$ in that row, which counts the first case |
# | time to reach $M$ infected | the first row with $N - S \ge M$. There may be none |
# | peak prevalence | the largest $I$ |
# | duration | the time of the last row |
# | final size | $N - S$ in the last row |

# %%
so_far = rows[times <= 0.48]  # the rows whose time is 0.48 or less
print("time, S and I of the last event by t = 0.48:", so_far[-1].round(3))
print("peak prevalence:", I.max())
print("duration in days:", times[-1].round(2))
print("final size:", N - S[-1])

# %% jupyter={"source_hidden": true}
# Question: read an event table
nb.ask(
    """
    In another outbreak among ten people, two neighbouring rows are $(t, S, I) = (0.41, 6, 3)$ and
    $(0.52, 5, 4)$. How many people have been infected by $t = 0.5$?
    """,
    {
        "3": "That is the prevalence, $I$. Someone else was infected too, and has recovered.",
        "4": "The state at 0.5 is still that left by the event at 0.41, and $10 - 6 = 4$.",
        "5": "The row at 0.52 is nearer in time, but that infection has not happened yet.",
        "About 4.8": "The count does not slide from one row to the next. It waits, then jumps.",
    },
    answer="b",
)

# %% [markdown]
# Before you go on, change `seed` above to 3, then to 7, and run the cells from there to here.
# The people and the rates are the same each time. Is the outbreak? You may change any value in this
# way. The text describes the values that the lesson came with, so put them back afterwards.

# %% tags=["claims"]
assert round(-np.log(0.4) / 10, 3) == 0.092 and 5 * 8 * 2 / 10 == 8 and 5 * 5 * 5 / 10 + 5 == 17.5
assert S[times <= 0.3][-1] == 6 and rows[times <= 0.41][-1, 1:].tolist() == [3, 6]
assert S[-1] <= 2  # the outbreak in the player takes off
# The player shows the very numbers that made the outbreak.
_totals = (beta * S * I / N + gamma * I)[:-1]
assert np.allclose(np.diff(times), -np.log(1 - uniforms[:-1, 0]) / _totals)
assert np.array_equal(np.diff(S) < 0, uniforms[:-1, 1] < (beta * S * I / N)[:-1] / _totals)
assert [10 - simulate_sir(10, 5, 1, np.random.default_rng(_k))[-1, 1] for _k in (3, 7)] == [10, 1]

# %% [markdown]
# ## Part 2. Two routes to the final size
#
# ### Simulate and count
#
# Another seed gives another outbreak, so the real answer to "how large?" is a distribution. One
# route to it is to simulate many times and count.

# %% jupyter={"source_hidden": true}
# Prediction: the shape of the final size
nb.predict(
    "Ten people, one first case, and $R_0 = 5$. Which two final sizes will be the most common?",
    {
        "5 and 6": """
            $R_0$ counts only those whom the first case infects directly. They go on to infect
            others, so an outbreak that gets this far rarely stops.
        """,
        "9 and 10": """
            10 is the most common. But the first case may recover before infecting anyone, and that
            happens more often than an outbreak misses just one person.
        """,
        "1 and 10": """
            Either the first case recovers before passing it on, or the outbreak takes off and
            usually reaches everyone. The sizes between are rare.
        """,
    },
    answer="c",
)

# %%
rng = np.random.default_rng(1)
sizes = []
for _ in range(2000):
    last_row = simulate_sir(N, beta, gamma, rng)[-1]
    sizes.append(N - last_row[1])

print("the first twenty final sizes:", np.array(sizes[:20], dtype=int))

# %% [markdown]
# ### Pour the probability
#
# How do we know that our simulator is right? We want a second route, with no chance in it.
#
# The final size depends on the order of the events, not on their times. So only "which?" matters.
# In state $(s, i)$ the next event is an infection with probability
#
# $$c_s = \frac{\beta s i/N}{\beta s i/N + \gamma i} = \frac{\beta s}{\beta s + \gamma N}.$$
#
# The $i$ cancels, so this chance depends on $s$ alone.
#
# Take a household of three, with $\beta = 3$ and $\gamma = 1$. Then $c_2 = 6/9 = 2/3$, and
# $c_1 = 3/6 = 1/2$. Think of probability as a litre of water. Put it all on the starting state
# $(2, 1)$, and pour it along the arrows.
#
# 1. From $(2, 1)$, two thirds go to $(1, 2)$. The other third goes to $(2, 0)$, and stays.
# 2. $(1, 2)$ splits its $2/3$ in half: $1/3$ to $(0, 3)$, and $1/3$ to $(1, 1)$.
# 3. $(1, 1)$ splits its $1/3$ in half: $1/6$ to $(0, 2)$, and $1/6$ to $(1, 0)$, which stays.
# 4. With $s = 0$ there are only recoveries, so $1/3 + 1/6 = 1/2$ runs down to $(0, 0)$.

# %% jupyter={"source_hidden": true}
# Figure: probability poured through a household of three
poured = {
    (2, 1): "1",
    (2, 0): "1/3: size 1",
    (1, 2): "2/3",
    (1, 1): "1/3",
    (1, 0): "1/6: size 2",
    (0, 3): "1/3",
    (0, 2): "1/3 + 1/6",
    (0, 1): "1/2",
    (0, 0): "1/2: size 3",
}
ax = draw_states(3, size=(6, 3.8))
for state, text in poured.items():
    ax.annotate(text, state, xytext=(10, 3), textcoords="offset points")
ax.set(xlim=(-0.15, 2.6), ylim=(-0.2, 3.3))
nb.show(ax, alt="Of the probability that starts at (2, 1), 1/3, 1/6 and 1/2 end at sizes 1, 2, 3.")

# %% [markdown]
# Each label is the chance that the outbreak passes through that state. What collects on the bottom
# row is the distribution of the final size, and it adds up to 1.
#
# **Your turn.** Back to the ten people, with $\beta = 5$ and $\gamma = 1$. They start in $(9, 1)$.
# What is the chance that the final size is 1, so that the first case infects nobody? Give three
# decimals, or an expression.

# %% tags=["your-turn"]
chance_of_one = ...

practice.check("size_one")

# %% [markdown]
# The computer can pour for any $N$. It works from right to left, and from top to bottom, so that a
# state has received everything before it passes anything on. In Python a step of `-1` goes
# backwards: `range(3, 0, -1)` gives 3, 2, 1, and `[::-1]` reverses an array.


# %%
def exact_final_size(N, beta, gamma):
    """Return an array whose entry k is P(final size = k)."""
    visit = np.zeros((N + 1, N + 2))  # visit[s, i]: the chance of passing through (s, i)
    visit[N - 1, 1] = 1
    for s in range(N - 1, -1, -1):  # right to left
        c = beta * s / (beta * s + gamma * N)
        for i in range(N - s, 0, -1):  # top to bottom
            visit[s, i - 1] += (1 - c) * visit[s, i]  # a recovery
            if s > 0:
                visit[s - 1, i + 1] += c * visit[s, i]  # an infection
    return visit[::-1, 0]  # the bottom row, reversed because the size is N - s


# %%
print("the household of three:", exact_final_size(3, 3, 1).round(3))

exact = exact_final_size(N, beta, gamma)

# %% jupyter={"source_hidden": true}
# Figure: simulated final sizes, under the exact ones
ax = nb.axes("final size (people)", "probability")
nb.plot_frequencies(ax, sizes, exact[1:], first=1, label=f"{len(sizes):,} simulations")
nb.show(ax, alt="Simulated and exact final sizes agree: a U shape, highest at 1 and at 10.")

# %% [markdown]
# The two routes agree: the exact values sit on the simulated bars. Everyone is infected 64% of the
# time, yet 18% of the time the first case infects nobody. The thin line on each bar is its 95%
# confidence interval. It reflects the **Monte Carlo error**, which comes of making only 2,000 runs.

# %% tags=["claims"]
assert np.allclose(exact_final_size(3, 3, 1), [0, 1 / 3, 1 / 6, 1 / 2])
assert np.round(exact[[1, 10]], 2).tolist() == [0.18, 0.64]
assert np.argsort(exact)[-2:].tolist() == [1, 10]
_shares = np.bincount(np.array(sizes, dtype=int), minlength=11) / 2000
assert np.all(abs(_shares - exact) <= 4 * np.sqrt(exact * (1 - exact) / 2000))

# %% jupyter={"source_hidden": true}
# Question: a bar that misses
nb.ask(
    "Suppose that one exact value lay just outside its 95% error bar. What should you conclude?",
    {
        "Nothing is amiss so far": """
            About one such bar in twenty misses, so with ten bars a near miss is common. To be sure,
            make more runs: a chance gap shrinks, and a gap from a bug stays.
        """,
        "The simulator has a bug": """
            A correct simulator misses about one 95% bar in twenty. Suspect a bug when many miss, or
            one misses by far.
        """,
        "Gillespie's algorithm is only an approximation": """
            The algorithm is exact. The error comes from counting a limited number of runs, as it
            would with a fair coin.
        """,
    },
    answer="a",
)

# %% [markdown]
# ### The same for any model
#
# Our two functions know only SIR. The library does both jobs for any model that is written as
# compartments and **flows**. A flow is an arrow and its total rate, like a row of our table of
# events.

# %%
sir = cl.Model(
    initial={"S": N - 1, "I": 1, "R": 0},
    parameters={"beta": beta, "gamma": gamma, "N": N},
    flows={
        "infection": ("S -> I", "beta * S * I / N"),
        "recovery": ("I -> R", "gamma * I"),
    },
)
sir

# %% [markdown]
# The model draws its own diagram. (It also shows its differential equations, which leave chance
# out. They are the subject of [lesson 5](05_euler_sir.ipynb).)
#
# `cl.final_size(sir, "R")` pours the probability: it gives the exact distribution of R at the end,
# when all who were infected have recovered. `cl.gillespie` makes one event table, and
# `.to_frame().head()` shows its first five rows.

# %%
print("ours:   ", exact.round(3))
if N <= 1000:  # many more people have too many states to pour through
    print("library:", cl.final_size(sir, "R").round(3))

cl.gillespie(sir, rng=1).to_frame().head()

# %% [markdown]
# `cl.ensemble` makes many runs, and reads each at the times that you list; `np.inf` means "when it
# is over". `cl.Outbreak` looks at the whole of each run, whatever times you listed. It gives each
# descriptor as a mean $\pm$ its **standard error**, the standard deviation over the $n$ runs
# divided by $\sqrt{n}$.

# %%
runs = cl.ensemble(sir, times=[np.inf], runs=20_000, rng=1)
outbreak = cl.Outbreak(runs)

print("infected by t = 0.48:", outbreak.infected_by(0.48))
print("time to reach 6:     ", outbreak.time_to_reach(6))
print("peak prevalence:     ", outbreak.peak())
print("duration:            ", outbreak.duration())
print("final size:          ", outbreak.final_size())

# %% [markdown]
# The time to reach six cases needs two numbers: how often it happens, and how long it takes when it
# does. An outbreak that stops short has no such time, and counting it as 0, or as its duration,
# would distort the mean. (The printout calls each run a "draw".)
#
# **Your turn.** Check the first of those two numbers by the other route. An outbreak reaches six
# cases if its final size is 6 or more. Work out that chance from the array `chances`, in which
# `chances[k]` is the chance of a final size of `k`. Give an expression, or four decimals.

# %% tags=["your-turn"]
chances = exact_final_size(10, 5, 1)
chance_of_six = ...

practice.check("reach_six")

# %% tags=["claims"]
assert np.allclose(cl.final_size(sir, "R"), exact)
assert round(exact[6:].sum(), 3) == 0.757
_reached, _by_then = outbreak.time_to_reach(6).happened, outbreak.infected_by(0.48)
assert abs(_reached.mean - exact[6:].sum()) < 4 * _reached.error
assert abs(_by_then.mean - 3.93279) < 4 * _by_then.error  # quoted in exercise 4

# %% [markdown]
# ## Part 3. Minor and major outbreaks
#
# ### Two humps
#
# Among ten people, most outbreaks were either tiny or reached nearly everyone. In a larger population
# those two kinds draw apart. Take a village of 100 with $R_0 = 2$, from the library's catalogue of
# ready-made models. The figure adds the exact answer from `cl.final_size`, for up to 1,000 people.

# %%
village = cl.catalogue.sir(N=100, I0=1, beta=2, gamma=1)

village_runs = cl.ensemble(village, times=[np.inf], runs=10_000, rng=1)
village_sizes = cl.Outbreak(village_runs).final_size()
print("mean final size:", village_sizes)


# %% jupyter={"source_hidden": true}
# Figure: final sizes in the village
def draw_sizes(ax, simulated, people, exact):
    """Draw final sizes in bars that are each about a twentieth of the population wide."""
    width = max(1, people // 20)
    bars = (simulated.astype(int) - 1) // width
    if exact is None:
        grouped = np.bincount(bars) / len(bars)
        ax.bar(range(len(grouped)), grouped, label="simulated")
    else:
        grouped = np.add.reduceat(exact[1:], np.arange(0, people, width))
        nb.plot_frequencies(ax, bars, grouped, label="simulated")
    ticks = np.linspace(0, people, 6).round().astype(int)
    ax.set_xticks((ticks - 0.5) / width - 0.5, ticks)
    ax.set(xlabel=f"final size (people, {width} to a bar)", ylabel="probability")
    return width, grouped


villagers = int(village.parameters["N"])
village_exact = cl.final_size(village, "R") if villagers <= 1000 else None
ax = nb.panels(1)
width, _ = draw_sizes(ax, village_sizes.values, villagers, village_exact)
ax.axvline((village_sizes.mean - 0.5) / width - 0.5, color="grey", linestyle="--", label="mean")
nb.show(ax, alt="Final sizes form two humps, near 1 and near 80. The mean lies in the valley.")

# %% [markdown]
# A **minor outbreak** dies out after a handful of cases. A **major outbreak** takes off, and
# infects about 80. The mean, 38, lies in the valley between them: only 1% of outbreaks come within
# 8 people of it.
#
# How likely is a minor outbreak? Early on nearly everyone is susceptible, so each case founds its
# own family of infections, unhindered by the others. That is the **branching process** of
# [lesson 2](02_sis_ctmc.ipynb#Dying-out), which showed that when $R_0 > 1$ a family dies out with
# probability $1/R_0$. Here that is 0.5, and the exact chance of 20 cases or fewer is 0.52.
#
# With two first cases, both families must die out, which has the chance $0.5 \times 0.5$. With
# $I_0$ of them,
#
# $$P(\text{minor outbreak}) \approx (1/R_0)^{I_0}.$$
#
# This formula leans on our exponential illness, in which many cases recover almost at once. If
# every illness lasted exactly a day, the same $R_0$ would fizzle out only one time in five.

# %% tags=["claims"]
assert round(village_exact @ np.arange(101)) == 38 and round(village_exact[30:47].sum(), 2) == 0.01
assert round(village_exact[:21].sum(), 2) == 0.52
assert 75 < np.average(np.arange(21, 101), weights=village_exact[21:]) < 85
_q = 0.0
for _ in range(100):
    _q = np.exp(2 * (_q - 1))  # a fixed illness gives a Poisson number of infections
assert round(_q, 1) == 0.2

# %% [markdown]
# ### Try it
#
# Make all three predictions first, then test them with the sliders below. On the left are 20
# outbreaks in the village. On the right are the final sizes of 500, under the exact answer.

# %% jupyter={"source_hidden": true}
# Prediction: a lower infection rate
nb.predict(
    r"Lower $\beta$ from 2 to 0.8, with $\gamma = 1$. What becomes of the right-hand hump?",
    {
        "It stays where it is, but gets lower": """
            A lower $R_0$ makes major outbreaks smaller as well as rarer, so the hump moves too.
        """,
        "It slides left, and vanishes": """
            Major outbreaks get smaller and rarer as $R_0$ falls. Below 1, a case does not replace
            itself on average, and every family dies out.
        """,
        "It moves to about 32, in proportion": """
            The final size is not in proportion to $R_0$. There is a threshold at $R_0 = 1$.
        """,
    },
    answer="b",
)

# %% jupyter={"source_hidden": true}
# Prediction: more first cases
nb.predict(
    r"With $\beta$ back at 2, start from four cases in place of one. Major outbreaks become",
    {
        "much likelier, and hardly larger": """
            The chance of a minor outbreak falls from a half to under a tenth. But once an outbreak
            has taken off, its size is set by how it runs out of susceptible people.
        """,
        "much larger, and hardly likelier": """
            Every major outbreak soon has four cases anyway. Starting there only skips the risky
            first steps.
        """,
        "certain": "All four families can still die out. It is just unlikely.",
    },
    answer="a",
)

# %% jupyter={"source_hidden": true}
# Prediction: half the speed
nb.predict(
    r"Go back to one first case, and halve both $\beta$ and $\gamma$. Which panel changes?",
    {
        "Both": r"""
            The chance $c_s$ that the next event is an infection has a rate above and below the
            line, so halving both leaves it alone.
        """,
        "Neither": """
            $R_0$ is the same, but it says nothing of speed. The total rate is halved, so every wait
            doubles.
        """,
        "Only the final sizes": """
            Each case makes half the contacts a day, but for twice as long, and infects as many.
        """,
        "Only the curves over time": """
            "When?" takes twice as long, and "which?" is unchanged. It is the same film at half
            speed, with the same ending.
        """,
    },
    answer="d",
)


# %% jupyter={"source_hidden": true}
# Widget: outbreaks in the village
def draw_outbreaks(axes, beta, gamma, I0):
    model = cl.catalogue.sir(N=100, I0=I0, beta=beta, gamma=gamma)
    runs = cl.ensemble(model, [*np.linspace(0, 20, 121), np.inf], runs=500, rng=1)
    left, right = axes

    curves = runs["I"][:20, :-1]
    nb.plot_runs(left, runs.times[:-1], curves, color=nb.colour("I"))
    top = next(top for top in (15, 35, 60, 100) if top >= curves.max())
    left.set(xlabel="time (days)", ylabel="infectious (people)", xlim=(0, 20), ylim=(0, top))
    left.set(title=f"R₀ = {beta / gamma:.2f}")

    _, grouped = draw_sizes(right, runs["R"][:, -1], 100, cl.final_size(model, "R"))
    right.set(xlim=(-1, 20), ylim=(0, next(y for y in (0.3, 0.6, 1.1) if y > grouped.max() + 0.05)))
    if beta / gamma > 1.001:
        right.set(title=f"the formula gives P(minor) ≈ {(gamma / beta) ** I0:.2f}")
    else:
        right.set(title="R₀ ≤ 1: no outbreak takes off")


nb.explore(
    draw_outbreaks,
    alt="Twenty outbreaks over time, and the distribution of final sizes, simulated and exact.",
    panels=2,
    beta=nb.slider(2.0, 0.2, 4.0, step=0.1, label="infection rate β (per day)"),
    gamma=nb.slider(1.0, 0.3, 2.0, step=0.1, label="recovery rate γ (per day)"),
    I0=nb.slider(1, 1, 10, label="first cases I₀"),
)

# %% [markdown]
# Watch the vertical scales, which change to fit. Just above $R_0 = 1$ the two humps run together,
# so that in a village this small "minor" and "major" lose their meaning.

# %% tags=["claims"]
_low = cl.final_size(village.replace(beta=0.8), "R")
assert np.all(np.diff(_low[1:]) < 0)  # no second hump
_four = cl.final_size(village.replace(S=96, I=4), "R")
assert _four[:21].sum() < 0.1 and abs(_four[21:].argmax() - village_exact[21:].argmax()) <= 3
assert np.allclose(cl.final_size(village.replace(beta=1, gamma=0.5), "R"), village_exact)
_near = cl.final_size(village.replace(beta=1.2), "R")
assert _near[20:].max() < 1.5 * _near[20:50].min()  # no valley to speak of

# %% [markdown]
# ### Back to the school
#
# The school counted the boys in bed each day. That is a prevalence, and we take it to be $I$, as if
# bed did not stop them infecting others. We use $\beta = 1.7$ and $\gamma = 0.48$ per day, values
# that [lesson 6](06_mcmc.ipynb) will estimate, and live the term 2,000 times. The list
# `[*days, np.inf]` holds all the days, and then "when it is over".

# %%
data = cl.datasets.boarding_school()
school = cl.catalogue.sir(N=763, I0=1, beta=1.7, gamma=0.48)

days = np.linspace(0, 16, 161)
terms = cl.ensemble(school, times=[*days, np.inf], runs=2000, rng=1)

# %% jupyter={"source_hidden": true}
# Figure: simulated terms, and the real one
ax = nb.axes("time (days since 21 January 1978)", "boys infectious, or in bed")
nb.plot_runs(ax, days, terms["I"][:40, :-1], color=nb.colour("I"))
nb.plot_data(ax, data["day"], data["in_bed"], label="boys in bed")
nb.show(ax, alt="Simulated waves of similar height and varied timing surround the school's counts.")

# %% [markdown]
# The major outbreaks are much alike in shape, and the real peak of 298 is typical of them. Look
# also along the bottom, where some terms never leave the axis. To count those we need each run's
# own number, which an estimate keeps in `.values`. We call an outbreak minor if it infects 100 or
# fewer; any line drawn in the valley would do. `cl.Estimate` gives the share of `True`, with its
# standard error.

# %%
term_sizes = cl.Outbreak(terms).final_size().values
term_peaks = cl.Outbreak(terms).peak().values

minor = term_sizes <= 100  # True or False for each term
print("chance of a minor outbreak:", cl.Estimate(minor))

# %% [markdown]
# So the outbreak was not bound to happen. In more than one term in four almost nothing does, as
# $1/R_0 = 0.28$ foretold.

# %% jupyter={"source_hidden": true}
# Question: why do the waves differ in timing?
nb.ask(
    "The major outbreaks have nearly one shape, yet some peak on day 5, and some on day 9. Why?",
    {
        r"Each run has its own $\beta$": """
            Every run has the same rates. Only the random numbers differ.
        """,
        "Chance matters most at the peak, where the most events happen": """
            At the peak there are hundreds of events a day, and their luck averages out. That is why
            the shapes are alike.
        """,
        "Luck among the first few cases starts the wave early or late": """
            With one or two cases, a single long wait costs a day. Once there are dozens, the wave
            follows much the same course from wherever it started.
        """,
    },
    answer="c",
)

# %% [markdown]
# The model is not perfect. The real outbreak ended faster than the simulated ones, and every major
# outbreak here infects over 700 boys, where 512 fell ill. [Lesson 7](07_hmc.ipynb) returns to that.

# %% tags=["claims"]
assert 0.25 < minor.mean() < 0.33 and round(0.48 / 1.7, 2) == 0.28
_first, _last = np.percentile(cl.Outbreak(terms).peak_time().values[~minor], [2.5, 97.5])
assert 3.5 < _last - _first < 5 and abs(_first - 5) < 0.6 and abs(_last - 9) < 0.6
assert term_sizes[~minor].min() > 700 and data["in_bed"].max() == 298
assert term_sizes[minor].max() < 30 and np.mean(abs(term_peaks - 206) < 20) < 0.01
assert np.allclose(np.percentile(term_peaks[~minor], [2.5, 97.5]), [245, 325], atol=6)
assert data["in_bed"].iloc[-1] < np.percentile(terms["I"][~minor, 140], 2.5)  # on day 14
_peak = cl.Estimate(term_peaks)  # quoted in the last exercise
assert abs(_peak.mean - 206) < 4 * _peak.error and round(_peak.error) == 3
# The care home of exercise 6.
_home = cl.Model(
    initial={"S": 5, "E": 0, "I": 1, "R": 0},
    parameters={"sigma": 0.5},
    flows={
        "infection": ("S -> E", "3 * S * I / 6"),
        "onset": ("E -> I", "sigma * E"),
        "recovery": ("I -> R", "I / 0.75"),
    },
)
assert np.allclose(cl.final_size(_home, "R"), exact_final_size(6, 3, 1 / 0.75))
for _sigma, _chance in [(0.5, 0.236), (20, 0)]:
    _day = cl.ensemble(_home.replace(sigma=_sigma), [7], runs=20_000, rng=1)
    assert abs(np.mean(_day["E"] + _day["I"] > 0) - _chance) < 0.012  # four standard errors

# %% [markdown]
# ## Going further
#
# ### When can chance be left out?
#
# In a short time $\Delta t$ we expect $(\beta S I/N)\,\Delta t$ infections and
# $\gamma I\,\Delta t$ recoveries. When those numbers are large, chance hardly moves them. Treating
# them as certain gives the ordinary differential equations (the **ODE**) that the model displayed:
#
# $$\frac{dS}{dt} = -\frac{\beta S I}{N}, \qquad
# \frac{dI}{dt} = \frac{\beta S I}{N} - \gamma I, \qquad \frac{dR}{dt} = \gamma I.$$
#
# `cl.solve` solves them. Let us start with 2% of people infectious, and let the population grow.

# %%
grid = np.linspace(0, 12, 121)  # ten points a day
random_shares, ode_shares = {}, {}
for people in [100, 1000, 10_000]:
    town = cl.catalogue.sir(N=people, I0=int(np.ceil(0.02 * people)), beta=2, gamma=1)
    random_shares[people] = cl.ensemble(town, grid, runs=400, rng=1)["I"] / people
    ode_shares[people] = cl.solve(town, grid)["I"] / people

# %% jupyter={"source_hidden": true}
# Figure: random outbreaks close in on the ODE
panels = np.atleast_1d(nb.panels(len(random_shares), sharey=True))
for ax, (people, shares) in zip(panels, random_shares.items(), strict=True):
    nb.plot_runs(ax, grid, shares[:15], color=nb.colour("I"))
    nb.plot_exact(ax, grid, ode_shares[people], label="ODE")
    ax.set(xlabel="time (days)", title=f"N = {people:,}\nscatter: {shares.std(axis=0).max():.3f}")
panels[0].set(ylabel="share infectious")
nb.show(panels[0], alt="Random paths scatter widely at N = 100, and hug the ODE at N = 10,000.")

# %% [markdown]
# The paths close in on the ODE. The scatter above each panel is the standard deviation between the
# runs, on the day when it is largest. Ten times the people gives about a third of the scatter, as
# it would for an average: it shrinks like $1/\sqrt{N}$.

# %% tags=["claims"]
_scatter = np.array([_runs.std(axis=0).max() for _runs in random_shares.values()])
assert np.all(abs(_scatter[:-1] / _scatter[1:] - 3.2) < 0.8)

# %% jupyter={"source_hidden": true}
# Question: one case in a city
nb.ask(
    "One case arrives in a city of a million, with $R_0 = 2$. Can you trust the ODE's epidemic?",
    {
        "Yes, because a million people is plenty": """
            What must be large is the number of infectious people. In the figure that grew with the
            population. Here it is 1.
        """,
        "No, because half of such outbreaks die out": """
            The chance of a minor outbreak is $1/R_0$ however large the city, and the ODE never
            fizzles out. It describes the wave once there are many cases.
        """,
        "No, because the ODE suits only small populations": """
            It is the other way round. The paths came closer to the ODE as the numbers grew.
        """,
        "Yes, as the average of all that might happen": """
            The average includes the half that die out, so its final size is only half the ODE's.
        """,
    },
    answer="b",
)

# %% [markdown]
# ## What to remember
#
# - Gillespie's algorithm asks *when* (exponential, at the total rate) and *which* (in proportion to
#   the rates). It is exact.
# - The state at time $t$ is the one left by the last event at or before $t$.
# - Check a simulator against an exact answer, and allow for Monte Carlo error.
# - A time that may never come needs its probability too.
# - When $R_0 > 1$, outbreaks are minor or major, and the mean describes neither.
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
# least `M` of the `N` people have been infected, counting those infected at the start. (There may be
# several first cases.) Return `np.inf` if that never happens.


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
# `t_end = 0.48` the exact mean is 3.93, but its answers average more. Mend it. (Recall from lesson
# 1 that `rng.exponential(m)` draws an exponential wait with the mean `m`.)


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
# from `I0`, which may be anything from 0 to `N`.


# %% nbgrader={"grade": false, "grade_id": "simulate_sis-answer", "locked": false, "schema_version": 3, "solution": true}
def simulate_sis(t_end, N, I0, beta, gamma, rng):
    t, i = 0.0, I0
    while ...:
        infection = ...
        recovery = ...
        # Go on from here: when is the next event, and what does it do to i?
    return i


# %% nbgrader={"grade": true, "grade_id": "simulate_sis", "locked": true, "points": 3, "schema_version": 3, "solution": false}
exercises.check("simulate_sis")

# %% [markdown]
# ### 6. Build a simulator
#
# Most infections have a **latent period**, in which a person is infected but not yet infectious.
# Build the simulator for that from nothing, in four steps, and use it to advise a care home. The
# **SEIR** model puts a compartment E, for *exposed*, between S and I. It has three events.
#
# | Event | Who moves | How often |
# |---|---|---|
# | infection | S to E | as in SIR. The exposed infect nobody |
# | onset of infectiousness | E to I | each exposed person at the rate $\sigma$ per day |
# | recovery | I to R | as in SIR |
#
# **Step 1: the rates.** Write `seir_rates(s, e, i, N, beta, sigma, gamma)`, which returns a list of
# the three total rates, in the table's order.

# %% nbgrader={"grade": false, "grade_id": "seir_rates-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `seir_rates` here.

# %% nbgrader={"grade": true, "grade_id": "seir_rates", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("seir_rates")

# %% [markdown]
# **Step 2: when, and which?** Write `draw_event(rates, rng)` for a list of rates of any length. It
# returns two things: the wait until the next event, and that event's position in the list, counting
# from 0. For the rates `[6, 3, 1]` it should pick 0 six times in ten. This is lesson 1's "one
# clock and one table". Some of the rates may be 0. Leave the list unchanged.

# %% nbgrader={"grade": false, "grade_id": "draw_event-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `draw_event` here.

# %% nbgrader={"grade": true, "grade_id": "draw_event", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("draw_event")

# %% [markdown]
# **Step 3: the loop.** Write `simulate_seir(N, I0, beta, sigma, gamma, rng)` with your two
# functions. It starts with `I0` people infectious (perhaps none) and everyone else susceptible, and
# runs until no event can happen. It returns two things: the final size, which counts the first
# cases, and the duration.

# %% nbgrader={"grade": false, "grade_id": "simulate_seir-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `simulate_seir` here.

# %% nbgrader={"grade": true, "grade_id": "simulate_seir", "locked": true, "points": 3, "schema_version": 3, "solution": false}
exercises.check("simulate_seir")

# %% [markdown]
# **Step 4: use it.** One of a small care home's 6 residents becomes infectious with a stomach bug.
# Take $\beta = 3$ per day, a latent period of 2 days on average, and an infectious period of 0.75
# days. The home must close to visitors until the outbreak is over. From 10,000 runs, estimate the
# chance that it lasts more than 7 days. Call that `chance_still_closed`, and do not round it.

# %% nbgrader={"grade": false, "grade_id": "still_closed-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `chance_still_closed` here.

# %% nbgrader={"grade": true, "grade_id": "still_closed", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("still_closed")

# %% [markdown]
# ### 7. Advise the head teacher
#
# A boy has just come back with influenza, and the head teacher asks how many beds to prepare. A
# colleague runs our school model and replies: "The mean peak is 206 boys, with a standard error of
# 3, so 212 beds are almost sure to be enough." The arithmetic is right. In a few sentences, say
# what is wrong with the advice, and what you would tell the head teacher.

# %%
print("mean peak:", cl.Estimate(term_peaks))
print("the first twenty terms' peaks:", term_peaks[:20].astype(int))

# %% [markdown] nbgrader={"grade": true, "grade_id": "advise_the_head", "locked": false, "points": 2, "schema_version": 3, "solution": true}
# *Write your answer here.*

# %%
exercises.check("advise_the_head")
