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
# # 9. What does it take to stop an endemic infection?
#
# An infection reaches a town of 1,000 people. Those who recover are immune, but only for a couple
# of months, so it never runs out of people to infect. The council can ask for masks and fewer
# meetings, or it can buy 400 doses of a vaccine. Will any of that get rid of the infection, or only
# make it rarer? How many doses would be enough? And does it matter when they come, or who gets
# them?
#
# **You will be able to** predict the level at which an infection settles; compare interventions;
# design a vaccination campaign that eliminates it; and find $R_0$ for a model with several kinds of
# case.
#
# **Before you start** you need stocks, flows and `cl.Model` from
# [lesson 8](08_stocks_and_flows.ipynb), and the SIR equations from [lesson 5](05_euler_sir.ipynb).
# Parts 4 and 5 use matrices, and explain all that they need. One side topic simulates as
# [lesson 3](03_gillespie_sir.ipynb) does.
#
# | Part | Minutes (an estimate) |
# |---|---|
# | [Part 1. Why an infection stays](#Part-1.-Why-an-infection-stays) | 35 |
# | [Part 2. Masks, distancing and a vaccine](#Part-2.-Masks,-distancing-and-a-vaccine) | 30 |
# | [Part 3. How many doses, and when?](#Part-3.-How-many-doses,-and-when?) | 30 |
# | [Part 4. When cases are not all alike](#Part-4.-When-cases-are-not-all-alike) | 30 |
# | [Part 5. From a model's rates to its reproduction number](#Part-5.-From-a-model's-rates-to-its-reproduction-number) | 35 |
# | [Going further](#Going-further) | 15 |
# | [Exercises](#Exercises) | 95 |
#
# Run each cell as you reach it, the folded ones too: they hold the figures and the questions. You
# may change any value. The text describes those that the lesson came with.

# %%
import numpy as np

import course_lib as cl
from course_lib import notebook as nb

nb.use_style()
practice = nb.practice("09_vaccination_and_control")

# %% [markdown]
# ## Part 1. Why an infection stays
#
# ### The town
#
# Our town is invented, as are all its rates and its vaccine. Each person meets $c = 5$ others a
# day. A meeting with someone infectious passes on the infection with probability $p = 0.05$.
#
# Suppose that 100 of the 1,000 are infectious. Then one of your meetings in ten is with a case, and
# you are infected at the rate $5 \times 0.1 \times 0.05 = 0.025$ a day. This rate for one
# susceptible person, $c\,p\,I/N$, is the **force of infection**. The $\beta$ of earlier lessons is
# $c\,p = 0.25$. We split it because distancing changes $c$, and masks change $p$.
#
# A case lasts 8 days on average, so people recover at the rate $\gamma = 1/8 = 0.125$. In those 8
# days a case has 40 meetings, and one in twenty would infect a susceptible person. So $R_0 = 2$.
#
# One thing is new. Immunity **wanes**: it lasts 50 days on average, so people go from R back to S
# at the rate $\omega = 1/50 = 0.02$ (omega). This is the **SIRS** model. It suits infections that
# people catch again and again, such as colds. Euler's method works out the three flows, and then
# moves people along them.


# %%
def simulate_sirs(N, beta, gamma, omega, t_end, dt=0.1):
    """Return the course of an outbreak from one case, as rows of (time, S, I, R)."""
    t, S, I, R = 0, N - 1, 1, 0
    rows = [(t, S, I, R)]
    for _ in range(round(t_end / dt)):
        infection = beta * S * I / N
        recovery = gamma * I
        loss = omega * R  # loss of immunity
        S += dt * (loss - infection)
        I += dt * (infection - recovery)
        R += dt * (recovery - loss)
        t += dt
        rows.append((t, S, I, R))
    return np.array(rows)


# %% [markdown]
# Run it twice. With $\omega = 0$ immunity is for life, and the model is SIR.

# %%
N, contacts, probability = 1000, 5, 0.05
gamma, omega = 0.125, 0.02
t_end = 400

beta = contacts * probability
for_life = simulate_sirs(N, beta, gamma, 0, t_end)
with_waning = simulate_sirs(N, beta, gamma, omega, t_end)

# %% jupyter={"source_hidden": true}
# Figure: lifelong and waning immunity
left, right = nb.panels(2, sharey=True)
for ax, rows, title in [
    (left, for_life, "immune for life"),
    (right, with_waning, "immunity wanes"),
]:
    for name, people in zip("SIR", rows.T[1:], strict=True):
        ax.plot(rows[:, 0], people, color=nb.colour(name), label=name)
    ax.set(xlabel="time (days)", ylabel="people", title=title)
nb.show(left, alt="With lifelong immunity I returns to 0. With waning it settles at 69 people.")

# %% [markdown]
# On the left the epidemic burns out, having infected 798 people and missed 202. (Shorter steps
# would make it 797.) On the right S fills up again, and the infection never leaves. The curves
# swing, and settle at 500 susceptible, 69 infectious and 431 immune. An infection that stays like
# this is **endemic**, and those levels are its **endemic equilibrium**.

# %% jupyter={"source_hidden": true}
# Question: what goes on while the curves are flat?
nb.ask(
    "From day 300 on, about 69 people are ill on every day. How many fall ill each day?",
    {
        "None, since I has stopped rising": """
            Then I would drain away, because people still recover. A level stock has an inflow as
            large as its outflow.
        """,
        "About 69": "That is the prevalence. Each case stays for 8 days, so few of the 69 are new.",
        "About 9": r"""
            Each day $69/8 = 8.6$ people recover, and as many must replace them. The stocks look
            still, but somebody falls ill every three hours.
        """,
    },
    answer="c",
)

# %% [markdown]
# The catalogue has the same model, with `waning` for $\omega$. With it we can plot the flows.

# %%
rates = {"contacts": contacts, "probability": probability, "gamma": gamma, "waning": omega}
town = cl.catalogue.sirs(N=N, **rates)  # ** passes each entry as an argument

days = np.linspace(0, t_end, 4001)
town_run = cl.solve(town, days)

# %% jupyter={"source_hidden": true}
# Figure: the three flows
ax = nb.axes("time (days)", "people per day")
nb.plot_flows(ax, town_run, ["infection", "recovery", "loss of immunity"])
nb.show(ax, alt="Infection, recovery and loss of immunity peak in turn, then meet at 8.6 a day.")

# %% [markdown]
# The flows peak in the order in which a person meets them, and they end up equal.
#
# ### Where it settles
#
# We can find the three levels without a computer, in two steps.
#
# **First, S.** The number ill stays level only if each case causes exactly one more. A case would
# cause 2 if everyone were susceptible. So half of the town must be: 500 people. With more than that
# the infection grows, and uses them up. With fewer it shrinks, and waning tops them up.
#
# **Then, I and R.** The other 500 are on their way back to S. That journey takes 8 days in I and 50
# in R. So at any moment 8 in 58 of them are ill, and $500 \times 8/58 = 69$.
#
# In symbols, the three flows are equal: $\beta S I/N = \gamma I = \omega R$. The first equation,
# divided by $I$, gives $S$. The second shares out the rest. With a star for a steady value,
#
# $$S^* = \frac{N}{R_0}, \qquad I^* = \frac{\omega}{\gamma + \omega}\,(N - S^*), \qquad
# R^* = \frac{\gamma}{\gamma + \omega}\,(N - S^*).$$
#
# The fraction $\omega/(\gamma + \omega) = 0.02/0.145$ is our $8/58$ again. This equilibrium exists
# only if $R_0 > 1$, and it does not depend on how the outbreak began.
#
# **Your turn.** In a city of 6,000 an infection has $R_0 = 3$. A case lasts 5 days, and immunity
# 95. How many people are ill at the endemic equilibrium?

# %% tags=["your-turn"]
my_ill = ...

practice.check("ill_in_the_city")

# %% [markdown]
# ### What sets the level?
#
# Back in the town, we ask two questions of the model. The first is about the length of immunity.

# %% jupyter={"source_hidden": true}
# Prediction: shorter immunity
nb.predict(
    "Immunity lasts 25 days instead of 50. In the long run, the town has",
    {
        "more people susceptible, and more ill": """
            People do return to S sooner. But any excess over 500 makes the infection grow, and is
            used up again.
        """,
        "as many susceptible, and more ill": r"""
            $S^* = N/R_0$ has no $\omega$ in it, so it is 500 still. The other 500 now spend 8 days
            in 33 ill, which makes 121. With 100 days of immunity it would be 37. $R_0$ decides
            whether an infection stays, and immunity largely decides how much of it there is.
        """,
        "as many susceptible, and as many ill": """
            $R_0$ has not changed, but it fixes only S. How the rest are shared between I and R
            depends on the time spent in each.
        """,
    },
    answer="b",
)

