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
# make it rarer? And how many doses would be enough?
#
# **You will be able to** predict the level at which an infection settles; compare interventions;
# design a vaccination campaign that eliminates it; and find $R_0$ for any model.
#
# **Before you start** you need stocks, flows and loops from [lesson 8](08_stocks_and_flows.ipynb),
# the SIR equations from [lesson 5](05_euler_sir.ipynb), and for one section, matrix multiplication.
# The last section simulates as [lesson 3](03_gillespie_sir.ipynb) does.
#
# **Time:** about an hour, plus the exercises.

# %%
import numpy as np

import course_lib as cl
from course_lib import notebook as nb

nb.use_style()

# %% [markdown]
# ## The epidemic wave
#
# Begin with contagion alone. In the **SI** model nobody recovers. Each of $N$ people meets $c$
# others a day, a share $I/N$ of whom are infectious, and such a meeting passes on the infection
# with probability $p$. So one susceptible person is infected at the rate $c\,p\,I/N$, the **force
# of infection**. The $\beta$ of earlier lessons is $c\,p$. We split it because distancing changes
# $c$, and masks change $p$. Our town has $c = 5$ and $p = 0.05$. It is invented, as are all its
# rates and its vaccine.

# %%
si = cl.catalogue.si(N=1000, I0=1, contacts=5, probability=0.05)
cl.influence_diagram(si)

# %% [markdown]
# Two loops compete. Cases make cases, which reinforces. Cases also use up the susceptible, which
# balances. The flow of new infections, $\beta S I/N$, is the **epidemic wave**, and it is highest
# when the second loop takes over, at $S = I = N/2$, with $\beta N/4$ infections a day.
#
# When is that? Per head, $I$ grows at the rate $\beta S/N$ and $S$ shrinks at the rate
# $\beta I/N$. These add up to $\beta$, so the ratio $I/S$ grows like $e^{\beta t}$. It starts at
# $1/999$, and reaches 1 on day $\ln(999)/\beta$.

# %%
runs = cl.sweep(si, "contacts", [4, 5, 8], np.linspace(0, 100, 1001))
figure = nb.plot_scenarios(runs, ["S", "I", "infection"])
beta = np.array([4, 5, 8]) * 0.05
nb.plot_exact(figure.axes[2], np.log(999) / beta, beta * 1000 / 4, marks=True, label="exact peak")
nb.show(figure, alt="More contacts give an earlier, sharper wave. Everybody is infected each time.")
table = runs.table("infection")
assert np.allclose(table["infection", "peak time"], np.log(999) / beta, atol=0.05)
table.round(1)

# %% [markdown]
# Twice the contacts give a wave twice as high in half the time. The area under it, the total, is
# always 999: with no recovery, fewer contacts only buy time.
#
# ## Permanent and waning immunity
#
# Now let people recover at the rate $\gamma$, and lose their immunity at the rate $\omega$
# (omega), so that it lasts $1/\omega$ days on average. With $\omega = 0$ this is SIR. Otherwise it
# is **SIRS**, which suits infections that people catch again and again, such as colds. Euler's
# method works out the three flows, and then moves people along them.


# %%
def simulate_sirs(beta, gamma, omega, N=1000, t_end=400, dt=0.1):
    """Return three rows, S, I and R, with a column for every step."""
    rows = [(N - 1, 1, 0)]
    for _ in range(round(t_end / dt)):
        S, I, R = rows[-1]
        infection, recovery, loss = beta * S * I / N, gamma * I, omega * R
        S += dt * (loss - infection)
        I += dt * (infection - recovery)
        R += dt * (recovery - loss)
        rows.append((S, I, R))
    return np.array(rows).T  # .T swaps rows and columns


