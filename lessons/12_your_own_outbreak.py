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
# # 12. How do I do all this with my own file?
#
# Someone sends you a spreadsheet of cases and asks what will happen next. It has holes in it, one
# count is negative, and nobody knows how many people were immune. This lesson takes such a file all
# the way to a forecast, and finds out how far that forecast can be trusted.
#
# **You will be able to** read and tidy a file of counts; say what counts can tell about immunity
# and reporting; compare rival models; test a forecast on days it has not seen; and forecast past
# the last count, with the doubts attached.
#
# **Before you start** you need Euler's method from [lesson 5](05_euler_sir.ipynb) and Metropolis
# from [lesson 6](06_mcmc.ipynb). From [lesson 10](10_covid_first_wave.ipynb) you need incidence,
# the latent stage and negative binomial noise.
#
# | Part | Minutes (an estimate) |
# |---|---|
# | [Part 1. From a file to a table](#Part-1.-From-a-file-to-a-table) | 40 |
# | [Part 2. What counts can and cannot tell](#Part-2.-What-counts-can-and-cannot-tell) | 25 |
# | [Part 3. Rival models](#Part-3.-Rival-models) | 25 |
# | [Part 4. Fit, check and test](#Part-4.-Fit,-check-and-test) | 35 |
# | [Part 5. What happens next?](#Part-5.-What-happens-next?) | 30 |
# | [Exercises](#Exercises) | 75 |
#
# Run each cell as you reach it, the folded ones too: they hold the figures and the questions. Go
# through once with our file, which is the one that the text describes. Then come back with yours.

# %%
import json
import textwrap
import warnings

import numpy as np
import pandas as pd
from scipy import stats

import course_lib as cl
from course_lib import notebook as nb

nb.use_style()
practice = nb.practice("12_your_own_outbreak")

# %% [markdown]
# ## Part 1. From a file to a table
#
# ### Choose a file
#
# Ours is lesson 10's first wave of COVID-19 in Castilla y León, very probably by date of onset.
# Yours may be a text file, a workbook or JSON. It may hold counts by day, week, fortnight or month,
# under dates or plain numbers. Or it may be a **line list**, with one row for each patient.
#
# Upload it with this button, or type its path as `FILE` below. An upload is copied into the folder
# `uploads` beside this notebook, so it survives a restart. Remove that folder to return to our
# series. On a shared server, upload only data that you may make public, which a line list seldom
# is.

# %%
nb.upload_button()

# %% [markdown]
# **The next cell is the only one you must edit.** Go through every line for your own outbreak, and
# then Run All. The lesson explains each setting when it is used, and its advice names them in
# capitals.

# %%
FILE = nb.last_upload() or cl.datasets.path("castilla_y_leon")  # or "my_cases.csv"
READ = {}  # options for the reader, from the table below
FIRST, LAST = None, None  # one wave: dates such as "2020-03-01", or your file's own numbers
SHORTEST_DAYS = 1  # add counts up until each covers this long; 7 removes a weekly rhythm
INCOMPLETE_DAYS = 0  # leave out this many days at the end, if reports are still coming in

POPULATION = 2_394_918
REPORTED = 1 / 8  # the share of infections that reach the file, from a survey; 1 if unknown
LATENT_DAYS = 3  # infected but not yet infectious, from the literature; 0 for no such stage
INFECTIOUS_DAYS = 2  # from the literature too
CHANGE = None  # did transmission change? True, False, or None to let the counts decide
CHANGE_DAYS = 14  # how long such a change takes

HELD_OUT = 0.15  # the share of the counts, at the end, hidden from the test forecast
AHEAD_DAYS = 21  # how far to forecast past the last count
DRAWS = 10_000  # in each chain
MORE_DRAWS = 40_000  # for a second try, if those have not converged

# %% [markdown]
# If a file is ambiguous, the reader stops and names an option. Options go in `READ`: where a
# message says `column='deaths'`, write `READ = {"column": "deaths"}`.
#
# | In `READ` | Says |
# |---|---|
# | `"column": "confirmed"`, `"date": "onset"` | which columns hold the counts and the times |
# | `"where": {"province": "León"}` | which rows to keep |
# | `"cumulative": True` | the counts are running totals |
# | `"line_list": True` | each row is one patient |
# | `"weeks": "mmwr"` | weeks are numbered as in the United States, not by the `"iso"` standard |
# | `"dayfirst": True` | 01/02/2020 is 1 February |
#
# Read the report every time. Is that the right file, column and order of day and month?

# %%
with warnings.catch_warnings():
    warnings.simplefilter("ignore")  # the report repeats every warning
    cases = cl.read_cases(FILE, **READ)  # a pandas Series: counts, with times as their index
print(f"Reading {FILE}", cases.attrs["report"], sep="\n")

# %% jupyter={"source_hidden": true}
# Table: do the settings make sense?
if not 0 < REPORTED <= 1:
    raise ValueError("REPORTED is a share: above 0, and at most 1.")
if min(INFECTIOUS_DAYS, CHANGE_DAYS, AHEAD_DAYS) <= 0:
    raise ValueError("INFECTIOUS_DAYS, CHANGE_DAYS and AHEAD_DAYS must be above 0.")
if min(LATENT_DAYS, INCOMPLETE_DAYS) < 0:
    raise ValueError("LATENT_DAYS and INCOMPLETE_DAYS must be at least 0.")
if not 0 <= HELD_OUT < 1:
    raise ValueError("HELD_OUT is a share of the counts, such as 0.15.")
dated = isinstance(cases.index, pd.DatetimeIndex)
if any(end is not None and isinstance(end, int | float) == dated for end in (FIRST, LAST)):
    kind = 'dates in quotes, such as "2020-03-01"' if dated else f"{cases.index.name} numbers"
    raise ValueError(f"For this file, FIRST and LAST must be {kind}, or None.")
print("The settings are in range.")

# %% jupyter={"source_hidden": true}
# Question: a day with no row
nb.ask(
    "A table of new cases has rows for 3 March and 5 March, and none for 4 March. What do you "
    "give the model for that day?",
    {
        "Zero, since no case was recorded on it": """
            That claims that the outbreak paused, and the fit would bend to explain it. Zero is
            right only in a line list, where a day without a patient has no row.
        """,
        "The mean of the counts on either side of it": """
            That invents a count with less noise than a real one, and the fit grows too sure.
        """,
        "A mark that the count is unknown": """
            The mark is NaN, "not a number". The model's epidemic runs on through that day, and the
            likelihood skips it.
        """,
    },
    answer="c",
)

# %% [markdown]
# ### Every count covers a length of time
#
# Seventy cases in a week are fewer than twenty in a day. So each row of our table holds a date, a
# count, and the days that it covers, which the reader has worked out. A gap gets a row too, with
# NaN for its count.
#
# Running totals are different. If the total is 21 on Friday and 43 on Monday, nothing is missing:
# there were 22 cases in three days. But the very first total covers an unknown time, so we drop it.
#
# You need not follow every line of the next cell. It goes down the counts, and adds a row of NaN
# wherever one starts later than the one before it ended.


# %%
def rows_of(cases, first=None, last=None):
    """Return a list of (date, count, days), with a row of NaN for each gap."""
    known = cases.to_frame("count").assign(days=cases.attrs["days"], end=cases.attrs["ends"])
    rows, last_end = [], np.inf  # so that the first count has no gap before it
    for date, count, days, end in known.dropna().loc[first:last].itertuples():
        gap = end - days - last_end  # this count's start, less the previous count's end
        if gap > 0:
            before, _, length = rows[-1]
            first_missing = before + (date - before) * length / (length + gap)  # the gap's date
            rows.append((first_missing, np.nan, gap))
        rows.append((date, count, days))
        last_end = end
    return rows


