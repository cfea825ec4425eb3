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
# a random walk keeps doubling back, going ten steps' distance takes about a hundred. Yet the
# posterior has a slope, which we have ignored. **Hamiltonian Monte Carlo** (HMC) uses it to cross
# the posterior in one move.
#
# **You will be able to** write HMC and say why it works; find the gradient of an ODE model's
# likelihood; read a sampler's warnings; compare samplers fairly; and catch a model that fits well
# but is wrong.
#
# **Before you start** you need [lesson 6](06_mcmc.ipynb) and the chain rule. No physics is assumed.
#
# **Time:** about an hour and a half, plus the exercises.

# %%
import numpy as np
import pandas as pd
from scipy import stats
from scipy.integrate import solve_ivp

import course_lib as cl
from course_lib import notebook as nb

nb.use_style()
rng = np.random.default_rng(7)

# %% [markdown]
# ## A puck in a bowl
#
# As before, $h(\theta)$ is prior times likelihood. Turn its logarithm upside down, and the
# posterior's peak becomes the bottom of a bowl. Put a frictionless puck at $\theta$ and flick it. It
# sweeps down, across and up the other side, curving with the walls.
#
# The flick is a **momentum** $\rho$, with one number $\rho_j$ for each parameter. The puck's total
# energy, its **Hamiltonian**, comes from its height in the bowl and from its motion:
#
# $$H(\theta, \rho) = \underbrace{-\ln h(\theta)}_\text{potential} +
# \underbrace{\tfrac12 \textstyle\sum_j \rho_j^2}_\text{kinetic}.$$
#
# Why this sum? Because $e^{-H} = h(\theta) \times e^{-\sum_j \rho_j^2/2}$ is the posterior times an
# independent standard normal. Draw pairs $(\theta, \rho)$ with density proportional to $e^{-H}$,
# throw $\rho$ away, and posterior draws remain.
#
# The **gradient** $g(\theta)$ lists the slopes of $\ln h$, one for each parameter, and points
# towards higher probability. Momentum moves the puck, and the gradient changes its momentum. In a
# make-believe time $\tau$, these are **Hamilton's equations**:
#
# $$\frac{d\theta}{d\tau} = \rho, \qquad \frac{d\rho}{d\tau} = g(\theta).$$
#
# Three properties make the end of the slide an ideal proposal.
#
# - **Energy is conserved.** By the chain rule, $dH/d\tau = -g\,d\theta/d\tau + \rho\,d\rho/d\tau$,
#   which is $-g\rho + \rho g = 0$. So the Metropolis ratio $e^{-H_\text{end}}/e^{-H_\text{start}}$
#   is 1, however far we go.
# - **The motion is reversible.** Flip the momentum, and the puck retraces its path. Every move has
#   a way back, as detailed balance demands.
# - **Volume is preserved.** A patch of starting points $(\theta, \rho)$ changes shape, but not area.
#   That is because the speed of $\theta$ does not depend on $\theta$, nor that of $\rho$ on $\rho$, so
#   nothing is stretched along its own direction. Proposals are neither crowded nor thinned, as they
#   were when we multiplied a rate in lesson 6, so we need no Hastings correction.
#
# ## Euler fails, leapfrog works
#
# A computer must slide in steps, of some size $\varepsilon$. Euler's method updates $\theta$ and
# $\rho$ together, from their old values. The **leapfrog** method takes turns. A **kick** adds
# $\varepsilon g(\theta)$ to $\rho$, and a **drift** adds $\varepsilon\rho$ to $\theta$. One step is
# half a kick, a whole drift, then half a kick *from the new position*. In the code, $\varepsilon$
# is `step`.


# %%
def euler(theta, rho, gradient, step):
    return theta + step * rho, rho + step * gradient(theta)


def leapfrog(theta, rho, gradient, step):
    rho = rho + step / 2 * gradient(theta)
    theta = theta + step * rho
    rho = rho + step / 2 * gradient(theta)
    return theta, rho


# %% [markdown]
# Try both on a standard normal, where $\ln h = -\theta^2/2$ and $g = -\theta$. Then
# $H = (\theta^2 + \rho^2)/2$, so the exact path is a circle. We also follow a small square of
# starting points, and measure its area with the determinant, `np.linalg.det`.


