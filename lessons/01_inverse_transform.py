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
# # 1. From a uniform number to any random number
#
# A pupil comes back to boarding school with influenza. She will be infectious for about two days,
# and while she is, she passes the virus on about three times every two days. You might conclude
# that she infects three people and that an outbreak is certain. But she could recover tonight,
# before she has infected anybody. **What is the chance that the outbreak never starts?**
#
# We could find out by replaying her illness ten thousand times in a computer, and counting. The
# snag is that a computer offers just one kind of chance: a number spread evenly between 0 and 1.
# This lesson turns that number into a yes or a no, a count of cases, a waiting time, and finally
# the first event of an epidemic.
#
# **You will be able to** answer a question by simulation and say how far off you may be; draw
# random numbers from a table or a formula; and simulate a race between infection and recovery.
#
# **Before you start** you need Python functions and loops, and the ideas of mean, variance and
# standard deviation. [Lesson 0](00_start_here.ipynb) shows how the questions, sliders and exercises
# work.
#
# | Part | Minutes (an estimate) |
# |---|---|
# | [Part 1. Answering a question by counting](#Part-1.-Answering-a-question-by-counting) | 50 |
# | [Part 2. Drawing from a table](#Part-2.-Drawing-from-a-table) | 30 |
# | [Part 3. Waiting times](#Part-3.-Waiting-times) | 35 |
# | [Part 4. A race between two clocks](#Part-4.-A-race-between-two-clocks) | 35 |
# | [Going further](#Going-further) | 20 |
# | [Exercises](#Exercises) | 95 |
#
# Run each cell as you reach it, the folded ones too: they hold the figures and the questions.

# %%
import numpy as np
from scipy import stats

import course_lib as cl
from course_lib import notebook as nb

nb.use_style()
practice = nb.practice("01_inverse_transform")

# %% [markdown]
# ## Part 1. Answering a question by counting
#
# ### One kind of chance
#
# Drop a pin on a ruler that runs from 0 to 1, so that no spot is favoured. Where it lands is a
# **uniform number**, which we call $U$. It lands below 0.3 three times in ten, and between 0.5 and
# 0.7 twice in ten. **The chance of landing in any stretch is the length of that stretch.**
#
# NumPy's **random number generator**, `rng`, drops such pins. Here are five.

# %%
rng = np.random.default_rng(356)
rng.random(5)

# %% [markdown]
# The number 356 is the **seed**. The same seed always gives the same numbers, so anyone can repeat your
# experiment. Run the cell again, and then try another seed. You may change any value in this way.
# The text describes the values that the lesson came with, so put them back afterwards.
#
# On her first evening the pupil has supper with three friends. Suppose that each has a chance of
# 0.3 of catching her illness, whatever happens to the others. Give each friend a uniform number,
# and call them infected if it is below 0.3. That stretch has just the length that we need.

# %%
friends, chance = 3, 0.3

u = rng.random(friends)
print("uniform numbers:", u.round(2))
print("infected?       ", u < chance)

# %% [markdown]
# `u` is an **array**, a row of numbers that NumPy works on all at once. So `u < chance` gives
# `True` or `False` for each friend. Run that cell a few times: each is another supper.

# %% jupyter={"source_hidden": true}
# Question: a test for an event
nb.ask(
    "A vaccine protects 80% of those who have it. Which test says `True` with that chance?",
    {
        "`u > 0.8`": "The stretch from 0.8 to 1 has length 0.2, so this picks out the unprotected.",
        "`u == 0.8`": "A single point has no length, so the pin all but never lands on it.",
        "`u > 0.2`": """
            The stretch from 0.2 to 1 has length 0.8. `u < 0.8` would do as well: only the length
            matters, and not where the stretch lies.
        """,
    },
    answer="c",
)

# %% [markdown]
# ### Repeat and count
#
# What is the chance that nobody is infected at supper? Replay the supper many times, and count.
# Each replay is a **run**. Python takes `True` as 1 and `False` as 0, so `.sum()` counts the
# friends who were infected. The loop's counter is called `_` because we never use it.

# %%
runs = 1000

all_escaped = []
for _ in range(runs):
    infected = rng.random(friends) < chance
    all_escaped.append(infected.sum() == 0)

# %% [markdown]
# We have a `True` or a `False` for each run. The mean of such 1s and 0s is the share of 1s: that of
# 1, 0, 0, 1, 0 is 2/5.

# %%
share = np.mean(all_escaped)
print("share of suppers at which nobody was infected:", share)

# %% [markdown]
# That is the **Monte Carlo method**: estimate a probability by repeating a random experiment. In
# 1949 Metropolis and Ulam explained it with the card game patience (solitaire). The chance of winning
# is hopeless to calculate, but easy to estimate by playing.
#
# Try any new method first on a question whose answer you know. Each friend escapes with chance
# 0.7, so all three do with chance $0.7 \times 0.7 \times 0.7 = 0.343$.

# %% jupyter={"source_hidden": true}
# Figure: the share so far, run by run
done = np.arange(1, runs + 1)
ax = nb.axes("runs so far", "share with nobody infected")
ax.plot(done, np.cumsum(all_escaped) / done, label="simulated")
nb.plot_exact(ax, [0, runs], [(1 - chance) ** friends] * 2, label="exact chance")
nb.show(ax, alt="The share swings widely in the first runs, then settles near the exact 0.343.")

# %% [markdown]
# The share swings about at first, then settles near the black line. This is the **law of large
# numbers**: the average of many independent runs approaches the true mean. Throughout the course,
# simulations are drawn in colour and exact answers in black.
#
# ### How wrong might it be?
#
# Another thousand runs would give another share. Usually there is no black line to compare it
# with, so an estimate is of little use until we know how far off it may be.
#
# Suppose that the result of one run has standard deviation $\sigma$. In an average of $n$ runs the
# highs and lows partly cancel, and its standard deviation is only
#
# $$\text{standard error} = \frac{\sigma}{\sqrt n}.$$
#
# (The variances of independent results add. So their sum has standard deviation $\sigma\sqrt n$, and
# the average divides that by $n$.) The **standard error**, or **Monte Carlo error**, is the typical
# distance between an estimate and the truth.
#
# A result that is 1 with probability $p$, and otherwise 0, has $\sigma = \sqrt{p(1-p)}$. We seldom
# know $p$, so we use our share in its place.
#
# Say that 340 of 1,000 runs gave a 1. Then $\sigma$ is about $\sqrt{0.34 \times 0.66} = 0.47$, and
# the standard error is $0.47/\sqrt{1000} = 0.015$. Here is the same for our runs.

# %%
sigma = np.sqrt(share * (1 - share))
error = sigma / np.sqrt(runs)
print("standard error:", error.round(3))

# %% [markdown]
# **Your turn.** In 400 runs of another simulation, a ward ran out of beds 60 times. What is the
# standard error of the estimated chance? Replace the `...` with an expression, or a number rounded
# to three decimals, and run the cell.

# %% tags=["your-turn"]
my_error = ...

practice.check("error")

# %% [markdown]
# An average of many runs has a nearly normal, bell-shaped distribution (the **central limit
# theorem**). So 95 times in 100 it falls within 1.96 standard errors of the truth. The range
#
# $$\text{estimate} \pm 1.96 \times \text{standard error}$$
#
# is a **95% confidence interval**. For 340 in 1,000 it is $0.34 \pm 0.03$, or 0.31 to 0.37.
#
# The course's library, `cl`, works this out for any list of results. It prints the mean $\pm$
# **one** standard error.

# %%
estimate = cl.Estimate(all_escaped)
print("estimate:    ", estimate)
print("95% interval:", np.round(estimate.interval, 3))

# %% [markdown]
# Now imagine a class of 100 students. Each simulates the supper with a different seed, and reports
# an interval. Make both predictions, then test them with the slider.

# %% jupyter={"source_hidden": true}
# Prediction: more runs, and the width
nb.predict(
    "Each student makes 10,000 runs in place of 100. The intervals become",
    {
        "100 times narrower": r"The error falls as $1/\sqrt n$, which is much slower than $1/n$.",
        "10 times narrower": r"""
            The error is divided by $\sqrt{100} = 10$, from about $\pm 0.09$ to $\pm 0.009$. One
            more decimal place costs a hundred times the work.
        """,
        "no narrower": """
            One supper is as unpredictable as ever. But the interval is for the average of many,
            and that grows steadier.
        """,
    },
    answer="b",
)

