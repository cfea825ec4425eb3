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
# # 10. What did the lockdown do in Castilla y León?
#
# On 14 March 2020 Spain ordered its people to stay at home. In Castilla y León, a region of 2.4
# million, daily cases of COVID-19 rose for six more days and then fell. How much did transmission
# change, and when? What would have happened otherwise?
#
# Our first model will be absurd, and our second worse. Each failure will choose the next model.
#
# **You will be able to** fit daily case counts; tell what data can and cannot identify; estimate
# when transmission changed; test models on days they have not seen; and state the limits of a
# "what if".
#
# **Before you start** you need [lesson 6](06_mcmc.ipynb) and [lesson 7](07_hmc.ipynb). Step 7 uses
# SEIR from [lesson 9](09_vaccination_and_control.ipynb).
#
# **Time:** about an hour and a half, plus the exercises. The fits take up to a minute to run.

# %%
import numpy as np
import pandas as pd
from scipy import stats
from scipy.integrate import solve_ivp

import course_lib as cl
from course_lib import notebook as nb

nb.use_style()

# %% [markdown]
# ## Step 1. Incidence is not prevalence
#
# Day 0 is 20 February, the day of the first case. We start our models there, with $I_0 = 1$, and
# fit days 1 to 136.

# %%
wave = cl.datasets.castilla_y_leon()
days, cases = wave["day"].to_numpy()[1:], wave["cases"].to_numpy()[1:]
N, LOCKDOWN = 2_394_918, 23
assert wave["cases"].sum() == 21_045 and cases.max() == 847 and days[cases.argmax()] == 29


def plot_wave(ax, **settings):  # any named arguments are passed on to ax.set
    nb.plot_data(ax, days, cases, label="reported cases")
    ax.axvline(LOCKDOWN, color="grey", linestyle=":", label="lockdown, day 23")
    ax.set(xlabel="days since 20 February", ylabel="new cases a day", **settings)


left, right = nb.panels(2)
plot_wave(left, title="21,045 cases")
plot_wave(right, title="on a logarithmic scale", yscale="log")
nb.show(left, alt="Cases climb steeply to 847 on day 29, then fall slowly and unevenly.")

# %% [markdown]
# On the logarithmic scale, steady exponential growth is a straight line. A steep one goes up, and a
# gentler one comes down.
#
# The boarding school counted boys in bed: a **prevalence**, or stock, $I(t)$, as in
# [lesson 8](08_stocks_and_flows.ipynb). Here each case is counted once, when new: an **incidence**,
# a flow. If an illness lasts five days, the stock is roughly five times the daily flow. The
# expected count on day $t$ is the number who left $S$ that day,
#
# $$m_t = S(t-1) - S(t).$$
#
# A *counter*, a running total of infections, rises by the same $m_t$, and still works when people
# leave $S$ in other ways. The library keeps one for every flow, such as `path.total("infection")`.
#
# We treat a report as an infection, seen at once and never missed. That is false, as step 8 will
# show. To find the log-likelihood:
#
# 1. Solve the SIR equations, letting $\beta$ depend on time.
# 2. Take differences of $S$ to get each $m_t$.
# 3. Add up the log Poisson probabilities of the counts $y_t$, given the means $m_t$.


# %%
def new_cases(beta, gamma):  # beta is a function of time
    def slopes(t, state):
        S, I = state
        infection = beta(t) * S * I / N
        return -infection, infection - gamma * I

    S, _ = solve_ivp(slopes, (0, 136), [N - 1, 1], t_eval=range(137), rtol=1e-11, atol=1e-11).y
    return S[:-1] - S[1:]  # S on days 0 to 135, minus S on days 1 to 136


def log_likelihood(beta, gamma):
    return stats.poisson.logpmf(cases, new_cases(beta, gamma)).sum()


# %% [markdown]
# The library does the same if we observe the flow `"infection"` instead of the compartment `"I"`.
# Its solver is its own, so agreement checks both. (`lambda t: 0.25` is a function that always
# returns 0.25.) Our priors are flat.

# %%
flat = stats.uniform(0, 100)
sir = cl.catalogue.sir(N=N, beta=0.48, gamma=0.2)
constant = cl.Posterior(sir, days, cases, "infection", {"beta": flat, "gamma": flat})

by_hand = log_likelihood(lambda t: 0.25, 0.2)
by_library = constant.log_likelihood(beta=0.25, gamma=0.2)
print(f"by hand {by_hand:,.1f}, library {by_library:,.1f}")
assert np.isclose(by_hand, by_library, rtol=1e-5)

