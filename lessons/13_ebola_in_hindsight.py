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
# # 13. Why did the Ebola forecasts miss, when the curves fit so well?
#
# In September 2014 Ebola was spreading through West Africa. The Centers for Disease Control and
# Prevention (CDC) in the United States worked out what would follow if nothing changed: 550,000
# cases in Liberia and Sierra Leone by 20 January. When that week came, the two had reported 18,818.
# That is a disaster, and it is also a thirtieth of the projection. We shall go back to the reports
# of that summer, fit a model that was published at the time, and see what could have been known.
#
# **You will be able to** fit cases and deaths together by maximum likelihood; give a profile
# interval; compare models by AIC; test an interval on simulated outbreaks; and tell a good fit from
# a good forecast.
#
# **Before you start** you need random outbreaks from [lesson 3](03_gillespie_sir.ipynb), the SIR
# equations from [lesson 5](05_euler_sir.ipynb), and the likelihood and `cl.Posterior` from
# Parts 1 and 2 of [lesson 6](06_mcmc.ipynb).
#
# | Part | Minutes (an estimate) |
# |---|---|
# | [Part 1. Maximum likelihood on four numbers](#Part-1.-Maximum-likelihood-on-four-numbers) | 30 |
# | [Part 2. Cases and deaths together](#Part-2.-Cases-and-deaths-together) | 30 |
# | [Part 3. Do the intervals keep their promise?](#Part-3.-Do-the-intervals-keep-their-promise?) | 30 |
# | [Part 4. Foresight and hindsight](#Part-4.-Foresight-and-hindsight) | 30 |
# | [Going further](#Going-further) | 5 |
# | [Exercises](#Exercises) | 70 |
#
# Run each cell as you reach it, the folded ones too: they hold the figures and the questions. You
# may change any value. The text describes those that the lesson came with.

# %%
import numpy as np
from scipy import optimize, stats

import course_lib as cl
from course_lib import notebook as nb

nb.use_style()
practice = nb.practice("13_ebola_in_hindsight")

# %% [markdown]
# ## Part 1. Maximum likelihood on four numbers
#
# ### The top of the hill
#
# Start with an invented clinic. In four weeks it sees 2, 5, 4 and 9 new cases. Suppose that each
# count is Poisson, with the same mean $m$, and independent of the others. Which $m$ should we report?
#
# The **likelihood** of a value of $m$ is the chance that it gives to the counts that we saw. As in
# lesson 6 we take its logarithm, $\ell$, which is a sum with one term for each count.

# %%
clinic = np.array([2, 5, 4, 9])


def log_likelihood(counts, expected):
    return stats.poisson.logpmf(counts, expected).sum()


for m in [3, 4, 5, 6, 7]:
    print(f"m = {m}: log-likelihood {log_likelihood(clinic, m):.2f}")

# %% [markdown]
# Lesson 6 went on to multiply by a prior. Many papers use none, and simply report the value with
# the highest likelihood. That is the **maximum likelihood estimate**, written with a hat: $\hat m$.
#
# Here it seems to be 5, and we can find it exactly. A count $y$ adds $y \ln m - m - \ln y!$ to
# $\ell$. Our four counts add up to 20, so
#
# $$\ell(m) = 20 \ln m - 4m - \text{a constant}.$$
#
# At the top of the hill the slope, $20/m - 4$, is zero. So $\hat m = 20/4 = 5$, the average count.
#
# ### How far down may we go?
#
# A mean of 4 explains the counts nearly as well. Its $\ell$ is only 0.46 below the top, and we call
# that its **drop**. A mean of 3 has a drop of 2.22. The usual rule is:
#
# > **The 95% confidence interval is all the values whose drop is less than 1.92.**
#
# The 1.92 comes from the normal distribution. With enough data the likelihood is shaped like a
# normal curve, whose logarithm falls by $z^2/2$ at $z$ standard errors from its top. The familiar
# $z = 1.96$ gives $1.96^2/2 = 1.92$. The general result is called **Wilks's theorem**.

# %%
means = np.arange(0.01, 4 * clinic.mean() + 4, 0.01)
logs = np.array([log_likelihood(clinic, m) for m in means])
kept = means[logs.max() - logs < 1.92]

print(f"the best on the grid: {means[logs.argmax()]:.2f}, and exactly: {clinic.mean():.2f}")
print(f"95% interval: {kept.min():.1f} to {kept.max():.1f}")

# %% jupyter={"source_hidden": true}
# Figure: the log-likelihood of the clinic's mean
ax = nb.axes("mean m (cases a week)", "log-likelihood", ylim=(logs.max() - 6, logs.max() + 0.5))
ax.plot(means, logs, color="C0", label="on the grid")
ax.axhline(logs.max() - 1.92, color="grey", linestyle="--", label="1.92 below the top")
ax.axvspan(kept.min(), kept.max(), color="C0", alpha=0.15, label="95% interval")
nb.plot_exact(ax, clinic.mean(), logs.max(), marks=True, label="exact estimate")
ax.set(xlim=(0, 1.4 * kept.max()))
nb.show(ax, alt="A hill with its top at 5. It is above the dashed line from 3.1 to 7.5.")

# %% [markdown]
# The interval is where the hill stands above the dashed line. It reaches further to the right of 5
# than to the left, because the hill is lopsided.

# %% jupyter={"source_hidden": true}
# Question: what does 95% promise?
nb.ask(
    "The 95% confidence interval for $m$ is 3.1 to 7.5. What does the 95% refer to?",
    {
        "The share of future weeks whose count will fall in this range": """
            The interval is for the mean. Single counts scatter more: two of our four lie outside.
        """,
        "How often intervals made in this way contain the true mean": """
            Each set of counts gives another interval. If the model is right, about 95% of them
            contain the truth. That is a promise which we can test, and Part 3 does.
        """,
        "The probability, given these four counts, that $m$ is in this range": """
            That describes lesson 6's credible interval, which needs a prior. The two are often
            close, but here we have given $m$ no distribution.
        """,
    },
    answer="b",
)

# %% [markdown]
# ### Two unknowns: the profile
#
# Perhaps the clinic's cases are growing. Let the mean start at a height $a$, and be multiplied by a
# **growth factor** $g$ each week, so that the four means are $a$, $ag$, $ag^2$ and $ag^3$. We care
# about $g$. We do not care about $a$, but we do not know it: it is a **nuisance parameter**.
#
# To be fair to a value of $g$, give it the $a$ that suits it best. Try $g = 2$. The means are $a$
# times the shape 1, 2, 4, 8, and they add up to $15a$. So $\ell$ is now $20 \ln a - 15a$, plus a
# constant. Its slope is $20/a - 15$, and the best $a$ is $20/15 = 1.33$. For any shape, **the best
# height makes the expected total equal the observed total**.
#
# **Your turn.** What is the best $a$ for the counts 2, 5, 4 and 9 if $g = 3$? Give two decimals.

# %% tags=["your-turn"]
my_height = ...

practice.check("height")

# %% [markdown]
# Do that for every $g$, and note the log-likelihood each time. The resulting curve is the
# **profile log-likelihood** of $g$. The same rule of 1.92 turns it into a **profile interval**.


# %%
def best_means(counts, g):
    shape = g ** np.arange(len(counts))
    return shape * counts.sum() / shape.sum()


