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
# **You will be able to** fit daily case counts; tell what growth can and cannot reveal; estimate
# when transmission changed; test models on days they have not seen; and state the limits of a
# "what if".
#
# **Before you start** you need posteriors and samplers from [lesson 6](06_mcmc.ipynb) and
# [lesson 7](07_hmc.ipynb). Part 4 uses SEIR from [lesson 9](09_vaccination_and_control.ipynb).
#
# | Part | Minutes (an estimate) |
# |---|---|
# | [Part 1. A good fit with absurd rates](#Part-1.-A-good-fit-with-absurd-rates) | 30 |
# | [Part 2. What growth can and cannot tell](#Part-2.-What-growth-can-and-cannot-tell) | 25 |
# | [Part 3. Let transmission change](#Part-3.-Let-transmission-change) | 35 |
# | [Part 4. Three models, one wave](#Part-4.-Three-models,-one-wave) | 35 |
# | [Part 5. The wave that did not happen](#Part-5.-The-wave-that-did-not-happen) | 30 |
# | [Going further](#Going-further) | 10 |
# | [Exercises](#Exercises) | 100 |
#
# Run each cell as you reach it, the folded ones too. A cell that fits may take several seconds.

# %%
import numpy as np
import pandas as pd
from scipy import stats
from scipy.integrate import solve_ivp

import course_lib as cl
from course_lib import notebook as nb

nb.use_style()
practice = nb.practice("10_covid_first_wave")

# %% [markdown]
# ## Part 1. A good fit with absurd rates
#
# ### What was counted?
#
# The series begins on 20 February with one case. We call that day 0, start our models there, and
# fit days 1 to 136.

# %%
wave = cl.datasets.castilla_y_leon()
days = wave["day"].to_numpy()[1:]
cases = wave["cases"].to_numpy()[1:]

N = 2_394_918
LOCKDOWN = 23  # 14 March


# %% jupyter={"source_hidden": true}
# Figure: the first wave, on two scales
def plot_wave(ax, **settings):
    nb.plot_data(ax, days, cases, label="recorded cases")
    ax.axvline(LOCKDOWN, color="grey", linestyle=":", label=f"lockdown, day {LOCKDOWN}")
    ax.set(xlabel="days since 20 February", ylabel="new cases a day", **settings)


left, right = nb.panels(2)
plot_wave(left, title=f"{wave['cases'].sum():,} cases")
plot_wave(right, title="on a logarithmic scale", yscale="log")
nb.show(left, alt="Cases climb steeply to 847 on day 29, then fall slowly and unevenly.")

# %% [markdown]
# Cases peak at 847 on day 29. On the logarithmic scale, steady exponential growth is a straight
# line. A steep one goes up, and a gentler, bumpier one comes down.
#
# Before fitting any series, ask what its dates mean. A person is *infected* on one day. Their
# symptoms start on a later one, the **onset date**. They are *diagnosed* later still, and at last
# *reported*. The wait from infection to onset is the **incubation period**, about five days for
# COVID-19 (Lau and others, 2021).
#
# Our series comes from a university thesis, which does not say what its dates are. We have two clues.
#
# - It has 27 cases by 26 February, when the daily bulletins had announced none in the region. So
#   cases were dated back to some day before their report.
# - It matches the series of Spain's Carlos III Health Institute on 134 of its 137 days, and is within
#   one case on the rest. An archive describes the institute's dates as onsets or, where the onset was
#   unknown, as the diagnosis less six days.
#
# So these are very probably **onset dates, some of them guessed**. We do not know how many.

# %% jupyter={"source_hidden": true}
# Question: what an onset date tells you
nb.ask(
    "If these are onset dates, when were the 847 people of 20 March infected?",
    {
        "On 20 March, the day on which they count as new": """
            They are new as cases on that day. The virus had been multiplying in them for days.
        """,
        "All on 15 March, one incubation period before": """
            Five days is a mean. Some fall ill after two days and some after ten, so the curve of
            onsets is blurred as well as late.
        """,
        "On various days, scattered around 15 March": """
            Onsets are a late and blurred copy of infections. So infections peaked close to the
            lockdown, although the cases peak six days after it.
        """,
    },
    answer="c",
)

# %% tags=["claims"]
assert wave["cases"].sum() == 21_045 and cases.max() == 847 and days[cases.argmax()] == 29
assert wave["cases"][:7].sum() == 27 and len(wave) == 137
_dates = pd.to_datetime(wave["date"]).dt.strftime("%d %b")
assert list(_dates[[6, 23, 27, 29]]) == ["26 Feb", "14 Mar", "18 Mar", "20 Mar"]

# %% [markdown]
# ### Incidence is not prevalence
#
# The boarding school counted boys in bed. That is a **prevalence**: everyone who is ill at one
# moment, $I$. Here each case is counted once, when it is new. That is an **incidence**. In the words
# of [lesson 8](08_stocks_and_flows.ipynb), the first is a stock and the second a flow.
#
# No compartment holds the incidence, so we must work it out. Here is a village of 1,000.
#
# | Day | S | I | R |
# |---|---|---|---|
# | 0 | 990 | 10 | 0 |
# | 1 | 970 | 28 | 2 |
# | 2 | 935 | 57 | 8 |
# | 3 | 890 | 91 | 19 |
#
# On day 1, $I$ rose by 18. But 2 people recovered that day, so 20 must have been infected.
#
# **Your turn.** What is the incidence on day 3?

# %% tags=["your-turn"]
new_on_day_3 = ...

practice.check("incidence")

# %% [markdown]
# Only infection takes people out of $S$. So the expected count on day $t$ is
#
# $$m_t = S(t-1) - S(t).$$
#
# For now we treat a recorded case as an infection, seen at once and never missed. Both are false,
# and Parts 4 and 5 return to them. To find the log-likelihood:
#
# 1. Solve the SIR equations from one first case. SciPy's `solve_ivp` does that, given their slopes.
# 2. Take differences of $S$ to get each $m_t$.
# 3. Add up the log Poisson probabilities of the counts $y_t$, given the means $m_t$.
#
# We leave out $R$, which affects nothing else. `t_eval` lists the days that we want, and the tiny
# `rtol` and `atol` ask for high accuracy. We shall soon want $\beta$ to change, so we pass it as a
# function of time.


# %%
def new_cases(beta, gamma):
    """Return the expected new cases on days 1 to 136. beta is a function of time."""

    def slopes(t, state):
        S, I = state
        infection = beta(t) * S * I / N
        return -infection, infection - gamma * I

    solution = solve_ivp(slopes, (0, 136), [N - 1, 1], t_eval=range(137), rtol=1e-11, atol=1e-11)
    S, I = solution.y
    return S[:-1] - S[1:]  # S on days 0 to 135, minus S on days 1 to 136


# %% [markdown]
# The library does the same if we observe the *flow* `"infection"` instead of the compartment `"I"`.
# It keeps a running total of every flow, and takes each day's rise. It uses a different solver,
# so each checks the other. (`lambda t: 0.25` is a function that always returns 0.25.)

# %%
sir = cl.catalogue.sir(N=N, beta=0.48, gamma=0.2)
flat = stats.uniform(0, 100)
constant = cl.Posterior(sir, days, cases, "infection", {"beta": flat, "gamma": flat})

means = new_cases(lambda t: 0.25, gamma=0.2)
print("by hand:", round(stats.poisson.logpmf(cases, means).sum(), 1))
print("library:", round(constant.log_likelihood(beta=0.25, gamma=0.2), 1))

# %% tags=["claims"]
_by_hand = stats.poisson.logpmf(cases, means).sum()
assert np.isclose(_by_hand, constant.log_likelihood(beta=0.25, gamma=0.2), rtol=1e-5)

# %% [markdown]
# ### An illness of 52 minutes
#
# `maximum` finds the best constant rates, and Metropolis shows what other rates are plausible.

# %%
best = constant.maximum()
print(f"β = {best['beta']:.2f} and γ = {best['gamma']:.2f} per day")
print(f"infectious for {24 * 60 / best['gamma']:.0f} minutes")

ridge = cl.metropolis(constant, 4000, rng=1)

# %% jupyter={"source_hidden": true}
# Figure: the best constant rates, and the posterior
left, right = nb.panels(2)
plot_wave(left)
left.plot(days, constant.expected(best), color="C1", label="best constant rates")
right.plot(ridge["gamma"].ravel(), ridge["beta"].ravel(), ".", color="C5", ms=2, label="draws")
right.set(xlabel="γ (per day)", ylabel="β (per day)", title="the posterior")
nb.show(left, alt="The curve is a wave, too low and late. The draws lie on a hair-thin line.")