# %% jupyter={"source_hidden": true}
# Prediction: more runs, and the misses
nb.predict(
    "With 10,000 runs each, how many of the 100 intervals will miss the exact chance?",
    {
        "About five": """
            The estimates move closer to the truth, and the intervals shrink in step. The "95%" is a
            promise about the method: one interval in twenty misses, through nobody's fault.
        """,
        "None, with so many runs": """
            The estimates are ten times closer, but the intervals are also ten times narrower.
        """,
        "Most, as they are so narrow": """
            They are narrow only because the estimates are that much closer to the truth.
        """,
    },
    answer="a",
)


# %% jupyter={"source_hidden": true}
# Widget: a hundred students' intervals
def draw_intervals(ax, n):
    truth = 0.7**3
    shares = np.random.default_rng(2).binomial(n, truth, 100) / n
    reach = 1.96 * np.sqrt(shares * (1 - shares) / n)
    misses = abs(shares - truth) > reach
    for chosen, marker, name, label in [
        (~misses, ".", "S", "covers"),
        (misses, "s", "I", "misses"),
    ]:
        k = np.flatnonzero(chosen)
        ends = np.column_stack([shares[k] - reach[k], shares[k] + reach[k], np.nan * k])
        ax.plot(np.repeat(k + 1, 3), ends.ravel(), color=nb.colour(name), linewidth=1)
        ax.plot(k + 1, shares[k], marker, color=nb.colour(name), markersize=5, label=label)
    nb.plot_exact(ax, [0, 101], [truth, truth], label="exact chance", linewidth=1)
    ax.set(xlabel="student", ylabel="estimate, with 95% interval", xlim=(0, 101))
    ax.set(ylim=(0.08, 0.6) if n < 1000 else (0.29, 0.395))
    ax.set(title=f"intervals of about ± {reach.mean():.3f}; {misses.sum()} of 100 miss")


nb.explore(
    draw_intervals,
    alt="A hundred confidence intervals, scattered about a line at the exact chance.",
    n=nb.choice([100, 400, 2500, 10_000], value=100, label="runs each, n"),
)

# %% [markdown]
# Each upright line is one student's interval, and a square marks one that misses the black line.
# Watch the vertical scale, which zooms in for the two largest $n$.

# %% jupyter={"source_hidden": true}
# Question: what the error leaves out
nb.ask(
    """
    A million runs give 0.343, with a standard error of 0.0005. But our chance of 0.3 for each
    friend was only a guess. What does the small error tell you?
    """,
    {
        "The chance at a real supper is very near 0.343": """
            Only if the guess was right. Were it 0.5 for each friend, the answer would be 0.125, and
            no number of runs would warn you.
        """,
        "The model fits what happens at real suppers": """
            The simulation has seen no real supper. A bad guess gives a small error too.
        """,
        "The model's own answer is very near 0.343": """
            Monte Carlo error is only the error of making too few runs. Whether the model is right
            is another question, and that one needs data.
        """,
    },
    answer="c",
)

# %% tags=["claims"]
assert round(0.7**3, 3) == 0.343 and 0.5**3 == 0.125 and abs(share - 0.343) < 4 * error
assert round(np.sqrt(0.34 * 0.66), 2) == 0.47 and round(0.47 / np.sqrt(1000), 3) == 0.015
assert round(1.96 * 0.015, 2) == 0.03 and round(stats.norm.ppf(0.975), 2) == 1.96
assert np.isclose(estimate.error, error, rtol=0.001)
_sigma = np.sqrt(0.343 * 0.657)
assert round(1.96 * _sigma / 10, 2) == 0.09 and round(_sigma / 1000, 4) == 0.0005
for _n in (100, 400, 2500, 10_000):  # the exact chance that an interval covers the truth
    _p = np.arange(_n + 1) / _n
    _covers = abs(_p - 0.343) <= 1.96 * np.sqrt(_p * (1 - _p) / _n)
    assert abs(stats.binom.pmf(np.arange(_n + 1), _n, 0.343) @ _covers - 0.95) < 0.015
assert round(np.sqrt(0.15 * 0.85 / 400), 3) == 0.018
assert round((1.96 / 0.01) ** 2 * 0.25 * 0.75, -2) == 7200  # quoted in exercise 3

# %% [markdown]
# ## Part 2. Drawing from a table
#
# ### Cut the ruler
#
# One cut in the ruler gave us a yes or a no. More cuts give more outcomes. The pupil shares a
# bedroom with four others. Let $X$ be the number of them who catch her illness, with these made-up
# probabilities.
#
# | Room-mates infected, $k$ | 0 | 1 | 2 | 3 | 4 |
# |---|---|---|---|---|---|
# | probability, $P(X = k)$ | 0.35 | 0.25 | 0.10 | 0.10 | 0.20 |
# | running total, $F(k)$ | 0.35 | 0.60 | 0.70 | 0.80 | 1.00 |
#
# The last row adds up the probabilities so far: $F(2) = 0.35 + 0.25 + 0.10 = 0.70$ is the chance of
# 2 **or fewer**. In symbols, $F(k) = P(X \le k)$. This is the **distribution function**, which papers
# also call the cumulative distribution function, or CDF. NumPy's `cumsum` makes running totals.

# %%
table = [0.35, 0.25, 0.10, 0.10, 0.20]  # these must add up to 1
F = np.cumsum(table)
F

# %% [markdown]
# Cut the ruler at those totals, and number the pieces from 0.

# %% jupyter={"source_hidden": true}
# Figure: the ruler, cut into a piece for each outcome
ax = nb.axes("uniform number U", "piece", size=(7.2, 2.1), xlim=(0, 1), ylim=(0, 1.4), yticks=[])
for k, (length, cut) in enumerate(zip(table, F, strict=True)):
    ax.fill_between([cut - length, cut], 0, 1, color=nb.colour("S"), alpha=0.2 + 0.25 * (k % 2))
    ax.text(cut - length / 2, 0.5, k if length > 0 else "", ha="center", va="center", size=15)
ax.plot(0.65, 1.15, "v", color=nb.colour("I"), markersize=12, label="a pin at U = 0.65")
ax.set(xticks=[0, *F])
ax.grid(False)
nb.show(ax, alt="A ruler cut at 0.35, 0.6, 0.7 and 0.8. A pin at 0.65 lands on piece 2.")

# %% [markdown]
# Each piece is as long as its probability, so the pin hits it with just that probability. This pin,
# at 0.65, is past the cut at 0.60 but not the one at 0.70. So it gives $X = 2$. The whole method is:
#
# 1. Draw a uniform number $U$.
# 2. Return the first $k$ whose running total $F(k)$ reaches $U$.
#
# **Your turn.** In the table above, which values of $U$ give $X = 3$? Give the two ends of that
# stretch.

# %% tags=["your-turn"]
my_stretch = [..., ...]

practice.check("stretch")

# %% [markdown]
# In code, we walk along the table, adding as we go. `break` leaves the loop as soon as the total
# reaches `u`.


# %%
def look_up(table, u):
    """Return the first k whose running total reaches u."""
    total = 0
    for k in range(len(table)):
        total += table[k]
        if total >= u:
            break
    return k


look_up(table, 0.65)

# %% [markdown]
# Now drop 2,000 pins. The square brackets make a list, with one answer for each `u`.

# %%
pins = rng.random(2000)
room = [look_up(table, u) for u in pins]
room[:10]

# %% [markdown]
# ### Across, then down
#
# Here are those same draws in a picture that will work for any distribution. Stand the ruler on
# end, and draw $F$ beside it. $F$ is a staircase, and each step is as tall as its piece of the ruler.
#
# Press **Step**. Each draw starts at the height $U$, goes **across** to the staircase, and drops
# **down** on to its value. When a new $U$ appears, guess where it will land.