# %%
def log_h_normal(theta):
    return -np.sum(theta**2) / 2


def slope_normal(theta):
    return -theta


square = np.array([[1, 1.3, 1.3, 1], [0, 0, 0.3, 0.3]])  # theta, then rho, at the four corners
angle = np.linspace(0, 2 * np.pi, 200)

# %%
panels = nb.panels(2, size=(8.6, 4.8), sharex=True, sharey=True)
for ax, method in zip(panels, [euler, leapfrog], strict=True):
    states = [square]
    for _ in range(11):
        states.append(np.array(method(*states[-1], slope_normal, 0.5)))
    ax.plot(*np.array(states)[:, :, 0].T, "o-", markersize=4, label="11 steps of 0.5")
    for corners in states:
        ax.fill(*corners, color="C3", alpha=0.6, label="a patch of starting points")
    nb.plot_exact(ax, np.cos(angle), np.sin(angle), label="exact path")
    growth = np.linalg.det(corners[:, [1, 3]] - corners[:, [0]]) / 0.3**2  # area, last over first
    assert np.isclose(growth, 1.25**11 if method is euler else 1)
    title = f"{method.__name__}: area × {growth:.1f}"
    ax.set(xlabel="position θ", ylabel="momentum ρ", title=title, aspect="equal")
nb.show(ax, alt="Euler spirals outwards and its patch swells. Leapfrog keeps to the circle.")

# %% [markdown]
# Euler gains energy at every step, and its patch swells. Leapfrog stays by the circle. Each of its
# three lines shifts one variable by an amount that depends only on the other, like pushing a pack
# of cards askew, and that keeps area exactly. The lines also read the same backwards, so it is
# exactly reversible:

# %%
for method in (euler, leapfrog):
    theta, rho = method(1.0, 0.7, slope_normal, 0.5)
    theta, rho = method(theta, -rho, slope_normal, 0.5)
    print(f"{method.__name__:8}  from 1, out and back to {theta:.6f}")
    assert np.isclose(theta, 1) == (method is leapfrog)

# %% [markdown]
# Only the energy is slightly wrong, and Metropolis's rule repairs that.
#
# ## HMC, written out
#
# 1. Draw a fresh standard normal momentum, and work out $H_\text{start}$ with it.
# 2. Take $L$ leapfrog steps of size $\varepsilon$.
# 3. Accept the end with probability $\min(1, e^{H_\text{start} - H_\text{end}})$.
# 4. Record $\theta$, moved or not, and repeat.
#
# Step 1 is a Gibbs move for $\rho$, and without it the puck would keep one energy for ever. Steps 2
# and 3 are a Metropolis move for the pair. (Strictly, the proposal ends by flipping the momentum, so
# that it is its own way back. The flip changes no energy and we discard $\rho$, so the code skips it.)


# %%
def hmc(log_h, gradient, start, step, steps, n, rng):
    theta, chain = np.array(start, dtype=float), []
    for _ in range(n):
        rho = rng.standard_normal(theta.shape)
        before = -log_h(theta) + np.sum(rho**2) / 2
        proposal = theta
        for _ in range(steps):
            proposal, rho = leapfrog(proposal, rho, gradient, step)
        after = -log_h(proposal) + np.sum(rho**2) / 2
        if np.log(rng.random()) < before - after:
            theta = proposal
        chain.append(theta)
    return np.array(chain)


# %%
chain = hmc(log_h_normal, slope_normal, start=0.0, step=0.5, steps=3, n=4000, rng=rng)
assert cl.effective_size(chain) > 2000 and abs(chain.std() - 1) < 0.06

left, right = nb.panels(2)
left.plot(chain[:200], linewidth=1, label="the chain")
left.set(xlabel="draw", ylabel="θ", title=f"{np.mean(np.diff(chain) != 0):.0%} accepted")
nb.plot_histogram(right, chain, np.linspace(-3.5, 3.5, 22), exact=stats.norm.pdf)
right.set(xlabel="θ", ylabel="density", title=f"4,000 draws, worth {cl.effective_size(chain):,.0f}")
nb.show(left, alt="The trace looks like pure noise, and the histogram matches the normal curve.")

