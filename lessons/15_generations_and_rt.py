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
# # 15. Is the outbreak growing today?
#
# "R has fallen to 0.9," says Friday's outbreak report. Nobody counted how many people each case
# infected. The number was worked out from a list of daily cases, and from one more fact: how long it
# takes for one infection to lead to the next. We shall work it out ourselves. We shall also see how
# a report can get its sums right, and still be wrong every Friday.
#
# **You will be able to** tell four easily confused intervals apart; give a model realistic waits;
# turn a growth rate into $R_0$; estimate $R(t)$ from daily counts; and say how far to trust its last
# few days.
#
# **Before you start** you need exponential waits from [lesson 1](01_inverse_transform.ipynb), SIR
# from lessons [3](03_gillespie_sir.ipynb) and [5](05_euler_sir.ipynb), and Bayes' rule from Part 1
# of [lesson 6](06_mcmc.ipynb). The last section repeats a fit from
# [lesson 10](10_covid_first_wave.ipynb), which helps but is not required.
#
# | Part | Minutes (an estimate) |
# |---|---|
# | [Part 1. From one infection to the next](#Part-1.-From-one-infection-to-the-next) | 35 |
# | [Part 2. The renewal equation](#Part-2.-The-renewal-equation) | 45 |
# | [Part 3. The reproduction number from counts](#Part-3.-The-reproduction-number-from-counts) | 35 |
# | [Part 4. Real counts are late](#Part-4.-Real-counts-are-late) | 30 |
# | [Exercises](#Exercises) | 80 |
#
# Run each cell as you reach it, the folded ones too: they hold the figures and the questions.

# %%
import numpy as np
from scipy import stats

import course_lib as cl
from course_lib import notebook as nb

nb.use_style()
practice = nb.practice("15_generations_and_rt")

# %% [markdown]
# ## Part 1. From one infection to the next
#
# ### Ana infects Ben
#
# Ana is infected on day 0. She can infect others from day 2, but feels well until day 6. On day 5
# she infects Ben, who falls ill on day 9. Ana is the **infector**, and Ben the **infectee**. The day
# on which a person's symptoms begin is their **onset**.

# %% jupyter={"source_hidden": true}
# Figure: the timeline of an infector and her infectee
ax = nb.axes("days since Ana was infected", "person", size=(7.6, 4.4))
for row, (infected, infectious, ill, over) in {2: (0, 2, 6, 8), 0: (5, 7, 9, 12)}.items():
    for start, end, name, label in [
        (infected, infectious, "E", "infected, not yet infectious"),
        (infectious, over, "I", "infectious"),
    ]:
        ax.fill_between([start, end], row - 0.2, row + 0.2, color=nb.colour(name), label=label)
    ax.plot(infected, row, "o", color="black", markersize=9, label="infection")
    ax.plot(ill, row, "*", color="black", markerfacecolor="white", markersize=18, label="onset")
for name, start, end, height, tied_to in [
    ("latent period", 0, 2, 2.5, (2, 2)),
    ("incubation period", 0, 6, 3.1, (2, 2)),
    ("generation time", 0, 5, 0.9, (2, 0)),
    ("serial interval", 6, 9, 0.9, (2, 0)),
]:
    arrow = dict(arrowstyle="<->", shrinkA=0, shrinkB=0)
    ax.annotate("", (start, height), (end, height), arrowprops=arrow)
    ax.text(start + 0.15, height + 0.12, f"{name}: {end - start} days")
    ax.vlines([start, end], tied_to, height, color="grey", linestyle=":")
ax.annotate("", (5, 0.2), (5, 1.8), arrowprops=dict(arrowstyle="-|>", color="black", linewidth=2))
ax.set(xlim=(-0.5, 12.5), ylim=(-0.5, 3.6), xticks=range(13))
ax.set_yticks([2, 0], ["Ana", "Ben"])
ax.grid(False)
nb.show(
    ax, alt="Two timelines. Ben's infection is 5 days after Ana's, and his onset 3 days after hers."
)

# %% [markdown]
# The two intervals at the top belong to one person. The two in the middle join a pair.
#
# | Interval | From | To |
# |---|---|---|
# | **latent period** | a person's infection | their becoming infectious |
# | **incubation period** | a person's infection | their onset |
# | **generation time**, or generation interval | the infector's infection | the infectee's infection |
# | **serial interval** | the infector's onset | the infectee's onset |
#
# Ana's latent period is shorter than her incubation period. So she spreads the infection before she
# knows that she has it, which is called **presymptomatic transmission**.
#
# The generation time sets an epidemic's pace. But nobody feels the moment of infection. What people
# remember is the day they fell ill, so what gets measured is usually the serial interval.
#
# **Your turn.** Ana also infects Carla, on day 3. Carla's incubation period is only 2 days. What is
# the serial interval from Ana to Carla, in days?

# %% tags=["your-turn"]
ana_to_carla = ...

practice.check("carla")

# %% [markdown]
# ### Stages in place of one exponential wait
#
# These intervals differ from person to person, so we need their distributions. So far every wait in
# our models has been exponential. That was for convenience, and it has odd results. With a mean
# infectious period of 5 days, 18% of people recover within one day, and 14% take more than ten.
# Real illnesses are usually more alike than that.
#
# There is a neat cure. Cut the illness into five **stages**, which a person passes through in turn.
# Give each an exponential wait with a mean of 1 day. The total still has a mean of 5 days. One
# person's stages might take $0.2 + 1.9 + 0.6 + 1.1 + 0.8 = 4.6$ days. The stages need not mean
# anything in the body. They are a device for shaping the wait.

# %% jupyter={"source_hidden": true}
# Prediction: five short waits
nb.predict(
    "One wait with a mean of 5 days, or five with a mean of 1 day each. The total of the five is",
    {
        "more variable, because chance acts five times": """
            Chance acts five times, but on waits that are a fifth as long. A long one and a short
            one then tend to cancel.
        """,
        "just as variable, because it is exponential too": """
            The *first* of several exponential clocks is exponential. Their *sum* is not: it is
            hardly ever near 0.
        """,
        "less variable, because luck evens out": """
            To recover within a day you must be quick five times running, and only 0.4% are. The
            standard deviation falls from 5 days to 2.2.
        """,
    },
    answer="c",
)


# %% jupyter={"source_hidden": true}
# Widget: a wait in stages
def draw_stages(ax, n):
    totals = np.random.default_rng(1).exponential(5 / n, size=(4000, n)).sum(axis=1)
    exact = stats.gamma(n, scale=5 / n)
    nb.plot_histogram(ax, totals, np.linspace(0, 15, 31), exact=exact.pdf)
    ax.set(xlabel="total of all the stages (days)", ylabel="density (per day)", xlim=(0, 15))
    ax.set(ylim=(0, 0.27 if n <= 5 else 0.45))
    ax.set(title=f"mean {totals.mean():.1f} days, standard deviation {totals.std():.1f}")


nb.explore(
    draw_stages,
    alt="Simulated and exact waits with a mean of 5 days, for a chosen number of stages.",
    n=nb.slider(1, 1, 20, label="stages n"),
)

# %% [markdown]
# The black curve is the **Erlang distribution**, that of a sum of $n$ exponential waits with equal
# means. Its standard deviation is its mean divided by $\sqrt{n}$. It belongs to a wider family, the
# **gamma distributions**, in which the **shape** $n$ need not be whole. (They have nothing to do with
# our rate $\gamma$.) So `rng.gamma(n, m)` draws the total of `n` stages that each have the mean `m`.
# NumPy and SciPy call `m` the **scale**.
#
# ### Simulate the generation time
#
# Here is the disease that we shall use throughout. It has 2 latent stages and 5 infectious ones,
# each of 1 day on average. While infectious, a case infects $\beta = 0.4$ people a day. So
# $R_0 = 0.4 \times 5 = 2$.
#
# For each of 5,000 infectors we draw the two periods, and then the number infected. Each of those
# infections falls anywhere in the infectious period, with equal chance. `extend` adds all of an
# infector's generation times to the list.

# %%
latent_stages, infectious_stages = 2, 5  # whole numbers, from 1 up
stage_days, beta = 1.0, 0.4

