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
# # 6. Which rates explain a real outbreak?
#
# In January 1978 influenza swept through a boarding school of 763 boys, and each day somebody
# counted how many were in bed. Many SIR curves fit those fourteen numbers almost equally well. Is
# $R_0$ 3.5, give or take 0.1, or give or take 2? We shall find out by a random walk that visits
# each pair of rates as often as it deserves: **Markov chain Monte Carlo**, or MCMC.
#
# **You will be able to** turn counts into a probability for each value of a rate; write the
# Metropolis algorithm; tell a good chain from a bad one; and fit an epidemic model, with an interval
# for anything it predicts and a test of whether to believe it.
#
# **Before you start** you need conditional probability, the normal and Poisson distributions, and
# the SIR equations of [lesson 5](05_euler_sir.ipynb).
#
# | Part | Minutes (an estimate) |
# |---|---|
# | [Part 1. From counts to a posterior](#Part-1.-From-counts-to-a-posterior) | 35 |
# | [Part 2. The Metropolis algorithm](#Part-2.-The-Metropolis-algorithm) | 35 |
# | [Part 3. Can the chain be trusted?](#Part-3.-Can-the-chain-be-trusted?) | 35 |
# | [Part 4. From draws to answers](#Part-4.-From-draws-to-answers) | 25 |
# | [Part 5. Does the model deserve our trust?](#Part-5.-Does-the-model-deserve-our-trust?) | 30 |
# | [Going further](#Going-further) | 30 |
# | [Exercises](#Exercises) | 110 |
#
# Run each cell as you reach it, the folded ones too. You may change any value and run again. The
# text describes the values that the lesson came with, so put them back afterwards.

# %%
import numpy as np
from scipy import stats

import course_lib as cl
from course_lib import notebook as nb

nb.use_style()
practice = nb.practice("06_mcmc")

# %% [markdown]
# ## Part 1. From counts to a posterior
#
# ### Three guesses and one count
#
# Here are the school's counts. Day 1 is 22 January. Each count is a **prevalence**: the boys in bed
# that day, and not the new cases. We take it to measure $I$, the number infectious.

# %%
data = cl.datasets.boarding_school()
day, in_bed = data["day"].to_numpy(), data["in_bed"].to_numpy()
print(in_bed)

# %% [markdown]
# We start the SIR equations from one infectious boy on day 0. To begin with, suppose that we know
# the recovery rate: $\gamma = 0.5$ per day, for an illness of two days. That leaves one unknown,
# the infection rate $\beta$. Each guess at it gives a curve.

# %%
N = 763
school = cl.catalogue.sir(N=N, I0=1, beta=1.9, gamma=0.5)  # this beta is only a rough guess


def expected_in_bed(beta):
    """Return the model's I on each of the days."""
    I = cl.solve(school.replace(beta=beta), day)["I"]
    return np.maximum(I, 1e-9)  # so that rounding never takes it below 0


guesses = [1.5, 1.6, 1.7]

# %% [markdown]
# No curve passes through every count, so we must say how counts scatter about a curve. That is the
# **observation model**. Ours is the simplest for counts: each is Poisson, and its mean is the
# curve's value on that day.
#
# Look at day 3 alone, when 26 boys were in bed. The guess $\beta = 1.5$ expects 19.1 that day. A
# Poisson count with mean $m$ equals $y$ with probability $m^y e^{-m}/y!$, so the chance of exactly
# 26 is $19.1^{26} e^{-19.1}/26! = 0.025$.

# %% jupyter={"source_hidden": true}
# Figure: three guesses, and the chance that each gives to day 3's count
left, right = nb.panels(2)
fine = np.linspace(0, day[-1], 141)
possible = np.arange(56)
for k, guess in enumerate(guesses):
    colour = f"C{(3 + k) % 7}"
    curve = cl.solve(school.replace(beta=guess), fine)["I"]
    left.plot(fine, curve, color=colour, label=f"β = {guess}")
    pmf = stats.poisson.pmf(possible, expected_in_bed(guess)[2])
    right.plot(possible, pmf, ".-", color=colour, linewidth=0.8, markersize=4)
    right.plot(in_bed[2], pmf[in_bed[2]], "o", color=colour, markersize=9)
nb.plot_data(left, day, in_bed, label="boys in bed")
left.set(xlabel="time (days since 21 January 1978)", ylabel="boys")
right.axvline(in_bed[2], color="grey", linestyle="--", zorder=1, label="the count on day 3")
right.set(xlabel="possible count on day 3 (boys)", ylabel="probability")
nb.show(left, alt="Three SIR curves near the data, and their Poisson distributions for day 3.")

# %% [markdown]
# On the right is what each guess expects of day 3. The dashed line is what happened, and the three
# large dots are the chances that the guesses gave to it: 0.025, 0.077 and 0.031. The chance of the
# data, worked out for one value of a parameter, is that value's **likelihood**.

# %% jupyter={"source_hidden": true}
# Question: what does a likelihood mean?
nb.ask(
    r"The likelihood of $\beta = 1.6$ is 0.077. What does that say?",
    {
        r"Given the count of 26, there is a 7.7% chance that $\beta$ is 1.6": """
            That is the question turned round. It is what we want, and Bayes' rule will get us
            there, but it is a different number.
        """,
        r"If $\beta$ is 1.6, a count of 26 has a chance of 7.7%": r"""
            A likelihood takes $\beta$ as given, and asks about the data. It is useful for comparing
            one guess with another.
        """,
        "The guess fits badly, since 0.077 is a long way below 1": """
            Any exact count is unlikely, because so many are possible. Even a mean of exactly 26
            would give only 0.078.
        """,
    },
    answer="b",
)

# %% [markdown]
# ### Bayes' rule
#
# We want the chance of each guess, given the count. For that we must say how plausible each was
# beforehand. That is the **prior**. Suppose that $\beta$ must be one of our three, and give each a
# third. Multiply prior by likelihood, and then divide by the total so that the results add up to 1.
#
# | $\beta$ | Prior | Likelihood | Prior × likelihood | Divided by the total |
# |---|---|---|---|---|
# | 1.5 | 1/3 | 0.025 | 0.0083 | 0.19 |
# | 1.6 | 1/3 | 0.077 | 0.0257 | 0.58 |
# | 1.7 | 1/3 | 0.031 | 0.0103 | 0.23 |
# | total | 1 | | 0.0443 | 1 |
#
# The last column is the **posterior**: what is plausible now. One count has lifted $\beta = 1.6$
# from 33% to 58%.
#
# Write $\theta$ for the unknown parameters and $y$ for the data. Then the table is **Bayes' rule**:
#
# $$\underbrace{p(\theta \mid y)}_\text{posterior} = \frac{h(\theta)}{Z}, \qquad
# h(\theta) = \underbrace{p(\theta)}_\text{prior} \times
# \underbrace{p(y \mid \theta)}_\text{likelihood}.$$
#
# We shall call $h$ the **height**. Papers call it the *unnormalised posterior*. The total of all the
# heights, $Z$, is the **normalising constant**.
#
# **Your turn.** A doctor who has seen this influenza elsewhere gives the three guesses the priors
# 0.1, 0.2 and 0.7. The likelihoods are still 0.025, 0.077 and 0.031. What is her posterior
# probability for $\beta = 1.7$, to three decimals?

# %% tags=["your-turn"]
her_posterior = ...

practice.check("doctor")

# %% tags=["claims"]
_means = np.array([expected_in_bed(_b)[2] for _b in guesses])
_chances = stats.poisson.pmf(26, _means)
assert in_bed[2] == 26 and str(data["date"].iloc[0]).startswith("1978-01-22") and len(day) == 14
assert round(_means[0], 1) == 19.1 and _chances.round(3).tolist() == [0.025, 0.077, 0.031]
assert (_chances.round(3) / 3).round(4).tolist() == [0.0083, 0.0257, 0.0103]
assert round(_chances.round(3).sum() / 3, 4) == 0.0443
assert round(stats.poisson.pmf(26, 26), 3) == 0.078
assert (_chances / _chances.sum()).round(2).tolist() == [0.19, 0.58, 0.23]

# %% [markdown]
# ### All fourteen counts
#
# We assume that each day's scatter is independent of the others'. Then the chance of all fourteen
# counts is the product of their chances. Such products soon become too small for a computer, so we
# take logarithms, which turn them into sums. With counts $y_t$, the **log-likelihood** is
#
# $$\ln p(y \mid \beta) = \sum_{t=1}^{14} \left[\,y_t \ln I(t) - I(t) - \ln y_t!\,\right].$$
#
# Each bracket is the logarithm of one Poisson probability, which SciPy calls `logpmf`. The rate
# $\beta$ hides inside $I(t)$, so each guess costs one solution of the equations.


# %%
def log_likelihood(beta):
    return stats.poisson.logpmf(in_bed, expected_in_bed(beta)).sum()


for guess in guesses:
    print(f"beta = {guess}: log-likelihood {log_likelihood(guess):.1f}")

# %% [markdown]
# Higher is better, so the whole outbreak prefers 1.7. A *difference* of logs is a *ratio* of
# chances. Here 1.7 leads 1.6 by about 26, so it makes the data about $e^{26}$ times as probable.
# That is over a hundred billion times.
#
# But why only three guesses? Try a thousand, evenly spaced up to 5 per day. Such a list is a
# **grid**. We give them all the same prior, which is called a **flat prior**. The cell below is our
# table again, with a thousand rows.

# %%
betas = np.linspace(0.005, 5, 1000)
logs = np.array([log_likelihood(beta) for beta in betas])

heights = np.exp(logs - logs.max())  # rescaled so that the highest is 1. Z undoes any such factor
chances = heights / heights.sum()

exact_mean = np.sum(chances * betas)
exact_sd = np.sqrt(np.sum(chances * (betas - exact_mean) ** 2))
print(f"posterior mean {exact_mean:.3f}, standard deviation {exact_sd:.3f}")

# %% jupyter={"source_hidden": true}
# Figure: the prior and the posterior of β
exact = chances / (betas[1] - betas[0])  # probability per unit of β
reach = 4.5 * max(exact_sd, betas[1] - betas[0])
near = (exact_mean - reach, exact_mean + reach)

panels = nb.panels(2, sharey=True)
for ax, limits, title in zip(panels, [betas[[0, -1]], near], ["the grid", "close up"], strict=True):
    ax.plot(betas, np.full(len(betas), 1 / np.ptp(betas)), "--", color="C0", label="prior")
    nb.plot_exact(ax, betas, exact, label="posterior")
    ax.set(xlabel="infection rate β (per day)", xlim=limits, title=title)
panels[0].set(ylabel="density")
nb.show(ax, alt="A low, flat prior from 0 to 5, and a tall, narrow posterior at 1.70.")

# %% [markdown]
# This is our first fit. (The curves are **densities**: the area under a stretch is its
# probability.) The data have turned a vague prior into a narrow spike. If the model and our
# $\gamma$ are right, $\beta$ is 1.70, give or take 0.014.
#
# Which days taught us that? The slider below lets the counts arrive one at a time.

