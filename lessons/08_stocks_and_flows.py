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
# A thousand workers breathe a dust that slowly damages the lungs. Nobody catches the disease from
# anyone else, and for years nobody notices it. When will their clinic be busiest? How many people
# will be left chronically ill? Would masks save lives, or X-rays, or a new drug? A doctor can tell
# us the disease's **natural history**: the stages it goes through, and how long each lasts. We turn
# that story into a model, and put the questions to it.
#
# **You will be able to** turn a natural history told in words into a model; read stock-and-flow and
# influence diagrams; compare scenarios, and say which results come only from an assumption; and
# tell whether a misfit comes from a model's rates or from its time step.
#
# **Before you start** you need Euler's method from [lesson 5](05_euler_sir.ipynb), and the
# exponential distribution and competing clocks from [lesson 1](01_inverse_transform.ipynb).
#
# | Part | Minutes (an estimate) |
# |---|---|
# | [Part 1. Stocks, flows and loops](#Part-1.-Stocks,-flows-and-loops) | 35 |
# | [Part 2. A natural history as a table](#Part-2.-A-natural-history-as-a-table) | 30 |
# | [Part 3. From a table to a forecast](#Part-3.-From-a-table-to-a-forecast) | 35 |
# | [Part 4. What would save lives?](#Part-4.-What-would-save-lives?) | 35 |
# | [Part 5. A real table: drinking in Spain](#Part-5.-A-real-table:-drinking-in-Spain) | 25 |
# | [Going further](#Going-further) | 5 |
# | [Exercises](#Exercises) | 95 |
#
# Run each cell as you reach it, the folded ones too: they hold the figures and the questions. You
# may change any value. The text describes those that the lesson came with.

# %%
import numpy as np

import course_lib as cl
from course_lib import notebook as nb

nb.use_style()
practice = nb.practice("08_stocks_and_flows")

# %% [markdown]
# ## Part 1. Stocks, flows and loops
#
# ### What epidemiology asks
#
# **Epidemiology** studies how often a disease occurs, in whom and why, in order to protect a
# population's health. Many of its data come from **surveillance**: the routine collection and
# analysis of case reports, by national centres and the World Health Organization. Its findings
# guide three kinds of prevention.
#
# | Prevention | What it does | For our workers |
# |---|---|---|
# | **primary** | lowers a risk, or adds protection | less dust, better masks |
# | **secondary** | finds cases that have no symptoms yet, by **screening** | a regular X-ray |
# | **tertiary** | treats those who are ill | a drug |
#
# Surveillance tells us afterwards whether a measure worked. A model lets us try it first.
#
# ### A clinic is a bath
#
# The clinic has 20 patients. This month 8 more come in, and 3 leave. So next month it has
# $20 + 8 - 3 = 25$. It fills like a bath with the tap running and the plug out.
#
# The 20 patients are a **stock**: something that you could count at one moment. The 8 a month and
# the 3 a month are **flows**, which you can count only over a period. A stock changes through its
# flows, and in no other way:
#
# $$\text{rate of change of a stock} = \text{inflows} - \text{outflows}.$$
#
# The number of people who are ill, the **prevalence**, is a stock. The number of new cases a month,
# the **incidence**, is a flow. (Papers often divide both by the size of the population.)

# %% jupyter={"source_hidden": true}
# Question: when is the clinic fullest?
nb.ask(
    """
    From January to April the clinic takes in 8, 6, 4 and then 2 patients. Each month 3 leave.
    At the end of which month does it have the most patients?
    """,
    {
        "January": """
            That is the peak of the inflow. In February fewer come in, but still more than leave,
            so the stock goes on rising.
        """,
        "March": """
            From 20 it goes to 25, 28, 29 and 28. A stock rises for as long as its inflow is above
            its outflow, even while that inflow is falling.
        """,
        "April": "That would be so if nobody left. In April 2 come in and 3 leave.",
    },
    answer="b",
)

# %% [markdown]
# Real patients do not leave at a fixed 3 a month. A fuller bath drains faster, and so does a fuller
# clinic. If each patient leaves at the **rate** 0.1 a month, then 20 patients make a flow of
# $0.1 \times 20 = 2$ people a month, and 50 make a flow of 5. In this lesson a rate is for one
# person, and a flow is the total: **the rate times the stock that it leaves**.
#
# **Your turn.** Another clinic has 30 patients. It takes in 7 a month, and each patient leaves at
# the rate 0.15 a month. How fast is its stock changing, in people a month? Replace the `...` with
# an expression, and run the cell.

# %% tags=["your-turn"]
clinic_change = ...

practice.check("net_flow")

# %% [markdown]
# This way of thinking is called **system dynamics**. It explains how something behaves by how its
# parts are connected. Its models have four kinds of variable.
#
# | Kind | In the bath | In a disease | Unit |
# |---|---|---|---|
# | **stock** | the water in it | a compartment: the people in one state | people |
# | **flow** | the tap, the drain | people changing state | people per unit of time |
# | **auxiliary** | the pressure at the drain | a named step in working out a flow | any |
# | **parameter** | the width of the drain | a number that we choose, such as a rate | any |
#
# ### The simplest disease
#
# Treat natural death as a disease. Everybody alive is susceptible (S), and the cases are the dead
# (M, for mortality). Births add to S. People who die of something else, such as an accident, are
# **censored**: they leave our count without ever becoming a case.
#
# To write this as a model, give each stock its starting value, and each parameter its value. Then
# give each flow a name, an arrow and a formula. An arrow's empty end is the world outside. These
# rates are invented, as are all in this lesson until Part 5.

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
# This is a **stock-and-flow diagram**, or Forrester diagram. The boxes are stocks, and a cloud is
# the world outside. People travel only along the pipes. Each pipe has a **valve**, drawn as a bow
# tie, which sets its flow. The thin arrows carry information, not people: here each valve looks at
# S and at one parameter.
#
# With 1,000 people there are 10 births a year, 8 natural deaths and 2 others. So S does not change.
# Raise `natality` to 0.015, and there are 15 births: S gains 5 a year, or 0.005 for each person.
# Call that net rate $r$. Then $dS/dt = r S$, whose solution is
#
# $$S(t) = S(0)\,e^{rt}.$$
#
# `cl.sweep` solves a model once for each value of a parameter.

# %%
years = np.linspace(0, 200, 101)
lives = cl.sweep(life, "natality", [0.005, 0.01, 0.015], years)

# %% jupyter={"source_hidden": true}
# Figure: the living, at each birth rate
figure = nb.plot_scenarios(lives, ["S"])
for one in lives.values():
    given = one.model.parameters
    net_rate = given["natality"] - given["mortality"] - given["other"]
    marks = one.model.initial["S"] * np.exp(net_rate * years[::10])
    nb.plot_exact(figure.axes[0], years[::10], marks, marks=True)
nb.show(figure, alt="The living decay, stay at 1,000 or grow, as births lag, match or beat deaths.")

# %% [markdown]
# One structure has three behaviours: the living dwindle, hold steady or multiply. The black marks
# are the formula, and they lie on the solver's lines.

# %% jupyter={"source_hidden": true}
# Question: the level line
nb.ask(
    "On the level line, S stays at 1,000 for 200 years. What does M do meanwhile?",
    {
        "It stays at 0": """
            A steady stock does not mean that nothing flows. Every year 10 are born and 10 die.
        """,
        "It levels off at 800": """
            That is 8 in 10 of the first thousand. But births replace them, and those die too.
        """,
        "It climbs to 1,600": """
            S is steady because its flows balance. M gains 8 people a year, and has no outflow.
        """,
    },
    answer="c",
)