# %% [markdown]
# Nearly every move is accepted, *and* the draws are nearly independent. Metropolis could not have
# both.
#
# ## The gradient of an epidemic
#
# Back to the school. To show how a prior enters the gradient, we now take normal priors, of
# standard deviation 0.1, around lesson 6's rough guess of $\beta = 1.9$ and $\gamma = 0.5$. (A real
# prior should come from other evidence than the counts being fitted.) The prior for $\beta$ adds
# $-(\beta - 1.9)^2/(2 \times 0.1^2)$ to $\ln h$. The count $y_t$ is Poisson with mean $I(t)$, which
# adds $y_t \ln I(t) - I(t)$. By the chain rule,
#
# $$\frac{\partial \ln h}{\partial \beta} = \sum_t \left(\frac{y_t}{I(t)} - 1\right)
# \frac{\partial I(t)}{\partial \beta} - \frac{\beta - 1.9}{0.1^2},$$
#
# and likewise for $\gamma$. (The sign $\partial$ is a derivative with the other parameters held
# fixed.) The bracket says whether the curve is too low that day. The **sensitivity**
# $\partial I/\partial\beta$ says how far a nudge to $\beta$ would lift it. The last term is the
# prior's pull.
#
# We have no formula for $I(t)$, but we can differentiate its *equations*. Write
# $S_\beta$ and $I_\beta$ for the sensitivities. A nudge changes the infection rate $\beta S I/N$
# directly, and also through $S$ and $I$. The product rule gives the total, $F_\beta$:
#
# $$F_\beta = \frac{S I + \beta (S_\beta I + S I_\beta)}{N}, \qquad
# \frac{dS_\beta}{dt} = -F_\beta, \qquad \frac{dI_\beta}{dt} = F_\beta - \gamma I_\beta.$$
#
# For $\gamma$, the direct effect is on recovery instead:
#
# $$F_\gamma = \frac{\beta (S_\gamma I + S I_\gamma)}{N}, \qquad
# \frac{dS_\gamma}{dt} = -F_\gamma, \qquad \frac{dI_\gamma}{dt} = F_\gamma - \gamma I_\gamma - I.$$
#
# These **sensitivity equations** start at 0, since no rate can alter day 0. SciPy's `solve_ivp`
# solves them alongside the epidemic, and returns a row for each entry of `state`.

# %%
data = cl.datasets.boarding_school()
day, in_bed, N = data["day"].to_numpy(), data["in_bed"].to_numpy(), 763


def change(t, state, beta, gamma):
    S, I, S_b, I_b, S_g, I_g = state
    F = beta * S * I / N
    F_b = (S * I + beta * (S_b * I + S * I_b)) / N
    F_g = beta * (S_g * I + S * I_g) / N
    return [-F, F - gamma * I, -F_b, F_b - gamma * I_b, -F_g, F_g - gamma * I_g - I]


def solve(theta, times):
    start = [762, 1, 0, 0, 0, 0]
    return solve_ivp(change, (0, 14), start, t_eval=times, args=tuple(theta), rtol=1e-9).y


# %% [markdown]
# Never trust a gradient unchecked. The second route is a **finite difference**: nudge a rate each
# way, solve again, and divide the change by the distance.

# %%
guess, fine = np.array([1.7, 0.45]), np.linspace(0, 14, 141)
ax = nb.axes("time (days)", "change in I (boys) per unit of rate")
for name, row, nudge, colour in [("β", 3, [1e-4, 0], "C6"), ("γ", 5, [0, 1e-4], "C4")]:
    nudged = (solve(guess + nudge, day)[1] - solve(guess - nudge, day)[1]) / 2e-4
    assert np.allclose(nudged, solve(guess, day)[row], atol=0.1)
    ax.plot(fine, solve(guess, fine)[row], color=colour, label=f"∂I/∂{name}")
    nb.plot_exact(ax, day, nudged, marks=True, label="finite differences")
nb.show(ax, alt="The beta curve is positive, then negative; the gamma curve negative. Marks agree.")