# %%
by_immunity = cl.sweep(town, "waning", [1 / 100, 1 / 50, 1 / 25], days)

# %% jupyter={"source_hidden": true}
# Figure: three lengths of immunity
figure = nb.plot_scenarios(by_immunity, ["S", "I"])
nb.show(figure, alt="S and I over time, when immunity lasts 100, 50 and 25 days.")

# %% [markdown]
# The legend's rates, 0.01, 0.02 and 0.04, are immunity for 100, 50 and 25 days. Compare the
# right-hand ends of the three lines, first in S and then in I.
#
# The second question is whether $R_0$ tells us all we need. There are two ways to double it: twice
# the contacts, or an illness twice as long. Try each in the widget, where the dashed lines are the
# town as it was.

# %% jupyter={"source_hidden": true}
# Prediction: two ways to double R0
nb.predict(
    "Which leaves more people ill in the long run: 10 contacts a day, or an illness of 16 days?",
    {
        "The longer illness": r"""
            Both have $R_0 = 4$, so 750 people are in I or R. With the extra contacts they are
            ill for 8 days in 58, which makes 103. With the longer illness it is 16 in 66, or 182.
        """,
        "The extra contacts": """
            Their first wave does come sooner. But the cases also clear sooner, so fewer are ill at
            any one time in the end.
        """,
        "Neither, since they have the same $R_0$": """
            The same $R_0$ gives the same S, 250. It fixes neither the speed of the wave nor the
            number ill.
        """,
    },
    answer="a",
)

# %% jupyter={"source_hidden": true}
# Widget: contacts, illness and immunity
usual_run = cl.solve(cl.catalogue.sirs(), np.linspace(0, 400, 201))


def draw_town(axes, contacts, illness, lifelong):
    model = cl.catalogue.sirs(contacts=contacts, gamma=1 / illness, waning=0 if lifelong else 0.02)
    run = cl.solve(model, usual_run.times)
    tops = [1020, 300 if run["I"].max() < 290 else 720]
    for ax, name, top in zip(axes, "SI", tops, strict=True):
        ax.plot(run.times, usual_run[name], "--", color="grey", label="the town as it was")
        nb.plot_compartments(ax, run, name)
        ax.set(xlabel="time (days)", ylabel="people", xlim=(0, 400), ylim=(0, top))
    axes[0].set(title=f"R₀ = {contacts * 0.05 * illness:.2f}; S ends at {run['S'][-1]:.0f}")
    axes[1].set(title=f"I peaks at {run['I'].max():.1f}, and ends at {run['I'][-1]:.0f}")


nb.explore(
    draw_town,
    alt="S and I over 400 days, beside those of the town as it was.",
    panels=2,
    contacts=nb.slider(5, 2, 12, label="contacts (per day)"),
    illness=nb.slider(8, 3, 16, label="illness (days)"),
    lifelong=False,
)

# %% tags=["claims"]
assert np.isclose(5 * 0.1 * 0.05, 0.025) and np.isclose(cl.reproduction_number(town, "I"), 2)
assert for_life[-1, 1:].round().tolist() == [202, 0, 798]
assert round(simulate_sirs(1000, 0.25, 0.125, 0, 400, dt=0.01)[-1, 3]) == 797
assert np.allclose(with_waning[-1, 1:], [500, 500 * 8 / 58, 500 * 50 / 58], atol=0.2)
assert with_waning[-1, 1:].round().tolist() == [500, 69, 431] and np.isclose(0.02 / 0.145, 8 / 58)
assert np.allclose(cl.euler(town, 400, dt=0.1)["I"], with_waning[:, 2])
assert np.allclose(town_run["I"][days >= 300], 69, atol=1) and round(24 / 8.6) == 3
assert all(round(town_run.rate(_flow)[-1], 1) == 8.6 for _flow in town.flows)
assert np.all(np.diff([town_run.rate(_flow).argmax() for _flow in town.flows]) > 0)
assert np.allclose(by_immunity.table("S")["S", "final"], 500, atol=8)
assert by_immunity.table("I")["I", "final"].round().tolist() == [38, 69, 121]
assert round(cl.solve(town.replace(waning=0.01), [5000])["I"][-1]) == 37
_A, _B = (cl.solve(_m, days) for _m in (town.replace(contacts=10), town.replace(gamma=1 / 16)))
assert [round(_run[_x][-1]) for _run in (_A, _B) for _x in "SI"] == [250, 103, 250, 182]
assert _A["I"].argmax() < _B["I"].argmax()

# %% [markdown]
# ## Part 2. Masks, distancing and a vaccine
#
# ### Fewer infections from each case
#
# On day 30 the council acts. Say that masks cut $p$ by a fifth. A case who would have infected 2
# people now infects $2 \times 0.8 = 1.6$. Papers call this the **control reproduction number**:
# $R_0$ with a measure in place.
#
# **Your turn.** Distancing also cuts the contacts by two fifths, from 5 a day to 3. What is the
# reproduction number with both masks and distancing? Give two decimals.

# %% tags=["your-turn"]
my_number = ...

practice.check("two_measures")

# %% [markdown]
# The town's flow of infection is `force * S`, so we need only a new formula for `force`. That goes
# in `auxiliaries`, the named steps in working out a flow, and we add one each for $c$ and $p$.
#
# The switch `step(begin)` is 0 before the day `begin`, and 1 from then on. So
# `1 - masks * step(begin)` drops from 1 to 0.8 on that day.

# %%
council = cl.Model(
    initial=town.initial,
    parameters=town.parameters | {"masks": 0, "distancing": 0, "begin": 30},
    flows=town.flows,
    auxiliaries={
        "c": "contacts * (1 - distancing * step(begin))",
        "p": "probability * (1 - masks * step(begin))",
        "force": "c * p * I / N",
    },
    time_unit="days",
)

# %% jupyter={"source_hidden": true}
# Prediction: masks for good
nb.predict(
    "Masks cut transmission by a fifth, and are worn for good. The 69 people who are ill become",
    {
        "none, though it takes a long time": """
            That needs a reproduction number below 1. At 1.6 the infection finds a new level.
        """,
        "69 again, once S has adjusted": """
            S does adjust, up to 625. But that leaves only 375 people to share between I and R.
        """,
        "about 50": r"""
            S settles at $1000/1.6 = 625$, and $375 \times 8/58 = 52$ are ill. The infection is
            rarer, but it stays.
        """,
    },
    answer="c",
)

# %%
plans = {
    "nothing": council,
    "masks": council.replace(masks=0.2),
    "masks and distancing": council.replace(masks=0.2, distancing=0.4),
}
by_plan = cl.compare_scenarios(plans, days)

# %% jupyter={"source_hidden": true}
# Figure: three plans
figure = nb.plot_scenarios(by_plan, ["S", "I"])
nb.show(figure, alt="S and I with no measures, with masks, and with masks and distancing.")

# %% [markdown]
# Both plans flatten the first wave. Follow the one with distancing: I sinks slowly, to about one
# person on day 400, while S climbs back towards the whole town. To bring the cases in one place
# down to none is to **eliminate** the infection. (To **eradicate** it is to do so worldwide.)

# %% jupyter={"source_hidden": true}
# Question: lifting the measures
nb.ask(
    "After two years of masks and distancing the infection has gone, and both are lifted. Then",
    {
        "one infectious visitor can start it all again": """
            Nearly everyone is susceptible, and $R_0$ is 2 again. The town is just as it was on day
            0. Such measures work only while they last.
        """,
        "the town is safe, since its reproduction number is below 1": """
            That number belonged to the measures, and it went with them.
        """,
        "the town is safe, since so many have had the infection": """
            Few have had it lately, and immunity lasts only 50 days. Look at S in the figure.
        """,
    },
    answer="a",
)

# %% [markdown]
# ### A vaccination campaign
#
# Masks stop working when they come off, but a vaccine goes on working after its campaign. It does
# not change how people meet. It moves them from S to a new stock, V, which makes the **SIRV** model.
#
# The council buys 400 doses for 1,000 people, a **coverage** of 0.4. It gives them evenly from day
# 10 to day 40, which is 13.3 a day. Only 95% of doses work: that is the vaccine's **efficacy**. So
# the plan is to protect 12.7 people a day, and 380 in all. We assume four more things.
#
# 1. A dose protects fully or not at all. Papers call this an **all-or-nothing** vaccine.
# 2. Protection begins after a `delay` of 2 days, and is for life.
# 3. Doses go only to the susceptible. Anyone who is ill or immune is passed over.
# 4. The clinic cannot protect people who are not there. Its flow is the smaller of the plan and
#    `reach` × $S$, where `reach` is 1 a day. With 5 people left in S, that is 5 a day at most.
#    Doses that find nobody are lost.

