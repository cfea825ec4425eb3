"""The exercises of lesson 10."""

from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

import course_lib as cl
from course_lib.notebook import Cases, Exercise, Mistake, Question, Value
from course_lib.notebook.exercise.comparisons import Comparison
from course_lib.notebook.exercise.same_model import SameModel

SUSCEPTIBLE = np.array([990.0, 960, 880, 760, 680, 650])
INFECTIOUS = np.array([10.0, 32, 85, 140, 135, 100])
COUNTS, MEANS = np.array([3, 30, 95, 12]), np.array([5.0, 20, 120, 11])
WALK = np.repeat(np.cos(np.arange(600)), 2).reshape(4, 300)  # four chains, with repeated draws
CHANCES = np.array([[0.2, 0.01, 0.05], [0.02, 0.1, 0.04]])
SWITCH = "(beta1 + (beta2 - beta1) * step(change))"


class SamePosterior(Comparison):
    """The answer is a posterior with the solution's model, data, noise and priors."""

    def compare(self, answer: Any, solution: Any, wrong: Mapping[str, Any]) -> None:
        if not isinstance(answer, cl.Posterior):
            raise Mistake("The answer should be a posterior, made with `cl.Posterior`.")
        try:
            SameModel().compare(answer.model, solution.model, {})
        except Mistake as mistake:
            message = "Its model is not that of step 1. It should be `sudden`, as that stands now."
            raise Mistake(message, mistake.detail) from None
        self.compare_data(answer, solution)
        if answer.noise != solution.noise:
            message = 'The noise is not negative binomial. That takes `noise="negative_binomial"`.'
            raise Mistake(message, f"Your noise is {answer.noise!r}.")
        self.compare_priors(answer, solution)

    def compare_data(self, answer: Any, solution: Any) -> None:
        if not np.array_equal(answer.times, solution.times):
            first, last = answer.times[[0, -1]]
            detail = f"You have {len(answer.times)} days, from {first:g} to {last:g}."
            raise Mistake("The days fitted are not days 1 to 50, with both ends included.", detail)
        if not np.array_equal(answer.counts, solution.counts):
            detail = f"Yours begin {answer.counts[:4]}, and should begin {solution.counts[:4]}."
            raise Mistake("The counts are not those of days 1 to 50.", detail)
        if answer.observe in answer.model.compartments:
            raise Mistake("A compartment is a prevalence. New cases are a flow: give its name.")
        if answer.observe not in answer.model.flows:
            raise Mistake("Observe the flow from E to I by its name alone, with no formula.")
        if answer.model.flows[answer.observe].arrow.replace(" ", "") != "E->I":
            raise Mistake("You observe another flow. The counts are those who move from E to I.")

    def compare_priors(self, answer: Any, solution: Any) -> None:
        if set(answer.names) - set(solution.names):
            detail = f"You fit {', '.join(answer.names)}."
            raise Mistake("Whatever has a prior is fitted. Give only those in the table.", detail)
        for name, due in solution.priors.items():
            if name not in answer.priors:
                raise Mistake(f"There is no prior for `{name}`, so it would stay fixed.")
            got = answer.priors[name]
            if np.allclose(got.ppf([0.1, 0.5, 0.9]), due.ppf([0.1, 0.5, 0.9])):
                continue
            low, high = got.support()
            detail = f"Your prior for {name} runs from {low:g} to {high:g}."
            detail += f" Its median is {got.median():g}."
            if low > 0 and np.allclose([low, high - low], due.support()):
                raise Mistake(
                    "The second number of `stats.uniform` is its width, not its end.", detail
                )
            raise Mistake(f"The prior for `{name}` is not the one asked for.", detail)