# %% [markdown]
# ### Negative corrections
#
# Here are seven invented running totals. Someone typed 95 for 35, and the next total put it right.
#
# | March | 1 | 2 | 3 | 4 | 5 | 6 | 7 |
# |---|---|---|---|---|---|---|---|
# | total | 12 | 17 | 25 | 95 | 44 | 55 | 63 |
# | new cases | ? | 5 | 8 | 70 | −51 | 11 | 8 |
#
# No model of counts can give −51. It is tempting to throw that day away.
#
# **Your turn.** The total really rose by $63 - 12 = 51$. How many cases do the new counts add up to
# if you drop the negative one?

# %% tags=["your-turn"]
without_it = ...

practice.check("without_it")

# %% [markdown]
# A correction cancels a mistake in another row, so dropping it keeps the mistake. Instead we
# **pool** it: we join it to the larger of its two neighbours, which is the likelier culprit. Here
# that gives $70 - 51 = 19$ cases in two days. If the sum is still negative, we join again.


# %%
def join(rows, k):
    """Replace rows k and k + 1 by one row that covers both. This changes the list itself."""
    (_, count, days), (date, next_count, next_days) = rows[k], rows[k + 1]
    rows[k : k + 2] = [(date, count + next_count, days + next_days)]


def pool_corrections(rows):
    while len(rows) > 1 and any(count < 0 for _, count, _ in rows):
        counts = np.array([count for _, count, _ in rows])
        k = np.flatnonzero(counts < 0)[0]
        counts = np.nan_to_num(counts, nan=-np.inf)  # a gap is the last resort
        backwards = k == len(rows) - 1 or (k > 0 and counts[k - 1] >= counts[k + 1])
        join(rows, k - 1 if backwards else k)


# %% [markdown]
# Joining rows also tames counts that leap about because of weekends and backlogs. `tidy` first
# joins any that are shorter than `shortest` days, and then pools the corrections. We try it on the
# totals above. (The `b` marks the text as a file's contents, not its name.)


# %%
def tidy(cases, first=None, last=None, shortest=1):
    rows = rows_of(cases, first, last)
    for k in reversed(range(len(rows) - 1)):
        (_, count, _), (_, next_count, next_days) = rows[k], rows[k + 1]
        if next_days < shortest and not np.isnan(count + next_count):
            join(rows, k)
    pool_corrections(rows)
    time = cases.index.name
    return pd.DataFrame(rows, columns=[time, "count", "days"]).set_index(time)


# %%
totals = b"day,total\n1,12\n2,17\n3,25\n4,95\n5,44\n6,55\n7,63"
with warnings.catch_warnings():
    warnings.simplefilter("ignore")
    example = cl.read_cases(totals, cumulative=True)
tidy(example)

# %% tags=["claims"]
assert tidy(example)["count"].tolist() == [5, 8, 19, 11, 8] and tidy(example)["count"].sum() == 51
assert tidy(example)["days"].tolist() == [1, 1, 2, 1, 1]
assert example.iloc[1:].tolist() == [5, 8, 70, -51, 11, 8]

# %% [markdown]
# All 51 cases are there, and no more. Now the real file. Time $t$ is in days, and each count
# belongs to the end of its interval, so a first daily count has $t = 1$. Our models have up to five
# unknowns, and a few counts must be left over to test them. So with fewer than ten, we stop.

# %%
table = tidy(cases, FIRST, LAST, SHORTEST_DAYS)
days_to_end = table["days"].sum() - table["days"].cumsum()
left_out = table["days"][days_to_end < INCOMPLETE_DAYS].sum()
table = table[days_to_end >= INCOMPLETE_DAYS]

y, days = table["count"].to_numpy(float), table["days"].to_numpy(float)
t, known = days.cumsum(), ~np.isnan(y)


# %% jupyter={"source_hidden": true}
# Table: are there enough counts to go on?
def name_of(time):
    return f"{time:%d %b %Y}" if isinstance(time, pd.Timestamp) else f"{table.index.name} {time:g}"


print(f"{np.nansum(y):,.0f} cases in {known.sum()} counts, over {days.sum():.0f} days.")
if known.sum() < 10 or np.nansum(y) < 20:
    raise ValueError(
        f"There are {known.sum()} counts, with {np.nansum(y):.0f} cases. That is too little to fit "
        "a model and test it, which takes 10 counts and 20 cases. If the file has more, widen FIRST "
        "and LAST, or lower SHORTEST_DAYS or INCOMPLETE_DAYS. If not, report the counts themselves."
    )
if np.any(y[known] % 1):
    raise ValueError("These are not whole counts. Name a column of cases, not of rates, in READ.")
if np.nansum(y) > POPULATION * REPORTED:
    raise ValueError(
        "There are more cases than people who could be reported. Raise POPULATION or REPORTED. Or, "
        'if these are running totals, put "cumulative": True in READ.'
    )


# %% jupyter={"source_hidden": true}
# Figure: the counts
def draw_counts(ax, rows=known, scale="linear"):
    nb.plot_data(ax, t[rows], (y / days)[rows], label="reported")
    ax.set(xlabel=f"days (first count: {name_of(table.index[0])})", ylabel="cases per day")
    if scale == "log":  # but with room for a count of 0
        ax.set_yscale("symlog", linthresh=1 / np.median(days), linscale=0.4)
        ax.set_ylim(bottom=0.5 * np.nanmin((y / days)[rows]))


for ax, scale in zip(nb.panels(2), ["linear", "log"], strict=True):
    draw_counts(ax, scale=scale)
nb.show(ax, alt="Reported cases per day, on a plain and a logarithmic scale.")

# %% [markdown]
# Ours is one wave, with a steep rise and a slow, bumpy fall. In yours, look for a weekly rhythm and
# for lone spikes, which are often backlogs. If there are several waves, pick one with `FIRST` and
# `LAST`. We divide by the days covered only to draw: the likelihood gets the whole counts.
#
# ## Part 2. What counts can and cannot tell
#
# ### Towns with the same reports
#
# Two things about your outbreak are probably unknown. One is the share $s$ of people who were
# susceptible at the start: for measles or influenza, many are immune already. The other is the
# share $\rho$ of infections that get reported. Can we fit them?
#
# Take a town of 50,000 people. Here is its SIR epidemic by Euler's method, with an infectious
# period of five days. It starts with $2/\rho$ infectious people, of whom two were reported.


# %%
def town_reports(R0, susceptible, reported):
    """Return the expected reports in each of 20 weeks."""
    N, gamma, dt = 50_000, 0.2, 0.25
    S, I = susceptible * N, 2 / reported
    reports = []
    for _ in range(20):
        before = S
        for _ in range(round(7 / dt)):
            infections = R0 * gamma * S * I / N * dt
            S, I = S - infections, I + infections - gamma * I * dt
        reports.append(reported * (before - S))
    return np.array(reports)


# %% jupyter={"source_hidden": true}
# Prediction: another town, the same reports?
nb.predict(
    "The circles come from a town with $R_0 = 1.5$, everyone susceptible, and 2% reported. Set the "
    "share susceptible to 0.25. Can the other two sliders put the line back on the circles?",
    {
        "No: with fewer people, the wave must be smaller": """
            At $R_0 = 6$ there are a quarter as many infections. But we see only reports, and
            reporting four times as many makes up for it.
        """,
        "Yes: both its height and its timing": """
            Try $R_0 = 6$ and 8% reported. Four times the contacts make up for three in four being
            immune, and four times the reporting for a quarter of the infections.
        """,
        "Partly: its height, but not its timing as well": """
            There are two sliders for the two jobs. $R_0 = 6$ brings back the timing, and then 8%
            reported brings back the height.
        """,
    },
    answer="b",
)


# %% jupyter={"source_hidden": true}
# Widget: match the first town
def draw_town(ax, R0, susceptible, reported):
    ax.plot(range(1, 21), town_reports(R0, susceptible, reported), color="C1", label="your town")
    nb.plot_data(ax, range(1, 21), town_reports(1.5, 1, 0.02), label="the first town")
    ax.set(xlabel="week", ylabel="reports per week", ylim=(0, 160), xticks=range(0, 21, 4))


