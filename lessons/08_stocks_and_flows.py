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
# # 8. How does a disease's natural history become a model?
#
# A thousand workers are exposed to a dust that slowly damages the lungs. Nobody catches the disease
# from anyone else, and for years nobody notices it. When will their clinic be busiest? How many
# people will be left chronically ill, and what would a new treatment change? A doctor can tell us
# the disease's **natural history**: the stages it goes through, and how long each lasts. We turn
# that story into a model.
#
# **You will be able to** write a natural history as a table of rates; read stock-and-flow and
# influence diagrams; compare scenarios; and tell whether a misfit comes from a model, its rates or
# its time step.
#
# **Before you start** you need Euler's method from [lesson 5](05_euler_sir.ipynb), and competing
# clocks from [lesson 1](01_inverse_transform.ipynb).
#
# **Time:** about an hour, plus the exercises.

# %%
import numpy as np

import course_lib as cl
from course_lib import notebook as nb

nb.use_style()

# %% [markdown]
# ## What epidemiology asks
#
# **Epidemiology** studies how often a disease occurs, in whom and why, in order to protect a
# population's health. Its data come from **surveillance**: the routine collection and analysis of
# case reports, by national centres and the World Health Organization. Its findings guide three
# kinds of prevention.
#
# | Prevention | What it does | For our workers |
# |---|---|---|
# | **primary** | lowers a risk, or adds protection | less dust, better masks |
# | **secondary** | screens for cases that have no symptoms yet | a yearly X-ray |
# | **tertiary** | treats those who are ill | a drug |
#
# Surveillance tells us afterwards whether a measure worked. A model lets us try it first.
#
# ## Stocks, flows, auxiliaries and parameters
#
# **System dynamics** explains how something behaves by how its parts are connected. Intuition fails
# when effects come late and feed back, so it relies on simulation. Its models have four kinds of
# variable. Think of a bath.
#
# | Kind | In the bath | In a disease | Unit |
# |---|---|---|---|
# | **stock** | the water in it | a compartment: the people in one state | people |
# | **flow** | the tap, the drain | people changing state | people per unit of time |
# | **auxiliary** | the pressure on the plug | a named step in working out a flow | any |
# | **parameter** | the width of the drain | a number that we choose, to set a scenario | any |
#
# A stock changes only through its flows: **rate of change = inflows − outflows**. The number of
# people who are ill, the **prevalence**, is a stock. New cases a month, the **incidence**, is a
# flow.
#
# ### The simplest disease
#
# Treat natural death as a disease. Everybody alive is susceptible (S), and the cases are the dead
# (M, for mortality). Births add to S. People who die of something else are **censored**: they leave
# without ever becoming a case. An arrow's empty end is the world outside, drawn as a cloud. These
# rates are invented, as are all in this lesson until the Spanish survey.

# %%
life = cl.Model(
    initial={"S": 1000, "M": 0},
    parameters={"natality": 0.01, "mortality": 0.008, "other": 0.002},
    flows={
        "birth": ("-> S", "natality * S"),
        "natural death": ("S -> M", "mortality * S"),
        "censoring": ("S ->", "other * S"),
    },
    time_unit="years",
)
cl.stock_flow_diagram(life)

# %% [markdown]
# This is a **stock-and-flow diagram**, or Forrester diagram. People travel only along the pipes.
# Each pipe has a **valve**, drawn as a bow tie, which sets its flow. The thin arrows carry
# information: here each valve looks at S and at one parameter.
#
# The flows add up to $dS/dt = r S$, where $r$ is natality minus both death rates. So
# $S(t) = S(0)\,e^{rt}$. `cl.sweep` solves the model once for each value of a parameter.

# %%
years = np.linspace(0, 200, 101)
runs = cl.sweep(life, "natality", [0.005, 0.01, 0.015], years)
figure = nb.plot_scenarios(runs, ["S"])
for run in runs.values():
    exact = 1000 * np.exp((run.model.parameters["natality"] - 0.01) * years)
    nb.plot_exact(figure.axes[0], years[::10], exact[::10], marks=True)
    assert np.allclose(run["S"], exact)
