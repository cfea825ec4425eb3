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
# # 16. Who meets whom, and who should be vaccinated first?
#
# A new influenza is on its way to a country of 60 million, and there is vaccine for 10 million. One
# adviser would give it to older people, who are the likeliest to die. Another would give it to the
# young, who do the most to spread it. A model in which everyone mixes evenly cannot even tell the
# two plans apart. We need one that knows who meets whom.
#
# **You will be able to** read a contact matrix, and tell when it is the wrong way round; find $R_0$
# from it; work out the share of each age group that an epidemic infects, and check that by
# simulation; and compare plans for a scarce vaccine.
#
# **Before you start** you need minor and major outbreaks from [lesson 3](03_gillespie_sir.ipynb),
# and the final size from [lesson 5](05_euler_sir.ipynb). Part 4 of
# [lesson 9](09_vaccination_and_control.ipynb) is a slower introduction to matrices and eigenvalues.
# Read it first if they are new to you.
#
# | Part | Minutes (an estimate) |
# |---|---|
# | [Part 1. Who meets whom](#Part-1.-Who-meets-whom) | 30 |
# | [Part 2. From contacts to the reproduction number](#Part-2.-From-contacts-to-the-reproduction-number) | 40 |
# | [Part 3. Who is infected in the end?](#Part-3.-Who-is-infected-in-the-end?) | 35 |
# | [Part 4. Whom to vaccinate first](#Part-4.-Whom-to-vaccinate-first) | 25 |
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
practice = nb.practice("16_age_and_contacts")

# %% [markdown]
# ## Part 1. Who meets whom
#
# ### The contact matrix
#
# Start with an invented village of 250 children and 750 adults. We ask everyone to keep a diary for
# a day, and to note each person whom they talk to or touch. Each of those is a **contact**. Here
# are the averages.
#
# | In one day | meets this many children | and this many adults | in all |
# |---|---|---|---|
# | a child | 8 | 6 | 14 |
# | an adult | 2 | 7 | 9 |
#
# The four numbers in the middle are the **contact matrix**, $C$. Its entry $c_{ij}$, in row $i$ and
# column $j$, is the number of contacts that *one person* of group $i$ has in a day with people of
# group $j$. So **a row is one person's diary**.
#
# Children are a quarter of the village, yet more than half of a child's contacts are children.
# Meeting your own kind more than chance would have it is called **assortative mixing**.
#
# ### Every meeting has two ends
#
# A child meets 6 adults, but an adult meets only 2 children. Is somebody's diary wrong? Picture a
# corner of the village, with children and adults in the same proportion.

# %% jupyter={"source_hidden": true}
# Figure: twelve meetings, counted from both ends
group_colours = ["#882255", "#999933", "#332288"]  # from the youngest group to the oldest
ax = nb.axes("six adults, with 2 meetings each", "group", size=(6, 2.8), ylim=(-0.25, 1.25))
child_places, adult_places = [1.5, 3.5], range(6)
for child in child_places:
    for adult in adult_places:
        label = "a meeting" if (child, adult) == (1.5, 0) else None
        ax.plot([child, adult], [1, 0], color="grey", linewidth=1, label=label)
ax.plot(child_places, [1, 1], "o", color=group_colours[0], markersize=13, label="a child")
ax.plot(adult_places, [0] * 6, "s", color=group_colours[2], markersize=13, label="an adult")
ax.set(xticks=[], yticks=[0, 1], yticklabels=["adults", "children"])
ax.set(title="two children, with 6 meetings each")
ax.grid(False)
nb.show(
    ax, alt="Twelve lines join two children to six adults: six at each child, two at each adult."
)

# %% [markdown]
# Count the lines from the top, and there are $2 \times 6$. Count them from the bottom, and there are
# $6 \times 2$. They are the same twelve lines, shared among few children and many adults.
#
# In the whole village, the children report $250 \times 6 = 1500$ meetings with adults, and the
# adults $750 \times 2 = 1500$ with children. The totals must agree. This is **reciprocity**. With
# $N_i$ people in group $i$, it says that
#
# $$N_i\,c_{ij} = N_j\,c_{ji}.$$
#
# To test a matrix, multiply each row by the size of its group. The result should be **symmetric**:
# the same on both sides of the diagonal that runs down from the top left. In NumPy,
# `sizes[:, None]` stands the sizes up as a column, so that each multiplies its own row.

# %%
sizes = np.array([250, 750])  # children, adults
contacts = np.array([[8, 6], [2, 7]])  # a row is one person's diary

print(sizes[:, None] * contacts)

# %% [markdown]
# **Your turn.** A school has 600 pupils and 40 teachers. A pupil meets 3 teachers a day on average.
# How many pupils does a teacher meet?

# %% tags=["your-turn"]
my_pupils = ...

practice.check("pupils")

# %% [markdown]
# Real diaries never agree so well. Only a sample of people keep one, and they forget some contacts.
# Suppose that the children had reported 6.6 adults each, and the adults 1.8 children. That makes
# 1,650 meetings by one count, and 1,350 by the other. The usual repair is to average the two
# *totals*, which gives 1,500, and share that out again: $1500/250 = 6$, and $1500/750 = 2$. Papers
# call this making the matrix symmetric, though it is only the totals that become so.
#
# ### From contacts to infections
#
# Today 25 children and 15 adults are infectious. That is 10% of the children, and 2% of the adults.
# What is the risk to a susceptible child? Go along the child's diary.
#
# - Of 8 children met, 10% are infectious. That is 0.8 risky contacts.
# - Of 6 adults met, 2% are infectious. That is 0.12 more, which makes 0.92 a day.
#
# Let each risky contact pass the infection on with the chance $\beta = 0.05$. Then the child is
# infected at the rate $0.05 \times 0.92 = 0.046$ per day. The rate at which one susceptible person
# is infected is the **force of infection**, written $\lambda$ (lambda). For group $i$ it is
#
# $$\lambda_i = \beta \sum_j c_{ij}\,\frac{I_j}{N_j}.$$
#
# The sign $\sum_j$ means "add up over the groups $j$". Take care with $\beta$. In earlier lessons
# it was contacts a day times the chance for each. Here the matrix holds the contacts, so $\beta$ is
# the chance alone.
#
# To multiply a row by a list of numbers, entry by entry, and add up, is just what `@` does. It does
# so for every row, and gives both forces at once.

# %%
beta = 0.05  # the chance that a contact passes it on
infectious = np.array([25, 15])

force = beta * contacts @ (infectious / sizes)
print("force of infection on a child and on an adult, per day:", force.round(4))

# %% [markdown]
# The rest is the SIR model, once for each group. Infections in group $i$ come at the rate
# $\lambda_i S_i$, and recoveries at $\gamma I_i$. The groups are tied together only by $\lambda$.

# %% jupyter={"source_hidden": true}
# Question: the risk to an adult
nb.ask(
    """
    On another day 20% of the children are infectious, and no adults. How many risky contacts does
    an adult have that day?
    """,
    {
        "1.2": "That uses the 6 adults whom a child meets. An adult's risk is in the adult's row.",
        "0.45": """
            That is 9 contacts times the 5% of all villagers who are infectious. It would hold if
            adults met people at random, but they meet fewer children than that.
        """,
        "0.4": "An adult meets 2 children, and a fifth of them are infectious.",
        "1.8": "That takes a fifth of all 9 contacts. But 7 of them are adults, and none is ill.",
    },
    answer="c",
)

# %% [markdown]
# ### The wrong way round
#
# To **transpose** a matrix is to swap its rows with its columns. It is written $C^\top$, or
# `contacts.T`. Some papers and programs put each diary in a row, as we do, and others put it in a
# column. So sooner or later everyone who borrows a matrix uses it the wrong way round. Python does
# not complain. Here is what happens.

