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
# This lesson turns that number into a count of cases, a waiting time, and finally the first event
# of an epidemic.
#
# **You will be able to** put an honest error bar on a simulation, draw from any distribution whose
# distribution function you can invert, and simulate a race between infection and recovery.
#
# **Before you start** you need Python functions and loops, and the ideas of mean, variance and
# distribution function. [Lesson 0](00_start_here.ipynb) shows how the sliders and exercises work.
#
# **Time:** about an hour, and half an hour more for the exercises.

# %%
import numpy as np
from scipy import stats

import course_lib as cl
from course_lib import notebook as nb

nb.use_style()

# %% [markdown]
# ## Answering a question by counting
#
# A random number $U$ is **uniform** on $(0, 1)$ if the chance that it lands in any stretch of that
# interval is the stretch's length. In particular,
#
# $$P(U \le u) = u \qquad \text{for } 0 \le u \le 1.$$
#
# NumPy's generator makes such numbers. It starts from a **seed**, and the same seed always gives
# the same numbers, so anyone can repeat your experiment.

# %%
rng = np.random.default_rng(2024)
rng.random(5)

# %% [markdown]
# The **Monte Carlo method** estimates a probability by repeating a random experiment and counting.
# It rests on the **law of large numbers**: the average of many independent runs approaches the true
# mean. In 1949 Metropolis and Ulam explained it with a game of patience, whose chance of coming out
# is hopeless to calculate, but easy to estimate by playing.
#
# Try any new method first on a question whose answer you know. Two uniform numbers make a point
# in the unit square. The quarter circle of radius 1 covers an area $\pi/4$ of that square, so four
# times the share of points inside it should be near $\pi$.
#
# NumPy works on a whole array at once, so `inside` below holds `True` or `False` for each point.
# These count as 1 and 0: their sum is a count, and their mean is a share. `x[inside]` keeps the
# entries marked `True`, and `~inside` swaps the marks.

# %%
x, y = rng.random(1000), rng.random(1000)
inside = x**2 + y**2 <= 1
print(f"{inside.sum()} of 1000 points are inside, so pi is about {4 * inside.mean():.3f}")

# %%
ax = nb.axes("first uniform number", "second uniform number", size=(5, 4.4), aspect="equal")
ax.plot(x[inside], y[inside], ".", markersize=4, label="inside")
ax.plot(x[~inside], y[~inside], "x", markersize=4, label="outside")
angle = np.linspace(0, np.pi / 2)
nb.plot_exact(ax, np.cos(angle), np.sin(angle), label="quarter circle")
nb.show(ax, alt="1,000 points in a square. About three in four lie inside a quarter circle.")

# %% [markdown]
# The points fall in clumps and leave gaps, as random points do. Another thousand would give another
# estimate, so an estimate is of little use until we know how far off it may be.
#
# ### How wrong might it be?
#
# Call the results of $n$ independent runs $Y_1, \dots, Y_n$, each with mean $\mu$ and standard
# deviation $\sigma$. Here $Y$ is 4 for a point inside and 0 for a point outside, so $\mu = \pi$.
# Variances of independent results add, so their average $\bar Y$ has variance
# $n\sigma^2/n^2 = \sigma^2/n$. Its standard deviation is called the **standard error**, or Monte
# Carlo error. By the central limit theorem $\bar Y$ is nearly normal when $n$ is large, and so
#
# $$\bar Y \pm 1.96\,\frac{\hat\sigma}{\sqrt n}$$
#
# is a **95% confidence interval** for $\mu$, where $\hat\sigma$ is the standard deviation of the
# results we got. (`ddof=1` makes NumPy divide by $n - 1$, as is usual for a sample.)


# %%
def estimate_pi(n, rng):
    """Return an estimate of pi from n points, and the half-width of its 95% interval."""
    results = 4 * (rng.random(n) ** 2 + rng.random(n) ** 2 <= 1)
    return results.mean(), 1.96 * results.std(ddof=1) / np.sqrt(n)


for n in [100, 10_000, 1_000_000]:
    estimate, half_width = estimate_pi(n, rng)
    print(f"n = {n:>9,}: {estimate:.4f} ± {half_width:.4f}")