nb.show(figure, alt="The living decay, stay at 1,000 or grow, as births lag, match or beat deaths.")

# %% [markdown]
# One structure has three behaviours: the living dwindle, hold steady or multiply. On the level line
# people are still being born and dying. A steady stock means that its flows *balance*.
#
# ## Two natural histories
#
# A **non-communicable** disease, such as a cancer, is not caught from anyone, although the habits
# behind it may be. It takes months or years, and usually begins silently. From S a person becomes
# a latent case (L), then a case with symptoms (I), and ends recovered (R), chronic (C) or dead
# (M). (So here I means ill, not infectious.) There are short cuts too, and the recovered can
# become susceptible again: six states and nine transitions. A **transition table** lists them,
# from each row to each column.

# %%
history = cl.catalogue.non_communicable()
table = cl.transition_table(history, entries="rate")
table

# %% [markdown]
# These are rates per person per month, and 0 means no such route. (They are the off-diagonal
# entries of lesson 4's generator, for one person.) Write $k_{XY}$ for the rate from any state X to
# another, Y, and $k_X$ for the total of row X. The exits from a state are competing clocks, which
# gives two rules:
#
# - a stay in X lasts $1/k_X$ on average;
# - it ends in Y with probability $k_{XY}/k_X$.
#
# Row I adds up to 0.1, so symptoms last 10 months on average, and end in recovery half of the time.
# One person's story is a **sequence** of states, and its probability is the product of the shares
# along the way. We check that by following 4,000 people to their first outcome. The table is a
# pandas `DataFrame`: `table.loc["I"]` is a row, and `table.loc["I", "R"]` one entry. `rng.choice`
# draws a column with the probabilities `p`.


# %%
def follow(table, rng):
    """Return one person's states, as text such as "SLIR"."""
    states = "S"
    while states[-1] not in "RCM":
        rates = table.loc[states[-1]].to_numpy()  # the row of the present state
        states += rng.choice(table.columns, p=rates / rates.sum())
    return states


rng = np.random.default_rng(1)
stories = np.array([follow(table, rng) for _ in range(4000)])

# %%
shares = table.div(table.sum(axis=1), axis=0)  # each row divided by its total
for story, meaning in {
    "SLIR": "a silent start, symptoms, recovery",
    "SLIC": "the same, but it becomes chronic",
    "SLIM": "the same, but it kills",
    "SLR": "it clears before anybody notices",
    "SIR": "symptoms at once, then recovery",
}.items():
    exact = np.prod([shares.loc[story[k], story[k + 1]] for k in range(len(story) - 1)])
    simulated = cl.Estimate(stories == story)
    print(f"{story:5} exact {exact:.3f}, simulated {simulated}: {meaning}")
    assert abs(simulated.mean - exact) < 4.5 * simulated.error

# %% [markdown]
# Product and simulation agree, within Monte Carlo error. Three more sequences are possible: add
# one, with its meaning. Notice SLR. The *incident* cases are all who leave S, but a clinic's
# *observed* cases are only those who reach I.
#
# Each kind of prevention works on its own arrows. Primary prevention slows the flows out of S.
# Screening moves people from L to I, and so into care, sooner: I then means diagnosed. Treatment
# speeds I to R. Find those arrows in the diagram.

# %%
cl.stock_flow_diagram(history)

# %% [markdown]
# A **communicable** disease passes between people, directly or through water, food or insects, and
# often runs its course in days. It needs two more states: A, infectious without symptoms, and V,
# vaccinated. L now means infected but not yet infectious, like the E of SEIR in
# [lesson 2](02_sis_ctmc.ipynb), and I is both ill and infectious. That makes eight states and
# fifteen transitions, with rates per day.

# %%
infection = cl.catalogue.communicable()
assert (len(history.flows), len(infection.flows)) == (9, 15)
cl.stock_flow_diagram(infection)

