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
# In the summer of 1666 plague spread through Eyam, a village in Derbyshire. Of 261 people alive on
# 18 June, 83 were left by 20 October. How fast did it pass between them, and how sure can we be?
#
# So far we have fitted differential equations. That treats the outbreak as a fixed curve, and
# blames all the scatter on the counting. But Eyam never had more than a few dozen cases at once,
# and one early death might have changed every later count. Here we fit the Markov chain of
# infections and removals itself. (Metropolis makes a Markov chain too. To keep them apart, we call
# the epidemic **the chain** and Metropolis **the sampler**.)
#
# **You will be able to** compute a chain's exact likelihood; estimate it with a particle filter
# when part of the state is hidden; run Metropolis on that estimate; and say what a deterministic
# fit gets wrong about uncertainty.
#
# **Before you start** you need Gillespie's algorithm ([lesson 3](03_gillespie_sir.ipynb)), the
# forward equation ([lesson 4](04_kolmogorov.ipynb)) and Metropolis ([lesson 6](06_mcmc.ipynb)).
#
# **Time:** about 75 minutes, plus the exercises. Run All takes up to a minute.

# %%
import numpy as np
from scipy import integrate, stats

import course_lib as cl
from course_lib import notebook as nb

nb.use_style()

# %%
eyam = cl.datasets.eyam()
eyam["R"] = 261 - eyam["S"] - eyam["I"]
months, seen = eyam["month"].to_numpy(), eyam[["S", "I"]].to_numpy()
eyam

# %% [markdown]
# These are the numbers susceptible and infectious, from Raggett's study of 1982. R means *removed*,
# which here means dead. We use the SIR chain with $N = 261$ and time in months: infections at the
# rate $\beta s i/N$, and removals at the rate $\gamma i$. Papers on Eyam often write these rates as
# $\beta s i$ and $\alpha i$. Their $\beta$ is our $\beta/N$ (lesson 5's $\lambda$), and their
# $\alpha$ is our $\gamma$.
#
# ## The exact likelihood
#
# Write $\theta = (\beta, \gamma)$ for the parameters, and $y_k$ for the row seen at time $t_k$. The
# likelihood $p(y \mid \theta)$ is the chance that the chain passes through every row. Each row is a
# whole state, and a Markov chain forgets how it reached its state. So the chance is a product:
#
# $$p(y \mid \theta) = \prod_{k=1}^{7} P(y_k \text{ at } t_k \mid y_{k-1} \text{ at } t_{k-1}).$$
#
# The forward equation gives each factor: put probability 1 on one row, let it flow, and read off
# how much is on the next. The chain has about 34,000 states, but few matter. To get from $(254, 7)$
# to $(235, 14)$ takes exactly 19 infections and 12 removals, and a path with more of either can
# never come back. So follow only $p_{a,b}(t)$, the chance of $a \le 19$ infections and $b \le 12$
# removals so far. The state is then $(254 - a, 7 + a - b)$. If $f_{a,b}$ and $g_{a,b}$ are its
# rates of infection and removal,
#
# $$\frac{dp_{a,b}}{dt} = f_{a-1,b}\,p_{a-1,b} + g_{a,b-1}\,p_{a,b-1}
# - (f_{a,b} + g_{a,b})\,p_{a,b}.$$
#
# The pairs $(a, b)$ form a box of 20 by 13 entries, and probability that flows out of it is simply
# lost. The answer is what lies in its far corner.


# %%
def transition(first, last, gap, beta, gamma, N=261):
    """Return the chance of going from the state `first` = (s, i) to `last` in the time `gap`."""
    infections, removals = first[0] - last[0], sum(first) - sum(last)
    a, b = np.indices((infections + 1, removals + 1))  # each entry's row and column number
    s, i = first[0] - a, np.maximum(first[1] + a - b, 0)  # no path gets below i = 0
    f, g = beta * s * i / N, gamma * i

    def slope(t, flat):  # the solver wants the box as one long row
        p = flat.reshape(a.shape)
        change = -(f + g) * p
        change[1:, :] += (f * p)[:-1, :]  # arrivals from one infection fewer
        change[:, 1:] += (g * p)[:, :-1]  # arrivals from one removal fewer
        return change.ravel()

    start = 1.0 * (a + b == 0).ravel()  # probability 1 at a = b = 0
    return integrate.solve_ivp(slope, (0, gap), start, rtol=1e-7, atol=1e-12).y[-1, -1]