# %% [markdown]
# **One more decimal place costs a hundred times the work.** Even ten million points would leave an
# interval of ±0.00102, as we can tell without running them. A result that is 1 with probability
# $p$, and otherwise 0, has $\sigma = \sqrt{p(1-p)}$. Ours are four times that, with $p = \pi/4$.
#
# The "95%" is a promise about the method: of many such intervals, about 95 in 100 contain the
# truth. We can put that promise to the test.

# %%
sigma = 4 * np.sqrt(np.pi / 4 * (1 - np.pi / 4))
assert round(1.96 * sigma / np.sqrt(10**7), 5) == 0.00102

estimates, half_widths = np.transpose([estimate_pi(1000, rng) for _ in range(2000)])
covers = abs(estimates - np.pi) <= half_widths
print(f"{covers.mean():.1%} of 2,000 intervals contain pi")
assert abs(covers.mean() - 0.95) < 0.02

# %%
ax = nb.axes("experiment (1,000 points each)", "estimate of π, with 95% interval")
for chosen, marker, label in [(covers, ".", "contains π"), (~covers, "s", "misses π")]:
    k = np.flatnonzero(chosen[:100])
    ax.errorbar(k + 1, estimates[k], half_widths[k], fmt=marker, linewidth=1, label=label)
nb.plot_exact(ax, [0, 101], [np.pi, np.pi], label="π")
nb.show(ax, alt="100 intervals scattered about a line at pi. All but a few cross the line.")

# %% [markdown]
# Among the first hundred intervals, a few miss the black line. That is no fault. Throughout this
# course simulations are drawn in colour and exact answers in black, and you should expect about one
# error bar in twenty to miss. That is too often for an `assert`, so ours allow about four standard
# errors.
#
# ## Drawing from a table
#
# Suppose the pupil shares a room with four others, and that the number $X$ of them who catch her
# illness has these (made-up) probabilities:
#
# | $k$ | 0 | 1 | 2 | 3 | 4 |
# |---|---|---|---|---|---|
# | $P(X = k)$ | 0.35 | 0.25 | 0.10 | 0.10 | 0.20 |
# | $F(k) = P(X \le k)$ | 0.35 | 0.60 | 0.70 | 0.80 | 1.00 |
#
# Cut the interval $(0, 1)$ into five pieces with those lengths, and drop $U$ on it. Each piece is hit
# with just the probability we want. The cuts fall at the running totals in the last row: the
# **distribution function** $F$. So the algorithm is
#
# 1. Draw a uniform number $U$.
# 2. Return the first $k$ for which $F(k) \ge U$.
#
# The code takes the probabilities as a function of $k$. `lambda k: table[k]` is a short way to
# write one: given `k`, it returns `table[k]`.


# %%
def invert(probability, u):
    """Return the first k with F(k) >= u, where probability(k) is P(X = k)."""
    k, total = 0, probability(0)
    while total < u:
        k += 1
        total += probability(k)
    return k


table = [0.35, 0.25, 0.10, 0.10, 0.20]
assert invert(lambda k: table[k], 0.65) == 2

# %%
room = [invert(lambda k: table[k], u) for u in rng.random(2000)]

left, right = nb.panels(2)
nb.plot_exact(left, range(-1, 6), [0, *np.cumsum(table), 1], drawstyle="steps-post")
left.plot([-1, 2, 2], [0.65, 0.65, 0], "--", color=nb.colour("I"), label="U = 0.65 gives 2")
left.set(xlabel="room-mates infected, k", ylabel="F(k)", xlim=(-1, 5), ylim=(0, 1.05))
nb.plot_frequencies(right, room, table)
right.set(xlabel="room-mates infected, k", ylabel="probability")
nb.show(left, alt="Left: height 0.65 meets a staircase at k = 2. Right: draws match the table.")

