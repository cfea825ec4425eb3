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
# # 11. How do we fit a model in which chance matters?
#
# In the summer of 1666 plague spread through Eyam, a village in Derbyshire. By the usual account,
# 261 people were alive on 18 June, and 83 were left by 20 October. How fast did it pass between
# them, and how sure can we be? Eyam never had more than a few dozen cases at once, so one early
# death might have changed every later count. A smooth curve has no room for such luck.
#
# **You will be able to** compute the exact likelihood of a random epidemic; estimate it with a
# particle filter when part of the state is hidden; run Metropolis on that estimate; and say what a
# deterministic fit gets wrong about uncertainty.
#
# **Before you start** you need Gillespie's algorithm ([lesson 3](03_gillespie_sir.ipynb)), the
# forward equation ([lesson 4](04_kolmogorov.ipynb)) and Metropolis ([lesson 6](06_mcmc.ipynb)).
#
# | Part | Minutes (an estimate) |
# |---|---|
# | [Part 1. The exact likelihood](#Part-1.-The-exact-likelihood) | 40 |
# | [Part 2. The particle filter](#Part-2.-The-particle-filter) | 25 |
# | [Part 3. Testing the filter](#Part-3.-Testing-the-filter) | 30 |
# | [Part 4. Metropolis with a noisy likelihood](#Part-4.-Metropolis-with-a-noisy-likelihood) | 25 |
# | [Part 5. The chain against the ODE](#Part-5.-The-chain-against-the-ODE) | 30 |
# | [Exercises](#Exercises) | 95 |
#
# Run each cell as you reach it, the folded ones too. Two cells in Part 5 take a little while.

# %%
import numpy as np
from scipy import integrate, stats

import course_lib as cl
from course_lib import notebook as nb

nb.use_style()
practice = nb.practice("11_stochastic_inference")

# %% [markdown]
# ## Part 1. The exact likelihood
#
# ### Two kinds of chance
#
# So far we have fitted differential equations (ODEs). Such a fit treats the outbreak as a fixed
# curve, and blames all the scatter on the counting. That is **observation noise**. But the outbreak
# is itself a matter of luck: who met whom, and who died before passing it on. That is **process
# noise**.

# %% jupyter={"source_hidden": true}
# Question: two kinds of chance
nb.ask(
    """
    Ten cases were expected on Monday. In one village there were ten, and a clerk wrote 15. In
    another, by bad luck, there really were 15. What do you expect of next Monday's count?
    """,
    {
        "It will be raised in both villages": "A slip of the pen infects nobody.",
        "It will be raised in neither, since luck evens out": """
            Nothing pays luck back. The five extra cases are real, and will infect others.
        """,
        "It will be raised in the second village": """
            Five extra cases make more cases. Process noise carries forward in time, and observation
            noise does not.
        """,
    },
    answer="c",
)

# %% [markdown]
# To allow for process noise, we fit lesson 3's Markov chain of infections and removals itself.
# (Metropolis makes a Markov chain too. To keep them apart, we call the epidemic **the chain** and
# Metropolis **the sampler**.) Here are the numbers for Eyam, from Raggett's study of 1982. R means
# *removed*, which here means dead. (Lesson 6's last fit treated Eyam as a fixed curve.)

# %%
eyam = cl.datasets.eyam()
eyam["R"] = 261 - eyam["S"] - eyam["I"]
eyam

# %% [markdown]
# Be wary of this table. A parish register lists the dead, and not who was infectious on a given
# day. By a second-hand account (see the references), Raggett worked back from the deaths, giving
# every illness the same fixed length. We shall treat S and I as exact counts, to learn the method,
# and then ask what that costs.
#
# Our chain has $N = 261$, with time in months. Infections come at the rate $\beta s i/N$, and
# removals at the rate $\gamma i$.
#
# ### One row at a time
#
# Write $\theta = (\beta, \gamma)$ for the parameters, and $y$ for the data. The likelihood
# $p(y \mid \theta)$ is the chance that the chain passes through every row of the table. Each row is
# a whole state, and a Markov chain forgets how it reached its state. So the chances multiply:
#
# $$p(y \mid \theta) = P(\text{row 0 to row 1}) \times P(\text{row 1 to row 2}) \times \dots
# \times P(\text{row 6 to row 7}).$$
#
# Lesson 4's forward equation gives each factor. Put probability 1 on one row's state, let it flow
# for half a month (a month, for the last), and read off how much is on the next. But the chain has
# about 34,000 states. Must we follow them all?
#
# ### The box
#
# Take a small case: from $(s, i) = (8, 2)$ to $(6, 3)$. Only an infection lowers $s$, so there were
# exactly 2 infections. Only a removal lowers $s + i$, which went from 10 to 9, so there was exactly
# 1 removal. Let us lay out the states by the number of infections so far, $a$, and of removals, $b$.

# %% jupyter={"source_hidden": true}
# Figure: the box between two states
ax = nb.axes("infections so far, a", "removals so far, b", size=(6.4, 3.9))
ax.fill_between([-0.3, 2.3], -0.25, 1.25, color="C3", alpha=0.18, label="the box")
for a in range(4):
    for b in range(3):
        inside = a <= 2 and b <= 1
        look = dict(ha="center", va="center", color="black" if inside else "grey")
        ax.text(a, b, f"({8 - a}, {2 + a - b})", weight="bold" if inside else "normal", **look)
a, b = np.indices((3, 2))
arrows = dict(angles="xy", scale_units="xy", scale=1, width=0.006)
ax.quiver(a + 0.22, b, 0.56, 0, color=nb.colour("I"), label="infection", **arrows)
ax.quiver(a, b + 0.14, 0, 0.72, color=nb.colour("R"), label="removal", **arrows)
ax.text(0, -0.17, "start", ha="center", va="center")
ax.text(2.16, 1.16, "end", ha="center", va="center")
ax.set(xlim=(-0.5, 3.4), ylim=(-0.4, 2.3), xticks=range(4), yticks=range(3))
ax.grid(False)
nb.show(ax, alt="Six states form a box from (8, 2) to (6, 3). Arrows leave it, and none comes in.")

# %% [markdown]
# Every arrow points right or up, since an event cannot be undone. A path that leaves the shaded
# **box** has had too many events of one kind, and can never reach $(6, 3)$. So we follow only the
# $3 \times 2 = 6$ states inside, and let whatever flows out be lost.
#
# **Your turn.** In its first half month, Eyam went from $(254, 7)$ to $(235, 14)$. How many
# infections were there, and how many removals?

# %% tags=["your-turn"]
my_infections, my_removals = ..., ...

practice.check("events")

# %% [markdown]
# Let $p_{a,b}$ be the chance of being at the entry $(a, b)$. There $s$ has fallen by $a$, and $i$
# has changed by $a - b$. Call its rate of infection $f_{a,b}$, and its rate of removal $g_{a,b}$.
# Read its forward equation off the arrows:
#
# $$\frac{dp_{a,b}}{dt} = \underbrace{f_{a-1,b}\,p_{a-1,b}}_{\text{in from the left}}
# + \underbrace{g_{a,b-1}\,p_{a,b-1}}_{\text{in from below}}
# - \underbrace{(f_{a,b} + g_{a,b})\,p_{a,b}}_{\text{out}}.$$
#
# `box` hands these equations to SciPy's ODE solver. The three lines that build `change` are the
# three terms above, for all the entries at once. Look at the slices: `[:-1, :]` is every $a$ but the
# last, and `[1:, :]` is every $a$ but the first. So what leaves each $a$ is added to $a + 1$.


# %%
def box(first, last, gap, N, beta, gamma):
    """Return p[a, b] after the time `gap`, on the way from the state `first` = (s, i) to `last`."""
    infections = first[0] - last[0]  # the fall in s
    removals = sum(first) - sum(last)  # the fall in s + i
    a, b = np.indices((infections + 1, removals + 1))  # two tables: each entry's a, and its b
    s, i = first[0] - a, np.maximum(first[1] + a - b, 0)  # no path gets below i = 0
    f, g = beta * s * i / N, gamma * i

    def slope(t, row):  # the solver wants the box as one long row
        p = row.reshape(a.shape)
        change = -(f + g) * p  # out
        change[1:, :] += (f * p)[:-1, :]  # in, from one infection fewer
        change[:, 1:] += (g * p)[:, :-1]  # in, from one removal fewer
        return change.ravel()

    start = np.zeros(a.size)
    start[0] = 1  # all the probability is at a = b = 0
    solution = integrate.solve_ivp(slope, (0, gap), start, rtol=1e-7, atol=1e-12)
    return solution.y[:, -1].reshape(a.shape)


# %% [markdown]
# The chance that we want is in the far corner, where all the events have happened.


# %%
def transition(first, last, gap, N, beta, gamma):
    """Return the chance of going from the state `first` to `last` in the time `gap`."""
    if last[0] > first[0] or sum(last) > sum(first):  # that would undo an event
        return 0.0
    return box(first, last, gap, N, beta, gamma)[-1, -1]


# %% jupyter={"source_hidden": true}
# Prediction: a faster plague
nb.predict(
    r"""
    The widget shows Eyam's first box after 0.5 months, when the next row was counted. If you raise
    $\beta$ from 5 to 10, what happens to the far corner's chance?
    """,
    {
        "It rises, since the corner is easier to reach": """
            Reaching it is not enough. The chain must be there at 0.5 months, and by then most of
            the probability has run out of the box.
        """,
        "It falls, since most paths overshoot": r"""
            It falls over a hundredfold. A small $\beta$ gives too few infections, and a large one too
            many. That is how the data pick out $\beta$.
        """,
        "It stays put, since the data have not changed": """
            The data fix the size of the box. The rates decide how probability flows through it.
        """,
    },
    answer="b",
)