rng = np.random.default_rng(1)
generations = []
for _ in range(5000):
    latent = rng.gamma(latent_stages, stage_days)
    infectious = rng.gamma(infectious_stages, stage_days)
    infectees = rng.poisson(beta * infectious)
    generations.extend(latent + rng.uniform(0, infectious, infectees))

# %% [markdown]
# There is an exact route too. The five infectious stages are alike, so a fifth of all infections
# happen in each. Take one that happens in the first. The infector has waited through 2 latent
# stages, and part of a third. How long is that part?
#
# Picture 100 people who enter the stage together. After one day 37 are still in it, and after two
# days 14. Each infects at a steady rate, so the stage's infections thin out just as its people do,
# like $e^{-t}$. That is the exponential density again: the part is distributed just like a whole
# stage! (Each person's part is shorter than their own stage, but those who stay longest infect the
# most.) So this generation time is a sum of 3 waits.
#
# In the later stages it is a sum of 4, 5, 6 or 7. The exact density is the average of those five
# Erlang densities, and its mean is $(3 + 4 + 5 + 6 + 7)/5 = 5$ days. SciPy's `pdf` gives a density,
# and `axis=0` averages the five at each time.


# %%
def generation_density(t):
    """Return the density of the generation time, at t days."""
    waits = latent_stages + np.arange(1, infectious_stages + 1)  # 3, 4, 5, 6 and 7
    return np.mean([stats.gamma.pdf(t, n, scale=stage_days) for n in waits], axis=0)


# %% [markdown]
# For the serial interval, go back to the timeline. Ana's onset is 6 days after her infection, and
# Ben's is $5 + 4$ days after it. So
#
# $$\text{serial interval} = \text{generation time} + \text{infectee's incubation} -
# \text{infector's incubation}.$$
#
# We give everyone an incubation period of five 1-day stages, drawn independently of all else.

# %%
infector_incubation = rng.gamma(5, 1, len(generations))
infectee_incubation = rng.gamma(5, 1, len(generations))
serials = generations + infectee_incubation - infector_incubation

# %% jupyter={"source_hidden": true}
# Figure: generation times and serial intervals
left, right = nb.panels(2, sharey=True)
edges = np.arange(-8, 21)
nb.plot_histogram(left, generations, edges, exact=generation_density)
nb.plot_histogram(right, serials, edges)
for ax, name, values in [
    (left, "generation time", generations),
    (right, "serial interval", serials),
]:
    ax.set(xlabel=f"{name} (days)", ylabel="density (per day)")
    ax.set(title=f"mean {np.mean(values):.1f}, standard deviation {np.std(values):.1f}")
nb.show(left, alt="Both have a mean of 5 days. The serial intervals are wider, and some negative.")

# %% [markdown]
# On the left, the simulation follows the exact curve. On the right the mean is the same, because
# the two incubation periods cancel on average. But they add scatter, and about one serial interval
# in ten is negative. That much scatter is partly an artefact of our independent draws. If people
# became infectious only at their onset, no serial interval could be negative.

# %% jupyter={"source_hidden": true}
# Question: why 5 days, and not 7?
nb.ask(
    "Our cases are latent for 2 days, then infectious for 5. Why is the mean generation not 7 days?",
    {
        "Infections happen all through the infectious period": """
            Day 7 is when the average case stops infecting, so most infections come earlier. Nor is
            it $2 + 5/2$: long illnesses cause more than their share, which adds half a day.
        """,
        "The latent period does not count, as nobody is infected in it": """
            It counts in full: the clock starts at the infector's own infection. That the answer
            equals the infectious period is a coincidence of our numbers.
        """,
        "A generation ends as soon as the first infectee is infected": """
            Each infectee has a generation time of their own, and we average over them all.
        """,
    },
    answer="a",
)

# %% tags=["claims"]
assert np.round([stats.expon.cdf(1, scale=5), stats.expon.sf(10, scale=5)], 2).tolist() == [
    0.18,
    0.14,
]
assert np.round(100 * stats.expon.sf([1, 2])).tolist() == [37, 14]
assert round(stats.gamma.cdf(1, 5), 3) == 0.004 and round(stats.gamma.std(5), 1) == 2.2
assert np.isclose(0.2 + 1.9 + 0.6 + 1.1 + 0.8, 4.6) and abs(len(generations) / 5000 - 2) < 0.1
_t = np.linspace(0, 40, 4001)
_cdf = generation_density(_t).cumsum() * 0.01
assert np.isclose(_t @ generation_density(_t) * 0.01, 5)
assert stats.kstest(generations[::10], lambda t: np.interp(t, _t, _cdf)).pvalue > 1e-4
assert abs(np.mean(generations) - 5) < 0.17 and abs(serials.mean() - 5) < 0.22
assert serials.std() > 1.4 * np.std(generations) and abs(np.mean(serials < 0) - 0.1) < 0.02

# %% [markdown]
# ## Part 2. The renewal equation
#
# ### Today's cases come from earlier cases
#
# Counts come by the day, so let $w_s$ be the chance that a generation time is $s$ days. Start with
# a toy disease that has $w_1 = 0.2$, $w_2 = 0.5$ and $w_3 = 0.3$. A case does a fifth of its
# infecting one day after its own infection, half on the next day, and the rest on the third.
#
# Ten people are infected on day 0, and each case infects $R = 2$ others in all.
#
# - **Day 1.** The ten do a fifth of their infecting: $2 \times (0.2 \times 10) = 4$ new cases.
# - **Day 2.** The ten do half of theirs, and yesterday's four do a fifth:
#   $2 \times (0.2 \times 4 + 0.5 \times 10) = 11.6$.
#
# These are expected numbers, so they need not be whole.
#
# **Your turn.** How many new cases do you expect on day 3? Give two decimals.

# %% tags=["your-turn"]
cases_on_day_3 = ...

practice.check("day_three")

# %% [markdown]
# Write $y_t$ for the new infections on day $t$. The sum that you multiplied by $R$ is called the
# **total infectiousness**, $\Lambda_t$ (a capital lambda). It counts the earlier cases, each weighted
# by how infectious it is today. Our rule is the **renewal equation**:
#
# $$\Lambda_t = w_1 y_{t-1} + w_2 y_{t-2} + w_3 y_{t-3} + \dots, \qquad
# \text{expected } y_t = R(t)\,\Lambda_t.$$
#
# $R(t)$ is the **effective reproduction number**, also written $R_t$. It is how many people a case
# would infect if conditions stayed as they are on day $t$. It changes with behaviour and immunity.
# Papers also call it the *instantaneous* reproduction number.
#
# In code, `w[0]` is 0, because nobody infects on the day of their own infection. `renew` gives the
# expected counts. If you pass it an `rng`, it draws each day's count from a Poisson distribution
# with that mean instead.


# %%
def infectiousness(y, w, t):
    """Return the total infectiousness on day t, from the counts before it."""
    total = 0
    for s in range(1, min(t + 1, len(w))):  # no further back than day 0, or than w goes
        total += w[s] * y[t - s]
    return total


def renew(first_cases, R, w, rng=None):
    """Return the new cases on each day. R[t] is the reproduction number on day t."""
    y = [first_cases]
    for t in range(1, len(R)):
        expected = R[t] * infectiousness(y, w, t)
        y.append(expected if rng is None else rng.poisson(expected))
    return np.array(y)


# %% [markdown]
# Let the toy disease spread with $R = 2$ up to day 6, and with $R = 0.5$ from day 7.

# %%
toy_w = [0, 0.2, 0.5, 0.3]
toy_R = [2] * 7 + [0.5] * 4  # seven 2s, then four 0.5s
toy = renew(10, toy_R, toy_w)

# %% [markdown]
# Press **Step**. Each day takes two steps: weigh the earlier days, then multiply by $R$. The dark
# part of each bar is the share of it that counts today.