# %% [markdown]
# S → L → I → R is an ordinary illness, and it goes on to S if immunity wanes. S → L → A → R is a
# case who spreads the infection and is never observed. S → V → S is a vaccine that wears off.
#
# The rate of infection is not constant: it is the auxiliary `force`, the **force of infection**,
# which looks at how many *other* people are infectious. That sets the two kinds of disease apart.
# The SIR model is this diagram without five of its states or waning immunity, so infection leads
# straight to I. That is fair when the latent stage is short beside the infectious one, and it makes
# every incident case an observed one.
#
# ## From a table to a forecast
#
# For our workers we keep only the main road: S → L → I, then R, C or M. This is the **elementary
# model**. Every flow is a rate from the table times the stock that the flow *leaves*, so
#
# $$\frac{dS}{dt} = -k_{SL}\,S, \qquad \frac{dL}{dt} = k_{SL}\,S - k_{LI}\,L, \qquad
# \frac{dI}{dt} = k_{LI}\,L - (k_{IR} + k_{IC} + k_{IM})\,I,$$
#
# and R, C and M each collect one of the three flows out of I. Euler's method is:
#
# 1. Work out every flow from the present stocks: the flow from X to Y is $k_{XY}\,X$.
# 2. Take each flow, times the step $\Delta t$, from its source, and add it to its target.
# 3. Move time on by $\Delta t$, and repeat.


# %%
def simulate(stocks, rates, t_end, dt):
    """Return each stock's history. rates[a][b] is the rate per person from a to b."""
    rows = [stocks]
    for _ in range(round(t_end / dt)):
        old, new = rows[-1], dict(rows[-1])  # new starts as a copy
        for source in rates:
            for target, rate in rates[source].items():
                moved = rate * old[source] * dt
                new[source] -= moved
                new[target] += moved
        rows.append(new)
    return {name: np.array([row[name] for row in rows]) for name in stocks}


# %% [markdown]
# The first two equations can be solved by hand. Write $a = k_{SL}$ and $b = k_{LI}$, and start with
# nobody in L. Confirm by differentiating that, if $a \ne b$,
#
# $$S(t) = S(0)\,e^{-at}, \qquad L(t) = S(0)\,\frac{a}{b - a}\left(e^{-at} - e^{-bt}\right).$$

# %%
start = {"S": 1000, "L": 0, "I": 0, "R": 0, "C": 0, "M": 0}
rates = {"S": {"L": 0.01}, "L": {"I": 0.02}, "I": {"R": 0.05, "C": 0.03, "M": 0.02}}
months = np.linspace(0, 600, 1201)
ours = simulate(start, rates, t_end=600, dt=0.5)
S = 1000 * np.exp(-0.01 * months)
L = 1000 * 0.01 / (0.02 - 0.01) * (np.exp(-0.01 * months) - np.exp(-0.02 * months))

ax = nb.axes("time (months)", "people")
for name in start:
    ax.plot(months, ours[name], color=nb.colour(name), label=name)
for exact in (S, L):
    nb.plot_exact(ax, months[::60], exact[::60], marks=True)
nb.show(ax, alt="S decays; L and then I rise and fall; R, C and M level off at 500, 300 and 200.")

# %% [markdown]
# The exact marks lie on our lines. The latent cases peak at 250 in month 69, and the clinic is
# busiest a year later, with 49 patients. For each, five more go unnoticed. In the end the exits
# from I share out the workers as 5 : 3 : 2.
#
# `cl.linear_model` builds a library model from any such table. The last line shows everyone after
# 2,000 months.

# %%
workers = cl.linear_model(start, rates, time_unit="months")
assert np.allclose(cl.euler(workers, 600, dt=0.5)["I"], ours["I"])
run = cl.solve(workers, months)
assert np.allclose(run["L"], L) and round(L.max()) == 250 and 69 <= months[L.argmax()] < 70
assert round(run["I"].max()) == 49 and months[run["I"].argmax()] == 81
assert round(run.at(81)["L"] / run.at(81)["I"]) == 5
{name: round(people) for name, people in cl.solve(workers, [2000]).at(2000).items()}