# %% jupyter={"source_hidden": true}
# Widget: probability flows through Eyam's first box
def draw_box(ax, time, beta, gamma):
    p = np.maximum(box((254, 7), (235, 14), time, 261, beta, gamma), 0)
    ax.imshow(p.T, origin="lower", cmap="Blues", vmin=0, vmax=max(p.max(), 0.004), aspect="auto")
    ax.plot(19, 12, "*", color="C1", markersize=14, label="far corner: (235, 14)")
    ax.set(xlabel="infections so far, a", ylabel="removals so far, b", xticks=[0, 5, 10, 15, 19])
    ax.set(title=f"darker is likelier. In the box: {p.sum():.0%}. At the corner: {p[-1, -1]:.6f}")
    ax.grid(False)


nb.explore(
    draw_box,
    alt="A cloud of probability in a box of 20 by 13 entries, at the chosen time and rates.",
    time=nb.slider(0.5, 0.02, 0.5, step=0.02, label="time (months)"),
    beta=nb.slider(5.0, 1.0, 10.0, step=0.5, label="β (per month)"),
    gamma=nb.slider(3.0, 1.0, 6.0, step=0.5, label="γ (per month)"),
)

# %% [markdown]
# Now drag the time back to 0.02, and slowly up again. The probability starts at the bottom left,
# spreads, and leaks out at the top and the right. What is on the star at 0.5 months is the first
# factor of the likelihood. Seven boxes give all seven.

# %%
guess = {"beta": 5, "gamma": 3}  # per month. `**guess` passes both, by name
months, seen = eyam["month"].to_numpy(), eyam[["S", "I"]].to_numpy()

gaps = np.diff(months)
factors = np.array([transition(seen[k], seen[k + 1], gaps[k], 261, **guess) for k in range(7)])
print("factors:", factors.round(4))
print(f"likelihood: {factors.prod():.2e}")

# %% [markdown]
# The first step has a chance of about 1 in 300, and the whole table about $2 \times 10^{-18}$. That
# is no sign of a poor model. Any one exact outcome is unlikely, like any one hand of cards. What
# matters is how the chance changes with $\theta$.
#
# ### The posterior
#
# `cl.ExactPosterior` does the same for any model, and adds priors. Ours are flat from 0 to 20. With
# only two parameters, a grid gives the whole posterior.

# %%
village = cl.catalogue.sir(N=261, I0=7, **guess)
flat = {"beta": stats.uniform(0, 20), "gamma": stats.uniform(0, 20)}
exact = cl.ExactPosterior(village, months, eyam, flat)
print(f"the library's likelihood: {np.exp(exact.log_likelihood(guess)):.2e}")

best = exact.maximum()
grid = exact.grid(beta=np.linspace(3.6, 7.2, 15), gamma=np.linspace(2.2, 4.5, 15))
grid

# %% jupyter={"source_hidden": true}
# Figure: Eyam's posterior, and outbreaks simulated at its maximum
left, right = nb.panels(2)
nb.plot_regions(left, grid["beta"], grid["gamma"], grid.density)
left.plot(best["beta"], best["gamma"], "*", color="C6", markersize=12, label="maximum")
left.set(xlabel="β (per month)", ylabel="γ (per month)", title="the posterior")
times = np.linspace(0, 4, 161)
runs = cl.ensemble(exact.model_at(best), times, runs=30, rng=1)
nb.plot_runs(right, times, runs["I"], color=nb.colour("I"), alpha=0.35)
nb.plot_data(right, months, eyam["I"], label="Eyam")
right.set(xlabel="months since 18 June 1666", ylabel="infectious people", title="at the maximum")
nb.show(left, alt="An oval posterior near β = 5.1, γ = 3.2. Outbreaks simulated there vary widely.")

# %% [markdown]
# The rings on the left hold 50% and 95% of the posterior. Its means and standard deviations are
# $\beta = 5.2 \pm 0.5$ and $\gamma = 3.3 \pm 0.3$ per month, so $R_0 = \beta/\gamma$ was about 1.6.
# (Papers on Eyam often quote $\beta/N$, about 0.02, and write $\alpha$ for our $\gamma$.)
#
# On the right, all 30 outbreaks have the *same* parameters, yet they differ widely. That is process
# noise. A fitted curve would have to explain it by changing $\beta$ and $\gamma$.

# %% jupyter={"source_hidden": true}
# Question: what have we learnt about plague?
nb.ask(
    r"""
    The fit makes a case infectious for $1/\gamma$, about nine days. Suppose that the column I was
    indeed worked back from the deaths, with a fixed length of illness. What do the nine days show?
    """,
    {
        "The length of illness that was assumed": r"""
            Assume an illness twice as long, and I roughly doubles while the deaths stay the same.
            Deaths come at the rate $\gamma i$, so the fitted $\gamma$ halves. The fit hands back
            what was put in. Always ask how a table was made.
        """,
        "The true length, since the likelihood is exact": """
            It is exact for the table. It cannot know that the table was built on an assumption.
        """,
        "Roughly how long plague lasted, to the posterior's 10%": """
            That 10% allows for luck in the outbreak. It leaves out all doubt about the table.
        """,
    },
    answer="a",
)

# %% tags=["claims"]
assert round(262 * 263 / 2, -3) == 34_000 and seen[:, 1].max() < 36 and seen[-1].sum() == 83
assert box((8, 2), (6, 3), 1, 10, 5, 1).shape == (3, 2)
assert box(seen[0], seen[1], 0.5, 261, 5, 3).shape == (20, 13)
_fast = box(seen[0], seen[1], 0.5, 261, 10, 3)
assert 100 < factors[0] / _fast[-1, -1] < 200 and _fast.sum() < 0.1
assert round(1 / factors[0], -2) == 300 and 1.5e-18 < factors.prod() < 2.5e-18
assert np.isclose(exact.log_likelihood(beta=5, gamma=3), np.log(factors).sum())
assert np.allclose([best["beta"], best["gamma"]], [5.116, 3.204], atol=0.005)
assert np.allclose([grid.mean("beta"), grid.mean("gamma")], [5.194, 3.252], atol=0.005)
assert round(grid.sd("beta"), 1) == 0.5 and round(grid.sd("gamma"), 1) == 0.3
assert round(grid.mean("beta") / grid.mean("gamma"), 1) == 1.6
assert round(30.4 / grid.mean("gamma")) == 9 and round(grid.mean("beta") / 261, 2) == 0.02
assert round(grid.sd("gamma") / grid.mean("gamma"), 1) == 0.1

# %% [markdown]
# ## Part 2. The particle filter
#
# ### When the state is hidden
#
# Eyam's table gave us the whole state. Usually we have much less. Imagine a dormitory of 30
# students, with one case of influenza on day 0. On the next four days a nurse counts 3, 6, 10 and 8
# cases. Nobody counts the susceptible, and the nurse makes mistakes. As in lesson 6, we take each
# count to be Poisson with mean $I$.
#
# The true state is now **hidden**, so we do not know where a box starts or ends. We would have to
# add up the chances of every path that the outbreak might have taken. (Papers call this a
# **state-space model**, or a **partially observed Markov process**.)
#
# But we can always simulate. Could we run the chain many times, and see how often it matches the
# data? Eyam's likelihood says that only one run in $5 \times 10^{17}$ would match its table. Nearly
# every run goes astray early, and the rest of it is wasted. The remedy is to take one count at a
# time, and to carry on only from the runs that are doing well. The runs are called **particles**.
#
# ### Five particles, by hand
#
# **Move.** Start five particles with one case each, and simulate each for a day. Say that they end
# with 0, 1, 2, 4 and 8 infectious.
#
# **Weigh.** The nurse counted 3. Ask of each particle: if this were the truth, what would be the
# chance of that count? The answer is its **weight**. For $I = 2$ it is the Poisson probability
# $e^{-2}\,2^3/3! = 0.180$.
#
# | Particle | A | B | C | D | E |
# |---|---|---|---|---|---|
# | infectious, $I$ | 0 | 1 | 2 | 4 | 8 |
# | weight, $w$ | 0 | 0.061 | 0.180 | 0.195 | 0.029 |
# | share of the total weight | 0 | 0.13 | 0.39 | 0.42 | 0.06 |
#
# The particles are five equally good guesses at what happened. So their **mean weight**, 0.093,
# estimates the chance of counting 3 on day 1. Write it down.
#
# **Resample.** Now draw five new particles from the old ones, in proportion to their weights. This
# is Gillespie's "which?" again: share out the interval from 0 to 1, and drop uniform numbers on it.

# %% jupyter={"source_hidden": true}
# Figure: resampling five particles
five = np.array([0, 1, 2, 4, 8])
five_weights = stats.poisson.pmf(3, five)
edges = np.append(0, five_weights.cumsum() / five_weights.sum())
drops = np.array([0.08, 0.33, 0.58, 0.71, 0.88])
parents = np.searchsorted(edges, drops) - 1

ax = nb.axes("the interval from 0 to 1, shared out by weight", "stage", size=(7.2, 4))
paints, spots = ["grey", "C3", "C5", "C2", "C4"], np.linspace(0.06, 0.94, 5)