# %% jupyter={"source_hidden": true}
# Player: the renewal equation, a day at a time
def draw_renewal(ax, step):
    t, multiplied = step
    lags = np.arange(1, min(t + 1, len(toy_w)))
    parts = np.array(toy_w)[lags] * toy[t - lags]
    total = infectiousness(toy, toy_w, t)
    ax.bar(range(t), toy[:t], color="lightgrey", label="earlier cases")
    ax.bar(t - lags, parts, color="C0", label="their weighted share")
    ax.bar(t, toy[t] * multiplied, color=nb.colour("I"), label="today's cases")
    for s in lags:
        ax.text(t - s, toy[t - s] + 0.02 * toy.max(), f"× {toy_w[s]:.2g}", ha="center")
    ax.set(xlabel="day of infection", ylabel="new cases", xticks=range(len(toy)))
    ax.set(xlim=(-0.6, len(toy) - 0.4), ylim=(0, 1.12 * toy.max()))

    numbers = {"day t": t, "infectiousness Λ": f"{total:.2f}", "R(t)": toy_R[t], "new cases": None}
    if not multiplied:
        terms = " + ".join(f"{toy_w[s]:.2g} × {toy[t - s]:.2f}" for s in lags)
        return f"Weigh, from yesterday backwards: Λ = {terms} = {total:.2f}.", numbers
    numbers["new cases"] = f"{toy[t]:.2f}"
    return f"Multiply: {toy_R[t]:g} × {total:.2f} = {toy[t]:.2f} new cases on day {t}.", numbers


nb.play(
    draw_renewal,
    [(t, multiplied) for t in range(1, len(toy)) for multiplied in (False, True)],
    alt="Daily bars. The three before today are weighted and added, and make today's bar.",
    size=(5.6, 3.8),
)

# %% [markdown]
# The weights slide along with the day. On day 7 the total infectiousness is higher than ever, yet
# new infections drop at once, because $R$ has dropped.
#
# Now for the disease of Part 1. Its daily weights are its density at 0, 1, 2, ... days, scaled to
# add up to 1. We make 200 random outbreaks with $R = 2$. Each day's mean is a weighted sum of
# earlier days, so `renew` without an `rng` gives their exact mean.

# %%
w = generation_density(np.arange(31))
w = w / w.sum()

steady_R = [2] * 41
outbreaks = [renew(10, steady_R, w, rng) for _ in range(200)]
exact_mean = renew(10, steady_R, w)

# %% jupyter={"source_hidden": true}
# Figure: random outbreaks, and their exact mean
ax = nb.axes("day of infection", "new cases a day (log scale)", yscale="log")
steps = np.arange(len(steady_R))
nb.plot_runs(ax, steps, np.where(np.array(outbreaks[:15]) > 0, outbreaks[:15], np.nan))
ax.plot(steps, np.mean(outbreaks, axis=0), "o", color="C1", label=f"mean of {len(outbreaks)}")
nb.plot_exact(ax, steps, exact_mean, label="exact mean")
nb.show(ax, alt="The simulated mean lies on the exact one, a straight line after the first week.")

# %% [markdown]
# The simulated mean lies on the exact one. (A gap in a run is a day without cases.) After a week
# the line is straight, which on this scale means that cases grow like $e^{rt}$. The slope $r$ is the
# **growth rate**, and the **doubling time** is $(\ln 2)/r$.
#
# ### From growth rate to $R_0$
#
# In a new epidemic we see the growth, and want $R_0$. So run the equation backwards. Suppose that
# the toy disease doubles every day, and has 80 cases today. The three days before had 40, 20 and 10.
# So $\Lambda = 0.2 \times 40 + 0.5 \times 20 + 0.3 \times 10 = 21$, and $R = 80/21 = 3.8$.
#
# At any growth rate, the count $s$ days ago was $e^{-rs}$ times today's. Today's count cancels, and
# leaves the **Euler–Lotka equation**:
#
# $$R = \frac{1}{w_1 e^{-r} + w_2 e^{-2r} + w_3 e^{-3r} + \dots}.$$
#
# While nearly everyone is susceptible and nothing has been done, this $R$ is $R_0$.


# %%
def R_from_growth(r, w):
    lags = np.arange(len(w))
    return 1 / np.sum(w * np.exp(-r * lags))


print(f"the toy disease, doubling daily: R = {R_from_growth(np.log(2), toy_w):.2f}")
print(f"our disease, with r = 0.25:      R = {R_from_growth(0.25, w):.2f}")

# %% [markdown]
# A growth rate of 0.25 per day is what Castilla y León saw in March 2020. Lesson 10 turned it into
# $R_0 = 2.25$, with SIR and a mean generation time of 5 days. We have the same mean, and get 2.91.
# So the shape must matter too. In the widget, the generation time itself is a sum of $n$ stages.
# With $n = 1$ it is exponential, as in SIR, which has no latent period and one infectious stage.

# %% jupyter={"source_hidden": true}
# Prediction: generations that are all alike
nb.predict(
    "Keep $r = 0.25$ and the mean of 5 days, and make the generation times ever more alike. $R_0$",
    {
        "falls, as the slowest infections no longer hold the epidemic back": """
            The quickest go too, and they matter more. An early infectee starts a chain that has
            longer to multiply.
        """,
        "rises, but only up to a ceiling": r"""
            Without quick infections to speed it up, the same growth takes more infections a case.
            If every generation took exactly 5 days, $R_0$ would be $e^{0.25 \times 5} = 3.49$.
        """,
        "rises without any limit": r"""
            It rises, but generations cannot be more alike than identical. Then cases multiply by
            $R_0$ every 5 days, so $R_0 = e^{0.25 \times 5} = 3.49$.
        """,
    },
    answer="b",
)


# %% jupyter={"source_hidden": true}
# Widget: one growth rate, and the R₀ behind it
def draw_growth(axes, mean, n):
    left, right = axes
    t, r = np.linspace(0, 15, 151), np.linspace(0, 0.3, 31)
    density = stats.gamma.pdf(t, n, scale=mean / n)
    left.plot(t, density, color="C1")
    left.set(xlabel="generation time (days)", ylabel="density (per day)", xlim=(0, 15))
    left.set(ylim=(0, next(top for top in (0.35, 0.6, 0.9, 1.4) if top > density.max())))

    R = (1 + r * mean / n) ** n  # the Euler–Lotka equation, summed for an Erlang distribution
    right.plot(r, R, color="C1", linewidth=4, label="your generation time")
    right.plot(r, 1 + r * mean, "--", color="black", label="exponential, as in SIR")
    right.plot(r, np.exp(r * mean), ":", color="black", label="all equal to the mean")
    right.set(xlabel="growth rate r (per day)", ylabel="R₀", ylim=(1, 5 if mean <= 5 else 9))
    right.set(title=f"r = 0.25 gives R₀ = {(1 + 0.25 * mean / n) ** n:.2f}")


nb.explore(
    draw_growth,
    alt="A distribution of generation times, beside the R₀ that it gives for each growth rate.",
    panels=2,
    mean=nb.slider(5, 3, 7, label="mean (days)"),
    n=nb.choice([1, 2, 4, 10, 25, 100], value=1, label="stages n"),
)

# %% [markdown]
# Add stages, and compare the orange curve on the right with the two black ones. Then move the mean:
# for the same growth, a longer generation needs a larger $R_0$. Every curve starts from $R_0 = 1$ at
# $r = 0$. So a wrong generation time changes how far $R_0$ is from 1, but not which side it is on.
#
# ### Stages in any model
#
# `cl.with_stages` splits a compartment of any model into stages, and keeps its mean stay. Here is
# our disease as an SEIR model, in which the latent people are in E, for *exposed*. They leave it at
# the rate $\sigma$.

# %%
sigma = 1 / (latent_stages * stage_days)
gamma = 1 / (infectious_stages * stage_days)


def in_stages(model):
    model = cl.with_stages(model, "E", latent_stages)
    return cl.with_stages(model, "I", infectious_stages)


staged = in_stages(cl.catalogue.seir(N=1e12, beta=beta, sigma=sigma, gamma=gamma))
print(staged)

# %% [markdown]
# Read down the flows. People leave each of the five stages of I at the rate $5\gamma$, so the whole
# stay still averages $1/\gamma$. (The flow called `onset` is the start of infectiousness. This model
# has no symptoms.) It is an ordinary model, and a run's `["I"]` gives the total over the stages.
#
# We made the population huge, so that the susceptible do not run short. Now measure the ODE's growth
# from day 20 to day 21. The Euler–Lotka equation knows nothing of compartments, but should turn that
# growth back into $R_0 = 2$.


# %%
def growth_rate(model):
    I = cl.solve(model, [20, 21])["I"]
    return np.log(I[1] / I[0])


r = growth_rate(staged)
print(f"r = {r:.3f} per day, which gives R₀ = {R_from_growth(r, w):.2f}")