# %% [markdown]
# The routes agree. Raising $\beta$ brings the wave forward, with more boys ill early and fewer late.
# Raising $\gamma$ lowers it. (Finite differences make a good check but a poor engine: they need two
# more solutions for each parameter, and magnify the solver's error.)
#
# The recipe works for any ODE $du/dt = f(u, \theta)$, where $u$ lists the compartments. Each
# sensitivity $s = \partial u/\partial\theta$ changes by the effect that passes through the state,
# plus the direct effect:
#
# $$\frac{ds}{dt} = \frac{\partial f}{\partial u}\,s + \frac{\partial f}{\partial \theta}.$$
#
# With several compartments, $\partial f/\partial u$ is a matrix of slopes, the **Jacobian**.
# `cl.Posterior` derives these equations from a model's flows, and compiles them. We check its
# gradient against ours.


# %%
def gradient_by_hand(theta):
    S, I, S_b, I_b, S_g, I_g = solve(theta, day)
    pull = in_bed / I - 1
    return np.array([np.sum(pull * I_b), np.sum(pull * I_g)]) - (theta - [1.9, 0.5]) / 0.1**2


school = cl.catalogue.sir(N=763, I0=1, beta=1.9, gamma=0.5)
priors = {"beta": stats.norm(1.9, 0.1), "gamma": stats.norm(0.5, 0.1)}
posterior = cl.Posterior(school, day, in_bed, observe="I", priors=priors)
print("by hand", gradient_by_hand(guess).round(1), " library", posterior.gradient(guess).round(1))
assert np.allclose(gradient_by_hand(guess), posterior.gradient(guess), atol=0.05)

# %% [markdown]
# HMC needs the posterior to be smooth in the *parameters*, not the rates to be smooth in *time*. So
# it can also fit a sudden lockdown on a known date, as in [lesson 10](10_covid_first_wave.ipynb).
#
# ## Sliding on the school's posterior
#
# Here are three flicks from one point, over the exact posterior. Each ends in a star. The right
# panel shows how far $H$ has moved from its starting value.
#
# **Predict, then move the sliders.** As you add steps, will the ends keep getting further from the
# start? Will the energy error keep growing?
#
# **Predict.** The posterior's standard deviation is about 0.01 in its narrowest direction. At what
# step size will leapfrog break down, and will it happen gradually?

# %%
grid = posterior.grid(beta=np.linspace(1.61, 1.78, 61), gamma=np.linspace(0.42, 0.54, 61))


# %%
def slide(theta, rho, step, steps):
    """Return the positions along one path, and the energy gained by each."""
    path, energy = [], []
    for _ in range(steps + 1):
        path.append(theta)
        energy.append(-posterior.log_density(theta) + np.sum(rho**2) / 2)
        if energy[-1] - energy[0] > 1000:  # hopeless, so stop
            break
        theta, rho = leapfrog(theta, rho, posterior.gradient, step)
    return np.array(path), np.minimum(np.array(energy) - energy[0], 1000)


# %%
def draw_paths(axes, step, steps):
    bowl, errors, chances = *axes, []
    for k, rho in enumerate(np.array([[0.3, 1.5], [1.3, -1.0], [-1.2, 0.4]])):
        colour = ["C3", "C4", "C6"][k]
        path, gain = slide(np.array([1.675, 0.468]), rho, step, steps)
        bowl.plot(*path.T, ".-", color=colour, linewidth=1, label=f"flick {k + 1}")
        bowl.plot(*path[-1], "*", color=colour, markersize=14)
        errors.plot(gain, ".-", color=colour, linewidth=1)
        chances.append(f"{np.exp(min(0, -gain[-1])):.0%}")
    nb.plot_regions(bowl, grid["beta"], grid["gamma"], grid.density)
    bowl.set(xlabel="β (per day)", ylabel="γ (per day)", xlim=(1.63, 1.76), ylim=(0.43, 0.525))
    errors.set_yscale("symlog", linthresh=0.1)  # logarithmic, except near 0
    errors.set_yticks([-1, -0.1, 0, 0.1, 1, 10, 100], ["−1", "−0.1", "0", "0.1", "1", "10", "100"])
    errors.set(xlabel="leapfrog step", ylabel="error in H", xlim=(0, 30), ylim=(-3, 1500))
    errors.set(title="chances of acceptance: " + ", ".join(chances))


# %%
sizes = [0.001, 0.002, 0.005, 0.01, 0.015, 0.018, 0.022, 0.03]
nb.explore(
    draw_paths,
    alt="Three paths curve across the posterior and end in stars. Their energy errors stay near 0.",
    panels=2,
    step=nb.choice(sizes, value=0.005, label="step size ε"),
    steps=nb.slider(7, 1, 30, step=1, label="steps L"),
)

