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
# **You will be able to** write the Metropolis algorithm and say why it works; tell a good chain from
# a bad one; and fit an epidemic model, with an interval for anything it predicts.
#
# **Before you start** you need conditional probability, the normal and Poisson distributions, and
# the SIR equations of [lesson 5](05_euler_sir.ipynb).
#
# **Time:** about an hour and a half, plus the exercises.

# %%
import numpy as np
from scipy import stats

import course_lib as cl
from course_lib import notebook as nb

nb.use_style()
rng = np.random.default_rng(6)

# %% [markdown]
# ## Bayes' rule, and its catch
#
# Write $\theta$ for the unknown parameters and $y$ for the data. The **prior** $p(\theta)$ says what
# was plausible beforehand. The **likelihood** $p(y \mid \theta)$ says how probable the data would be
# if $\theta$ were true. Bayes' rule gives the **posterior**, what is plausible now:
#
# $$p(\theta \mid y) = \frac{h(\theta)}{Z}, \qquad h(\theta) = p(\theta)\,p(y \mid \theta), \qquad
# Z = \int h(\theta)\,d\theta.$$
#
# The **height** $h$ is easy to work out at any one point. The **normalising constant** $Z$, which
# makes the total probability 1, needs every point.
#
# Start with one unknown. We simulate the rise in antibody level of 30 vaccinated people: normal,
# with standard deviation 1 and a mean $\mu$ that we then pretend not to know. Our prior is Student's
# $t$ with 2 degrees of freedom, a bell around 0 whose heavy tails allow a surprise. Dropping
# constant factors,
#
# $$h(\mu) = \left(1 + \mu^2/2\right)^{-3/2} \times \prod_{i=1}^{30} e^{-(y_i - \mu)^2/2}.$$
#
# The sign $\prod$ multiplies the 30 normal densities, since the people are independent. Long
# products become too small for a computer, so we always work with $\ln h$, where they become sums.
# With one unknown, we can find $Z$ from the heights on a **grid** of closely spaced values.

# %%
y = rng.normal(0.8, 1, size=30)


def log_h(mu):
    return -1.5 * np.log(1 + mu**2 / 2) - ((y - mu) ** 2).sum() / 2


mus = np.linspace(-3, 3, 1201)
heights = np.exp([log_h(mu) for mu in mus])
exact = heights / np.trapezoid(heights, mus)  # np.trapezoid gives the area under a curve: Z
exact_mean = np.trapezoid(mus * exact, mus)
assert abs(exact_mean - y.mean()) < 0.1

# %%
ax = nb.axes("mean rise in antibody level, μ", "density", xlim=(-3, 3.5))
ax.plot(mus, stats.t(2).pdf(mus), "--", color="grey", label="prior")
nb.plot_exact(ax, mus, exact, label="posterior, from the grid")
nb.plot_data(ax, y, np.zeros(30), label="the 30 observations")
nb.show(ax, alt="A low, wide prior around 0, and a tall, narrow posterior near 1.")