# %% [markdown]
# ## Step 2. An illness of 52 minutes
#
# `maximum` finds the best constant rates, and `expected` gives their $m_t$. We sample twice by
# Metropolis: with a fixed width, and with proposals tuned in warm-up to the posterior's shape.

# %%
best = constant.maximum()
minutes = 24 * 60 / best["gamma"]
print(f"β = {best['beta']:.2f} and γ = {best['gamma']:.2f} a day: ill for {minutes:.0f} minutes")

untuned = cl.metropolis(constant, 1000, rng=1, width=0.005, warn=False)
tuned = cl.metropolis(constant, 4000, rng=1, warn=False)
for name, draws in {"Width 0.005": untuned, "Tuned": tuned}.items():
    print(f"{name}:", *draws.warnings or ["no warnings"], sep="\n  ")
growth = tuned["beta"] - tuned["gamma"]
assert round(minutes) == 52 and untuned.warnings
assert abs(growth.mean() - 0.1083) < 2e-4 and 250 < tuned["gamma"].std() / growth.std() < 360

# %%
left, right = nb.panels(2)
plot_wave(left)
left.plot(days, constant.expected(best), color="C1", label="best constant rates")
gammas, betas = tuned["gamma"].ravel(), tuned["beta"].ravel()  # ravel joins the four chains
right.plot(gammas, betas, ".", color="C5", markersize=2, label="tuned draws")
right.set(xlabel="γ (per day)", ylabel="β (per day)", title="the posterior")
nb.show(left, alt="The curve is a wave, too low and late. The draws lie on a hair-thin line.")

# %% [markdown]
# The curve is passable, if too low and too late. The rates are nonsense: people are infectious for
# days, not 52 minutes.
#
# Why did the fit choose them? With constant rates, a wave can only end by running short of
# susceptibles. This one spared 99% of people, so $R_0 = \beta/\gamma$ must be barely above 1. But
# cases grew fast. Early on $S \approx N$, so $dI/dt = (\beta - \gamma) I$ and $I = I_0 e^{rt}$,
# with the **growth rate** $r = \beta - \gamma$. Two numbers with a ratio near 1 and a sizeable
# difference must both be huge.
#
# ### The ridge
#
# The line on the right is 16,000 draws. The data fix $\beta - \gamma$ some 300 times more tightly
# than either rate. Untuned proposals must be tiny to stay on such a **ridge**, so they crawl along
# it, and the sampler warns us. The tuned sampler copes, and gives a precise answer from a wrong
# model. No sampler's diagnostic can detect that, and HMC would explore the same posterior.
#
# A parameter is **identifiable** if different values predict different data. The early incidence is
# $\beta I_0 e^{rt}$. That reveals two numbers, $r$ and $\beta I_0$, but $\beta$, $\gamma$ and $I_0$
# are three. These diseases all have $r = 0.25$ and $\beta I_0 = 1.7$:

# %%
ax = nb.axes("days since 20 February", "new cases a day", yscale="log")
nb.plot_data(ax, days[:23], cases[:23], label="reported cases")
r, curves = 0.25, []
for illness, width in [(2, 8), (5, 4.5), (10, 1.5)]:
    beta, gamma = r + 1 / illness, 1 / illness
    path = cl.solve(sir.replace(beta=beta, gamma=gamma, I=1.7 / beta), range(24))
    curves.append(np.diff(path.total("infection")))  # daily rises in the running total
    ax.plot(days[:23], curves[-1], lw=width, label=f"ill {illness} days, R₀ = {beta / gamma:.2f}")
assert np.allclose(curves, curves[0], rtol=0.01)
nb.show(ax, alt="Three curves with very different R0 lie on one another, and all fit the data.")

# %% [markdown]
# The curves coincide, although $R_0 = (\gamma + r)/\gamma = 1 + r/\gamma$ runs from 1.5 to 3.5.
# Early growth cannot identify $R_0$, however well it is counted. What picked $\gamma = 27.6$ was
# our assumption about why the wave *ended*. We should take $\gamma$ from other evidence, such as
# studies of patients.
#
# ## Step 3. A sensible illness ruins the fit
#
# So fix $\gamma = 0.2$, five infectious days, and search for $\beta$ alone.

# %%
betas = np.linspace(0.2, 0.6, 2001)
heights = [constant.log_likelihood(beta=beta, gamma=0.2) for beta in betas]
best_beta = betas[np.argmax(heights)]
assert abs(best_beta - 0.2547) < 2e-4
assert constant.expected({"beta": 0.48, "gamma": 0.2}).max() > 100 * cases.max()