# %% jupyter={"source_hidden": true}
# Player: the inverse transform of a table
def draw_inversion(axes, step, curve, uniforms, values, edges, chances):
    """Draw the path of the n-th draw above a tally of the draws so far, and return its numbers."""
    n, stage = step
    U, X = uniforms[n - 1], values[n - 1]
    landed = n if stage in ("down", "many") else n - 1
    top, bottom = axes
    look, limits = dict(color=nb.colour("I")), (edges[0], edges[-1])

    nb.plot_exact(top, *curve, label="F")
    corners = {"draw": 1, "across": 2, "down": 3, "many": 0}[stage]
    x, y = [edges[0], X, X][:corners], [U, U, 0][:corners]
    top.plot(x, y, "o-", clip_on=False, in_layout=False, zorder=5, label="this draw", **look)
    if stage == "many":
        first = range(min(n, 200))  # drawn as one line, which NaN breaks after each draw
        x = np.ravel([[edges[0], values[k], values[k], np.nan] for k in first])
        y = np.ravel([[uniforms[k], uniforms[k], 0, np.nan] for k in first])
        top.plot(x, y, linewidth=0.5, alpha=0.5, **look)
    top.set(xlim=limits, ylim=(0, 1.04), ylabel="U, and F")

    counts, middles = np.histogram(values[:landed], edges)[0], (edges[:-1] + edges[1:]) / 2
    width = 0.85 * (edges[1] - edges[0])
    bottom.bar(middles, counts, width, color=nb.colour("S"), alpha=0.6, label="drawn")
    expected = n * np.array(chances) if stage == "many" else np.nan * middles
    nb.plot_exact(bottom, middles, expected, marks=True, label="expected")
    highest = max(counts.max(), n * max(chances)) if stage == "many" else max(5, counts.max())
    bottom.set(xlim=limits, ylim=(0, 1.15 * highest), ylabel="draws")
    bottom.locator_params(axis="y", integer=True, nbins=5)
    return {"draws": n, "U": None if stage == "many" else f"{U:.3f}"}


def inversion_steps(slowly, singly, n):
    """List the steps: some draws in three stages, some in one, and then many at a time."""
    steps = [(k, stage) for k in range(1, slowly + 1) for stage in ("draw", "across", "down")]
    steps += [(k, "down") for k in range(slowly + 1, singly + 1)]
    return [step for step in steps if step[0] <= n] + [
        (k, "many") for k in sorted({min(k, n) for k in (20, 50, 200, n)})
    ]


def draw_table_step(axes, step):
    n, stage = step
    edges = np.arange(len(table) + 1) - 0.5
    stairs = np.repeat([edges[0], *range(len(table)), edges[-1]], 2)[1:-1], np.repeat([0, *F], 2)
    numbers = draw_inversion(axes, step, stairs, pins, room, edges, table)
    for ax in axes:
        ax.set(xlabel="room-mates infected, k", xticks=range(len(table)))
    U, X = pins[n - 1], room[n - 1]
    sentences = {
        "draw": f"Draw a uniform number: U = {U:.3f}. Which step is at that height?",
        "across": f"Go across. The first running total to reach {U:.3f} is F({X}) = {F[X]:.2f}.",
        "down": f"From {U:.3f}, across and down gives X = {X}. That bar grows by one.",
        "many": f"After {n:,} draws. The diamonds are {n:,} times the table's probabilities.",
    }
    return sentences[stage], numbers | {"X": X if stage == "down" else None}


nb.play(
    draw_table_step,
    inversion_steps(3, 8, len(room)),
    alt="Each U goes across to a staircase and down to a value, and a bar chart of values fills up.",
    panels=(2, 1),
    size=(5.6, 5),
)

# %% [markdown]
# A tall step catches many values of $U$, and a short one few. The first draws look lopsided, but
# after 2,000 the bars are close to the diamonds. (The faint lines are the first 200 draws.)
#
# Usually we give $F$ a value and read off a probability. Here we give it a probability and read off
# a value. Reading it backwards is called the **inverse** of $F$, written $F^{-1}$, so that
# $F^{-1}(0.65) = 2$. The method, $X = F^{-1}(U)$, is the **inverse transform**.

# %% jupyter={"source_hidden": true}
# Question: a flat stretch of the staircase
nb.ask(
    "In another table, $F(1) = 0.6$ and $F(2) = 0.6$. How often is the value 2 drawn?",
    {
        "Never": """
            The step at 2 has the height $0.6 - 0.6 = 0$, so it catches nothing. Any $U$ that $F(2)$
            reaches, $F(1)$ has reached already.
        """,
        "Six times in ten": """
            0.6 is the chance of 2 or fewer. The chance of exactly 2 is the height of its step.
        """,
        "As often as the value 1": """
            Their running totals are equal, and not their probabilities. The value 2 has added
            nothing to the total.
        """,
    },
    answer="a",
)

# %% [markdown]
# ### Two tables with names
#
# Two kinds of count come up so often that their tables have names, and formulas.
#
# | Distribution | Counts | $P(X = k)$ |
# |---|---|---|
# | **binomial** | cases among $m$ contacts, each infected independently with chance $p$ | $\binom{m}{k}p^k(1-p)^{m-k}$ |
# | **Poisson** | cases in a day, if they arrive independently and $\mu$ are expected | $e^{-\mu}\mu^k/k!$ |
#
# The number infected at supper was binomial, with $m = 3$ and $p = 0.3$. You need not learn the
# formulas, because SciPy's `pmf` (**probability mass function**) fills in the table. We ask it for
# `range(100)`, the values $k = 0$ to 99. A Poisson count has no upper limit, but with a mean of 3 we
# lose nothing that matters by stopping there.

# %%
binomial_table = stats.binom.pmf(range(100), 10, 0.3)  # 10 contacts, each with chance 0.3
poisson_table = stats.poisson.pmf(range(100), 3)  # 3 cases expected

# %%
binomial = [look_up(binomial_table, u) for u in rng.random(2000)]
poisson = [look_up(poisson_table, u) for u in rng.random(2000)]

# %% jupyter={"source_hidden": true}
# Figure: binomial and Poisson draws
shown = max(*binomial, *poisson) + 1
left, right = nb.panels(2, sharey=True)
nb.plot_frequencies(left, binomial, binomial_table[:shown])
nb.plot_frequencies(right, poisson, poisson_table[:shown])
left.set(title="binomial", xlabel="contacts infected", ylabel="probability")
right.set(title="Poisson", xlabel="cases in a day")
nb.show(left, alt="Binomial and Poisson frequencies, each close to the exact probabilities.")

# %% [markdown]
# The same `look_up` gave both shapes. Both have mean 3, but the Poisson is lower and wider: its
# variance (the square of the standard deviation) is 3, against 2.1. The thin line on each bar is
# its 95% interval, so expect about one in twenty to miss its diamond.

# %% tags=["claims"]
assert np.allclose(F, [0.35, 0.6, 0.7, 0.8, 1]) and look_up(table, 0.65) == 2
assert [look_up(table, _u) for _u in (0.699, 0.701, 0.799, 0.801)] == [2, 3, 3, 4]
assert 2 not in {look_up([0.2, 0.4, 0, 0.4], _u) for _u in pins}
for _draws, _table in [(room, table), (binomial, binomial_table), (poisson, poisson_table)]:
    _shares = np.bincount(_draws, minlength=len(_table)) / 2000
    assert np.all(abs(_shares - _table) < 4 * np.sqrt(np.array(_table) / 2000) + 1 / 2000)
assert np.allclose(np.array([binomial_table, poisson_table]) @ np.arange(100), 3)
assert abs(np.var(poisson) - 3) < 0.4 and abs(np.var(binomial) - 2.1) < 0.3
assert stats.poisson.sf(99, 3) < 1e-100 and poisson_table.max() < binomial_table.max()

# %% [markdown]
# ## Part 3. Waiting times
#
# ### From a chance each day to a rate
#
# How long is the pupil infectious? Here is a first model. Each midnight she tosses a coin, and
# recovers if it shows heads. She is still ill after one day with chance 0.5, and after two with
# chance $0.5 \times 0.5 = 0.25$. A wait that is counted in such tries has the **geometric
# distribution**. This one lasts 2 days on average.
#
# But people do not recover only at midnight. So let her try twice a day, with half the chance each
# time. Or let her try every hour.
#
# | One try every | Chance at each try | Still ill after 2 days |
# |---|---|---|
# | day | 0.5 | $0.5^2 = 0.250$ |
# | half day | 0.25 | $0.75^4 = 0.316$ |
# | 6 hours | 0.125 | $0.875^8 = 0.344$ |
# | hour | 0.5/24 | $(1 - 0.5/24)^{48} = 0.364$ |
# | minute | 0.5/1440 | $(1 - 0.5/1440)^{2880} = 0.368$ |
#
# In every row, the chance at each try is 0.5 times the length of the step in days. That 0.5 per day
# is her recovery **rate**, $\gamma$ (gamma). **A rate times a short time is a probability**: in a
# step of length $\Delta t$, she recovers with chance $\gamma\,\Delta t$.