# %% [markdown]
# The data have turned a vague prior into a narrow posterior near their average. This grid is our
# exact answer. But a grid of 100 values for each of ten parameters has $10^{20}$ points: three
# million years, at a million a second. Nearly all would fall where $h$ is almost 0.
#
# Random draws from the posterior would do instead, since their average estimates its mean and their
# histogram its shape. But inverting the distribution function, as in
# [lesson 1](01_inverse_transform.ipynb), needs the whole grid again. The way out is to give up
# independence, and let each draw be a small step from the last.
#
# ## What we need from a Markov chain
#
# A **Markov chain** hops between states, and its next hop depends only on where it is now. In
# [lesson 2](02_sis_ctmc.ipynb) a state was a number of cases. Here it is a value of $\theta$, and
# the hops are steps of a calculation, not events in an outbreak. As before, the **transition
# matrix** $P$ holds the chances $P_{ij}$ of hopping from $i$ to $j$. If the row $p$ lists the
# chances of being in each state, then $n$ hops later they are $pP^n$.
#
# We want a chain that settles into a distribution $\pi$ of our choosing, the posterior.
#
# - $\pi$ must be **stationary**: $\pi P = \pi$. The walker keeps moving, but the chances stay put.
# - The chain must be **irreducible**: every state can be reached from every other. With finitely
#   many states, each is then **recurrent**, sure to be visited again and again.
# - It should be **aperiodic**, not locked into a cycle. Some chance of standing still ensures that.
#
# Then $pP^n \to \pi$ from any start, and one long walk spends a share $\pi_i$ of its time in state
# $i$. The easy way to get stationarity is to balance the traffic between every pair of states:
#
# $$\pi_i P_{ij} = \pi_j P_{ji}.$$
#
# No state then gains or loses. This is **detailed balance**, and such a chain is **reversible**: a
# film of it looks the same backwards.
#
# ### Metropolis's rule
#
# Propose a step left or right, by the toss of a coin. If state $j$ is a third as high as its
# neighbour $i$, it should hold a third as many walkers. So to balance the traffic, let everyone go
# uphill, but only one in three go down. In general, **accept** a move with probability
#
# $$\min\left(1, \frac{h_j}{h_i}\right), \qquad \text{and otherwise stay.}$$
#
# The traffic from $i$ to $j$ is then proportional to
# $h_i \times \min(1, h_j/h_i) = \min(h_i, h_j)$. That is the same both ways, so it balances. And
# $Z$ has cancelled in the ratio! Try the rule on five states, with a **stride** of 1 (to a
# neighbour) and of 2 (over it).


# %%
def transition_matrix(h, stride):
    P = np.zeros((len(h), len(h)))
    for i in range(len(h)):
        for j in (i - stride, i + stride):
            if 0 <= j < len(h):  # a step off the end is rejected
                P[i, j] = 0.5 * min(1, h[j] / h[i])
        P[i, i] = 1 - P[i].sum()
    return P


h = np.array([1, 3, 6, 4, 2])
pi = h / h.sum()
transition_matrix(h, stride=1).round(2)

# %%
panels = nb.panels(2, sharey=True)
for ax, stride in zip(panels, [1, 2], strict=True):
    P = transition_matrix(h, stride)
    traffic = pi[:, None] * P  # row i of P, times pi[i]
    assert np.allclose(traffic, traffic.T) and np.allclose(pi @ P, pi)  # @ multiplies matrices
    for hops, style, colour in [(1, ":", "C3"), (4, "--", "C4"), (50, "-", "C5")]:
        p = np.array([1, 0, 0, 0, 0]) @ np.linalg.matrix_power(P, hops)
        ax.plot(p, "o" + style, color=colour, markersize=8, label=f"after hop {hops}")
    assert np.allclose(p, pi, atol=0.001) == (stride == 1)
    nb.plot_exact(ax, range(5), pi, marks=True, label="target π")
    ax.set(xlabel="state", xticks=range(5), title=f"strides of {stride}, from state 0")
panels[0].set(ylabel="probability")
nb.show(ax, alt="Strides of 1 settle on the target. Strides of 2 never reach states 1 and 3.")

# %% [markdown]
# On the left, the chain forgets its start and lands on the target. On the right, the traffic
# balances just as well, but the odd states are never reached. That chain is not irreducible.
#
# ## Metropolis, written out
#
# For a continuous $\theta$, only the proposal changes.
#
# 1. Propose $\theta' = \theta + {}$ a normal step, whose standard deviation we call the **width**.
# 2. Draw a uniform $U$. Move to $\theta'$ if $U < h(\theta')/h(\theta)$, that is, if
#    $\ln U < \ln h(\theta') - \ln h(\theta)$.
# 3. Record where you are, **whether or not you moved**, and repeat.
#
# Say $\ln h$ is $-20$ here and $-21$ at the proposal. The proposal is $e^{-1} = 0.37$ times as high,
# so we move if $U < 0.37$. Had it been $-19$, we would move whatever $U$ was.
#
# Why ever go downhill? To see, we also run a climber who never does.


# %%
def metropolis(log_h, start, width, n, rng):
    theta, current, chain = start, log_h(start), []  # current is ln h at theta
    for _ in range(n):
        proposal = rng.normal(theta, width)  # with several parameters, each takes a step
        new = log_h(proposal)
        if np.log(rng.random()) < new - current:
            theta, current = proposal, new
        chain.append(theta)
    return np.array(chain)