# %%
wrong_way = contacts.T

print("force of infection:", (beta * wrong_way @ (infectious / sizes)).round(4))
print("meetings:")
print(sizes[:, None] * wrong_way)

# %% [markdown]
# The force on an adult has more than doubled, from 0.017 to 0.037, and nothing about that number
# looks odd. But reciprocity gives the game away. The children now report 500 meetings with adults,
# and the adults 4,500 with children. **Test every matrix that you borrow.** Between two groups, the
# larger number belongs in the diary of the smaller group.

# %% jupyter={"source_hidden": true}
# Question: which way round is this one?
nb.ask(
    r"""
    A hospital has 100 nurses and 400 patients. A paper gives this matrix, with nurses first:

    $\begin{pmatrix} 5 & 3 \\ 12 & 1 \end{pmatrix}$

    How many contacts does a nurse have in a day?
    """,
    {
        "17, the sum of the first column": r"""
            A nurse meets 12 patients, and a patient 3 nurses: $100 \times 12 = 400 \times 3$. This
            paper puts diaries in columns, so transpose its matrix before using our formulas.
        """,
        "8, the sum of the first row": """
            Then nurses would report 300 meetings with patients, and patients 4,800 with nurses.
        """,
        "There is no telling without asking the authors": """
            The groups differ in size, so reciprocity can hold only one way round. Try both.
        """,
    },
    answer="a",
)

# %% tags=["claims"]
assert (sizes[:, None] * contacts).tolist() == [[2000, 1500], [1500, 5250]]
assert contacts.sum(axis=1).tolist() == [14, 9] and np.allclose(infectious / sizes, [0.1, 0.02])
assert np.allclose(sizes * [6.6, 1.8], [1650, 1350]) and np.allclose(force, [0.046, 0.017])
assert np.isclose((beta * wrong_way @ (infectious / sizes))[1], 0.037)
assert (sizes[:, None] * wrong_way).tolist() == [[2000, 500], [4500, 5250]]
assert np.allclose([contacts[1] @ [0.2, 0], wrong_way[1] @ [0.2, 0]], [0.4, 1.2])
assert np.isclose(9 * 0.2 * sizes[0] / sizes.sum(), 0.45)

# %% [markdown]
# ## Part 2. From contacts to the reproduction number
#
# ### Whom does one case infect?
#
# People recover at the rate $\gamma = 0.25$ per day, so a case is infectious for 4 days on average.
# Follow one infectious child, while everyone else is susceptible. The child meets 8 children a day
# for 4 days, and infects 5% of them: $8 \times 4 \times 0.05 = 1.6$ children. The child also
# infects $6 \times 4 \times 0.05 = 1.2$ adults. Do the same for an adult, and we have lesson 9's
# **next-generation matrix**, $K$.
#
# | | caused by one child | caused by one adult |
# |---|---|---|
# | new cases in children | 1.6 | 0.4 |
# | new cases in adults | 1.2 | 1.4 |
# | in all | 2.8 | 1.8 |
#
# Look where the child's diary went. It has become a *column*, because in $K$ the columns are "from"
# and the rows are "to". So here, for once, we do need the transpose:
#
# $$K = \frac{\beta}{\gamma}\,C^\top.$$
#
# To keep it straight, ask whose diary you are reading. For the risk of *catching* an infection, it
# is the susceptible person's. For the number that a case *infects*, it is the case's.

# %%
gamma = 0.25
K = beta / gamma * contacts.T
print(K)

# %% [markdown]
# The first cases are **generation** 0. Those whom they infect are generation 1, and so on. Ten
# children cause 16 cases in children and 12 in adults. Both kinds then add to generation 2, which
# has $1.6 \times 16 + 0.4 \times 12 = 30.4$ children. That is the first row of `K @ cases`.
#
# **Your turn.** How many adults are in that generation 2? Give one decimal.

# %% tags=["your-turn"]
my_adults = ...

practice.check("adults")

# %% [markdown]
# ### Generations forget how they began
#
# Let us follow two outbreaks. One starts with ten children, and the other with ten adults. These
# are mean numbers, and we pretend for now that the susceptible never run short.


# %%
def follow(K, cases, steps):
    """Return the cases in each group, with a row for each generation."""
    generations = [cases]
    for _ in range(steps):
        cases = K @ cases
        generations.append(cases)
    return np.array(generations)


from_children = follow(K, [10, 0], steps=7)
from_adults = follow(K, [0, 10], steps=7)

# %% [markdown]
# On the left of the player, each outbreak is an arrow. It shows the *mix* of the latest generation:
# how many of every 100 cases are children, and how many are adults. On the right is the factor by
# which the total has just grown. Press **Step**, and watch the two arrows.

# %% jupyter={"source_hidden": true}
# Player: two outbreaks turn to one direction
outbreaks = {"from children": from_children, "from adults": from_adults}
eigenvalues, eigenvectors = np.linalg.eig(K)
leading = np.abs(eigenvectors[:, eigenvalues.real.argmax()])
last_generation = min(len(from_children), len(from_adults)) - 1


def draw_generation(axes, g):
    plane, growth = axes
    numbers, sentence = {"generation": g}, []
    nb.plot_exact(plane, [0, 150 * leading[0]], [0, 150 * leading[1]], label="exact limit")
    nb.plot_exact(growth, [0, last_generation + 1], [eigenvalues.real.max()] * 2, label=None)
    for (name, cases), colour in zip(outbreaks.items(), group_colours[::2], strict=True):
        totals = np.maximum(cases.sum(axis=1), 1e-300)
        mixes, factors = 100 * cases / totals[:, None], totals[1:] / totals[:-1]
        plane.plot(*mixes[: g + 1].T, "o", color=colour, alpha=0.35)
        plane.plot([0, mixes[g, 0]], [0, mixes[g, 1]], color=colour, linewidth=3, label=name)
        tip = (3, 0, np.degrees(np.arctan2(mixes[g, 1], mixes[g, 0])) - 90)
        plane.plot(*mixes[g], marker=tip, markersize=14, color=colour)
        growth.plot(range(1, g + 1), factors[:g], "o-", color=colour)
        numbers[f"{name}: % children"] = f"{mixes[g, 0]:.1f}"
        numbers[f"{name}: factor"] = f"{factors[g - 1]:.3f}" if g else None
        sentence.append(f"{name.capitalize()}: ({cases[g, 0]:.1f}, {cases[g, 1]:.1f}).")
    plane.set(xlabel="children in 100 cases", ylabel="adults in 100 cases")
    plane.set(xlim=(-6, 108), ylim=(-6, 108))
    growth.set(xlabel="generation", ylabel="total ÷ the total before")
    growth.set(
        xlim=(0.5, last_generation + 0.6), ylim=(0.85 * K.sum(0).min(), 1.1 * K.sum(0).max() + 0.01)
    )
    return "The cases, as (children, adults). " + " ".join(sentence), numbers


nb.play(
    draw_generation,
    range(last_generation + 1),
    alt="Two arrows swing from the axes on to one line, while two growth factors close on one value.",
    panels=2,
    size=(6.6, 3.7),
)

# %% [markdown]
# The arrows start at right angles, and close on one line. Whoever began it, the outbreak soon has
# 40 children in every 100 cases. Try that mix by hand:
#
# $$\begin{pmatrix} 1.6 & 0.4 \\ 1.2 & 1.4 \end{pmatrix} \begin{pmatrix} 40 \\ 60 \end{pmatrix}
# = \begin{pmatrix} 88 \\ 132 \end{pmatrix} = 2.2 \times \begin{pmatrix} 40 \\ 60 \end{pmatrix}.$$
#
# The matrix stretches this arrow without turning it. Such an arrow is an **eigenvector**, and the
# stretch is its **eigenvalue**. A matrix can have several, but the one with the largest eigenvalue
# outgrows the rest. It is called the **leading** (or dominant) eigenvector, and it is the mix of
# the early cases. **Its eigenvalue is $R_0$.** Finding it by multiplying again and again, as we
# did, is the **power method**. NumPy takes another route, which gave the player its black lines.
# Its `eigvals` lists all the eigenvalues, and we keep the largest in size.