# %% jupyter={"source_hidden": true}
# Figure: shorter and shorter steps
ax = nb.axes("time t (days)", "chance of being still ill", xlim=(0, 6), ylim=(0, 1.03))
for dt, label, name in [(1, "a try each day", "S"), (0.25, "a try every 6 hours", "I")]:
    tries = np.arange(6 / dt + 1)
    ax.step(tries * dt, (1 - 0.5 * dt) ** tries, where="post", color=nb.colour(name), label=label)
t = np.linspace(0, 6, 200)
nb.plot_exact(ax, t, np.exp(-0.5 * t), label="at any moment")
nb.show(ax, alt="Two falling staircases. The one with shorter steps hugs a smooth falling curve.")

# %% [markdown]
# As the steps shrink, the staircase closes in on a smooth curve. Call the length of her illness
# $T$. To be still ill at time $t$ she must fail $t/\Delta t$ tries, so
#
# $$P(T > t) = (1 - \gamma\,\Delta t)^{t/\Delta t} \;\longrightarrow\; e^{-\gamma t}.$$
#
# Why $e$? For a small $x$, $1 - x$ is nearly $e^{-x}$: compare $1 - 0.01 = 0.99$ with
# $e^{-0.01} = 0.99005$. So each failed try multiplies the chance by about $e^{-\gamma\,\Delta t}$,
# and the steps $\Delta t$ add up to $t$. At 2 days we get $e^{-0.5 \times 2} = 0.368$, as in the table.
#
# This is the **exponential distribution**. Its mean is $1/\gamma$, here 2 days: with a chance of
# 1 in 48 each hour, she needs 48 hours on average.

# %% jupyter={"source_hidden": true}
# Question: a rate above 1
nb.ask(
    r"A stomach upset has the recovery rate $\gamma = 4$ per day. What does that mean?",
    {
        "It lasts 4 days on average": r"A higher rate means a shorter wait. The mean is $1/\gamma$.",
        "It lasts 6 hours on average": r"""
            The mean is $1/\gamma$, a quarter of a day. In any one minute, the chance of recovering
            is $4/1440$.
        """,
        "It is always over within a day": """
            Rate times time is a probability only for a short time. The chance of lasting more than
            a day is $e^{-4}$, or about 2%.
        """,
        "Nothing, as a chance cannot exceed 1": """
            A rate is not a chance. It has a unit, and 4 per day is the same rate as 1/6 per hour.
        """,
    },
    answer="b",
)

# %% [markdown]
# ### Across and down, on a curve
#
# To draw a wait we need its distribution function, the chance of having recovered **by** time $t$:
#
# $$F(t) = 1 - e^{-\gamma t}.$$
#
# This is a smooth curve, but the method is the same. Suppose that $U = 0.75$. We go across to the
# time $T$ at which $F$ reaches 0.75, and algebra finds it for us.
#
# | | With $U = 0.75$ and $\gamma = 0.5$ | With any $U$ and $\gamma$ |
# |---|---|---|
# | set $F(T) = U$ | $1 - e^{-0.5\,T} = 0.75$ | $1 - e^{-\gamma T} = U$ |
# | rearrange | $e^{-0.5\,T} = 0.25$ | $e^{-\gamma T} = 1 - U$ |
# | take logarithms | $-0.5\,T = \ln 0.25 = -1.386$ | $-\gamma T = \ln(1 - U)$ |
# | divide | $T = 2.77$ days | $T = -\ln(1 - U)/\gamma$ |
#
# Many books write $-\ln(U)/\gamma$, which is as good, because $1 - U$ is uniform too. We will keep
# the $1 - U$.
#
# **Your turn.** Another illness lasts 5 days on average. How many days does it last if $U = 0.9$?
# Give two decimals, or an expression. In NumPy, $\ln$ is `np.log`.

# %% tags=["your-turn"]
my_wait = ...

practice.check("wait")

# %% [markdown]
# The formula works on a whole array, so one line makes 20,000 infectious periods. (Python ignores
# the `_` in `20_000`, which is there for the eye.)

# %%
gamma = 0.5

heights = rng.random(20_000)
periods = -np.log(1 - heights) / gamma
print("mean period in days:", cl.Estimate(periods))

# %% jupyter={"source_hidden": true}
# Prediction: the commonest wait
nb.predict(
    "These illnesses last 2 days on average. Which of these lengths will be drawn most often?",
    {
        "Between 0 and 1 day": """
            39% end on the first day, 24% on the second and 14% on the third. Everyone who is ill
            has the same chance each day, but fewer and fewer are left to take it.
        """,
        "Between 1 and 2 days": """
            The mean is not the commonest value. A few very long illnesses pull it up to 2.
        """,
        "Between 2 and 3 days": """
            That would suit a bell-shaped distribution. Here only 37% last beyond day 2 at all.
        """,
        "All three equally": """
            The values of $U$ are evenly spread, but the curve is not a straight line, so the waits
            are not.
        """,
    },
    answer="a",
)


# %% jupyter={"source_hidden": true}
# Player: the inverse transform of a wait
def draw_wait_step(axes, step):
    n, stage = step
    edges = np.arange(max(10, np.ceil(2 * gamma * periods[:6].max())) + 1) / (2 * gamma)
    t = np.linspace(0, edges[-1], 200)
    curve, chances = (t, 1 - np.exp(-gamma * t)), -np.diff(np.exp(-gamma * edges))
    numbers = draw_inversion(axes, step, curve, heights, periods, edges, chances)
    for ax in axes:
        ax.set(xlabel="time t (days)")
    U, T = heights[n - 1], periods[n - 1]
    sentences = {
        "draw": f"Draw a uniform number: U = {U:.3f}.",
        "across": f"Go across, to where F(t) = {U:.3f}.",
        "down": f"Across and down: T = −ln(1 − {U:.3f}) / {gamma:.3g} = {T:.2f} days.",
        "many": f"After {n:,} draws. The diamonds are the counts that F leads us to expect.",
    }
    return sentences[stage], numbers | {"T (days)": f"{T:.2f}" if stage == "down" else None}


nb.play(
    draw_wait_step,
    inversion_steps(1, 6, len(periods)),
    alt="Each U goes across to a smooth curve and down to a time, and a histogram of times fills up.",
    panels=(2, 1),
    size=(5.6, 5),
)

# %% [markdown]
# A handful of draws can mislead, so go on to the last step before you judge your prediction.
#
# A steep stretch of the curve does what a tall step did: it catches many values of $U$. The slope
# of $F$ is called the **density**, and it is the shape that a histogram of many draws follows. For
# the exponential it is $\gamma e^{-\gamma t}$.
#
# We shall need more waits, so let us give the formula a name.


# %%
def exponential(rate, n, rng):
    """Draw n exponential waiting times by the inverse transform. The rate must be above 0."""
    return -np.log(1 - rng.random(n)) / rate


# %% [markdown]
# Beware: NumPy's own `rng.exponential(scale)` asks for the **mean**, $1/\gamma$. Handing it the rate
# is an easy slip, and Python will not complain.

# %% jupyter={"source_hidden": true}
# Prediction: twice the rate
nb.predict(
    r"Keep the same uniform numbers, and double $\gamma$ from 0.5 to 1. What happens to the waits?",
    {
        "Each is doubled": "A rate says how fast, not how long. It divides the wait.",
        "Each loses one day": "The mean does, from 2 to 1. But many waits had not a day to lose.",
        "Each is halved": r"""
            In $-\ln(1 - U)/\gamma$ the top is unchanged and the bottom is doubled. The rate only
            stretches or squeezes time, so every exponential distribution has the same shape.
        """,
    },
    answer="c",
)