def draw_particle(x, y, k):
    ax.plot(x, y, "o", color=paints[k], markersize=38, alpha=0.5, markeredgewidth=0)
    ax.text(x, y, f"{'ABCDE'[k]}\nI = {five[k]}", ha="center", va="center", fontsize=9)


for k in range(5):
    middle = (edges[k] + edges[k + 1]) / 2
    draw_particle(spots[k], 2, k)
    draw_particle(drops[k], 0, parents[k])
    if five_weights[k] > 0:
        ax.fill_between(edges[k : k + 2], 0.85, 1.2, color=paints[k], alpha=0.5)
        ax.text(middle, 1.07, "ABCDE"[k], ha="center", va="center")
        ax.plot([spots[k], middle], [1.73, 1.2], color=paints[k], linewidth=1)
    ax.annotate("", (drops[k], 0.28), (drops[k], 0.9), arrowprops=dict(arrowstyle="->"))
ax.plot(drops, [0.91] * 5, "v", color="black", label="five uniform numbers")
ax.set(xlim=(-0.02, 1.02), ylim=(-0.35, 2.35))
ax.set_yticks([0, 1, 2], ["resampled", "weighed", "moved"])
ax.grid(False)
nb.show(ax, alt="Particles A to E share a bar by weight. Five uniform numbers pick B, C, D, D, D.")

# %% [markdown]
# D has a wide share, and is copied three times. A has none, so it is gone. E is unlucky, and goes
# too. A copy takes its parent's whole state, the hidden $S$ as well as $I$.

# %% jupyter={"source_hidden": true}
# Question: three copies of one particle
nb.ask(
    "We now move the five new particles on to day 2. What do the three copies of D do?",
    {
        "They stay alike, since they have the same state and rates": """
            That would be so in an ODE. In the chain, each copy draws its own random numbers.
        """,
        "They go their own ways, each with its own luck": """
            Resampling narrows the crowd, and moving spreads it out again. So our effort goes on
            trying three futures for a likely past.
        """,
        "They are steered towards the count of day 2": """
            A particle moves blindly, by the model alone. The data come in only through the weights.
        """,
    },
    answer="b",
)

# %% [markdown]
# The new particles stand for the state *given the first count*. So on day 2 their mean weight
# estimates the chance of the second count, given the first. And the chance of two things is the
# chance of the first, times that of the second given the first. For the counts $y_1$ and $y_2$,
#
# $$p(y_1, y_2) = p(y_1)\; p(y_2 \mid y_1).$$
#
# So it goes on, day after day. **The product of the mean weights estimates the likelihood.** We
# write it $\hat p$.
#
# **Your turn.** On day 2 the nurse counts 6. The five particles have moved on to 0, 3, 5, 7 and 12
# infectious, so their weights are 0, 0.050, 0.146, 0.149 and 0.025. What is $\hat p$ for the first
# two counts together? Give four decimals, or an expression.

# %% tags=["your-turn"]
my_estimate = ...

practice.check("two_days")

# %% [markdown]
# ### The filter, written out
#
# Moving a particle is lesson 3's algorithm, stopped after one day. An event that would come after
# midnight is dropped. That does no harm: the wait has no memory, so tomorrow can draw a fresh one.


# %%
def move(s, i, N, beta, gamma, rng):
    """Return the state of one particle a day later."""
    t = 0.0
    while i > 0:
        infection, recovery = beta * s * i / N, gamma * i
        t += rng.exponential(1 / (infection + recovery))
        if t > 1:
            break
        if rng.random() < infection / (infection + recovery):
            s, i = s - 1, i + 1
        else:
            i -= 1
    return s, i


# %% [markdown]
# Move, weigh and resample, once for each count: this is the **bootstrap particle filter**, a kind
# of **sequential Monte Carlo**. The function `weigh(y, i)` gives the chance of the count `y` for
# each number in the array `i`.


# %%
def particle_filter(counts, weigh, n, rng, N, beta, gamma):
    """Return an estimate of the likelihood of daily counts, from n particles."""
    particles = [(N - 1, 1)] * n
    estimate = 1.0
    for y in counts:
        moved = np.array([move(s, i, N, beta, gamma, rng) for s, i in particles])
        weights = weigh(y, moved[:, 1])  # column 1 holds each particle's i
        estimate *= weights.mean()
        if estimate == 0:  # no particle can explain y
            break
        chosen = rng.choice(n, size=n, p=weights / weights.sum())  # n row numbers, with repeats
        particles = moved[chosen].tolist()
    return estimate


# %%
dormitory = {"N": 30, "beta": 1.5, "gamma": 0.5}  # per day
counted = [3, 6, 10, 8]
n, seed = 8, 1

estimate = particle_filter(counted, stats.poisson.pmf, n, np.random.default_rng(seed), **dormitory)
print(f"estimate of the likelihood: {estimate:.3g}")

# %% [markdown]
# Now watch that number being made. Press **Step**. After each move, find the day's count in the
# table, and guess which particles will get the large weights. After each weighing, guess which will
# vanish.


# %% jupyter={"source_hidden": true}
# Player: move, weigh, resample
def replay(counts, n, seed):
    """Return each day's (I before, I after, weights, copies), as particle_filter makes them."""
    rng, particles, record = np.random.default_rng(seed), [(dormitory["N"] - 1, 1)] * n, []
    for y in counts:
        moved = np.array([move(s, i, rng=rng, **dormitory) for s, i in particles])
        w = stats.poisson.pmf(y, moved[:, 1])
        chosen = rng.choice(n, size=n, p=w / w.sum()) if w.any() else np.array([], dtype=int)
        record.append((np.array(particles)[:, 1], moved[:, 1], w, np.bincount(chosen, minlength=n)))
        if not w.any():
            break
        particles = moved[chosen].tolist()
    return record


def draw_moves(ax, day, before, after, **look):
    breaks = np.full(len(before), np.nan)
    x, y = np.tile([day - 1, day, np.nan], len(before)), np.c_[before, after, breaks].ravel()
    ax.plot(x, y, **{"color": nb.colour("I"), "linewidth": 1.2} | look)


record = replay(counted, n, seed)


def draw_filter_step(axes, step):
    day, stage = step
    before, after, w, copies = record[day - 1]
    means, y, places = [past[2].mean() for past in record], counted[day - 1], np.arange(1, n + 1)
    top, bottom = axes
    top.get_gridspec().set_height_ratios([3, 2])
    for k, past in enumerate(record[: day - 1]):
        draw_moves(top, k + 1, *past[:2], alpha=0.25)
    kept = copies > 0 if stage == "resample" else np.full(n, True)
    draw_moves(top, day, before[kept], after[kept], marker=".", label="particles")
    draw_moves(top, day, before[~kept], after[~kept], color="grey", linestyle=":", label="dropped")
    known = day - (stage == "move")
    nb.plot_data(top, range(1, known + 1), counted[:known], label="count")
    highest = max(*counted, *(past[1].max() for past in record), 1)
    top.set(xlabel="time (days)", xlim=(-0.1, len(counted) + 0.2), xticks=range(len(counted) + 1))
    top.locator_params(axis="y", integer=True)
    top.set(ylabel="infectious, I", ylim=(-0.05 * highest, 1.08 * highest))

    tallest = max(*(past[2].max() for past in record), 0.01)
    heights = 0 * w if stage == "move" else w
    paints = np.where(kept, "C5", "lightgrey")
    bottom.vlines(places, 0, heights, colors=paints, linewidth=min(18, 150 / n))
    for k in range(n if n <= 12 else 0):
        label = f"I = {after[k]}" + (f"\n× {copies[k]}" if stage == "resample" else "")
        bottom.text(k + 1, heights[k] + 0.04 * tallest, label, ha="center", fontsize=9)
    bottom.set(xlabel="particle", xlim=(0.4, n + 0.6), ylabel="weight", ylim=(0, 1.6 * tallest))

    numbers = {"day": day, "its count": y}
    for k in range(min(len(record), 8)):
        numbers[f"mean weight, day {k + 1}"] = f"{means[k]:.3g}" if k < known else None
    numbers["their product, p̂"] = f"{np.prod(means[:known]):.3g}" if known else None
    if stage == "move":
        return f"Move. Each particle runs on to day {day}, without looking at the data.", numbers
    if stage == "weigh":
        said = f"Weigh. The count is {y}, and the mean weight is {w.mean():.3g}."
        return f"{said} Multiply the estimate by that.", numbers
    if not w.any():
        return "Every weight is 0, so there is nothing to resample. The estimate is 0.", numbers
    return f"Resample. × gives each one's copies. Dropped: {np.sum(~kept)} of {n}.", numbers


nb.play(
    draw_filter_step,
    [(k + 1, stage) for k in range(len(record)) for stage in ("move", "weigh", "resample")],
    alt="Particles fan out each day. Below, bars show their weights and how often each is copied.",
    panels=(2, 1),
    size=(5.6, 5),
)

# %% [markdown]
# No particle knew the data, yet the crowd follows them. It works like natural selection: moving
# makes variety, the weights are the fitness, and resampling breeds from the fit.
#
# Change `seed`, and run those two cells again. Then try `n = 100`. The estimate changes every time.
# Can we trust such a number?