ax = nb.axes("days since 20 February", "new cases a day")
plot_wave(ax, yscale="log", ylim=(0.2, 3e5))
for beta, note in [(0.48, "follows the rise"), (best_beta, "best overall")]:
    ax.plot(days, constant.expected({"beta": beta, "gamma": 0.2}), label=f"β = {beta:.3f}, {note}")
nb.show(ax, alt="One curve peaks over 100 times too high. The other never stops rising.")

# %% [markdown]
# A $\beta$ that follows the rise peaks over a hundred times too high. The "best" $\beta$ avoids
# that only by growing so slowly that it misses the wave altogether. If reports are even a rough
# guide, the wave did not burn out. Something changed.
#
# ## Step 4. Let transmission change
#
# Let $\beta$ fall from $\beta_1$ to $\beta_2$ along a straight **ramp**, which has a `middle` day
# and a `length`. A ramp of length 0 is a sudden **step**. We centre both on day 29, the peak, and
# give the ramp 12 days, so that it begins with the lockdown. In a formula, `ramp(a, b)` climbs from
# 0 on day `a` to 1 on day `b`.

# %%
BETA = "(beta1 + (beta2 - beta1) * ramp(middle - length / 2, middle + length / 2))"
VALUES = {"beta1": 0.5, "beta2": 0.17, "gamma": 0.2, "middle": 29, "length": 12, "N": N}
gradual = cl.Model(
    initial={"S": N - 1, "I": 1, "R": 0},
    parameters=VALUES,
    flows={"infection": ("S -> I", f"{BETA} * S * I / N"), "recovery": ("I -> R", "gamma * I")},
)
priors = {"beta1": stats.uniform(0, 5), "beta2": stats.uniform(0, 5)}
step = cl.Posterior(gradual.replace(length=0), days, cases, "infection", priors)
ramp = cl.Posterior(gradual, days, cases, "infection", priors)

# %% [markdown]
# We fit each, with $\gamma$ still fixed. Our own code checks the ramp: `np.interp` joins the given
# points by a straight line, and is flat beyond them.

# %%
ax = nb.axes("days since 20 February", "new cases a day")
plot_wave(ax)
for name, posterior, peak in [("step", step, 1725), ("ramp", ramp, 907)]:
    top = posterior.maximum()
    fitted = posterior.expected(top)
    ax.plot(days, fitted, lw=3, label=f"{name}: β from {top['beta1']:.3f} to {top['beta2']:.3f}")
    assert abs(fitted.max() - peak) < 2 and round(top["beta2"] / top["beta1"], 1) == 0.3
by_hand = new_cases(lambda t: np.interp(t, [23, 35], [top["beta1"], top["beta2"]]), 0.2)
nb.plot_exact(ax, days, by_hand, linestyle="--", label="ramp, by hand")
assert np.allclose(by_hand, fitted, rtol=1e-3)
assert ramp.log_likelihood(top) > constant.log_likelihood(best) + 3000
nb.show(ax, alt="The step spikes to twice the real peak. The ramp follows the data closely.")

# %% [markdown]
# Both repair the fit, with believable rates: transmission fell by about 70%. The step spikes to
# 1,725 cases, while the ramp peaks at 907, near the real 847. Both miss a shoulder around day 45.
# More ramps would catch it, but enough ramps would fit anything.
#
# ## Step 5. Metropolis or HMC?
#
# Can HMC cope with a step, which has no derivative? Yes: it needs slopes in the *parameters*, not
# in time, and nudging $\beta_1$ or $\beta_2$ moves every $m_t$ smoothly. We fit both models three
# ways. With only two parameters, a grid gives the exact answer.

# %%
samplers = {
    "Metropolis, width 0.005": lambda p: cl.metropolis(p, 4000, rng=2, width=0.005, warn=False),
    "Metropolis, tuned": lambda p: cl.metropolis(p, 4000, rng=2, warn=False),
    "HMC": lambda p: cl.hmc(p, 1000, 500, rng=2, warn=False),
}
fits, grids = {}, {}
for name, posterior in {"step": step, "ramp": ramp}.items():
    top, near = posterior.maximum(), np.linspace(-0.002, 0.002, 41)
    grids[name] = posterior.grid(beta1=top["beta1"] + near, beta2=top["beta2"] + near)
    print(f"{name}: on the grid, β₁ has mean {grids[name].mean('beta1'):.6f}")
    for method, sample in samplers.items():
        fits[name, method] = sample(posterior)