# %% jupyter={"source_hidden": true}
# Widget: the rate and the waits
def draw_inverse(axes, gamma, n):
    left, right = axes
    t, u = np.linspace(0, 10, 200), np.arange(0.05, 1, 0.1)
    x = -np.log(1 - u) / gamma
    nb.plot_exact(left, t, 1 - np.exp(-gamma * t))
    left.plot([0 * x, x, x], [u, u, 0 * u], color=nb.colour("I"), linewidth=0.8)
    left.plot(x, 0 * x, "^", color=nb.colour("I"), label="evenly spaced U, inverted")
    left.set(xlabel="time t (days)", ylabel="F(t)", xlim=(0, 10), ylim=(-0.03, 1.02))
    left.set(title=f"U = 0.75 gives {-np.log(0.25) / gamma:.2f} days")
    waits = exponential(gamma, n, np.random.default_rng(1))
    edges = np.linspace(0, 10, 21)
    nb.plot_histogram(right, waits, edges, exact=lambda t: gamma * np.exp(-gamma * t))
    top = next(top for top in (0.65, 0.95, 1.4) if top > 1.15 * gamma)
    right.set(xlabel="time t (days)", ylabel="density (per day)", xlim=(0, 10), ylim=(0, top))
    right.set(title=f"mean {waits.mean():.2f} days (exact {1 / gamma:.2f})")


nb.explore(
    draw_inverse,
    alt="Ten evenly spaced heights are sent across and down, beside a histogram of random waits.",
    panels=2,
    gamma=nb.slider(0.5, 0.3, 1.2, step=0.05, label="recovery rate γ (per day)"),
    n=nb.choice([100, 1000, 10_000, 100_000], value=1000, label="draws n"),
)

# %% [markdown]
# On the left, ten evenly spaced heights land at unevenly spaced times. On the right, the bars are
# scaled so that each one's area is its share of the draws. More draws bring them closer to the
# black density.
#
# ### A clock with no memory
#
# Follow 1,000 people who fall ill together, with $\gamma = 0.5$. After one day about 607 are still
# ill, after two 368, after three 223 and after four 135. Each number is 61% of the one before. So
# 39% of those still ill recover each day, on the fourth day just as on the first.
#
# Our simulated illnesses should agree. `periods[periods > 3]` keeps those that lasted beyond day 3.

# %%
days_ill = 3
time_left = periods[periods > days_ill] - days_ill
print(len(time_left), "illnesses lasted that long")

# %% jupyter={"source_hidden": true}
# Figure: the time that they had left
ax = nb.axes(f"time left after day {days_ill} (days)", "density (per day)")
if len(time_left) > 0:
    nb.plot_histogram(ax, time_left, np.linspace(0, 5 / gamma, 21))
t = np.linspace(0, 5 / gamma, 200)
nb.plot_exact(ax, t, gamma * np.exp(-gamma * t), label="exact density for a new case")
nb.show(ax, alt="The time left after three days of illness follows the curve for a new case.")

# %% [markdown]
# The bars follow the curve for a new case. In symbols, the chance of $t$ more days of illness, given
# $a$ days already, is the share still ill at $a + t$ divided by the share still ill at $a$:
#
# $$\frac{e^{-\gamma (a+t)}}{e^{-\gamma a}} = e^{-\gamma t}.$$
#
# The $a$ has cancelled. The exponential is **memoryless**, and it is the only continuous
# distribution that is. (In whole steps, so is the geometric: a coin forgets its tosses.)
#
# This comes from our assumption of a constant rate, and is no fact about influenza. Real illnesses
# seldom end within hours, and do run their course. But the assumption buys a great deal. To simulate
# what happens next we need to know only who is ill, and not for how long.

# %% jupyter={"source_hidden": true}
# Question: overdue?
nb.ask(
    """
    In our model an illness lasts 2 days on average. The pupil has been ill for a day and a half.
    How much longer should she expect it to last?
    """,
    {
        "Half a day": """
            That would hold if every illness lasted exactly 2 days. The mean of 2 includes many
            short illnesses, and we know that hers is not one of those.
        """,
        "2 days": "Her rate of recovery is the same as ever, so her prospects are a new case's.",
        "3.5 days": "That is how long she should expect it to last in all, counting the time gone by.",
    },
    answer="b",
)

# %% tags=["claims"]
_still = [(1 - 0.5 / _tries) ** (2 * _tries) for _tries in (1, 2, 4, 24, 1440)]
assert np.round([*_still, np.exp(-1)], 3).tolist() == [0.25, 0.316, 0.344, 0.364, 0.368, 0.368]
assert round(np.exp(-0.01), 5) == 0.99005 and np.isclose(stats.geom.mean(0.5 / 24), 48)
assert stats.geom.mean(0.5) == 2 and round(np.exp(-4), 2) == 0.02
assert round(np.log(0.25), 3) == -1.386 and round(stats.expon.ppf(0.75, scale=2), 2) == 2.77
assert round(stats.expon.ppf(0.9, scale=5), 2) == 11.51
_left = stats.expon.sf(range(5), scale=2)
assert np.round(1000 * _left).tolist() == [1000, 607, 368, 223, 135]
assert np.all(np.round(_left[1:] / _left[:-1], 2) == 0.61)
assert np.round(-np.diff(_left[:4]), 2).tolist() == [0.39, 0.24, 0.14]
for _waits in (periods, time_left, periods[periods > 1.5] - 1.5):
    assert abs(_waits.mean() - 2) < 4 * 2 / np.sqrt(_waits.size)
    assert stats.kstest(_waits, stats.expon(scale=2).cdf).pvalue > 1e-4
_slow, _fast = (exponential(_rate, 5, np.random.default_rng(1)) for _rate in (0.5, 1))
assert np.allclose(_fast, _slow / 2)

# %% [markdown]
# ## Part 4. A race between two clocks
#
# ### Infect, or recover?
#
# Back to the opening question. Think of an exponential wait as an alarm **clock** that rings at a
# random time. The pupil carries two, which run independently.
#
# - The **infection clock** rings when she first infects someone. Three infections every two days is
#   a rate of $\beta = 1.5$ per day (beta).
# - The **recovery clock** rings when she recovers, at the rate $\gamma = 0.5$ per day.
#
# If recovery rings first, there is no outbreak. These are **competing clocks**, which medical papers
# call **competing risks**. Set both, for each of 10,000 imagined pupils.

# %%
beta = 1.5  # any rate above 0
races = 10_000

infection = exponential(beta, races, rng)
recovery = exponential(gamma, races, rng)

# %% jupyter={"source_hidden": true}
# Figure: the first twelve races
pupils = np.arange(1, min(races, 12) + 1)
clocks = np.array([infection[:12], recovery[:12]])
ax = nb.axes("time (days)", "race", yticks=pupils, ylim=(len(pupils) + 0.7, 0.3))
ax.hlines(pupils, 0, clocks.min(axis=0), color="grey", linewidth=3, label="wait for the first")
for times, marker, name, label in zip(clocks, "os", "IR", ["infection", "recovery"], strict=True):
    won = times == clocks.min(axis=0)
    ax.plot(times[won], pupils[won], marker, color=nb.colour(name), markersize=8, label=label)
    ax.plot(
        times[~won], pupils[~won], marker, color=nb.colour(name), markersize=8, alpha=0.3, zorder=1
    )
ax.set_xlim(left=0)
nb.show(ax, alt="Twelve races, each with two ringing times. Infection is usually the earlier.")

# %% [markdown]
# Each row is one race. The solid mark is the winner, and the pale one shows when the loser would
# have rung. Infection usually wins, but not always. For each race we want to know **when** the first
# clock rang, and **which** it was. `np.minimum` takes the smaller of each pair.

# %%
first_time = np.minimum(infection, recovery)
recovered_first = recovery < infection

print("mean wait in days:         ", cl.Estimate(first_time))
print("chance that recovery wins: ", cl.Estimate(recovered_first))