# %% jupyter={"source_hidden": true}
# Prediction: SIR with more stages
nb.predict(
    r"Take SIR with $\beta = 1$ and $\gamma = 0.1$, and split I into ten stages. Early growth is",
    {
        "the same, since $R_0$ and the mean illness are the same": """
            Both are the same. But growth also depends on *when* a case infects others, and that has
            changed.
        """,
        "slower, since there are more compartments to get through": """
            A case is infectious in every one of the stages, so they delay nothing.
        """,
        "faster, since the infections come sooner": """
            Hardly anyone recovers early, and hardly anyone lingers. So the mean generation time
            falls from 10 days to 5.5. The widget held that mean fixed, but here we fix the mean
            *illness*.
        """,
    },
    answer="c",
)

# %%
sir = cl.catalogue.sir(N=1e18, beta=1, gamma=0.1)
for n in [1, 2, 10]:
    print(f"stages: {n:2}   r = {growth_rate(cl.with_stages(sir, 'I', n)):.3f} per day")

# %% tags=["claims"]
assert np.allclose(toy[:4], [10, 4, 11.6, 14.64]) and toy[7] < toy[6] / 2
assert np.argmax([infectiousness(toy, toy_w, _t) for _t in range(8)]) == 7
_error = np.std(outbreaks, axis=0) / np.sqrt(200)
assert np.all(abs(np.mean(outbreaks, axis=0) - exact_mean) <= 4 * _error)
assert np.allclose(np.diff(np.log(exact_mean))[7:], r, atol=0.006)
assert np.isclose(R_from_growth(np.log(2), toy_w), 80 / 21) and round(80 / 21, 1) == 3.8
assert round(R_from_growth(0.25, w), 2) == 2.91 and round(np.exp(0.25 * 5), 2) == 3.49
for _n in (4, 25):  # the widget's formula
    _w = stats.gamma.pdf(np.arange(60), _n, scale=5 / _n)
    assert np.isclose(R_from_growth(0.25, _w), (1 + 0.25 * 5 / _n) ** _n, rtol=0.002)
assert abs(R_from_growth(r, w) - 2) < 0.005
assert np.isclose(cl.reproduction_number(staged, cl.parts_of(staged, ["E", "I"])), 2)
for _n, _r, _mean in [(1, 0.9, 10), (2, 0.970820, 7.5), (10, 0.999019, 5.5)]:
    assert abs(growth_rate(cl.with_stages(sir, "I", _n)) - _r) < 1e-6
    assert abs(1 - (1 + _r / (0.1 * _n)) ** -_n - _r) < 1e-6  # Euler–Lotka, in continuous time
    _t = np.linspace(0, 200, 20_001)
    assert abs(np.average(_t, weights=stats.gamma.sf(_t, _n, scale=10 / _n)) - _mean) < 0.01

# %% [markdown]
# All three models have $R_0 = 10$, and no two grow alike. The widget kept the mean *generation*
# fixed. Here we kept the mean *illness*, and the mean generations are 10, 7.5 and 5.5 days. Either
# way, an $R_0$ that was worked out from growth is only as good as the waits that were assumed.
#
# ## Part 3. The reproduction number from counts
#
# ### Divide
#
# If $y_t$ is about $R(t)\,\Lambda_t$, then $R(t)$ is about $y_t/\Lambda_t$. Both come from the
# counts, so we need no compartments and no population size.
#
# Try it on a school in Pennsylvania during the influenza pandemic of 2009. The counts are children
# with a respiratory illness, by date of onset. As is common, we treat onsets as if they were
# infections, and take $w$ from the serial interval. That of influenza has a mean of 2.6 days.

# %%
flu = cl.datasets.pennsylvania_flu()["cases"].to_numpy()
flu_w = [0, 0.233, 0.359, 0.198, 0.103, 0.053, 0.027, 0.014, 0.007, 0.003, 0.002, 0.001]

print("day  cases      Λ  ratio")
for t in range(1, 8):
    Lambda = infectiousness(flu, flu_w, t)
    print(f"{t:3} {flu[t]:6} {Lambda:6.2f} {flu[t] / Lambda:6.1f}")

# %% [markdown]
# The ratio leaps between 0 and 6.5. That is the luck of small counts. So assume that $R$ stays the
# same over a **window** of seven days, and pool them. These days have 17 cases, and their $\Lambda$
# adds up to 10.17. That gives $17/10.17 = 1.67$.
#
# ### How sure are we?
#
# Use Bayes' rule. If each count is Poisson with the mean $R\,\Lambda_t$, then so is their total:
# the 17 cases are a Poisson count with the mean $10.17\,R$. Its probability, leaving out the factors
# without $R$, is the likelihood $R^{17} e^{-10.17 R}$.
#
# For the prior we take an exponential distribution with a mean of 5, whose density is in proportion
# to $e^{-0.2 R}$. It is very wide. Multiply the two:
#
# $$\text{posterior} \propto R^{17} e^{-10.17 R} \times e^{-0.2 R} = R^{17} e^{-10.37 R}.$$
#
# A density of the form $R^{a-1} e^{-bR}$ is Part 1's gamma distribution, with the shape $a$ and the
# **rate** $b$. Its mean is $a/b$. So we need no sampler. In any window, the posterior is gamma, with
#
# $$a = 1 + \text{the sum of } y_t, \qquad b = 0.2 + \text{the sum of } \Lambda_t.$$
#
# Here the mean is $18/10.37 = 1.74$. This is **Cori's method** (Cori and others, 2013), which
# reports often name after its R package, EpiEstim.
#
# Step through the window, and watch each day's evidence go in. Cases raise $a$, and pull the curve
# to the right. Infectiousness raises $b$, and pulls it to the left. The dots are a second route,
# which multiplies the prior by each day's Poisson probability, on a grid of values of $R$.


# %% jupyter={"source_hidden": true}
# Player: from the prior to the posterior, a day at a time
def draw_posterior(ax, t):
    counts = flu[1 : t + 1]
    Lambda = np.array([infectiousness(flu, flu_w, day) for day in range(1, t + 1)])
    a, b = 1 + counts.sum(), 0.2 + Lambda.sum()
    R = np.arange(0.025, 60, 0.05)
    on_grid = np.exp(-0.2 * R) * stats.poisson.pmf(counts, np.outer(R, Lambda)).prod(axis=1)
    on_grid = on_grid / (0.05 * on_grid.sum())
    ax.plot(R[:160:4], on_grid[:160:4], "o", color="C1", label="Bayes' rule on a grid")
    nb.plot_exact(ax, R[:160], stats.gamma.pdf(R[:160], a, scale=1 / b), label="gamma density")
    ax.set(xlabel="R", ylabel="density", xlim=(0, 8), ylim=(0, 1.1))

    numbers = {"shape a": a, "rate b": f"{b:.2f}", "mean a / b": f"{a / b:.2f}"}
    if t == 0:
        return "The prior. It allows almost any R.", numbers
    return (
        f"Day {t}: add its count, {counts[-1]}, to a, and its Λ, {Lambda[-1]:.2f}, to b.",
        numbers,
    )


nb.play(
    draw_posterior,
    range(8),
    alt="A nearly flat prior sharpens over seven days into a hump near R = 1.7.",
    size=(5.6, 3.6),
)

# %% [markdown]
# The dots stay on the curve, and the hump narrows as the cases add up.
#
# **Your turn.** A later window has 6 cases, and its $\Lambda$ adds up to 23.3. What is the posterior
# mean of $R$? Give three decimals.

# %% tags=["your-turn"]
posterior_mean = ...

practice.check("window")

# %% [markdown]
# Now slide the window along, and give each day the posterior of the window that *ends* on it. The
# cases of day 0 came from outside, so no window counts them as new. SciPy's `scale` is $1/b$, and
# must be given by name. With arrays for $a$ and $b$, `stats.gamma` holds one distribution for each
# day. So its `.mean()` is an array, and so is each end of its `.interval(0.95)`.


# %%
def estimate_R(y, w, window=7):
    """Return the gamma posteriors of R, one for the window that ends on each day."""
    Lambda = [infectiousness(y, w, t) for t in range(len(y))]
    a, b = np.zeros(len(y)), np.zeros(len(y))
    for t in range(len(y)):
        first = max(1, t - window + 1)
        a[t] = 1 + sum(y[first : t + 1])
        b[t] = 0.2 + sum(Lambda[first : t + 1])
    return stats.gamma(a, scale=1 / b)


