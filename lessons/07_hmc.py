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
# # 7. How do gradients make that answer faster?
#
# Metropolis fitted two rates to the boarding school's influenza. A realistic model may have dozens,
# and there a blind step nearly always lands somewhere worse. So the steps must be short, and because
# a random walk keeps doubling back, it needs about a hundred steps to get ten steps away. Yet the
# posterior has a slope, which we have ignored. **Hamiltonian Monte Carlo** (HMC) uses it to cross
# the posterior in one move. We shall build it, take it back to the school, and end by asking the
# fitted model a question that it gets badly wrong.
#
# **You will be able to** write HMC and say why it works; find the gradient of an ODE model's
# likelihood; read a sampler's warnings; compare samplers fairly; and catch a model that fits well
# but is wrong.
#
# **Before you start** you need Metropolis's rule, effective size and R-hat from
# [lesson 6](06_mcmc.ipynb), and the chain and product rules for derivatives. No physics is assumed.
#
# | Part | Minutes (an estimate) |
# |---|---|
# | [Part 1. A puck in a bowl](#Part-1.-A-puck-in-a-bowl) | 40 |
# | [Part 2. Why it works](#Part-2.-Why-it-works) | 25 |
# | [Part 3. The gradient of an epidemic](#Part-3.-The-gradient-of-an-epidemic) | 35 |
# | [Part 4. Tuning, and warning signs](#Part-4.-Tuning,-and-warning-signs) | 35 |
# | [Part 5. A good fit, and a wrong model](#Part-5.-A-good-fit,-and-a-wrong-model) | 25 |
# | [Going further](#Going-further) | 25 |
# | [Exercises](#Exercises) | 110 |
#
# Run each cell as you reach it, the folded ones too: they hold the figures and the questions.

# %%
import numpy as np
import pandas as pd
from scipy import stats
from scipy.integrate import solve_ivp

import course_lib as cl
from course_lib import notebook as nb

nb.use_style()
practice = nb.practice("07_hmc")

# %% [markdown]
# ## Part 1. A puck in a bowl
#
# ### Turn the posterior upside down
#
# As in lesson 6, $\theta$ is the unknown parameter, and $h(\theta)$ is prior times likelihood: the
# posterior, apart from a constant factor. We practise on a posterior whose answer we know, the
# standard normal $h(\theta) = e^{-\theta^2/2}$.
#
# Take its logarithm and change the sign. The hill $h$ becomes a bowl, $-\ln h = \theta^2/2$, with
# the most probable value at the bottom. The slope of $\ln h$ is called the **gradient**,
# $g(\theta)$. It points up the hill, and so *down* the bowl. Here $g(\theta) = -\theta$.
#
# | $\theta$ | the hill, $h$ | the bowl, $-\ln h$ | the gradient, $g$ |
# |---|---|---|---|
# | −1 | 0.61 | 0.5 | 1 |
# | 0 | 1 | 0 | 0 |
# | 2 | 0.14 | 2 | −2 |


# %%
def log_h_normal(theta):
    return -np.sum(theta**2) / 2  # np.sum lets theta hold several parameters


def slope_normal(theta):
    return -theta


# %% jupyter={"source_hidden": true}
# Figure: the hill, and the bowl that it becomes
across = np.linspace(-3, 3, 121)
depths = -np.array([log_h_normal(x) for x in across])
spots = np.array([-1.0, 0.0, 2.0])
levels = np.interp(spots, across, depths)

left, right = nb.panels(2)
nb.plot_exact(left, across, np.exp(-depths), label=None)
left.plot(spots, np.exp(-levels), "o", color="C1", markersize=10, label="the table's three values")
left.set(xlabel="θ", ylabel="h", title="the posterior is a hill")
nb.plot_exact(right, across, depths, label=None)
right.fill_between(across, depths, -0.3, color="0.9")
right.plot(spots, levels, "o", color="C1", markersize=10)
arrows = dict(angles="xy", scale_units="xy", scale=2, width=0.008, color="C0")
right.quiver(spots, levels, slope_normal(spots), np.zeros(3), label="the gradient's push", **arrows)
right.set(xlabel="θ", ylabel="−ln h", title="minus its logarithm is a bowl")
nb.show(left, alt="A bell curve, and a bowl whose bottom is under its peak. Arrows point inwards.")

# %% [markdown]
# The top of the hill is the bottom of the bowl. The arrows show the gradient. It always pushes
# towards higher probability, and it pushes harder where the wall is steeper.
#
# ### Flick the puck
#
# Put a puck at $\theta$, on ice, and flick it. The flick gives it a **momentum** $\rho$ (rho): its
# speed, with a plus sign for rightwards. The puck then has two kinds of energy. Its **potential
# energy** is its height in the bowl, and its **kinetic energy** is $\rho^2/2$. Their total is the
# **Hamiltonian**,
#
# $$H = -\ln h(\theta) + \rho^2/2.$$
#
# Say the puck is at $\theta = 2$, and we flick it outwards with $\rho = 1.5$. Then
# $H = 2 + 1.125 = 3.125$. There is no friction, so that total never changes. The puck climbs and
# slows until all its energy is height, which happens at $\theta = 2.5$. Then it slides back.

# %% jupyter={"source_hidden": true}
# Question: where does the puck go?
nb.ask(
    r"The puck has turned round at $\theta = 2.5$. What does it do next?",
    {
        "It slides to the bottom, the most probable value, and stays there": """
            That would take friction. It would find the best guess, as an optimiser does, but tell
            us nothing of the uncertainty.
        """,
        "It swings less and less widely about the bottom": """
            The swings could shrink only if energy were lost, and $H$ stays at 3.125.
        """,
        "It races through the bottom, and climbs to −2.5": r"""
            At the bottom all 3.125 is kinetic, so the speed is 2.5. That carries it to the same
            height on the far side. One flick has crossed the whole posterior.
        """,
    },
    answer="c",
)

# %% [markdown]
# ### Slide in steps: leapfrog
#
# Two rules govern the slide. The momentum moves the puck, and the gradient changes the momentum.
# In a make-believe time $\tau$, which has nothing to do with the days of an outbreak, these are
# **Hamilton's equations**:
#
# $$\frac{d\theta}{d\tau} = \rho, \qquad \frac{d\rho}{d\tau} = g(\theta).$$
#
# A computer must follow them in steps, of some size $\varepsilon$. The **leapfrog** method applies
# the two rules in turn. A **kick** changes only $\rho$, and a **drift** changes only $\theta$. Here
# is one step of our puck, from $\theta = 2$ and $\rho = 1.5$, with $\varepsilon = 0.5$.
#
# | | Rule | Our puck |
# |---|---|---|
# | half a kick | add $\frac{\varepsilon}{2} g(\theta)$ to $\rho$ | $\rho = 1.5 + 0.25 \times (-2) = 1$ |
# | a whole drift | add $\varepsilon\rho$ to $\theta$ | $\theta = 2 + 0.5 \times 1 = 2.5$ |
# | half a kick | the same, at the *new* $\theta$ | $\rho = 1 + 0.25 \times (-2.5) = 0.375$ |
#
# The energy is now $2.5^2/2 + 0.375^2/2 = 3.195$. It should be 3.125, so stepping has made a small
# error, which we shall repair in a moment.
#
# **Your turn.** Take the next step, from $\theta = 2.5$ and $\rho = 0.375$. Where is the puck after
# it, to three decimals?

# %% tags=["your-turn"]
my_theta = ...

practice.check("next_step")

# %% [markdown]
# In the code, $\varepsilon$ is `step`. With several parameters, `theta`, `rho` and the gradient are
# arrays with an entry for each, and the same three lines serve.


# %%
def leapfrog(theta, rho, gradient, step):
    rho = rho + step / 2 * gradient(theta)  # half a kick
    theta = theta + step * rho  # a whole drift
    rho = rho + step / 2 * gradient(theta)  # half a kick, from the new position
    return theta, rho


# %% [markdown]
# ### HMC, written out
#
# HMC is Metropolis with a better proposal: the place where the puck has got to.
#
# 1. **Flick.** Draw a fresh standard normal momentum, and work out $H_\text{start}$ with it.
# 2. **Slide.** Take $L$ leapfrog steps, and work out $H_\text{end}$.
# 3. **Verdict.** Draw a uniform $U$, and accept the end if $U < e^{H_\text{start} - H_\text{end}}$.
# 4. Record $\theta$, moved or not, and repeat.
#
# Had our puck stopped after its first step, we would accept with the chance
# $e^{3.125 - 3.195} = 0.93$. A path that *loses* energy is always accepted. In the code $L$ is
# `steps`, and we compare logarithms, as in lesson 6.


# %%
def hmc(log_h, gradient, start, step, steps, n, rng):
    theta, chain = np.array(start, dtype=float), []
    for _ in range(n):
        rho = rng.standard_normal(theta.shape)  # flick
        before = -log_h(theta) + np.sum(rho**2) / 2
        proposal = theta
        for _ in range(steps):  # slide
            proposal, rho = leapfrog(proposal, rho, gradient, step)
        after = -log_h(proposal) + np.sum(rho**2) / 2
        if np.log(rng.random()) < before - after:  # verdict
            theta = proposal
        chain.append(theta)
    return np.array(chain)


# %%
start, step, steps = 2.0, 0.8, 3
seed = 82

five = hmc(log_h_normal, slope_normal, start, step, steps, n=5, rng=np.random.default_rng(seed))
print("five draws:", five.round(2))

# %% [markdown]
# Watch those five draws being made. Press **Step**. The bars on the right show the puck's energy
# at each step of the present slide. Before each verdict, compare the last bar with the dashed line,
# and guess.

# %% jupyter={"source_hidden": true}
# Player: the puck in its bowl
replay, slides = np.random.default_rng(seed), []  # the random numbers that hmc drew
for origin in [start, *five[:-1]]:
    states = [(origin, replay.standard_normal())]
    for _ in range(steps):
        states.append(leapfrog(*states[-1], slope_normal, step))
    places, momenta = np.array(states).T
    slides.append((places, momenta, -np.array([log_h_normal(x) for x in places]), replay.random()))
reach = 1.2 * max(2.5, *(np.hypot(places[0], momenta[0]) for places, momenta, _, _ in slides))
wall = np.linspace(-reach, reach, 101)
wall_height = -np.array([log_h_normal(x) for x in wall])