factors = np.arange(0.2, 4, 0.01)
profile = np.array([log_likelihood(clinic, best_means(clinic, g)) for g in factors])
best_g = factors[profile.argmax()]
kept_g = factors[profile.max() - profile < 1.92]
print(f"g = {best_g:.2f}, with the 95% interval {kept_g.min():.2f} to {kept_g.max():.2f}")


# %% jupyter={"source_hidden": true}
# Player: a profile, one value at a time
def draw_profile(axes, g):
    left, right = axes
    expected = best_means(clinic, g)
    score = log_likelihood(clinic, expected)
    left.plot(range(len(clinic)), expected, ".-", color="C0", label="best means for this g")
    nb.plot_data(left, range(len(clinic)), clinic, label="the clinic's counts")
    left.set(xlabel="week", ylabel="new cases", xticks=range(len(clinic)))
    left.set(ylim=(0, 0.75 * clinic.sum() + 1))
    done = (factors > tried[0] - 0.005) & (factors < g + 0.005)
    right.plot(factors[done], profile[done], "o-", color="C1", markevery=[-1], label="profile")
    right.axhline(profile.max() - 1.92, color="grey", linestyle="--", label="1.92 below the top")
    right.set(xlabel="growth factor g (a week)", ylabel="log-likelihood")
    right.set(xlim=(0.7, 2.9), ylim=(profile.max() - 5.5, profile.max() + 0.5))
    drop = max(profile.max() - score, 0)
    numbers = {"g": g, "best a": expected[0], "log-likelihood": score, "drop": f"{drop:.2f}"}
    verdict = "inside" if drop < 1.92 else "outside"
    return f"Hold g at {g}, and choose the best a. This g is {verdict} the interval.", numbers


tried = [0.8, 1.0, 1.2, 1.5, 1.8, 2.0, 2.3, 2.5, 2.8]
nb.play(draw_profile, tried, alt="As g rises, the best a falls. The profile is a hill.", panels=2)

# %% [markdown]
# Step through it, and watch the first point of the left-hand curve. As $g$ rises, $a$ falls to make
# up for it. The map below shows every pair at once.

# %% jupyter={"source_hidden": true}
# Figure: the profile follows the ridge, and a slice cuts across it
ridge = np.array([best_means(clinic, g)[0] for g in factors])
best_a = ridge[profile.argmax()]
heights = np.linspace(0.02, 3 * best_a, 150)
powers = factors[:, None] ** np.arange(len(clinic))
surface = np.array([stats.poisson.logpmf(clinic, a * powers).sum(axis=1) for a in heights])
sliced = stats.poisson.logpmf(clinic, best_a * powers).sum(axis=1)
kept_by_slice = factors[sliced.max() - sliced < 1.92]
ax = nb.axes("growth factor g (a week)", "height a (cases a week)", ylim=(0, heights[-1]))
ax.contourf(factors, heights, profile.max() - surface, [-1, 1.92], colors="C0", alpha=0.25)
ax.fill([], [], color="C0", alpha=0.25, label="drop below 1.92")
nb.plot_exact(ax, factors, ridge, label="exact best a for each g")
ax.plot(kept_by_slice, np.full(len(kept_by_slice), best_a), color="C1", lw=4, label="a held fixed")
ax.set(xlim=(0.8 * kept_g.min(), 1.1 * kept_g.max()))
nb.show(ax, alt="A long, slanting region. A level line through its middle crosses little of it.")

# %% [markdown]
# The shaded pairs all fit well. The profile walks along the black ridge, and so finds the region's
# whole width, from 1.02 to 2.37. A tempting short cut is to hold $a$ at its estimate and vary only
# $g$. That **slice** is the thick level line. It is less than half as wide, because it pretends
# that we know $a$.
#
# ### Is another parameter worth it?
#
# Growth raises the best $\ell$ from −9.27 to −7.22. But the growing model *contains* the steady
# one, at $g = 1$, so it could not have done worse. An extra parameter can always chase some noise.
#
# **Akaike's information criterion**, or **AIC**, charges for that. A model looks better on the
# counts it was fitted to than it would on a fresh set, by about 1 in $\ell$ for each fitted
# parameter. Take that off, and multiply by −2, as is the custom:
#
# $$\text{AIC} = 2 \times (\text{number of fitted parameters}) - 2\,\ell_\text{max}.$$
#
# | Model | Parameters | $\ell_\text{max}$ | AIC |
# |---|---|---|---|
# | steady | 1 | −9.27 | 2 + 18.5 = 20.5 |
# | growing | 2 | −7.22 | 4 + 14.4 = 18.4 |
#
# **Lower is better.** Only differences matter, and only between fits to the same data. A gap of 2,
# like this one, is weak evidence, and a gap of 10 is strong.
#
# **Your turn.** A third model gives each of the four weeks a mean of its own. Its curve goes through
# every count, and its $\ell_\text{max}$ is −6.71. What is its AIC, to one decimal?

# %% tags=["your-turn"]
my_aic = ...

practice.check("aic")

# %% tags=["claims"]
_top = log_likelihood(clinic, 5)
assert [round(_top - log_likelihood(clinic, _m), 2) for _m in (4, 3)] == [0.46, 2.22]
assert np.isclose(means[logs.argmax()], 5) and np.round(kept[[0, -1]], 1).tolist() == [3.1, 7.5]
assert round(stats.chi2.ppf(0.95, 1) / 2, 2) == round(1.96**2 / 2, 2) == 1.92
assert round(best_means(clinic, 2)[0], 2) == 1.33
assert np.allclose(surface.max(axis=0)[80:220], profile[80:220], atol=0.02)  # the ridge is the top
assert np.round(kept_g[[0, -1]], 2).tolist() == [1.02, 2.37]
assert np.ptp(kept_by_slice) < np.ptp(kept_g) / 2
_tops = np.array([_top, profile.max(), log_likelihood(clinic, clinic)])
assert _tops.round(2).tolist() == [-9.27, -7.22, -6.71]
assert (2 * np.array([1, 2, 4]) - 2 * _tops).round(1).tolist() == [20.5, 18.4, 21.4]

# %% [markdown]
# ## Part 2. Cases and deaths together
#
# ### What was known in August 2014
#
# The World Health Organization (WHO) reported the cases and deaths in each country every few days.
# They are **cumulative counts**, or running totals: everyone so far. They include suspected cases,
# and they miss all who never came to notice. Each is dated by the report, and not by when anyone
# fell ill. Day 0 is 2 December 2013, the supposed start of the outbreak in Guinea.
#
# We set aside everything that was reported after 22 August 2014. (With another date, a fit may warn
# you that a parameter has reached the end of its range.)

# %%
reports = cl.datasets.ebola_west_africa()
today = "2014-08-22"  # you may try any date from July 2014 on

known = {}
for country in ["Guinea", "Sierra Leone", "Liberia"]:
    known[country] = reports[(reports["country"] == country) & (reports["date"] <= today)]

liberia = known["Liberia"]
liberia.tail()