# %%
def largest_eigenvalue(matrix):
    return np.abs(np.linalg.eigvals(matrix)).max()


print("R0:", largest_eigenvalue(K).round(3))

# %% jupyter={"source_hidden": true}
# Question: why not the villagers' average?
nb.ask(
    r"""
    A child infects 2.8 people and an adult 1.8. A quarter of the villagers are children, so the
    average villager would infect 2.05. Why is $R_0$ larger, at 2.2?
    """,
    {
        "The eigenvalue is only an approximation to that average": """
            It is exact. The generations really do come to grow by 2.2 each time, and not by 2.05.
        """,
        "Children are more than a quarter of the cases": r"""
            Those who meet more people catch it sooner, and also pass it on more. Average over the
            cases: $0.4 \times 2.8 + 0.6 \times 1.8 = 2.2$.
        """,
        "A contact with a child is likelier to pass it on": r"""
            Not in this model. Every contact has the same $\beta$, and only their numbers differ.
        """,
    },
    answer="b",
)

# %% [markdown]
# ### Keeping the groups apart
#
# The village council has an idea: keep the children away from the adults. Nobody becomes a hermit,
# though. Each contact lost with the other group is replaced by one within a person's own. The
# slider sets how many adults a child meets, and the title gives the two diaries, as children +
# adults. A steeper line means faster growth.

# %% jupyter={"source_hidden": true}
# Prediction: children apart from adults
nb.predict(
    "A child still has 14 contacts a day and an adult 9, but the groups hardly meet. Then $R_0$",
    {
        "falls, since a route of infection has been cut": """
            No contact has gone. A child's contacts have moved from adults, who would each infect
            1.8, to children, who each infect 2.8.
        """,
        "stays at 2.2, since nobody has more contacts": """
            Each case infects as many as before. But the mix of the cases changes, and with it the
            average.
        """,
        "rises, since the cases will be a different mix": """
            With no meetings between the groups it is 2.8. Chains of infection stay among those who
            spread it best, and are no longer slowed by passing through adults.
        """,
    },
    answer="c",
)


# %% jupyter={"source_hidden": true}
# Widget: how much the groups mix
def draw_mixing(ax, across):
    diaries = np.array([[14 - across, across], [across / 3, 9 - across / 3]])
    cases = follow(0.2 * diaries.T, [5, 5], steps=8)
    for k, name in enumerate(["children", "adults"]):
        ax.plot(cases[:, k], marker="os"[k], color=group_colours[2 * k], label=name)
    ax.set(xlabel="generation", ylabel="mean cases (log scale)", yscale="log", ylim=(3, 30_000))
    rows = "a child meets {:.1f} + {:.1f}, an adult {:.1f} + {:.1f}".format(*diaries.ravel())
    ax.set(title=f"{rows}: R₀ = {largest_eigenvalue(0.2 * diaries.T):.2f}")


nb.explore(
    draw_mixing,
    alt="Cases in children and in adults by generation, from five of each, on a log scale.",
    across=nb.slider(6.0, 0.0, 9.0, step=0.5, label="adults met"),
)

# %% tags=["claims"]
assert np.allclose(K, [[1.6, 0.4], [1.2, 1.4]]) and np.allclose(K.sum(axis=0), [2.8, 1.8])
assert np.allclose(from_children[1:3], [[16, 12], [30.4, 36]])
assert np.allclose(K @ [40, 60], [88, 132]) and np.isclose(largest_eigenvalue(K), 2.2)
for _cases in (from_children, from_adults):
    assert np.allclose(_cases[-1] / _cases[-1].sum(), [0.4, 0.6], atol=0.001)
    assert abs(_cases[-1].sum() / _cases[-2].sum() - 2.2) < 0.002
assert np.isclose(K.sum(axis=0) @ sizes / 1000, 2.05)
_apart = [largest_eigenvalue([[14 - _x, _x], [_x / 3, 9 - _x / 3]]) / 5 for _x in range(7)]
assert np.all(np.diff(_apart) < 0) and np.allclose(_apart[::6], [2.8, 2.2])

# %% [markdown]
# Slide to 0, and the two lines part. The children's grows by 2.8 a generation and the adults' by
# 1.8, so before long nearly every case is a child. Assortative mixing lets an infection stay among
# those who spread it best.
#
# ### A real matrix
#
# The **POLYMOD** survey, published in 2008, collected one-day diaries from 7,290 people in eight
# European countries. Here is the United Kingdom, in three age groups, with the population of 2005.
# The numbers are mean contacts a day, already made reciprocal. They count meetings, and no
# infection was measured. The table has a line for each pair of groups, and `pivot` lays those out
# as a matrix.

# %%
survey = cl.datasets.polymod_uk()
ages = ["0-19", "20-39", "40+"]
uk_contacts = survey.pivot(index="age", columns="contact_age", values="contacts").to_numpy()
uk_sizes = survey.groupby("age")["population"].first().to_numpy()
uk_shares = uk_sizes / uk_sizes.sum()

print("millions of people:", (uk_sizes / 1e6).round(1))
print("contacts a day:", uk_contacts.sum(axis=1).round(1))

# %% jupyter={"source_hidden": true}
# Figure: the UK's contact matrix, and its test of reciprocity
tables = {
    "for one person": (uk_contacts, "{:.1f}", "contacts a day"),
    "for the whole group": (uk_sizes[:, None] * uk_contacts / 1e6, "{:.0f}", "millions a day"),
}
for ax, (title, (table, form, unit)) in zip(nb.panels(2), tables.items(), strict=True):
    ax.figure.colorbar(ax.imshow(table, cmap="Purples", vmin=0, aspect="auto"), ax=ax, label=unit)
    for (i, j), value in np.ndenumerate(table):
        ink = "white" if value > 0.7 * table.max() else "black"
        ax.text(j, i, form.format(value), ha="center", va="center", color=ink)
    ax.set(xticks=range(3), yticks=range(3), xticklabels=ages, yticklabels=ages, title=title)
    ax.set(xlabel="age of the people met (years)", ylabel="age of the diary's keeper (years)")
    ax.grid(False)
nb.show(ax, alt="Each row of contacts is largest on the diagonal. The totals are symmetric.")

# %% [markdown]
# On the left, each row is largest on the diagonal, and the young meet each other most of all. On
# the right the totals are symmetric, so the matrix is the right way round.
#
# A diary cannot tell us $\beta$. The usual way is to work backwards from an estimate of $R_0$. We
# shall give our influenza $R_0 = 1.5$, and keep the 4 infectious days. Doubling $\beta$ doubles
# every entry of $K$, and so doubles $R_0$. So find $R_0$ for $\beta = 1$, and scale down.

# %%
R0 = 1.5
uk_beta = R0 / largest_eigenvalue(uk_contacts.T / gamma)
uk_K = uk_beta / gamma * uk_contacts.T
early_cases = follow(uk_K, [0, 0, 1], steps=20)[-1]

print("beta:", uk_beta.round(4))
print("shares of the people:     ", uk_shares.round(2))
print("shares of the early cases:", (early_cases / early_cases.sum()).round(2))

# %% [markdown]
# About one contact in 31 passes it on. The under-20s are 25% of the people, but 35% of the early
# cases, even though this outbreak began with someone over 40.