# %%
rows = {}
for (name, method), draws in fits.items():
    mean, error = draws.summary().loc["beta1", ["mean", "mcse"]]
    rows[name, method] = {
        "β₁ ± Monte Carlo error": f"{mean:.6f} ± {error:.6f}",
        "accepted": f"{draws.acceptance:.1%}",
        "effective draws": round(min(draws.summary()["ess_bulk"])),
        "per second": round(draws.efficiency()),
        "warnings": len(draws.warnings),
    }
    assert "width" in method or abs(mean - grids[name].mean("beta1")) < 5e-5
assert fits["ramp", "Metropolis, width 0.005"].acceptance < 0.02
assert 12 < 0.005 / fits["ramp", "HMC"]["beta1"].std() < 18
pd.DataFrame(rows).T

# %% [markdown]
# Tuned Metropolis and HMC agree with the grid. A width of 0.005 sounds cautious, but it is some 15
# posterior standard deviations, so about 99% of its proposals fail. Effective draws per second
# depend on your machine, but tuning multiplies them by dozens, and gradients by a few times more.
# (HMC's 4,000 draws can be worth more than 4,000, as lesson 7 explained.)
#
# But do we really know $\beta_1$ to three decimal places?
#
# ## Step 6. Far too sure
#
# As in lesson 6, a **predictive check** simulates new counts from the fitted model. Their 95% band
# should hold about 95% of the real ones. We try Poisson noise, whose variance is $m$, and lesson
# 7's negative binomial noise, whose variance is $m + k m^2$ for a fitted overdispersion $k$. (We
# give $k$ no prior, so the library uses an exponential with mean 1.)

# %%
noisy = cl.Posterior(gradual, days, cases, "infection", priors, "negative_binomial")
narrow, wide = fits["ramp", "HMC"], cl.hmc(noisy, 1000, 500, rng=3)

held = []
for ax, posterior, draws in zip(nb.panels(2), [ramp, noisy], [narrow, wide], strict=True):
    simulated = posterior.predict(draws, n=2000, rng=4)
    low, high = np.quantile(simulated, [0.025, 0.975], axis=0)
    held.append(np.mean((low <= cases) & (cases <= high)))
    nb.plot_band(ax, days, simulated, levels=[0.95])
    title = f"{posterior.noise.replace('_', ' ').capitalize()}: holds {held[-1]:.0%}"
    plot_wave(ax, yscale="log", ylim=(0.8, 3000), title=title)
assert 0.3 < held[0] < 0.45 and held[1] > 0.88
nb.show(ax, alt="Most counts miss the thin Poisson band. The negative binomial band holds them.")

# %% [markdown]
# The Poisson band misses more than half of the days. The negative binomial's holds nearly all,
# though both curves start too low. A **residual** $(y_t - m_t)/\sqrt{m_t}$ counts the Poisson
# standard deviations between data and curve, so its square should average about 1.

# %%
fitted = ramp.expected(ramp.maximum())
residuals = (cases - fitted) / np.sqrt(fitted)
alike = np.corrcoef(residuals[:-1], residuals[1:])[0, 1]
wider = [wide[name].std() / narrow[name].std() for name in ("beta1", "beta2")]
print(f"mean squared residual {np.mean(residuals**2):.1f}; correlation with the next {alike:.2f}")
print(f"k = {wide['overdispersion'].mean():.2f}; sd of β₁, β₂ multiplied by {np.round(wider, 1)}")
assert round(np.mean(residuals**2)) == 18 and alike > 0.5
assert 7 < wider[0] < 12 and 3 < wider[1] < 5
assert all(abs(wide[name].mean() - narrow[name].mean()) < 0.01 for name in priors)

# %% [markdown]
# It averages 18. Cases come in clusters, and testing and reporting vary from day to day. With the
# negative binomial, the rates hardly move, but their error bars grow about ninefold and fourfold.
#
# Even those are too narrow. Both likelihoods take days to be independent, yet a day above the curve
# tends to follow another. Wide noise is partly covering for a curve of the wrong shape.
#
# ## Step 7. When, and under which model?
#
# We chose day 29 by eye, then pretended to know it. Now fit the ramp's middle and length. Fit $I_0$
# too, since the first case reported need not have been the only one.