# %% [markdown]
# ### Feedback loops
#
# Why three behaviours? An **influence diagram** leaves out the pipes, and shows only what affects
# what. A link is + if more of the cause gives more of the effect, and − if it gives less. So an
# inflow's link to its stock is +, and an outflow's is −.

# %%
cl.influence_diagram(life)

# %% [markdown]
# A chain of links that comes back to its start is a **feedback loop**. Walk round two of them.
#
# - More people give more births (+), and more births give more people (+). A push comes back as a
#   push the same way. The loop is **reinforcing**.
# - More people give more deaths (+), and more deaths give fewer people (−). A push comes back
#   reversed. The loop is **balancing**.
#
# For a loop of any length, multiply its signs: + is reinforcing, and − is balancing. Our three
# lines were the reinforcing loop losing, drawing and winning against the two balancing ones.

# %% jupyter={"source_hidden": true}
# Question: a loop with two minus signs
nb.ask(
    """
    The more patients a clinic has, the less time it gives each. The less time each gets, the fewer
    recover. The fewer recover, the more patients it has. What kind of loop is this?
    """,
    {
        "Reinforcing: the two − links cancel": """
            Patients to time is −, time to recoveries is +, and recoveries to patients is −. The
            product is +, so crowding breeds crowding.
        """,
        "Balancing: most of its links are −": """
            Signs do not vote. Follow the push: it began with more patients, and came back as more.
        """,
        "Balancing: it runs through an outflow": """
            An outflow balances when more people make it larger. Here they make it smaller.
        """,
        "Reinforcing: one + link is enough": """
            The right kind, for the wrong reason. The loop from S through deaths has a + link too,
            and it balances. It is the number of − links that decides.
        """,
    },
    answer="a",
)

# %% tags=["claims"]
assert (20 + np.cumsum(np.array([8, 6, 4, 2]) - 3)).tolist() == [25, 28, 29, 28]
assert np.allclose(list(life.rates().values()), [10, 8, 2])
for _run in lives.values():
    assert np.allclose(_run["S"], 1000 * np.exp((_run.model.parameters["natality"] - 0.01) * years))
assert round(lives["natality = 0.01"]["M"][-1]) == 1600
_kinds = sorted(_loop.kind for _loop in cl.influence_diagram(life).loops)
assert _kinds == ["balancing", "balancing", "reinforcing"]

# %% [markdown]
# ## Part 2. A natural history as a table
#
# ### From words to rates
#
# The workers' disease is **non-communicable**: like a cancer, it is not caught from anyone. Such a
# disease takes months or years, and usually begins silently. It has six states.
#
# | State | Who is in it |
# |---|---|
# | S, susceptible | healthy, and at risk |
# | L, **latent** | has the disease, but no symptoms yet |
# | I, ill | diagnosed, and a patient of the clinic. Here I does not mean infectious |
# | R, recovered | free of the disease again |
# | C, **chronic** | left with lasting damage |
# | M, dead | killed by the disease |
#
# The doctor tells us: "The illness lasts 10 months on average. Half of my patients recover, three
# in ten become chronic, and two in ten die." A model needs rates, and two steps give them.
#
# 1. **How fast do people leave?** A mean stay of 10 months is a total rate of $1/10 = 0.1$ a month.
# 2. **Where do they go?** Share that total out. Recovery gets $0.5 \times 0.1 = 0.05$, turning
#    chronic gets 0.03, and death gets 0.02.
#
# These are lesson 1's competing clocks. Each exit has a clock, and the first to ring decides. Write
# $k_{XY}$ for the rate from a state X to another, Y, and $k_X$ for the total of the exits from X.
# Then
#
# - a stay in X lasts $1/k_X$ on average;
# - it ends in Y with probability $k_{XY}/k_X$.
#
# **Your turn.** Another illness lasts 8 months on average. Three in ten patients die, and the rest
# recover. What is the rate of dying, per month? Give four decimals, or an expression.

# %% tags=["your-turn"]
rate_of_dying = ...

practice.check("words_to_rate")

# %% [markdown]
# Do that for every state, and you have a **transition table**, with a rate from each row to each
# column. The main road is S → L → I, and then R, C or M. There are short cuts too, and the
# recovered can become susceptible again, which makes nine transitions. In Python each row is a
# dictionary, and `cl.linear_model` turns the rows into a model.

# %%
table = {
    "S": {"L": 0.01, "I": 0.002},
    "L": {"I": 0.02, "R": 0.005, "M": 0.001},
    "I": {"R": 0.05, "C": 0.03, "M": 0.02},
    "R": {"S": 0.004},
}
people = {"S": 1000, "L": 0, "I": 0, "R": 0, "C": 0, "M": 0}
history = cl.linear_model(people, table, time_unit="months")
cl.transition_table(history, entries="rate")

# %% [markdown]
# Row I is the doctor's sentence. A 0 means that there is no such route, and C and M have no row
# because nobody leaves them. Here is the same table as a diagram. Each pipe shows its rate in place
# of a valve. Find the main road by starting at S, and taking the largest rate out of each box.

# %% jupyter={"source_hidden": true}
# Figure: the natural history of a non-communicable disease
cl.stock_flow_diagram(history)

# %% jupyter={"source_hidden": true}
# Question: the time to death
nb.ask(
    "The exits from I have the rates 0.05, 0.03 and 0.02. Those who die spend how long in I?",
    {
        "50 months on average": """
            $1/0.02$ would be the wait if death were the only exit. A slow death clock is nearly
            always beaten by another, so those who die are those whose clock rang early.
        """,
        "2 months on average": """
            That shares the stay out among the exits. It is the people who are shared out.
        """,
        "10 months on average": """
            The stay ends at the total rate, 0.1, whichever clock wins. That is an assumption of
            constant rates: in a real disease, deaths may come sooner or later than recoveries.
        """,
    },
    answer="c",
)

# %% [markdown]
# ### One person's story
#
# One person's story is a **sequence** of states. How likely is S → L → I → R? At each state, take
# the share of the exit that the story uses.
#
# | Step | Its rate | The row's total | Share |
# |---|---|---|---|
# | S → L | 0.01 | 0.012 | 0.833 |
# | L → I | 0.02 | 0.026 | 0.769 |
# | I → R | 0.05 | 0.1 | 0.5 |
#
# All three steps must happen, so multiply: $0.833 \times 0.769 \times 0.5 = 0.32$.
#
# **Your turn.** What is the chance of S → L → R, in which the disease clears before anybody
# notices? The rate from L to R is 0.005. Give three decimals, or an expression.

# %% tags=["your-turn"]
chance_it_clears = ...

practice.check("clears")

# %% [markdown]
# Let us check the rule by following 4,000 people to their first outcome. First turn each row of
# rates into shares.

# %%
shares = {}
for state, exits in table.items():
    total = sum(exits.values())
    shares[state] = {}
    for target, rate in exits.items():
        if rate > 0:
            shares[state][target] = rate / total

shares["L"]

# %% [markdown]
# Now walk from S. A story is a string of letters, so `story[-1]` is the state that the person is
# in. There `rng.choice` draws one of the exits, with the probabilities `p`.


# %%
def follow(shares, rng):
    """Return one person's states up to the first outcome, as text such as "SLIR"."""
    story = "S"
    while story[-1] not in "RCM" and len(shares[story[-1]]) > 0:  # no outcome, and a way out
        exits = shares[story[-1]]
        story += rng.choice(list(exits), p=list(exits.values()))
    return story


rng = np.random.default_rng(1)
stories = [follow(shares, rng) for _ in range(4000)]
print(" ".join(stories[:12]))

# %% [markdown]
# The exact chance of a story needs no random numbers, only the product of its shares.


# %%
def chance_of(story, shares):
    chance = 1
    for k in range(len(story) - 1):
        chance *= shares[story[k]][story[k + 1]]
    return chance