# %% jupyter={"source_hidden": true}
# Question: would the reproduction number reveal the slip?
nb.ask(
    """
    A colleague forgets the `.T` in `uk_K`. Which of her results will be wrong? Choose, then try it
    in the cell above, with `largest_eigenvalue(uk_K)` as well. Put the `.T` back afterwards.
    """,
    {
        "The mix of the cases only": """
            A matrix and its transpose have the same eigenvalues, but not the same eigenvectors. She
            gets 1.5, with 44% of the cases under 20. So a right $R_0$ is no test of a matrix.
        """,
        "The reproduction number only": """
            That is the one result that survives: transposing never changes an eigenvalue. The
            under-20s' share of the cases goes from 35% to 44%.
        """,
        "Both of them": "The mix is wrong. But transposing never changes an eigenvalue.",
        "Neither, as the matrix is reciprocal": """
            Reciprocal is not symmetric. The groups differ in size, so $c_{ij}$ and $c_{ji}$ differ.
        """,
    },
    answer="a",
)

# %% tags=["claims"]
assert survey["age"].unique().tolist() == ages and round(uk_sizes.sum() / 1e6) == 60
assert uk_contacts.argmax(axis=1).tolist() == [0, 1, 2] and uk_contacts.argmax() == 0
assert np.allclose(uk_sizes[:, None] * uk_contacts, uk_sizes * uk_contacts.T, rtol=1e-6)
assert round(1 / uk_beta) == 31 and round(uk_shares[0], 2) == 0.25
assert round(early_cases[0] / early_cases.sum(), 2) == 0.35
_mix = follow(uk_K.T, [0, 0, 1], steps=20)[-1]
assert round(_mix[0] / _mix.sum(), 2) == 0.44
assert np.allclose([largest_eigenvalue(uk_K), largest_eigenvalue(uk_K.T)], 1.5)
# The matrix of the R package finalsize, for each pair of people, gives the same K.
_per_pair = [[4.51457, 1.60007, 0.896577], [1.60007, 2.4896, 1.34605], [0.896577, 1.34605, 1.46476]]
assert np.allclose(1.5e-8 * np.array(_per_pair) * uk_sizes, uk_K.T, rtol=1e-5)

# %% [markdown]
# ## Part 3. Who is infected in the end?
#
# ### The final-size equations
#
# Generations cannot grow for ever, because the susceptible run short. The share of group $i$ that
# has been infected when it is all over is the group's **attack rate**, $z_i$. We can find it without
# following the epidemic at all, by asking how somebody *escapes*.
#
# Go back to the village, and suppose that we knew the answer: say 90% of the children and 70% of
# the adults. Each of them was infectious for 4 days at some time. So, over the whole epidemic, one
# child can expect this many contacts that would pass the infection on:
#
# $$0.05 \times 4 \times (8 \times 0.9 + 6 \times 0.7) = 2.28.$$
#
# That is the force of infection added up over all the days, or the **total force** for short. (Papers
# say *cumulative* force of infection.) The contacts come at random, so their
# number is Poisson, and the chance of none at all is $e^{-2.28} = 0.10$. The other 90% of children
# are infected, which is what we supposed. The true attack rates must give themselves back in this
# way, in every group at once. These are the **final-size equations**:
#
# $$z_i = 1 - \exp\left(-\frac{\beta}{\gamma} \sum_j c_{ij}\,z_j\right).$$
#
# This is about catching the infection, so it reads along the rows of $C$, with no transpose. With
# one group it is $z = 1 - e^{-R_0 z}$, lesson 5's relation when the first cases are very few.
#
# **Your turn.** Does the adults' 70% give itself back? Put the same two guesses into the right-hand
# side for an adult, whose diary is 2 children and 7 adults. What attack rate comes out, as a share?
# Give three decimals. In NumPy, $e^x$ is `np.exp(x)`.

# %% tags=["your-turn"]
my_attack_rate = ...

practice.check("attack_rate")

# %% [markdown]
# It does not, but what comes out is a better guess. So put that in, and go round again. We start
# from "everyone is infected", and the guesses fall until they settle. (Never start from 0. No
# epidemic at all also solves the equations, and the guesses would stay there.)
#
# The argument `at_risk` is the share of each group that is not immune at the start. It is 1 until
# we have a vaccine.


# %%
def attack_rates(contacts, beta, gamma, at_risk=1):
    z = np.ones(len(contacts))
    for _ in range(500):
        total_force = beta / gamma * (contacts @ z)
        z = at_risk * (1 - np.exp(-total_force))
    return z


print("children and adults in the village:", attack_rates(contacts, beta, gamma).round(3))

# %% jupyter={"source_hidden": true}
# Prediction: the same reproduction number, with ages
nb.predict(
    """
    If everyone mixed evenly, $R_0 = 1.5$ would infect 58% of the UK. With the POLYMOD matrix and
    the same $R_0$, the share infected overall is
    """,
    {
        "higher, since the young spread it so well": """
            Their spreading is already counted in the 1.5. The young do exceed 58%, but the rest
            fall short of it, and overall it is 54%.
        """,
        "lower, since the young are used up first": """
            It is 54%. $R_0$ reflects the early cases, among whom the sociable are many. They are
            also used up first, which leaves people who spread it less.
        """,
        "the same, since $R_0$ fixes the final size": """
            That holds for even mixing. $R_0$ describes the start, and the mix of the cases shifts
            afterwards. Overall it is 54%.
        """,
    },
    answer="b",
)

# %%
exact = attack_rates(uk_contacts, uk_beta, gamma)
evenly = attack_rates(np.array([[1]]), R0 * gamma, gamma)  # one group, with beta / gamma = R0

print("by age:", exact.round(3))
print("overall:", (uk_shares @ exact).round(3), " with even mixing:", evenly.round(3))
print("by age, with the matrix the wrong way round:")
print(attack_rates(uk_contacts.T, uk_beta, gamma).round(3))

# %% [markdown]
# The attack rate falls with age, from 65% to 46%. Overall it is 54%, against 58% with even mixing.
# The most sociable people tend to be infected first, and those who are left spread it less.
#
# Now look at the last line. With the matrix transposed, the over-40s seem to be the hardest hit.
# $R_0$ is still right and the numbers look sensible, but the conclusion is upside down.
#
# ### Does a random epidemic agree?
#
# The equations have no chance in them, and no time. Let us test them on a town of 10,000 with the
# UK's ages, by simulating one generation after another. To keep it simple, every case is infectious
# for exactly $1/\gamma$ days.
#
# 1. From this generation's cases, work out the total force on each group, as above.
# 2. Each susceptible person is infected with the chance $1 - e^{-\text{total force}}$. So the number
#    of new cases in a group is binomial.
# 3. Take them from the susceptible. They are the next generation. Stop when there are none.
#
# This is a **chain-binomial**, or Reed–Frost, model.


# %%
def simulate_generations(contacts, sizes, beta, gamma, cases, rng):
    """Return the new cases in each group, with a row for each generation."""
    susceptible = sizes - cases
    generations = [cases]
    while cases.sum() > 0:
        total_force = beta / gamma * (contacts @ (cases / sizes))
        cases = rng.binomial(susceptible, 1 - np.exp(-total_force))
        susceptible = susceptible - cases
        generations.append(cases)
    return np.array(generations)


# %% [markdown]
# We start with 20 cases, so that a minor outbreak is very unlikely. We run it 400 times, and watch
# the first.

# %%
town_sizes = np.round(10_000 * uk_shares).astype(int)
first_cases = np.array([5, 5, 10])
rng = np.random.default_rng(1)