# %% [markdown]
# Long paths swing back towards their start, which wastes work. The energy error does not build up
# along a path. It only wobbles, more widely as $\varepsilon$ grows, until $\varepsilon$ passes
# about twice the narrowest standard deviation. Then it suddenly explodes. Our sampler stays well
# below that, and starts at the posterior's peak.

# %%
top = list(posterior.maximum().values())
walk = hmc(posterior.log_density, posterior.gradient, top, step=0.007, steps=3, n=1600, rng=rng)
assert abs(grid.mean("beta") - 1.695) < 0.001
ours = cl.Draws(walk[100:], names=["beta", "gamma"])
for name in ours.names:
    assert abs(ours[name].mean() - grid.mean(name)) < 4.5 * cl.monte_carlo_error(ours[name])

ax = nb.axes("β (per day)", "γ (per day)")
ax.plot(*walk[100:].T, ".", color="C5", markersize=3, label="draws")
ax.plot(*walk[100:111].T, "o-", color="C6", linewidth=1, markersize=4, label="ten moves in a row")
nb.plot_regions(ax, grid["beta"], grid["gamma"], grid.density)
nb.show(ax, alt="The draws fill the exact rings, and successive draws are far apart.")
print(ours, grid, sep="\n")

# %% [markdown]
# The draws fill the exact rings, in strides that can cross the inner one. (Each printed $\pm$ is a
# posterior standard deviation.) The new priors hardly matter: flat ones gave $\beta = 1.690$, and
# these give 1.695.
#
# ## Ridges and the mass matrix
#
# The school's bowl is nearly round. Often the data fix one combination of parameters far better than
# another, and the bowl is a long, thin valley. Its *width* limits the step, while its *length* sets
# how far we must go.
#
# The cure is to give the puck a different weight in each direction: heavy across the valley, light
# along it. With one parameter and a mass $M$, we would draw $\rho$ with variance $M$, drift at speed
# $\rho/M$, and count $\rho^2/(2M)$ as kinetic energy. Choosing $M = 1/\sigma^2$ amounts to measuring
# the parameter in units of its posterior standard deviation $\sigma$.
#
# A valley may run diagonally, so in general $M$ is a **mass matrix**, and dividing by it means
# multiplying by its inverse $M^{-1}$. If $M^{-1}$ is the posterior's **covariance matrix**, the table
# of its variances and covariances, then the valley feels like a round bowl.
#
# `cl.hmc` learns $M$ and $\varepsilon$ during warm-up. Give it the ridge that defeated Gibbs, with
# two leapfrog steps a draw. `"identity"` is our plain puck, and `"dense"` learns the whole matrix.
# (`**options` passes a dictionary's entries as named arguments. We silence the warnings, since one
# run is meant to be bad.)

# %%
ridge = stats.multivariate_normal(cov=[[1, 0.99], [0.99, 1]])
inverse = np.linalg.inv(ridge.cov)
options = {"gradient": lambda x: -inverse @ x, "start": {"a": 0, "b": 0}, "steps": 2, "warn": False}
on_ridge = {
    mass: cl.hmc(lambda x: -x @ inverse @ x / 2, 2000, chains=1, rng=1, mass=mass, **options)
    for mass in ["identity", "dense"]
}
worth = {mass: cl.effective_size(fit["a"]) for mass, fit in on_ridge.items()}
assert worth["dense"] > 24 * worth["identity"]

# %%
line = np.linspace(-3, 3, 201)
for ax, (mass, fit) in zip(nb.panels(2), on_ridge.items(), strict=True):
    nb.plot_regions(ax, line, line, ridge.pdf(np.dstack(np.meshgrid(line, line))))
    ax.plot(fit["a"][0, :20], fit["b"][0, :20], "o", color="C6", label="20 draws in a row")
    ax.set(xlabel="a", ylabel="b", title=f"{mass}: 2,000 draws are worth {worth[mass]:,.0f}")
nb.show(ax, alt="With identity mass 20 draws bunch together. With dense mass they span the ridge.")