# %% [markdown]
# Before running it, we can work out where it must settle. A stock is steady when its inflow equals
# its outflow, so in a steady state all three flows are equal:
#
# $$\frac{\beta S I}{N} = \gamma I = \omega R .$$
#
# One solution is $I = R = 0$. If $I > 0$, divide the first equation by $I$ to get $S = N/R_0$,
# where $R_0 = \beta/\gamma = c\,p/\gamma$ is contacts a day, times the chance for each, times the
# days that a case lasts. The second says that everybody else is shared between I and R in the
# ratio $\omega : \gamma$. With a star for a steady value,
#
# $$S^* = \frac{N}{R_0}, \qquad I^* = \frac{\omega}{\gamma + \omega}\,(N - S^*), \qquad
# R^* = \frac{\gamma}{\gamma + \omega}\,(N - S^*).$$
#
# This is the **endemic equilibrium**, and $S^*$ is the threshold of lesson 5. It exists only if
# $R_0 > 1$, and it does not depend on how the outbreak began. In our town a case lasts 8 days and
# immunity 50, so $\gamma = 0.125$, $\omega = 0.02$ and $R_0 = 5 \times 0.05 \times 8 = 2$.

# %%
days = np.linspace(0, 400, 4001)
share_ill = 0.02 / (0.125 + 0.02)  # omega / (gamma + omega)
endemic = [500, share_ill * 500, (1 - share_ill) * 500]
panels = nb.panels(2, sharey=True)
for ax, omega, title in zip(panels, [0, 0.02], ["immune for life", "for 50 days"], strict=True):
    for name, people in zip("SIR", simulate_sirs(0.25, 0.125, omega), strict=True):
        ax.plot(days, people, color=nb.colour(name), label=name)
    ax.set(xlabel="time (days)", ylabel="people", title=title)
nb.plot_exact(ax, [400] * 3, endemic, marks=True, label="endemic equilibrium")
nb.show(ax, alt="With lifelong immunity I returns to 0. With waning it settles at 69 people.")
assert simulate_sirs(0.25, 0.125, 0)[:, -1].round().tolist() == [202, 0, 798]
assert np.allclose(simulate_sirs(0.25, 0.125, 0.02)[:, -1], endemic, atol=0.2)

# %% [markdown]
# With lifelong immunity the epidemic burns out, having infected 798 people and missed 202.
# (Shorter steps would make it 797.) With waning, the curves swing and then land on the formulas:
# 500 susceptible, 69 infectious and 431 immune. The catalogue has the same model, with `waning`
# for $\omega$. We can plot its flows as well as its stocks.

# %%
town = cl.catalogue.sirs(contacts=5, probability=0.05, gamma=0.125, waning=0.02)
cl.stock_flow_diagram(town)

# %%
assert np.allclose(cl.euler(town, 400, dt=0.1)["I"], simulate_sirs(0.25, 0.125, 0.02)[1])
run = cl.solve(town, days)
ax = nb.axes("time (days)", "people per day")
nb.plot_flows(ax, run, ["infection", "recovery", "loss of immunity"])
nb.plot_exact(ax, [400], [0.125 * endemic[1]], marks=True, label="γ I*")
nb.show(ax, alt="Infection, recovery and loss of immunity peak in turn, then meet at 8.6 a day.")
assert all(round(run.rate(flow)[-1], 1) == 8.6 for flow in town.flows)

# %% [markdown]
# The flows peak in the order in which a person meets them, and end together at 8.6 people a day.
# The stocks look still, but somebody falls ill every three hours.
#
# ## Which parameter does what?
#
# Change one at a time. First, with lifelong immunity, try other recovery rates and contacts.
# `cl.reproduction_number` finds $R_0$, given the compartments that hold infected people. We shall
# see how later.

# %%
lifelong = town.replace(waning=0)
for name, values in [("gamma", [0.1, 0.125, 0.15]), ("contacts", [4, 5, 8])]:
    runs = cl.sweep(lifelong, name, values, days[:2001])
    R0 = [cl.reproduction_number(run.model, "I") for run in runs.values()]
    print(f"{name} = {values} gives R0 =", np.round(R0, 2))
    figure = nb.plot_scenarios(runs, ["S", "I", "infection"])
    nb.show(figure, alt=f"Three values of {name}: a higher R0 gives an earlier, larger epidemic.")

# %% [markdown]
# Slower recovery and more contacts both raise $R_0$. Either makes the wave earlier and higher, and
# leaves fewer people untouched. Now do the same with waning, and vary the waning too.