chain = metropolis(log_h, start=-2.5, width=0.4, n=20_500, rng=rng)
kept = chain[500:]
# Exaggerate every slope a billion times, and no step downhill is accepted.
# (`lambda mu: ...` makes a function of mu, in one line.)
climber = metropolis(lambda mu: 1e9 * log_h(mu), start=-2.5, width=0.4, n=200, rng=rng)

# %%
left, right = nb.panels(2)
left.plot(chain[:200], drawstyle="steps-post", linewidth=1, label="the chain")
left.plot(climber, "--", color="C4", drawstyle="steps-post", linewidth=1.4, label="uphill only")
left.set(xlabel="step", ylabel="μ", title="the first 200 steps")
edges = np.linspace(0.2, 1.7, 21)
nb.plot_histogram(right, kept[::10], edges, exact=lambda mu: np.interp(mu, mus, exact))
right.set(xlabel="μ", ylabel="density", title="every tenth draw after step 500")
nb.show(left, alt="A climber stops near 1. The chain wanders there, and its draws match the grid.")

# %% [markdown]
# The left panel is a **trace**; its flat stretches are rejections. The climber finds the summit and
# stops: a best guess, with no idea of its error. The chain keeps wandering. Its downhill moves
# measure the uncertainty, and its repeats give high places their extra weight.
#
# The opening climb reflects our poor start, not the posterior, so we discard a generous **warm-up**
# (or burn-in). The rest matches the grid, although the sampler never knew $Z$.
#
# ## How much is a chain worth?
#
# The mean of $n$ independent draws with standard deviation $\sigma$ has a **Monte Carlo error** of
# $\sigma/\sqrt n$. Our draws resemble their neighbours, so they tell us less. The
# **autocorrelation** $r_k$ is the correlation between draws $k$ steps apart. Adding up those
# correlations gives an error of $\sigma/\sqrt{n_\text{eff}}$, with the **effective size**
#
# $$n_\text{eff} = \frac{n}{1 + 2(r_1 + r_2 + \cdots)}.$$
#
# This is how many independent draws the chain is worth. Stop the sum once $r_k$ has died away, or
# it only gathers noise. Below, `np.corrcoef` correlates the chain with a copy of itself, shifted by
# $k$ steps.

# %%
r = np.array([np.corrcoef(kept[:-k], kept[k:])[0, 1] for k in range(1, 21)])
n_eff = len(kept) / (1 + 2 * r.sum())
error = kept.std() / np.sqrt(n_eff)
print(f"effective size {n_eff:.0f}; by the library {cl.effective_size(kept):.0f}")
print(f"mean {kept.mean():.4f} ± {1.96 * error:.4f} (95%); exact {exact_mean:.4f}")
assert abs(kept.std() - 0.18) < 0.01 and 0.4 < np.mean(np.diff(kept) == 0) < 0.6
assert 3 < len(kept) / n_eff < 7 and abs(kept.mean() - exact_mean) < 4.5 * error

# %% [markdown]
# About five steps are worth one independent draw. (That is why the histogram took every tenth: its
# error bars assume independence. For estimates, keep them all.) A longer chain shrinks the Monte
# Carlo error, but only more data can narrow the posterior.
#
# **Predict, then move the slider.** At a width of 0.01, what share of proposals will be accepted?
# Will the histogram be better for it?
#
# **Predict.** What will the trace look like at a width of 20? Find the width with the largest
# effective size, and note its acceptance rate.


# %%
def draw_width(axes, width):
    walk = metropolis(log_h, start=1.0, width=width, n=2000, rng=np.random.default_rng(1))
    trace, memory, shape = axes
    trace.plot(walk, linewidth=0.6)
    trace.set(xlabel="step", ylabel="μ", xlim=(0, 2000), ylim=(0.2, 1.7))
    trace.set(title=f"{np.mean(np.diff(walk) != 0):.0%} accepted")
    memory.plot(cl.autocorrelation(walk)[:61])
    memory.set(xlabel="lag k (steps)", ylabel="autocorrelation", xlim=(0, 60), ylim=(-0.3, 1))
    memory.set(title=f"effective size {cl.effective_size(walk):.0f}")
    shape.stairs(*np.histogram(walk, np.linspace(0.2, 1.7, 21), density=True), label="the chain")
    nb.plot_exact(shape, mus, exact)
    shape.set(xlabel="μ", ylabel="density", xlim=(0.2, 1.7), ylim=(0, 5))