# %% [markdown]
# The wait is near half a day, and the chance near a quarter. Why those numbers?
#
# ### When, and which?
#
# Watch 1,000 such pupils for a hundredth of a day. A rate times a short time is a probability, so
# we expect about
#
# - $1000 \times 1.5 \times 0.01 = 15$ to infect someone, and
# - $1000 \times 0.5 \times 0.01 = 5$ to recover.
#
# **When?** That is 20 races ended, just as if there were one clock of rate 2 per day. So **the
# rates add**, and the mean wait is $1/2$ a day.
#
# **Which?** Recovery won 5 of the 20, or one in four. The other 980 pupils have clocks with no
# memory, so in the next hundredth of a day their races are shared out in the same way, and so on
# for ever. So **each clock wins in proportion to its rate**.
#
# Here are the same two facts in symbols. Nothing has happened by time $t$ only if both clocks are
# silent, and independent chances multiply:
#
# $$P(\text{no event by } t) = e^{-\beta t} \times e^{-\gamma t} = e^{-(\beta+\gamma)t},
# \qquad P(\text{recovery wins}) = \frac{\gamma}{\beta+\gamma}.$$

# %% jupyter={"source_hidden": true}
# Question: two people, one wait
nb.ask(
    """
    Two pupils are ill, and each has an exponential illness with a mean of 2 days. What is the mean
    wait until the first of them recovers?
    """,
    {
        "4 days": "It is the rates that add, and not the waits. A second clock cannot delay the first.",
        "2 days": "That is the mean for either one. The earlier of two tends to come sooner.",
        "1 day": r"""
            The total rate is $0.5 + 0.5 = 1$ per day. With $i$ people ill, recoveries come at the
            rate $\gamma i$, which the next lessons rely on.
        """,
    },
    answer="c",
)

# %% [markdown]
# We can answer the opening question. Infecting $\beta$ people a day for $1/\gamma$ days, the pupil
# causes $R_0 = \beta/\gamma = 3$ cases on average, if everyone she meets can catch it. This is the
# **basic reproduction number**. Yet **one time in four she infects nobody**. An outbreak can also
# fizzle out after a few cases, so the chance of escaping a large one is higher still.
#
# That one in four rests on our exponential illness. The last exercise asks how much this matters.
#
# **Your turn.** The school nurse starts looking for cases. That adds a third clock, which sends the
# pupil into isolation at the rate of 3 per day. With $\beta = 1.5$ and $\gamma = 0.5$ as before,
# what is the chance that she infects nobody? Give three decimals, or an expression.

# %% tags=["your-turn"]
my_chance = ...

practice.check("nurse")

# %% [markdown]
# ### Try it
#
# Go back to two clocks. Make both predictions, then test them with the sliders. For the second,
# tick **split**, which sorts the races by who won them.

# %% jupyter={"source_hidden": true}
# Prediction: double both rates
nb.predict(
    r"Double both rates, to $\beta = 3$ and $\gamma = 1$. What changes?",
    {
        "Only how long a race takes": """
            The sum of the rates sets the pace, so the mean wait is halved. Their ratio picks the
            winner, and recovery still wins one time in four.
        """,
        "Only how often recovery wins": """
            Recovery is twice as fast, but so is its rival: 1 out of 4 is the same share as 0.5 out
            of 2.
        """,
        "Both": "Every wait is halved, on both clocks. That cannot change which is the earlier.",
        "Neither": "$R_0$ is still 3, but it says nothing of speed. The total rate has doubled.",
    },
    answer="a",
)

# %% jupyter={"source_hidden": true}
# Prediction: when the slow clock wins
nb.predict(
    r"""
    Take $\beta = 2$ and $\gamma = 0.2$, so that recovery is ten times slower. Compared with the
    races that infection wins, those that recovery wins last, on average,
    """,
    {
        "ten times as long": """
            That compares the clocks when each runs alone. A recovery that would have come late has
            already lost the race.
        """,
        "just as long": """
            The slow clock wins only when it happens to ring early. At every moment it takes the
            same share of the races that end, so the winner tells you nothing about the wait.
        """,
        "less long, as it must be quick to win": """
            It must be quick by its own standards, but only quick enough to beat the other clock.
        """,
    },
    answer="b",
)


# %% jupyter={"source_hidden": true}
# Widget: the race
def draw_race(axes, beta, gamma, split):
    left, right = axes
    rng = np.random.default_rng(2)
    clocks = np.array([exponential(beta, 10_000, rng), exponential(gamma, 10_000, rng)])
    wait, winner, total = clocks.min(axis=0), clocks.argmin(axis=0), beta + gamma
    t = np.linspace(0, 2, 21)
    nb.plot_exact(left, t, np.exp(-total * t), label="one clock at the total rate")
    if split:
        for k, (style, name, event) in enumerate([("o", "I", "infection"), ("+", "R", "recovery")]):
            running = (wait[winner == k, None] > t).mean(axis=0)
            look = dict(color=nb.colour(name), markersize=5 + 5 * k, label=f"races won by {event}")
            left.plot(t, running, style, **look)
        means = wait[winner == 0].mean(), wait[winner == 1].mean()
        left.set(title="mean wait: dots {:.2f}, crosses {:.2f} days".format(*means))
    else:
        running = (wait[:, None] > t).mean(axis=0)
        left.plot(t, running, "o", color=nb.colour("S"), markersize=5, label="all races")
        left.set(title=f"mean wait {wait.mean():.2f} days")
    left.set(xlabel="time (days)", ylabel="share still running", xlim=(0, 2), ylim=(0, 1.03))
    nb.plot_frequencies(right, winner, [beta / total, gamma / total])
    right.set(xlabel="winner", ylabel="probability", ylim=(0, 1))
    right.set(title=f"recovery wins {winner.mean():.0%}")
    right.set_xticks([0, 1], ["infection", "recovery"])


nb.explore(
    draw_race,
    alt="The share of races still running over time, and how often each clock wins.",
    panels=2,
    beta=nb.slider(1.5, 0.2, 3.0, step=0.1, label="infection rate β (per day)"),
    gamma=nb.slider(0.5, 0.2, 2.0, step=0.1, label="recovery rate γ (per day)"),
    split=False,
)

# %% [markdown]
# The left panel answers "when?". Each mark is the share of races in which neither clock has rung
# yet, so the faster the marks fall, the sooner the races end. The right panel answers "which?".
#
# ### One clock and one table
#
# We can answer the two questions separately, so we never need a clock for each event. However many
# events compete, two uniform numbers are enough.
#
# 1. **When?** Draw one exponential wait at the total rate, as in Part 3.
# 2. **Which?** Divide each rate by the total, and draw from that table, as in Part 2.
#
# Our rates of 1.5 and 0.5 make the table 0.75, 0.25. The library's `cl.sample_discrete` is our
# `look_up`, for many draws at once. Give it the table and the number of draws.

# %%
rates = np.array([beta, gamma])

waits = exponential(rates.sum(), races, rng)  # when?
events = cl.sample_discrete(rates / rates.sum(), races, rng=rng)  # which? 1 is recovery

# %%
print("mean wait in days:         ", cl.Estimate(waits))
print("chance that recovery wins: ", cl.Estimate(events == 1))

# %% [markdown]
# These agree with the two clocks, and with the exact 0.5 and 0.25, to within a couple of standard
# errors.

# %% tags=["claims"]
for _results, _exact in [
    (recovered_first, 1 / 4),
    (events == 1, 1 / 4),
    (first_time, 1 / 2),
    (waits, 1 / 2),
    (first_time[recovered_first], 1 / 2),
    ((first_time < 0.01) & recovered_first, 5 / 1000),
    ((first_time < 0.01) & ~recovered_first, 15 / 1000),
]:
    assert abs(cl.Estimate(_results).mean - _exact) < 4 * cl.Estimate(_results).error
assert 0 < recovered_first[:12].sum() < 6  # as the figure's sentence says
_rng = np.random.default_rng(1)
for _rates in [(0.5, 0.5), (3, 1), (2, 0.2), (1.5, 0.5, 3)]:
    _clocks = np.array([_rng.exponential(1 / _rate, 20_000) for _rate in _rates])
    for _k, _rate in enumerate(_rates):
        _won = cl.Estimate(_clocks.argmin(axis=0) == _k)
        _wait = cl.Estimate(_clocks[_k, _won.values])
        assert abs(_won.mean - _rate / sum(_rates)) < 4 * _won.error
        assert abs(_wait.mean - 1 / sum(_rates)) < 4 * _wait.error
_caused = cl.Estimate(_rng.poisson(beta * recovery))
assert abs(_caused.mean - 3) < 4 * _caused.error
assert round(stats.poisson.pmf(0, 1.5 * 2), 2) == 0.05  # quoted in the last exercise