# %% [markdown]
# ## Scenarios
#
# A **scenario** is the same structure with other values. Change one thing at a time. The catalogue
# has our model with names for its rates: `risk` is $k_{SL}$, `symptoms` is $k_{LI}$, and `cure`,
# `chronicity` and `mortality` are the exits from I. Two more flows are 0 for now: net births into
# S, and a treatment from C to R, which depends on the time `t`.

# %%
base = cl.catalogue.elementary()
cl.stock_flow_diagram(base)

# %%
scenarios = {
    "baseline": base,
    "twice the risk": base.replace(risk=0.02),
    "earlier symptoms": base.replace(symptoms=0.05),
}
runs = cl.compare_scenarios(scenarios, months)
figure = nb.plot_scenarios(runs, ["S", "L", "I", "R", "C", "M"])
nb.show(figure, alt="Both changes bring an earlier, higher peak of I, and the same final outcomes.")
assert runs.table("I")["I", "peak"].round().tolist() == [49, 72, 65]
runs.table("L", "I").round(1)

# %% [markdown]
# Twice the risk raises the clinic's peak from 49 to 72. Earlier symptoms raise it too, to 65,
# while *shrinking* the hidden pool L, and leaving S untouched. Neither changes the final deaths.
# Rates upstream decide when people reach I; only the exits from I decide what becomes of them.
#
# Now take a milder disease, with mortality 0.01. New workers arrive at the rate `growth` times S,
# exactly as fast as others leave S.

# %%
steady = base.replace(growth=0.01, mortality=0.01)
run = cl.solve(steady, months)
left, right = nb.panels(2)
nb.plot_compartments(left, run, ["S", "L", "I"])
nb.plot_compartments(right, run, ["R", "C", "M"])
for ax in (left, right):
    ax.set(xlabel="time (months)", ylabel="people")
nb.show(ax, alt="S stays at 1,000, L and I level off at 500 and 111, and R, C and M keep rising.")
assert [round(run[name][-1]) for name in "SLI"] == [1000, 500, 111]

# %% [markdown]
# The wave has become a plateau, with ten people a month passing through each stage. In a steady
# stock the outflow $k_X X$ equals the inflow, so the stock is its inflow times the mean stay,
# $1/k_X$. That gives $L = 10/0.02 = 500$ and $I = 10/(0.05 + 0.03 + 0.01) = 111$. **Prevalence is
# incidence times duration.** R, C and M have no exit, so they grow for ever.
#
# ## Feedback loops
#
# An **influence diagram** shows what affects what. A link is + if more of the cause gives more of
# the effect, and − if it gives less. (An inflow's link to its stock is +, and an outflow's is −.)
# A chain of links that comes back to its start is a **loop**. Multiply its signs: + makes it
# **reinforcing**, so that a change feeds itself, and − makes it **balancing**.

# %%
cl.influence_diagram(life)

# %% [markdown]
# More people give more births, and so more people. They also give more deaths, and so fewer. The
# three behaviours above were the reinforcing loop losing, drawing and winning. Now sketch the
# elementary model's influence diagram, with all seven flows, and count its loops before looking.

# %%
diagram = cl.influence_diagram(steady)
assert [loop.kind for loop in diagram.loops] == ["reinforcing"] + 6 * ["balancing"]
diagram

# %% [markdown]
# Every outflow closes a balancing loop, and only the arrivals close a reinforcing one. No link
# leads from I back to S, so this disease cannot feed on itself as an epidemic does.
#
# ## A new treatment
#
# Now switch on the last loop in that list. From month 150, a treatment cures chronic cases at the
# rate 0.0075 a month. Its flow, from C to R, is `chronic_cure * step(start) * C`, where
# `step(start)` is 0 before that time and 1 from then on. (The system dynamics program Vensim writes
# this rate as `STEP(0.0075, 150)`.)