# %%
nb.explore(
    draw_width,
    alt="A chain's trace, autocorrelation and histogram. Tiny and huge steps both explore badly.",
    panels=3,
    width=nb.choice([0.01, 0.03, 0.1, 0.2, 0.4, 0.8, 2, 5, 20], value=0.1, label="proposal width"),
)

# %% [markdown]
# Tiny steps are accepted and go nowhere. Huge steps are rejected and go nowhere. The best width
# here is about 0.4, a little over twice the posterior's standard deviation of 0.18, and about half
# of its proposals are rejected.
#
# ## Lopsided proposals: the Hastings correction
#
# Rates are positive, and we may not know even their order of magnitude. So it is natural to
# *multiply* by a random factor. But our argument assumed that a step and its reverse are proposed
# equally often. If $q(\theta' \mid \theta)$ is the density of proposing $\theta'$ from $\theta$, the
# traffic balances only when we accept with probability
#
# $$\min\left(1,\ \frac{h(\theta')}{h(\theta)} \times
# \frac{q(\theta \mid \theta')}{q(\theta' \mid \theta)}\right).$$
#
# This is **Metropolis–Hastings**: a move that is easy to propose and hard to undo is accepted less
# often. When $q$ is symmetric, the correction is 1.
#
# Let us multiply by $e^{\text{normal step}}$, so that doubling is as likely as halving. That sounds
# symmetric, but factors of 1.9 to 2.1 take $\theta = 1$ into a stretch of length 0.2, while their
# reverses take 2 into one only half as long. The proposals are spread more thinly over large
# values, so $q(\theta' \mid \theta)$ has a factor $1/\theta'$, and the way back has $1/\theta$. All
# else cancels, and the correction is $\theta'/\theta$.
#
# Suppose three illnesses last 1, 2 and 3 days. At a recovery rate $\gamma$, an illness of length
# $t$ has the exponential density $\gamma e^{-\gamma t}$. Take a **flat** prior, which favours no
# value, and multiply the three densities: $h(\gamma) = \gamma^3 e^{-6\gamma}$. This is a known
# curve, the gamma distribution, and its mean is $2/3$.


# %%
def multiplying_walk(n, corrected, rng):
    rate, chain = 1.0, []
    for _ in range(n):
        proposal = rate * np.exp(rng.normal())
        log_ratio = 3 * np.log(proposal / rate) - 6 * (proposal - rate)
        if corrected:
            log_ratio += np.log(proposal / rate)
        if np.log(rng.random()) < log_ratio:
            rate = proposal
        chain.append(rate)
    return np.array(chain)


# %%
panels = nb.panels(2, sharey=True)
for ax, corrected, due in zip(panels, [False, True], [1 / 2, 2 / 3], strict=True):
    rates = multiplying_walk(20_500, corrected, rng)[500:]
    nb.plot_histogram(ax, rates[::10], np.linspace(0, 2, 21), exact=stats.gamma(4, scale=1 / 6).pdf)
    title = f"{'with' if corrected else 'without'} the correction: mean {rates.mean():.2f}"
    ax.set(xlabel="recovery rate γ (per day)", title=title)
    assert abs(rates.mean() - due) < 4.5 * cl.monte_carlo_error(rates)
panels[0].set(ylabel="density")
nb.show(ax, alt="Uncorrected, the histogram lies left of the exact curve. Corrected, it matches.")

# %% [markdown]
# Without the correction the chain runs happily, and its mean is a quarter too low. **A wrong sampler
# gives no error message.** Always try yours on a problem with a known answer.
#
# ## Gibbs: the proposal that is always accepted
#
# Rejections waste work. With two parameters $a$ and $b$, we can sometimes draw $a$ straight from its
# **conditional** distribution $p(a \mid b)$, with $b$ held fixed, and then swap roles. This is
# **Gibbs sampling**; with more parameters, each takes its turn. Since $h(a, b)$ is proportional to
# $p(a \mid b)\,p(b)$, and the proposal's density is $p(a' \mid b)$, the Hastings ratio is
#
# $$\frac{p(a' \mid b)\,p(b)}{p(a \mid b)\,p(b)} \times \frac{p(a \mid b)}{p(a' \mid b)} = 1.$$
#
# For two standard normals with correlation $c$, each one given the other is normal, with mean $c$
# times the other and variance $1 - c^2$.