def draw_puck(axes, frame):
    move, k = frame
    places, momenta, potential, U = slides[move]
    judged, k = k > steps, min(k, steps)
    kinetic = momenta**2 / 2
    H = potential + kinetic
    at = five[move] if judged else places[k]
    recorded = five[: move + judged]
    floor, roof = -0.12 * wall_height.max(), wall_height.max()

    bowl, bars = axes
    bowl.get_gridspec().set_width_ratios([2, 1])
    bowl.fill_between(wall, wall_height, floor, color="0.9")
    bowl.plot(wall, wall_height, color="black")
    bowl.plot(places[: k + 1], potential[: k + 1], "o:", color="C1", linewidth=1, markersize=4)
    bowl.plot(at, -log_h_normal(at), "o", color="C1", markersize=13, zorder=4, label="puck")
    bowl.plot(recorded, [floor / 2] * len(recorded), "^", color="C6", label="draws")
    if judged and at != places[k]:
        bowl.plot(places[k], potential[k], "x", color="black", markersize=12, markeredgewidth=2)
    if not judged:
        arrow = dict(angles="xy", scale_units="xy", scale=2, width=0.012, color="C2")
        bowl.quiver(at, potential[k], momenta[k], 0, **arrow)
    bowl.set(xlabel="position θ", ylabel="energy", xlim=(-reach, reach), ylim=(floor, roof))

    shown = np.arange(k + 1)
    bars.bar(shown, potential[shown], color="0.6", label="potential")
    bars.bar(shown, kinetic[shown], bottom=potential[shown], color="C2", label="kinetic")
    for ax in axes:
        ax.axhline(H[0], color="black", linestyle="--", linewidth=1, label="starting H")
    bars.set(xlabel="leapfrog step", xlim=(-0.6, steps + 0.6), ylim=(floor, roof), yticks=[])
    bars.set(xticks=range(0, steps + 1, 1 + steps // 5))

    chance = np.exp(min(0, H[0] - H[k]))
    numbers = {"θ": places[k], "momentum ρ": momenta[k], "potential": potential[k]}
    numbers |= {"kinetic": kinetic[k], "total H": H[k], "starting H": H[0]}
    numbers |= {"chance to accept": chance if judged else None, "U": U if judged else None}
    numbers = {
        name: x if x is None else f"{x:.3f}".replace("-", "−") for name, x in numbers.items()
    }
    if judged and at == places[k]:
        said = f"Verdict: U = {U:.3f} is below {chance:.3f}. Accept, and record the new θ."
    elif judged:
        said = f"Verdict: U = {U:.3f} is above {chance:.3f}. Reject, and record the old θ again."
    elif k == 0:
        said = f"Flick {move + 1}: a fresh momentum, shown by the arrow, sets the starting energy."
    else:
        way = "down, and gains" if potential[k] < potential[k - 1] else "up, and loses"
        said = f"Leapfrog step {k} of {steps}: the puck ends further {way} speed."
    return said, numbers


nb.play(
    draw_puck,
    [(move, k) for move in range(len(five)) for k in range(steps + 2)],
    alt="A puck slides across a bowl. Beside it, bars of potential and kinetic energy add up to H.",
    panels=2,
    size=(6.2, 3.8),
)

# %% [markdown]
# Within a slide, height turns into speed and back, while the bars' total stays near the dashed
# line. Each new flick moves that line. The second slide gains a little energy, meets an unlucky $U$,
# and is rejected, so the first draw is recorded twice.

# %% jupyter={"source_hidden": true}
# Question: why flick again?
nb.ask(
    "Suppose we flicked the puck just once, and recorded its position for ever after. What is lost?",
    {
        "The tails: it could never climb above its first energy": r"""
            With $H = 0.5$ it would swing between −1 and 1 for ever, though a third of the posterior
            lies outside. Fresh flicks give it low energies and high ones, each as often as is due.
        """,
        "The motion: the puck would slow down and stop at the bottom": """
            There is no friction, so it would swing for ever. The trouble is that every swing would
            be the same.
        """,
        "Nothing, provided that the steps are small enough to keep the energy": """
            Keeping the energy is the very trouble. The puck can never go where the bowl is higher
            than $H$.
        """,
    },
    answer="a",
)

# %% [markdown]
# Now make a long chain, with slightly smaller steps, and compare it with the exact answer.

# %%
rng = np.random.default_rng(7)
chain = hmc(log_h_normal, slope_normal, start=0.0, step=0.5, steps=3, n=4000, rng=rng)

# %% jupyter={"source_hidden": true}
# Figure: the chain, and its draws under the exact density
left, right = nb.panels(2)
left.plot(chain[:200], linewidth=1, label="the chain")
left.set(xlabel="draw", ylabel="θ", title=f"{np.mean(np.diff(chain) != 0):.0%} accepted")
nb.plot_histogram(right, chain, np.linspace(-3.5, 3.5, 22), exact=stats.norm.pdf)
right.set(xlabel="θ", ylabel="density")
right.set(title=f"{len(chain):,} draws, worth {cl.effective_size(chain):,.0f} independent ones")
nb.show(left, alt="The trace looks like pure noise, and the histogram matches the normal curve.")

# %% [markdown]
# The histogram follows the exact curve. Nearly every move is accepted, *and* the moves are so long
# that the trace looks like pure noise. Metropolis had to choose between the two.

# %% tags=["claims"]
assert np.round(np.exp([log_h_normal(_x) for _x in (-1, 0, 2)]), 2).tolist() == [0.61, 1, 0.14]
assert 2**2 / 2 + 1.5**2 / 2 == 2.5**2 / 2 == 3.125
assert leapfrog(2, 1.5, slope_normal, 0.5) == (2.5, 0.375)
assert round(2.5**2 / 2 + 0.375**2 / 2, 3) == 3.195 and round(np.exp(3.125 - 3.195), 2) == 0.93
assert round(3 * 2 * stats.norm.cdf(-1)) == 1  # a third lies beyond ±1
# The player shows the very numbers that made the five draws, and what it says of speed is true.
for _draw, (_places, _momenta, _potential, _U) in zip(five, slides, strict=True):
    _H = _potential + _momenta**2 / 2
    assert _draw == (_places[-1] if np.exp(_H[0] - _H[-1]) > _U else _places[0])
    assert np.all(np.diff(_potential) * np.diff(abs(_momenta)) < 0)
assert (np.diff(five, prepend=start) == 0).tolist() == [False, True, False, False, False]
assert cl.effective_size(chain) > 2000 and abs(chain.std() - 1) < 0.06
assert np.mean(np.diff(chain) != 0) > 0.95

# %% [markdown]
# ## Part 2. Why it works
#
# ### Metropolis for the pair
#
# Why should a puck know anything about probability? Undo the logarithm in the energy:
#
# $$e^{-H} = h(\theta) \times e^{-\rho^2/2}.$$
#
# That is our posterior for $\theta$, times an independent standard normal for $\rho$. So if we can
# draw *pairs* $(\theta, \rho)$ with a density proportional to $e^{-H}$, we need only throw $\rho$
# away. The flick draws $\rho$ from exactly its right distribution, so it needs no verdict. And the
# slide is a Metropolis proposal for the pair, with the usual ratio of new density to old:
#
# $$\frac{e^{-H_\text{end}}}{e^{-H_\text{start}}} = e^{H_\text{start} - H_\text{end}}.$$
#
# A perfect slide keeps $H$, so the ratio is 1 however far the puck goes. That is the whole trick.
#
# But Metropolis's rule works by balancing the traffic between any two places (**detailed
# balance**), and that takes a symmetric proposal. For a slide, this means two things: every move
# has a way back, and no move stretches or squeezes the space. Take them in turn.
#
# ### There is a way back
#
# Our first step took the puck from $(2, 1.5)$ to $(2.5, 0.375)$. Turn it round, by changing the
# sign of its momentum, and step again. For comparison, do the same with Euler's method from
# [lesson 5](05_euler_sir.ipynb), which updates both numbers at once from their old values.


# %%
def euler(theta, rho, gradient, step):
    return theta + step * rho, rho + step * gradient(theta)


# %%
for method in [leapfrog, euler]:
    theta, rho = method(2.0, 1.5, slope_normal, 0.5)
    back, _ = method(theta, -rho, slope_normal, 0.5)
    print(method.__name__, "goes out to", theta, "and back to", back)

# %% [markdown]
# Leapfrog returns exactly to 2, because "half a kick, a drift, half a kick" reads the same
# backwards. It is **reversible**. Euler's method gets lost. (Why does `hmc` never turn the puck
# round? Strictly, each slide should end that way. But turning changes no energy, and the next flick
# replaces $\rho$, so it would make no difference.)
#
# ### Why area matters
#
# Picture a map with $\theta$ across and $\rho$ up, called **phase space**. Scatter a great crowd
# of pucks on it, with a density proportional to $e^{-H}$. A correct sampler may shuffle the pucks,
# but it must leave the crowd's shape alone. The number in any small patch is *density times area*.
#
# Suppose some method of sliding carries a patch A onto a patch B of twice the area, at the same
# energy. The way back carries B onto A.
#
# | Patch | Density | Area | Pucks | Accepted |
# |---|---|---|---|---|
# | A, going to B | 100 | 1 | 100 | all |
# | B, going to A | 100 | 2 | 200 | all |
#
# The verdict looks only at energies. They are equal, so it lets everyone through. A gives 100 pucks
# and gets 200, and is left twice as crowded as it should be. **The verdict cannot see area, so the
# slide must keep it.** With more parameters the patch has more dimensions, and we say *volume*.
#
# **Your turn.** Another method carries a patch of area 2 onto one of area 0.5, and back. Both have
# the same energy, and a density of 120 pucks for each unit of area. After one exchange, what is the
# density in the *small* patch, to the nearest whole number?

# %% tags=["your-turn"]
my_density = ...

practice.check("crowding")

# %% [markdown]
# ### Why leapfrog keeps area
#
# Push a pack of cards askew. It changes shape, but it takes up just as much room, because each card
# has only slid along its neighbour. Each line of `leapfrog` does that to a patch.
#
# Take the square with $\theta$ from 1 to 2 and $\rho$ from 0 to 1, and let $\varepsilon = 0.8$. Cut
# it into upright cards. Half a kick adds $0.4 \times (-\theta)$ to $\rho$. All the pucks on one card
# share a $\theta$, so they all get the *same* kick. The left card slides down by 0.4, and the right
# one by 0.8. Each is still 1 long and as thick as before, so the area is still 1.
#
# For the drift, cut the patch into level cards. The pucks on each share a $\rho$, so they all move
# sideways by the same amount.


# %% jupyter={"source_hidden": true}
# Figure: one leapfrog step, as three pushes to a pack of cards
def cut_cards(corners, axis):
    """Return the two ends of each card, when a patch is cut at fixed values of one coordinate."""
    here, there = corners.T, np.roll(corners.T, 1, axis=0)
    cards = []
    for cut in np.linspace(corners[axis].min(), corners[axis].max(), 21)[1::2]:
        crossed = (here[:, axis] - cut) * (there[:, axis] - cut) < 0
        p, q = here[crossed], there[crossed]
        cards.append((p + (q - p) * ((cut - p[:, axis]) / (q - p)[:, axis])[:, None]).T)
    return cards


def area(corners):
    x, y = corners
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2


def half_kick(points):
    return np.array([points[0], points[1] - 0.4 * points[0]])


def drift(points):
    return np.array([points[0] + 0.8 * points[1], points[1]])


pack = np.array([[1.0, 2, 2, 1], [0, 0, 1, 1]])
pushes = [("half a kick", half_kick, 0), ("a drift", drift, 1), ("half a kick", half_kick, 0)]
panels = nb.panels(3, sharex=True, sharey=True, size=(8.6, 4.6))
for ax, (name, push, axis) in zip(panels, pushes, strict=True):
    ax.fill(*pack, color="0.85", label="the patch before")
    for card in cut_cards(pack, axis):
        ax.plot(
            *push(card), color="C0", linewidth=5, solid_capstyle="butt", label="its cards after"
        )
    pack = push(pack)
    ax.fill(*pack, fill=False, edgecolor="C0", linewidth=0.8)
    ax.set(xlabel="position θ", title=f"{name}: area {area(pack):.2f}", aspect="equal")
panels[0].set(ylabel="momentum ρ")
nb.show(ax, alt="A square's strips slide down, then sideways, then down. Its area stays at 1.")

# %% [markdown]
# In each panel the cards slide lengthwise, and none is stretched. We never used the shape of the
# bowl: *any* gradient gives one kick to a whole card. So leapfrog keeps area exactly, for every
# posterior and every step size.
#
# Euler's method moves $\theta$ and $\rho$ at the same moment, so this argument fails for it. Follow
# a small square for several steps by each method. In our bowl $H = (\theta^2 + \rho^2)/2$, so a
# perfect slide would go round a circle.

# %% jupyter={"source_hidden": true}
# Prediction: Euler's puck
nb.predict(
    "What will Euler's method do to the square?",
    {
        "Keep it near the circle, since its errors cancel over a whole turn": """
            Each step leaves along the circle's tangent, so it always ends outside. The errors all
            have one sign, and pile up.
        """,
        "Carry it outwards, and swell it": r"""
            Each step multiplies both the energy and the area by $1 + \varepsilon^2 = 1.25$. After
            11 steps that is 11.6 times.
        """,
        "Carry it inwards, and shrink it": """
            That is what friction would do. A straight step along a circle's tangent ends outside
            the circle, at a higher energy.
        """,
    },
    answer="b",
)

# %%
square = np.array([[1, 1.3, 1.3, 1], [0, 0, 0.3, 0.3]])  # theta, then rho, at the four corners

patches = {}
for method in [euler, leapfrog]:
    history = [square]
    for _ in range(11):
        theta, rho = history[-1]
        history.append(method(theta, rho, slope_normal, 0.5))
    patches[method.__name__] = np.array(history)

# %% jupyter={"source_hidden": true}
# Figure: a patch of pucks, moved by each method
angle = np.linspace(0, 2 * np.pi, 200)
circle = np.hypot(*square[:, 0]) * np.array([np.cos(angle), np.sin(angle)])
panels = nb.panels(2, size=(8.6, 4.8), sharex=True, sharey=True)
for ax, (name, history) in zip(panels, patches.items(), strict=False):
    ax.plot(*history[:, :, 0].T, "o-", markersize=4, label="one corner's steps")
    for corners in history:
        ax.fill(*corners, color="C3", alpha=0.6, label="the patch")
    nb.plot_exact(ax, *circle, label="that corner's exact path")
    title = f"{name}: area × {area(history[-1]) / area(square):.1f}"
    ax.set(xlabel="position θ", ylabel="momentum ρ", title=title, aspect="equal")
nb.show(ax, alt="The paths of a patch under Euler's method and leapfrog, beside an exact circle.")

# %% [markdown]
# Compare each path with the black circle, and read the areas in the titles. Leapfrog's patch turns
# as it goes round, but keeps its area. Only its energy is slightly wrong, and that is the one fault
# that the verdict can repair.

# %% jupyter={"source_hidden": true}
# Question: a coarse step
nb.ask(
    "You double the step size, and leapfrog's errors in energy grow. What happens to a long chain?",
    {
        "Its histogram is too wide, since the puck gains energy": """
            That would happen if every slide were accepted. The verdict rejects just enough of those
            that gain energy.
        """,
        "Its histogram is distorted, since area is no longer kept": """
            Cards slide without stretching however hard they are pushed. Area is kept at any step
            size.
        """,
        "It rejects more, but aims at the same posterior": """
            The slide is still reversible and still keeps area, so the verdict still balances the
            traffic. The price is time. Part 4 shows how high that price can get.
        """,
    },
    answer="c",
)

# %% tags=["claims"]
for _method in (euler, leapfrog):
    _theta, _rho = _method(2.0, 1.5, slope_normal, 0.5)
    assert np.isclose(_method(_theta, -_rho, slope_normal, 0.5)[0], 2) == (_method is leapfrog)
_unit = np.array([[1.0, 2, 2, 1], [0, 0, 1, 1]])
assert np.allclose(pack, leapfrog(*_unit, slope_normal, 0.8)) and np.isclose(area(pack), 1)
assert np.allclose((half_kick(_unit) - _unit)[1], [-0.4, -0.8, -0.8, -0.4])
for _name, _growth in {"euler": 1.25**11, "leapfrog": 1}.items():
    _last = patches[_name][-1]
    assert np.isclose(np.linalg.det(_last[:, [1, 3]] - _last[:, [0]]) / 0.3**2, _growth)
    assert np.isclose(area(_last) / area(square), _growth)
assert np.isclose(np.sum(patches["euler"][-1, :, 0] ** 2), 1.25**11) and round(1.25**11, 1) == 11.6
_coarse = hmc(log_h_normal, slope_normal, 0.0, 1.0, 2, 4000, np.random.default_rng(1))
assert np.mean(np.diff(_coarse) != 0) < 0.95
assert abs(np.mean(_coarse**2) - 1) < 4.5 * cl.monte_carlo_error(_coarse**2)

# %% [markdown]
# ## Part 3. The gradient of an epidemic
#
# ### What a nudge does
#
# Back to the school, where $\theta = (\beta, \gamma)$. The data are the boys in bed each day, a
# prevalence. As in lesson 6, we take the count $y_t$ to be Poisson with mean $I(t)$, which adds
# $y_t \ln I(t) - I(t) - \ln y_t!$ to $\ln h$. The last term is a constant, with no slope, so we
# drop it. The puck needs the slope of $\ln h$ in each rate. But the rates hide inside $I(t)$, for
# which we have no formula.
#
# Start with one day. At $\beta = 1.7$ and $\gamma = 0.45$ the model has 109.0 boys in bed on day 4.
# Nudge $\beta$ up by 0.01, solve again, and it has 112.3. So $I(4)$ rises by about $3.3/0.01 = 330$
# boys for each unit of $\beta$. This slope is a **sensitivity**, written $\partial I/\partial\beta$.
# (The sign $\partial$ is a derivative with the other parameters held fixed.)
#
# Is that rise welcome? The slope of $y \ln I - I$ with respect to $I$ is $y/I - 1$. Call it the
# count's *pull* on the curve. The real count on day 4 was 76, which gives $76/109 - 1 = -0.30$. It
# is negative because the curve is already too high. By the chain rule, day 4 adds
# $-0.30 \times 330 = -99$ to the slope in $\beta$. It is a vote for a lower $\beta$.
#
# **Your turn.** On day 9 the model has 155 boys in bed, and the count was 189. The sensitivity to
# $\beta$ that day is −205. What does day 9 add to the slope in $\beta$, to the nearest whole
# number?

# %% tags=["your-turn"]
my_vote = ...

practice.check("day_nine")

# %% [markdown]
# The prior has a vote too. To show how, we take normal priors of standard deviation 0.1, around a
# rough guess of $\beta = 1.9$ and $\gamma = 0.5$. (A real prior should come from other evidence
# than the counts being fitted.) The prior for $\beta$ adds $-(\beta - 1.9)^2/(2 \times 0.1^2)$ to
# $\ln h$. At $\beta = 1.7$ the slope of that is $+20$, a vote to go back to 1.9. Add up all the
# votes:
#
# $$\frac{\partial \ln h}{\partial \beta} = \sum_t \left(\frac{y_t}{I(t)} - 1\right)
# \frac{\partial I(t)}{\partial \beta} - \frac{\beta - 1.9}{0.1^2},$$
#
# and likewise for $\gamma$.
#
# ### Equations for the sensitivities
#
# Nudging and solving again is called a **finite difference**. It makes a good check but a poor
# engine: it needs more solutions for each parameter, and magnifies the solver's error. There is a
# better way. We cannot differentiate a formula for $I(t)$, but we can differentiate its *equations*.
#
# Write $F = \beta S I/N$ for the rate of infection, and let a subscript mean a sensitivity, so that
# $I_\beta$ is $\partial I/\partial\beta$. A nudge to $\beta$ changes all three factors of $F$:
# $\beta$ itself, and also $S$ and $I$, since the epidemic so far has gone differently. The product
# rule gives a term for each.
#
# | | The epidemic | Its slope in $\beta$ | Its slope in $\gamma$ |
# |---|---|---|---|
# | infection | $F = \beta S I/N$ | $F_\beta = (S I + \beta S_\beta I + \beta S I_\beta)/N$ | $F_\gamma = (\beta S_\gamma I + \beta S I_\gamma)/N$ |
# | change in $S$ | $-F$ | $-F_\beta$ | $-F_\gamma$ |
# | change in $I$ | $F - \gamma I$ | $F_\beta - \gamma I_\beta$ | $F_\gamma - \gamma I_\gamma - I$ |
#
# The last two columns are the **sensitivity equations**. They say how fast each sensitivity changes
# from day to day, just as the first column does for $S$ and $I$. The lone $-I$ in the corner is the
# product rule again: a nudge to $\gamma$ changes both factors of $\gamma I$.
#
# Try day 4, when $S = 609$ and $I = 109$, with $S_\beta = -452$ and $I_\beta = 329$. The three terms
# of $F_\beta$ are $+87$ (a higher rate), $-110$ (fewer boys left to infect) and $+446$ (more boys
# spreading it), which make 423. Take off $\gamma I_\beta = 148$ for their recoveries. So $I_\beta$ is
# rising by 275 a day.

# %% jupyter={"source_hidden": true}
# Question: where do the sensitivities start?
nb.ask(
    r"To solve them we need starting values. What is $I_\beta$ on day 0?",
    {
        "1, like $I$ itself": r"""
            $I_\beta$ is not a number of boys. It is how much that number moves when $\beta$ is
            nudged.
        """,
        "0": r"""
            We start with one infectious boy whatever $\beta$ is. A nudge needs time to make a
            difference, so all four sensitivities start at 0.
        """,
        "$S I/N$, which is nearly 1": r"""
            That is how fast $I_\beta$ is growing on day 0, not its value.
        """,
    },
    answer="b",
)

# %% [markdown]
# Here is the table as code, with `_b` for $\beta$ and `_g` for $\gamma$. SciPy's `solve_ivp` solves
# all six equations together. It hands `args` on to `change`, and `rtol` sets its accuracy. Its `.y`
# has a row for each entry of `state`, and a column for each day in `t_eval`.

# %%
data = cl.datasets.boarding_school()
day, in_bed = data["day"].to_numpy(), data["in_bed"].to_numpy()
N = 763


def change(t, state, beta, gamma):
    S, I, S_b, I_b, S_g, I_g = state
    F = beta * S * I / N
    F_b = (S * I + beta * S_b * I + beta * S * I_b) / N
    F_g = (beta * S_g * I + beta * S * I_g) / N
    return [-F, F - gamma * I, -F_b, F_b - gamma * I_b, -F_g, F_g - gamma * I_g - I]


def solve(beta, gamma):
    day_0 = [N - 1, 1, 0, 0, 0, 0]
    return solve_ivp(change, (0, day[-1]), day_0, t_eval=day, args=(beta, gamma), rtol=1e-9).y


# %% jupyter={"source_hidden": true}
# Prediction: quicker recovery
nb.predict(
    r"Raise $\gamma$ a little. On which day does the number in bed fall the most?",
    {
        "Day 1, since quicker recovery acts at once": """
            It does act at once, but on only three or four boys. The effect needs time to build up.
        """,
        "Day 14, since the effect builds up all the time": """
            By then few boys are left in bed, so there is little to take away.
        """,
        "Day 5, since the wave is rising fast": r"""
            Quicker recovery empties beds, and also delays the wave. On the way up those two effects
            add. On the way down the delay works against the emptying.
        """,
    },
    answer="c",
)

# %% [markdown]
# Never trust a gradient unchecked. Our second route is the finite difference: nudge a rate each
# way, and divide the change in $I$ (row 1) by the distance.

# %%
beta, gamma, nudge = 1.7, 0.45, 0.0001
S, I, S_b, I_b, S_g, I_g = solve(beta, gamma)

nudged_b = (solve(beta + nudge, gamma)[1] - solve(beta - nudge, gamma)[1]) / (2 * nudge)
nudged_g = (solve(beta, gamma + nudge)[1] - solve(beta, gamma - nudge)[1]) / (2 * nudge)

# %% jupyter={"source_hidden": true}
# Figure: the sensitivities, by two routes
ax = nb.axes("time (days)", "change in I (boys) per unit of rate")
ax.axhline(0, color="grey", linewidth=0.8)
for name, solved, nudged, colour in [("β", I_b, nudged_b, "C6"), ("γ", I_g, nudged_g, "C4")]:
    ax.plot(day, solved, color=colour, label=f"∂I/∂{name}, from its equation")
    nb.plot_exact(ax, day, nudged, marks=True, label="finite differences")
nb.show(ax, alt="Each sensitivity over the 14 days. The finite differences lie on both curves.")

# %% [markdown]
# The routes agree: the diamonds sit on the curves. Raising $\beta$ brings the wave forward, with
# more boys in bed up to day 6 and fewer afterwards. That is why day 9's sensitivity was negative.
#
# ### Slide on the school's posterior
#
# Now add up the votes. `cl.Posterior` derives the sensitivity equations from any model's flows, and
# compiles them to run fast. We check its gradient against ours.

# %%
beta_guess, gamma_guess, prior_sd = 1.9, 0.5, 0.1

pull = in_bed / I - 1
slope_b = np.sum(pull * I_b) - (beta - beta_guess) / prior_sd**2
slope_g = np.sum(pull * I_g) - (gamma - gamma_guess) / prior_sd**2
print("by hand:", np.round([slope_b, slope_g], 1))

# %%
school = cl.catalogue.sir(N=N, I0=1, beta=beta_guess, gamma=gamma_guess)
priors = {"beta": stats.norm(beta_guess, prior_sd), "gamma": stats.norm(gamma_guess, prior_sd)}
posterior = cl.Posterior(school, day, in_bed, observe="I", priors=priors)
print("library:", posterior.gradient([beta, gamma]).round(1))

# %% [markdown]
# They match. The slope in $\beta$ is negative and that in $\gamma$ is positive, so a puck here is
# pushed towards a lower $\beta$ and a higher $\gamma$.
#
# Hand the library's two functions to our own `hmc`, unchanged. This bowl is about a hundredth as
# wide as the practice one, so we take three steps of 0.007. We start at the bottom, and discard a
# warm-up. With two parameters, a grid gives the exact answer.

# %%
best = posterior.maximum()
bottom = np.array([best["beta"], best["gamma"]])

rng = np.random.default_rng(7)
warmup, wanted = 100, 1500
walk = hmc(posterior.log_density, posterior.gradient, bottom, 0.007, 3, warmup + wanted, rng)
kept = walk[warmup:]

# %%
around = np.linspace(-0.08, 0.08, 61)
grid = posterior.grid(beta=best["beta"] + around, gamma=best["gamma"] + around)
print("HMC's means:", kept.mean(axis=0).round(3))
print("exact means:", np.round([grid.mean("beta"), grid.mean("gamma")], 3))

# %% jupyter={"source_hidden": true}
# Figure: our draws, over the exact posterior
ax = nb.axes("β (per day)", "γ (per day)")
ax.plot(*kept.T, ".", color="C5", markersize=3, label="draws")
ax.plot(*kept[:11].T, "o-", color="C6", linewidth=1, markersize=4, label="ten moves in a row")
nb.plot_regions(ax, grid["beta"], grid["gamma"], grid.density)
ax.set(xlim=bottom[0] + [-0.06, 0.06], ylim=bottom[1] + [-0.045, 0.045])
nb.show(ax, alt="The draws fill the exact rings, and successive draws are far apart.")

# %% [markdown]
# We are looking down into the bowl, and the rings are its contours. The draws fill them, in strides
# that can cross the inner one. The new priors hardly matter: flat ones give $\beta = 1.690$, and
# these give 1.695.
#
# HMC needs the posterior to be smooth in the *parameters*, not the rates to be smooth in *time*. So
# it can also fit a sudden lockdown on a known date, as in [lesson 10](10_covid_first_wave.ipynb).

# %% jupyter={"source_hidden": true}
# Question: a bug in the gradient
nb.ask(
    "Your `log_h` is right, but a slip makes your gradient wrong. What are you likely to see?",
    {
        "Many rejections, which finer steps do not cure": """
            The puck is pushed by one bowl and judged by another, so its energy drifts, and finer
            steps along the same path do not help. The chain aims at the right posterior, but
            may barely move.
        """,
        "A healthy chain, which settles around the wrong values": """
            The verdict uses `log_h`, and any gradient keeps area and has a way back. So the target
            is still right. It is a slip in `log_h` that gives a healthy chain and a wrong answer.
        """,
        "An error message from the sampler": """
            The sampler takes whatever numbers it is given. It is up to you to check them against
            finite differences.
        """,
    },
    answer="a",
)

# %% tags=["claims"]
assert round(I[3], 1) == 109.0 and round(solve(1.71, 0.45)[1, 3], 1) == 112.3 and in_bed[3] == 76
assert round(I_b[3], -1) == 330 and round(76 / 109 - 1, 2) == -0.30
assert (round(I[8]), in_bed[8], round(I_b[8])) == (155, 189, -205)
assert np.isclose(-(1.7 - 1.9) / 0.1**2, 20)
_day_4 = solve(1.7, 0.45)[:, 3]
assert _day_4[:4].round().tolist() == [609, 109, -452, 329] and round(gamma * I_b[3]) == 148
_terms = np.array([S * I, beta * S_b * I, beta * S * I_b])[:, 3] / N
assert _terms.round().tolist() == [87, -110, 446] and round(_terms.sum()) == 423
assert round(change(4, _day_4, beta, gamma)[3]) == 275
assert np.allclose(nudged_b, I_b, atol=0.1) and np.allclose(nudged_g, I_g, atol=0.1)
assert np.all(I_b[:6] > 0) and np.all(I_b[6:] < 0) and np.all(I_g < 0) and I_g.argmin() == 4
assert I.argmax() == 5 and 3 < I[0] < 4
assert np.allclose([slope_b, slope_g], posterior.gradient([beta, gamma]), atol=0.05)
assert slope_b < 0 < slope_g and abs(grid.mean("beta") - 1.695) < 0.001 and len(kept) == 1500
for _name, _values in zip(["beta", "gamma"], kept.T, strict=True):
    assert abs(_values.mean() - grid.mean(_name)) < 4.5 * cl.monte_carlo_error(_values)
_flat = cl.Posterior(school, day, in_bed, "I", dict.fromkeys(priors, stats.uniform(0, 5)))
_flat = _flat.grid(beta=grid["beta"][::2], gamma=grid["gamma"][::2])
assert round(_flat.mean("beta"), 3) == 1.690
_misled = hmc(log_h_normal, lambda x: x, 0.0, 0.05, 30, 300, np.random.default_rng(1))
assert np.mean(np.diff(_misled) != 0) < 0.5

# %% [markdown]
# ## Part 4. Tuning, and warning signs
#
# ### How large a step, and how many?
#
# We chose $\varepsilon$ and $L$ for you. To see what they do, keep every point of a slide on the
# school's posterior, with the energy gained so far.


# %%
def slide(theta, rho, step, steps):
    """Return the positions along one path, and the energy gained at each."""
    path, energy = [], []
    for _ in range(steps + 1):
        path.append(theta)
        energy.append(-posterior.log_density(theta) + np.sum(rho**2) / 2)
        if energy[-1] - energy[0] > 1000:  # hopeless, so stop
            break
        theta, rho = leapfrog(theta, rho, posterior.gradient, step)
    return np.array(path), np.array(energy) - energy[0]


# %% [markdown]
# The widget below shows three flicks from one point, each ending in a star, and their errors in
# energy. Watch that panel's vertical scale, which changes to fit. Make both predictions first.

# %% jupyter={"source_hidden": true}
# Prediction: more steps
nb.predict(
    "Raise the number of steps from 7 to 30. What keeps growing?",
    {
        "The distance from the start": """
            The puck is in a bowl. It climbs the far side and swings back, so a long path may end
            where it began.
        """,
        "The error in energy": """
            Euler's error would. Leapfrog's rises and falls as the puck swings, and does not build
            up.
        """,
        "Both of them": "The puck swings back, and its error in energy swings back with it.",
        "Neither": """
            The paths loop round, and the error only wobbles. Beyond about half a swing, more steps
            are wasted work.
        """,
    },
    answer="d",
)

# %% jupyter={"source_hidden": true}
# Prediction: larger steps
nb.predict(
    "Go back to 7 steps, and raise the step size. What happens to the error in energy?",
    {
        "It grows steadily, in proportion to the step size": """
            It grows faster than that, and then there is a cliff. Compare 0.018 with 0.022.
        """,
        "It grows, and past some size it explodes": """
            The posterior's narrowest standard deviation is about 0.01. A step of over twice that
            overshoots the bottom, and lands higher up the far wall. The kick there is harder, so
            the next overshoot is worse.
        """,
        "It stays small, because leapfrog keeps energy": """
            Leapfrog keeps area exactly, but energy only roughly, and only while a step is short
            beside the bowl's width.
        """,
    },
    answer="b",
)


# %% jupyter={"source_hidden": true}
# Widget: three slides on the school's posterior
def draw_paths(axes, step, steps):
    bowl, errors = axes
    chances, largest = [], 0
    flicks = {"C3": [0.3, 1.5], "C4": [1.3, -1.0], "C6": [-1.2, 0.4]}
    for k, (colour, rho) in enumerate(flicks.items()):
        path, gain = slide(bottom - [0.02, 0.01], np.array(rho), step, steps)
        bowl.plot(*path.T, ".-", color=colour, linewidth=1, label=f"flick {k + 1}")
        bowl.plot(*path[-1], "*", color=colour, markersize=14)
        errors.plot(np.minimum(gain, 1000), ".-", color=colour, linewidth=1)
        chances.append(f"{np.exp(min(0, -gain[-1])):.0%}")
        largest = max(largest, gain.max(), -2 * gain.min())
    nb.plot_regions(bowl, grid["beta"], grid["gamma"], grid.density)
    bowl.set(xlabel="β (per day)", xlim=bottom[0] + [-0.06, 0.06])
    bowl.set(ylabel="γ (per day)", ylim=bottom[1] + [-0.045, 0.045])
    top = next((top for top in (0.002, 0.01, 0.1, 1, 10) if top > largest), 100)
    errors.set(xlabel="leapfrog step", xlim=(0, next(end for end in (8, 16, 30) if end >= steps)))
    errors.set(ylabel="error in H", ylim=(-min(top / 2, 10), top))
    errors.set(title="chances to accept: " + ", ".join(chances))


nb.explore(
    draw_paths,
    alt="Three paths curve across the posterior and end in stars. Beside them, their errors in H.",
    panels=2,
    step=nb.choice(
        [0.001, 0.002, 0.005, 0.01, 0.015, 0.018, 0.022, 0.03], value=0.005, label="step size ε"
    ),
    steps=nb.slider(7, 1, 30, step=1, label="steps L"),
)

# %% tags=["claims"]
assert round(np.sqrt(np.linalg.eigvalsh(np.cov(kept.T))[0]), 2) == 0.01
for _rho in np.array([[0.3, 1.5], [1.3, -1.0], [-1.2, 0.4]]):
    _path, _gain = slide(bottom - [0.02, 0.01], _rho, 0.005, 30)
    _away = np.linalg.norm(_path - _path[0], axis=1)
    assert abs(_gain).max() < 0.1 and _away[12:].min() < _away.max() / 2
    assert slide(_path[0], _rho, 0.018, 7)[1].max() < 10 < slide(_path[0], _rho, 0.022, 7)[1].max()

# %% [markdown]
# In practice the library makes these choices. During warm-up, `cl.hmc` adjusts $\varepsilon$ until
# about 85% of slides are accepted. It also learns a scale for each direction of the bowl, the
# **mass matrix** of "Going further". The **no-U-turn sampler** (NUTS), `cl.nuts`, chooses $L$ too.
# It keeps doubling a path until it starts to turn back, then picks a point along it in a way that
# keeps detailed balance.
#
# ### Divergences
#
# No single step size suits a bowl that is wide in one place and narrow in another. Such bowls are
# common. Suppose that we fit many schools at once. Let $x$ be how far one school's log infection
# rate lies from the average, and $e^v$ the variance between schools, which is unknown too. If $v$ is
# low, the schools are alike, and $x$ is pinned near 0. If $v$ is high, $x$ can roam.
#
# Here is that **funnel** with no data, so that we know the answer: $v$ is normal with standard
# deviation 3, and $x$ is normal with standard deviation $e^{v/2}$. In its mouth, at $v = 2$, that
# is 2.7. In its neck, at $v = -6$, it is 0.05.


# %%
def log_funnel(theta):
    x, v = theta
    return -(v**2) / 18 - v / 2 - x**2 * np.exp(-v) / 2  # -v / 2 is ln(1 / sd of x)


def slope_funnel(theta):
    x, v = theta
    return [-x * np.exp(-v), -v / 9 - 1 / 2 + x**2 * np.exp(-v) / 2]


# %% [markdown]
# A step of 0.6 suits the mouth, but is twelve times the neck's standard deviation. A path (or
# *trajectory*) whose energy explodes is called a **divergence**, and the library counts them.
#
# The usual first remedy is smaller steps, which `acceptance=0.99` asks warm-up to find. We run the
# funnel with large steps, and then with that remedy. (`**settings` passes a dictionary's entries as
# named arguments. Here `"identity"` asks for our plain puck, with no mass matrix, and `"warn"`
# holds the warnings back, so that we can print just one.)

# %%
settings = {"start": [0, 1], "steps": 8, "mass": "identity", "warmup": 100, "rng": 1, "warn": False}

coarse = cl.hmc(log_funnel, gradient=slope_funnel, names=["x", "v"], step_size=0.6, **settings)
careful = cl.hmc(log_funnel, gradient=slope_funnel, names=["x", "v"], acceptance=0.99, **settings)
for warning in coarse.warnings[-1:]:  # the last one, if there are any
    print(warning)

# %% [markdown]
# Another remedy is to change what we sample. Measure $x$ in its own standard deviations, as
# $z = x/e^{v/2}$. Whatever $v$ is, $z$ is standard normal. So sample $z$ and $v$, and turn each draw
# back afterwards: $z = 1$ becomes $x = 2.7$ at $v = 2$, and $x = 0.05$ at $v = -6$. The model is
# the same. Papers call this the **non-centred parameterisation**.

# %% jupyter={"source_hidden": true}
# Prediction: which remedy works?
nb.predict(
    "Which will cure the funnel: smaller steps, or sampling $z$ with the old step of 0.6?",
    {
        "Only sampling $z$": """
            In $z$ and $v$ the bowl has one width everywhere, so one step size suits it all. Smaller
            steps reach a little deeper, but the neck keeps narrowing, and they crawl in the mouth.
        """,
        "Only smaller steps": """
            They help, but the neck narrows without end, so any step is too large somewhere. And in
            $z$ there is no neck for a step of 0.6 to hit.
        """,
        "Both of them": """
            Smaller steps make divergences rarer, which can pass for a cure. Compare the draws with
            the exact curve.
        """,
    },
    answer="a",
)


# %%
def log_rewritten(theta):
    z, v = theta
    return -(z**2) / 2 - v**2 / 18


def slope_rewritten(theta):
    z, v = theta
    return [-z, -v / 9]


of_z = cl.hmc(log_rewritten, gradient=slope_rewritten, names=["z", "v"], step_size=0.6, **settings)
rewritten = of_z.derive(x=of_z["z"] * np.exp(of_z["v"] / 2))

# %% jupyter={"source_hidden": true}
# Figure: three attempts on the funnel
attempts = {"large steps": coarse, "acceptance=0.99": careful, "sampling z": rewritten}
heights = np.linspace(-12, 12, 201)
panels = nb.panels(3, rows=2, sharex="row", sharey="row", size=(8.6, 6))
for (above, below), (name, fit) in zip(panels.T, attempts.items(), strict=True):
    x, v, broken = fit["x"], fit["v"], fit.divergent
    above.plot(x.ravel(), v.ravel(), ".", color="C5", markersize=2, label="draws")
    above.plot(x[broken], v[broken], "x", color="C1", markersize=4, label="diverged")
    edge = 2 * np.exp(heights / 2)
    above.fill_betweenx(heights, -edge, edge, color="0.85", zorder=0, label="exact ±2 sd of x")
    above.axhline(v.min(), color="C6", linestyle=":", linewidth=1.2, label="lowest draw")
    above.set(xlabel="x", xlim=(-5, 5), ylim=(-12, 6), yticks=range(-12, 7, 3), title=name)
    below.hist(v.ravel(), np.arange(-10, 11), density=True, color="C5")
    nb.plot_exact(below, heights, stats.norm(0, 3).pdf(heights), label="exact density")
    below.set(xlabel="v", xlim=(-10, 10), xticks=range(-9, 10, 3))
panels[0, 0].set(ylabel="v")
panels[1, 0].set(ylabel="density")
nb.show(
    above, alt="Each attempt's draws in the funnel, and its histogram of v under the exact one."
)

# %% jupyter={"source_hidden": true}
# Table: the three attempts, and the exact answer
scores = {
    name: [
        f"{np.mean(fit['v'] < -6):.2%}",
        fit.divergences,
        f"{cl.r_hat(fit['v']):.2f}",
        f"{cl.effective_size(fit['v']):,.0f}",
    ]
    for name, fit in attempts.items()
}
scores["exact"] = [f"{stats.norm(0, 3).cdf(-6):.2%}", "", "", ""]
pd.DataFrame(scores, index=["draws with v < −6", "divergences", "R-hat of v", "effective size"]).T

# %% [markdown]
# Each cross marks where a divergent slide *began*. It was rejected, so the puck stayed there.
#
# Look at how far down the neck each cloud goes, and at the left tail of each histogram. The exact
# answer has 2.3% of its probability below $v = -6$. The first run has no draw there. With
# `acceptance=0.99` most divergences go, but the neck is still nearly empty and R-hat still fails.
# (With other seeds a chain may instead get stuck in the neck.) Only the rewritten model matches.
#
# A real fit has no exact curve, so **never ignore divergences**, even a handful. Try smaller steps.
# If any remain, rewrite the model, or use a prior to rule out values that you know to be absurd.

# %% tags=["claims"]
assert np.round(np.exp([2 / 2, -6 / 2]), 2).tolist() == [2.72, 0.05] and round(0.6 / 0.05) == 12
_due = stats.norm(0, 3).cdf(-6)
assert round(_due, 3) == 0.023 and coarse["v"].min() > -6
assert 0 < careful.divergences < coarse.divergences / 2 and "diverge" in coarse.warnings[-1]
assert np.all(np.diff(coarse["v"])[coarse.divergent[:, 1:]] == 0)
assert np.mean(careful["v"] < -6) < _due / 4 and cl.r_hat(careful["v"]) > 1.01
_deep = 1.0 * (rewritten["v"] < -6)
assert abs(_deep.mean() - _due) < 4.5 * cl.monte_carlo_error(_deep)
assert rewritten.divergences == 0 and cl.r_hat(rewritten["v"]) < 1.01
_options = {**settings, "names": ["x", "v"], "acceptance": 0.99, "gradient": slope_funnel}
_others = (cl.hmc(log_funnel, **_options | {"rng": seed}) for seed in range(2, 20))
assert any(np.mean(fit["v"] < -6, axis=1).max() > 4 * _due for fit in _others)
assert abs(cl.hmc(posterior, 500, 500, chains=2, rng=1, warn=False).acceptance - 0.85) < 0.08

# %% [markdown]
# ### Which sampler is best?
#
# Race the samplers on the school, along with a timid Metropolis whose steps are tiny. Each makes
# 4,000 draws. The table gives each one's lowest effective size, over both rates, bulk and tail.

# %%
fits = {
    "timid Metropolis": cl.metropolis(posterior, rng=1, width=0.0005, warn=False),
    "Metropolis": cl.metropolis(posterior, rng=1, warn=False),
    "HMC": cl.hmc(posterior, rng=1, warn=False),
    "NUTS": cl.nuts(posterior, rng=1, warn=False),
}

# %% jupyter={"source_hidden": true}
# Figure: four samplers, under the exact posterior
panels = np.atleast_1d(nb.panels(len(fits), sharey=True, size=(8.6, 3)))
edges = bottom[0] + np.linspace(-0.055, 0.055, 23)
for ax, (name, fit) in zip(panels, fits.items(), strict=True):
    ax.hist(fit["beta"].ravel(), 22, density=True, color="C5", label="draws")
    nb.plot_exact(ax, grid["beta"], grid.marginal("beta"))
    ax.set(xlabel="β (per day)", xlim=edges[[0, -1]], title=name)
panels[0].set(ylabel="density")
nb.show(ax, alt="The timid histogram is lumpy. The other three follow the exact curve.")

# %% jupyter={"source_hidden": true}
# Table: the race
race = pd.DataFrame(index=list(fits))
race["accepted (%)"] = [100 * fit.acceptance for fit in fits.values()]
race["effective"] = [f.summary()[["ess_bulk", "ess_tail"]].min(axis=None) for f in fits.values()]
race["seconds"] = [fit.seconds for fit in fits.values()]
race["effective per second"] = race["effective"] / race["seconds"]
race.round().astype("Int64").assign(seconds=race["seconds"].round(2))

# %% [markdown]
# The timid chain accepts over 90% of its proposals, yet its histogram is the one that misses the
# curve. **Acceptance rate is the wrong score**: any sampler can raise it by hardly moving. Effective
# size alone is unfair too, because an HMC draw costs several gradients. What counts is **effective
# draws per second**. That depends on your computer, but expect Metropolis to be much closer
# on that score, or even ahead. Two parameters are easy for Metropolis. "Going further" tries a hundred.

# %% jupyter={"source_hidden": true}
# Question: worth more than its draws
nb.ask(
    "An HMC run of 4,000 draws reports an effective size of 6,000 for a mean. Can that be right?",
    {
        "No, since nothing can do better than independent draws": """
            Independent draws fall on the same side of the mean half the time. Draws that tend to
            alternate sides do better.
        """,
        "Yes, if draws tend to fall on alternate sides": """
            A puck often stops on the far side of the bowl. The autocorrelation is then negative, so
            errors cancel in the mean. The tails gain little from this, so check their size too.
        """,
        "Yes, because every leapfrog step counts as a draw": """
            Only the end of each slide is recorded. The steps on the way are thrown away.
        """,
    },
    answer="b",
)

# %% tags=["claims"]
_timid, _tuned, *_sliding = race["effective"]
assert fits["timid Metropolis"].acceptance > 0.9 and 5 * _timid < _tuned < min(_sliding)
assert all(_fit["beta"].size == 4000 for _fit in fits.values())
_swing = hmc(log_h_normal, slope_normal, 0.0, 0.7, 3, 4000, np.random.default_rng(1))
assert cl.autocorrelation(_swing)[1] < 0 and cl.effective_size(_swing) > 6000
assert cl.effective_size(1.0 * (_swing > 1.645)) < 5000

# %% [markdown]
# ## Part 5. A good fit, and a wrong model
#
# ### A better account of the noise
#
# Lesson 6 found too many counts outside the Poisson band. A Poisson count with mean $m$ must have
# variance $m$, so around a mean of 200 its standard deviation is only 14. Real counts usually
# scatter more than that.
#
# The **negative binomial** distribution has variance $m + k m^2$, where $k$ is the
# **overdispersion**. With $k = 0$ it is the Poisson. With $k = 0.1$, the variance around 200 is
# $200 + 4000$, and the standard deviation is 65. (Take care: many authors write $k$ for one over
# this number.)
#
# **Your turn.** With the same $k = 0.1$, what is the standard deviation of a count whose mean is 6?
# Give two decimals.

# %% tags=["your-turn"]
my_sd = ...

practice.check("scatter")

# %% [markdown]
# We need not choose $k$. It is a third parameter to fit. Grinsztajn and colleagues fit this model
# to these data with the program Stan. We use their wide priors, cut off at 0, so their results are
# an independent check. That for $k$ is exponential, with mean 0.2. (The library slides on the
# logarithms of positive parameters, and corrects for the stretching, so that the puck meets no wall
# at 0.)

# %% jupyter={"source_hidden": true}
# Prediction: noisier counts
nb.predict(
    """
    With Poisson noise, the 95% interval for $R_0$ was 3.4 to 3.7. The data and the SIR equations
    stay the same. What becomes of that interval?
    """,
    {
        "It narrows, because the model now fits the counts better": """
            It fits by expecting less of each count. Many more curves then pass close enough.
        """,
        "It stays the same, since the noise is no part of the epidemic": """
            The noise model is the likelihood. It decides how firmly each count pins the curve down.
        """,
        "It widens, because each count says less": """
            It becomes over three times as wide. Its centre moves too, from about 3.55 to 3.2, as
            the large counts lose some of their hold on the curve.
        """,
    },
    answer="c",
)

# %%
wide = {
    "beta": stats.norm(2, 1),
    "gamma": stats.norm(0.4, 0.5),
    "overdispersion": stats.expon(scale=1 / 5),
}
roomy = cl.Posterior(school, day, in_bed, observe="I", priors=wide, noise="negative_binomial")
draws = cl.nuts(roomy, warmup=500, rng=1)

# %%
table = draws.derive(R0=draws["beta"] / draws["gamma"]).summary()
table.round(3)

# %% [markdown]
# Stan's means are 1.74 for $\beta$, 0.54 for $\gamma$ and 3.21 for $R_0$, so the two programs agree.
# Nothing diverged, or we would have been warned, and every R-hat and effective size passes. Next, as
# in lesson 6, simulate new counts from the fit, and lay the real ones over them.

# %%
replicas = roomy.predict(draws, rng=1)  # a row of 14 counts for each draw

# %% jupyter={"source_hidden": true}
# Figure: the overdispersion, and the counts that the fit predicts
left, right = nb.panels(2)
left.hist(draws["overdispersion"].ravel(), 40, density=True, color="C5", label="draws of k")
left.set(xlabel="overdispersion k", ylabel="density", xlim=(0, None))
nb.plot_band(right, day, replicas)
nb.plot_data(right, day, in_bed)
right.set(xlabel="time (days)", ylabel="boys in bed")
nb.show(left, alt="The draws of k peak near 0.1 and avoid 0. The 95% band holds the counts.")

# %% [markdown]
# The data rule out $k = 0$, which is Poisson, and the 95% band holds the counts. Look closely,
# though: from day 5 to day 11 every count is above the median. Independent noise seldom does that.
#
# ### Ask it something new
#
# The usual checks have passed. But we know one thing that the fit never saw: the school reported
# that **512** of its 763 boys fell ill. How many does the model infect? Each draw is a whole
# epidemic, so we can read off its $N - S$ on day 14.

# %%
still_susceptible = roomy.trajectories(draws, [14])["S"][:, 0]  # S on day 14, for each draw
infected = N - still_susceptible

# %% jupyter={"source_hidden": true}
# Figure: boys infected in the model, and boys reported ill
ax = nb.axes("boys infected by day 14", "draws", size=(7.2, 3))
ax.hist(infected, 30, color="C5", label="the model's posterior")
ax.axvline(512, color="black", linestyle="--", label="reported ill")
ax.set(title=f"{infected.mean():.0f} ± {infected.std():.0f} infected, against 512 reported")
nb.show(ax, alt="The posterior is a narrow hump near 723, far from the line at 512.")

# %% [markdown]
# About 723, give or take a dozen: nowhere near 512. The model is both sure and wrong.

# %% jupyter={"source_hidden": true}
# Question: what would close the gap?
nb.ask(
    "What could bring the 723 down to 512?",
    {
        "A far longer run, to explore the posterior's tails": """
            More draws would trace the same hump more smoothly. They shrink the Monte Carlo error,
            which is already less than one boy.
        """,
        "Going back to Poisson noise, which holds the curve to the counts": """
            That fit infects even more boys. The noise decides how closely the curve must follow the
            counts, but any SIR curve of about that shape reaches nearly everyone.
        """,
        "Changing who can be infected, or who is in bed": """
            In this SIR model, a wave so steep and so high must reach nearly everyone. The 723 comes
            from the equations, not from the sampler.
        """,
        "Another sampler, in case NUTS is biased": """
            Every correct sampler aims at the same posterior, and Stan found the same rates.
        """,
    },
    answer="c",
)

# %% [markdown]
# Could the rest have been infected without symptoms? Not in this model, which puts every infectious
# boy in bed. There is a second clue. The counts add up to 1,559 days in bed, which is three days
# each for 512 boys. The model's mean stay, $1/\gamma$, is under two. It fills the beds with too many
# boys, each for too short a time.
#
# Perhaps some boys were immune already. Perhaps they spread the virus *before* going to bed, so that
# our counts are not $I$ at all. Either way, our $R_0$ of 3.2 rests on the same assumptions as the
# 723. A posterior measures uncertainty **within** a model, and no sampler can tell you what the
# model left out.

# %% tags=["claims"]
assert round(np.sqrt(200)) == 14 and round(np.sqrt(200 + 0.1 * 200**2)) == 65
assert np.all(abs(table["mean"] - [1.7349, 0.5420, 0.1375, 3.222]) < 4.5 * table["mcse"])
assert np.allclose(table["mean"][["beta", "gamma", "R0"]], [1.74, 0.54, 3.21], rtol=0.015)
assert not draws.warnings and draws.divergences == 0
_poisson_R0 = fits["HMC"]["beta"] / fits["HMC"]["gamma"]
assert 3 < table.loc["R0", "sd"] / _poisson_R0.std() < 4 and abs(_poisson_R0.mean() - 3.55) < 0.01
assert np.quantile(_poisson_R0, [0.025, 0.975]).round(1).tolist() == [3.4, 3.7]
assert np.mean(N - posterior.trajectories(fits["HMC"], [14], n=200)["S"]) > infected.mean() + 5
_low, _high = np.quantile(replicas, [0.025, 0.975], axis=0)
assert (
    np.sum((in_bed < _low) | (in_bed > _high)) <= 1 and table.loc["overdispersion", "2.5%"] > 0.03
)
assert np.all((in_bed > np.median(replicas, axis=0))[4:11])
assert abs(infected.mean() - 723) < 2 and abs(infected.std() - 11) < 3
assert np.quantile(infected, 0.005) > 640 and cl.monte_carlo_error(infected) < 1
assert in_bed.sum() == 1559 and round(1559 / 512) == 3 and np.mean(1 / draws["gamma"]) < 2

# %% [markdown]
# ## Going further
#
# ### Checking three parameters with a grid: the evidence
#
# Are the draws of $k$ right? A grid can tell us. The posterior of $k$ alone, called its **marginal**,
# comes from adding up $h$ over all values of the other parameters. Take a toy with just three
# values of $\beta$ and two of $k$, and these heights $h$.
#
# | | low $\beta$ | middle $\beta$ | high $\beta$ | Total |
# |---|---|---|---|---|
# | small $k$ | 0 | 8 | 0 | 8 |
# | large $k$ | 3 | 6 | 3 | 12 |
#
# The small $k$ has the highest single point. But the large $k$ has the greater total, and so its
# posterior probability is $12/20 = 0.6$. What counts is the whole row.
#
# For the school, fix $k$ and lay a grid over $\beta$ and $\gamma$. The total is now the volume under
# $h$. A grid must find that volume anyway, since it is the normalising constant by which it
# divides. Another name for a normalising constant is the **evidence** (or marginal likelihood). It
# is tiny, so the grid keeps its logarithm, as `log_evidence`.

# %%
plane = {}
for rate in ["beta", "gamma"]:  # wider than the draws
    plane[rate] = np.linspace(0.8 * draws[rate].min(), 1.3 * draws[rate].max(), 45)

slices = {}
for k in [0.03, 0.1, 0.3]:
    slices[k] = roomy.grid(**plane, overdispersion=k)
    print("k =", k, " log_evidence =", round(slices[k].log_evidence, 1))

# %% [markdown]
# One such number means little alone. Differences are what matter. From $k = 0.03$ to $k = 0.1$ the
# logarithm rises by 2.2, so the posterior density at 0.1 is $e^{2.2} = 9$ times that at 0.03.
#
# **Your turn.** The logarithms are −65.3 at $k = 0.1$ and −67.9 at $k = 0.3$. How many times as high
# is the density at 0.1 as at 0.3? Give one decimal.

# %% tags=["your-turn"]
my_ratio = ...

practice.check("evidence")

# %% [markdown]
# Do that for many values of $k$, and scale the volumes so that the area under their curve is 1.

# %%
ks = np.linspace(0.005, 0.5, 30)
volumes = np.exp([roomy.grid(**plane, overdispersion=k).log_evidence for k in ks])
total = np.trapezoid(volumes, ks)  # the area under the curve
exact_k = volumes / total

# %% jupyter={"source_hidden": true}
# Figure: each slice's area is one point on the curve for k
left, right = nb.panels(2)
in_bin, _ = np.histogram(draws["overdispersion"], ks)
bar_heights = in_bin / np.diff(ks) / draws["overdispersion"].size
right.stairs(bar_heights, ks, fill=True, color="0.8", label="NUTS")
nb.plot_exact(right, ks, exact_k)
for j, (k, piece) in enumerate(slices.items()):
    size, colour = np.exp(piece.log_evidence) / total, ["C1", "C0", "C2", "C3", "C4"][j % 5]
    left.plot(piece["beta"], size * piece.marginal("beta"), color=colour)
    left.fill_between(piece["beta"], size * piece.marginal("beta"), color=colour, alpha=0.2)
    right.plot(k, size, "o", color=colour, markersize=9, label=f"k = {k}: area {size:.1f}")
left.set(xlabel="β (per day)", ylabel="h, added up over γ and scaled")
left.set(xlim=np.quantile(draws["beta"], [0.001, 0.999]))
right.set(xlabel="overdispersion k", ylabel="density", xlim=(0, 0.5))
nb.show(left, alt="Three humps of different areas give three points on a curve that NUTS follows.")

# %% [markdown]
# Each hump on the left is one row of the table, for the real model. Its area is the height of the
# dot of the same colour on the right. The black curve through the dots uses no random numbers, and
# the draws of NUTS follow it.

# %% tags=["claims"]
assert [round(_piece.log_evidence, 1) for _piece in slices.values()] == [-67.5, -65.3, -67.9]
assert round(np.exp(slices[0.1].log_evidence - slices[0.03].log_evidence)) == 9
_k = table.loc["overdispersion"]
assert abs(np.trapezoid(ks * exact_k, ks) - _k["mean"]) < 4.5 * _k["mcse"]

# %% [markdown]
# ### Ridges and the mass matrix
#
# The school's bowl is nearly round. Often the data fix one combination of parameters far better than
# another. The posterior is then a thin **ridge**, and the bowl is a long, narrow valley. Its *width*
# limits the step, while its *length* sets how far we must go. If the standard deviation is 0.01
# across and 1 along, steps of 0.01 need a hundred to get anywhere.
#
# The cure is to measure each direction in its own standard deviations, which makes the bowl round.
# Physicists would say that the puck is heavy across the valley, and light along it. With one
# parameter of standard deviation $\sigma$, the mass is $M = 1/\sigma^2$. We draw $\rho$ with variance
# $M$, drift at the speed $\rho/M$, and count $\rho^2/(2M)$ as kinetic energy.
#
# A valley may run diagonally, so in general $M$ is a **mass matrix**. The best one is the inverse of
# the posterior's **covariance matrix**, the table of its variances and covariances, which `cl.hmc`
# estimates during warm-up.
#
# Try it on two standard normals, $a$ and $b$, with a correlation of 0.99. `"identity"` is our plain
# puck, and `"dense"` learns the whole matrix. Each gets two leapfrog steps a draw.

# %%
c = 0.99


def log_ridge(theta):
    a, b = theta
    return -(a**2 - 2 * c * a * b + b**2) / (2 * (1 - c**2))


def slope_ridge(theta):
    a, b = theta
    return [-(a - c * b) / (1 - c**2), -(b - c * a) / (1 - c**2)]


# %%
short = {"start": {"a": 0, "b": 0}, "steps": 2, "chains": 1, "rng": 1, "warn": False}

on_ridge = {}
for mass in ["identity", "dense"]:
    on_ridge[mass] = cl.hmc(log_ridge, draws=2000, gradient=slope_ridge, mass=mass, **short)

# %% jupyter={"source_hidden": true}
# Figure: twenty draws on a ridge, with each mass
line = np.linspace(-3, 3, 201)
panels = np.atleast_1d(nb.panels(len(on_ridge)))
for ax, (mass, fit) in zip(panels, on_ridge.items(), strict=True):
    nb.plot_regions(ax, line, line, np.exp(log_ridge(np.meshgrid(line, line))))
    ax.plot(fit["a"][0, :20], fit["b"][0, :20], "o", color="C6", label="20 draws in a row")
    title = f"{mass}: {fit['a'].size:,} draws are worth {cl.effective_size(fit['a']):,.0f}"
    ax.set(xlabel="a", ylabel="b", title=title)
nb.show(ax, alt="With identity mass 20 draws bunch together. With dense mass they span the ridge.")

# %% [markdown]
# The plain puck's draws bunch in one stretch of the ridge. With the learnt mass they span it, and
# the same number of gradients gives dozens of times the effective size, or more.

# %% jupyter={"source_hidden": true}
# Question: a mass matrix for the funnel
nb.ask(
    "Would a well-chosen mass matrix have cured the funnel too?",
    {
        "No: the funnel's width changes from place to place": """
            A mass matrix rescales the whole bowl in one way. Whatever suits the mouth is wrong for
            the neck. Sampling $z$ worked because its scale changes with $v$.
        """,
        "Yes: it can make any bowl round, given a long enough warm-up": """
            It can stretch and turn a bowl, as you might a photograph. A stretched funnel is still a
            funnel.
        """,
        "Yes: it would remove the correlation between $x$ and $v$": """
            Their correlation is already 0, since the funnel is the same left and right. It is the
            spread of $x$ that depends on $v$.
        """,
    },
    answer="a",
)

# %% [markdown]
# ### A hundred parameters
#
# Now take $d$ independent standard normals, and count evaluations of $h$ or its gradient in
# place of seconds. To keep being accepted, Metropolis must shrink its steps like $1/\sqrt d$, and
# HMC only like $1/\sqrt[4]{d}$. At $d = 100$ that is a tenth, against about a third.

# %%
rng = np.random.default_rng(7)
one = {"warmup": 0, "chains": 1, "rng": 1, "warn": False}
plain = {"gradient": slope_normal, "mass": "identity"}

cost = pd.DataFrame(columns=["Metropolis", "HMC"], dtype=float)
for d in [2, 10, 100]:
    first = rng.standard_normal(d)
    L = round(1.5 * d**0.25)
    blind = cl.metropolis(log_h_normal, 10_000, start=first, width=2.4 / d**0.5, **one)
    guided = cl.hmc(log_h_normal, 1000, start=first, step_size=1 / d**0.25, steps=L, **plain, **one)
    for name, fit, work_per_draw in [("Metropolis", blind, 1), ("HMC", guided, L)]:
        shares = [cl.effective_size(fit[key]) / fit[key].size for key in fit.names[:10]]
        cost.loc[d, name] = work_per_draw / np.median(shares)

print("Evaluations for each effective draw:")
cost.rename_axis("parameters").round(1)

# %% [markdown]
# With a hundred parameters, Metropolis needs over twenty times as many evaluations. A gradient
# costs more than a value of $h$, though, and each parameter adds sensitivity equations, so for an
# ODE the gain in seconds is smaller.
#
# ### Two derivations, for those who want them
#
# **A perfect slide keeps $H$.** The potential energy changes at the rate $-g\,d\theta/d\tau$, and the
# kinetic at $\rho\,d\rho/d\tau$. By Hamilton's equations these are $-g\rho$ and $\rho g$, which
# cancel.
#
# **Sensitivities for any ODE.** Write it as $du/dt = f(u, \theta)$, where $u$ lists the compartments.
# Each sensitivity $s = \partial u/\partial\theta$ changes by the effect that passes through the
# state, plus the direct effect:
#
# $$\frac{ds}{dt} = \frac{\partial f}{\partial u}\,s + \frac{\partial f}{\partial \theta}.$$
#
# For recovery alone, $f = -\gamma I$, this gives $dI_\gamma/dt = -\gamma I_\gamma - I$, as in our
# table. With several compartments, $\partial f/\partial u$ is a matrix of slopes, the **Jacobian**.

# %% tags=["claims"]
assert cl.effective_size(on_ridge["dense"]["a"]) > 24 * cl.effective_size(on_ridge["identity"]["a"])
assert cost.loc[100, "Metropolis"] > 20 * cost.loc[100, "HMC"] and round(100**0.25) == 3

# %% [markdown]
# ## What to remember
#
# - HMC flicks a puck across the bowl $-\ln h$. Leapfrog is reversible and keeps volume, and the
#   verdict repairs its error in energy.
# - Sensitivity equations give an ODE's gradient. Check it by finite differences.
# - Too large a step makes the energy explode. Too long a path only doubles back.
# - Divergences warn of a region that may be missed. If smaller steps leave any, rewrite the model.
# - Compare samplers by effective draws per second, never by acceptance rate.
# - Test a model on something it was not fitted to.
#
# [Lesson 8](08_stocks_and_flows.ipynb) builds models from what is known of a disease's course.
#
# ## References
#
# - M. de Benito Fernández. *Modelos dinámicos para el estudio de la transmisión del SARS-CoV-2
#   (COVID-19) en Castilla y León*, sections 1.4 and 3.2. Universidad de Valladolid. Proofs that a
#   slide is reversible and keeps energy and volume, the sensitivity equations in matrix form, the
#   normal priors for the school, and HMC's origin in the simulation of molecules.
# - L. Grinsztajn, E. Semenova, C. C. Margossian and J. Riou.
#   [Bayesian workflow for disease transmission modeling in Stan](https://mc-stan.org/users/documentation/case-studies/boarding_school_case_study.html).
#   The negative binomial fit, and the 512 who fell ill. Its figures are Monte Carlo estimates too,
#   so their last digit varies between runs.
# - Stan Development Team. *Stan User's Guide*, version 2.27,
#   [Reparameterization](https://mc-stan.org/docs/2_27/stan-users-guide/reparameterization-section.html).
#   The funnel, which it credits to Neal (2003), and the non-centred remedy.
#
# ## Exercises
#
# Run the next cell first. Then replace each `...`, or mend the code, and run the check below it.

# %% nbgrader={"grade": false, "grade_id": "exercises", "locked": true, "schema_version": 3, "solution": false}
from course_lib import notebook as nb

exercises = nb.exercises("07_hmc")

# %% [markdown]
# ### 1. Be the puck
#
# On the standard normal, start from $\theta = 1$ with $\rho = 1$, and take one leapfrog step of size
# 1 by hand. Where do you end, and with what probability does HMC accept (to three decimal places)?

# %% nbgrader={"grade": false, "grade_id": "be_the_puck-answer", "locked": false, "schema_version": 3, "solution": true}
theta_end, rho_end, chance = ..., ..., ...

# %% nbgrader={"grade": true, "grade_id": "be_the_puck", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("be_the_puck")

# %% [markdown]
# ### 2. Pick a sampler
#
# Four samplers each made 4,000 draws from one posterior. Which is the best one to use for your
# report? Give its letter, in quotes.
#
# | Sampler | Accepted | Effective size | Seconds | Divergences |
# |---|---|---|---|---|
# | `"a"` | 98% | 60 | 1 | 0 |
# | `"b"` | 91% | 3,600 | 30 | 0 |
# | `"c"` | 27% | 500 | 2 | 0 |
# | `"d"` | 70% | 2,000 | 4 | 180 |

# %% nbgrader={"grade": false, "grade_id": "pick_a_sampler-answer", "locked": false, "schema_version": 3, "solution": true}
best_sampler = ...

# %% nbgrader={"grade": true, "grade_id": "pick_a_sampler", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("pick_a_sampler")

# %% [markdown]
# ### 3. Find the fault: a thrifty leapfrog
#
# Gradients are costly, so this path uses one for each step. But its energy climbs like Euler's, and
# it does not retrace its steps. Mend it. `theta` and `rho` may be arrays. Can you still manage with
# one new gradient a step?


# %% nbgrader={"grade": false, "grade_id": "thrifty_leapfrog-answer", "locked": false, "schema_version": 3, "solution": true}
def trajectory(theta, rho, gradient, step, steps):
    for _ in range(steps):
        slope = gradient(theta)
        rho = rho + step / 2 * slope
        theta = theta + step * rho
        rho = rho + step / 2 * slope
    return theta, rho


# %% nbgrader={"grade": true, "grade_id": "thrifty_leapfrog", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("thrifty_leapfrog")

# %% [markdown]
# ### 4. Find the fault: a cold chain
#
# This HMC, for one parameter and one leapfrog step, remembers its energy to save work. On the
# standard normal its draws are too close to 0. Mend it, so that it gives `n` draws from any `log_h`.


# %% nbgrader={"grade": false, "grade_id": "cold_chain-answer", "locked": false, "schema_version": 3, "solution": true}
def short_hmc(log_h, gradient, theta, step, n, rng):
    before, chain = -log_h(theta) + rng.normal() ** 2 / 2, []
    for _ in range(n):
        rho = rng.normal()
        proposal, rho = leapfrog(theta, rho, gradient, step)
        after = -log_h(proposal) + rho**2 / 2
        if np.log(rng.random()) < before - after:
            theta, before = proposal, after
        chain.append(theta)
    return np.array(chain)


# %% nbgrader={"grade": true, "grade_id": "cold_chain", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("cold_chain")

# %% [markdown]
# ### 5. Find two faults: a gradient that fails its check
#
# This should give the slopes of $\ln h$ in $\beta$ and $\gamma$, with the lesson's normal priors.
# `counts` starts on day 1. `I` and its sensitivities `I_b` and `I_g` start on day 0, so they are one
# longer. Finite differences disagree with both slopes. Mend it.


# %% nbgrader={"grade": false, "grade_id": "failed_check-answer", "locked": false, "schema_version": 3, "solution": true}
def both_slopes(beta, gamma, counts, I, I_b, I_g):
    pull = counts / I[1:] - 1
    slope_1 = np.sum(pull * I_b[:-1])
    slope_2 = np.sum(pull * I_g[:-1])
    slope_1 = slope_1 - (beta - 1.9) / 0.1**2
    slope_1 = slope_2 - (gamma - 0.5) / 0.1**2
    return slope_1, slope_2


# %% nbgrader={"grade": true, "grade_id": "failed_check", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("failed_check")

# %% [markdown]
# ### 6. Find the fault: another outbreak
#
# A town reports *new* cases each day, with Poisson mean $S(t-1) - S(t)$. This function was adapted
# from the school's to give the slope of the log-likelihood in $\beta$. (`S` and `S_b` start on day
# 0, and `cases` on day 1.) It runs, but HMC rejects nearly every path. Mend it.


# %% nbgrader={"grade": false, "grade_id": "another_outbreak-answer", "locked": false, "schema_version": 3, "solution": true}
def incidence_slope(cases, S, S_b):
    mean = S[:-1] - S[1:]
    mean_b = S_b[:-1] - S_b[1:]
    return np.sum((in_bed / mean - 1) * mean_b)


# %% nbgrader={"grade": true, "grade_id": "another_outbreak", "locked": true, "points": 1, "schema_version": 3, "solution": false}
exercises.check("another_outbreak")

# %% [markdown]
# ### 7. Build a fit: how fast was COVID-19 doubling?
#
# Build a whole fit from nothing, in four steps. The data are the first 14 days of COVID-19 in
# Castilla y León, Spain, from 20 February 2020. They count *new* cases, an incidence, and
# [lesson 10](10_covid_first_wave.ipynb) looks at what their dates mean.
#
# So early on, hardly anyone is immune, and cases grow exponentially. Take the count on day $t$ to be
# Poisson, with the mean
#
# $$m_t = e^{a + r t}.$$
#
# Here $r$ is the **growth rate** per day, and $e^a$ is the mean count on day 0. The cases double
# every $(\ln 2)/r$ days, the **doubling time**. Give $a$ and $r$ independent normal priors, both with
# mean 0 and standard deviation `sd`.
#
# **Step 1: the log posterior.** Write `growth_log_h(theta, days, cases, sd)`, which returns
# $\ln h$ as one number. `theta` is the array $(a, r)$, and `days` and `cases` are arrays of one
# length. You may leave out any term that does not depend on `theta`.

# %% nbgrader={"grade": false, "grade_id": "growth_log_h-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `growth_log_h` here.

# %% nbgrader={"grade": true, "grade_id": "growth_log_h", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("growth_log_h")

# %% [markdown]
# **Step 2: its gradient.** Write `growth_gradient(theta, days, cases, sd)`, which returns an
# array of two slopes: in $a$, then in $r$. You need no ODE, since $m_t$ has a formula. Leave
# `theta` as it was: it may be a draw, and may hold integers. Test your function by nudging $a$,
# then $r$, in your `growth_log_h`.

# %% nbgrader={"grade": false, "grade_id": "growth_gradient-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `growth_gradient` here.

# %% nbgrader={"grade": true, "grade_id": "growth_gradient", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("growth_gradient")

# %% [markdown]
# **Step 3: your own HMC.** Write `my_hmc(log_h, gradient, start, step_sizes, most_steps, n, rng)`.
# It returns an array with a row for each of `n` draws, not counting `start`, and a column for each
# parameter. `log_h` and `gradient` are functions of `theta` alone. The array `start` may hold
# integers, and you must not change it. Try it without looking back, and make two improvements on
# the lesson's version.
#
# - `step_sizes` is an array with a step for each parameter, so that a wide direction can take longer
#   steps than a narrow one. Each parameter uses its own in both kicks and drifts. The flick is still
#   standard normal.
# - Each slide takes a random number of leapfrog steps: 1 to `most_steps` inclusive, all equally
#   likely. A fixed length might be just one whole swing, and bring the puck home every time.
#   `rng.integers(1, 4)` draws 1, 2 or 3.

# %% nbgrader={"grade": false, "grade_id": "my_hmc-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `my_hmc` here.

# %% nbgrader={"grade": true, "grade_id": "my_hmc", "locked": true, "points": 3, "schema_version": 3, "solution": false}
exercises.check("my_hmc")

# %% [markdown]
# **Step 4: use it.** The counts are `cl.datasets.castilla_y_leon()["cases"].to_numpy()[:14]`. Number
# their days from −10 to 3, so that day 0 is 1 March. That is near the middle of the cases, which
# keeps the bowl from being a diagonal valley. Take `sd = 5`.
#
# Start at $(3, 0.2)$, with step sizes of $(0.04, 0.012)$ and at most 6 steps. Make 4,100 draws, and
# discard the first 100. Give the central 95% credible interval for the doubling time, in days, as
# `doubling_low` and `doubling_high`.
#
# To make a function of `theta` alone, define one that calls yours with the data, or write
# `lambda theta: growth_log_h(theta, days, cases, 5)`.

# %% nbgrader={"grade": false, "grade_id": "doubling_time-answer", "locked": false, "schema_version": 3, "solution": true}
# Define `doubling_low` and `doubling_high` here.

# %% nbgrader={"grade": true, "grade_id": "doubling_time", "locked": true, "points": 2, "schema_version": 3, "solution": false}
exercises.check("doubling_time")

# %% tags=["claims"]
_spain = cl.datasets.castilla_y_leon()[:14]
_days, _cases = np.arange(-10, 4), _spain["cases"].to_numpy()
assert str(_spain["date"][10]).startswith("2020-03-01") and abs(_days @ _cases) < _cases.sum() / 2
_a, _r = np.meshgrid(np.linspace(2.5, 3.4, 46), np.linspace(0.12, 0.39, 136))
_log_h = stats.poisson.logpmf(_cases, np.exp(_a[..., None] + _r[..., None] * _days)).sum(axis=2)
_mass = (np.exp(_log_h) * stats.norm(0, 5).pdf(_a) * stats.norm(0, 5).pdf(_r)).sum(axis=1)
_ends = np.interp([0.975, 0.025], (_mass.cumsum() - _mass / 2) / _mass.sum(), _r[:, 0])
assert np.round(np.log(2) / _ends, 1).tolist() == [2.3, 3.4]
assert leapfrog(1, 1, slope_normal, 1) == (1.5, -0.25) and round(np.exp(-0.15625), 3) == 0.855

# %% [markdown]
# ### 8. The missing boys
#
# A colleague says: "R-hat is 1.00, nothing diverged and the band holds the data. So 723 boys were
# infected, and the school miscounted." What do those three checks show, and what do they not?
# Propose one change to the model, and say how you would test it.

# %% [markdown] nbgrader={"grade": true, "grade_id": "missing_boys", "locked": false, "points": 3, "schema_version": 3, "solution": true}
# *Write your answer here.*

# %%
exercises.check("missing_boys")