# %% [markdown]
# For the same number of gradients, the learnt mass gives dozens of times the effective size, or
# more. It can even beat independent draws: a puck that tends to land on the far side of the bowl
# has a negative autocorrelation, so its errors cancel in the mean.
#
# ### Divergences
#
# No single mass suits a bowl that is wide in one place and narrow in another. In this **funnel**,
# $v$ is normal with standard deviation 3, and $x$ is normal with variance $e^v$. A step that suits
# the mouth explodes in the neck. A path whose energy explodes is a **divergence**.


# %%
def log_funnel(theta):
    x, v = theta
    return -(v**2) / 18 - v / 2 - x**2 * np.exp(-v) / 2  # -v / 2 is ln(1 / sd of x)


def slope_funnel(theta):
    x, v = theta
    return [-x * np.exp(-v), -v / 9 - 1 / 2 + x**2 * np.exp(-v) / 2]


fixed = {"step_size": 0.6, "steps": 8, "mass": "identity", "warmup": 100, "warn": False}
funnel = cl.hmc(log_funnel, gradient=slope_funnel, start={"x": 0, "v": 1}, rng=1, **fixed)
print(funnel.warnings[-1])
assert funnel.divergences > 0 and np.mean(funnel["v"] < -6) < stats.norm(0, 3).cdf(-6) / 4

# %%
x, v, broken = funnel["x"], funnel["v"], funnel.divergent
levels = np.linspace(-9, 9, 200)
left, right = nb.panels(2, sharey=True)
left.plot(x.ravel(), v.ravel(), ".", color="C5", markersize=2, label="draws")
left.plot(x[broken], v[broken], "x", color="C6", markersize=4, label="a path from here diverged")
for side in (-2, 2):
    nb.plot_exact(left, side * np.exp(levels / 2), levels, linestyle="--", label="exact ±2 sd of x")
left.set(xlabel="x", ylabel="v", xlim=(-9, 9), ylim=(-9, 9), xticks=range(-8, 9, 4))
right.hist(v.ravel(), np.arange(-9, 10), density=True, orientation="horizontal", color="C5")
nb.plot_exact(right, stats.norm(0, 3).pdf(levels), levels, label="exact density of v")
right.set(xlabel="density", xticks=[0, 0.05, 0.1, 0.15])
nb.show(left, alt="The draws stop short of the funnel's neck, so low values of v are missing.")

# %% [markdown]
# The neck is missing from the draws. Without the exact curve, the divergences would be our best
# clue, so **never ignore them**. Take smaller steps (replace `step_size` with `acceptance=0.99`, a
# rate for warm-up to aim at), rule out absurd values with a prior, or rewrite the model: sampling
# $x/e^{v/2}$ in place of $x$ makes this funnel an ordinary bowl.
#
# ## Which sampler is best?
#
# One choice remains, the path's length. The **no-U-turn sampler**, NUTS, keeps doubling a path until
# it starts to turn back, then picks a point along it in a way that keeps detailed balance.
#
# Race the samplers on the school, along with a timid Metropolis whose steps are tiny. We report
# each one's lowest effective size, bulk or tail.

# %%
fits = {
    "timid Metropolis": cl.metropolis(posterior, rng=1, width=0.0005, warn=False),
    "Metropolis": cl.metropolis(posterior, rng=1, warn=False),
    "HMC": cl.hmc(posterior, rng=1, warn=False),
    "NUTS": cl.nuts(posterior, rng=1, warn=False),
}
race = pd.DataFrame(index=list(fits))
race["accepted (%)"] = [100 * fit.acceptance for fit in fits.values()]
race["effective"] = [f.summary()[["ess_bulk", "ess_tail"]].min(axis=None) for f in fits.values()]
race["seconds"] = [fit.seconds for fit in fits.values()]
race["effective per second"] = race["effective"] / race["seconds"]
timid, tuned, *sliding = race["effective"]
assert fits["timid Metropolis"].acceptance > 0.9 and 5 * timid < tuned < min(sliding)
race.round(2)

# %%
panels = nb.panels(4, sharey=True, size=(8.6, 3))
for ax, (name, fit) in zip(panels, fits.items(), strict=True):
    edges = np.linspace(1.64, 1.75, 23)
    ax.hist(fit["beta"].ravel(), edges, density=True, color="C5", label="4,000 draws")
    nb.plot_exact(ax, grid["beta"], grid.marginal("beta"))
    ax.set(xlabel="β (per day)", xlim=(1.64, 1.75), title=name)