# %%
more_priors = priors | {  # | merges two dictionaries; for a shared name, the second wins
    "middle": stats.uniform(15, 30),  # starts at 15, and is 30 wide
    "length": stats.gamma(4, scale=3),  # mean 12; 95% between 3 and 26
    "I": stats.lognorm(1, scale=5),  # I on day 0: median 5; 95% between 0.7 and 35
}
timed = cl.Posterior(gradual, days, cases, "infection", more_priors, "negative_binomial")
timing = cl.hmc(timed, 1000, 400, rng=5, warn=False)
print(*timing.warnings or ["No warnings."], sep="\n")
timing = timing.derive(R0=timing["beta1"] / 0.2, R_after=timing["beta2"] / 0.2)
assert abs(timing["middle"].mean() - 27.5) < 0.3 and 0.6 < timing["middle"].std() < 1.2
assert np.allclose(np.quantile(timing["length"], [0.025, 0.975]), [4.2, 18.6], atol=1.5)
assert abs(timing["R_after"].mean() - 0.8) < 0.01
timing.summary()[["mean", "2.5%", "97.5%", "ess_bulk", "r_hat"]].round(3)

# %% [markdown]
# The change is centred on day 27 or 28, give or take two. Its length is barely identified: about 4
# to 18 days, where the prior said 3 to 26. And this dates the change in *reports*. People fall ill,
# are tested and are counted days after being infected, so transmission itself changed earlier, by a
# delay that this series cannot reveal.
#
# ### Two rivals
#
# Other models build in some delay. In **SEIR**, the infected wait in $E$ for $1/\sigma$ days before
# becoming infectious, and we count them at that onset. In **SIQR**, from lesson 9's exercise 4,
# each infectious person is found at the rate $\delta$ and isolated in $Q$, and we count only those
# found. We assume a wait of three days, and $\delta = 0.1$ a day, which competes with recovery and
# so finds a share $\delta/(\delta + \gamma)$, one case in three.

# %%
seir = cl.Model(
    initial={"S": N - 1, "E": 0, "I": 1, "R": 0},
    parameters=VALUES | {"sigma": 1 / 3, "beta1": 0.8},
    flows={
        "infection": ("S -> E", f"{BETA} * S * I / N"),
        "onset": ("E -> I", "sigma * E"),
        "recovery": ("I -> R", "gamma * I"),
    },
)

# %%
siqr = cl.Model(
    initial={"S": N - 1, "I": 1, "Q": 0, "R": 0},
    parameters=VALUES | {"delta": 0.1, "beta1": 0.6, "beta2": 0.25},
    flows={
        "infection": ("S -> I", f"{BETA} * S * I / N"),
        "isolation": ("I -> Q", "delta * I"),
        "recovery": ("I -> R", "gamma * I"),
        "release": ("Q -> R", "gamma * Q"),
    },
)
rivals = {"SIR": (gradual, "infection"), "SEIR": (seir, "onset"), "SIQR": (siqr, "isolation")}


# %%
def fit_until(last, model, observe):
    seen = days[:last], cases[:last]  # *seen passes these as two arguments
    posterior = cl.Posterior(model, *seen, observe, more_priors, "negative_binomial")
    return posterior, posterior.maximum()


models, heights = {}, []
for name, rival in rivals.items():
    posterior, top = fit_until(136, *rival)
    models[name] = posterior.model_at(top)  # the model, with its best values filled in
    heights.append(posterior.log_likelihood(top))
    print(f"{name:4}  log-likelihood {heights[-1]:.0f}")
assert max(heights) - min(heights) < 5

# %% [markdown]
# All three fit about equally well. But a model flatters the days it was fitted to. So we fit each
# up to some day, and score it on the **held-out** days that follow. The score is the mean, over
# those days, of the log probability that the model gave to the real count. It is negative, and
# nearer 0 is better. For speed we use each posterior's maximum alone, as if it were the only draw.
# That makes every forecast too confident; exercise 5 does better.


# %%
def forecast(last, model, observe):
    posterior, top = fit_until(last, model, observe)
    one_draw = cl.Draws({name: [value] for name, value in top.items()})
    logs = posterior.pointwise(one_draw, days[last:], cases[last:])  # each day's log probability
    return posterior.expected(top, times=days), logs.mean()


# %%
scores = {}
for ax, last in zip(nb.panels(2), [50, 100], strict=True):
    for (name, rival), style in zip(rivals.items(), ["-", "--", "-."], strict=True):
        curve, scores[name, last] = forecast(last, *rival)
        ax.plot(days, curve, style, label=name)
        ratio = curve[last:].sum() / cases[last:].sum()
        assert (ratio > 1.5) if last == 50 else (ratio < 0.6)
    ax.axvspan(last + 0.5, 137, color="grey", alpha=0.15, label="held out")
    plot_wave(ax, yscale="log", ylim=(0.8, 3000), title=f"fitted up to day {last}")
assert scores["SIQR", 50] > scores["SIR", 50] and scores["SIQR", 100] < scores["SIR", 100]
nb.show(ax, alt="All three forecasts run too high from day 50, and too low from day 100.")
pd.Series(scores).unstack().round(1).rename_axis(columns="score after day")