# %%
sweeps = {"gamma": [0.1, 0.125, 0.15], "contacts": [4, 5, 8], "waning": [0.01, 0.02, 0.04]}
for name, values in sweeps.items():
    runs = cl.sweep(town, name, values, days)
    figure = nb.plot_scenarios(runs, ["S", "I", "R"])
    nb.show(figure, alt=f"S, I and R swing and then settle, for three values of {name}.")
assert np.allclose(runs.table("S")["S", "final"], 500, atol=8)
assert runs.table("I")["I", "final"].round().tolist() == [38, 69, 121]

# %% [markdown]
# Recovery and contacts move the level of S, as $N/R_0$ says they should. Waning does not: in the
# last figure all three curves of S head for 500. Yet cutting immunity from 100 days to 25 triples
# the number ill on day 400, from 38 to 121. $R_0$ decides *whether* an infection stays, and the
# length of immunity largely decides how much of it there is.
#
# ## Two interventions
#
# On day 30 the council acts. Masks cut $p$ by a fifth, and bring $R_0$ down to 1.6. Masks with
# distancing also cut the contacts from 5 to 3, and bring it to 0.96. We need only a new formula for
# the force of infection, with the switch `step(30)`. The `f` before its text pastes in `cuts`.

# %%
cuts = "(1 - masks * step(30)) * (1 - distancing * step(30))"
council = cl.Model(
    town.initial,
    {**town.parameters, "masks": 0, "distancing": 0},  # the town's parameters, and two more
    town.flows,
    auxiliaries={"force": f"contacts * probability * {cuts} * I / N"},
    time_unit="days",
)
plans = {
    "nothing": council,
    "masks": council.replace(masks=0.2),
    "masks and distancing": council.replace(masks=0.2, distancing=0.4),
}

# %%
runs = cl.compare_scenarios(plans, days)
figure = nb.plot_scenarios(runs, ["S", "I"])
nb.show(
    figure, alt="Masks lower the peak and the endemic level. With distancing, I falls towards 0."
)
table = runs.table("I")
table["R0", "from day 30"] = [cl.reproduction_number(plan, "I", t=30) for plan in plans.values()]
assert np.allclose(table["R0", "from day 30"], [2, 1.6, 0.96])
assert table["I", "final"].round().tolist() == [69, 52, 1]
table.round(2)

# %% [markdown]
# Masks flatten the wave, but the infection stays, with 52 people ill instead of 69. Only the plan
# that takes $R_0$ below 1 removes it, slowly. And nearly everyone ends up susceptible, so if that
# plan were ever lifted, one visitor could start it all again.
#
# ## A vaccination campaign
#
# A vaccine is primary prevention. It leaves $R_0$ alone, and moves people from S to a new stock,
# V, which makes the **SIRV** model. We assume five things.
#
# 1. The campaign has a window, from day `start` to day `end`.
# 2. It offers `coverage` × $N$ doses, spread evenly over those days.
# 3. Only a share of the doses work: the vaccine's `efficacy`.
# 4. Protection begins `delay` days after the dose, and is for life.
# 5. Doses go only to the susceptible. A real campaign also spends some on people who are immune.
#
# So the planned flow is efficacy × coverage × $N$ / (end − start), during the window shifted by the
# delay. But a flow that ignores its source can take it below zero. Ours is therefore the smaller of
# that plan and `reach` × $S$, where `reach` is 1 a day: each susceptible person waits at least a
# day on average. When they run short, the spare doses are lost.

# %%
campaign = cl.catalogue.sirv(coverage=0.4, start=10, end=40, efficacy=0.95, delay=2)
cl.stock_flow_diagram(campaign)

# %%
run = cl.solve(campaign, days)
left, right = nb.panels(2)
left.plot(days, np.where((days >= 10) & (days < 40), 400 / 30, 0), ":", c="grey", label="doses")
nb.plot_flows(left, run, ["vaccination"])
left.set(xlabel="time (days)", ylabel="people per day", xlim=(0, 60))
nb.plot_compartments(right, run, "SIRV")
right.set(xlabel="time (days)", ylabel="people")
nb.show(right, alt="Protection trails the doses by two days. V reaches 380, and S returns to 500.")
runs = cl.compare_scenarios({"no vaccine": town, "40% coverage": campaign}, days)
assert runs.table("I")["I"][["peak", "final"]].round().values.tolist() == [[174, 69], [34, 17]]
runs.table("I").round(1)