# %% [markdown]
# ## Going further
#
# ### Estimating π
#
# Counting can answer questions that have no chance in them. Two uniform numbers make a point in a
# square of side 1. A quarter circle of radius 1 covers the area $\pi/4$, so four times the share of
# points inside it should be near $\pi$.

# %%
x, y = rng.random(1000), rng.random(1000)
inside = x**2 + y**2 <= 1
print("pi is about", cl.Estimate(4 * inside))

# %% jupyter={"source_hidden": true}
# Figure: random points in a square
ax = nb.axes("first uniform number", "second uniform number", size=(5, 4.4), aspect="equal")
ax.plot(x[inside], y[inside], ".", markersize=4, label="inside")
ax.plot(x[~inside], y[~inside], "x", markersize=4, label="outside")
angle = np.linspace(0, np.pi / 2)
nb.plot_exact(ax, np.cos(angle), np.sin(angle), label="quarter circle")
nb.show(ax, alt="1,000 points in a square. Nearly four in five lie inside a quarter circle.")

# %% [markdown]
# The points fall in clumps and leave gaps, as random points do. It is a slow way to find $\pi$:
# even ten million points would leave a 95% interval of about ±0.001.
#
# ### Why the inverse transform always works
#
# Go back to the staircase. Which pins give 2 or fewer? All those up to the height $F(2) = 0.70$, and
# no others. A pin lands there with chance 0.70, which is just what $F(2)$ should be.
#
# The same holds for any $F$, with steps or without. Define $F^{-1}(u)$ as the smallest $x$ with
# $F(x) \ge u$. Since $F$ never falls, $F^{-1}(U)$ is at most $x$ exactly when $F$ has reached $U$ by
# $x$. So
#
# $$P\big(F^{-1}(U) \le x\big) = P\big(U \le F(x)\big) = F(x).$$
#
# The last step says that the stretch from 0 to $F(x)$ is hit with a chance equal to its length.

# %% jupyter={"source_hidden": true}
# Question: the other way round
nb.ask(
    "Take many exponential waits $T$, and work out $F(T)$ for each. A histogram of the results is",
    {
        "highest near 0, like the waits": """
            The waits crowd together where $F$ is steep, and a steep $F$ spreads them out again.
        """,
        "flat, from 0 to 1": """
            Up and across undoes across and down, so you get the uniform numbers back. This is a way
            to test whether data follow a given $F$.
        """,
        "highest near 1, where the curve levels off": """
            A long stretch of time gives values near 1, but very few waits fall in it.
        """,
    },
    answer="b",
)

# %% [markdown]
# ### Tables without an end
#
# We cut the Poisson's table short, but need not have. Give the search a function in place of a list,
# and it works out only as many terms as it needs. `lambda k: ...` is a short way to write a
# function of `k`.


# %%
def invert(probability, u):
    """Return the first k with F(k) >= u, where probability(k) is P(X = k)."""
    k, total = 0, probability(0)
    while total < u:
        k += 1
        total += probability(k)
    return k


invert(lambda k: stats.poisson.pmf(k, 3), 0.9)

# %% [markdown]
# For the geometric we can skip the search. If each try succeeds with chance $p$, then
# $F(k) = 1 - (1-p)^k$. Solve $F(k) = U$ as we did for the exponential, and round up to a whole try:
#
# $$X = \frac{\ln(1-U)}{\ln(1-p)}, \text{ rounded up.}$$
#
# With $p = 0.4$ and $U = 0.7$ the fraction is 2.36, so $X = 3$. Indeed $F(2) = 0.64$ falls short of
# 0.7, and $F(3) = 0.784$ reaches it. The library's `cl.sample_continuous` draws the uniform numbers,
# and applies any such formula. `np.ceil` rounds up.

# %%
p = 0.4
geometric = np.ceil(cl.sample_continuous(lambda u: np.log(1 - u) / np.log(1 - p), 2000, rng=rng))

# %% [markdown]
# ### Waits and counts
#
# A clock can ring again and again, starting afresh each time, as the pupil's infectious contacts
# do. At a rate $\beta$, that is a **Poisson process**. The gaps between its events are exponential,
# and the number of events in a time $t$ is Poisson, with mean $\beta t$. Let us add up waits, and
# count the contacts in two days.

# %%
contact_rate, days = 1.5, 2

contacts = []
for _ in range(2000):
    count, now = 0, rng.exponential(1 / contact_rate)
    while now <= days:
        count += 1
        now += rng.exponential(1 / contact_rate)
    contacts.append(count)

# %% jupyter={"source_hidden": true}
# Figure: geometric waits, and counts made from waits
left, right = nb.panels(2)
nb.plot_frequencies(left, geometric, stats.geom.pmf(np.arange(1, geometric.max() + 1), p), first=1)
nb.plot_frequencies(
    right, contacts, stats.poisson.pmf(range(max(contacts) + 1), contact_rate * days)
)
left.set(title="geometric, by the formula", xlabel="tries needed", ylabel="probability")
right.set(title="Poisson, by adding waits", xlabel=f"contacts in {days} days", ylabel="probability")
nb.show(left, alt="Geometric and Poisson frequencies, each close to the exact probabilities.")

# %% [markdown]
# On the left, the formula gives the geometric's falling bars. On the right, we used no Poisson table,
# yet the counts follow one, with mean and variance $1.5 \times 2 = 3$. Waits and counts are two
# views of one thing.
#
# Nothing in the library is hidden: `nb.source` shows any function. Here `np.searchsorted` does the
# work of our loop, for all the draws at once.

# %%
nb.source(cl.sample_discrete)

# %% tags=["claims"]
assert abs(4 * inside.mean() - np.pi) < 4 * cl.Estimate(4 * inside).error
assert round(1.96 * 4 * np.sqrt(np.pi / 4 * (1 - np.pi / 4) / 10**7), 5) == 0.00102
assert np.array_equal(np.array(room) <= 2, pins <= 0.7)
assert np.allclose(stats.expon.cdf(periods, scale=2), heights)
assert invert(lambda _k: table[_k], 0.65) == 2
assert invert(lambda _k: stats.poisson.pmf(_k, 3), 0.9) == stats.poisson.ppf(0.9, 3)
assert round(np.log(0.3) / np.log(0.6), 2) == 2.36
assert np.allclose(stats.geom.cdf([2, 3], 0.4), [0.64, 0.784])
assert abs(geometric.mean() - 1 / 0.4) < 4 * stats.geom.std(0.4) / np.sqrt(2000)
assert abs(np.mean(contacts) - 3) < 4 * np.sqrt(3 / 2000)
assert abs(np.var(contacts) - 3) < 4 * np.sqrt((3 + 2 * 3**2) / 2000)

# %% [markdown]
# ## What to remember
#
# - A simulated mean has standard error $\sigma/\sqrt n$. Report it, and test your code on a case
#   with an exact answer.
# - To draw from a distribution, go across from a uniform $U$ to $F$, and down. For a table, that
#   gives the first value whose running total reaches $U$.
# - An event with constant rate $\gamma$ comes after an exponential wait, $-\ln(1-U)/\gamma$, which
#   has mean $1/\gamma$ and no memory.
# - When clocks compete, the wait is exponential with the sum of their rates, and each wins in
#   proportion to its rate, however long the wait was.
#
# We stopped at the first event. But the clocks have no memory, so after each event we can update
# the rates and simply start a new race. That is a whole epidemic, and
# [lesson 2](02_sis_ctmc.ipynb) uses it to ask why an infection with $R_0 > 1$ can still die out.
#
# ## References
#
# - M. Gamboa Pérez (2024), *Estudio de la evolución de procesos epidémicos mediante simulación: los
#   modelos SIR y SIS estocásticos*, Cuaderno de Trabajo CT-01/2024, Universidad Complutense de
#   Madrid. Section 3 gives the inverse transform, and section 2 the race between events.
# - M. de Benito Fernández, *Modelos dinámicos para el estudio de la transmisión del SARS-CoV-2
#   (COVID-19) en Castilla y León*, degree thesis, Universidad de Valladolid. Chapter 1 covers the
#   game of patience, Monte Carlo error and $\pi$.
# - T. J. Sargent and J. Stachurski, *Continuous Time Markov Chains*, QuantEcon. "Memoryless
#   Distributions" proves that only the exponential has no memory.
#
# ## Exercises
#
# Run the next cell first. Then replace each `...`, run your answer, and run the check below it.
# Hints unfold under the verdict.

