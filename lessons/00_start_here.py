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
# # 0. Start here
#
# Three pupils bring influenza into a school of 763, and you are the school's doctor. **Can you keep
# the outbreak under 100 cases?**
#
# From the menu above, choose **Run ▸ Run All Cells**. It takes a few seconds, and may carry you to
# the foot of the page: scroll back here, and move the sliders. (If no sliders appear, see
# [the remedies](#When-something-goes-wrong).)

# %% jupyter={"source_hidden": true}
# Widget: an outbreak in a school
# The imports come again below, where the reader can see them.
# ruff: noqa: F811
import numpy as np

import course_lib as cl
from course_lib import notebook as nb

nb.use_style()


def draw_school(axes, beta, days_infectious, immune, luck):
    protected = round(760 * immune / 100)
    model = cl.catalogue.sir(N=763, I0=3, beta=beta, gamma=1 / days_infectious)
    model = model.replace(S=760 - protected, R=protected)
    path = cl.gillespie(model, rng=luck)
    cases = int(path["R"][-1]) - protected
    curve, pupils = axes

    span = next(span for span in (20, 50, 150, 1000) if span >= min(path.times[-1], 1000))
    smooth = cl.solve(model, np.linspace(0, span, 201))
    highest = max(path["I"].max(), smooth["I"].max())
    top = next(top for top in (30, 120, 350, 763) if top >= highest)
    nb.plot_compartments(curve, path, ["I"], steps=True, label="one random outbreak")
    nb.plot_exact(curve, smooth.times, smooth["I"], label="with chance left out")
    curve.set(xlabel="time (days)", ylabel="infectious pupils", xlim=(0, span), ylim=(0, top))
    curve.set(title=f"at most {path['I'].max():.0f} infectious at once")

    seats = np.random.default_rng(0).permutation(763)
    groups = {
        "fell ill": (seats[:cases], nb.colour("I"), "o"),
        "escaped": (seats[cases : 763 - protected], nb.colour("S"), "."),
        "vaccinated": (seats[763 - protected :], nb.colour("V"), "+"),
    }
    for label, (group, colour, marker) in groups.items():
        pupils.plot(group % 32, group // 32, marker, color=colour, markersize=5.5, label=label)
    pupils.set(xlim=(-1, 32), ylim=(24, -1), title=f"{cases} of 763 pupils fell ill")
    pupils.set_axis_off()


nb.explore(
    draw_school,
    alt="An outbreak rises and falls, beside a dot for each pupil that shows who fell ill.",
    panels=2,
    beta=nb.slider(1.7, 0.2, 3.0, step=0.1, label="close contacts a day"),
    days_infectious=nb.slider(2.0, 0.5, 4.0, step=0.1, label="days infectious"),
    immune=nb.slider(0, 0, 100, step=5, label="vaccinated (%)"),
    luck=nb.slider(1, 1, 20, label="luck (another run)"),
)

# %% [markdown]
# On the left, the orange curve is one outbreak, in which chance decides who meets whom. The black
# curve is the same school with chance left out. (Watch the axes, which change to fit.) On the right
# is every pupil, once the outbreak is over.
#
# You have three measures: cut the contacts, shorten the days infectious by sending the sick home, or
# vaccinate. Find a way under 100 cases with each alone. Then move **luck**, and see whether your
# plan works every time.
#
# You have just run a simulation. This course teaches you to build one from a single random number,
# to check it against an exact answer, and to fit it to a real outbreak.
#
# **You will be able to** run a lesson, change it, and check your answers.
#
# **Before you start** you need basic Python and one course in probability. From lesson 2 it helps
# to have met derivatives and matrices. No epidemiology is assumed.
#
# **Time:** about 30 minutes.
#
# ## How a lesson works
#
# ### Questions and predictions
#
# Every few paragraphs there is something to do. None of it is marked. Click an option, and it tells
# you why it is right or wrong, so the wrong ones are worth a look too. (From the keyboard, **Tab**
# moves and **Enter** chooses.)

# %% jupyter={"source_hidden": true}
# Question: how many does one case infect?
nb.ask(
    """
    A pupil is infectious for 2 days, and makes 1.7 contacts a day that are close enough to pass on
    the virus. If nobody is immune, how many others does that pupil infect, on average?
    """,
    {
        "0.85": "That divides by the days. A longer illness gives more contacts, not fewer.",
        "1.7": "That is the number for each day, and there are two days.",
        "3.4": """
            It is 1.7 a day for 2 days. This is the basic reproduction number, $R_0$.
            An outbreak can grow only while each case infects more than one other.
        """,
    },
    answer="c",
)

# %% [markdown]
# A prediction is a question that keeps its answer back. Choose first, then find out with the
# sliders, and only then click **Was I right?**

# %% jupyter={"source_hidden": true}
# Prediction: how many must be vaccinated?
nb.predict(
    """
    Take 1.7 contacts and 2 days again. Which of these is the smallest share vaccinated that makes
    the black curve fall from the very start?
    """,
    {
        "30%": "Then 70% of a case's 3.4 contacts are still open to infection: 2.4 people.",
        "50%": "Then each case infects 1.7 others, so the outbreak still grows.",
        "75%": """
            Then only a quarter of a case's 3.4 contacts can catch it, which is fewer than one. (The
            turning point is near 71%.) The unvaccinated are shielded by the rest. That is herd
            immunity.
        """,
        "100%": "There is no need to stop every infection, only to make each cause fewer than one.",
    },
    answer="c",
)

# %% [markdown]
# ### Code that you can change
#
# A lesson is a column of **cells**, some of text and some of code. Click a cell and press
# **Shift + Enter** to run it and move on. A `[*]` beside it means that it is still working.
#
# A grey line that ends in dots, like those above, is a **folded cell**. It draws a figure or asks a
# question, so you must run it, but need not read it. If you unfold one by a click, the blue bar on
# its left folds it again.
#
# Open cells are the ones to read. Every lesson begins with these imports: `cl` is the course's
# library of models and methods, and `nb` draws figures and checks answers.

# %%
import numpy as np

import course_lib as cl
from course_lib import notebook as nb

practice = nb.practice("00_start_here")

school = cl.catalogue.sir(N=763, I0=3, beta=1.7, gamma=0.5)
school

# %% [markdown]
# This is the model behind the sliders. Each pupil is in one of three **compartments**: susceptible
# ($S$), infectious ($I$) or recovered ($R$). The arrows are the **flows** between them. The lessons
# will explain the equations. For now, $\beta$ (`beta`) is the close contacts a day, and $\gamma$
# (`gamma`) is the rate of recovery, which is 1 over the days infectious.
#
# The next cell simulates one outbreak, one **event** at a time: an infection, or a recovery.
# `outbreak["R"]` holds the number recovered after each event, and `[-1]` takes the last. By then,
# everyone who fell ill has recovered.
#
# `rng=1` fixes the random numbers, so that it is the same outbreak each time. Change the 1, and run
# the cell again. You may change any value in any lesson.

# %%
outbreak = cl.gillespie(school, rng=1)

print("pupils who fell ill:", outbreak["R"][-1])
print("days until it was over:", outbreak.times[-1].round(1))

# %% [markdown]
# **Your turn.** `outbreak["I"]` holds the number infectious after each event. An array's `.max()`
# is its largest entry. Replace the `...` so that the function returns the height of an outbreak's
# peak, and run the cell. If you are stuck, click **Hint 1** under it.


# %% tags=["your-turn"]
def peak(outbreak):
    return ...


practice.check("peak")

# %% tags=["claims"]
assert outbreak["I"][-1] == 0 and outbreak["R"][-1] > 763 / 2
assert [round(1.7 * 2 * _open, 1) for _open in (1, 0.7, 0.5)] == [3.4, 2.4, 1.7]
assert round(1 - 1 / 3.4, 2) == 0.71
for _immune, _falls in [(70, False), (75, True)]:
    _safe = round(760 * _immune / 100)
    _curve = cl.solve(school.replace(S=760 - _safe, R=_safe), np.linspace(0, 20, 201))["I"]
    assert (_curve.argmax() == 0) == _falls
# Each measure alone can meet the challenge, for most luck. A half measure needs good luck.
for _plan in [{"beta": 0.3}, {"gamma": 2}, {"S": 152, "R": 608}]:
    _model = school.replace(**_plan)
    _cases = [cl.gillespie(_model, rng=_k)["R"][-1] - _plan.get("R", 0) for _k in range(1, 21)]
    assert np.mean(np.less(_cases, 100)) >= 0.9
_cases = [cl.gillespie(school.replace(beta=0.6), rng=_k)["R"][-1] for _k in range(1, 21)]
assert min(_cases) < 100 < max(_cases)

# %% [markdown]
# That is all you need. The next three sections are for looking things up, so you may skip to
# [What to remember](#What-to-remember) and the one exercise.
#
# ## When something goes wrong
#
# | What you see | How to mend it |
# |---|---|
# | `ModuleNotFoundError` | The notebook is probably running on another Python. Close JupyterLab, and run `python start.py` in the course's folder. |
# | A package still does not load | Delete the folder `.venv` inside the course's folder, and run `python start.py` again. Your work in `my-lessons` is not touched. |
# | `NameError` | A cell above has not been run, perhaps a folded one. Choose **Run ▸ Run All Cells**. |
# | A picture with no slider, or a slider that does nothing | Sliders need a running Python, so run the cells again. If that fails, save and reload the page. |
# | `[*]` never goes away | Press the stop button ■ in the toolbar. Failing that, choose **Kernel ▸ Restart Kernel**. |
#
# ## A map of the course
#
# Lessons come in parts of about 35 minutes, so take one at a sitting if you like. The times are
# estimates, and leave out the exercises, which take about an hour and a half more. Lessons 1 to 7
# are the core, and build on one another. Three paths go on from there, in any order. Every lesson
# runs on its own, and opens by saying what to know first.
#
# | Lesson | The question it answers | Minutes |
# |---|---|---|
# | [0. Start here](00_start_here.ipynb) | Can you stop an outbreak, and how do lessons work? | 30 |
# | **The core: simulating** | | |
# | [1. The inverse transform](01_inverse_transform.ipynb) | How does a uniform number become any other random number? | 150 |
# | [2. The SIS chain](02_sis_ctmc.ipynb) | Why can an infection with $R_0 > 1$ die out? | 140 |
# | [3. Gillespie's algorithm](03_gillespie_sir.ipynb) | How large, how fast and how long is a random outbreak? | 105 |
# | **The core: solving** | | |
# | [4. The Kolmogorov equations](04_kolmogorov.ipynb) | Can we have the probabilities without simulating? | 130 |
# | [5. Euler's method](05_euler_sir.ipynb) | What do the SIR equations predict, and when can a time step be trusted? | 135 |
# | **The core: fitting** | | |
# | [6. Markov chain Monte Carlo](06_mcmc.ipynb) | Which rates explain a real outbreak? | 160 |
# | [7. Hamiltonian Monte Carlo](07_hmc.ipynb) | How do gradients make that answer faster? | 160 |
# | **Path: disease and control** | | |
# | [8. Stocks and flows](08_stocks_and_flows.ipynb) | How does a disease's natural history become a model? | 160 |
# | [9. Vaccination and control](09_vaccination_and_control.ipynb) | What does it take to stop an endemic infection? | 160 |
# | [16. Age and contacts](16_age_and_contacts.ipynb) | Who meets whom, and who should be vaccinated first? | 130 |
# | [17. Measles and seasons](17_measles_and_seasons.ipynb) | Why did measles come back every second year? | 140 |
# | **Path: outbreak analysis** | | |
# | [10. The first wave of COVID-19](10_covid_first_wave.ipynb) | What did the lockdown do in Castilla y León? | 155 |
# | [15. Generations and R(t)](15_generations_and_rt.ipynb) | Is the outbreak growing today? | 145 |
# | [14. Superspreading](14_superspreading.ipynb) | What if a few cases do most of the spreading? | 150 |
# | [12. Your own outbreak](12_your_own_outbreak.ipynb) | How do I do all this with my own file? | 155 |
# | **Path: more inference** | | |
# | [11. Stochastic inference](11_stochastic_inference.ipynb) | How do we fit a model in which chance matters? | 150 |
# | [13. Ebola in hindsight](13_ebola_in_hindsight.ipynb) | Why did the Ebola forecasts miss, when the curves fit so well? | 120 |
#
# ## Glossary
#
# Several of the texts that the course cites are in Spanish, so each term is given in both
# languages. There is no need to read this now: come back when you meet a word. The symbols $S$,
# $I$, $N$, $\beta$, $\gamma$ and $R_0$ run through the whole course. Letters such as $k$, $h$ and
# $F$ are reused, and each lesson says what it means by them.
#
# | English | Español | Meaning |
# |---|---|---|
# | **Epidemics** | **Epidemias** | |
# | outbreak | brote | the cases that follow an infection's arrival |
# | susceptible, $S$ | susceptible | can catch the infection |
# | infectious, $I$ | infeccioso, infectado | can pass it on |
# | exposed, latent, $E$ or $L$ | expuesto, latente | infected, but not yet infectious |
# | latent period | periodo de latencia | from infection to being infectious |
# | incubation period | periodo de incubación | from infection to symptoms, which may come before or after the latent period ends |
# | onset | inicio de síntomas | when symptoms begin |
# | asymptomatic, carrier | asintomático, portador | infectious without symptoms |
# | recovered, removed, $R$ | recuperado, eliminado | no longer infectious, and immune or dead |
# | population size, $N$ | tamaño de la población | everyone in the model; $I_0$ of them start infectious |
# | infection rate, $\beta$ | tasa de transmisión | infections per day by one case, if all others are susceptible |
# | recovery rate, $\gamma$ | tasa de recuperación | one over the mean infectious period |
# | turnover, $\alpha$ | tasa de renovación | the rate at which newcomers replace people |
# | force of infection | fuerza de infección, tasa de contagio | the rate at which one susceptible is infected |
# | mass action | ley de acción de masas | infections in proportion to $S \times I$ |
# | frequency-dependent transmission | transmisión dependiente de la frecuencia | a person's contacts do not grow with the population: $\beta S I / N$ |
# | density-dependent transmission | transmisión dependiente de la densidad | contacts grow with crowding: $\lambda S I$ |
# | basic reproduction number, $R_0$ | número reproductivo básico | mean number that one case infects, if all others are susceptible |
# | effective reproduction number | número reproductivo efectivo | the same, as things now stand |
# | growth rate, $r$ | tasa de crecimiento | cases grow like $e^{rt}$ |
# | doubling time | tiempo de duplicación | $(\ln 2)/r$ |
# | generation | generación | all the cases infected by the generation before |
# | generation time | tiempo de generación | from one infection to an infection that it causes |
# | serial interval | intervalo serial | from one case's onset to that of a case that it caused; it can be negative |
# | presymptomatic transmission | transmisión presintomática | infecting someone before one's own onset |
# | index case, secondary cases | caso índice, casos secundarios | who starts a chain, and those whom one case infects |
# | offspring distribution | distribución de casos secundarios | the chances that one case infects 0, 1, 2 and so on |
# | transmission tree | árbol de transmisión | who infected whom |
# | superspreading | superpropagación | a few cases infect far more than the mean |
# | dispersion parameter | parámetro de dispersión | small when cases differ greatly; one over the overdispersion |
# | incidence | incidencia | new cases per unit of time |
# | prevalence | prevalencia | cases at one moment |
# | epidemic wave | onda epidémica, ola | the rise and fall of incidence |
# | minor, major outbreak | brote menor, mayor | one that dies out after a few cases, one that takes off |
# | final size | tamaño final | how many are ever infected |
# | attack rate | tasa de ataque | the final size, as a share of the population |
# | case, infection fatality ratio | letalidad por caso, por infección | the share of cases, or of all infections, that end in death |
# | overshoot | sobrepaso | infections after the threshold is passed |
# | endemic | endémico | persisting in a population |
# | elimination, eradication | eliminación, erradicación | no cases in one place, none in the world |
# | fade-out | extinción estocástica | an infection dying out by chance |
# | critical community size | tamaño crítico de la comunidad | the population that an infection needs to persist |
# | imported case | caso importado | one whose infection came from outside |
# | host, vector | hospedador, vector | who is infected, and an animal that carries the infection between hosts |
# | herd immunity | inmunidad colectiva, de grupo | protection that comes from others being immune |
# | threshold | umbral | the value at which an infection turns from growing to shrinking |
# | lockdown | confinamiento | an order to stay at home |
# | waning immunity | inmunidad transitoria | protection that is lost with time |
# | coverage, efficacy | cobertura vacunal, eficacia | doses per person, the share that work |
# | surveillance | vigilancia epidemiológica | routine collection of case reports |
# | contact tracing | rastreo de contactos | finding the people whom a case has met |
# | line list | listado de casos | a table with one row for each patient |
# | cumulative count | recuento acumulado | a running total |
# | reporting delay | retraso de notificación | from onset to report |
# | right truncation | truncamiento por la derecha | recent counts are low, because their reports have not all arrived |
# | seroprevalence survey | estudio de seroprevalencia | testing a random sample for antibodies |
# | cohort | cohorte | one group, followed through time |
# | natural history | historia natural | a disease's stages, and their lengths |
# | communicable, non-communicable | transmisible (ET), no transmisible (ENT) | caught from others, or not |
# | primary, secondary, tertiary prevention | prevención primaria, secundaria, terciaria | lowering risk, screening (cribado), treating |
# | censored | censurado | gone without becoming a case |
# | **Models** | **Modelos** | |
# | compartment, stock | compartimento, nivel | a group of people in the same condition |
# | statistical, mechanistic model | modelo estadístico, mecanicista | describes the pattern in data, or the events that make it |
# | flow | flujo | movement into or out of a compartment |
# | auxiliary, parameter | variable auxiliar, parámetro | a step in working out a flow, a fixed number |
# | system dynamics | dinámica de sistemas | explaining behaviour by stocks, flows and loops |
# | stock-and-flow diagram | diagrama de Forrester | stocks joined by pipes with valves |
# | influence diagram | diagrama de influencias | what affects what, with signs |
# | reinforcing, balancing loop | bucle de realimentación positiva, negativa | one that amplifies a change, or damps it |
# | transition table | tabla de transiciones | the moves from each state to each other |
# | scenario | escenario | one model with one set of values |
# | rate | tasa | expected events per unit of time |
# | deterministic, stochastic | determinista, estocástico | without chance, with chance |
# | ordinary differential equation (ODE) | ecuación diferencial ordinaria (EDO) | gives a quantity's rate of change |
# | time step, $\Delta t$ | paso de tiempo | how far a method advances at once |
# | Euler's method, Runge–Kutta method | método de Euler, de Runge–Kutta | ways to solve an ODE in steps |
# | order | orden | the power of $\Delta t$ in a method's error |
# | equilibrium | equilibrio, estado estacionario | a state that does not change |
# | closed form | forma cerrada | a formula that needs no stepping |
# | phase plane | plano de fases | the plot of $I$ against $S$ |
# | next-generation matrix | matriz de próxima generación | turns one generation of cases into the next |
# | eigenvalue | valor propio, autovalor | a factor by which a matrix stretches a vector |
# | leading eigenvector | vector propio dominante | the mix of cases on which the generations settle |
# | contact matrix | matriz de contactos | the mean daily contacts of one person in each group with each group |
# | reciprocity | reciprocidad | two groups must count the same total of meetings with each other |
# | assortative mixing | mezcla asortativa | meeting one's own group more than chance would have it |
# | stages, Erlang distribution | etapas, distribución de Erlang | like exponential waits in a row, and their less variable sum |
# | renewal equation | ecuación de renovación | today's infections are $R(t)$ times a weighted sum of earlier ones |
# | Euler–Lotka equation | ecuación de Euler–Lotka | gives $R$ from the growth rate and the generation times |
# | damped cycles, natural period | oscilaciones amortiguadas, periodo natural | swings that shrink, and the time between their peaks |
# | seasonal forcing | forzamiento estacional | a contact rate that follows the calendar |
# | biennial | bienal | repeating every two years |
# | bifurcation diagram | diagrama de bifurcación | long-run behaviour, drawn against a parameter |
# | Markov chain | cadena de Markov | a process whose future depends only on its present state |
# | continuous-time Markov chain (CTMC) | cadena de Markov en tiempo continuo (CMTC) | one whose events can come at any moment |
# | discrete-time Markov chain (DTMC) | cadena de Markov en tiempo discreto | one that moves in fixed steps |
# | birth and death process | proceso de nacimiento y muerte | a chain that moves up or down by one |
# | branching process | proceso de ramificación | each case founds an independent family |
# | probability generating function | función generatriz de probabilidad | $G(q) = p_0 + p_1 q + p_2 q^2 + \dots$ |
# | chain-binomial model | modelo de cadena binomial | draws each generation's cases from a binomial distribution |
# | first-step analysis | análisis del primer paso | finding a mean or a chance by asking what happens first |
# | state | estado | the counts in the compartments at one moment |
# | transition matrix, $P$ | matriz de transición | the probabilities of one step, from each state to each other |
# | generator, $Q$ | generador infinitesimal | the matrix of a CTMC's rates |
# | forward, backward equation | ecuación de Kolmogorov hacia delante, hacia atrás | probabilities, split on the last step or the first |
# | matrix exponential | exponencial de una matriz | $e^{Qt}$, which solves both |
# | uniformization | uniformización | a CTMC as a Poisson number of steps |
# | absorbing state | estado absorbente | a state that is never left |
# | reflecting state | estado reflectante | an end from which a chain steps back |
# | quasi-stationary distribution | distribución cuasiestacionaria | where a chain settles, given that it is not yet absorbed |
# | **Simulation** | **Simulación** | |
# | uniform number, $U$ | número aleatorio uniforme | equally likely to fall anywhere between 0 and 1 |
# | Monte Carlo method | método de Monte Carlo | estimating by repeating a random experiment |
# | law of large numbers | ley de los grandes números | long averages approach the mean |
# | central limit theorem | teorema central del límite | an average of many runs is nearly normal |
# | seed | semilla | fixes a sequence of random numbers |
# | distribution function, $F$ | función de distribución | $F(x) = P(X \le x)$ |
# | density | función de densidad | the slope of $F$; areas under it are probabilities |
# | inverse transform | transformada inversa | drawing $X$ as $F^{-1}(U)$ |
# | exponential distribution | distribución exponencial | the wait for an event with a constant rate |
# | memoryless | sin memoria | unaffected by the time already waited |
# | competing clocks, competing risks | riesgos competitivos | events that race, of which only the first happens |
# | Poisson process | proceso de Poisson | independent events at a steady rate |
# | tau-leaping | método de salto tau | steps with frozen rates, and Poisson counts of events |
# | bias | sesgo | an error that all runs share |
# | run, path | realización, trayectoria | one simulated history; $n$ counts them |
# | standard error, Monte Carlo error | error estándar, error típico | the standard deviation of an estimate |
# | confidence interval | intervalo de confianza | a range made by a method that usually captures the truth |
# | coverage of an interval | cobertura de un intervalo | how often it captures the truth |
# | **Inference** | **Inferencia** | |
# | likelihood | verosimilitud | the probability of the data $y$, as a function of the parameters $\theta$ |
# | observation model | modelo de observación | how counts scatter about the model's curve |
# | maximum likelihood | máxima verosimilitud | choosing the values that give the data their highest chance |
# | profile likelihood | verosimilitud perfil | the best likelihood with one parameter held, and the rest refitted |
# | AIC | criterio de información de Akaike | twice the number of parameters, less twice the best log-likelihood; lower is better |
# | parametric bootstrap | bootstrap paramétrico | simulating from a model, to see how its fits behave |
# | prior, posterior | distribución a priori, a posteriori | what is believed of $\theta$ before and after seeing the data |
# | normalising constant | constante de normalización | makes the total probability 1 |
# | grid | malla, rejilla | closely spaced values, at which a density is worked out |
# | flat prior | distribución a priori plana | one that favours no value |
# | credible interval | intervalo de credibilidad | a range that holds a stated share of the posterior |
# | marginal | distribución marginal | one parameter's distribution, with the others added up |
# | Markov chain Monte Carlo (MCMC) | Monte Carlo con cadenas de Markov | drawing from a posterior by simulating a chain |
# | stationary distribution | distribución estacionaria | one that a step leaves unchanged |
# | irreducible, recurrent, aperiodic | irreducible, recurrente, aperiódica | reaching every state, returning, with no fixed cycle |
# | detailed balance, reversible | balance detallado, reversible | equal traffic each way between states |
# | proposal, acceptance rate | propuesta, tasa de aceptación | a suggested move, the share of them taken |
# | Gibbs sampling | muestreo de Gibbs | drawing each parameter given the others |
# | trace | traza | a chain's draws, in order |
# | autocorrelation | autocorrelación | correlation between a chain's draws |
# | warm-up, burn-in | calentamiento | a chain's first draws, which are discarded |
# | effective (sample) size | tamaño muestral efectivo | how many independent draws a chain is worth |
# | R-hat | estadístico de Gelman–Rubin | near 1 when several chains agree |
# | Hamiltonian Monte Carlo (HMC) | Monte Carlo hamiltoniano | MCMC that follows the posterior's slope |
# | gradient, sensitivity | gradiente, sensibilidad | slopes in the parameters: of a density, of a solution |
# | Jacobian | matriz jacobiana | the slopes of several functions in several variables |
# | finite difference | diferencia finita | a slope found by a small nudge |
# | momentum, mass matrix | momento, matriz de masas | HMC's random flick, and its scaling |
# | leapfrog | salto de rana | HMC's reversible step |
# | divergence | divergencia | a path whose energy explodes |
# | non-centred parameterisation | parametrización no centrada | sampling a quantity in units of its own standard deviation |
# | ridge | cresta | a long, thin posterior |
# | identifiable | identificable | able to be told from the data |
# | predictive check | comprobación predictiva | comparing simulated data with the real ones |
# | residual | residuo | the gap between a count and its fitted mean |
# | overdispersion | sobredispersión | more variance than a Poisson count has |
# | negative binomial | binomial negativa | a distribution of overdispersed counts |
# | counterfactual | contrafactual | a rerun with one thing changed |
# | process noise, observation noise | ruido de proceso, de observación | chance in the outbreak itself, error in counting it |
# | particle filter, resampling | filtro de partículas, remuestreo | a likelihood from many runs, redrawing them by weight |
# | particle MCMC | MCMC de partículas | Metropolis with a filter's estimate in place of the likelihood |
# | unbiased | insesgado | right on average |
# | held-out data | datos de validación | counts hidden from a fit, to test it |
# | backtest | validación retrospectiva | a forecast of known counts from the earlier ones |
# | projection, forecast | proyección, pronóstico | what follows if nothing changes, and what is likely to happen |
# | nowcast | estimación del presente | an estimate of what has happened but is not yet reported |
# | naive forecast | predicción ingenua | one that says nothing will change |
# | proper score | regla de puntuación propia | one that an honest forecast wins, on average |
#
# ## What to remember
#
# - **Shift + Enter** runs a cell. When in doubt, choose **Kernel ▸ Restart Kernel and Run All Cells**.
# - Simulations and models are in colour, the exact answers that check them are black, and real data
#   are open circles.
# - Change any value you like. The text describes the values that the lesson came with.
# - Save with **Ctrl + S** (**⌘ + S** on a Mac).
# - If you use the Binder website in place of your own computer, also use **File ▸ Download**: a
#   session ends after about ten idle minutes, and takes its files with it. Before you open another
#   lesson there, free the memory with **Kernel ▸ Shut Down Kernel**.
#
# Try the exercise below. Then [lesson 1](01_inverse_transform.ipynb) shows where the luck in those
# outbreaks came from.
#
# ## Exercises
#
# Run the next cell first, to load the checks. Each exercise then has a cell for your answer and a
# cell that checks it. Replace the `...`, run that cell, then run the check. It says "not attempted",
# "correct", or what went wrong. Under the verdict, click **Hint 1** to unfold it; a second hint and
# then the solution are inside.

# %% nbgrader={"grade": false, "grade_id": "exercises", "locked": true, "schema_version": 3, "solution": false}
from course_lib import notebook as nb

exercises = nb.exercises("00_start_here")

# %% [markdown]
# ### 1. How long is a pupil infectious?
#
# Suppose that pupils recover at the rate $\gamma = 0.25$ per day. For how many days is a pupil
# infectious, on average? Answer `0.25` first, to see what the check makes of a mistake.

# %% nbgrader={"grade": false, "grade_id": "mean_period-answer", "locked": false, "schema_version": 3, "solution": true}
mean_period = ...

# %% nbgrader={"grade": true, "grade_id": "mean_period", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("mean_period")