flu_R = estimate_R(flu, flu_w)
low, high = flu_R.interval(0.95)
print(f"days 1 to 7: R = {flu_R.mean()[7]:.2f}, 95% interval {low[7]:.2f} to {high[7]:.2f}")


# %% jupyter={"source_hidden": true}
# Figure: the school's cases, and its R(t)
def plot_R(ax, posteriors, start, color="C1", label="estimate, with 95% interval", shift=0):
    """Draw the posterior means from day `start` on, in their band."""
    mean = posteriors.mean()[start:]
    low, high = (end[start:] for end in posteriors.interval(0.95))
    x = start + np.arange(len(mean)) + shift
    ax.fill_between(x, low, high, color=color, alpha=0.22, linewidth=0)
    ax.plot(x, mean, color=color, label=label)
    ax.axhline(1, color="grey", linewidth=1)
    ax.set(ylabel="R(t)")


above, below = nb.panels(1, rows=2, sharex=True, size=(7.2, 5))
nb.plot_data(above, range(len(flu)), flu, label="cases")
above.set(xlabel="days since 27 April 2009", ylabel="onsets a day", yticks=[0, 5, 10])
above.tick_params(labelbottom=True)
plot_R(below, flu_R, 7)
below.set(xlabel="last day of the window", ylim=(0, None))
nb.show(above, alt="Cases peak on days 12 to 16. R starts at 1.7, and is below 1 from day 19.")

# %% [markdown]
# EpiEstim gives the same for the first window: 1.74, with a 95% credible interval of 1.03 to 2.62.
# The estimate is below 1 from day 19. Now look at the right-hand end.

# %% jupyter={"source_hidden": true}
# Question: a rise at the very end
nb.ask(
    "In the last days the school's estimate climbs back to about 1. What should the report say?",
    {
        "Transmission has picked up, and a second wave is starting": """
            Look at the band, which runs from well below 1 to about 2. The rise rests on four cases.
        """,
        "Too few cases remain to tell what $R$ is": """
            The last window holds four cases, who may have been infected outside the school. With no
            cases and no infectiousness at all, the method would return the prior's mean of 5.
        """,
        "It is an error: with so few cases, $R$ must be small": """
            $R$ is infections *per case*. Two cases that cause four have the same $R$ as 200 that
            cause 400.
        """,
    },
    answer="b",
)

# %% tags=["claims"]
# EpiEstim's own test, in which these windows are days 2 to 8, 3 to 9 and 4 to 10.
assert np.allclose(flu_R.mean()[7:10], [1.7356089, 1.7490494, 1.5370427], rtol=0, atol=1e-7)
assert np.allclose([low[7], high[7]], [1.0286318, 2.6244959], rtol=0, atol=1e-7)
_Lambda = np.convolve(flu, flu_w)[:32]
assert flu[1:8].sum() == 17 and round(_Lambda[1:8].sum(), 2) == 10.17
assert round((flu[1:8] / _Lambda[1:8]).max(), 1) == 6.5 and flu[1:8].min() == 0
assert round(17 / 10.17, 2) == 1.67 and round(np.arange(12) @ flu_w, 1) == 2.6
_grid = np.linspace(0, 8, 8001)  # Bayes' rule on a grid, from each day's own Poisson chance
_weights = stats.poisson.pmf(flu[1:8], np.outer(_grid, _Lambda[1:8])).prod(axis=1)
assert np.isclose(np.average(_grid, weights=_weights * np.exp(-_grid / 5)), flu_R.mean()[7])
assert flu[20:27].sum() == 6 and round(_Lambda[20:27].sum(), 1) == 23.3
assert np.argmax(flu_R.mean() < 1) == 19 and flu[12:17].min() > np.delete(flu, range(12, 17)).max()
assert flu[-7:].sum() == 4 and abs(flu_R.mean()[-1] - 1) < 0.25
assert low[-1] < 0.5 and round(high[-1]) == 2 and estimate_R([0] * 9, flu_w).mean()[-1] == 5

# %% [markdown]
# ### Test it where we know the truth
#
# Nobody knows the school's true $R(t)$. In a simulation we do. So let our staged disease loose on a
# city, with Gillespie's algorithm, and show the estimator nothing but the daily infections.
#
# A **table** lets a rate follow any values: each holds until the next. Ours gives
# $\beta/\gamma = 1.8$ at first, 0.7 in a lockdown after day 30, and 1.3 when it eases after day 55.

# %%
N, first_cases = 200_000, 20
beta_from = {0: 0.36, 30: 0.14, 55: 0.26}

city = cl.Model(
    initial={"S": N - first_cases, "E": first_cases, "I": 0, "R": 0},
    parameters={"sigma": sigma, "gamma": gamma, "N": N},
    tables={"beta": beta_from},
    flows={
        "infection": ("S -> E", "beta * S * I / N"),
        "progress": ("E -> I", "sigma * E"),
        "recovery": ("I -> R", "gamma * I"),
    },
)
days = np.arange(91)
runs = cl.ensemble(in_stages(city), days, runs=100, rng=1)

# %% [markdown]
# A day's infections are the rise in the running total of the flow `infection`, which `np.diff`
# finds. We put the first cases on day 0. The true $R(t)$ is $\beta(t)/\gamma$, times the share who
# are still susceptible. Both arrays have a row for each run, and a column for each day.

# %%
infections = np.diff(runs.total("infection"), prepend=0)
infections[:, 0] = first_cases

daily_beta = np.zeros(len(days))
for start, value in beta_from.items():
    daily_beta[days > start] = value
true_R = daily_beta / gamma * runs["S"] / N

# %% jupyter={"source_hidden": true}
# Prediction: a longer window
nb.predict(
    "Lengthen the window from 7 days to 14. What happens to the estimate of $R(t)$?",
    {
        "It gets better in every way, as it has twice the data": """
            The extra data are older. For two weeks after a change, the window mixes the old $R$
            with the new.
        """,
        "It gets smoother, and slower to follow a change": """
            More cases give a narrower band. But after the lockdown, the estimate takes 14 days to
            reach the truth, and its narrow band is wrong all that while.
        """,
        "It doubles, as the window holds twice the cases": r"""
            The sum of $\Lambda$ grows too, and the estimate is their ratio.
        """,
    },
    answer="b",
)


# %% jupyter={"source_hidden": true}
# Widget: the estimate, and the truth
def draw_check(axes, window, run):
    left, right = axes
    k = min(run, len(infections)) - 1
    nb.plot_data(left, days, infections[k], label="simulated infections")
    top = next((top for top in (250, 400, 650, 1000) if top > infections[k].max()), None)
    left.set(xlabel="day of infection", ylabel="new infections a day", ylim=(0, top))
    plot_R(right, estimate_R(infections[k], w, window), window)
    nb.plot_exact(right, days[1:], true_R[k, 1:], label="true R(t)")
    right.set(xlabel="last day of the window", xlim=(0, days[-1]))
    right.set(ylim=(0, 1.6 * max(true_R.max(), 1)))


nb.explore(
    draw_check,
    alt="A simulated outbreak's daily infections, and its estimated R(t) over the true one.",
    panels=2,
    window=nb.slider(7, 1, 14, label="window (days)"),
    run=nb.slider(1, 1, 10, label="which run"),
)

# %% [markdown]
# The estimate finds all three levels, though it wanders at first, while cases are few. A week's
# window turns each step into a week's slope. So an estimate describes the middle of its window,
# three days back. Try a window of 1 day, and other runs.
#
# A 95% interval should hold the truth 95% of the time. Count how often it does, in all the runs,
# for a window that lies wholly within the lockdown.

# %%
day = min(50, days[-1])  # day 50, unless you have shortened the runs
held = []
for y, truth in zip(infections, true_R, strict=True):
    lower, upper = estimate_R(y, w).interval(0.95)
    held.append(lower[day] < truth[day] < upper[day])

print("share of intervals that hold the truth:", cl.Estimate(held))

# %% [markdown]
# One day's share is too rough to tell from 95%. But over all the windows in which $\beta$ is steady,
# it stays at about 92%, a little short. On counts made by `renew` it is 95%, since there every case
# is equally infectious, as the method assumes. In our city some are ill for longer than others. Real
# cases differ far more, so take these bands as too narrow.