# %% nbgrader={"grade": false, "grade_id": "exercises", "locked": true, "schema_version": 3, "solution": false}
from course_lib import notebook as nb

exercises = nb.exercises("01_inverse_transform")

# %% [markdown]
# ### 1. Be the computer
#
# The number of people that a case infects is 0, 1, 2 or 3, with probabilities 0.4, 0.1, 0.3 and 0.2.
# Without running any code, which values does the inverse transform give for $U$ = 0.45, 0.32, 0.93
# and 0.78?

# %% nbgrader={"grade": false, "grade_id": "by_hand-answer", "locked": false, "schema_version": 3, "solution": true}
by_hand = [..., ..., ..., ...]

# %% nbgrader={"grade": true, "grade_id": "by_hand", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("by_hand")

# %% [markdown]
# ### 2. Still in bed
#
# An illness has an exponential duration with a mean of 4 days. A patient has been ill for 3 days.
# What is the probability that he is still ill 2 days from now? Give two decimals or more.

# %% nbgrader={"grade": false, "grade_id": "still_ill-answer", "locked": false, "schema_version": 3, "solution": true}
still_ill = ...

# %% nbgrader={"grade": true, "grade_id": "still_ill", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("still_ill")

# %% [markdown]
# ### 3. How many runs?
#
# A trial simulation suggests that an outbreak fails to start with probability near 0.25. How many
# runs do you need for a 95% interval of ±0.01? Give a whole number, or an expression.

# %% nbgrader={"grade": false, "grade_id": "runs_needed-answer", "locked": false, "schema_version": 3, "solution": true}
runs_needed = ...

# %% nbgrader={"grade": true, "grade_id": "runs_needed", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("runs_needed")

# %% [markdown]
# ### 4. An incubation period
#
# The **incubation period** runs from infection to symptoms. Few people fall ill straight away, so
# the exponential describes it badly. The Weibull distribution, with shape $c$ and scale $b$ days,
# can do better:
#
# $$F(t) = 1 - e^{-(t/b)^c}, \qquad t \ge 0.$$
#
# Invert $F$, and return an array of `n` draws. In the code, $c$ is `shape` and $b$ is `scale`.


# %% nbgrader={"grade": false, "grade_id": "incubation-answer", "locked": false, "schema_version": 3, "solution": true}
def incubation(shape, scale, n, rng):
    u = rng.random(n)
    return ...


# %% nbgrader={"grade": true, "grade_id": "incubation", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("incubation")

# %% [markdown]
# ### 5. Find the fault
#
# A random point in a square falls inside a quarter circle with chance $\pi/4$, as
# [Going further](#Going-further) shows. This function is given an array with `True` for each point
# that fell inside, and should return a 95% interval for $\pi$. Its intervals look splendidly narrow,
# and most of them miss $\pi$. Mend it. (`.std(ddof=1)` is the standard deviation of a sample.)


# %% nbgrader={"grade": false, "grade_id": "pi_interval-answer", "locked": false, "schema_version": 3, "solution": true}
def pi_interval(inside):
    estimate = 4 * inside.mean()
    error = inside.std(ddof=1) / np.sqrt(len(inside))
    return estimate - 1.96 * error, estimate + 1.96 * error


# %% nbgrader={"grade": true, "grade_id": "pi_interval", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("pi_interval")

# %% [markdown]
# ### 6. The next event
#
# A patient may infect someone, recover, or be sent into isolation, each at its own rate. Given an
# array of any number of `rates`, return the wait until the first event, and that event's position
# in the array (0, 1, 2 and so on). An event with a rate of 0 never comes. You may call any function
# of the lesson. This is the heart of every simulation in the next two lessons.


# %% nbgrader={"grade": false, "grade_id": "next_event-answer", "locked": false, "schema_version": 3, "solution": true}
def next_event(rates, rng):
    wait = ...
    event = ...
    return wait, event


# %% nbgrader={"grade": true, "grade_id": "next_event", "locked": true, "points": 3, "schema_version": 3, "solution": false}
exercises.check("next_event")

# %% [markdown]
# ### 7. Build a test of a quarantine
#
# A traveller turns out to have been infectious at a dinner. All the guests go into quarantine for 8
# days, counted from the dinner. Is that long enough? Build the simulation from nothing, in four
# steps. Its numbers are made up.
#
# **Step 1: a sampler from a table.** Most such dinners infect few guests, but some infect many.
#
# | Guests infected | 0 | 1 | 3 | 12 |
# |---|---|---|---|---|
# | Probability | 0.45 | 0.25 | 0.20 | 0.10 |
#
# Write `draw_cases(values, probabilities, rng)`. It is given the two rows of any such table, as
# lists, and returns one of the `values`, drawn with its probability. It must leave both lists
# unchanged. Try to do it from `rng.random()` alone.

# %% nbgrader={"grade": false, "grade_id": "draw_cases-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `draw_cases` here.

# %% nbgrader={"grade": true, "grade_id": "draw_cases", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("draw_cases")

# %% [markdown]
# **Step 2: a sampler from a formula.** The time from infection to the **onset** of symptoms varies.
# Give this incubation period the log-logistic distribution, with median $m$ days and shape $c$:
#
# $$F(t) = \frac{(t/m)^c}{1 + (t/m)^c}, \qquad t \ge 0.$$
#
# Solve $F(T) = U$ on paper. (To test your formula: $U = 0.5$ must give the median.) Then write
# `draw_onset(median, shape, rng)`, which returns one such time.

# %% nbgrader={"grade": false, "grade_id": "draw_onset-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `draw_onset` here.

# %% nbgrader={"grade": true, "grade_id": "draw_onset", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("draw_onset")

# %% [markdown]
# **Step 3: one dinner.** Write `late_cases(values, probabilities, median, shape, quarantine, rng)`
# with your two samplers. It draws the number of guests infected, and gives each an incubation
# period of their own. It returns how many fall ill more than `quarantine` days after the dinner,
# when they have already gone home.

# %% nbgrader={"grade": false, "grade_id": "late_cases-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `late_cases` here.

# %% nbgrader={"grade": true, "grade_id": "late_cases", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("late_cases")

# %% [markdown]
# **Step 4: use it.** Take the table above, a median of 5 days, a shape of 4 and a quarantine of 8
# days. The quarantine fails if at least one guest falls ill after it. From 10,000 dinners, estimate
# the chance that it fails. Call that `chance_fails`, and its standard error `error_fails`. Do not
# round them.

# %% nbgrader={"grade": false, "grade_id": "quarantine-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `chance_fails` and `error_fails` here.

# %% nbgrader={"grade": true, "grade_id": "quarantine", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("quarantine")

# %% tags=["claims"]
_in_time = stats.fisk.cdf([[8], [14]], 4, scale=5)  # SciPy's name for the log-logistic
_fails = 1 - _in_time ** np.array([0, 1, 3, 12]) @ [0.45, 0.25, 0.2, 0.1]
assert np.round(_fails, 3).tolist() == [0.184, 0.031] and round(1 - _in_time[0, 0], 2) == 0.13
assert round(np.sqrt(_fails[0] * (1 - _fails[0]) / 10_000), 3) == 0.004
assert round(stats.expon.sf(5, scale=4) / stats.expon.sf(3, scale=4), 3) == 0.607  # exercise 2
assert 2 * stats.norm.cdf(1.96 / 4) - 1 < 0.5  # most of exercise 5's faulty intervals miss

# %% [markdown]
# ### 8. Does the shape matter?
#
# Suppose that the pupil were infectious for exactly two days, still infecting at rate $\beta = 1.5$
# per day. Would she be more or less likely to infect nobody than with an exponential period of the
# same mean? Explain why, and say what this means for a model that assumes exponential periods.
# Double-click the cell below to write in it, and press Shift + Enter when you have finished.

# %% [markdown] nbgrader={"grade": true, "grade_id": "fixed_period", "locked": false, "points": 2, "schema_version": 3, "solution": true}
# *Write your answer here.*

# %%
exercises.check("fixed_period")