# %% [markdown]
# SIQR wins from day 50 and loses from day 100, where SIR and SEIR tie. But all three fail together:
# too high in the first test, too low in the second. Each assumes that transmission and reporting
# stayed fixed from April on, while the real rules were tightened, then eased. Held-out days can
# expose that shared fault. They cannot tell us which mechanism is true, and neighbouring days are
# so alike that each test is closer to one trial than to dozens.
#
# ### The reproduction number over time
#
# As in lesson 9, the **effective reproduction number** $R(t)$ is how many people a case would
# infect if conditions stayed as they are on day $t$. (It is not the compartment $R$.) For SIR,
#
# $$R(t) = \frac{\beta(t)}{\gamma}\,\frac{S(t)}{N}.$$
#
# We work that out for 400 posterior draws. `cl.reproduction_number` derives it for any model, so we
# add each rival's best fit to the whole series.

# %%
times = np.arange(0, 60.5, 0.5)
picked = timing.to_frame().iloc[::10]  # a table of every tenth draw
paths = timed.trajectories(cl.Draws(picked), times)
R_by_hand = []
for draw, S in zip(picked.itertuples(), paths["S"], strict=True):
    ends = [draw.middle - draw.length / 2, draw.middle + draw.length / 2]
    R_by_hand.append(np.interp(times, ends, [draw.beta1, draw.beta2]) / 0.2 * S / N)

# %%
ax = nb.axes("days since 20 February", "reproduction number R(t)", ylim=(0, 4.4))
nb.plot_band(ax, times, R_by_hand, levels=[0.95], color="grey", label="SIR by hand")
for (name, model), R0 in zip(models.items(), [2.25, 3.9, 1.85], strict=True):
    path, infected = cl.solve(model, times), ["E", "I"] if name == "SEIR" else "I"
    R = np.array([cl.reproduction_number(model, infected, t=t, state=path.at(t)) for t in times])
    ax.plot(times, R, "--", label=name)
    assert abs(R[0] - R0) < 0.15 and 0.65 < R[-1] < 0.9 and 24 < times[R < 1][0] < 34
    assert name != "SIR" or np.allclose(R, np.median(R_by_hand, axis=0), atol=0.2)
ax.axhline(1, color="black", linewidth=0.8)
ax.axvline(LOCKDOWN, color="grey", linestyle=":", label="lockdown, day 23")
nb.show(ax, alt="R starts at 1.9, 2.3 or 3.9 by model. All fall below 1 between days 26 and 32.")

# %% [markdown]
# The models agree that $R(t)$ fell below 1 within about ten days of the lockdown. But they put
# $R_0$ anywhere from 1.9 to 3.9, outside SIR's band. This is the ridge again: the slower one
# infection leads to the next, the larger the $R_0$ needed for the same growth. SEIR's wait slows
# that down, and SIQR's isolation speeds it up, by preventing a case's later infections. A posterior
# band shows the doubt *within* a model, and none of the doubt *about* it.
#
# ## Step 8. The wave without a lockdown
#
# A **counterfactual** reruns a fitted model with one thing changed. Ours keeps $\beta_2 = \beta_1$.
#
# The region reported cases in under 1% of its people. Yet by early May, a survey found antibodies
# in 5% of Spain's population (Pollán and others, 2020). If that held here, only about one infection
# in six was reported.
#
# Suppose a fixed share $\rho$ (not HMC's momentum) is reported. Since
# $\rho\,\beta S I/N = \beta\,(\rho S)(\rho I)/(\rho N)$, the numbers $\rho S$ and $\rho I$ obey the
# SIR equations in a population of $\rho N$. So we can fit the reports with that smaller population,
# and divide by $\rho$ to count infections.

# %%
ax = nb.axes("days since 20 February", "new infections a day", yscale="log", ylim=(1, 3e5))
rows = {}
for label, rho, colour in [("all reported", 1, "C0"), ("1 in 6 reported", 1 / 6, "C1")]:
    posterior, top = fit_until(136, gradual.replace(N=rho * N, S=rho * N - 1), "infection")
    actual = posterior.expected(top) / rho
    unchecked = posterior.expected(top | {"beta2": top["beta1"]}) / rho
    ax.plot(days, actual, color=colour, label=f"{label}: as fitted")
    ax.plot(days, unchecked, "--", color=colour, label=f"{label}: no change")
    rows[label] = [posterior.log_likelihood(top), actual.sum(), unchecked.sum()]