# %% [markdown]
# On the left, protection (the flow `vaccination`) trails the doses by two days and falls 5% short,
# so the 400 doses protect 380 people. The peak falls from 174 to 34, and the endemic level from 69
# to 17. But look at S: it goes back to 500, just as it did with no vaccine.
#
# ## Herd immunity
#
# The equation $\beta S I/N = \gamma I$ does not mention V. While the infection lasts, it holds $S$
# at $N/R_0$, and the vaccinated all come out of the share left for I and R:
#
# $$I^* = \frac{\omega}{\gamma + \omega}\left(N - \frac{N}{R_0} - V\right).$$
#
# That share is gone when $V/N$ reaches $1 - 1/R_0$, the **herd immunity threshold**. This is lesson
# 5's threshold seen from the other side: there $S$ had to be low enough, and here $V$ must be high
# enough. At any moment a case causes $R_0\,S/N$ others: the **effective reproduction number**,
# which is 1 at the endemic equilibrium. With all the unvaccinated susceptible it is
# $R_0\,(1 - V/N)$, and beyond the threshold even that is below 1. The infection dies out, which
# protects the unvaccinated too. To get there we need
#
# $$\text{coverage} > \frac{1 - 1/R_0}{\text{efficacy}} = \frac{0.5}{0.95} = 52.6\%.$$

# %%
coverage = np.linspace(0, 0.8, 17)
final = cl.sweep(campaign, "coverage", coverage, [0, 5000]).table("S", "I")
fine = np.linspace(0, 0.8, 200)
V = 0.95 * 1000 * fine
formulas = {"S": np.minimum(500, 1000 - V), "I": share_ill * np.maximum(500 - V, 0)}
for ax, name in zip(nb.panels(2), "SI", strict=True):
    ax.plot(100 * coverage, final[name, "final"], "s", color=nb.colour(name), label=name)
    nb.plot_exact(ax, 100 * fine, formulas[name], label="formula")
    ax.axvline(100 * 0.5 / 0.95, color="grey", linestyle="--", label="52.6%")
    ax.set(xlabel="coverage (%)", ylabel="people on day 5,000", ylim=(-3, 1.1 * formulas[name][0]))
    assert np.allclose(final[name, "final"], np.interp(coverage, fine, formulas[name]), atol=0.1)
nb.show(ax, alt="Up to 52.6% coverage S stays at 500 while I falls to 0. After that S falls.")

# %% [markdown]
# The model's solutions, in colour, lie on the formulas. Up to the threshold, every dose lowers I
# and leaves S alone. After it there is no infection left, and further doses lower S.
#
# ## Design a campaign
#
# The left title gives the number protected, the effective reproduction number if all the rest were
# susceptible, and the infection's fate. The right one counts infections up to day 400, repeats
# included.
#
# **Predict, then move the slider.** What is the lowest coverage that eliminates the infection? And
# if the efficacy is only 0.6?
#
# **Predict.** With the efficacy back at 0.95 and 60% coverage, start on day 60 instead of day 10.
# What happens to the peak? Does the campaign still protect all the 570 people it planned to?
#
# **Predict.** With 12 contacts a day and an efficacy of 0.7, is any coverage enough?


# %%
def draw_campaign(axes, start, length, **values):
    model = cl.catalogue.sirv(start=start, end=start + length, **values)
    run = cl.solve(model, np.linspace(0, 400, 201))
    V = run["V"][-1]
    cases = cl.reproduction_number(model, "I", state={"S": 1000 - V, "V": V})
    nb.plot_compartments(axes[0], run, "SRV")
    nb.plot_compartments(axes[1], run, "I")
    for ax, top in zip(axes, [1000, 500], strict=True):
        ax.set(xlabel="time (days)", ylabel="people", xlim=(0, 400), ylim=(0, top))
    fate = "stays" if round(cases, 6) > 1 else "dies out"
    axes[0].set(title=f"V = {V:.0f}; {cases:.2f} per case: {fate}")
    axes[1].set(title=f"peak {run['I'].max():.1f}; {run.total('infection')[-1]:,.0f} infections")