# %% jupyter={"source_hidden": true}
# Figure: how often each story is told
told = sorted(set(stories), key=lambda story: -chance_of(story, shares))
ax = nb.axes("sequence of states", "probability")
nb.plot_frequencies(
    ax,
    [told.index(story) for story in stories],
    [chance_of(story, shares) for story in told],
    label=f"{len(stories):,} people",
)
ax.set_xticks(range(len(told)), told)
nb.show(ax, alt="Simulated and exact chances of eight sequences agree. SLIR is the most common.")

# %% [markdown]
# The products match the simulated bars, within Monte Carlo error. The commonest story is SLIR: a
# silent start, symptoms, recovery. Now find SLR and SLM, which never pass through I. Together they
# are 19% of all cases, and the clinic hears of none of them. The **incident** cases are all who
# leave S. The **observed** cases are only those who reach I, and those are what surveillance counts.
#
# ### A disease that is passed on
#
# A **communicable** disease passes between people, directly or through water, food or insects, and
# often runs its course in days. It needs two more states: A, infectious without symptoms
# (**asymptomatic**), and V, vaccinated. Two letters also shift their meaning. L is now infected but
# not yet infectious, which other texts call E, for exposed. I is both ill and infectious. The
# library's catalogue has this model, with eight states and fifteen transitions. Its rates are per
# day.

# %% jupyter={"source_hidden": true}
# Figure: the natural history of a communicable disease
cl.stock_flow_diagram(cl.catalogue.communicable())

# %% [markdown]
# Do not try to take it all in. Trace three stories with a finger.
#
# - S → L → I → R is an ordinary illness. It goes on to S if immunity wanes.
# - S → L → A → R is a case who spreads the infection, and is never observed.
# - S → V → S is a vaccine that wears off.
#
# One pipe has a valve in place of a number. It is set by an auxiliary, `force`: the **force of
# infection**, or the rate at which one susceptible person is infected. Follow the thin arrows into
# it. (`beta` and `beta_A` are the $\beta$ of a case with and without symptoms.)
#
# The SIR model is this diagram cut down to S → I → R. That is fair when the latent stage is short
# beside the infectious one, nearly every case has symptoms, and immunity lasts.

# %% jupyter={"source_hidden": true}
# Question: what makes a model communicable?
nb.ask(
    "Which feature of this diagram lets the disease spread, as the workers' disease cannot?",
    {
        "There is a stage without symptoms": """
            The workers have one too. It hides cases, but does not make new ones.
        """,
        "The flow out of S looks at I and A": """
            It does so through `force`. Every other rate is a constant. This one grows with the
            number of other people who are infectious, so cases make cases.
        """,
        "The recovered can flow back into S": """
            So could the workers. That lets one person fall ill twice, but infects nobody else.
        """,
    },
    answer="b",
)

# %% tags=["claims"]
_catalogued, _infection = cl.catalogue.non_communicable(), cl.catalogue.communicable()
assert history.parameters == _catalogued.parameters and len(history.compartments) == 6
assert (len(history.flows), len(_infection.flows), len(_infection.compartments)) == (9, 15, 8)
assert np.allclose(list(shares["I"].values()), [0.5, 0.3, 0.2])
assert [round(shares[_x][_y], 3) for _x, _y in ("SL", "LI")] == [0.833, 0.769]
assert round(chance_of("SLIR", shares), 2) == 0.32 and told[0] == "SLIR" and len(told) == 8
assert round(chance_of("SLR", shares) + chance_of("SLM", shares), 2) == 0.19
assert round(chance_of("SLR", shares), 3) == 0.160
for _story in told:
    _simulated = cl.Estimate(np.array(stories) == _story)
    assert abs(_simulated.mean - chance_of(_story, shares)) < 4.5 * _simulated.error
_clocks = np.random.default_rng(1).exponential([1 / 0.05, 1 / 0.03, 1 / 0.02], (20_000, 3))
_stay = cl.Estimate(_clocks[_clocks.argmin(axis=1) == 2, 2])
assert abs(_stay.mean - 10) < 4 * _stay.error
# Exercise 1 quotes these.
_rates = cl.transition_table(_infection, entries="rate")
assert np.allclose(_rates.loc["L", list("AIR")], [0.1, 0.15, 0.01])
assert np.allclose(_rates.loc["A", list("IRM")], [0.05, 0.15, 0.0005])

# %% [markdown]
# ## Part 3. From a table to a forecast
#
# ### Move the people
#
# Sequences tell us what happens to the workers, but not when. For that we follow the stocks through
# time. We keep only the main road, S → L → I and then R, C or M. This is the **elementary model**.

# %%
start = {"S": 1000, "L": 0, "I": 0, "R": 0, "C": 0, "M": 0}
rates = {"S": {"L": 0.01}, "L": {"I": 0.02}, "I": {"R": 0.05, "C": 0.03, "M": 0.02}}

# %% [markdown]
# Take steps of one month. In the first, $0.01 \times 1000 = 10$ people move from S to L. In the
# second, $0.01 \times 990 = 9.9$ follow them, while $0.02 \times 10 = 0.2$ move on from L to I. (A
# fraction of a person is fine: these are averages.)
#
# | Month | S | L | I | Flow from S to L | Flow from L to I |
# |---|---|---|---|---|---|
# | 0 | 1000 | 0 | 0 | 10 | 0 |
# | 1 | 990 | 10 | 0 | 9.9 | 0.2 |
# | 2 | 980.1 | 19.7 | 0.2 | | |
#
# This is Euler's method, and it works for any table.
#
# 1. Work out every flow from the present stocks: the flow from X to Y is $k_{XY}\,X$.
# 2. Take each flow, times the step $\Delta t$, from its source, and add it to its target.
# 3. Move time on by $\Delta t$, and repeat.
#
# **Your turn.** Suppose that $S = 800$ and $L = 150$, with the same rates, 0.01 and 0.02. What is L
# after one step of $\Delta t = 3$ months?

# %% tags=["your-turn"]
next_latent = ...

practice.check("euler_step")

# %% [markdown]
# Here are the three steps as a function. It reads from `old` and writes to `new`, so that nobody
# moves twice in one step.


# %%
def simulate(start, rates, t_end, dt):
    """Return a row of stocks for each step. rates[a][b] is the rate from a to b."""
    rows = [start]
    for _ in range(round(t_end / dt)):
        old = rows[-1]
        new = old.copy()
        for source in rates:
            for target, rate in rates[source].items():
                moved = rate * old[source] * dt
                new[source] -= moved
                new[target] += moved
        rows.append(new)
    return rows


# %% jupyter={"source_hidden": true}
# Prediction: the clinic's busiest time
nb.predict(
    "New cases are most frequent in month 0, when S is largest. When is the clinic, I, fullest?",
    {
        "In the first year": """
            Each new case first waits in L, for 50 months on average. In the first year L is still
            nearly empty, so few reach the clinic.
        """,
        "At the moment when L is fullest": """
            That is when the flow into I is greatest. But it is still above the flow out, so I goes
            on rising.
        """,
        "A year after L is fullest": """
            L peaks in month 69, and I in month 81. Each stock delays the wave that passes through.
        """,
    },
    answer="c",
)

# %%
t_end, dt = 600, 0.5  # months
rows = simulate(start, rates, t_end, dt)
months = dt * np.arange(len(rows))