# %% [markdown]
# On the left, enter at height $U$, go across to the staircase, and read off the value below. A tall
# step catches many values of $U$ and a short one few. On the right, 2,000 such draws reproduce the
# table to within their Monte Carlo error.
#
# ### Why it always works
#
# We read the graph of $F$ backwards, which is why the method is called the **inverse transform**.
# For any distribution function, with steps or without, define
#
# $$F^{-1}(u) = \text{the smallest } x \text{ with } F(x) \ge u.$$
#
# Now fix a value $x$. If $u \le F(x)$, then $x$ is one of the candidates, so the smallest candidate
# is at most $x$. Conversely, if $F^{-1}(u) \le x$, then $F$ has reached $u$ by $x$, because $F$ never
# falls. So "$F^{-1}(U) \le x$" and "$U \le F(x)$" are the same event, and
#
# $$P\big(F^{-1}(U) \le x\big) = P\big(U \le F(x)\big) = F(x).$$
#
# The last step is the definition of a uniform number. **So $F^{-1}(U)$ has distribution function
# $F$**, whatever $F$ is.
#
# ### Three counts that epidemics need
#
# | Distribution | Counts | $P(X = k)$ |
# |---|---|---|
# | geometric | days up to and including recovery, if each day brings it with probability $p$ | $(1-p)^{k-1}p$, for $k \ge 1$ |
# | binomial | cases among $m$ contacts, each infected independently with probability $p$ | $\binom{m}{k}p^k(1-p)^{m-k}$ |
# | Poisson | cases in a day, if they arrive independently and $\mu$ are expected | $e^{-\mu}\mu^k/k!$ |
#
# Our `invert` adds up only as many terms as it needs, so it copes even with the Poisson's endless
# table. For the geometric we can skip the search. To be still ill after $k$ days is to miss
# recovery $k$ times in a row, so $F(k) = 1 - (1-p)^k$. Then $F(k) \ge U$ says that
# $k \ln(1-p) \le \ln(1-U)$. Dividing by $\ln(1-p)$, which is negative, turns the inequality round,
# and the smallest whole $k$ is
#
# $$X = \left\lceil \frac{\ln(1-U)}{\ln(1-p)} \right\rceil,$$
#
# where the brackets mean "round up".

# %%
from math import comb, exp, factorial

geometric = np.ceil(np.log(1 - rng.random(2000)) / np.log(1 - 0.4))
binomial = [invert(lambda k: comb(10, k) * 0.3**k * 0.7 ** (10 - k), u) for u in rng.random(2000)]
poisson = [invert(lambda k: exp(-3) * 3**k / factorial(k), u) for u in rng.random(2000)]

# %%
assert abs(np.var(poisson) - 3) < 0.4 and abs(np.var(binomial) - 2.1) < 0.3

k = np.arange(11)
left, middle, right = nb.panels(3, sharey=True)
nb.plot_frequencies(left, geometric, stats.geom.pmf(k, 0.4))
nb.plot_frequencies(middle, binomial, stats.binom.pmf(k, 10, 0.3))
nb.plot_frequencies(right, poisson, stats.poisson.pmf(k, 3))
left.set(title="geometric, p = 0.4", xlabel="days ill", ylabel="probability")
middle.set(title="binomial, m = 10, p = 0.3", xlabel="contacts infected")
right.set(title="Poisson, μ = 3", xlabel="cases in a day")
nb.show(left, alt="Geometric, binomial and Poisson frequencies, each close to the exact values.")

# %% [markdown]
# One method gave three shapes, and each agrees with SciPy's exact probabilities. The binomial and
# the Poisson both have mean 3, but the Poisson is wider, with variance 3 against 2.1.
#
# ## Waiting times
#
# People do not recover only at midnight. Cut time into short steps of length $\Delta t$, and let the
# chance of recovering in each be $\gamma\,\Delta t$. The constant $\gamma$ is a **rate**: it is
# measured per day and, unlike a probability, may exceed 1. To be still ill at time $t$, the pupil
# must get through $t/\Delta t$ steps, so her infectious period $T$ satisfies
#
# $$P(T > t) = (1 - \gamma\,\Delta t)^{t/\Delta t} \;\longrightarrow\; e^{-\gamma t}
# \qquad \text{as } \Delta t \to 0.$$
#
# The limit holds because $1 - x \approx e^{-x}$ for small $x$. This is the **exponential
# distribution**, with $F(t) = 1 - e^{-\gamma t}$ and mean $1/\gamma$. Its **density**, the slope of
# $F$, is $\gamma e^{-\gamma t}$: the curve that a histogram of many waits follows. Two days of
# illness on average means $\gamma = 0.5$ per day. Setting $F(T) = U$ and solving gives
#
# $$T = -\frac{\ln(1-U)}{\gamma}.$$
#
# Many books write $-\ln(U)/\gamma$, which is as good, because $1-U$ is uniform too.


