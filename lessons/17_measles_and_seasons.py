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
# # 17. Why did measles come back every second year?
#
# Before there was a vaccine, nearly every child in England caught measles. London reported 50,000
# cases in 1955, then 9,000 in 1956, and 38,000 in 1957. The winters were much alike, so what told
# the virus which year it was? And why did it never leave London, when a small town could go for
# months without a case?
#
# **You will be able to** work out the period of an infection's cycles from two numbers; show how
# the seasons turn them annual or biennial; simulate a whole city by tau-leaping, and test its step;
# and estimate how large a town must be to keep measles.
#
# **Before you start** you need Gillespie's algorithm from [lesson 3](03_gillespie_sir.ipynb),
# Euler's method and the phase plane from [lesson 5](05_euler_sir.ipynb), and the Poisson
# distribution from [lesson 1](01_inverse_transform.ipynb). We borrow an exact answer from
# [lesson 4](04_kolmogorov.ipynb), but you need not know how it is found.
#
# | Part | Minutes (an estimate) |
# |---|---|
# | [Part 1. Births bring measles back](#Part-1.-Births-bring-measles-back) | 35 |
# | [Part 2. The seasons push](#Part-2.-The-seasons-push) | 30 |
# | [Part 3. Tau-leaping](#Part-3.-Tau-leaping) | 40 |
# | [Part 4. Fade-out in small towns](#Part-4.-Fade-out-in-small-towns) | 35 |
# | [Going further](#Going-further) | 10 |
# | [Exercises](#Exercises) | 80 |
#
# Run each cell as you reach it, the folded ones too: they hold the figures and the questions. You
# may change any value. The text describes those that the lesson came with.

# %%
import warnings
from collections import deque

import numpy as np
from scipy import special

import course_lib as cl
from course_lib import notebook as nb

nb.use_style()
practice = nb.practice("17_measles_and_seasons")

# %% [markdown]
# ## Part 1. Births bring measles back
#
# ### Twenty-one years in London
#
# Each point below is the number of cases reported in four weeks. That is an incidence, dated by the
# report and not by the infection. Only about half of all cases were reported.

# %% jupyter={"source_hidden": true}
# Figure: measles in London, 1944 to 1964
london = cl.datasets.measles_london()
report_years = london["date"].dt.year + london["date"].dt.day_of_year / 366
ax = nb.axes("year", "cases reported in four weeks", size=(8.5, 3.4), xticks=range(1945, 1966, 2))
nb.plot_data(ax, report_years, london["cases"], label="London", linestyle="-", linewidth=0.7)
nb.show(ax, alt="Measles peaks every year until 1950, and then has a tall peak every second year.")

# %% [markdown]
# Until 1950 there is a peak every year: an **annual** cycle. From 1951 a tall peak comes every
# second year, with a small one or none between: a **biennial** cycle.
#
# ### A city with births
#
# Measles leaves immunity for life, so an SIR epidemic would come once and end. But over twenty
# years we cannot ignore births. Every baby is one more susceptible person.
#
# We use the **SEIR** model, in which the newly infected are first **exposed** (E): infected, but
# not yet infectious. Take a city of $N$ = 1 million. Time is in **years** here, so an infectious
# period of 5 days is a rate of $365/5 = 73$ per year.
#
# | Event | Who moves | Rate (per year) | Value |
# |---|---|---|---|
# | birth | into S | $\alpha N$ | $\alpha = 1/50$, or 20,000 babies a year |
# | infection | S to E | $\beta S I/N$ | $\beta = 1000$, or 2.7 contacts a day |
# | onset of infectiousness | E to I | $\sigma E$ | $\sigma = 365/8$, for 8 days in E |
# | recovery | I to R | $\gamma I$ | $\gamma = 365/5$, for 5 days in I |
# | death | out of each compartment | $\alpha S$, $\alpha E$, $\alpha I$, $\alpha R$ | a life lasts 50 years on average |
#
# Deaths balance births, so the city keeps its size. (Many papers write $\mu$ for our turnover rate
# $\alpha$. Deaths from measles itself are left out.)

# %%
N, alpha = 1_000_000, 1 / 50
beta, sigma, gamma = 1000, 365 / 8, 365 / 5

parameters = {"N": N, "alpha": alpha, "beta": beta, "sigma": sigma, "gamma": gamma}
start = {"S": 0.06 * N, "E": 0, "I": 0.001 * N, "R": 0.939 * N}
flows = {
    "birth": ("-> S", "alpha * N"),
    "infection": ("S -> E", "beta * S * I / N"),
    "onset": ("E -> I", "sigma * E"),
    "recovery": ("I -> R", "gamma * I"),
    "death_S": ("S ->", "alpha * S"),
    "death_E": ("E ->", "alpha * E"),
    "death_I": ("I ->", "alpha * I"),
    "death_R": ("R ->", "alpha * R"),
}
measles = cl.Model(start, parameters, flows, time_unit="years")
measles

# %% [markdown]
# Could measles tick over at a steady level? Such a state is an **endemic equilibrium**, and we mark
# its values with a star. Three small sums find it.
#
# 1. A case among susceptible people infects about $\beta/\gamma = 1000/73 = 13.7$ others. The very
#    few who die in E or I trim that to $R_0 = 13.689$.
# 2. For cases to stay level, each must cause exactly one more. So only 1 person in 13.689 can be
#    susceptible: $S^* = N/R_0$, or about 73,050 people.
# 3. For S to stay level, as many must leave it as are born. Of the 20,000 a year, about 1,460 leave
#    by dying. The other 18,540 are infected. Each is infectious for 5 days, so at any moment
#    $I^* = 18{,}540 \times 5/365 = 254$ are.

# %%
survive_E = sigma / (sigma + alpha)  # the chance of leaving E alive
R0 = survive_E * beta / (gamma + alpha)
S_star = N / max(R0, 1)  # if R0 is below 1, everyone ends up susceptible
infections_a_year = alpha * (N - S_star)
I_star = infections_a_year * survive_E / (gamma + alpha)

print(f"R0 = {R0:.3f}, S* = {S_star:.0f}, I* = {I_star:.0f}")

# %% jupyter={"source_hidden": true}
# Question: a more infectious virus
nb.ask(
    r"Suppose that $\beta$ doubled. Once the city had settled, its infections a year would",
    {
        "double": """
            Each person can be infected only once, and 18,540 of every 20,000 already are. There
            are no more to be had.
        """,
        "rise by about 4%": """
            Births set the limit. The count goes from 18,540 to 19,270. What really changes is that
            children catch it younger, so that half as many are susceptible at any time.
        """,
        "halve, since half as many people would be susceptible": """
            $S^*$ does halve, but each susceptible person runs over twice the risk. The same stream
            of babies passes through a smaller pool.
        """,
    },
    answer="b",
)

# %% [markdown]
# ### Away from the equilibrium
#
# Our city starts away from that equilibrium, with 60,000 susceptible and 1,000 infectious.

# %% jupyter={"source_hidden": true}
# Prediction: the way to the equilibrium
nb.predict(
    "The model has no seasons and no chance in it. What will the number infectious do?",
    {
        "Fall smoothly to 254, and stay there": """
            When it first reaches 254 there are too few susceptible people, so it goes on falling.
            S and I must both be at their steady values at once.
        """,
        "Swing for ever, in waves of one size": """
            It does swing, but each wave is smaller than the last. Something else must keep
            London's going.
        """,
        "Swing in waves that shrink": """
            It overshoots again and again, a little less each time, like a swing that nobody pushes.
        """,
    },
    answer="c",
)

# %%
years = np.linspace(0, 25, 2501)
unforced = cl.solve(measles, years)

# %% jupyter={"source_hidden": true}
# Figure: the city without seasons
left, right = nb.panels(2)
left.plot(years, unforced["I"], color=nb.colour("I"), label="I")
nb.plot_exact(left, years[[0, -1]], [I_star, I_star], linestyle="--", label="I*")
left.set(xlabel="time (years)", ylabel="infectious (people)")
right.plot(unforced["S"] / 1000, unforced["I"], color=nb.colour("I"), linewidth=1)
right.plot(start["S"] / 1000, start["I"], "o", color="black", fillstyle="none", label="start")
nb.plot_exact(right, [S_star / 1000], [I_star], marks=True, label="equilibrium")
right.set(xlabel="susceptible (thousands)", ylabel="infectious (people)")
nb.show(left, alt="The number infectious against time, and against the number susceptible.")