# %%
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
# It takes 53% coverage to bring the effective number below 1, or 84% with the weaker vaccine. A
# campaign from day 60 misses the peak altogether, and runs short of susceptible people, since so
# many are in I and R: it protects 556. With 12 contacts $R_0$ is 4.8, and the threshold of 79% is
# beyond a vaccine that works 70% of the time. So fast an epidemic also outruns the campaign, and
# even full coverage protects far fewer than 700.

# %%
late = cl.solve(campaign.replace(coverage=0.6, start=60, end=90), days)
assert round(late["I"].max()) == 174 and round(late["V"][-1]) == 556
assert 0.83 < cl.formulas.herd_immunity(2) / 0.6 < 0.84
assert round(cl.formulas.herd_immunity(12 * 0.05 * 8), 2) == 0.79
assert cl.solve(campaign.replace(coverage=1, efficacy=0.7, contacts=12), [400])["V"][-1] < 500

# %% [markdown]
# ## What a latent period changes
#
# Most infections take time to become infectious. **SEIR** puts a stock E, the *exposed*, before I:
# it is the L of lesson 8. People leave it at the rate $\sigma$ (sigma), so the **latent period**
# lasts $1/\sigma$ days. What is $R_0$ now? There is a recipe for any model.
#
# 1. List the infected compartments, here E and I, and suppose that everyone else is susceptible.
# 2. Make a matrix $F$. In row $j$ and column $k$, put the rate at which one person in $k$ causes new
#    cases in $j$. Columns are "from" and rows are "to", the reverse of a transition table.
# 3. Make a matrix $W$ for all other moves. Its diagonal holds each compartment's total rate of
#    leaving. Elsewhere, row $j$ and column $k$ holds minus the rate of moving from $k$ to $j$.
# 4. Column $k$ of the inverse, $W^{-1}$, holds the mean time that someone who starts in $k$ will
#    spend in each compartment. Rates times durations are cases, so $F\,W^{-1}$, the
#    **next-generation matrix**, turns one generation of cases into the next.
# 5. $R_0$ is the factor by which the generations come to grow. It is called the matrix's largest
#    **eigenvalue**, and `np.linalg.eigvals` finds it.
#
# (Books write $V$ for $W$, but our V is taken.) For SEIR, with E first and I second,
#
# $$F = \begin{pmatrix} 0 & \beta \\ 0 & 0 \end{pmatrix}, \quad
# W = \begin{pmatrix} \sigma & 0 \\ -\sigma & \gamma \end{pmatrix}, \quad
# W^{-1} = \begin{pmatrix} 1/\sigma & 0 \\ 1/\gamma & 1/\gamma \end{pmatrix}, \quad
# F\,W^{-1} = \begin{pmatrix} \beta/\gamma & \beta/\gamma \\ 0 & 0 \end{pmatrix}.$$
#
# Read the first columns. A new case spends $1/\sigma$ days in E and $1/\gamma$ in I, and causes
# $\beta/\gamma$ new cases, all in E. Whenever all cases start in the first compartment, the top
# left entry of $F\,W^{-1}$ is $R_0$. In Python, `@` multiplies matrices and `np.linalg.inv`
# inverts one.

# %%
beta, sigma, gamma = 0.25, 0.2, 0.125
F = np.array([[0, beta], [0, 0]])  # someone in I causes new cases in E
W = np.array([[sigma, 0], [-sigma, gamma]])
by_hand = np.abs(np.linalg.eigvals(F @ np.linalg.inv(W))).max()

seir = cl.catalogue.seir(beta=beta, sigma=sigma, gamma=gamma)
by_library = cl.reproduction_number(seir, ["E", "I"])
print(f"by hand {by_hand:.3f}, by the library {by_library:.3f}")
assert np.allclose([by_hand, by_library], beta / gamma)