nb.explore(
    draw_town,
    alt="Weekly reports in the first town, and in a town with the values on the sliders.",
    R0=nb.slider(1.5, 1.0, 8.0, step=0.1, label="R₀"),
    susceptible=nb.slider(1.0, 0.1, 1.0, step=0.05, label="share susceptible"),
    reported=nb.slider(0.02, 0.01, 0.12, step=0.01, label="share reported"),
)

# %% [markdown]
# Follow two products through three very different towns.
#
# | Town | $R_0$ | Susceptible, $s$ | Reported, $\rho$ | $R_0 s$ | $s \rho$ |
# |---|---|---|---|---|---|
# | a mild new virus | 1.5 | 1 | 0.02 | 1.5 | 0.02 |
# | influenza | 3 | 0.5 | 0.04 | 1.5 | 0.02 |
# | measles | 15 | 0.1 | 0.2 | 1.5 | 0.02 |
#
# - $R_1 = R_0 s$ is the number that each of the first cases really infects. It sets how fast the
#   wave rises.
# - $s \rho$ is the share of people who could ever appear in the file. We call it the **countable
#   share**, and those people the **pool** (nothing to do with pooling counts). Here the pool is
#   $0.02 \times 50{,}000 = 1{,}000$ people. It sets how high the wave gets before it runs short of
#   them.
#
# If only these two matter, the share $z$ of the pool that ends up reported must solve the final
# size equation, $z = 1 - e^{-R_1 z}$, in all three towns. We solve it by putting each answer back
# in.

# %%
towns = {"new virus": (1.5, 1, 0.02), "influenza": (3, 0.5, 0.04), "measles": (15, 0.1, 0.2)}
town_curves = {name: town_reports(*values) for name, values in towns.items()}

z = 0.5
for _ in range(100):
    z = 1 - np.exp(-1.5 * z)
print(f"Reports in all, by the final size equation: {1000 * z:.0f}")

# %% jupyter={"source_hidden": true}
# Figure: three towns, one file
left, right = nb.panels(2)
for (name, curve), style in zip(town_curves.items(), ["-", "--", ":"], strict=False):
    reported = towns[name][2]
    left.plot(range(1, 21), curve.cumsum() / reported, style, lw=2.5, label=name)
    right.plot(range(1, 21), curve.cumsum(), style, lw=2.5)
nb.plot_exact(right, [1, 20], [1000 * z] * 2, label="final size equation", linewidth=1)
left.set(xlabel="week", ylabel="infections so far", title="what happened", xticks=range(0, 21, 4))
right.set(
    xlabel="week", ylabel="reports so far", title="what the file shows", xticks=range(0, 21, 4)
)
nb.show(left, alt="Infections differ tenfold between the towns, but their reports are identical.")

# %% [markdown]
# One town has ten times the infections of another, yet the three curves of reports lie on top of
# each other. They end within 1% of the equation's 583, which leaves out the first cases. No amount
# of such data can tell the towns apart. We say that $R_0$, $s$ and $\rho$ are not **identifiable**:
# only the two products are. To split them takes other evidence, such as an antibody survey.
#
# **Your turn.** A fit gives $R_1 = 1.8$ and a countable share of 0.03. A survey finds that a
# quarter of infections are reported. What is $R_0$?

# %% tags=["your-turn"]
my_R0 = ...

practice.check("my_R0")

# %% [markdown]
# ### When does the pool show itself?
#
# Even the countable share is hidden at first. We give the first town's reports Poisson noise, and
# work out the log-likelihood of each week's count on a grid of both products. For each share we
# then keep the best that any $R_1$ can do. That curve is the **profile likelihood**. Shares within
# about 2 of its top make a 95% interval. In the code, `[:, None]` stands the values of $R_1$ in a
# column, so that NumPy pairs each of them with every share.

# %%
town_counts = np.random.default_rng(1).poisson(town_reports(1.5, 1, 0.02))
shares, R1_values = np.geomspace(0.003, 1, 100), np.linspace(1.1, 2.3, 241)
means = town_reports(R1_values[:, None], 1, shares)  # by week, R1 and share
logs = stats.poisson.logpmf(town_counts[:, None, None], means)


def profile(weeks):
    best = logs[:weeks].sum(axis=0).max(axis=0)  # add the weeks, then take the best R1
    return best - best.max()


# %% jupyter={"source_hidden": true}
# Player: the share, as the weeks come in
def draw_profile(panels, weeks):
    left, right = panels
    nb.plot_data(left, range(1, weeks + 1), town_counts[:weeks], label="counts so far")
    left.set(
        xlabel="week", ylabel="reports per week", xlim=(0, 15), ylim=(0, 1.2 * town_counts.max())
    )
    right.plot(shares, profile(weeks), color="C1", label="profile")
    right.axhline(-2, color="grey", linestyle=":", label="95% cut-off")
    nb.plot_exact(right, [0.02, 0.02], [-10, 1], label="true share")
    right.set(xlabel="countable share", ylabel="log-likelihood, from its top")
    right.set(xscale="log", xlim=(0.003, 1), ylim=(-10, 1))
    low, high = shares[profile(weeks) > -2][[0, -1]]
    says = (
        "The counts put no upper limit on the share." if high == 1 else "The share has both limits."
    )
    return says, {
        "weeks seen": weeks,
        "lowest share": round(low, 3),
        "highest share": round(high, 3),
    }


nb.play(
    draw_profile,
    [2, 3, 4, 5, 6, 7, 8, 10, 14],
    panels=2,
    alt="The profile is flat to the right at first, and closes on the true share as the wave bends.",
)

# %% tags=["claims"]
for _name, _curve in town_curves.items():
    assert np.allclose(_curve, town_curves["measles"]) and abs(_curve.sum() / 583 - 1) < 0.01
assert round(1000 * z) == 583 and towns["measles"][2] == 10 * towns["new virus"][2]
assert np.allclose(town_reports(6, 0.25, 0.08), town_reports(1.5, 1, 0.02))
assert profile(3)[-1] > -2 and profile(7)[-1] < -2
_allowed = shares[profile(14) > -2]
assert 0.016 < _allowed.min() and _allowed.max() < 0.025

# %% [markdown]
# While cases grow exponentially, the profile is flat on the right: a pool of 1,000 and one of
# 50,000 would look the same. It closes only when the wave bends. So **early counts cannot say how
# high the peak will be**. A model that is handed a guess at the pool will name a peak anyway, and
# be very sure of it. We shall fit the share, so that our ignorance shows in the forecast.
#
# ## Part 3. Rival models
#
# ### Two reasons for a wave to turn
#
# - **Burn-out.** Transmission stays the same, and the pool runs low. We fit $R_1$ and the countable
#   share. The share may be a half or a ten-thousandth, so we fit its logarithm to base 10,
#   `log_share`.
# - **Change.** People, rules or the weather change, as in lesson 10. The reproduction number moves
#   from $R_1$ to $R_2$, along a ramp of `CHANGE_DAYS` centred on the day `middle`.
#
# Either can bend a curve, so one wave can seldom measure both. The second model therefore takes
# everyone to be susceptible, and fixes the share at `REPORTED`. If that pool is too large, $R_2$
# makes up for it.
#
# Each model can have a latent stage, $E$. Its compartments count only people in the pool, and the
# file counts them as they become infectious. Both also fit $I_0$, the number infectious at the
# start, and the overdispersion of lesson 10's noise. In the code, `|` merges two dictionaries.


# %%
def make_model(change, latent_days):
    values = {"R1": 2, "I0": 1, "log_share": np.log10(REPORTED), "gamma": 1 / INFECTIOUS_DAYS}
    R, pool = "R1", "(10**log_share * N)"
    if change:
        values |= {"R2": 1, "middle": t[-1] / 2, "length": CHANGE_DAYS}
        R = "(R1 + (R2 - R1) * ramp(middle - length / 2, middle + length / 2))"
    rate = f"{R} * gamma * S * I / {pool}"
    if latent_days:
        values["sigma"] = 1 / latent_days
        E0 = "I0 * gamma / sigma"  # as many are about to enter I as to leave it
        initial = {"S": f"{pool} - I0 - {E0}", "E": E0, "I": "I0", "R": 0}
        flows = {"infection": ("S -> E", rate), "onset": ("E -> I", "sigma * E")}
    else:
        initial = {"S": f"{pool} - I0", "I": "I0", "R": 0}
        flows = {"onset": ("S -> I", rate)}
    flows["recovery"] = ("I -> R", "gamma * I")
    return cl.Model(initial=initial, parameters=values | {"N": POPULATION}, flows=flows)