panels[0].set(ylabel="density")
nb.show(ax, alt="The timid histogram is lumpy. The other three follow the exact curve.")

# %% [markdown]
# The timid chain accepts over 90% of its proposals, and has the worst answer by far. **Acceptance
# rate is the wrong score**: any sampler can raise it by hardly moving. Effective size alone is
# unfair too, because an HMC draw costs several gradients. What counts is **effective draws per
# second**. That depends on your computer, but expect the lead of HMC and NUTS to shrink, or even
# vanish.
#
# Metropolis copes with two parameters. Now take $d$ independent standard normals, and count
# evaluations of the height or gradient in place of seconds. Metropolis must shrink its steps like
# $1/\sqrt d$, and HMC only like $1/\sqrt[4]{d}$.

# %%
cost = pd.DataFrame(columns=["Metropolis", "HMC"], dtype=float)
for d in [2, 10, 100]:
    step, steps = d**-0.25, round(1.5 * d**0.25)
    one = {"warmup": 0, "chains": 1, "rng": 1, "start": rng.standard_normal(d), "warn": False}
    blind = cl.metropolis(log_h_normal, 20_000, width=2.4 / np.sqrt(d), **one)
    plain = {"gradient": slope_normal, "step_size": step, "steps": steps, "mass": "identity"}
    guided = cl.hmc(log_h_normal, 2000, **plain, **one)
    for name, fit, evaluations in [("Metropolis", blind, 20_000), ("HMC", guided, 2000 * steps)]:
        typical = np.median([cl.effective_size(fit[key]) for key in fit.names[:10]])
        cost.loc[d, name] = evaluations / typical
assert cost.loc[100, "Metropolis"] > 20 * cost.loc[100, "HMC"]
print("Evaluations for each effective draw:")
cost.rename_axis("parameters").round(1)

# %% [markdown]
# With a hundred parameters, Metropolis needs over twenty times as many evaluations. A gradient costs
# more than a height, though, and each parameter adds sensitivity equations, so for an ODE the gain
# in seconds is smaller.
#
# ## A better account of the noise
#
# Lesson 6 found too many counts outside the Poisson band. A Poisson count with mean $m$ must have
# variance $m$. The **negative binomial** has variance $m + k m^2$, where the **overdispersion** $k$
# is a third parameter to fit. (Take care: many authors write $k$ for one over this number.)
#
# Grinsztajn and colleagues fit this model to these data with the program Stan. We use their wide
# priors, cut off at 0, so their results are an independent check. (The library samples the
# logarithms of positive parameters, with the matching correction, so the puck meets no wall.)

# %%
wide = {"beta": stats.norm(2, 1), "gamma": stats.norm(0.4, 0.5)}
wide["overdispersion"] = stats.expon(scale=1 / 5)
roomy = cl.Posterior(school, day, in_bed, "I", wide, noise="negative_binomial")
draws = cl.nuts(roomy, warmup=500, rng=1)
table = draws.derive(R0=draws["beta"] / draws["gamma"]).summary()
table.insert(0, "Stan's mean", pd.Series({"beta": 1.74, "gamma": 0.54, "R0": 3.21}))
assert np.all(abs(table["mean"] - [1.7349, 0.5420, 0.1375, 3.222]) < 4.5 * table["mcse"])
assert 3 < table.loc["R0", "sd"] / np.std(fits["HMC"]["beta"] / fits["HMC"]["gamma"]) < 4
table.round(3)

# %% [markdown]
# The two programs agree. $R_0$ is now about 3.2, and over three times as uncertain as under Poisson
# noise. (NaN marks a figure we do not quote.)
#
# A grid can still check the draws of $k$. Its density at each value is proportional to the volume
# under $h$ over $\beta$ and $\gamma$, whose logarithm the grid calls `log_evidence`.

# %%
ks = np.linspace(0.005, 0.7, 40)
plane = {"beta": np.linspace(1.2, 2.6, 36), "gamma": np.linspace(0.2, 1.1, 31)}
volumes = np.exp([roomy.grid(**plane, overdispersion=k).log_evidence for k in ks])
replicas = roomy.predict(draws, rng=1)
low, high = np.quantile(replicas, [0.025, 0.975], axis=0)
assert np.sum((in_bed < low) | (in_bed > high)) <= 1
assert np.all((in_bed > np.median(replicas, axis=0))[4:11])