# %%
def exponential(rate, n, rng):
    """Draw n exponential waiting times by the inverse transform."""
    return -np.log(1 - rng.random(n)) / rate


periods = exponential(0.5, 20_000, rng)
error = periods.std(ddof=1) / np.sqrt(periods.size)
print(f"mean {periods.mean():.3f} days, standard error {error:.3f}; exact mean 2")
assert abs(periods.mean() - 2) < 4 * error

# %% [markdown]
# Beware: NumPy's own `rng.exponential(scale)` asks for the **mean**, $1/\gamma$. Handing it the rate
# is an easy slip, and Python will not complain.
#
# The next figure sends evenly spaced values of $U$ through $F^{-1}$ on the left, and random ones on
# the right.
#
# **Predict, then move the slider.** If you double $\gamma$, what happens to each waiting time? Which
# are the commonest waits: those near zero, or those near the mean?
#
# **Predict again.** By what factor will the error bars shrink when $n$ goes from 1,000 to 100,000?


# %%
def draw_inverse(axes, gamma, n):
    left, right = axes
    t, u = np.linspace(0, 10, 200), np.arange(0.05, 1, 0.1)
    x = -np.log(1 - u) / gamma
    nb.plot_exact(left, t, 1 - np.exp(-gamma * t))
    left.plot([0 * x, x, x], [u, u, 0 * u], color=nb.colour("I"), linewidth=0.8)
    left.plot(x, 0 * x, "^", color=nb.colour("I"), label="evenly spaced U, inverted")
    left.set(xlabel="time t (days)", ylabel="F(t)", xlim=(0, 10), ylim=(-0.03, 1))
    waits = exponential(gamma, n, np.random.default_rng(1))
    nb.plot_histogram(
        right, waits, np.linspace(0, 10, 21), exact=lambda t: gamma * np.exp(-gamma * t)
    )
    right.set(xlabel="time t (days)", ylabel="density (per day)", xlim=(0, 10), ylim=(0, 1.25))
    right.set_title(f"mean {waits.mean():.2f} days (exact {1 / gamma:.2f})")


# %%
nb.explore(
    draw_inverse,
    alt="Evenly spaced heights on the curve F map to times that crowd near zero, as do the draws.",
    panels=2,
    gamma=nb.slider(0.5, 0.2, 1.2, step=0.05, label="recovery rate γ (per day)"),
    n=nb.choice([100, 1000, 10_000, 100_000], value=1000, label="draws n"),
)

# %% [markdown]
# Where $F$ is steep, many values of $U$ land close together, and that is where the density is high.
# So the commonest waits are those near zero, not those near the mean. Doubling $\gamma$ halves
# every wait, and a hundred times the draws makes the error bars ten times shorter.
#
# ### A clock with no memory
#
# The pupil has now been ill for three days. Is she due to recover? The chance that she stays ill
# for more than $t$ further days, having been ill for $a$ already, is
#
# $$P(T > a + t \mid T > a) = \frac{e^{-\gamma (a+t)}}{e^{-\gamma a}} = e^{-\gamma t}.$$
#
# The $a$ has cancelled: her prospects are those of someone who has just fallen ill. The exponential
# is **memoryless**, and it is the only continuous distribution that is. To see it happen, keep the
# simulated illnesses that lasted beyond day 3, and look at the time they had left.

# %%
time_left = periods[periods > 3] - 3
assert abs(time_left.mean() - 2) < 4 * 2 / np.sqrt(time_left.size)

ax = nb.axes("time left after day 3 (days)", "density (per day)")
nb.plot_histogram(ax, time_left, np.linspace(0, 10, 21))
t = np.linspace(0, 10, 200)
nb.plot_exact(ax, t, 0.5 * np.exp(-0.5 * t), label="exact density for a new case")
nb.show(ax, alt="The time left after three days of illness follows the curve for a new case.")