class SameDraws(Comparison):
    """The answer is enough draws, with the solution's means and spreads to within their errors."""

    def compare(self, answer: Any, solution: Any, wrong: Mapping[str, Any]) -> None:
        if not isinstance(answer, cl.Draws):
            kinds = {Mapping: "one point", pd.DataFrame: "a table", cl.Posterior: "the posterior"}
            seen = [f"That is {text}." for kind, text in kinds.items() if isinstance(answer, kind)]
            message = " ".join([*seen, "Give what a sampler returns: the draws themselves."])
            raise Mistake(message, f"You gave a {type(answer).__name__}.")
        if not set(solution.names) <= set(answer.names):
            detail = f"They hold {', '.join(answer.names)}."
            raise Mistake("These are draws from another posterior. Use `sudden_posterior`.", detail)
        for name in solution.names:
            got, due = answer[name], solution[name]
            size = cl.effective_size(got)
            detail = (
                f"{name} has mean {got.mean():.3g} and standard deviation {got.std():.2g}. "
                f"They should be near {due.mean():.3g} and {due.std():.2g}."
            )
            # A chain that has not settled is wide too, but its draws are far from independent.
            if got.std() > 10 * due.std() and size >= min(150, got.size / 3):
                message = "Your draws spread about as widely as the priors. Sample the posterior."
                raise Mistake(message, detail)
            if not size >= 150:
                message = "There are too few effective draws to describe the posterior."
                raise Mistake(message, f"{name} has {size:.0f}, from {got.size}. Aim for 400.")
            error = due.std() * np.sqrt(1 / size + 1 / cl.effective_size(due))
            if abs(got.mean() - due.mean()) > 5 * error or abs(got.std() - due.std()) > 6 * error:
                message = "These draws do not follow step 2's posterior, as that stands now."
                raise Mistake(message, detail)


class NearChance(Comparison):
    """The answer is the solution's chance. From 400 effective draws, its error is 0.024."""

    def compare(self, answer: Any, solution: Any, wrong: Mapping[str, Any]) -> None:
        if not isinstance(answer, Real | np.bool_):
            raise Mistake("Give one number: the share of all your draws that are before day 25.")
        chance, detail = float(answer), f"You gave {answer}."
        if abs(chance - solution) < 0.1:
            return
        if abs(chance - (1 - solution)) < 0.1:
            raise Mistake("That is near the chance that the change came after day 25.", detail)
        if 24 < chance < 26.5:
            raise Mistake("That looks like a day, not a probability. Count the draws.", detail)
        if abs(chance / 100 - solution) < 0.1:
            raise Mistake("That is near the chance as a percentage. Give it as a share.", detail)
        if chance > 1 and isinstance(answer, Integral):
            raise Mistake("That is a count of draws. A chance is their share of them all.", detail)
        if chance > 1:
            message = (
                "A chance is at most 1: it is a share of all the draws. "
                "They have a row for each chain, so their number is `.size`."
            )
            raise Mistake(message, detail)
        if chance < 0.02:
            message = (
                "Almost none of your draws count. That is far below the share of `change`, in "
                "`sudden_draws`, that is less than 25."
            )
            raise Mistake(message, detail)
        if chance == 1:
            message = "That is a certainty, yet the draws of `change` lie on both sides of 25."
            raise Mistake(message, detail)
        if chance > 1 - solution:
            message = (
                "That counts too many draws. Many draws of `change` lie between 25 and 26, "
                'and "before day 25" ends as that day begins, at 25.0.'
            )
            raise Mistake(message, detail)
        raise Mistake("That is further from the chance than step 3's draws would put it.", detail)