# %%
def gibbs(c, n, rng):
    a, b, path = -1.0, -1.0, []
    for _ in range(n):
        a = rng.normal(c * b, np.sqrt(1 - c**2))
        path.append((a, b))  # we keep the halfway points too, to draw the moves
        b = rng.normal(c * a, np.sqrt(1 - c**2))
        path.append((a, b))
    return np.array(path)


# %%
line = np.linspace(-3, 3, 201)
a, b = np.meshgrid(line, line)
panels, worth = nb.panels(2, sharey=True), {}
for ax, c in zip(panels, [0.3, 0.99], strict=True):
    path = gibbs(c, 5000, rng)
    worth[c] = cl.effective_size(path[1::2, 0])
    ax.plot(*path[1::10].T, ".", color="C5", markersize=2, label="draws")  # *: the two columns
    ax.plot(*path[:40].T, color="C6", linewidth=1.2, zorder=3, label="the first 40 moves")
    nb.plot_regions(ax, line, line, np.exp(-(a**2 - 2 * c * a * b + b**2) / (2 * (1 - c**2))))
    ax.set(xlabel="a", xlim=(-3, 3), title=f"c = {c}: 5,000 draws are worth {worth[c]:,.0f}")
panels[0].set(ylabel="b", ylim=(-3, 3))
assert worth[0.3] > 15 * worth[0.99]
nb.show(ax, alt="Right-angled moves roam a round target, but shuffle along part of a thin ridge.")

# %% [markdown]
# Both chains accept everything. But Gibbs moves only parallel to the axes. On the right, the target
# is a thin diagonal **ridge**, and the chain can only shuffle along it. The library has `cl.gibbs`
# and `cl.metropolis_hastings`, but an ODE model has no ready-made conditionals, so we return to
# Metropolis.
#
# ## The boarding school
#
# We start the SIR equations from one infectious boy on day 0, so $\theta = (\beta, \gamma)$, the
# rates of infection and recovery. A likelihood must say how the counts scatter about the curve. We
# take the number in bed on day $t$ to be Poisson with mean $I(t)$, independently each day. A miss of
# 10 boys then matters far more when 3 are expected than when 300 are. With counts $y_t$,
#
# $$\ln h(\beta, \gamma) = \ln p(\beta, \gamma) +
# \sum_{t=1}^{14} \left[\,y_t \ln I(t) - I(t) - \ln y_t!\,\right].$$
#
# The rates hide inside $I(t)$, so every height costs one solution of the ODE. The bracket is the
# logarithm of a Poisson probability, SciPy's `logpmf` (for a density, `logpdf`).
#
# Our priors are flat between 0 and 5 per day. Outside that range $\ln h = -\infty$, so a proposal
# there is simply rejected. We start from a rough guess, $\beta = 1.9$ and $\gamma = 0.5$.

# %%
data = cl.datasets.boarding_school()
day, in_bed = data["day"].to_numpy(), data["in_bed"].to_numpy()
school = cl.catalogue.sir(N=763, I0=1, beta=1.9, gamma=0.5)
priors = {"beta": stats.uniform(0, 5), "gamma": stats.uniform(0, 5)}


def log_h_school(beta, gamma):
    I = cl.solve(school.replace(beta=beta, gamma=gamma), day)["I"]
    log_prior = priors["beta"].logpdf(beta) + priors["gamma"].logpdf(gamma)
    return log_prior + stats.poisson.logpmf(in_bed, I).sum()


# %% [markdown]
# `cl.Posterior` builds that function for any model, in a faster form. We check it, then hand it to
# our own sampler, unchanged. With two parameters a grid can still check the result.

# %%
posterior = cl.Posterior(school, day, in_bed, observe="I", priors=priors)
assert abs(posterior.log_density([1.7, 0.45]) - log_h_school(1.7, 0.45)) < 0.001