epidemics = []
for _ in range(400):
    epidemics.append(
        simulate_generations(uk_contacts, town_sizes, uk_beta, gamma, first_cases, rng)
    )
simulated = np.array([cases.sum(axis=0) / town_sizes for cases in epidemics])

# %% jupyter={"source_hidden": true}
# Player: one random epidemic climbs to the exact attack rates
watched = epidemics[0]
so_far = watched.cumsum(axis=0)


def draw_epidemic(ax, g):
    chances = 1 - np.exp(-uk_beta / gamma * uk_contacts @ (watched[g - 1] / town_sizes))
    numbers = {"generation": g}
    for k, age in enumerate(ages):
        share = 100 * so_far[: g + 1, k] / town_sizes[k]
        ax.plot(share, marker="os^"[k], markersize=4, color=group_colours[k], label=age)
        label = "final-size equations" if k == 2 else None
        nb.plot_exact(ax, [0, len(watched)], [100 * exact[k]] * 2, label=label)
        draw = f"{watched[g, k]} of {town_sizes[k] - so_far[g - 1, k]}, at {chances[k]:.2%} each"
        numbers[f"new cases, {age}"] = draw if g else f"{watched[0, k]}"
    top = 110 * max(exact.max(), (so_far[-1] / town_sizes).max(), 0.01)
    ax.set(xlabel="generation", ylabel="infected so far (%)", xlim=(0, len(watched)), ylim=(0, top))
    if g == 0:
        return "The first cases.", numbers
    return f"Cases go from {watched[g - 1].sum()} to {watched[g].sum()}.", numbers


nb.play(
    draw_epidemic,
    np.unique(np.linspace(0, len(watched) - 1, 50).round().astype(int)).tolist(),
    alt="The share infected in each age group rises in an S, and levels off near its exact value.",
)

# %% [markdown]
# All through the wave, the young run the highest risk. Each curve levels off near its black line,
# though not on it. Here is where all 400 epidemics ended.

# %% jupyter={"source_hidden": true}
# Figure: simulated attack rates, on the final-size equations
ax = nb.axes("attack rate (%)", "number of epidemics")
edges = np.linspace(100 * simulated.min() - 1, 100 * simulated.max() + 1, 60)
for k, age in enumerate(ages):
    ax.hist(100 * simulated[:, k], edges, color=group_colours[k], alpha=0.6, label=age)
    ax.axvline(100 * exact[k], color="black", label="final-size equations" if k == 2 else None)
nb.show(ax, alt="Three humps of simulated attack rates, centred on lines at 46%, 58% and 65%.")

# %% [markdown]
# Each hump is centred on its line. The equations are exact for a major outbreak in a very large
# population. In a town, chance moves each attack rate by a percentage point or two.
#
# ### The same with the library
#
# `cl.with_groups` splits any model into groups. Give it the groups' sizes or shares, and a matrix
# with diaries in rows. It warns you if the matrix is not reciprocal. What comes back is an ordinary
# model, whose card shows the three groups as a stack. Its `exposure` is Part 1's risky contacts a
# day.

# %%
one_group = cl.catalogue.sir(N=town_sizes.sum(), I0=first_cases.sum(), beta=uk_beta, gamma=gamma)
town = cl.with_groups(one_group, dict(zip(ages, uk_shares, strict=True)), uk_contacts)
town

# %% [markdown]
# So every method of the course works on it. `cl.parts_of` lists the compartments into which one has
# been split, and the plain name `"I"` gives their total. Here are $R_0$, and 30 runs of Gillespie's
# algorithm.

# %%
print(cl.parts_of(town, "I"))
print("R0:", round(cl.reproduction_number(town, cl.parts_of(town, "I")), 3))

days = np.arange(151)
runs = cl.ensemble(town, days, runs=30, rng=1)
print("mean peak, all ages together:", runs["I"].max(axis=1).mean().round())

# %% jupyter={"source_hidden": true}
# Figure: Gillespie's algorithm ends on the same lines
panels = nb.panels(3, sharey=True)
for k, (ax, part) in enumerate(zip(panels, cl.parts_of(town, "S"), strict=True)):
    infected = 100 * (1 - runs[part] / town_sizes[k])
    nb.plot_runs(ax, days, infected, color=group_colours[k], alpha=0.4, label=f"runs, {ages[k]}")
    label = "final-size equations" if k == 2 else None
    nb.plot_exact(ax, days[[0, -1]], [100 * exact[k]] * 2, label=label)
    ax.set(xlabel="time (days)", title=f"aged {ages[k]}")
panels[0].set(ylabel="infected so far (%)")
nb.show(
    panels[0], alt="In each age group, 30 random curves rise and level off around a black line."
)

# %% [markdown]
# Some runs are early and some are late, but they level off around the same three lines.

# %% jupyter={"source_hidden": true}
# Question: two simulators, one answer
nb.ask(
    """
    In our own simulator every illness lasts exactly 4 days. In the library's, its length is
    exponential, with a mean of 4. Why do both end around the same attack rates?
    """,
    {
        "They were given the same seed": """
            They use their random numbers quite differently. Any other seeds would do as well.
        """,
        "The final size is the same for any mean length of illness": r"""
            The mean matters a great deal: $1/\gamma$ multiplies the total force.
        """,
        "Escape depends only on the total of infectious days": """
            It does not matter when those days fall, or how they are shared among the cases. Over
            thousands of cases the total is near 4 days each. A latent period would not change it.
        """,
    },
    answer="c",
)

# %% tags=["claims"]
assert np.isclose(0.2 * contacts[0] @ [0.9, 0.7], 2.28) and round(np.exp(-2.28), 2) == 0.1
assert np.allclose(attack_rates(contacts, beta, gamma), [0.906, 0.760], atol=5e-4)
assert np.allclose(exact, [0.65449, 0.57500, 0.45889], rtol=0, atol=5e-6)  # as finalsize prints
assert round(uk_shares @ exact, 5) == 0.53873 and round(evenly[0], 5) == 0.58281
assert attack_rates(uk_contacts.T, uk_beta, gamma).argmax() == 2
assert np.isclose(cl.reproduction_number(town, cl.parts_of(town, "I")), 1.5, atol=1e-3)
assert town_sizes.sum() == 10_000 and simulated.min() > 0.3
assert np.all((uk_contacts @ (watched[:-1] / town_sizes).T).argmax(axis=0)[:20] == 0)
assert np.all((simulated.std(axis=0) > 0.01) & (simulated.std(axis=0) < 0.025))
# The 20 first cases lift the attack rates a little, and the ODE says by how much.
_ode = cl.solve(town, [2000])
_due = 1 - np.array([_ode[_part][0] for _part in cl.parts_of(town, "S")]) / town_sizes
assert np.all(abs(_due - exact) < 0.004)
_ends = 1 - np.array([runs[_part][:, -1] for _part in cl.parts_of(town, "S")]).T / town_sizes
for _sample in (simulated, _ends):
    assert np.all(abs(_sample.mean(0) - _due) < 4 * _sample.std(0) / np.sqrt(len(_sample)))

# %% [markdown]
# ## Part 4. Whom to vaccinate first
#
# ### Four plans
#
# Now for the 10 million doses. Suppose that one dose makes a person fully immune, and that all are
# given before the epidemic. We could give them all to one age group, or share them evenly, so that
# everyone has the same chance of one.
#
# Given to the 14.8 million under-20s, they leave a share $1 - 10/14.8 = 0.32$ of that group at
# risk. This changes both of our calculations.
#
# - Only 32% of the would-be cases in the young now happen. So their *row* of $K$ is multiplied by
#   0.32. The largest eigenvalue is then the reproduction number with the vaccine.
# - Only those 32% can be infected, so the right-hand side of their final-size equation is
#   multiplied by 0.32 too. That is what `at_risk` does. So $z_i$ is still a share of the whole
#   group, with the vaccinated counted in.
#
# **Your turn.** Shared evenly among 60.3 million people, the doses multiply *every* row of $K$ by
# the same number. What does $R_0 = 1.5$ become? Give two decimals.