# %% [markdown]
# The curve is passable, if too low and too late. The rates are nonsense: people are infectious for
# days, not 52 minutes. Why did the fit choose them?
#
# - **The wave ended early.** With constant rates, it can only end by running short of susceptible
#   people. By these counts it spared 99% of them, so $R_0 = \beta/\gamma$ must be barely above 1.
# - **Yet it grew fast.** Infections must have outrun recoveries by a good margin, so
#   $\beta - \gamma$ must be sizeable. The fit has it near 0.11.
#
# Try to satisfy both. The rates 0.31 and 0.2 differ by 0.11, but their ratio is 1.55. The rates 2.11
# and 2 give 1.055. Only 27.73 and 27.62 bring it down to 1.004.
#
# The line on the right is 16,000 draws. Such a long, thin posterior is called a **ridge**. The data
# fix $\beta - \gamma$ some 300 times more tightly than either rate.

# %% jupyter={"source_hidden": true}
# Question: a sampler with no complaints
nb.ask(
    "The sampler gave no warning: its four chains agree. What does that tell you?",
    {
        "It has explored this model's posterior": """
            And nothing more. Its checks compare chains with each other, never the model with the
            world. To catch an absurd fit, turn each parameter into days or people.
        """,
        "The model is a fair description of the wave": """
            A wrong model has a posterior too, and a good sampler will explore it perfectly.
        """,
        "It is stuck, and HMC would find sensible rates": """
            Chains that are stuck usually disagree. HMC would explore the same posterior, and find
            the same 52 minutes.
        """,
    },
    answer="a",
)

# %% tags=["claims"]
_growth = ridge["beta"] - ridge["gamma"]
assert round(24 * 60 / best["gamma"]) == 52 and not ridge.warnings and _growth.size == 16_000
assert abs(_growth.mean() - 0.1083) < 2e-4 and 250 < ridge["gamma"].std() / _growth.std() < 360
assert np.allclose([best["beta"], best["gamma"]], [27.73, 27.62], atol=0.01)
assert np.allclose([0.31 / 0.2, 2.11 / 2, 27.73 / 27.62], [1.55, 1.055, 1.004], atol=1e-4)
assert round(1 - cases.sum() / N, 2) == 0.99
assert constant.expected(best).max() < 847 and constant.expected(best).argmax() > cases.argmax()

# %% [markdown]
# ## Part 2. What growth can and cannot tell
#
# ### Growth rate and doubling time
#
# Forget the end of the wave, and look only at its rise. Early on $S \approx N$, so
# $dI/dt = (\beta - \gamma) I$. Cases then grow like $e^{rt}$, where $r = \beta - \gamma$ is the
# **growth rate**. They double when $e^{rt} = 2$, so the **doubling time** is $(\ln 2)/r$.
#
# Before the lockdown our cases grew at about $r = 0.25$ per day: that is the slope of their natural
# logarithms. (Part 1's 0.11 was a compromise with the slow fall.) So they doubled every 2.8 days.
# Call it three. Can we tell from this how many people each case infected?
#
# ### Two diseases with one curve
#
# Growth depends on how *many* people a case infects, and also on how *soon*. The time from one
# person's infection to an infection that they cause is the **generation time**.
#
# Imagine two diseases that both double every 3 days. In 12 days both must go from 1 new case to 16.
#
# - The fast one has a generation time of 3 days. It gets there in four steps: 1, 2, 4, 8, 16. Each
#   case infects 2.
# - The slow one has a generation time of 6 days. It has time for only two steps: 1, 4, 16. Each
#   case must infect 4.