# %% tags=["claims"]
assert np.allclose(np.array(list(beta_from.values())) / gamma, [1.8, 0.7, 1.3])
_model = in_stages(city)
_state = {_name: runs[_name][0, 50] for _name in _model.compartments}
_R = cl.reproduction_number(_model, cl.parts_of(_model, ["E", "I"]), t=50, state=_state)
assert np.isclose(_R, true_R[0, 50])
_all = [estimate_R(_y, w) for _y in infections]
_steady = np.r_[14:31, 37:56, 62:91]
_held = (
    abs(np.array([_p.cdf(_truth) for _p, _truth in zip(_all, true_R, strict=True)]) - 0.5) < 0.475
)
assert abs(_held[:, _steady].mean() - 0.92) < 0.025 and np.mean(held) > 0.81
_ideal = [abs(estimate_R(_y, w).cdf(2)[[19, 26, 33, 40]] - 0.5) < 0.475 for _y in outbreaks]
assert abs(np.mean(_ideal) - 0.95) < 0.03
_means = np.mean([_p.mean() for _p in _all], axis=0)
assert np.allclose(_means[_steady], true_R.mean(axis=0)[_steady], rtol=0.04)
_slow = estimate_R(infections[0], w, 14)
assert np.all(_slow.ppf(0.025)[31:43] > true_R[0, 31:43]) and abs(_slow.mean()[44] - 0.69) < 0.08
assert _slow.std()[50] < _all[0].std()[50]

# %% [markdown]
# ## Part 4. Real counts are late
#
# ### Onsets show the past
#
# We gave the estimator each infection on the day that it happened. No health service has that. A
# case falls ill after an incubation period, and is reported later still.
#
# Give each case of the first run those two delays. `np.repeat` lists the cases one by one, and
# `np.bincount` counts them by day again. For the **reporting delay**, suppose that a case who is
# ill and not yet reported has a chance of 0.2 of being reported each day, from the day of onset.
# `rng.geometric` counts the tries up to the first success. One try means a delay of 0, so we take
# 1 off.

# %%
daily_chance = 0.2

infected_on = np.repeat(days, infections[0].astype(int))
ill_on = infected_on + rng.gamma(5, 1, len(infected_on)).round().astype(int)
reported_on = ill_on + rng.geometric(daily_chance, len(ill_on)) - 1

onsets = np.bincount(ill_on, minlength=len(days))[: len(days)]
R_from_onsets = estimate_R(onsets, w)

# %% jupyter={"source_hidden": true}
# Figure: R(t) from infections, and from onsets
left, right = nb.panels(2)
left.plot(days, infections[0], color="C1")
left.plot(days, onsets, color="C0")
left.set(xlabel="day", ylabel="new cases a day")
plot_R(right, estimate_R(infections[0], w), 15, label="by day of infection")
plot_R(right, R_from_onsets, 15, color="C0", label="by day of onset")
nb.plot_exact(right, days[15:], true_R[0, 15:], label="true R(t)")
right.set(xlabel="last day of the window", ylim=(0, None))
nb.show(left, alt="Onsets are a late, rounded copy of infections, and their R(t) falls later.")

# %% [markdown]
# Onsets are a late and blurred copy of infections, and so is their $R(t)$. The lockdown worked
# overnight, on day 31. Yet the estimate from onsets slides down gently, and is not below 1 until
# about day 40. Some five of those days are incubation, and most of the rest is the window. Moving
# the curve back would mend the lateness, but not the blur.
#
# ### The last days are not all in
#
# Stand on day 80, and draw the curve of onsets from the reports that have arrived. Of those who fell
# ill today, you know of 20%. Of yesterday's you know $1 - 0.8^2 = 36\%$, and of the day before's,
# 49%. This loss of the most recent cases is called **right truncation**.

# %% jupyter={"source_hidden": true}
# Prediction: the end of the curve
nb.predict(
    "On day 80 the true $R$ has been above 1.2 for weeks. The estimate from the reports so far will",
    {
        "be right, since missing cases cancel in the ratio": r"""
            They would if every day lost the same share. But $y_t$ is more recent than the days in
            $\Lambda_t$, so it loses more.
        """,
        "be right on average, with a wider band": """
            The method does not know that anything is missing. It takes the low counts for a real
            fall.
        """,
        "bend down at the end, to below 1": """
            The newest counts are the least complete, so the curve seems to have just peaked. Move
            "today": the false peak moves with it.
        """,
    },
    answer="c",
)

# %% [markdown]
# If we know the delays, we can allow for them. Say that 18 of yesterday's onsets are in, and that
# this should be 36% of them. Then there were about $18/0.36 = 50$. An estimate of what has happened
# but is not yet reported is a **nowcast**.


# %%
def known_on(today):
    """Return the onsets on days 0 to today, of the cases reported by today."""
    return np.bincount(ill_on[reported_on <= today], minlength=today + 1)


def nowcast(today):
    days_ago = today - np.arange(today + 1)
    share_reported = 1 - (1 - daily_chance) ** (days_ago + 1)
    return known_on(today) / share_reported


# %% jupyter={"source_hidden": true}
# Widget: the view from today
def draw_today(axes, today, nowcasting):
    left, right = axes
    today = min(today, days[-1])
    counts = nowcast(today) if nowcasting else known_on(today)
    estimate, hindsight = estimate_R(counts, w).mean(), R_from_onsets.mean()
    left.plot(days, onsets, color="lightgrey", linewidth=5, label="once every report is in")
    left.plot(counts, color="C0", marker="o", markevery=[-1], label="as seen today")
    left.set(xlabel="day of onset", ylabel="new cases a day", ylim=(0, 1.4 * onsets.max() + 1))
    right.plot(days[15:], hindsight[15:], color="lightgrey", linewidth=5)
    right.plot(range(today + 1), estimate, color="C0", marker="o", markevery=[-1])
    right.axhline(1, color="grey", linewidth=1)
    right.set(xlabel="last day of the window", ylabel="R(t)", xlim=(15, 92))
    right.set(ylim=(0, 1.3 * max(true_R.max(), 1)))
    right.set(title=f"today {estimate[-1]:.2f}; in hindsight {hindsight[today]:.2f}")


nb.explore(
    draw_today,
    alt="The onsets known on a chosen day and their R(t), over those known in hindsight.",
    panels=2,
    today=nb.slider(80, 20, 90, label="today (day)"),
    nowcasting=False,
)

# %% [markdown]
# The blue lines use only the reports that are in. Move **today** from 75 to 90. The outbreak grows
# all that time, yet on every day it seems to have just peaked. That is how a report can be wrong
# every Friday.
#
# Now tick **nowcasting**. The blue $R(t)$ then ends near the grey one. But the last counts are jumpy,
# since one report today stands for five cases. We draw no band, because `estimate_R` would take those
# five for real ones, and be too sure. Exercise 6 does better. Many reports simply leave out the last
# days, or shade them.

# %% jupyter={"source_hidden": true}
# Question: cases that are never reported
nb.ask(
    "Suppose that only a quarter of cases are ever reported, on every day alike. The estimate is",
    {
        "about the same, with a wider band": r"""
            Both $y_t$ and $\Lambda_t$ shrink to a quarter, so their ratio stays. What misleads is a
            *change* in the share: a rise in testing looks like a rise in $R$.
        """,
        "about a quarter of the true $R$": r"""
            Three quarters of the infectees are missing from $y_t$, but three quarters of the
            infectors are missing from $\Lambda_t$ too.
        """,
        "too high, as the missing infectors' cases are blamed on the rest": """
            That would be so if we saw all of their infectees. We miss the same share of those.
        """,
    },
    answer="a",
)

# %% tags=["claims"]
assert abs(np.argmax(R_from_onsets.mean() < 1) - 40) <= 1 and np.argmax(true_R[0, 1:] < 1) + 1 == 31
assert abs(np.mean(ill_on - infected_on) - 5) < 0.1 and np.all(true_R[0, 56:81] > 1.2)
assert np.round(1 - 0.8 ** np.arange(1, 4), 2).tolist() == [0.2, 0.36, 0.49]
assert abs(np.mean(reported_on - ill_on <= 1) - 0.36) < 0.02
_raw = np.array([estimate_R(known_on(_day), w).mean()[-1] for _day in range(75, 91)])
_mended = np.array([estimate_R(nowcast(_day), w).mean()[-1] for _day in range(75, 91)])
assert np.all(_raw < 1) and abs(_raw[5] - 0.9) < 0.1 and np.all(true_R[0, 75:] > 1)
assert abs(np.mean(_mended - R_from_onsets.mean()[75:])) < 0.05
_quarter = estimate_R(np.random.default_rng(1).binomial(onsets, 0.25), w)
assert abs(np.mean((_quarter.mean() - R_from_onsets.mean())[25:])) < 0.06
assert np.all(_quarter.std()[25:] > R_from_onsets.std()[25:])