# %% [markdown]
# Look at the deaths on 13 and 15 August. A running total has fallen, from 355 to 348, so one of the
# two was wrong or was revised. Real reports are like that.
#
# ### The model
#
# On 2 September Christian Althaus published a fit to such reports. His model is **SEIR**. A newly
# infected person is **exposed** (E), and not yet infectious. After 5.3 days on average comes the
# **onset**, when they fall ill and become infectious (I). After another 5.61 days they recover or
# die. So the rate of onset is $\sigma = 1/5.3$, and that of leaving I is $\gamma = 1/5.61$. He
# fixed those two, gave each country a million people, and fitted these:
#
# | Parameter | Meaning |
# |---|---|
# | `R0` | the basic reproduction number, so that $\beta = R_0 \gamma$ at first |
# | `decay`, $\delta$ | how fast transmission falls as people respond: $t$ days into the outbreak it is $\beta e^{-\delta t}$. (The paper calls this $k$) |
# | `f` | the share of cases who die, or **case fatality ratio** |
# | `start` | the day on which the country's first case fell ill |
#
# Two compartments keep the running totals. D collects the deaths. C is a tally of cases: the arrow
# `E -> I + C` moves a person to I, and also adds one to C. The switch `on` is 0 until the day
# `start` and 1 afterwards, so that the first case waits for that day.

# %%
ebola = cl.Model(
    initial={"S": "N - 1", "E": 0, "I": 1, "D": 0, "C": 1},
    parameters=dict(R0=2, decay=0.002, f=0.6, start=120, N=1e6, sigma=1 / 5.3, gamma=1 / 5.61),
    flows={
        "infection": ("S -> E", "on * R0 * gamma * exp(-decay * (t - start)) * S * I / N"),
        "onset": ("E -> I + C", "sigma * E"),
        "recovery": ("I ->", "on * (1 - f) * gamma * I"),
        "death": ("I -> D", "on * f * gamma * I"),
    },
    auxiliaries={"on": "step(start)"},
)

# %% jupyter={"source_hidden": true}
# Prediction: the share who die
nb.predict(
    r"""
    By 22 August Liberia had reported 1,082 cases and 624 deaths, and $624/1082 = 0.58$. What will
    the fitted share who die, $f$, be?
    """,
    {
        "About 0.58": """
            That ratio counts everyone who is still ill as a survivor. It is right only once the
            outbreak is over.
        """,
        "Well below 0.58": """
            Mild cases that nobody reported would make the true share lower. But the model sees only
            the reports, so it cannot correct for them.
        """,
        "Well above 0.58": """
            It is 0.70. In a growing outbreak many of the cases are recent, and some of those have
            yet to die. The model allows for the delay, and the simple ratio does not.
        """,
    },
    answer="c",
)

# %% [markdown]
# ### Two series, one likelihood
#
# Althaus took each reported total of cases to be Poisson about $C(t)$, and each total of deaths to
# be Poisson about $D(t)$, all independently. Independent chances multiply, so the two
# log-likelihoods simply add. (Remember that word *independently*. Part 3 comes back to it.)
#
# Here is that sum for Liberia, with no decay. It has three unknowns, and a grid of 100 values of each
# would need a million solutions. So we hand it to an **optimiser**, which starts from a guess and
# keeps trying nearby values that do better. SciPy's looks for a *minimum*, so we give it $-\ell$.
# We choose its Nelder–Mead method, which needs no slopes.


# %%
def minus_log_likelihood(values):
    R0, f, start = values
    curves = cl.solve(ebola.replace(R0=R0, f=f, start=start, decay=0), liberia["day"])
    of_cases = log_likelihood(liberia["cases"], curves["C"])
    of_deaths = log_likelihood(liberia["deaths"], curves["D"])
    return -(of_cases + of_deaths)


guess, limits = [1.5, 0.6, 120], [(0.1, 10), (0.01, 1), (0, 190)]
found = optimize.minimize(minus_log_likelihood, guess, bounds=limits, method="Nelder-Mead")
print("R0, f and start:", found.x.round(2), " log-likelihood:", round(-found.fun, 2))

# %% [markdown]
# A profile would run that search again for each value of $R_0$, with only `f` and `start` free. The
# library does both jobs. We build a `cl.Posterior` as in lesson 6, with a list of the two things
# observed, and ask for its `maximum_likelihood()`. The priors then say only what to fit, and within
# what range. Our function fits all four parameters, except any that we fix by name. (In Python,
# `**fixed` gathers arguments such as `decay=0` into a dictionary, or passes them on from one.)


# %%
def fit_totals(rows, **fixed):
    """Return the fit to the running totals in these rows, and the model with its values."""
    ranges = {"R0": 10, "decay": 0.1, "f": 1, "start": rows["day"].min()}
    free = {name: stats.uniform(0, top) for name, top in ranges.items() if name not in fixed}
    totals = {"C": rows["cases"], "D": rows["deaths"]}
    posterior = cl.Posterior(ebola.replace(**fixed), rows["day"], totals, ["C", "D"], free)
    fit = posterior.maximum_likelihood()
    return fit, posterior.model_at(fit.values)


liberia_fit, _ = fit_totals(liberia, decay=0)
print(f"log-likelihood: {liberia_fit.log_likelihood:.2f}")
liberia_fit.summary().round(2)

# %% [markdown]
# The library finds the same summit, and adds a profile interval for each parameter. The share who
# die is 0.70, and not the simple ratio's 0.58, because the model knows that some of the recent
# cases have yet to die.
#
# ### Was transmission falling?
#
# Fit each country with and without the decay, and let AIC choose. Guinea's start is fixed at day 0.

# %%
chosen = {}
for country, rows in known.items():
    fixed = {"start": 0} if country == "Guinea" else {}
    steady, steady_model = fit_totals(rows, decay=0, **fixed)
    falling, falling_model = fit_totals(rows, **fixed)
    print(f"{country}: AIC {steady.aic:.1f} if steady, and {falling.aic:.1f} if falling")
    if falling.aic < steady.aic:
        chosen[country] = falling, falling_model
    else:
        chosen[country] = steady, steady_model

# %% jupyter={"source_hidden": true}
# Question: a gap of exactly 2
nb.ask(
    "Liberia's AIC is 402.8 without the decay, and 404.8 with it. Why is the gap exactly 2?",
    {
        "The best decay is 0, so the two curves are the same": """
            The log-likelihoods are equal, and the extra parameter costs its 2. In the other two
            countries it pays for itself by hundreds or thousands.
        """,
        "The decay makes the curve fit the counts slightly worse": """
            The larger model can always set its decay to 0, so its best fit is never worse.
        """,
        "The decay improves the log-likelihood, but only by 1": """
            A gain of 1 would just pay for the parameter, and the two AICs would be equal.
        """,
    },
    answer="a",
)

# %% jupyter={"source_hidden": true}
# Figure: the chosen fit in each country
TIME = "days since 2 December 2013"
panels = nb.panels(3, sharey=True)
for ax, (country, (fit, model)) in zip(panels, chosen.items(), strict=True):
    rows = known[country]
    curves = cl.solve(model, np.linspace(100, rows["day"].max(), 200))
    ax.plot(curves.times, curves["C"], color="C0", label="fitted cases")
    ax.plot(curves.times, curves["D"], color="C1", label="fitted deaths")
    nb.plot_data(ax, rows["day"], rows["cases"], markersize=4, label="reported cases")
    ax.plot(rows["day"], rows["deaths"], "ks", mfc="white", markersize=4, label="reported deaths")
    low, high = fit.interval("R0")
    ax.set(xlabel=TIME, title=f"{country}\nR₀ = {fit['R0']:.2f} ({low:.2f} to {high:.2f})")