nb.plot_data(ax, days, cases, label="reported cases")
nb.show(ax, alt="With no change in transmission, infections peak above 100,000 a day in April.")

# %%
table = pd.DataFrame(rows, index=["log-likelihood", "infected, as fitted", "with no change"]).T
table["times as many"] = table["with no change"] / table["infected, as fitted"]
assert np.ptp(table["log-likelihood"]) < 3  # ptp: the largest minus the smallest
assert np.allclose(table["with no change"] / N, 0.85, atol=0.02)
assert np.allclose(table["times as many"], [104, 18], rtol=0.1)
table.round().astype(int)

# %% [markdown]
# The solid curves differ sixfold, but the dashed ones are the same wave, a week apart. Unchecked,
# the model infects two million people, 85% of the region. Is that about 100 times what happened, or
# about 18? The two fits are almost equally likely, so the reports cannot say. Nor may we call the
# difference "infections prevented by the lockdown":
#
# - **People react without orders.** With hospitals overflowing, $\beta$ would not have stayed at
#   $\beta_1$. The fit lumps the decree together with everything else that changed that fortnight.
# - **Reporting changed too.** If testing expanded early on, we overstate growth. If it could not keep
#   up, part of the bend is an illusion.
# - **A region is not one well-mixed room.** We have extrapolated a month of growth a hundredfold.
# - **Postponed is not prevented.** Most people were still susceptible in July.
#
# What survives? Reported growth turned into decline soon after the lockdown, and too few people had
# been infected for immunity to explain it.
#
# ## Try it: move the change
#
# The sliders start at the fitted SIR model.
#
# **Predict, then move the slider.** Before the change, cases doubled about every three days. What does
# acting a week later do to the total? A week earlier?
#
# **Predict** which costs more: three days' delay, or $\beta_2/\gamma = 0.9$ instead of 0.8.
#
# **Predict** what the ramp's length does to the tail. Why was it so hard to estimate?

# %%
as_fitted = timed.maximum()


def what_if(shift=0, length=11, R_after=0.8):
    changes = {"middle": as_fitted["middle"] + shift, "length": length, "beta2": 0.2 * R_after}
    return timed.expected(as_fitted | changes)


def draw_what_if(ax, shift, length, R_after):
    curve = what_if(shift, length, R_after)
    ax.plot(days, curve, color="C1", label="what if")
    title = f"peak {curve.max():,.0f} a day; {curve.sum():,.0f} cases by day 136"
    plot_wave(ax, title=title, xlim=(0, 137), yscale="log", ylim=(0.5, 1e5))


# %%
nb.explore(
    draw_what_if,
    alt="An earlier change lowers the whole wave. With R above 1 afterwards, it grows far larger.",
    shift=nb.slider(0, -14, 14, step=1, label="days later"),
    length=nb.slider(11, 0, 24, step=1, label="ramp length (days)"),
    R_after=nb.slider(0.8, 0.4, 1.4, step=0.05, label="β₂ / γ"),
)

# %% [markdown]
# A week either way changes the total five- or sixfold. Three days' delay doubles it, which costs
# more than the weaker change. The ramp's length shapes the peak and leaves the tail alone, so only
# a few noisy days can measure it.

# %%
changed = [what_if(shift=7), what_if(shift=-7), what_if(shift=3), what_if(R_after=0.9)]
factors = np.sum(changed, axis=1) / what_if().sum()
assert np.allclose(factors, [5.2, 0.18, 2.1, 1.7], rtol=0.05)

# %% [markdown]
# ## What to remember
#
# - New cases are a flow. Fit them to a flow.
# - A curve can fit while its parameters are absurd. Translate each into days or people.
# - A ridge means that the data identify a combination of parameters. Growth gives $r$, not $R_0$.
# - Check the noise as well as the curve: it sets every error bar.
# - Models that fit alike can disagree about $R_0$, and fail alike in a forecast.
# - Reports are late and incomplete, and a counterfactual inherits every assumption.
#
# Here all the chance lay in the counting. In [lesson 11](11_stochastic_inference.ipynb) the epidemic
# itself is random.
#
# ## References
#
# - M. de Benito Fernández. *Modelos dinámicos para el estudio de la transmisión del SARS-CoV-2
#   (COVID-19) en Castilla y León*, chapter 3 and appendix II. Universidad de Valladolid. The data,
#   and the models of steps 1 to 4. Its Metropolis chains accepted 0.152% of proposals for the step and
#   0.0425% for the ramp. It proposes SEIR, SIQR and HMC with a changing rate as further work.
# - M. Pollán and others (2020).
#   [Prevalence of SARS-CoV-2 in Spain (ENE-COVID)](https://doi.org/10.1016/S0140-6736%2820%2931483-5).
#   *The Lancet* 396, 535-544. Its summary gives 5.0% for 27 April to 11 May, across the whole country.
#
# ## Exercises
#
# Run the next cell first. Then replace each `...`, or mend the code, and run the check below it.