# %% [markdown]
# Cycles that shrink like these are **damped**. On the right, follow the path from the ring. It
# drops, and creeps to the right while births refill S. Once S has passed $S^*$, cases grow. They use
# up the susceptible, and carry the path back to the left. It is a spiral, turning anticlockwise.
#
# ### How long is a cycle?
#
# The time from one peak to the next is the **period**. The late peaks above are about 2.4 years
# apart. Yet the model's times are 5 days, 8 days and 50 years. Where does 2.4 come from?
#
# Measure S and I by how far they are above their steady values, in per cent. Call those $x$ and
# $y$. Two rules link them, each with its own time.
#
# **Spare susceptibles make cases grow.** If S is 1% above $S^*$, each case causes 1.01 others. So
# cases grow by 1% in each **generation time** $G$, the time from one infection to the next. Here
# $G = 8 + 5 = 13$ days. In general, $y$ rises by $x$ in a time $G$.
#
# **Extra cases use up the susceptible.** At the equilibrium, 18,540 infections a year draw on a
# pool of 73,050. Without births, that pace would empty it in $A = 73{,}050/18{,}540 = 3.94$ years.
# This is about how long a baby waits for measles, so $A$ is called the **mean age at infection**.
# Births make good the usual cases, but not any extra. If cases are 1% above the usual, the extra
# take 1% of the pool in a time $A$. In general, $x$ falls by $y$ in a time $A$.
#
# Start with $x = 1$ and $y = 0$, and work in steps of 13 days. That is $1/110$ of $A$.
#
# | Day | $y$ has risen by $x$, to | then $x$ has fallen by $y/110$, to |
# |---|---|---|
# | 13 | 1 | 0.991 |
# | 26 | 1.991 | 0.973 |
# | 39 | 2.964 | 0.946 |
#
# The surplus goes slowly at first, and then faster. Let the computer carry on, a day at a time.

# %%
A, G = 3.94 * 365, 13  # both in days

x, y = [1.0], [0.0]
for _ in range(1100):
    y.append(y[-1] + x[-1] / G)
    x.append(x[-1] - y[-1] / A)
x, y = np.array(x), np.array(y)

days_without = np.flatnonzero(x <= 0)  # the days with no surplus
if len(days_without) > 0:
    print("the surplus runs out on day", days_without[0])

# %% jupyter={"source_hidden": true}
# Figure: the two rules, against the whole model
steady = {"E": infections_a_year / (sigma + alpha), "I": I_star}
nudged = measles.replace(S=1.01 * S_star, R=max(N - 1.01 * S_star - sum(steady.values()), 0))
rule_days = np.arange(len(x))
whole = cl.solve(nudged.replace(**steady), rule_days / 365)
top, bottom = nb.panels(1, rows=2, sharex=True, size=(7, 4.6))
for ax, name, star, rule in [(top, "S", S_star, x), (bottom, "I", I_star, y)]:
    ax.plot(
        rule_days, rule, color=nb.colour(name), linewidth=2.5, label=f"{name}, by the two rules"
    )
    if star > 0:
        nb.plot_exact(ax, rule_days, 100 * (whole[name] / star - 1), label="the SEIR equations")
    for crossing in np.flatnonzero((x[1:] * x[:-1] < 0) | (y[1:] * y[:-1] < 0))[:4]:
        ax.axvline(crossing, color="grey", linestyle=":")
top.set(xlabel="time (days)", ylabel="x (% above S*)")
bottom.set(xlabel="time (days)", ylabel="y (% above I*)")
nb.show(top, alt="Two waves, with I a quarter of a cycle behind S. The SEIR waves keep in step.")

# %% [markdown]
# The surplus is gone on day 215, just as cases peak. That is the first of four equal stages, between
# the dotted lines. Next the extra cases dig a deficit in S. Then cases are scarce, and births fill
# the deficit. Last, births build a new surplus. So the period is $4 \times 215 = 860$ days, or
# about 2.35 years. The whole model, in black, keeps the same time. Our rules miss only its damping.
#
# The rules are those of a pendulum, $dy/dt = x/G$ and $dx/dt = -y/A$. They are solved by a cosine,
# $x = \cos(t/\sqrt{AG})$, as you can check by differentiating twice. A cosine repeats after $2\pi$,
# so the **natural period** is
#
# $$T \approx 2\pi\sqrt{A\,G} = 2\pi\sqrt{3.94 \times 13/365} = 2.35 \text{ years}.$$
#
# A slow refill and a fast infection give a cycle between the two. This holds for small swings. Large
# ones take longer, as the first waves of the spiral did.
#
# **Your turn.** In a city with many more births, children catch measles at a mean age of 1.5 years.
# The generation time is still 13 days. What is the natural period, in years? Give two decimals.

# %% tags=["your-turn"]
my_period = ...

practice.check("period")

# %% tags=["claims"]
_yearly = london.groupby(london["date"].dt.year)["cases"].sum()
assert _yearly.loc[1955:1957].round(-3).tolist() == [50_000, 9000, 38_000]
_tallest = london.groupby(london["date"].dt.year)["cases"].max()
assert all(_tallest[_year] > _tallest[_year + 1] for _year in range(1953, 1964, 2))
assert round(R0, 3) == 13.689 and round(1000 / 365, 1) == 2.7
assert np.isclose(cl.reproduction_number(measles, ["E", "I"], state={"S": N, "I": 0, "R": 0}), R0)
assert np.round([S_star, alpha * S_star, infections_a_year], -1).tolist() == [73_050, 1460, 18_540]
_end = cl.solve(measles, [150])
assert np.allclose([_end["S"][-1], _end["I"][-1]], [S_star, I_star]) and round(I_star) == 254
_doubled = alpha * N * (1 - 1 / (2 * R0))
assert round(_doubled, -1) == 19_270 and round(_doubled / infections_a_year, 2) == 1.04
_I = unforced["I"]
_peaks = 1 + np.flatnonzero((_I[1:-1] > _I[:-2]) & (_I[1:-1] > _I[2:]))
_gaps = np.diff(years[_peaks])
assert np.all(np.diff(_I[_peaks]) < 0) and round(_gaps[-1], 1) == 2.4 and _gaps[0] > 2.5
assert round(S_star / infections_a_year, 2) == 3.94 and abs(A / G - 110) < 1
_x, _y, _rows = 1, 0, []
for _ in range(3):
    _y += _x
    _x -= _y / 110
    _rows += [round(_y, 3), round(_x, 3)]
assert _rows == [1, 0.991, 1.991, 0.973, 2.964, 0.946]
assert np.flatnonzero(x <= 0)[0] == 215 and abs(y[:500].argmax() - 215) <= 1
assert abs(860 / 365 - 2.35) < 0.01 and round(2 * np.pi * np.sqrt(A * G) / 365, 2) == 2.35
assert np.allclose(x, np.cos(rule_days / np.sqrt(A * G)), atol=0.005)

# %% [markdown]
# ## Part 2. The seasons push
#
# ### Seasonal forcing
#
# We have found a cycle of about the right length. But it dies away, and London's did not. And
# London's took exactly one year or two, never 2.35. Something kept time by the calendar.
#
# Children mix more in the school year than in the long holiday. So let the contact rate rise and
# fall once a year:
#
# $$\beta(t) = \beta\,(1 + b \cos 2\pi t).$$
#
# This is **seasonal forcing**, and $b$ is its **amplitude**. With $b = 0.2$, the rate is 1,200 on
# 1 January ($t = 0$), and 800 at the start of July ($t = 0.5$). Its average is still 1,000. A smooth
# wave is a crude stand-in for school terms, but it is enough to show what forcing does.

# %% jupyter={"source_hidden": true}
# Prediction: a gentle push
nb.predict(
    "Let the contact rate swing by just 5% either way. After many years, the number infectious will",
    {
        "peak once a year, about 5% above its steady level": """
            Once a year, yes. But a case makes 5% more cases in every generation, and a winter holds
            many generations. The gains compound, to nearly 30%.
        """,
        "peak once a year, about 30% above its steady level": """
            The natural cycle dies away, and leaves the one that is being pushed. It is large because
            5% more in each generation compounds all winter.
        """,
        "peak every 2.35 years, in waves that no longer shrink": """
            That cycle is still damped. A yearly push helps it in some years and hinders it in
            others, so cannot keep it going.
        """,
    },
    answer="b",
)

# %% [markdown]
# Euler's method needs only one new line, for the season. R affects nothing, so we leave it out. We
# give `b` a whole array of amplitudes, and NumPy runs one city for each. Each carries on from where
# Part 1's city ended, in daily steps, for 100 years. We keep the last twelve.

# %%
b = np.linspace(0, 0.22, 23)  # 0, 0.01, 0.02, ...
steps_a_year = 365
settled = {name: unforced[name][-1] for name in "SEIR"}