panels[0].set(ylabel="running total (people)")
nb.show(panels[0], alt="Curves near the totals. Only Liberia's are still getting steeper.")

# %% [markdown]
# The curves stay close to the reports, though Guinea's last few are pulling away. Only Liberia's
# curves are still getting steeper. Here is what Althaus printed.
#
# | | Guinea | Sierra Leone | Liberia |
# |---|---|---|---|
# | his $R_0$ | 1.51 (1.50 to 1.52) | 2.53 (2.41 to 2.67) | 1.59 (1.57 to 1.60) |
# | ours | 1.50 | 2.37 | 1.60 |
#
# Ours differ because our table does. He dated each total by the day up to which it was counted,
# which is as much as six days before the report, and he had some reports that we lack. On his
# table, this code gives his three estimates.
#
# Yet so small a change has put Sierra Leone outside his interval. And do we really know Guinea's
# $R_0$ to within 0.01, from reports like these?
#
# **Your turn.** While nearly everyone is susceptible, a case $t$ days into the outbreak infects about
# $R_0 e^{-\delta t}$ others. Sierra Leone's fit has $R_0 = 2.37$ and $\delta = 0.0082$ per day. After
# how many days does that number fall to 1? Use these two figures, and give one decimal.

# %% tags=["your-turn"]
my_days = ...

practice.check("turning_day")

# %% tags=["claims"]
assert liberia["deaths"].tolist()[-5:] == [355, 348, 466, 576, 624]
assert liberia["cases"].iloc[-1] == 1082 and round(624 / 1082, 2) == 0.58
assert np.allclose(found.x, [liberia_fit[_name] for _name in ("R0", "f", "start")], rtol=1e-3)
assert abs(found.fun + liberia_fit.log_likelihood) < 0.01 and round(liberia_fit["f"], 2) == 0.70
assert (round(steady.aic, 1), round(falling.aic, 1)) == (402.8, 404.8) and falling["decay"] < 1e-6
assert [round(_fit["R0"], 2) for _fit, _ in chosen.values()] == [1.50, 2.37, 1.60]
_guinea, _leone = chosen["Guinea"][0], chosen["Sierra Leone"][0]
assert round(_leone["decay"], 4) == 0.0082 and round(np.ptp(_guinea.interval("R0")) / 2, 2) == 0.01
assert np.round(_leone.interval("R0"), 2).tolist() == [2.24, 2.50]  # quoted in exercise 4
assert 242 <= _leone["start"] + np.log(_leone["R0"]) / _leone["decay"] <= 251  # 1 to 10 August
assert fit_totals(known["Guinea"], decay=0, start=0)[0].aic > _guinea.aic + 2000
assert fit_totals(known["Sierra Leone"], decay=0)[0].aic > _leone.aic + 200

# %% [markdown]
# ## Part 3. Do the intervals keep their promise?
#
# ### Counting the same people again
#
# Go back to the clinic. Its new cases were 2, 5, 4 and 9, so its running totals are 2, 7, 11 and 20.
# Each list can be made from the other, so they hold the same information.
#
# But the totals are not independent. The first week's 2 people are in all four of them. Had that
# week brought 6 by chance, every total would be 4 higher. A likelihood that treats the totals as
# independent takes one piece of luck for four pieces of evidence. It believes that it has seen
# $2 + 7 + 11 + 20 = 40$ people, when there were 20.
#
# How much harm does that do? We can find out by making data for which we know the truth. The
# **coverage** of an interval is the share of such data sets in which it contains the true value.
# For a 95% interval it should be 95%.
#
# Take steady clinics with a true mean of 20 cases a week. The expected new counts have the shape
# 1, 1, 1, …, and the expected totals 1, 2, 3, …. In both, $m$ is the height, so Part 1 gives its
# estimate. The interval contains the truth if the truth's drop is below 1.92. Each row of `counts`
# will be one clinic. `axis=1` adds along the rows, and `keepdims=True` leaves the sums standing as
# a column, so that each stays with its own row.


# %%
def coverage(counts, shape, true_height):
    """Return the share of the rows of counts whose 95% interval contains the true height."""
    best = counts.sum(axis=1, keepdims=True) / shape.sum()  # one estimate for each row
    at_best = stats.poisson.logpmf(counts, best * shape).sum(axis=1)
    at_truth = stats.poisson.logpmf(counts, true_height * shape).sum(axis=1)
    return np.mean(at_best - at_truth < 1.92)


# %% jupyter={"source_hidden": true}
# Prediction: more weeks of totals
nb.predict(
    "We fit running totals as if they were independent. With more weeks of data, the coverage",
    {
        "climbs towards 95%, as the errors average out": """
            More data do bring the estimate closer to the truth. But the interval shrinks faster
            than the error does.
        """,
        "stays a little below 95%": """
            The double counting is not a fixed amount. After 20 weeks, the first week's people have
            been counted 20 times.
        """,
        "falls further and further": """
            Each new total counts all the earlier people once more. The coverage is about 74% with
            4 weeks, and 40% with 20.
        """,
    },
    answer="c",
)

# %%
rng = np.random.default_rng(1)
true_mean, clinics = 20, 4000
lengths = np.array([1, 2, 4, 7, 10, 15, 20, 30])

from_new, from_totals = [], []
for n in lengths:
    new = rng.poisson(true_mean, size=(clinics, n))  # a row for each clinic
    from_new.append(coverage(new, np.ones(n), true_mean))
    from_totals.append(coverage(new.cumsum(axis=1), np.arange(1, n + 1), true_mean))

# %% [markdown]
# There is a second route. With four weeks, the estimate from the totals is
# $(4y_1 + 3y_2 + 2y_3 + y_4)/10$, since week 1 is counted four times. A Poisson count has the
# variance $m$, and multiplying it by 4 multiplies its variance by $4^2$. So the estimate's variance
# is $(16 + 9 + 4 + 1)\,m/100 = 0.3\,m$. The likelihood believes that it has ten independent weeks'
# worth, with the variance $0.1\,m$. The real variance is three times that.
#
# For $n$ weeks the same sums give the ratio $(2n + 1)/3$. So the interval, which should reach 1.96
# standard errors each way, reaches only
#
# $$z = \frac{1.96}{\sqrt{(2n + 1)/3}}.$$
#
# With $n = 4$ that is 1.13, and a normal variable lies within 1.13 standard errors of its mean 74%
# of the time. The ratio is exact, and the normal curve is close unless the counts are small.

# %% jupyter={"source_hidden": true}
# Figure: simulated coverage, on the formula
ax = nb.axes("weeks of data, n", "coverage of the 95% interval", ylim=(0, 1))
ax.plot(lengths, from_new, "o", color="C0", markersize=9, label="new counts")
ax.plot(lengths, from_totals, "s", color="C1", markersize=9, label="running totals")
smooth = np.linspace(1, lengths.max(), 200)
nb.plot_exact(ax, smooth, np.full(200, 0.95), linestyle="--", label="the promise")
nb.plot_exact(
    ax, smooth, 2 * stats.norm.cdf(1.96 / np.sqrt((2 * smooth + 1) / 3)) - 1, label="formula"
)
nb.show(
    ax, alt="New counts stay at 95%. Running totals fall along the formula, to 34% at 30 weeks."
)