# %% tags=["your-turn"]
my_number = ...

practice.check("evenly")

# %% [markdown]
# For the other plans we need the matrix. Each plan says what share of the doses each group gets.

# %%
plans = {"0-19": [1, 0, 0], "20-39": [0, 1, 0], "40+": [0, 0, 1], "evenly": uk_shares}


def outcome(doses, beta):
    """Return the reproduction number, and the people infected in each group."""
    at_risk = np.maximum(1 - doses / uk_sizes, 0)
    K = at_risk[:, None] * beta / gamma * uk_contacts.T
    return largest_eigenvalue(K), uk_sizes * attack_rates(uk_contacts, beta, gamma, at_risk)


# %%
supply = 10_000_000
with_nobody = {"nobody": [0, 0, 0]} | plans  # | joins two dictionaries

for name, shares in with_nobody.items():
    number, infected = outcome(supply * np.array(shares), uk_beta)
    millions = infected / 1e6
    print(f"{name:7} R = {number:.2f}  millions infected: {millions.sum():4.1f}", millions.round(1))

# %% [markdown]
# No plan stops the epidemic, but they are far from equal. With no vaccine, 32.5 million are
# infected. Vaccinating the over-40s brings that down to 22.2 million, and vaccinating the young to
# 12.3 million. That is two infections prevented for each dose.

# %% jupyter={"source_hidden": true}
# Question: more infections prevented than doses given
nb.ask(
    """
    When the young get every dose, infections in the over-40s fall from 13.3 million to 6.4 million.
    Why?
    """,
    {
        "Fewer of the people whom they meet are infectious": """
            This is **indirect protection**. A vaccinated child infects nobody, and every chain that
            would have passed through that child is cut.
        """,
        "The country has passed the threshold for herd immunity": """
            The reproduction number is still 1.15, and there is an epidemic. Others gain from a
            vaccine long before it stops one.
        """,
        "The epidemic is slower, and their infections are yet to come": """
            It is slower. But these are final sizes, which count every infection, however late.
        """,
    },
    answer="a",
)

# %% [markdown]
# ### Infections are not all equal
#
# The first adviser is not convinced, for she cares about deaths. The share of infections that end
# in death is the **infection fatality ratio**. We shall invent some: 1, 2 and 10 in 10,000, from
# the youngest group to the oldest. So a million infections in the over-40s cost 1,000 lives, and a
# million in the young cost 100.

# %%
uk_fatality = np.array([1, 2, 10]) / 10_000

for name, shares in plans.items():
    number, infected = outcome(supply * np.array(shares), uk_beta)
    print(f"{name:7} deaths: {round(infected @ uk_fatality, -2):.0f}")

# %% [markdown]
# It is much closer. Vaccinating the young still saves the most lives, though their own risk of
# death is a tenth of the over-40s'. But we chose $R_0 = 1.5$, and before an epidemic nobody knows it
# well.

# %% jupyter={"source_hidden": true}
# Prediction: a more contagious virus
nb.predict(
    "Suppose that $R_0$ turns out to be 2.5. Which plan for the 10 million doses has fewest deaths?",
    {
        "The young, by more than before, as spread matters more": """
            They leave the reproduction number at 1.9, and most of the over-40s are infected anyway.
            This plan is now the worst of the four, with about 24,000 deaths.
        """,
        "The over-40s, who were the worst choice before": """
            About 18,000 die, against 24,000 if the young are vaccinated. Indirect protection is
            strong when the doses bring the reproduction number near 1. Far above 1, most people are
            exposed whatever the plan, and only their own dose saves them.
        """,
        "Sharing evenly, which gets some of both benefits": """
            It gets a middling result, of about 21,000 deaths. The over-40s' plan has 18,000.
        """,
    },
    answer="b",
)


# %% jupyter={"source_hidden": true}
# Widget: four plans, judged in two ways
def draw_plans(axes, R0, millions):
    chance = R0 / largest_eigenvalue(uk_contacts.T / gamma)
    cases = np.array([outcome(1e6 * millions * np.array(x), chance)[1] for x in plans.values()])
    measures = {
        "infections (millions)": cases / 1e6,
        "deaths (thousands)": cases * uk_fatality / 1e3,
    }
    rows = range(len(plans))
    for ax, (measure, parts) in zip(axes, measures.items(), strict=True):
        ends = parts.cumsum(axis=1)
        limit = 15 * 2 ** np.ceil(np.log2(max(ends.max(), 1) / 15))
        for k, age in enumerate(ages):
            x = np.column_stack([ends[:, k] - parts[:, k], ends[:, k], np.full(len(rows), np.nan)])
            look = dict(color=group_colours[k], linewidth=11, solid_capstyle="butt")
            ax.plot(x.ravel(), np.repeat(rows, 3), label=f"aged {age}", **look)
        best = ends[:, -1].argmin()
        title = f"fewest: {list(plans)[best]}, with {ends[best, -1]:.1f}"
        if cases[best].sum() < 0.005 * uk_sizes.sum():
            title = "the best plan leaves almost none"
        ax.set(xlabel=measure, ylabel="who gets the doses", xlim=(0, limit), title=title)
        ax.set(yticks=rows, yticklabels=list(plans), ylim=(len(rows) - 0.5, -0.5))


nb.explore(
    draw_plans,
    alt="For each of four plans, a bar of infections and a bar of deaths, divided by age.",
    panels=2,
    R0=nb.slider(1.5, 1.2, 3.0, step=0.1, label="R₀"),
    millions=nb.slider(10, 1, 14, label="doses (millions)"),
)

# %% [markdown]
# Each bar is one plan, and shorter is better. The over-40s make up most of the deaths, whoever gets
# the doses. Find the $R_0$ at which the best plan for deaths changes. Does the best plan for
# infections change there too? Then try fewer doses.
#
# So "whom first?" has no answer until we say what we want to prevent, how contagious the infection
# is, and how many doses there are. And the answer leans on the model's assumptions.
#
# - **Our vaccine stops transmission.** One that only prevented severe illness would give no
#   indirect protection, and the case for the young would vanish.
# - **"40+" is one group.** It gives a person of 41 the contacts and the risk of one of 90. Real
#   plans aim at the very old, and the models behind them use narrower groups.
# - **Contacts never change.** The diaries describe ordinary days. Ill people stay at home, schools
#   close for holidays, and people take care when they are afraid.
# - **Each day's contacts are drawn afresh.** Real people meet the same family and classmates again
#   and again, and cannot infect them twice.