S, E, I = settled["S"], settled["E"], settled["I"] * np.ones(len(b))
history = deque(maxlen=12 * steps_a_year)  # a list that keeps only its latest entries
for step in range(100 * steps_a_year):
    history.append(I)
    season = 1 + b * np.cos(2 * np.pi * step / steps_a_year)
    infection, onset, recovery = beta * season * S * I / N, sigma * E, gamma * I
    S = S + (alpha * N - infection - alpha * S) / steps_a_year
    E = E + (infection - onset - alpha * E) / steps_a_year
    I = I + (onset - recovery - alpha * I) / steps_a_year

# %% [markdown]
# Cut those twelve years apart, and find the highest point of each. `reshape` makes one block of rows
# for each year, and its `-1` means "as many blocks as it takes".

# %%
last_years = np.array(history)  # a row for each step, a column for each b
yearly_peaks = last_years.reshape(-1, steps_a_year, len(b)).max(axis=1)

# %% [markdown]
# As a check, the library solves the same equations with its own, far more accurate steps.
# A rate may use the time `t`. (`flows | {...}` is a copy of `flows` with one entry replaced.)

# %%
seasonal_flow = {"infection": ("S -> E", "beta * (1 + b * cos(2 * pi * t)) * S * I / N")}
seasonal = cl.Model(settled, parameters | {"b": 0}, flows | seasonal_flow, time_unit="years")

late = np.linspace(96, 100, 4 * 365 + 1)  # the last four of 100 years, day by day
gentle = cl.solve(seasonal.replace(b=0.05), late)
strong = cl.solve(seasonal.replace(b=0.2), late)

# %% jupyter={"source_hidden": true}
# Figure: a gentle push, and a strong one
euler_times = np.arange(len(last_years)) / steps_a_year
euler_times += 100 - len(last_years) / steps_a_year
pair = nb.panels(2, sharey=True)
for ax, path in zip(pair, [gentle, strong], strict=True):
    amplitude = path.model.parameters["b"]
    for column in np.flatnonzero(np.isclose(b, amplitude)):
        ax.plot(euler_times, last_years[:, column], color=nb.colour("I"), lw=3, label="our steps")
    nb.plot_exact(ax, late, path["I"], label="cl.solve")
    ax.set(xlabel="time (years)", title=f"b = {amplitude:g}", xlim=late[[0, -1]])
    ax.locator_params(axis="x", integer=True)
pair[0].set(ylabel="infectious (people)", ylim=(0, None))
nb.show(pair[0], alt="The number infectious over four years, for two amplitudes of forcing.")

# %% [markdown]
# The two methods agree. On the left the cycle is annual, with a peak of 327 infectious people
# in our million. On the right it is biennial, as London's was: the peaks are 913 and 288 in turn.
# Every winter in that model is exactly like every other.

# %% jupyter={"source_hidden": true}
# Question: what remembers last year?
nb.ask(
    "With $b = 0.2$ every year has the same contact rates. What makes one epidemic small?",
    {
        "Chance": "These are differential equations. Nothing in them is random.",
        "Immunity from the large epidemic takes two years to wear off": """
            Immunity is for life in this model. The only new susceptible people are babies.
        """,
        "Fewer babies are born in the year after a large epidemic": """
            There are 20,000 births in every year, whatever measles does.
        """,
        "Last year's epidemic used up the susceptible": """
            The pool of susceptible people is the city's memory. The figure below follows it.
        """,
    },
    answer="d",
)

# %% jupyter={"source_hidden": true}
# Figure: four years with strong seasons
top, bottom = nb.panels(1, rows=2, sharex=True, size=(7, 4.6))
top.plot(late, strong["S"] / 1000, color=nb.colour("S"), label="S")
nb.plot_exact(top, late[[0, -1]], [S_star / 1000] * 2, linestyle="--", label="S*")
new_years = np.isclose(late, late.round())
top.plot(late[new_years], strong["S"][new_years] / 1000, "o", color="black", label="1 January")
top.set(xlabel="time (years)", ylabel="susceptible\n(thousands)")
bottom.plot(late, strong["I"], color=nb.colour("I"), label="I")
bottom.set(xlabel="time (years)", ylabel="infectious\n(people)", ylim=(0, None))
bottom.locator_params(axis="x", integer=True)
nb.show(
    top, alt="Years that open with 80,000 susceptible have large epidemics; with 73,000, small."
)

# %% [markdown]
# Do the accounts. A large year opens with 79,700 susceptible people. It gains 18,600 (births, less
# deaths), and loses 25,300 to measles. So the next year opens with only 73,000. That gives a small
# epidemic of 11,800, and the pool climbs back to 79,700.
#
# Why two years? Think of pushing a swing. Gentle pushes only jiggle it in time with your hand. Firm
# ones can catch its own motion, if they come about twice in each of its swings. Our natural period
# of 2.35 years is near enough to 2 for the seasons to catch it, and hold it at exactly 2.
#
# ### From annual to biennial

# %% jupyter={"source_hidden": true}
# Prediction: turning up the seasons
nb.predict(
    "Raise $b$ slowly from 0.05 to 0.2. When do odd and even years begin to differ?",
    {
        "At once, and a little more with each step": """
            Up to about 0.15 the peaks grow, but all years stay alike. Any difference between them
            is damped away.
        """,
        "Only past a threshold": """
            Just above $b = 0.15$ the push overcomes the damping. Past that, a small difference between
            two years grows, and the one peak height splits into two.
        """,
        "When the period, which grows steadily from 1 year, reaches 2": """
            There is no cycle of 1.5 years on the way. The peaks keep their place in the calendar,
            and only their heights change.
        """,
    },
    answer="b",
)


# %% jupyter={"source_hidden": true}
# Widget: the strength of the seasons
def draw_forcing(axes, amplitude):
    column = abs(b - amplitude).argmin()
    left, right = axes
    highest = 1.05 * max(yearly_peaks.max(), 1)
    left.plot(euler_times[::5], last_years[::5, column], color=nb.colour("I"), label="I")
    left.set(xlabel="time (years)", ylabel="infectious (people)", ylim=(0, highest))
    left.set(title=f"b = {b[column]:.2f}", xlim=(euler_times[0], 100))
    every_b = np.broadcast_to(b, yearly_peaks.shape)
    so_far = every_b <= b[column]
    right.plot(every_b[so_far], yearly_peaks[so_far], ".", color="grey", label="yearly peaks")
    right.plot(every_b[:, column], yearly_peaks[:, column], "o", color=nb.colour("I"))
    right.set(xlabel="amplitude b", ylabel="yearly peak (people)", ylim=(0, highest))
    right.set(xlim=(-0.01, b.max() + 0.01))