# %% [markdown]
# New counts keep the promise, which bears out the rule of 1.92. Running totals follow the formula
# down. The more reports there are, the surer the fit becomes, and the more often it is wrong.

# %% tags=["claims"]
_due = 2 * stats.norm.cdf(1.96 / np.sqrt((2 * lengths + 1) / 3)) - 1
assert _due[[2, 6, 7]].round(2).tolist() == [0.74, 0.40, 0.34] and round(1.96 / 3**0.5, 2) == 1.13
for _n in lengths:
    _weights = np.arange(1, _n + 1)
    assert np.isclose(_weights @ _weights / _weights.sum(), (2 * _n + 1) / 3)
# Four standard errors, and 0.01 because counts are whole numbers.
assert np.all(abs(from_totals - _due) < 4 * np.sqrt(_due * (1 - _due) / clinics) + 0.01)
assert np.all(abs(np.array(from_new) - 0.95) < 4 * np.sqrt(0.95 * 0.05 / clinics) + 0.01)
assert clinic.cumsum().tolist() == [2, 7, 11, 20]

# %% [markdown]
# ### The same test on outbreaks
#
# Now try an outbreak like Liberia's: SEIR with Ebola's two periods and $R_0 = 1.6$, followed for ten
# weeks from 20 cases. We fit $R_0$, with the curve's height as a nuisance parameter. (The height
# does the job of `start`, since an earlier start lifts the whole of a growing curve.)
#
# Thousands of fits sound slow. But we need to solve the equations only once for each candidate
# $R_0$, and can use those shapes for every outbreak. Part 1's rule gives each one its best height.

# %%
true_R0, weeks, outbreaks = 1.6, 10, 500
seir = cl.catalogue.seir(N=1_000_000, I0=20, beta=true_R0 / 5.61, sigma=1 / 5.3, gamma=1 / 5.61)
week_ends = 7 * np.arange(weeks + 1)


def weekly_onsets(R0):
    return np.diff(cl.solve(seir.replace(beta=R0 / 5.61), week_ends).total("onset"))


candidates = true_R0 * np.linspace(0.6, 1.4, 201)  # the middle one, number 100, is the truth
shapes = np.array([weekly_onsets(R0) for R0 in candidates])

# %% [markdown]
# We make the outbreaks in two ways. The first is just what the likelihood assumes: the ODE's curve,
# with independent Poisson scatter each week. The second is more like life. In Gillespie's algorithm
# every infection is a matter of chance, and every onset is reported.

# %%
scattered = rng.poisson(weekly_onsets(true_R0), size=(outbreaks, weeks))

runs = cl.ensemble(seir, week_ends, runs=outbreaks, rng=rng)
by_chance = np.diff(runs["I"] + runs["R"])  # everyone in I or R has had their onset

# %% jupyter={"source_hidden": true}
# Prediction: new counts from random outbreaks
nb.predict(
    "We fit the ODE to the new counts of Gillespie's outbreaks. The 95% intervals will cover",
    {
        "about 95% of the time, since nobody is counted twice": """
            Nobody is, but the weeks are still not independent. Extra cases in one week infect extra
            people in the weeks that follow.
        """,
        "far less often than 95% of the time": """
            They cover about half the time. A run of luck changes the outbreak's own course, and the
            fit mistakes that for another $R_0$. Running totals do worse still.
        """,
        "nearly always, since every case is reported": """
            Perfect reports tell us what this outbreak did. Another with the same $R_0$ would have
            done something else, and the interval has to allow for that.
        """,
    },
    answer="b",
)


# %%
def profile_drops(counts, shapes):
    """Return the drop of each candidate R0, for one outbreak's counts."""
    heights = counts.sum() / shapes.sum(axis=1, keepdims=True)
    profile = stats.poisson.logpmf(counts, heights * shapes).sum(axis=1)
    return profile.max() - profile


drops = {}  # a table for each test, with a row for each outbreak and a column for each candidate
for world, new in {"curve with scatter": scattered, "Gillespie": by_chance}.items():
    totals, total_shapes = new.cumsum(axis=1), shapes.cumsum(axis=1)
    drops[world, "new counts"] = np.array([profile_drops(y, shapes) for y in new])
    drops[world, "running totals"] = np.array([profile_drops(y, total_shapes) for y in totals])

# Column 100 holds the drop of the true R0.
covered = {test: np.mean(table[:, 100] < 1.92) for test, table in drops.items()}

# %% jupyter={"source_hidden": true}
# Figure: the intervals of the first 30 outbreaks, in each of the four tests
panels = nb.panels(2, rows=2, sharex=True, sharey=True)
for ax, (test, table) in zip(panels.flat, drops.items(), strict=True):
    for number, row in enumerate(table[:30], start=1):
        inside = candidates[row < 1.92]
        colour, label = ("C0", "covers the truth") if row[100] < 1.92 else ("C1", "misses it")
        width = 1.5 if row[100] < 1.92 else 3.5
        ax.plot([number, number], inside[[0, -1]], color=colour, linewidth=width, label=label)
    ax.axhline(true_R0, color="black", linewidth=1, label="true R₀")
    ax.set(title=f"{test[0]}, {test[1]}\n{covered[test]:.0%} of all {outbreaks:,} cover")
    ax.set(xlabel="outbreak (number)", ylabel="95% interval for R₀")
nb.show(panels[0, 0], alt="Four panels of intervals. Those that miss the true R0 are drawn thick.")

# %% [markdown]
# Compare left with right. The same outbreaks give **shorter** intervals from their running totals,
# though the estimates are no closer to the truth. In the top row that takes the coverage from about
# 95% to about 80%.
#
# Now compare top with bottom. Chance in the outbreak itself, called **process noise**, scatters the
# estimates far more widely, and the intervals know nothing of it. With both faults together, a "95%"
# interval is right less than half the time. King and colleagues (2015) made this case about fits to
# Ebola. Their advice is to fit new counts, with a model that includes chance, as
# [lesson 11](11_stochastic_inference.ipynb) does.

# %% jupyter={"source_hidden": true}
# Question: what is wrong with the totals?
nb.ask(
    "A colleague fits running totals, as they lie close to a smooth curve. What should she expect?",
    {
        "An estimate of $R_0$ that is much too high": """
            In both rows the estimates centre on the truth. It is their stated precision that is
            wrong.
        """,
        "An interval for $R_0$ that is too narrow": """
            The totals are smooth because neighbours share nearly all their people, and the fit
            takes that for precision. Almost any totals look smooth, so plot the new counts too.
        """,
        "A sound result, if there are plenty of reports": """
            More reports count the same people more often, and the coverage gets worse.
        """,
    },
    answer="b",
)

# %% tags=["claims"]
for _share, _expected in zip(covered.values(), [0.95, 0.81, 0.51, 0.37], strict=True):
    assert abs(_share - _expected) < 4 * np.sqrt(_expected * (1 - _expected) / outbreaks)
_estimates = [candidates[_table.argmin(axis=1)] for _table in drops.values()]
_widths = [np.mean(_table < 1.92) for _table in drops.values()]
assert np.isclose(candidates[100], true_R0) and all(
    abs(_e.mean() - 1.6) < 0.04 for _e in _estimates
)
for _k in (0, 2):
    assert _widths[_k + 1] < 0.85 * _widths[_k] and _estimates[_k + 1].std() > _estimates[_k].std()