# %% jupyter={"source_hidden": true}
# Figure: two family trees that grow equally fast
for ax, (gap, each, color) in zip(nb.panels(2), [(3, 2, "C0"), (6, 4, "C1")], strict=True):
    for generation in range(12 // gap + 1):
        count, day = each**generation, gap * generation
        for k in range(count if generation > 0 else 0):
            parent = (k // each + 0.5) * each / count
            ax.plot([day - gap, day], [parent, (k + 0.5) / count], color="grey", linewidth=0.8)
        places = (np.arange(count) + 0.5) / count
        ax.plot([day] * count, places, "o", color=color, label=f"a case that infects {each}")
        ax.text(day, 1.03, count, ha="center", weight="bold")
    ax.set(xlabel="day of infection", ylabel="new cases, one dot each", ylim=(0, 1.12), yticks=[])
    ax.set(xticks=range(0, 13, 3), title=f"generation time {gap} days: R₀ = {each}")
nb.show(
    ax, alt="One tree splits in two every 3 days, one in four every 6. Both reach 16 by day 12."
)

# %% [markdown]
# Both trees have 4 new cases on day 6, and 16 on day 12. The slow disease takes fewer steps, so each
# step must be bigger. **For the same growth, a longer generation time means a larger $R_0$.**
#
# This does not say that slowness helps a disease. We have *seen* the growth, and are asking what it
# took to produce it.
#
# **Your turn.** Another disease doubles every 4 days, and each of its generations takes exactly 10
# days. How many people does each case infect? Give two decimal places, or an expression. In Python,
# $a^b$ is `a ** b`.

# %% tags=["your-turn"]
each_infects = ...

practice.check("generations")

# %% [markdown]
# ### The same in SIR
#
# In SIR a case infects others from its first moment until it recovers. The share of cases still
# infectious fades exponentially, and so do the infections that they cause. So generation times
# vary, and their mean is $1/\gamma$. Since $\beta = \gamma + r$,
#
# $$R_0 = \frac{\beta}{\gamma} = 1 + \frac{r}{\gamma} = 1 + r \times \text{mean generation time}.$$
#
# With $r = 0.25$, a generation time of 2 days gives $R_0 = 1.5$, and one of 10 days gives 3.5. Again,
# longer means larger.
#
# A tree whose generations all took exactly 10 days would need far more: $e^{0.25 \times 10} = 12$.
# SIR needs less because some of its infections come very soon, and start trees of their own early.
#
# This function makes an SIR disease with our growth rate and any generation time. It picks $I_0$ so
# that each starts with the same incidence, $\beta I_0 = 1.7$ a day.


# %%
def same_growth(generation_time, r=0.25):
    """Return the new cases on days 1 to 136, if nothing is done to stop them."""
    gamma = 1 / generation_time
    beta = gamma + r
    path = cl.solve(sir.replace(beta=beta, gamma=gamma, I=1.7 / beta), range(137))
    return np.diff(path.total("infection"))  # daily rises in the running total


# %% jupyter={"source_hidden": true}
# Prediction: the same growth, a longer generation
nb.predict(
    "Raise the generation time from 5 days to 10, with the same growth rate. What will change?",
    {
        "The first weeks, but not the number infected in the end": """
            The first weeks depend only on $r$ and the starting incidence, and we hold both fixed.
        """,
        "The number infected in the end, but not the first weeks": """
            The first weeks show $r$. The end depends on $R_0$, which goes from 2.25 to 3.5. So 85%
            are infected with one, and 97% with the other.
        """,
        "Neither, because the growth rate decides the whole epidemic": """
            It decides the start. The epidemic turns when the share susceptible falls to $1/R_0$,
            and the two diseases differ in $R_0$.
        """,
    },
    answer="b",
)


# %% jupyter={"source_hidden": true}
# Widget: one growth rate, many diseases
def draw_same_growth(axes, generation_time):
    early, whole = axes
    curve, usual = same_growth(generation_time), same_growth(5)
    nb.plot_data(early, days[:23], cases[:23], label="recorded cases")
    early.plot(days[:23], usual[:23], color="lightgrey", linewidth=6, label="5 days")
    early.plot(days[:23], curve[:23], color="C1", label="your generation time")
    early.set(xlabel="days since 20 February", ylabel="new cases a day", yscale="log")
    early.set(ylim=(1, 1000), title="up to the lockdown")
    whole.plot(days, 100 * usual.cumsum() / N, color="lightgrey", linewidth=6)
    whole.plot(days, 100 * curve.cumsum() / N, color="C1")
    whole.set(xlabel="days since 20 February", ylabel="infected so far (%)", ylim=(0, 102))
    whole.set(title=f"left to run: {curve.sum() / N:.0%} infected")


nb.explore(
    draw_same_growth,
    alt="The first weeks of an epidemic beside its whole course, for a chosen generation time.",
    panels=2,
    generation_time=nb.slider(5, 1, 14, step=1, label="generation (days)"),
)

# %% tags=["claims"]
assert abs(np.polyfit(days[:23], np.log(cases[:23]), 1)[0] - 0.25) < 0.01
assert round(np.log(2) / 0.25, 1) == 2.8
_curves = np.array([same_growth(_time) for _time in (2, 5, 10)])
assert np.allclose(_curves[:, :23], _curves[0, :23], rtol=0.01)
assert np.round(_curves.sum(axis=1) / N, 2).tolist() == [0.58, 0.85, 0.97]
assert [1 + 0.25 * _time for _time in (2, 10)] == [1.5, 3.5]
assert round(np.exp(0.25 * 10)) == 12

# %% [markdown]
# Watch each panel in turn as you move the slider. The grey line stays at 5 days, for comparison.
#
# ### Take $\gamma$ from other evidence
#
# A parameter is **identifiable** if different values of it predict different data. Early counts
# identify $r$. They cannot identify $\gamma$ or $R_0$, however well they are made. In Part 1, what
# picked $\gamma$ was our assumption about why the wave *ended*.
#
# We need another kind of data: who infected whom, and when. From traced clusters, Ganyani and others
# (2020) put the mean generation time at 5.2 days in Singapore (95% interval 3.8 to 6.8) and at 4.0
# in Tianjin (3.0 to 4.9). We take 5 days, so $\gamma = 0.2$. It is borrowed from other places, and
# every $R_0$ below depends on it.

# %% jupyter={"source_hidden": true}
# Question: a borrowed number
nb.ask(
    "With 5 days, our growth gives $R_0 = 2.25$. If the truth were 4 days, $R_0$ would be",
    {
        "2.8, because a faster disease is a more infectious one": """
            With the same $R_0$, a faster disease would grow faster. But the growth is what we
            observed, and it does not change.
        """,
        "2.25 still, because it was measured from the cases": """
            The cases gave only $r$. The generation time turned that into $R_0$.
        """,
        "2.0, because more generations share the same growth": r"""
            $1 + 0.25 \times 4 = 2$. More steps fit into the same weeks, so each can be smaller.
        """,
    },
    answer="c",
)

# %% [markdown]
# Now fix $\gamma$, and search for the best constant $\beta$.

# %%
generation_time = 5
gamma = 1 / generation_time

betas = np.linspace(gamma, gamma + 0.4, 2001)
log_likelihoods = [constant.log_likelihood(beta=beta, gamma=gamma) for beta in betas]
best_beta = betas[np.argmax(log_likelihoods)]

# %% jupyter={"source_hidden": true}
# Figure: no constant β will do
ax = nb.axes("days since 20 February", "new cases a day")
plot_wave(ax, yscale="log", ylim=(0.2, 3e5))
for beta, note in [(gamma + 0.28, "follows the rise"), (best_beta, "best overall")]:
    curve = constant.expected({"beta": beta, "gamma": gamma})
    ax.plot(days, curve, label=f"β = {beta:.3f}, {note}")
nb.show(ax, alt="One curve peaks over 100 times too high. The other never stops rising.")

# %% [markdown]
# A sensible $\gamma$ ruins the fit. The blue curve starts from a single case, so it needs a little
# more than $\beta = \gamma + r = 0.45$ to catch up with the rise. It then peaks over a hundred times
# too high. The "best" $\beta$ avoids that only by growing so slowly that it misses the wave.
# If the counts are even a rough guide, the wave did not burn out. Something changed.

# %% tags=["claims"]
assert abs(best_beta - 0.2547) < 2e-4 and (1 + 0.25 * 5, 1 + 0.25 * 4) == (2.25, 2)
assert constant.expected({"beta": 0.48, "gamma": 0.2}).max() > 100 * cases.max()
assert constant.expected({"beta": 0.45, "gamma": 0.2})[:29].sum() < 0.5 * cases[:29].sum()
assert np.all(np.diff(constant.expected({"beta": best_beta, "gamma": 0.2})) > 0)

# %% [markdown]
# ## Part 3. Let transmission change
#
# ### A step or a ramp
#
# Let $\beta$ fall from $\beta_1$ to $\beta_2$ along a straight **ramp**, which has a `middle` day
# and a `length`. We centre it on day 29, the peak, and give it 12 days, so that it runs from the
# lockdown to day 35. A ramp of length 0 is a sudden **step**.
#
# In a rate, `ramp(a, b)` is 0 until day `a`, and climbs to 1 on day `b`. Say that $\beta_1 = 0.5$
# and $\beta_2 = 0.1$. On day 26 our ramp is a quarter done, so
# $\beta = 0.5 + (0.1 - 0.5) \times 0.25 = 0.4$. The text `BETA` says the same, and the `f` before a
# rate pastes it in. The values that we give `beta1` and `beta2` are first guesses, for the fit to
# improve.

# %%
BETA = "(beta1 + (beta2 - beta1) * ramp(middle - length / 2, middle + length / 2))"
values = {"beta1": gamma + 0.3, "beta2": gamma, "middle": 29, "length": 12, "gamma": gamma, "N": N}
gradual = cl.Model(
    initial={"S": N - 1, "I": 1, "R": 0},
    parameters=values,
    flows={
        "infection": ("S -> I", f"{BETA} * S * I / N"),
        "recovery": ("I -> R", "gamma * I"),
    },
)

# %% [markdown]
# We fit $\beta_1$ and $\beta_2$ for both shapes. Our own `new_cases` checks the ramp: `np.interp`
# joins the given points by a straight line, and is flat beyond them.

# %%
priors = {"beta1": stats.uniform(0, 5), "beta2": stats.uniform(0, 5)}
step = cl.Posterior(gradual.replace(length=0), days, cases, "infection", priors)
ramp = cl.Posterior(gradual, days, cases, "infection", priors)
best_step, best_ramp = step.maximum(), ramp.maximum()

ends = [values["middle"] - values["length"] / 2, values["middle"] + values["length"] / 2]
by_hand = new_cases(lambda t: np.interp(t, ends, [best_ramp["beta1"], best_ramp["beta2"]]), gamma)

# %% jupyter={"source_hidden": true}
# Figure: β over time, and the cases that follow
left, right = nb.panels(2, width_ratios=[2, 3])
plot_wave(right)
for name, posterior, top, knots in [
    ("step", step, best_step, [values["middle"]] * 2),
    ("ramp", ramp, best_ramp, ends),
]:
    label = f"{name}: β from {top['beta1']:.3f} to {top['beta2']:.3f}"
    left.plot([0, *knots, max(60, knots[1])], np.repeat([top["beta1"], top["beta2"]], 2), lw=3)
    right.plot(days, posterior.expected(top), lw=3, label=label)
left.axhline(gamma, color="black", linewidth=0.8, label="γ")
left.axvline(LOCKDOWN, color="grey", linestyle=":")
left.set(xlabel="days since 20 February", ylabel="β (per day)", ylim=(0, None))
nb.plot_exact(right, days, by_hand, linestyle="--", label="ramp, by hand")
nb.show(
    left, alt="β falls below γ. The step spikes to twice the real peak, and the ramp follows it."
)

# %% [markdown]
# Both repair the fit, with believable rates. Transmission falls by about 70%, which takes $\beta$
# below $\gamma$. The step spikes to 1,725 cases, while the ramp peaks at 907, near the real 847. Both
# miss a shoulder around day 45. More ramps would catch it, but enough ramps would fit anything.

# %% tags=["claims"]
for _posterior, _top, _peak in [(step, best_step, 1725), (ramp, best_ramp, 907)]:
    assert abs(_posterior.expected(_top).max() - _peak) < 2 and _top["beta2"] < gamma
    assert round(_top["beta2"] / _top["beta1"], 1) == 0.3
    assert cases[41:50].sum() > 1.1 * _posterior.expected(_top)[41:50].sum()
assert np.allclose(by_hand, ramp.expected(best_ramp), rtol=1e-3)
assert ramp.log_likelihood(best_ramp) > constant.log_likelihood(best) + 3000
assert np.isclose(np.interp(26, ends, [0.5, 0.1]), 0.4)

# %% [markdown]
# ### Far too sure
#
# The error bars of a fit come from the noise that it assumes. Poisson counts with mean $m$ have
# variance $m$. So a day with a mean of 400 has a standard deviation of 20, and should nearly always
# fall between 360 and 440.
#
# Real cases come in clusters, and testing varies from day to day. The **negative binomial** allows
# for that. Its variance is $m + k m^2$, where $k$ is the **overdispersion**. With $k = 0$ it is the
# Poisson.
#
# **Your turn.** What is the standard deviation of a negative binomial count with $m = 400$ and
# $k = 0.3$?

# %% tags=["your-turn"]
spread = ...

practice.check("spread")

# %% [markdown]
# We fit the ramp with each kind of noise. The library adds $k$ to the fitted values, with an
# exponential prior of mean 1.

# %%
noisy = cl.Posterior(gradual, days, cases, "infection", priors, noise="negative_binomial")
narrow = cl.hmc(ramp, draws=1000, warmup=500, rng=2)
wide = cl.hmc(noisy, draws=1000, warmup=500, rng=3)

for name in ["beta1", "beta2"]:
    print(f"{name}, Poisson:           {narrow[name].mean():.4f}, sd {narrow[name].std():.4f}")
    print(f"{name}, negative binomial: {wide[name].mean():.4f}, sd {wide[name].std():.4f}")

# %% [markdown]
# The rates hardly move, but their error bars grow about ninefold and fourfold. Which should we
# believe? A **predictive check** simulates new counts from the fitted model. If its noise is right,
# their 95% band will hold about 95% of the real counts.

# %%
poisson_counts = ramp.predict(narrow, n=500, rng=4)  # a row for each simulated wave
wide_counts = noisy.predict(wide, n=500, rng=4)


def share_inside(simulated):
    low, high = np.quantile(simulated, [0.025, 0.975], axis=0)
    return np.mean((low <= cases) & (cases <= high))


# %% jupyter={"source_hidden": true}
# Figure: two predictive checks
checked = {"Poisson": poisson_counts, "negative binomial": wide_counts}
for ax, (name, simulated) in zip(nb.panels(2), checked.items(), strict=True):
    nb.plot_band(ax, days, simulated, levels=[0.95])
    plot_wave(
        ax, yscale="log", ylim=(0.8, 3000), title=f"{name}: holds {share_inside(simulated):.0%}"
    )
nb.show(ax, alt="Most counts miss the thin Poisson band. The negative binomial band holds them.")

# %% [markdown]
# The Poisson band misses more than half of the days, so its error bars were far too small. The
# negative binomial's band holds nearly all. Both curves start too low, because we made them start
# from one case.
#
# Now look at the misses one by one. A **residual**, $(y_t - m_t)/\sqrt{m_t}$, counts the Poisson
# standard deviations between a count and the curve. A count of 460 where we expect 400 has the
# residual $60/20 = 3$. If the model were right, the squared residuals would average about 1.

# %%
fitted = ramp.expected(best_ramp)
residuals = (cases - fitted) / np.sqrt(fitted)
print(f"mean squared residual: {np.mean(residuals**2):.1f}")

# %% jupyter={"source_hidden": true}
# Figure: the residuals, day by day
ax = nb.axes("days since 20 February", "residual (Poisson sds)", size=(7.2, 3))
ax.axhspan(-2, 2, color="C1", alpha=0.2, linewidth=0, label="where 95% should lie")
nb.plot_data(ax, days, residuals, label="residuals")
nb.show(ax, alt="Residuals swing far above and below the band, in runs that last for weeks.")

# %% [markdown]
# The squares average 18, and most residuals lie outside the shaded strip. Look also at their order.

# %% jupyter={"source_hidden": true}
# Question: residuals in runs
nb.ask(
    "The residuals stay on one side of 0 for a week or more at a time. What does that suggest?",
    {
        "The overdispersion should be larger still": """
            Wider noise makes each miss less surprising. But it still takes the days to be
            independent, so it cannot explain why the misses come in runs.
        """,
        "The curve has the wrong shape": """
            Independent noise would change sides about every other day. A long run means that the
            curve is too high or too low there.
        """,
        "The sampler should have run for longer": """
            These residuals are those of the best possible rates. No sampler can give the curve a
            bend that the model lacks.
        """,
    },
    answer="b",
)

# %% tags=["claims"]
assert 0.3 < share_inside(poisson_counts) < 0.45 and share_inside(wide_counts) > 0.88
assert round(np.mean(residuals**2)) == 18 and np.corrcoef(residuals[:-1], residuals[1:])[0, 1] > 0.5
assert 7 < wide["beta1"].std() / narrow["beta1"].std() < 12
assert 3 < wide["beta2"].std() / narrow["beta2"].std() < 5
assert all(abs(wide[_name].mean() - narrow[_name].mean()) < 0.01 for _name in priors)
assert np.mean(abs(residuals) > 2) > 0.5
assert np.all(cases[:20] > fitted[:20]) and np.all(residuals[72:82] < 0)
assert 0.95 < stats.poisson.cdf(440, 400) - stats.poisson.cdf(359, 400) < 0.97
_top = noisy.maximum()  # quoted in exercise 3
_m, _k = noisy.expected(_top), _top["overdispersion"]
assert round(_k, 2) == 0.28 and round(np.mean((cases - _m) ** 2 / (_m + _k * _m**2)), 1) == 1.3

# %% [markdown]
# ### When did it change?
#
# We chose day 29 by eye, then pretended to know it. Now we fit the ramp's middle and length. We fit
# $I_0$ too, since the case on day 0 need not have been the only one. The function `fit` makes such a
# posterior for any model, from the days up to `last`. (`stats.gamma` is a distribution of positive
# numbers, and has nothing to do with our rate $\gamma$.)

# %%
more_priors = priors | {  # | merges two dictionaries
    "middle": stats.uniform(15, 30),  # starts at 15, and is 30 wide
    "length": stats.gamma(4, scale=3),  # mean 12; 95% between 3 and 26
    "I": stats.lognorm(1, scale=5),  # I on day 0: median 5; 95% between 0.7 and 35
}


def fit(model, observe, last=136):
    start = {name: more_priors[name].median() for name in ["middle", "length"]}
    model = model.replace(**start)  # begin the search well inside the priors
    return cl.Posterior(model, days[:last], cases[:last], observe, more_priors, "negative_binomial")


# %%
timed = fit(gradual, "infection")
timing = cl.hmc(timed, draws=1000, warmup=400, rng=5)

timing = timing.derive(R0=timing["beta1"] / gamma, R_after=timing["beta2"] / gamma)
timing.summary()[["mean", "2.5%", "97.5%", "r_hat"]].round(2)

# %% [markdown]
# $\beta/\gamma$ falls from about 2.2 to 0.8. The change is centred on day 27 or 28, give or take two.
# Its length is barely identified: about 4 to 18 days, where the prior said 3 to 26.
#
# And what of the noise? For a large mean, a count's standard deviation is about $\sqrt{k}$ times the
# mean. Compare the first 50 days with the whole series.

# %%
for last in [50, 136]:
    k = fit(gradual, "infection", last).maximum()["overdispersion"]
    print(f"up to day {last}: k = {k:.3f}, a scatter of about {np.sqrt(k):.0%}")

# %% [markdown]
# Up to day 50, where one ramp describes the wave well, $k$ is 0.011. On the whole series it is 0.19.
# Most of that is not chance. It covers for patterns that the model lacks: the long runs that we saw
# and, after day 75, a dip every Sunday. Our likelihood treats such errors as independent when they
# are not, so even the wider error bars deserve some doubt.

# %% tags=["claims"]
assert abs(timing["middle"].mean() - 27.5) < 0.3 and 0.6 < timing["middle"].std() < 1.2
assert np.allclose(np.quantile(timing["length"], [0.025, 0.975]), [4.2, 18.6], atol=1.5)
assert abs(timing["R_after"].mean() - 0.8) < 0.01 and abs(timing["R0"].mean() - 2.24) < 0.02
assert np.allclose(more_priors["length"].interval(0.95), [3, 26], atol=0.5)
assert np.allclose(more_priors["I"].interval(0.95), [0.7, 35], rtol=0.02)
assert round(fit(gradual, "infection", 50).maximum()["overdispersion"], 3) == 0.011
assert round(k, 2) == 0.19
# About a curve that follows the runs, a weekly mean, under half of that overdispersion is left.
_smooth = pd.Series(cases).rolling(7, center=True).mean()
assert (((cases - _smooth) ** 2 - _smooth) / _smooth**2).mean() * 7 / 6 < 0.5 * k
_sundays = (pd.to_datetime(wave["date"]).dt.day_name().to_numpy()[1:] == "Sunday") & (days > 75)
assert np.all((cases / _smooth)[_sundays].dropna() < 0.7)

# %% [markdown]
# ## Part 4. Three models, one wave
#
# ### Two rivals
#
# SIR counts people at the moment of infection, but our dates come later. Two other models build in
# a delay. If a conclusion holds in all three, we can trust it more.
#
# In **SEIR**, the infected wait in $E$ for $1/\sigma$ days on average before they become infectious.
# We assume three days, and count people as they leave $E$, as if symptoms began just then. That is
# a compromise: the incubation period is nearer five days, but people can infect before they feel ill.

# %%
seir = cl.Model(
    initial={"S": N - 1, "E": 0, "I": 1, "R": 0},
    parameters=values | {"sigma": 1 / 3, "beta1": gamma + 0.6},
    flows={
        "infection": ("S -> E", f"{BETA} * S * I / N"),
        "onset": ("E -> I", "sigma * E"),
        "recovery": ("I -> R", "gamma * I"),
    },
)

# %% [markdown]
# In **SIQR**, each infectious person is found at the rate $\delta$ and isolated in $Q$, where they
# infect nobody. We count only those found. We assume $\delta = 0.1$ a day. That competes with
# recovery at 0.2, and so finds one case in three.

# %%
siqr = cl.Model(
    initial={"S": N - 1, "I": 1, "Q": 0, "R": 0},
    parameters=values | {"delta": 0.1, "beta1": gamma + 0.4},
    flows={
        "infection": ("S -> I", f"{BETA} * S * I / N"),
        "isolation": ("I -> Q", "delta * I"),
        "recovery": ("I -> R", "gamma * I"),
        "release": ("Q -> R", "gamma * Q"),
    },
)

# %% [markdown]
# We fit each model through the flow that it says was counted. `model_at` gives the model with its
# best values filled in.

# %%
rivals = {"SIR": (gradual, "infection"), "SEIR": (seir, "onset"), "SIQR": (siqr, "isolation")}

best_models = {}
for name, (model, observe) in rivals.items():
    posterior = fit(model, observe)
    top = posterior.maximum()
    best_models[name] = posterior.model_at(top)
    print(f"{name}: log-likelihood {posterior.log_likelihood(top):.0f}")

# %% [markdown]
# All three fit about equally well.
#
# ### The reproduction number over time
#
# The **effective reproduction number** $R(t)$ is how many people a case would infect if conditions
# stayed as they are on day $t$. It is not the compartment $R$. For SIR,
#
# $$R(t) = \frac{\beta(t)}{\gamma}\,\frac{S(t)}{N}.$$
#
# With $\beta = 0.16$, $\gamma = 0.2$ and 99% susceptible, it is $0.8 \times 0.99 = 0.79$.

# %% jupyter={"source_hidden": true}
# Prediction: which model has the largest R₀?
nb.predict(
    "All three models match the same early growth. Which will give the largest $R_0$?",
    {
        "SEIR": r"""
            The wait in $E$ adds 3 days, for a generation time of 8. Isolation cuts SIQR's to
            $1/(\gamma + \delta) = 3.3$ days, and SIR's is 5. As with the two trees, the longest
            generation needs the largest $R_0$.
        """,
        "SIQR": r"""
            It needs a larger $\beta$ than SIR, but its cases have less time to use it. Isolation
            removes their later infections, so its generations are the shortest.
        """,
        "They will agree": """
            They agree on the growth rate. Each turns that into $R_0$ with its own generation time.
        """,
    },
    answer="a",
)

# %% [markdown]
# We work out SIR's $R(t)$ from the formula for 400 posterior draws, which gives it a band. `picked`
# is a table with a row for each draw, and `itertuples` hands us its rows one at a time. `cl.Draws`
# turns a table back into draws, so that `trajectories` can solve the model for each.

# %%
times = np.arange(0, 60.5, 0.5)
picked = timing.to_frame().iloc[::10]  # a table of every tenth draw
susceptible = timed.trajectories(cl.Draws(picked), times)["S"]

R_by_hand = []
for draw, S in zip(picked.itertuples(), susceptible, strict=True):
    start, end = draw.middle - draw.length / 2, draw.middle + draw.length / 2
    beta = np.interp(times, [start, end], [draw.beta1, draw.beta2])
    R_by_hand.append(beta / gamma * S / N)

# %% [markdown]
# `cl.reproduction_number` derives $R(t)$ for any model, if we say which compartments hold the
# infected. We use it on each model's best fit.

# %%
R_of = {}
for name, model in best_models.items():
    infected = ["E", "I"] if name == "SEIR" else ["I"]
    path = cl.solve(model, times)
    R_of[name] = [cl.reproduction_number(model, infected, t=t, state=path.at(t)) for t in times]

# %% jupyter={"source_hidden": true}
# Figure: R(t) in three models
ax = nb.axes("days since 20 February", "reproduction number R(t)")
nb.plot_band(ax, times, R_by_hand, levels=[0.95], color="grey", label="SIR by hand")
for name, R in R_of.items():
    ax.plot(times, R, "--", label=name)
ax.axhline(1, color="black", linewidth=0.8)
ax.axvline(LOCKDOWN, color="grey", linestyle=":", label=f"lockdown, day {LOCKDOWN}")
ax.set(ylim=(0, None))
nb.show(
    ax, alt="R starts at 1.9 to 3.9. Each curve turns down just before day 23, and ends below 1."
)

# %% [markdown]
# There are three things to see.
#
# **They agree on the outcome.** In all three, $R(t)$ is below 1 within ten days of the lockdown.
#
# **They disagree about $R_0$.** It runs from 1.9 to 3.9, outside SIR's band. A posterior band
# shows the doubt *within* a model, and none of the doubt *about* it. The order follows the
# generation times. Isolation cuts SIQR's to $1/(\gamma + \delta) = 3.3$ days. SIR's is 5. SEIR's is
# $3 + 5 = 8$, which is longer than the traced clusters allow. Exercise 7 mends that.
#
# **All three best ramps start before the lockdown**, on days 20 to 22. And SIR takes each onset for
# an infection, so the change that its ramp stands for came some five days earlier still.

# %% jupyter={"source_hidden": true}
# Question: a fall before the decree
nb.ask(
    "The fitted ramps begin one to three days before the lockdown. What may we conclude?",
    {
        "The lockdown probably added little, as the fall had already begun": """
            Most of each ramp comes after day 23, and $R(t)$ is still well above 1 on that day. An
            early start does not show that the fall would have gone far enough without it.
        """,
        "The model or the dates must be wrong, as causes come first": """
            They may be, but they need not be: the decree was not the only possible cause. People
            who follow the news can stay at home before they are told to.
        """,
        "People may have acted early, or the start may be misdated": """
            Testing that fell behind would also bend the curve early. And the start is uncertain:
            SIR's 95% interval runs from about day 17 to day 26. This series cannot share out the
            credit.
        """,
    },
    answer="c",
)

# %% tags=["claims"]
_heights, _starts = [], []
for _name, _R0 in zip(rivals, [2.25, 3.9, 1.87], strict=True):
    _R, _p = np.array(R_of[_name]), best_models[_name].parameters
    assert abs(_R[0] - _R0) < 0.02 and 0.65 < _R[-1] < 0.9 and 24 < times[_R < 1][0] <= 33
    assert _R[times == LOCKDOWN] > 1.3 and _p["middle"] > LOCKDOWN
    _starts.append(round(_p["middle"] - _p["length"] / 2))
    _posterior = fit(best_models[_name], rivals[_name][1])
    _heights.append(_posterior.log_likelihood(_posterior.maximum()))
assert _starts == [22, 21, 20] and np.ptp(_heights) < 5
assert np.allclose(R_of["SIR"], np.median(R_by_hand, axis=0), atol=0.2)
_low, _high = np.quantile(np.array(R_by_hand)[:, 0], [0.025, 0.975])
assert R_of["SIQR"][0] < _low and _high < R_of["SEIR"][0]
_interval = np.quantile(timing["middle"] - timing["length"] / 2, [0.025, 0.975])
assert np.allclose(_interval, [17, 26], atol=0.8)
assert round(1 / (0.2 + 0.1), 1) == 3.3 and round(0.16 / 0.2 * 0.99, 2) == 0.79
assert best_models["SIQR"].parameters["beta1"] > best_models["SIR"].parameters["beta1"]

# %% [markdown]
# ### A test on unseen days
#
# A model flatters the days it was fitted to. So we fit each up to some day, and score it on the
# **held-out** days that follow.
#
# For each held-out day we ask what probability the model gave to the count that really came. Say
# that was 0.05 on one day and 0.001 on the next. The logarithms are $-3.0$ and $-6.9$, and their
# mean, $-5.0$, is the **log score**. Nearer 0 is better.
#
# For speed we use each posterior's maximum alone, as if it were the only draw. That makes every
# forecast too confident. Exercise 5 does better.


# %%
def forecast(model, observe, last):
    """Fit up to day `last`. Return the whole curve, and the log score of the later days."""
    posterior = fit(model, observe, last)
    top = posterior.maximum()
    one_draw = cl.Draws({name: [value] for name, value in top.items()})
    logs = posterior.pointwise(one_draw, days[last:], cases[last:])  # each day's log probability
    return posterior.expected(top, times=days), logs.mean()


# %%
splits = [50, 100]
curves, scores = {}, {}
for last in splits:
    for name, (model, observe) in rivals.items():
        curves[name, last], scores[name, last] = forecast(model, observe, last)
        print(f"{name}, fitted up to day {last}: score {scores[name, last]:.1f}")

# %% jupyter={"source_hidden": true}
# Figure: forecasts of the held-out days
for ax, last in zip(np.atleast_1d(nb.panels(len(splits))), splits, strict=True):
    for name, style in zip(rivals, ["-", "--", "-."], strict=False):
        ax.plot(days, curves[name, last], style, label=name)
    ax.axvspan(last + 0.5, 137, color="grey", alpha=0.15, label="held out")
    plot_wave(ax, yscale="log", ylim=(0.8, 3000), title=f"fitted up to day {last}")
nb.show(ax, alt="All three forecasts run too high from day 50, and too low from day 100.")

# %% [markdown]
# SIQR wins from day 50 and loses from day 100, where SIR and SEIR tie. But all three fail together:
# too high in the first test, and too low in the second. The first test's scores are far worse, partly
# because those fits had seen little noise, and were sure of themselves.

# %% jupyter={"source_hidden": true}
# Question: three forecasts that fail together
nb.ask(
    "What is the best next step, if you want better forecasts?",
    {
        "Use SIQR, which won by far the most": """
            It lost the other test. Neighbouring days err together, so each test is closer to one
            trial than to dozens.
        """,
        "Let β change again after the ramp": """
            All three assume that transmission and testing stayed fixed from then on, while the real
            rules were tightened and then eased. When models fail together, question what they
            share. Then test the new model on held-out days too.
        """,
        "Average the three forecasts": """
            Averaging helps when errors fall on both sides. The mean of three forecasts that are too
            high is too high.
        """,
    },
    answer="b",
)

# %% tags=["claims"]
for (_name, _last), _curve in curves.items():
    _ratio = _curve[_last:].sum() / cases[_last:].sum()
    assert (_ratio > 1.5) if _last == 50 else (_ratio < 0.6)
assert scores["SIQR", 50] > max(scores["SIR", 50], scores["SEIR", 50]) + 5
assert scores["SIQR", 100] < min(scores["SIR", 100], scores["SEIR", 100])
assert abs(scores["SIR", 100] - scores["SEIR", 100]) < 0.1
assert all(scores[_name, 50] < 2 * scores[_name, 100] for _name in rivals)
_wider = stats.nbinom.logpmf(cases[50:], 1 / k, 1 / (1 + k * curves["SIR", 50][50:]))
assert _wider.mean() > scores["SIR", 50] / 2  # the same curve, with the whole series' noise
assert np.round(np.log([0.05, 0.001]), 1).tolist() == [-3.0, -6.9]
assert round(np.log([0.05, 0.001]).mean(), 1) == -5.0

# %% [markdown]
# ## Part 5. The wave that did not happen
#
# ### How many infections were missed?
#
# The region recorded cases in under 1% of its people. But mild cases were rarely tested. A
# **seroprevalence survey** counts them too, by testing a random sample of people for antibodies.
#
# Spain's survey, ENE-COVID, found antibodies in 5% of the country in early May (Pollán and others,
# 2020). Castilla y León was hit harder. The press gave its results as 7.0%, 7.5% and 7.8% in the
# survey's three rounds, from late April to June. We have not checked those against the survey's own
# tables, and antibody tests make errors too, so take them as rough.
#
# Now 7.0% of 2,394,918 people is about 168,000 infections, against 21,045 recorded cases. Dividing
# gives 8.0, so one infection in eight was recorded.
#
# **Your turn.** With the last round's 7.8%, one infection in how many was recorded? Give one
# decimal place, or an expression.

# %% tags=["your-turn"]
one_in = ...

practice.check("one_in")

# %% [markdown]
# Suppose that a fixed share $\rho$ of infections is recorded, say one in eight. Picture every eighth
# person wearing a badge, and only their infections being counted. The epidemic among the
# badge-wearers is a small copy of the whole, with the same rates and the same shares in S, I and R.
#
# So we can fit the counts with a population of $\rho N$, and divide by $\rho$ to get all infections.

# %%
rho = 1 / 8
partial = fit(gradual.replace(N=rho * N, S=rho * N - 1), "infection")
partial_draws = cl.hmc(partial, draws=1000, warmup=400, rng=6)

print("log-likelihood, all recorded: ", round(timed.log_likelihood(timed.maximum())))
print("log-likelihood, some recorded:", round(partial.log_likelihood(partial.maximum())))

# %% [markdown]
# The two fit almost equally well. The counts cannot choose between them, which is why we needed the
# survey.
#
# ### The wave with no change
#
# A **counterfactual** reruns a fitted model with one thing altered. In ours, transmission never
# falls: $\beta_2 = \beta_1$. We do that to each posterior draw, so that the answer has an interval.


# %%
def both_worlds(posterior, draws, share):
    """Return daily infections, a row for each draw: as fitted, and with no change."""
    altered = draws.to_frame()
    altered["beta2"] = altered["beta1"]
    as_fitted = posterior.predict(draws, noise=False, n=1000)
    no_change = posterior.predict(cl.Draws(altered), noise=False, n=1000)
    return as_fitted / share, no_change / share


worlds = {
    "all recorded": both_worlds(timed, timing, 1),
    f"1 in {1 / rho:.3g} recorded": both_worlds(partial, partial_draws, rho),
}

# %% jupyter={"source_hidden": true}
# Figure: the wave as fitted, and with no change
for ax, (name, (actual, unchecked)) in zip(nb.panels(2, sharey=True), worlds.items(), strict=True):
    nb.plot_band(ax, days, actual, levels=[0.95], color="C0", label="as fitted")
    nb.plot_band(ax, days, unchecked, levels=[0.95], color="C1", label="no change")
    nb.plot_data(ax, days, cases, label="recorded cases")
    ax.set(xlabel="days since 20 February", ylabel="new infections a day", title=name)
    ax.set(yscale="log", ylim=(1, 3e5))
nb.show(ax, alt="With no change in transmission, infections peak near 100,000 a day in April.")

# %% [markdown]
# The blue waves differ eightfold, but the orange ones are much the same wave, about a week apart.
# Now add up each draw's infections, and compare the two worlds draw by draw.

# %%
for name, (actual, unchecked) in worlds.items():
    total = unchecked.sum(axis=1)
    ratio = total / actual.sum(axis=1)
    print(name, "(2.5%, median, 97.5%)")
    print(
        "  millions infected with no change:",
        np.quantile(total / 1e6, [0.025, 0.5, 0.975]).round(2),
    )
    print("  times as many as fitted:", np.quantile(ratio, [0.025, 0.5, 0.975]).round())

# %% [markdown]
# With no change, the model infects two million people, 85% of the region. The 95% interval is about
# 1.95 to 2.1 million. If one infection in eight was recorded, that is 12 to 15 times what happened.
# Had we taken the counts at face value, we would have said about 100 times.

# %% jupyter={"source_hidden": true}
# Question: what the interval covers
nb.ask(
    "Which doubt does the interval of 1.95 to 2.1 million allow for?",
    {
        r"Doubt about the fitted values, such as $\beta_1$": """
            Only those vary from draw to draw. Everything that we fixed or assumed is treated as
            certain, so the real uncertainty is far larger.
        """,
        "Doubt about the generation time": """
            Every draw has the same 5 days. With 3 days the model would infect 1.7 million, and with
            7 days 2.2 million. Both lie outside the interval.
        """,
        "Doubt about how people would have behaved": """
            In every draw they carry on exactly as in February. The data hold nothing about a spring
            without a lockdown.
        """,
    },
    answer="a",
)

# %% tags=["claims"]
assert round(0.07 * N, -3) == 168_000 and round(0.07 * N / 21_045, 1) == 8.0
assert abs(timed.log_likelihood(timed.maximum()) - partial.log_likelihood(partial.maximum())) < 3
for _actual, _unchecked in worlds.values():
    _totals = _unchecked.sum(axis=1)
    assert abs(np.median(_totals) / N - 0.85) < 0.01
    assert np.allclose(np.quantile(_totals, [0.025, 0.975]), [1.95e6, 2.1e6], atol=0.04e6)
    assert 0.8e5 < np.median(_unchecked, axis=0).max() < 1.3e5
(_all, _all_unchecked), (_some, _some_unchecked) = worlds.values()
assert abs(np.median(_all_unchecked.sum(axis=1) / _all.sum(axis=1)) - 104) < 5
assert np.allclose(np.quantile(ratio, [0.025, 0.975]), [12, 15], atol=0.7)
assert abs(_some.sum() / _all.sum() - 8) < 0.3
assert (
    6
    <= np.median(_all_unchecked, axis=0).argmax() - np.median(_some_unchecked, axis=0).argmax()
    <= 9
)
assert [round(same_growth(_time).sum() / 1e6, 1) for _time in (3, 7)] == [1.7, 2.2]

# %% [markdown]
# Nor may we call the difference "infections prevented by the lockdown":
#
# - **People react without orders.** With hospitals overflowing, $\beta$ would not have stayed at
#   $\beta_1$. The fit lumps the decree together with everything else that changed that fortnight.
# - **Testing changed too.** If it expanded early on, we overstate growth. If it could not keep up,
#   part of the bend is an illusion.
# - **A region is not one well-mixed room.** We have carried one month's growth across all of it.
# - **Postponed is not prevented.** Most people were still susceptible in July.
#
# What survives? Growth turned into decline around the time of the lockdown, and too few people had
# been infected for immunity to explain it.
#
# ### Move the change
#
# Smaller alterations stay closer to the data. This function takes the fitted SIR model, moves its
# ramp by `shift` days, and sets the ramp's length and the final $\beta_2/\gamma$.

# %%
best_timed = timed.maximum()


def what_if(shift=0, length=11, R_after=0.8):
    changes = {"middle": best_timed["middle"] + shift, "length": length, "beta2": gamma * R_after}
    return timed.expected(best_timed | changes)


# %% jupyter={"source_hidden": true}
# Prediction: late, or weak?
nb.predict(
    r"Which adds more cases: acting 3 days later, or ending at $\beta_2/\gamma = 0.9$, not 0.8?",
    {
        "Ending at 0.9, because it lasts for months": """
            It does cost a lot: 1.7 times the cases by day 136. But the delay costs more.
        """,
        "Acting late, although it lasts only three days": """
            Three days is one doubling time, and the whole wave after it is doubled too: 2.1 times
            the cases, against 1.7. A week either way changes the total five- or sixfold.
        """,
        "Neither adds even a fifth, because both are small": """
            Small changes compound. The delay gives 2.1 times the cases, and the weaker change 1.7.
        """,
    },
    answer="b",
)


# %% jupyter={"source_hidden": true}
# Widget: an earlier, later, slower or weaker change
def draw_what_if(ax, shift, length, R_after):
    curve, usual = what_if(shift, length, R_after), what_if()
    ax.plot(days, usual, color="lightgrey", linewidth=6, label="unaltered")
    ax.plot(days, curve, color="C1", label="what if")
    title = f"peak {curve.max():,.0f} a day; {curve.sum():,.0f} cases"
    title += f", {curve.sum() / usual.sum():.2f} times the unaltered wave's"
    ceiling = 3e3 if curve.max() < 3e3 else 3e5
    plot_wave(ax, title=title, xlim=(0, 137), yscale="log", ylim=(0.5, ceiling))


nb.explore(
    draw_what_if,
    alt="The recorded cases, and the model's wave when its change in transmission is altered.",
    shift=nb.slider(0, -14, 14, step=1, label="days later"),
    length=nb.slider(11, 0, 24, step=1, label="ramp length (days)"),
    R_after=nb.slider(0.8, 0.4, 1.4, step=0.05, label="β₂ / γ"),
)

# %% [markdown]
# Try the ramp's length too. It shapes the peak and leaves the tail almost alone. So only a few noisy
# days can measure it, which is why its interval was so wide.

# %% tags=["claims"]
_changed = [what_if(shift=7), what_if(shift=-7), what_if(shift=3), what_if(R_after=0.9)]
assert np.allclose(np.sum(_changed, axis=1) / what_if().sum(), [5.2, 0.18, 2.1, 1.7], rtol=0.05)
assert np.allclose(what_if(length=0)[50:], what_if(length=20)[50:], rtol=0.05)
assert what_if(length=0).max() > 1.5 * what_if(length=20).max()
assert 5 < what_if(shift=7).max() / what_if().max() < np.exp(1.75)  # quoted in exercise 4

# %% [markdown]
# ## Going further
#
# ### Metropolis or HMC?
#
# Can HMC cope with a step, which has no derivative? Yes. It needs slopes in the *parameters*, not in
# time, and nudging $\beta_1$ or $\beta_2$ moves every $m_t$ smoothly.
#
# We fit Part 3's two Poisson models in three ways. One is Metropolis with proposals of a fixed
# width, 0.005. With only two parameters, a grid gives the exact answer to compare with.

# %%
grids, runs = {}, {}
near = np.linspace(-0.002, 0.002, 41)
for name, posterior, top in [("step", step, best_step), ("ramp", ramp, best_ramp)]:
    grids[name] = posterior.grid(beta1=top["beta1"] + near, beta2=top["beta2"] + near)
    runs[name, "fixed width"] = cl.metropolis(posterior, 4000, rng=2, width=0.005, warn=False)
    runs[name, "tuned"] = cl.metropolis(posterior, 4000, rng=2, warn=False)
    runs[name, "HMC"] = cl.hmc(posterior, 1000, 500, rng=2, warn=False)

# %% jupyter={"source_hidden": true}
# Table: three samplers against the grid
rows = {}
for (name, method), draws in runs.items():
    summary = draws.summary()
    rows[name, method] = {
        "β₁ on the grid": f"{grids[name].mean('beta1'):.6f}",
        "β₁ ± Monte Carlo error": "{:.6f} ± {:.6f}".format(*summary.loc["beta1", ["mean", "mcse"]]),
        "accepted": f"{draws.acceptance:.1%}",
        "effective draws": f"{summary['ess_bulk'].min():,.0f}",
        "warnings": len(draws.warnings),
    }
pd.DataFrame(rows).T

# %% [markdown]
# Tuned Metropolis and HMC agree with the grid, for the step as for the ramp. (HMC's 4,000 draws can
# be worth more than 4,000, if each tends to land on the far side of the mean from the last.)

# %% jupyter={"source_hidden": true}
# Question: why the fixed width fails
nb.ask(
    "A width of 0.005 sounds cautious, yet about 99% of its proposals fail. Why?",
    {
        "It is too small to get anywhere": """
            Tiny proposals are nearly always accepted. They fail by crawling, not by rejection.
        """,
        "The change in β makes the posterior jump": """
            The rate changes in time, but the posterior is smooth in the parameters. The tuned
            sampler has no trouble with it.
        """,
        "It is far wider than the posterior": """
            It is some 15 posterior standard deviations, so nearly every proposal lands where the
            density is almost 0. A width is small or large only beside the posterior's own.
        """,
    },
    answer="c",
)

# %% [markdown]
# Part 1's ridge is harder still. A proposal must be tiny to stay on it, and then crawls along it.
# The tuned sampler learnt the ridge's direction in its warm-up. With a fixed width, the chains never
# meet, and the sampler says so.

# %%
crawling = cl.metropolis(constant, 1000, rng=1, width=0.005, warn=False)
print(*crawling.warnings, sep="\n")

# %% tags=["claims"]
for (_name, _method), _draws in runs.items():
    if _method == "fixed width":
        assert _draws.acceptance < 0.02
    else:
        assert abs(_draws["beta1"].mean() - grids[_name].mean("beta1")) < 5e-5
assert 12 < 0.005 / runs["ramp", "HMC"]["beta1"].std() < 18
assert crawling.warnings and cl.r_hat(crawling["gamma"]) > 1.5

# %% [markdown]
# ## What to remember
#
# - Ask what a series counts, and what its dates mean. New cases are a flow, so fit them to a flow.
# - A curve can fit while its parameters are absurd. Translate each into days or people.
# - Growth gives $r$, not $R_0$. For the same growth, a longer generation time means a larger $R_0$.
# - Check the noise as well as the curve: it sets every error bar. Wide noise can hide a poor shape.
# - Models that fit alike can disagree about $R_0$, and fail alike in a forecast.
# - A counterfactual's interval covers the fitted values, and none of the assumptions.
#
# Here all the chance lay in the counting. In [lesson 11](11_stochastic_inference.ipynb) the epidemic
# itself is random.
#
# ## References
#
# - M. de Benito Fernández. *Modelos dinámicos para el estudio de la transmisión del SARS-CoV-2
#   (COVID-19) en Castilla y León*, chapter 3 and appendix II. Universidad de Valladolid. The data,
#   and the constant, step and ramp models. It proposes SEIR, SIQR and HMC with a changing rate as
#   further work.
# - [Datadista](https://github.com/datadista/datasets) keeps the daily bulletins and the Carlos III
#   Health Institute's series. [Escovid19data](https://github.com/montera34/escovid19data) describes
#   the dates of its version by province. We have not seen the institute's own notes.
# - T. Ganyani and others (2020). [Estimating the generation interval for COVID-19 based on symptom
#   onset data](https://doi.org/10.1101/2020.03.05.20031815). medRxiv preprint. Our figures are from
#   its abstract. "Generation interval" is another name for the generation time.
# - Y. C. Lau and others (2021). [Joint estimation of generation time and incubation period for
#   coronavirus disease 2019](https://doi.org/10.1093/infdis/jiab424). *Journal of Infectious
#   Diseases*. Its abstract gives means of 5.7 and 4.8 days.
# - J. Wallinga and M. Lipsitch (2007). [How generation intervals shape the relationship between
#   growth rates and reproductive numbers](https://doi.org/10.1098/rspb.2006.3754). *Proceedings of
#   the Royal Society B* 274, 599–604. Further reading for Part 2.
# - M. Pollán and others (2020).
#   [Prevalence of SARS-CoV-2 in Spain (ENE-COVID)](https://doi.org/10.1016/S0140-6736%2820%2931483-5).
#   *The Lancet* 396, 535–544. Its summary gives 5.0% for the country, from 27 April to 11 May. The
#   regional figures are from
#   [*La Opinión de Zamora*](https://www.laopiniondezamora.es/castilla-leon/2020/07/06/7-e-poblacion-castilla-leon/1254762.html),
#   6 July 2020.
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
# 2,394,918 people would have been reported? Give a share, to four decimal places. Use
# `cl.formulas.final_size(R0)`, the fraction ever infected. Before you check, ask yourself what an
# antibody survey would have found.

# %% nbgrader={"grade": false, "grade_id": "burnt_out-answer", "locked": false, "schema_version": 3, "solution": true}
reported_share = ...

# %% nbgrader={"grade": true, "grade_id": "burnt_out", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("burnt_out")

# %% [markdown]
# ### 7. Build a fit
#
# Our SEIR model had a generation time of 8 days, which is too long. And all our ramps assumed that
# the change was gradual. Build a rival from nothing, in five steps, and see which conclusions
# survive. It has a generation time of 5 days, and one sudden change on an unknown day.
#
# **Step 1: the model.** Make a `cl.Model` called `sudden`, with the compartments `S`, `E`, `I` and
# `R`. One of the 2,394,918 people starts infectious, and the rest susceptible. The flows are those of
# SEIR, under any names. Give it these parameters.
#
# | Parameter | Value |
# |---|---|
# | `beta1`, `beta2` | the transmission rate before and after the change: start them at 1.3 and 0.4 per day |
# | `change` | the day of the change: start it at 23 |
# | `sigma`, `gamma` | the rates for a mean of 3 days in E, and of 2 days in I |
# | `N` | the population |
#
# In a rate, `step(change)` is 0 before the day `change`, and 1 from then on.

# %% nbgrader={"grade": false, "grade_id": "sudden_model-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `sudden` here.

# %% nbgrader={"grade": true, "grade_id": "sudden_model", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("sudden_model")

# %% [markdown]
# **Step 2: the posterior.** Make a `cl.Posterior` called `sudden_posterior`. Fit days 1 to 50 of
# `cl.datasets.castilla_y_leon()`, the stretch that one change describes well. Take the counts to be
# the people who move from E to I, with negative binomial noise. Use these priors, and leave that of
# the overdispersion to the library.
#
# | Fitted value | Prior |
# |---|---|
# | `beta1`, `beta2` | each uniform between 0 and 5 |
# | `change` | uniform between days 10 and 40 |
# | `I`, on day 0 | `stats.lognorm(1, scale=5)` |

# %% nbgrader={"grade": false, "grade_id": "sudden_posterior-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `sudden_posterior` here.

# %% nbgrader={"grade": true, "grade_id": "sudden_posterior", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("sudden_posterior")

# %% [markdown]
# **Step 3: the draws.** Sample that posterior with any of the library's samplers, and call the
# result `sudden_draws`. Give it a seed. Look at `.summary()`, and ask for more draws if the sampler
# warns you.

# %% nbgrader={"grade": false, "grade_id": "sudden_draws-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `sudden_draws` here.

# %% nbgrader={"grade": true, "grade_id": "sudden_draws", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("sudden_draws")

# %% [markdown]
# **Step 4: how much?** If $\beta$ goes from 0.5 to 0.2, it has fallen by a share of 0.6. Write
# `fall_interval(before, after)`. It takes two arrays of draws, such as `sudden_draws["beta1"]` and
# `sudden_draws["beta2"]`, each with a row for each chain. It returns two numbers: the 2.5% and 97.5%
# quantiles of the share by which $\beta$ fell. Use `np.quantile`, and try it on your draws.

# %% nbgrader={"grade": false, "grade_id": "fall_interval-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `fall_interval` here.

# %% nbgrader={"grade": true, "grade_id": "fall_interval", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("fall_interval")

# %% [markdown]
# **Step 5: when?** In this model, what is the posterior probability that the change came before
# day 25, and so less than two days after the lockdown? Estimate it from your draws, and call it
# `chance_of_prompt_change`.

# %% nbgrader={"grade": false, "grade_id": "prompt_change-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `chance_of_prompt_change` here.

# %% nbgrader={"grade": true, "grade_id": "prompt_change", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("prompt_change")

# %% tags=["claims"]
_items = {_item.id: _item for _item in exercises}  # the numbers in the exercises' explanations
_solved = _items["prompt_change"].namespace(_items["prompt_change"].solution)
_draws = _solved["sudden_draws"]
assert not _draws.warnings and abs(_solved["chance_of_prompt_change"] - 0.36) < 0.04
assert (
    abs(_draws["beta1"].mean() / 0.5 - 2.6) < 0.05
    and abs(_draws["beta2"].mean() / 0.5 - 0.86) < 0.01
)
_fall = 1 - _draws["beta2"] / _draws["beta1"]
assert np.allclose(np.quantile(_fall, [0.025, 0.975]), [0.65, 0.69], atol=0.007)
assert np.allclose(np.quantile(_draws["change"], [0.025, 0.975]), [24.4, 26], atol=0.15)
_posterior = _solved["sudden_posterior"]
_top = _posterior.maximum()
assert abs(days[_posterior.expected(_top).argmax()] - _top["change"]) < 1.5
assert abs(1 - best_timed["beta2"] / best_timed["beta1"] - 0.64) < 0.01
assert np.round(1 + np.array([3, 10]) * np.log(2) / 4, 2).tolist() == [1.52, 2.73]
assert round(np.exp(1.75), 2) == 5.75 and round(cl.formulas.final_size(2.25), 2) == 0.85
assert round(21_045 / (N * cl.formulas.final_size(2.25)), 2) == 0.01
assert round(2**2.5, 2) == 5.66 and np.sqrt(400 + 0.3 * 400**2) == 220
assert round(0.078 * N, -3) == 187_000 and round(0.078 * N / 21_045, 1) == 8.9

# %% [markdown]
# ### 8. Write to the editor
#
# A newspaper reports this lesson as: "Lockdown prevented two million infections, and cut $R$ from
# exactly 2.25 on 18 March." Write a short reply. Say what the analysis supports, give three reasons
# why the headline goes too far, and name other data that would help.

# %% [markdown] nbgrader={"grade": true, "grade_id": "editor", "locked": false, "points": 3, "schema_version": 3, "solution": true}
# *Write your answer here.*

# %%
exercises.check("editor")