# %%
gaps = np.diff(months)
factors = np.array([transition(seen[k], seen[k + 1], gaps[k], 5, 3) for k in range(7)])
print("factors:", factors.round(4))
print(f"likelihood {factors.prod():.2e}, log-likelihood {np.log(factors).sum():.3f}")
assert round(1 / factors[0], -2) == 300 and 1e-18 < factors.prod() < 3e-18

# %% [markdown]
# At $\beta = 5$ and $\gamma = 3$ per month, the first step has a chance of about 1 in 300. That is
# no sign of a poor model: any one exact outcome is unlikely. What matters is how the chance changes
# with $\theta$.
#
# `cl.ExactPosterior` does the same for any model, and adds priors. Ours are flat, so the
# posterior's maximum is also the likelihood's. With two parameters, a grid gives all of it.

# %%
village = cl.catalogue.sir(N=261, I0=7, beta=5, gamma=3)
flat = {"beta": stats.uniform(0, 20), "gamma": stats.uniform(0, 20)}
exact = cl.ExactPosterior(village, months, eyam, flat)
assert np.isclose(exact.log_likelihood(beta=5, gamma=3), np.log(factors).sum())

best = exact.maximum()
grid = exact.grid(beta=np.linspace(3.6, 7.2, 15), gamma=np.linspace(2.2, 4.5, 15))
print(f"maximum: beta = {best['beta']:.2f} (beta / N = {best['beta'] / 261:.4f})", end=", ")
print(f"gamma = {best['gamma']:.2f}, log-likelihood {exact.log_likelihood(best):.2f}")
assert np.allclose([best["beta"], best["gamma"]], [5.116, 3.204], atol=0.005)
assert np.allclose([grid.mean("beta"), grid.mean("gamma")], [5.194, 3.252], atol=0.005)
assert round(grid.sd("beta"), 1) == 0.5 and round(grid.sd("gamma"), 1) == 0.3
grid

# %%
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
# On the left, the rings hold 50% and 95% of the posterior. Its means and standard deviations are
# $\beta = 5.2 \pm 0.5$ and $\gamma = 3.3 \pm 0.3$ per month, a little above the maximum. So a case
# was infectious for about nine days, and $R_0 = \beta/\gamma$ was about 1.6. On the right, all 30
# outbreaks have the *same* parameters. A fitted curve would have to explain their differences by
# changing $\beta$ and $\gamma$.
#
# ## A particle filter
#
# Eyam is a lucky case. Usually we see one compartment, with error, and the chain has too many
# states to list. But we can always simulate. Could we run the chain many times, and count the runs
# that match the data? The likelihood above is about $2 \times 10^{-18}$, so we would never see one.
#
# The remedy is to match one observation at a time, and to carry on only from the runs that did
# well. The runs are called **particles**. Start $n$ of them in the initial state. Then, for each
# observation $y_k$:
#
# 1. **Move** every particle on to the time $t_k$, by Gillespie's algorithm.
# 2. **Weigh** each by $w = P(y_k \mid \text{its state})$, and record the mean weight $\bar w_k$.
# 3. **Resample**: draw $n$ particles from these, with replacement, in proportion to their weights.
#
# After step 3 the particles stand for the state, given the data so far. So the next mean weight
# estimates the chance of the next observation, given the earlier ones, and the product
# $\hat p = \bar w_1 \bar w_2 \cdots$ estimates the likelihood. This is the **bootstrap particle
# filter**. First comes step 1, for all the particles at once. On arrays of `True` and `False`, `&`
# means "and" and `~` means "not".


# %%
def move(s, i, gap, beta, gamma, rng, N=261):
    """Return the arrays s and i after the time `gap`. Each particle has its own clock."""
    t = np.zeros(len(s))
    while True:
        infection, total = beta * s * i / N, beta * s * i / N + gamma * i
        t += rng.exponential(size=len(s)) / np.maximum(total, 1e-100)  # i = 0 waits for ever
        fires = t < gap  # whose next event comes in time?
        if not fires.any():
            return s, i
        infects = rng.random(len(s)) * total < infection
        s = s - (fires & infects)  # True counts as 1
        i = i + (fires & infects) - (fires & ~infects)