# %% [markdown]
# ### Castilla y León, by two methods
#
# Lesson 10 studied the first wave of COVID-19 in this Spanish region, which locked down on day 23.
# First ask what its dates are. The source does not say. They are very probably **onset dates**, with
# an unknown onset put six days before the diagnosis. We use a series compiled afterwards, so the days
# of the lockdown are not truncated. But onsets are still a late and blurred copy of infections.
#
# Our $w$ will do for COVID-19, whose mean generation time lesson 10 also took to be 5 days. Its
# shape is our own assumption.

# %%
wave = cl.datasets.castilla_y_leon()
cases = wave["cases"].to_numpy()
R_from_counts = estimate_R(cases, w)

# %% [markdown]
# Lesson 10 went another way. It fitted an SIR model in which $\beta$ falls along one straight ramp,
# and read $R(t)$ from the model. The folded cell repeats that fit, with the same priors.

# %% jupyter={"source_hidden": true}
# Figure: R(t) from the counts, and from lesson 10's model
region = 2_394_918
ramped = cl.Model(
    initial={"S": region - 1, "I": 1, "R": 0},
    parameters={"beta1": 0.5, "beta2": 0.2, "middle": 30, "length": 11, "gamma": 0.2, "N": region},
    auxiliaries={
        "beta": "beta1 + (beta2 - beta1) * ramp(middle - length / 2, middle + length / 2)"
    },
    flows={"infection": ("S -> I", "beta * S * I / N"), "recovery": ("I -> R", "gamma * I")},
)
priors = {
    "beta1": stats.uniform(0, 5),
    "beta2": stats.uniform(0, 5),
    "middle": stats.uniform(15, 30),
    "length": stats.gamma(4, scale=3),
    "I": stats.lognorm(1, scale=5),
}
posterior = cl.Posterior(
    ramped, wave["day"][1:], cases[1:], "infection", priors, "negative_binomial"
)
path = cl.solve(posterior.model_at(posterior.maximum()), wave["day"])
R_from_model = path.rate("infection") / path.rate("recovery")  # β S / (γ N)

above, below = nb.panels(1, rows=2, sharex=True, size=(7.2, 5.6), height_ratios=[1, 2])
nb.plot_data(above, wave["day"], cases, label="recorded cases")
above.set(xlabel="day of onset", ylabel="cases a day (log)", yscale="log")
above.tick_params(labelbottom=True)
plot_R(below, R_from_counts, 10, label="Cori's method, with 95% interval", shift=-3)
below.plot(wave["day"], R_from_model, "--", color="C0", label="lesson 10's SIR")
below.set(xlabel="days since 20 February 2020", ylim=(0, None))
for ax in (above, below):
    ax.axvline(23, color="grey", linestyle=":", label="lockdown")
nb.show(above, alt="R starts near 3 by Cori's method and 2.25 by SIR. Both fall below 1 by day 32.")

# %% [markdown]
# We moved Cori's estimate back three days, to the middle of its window. There are three things to
# see.
#
# **They agree on the turn.** Both fall below 1 on day 32. These are onsets, so the change in
# infections came about five days before that, and may have been sharper.
#
# **They disagree on the start**: about 2.9 against 2.25. Those are Part 2's two answers for the same
# growth, from two shapes of generation time. Cori's band allows for no doubt about $w$.
#
# **Only one can wiggle.** After its ramp, the model must stay near 0.8. Cori's estimate follows
# whatever the counts do. It falls to 0.35 near day 77, and climbs to 1.3 six days later.

# %% jupyter={"source_hidden": true}
# Question: a band that lies above 1
nb.ask(
    "Near day 83 the whole band lies above 1. Does that show that transmission had picked up?",
    {
        "Yes, with a probability of more than 95%": """
            Only if the counts are Poisson, and the same share of cases is found each day. The band
            allows for nothing else.
        """,
        "No, because the fitted model says that $R$ was still 0.8": """
            The model was not allowed to change after its ramp. It could not have shown a real rise.
        """,
        "No, because a change in recording would look the same": """
            The counts drop from 64 to 14 in two days, stay low for a week, and come back. That dip
            shrinks the cases first and the infectiousness afterwards, which makes a trough and then
            a peak. The counts alone cannot tell us its cause.
        """,
    },
    answer="c",
)

# %% tags=["claims"]
_centred = R_from_counts.mean()[3:]
assert np.argmax(_centred < 1) == 32 and np.argmax(R_from_model < 1) == 32
assert abs(_centred[7:23].mean() - 2.9) < 0.1 and abs(R_from_model[0] - 2.25) < 0.005
assert abs(np.polyfit(range(1, 24), np.log(cases[1:24]), 1)[0] - 0.25) < 0.01
assert np.allclose(R_from_model[34:], 0.8, atol=0.015)
assert np.round(_centred[[77, 83]], 2).tolist() == [0.35, 1.3] and R_from_counts.ppf(0.025)[86] > 1
assert cases[[73, 75]].tolist() == [64, 14] and cases[75:81].max() <= 20 and cases[83] > 50

# %% tags=["claims"]
# The numbers in the exercises.
_town = cl.catalogue.seir(N=10_000, I0=10, beta=0.45, sigma=1 / 3, gamma=1 / 6)
_plain = cl.solve(_town, range(201))
_split = cl.solve(cl.with_stages(cl.with_stages(_town, "E", 3), "I", 6), range(201))
assert round(_plain["I"].max(), -1) == 1720
assert round(_split["I"].max() / _plain["I"].max(), 1) == 1.4
assert abs(_split["R"][-1] - _plain["R"][-1]) < 1 and _split["I"].argmax() < _plain["I"].argmax()
_w = np.bincount([4, 8, 14], weights=[0.3, 0.5, 0.2])
_R0 = [R_from_growth(np.log(2) / 5, _w), 1 + 8 * np.log(2) / 5, 2 ** (8 / 5)]
assert np.isclose(_w @ np.arange(15), 8) and np.round(_R0, 2).tolist() == [2.73, 2.11, 3.03]
assert np.isclose(2 * np.dot([0.2, 0.5, 0.3], [10, 4, 11.6]), 14.96)
_reports = np.array([12, 15, 11, 16, 18, 15, 19, 22, 18, 23, 21, 17, 12, 5])
_w, _q = [0, 0.2, 0.4, 0.3, 0.1], np.array([1] * 10 + [0.9, 0.75, 0.5, 0.2])
assert round(estimate_R(_reports, _w).sf(1)[-1], 2) == 0.08
_b = 0.2 + (_q * np.convolve(_reports / _q, _w)[:14])[-7:].sum()
assert round(stats.gamma.sf(_b, 1 + _reports[-7:].sum()), 2) == 0.9
assert np.mean(infected_on[(ill_on > 73) & (reported_on <= 80)] <= 76) > 0.85