# %%
campaign = cl.catalogue.sirv(N=N, **rates, coverage=0.4, efficacy=0.95, start=10, end=40, delay=2)
cl.stock_flow_diagram(campaign)

# %% [markdown]
# Find the pipe from S to V. Its valve compares `reach` × $S$ with `planned`, which is 12.7 people a
# day while the campaign runs, and 0 at any other time `t`. Nothing leads out of V, so whoever goes
# there has left the circuit of S, I and R for good.

# %% jupyter={"source_hidden": true}
# Prediction: who is left susceptible?
nb.predict(
    "With no vaccine, S settles at 500. The campaign moves 380 people out of S. Now S settles at",
    {
        "120": "That is 500 − 380. But with so few susceptible, cases dwindle and S fills again.",
        "310": """
            That is half of the 620 who are unprotected. But cases still meet the vaccinated, so it
            is half of the whole town that must be susceptible.
        """,
        "500": """
            While the infection lasts, each case must cause one more, and that takes 500 susceptible
            people. So the 380 all come out of I and R, who are left with 120 between them.
        """,
        "620": "That is everyone unprotected. It would be right if the infection died out.",
    },
    answer="c",
)

# %%
by_vaccine = cl.compare_scenarios({"no vaccine": town, "campaign": campaign}, days)

# %% jupyter={"source_hidden": true}
# Figure: the town without and with the campaign
figure = nb.plot_scenarios(by_vaccine, ["S", "I", "R"])
nb.show(figure, alt="S, I and R over time. The campaign lowers the wave, and the last level of I.")

# %% [markdown]
# In the middle panel the peak falls from 174 to 34, and the endemic level from 69 to 17. That is a
# large gain, but the infection is still there. Now see where the lines end in the other two panels.

# %% tags=["claims"]
_numbers = [cl.reproduction_number(_plan, "I", t=30) for _plan in plans.values()]
assert np.allclose(_numbers, [2, 1.6, 0.96])
assert by_plan.table("I")["I", "final"].round().tolist() == [69, 52, 1]
assert np.all(np.diff(by_plan.table("I")["I", "peak"]) < 0)
assert round(cl.solve(plans["masks"], [5000])["S"][-1]) == 625 and round(375 * 8 / 58) == 52
assert cl.solve(plans["masks and distancing"], [760])["S"][-1] > 995
assert (
    round(400 / 30, 1) == 13.3
    and round(by_vaccine["campaign"].rate("vaccination").max(), 1) == 12.7
)
assert by_vaccine.table("I")["I"][["peak", "final"]].round().values.tolist() == [
    [174, 69],
    [34, 17],
]
_settled = cl.solve(campaign, [5000])
assert [round(_settled[_x][-1]) for _x in "SIRV"] == [500, 17, 103, 380]

# %% [markdown]
# ## Part 3. How many doses, and when?
#
# ### Herd immunity
#
# While the infection lasts it holds S at 500, whatever V is. So each person protected is one fewer
# for I and R to share.
#
# | Protected, V | Susceptible | Left for I and R | Ill: 8 in 58 of those |
# |---|---|---|---|
# | 0 | 500 | 500 | 69 |
# | 200 | 500 | 300 | 41 |
# | 380 | 500 | 120 | 17 |
# | 500 | 500 | 0 | 0 |
#
# In symbols, as long as the bracket is positive,
#
# $$I^* = \frac{\omega}{\gamma + \omega}\left(N - \frac{N}{R_0} - V\right).$$
#
# Nobody is left ill when the share protected, $V/N$, reaches $1 - 1/R_0$. This is the **herd
# immunity threshold**, and here it is a half.
#
# There is a second way to see it. At any moment a case causes $R_0\,S/N$ others: the **effective
# reproduction number**. With 600 protected, S can never be above 400, so a case causes at most
# $2 \times 0.4 = 0.8$ others. The infection dies out, which protects the other 400 too.
#
# To protect 500 people takes more than 500 doses, since some fail. If every dose finds a
# susceptible person, we need
#
# $$\text{coverage} > \frac{1 - 1/R_0}{\text{efficacy}} = \frac{0.5}{0.95} = 52.6\%.$$
#
# **Your turn.** Another infection has $R_0 = 4$, and its vaccine has an efficacy of 0.9. What
# coverage does it need? Give a share between 0 and 1, to three decimals or as an expression.

# %% tags=["your-turn"]
my_coverage = ...

practice.check("coverage")

# %% [markdown]
# Test the formula. Solve the model at each of 21 coverages, and see where it has got to on day
# 5,000.

# %%
coverages = np.linspace(0, 1, 21)
long_after = cl.sweep(campaign, "coverage", coverages, [5000])

# %% jupyter={"source_hidden": true}
# Figure: the long run, at each coverage
fine = np.linspace(0, 1, 201)
unprotected = N * (1 - campaign.parameters["efficacy"] * fine)
susceptible = np.minimum(N * gamma / beta if beta > 0 else N, unprotected)
formulas = {"S": susceptible, "I": omega / (gamma + omega) * (unprotected - susceptible)}
for ax, name in zip(nb.panels(2), "SI", strict=True):
    ends = [run[name][-1] for run in long_after.values()]
    shares = [100 * run.model.parameters["coverage"] for run in long_after.values()]
    ax.plot(shares, ends, "s", color=nb.colour(name), label=name)
    nb.plot_exact(ax, 100 * fine, formulas[name], label="formula")
    ax.set(xlabel="coverage (%)", ylabel="people in the long run")
nb.show(ax, alt="Up to 52.6% coverage S stays at 500 while I falls to 0. After that S falls.")

# %% [markdown]
# The model's solutions, in colour, lie on the formulas. Both lines bend at 52.6%. Up to there,
# every dose lowers I and leaves S alone. After it there is no infection left, and further doses
# lower S.
#
# ### A campaign that comes late
#
# So the council orders 600 doses, to protect 570 people. But the delivery is held up until day 60,
# when the first wave is at its height. To make up for lost time, the clinic runs the whole campaign
# in ten days.

# %% jupyter={"source_hidden": true}
# Prediction: 600 doses, late and fast
nb.predict(
    "The town offers 600 doses between days 60 and 70. What becomes of the infection?",
    {
        "It dies out, since 570 is above the threshold": """
            570 is the plan. The threshold is about the people who really reach V, and on those days
            there are not 570 in S to protect.
        """,
        "It falls very low, and then comes back to stay": r"""
            Only 450 people are protected, which is short of 500. That leaves 50 for I and R, and I
            settles at $50 \times 8/58 = 6.9$.
        """,
        "It dies out, since the wave has made so many immune as well": """
            For a while they help, and I falls very low. But their immunity wanes, and by then the
            clinic has closed.
        """,
        "It dips, and returns to its old level of 69": """
            The doses are not all wasted. Whoever reaches V stays there, and leaves fewer people
            for I and R to share.
        """,
    },
    answer="b",
)

# %%
late = campaign.replace(coverage=0.6, start=60, end=70)
late_run = cl.solve(late, np.arange(0, 1001))  # every day, to day 1,000

# %% [markdown]
# Step through it. The left panel shows where everybody is. Watch S while the clinic is open, and
# then watch where the people in R go.

# %% jupyter={"source_hidden": true}
# Player: the late campaign
opens, closes = (late.parameters[name] + late.parameters["delay"] for name in ("start", "end"))
needed = N * (1 - gamma / beta) if beta > gamma else 0
moments = [0, *np.linspace(opens, closes, 6), closes + 30, closes + 130, closes + 430, np.inf]


def draw_late(axes, moment):
    day = int(min(moment, late_run.times[-1]))
    k = int(np.searchsorted(late_run.times, day))
    people = {name: max(late_run[name][k], 0) for name in "SIRV"}
    stocks, history = axes
    for x, (name, count) in enumerate(people.items()):
        stocks.fill_between([x - 0.35, x + 0.35], count, color=nb.colour(name))
    stocks.plot([2.5, 3.5], [needed, needed], "k--", label="V needed for herd immunity")
    stocks.set(xticks=range(4), xticklabels=list(people), xlim=(-0.6, 3.6), ylim=(0, N))
    stocks.set(xlabel="stock", ylabel="people")
    history.plot(late_run.times[: k + 1], late_run["I"][: k + 1], color=nb.colour("I"), label="I")
    history.set(xlim=(0, late_run.times[-1]), ylim=(0, 1.05 * late_run["I"].max()))
    history.set(xlabel="time (days)", ylabel="people ill")
    planned, given = late.parameters, late_run.rate("vaccination")[k]
    plan = planned["coverage"] * planned["efficacy"] * N / (closes - opens)
    if moment < opens:
        sentence = "The clinic has not opened."
    elif moment < closes:
        sentence = f"The plan is to protect {plan:.0f} a day. The clinic manages {given:.0f}."
    else:
        sentence = "The campaign is over, so V is fixed. Whoever leaves R goes back to S."
    return sentence, {"day": day} | {name: f"{count:.1f}" for name, count in people.items()}