# %% tags=["claims"]
_doses = [1e7 * np.array(_shares) for _shares in plans.values()]
_numbers, _cases = map(np.array, zip(*[outcome(_x, uk_beta) for _x in _doses], strict=True))
_none = uk_sizes * exact
assert np.round(uk_sizes[0] / 1e6, 1) == 14.8 and round(1 - 1e7 / uk_sizes[0], 2) == 0.32
assert np.all(_cases[:, 2] * uk_fatality[2] > _cases @ uk_fatality / 2)
assert _numbers.round(2).tolist() == [1.15, 1.27, 1.39, 1.25]
assert round(_none.sum() / 1e6, 1) == 32.5 and round(uk_sizes.sum() / 1e6, 1) == 60.3
assert (_cases.sum(axis=1) / 1e6).round(1).tolist() == [12.3, 16.2, 22.2, 16.9]
assert np.round([_none[2] / 1e6, _cases[0, 2] / 1e6], 1).tolist() == [13.3, 6.4]
assert (_cases @ uk_fatality).round(-2).tolist() == [7500, 8500, 8600, 8100]
_faster = [outcome(_x, uk_beta * 2.5 / 1.5) for _x in _doses]
_deaths = np.array([_people @ uk_fatality for _, _people in _faster])
assert _deaths.round(-3).tolist() == [24_000, 23_000, 18_000, 21_000]
assert round(_faster[0][0], 1) == 1.9 and _faster[0][1][2] > uk_sizes[2] / 2
# A second route to the vaccine's effect: the ODE, with the vaccinated young already immune.
_uk = cl.catalogue.sir(N=uk_sizes.sum(), I0=1, beta=uk_beta, gamma=gamma)
_uk = cl.with_groups(_uk, dict(zip(ages, uk_sizes, strict=True)), uk_contacts)
_young = _uk.replace(S_0to19=uk_sizes[0] - 1e7)
_ode = cl.solve(_young, [5000])
assert np.allclose([_ode[_part][0] for _part in cl.parts_of(_uk, "R")], _cases[0], rtol=1e-4)

# %% tags=["claims"]
# The numbers in the exercises, and in their solutions.
assert np.allclose(beta * (contacts @ infectious) / sizes, [0.058, 0.01], atol=5e-4)
assert np.isclose(largest_eigenvalue([[1.8 / 2.475, 0.3 / 2.475], [0.9, 0.6]]), 1)
_solved = {"np": np, "cl": cl}
for _exercise in nb.exercises("16_age_and_contacts"):
    if isinstance(_exercise, nb.Exercise):
        exec(_exercise.solution, _solved)
_fever, _rate = _solved["fever"], _solved["safe_biting_rate"]
assert round(cl.reproduction_number(_fever, ["I", "V"]), 3) == 1.897
assert round(largest_eigenvalue(_solved["K_fever"]), 3) == 1.897 and round(_rate, 3) == 0.158
assert np.isclose(cl.reproduction_number(_fever.replace(a=_rate), ["I", "V"]), 1)
assert round(1 - _rate / 0.3, 2) == 0.47 and round(1 - 1 / 3.6, 2) == 0.72
assert np.isclose(cl.reproduction_number(_fever.replace(U=8000 / 3.6), ["I", "V"]), 1)
assert np.allclose(_solved["my_doses"], [1000, 1500]) and round(_solved["R_planned"], 2) == 1.41
_other = _solved["generation_matrix"](*_solved["my_town"], np.array([2250, 250]))
assert round(largest_eigenvalue(_other), 2) == 1.26
# The planner's equations, with a period for each group, agree with the ODE.
_model = cl.catalogue.sir(N=9000, I0=1e-4, beta=0.04)
_model = cl.with_groups(
    _model, [6000, 3000], [[10, 1.5], [3, 4]], by_group={"gamma": [1 / 4, 1 / 6]}
)
_end = cl.solve(_model.replace(S_1=5000, S_2=1500), [3000]).at(3000)
_people = _solved["people_infected"](*_solved["my_town"], _solved["my_doses"])
assert np.allclose([_end["R_1"], _end["R_2"]], _people, rtol=1e-4)

# %% [markdown]
# ## Going further
#
# ### When age changes more than contacts
#
# Adults may have met a similar virus before. Suppose that a contact is only half as likely to
# infect anyone over 20. We say that their relative **susceptibility** is 0.5. Each group then has
# its own $\beta$. Our function needs no change: we pass it an array of three. In the library,
# `by_group` gives a parameter a value for each group.

# %%
betas = uk_beta * np.array([1, 0.5, 0.5])
print("equations:", attack_rates(uk_contacts, betas, gamma).round(4))

country = cl.catalogue.sir(N=uk_sizes.sum(), I0=10, gamma=gamma)
groups = dict(zip(ages, uk_sizes, strict=True))
country = cl.with_groups(country, groups, uk_contacts, by_group={"beta": betas})
end = cl.solve(country, [5000]).at(5000)
recovered = np.array([end[part] for part in cl.parts_of(country, "R")])
print("ODE:      ", (recovered / uk_sizes).round(4))

# %% [markdown]
# The reproduction number is down to 1.17, and this has become an epidemic of the young: 33% of them
# are infected, and only 7% of the over-40s.

# %% jupyter={"source_hidden": true}
# Question: the attack rate of the young
nb.ask(
    "The young are as susceptible as before. Why has their attack rate halved, from 65% to 33%?",
    {
        "They have fewer contacts": "The contact matrix is the same. Only $\\beta$ has changed.",
        "Fewer chains of infection reach them through adults": """
            Over two fifths of their contacts are with adults, who are now seldom infected. With
            those chains cut, fewer of the young are infectious too. It is indirect protection again.
        """,
        "An attack rate is proportional to the mean susceptibility": """
            The mean susceptibility has fallen by 38%, yet the overall attack rate has fallen by
            nearly three quarters. Near the threshold, small changes have large effects.
        """,
    },
    answer="b",
)

# %% tags=["claims"]
_published = [0.32850, 0.10532, 0.06995]  # by the R package finalsize
assert np.allclose(attack_rates(uk_contacts, betas, gamma), _published, rtol=0, atol=5e-6)
assert np.allclose(recovered / uk_sizes, _published, rtol=0, atol=2e-5)
assert round(cl.reproduction_number(country, cl.parts_of(country, "I")), 2) == 1.17
assert 0.4 < uk_contacts[0, 1:].sum() / uk_contacts[0].sum() < 0.45
assert round(1 - uk_shares @ betas / uk_beta, 2) == 0.38
assert 0.72 < 1 - uk_shares @ _published / (uk_shares @ exact) < 0.75

# %% [markdown]
# ## What to remember
#
# - A row of our contact matrix is one person's diary. Other sources use columns, so test a borrowed
#   matrix by reciprocity: $N_i c_{ij} = N_j c_{ji}$.
# - A transposed matrix gives the right $R_0$, and the wrong people.
# - Generations turn towards the leading eigenvector of $K$. Its eigenvalue is $R_0$: an average
#   over the early cases, and not over the population.
# - The final-size equations give each group's attack rate, and major outbreaks scatter around it.
#   $R_0$ alone does not fix it.
# - Vaccinating those who spread an infection protects others, most of all when it brings the
#   reproduction number near 1. Far above 1, more lives are saved by protecting the vulnerable.
#
# Children mix most while the schools are open, and new children are born every year.
# [Lesson 17](17_measles_and_seasons.ipynb) shows what births and seasons do to measles.
#
# ## References
#
# - J. Mossong and others (2008). [Social contacts and mixing patterns relevant to the spread of
#   infectious diseases](https://doi.org/10.1371/journal.pmed.0050074). *PLoS Medicine* 5, e74. The
#   POLYMOD survey.
# - The R package [socialmixr](https://github.com/epiforecasts/socialmixr) turns such diaries into
#   matrices, with diaries in rows. Our matrix is its result, as printed (with diaries in columns) in
#   the introduction to the package [epidemics](https://github.com/epiverse-trace/epidemics).
# - The R package [finalsize](https://github.com/epiverse-trace/finalsize) solves the final-size
#   equations. The three age groups, and the adults who are half as susceptible, are its example.
# - J. Dushoff and others (2007). [Vaccinating to protect a vulnerable
#   subpopulation](https://doi.org/10.1371/journal.pmed.0040174). *PLoS Medicine* 4, e174. Further
#   reading on the choice in Part 4.
#
# ## Exercises
#
# Run the next cell first. Then replace each `...`, run your answer, and run the check below it.

# %% nbgrader={"grade": false, "grade_id": "exercises", "locked": true, "schema_version": 3, "solution": false}
from course_lib import notebook as nb