# %%
treated = base.replace(chronic_cure=0.0075, start=150)
runs = cl.compare_scenarios({"baseline": base, "treatment from month 150": treated}, months)
figure = nb.plot_scenarios(runs, ["C", "R", "M"])
nb.show(figure, alt="From month 150 the treatment drains C into R. Deaths are unchanged.")
assert runs.table("C")["C", "final"].round().tolist() == [298, 19]
cl.transition_table(treated, entries="name")

# %% [markdown]
# By month 600 there are 19 chronic cases instead of 298. The two lines for deaths coincide,
# because the table has no route from C to M: a model can show only the benefits that its structure
# allows.
#
# ## Try it
#
# **Predict, then move the slider.** If `cure`, the rate from I to R, doubles, how many of the
# 1,000 die in the end?
#
# **Predict.** Put it back to 0.05. Does starting the treatment in month 0 instead of month 150
# matter much by month 600?
#
# **Predict.** Which value of the growth rate keeps S level? What happens just above it?


# %%
def draw_history(axes, **values):  # ** gathers the sliders by name, and below passes them on
    run = cl.solve(cl.catalogue.elementary(**values), np.linspace(0, 600, 121))
    for ax, names in zip(axes, ["SLI", "RCM"], strict=True):
        nb.plot_compartments(ax, run, names)
        ax.set(xlabel="time (months)", ylabel="people", xlim=(0, 600), ylim=(0, 1500))
    axes[0].set(title=f"most patients at once: {run['I'].max():,.0f}")
    axes[1].set(title=f"month 600: {run['C'][-1]:,.0f} chronic, {run['M'][-1]:,.0f} dead")


# %%
nb.explore(
    draw_history,
    alt="The six stocks of the elementary model over 600 months.",
    panels=2,
    risk=nb.slider(0.01, 0.002, 0.03, step=0.002, label="risk (per month)"),
    symptoms=nb.slider(0.02, 0.01, 0.1, step=0.01, label="symptoms (per month)"),
    cure=nb.slider(0.05, 0.0, 0.2, step=0.01, label="cure (per month)"),
    chronic_cure=nb.choice([0, 0.0025, 0.0075, 0.02], value=0.0075, label="treatment (per month)"),
    start=nb.slider(150, 0, 600, step=25, label="treatment starts (month)"),
    growth=nb.slider(0.0, 0.0, 0.012, step=0.001, label="growth (per month)"),
)

# %% [markdown]
# Doubling the cure rate leaves $0.02/0.15$ of them to die: 133, not 100. An earlier treatment
# lowers the hump in C, but month 600 hardly notices, with 16 chronic cases instead of 19: a
# balancing loop forgets its past. And S is level when growth equals risk; above that, the
# reinforcing loop wins.

# %%
assert round(cl.solve(base.replace(cure=0.1), [2000])["M"][-1]) == 133
assert round(cl.solve(treated.replace(start=0), [600])["C"][-1]) == 16

# %% [markdown]
# ## A real table: drinking in Spain
#
# People can also move back and forth. A study sorted 2,254 people by how they drank, and again
# about three years later. To *binge* is to drink a great deal on one occasion, which moderate and
# heavy drinkers may both do.

# %%
data = cl.datasets.alcohol_cohort()
data

# %% [markdown]
# The model has a stock for each pattern, and 24 flows with rates per year. Nobody returns to
# `non_drinker`: people who stop are ex-drinkers.

# %%
alcohol = cl.catalogue.alcohol()
cl.stock_flow_diagram(alcohol)

# %% [markdown]
# In the table, the commonest move out of every other group is to `moderate`.

# %%
cl.transition_table(alcohol, entries="rate")

# %% [markdown]
# We start it in 2009, the middle of the first survey, and date the second to 2012. Álvarez (2023)
# prints a ten-year forecast from this model, which Euler's method reproduces with a step of half a
# year.