walk = metropolis(posterior.log_density, start=[1.9, 0.5], width=0.02, n=10_500, rng=rng)
grid = posterior.grid(beta=np.linspace(1.61, 1.77, 61), gamma=np.linspace(0.42, 0.54, 61))
for name, values in zip(["beta", "gamma"], walk[500:].T, strict=True):
    print(f"{name:5}  chain {values.mean():.4f}, sd {values.std():.4f}", end="   ")
    print(f"grid {grid.mean(name):.4f}, sd {grid.sd(name):.4f}")
    assert abs(values.mean() - grid.mean(name)) < 4.5 * cl.monte_carlo_error(values)

# %%
ax = nb.axes("β (per day)", "γ (per day)")
ax.plot(*walk[500::5].T, ".", color="C5", markersize=3, label="draws")
first = np.vstack([[1.9, 0.5], walk[:60]])
ax.plot(*first.T, ".-", color="C6", linewidth=1, label="the guess, then 60 steps")
nb.plot_regions(ax, grid["beta"], grid["gamma"], grid.density)
nb.show(ax, alt="The chain walks from beta 1.9 into the exact rings around beta 1.69, gamma 0.48.")

# %% [markdown]
# The chain leaves our guess and fills the posterior's rings, near $\beta = 1.69$ and
# $\gamma = 0.48$, the rates that lesson 3 borrowed. Lesson 5 found $\gamma = 0.44$ because it
# weighed all misses alike, whereas the Poisson attends more to the small counts.
#
# ### When there is no grid
#
# Usually there is no exact answer. So run several chains from scattered starts, and see whether
# they agree. **R-hat** compares the spread of all the chains together with the spread within each:
# it is 1 if they agree, and larger if not. Ask for R-hat below 1.01. Ask also for effective sizes
# above 400, both in the **bulk** (the middle of the posterior, which fixes a mean) and in the
# **tails** (which fix the ends of an interval). These checks can expose a bad run, though they
# cannot see a peak that no chain found.
#
# `cl.metropolis` runs four chains, tunes its proposal during warm-up, and warns if a check fails.

# %%
draws = cl.metropolis(posterior, draws=4000, rng=1)
figure = nb.plot_trace(draws, units={"beta": "per day", "gamma": "per day"})
nb.show(figure, alt="For beta and for gamma, four chains overlap in one level band.")

# %% [markdown]
# Healthy traces look like this: level, fuzzy and alike.
#
# ### From draws to answers
#
# To learn about anything that depends on the rates, **work it out for every draw**. Each draw is a
# whole epidemic, with its own $R_0 = \beta/\gamma$, its own peak and its own survivors.

# %%
curves = posterior.trajectories(draws, day)  # a row for each draw, a column for each day
results = draws.derive(
    R0=draws["beta"] / draws["gamma"],
    peak=curves["I"].max(axis=1),  # axis=1: the largest in each row
    percent_escaping=100 * curves["S"][:, -1] / 763,  # [:, -1]: the last column
)
table = results.summary()
assert np.allclose(table["mean"], [1.690, 0.4764, 3.55, 271, 3.61], rtol=0.015)
assert np.allclose(table.loc["R0", ["2.5%", "97.5%"]], [3.4, 3.7], atol=0.05)
assert table["r_hat"].max() < 1.01 and table[["ess_bulk", "ess_tail"]].min(axis=None) > 400
table.round(3)

# %% [markdown]
# Given this model, $R_0$ lies between 3.4 and 3.7 with probability 95%: a **credible interval**. The
# highest daily $I$ is about 271, against a highest count of 298, and 3.6% of the boys are still
# uninfected on day 14. Each mean's Monte Carlo error, `mcse`, is tiny beside `sd`. The last three
# columns are the effective sizes and R-hat, and all pass.
#
# ### Does the model deserve our trust?
#
# The diagnostics judge only the sampler. To judge the model, draw its epidemics against the data.

# %%
fine = np.linspace(0, 14, 141)
panels = nb.panels(2, sharey=True)
sources = {"prior": posterior.prior_draws(60, rng=1), "posterior": draws}
for ax, (name, source) in zip(panels, sources.items(), strict=True):
    rows = posterior.trajectories(source, fine, n=60)["I"]
    nb.plot_runs(ax, fine, rows, color=nb.colour("I"), alpha=0.4, label="I, for 60 draws")
    nb.plot_data(ax, day, in_bed, label="boys in bed")
    ax.set(xlabel="time (days)", title=f"from the {name}")