EXERCISES = [
    Exercise(
        id="two_diseases",
        name="R0_short, R0_long",
        points=1,
        hints=(
            r"Cases grow like $e^{rt}$, so doubling in 4 days means $e^{4r} = 2$.",
            r"$R_0 = 1 + r/\gamma$, and $1/\gamma$ is the number of infectious days.",
        ),
        solution="""
            R0_short = 1 + 3 * np.log(2) / 4
            R0_long = 1 + 10 * np.log(2) / 4
        """,
        explanation="""
            With $r = 0.173$ a day, $R_0$ is 1.52 or 2.73. The same curve of cases calls for cutting
            transmission by a third in one disease, and by nearly two thirds in the other.
        """,
        alternative=[1.52, 2.73],
        wrong={
            "That has a growth rate of 1/4 a day. Doubling in 4 days makes it ln 2 / 4.": (
                "1 + 3 * (1 / 4), 1 + 10 * (1 / 4)"
            ),
            "That is r / gamma. Each case must also replace itself, so add 1.": (
                "np.log(2) / 4 / (1 / 3), np.log(2) / 4 / (1 / 10)"
            ),
            "That is 1 + r × gamma = 1 + r / period. R0 is 1 + r / gamma = 1 + r × period.": (
                "1 + np.log(2) / 4 / 3, 1 + np.log(2) / 4 / 10"
            ),
            "Growth is continuous: solve exp(4 r) = 2, not (1 + r) ** 4 = 2.": (
                "1 + 3 * (2 ** (1 / 4) - 1), 1 + 10 * (2 ** (1 / 4) - 1)"
            ),
            "That is the growth over one infectious period. Use R0 = 1 + r / gamma.": (
                "2 ** (3 / 4), 2 ** (10 / 4)"
            ),
        },
        check=Value(within=0.01),
    ),
    Exercise(
        id="new_infections",
        name="daily_infections",
        points=2,
        hints=(
            "Two flows change I. Which compartment is changed by infection alone?",
            "Take each day's S from that of the day before.",
        ),
        solution="""
            def daily_infections(S, I):
                return S[:-1] - S[1:]
        """,
        explanation="""
            The change in $I$ is infections minus recoveries. Only infection empties $S$, so its
            fall is the incidence. With births or waning that fails too, and you must add up the
            flow itself, as `.total("infection")` does.
        """,
        alternative=("S[:-1] - S[1:]", "-np.diff(S)"),
        faulty=("S[:-1] - S[1:]", "I[1:] - I[:-1]"),
        wrong={
            "The change in I is infections minus recoveries.": ("S[:-1] - S[1:]", "I[1:] - I[:-1]"),
            "That is the prevalence: everyone ill, not the newly ill.": ("S[:-1] - S[1:]", "I[1:]"),
            "S falls, so subtract the later day from the earlier.": (
                "S[:-1] - S[1:]",
                "np.diff(S)",
            ),
            "That is the running total, not each day's count.": ("S[:-1]", "S[0]"),
            "Dropping the sign hides the fault. The change in I includes recoveries.": (
                "S[:-1] - S[1:]",
                "abs(np.diff(I))",
            ),
            "The fall in I is recoveries minus infections. Which compartment has one flow?": (
                "S[:-1] - S[1:]",
                "I[:-1] - I[1:]",
            ),
            "The fall in S + I is the recoveries. The fall in S alone is the infections.": (
                "S[:-1] - S[1:]",
                "-np.diff(S + I)",
            ),
            "That adds the recoveries for gamma = 0.2, but gamma may be anything. Use S.": (
                "S[:-1] - S[1:]",
                "np.diff(I) + 0.2 * I[:-1]",
            ),
            "Clipping at 0 hides the fault. People are still infected while I falls.": (
                "S[:-1] - S[1:]",
                "np.maximum(np.diff(I), 0)",
            ),
        },
        check=Cases(
            (SUSCEPTIBLE, INFECTIOUS),
            (np.array([50.0, 43.5, 43.5]), np.array([4.0, 9, 6])),
            (np.array([9, 4, 1, 0]), np.array([1, 5, 6, 4])),
            (2_394_917 - np.array([0, 0.25, 0.75, 1.5]), np.array([1, 1.125, 1.5, 2])),
            (400 + 590 * 0.9 ** np.arange(120), 10 * 0.95 ** np.arange(120)),
        ),
    ),
    Exercise(
        id="squared_residual",
        name="mean_squared_residual",
        points=2,
        hints=(
            "A squared residual is the squared gap between count and mean, over the variance.",
            "The variance is `m + k * m**2`. Finish with `np.mean`.",
        ),
        solution="""
            def mean_squared_residual(y, m, k):
                return np.mean((y - m) ** 2 / (m + k * m**2))
        """,
        explanation="""
            Try it on `cases` and `noisy.expected(noisy.maximum())`. With $k = 0.28$ it is 1.3,
            where Poisson gave 18. That shows that the noise has about the right size, not that the
            days are independent.
        """,
        alternative=("(y - m) ** 2 / (m + k * m**2)", "((y - m) / np.sqrt(m * (1 + k * m))) ** 2"),
        wrong={
            "You used the Poisson variance, which ignores k.": ("(m + k * m**2)", "m"),
            "A squared gap is divided by the variance, not its root.": ("/ (m", "/ np.sqrt(m"),
            "In this course k multiplies m squared; it does not divide.": ("k * m**2", "m**2 / k"),
            "That divides each squared gap by the variance squared, not by the variance.": (
                "(m + k * m**2)",
                "(m + k * m**2) ** 2",
            ),
            "Square each residual before you take the mean, or they cancel.": (
                "np.mean((y - m) ** 2 / (m + k * m**2))",
                "np.mean((y - m) / np.sqrt(m + k * m**2)) ** 2",
            ),
            "The variance comes from the model's mean m, not from the count y.": (
                "(m + k * m**2)",
                "(y + k * y**2)",
            ),
            "That is the sum. Take the mean.": ("np.mean", "np.sum"),
            "Only m is squared in the variance, not k.": ("k * m**2", "(k * m) ** 2"),
        },
        check=Cases(
            (COUNTS, MEANS, 0.3),
            (np.array([7, 1]), np.array([4.0, 2]), 0.5),
            (COUNTS[:3], MEANS[1:], 0),
            (np.array([0, 9, 2]), MEANS[:3], 0.1),
            (np.array([5, 5, 0]), np.array([3, 5, 7]), 2),
            (np.array([0, 1, 0, 2]), np.array([0.002, 0.04, 0.7, 1.5]), 0.3),  # an outbreak's start
            (np.arange(120) ** 2 % 700, np.linspace(1, 600, 120), 0.004),
        ),
    ),
    Exercise(
        id="price_of_a_week",
        name="peak_factor",
        points=1,
        hints=(
            "The epidemic grows for 7 more days, and then everything happens as before.",
            r"It grows like $e^{rt}$, with $r = \beta_1 - \gamma$.",
        ),
        solution="peak_factor = np.exp((0.45 - 0.2) * 7)",
        explanation="""
            $e^{1.75} = 5.75$. While susceptibles are plentiful, the whole wave is multiplied by
            this. The slider gives a little less, because a larger wave uses up more of them.
        """,
        alternative="""
            doubling_time = np.log(2) / (0.45 - 0.2)
            peak_factor = 2 ** (7 / doubling_time)
        """,
        wrong={
            "People recover meanwhile: the growth rate is beta minus gamma.": "np.exp(0.45 * 7)",
            "That is 1 over the factor. The wave grows for 7 more days, at beta minus gamma.": (
                "np.exp(-(0.45 - 0.2) * 7)"
            ),
            "That is R0. The wave grows at the rate beta minus gamma, for 7 days.": "0.45 / 0.2",
            "A week is not 7 generations. Use the growth rate, beta minus gamma.": (
                "(0.45 / 0.2) ** 7"
            ),
            "R0 per generation holds only if generation times do not vary. Use exp(r t).": (
                "(0.45 / 0.2) ** (7 / (1 / 0.2))"
            ),
            "That adds the same amount every day. Growth compounds: use exp(r t).": (
                "1 + (0.45 - 0.2) * 7"
            ),
            "That is the exponent. Growth compounds.": "(0.45 - 0.2) * 7",
            "Growth is continuous: use exp(r t), not (1 + r) to the power t.": (
                "(1 + (0.45 - 0.2)) ** 7"
            ),
            "Doubling every three days is only rough. Use the growth rate of these values.": (
                "2 ** (7 / 3)"
            ),
        },
        check=Value(within=0.06),
    ),
    Exercise(
        id="fair_score",
        name="held_out_score",
        points=2,
        hints=(
            "The mean of logarithms is not the logarithm of a mean.",
            "Undo the logarithm with `np.exp`, average over draws (axis 0), then take `np.log`.",
        ),
        solution="""
            def held_out_score(logs):
                each_day = np.log(np.exp(logs).mean(axis=0))
                return each_day.mean()
        """,
        explanation="""
            Averaging logarithms lets one poor draw sink a day that other draws predicted well.
            For very small probabilities, `scipy.special.logsumexp` avoids rounding them to 0.
        """,
        alternative=(
            "np.log(np.exp(logs).mean(axis=0))",
            "np.logaddexp.reduce(logs) - np.log(len(logs))",
        ),
        faulty=("np.log(np.exp(logs).mean(axis=0))", "logs.mean(axis=0)"),
        wrong={
            "That is still the mean of the logarithms. Average between `np.exp` and `np.log`.": (
                "np.log(np.exp(logs).mean(axis=0))",
                "logs.mean(axis=0)",
            ),
            "You averaged probabilities over days. The draws are axis 0.": ("axis=0", "axis=1"),
            "Take the mean over draws, not the sum.": ("mean(axis=0)", "sum(axis=0)"),
            "Take the mean over days, not the sum.": ("each_day.mean()", "each_day.sum()"),
            "You averaged over days before the logarithm. Only the draws go inside it.": (
                "mean(axis=0)",
                "mean()",
            ),
            "The logarithm of a day's mean probability is not its best draw's.": (
                "np.log(np.exp(logs).mean(axis=0))",
                "logs.max(axis=0)",
            ),
            "You undo the logarithm after averaging. Undo it first, draw by draw.": (
                "np.log(np.exp(logs).mean(axis=0))",
                "np.exp(logs.mean(axis=0))",
            ),
            "That is the mean probability. Take each day's logarithm.": ("np.log(np", "(np"),
        },
        check=Cases(
            (np.log(CHANCES),),
            (2 * np.log(CHANCES.T),),
            (np.array([[-1.0], [-3.0]]),),
            (np.array([[-1.0, -2.0, -6.0]]),),  # one draw
            (np.array([[-2, -500], [-900, -503]]),),  # a day that no draw expected
            (WALK - 5,),  # so many days that the product of their chances rounds to 0
        ),
    ),
    Exercise(
        id="burnt_out",
        name="reported_share",
        points=2,
        hints=(
            "How many of the 2,394,918 people would an unchecked epidemic infect?",
            "Divide the reports by that number. Give a fraction, to four decimal places.",
        ),
        solution="reported_share = 21_045 / (2_394_918 * cl.formulas.final_size(2.25))",
        explanation="""
            About one infection in 100. Under-reporting on that scale lets a wave of this size burn
            out with a sensible $\\gamma$, so the total reported cannot refute the sceptic. But 85%
            of people would have been infected, and the survey found antibodies in 7 or 8%. A
            second kind of data settles what the first could not.
        """,
        alternative=0.0103,
        wrong={
            "Not everyone is infected, even in an unchecked epidemic.": "21_045 / 2_394_918",
            "An epidemic overshoots the herd immunity threshold. Use the final size.": (
                "cl.formulas.final_size(2.25)",
                "(1 - 1 / 2.25)",
            ),
            "Give a fraction, not a percentage.": ("21_045", "100 * 21_045"),
            "That is the share of people infected. What share of those was reported?": (
                "cl.formulas.final_size(2.25)"
            ),
            "That multiplies by the final size. Divide by all of population × final size.": (
                "21_045 * cl.formulas.final_size(2.25) / 2_394_918"
            ),
        },
        check=Value(within=0.0001),
    ),
    Exercise(
        id="sudden_model",
        name="sudden",
        points=2,
        hints=(
            "Start from Part 4's `seir`. A mean wait of 3 days is a rate of 1/3 per day.",
            "The transmission rate is `(beta1 + (beta2 - beta1) * step(change))`.",
        ),
        solution="""
            sudden = cl.Model(
                initial={"S": 2_394_917, "E": 0, "I": 1, "R": 0},
                parameters={
                    "beta1": 1.3,
                    "beta2": 0.4,
                    "change": 23,
                    "sigma": 1 / 3,
                    "gamma": 1 / 2,
                    "N": 2_394_918,
                },
                flows={
                    "infection": ("S -> E", "(beta1 + (beta2 - beta1) * step(change)) * S * I / N"),
                    "onset": ("E -> I", "sigma * E"),
                    "recovery": ("I -> R", "gamma * I"),
                },
            )
        """,
        explanation="Its mean generation time is the 3 days in E plus the 2 in I.",
        alternative=(SWITCH, "(beta1 * (1 - step(change)) + beta2 * step(change))"),
        wrong={
            "After the change your rate is beta1 + beta2. It should be beta2.": (
                "(beta2 - beta1)",
                "beta2",
            ),
            "Your rate is beta2 before the change and beta1 after it. Swap them.": (
                SWITCH,
                "(beta2 + (beta1 - beta2) * step(change))",
            ),
            "Put brackets round the transmission rate, so that S I / N multiplies beta1 too.": (
                SWITCH,
                SWITCH[1:-1],
            ),
            "Write `step(change)`. A fit cannot move a day that is written as a number.": (
                "step(change)",
                "step(23)",
            ),
            "The exposed are not infectious yet, so they infect nobody.": ("S * I", "S * (E + I)"),
        },
        check=SameModel(),
    ),
    Exercise(
        id="sudden_posterior",
        name="sudden_posterior",
        points=2,
        after="sudden_model",
        given="from scipy import stats",
        hints=(
            "The function `fit` in Part 3 shows the six arguments. Row 0 of the table is day 0.",
            "`stats.uniform(a, w)` starts at `a`, and is `w` wide. Observe the E to I flow.",
        ),
        solution="""
            spring = cl.datasets.castilla_y_leon()[1:51]
            sudden_priors = {
                "beta1": stats.uniform(0, 5),
                "beta2": stats.uniform(0, 5),
                "change": stats.uniform(10, 30),
                "I": stats.lognorm(1, scale=5),
            }
            sudden_posterior = cl.Posterior(
                sudden, spring["day"], spring["cases"], "onset", sudden_priors, "negative_binomial"
            )
        """,
        explanation="""
            Before you sample, look at `sudden_posterior.maximum()`. It is quick, and an absurd
            value would show there.
        """,
        alternative=('spring["day"], spring["cases"]', 'range(1, 51), list(spring["cases"])'),
        wrong={
            "A compartment is a prevalence": ('"onset"', '"I"'),
            "another flow": ('"onset"', '"infection"'),
            "are not days 1 to 50": ("[1:51]", "[1:50]"),
            "not those of days 1 to 50": ('spring["cases"]', 'spring["cases"].cumsum()'),
            "not negative binomial": (', "negative_binomial"', ""),
            "is its width": ("uniform(10, 30)", "uniform(10, 40)"),
            "no prior for `I`": ('    "I": stats.lognorm(1, scale=5),\n', ""),
        },
        check=SamePosterior(),
    ),
    Exercise(
        id="sudden_draws",
        name="sudden_draws",
        points=1,
        after="sudden_posterior",
        hints=(
            "A sampler takes the posterior, a number of draws for each chain, and `rng=`.",
            "HMC needs about 1,000 draws a chain here, and Metropolis about 6,000.",
        ),
        solution="sudden_draws = cl.hmc(sudden_posterior, draws=1000, warmup=400, rng=1)",
        explanation=r"""
            Divide the two rates by $\gamma = 0.5$. The reproduction number goes from about 2.6 to
            0.86. With a generation time of 5 days, SEIR's $R_0$ is much nearer SIR's 2.25 than the
            3.9 that it gave with 8.
        """,
        alternative="sudden_draws = cl.metropolis(sudden_posterior, draws=4000, rng=2, warn=False)",
        wrong={
            "what a sampler returns": "sudden_draws = sudden_posterior.maximum()",
            "as widely as the priors": "sudden_draws = sudden_posterior.prior_draws(1000, rng=1)",
            "too few effective draws": ("draws=1000, warmup=400", "20, 100, warn=False"),
        },
        check=SameDraws(),
    ),
    Exercise(
        id="fall_interval",
        name="fall_interval",
        points=1,
        hints=(
            "Work out the fall in each draw first. Only then take quantiles.",
            "`np.quantile(x, [0.025, 0.975])` pools all the rows of `x`.",
        ),
        solution="""
            def fall_interval(before, after):
                fall = 1 - after / before
                return np.quantile(fall, [0.025, 0.975])
        """,
        explanation="""
            On your draws it gives about 0.65 to 0.69. The SIR model with a ramp had 0.64, so a fall
            of about two thirds survives the change of model.
        """,
        alternative=("1 - after / before", "((before - after) / before).ravel()"),
        wrong={
            "That is the share of transmission that is left, not the share lost.": ("1 - ", ""),
            "That is the fall per day. Divide it by the rate before, to make it a share.": (
                "1 - after / before",
                "before - after",
            ),
            "The fall is a share of the rate before, not of the rate after.": (
                "1 - after / before",
                "before / after - 1",
            ),
            "That is a 90% interval. A 95% one leaves out 2.5% at each end.": (
                "0.025, 0.975",
                "0.05, 0.95",
            ),
            "That gives an interval for each chain. Pool the chains: leave out `axis`.": (
                "0.975]",
                "0.975], axis=1",
            ),
            "`np.percentile` takes percentages, 2.5 and 97.5.": ("quantile", "percentile"),
            "Each draw is a pair of rates. Find each draw's fall, and then the quantiles.": """
                def fall_interval(before, after):
                    low, high = np.quantile(before, [0.025, 0.975])
                    least, most = np.quantile(after, [0.025, 0.975])
                    return 1 - most / low, 1 - least / high
            """,
        },
        check=Cases(
            (np.array([[0.5, 0.8]]), np.array([[0.2, 0.6]])),
            (np.array([[2.0, 1.0, 4.0], [3.0, 5.0, 2.5]]), np.array([[1, 1.2, 1], [2, 0.5, 2]])),
            (np.array([[4, 4], [5, 8]]), np.array([[1, 1], [9, 0]])),
            (1.3 + 0.2 * WALK + np.linspace(0, 0.3, 4)[:, None], 0.4 + 0.1 * WALK**3),
        ),
    ),
    Exercise(
        id="prompt_change",
        name="chance_of_prompt_change",
        points=1,
        after="sudden_draws",
        hints=(
            "A posterior probability is the share of the draws in which something is true.",
            'Compare `sudden_draws["change"]` with 25, and take the mean of the Trues and Falses.',
        ),
        solution='chance_of_prompt_change = np.mean(sudden_draws["change"] < 25)',
        explanation="""
            It is about 0.36, and the 95% interval runs from day 24.4 to day 26. So this model is
            sure that nothing changed before the lockdown, while the ramps all started before it.
            Each answer comes largely from the shape that we assumed. Here some people leave E
            almost at once, so onsets peak within a day or so of the change. Real symptoms take
            longer, which would put the change earlier.

            The size of the fall survives a change of model, and its exact timing does not.
        """,
        alternative=(
            'np.mean(sudden_draws["change"] < 25)',
            '1 - (sudden_draws["change"] >= 25).mean()',
        ),
        wrong={
            "came after day 25": ("< 25", "> 25"),
            "a day, not a probability": (" < 25", ""),
            "a count of draws": ("np.mean", "np.sum"),
            "Almost none": ("< 25", "< 23"),
        },
        check=NearChance(),
    ),
    Question(
        id="editor",
        points=3,
        hints=(
            "Which results stayed the same when we changed the model or the share reported?",
            "Think of what is counted, when it is counted, and what people would have done anyway.",
        ),
        solution="""
            The cases turned from fast growth to slow decline within days of the lockdown. All
            three models put $R$ below 1 afterwards, and antibodies were too rare for immunity to be
            the cause. So transmission very probably fell, and sharply.

            Two million assumes that nobody would have changed their behaviour, in a region that
            mixes evenly. One series cannot separate the decree from what else changed then, and
            some infections were only postponed. The value 2.25 rests on a borrowed generation time
            of five days: models that fit as well give 1.9 and 3.9. And 18 March is the middle of a
            gradual change in what are probably onsets, which lag infections by about five days.
            The fitted ramps start before the lockdown.

            Contacts traced in the region would give its own generation time, and records of travel
            would show when behaviour changed. Numbers of tests and hospital admissions would show
            how recording changed. Regions that acted on other dates would help to isolate the
            decree.
        """,
    ),
]