# %%
def particle_filter(gaps, data, weigh, beta, gamma, n, rng):
    """Return an estimate of the likelihood. `weigh(y, s, i)` gives each particle's weight."""
    s, i, estimate = np.full(n, 254), np.full(n, 7), 1.0
    for gap, y in zip(gaps, data, strict=True):
        s, i = move(s, i, gap, beta, gamma, rng)
        weights = weigh(y, s, i)
        estimate *= weights.mean()
        if estimate == 0:  # no particle can explain y
            break
        chosen = rng.choice(n, size=n, p=weights / weights.sum())  # n indices, with repeats
        s, i = s[chosen], i[chosen]
    return estimate


# %% [markdown]
# ## Two routes to the likelihood
#
# We took Eyam's counts to be exact, so a particle's weight is 1 if it matches the row and 0 if not.
# That is the hardest case for a filter, but it is one whose answer we know. Run the filter 300
# times on the first month, and divide each estimate by the exact value.


# %%
def matches(y, s, i):
    return 1.0 * ((s == y[0]) & (i == y[1]))


rng = np.random.default_rng(1)
estimates = [particle_filter(gaps[:2], seen[1:3], matches, 5, 3, 1000, rng) for _ in range(300)]
ratios = np.array(estimates) / factors[:2].prod()
print("estimate / exact:", cl.Estimate(ratios), "(mean ± standard error)")
assert abs(ratios.mean() - 1) < 4.5 * cl.Estimate(ratios).error

# %%
count = np.arange(1, 301)
mean, error = ratios.cumsum() / count, 1.96 * ratios.std() / np.sqrt(count)
ax = nb.axes("runs of the filter", "estimate / exact likelihood", ylim=(-0.1, 5))
ax.plot(count, ratios, ".", color="grey", alpha=0.6, label="one estimate")
ax.plot(count, mean, label="mean so far")
ax.fill_between(count, mean - error, mean + error, alpha=0.25, label="its 95% error band")
nb.plot_exact(ax, [1, 300], [1, 1])
nb.show(ax, alt="Single estimates scatter from 0 to several times the truth. Their mean nears 1.")

# %% [markdown]
# One estimate is poor. Some are 0, and some are several times too large. Yet their mean settles on
# the exact value, to within its Monte Carlo error. The estimate is **unbiased**:
# $E[\hat p] = p(y \mid \theta)$, for any number of particles.
#
# Here it is easy to see why. After resampling, every particle starts the next gap from the observed
# state, so each mean weight is the share of successes in fresh trials, and the mean of a product of
# independent numbers is the product of their means. With hidden states the proof is longer, but the
# result stands. It does **not** hold for $\ln \hat p$, which is too low on average.
#
# `cl.ParticlePosterior` is the same filter, compiled, for any model. It works with logarithms, so
# that long products do not round to 0. Here it is on all four months, told that we see `S` and `I`
# and that the counts are `"exact"`.

# %%
whole = cl.ParticlePosterior(
    village, months, eyam, ["S", "I"], flat, "exact", particles=5000, rng=1
)
ratios = np.exp([whole.log_likelihood(beta=5, gamma=3) for _ in range(60)]) / factors.prod()
print("estimate / exact:", cl.Estimate(ratios))
assert 0.5 < ratios.mean() < 2

# %% [markdown]
# ## Metropolis with a noisy likelihood
#
# Now for a surprise. Put the estimate $\hat p$ into Metropolis in place of the likelihood, and the
# sampler still has the **exact** posterior as its stationary distribution. This is **particle
# MCMC**. There is one rule: *keep the estimate of the current point until a proposal is accepted*.
# Never compute it again.
#
# Why does it work? Think of the estimate as part of the sampler's state. Metropolis then visits
# each pair $(\theta, \hat p)$ in proportion to the prior, times $\hat p$, times the chance that the
# filter returns that $\hat p$. Add over all the values of $\hat p$, and what is left is the prior
# times $E[\hat p]$. Since the filter is unbiased, that is the prior times the likelihood.