panels[0].set(ylabel="boys")
nb.show(ax, alt="The prior's epidemics vary wildly. The posterior's form one bundle near the data.")

# %% [markdown]
# The prior allowed almost anything; the posterior is one tight bundle. Many counts lie off it, as
# they should, for a curve is only a mean. The fair test adds Poisson scatter to each curve, making
# new data from the **posterior predictive** distribution. About 95% of real counts should fall in
# its 95% band.

# %%
replicas = posterior.predict(draws, rng=1)
low, high = np.quantile(replicas, [0.025, 0.975], axis=0)  # each day's middle 95%
outside = (in_bed < low) | (in_bed > high)
assert outside.sum() >= 4 and np.all(in_bed[-3:] < low[-3:])

ax = nb.axes("time (days)", "boys in bed")
nb.plot_band(ax, day, replicas)
nb.plot_data(ax, day, in_bed)
nb.plot_data(ax, day[outside], in_bed[outside], markerfacecolor="black", label="outside the band")
nb.show(ax, alt="The band follows the wave, but about five of the 14 counts fall outside it.")

# %% [markdown]
# We expected about one miss, and there are about five, including the last three days. The sampler
# is right, but the model is too sure of itself, and our interval for $R_0$ is too narrow.
#
# ## What to remember
#
# - Posterior ∝ prior × likelihood. MCMC needs only ratios, so the normalising constant cancels.
# - Detailed balance makes the posterior stationary; irreducibility lets the chain get there.
# - Accept by a *difference* of logs, record every rejection, and correct a lopsided proposal.
# - Discard warm-up, compare chains, and count effective draws.
# - Work out predictions draw by draw, and check them against the data.
#
# A random walk is blind, and with many parameters it crawls. [Lesson 7](07_hmc.ipynb) lets it feel
# the slope.
#
# ## References
#
# - M. de Benito Fernández. *Modelos dinámicos para el estudio de la transmisión del SARS-CoV-2
#   (COVID-19) en Castilla y León*, sections 1.1 to 1.3 and 3.1. Universidad de Valladolid. The
#   normal mean with a Student prior, and the school fit, for which it reports a peak of 270 and
#   3.61% escaping. It also traces the method's history, from Ulam's games of solitaire to Hastings
#   in 1970.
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
# with probability 0.4. In the long run, what share of weeks does the child have a cold?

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
# has a spike at its left edge. Mend the step, so that it still never returns a negative rate.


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
# A chain on the whole numbers proposes a step up with probability 0.8, and a step down with
# probability 0.2. It is at 3, where $h = 10$, and proposes 4, where $h = 15$. With what probability
# should it accept?

# %% nbgrader={"grade": false, "grade_id": "lopsided_coin-answer", "locked": false, "schema_version": 3, "solution": true}
chance_up = ...

# %% nbgrader={"grade": true, "grade_id": "lopsided_coin", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("lopsided_coin")

# %% [markdown]
# ### 7. Enough beds?
#
# `rows` holds one epidemic for each draw, with a column for each day, like `curves["I"]`. Return the
# posterior probability that $I$ exceeds `beds` on at least one day. Then try 280 beds for the school.


# %% nbgrader={"grade": false, "grade_id": "enough_beds-answer", "locked": false, "schema_version": 3, "solution": true}
def chance_of_overflow(rows, beds):
    return ...


# %% nbgrader={"grade": true, "grade_id": "enough_beds", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("enough_beds")

# %% [markdown]
# ### 8. Advise a colleague
#
# A colleague writes: "My chain accepts 97% of its proposals, so it has converged. The interval for
# $R_0$ is a bit wide, so I shall run it ten times longer to narrow it. Then we can be sure of the
# model." Reply to each of the three claims, and say what to look at instead.

# %% [markdown] nbgrader={"grade": true, "grade_id": "advise_a_colleague", "locked": false, "points": 2, "schema_version": 3, "solution": true}
# *Write your answer here.*

# %%
exercises.check("advise_a_colleague")