exercises = nb.exercises("16_age_and_contacts")

# %% [markdown]
# ### 1. Diaries that disagree
#
# A care home has 60 residents and 24 carers. The residents report meeting 5 carers a day on
# average, and the carers report 16 residents. Make the two reciprocal, as in Part 1. How many
# residents does a carer then meet in a day? Give two decimals, or an expression.

# %% nbgrader={"grade": false, "grade_id": "balance-answer", "locked": false, "schema_version": 3, "solution": true}
residents_met = ...

# %% nbgrader={"grade": true, "grade_id": "balance", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("balance")

# %% [markdown]
# ### 2. Find the fault
#
# This function should return the force of infection on each group. Its arguments are NumPy arrays,
# apart from `beta`, and the matrix is reciprocal, with diaries in rows. It is right when the groups
# are all of one size. But for the village of Part 1 it gives 0.058 and 0.010, where we found 0.046
# and 0.017. Mend it.


# %% nbgrader={"grade": false, "grade_id": "force-answer", "locked": false, "schema_version": 3, "solution": true}
def force_on_groups(contacts, sizes, infectious, beta):
    return beta * (contacts @ infectious) / sizes


# %% nbgrader={"grade": true, "grade_id": "force", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("force")

# %% [markdown]
# ### 3. Children only
#
# In another village a child infects 1.8 children and 0.9 adults. An adult infects 0.3 children and
# 0.6 adults. A vaccine gives full immunity, but is licensed only for children. What share of the
# children must have it, to bring the reproduction number down to 1? Search by computer or use
# algebra, and give the share to three decimals.

# %% nbgrader={"grade": false, "grade_id": "children_only-answer", "locked": false, "schema_version": 3, "solution": true}
share_of_children = ...

# %% nbgrader={"grade": true, "grade_id": "children_only", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("children_only")

# %% [markdown]
# ### 4. People and mosquitoes
#
# Groups need not be ages, or even of one species. In biology, a **vector** is an animal that carries an
# infection from one **host** to another. Here is an invented fever, in which people infect only
# mosquitoes, and mosquitoes only people.
#
# > An island has $N = 1000$ people and 8,000 mosquitoes. Each mosquito bites $a = 0.3$ people a day,
# > chosen at random. A bite by an infectious mosquito infects a susceptible person with the chance
# > $b = 0.4$. A bite on an infectious person infects the mosquito with the chance $c = 0.25$.
# >
# > People recover at the rate $\gamma = 0.2$ per day, and are then immune. Mosquitoes never
# > recover, but die at the rate $\mu = 0.1$ per day. Neither has a latent period.
#
# **Step 1: the matrix.** Write the next-generation matrix `K_fever` as a list of two rows, with people
# first. As always, columns are "from" and rows are "to". A bite is a contact, so reciprocity will
# tell you how often a person is bitten. Give two decimals, or expressions.

# %% nbgrader={"grade": false, "grade_id": "fever_matrix-answer", "locked": false, "schema_version": 3, "solution": true}
K_fever = ...

# %% nbgrader={"grade": true, "grade_id": "fever_matrix", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("fever_matrix")

# %% [markdown]
# **Step 2: the model.** Write it as a `cl.Model` called `fever`. The people are `S`, `I` and `R`,
# and 5 of them start infectious. The mosquitoes are `U` (uninfected), where they all start, and `V`
# (infectious). Each one that dies is replaced at once by an uninfected one, so their deaths need
# just one flow, from `V` to `U`. Call the parameters `N`, `a`, `b`, `c`, `gamma` and `mu`, and
# write the number of people as `N` in your rates.
#
# Does `cl.reproduction_number(fever, ["I", "V"])` agree with your matrix?

# %% nbgrader={"grade": false, "grade_id": "fever_model-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `fever` here.

# %% nbgrader={"grade": true, "grade_id": "fever_model", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("fever_model")

# %% [markdown]
# **Step 3: bed nets.** Nets lower the biting rate $a$. At what rate is the reproduction number 1?
# Give three decimals, or an expression.

# %% nbgrader={"grade": false, "grade_id": "bed_nets-answer", "locked": false, "schema_version": 3, "solution": true}
safe_biting_rate = ...

# %% nbgrader={"grade": true, "grade_id": "bed_nets", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("bed_nets")

# %% [markdown]
# ### 5. Build a vaccine planner
#
# Build a planner from nothing, in four steps. It must allow for something that the lesson left
# out: the groups stay infectious for different times. Its functions share these arguments, which
# are all NumPy arrays but `beta`. They may hold integers, and your functions must not change them.
#
# | Argument | Holds |
# |---|---|
# | `contacts` | a reciprocal contact matrix, with diaries in rows |
# | `sizes` | the number of people in each group |
# | `beta` | the chance that a contact passes the infection on |
# | `periods` | the mean number of days for which a case in each group is infectious |
# | `doses` | the number of people in each group who are made immune beforehand |
#
# **Step 1: the generations.** Write `generation_matrix(contacts, sizes, beta, periods, doses)` for
# any number of groups. It returns $K$, whose row $i$ and column $j$ hold the cases in group $i$
# that are caused by one case in group $j$.

# %% nbgrader={"grade": false, "grade_id": "planner_matrix-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `generation_matrix` here.

# %% nbgrader={"grade": true, "grade_id": "planner_matrix", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("planner_matrix")

# %% [markdown]
# **Step 2: the end.** Write `people_infected(contacts, sizes, beta, periods, doses)`, which solves
# the final-size equations. It returns the *number* of people infected in each group. Be right to
# within one person: 300 rounds are enough.

# %% nbgrader={"grade": false, "grade_id": "planner_sizes-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `people_infected` here.

# %% nbgrader={"grade": true, "grade_id": "planner_sizes", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("planner_sizes")

# %% [markdown]
# **Step 3: the search.** Write `best_plan(contacts, sizes, beta, periods, supply, fatality)` for two
# groups. `supply` is the number of doses, which is no more than either group's size, and `fatality`
# holds the two infection fatality ratios. Try eleven plans, in which the first group gets 0%, 10%,
# and so on up to 100% of the supply, and the second gets the rest. Return the two groups' `doses`
# in the plan with the fewest deaths.

# %% nbgrader={"grade": false, "grade_id": "planner_search-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `best_plan` here.

# %% nbgrader={"grade": true, "grade_id": "planner_search", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("planner_search")

# %% [markdown]
# **Step 4: use it.** A town has 6,000 younger people and 3,000 older ones. A younger person meets
# 10 younger and 1.5 older people a day, and an older person 3 younger and 4 older. The younger are
# infectious for 4 days and the older for 6, and $\beta = 0.04$. Their fatality ratios are 0.0008 and
# 0.003. Find the best plan for 2,500 doses. What is the reproduction number under that plan? Call it
# `R_planned`, and give three decimals. Would another plan have made it lower?

# %% nbgrader={"grade": false, "grade_id": "planner_town-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `R_planned` here.

# %% nbgrader={"grade": true, "grade_id": "planner_town", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("planner_town")

# %% [markdown]
# ### 6. Advise the minister
#
# A colleague has read Part 4, and writes to the minister: "Vaccinating the under-20s gives the
# lowest reproduction number, the fewest infections and the fewest deaths. The model proves that
# they should come first in any pandemic." In a few sentences, say what is right in this and what is
# not. Name two things that you would want to know about a new virus or its vaccine before advising,
# and say which way each would push you.

# %% [markdown] nbgrader={"grade": true, "grade_id": "advise_the_minister", "locked": false, "points": 2, "schema_version": 3, "solution": true}
# *Write your answer here.*

# %%
exercises.check("advise_the_minister")