# %% jupyter={"source_hidden": true}
# Prediction: twice the days
nb.predict(
    """
    Going from 3 days of counts to 6 cuts the posterior's standard deviation to under a third. What
    will going from 6 days to 12 do?
    """,
    {
        "Cut it to under a third again": r"""
            Counts are not all worth the same. Days 4 to 6 are large counts on the steep rise, where
            a small change in $\beta$ moves the curve a long way.
        """,
        "Widen it, as there are more counts to disagree": """
            Our model takes the size of the scatter as known, so counts that disagree pull the
            posterior about without widening it. Part 5 returns to that.
        """,
        "Narrow it, but only a little": r"""
            It shrinks by about a fifth. The rise is what tells us $\beta$. The fall depends mostly
            on $\gamma$, which we have fixed.
        """,
    },
    answer="c",
)

# %% jupyter={"source_hidden": true}
# Widget: the posterior, as the counts arrive
every_curve = np.array([expected_in_bed(beta) for beta in betas])
logs_so_far = stats.poisson.logpmf(in_bed, every_curve).cumsum(axis=1)


def draw_learning(axes, days):
    weights = np.exp(logs_so_far[:, days - 1] - logs_so_far[:, days - 1].max())
    weights /= weights.sum()
    mean = weights @ betas
    sd = np.sqrt(weights @ (betas - mean) ** 2)
    spread = np.searchsorted(weights.cumsum(), np.linspace(0.025, 0.975, 20))

    left, right = axes
    look = dict(color=nb.colour("I"), label="curves for 20 plausible β")
    nb.plot_runs(left, day, every_curve[spread], **look)
    nb.plot_data(left, day[:days], in_bed[:days], label="counts so far")
    top = 1.05 * max(every_curve.max(), in_bed.max()) * (1 if days < 3 else 0.7)
    left.set(xlabel="time (days)", ylabel="boys", xlim=(0, day[-1] + 0.5), ylim=(0, top))

    nb.plot_exact(right, betas, weights / weights.max(), label="posterior")
    half = 1.7 if days < 3 else 0.35
    right.set(xlabel="β (per day)", ylabel="height (highest = 1)", ylim=(0, 1.05))
    right.set(xlim=(exact_mean - half, exact_mean + half), title=f"β = {mean:.2f} ± {sd:.3f}")


nb.explore(
    draw_learning,
    alt="The curves that remain plausible, and the posterior of beta, given the first few counts.",
    panels=2,
    days=nb.slider(3, 1, len(day), label="days of counts"),
)

# %% [markdown]
# Each value of $\beta$ under the bell on the right is one curve on the left. A wide posterior means
# a wide fan of possible epidemics. (The scales change below 3 days, to fit.)

# %% tags=["claims"]
assert round(log_likelihood(1.7) - log_likelihood(1.6)) == 26 and np.exp(26) > 1e11
assert log_likelihood(1.5) < log_likelihood(1.6)
assert round(exact_mean, 2) == 1.70 and round(exact_sd, 3) == 0.014
_w = np.exp(logs_so_far - logs_so_far.max(axis=0))
_w /= _w.sum(axis=0)
_sd = np.sqrt(betas**2 @ _w - (betas @ _w) ** 2)
assert _sd[5] < _sd[2] / 3 and round(1 - _sd[11] / _sd[5], 1) == 0.2
assert np.all(np.diff(_sd) < 0)

# %% [markdown]
# ## Part 2. The Metropolis algorithm
#
# ### Why not always use a grid?
#
# One unknown took a thousand heights. A realistic model may have ten unknowns. Even with only 100
# values for each, that grid has $10^{20}$ points: three million years, at a million a second. And
# nearly all would be wasted where $h$ is almost 0, as most of ours were.
#
# Random **draws** from the posterior would do instead. Their average estimates its mean, and their
# histogram its shape. But the inverse transform of [lesson 1](01_inverse_transform.ipynb) needs the
# whole grid again. The way out is to let each draw be a small step from the last. Picture a walker
# on the hill of $h$, in fog, who can measure the height only at one spot at a time. We want a rule
# that makes her spend three times as long wherever the hill is three times as high.
#
# ### The rule
#
# Take just two spots, with heights 3 and 1, and send out 400 walkers. We want 300 on the high spot
# and 100 on the low one. At each step, every walker **proposes** to cross to the other spot.
#
# If all of them crossed, the crowd would land on the wrong side. So let everyone go uphill, but only
# one in three go down.
#
# | From | Walkers there | Chance to cross | Walkers who cross |
# |---|---|---|---|
# | the low spot | 100 | 1 | 100 |
# | the high spot | 300 | 1/3 | 100 |
#
# The traffic is the same both ways, so the crowds stay at 300 and 100, though the walkers keep
# moving. Equal traffic between every pair of spots is called **detailed balance**. The one in three
# was the ratio of the heights. So here is **Metropolis's rule**: from $\theta$, **accept** a
# proposal $\theta'$ with probability
#
# $$\min\left(1, \frac{h(\theta')}{h(\theta)}\right), \qquad \text{and otherwise stay.}$$
#
# A ratio of heights is also a ratio of posteriors, because $Z$ cancels. We never need the total!
#
# The argument needs a **symmetric** proposal: each step must be proposed as often as its reverse.
# Any other needs the *Hastings correction*, which is under "Going further".

# %% jupyter={"source_hidden": true}
# Question: a crowd in the wrong place
nb.ask(
    "Start with 200 walkers on each of the two spots. How many are on the high one after one step?",
    {
        "200, since the traffic is equal both ways": """
            The traffic balances only when the crowds are in proportion to the heights. Here 200 go
            up, and only about 67 come down.
        """,
        "All 400, since everybody moves uphill": """
            The 200 below all go up. But those above propose to go down, and one in three does.
        """,
        "About 333, since more go up than down": """
            200 go up and about 67 come down. Further steps give about 289, 304 and 299: the crowd
            settles at 300 by itself.
        """,
    },
    answer="c",
)

# %% [markdown]
# For a rate, which can take any value, one step of the algorithm goes like this.
#
# 1. **Propose** $\theta' = \theta + {}$ a normal random step. We call its standard deviation the
#    **width**.
# 2. Work out the **ratio** $h(\theta')/h(\theta)$.
# 3. Draw a uniform number $U$. The **verdict** is to move if $U$ is below the ratio.
# 4. Record where you are, **whether or not you moved**.
#
# We have $\ln h$, so step 3 becomes $\ln U < \ln h(\theta') - \ln h(\theta)$. Say $\ln h$ is $-80$
# here and $-81$ at the proposal. The ratio is $e^{-1} = 0.37$, so we move if $U < 0.37$. Had it been
# $-79$, the ratio would be 2.7, and we would move whatever $U$ was.
#
# **Your turn.** Here $\ln h$ is $-80.5$, and at the proposal it is $-82.1$. What is the chance of
# moving, to three decimals? In NumPy, $e^x$ is `np.exp(x)`.

# %% tags=["your-turn"]
chance_to_move = ...

practice.check("move")

# %% [markdown]
# Here are the four steps as a function. The list of places that it records is a **Markov chain**,
# because each depends only on the one before. Its steps are steps of a calculation, and not days of
# an outbreak.


# %%
def metropolis(log_h, start, width, n, rng):
    """Return n draws, given a function that works out ln h."""
    theta, current = start, log_h(start)  # current is ln h at theta
    chain = []
    for _ in range(n):
        proposal = rng.normal(theta, width)
        new = log_h(proposal)
        if np.log(rng.random()) < new - current:
            theta, current = proposal, new
        chain.append(theta)
    return np.array(chain)


# %% [markdown]
# It will ask for thousands of heights, so we want them fast. `cl.Posterior` builds $\ln h$ for any
# model, from the counts, what they measure, and a prior for each unknown. `stats.uniform(0, 5)` is
# our flat prior. Outside its range $\ln h = -\infty$, so a proposal there is simply rejected.

# %%
flat = stats.uniform(0, 5)
one_rate = cl.Posterior(school, day, in_bed, observe="I", priors={"beta": flat})
log_h = one_rate.log_density

print(f"ours:    {flat.logpdf(1.7) + log_likelihood(1.7):.3f}")  # ln prior + ln likelihood
print(f"library: {log_h(1.7):.3f}")

# %% [markdown]
# They agree. Now take ten steps, and watch them. Press **Step**: first the proposal is drawn, then
# the ratio, then $U$. Before each $U$, guess the verdict.

# %%
start, width, seed = 1.675, 0.025, 6
first_steps = metropolis(log_h, start, width, 10, np.random.default_rng(seed))

# %% jupyter={"source_hidden": true}
# Player: Metropolis, from proposal to verdict
visited = np.append(start, first_steps)
replay = np.random.default_rng(seed)  # gives again the numbers that metropolis drew
tried = [(replay.normal(here, width), replay.random()) for here in visited[:-1]]
shown = [*near, start, *(proposal for proposal, _ in tried)]
hill_x = np.linspace(min(shown) - reach / 10, max(shown) + reach / 10, 300)
hill_logs = np.array([log_h(beta) for beta in hill_x])
summit = max(hill_logs.max(), log_h(start), -1e300)


def draw_metropolis(axes, step):
    k, stage = step
    here, (proposal, U) = visited[k], tried[k]
    now, new = log_h(here), log_h(proposal)
    ratio = np.exp(min(new - now, 700)) if new > -np.inf else 0.0
    h_here, h_new = np.exp(now - summit), np.exp(new - summit)
    moved = stage == "verdict" and visited[k + 1] != here

    hill, bar, trace = axes
    hill.get_gridspec().set_height_ratios([6, 0.8, 3.5])
    nb.plot_exact(hill, hill_x, np.exp(hill_logs - summit), label="h")
    bell = 0.25 * np.exp(-(((hill_x - here) / max(width, 1e-12)) ** 2) / 2)
    hill.fill_between(hill_x, bell, color="C3", alpha=0.25, linewidth=0, label="likely proposals")
    hill.plot([here, here], [0, h_here], color="C0", alpha=0.3 if moved else 1)
    measured = h_new if stage in ("ratio", "verdict") else 0
    x = np.nan if stage == "start" else proposal
    look = dict(color="C3", marker="D", markevery=[1], zorder=5, clip_on=False, label="proposal")
    hill.plot([x, x], [0, measured], **look)
    walker = (proposal, h_new) if moved else (here, h_here)
    hill.plot(*walker, "o", color="C0", markersize=10, zorder=6, label="walker")
    hill.set(xlabel="β (per day)", ylabel="height", xlim=hill_x[[0, -1]], ylim=(0, 1.1))

    share = min(ratio, 1) if stage in ("ratio", "verdict") else 0
    bar.axvspan(0, share, color="C2", alpha=0.45, linewidth=0, label="U here: accept")
    bar.set(xlim=(0, 1), yticks=[], xlabel="U")
    known = visited[: k + 2 if stage == "verdict" else k + 1]
    trace.plot(known, "o-", color="C0", markersize=4, linewidth=1)
    trace.set(xlabel="step", ylabel="recorded β", xlim=(-0.3, len(tried) + 0.3))
    trace.set(ylim=(visited.min() - reach / 8, visited.max() + reach / 8))

    numbers = {"step": k + 1, "β here": f"{here:.3f}", "ln h here": now}
    numbers |= dict.fromkeys(["β proposed", "ln h there", "ratio", "U", "verdict"])
    if stage == "start":
        return f"The walker starts at {here:.3f}. She cannot see the black curve.", numbers
    numbers["β proposed"] = f"{proposal:.3f}"
    if stage == "propose":
        return f"Propose. A random step of {proposal - here:+.3f} leads to {proposal:.3f}.", numbers
    told = f"{ratio:.3f}" if 0.001 <= ratio < 1000 else f"{ratio:.1g}"
    numbers |= {"ln h there": new, "ratio": told}
    if stage == "ratio":
        slope = "uphill, so any U will do" if ratio >= 1 else "downhill, so it needs a low enough U"
        return f"Ratio. The proposal is {told} times as high. That is {slope}.", numbers
    bar.axvline(U, color="black", linewidth=3)
    numbers |= {"U": f"{U:.3f}", "verdict": "accept" if moved else "reject"}
    if moved:
        return f"Verdict. U = {U:.3f} is below {told}: move, and record {proposal:.3f}.", numbers
    return f"Verdict. U = {U:.3f} is above {told}: stay, and record {here:.3f} again.", numbers