# %% [markdown]
# ### Check it against a formula
#
# As the step shrinks, our rule becomes a differential equation for each stock. Each says "inflows
# minus outflows". Write $a = k_{SL}$ and $b = k_{LI}$ for short:
#
# $$\frac{dS}{dt} = -a\,S, \qquad \frac{dL}{dt} = a\,S - b\,L, \qquad
# \frac{dI}{dt} = b\,L - (k_{IR} + k_{IC} + k_{IM})\,I.$$
#
# The first two have a **closed form**, a formula that needs no stepping. If L starts empty,
#
# $$S(t) = S(0)\,e^{-at}, \qquad L(t) = S(0)\,\frac{a}{b - a}\left(e^{-at} - e^{-bt}\right).$$
#
# You can confirm both by differentiating. For our workers $a/(b - a) = 1$, so in month 100 the
# formula gives $L = 1000\,(e^{-1} - e^{-2}) = 368 - 135 = 233$ people.

# %%
a, b = rates["S"]["L"], rates["L"]["I"]
exact_S = start["S"] * np.exp(-a * months)
if a != b:
    exact_L = start["S"] * a / (b - a) * (np.exp(-a * months) - np.exp(-b * months))
else:  # the formula's limit as b approaches a
    exact_L = start["S"] * a * months * np.exp(-a * months)

# %% jupyter={"source_hidden": true}
# Figure: the workers' six stocks
left, right = nb.panels(2, sharey=True)
for name in start:
    ax = left if name in "SLI" else right
    ax.plot(months, [row[name] for row in rows], color=nb.colour(name), label=name)
    ax.set(xlabel="time (months)", ylabel="people")