assert _estimates[2].std() > 2 * _estimates[0].std()

# %% [markdown]
# ## Part 4. Foresight and hindsight
#
# ### Run the curves on
#
# It is early September 2014, and we have a good fit for each country. Let the three models run on
# to 21 January 2015, which is day 415. (These forecasts are ours, made with Althaus's model.)

# %% jupyter={"source_hidden": true}
# Prediction: five months on
nb.predict(
    "Against the cases that had been reported by 21 January, the three forecasts will be",
    {
        "all too high, as the CDC's projection was": """
            Only Liberia's is. The other two fits have transmission falling for ever, so their
            outbreaks soon end. The real ones did not.
        """,
        "too high in one country, and too low in two": """
            Liberia's is over 50 times too high. Guinea's is about a fifth of what was reported, and
            Sierra Leone's an eighth. Each fit carries its summer's trend on for ever.
        """,
        "close, wherever AIC chose its model by a wide margin": """
            AIC says which of our models better describes the data so far. Both may be poor, and
            neither knows what will change.
        """,
    },
    answer="b",
)

# %%
horizon = 415
everything = {}
for country, (_, model) in chosen.items():
    everything[country] = reports[(reports["country"] == country) & (reports["day"] <= horizon)]
    last = everything[country].iloc[-1]
    forecast = cl.solve(model, [last["day"]])["C"][0]
    print(f"{country}: forecast {forecast:,.0f} cases, reported {last['cases']:,}")


# %% jupyter={"source_hidden": true}
# Figure: the forecasts, and what was reported later
def draw_forecast(ax, model, rows, last_day):
    curve = cl.solve(model, np.linspace(rows["day"].min(), horizon, 120))
    seen, later = rows[rows["day"] <= last_day], rows[rows["day"] > last_day]
    ax.plot(curve.times, curve["C"], color="C0", zorder=6, label="the model's cases")
    nb.plot_data(ax, seen["day"], seen["cases"], markersize=4, label="reported by then")
    ax.plot(later["day"], later["cases"], "x", color="C1", markersize=4, label="reported later")
    ax.set(xlabel=TIME, ylabel="cases so far (log scale)", yscale="log", ylim=(10, 1e6))
    return curve["C"][-1]


panels = nb.panels(3, sharey=True)
for ax, (country, (_, model)) in zip(panels, chosen.items(), strict=True):
    draw_forecast(ax, model, everything[country], known[country]["day"].max())
    ax.set(title=country)
    ax.label_outer()
nb.show(panels[0], alt="In each country the later reports part from the model's curve.")

# %% [markdown]
# Each curve runs through the circles that it was fitted to, and then parts from the crosses. On this
# scale, each labelled step is a factor of ten.
#
# Guinea's and Sierra Leone's curves go flat too soon. Their fits saw growth slow in the summer, and
# in this model transmission that has begun to fall goes on falling for ever. It can never hold
# steady, or rise again.
#
# Liberia's curve bends only because it is using up its million susceptible people. That million was
# a round number, so the height at which it bends is an artefact. The real outbreak slowed when the
# reported cases were under 1% of it. Studies since then point to changes in behaviour within
# communities, which began before most of the new treatment beds had opened (Kirsch and others, 2017).
#
# ### Let the reports come in
#
# Refit Liberia at later dates, with the decay free, and watch the forecast.

# %%
dates = ["2014-08-22", "2014-09-08", "2014-09-18", "2014-10-10", "2014-11-12", "2015-01-21"]

refits = {}
for date in dates:
    rows = reports[(reports["country"] == "Liberia") & (reports["date"] <= date)]
    refits[date] = fit_totals(rows)


# %% jupyter={"source_hidden": true}
# Player: Liberia's forecast, as the reports come in
def draw_refit(ax, date):
    fit, model = refits[date]
    last_day = reports["day"][reports["date"] <= date].max()
    forecast = draw_forecast(ax, model, everything["Liberia"], last_day)
    numbers = {"R₀": f"{fit['R0']:.2f}", "decay (per day)": f"{fit['decay']:.4f}"}
    numbers[f"cases by day {horizon}"] = f"{forecast:,.0f}"
    return f"The model is fitted to the reports up to {date}.", numbers


nb.play(draw_refit, dates, alt="As more reports are fitted, the curve bends down to meet them.")

# %% [markdown]
# By the last step the same model follows the whole outbreak, and ends within 7% of the reported
# total. That is hindsight. The decay of 0.006 a day was *chosen* to match the slowdown, so the match
# is no evidence that the model could have foreseen it.
#
# The fit has also rewritten the past. $R_0$ describes the outbreak's first days, yet it has moved
# from Part 2's 1.60 to 2.36, and each of those has an interval of about ±0.02. The model's
# transmission can fall in only one way, smoothly from the first day. To match the summer's growth
# and still be low by the autumn, it has to start high.
#
# See, too, the step in the crosses near day 330. One report added 1,870 cases, and the total of
# deaths went *down*. That looks like a change in the records, and our model has no place for one.

# %% jupyter={"source_hidden": true}
# Question: testing a forecaster
nb.ask(
    "Which of these would be evidence that a model can forecast four weeks ahead?",
    {
        "Its curve passes close to every report of the finished outbreak": """
            Ours does, and its forecast was 50 times too high. It had been shown the answers.
        """,
        "Its parameters have narrow intervals": """
            Ours were narrow in August and in January, and did not even agree with each other.
        """,
        "Fitted up to past dates, it came close four weeks later": """
            Only counts that the fit has not seen can test a forecast. Use many dates, and only what
            had been reported by each.
        """,
    },
    answer="c",
)

# %% [markdown]
# ### What could we have said in August?
#
# Fit Liberia's summer again, with what Part 3 taught us. Take one report a week, and subtract to get
# the new cases. They scatter more than Poisson counts would, so we use the **negative binomial**
# distribution, whose extra spread is fitted too. That is only a partial cure, since it still treats
# the weeks as independent. We leave out the deaths, whose totals are more erratic.
#
# Then profile the decay: hold it at each of several values, and fit the rest. This time we observe
# the flow `"onset"`, which gives the new cases between one report and the next.