nb.play(draw_late, moments, alt="Bars of S, I, R and V, beside the number ill so far.", panels=2)

# %% [markdown]
# Protection starts on day 62. By then 571 people are ill or immune, and the clinic passes them
# over. It has only the 429 in S to work with, and the few who trickle back from R. It empties S,
# and the rest of its doses are lost. In the months that follow, those whom it passed over return to
# S with no protection.
#
# So the formula for coverage has a condition. **What must pass the threshold is the number really
# protected, not the number of doses bought.**

# %% jupyter={"source_hidden": true}
# Question: rescue the late campaign
nb.ask(
    "The doses cannot arrive before day 60. Which change would eliminate the infection?",
    {
        "Buy 1,000 doses for the same ten days": """
            The clinic is short of people, not of doses. It would protect 471.
        """,
        "Give the 600 doses in five days": """
            Faster is worse here. Even fewer people come back from R while the clinic is open.
        """,
        "Spread the 600 doses over 30 days": """
            The clinic is then still open as people lose their immunity, and it catches them. It
            protects 556.
        """,
    },
    answer="c",
)

# %% [markdown]
# How much of this is an artefact? It rests on assumption 3, that the recovered get nothing from the
# campaign. A real clinic seldom knows who is immune, and vaccinates whoever comes. If the vaccine
# gives them lasting protection too, a late campaign loses much less. Find that out before you
# advise anyone. Also, the equations carry the infection through a trough with less than one person
# ill. In a real town chance might end it there, as "Going further" shows, until the next visitor.
#
# ### Design a campaign
#
# The sliders below let you run a campaign of your own. Make a prediction first.

# %% jupyter={"source_hidden": true}
# Prediction: a busier town
nb.predict(
    "With 12 contacts a day and an efficacy of 0.7, what coverage eliminates the infection?",
    {
        "No coverage is enough": """
            $R_0$ is 4.8, so 79% must be protected, and this vaccine can protect 70% at best. So
            fast an epidemic also outruns the campaign, and full coverage protects fewer than 500.
            The town needs another measure as well.
        """,
        "About 70%": "That would do if $R_0$ were still 2. More contacts raise the threshold.",
        "About 80%": "That is the share who must be protected, and three doses in ten fail.",
    },
    answer="a",
)


# %% jupyter={"source_hidden": true}
# Widget: design a campaign
def draw_campaign(axes, start, length, **values):
    model = cl.catalogue.sirv(start=start, end=start + length, **values)
    run = cl.solve(model, np.linspace(0, 400, 201))
    V = run["V"][-1]
    cases = cl.reproduction_number(model, "I", state={"S": 1000 - V, "V": V})
    nb.plot_compartments(axes[0], run, "SRV")
    nb.plot_compartments(axes[1], run, "I")
    highest = next(top for top in (15, 50, 200, 500) if run["I"].max() < top)
    for ax, top in zip(axes, [1020, highest], strict=True):
        ax.set(xlabel="time (days)", ylabel="people", xlim=(0, 400), ylim=(0, top))
    fate = "stays" if round(cases, 6) > 1 else "dies out"
    axes[0].set(title=f"V = {V:.0f}; {cases:.2f} per case: {fate}")
    axes[1].set(title=f"peak {run['I'].max():.1f}; {run.total('infection')[-1]:,.0f} infections")


nb.explore(
    draw_campaign,
    alt="The four stocks under a vaccination campaign, and whether the infection dies out.",
    panels=2,
    coverage=nb.slider(0.4, 0.0, 1.0, step=0.01, label="coverage"),
    efficacy=nb.slider(0.95, 0.3, 1.0, step=0.05, label="efficacy"),
    start=nb.slider(10, 0, 150, step=5, label="start (day)"),
    length=nb.slider(30, 5, 120, step=5, label="length (days)"),
    delay=nb.slider(2, 0, 28, label="delay (days)"),
    contacts=nb.slider(5, 2, 12, label="contacts (per day)"),
)

# %% [markdown]
# The left panel's title gives the number protected, and the cases that one case would cause if all
# the rest were susceptible. The right one counts infections up to day 400, repeats included.
#
# With 5 contacts and an efficacy of 0.95, find the lowest coverage that eliminates the infection.
# Then try it with a start on day 60.

# %% tags=["claims"]
assert [round((500 - _V) * 8 / 58) for _V in (0, 200, 380, 500)] == [69, 41, 17, 0]
assert round(cl.formulas.herd_immunity(2) / 0.95, 3) == 0.526
assert np.isclose(cl.reproduction_number(campaign, "I", state={"S": 400, "V": 600}), 0.8)
for _x in "SI":
    _ends = long_after.table(_x)[_x, "final"]
    assert np.allclose(_ends[:19], formulas[_x][::10][:19], atol=0.1)
    assert np.allclose(_ends, formulas[_x][::10], atol=5)
assert abs(days[town_run["I"].argmax()] - 60) < 5 and abs(late_run["I"].max() - 174) < 1
assert round(late_run["S"][62]) == 429 and round(late_run["I"][62] + late_run["R"][62]) == 571
assert round(late_run["V"][-1]) == 450 and late_run["S"][72] < 15 and late_run["I"][72:].min() < 1
assert round(cl.solve(late, [5000])["I"][-1], 1) == 6.9 == round(50 * 8 / 58, 1)
_rescues = [late.replace(coverage=1), late.replace(end=65), late.replace(end=90)]
_more, _faster, _slower = (cl.solve(_m, [5000]) for _m in _rescues)
assert round(_more["V"][-1]) == 471 and _faster["V"][-1] < 450 and round(_slower["V"][-1]) == 556
assert _more["I"][-1] > 1 and _slower["I"][-1] < 1e-6
_boost = {
    "boost": ("R -> V", "planned * R / (S + R)"),
    "vaccination": ("S -> V", "planned * S / (S + R)"),
}
_helpers = {"force": "contacts * probability * I / N", "planned": "57 * pulse(62, 72)"}
_everyone = cl.Model(late.initial, late.parameters, late.flows | _boost, auxiliaries=_helpers)
assert cl.solve(_everyone, [100])["V"][-1] > 560
assert round(cl.formulas.herd_immunity(12 * 0.05 * 8), 2) == 0.79 and round(0.5 / 0.7, 1) == 0.7
assert cl.solve(campaign.replace(coverage=1, efficacy=0.7, contacts=12), [400])["V"][-1] < 500

# %% [markdown]
# ## Part 4. When cases are not all alike
#
# ### Children and adults
#
# Every threshold so far came from $R_0$, the cases caused by one case. But which case? Look closer
# at the town. It has 400 children and 600 adults, and the children mix more. While nearly everyone
# is susceptible, the averages are these.
#
# | | caused by one child | caused by one adult |
# |---|---|---|
# | new cases in children | 1.8 | 0.4 |
# | new cases in adults | 0.6 | 0.8 |
# | in all | 2.4 | 1.2 |
#
# So is $R_0$ 2.4, or 1.2, or something between? Let us follow an outbreak by **generations**. The
# first cases are generation 0. Those whom they infect are generation 1, and so on.
#
# Start with 10 adults. They infect $10 \times 0.4 = 4$ children and $10 \times 0.8 = 8$ adults.
# That is generation 1. Both kinds then add to generation 2:
#
# $$\text{children: } 1.8 \times 4 + 0.4 \times 8 = 10.4, \qquad
# \text{adults: } 0.6 \times 4 + 0.8 \times 8 = 8.8.$$
#
# **Your turn.** Another outbreak has 5 children and 20 adults in one generation. How many children
# does it have in the next?

# %% tags=["your-turn"]
my_children = ...

practice.check("next_generation")

# %% [markdown]
# The table's first two rows are the **next-generation matrix**, $K$. Its columns are "from" and its
# rows are "to", the reverse of lesson 8's transition table. The sums that you have just done are
# what it means to multiply a matrix by a column of numbers. Take one row, multiply it entry by
# entry with the column, and add. Then do the next row.
#
# $$\begin{pmatrix} 1.8 & 0.4 \\ 0.6 & 0.8 \end{pmatrix} \begin{pmatrix} 4 \\ 8 \end{pmatrix}
# = \begin{pmatrix} 10.4 \\ 8.8 \end{pmatrix}$$
#
# In Python that is `K @ cases`. Do it again and again, and you have every generation.