# %%
left, right = nb.panels(2)
left.hist(draws["overdispersion"].ravel(), ks, density=True, color="C5", label="NUTS")
nb.plot_exact(left, ks, volumes / np.trapezoid(volumes, ks))
left.set(xlabel="overdispersion k", ylabel="density")
nb.plot_band(right, day, replicas)
nb.plot_data(right, day, in_bed)
right.set(xlabel="time (days)", ylabel="boys in bed")
nb.show(left, alt="The draws of k match the grid and avoid 0. The wider band holds the counts.")

# %% [markdown]
# The data rule out $k = 0$, which is Poisson, and the wider band holds the counts. Look closely,
# though: from day 5 to day 11 every count is above the median. Independent noise seldom does that.
#
# ## A good fit, and a wrong model
#
# The usual checks have passed. But we know one thing that the fit never saw: the school reported that
# **512** boys fell ill. How many does the model infect?

# %%
infected = N - roomy.trajectories(draws, [14])["S"][:, 0]
assert abs(infected.mean() - 723) < 2 and abs(infected.std() - 11) < 3
assert np.quantile(infected, 0.005) > 640 and in_bed.sum() == 1559

ax = nb.axes("boys infected by day 14", "draws", xlim=(480, 770), size=(7.2, 3))
ax.hist(infected, np.arange(480, 770, 3), color="C5", label="the model's posterior")
ax.axvline(512, color="black", linestyle="--", label="reported ill")
ax.set(title=f"{infected.mean():.0f} ± {infected.std():.0f} infected, against 512 reported")
nb.show(ax, alt="The posterior is a narrow hump near 723, far from the line at 512.")

# %% [markdown]
# About 723, give or take a dozen: nowhere near 512. Could the rest have been infected without
# symptoms? Not in this model, which puts every infectious boy in bed. The counts add up to 1,559
# days in bed: three days each for 512 boys, where the model's mean stay, $1/\gamma$, is under two.
#
# Perhaps some boys were immune already. Perhaps they spread the virus *before* going to bed, so that
# our counts are not $I$ at all. A posterior measures uncertainty **within** a model, and no sampler
# can tell you what the model left out.
#
# ## What to remember
#
# - HMC flicks a puck across the bowl $-\ln h$. Leapfrog keeps volume and is reversible, and the
#   acceptance step repairs its error in energy.
# - Sensitivity equations give an ODE's gradient. Check it by finite differences.
# - A mass matrix rounds out a ridge. Divergences warn of a region that may be missed.
# - Compare samplers by effective draws per second, never by acceptance rate.
# - Test a model on something it was not fitted to.
#
# [Lesson 8](08_stocks_and_flows.ipynb) builds models from what is known of a disease's course.
#
# ## References
#
# - M. de Benito Fernández. *Modelos dinámicos para el estudio de la transmisión del SARS-CoV-2
#   (COVID-19) en Castilla y León*, sections 1.4 and 3.2. Universidad de Valladolid. Proofs of the
#   three properties, the sensitivity equations in matrix form, the normal priors for the school, and
#   HMC's origin in the simulation of molecules.
# - L. Grinsztajn, E. Semenova, C. C. Margossian and J. Riou.
#   [Bayesian workflow for disease transmission modeling in Stan](https://mc-stan.org/users/documentation/case-studies/boarding_school_case_study.html).
#   The negative binomial fit, and the 512 who fell ill. Its figures are Monte Carlo estimates too,
#   so their last digit varies between runs.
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
# Four samplers each made 4,000 draws from one posterior. Which would you run again for your report?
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
# it does not retrace its steps. Mend it. Can you still manage with one new gradient a step?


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
# standard normal its draws are too close to 0. Mend it.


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
# ### 7. The missing boys
#
# A colleague says: "R-hat is 1.00, nothing diverged and the band holds the data. So 723 boys were
# infected, and the school miscounted." What do those three checks show, and what do they not?
# Propose one change to the model, and say how you would test it.

# %% [markdown] nbgrader={"grade": true, "grade_id": "missing_boys", "locked": false, "points": 3, "schema_version": 3, "solution": true}
# *Write your answer here.*

# %%
exercises.check("missing_boys")