# %%
def particle_mcmc(log_estimate, start, width, steps, rng):
    """`log_estimate(theta)` is the log of the prior times a fresh estimate of the likelihood."""
    theta, current, walk = start, log_estimate(start), []
    for _ in range(steps):
        proposal = rng.normal(theta, width)
        new = log_estimate(proposal)
        if new > -np.inf and np.log(rng.random()) < new - current:
            theta, current = proposal, new  # the estimate is stored with its point
        walk.append(theta)
    return np.array(walk)


# %% [markdown]
# Test it where we know the answer: $\beta$ alone, from Eyam's first month, with $\gamma = 3$. We
# allow only 500 particles, so that many of the estimates are 0.

# %%
early, prior = (village, months[:3], eyam[:3]), {"beta": flat["beta"]}  # *early passes all three
noisy = cl.ParticlePosterior(*early, ["S", "I"], prior, "exact", particles=500, rng=1)
walk = particle_mcmc(noisy.log_density, 5.0, 1.5, 2700, np.random.default_rng(2))[200:]
truth = cl.ExactPosterior(*early, prior).grid(beta=np.linspace(2, 10, 60))

error = cl.monte_carlo_error(walk)
print(f"mean of beta: {walk.mean():.2f} ± {error:.2f} (Monte Carlo error)", end=", ")
print(f"exact {truth.mean('beta'):.2f}; {cl.effective_size(walk):.0f} effective draws")
assert abs(walk.mean() - truth.mean("beta")) < 6 * error  # sticking can hide some of the error

# %%
left, right = nb.panels(2)
left.plot(walk[:600], linewidth=1)
left.set(xlabel="step", ylabel="β (per month)")
right.hist(walk, np.linspace(2, 10, 17), density=True, color="C5", label="particle MCMC")
nb.plot_exact(right, truth["beta"], truth.density, label="exact posterior")
right.set(xlabel="β (per month)", ylabel="density")
nb.show(left, alt="The trace jumps between flat stretches. Its histogram fits the curve.")

# %% [markdown]
# The histogram follows the exact curve, as closely as so few effective draws allow. The price of
# the noise is on the left. After a lucky, high estimate, few proposals can compete, and the sampler
# sticks. Noise costs time, not correctness.
#
# ## The boarding school
#
# At the school we see only the boys in bed. As in lesson 6, we take each count to be Poisson with
# mean $I$, so a particle's weight is that Poisson probability. But $I$ is now a random path, and
# $S$ is hidden. The priors are wide normals, cut off at 0.

# %%
data = cl.datasets.boarding_school()
days, in_bed = data["day"], data["in_bed"]
school = cl.catalogue.sir(N=763, I0=1, beta=1.8, gamma=0.48)
priors = {"beta": stats.norm(2, 1), "gamma": stats.norm(0.4, 0.5)}

spread = {}
for n in (25, 100, 400):
    posterior = cl.ParticlePosterior(school, days, in_bed, "I", priors, particles=n, rng=1)
    spread[n] = np.std([posterior.log_likelihood(beta=1.8, gamma=0.48) for _ in range(60)])
    print(f"{n:3} particles: the log-likelihood has standard deviation {spread[n]:.1f}")
assert spread[25] > 1 > spread[400] and 0.5 < spread[100] < 1.6

# %% [markdown]
# How many particles do we need? Too few and the sampler sticks; too many and every step is slow. A
# common rule is to make the standard deviation of $\ln \hat p$ about 1, near the best parameters.
# Its variance falls roughly as $1/n$, and here 100 particles will do.
#
# ## Try it
#
# The left panel shows where the particles land each day, before they are weighed. The right shows
# the **effective number of particles**, $(\sum w)^2 / \sum w^2$, as a share of $n$. It is 100% when
# the weights are equal, and $1/n$ when one particle has them all.
#
# **Predict, then move the slider.** Change only the seed. How far does the log-likelihood move with
# 25 particles? And with 1,600?
#
# **Predict.** Lower $\beta$ to 1.0. Will the particles still follow the data? On which days will
# the fewest of them count?