PRACTICE = [
    Exercise(
        id="incidence",
        name="new_on_day_3",
        points=0,
        hints=(
            "Compare the rows of days 2 and 3.",
            "Add the recoveries to the rise in I. Or find a column that only infection changes.",
        ),
        solution="new_on_day_3 = 935 - 890",
        explanation="I rose by 34 while 11 recovered, which makes 45. That is also the fall in S.",
        alternative="new_on_day_3 = (91 - 57) + (19 - 8)",
        wrong={
            "That is the prevalence: everyone infectious on day 3, new or not.": 91,
            "That is the rise in I. Those who recovered that day were replaced too.": "91 - 57",
            "That is everyone infected so far. We want one day's infections.": "91 + 19",
            "That is the infections of all three days. We want those of day 3.": "990 - 890",
            "That is the incidence on day 2.": "970 - 935",
            "That adds everyone who has recovered. Only 11 did so on day 3.": "(91 - 57) + 19",
            "That takes the recoveries from the rise in I. Add them.": "(91 - 57) - (19 - 8)",
        },
        check=Value(),
    ),
    Exercise(
        id="generations",
        name="each_infects",
        points=0,
        hints=(
            "How many doublings fit into one generation? It need not be a whole number.",
            "Two doublings multiply the cases by $2^2$, and three by $2^3$.",
        ),
        solution="each_infects = 2 ** (10 / 4)",
        explanation="One generation holds 2.5 doublings, so each case infects $2^{2.5} = 5.66$.",
        alternative="np.exp(np.log(2) / 4 * 10)",
        wrong={
            "That is the number of doublings in a generation. Each multiplies the cases by 2.": (
                "10 / 4"
            ),
            "That multiplies 2 by the number of doublings. Raise 2 to that power.": "2 * (10 / 4)",
            "That has the times upside down. A generation holds 10 / 4 doublings.": "2 ** (4 / 10)",
            "That squares the number of doublings. Raise 2 to that power.": "(10 / 4) ** 2",
            "That multiplies by e at each doubling, not by 2.": "np.exp(10 / 4)",
            "That is SIR's answer, where generation times vary. Here all take 10 days.": (
                "1 + np.log(2) / 4 * 10"
            ),
        },
        check=Value(within=0.01),
    ),
    Exercise(
        id="spread",
        name="spread",
        points=0,
        hints=("Find the variance first.", "A standard deviation is its root, `np.sqrt`."),
        solution="spread = np.sqrt(400 + 0.3 * 400**2)",
        explanation="It is 220, eleven times the Poisson's. At large means, $k m^2$ is nearly all.",
        alternative=220,
        wrong={
            "That is the variance. Take its square root.": "400 + 0.3 * 400**2",
            "That is the Poisson's. Add k m² to the variance.": "np.sqrt(400)",
            "That leaves m unsquared in k m².": "np.sqrt(400 + 0.3 * 400)",
            "That squares k too. Only m is squared.": "np.sqrt(400 + (0.3 * 400) ** 2)",
            "That is the root of k m² alone. The variance also has m.": "np.sqrt(0.3 * 400**2)",
            "That adds two standard deviations. Add the variances, then take the root.": (
                "np.sqrt(400) + np.sqrt(0.3 * 400**2)"
            ),
        },
        check=Value(within=0.3),
    ),
    Exercise(
        id="one_in",
        name="one_in",
        points=0,
        hints=("7.8% is the share 0.078.", "Divide the infections by the 21,045 recorded cases."),
        solution="one_in = 0.078 * 2_394_918 / 21_045",
        explanation="About 187,000 infections, so one in 8.9. The answer is one in eight or nine.",
        alternative="8.0 * 7.8 / 7.0",
        wrong={
            "That is the share recorded. Turn it upside down.": "21_045 / (0.078 * 2_394_918)",
            "That is the number of infections. Divide it by the recorded cases.": (
                "0.078 * 2_394_918"
            ),
            "That takes 7.8 as the share. It is 0.078.": ("0.078", "7.8"),
            "That is the people for each infection. We want infections for each case.": "1 / 0.078",
        },
        check=Value(within=0.08),
    ),
]