# %% [markdown]
# ### Priors, and a place to start
#
# A beta distribution, stretched by `scale`, is a hump with firm ends, which keeps a search away
# from absurd values. Ours put 95% of $R_1$ between 0.5 and 8, and of $R_2$ between 0.2 and 2.1.
# Every power of ten is equally likely for the share, from one person to everyone. The prior of
# $I_0$ borrows its scale from the first three counts, so we keep it very wide.


# %%
def make_priors(change):
    first_rate = (y / days)[known][:3].mean()
    priors = {"R1": stats.beta(2, 10, scale=20)}
    if change:
        priors["R2"] = stats.beta(3, 12, scale=5)
        priors["middle"] = stats.uniform(0, t[-1])
    priors["I0"] = stats.lognorm(1.5, scale=max(first_rate * INFECTIOUS_DAYS, 1))
    if not change:
        priors["log_share"] = stats.uniform(-np.log10(POPULATION), np.log10(POPULATION))
    return priors


# %% [markdown]
# A search that starts far away can stop on the wrong hill. So we draw 1,000 points from the priors,
# and start from the best. `rows` is an array of True and False that picks the counts to fit.


# %%
def make_posterior(change, latent_days, rows):
    setup = (t[rows], y[rows], "onset", make_priors(change), "negative_binomial")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about gaps and totals, which the report has covered
        rough = cl.Posterior(make_model(change, latent_days), *setup)
        guesses = rough.prior_draws(1000, rng=1).to_frame().to_dict("records")
        start = max(guesses, key=rough.log_density)
        return cl.Posterior(rough.model_at(start), *setup)


everything = np.full(len(y), True)
STORIES = {False: "burn-out", True: "change"}

# %% [markdown]
# To see what priors mean, draw values from them and simulate the counts that follow. This is a
# **prior predictive check**.

# %% jupyter={"source_hidden": true}
# Figure: counts imagined by the priors
for ax, change_imagined in zip(nb.panels(2), STORIES, strict=True):
    unfitted = make_posterior(change_imagined, LATENT_DAYS, everything)
    imagined = unfitted.predict(unfitted.prior_draws(400, rng=1), rng=1)
    nb.plot_band(ax, t, imagined / days, label="prior")
    draw_counts(ax, scale="log")
    ax.set(title=STORIES[change_imagined], ylim=(0, None))
nb.show(ax, alt="The counts against very wide bands simulated from each model's priors.")

# %% [markdown]
# The bands should be far wider than the data, and hold most of them. If they do not, suspect the
# settings first.
#
# ### Which fits best?
#
# A model with more unknowns can bend more, so its best likelihood flatters it. **Akaike's
# information criterion** charges for each one:
#
# $$\text{AIC} = 2 \times (\text{number of fitted values}) - 2 \times (\text{highest log-likelihood}).$$
#
# With 4 values and a log-likelihood of $-100$, that is $8 + 200 = 208$. Lower is better, and only
# differences between fits to the same counts mean anything. Under 2 is a tie, and over 10 is
# strong.
#
# **Your turn.** A rival with 7 values reaches $-98.5$ on the same counts. What is its AIC?

# %% tags=["your-turn"]
rival_aic = ...

practice.check("rival_aic")

# %% jupyter={"source_hidden": true}
# Prediction: what a latent stage changes
nb.predict(
    "We fit the change model to our wave with a latent stage of three days, and without one. How "
    "will the two fits differ?",
    {
        "Little in their curves, but a lot in $R_1$": """
            Both can match the growth rate. With a latent stage each generation takes longer, so
            each case must infect more people to grow as fast. Compare the rows of the table.
        """,
        "A lot in their curves, since the disease has a latent stage": """
            It has, but counts hardly show it. A model without one makes the same rise and fall from
            other values of $R_1$ and $R_2$.
        """,
        "Little in either, since they fit the same counts": """
            The counts fix the growth rate, not $R_1$. Turning one into the other takes the
            generation time, and the latent stage lengthens that.
        """,
    },
    answer="a",
)


# %%
def best_fit(change, latent_days, rows):
    posterior = make_posterior(change, latent_days, rows)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # a poor rival often ends at the limit of a prior
        return posterior, posterior.maximum_likelihood()


rivals = {}
for latent_days in sorted({0, LATENT_DAYS}):
    for story in STORIES:
        rivals[story, latent_days] = best_fit(story, latent_days, everything)

# %% jupyter={"source_hidden": true}
# Table: the rivals, each at its best
comparison = pd.DataFrame(
    {"model": STORIES[story], "latent days": latent, "AIC": fit.aic} | fit.values
    for (story, latent), (_, fit) in rivals.items()
).set_index(["model", "latent days"])
comparison["share"] = 10 ** comparison.pop("log_share")
shown = comparison[["AIC", "R1", "R2", "middle", "share", "overdispersion"]]
forms = {"AIC": "{:.1f}".format, "share": "{:.2g}".format}
print(shown.to_string(formatters=forms, float_format="{:.2f}".format, na_rep="-"))

# %% jupyter={"source_hidden": true}
# Figure: the rivals' best curves
for ax, scale in zip(nb.panels(2), ["linear", "log"], strict=True):
    for (story, latent), (rival, fit) in rivals.items():
        label = f"{STORIES[story]}, {'SEIR' if latent else 'SIR'}"
        curve = rival.expected(fit.values) / days
        ax.plot(t, curve, "-" if latent else "--", color="C1" if story else "C0", label=label)
    draw_counts(ax, scale=scale)
nb.show(ax, alt="The best curve of each rival against the counts, on a plain and a log scale.")

# %% [markdown]
# On our wave, burn-out loses by more than 100. It cannot make a steep rise and a slow fall. Its
# share is suspect too: 0.018, with one infection in eight reported, means that only 15% of people
# could catch a new virus. The latent stage hardly moves the curves, but it takes the change model's
# $R_1$ from 1.5 to 2.8. So we take `LATENT_DAYS` from the literature, whatever the AIC says. Our 3
# and 2 days add up to the generation time of about five days that lesson 10 borrowed from
# studies of who infected whom.
#
# We let the counts choose only between the two stories. A change can be placed on any day, and some
# day will suit the noise by luck. So it must win by a strong margin. A tie goes to burn-out only
# because that is simpler, and is no evidence that immunity ended the wave. If you know that control
# measures began, set `CHANGE = True`.


# %%
def choose(burn_out_aic, change_aic):
    """Return True for the change model, and False for burn-out."""
    if CHANGE is None:
        return bool(change_aic < burn_out_aic - 10)
    return bool(CHANGE)


aic = {story: rivals[story, LATENT_DAYS][1].aic for story in STORIES}
change = choose(aic[False], aic[True])
print("We go on with the", STORIES[change], "model.")

# %% tags=["claims"]
assert np.round(make_priors(True)["R1"].ppf([0.025, 0.975]), 1).tolist() == [0.5, 8.3]
assert np.round(make_priors(True)["R2"].ppf([0.025, 0.975]), 1).tolist() == [0.2, 2.1]
assert change and aic[False] > aic[True] + 100
_share = comparison.loc[("burn-out", 3), "share"]
assert round(_share, 3) == 0.018 and round(_share / REPORTED, 2) == 0.15
assert comparison.loc["change", "R1"].round(1).tolist() == [1.5, 2.8]
_sir, _seir = (rivals[True, _k][0].expected(rivals[True, _k][1].values) for _k in (0, 3))
assert np.median(abs(_sir / _seir - 1)) < 0.05