every = max(1, len(months) // 15)
for exact in (exact_S, exact_L):
    nb.plot_exact(left, months[::every], exact[::every], marks=True)
nb.show(left, alt="S decays; L and I rise and fall; R, C and M level off at 500, 300 and 200.")

# %% [markdown]
# The exact marks lie on our lines. On the left, the latent cases peak at 250, while the clinic
# peaks at about 49 patients. For each patient then, five more cases go unnoticed. On the
# right, the exits from I share out the workers as 5 : 3 : 2, just as the doctor said.
#
# ### The same with the library
#
# The catalogue has this model, with a name for each rate.
#
# | Parameter | The rate from | Value (per month) | Its flow is called |
# |---|---|---|---|
# | `risk` | S to L | 0.01 | incidence |
# | `symptoms` | L to I | 0.02 | detection |
# | `cure` | I to R | 0.05 | recovery |
# | `chronicity` | I to C | 0.03 | turning chronic |
# | `mortality` | I to M | 0.02 | death |
#
# It has two more flows, which are 0 until we need them: arrivals into S, and a treatment from C to
# R. `cl.solve` runs it. In the result, `.at` gives the stocks at one time. `.total` adds up a flow
# from the start: it counts everyone who has gone down that pipe so far.

# %%
base = cl.catalogue.elementary()
run = cl.solve(base, months)

print("most patients at once:", run["I"].max().round())
print("patients in all:      ", run.total("detection")[-1].round())
print("dead at the end:      ", round(run.at(months[-1])["M"]))

# %% jupyter={"source_hidden": true}
# Figure: the clinic's flows, and its stock
top, bottom = nb.panels(1, rows=2, sharex=True)
leaving = run.rate("recovery") + run.rate("turning chronic") + run.rate("death")
top.plot(months, run.rate("detection"), color=nb.colour("L"), label="flow into I")
top.plot(months, leaving, "--", color=nb.colour("R"), label="flows out of I")
nb.plot_compartments(bottom, run, ["I"])
for ax, unit in [(top, "people per month"), (bottom, "people")]:
    ax.axvline(months[run["I"].argmax()], color="grey", linestyle=":", label="peak of I")
    ax.set(xlabel="time (months)", ylabel=unit, xlim=(0, months[-1] / 2))
top.tick_params(labelbottom=True)
nb.show(top, alt="The inflow and outflow of I cross in month 81, exactly where I peaks.")

# %% [markdown]
# This is the bath again. The stock peaks where its two flows cross, when the inflow has already
# begun to fall. And about 50 places serve nearly all 1,000 workers in turn.

# %% tags=["claims"]
_two = simulate(start, rates, 2, 1)
assert np.allclose(
    [[_r[_x] for _x in "SLI"] for _r in _two[1:]], [[990, 10, 0], [980.1, 19.7, 0.2]]
)
assert np.isclose(simulate(start | {"S": 800, "L": 150}, rates, 3, 3)[-1]["L"], 165)
assert np.allclose(cl.euler(base, 600, dt=0.5)["I"], [_row["I"] for _row in rows])
assert np.abs(exact_L - [_row["L"] for _row in rows]).max() < 1.5
assert np.allclose(run["L"], exact_L) and np.allclose(run["S"], exact_S)
assert round(exact_L.max()) == 250 and 69 <= months[exact_L.argmax()] < 70
assert round(run.at(100)["L"]) == 233 and round(run.at(100)["S"]) == 368
assert round(run["I"].max()) == 49 and months[run["I"].argmax()] == 81
assert round(run.at(81)["L"] / run.at(81)["I"]) == 5 and run.total("detection")[-1] > 990
assert abs(months[np.argmax(leaving > run.rate("detection"))] - 81) <= 0.5
assert [round(cl.solve(base, [2000])[_x][-1]) for _x in "RCM"] == [500, 300, 200]

# %% [markdown]
# ### A factory that keeps hiring
#
# So far we have followed a **cohort**: one group of people, whom nobody joins. Now let new workers
# arrive. Their flow is `growth * S`, so with `growth` equal to `risk` they exactly replace those
# who leave S. We also take a milder disease, with a mortality of 0.01. `replace` makes a copy of a
# model with other values.

# %%
steady = base.replace(growth=0.01, mortality=0.01)
steady_run = cl.solve(steady, months)

# %% jupyter={"source_hidden": true}
# Figure: the stocks with steady arrivals
left, right = nb.panels(2)
for ax, names in [(left, ["S", "L", "I"]), (right, ["R", "C", "M"])]:
    nb.plot_compartments(ax, steady_run, names)
    ax.set(xlabel="time (months)", ylabel="people")
nb.show(left, alt="S stays at 1,000, L and I level off at 500 and 111, and R, C and M keep rising.")

# %% [markdown]
# The wave has become a plateau, or **steady state**. R, C and M have no exit, so they grow for
# ever. But why does L stop at 500?
#
# Ten people a month enter L, and it fills until ten a month leave. Its outflow is $0.02\,L$, which
# is 10 when $L = 500$. Put another way, ten come each month and each stays 50 months, so 500 are
# there at once. Likewise I has exits that add up to 0.09, and settles at $10/0.09 = 111$. In any
# steady state,
#
# $$\text{prevalence} = \text{incidence} \times \text{mean duration}.$$

# %% jupyter={"source_hidden": true}
# Question: two towns
nb.ask(
    """
    Town A has 6 new cases a month, who stay ill for 20 months on average. Town B has 12 a month,
    who stay ill for 5. A survey counts everyone who is ill today. What does it find?
    """,
    {
        "Twice as many in A": """
            A has 120 and B has 60, although B has twice the new cases. So a high prevalence need
            not mean a high risk. It may even mean better care, which keeps patients alive.
        """,
        "Twice as many in B": """
            B has twice the incidence. But the survey counts a stock, and B's cases soon leave it.
        """,
        "Four times as many in A": "A's cases stay four times as long, but half as many arrive.",
    },
    answer="a",
)

# %% [markdown]
# Which loops hold that plateau in place? Each flow here looks at one stock, so each closes one
# short loop.

# %% jupyter={"source_hidden": true}
# Figure: the loops of the elementary model
in_use = {name: flow for name, flow in steady.flows.items() if name != "treatment"}
loops_shown = cl.influence_diagram(cl.Model(steady.initial, steady.parameters, in_use))
loops_shown

# %% [markdown]
# All five outflows close balancing loops, and only the arrivals ("net births") close a reinforcing
# one. No link leads from I back to the incidence. So this disease cannot feed on itself, as an
# epidemic does.

# %% tags=["claims"]
for _new, _mean_stay, _ill in [(6, 20, 120), (12, 5, 60)]:
    _town = cl.Model(
        {"I": 0}, {}, {"in": ("-> I", f"{_new}"), "out": ("I ->", f"I / {_mean_stay}")}
    )
    assert round(cl.solve(_town, [1000])["I"][-1]) == _ill
assert [round(steady_run[_x][-1]) for _x in "SLI"] == [1000, 500, 111]
_loops = loops_shown.loops
assert [_loop.kind for _loop in _loops] == ["reinforcing"] + 5 * ["balancing"]
assert "net births" in _loops[0].path and all(len(_loop.path) == 2 for _loop in _loops)

# %% [markdown]
# ## Part 4. What would save lives?
#
# A **scenario** is the same model with other values. Change one thing at a time, and compare it
# with the **baseline**, in which nothing is changed. We go back to the cohort of 1,000, and try
# each kind of prevention in turn.
#
# ### Less dust
#
# Primary prevention slows the flow out of S. Say that masks halve `risk`, and that a dustier mill
# doubles it.

# %% jupyter={"source_hidden": true}
# Prediction: half the risk
nb.predict(
    "In the baseline, 200 workers die in the end. How many does this model give at half the risk?",
    {
        "100": """
            Half as many fall ill each month at first. But that leaves more in S to fall ill later.
        """,
        "Between 100 and 200": """
            That is sensible for real workers. But it needs some of them never to fall ill, and
            this model has no way for that to happen.
        """,
        "200": """
            The only way out of S is to fall ill. So everyone does, sooner or later, and a fifth of
            them die. The risk sets only the timing.
        """,
    },
    answer="c",
)

# %%
risks = [0.005, 0.01, 0.02]
long_run = np.linspace(0, 1500, 1501)  # months

dust = cl.sweep(base, "risk", risks, long_run)
dust.table("I", "M").round()

# %% [markdown]
# Read the peak of I first: 31, 49 and 72 patients. Less dust gives the clinic a lower, later wave.
# M never falls, so skip its peak and read the last column.
# Should the owner conclude that masks are a waste of money?
#
# When a model surprises you, look for the assumption behind it. We ran this one for 1,500 months,
# which is 125 years, and the healthy workers breathed dust throughout. **Nobody retires.**
#
# So give S a second exit. A working life of 40 years on average, or 480 months, is a rate of
# $1/480$. Those who retire healthy leave the dust for good. Anyone already in L or I carries the
# disease with them, and stays in our count. In the code, `|` joins two dictionaries.

# %%
retiring = cl.Model(
    initial=base.initial,
    parameters=base.parameters | {"retirement": 1 / 480},
    flows=base.flows | {"retiring": ("S ->", "retirement * S")},
    time_unit="months",
)
dust_retiring = cl.sweep(retiring, "risk", risks, long_run)

# %% jupyter={"source_hidden": true}
# Figure: deaths at each risk, without and with retirement
left, right = nb.panels(2, sharey=True)
for ax, sweep, title in [(left, dust, "nobody retires"), (right, dust_retiring, "workers retire")]:
    for k, (label, one) in enumerate(sweep.items()):
        look = dict(color=nb.colour("M"), linestyle=[":", "-", "--", "-."][k % 4], label=label)
        ax.plot(one.times, one["M"], **look)
    final = ", ".join(f"{one['M'][-1]:.0f}" for one in sweep.values())
    ax.set(xlabel="time (months)", ylabel="dead (people)", title=f"{title}: {final} die")
nb.show(left, alt="Without retirement all risks lead to 200 deaths. With it, to 141, 166 and 181.")

# %% [markdown]
# On the left the three lines meet. On the right they stay apart: half, usual and double risk kill
# 141, 166 and 181. The masks save two dozen lives. That the risk did not matter was an
# **artefact**: a result of how we built the model, and not of the disease.
#
# Competing clocks explain it. Falling ill now races against retiring, whose rate is
# $1/480 = 0.0021$. At the usual risk, illness wins with the chance $0.01/0.0121 = 0.83$, and a
# fifth of those 830 or so die. Halving the risk does not halve that chance. It gives
# $0.005/0.0071$, about 0.7. An exit that can get in first like this is a **competing risk**.
#
# It also matters whom we count. If the latent and the ill retire too, and the clinic loses sight of
# them, they are censored. It then records only 125, 147 and 161 deaths, though no fewer die.
#
# **Your turn.** At another mill, healthy workers leave at a rate of once in 120 months. The risk is
# 0.01 a month, and a fifth of those who leave S for L die in the end. How many of 1,000 die, to the
# nearest person?

# %% tags=["your-turn"]
deaths_at_mill = ...

practice.check("mill")

# %% tags=["claims"]
assert dust.table("I")["I", "peak"].round().tolist() == [31, 49, 72]
assert dust.table("I")["I", "peak time"].is_monotonic_decreasing
assert dust.table("M")["M", "final"].round().tolist() == [200, 200, 200]
_dead = dust_retiring.table("M")["M", "final"].to_numpy()
assert _dead.round().tolist() == [141, 166, 181] and round(_dead[1] - _dead[0]) == 24
_wins = np.array(risks) / (np.array(risks) + 1 / 480)
assert np.allclose(_dead, 200 * _wins, atol=0.05) and _wins.round(2).tolist()[:2] == [0.71, 0.83]
_exits = {f"{_x} retires": (f"{_x} ->", f"retirement * {_x}") for _x in "LI"}
_lost = cl.Model(retiring.initial, retiring.parameters, retiring.flows | _exits)
_recorded = cl.sweep(_lost, "risk", risks, [3000]).table("M")["M", "final"]
assert _recorded.round().tolist() == [125, 147, 161]
assert round(cl.solve(retiring.replace(retirement=1 / 120), [3000])["M"][-1]) == 109

# %% [markdown]
# ### An X-ray
#
# Secondary prevention looks for people in L. Say that screening finds each latent case at the rate
# 0.03 a month. Where does that person go? It depends on what can be done for them, and there are
# two different models.
#
# | Screening that | Its arrow | The person who is found |
# |---|---|---|
# | only diagnoses | L → I | becomes a patient sooner, with the same outlook as any other |
# | leads to an early cure | L → R | is treated at once, and never falls ill |
#
# Take the first. Symptoms already move people from L to I at the rate 0.02, and rates along one
# arrow add. So we raise that rate to 0.05. (Again nobody retires, to keep to one change.)
# `cl.compare_scenarios` solves any models that you name.

# %%
x_rays = {"baseline": base, "earlier diagnosis": base.replace(symptoms=0.05)}
x_ray_runs = cl.compare_scenarios(x_rays, months)

# %% jupyter={"source_hidden": true}
# Figure: screening that only diagnoses
figure = nb.plot_scenarios(x_ray_runs, ["L", "I", "M"])
nb.show(figure, alt="Earlier diagnosis lowers L and raises the peak of I. Deaths still reach 200.")

# %% [markdown]
# The hidden pool L shrinks, and the clinic's peak rises from 49 to 65, although not one more person
# has the disease. A new screening programme can look like an outbreak. Yet the deaths still end at
# 200, and they even come sooner.

# %% jupyter={"source_hidden": true}
# Question: deaths that come sooner
nb.ask(
    "In this scenario the screened workers die sooner. What should you make of that?",
    {
        "It is an artefact of putting them in I": """
            Everyone in I has the same death clock, so in this model a diagnosis starts it. A real
            X-ray does not speed the disease up. A better model would give those found early a
            state of their own, with its own exits.
        """,
        "It warns that a crowded clinic gives worse care": """
            That can happen, but not in this model: no rate depends on how full the clinic is.
        """,
        "It is the solver's error, from too long a step": """
            `cl.solve` is far more accurate than that gap. The equations really do say this.
        """,
    },
    answer="a",
)

# %% [markdown]
# Finding a case saves nobody unless it changes what happens next. The second kind of screening
# does: its arrow, L → R, goes round I, and so round the only road to M. You will add that one in
# exercise 5, at the same rate, and count the lives that it saves.
#
# ### A new treatment
#
# Tertiary prevention treats the ill. From month 150, say, a new drug cures chronic cases at the
# rate 0.0075 a month. To switch a flow on, multiply it by `step(150)`, which is 0 before month 150
# and 1 from then on:
#
# ```python
# ("C -> R", "0.0075 * step(150) * C")
# ```
#
# The catalogue's model has that flow, and calls its two numbers `chronic_cure` and `start`. (The
# system dynamics program Vensim writes the same rate as `STEP(0.0075, 150)`.)

# %%
treated = base.replace(chronic_cure=0.0075, start=150)
drug_runs = cl.compare_scenarios({"baseline": base, "with the drug": treated}, months)

# %% jupyter={"source_hidden": true}
# Figure: a drug for chronic cases
figure = nb.plot_scenarios(drug_runs, ["C", "R", "M"])
nb.show(figure, alt="From month 150 the treatment drains C into R. Deaths are unchanged.")

# %% [markdown]
# From month 150 the drug drains C into R. By month 600 there are 19 chronic cases instead of 298.
# The two lines for deaths coincide, because our table has no route from C to M. That is another
# artefact: a model can show only the benefits that its arrows allow.
#
# ### Try it
#
# Make both predictions first, then test them with the sliders below.

# %% jupyter={"source_hidden": true}
# Prediction: a faster cure
nb.predict(
    "Double `cure`, the rate from I to R, from 0.05 to 0.1. How many die, in place of about 200?",
    {
        "About 100": """
            The cure rate doubles, but the total of the exits goes only from 0.1 to 0.15.
        """,
        "About 133": r"""
            Death now wins the race out of I with the chance $0.02/0.15$, which is 133 in 1,000.
        """,
        "Still about 200": """
            The death rate is the same. But patients leave I sooner, so it has less time to act.
        """,
    },
    answer="b",
)

# %% jupyter={"source_hidden": true}
# Prediction: an earlier drug
nb.predict(
    """
    With `cure` back at 0.05, start the drug in month 0 instead of 150. How many chronic cases are
    left in month 600, in place of 19?
    """,
    {
        "About 16": """
            The hump in C is lower, so the early start does spare people years of illness. But a
            balancing loop forgets its past, and month 600 hardly notices.
        """,
        "About 6": r"""
            $19\,e^{-0.0075 \times 150}$ would be right if all had been in C since month 0. Most
            come much later, and gain little or nothing from the early start.
        """,
        "None": """
            The drug removes a share of those who are left, so C never quite empties. And a few
            new cases are still arriving.
        """,
    },
    answer="a",
)


# %% jupyter={"source_hidden": true}
# Widget: the workers, under your own scenario
def draw_history(axes, retire, **values):
    model = retiring.replace(retirement=1 / 480 if retire else 0, **values)
    run = cl.solve(model, np.linspace(0, 600, 201))
    for ax, names in zip(axes, ["LI", "RCM"], strict=True):
        nb.plot_compartments(ax, run, list(names))
        most = max(run[name].max() for name in names)
        top = next((top for top in (150, 300, 600, 1000) if top >= most), 1.05 * most)
        ax.set(xlabel="time (months)", ylabel="people", xlim=(0, 600), ylim=(0, top))
    axes[0].set(title=f"most patients at once: {run['I'].max():,.0f}")
    axes[1].set(title=f"month 600: {run['C'][-1]:,.0f} chronic, {run['M'][-1]:,.0f} dead")


nb.explore(
    draw_history,
    alt="The latent and the ill, and the recovered, chronic and dead, over 600 months.",
    panels=2,
    risk=nb.slider(0.01, 0.002, 0.03, step=0.002, label="risk (per month)"),
    symptoms=nb.slider(0.02, 0.01, 0.1, step=0.01, label="symptoms (per month)"),
    cure=nb.slider(0.05, 0.0, 0.2, step=0.01, label="cure (per month)"),
    chronic_cure=nb.choice([0, 0.0025, 0.0075, 0.02], value=0.0075, label="drug (per month)"),
    start=nb.slider(150, 0, 600, step=25, label="drug starts (month)"),
    retire=False,
)

# %% [markdown]
# Watch the vertical scales, which change to fit. At a low risk, month 600 is not yet the end.
# Now tick `retire`. Two of the sliders can each bring the deaths below 100. Which two?

# %% tags=["claims"]
_x = x_ray_runs.table("L", "I", "M")
assert _x["I", "peak"].round().tolist() == [49, 65] and _x["L", "peak"].is_monotonic_decreasing
assert np.allclose(_x["M", "final"], 200, atol=1.5)
_usual, _early = x_ray_runs.values()
assert np.all(_early["M"][1:] > _usual["M"][1:]) and np.allclose(_early["S"], _usual["S"])
assert drug_runs.table("C")["C", "final"].round().tolist() == [298, 19]
assert np.allclose(drug_runs["with the drug"]["M"], run["M"], atol=1e-4)
assert round(cl.solve(base.replace(cure=0.1), [2000])["M"][-1]) == 133
_sooner = cl.solve(treated.replace(start=0), months)["C"]
assert round(_sooner[-1]) == 16 and _sooner.max() < drug_runs["with the drug"]["C"].max()
assert round(19 * np.exp(-0.0075 * 150)) == 6
_ends = [{"risk": 0.002}, {"cure": 0.2}, {"symptoms": 0.01}, {"chronic_cure": 0.02, "start": 0}]
_below = [cl.solve(retiring.replace(**_end), [600])["M"][-1] < 100 for _end in _ends]
assert _below == [True, True, False, False]
# Exercises 2 and 5 quote these.
_flows = base.flows | {"screen": ("L -> R", "0.03 * step(60) * L")}
_screened = cl.solve(cl.Model(base.initial, base.parameters, _flows), [600])
assert [round(_run["M"][-1]) for _run in (run, _screened)] == [199, 104]
assert round(cl.solve(steady.replace(chronicity=0, mortality=0), [2000])["I"][-1]) == 200

# %% [markdown]
# ## Part 5. A real table: drinking in Spain
#
# ### Two surveys and a forecast
#
# Where do real rates come from? Often from seeing the same people twice. A Spanish study sorted
# 2,254 people by how they drank, and did so again about three years later. To *binge* is to drink a
# great deal on one occasion, which moderate and heavy drinkers may both do.

# %%
data = cl.datasets.alcohol_cohort()
data

# %% [markdown]
# These counts are stocks: who was in each group when asked. Each survey is dated only to a span of
# years, so we must choose. We take 2009, the middle of the first span, and 2012. Both rows add up
# to 2,254, so the table holds nobody who died or dropped out between them.
#
# Álvarez (2023) models this with a stock for each pattern, and 24 flows. Here people move back and
# forth. The rates are per year.

# %%
alcohol = cl.catalogue.alcohol()
cl.transition_table(alcohol, entries="rate")

# %% [markdown]
# There is no column for `non_drinker`, because nobody returns to it: people who stop are
# ex-drinkers. From every other group, the commonest move is to `moderate`. With so many pipes, the
# table is easier to read than a diagram would be.

# %% jupyter={"source_hidden": true}
# Question: read the table
nb.ask(
    """
    The rate from `heavy` to `moderate` is 0.1905, and the rate back is 0.0112. There are 273 heavy
    and 652 moderate drinkers. About how many people a year go from `heavy` to `moderate`?
    """,
    {
        "124": r"That is $0.1905 \times 652$. A flow depends on the stock that it leaves.",
        "52": r"The rate times the stock that it leaves is $0.1905 \times 273$.",
        "45": "That is the net movement: 52 go one way, and 7 the other. Each is its own flow.",
    },
    answer="b",
)

# %% [markdown]
# Álvarez prints a ten-year forecast, which Euler's method reproduces with a step of half a year. We
# also solve the same equations accurately.

# %%
forecast = cl.euler(alcohol, t_end=10, dt=0.5)
accurate = cl.solve(alcohol, forecast.times)

forecast.to_frame().head(7).round(1)  # time is in years since 2009

# %% jupyter={"source_hidden": true}
# Figure: the forecast, the exact solution and the surveys
grid = nb.panels(3, rows=2).ravel()
for ax, name in zip(grid, alcohol.compartments, strict=True):
    ax.plot(2009 + forecast.times, forecast[name], color=nb.colour("S"), label="Euler's forecast")
    nb.plot_exact(ax, 2009 + accurate.times[::2], accurate[name][::2], marks=True, markersize=3)
    nb.plot_data(ax, [2009, 2012], data[name], label="surveys")
    ax.set(xlabel="year", ylabel="people", title=name, ylim=(0, 1.15 * ax.get_ylim()[1]))
    ax.locator_params(axis="x", integer=True, nbins=4)
nb.show(grid[0], alt="Moderate and ex-drinkers rise and the rest fall, mostly lagging the surveys.")

# %% [markdown]
# There are two gaps. The small one, between each line and its black marks, comes from the time
# step. The forecast is up to 14 people from its own equations' solution, so its decimals mean
# nothing.
#
# The large one is between the model and the second survey. Look at the first four panels: in each,
# the real people changed faster. In 2012 there were 1,087 moderate drinkers, where the forecast
# has 971.
#
# ### Whose fault is the gap?

# %% jupyter={"source_hidden": true}
# Prediction: the best step
nb.predict(
    "Run Euler's method from 2009 to 2012. Which step will come closest to the second survey?",
    {
        "A hundredth of a year": """
            A short step comes closest to the solution of the equations. That helps only if the
            equations are right, and their solution has just 958 moderate drinkers.
        """,
        "One year, since the rates are per year": """
            The unit of a rate says nothing about the step. Per month, it would be the same model.
        """,
        "All three years at once": """
            The crudest method fits best. When that happens, suspect that its error is cancelling
            another one.
        """,
    },
    answer="c",
)

# %%
for step in [0.01, 0.5, 1, 3]:
    end = cl.euler(alcohol, t_end=3, dt=step).at(3)
    misses = [abs(end[name] - data[name][1]) for name in end]
    print(f"dt = {step:<4}  moderate = {end['moderate']:4.0f}  largest miss = {max(misses):.1f}")

# %% [markdown]
# To see why, look at the non-drinkers, whom nobody joins. They fell from 514 to 355. So 159 left,
# a share of 0.309 in three years. Divide that by 3, and you get 0.1031: exactly the total of their
# row in the table. That "rate" is the *share* who moved, divided by the time. The other rows were
# evidently made in the same way, since one step of three years hits all six counts.

# %% jupyter={"source_hidden": true}
# Figure: a share, used as a rate
first, second = data["non_drinker"]
elapsed = np.linspace(0, 3, 31)
ax = nb.axes("time (years since 2009)", "non-drinkers (people)")
one_step = cl.euler(alcohol, t_end=3, dt=3)["non_drinker"]
ax.plot([0, 3], one_step, "--", color=nb.colour("S"), label="one step of three years")
nb.plot_exact(ax, elapsed, cl.solve(alcohol, elapsed)["non_drinker"])
nb.plot_data(ax, [0, 3], [first, second], label="surveys")
nb.show(ax, alt="A straight line from 514 hits 355. The exact curve bends away, and ends at 377.")

# %% [markdown]
# Both lines set off at the same slope, 53 people a year. The single step keeps that slope, and
# lands on the survey. It could hardly miss, since the number was made from that very survey. But a
# true rate acts on a stock that is shrinking, so the exact curve flattens, and ends at 377.
#
# By lesson 1's exponential distribution, a rate $k$ removes the share $1 - e^{-kt}$ in a time $t$.
# That is always less than $kt$. Here it is $1 - e^{-0.309} = 0.266$, where we needed 0.309. These
# rates are too slow, and no solver can mend that. Exercise 6 mends one of them.
#
# **Your turn.** The exits from `heavy` add up to 0.2539 a year. At that rate, what share of today's
# heavy drinkers will leave the group at some time in the next three years? Give three decimals, or
# an expression.

# %% tags=["your-turn"]
share_who_leave = ...

practice.check("rate_to_share")

# %% tags=["claims"]
_counts = data[list(alcohol.compartments)]
assert _counts.sum(axis=1).tolist() == [2254, 2254] and len(alcohol.flows) == 24
assert _counts["non_drinker"].tolist() == [514, 355] and _counts["moderate"][1] == 1087
_table = cl.transition_table(alcohol, entries="rate")
assert set(_table.drop("moderate").idxmax(axis=1)) == {"moderate"} and "non_drinker" not in _table
assert np.allclose(_table.sum(axis=1)[["non_drinker", "heavy"]], [0.1031, 0.2539])
_there, _back = (alcohol.rates()[_flow] for _flow in ("heavy to moderate", "moderate to heavy"))
assert np.round([_there, _back, _there - _back, 0.1905 * 652]).tolist() == [52, 7, 45, 124]
assert round((forecast.to_frame() - accurate.to_frame()).abs().max().max()) == 14
assert [round(_run.at(3)["moderate"]) for _run in (forecast, accurate)] == [971, 958]
for _name in alcohol.compartments[:4]:
    _before, _after = _counts[_name]
    assert 0 < (forecast.at(3)[_name] - _before) / (_after - _before) < 0.9
assert step == 3 and max(misses) < 0.5
assert round(159 / 514, 3) == 0.309 and round(159 / 514 / 3, 4) == 0.1031
assert round(0.1031 * 514) == 53 and round(accurate.at(3)["non_drinker"]) == 377
assert round(1 - np.exp(-0.309), 3) == 0.266

# %% [markdown]
# ## Going further
#
# ### A stay that is not exponential
#
# A constant rate has no memory. In our model, someone who entered L yesterday is as likely to get
# symptoms this month as someone who entered ten years ago. Real damage builds up.
#
# The usual remedy is the **method of stages**, or *linear chain trick*. Split L into several stocks
# in a row. Four stages of 12.5 months each still take 50 months on average, but it is rare for all
# four to be quick. Let us start 1,000 people at the beginning of L, and watch them reach I.


# %%
def in_stages(stages, mean_stay):
    names = [f"L{k}" for k in range(stages)] + ["I"]
    chain = {names[k]: {names[k + 1]: stages / mean_stay} for k in range(stages)}
    return cl.linear_model({"L0": 1000}, chain, time_unit="months")


chains = {f"stages: {stages}": in_stages(stages, mean_stay=50) for stages in [1, 4, 16]}
chain_runs = cl.compare_scenarios(chains, np.arange(151))

# %% jupyter={"source_hidden": true}
# Figure: the same mean stay, in more stages
figure = nb.plot_scenarios(chain_runs, ["I"])
figure.axes[0].set(title="", ylabel="people who have reached I")
nb.show(figure, alt="With more stages, arrivals in I start later, and bunch round month 50.")

# %% [markdown]
# With one stage, 213 have symptoms within a year. With four, only 17 do. The more stages, the more
# the stays bunch round their mean.

# %% jupyter={"source_hidden": true}
# Question: what the stages leave alone
nb.ask(
    "Ten people a month enter L, which settles at 500. With L in four stages, they hold in all",
    {
        "2,000 people": "Each stage lasts only a quarter as long, so each holds 125.",
        "500 people": """
            Prevalence is incidence times the mean duration, whatever the shape of the stays.
        """,
        "125 people": "That is one stage: ten a month for 12.5 months. There are four of them.",
    },
    answer="b",
)

# %% tags=["claims"]
assert [round(_run.at(12)["I"]) for _run in chain_runs.values()][:2] == [213, 17]
_four = in_stages(4, 50)
_fed = cl.Model(_four.initial, _four.parameters, _four.flows | {"in": ("-> L0", "10")})
assert np.allclose([cl.solve(_fed, [2000])[f"L{_k}"][-1] for _k in range(4)], 125)

# %% [markdown]
# ## What to remember
#
# - A stock changes only through its flows. It peaks when they cross, not when its inflow peaks.
# - A mean stay gives a state's total rate, and the outcomes' shares divide that among its exits.
#   Each flow is its rate times the stock that it leaves.
# - In a steady state, prevalence is incidence times mean duration.
# - Reinforcing loops amplify, and balancing loops settle. Multiply the signs to tell which.
# - A rate changes where people end up only if it competes with another exit. Before you report that
#   something makes no difference, look for the missing arrow.
# - A share divided by a time is not a rate. A better solver cannot mend a wrong rate.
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
# In the communicable disease's model, the exits from L have the rates 0.1 (to A), 0.15 (to I) and
# 0.01 (to R). Those from A are 0.05 (to I), 0.15 (to R) and 0.0005 (to M). What is the probability
# that someone just infected follows L → A → R? Give three decimals, or an expression.

# %% nbgrader={"grade": false, "grade_id": "unseen_case-answer", "locked": false, "schema_version": 3, "solution": true}
chance_unseen = ...

# %% nbgrader={"grade": true, "grade_id": "unseen_case", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("unseen_case")

# %% [markdown]
# ### 2. A better drug, a fuller clinic
#
# In the factory that keeps hiring, ten people a month enter I, and 111 are in it. A new drug
# stops the disease turning chronic or killing: those two rates fall to 0, and the cure rate stays
# at 0.05. How many people are in I once it settles, to the nearest person? Confirm your answer by
# solving `cl.catalogue.elementary(growth=0.01, chronicity=0, mortality=0)`.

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
# Part 4's screening only diagnosed people, and saved nobody. Now add the other kind, which leads to
# an early cure. From month 60, each person in L is found, cured and moved straight to R at the rate
# 0.03 a month. Write that flow as two strings, its arrow and its formula in people a month, like
# `("S -> M", "mortality * S")` but with numbers for the parameters. Then take the `#` off the three
# lines of code under it: how many lives does it save?

# %% nbgrader={"grade": false, "grade_id": "screening-answer", "locked": false, "schema_version": 3, "solution": true}
screening = (..., ...)

# To see its effect, once the check passes:
# usual = cl.catalogue.elementary()
# screened = cl.Model(usual.initial, usual.parameters, usual.flows | {"screen": screening})
# cl.compare_scenarios({"baseline": usual, "screened": screened}, range(601)).table("M").round()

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
# ### 7. Build a model from a doctor's words
#
# Build a model from nothing, in four steps, and use it to judge a health programme. A doctor tells
# you this story. (Its numbers are invented.)
#
# > We follow 5,000 adults, all healthy at first. Healthy people develop prediabetes, a raised blood
# > sugar with no symptoms, at the rate 0.04 a year. They die at the rate 0.015 a year.
# >
# > A spell of prediabetes lasts 5 years on average. Six in ten spells end in remission: the person
# > is healthy again, and at the same risk as before. Three in ten progress to diabetes, and one in
# > ten ends in death.
# >
# > Diabetes does not go away. People live with it for 16 years on average.
#
# **Step 1: the model.** Sketch the stocks and arrows on paper. Then write a `cl.Model` called
# `diabetes`, with time in years. Call its stocks `H` (healthy), `P` (prediabetes), `D` (diabetes)
# and `M` (dead, of any cause). Call its six rates `onset`, `remission`, `progression`, `death_H`,
# `death_P` and `death_D`. The flows may have any names.

# %% nbgrader={"grade": false, "grade_id": "diabetes_model-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `diabetes` here.

# %% nbgrader={"grade": true, "grade_id": "diabetes_model", "locked": true, "points": 3, "schema_version": 3, "solution": false}
exercises.check("diabetes_model")

# %% [markdown]
# **Step 2: run it.** Find `diabetic_at_20`, the number of people living with diabetes in year 20.
# Then find `ever_diabetic`, the number who ever get it. With constant rates a few people live
# absurdly long, so run to year 1,000 for that. Give each to the nearest person, or better.

# %% nbgrader={"grade": false, "grade_id": "diabetes_run-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `diabetic_at_20` and `ever_diabetic` here.

# %% nbgrader={"grade": true, "grade_id": "diabetes_run", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("diabetes_run")

# %% [markdown]
# **Step 3: check it against a closed form.** Let $x$ be the chance that a healthy person ever gets
# diabetes. They must first reach P. From there they may progress. Or they may return to H, where
# their chance is $x$ again. Write that as an equation for $x$, and solve it on paper.
#
# Then write `chance_of_diabetes(onset, remission, progression, death_H, death_P)`, which returns
# $x$ for any rates. Does 5,000 times your $x$ agree with step 2?

# %% nbgrader={"grade": false, "grade_id": "diabetes_formula-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `chance_of_diabetes` here.

# %% nbgrader={"grade": true, "grade_id": "diabetes_formula", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("diabetes_formula")

# %% [markdown]
# **Step 4: compare a scenario.** A programme of diet and exercise halves the rate `progression`
# from the start, and leaves the other five rates alone. How many fewer of the 5,000 ever get
# diabetes? Guess first. Then find it to the nearest person, and call it `cases_prevented`.

# %% nbgrader={"grade": false, "grade_id": "diabetes_programme-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `cases_prevented` here.

# %% nbgrader={"grade": true, "grade_id": "diabetes_programme", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("diabetes_programme")

# %% [markdown]
# ### 8. A history of your own
#
# Choose a disease. Which states of the two natural histories does it need? Describe two of its
# usual sequences in words, name one transition that each kind of prevention would change, and say
# which stock or flow a health service actually observes.

# %% [markdown] nbgrader={"grade": true, "grade_id": "own_history", "locked": false, "points": 3, "schema_version": 3, "solution": true}
# *Write your answer here.*

# %%
exercises.check("own_history")

# %% tags=["claims"]
# The explanations of exercise 7 quote these.
_story = {"H": {"P": 0.04, "M": 0.015}, "P": {"H": 0.12, "D": 0.06, "M": 0.02}, "D": {"M": 1 / 16}}
_cohort = cl.linear_model({"H": 5000}, _story)
_usual, _halved = cl.sweep(_cohort, "rate_P_to_D", [0.06, 0.03], [20, 1000]).values()
_ever = [_run.total("P to D")[-1] for _run in (_usual, _halved)]
assert np.round(_ever).tolist() == [1935, 1319] and round(_ever[0] - _ever[1]) == 617
assert round(_ever[0] / 5000, 3) == 0.387 and round(1 - _ever[1] / _ever[0], 2) == 0.32
assert round(_usual["D"][0]) == 398