# %% [markdown]
# The bars follow the curve for a new case: she still has two days to go, on average. Real illnesses
# are not quite like this, but the assumption buys a great deal. To simulate what happens next, we
# need to know only who is ill now, and not for how long.
#
# A clock can also ring again and again, starting afresh each time, as the pupil's infectious
# contacts do. At a rate $\beta$, that is a **Poisson process**. The gaps between its events are
# exponential, with mean $1/\beta$, and the number of events in a time $t$ is Poisson, with mean
# $\beta t$. So waits and counts are two views of one thing. Add up the waits, and count the
# contacts in two days at 1.5 a day. (`axis=1` makes NumPy work along each row.)

# %%
waits = exponential(1.5, (10_000, 30), np.random.default_rng(3))  # 30 waits in each row
contacts = (waits.cumsum(axis=1) <= 2).sum(axis=1)  # running totals are the times of contacts
print(f"mean {contacts.mean():.2f} and variance {contacts.var():.2f}; the Poisson's are both 3")
assert abs(contacts.mean() - 3) < 0.08 and abs(contacts.var() - 3) < 0.2

# %% [markdown]
# ## A race between two clocks
#
# Back to the opening question. Two exponential clocks run independently. One rings at time $T_1$,
# when the pupil first infects someone, and has rate $\beta = 1.5$ per day. The other rings at $T_2$,
# when she recovers, and has rate $\gamma = 0.5$. If recovery wins, there is no outbreak.


# %%
def race(beta, gamma, n, rng):
    """Return the time of the first event in n races, and whether it was the recovery."""
    infection, recovery = exponential(beta, n, rng), exponential(gamma, n, rng)
    return np.minimum(infection, recovery), recovery < infection


first_time, recovered = race(1.5, 0.5, 10_000, rng)
print(f"recovery came first in {recovered.mean():.1%} of 10,000 races")

# %% [markdown]
# There is an exact answer to check this against. **When** does the first clock ring? Nothing has
# happened by time $t$ only if both are silent, so
#
# $$P\big(\min(T_1, T_2) > t\big) = e^{-\beta t}\,e^{-\gamma t} = e^{-(\beta+\gamma)t}.$$
#
# The wait is exponential again, and **the rates add**. **Which** clock is it? Recovery wins at time
# $t$ if it rings then, with density $\gamma e^{-\gamma t}$, while infection is still silent, with
# probability $e^{-\beta t}$. Their product is
#
# $$\gamma e^{-(\beta+\gamma)t} = \frac{\gamma}{\beta+\gamma} \times (\beta+\gamma)\,e^{-(\beta+\gamma)t}.$$
#
# The second factor is the density of the wait. The first is the chance that recovery wins, and it
# does not involve $t$. So **each clock wins in proportion to its rate**, independently of how long
# the race took.
#
# Here $\gamma/(\beta+\gamma) = 1/4$. Infecting $\beta$ people a day for $1/\gamma$ days, the pupil
# causes $R_0 = \beta/\gamma = 3$ cases on average: her **basic reproduction number**. Yet **one
# time in four she infects nobody**. An outbreak can also fizzle out after a few cases, so the
# chance of escaping a large one is higher still.
#
# **Predict, then move the sliders.** Double both rates. Which panel changes, and which does not?
# Then make recovery much slower than infection. Do the races that it wins take longer?


# %%
def draw_race(axes, beta, gamma):
    left, right = axes
    time, recovered = race(beta, gamma, 4000, np.random.default_rng(2))
    total = beta + gamma
    nb.plot_histogram(left, time, np.linspace(0, 2, 21), exact=lambda t: total * np.exp(-total * t))
    left.set(
        xlabel="time of first event (days)", ylabel="density (per day)", xlim=(0, 2), ylim=(0, 5)
    )
    means = time[~recovered].mean(), time[recovered].mean()
    left.set_title("mean wait: infections {:.2f}, recoveries {:.2f}".format(*means))
    nb.plot_frequencies(right, recovered.astype(int), [beta / total, gamma / total])
    right.set(xlabel="first event", ylabel="probability", ylim=(0, 1))
    right.set_xticks([0, 1], ["infection", "recovery"])