stages = [(k, stage) for k in range(len(tried)) for stage in ("propose", "ratio", "verdict")]
nb.play(
    draw_metropolis,
    [(0, "start"), *stages],
    alt="A walker and her proposal on the posterior, a bar for U, and the values recorded so far.",
    panels=(3, 1),
    size=(5.6, 5.4),
)

# %% [markdown]
# The bottom panel is a **trace**: the recorded value against the step. Its flat stretches are
# rejections. Notice that the walker sometimes goes downhill, although she knows that it is worse.
#
# ### A long walk

# %% jupyter={"source_hidden": true}
# Prediction: a walker who never goes down
nb.predict(
    "A second walker, the climber, accepts only steps uphill. What will her draws look like?",
    {
        "The same posterior, reached in fewer steps": """
            She arrives about as soon, but then she has nowhere to go. It is the steps downhill that
            explore the sides of the hill.
        """,
        "Nearly one value, over and over": """
            She finds the summit and stays: a best guess, with no idea of its error. The steps
            downhill are what measure the uncertainty.
        """,
        r"Ever larger values of $\beta$": r"""
            Uphill means a larger height $h$, not a larger $\beta$. Past the summit, both ways lead
            down.
        """,
    },
    answer="b",
)

# %% [markdown]
# Run both from our rough guess of 1.9. To make a climber, we multiply $\ln h$ by a billion. Every
# step down is then a cliff, with a ratio of almost 0. (`lambda beta: ...` makes a function of `beta`
# in one line.)
#
# The first steps of a chain reflect its start and not the posterior, so we drop them. They are the
# **warm-up**, or *burn-in*.

# %%
rng = np.random.default_rng(6)
chain = metropolis(log_h, start=1.9, width=0.035, n=20_000, rng=rng)
climber = metropolis(lambda beta: 1e9 * log_h(beta), start=1.9, width=0.035, n=200, rng=rng)