# %% nbgrader={"grade": false, "grade_id": "exercises", "locked": true, "schema_version": 3, "solution": false}
from course_lib import notebook as nb

exercises = nb.exercises("10_covid_first_wave")

# %% [markdown]
# ### 1. One curve, two diseases
#
# Early in an outbreak, cases double every 4 days. In the SIR model, what is $R_0$ if people are
# infectious for 3 days? And for 10 days? Give two decimal places.

# %% nbgrader={"grade": false, "grade_id": "two_diseases-answer", "locked": false, "schema_version": 3, "solution": true}
R0_short = ...
R0_long = ...

# %% nbgrader={"grade": true, "grade_id": "two_diseases", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("two_diseases")

# %% [markdown]
# ### 2. Find the fault: new cases
#
# `S` and `I` hold a solution of the SIR equations on days 0, 1, 2 and so on. This function should
# return the new infections on days 1, 2 and so on. It turns negative after the peak. Mend it.


# %% nbgrader={"grade": false, "grade_id": "new_infections-answer", "locked": false, "schema_version": 3, "solution": true}
def daily_infections(S, I):
    return I[1:] - I[:-1]


# %% nbgrader={"grade": true, "grade_id": "new_infections", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("new_infections")

# %% [markdown]
# ### 3. Is the noise wide enough?
#
# Return the mean squared residual of the counts `y` about the means `m`, using the negative binomial's
# variance with overdispersion `k`. It should be near 1 if the noise is right.


# %% nbgrader={"grade": false, "grade_id": "squared_residual-answer", "locked": false, "schema_version": 3, "solution": true}
def mean_squared_residual(y, m, k):
    return ...


# %% nbgrader={"grade": true, "grade_id": "squared_residual", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("squared_residual")

# %% [markdown]
# ### 4. The price of a week
#
# Take $\beta_1 = 0.45$ and $\gamma = 0.2$, with nearly everyone susceptible. If the change comes 7
# days later, by what factor is the peak multiplied? Give one decimal place, without solving the
# equations. Then compare with the peaks in the widget's title.

# %% nbgrader={"grade": false, "grade_id": "price_of_a_week-answer", "locked": false, "schema_version": 3, "solution": true}
peak_factor = ...

# %% nbgrader={"grade": true, "grade_id": "price_of_a_week", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("price_of_a_week")

# %% [markdown]
# ### 5. Find the fault: scoring a forecast
#
# A fairer score uses the whole posterior. A day's predicted probability is the *mean over draws* of
# its probability under each draw. The score is the mean over days of the logarithm of that. Here
# `logs[j, t]` is the log probability of day `t` under draw `j`, as `pointwise` gives it. This version
# punishes a model for admitting its uncertainty. Mend it.


# %% nbgrader={"grade": false, "grade_id": "fair_score-answer", "locked": false, "schema_version": 3, "solution": true}
def held_out_score(logs):
    each_day = logs.mean(axis=0)
    return each_day.mean()


# %% nbgrader={"grade": true, "grade_id": "fair_score", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("fair_score")

# %% [markdown]
# ### 6. Could it have burnt out?
#
# A sceptic says: "Transmission never changed. $R_0$ stayed at 2.25, the epidemic ran its course,
# and the 21,045 reports were a small share of it." What share $\rho$ of infections in the region's
# 2,394,918 people would have been reported? Give a fraction, to four decimal places. Use
# `cl.formulas.final_size(R0)`, the fraction ever infected. What would an antibody survey have
# found?

# %% nbgrader={"grade": false, "grade_id": "burnt_out-answer", "locked": false, "schema_version": 3, "solution": true}
reported_share = ...

# %% nbgrader={"grade": true, "grade_id": "burnt_out", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("burnt_out")

# %% [markdown]
# ### 7. Write to the editor
#
# A newspaper reports this lesson as: "Lockdown prevented two million infections, and cut $R$ from
# exactly 2.25 on 18 March." Write a short reply. Say what the analysis supports, give three reasons
# why the headline goes too far, and name other data that would help.

# %% [markdown] nbgrader={"grade": true, "grade_id": "editor", "locked": false, "points": 3, "schema_version": 3, "solution": true}
# *Write your answer here.*

# %%
exercises.check("editor")