# %%
def draw_filter(axes, beta, gamma, n, seed):
    posterior = cl.ParticlePosterior(school, days, in_bed, "I", priors, particles=n)
    result = posterior.filter({"beta": beta, "gamma": gamma}, rng=seed)
    left, right = axes
    landed = result.predicted["I"][:: max(n // 100, 1)]  # draw at most 100 particles
    dots = dict(color=nb.colour("I"), alpha=0.3, label="particles")
    left.plot(np.tile(days, len(landed)), landed.ravel(), "_", **dots)
    nb.plot_data(left, days, in_bed, label="boys in bed")
    left.set(xlabel="time (days)", xlim=(0, 15), xticks=range(0, 15, 2))
    left.set(ylabel="boys", ylim=(0, 550), title=f"log-likelihood {result.log_likelihood:.1f}")
    right.plot(days, 100 * result.effective / n, "o-")
    right.set(xlabel="time (days)", xlim=(0, 15), xticks=range(0, 15, 2))
    right.set(ylabel="effective particles (%)", ylim=(0, 100))


# %%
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
# From seed to seed, the log-likelihood jumps by several units with 25 particles, and by a fraction
# of one with 1,600.
#
# Resampling can only choose among the particles it has. With $\beta = 1$ they fall behind the
# rising counts, and from about day 4 to day 7 a handful take nearly all the weight. The likelihood
# is then low and its estimate very noisy, so start the sampler at sensible values, such as those of
# an ODE fit.
#
# ## What the deterministic fit gets wrong
#
# Now fit the school twice, with the same data, priors and Poisson noise: once as a chain, and once
# as an ODE. `cl.metropolis` keeps each estimate, as our own loop did. It simulates nearly half a
# million outbreaks here, so give it up to half a minute.

# %%
posterior = cl.ParticlePosterior(school, days, in_bed, "I", priors, particles=100)
by_chain = cl.metropolis(posterior, draws=2000, warmup=300, chains=2, rng=1, warn=False)
print(*by_chain.warnings or ["The diagnostics raise no doubts."], sep="\n")
assert 50 < cl.effective_size(by_chain["beta"]) < 800
by_chain.summary().round(3)

# %% [markdown]
# Read `mcse`, the Monte Carlo error of each mean, and `ess_bulk` first. We kept the run short. Its
# 4,000 draws are worth only a few hundred independent ones, so expect the diagnostics to ask for
# more, and R-hat may be a little over 1.01. Still, that is enough for a mean and a rough standard
# deviation, which is all that we use. To report the ends of an interval, set `chains=4` and
# `draws=5000`, and wait a minute or two.

# %%
by_ode = cl.metropolis(cl.Posterior(school, days, in_bed, "I", priors), draws=6000, rng=1)
ax = nb.axes("β (per day)", "γ (per day)")
for label, draws, colour in [("Markov chain", by_chain, "C5"), ("ODE", by_ode, "C6")]:
    beta, gamma = draws["beta"].ravel(), draws["gamma"].ravel()
    every = len(beta) // 1000  # plot 1,000 draws of each
    ax.plot(beta[::every], gamma[::every], ".", color=colour, markersize=3, label=label)
    print(f"{label}: beta = {beta.mean():.2f} ± {beta.std():.3f} (posterior sd)")
nb.show(ax, alt="The ODE's draws form a small spot on the left of the chain's wide cloud.")
assert 5.5 < by_chain["beta"].std() / by_ode["beta"].std() < 11
assert abs(by_chain["beta"].mean() - 1.86) < 0.05

# %% [markdown]
# The chain's posterior for $\beta$ is about eight times as wide, and centred higher. In the ODE,
# $\beta$ sets both how steeply the wave rises and when it comes, so the date of the peak pins it
# down. In the chain, luck among the first few cases can shift the whole wave by a day or two, and
# the date says little. Lesson 6's narrow interval for $R_0$ left that luck out.
#
# Wider is not always better, so which is right? Try both where we know the truth. Simulate 20 major
# outbreaks with $\beta = 1.8$, count them with Poisson error, and estimate $\beta$ from each. To be
# quick we hold $\gamma$ at its true value and use a grid, whose particle version is a little rough.

# %%
rng = np.random.default_rng(1)
outbreaks = cl.ensemble(school, days, runs=60, rng=rng)
major = outbreaks["I"].max(axis=1) > 100
assert np.median(763 - outbreaks["S"][major, -1]) > 700
prior, fits = {"beta": priors["beta"]}, {"ODE": [], "Markov chain": []}
for counts in rng.poisson(outbreaks["I"][major][:20]):
    curve = cl.Posterior(school, days, counts, "I", prior)
    cloud = cl.ParticlePosterior(school, days, counts, "I", prior, particles=150, rng=rng)
    fits["ODE"].append(curve.grid(beta=np.linspace(0.8, 3, 300)))
    fits["Markov chain"].append(cloud.grid(beta=np.linspace(1.1, 2.7, 33)))

# %%
panels, hits = nb.panels(2, sharey=True), {}
for ax, (name, grids) in zip(panels, fits.items(), strict=True):
    means, sds = np.transpose([(fit.mean("beta"), fit.sd("beta")) for fit in grids])
    hits[name] = np.sum(abs(means - 1.8) < 2 * sds)
    ax.errorbar(range(1, 21), means, 2 * sds, fmt=".", label="posterior mean ± 2 sd")
    nb.plot_exact(ax, [0, 21], [1.8, 1.8], label="true β")
    ax.set(
        xlabel="outbreak", xticks=[1, 10, 20], title=f"{name}: {hits[name]} of 20 hold the truth"
    )
panels[0].set(ylabel="β (per day)")
nb.show(ax, alt="The ODE's short intervals mostly miss the true β. The chain's mostly hold it.")
assert hits["ODE"] <= 9 and hits["Markov chain"] >= 14

# %% [markdown]
# An honest interval of this kind should hold the truth about 19 times in 20. Twenty trials cannot
# measure that closely, but the contrast is plain: the chain's intervals nearly always do, and the
# ODE's usually miss. The ODE mistakes one lucky or unlucky start for fourteen independent pieces of
# evidence about $\beta$. Noise with more scatter than the Poisson, such as the negative binomial of
# [lesson 7](07_hmc.ipynb), would widen its intervals, but it would still treat each day's error as
# independent of the last.
#
# If an interval on the right has almost no length, the filter has failed. A few early counts of 0
# favour the particles that have died out, and none may be left to explain the wave. One lucky
# estimate then outweighs the rest of the grid. Curing this can take thousands of particles, so
# always measure the noise of $\ln \hat p$ on your own data.
#
# The chain is still only a model. It too infects nearly the whole school, where 512 boys fell ill.
# Allowing for chance does not mend a wrong structure.
#
# ## What to remember
#
# - Chance in the outbreak carries forward from day to day. Error in the counting does not.
# - If the whole state is seen, the likelihood is a product of solutions of the forward equation.
# - If not, a particle filter moves, weighs and resamples. The product of its mean weights is an
#   unbiased estimate of the likelihood.
# - Metropolis on an unbiased estimate is exact, as long as it keeps the current point's estimate.
# - An ODE suits counts that are large from the start. Fitted to an outbreak that began with a few
#   cases, it can be both precise and wrong.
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
# - Eyam's counts are those of the R package
#   [MultiBD](https://search.r-project.org/CRAN/refmans/MultiBD/html/Eyam.html), which credits
#   G. Raggett (1982), A stochastic model of the Eyam plague, *Journal of Applied Statistics* 9,
#   212–226.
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
# $p_{a,b}$ does `transition` follow for that gap?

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
# ### 6. Which fit would you report?
#
# A colleague says: "For the school, the ODE gives $\beta = 1.69 \pm 0.015$ and the particle method
# $1.86 \pm 0.12$. The second is only wider because the filter is noisy. With enough particles they
# would agree, so I shall report the first." In a few sentences, say what is wrong, what more
# particles would change, and when the ODE would be a reasonable choice.

# %% [markdown] nbgrader={"grade": true, "grade_id": "which_fit", "locked": false, "points": 2, "schema_version": 3, "solution": true}
# *Write your answer here.*

# %%
exercises.check("which_fit")