# %% tags=["claims"]
assert round(1 / factors.prod(), -17) in (5e17, 6e17)
assert five_weights.round(3).tolist() == [0, 0.061, 0.180, 0.195, 0.029]
assert np.diff(edges).round(2).tolist() == [0, 0.13, 0.39, 0.42, 0.06]
assert round(five_weights.mean(), 3) == 0.093 and parents.tolist() == [1, 2, 3, 3, 3]
assert stats.poisson.pmf(6, [0, 3, 5, 7, 12]).round(3).tolist() == [0, 0.05, 0.146, 0.149, 0.025]
# The player shows the very numbers that made the estimate.
assert len(record) == 4 and np.isclose(np.prod([_d[2].mean() for _d in record]) / estimate, 1)

# %% [markdown]
# ## Part 3. Testing the filter
#
# ### Two routes to one likelihood
#
# Test it on a case small enough to do exactly. A household of six has one case on day 0, exactly 2
# on day 1, and exactly 3 on day 2. The number susceptible is hidden. So we try every value that it
# could have had on the two days, and add up the chances with Part 1's `transition`.

# %%
home = {"N": 6, "beta": 2, "gamma": 0.5}  # per day

likelihood = 0.0
for s1 in range(home["N"]):  # the hidden S on day 1
    for s2 in range(home["N"]):  # and on day 2
        first_day = transition((home["N"] - 1, 1), (s1, 2), 1, **home)
        second_day = transition((s1, 2), (s2, 3), 1, **home)
        likelihood += first_day * second_day
print(f"exact likelihood: {likelihood:.4f}")

# %% [markdown]
# These counts have no error, so a particle's weight is 1 if it matches the count, and 0 if not. We
# shall run the filter 2,000 times, with a mere ten particles each time.

# %% jupyter={"source_hidden": true}
# Prediction: the mean of many poor estimates
nb.predict(
    "With ten particles, often none matches, and the estimate is 0. The mean of all 2,000 will be",
    {
        "too low, because of the zeros": """
            The zeros are real, but so are the lucky runs in which several particles match. The two
            cancel exactly.
        """,
        "too high, because resampling keeps the best": """
            Each mean weight is written down before resampling, with the failures counted in it.
        """,
        "right, because the errors cancel": """
            It would be right even with one particle. Fewer particles give more scatter, but the
            same mean.
        """,
    },
    answer="c",
)


# %%
def matches(y, i):
    return 1.0 * (i == y)  # True counts as 1


rng = np.random.default_rng(1)
estimates = np.array([particle_filter([2, 3], matches, 10, rng, **home) for _ in range(2000)])
print("mean estimate:", cl.Estimate(estimates), "(± its standard error)")

# %% jupyter={"source_hidden": true}
# Figure: 2,000 estimates of one likelihood
left, right = nb.panels(2, sharey=True)
count = np.arange(1, len(estimates) + 1)
left.plot(count[:200], estimates[:200], ".", color="grey", label="one estimate")
left.set(xlabel="run of the filter", ylabel="likelihood", title="the first runs, one by one")
right.plot(count, estimates.cumsum() / count, label="mean so far")
right.set(xlabel="runs of the filter", title="their mean")
for ax in (left, right):
    nb.plot_exact(ax, ax.get_xlim(), [likelihood] * 2, linewidth=1)
nb.show(left, alt="Single estimates, and their running mean, beside the exact likelihood.")

# %% [markdown]
# One estimate is poor: some are 0, and some are over three times too large. Yet the filter is
# **unbiased**. For any number of particles, the mean of its estimates is the likelihood:
#
# $$E[\hat p] = p(y \mid \theta).$$
#
# With one particle you can see why. The estimate is 1 if that one run matches both counts, and 0
# otherwise. So its mean is the chance of matching both, which is the likelihood. With more
# particles the proof is longer, but the result stands.

# %% jupyter={"source_hidden": true}
# Question: is the logarithm unbiased too?
nb.ask(
    r"""
    A likelihood is 0.4, and a filter returns 0.1 or 0.7, equally often. Is $\ln \hat p$ right on
    average too?
    """,
    {
        "Yes, since it is the logarithm of an unbiased estimate": r"""
            Try it. The mean of $\ln 0.1$ and $\ln 0.7$ is $-1.33$, but $\ln 0.4 = -0.92$.
        """,
        "No, it is too low": r"""
            Its mean is $-1.33$, and $\ln 0.4 = -0.92$. The logarithm punishes a low estimate more
            than it rewards a high one. So average estimates, and never their logarithms.
        """,
        "No, it is too high": r"""
            The logarithm stretches the low values: 0.1 is a quarter of the truth, and 0.7 is not
            even double. The mean is $-1.33$, below $\ln 0.4 = -0.92$.
        """,
    },
    answer="b",
)

# %% [markdown]
# ### How many particles?
#
# `cl.ParticlePosterior` is the same filter, compiled, for any model. It works with logarithms, so
# that long products do not round to 0. Let us give it a real outbreak: the boarding school of
# lessons 3 and 6, where only the boys in bed were counted. We take each count to be Poisson with
# mean $I$, and ask 60 times for the log-likelihood at the model's own $\beta = 1.8$ and
# $\gamma = 0.48$. The priors play no part until we fit, in Part 5.

# %%
data = cl.datasets.boarding_school()
days, in_bed = data["day"], data["in_bed"]
school = cl.catalogue.sir(N=763, I0=1, beta=1.8, gamma=0.48)
priors = {"beta": stats.norm(2, 1), "gamma": stats.norm(0.4, 0.5)}  # negative rates are refused

repeats = {}
for size in [25, 100, 400]:
    posterior = cl.ParticlePosterior(school, days, in_bed, "I", priors, particles=size, rng=1)
    repeats[size] = np.array([posterior.log_likelihood() for _ in range(60)])

# %% jupyter={"source_hidden": true}
# Figure: the noise of the log-likelihood
ax, names = nb.axes("particles", "estimate of the log-likelihood", size=(6.4, 3.6)), []
for k, (size, logs) in enumerate(repeats.items()):
    across = k + np.linspace(-0.2, 0.2, len(logs))
    ax.plot(across, logs, ".", color="C0", label="one run of the filter")
    failed = np.sum(np.isinf(logs))
    names.append(f"{size}\n" + (f"{failed} runs gave 0" if failed else f"sd {logs.std():.1f}"))
ax.set_xticks(range(len(names)), names)
nb.show(ax, alt="The estimates scatter widely with 25 particles, and form a tight band with 400.")

# %% [markdown]
# More particles give less scatter. The *variance* of $\ln \hat p$ falls roughly as $1/n$, so four
# times the particles halve its standard deviation (sd). But they also take four times as long. A
# common rule for fitting is to **make that standard deviation about 1**, near the best parameters.
# Here 100 particles will do.
#
# ### When the filter fails
#
# If one particle has nearly all the weight, the others might as well not be there. The **effective
# number of particles**, $(\sum w)^2 / \sum w^2$, measures this. For the weights 1, 1, 1, 1 it is
# $16/4 = 4$. For 1, 0, 0, 0 it is 1. The widget's right panel shows it for each day, as a
# percentage of all the particles. The left shows where they landed, before they were weighed.

# %% jupyter={"source_hidden": true}
# Prediction: a filter with the wrong rate
nb.predict(
    r"Lower $\beta$ from 1.8 to 1.0, which is too slow for the school. What will the particles do?",
    {
        "Fall behind the rising counts": """
            Resampling can only choose among the particles that it has. On days 4 to 6 a handful of
            the fastest take all the weight. The estimate is then very low, and very noisy too:
            change the seed and see.
        """,
        "Follow the counts as before, thanks to resampling": """
            Resampling copies the best particle, but cannot push it. Even the best falls far short
            of the count on day 5.
        """,
        r"Correct $\beta$ as they go": r"""
            Every particle has the $\beta$ that you gave it. The filter scores one choice of
            parameters, and does not fit them.
        """,
    },
    answer="a",
)