# %%
weekly = liberia.groupby(liberia["day"] // 7).last()  # the last report of each week
new_cases = np.diff(weekly["cases"], prepend=0)
free = {"R0": stats.uniform(0, 10), "start": stats.uniform(0, weekly["day"].min())}

futures = {}
for decay in [0, 0.001, 0.002, 0.003, 0.004, 0.005, 0.006, 0.008, 0.012]:
    model = ebola.replace(decay=decay)
    posterior = cl.Posterior(model, weekly["day"], new_cases, "onset", free, "negative_binomial")
    fit = posterior.maximum_likelihood()
    futures[decay] = fit, posterior.model_at(fit.values)

# %% jupyter={"source_hidden": true}
# Prediction: could August tell?
nb.predict(
    "Hindsight gives a decay of 0.006 a day. What do the new counts up to 22 August make of that?",
    {
        "They rule it out, since AIC found no decay": """
            A best estimate of 0 does not show that other values are wrong. That takes an interval,
            and one that can be trusted.
        """,
        "They favour it clearly over no decay": """
            They slightly prefer a decay near 0. The slowdown had yet to show in the reports.
        """,
        "They can hardly tell it from no decay": """
            Its drop is about 1.2, well within 1.92. Decays from 0 to 0.006 all fit the summer, and
            their forecasts run from about 480,000 cases down to 6,000. The 8,478 that were
            reported lie in that range.
        """,
    },
    answer="c",
)


# %% jupyter={"source_hidden": true}
# Widget: the fit and the forecast at each decay
def draw_future(axes, decay):
    left, right = axes
    fit, model = futures[decay]
    drop = max(other.log_likelihood for other, _ in futures.values()) - fit.log_likelihood
    expected = np.diff(cl.solve(model, weekly["day"])["C"], prepend=1)
    left.plot(weekly["day"], expected, ".-", color="C0")
    nb.plot_data(left, weekly["day"], new_cases, label="reported by then")
    left.set(xlabel=TIME, ylabel="new cases since the last point", ylim=(0, 1.3 * new_cases.max()))
    left.set(title=f"R₀ = {fit['R0']:.2f}, drop {drop:.1f}")
    forecast = draw_forecast(right, model, everything["Liberia"], weekly["day"].max())
    right.set(title=f"{forecast:,.0f} cases by day {horizon}")


nb.explore(
    draw_future,
    alt="Liberia's new cases with a fitted curve, beside that curve's forecast.",
    panels=2,
    decay=nb.choice(list(futures), label="decay (per day)"),
)

# %% [markdown]
# The left-hand line zigzags because the reports are unevenly spaced, and its first point holds all
# the cases until then. Move the slider, and compare how much each panel changes. Stop when the drop
# passes 1.92. Every forecast that you have seen on the way is consistent with these counts.
#
# ### Why the forecast missed
#
# The new counts allow anything from about 6,000 cases to 480,000. Part 2's likelihood gives a decay
# of 0.006 a drop of 57, and so rules out what then happened. So Liberia's forecast missed for two
# reasons. **Transmission changed**, in a way that the summer's counts did not reveal. And **the fit
# hid how little was known**. Better statistics mend only the second.
#
# That is why a **projection**, which says what follows *if* nothing changes, differs from a
# **forecast**, which says what is likely to happen. The CDC's 550,000 was a projection. It came with
# advice on how to make it wrong, by isolating the sick and burying the dead safely.

# %% tags=["claims"]
_reported = np.array([_rows["cases"].iloc[-1] for _rows in everything.values()])
_ratios = [cl.solve(_model, [415])["C"][0] for _, _model in chosen.values()] / _reported
assert np.round(1 / _ratios[:2]).tolist() == [5, 8] and 50 < _ratios[2] < 55
assert _reported[2] == 8478 and _reported[1:].sum() == 18_818 and round(550_000 / 18_818, -1) == 30
assert str(last["date"].date()) == "2015-01-21" and last["day"] == 415
_january, _model = refits[dates[-1]]
assert abs(cl.solve(_model, [415])["C"][0] / 8478 - 1) < 0.07
assert round(_january["decay"], 3) == 0.006
for _fit, _R0 in [(liberia_fit, 1.60), (_january, 2.36)]:
    assert round(_fit["R0"], 2) == _R0 and round(np.ptp(_fit.interval("R0")) / 2, 2) == 0.02
_steps = everything["Liberia"].set_index("day")[["cases", "deaths"]].diff()
assert _steps.loc[331, "cases"] == 1870 and _steps.loc[331, "deaths"] < 0
assert round(liberia_fit.log_likelihood - fit_totals(liberia, decay=0.006)[0].log_likelihood) == 57
assert np.round(_january.interval("R0"), 2).tolist() == [2.35, 2.38]  # quoted in exercise 6
_logs = np.array([_fit.log_likelihood for _fit, _ in futures.values()])
_drops = _logs.max() - _logs
assert round(_drops[6], 1) == 1.2 and _drops[:7].max() < 1.92 < _drops[7] and _drops[0] < 0.2
_ends = [cl.solve(futures[_decay][1], [415])["C"][0] for _decay in (0, 0.006)]
assert round(_ends[0], -4) == 480_000 and round(_ends[1], -3) == 6000
assert futures[0][0].interval("overdispersion")[0] > 0.01  # more scatter than Poisson

# %% [markdown]
# ## Going further
#
# ### Let the simulations set the rule
#
# The rule of 1.92 failed on Gillespie's outbreaks, but those same outbreaks can repair it. We know
# the truth's drop in each. So find the number below which 95% of those drops lie, and use it in place
# of 1.92. Simulating from a model to learn how its own fits behave is called a **parametric
# bootstrap**. To be fair, we set the rule on half of the outbreaks and test it on the others.

# %%
table = drops["Gillespie", "new counts"]
first_half, second_half = table[::2], table[1::2]  # the even rows, and the odd ones
allowed = np.quantile(first_half[:, 100], 0.95)
widening = np.sum(table < allowed) / np.sum(table < 1.92)  # count the candidates that each keeps

print(f"allow a drop of {allowed:.1f}")
print(f"coverage in the other half: {np.mean(second_half[:, 100] < allowed):.0%}")
print(f"the intervals are {widening:.1f} times as wide")

# %% [markdown]
# The promise is kept again, by intervals about three times as wide. With real data we would not know
# the truth, and would simulate from the fitted model in its place.

# %% jupyter={"source_hidden": true}
# Question: what the bootstrap cannot mend
nb.ask(
    "We bootstrap Liberia's steady model. What do its wider intervals allow for?",
    {
        "Chance in who was infected, and when": """
            A bootstrap measures the uncertainty within a model. It is silent about anything that
            the model leaves out, such as the change in behaviour that upset the forecast.
        """,
        "A later change in people's behaviour": """
            None of the simulated outbreaks has one, so the intervals know nothing of it.
        """,
        "Both, since their coverage is now 95%": """
            It is 95% for outbreaks that follow the simulated model. Liberia's did not.
        """,
    },
    answer="a",
)

# %% tags=["claims"]
assert abs(np.mean(second_half[:, 100] < allowed) - 0.95) < 4 * np.sqrt(2 * 0.95 * 0.05 / 250)
assert 2.2 < widening < 3.8

# %% [markdown]
# ## What to remember
#
# - The maximum likelihood estimate gives the data their highest chance. For independent series, add
#   the log-likelihoods.
# - A profile holds one parameter and refits all the others. Its 95% interval is where the drop is
#   below 1.92.
# - AIC charges 2 for each fitted parameter. It ranks models on the same data, and does not say that
#   any of them is good.
# - Running totals count the same people again, so intervals that treat them as independent are too
#   narrow. Leaving out process noise narrows them too. Test the coverage by simulation.
# - A curve that was fitted to the outcome says little about forecasting. Many futures can share one
#   past.
#
# Our model gave every case the same infectiousness. [Lesson 14](14_superspreading.ipynb) follows who
# infected whom in Guinea's capital, and finds that far from true.
#
# ## References
#
# - C. L. Althaus (2014). [Estimating the reproduction number of Ebola virus (EBOV) during the 2014
#   outbreak in West Africa](https://arxiv.org/abs/1408.3505). *PLOS Currents Outbreaks*. The model
#   and its estimates. [His code](https://github.com/calthaus/Ebola) gives the likelihood.
# - A. A. King, M. Domenech de Cellès, F. M. G. Magpantay and P. Rohani (2015). [Avoidable errors in
#   the modeling of outbreaks of emerging pathogens, with special reference to
#   Ebola](https://arxiv.org/abs/1412.0968). The case against fitting an ODE to running totals.
# - CDC (2014). Summary of *Estimating the future number of cases in the Ebola epidemic: Liberia and
#   Sierra Leone, 2014–2015*. The 550,000, which became 1.4 million with unreported cases.
# - T. D. Kirsch and others (2017). [Impact of interventions and the incidence of Ebola virus disease
#   in Liberia](https://doi.org/10.1093/heapol/czw113). *Health Policy and Planning* 32, 205–214.
# - The counts are WHO's reports, as tabulated by the CDC. Neither endorses this course.
#
# ## Exercises
#
# Run the next cell first. Then replace each `...`, run your answer, and run the check below it.

# %% nbgrader={"grade": false, "grade_id": "exercises", "locked": true, "schema_version": 3, "solution": false}
from course_lib import notebook as nb

exercises = nb.exercises("13_ebola_in_hindsight")

# %% [markdown]
# ### 1. Three more parameters
#
# A model with 4 fitted parameters reaches a log-likelihood of −131.6. Adding funerals to it takes 3
# more parameters, and on the same data it then reaches −129.9. What is the AIC of the larger model
# minus that of the smaller? Give one decimal.

# %% nbgrader={"grade": false, "grade_id": "aic_gap-answer", "locked": false, "schema_version": 3, "solution": true}
aic_gap = ...

# %% nbgrader={"grade": true, "grade_id": "aic_gap", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("aic_gap")

# %% [markdown]
# ### 2. A daily bulletin
#
# A district has a steady rate of new cases, and publishes its running total on each of 60 days. An
# analyst fits those totals as independent Poisson counts. By Part 3's formula, what is the coverage
# of the analyst's 95% interval for the rate? Give a share, to four decimals. The chance that a
# standard normal variable is below `z` is `stats.norm.cdf(z)`.

# %% nbgrader={"grade": false, "grade_id": "daily_bulletin-answer", "locked": false, "schema_version": 3, "solution": true}
bulletin_coverage = ...

# %% nbgrader={"grade": true, "grade_id": "daily_bulletin", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("daily_bulletin")

# %% [markdown]
# ### 3. Find the fault
#
# This function should return the profile log-likelihood of the growth factor, at each value in the
# array `factors`, for an array of weekly `counts`. It has its top in the right place, but the
# intervals that come from it are far too narrow. Mend it.


# %% nbgrader={"grade": false, "grade_id": "growth_profile-answer", "locked": false, "schema_version": 3, "solution": true}
def growth_profile(counts, factors):
    t = np.arange(len(counts))
    heights = [counts.sum() / np.sum(g**t) for g in factors]
    pairs = zip(heights, factors, strict=True)
    scores = [stats.poisson.logpmf(counts, a * g**t).sum() for a, g in pairs]
    a = heights[np.argmax(scores)]
    return [stats.poisson.logpmf(counts, a * g**t).sum() for g in factors]


# %% nbgrader={"grade": true, "grade_id": "growth_profile", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("growth_profile")

# %% [markdown]
# ### 4. Without the deaths
#
# How much did the deaths matter? Fit Sierra Leone's running totals of **cases alone**, up to 22 August
# 2014, by maximum likelihood with Poisson noise. Fit `R0`, `decay` and `start`, and give the estimate
# of $R_0$ to two decimals. With the deaths it was 2.37. The next cell has the rows and the model.

# %%
leone = cl.datasets.ebola_west_africa().query("country == 'Sierra Leone' and date <= '2014-08-22'")
leone_model = ebola.replace(R0=2, decay=0.002, start=120, N=1e6, sigma=1 / 5.3, gamma=1 / 5.61)

# %% nbgrader={"grade": false, "grade_id": "cases_alone-answer", "locked": false, "schema_version": 3, "solution": true}
R0_from_cases = ...

# %% nbgrader={"grade": true, "grade_id": "cases_alone", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("cases_alone")

# %% [markdown]
# ### 5. Build a joint fit
#
# An outbreak is growing, and the ministry asks what share of cases die. Build the answer from nothing:
# a likelihood for new cases and new deaths together, a profile, and an interval.
#
# Number the weeks $t = 0, 1, 2, \ldots$ The new cases in week $t$ are Poisson with the mean $a g^t$.
# A share $f$ of cases die, one week later. So the new deaths in week $t$ are Poisson with the mean
# $f a g^{t-1}$. That holds in week 0 too, since the outbreak began before the records did. Treat all
# the counts as independent.
#
# **Step 1: the likelihood.** Write `joint_log_likelihood(cases, deaths, a, g, f)`, for two arrays of
# the same length. Include the constants, as `stats.poisson.logpmf` does. It must work for a long
# series too, whose chance is too small for a computer to hold.

# %% nbgrader={"grade": false, "grade_id": "joint_log_likelihood-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `joint_log_likelihood` here.

# %% nbgrader={"grade": true, "grade_id": "joint_log_likelihood", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("joint_log_likelihood")

# %% [markdown]
# **Step 2: the profile.** Write `fatality_profile(cases, deaths, f)`, which returns the highest
# log-likelihood that any $a$ and $g$ can reach with this one value of $f$. It should be right to
# within 0.02. You may take $g$ to lie between 0.2 and 4. Use an optimiser, as in Part 2, or a fine
# grid.

# %% nbgrader={"grade": false, "grade_id": "fatality_profile-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `fatality_profile` here.

# %% nbgrader={"grade": true, "grade_id": "fatality_profile", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("fatality_profile")

# %% [markdown]
# **Step 3: the interval.** Write `interval_from(values, logs)`. It takes an increasing array of
# values, and an array of their profile log-likelihoods. It returns the lowest and the highest of
# those values that belong to the 95% interval. The profile may have more than one hill.

# %% nbgrader={"grade": false, "grade_id": "interval_from-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `interval_from` here.

# %% nbgrader={"grade": true, "grade_id": "interval_from", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("interval_from")

# %% [markdown]
# **Step 4: use it.** In six weeks of an invented outbreak, the new cases were 14, 19, 33, 47, 80 and
# 118, and the new deaths were 5, 9, 11, 21, 27 and 49. Profile $f$ from 0.3 to 0.9 in steps of 0.01,
# and call the lowest and highest of those values in its 95% interval `f_low` and `f_high`. Is the
# simple ratio of all deaths to all cases inside it?

# %% nbgrader={"grade": false, "grade_id": "fatality_interval-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `f_low` and `f_high` here.

# %% nbgrader={"grade": true, "grade_id": "fatality_interval", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("fatality_interval")

# %% [markdown]
# ### 6. Review a paper
#
# A manuscript says: "We fitted an SEIR model with falling transmission to the cumulative cases of the
# whole epidemic, with Poisson errors. The curve follows the data closely, $R_0$ is 2.36 (95% interval
# 2.35 to 2.38), and AIC strongly prefers it to a model with constant transmission. It could therefore
# have forecast the epidemic in September 2014." In a short paragraph, say which of these claims you
# doubt and why, and what analyses you would ask for.

# %% [markdown] nbgrader={"grade": true, "grade_id": "review_a_paper", "locked": false, "points": 2, "schema_version": 3, "solution": true}
# *Write your answer here.*

# %%
exercises.check("review_a_paper")