# %% [markdown]
# ## What to remember
#
# - Latent and incubation periods belong to one person. Generation times join two infections, and
#   serial intervals join two onsets.
# - Stages keep a wait's mean and shrink its spread. That leaves $R_0$ alone, but changes the growth.
# - The renewal equation says that today's infections are $R(t)$ times a weighted sum of earlier ones.
# - A growth rate gives $R_0$ only with a generation time, and both its mean and its shape matter.
# - Cori's estimate is nearly the cases in a window, divided by their total infectiousness. Its band
#   covers Poisson noise and nothing else.
# - An estimate from onsets describes a week or more ago. Unless late reports are allowed for, its
#   last days bend down.
#
# Here one $R$ served for everybody. In [lesson 16](16_age_and_contacts.ipynb) it matters who meets
# whom.
#
# ## References
#
# - A. Cori, N. M. Ferguson, C. Fraser and S. Cauchemez (2013). [A new framework and software to
#   estimate time-varying reproduction numbers during epidemics](https://doi.org/10.1093/aje/kwt133).
#   *American Journal of Epidemiology*. The method of Part 3.
# - The school's counts and the serial interval are the data set
#   [Flu2009](https://rdocumentation.org/packages/EpiEstim/versions/2.2-4/topics/Flu2009) of
#   EpiEstim, which credits them to Cauchemez and others (2011) and Ferguson and others (2005).
# - J. Wallinga and M. Lipsitch (2007). [How generation intervals shape the relationship between
#   growth rates and reproductive numbers](https://doi.org/10.1098/rspb.2006.3754). *Proceedings of
#   the Royal Society B* 274, 599–604. Part 2, with the ceiling on $R_0$.
# - K. M. Gostic and others (2020). [Practical considerations for measuring the effective
#   reproductive number, Rt](https://doi.org/10.1371/journal.pcbi.1008409). *PLoS Computational
#   Biology* 16, e1008409. Further reading for Part 4.
# - [Lesson 10](10_covid_first_wave.ipynb) gives the source of the Castilla y León series, and the
#   evidence about its dates.
#
# ## Exercises
#
# Run the next cell first. Then replace each `...`, run your answer, and run the check below it.

# %% nbgrader={"grade": false, "grade_id": "exercises", "locked": true, "schema_version": 3, "solution": false}
from course_lib import notebook as nb

exercises = nb.exercises("15_generations_and_rt")

# %% [markdown]
# ### 1. Read a tracer's notes
#
# Dara was infected on 3 May, became infectious on 5 May, and fell ill on 11 May. She infected Eli on
# 9 May. He became infectious on 12 May, and fell ill on 16 May. Give this pair's generation time and
# serial interval, in days.

# %% nbgrader={"grade": false, "grade_id": "pair-answer", "locked": false, "schema_version": 3, "solution": true}
pair_generation = ...
pair_serial = ...

# %% nbgrader={"grade": true, "grade_id": "pair", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("pair")

# %% [markdown]
# ### 2. From a doubling time to $R_0$
#
# A new disease doubles every 5 days. Of its generation times, 30% are 4 days, 50% are 8 days, and 20%
# are 14 days. What is its $R_0$? Give three decimals, or an expression.

# %% nbgrader={"grade": false, "grade_id": "from_doubling-answer", "locked": false, "schema_version": 3, "solution": true}
new_R0 = ...

# %% nbgrader={"grade": true, "grade_id": "from_doubling", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("from_doubling")

# %% [markdown]
# ### 3. The mean generation time of any staged model
#
# Write `mean_generation(latent, infectious, n)` for an SEIR model. The mean latent period is `latent`
# days. The mean infectious period is `infectious` days, and is split into `n` stages. Follow the
# exact route of Part 1, where `mean_generation(2, 5, 5)` was 5. No simulation is needed.


# %% nbgrader={"grade": false, "grade_id": "mean_generation-answer", "locked": false, "schema_version": 3, "solution": true}
def mean_generation(latent, infectious, n):
    return ...


# %% nbgrader={"grade": true, "grade_id": "mean_generation", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("mean_generation")

# %% [markdown]
# ### 4. Do stages matter to a hospital?
#
# The model below has exponential waits, and its ODE peaks at about 1,720 people infectious at once.
# Split E into 3 stages and I into 6. What is the largest number infectious then, on days 0, 1, ...,
# 200? Give it to the nearest person.

# %% nbgrader={"grade": false, "grade_id": "staged_peak-answer", "locked": false, "schema_version": 3, "solution": true}
town = cl.catalogue.seir(N=10_000, I0=10, beta=0.45, sigma=1 / 3, gamma=1 / 6)
staged_peak = ...

# %% nbgrader={"grade": true, "grade_id": "staged_peak", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("staged_peak")

# %% [markdown]
# ### 5. Find the fault
#
# This function should return tomorrow's expected cases. `y` lists the counts up to and including
# today, and is at least as long as `w`. As in the lesson, `w[s]` is the chance of a generation time
# of `s` days, and `w[0]` is 0. For `y = [0, 10, 4, 11.6]`, `w = [0, 0.2, 0.5, 0.3]` and `R = 2` it
# should give Part 2's 14.64, but it gives 14.96. Mend it.


# %% nbgrader={"grade": false, "grade_id": "tomorrow-answer", "locked": false, "schema_version": 3, "solution": true}
def cases_tomorrow(y, w, R):
    weights = np.array(w[1:])
    recent = np.array(y[-len(weights) :])
    return R * np.sum(weights * recent)


# %% nbgrader={"grade": true, "grade_id": "tomorrow", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("tomorrow")

# %% [markdown]
# ### 6. Build a monitor
#
# A health department wants to know each evening whether its outbreak is growing. It has counts by day
# of onset, of which the last few are incomplete. Build it an estimator that allows for this, with
# honest uncertainty, in four steps. Any of the sequences may be a list or an array.
#
# **Step 1: the infectiousness.** Write `every_Lambda(y, w)`, which returns $\Lambda_t$ for every day
# of `y`, as an array of the same length. `w` is as in the lesson, and may be longer or shorter than
# `y`. The counts need not be whole. Try it without the lesson's functions.

# %% nbgrader={"grade": false, "grade_id": "every_lambda-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `every_Lambda` here.

# %% nbgrader={"grade": true, "grade_id": "every_lambda", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("every_lambda")

# %% [markdown]
# **Step 2: how complete is each day?** `delay[d]` is the chance that a case is reported exactly `d`
# days after its onset. These chances add up to 1. Write `shares_in(n, delay)` for a series of `n`
# days whose last is today. It returns an array with, for each day, the share of its onsets that
# should be in by this evening. For example, `shares_in(4, [0.1, 0.6, 0.3])` is 1, 1, 0.7 and 0.1.

# %% nbgrader={"grade": false, "grade_id": "shares_in-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `shares_in` here.

# %% nbgrader={"grade": true, "grade_id": "shares_in", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("shares_in")

# %% [markdown]
# **Step 3: the posterior.** Write `R_today(reported, w, delay, window)`. It returns two things, for
# the last `window` days: the posterior mean of $R$, and the posterior probability that $R > 1$. The
# window is shorter than the series, and `delay[0]` is above 0.
#
# Unreported cases infect people too, so work out $\Lambda$ from the nowcast. But only real reports
# are evidence. If a share $q_t$ of day $t$ is in, its reported count is Poisson with the mean
# $R\,q_t \Lambda_t$. Work out what that does to $a$ and $b$, and keep the lesson's prior. A SciPy
# distribution's `.cdf(x)` is its chance of `x` or less.

# %% nbgrader={"grade": false, "grade_id": "r_today-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `R_today` here.

# %% nbgrader={"grade": true, "grade_id": "r_today", "locked": true, "points": 3, "schema_version": 3, "solution": false}
exercises.check("r_today")

# %% [markdown]
# **Step 4: use it.** Here are the department's numbers, which are invented. Copy them into your
# cell.
#
# ```python
# reports = [12, 15, 11, 16, 18, 15, 19, 22, 18, 23, 21, 17, 12, 5]
# generation_chances = [0, 0.2, 0.4, 0.3, 0.1]
# delay_chances = [0.2, 0.3, 0.25, 0.15, 0.1]
# ```
#
# The curve seems to be plunging. With a window of 7 days, what is the probability that the outbreak
# is growing? Call it `chance_growing`, and give three decimals.

# %% nbgrader={"grade": false, "grade_id": "chance_growing-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `chance_growing` here.

# %% nbgrader={"grade": true, "grade_id": "chance_growing", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("chance_growing")

# %% [markdown]
# ### 7. Brief the minister
#
# Schools reopened four days ago. Today's report uses Cori's method with a window of 7 days, on cases
# by date of onset, with no nowcast. It gives $R = 0.88$, with a 95% interval of 0.83 to 0.93. The
# minister wants to announce: "Reopening has not pushed R above 1." The disease and its delays are
# those of our simulated city. In a few sentences, say what the number can and cannot show, and what
# you would do.

# %% [markdown] nbgrader={"grade": true, "grade_id": "brief_the_minister", "locked": false, "points": 2, "schema_version": 3, "solution": true}
# *Write your answer here.*

# %%
exercises.check("brief_the_minister")