# %%
K = np.array([[1.8, 0.4], [0.6, 0.8]])
cases = np.array([0, 10])  # children, adults

generations = [cases]
for _ in range(8):
    cases = K @ cases
    generations.append(cases)

# %% jupyter={"source_hidden": true}
# Prediction: how fast do the generations grow?
nb.predict(
    "The totals begin 10, 12, 19.2: they grow by the factors 1.2 and 1.6. Later, the factor",
    {
        "keeps rising to 2.4": """
            That would need every case to be a child. But children keep infecting adults.
        """,
        "settles at 2": """
            Children become commoner among the cases, until they are two in three. From then on the
            mix stays the same, and so does the factor.
        """,
        "settles at 1.8": """
            That is halfway between 2.4 and 1.2, which would need half of the cases to be children.
            They become more than half.
        """,
        "settles at 1.68": """
            That is the average over the townspeople. Children are 40% of the town, but far more
            than 40% of its cases.
        """,
    },
    answer="b",
)

# %% jupyter={"source_hidden": true}
# Player: one generation after another
totals = np.sum(generations, axis=1)
mixes = np.array(generations) / np.where(totals > 0, totals, np.nan)[:, None]
factors = totals[1:] / np.where(totals > 0, totals, np.nan)[:-1]


def draw_generation(axes, g):
    mix, growth = axes
    for k, (label, colour) in enumerate([("children", "I"), ("adults", "S")]):
        look = dict(color=nb.colour(colour), marker="os"[k], label=label)
        mix.plot(range(g + 1), 100 * mixes[: g + 1, k], **look)
    growth.plot(range(1, g + 1), factors[:g], "o-", color="grey")
    limits = dict(xlabel="generation", xlim=(-0.4, len(totals) - 0.6))
    limits["xticks"] = range(0, len(totals), 1 + len(totals) // 8)
    mix.set(ylabel="share of the cases (%)", ylim=(-4, 104), **limits)
    growth.set(ylabel="total ÷ the total before", ylim=(0, 1.05 * K.sum(0).max() + 0.01), **limits)
    children, adults = generations[g]
    numbers = {"generation": g, "children": children, "adults": adults, "total": totals[g]}
    numbers["factor"] = f"{factors[g - 1]:.3f}" if g else None
    if g == 0:
        return "The first cases.", numbers
    c, a = generations[g - 1]
    sums = [f"{row[0]:g} × {c:.1f} + {row[1]:g} × {a:.1f} = {row @ [c, a]:.1f}" for row in K]
    return f"Children: {sums[0]}. Adults: {sums[1]}.", numbers


nb.play(
    draw_generation,
    range(len(generations)),
    alt="The shares of children and adults in each generation, and the factor by which it grew.",
    panels=2,
)

# %% [markdown]
# The factor on the right stops changing when the mix on the left does. Now change the first cases
# to `[10, 0]`, all children. Run that cell and then the player's. Does it end anywhere else?
#
# ### The factor has a name
#
# One mix is special. Take 20 children and 10 adults:
#
# $$\begin{pmatrix} 1.8 & 0.4 \\ 0.6 & 0.8 \end{pmatrix} \begin{pmatrix} 20 \\ 10 \end{pmatrix}
# = \begin{pmatrix} 36 + 4 \\ 12 + 8 \end{pmatrix} = 2 \times \begin{pmatrix} 20 \\ 10
# \end{pmatrix}.$$
#
# The mix comes out as it went in, and only its size has changed. For this column, the whole matrix
# acts like a single number. Such a column is called an **eigenvector**, and the number is its
# **eigenvalue**.
#
# Why does every outbreak drift to this mix? Start with 19 children and 13 adults, or $(19, 13)$.
# That is the special mix plus a remainder: one child too few, and three adults too many. Multiply
# each part by $K$.
#
# | Generation | The special mix | The remainder | The cases, in all |
# |---|---|---|---|
# | 0 | (20, 10) | (−1, 3) | (19, 13) |
# | 1 | (40, 20) | (−0.6, 1.8) | (39.4, 21.8) |
# | 2 | (80, 40) | (−0.36, 1.08) | (79.64, 41.08) |
#
# The remainder also keeps its shape, so it is a second eigenvector. Its eigenvalue is 0.6: it
# shrinks while the other part doubles. Any start splits into these two shapes, so the larger
# eigenvalue soon has all the say.
#
# That is the general definition: **$R_0$ is the largest eigenvalue of the next-generation matrix.**
# It is still the number of cases caused by a typical case, where "typical" means drawn from the
# special mix: $\tfrac23 \times 2.4 + \tfrac13 \times 1.2 = 2$. NumPy finds eigenvalues directly.


# %%
def largest_eigenvalue(matrix):
    return np.abs(np.linalg.eigvals(matrix)).max()  # abs: largest in size, whatever its sign


print("eigenvalues:", np.linalg.eigvals(K).round(3))
print("R0:", largest_eigenvalue(K).round(3))

# %% jupyter={"source_hidden": true}
# Question: an eigenvalue by eye
nb.ask(
    """
    In another town children and adults never meet. A child infects 1.5 children, and an adult
    infects 0.3 adults. Both have some first cases. What is $R_0$?
    """,
    {
        "0.9": "That is the plain average. It says that the infection fades, yet it grows.",
        "1.8": "That is the sum, but no case causes both lots.",
        "0.45": "That is the product, but no chain of cases passes from one group to the other.",
        "1.5": """
            The eigenvalues are 1.5 and 0.3. The adults' cases fade, and soon the total grows as the
            children's does. One group can keep an infection going alone.
        """,
    },
    answer="d",
)

# %% [markdown]
# ### Who should get the doses?
#
# Go back to the council's first 400 doses, given in good time. At random, 160 go to children, and
# protect 38% of them. Only 62% of the would-be cases in children then happen. So the children's
# *row* of $K$ is multiplied by 0.62. The same goes for the adults and their row.

# %% jupyter={"source_hidden": true}
# Prediction: the same 400 doses
nb.predict(
    "400 doses protect 380 people, and Part 3 asked for 500. Can they eliminate the infection?",
    {
        "Yes, if they go to the children": """
            That brings the number down to 0.82. Children are both likelier to catch the infection
            and likelier to pass it on. The threshold of 500 is for doses given at random.
        """,
        "Yes, if they go to the adults, who are the majority": """
            That leaves 1.86. The children keep it going alone, since each infects 1.8 others.
        """,
        "No, since 380 is below the threshold whoever they are": """
            That is so if doses go at random, which leaves 1.24. But some people matter more to the
            spread than others.
        """,
    },
    answer="a",
)

# %%
group_sizes = np.array([400, 600])  # children, adults
for doses in [[160, 240], [0, 400], [400, 0]]:
    still_at_risk = 1 - 0.95 * np.array(doses) / group_sizes
    K_after = np.array([still_at_risk[0] * K[0], still_at_risk[1] * K[1]])
    print("doses for children and adults:", doses, "give", largest_eigenvalue(K_after).round(2))

# %% [markdown]
# Look for a number below 1. Bear in mind that the matrix counts only spread. If the illness were
# far more dangerous to adults, the council would have that to weigh as well.

# %% tags=["claims"]
assert np.allclose(generations[1:3], [[4, 8], [10.4, 8.8]]) and np.allclose(K.sum(0), [2.4, 1.2])
assert np.allclose(factors[:2], [1.2, 1.6]) and np.isclose(0.4 * 2.4 + 0.6 * 1.2, 1.68)
assert abs(factors[-1] - 2) < 0.001 and abs(mixes[-1, 0] - 2 / 3) < 0.001
_from_children = np.linalg.matrix_power(K, 8) @ [10, 0]
assert abs(_from_children[0] / _from_children.sum() - 2 / 3) < 0.001
assert np.allclose(K @ [20, 10], [40, 20]) and np.allclose(K @ [-1, 3], [-0.6, 1.8])
assert np.allclose([K @ [19, 13], K @ K @ [19, 13]], [[39.4, 21.8], [79.64, 41.08]])
assert np.allclose(K @ K @ [-1, 3], [-0.36, 1.08])
assert np.isclose(largest_eigenvalue(K), 2) and largest_eigenvalue(np.diag([1.5, 0.3])) == 1.5
_left = 1 - 0.95 * np.array([[160, 240], [0, 400], [400, 0]]) / [400, 600]
assert [largest_eigenvalue(np.diag(_x) @ K).round(2) for _x in _left] == [1.24, 1.86, 0.82]

# %% [markdown]
# ## Part 5. From a model's rates to its reproduction number
#
# ### Cases a day, times days
#
# In Part 4 we were handed the matrix. A model gives us only rates. With one infected stock we know
# what to do: 0.25 cases a day, times 8 days, is 2 cases. And the 8 days are 1 over the rate of
# leaving. We shall now do just the same with tables.
#
# Most infections take time to become infectious. The **SEIR** model puts a stock E, for *exposed*,
# before I. It is the L of lesson 8. People leave E at the rate $\sigma = 0.2$ (sigma), so this
# **latent period** lasts 5 days on average. As before, $\beta = 0.25$ and $\gamma = 0.125$.

# %% jupyter={"source_hidden": true}
# Figure: the SEIR model
cl.stock_flow_diagram(cl.catalogue.seir())

# %% [markdown]
# New cases enter E, but the valve that lets them in looks at I. Both stocks hold infected people, so
# each table has two rows and two columns: E first, and I second.
#
# **The cases a day** go in a matrix $F$. A person in E causes none. A person in I causes 0.25 a
# day, if everyone else is susceptible, and those new cases all start in E.
#
# | $F$ | by a person in E | by a person in I |
# |---|---|---|
# | new cases a day in E | 0 | 0.25 |
# | new cases a day in I | 0 | 0 |
#
# **The days** go in a matrix $T$. Someone who starts in E will spend 5 days there, and then 8 in I.
# Someone who starts in I never sees E.
#
# | $T$ | starting in E | starting in I |
# |---|---|---|
# | days in E | 5 | 0 |
# | days in I | 8 | 8 |
#
# A case who starts in E therefore causes $0 \times 5 + 0.25 \times 8 = 2$ new cases in E. That is a
# row of $F$ times a column of $T$. Doing so for every row and column is the product of the two
# matrices, and it gives the next-generation matrix:
#
# $$K = F\,T = \begin{pmatrix} 0 & 0.25 \\ 0 & 0 \end{pmatrix}
# \begin{pmatrix} 5 & 0 \\ 8 & 8 \end{pmatrix} = \begin{pmatrix} 2 & 2 \\ 0 & 0 \end{pmatrix}.$$
#
# It turns 10 cases in E into 20, and those into 40. So $R_0 = 2$. Whenever all new cases start in
# the first stock, $R_0$ is simply the top left entry.

# %% jupyter={"source_hidden": true}
# Question: what counts as a new case?
nb.ask(
    "People enter I all the time. Why is the second row of $F$ all zeros?",
    {
        "People in I cannot be infected a second time": """
            True, but a row says where new cases start, and not who they were before.
        """,
        "Those who enter I are old cases, moving on": """
            They were counted when they entered E. Only infection goes in $F$. Every other move
            affects the days, in $T$.
        """,
        "As many people leave I as enter it": """
            That holds only in a steady state. And $F$ takes no account of anybody leaving.
        """,
    },
    answer="b",
)

# %% [markdown]
# **Your turn.** Now add **contact tracing**. Each person in E is found at the rate 0.05 a day, and
# kept in quarantine until the infection is over, so that they never enter I. E has two exits. How
# many days does someone who starts in E spend in I, on average? Count those who never get there as
# 0 days. Give one decimal.

# %% tags=["your-turn"]
my_days = ...

practice.check("days_infectious")

# %% [markdown]
# ### The days are an inverse
#
# With more stocks, forks and ways back, it gets hard to fill in $T$ by thinking. Some bookkeeping
# does it for us. Go back to plain SEIR, and follow one person who starts in E. Say that they spend
# $x$ days in E and $y$ days in I, on average.
#
# Count their moves. Each day in E brings 0.2 moves to I on average, so $x$ days bring $0.2\,x$.
# Likewise $y$ days in I bring $0.125\,y$ recoveries.
#
# Everybody gets out in the end. Our person began inside E, so they leave it once more than they
# enter it. They began outside I, so they leave it just as often as they enter it.
#
# | Stock | Moves out | Moves in | Out minus in |
# |---|---|---|---|
# | E | $0.2\,x$ | none | $0.2\,x = 1$ |
# | I | $0.125\,y$ | $0.2\,x$ | $-0.2\,x + 0.125\,y = 0$ |
#
# The first line gives $x = 5$. Then the second gives $y = 8$. That is the first column of $T$. For
# someone who starts in I, the 1 and the 0 change places, and we get the second column.
#
# Collect the rates in those equations into a matrix, $W$. All four equations then read
#
# $$W\,T = \begin{pmatrix} 0.2 & 0 \\ -0.2 & 0.125 \end{pmatrix}
# \begin{pmatrix} 5 & 0 \\ 8 & 8 \end{pmatrix} = \begin{pmatrix} 1 & 0 \\ 0 & 1 \end{pmatrix}.$$
#
# The matrix on the right is the **identity**. It is the 1 of matrices: multiplying by it changes
# nothing. So this says for tables what $0.125 \times 8 = 1$ says for numbers. We call $T$ the
# **inverse** of $W$, and write it $W^{-1}$. A mean stay is still "1 over" the rates of leaving.
#
# You can write $W$ straight from a model's arrows.
#
# - On the diagonal, from top left to bottom right, put each stock's *total* rate of leaving.
# - For a move from one infected stock to another, put *minus* its rate in the column "from" and the
#   row "to".
#
# | $W$ | from E | from I |
# |---|---|---|
# | E | 0.2, all the exits from E | 0, since nobody goes from I to E |
# | I | −0.2, the move from E to I | 0.125, all the exits from I |
#
# `np.linalg.inv` then solves the equations. (Papers write $V$ for $W$, and so $K = F\,V^{-1}$. Our
# V is taken.)

# %%
sigma = 0.2
tracing = 0  # try 0.05, and look for your answer in T

F = np.array([[0, beta], [0, 0]])
W = np.array([[sigma + tracing, 0], [-sigma, gamma]])
T = np.linalg.inv(W)

print(T.round(2))
print("reproduction number:", largest_eigenvalue(F @ T).round(3))

# %% [markdown]
# Here is that first column as a picture. We start one person in E, let them infect nobody, and
# follow the chance that they are in each stock.

# %%
moves = {"E": {"I": sigma, "Q": tracing}, "I": {"R": gamma}}  # Q is quarantine
one_case = cl.solve(cl.linear_model({"E": 1}, moves), np.linspace(0, 50, 201))

# %% jupyter={"source_hidden": true}
# Figure: the days in each stock are areas
for ax, name, stay in zip(nb.panels(2, sharey=True), "EI", T[:, 0], strict=True):
    ax.fill_between(one_case.times, one_case[name], color=nb.colour(name), alpha=0.3)
    ax.plot(one_case.times, one_case[name], color=nb.colour(name), label=name)
    ax.set(xlabel="time since infection (days)", ylabel="chance of being there")
    ax.set(title=f"area: {stay:.1f} days in {name}")
nb.show(ax, alt="The chance of being in E decays, with area 5. That of I is a hump, with area 8.")

# %% [markdown]
# A day on which you have a 40% chance of being in I adds 0.4 days to your mean stay. So each shaded
# area is a mean stay. The inverse finds these areas without drawing the curves.

# %% jupyter={"source_hidden": true}
# Question: add a measure to W
nb.ask(
    r"""
    People in I are sent to hospital at the rate 0.1, and infect nobody there. We still list only E
    and I. What changes?
    """,
    {
        "The bottom right of $W$ rises from 0.125 to 0.225": """
            I has a second exit, and the diagonal holds the total. The stay in I falls from 8 days
            to 4.4, and the reproduction number to 1.11.
        """,
        "The bottom right of $W$ falls from 0.125 to 0.025": """
            That would make the stay 40 days. The minus sign is for arriving in a listed stock.
        """,
        "The top right of $F$ falls from 0.25 to 0.15": """
            Whoever is still in I infects as fast as ever. The measure cuts their days.
        """,
    },
    answer="a",
)

# %% [markdown]
# ### The same with the library
#
# `cl.reproduction_number` builds both matrices from any model's flows, and takes the largest
# eigenvalue. Tell it all the infected stocks, including those that are not yet infectious.

# %%
seir = cl.catalogue.seir(N=N, beta=beta, sigma=sigma, gamma=gamma)
print("R0:", round(cl.reproduction_number(seir, ["E", "I"]), 3))

# %% [markdown]
# That agrees with our matrices. So does a latent period matter at all? Compare SIR with two SEIR
# models, all with immunity for life.

# %% jupyter={"source_hidden": true}
# Prediction: a longer latent period
nb.predict(
    "The latent period doubles, from 5 days to 10. The wave comes later, and it is",
    {
        "just as high, with as many infected in all": """
            The same cases are spread over more time, so fewer are ill at once.
        """,
        "lower, with as many infected in all": """
            Waiting in E infects nobody and spares nobody. So $R_0$, the herd immunity threshold and
            the final size of 797 are unchanged. But each generation takes longer, which gives a
            campaign more time.
        """,
        "lower, with fewer infected in all": """
            Slower is not smaller. Each case still gets 8 days in I.
        """,
    },
    answer="b",
)

# %%
latent_periods = {
    "no latent period": town.replace(waning=0),
    f"{1 / sigma:.3g} days": seir,
    f"{2 / sigma:.3g} days": seir.replace(sigma=sigma / 2),
}
by_latency = cl.compare_scenarios(latent_periods, days)

# %% jupyter={"source_hidden": true}
# Figure: three latent periods
figure = nb.plot_scenarios(by_latency, ["I", "R"])
nb.show(figure, alt="I and R over time, with no latent period and with two lengths of it.")

# %% [markdown]
# Compare the heights of the waves on the left, and the levels at which R ends on the right.

# %% tags=["claims"]
assert np.allclose(T, [[5, 0], [8, 8]]) and np.allclose(F @ T, [[2, 2], [0, 0]])
assert np.allclose([largest_eigenvalue(F @ T), cl.reproduction_number(seir, ["E", "I"])], 2)
assert np.allclose(np.linalg.inv([[0.25, 0], [-0.2, 0.125]])[:, 0], [4, 6.4])
_areas = [(one_case[_x][1:] + one_case[_x][:-1]).sum() * 0.25 / 2 for _x in "EI"]
assert np.allclose(_areas, [5, 8], atol=0.05)
_stays = np.linalg.inv([[0.2, 0], [-0.2, 0.225]])
assert round(_stays[1, 0], 1) == 4.4 and round(largest_eigenvalue(F @ _stays), 2) == 1.11
_table = by_latency.table("I", "R")
assert np.allclose(_table["R", "final"], 797, atol=0.5)
assert np.all(np.diff(_table["I", "peak"]) < 0) and np.all(np.diff(_table["I", "peak time"]) > 0)

# %% [markdown]
# ## Going further
#
# ### The same campaign in a village
#
# The equations say that 40% coverage, given at random, is not enough. In a village of 200 they
# predict an endemic level of 3.3 cases. But cases come whole, and three people can all recover
# before they infect anyone. Here is the same model run event by event, as in
# [lesson 3](03_gillespie_sir.ipynb), from five first cases. The doses are random events too.

# %%
village = cl.catalogue.sirv(N=200, I0=5, coverage=0.4)
times, n = np.linspace(0, 400, 201), 1000

vaccinated = cl.ensemble(village, times, runs=n, rng=1)
unvaccinated = cl.ensemble(village.replace(coverage=0), times, runs=n, rng=2)

# %% jupyter={"source_hidden": true}
# Figure: chance ends what the equations keep
left, right = nb.panels(2)
nb.plot_runs(left, times, vaccinated["I"][:20], color=nb.colour("I"))
nb.plot_exact(left, times, cl.solve(village, times)["I"], label="ODE")
left.set(xlabel="time (days)", ylabel="people infectious", title="with the campaign")
for runs, label, to in [(vaccinated, "campaign", "V"), (unvaccinated, "no vaccine", "S")]:
    gone = (runs["I"][:, ::10] == 0).mean(axis=0)  # the share of runs, at every tenth time
    error = 1.96 * np.sqrt(gone * (1 - gone) / n)
    right.errorbar(times[::10], gone, error, color=nb.colour(to), label=f"{label}, with 95% bars")
right.set(xlabel="time (days)", ylabel="chance that the infection is gone")
nb.show(left, alt="Random paths hit 0 while the ODE levels off. Vaccination hastens extinction.")

# %% [markdown]
# The ODE never reaches zero, yet by day 400 the infection has gone from over 99% of the
# vaccinated villages. Even with no vaccine it has gone from about seven in ten. This is called
# **fade-out**. In a small place, getting *near* herd immunity lets chance finish the job.

# %% jupyter={"source_hidden": true}
# Question: is the village safe?
nb.ask(
    "The infection has faded out of a village where 38% are protected. Has it herd immunity?",
    {
        "Yes, or the infection would not have gone": """
            It goes from most of the unvaccinated villages too. That is luck, and not protection.
        """,
        "No, a new case would still cause more than one": r"""
            It would cause $2 \times 0.62 = 1.24$ on average, so a visitor can start another
            outbreak.
        """,
        "Yes, since a smaller place has a lower threshold": """
            The threshold is the share $1 - 1/R_0$, whatever the size of the place.
        """,
    },
    answer="b",
)

# %% [markdown]
# ### If nobody recovers
#
# Some infections are for life. In the **SI** model there is only contagion, and lesson 8's two
# kinds of loop compete. Cases make cases, which reinforces. Cases also use up the susceptible,
# which balances. The flow of new infections, $\beta S I/N$, is the **epidemic wave**. It is highest
# when the second loop takes over, at $S = I = N/2$, with $\beta N/4$ infections a day.
#
# When is that? Per head, $I$ grows at the rate $\beta S/N$ and $S$ shrinks at the rate $\beta I/N$.
# These add up to $\beta$, so the ratio $I/S$ grows like $e^{\beta t}$. It starts at $1/999$, and
# reaches 1 on day $\ln(999)/\beta$. For $\beta = 0.25$ that is day 27.6, with 62.5 infections.

# %% jupyter={"source_hidden": true}
# Prediction: distancing, when nobody recovers
nb.predict(
    "Nobody recovers, and contacts fall from 8 a day to 4. How many of the 999 are spared?",
    {
        "None": """
            A case has for ever in which to infect, so $R_0$ is infinite. The wave is half as high
            and takes twice as long, and the area under it is 999 still. Fewer contacts buy time.
        """,
        "About half": "The wave is half as high, but it also lasts twice as long.",
        "About a fifth": "That is so in SIR with $R_0 = 2$, where the cases run out. Here they stay.",
    },
    answer="a",
)

# %%
si = cl.catalogue.si(N=1000, I0=1, probability=0.05)
by_contacts = cl.sweep(si, "contacts", [4, 5, 8], np.linspace(0, 80, 801))

# %% jupyter={"source_hidden": true}
# Figure: the wave when nobody recovers
figure = nb.plot_scenarios(by_contacts, ["I", "infection"])
betas = si.parameters["probability"] * np.array(
    [run.model.parameters["contacts"] for run in by_contacts.values()]
)
betas = betas[betas > 0]
peak_days = np.log(max(si.initial["S"] / si.initial["I"], 1)) / betas
peaks = betas * si.parameters["N"] / 4
nb.plot_exact(figure.axes[1], peak_days, peaks, marks=True, label="exact peak")
nb.show(figure, alt="The number infected and the wave of new infections, for three contact rates.")

# %% [markdown]
# Each wave on the right peaks at its black diamond, where the formulas put it.

# %% tags=["claims"]
assert (vaccinated["I"][:, -1] == 0).mean() > 0.99 and 0.64 < gone[-1] < 0.78
assert round(cl.solve(village, [5000])["I"][-1], 1) == 3.3
_table = by_contacts.table("infection")["infection"]
assert np.allclose(_table["peak time"], peak_days, atol=0.05) and round(peak_days[1], 1) == 27.6
assert np.allclose(_table["peak"], [50, 62.5, 100], atol=0.05) and np.allclose(
    peaks, [50, 62.5, 100]
)
assert np.allclose(_table["total"], 999, atol=0.5)

# %% [markdown]
# ## What to remember
#
# - Waning immunity makes an infection endemic. The flows become equal, and $S$ settles at $N/R_0$.
# - Measures that leave the reproduction number above 1 lower the endemic level, but do not remove
#   the infection.
# - With even mixing, a lasting vaccine eliminates it once a share $1 - 1/R_0$ is really protected.
#   Coverage × efficacy is only the plan: a late, short campaign can fall short of it.
# - The next-generation matrix turns one generation of cases into the next. Its largest eigenvalue,
#   the factor by which they come to grow, is $R_0$.
# - That matrix is cases a day times days, $F\,W^{-1}$. The inverse holds the mean stays.
# - A latent period slows an epidemic without changing $R_0$, if everyone who enters E goes on to I.
#
# Here we chose what each intervention did. [Lesson 10](10_covid_first_wave.ipynb) measures what a
# real one did.
#
# ## References
#
# - F. Morilla (2023). *Modelos de Enfermedades II*. Slides of the course *Aplicación de la Dinámica
#   de Sistemas a la Epidemiología*, UNED. The town's scenarios, the interventions and the campaign.
# - [Next-generation matrix](https://en.wikipedia.org/wiki/Next-generation_matrix), Wikipedia. The
#   recipe in general, which it credits to Diekmann and others (1990) and to van den Driessche and
#   Watmough (2002).
#
# ## Exercises
#
# Run the next cell first. Then replace each `...`, run your answer, and run the check below it.

# %% nbgrader={"grade": false, "grade_id": "exercises", "locked": true, "schema_version": 3, "solution": false}
from course_lib import notebook as nb

exercises = nb.exercises("09_vaccination_and_control")

# %% [markdown]
# ### 1. Doses for influenza
#
# Influenza has $R_0$ of about 1.3. Suppose that its vaccine has an efficacy of 0.6. What coverage
# reaches herd immunity? Give a share between 0 and 1, to three decimals or as an expression.

# %% nbgrader={"grade": false, "grade_id": "influenza_coverage-answer", "locked": false, "schema_version": 3, "solution": true}
coverage_needed = ...

# %% nbgrader={"grade": true, "grade_id": "influenza_coverage", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("influenza_coverage")

# %% [markdown]
# ### 2. The endemic level
#
# Return the number who are infectious in the long run, in a population of `N` of whom `V` are
# protected for life. It should be right for any `R0` above 0 and any `V` up to `N`. Do not round
# it.


# %% nbgrader={"grade": false, "grade_id": "endemic_level-answer", "locked": false, "schema_version": 3, "solution": true}
def endemic_level(N, R0, gamma, omega, V):
    return ...


# %% nbgrader={"grade": true, "grade_id": "endemic_level", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("endemic_level")

# %% [markdown]
# ### 3. Find the fault
#
# This function should return how many people a campaign protects in one step of length `dt`. With
# full coverage between days 30 and 60, it takes S below zero. Mend it, so that it follows the plan
# whenever it can, and otherwise protects everyone who is left. (It has no `delay` or `reach`.)


# %% nbgrader={"grade": false, "grade_id": "negative_people-answer", "locked": false, "schema_version": 3, "solution": true}
def protected_in_step(t, dt, S, doses, efficacy, start, end):
    if not start <= t < end:
        return 0
    planned = efficacy * doses / (end - start) * dt
    return planned


# %% nbgrader={"grade": true, "grade_id": "negative_people", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("negative_people")

# %% [markdown]
# ### 4. Test and isolate
#
# Instead of vaccinating, a busier town finds its cases and isolates them, each at the rate $\delta$
# (delta) a day. In isolation, Q, they infect nobody. With $\beta = 0.3$ and $\gamma = 0.125$, which
# $\delta$ brings $R_0$ down to exactly 1? Give three decimals. Check your answer with
# `cl.reproduction_number(cl.catalogue.siqr(beta=0.3, delta=...), ["I", "Q"])`.

# %% nbgrader={"grade": false, "grade_id": "isolate-answer", "locked": false, "schema_version": 3, "solution": true}
delta_needed = ...

# %% nbgrader={"grade": true, "grade_id": "isolate", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("isolate")

# %% [markdown]
# ### 5. Silent spread
#
# New cases start in A, without symptoms, where they make infectious contacts at the rate `beta_A`.
# They leave A for I at the rate `sigma`, or recover unnoticed at the rate `gamma`. In I they make
# contacts at the rate `beta_I`, and recover at the rate `gamma`. Fill in the two matrices, with A
# first and I second.


# %% nbgrader={"grade": false, "grade_id": "silent_spread-answer", "locked": false, "schema_version": 3, "solution": true}
def silent_R0(beta_A, beta_I, sigma, gamma):
    F = np.array([[..., ...], [0, 0]])
    W = np.array([[..., 0], [..., ...]])
    return np.abs(np.linalg.eigvals(F @ np.linalg.inv(W))).max()


# %% nbgrader={"grade": true, "grade_id": "silent_spread", "locked": true, "points": 3, "schema_version": 3, "solution": false}
exercises.check("silent_spread")

# %% [markdown]
# ### 6. Build a control programme
#
# Build a model from nothing, in four steps, and find the effort that eliminates an infection. The
# doctor of an army camp tells you this story. (Its numbers are invented.)
#
# > We have 2,000 people, who mix evenly. Today 10 are ill with a throat infection, and all the rest
# > are susceptible. The illness lasts 4 days on average. When it ends, three in ten become
# > **carriers**, who feel well but still spread it. The others are susceptible again at once.
# >
# > Among susceptible people, someone ill would infect 0.15 a day, and a carrier 0.08 a day. Every
# > new case starts by being ill. Left alone, a carrier clears the infection after 50 days on
# > average, and is susceptible again.
# >
# > We also swab people at random. That finds each carrier at the rate 0.01 a day, and an antibiotic
# > makes them susceptible again at once. It does nothing for the ill.
#
# **Step 1: the model.** Sketch it on paper. Then write a `cl.Model` called `camp`, with the stocks
# `S`, `I` (ill) and `C` (carriers). Call its parameters `N`, `beta_I`, `beta_C`, `gamma` (the rate
# at which illness ends), `share` (who become carriers), `clearance` and `screening` (two rates).
# The flows may have any names.

# %% nbgrader={"grade": false, "grade_id": "camp_model-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `camp` here.

# %% nbgrader={"grade": true, "grade_id": "camp_model", "locked": true, "points": 3, "schema_version": 3, "solution": false}
exercises.check("camp_model")

# %% [markdown]
# **Step 2: its reproduction number.** Find `R_screened`, the reproduction number with the present
# screening, and `R_unscreened`, with none. Use the library or your own $F$ and $W$, or both. Give
# two decimals or more.

# %% nbgrader={"grade": false, "grade_id": "camp_numbers-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `R_screened` and `R_unscreened` here.

# %% nbgrader={"grade": true, "grade_id": "camp_numbers", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("camp_numbers")

# %% [markdown]
# **Step 3: the effort that eliminates.** Let the computer search. Raise `screening` in your model
# in small steps, until the reproduction number is down to 1. A `for` loop over rates from 0 to 0.2
# always ends, where a `while` may not. Call the rate `screening_found`, and give it to within 0.001.
# Then run the model for ten years at a rate well below it, and at one well above, and see whether
# you believe it.

# %% nbgrader={"grade": false, "grade_id": "camp_search-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `screening_found` here.

# %% nbgrader={"grade": true, "grade_id": "camp_search", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("camp_search")

# %% [markdown]
# **Step 4: check it against a closed form.** Write the reproduction number on paper, as the cases
# caused while ill plus those caused as a carrier. Set it equal to 1, and solve for the screening.
#
# Then write `screening_needed(beta_I, beta_C, gamma, share, clearance)`, which returns that rate
# for any positive values. Return 0 if no screening is needed, and `np.inf` if no amount is enough.
# Does it agree with step 3?

# %% nbgrader={"grade": false, "grade_id": "camp_formula-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `screening_needed` here.

# %% nbgrader={"grade": true, "grade_id": "camp_formula", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("camp_formula")

# %% [markdown]
# ### 7. Advise the council
#
# A year after the 40% campaign, a survey finds that half of the town is susceptible, just as in the
# next town, which vaccinated nobody. A councillor concludes that the vaccine did nothing, and that
# buying more would be a waste. Reply in a few sentences. Say what you would measure instead, how
# many more doses you would buy, and which assumption of the model worries you most.

# %% [markdown] nbgrader={"grade": true, "grade_id": "advise_the_council", "locked": false, "points": 3, "schema_version": 3, "solution": true}
# *Write your answer here.*

# %%
exercises.check("advise_the_council")

# %% tags=["claims"]
# The exercises' explanations quote these.
assert round(1 - 1 / 1.3, 3) == 0.231 and round((1 - 1 / 1.3) / 0.6, 3) == 0.385
assert np.isclose(cl.reproduction_number(cl.catalogue.siqr(beta=0.3, delta=0.175), ["I", "Q"]), 1)
assert round(0.175 / 0.3, 2) == 0.58 == round(1 - 1 / 2.4, 2)
for _screening, _number in [(0, 1.8), (0.01, 1.4), (0.04, 1)]:
    _stays = np.linalg.inv([[0.25, 0], [-0.3 * 0.25, 0.02 + _screening]])
    assert np.isclose(largest_eigenvalue([[0.15, 0.08], [0, 0]] @ _stays), _number)
assert round(by_vaccine["campaign"].rate("infection")[3650]) == 2 and np.ceil(120 / 0.95) == 127
assert abs(by_vaccine["campaign"]["S"][3650] - 500) < 5 and days[3650] == 365