# %%
forecast = cl.euler(alcohol, t_end=10, dt=0.5)
yearly = forecast.to_frame().iloc[::2]  # every second row
yearly.set_index(2009 + np.arange(11)).round(1)

# %%
exact = cl.solve(alcohol, forecast.times)
ax = nb.axes("year", "people", size=(7.2, 4.6))
for name in alcohol.compartments:
    ax.plot(2009 + forecast.times, forecast[name], color=nb.colour(name), label=name)
    nb.plot_exact(ax, 2009 + exact.times[::2], exact[name][::2], marks=True, markersize=3)
    ax.plot([2009, 2012], data[name], "o", color=nb.colour(name), markerfacecolor="none")
nb.plot_data(ax, [], [], label="surveys")
nb.show(ax, alt="Moderate and ex-drinkers rise and the rest fall, mostly lagging the surveys.")
assert round((forecast.to_frame() - exact.to_frame()).abs().max().max()) == 14
assert [round(run.at(3)["moderate"]) for run in (forecast, exact)] == [971, 958]

# %% [markdown]
# There are two gaps. The small one, between each line and its black marks, is the time step: the
# forecast is up to 14 people from its own equations' solution, so its decimals mean nothing. The
# large one is between the model and the survey. In 2012 there were 1,087 moderate drinkers, where
# the forecast has 971, and the exact solution is *further* off, at 958.
#
# Can a worse method give a better fit? Try a single step of three years.

# %%
for dt in [0.01, 0.5, 1, 3]:
    end = cl.euler(alcohol, t_end=3, dt=dt).at(3)
    worst = max(abs(end[name] - data[name][1]) for name in end)
    print(f"dt = {dt:<4} moderate = {end['moderate']:6.1f}, largest miss = {worst:5.1f} people")
assert worst < 0.5

# %% [markdown]
# One giant step hits all six counts to the nearest person. Evidently each rate is the *share* who
# moved in three years, divided by 3. But a rate acts on a stock that is already shrinking. By
# lesson 1's exponential distribution, $k$ removes a share $1 - e^{-3k}$ in three years, which is
# less than $3k$. These rates are too slow, and no solver can mend that. Exercise 6 mends one of
# them.
#
# ## What to remember
#
# - Stocks change only through flows. Auxiliaries and parameters set the flows.
# - A row of a transition table gives the mean stay, $1/k_X$, and the chances, $k_{XY}/k_X$.
# - In a steady state, prevalence is incidence times duration.
# - Reinforcing loops amplify, and balancing loops settle. Multiply the signs to tell which.
# - Halve the step before you trust the digits, and ask how the rates were measured.
#
# Contagion adds a reinforcing loop. [Lesson 9](09_vaccination_and_control.ipynb) asks what it takes
# to break it.
#
# ## References
#
# - E. Álvarez (2023). *Modelos de Enfermedades I*. Slides of the course *Aplicación de la Dinámica
#   de Sistemas a la Epidemiología*, UNED. The natural histories, the elementary model's examples,
#   and the alcohol model.
# - The surveys' counts are those in the slides, which credit Soler-Vila and others (2014),
#   "Three-year changes in drinking patterns in Spain: a prospective population-based cohort study".
#
# ## Exercises
#
# Run the next cell first. Then replace each `...`, run your answer, and run the check below it.

# %% nbgrader={"grade": false, "grade_id": "exercises", "locked": true, "schema_version": 3, "solution": false}
from course_lib import notebook as nb

exercises = nb.exercises("08_stocks_and_flows")

# %% [markdown]
# ### 1. The unseen case
#
# In the communicable history's diagram, the exits from L have the rates 0.1 (to A), 0.15 (to I) and
# 0.01 (to R). Those from A are 0.05 (to I), 0.15 (to R) and 0.0005 (to M). What is the probability
# that someone just infected follows L → A → R? Give three decimals, or an expression.