# %% jupyter={"source_hidden": true}
# Widget: the filter at the school
def draw_filter(axes, beta, gamma, n, seed):
    posterior = cl.ParticlePosterior(school, days, in_bed, "I", priors, particles=n)
    result = posterior.filter({"beta": beta, "gamma": gamma}, rng=seed)
    left, right = axes
    landed = result.predicted["I"][:: max(n // 100, 1)]  # draw at most 100 particles
    dots = dict(color=nb.colour("I"), alpha=0.3, label="particles")
    left.plot(np.tile(days, len(landed)), landed.ravel(), "_", **dots)
    nb.plot_data(left, days, in_bed, label="boys in bed")
    left.set(xlabel="time (days)", xlim=(0, 15), xticks=range(0, 15, 2), ylabel="boys")
    left.set(ylim=(0, 400 if np.nanmax(landed) < 400 else 620))
    left.set(title=f"log-likelihood {result.log_likelihood:.1f}")
    right.plot(days, 100 * result.effective / n, "o-")
    right.set(xlabel="time (days)", xlim=(0, 15), xticks=range(0, 15, 2))
    right.set(ylabel="effective particles (% of n)", ylim=(0, 100))


nb.explore(
    draw_filter,
    alt="Each day's particles beside the school's count, and the share of them that are effective.",
    panels=2,
    beta=nb.slider(1.8, 0.8, 3.0, step=0.1, label="β (per day)"),
    gamma=nb.slider(0.48, 0.2, 0.8, step=0.02, label="γ (per day)"),
    n=nb.choice([25, 100, 400, 1600], value=100, label="particles n"),
    seed=nb.slider(1, 1, 20, label="seed"),
)

# %% [markdown]
# Compare the panels, and try $\gamma$ too. On days when the count lies outside the band of
# particles, few are effective. The estimate then rests on those few, so it is noisy.
#
# A filter can fail even with the right parameters. Go back to the dormitory, and suppose that the
# outbreak starts slowly. The nurse finds nobody for two days, and then 4 cases.

# %%
slow_start = [0, 0, 4]

rng = np.random.default_rng(1)
for size in [20, 100, 1000]:
    tries = [
        particle_filter(slow_start, stats.poisson.pmf, size, rng, **dormitory) for _ in range(50)
    ]
    print(f"{size} particles: {tries.count(0)} of 50 estimates are 0")

# %% jupyter={"source_hidden": true}
# Figure: a filter that loses the outbreak
lost = replay(slow_start, 20, seed=1)
ax = nb.axes("time (days)", "infectious, I", xticks=range(len(slow_start) + 1))
for day, (before, after, _, copies) in enumerate(lost, start=1):
    kept = (copies > 0) | (after == 0)
    draw_moves(ax, day, before[~kept], after[~kept], color="grey", linestyle=":", label="dropped")
    draw_moves(ax, day, before[kept], after[kept], marker=".", label="particles")
    ax.text(day, -1.5, f"{np.sum(after == 0)} of 20\nat I = 0", ha="center")
nb.plot_data(ax, range(1, len(slow_start) + 1), slow_start, label="count")
ax.set(xlim=(-0.1, len(slow_start) + 0.5), ylim=(-1.7, None))
nb.show(ax, alt="Counts of 0 favour particles with no cases, until no other kind is left.")

# %% [markdown]
# Follow the weights. For a count of 0, a particle whose outbreak has died out has the weight 1. One
# with a single case has $e^{-1} = 0.37$, and one with three has 0.05. So resampling fills the crowd
# with dead outbreaks. It cannot see what is coming. On day 3 the count is 4, no particle has a case
# left, and every weight is 0.
#
# Losing the particles that will be needed is called **particle depletion**. The data are perfectly
# possible, and the filter is still unbiased: its many zeros are made up for by a few estimates that
# are far too high. The plain cure is more particles. So always measure the noise on your own data.

# %% tags=["claims"]
assert abs(estimates.mean() - likelihood) < 4 * cl.Estimate(estimates).error
assert np.mean(estimates == 0) > 0.1 and estimates[:200].max() > 3 * likelihood
_rng = np.random.default_rng(2)
_single = cl.Estimate([particle_filter([2, 3], matches, 1, _rng, **home) for _ in range(4000)])
assert abs(_single.mean - likelihood) < 4 * _single.error
assert round(np.log([0.1, 0.7]).mean(), 2) == -1.33 and round(np.log(0.4), 2) == -0.92
assert repeats[25].std() > 1 > repeats[400].std() and 0.5 < repeats[100].std() < 1.6
assert 1.3 < repeats[100].std() / repeats[400].std() < 3.3
_hundred = cl.ParticlePosterior(school, days, in_bed, "I", priors, particles=100)
_slow = [_hundred.filter({"beta": 1.0}, rng=_k) for _k in range(1, 21)]
assert np.all(np.median([_run.effective[3:6] for _run in _slow], axis=0) < 6)
assert np.median([_run.predicted["I"][:, 4].max() for _run in _slow]) < 0.75 * in_bed[4]
assert np.std([_run.log_likelihood for _run in _slow]) > 5
_outside = [
    _run.effective[(in_bed > _run.predicted["I"].max(0)) | (in_bed < _run.predicted["I"].min(0))]
    for _run in _slow
]
assert np.median(np.concatenate(_outside)) < 10
assert stats.poisson.pmf(0, [0, 1, 3]).round(2).tolist() == [1, 0.37, 0.05]
assert len(lost) == 3 and lost[0][1].any() and not lost[-1][1].any() and tries.count(0) <= 2
_few = [particle_filter(slow_start, stats.poisson.pmf, 20, _rng, **dormitory) for _ in range(100)]
assert _few.count(0) > 25 and max(_few) > 3 * np.mean(tries)

# %% [markdown]
# ## Part 4. Metropolis with a noisy likelihood
#
# The filter scores one choice of parameters. To fit them, we put its estimate $\hat p$ into
# Metropolis, in place of the likelihood. This is **particle MCMC** (in papers, also *particle
# marginal Metropolis–Hastings*, a *pseudo-marginal* method). What does the noise do to the
# posterior? Let us find out in the smallest case that there is.
#
# ### A world with two values
#
# Suppose that $\theta$ is either A or B, with equal priors. The likelihood of A is 0.2, and that of
# B is 0.4. So the posterior gives B the probability $0.4/0.6 = 2/3$, and a correct sampler must
# spend two thirds of its time there.
#
# Our filter always gets A right. For B it tosses a coin, and returns an unlucky 0.1 or a lucky 0.7.
# Its `error` is always 0.3, one way or the other, so it is never right, but it is unbiased.
#
# At each step the sampler proposes the other value, and runs the filter there. It accepts with the
# chance (new estimate) / (stored estimate), and always if that ratio is above 1. We must make one
# choice: to `keep` the estimate that we arrived with, or to make a fresh one at each step.


# %%
def two_values(steps, error, keep, rng):
    """Return a walk between "A" and "B". The estimate at B is 0.4, give or take `error`."""

    def estimate_at(theta):
        if theta == "A":
            return 0.2
        return 0.4 + error if rng.random() < 0.5 else 0.4 - error

    theta, stored, walk = "A", 0.2, []
    for _ in range(steps):
        if not keep:
            stored = estimate_at(theta)  # forget the old estimate, and make a fresh one
        proposal = "B" if theta == "A" else "A"
        new = estimate_at(proposal)
        if rng.random() * stored < new:  # that is, U < new / stored
            theta, stored = proposal, new
        walk.append(theta)
    return np.array(walk)


# %% jupyter={"source_hidden": true}
# Prediction: keep the estimate, or make a fresh one?
nb.predict(
    """
    One sampler keeps its stored estimate, however lucky. Another estimates its current point afresh
    at each step. The widget starts with no error, where they agree. With an error of 0.3, which
    will spend two thirds of its time at B?
    """,
    {
        "The fresh one, since its errors average out": """
            It seems fairer, but it spends only 54% of its time at B. Each unlucky estimate throws
            it out at once, and the lucky ones do not last long enough to make up for that.
        """,
        "Both, since the filter is unbiased": """
            Being unbiased is not enough. The fresh sampler spends only 54% of its time at B.
        """,
        "The keeping one, since its faults cancel": """
            It does so however large the error, and the table below shows why. The fresh sampler
            spends only 54% of its time at B.
        """,
        "Neither, since every estimate at B is wrong": """
            Every estimate is wrong, and yet the sampler that keeps them is exactly right.
        """,
    },
    answer="c",
)


# %% jupyter={"source_hidden": true}
# Widget: two samplers in the world with two values
def draw_two_values(ax, error, seed):
    steps, shares = np.arange(1, 20_001), []
    for keep, label in [(True, "keeps its estimate"), (False, "estimates afresh")]:
        at_b = two_values(len(steps), error, keep, np.random.default_rng([seed, keep])) == "B"
        ax.plot(steps[19::20], (at_b.cumsum() / steps)[19::20], label=label)
        shares.append(at_b.mean())
    nb.plot_exact(ax, [0, len(steps)], [2 / 3, 2 / 3], linewidth=1, label="posterior: 2/3")
    ax.set(xlabel="step", ylabel="share of the time at B", xlim=(0, len(steps)), ylim=(0.4, 0.75))
    said = f"B's estimate is {0.4 - error:.2f} or {0.4 + error:.2f}"
    ax.set(title=f"{said}.  Keeps: {shares[0]:.2f}.  Afresh: {shares[1]:.2f}")


nb.explore(
    draw_two_values,
    alt="Each sampler's running share of time at B, beside the posterior's two thirds.",
    error=nb.slider(0.0, 0.0, 0.38, step=0.02, label="error at B"),
    seed=nb.slider(1, 1, 20, label="seed"),
)

# %% [markdown]
# ### Counting the traffic
#
# To explain what you saw, take the sampler that carries its stored estimate about with it. It really
# has *three* states: A, unlucky B and lucky B. Here are its chances of moving between them.
#
# | Move | The filter must return | Then accept with the chance | Chance of the move |
# |---|---|---|---|
# | A to unlucky B | 0.1, half the time | 0.1 / 0.2 | 1/4 |
# | A to lucky B | 0.7, half the time | 1 | 1/2 |
# | unlucky B to A | 0.2, always | 1 | 1 |
# | lucky B to A | 0.2, always | 0.2 / 0.7 | 2/7 |
#
# As in lesson 6, a crowd of walkers has settled when the traffic between each pair of states is the
# same both ways. Take 60 walkers. Put 20 at A, 5 at unlucky B and 35 at lucky B, and count the
# traffic in one step.

# %% jupyter={"source_hidden": true}
# Figure: the traffic between the three states
ax = nb.axes("the sampler's state", "walkers", size=(7.6, 3.9), xlim=(-0.4, 2.4), ylim=(0, 40))
ax.bar([1], [20], width=0.3, color="C3", label="θ is A: 20 walkers")
ax.bar([0, 2], [5, 35], width=0.3, color="C5", label="θ is B: 40 walkers")
for x, walkers in enumerate([5, 20, 35]):
    ax.text(x, walkers + 1, walkers, ha="center", weight="bold")
for start, end, y, text in [
    (0.82, 0.18, 11, "20 × 1/4 = 5"),
    (0.18, 0.82, 3, "5 × 1 = 5"),
    (1.18, 1.82, 11, "20 × 1/2 = 10"),
    (1.82, 1.18, 3, "35 × 2/7 = 10"),
]:
    ax.annotate("", (end, y), (start, y), arrowprops=dict(arrowstyle="-|>", color="black"))
    ax.text((start + end) / 2, y + 1.2, text, ha="center")
ax.set_xticks(range(3), ["unlucky B\nholds 0.1", "A\nholds 0.2", "lucky B\nholds 0.7"])
ax.grid(False)
nb.show(ax, alt="Five walkers go each way between A and unlucky B, and ten between A and lucky B.")

# %% [markdown]
# Each pair of arrows balances, so the crowd stays as it is. And 40 of the 60 are at B: exactly two
# thirds. The sampler stays too long with a lucky estimate and too briefly with an unlucky one, and
# the two faults cancel.
#
# Where did 20, 5 and 35 come from? Each is in proportion to **the chance of that estimate, times the
# estimate**:
#
# $$\underbrace{1 \times 0.2}_{\text{A: } 0.20} \qquad
# \underbrace{\tfrac12 \times 0.1}_{\text{unlucky B: } 0.05} \qquad
# \underbrace{\tfrac12 \times 0.7}_{\text{lucky B: } 0.35}$$
#
# Now add B's two terms. The sum $\tfrac12 \times 0.1 + \tfrac12 \times 0.7$ is just how one works
# out the *mean* of B's estimate. The filter is unbiased, so that mean is the true likelihood, 0.4.
#
# **Your turn.** Another unbiased filter returns 0.3 for B four times in five, and a lucky 0.8
# otherwise. A is as before. What share of *all* its time does the sampler spend at lucky B? Give
# three decimals, or an expression.

# %% tags=["your-turn"]
share_lucky = ...

practice.check("lucky_share")

# %% [markdown]
# Nothing here needed there to be only two values, or two estimates. The sampler visits each pair
# $(\theta, \hat p)$ in proportion to the prior, times the chance of $\hat p$, times $\hat p$. Add
# over all the values of $\hat p$, and the time spent at $\theta$ is in proportion to
#
# $$\text{prior} \times E[\hat p] = \text{prior} \times \text{likelihood}.$$
#
# That is the **exact** posterior, for any number of particles. But the argument needs the sampler to
# linger on its lucky estimates. One that estimates afresh throws them away. Hence the one rule:
#
# > **Keep the estimate of the current point until a proposal is accepted.** Never compute it again.
#
# ### Particle MCMC, written out
#
# This is lesson 6's Metropolis. Notice that it runs the filter just once in each step.


# %%
def particle_mcmc(log_estimate, start, width, steps, rng):
    """`log_estimate(theta)` is the log of the prior times a fresh estimate of the likelihood."""
    theta, current, walk = start, log_estimate(start), []
    for _ in range(steps):
        proposal = rng.normal(theta, width)
        new = log_estimate(proposal)  # -inf if the estimate is 0
        if new > -np.inf and np.log(rng.random()) < new - current:
            theta, current = proposal, new  # the estimate is stored with its point
        walk.append(theta)
    return np.array(walk)


# %% [markdown]
# Test it where Part 1 gives us the answer: $\beta$ alone, from Eyam's first month, with
# $\gamma = 3$. A particle must match both S and I exactly, which is rare. So even with 500
# particles, many of the estimates are 0.

# %%
early = eyam[:3]  # the first three rows
prior = {"beta": flat["beta"]}
truth = cl.ExactPosterior(village, early["month"], early, prior).grid(beta=np.linspace(1, 20, 96))
noisy = cl.ParticlePosterior(
    village, early["month"], early, ["S", "I"], prior, noise="exact", particles=500, rng=1
)

walk = particle_mcmc(noisy.log_density, 5.0, 1.5, steps=2500, rng=np.random.default_rng(2))
walk = walk[len(walk) // 10 :]  # drop a warm-up
print(f"mean of beta: {walk.mean():.2f} ± {cl.monte_carlo_error(walk):.2f} (Monte Carlo error)")
print(f"exact mean:   {truth.mean('beta'):.2f}")

# %% jupyter={"source_hidden": true}
# Figure: particle MCMC against the exact posterior
left, right = nb.panels(2)
left.plot(walk[:600], linewidth=1)
left.set(xlabel="step", ylabel="β (per month)", title="the start of the walk")
right.hist(walk, np.linspace(1, 20, 39), density=True, color="C5", label="particle MCMC")
nb.plot_exact(right, truth["beta"], truth.density, label="exact posterior")
right.set(xlabel="β (per month)", ylabel="density", xlim=(1, 2 * truth.mean("beta")))
right.set(title=f"{len(walk):,} steps, worth {cl.effective_size(walk):.0f} independent draws")
nb.show(left, alt="The trace jumps between flat stretches. Its histogram follows the exact curve.")

# %% [markdown]
# The histogram follows the exact curve, as closely as so few independent draws allow. The price of
# the noise is on the left. The long flat stretches are our lucky B: after a high estimate few
# proposals can compete, and the sampler **sticks**.

# %% jupyter={"source_hidden": true}
# Question: what would more particles change?
nb.ask(
    "You run it again with 5,000 particles, for the same number of steps. What changes?",
    {
        "The posterior is narrower, since the filter is less noisy": """
            The posterior is the black curve, whatever the number of particles. Its width comes from
            the data and the model.
        """,
        "The sampler sticks less, so its draws are worth more": """
            Noise costs time, not correctness. Each step now costs up to ten times as much, though.
            The rule of a standard deviation near 1 balances the two costs.
        """,
        "The mean shifts, since there is less bias": """
            There was no bias to remove. The mean moves only by its Monte Carlo error.
        """,
    },
    answer="b",
)

# %% tags=["claims"]
_P = np.array([[1 / 4, 1 / 4, 1 / 2], [1, 0, 0], [2 / 7, 0, 5 / 7]])  # A, unlucky B, lucky B
assert np.allclose(np.array([20, 5, 35]) @ _P, [20, 5, 35])
_afresh = (3 / 4) / (3 / 4 + (1 + 2 / 7) / 2)
assert round(_afresh, 2) == 0.54
for _error, _keep, _due in [(0.3, True, 2 / 3), (0.38, True, 2 / 3), (0.3, False, _afresh)]:
    _at_b = 1.0 * (two_values(30_000, _error, _keep, np.random.default_rng(1)) == "B")
    assert abs(_at_b.mean() - _due) < 4.5 * cl.monte_carlo_error(_at_b)
assert abs(walk.mean() - truth.mean("beta")) < 6 * cl.monte_carlo_error(walk)  # sticking hides some
assert abs(walk.std() / truth.sd("beta") - 1) < 0.3 and np.mean(np.diff(walk) == 0) > 0.7
_again = cl.ParticlePosterior(village, months[:3], early, ["S", "I"], prior, "exact", rng=3)
_ratios = np.exp([_again.log_likelihood() for _ in range(300)]) / factors[:2].prod()
assert np.mean(_ratios == 0) > 0.2 and abs(_ratios.mean() - 1) < 4.5 * cl.Estimate(_ratios).error

# %% [markdown]
# ## Part 5. The chain against the ODE
#
# ### Three fits to the school
#
# Particle MCMC is slow. Is it worth the wait? Let us fit the school with the same data, priors and
# Poisson noise, in three ways.
#
# 1. **The ODE, from one case**, as in lesson 6.
# 2. **The ODE, with $I_0$ fitted**. Luck among the first few cases makes a wave early or late. A
#    larger or smaller number of cases on day 0, $I_0$, can imitate that, so this is the fairer
#    rival. Its prior has the median 1, and allows from about 0.02 to 50.
#    ([Lesson 10](10_covid_first_wave.ipynb) fits COVID-19 in this way.)
# 3. **The chain**, from one case.

# %%
free_start = {"I": stats.lognorm(2)}  # the prior of I on day 0
one_case = cl.Posterior(school, days, in_bed, "I", priors)
any_start = cl.Posterior(school, days, in_bed, "I", priors | free_start)  # | joins dictionaries

fits = {
    "ODE, one case": cl.metropolis(one_case, draws=4000, rng=1),
    "ODE, I₀ fitted": cl.metropolis(any_start, draws=4000, rng=1),
}

# %% jupyter={"source_hidden": true}
# Prediction: which fit is the least sure?
nb.predict(
    r"Which of the three will give the widest posterior for $\beta$?",
    {
        "The ODE with I₀ fitted, since it has the most parameters": """
            Freeing I₀ does widen it. But the chain has a whole hidden path to be unsure about.
        """,
        "The chain, since it allows for luck": r"""
            A steep rise may be a high $\beta$, or a lower one with a run of luck. The chain allows
            for both, so the same data rule out less.
        """,
        "None of them, since all have the same data": """
            How much the data tell us depends on what the model can put down to chance.
        """,
    },
    answer="b",
)

# %% [markdown]
# `cl.metropolis` obeys the one rule, as our own loop did. The filter is very noisy at poor
# parameters, so we start from the ODE's best fit. Here `chains=2` means two runs of the sampler.
# Between them they simulate about 300,000 outbreaks.

# %%
cloud = cl.ParticlePosterior(school, days, in_bed, "I", priors, particles=100)
fits["chain"] = cl.metropolis(
    cloud, start=one_case.maximum(), draws=1300, warmup=300, chains=2, rng=1, warn=False
)
fits["chain"].summary().round(3)

# %% [markdown]
# Read `ess_bulk` first. We kept the run short, and its 2,600 draws are worth only a hundred or two
# independent ones. So short a run can also leave `r_hat` above 1.01. The library would ask for more,
# had we not set `warn=False`. It is enough for a mean and a rough standard deviation, which is all
# that we use. To report the ends of an interval, set `chains=4` and `draws=5000`, and wait a minute
# or two.

# %% jupyter={"source_hidden": true}
# Figure: three posteriors for the school
panels = nb.panels(3, sharex=True, sharey=True, size=(8.6, 3.5))
for ax, (name, draws) in zip(panels, fits.items(), strict=False):
    betas, gammas = draws["beta"].ravel(), draws["gamma"].ravel()
    every = max(len(betas) // 1000, 1)
    ax.plot(betas[::every], gammas[::every], ".", markersize=3, alpha=0.5, label="posterior draws")
    ax.set(xlabel="β (per day)", title=f"{name}\nβ = {betas.mean():.2f} ± {betas.std():.3f}")
panels[0].set(ylabel="γ (per day)")
nb.show(ax, alt="The first cloud is a narrow spot, the second is wider, and the chain's is widest.")

# %% [markdown]
# Each title gives the posterior's mean and standard deviation. In the first fit, $\beta$ sets both
# how steeply the wave rises and *when* it comes, so the date of the peak pins it down. The chain's
# posterior is about eight times as wide, and centred higher.
#
# Fitting $I_0$ frees the date from $\beta$, and the ODE then nearly agrees with the chain on the
# centre. (It chooses about 0.4 of a boy, which is its way of saying "a slow start".) But its
# posterior is still only half as wide.
#
# ### Which interval is honest?
#
# Wider is not always better. So try all three where we know the truth. An interval of the mean
# $\pm$ 2 standard deviations should hold the true value about 19 times in 20. How often it really
# does is its **coverage**. We simulate 20 major outbreaks, and count them with Poisson error.

# %%
true_beta, trials = 1.8, 20

rng = np.random.default_rng(1)
world = cl.catalogue.sir(N=763, I0=1, beta=true_beta, gamma=0.48)
outbreaks = cl.ensemble(world, days, runs=3 * trials, rng=rng)
major = outbreaks["I"].max(axis=1) > 100  # True for each run that took off
true_counts = outbreaks["I"][major][:trials]  # the first of those runs, one in each row
data_sets = rng.poisson(true_counts)

# %% jupyter={"source_hidden": true}
# Prediction: twenty trials
nb.predict(
    r"How many of the 20 intervals from the ODE with I₀ fitted will hold the true $\beta$?",
    {
        "About 19, since I₀ makes up for the luck": """
            It allows for luck in the timing. But luck also changes how steeply the wave rises, and
            this ODE can put that down only to β.
        """,
        "About 2, since an ODE has no process noise": """
            That is the fate of the ODE from one case. Most of its error comes from the timing, and
            fitting I₀ mends that part.
        """,
        "About 14, since luck also alters the slope": """
            Fitting I₀ mends the timing, which is the worst fault. But luck also changes how steeply
            the wave rises, and the ODE takes that for firm evidence about β.
        """,
    },
    answer="c",
)

# %% [markdown]
# Now estimate $\beta$ from each data set, in each way. To be quick we hold $\gamma$ at its true
# value, give the ODEs short runs, and use a grid for the chain.

# %%
prior = {"beta": priors["beta"]}
results = {"ODE, one case": [], "ODE, I₀ fitted": [], "chain": []}  # a (mean, sd) for each trial

for counts in data_sets:
    for name, fitted in [("ODE, one case", prior), ("ODE, I₀ fitted", prior | free_start)]:
        curve = cl.Posterior(world, days, counts, "I", fitted)
        draws = cl.metropolis(curve, draws=1000, warmup=300, chains=1, rng=rng, warn=False)
        results[name].append((draws["beta"].mean(), draws["beta"].std()))

    cloud = cl.ParticlePosterior(world, days, counts, "I", prior, particles=200, rng=rng)
    try:
        fit = cloud.grid(beta=true_beta * np.linspace(0.6, 1.5, 28))
        results["chain"].append((fit.mean("beta"), fit.sd("beta")))
    except ValueError:  # the filter lost the outbreak at every beta, which counts as a miss
        results["chain"].append((np.nan, np.nan))

# %% jupyter={"source_hidden": true}
# Figure: twenty intervals from each fit
panels, hits = nb.panels(3, sharey=True, size=(8.6, 3.8)), {}
for ax, (name, found) in zip(panels, results.items(), strict=True):
    means, sds = np.reshape(found, (-1, 2)).T
    holds, trial = abs(means - true_beta) < 2 * sds, np.arange(1, len(found) + 1)
    hits[name] = holds.sum()
    for which, look, label in [(holds, "C0o", "holds the truth"), (~holds, "C1x", "misses it")]:
        ax.plot(trial[which], means[which], look, markersize=4, label=label)
        ax.vlines(trial[which], (means - 2 * sds)[which], (means + 2 * sds)[which], color=look[:2])
    nb.plot_exact(ax, [0, len(found) + 1], [true_beta] * 2, linewidth=1, label="true β")
    ax.set(xlabel="outbreak", title=f"{name}: {hits[name]} of {len(found)}")
    ax.locator_params(axis="x", integer=True)
panels[0].set(ylabel="β (per day): mean ± 2 sd")
nb.show(ax, alt="Three panels of intervals for β, marked by whether they hold the true value.")

# %% [markdown]
# Twenty trials cannot measure coverage closely, but the order is plain. The ODE from one case nearly
# always misses. One lucky start shifts all fourteen counts together, and this ODE takes them for
# fourteen separate signs of a high $\beta$. Fitting $I_0$ is a large and cheap improvement, but it is
# still too sure. Only the chain comes near 19 in 20.
#
# Look at outbreak 13 on the right. Its interval is much shorter than its neighbours', and that is no
# virtue. Its first counts were 0, 0, 0 and 17, so this is Part 3's particle depletion. The filter
# often lost the outbreak, and a few lucky estimates outweigh the rest of the grid. It needs far more
# particles.
#
# Two cautions. The chain is playing at home, since it made these data. And for the real school it
# is still only a model. It too infects over 700 boys, where 512 fell ill. Allowing for chance does
# not mend a wrong structure.

# %% jupyter={"source_hidden": true}
# Question: when will an ODE do?
nb.ask(
    "For which of these data would you be most content with an ODE fit?",
    {
        "A care home's 12 cases, every one confirmed by a laboratory": """
            Careful counting removes the observation noise. What is left is all process noise, which
            the ODE ignores.
        """,
        "The first 30 cases in a city of five million": """
            It is the number of cases that must be large, and not the population.
        """,
        "A country's rough weekly reports, all in the thousands": """
            With thousands of cases, each person's luck averages out, and errors of reporting matter
            far more. Fit I₀, and use noise that is wide enough, as in lesson 10.
        """,
    },
    answer="c",
)

# %% tags=["claims"]
_one, _free, _chain = (_fit["beta"] for _fit in fits.values())
assert np.allclose(free_start["I"].ppf([0.025, 0.5, 0.975]), [0.02, 1, 50], rtol=0.02)
assert round(_one.mean(), 2) == 1.69 and abs(_one.std() - 0.015) < 0.001  # in the last exercise
assert abs(_chain.mean() - 1.86) < 0.05 and abs(_chain.std() - 0.12) < 0.03
assert 50 < cl.effective_size(_chain) < 300 and _chain.size == 2600 and fits["chain"].warnings
assert 5.5 < _chain.std() / _one.std() < 11 and 1.6 < _chain.std() / _free.std() < 2.8
assert abs(_free.mean() - _chain.mean()) < 0.1
assert round(fits["ODE, I₀ fitted"]["I"].mean(), 1) == 0.4
assert len(data_sets) == 20 and np.median(763 - outbreaks["S"][major, -1]) > 700
assert hits["ODE, one case"] <= 6 and 8 <= hits["ODE, I₀ fitted"] <= 17 and hits["chain"] >= 16
assert hits["ODE, one case"] < hits["ODE, I₀ fitted"] < hits["chain"]
_sds = np.array(results["chain"])[:, 1]
assert data_sets[12, :4].tolist() == [0, 0, 0, 17] and _sds[12] < 0.6 * np.median(_sds)
_hard = cl.ParticlePosterior(world, days, data_sets[12], "I", prior, particles=200, rng=1)
assert np.mean(np.isinf([_hard.log_likelihood() for _ in range(40)])) > 0.3
# The exercises. The library's filter, in continuous time, confirms what the fit to deaths finds.
assert np.diff(eyam["R"])[:6].tolist() == [12, 26, 41, 41, 23, 13]
assert box(seen[2], seen[3], 0.5, 261, 5, 3).size == 2058
_daily = cl.catalogue.sir(N=261, I0=7, beta=0.15, gamma=0.1)
_deaths = cl.ParticlePosterior(
    _daily, 30 * months[1:7], np.diff(eyam["R"])[:6], "recovery", {"beta": stats.uniform()}, rng=1
).grid(beta=np.linspace(0.08, 0.27, 39))
assert round(_deaths.mean("beta"), 2) == 0.16 and round(_deaths.sd("beta"), 2) == 0.02

# %% [markdown]
# ## What to remember
#
# - Process noise carries forward from day to day. Observation noise does not.
# - If the whole state is seen, the likelihood is a product of solutions of the forward equation.
# - If not, a particle filter moves, weighs and resamples. The product of its mean weights is an
#   unbiased estimate of the likelihood. Measure its noise, since a filter can lose the outbreak.
# - Metropolis on an unbiased estimate is exact, as long as it keeps the current point's estimate.
# - An ODE suits counts that are large from the start. Fitted to an outbreak that began with a few
#   cases, it can be both precise and wrong. Fitting $I_0$ mends much of that, but not all.
#
# In [lesson 12](12_your_own_outbreak.ipynb) you fit an outbreak of your own.
#
# ## References
#
# - C. Andrieu, A. Doucet and R. Holenstein (2010). Particle Markov chain Monte Carlo methods.
#   *Journal of the Royal Statistical Society B* 72, 269–342. Further reading on particle MCMC.
# - A. A. King, M. Domenech de Cellès, F. M. G. Magpantay and P. Rohani (2015). [Avoidable errors in
#   the modeling of outbreaks of emerging pathogens, with special reference to
#   Ebola](https://arxiv.org/abs/1412.0968). Overconfident deterministic fits in a real emergency.
# - Eyam's table is that of the R package
#   [MultiBD](https://search.r-project.org/CRAN/refmans/MultiBD/html/Eyam.html), which credits
#   G. Raggett (1982), A stochastic model of the Eyam plague, *Journal of Applied Statistics* 9,
#   212–226. We have not seen that paper. Our account of how the table was made is from
#   [another project's notes on it](https://github.com/g-schatten/CSE402-Project/blob/295565af153ee338582aba949a87705f83bcf178/data/raw/provenance.md).
# - L. K. Whittles and X. Didelot (2016). [Epidemiological analysis of the Eyam plague outbreak of
#   1665–1666](https://doi.org/10.1098/rspb.2016.0618). *Proceedings of the Royal Society B* 283.
#   A stochastic fit to fuller parish records, which puts a quarter of the infections down
#   to rodents. Our model has none.
#
# ## Exercises
#
# Run the next cell first. Then replace each `...`, or mend the code, and run the check below it.

# %% nbgrader={"grade": false, "grade_id": "exercises", "locked": true, "schema_version": 3, "solution": false}
from course_lib import notebook as nb

exercises = nb.exercises("11_stochastic_inference")

# %% [markdown]
# ### 1. The size of the box
#
# Between months 1 and 1.5, Eyam went from $(s, i) = (201, 22)$ to $(153, 29)$. How many entries
# $p_{a,b}$ does `box` follow for that gap?

# %% nbgrader={"grade": false, "grade_id": "box-answer", "locked": false, "schema_version": 3, "solution": true}
box_size = ...

# %% nbgrader={"grade": true, "grade_id": "box", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("box")

# %% [markdown]
# ### 2. How many particles?
#
# With 200 particles, your estimates of a log-likelihood have a standard deviation of 3. By the
# lesson's rule, how many particles would bring it down to 1?

# %% nbgrader={"grade": false, "grade_id": "how_many-answer", "locked": false, "schema_version": 3, "solution": true}
particles_needed = ...

# %% nbgrader={"grade": true, "grade_id": "how_many", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("how_many")

# %% [markdown]
# ### 3. Weights too small to store
#
# A weight of $e^{-1000}$ rounds to 0, so real filters keep the logarithms of the weights. Given an
# array of those, return the logarithm of the **mean weight**. It must work when all are near
# $-1000$. At least one is finite. Use $e^{x} = e^{c}\,e^{x - c}$, for a well-chosen number $c$.


# %% nbgrader={"grade": false, "grade_id": "log_mean-answer", "locked": false, "schema_version": 3, "solution": true}
def log_mean_weight(logs):
    c = ...
    return ...


# %% nbgrader={"grade": true, "grade_id": "log_mean", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("log_mean")

# %% [markdown]
# ### 4. Under-reporting
#
# Suppose that each infectious person is counted with probability `rho`, independently of the
# others, and nobody else is. Return the weight of each particle, given the count `y` and the array
# `i` of the particles' infectious numbers. `stats` has the distribution that you need.


# %% nbgrader={"grade": false, "grade_id": "reporting-answer", "locked": false, "schema_version": 3, "solution": true}
def reported_weights(y, i, rho):
    return ...


# %% nbgrader={"grade": true, "grade_id": "reporting", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("reporting")

# %% [markdown]
# ### 5. Find the fault
#
# This step of particle MCMC takes a point `theta` with its stored log estimate `current`, and
# returns the next pair. It hardly sticks, which looks like an improvement. But its posterior is too
# wide. Mend it.


# %% nbgrader={"grade": false, "grade_id": "keep_estimate-answer", "locked": false, "schema_version": 3, "solution": true}
def noisy_step(theta, current, log_estimate, rng):
    proposal = theta + rng.normal()
    new = log_estimate(proposal)
    current = log_estimate(theta)
    if np.log(rng.random()) < new - current:
        return proposal, new
    return theta, current


# %% nbgrader={"grade": true, "grade_id": "keep_estimate", "locked": true, "points": 3, "schema_version": 3, "solution": false}
exercises.check("keep_estimate")

# %% [markdown]
# ### 6. Fit Eyam from its deaths alone
#
# Part 1 trusted the columns S and I. Now do without them. Build your own filter, in four steps, and
# fit it to the deaths in Eyam's first six half months: **12, 26, 41, 41, 23 and 13**.
#
# Gillespie's algorithm is slow in plain Python, so use a model that moves in whole days. If a day
# starts with $s$ susceptible and $i$ infectious, then during that day
#
# - each of the $s$ is infected with the chance $1 - e^{-\beta i/N}$, and
# - each of the $i$ dies with the chance $1 - e^{-\gamma}$.
#
# So both numbers are binomial, and this is called a **chain-binomial** model.
# `rng.binomial(trials, chance)` accepts arrays, which lets you move all the particles at once.
#
# **Step 1: move.** Write `advance(s, i, gap, N, beta, gamma, rng)`. The arrays `s` and `i` have an
# entry for each particle, and `gap` is a whole number of days. Return three arrays: `s` and `i`
# after those days, and each particle's total deaths during them. `beta` or `gamma` may be 0. Do not
# change the arrays that you are given.

# %% nbgrader={"grade": false, "grade_id": "advance-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `advance` here.

# %% nbgrader={"grade": true, "grade_id": "advance", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("advance")

# %% [markdown]
# **Step 2: resample.** Write `resample(s, i, weights, rng)`, for three arrays of one length. The
# weights may be tiny. They need not add up to 1, and at least one is above 0. Return the two arrays
# `s` and `i` of as many particles as before, drawn in proportion to the weights. Do not change the
# arrays that you are given.

# %% nbgrader={"grade": false, "grade_id": "resample-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `resample` here.

# %% nbgrader={"grade": true, "grade_id": "resample", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("resample")

# %% [markdown]
# **Step 3: the filter.** Write `deaths_likelihood(counts, gap, N, I0, beta, gamma, n, rng)`. Its
# `n` particles start with `I0` infectious, and everyone else susceptible. Each entry of `counts` is
# the number of deaths recorded in the next `gap` days. Take it to be Poisson, with the particle's
# deaths in those days as its mean. Return the estimate of the likelihood, not its logarithm. That
# is 0 if no particle can explain a count.

# %% nbgrader={"grade": false, "grade_id": "deaths_likelihood-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `deaths_likelihood` here.

# %% nbgrader={"grade": true, "grade_id": "deaths_likelihood", "locked": true, "points": 3, "schema_version": 3, "solution": false}
exercises.check("deaths_likelihood")

# %% [markdown]
# **Step 4: the fit.** Take a half month to be 15 days, with $N = 261$ and $I_0 = 7$. Assume that
# $\gamma = 0.1$ per day, and give $\beta$ a flat prior from 0 to 1 per day. Run particle MCMC on
# your filter, with 100 particles, for at least 1,000 steps. Start at $\beta = 0.15$, with proposals
# of width 0.03, and drop the first 100 steps. Call the posterior's mean `beta_mean`, and its
# standard deviation `beta_sd`.
#
# You may use the lesson's `particle_mcmc`, or write your own loop. Either way, reject a proposal
# outside the prior's range without running the filter, since a negative rate cannot be simulated.
# Its log height is `-np.inf`, and so is that of an estimate of 0.

# %% nbgrader={"grade": false, "grade_id": "fit_deaths-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `beta_mean` and `beta_sd` here.

# %% nbgrader={"grade": true, "grade_id": "fit_deaths", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("fit_deaths")

# %% [markdown]
# ### 7. Which fit would you report?
#
# A colleague says: "For the school, the ODE from one case gives $\beta = 1.69 \pm 0.015$, and the
# particle method about $1.86 \pm 0.12$. The second is only wider because the filter is noisy. With
# enough particles they would agree, so I shall report the first." In a few sentences, say what is
# wrong, what more particles would change, and when the ODE would be a reasonable choice.

# %% [markdown] nbgrader={"grade": true, "grade_id": "which_fit", "locked": false, "points": 2, "schema_version": 3, "solution": true}
# *Write your answer here.*

# %%
exercises.check("which_fit")