# %% [markdown]
# ## Part 4. Fit, check and test
#
# ### Did the sampler work?
#
# A forecast needs all the plausible values, not only the best. So we sample the chosen model. The
# chains should overlap, with R-hat below 1.01 and effective sizes above 400. If they fall short, as
# they may before a wave has bent, we try once more with longer chains.


# %%
def converged(draws):
    summary = draws.summary()
    fewest = min(summary["ess_bulk"].min(), summary["ess_tail"].min())
    return summary["r_hat"].max() <= 1.01 and fewest >= 400


def sample(posterior):
    draws = cl.metropolis(posterior, draws=DRAWS, warmup=DRAWS // 4, rng=1, warn=False)
    if MORE_DRAWS > DRAWS and not converged(draws):
        draws = cl.metropolis(posterior, draws=MORE_DRAWS, warmup=DRAWS, rng=2, warn=False)
    return draws


# %%
posterior = rivals[change, LATENT_DAYS][0]
draws = sample(posterior)
draws.summary().round(3)

# %% jupyter={"source_hidden": true}
# Figure: the chains
figure = nb.plot_trace(draws, units={"middle": "days", "I0": "people"})
nb.show(figure, alt="Four chains for each fitted value, with their histograms.")

# %% [markdown]
# Our four chains agree. $R_2$ is about 0.85, so each case after the change led to fewer than one
# more.
#
# ### Did the model work?
#
# A sampler can fit a bad model perfectly well. About 95% of counts should lie in the 95% band, and
# they should fall on either side of the median at random. Long runs on one side show a shape that
# the model cannot make. So we score each count $+1$ if the next is on the same side, and $-1$ if it
# is opposite. For $n$ counts with random sides, the mean seldom exceeds $2/\sqrt{n}$, which is 0.17
# for our 137.

# %%
fitted = posterior.predict(draws, n=1000, rng=2)
low, median, high = np.nanquantile(fitted, [0.025, 0.5, 0.975], axis=0)
inside = ((low <= y) & (y <= high))[known].mean()
side = np.sign(y - median)[known]  # +1 above the median, -1 below
runs = np.mean(side[1:] * side[:-1])  # near 0 if sides are random, 1 if they never change
print(f"{inside:.0%} of counts are in the 95% band. Same-side score: {runs:.2f}")

# %% jupyter={"source_hidden": true}
# Figure: the fit against the counts
for ax, scale in zip(nb.panels(2), ["linear", "log"], strict=True):
    nb.plot_band(ax, t, fitted / days, label="fit")
    draw_counts(ax, scale=scale)
nb.show(ax, alt="The counts against the posterior's median and bands, on a plain and a log scale.")

# %% [markdown]
# Look for stretches where the circles stay above or below the line, most of all at the end, where a
# forecast begins. Our band is wide enough, but the misses come in runs: a shoulder near day 45, a
# dip near day 80, and a tail that stays above the line. The next cell puts such doubts into words,
# for any file.


# %% jupyter={"source_hidden": true}
# Table: what the fit says, and the doubts about it
def say(text):
    for line in text.splitlines():
        print(textwrap.fill(line, 95, subsequent_indent="  "))


def interval(values, form=".2g"):
    low, middle, high = np.nanquantile(values, [0.025, 0.5, 0.975])
    return f"{middle:{form}} (95% interval {low:{form}} to {high:{form}})"


doubts = []
if not converged(draws):
    doubts.append(
        "The chains have not converged, so do not quote this fit or its forecast. If they overlap, "
        "raise MORE_DRAWS. If they lie apart, the counts allow several stories: pick one wave, "
        "including its rise, with FIRST and LAST" + (", or set CHANGE = False." if change else ".")
    )
if any("look like running totals" in warning for warning in cases.attrs["warnings"]):
    doubts.append('The counts may be running totals. If so, put "cumulative": True in READ.')
if np.median(draws["overdispersion"]) > 0.5:
    doubts.append(
        "The model treats most of the variation as noise, so it explains little. If there are "
        "several waves, pick one with FIRST and LAST. If reports come in batches, raise "
        "SHORTEST_DAYS."
    )
if inside < 0.85 or runs > 2 / np.sqrt(len(side)):
    doubts.append(
        "The model misses a pattern, so its intervals are too narrow. Fit a shorter stretch with "
        "FIRST and LAST, or try another CHANGE_DAYS."
    )
latest = np.flatnonzero(known)[-max(3, known.sum() // 10) :]
least, most = np.nanquantile(fitted[:, latest].sum(axis=1), [0.025, 0.975])
if y[latest].sum() > most:
    doubts.append(
        "The latest counts lie above the fit, so the forecast starts too low. Move FIRST to the "
        "start of the latest rise, if there is one."
    )
if y[latest].sum() < least:
    doubts.append(
        "The latest counts lie below the fit. If reports are still coming in, raise "
        "INCOMPLETE_DAYS. If not, the forecast starts too high: try another FIRST or CHANGE."
    )
if aic[not change] < aic[change] + 10:
    doubts.append(
        f"The counts do not rule out the {STORIES[not change]} model (AIC {aic[not change]:.0f}, "
        f"against {aic[change]:.0f}). See whether CHANGE = {not change} alters your conclusions."
    )
if np.nansum(y) < 200:
    doubts.append(
        "With so few cases, chance in transmission matters. An ODE leaves it out: see lesson 11."
    )

print("R1, at the start:", interval(draws["R1"], ".2f"))
if change:
    print("R2, after the change:", interval(draws["R2"], ".2f"))
    print("The middle of the change, in days:", interval(draws["middle"], ".0f"))
else:
    share = 10 ** draws["log_share"]
    print("Countable share:", interval(share))
    if np.quantile(share, 0.975) > 5 * np.quantile(share, 0.025):
        doubts.append(
            "The counts hardly limit the countable share, so they cannot say how large this wave "
            "will be. Keep AHEAD_DAYS short."
        )
    elif np.median(share) > REPORTED:
        doubts.append("The pool is larger than your settings allow. Raise REPORTED or POPULATION.")
    else:
        print(f"Only if REPORTED = {REPORTED:.3g} is right, and everyone mixes with everyone:")
        print("  share susceptible:", interval(share / REPORTED))
        implied_R0 = draws["R1"] * REPORTED / share
        print("  R0:", interval(implied_R0, ".1f"))
        if np.median(implied_R0) > 20:
            doubts.append(
                "That R0 is too high to believe, though the curve may still serve. REPORTED may be "
                "too high, or the outbreak reached only part of POPULATION. Or it was not "
                "immunity that turned the wave: try CHANGE = True."
            )
say("\n* ".join(["", *(doubts or ["These checks raise no doubts."])]))

# %% jupyter={"source_hidden": true}
# Question: good chains, and a poor shape
nb.ask(
    "R-hat is 1.00 for every value, but the misses come in long runs. What follows?",
    {
        "The chains need more draws, until the runs go away": """
            More draws describe the same posterior more exactly. They cannot give the model a shape
            that it lacks.
        """,
        "The intervals are probably too narrow": """
            The likelihood takes each miss as fresh, independent evidence. Misses that come in runs
            hold less than that, so the posterior is surer than it should be.
        """,
        "Nothing, so long as 95% of the counts are in the band": """
            The fitted noise grows until the band holds the counts, however poor the curve. That
            is why we look at the runs too.
        """,
    },
    answer="b",
)

# %% tags=["claims"]
assert converged(draws) and abs(draws["R2"].mean() - 0.85) < 0.01
assert len(side) == 137 and round(2 / np.sqrt(137), 2) == 0.17 and inside > 0.9 and runs > 0.4
assert side[41:50].mean() > 0.5 and side[75:84].mean() < -0.5 and side[-14:].mean() > 0.5
assert len(doubts) == 2 and "starts too low" in doubts[1]

# %% [markdown]
# ### A score for forecasts
#
# The real test is a forecast of counts that the fit has not seen. Counting hits is not enough,
# because a band from zero to a million never misses. The **interval score** charges for both width
# and misses. Say a 95% band runs from 10 to 30. Its width costs 20, and each case outside it costs
# 40 more. So a count of 25 scores 20, and a count of 33 scores $20 + 3 \times 40 = 140$. Lower is
# better.
#
# In general, if a band from $l$ to $u$ is meant to miss a share $a$ of counts, a count $y$ scores
#
# $$(u - l) + \frac{2}{a}\max(l - y, 0) + \frac{2}{a}\max(y - u, 0).$$


# %%
def interval_score(low, high, y, a=0.05):
    return high - low + 2 / a * (np.maximum(low - y, 0) + np.maximum(y - high, 0))


# %% [markdown]
# Can it be cheated? Let counts be Poisson with mean 100, so that the honest 95% band is about
# 100 ± 20. We find the mean score of other bands in two ways: by simulation, and exactly, by
# weighting each possible count's score with its probability.

# %%
halves, counts = np.arange(10, 37, 2), np.arange(300)
rng, n = np.random.default_rng(4), 5000
simulated = np.array([interval_score(100 - h, 100 + h, rng.poisson(100, n)) for h in halves])
chances = stats.poisson.pmf(counts, 100)
exact = np.array([np.sum(chances * interval_score(100 - h, 100 + h, counts)) for h in halves])
error = simulated.std(axis=1) / np.sqrt(n)

# %% jupyter={"source_hidden": true}
# Figure: the honest band scores best
ax = nb.axes("half-width of the band (cases)", "mean interval score (cases)")
ax.errorbar(halves, simulated.mean(axis=1), 1.96 * error, fmt="o", label="simulated, 95% bars")
nb.plot_exact(ax, halves, exact, label="exact")
nb.show(ax, alt="Simulated and exact scores agree, and are lowest at a half-width of 20.")

# %% tags=["claims"]
assert halves[exact.argmin()] == 20 and abs(simulated.mean(axis=1) - exact).max() < 5 * error.max()
assert interval_score(10, 30, np.array([25, 33])).tolist() == [20, 140]

# %% [markdown]
# The routes agree, apart from the odd bar that misses by chance. The honest band wins: neither
# boasting nor hedging pays. Such a score is called **proper**.

# %% jupyter={"source_hidden": true}
# Question: a fair test
nb.ask(
    "We want to score a forecast of the last three weeks. Which of these is a fair test?",
    {
        "Score the fit that we have, on those weeks alone": """
            That fit has seen those weeks, and has bent towards them.
        """,
        "Keep the story that all the counts chose, and refit it without those weeks": """
            Nearly. But those weeks helped to choose the story. Three weeks ago you might have
            chosen the other one.
        """,
        "Choose the story and fit it, both without those weeks": """
            That is what you could have done at the time. It tests the whole method, and not one
            lucky model.
        """,
    },
    answer="c",
)

# %% [markdown]
# ### Go back in time
#
# We hide the last counts, and fit again. This is a **backtest**. `HELD_OUT` changes only which
# counts it sees: the model and its priors stay as they are, so the score belongs to the model that
# we shall forecast with. That is fair only if the earlier counts would have chosen the same story,
# so we check. If not, the test has had some help from hindsight, and the final report says so.

# %%
hidden = int(np.clip(round(HELD_OUT * known.sum()), 2, known.sum() - 8))  # 8 must stay
past = t <= t[known][-hidden - 1]
future = ~past

earlier = {story: best_fit(story, LATENT_DAYS, past) for story in STORIES}
earlier_choice = choose(earlier[False][1].aic, earlier[True][1].aic)
print(f"Without the last {hidden} counts, the choice is the {STORIES[earlier_choice]} model.")

test_posterior = earlier[change][0]
test_draws = sample(test_posterior)

# %% [markdown]
# A score means little without a rival. Our **naive forecast** says that nothing changes: it picks
# one of the daily rates of the last week (or of the last three counts, if that is more), and adds
# Poisson noise. It knows nothing about epidemics, and is often hard to beat.


# %%
def naive(rows, lengths, rng):
    """Forecast counts that cover these numbers of days, from the chosen rows."""
    rates, times = (y / days)[rows & known], t[rows & known]
    recent = rates[-max(3, np.sum(times > times[-1] - 7)) :]
    return rng.poisson(rng.choice(recent, (2000, 1)) * lengths)


rng = np.random.default_rng(3)
forecasts = {
    "model": test_posterior.predict(test_draws, t[future], n=2000, rng=rng),
    "naive": naive(past, days[future], rng),
}


# %% jupyter={"source_hidden": true}
# Figure: two forecasts of the held-out counts
def draw_forecasts(forecasts, times, lengths):
    """Draw each forecast, with the counts from half as long again before it."""
    panels = nb.panels(2, sharey=True)
    since = min(times[0] - 1.5 * (times[-1] - times[0]), t[known & (t < times[0])][-6])
    for ax, name, color in zip(panels, forecasts, ["C1", "C0"], strict=True):
        nb.plot_band(ax, times, forecasts[name] / lengths, label=name, color=color)
        draw_counts(ax, known & (t >= since))
        ax.set(title=f"{name} forecast")
    panels[0].set_ylim(bottom=0)
    return panels


panels = draw_forecasts(forecasts, t[future], days[future])
nb.show(panels[0], alt="The model's and the naive forecast against the held-out counts.")

# %% [markdown]
# The bands begin where the fitted days end. See whether the later circles stay inside them. We
# score both forecasts, along with the absolute error of their medians, skipping missing counts.

# %%
scores, bands = {}, {}
for name, rows in forecasts.items():
    low, median, high = np.nanquantile(rows, [0.025, 0.5, 0.975], axis=0)
    bands |= {f"{name} low": low, f"{name} median": median, f"{name} high": high}  # to save
    scores[name] = {
        "interval score": np.nanmean(interval_score(low, high, y[future])),
        "absolute error": np.nanmean(abs(median - y[future])),
        "share in band": np.sum((low <= y[future]) & (y[future] <= high)) / hidden,
    }
scores = pd.DataFrame(scores)
scores.round(2)

# %% tags=["claims"]
assert hidden == 21 and earlier_choice and converged(test_draws)
assert scores.loc["interval score"].idxmin() == "naive"
assert bands["model median"].sum() < y[future].sum() and y[-7:].sum() < y[-21:-14].sum()
assert np.sum(y[future] > bands["model high"]) >= 2

# %% [markdown]
# On our file the naive forecast wins. Cases do go on falling, but the model starts too low, and
# pays heavily for the days above its band. That is a finding, and if it happens to you, report it.
# One split is only one test, since neighbouring days err together, so try other values of
# `HELD_OUT`. And once you have altered the settings to suit the held-out days, they are no longer a
# fair test.
#
# ## Part 5. What happens next?
#
# ### The latest counts are usually incomplete
#
# Our file was put together long after the wave. Yours may have been made this morning. Someone who
# fell ill yesterday has not yet seen a doctor, had a test, or reached the file. When they do, they
# will be added under yesterday's date. This is called **right truncation**.

# %% jupyter={"source_hidden": true}
# Prediction: a steady outbreak, seen today
nb.predict(
    "Exactly 100 people fall ill every day. Their reports take four days on average to arrive. In "
    "today's file, by date of onset, what do the last two weeks look like?",
    {
        "Flat, but lower than 100 all the way along": """
            That is what never being reported does. A delay is different: the older days have had
            time to fill up.
        """,
        "Flat at 100, and stopping four days early": """
            Only if every delay were exactly four days. Some take one day, and some take ten.
        """,
        "Flat at first, and then falling steeply": """
            The nearer to today, the fewer reports have arrived. With this delay the last day shows
            about 22 cases. It looks just like an outbreak that is ending, and it will look the
            same tomorrow.
        """,
    },
    answer="c",
)


# %% jupyter={"source_hidden": true}
# Widget: reports on their way
def draw_truncation(ax, delay, growth):
    day = np.arange(-20, 1)
    ill = 100 * np.exp(growth * day)
    arrived = 1 - np.exp(-(1 - day) / delay) if delay else 1  # exponential delays
    nb.plot_exact(ax, day, ill, label="fell ill")
    nb.plot_data(ax, day, ill * arrived, label="in today's file")
    ax.set(xlabel="date of onset (days from today)", ylabel="cases per day", ylim=(0, 125))
    ax.set(xticks=range(-20, 1, 5))


nb.explore(
    draw_truncation,
    alt="The cases on each day, and those of them that have been reported by today.",
    delay=nb.slider(0, 0, 6, label="mean delay (days)"),
    growth=nb.slider(0.0, 0.0, 0.15, step=0.01, label="growth rate (per day)"),
)

# %% tags=["claims"]
assert round(100 * stats.expon(scale=4).cdf(1)) == 22
_ago = np.arange(21)
assert np.argmax(np.exp(-0.15 * _ago) * stats.expon(scale=4).cdf(_ago + 1)) > 1

# %% [markdown]
# Set the delay to four days, and then raise the growth rate. Even a growing outbreak seems to have
# peaked. A model fitted to those counts finds a change in transmission that never happened, and
# forecasts the end.
#
# The simple cure is `INCOMPLETE_DAYS`. Set it to the time within which nine reports in ten arrive,
# and those days are forecast in place of being fitted. Use it too if the last week or month of your
# file is only part of one. A finer cure is a **nowcast**, which scales each recent count up by what
# is still to come.
#
# **Your turn.** Tuesday has 18 cases so far. In the past, 40% of a day's reports had arrived by
# this stage. How many do you expect Tuesday to have in the end?

# %% tags=["your-turn"]
nowcast = ...

practice.check("nowcast")

# %% [markdown]
# ### The forecast
#
# We go back to the fit that used every count, and run each of its draws on past the last one, in
# steps as long as the file's usual count. Each row of the result is one possible future, noise
# included.

# %%
step = np.median(days[known])
steps = max(int(np.ceil((left_out + AHEAD_DAYS) / step)), 2)
ahead = step * np.arange(1, steps + 1)

rng = np.random.default_rng(5)
futures = {
    "model": posterior.predict(draws, t[-1] + ahead, n=2000, rng=rng),
    "naive": naive(everything, np.full(steps, step), rng),
}

# %% jupyter={"source_hidden": true}
# Figure: past the last count
panels = draw_forecasts(futures, t[-1] + ahead, step)
other, other_fit = rivals[not change, LATENT_DAYS]
if aic[not change] < aic[change] + 10:  # the story that the counts could not rule out
    curve = other.expected(other_fit.values, times=t[-1] + ahead) / step
    panels[0].plot(
        t[-1] + ahead, curve, "--", color="C2", label=f"best {STORIES[not change]} curve"
    )
nb.show(panels[0], alt="The latest counts, and the model's and the naive forecast beyond them.")

# %% [markdown]
# No circles lie under these bands, because nobody has counted those days yet. On our file the model
# starts below most of the latest counts and goes on falling, while the naive forecast stays level.

# %% jupyter={"source_hidden": true}
# Question: an interval for the total
nb.ask(
    "A hospital wants a 95% interval for the total over the next three weeks. How do you get it?",
    {
        "Add up each future, and take quantiles of the totals": """
            Each row is one whole future, with its high days and its low days. So its total is one
            draw of the total.
        """,
        "Add up the daily lower ends, and then the daily upper ends": """
            That imagines every day being extreme in the same direction. Daily noise partly cancels,
            so this interval is too wide.
        """,
        "Take the band of the middle day, and multiply it by 21": """
            That repeats one day's noise 21 times, and ignores the curve's bend.
        """,
    },
    answer="a",
)

# %%
outlook = pd.DataFrame({"days ahead": ahead, "days": step})
for name, rows in futures.items():
    columns = [f"{name} low", f"{name} median", f"{name} high"]
    outlook[columns] = np.nanquantile(rows, [0.025, 0.5, 0.975], axis=0).T
future_totals = {name: rows.sum(axis=1) for name, rows in futures.items()}

# %% jupyter={"source_hidden": true}
# Table: the forecast in words, with every doubt
cautions = list(doubts)
model_score, naive_score = scores.loc["interval score"]
if not converged(test_draws):
    cautions.append(
        "The backtest's chains have not converged, so its scores are rough. Raise MORE_DRAWS, or "
        "try another HELD_OUT."
    )
if earlier_choice != change:
    cautions.append(
        f"Without the held-out counts we would have chosen the {STORIES[earlier_choice]} model, so "
        f"the backtest had help from hindsight. Score CHANGE = {earlier_choice} too."
    )
if model_score > naive_score or scores["model"]["share in band"] < 0.75:
    verdict = (
        "lost to the naive forecast" if model_score > naive_score else "often missed the counts"
    )
    cautions.append(f"The model {verdict} in the backtest. Report both, and try another HELD_OUT.")
if ahead[-1] > 1.5 * days[future].sum():
    cautions.append(
        "The forecast reaches further than was tested. Lower AHEAD_DAYS or raise HELD_OUT."
    )
if not INCOMPLETE_DAYS:
    cautions.append(
        "The latest counts were taken as complete, and in a live outbreak they seldom are. If "
        "reports are still coming in, set INCOMPLETE_DAYS."
    )
lines = [
    f"Reported cases in the {ahead[-1]:.0f} days after the count of {name_of(table.index[-1])}:"
]
lines += [f"  {name}: {interval(total, ',.0f')}" for name, total in future_totals.items()]
lines += [
    f"The {STORIES[change]} model assumes no further change in transmission or reporting, "
    "and no cases from outside.",
    f"Interval scores in the backtest: model {model_score:,.1f}, naive {naive_score:,.1f}.",
]
briefing = "\n* ".join(["\n".join(lines), *cautions])
say(briefing)

# %% tags=["claims"]
assert outlook["model median"].iloc[0] < y[-7:].mean() and len(outlook) == 21
assert outlook["model median"].iloc[-1] < outlook["model median"].iloc[0]
assert abs(np.median(future_totals["model"]) - 80) < 8
assert abs(np.median(future_totals["naive"]) - 200) < 20
_ends = np.quantile(future_totals["model"], [0.025, 0.975])
assert outlook["model low"].sum() < _ends[0] and _ends[1] < outlook["model high"].sum()

# %% [markdown]
# Would you sign that? For our file, an honest note might run as follows. "Cases are falling. A
# model of the whole wave expects about 80 more in three weeks, and the present rate would give
# about 200. The model ran too low in its test, so plan for the higher figure. If the last days are
# incomplete, both figures are too low."
#
# The doubts also say what to try. Set `FIRST = "2020-05-05"`, in the dip before the last small
# rise, and Run All. Always keep a rise in the stretch that you fit. Counts that only fall cannot
# tell a low $R_1$ from a small pool, and the chains wander between the two.
#
# ### Save the results
#
# Each run makes a new numbered folder in `results`, so nothing earlier is overwritten. The settings
# go in too, so that someone else can repeat your work.
#
# | File | Holds |
# |---|---|
# | `counts.csv` | the tidy table |
# | `rivals.csv`, `final_draws.csv` | the fits to all the counts |
# | `outlook.csv`, `briefing.txt` | the forecast past the last count, in numbers and in words |
# | `draws.csv`, `forecast.csv`, `scores.csv` | the backtest |
#
# On Binder, download them before you leave. To take them all at once, run
# `import shutil; shutil.make_archive("results", "zip", "results")` in a new cell, and download
# `results.zip`.

# %%
folder = nb.new_folder("results")
table.to_csv(folder / "counts.csv")
comparison.to_csv(folder / "rivals.csv")
outlook.to_csv(folder / "outlook.csv", index=False)
(folder / "briefing.txt").write_text(briefing, encoding="utf-8")
table[future].assign(**bands).to_csv(folder / "forecast.csv")
scores.to_csv(folder / "scores.csv")
for file, chains in {"draws.csv": test_draws, "final_draws.csv": draws}.items():
    values = chains.to_frame().rename(columns={"I0": "I"})
    values.reset_index(drop=True).to_csv(folder / file, chunksize=1000)  # to spare memory

# %%
settings = {"file": FILE, "read": READ, "dates": [FIRST, LAST], "held out": HELD_OUT}
settings |= {"population": POPULATION, "reported": REPORTED, "infectious days": INFECTIOUS_DAYS}
settings |= {"latent days": LATENT_DAYS, "change": CHANGE, "change days": CHANGE_DAYS}
settings |= {"shortest days": SHORTEST_DAYS, "incomplete days": INCOMPLETE_DAYS}
settings |= {"ahead days": AHEAD_DAYS, "draws": [DRAWS, MORE_DRAWS], "model": STORIES[change]}
settings |= {"report": cases.attrs["report"], "sampler warnings": test_draws.warnings}
(folder / "settings.json").write_text(json.dumps(settings, indent=2, default=str), encoding="utf-8")
print("Saved in", folder)

# %% [markdown]
# ### Your project
#
# Choose an outbreak that you care about, and write about four pages for a health officer.
#
# 1. **Data.** Say who counted what, by which date, and what you did about every gap and correction.
# 2. **Model.** Give a source for each fixed value, and show the prior predictive check.
# 3. **Fit.** Show that the chains agree, and where the model misses.
# 4. **A rival.** Score `CHANGE = True`, `CHANGE = False` and the naive forecast on three splits.
# 5. **Forecast and limits.** Halve and double `REPORTED`, `LATENT_DAYS` and `INFECTIOUS_DAYS`.
#    Which conclusions survive? End with a forecast that you would sign.
#
# ## What to remember
#
# - Read the report. A missing count is not zero, every count covers a length of time, and a
#   negative one is pooled.
# - Counts can tell $R_0 s$ and, once the wave bends, $s \rho$. They cannot split either product.
# - Check the priors, then the sampler, then the model. AIC only ranks the rivals that you thought
#   of.
# - Test the whole method on unseen days, with a proper score, against a naive rival.
# - The latest counts are usually incomplete, and make any outbreak seem to be ending.
#
# You began with one uniform random number. You turned it into a waiting time, waiting times into
# epidemics, and epidemics into statements about a real one, with their uncertainty. Keep the habit
# that carried you here: find two routes to every answer. The lessons that follow are optional
# paths, starting with Ebola in [lesson 13](13_ebola_in_hindsight.ipynb).
#
# ## References
#
# - J. Bracher, E. L. Ray, T. Gneiting and N. G. Reich (2021).
#   [Evaluating epidemic forecasts in an interval format](https://doi.org/10.1371/journal.pcbi.1008618).
#   *PLOS Computational Biology* 17, e1008618. Further reading on scoring several bands at once.
# - The `scoringutils` manual,
#   [Interval score](https://rdocumentation.org/packages/scoringutils/versions/0.1.4/topics/interval_score),
#   gives the formula, which it credits to Gneiting and Raftery (2007).
# - The nfidd course's session on
#   [nowcasting with an unknown reporting delay](https://nfidd.github.io/sismid/sessions/joint-nowcasting.html)
#   goes on from Part 5.
#
# ## Exercises
#
# None of these depends on your file.

# %% nbgrader={"grade": false, "grade_id": "exercises", "locked": true, "schema_version": 3, "solution": false}
from course_lib import notebook as nb

exercises = nb.exercises("12_your_own_outbreak")

# %% [markdown]
# ### 1. Score a miss
#
# An 80% band runs from 30 to 50 cases, and 56 are reported. What is its interval score?

# %% nbgrader={"grade": false, "grade_id": "score_a_miss-answer", "locked": false, "schema_version": 3, "solution": true}
miss_score = ...

# %% nbgrader={"grade": true, "grade_id": "score_a_miss", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("score_a_miss")

# %% [markdown]
# ### 2. Pool into weeks
#
# Return the weekly totals of an array of daily counts that covers whole weeks. A negative
# correction should reduce its week, and a week with a missing day should be missing.
# `daily.reshape(-1, 7)` has one row for each week.


# %% nbgrader={"grade": false, "grade_id": "pool_weeks-answer", "locked": false, "schema_version": 3, "solution": true}
def weekly(daily):
    return ...


# %% nbgrader={"grade": true, "grade_id": "pool_weeks", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("pool_weeks")

# %% [markdown]
# ### 3. Find the fault
#
# This should give the cases per day between reports of running totals, made on the days `times`.
# It shows a surge after every weekend. Mend it.


# %% nbgrader={"grade": false, "grade_id": "per_day-answer", "locked": false, "schema_version": 3, "solution": true}
def per_day(times, totals):
    return np.diff(totals)


# %% nbgrader={"grade": true, "grade_id": "per_day", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("per_day")

# %% [markdown]
# ### 4. How many in the band?
#
# A forecast's **coverage** (nothing to do with vaccines) is the share of the known counts that lie
# in their bands, ends included. Return it. All three arguments are arrays, and some of the counts
# `y` are NaN.


# %% nbgrader={"grade": false, "grade_id": "coverage-answer", "locked": false, "schema_version": 3, "solution": true}
def coverage(low, high, y):
    return ...


# %% nbgrader={"grade": true, "grade_id": "coverage", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("coverage")

# %% [markdown]
# ### 5. Build a forecaster that learns from its mistakes
#
# The naive forecast ignores the trend, and our model's bands ignore the chance that it is wrong.
# Build a third forecaster, in four steps, that takes its band from its own past errors. In every
# step, the counts are a NumPy array in order of time, all above 0 and none missing.
#
# **Step 1: follow the trend.** Write `trend(counts, ahead)`. It returns one number: the forecast
# for `ahead` steps after the last count, if every step multiplies the count as the last step did.
# Counts that end with 40 and 60 give 90 one step ahead, and 135 two steps ahead.

# %% nbgrader={"grade": false, "grade_id": "trend-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `trend` here.

# %% nbgrader={"grade": true, "grade_id": "trend", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("trend")

# %% [markdown]
# **Step 2: backtest it.** Write `past_ratios(counts, ahead)`. Forecast from the first two counts,
# then from the first three, and so on, each time `ahead` steps on. Stop when the count that you
# would forecast is not in the array. Return each real count divided by its forecast, in order. The
# counts 10, 20, 30, 90 give 0.75 and 2 for `ahead = 1`.

# %% nbgrader={"grade": false, "grade_id": "past_ratios-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `past_ratios` here.

# %% nbgrader={"grade": true, "grade_id": "past_ratios", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("past_ratios")

# %% [markdown]
# **Step 3: a band.** Write `trend_band(counts, ahead, a)`. It returns the two ends of a band that
# should miss a share `a` of counts, half on each side. Multiply the forecast from all the counts by
# two quantiles of the past ratios. Use `np.quantile`.

# %% nbgrader={"grade": false, "grade_id": "trend_band-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `trend_band` here.

# %% nbgrader={"grade": true, "grade_id": "trend_band", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("trend_band")

# %% [markdown]
# **Step 4: forecast.** Take the column `cases` of `cl.datasets.castilla_y_leon()`. Add its last 133
# days up into 19 weeks. Set `band_low` and `band_high` to the ends of an 80% band for the second
# week after the series ends. Give two decimals or more.

# %% nbgrader={"grade": false, "grade_id": "two_weeks_on-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `band_low` and `band_high` here.

# %% nbgrader={"grade": true, "grade_id": "two_weeks_on", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("two_weeks_on")

# %% [markdown]
# ### 6. The best of twenty
#
# A colleague tries twenty models on the same held-out fortnight. One beats the naive forecast by
# 10%, and they want to publish that figure as its skill. What would you advise?

# %% [markdown] nbgrader={"grade": true, "grade_id": "best_of_twenty", "locked": false, "points": 2, "schema_version": 3, "solution": true}
# *Write your answer here.*

# %%
exercises.check("best_of_twenty")