kept = chain[len(chain) // 10 :]  # drop the first tenth
print(f"chain: mean {kept.mean():.3f}, sd {kept.std():.3f}")
print(f"grid:  mean {exact_mean:.3f}, sd {exact_sd:.3f}")

# %% jupyter={"source_hidden": true}
# Figure: the two traces, and the chain's draws under the grid's posterior
left, right = nb.panels(2)
left.plot(chain[:200], drawstyle="steps-post", linewidth=1, label="the chain")
left.plot(climber, "--", color="C1", drawstyle="steps-post", linewidth=1.6, label="the climber")
left.set(xlabel="step", ylabel="β (per day)", title="the first 200 steps")
edges = np.linspace(min(near[0], kept.min()), max(near[1], kept.max()), 25)
nb.plot_histogram(right, kept[::10], edges, label="the chain's draws")
nb.plot_exact(right, betas, exact, label="the grid")
right.set(xlabel="β (per day)", ylabel="density", xlim=edges[[0, -1]], title="every tenth draw")
nb.show(left, alt="Two traces fall from 1.9 to 1.7. The chain's histogram matches the grid.")

# %% [markdown]
# On the left, the opening slide from 1.9 is the part that warm-up must remove. On the right, two
# routes give one answer. The chain's histogram matches the grid, although the walker never saw the
# curve and never knew $Z$. (Part 3 explains why it shows only every tenth draw.)

# %% jupyter={"source_hidden": true}
# Question: what to do with the repeats
nb.ask(
    "More than half of this chain's draws repeat the one before. Should we delete the repeats?",
    {
        "No: they give high places their extra weight": """
            The walker is refused most often where the hill is highest, and that is partly how she
            comes to spend longer there. Without repeats, our two spots would get equal shares.
        """,
        "Yes: a repeat tells us nothing that we did not already know": """
            It tells us that a neighbour was worse. Without repeats, a walker on our two spots would
            go high, low, high, low: equal shares, where we wanted 3 to 1.
        """,
        "It makes no difference, provided that the chain is long enough": """
            The repeats are not spread evenly. They are commonest at the top, so deleting them
            flattens the histogram, however long the chain.
        """,
    },
    answer="a",
)

# %% tags=["claims"]
assert round(1e20 / 1e6 / (365.25 * 86400) / 1e6) == 3 and np.mean(heights < 1e-6) > 0.9
assert round(np.exp(-1), 2) == 0.37 and round(np.exp(1), 1) == 2.7
_crowds = [[200, 200] @ np.linalg.matrix_power([[2 / 3, 1 / 3], [1, 0]], _k) for _k in range(1, 5)]
assert [round(_crowd[0]) for _crowd in _crowds] == [333, 289, 304, 299]
assert abs(flat.logpdf(1.7) + log_likelihood(1.7) - log_h(1.7)) < 0.001
# The player shows the numbers that made the chain, and all three kinds of step.
_proposed, _U = np.transpose(tried)
_ratios = np.exp([log_h(_b) - log_h(_a) for _a, _b in zip(visited, _proposed, strict=False)])
assert np.array_equal(first_steps, np.where(_ratios > _U, _proposed, visited[:-1]))
assert np.any(_ratios > 1) and np.any(_ratios < _U) and np.any((_ratios > _U) & (_ratios < 0.8))
assert abs(kept.mean() - exact_mean) < 4.5 * cl.monte_carlo_error(kept)
assert abs(kept.std() / exact_sd - 1) < 0.05 and 0.5 < np.mean(np.diff(kept) == 0) < 0.62
assert np.all(abs(climber[100:] - exact_mean) < 0.3 * exact_sd)
assert kept[1:][np.diff(kept) != 0].std() > kept.std()  # without repeats it is flatter

# %% [markdown]
# ## Part 3. Can the chain be trusted?
#
# ### The width of a step
#
# Any width gives the right posterior in the end. But we must stop long before the end, so the width
# matters. The share of proposals that are accepted is the **acceptance rate**. Make both
# predictions, and then use the slider.

# %% jupyter={"source_hidden": true}
# Prediction: tiny steps
nb.predict(
    "The posterior's standard deviation is 0.014. What happens at a width of 0.0003?",
    {
        "Nearly all are accepted, and the histogram is excellent": """
            Nearly all are accepted, because each is almost as high as the last. But they go almost
            nowhere, so the walker sees only part of the hill.
        """,
        "Nearly all are accepted, and the histogram is poor": """
            The ratio is always near 1, and the walker hardly moves. A high acceptance rate is no
            sign of health.
        """,
        "Few are accepted, since a tiny step gains so little height": """
            A step need not gain anything. If it loses very little, its ratio is nearly 1.
        """,
    },
    answer="b",
)

# %% jupyter={"source_hidden": true}
# Prediction: huge steps
nb.predict(
    "What will the trace look like at a width of 2?",
    {
        "Wild swings between 0 and 4": """
            The proposals swing wildly. But the trace records where the walker is, and she refuses
            nearly all of them.
        """,
        "A smooth, slow drift": "That comes of tiny steps. These are huge, and most miss the hill.",
        "Long flat stretches": """
            About 99 proposals in 100 are rejected, so the same value is recorded again and again.
        """,
    },
    answer="c",
)


# %% jupyter={"source_hidden": true}
# Widget: the width of a step
def draw_width(axes, width):
    walk = metropolis(log_h, exact_mean, width, 2000, np.random.default_rng(1))
    trace, shape = axes
    trace.plot(walk, linewidth=0.7)
    trace.set(xlabel="step", ylabel="β (per day)", xlim=(0, 2000), ylim=near)
    trace.set(title=f"{np.mean(np.diff(walk) != 0):.0%} accepted")
    counts, bins = np.histogram(walk, np.linspace(*near, 21))
    density = counts / (len(walk) * (bins[1] - bins[0]))
    shape.stairs(density, bins, fill=True, color="C5", label="the chain's draws")
    nb.plot_exact(shape, betas, exact, label="the grid")
    top = exact.max() * next((k for k in (1.5, 2.5) if density.max() < k * exact.max()), 5)
    shape.set(xlabel="β (per day)", ylabel="density", xlim=near, ylim=(0, top))
    shape.set(title=f"worth {cl.effective_size(walk):.0f} independent draws")


nb.explore(
    draw_width,
    alt="The trace and the histogram of a chain of 2,000 steps, for one proposal width.",
    panels=2,
    width=nb.choice([0.0003, 0.003, 0.01, 0.035, 0.1, 0.5, 2], value=0.01, label="proposal width"),
)

# %% [markdown]
# Now find the width that is worth the most, by the title on the right. Compare it with the
# posterior's standard deviation, 0.014, and look at its acceptance rate. You should find a useful
# rule for one unknown: a good width is two or three standard deviations, and over half of its
# proposals are rejected.
#
# ### What is a chain worth?
#
# Where does that title come from? The mean of $n$ independent draws, with standard deviation
# $\sigma$, has a **Monte Carlo error** of $\sigma/\sqrt n$. But our draws resemble their neighbours,
# so they tell us less. Copy each of 100 independent draws five times: you have 500 numbers, and
# they are worth 100.
#
# The **autocorrelation** $r_k$ measures the resemblance. It is the correlation between draws that
# are $k$ steps apart, and $k$ is called the **lag**.

# %% jupyter={"source_hidden": true}
# Figure: how fast the chain forgets
panels = nb.panels(3)
resemblance = cl.autocorrelation(kept)[:21]
for ax, lag in zip(panels[:2], [1, 10], strict=True):
    later = kept[lag : lag + 1000]
    ax.plot(kept[: len(later)], later, ".", color="C5", markersize=3, label="a pair of draws")
    ax.set(xlabel="β at one step", ylabel=f"β at lag {lag}", title=f"lag {lag}")
ax = panels[2]
ax.plot(resemblance, "o-", markersize=4)
ax.set(xlabel="lag k (steps)", ylabel="autocorrelation", title="every lag")
nb.show(ax, alt="Neighbouring draws are correlated. Draws ten steps apart are hardly at all.")

# %% [markdown]
# At lag 1 many pairs lie on the diagonal: those are the repeats. By lag 10 the cloud is round, and
# the chain has all but forgotten where it was.
#
# Go back to the five copies. Four times in five, the next number is a copy of this one, so
# $r_1 = 0.8$. In the same way $r_2$, $r_3$ and $r_4$ are 0.6, 0.4 and 0.2, and the rest are 0. Count
# a draw once for itself, and add its share in its neighbours on both sides:
# $1 + 2 \times (0.8 + 0.6 + 0.4 + 0.2) = 5$. That is the number of copies.
#
# In any chain, it takes $1 + 2(r_1 + r_2 + \cdots)$ steps to earn one independent draw. So the
# **effective sample size** is
#
# $$n_\text{eff} = \frac{n}{1 + 2(r_1 + r_2 + \cdots)},$$
#
# and the Monte Carlo error is $\sigma/\sqrt{n_\text{eff}}$. Stop the sum once $r_k$ has died away,
# or it only gathers noise.

# %%
r = cl.autocorrelation(kept)[1:21]  # lags 1 to 20
n_eff = len(kept) / (1 + 2 * r.sum())
error = kept.std() / np.sqrt(n_eff)

print(f"{len(kept)} draws are worth {n_eff:.0f}. The library says {cl.effective_size(kept):.0f}")
print(f"posterior sd {kept.std():.4f}, Monte Carlo error of the mean {error:.4f}")

# %% [markdown]
# Four or five steps are worth one independent draw. (That is why our first histogram took every
# tenth: its error bars assume independence. For estimates, keep them all.)

# %% jupyter={"source_hidden": true}
# Question: a longer chain
nb.ask(
    "The last line shows two kinds of doubt. Run the chain 100 times as long. Which shrinks?",
    {
        "Only the Monte Carlo error": r"""
            It falls to a tenth. The posterior's standard deviation is what 14 counts leave unknown
            about $\beta$, and no amount of computing adds a count.
        """,
        "Only the posterior's standard deviation": """
            That belongs to the hill, which the data and the prior have fixed. A longer walk only
            maps the same hill better.
        """,
        "Both, to a tenth of what they were": """
            Draws are not data. More of them pin down the mean of the posterior, but leave its
            spread as it is.
        """,
    },
    answer="a",
)

# %% tags=["claims"]
_widths = [0.0003, 0.003, 0.01, 0.035, 0.1, 0.5, 2]
_walks = [metropolis(log_h, exact_mean, _w, 2000, np.random.default_rng(1)) for _w in _widths]
_worth = [cl.effective_size(_walk) for _walk in _walks]
_accepted = [np.mean(np.diff(_walk) != 0) for _walk in _walks]
assert np.argmax(_worth) == 3 and 2 < 0.035 / exact_sd < 2.6 and 0.38 < _accepted[3] < 0.5
assert _accepted[0] > 0.95 and _worth[0] < 20 and _accepted[-1] < 0.02
_copies = np.random.default_rng(1).normal(size=20_000).repeat(5)
assert np.allclose(cl.autocorrelation(_copies)[1:6], [0.8, 0.6, 0.4, 0.2, 0], atol=0.03)
assert 3.5 < len(kept) / n_eff < 5.5 and abs(r[9]) < 0.06
assert abs(n_eff / cl.effective_size(kept) - 1) < 0.2

# %% [markdown]
# ### Both rates at once
#
# We only pretended to know $\gamma$. Now let $\theta$ be the pair $(\beta, \gamma)$, with a flat
# prior for each. Our sampler needs no change, because `rng.normal` gives each rate a step of its
# own. Each row of `walk` is one pair.
#
# The library will make searches of its own, which start from the model's rates. Those must be rates
# that the prior allows, so we set both to its middle.

# %%
priors = {"beta": flat, "gamma": flat}
model = school.replace(beta=flat.mean(), gamma=flat.mean())
posterior = cl.Posterior(model, day, in_bed, observe="I", priors=priors)

first_guess = [1.9, 0.5]
walk = metropolis(posterior.log_density, first_guess, width=0.02, n=10_000, rng=rng)
settled = walk[len(walk) // 10 :]
print("means of beta and gamma:", settled.mean(axis=0).round(3))  # axis=0: down each column

# %% [markdown]
# With two unknowns, a grid can still check the result. We lay one around the summit, the pair
# with the greatest height.

# %%
best = posterior.maximum()
offsets = np.linspace(-0.08, 0.08, 61)
grid = posterior.grid(beta=best["beta"] + offsets, gamma=best["gamma"] + offsets)
grid

# %% jupyter={"source_hidden": true}
# Figure: the walk over both rates, seen from above
ax = nb.axes("β (per day)", "γ (per day)")
ax.plot(*settled[::5].T, ".", color="C5", markersize=3, label="draws")
opening = np.vstack([first_guess, walk[:60]])
ax.plot(*opening.T, ".-", color="C6", linewidth=1, label="the guess, then 60 steps")
nb.plot_regions(ax, grid["beta"], grid["gamma"], grid.density)
nb.show(ax, alt="The chain walks from beta 1.9 into the exact rings around beta 1.69, gamma 0.48.")

# %% [markdown]
# The rings are contours of the hill, and hold 50% and 95% of the posterior. The chain leaves our
# guess and fills them, near $\beta = 1.69$ and $\gamma = 0.48$: the rates that lesson 3 borrowed.
# Lesson 5 found $\gamma = 0.44$ because it weighed all misses alike. To the Poisson, a miss of 10
# boys matters far more when 3 are expected than when 300 are.
#
# ### When there is no grid
#
# Usually there is no exact answer. So run several chains from scattered starts. If each has
# forgotten its start, or **converged**, they should all look alike.
#
# **R-hat** puts a number on that. It is roughly the standard deviation of all the draws together,
# divided by that within one chain. Suppose that one chain hovers about 1.66 and another about 1.72,
# each with a standard deviation of 0.01. Poured together, their draws have one of 0.032, so the
# ratio is 3.2. Had they agreed, it would be 1. The usual demand is for R-hat **below 1.01**.

# %% jupyter={"source_hidden": true}
# Question: chains that agree
nb.ask(
    "Why start the chains far apart, when we could start them all at our best guess?",
    {
        "Chains from one start would be exact copies of each other": """
            Each has its own random numbers, so they would part at the first step.
        """,
        "The posterior depends on the start, so we average over several": """
            The posterior depends on the model, the prior and the data. A chain whose answer depends
            on its start has not converged.
        """,
        "Chains from one start might agree while all are stuck": """
            Chains from one start can agree just because none has found the way out of that
            neighbourhood. From scattered starts, they have to travel to agree.
        """,
    },
    answer="c",
)

# %% [markdown]
# Let us see R-hat raise the alarm. We run four chains with steps that are far too small, and then
# four with the width of 0.02 that we have just used. R-hat is given the second half of each.

# %%
starts = [[1.4, 0.3], [1.4, 0.7], [2.0, 0.3], [2.0, 0.7]]
steps = 6000

traces, r_hats = {}, {}
for size in [0.0002, 0.02]:
    walks = [metropolis(posterior.log_density, place, size, steps, rng) for place in starts]
    traces[size] = np.array(walks)[:, :, 0]  # beta only: a row for each chain
    r_hats[size] = cl.r_hat(traces[size][:, steps // 2 :])
    print(f"width {size}: R-hat {r_hats[size]:.3f}")

# %% jupyter={"source_hidden": true}
# Figure: four chains that disagree, and four that agree
panels = np.atleast_1d(nb.panels(len(traces), sharey=True))
for ax, (size, rows) in zip(panels, traces.items(), strict=True):
    for k, row in enumerate(rows):
        ax.plot(row, linewidth=0.8, alpha=0.8, label=f"chain {k + 1}")
    ax.axvspan(0, steps // 2, color="grey", alpha=0.15, linewidth=0, label="warm-up")
    ax.set(xlabel="step", xlim=(0, steps), title=f"width {size}: R-hat {r_hats[size]:.2f}")
panels[0].set(ylabel="β (per day)")
nb.show(
    panels[0], alt="With tiny steps four traces stay apart. With good steps they form one band."
)

# %% [markdown]
# On the left, all four chains are still creeping away from their starts. Any one alone would give a
# narrow interval, in the wrong place. Side by side they give four different answers, and R-hat is
# far above 1.01. The cure is a better width or a longer run, and never to keep the chain that you
# like best.
#
# On the right the chains cannot be told apart. Healthy traces look like that: level, fuzzy and
# alike. Even so, R-hat cannot see a second peak that no chain has found.
#
# Ask also for an effective sample size above 400, both in the **bulk** (the middle of the posterior,
# which fixes a mean) and in the **tails** (which fix the ends of an interval).

# %% tags=["claims"]
for _name, _values in zip(["beta", "gamma"], settled.T, strict=True):
    assert abs(_values.mean() - grid.mean(_name)) < 4.5 * cl.monte_carlo_error(_values)
assert [round(grid.mean(_name), 2) for _name in grid.names] == [1.69, 0.48]
_I = cl.solve(school.replace(beta=1.7, gamma=0.45), day)["I"]
_by_hand = 2 * flat.logpdf(1) + stats.poisson.logpmf(in_bed, _I).sum()
assert abs(posterior.log_density([1.7, 0.45]) - _by_hand) < 0.001
_pairs = [(_b, _g) for _b in np.arange(1.6, 1.75, 0.005) for _g in np.arange(0.4, 0.5, 0.005)]
_closest = min(_pairs, key=lambda pair: np.sum((posterior.expected(pair) - in_bed) ** 2))
assert abs(_closest[1] - 0.44) < 0.008  # lesson 5's fit, by squared misses
assert round(np.hypot(0.01, 0.03), 3) == 0.032
assert np.ptp(traces[0.0002][:, steps // 2 :], axis=1).max() < 0.1
assert r_hats[0.0002] > 2 and r_hats[0.02] < 1.01
assert np.all(abs(traces[0.0002][:, -1] - grid.mean("beta")) > 4 * grid.sd("beta"))

# %% [markdown]
# ## Part 4. From draws to answers
#
# ### Work it out for every draw
#
# `cl.metropolis` does all of Part 3 for us. It runs four chains, tunes its proposal during warm-up,
# and warns if a check fails. Here each chain keeps 4,000 draws.

# %%
draws = cl.metropolis(posterior, draws=4000, rng=1)
draws.summary().round(4)

# %% [markdown]
# Read a summary from the right. R-hat is below 1.01, and both effective sample sizes, `ess`, are
# above 400. The Monte Carlo error of each mean, `mcse`, is tiny beside `sd`. So we may believe the
# rest of the row. Between the columns `2.5%` and `97.5%` lie the middle 95% of the draws. That is a
# 95% **credible interval**: given the model, the rate is inside it with probability 95%.
#
# But the head teacher does not ask about $\beta$. To learn about anything that depends on the
# rates, **work it out for every draw**, and only then summarise. Suppose that we had just five.
#
# | Draw | 1 | 2 | 3 | 4 | 5 |
# |---|---|---|---|---|---|
# | $\beta$ | 1.68 | 1.71 | 1.67 | 1.70 | 1.69 |
# | $\gamma$ | 0.48 | 0.47 | 0.46 | 0.49 | 0.48 |
# | $R_0 = \beta/\gamma$ | 3.50 | 3.64 | 3.63 | 3.47 | 3.52 |
#
# The bottom row is five draws from the posterior of $R_0$. Two of them are above 3.6, so we would
# put the chance of that at 2/5. A posterior probability is just a share of draws.
#
# **Your turn.** From the same five draws, what is the chance that the mean infectious period,
# $1/\gamma$, is longer than 2.05 days? Give two decimals. `np.mean` of an array of `True` and
# `False` gives a share.

# %% tags=["your-turn"]
five_gammas = np.array([0.48, 0.47, 0.46, 0.49, 0.48])
chance_longer = ...

practice.check("longer")

# %% [markdown]
# Each draw is also a whole epidemic, with its own peak and its own number who escape.
# `trajectories` solves the equations for every draw, and `derive` adds our new quantities.

# %%
curves = posterior.trajectories(draws, day)  # a row for each draw, a column for each day
results = draws.derive(
    R0=draws["beta"] / draws["gamma"],
    peak=curves["I"].max(axis=1),  # axis=1: the largest in each row
    percent_escaping=100 * curves["S"][:, -1] / N,  # [:, -1]: the last column
)
results.summary().round(2)

# %% [markdown]
# Here is an answer to our opening question. Given this model, $R_0$ is 3.55, and lies between 3.4
# and 3.7 with probability 95%. The highest daily $I$ is about 271, and 3.6% of the boys are still
# uninfected on day 14.

# %% jupyter={"source_hidden": true}
# Question: what the interval says
nb.ask(
    "The 95% interval for `peak` is 257 to 285. Yet 298 boys were in bed on day 6. How can that be?",
    {
        "The chain has not run long enough to reach 298": """
            The checks pass, and a grid would give the same interval. A longer chain would not
            change it.
        """,
        "The interval is for the curve, and counts scatter about it": """
            The curve is only the mean of a count. A Poisson count with a mean of 271 has a standard
            deviation of 16, so 298 is no great surprise.
        """,
        "One count in twenty is expected to fall outside a 95% interval": """
            That would hold for an interval that was made for counts. This one is for their mean,
            and far more than one count in twenty will fall outside it.
        """,
    },
    answer="b",
)

# %% [markdown]
# ### Curves and counts
#
# To predict what somebody would *count*, take each draw's curve and add Poisson scatter to it. Each
# row is then a whole invented data set, which we call a **replica**. The replicas are draws from the
# **posterior predictive distribution**. They hold both our doubt about the rates and the scatter.

# %% jupyter={"source_hidden": true}
# Prediction: are 280 beds enough?
nb.predict(
    "About one curve in ten rises above 280 boys. What share of the replicas will?",
    {
        "Many more, since scatter lifts some over the line": """
            Nearly four in ten. The scatter is over twice as large as our doubt about the curve, so
            it often lifts a curve that peaks below 280 over the line.
        """,
        "The same, since scatter goes down as often as up": """
            It does, but nine curves in ten start below the line. So far more are lifted over it
            than are dropped under it.
        """,
        "Fewer, since the scatter flattens the peak": """
            Scatter would cancel in an average of replicas. But beds run out in one replica, on its
            worst day.
        """,
    },
    answer="a",
)

# %%
replicas = np.random.default_rng(1).poisson(np.maximum(curves["I"], 0))
print("one draw's curve:", curves["I"][0].round().astype(int))
print("its replica:     ", replicas[0])

# %% jupyter={"source_hidden": true}
# Widget: beds for the curves, and beds for the counts
peaks = {"peak of a curve": curves["I"].max(axis=1), "highest count": replicas.max(axis=1)}
lowest, highest = peaks["highest count"].min() - 5, peaks["highest count"].max() + 5


def draw_beds(axes, beds):
    bins = np.arange(lowest, highest + 2, 2) + 0.5
    for ax, (name, values), colour in zip(axes, peaks.items(), ["C1", "C5"], strict=True):
        density = np.histogram(values, bins, density=True)[0]
        ax.stairs(density, bins, fill=True, color=colour, alpha=0.7, label=name)
        ax.axvline(beds, color="black", linestyle="--", label="beds")
        ax.set(xlabel=f"{name} (boys)", ylabel="density", xlim=(lowest, highest))
        ax.set(ylim=(0, 1.1 * density.max()), title=f"{np.mean(values > beds):.1%} overflow")


nb.explore(
    draw_beds,
    alt="The peaks of the curves and the highest counts of the replicas, against a number of beds.",
    panels=2,
    beds=nb.slider(280, 240, 320, label="beds"),
)

# %% [markdown]
# The title is the share to the right of the dashed line. Now move the line to 297. By the curves,
# the school's real peak of 298 had next to no chance. By the counts it had about 9%. Beds are for
# boys, so plan them from the replicas.

# %% tags=["claims"]
_five = np.array([1.68, 1.71, 1.67, 1.70, 1.69]) / [0.48, 0.47, 0.46, 0.49, 0.48]
assert _five.round(2).tolist() == [3.50, 3.64, 3.63, 3.47, 3.52]
_table = results.summary()
assert np.allclose(_table["mean"], [1.690, 0.4764, 3.55, 271, 3.61], rtol=0.015)
assert np.allclose(_table.loc["R0", ["2.5%", "97.5%"]], [3.4, 3.7], atol=0.05)
assert np.allclose(_table.loc["peak", ["2.5%", "97.5%"]], [257, 285], atol=2)
assert _table["r_hat"].max() < 1.01 and _table[["ess_bulk", "ess_tail"]].min(axis=None) > 400
assert np.all(_table["mcse"] < 0.05 * _table["sd"]) and in_bed[5] == in_bed.max() == 298
assert round(np.sqrt(271)) == 16 and np.sqrt(271) > 2 * _table.loc["peak", "sd"]
_curve, _count = peaks.values()
assert abs(np.mean(_curve > 280) - 0.105) < 0.03 and abs(np.mean(_count > 280) - 0.375) < 0.025
assert np.mean(_curve > 297) < 0.003 and abs(np.mean(_count > 297) - 0.09) < 0.015

# %% [markdown]
# ## Part 5. Does the model deserve our trust?
#
# R-hat and the effective sample size judge only the sampler. A perfect sampler gives the posterior
# of whatever it was handed. We handed it a prior and a model, so let us question both.
#
# ### What did the flat prior say?
#
# A flat prior sounds like having no opinion. To find out what a prior really says, draw from it, and
# work out something that you can judge.

# %% jupyter={"source_hidden": true}
# Prediction: a prior with no opinion?
nb.predict(
    r"""
    Our prior for $\gamma$ is flat from 0 to 5 per day. What chance does it give to a mean
    infectious period, $1/\gamma$, of less than a day?
    """,
    {
        "Almost none, since the period could be of any length": r"""
            Long periods are all squeezed into the rates near 0. Every period over 10 days comes
            from $\gamma < 0.1$, a fiftieth of the range.
        """,
        "One in five": r"That is the chance that $\gamma < 1$. A low rate means a long period.",
        "Four in five": r"""
            Every $\gamma$ from 1 to 5 gives a period under a day. For influenza, that is a strong
            opinion and a strange one.
        """,
    },
    answer="c",
)

# %%
imagined = posterior.prior_draws(4000, rng=1)
prior_periods = 1 / imagined["gamma"]
prior_R0 = imagined["beta"] / imagined["gamma"]

print(f"infectious for under a day: {np.mean(prior_periods < 1):.0%}")
print(f"R0 below 1:                 {np.mean(prior_R0 < 1):.0%}")

# %% jupyter={"source_hidden": true}
# Figure: the periods and the epidemics that the flat prior expects
left, right = nb.panels(2)
shares = np.bincount(np.minimum(prior_periods.ravel(), 5).astype(int), minlength=6)
left.bar(["0–1", "1–2", "2–3", "3–4", "4–5", "over 5"], shares / shares.sum(), color="C5")
left.set(xlabel="mean infectious period (days)", ylabel="prior probability")
rows = posterior.trajectories(imagined, fine, n=60)["I"]
nb.plot_runs(right, fine, rows, color=nb.colour("I"), alpha=0.4, label="I, for 60 prior draws")
nb.plot_data(right, day, in_bed, label="boys in bed")
right.set(xlabel="time (days)", ylabel="boys")
nb.show(left, alt="The prior's periods are far from evenly spread, and its epidemics vary wildly.")

# %% [markdown]
# Flat for a rate is far from flat for a period. And half of this prior has $R_0 < 1$, so half of its
# epidemics, on the right, never leave the axis. **No prior is flat for everything.** Looking at a
# prior's epidemics like this is a **prior predictive check**.
#
# Did it do harm? Fit again with another prior, and see. This one is *log-normal*: the logarithm of
# the rate is normal, with a standard deviation of 0.7. Since $e^{0.7}$ is about 2, the rate is
# probably within a factor of two of `scale`. We centre it on $\beta = 1$ and an illness of four
# days. `np.quantile` finds the values that have 2.5% and 97.5% of the draws below them.

# %%
other_priors = {"beta": stats.lognorm(0.7, scale=1), "gamma": stats.lognorm(0.7, scale=1 / 4)}
other = cl.metropolis(cl.Posterior(school, day, in_bed, "I", other_priors), draws=4000, rng=1)

print("R0 between", np.quantile(other["beta"] / other["gamma"], [0.025, 0.975]).round(2))

# %% [markdown]
# The interval is 3.4 to 3.7 again. These counts outweigh either prior. With only a few days of
# data, or many more unknowns, that need not be so.
#
# ### Could the model have made these data?
#
# If the model is right, the real counts should look like one more replica. So about 95% of them
# should fall inside the band that holds the middle 95% of the replicas. This is a **posterior
# predictive check**. We also look at the **residuals**: each count minus the mean curve.

# %%
low, high = np.quantile(replicas, [0.025, 0.975], axis=0)  # each day's middle 95%
outside = (in_bed < low) | (in_bed > high)
residuals = in_bed - curves["I"].mean(axis=0)

print("days outside the band:", day[outside])
print("residuals:", residuals.round().astype(int))

# %% jupyter={"source_hidden": true}
# Figure: the counts against the replicas
left, right = nb.panels(2)
for ax, base in [(left, 0), (right, in_bed - residuals)]:
    nb.plot_band(ax, day, replicas - base, levels=[0.95], label="replicas")
    seen = in_bed - base
    nb.plot_data(ax, day, seen, label="boys in bed")
    nb.plot_data(ax, day[outside], seen[outside], markerfacecolor="black", label="outside the band")
left.set(xlabel="time (days)", ylabel="boys")
right.set(xlabel="time (days)", ylabel="residual (boys)", title="with the mean curve subtracted")
nb.show(left, alt="Five of the 14 counts fall outside the band. The residuals come in runs.")

# %% [markdown]
# The left panel looks respectable. The right one shows two faults. We expected about one count
# outside the band, and there are five. And the residuals come in runs: days 8 to 10 are 26, 38 and
# 24 boys above the curve, and the last three days are all below the band.

# %% jupyter={"source_hidden": true}
# Question: residuals in runs
nb.ask(
    "What do those runs of residuals suggest?",
    {
        "The curve may be fine, but the scatter is wider than Poisson": """
            Wider scatter would explain more misses, but they would fall above and below at random.
            It would not line them up.
        """,
        "The chain has not yet found the best pair of rates": """
            The grid agreed with the chain. No pair of rates does much better.
        """,
        "The scatter may be fine, but the curve has the wrong shape": """
            The real outbreak stayed high for longer, and then ended faster, than the fitted curve.
            SIR's exponential illness gives it a long, slow tail.
        """,
    },
    answer="c",
)

# %% [markdown]
# There is a third fault, in a number that we did not fit. In the model only 3.6% of the boys escape.
# In the school 512 of the 763 fell ill, so 33% never did. Perhaps some were immune already, or were
# infected without falling ill. And our $I$ mixes freely, which a boy in bed does not.
#
# ### What does a wrong shape cost?
#
# A model that allows too little scatter trusts each count too much, so its intervals are too narrow.
# What does a wrong shape do?
#
# We cannot know the school's true $R_0$, so let us invent an outbreak whose truth we do know. Its
# disease has a **latent period**: each boy is infected for about 16 hours before he is infectious.
# Its $R_0$ is $3/0.5 = 6$. We fit our SIR model, which has no latent period, to its counts.

# %% jupyter={"source_hidden": true}
# Prediction: fitting the wrong model
nb.predict(
    "The true $R_0$ is 6. What will the SIR fit give?",
    {
        "A wide interval that includes 6": """
            A posterior has no room for doubt about its own model. It only compares one SIR curve
            with another.
        """,
        "A narrow interval that misses 6": """
            It gives about 3.1 to 3.4. Latency slows the rise. The fall leaves SIR little choice of
            recovery rate, so it explains the slow rise by a lower $R_0$.
        """,
        "No answer, as the chains will fail their checks": """
            They pass. The wrong model has a posterior too, and it is easy to sample.
        """,
    },
    answer="b",
)

# %%
truth = cl.catalogue.seir(N=N, I0=1, beta=3, sigma=1.5, gamma=0.5)  # latent for 1 / sigma days
invented = np.random.default_rng(1).poisson(np.maximum(cl.solve(truth, day)["I"], 0))

wrong_model = cl.Posterior(model, day, invented, "I", priors)
misled = cl.metropolis(wrong_model, draws=4000, rng=1)
print("R0 between", np.quantile(misled["beta"] / misled["gamma"], [0.025, 0.975]).round(2))

# %% jupyter={"source_hidden": true}
# Figure: SIR curves fitted to the invented outbreak
ax = nb.axes("time (days)", "boys")
rows = wrong_model.trajectories(misled, fine, n=60)["I"]
nb.plot_runs(ax, fine, rows, color=nb.colour("I"), alpha=0.3, label="SIR, for 60 posterior draws")
nb.plot_exact(ax, fine, cl.solve(truth, fine)["I"], label="the true curve")
nb.plot_data(ax, day, invented, label="invented counts")
nb.show(ax, alt="The fitted SIR curves follow the invented wave, a little below its peak.")

# %% [markdown]
# The fitted curves follow the wave, though they are low at the peak and high in the tail, much as
# they were at the school. Now compare the printed interval with 6. A small fault in the shape can
# hide a large one in a parameter. An error like this, which is no matter of chance, is a **bias**.
#
# So the honest report for the school is: "*Under an SIR model with Poisson scatter*, $R_0$ is 3.4 to
# 3.7. That model fails its checks, so the interval is probably too narrow, and may be in the wrong
# place."

# %% tags=["claims"]
assert abs(np.mean(prior_periods < 1) - 0.8) < 0.03 and abs(np.mean(prior_R0 < 1) - 0.5) < 0.035
assert round(np.exp(0.7), 1) == 2
assert 0.6 < other_priors["beta"].cdf(2) - other_priors["beta"].cdf(0.5) < 0.75
_other, _misled = (_d["beta"] / _d["gamma"] for _d in (other, misled))
assert np.allclose(np.quantile(_other, [0.025, 0.975]), [3.4, 3.7], atol=0.05)
assert outside.sum() == 5 and np.all(in_bed[-3:] < low[-3:])
assert np.allclose(residuals[7:10], [26, 38, 24], atol=1) and round(100 * (1 - 512 / 763)) == 33
assert round(24 / 1.5) == 16 and np.isclose(cl.reproduction_number(truth, ["E", "I"]), 6, rtol=0.01)
assert np.allclose(np.quantile(_misled, [0.025, 0.975]), [3.1, 3.4], atol=0.05)
_gap = wrong_model.expected(misled.mean()) - cl.solve(truth, day)["I"]
assert abs(misled["gamma"].mean() - 0.5) < 0.06  # near the truth, so the fault is in beta
assert not misled.warnings and _gap[6] < -10 and np.all(_gap[-3:] > 0)

# %% [markdown]
# ## Going further
#
# ### Why the walk settles
#
# Part 2 showed that a crowd in the right proportions stays in them. Does every crowd get there? Take
# five spots in a row, the **states** 0 to 4, with heights 1, 3, 6, 4 and 2. These add up to 16, so
# the **target**, the share of time that we want in each, is $\pi = (1, 3, 6, 4, 2)/16$. The walker
# proposes left or right by the toss of a coin.
#
# From the state of height 6, the chance of moving to the one of height 3 is
# $\frac12 \times \frac36 = 0.25$. The chance of moving to the one of height 4 is
# $\frac12 \times \frac46 = 0.33$. She stays with what is left, 0.42. Those make the middle row of
# the **transition matrix** $P$, whose entry $P_{ij}$ is the chance of going from $i$ to $j$. A
# **stride** of 1 goes to a neighbour, and a stride of 2 jumps over it.


# %%
def transition_matrix(h, stride):
    P = np.zeros((len(h), len(h)))
    for i in range(len(h)):
        for j in (i - stride, i + stride):
            if 0 <= j < len(h) and h[i] > 0:  # a step off the end is rejected
                P[i, j] = 0.5 * min(1, h[j] / h[i])
        P[i, i] = 1 - P[i].sum()
    return P


h = np.array([1, 3, 6, 4, 2])
transition_matrix(h, stride=1).round(2)

# %% [markdown]
# The traffic from $i$ to $j$ is $\pi_i P_{ij}$, which is proportional to
# $h_i \times \min(1, h_j/h_i) = \min(h_i, h_j)$. That is the same both ways, which is detailed
# balance:
#
# $$\pi_i P_{ij} = \pi_j P_{ji}.$$
#
# Such a chain is called **reversible**: a film of it looks the same backwards. No state gains or
# loses, so $\pi$ is **stationary**: $\pi P = \pi$.

# %% jupyter={"source_hidden": true}
# Prediction: strides of two
nb.predict(
    "With strides of 2, the traffic balances too. Will a walker from state 0 settle on the target?",
    {
        "No, she will miss some states": """
            From state 0 she can reach only 2 and 4. Balance would keep the target if she had it,
            but does not promise that she gets there.
        """,
        "Yes, and sooner, since she strides further": """
            List the states that she can reach from 0. No number of strides of 2 leads to state 1.
        """,
        "Yes, as detailed balance guarantees it": """
            Between states 0 and 1 the traffic is nothing both ways. That balances, and is useless.
        """,
    },
    answer="a",
)

# %% [markdown]
# If the row $p$ lists the chances of being in each state, then one step later they are $pP$, as in
# [lesson 2](02_sis_ctmc.ipynb).


# %%
def chances_after(n, stride):
    p = np.zeros(len(h))
    p[0] = 1  # start in state 0
    for _ in range(n):
        p = p @ transition_matrix(h, stride)  # @ multiplies a row by a matrix
    return p


# %% jupyter={"source_hidden": true}
# Figure: where the walker may be, after 1, 4 and 50 steps
panels = nb.panels(2, sharey=True)
for ax, stride in zip(panels, [1, 2], strict=True):
    for hops, style, colour in [(1, ":", "C3"), (4, "--", "C4"), (50, "-", "C5")]:
        look = dict(color=colour, markersize=8, label=f"after step {hops}")
        ax.plot(chances_after(hops, stride), "o" + style, **look)
    nb.plot_exact(ax, range(len(h)), h / h.sum(), marks=True, label="target π")
    ax.set(xlabel="state", xticks=range(len(h)), title=f"strides of {stride}")
panels[0].set(ylabel="probability")
nb.show(ax, alt="The chances of five states after more and more steps, against the target.")

# %% [markdown]
# Compare the chances after step 50 with the black diamonds. To settle on $\pi$ from any start, a
# chain needs two things beyond balance.
#
# - It must be **irreducible**: every state can be reached from every other. With finitely many
#   states, each is then **recurrent**, sure to be visited again and again.
# - It must be **aperiodic**, not locked into a cycle. Some chance of standing still ensures that.
#
# A normal proposal can reach anywhere, and is sometimes rejected, so our sampler has both.

# %% tags=["claims"]
_pi = h / h.sum()
assert h.sum() == 16 and transition_matrix(h, 1)[2].round(2).tolist() == [0, 0.25, 0.42, 0.33, 0]
for _stride in (1, 2):
    _P = transition_matrix(h, _stride)
    assert np.allclose(_pi[:, None] * _P, (_pi[:, None] * _P).T) and np.allclose(_pi @ _P, _pi)
    assert np.allclose(chances_after(50, _stride), _pi, atol=0.001) == (_stride == 1)
assert not chances_after(50, 2)[[1, 3]].any()

# %% [markdown]
# ### Lopsided proposals: the Hastings correction
#
# Take two spots of *equal* height, with 100 walkers on each. Suppose that those on the left propose
# to cross with chance 0.6, and those on the right with chance 0.2. Metropolis would accept them all,
# so 60 would go right and only 20 come back. To restore the balance, accept only $0.2/0.6$ of the
# moves to the right.
#
# In general, write $q(\theta' \mid \theta)$ for the chance, or density, of proposing $\theta'$ from
# $\theta$. Accept with probability
#
# $$\min\left(1,\ \frac{h(\theta')}{h(\theta)} \times
# \frac{q(\theta \mid \theta')}{q(\theta' \mid \theta)}\right).$$
#
# This is **Metropolis–Hastings**. The new factor is *the way back over the way there*, so a move
# that is easy to propose and hard to undo is accepted less often.
#
# Here is where it matters. Rates are positive, and we may not know even their order of magnitude. So
# it is natural to *multiply* by a random factor, $e^{\text{normal step}}$. Doubling is then as likely
# as halving. That sounds symmetric, but follow a move from 0.5 to about 1, and its reverse.
#
# | | The rate is | It lands in | Length | Chance | Density: chance ÷ length |
# |---|---|---|---|---|---|
# | there, from 0.5 | multiplied by 1.9 to 2.1 | 0.95 to 1.05 | 0.10 | 0.031 | 0.31 |
# | back, from 1 | divided by 1.9 to 2.1 | 0.476 to 0.526 | 0.05 | 0.031 | 0.63 |

# %% jupyter={"source_hidden": true}
# Figure: the way there, and the way back
x = np.linspace(0.005, 2, 400)
panels = nb.panels(2, sharey=True)
ways = [("there", 0.5, (0.95, 1.05), "C0"), ("back", 1, (1 / 2.1, 1 / 1.9), "C1")]
for ax, (way, origin, ends, colour) in zip(panels, ways, strict=True):
    q = stats.lognorm(1, scale=origin).pdf
    strip, middle = np.linspace(*ends, 20), np.mean(ends)
    ax.plot(x, q(x), color=colour, label=f"proposals from {origin}")
    ax.fill_between(strip, q(strip), color=colour, alpha=0.5, linewidth=0)
    ax.plot(origin, 0, "o", color="black", markersize=8, clip_on=False, label="the walker")
    ax.annotate(f"{q(middle):.2f}", (middle, q(middle)), (4, 6), textcoords="offset points")
    ax.set(xlabel="proposed rate (per day)", title=f"the way {way}", xlim=(0, 2), ylim=(0, 1.4))
    ax.set_xticks([0, 0.5, 1, 1.5, 2])
panels[0].set(ylabel="proposal density q")
nb.show(ax, alt="Two strips of equal area. That of the way back is half as wide and twice as tall.")

# %% [markdown]
# The two shaded strips have the same area, 0.031. But the strip of the way back is half as wide, so
# it is twice as tall. The correction for doubling is therefore 2. Any other factor works in the same
# way: for a multiplied rate, **the correction is $\theta'/\theta$**.
#
# Try it on a posterior that we know. Three illnesses last 1, 2 and 3 days. At a recovery rate
# $\gamma$, an illness of length $t$ has the exponential density $\gamma e^{-\gamma t}$. With a flat
# prior, the height is the product of the three: $h(\gamma) = \gamma^3 e^{-6\gamma}$. This curve is
# a standard one, and its mean is known to be $2/3$.
#
# For our move from 0.5 to 1, the ratio of heights is $2^3 e^{-3} = 0.40$. Times the correction of 2,
# that gives a chance of 0.80.
#
# **Your turn.** A chain that multiplies is at a rate of 2, and proposes 0.5. On its own hill, the
# proposal is 1.4 times as high. What is the chance of accepting, to two decimals?

# %% tags=["your-turn"]
chance_of_shrinking = ...

practice.check("shrink")

# %% [markdown]
# What if we forget the correction? Run the walk both ways.


# %%
def multiplying_walk(n, corrected, rng):
    rate, rates = 1.0, []
    for _ in range(n):
        proposal = rate * np.exp(rng.normal())
        log_ratio = 3 * np.log(proposal / rate) - 6 * (proposal - rate)  # of the heights
        if corrected:
            log_ratio += np.log(proposal / rate)
        if np.log(rng.random()) < log_ratio:
            rate = proposal
        rates.append(rate)
    return np.array(rates)


forgetful = multiplying_walk(20_000, corrected=False, rng=rng)
careful = multiplying_walk(20_000, corrected=True, rng=rng)

# %% jupyter={"source_hidden": true}
# Figure: the draws without the correction, and with it
panels = nb.panels(2, sharey=True)
for ax, rates, word in zip(panels, [forgetful, careful], ["without", "with"], strict=True):
    nb.plot_histogram(ax, rates[::10], np.linspace(0, 2, 21), exact=stats.gamma(4, scale=1 / 6).pdf)
    title = f"{word} the correction: mean {rates.mean():.2f}"
    ax.set(xlabel="recovery rate γ (per day)", title=title)
panels[0].set(ylabel="density")
nb.show(ax, alt="Uncorrected, the histogram lies left of the exact curve. Corrected, it matches.")

# %% [markdown]
# Without the correction the chain runs happily, and its mean is a quarter too low. R-hat would not
# notice, since every chain makes the same mistake. **A wrong sampler gives no error message.** Always
# try yours on a problem with a known answer.

# %% tags=["claims"]
_there, _back = stats.lognorm(1, scale=0.5), stats.lognorm(1, scale=1)
assert round(_there.cdf(1.05) - _there.cdf(0.95), 3) == 0.031
assert round(_back.cdf(1 / 1.9) - _back.cdf(1 / 2.1), 3) == 0.031
assert np.round([1 / 2.1, 1 / 1.9, 1 / 1.9 - 1 / 2.1], 3).tolist() == [0.476, 0.526, 0.05]
assert np.round([_there.pdf(1), _back.pdf(0.5)], 2).tolist() == [0.31, 0.63]
assert np.isclose(_back.pdf(0.5) / _there.pdf(1), 2)
assert np.round(8 * np.exp(-3) * np.array([1, 2]), 2).tolist() == [0.40, 0.80]
for _rates, _due in [(forgetful, 1 / 2), (careful, 2 / 3)]:
    assert abs(_rates.mean() - _due) < 4.5 * cl.monte_carlo_error(_rates)
assert cl.r_hat(forgetful.reshape(4, -1)) < 1.01

# %% [markdown]
# ### Gibbs: the proposal that is always accepted
#
# Rejections waste work. With two parameters $a$ and $b$, we can sometimes avoid them. Hold $b$
# fixed, and take the slice through the hill at that $b$. Scaled to an area of 1, the slice is the
# **conditional distribution** $p(a \mid b)$. If it is a curve that we know, draw the new $a$ straight
# from it. Then swap roles. This is **Gibbs sampling**.
#
# Why is there no verdict? Suppose that the new $a$ is 3 times as high as the old. We drew it from
# the slice itself, so it was also 3 times as likely to be proposed as the way back is. The Hastings
# correction is 1/3, and $3 \times 1/3 = 1$.
#
# Take two standard normals with correlation $c$. Each one, given the other, is normal, with mean $c$
# times the other and variance $1 - c^2$. With $c = 0.99$ and $b = 1$, for instance, $a$ has mean
# 0.99 and a standard deviation of 0.14.

# %% jupyter={"source_hidden": true}
# Prediction: never rejected
nb.predict(
    "Gibbs accepts every move. Will its draws be worth more at $c = 0.3$, or at $c = 0.99$?",
    {
        "The same, since nothing is rejected": """
            As with tiny Metropolis steps, an accepted move may still go almost nowhere.
        """,
        "At 0.99, since each draw is more precise": """
            Each is pinned close to the other parameter's last value, which is just the trouble.
        """,
        "At 0.3, since each draw has more room": """
            At 0.99, each parameter can move only about 0.14 until the other follows. The draws are
            worth less than a fifteenth as much.
        """,
    },
    answer="c",
)


# %%
def gibbs(c, n, rng):
    a, b, path = -1.0, -1.0, []
    for _ in range(n):
        a = rng.normal(c * b, np.sqrt(1 - c**2))
        path.append((a, b))  # we keep the halfway points too, to draw the moves
        b = rng.normal(c * a, np.sqrt(1 - c**2))
        path.append((a, b))
    return np.array(path)


paths = {c: gibbs(c, 5000, rng) for c in [0.3, 0.99]}

# %% jupyter={"source_hidden": true}
# Figure: Gibbs on a round hill, and on a ridge
line = np.linspace(-4, 4, 241)
a, b = np.meshgrid(line, line)
panels = np.atleast_1d(nb.panels(len(paths), sharey=True))
worth = {c: cl.effective_size(path[1::2, 0]) for c, path in paths.items()}
for ax, (c, path) in zip(panels, paths.items(), strict=True):
    ax.plot(*path[1::10].T, ".", color="C5", markersize=2, label="draws")
    ax.plot(*path[:40].T, color="C6", linewidth=1.2, zorder=3, label="the first 40 moves")
    nb.plot_regions(ax, line, line, np.exp(-(b**2 + (a - c * b) ** 2 / max(1 - c**2, 1e-4)) / 2))
    title = f"c = {c}: {len(path) // 2:,} draws are worth {worth[c]:,.0f}"
    ax.set(xlabel="a", xlim=(-3, 3), title=title)
panels[0].set(ylabel="b", ylim=(-3, 3))
nb.show(ax, alt="Right-angled moves on a round target, and on a thin diagonal one.")

# %% [markdown]
# Gibbs moves only parallel to the axes. On the right the target is a thin diagonal **ridge**, and
# each move soon meets its side. The library has `cl.gibbs` and `cl.metropolis_hastings`. But an
# epidemic curve has no ready-made conditionals, which is why we fitted the school by Metropolis.

# %% tags=["claims"]
assert worth[0.3] > 15 * worth[0.99] and round(np.sqrt(1 - 0.99**2), 2) == 0.14

# %% [markdown]
# ## What to remember
#
# - The posterior is proportional to prior × likelihood. The likelihood says how counts scatter about
#   the model's curve.
# - Metropolis proposes, takes a ratio of heights (a *difference* of logs), and records where it is,
#   moved or not. The normalising constant cancels. A lopsided proposal needs a correction.
# - Drop the warm-up, compare chains from scattered starts, and count effective draws.
# - Work out every answer draw by draw. To predict counts, add their scatter.
# - A flat prior is still an opinion, and a narrow interval is only as good as its model. Check both.
#
# A random walk is blind, and with many parameters it crawls. [Lesson 7](07_hmc.ipynb) lets it feel
# the slope.
#
# ## References
#
# - M. de Benito Fernández. *Modelos dinámicos para el estudio de la transmisión del SARS-CoV-2
#   (COVID-19) en Castilla y León*, sections 1.1 to 1.3 and 3.1. Universidad de Valladolid. The
#   samplers, and the school fit, for which it reports a peak of 270 and 3.61% escaping. It also
#   traces the method's history, from Ulam's games of solitaire to Hastings in 1970.
# - L. Grinsztajn, E. Semenova, C. C. Margossian and J. Riou.
#   [Bayesian workflow for disease transmission modeling in Stan](https://mc-stan.org/users/documentation/case-studies/boarding_school_case_study.html).
#   How to build, fit and criticise a model, on the same outbreak.
#
# ## Exercises
#
# Run the next cell first. Then replace each `...`, or mend the code, and run the check below it.

# %% nbgrader={"grade": false, "grade_id": "exercises", "locked": true, "schema_version": 3, "solution": false}
from course_lib import notebook as nb

exercises = nb.exercises("06_mcmc")

# %% [markdown]
# ### 1. Balance the traffic
#
# Each week a healthy child catches a cold with probability 0.1, and a child with a cold recovers
# with probability 0.4. In the long run, what share of weeks does the child have a cold, to two
# decimals? Think of Part 2's two spots, with a crowd of children in place of walkers.

# %% nbgrader={"grade": false, "grade_id": "balance-answer", "locked": false, "schema_version": 3, "solution": true}
share_ill = ...

# %% nbgrader={"grade": true, "grade_id": "balance", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("balance")

# %% [markdown]
# ### 2. Find the fault: a generous judge
#
# This should give the probability of accepting a symmetric proposal, from $\ln h$ at the current
# point and at the proposal. A chain that uses it wanders far from the data. Mend it.


# %% nbgrader={"grade": false, "grade_id": "generous_judge-answer", "locked": false, "schema_version": 3, "solution": true}
def chance_to_accept(log_now, log_proposed):
    return min(1, log_proposed / log_now)


# %% nbgrader={"grade": true, "grade_id": "generous_judge", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("generous_judge")

# %% [markdown]
# ### 3. An honest error bar
#
# A chain has 10,000 draws with standard deviation 0.5, and autocorrelations $r_k = 0.9^k$. What is
# the Monte Carlo error of its mean (one standard error, to three decimal places)?

# %% nbgrader={"grade": false, "grade_id": "honest_error-answer", "locked": false, "schema_version": 3, "solution": true}
error_of_mean = ...

# %% nbgrader={"grade": true, "grade_id": "honest_error", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("honest_error")

# %% [markdown]
# ### 4. Find the fault: a lively chain
#
# This sampler's trace has no flat stretches at all, but its histogram does not match the grid. Mend
# it.


# %% nbgrader={"grade": false, "grade_id": "lively_chain-answer", "locked": false, "schema_version": 3, "solution": true}
def sample(log_h, start, width, n, rng):
    theta, chain = start, []
    while len(chain) < n:
        proposal = rng.normal(theta, width)
        if np.log(rng.random()) < log_h(proposal) - log_h(theta):
            theta = proposal
            chain.append(theta)
    return np.array(chain)


# %% nbgrader={"grade": true, "grade_id": "lively_chain", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("lively_chain")

# %% [markdown]
# ### 5. Find the fault: staying positive
#
# This takes one Metropolis step for a rate, whose `log_h` makes sense only above 0. The histogram
# has a spike at its left edge. Mend the step, so that it still never returns a negative rate. Any
# rate above 0 is possible, however small.


# %% nbgrader={"grade": false, "grade_id": "staying_positive-answer", "locked": false, "schema_version": 3, "solution": true}
def positive_step(log_h, rate, width, rng):
    proposal = max(rng.normal(rate, width), 0.001)
    if np.log(rng.random()) < log_h(proposal) - log_h(rate):
        return proposal
    return rate


# %% nbgrader={"grade": true, "grade_id": "staying_positive", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("staying_positive")

# %% [markdown]
# ### 6. A lopsided coin
#
# This one needs the Hastings correction, from "Going further".
#
# A chain on the whole numbers proposes a step up with probability 0.8, and a step down with
# probability 0.2. It is at 3, where $h = 10$, and proposes 4, where $h = 15$. With what probability
# should it accept? Give three decimals.

# %% nbgrader={"grade": false, "grade_id": "lopsided_coin-answer", "locked": false, "schema_version": 3, "solution": true}
chance_up = ...

# %% nbgrader={"grade": true, "grade_id": "lopsided_coin", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("lopsided_coin")

# %% [markdown]
# ### 7. Enough beds?
#
# `rows` holds one epidemic for each draw, with a column for each day, like `curves["I"]`. Return the
# posterior probability that $I$ exceeds `beds` on at least one day.
#
# Then try 280 beds for the school, twice. `curves["I"]` has no scatter, and gives about 0.1.
# `replicas` adds the Poisson scatter, and gives nearly 0.4. That is the one to plan beds by.


# %% nbgrader={"grade": false, "grade_id": "enough_beds-answer", "locked": false, "schema_version": 3, "solution": true}
def chance_of_overflow(rows, beds):
    return ...


# %% nbgrader={"grade": true, "grade_id": "enough_beds", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("enough_beds")

# %% [markdown]
# ### 8. Build a fit: the plague at Eyam
#
# In the summer of 1666, plague spread through the English village of Eyam. On 18 June, our day 0,
# 7 of its 261 people were infectious, and the rest susceptible. What was $R_0$? Build the whole fit
# from nothing, in five steps, with NumPy and SciPy alone.
#
# These data differ from the school's. Each count is an **incidence**: the new infections since the
# date before. So there were 19 in days 1 to 15, and 34 in days 16 to 31. The last gap is twice as
# long as the others. Nobody counted infections in 1666: the figures were worked out three centuries
# later, so they are rough. They are the falls in S of `cl.datasets.eyam()`.

# %%
eyam_days = [15, 31, 46, 62, 77, 93, 124]
eyam_counts = [19, 34, 48, 32, 11, 13, 14]

# %% tags=["claims"]
_eyam = cl.datasets.eyam()
assert eyam_counts == (-np.diff(_eyam["S"])).tolist() and _eyam["I"][0] == 261 - _eyam["S"][0] == 7
assert eyam_days == (31 * _eyam["month"][1:]).astype(int).tolist()
# The numbers in the steps below and in their explanations, from a grid.
_R0, _period = np.meshgrid(np.linspace(1, 3, 201), np.linspace(5, 22, 69))
_S, _I = [np.full(_R0.shape, 254.0)], 7
for _ in range(124):
    _S.append(_S[-1] * (1 - _R0 / _period * _I / 261))
    _I = _I + _S[-2] - _S[-1] - _I / _period
_means = -np.diff([_S[_k] for _k in [0, *eyam_days]], axis=0)
_fit = stats.poisson.pmf(np.reshape(eyam_counts, (-1, 1, 1)), _means).prod(axis=0)
for _prior, _due in [(stats.norm(11, 2).pdf(_period), [1.503, 1.882]), (1, [1.508, 2.011])]:
    _w = (_prior * _fit).sum(axis=0) / (_prior * _fit).sum()
    assert np.allclose(np.interp([0.025, 0.975], _w.cumsum() - _w / 2, _R0[0]), _due, atol=0.002)
assert 0.5 * 80 * 20 / 100 == 8 and np.isclose(0.5 * (80 - 8) * (20 + 8 - 20 / 4) / 100, 8.28)

# %% [markdown]
# **Step 1: the model's curve.** We shall fit $R_0$ and the mean infectious `period` in days, since
# priors for those are easier to judge. They give $\gamma = 1/\text{period}$ and $\beta = R_0 \gamma$.
#
# Write `new_infections(R0, period, N, I0, days)`. Start from `I0` infectious people and `N - I0`
# susceptible, and take Euler steps of **one day** through the SIR equations, as in lesson 5. `days`
# is a list of whole numbers in rising order, which you must not change. For each, return the new
# infections since the one before, or since day 0.
#
# To test it by hand, `new_infections(2, 4, 100, 20, [1, 2])` should give 8 and 8.28.

# %% nbgrader={"grade": false, "grade_id": "new_infections-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `new_infections` here.

# %% nbgrader={"grade": true, "grade_id": "new_infections", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("new_infections")

# %% [markdown]
# **Step 2: the log-likelihood.** Write `log_poisson(counts, expected)`, for two lists or arrays of
# the same length. Each count is Poisson, with its own expected value as the mean. Return one number:
# the logarithm of the probability of all the counts, with no term left out.

# %% nbgrader={"grade": false, "grade_id": "log_poisson-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `log_poisson` here.

# %% nbgrader={"grade": true, "grade_id": "log_poisson", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("log_poisson")

# %% [markdown]
# **Step 3: the log-posterior.** Write `log_posterior(theta, counts, days, N, I0)` with your two
# functions. `theta` is the pair `(R0, period)`. Return $\ln h$, give or take a constant, with these
# priors.
#
# - $R_0$ is flat between 0 and 5.
# - The period is normal, with mean 11 days and standard deviation 2, but is never below 5 days.
#
# Where the prior is 0, return `-np.inf`. SciPy's `stats.norm(mean, sd)` has a `logpdf`, just as our
# `flat` did.

# %% nbgrader={"grade": false, "grade_id": "log_posterior-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `log_posterior` here.

# %% nbgrader={"grade": true, "grade_id": "log_posterior", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("log_posterior")

# %% [markdown]
# **Step 4: the sampler.** $R_0$ is near 2 and the period near 11, so one width will not suit both.
# Write `run_chain(log_h, start, widths, warmup, n, rng)`. `start` and `widths` are lists with an
# entry for each parameter, and `log_h` takes one such point. They may hold integers, and you must
# not change them. Take `warmup` Metropolis steps that are thrown away, and then `n` that are kept.
# The start is not a draw. Return an array of `n` rows, with a column for each parameter. Try it
# without looking back at Part 2.

# %% nbgrader={"grade": false, "grade_id": "run_chain-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `run_chain` here.

# %% nbgrader={"grade": true, "grade_id": "run_chain", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("run_chain")

# %% [markdown]
# **Step 5: the estimate.** Fit Eyam. Start at $R_0 = 2$ and 11 days, with widths of 0.1 and 1, and
# keep 40,000 draws after a warm-up of 1,000. Your sampler wants a function of `theta` alone, so
# first write one that hands Eyam's numbers to `log_posterior`. Any seed will do, and the run may
# take up to a minute. Find the 95% credible interval for $R_0$. Call its ends `R0_low` and `R0_high`.

# %% nbgrader={"grade": false, "grade_id": "eyam_interval-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `R0_low` and `R0_high` here.

# %% nbgrader={"grade": true, "grade_id": "eyam_interval", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("eyam_interval")

# %% [markdown]
# ### 9. Advise a colleague
#
# A colleague writes: "My chain accepts 97% of its proposals, so it has converged. The interval for
# $R_0$ is a bit wide, so I shall run it ten times longer to narrow it. Then we can be sure of the
# model." Reply to each of the three claims, and say what to look at instead.

# %% [markdown] nbgrader={"grade": true, "grade_id": "advise_a_colleague", "locked": false, "points": 2, "schema_version": 3, "solution": true}
# *Write your answer here.*

# %%
exercises.check("advise_a_colleague")