# %%
models = {"no latent period": lifelong, "5 days": seir, "10 days": seir.replace(sigma=0.1)}
runs = cl.compare_scenarios(models, days)
figure = nb.plot_scenarios(runs, ["I", "R"])
nb.show(figure, alt="A longer latent period gives a later, lower wave with the same final size.")
assert np.allclose(runs.table("R")["R", "final"], 797, atol=0.5)

# %% [markdown]
# Waiting in E infects nobody and spares nobody. So $R_0$ is still 2, and the final size and the
# herd immunity threshold are unchanged. But each generation takes longer, so the wave is later and
# lower, which gives a campaign more time.
#
# ## The same campaign in a village
#
# The equations say that 40% coverage is not enough. In a village of 200 they predict an endemic
# level of 3.3 cases. But cases come whole, and three people can all recover before they infect
# anyone. Here is the same model run event by event, as in [lesson 3](03_gillespie_sir.ipynb), from
# five first cases. The doses are random events too.

# %%
village = cl.catalogue.sirv(N=200, I0=5, coverage=0.4)
times = np.linspace(0, 400, 201)
vaccinated = cl.ensemble(village, times, runs=1000, rng=1)
unvaccinated = cl.ensemble(village.replace(coverage=0), times, runs=1000, rng=2)

# %%
left, right = nb.panels(2)
nb.plot_runs(left, times, vaccinated["I"][:20], color=nb.colour("I"))
nb.plot_exact(left, times, cl.solve(village, times)["I"], label="ODE")
left.set(xlabel="time (days)", ylabel="people infectious", title="40% coverage")
for runs, label, to in [(vaccinated, "40% coverage", "V"), (unvaccinated, "no vaccine", "S")]:
    gone = (runs["I"][:, ::10] == 0).mean(axis=0)  # the share of runs, at every tenth time
    error = 1.96 * np.sqrt(gone * (1 - gone) / 1000)
    right.errorbar(times[::10], gone, error, color=nb.colour(to), label=f"{label}, with 95% bars")
right.set(xlabel="time (days)", ylabel="chance that the infection is gone")
nb.show(left, alt="Random paths hit 0 while the ODE levels off. Vaccination hastens extinction.")
assert (vaccinated["I"][:, -1] == 0).mean() > 0.99 and 0.64 < gone[-1] < 0.78
assert round(cl.solve(village, [5000])["I"][-1], 1) == 3.3

# %% [markdown]
# The ODE never reaches zero, yet by day 400 the infection has gone from over 99% of the vaccinated
# villages. Even with no vaccine it has gone from about seven in ten, often in the trough after the
# first wave. In a small place, getting *near* herd immunity lets chance finish the job. But short
# of it the village is not protected: the next visitor can start another outbreak.
#
# ## What to remember
#
# - With no recovery everyone is infected, and with lifelong immunity some escape. Waning immunity
#   makes the infection endemic: the flows become equal, and $S$ settles at $N/R_0$.
# - Measures that leave $R_0$ above 1 lower the endemic level, but do not remove the infection.
# - A lasting vaccine eliminates it when coverage × efficacy exceeds $1 - 1/R_0$. Its timing decides
#   how many fall ill on the way.
# - A latent period slows an epidemic without changing $R_0$.
# - In small populations, infections die out that the equations would keep.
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
# whenever it can, and otherwise protects everyone who is left. (There is no delay here.)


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
# Instead of vaccinating, the town finds its cases and isolates them, each at the rate $\delta$
# (delta) a day. In isolation, Q, they infect nobody. With $\beta = 0.3$ and $\gamma = 0.125$, which
# $\delta$ brings $R_0$ down to exactly 1? Check your answer with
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
# ### 6. Advise the council
#
# A year after the 40% campaign, a survey finds that half of the town is susceptible, just as in the
# next town, which vaccinated nobody. A councillor concludes that the vaccine did nothing, and that
# buying more would be a waste. Reply in a few sentences. Say what you would measure instead, how
# many more doses you would buy, and which assumption of the model worries you most.

# %% [markdown] nbgrader={"grade": true, "grade_id": "advise_the_council", "locked": false, "points": 3, "schema_version": 3, "solution": true}
# *Write your answer here.*

# %%
exercises.check("advise_the_council")