nb.explore(
    draw_forcing,
    alt="Twelve years of measles at one amplitude, beside the yearly peaks up to that amplitude.",
    panels=2,
    amplitude=nb.choice(
        b.round(3).tolist(), value=round(float(b[len(b) // 4]), 3), label="amplitude b"
    ),
)

# %% [markdown]
# The right-hand panel is a **bifurcation diagram**. It grows as you move the slider. Above each
# amplitude it has a dot for each of the twelve years. They fall on one spot if the cycle is annual,
# and on two if it is biennial. The change from one to two is called a **period doubling**. Stronger
# seasons can make the years irregular, although nothing in the model is random. To see that, let the
# array `b` run to 0.35, and run Part 2 again.
#
# London's seasons need not have changed in 1950. Earn and colleagues (2000) explained such switches
# by changes in births and vaccination. The baby boom after the war refilled the pool faster. That
# lowers $A$ and shortens the natural period, which favours a yearly epidemic. Our round numbers were
# not fitted to London, so they show the mechanism, and not the date.

# %% jupyter={"source_hidden": true}
# Question: vaccinating babies
nb.ask(
    "Half of all babies are vaccinated, and measles persists. What happens to its natural period?",
    {
        "It lengthens": r"""
            $S^*$ is still $N/R_0$, but the stream of cases through it is less than half as large.
            So $A$ more than doubles, and $2\pi\sqrt{AG}$ grows to about 3.5 years.
        """,
        "It shortens, as each epidemic is over sooner": """
            The period is mostly the wait for new susceptible children, and they now come at half
            the rate.
        """,
        "It stays the same, as the virus has not changed": """
            The virus sets $G$. But $A$ depends on how fast susceptible children arrive.
        """,
    },
    answer="a",
)

# %% tags=["claims"]
_gentle, _strong = (_path["I"][:-1].reshape(4, 365).max(axis=1) for _path in (gentle, strong))
assert np.all(np.round(_gentle / N, 6) == 3.27e-4) and 1.27 < _gentle[0] / I_star < 1.3
assert np.allclose(_strong / N, [9.13e-4, 2.88e-4] * 2, rtol=0, atol=1e-6)
assert np.allclose(yearly_peaks[-4:, [5, 20]].T, [_gentle, _strong], rtol=0.01)
assert strong["S"][:731:365].round(-2).tolist() == [79_700, 73_000, 79_700]
_infected = np.diff(strong.total("infection")[:731:365])
assert np.allclose(_infected, [25_300, 11_800], atol=50)
assert np.allclose(np.diff(strong["S"][:731:365]) + _infected, [18_600, 18_500], atol=50)
_spread = np.ptp(yearly_peaks, axis=0) / yearly_peaks.mean(axis=0)
assert _spread[:16].max() < 0.02 and _spread[16:].min() > 0.3
assert np.allclose(yearly_peaks[2:, 17:], yearly_peaks[:-2, 17:], rtol=0.02)
_wild = (cl.solve(seasonal.replace(b=_b), np.arange(1456, 2080) / 52) for _b in (0.27, 0.3, 0.33))
_wild = (_path["I"].reshape(12, 52).max(axis=1) for _path in _wild)
assert any(all(np.ptp(_peaks[::_k]) > 200 for _k in (1, 2, 3)) for _peaks in _wild)
_vaccinated_A = S_star / (alpha * (N / 2 - S_star))
assert _vaccinated_A > 2 * 3.94 and round(2 * np.pi * np.sqrt(_vaccinated_A * 13 / 365), 1) == 3.5

# %% [markdown]
# ## Part 3. Tau-leaping
#
# ### Too many events
#
# The equations can have half a case, and so never run out of cases. To see measles leave a town we
# need whole people, and chance. But Gillespie's algorithm stops for every event. Our city has
# 20,000 births a year, as many deaths, and three events for each of 18,540 cases: about 96,000 in
# all. A thousand runs of twenty years would take two billion.
#
# Most of that care is wasted. One more case among hundreds hardly changes the rates. So **freeze
# the rates** for a short time $\Delta t$, and ask only *how many* events of each kind it holds.
# Events that come independently at a steady rate $a$ have a Poisson count, with mean $a\,\Delta t$.
#
# 1. Compute the rate of each kind of event.
# 2. For each kind, draw a Poisson count whose mean is its rate times $\Delta t$.
# 3. Move all those people at once, add $\Delta t$ to the time, and go back to step 1.
#
# This is **tau-leaping**, so called because its inventor, Gillespie again, wrote $\tau$ (tau) for
# the step. It is Euler's method, with a random count in place of each expected count.
#
# We shall try it where the exact answer is known: an SIR outbreak among 60 pupils, with
# $\beta = 0.6$ and $\gamma = 0.2$ **per day**. Suppose that 50 are susceptible and 6 infectious, and
# leap 2 days.
#
# | Event | Rate (per day) | Mean in 2 days | Suppose we draw |
# |---|---|---|---|
# | infection | $0.6 \times 50 \times 6/60 = 3$ | 6 | 8 |
# | recovery | $0.2 \times 6 = 1.2$ | 2.4 | 1 |
#
# Then S becomes $50 - 8 = 42$, and I becomes $6 + 8 - 1 = 13$. Two draws have done nine events.
#
# **Your turn.** The next leap is also of 2 days. What is the mean of its count of infections?
# Give two decimals.

# %% tags=["your-turn"]
my_mean = ...

practice.check("next_leap")

# %% [markdown]
# There is one trap. A Poisson count has no upper limit, so it might ask for 7 recoveries among 6
# cases. `np.minimum` takes the smaller of two numbers, and so caps a count at the people there are.

# %%
pupils, first_cases = 60, 3
school_beta, school_gamma = 0.6, 0.2


def leap(s, i, dt, rng):
    """Return the school's numbers susceptible and infectious, dt days later."""
    infections = rng.poisson(school_beta * s * i / pupils * dt)
    recoveries = rng.poisson(school_gamma * i * dt)
    infections = np.minimum(infections, s)
    recoveries = np.minimum(recoveries, i)
    return s - infections, i + infections - recoveries


# %%
leap_days = 2
rng = np.random.default_rng(4)

states = [(pupils - first_cases, first_cases)]
for _ in range(8):
    s, i = states[-1]
    states.append(leap(s, i, leap_days, rng))

# %% [markdown]
# Press **Step** to watch those eight leaps. On the left are the two Poisson distributions that the
# frozen rates give. Guess the counts, then step again to see which were drawn.

# %% jupyter={"source_hidden": true}
# Player: tau-leaping, one leap at a time
leap_S, leap_I = np.array(states).T
leap_means = np.array([school_beta * leap_S * leap_I / pupils, school_gamma * leap_I]) * leap_days
leap_counts = -np.diff([leap_S, leap_S + leap_I])
possible = np.arange(
    int(max(leap_means.max() + 3 * leap_means.max() ** 0.5, leap_counts.max())) + 2
)


def draw_leap(axes, step):
    k, drawn = step
    chances, outbreak = axes
    kinds = {"infections": nb.colour("E"), "recoveries": nb.colour("R")}
    for row, (kind, colour) in enumerate(kinds.items()):
        pmf = np.diff(special.pdtr(possible, leap_means[row, k]), prepend=0)  # Poisson
        chances.plot(possible, pmf, ".-", color=colour, linewidth=1, label=kind)
        if drawn:
            count = leap_counts[row, k]
            chances.plot(count, pmf[count], "o", color=colour, markersize=12, markeredgecolor="k")
    chances.set(xlabel="events in this leap", ylabel="probability", ylim=(-0.02, 0.6))
    known = k + 1 + drawn
    for name, counts in {"S": leap_S, "I": leap_I}.items():
        look = dict(color=nb.colour(name), marker="o", drawstyle="steps-post", label=name)
        outbreak.plot(leap_days * np.arange(known), counts[:known], **look)
    outbreak.axvspan(k * leap_days, (k + 1) * leap_days, color="grey", alpha=0.25)
    outbreak.set(xlabel="time (days)", ylabel="pupils", ylim=(-0.03 * pupils, 1.03 * pupils))
    outbreak.set(xlim=(-0.2 * leap_days, (len(states) - 0.8) * leap_days))

    infections, recoveries = leap_counts[:, k]
    numbers = {
        "(s, i) before the leap": f"({leap_S[k]}, {leap_I[k]})",
        "mean infections": leap_means[0, k],
        "mean recoveries": leap_means[1, k],
        "infections": infections if drawn else None,
        "recoveries": recoveries if drawn else None,
    }
    if not drawn:
        return f"Day {k * leap_days:g}. Freeze the rates, and multiply each by the step.", numbers
    change = f"{leap_I[k]} + {infections} − {recoveries} = {leap_I[k + 1]}"
    return f"Draw both counts, and leap. S falls by {infections}, and I is {change}.", numbers


nb.play(
    draw_leap,
    [(k, drawn) for k in range(len(states) - 1) for drawn in (False, True)],
    alt="Two Poisson distributions with a count marked on each, beside staircases of S and I.",
    panels=2,
    size=(7, 3.4),
)

# %% [markdown]
# Look at how far the distributions move from one leap to the next. We pretended that the rates stood
# still for two days, and plainly they did not. Unlike Gillespie's algorithm, this is an
# approximation.
#
# ### Against the exact answer

# %% jupyter={"source_hidden": true}
# Prediction: many runs of a long leap
nb.predict(
    "Average the number infectious on day 10 over 10,000 runs, with leaps of 2 days. It will be",
    {
        "right, since the errors of the runs cancel": """
            Luck cancels. But every run freezes its rates in the same way, and that error stays
            however many runs you make.
        """,
        "wrong, until there are many more runs": """
            More runs shrink only the Monte Carlo error. They would pin down the wrong mean more
            precisely.
        """,
        "wrong, until the leaps are shorter": """
            Frozen rates give a **bias**: an error that all runs share. Only a shorter step removes
            it.
        """,
    },
    answer="c",
)

# %% [markdown]
# `leap` works on arrays as it stands, so we can move 10,000 schools at once.

# %%
day, schools = 10, 10_000

leaped = {}
for leaps in [5, 10, 20, 40]:
    s, i = np.full(schools, pupils - first_cases), np.full(schools, first_cases)
    for _ in range(leaps):
        s, i = leap(s, i, day / leaps, rng)
    leaped[day / leaps] = i
    print(f"dt = {day / leaps:4.2f} days: mean infectious {cl.Estimate(i)}")

# %% [markdown]
# Now two other routes: Gillespie's algorithm, and the exact probabilities from `cl.kolmogorov`.

# %%
school = cl.catalogue.sir(N=pupils, I0=first_cases, beta=school_beta, gamma=school_gamma)
by_gillespie = cl.ensemble(school, [day], runs=schools, rng=1)["I"][:, 0]
print("Gillespie: mean infectious", cl.Estimate(by_gillespie))

exact = np.full(pupils + 1, np.nan)  # unknown, if there are too many states
if pupils <= 500:
    exact = cl.kolmogorov(school, [day]).marginal("I")[0]
exact_mean = np.sum(np.arange(pupils + 1) * exact)  # each count times its probability
print(f"exact:     mean infectious {exact_mean:.2f}")

# %% jupyter={"source_hidden": true}
# Figure: long leaps, short leaps and Gillespie, under the exact answer
samples = {f"leaps of {dt:g} days": leaped[dt] for dt in (max(leaped), min(leaped))}
samples["Gillespie"] = by_gillespie
shown = max(sample.max() for sample in samples.values()) + 1
trio = nb.panels(len(samples), sharey=True)
for ax, (title, sample) in zip(trio, samples.items(), strict=True):
    nb.plot_frequencies(ax, sample, exact[:shown])
    ax.set(title=title, xlabel=f"infectious on day {day}")
    ax.locator_params(axis="x", nbins=5)
trio[0].set(ylabel="probability")
nb.show(trio[0], alt="Long leaps lie to the right of the exact distribution. Short ones are close.")

# %% [markdown]
# Gillespie's bars sit under the exact marks, and the short leaps nearly do. The long leaps have too
# many cases. They also have too few outbreaks that are over: see the bar at 0.
#
# The exact mean is 15.9. The leaps are too high by 3.6, 1.6, 0.9 and 0.3. Such an error, which no
# number of runs removes, is a **bias**. Halving the step roughly halves it, as in Euler's method.
# That gives a test which needs no exact answer: **halve the step until the result stops changing**,
# to within its Monte Carlo error. Our last halving still moved the mean by several standard errors,
# so the test says to go on. Add 80 and 160 to the list of leaps, and see.
#
# ### The same for any model
#
# Back to measles, and to years. The function `town` makes a place of any size, with $b = 0.2$. It
# starts where `strong` ended, on 1 January of a large year, scaled and rounded to whole people. Its
# `visitors` stay at 0 until Part 4.


# %%
def town(size, visitors=0, b=0.2):
    """Return the seasonal model for a town, in whole people."""
    people = {name: round(strong[name][-1] * size / N) for name in "SEIR"}
    values = parameters | {"N": size, "b": b, "visitors": visitors}
    rate = "beta * (1 + b * cos(2 * pi * t)) * S * (I + visitors) / N"
    return cl.Model(people, values, flows | {"infection": ("S -> E", rate)}, time_unit="years")


# %% [markdown]
# `cl.ensemble` leaps if you ask it to. A step must be short beside the quickest thing in the model,
# which is the 5 days in I. We take one day. (Its Gillespie runs follow the changing season exactly.)

# %%
city = town(1_000_000)
one_day = 1 / 365
weeks = np.arange(105) * 7 * one_day

city_exact = cl.ensemble(city, weeks, runs=100, rng=1)
city_leaps = cl.ensemble(city, weeks, runs=100, rng=1, method="tau_leap", dt=one_day)

events = sum(city_exact.total(flow)[0, -1] for flow in flows)
print(f"one run: {events:,.0f} events, or {weeks[-1] / one_day:.0f} leaps of {len(flows)} draws")

# %% jupyter={"source_hidden": true}
# Figure: two years in the city, by both methods
pair = nb.panels(2, sharey=True)
city_ode = cl.solve(city, weeks)["I"]
for ax, title, runs in zip(pair, ["Gillespie", "leaps"], [city_exact, city_leaps], strict=True):
    nb.plot_band(ax, weeks, runs["I"], color=nb.colour("I"), label="runs")
    nb.plot_exact(ax, weeks, city_ode, label="ODE")
    ax.set(xlabel="time (years)", title=title)
pair[0].set(ylabel="infectious (people)")
nb.show(pair[0], alt="Both methods give much the same bands round a large and a small epidemic.")

# %% [markdown]
# The two methods give much the same middle and the same spread. But Gillespie's took about 180,000
# events a run, and the leaps under 6,000 draws. If you are tempted by a longer step, the library
# warns you. Here we ask for a week on purpose, and catch the warning in order to print it.

# %%
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    cl.ensemble(city, weeks, runs=20, rng=1, method="tau_leap", dt=7 / 365)

for warning in caught:
    print(warning.message)

# %% jupyter={"source_hidden": true}
# Question: when does leaping pay?
nb.ask(
    "You move from the city to a village of 1,000, and keep leaps of one day. Which method does less work?",
    {
        "Leaping, by the same factor as before": """
            The leaps are as many as ever, while the events have fallen a thousandfold.
        """,
        "Gillespie's algorithm": """
            The village has at most a few hundred events in two years, but still needs 728 leaps,
            most of them empty. Here the exact method is also the cheap one.
        """,
        "Neither: both do a thousandth of the work": """
            That is true of Gillespie's, whose work is the number of events. The number of leaps
            depends only on the time and the step.
        """,
    },
    answer="b",
)

# %% tags=["claims"]
assert round(2 * alpha * N + 3 * infections_a_year, -3) == 96_000
assert np.allclose([0.6 * 50 * 6 / 60 * 2, 0.2 * 6 * 2], [6, 2.4]) and leap_I.max() > 15
assert round(exact_mean, 1) == 15.9
for _sample, _bias in zip([*leaped.values(), by_gillespie], [3.6, 1.6, 0.9, 0.3, 0], strict=True):
    assert abs(_sample.mean() - exact_mean - _bias) < 4 * cl.Estimate(_sample).error
assert leaped[0.5].mean() - leaped[0.25].mean() > 4 * cl.Estimate(leaped[0.25]).error
assert np.mean(leaped[2] == 0) < exact[0] / 2
_gaps = [abs(np.bincount(_i, minlength=61) / 10_000 - exact).sum() for _i in samples.values()]
assert _gaps[0] > 0.3 and _gaps[1] < 0.1 and _gaps[2] < 0.07
assert strong["I"][-1] > strong["I"][-366] and abs(events / 180_000 - 1) < 0.05 and 728 * 8 < 6000
for _week in (13, 65):  # the two peaks
    _a, _b = (cl.Estimate(_runs["I"][:, _week]) for _runs in (city_exact, city_leaps))
    assert abs(_a.mean - _b.mean) < 4 * np.hypot(_a.error, _b.error)
    assert 0.65 < _a.values.std() / _b.values.std() < 1.5
assert len(caught) == 1 and "too long" in str(caught[0].message)
_village = cl.ensemble(town(1000), [2], runs=200, rng=1)
assert sum(_village.total(_flow) for _flow in flows).max() < 400

# %% [markdown]
# ## Part 4. Fade-out in small towns
#
# ### The trough
#
# Between epidemics, the equations for our million fall to about 150 infected people, in E and I
# together. That low point is the **trough**. The equations scale with the population, so a town of
# 100,000 has a trough of 15, and one of 10,000 has 1.5.
#
# The equations recover from any trough. But real cases are whole people, and with only a few, all
# may recover before passing it on. The infection is then gone from the town, until someone brings
# it back. This is a **fade-out**.

# %% jupyter={"source_hidden": true}
# Prediction: ten years alone
nb.predict(
    "An isolated town of 100,000 has measles, with $R_0 = 13.7$. Will it still have it in ten years?",
    {
        "Almost surely, with so large an $R_0$": """
            $R_0$ is for a town where everyone is susceptible. Here 1 in 14 is, so a case causes about
            one more, and in summer fewer.
        """,
        "Almost surely not": """
            A chain of cases that barely replace themselves must get through ten summers. One break
            is enough, and fewer than 1 town in 20 escapes it.
        """,
        "Yes, since 2,000 babies a year keep it supplied": """
            Births supply susceptible people, but no virus. Once the last case recovers, they only
            pile up.
        """,
    },
    answer="b",
)

# %% [markdown]
# We run 200 towns of each size, and look at them after two years and after ten. Measles has gone
# only if E and I are *both* empty.

# %%
sizes = [10_000, 30_000, 100_000, 300_000, 1_000_000, 3_000_000]
horizons = [2, 10]

faded = []
for size in sizes:
    runs = cl.ensemble(town(size), horizons, runs=200, rng=1, method="tau_leap", dt=one_day)
    gone = (runs["E"] + runs["I"]) == 0  # a row for each run, a column for each horizon
    faded.append(gone.mean(axis=0))

# %% [markdown]
# Fade-out turns on the last few cases, where one event changes the rates a great deal. That is
# where we should trust leaps least. So check them by Gillespie's algorithm, in the towns that are
# small enough to be cheap.

# %%
faded_exactly = {}
for size in [10_000, 30_000, 100_000]:
    runs = cl.ensemble(town(size), horizons, runs=200, rng=2)
    faded_exactly[size] = np.mean((runs["E"] + runs["I"]) == 0, axis=0)

# %% jupyter={"source_hidden": true}
# Figure: fade-out against the size of the town
ax = nb.axes("population (people, log scale)", "chance of fade-out", xscale="log")
for k, (horizon, shares) in enumerate(zip(horizons, np.transpose(faded), strict=True)):
    margin = 1.96 * np.sqrt(shares * (1 - shares) / len(gone))
    ax.errorbar(sizes, shares, margin, fmt="o-", color=f"C{k}", label=f"within {horizon} years")
checked = np.array(list(faded_exactly.values()))
checked_sizes = np.repeat(list(faded_exactly), len(horizons))
ax.plot(checked_sizes, checked.ravel(), "x", color="black", ms=9, zorder=5, label="Gillespie")
ax.axvspan(250_000, 300_000, color="grey", alpha=0.3, label="Bartlett's estimate")
ax.set_xticks(sizes, [f"{size:,}" for size in sizes])
nb.show(ax, alt="The chance of fade-out falls from 1 to near 0 as towns grow, later for ten years.")

# %% [markdown]
# Both curves fall from certainty to a tenth or less. The bars are 95% intervals. Gillespie's
# crosses lie close, but a little higher: daily leaps make a fade-out slightly too rare.
#
# The population that an infection needs in order to persist is called its **critical community
# size**. It is no sharp line, and it depends on how long you wait. Here the chance is a half at
# about 100,000 people for two years, and at nearly a million for ten.
#
# Bartlett (1960) asked of real cities whether measles was as likely as not to fade out after a major
# epidemic. He put that size at 250,000 to 300,000. Our model has the right order of magnitude, and
# we should claim no more. Its answer depends on $b$, on everyone mixing evenly, and on its
# exponential waits in E and I. Models like it tend to lose measles more easily than real cities did
# (Keeling and Grenfell, 1997).
#
# **Your turn.** Suppose that a town has a chance of 0.3 of losing measles in each two-year cycle,
# whatever happened in the last. What is the chance that it loses it within ten years?
# Give three decimals.

# %% tags=["your-turn"]
my_chance = ...

practice.check("ten_years")

# %% [markdown]
# ### Visitors
#
# No English town was isolated. In `town`, the residents meet `I + visitors` infectious people, where
# `visitors` is the mean number of infectious outsiders present. A value of 0.1 means that one is in
# town on one day in ten. The cases that they cause are **imported**. We shall give a town one such
# visitor for every 300,000 residents.

# %% jupyter={"source_hidden": true}
# Prediction: a small town with visitors
nb.predict(
    "With visitors, what will twenty years of measles look like in a town of 10,000?",
    {
        "The city's cycle, at a hundredth of the height": """
            That is what the equations say. But the town has no cases for most of the time, and each
            epidemic must wait for a visitor.
        """,
        "An epidemic after every imported case": """
            Soon after an epidemic too few are susceptible, and imported cases lead nowhere. Births
            must refill the pool first.
        """,
        "A few sharp epidemics, at uneven times": """
            While measles is away, susceptible children pile up far past $S^*$. A visitor then sets
            off an epidemic that is, for the town's size, much larger than the city's.
        """,
    },
    answer="c",
)


# %% jupyter={"source_hidden": true}
# Widget: twenty years in one town
def draw_town(axes, people, visitors, seed):
    times = np.arange(20 * 52 + 1) * 7 / 365
    model = town(people, visitors=people / 300_000 if visitors else 0)
    run = cl.ensemble(model, times, runs=1, rng=seed, method="tau_leap", dt=one_day)
    absent = run["E"][0] + run["I"][0] == 0
    share_S, share_I = 100 * run["S"][0] / people, 100 * run["I"][0] / people
    upper, lower = axes
    upper.plot(times, share_S, color=nb.colour("S"), label="S")
    nb.plot_exact(upper, [0, 20], [100 * S_star / N] * 2, linestyle="--", label="S*")
    top = next(top for top in (12, 24, 48, 200) if top > share_S.max())
    upper.set(xlabel="time (years)", ylabel="susceptible (%)", xlim=(0, 20), ylim=(0, top))
    upper.set(title=f"measles is absent in {absent.mean():.0%} of weeks")
    top = next(top for top in (0.2, 0.6, 2, 6, 100) if top > share_I.max())
    lower.plot(times, share_I, color=nb.colour("I"), label="I")
    lower.plot(times, np.where(absent, -0.04 * top, np.nan), color="grey", lw=4, label="faded out")
    lower.set(xlabel="time (years)", ylabel="infectious (%)", xlim=(0, 20), ylim=(-0.08 * top, top))


nb.explore(
    draw_town,
    alt="The shares susceptible and infectious in one town, with its fade-outs marked.",
    panels=(2, 1),
    size=(7, 4.6),
    people=nb.choice(
        [3000, 10_000, 30_000, 100_000, 300_000, 3_000_000], value=3_000_000, label="population"
    ),
    visitors=True,
    seed=nb.slider(1, 1, 10, label="seed"),
)

# %% [markdown]
# Work down from 3 million, and watch the vertical scales. A grey bar marks the weeks without measles:
# see what S does above it. Then turn the visitors off. With bad luck, even the largest city loses
# measles, and nothing brings it back.
#
# ### Twenty real towns
#
# For twenty towns in England and Wales, we have the number of four-week periods from 1944 to 1964 in
# which no case was reported. That is not quite a fade-out, since cases were missed. How many? Nearly
# every child caught measles, so compare the reports with the births.

# %%
towns = cl.datasets.measles_towns()
reported = towns["cases"].sum() / towns["births"].sum()
print(f"reports for each birth: {reported:.2f}")

# %% [markdown]
# To be fair to the model, we must watch it in the same imperfect way. We count its new cases in each
# four weeks, and let each be reported with that chance.

# %%
period_ends = np.arange(274) * 28 / 365  # 21 years
rng = np.random.default_rng(1)

empty_share = {}
for size in [2000, 5000, 10_000, 30_000, 100_000, 300_000, 1_000_000, 3_000_000]:
    model = town(size, visitors=size / 300_000)
    runs = cl.ensemble(model, period_ends, runs=20, rng=1, method="tau_leap", dt=one_day)
    cases = np.diff(runs.total("onset")).astype(int)  # the rises in a running total
    reports = rng.binomial(cases, reported)
    empty_share[size] = np.mean(reports == 0, axis=1)  # one share for each run

# %% jupyter={"source_hidden": true}
# Figure: four weeks without a report, in the model and in twenty towns
ax = nb.axes("population (people, log scale)", "share of periods with no report", xscale="log")
shares = np.transpose(list(empty_share.values()))
nb.plot_band(ax, list(empty_share), shares, levels=[0.95], label="model")
real_share = towns["empty_periods"] / towns["periods"]
nb.plot_data(ax, towns["population"], real_share, label="real towns")
for row in towns.index[towns["town"].isin(["Halesworth", "Hastings", "Cardiff", "London"])]:
    place = towns["population"][row], real_share[row]
    ax.annotate(
        towns["town"][row],
        place,
        xytext=(-22, -24) if row == len(towns) - 1 else (-12, 9),
        textcoords="offset points",
    )
ax.set(ylim=(-0.04, 1))
ax.set_xticks([10_000, 100_000, 1_000_000], ["10,000", "100,000", "1,000,000"])
nb.show(ax, alt="In model and data, empty periods fall from 80% in villages to none in cities.")

# %% [markdown]
# Halesworth, with 2,250 people, reported nothing in four periods out of five. Above about 250,000
# people an empty period is rare, and the six largest cities never had one. The model's curve falls
# in the same way, though several towns lie outside its band. We chose the number of visitors by eye
# to suit these points, so the agreement is no independent test.

# %% jupyter={"source_hidden": true}
# Question: where did measles live?
nb.ask(
    "Measles kept fading out of the small towns, and kept coming back. Where had it been?",
    {
        "In the large cities": """
            They kept it through the troughs, and travellers carried it out again. So stopping
            measles in the cities protects the villages too.
        """,
        "In the same towns, among cases too few to be reported": """
            Missed cases explain some empty periods. But a chain that lasts for months needs many
            cases, and it is very unlikely that all of them are missed.
        """,
        "In people who had recovered": """
            They are immune and infect nobody. Measles needs an unbroken chain of new cases.
        """,
    },
    answer="a",
)

# %% tags=["claims"]
assert round((strong["E"] + strong["I"]).min(), -1) == 150 and round(N / S_star) == 14
_two, _ten = np.transpose(faded)
assert _two[0] > 0.95 and _two[-1] < 0.02 and _ten[2] > 0.95 and 0 < _ten[-1] < 0.17
assert abs(_two[2] - 0.5) < 0.15 and _ten[3] > 0.75 and 0.28 < _ten[4] < 0.56
assert np.all(abs(checked - faded[:3]) <= 4 * np.sqrt(2 * checked * (1 - checked) / 200) + 0.02)
_g, _l = (
    cl.Estimate((_runs["E"] + _runs["I"] == 0)[:, 0])
    for _options in ({}, {"method": "tau_leap", "dt": one_day})
    for _runs in [cl.ensemble(town(30_000), [1], runs=4000, rng=3, **_options)]
)
assert 0 < _g.mean - _l.mean < 0.1
assert round(reported, 1) == 0.5 and towns["population"].iloc[-1] == 2250
assert (
    round(real_share.iloc[-1], 1) == 0.8 and real_share[towns["population"] > 240_000].max() < 0.03
)
assert towns["population"].is_monotonic_decreasing and real_share[:6].max() == 0 < real_share[6]
assert 0.75 < empty_share[2000].mean() < 0.92 and empty_share[300_000].mean() < 0.03
_low, _high = (
    np.interp(np.log(towns["population"]), np.log(list(empty_share)), _edge)
    for _edge in np.quantile(shares, [0.025, 0.975], axis=0)
)
assert 3 <= np.sum((real_share < _low) | (real_share > _high)) <= 12
_small = cl.ensemble(town(10_000, 1 / 30), np.arange(1041) / 52, runs=50, rng=1)
assert np.mean(_small["E"] + _small["I"] == 0) > 0.5
assert np.median(_small["I"].max(axis=1)) / 10_000 > 5 * strong["I"].max() / N
assert np.median(_small["S"].max(axis=1)) / 10_000 > 1.5 * S_star / N

# %% [markdown]
# ## Going further
#
# ### The period as an eigenvalue
#
# Our two rules lumped E with I, and missed the damping. Papers do the same sum in full. Near the
# equilibrium, the rate of change of each of S, E and I is a weighted sum of how far the three are
# from their steady values. The table of weights is the **Jacobian** matrix. For example, one more
# infectious person causes $\beta S^*/N = 73$ more infections a year. That is $-73$ in the row for S,
# and $+73$ in the row for E.
#
# Each **eigenvalue** $\lambda$ of the matrix belongs to a disturbance that changes like
# $e^{\lambda t}$. A negative one dies away. A complex pair, $-d \pm w\sqrt{-1}$, is a spiral: it
# shrinks like $e^{-dt}$, and turns once in a time $2\pi/w$. Python writes $\sqrt{-1}$ as `j`.

# %%
jacobian = [  # the columns are for one more in S, in E and in I
    [-beta * I_star / N - alpha, 0, -beta * S_star / N],  # the effect on dS/dt
    [beta * I_star / N, -sigma - alpha, beta * S_star / N],  # on dE/dt
    [0, sigma, -gamma - alpha],  # on dI/dt
]
eigenvalues = np.linalg.eigvals(jacobian)
for eigenvalue in eigenvalues:
    print(f"eigenvalue: {eigenvalue:.3f} per year")

for w in eigenvalues.imag[eigenvalues.imag > 0]:
    print(f"period: {2 * np.pi / w:.3f} years")

# %% [markdown]
# The period is 2.356 years, so our two rules were out by about a day. The real part, $-0.107$, is
# the damping: each swing is $e^{-0.107 \times 2.356} = 0.78$ of the last. The eigenvalue near $-119$
# says that E and I come into step within days, which is why we could lump them.
#
# ### Chance pushes too

# %% jupyter={"source_hidden": true}
# Prediction: chance without seasons
nb.predict(
    "Take the seasons away from a city of 3 million, but keep chance. After decades, its cases will",
    {
        "stay within a few per cent of the steady level": """
            Each day's luck is small, but the damping is so weak that years of it add up. The swings
            are tens of per cent.
        """,
        "rise and fall every two or three years": """
            Random kicks keep the swing going at about its natural period, with uneven heights and
            no tie to the calendar. This is called **stochastic amplification**.
        """,
        "wander widely, with no rhythm": """
            The kicks have no rhythm, but the city does. It answers most to those that suit its
            natural period.
        """,
    },
    answer="b",
)

# %%
no_seasons = town(3_000_000, b=0)
decades = np.arange(60 * 26) * 14 / 365
one_history = cl.ensemble(no_seasons, decades, runs=1, rng=1, method="tau_leap", dt=one_day)

# %% jupyter={"source_hidden": true}
# Figure: sixty years without seasons
ax = nb.axes("time (years)", "infectious (people)", size=(8.5, 3.4))
ax.plot(decades, one_history["I"][0], color=nb.colour("I"), linewidth=1, label="one run")
nb.plot_exact(ax, decades, cl.solve(no_seasons, decades)["I"], label="ODE")
nb.show(ax, alt="One random run beside the ODE, for sixty years.")

# %% [markdown]
# Compare the two curves after year 30. The black one has almost settled by then, so whatever the
# other still does is the work of chance.

# %% tags=["claims"]
_spiral = eigenvalues[eigenvalues.imag.argmax()]
assert round(2 * np.pi / _spiral.imag, 3) == 2.356 and round(_spiral.real, 3) == -0.107
assert round(np.exp(-0.107 * 2.356), 2) == 0.78 and round(eigenvalues.real.min()) == -119
assert abs(2 * np.pi / _spiral.imag * 365 - 2 * np.pi * np.sqrt(A * G)) < 1.5
assert round(beta * S_star / N) == 73
assert abs(np.diff(years[_peaks])[-1] - 2.356) < 0.015  # the ODE's own peaks
_many = cl.ensemble(no_seasons, decades, runs=20, rng=2, method="tau_leap", dt=one_day)["I"]
_swings = _many[:, 780:] / (3 * I_star) - 1
_power = (abs(np.fft.rfft(_swings)) ** 2).mean(axis=0)
assert 0.15 < _swings.std() < 0.6 and 2 < 30 / _power.argmax() < 3

# %% [markdown]
# ## What to remember
#
# - Births refill the susceptible, so an infection with lifelong immunity returns in damped cycles.
#   Their natural period is about $2\pi\sqrt{AG}$.
# - Seasonal forcing keeps cycles going, and ties them to the calendar. Past a threshold, an annual
#   cycle doubles to a biennial one. The pool of susceptible people is the memory.
# - Tau-leaping freezes the rates, and draws a Poisson count of each event. Its work hardly grows
#   with the population. Its bias shrinks with the step, and not with the number of runs.
# - The equations survive any trough, but whole people do not. Below the critical community size an
#   infection fades out, and must be imported again.
#
# This is the last lesson. The map in [lesson 0](00_start_here.ipynb) shows any paths that you have
# not taken, and [lesson 12](12_your_own_outbreak.ipynb) is a template for data of your own.
#
# ## References
#
# - O. N. Bjørnstad (2018). *Epidemics: Models and Data using R*. Springer. The model and its values
#   are those of the [code for its chapter on seasonality](https://github.com/objornstad/epimdr).
# - D. J. D. Earn, P. Rohani, B. M. Bolker and B. T. Grenfell (2000). [A simple model for complex
#   dynamical transitions in epidemics](https://doi.org/10.1126/science.287.5453.667). *Science* 287,
#   667–670.
# - D. T. Gillespie and L. R. Petzold (2003). [Improved leap-size selection for accelerated
#   stochastic simulation](https://doi.org/10.1063/1.1613254). *Journal of Chemical Physics* 119.
#   How to let the computer choose each leap.
# - M. S. Bartlett (1960). [The critical community size for measles in the United
#   States](https://doi.org/10.2307/2343186). *Journal of the Royal Statistical Society A* 123, 37–44.
# - M. J. Keeling and B. T. Grenfell (1997). [Disease extinction and community size: modeling the
#   persistence of measles](https://doi.org/10.1126/science.275.5296.65). *Science* 275, 65–67.
# - H. Korevaar, C. J. Metcalf and B. T. Grenfell (2020). [Structure, space and size: competing
#   drivers of variation in urban and rural measles
#   transmission](https://doi.org/10.1098/rsif.2020.0010). *Journal of the Royal Society Interface*
#   17, 20200010. Our counts are totals of their weekly reports, as the Python package pypomp
#   distributes them.
#
# ## Exercises
#
# Run the next cell first. Then replace each `...`, run your answer, and run the check below it.

# %% nbgrader={"grade": false, "grade_id": "exercises", "locked": true, "schema_version": 3, "solution": false}
from course_lib import notebook as nb

exercises = nb.exercises("17_measles_and_seasons")

# %% [markdown]
# ### 1. Another childhood infection
#
# An infection with lifelong immunity has $R_0 = 6$. A case is exposed for 10 days, and then
# infectious for 11. A city of 900,000 has 12,000 births a year, and as many deaths. What is the
# natural period, in years? Find $S^*$, the infections a year and $A$ as Part 1 did. Give two
# decimals, or an expression.

# %% nbgrader={"grade": false, "grade_id": "natural_period-answer", "locked": false, "schema_version": 3, "solution": true}
natural_period = ...

# %% nbgrader={"grade": true, "grade_id": "natural_period", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("natural_period")

# %% [markdown]
# ### 2. Count the fade-outs
#
# One week with no report may be only a gap between generations. So count a fade-out only when there
# are at least `length` such weeks in a row. Given a list of weekly reports, return the number of
# fade-outs. A long gap counts once, and a gap at either end counts like any other. With `length=2`,
# the list `[4, 0, 0, 0, 1, 0, 2, 0, 0]` has two.


# %% nbgrader={"grade": false, "grade_id": "count_fade_outs-answer", "locked": false, "schema_version": 3, "solution": true}
def count_fade_outs(weekly, length):
    fade_outs, empty_weeks = 0, 0
    # Go through the weeks, keeping count of the empty ones in a row.
    return ...


# %% nbgrader={"grade": true, "grade_id": "count_fade_outs", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("count_fade_outs")

# %% [markdown]
# ### 3. Find the fault
#
# This function should make one leap of an SIR model, as the lesson's `leap` does, and return the new
# `s` and `i`. Its averages look right. But now and then `s + i` goes *up*, in a model without
# births. Mend it.


# %% nbgrader={"grade": false, "grade_id": "sir_leap-answer", "locked": false, "schema_version": 3, "solution": true}
def sir_leap(s, i, N, beta, gamma, dt, rng):
    expected = beta * s * i / N * dt
    leave_s = min(rng.poisson(expected), s)
    enter_i = min(rng.poisson(expected), s)
    leave_i = min(rng.poisson(gamma * i * dt), i)
    return s - leave_s, i + enter_i - leave_i


# %% nbgrader={"grade": true, "grade_id": "sir_leap", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("sir_leap")

# %% [markdown]
# ### 4. Vaccinate at birth
#
# Write a `cl.Model` of a seasonal infection with no E compartment, in which a share `p` of babies is
# vaccinated and goes straight to R. The other babies go to S. Time is in years. Births, deaths,
# recovery and the seasonal contact rate are as in the lesson.
#
# The compartments are `S`, `I` and `R`, and start at 40,000, 100 and 459,900. The parameters are
# `N = 500_000`, `alpha = 0.02`, `beta = 400`, `b = 0.1`, `gamma = 28` and `p = 0.6`.

# %% nbgrader={"grade": false, "grade_id": "vaccinated-answer", "locked": false, "schema_version": 3, "solution": true}
vaccinated = ...

# %% nbgrader={"grade": true, "grade_id": "vaccinated", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("vaccinated")

# %% [markdown]
# ### 5. Build an island
#
# Build a simulator of seasonal measles from nothing, in four steps. It uses another kind of leap,
# which needs no cap and is common in papers: the **binomial leap**. Time is in years.
#
# **Step 1: who leaves?** Someone who leaves a compartment at the rate $r$ has an exponential wait,
# and so is gone within $\Delta t$ with the chance $1 - e^{-r\,\Delta t}$. People leave independently,
# so the number who go is binomial, and can never be more than there are. Write
# `leavers(people, rate, dt, rng)`, which draws that number. `rate` is the rate for *one* person.
# Either it or `people` may be 0.

# %% nbgrader={"grade": false, "grade_id": "leavers-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `leavers` here.

# %% nbgrader={"grade": true, "grade_id": "leavers", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("leavers")

# %% [markdown]
# **Step 2: one leap.** Write `island_leap(t, s, e, i, N, beta, b, dt, rng)`, which returns the new
# `s`, `e` and `i`. Draw all four counts from the state at the time `t`, before you move anyone. Few
# children die, so leave deaths out.
#
# | Event | Count |
# |---|---|
# | births | Poisson, at the total rate $0.02\,N$ |
# | infections | leavers of S, each at the rate $\beta\,(1 + b\cos 2\pi t)\,i/N$ |
# | onsets | leavers of E, each at the rate $365/8 = 45.625$ |
# | recoveries | leavers of I, each at the rate $365/5 = 73$ |

# %% nbgrader={"grade": false, "grade_id": "island_leap-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `island_leap` here.

# %% nbgrader={"grade": true, "grade_id": "island_leap", "locked": true, "points": 3, "schema_version": 3, "solution": false}
exercises.check("island_leap")

# %% [markdown]
# **Step 3: until it fades.** Write `leaps_to_fade_out(t, s, e, i, N, beta, b, dt, rng)`. It starts
# at the time `t`, leaps until the island has nobody infected, and returns the number of leaps that
# it made. That is 0 if nobody is infected at the start.

# %% nbgrader={"grade": false, "grade_id": "leaps_to_fade_out-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `leaps_to_fade_out` here.

# %% nbgrader={"grade": true, "grade_id": "leaps_to_fade_out", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("leaps_to_fade_out")

# %% [markdown]
# **Step 4: use it.** An island has 5,000 people, of whom 350 are susceptible. At the start of July
# ($t = 0.5$), two of the islanders come home infectious. Take $\beta = 1000$, $b = 0.3$ and leaps
# of one day (`dt = 1 / 365`). From 1,000 runs, estimate the chance that the fade-out takes more
# than 28 days, and call that `chance_it_lingers`.

# %% nbgrader={"grade": false, "grade_id": "lingers-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `chance_it_lingers` here.

# %% nbgrader={"grade": true, "grade_id": "lingers", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("lingers")

# %% [markdown]
# ### 6. Advise the island
#
# A remote island of 20,000 people does not vaccinate, and has had no measles for fifteen years. An
# airport is about to open. A councillor says: "We are far below the critical community size, so
# measles cannot survive here. Fifteen clear years prove it. We have less need of the vaccine than a
# city has." In a few sentences, say what is right in this and what is wrong. Use the lesson's birth
# rate and $R_0$ to estimate how many people one imported case would infect directly.

# %% [markdown] nbgrader={"grade": true, "grade_id": "advise_the_island", "locked": false, "points": 2, "schema_version": 3, "solution": true}
# *Write your answer here.*

# %%
exercises.check("advise_the_island")

# %% tags=["claims"]
_susceptible = 1 - (1 - 1 / R0) * np.exp(-15 * alpha)  # the model answer, from S* and from nobody
assert round(_susceptible, 1) == round(15 * alpha, 1) == 0.3 and round(0.3 * R0) == 4
_rng, _lingering = np.random.default_rng(1), []
for _start in (0.5, 0):  # quoted in the solution of exercise 5
    _s, _e, _i = np.full(10_000, 350), 0, np.full(10_000, 2)
    for _t in _start + np.arange(28) / 365:
        _force = 1000 * (1 + 0.3 * np.cos(2 * np.pi * _t)) * _i / 5000
        _new, _ill, _well = (
            _rng.binomial(_n, -np.expm1(-_rate / 365), 10_000)
            for _n, _rate in [(_s, _force), (_e, 365 / 8), (_i, 73)]
        )
        _s = _s + _rng.poisson(100 / 365, 10_000) - _new
        _e, _i = _e + _new - _ill, _i + _ill - _well
    _lingering.append(np.mean(_e + _i > 0))
assert np.round(_lingering, 1).tolist() == [0.4, 0.7]
_people = {"S": 6000, "E": 0, "I": 1, "R": 13_999}
_island = cl.ensemble(town(20_000).replace(**_people), [2], runs=200, rng=1)
_cases = _island.total("infection")[:, 0]
assert np.all(_island["E"] + _island["I"] == 0) and 0.65 < np.mean(_cases > 5400) < 0.92