# %%
nb.explore(
    draw_race,
    alt="The first event comes after an exponential wait, and is a recovery one time in four.",
    panels=2,
    beta=nb.slider(1.5, 0.2, 3.0, step=0.1, label="infection rate β (per day)"),
    gamma=nb.slider(0.5, 0.2, 2.0, step=0.1, label="recovery rate γ (per day)"),
)

# %% [markdown]
# The sum of the rates sets the pace, and their ratio picks the winner, so doubling both changes
# only the left panel. The two mean waits agree to within chance: a slow clock wins only when it
# happens to ring early.
#
# ### The same race with the library
#
# We therefore never need a clock for each event. However many events compete, two uniform numbers
# are enough: one for an exponential wait at the total rate, and one to choose the event from a
# table. The library has both inverse transforms, and `cl.Estimate` prints a mean ± **one** standard
# error, about half the reach of a 95% interval.

# %%
rates = np.array([1.5, 0.5])
waits = cl.sample_continuous(lambda u: -np.log(1 - u) / rates.sum(), 10_000, rng=rng)
events = cl.sample_discrete(rates / rates.sum(), 10_000, values=["infection", "recovery"], rng=rng)

for label, results, exact in [
    ("P(recovery first), two clocks", recovered, 1 / 4),
    ("P(recovery first), one table", events == "recovery", 1 / 4),
    ("mean wait in days, two clocks", first_time, 1 / 2),
    ("mean wait in days, one clock", waits, 1 / 2),
]:
    estimate = cl.Estimate(results)
    print(f"{label:30} {estimate}   exact {exact}")
    assert abs(estimate.mean - exact) < 4 * estimate.error

# %% [markdown]
# Both routes agree with the exact answers. Nothing in the library is hidden: `nb.source` shows any
# function. Here `np.searchsorted` does the work of our `while` loop, for all the draws at once.

# %%
nb.source(cl.sample_discrete)

# %% [markdown]
# ## What to remember
#
# - A simulated mean has standard error $\sigma/\sqrt n$. Report it, and test your code on a case
#   with an exact answer.
# - If $U$ is uniform, $F^{-1}(U)$ has distribution function $F$. For a table, that is the first
#   value whose running total reaches $U$.
# - An event with constant rate $\gamma$ comes after an exponential wait, $-\ln(1-U)/\gamma$, which
#   has mean $1/\gamma$ and no memory.
# - When clocks compete, the wait is exponential with the sum of their rates, and each wins in
#   proportion to its rate.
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
# Replace each `...`, run the cell, then run the check below it. Hints unfold under the verdict.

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
# runs do you need for a 95% interval of ±0.01?

# %% nbgrader={"grade": false, "grade_id": "runs_needed-answer", "locked": false, "schema_version": 3, "solution": true}
runs_needed = ...

# %% nbgrader={"grade": true, "grade_id": "runs_needed", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("runs_needed")

# %% [markdown]
# ### 4. An incubation period
#
# Few people fall ill straight after infection, so the exponential describes incubation badly. The
# Weibull distribution, with shape $c$ and scale $b$ days, can do better:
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
# This function is given an array that says which points fell inside the quarter circle, and should
# return a 95% interval for $\pi$. Its intervals look splendidly narrow, and most of them miss $\pi$.
# Mend it.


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
# in the array (0, 1, 2 and so on). You may call any function of the lesson. This is the heart of
# every simulation in the next two lessons.


# %% nbgrader={"grade": false, "grade_id": "next_event-answer", "locked": false, "schema_version": 3, "solution": true}
def next_event(rates, rng):
    wait = ...
    event = ...
    return wait, event


# %% nbgrader={"grade": true, "grade_id": "next_event", "locked": true, "points": 3, "schema_version": 3, "solution": false}
exercises.check("next_event")

# %% [markdown]
# ### 7. Does the shape matter?
#
# Suppose that the pupil were infectious for exactly two days, still infecting at rate $\beta = 1.5$
# per day. Would she be more or less likely to infect nobody than with an exponential period of the
# same mean? Explain why, and say what this means for a model that assumes exponential periods.

# %% [markdown] nbgrader={"grade": true, "grade_id": "fixed_period", "locked": false, "points": 2, "schema_version": 3, "solution": true}
# *Write your answer here.*

# %%
exercises.check("fixed_period")