# %% nbgrader={"grade": false, "grade_id": "unseen_case-answer", "locked": false, "schema_version": 3, "solution": true}
chance_unseen = ...

# %% nbgrader={"grade": true, "grade_id": "unseen_case", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("unseen_case")

# %% [markdown]
# ### 2. A better drug, a fuller clinic
#
# In the scenario with steady arrivals, ten people a month enter I, and 111 are in it. A new drug
# stops the disease turning chronic or killing: those two rates fall to 0, and the cure rate stays
# at 0.05. How many people are in I once it settles? Confirm your answer by solving
# `steady.replace(chronicity=0, mortality=0)`.

# %% nbgrader={"grade": false, "grade_id": "fuller_clinic-answer", "locked": false, "schema_version": 3, "solution": true}
steady_patients = ...

# %% nbgrader={"grade": true, "grade_id": "fuller_clinic", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("fuller_clinic")

# %% [markdown]
# ### 3. Name the loop
#
# Given the signs of the links round a loop, as a list such as `[1, -1, 1]`, return `"reinforcing"`
# or `"balancing"`.


# %% nbgrader={"grade": false, "grade_id": "loop_kind-answer", "locked": false, "schema_version": 3, "solution": true}
def loop_kind(signs):
    return ...


# %% nbgrader={"grade": true, "grade_id": "loop_kind", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("loop_kind")

# %% [markdown]
# ### 4. Find the fault
#
# This function should give the rate of change of `heavy`, in a cut-down alcohol model with three
# stocks. Its numbers are right, yet it can drain an empty stock. Mend it.


# %% nbgrader={"grade": false, "grade_id": "heavy_drinkers-answer", "locked": false, "schema_version": 3, "solution": true}
def heavy_change(moderate, heavy, heavy_binge):
    from_moderate = 0.0112 * moderate
    from_binge = 0.0691 * heavy_binge
    to_moderate = 0.1905 * heavy_binge
    to_binge = 0.0244 * heavy_binge
    return from_moderate + from_binge - to_moderate - to_binge


# %% nbgrader={"grade": true, "grade_id": "heavy_drinkers", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("heavy_drinkers")

# %% [markdown]
# ### 5. Add screening
#
# Extend the workers' model. From month 60, screening finds latent cases and cures them at once:
# each person in L moves straight to R at the rate 0.03 a month. Write that flow as two strings,
# its arrow and its formula in people a month, like `("S -> M", "mortality * S")` but with numbers
# for the parameters. Then run the two lines under it: how many lives does it save?

# %% nbgrader={"grade": false, "grade_id": "screening-answer", "locked": false, "schema_version": 3, "solution": true}
screening = (..., ...)

# To see its effect, once the check passes:
# screened = cl.Model(workers.initial, workers.parameters, {**workers.flows, "screen": screening})
# cl.compare_scenarios({"baseline": workers, "screened": screened}, months).table("I", "M")

# %% nbgrader={"grade": true, "grade_id": "screening", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("screening")

# %% [markdown]
# ### 6. A share is not a rate
#
# The non-drinkers fell from 514 to 355 in three years, and nobody joins them. The model empties
# that stock at a total rate of 0.1031 a year. Which total rate makes the *exact* solution pass
# through both counts? Give four decimals, or an expression.

# %% nbgrader={"grade": false, "grade_id": "share_to_rate-answer", "locked": false, "schema_version": 3, "solution": true}
leaving_rate = ...

# %% nbgrader={"grade": true, "grade_id": "share_to_rate", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("share_to_rate")

# %% [markdown]
# ### 7. A history of your own
#
# Choose a disease. Which states of the two natural histories does it need? Describe two of its
# usual sequences in words, name one transition that each kind of prevention would change, and say
# which stock or flow a health service actually observes.

# %% [markdown] nbgrader={"grade": true, "grade_id": "own_history", "locked": false, "points": 3, "schema_version": 3, "solution": true}
# *Write your answer here.*

# %%
exercises.check("own_history")
