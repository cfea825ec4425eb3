"""Each way to fit the boarding school, as sample(seed), which gives (chains, draws, 2).

Run as a script, it makes one fit from a cold start. So each imports only what it needs.
"""

import json
import os
import sys
import time

import numpy as np

N, DAYS = 763, np.arange(1, 15)
IN_BED = np.array([3, 8, 26, 76, 225, 298, 258, 233, 189, 128, 68, 29, 14, 4])


def ours(sampler):
    from scipy import stats

    import course_lib as cl

    priors = {"beta": stats.norm(1.9, 0.1), "gamma": stats.norm(0.5, 0.1)}
    posterior = cl.Posterior(cl.catalogue.sir(N=N, beta=1.9, gamma=0.5), DAYS, IN_BED, "I", priors)

    def sample(seed):
        draws = getattr(cl, sampler)(posterior, rng=seed, warn=False)
        return np.stack([draws["beta"], draws["gamma"]], axis=-1)

    return sample


def numpyro_nuts(dense, forward=False):
    """RK4 with dt = 0.1 in lax.scan, the state as two scalars, and one jit around the chain."""
    # XLA compiles a loop whole only if it is small. Raising that limit makes the scan far faster.
    os.environ["XLA_FLAGS"] = (
        "--xla_cpu_multi_thread_eigen=false "
        "--xla_backend_extra_options=xla_cpu_small_while_loop_byte_threshold=65536"
    )
    import jax
    import jax.numpy as jnp
    from numpyro.infer.hmc import hmc

    jax.config.update("jax_enable_x64", True)

    def potential(u):
        beta, gamma = jnp.exp(u)

        def slope(S, I):
            return -beta * S * I / N, beta * S * I / N - gamma * I

        def rk4(state, _):
            S, I = state
            a = slope(S, I)
            b = slope(S + 0.05 * a[0], I + 0.05 * a[1])
            c = slope(S + 0.05 * b[0], I + 0.05 * b[1])
            d = slope(S + 0.1 * c[0], I + 0.1 * c[1])
            S, I = (x + (a[i] + 2 * b[i] + 2 * c[i] + d[i]) / 60 for i, x in enumerate(state))
            return (S, I), None

        def day(state, _):
            state = jax.lax.scan(rk4, state, length=10)[0]
            return state, state[1]

        m = jax.lax.scan(day, (N - 1.0, 1.0), length=14)[1]
        prior = -50 * ((beta - 1.9) ** 2 + (gamma - 0.5) ** 2) + u.sum()
        return -(prior + (IN_BED * jnp.log(m) - m).sum())

    begin, move = hmc(potential, algo="NUTS")

    @jax.jit
    def chain(key):
        options = {"dense_mass": dense, "forward_mode_differentiation": forward, "rng_key": key}
        state = begin(jnp.log(jnp.array([1.9, 0.5])), 1000, **options)
        return jnp.exp(jax.lax.scan(lambda s, _: (move(s), s.z), state, length=2000)[1][1000:])

    return lambda seed: np.array([chain(key) for key in jax.random.split(jax.random.key(seed), 4)])


def emcee_odeint(draws=1000):
    """Eight walkers for 1,000 + `draws` steps, with odeint at the same tolerance as ours."""
    import emcee
    from scipy.integrate import odeint

    def slope(x, t, beta, gamma):
        S, I = x.tolist()
        infection = beta * S * I / N
        return -infection, infection - gamma * I

    times = np.arange(15.0)

    def log_density(theta):
        beta, gamma = theta.tolist()
        if min(beta, gamma) <= 0:
            return -np.inf
        m = odeint(slope, (N - 1, 1), times, (beta, gamma), rtol=1e-6, atol=1e-6)[1:, 1]
        return IN_BED @ np.log(m) - m.sum() - 50 * ((beta - 1.9) ** 2 + (gamma - 0.5) ** 2)

    def sample(seed):
        start = np.random.default_rng(seed).normal([1.9, 0.5], 0.01, size=(8, 2))
        sampler = emcee.EnsembleSampler(8, 2, log_density)
        sampler.run_mcmc(
            emcee.State(start, random_state=np.random.RandomState(seed).get_state()), 1000 + draws
        )
        return sampler.get_chain(discard=1000).swapaxes(0, 1)

    return sample


if __name__ == "__main__":
    name, *sizes = sys.argv[1:]
    result = (emcee_odeint(*map(int, sizes)) if name == "emcee" else ours(name))(1)
    print("\n" + json.dumps([time.process_time(), result.tolist()]))
